/* Framebuffer and renderbuffer objects, and the way from a buffer's name to its surface. */
#include "fbo/framebuffer.h"

#include <string.h>

#include "state/context.h"

_Static_assert(DRAWABLE_DEPTH_STENCIL <= MAX_COLOR_ATTACHMENTS, "a drawable's colour buffers are colour slots");

unsigned framebuffer_round_samples(unsigned samples)
{
    return samples <= 2 ? (samples ? 2 : 0) : BIT(32 - __builtin_clz(samples - 1));
}

static void finish_renderbuffer(struct object *object)
{
    texture_level_release(&((struct renderbuffer *)object)->level);
}

struct renderbuffer *renderbuffer_create(GLuint name)
{
    return object_create(sizeof(struct renderbuffer), GL_RENDERBUFFER, name, finish_renderbuffer);
}

void renderbuffer_changed(struct context *ctx)
{
    atomic_fetch_add(&ctx->shared->textures.attachment_stamp, 1);
}

bool renderbuffer_define(struct context *ctx, struct renderbuffer *renderbuffer, const struct level_form *form)
{
    struct texture_level level = {.form = *form};
    if (form->width && form->height) {
        level.image = image_create(form->format->storage, form->width, form->height, 1, form->samples);
        if (!level.image)
            return false;
    }
    texture_level_release(&renderbuffer->level);
    renderbuffer->level = level;
    renderbuffer_changed(ctx);
    return true;
}

static void release_attachment(struct framebuffer *framebuffer, unsigned slot)
{
    object_release(framebuffer->attachments[slot].texture);
    object_release(framebuffer->attachments[slot].renderbuffer);
    object_assign(&framebuffer->implicit[slot].image, NULL);
    /* Depth and stencil may have shared the samples. */
    if (slot >= SLOT_DEPTH)
        framebuffer->implicit[SLOT_DEPTH].is_loaded = framebuffer->implicit[SLOT_STENCIL].is_loaded = false;
}

static void finish_framebuffer(struct object *object)
{
    struct framebuffer *framebuffer = (struct framebuffer *)object;
    for (unsigned slot = 0; slot < SLOT_COUNT; slot++)
        release_attachment(framebuffer, slot);
    resource_release((struct resource *)framebuffer->drawable);
}

struct framebuffer *framebuffer_create(GLuint name)
{
    struct framebuffer *framebuffer = object_create(sizeof(*framebuffer), GL_FRAMEBUFFER, name, finish_framebuffer);
    if (framebuffer && name)
        framebuffer->selection.draw[0] = framebuffer->selection.read = GL_COLOR_ATTACHMENT0;
    for (unsigned sample = 0; framebuffer && sample < MAX_SAMPLES; sample++)
        framebuffer->locations.table[sample][0] = framebuffer->locations.table[sample][1] = 0.5f;
    return framebuffer;
}

void framebuffer_changed(struct context *ctx, struct framebuffer *framebuffer)
{
    framebuffer->status = 0;
    if (framebuffer == ctx->framebuffer.bound[FRAMEBUFFER_DRAW])
        ctx->framebuffer.watched = NULL;
}

void framebuffer_bind(struct context *ctx, enum framebuffer_use use, struct framebuffer *framebuffer)
{
    struct framebuffer_state *state = &ctx->framebuffer;
    if (!framebuffer)
        framebuffer = state->defaults[use];
    if (state->bound[use] == framebuffer)
        return;
    object_assign(&state->bound[use], framebuffer);
    if (use != FRAMEBUFFER_DRAW)
        return;
    state->watched = NULL;
    for (unsigned slot = 0; slot < SLOT_COUNT; slot++)
        framebuffer->implicit[slot].is_loaded = false;
}

void framebuffer_attach(struct context *ctx, struct framebuffer *framebuffer, unsigned slot,
                        struct attachment attachment)
{
    object_retain(attachment.texture);
    object_retain(attachment.renderbuffer);
    release_attachment(framebuffer, slot);
    framebuffer->attachments[slot] = attachment;
    if (attachment.texture)
        attachment.texture->attached = true;
    framebuffer_changed(ctx, framebuffer);
}

