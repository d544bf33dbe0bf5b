/* The geometry stages together, on draws large enough to be cut into many jobs and passes. */
#include <stdlib.h>

#include "support/gl_fixture.h"

#define VERSION "#version 450\n"

/* Captures the output "value" of a program. Returns the words written, which the caller frees. */
static uint32_t *capture(const GLuint *shaders, GLenum primitive, size_t words, void (*draw)(void))
{
    GLuint program = glCreateProgram(), buffer, array;
    for (; *shaders; shaders++)
        glAttachShader(program, *shaders);
    glTransformFeedbackVaryings(program, 1, (const char *[]){"value"}, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    glUseProgram(program);
    glCreateVertexArrays(1, &array);
    glBindVertexArray(array);
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, (GLsizeiptr)(words * 4), NULL, GL_STREAM_READ);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer);
    glEnable(GL_RASTERIZER_DISCARD);
    glBeginTransformFeedback(primitive);
    draw();
    glEndTransformFeedback();
    uint32_t *values = malloc(words * 4);
    glGetNamedBufferSubData(buffer, 0, (GLsizeiptr)(words * 4), values);
    return values;
}

enum { STRIP_VERTICES = 700, STRIP_INSTANCES = 300 };

static void draw_strips(void)
{
    glDrawArraysInstanced(GL_LINE_STRIP, 5, STRIP_VERTICES, STRIP_INSTANCES);
}

static void capture_keeps_the_order_of_instances_and_strips(void **state)
{
    (void)state;
    GLuint vertex = gl_build_shader(GL_VERTEX_SHADER, VERSION
                                    "out int value; void main() { value = gl_InstanceID << 16 | gl_VertexID; }");
    size_t per_instance = (STRIP_VERTICES - 1) * 2, words = per_instance * STRIP_INSTANCES;
    uint32_t *values = capture((GLuint[]){vertex, 0}, GL_LINES, words, draw_strips);
    for (size_t i = 0; i < words; i++)
        assert_int_equal(values[i], i / per_instance << 16 | (5 + (i % per_instance + 1) / 2));
    free(values);
}

enum { FANS = 1000 };

static void draw_restarted_fans(void)
{
    uint16_t indices[FANS][5];
    for (int fan = 0; fan < FANS; fan++) {
        for (int i = 0; i < 5; i++)
            indices[fan][i] = (uint16_t)(i < 4 ? fan * 61 + i : 0xffff);
    }
    glEnable(GL_PRIMITIVE_RESTART_FIXED_INDEX);
    glDrawElementsBaseVertex(GL_TRIANGLE_FAN, FANS * 5, GL_UNSIGNED_SHORT, indices, 7);
}

static void primitive_ids_count_across_restarts(void **state)
{
    (void)state;
    GLuint vertex = gl_build_shader(GL_VERTEX_SHADER, VERSION "out int id; void main() { id = gl_VertexID; }");
    GLuint geometry =
        gl_build_shader(GL_GEOMETRY_SHADER,
                        VERSION "layout(triangles, invocations = 3) in; layout(points, max_vertices = 1) out;"
                                "in int id[]; out int value;"
                                "void main() { value = gl_PrimitiveIDIn << 16 | id[gl_InvocationID]; EmitVertex(); }");
    uint32_t *values = capture((GLuint[]){vertex, geometry, 0}, GL_POINTS, FANS * 6, draw_restarted_fans);
    for (uint32_t i = 0; i < FANS * 6; i++)
        assert_int_equal(values[i], i / 3 << 16 | (7 + i / 6 * 61 + (i % 3 ? i % 3 + i / 3 % 2 : 0)));
    free(values);
}

enum { PATCHES = 50 };

static void draw_patches(void)
{
    glPatchParameteri(GL_PATCH_VERTICES, 2);
    glDrawArrays(GL_PATCHES, 0, PATCHES * 2);
}

