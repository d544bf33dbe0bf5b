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

static const char largest_geometry[] = GLSL(
    layout(points) in;
    layout(points, max_vertices = gl_MaxGeometryOutputVertices) out;
    out vec4 all[gl_MaxGeometryOutputComponents / 4];
    void main() {
        for (int vertex = 0; vertex < gl_MaxGeometryOutputVertices; vertex++) {
            for (int i = 0; i < all.length(); i++)
                all[i] = vec4(vertex % 32, vertex / 32, i, 255) / 255;
            gl_Position = vec4((vec2(vertex % 32, vertex / 32) + 0.5) / 32 - 1, 0, 1);
            EmitVertex();
        }
    });

static const char extremes[] = "#version 450\n#extension GL_INTEL_shader_atomic_float_minmax : require\n"
    "layout(local_size_x = 1) in; buffer B { float low, high, value; };"
    "void main() { atomicMin(low, value); atomicMax(high, value); }";

static void mismatches_are_named(void **state)
{
    (void)state;
    assert_link_fails(GLSL(out vec3 v; void main() { v = vec3(0); }),
                      GLSL(in vec4 v; out vec4 color; void main() { color = v; }), "different types");
    assert_link_fails(PLAIN_VERTEX, GLSL(in vec4 v; out vec4 color; void main() { color = v; }), "no matching output");
    assert_link_fails(GLSL(uniform int u; void main() {}), GLSL(uniform float u; void main() {}), "uniform `u' has type");
    assert_link_fails(GLSL(uniform int u = 1; void main() {}), GLSL(uniform int u = 2; void main() {}), "initializers");
    assert_link_fails(GLSL(uniform B { int x; }; void main() {}), GLSL(uniform B { int y; }; void main() {}), "block `B'");
    assert_link_fails(GLSL(uniform B { int x; }; void main() {}), GLSL(uniform int x; void main() {}), "member of block");
    assert_link_fails("#version 320 es\nlayout(location = 1) out B { mat2 a; layout(location = 2) float b; }; void main() {}",
                      "#version 320 es\nvoid main() {}", "location");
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

static void every_geometry_vertex_can_have_every_component(void **state)
{
    (void)state;
    const char *fragment = GLSL(in vec4 all[32]; out vec4 color; void main() { color = all[31]; });
    gl_link_program((GLuint[]){gl_build_shader(GL_VERTEX_SHADER, PLAIN_VERTEX),
                               gl_build_shader(GL_GEOMETRY_SHADER, largest_geometry),
                               gl_build_shader(GL_FRAGMENT_SHADER, fragment), 0});
    glDrawArrays(GL_POINTS, 0, 20);
    assert_pixel(0, 0, 0, 0, 31, 255);
    assert_pixel(31, 31, 31, 31, 31, 255);
}

static void atomic_extremes_keep_signalling_nans_and_drop_quiet_ones(void **state)
{
    (void)state;
    enum { ONE = 0x3f800000, TWO = 0x40000000, QUIET = 0x7fc00001, SIGNALLING = 0x7f800001 };
    static const struct {
        uint32_t stored, value, low, high;
    } cases[] = {
        {ONE, TWO, ONE, TWO},
        {ONE, QUIET, ONE, ONE},
        {QUIET, ONE, ONE, ONE},
        {ONE, SIGNALLING, SIGNALLING, SIGNALLING},
        {SIGNALLING, ONE, SIGNALLING, SIGNALLING},
    };
    gl_link_program((GLuint[]){gl_build_shader(GL_COMPUTE_SHADER, extremes), 0});
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, 1);
    for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
        uint32_t words[] = {cases[i].stored, cases[i].stored, cases[i].value};
        glBufferData(GL_SHADER_STORAGE_BUFFER, sizeof(words), words, GL_DYNAMIC_READ);
        glDispatchCompute(1, 1, 1);
        glGetBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, sizeof(words), words);
        assert_int_equal(words[0], cases[i].low);
        assert_int_equal(words[1], cases[i].high);
    }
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
        gl_test(every_geometry_vertex_can_have_every_component),
        gl_test(atomic_extremes_keep_signalling_nans_and_drop_quiet_ones),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
