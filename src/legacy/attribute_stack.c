/* A table says which bytes of the context belong to which attribute groups, and a frame holds those bytes one after
 * another. Texture bindings and buffer selections live in objects, and are saved apart. */
#include "legacy/attribute_stack.h"

#include <string.h>

#include "fbo/framebuffer.h"
#include "legacy/legacy.h"
#include "legacy/machine.h"
#include "state/legacy/lighting.h"

struct field {
    GLbitfield groups;
    uint32_t offset, size;
    uint32_t dirty; /* marked if a pop changes it */
};

#define FIELD(groups, member, dirty)                                                           \
    {                                                                                          \
        groups, offsetof(struct context, member), sizeof(((struct context *)0)->member), dirty \
    }
#define SWITCH(member, dirty) FIELD(GL_ENABLE_BIT, member, dirty)
#define GENERATOR_SWITCH(unit, coordinate) \
    SWITCH(legacy.units[unit].generators[coordinate].enabled, DIRTY_FIXED_FUNCTION)
#define UNIT_FIELDS(unit)                                                                                           \
    SWITCH(legacy.units[unit].enabled, DIRTY_FIXED_FUNCTION), GENERATOR_SWITCH(unit, 0), GENERATOR_SWITCH(unit, 1), \
        GENERATOR_SWITCH(unit, 2), GENERATOR_SWITCH(unit, 3),                                                       \
        FIELD(GL_TEXTURE_BIT, texture.units[unit].lod_bias, DIRTY_TEXTURES)
#define DIRTY_FIXED (DIRTY_FIXED_FUNCTION | DIRTY_FIXED_VALUES | DIRTY_FIXED_RASTER)