void framebuffer_detach(struct context *ctx, const void *object)
{
    for (unsigned use = 0; use < FRAMEBUFFER_USE_COUNT; use++) {
        struct framebuffer *framebuffer = ctx->framebuffer.bound[use];
        for (unsigned slot = 0; slot < SLOT_COUNT; slot++) {
            const struct attachment *attachment = &framebuffer->attachments[slot];
            if (attachment->texture == object || attachment->renderbuffer == object)
                framebuffer_attach(ctx, framebuffer, slot, (struct attachment){0});
        }
    }
}

void framebuffer_select(struct context *ctx, struct framebuffer *framebuffer, struct buffer_selection selection)
{
    for (unsigned use = 0; use < FRAMEBUFFER_USE_COUNT; use++) {
        struct framebuffer *changed = framebuffer->object.name ? framebuffer : ctx->framebuffer.defaults[use];
        if (memcmp(&changed->selection, &selection, sizeof(selection)) == 0)
            continue;
        changed->selection = selection;
        framebuffer_changed(ctx, changed);
    }
}

const struct texture_level *attachment_level(const struct attachment *attachment)
{
    const struct texture *texture = attachment->texture;
    if (texture)
        return &texture->levels[texture->shape == TEXTURE_CUBE ? attachment->layer : 0][attachment->level];
    return attachment->renderbuffer ? &attachment->renderbuffer->level : NULL;
}

unsigned framebuffer_named_slots(GLenum name)
{
    const unsigned front = BIT(DRAWABLE_FRONT_LEFT) | BIT(DRAWABLE_FRONT_RIGHT);
    const unsigned left = BIT(DRAWABLE_FRONT_LEFT) | BIT(DRAWABLE_BACK_LEFT);
    const unsigned back = BIT(DRAWABLE_BACK_LEFT) | BIT(DRAWABLE_BACK_RIGHT);
    const unsigned right = BIT(DRAWABLE_FRONT_RIGHT) | BIT(DRAWABLE_BACK_RIGHT);
    switch (name) {
    case GL_FRONT_LEFT: return front & left;
    case GL_FRONT_RIGHT: return front & right;
    case GL_BACK_LEFT: return back & left;
    case GL_BACK_RIGHT: return back & right;
    case GL_FRONT: return front;
    case GL_BACK: return back;
    case GL_LEFT: return left;
    case GL_RIGHT: return right;
    case GL_FRONT_AND_BACK: return front | back;
    default: break;
    }
    if (name - GL_AUX0 < MAX_AUXILIARY_BUFFERS)
        return BIT(DRAWABLE_AUXILIARY0 + name - GL_AUX0);
    return name - GL_COLOR_ATTACHMENT0 < MAX_COLOR_ATTACHMENTS ? BIT(name - GL_COLOR_ATTACHMENT0) : 0;
}

static enum format drawable_format(const struct drawable *drawable, unsigned slot)
{
    if (slot < SLOT_DEPTH)
        return visual_format(&drawable->visual, slot);
    const struct format_info *info = format_info(drawable->visual.depth_stencil);
    return (slot == SLOT_DEPTH ? info->depth_bits : info->stencil_bits) ? drawable->visual.depth_stencil : FORMAT_NONE;
}

const struct internal_format *framebuffer_format(const struct framebuffer *framebuffer, unsigned slot)
{
    if (slot >= SLOT_COUNT)
        return NULL;
    if (framebuffer->drawable)
        return internal_format_for_storage(drawable_format(framebuffer->drawable, slot));
    const struct texture_level *level = attachment_level(&framebuffer->attachments[slot]);
    return level ? level->form.format : NULL;
}

/* Where a drawable has no back buffers, their names stand for the front ones: ES calls its one buffer GL_BACK, a
 * context may move to such a drawable, and programs count on other drivers' doing so. */
unsigned framebuffer_existing_slots(const struct framebuffer *framebuffer, GLenum name)
{
    const struct drawable *drawable = framebuffer->drawable;
    if (drawable && !drawable->visual.double_buffered)
        name = name == GL_BACK         ? GL_FRONT
               : name == GL_BACK_LEFT  ? GL_FRONT_LEFT
               : name == GL_BACK_RIGHT ? GL_FRONT_RIGHT
                                       : name;
    unsigned slots = 0;
    for_each_bit (slot, framebuffer_named_slots(name))
        if (drawable ? drawable_format(drawable, slot) != FORMAT_NONE
                     : !!attachment_level(&framebuffer->attachments[slot]))
            slots |= BIT(slot);
    return slots;
}

