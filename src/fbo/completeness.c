/* Framebuffer completeness (GL 4.6 §9.4). The first rule that is broken gives the status, and a reason in words. */
#include "fbo/framebuffer.h"
#include "state/context.h"

bool framebuffer_can_render(const struct context *ctx, const struct internal_format *format)
{
    if (context_is(ctx, IN_DESKTOP))
        return format->flags & INTERNAL_RENDERABLE;
    return format->flags & INTERNAL_ES_RENDERABLE;
}

/* ES takes unsized textures of 32-bit floats and of 10 bits, by extensions that do not make them renderable. */
static bool is_only_sampled(const struct context *ctx, const struct level_form *form)
{
    const struct format_info *info = format_info(form->format->storage);
    return context_is(ctx, IN_ES) && form->requested == form->format->base &&
           (info->bits[0] == 32 || info->bits[0] == 10);
}

static const char *texture_fault(const struct attachment *attachment)
{
    const struct texture *texture = attachment->texture;
    const struct level_form *form = &attachment_level(attachment)->form;
    if (attachment->layer + (int)MAX(attachment->views, 1u) > level_form_layers(texture->shape, form))
        return "an attached layer is outside its texture";
    if (attachment->layered && !texture_faces_agree(texture, attachment->level))
        return "the faces of an attached cube map differ";
    bool above_base = !texture->immutable && attachment->level > texture->base_level;
    if (above_base && !texture->mipmap_complete)
        return "an attached level above the base belongs to a texture that is not mipmap complete";
    return NULL;
}

static const char *attachment_fault(const struct context *ctx, const struct attachment *attachment, unsigned slot)
{
    const struct texture_level *level = attachment_level(attachment);
    const struct internal_format *format = level->form.format;
    if (!level->image)
        return "an attached image has no storage, or a size of zero";
    if (slot == SLOT_DEPTH && !internal_format_has_depth(format))
        return "the depth attachment's format has no depth";
    if (slot == SLOT_STENCIL && !internal_format_has_stencil(format))
        return "the stencil attachment's format has no stencil";
    if (slot < SLOT_DEPTH && !(internal_format_is_color(format) && framebuffer_can_render(ctx, format) &&
                               !is_only_sampled(ctx, &level->form)))
        return "a color attachment's format is not color-renderable";
    if (attachment->samples && context_is(ctx, GATE_ES30) && internal_format_is_integer(format))
        return "an integer texture cannot have implicit samples";
    return attachment->texture ? texture_fault(attachment) : NULL;
}

static GLenum fail(struct framebuffer *framebuffer, GLenum status, const char *reason)
{
    framebuffer->reason = reason;
    return status;
}

static unsigned attachment_samples(const struct attachment *attachment)
{
    return MAX(attachment->samples, attachment_level(attachment)->form.samples);
}

static bool has_implicit_samples(const struct attachment *attachment)
{
    return attachment_samples(attachment) &&
           (attachment->renderbuffer ? attachment->renderbuffer->implicit_samples : attachment->samples > 0);
}

static GLenum compare_attachments(const struct context *ctx, struct framebuffer *framebuffer,
                                  const struct attachment *one, const struct attachment *other, bool both_color)
{
    const struct level_form *a = &attachment_level(one)->form, *b = &attachment_level(other)->form;
    if (attachment_samples(one) != attachment_samples(other))
        return fail(framebuffer, GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE, "the attachments' sample counts differ");
    if (has_implicit_samples(one) != has_implicit_samples(other))
        return fail(framebuffer, GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE, "only some attachments have implicit samples");
    if (one->views != other->views)
        return fail(framebuffer, GL_FRAMEBUFFER_INCOMPLETE_VIEW_TARGETS_OVR,
                    "the attachments' numbers of views differ");
    if (a->varying_locations != b->varying_locations)
        return fail(framebuffer, GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE,
                    "only some attachments have fixed sample locations");
    if (one->layered != other->layered)
        return fail(framebuffer, GL_FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS, "only some attachments are layered");
    if (one->layered && both_color && one->texture->shape != other->texture->shape)
        return fail(framebuffer, GL_FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS,
                    "the layered color attachments' targets differ");
    if (context_is(ctx, IN_ES1 | GATE_ES20) && (a->width != b->width || a->height != b->height))
        return fail(framebuffer, GL_FRAMEBUFFER_INCOMPLETE_DIMENSIONS, "the attachments' sizes differ");
    return GL_FRAMEBUFFER_COMPLETE;
}

static GLenum measure_empty(struct framebuffer *framebuffer)
{
    framebuffer->width = framebuffer->default_width;
    framebuffer->height = framebuffer->default_height;
    framebuffer->layers = MAX(framebuffer->default_layers, 1);
    framebuffer->samples = framebuffer_round_samples(framebuffer->default_samples);
    if (framebuffer->width && framebuffer->height)
        return GL_FRAMEBUFFER_COMPLETE;
    return fail(framebuffer, GL_FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT, "it has no attachment and no default size");
}

