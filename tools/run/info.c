/* kiln-run --info. Each platform is tried for real, through the library's EGL. */
#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "run.h"
#include "util/options/settings.h"
#include "util/revision.h"

static void *(*lookup)(const char *name);

#define CALL(name) ((__typeof__(name) *)lookup(#name))

static bool has_library(const char *name)
{
    return dlopen(name, RTLD_LAZY) != NULL;
}

static const char *why_no_x11(void)
{
    const char *display = getenv("DISPLAY");
    if (!display || !*display)
        return "DISPLAY is not set; kiln-run --xvfb starts a server";
    if (!has_library("libxcb.so.1"))
        return "libxcb.so.1 is not installed";
    return run_format("cannot connect to the X server at DISPLAY=%s", display);
}

static const char *why_no_wayland(void)
{
    const char *display = getenv("WAYLAND_DISPLAY");
    if (!display)
        return "WAYLAND_DISPLAY is not set";
    if (*display != '/' && !getenv("XDG_RUNTIME_DIR"))
        return "XDG_RUNTIME_DIR is not set";
    if (!has_library("libwayland-client.so.0"))
        return "libwayland-client.so.0 is not installed";
    return run_format("no compositor with wl_shm answers at WAYLAND_DISPLAY=%s", display);
}

static const char *why_no_headless(void)
{
    return "out of memory";
}

/* NULL if it works. */
static const char *try_platform(EGLenum platform, const char *(*explain)(void))
{
    EGLDisplay display = CALL(eglGetPlatformDisplay)(platform, EGL_DEFAULT_DISPLAY, NULL);
    if (!display)
        return "Kiln was built without it";
    if (!CALL(eglInitialize)(display, NULL, NULL))
        return explain();
    CALL(eglTerminate)(display);
    return NULL;
}

static void print_platform(const char *name, const char *problem)
{
    printf("  %-18s%s%s\n", name, problem ? "no: " : "works", problem ? problem : "");
}

static void print_platforms(const char *folder)
{
    const char *headless = try_platform(EGL_PLATFORM_SURFACELESS_MESA, why_no_headless);
    const char *x11 = try_platform(EGL_PLATFORM_X11_KHR, why_no_x11), *glvnd = NULL;
    if (access(run_format("%s/libEGL_kiln.so.0", folder), F_OK) != 0)
        glvnd = "Kiln was built without it";
    else if (!has_library("libGLdispatch.so.0"))
        glvnd = "it is not installed, and the drop-in libraries do not need it";

    puts("Platforms:");
    print_platform("EGL surfaceless", headless);
    print_platform("EGL device", headless);
    print_platform("EGL x11, xcb", x11);
    print_platform("EGL wayland", try_platform(EGL_PLATFORM_WAYLAND_KHR, why_no_wayland));
    print_platform("GLX", x11 || has_library("libX11-xcb.so.1") ? x11 : "libX11-xcb.so.1 is not installed");
    print_platform("OSMesa", headless);
    print_platform("libglvnd", glvnd);
}

static bool print_version(EGLDisplay display, EGLenum api, const char *title)
{
    const EGLint es2[] = {EGL_CONTEXT_MAJOR_VERSION, 2, EGL_NONE};
    CALL(eglBindAPI)(api);
    EGLContext context =
        CALL(eglCreateContext)(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, api == EGL_OPENGL_API ? NULL : es2);
    if (!context || !CALL(eglMakeCurrent)(display, EGL_NO_SURFACE, EGL_NO_SURFACE, context))
        return false;
    if (api == EGL_OPENGL_API)
        printf("%-20s%s\n", "Renderer:", CALL(glGetString)(GL_RENDERER));
    printf("%-20s%s\n", title, CALL(glGetString)(GL_VERSION));
    return true;
}

static bool print_versions(void)
{
    EGLDisplay display = CALL(eglGetPlatformDisplay)(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
    return CALL(eglInitialize)(display, NULL, NULL) && print_version(display, EGL_OPENGL_API, "OpenGL:") &&
           print_version(display, EGL_OPENGL_ES_API, "OpenGL ES:");
}

/* The library is about to read the options too. It is handed the good ones, so that a bad one is reported once. */
static void print_options(const char *program)
{
    struct settings settings = {0};
    struct options options;
    settings_read(&settings, program);
    settings_apply(&settings, &options);
    printf("%-20s%s\n%-20s%u\nOptions set:\n", "Instruction set:", settings_isa_name(options.isa),
           "Threads:", options.threads);
    bool any = false;
    for (enum option option = 0; option < OPTION_COUNT; option++) {
        const struct setting *setting = &settings.of[option];
        setenv(option_table[option].variable, setting->value ? setting->value : "", 1);
        if (setting->value)
            printf("  %s=%s  (from %s)\n", option_table[option].name, setting->value, setting->origin);
        any |= setting->value != NULL;
    }
    if (!any)
        puts("  none");
    unsetenv("LP_NUM_THREADS");
    setenv("DRIRC_CONFIGDIR", "", 1);
    settings_free(&settings);
}

void run_print_version(void)
{
    printf("Kiln %s\n%-20s%d\n", KILN_VERSION, "Pixel revision:", PIXEL_REVISION);
}

int run_print_info(const char *folder, const char *program)
{
    void *library = dlopen(run_format("%s/libkiln.so", folder), RTLD_LAZY);
    if (!library || !(lookup = dlsym(library, "kiln_private_lookup")))
        run_fail("%s", dlerror());
    run_print_version();
    printf("%-20s%s\n", "Libraries:", folder);
    const char *home = getenv("HOME");
    print_options(program ? run_base_name(program) : "");
    unsetenv("HOME");
    bool works = print_versions();
    if (home)
        setenv("HOME", home, 1); /* for .Xauthority */
    print_platforms(folder);
    return works ? 0 : 1;
}
