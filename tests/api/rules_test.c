/* Rules of drawing and linking that are easy to miss, or that differ between OpenGL ES and desktop GL. */
#include "api/scene.h"

#define ES(...) "#version 320 es\nprecision mediump float;\n" #__VA_ARGS__
#define GL(...) "#version 460\n" #__VA_ARGS__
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

static void only_a_linked_program_is_separable(UNUSED void **state)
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

static void only_indexed_blocks_are_referenced(UNUSED void **state)
{
    GLuint program =
        separable(GL_VERTEX_SHADER, ES(
                                        uniform B { vec4 v; } b[3]; void main() { gl_Position = b[1].v; }));
    for (GLuint i = 0; i < 3; i++) {
        GLint referenced = -1;
        glGetActiveUniformBlockiv(program, i, GL_UNIFORM_BLOCK_REFERENCED_BY_VERTEX_SHADER, &referenced);
        assert_int_equal(referenced, i == 1);
    }
}

static void replacing_a_stage_keeps_the_others_subroutines(UNUSED void **state)
{
    GLuint pipeline = bind_pipeline(
        NULL, GL(
                  subroutine float T(); subroutine uniform T t; out float color; subroutine(T) float zero() {
                      return 0;
                  } subroutine(T) float one() { return 1; } void main() { color = t(); }));
    GLuint selected = 1;
    glUniformSubroutinesuiv(GL_FRAGMENT_SHADER, 1, &selected);
    glUseProgramStages(pipeline, GL_VERTEX_SHADER_BIT, separable(GL_VERTEX_SHADER, GL(void main(){})));
    glGetUniformSubroutineuiv(GL_FRAGMENT_SHADER, 0, &selected);
    assert_int_equal(selected, 1);
}

static void patches_and_vertices_do_not_share_a_location(UNUSED void **state)
{
    static const char source[] = GL(layout(vertices = 1) out; layout(location = 1) patch out float a;
                                    layout(location = 1, component = 3) out float b[]; void main(){});
    assert_false(program_state(separable(GL_TESS_CONTROL_SHADER, source), GL_LINK_STATUS));
}

static void a_lone_control_shader_may_name_outputs_to_capture(UNUSED void **state)
{
    GLuint program = glCreateProgram();
    glAttachShader(program, gl_build_shader(GL_TESS_CONTROL_SHADER,
                                            GL(layout(vertices = 1) out; patch out float a; void main(){})));
    glProgramParameteri(program, GL_PROGRAM_SEPARABLE, GL_TRUE);
    glTransformFeedbackVaryings(program, 1, (const char *[]){"a"}, GL_SEPARATE_ATTRIBS);
    glLinkProgram(program);
    assert_true(program_state(program, GL_LINK_STATUS));
}

static void an_offset_is_aligned_even_with_no_buffer(UNUSED void **state)
{
    assert_fails(glBindBufferRange(GL_SHADER_STORAGE_BUFFER, 0, 0, 1, 0), GL_INVALID_VALUE);
}

/* The colour is the distance along a line from (8, 8) to (40, 24), measured at right angles to it. */
static void lines_take_the_values_of_their_nearest_point(UNUSED void **state)
{
    gl_build_program(ES(out float t; void main() {
                         t = float(gl_VertexID);
                         gl_Position = vec4(vec2(-0.75) + t * vec2(1, 0.5), 0, 1);
                     }),
                     ES(in float t; out vec4 color; void main() { color = vec4(t); }));
    glDrawArrays(GL_LINES, 0, 2);
    assert_pixel(16, 12, 69, 69, 69, 69);
    glLineWidth(3);
    glDrawArrays(GL_LINES, 0, 2);
    assert_rect(16, 11, 1, 3, 69, 69, 69, 69);
}

static void an_array_that_is_only_measured_takes_no_room(UNUSED void **state)
{
    gl_build_program(ES(void main() {
                         int a[200][200][200];
                         gl_Position = vec4(a.length() + a[1].length());
                     }),
                     WHITE);
}

static void es_blocks_match_in_their_matrix_layout(UNUSED void **state)
{
    GLuint program = glCreateProgram();
    glAttachShader(program,
                   gl_build_shader(GL_VERTEX_SHADER, ES(layout(row_major) uniform B { vec4 v; }; void main(){})));
    glAttachShader(program, gl_build_shader(GL_FRAGMENT_SHADER, ES(uniform B { vec4 v; }; void main(){})));
    glLinkProgram(program);
    assert_false(program_state(program, GL_LINK_STATUS));
}

static void initial_values_are_as_the_tables_say(UNUSED void **state)
{
    GLint64 mask = 0;
    glGetInteger64i_v(GL_SAMPLE_MASK_VALUE, 0, &mask);
    assert_true(mask == -1);
    GLint bits = -1;
    glGetTexLevelParameteriv(GL_TEXTURE_BUFFER, 0, GL_TEXTURE_RED_SIZE, &bits);
    assert_int_equal(bits, 0);
}

