/* Turns IR into something that runs: machine code where KILN_ISA and the CPU allow, else the interpreter. */
#pragma once

#include "ir/ir.h"
#include "util/options/options.h"

struct jit_routine;

/* Takes a function with no abstract operations, and frees it. NULL in, or no memory, gives NULL. Any thread may
 * compile, and many may run one routine at once. */
struct jit_routine *jit_compile(struct ir_function *function);
/* For an instruction set that the CPU has, whatever the options say. */
struct jit_routine *jit_compile_for(struct ir_function *function, enum isa isa);
void jit_free(struct jit_routine *routine);

/* Roughly how many bytes it holds. */
size_t jit_size(const struct jit_routine *routine);

/* Whether ir_lookup is so much cheaper than ir_gather that several of them are worth trying in its place. */
bool jit_lookup_is_fast(void);

/* The lanes in one slice: 8 or 16. */
unsigned jit_width(const struct jit_routine *routine);
/* A run keeps its spills and arrays in this much of the caller's memory, aligned to 64, and next to none on the stack.
 */
size_t jit_scratch_size(const struct jit_routine *routine);

/* Runs the lanes from `first` up to `end`, in order. Lane n is lane n % 16 of batch n / 16, and both bounds are
 * multiples of the width. True if the routine stopped at a yield. The caller has set Kiln's floating-point state. */
bool jit_run(const struct jit_routine *routine, const void *arguments, void *scratch, uint32_t first, uint32_t end);
bool jit_resume(const struct jit_routine *routine, void *scratch);
/* Whether a run of the routine was cut short for looping longer than the shader time limit. Its other runs then end
 * soon too, and later ones do nothing. */
bool jit_timed_out(const struct jit_routine *routine);

/* Whether the run in that scratch memory has been long enough to look at the clock. */
bool jit_has_paused(const void *scratch);
/* Whether the thread is within the time limit. The first call starts the clock. */
#define JIT_NOT_STARTED (-1)
bool jit_has_time_left(int64_t *start);
