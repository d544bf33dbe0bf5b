#include "fragops/key.h"

#include <string.h>

static struct blend_function plain_function(struct blend_function function)
{
    if (function.equation >= BLEND_MIN)
        function.source = function.destination = BLEND_ZERO;
    return function;
}

static bool replaces(struct blend_function function)
{
    return function.equation == BLEND_ADD && function.source == BLEND_ONE && function.destination == BLEND_ZERO;
}

static void describe_color(const struct fragment_ops *ops, const struct surface *surface, unsigned buffer,
                           struct fragops_key *key)
{
    const struct format_info *format = format_info(surface->format);
    const struct color_ops *color = &ops->color[buffer];
    key->formats[buffer] = ops->srgb ? surface->format : format->linear;
    key->color[buffer].write_mask = color->write_mask & 0xf;

    bool blends = color->blend && !ops->logic_op_enabled && !format_is_integral(format);
    if (blends && !(replaces(color->rgb) && replaces(color->alpha))) {
        key->color[buffer].blend = true;
        key->color[buffer].rgb = plain_function(color->rgb);
        key->color[buffer].alpha = plain_function(color->alpha);
    }
    uint8_t width = format->bits[0] ? format->bits[0] : format->bits[3];
    key->dither |= ops->dither && format->type == FORMAT_UNORM && width < 8;
}

static void describe_stencil(const struct stencil_ops *ops, bool depth_test, struct stencil_key *key,
                             struct stencil_constants *constants)
{
    key->compare = ops->compare;
    if (ops->write_mask) {
        key->fail = ops->compare == COMPARE_ALWAYS ? STENCIL_KEEP : ops->fail;
        key->depth_fail = depth_test ? ops->depth_fail : STENCIL_KEEP;
        key->pass = ops->pass;
    }
    *constants = (struct stencil_constants){ops->reference, ops->read_mask, ops->write_mask};
}

static void describe_depth_stencil(const struct fragment_ops *ops, const struct render_target *target,
                                   struct fragops_key *key, struct fragops_constants *constants)
{
    if (target->depth.image) {
        key->depth_bounds_test = ops->depth_bounds_test;
        if (ops->depth_test && (ops->depth_write || ops->depth_compare != COMPARE_ALWAYS)) {
            key->depth_test = true;
            key->depth_write = ops->depth_write;
            key->depth_compare = ops->depth_compare;
        }
        if (key->depth_test || key->depth_bounds_test)
            key->formats[SURFACE_DEPTH] = target->depth.format;
    }
    if (target->stencil.image && ops->stencil_test) {
        key->stencil_test = true;
        key->formats[SURFACE_STENCIL] = target->stencil.format;
        key->shared_depth_stencil = key->formats[SURFACE_DEPTH] && target->depth.image == target->stencil.image &&
                                    target->depth.layer == target->stencil.layer;
        for (unsigned face = 0; face < 2; face++)
            describe_stencil(&ops->stencil[face], key->depth_test, &key->stencil[face], &constants->stencil[face]);
    }
}

static void describe_window_rectangles(const struct window_rectangles *rectangles, const struct render_target *target,
                                       struct fragops_key *key, struct fragops_constants *constants)
{
    key->keeps_inside = rectangles->inclusive;
    for (unsigned i = 0; i < rectangles->count; i++) {
        struct rect box = rect_intersect(rectangles->boxes[i], (struct rect){0, 0, target->width, target->height});
        if (target->flip_y)
            box.y = target->height - box.y - box.height;
        if (!rect_is_empty(box))
            constants->window_rectangles[key->window_rectangles++] = box;
    }
}

static void describe_locations(const struct render_target *target, struct fragops_key *key,
                               struct fragops_constants *constants)
{
    key->has_locations = true;
    for (unsigned axis = 0; axis < 2; axis++) {
        for (unsigned sample = 0; sample < target->samples; sample++)
            constants->sample_offsets[axis][sample] =
                (float)target->locations.along[axis][sample] / (1 << SAMPLE_LOCATION_BITS);
    }
}

void fragops_describe(const struct fragment_ops *ops, const struct render_target *target, bool multisample,
                      struct fragops_key *key, struct fragops_constants *constants)
{
    key->samples = (uint8_t)MAX(target->samples, 1);
    key->single_output = target->single_output;
    key->color_index = target->color_index;
    key->clamp_color = ops->clamp_color;
    for (unsigned buffer = 0; buffer < MAX_DRAW_BUFFERS; buffer++) {
        if (target->color[buffer].image)
            describe_color(ops, &target->color[buffer], buffer, key);
    }
    key->logic_op_enabled = ops->logic_op_enabled;
    key->logic_op = ops->logic_op_enabled ? ops->logic_op : 0;

    /* An integer first buffer has no alpha to test or to turn into coverage (GL 4.6 §17.3.3, §17.3.4). */
    bool has_alpha = !key->formats[0] || !format_is_integral(format_info(key->formats[0]));
    if (multisample && key->samples > 1) {
        uint32_t all_samples = BIT(key->samples) - 1;
        key->alpha_to_coverage = ops->alpha_to_coverage && has_alpha;
        key->dither_coverage = ops->dither_coverage && key->alpha_to_coverage;
        key->alpha_to_one = ops->alpha_to_one && has_alpha;
        key->sample_mask = (ops->sample_mask & all_samples) != all_samples;
        if (target->has_locations)
            describe_locations(target, key, constants);
    }
    if (target->is_object)
        describe_window_rectangles(&ops->window_rectangles, target, key, constants);
    if (ops->alpha_test && has_alpha && ops->alpha_compare != COMPARE_ALWAYS) {
        key->alpha_test = true;
        key->alpha_compare = ops->alpha_compare;
    }
    describe_depth_stencil(ops, target, key, constants);

    memcpy(constants->blend_color, ops->blend_color, sizeof(constants->blend_color));
    memcpy(constants->depth_bounds, ops->depth_bounds, sizeof(constants->depth_bounds));
    constants->alpha_reference = ops->alpha_reference;
    constants->sample_mask = ops->sample_mask;
    constants->index_mask = ops->index_mask;
}

void fragops_describe_fetch(const struct render_target *target, struct fragops_key *key)
{
    if (target->depth.image)
        key->formats[SURFACE_DEPTH] = target->depth.format;
    if (target->stencil.image)
        key->formats[SURFACE_STENCIL] = target->stencil.format;
}

void fragops_test_equal_depth(struct fragops_key *key)
{
    key->depth_compare = COMPARE_EQUAL;
    key->depth_write = key->depth_bounds_test = key->stencil_test = key->sample_mask = false;
    key->window_rectangles = key->keeps_inside = false;
    memset(key->stencil, 0, sizeof(key->stencil));
}
