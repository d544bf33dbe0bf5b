/* GLX, on a server that is started with this program's arguments. The pictures are read back from the server. */
#include "winsys/glx_window.h"

#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

#define GLX_BAD_DRAWABLE 2
#define GLX_BAD_PROFILE 13

static void a_swap_shows_the_back_buffer(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA, GLX_DOUBLEBUFFER, GLX_SAMPLES, 8);
    GLint samples;
    glGetIntegerv(GL_SAMPLES, &samples);
    assert_int_equal(samples, 8);
    assert_int_equal(query(window, GLX_BACK_BUFFER_AGE_EXT), 0);
    draw_red_under_blue();
    glXSwapBuffers(display, window);
    assert_red_under_blue(window, WINDOW_WIDTH, WINDOW_HEIGHT);
    assert_int_equal(query(window, GLX_BACK_BUFFER_AGE_EXT), 1);
    assert_pixel(0, 0, 255, 0, 0, 255);
}

static void a_limit_on_file_size_does_not_stop_a_swap(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA, GLX_DOUBLEBUFFER);
    draw_red_under_blue();
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){1, usual.rlim_max}), 0);
    glXSwapBuffers(display, window);
    setrlimit(RLIMIT_FSIZE, &usual);
    assert_red_under_blue(window, WINDOW_WIDTH, WINDOW_HEIGHT);
}

static void the_front_buffer_shows_on_a_flush(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA, GLX_DOUBLEBUFFER);
    glDrawBuffer(GL_FRONT);
    draw_red_under_blue();
    glFlush();
    assert_red_under_blue(window, WINDOW_WIDTH, WINDOW_HEIGHT);
}

static void the_left_eye_is_shown(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA, GLX_DOUBLEBUFFER, GLX_STEREO, GLX_AUX_BUFFERS, 1, GLX_ACCUM_RED_SIZE, 16);
    draw_red_under_blue();
    glDrawBuffer(GL_BACK_RIGHT);
    glClear(GL_COLOR_BUFFER_BIT);
    glXSwapBuffers(display, window);
    assert_red_under_blue(window, WINDOW_WIDTH, WINDOW_HEIGHT);
}

static void buffers_follow_the_window_size(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA, GLX_DOUBLEBUFFER);
    Display *manager = XOpenDisplay(NULL);
    for (int size = 100; size <= 200; size += 100) {
        glXSwapBuffers(display, window);
        XResizeWindow(size == 100 ? display : manager, window, (unsigned)size + 1, (unsigned)size);
        XSync(manager, False);
        glViewport(0, 0, size + 1, size);
        draw_red_under_blue();
        glXSwapBuffers(display, window);
        assert_red_under_blue(window, size + 1, size);
    }
    XCloseDisplay(manager);
}

static void a_window_of_depth_32_keeps_its_alpha(void **state)
{
    (void)state;
    XVisualInfo *deep = XGetVisualInfo(display, VisualDepthMask, &(XVisualInfo){.depth = 32}, &(int){0});
    if (!deep)
        skip();
    open_window(deep);
    glClearColor(0, 0.4f, 0, 0.6f);
    glClear(GL_COLOR_BUFFER_BIT);
    glFinish();
    glXSwapBuffers(display, window);
    assert_int_equal(x_pixel(display, window, 3, 3), 0x99006600);
}

static void a_pixmap_is_drawn_to_by_both_x_and_gl(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA);
    Pixmap pixmap = XCreatePixmap(display, window, 8, 8, (unsigned)visual->depth);
    GLXPixmap drawable = glXCreateGLXPixmap(display, visual, pixmap);
    assert_true(glXMakeCurrent(display, drawable, context));
    GC blue = XCreateGC(display, pixmap, GCForeground, &(XGCValues){.foreground = visual->blue_mask});
    XFillRectangle(display, pixmap, blue, 0, 0, 8, 8);
    XFreeGC(display, blue);
    glXWaitX();
    glViewport(0, 0, 8, 8);
    glColor3f(1, 0, 0);
    glRectf(-1, -1, 1, 0);
    glXWaitGL();
    assert_red_under_blue(pixmap, 8, 8);
    glXDestroyGLXPixmap(display, drawable);
}

