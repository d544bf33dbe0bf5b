/* A host that loads libEGL with dlopen, and closes it at the worst times. It links to no GL library. */
#include <dlfcn.h>
#include <pthread.h>

#include "support/gl_fixture.h"

#define SIZE 256
#define CALL(name, ...) ((__typeof__(name) *)find(#name))(__VA_ARGS__)

static void *library;

static __eglMustCastToProperFunctionPointerType find(const char *name)
{
    return ((PFNEGLGETPROCADDRESSPROC)dlsym(library, "eglGetProcAddress"))(name);
}

static void load(void)
{
    assert_non_null(library = dlopen("libEGL.so.1", RTLD_NOW));
}

/* Leaves the pool running, a context current, and a draw pending. */
static void draw(void)
{
    EGLDisplay display = CALL(eglGetPlatformDisplay, EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
    EGLConfig config;
    EGLint count;
    assert_true(CALL(eglInitialize, display, NULL, NULL) && CALL(eglBindAPI, EGL_OPENGL_API));
    assert_true(
        CALL(eglChooseConfig, display, (EGLint[]){EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_NONE}, &config, 1, &count));
    EGLSurface surface =
        CALL(eglCreatePbufferSurface, display, config, (EGLint[]){EGL_WIDTH, SIZE, EGL_HEIGHT, SIZE, EGL_NONE});
    assert_true(CALL(eglMakeCurrent, display, surface, surface, CALL(eglCreateContext, display, config, NULL, NULL)));
    assert_memory_equal(CALL(glGetString, GL_RENDERER), "Kiln", 4);

    uint8_t pixel[3];
    CALL(glColor3f, 1, 0, 1);
    for (int i = 0; i < 20; i++)
        CALL(glRectf, -1, -1, 1, 1);
    CALL(glReadPixels, SIZE - 1, SIZE - 1, 1, 1, GL_RGB, GL_UNSIGNED_BYTE, pixel);
    assert_memory_equal(pixel, "\xff\x00\xff", 3);
    CALL(glRectf, -1, -1, 1, 1);
}

static void unload(void)
{
    assert_int_equal(dlclose(library), 0);
    assert_null(dlopen("libEGL.so.1", RTLD_NOW | RTLD_NOLOAD));
}

static void *load_draw_and_unload(void *unused)
{
    load();
    draw();
    unload();
    return unused;
}

static void it_can_be_loaded_again(void **state)
{
    for (int i = 0; i < 5; i++)
        load_draw_and_unload(state);
}

/* The thread's context is released as it ends, which is after the library has gone. */
static void a_thread_outlives_it(void **state)
{
    for (int i = 0; i < 5; i++) {
        pthread_t thread;
        assert_int_equal(pthread_create(&thread, NULL, load_draw_and_unload, state), 0);
        pthread_join(thread, NULL);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(it_can_be_loaded_again),
                                       cmocka_unit_test(a_thread_outlives_it)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