static const struct field fields[] = {
    FIELD(GL_CURRENT_BIT, current, DIRTY_FIXED_VALUES),
    FIELD(GL_CURRENT_BIT, legacy.raster, 0),
    FIELD(GL_POINT_BIT, point.size, DIRTY_POINT),
    FIELD(GL_POINT_BIT, point.fade_threshold, DIRTY_POINT),
    FIELD(GL_POINT_BIT, point.sprite_origin, DIRTY_POINT),
    FIELD(GL_POINT_BIT, legacy.point, DIRTY_FIXED),
    FIELD(GL_LINE_BIT, line, DIRTY_RASTER),
    FIELD(GL_LINE_BIT, legacy.line, DIRTY_FIXED_RASTER),
    FIELD(GL_POLYGON_BIT, polygon, DIRTY_RASTER),
    FIELD(GL_POLYGON_BIT | GL_ENABLE_BIT, legacy.polygon_stipple, DIRTY_FIXED_RASTER),
    FIELD(GL_POLYGON_STIPPLE_BIT, legacy.polygon_pattern, DIRTY_FIXED_RASTER),
    FIELD(GL_PIXEL_MODE_BIT, texture.transfer.modes, 0),
    FIELD(GL_PIXEL_MODE_BIT, legacy.zoom, 0),
    FIELD(GL_LIGHTING_BIT, legacy.lighting, DIRTY_FIXED),
    FIELD(GL_LIGHTING_BIT, shading, DIRTY_RASTER),
    FIELD(GL_FOG_BIT, legacy.fog, DIRTY_FIXED),
    FIELD(GL_DEPTH_BUFFER_BIT, depth, DIRTY_DEPTH_STENCIL),
    FIELD(GL_DEPTH_BUFFER_BIT, framebuffer.clear.depth, 0),
    FIELD(GL_ACCUM_BUFFER_BIT, legacy.clear_accumulation, 0),
    FIELD(GL_STENCIL_BUFFER_BIT, stencil, DIRTY_DEPTH_STENCIL),
    FIELD(GL_STENCIL_BUFFER_BIT, framebuffer.clear.stencil, 0),
    FIELD(GL_VIEWPORT_BIT, viewport, DIRTY_VIEWPORT),
    FIELD(GL_VIEWPORT_BIT, conservative.precision_bias, DIRTY_RASTER),
    FIELD(GL_TRANSFORM_BIT, legacy.transform, DIRTY_FIXED),
    FIELD(GL_TRANSFORM_BIT, transform.clip_origin, DIRTY_RASTER),
    FIELD(GL_TRANSFORM_BIT, transform.clip_depth_mode, DIRTY_RASTER),
    FIELD(GL_TRANSFORM_BIT | GL_ENABLE_BIT, transform.clip_enables, DIRTY_RASTER),
    FIELD(GL_TRANSFORM_BIT | GL_ENABLE_BIT, transform.depth_clamp_near, DIRTY_RASTER),
    FIELD(GL_TRANSFORM_BIT | GL_ENABLE_BIT, transform.depth_clamp_far, DIRTY_RASTER),
    FIELD(GL_COLOR_BUFFER_BIT, color, DIRTY_COLOR),
    FIELD(GL_COLOR_BUFFER_BIT, legacy.color, DIRTY_FIXED),
    FIELD(GL_COLOR_BUFFER_BIT, framebuffer.clear.color, 0),
    FIELD(GL_HINT_BIT, hint, DIRTY_HINT),
    FIELD(GL_EVAL_BIT, legacy.evaluation, 0),
    FIELD(GL_LIST_BIT, legacy.list_base, 0),
    FIELD(GL_TEXTURE_BIT, legacy.units, DIRTY_FIXED),
    FIELD(GL_TEXTURE_BIT, texture.active_unit, 0),
    FIELD(GL_SCISSOR_BIT, scissor, DIRTY_VIEWPORT),
    FIELD(GL_SCISSOR_BIT, window_rectangles, DIRTY_VIEWPORT),
    FIELD(GL_MULTISAMPLE_BIT, multisample, DIRTY_MULTISAMPLE),

    SWITCH(color.blend_enables, DIRTY_COLOR),
    SWITCH(color.dither, DIRTY_COLOR),
    SWITCH(color.logic_op_enabled, DIRTY_COLOR),
    SWITCH(color.srgb, DIRTY_COLOR),
    SWITCH(depth.test, DIRTY_DEPTH_STENCIL),
    SWITCH(depth.bounds_test, DIRTY_DEPTH_STENCIL),
    SWITCH(stencil.test, DIRTY_DEPTH_STENCIL),
    SWITCH(stencil.two_side, DIRTY_DEPTH_STENCIL),
    SWITCH(multisample.enabled, DIRTY_MULTISAMPLE),
    SWITCH(multisample.alpha_to_coverage, DIRTY_MULTISAMPLE),
    SWITCH(multisample.alpha_to_one, DIRTY_MULTISAMPLE),
    SWITCH(multisample.coverage_enabled, DIRTY_MULTISAMPLE),
    SWITCH(multisample.sample_shading, DIRTY_MULTISAMPLE),
    SWITCH(point.program_size, DIRTY_POINT),
    SWITCH(line.smooth, DIRTY_RASTER),
    SWITCH(polygon.cull, DIRTY_RASTER),
    SWITCH(polygon.smooth, DIRTY_RASTER),
    SWITCH(polygon.offset_enabled, DIRTY_RASTER),
    SWITCH(conservative.enabled, DIRTY_RASTER),
    SWITCH(scissor.enables, DIRTY_VIEWPORT),
    SWITCH(legacy.transform.normalize, DIRTY_FIXED_FUNCTION),
    SWITCH(legacy.transform.rescale_normal, DIRTY_FIXED_FUNCTION),
    SWITCH(legacy.transform.unclipped_raster_position, 0),
    SWITCH(legacy.lighting.enabled, DIRTY_FIXED_FUNCTION),
    SWITCH(legacy.lighting.light_enabled, DIRTY_FIXED_FUNCTION),
    SWITCH(legacy.lighting.color_material, DIRTY_FIXED),
    SWITCH(legacy.fog.enabled, DIRTY_FIXED_FUNCTION),
    SWITCH(legacy.fog.color_sum, DIRTY_FIXED_FUNCTION),
    SWITCH(legacy.point.smooth, DIRTY_FIXED_RASTER),
    SWITCH(legacy.point.sprite, DIRTY_FIXED_RASTER),
    SWITCH(legacy.line.stipple, DIRTY_FIXED_RASTER),
    SWITCH(legacy.color.alpha_test, DIRTY_FIXED_RASTER),
    SWITCH(legacy.color.index_logic_op, DIRTY_COLOR),
    SWITCH(legacy.evaluation.enabled, 0),
    SWITCH(legacy.evaluation.auto_normal, 0),
    SWITCH(legacy.assembly_enabled, DIRTY_PROGRAM),
    SWITCH(legacy.program_two_sided, DIRTY_FIXED_RASTER),
    SWITCH(legacy.combiner_shader_enabled, DIRTY_FIXED_FUNCTION),
    UNIT_FIELDS(0),
    UNIT_FIELDS(1),
    UNIT_FIELDS(2),
    UNIT_FIELDS(3),
    UNIT_FIELDS(4),
    UNIT_FIELDS(5),
    UNIT_FIELDS(6),
    UNIT_FIELDS(7),
};
_Static_assert(MAX_TEXTURE_COORDINATES == 8, "each unit has its rows");