static void a_fetch_always_decodes_srgb(UNUSED void **state)
{
    glTexImage2D(GL_TEXTURE_2D, 0, GL_SRGB8_ALPHA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (uint8_t[4]){188});
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_SRGB_DECODE_EXT, GL_SKIP_DECODE_EXT);
    gl_build_program(GL(in vec4 position; void main() { gl_Position = position; }),
                     GL(
                         uniform sampler2D a, b; out vec4 color;
                         void main() { color = vec4(texelFetch(a, ivec2(0), 0).r, texture(b, vec2(0)).r, 0, 0); }));
    gl_draw_rect(-1, -1, 1, 1, 0);
    assert_pixel(1, 1, 128, 188, 0, 0);
}

static void desktop_has_what_es_does_under_its_own_rules(UNUSED void **state)
{
    gl_build_shader(GL_TESS_CONTROL_SHADER, "#version 450\n#extension GL_ARB_ES3_2_compatibility : require\n"
                                            "void main() { gl_BoundingBox[0] = vec4(0); }");
    assert_fails(glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB8_ETC2, 0, 0, 1, 0, NULL),
                 GL_INVALID_OPERATION);
}

static void core_has_no_quads_to_follow_a_convention(UNUSED void **state)
{
    GLboolean follows;
    assert_fails(glGetBooleanv(GL_QUADS_FOLLOW_PROVOKING_VERTEX_CONVENTION, &follows), GL_INVALID_ENUM);
}

static void front_is_the_left_buffer_to_a_query(UNUSED void **state)
{
    GLint type = -1;
    glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, GL_FRONT, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE, &type);
    assert_int_equal(type, GL_FRAMEBUFFER_DEFAULT);
}

static void a_binary_is_checked_after_names_and_before_stages(UNUSED void **state)
{
    GLuint shaders[2] = {glCreateShader(GL_VERTEX_SHADER), glCreateShader(GL_VERTEX_SHADER)};
    assert_fails(glShaderBinary(2, shaders, GL_SHADER_BINARY_FORMAT_SPIR_V, NULL, 0), GL_INVALID_VALUE);
    const uint32_t header[] = {0x07230203, 0x10000, 0, 1, 0};
    assert_fails(glShaderBinary(2, shaders, GL_SHADER_BINARY_FORMAT_SPIR_V, header, sizeof header),
                 GL_INVALID_OPERATION);
    shaders[1] = glCreateProgram();
    assert_fails(glShaderBinary(2, shaders, GL_SHADER_BINARY_FORMAT_SPIR_V, NULL, 0), GL_INVALID_OPERATION);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test_in(es_cuts_wide_primitives_at_the_viewport, GL_TEST_ES2),
        gl_test(desktop_clips_them_by_their_centres),
        gl_test_in(a_pipeline_may_lack_a_stage, GL_TEST_ES2),
        gl_test_in(a_pipelines_structs_match_in_full, GL_TEST_ES2),
        gl_test_in(only_a_linked_program_is_separable, GL_TEST_ES2),
        gl_test_in(unused_blocks_count_against_the_limit, GL_TEST_ES2),
        gl_test_in(advanced_blending_has_one_draw_buffer, GL_TEST_ES2),
        gl_test_in(only_indexed_blocks_are_referenced, GL_TEST_CORE),
        gl_test_in(replacing_a_stage_keeps_the_others_subroutines, GL_TEST_CORE),
        gl_test_in(patches_and_vertices_do_not_share_a_location, GL_TEST_CORE),
        gl_test_in(a_lone_control_shader_may_name_outputs_to_capture, GL_TEST_CORE),
        gl_test(an_offset_is_aligned_even_with_no_buffer),
        gl_test_in(lines_take_the_values_of_their_nearest_point, GL_TEST_ES2),
        gl_test_in(an_array_that_is_only_measured_takes_no_room, GL_TEST_ES2),
        gl_test_in(es_blocks_match_in_their_matrix_layout, GL_TEST_ES2),
        gl_test_in(initial_values_are_as_the_tables_say, GL_TEST_ES2),
        gl_test_in(a_fetch_always_decodes_srgb, GL_TEST_CORE),
        gl_test_in(desktop_has_what_es_does_under_its_own_rules, GL_TEST_CORE),
        gl_test_in(core_has_no_quads_to_follow_a_convention, GL_TEST_CORE),
        gl_test_in(front_is_the_left_buffer_to_a_query, GL_TEST_CORE),
        gl_test_in(a_binary_is_checked_after_names_and_before_stages, GL_TEST_CORE),
        gl_test(only_old_programs_must_write_the_position),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
