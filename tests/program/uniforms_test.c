/* The values of uniforms: loading them, reading them back, and what each draw sees. */
#include "programs.h"

// clang-format off
static const char varied_fragment[] = GLSL(
    layout(location = 2) uniform vec2 pairs[3];
    layout(location = 5) uniform bool flag;
    layout(location = 6) uniform mat2x3 turn;
    layout(location = 7) uniform float start = -2.75;
    layout(location = 8) uniform float idle;
    layout(location = 9, binding = 4) uniform sampler2D flat_map;
    layout(location = 10, binding = 5) uniform samplerCube cube_map;
    out vec4 color;
    void main() {
        color = vec4(pairs[2], flag, turn[1].z + start) + texture(flat_map, vec2(0)) * texture(cube_map, vec3(1));
    });

static const char tinted_fragment[] = GLSL(
    layout(location = 0) uniform vec4 tint;
    out vec4 color;
    void main() { color = tint; });

static const char block_fragment[] = GLSL(
    layout(binding = 1) uniform Colors { vec4 value; } colors[2];
    out vec4 color;
    void main() { color = colors[1].value; });

static const char subroutine_fragment[] = GLSL(
    subroutine vec4 Paint();
    layout(index = 5) subroutine(Paint) vec4 red() { return vec4(1, 0, 0, 1); }
    layout(index = 9) subroutine(Paint) vec4 green() { return vec4(0, 1, 0, 1); }
    subroutine uniform Paint paint;
    out vec4 color;
    void main() { color = paint(); });
// clang-format on

static void values_are_converted_both_ways(void **state)
{
    (void)state;
    GLuint program = gl_build_program(PLAIN_VERTEX, varied_fragment);
    GLint whole;
    GLuint natural;
    float reals[6];
    glGetUniformiv(program, 7, &whole);
    glGetUniformuiv(program, 7, &natural);
    assert_int_equal(whole, -3);
    assert_int_equal(natural, 0);
    glUniform1f(5, 0.25f);
    glGetUniformiv(program, 5, &whole);
    assert_int_equal(whole, 1);
    glUniform1f(5, -0.0f);
    glGetUniformiv(program, 5, &whole);
    assert_int_equal(whole, 0);
    glUniformMatrix2x3fv(6, 1, GL_TRUE, (const float[]){1, 4, 2, 5, 3, 6});
    glGetUniformfv(program, 6, reals);
    assert_memory_equal(reals, ((const float[]){1, 2, 3, 4, 5, 6}), sizeof(reals));
    glGetnUniformfv(program, 6, sizeof(reals) - 1, reals);
    assert_gl_error(GL_INVALID_OPERATION);
}

static void a_bad_call_changes_nothing(void **state)
{
    (void)state;
    GLuint program = gl_build_program(PLAIN_VERTEX, varied_fragment);
    assert_int_equal(glGetUniformLocation(program, "pairs[2]"), 4);
    assert_int_equal(glGetUniformLocation(program, "pairs[3]"), -1);
    glUniform2fv(4, 2, (const float[]){1, 1, 1, 1});
    glUniform1f(8, 1);
    glUniform1f(-1, 1);
    assert_gl_error(GL_NO_ERROR);
    glUniform1iv(5, 2, (const GLint[]){1, 1});
    assert_gl_error(GL_INVALID_OPERATION);
    glUniform2i(5, 1, 1);
    assert_gl_error(GL_INVALID_OPERATION);
    glUniform1f(11, 1);
    assert_gl_error(GL_INVALID_OPERATION);
    glUniform1i(9, -1);
    assert_gl_error(GL_INVALID_VALUE);
    GLint value;
    glGetUniformiv(program, 5, &value);
    assert_int_equal(value, 0);
    glGetUniformiv(program, 9, &value);
    assert_int_equal(value, 4);
}

