/* Buffer objects. */
#include <string.h>

#include "api/scene.h"

static void new_storage_reads_as_zero(UNUSED void **state)
{
    uint8_t bytes[100], zeros[100] = {0};
    memset(bytes, 7, sizeof(bytes));
    make_buffer(GL_ARRAY_BUFFER, sizeof(bytes), bytes);
    glBufferData(GL_ARRAY_BUFFER, sizeof(bytes), NULL, GL_STATIC_DRAW);
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, sizeof(bytes), bytes);
    assert_memory_equal(bytes, zeros, sizeof(bytes));
}

static void storage_too_large_is_refused_and_changes_nothing(UNUSED void **state)
{
    char text[4];
    make_buffer(GL_ARRAY_BUFFER, 4, "abc");
    assert_fails(glBufferData(GL_ARRAY_BUFFER, PTRDIFF_MAX, NULL, GL_STATIC_DRAW), GL_OUT_OF_MEMORY);
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, 4, text);
    assert_string_equal(text, "abc");
}

static void write_right_half(int way)
{
    const GLsizeiptr size = sizeof(scene_halves) / 2;
    if (way == 0) {
        glBufferSubData(GL_ARRAY_BUFFER, 0, size, scene_halves[4]);
    } else if (way == 1) {
        glBufferData(GL_ARRAY_BUFFER, size, scene_halves[4], GL_STREAM_DRAW);
    } else if (way == 2) {
        glCopyBufferSubData(GL_ARRAY_BUFFER, GL_ARRAY_BUFFER, size, 0, size);
    } else {
        GLbitfield invalidate = way == 3 ? 0 : way == 4 ? GL_MAP_INVALIDATE_RANGE_BIT : GL_MAP_INVALIDATE_BUFFER_BIT;
        memcpy(glMapBufferRange(GL_ARRAY_BUFFER, 0, size, GL_MAP_WRITE_BIT | invalidate), scene_halves[4], size);
        assert_true(glUnmapBuffer(GL_ARRAY_BUFFER));
    }
}

static void a_pending_draw_keeps_the_old_contents(UNUSED void **state)
{
    for (int way = 0; way < 6; way++) {
        scene_set_up();
        glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
        write_right_half(way);
        glVertexAttrib4f(1, 1, 0, 0, 1);
        glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
        assert_left(0, 255, 0, 255);
        assert_right(255, 0, 0, 255);
    }
}

static void a_partial_write_to_a_busy_buffer_keeps_the_rest(UNUSED void **state)
{
    float expected[8][2], contents[8][2];
    memcpy(expected, scene_halves, sizeof(expected));
    expected[2][1] = 9;
    scene_set_up();
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    glBufferSubData(GL_ARRAY_BUFFER, 5 * sizeof(float), sizeof(float), &expected[2][1]);
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, sizeof(contents), contents);
    assert_memory_equal(contents, expected, sizeof(expected));
}

static void a_large_buffer_takes_appends_and_then_wraps(UNUSED void **state)
{
    const GLsizeiptr size = sizeof(scene_halves) / 2;
    scene_set_up();
    glBufferData(GL_ARRAY_BUFFER, 1 << 20, NULL, GL_STREAM_DRAW);
    for (GLint i = 0; i < 3; i++) {
        glBufferSubData(GL_ARRAY_BUFFER, i % 2 * size, size, scene_halves[i ? 4 : 0]);
        glVertexAttrib4f(1, i == 0, i == 1, i == 2, 1);
        glDrawArrays(GL_TRIANGLE_STRIP, i % 2 * 4, 4);
    }
    assert_left(255, 0, 0, 255);
    assert_right(0, 0, 255, 255);
}

static void a_persistent_mapping_stays_where_it_is(UNUSED void **state)
{
    const GLbitfield access = GL_MAP_WRITE_BIT | GL_MAP_READ_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
    scene_set_up();
    glBufferStorage(GL_ARRAY_BUFFER, sizeof(scene_halves), NULL, access | GL_DYNAMIC_STORAGE_BIT);
    void *mapping = glMapBufferRange(GL_ARRAY_BUFFER, 0, sizeof(scene_halves), access);
    memcpy(mapping, scene_halves, sizeof(scene_halves));
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    glBufferSubData(GL_ARRAY_BUFFER, 0, sizeof(scene_halves) / 2, scene_halves[4]);
    assert_memory_equal(mapping, scene_halves[4], sizeof(scene_halves) / 2);
    assert_left(0, 255, 0, 255);
    assert_right(0, 0, 0, 0);
    assert_fails(glBufferData(GL_ARRAY_BUFFER, 4, NULL, GL_STATIC_DRAW), GL_INVALID_OPERATION);
}

static void a_draw_reads_a_mapped_buffer_at_once(UNUSED void **state)
{
    scene_set_up();
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    GLint size;
    glGetBufferParameteriv(GL_ARRAY_BUFFER, GL_BUFFER_SIZE, &size);
    void *mapped = glMapBuffer(GL_ARRAY_BUFFER, GL_READ_WRITE);
    glDrawArrays(GL_TRIANGLE_STRIP, 4, 4);
    memset(mapped, 0, (size_t)size);
    assert_right(0, 255, 0, 255);
}

