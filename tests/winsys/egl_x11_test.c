/* EGL on the x11 and xcb platforms. */
#include "winsys/x_server.h"

#include <X11/Xlib-xcb.h>
#include <stdlib.h>
#include <string.h>
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>
#endif

static Display *x_display;
static Window window;

static struct gl_fixture open_window(EGLDisplay display, void *native_window)
{
    struct gl_fixture gl = {.display = display};
    EGLint count, id;
    assert_true(eglInitialize(display, NULL, NULL));
    assert_true(
        eglChooseConfig(display, (EGLint[]){EGL_RED_SIZE, 8, EGL_ALPHA_SIZE, 8, EGL_NONE}, &gl.config, 1, &count) &&
        count);
    eglGetConfigAttrib(display, gl.config, EGL_NATIVE_VISUAL_ID, &id);
    XVisualInfo *visual = XGetVisualInfo(x_display, VisualIDMask, &(XVisualInfo){.visualid = (VisualID)id}, &count);
    assert_int_equal(visual->depth, 24);
    window = x_create_window(x_display, visual);
    XFree(visual);

    assert_non_null(gl.surface = eglCreatePlatformWindowSurface(display, gl.config, native_window, NULL));
    gl.context =
        eglCreateContext(display, gl.config, EGL_NO_CONTEXT, (EGLint[]){EGL_CONTEXT_MAJOR_VERSION, 2, EGL_NONE});
    gl_fixture_make_current(&gl);
    assert_memory_equal(glGetString(GL_RENDERER), "Kiln", 4);
    return gl;
}

static void close_window(const struct gl_fixture *gl)
{
    gl_fixture_destroy(gl);
    eglTerminate(gl->display);
}

