/* Draw commands, transform feedback and queries. */
#include "api/scene.h"

static GLuint begin_query(GLenum target)
{
    GLuint query;
    glGenQueries(1, &query);
    glBeginQuery(target, query);
    return query;
}

static GLuint result_of(GLuint query)
{
    GLuint result = UINT32_MAX;
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &result);
    return result;
}

static void a_refused_draw_is_refused_again(UNUSED void **state)
{
    scene_set_up();
    GLint array = get_integer(GL_VERTEX_ARRAY_BINDING);
    glBindVertexArray(0);
    for (int i = 0; i < 2; i++) {
        assert_fails(glDrawArrays(GL_TRIANGLE_STRIP, 0, 4), GL_INVALID_OPERATION);
        assert_fails(glDrawArrays(GL_QUADS, 0, 4), GL_INVALID_ENUM);
    }
    glBindVertexArray((GLuint)array);
    assert_fails(glDrawArrays(GL_PATCHES, 0, 3), GL_INVALID_OPERATION);
    assert_fails(glDrawArrays(GL_TRIANGLE_STRIP, 0, -1), GL_INVALID_VALUE);
    assert_left(0, 0, 0, 0);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    assert_left(0, 255, 0, 255);
}

static void restart_and_base_vertex_pick_the_vertices(UNUSED void **state)
{
    scene_set_up();
    make_buffer(GL_ELEMENT_ARRAY_BUFFER, 7, (uint8_t[]){0, 1, 2, 255, 1, 2, 3});
    glEnable(GL_PRIMITIVE_RESTART_FIXED_INDEX);
    glDrawElementsBaseVertex(GL_TRIANGLE_FAN, 7, GL_UNSIGNED_BYTE, NULL, 4);
    assert_left(0, 0, 0, 0);
    assert_right(0, 255, 0, 255);
}

static void a_divisor_steps_from_the_base_instance(UNUSED void **state)
{
    scene_set_up();
    make_buffer(GL_ARRAY_BUFFER, 12, (uint8_t[]){1, 1, 1, 1, 2, 2, 2, 2, 10, 20, 30, 40});
    glVertexAttribPointer(1, GL_BGRA, GL_UNSIGNED_BYTE, GL_TRUE, 0, NULL);
    glVertexAttribDivisor(1, 2);
    glEnableVertexAttribArray(1);
    glDrawArraysInstancedBaseInstance(GL_TRIANGLE_STRIP, 0, 4, 3, 1);
    assert_left(30, 20, 10, 40);
}

static void a_parameter_buffer_limits_indirect_draws(UNUSED void **state)
{
    scene_set_up();
    make_buffer(GL_DRAW_INDIRECT_BUFFER, 32, (GLuint[]){4, 1, 4, 0, 4, 1, 0, 0});
    make_buffer(GL_PARAMETER_BUFFER, 4, (GLuint[]){1});
    assert_fails(glMultiDrawArraysIndirect(GL_TRIANGLE_STRIP, NULL, 3, 0), GL_INVALID_OPERATION);
    glMultiDrawArraysIndirectCount(GL_TRIANGLE_STRIP, NULL, 0, 2, 0);
    assert_left(0, 0, 0, 0);
    assert_right(0, 255, 0, 255);
}