static bool is_same_image(const struct attachment *a, const struct attachment *b)
{
    return a->texture == b->texture && a->renderbuffer == b->renderbuffer && a->level == b->level &&
           a->layer == b->layer;
}

static GLenum examine_object(const struct context *ctx, struct framebuffer *framebuffer)
{
    unsigned attached = 0;
    for (unsigned slot = 0; slot < SLOT_COUNT; slot++) {
        if (!attachment_level(&framebuffer->attachments[slot]))
            continue;
        /* EXT_texture_shared_exponent leaves it to each driver whether its format can be drawn to. */
        const struct internal_format *format = framebuffer_format(framebuffer, slot);
        if (slot < SLOT_DEPTH && format && format->name == GL_RGB9_E5 && context_is(ctx, IN_DESKTOP))
            return fail(framebuffer, GL_FRAMEBUFFER_UNSUPPORTED, "a shared exponent cannot be drawn to");
        const char *fault = attachment_fault(ctx, &framebuffer->attachments[slot], slot);
        if (fault)
            return fail(framebuffer, GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT, fault);
        attached |= BIT(slot);
    }
    if (!attached)
        return measure_empty(framebuffer);

    const struct attachment *first = &framebuffer->attachments[__builtin_ctz(attached)];
    framebuffer->width = framebuffer->height = framebuffer->layers = INT32_MAX;
    for_each_bit (slot, attached) {
        const struct attachment *attachment = &framebuffer->attachments[slot];
        GLenum status = compare_attachments(ctx, framebuffer, first, attachment, slot < SLOT_DEPTH);
        if (status != GL_FRAMEBUFFER_COMPLETE)
            return status;
        const struct texture_level *level = attachment_level(attachment);
        int layers = attachment->layered ? level_form_layers(attachment->texture->shape, &level->form) : 1;
        framebuffer->width = MIN(framebuffer->width, level->image->width);
        framebuffer->height = MIN(framebuffer->height, level->image->height);
        framebuffer->layers = MIN(framebuffer->layers, layers);
    }
    framebuffer->views = first->views;
    framebuffer->samples = attachment_samples(first);
    framebuffer->implicit_samples = has_implicit_samples(first);
    bool has_both = (attached & BIT(SLOT_DEPTH)) && (attached & BIT(SLOT_STENCIL));
    if (context_is(ctx, IN_ES3) && has_both &&
        !is_same_image(&framebuffer->attachments[SLOT_DEPTH], &framebuffer->attachments[SLOT_STENCIL]))
        return fail(framebuffer, GL_FRAMEBUFFER_UNSUPPORTED, "OpenGL ES needs depth and stencil in one image");
    return GL_FRAMEBUFFER_COMPLETE;
}

static GLenum examine_default(struct framebuffer *framebuffer)
{
    const struct drawable *drawable = framebuffer->drawable;
    if (!drawable)
        return fail(framebuffer, GL_FRAMEBUFFER_UNDEFINED, "the context is current without a surface");
    framebuffer->width = drawable->width;
    framebuffer->height = drawable->height;
    framebuffer->layers = 1;
    framebuffer->samples = drawable->visual.samples > 1 ? drawable->visual.samples : 0;
    return GL_FRAMEBUFFER_COMPLETE;
}

/* Until a frame has begun, a window's buffers follow its size. The command may be about to read them too. */
static void follow_window(struct context *ctx, struct drawable *drawable)
{
    if (!drawable || !drawable->hooks || atomic_load_explicit(&drawable->in_frame, memory_order_relaxed))
        return;
    drawable->hooks->check_size(drawable);
    framebuffer_status(ctx, ctx->framebuffer.defaults[FRAMEBUFFER_READ]);
}

GLenum framebuffer_status(struct context *ctx, struct framebuffer *framebuffer)
{
    if (framebuffer->begins_frames)
        follow_window(ctx, framebuffer->drawable);
    unsigned stamp = atomic_load(&ctx->shared->textures.attachment_stamp);
    if (framebuffer->object.name && framebuffer->status && framebuffer->stamp == stamp)
        return framebuffer->status;
    framebuffer->stamp = stamp;
    framebuffer->views = framebuffer->implicit_samples = false;
    framebuffer->status = framebuffer->object.name ? examine_object(ctx, framebuffer) : examine_default(framebuffer);
    if (framebuffer->status != GL_FRAMEBUFFER_COMPLETE) {
        framebuffer->width = framebuffer->height = framebuffer->layers = 0;
        framebuffer->samples = 0;
    }
    return framebuffer->status;
}
