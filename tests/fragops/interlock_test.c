/* ARB_fragment_shader_interlock. Each fragment adds to a hash of its pixel, which tells of a lost or a misplaced one.
 */
#include <string.h>

#include "support/gl_fixture.h"

#include "interlock_frag.h"
#include "interlock_vert.h"

#define UNUSED __attribute__((unused))
#define HEAD "#version 450\n#extension GL_ARB_fragment_shader_interlock : require\n"
#define SECTION "beginInvocationInterlockARB(); endInvocationInterlockARB();"

enum { TRIANGLES = 900, PIXELS = GL_TEST_SIZE * GL_TEST_SIZE };

/* Small triangles that overlap, so that their quads are packed, and now and then a large one. Depth tells them apart.
 */
static void make_triangles(float corners[TRIANGLES * 3][3])
{
    uint32_t random = 1;
    for (int i = 0; i < TRIANGLES * 3; i++) {
        int triangle = i / 3, group = triangle / 30;
        for (int axis = 0; axis < 2; axis++) {
            random = random * 1664525 + 1013904223;
            float size = triangle % 50 ? 0.1f : 1.5f;
            corners[i][axis] = (float)(group % (5 + axis)) / 4 - 0.7f + size * (float)(random >> 8) / (1 << 24);
        }
        corners[i][2] = (float)(triangle + 1) / 512 - 1;
    }
}

static void hash_in_steps(int step, uint32_t hashes[PIXELS])
{
    static float corners[TRIANGLES * 3][3];
    make_triangles(corners);
    memset(hashes, 0, PIXELS * sizeof(*hashes));
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, 1);
    glBufferData(GL_SHADER_STORAGE_BUFFER, PIXELS * sizeof(*hashes), hashes, GL_DYNAMIC_READ);
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, 0, corners);
    for (int first = 0; first < TRIANGLES; first += step) {
        glDrawArrays(GL_TRIANGLES, 3 * first, 3 * step);
        glMemoryBarrier(GL_ALL_BARRIER_BITS);
    }
    glGetBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, PIXELS * sizeof(*hashes), hashes);
}

static void assert_one_draw_keeps_the_order(void)
{
    static const uint32_t empty[PIXELS];
    static uint32_t apart[PIXELS], together[PIXELS];
    hash_in_steps(1, apart);
    hash_in_steps(TRIANGLES, together);
    assert_memory_not_equal(apart, empty, sizeof(apart));
    assert_memory_equal(together, apart, sizeof(apart));
}

/* The loop is long enough for an executor to want several batches in flight. */
static void fragments_of_a_pixel_take_turns(UNUSED void **state)
{
    gl_build_program("#version 450\nin vec4 position; void main() { gl_Position = position; }",
                     HEAD "layout(std430, binding = 0) coherent buffer B { uint hashes[]; };"
                          "void main() { int pixel = int(gl_FragCoord.y) * 64 + int(gl_FragCoord.x);"
                          "beginInvocationInterlockARB(); uint hash = hashes[pixel];"
                          "for (uint i = hash % 4u; i < 5u; i++)"
                          "    hash = hash * 31u + uint(sqrt(sqrt(float(hash >> 9))) + gl_FragCoord.z * 1024.0 + 0.5);"
                          "hashes[pixel] = hash; endInvocationInterlockARB(); }");
    assert_one_draw_keeps_the_order();
}

static GLuint load_module(GLenum stage, const uint32_t *words, size_t size)
{
    GLuint shader = glCreateShader(stage);
    glShaderBinary(1, &shader, GL_SHADER_BINARY_FORMAT_SPIR_V, words, (GLsizei)size);
    glSpecializeShader(shader, "main", 0, NULL, NULL);
    return shader;
}

static void so_do_those_of_a_module(UNUSED void **state)
{
    gl_link_program((GLuint[]){load_module(GL_VERTEX_SHADER, interlock_vert, sizeof(interlock_vert)),
                               load_module(GL_FRAGMENT_SHADER, interlock_frag, sizeof(interlock_frag)), 0});
    assert_one_draw_keeps_the_order();
}

static void the_section_is_plain_and_single(UNUSED void **state)
{
    static const char *const sources[] = {
        HEAD "layout(sample_interlock_unordered) in; void main() { if (gl_FrontFacing) discard;" SECTION "}",
        HEAD "layout(sample_interlock_ordered) in; layout(pixel_interlock_ordered) in; void main() {}",
        HEAD "void main() { if (gl_FrontFacing) {" SECTION "} }",
        HEAD "void main() { if (gl_FrontFacing) return;" SECTION "}",
        HEAD "void other() {" SECTION "} void main() { other(); }",
        HEAD "void main() {" SECTION SECTION "}",
        HEAD "void main() { beginInvocationInterlockARB(); }",
        HEAD "void main() { endInvocationInterlockARB(); beginInvocationInterlockARB(); }",
        "#version 450\nvoid main() {" SECTION "}",
    };
    for (size_t i = 0; i < sizeof(sources) / sizeof(*sources); i++) {
        GLuint shader = glCreateShader(GL_FRAGMENT_SHADER);
        GLint compiled;
        glShaderSource(shader, 1, &sources[i], NULL);
        glCompileShader(shader);
        glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
        assert_int_equal(compiled, i == 0);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test(fragments_of_a_pixel_take_turns),
        gl_test_with(fragments_of_a_pixel_take_turns, .samples = 4),
        gl_test_with(so_do_those_of_a_module, .samples = 4),
        gl_test(the_section_is_plain_and_single),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
