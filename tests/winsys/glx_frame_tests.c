/* When a frame takes its size and reaches the screen, and windows and displays that change hands. */
#include "winsys/glx_window.h"

#include <pthread.h>

static void resize(unsigned size)
{
    XResizeWindow(display, window, size, size);
    XSync(display, False);
}

static void clear_to_blue(void)
{
    glClearColor(0, 0, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

/* A read outside the buffers leaves its destination alone. */
static bool has_pixel(int x, int y)
{
    uint32_t pixel = 0x12345678;
    glReadPixels(x, y, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &pixel);
    return pixel != 0x12345678 && pixel;
}

static void the_next_frame_has_the_new_size_with_no_viewport(void **state)
{
    (void)state;
    for (int double_buffered = 0; double_buffered < 2; double_buffered++) {
        assert_int_equal(close_window(NULL), 0);
        OPEN_WINDOW(GLX_RGBA, double_buffered ? GLX_DOUBLEBUFFER : GLX_USE_GL);
        for (int size = 50; size < 200; size += 50) {
            glGetIntegerv(GL_SAMPLES, &(GLint){0});
            resize((unsigned)size);
            clear_to_blue();
            double_buffered ? glXSwapBuffers(display, window) : glFlush();
            assert_int_equal(x_pixel(display, window, size - 1, size - 1), visual->blue_mask);
        }
    }
}

static void a_blit_begins_a_frame(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA, GLX_DOUBLEBUFFER);
    glXSwapBuffers(display, window);
    resize(90);
    GLuint framebuffer, renderbuffer;
    glCreateFramebuffers(1, &framebuffer);
    glCreateRenderbuffers(1, &renderbuffer);
    glNamedRenderbufferStorage(renderbuffer, GL_RGBA8, 90, 90);
    glNamedFramebufferRenderbuffer(framebuffer, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, renderbuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glViewport(0, 0, 90, 90);
    draw_red_under_blue();
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, 90, 90, 0, 0, 90, 90, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glXSwapBuffers(display, window);
    assert_red_under_blue(window, 90, 90);
}

static void a_frame_under_way_keeps_its_size(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA, GLX_DOUBLEBUFFER);
    clear_to_blue();
    glXSwapBuffers(display, window);
    clear_to_blue();
    resize(100);
    assert_int_equal(query(window, GLX_WIDTH), 100);
    glViewport(0, 0, 8, 8);
    assert_true(glXMakeCurrent(display, None, NULL) && glXMakeCurrent(display, window, context));
    glViewport(0, 0, WINDOW_WIDTH, WINDOW_HEIGHT);
    draw_red_under_blue();
    assert_false(has_pixel(99, 99));
    glXSwapBuffers(display, window);
    assert_red_under_blue(window, WINDOW_WIDTH, WINDOW_HEIGHT);
    clear_to_blue();
    assert_true(has_pixel(99, 99));
}

static void a_viewport_of_the_new_size_begins_the_frame_anew(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA, GLX_DOUBLEBUFFER);
    clear_to_blue();
    glXSwapBuffers(display, window);
    clear_to_blue();
    resize(100);
    glViewport(0, 0, 100, 100);
    draw_red_under_blue();
    glXSwapBuffers(display, window);
    assert_red_under_blue(window, 100, 100);
}

static void others_see_the_frame_after_a_finish(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA, GLX_DOUBLEBUFFER);
    resize(200);
    Display *other = XOpenDisplay(NULL);
    for (int frame = 0; frame < 200; frame++) {
        glDrawBuffer(frame & 2 ? GL_FRONT : GL_BACK);
        glClearColor(0, 0, frame & 1, 1);
        glClear(GL_COLOR_BUFFER_BIT);
        if (!(frame & 2))
            glXSwapBuffers(display, window);
        glFinish();
        assert_int_equal(x_pixel(other, window, 5, 5), frame & 1 ? visual->blue_mask : 0);
    }
    XCloseDisplay(other);
}

