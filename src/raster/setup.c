#include "raster/setup.h"

#include <math.h>
#include <string.h>

#include "fragops/trace.h"

static struct bounds bounds_of(struct rect rect)
{
    return (struct bounds){rect.x, rect.y, rect.x + rect.width, rect.y + rect.height};
}

/* The first pixel whose centre is at or past `edge`. */
static int32_t first_pixel(float edge)
{
    return (int32_t)ceilf(CLAMP(edge, 0, MAX_TEXTURE_SIZE) - 0.5f);
}

static void set_transform(struct viewport_setup *setup, const struct raster_state *state,
                          const struct viewport *viewport)
{
    float half_width = viewport->width / 2, half_height = viewport->height / 2;
    float depth = viewport->far - viewport->near;
    setup->scale[0] = half_width * SUBPIXELS;
    setup->scale[1] = (state->origin_upper_left ? -half_height : half_height) * SUBPIXELS;
    setup->scale[2] = state->depth_zero_to_one ? depth : depth / 2;
    setup->offset[0] = (viewport->x + half_width) * SUBPIXELS;
    setup->offset[1] = (viewport->y + half_height) * SUBPIXELS;
    setup->offset[2] = state->depth_zero_to_one ? viewport->near : (viewport->near + viewport->far) / 2;

    bool reversed = viewport->near > viewport->far;
    bool clamps_low = reversed ? state->depth_clamp_far : state->depth_clamp_near;
    bool clamps_high = reversed ? state->depth_clamp_near : state->depth_clamp_far;
    setup->depth_low = clamps_low ? MIN(viewport->near, viewport->far) : 0;
    setup->depth_high = clamps_high ? MAX(viewport->near, viewport->far) : 1;
}

static struct viewport_setup set_up_viewport(const struct raster_state *state, const struct render_target *target,
                                             unsigned index)
{
    const struct viewport *viewport = &state->viewports[index];
    struct rect visible = scissor_test(&state->scissor, index, (struct rect){0, 0, target->width, target->height});

    struct viewport_setup setup = {.scale = {SUBPIXELS, SUBPIXELS, 1},
                                   .depth_high = 1,
                                   .scissor = bounds_of(visible),
                                   .triangles = bounds_of(visible)};
    if (!state->window_space) {
        set_transform(&setup, state, viewport);
        struct bounds inside = {first_pixel(viewport->x), first_pixel(viewport->y),
                                first_pixel(viewport->x + viewport->width),
                                first_pixel(viewport->y + viewport->height)};
        setup.triangles = bounds_intersect(setup.scissor, inside);
        if (state->clips_pixels)
            setup.scissor = setup.triangles;
    }
    return setup;
}

/* Two steps of the buffer: one could be lost in the rounding of a depth that is computed as a float. */
static float depth_unit(const struct surface *depth)
{
    if (!depth->image)
        return 0x1p-23f;
    const struct format_info *format = format_info(depth->format);
    return format->type == FORMAT_FLOAT ? 0 : 2.0f / (float)BIT(MIN(format->depth_bits, 24));
}

static void flip_bounds(struct bounds *bounds, int height)
{
    *bounds = (struct bounds){bounds->left, height - bounds->top, bounds->right, height - bounds->bottom};
}

/* From here on, y is a row of the surfaces. Only the fragment routine turns it back, for the shader. */
static void flip_setup(struct raster_setup *setup, int height, unsigned viewport_count)
{
    for (struct viewport_setup *viewport = setup->viewports; viewport < setup->viewports + viewport_count; viewport++) {
        viewport->scale[1] = -viewport->scale[1];
        viewport->offset[1] = (float)height * SUBPIXELS - viewport->offset[1];
        flip_bounds(&viewport->scissor, height);
        flip_bounds(&viewport->triangles, height);
    }
    setup->positive_is_back = !setup->positive_is_back;
    setup->state.sprite_origin_lower_left = !setup->state.sprite_origin_lower_left;
    uint32_t pattern[ARRAY_LENGTH(setup->state.polygon_pattern)];
    memcpy(pattern, setup->state.polygon_pattern, sizeof(pattern));
    for (unsigned row = 0; row < ARRAY_LENGTH(pattern); row++)
        setup->state.polygon_pattern[row] = pattern[((unsigned)height - 1 - row) % ARRAY_LENGTH(pattern)];
}

/* Conservative shapes are widened instead, and all of a pixel's samples are tested at its centre. */
static void place_samples(struct raster_setup *setup, const struct render_target *target)
{
    _Static_assert(SAMPLE_LOCATION_BITS == SUBPIXEL_BITS, "samples lie on subpixels");
    setup->coverage_samples = setup->multisample ? target->samples : setup->polygon_smooth ? SMOOTH_POLYGON_SAMPLES : 1;
    setup->reach = setup->coverage_samples > 1 ? SUBPIXELS / 2 : 0;
    if (setup->state.conservative)
        setup->offsets = (struct sample_offsets){0};
    else if (setup->multisample && target->has_locations)
        setup->offsets = target->locations;
    else
        fragops_sample_offsets(setup->coverage_samples, &setup->offsets);
}

void raster_setup_init(struct raster_setup *setup, const struct raster_state *state, const struct render_target *target,
                       unsigned viewport_count, bool filled, bool flip_y)
{
    memcpy(&setup->state, state, offsetof(struct raster_state, viewports));
    setup->multisample = state->multisample && target->samples > 1;
    setup->exact_sizes = setup->multisample || state->conservative;
    setup->point_smooth = state->point_smooth && !state->point_sprite && !setup->exact_sizes;
    setup->line_smooth = state->line_smooth && !setup->exact_sizes;
    setup->polygon_smooth = state->polygon_smooth && filled && !setup->exact_sizes;
    setup->positive_is_back = state->front_is_clockwise != (state->origin_upper_left && !state->window_space);
    place_samples(setup, target);
    setup->depth_unit = depth_unit(&target->depth);
    setup->layers = MAX(target->layers, 1);
    float extent = (float)MAX(target->width, target->height);
    for (unsigned index = 0; index < viewport_count; index++) {
        setup->viewports[index] = set_up_viewport(state, target, index);
        extent = MAX(extent, MAX(state->viewports[index].width, state->viewports[index].height));
    }
    int32_t high = extent > GUARD_BAND_USUAL - GUARD_BAND_MARGIN ? GUARD_BAND_WIDE : GUARD_BAND_USUAL;
    setup->guard_band = (high - GUARD_BAND_LOW) * SUBPIXELS;
    if (flip_y)
        flip_setup(setup, target->height, viewport_count);
}

void raster_leave_tests_to_trace(struct raster_state *state, const struct render_target *target,
                                 struct fragment_trace *trace)
{
    for (unsigned index = 0; index < MAX_VIEWPORTS; index++) {
        struct rect *box = &trace->scissors[index];
        *box = scissor_test(&state->scissor, index, (struct rect){0, 0, target->width, target->height});
        box->y = target->flip_y ? target->height - box->y - box->height : box->y;
    }
    state->scissor.enables = 0;
    if (state->polygon_mode[0] == POLYGON_FILL && state->polygon_mode[1] == POLYGON_FILL &&
        state->cull != (FACE_FRONT | FACE_BACK)) {
        trace->culled_faces = state->cull;
        state->cull = 0;
    }
}
