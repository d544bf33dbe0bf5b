#include <pthread.h>

#include "support/gl_fixture.h"

#include "kiln/osmesa.h"

static OSMesaContext start(GLenum format, void *buffer, GLenum type, int width, int height)
{
    OSMesaContext context = OSMesaCreateContext(format, NULL);
    assert_true(OSMesaMakeCurrent(context, buffer, type, width, height));
    assert_memory_equal(glGetString(GL_RENDERER), "Kiln", 4);
    return context;
}

static void each_layout_reaches_memory(void **state)
{
    (void)state;
    static const struct {
        GLenum format, type;
        size_t size;
        uint8_t bytes[16];
    } cases[] = {
        {OSMESA_RGBA, GL_UNSIGNED_BYTE, 4, {255, 0, 51, 102}},
        {OSMESA_BGRA, GL_UNSIGNED_BYTE, 4, {51, 0, 255, 102}},
        {OSMESA_ARGB, GL_UNSIGNED_BYTE, 4, {102, 255, 0, 51}},
        {OSMESA_RGB, GL_UNSIGNED_BYTE, 3, {255, 0, 51}},
        {OSMESA_BGR, GL_UNSIGNED_BYTE, 3, {51, 0, 255}},
        {OSMESA_RGB_565, GL_UNSIGNED_SHORT_5_6_5, 2, {0x06, 0xf8}},
        {OSMESA_RGBA, GL_UNSIGNED_SHORT, 8, {255, 255, 0, 0, 51, 51, 102, 102}},
    };
    for (size_t i = 0; i < sizeof(cases) / sizeof(cases[0]); i++) {
        uint8_t memory[3 * 8 + 1] = {0};
        OSMesaContext context = start(cases[i].format, memory, cases[i].type, 3, 1);
        glDisable(GL_DITHER);
        glClearColor(1, 0, 0.2f, 0.4f);
        glClear(GL_COLOR_BUFFER_BIT);
        glFinish();
        assert_memory_equal(memory + 2 * cases[i].size, cases[i].bytes, cases[i].size);
        assert_int_equal(memory[3 * cases[i].size], 0);
        OSMesaDestroyContext(context);
    }
}

static void rows_follow_the_pixel_store(void **state)
{
    (void)state;
    uint32_t memory[2][3] = {{0}};
    OSMesaContext context = start(OSMESA_RGBA, memory, GL_UNSIGNED_BYTE, 2, 2);
    OSMesaPixelStore(OSMESA_ROW_LENGTH, 3);
    OSMesaPixelStore(OSMESA_Y_UP, 0);
    glRectf(-1, -1, 1, 0);
    glFlush();
    assert_memory_equal(memory, ((uint32_t[]){0, 0, 0, UINT32_MAX, UINT32_MAX, 0}), sizeof(memory));
    OSMesaDestroyContext(context);
    assert_null(OSMesaGetCurrentContext());
}

static void drawing_starts_from_what_the_memory_holds(void **state)
{
    (void)state;
    uint8_t memory[2][4] = {{1, 2, 3, 4}, {5, 6, 7, 8}};
    OSMesaContext context = start(OSMESA_BGRA, memory, GL_UNSIGNED_BYTE, 2, 1);
    glEnable(GL_DEPTH_TEST);
    glClear(GL_DEPTH_BUFFER_BIT);
    glRectf(0, -1, 1, 1);
    glFinish();
    assert_memory_equal(memory, ((uint8_t[]){1, 2, 3, 4, 255, 255, 255, 255}), sizeof(memory));

    GLint width, height, size;
    void *depth;
    assert_true(OSMesaGetDepthBuffer(context, &width, &height, &size, &depth) && width == 2 && size == 4);
    assert_int_equal(((uint32_t *)depth)[0] & 0xffffff, 0xffffff);
    assert_in_range(((uint32_t *)depth)[1] & 0xffffff, 0x7fffff, 0x800000);
    OSMesaDestroyContext(context);
}

static void a_buffer_that_is_given_up_is_not_written(void **state)
{
    (void)state;
    uint32_t old = 0, next[2] = {0};
    OSMesaContext context = start(OSMESA_RGBA, &old, GL_UNSIGNED_BYTE, 1, 1);
    glRectf(-1, -1, 1, 1);
    assert_true(OSMesaMakeCurrent(context, next, GL_UNSIGNED_BYTE, 2, 1));
    glRectf(-1, -1, 1, 1);
    OSMesaDestroyContext(context);
    assert_true(old == 0 && next[0] == 0);
}

