/* One programmable stage as the renderer takes it: IR with abstract operations, and a summary of what it touches.
 * GLSL, SPIR-V, assembly programs and fixed function all build one with the functions here.
 *
 * Inputs and outputs are 32-bit words, numbered slot * 4 + component. A 64-bit value is two words, low first, and a
 * boolean in memory is zero or not. Resources are numbered from zero for each shader, and the draw binds them. */
#pragma once

#include "texture/sample.h"

#define SUBGROUP_SIZE 4

enum stage {
    STAGE_VERTEX,
    STAGE_CONTROL,
    STAGE_EVALUATION,
    STAGE_GEOMETRY,
    STAGE_FRAGMENT,
    STAGE_COMPUTE,
    STAGE_COUNT
};

/* The inputs of a vertex shader. */
enum attribute {
    ATTRIBUTE_GENERIC0, /* also gl_Vertex */
    ATTRIBUTE_NORMAL = ATTRIBUTE_GENERIC0 + MAX_VERTEX_ATTRIBUTES,
    ATTRIBUTE_COLOR,
    ATTRIBUTE_SECONDARY_COLOR,
    ATTRIBUTE_FOG,
    ATTRIBUTE_COLOR_INDEX,
    ATTRIBUTE_EDGE_FLAG, /* the renderer reads it, if polygons are outlined */
    ATTRIBUTE_POINT_SIZE,
    ATTRIBUTE_TEXTURE0 = 24,
    ATTRIBUTE_COUNT = ATTRIBUTE_TEXTURE0 + MAX_TEXTURE_COORDINATES,
};

/* What passes between stages. A word that no stage wrote reads as zero, or as one in the w of colours and texture
 * coordinates. */
enum varying {
    VARYING_POSITION,
    VARYING_POINT_SIZE,
    VARYING_CLIP_VERTEX,
    VARYING_CLIP_DISTANCE, /* two slots */
    VARYING_CULL_DISTANCE = VARYING_CLIP_DISTANCE + 2,
    VARYING_LAYER = VARYING_CULL_DISTANCE + 2,
    VARYING_VIEWPORT,
    VARYING_PRIMITIVE_ID, /* a geometry shader's output, and a fragment shader's input */
    VARYING_EDGE_FLAG,
    VARYING_COLOR, /* a fragment shader reads the side that it faces from these two */
    VARYING_SECONDARY_COLOR,
    VARYING_BACK_COLOR,
    VARYING_BACK_SECONDARY_COLOR,
    VARYING_FOG,
    VARYING_TEXTURE0,
    VARYING_GENERIC0 = VARYING_TEXTURE0 + MAX_TEXTURE_COORDINATES,
    VARYING_VERTEX_COUNT = VARYING_GENERIC0 + MAX_VARYINGS,
    /* Once for a patch. */
    VARYING_OUTER_LEVEL = VARYING_VERTEX_COUNT,
    VARYING_INNER_LEVEL,
    VARYING_PATCH0,
    VARYING_COUNT = VARYING_PATCH0 + MAX_PATCH_VARYINGS,
};

/* The outputs of a fragment shader. */
enum fragment_output {
    OUTPUT_COLOR0,
    OUTPUT_SECOND_SOURCE = OUTPUT_COLOR0 + MAX_DRAW_BUFFERS,
    OUTPUT_DEPTH,
    OUTPUT_STENCIL,
    OUTPUT_SAMPLE_MASK,
    OUTPUT_LOCAL_STORAGE, /* the words of the pixel */
    OUTPUT_COUNT,
};

enum system_value {
    SYSTEM_VERTEX_ID,
    SYSTEM_INSTANCE_ID,
    SYSTEM_BASE_VERTEX,
    SYSTEM_BASE_INSTANCE,
    SYSTEM_DRAW_ID,
    SYSTEM_VIEW,
    SYSTEM_PRIMITIVE_ID, /* in tessellation and geometry shaders */
    SYSTEM_INVOCATION_ID,
    SYSTEM_PATCH_VERTICES,
    SYSTEM_TESSELLATION_COORDINATE,
    SYSTEM_FRAGMENT_COORDINATE,
    SYSTEM_FRONT_FACING, /* booleans are 0 or 1 */
    SYSTEM_POINT_COORDINATE,
    SYSTEM_SAMPLE_ID,
    SYSTEM_SAMPLE_POSITION,
    SYSTEM_SAMPLE_MASK,
    SYSTEM_SAMPLE_COUNT,
    SYSTEM_HELPER_INVOCATION,
    SYSTEM_LOCAL_ID,
    SYSTEM_LOCAL_INDEX,
    SYSTEM_GROUP_ID,
    SYSTEM_GROUP_COUNT,
    SYSTEM_GROUP_SIZE,
    SYSTEM_Y_DIRECTION, /* 1.0, or -1.0 if window y falls from the lower lanes of a quad to the upper ones */
    SYSTEM_STORED_DEPTH,
    SYSTEM_STORED_STENCIL,
    SYSTEM_LOCAL_STORAGE,
};

