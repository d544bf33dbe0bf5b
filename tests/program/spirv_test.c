/* SPIR-V modules, which the build makes from the shaders beside this file. */
#include <spirv/unified1/spirv.h>
#include <string.h>

#include "programs.h"
#include "support/small_stack.h"

#include "flow_comp.h"
#include "scene_frag.h"
#include "scene_vert.h"

#define GROUP_SIZE 40
#define ROUNDS 3

static GLuint load(GLenum stage, const uint32_t *module, size_t size)
{
    GLuint shader = glCreateShader(stage);
    glShaderBinary(1, &shader, GL_SHADER_BINARY_FORMAT_SPIR_V, module, (GLsizei)size);
    return shader;
}

static GLint shader_state(GLuint shader, GLenum pname)
{
    GLint value;
    glGetShaderiv(shader, pname, &value);
    return value;
}

static GLuint specialize(GLuint shader, GLuint count, const GLuint *values)
{
    char log[512];
    glSpecializeShader(shader, "main", count, (const GLuint[]){0, 1}, values);
    glGetShaderInfoLog(shader, sizeof(log), NULL, log);
    assert_string_equal(log, "");
    return shader;
}

static int expected_sum(int id)
{
    static const int by_case[] = {111, 110, 100, 0, 110};
    int sum = by_case[id % 5] + (id % 5 == 3 && id <= 10 ? 1000 : 0), step = id % (ROUNDS * 2) * id;
    do
        sum += step;
    while (sum < 50 && id % 2 == 1 && step > 0);
    int divisor = 2, tries = 1;
    for (; id % divisor != 0 && divisor <= 6; tries++)
        divisor += divisor == 2 ? 2 : 1;
    return sum + divisor * tries + 2 * id;
}

static void control_flow_diverges_and_rejoins(void **state)
{
    (void)state;
    GLuint shader = load(GL_COMPUTE_SHADER, flow_comp, sizeof(flow_comp)), buffer;
    gl_link_program((GLuint[]){specialize(shader, 2, (const GLuint[]){GROUP_SIZE, ROUNDS}), 0});
    int results[1 + GROUP_SIZE] = {0};
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, sizeof(results), results, GL_STATIC_READ);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer);
    glDispatchCompute(1, 1, 1);
    glGetNamedBufferSubData(buffer, 0, sizeof(results), results);
    assert_int_equal(results[0], GROUP_SIZE);
    for (int id = 0; id < GROUP_SIZE; id++)
        assert_int_equal(results[1 + id], expected_sum((id + 1) % GROUP_SIZE));
}

static void stages_meet_by_location_and_binding(void **state)
{
    (void)state;
    GLuint vertex = specialize(load(GL_VERTEX_SHADER, scene_vert, sizeof(scene_vert)), 0, NULL);
    GLuint fragment = specialize(load(GL_FRAGMENT_SHADER, scene_frag, sizeof(scene_frag)), 0, NULL);
    GLuint program = gl_link_program((GLuint[]){vertex, fragment, 0}), texture, buffer;
    assert_int_equal(glGetUniformLocation(program, "turn"), -1);
    glCreateTextures(GL_TEXTURE_2D, 1, &texture);
    glTextureStorage2D(texture, 1, GL_RGBA8, 1, 1);
    glTextureSubImage2D(texture, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (const uint8_t[]){0, 200, 0, 0});
    glBindTextureUnit(3, texture);
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, 32, (const float[8]){0, 0.5f}, GL_STATIC_DRAW);
    glBindBufferBase(GL_UNIFORM_BUFFER, 1, buffer);
    draw_window();
    assert_pixel(7, 5, 0, 0, 0, 0);
    assert_pixel(8, 5, 102, 153, 51, 100);
}

static void unknown_names_are_errors(void **state)
{
    (void)state;
    GLuint shader = load(GL_VERTEX_SHADER, scene_vert, sizeof(scene_vert)), id = 7;
    glCompileShader(shader);
    assert_gl_error(GL_INVALID_OPERATION);
    glSpecializeShader(shader, "other", 0, NULL, NULL);
    assert_gl_error(GL_INVALID_VALUE);
    glSpecializeShader(shader, "main", 1, &id, &id);
    assert_gl_error(GL_INVALID_VALUE);
    assert_false(shader_state(shader, GL_COMPILE_STATUS));

    GLuint program = program_from(NULL, PLAIN_FRAGMENT);
    glAttachShader(program, specialize(shader, 0, NULL));
    assert_false(program_links(program));
    assert_log_mentions(program, "GLSL and SPIR-V");
}

/* A changed word may leave a module valid. One that it does not must say why. */
static void check_damaged(GLenum stage, const uint32_t *module, size_t size)
{
    static uint32_t copy[4096];
    assert_true(size <= sizeof(copy));
    uint32_t random = 1;
    for (size_t word = 1; word < size / 4; word++) {
        random = random * 1664525 + 1013904223;
        memcpy(copy, module, size);
        copy[word] ^= 1u << (random >> 24) % (random & 0x100 ? 32 : 5);
        GLuint shader = load(stage, copy, size), program = glCreateProgram();
        glSpecializeShader(shader, "main", 0, NULL, NULL);
        glGetError();
        assert_int_equal(shader_state(shader, GL_COMPILE_STATUS), shader_state(shader, GL_INFO_LOG_LENGTH) == 0);
        glAttachShader(program, shader);
        assert_true(program_links(program) || program_state(program, GL_INFO_LOG_LENGTH) > 0);
        glDeleteShader(shader);
        glDeleteProgram(program);
    }
}

