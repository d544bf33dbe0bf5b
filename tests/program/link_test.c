/* Linking: what is refused, where variables go, and what the queries then say. */
#include "programs.h"

// clang-format off
static const char packed_vertex[] = GLSL(
    layout(location = 0) in vec4 position;
    out vec3 many[42];
    out vec2 last;
    out vec4 unread[8];
    void main() {
        gl_Position = position;
        for (int i = 0; i < 42; i++)
            many[i] = vec3(i, 2 * i, 3 * i) / 255;
        last = vec2(0.2);
        unread[0] = position;
    });

static const char packed_fragment[] = GLSL(
    in vec3 many[42];
    in vec2 last;
    uniform int which;
    out vec4 color;
    void main() { color = vec4(many[which], last.y); });

static const char reflected_fragment[] = GLSL(
    struct Item { vec2 place; float weights[2]; };
    layout(std430, binding = 3) buffer Items { uint count; Item items[]; } list;
    layout(std140) uniform Unused { mat3 turn; };
    layout(binding = 2, offset = 8) uniform atomic_uint counter;
    layout(location = 0, index = 1) out vec4 second;
    void main() { second = vec4(list.items[atomicCounterIncrement(counter)].place, 0, 1); });

static const char capturing_vertex[] = GLSL(
    out Block { mat2 turn; float sizes[3]; } block;
    out int number;
    void main() { block.turn = mat2(1, 2, 3, 4); block.sizes = float[](5, 6, 7); number = 8; });

static const char three_outputs[] = GLSL(
    layout(location = 0) in vec4 position;
    out gl_PerVertex { vec4 gl_Position; };
    out vec4 a, b, c;
    void main() { gl_Position = position; a = vec4(1, 0, 0, 1); b = vec4(0, 1, 0, 1); c = vec4(0, 0, 1, 1); });

static void mismatches_are_named(void **state)
{
    (void)state;
    assert_link_fails(GLSL(out vec3 v; void main() { v = vec3(0); }),
                      GLSL(in vec4 v; out vec4 color; void main() { color = v; }), "different types");
    assert_link_fails(PLAIN_VERTEX, GLSL(in vec4 v; out vec4 color; void main() { color = v; }), "no matching output");
    assert_link_fails(GLSL(uniform int u; void main() {}), GLSL(uniform float u; void main() {}), "uniform `u' has type");
    assert_link_fails(GLSL(uniform int u = 1; void main() {}), GLSL(uniform int u = 2; void main() {}), "initializers");
    assert_link_fails(GLSL(uniform B { int x; }; void main() {}), GLSL(uniform B { int y; }; void main() {}), "block `B'");
    assert_link_fails(GLSL(layout(location = 1) uniform int a[2]; void main() {}),
                      GLSL(layout(location = 2) uniform int b; void main() {}), "overlaps");
    assert_link_fails(GLSL(out float v[129]; void main() { v[0] = 1; }),
                      GLSL(in float v[129]; out vec4 color; void main() { color = vec4(v[0]); }), "do not fit");
}

static void stages_agree_on_the_vertex_block(void **state)
{
    (void)state;
    GLuint program = program_from(three_outputs, PLAIN_FRAGMENT);
    glAttachShader(program, gl_build_shader(GL_GEOMETRY_SHADER, GLSL(
        layout(points) in;
        layout(points, max_vertices = 1) out;
        void main() { gl_Position = gl_in[0].gl_Position; EmitVertex(); })));
    assert_false(program_links(program));
    assert_log_mentions(program, "gl_PerVertex");
}

static void an_array_is_active_up_to_its_last_used_element(void **state)
{
    (void)state;
    GLuint program = gl_build_program(GLSL(uniform vec4 a[9]; void main() { gl_Position = a[2]; }),
                                      GLSL(uniform vec4 a[9]; out vec4 color; void main() { color = a[4]; }));
    assert_int_equal(program_property(program, GL_UNIFORM, "a", GL_ARRAY_SIZE), 5);
    assert_int_equal(glGetUniformLocation(program, "a[5]"), -1);
}

static void attributes_take_the_shaders_then_the_programs_locations(void **state)
{
    (void)state;
    GLuint program = program_from(GLSL(layout(location = 1) in vec4 a; in vec4 b; in mat2 c; in float idle;
                                       void main() { gl_Position = a + b + c[1].xyxy; }), PLAIN_FRAGMENT);
    glBindAttribLocation(program, 7, "a");
    glBindAttribLocation(program, 3, "b");
    assert_true(program_links(program));
    assert_int_equal(glGetAttribLocation(program, "a"), 1);
    assert_int_equal(glGetAttribLocation(program, "b"), 3);
    assert_int_equal(glGetAttribLocation(program, "c"), 4);
    assert_int_equal(glGetAttribLocation(program, "idle"), -1);
}