static void profiles_are_chosen_and_bad_requests_refused(void **state)
{
    (void)state;
    uint32_t memory;
    const int core[] = {
        OSMESA_PROFILE, OSMESA_CORE_PROFILE, OSMESA_CONTEXT_MAJOR_VERSION, 4, OSMESA_CONTEXT_MINOR_VERSION, 6, 0};
    OSMesaContext context = OSMesaCreateContextAttribs(core, NULL);
    assert_false(OSMesaMakeCurrent(context, &memory, GL_UNSIGNED_BYTE, 0, 1));
    assert_false(OSMesaMakeCurrent(context, &memory, GL_INT, 1, 1));
    assert_true(OSMesaMakeCurrent(context, &(uint32_t){0}, GL_UNSIGNED_BYTE, 1, 1));
    GLint profile;
    glGetIntegerv(GL_CONTEXT_PROFILE_MASK, &profile);
    assert_int_equal(profile, GL_CONTEXT_CORE_PROFILE_BIT);
    OSMesaDestroyContext(context);
    assert_null(OSMesaCreateContext(GL_LUMINANCE, NULL));
    assert_null(OSMesaCreateContextAttribs((int[]){OSMESA_CONTEXT_MAJOR_VERSION, 5, 0}, NULL));
}

static void the_picture_moves_to_a_buffer_of_the_same_size(void **state)
{
    (void)state;
    uint32_t old[2] = {0}, next[2] = {7, 7};
    OSMesaContext context = start(OSMESA_RGBA, old, GL_UNSIGNED_BYTE, 2, 1);
    glRectf(-1, -1, 0, 1);
    assert_true(OSMesaMakeCurrent(context, next, GL_UNSIGNED_BYTE, 2, 1));
    glFinish();
    assert_true(old[0] == 0 && next[0] == UINT32_MAX && next[1] == 0);
    OSMesaDestroyContext(context);
}

static uint32_t shared_pixels[2];

static void *take_and_draw(void *context)
{
    if (!OSMesaMakeCurrent(context, shared_pixels, GL_UNSIGNED_BYTE, 2, 1))
        return NULL;
    glRectf(0, -1, 1, 1);
    return context;
}

/* Neither thread releases it, or finishes before the other takes over. */
static void a_context_moves_between_threads(void **state)
{
    (void)state;
    OSMesaContext context = start(OSMESA_RGBA, shared_pixels, GL_UNSIGNED_BYTE, 2, 1);
    glClearColor(1, 0, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    pthread_t thread;
    void *taken = NULL;
    assert_true(pthread_create(&thread, NULL, take_and_draw, context) == 0 && pthread_join(thread, &taken) == 0);
    assert_non_null(taken);
    glFinish();
    assert_memory_equal(shared_pixels, ((uint32_t[]){0xff0000ff, UINT32_MAX}), sizeof(shared_pixels));
    OSMesaDestroyContext(context);
}

static void the_depth_pointer_follows_the_drawing_from_the_bottom_up(void **state)
{
    (void)state;
    uint32_t memory[2];
    OSMesaContext context = start(OSMESA_RGBA, memory, GL_UNSIGNED_BYTE, 1, 2);
    OSMesaPixelStore(OSMESA_Y_UP, 0);
    uint32_t *depth;
    assert_true(OSMesaGetDepthBuffer(context, &(GLint){0}, &(GLint){0}, &(GLint){0}, (void **)&depth));
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, 1, 1);
    glClear(GL_DEPTH_BUFFER_BIT);
    glFinish();
    assert_memory_equal(depth, ((uint32_t[]){0xffffff, 0}), sizeof(memory));
    OSMesaDestroyContext(context);
}

static void a_buffer_is_read_by_the_pixel_store_that_follows_it(void **state)
{
    (void)state;
    uint32_t wide[1], narrow[2][2] = {{1, 2}, {3, 4}};
    OSMesaContext context = start(OSMESA_RGBA, wide, GL_UNSIGNED_BYTE, 1, 1);
    OSMesaPixelStore(OSMESA_ROW_LENGTH, 1 << 28);
    assert_true(OSMesaMakeCurrent(context, narrow, GL_UNSIGNED_BYTE, 2, 2));
    OSMesaPixelStore(OSMESA_Y_UP, 0);
    OSMesaPixelStore(OSMESA_ROW_LENGTH, 2);
    assert_pixel(1, 0, 4, 0, 0, 0);
    glDrawBuffer(GL_BACK);
    glViewport(0, 0, 1, 1);
    glRectf(-1, -1, 1, 1);
    glFinish();
    assert_memory_equal(narrow, ((uint32_t[]){1, 2, UINT32_MAX, 4}), sizeof(narrow));
    assert_gl_error(GL_NO_ERROR);
    OSMesaDestroyContext(context);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_layout_reaches_memory),
        cmocka_unit_test(rows_follow_the_pixel_store),
        cmocka_unit_test(drawing_starts_from_what_the_memory_holds),
        cmocka_unit_test(a_buffer_that_is_given_up_is_not_written),
        cmocka_unit_test(profiles_are_chosen_and_bad_requests_refused),
        cmocka_unit_test(the_picture_moves_to_a_buffer_of_the_same_size),
        cmocka_unit_test(a_context_moves_between_threads),
        cmocka_unit_test(the_depth_pointer_follows_the_drawing_from_the_bottom_up),
        cmocka_unit_test(a_buffer_is_read_by_the_pixel_store_that_follows_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
