/* Specialises, links and runs a SPIR-V module, as the stage of its first entry point. */
#include <string.h>

#include "fuzz/programs.h"

#define OP_ENTRY_POINT 15

static GLenum find_stage(const uint8_t *bytes, size_t size)
{
    uint32_t words[2];
    for (size_t offset = 20; offset + sizeof(words) <= size; offset += 4) {
        memcpy(words, bytes + offset, sizeof(words));
        if (words[0] > 0xffff && (words[0] & 0xffff) == OP_ENTRY_POINT)
            return fuzz_stages[words[1] % FUZZ_STAGE_COUNT];
    }
    return GL_VERTEX_SHADER;
}

static bool run(const uint8_t *bytes, size_t size)
{
    fuzz_prepare_context();
    GLuint program = glCreateProgram(), shader = glCreateShader(find_stage(bytes, size));
    glShaderBinary(1, &shader, GL_SHADER_BINARY_FORMAT_SPIR_V, bytes, (GLsizei)size);
    glSpecializeShader(shader, "main", 0, NULL, NULL);
    glAttachShader(program, shader);
    glDeleteShader(shader);
    glProgramParameteri(program, GL_PROGRAM_SEPARABLE, GL_TRUE);
    glLinkProgram(program);
    return fuzz_run_program(program);
}

const struct fuzz_target fuzz_target = {run, fuzz_mutate_words, 1000};
