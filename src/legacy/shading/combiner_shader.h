/* The shaders of ATI_fragment_shader. One takes the place of the texture environments in the fixed-function fragment
 * stage, whose key then holds its serial number. */
#pragma once

#include "state/context.h"

#define COMBINER_REGISTERS 6
#define COMBINER_PASSES 2
#define COMBINER_PAIRS 8 /* in a pass */

struct combiner_route {
    GLenum source, swizzle; /* GL_NONE for a register that the pass does not load */
    bool samples;
};

struct combiner_operand {
    GLenum source, replication;
    GLbitfield modifiers;
};

struct combiner_instruction {
    GLenum operation, destination; /* GL_NONE for the idle half of a pair */
    GLbitfield mask, modifiers;
    unsigned operand_count;
    struct combiner_operand operands[3];
};

struct combiner_pass {
    struct combiner_route routes[COMBINER_REGISTERS];
    unsigned pair_count;
    struct combiner_instruction pairs[COMBINER_PAIRS][2]; /* colour, alpha */
};

struct combiner_code {
    uint32_t serial; /* 0 while it is not valid */
    unsigned last_pass;
    struct combiner_pass passes[COMBINER_PASSES];
    unsigned local_constants; /* a bit for each that overrides the context's */
    float constants[COMBINER_CONSTANTS][4];
};

struct combiner_shader {
    struct object object;
    struct combiner_code code;
};

struct combiner_state {
    struct combiner_shader *bound; /* a counted reference; NULL for the default shader */
    struct combiner_code default_code;
    bool defining;
};

static inline struct combiner_code *combiner_bound_code(struct combiner_state *state)
{
    return state->bound ? &state->bound->code : &state->default_code;
}

static inline bool combiner_is_dot_product(GLenum operation)
{
    return operation == GL_DOT2_ADD_ATI || operation == GL_DOT3_ATI || operation == GL_DOT4_ATI;
}
