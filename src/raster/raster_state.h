/* The state that turns clip-space primitives into fragments (GL 4.6 §13.6 to §14.9). */
#pragma once

#include "fragops/scissor.h"

enum polygon_mode { POLYGON_POINT, POLYGON_LINE, POLYGON_FILL };
enum face { FACE_FRONT = BIT(0), FACE_BACK = BIT(1) };

#define MAX_PRECISION_BIAS 8

struct viewport {
    float x, y, width, height, near, far;
};

struct raster_state {
    bool discard;
    /* Positions are window x, y and z, and w is 1: no clipping and no viewport. The pixel path draws this way. */
    bool window_space;
    bool origin_upper_left, depth_zero_to_one; /* glClipControl */
    /* Points and lines are not clipped at the sides of the view volume. Their pixels are, at the viewport's. */
    bool clips_pixels;
    bool depth_clamp_near, depth_clamp_far;
    bool flat_shade, first_vertex_provokes, two_sided_color, clamp_vertex_color;
    bool multisample;
    bool conservative;         /* a pixel that is touched at all has all its samples covered */
    uint8_t precision_bias[2]; /* then, the bits that a polygon's x and y get beyond the usual subpixel ones */
    float min_sample_shading;  /* 0 when sample shading is off */

    /* A plane applies if the last stage writes no clip distance: to its clip vertex, or else to its position. */
    uint8_t clip_enables;
    float eye_planes[MAX_CLIP_DISTANCES][4], clip_space_planes[MAX_CLIP_DISTANCES][4];

    bool program_point_size, point_smooth, point_sprite, sprite_origin_lower_left;
    uint8_t sprite_coordinates; /* the texture coordinates that a sprite replaces */
    float point_size, point_size_min, point_size_max;
    float point_fade_threshold; /* a multisampled point stays this large, and fades instead of shrinking */

    bool line_smooth, line_stipple;
    uint16_t line_pattern, line_repeat;
    float line_width;

    bool front_is_clockwise, polygon_smooth, polygon_stipple;
    uint8_t cull;            /* enum face */
    uint8_t polygon_mode[2]; /* front, back */
    bool offset_enabled[3];  /* by enum polygon_mode */
    float offset_factor, offset_units, offset_clamp;
    uint32_t polygon_pattern[32]; /* bit x % 32 of row y % 32 */

    struct scissor_state scissor;
    struct viewport viewports[MAX_VIEWPORTS];
};
