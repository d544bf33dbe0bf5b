/* Programs get the visuals and configs that other software drivers give them. */
#include "winsys/glx_window.h"

#include <X11/Xlibint.h>

#include <GL/glxproto.h>
#include <stdlib.h>

static int attribute_of(GLXFBConfig config, int attribute)
{
    int value;
    assert_int_equal(glXGetFBConfigAttrib(display, config, attribute, &value), Success);
    return value;
}

static void check_drawing(void)
{
    draw_red_under_blue();
    glXSwapBuffers(display, window);
    glFinish();
    assert_red_under_blue(window, WINDOW_WIDTH, WINDOW_HEIGHT);
}

static void the_usual_request_gets_the_depth_of_the_screen(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA, GLX_RED_SIZE, 1, GLX_GREEN_SIZE, 1, GLX_BLUE_SIZE, 1, GLX_DOUBLEBUFFER, GLX_DEPTH_SIZE, 1);
    assert_int_equal(visual->depth, DefaultDepth(display, 0));
    assert_int_equal(visual->class, TrueColor);
    GLint bits;
    glGetIntegerv(GL_DEPTH_BITS, &bits);
    assert_int_equal(bits, 24);
}

static void depth_can_have_32_bits(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA, GLX_DEPTH_SIZE, 32, GLX_ACCUM_RED_SIZE, 1);
    GLint bits;
    glGetIntegerv(GL_DEPTH_BITS, &bits);
    assert_int_equal(bits, 32);
    glClearDepth(0.5);
    glClear(GL_DEPTH_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    glTranslatef(0, 0, -0.01f);
    check_drawing();
}

static void rgba_may_be_left_unsaid(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_DOUBLEBUFFER);
    check_drawing();
}

static void direct_colour_is_given_on_request(void **state)
{
    (void)state;
    XVisualInfo *any = XGetVisualInfo(display, VisualClassMask, &(XVisualInfo){.class = DirectColor}, &(int){0});
    if (!any)
        skip();
    XFree(any);
    OPEN_WINDOW(GLX_RGBA, GLX_DOUBLEBUFFER, GLX_X_VISUAL_TYPE, GLX_DIRECT_COLOR);
    assert_int_equal(visual->class, DirectColor);
    check_drawing();
}

static void requests_that_ask_for_nothing_are_met(void **state)
{
    (void)state;
    choose_config((int[]){GLX_SWAP_METHOD_OML, GLX_SWAP_UNDEFINED_OML, GLX_TRANSPARENT_TYPE, 0, None});
    GLXFBConfig deep =
        choose_config((int[]){GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT, GLX_RED_SIZE, 10, GLX_CONFIG_CAVEAT, GLX_NONE, None});
    assert_int_equal(attribute_of(deep, GLX_RED_SIZE), 10);
}

static void a_pixmap_may_have_a_depth_that_no_visual_has(void **state)
{
    (void)state;
    OPEN_WINDOW(GLX_RGBA);
    Pixmap pixmap = XCreatePixmap(display, window, 4, 4, 16);
    GLXPixmap drawable = glXCreateGLXPixmap(display, visual, pixmap);
    assert_true(glXMakeCurrent(display, drawable, context));
    glClearColor(0, 1, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glFinish();
    assert_int_equal(x_pixel(display, pixmap, 1, 1), 0x07e0);
    glXDestroyGLXPixmap(display, drawable);
}

static bool some_config_has(const GLXFBConfig *configs, int count, uint32_t id, bool double_buffered)
{
    for (int i = 0; i < count; i++) {
        if (attribute_of(configs[i], GLX_VISUAL_ID) == (int)id &&
            attribute_of(configs[i], GLX_DOUBLEBUFFER) == double_buffered)
            return true;
    }
    return false;
}

/* As GTK 3 needs, when another driver's client has left its choice of visual on the server. */
static void each_visual_of_the_server_has_a_config_that_is_buffered_alike(void **state)
{
    (void)state;
    int opcode, count;
    if (!XQueryExtension(display, "GLX", &opcode, &(int){0}, &(int){0}))
        skip();
    xGLXGetVisualConfigsReply reply;
    LockDisplay(display);
    xGLXGetVisualConfigsReq *request = _XGetRequest(display, (CARD8)opcode, sizeof(*request));
    request->glxCode = X_GLXGetVisualConfigs;
    request->screen = 0;
    assert_true(_XReply(display, (xReply *)&reply, 0, False));
    uint32_t *words = calloc(reply.length, sizeof(*words));
    _XRead(display, (char *)words, (long)(reply.length * sizeof(*words)));
    UnlockDisplay(display);

    GLXFBConfig *configs = glXGetFBConfigs(display, 0, &count);
    for (const uint32_t *one = words; one < words + reply.length; one += reply.numProps)
        assert_true(some_config_has(configs, count, one[0], one[11]));
    XFree(configs);
    free(words);
}

int run_config_tests(void)
{
    const struct CMUnitTest tests[] = {
        window_test(the_usual_request_gets_the_depth_of_the_screen),
        window_test(depth_can_have_32_bits),
        window_test(rgba_may_be_left_unsaid),
        window_test(direct_colour_is_given_on_request),
        window_test(requests_that_ask_for_nothing_are_met),
        window_test(a_pixmap_may_have_a_depth_that_no_visual_has),
        window_test(each_visual_of_the_server_has_a_config_that_is_buffered_alike),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