enum primitive {
    /* In GL's order, with GL's values. */
    PRIMITIVE_POINTS,
    PRIMITIVE_LINES,
    PRIMITIVE_LINE_LOOP,
    PRIMITIVE_LINE_STRIP,
    PRIMITIVE_TRIANGLES,
    PRIMITIVE_TRIANGLE_STRIP,
    PRIMITIVE_TRIANGLE_FAN,
    PRIMITIVE_QUADS,
    PRIMITIVE_QUAD_STRIP,
    PRIMITIVE_POLYGON,
    PRIMITIVE_LINES_ADJACENCY,
    PRIMITIVE_LINE_STRIP_ADJACENCY,
    PRIMITIVE_TRIANGLES_ADJACENCY,
    PRIMITIVE_TRIANGLE_STRIP_ADJACENCY,
    PRIMITIVE_PATCHES,
};

enum interpolation {
    INTERPOLATE_SMOOTH,
    INTERPOLATE_FLAT,
    INTERPOLATE_LINEAR,
    INTERPOLATE_COLOR, /* smooth or flat, as the shade model says */
};

enum sample_location { AT_CENTER, AT_CENTROID, AT_OWN_SAMPLE, AT_SAMPLE, AT_OFFSET };
enum spacing { SPACING_EQUAL, SPACING_FRACTIONAL_EVEN, SPACING_FRACTIONAL_ODD };

/* What a stage declares about itself. The front end fills in the fields of its stage. */
struct shader_layout {
    uint8_t views;          /* vertex: 0 stands for 1 */
    uint8_t patch_vertices; /* control: how many it writes */
    uint8_t domain;         /* evaluation: PRIMITIVE_LINES for isolines, _TRIANGLES or _QUADS */
    uint8_t spacing;
    bool clockwise, point_mode;
    uint8_t input_primitive, output_primitive, invocations; /* geometry */
    uint16_t max_vertices;
    bool origin_upper_left, pixel_center_integer, early_tests, post_depth_coverage;
    bool interlocks_pixels; /* two fragments of one pixel must take turns, even if they share no sample */
    bool broadcast_color;   /* OUTPUT_COLOR0 goes to every draw buffer, as gl_FragColor does */
    bool per_sample;        /* it has a `sample` input, or names gl_SampleID or gl_SamplePosition */
    uint16_t group_size[3]; /* zeros if each dispatch gives it */
    uint32_t shared_size;
};

enum bindless_kind { BINDLESS_TEXTURES, BINDLESS_IMAGES, BINDLESS_KIND_COUNT };

struct shader {
    struct resource resource;
    enum stage stage;
    struct shader_layout layout;
    struct ir_function *function;

    bool is_trial; /* it will never run, so its words and slots have no limits and are not noted */

    /* Noted as the shader is built, but inputs and textures once its dead code is gone. Inputs and outputs have a bit
     * for each component of a slot. */
    uint8_t inputs[VARYING_COUNT], outputs[VARYING_COUNT];
    uint32_t system_values;
    uint32_t textures, images; /* the slots in use */
    uint64_t buffers;
    uint32_t written_images;
    uint64_t written_buffers;
    uint32_t uniform_sizes[2]; /* how much of each enum uniform_space it can read */
    bool discards, writes_memory, reads_outputs, has_barrier, uses_centroid;
    bool takes_inputs_whole; /* some input may reach it as it was stored, with no arithmetic between */
    bool uses_subgroups;     /* so only real invocations may be active, and which ones meet must not vary */

    /* See bindless.h. */
    uint8_t handle_kinds; /* a bit for each enum bindless_kind that it looks up */
    bool writes_handles;
    uint32_t slots_as_handles[BINDLESS_KIND_COUNT];
    struct bindless_samplers *handle_samplers;

    struct shader_survey *survey;
    struct routine_cache *routines;
    struct shader_diagnostics *diagnostics;
};

/* NULL if memory runs out. Release it as a resource. */
struct shader *shader_create(enum stage stage);
/* Finishes `b` as the shader's code. False if that fails. */
bool shader_finish(struct shader *shader, struct ir_builder *b);
/* After that, says which limit no routine for the shader could keep to, if any, and gives its value. */
const char *shader_exceeded_limit(const struct shader *shader, uint32_t *limit);

/* Whether an invocation that is repeated or needless could change a result. */
static inline bool shader_sees_invocations(const struct shader *shader)
{
    return shader->writes_memory || shader->uses_subgroups;
}

/* Whether a run of the shader was stopped at the time limit. The shader may be NULL. */
bool shader_timed_out(const struct shader *shader);

/* All loads give IR_I32, and all stores take IR_I32 or IR_F32. */

/* Word `word + index`, where the optional `index` is below `range`. `vertex` picks from an arrayed interface. */
struct shader_address {
    unsigned word, range;
    ir_value index, vertex;
};