/* A texture that was bound, or a default one. */
struct saved_texture {
    struct texture *texture; /* a counted reference */
    unsigned unit;           /* MAX_TEXTURE_UNITS for a default texture */
    struct texture_parameters parameters;
};

struct server_frame {
    GLbitfield mask;
    bool default_bound[FRAMEBUFFER_USE_COUNT];
    struct buffer_selection selections[FRAMEBUFFER_USE_COUNT];
    ARRAY(struct saved_texture) textures;
    uint8_t bytes[];
};

static void server_frame_free(struct server_frame *frame)
{
    array_for_each (saved, &frame->textures)
        object_release(saved->texture);
    array_free(&frame->textures);
    memory_free(frame);
}

static bool save_texture(struct server_frame *frame, struct texture *texture, unsigned unit)
{
    if (!texture)
        return true;
    if (!array_push(&frame->textures, (struct saved_texture){texture, unit, texture->parameters}))
        return false;
    object_retain(texture);
    return true;
}

static bool save_textures(struct context *ctx, struct server_frame *frame)
{
    for (unsigned shape = 0; shape < TEXTURE_SHAPE_COUNT; shape++) {
        if (!save_texture(frame, ctx->texture.defaults[shape], MAX_TEXTURE_UNITS))
            return false;
        for (unsigned unit = 0; unit < ctx->texture.units_used; unit++) {
            if (!save_texture(frame, ctx->texture.units[unit].bound[shape], unit))
                return false;
        }
    }
    return true;
}

/* A texture that has been deleted since leaves the default one bound. */
static void restore_textures(struct context *ctx, const struct server_frame *frame)
{
    for (unsigned unit = 0; unit < ctx->texture.units_used; unit++) {
        for (unsigned shape = 0; shape < TEXTURE_SHAPE_COUNT; shape++)
            texture_state_bind(ctx, unit, shape, NULL);
    }
    array_for_each (saved, &frame->textures) {
        struct texture *texture =
            saved->unit < MAX_TEXTURE_UNITS ? saved->texture : ctx->texture.defaults[saved->texture->shape];
        if (saved->unit < MAX_TEXTURE_UNITS) {
            if (names_find(context_names(ctx, OBJECT_TEXTURE), texture->object.name) != texture)
                continue;
            texture_state_bind(ctx, saved->unit, texture->shape, texture);
        }
        if (memcmp(&texture->parameters, &saved->parameters, sizeof(saved->parameters)) != 0) {
            texture->parameters = saved->parameters;
            texture_changed(ctx, texture);
        }
    }
}

