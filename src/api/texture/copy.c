/* Copies from the read framebuffer into a texture (GL 4.6 §8.6; ES 3.2 §8.6). */
#include "api/framebuffer/commands.h"

static unsigned channels_of(const struct internal_format *format)
{
    unsigned channels = 0;
    for (unsigned channel = 0; channel < 4; channel++)
        channels |= format_info(internal_format_storage(format))->bits[channel] ? BIT(channel) : 0;
    return channels;
}

/* ES converts nothing but the number of bits. */
static bool es_can_copy(const struct internal_format *source, const struct internal_format *target)
{
    const struct format_info *from = format_info(source->storage), *to = format_info(target->storage);
    return internal_format_is_color(target) && !target->compression && target->storage != FORMAT_RGB9_E5_FLOAT &&
           !(channels_of(target) & ~channels_of(source)) && from->type == to->type && from->srgb == to->srgb;
}

/* In ES a new level keeps the source's sizes: a sized format must have them, and an unsized one is given them. */
static bool es_choose_format(const struct internal_format *source, struct level_form *form)
{
    const struct format_info *from = format_info(source->storage), *to = format_info(form->format->storage);
    if (!(form->format->flags & INTERNAL_UNSIZED)) {
        for_each_bit (channel, channels_of(form->format))
            if (from->bits[channel] != to->bits[channel])
                return false;
        return true;
    }
    enum format storage =
        from->base == to->base ? source->storage : format_find(to->base, MAX(from->bits[0], 8), from->type, false);
    if (storage == FORMAT_NONE || from->bits[0] == 10 || from->type != FORMAT_UNORM || from->srgb)
        return false;
    form->format = internal_format_for_storage(storage);
    return true;
}

/* The slots of the read framebuffer that a texture of that format copies, or 0 with an error. */
static unsigned find_sources(struct context *ctx, struct level_form *form, bool is_new)
{
    struct framebuffer *framebuffer = ctx->framebuffer.bound[FRAMEBUFFER_READ];
    if (!check_readable(ctx, framebuffer))
        return 0;
    const struct internal_format *format = form->format, *source = NULL;
    unsigned slots = (internal_format_has_depth(format) ? BIT(SLOT_DEPTH) : 0) |
                     (internal_format_has_stencil(format) ? BIT(SLOT_STENCIL) : 0);
    if (!slots)
        slots = BIT(framebuffer_read_slot(framebuffer));
    for_each_bit (slot, slots) {
        source = framebuffer_format(framebuffer, slot);
        if (!source)
            return api_error(ctx, GL_INVALID_OPERATION, "the read framebuffer has no buffer to copy to this format");
    }
    bool from_indices = framebuffer->drawable && framebuffer->drawable->visual.color_index;
    bool matches =
        context_is(ctx, IN_ES)
            ? !format->compression && (!is_new || es_choose_format(source, form)) && es_can_copy(source, form->format)
            : (internal_format_is_integer(source) && !from_indices) == internal_format_is_integer(format);
    if (!matches)
        return api_error(ctx, GL_INVALID_OPERATION, "a buffer of format 0x%04x cannot be copied to format 0x%04x",
                         source->name, form->requested);
    return slots;
}

struct copy_source {
    struct surface surfaces[2]; /* counted references: defining the level may replace the very image that is read */
    struct rect bounds;
    bool flipped;
};

static struct copy_source hold_sources(struct context *ctx, unsigned slots)
{
    const struct framebuffer *framebuffer = ctx->framebuffer.bound[FRAMEBUFFER_READ];
    struct copy_source source = {.bounds = framebuffer_bounds(framebuffer), .flipped = framebuffer->flip_y};
    unsigned count = 0;
    for_each_bit (slot, slots) {
        struct surface surface = framebuffer_surface(framebuffer, slot);
        if (surface.image != source.surfaces[0].image && object_retain(surface.image))
            source.surfaces[count++] = surface;
    }
    return source;
}

static void copy_sources(struct context *ctx, struct texture *texture, int level, struct box box,
                         const struct copy_source *source, int x, int y)
{
    bool done = true;
    for (unsigned i = 0; i < ARRAY_LENGTH(source->surfaces) && source->surfaces[i].image; i++)
        done =
            done && texels_copy(ctx, texture, level, box, source->surfaces[i], source->bounds, source->flipped, x, y);
    finish_update(ctx, texture, level, done);
}

static void release_sources(const struct copy_source *source)
{
    for (unsigned i = 0; i < ARRAY_LENGTH(source->surfaces); i++)
        object_release(source->surfaces[i].image);
}

void texture_api_copy_image(struct context *ctx, struct reference reference, unsigned dimensions, int level,
                            struct level_form form, int x, int y)
{
    struct texture_place place;
    if (!find_texture(ctx, reference, image_targets(dimensions), &place) || !check_level(ctx, place.shape, level) ||
        !check_form(ctx, place.shape, &form))
        return;
    form.format = form.requested > 4 ? find_internal_format(ctx, form.requested) : NULL;
    /* ES copies to no compressed format. The extension for ASTC has another error for that, which comes later. */
    if (!form.format ||
        (context_is(ctx, IN_ES) && form.format->compression && form.format->compression < COMPRESSION_ASTC_4X4)) {
        api_bad_enum(ctx, "internalformat", form.requested);
        return;
    }
    if (form.format->compression && form.border) {
        api_error(ctx, GL_INVALID_OPERATION, "a compressed texture cannot have a border");
        return;
    }
    unsigned slots = find_sources(ctx, &form, true);
    if (!slots || !check_format_shape(ctx, form.format, place.shape) || !check_encodable(ctx, form.format) ||
        !check_definition(ctx, &place, level, &form))
        return;
    struct copy_source source = hold_sources(ctx, slots);
    bool overwritten = x >= 0 && y >= 0 && !form.border && x <= source.bounds.width - form.width &&
                       y <= source.bounds.height - form.height;
    struct box box;
    if (define_level(ctx, &place, level, &form, overwritten, &box))
        copy_sources(ctx, place.texture, level, box, &source, x, y);
    release_sources(&source);
}

void texture_api_copy_sub_image(struct context *ctx, struct reference reference, unsigned dimensions, int level,
                                struct box box, int x, int y)
{
    struct texture_place place;
    if (!find_texture_to_update(ctx, reference, dimensions, level, box, &place))
        return;
    struct level_form form = place_level(&place, level)->form;
    if (!check_box(ctx, &place, level, &box, GL_INVALID_VALUE) ||
        !check_block_alignment(ctx, &form, box, GL_INVALID_OPERATION) || !check_encodable(ctx, form.format))
        return;
    unsigned slots = find_sources(ctx, &form, false);
    if (!slots)
        return;
    struct copy_source source = hold_sources(ctx, slots);
    copy_sources(ctx, place.texture, level, box, &source, x, y);
    release_sources(&source);
}