ir_value shader_system_value(struct shader *shader, struct ir_builder *b, enum system_value value, unsigned component);
/* The derivative along window y, in a fragment shader. */
ir_value shader_derivative_y(struct shader *shader, struct ir_builder *b, ir_value x, bool fine);

static inline bool shader_reads_depth_stencil(const struct shader *shader)
{
    return shader->system_values & (BIT(SYSTEM_STORED_DEPTH) | BIT(SYSTEM_STORED_STENCIL));
}

static inline bool shader_uses_local_storage(const struct shader *shader)
{
    return shader->system_values & BIT(SYSTEM_LOCAL_STORAGE) || shader->outputs[OUTPUT_LOCAL_STORAGE];
}

/* For every stage but the fragment one. */
ir_value shader_load_input(struct shader *shader, struct ir_builder *b, struct shader_address address);
/* `where` is the sample for AT_SAMPLE, and x and y for AT_OFFSET; otherwise it may be NULL. */
ir_value shader_interpolate(struct shader *shader, struct ir_builder *b, struct shader_address address,
                            enum interpolation interpolation, enum sample_location location, const ir_value *where);
/* Outputs behave as variables: the last store before the end, or before a vertex is emitted, counts. */
void shader_store_output(struct shader *shader, struct ir_builder *b, struct shader_address address, ir_value value);
ir_value shader_load_output(struct shader *shader, struct ir_builder *b, struct shader_address address);
/* What a draw buffer holds now. */
void shader_fetch_framebuffer(struct shader *shader, struct ir_builder *b, unsigned buffer, ir_value color[4]);

/* Uniforms outside blocks are copied for each draw, from two places. */
enum uniform_space {
    UNIFORMS_PROGRAM, /* the program's own */
    UNIFORMS_STATE,   /* values that follow GL state: matrices, lights, the depth range */
};

/* The word at byte `offset + extra`, where the optional `extra` is clamped to below `range`. */
ir_value shader_load_uniform(struct shader *shader, struct ir_builder *b, enum uniform_space space, uint32_t offset,
                             ir_value extra, uint32_t range);

/* Resource `first + index`, where the optional `index` is below `count`. */
struct shader_slot {
    unsigned first, count;
    ir_value index;
};

/* Uniform, storage and counter buffers share one numbering. Offsets are bytes. Out of bounds, loads give zero and the
 * rest do nothing. */
#define SHADER_SHARED_MEMORY MAX_STAGE_BUFFERS /* the slot of a work group's own memory */
ir_value shader_load_buffer(struct shader *shader, struct ir_builder *b, struct shader_slot slot, ir_value offset,
                            enum ir_memory kind);
void shader_store_buffer(struct shader *shader, struct ir_builder *b, struct shader_slot slot, ir_value offset,
                         ir_value value);
/* Up to four adjacent words, which is far faster than one at a time. They are in bounds or out of them together. */
void shader_load_buffer_vector(struct shader *shader, struct ir_builder *b, struct shader_slot slot, ir_value offset,
                               enum ir_memory kind, ir_value *words, unsigned count);
void shader_store_buffer_vector(struct shader *shader, struct ir_builder *b, struct shader_slot slot, ir_value offset,
                                const ir_value *words, unsigned count);
ir_value shader_buffer_atomic(struct shader *shader, struct ir_builder *b, struct shader_slot slot,
                              enum ir_atomic operation, ir_value offset, ir_value value, ir_value expected);
ir_value shader_buffer_size(struct shader *shader, struct ir_builder *b, struct shader_slot slot);

/* Outside fragment shaders, SAMPLE_IMPLICIT reads the base level. The request's mask is ignored. */
void shader_sample(struct shader *shader, struct ir_builder *b, struct shader_slot slot,
                   const struct sample_request *request, ir_value result[4]);
void shader_access_image(struct shader *shader, struct ir_builder *b, struct shader_slot slot,
                         const struct sample_request *request, ir_value result[4]);
/* Either of those, through an IR_I64 handle. */
void shader_look_up_handle(struct shader *shader, struct ir_builder *b, enum bindless_kind kind,
                           enum texture_shape shape, ir_value handle, const struct sample_request *request,
                           ir_value result[4]);
/* A handle for what is bound to a slot. It serves in any stage of the same draw. */
ir_value shader_slot_as_handle(struct shader *shader, struct ir_builder *b, enum bindless_kind kind,
                               struct shader_slot slot);

/* Each acts on the active lanes. A demoted fragment goes on as a helper. */
void shader_discard(struct shader *shader, struct ir_builder *b);
void shader_demote(struct shader *shader, struct ir_builder *b);
void shader_emit_vertex(struct shader *shader, struct ir_builder *b, unsigned stream);
void shader_end_primitive(struct shader *shader, struct ir_builder *b, unsigned stream);
void shader_barrier(struct shader *shader, struct ir_builder *b);
