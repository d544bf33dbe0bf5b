/* Scenes for a process's first use of the driver, through each of its doors. */
#include <drm_fourcc.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>
#include <wayland-egl.h>

#include "memory/scene.h"
#include "winsys/compositor.h"
#include "winsys/journal.h"
#include "winsys/x_server.h"

#include <GL/glx.h>

#include "kiln/osmesa.h"

#define EGL_CALL(type, name) ((type)eglGetProcAddress(name))

/* These pass on a call's success, having checked the reason for its failure. */
static bool egl_did(bool succeeded)
{
    EGLint error = succeeded ? EGL_SUCCESS : eglGetError();
    if (!succeeded && error != EGL_BAD_ALLOC && error != EGL_NOT_INITIALIZED)
        scene_fail("EGL error 0x%x came in place of EGL_BAD_ALLOC", error);
    if (!succeeded)
        scene_note_refusal();
    return succeeded;
}

static bool did(bool succeeded)
{
    if (!succeeded)
        scene_note_refusal();
    return succeeded;
}

static void note_clear(void)
{
    glClearColor(1, 0, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    scene_note_pixels();
    scene_ran_out();
}

/* With no window, the surface is a pbuffer. */
static void use_egl(EGLDisplay display, void *window, EGLint major_version, void (*draw)(EGLDisplay))
{
    const EGLint wanted[] = {EGL_SURFACE_TYPE, window ? EGL_WINDOW_BIT : EGL_PBUFFER_BIT, EGL_RED_SIZE, 8, EGL_NONE};
    const EGLint size[] = {EGL_WIDTH, 24, EGL_HEIGHT, 24, EGL_NONE};
    const EGLint version[] = {EGL_CONTEXT_MAJOR_VERSION, major_version, EGL_NONE};
    EGLConfig config;
    EGLint count = 0;
    EGLSurface surface = NULL;
    EGLContext context = NULL;
    if (!did(display) || !egl_did(eglInitialize(display, NULL, NULL)))
        return;
    if (egl_did(eglChooseConfig(display, wanted, &config, 1, &count))) {
        surface = window ? eglCreatePlatformWindowSurface(display, config, window, NULL)
                         : eglCreatePbufferSurface(display, config, size);
    }
    if (count && egl_did(surface))
        context = eglCreateContext(display, config, NULL, version);
    if (surface && egl_did(context) && egl_did(eglMakeCurrent(display, surface, surface, context))) {
        note_clear();
        draw(display);
        scene_ran_out();
        eglMakeCurrent(display, NULL, NULL, NULL);
    }
    eglTerminate(display);
}

static EGLDisplay headless(void)
{
    return eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
}

static void note_bound_texture(void)
{
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glEnable(GL_TEXTURE_2D);
    glVertexPointer(2, GL_SHORT, 0, (GLshort[]){-1, -1, 1, -1, 0, 1});
    glEnableClientState(GL_VERTEX_ARRAY);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    scene_note_pixels();
}

static void bind_multisampled_pbuffer(EGLDisplay display)
{
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_SAMPLES, 4, EGL_NONE};
    const EGLint attributes[] = {
        EGL_WIDTH, 4, EGL_HEIGHT, 4, EGL_TEXTURE_FORMAT, EGL_TEXTURE_RGB, EGL_TEXTURE_TARGET, EGL_TEXTURE_2D, EGL_NONE};
    EGLConfig config;
    if (!egl_did(eglChooseConfig(display, wanted, &config, 1, &(EGLint){0})))
        return;
    EGLSurface pbuffer = eglCreatePbufferSurface(display, config, attributes);
    if (egl_did(pbuffer) && egl_did(eglBindTexImage(display, pbuffer, EGL_BACK_BUFFER)))
        note_bound_texture();
}

