/* Compiles, links and runs GLSL. Each "@" starts a shader, and the next letter names its stage: see `letters`. */
#include <string.h>

#include "fuzz/programs.h"

static bool run(const uint8_t *bytes, size_t size)
{
    static const char letters[FUZZ_STAGE_COUNT] = {'v', 't', 'e', 'g', 'f', 'c'};
    fuzz_prepare_context();
    GLuint program = glCreateProgram();
    const char *text = memchr(bytes, '@', size), *end = (const char *)bytes + size;
    while (text && end - text >= 2) {
        const char *letter = memchr(letters, text[1], sizeof(letters)), *source = text + 2;
        text = memchr(source, '@', (size_t)(end - source));
        GLuint shader = glCreateShader(fuzz_stages[letter ? letter - letters : 0]);
        glShaderSource(shader, 1, &source, &(GLint){(GLint)((text ? text : end) - source)});
        glCompileShader(shader);
        glAttachShader(program, shader);
        glDeleteShader(shader);
    }
    glLinkProgram(program);
    return fuzz_run_program(program);
}

const struct fuzz_target fuzz_target = {run, fuzz_mutate_text, 1000};