static void samplers_of_two_types_cannot_share_a_unit(void **state)
{
    (void)state;
    GLuint program = gl_build_program(PLAIN_VERTEX, varied_fragment);
    glUniform1i(10, 4);
    glValidateProgram(program);
    assert_false(program_state(program, GL_VALIDATE_STATUS));
    draw_window();
    assert_gl_error(GL_INVALID_OPERATION);
    glUniform1i(10, 3);
    draw_window();
}

static void each_draw_keeps_its_own_values(void **state)
{
    (void)state;
    gl_build_program(PLAIN_VERTEX, tinted_fragment);
    glUniform4f(0, 1, 0, 0, 1);
    gl_draw_rect(-1, -1, 0, 1, 0);
    glUniform4f(0, 0, 1, 0, 1);
    gl_draw_rect(0, -1, 1, 1, 0);
    glUniform4f(0, 0, 0, 1, 1);
    assert_pixel(5, 5, 255, 0, 0, 255);
    assert_pixel(GL_TEST_SIZE - 5, 5, 0, 255, 0, 255);
}

static void built_in_uniforms_follow_the_state(void **state)
{
    (void)state;
    gl_build_program("void main() { gl_Position = gl_Vertex; }",
                     "void main() { gl_FragColor = vec4(gl_DepthRange.far, gl_LightSource[1].diffuse.g,"
                     "                                  gl_NormalMatrix[2][2], 1); }");
    draw_window();
    assert_pixel(5, 5, 255, 0, 255, 255);
    glDepthRange(0, 0.2);
    draw_window();
    assert_pixel(5, 5, 51, 0, 255, 255);
    glLightfv(GL_LIGHT1, GL_DIFFUSE, (const float[]){0, 0.4f, 0, 1});
    draw_window();
    assert_pixel(5, 5, 51, 102, 255, 255);
    glScalef(1, 1, 5);
    draw_window();
    assert_pixel(5, 5, 51, 102, 51, 255);
}

static void a_block_reads_the_buffer_at_its_binding(void **state)
{
    (void)state;
    GLuint program = gl_build_program(PLAIN_VERTEX, block_fragment), buffers[2];
    glCreateBuffers(2, buffers);
    glNamedBufferData(buffers[0], 16, (const float[]){1, 0, 0, 1}, GL_STATIC_DRAW);
    glNamedBufferData(buffers[1], 16, (const float[]){0, 1, 0, 1}, GL_STATIC_DRAW);
    glBindBuffersBase(GL_UNIFORM_BUFFER, 2, 2, buffers);
    draw_window();
    assert_pixel(5, 5, 255, 0, 0, 255);
    glUniformBlockBinding(program, glGetUniformBlockIndex(program, "Colors[1]"), 3);
    draw_window();
    assert_pixel(5, 5, 0, 255, 0, 255);
}

static void subroutines_are_selected_until_the_program_is_used_again(void **state)
{
    (void)state;
    GLuint program = gl_build_program(PLAIN_VERTEX, subroutine_fragment);
    GLuint green = glGetSubroutineIndex(program, GL_FRAGMENT_SHADER, "green"), none = 6;
    assert_int_equal(green, 9);
    glUniformSubroutinesuiv(GL_FRAGMENT_SHADER, 1, &green);
    glUniformSubroutinesuiv(GL_FRAGMENT_SHADER, 1, &none);
    assert_gl_error(GL_INVALID_VALUE);
    draw_window();
    assert_pixel(5, 5, 0, 255, 0, 255);
    glUseProgram(program);
    draw_window();
    assert_pixel(5, 5, 255, 0, 0, 255);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test(values_are_converted_both_ways),
        gl_test(a_bad_call_changes_nothing),
        gl_test(samplers_of_two_types_cannot_share_a_unit),
        gl_test(each_draw_keeps_its_own_values),
        gl_test(built_in_uniforms_follow_the_state),
        gl_test(a_block_reads_the_buffer_at_its_binding),
        gl_test(subroutines_are_selected_until_the_program_is_used_again),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
