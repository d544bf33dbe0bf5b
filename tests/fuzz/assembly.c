/* Loads an ARB vertex or fragment program, and draws with it. */
#include <string.h>

#include "fuzz/programs.h"

static bool run(const uint8_t *bytes, size_t size)
{
    GLenum target = memmem(bytes, size, "ARBfp", 5) ? GL_FRAGMENT_PROGRAM_ARB : GL_VERTEX_PROGRAM_ARB;
    GLint error_position = 0;
    fuzz_prepare_context();
    glProgramStringARB(target, GL_PROGRAM_FORMAT_ASCII_ARB, (GLsizei)size, bytes);
    glGetIntegerv(GL_PROGRAM_ERROR_POSITION_ARB, &error_position);
    assert_true(error_position >= -1 && error_position <= (GLint)size);
    if (error_position != -1)
        return false;
    glEnable(target);
    fuzz_draw();
    glDisable(target);
    return true;
}

const struct fuzz_target fuzz_target = {run, fuzz_mutate_text, 1000};
