/* The lifetimes of shaders, programs and pipelines, and named strings. */
#include "programs.h"

static void a_deleted_object_lives_while_it_is_used(void **state)
{
    (void)state;
    GLuint program = program_from(PLAIN_VERTEX, PLAIN_FRAGMENT), shader;
    glGetAttachedShaders(program, 1, NULL, &shader);
    assert_true(program_links(program));
    glUseProgram(program);
    glDeleteProgram(program);
    glDeleteProgram(program);
    assert_true(glIsProgram(program) && glIsShader(shader) && program_state(program, GL_DELETE_STATUS));
    draw_window();
    glUseProgram(0);
    assert_false(glIsProgram(program) || glIsShader(shader));
    assert_pixel(5, 5, 255, 255, 255, 255);
}

static void the_kind_of_a_name_decides_the_error(void **state)
{
    (void)state;
    glLinkProgram(glCreateShader(GL_VERTEX_SHADER));
    assert_gl_error(GL_INVALID_OPERATION);
    glLinkProgram(1000);
    assert_gl_error(GL_INVALID_VALUE);
    glUseProgram(glCreateProgram());
    assert_gl_error(GL_INVALID_OPERATION);
}

static void a_failed_link_leaves_the_program_drawing(void **state)
{
    (void)state;
    GLuint program = gl_build_program(PLAIN_VERTEX, PLAIN_FRAGMENT);
    glAttachShader(program, glCreateShader(GL_FRAGMENT_SHADER));
    assert_false(program_links(program));
    assert_int_equal(program_state(program, GL_ACTIVE_ATTRIBUTES), 0);
    draw_window();
    assert_pixel(5, 5, 255, 255, 255, 255);
}

static bool validates(GLuint pipeline)
{
    GLint status;
    glValidateProgramPipeline(pipeline);
    glGetProgramPipelineiv(pipeline, GL_VALIDATE_STATUS, &status);
    return status;
}

static void a_pipeline_needs_whole_separable_programs(void **state)
{
    (void)state;
    GLuint program = program_from(PLAIN_VERTEX, PLAIN_FRAGMENT), pipeline;
    glCreateProgramPipelines(1, &pipeline);
    assert_true(program_links(program));
    glUseProgramStages(pipeline, GL_ALL_SHADER_BITS, program);
    assert_gl_error(GL_INVALID_OPERATION);
    glProgramParameteri(program, GL_PROGRAM_SEPARABLE, GL_TRUE);
    assert_true(program_links(program));
    glUseProgramStages(pipeline, GL_VERTEX_SHADER_BIT, program);
    assert_false(validates(pipeline));
    glBindProgramPipeline(pipeline);
    draw_window();
    assert_gl_error(GL_INVALID_OPERATION);
    glUseProgramStages(pipeline, GL_FRAGMENT_SHADER_BIT, program);
    assert_true(validates(pipeline));
    draw_window();
    assert_pixel(5, 5, 255, 255, 255, 255);
}

static void named_strings_have_normalised_paths(void **state)
{
    (void)state;
    char text[8];
    glNamedStringARB(GL_SHADER_INCLUDE_ARB, -1, "/a/./b/../c", 3, "onetwo");
    glGetNamedStringARB(-1, "/a/c", sizeof(text), NULL, text);
    assert_string_equal(text, "one");
    glNamedStringARB(GL_SHADER_INCLUDE_ARB, -1, "/a//c", -1, "");
    assert_gl_error(GL_INVALID_VALUE);
    glDeleteNamedStringARB(4, "/a/cd");
    assert_false(glIsNamedStringARB(-1, "/a/c"));
    glDeleteNamedStringARB(-1, "/a/c");
    assert_gl_error(GL_INVALID_OPERATION);
}

static void a_dispatch_needs_a_compute_shader(void **state)
{
    (void)state;
    gl_build_program(PLAIN_VERTEX, PLAIN_FRAGMENT);
    glDispatchCompute(1, 1, 1);
    assert_gl_error(GL_INVALID_OPERATION);
    gl_link_program(
        (GLuint[]) { gl_build_shader(GL_COMPUTE_SHADER, GLSL(layout(local_size_x = 1) in; void main(){})), 0 });
    glDispatchCompute(1, 65536, 1);
    assert_gl_error(GL_INVALID_VALUE);
    glDispatchComputeIndirect(0);
    assert_gl_error(GL_INVALID_OPERATION);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test(a_deleted_object_lives_while_it_is_used),  gl_test(the_kind_of_a_name_decides_the_error),
        gl_test(a_failed_link_leaves_the_program_drawing), gl_test(a_pipeline_needs_whole_separable_programs),
        gl_test(named_strings_have_normalised_paths),      gl_test(a_dispatch_needs_a_compute_shader),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