/* The selection of one kind of framebuffer would be invalid for the other, so then it is not restored. */
static void restore_selection(struct context *ctx, const struct server_frame *frame, enum framebuffer_use use)
{
    struct framebuffer *framebuffer = ctx->framebuffer.bound[use];
    struct buffer_selection selection = framebuffer->selection;
    if ((framebuffer->object.name == 0) != frame->default_bound[use])
        return;
    if (use == FRAMEBUFFER_DRAW)
        memcpy(selection.draw, frame->selections[use].draw, sizeof(selection.draw));
    else
        selection.read = frame->selections[use].read;
    if (memcmp(&selection, &framebuffer->selection, sizeof(selection)) != 0)
        framebuffer_select(ctx, framebuffer, selection);
}

static struct server_frame *save_frame(struct context *ctx, GLbitfield mask)
{
    size_t size = 0;
    for (const struct field *field = fields; field < fields + ARRAY_LENGTH(fields); field++)
        size += field->groups & mask ? field->size : 0;
    struct server_frame *frame = memory_alloc(sizeof(*frame) + size);
    if (!frame)
        return NULL;
    if (mask & GL_TEXTURE_BIT && !save_textures(ctx, frame)) {
        server_frame_free(frame);
        return NULL;
    }
    frame->mask = mask;
    for (unsigned use = 0; use < FRAMEBUFFER_USE_COUNT; use++) {
        frame->default_bound[use] = ctx->framebuffer.bound[use]->object.name == 0;
        frame->selections[use] = ctx->framebuffer.bound[use]->selection;
    }
    if (ctx->legacy.lighting.color_material)
        lighting_store_tracked(ctx);
    uint8_t *bytes = frame->bytes;
    for (const struct field *field = fields; field < fields + ARRAY_LENGTH(fields); field++) {
        if (field->groups & mask)
            bytes = mempcpy(bytes, (const uint8_t *)ctx + field->offset, field->size);
    }
    return frame;
}

static void restore_frame(struct context *ctx, struct server_frame *frame)
{
    if (ctx->legacy.lighting.color_material)
        lighting_store_tracked(ctx);
    const uint8_t *bytes = frame->bytes;
    for (const struct field *field = fields; field < fields + ARRAY_LENGTH(fields); field++) {
        uint8_t *place = (uint8_t *)ctx + field->offset;
        if (!(field->groups & frame->mask))
            continue;
        if (memcmp(place, bytes, field->size) != 0) {
            memcpy(place, bytes, field->size);
            ctx->dirty |= field->dirty;
        }
        bytes += field->size;
    }
    if (frame->mask & GL_TEXTURE_BIT)
        restore_textures(ctx, frame);
    if (frame->mask & GL_COLOR_BUFFER_BIT)
        restore_selection(ctx, frame, FRAMEBUFFER_DRAW);
    if (frame->mask & GL_PIXEL_MODE_BIT)
        restore_selection(ctx, frame, FRAMEBUFFER_READ);
    server_frame_free(frame);
}

bool attribute_stack_push(struct context *ctx, GLbitfield mask)
{
    struct attribute_stacks *stacks = &ctx->legacy.machine->stacks;
    struct server_frame *frame = save_frame(ctx, mask);
    if (frame)
        stacks->server[stacks->server_depth++] = frame;
    return frame != NULL;
}

void attribute_stack_pop(struct context *ctx)
{
    struct attribute_stacks *stacks = &ctx->legacy.machine->stacks;
    restore_frame(ctx, stacks->server[--stacks->server_depth]);
}

bool legacy_copy_attributes(struct context *target, struct context *source, uint32_t mask)
{
    struct server_frame *frame = save_frame(source, mask);
    if (frame)
        restore_frame(target, frame);
    return frame != NULL;
}

void attribute_stacks_free(struct attribute_stacks *stacks)
{
    while (stacks->server_depth)
        server_frame_free(stacks->server[--stacks->server_depth]);
    while (stacks->client_depth)
        client_frame_free(stacks->client[--stacks->client_depth]);
}