static void use_egl_objects(EGLDisplay display)
{
    int file = memfd_create("buffer", 0);
    scene_require(write(file, "BGRA", 4) == 4);
    /* clang-format off */
    const EGLAttrib buffer[] = {
        EGL_WIDTH, 1, EGL_HEIGHT, 1, EGL_LINUX_DRM_FOURCC_EXT, DRM_FORMAT_ARGB8888, EGL_DMA_BUF_PLANE0_FD_EXT, file,
        EGL_DMA_BUF_PLANE0_OFFSET_EXT, 0, EGL_DMA_BUF_PLANE0_PITCH_EXT, 4, EGL_NONE,
    };
    /* clang-format on */
    EGLImage image = eglCreateImage(display, NULL, EGL_LINUX_DMA_BUF_EXT, NULL, buffer);
    close(file);
    if (egl_did(image)) {
        EGL_CALL(PFNGLEGLIMAGETARGETTEXTURE2DOESPROC, "glEGLImageTargetTexture2DOES")(GL_TEXTURE_2D, image);
        note_bound_texture();
    }
    bind_multisampled_pbuffer(display);
    egl_did(eglCreateSync(display, EGL_SYNC_FENCE, NULL));
    char *options = EGL_CALL(PFNEGLGETDISPLAYDRIVERCONFIGPROC, "eglGetDisplayDriverConfig")(display);
    if (egl_did(options))
        scene_note(options, strlen(options));
    free(options);
}

static void egl_objects(void)
{
    eglBindAPI(EGL_OPENGL_API);
    use_egl(headless(), NULL, 1, use_egl_objects);
}

static void use_palette(EGLDisplay display)
{
    (void)display;
    const GLenum palette4_r5_g6_b5 = 0x8B92;
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, palette4_r5_g6_b5, 2, 1, 0, 33, "sixteen colours, and two indices!");
    note_bound_texture();
}

static void interpreted_es1(void)
{
    setenv("KILN_ISA", "portable", true);
    use_egl(headless(), NULL, 1, use_palette);
}

static void use_hidden_buffers(EGLDisplay display)
{
    (void)display;
    const GLenum pixel_local_storage = 0x8F64;
    const char *sources[] = {
        "#version 300 es\nvoid main() { gl_Position = vec4(gl_VertexID & 1, gl_VertexID & 2, 0, 0.25) - vec4(0.25, "
        "0.25, 0, 0); }",
        "#version 300 es\n#extension GL_EXT_shader_pixel_local_storage : enable\n"
        "__pixel_localEXT B { highp uint word; }; out lowp vec4 color; void main() { color = vec4(word + 1u); }",
    };
    GLuint texture = 0, framebuffer = 0, program = glCreateProgram();
    for (unsigned stage = 0; stage < 2; stage++) {
        GLuint shader = glCreateShader(stage ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 1, &sources[stage], NULL);
        glCompileShader(shader);
        glAttachShader(program, shader);
    }
    glLinkProgram(program);
    glUseProgram(program);
    glEnable(pixel_local_storage);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glDisable(pixel_local_storage);
    scene_note_pixels();

    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 24, 24);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    typedef void attach_with_samples(GLenum, GLenum, GLenum, GLuint, GLint, GLsizei);
    EGL_CALL(attach_with_samples *, "glFramebufferTexture2DMultisampleEXT")
    (GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0, 4);
    glScissor(0, 0, 8, 8);
    glEnable(GL_SCISSOR_TEST);
    note_clear();
}

static void es3_hidden_buffers(void)
{
    use_egl(headless(), NULL, 3, use_hidden_buffers);
}

static void swap(EGLDisplay display)
{
    egl_did(eglSwapBuffers(display, eglGetCurrentSurface(EGL_DRAW)));
}

static void wayland(void)
{
    compositor_start();
    struct wl_surface *surface = wl_compositor_create_surface(compositor);
    struct wl_egl_window *window = wl_egl_window_create(surface, 24, 24);
    use_egl(eglGetPlatformDisplay(EGL_PLATFORM_WAYLAND_KHR, compositor_connection, NULL), window, 2, swap);
    wl_display_roundtrip(compositor_connection);
    scene_note(&compositor_seen.top_left, sizeof(compositor_seen.top_left));
    wl_egl_window_destroy(window);
    wl_surface_destroy(surface);
    compositor_stop();
}

static void draw_with_glx(Display *display, Window window)
{
    note_clear();
    glXUseXFont(XLoadFont(display, "fixed"), 'K', 1, 1);
    glCallList(1);
    glAccum(GL_LOAD, 0.5f);
    glAccum(GL_RETURN, 1);
    scene_note_pixels();
    scene_ran_out();
    glXSwapBuffers(display, window);
    glXWaitGL();
    scene_note((unsigned long[]){x_pixel(display, window, 1, 1)}, sizeof(long));
    scene_ran_out();
}

