/* Shaders that are too large to inline. Each must give what a loop over the same steps gives, from code that is about
 * as long as its source. */
#include "scene.h"
#include "support/small_stack.h"

#include "subgroups_comp.h"
#include "tree_comp.h"
#include "tree_frag.h"
#include "tree_vert.h"

/* Inlined, each of the trees here has hundreds of thousands. */
#define MOST_INSTRUCTIONS 20000

/* `definitions` go after the first line. */
static GLuint shader_from_file(GLenum stage, const char *name, const char *definitions)
{
    char path[512], source[4096] = "";
    snprintf(path, sizeof(path), "%s/%s", SOURCE_FOLDER, name);
    FILE *file = fopen(path, "r");
    assert_non_null(file);
    assert_in_range(fread(source, 1, sizeof(source), file), 1, sizeof(source) - 1);
    fclose(file);
    struct text text = {0};
    text_printf(&text, VERSION "%s%s", definitions, strchr(source, '\n'));
    GLuint shader = gl_build_shader(stage, text_string(&text));
    text_free(&text);
    return shader;
}

static GLuint shader_from_module(GLenum stage, const uint32_t *module, size_t size)
{
    GLuint shader = glCreateShader(stage);
    glShaderBinary(1, &shader, GL_SHADER_BINARY_FORMAT_SPIR_V, module, (GLsizei)size);
    glSpecializeShader(shader, "main", 0, NULL, NULL);
    return shader;
}

static void dispatch(unsigned groups, void *results, size_t size)
{
    GLuint buffer;
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, (GLsizeiptr)size, memset(results, 0, size), GL_STATIC_READ);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer);
    glDispatchCompute(groups, 1, 1);
    glGetNamedBufferSubData(buffer, 0, (GLsizeiptr)size, results);
    glDeleteBuffers(1, &buffer);
}

static void subgroups_are_quads_in_both_languages(UNUSED void **state)
{
    const GLuint shaders[] = {shader_from_file(GL_COMPUTE_SHADER, "subgroups.comp", ""),
                              shader_from_module(GL_COMPUTE_SHADER, subgroups_comp, sizeof(subgroups_comp))};
    for (unsigned language = 0; language < 2; language++) {
        uint32_t results[24][8];
        gl_link_program((GLuint[]){shaders[language], 0});
        dispatch(1, results, sizeof(results));
        for (uint32_t id = 0; id < 24; id++) {
            uint32_t first = id & ~3u, own = BIT(id % 4), below = own - 1, ballot = 0;
            for (uint32_t other = first; other < first + 4; other++)
                ballot |= other % 5 && other % 3 ? BIT(other % 4) : 0;
            const uint32_t expected[8] = {400 + id % 4,
                                          ballot,
                                          own | below << 4 | (15 & ~below) << 8,
                                          own | below | (15 & ~(own | below)) << 4,
                                          first + (first % 5 == 0),
                                          first + 3,
                                          (first == 8) + 2 * (first == 0),
                                          first != 12};
            if (id % 5)
                assert_memory_equal(results[id], expected, sizeof(expected));
        }
    }
}

static void run_compute_tree(GLuint shader, bool as_tree, uint32_t results[49])
{
    uint32_t weights[80], seed = 1;
    for (unsigned i = 0; i < 80; i++)
        weights[i] = next_random(&seed);
    gl_link_program((GLuint[]){shader, 0});
    glUniform1i(0, as_tree);
    glUniform1uiv(1, 80, weights);
    work_done();
    dispatch(2, results, 49 * sizeof(*results));
    assert_in_range(work_done(), 1, MOST_INSTRUCTIONS);
}

