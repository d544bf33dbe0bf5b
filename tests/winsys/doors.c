/* A program for the loaders' tests. It links to no GL library, and follows its arguments in order:
 *
 *   open LIBRARY       loads it
 *   thread LIBRARY     loads it on another thread
 *   absent LIBRARY     checks that it is not loaded
 *   egl|glx LIBRARY    makes a new context current through it
 *   again LIBRARY      makes the first context current through it, and checks that it is
 *   current LIBRARY    checks that it knows the current context
 *   draw LIBRARY       checks that its GL commands reach Kiln */
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/glx.h>
#include <dlfcn.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

static void *library;
#define CALL(name) ((__typeof__(name) *)dlsym(library, #name))

static struct binding {
    bool egl;
    void *display, *context;
    GLXPbuffer pbuffer;
    float tag; /* kept as the line width, to tell the contexts apart */
} first, last;

static bool make_current(struct binding binding)
{
    last = binding;
    first = first.context ? first : binding;
    return last.egl ? (Bool)CALL(eglMakeCurrent)(last.display, NULL, NULL, last.context)
                    : CALL(glXMakeContextCurrent)(last.display, last.pbuffer, last.pbuffer, last.context);
}

static bool start_egl(void)
{
    EGLDisplay display = CALL(eglGetPlatformDisplay)(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    return CALL(eglInitialize)(display, NULL, NULL) && CALL(eglBindAPI)(EGL_OPENGL_API) &&
           make_current((struct binding){true, display, CALL(eglCreateContext)(display, NULL, NULL, NULL), None, 0});
}

static bool start_glx(void)
{
    static Display *display;
    display = display ? display : XOpenDisplay(NULL);
    GLXFBConfig *configs = CALL(glXChooseFBConfig)(display, 0, (int[]){None}, &(int){0});
    if (!configs)
        return false;
    GLXFBConfig config = configs[0];
    XFree(configs);
    PFNGLXCREATECONTEXTATTRIBSARBPROC create =
        (PFNGLXCREATECONTEXTATTRIBSARBPROC)CALL(glXGetProcAddress)((const GLubyte *)"glXCreateContextAttribsARB");
    GLXPbuffer pbuffer = CALL(glXCreatePbuffer)(display, config, NULL);
    return make_current((struct binding){false, display, create(display, config, NULL, True, NULL), pbuffer, 0});
}

static bool draw(void)
{
    static float tags = 1;
    const char *renderer = (const char *)CALL(glGetString)(GL_RENDERER);
    if (!last.tag) {
        CALL(glLineWidth)(last.tag = ++tags);
        first.tag = first.context == last.context ? last.tag : first.tag;
    }
    float width = 0;
    CALL(glGetFloatv)(GL_LINE_WIDTH, &width);
    return renderer && !strncmp(renderer, "Kiln", 4) && width == last.tag;
}

static bool follow(const char *verb)
{
    if (!strcmp(verb, "current"))
        return last.context == (last.egl ? CALL(eglGetCurrentContext)() : CALL(glXGetCurrentContext)());
    return !strcmp(verb, "egl")     ? start_egl()
           : !strcmp(verb, "glx")   ? start_glx()
           : !strcmp(verb, "again") ? make_current(first)
           : !strcmp(verb, "draw")  ? draw()
                                    : !strcmp(verb, "open");
}

static void *load(void *name)
{
    return library = dlopen(name, RTLD_LAZY);
}

static bool take_step(const char *verb, char *name)
{
    pthread_t thread;
    if (!strcmp(verb, "absent"))
        return !dlopen(name, RTLD_LAZY | RTLD_NOLOAD);
    if (!strcmp(verb, "thread"))
        return pthread_create(&thread, NULL, load, name) == 0 && pthread_join(thread, NULL) == 0 && library;
    return load(name) && follow(verb);
}

int main(int argc, char **argv)
{
    for (int i = 1; i + 1 < argc; i += 2) {
        if (!take_step(argv[i], argv[i + 1])) {
            printf("step %d failed: %s %s\n", i / 2 + 1, argv[i], argv[i + 1]);
            return 1;
        }
    }
    return 0;
}
