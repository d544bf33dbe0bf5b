/* How procedures run on executors that have no call instruction. To invoke one, a function writes a request and
 * yields. Whoever runs it then runs the procedure for that slice, as a routine of its own, and resumes the caller. */
#pragma once

#include "ir/instruction.h"

/* Procedures count from 1, and externals from this. */
#define IR_FIRST_EXTERNAL BIT(31)

struct ir_request {
    const void *data;
    uint32_t number; /* 0 at a yield that is no invocation */
    uint32_t batch, lanes;
    _Alignas(64) uint32_t words[][IR_LANES]; /* the arguments, and then the results in their place */
};

/* What the function is given in place of its arguments. */
struct ir_frame {
    const void *arguments;
    struct ir_request *request;
    void *cells;
    uint32_t lanes; /* in which it was invoked */
};

/* Rewrites an optimised function, but not its procedures, to use a frame, and frees it. `*words` is raised to the most
 * that it needs in a request. NULL if memory runs out. */
struct ir_function *ir_use_frame(struct ir_function *function, bool is_invoked, uint32_t *words);
