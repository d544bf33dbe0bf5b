/* EGL on Wayland. */
#include <string.h>
#include <wayland-egl.h>

#include "support/gl_fixture.h"
#include "winsys/compositor.h"

static struct wl_egl_window *window;
static struct wl_surface *surface;

static struct gl_fixture open_window(int alpha_bits)
{
    struct gl_fixture gl = {.display = eglGetDisplay(compositor_connection)};
    EGLint count;
    wl_display_roundtrip(compositor_connection);
    memset(&compositor_seen, 0, sizeof(compositor_seen));
    assert_true(eglInitialize(gl.display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
    assert_true(eglChooseConfig(gl.display, (EGLint[]){EGL_RED_SIZE, 8, EGL_ALPHA_SIZE, alpha_bits, EGL_NONE},
                                &gl.config, 1, &count));
    surface = wl_compositor_create_surface(compositor);
    window = wl_egl_window_create(surface, 20, 10);
    gl.surface = eglCreatePlatformWindowSurface(gl.display, gl.config, window, NULL);
    gl.context = eglCreateContext(gl.display, gl.config, EGL_NO_CONTEXT, NULL);
    gl_fixture_make_current(&gl);
    assert_memory_equal(glGetString(GL_RENDERER), "Kiln", 4);
    return gl;
}

/* The native window goes first, as it does in some toolkits. */
static void close_window(const struct gl_fixture *gl)
{
    wl_egl_window_destroy(window);
    assert_true(eglSwapBuffers(gl->display, gl->surface));
    gl_fixture_destroy(gl);
    eglTerminate(gl->display);
    wl_surface_destroy(surface);
}

static void show_frame(const struct gl_fixture *gl)
{
    glClearColor(0, 0, 1, 0.4f);
    glClear(GL_COLOR_BUFFER_BIT);
    glColor3f(1, 0, 0);
    glRectf(-1, -1, 1, 0);
    assert_true(eglSwapBuffers(gl->display, gl->surface));
    assert_true(wl_display_roundtrip(compositor_connection) >= 0);
}

static void a_frame_arrives_upright_with_its_alpha(void **state)
{
    (void)state;
    struct gl_fixture gl = open_window(8);
    show_frame(&gl);
    assert_true(compositor_seen.width == 20 && compositor_seen.height == 10 &&
                compositor_seen.format == WL_SHM_FORMAT_ARGB8888);
    assert_int_equal(compositor_seen.top_left, 0x660000ff);
    assert_int_equal(compositor_seen.bottom_right, 0xffff0000);
    close_window(&gl);
}

static void buffers_follow_the_window_size(void **state)
{
    (void)state;
    struct gl_fixture gl = open_window(0);
    show_frame(&gl);
    wl_egl_window_resize(window, 70, 90, 0, 0);
    glViewport(0, 0, 70, 90);
    show_frame(&gl);
    assert_true(compositor_seen.width == 70 && compositor_seen.height == 90 &&
                compositor_seen.format == WL_SHM_FORMAT_XRGB8888);
    assert_int_equal(compositor_seen.bottom_right & 0xffffff, 0xff0000);
    int width, height;
    wl_egl_window_get_attached_size(window, &width, &height);
    assert_true(width == 70 && height == 90);
    close_window(&gl);
}

static void a_resize_takes_effect_between_frames(void **state)
{
    (void)state;
    struct gl_fixture gl = open_window(0);
    show_frame(&gl);
    wl_egl_window_resize(window, 30, 30, 0, 0);
    glClear(GL_COLOR_BUFFER_BIT);
    wl_egl_window_resize(window, 50, 50, 0, 0);
    glViewport(0, 0, 50, 50);
    gl_fixture_make_current(&gl);
    EGLint width;
    assert_true(eglQuerySurface(gl.display, gl.surface, EGL_WIDTH, &width) && width == 30);
    show_frame(&gl);
    assert_int_equal(compositor_seen.width, 30);
    show_frame(&gl);
    assert_int_equal(compositor_seen.width, 50);
    close_window(&gl);
}

static void a_window_passes_from_a_surface_that_is_still_current(void **state)
{
    (void)state;
    struct gl_fixture gl = open_window(0);
    assert_true(eglDestroySurface(gl.display, gl.surface));
    assert_non_null(gl.surface = eglCreatePlatformWindowSurface(gl.display, gl.config, window, NULL));
    gl_fixture_make_current(&gl);
    show_frame(&gl);
    assert_int_equal(compositor_seen.commits, 1);
    close_window(&gl);
}

static void released_buffers_are_reused_and_frames_paced(void **state)
{
    (void)state;
    struct gl_fixture gl = open_window(0);
    for (int frame = 0; frame < 8; frame++) {
        if (frame == 5)
            eglSwapInterval(gl.display, 0);
        show_frame(&gl);
        assert_ptr_equal(compositor_seen.buffers[frame], compositor_seen.buffers[0]);
    }
    assert_true(compositor_seen.commits == 8 && compositor_seen.frames == 5);
    close_window(&gl);
}

static void damage_is_counted_from_the_top(void **state)
{
    (void)state;
    struct gl_fixture gl = open_window(0);
    show_frame(&gl);
    ((PFNEGLSWAPBUFFERSWITHDAMAGEKHRPROC)eglGetProcAddress("eglSwapBuffersWithDamageKHR"))(gl.display, gl.surface,
                                                                                           (EGLint[]){2, 1, 5, 3}, 1);
    wl_display_roundtrip(compositor_connection);
    assert_memory_equal(compositor_seen.damage, ((int[]){2, 6, 5, 3}), sizeof(compositor_seen.damage));
    close_window(&gl);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_frame_arrives_upright_with_its_alpha),
        cmocka_unit_test(buffers_follow_the_window_size),
        cmocka_unit_test(released_buffers_are_reused_and_frames_paced),
        cmocka_unit_test(damage_is_counted_from_the_top),
        cmocka_unit_test(a_resize_takes_effect_between_frames),
        cmocka_unit_test(a_window_passes_from_a_surface_that_is_still_current),
    };
    compositor_start();
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    compositor_stop();
    return failures;
}