static void separable_programs_meet_by_name(void **state)
{
    (void)state;
    const char *vertex = three_outputs, *fragment = GLSL(in vec4 c; out vec4 color; void main() { color = c; });
    GLuint pipeline;
    glGenProgramPipelines(1, &pipeline);
    glUseProgramStages(pipeline, GL_VERTEX_SHADER_BIT, glCreateShaderProgramv(GL_VERTEX_SHADER, 1, &vertex));
    glUseProgramStages(pipeline, GL_FRAGMENT_SHADER_BIT, glCreateShaderProgramv(GL_FRAGMENT_SHADER, 1, &fragment));
    glBindProgramPipeline(pipeline);
    draw_window();
    assert_pixel(5, 5, 0, 0, 255, 255);
}
// clang-format on

static void every_varying_component_can_be_used(void **state)
{
    (void)state;
    glUniform1i(glGetUniformLocation(gl_build_program(packed_vertex, packed_fragment), "which"), 41);
    draw_window();
    assert_pixel(5, 5, 41, 82, 123, 51);
}

static void buffers_are_reflected(void **state)
{
    (void)state;
    GLuint program = gl_build_program(PLAIN_VERTEX, reflected_fragment);
    const char *weights = "Items.items[0].weights";
    assert_int_equal(program_property(program, GL_BUFFER_VARIABLE, weights, GL_OFFSET), 16);
    assert_int_equal(program_property(program, GL_BUFFER_VARIABLE, weights, GL_ARRAY_STRIDE), 4);
    assert_int_equal(program_property(program, GL_BUFFER_VARIABLE, weights, GL_TOP_LEVEL_ARRAY_SIZE), 0);
    assert_int_equal(program_property(program, GL_BUFFER_VARIABLE, weights, GL_TOP_LEVEL_ARRAY_STRIDE), 16);
    assert_int_equal(program_property(program, GL_SHADER_STORAGE_BLOCK, "Items", GL_BUFFER_BINDING), 3);
    assert_int_equal(program_property(program, GL_UNIFORM_BLOCK, "Unused", GL_BUFFER_DATA_SIZE), 48);
    assert_int_equal(program_property(program, GL_UNIFORM_BLOCK, "Unused", GL_REFERENCED_BY_FRAGMENT_SHADER), 0);
    assert_int_equal(program_property(program, GL_UNIFORM, "counter", GL_OFFSET), 8);
    assert_int_equal(program_property(program, GL_UNIFORM, "counter", GL_LOCATION), -1);
    assert_int_equal(glGetFragDataIndex(program, "second"), 1);
    program_property(program, GL_UNIFORM_BLOCK, "Unused", GL_OFFSET);
    assert_gl_error(GL_INVALID_OPERATION);
}

static void captured_outputs_are_laid_out_as_named(void **state)
{
    (void)state;
    GLuint program = program_from(capturing_vertex, NULL), buffer;
    const char *names[] = {"Block.sizes[2]", "gl_SkipComponents1", "Block.turn", "Block.sizes"};
    glTransformFeedbackVaryings(program, 4, names, GL_INTERLEAVED_ATTRIBS);
    assert_false(program_links(program));
    assert_log_mentions(program, "more than once");
    glTransformFeedbackVaryings(program, 3, names, GL_INTERLEAVED_ATTRIBS);
    assert_true(program_links(program));

    float words[6] = {0, -1};
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, sizeof(words), words, GL_STATIC_READ);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer);
    glUseProgram(program);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 0, 1);
    glLinkProgram(program);
    assert_gl_error(GL_INVALID_OPERATION);
    glEndTransformFeedback();
    glGetNamedBufferSubData(buffer, 0, sizeof(words), words);
    assert_memory_equal(words, ((const float[]){7, -1, 1, 2, 3, 4}), sizeof(words));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test(mismatches_are_named),
        gl_test(stages_agree_on_the_vertex_block),
        gl_test(an_array_is_active_up_to_its_last_used_element),
        gl_test(attributes_take_the_shaders_then_the_programs_locations),
        gl_test(separable_programs_meet_by_name),
        gl_test(every_varying_component_can_be_used),
        gl_test(buffers_are_reflected),
        gl_test(captured_outputs_are_laid_out_as_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
