/* One shader under many states. The work of compiling and the memory that is kept must level off, and every state must
 * give the bits that it gives in a program that has seen no other. */
#include "scene.h"
#include "shader/cache.h"

#define TEXTURES 48

static const char batcher[] = FRAGMENT_HEAD
    "layout(binding = 0) uniform sampler2D t[16];"
    "void main() { color = texture(t[int(gl_FragCoord.x) / 2 * 2 + int(gl_FragCoord.y) / 8], place * 1.7); }";

static void make_textures(GLuint textures[TEXTURES])
{
    static const GLenum formats[] = {GL_RGBA8, GL_RGB8, GL_RG16F, GL_SRGB8_ALPHA8, GL_RGB565};
    static const GLint wraps[] = {GL_REPEAT, GL_CLAMP_TO_EDGE, GL_MIRRORED_REPEAT, GL_CLAMP_TO_BORDER};
    static const GLint filters[] = {GL_LINEAR, GL_NEAREST, GL_LINEAR_MIPMAP_LINEAR};
    uint32_t seed = 1;
    for (unsigned i = 0; i < TEXTURES; i++) {
        textures[i] = make_texture(formats[i % 5], 16 - (int)i % 2, i);
        glTextureParameteri(textures[i], GL_TEXTURE_WRAP_S, wraps[next_random(&seed) % 4]);
        glTextureParameteri(textures[i], GL_TEXTURE_MIN_FILTER, filters[i % 3]);
        glTextureParameteri(textures[i], GL_TEXTURE_SWIZZLE_R, i % 7 ? GL_RED : GL_GREEN);
    }
}

static void bind_some(const GLuint textures[TEXTURES], uint32_t *seed)
{
    for (GLuint unit = 0; unit < 16; unit++)
        glBindTextureUnit(unit, textures[next_random(seed) % TEXTURES]);
}

static void draw_selections(const GLuint textures[TEXTURES], uint32_t *seed, unsigned count)
{
    while (count--) {
        bind_some(textures, seed);
        draw_window();
    }
}

static void assert_draws_as_if_new(GLuint program, const char *vertex, const char *fragment)
{
    struct picture picture = draw_picture();
    GLuint fresh = gl_build_program(vertex, fragment);
    struct picture expected = draw_picture();
    assert_same_picture(&picture, &expected);
    glUseProgram(program);
    glDeleteProgram(fresh);
}

static void new_selections_of_textures_compile_nothing(UNUSED void **state)
{
    GLuint textures[TEXTURES], program = gl_build_program(VERTEX_SHADER, batcher);
    uint32_t seed = 1;
    make_textures(textures);
    draw_selections(textures, &seed, 100);
    work_done();
    draw_selections(textures, &seed, 1000);
    assert_int_equal(work_done(), 0);
    for (unsigned round = 0; round < 8; round++) {
        bind_some(textures, &seed);
        assert_draws_as_if_new(program, VERTEX_SHADER, batcher);
    }
}

static void a_state_that_is_used_much_gets_its_own_code(UNUSED void **state)
{
    GLuint textures[TEXTURES];
    uint32_t seed = 1;
    gl_build_program(VERTEX_SHADER, batcher);
    make_textures(textures);
    draw_selections(textures, &seed, 100);
    bind_some(textures, &seed);
    work_done();
    struct picture before = draw_picture();
    assert_int_equal(work_done(), 0);
    for (unsigned round = 0; round < 2; round++) {
        for (unsigned i = 0; i < 4000; i++)
            draw_window();
        assert_int_equal(work_done() > 0, round == 0);
    }
    struct picture after = draw_picture();
    assert_same_picture(&after, &before);
}

static void set_blend_state(unsigned n)
{
    glEnable(GL_BLEND);
    glBlendFuncSeparate(GL_SRC_COLOR + (n & 7), GL_SRC_COLOR + (n >> 3 & 7), GL_SRC_COLOR + (n >> 6 & 7),
                        GL_SRC_COLOR + (n >> 9 & 7));
    glBlendEquation(n >> 12 ? GL_FUNC_SUBTRACT : GL_FUNC_ADD);
}

static void set_vertex_state(unsigned n)
{
    static const GLenum types[] = {GL_BYTE, GL_UNSIGNED_BYTE, GL_SHORT, GL_UNSIGNED_SHORT};
    static uint8_t data[64];
    for (uint32_t i = 0, seed = 1; i < sizeof(data); i++)
        data[i] = (uint8_t)next_random(&seed);
    for (GLuint attribute = 1; attribute <= 4; attribute++, n /= 4) {
        glVertexAttribPointer(attribute, 1 + (int)n % 3, types[n % 4], GL_TRUE, 8, data + 4 * attribute);
        glEnableVertexAttribArray(attribute);
    }
}