unsigned framebuffer_draw_slots(const struct framebuffer *framebuffer, unsigned index)
{
    return framebuffer_existing_slots(framebuffer, framebuffer->selection.draw[index]);
}

bool framebuffer_draws_to_type(const struct framebuffer *framebuffer, unsigned types)
{
    for (unsigned index = 0; index < MAX_DRAW_BUFFERS; index++) {
        for_each_bit (slot, framebuffer_draw_slots(framebuffer, index)) {
            const struct internal_format *format = framebuffer_format(framebuffer, slot);
            if (format && (types & BIT(format_info(format->storage)->type)))
                return true;
        }
    }
    return false;
}

unsigned framebuffer_read_slot(const struct framebuffer *framebuffer)
{
    return __builtin_ctz(framebuffer_existing_slots(framebuffer, framebuffer->selection.read) | BIT(SLOT_COUNT));
}

struct surface framebuffer_surface(const struct framebuffer *framebuffer, unsigned slot)
{
    struct drawable *drawable = framebuffer->drawable;
    if (slot >= SLOT_COUNT)
        return (struct surface){0};
    if (drawable) {
        if (framebuffer->begins_frames)
            atomic_store_explicit(&drawable->in_frame, true, memory_order_relaxed);
        enum format format = drawable_format(drawable, slot);
        struct image *image =
            format ? drawable_image_for(framebuffer->renderer, drawable, MIN(slot, DRAWABLE_DEPTH_STENCIL)) : NULL;
        return (struct surface){image, image ? format : FORMAT_NONE, 0};
    }
    const struct attachment *attachment = &framebuffer->attachments[slot];
    const struct texture_level *level = attachment_level(attachment);
    if (!level || !level->image)
        return (struct surface){0};
    bool is_face = attachment->texture && attachment->texture->shape == TEXTURE_CUBE;
    return (struct surface){level->image, level->form.format->storage,
                            level->layer + (is_face ? 0 : attachment->layer)};
}

bool framebuffer_packs_stencil(const struct framebuffer *framebuffer)
{
    struct surface depth = framebuffer_surface(framebuffer, SLOT_DEPTH),
                   stencil = framebuffer_surface(framebuffer, SLOT_STENCIL);
    return depth.image == stencil.image && depth.layer == stencil.layer;
}

void framebuffer_note_written(struct context *ctx, const struct framebuffer *framebuffer, unsigned slot)
{
    if (framebuffer->drawable && slot == DRAWABLE_FRONT_LEFT)
        ctx->framebuffer.front_drawn = true;
}

bool framebuffer_clamps_reads(const struct context *ctx, const struct framebuffer *framebuffer)
{
    const struct internal_format *format = framebuffer_format(framebuffer, framebuffer_read_slot(framebuffer));
    if (context_is(ctx, IN_ES))
        return false;
    if (ctx->color.clamp_read != GL_FIXED_ONLY)
        return ctx->color.clamp_read;
    return format && format_info(format->storage)->type <= FORMAT_SNORM;
}

struct rect framebuffer_draw_area(const struct context *ctx, const struct framebuffer *framebuffer)
{
    return scissor_test(&ctx->scissor, 0, framebuffer_bounds(framebuffer));
}

void framebuffer_draw_pieces(const struct context *ctx, const struct framebuffer *framebuffer,
                             struct window_pieces *pieces)
{
    static const struct window_rectangles none;
    window_rectangles_cut(framebuffer->object.name ? &ctx->window_rectangles : &none,
                          framebuffer_draw_area(ctx, framebuffer), pieces);
    for (unsigned i = 0; i < pieces->count; i++)
        pieces->items[i] = framebuffer_stored_rect(framebuffer, pieces->items[i]);
}

int framebuffer_buffer_bits(const struct internal_format *format, unsigned channel)
{
    if (!format)
        return 0;
    enum format storage = internal_format_storage(format);
    const struct format_info *info = format_info(storage);
    if (channel >= 4)
        return channel == 4 ? info->depth_bits : info->stencil_bits;
    return info->bits[format_source_channel(storage, channel)];
}