static void clear(float red, float green, float blue)
{
    glClearColor(red, green, blue, 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void each_kind_of_display_shows_a_frame(void **state)
{
    (void)state;
    EGLDisplay displays[] = {
        eglGetDisplay(x_display),
        eglGetDisplay(EGL_DEFAULT_DISPLAY),
        eglGetPlatformDisplay(EGL_PLATFORM_XCB_EXT, XGetXCBConnection(x_display), NULL),
    };
    for (size_t i = 0; i < sizeof(displays) / sizeof(displays[0]); i++) {
        struct gl_fixture gl = open_window(displays[i], &window);
        assert_null(eglCreateWindowSurface(gl.display, gl.config, window, NULL));
        assert_int_equal(eglGetError(), EGL_BAD_ALLOC);
        clear(1, 0.2f, 0);
        assert_true(eglSwapBuffers(gl.display, gl.surface));
        assert_int_equal(x_pixel(x_display, window, 7, 7), 0xff3300);
        close_window(&gl);
    }
}

static void a_config_is_chosen_by_its_visual(void **state)
{
    (void)state;
    struct gl_fixture gl = open_window(eglGetDisplay(x_display), &window);
    EGLint visual, count;
    EGLConfig config;
    assert_non_null(strstr(eglQueryString(gl.display, EGL_EXTENSIONS), "EGL_MESA_x11_native_visual_id"));
    eglGetConfigAttrib(gl.display, gl.config, EGL_NATIVE_VISUAL_ID, &visual);
    assert_true(eglChooseConfig(gl.display, (EGLint[]){EGL_NATIVE_VISUAL_ID, visual, EGL_NONE}, &config, 1, &count));
    assert_int_equal(count, 1);
    assert_true(eglChooseConfig(gl.display, (EGLint[]){EGL_NATIVE_VISUAL_ID, 1, EGL_NONE}, &config, 1, &count));
    assert_int_equal(count, 0);
    close_window(&gl);
}

static void a_window_has_a_refresh_rate(void **state)
{
    (void)state;
    struct gl_fixture gl = open_window(eglGetDisplay(x_display), &window);
    PFNEGLGETMSCRATEANGLEPROC get_rate = (PFNEGLGETMSCRATEANGLEPROC)eglGetProcAddress("eglGetMscRateANGLE");
    EGLint numerator, denominator;
    assert_true(get_rate(gl.display, gl.surface, &numerator, &denominator));
    assert_int_equal(numerator, 60 * denominator);
    assert_false(get_rate(gl.display, gl.surface, NULL, &denominator));
    assert_int_equal(eglGetError(), EGL_BAD_PARAMETER);
    close_window(&gl);
}

static void only_the_damage_is_sent(void **state)
{
    (void)state;
    struct gl_fixture gl = open_window(eglGetDisplay(x_display), &window);
    PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC swap =
        (PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC)eglGetProcAddress("eglSwapBuffersWithDamageKHR");
    clear(0, 0, 1);
    assert_true(swap(gl.display, gl.surface, (EGLint[]){0, 0, 1, 1}, 1));
    EGLint age;
    assert_true(eglQuerySurface(gl.display, gl.surface, EGL_BUFFER_AGE_EXT, &age) && age == 1);
    clear(0, 1, 0);
    assert_true(swap(gl.display, gl.surface, (EGLint[]){3, -5, 4, 7}, 1));
    assert_int_equal(x_pixel(x_display, window, 3, WINDOW_HEIGHT - 2), 0x00ff00);
    assert_int_equal(x_pixel(x_display, window, 3, WINDOW_HEIGHT - 3), 0x0000ff);
    assert_int_equal(x_pixel(x_display, window, 7, WINDOW_HEIGHT - 1), 0x0000ff);
    close_window(&gl);
}

static void a_display_may_be_closed_before_its_surfaces(void **state)
{
    (void)state;
    Display *other = XOpenDisplay(NULL);
    struct gl_fixture gl = open_window(eglGetDisplay(other), &window);
    assert_true(eglSwapBuffers(gl.display, gl.surface));
    XCloseDisplay(other);
    clear(1, 1, 1);
    assert_true(eglSwapBuffers(gl.display, gl.surface));
    assert_int_equal(x_pixel(x_display, window, 0, 0), 0);
    close_window(&gl);
}

static void each_frame_has_the_size_of_the_window(void **state)
{
    (void)state;
    for (int own_connection = 0; own_connection < 2; own_connection++) {
        struct gl_fixture gl = open_window(eglGetDisplay(own_connection ? EGL_DEFAULT_DISPLAY : x_display), &window);
        for (int size = 50; size < 90; size++) {
            XResizeWindow(x_display, window, (unsigned)size, (unsigned)size);
            XSync(x_display, False);
            clear(0, 1, 0);
            assert_true(eglSwapBuffers(gl.display, gl.surface));
            assert_int_equal(x_pixel(x_display, window, size - 1, size - 1), 0x00ff00);
        }
        close_window(&gl);
    }
}

/* The allocator soon gives a new Display the address of an old one. */
static void a_display_may_be_opened_again_with_no_termination(void **state)
{
    (void)state;
    for (int round = 0; round < 4; round++) {
        Display *other = XOpenDisplay(NULL);
        struct gl_fixture gl = open_window(eglGetDisplay(other), &window);
        clear(0, 0, 1);
        assert_true(eglSwapBuffers(gl.display, gl.surface));
        glFinish();
        assert_int_equal(x_pixel(x_display, window, 0, 0), 0x0000ff);
        gl_fixture_destroy(&gl);
        XCloseDisplay(other);
    }
}

static void the_platform_variable_governs_only_the_default_display(void **state)
{
    (void)state;
    const EGLint windows[] = {EGL_SURFACE_TYPE, EGL_WINDOW_BIT, EGL_NONE};
    EGLDisplay displays[] = {eglGetDisplay(EGL_DEFAULT_DISPLAY), eglGetDisplay(x_display)};
    for (int i = 0; i < 2; i++) {
        EGLint count = 0;
        assert_true(eglInitialize(displays[i], NULL, NULL) && eglChooseConfig(displays[i], windows, NULL, 0, &count));
        assert_int_equal(count > 0, i);
    }
}

static void a_lost_server_does_no_harm(void **state)
{
    (void)state;
#ifdef __SANITIZE_ADDRESS__
    __lsan_disable(); /* XCB has no way to free an event queue of a broken connection */
#endif
    struct gl_fixture gl = open_window(eglGetDisplay(EGL_DEFAULT_DISPLAY), &window);
    eglSwapInterval(gl.display, 1);
    eglSwapBuffers(gl.display, gl.surface);
    XCloseDisplay(x_display);
    x_server_stop();
    for (int frame = 0; frame < 3; frame++) {
        clear(1, 0, 1);
        eglSwapBuffers(gl.display, gl.surface);
    }
    assert_pixel(0, 0, 255, 0, 255, 255);
    close_window(&gl);
#ifdef __SANITIZE_ADDRESS__
    __lsan_enable();
#endif
}

/* An argument is a value for EGL_PLATFORM. */
int main(int argc, char **argv)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_kind_of_display_shows_a_frame),
        cmocka_unit_test(only_the_damage_is_sent),
        cmocka_unit_test(a_config_is_chosen_by_its_visual),
        cmocka_unit_test(a_window_has_a_refresh_rate),
        cmocka_unit_test(a_display_may_be_closed_before_its_surfaces),
        cmocka_unit_test(each_frame_has_the_size_of_the_window),
        cmocka_unit_test(a_display_may_be_opened_again_with_no_termination),
        cmocka_unit_test(a_lost_server_does_no_harm),
    };
    x_display = x_server_start((char *[]){"-extension", "GLX", NULL});
    if (argc < 2)
        return cmocka_run_group_tests(tests, NULL, NULL);
    const struct CMUnitTest variable_tests[] = {
        cmocka_unit_test(the_platform_variable_governs_only_the_default_display)};
    setenv("EGL_PLATFORM", argv[1], true);
    return cmocka_run_group_tests(variable_tests, NULL, NULL);
}
