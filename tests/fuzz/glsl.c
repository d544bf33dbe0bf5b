/* Compiles, links and runs GLSL. */
#include "fuzz/programs.h"

static bool run(const uint8_t *bytes, size_t size)
{
    fuzz_prepare_context();
    return fuzz_run_program(fuzz_link_glsl(bytes, size));
}

const struct fuzz_target fuzz_target = {run, fuzz_mutate_text, 1000};
