/* The attribute groups that every profile has, as the program set them. Each is a plain struct that can be copied back
 * and marked with its dirty bit. A `uint32_t` of enables has a bit for each index. */
#pragma once

#include "raster/raster_state.h"
#include "util/gl/types.h"

struct blend_state {
    GLenum equation_rgb, equation_alpha;
    GLenum source_rgb, destination_rgb, source_alpha, destination_alpha;
};

/* DIRTY_COLOR */
struct color_group {
    uint32_t blend_enables;
    struct blend_state blend[MAX_DRAW_BUFFERS];
    float blend_color[4];
    uint8_t write_masks[MAX_DRAW_BUFFERS]; /* red is bit 0 */
    bool dither, logic_op_enabled, srgb, coherent_blend;
    GLenum logic_op;
    GLenum clamp_read; /* GL_TRUE, GL_FALSE or GL_FIXED_ONLY */
};

/* DIRTY_DEPTH_STENCIL */
struct depth_group {
    bool test, write, bounds_test;
    GLenum function;
    double bounds[2];
};

struct stencil_face {
    GLenum function, fail, depth_fail, pass;
    GLint reference;
    GLuint read_mask, write_mask;
};

/* EXT_stencil_two_side has a back face of its own. */
enum stencil_side { STENCIL_FRONT, STENCIL_BACK, STENCIL_TWO_SIDE_BACK, STENCIL_SIDE_COUNT };

/* DIRTY_DEPTH_STENCIL */
struct stencil_group {
    bool test, two_side;
    enum stencil_side active_side;
    struct stencil_face faces[STENCIL_SIDE_COUNT];
};

/* DIRTY_MULTISAMPLE */
struct multisample_group {
    bool enabled, alpha_to_coverage, alpha_to_one, coverage_enabled, coverage_invert, mask_enabled, sample_shading;
    float coverage, min_sample_shading;
    GLbitfield mask;
    GLenum coverage_dither;
};

/* DIRTY_POINT */
struct point_group {
    float size, fade_threshold;
    bool program_size;
    GLenum sprite_origin;
};

/* DIRTY_RASTER */
struct line_group {
    float width;
    bool smooth;
};

/* DIRTY_RASTER */
struct polygon_group {
    bool cull, smooth;
    GLenum cull_face, front_face, modes[2];
    bool offset_enabled[3]; /* by enum polygon_mode */
    float offset_factor, offset_units, offset_clamp;
};

/* DIRTY_RASTER */
struct transform_group {
    uint32_t clip_enables;
    bool depth_clamp_near, depth_clamp_far, discard;
    GLenum clip_origin, clip_depth_mode;
};

/* DIRTY_RASTER. The switch is part of GL_ENABLE_BIT, and the bias of GL_VIEWPORT_BIT. */
struct conservative_group {
    bool enabled;
    uint8_t precision_bias[2];
};

/* DIRTY_RASTER. Part of GL_LIGHTING_BIT. */
struct shading_group {
    GLenum provoking_vertex;
};

/* DIRTY_RASTER */
struct patch_group {
    GLint vertices;
    float outer_levels[4], inner_levels[2];
    float bounding_box[8];
};

#define VIEWPORT_BOUNDS_MIN (-2 * MAX_TEXTURE_SIZE)
#define VIEWPORT_BOUNDS_MAX (2 * MAX_TEXTURE_SIZE - 1)

/* DIRTY_VIEWPORT */
struct viewport_group {
    float boxes[MAX_VIEWPORTS][4];
    double depth_ranges[MAX_VIEWPORTS][2];
};

/* DIRTY_HINT */
struct hint_group {
    GLenum perspective, point_smooth, line_smooth, polygon_smooth, fog, generate_mipmap, compression, derivative;
};

/* Part of GL_CLIENT_VERTEX_ARRAY_BIT. Draws read it afresh. */
struct restart_group {
    bool enabled, fixed_index;
    GLuint index;
};
