/* What is known of a shader's code for choosing how to compile it. */
#pragma once

#include "shader/shader.h"
#include "util/array.h"

/* The lookups that differ only in their slot and the values of their operands. For one texture key, they can all
 * invoke the same sampler. */
struct lookup_form {
    struct lookup_shape {
        uint8_t kind, detail; /* enum sample_kind; the component or the atomic operation */
        bool on_image, constant_lod;
        uint32_t operands; /* a bit for each value that the request has */
    } shape;
    uint32_t slots; /* in which it is used */
};

struct shader_survey {
    /* Noted as the shader is built. */
    ARRAY(struct lookup_form) forms;
    uint8_t input_modes[VARYING_COUNT * 4]; /* 1 + interpolation + 4 * location, for each word that is interpolated */
    uint8_t system_components[32];
    bool asks_stage; /* it needs more of its stage than one value for each input and system value */
    bool failed;     /* memory ran out */

    /* From shader_survey_code. Sizes are estimates, in instructions of a routine. */
    uint64_t lookups;                             /* counting each slot that one may choose */
    uint64_t inlined_size;                        /* with everything expanded in place */
    uint64_t largest_size;                        /* at most, with all that is bulky shared */
    uint64_t private_words;                       /* for each lane */
    uint8_t filtered_lookups[MAX_STAGE_TEXTURES]; /* a guess at how many an invocation makes, by slot */
    bool is_bulky;    /* its operations that choose a place, or emit a vertex, are too many to expand in place */
    bool shares_body; /* its general routines invoke the whole shader as an external */
};

void shader_survey_code(struct shader *shader);

/* Whether an operation's code is long enough that a bulky shader makes a procedure of it. */
bool shader_operation_is_bulky(const struct ir_builder *b, const struct ir_abstract *operation);
