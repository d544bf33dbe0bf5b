#include "inspect/state.h"

#include "state/draw.h"

typedef char name[28];

/* A value that a table does not know is shown as such, and not as another. */
#define NAME_OF(table, value) ((size_t)(value) < ARRAY_LENGTH(table) ? (table)[value] : "other")

const char *inspect_compare_name(enum compare compare)
{
    static const name names[] = {"never", "less", "equal", "lequal", "greater", "notequal", "gequal", "always"};
    return names[compare];
}

const char *inspect_fate_name(enum fate fate)
{
    static const name names[FATE_COUNT] = {
        [FATE_CULLED] = "culling",
        [FATE_SCISSOR] = "scissor",
        [FATE_STIPPLE] = "stipple",
        [FATE_COVERAGE] = "coverage",
        [FATE_DISCARD] = "discard",
        [FATE_ALPHA] = "alpha",
        [FATE_DEPTH_BOUNDS] = "depth_bounds",
        [FATE_STENCIL] = "stencil",
        [FATE_DEPTH] = "depth",
        [FATE_PASSED] = "passed",
    };
    return names[fate];
}

void inspect_write_call(struct text *json, const struct draw_call *call)
{
    static const name primitives[] = {"points",
                                      "lines",
                                      "line loop",
                                      "line strip",
                                      "triangles",
                                      "triangle strip",
                                      "triangle fan",
                                      "quads",
                                      "quad strip",
                                      "polygon",
                                      "lines adjacency",
                                      "line strip adjacency",
                                      "triangles adjacency",
                                      "triangle strip adjacency",
                                      "patches"};
    json_string(json, "primitive", NAME_OF(primitives, call->primitive));
    json_integer(json, call->index_size ? "indices" : "vertices", call->count);
    json_integer(json, "instances", call->instance_count);
}

static void write_raster(struct text *json, const struct raster_state *raster)
{
    static const name faces[] = {"none", "front", "back", "front and back"}, modes[] = {"point", "line", "fill"};
    const struct viewport *viewport = &raster->viewports[0];
    const struct rect *box = &raster->scissor.boxes[0];
    json_floats(json, "viewport", (float[]){viewport->x, viewport->y, viewport->width, viewport->height}, 4);
    json_floats(json, "depth_range", (float[]){viewport->near, viewport->far}, 2);
    if (raster->discard)
        json_bool(json, "rasterizer_discard", true);
    if (raster->scissor.enables & 1)
        json_rect(json, "scissor", box->x, box->y, box->width, box->height);
    json_string(json, "cull", faces[raster->cull]);
    json_string(json, "front_face", raster->front_is_clockwise ? "cw" : "ccw");
    if (raster->polygon_mode[0] != POLYGON_FILL || raster->polygon_mode[1] != POLYGON_FILL)
        json_string(
            json, "polygon_mode",
            describe("%s, %s", NAME_OF(modes, raster->polygon_mode[0]), NAME_OF(modes, raster->polygon_mode[1])).text);
    if (raster->offset_enabled[POLYGON_FILL])
        json_floats(json, "polygon_offset", (float[]){raster->offset_factor, raster->offset_units}, 2);
    if (raster->clip_enables)
        json_integer(json, "clip_planes", raster->clip_enables);
    if (raster->depth_clamp_near || raster->depth_clamp_far)
        json_bool(json, "depth_clamp", true);
    if (raster->line_width != 1)
        json_number(json, "line_width", raster->line_width);
    if (raster->point_size != 1)
        json_number(json, "point_size", raster->point_size);
}

static void write_stencil(struct text *json, const char *key, const struct stencil_ops *ops)
{
    static const name names[] = {"keep", "zero", "replace", "incr", "decr", "invert", "incr_wrap", "decr_wrap"};
    json_open(json, key, '{');
    json_string(json, "function", inspect_compare_name(ops->compare));
    json_integer(json, "reference", ops->reference);
    json_integer(json, "read_mask", ops->read_mask);
    json_integer(json, "write_mask", ops->write_mask);
    json_string(json, "fail", NAME_OF(names, ops->fail));
    json_string(json, "depth_fail", NAME_OF(names, ops->depth_fail));
    json_string(json, "pass", NAME_OF(names, ops->pass));
    json_close(json, '}');
}

