/* Loads a damaged program binary. Each three bytes of input are an offset and a value to write into a good one. The
 * checksum is then put right, so that the reader goes on to the contents. */
#include <stdlib.h>
#include <string.h>

#include "fuzz/programs.h"

#define SIZE_OFFSET 12
#define CHECKSUM_OFFSET 16
#define HEADER_SIZE 20

static uint8_t original[1024];
static GLsizei original_size;
static GLenum format;

static void make_original(void)
{
    static const char header[] = "#define COLOR vec4(shade)\n";
    glNamedStringARB(GL_SHADER_INCLUDE_ARB, -1, "/color.h", -1, header);
    GLuint program = gl_build_program("#version 130\nin vec4 position; out float shade;"
                                      "void main() { gl_Position = position; shade = 1.0; }",
                                      "#version 130\n#extension GL_ARB_shading_language_include : require\n"
                                      "#include \"/color.h\"\n"
                                      "in float shade; out vec4 color; void main() { color = COLOR; }");
    glBindFragDataLocationIndexed(program, 0, 0, "color");
    glTransformFeedbackVaryings(program, 2, (const char *[]){"shade", "gl_Position"}, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    glGetProgramBinary(program, sizeof(original), &original_size, &format, original);
    assert_true(original_size > HEADER_SIZE);
    fuzz_run_program(program);
}

static void repair_checksum(uint8_t *binary, size_t size)
{
    uint32_t body_size, hash = 2166136261u;
    memcpy(&body_size, binary + SIZE_OFFSET, sizeof(body_size));
    for (size_t i = HEADER_SIZE; i < size && i - HEADER_SIZE < body_size; i++)
        hash = (hash ^ binary[i]) * 16777619u;
    memcpy(binary + CHECKSUM_OFFSET, &hash, sizeof(hash));
}

static bool run(const uint8_t *bytes, size_t size)
{
    fuzz_prepare_context();
    if (!original_size)
        make_original();
    uint8_t *binary = malloc((size_t)original_size);
    assert_non_null(binary);
    memcpy(binary, original, (size_t)original_size);
    for (size_t i = 0; i + 3 <= size; i += 3)
        binary[(bytes[i] | bytes[i + 1] << 8) % original_size] = bytes[i + 2];
    repair_checksum(binary, (size_t)original_size);
    GLuint program = glCreateProgram();
    glProgramBinary(program, format, binary, original_size);
    free(binary);
    return fuzz_run_program(program);
}

static void mutate(struct fuzz_input *input)
{
    const uint8_t patch[3] = {(uint8_t)fuzz_random(input, 256), (uint8_t)fuzz_random(input, 256),
                              (uint8_t)fuzz_random(input, fuzz_random(input, 2) ? 256 : 8)};
    fuzz_splice(input, 0, input->size >= 3 && fuzz_random(input, 2) ? 3 : 0, patch, sizeof(patch));
}

const struct fuzz_target fuzz_target = {run, mutate, 1000};