static void a_damaged_module_gets_a_message(void **state)
{
    (void)state;
    check_damaged(GL_COMPUTE_SHADER, flow_comp, sizeof(flow_comp));
    check_damaged(GL_VERTEX_SHADER, scene_vert, sizeof(scene_vert));
    check_damaged(GL_FRAGMENT_SHADER, scene_frag, sizeof(scene_frag));
}

struct nest {
    uint32_t words[16384], count;
    char log[256];
};

static void add_words(struct nest *nest, const uint32_t *words, uint32_t count)
{
    memcpy(&nest->words[nest->count], words, count * sizeof(*words));
    nest->words[nest->count] |= count << SpvWordCountShift;
    nest->count += count;
}

#define ADD(nest, ...) \
    add_words(nest, (const uint32_t[]){__VA_ARGS__}, sizeof((const uint32_t[]){__VA_ARGS__}) / sizeof(uint32_t))

enum nesting { NEST_OF_BRANCHES, CHAIN_OF_CALLS, RING_OF_CALLS };

/* Each level calls the next, or branches to it. */
static void assemble_nest(struct nest *nest, uint32_t depth, enum nesting nesting)
{
    bool calls = nesting != NEST_OF_BRANCHES;
    enum { VOID = 1, FUNCTION, BOOL, TRUE, END, MAIN };
    uint32_t last = MAIN + 3 * depth;
    *nest = (struct nest){.words = {SpvMagicNumber, 0x10000, 0, last + 3}, .count = 5};
    ADD(nest, SpvOpCapability, SpvCapabilityShader);
    ADD(nest, SpvOpMemoryModel, SpvAddressingModelLogical, SpvMemoryModelGLSL450);
    ADD(nest, SpvOpEntryPoint, SpvExecutionModelGLCompute, MAIN, 'f');
    ADD(nest, SpvOpExecutionMode, MAIN, SpvExecutionModeLocalSize, 1, 1, 1);
    ADD(nest, SpvOpTypeVoid, VOID);
    ADD(nest, SpvOpTypeFunction, FUNCTION, VOID);
    ADD(nest, SpvOpTypeBool, BOOL);
    ADD(nest, SpvOpConstantTrue, BOOL, TRUE);
    for (uint32_t id = MAIN; id <= last; id += 3) {
        if (calls || id == MAIN)
            ADD(nest, SpvOpFunction, VOID, id, 0, FUNCTION);
        ADD(nest, SpvOpLabel, id + 1);
        if (id == last && nesting == RING_OF_CALLS)
            ADD(nest, SpvOpFunctionCall, VOID, id + 2, MAIN + 3);
        if (id == last) {
            ADD(nest, SpvOpBranch, END);
        } else if (calls) {
            ADD(nest, SpvOpFunctionCall, VOID, id + 2, id + 3);
            ADD(nest, SpvOpReturn);
            ADD(nest, SpvOpFunctionEnd);
        } else {
            ADD(nest, SpvOpBranchConditional, TRUE, END, id + 4);
        }
    }
    ADD(nest, SpvOpLabel, END);
    ADD(nest, SpvOpReturn);
    ADD(nest, SpvOpFunctionEnd);
}

static void *run_nest(void *data)
{
    struct nest *nest = data;
    struct gl_fixture fixture = gl_fixture_create((struct gl_fixture_options){0});
    GLuint shader = load(GL_COMPUTE_SHADER, nest->words, nest->count * sizeof(uint32_t));
    glSpecializeShader(shader, "f", 0, NULL, NULL);
    glGetShaderInfoLog(shader, sizeof(nest->log), NULL, nest->log);
    if (shader_state(shader, GL_COMPILE_STATUS)) {
        gl_link_program((GLuint[]){shader, 0});
        glDispatchCompute(1, 1, 1);
    }
    gl_fixture_destroy(&fixture);
    return NULL;
}

static const char *log_of_nest(uint32_t depth, enum nesting nesting)
{
    static struct nest nest;
    assemble_nest(&nest, depth, nesting);
    assert_true(run_on_small_stack(run_nest, &nest));
    return nest.log;
}

static void the_deepest_nesting_fits_a_small_stack(void **state)
{
    (void)state;
    assert_string_equal(log_of_nest(120, NEST_OF_BRANCHES), "");
    assert_non_null(strstr(log_of_nest(1000, NEST_OF_BRANCHES), "nested too deeply"));
    assert_string_equal(log_of_nest(1000, CHAIN_OF_CALLS), "");
}

static void recursion_is_refused_however_long_the_way_round(void **state)
{
    (void)state;
    assert_non_null(strstr(log_of_nest(2, RING_OF_CALLS), "calls itself"));
    assert_non_null(strstr(log_of_nest(1000, RING_OF_CALLS), "calls itself"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test(control_flow_diverges_and_rejoins),
        gl_test(stages_meet_by_location_and_binding),
        gl_test(unknown_names_are_errors),
        gl_test(a_damaged_module_gets_a_message),
        cmocka_unit_test(the_deepest_nesting_fits_a_small_stack),
        cmocka_unit_test(recursion_is_refused_however_long_the_way_round),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