static void write_tests(struct text *json, const struct fragment_ops *ops, const struct render_target *target)
{
    json_string(json, "depth_test",
                !ops->depth_test      ? "off"
                : target->depth.image ? inspect_compare_name(ops->depth_compare)
                                      : "no depth buffer");
    if (ops->depth_test)
        json_bool(json, "depth_write", ops->depth_write);
    if (ops->depth_bounds_test)
        json_floats(json, "depth_bounds", ops->depth_bounds, 2);
    if (ops->stencil_test) {
        write_stencil(json, "stencil_front", &ops->stencil[0]);
        write_stencil(json, "stencil_back", &ops->stencil[1]);
    }
    if (ops->alpha_test) {
        json_string(json, "alpha_test", inspect_compare_name(ops->alpha_compare));
        json_number(json, "alpha_reference", ops->alpha_reference);
    }
    if (target->samples > 1) {
        json_bool(json, "alpha_to_coverage", ops->alpha_to_coverage);
        json_integer(json, "sample_mask", ops->sample_mask & (BIT(target->samples) - 1));
    }
}

static void write_blend(struct text *json, const char *key, struct blend_function function)
{
    static const name equations[] = {"add",        "subtract",  "reverse_subtract", "min",       "max",
                                     "multiply",   "screen",    "overlay",          "darken",    "lighten",
                                     "colordodge", "colorburn", "hardlight",        "softlight", "difference",
                                     "exclusion",  "hsl_hue",   "hsl_saturation",   "hsl_color", "hsl_luminosity"};
    static const name factors[] = {"zero",
                                   "one",
                                   "src_color",
                                   "one_minus_src_color",
                                   "src_alpha",
                                   "one_minus_src_alpha",
                                   "dst_color",
                                   "one_minus_dst_color",
                                   "dst_alpha",
                                   "one_minus_dst_alpha",
                                   "constant_color",
                                   "one_minus_constant_color",
                                   "constant_alpha",
                                   "one_minus_constant_alpha",
                                   "src1_color",
                                   "one_minus_src1_color",
                                   "src1_alpha",
                                   "one_minus_src1_alpha",
                                   "src_alpha_saturate"};
    const char *equation = NAME_OF(equations, function.equation);
    if (function.equation >= BLEND_MIN)
        json_string(json, key, equation);
    else
        json_string(
            json, key,
            describe("%s(%s, %s)", equation, NAME_OF(factors, function.source), NAME_OF(factors, function.destination))
                .text);
}

static void write_colors(struct text *json, const struct fragment_ops *ops, const struct render_target *target)
{
    bool blends = false;
    for (unsigned buffer = 0; buffer < MAX_DRAW_BUFFERS; buffer++) {
        const struct color_ops *color = &ops->color[buffer];
        if (!target->color[buffer].image)
            continue;
        char mask[] = "rgba";
        for_each_bit (channel, ~color->write_mask & 0xfu)
            mask[channel] = '-';
        json_open(json, describe("draw_buffer_%u", buffer).text, '{');
        json_string(json, "write_mask", mask);
        if (color->blend) {
            write_blend(json, "blend", color->rgb);
            write_blend(json, "blend_alpha", color->alpha);
        } else {
            json_string(json, "blend", "off");
        }
        json_close(json, '}');
        blends |= color->blend;
    }
    if (blends)
        json_floats(json, "blend_color", ops->blend_color, 4);
    if (ops->logic_op_enabled)
        json_integer(json, "logic_op", GL_CLEAR + ops->logic_op);
    if (ops->srgb)
        json_bool(json, "framebuffer_srgb", true);
}

void inspect_write_state(struct text *json, const struct context *ctx, const struct draw_state *state)
{
    json_open(json, NULL, '{');
    write_raster(json, &state->raster);
    write_tests(json, &state->fragment, &state->target);
    write_colors(json, &state->fragment, &state->target);
    if (state->capture)
        json_bool(json, "transform_feedback", true);
    if (context_is(ctx, IN_FIXED) && !ctx->draw_cache->program_stages) {
        json_bool(json, "lighting", ctx->legacy.lighting.enabled);
        json_bool(json, "fog", ctx->legacy.fog.enabled);
    }
    json_close(json, '}');
}

void inspect_write_sampler(struct text *json, const struct texture_binding *binding)
{
    static const name filters[] = {"nearest", "linear", "none"};
    static const name wraps[] = {"repeat", "mirrored_repeat",      "clamp_to_edge",          "clamp_to_border",
                                 "clamp",  "mirror_clamp_to_edge", "mirror_clamp_to_border", "mirror_clamp"};
    const struct sampler_state *sampler = &binding->sampler;
    json_integer(json, "levels", binding->view.level_count);
    json_string(json, "min_filter", NAME_OF(filters, sampler->min_filter));
    json_string(json, "mag_filter", NAME_OF(filters, sampler->mag_filter));
    json_string(json, "mip_filter", NAME_OF(filters, sampler->mip_filter));
    json_string(json, "wrap",
                describe("%s, %s", NAME_OF(wraps, sampler->wrap[0]), NAME_OF(wraps, sampler->wrap[1])).text);
    if (sampler->compare_enabled)
        json_string(json, "compare", inspect_compare_name(sampler->compare));
}
