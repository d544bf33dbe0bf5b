/* Drawing and linking, where OpenGL ES and desktop GL differ. */
#include "api/scene.h"

#define ES(...) "#version 320 es\nprecision mediump float;\n" #__VA_ARGS__
#define WHITE ES(out vec4 color; void main() { color = vec4(1); })

static GLuint separable(GLenum stage, const char *source)
{
    return glCreateShaderProgramv(stage, 1, &source);
}

static GLint program_state(GLuint program, GLenum pname)
{
    GLint value = -1;
    glGetProgramiv(program, pname, &value);
    return value;
}

static GLuint bind_pipeline(const char *vertex, const char *fragment)
{
    GLuint pipeline;
    glGenProgramPipelines(1, &pipeline);
    glBindProgramPipeline(pipeline);
    glUseProgramStages(pipeline, GL_VERTEX_SHADER_BIT, vertex ? separable(GL_VERTEX_SHADER, vertex) : 0);
    glUseProgramStages(pipeline, GL_FRAGMENT_SHADER_BIT, fragment ? separable(GL_FRAGMENT_SHADER, fragment) : 0);
    assert_gl_error(GL_NO_ERROR);
    return pipeline;
}

/* A point and an upright line, both 8 wide, whose centres are 2 pixels left of the viewport. */
static void draw_beside_viewport(void)
{
    gl_build_program(ES(void main() {
                         gl_Position = vec4(-1.125, 0.5 * float(gl_VertexID) - 0.5, 0, 1);
                         gl_PointSize = 8.0;
                     }),
                     WHITE);
    glClear(GL_COLOR_BUFFER_BIT);
    glViewport(16, 16, 32, 32);
    glLineWidth(8);
    glDrawArrays(GL_POINTS, 0, 1);
    glDrawArrays(GL_LINES, 1, 2);
}

static void es_cuts_wide_primitives_at_the_viewport(UNUSED void **state)
{
    draw_beside_viewport();
    assert_rect(16, 20, 2, 8, 255, 255, 255, 255);
    assert_rect(16, 32, 2, 7, 255, 255, 255, 255);
    assert_rect(0, 0, 16, GL_TEST_SIZE, 0, 0, 0, 0);
    assert_rect(18, 0, 16, GL_TEST_SIZE, 0, 0, 0, 0);
}

static void desktop_clips_them_by_their_centres(UNUSED void **state)
{
    glEnable(GL_PROGRAM_POINT_SIZE);
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, scene_halves);
    draw_beside_viewport();
    assert_rect(0, 0, GL_TEST_SIZE, GL_TEST_SIZE, 0, 0, 0, 0);
}

static void a_pipeline_may_lack_a_stage(UNUSED void **state)
{
    bind_pipeline(ES(void main() { gl_Position = vec4(0, 0, 0, 1); }), NULL);
    assert_fails(glDrawArrays(GL_POINTS, 0, 1), GL_NO_ERROR);
    bind_pipeline(NULL, WHITE);
    assert_fails(glDrawArrays(GL_POINTS, 0, 1), GL_NO_ERROR);
}

static void a_pipelines_structs_match_in_full(UNUSED void **state)
{
    static const char *const inputs[] = {
        ES(
            struct A { float f; }; in A a; out vec4 color; void main() { color = vec4(a.f); }),
        ES(
            struct B { float f; }; in B a; out vec4 color; void main() { color = vec4(a.f); }),
        ES(
            struct A { highp float f; }; in A a; out vec4 color; void main() { color = vec4(a.f); }),
    };
    for (size_t i = 0; i < 3; i++) {
        bind_pipeline(ES(
                          struct A { float f; }; out A a; void main() { a.f = 1.0; }),
                      inputs[i]);
        assert_fails(glDrawArrays(GL_POINTS, 0, 1), i ? GL_INVALID_OPERATION : GL_NO_ERROR);
    }
}

static void separable_is_what_was_linked(UNUSED void **state)
{
    GLuint program = glCreateProgram();
    glProgramParameteri(program, GL_PROGRAM_SEPARABLE, GL_TRUE);
    assert_false(program_state(program, GL_PROGRAM_SEPARABLE));
    assert_true(program_state(separable(GL_FRAGMENT_SHADER, WHITE), GL_PROGRAM_SEPARABLE));
    assert_false(program_state(separable(GL_FRAGMENT_SHADER, ES(oops)), GL_PROGRAM_SEPARABLE));
}

static void unused_blocks_count_against_the_limit(UNUSED void **state)
{
    assert_in_range(get_integer(GL_MAX_VERTEX_UNIFORM_BLOCKS), 12, 39);
    assert_true(
        program_state(separable(GL_VERTEX_SHADER, ES(uniform B { int i; } b[12]; void main(){})), GL_LINK_STATUS));
    assert_false(
        program_state(separable(GL_VERTEX_SHADER, ES(uniform B { int i; } b[40]; void main(){})), GL_LINK_STATUS));
}

static void advanced_blending_has_one_draw_buffer(UNUSED void **state)
{
    GLuint texture, framebuffer;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 4, 4);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, texture, 0);
    gl_build_program(ES(void main(){}),
                     ES(layout(blend_support_multiply) out; out vec4 color; void main() { color = vec4(1); }));
    glEnable(GL_BLEND);
    glBlendEquation(GL_MULTIPLY_KHR);
    assert_fails(glDrawArrays(GL_POINTS, 0, 1), GL_NO_ERROR);
    glDrawBuffers(2, (GLenum[]){GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1});
    assert_fails(glDrawArrays(GL_POINTS, 0, 1), GL_INVALID_OPERATION);
}

static void only_old_programs_must_write_the_position(UNUSED void **state)
{
    static const char idle[] = "#version 130\nvoid main() {}";
    assert_false(program_state(separable(GL_VERTEX_SHADER, idle), GL_LINK_STATUS));
    gl_link_program((GLuint[]){gl_build_shader(GL_VERTEX_SHADER, idle),
                               gl_build_shader(GL_GEOMETRY_SHADER,
                                               "#version 150\nlayout(points) in; layout(points, max_vertices = 1) out;"
                                               "void main() { gl_Position = vec4(1); EmitVertex(); }"),
                               0});
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test_in(es_cuts_wide_primitives_at_the_viewport, GL_TEST_ES2),
        gl_test(desktop_clips_them_by_their_centres),
        gl_test_in(a_pipeline_may_lack_a_stage, GL_TEST_ES2),
        gl_test_in(a_pipelines_structs_match_in_full, GL_TEST_ES2),
        gl_test_in(separable_is_what_was_linked, GL_TEST_ES2),
        gl_test_in(unused_blocks_count_against_the_limit, GL_TEST_ES2),
        gl_test_in(advanced_blending_has_one_draw_buffer, GL_TEST_ES2),
        gl_test(only_old_programs_must_write_the_position),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
