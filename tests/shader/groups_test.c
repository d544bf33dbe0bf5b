/* KHR_shader_subgroup in both languages and in every stage, and work groups whose size the dispatch gives. */
#include <limits.h>

#include "scene.h"

#include "group_operations_comp.h"

#define GROUPS 5
#define GROUP_SIZE 10 /* so that the last subgroup of each is half full */
#define RESULTS 24

static GLuint give_buffer(size_t size)
{
    GLuint buffer;
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, (GLsizeiptr)size, NULL, GL_STATIC_READ);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer);
    return buffer;
}

static int value_of(int id)
{
    return id * 7 % 11 - 4;
}

/* What the active invocations of one subgroup, which starts at `first`, give for one of them. */
static void model_divergent_results(int first, int size, int own, int *out)
{
    int active = 0, positive = 0, sum = 0, product = 1, least_before = INT_MAX, most = INT_MIN, least = INT_MAX;
    int and_before = -1, or_so_far = 0, pair = 0;
    unsigned most_before = 0;
    for (int i = 0; i < size; i++) {
        int x = value_of(first + i);
        if ((first + i) % 3 == 1)
            continue;
        active |= 1 << i;
        positive |= (x > 0) << i;
        sum += x;
        most = MAX(most, x);
        least = MIN(least, x);
        pair += i / 2 == own / 2 ? x : 0;
        product *= i <= own ? x : 1;
        or_so_far |= i <= own ? x : 0;
        least_before = MIN(least_before, i < own ? x : INT_MAX);
        most_before = MAX(most_before, i < own ? (unsigned)x : 0);
        and_before &= i < own ? x : -1;
    }
    int below = (1 << own) - 1, count = __builtin_popcount(positive), before = __builtin_popcount(positive & below);
    const int results[] = {
        !(active & below),
        value_of(first + __builtin_ctz(active)),
        (positive == active) + 2 * (positive != 0) + 4 * (positive == active || !positive),
        positive + 16 * below,
        (positive >> own & 1) + 2 * (positive >> 2 & 1),
        count * 100 + (before + (positive >> own & 1)) * 10 + before,
        __builtin_ctz(active) * 10 + 31 - __builtin_clz(active),
        sum,
        product,
        least_before,
        (int)most_before,
        most,
        and_before,
        or_so_far,
        count % 2,
        pair,
        least,
    };
    memcpy(out, results, sizeof(results));
}

static void check_operations(GLuint shader)
{
    int results[GROUPS * GROUP_SIZE][RESULTS];
    GLuint buffer = give_buffer(sizeof(results));
    gl_link_program((GLuint[]){shader, 0});
    glDispatchCompute(GROUPS, 1, 1);
    glGetNamedBufferSubData(buffer, 0, sizeof(results), results);
    for (int id = 0; id < GROUPS * GROUP_SIZE; id++) {
        int local = id % GROUP_SIZE, own = local % 4, first = id - own, other = value_of(first + (own ^ 1));
        int expected[RESULTS] = {3040 + local / 4 * 100 + own,
                                 other,
                                 other,
                                 value_of(first + 1) + 100 * value_of(first),
                                 own % 2 ? other : 0,
                                 own % 2 ? 0 : other,
                                 value_of(first + id % 2)};
        if (id % 3 != 1)
            model_divergent_results(first, local < 8 ? 4 : 2, own, expected + 7);
        for (int i = 0; i < RESULTS; i++) {
            if (results[id][i] != expected[i])
                fail_msg("result %d of invocation %d is %d, not %d", i, id, results[id][i], expected[i]);
        }
    }
}

static void operations_in_glsl(UNUSED void **state)
{
    char source[4096] = "";
    FILE *file = fopen(SOURCE_FOLDER "/group_operations.comp", "r");
    assert_non_null(file);
    assert_in_range(fread(source, 1, sizeof(source), file), 1, sizeof(source) - 1);
    fclose(file);
    check_operations(gl_build_shader(GL_COMPUTE_SHADER, source));
}