static void glx(void)
{
    Display *display = XOpenDisplay(NULL);
    int count, wanted[] = {GLX_DOUBLEBUFFER, True, GLX_RED_SIZE, 8, GLX_ACCUM_RED_SIZE, 8, None};
    GLXFBConfig *configs = glXChooseFBConfig(display, 0, wanted, &count);
    XVisualInfo *visual = configs ? glXGetVisualFromFBConfig(display, configs[0]) : NULL;
    GLXContext context = visual ? glXCreateContext(display, visual, NULL, True) : NULL;
    if (did(context)) {
        Window window = x_create_window(display, visual);
        if (did(glXMakeCurrent(display, window, context)))
            draw_with_glx(display, window);
        glXMakeCurrent(display, None, NULL);
        glXDestroyContext(display, context);
    }
    scene_require(did(!x_last_error) || x_last_error == BadAlloc);
    x_last_error = 0;
    XFree(visual);
    XFree(configs);
    XCloseDisplay(display);
}

/* Options are read once, so one that was lost stays lost, and the scene notes nothing that depends on them. */
static void egl_on_x11_with_options(void)
{
    setenv("DRIRC_CONFIGDIR", SOURCE_FOLDER, true);
    setenv("KILN_CAPTURE", BUILD_FOLDER, true);
    setenv("MESA_EXTENSION_OVERRIDE", "-GL_ARB_sync +GL_KILN_none", true);
    Display *display = XOpenDisplay(NULL);
    Window window = x_create_window(display, &(XVisualInfo){.visual = DefaultVisual(display, 0), .depth = 24});
    use_egl(eglGetPlatformDisplay(EGL_PLATFORM_X11_KHR, NULL, NULL), &window, 2, swap);
    XCloseDisplay(display);
}

static void osmesa(void)
{
    uint32_t pixels[24 * 24] = {0};
    OSMesaContext context = OSMesaCreateContextExt(OSMESA_RGBA, 24, 0, 0, NULL);
    if (did(context) && did(OSMesaMakeCurrent(context, pixels, GL_UNSIGNED_BYTE, 24, 24))) {
        GLint width, height, size;
        void *depth;
        note_clear();
        glFinish();
        scene_note(pixels, sizeof(pixels));
        did(OSMesaGetDepthBuffer(context, &width, &height, &size, &depth));
        scene_ran_out();
    }
    OSMesaDestroyContext(context);
}

static GLuint compile(GLenum stage, const char *source)
{
    GLuint shader = glCreateShader(stage);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    return shader;
}

/* It has an incomplete texture, and prints. */
static void draw_with_faults(EGLDisplay display)
{
    GLuint program = glCreateProgram();
    glAttachShader(program,
                   compile(GL_VERTEX_SHADER, "void main() { gl_Position = vec4(0, 0, 0, 1); gl_PointSize = 2.0; }"));
    glAttachShader(program,
                   compile(GL_FRAGMENT_SHADER,
                           "#extension GL_EXT_debug_printf : enable\nuniform sampler2D map;"
                           "void main() { gl_FragColor = texture2D(map, vec2(0)); debugPrintfEXT(\"%d\", 1); }"));
    glLinkProgram(program);
    glUseProgram(program);
    glDrawArrays(GL_POINTS, 0, 1);
    scene_note_pixels();
    scene_ran_out();
    swap(display);
}

/* As kiln-run --pixel 12,12 --inspect sets it up. */
static void inspected(void)
{
    setenv("KILN_DEBUG", "strict", true);
    setenv(JOURNAL_FOLDER_VARIABLE, BUILD_FOLDER, true);
    setenv(JOURNAL_PIXELS_VARIABLE, "12,12", true);
    setenv(JOURNAL_INSPECT_VARIABLE, "1", true);
    use_egl(headless(), NULL, 2, draw_with_faults);
    glob_t saved;
    if (glob(BUILD_FOLDER "/" JOURNAL_INSPECTION_PREFIX "*", 0, NULL, &saved) != 0)
        return;
    for (size_t i = 0; i < saved.gl_pathc; i++)
        unlink(saved.gl_pathv[i]);
    globfree(&saved);
}

const struct scene window_system_scenes[] = {
    SCENE(egl_objects),
    SCENE(interpreted_es1),
    SCENE(es3_hidden_buffers),
    SCENE(wayland),
    SCENE(glx),
    SCENE(egl_on_x11_with_options),
    SCENE(osmesa),
    SCENE(inspected),
    {0},
};