static void a_compute_tree_is_shared(UNUSED void **state)
{
    for (GLuint unit = 0, texture; unit < 2; unit++) {
        glCreateTextures(GL_TEXTURE_2D, 1, &texture);
        glTextureStorage2D(texture, 1, GL_R32UI, 2, 1);
        glTextureSubImage2D(texture, 0, 0, 0, 2, 1, GL_RED_INTEGER, GL_UNSIGNED_INT, (uint32_t[]){7 + unit, 90});
        glTextureParameteri(texture, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        glTextureParameteri(texture, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
        glBindTextureUnit(unit, texture);
    }
    uint32_t expected[49], results[49];
    run_compute_tree(shader_from_file(GL_COMPUTE_SHADER, "tree.comp", "#define WITHOUT_TREE"), false, expected);
    assert_true(expected[0] > 4096 && expected[1] != expected[25]);
    run_compute_tree(shader_from_file(GL_COMPUTE_SHADER, "tree.comp", ""), true, results);
    assert_memory_equal(results, expected, sizeof(results));
    run_compute_tree(shader_from_module(GL_COMPUTE_SHADER, tree_comp, sizeof(tree_comp)), true, results);
    assert_memory_equal(results, expected, sizeof(results));
}

static struct picture draw_fragment_tree(GLuint vertex, GLuint fragment, bool as_tree)
{
    gl_link_program((GLuint[]){vertex, fragment, 0});
    glUniform1i(0, as_tree);
    work_done();
    struct picture picture = draw_picture();
    assert_in_range(work_done(), 1, MOST_INSTRUCTIONS);
    assert_int_equal(picture.pixels[SIDE - 1], 0);
    return picture;
}

static void a_fragment_tree_is_shared(UNUSED void **state)
{
    glBindTextureUnit(0, make_texture(GL_RGBA8, 16, 1));
    GLuint vertex = gl_build_shader(GL_VERTEX_SHADER, VERTEX_SHADER);
    struct picture expected =
        draw_fragment_tree(vertex, shader_from_file(GL_FRAGMENT_SHADER, "tree.frag", "#define WITHOUT_TREE"), false);
    struct picture picture = draw_fragment_tree(vertex, shader_from_file(GL_FRAGMENT_SHADER, "tree.frag", ""), true);
    assert_same_picture(&picture, &expected);

    vertex = shader_from_module(GL_VERTEX_SHADER, tree_vert, sizeof(tree_vert));
    GLuint fragment = shader_from_module(GL_FRAGMENT_SHADER, tree_frag, sizeof(tree_frag));
    expected = draw_fragment_tree(vertex, fragment, false);
    picture = draw_fragment_tree(vertex, fragment, true);
    assert_same_picture(&picture, &expected);
}

/* Generated shaders */

/* In `level`, @ is its number and ` the number before. In `tail`, @ is the last number. */
static void write_levels(struct text *text, const char *head, const char *level, unsigned count, const char *tail)
{
    text_printf(text, "%s", head);
    for (unsigned n = 1; n <= count + 1; n++) {
        for (const char *c = n <= count ? level : tail; *c; c++) {
            if (*c == '@' || *c == '`')
                text_printf(text, "%u", MIN(n, count) - (*c == '`'));
            else
                text_append(text, c, 1);
        }
    }
}

struct levels {
    const char *head, *level;
    unsigned count;
    const char *tail, *same_by_loop;
    unsigned most_instructions;
};

static void check_levels(struct levels levels)
{
    struct text source = {0}, reference = {0};
    write_levels(&source, levels.head, levels.level, levels.count, levels.tail);
    text_printf(&reference, "%s%s", levels.head, levels.same_by_loop);
    gl_build_program(VERTEX_SHADER, text_string(&reference));
    struct picture expected = draw_picture();
    work_done();
    gl_build_program(VERTEX_SHADER, text_string(&source));
    struct picture picture = draw_picture();
    assert_in_range(work_done(), 1, levels.most_instructions);
    assert_same_picture(&picture, &expected);
    text_free(&source);
    text_free(&reference);
}

#define SEED "uint x = uint(gl_FragCoord.x) + 16u * uint(gl_FragCoord.y);"
#define SHOW "color = unpackUnorm4x8(x); }"

static void constant_arguments_do_not_multiply_the_code(UNUSED void **state)
{
    check_levels((struct levels){FRAGMENT_HEAD "uint f0(uint x, uint k) { return (x ^ x >> 7) * 77u + k; }",
                                 "uint f@(uint x, uint k) { return f`(f`(x, 2u * k), 2u * k + 1u); }", 16,
                                 "void main() {" SEED "x = f@(x, 0u);" SHOW,
                                 "void main() {" SEED "for (uint k = 0u; k < 65536u; k++) x = f0(x, k);" SHOW,
                                 MOST_INSTRUCTIONS});
}

static void a_constant_exponent_is_still_multiplied_out(UNUSED void **state)
{
    check_levels((struct levels){
        FRAGMENT_HEAD "float f0(float x, float y) { return fract(pow(x - 0.7, y) * 9.0); }",
        "float f@(float x, float y) { return f`(f`(x, y), y); }", 15, "void main() { color = vec4(f@(place.x, 3.0)); }",
        "void main() { float x = place.x; for (int i = 0; i < 32768; i++) x = f0(x, 3.0); color = vec4(x); }",
        MOST_INSTRUCTIONS});
}

/* It would run for hours if they were not. */
static void equal_calls_are_made_once(UNUSED void **state)
{
    check_levels((struct levels){
        FRAGMENT_HEAD "uint f0(uint x) { return x * x; }", "uint f@(uint x) { return f`(x) + 2u * f`(x); }", 32,
        "void main() {" SEED "x = f@(x);" SHOW,
        "void main() {" SEED "x = f0(x); for (int i = 0; i < 32; i++) x *= 3u;" SHOW, MOST_INSTRUCTIONS});
}

static void a_wide_tree_is_shared(UNUSED void **state)
{
#define TEN(text) text text text text text text text text text text
    check_levels((struct levels){
        FRAGMENT_HEAD "void f0(inout uint x) { x = (x ^ x >> 7) * 77u; }",
        "void f@(inout uint x) {" TEN("f`(x); f`(x); f`(x); f`(x);") "}", 3, "void main() {" SEED "f@(x);" SHOW,
        "void main() {" SEED "for (int i = 0; i < 64000; i++) f0(x);" SHOW, MOST_INSTRUCTIONS});
}

static void derivatives_see_the_lanes_that_do_not_call(UNUSED void **state)
{
    check_levels((struct levels){
        FRAGMENT_HEAD "float f0(float x) { return x + dFdx(x) / 4096.0; }", "float f@(float x) { return f`(f`(x)); }",
        14,
        "void main() { if (int(gl_FragCoord.x) % 2 == 0) color = vec4(fract(f@(place.x)), dFdx(f@(place.x)), 0, 1); }",
        "void main() { float x = place.x; for (int i = 0; i < 16384; i++) x = f0(x); float slope = dFdx(x);"
        "if (int(gl_FragCoord.x) % 2 == 0) color = vec4(fract(x), slope, 0, 1); }",
        MOST_INSTRUCTIONS});
}

static void *draw_long_chain(UNUSED void *data)
{
    struct gl_fixture fixture = gl_fixture_create((struct gl_fixture_options){.width = SIDE, .height = SIDE});
    glBindTextureUnit(0, make_texture(GL_RGBA8, 16, 1));
    check_levels((struct levels){FRAGMENT_HEAD "uniform sampler2D image;"
                                               "uint f0(sampler2D t, uint x) { if (x % 9u == 0u) discard; return x + "
                                               "packUnorm4x8(texelFetch(t, ivec2(x & 15u), 0)); }",
                                 "uint f@(sampler2D t, uint x) { return f`(t, x + 1u) * 3u; }", 3000,
                                 "void main() {" SEED "x = f@(image, x);" SHOW,
                                 "void main() {" SEED
                                 "x = f0(image, x + 3000u); for (int i = 0; i < 3000; i++) x *= 3u;" SHOW,
                                 MOST_INSTRUCTIONS});
    gl_fixture_destroy(&fixture);
    return NULL;
}

static void a_long_chain_of_calls_fits_a_small_stack(UNUSED void **state)
{
    assert_true(run_on_small_stack(draw_long_chain, NULL));
}

/* In place, a lookup takes some 200 instructions for each sampler that it may choose. */
#define INSTRUCTIONS_PER_LOOKUP 60

static void many_lookups_share_their_samplers(UNUSED void **state)
{
    for (GLuint unit = 0; unit < 16; unit++)
        glBindTextureUnit(unit, make_texture(unit % 3 ? GL_RGBA8 : GL_RGBA16F, 16 - unit % 2, unit));
#define HEAD                                                                          \
    FRAGMENT_HEAD "layout(binding = 0) uniform sampler2D t[16]; vec4 v = place.xyxy;" \
                  "int i = int(gl_FragCoord.x) / 2; void main() {"
    check_levels((struct levels){HEAD, "v = fract(v + texture(t[1], v.xy));", 2000, "color = v; }",
                                 "for (int n = 0; n < 2000; n++) v = fract(v + texture(t[1], v.xy)); color = v; }",
                                 2000 * INSTRUCTIONS_PER_LOOKUP});
    check_levels((struct levels){
        HEAD, "v = fract(v + textureLod(t[(i + @) % 16], v.xy, v.z));", 300, "color = v; }",
        "for (int n = 1; n <= 300; n++) v = fract(v + textureLod(t[(i + n) % 16], v.xy, v.z)); color = v; }",
        300 * 3 * INSTRUCTIONS_PER_LOOKUP});
#undef HEAD
}

static void many_computed_inputs_share_their_choice(UNUSED void **state)
{
    const char *vertex = VERSION "in vec4 position; out float values[30]; void main() { gl_Position = position;"
                                 "for (int i = 0; i < 30; i++) values[i] = position[i % 2] * float(i); }";
    const char *head = VERSION "in float values[30]; out vec4 color; void main() { uint i = uint(gl_FragCoord.x);";
    struct text source = {0}, reference = {0};
    write_levels(&source, head, "i = (i + uint(abs(values[i]))) % 29u + 1u;", 500, "color = vec4(i) / 32.0; }");
    write_levels(&reference, head, "", 0,
                 "for (int n = 0; n < 500; n++) i = (i + uint(abs(values[i]))) % 29u + 1u; color = vec4(i) / 32.0; }");
    gl_build_program(vertex, text_string(&reference));
    struct picture expected = draw_picture();
    work_done();
    gl_build_program(vertex, text_string(&source));
    struct picture picture = draw_picture();
    assert_in_range(work_done(), 1, 500 * 100);
    assert_same_picture(&picture, &expected);
    text_free(&source);
    text_free(&reference);
}

static void what_cannot_run_is_refused_at_the_link(UNUSED void **state)
{
    struct text source = {0};
    write_levels(&source, FRAGMENT_HEAD "void main() { int i = int(place.x);",
                 "double a@[262144]; a@[i] = place.y; color.x += float(a@[i + @]);", 31, "}");
    GLuint program = glCreateProgram();
    glAttachShader(program, gl_build_shader(GL_FRAGMENT_SHADER, text_string(&source)));
    glLinkProgram(program);
    GLint linked;
    char log[256];
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    glGetProgramInfoLog(program, sizeof(log), NULL, log);
    assert_false(linked);
    assert_non_null(strstr(log, "more than 15728640 words in arrays"));
    text_free(&source);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        small_test(subgroups_are_quads_in_both_languages),
        small_test(a_compute_tree_is_shared),
        small_test(a_fragment_tree_is_shared),
        small_test(constant_arguments_do_not_multiply_the_code),
        small_test(a_constant_exponent_is_still_multiplied_out),
        small_test(equal_calls_are_made_once),
        small_test(a_wide_tree_is_shared),
        small_test(derivatives_see_the_lanes_that_do_not_call),
        cmocka_unit_test(a_long_chain_of_calls_fits_a_small_stack),
        small_test(many_lookups_share_their_samplers),
        small_test(many_computed_inputs_share_their_choice),
        small_test(what_cannot_run_is_refused_at_the_link),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