static void stray_arrays_read_as_zero(UNUSED void **state)
{
    scene_set_up();
    glClearColor(1, 1, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    GLuint colors = make_buffer(GL_ARRAY_BUFFER, 16, NULL);
    glVertexAttribPointer(1, 4, GL_FLOAT, GL_FALSE, 0, (const void *)4096);
    glEnableVertexAttribArray(1);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    glDeleteBuffers(1, &colors);
    glDrawArrays(GL_TRIANGLE_STRIP, 4, 4);
    assert_left(0, 0, 0, 0);
    assert_right(0, 0, 0, 0);
}

static void samples_decide_conditional_rendering(UNUSED void **state)
{
    scene_set_up();
    GLuint query = begin_query(GL_SAMPLES_PASSED);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    assert_fails(glBeginQuery(GL_ANY_SAMPLES_PASSED, query + 1), GL_INVALID_OPERATION);
    glEndQuery(GL_SAMPLES_PASSED);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    assert_int_equal(result_of(query), HALF * GL_TEST_SIZE);

    glBeginConditionalRender(query, GL_QUERY_NO_WAIT_INVERTED);
    glDrawArrays(GL_TRIANGLE_STRIP, 4, 4);
    glEndConditionalRender();
    assert_right(0, 0, 0, 0);
    glBeginConditionalRender(query, GL_QUERY_WAIT);
    glDrawArrays(GL_TRIANGLE_STRIP, 4, 4);
    glEndConditionalRender();
    assert_right(0, 255, 0, 255);
}

static void a_result_goes_to_the_query_buffer(UNUSED void **state)
{
    scene_set_up();
    GLuint query = begin_query(GL_VERTICES_SUBMITTED);
    glDrawArrays(GL_POINTS, 0, 7);
    glEndQuery(GL_VERTICES_SUBMITTED);
    GLuint64 results[2];
    make_buffer(GL_QUERY_BUFFER, sizeof(results), NULL);
    glGetQueryObjectui64v(query, GL_QUERY_RESULT, (GLuint64 *)8);
    assert_fails(glGetQueryObjectui64v(query, GL_QUERY_RESULT, (GLuint64 *)12), GL_INVALID_OPERATION);
    glGetBufferSubData(GL_QUERY_BUFFER, 0, sizeof(results), results);
    assert_memory_equal(results, ((GLuint64[]){0, 7}), sizeof(results));
}

static void feedback_captures_until_its_buffer_is_full(UNUSED void **state)
{
    scene_set_up();
    GLuint program = (GLuint)get_integer(GL_CURRENT_PROGRAM);
    glTransformFeedbackVaryings(program, 1, (const char *[]){"gl_Position"}, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    assert_fails(glBeginTransformFeedback(GL_TRIANGLES), GL_INVALID_OPERATION);
    GLuint captured = make_buffer(GL_ARRAY_BUFFER, 7 * sizeof(float[4]), NULL);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, captured);

    GLuint written = begin_query(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN);
    GLuint overflow = begin_query(GL_TRANSFORM_FEEDBACK_OVERFLOW);
    glEnable(GL_RASTERIZER_DISCARD);
    glBeginTransformFeedback(GL_TRIANGLES);
    assert_fails(glDrawArrays(GL_POINTS, 0, 1), GL_INVALID_OPERATION);
    glPauseTransformFeedback();
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    glResumeTransformFeedback();
    glDrawArrays(GL_TRIANGLE_STRIP, 4, 4);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    glEndTransformFeedback();
    glDisable(GL_RASTERIZER_DISCARD);
    glEndQuery(GL_TRANSFORM_FEEDBACK_PRIMITIVES_WRITTEN);
    glEndQuery(GL_TRANSFORM_FEEDBACK_OVERFLOW);
    assert_int_equal(result_of(written), 2);
    assert_int_equal(result_of(overflow), 1);

    glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, 0, NULL);
    glDrawTransformFeedback(GL_TRIANGLES, 0);
    assert_left(0, 0, 0, 0);
    assert_right(0, 255, 0, 255);
}

static void a_fence_is_signalled_and_a_stray_one_is_refused(UNUSED void **state)
{
    GLsync sync = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
    assert_int_equal(glClientWaitSync(sync, 0, 0), GL_ALREADY_SIGNALED);
    glDeleteSync(sync);
    assert_false(glIsSync(sync));
    assert_int_equal(glClientWaitSync((GLsync)&sync, 0, 0), GL_WAIT_FAILED);
    assert_gl_error(GL_INVALID_VALUE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test_in(a_refused_draw_is_refused_again, GL_TEST_CORE),
        gl_test_in(restart_and_base_vertex_pick_the_vertices, GL_TEST_CORE),
        gl_test_in(a_divisor_steps_from_the_base_instance, GL_TEST_CORE),
        gl_test_in(a_parameter_buffer_limits_indirect_draws, GL_TEST_CORE),
        gl_test(stray_arrays_read_as_zero),
        gl_test(samples_decide_conditional_rendering),
        gl_test(a_result_goes_to_the_query_buffer),
        gl_test_in(feedback_captures_until_its_buffer_is_full, GL_TEST_CORE),
        gl_test(a_fence_is_signalled_and_a_stray_one_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
