/* Program binaries, and their stored format. */
#include <string.h>

#include "programs.h"

#define FORMAT 0x4b494c4e
#define HEADER_SIZE 20

struct binary {
    uint8_t bytes[2048];
    GLsizei size;
};

static void put_number(struct binary *binary, uint32_t number)
{
    for (unsigned i = 0; i < 4; i++)
        binary->bytes[binary->size++] = (uint8_t)(number >> 8 * i);
}

static void put_text(struct binary *binary, const char *text)
{
    put_number(binary, (uint32_t)strlen(text));
    while (*text)
        binary->bytes[binary->size++] = (uint8_t)*text++;
}

static void put_shader(struct binary *binary, uint32_t stage, const char *source)
{
    put_number(binary, stage);
    put_number(binary, 0);
    put_text(binary, "");
    put_number(binary, 1);
    put_text(binary, source);
    for (unsigned list = 0; list < 3; list++)
        put_number(binary, 0);
}

static void seal(struct binary *binary, uint32_t version)
{
    GLsizei size = binary->size;
    uint32_t hash = 2166136261u;
    for (GLsizei i = HEADER_SIZE; i < size; i++)
        hash = (hash ^ binary->bytes[i]) * 16777619u;
    binary->size = 8;
    put_number(binary, version);
    put_number(binary, (uint32_t)size - HEADER_SIZE);
    put_number(binary, hash);
    binary->size = size;
}

static struct binary binary_of(const char *vertex)
{
    struct binary binary = {"KILNPROG", HEADER_SIZE};
    put_number(&binary, 0);
    put_number(&binary, 1);
    put_text(&binary, "corner");
    put_number(&binary, 6);
    for (unsigned zero = 0; zero < 3; zero++)
        put_number(&binary, 0);
    put_number(&binary, 2);
    put_shader(&binary, 0, vertex);
    put_shader(&binary, 4, "void main() { gl_FragColor = vec4(1); }");
    seal(&binary, 1);
    return binary;
}

static struct binary version_1_binary(void)
{
    return binary_of("attribute vec4 corner; void main() { gl_Position = corner; }");
}

static bool loads(GLuint program, const struct binary *binary)
{
    glProgramBinary(program, FORMAT, binary->bytes, binary->size);
    return program_state(program, GL_LINK_STATUS);
}

static void what_is_now_refused_still_loads(void **state)
{
    (void)state;
    struct binary binary = binary_of("#version 420\nattribute vec4 corner; void main() { gl_Position = corner; }");
    assert_true(loads(glCreateProgram(), &binary));
}

static void version_1_still_loads(void **state)
{
    (void)state;
    struct binary binary = version_1_binary();
    GLuint program = glCreateProgram();
    assert_true(loads(program, &binary));
    assert_int_equal(glGetAttribLocation(program, "corner"), 6);
    seal(&binary, 2);
    assert_false(loads(program, &binary));
    assert_log_mentions(program, "this release");
}

static void any_damage_fails_the_link(void **state)
{
    (void)state;
    const struct binary whole = version_1_binary();
    GLuint program = glCreateProgram();
    for (GLsizei i = 0; i < whole.size; i++) {
        struct binary binary = whole;
        binary.bytes[i] ^= 0x10;
        assert_false(loads(program, &binary));
        binary = whole;
        binary.size = i;
        assert_false(loads(program, &binary));
        if (i < HEADER_SIZE)
            continue;
        seal(&binary, 1);
        assert_false(loads(program, &binary));
    }
    glProgramBinary(program, FORMAT + 1, whole.bytes, whole.size);
    assert_gl_error(GL_INVALID_ENUM);
}

static void a_binary_holds_all_that_the_link_used(void **state)
{
    (void)state;
    glNamedStringARB(GL_SHADER_INCLUDE_ARB, -1, "/tint", -1, "uniform vec4 tint = vec4(0, 1, 0, 1);\n");
    GLuint program =
        gl_build_program(PLAIN_VERTEX, "#version 330\n#extension GL_ARB_shading_language_include : require\n"
                                       "#include \"/tint\"\nout vec4 color; void main() { color = tint; }");
    glUniform4f(glGetUniformLocation(program, "tint"), 1, 0, 0, 1);
    glDeleteNamedStringARB(-1, "/tint");

    struct binary binary;
    GLenum format;
    glGetProgramBinary(program, sizeof(binary.bytes), &binary.size, &format, binary.bytes);
    assert_int_equal(format, FORMAT);
    assert_int_equal(binary.size, program_state(program, GL_PROGRAM_BINARY_LENGTH));
    assert_true(loads(program, &binary));
    draw_window();
    assert_pixel(5, 5, 0, 255, 0, 255);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test(version_1_still_loads),
        gl_test(what_is_now_refused_still_loads),
        gl_test(any_damage_fails_the_link),
        gl_test(a_binary_holds_all_that_the_link_used),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