static void the_back_buffer_of_a_single_buffered_window_is_its_front(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA);
    glDrawBuffer(GL_BACK_LEFT);
    glReadBuffer(GL_BACK);
    draw_red_under_blue();
    assert_pixel(0, 0, 255, 0, 0, 255);
    glDrawBuffer(GL_BACK);
    assert_gl_error(GL_NO_ERROR);
    glFlush();
    assert_red_under_blue(window, WINDOW_WIDTH, WINDOW_HEIGHT);
    glDrawBuffer(GL_BACK_RIGHT);
    assert_gl_error(GL_INVALID_OPERATION);
}

static void each_context_brings_its_buffers_to_a_window(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA, GLX_DOUBLEBUFFER);
    draw_red_under_blue();
    GLXFBConfig deep = choose_config((int[]){GLX_DOUBLEBUFFER, True, GLX_DEPTH_SIZE, 24, GLX_STENCIL_SIZE, 8, None});
    GLXContext second = glXCreateNewContext(display, deep, GLX_RGBA_TYPE, NULL, True);
    GLint bits;
    assert_true(glXMakeCurrent(display, window, second));
    glGetIntegerv(GL_STENCIL_BITS, &bits);
    assert_int_equal(bits, 8);
    glXSwapBuffers(display, window);
    assert_red_under_blue(window, WINDOW_WIDTH, WINDOW_HEIGHT);
    assert_true(glXMakeCurrent(display, window, context));
    glGetIntegerv(GL_STENCIL_BITS, &bits);
    assert_int_equal(bits, 0);
    glXDestroyContext(display, second);
}

static void an_error_has_the_serial_of_a_new_request(void **state)
{
    (void)state;
    GLXFBConfig config = choose_config((int[]){None});
    PFNGLXCREATECONTEXTATTRIBSARBPROC create = LOOK_UP(PFNGLXCREATECONTEXTATTRIBSARBPROC, "glXCreateContextAttribsARB");
    XSync(display, False);
    unsigned long first = XNextRequest(display);
    assert_null(create(display, config, NULL, True, (int[]){GLX_CONTEXT_FLAGS_ARB, 0x100, None}));
    assert_in_range(x_last_serial, first, XNextRequest(display) - 1);
    assert_x_error(BadValue);
}

static void *close_display(void *other)
{
    XCloseDisplay(other);
    return NULL;
}

static void closing_a_display_leaves_no_pointer_to_it(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA);
    for (int from_thread = 0; from_thread < 2; from_thread++) {
        Display *other = XOpenDisplay(NULL);
        XVisualInfo *same = glXChooseVisual(other, 0, (int[]){GLX_RGBA, None});
        assert_true(glXMakeCurrent(other, window, glXCreateContext(other, same, NULL, True)));
        XFree(same);
        pthread_t thread;
        if (from_thread)
            assert_true(pthread_create(&thread, NULL, close_display, other) == 0 && pthread_join(thread, NULL) == 0);
        else
            close_display(other);
        assert_null(glXGetCurrentDisplay());
        assert_true(from_thread || !glXGetCurrentContext());
        draw_red_under_blue();
        glFinish();
    }
}

int run_frame_tests(void)
{
    const struct CMUnitTest tests[] = {
        window_test(the_next_frame_has_the_new_size_with_no_viewport),
        window_test(a_blit_begins_a_frame),
        window_test(a_frame_under_way_keeps_its_size),
        window_test(a_viewport_of_the_new_size_begins_the_frame_anew),
        window_test(others_see_the_frame_after_a_finish),
        window_test(the_back_buffer_of_a_single_buffered_window_is_its_front),
        window_test(each_context_brings_its_buffers_to_a_window),
        window_test(an_error_has_the_serial_of_a_new_request),
        window_test(closing_a_display_leaves_no_pointer_to_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
