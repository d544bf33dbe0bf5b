/* Executable memory. Each routine has pages of its own, which are written once and only then made executable: so no
 * page is ever both, no running code is disturbed, and there is no lock for fork to break. */
#pragma once

#include "util/macros.h"

struct code_memory {
    uint8_t *start;
    size_t size;
};

/* `name` is for KILN_DEBUG=perf. If the system refuses executable memory, this says so once, and fails from then on. */
bool code_memory_create(struct code_memory *memory, const void *code, size_t size, const char *name);
/* For KILN_DEBUG=code: writes a file, and logs the command that disassembles it from `start`. */
void code_memory_dump(const struct code_memory *memory, const char *name, const char *architecture, size_t start);
bool code_memory_is_refused(void);
void code_memory_free(struct code_memory *memory);