static void operations_in_spirv(UNUSED void **state)
{
    GLuint shader = glCreateShader(GL_COMPUTE_SHADER);
    glShaderBinary(1, &shader, GL_SHADER_BINARY_FORMAT_SPIR_V, group_operations_comp, sizeof(group_operations_comp));
    glSpecializeShader(shader, "main", 0, NULL, NULL);
    check_operations(shader);
}

/* Six points are one whole subgroup and half of another. The fragment shader swaps within its quad. */
static void vertices_and_fragments_in_es(UNUSED void **state)
{
    gl_build_program("#version 310 es\n#extension GL_KHR_shader_subgroup_arithmetic : require\n"
                     "flat out int count; void main() { count = subgroupAdd(1); gl_PointSize = 1.0;"
                     "gl_Position = vec4((float(gl_VertexID) + 0.5) / 8.0 - 1.0, -15.0 / 16.0, 0, 1); }",
                     "#version 310 es\n#extension GL_KHR_shader_subgroup_quad : require\n"
                     "precision highp float; flat in int count; out vec4 color; void main() {"
                     "color = vec4(count, floor(subgroupQuadSwapDiagonal(gl_FragCoord.xy)),"
                     "             floor(subgroupQuadSwapVertical(gl_FragCoord.x))) / 255.0; }");
    glDrawArrays(GL_POINTS, 0, 6);
    for (int x = 0; x < 6; x++)
        assert_pixel(x, 0, x < 4 ? 4 : 2, x ^ 1, 1, x);
    GLint size, features;
    glGetIntegerv(GL_SUBGROUP_SIZE_KHR, &size);
    glGetIntegerv(GL_SUBGROUP_SUPPORTED_FEATURES_KHR, &features);
    assert_int_equal(size, 4);
    assert_int_equal(features, 0xff);
}

static void the_dispatch_gives_the_size(UNUSED void **state)
{
    static const GLuint sizes[][3] = {{1, 1, 1}, {3, 5, 2}, {1024, 1, 1}, {2, 4, 64}};
    gl_link_program((GLuint[]){gl_build_shader(GL_COMPUTE_SHADER, VERSION
                                               "#extension GL_ARB_compute_variable_group_size : require\n"
                                               "layout(local_size_variable) in; buffer B { uint most[3], total; };"
                                               "shared uint count; void main() {"
                                               "    atomicAdd(count, 1u); barrier();"
                                               "    for (int i = 0; i < 3; i++)"
                                               "        atomicMax(most[i], gl_GlobalInvocationID[i] + 1u);"
                                               "    if (gl_LocalInvocationID + 1u == gl_LocalGroupSizeARB)"
                                               "        atomicAdd(total, count); }"),
                               0});
    for (size_t i = 0; i < ARRAY_LENGTH(sizes); i++) {
        const GLuint *size = sizes[i];
        GLuint words[16], buffer = give_buffer(sizeof(words));
        glDispatchComputeGroupSizeARB(2, 3, 1, size[0], size[1], size[2]);
        glGetNamedBufferSubData(buffer, 0, sizeof(words), words);
        const GLuint expected[] = {2 * size[0], 3 * size[1], size[2], 6 * size[0] * size[1] * size[2]};
        for (int k = 0; k < 4; k++)
            assert_int_equal(words[4 * k], expected[k]);
    }
    glDispatchCompute(1, 1, 1);
    assert_gl_error(GL_INVALID_OPERATION);
    glDispatchComputeGroupSizeARB(1, 1, 1, 33, 32, 1);
    assert_gl_error(GL_INVALID_VALUE);
    glDispatchComputeGroupSizeARB(1, 1, 1, 1, 0, 1);
    assert_gl_error(GL_INVALID_VALUE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        small_test(operations_in_glsl),
        small_test(operations_in_spirv),
        gl_test_with(vertices_and_fragments_in_es, .api = GL_TEST_ES2, .width = SIDE, .height = SIDE),
        small_test(the_dispatch_gives_the_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