static void control_invocations_meet_at_a_barrier(void **state)
{
    (void)state;
    GLuint vertex = gl_build_shader(GL_VERTEX_SHADER, VERSION "out int id; void main() { id = gl_VertexID; }");
    GLuint control =
        gl_build_shader(GL_TESS_CONTROL_SHADER,
                        VERSION "layout(vertices = 20) out; in int id[]; out int part[]; patch out int sum;"
                                "void main() { part[gl_InvocationID] = id[1] + gl_InvocationID; barrier();"
                                "if (gl_InvocationID == 0) { sum = 0; for (int i = 0; i < 20; i++) sum += part[i]; }"
                                "gl_TessLevelOuter[0] = 1.0; gl_TessLevelOuter[1] = 2.0; }");
    GLuint evaluation = gl_build_shader(GL_TESS_EVALUATION_SHADER,
                                        VERSION "layout(isolines) in; patch in int sum; out int value;"
                                                "void main() { value = sum * 10 + int(gl_TessCoord.x * 2.0); }");
    uint32_t *values = capture((GLuint[]){vertex, control, evaluation, 0}, GL_LINES, PATCHES * 4, draw_patches);
    for (uint32_t i = 0; i < PATCHES * 4; i++)
        assert_int_equal(values[i], (20 * (i / 4 * 2 + 1) + 190) * 10 + (i % 4 + 1) / 2);
    free(values);
}

static void thousands_of_draws_keep_their_order_and_uniforms(void **state)
{
    (void)state;
    GLuint program = gl_build_program("attribute vec4 position; void main() { gl_Position = position; }",
                                      "uniform float red; void main() { gl_FragColor = vec4(red, 0.0, 0.0, 1.0); }");
    for (int draw = 0; draw < GL_TEST_SIZE * 50; draw++) {
        int column = draw / 50;
        glUniform1f(glGetUniformLocation(program, "red"), (float)(column + draw % 50) / 255);
        glRectf((float)column * 2 / GL_TEST_SIZE - 1, -1, 1, -0.9f);
        if (draw == 130)
            glClear(GL_COLOR_BUFFER_BIT);
    }
    for (int x = 0; x < GL_TEST_SIZE; x++)
        assert_pixel(x, 0, x < 2 ? 0 : x + 49, 0, 0, x < 2 ? 0 : 255);
}

static void wild_vertices_and_indices_draw_nothing_outside(void **state)
{
    (void)state;
    static const float wild[] = {0, 1, -1, 1e-40f, 1e10f, -3e38f, __builtin_inff(), __builtin_nanf("")};
    float vertices[400][4];
    uint32_t indices[900];
    srand(3);
    for (int i = 0; i < 400 * 4; i++)
        vertices[i / 4][i % 4] = wild[rand() % 8];
    for (int i = 0; i < 900; i++)
        indices[i] = (uint32_t)(i % 17 ? rand() % 400 : rand());
    GLuint buffer;
    glCreateBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, sizeof(vertices), vertices, GL_STATIC_DRAW);
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(4, GL_FLOAT, 0, NULL);
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, GL_TEST_SIZE, 9);
    for (GLenum mode = GL_POINTS; mode <= GL_POLYGON; mode++)
        glDrawElements(mode, 900, GL_UNSIGNED_INT, indices);
    assert_rect(0, 9, GL_TEST_SIZE, GL_TEST_SIZE - 9, 0, 0, 0, 0);
}

static void work_groups_share_memory(void **state)
{
    (void)state;
    gl_link_program((GLuint[]){
        gl_build_shader(
            GL_COMPUTE_SHADER,
            VERSION "layout(local_size_x = 9, local_size_y = 5) in; shared uint seen[45];"
                    "layout(std430, binding = 0) buffer B { uint values[]; };"
                    "void main() { uint i = gl_LocalInvocationIndex, group = gl_WorkGroupID.y * 7u + gl_WorkGroupID.x;"
                    "seen[i] += group * 100u + gl_LocalInvocationID.y * 10u + gl_LocalInvocationID.x; barrier();"
                    "values[group * 45u + i] = seen[44u - i]; }"),
        0});
    uint32_t values[21 * 45];
    GLuint buffer;
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, sizeof(values), NULL, GL_STREAM_READ);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer);
    glDispatchCompute(7, 3, 1);
    glGetNamedBufferSubData(buffer, 0, sizeof(values), values);
    for (uint32_t i = 0; i < 21 * 45; i++)
        assert_int_equal(values[i], i / 45 * 100 + (44 - i % 45) / 9 * 10 + (44 - i % 45) % 9);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test(capture_keeps_the_order_of_instances_and_strips),
        gl_test(primitive_ids_count_across_restarts),
        gl_test(control_invocations_meet_at_a_barrier),
        gl_test(thousands_of_draws_keep_their_order_and_uniforms),
        gl_test(wild_vertices_and_indices_draw_nothing_outside),
        gl_test(work_groups_share_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