static void a_pixmap_binds_as_a_texture_with_its_top_row_first(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA);
    Pixmap pixmap = XCreatePixmap(display, window, 4, 4, (unsigned)visual->depth);
    GC pen = XCreateGC(display, pixmap, GCForeground, &(XGCValues){.foreground = visual->green_mask});
    GLXFBConfig config = choose_config((int[]){GLX_BIND_TO_TEXTURE_RGB_EXT, True, None});
    GLXPixmap drawable =
        glXCreatePixmap(display, config, pixmap, (int[]){GLX_TEXTURE_FORMAT_EXT, GLX_TEXTURE_FORMAT_RGB_EXT, None});
    XFillRectangle(display, pixmap, pen, 0, 0, 4, 4);
    XSetForeground(display, pen, visual->red_mask);
    XFillRectangle(display, pixmap, pen, 0, 1, 4, 3);
    XFreeGC(display, pen);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    LOOK_UP(PFNGLXBINDTEXIMAGEEXTPROC, "glXBindTexImageEXT")(display, drawable, GLX_FRONT_LEFT_EXT, NULL);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glEnable(GL_TEXTURE_2D);
    glRectf(-1, -1, 1, 1);
    assert_pixel(5, 5, 0, 255, 0, 255);
    glTexCoord2f(0, 0.9f);
    glRectf(-1, -1, 1, 1);
    assert_pixel(5, 5, 255, 0, 0, 255);
    int inverted = False;
    glXGetFBConfigAttrib(display, config, GLX_Y_INVERTED_EXT, &inverted);
    assert_true(inverted);
    glXDestroyPixmap(display, drawable);
}

static void a_pbuffer_holds_colour_indices(void **state)
{
    (void)state;
    GLXFBConfig config =
        choose_config((int[]){GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT, GLX_RENDER_TYPE, GLX_COLOR_INDEX_BIT, None});
    GLXPbuffer pbuffer = glXCreatePbuffer(display, config, (int[]){GLX_PBUFFER_WIDTH, 6, GLX_PBUFFER_HEIGHT, 2, None});
    context = glXCreateNewContext(display, config, GLX_COLOR_INDEX_TYPE, NULL, True);
    assert_true(glXMakeContextCurrent(display, pbuffer, pbuffer, context));
    assert_int_equal(query(pbuffer, GLX_WIDTH), 6);
    glClearIndex(77);
    glClear(GL_COLOR_BUFFER_BIT);
    uint8_t index = 0;
    glReadPixels(5, 1, 1, 1, GL_COLOR_INDEX, GL_UNSIGNED_BYTE, &index);
    assert_int_equal(index, 77);
    glXDestroyPbuffer(display, pbuffer);
}

static void a_palette_window_shows_colour_indices(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_DOUBLEBUFFER);
    glClearIndex(7);
    glClear(GL_COLOR_BUFFER_BIT);
    glIndexi(200);
    glRectf(-1, -1, 1, 0);
    glXSwapBuffers(display, window);
    assert_int_equal(x_pixel(display, window, 0, 0), 7);
    assert_int_equal(x_pixel(display, window, 0, WINDOW_HEIGHT - 1), 200);
}

static void a_font_draws_as_the_server_draws_it(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA);
    Font font = XLoadFont(display, "fixed");
    unsigned long white = visual->red_mask | visual->green_mask | visual->blue_mask;
    glXUseXFont(font, 0, 128, 1000);
    glClear(GL_COLOR_BUFFER_BIT);
    glWindowPos2i(2, 18);
    glListBase(1000);
    glCallLists(3, GL_UNSIGNED_BYTE, "K g");
    glXWaitGL();

    GC pen = XCreateGC(display, window, GCForeground | GCFont, &(XGCValues){.foreground = white, .font = font});
    XDrawString(display, window, pen, 2, 12 + 15, "K g", 3);
    XFreeGC(display, pen);
    int lit = 0;
    for (int i = 0; i < 24 * 15; i++) {
        unsigned long pixel = x_pixel(display, window, i % 24, i / 24);
        assert_int_equal(pixel, x_pixel(display, window, i % 24, i / 24 + 15));
        lit += pixel == white;
    }
    assert_true(lit > 10);
}

static void state_is_copied_by_group(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA);
    GLXContext copy = glXCreateContext(display, visual, NULL, True);
    glEnable(GL_SCISSOR_TEST);
    glEnable(GL_BLEND);
    glXCopyContext(display, copy, context, GL_SCISSOR_BIT);
    assert_x_error(BadAccess);
    glXCopyContext(display, context, copy, GL_SCISSOR_BIT);
    assert_true(glXMakeCurrent(display, window, copy));
    assert_true(glIsEnabled(GL_SCISSOR_TEST) && !glIsEnabled(GL_BLEND));
    glXDestroyContext(display, copy);
}

