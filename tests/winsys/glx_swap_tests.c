/* Swaps that return before their frame has been drawn. */
#include <unistd.h>

#include "winsys/glx_window.h"

#define MAX_FRAMES 40

static GLint color;
static GLuint samples;

static void open_slow_window(void)
{
    OPEN_WINDOW(GLX_RGBA, GLX_DOUBLEBUFFER);
    GLuint program = gl_build_program("#version 330\n"
                                      "in vec4 position; void main() { gl_Position = position; }",
                                      "#version 330\n"
                                      "uniform int turns = 3000; uniform vec4 tint; out vec4 color;"
                                      "void main() {"
                                      "    float x = gl_FragCoord.x;"
                                      "    for (int i = 0; i < turns; i++) x = sqrt(x + 2);"
                                      "    color = tint * x;"
                                      "}");
    color = glGetUniformLocation(program, "tint");
    glGenQueries(1, &samples);
}

/* Green, then blue, and so on. True if the swap returned with the frame unfinished. */
static bool swap_frame(int frame)
{
    GLuint is_done;
    glUniform4f(color, 0, frame % 2 == 0, frame % 2 == 1, 1);
    glBeginQuery(GL_SAMPLES_PASSED, samples);
    gl_draw_rect(-1, -1, 1, 1, 0);
    glEndQuery(GL_SAMPLES_PASSED);
    glXSwapBuffers(display, window);
    glGetQueryObjectuiv(samples, GL_QUERY_RESULT_AVAILABLE, &is_done);
    return !is_done;
}

/* Gives the pixel that the last frame is filled with. Without shared memory, no swap returns early. */
static unsigned long animate_until_a_swap_is_early(void)
{
    int unused, frame = 0;
    bool can_be = XQueryExtension(display, "MIT-SHM", &unused, &unused, &unused);
    while (!swap_frame(frame) && (can_be || frame < 3))
        assert_in_range(++frame, 0, MAX_FRAMES);
    return frame % 2 ? visual->blue_mask : visual->green_mask;
}

static unsigned long shown_pixel(Display *connection)
{
    return x_pixel(connection, window, 3, 3) & (visual->red_mask | visual->green_mask | visual->blue_mask);
}

static void the_programs_next_request_comes_after_the_frame(void **state)
{
    (void)state;
    open_slow_window();
    unsigned long expected = animate_until_a_swap_is_early();
    assert_int_equal(shown_pixel(display), expected);
}

static void the_frame_arrives_with_no_further_call(void **state)
{
    (void)state;
    open_slow_window();
    Display *other = XOpenDisplay(NULL);
    unsigned long expected = animate_until_a_swap_is_early();
    for (int tries = 0; shown_pixel(other) != expected; usleep(10000))
        assert_in_range(++tries, 0, 6000);
    XCloseDisplay(other);
}

static void a_program_that_sleeps_between_frames_gets_each_finished(void **state)
{
    (void)state;
    open_slow_window();
    for (int frame = 0; frame < 5; frame++) {
        assert_false(swap_frame(frame));
        usleep(20000);
    }
}

static void the_window_may_go_while_a_frame_is_on_its_way(void **state)
{
    (void)state;
    open_slow_window();
    Display *other = XOpenDisplay(NULL);
    animate_until_a_swap_is_early();
    XDestroyWindow(other, window);
    XCloseDisplay(other);
    XSync(display, False);
    window = x_create_window(display, visual);
}

int run_swap_tests(void)
{
    const struct CMUnitTest tests[] = {
        window_test(the_programs_next_request_comes_after_the_frame),
        window_test(the_frame_arrives_with_no_further_call),
        window_test(a_program_that_sleeps_between_frames_gets_each_finished),
        window_test(the_window_may_go_while_a_frame_is_on_its_way),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
