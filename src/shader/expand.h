/* Puts a shader's code into a routine. Resources and outputs are handled here; what differs by stage, in its hooks. */
#pragma once

#include "shader/snapshot.h"

struct shader_expansion;

/* A stage sets those that its shaders can need. */
struct shader_hooks {
    ir_value (*system_value)(struct shader_expansion *expansion, enum system_value value, unsigned component);
    ir_value (*load_input)(struct shader_expansion *expansion, unsigned word, ir_value vertex);
    ir_value (*interpolate)(struct shader_expansion *expansion, unsigned word, enum interpolation interpolation,
                            enum sample_location location, const ir_value where[2]);
    /* Without these two, outputs are variables. */
    ir_value (*load_output)(struct shader_expansion *expansion, unsigned word, ir_value vertex);
    void (*store_output)(struct shader_expansion *expansion, unsigned word, ir_value vertex, ir_value value);
    void (*fetch_framebuffer)(struct shader_expansion *expansion, unsigned buffer, ir_value color[4]);
    void (*emit_vertex)(struct shader_expansion *expansion, unsigned stream);
    void (*end_primitive)(struct shader_expansion *expansion, unsigned stream);
};

/* A stage embeds this in its own builder, and fills in the first group of fields. */
struct shader_expansion {
    struct ir_builder *b;
    const struct shader *shader;
    const struct texture_key *texture_keys; /* NULL in a general routine */
    const struct shader_hooks *hooks;
    int32_t arguments_offset; /* of the struct shader_arguments, in the routine's arguments */
    ir_value shared_memory;

    ir_variable live; /* the lanes that are real, and neither discarded nor demoted */
    ir_variable outputs[VARYING_COUNT * 4];
    ir_label end;
    ir_variable prints, barriers; /* how many each lane has passed, if diagnostics.h needs to know */
};

/* Only the lanes in `live` write memory. If the shader loops or uses subgroups, only those in `needed` run at all,
 * since a lane that holds no real input might take any time, or be counted. */
void shader_expand(struct shader_expansion *expansion, ir_value live, ir_value needed);

/* In a general routine, invokes the external for a part of the stage's key. It has no parameters, sees the routine's
 * arguments, and has no effects. */
void shader_invoke_part(struct shader_expansion *expansion, unsigned part, ir_value *results, unsigned count);

/* An output as it stands, as IR_I32. IR_NONE if the shader never writes it. */
ir_value shader_output(const struct shader_expansion *expansion, unsigned word);

/* Loads a field of the routine's arguments, which are a `structure`. */
#define load_argument(b, type, structure, field) \
    ir_load(b, type, ir_arguments(b), offsetof(structure, field), IR_CONSTANT)

/* The number of the lane among all that a run covers. */
static inline ir_value shader_lane_number(struct ir_builder *b)
{
    return ir_iadd(b, ir_imul(b, ir_batch(b), ir_int(b, IR_LANES)), ir_lane(b));
}
