/* The fused fragment routine: coverage, interpolation, the shader and the per-fragment operations, for one state.
 *
 * It has two forms, which give the same bits. In one a batch is a 4x4 block of one primitive, and everything about the
 * primitive is uniform. In the other, for small primitives, a batch is four quads from anywhere in the tile. */
#pragma once

#include "fragops/trace.h"
#include "raster/setup.h"
#include "shader/routine.h"

/* A routine's variants. deferral.h describes the two in the middle. */
enum fragment_part {
    FRAGMENT_WHOLE,
    FRAGMENT_TESTS,  /* up to the depth test, after which it lists the survivors */
    FRAGMENT_COLORS, /* the rest, where the depth equals the stored one */
    FRAGMENT_ALONE,  /* the whole, for blocks that all have one primitive, so that its share of the work is done once */
};

/* Compared as bytes. */
struct fragment_key {
    uint8_t part;
    struct fragops_key ops;
    struct vertex_layout layout;
    uint8_t kinds;        /* the enum primitive_flag kinds that the draw can make */
    uint8_t vertex_count; /* of the primitives that they come from */
    bool scattered;
    bool multisample, per_sample, flip_y;
    bool flat_shade, two_sided_color, depth_clamp;
    bool point_fade, point_smooth, line_smooth, polygon_smooth, line_stipple, polygon_stipple;
    bool wide_lines; /* of whole pixels, neither smooth nor multisampled */
    bool conservative_discs;
    uint8_t sprite_coordinates;
    bool count_samples, count_invocations;
    bool traced, has_map;
};

struct fragment_pipeline {
    const struct shader *shader;
    struct routine *block_routine, *quad_routine;
    struct fragops_constants constants;
    uint32_t surfaces; /* a bit for each one that is touched */
    uint32_t
        opaque_surfaces; /* the colour buffers, if every sample that passes the depth test replaces all they hold */
    bool is_short;       /* so that interpolation is a large part of it */
    bool is_costly;      /* shading takes far longer than a depth test */
    bool needs_blocks;   /* a batch of quads could have one pixel twice, with different samples */
    _Atomic uint64_t *samples_passed, *invocations;
    struct fragment_trace *trace; /* if set, the whole routine must get every fragment, even one that is hidden */
};

struct fragment_request {
    const struct shader_snapshot *stage;
    const struct raster_setup *setup;
    const struct fragment_ops *ops;
    const struct render_target *target;
    const struct vertex_layout *layout;
    unsigned kinds, vertex_count;
    _Atomic uint64_t *samples_passed, *invocations;
    struct fragment_trace *trace;
};

/* The caller gets a reference to each of the two routines. Either is NULL if memory runs out. */
void fragment_pipeline_init(struct fragment_pipeline *pipeline, const struct fragment_request *request);

routine_generator fragment_generate;

/* The shader's output that goes to a colour buffer. */
static inline unsigned fragment_output_of(const struct fragment_key *key, const struct shader *shader, unsigned buffer)
{
    return OUTPUT_COLOR0 + (shader->layout.broadcast_color || key->ops.single_output ? 0 : buffer);
}

/* A routine works through a list with one of these for each batch. */
struct block_item {
    uint32_t primitive; /* the offset of its struct interpolants */
    uint32_t x, y, mask;
};

/* Or with four words for each batch, one for each quad. From the low end, a word has four bits for the samples of each
 * pixel, the quad's x and y in the tile, and the number of its primitive. */
#define QUAD_MAX_SAMPLES 4
#define QUAD_COVERAGE 0xffff
#define QUAD_X_SHIFT 16
#define QUAD_Y_SHIFT 21
#define QUAD_PRIMITIVE_SHIFT 26
#define QUAD_POSITION ((1 << QUAD_PRIMITIVE_SHIFT) - (1 << QUAD_X_SHIFT))

struct fragment_arguments {
    struct shader_arguments shader;
    const void *items;
    const uint32_t *sample_bits; /* for each lane of each block, if a pixel is tested at several points */
    /* From FRAGMENT_TESTS, for each lane: its samples, in a multisampled block; else its quad's bits of the item's
     * coverage. */
    uint16_t *survivors;
    const struct interpolants *primitives;
    const uint8_t *vertices;
    const struct fragops_constants *constants;
    const struct raster_state *raster;
    int32_t tile_x, tile_y;
    float height, depth_low, depth_high, line_repeat;
    uint32_t line_pattern, first_id, view;
    struct surface_pointer surfaces[SURFACE_COUNT];
    uint32_t samples_passed[IR_LANES], invocations[IR_LANES];
    struct trace_arguments trace;
};
