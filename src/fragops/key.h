/* The per-fragment state, split into what shapes the code and what the code reads as it runs. */
#pragma once

#include "fragops/fragops.h"

enum { SURFACE_DEPTH = MAX_DRAW_BUFFERS, SURFACE_STENCIL, SURFACE_LOCAL, SURFACE_COUNT };

struct stencil_key {
    uint8_t compare, fail, depth_fail, pass;
};

/* Compared as bytes. Whatever cannot affect the result is zero, so that such states share a routine. */
struct fragops_key {
    uint16_t formats[SURFACE_COUNT]; /* FORMAT_NONE for a surface that is not touched */
    struct color_ops color[MAX_DRAW_BUFFERS];
    uint8_t samples;
    bool shared_depth_stencil; /* the two are one image */
    bool single_output, color_index, clamp_color;
    uint8_t window_rectangles; /* how many */
    bool keeps_inside;         /* them */
    bool has_locations;
    bool alpha_to_coverage, dither_coverage, alpha_to_one, sample_mask;
    bool alpha_test;
    uint8_t alpha_compare;
    bool depth_bounds_test, depth_test, depth_write;
    uint8_t depth_compare;
    bool stencil_test;
    struct stencil_key stencil[2];
    bool dither, logic_op_enabled;
    uint8_t logic_op;
};

struct stencil_constants {
    uint32_t reference, read_mask, write_mask;
};

struct fragops_constants {
    float blend_color[4];
    float alpha_reference;
    float depth_bounds[2];
    struct stencil_constants stencil[2];
    uint32_t sample_mask, index_mask;
    struct rect window_rectangles[MAX_WINDOW_RECTANGLES]; /* in the rows of the surfaces */
    float sample_offsets[2][MAX_SAMPLES];                 /* if the key has locations */
};

/* Where a routine finds a surface: `data` is the corner of the tile being drawn. */
struct surface_pointer {
    uint8_t *data;
    uint32_t row_stride;
};

/* `multisample` is GL_MULTISAMPLE. `key` arrives zeroed. */
void fragops_describe(const struct fragment_ops *ops, const struct render_target *target, bool multisample,
                      struct fragops_key *key, struct fragops_constants *constants);

/* After that, for a shader that reads the depth and stencil buffers. */
void fragops_describe_fetch(const struct render_target *target, struct fragops_key *key);
/* Puts a test for equal depth, which writes nothing, in the place of all that can drop a sample before the shader. */
void fragops_test_equal_depth(struct fragops_key *key);

static inline const struct surface *render_target_surface(const struct render_target *target, unsigned index)
{
    return index == SURFACE_DEPTH     ? &target->depth
           : index == SURFACE_STENCIL ? &target->stencil
           : index == SURFACE_LOCAL   ? &target->local
                                      : &target->color[index];
}

static inline bool format_is_integral(const struct format_info *format)
{
    return format->type == FORMAT_UINT || format->type == FORMAT_SINT;
}