static void clearing_converts_and_repeats_the_value(UNUSED void **state)
{
    uint8_t bytes[10];
    make_buffer(GL_ARRAY_BUFFER, sizeof(bytes), NULL);
    glClearBufferSubData(GL_ARRAY_BUFFER, GL_RG8, 2, 6, GL_RG, GL_FLOAT, (float[]){1, 0.2f});
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, sizeof(bytes), bytes);
    assert_memory_equal(bytes, ((uint8_t[]){0, 0, 255, 51, 255, 51, 255, 51, 0, 0}), sizeof(bytes));
    assert_fails(glClearBufferSubData(GL_ARRAY_BUFFER, GL_RG8, 1, 2, GL_RG, GL_FLOAT, NULL), GL_INVALID_VALUE);
}

static void ranges_that_overflow_are_refused(UNUSED void **state)
{
    char byte = 0;
    make_buffer(GL_ARRAY_BUFFER, 16, NULL);
    assert_fails(glBufferSubData(GL_ARRAY_BUFFER, PTRDIFF_MAX, PTRDIFF_MAX, &byte), GL_INVALID_VALUE);
    assert_fails(glMapBufferRange(GL_ARRAY_BUFFER, 8, PTRDIFF_MAX, GL_MAP_READ_BIT), GL_INVALID_VALUE);
    assert_fails(glCopyBufferSubData(GL_ARRAY_BUFFER, GL_ARRAY_BUFFER, 0, 4, 8), GL_INVALID_VALUE);
}

static void multi_bind_goes_on_past_an_error(UNUSED void **state)
{
    GLuint buffer = make_buffer(GL_ARRAY_BUFFER, 16, NULL);
    assert_fails(glBindBuffersBase(GL_UNIFORM_BUFFER, 1, 2, (GLuint[]){999, buffer}), GL_INVALID_OPERATION);
    GLint bound = 0;
    glGetIntegeri_v(GL_UNIFORM_BUFFER_BINDING, 2, &bound);
    assert_int_equal(bound, buffer);
    assert_int_equal(get_integer(GL_UNIFORM_BUFFER_BINDING), 0);
    glDeleteBuffers(1, &buffer);
    glGetIntegeri_v(GL_UNIFORM_BUFFER_BINDING, 2, &bound);
    assert_int_equal(bound, 0);
}

static void the_two_forms_of_direct_access_can_be_mixed(UNUSED void **state)
{
    GLuint buffer;
    char text[4];
    glCreateBuffers(1, &buffer);
    glNamedBufferDataEXT(buffer, sizeof(text), "abc", GL_STATIC_DRAW);
    glNamedBufferSubData(buffer, 1, 1, "x");
    glGetNamedBufferSubDataEXT(buffer, 0, sizeof(text), text);
    assert_string_equal(text, "axc");
}

static void only_the_core_profile_insists_on_generated_names(UNUSED void **state)
{
    bool core = get_integer(GL_CONTEXT_PROFILE_MASK) == GL_CONTEXT_CORE_PROFILE_BIT;
    assert_fails(glBindBuffer(GL_ARRAY_BUFFER, 1234567), core ? GL_INVALID_OPERATION : GL_NO_ERROR);
    assert_int_equal(glIsBuffer(1234567), !core);
}

static void new_storage_from_another_context_is_seen(void **state)
{
    const struct gl_fixture *first = *state;
    GLuint buffer = scene_set_up();
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    struct gl_fixture second = gl_fixture_create((struct gl_fixture_options){.share = first->context});
    glNamedBufferData(buffer, sizeof(scene_halves) / 2, scene_halves[4], GL_STATIC_DRAW);
    gl_fixture_destroy(&second);
    gl_fixture_make_current(first);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    assert_right(0, 255, 0, 255);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test(new_storage_reads_as_zero),
        gl_test(storage_too_large_is_refused_and_changes_nothing),
        gl_test(a_pending_draw_keeps_the_old_contents),
        gl_test(a_partial_write_to_a_busy_buffer_keeps_the_rest),
        gl_test(a_large_buffer_takes_appends_and_then_wraps),
        gl_test(a_persistent_mapping_stays_where_it_is),
        gl_test(a_draw_reads_a_mapped_buffer_at_once),
        gl_test(clearing_converts_and_repeats_the_value),
        gl_test(ranges_that_overflow_are_refused),
        gl_test(multi_bind_goes_on_past_an_error),
        gl_test_in(the_two_forms_of_direct_access_can_be_mixed, GL_TEST_CORE),
        gl_test(only_the_core_profile_insists_on_generated_names),
        gl_test_in(only_the_core_profile_insists_on_generated_names, GL_TEST_CORE),
        gl_test(new_storage_from_another_context_is_seen),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