/* About 4,000 instructions. */
static const char *long_shader(struct text *text, const char *head, const char *tail)
{
    text_printf(text, "%s", head);
    for (unsigned i = 0; i < 500; i++)
        text_printf(text, "v = v.yx * 0.99 + abs(v - %u.0 / 500.0) / 64.0;", i);
    text_printf(text, "%s", tail);
    return text_string(text);
}

static void check_long_shader(const char *vertex, const char *fragment, void (*set_state)(unsigned))
{
    GLuint program = gl_build_program(vertex, fragment);
    glClearColor(0.2f, 0.4f, 0.6f, 0.8f);
    for (unsigned n = 0; n < 120; n++) {
        if (n == 20)
            work_done();
        set_state(n);
        draw_window();
    }
    assert_in_range(work_done(), 0, 100 * 600);
    assert_draws_as_if_new(program, vertex, fragment);
}

static void a_long_shader_is_compiled_once_for_all_blend_states(UNUSED void **state)
{
    struct text text = {0};
    check_long_shader(VERTEX_SHADER,
                      long_shader(&text, FRAGMENT_HEAD "void main() { vec2 v = place;",
                                  "if (gl_FragCoord.y > 14.0) discard; color = vec4(fract(v * 9.0), place); }"),
                      set_blend_state);
    text_free(&text);
}

static void a_long_shader_is_compiled_once_for_all_vertex_formats(UNUSED void **state)
{
    struct text text = {0};
    check_long_shader(long_shader(&text,
                                  VERSION "in vec4 position; layout(location = 1) in vec2 a[4]; out vec2 place;"
                                          "void main() { vec2 v = a[0] + a[1] + a[2] + a[3] + float(gl_VertexID);",
                                  "gl_Position = position; place = v; }"),
                      VERSION "in vec2 place; out vec4 color; void main() { color = fract(place.xyxy * 99.0); }",
                      set_vertex_state);
    text_free(&text);
}

static void new_vertex_formats_compile_nothing(UNUSED void **state)
{
    const char *vertex = VERSION "in vec4 position; layout(location = 1) in vec2 a[4]; out vec2 place;"
                                 "void main() { gl_Position = position; place = a[0] + a[1] + a[2] + a[3]; }";
    const char *fragment = VERSION "in vec2 place; out vec4 color; void main() { color = fract(place.xyxy * 9.0); }";
    GLuint program = gl_build_program(vertex, fragment);
    uint32_t seed = 1;
    for (unsigned n = 0; n < 1000; n++) {
        if (n == 300)
            work_done();
        set_vertex_state(next_random(&seed));
        glVertexAttribDivisor(2, n % 2);
        draw_window();
    }
    assert_int_equal(work_done(), 0);
    assert_draws_as_if_new(program, vertex, fragment);
}

static void the_cache_keeps_to_its_budget(UNUSED void **state)
{
    size_t before = cache_size();
    GLuint program = gl_build_program(VERTEX_SHADER, FRAGMENT_HEAD "void main() { color = place.xyxy; }");
    set_blend_state(0);
    struct picture first = draw_picture();
    for (unsigned n = 1; n < 8192; n++) {
        set_blend_state(n);
        draw_window();
    }
    work_done();
    assert_in_range(cache_size(), CACHE_BUDGET / 2, CACHE_BUDGET + CACHE_BUDGET / 8);

    set_blend_state(8000);
    draw_picture();
    assert_int_equal(work_done(), 0);
    set_blend_state(0);
    struct picture again = draw_picture();
    assert_int_not_equal(work_done(), 0);
    assert_same_picture(&again, &first);

    glUseProgram(0);
    glDeleteProgram(program);
    draw_picture();
    assert_in_range(cache_size(), 0, before + CACHE_BUDGET / 100);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        small_test(new_selections_of_textures_compile_nothing),
        small_test(a_state_that_is_used_much_gets_its_own_code),
        small_test(a_long_shader_is_compiled_once_for_all_blend_states),
        small_test(a_long_shader_is_compiled_once_for_all_vertex_formats),
        small_test(new_vertex_formats_compile_nothing),
        small_test(the_cache_keeps_to_its_budget),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