static void mistakes_get_their_x_errors(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA);
    int first_error = 0;
    assert_true(glXQueryExtension(display, &first_error, &(int){0}));
    GLXFBConfig config = choose_config((int[]){None});
    PFNGLXCREATECONTEXTATTRIBSARBPROC create = LOOK_UP(PFNGLXCREATECONTEXTATTRIBSARBPROC, "glXCreateContextAttribsARB");
    assert_null(create(display, config, NULL, True,
                       (int[]){GLX_CONTEXT_MAJOR_VERSION_ARB, 2, GLX_CONTEXT_MINOR_VERSION_ARB, 2, None}));
    assert_x_error(BadMatch);
    assert_null(create(display, config, NULL, True, (int[]){GLX_CONTEXT_FLAGS_ARB, 0x100, None}));
    assert_x_error(BadValue);
    assert_null(create(display, config, NULL, True, (int[]){GLX_CONTEXT_PROFILE_MASK_ARB, 3, None}));
    assert_x_error(first_error + GLX_BAD_PROFILE);
    assert_int_equal(glXCreatePixmap(display, config, window, NULL), None);
    assert_x_error(BadPixmap);
    assert_false(glXMakeCurrent(display, XAllocID(display), context));
    assert_x_error(first_error + GLX_BAD_DRAWABLE);
    assert_int_equal(glXGetCurrentDrawable(), window);
}

/* Only the lower bound is checked, which no load on the machine can break. */
static void a_swap_interval_slows_swapping(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA, GLX_DOUBLEBUFFER);
    LOOK_UP(PFNGLXSWAPINTERVALEXTPROC, "glXSwapIntervalEXT")(display, window, 2);
    assert_int_equal(query(window, GLX_SWAP_INTERVAL_EXT), 2);
    struct timespec start, end;
    clock_gettime(CLOCK_MONOTONIC, &start);
    for (int frame = 0; frame < 5; frame++)
        glXSwapBuffers(display, window);
    clock_gettime(CLOCK_MONOTONIC, &end);
    assert_true((end.tv_sec - start.tv_sec) * 1000 + (end.tv_nsec - start.tv_nsec) / 1000000 >= 90);
}

static void a_destroyed_window_does_no_harm(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA, GLX_DOUBLEBUFFER);
    LOOK_UP(PFNGLXSWAPINTERVALSGIPROC, "glXSwapIntervalSGI")(1);
    glXSwapBuffers(display, window);
    XDestroyWindow(display, window);
    for (int frame = 0; frame < 2; frame++) {
        draw_red_under_blue();
        glXSwapBuffers(display, window);
    }
    window = None;
    assert_pixel(0, 0, 255, 0, 0, 255);
}

int main(int argc, char **argv)
{
    setenv("KILN_THREADS", "2", 1);
    const struct CMUnitTest true_colour_tests[] = {
        window_test(a_swap_shows_the_back_buffer),
        window_test(a_limit_on_file_size_does_not_stop_a_swap),
        window_test(the_front_buffer_shows_on_a_flush),
        window_test(the_left_eye_is_shown),
        window_test(buffers_follow_the_window_size),
        window_test(a_window_of_depth_32_keeps_its_alpha),
        window_test(a_pixmap_is_drawn_to_by_both_x_and_gl),
        window_test(a_pixmap_binds_as_a_texture_with_its_top_row_first),
        window_test(a_pbuffer_holds_colour_indices),
        window_test(a_font_draws_as_the_server_draws_it),
        window_test(state_is_copied_by_group),
        window_test(mistakes_get_their_x_errors),
        window_test(a_swap_interval_slows_swapping),
        window_test(a_destroyed_window_does_no_harm),
    };
    const struct CMUnitTest palette_tests[] = {window_test(a_palette_window_shows_colour_indices)};
    display = x_server_start(argv + (argc > 0));
    int failures = DefaultDepth(display, 0) == 8
                       ? cmocka_run_group_tests(palette_tests, NULL, NULL)
                       : cmocka_run_group_tests(true_colour_tests, NULL, NULL) + run_config_tests() +
                             run_frame_tests() + run_swap_tests() + run_sync_tests();
    XCloseDisplay(display);
    x_server_stop();
    return failures;
}
