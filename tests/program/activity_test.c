/* What only dead code uses makes neither a link nor a draw fail. */
#include <stdio.h>
#include <string.h>

#include "programs.h"

#define SOURCE_SIZE 8192

/* Ways to mention VALUE to no effect: declarations, and then statements of main, which has the vec4 `sum`. */
static const char *const dead_uses[][2] = {
    {"vec4 uncalled() { return VALUE; }", ""},
    {"const bool never = false;", "if (never) sum += VALUE;"},
    {"", "vec4 unused = VALUE;"},
    {"", "vec4 replaced = VALUE; replaced = vec4(0); sum += replaced;"},
    {"", "for (int i = 0; i < 0; i++) sum += VALUE;"},
    {"", "sum = mix(sum, VALUE, 0.0) + 0.0 * VALUE;"},
    {"vec4 maybe(bool wanted) { if (wanted) return VALUE; return vec4(0); }", "sum += maybe(false);"},
};
static const char *const live_use[2] = {"", "sum += VALUE * zero;"};

/* Each stage has `declarations` and `statements`, and one of them also uses `value`. # stands for 0 to count - 1. */
struct case_text {
    GLenum stage;
    unsigned count;
    const char *value, *declarations[2], *statements[2];
};

static void append(char *source, const char *text, unsigned count, const char *separator)
{
    size_t length = strlen(source);
    for (unsigned i = 0; text && i < (strchr(text, '#') ? count : 1); i++) {
        length += (size_t)sprintf(source + length, "%s", i ? separator : "");
        for (const char *next = text; *next; next++)
            length +=
                (size_t)(*next == '#' ? sprintf(source + length, "%u", i) : sprintf(source + length, "%c", *next));
    }
    assert_true(length < SOURCE_SIZE - 512);
}

static GLuint build(const struct case_text *text, const char *const use[2])
{
    static const char *const heads[] = {"layout(location = 0) in vec4 position;",
                                        "layout(location = 0) out vec4 color;"};
    static const char *const tails[] = {"gl_Position = position + sum; }", "color = vec4(0, 1, 0, 1) + sum; }"};
    char sources[2][SOURCE_SIZE];
    for (unsigned i = 0; i < 2; i++) {
        bool uses = (text->stage == GL_FRAGMENT_SHADER) == i;
        strcpy(sources[i], "#version 450\n#define VALUE (");
        append(sources[i], text->value, text->count, " + ");
        const char *const parts[] = {")\nuniform float zero;",
                                     heads[i],
                                     text->declarations[i],
                                     uses ? use[0] : NULL,
                                     "void main() { vec4 sum = vec4(0);",
                                     text->statements[i],
                                     uses ? use[1] : NULL,
                                     tails[i]};
        for (size_t k = 0; k < sizeof(parts) / sizeof(*parts); k++)
            append(sources[i], parts[k], text->count, " ");
    }
    return program_from(sources[0], sources[1]);
}

static void expect_only_live_use_fails(struct case_text text, const char *link_error)
{
    for (size_t i = 0; i < sizeof(dead_uses) / sizeof(*dead_uses); i++) {
        GLuint program = build(&text, dead_uses[i]);
        assert_true(program_links(program));
        assert_int_equal(program_state(program, GL_INFO_LOG_LENGTH), 0);
        glUseProgram(program);
        glClear(GL_COLOR_BUFFER_BIT);
        draw_window();
        assert_pixel(5, 5, 0, 255, 0, 255);
    }
    GLuint program = build(&text, live_use);
    assert_int_equal(program_links(program), !link_error);
    if (link_error) {
        assert_log_mentions(program, link_error);
    } else {
        glUseProgram(program);
        draw_window();
        assert_gl_error(GL_INVALID_OPERATION);
    }
}

#define EXPECT(stage, link_error, ...) \
    expect_only_live_use_fails((struct case_text){GL_##stage##_SHADER, __VA_ARGS__}, link_error)

static void an_input_needs_no_output(void **state)
{
    (void)state;
    EXPECT(FRAGMENT, "no matching output", 1, "lonely", {"", "in vec4 lonely;"}, {0});
}

static void limits_count_what_is_left(void **state)
{
    (void)state;
    EXPECT(VERTEX, "no room", 20, "a#", {"in vec4 a#;"}, {0});
    EXPECT(VERTEX, "past the last location", 1, "far", {"layout(location = 40) in vec4 far;"}, {0});
    EXPECT(FRAGMENT, "do not fit", 40, "v#", {"out vec4 v#;", "in vec4 v#;"}, {"v# = position;"});
    EXPECT(FRAGMENT, "samplers", 40, "texture(s#, vec2(0))", {"", "uniform sampler2D s#;"}, {0});
    EXPECT(FRAGMENT, "uniform blocks", 20, "b#", {"", "layout(packed) uniform B# { vec4 b#; };"}, {0});
    EXPECT(FRAGMENT, "uniform components", 1, "u[int(zero)]", {"", "uniform vec4 u[5000];"}, {0});
}

static void attributes_die_with_the_inputs_that_they_feed(void **state)
{
    (void)state;
    EXPECT(FRAGMENT, "no room", 20, "v#", {"in vec4 a#; out vec4 v#;", "in vec4 v#;"}, {"v# = a#;"});
}

static void samplers_of_two_types_share_a_unit(void **state)
{
    (void)state;
    const char *const flat = "sum += texture(plane, vec2(0)) * zero;";
    EXPECT(FRAGMENT, NULL, 1, "texture(cube, vec3(1))", {"", "uniform sampler2D plane; uniform samplerCube cube;"},
           {"", flat});
    EXPECT(FRAGMENT, NULL, 1, "sky",
           {"uniform samplerCube cube; out vec4 sky;", "uniform sampler2D plane; in vec4 sky;"},
           {"sky = texture(cube, vec3(1));", flat});
}

static void an_output_that_is_never_written_takes_no_location(void **state)
{
    (void)state;
    const struct case_text text = {GL_FRAGMENT_SHADER, 1, "0", {"", "layout(location = 0) out vec4 twin;"}, {0}};
    assert_true(program_links(build(&text, (const char *[]){"", "if (false) twin = sum;"})));
    assert_false(program_links(build(&text, (const char *[]){"", "twin = sum;"})));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test_in(an_input_needs_no_output, GL_TEST_CORE),
        gl_test_in(limits_count_what_is_left, GL_TEST_CORE),
        gl_test_in(attributes_die_with_the_inputs_that_they_feed, GL_TEST_CORE),
        gl_test_in(samplers_of_two_types_share_a_unit, GL_TEST_CORE),
        gl_test_in(an_output_that_is_never_written_takes_no_location, GL_TEST_CORE),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
