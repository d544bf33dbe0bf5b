/* Attaching images to a framebuffer object (GL 4.6 §9.2.7, §9.2.8), and asking what is attached (§9.2.3). */
#include "api/framebuffer/commands.h"

#define LAYERED_SHAPES                                                                                               \
    (BIT(TEXTURE_3D) | BIT(TEXTURE_CUBE) | BIT(TEXTURE_1D_ARRAY) | BIT(TEXTURE_2D_ARRAY) | BIT(TEXTURE_CUBE_ARRAY) | \
     BIT(TEXTURE_2D_MULTISAMPLE_ARRAY))
#define IMPLICIT_TARGETS (BIT(TEXTURE_2D) | TARGET_FACES)

unsigned find_attachment_slots(struct context *ctx, GLenum attachment)
{
    unsigned color = attachment - GL_COLOR_ATTACHMENT0;
    if (color < (context_is(ctx, IN_ES1) ? 1 : MAX_COLOR_ATTACHMENTS))
        return BIT(color);
    if (attachment == GL_DEPTH_ATTACHMENT || attachment == GL_STENCIL_ATTACHMENT)
        return BIT(attachment == GL_DEPTH_ATTACHMENT ? SLOT_DEPTH : SLOT_STENCIL);
    if (attachment == GL_DEPTH_STENCIL_ATTACHMENT && context_is(ctx, IN_DESKTOP | IN_ES3))
        return BIT(SLOT_DEPTH) | BIT(SLOT_STENCIL);
    if (color < COLOR_ATTACHMENT_NAMES && !context_is(ctx, IN_ES1))
        return api_error(ctx, GL_INVALID_OPERATION, "attachment is color %u, the largest is %d", color,
                         MAX_COLOR_ATTACHMENTS - 1);
    return api_bad_enum(ctx, "attachment", attachment);
}

static void attach(struct context *ctx, struct framebuffer *framebuffer, GLenum name, struct attachment attachment)
{
    if (!framebuffer->object.name) {
        api_error(ctx, GL_INVALID_OPERATION, "nothing can be attached to the default framebuffer");
        return;
    }
    if (!check_not_pinned(ctx, framebuffer))
        return;
    for_each_bit (slot, find_attachment_slots(ctx, name))
        framebuffer_attach(ctx, framebuffer, slot, attachment);
}

void framebuffer_api_renderbuffer(struct context *ctx, struct reference reference, GLenum attachment, GLenum target,
                                  GLuint name)
{
    struct framebuffer *framebuffer = find_framebuffer(ctx, reference);
    if (!framebuffer || (target != GL_RENDERBUFFER && !api_bad_enum(ctx, "renderbuffertarget", target)))
        return;
    struct renderbuffer *renderbuffer = name ? api_find_object(ctx, OBJECT_RENDERBUFFER, "renderbuffer", name) : NULL;
    if (renderbuffer || !name)
        attach(ctx, framebuffer, attachment, (struct attachment){.renderbuffer = renderbuffer});
}

static bool check_attached_level(struct context *ctx, const struct texture *texture, int level, int layer)
{
    unsigned layers = texture->shape == TEXTURE_3D     ? MAX_3D_TEXTURE_SIZE
                      : texture->shape == TEXTURE_CUBE ? CUBE_FACES
                                                       : MAX_TEXTURE_LAYERS;
    return check_not_negative(ctx, "layer", layer) && check_index(ctx, "layer", layer, layers) &&
           check_level(ctx, texture->shape, level) &&
           (!texture->immutable || check_index(ctx, "level", level, texture->immutable_levels));
}

/* The framebuffer to attach a texture to. NULL if there is no more to do: after an error, or if `name` is zero. */
static struct framebuffer *begin_attaching(struct context *ctx, struct reference reference, GLenum attachment,
                                           GLuint name)
{
    struct framebuffer *framebuffer = find_framebuffer(ctx, reference);
    if (framebuffer && !name)
        attach(ctx, framebuffer, attachment, (struct attachment){0});
    return name ? framebuffer : NULL;
}

/* Gives the attachment implicit samples, if there are any. */
static bool check_implicit_samples(struct context *ctx, struct attachment *attachment, GLsizei samples)
{
    if (!check_not_negative(ctx, "samples", samples) || !check_index(ctx, "samples", samples, MAX_SAMPLES + 1))
        return false;
    attachment->samples = framebuffer_round_samples(samples);
    const struct internal_format *format = attachment_level(attachment)->form.format;
    return !format || check_samples(ctx, format, samples);
}

static void attach_image(struct context *ctx, struct reference reference, GLenum attachment, unsigned targets,
                         GLenum target, GLuint name, int level, int layer, GLsizei samples)
{
    struct framebuffer *framebuffer = begin_attaching(ctx, reference, attachment, name);
    struct texture *texture = framebuffer ? api_find_object(ctx, OBJECT_TEXTURE, "texture", name) : NULL;
    if (!texture)
        return;
    struct texture_place place;
    if (!decode_target(ctx, target, targets, &place)) {
        bool is_target = context_is(ctx, IN_DESKTOP | IN_ES31) && targets != IMPLICIT_TARGETS &&
                         decode_target(ctx, target, TARGET_ALL_SHAPES | TARGET_FACES, &place);
        api_error(ctx, is_target ? GL_INVALID_OPERATION : GL_INVALID_ENUM,
                  "textarget is 0x%04x, which this command does not take", target);
    } else if (place.shape != texture->shape) {
        api_error(ctx, GL_INVALID_OPERATION, "textarget is 0x%04x, which is not that of texture %u", target, name);
    } else if (check_attached_level(ctx, texture, level, layer)) {
        struct attachment image = {.texture = texture, .level = level, .layer = layer + (int)place.face};
        if (check_implicit_samples(ctx, &image, samples))
            attach(ctx, framebuffer, attachment, image);
    }
}

void framebuffer_api_texture_image(struct context *ctx, struct reference reference, GLenum attachment,
                                   unsigned dimensions, GLenum target, GLuint name, int level, int layer)
{
    static const unsigned targets[] = {
        BIT(TEXTURE_1D),
        BIT(TEXTURE_2D) | BIT(TEXTURE_RECTANGLE) | BIT(TEXTURE_2D_MULTISAMPLE) | TARGET_FACES,
        BIT(TEXTURE_3D),
    };
    attach_image(ctx, reference, attachment, targets[dimensions - 1], target, name, level, layer, 0);
}

void api_FramebufferTexture2DMultisampleEXT(struct context *ctx, GLenum target, GLenum attachment, GLenum textarget,
                                            GLuint texture, GLint level, GLsizei samples)
{
    attach_image(ctx, (struct reference){BY_TARGET, 0, target}, attachment, IMPLICIT_TARGETS, textarget, texture, level,
                 0, samples);
}

static void attach_views(struct context *ctx, struct reference reference, GLenum attachment, GLuint name, int level,
                         int first, GLsizei views, GLsizei samples)
{
    struct framebuffer *framebuffer = begin_attaching(ctx, reference, attachment, name);
    struct texture_place place;
    if (!framebuffer || !find_texture(ctx, (struct reference){BY_NAME, name, 0}, BIT(TEXTURE_2D_ARRAY), &place) ||
        !check_attached_level(ctx, place.texture, level, first))
        return;
    struct attachment layers = {.texture = place.texture, .level = level, .layer = first, .views = (unsigned)views};
    int most = MIN(MAX_VIEWS, MAX_TEXTURE_LAYERS - first);
    if (views < 1 || views > most)
        api_error(ctx, GL_INVALID_VALUE, "numViews is %d, and must be 1 to %d", views, most);
    else if (check_implicit_samples(ctx, &layers, samples))
        attach(ctx, framebuffer, attachment, layers);
}

void api_FramebufferTextureMultiviewOVR(struct context *ctx, GLenum target, GLenum attachment, GLuint texture,
                                        GLint level, GLint baseViewIndex, GLsizei numViews)
{
    attach_views(ctx, (struct reference){BY_TARGET, 0, target}, attachment, texture, level, baseViewIndex, numViews, 0);
}

void api_NamedFramebufferTextureMultiviewOVR(struct context *ctx, GLuint framebuffer, GLenum attachment, GLuint texture,
                                             GLint level, GLint baseViewIndex, GLsizei numViews)
{
    attach_views(ctx, (struct reference){BY_NAME, framebuffer, 0}, attachment, texture, level, baseViewIndex, numViews,
                 0);
}

void api_FramebufferTextureMultisampleMultiviewOVR(struct context *ctx, GLenum target, GLenum attachment,
                                                   GLuint texture, GLint level, GLsizei samples, GLint baseViewIndex,
                                                   GLsizei numViews)
{
    attach_views(ctx, (struct reference){BY_TARGET, 0, target}, attachment, texture, level, baseViewIndex, numViews,
                 samples);
}

void framebuffer_api_texture_layer(struct context *ctx, struct reference reference, GLenum attachment, GLuint name,
                                   int level, int layer)
{
    struct framebuffer *framebuffer = begin_attaching(ctx, reference, attachment, name);
    unsigned shapes = context_is(ctx, IN_DESKTOP | GATE_ES32) ? LAYERED_SHAPES : LAYERED_SHAPES & ~BIT(TEXTURE_CUBE);
    struct texture_place place;
    if (framebuffer && find_texture(ctx, (struct reference){BY_NAME, name, 0}, shapes, &place) &&
        check_attached_level(ctx, place.texture, level, layer))
        attach(ctx, framebuffer, attachment,
               (struct attachment){.texture = place.texture, .level = level, .layer = layer});
}

void framebuffer_api_texture(struct context *ctx, struct reference reference, GLenum attachment, GLuint name, int level)
{
    struct framebuffer *framebuffer = begin_attaching(ctx, reference, attachment, name);
    if (!framebuffer)
        return;
    struct texture *texture = names_find(context_names(ctx, OBJECT_TEXTURE), name);
    if (!texture)
        api_error(ctx, GL_INVALID_VALUE, "texture is %u, which is not a texture", name);
    else if (texture->shape == TEXTURE_BUFFER || texture->shape == TEXTURE_EXTERNAL)
        api_error(ctx, GL_INVALID_OPERATION, "a buffer or external texture cannot be attached");
    else if (check_attached_level(ctx, texture, level, 0))
        attach(
            ctx, framebuffer, attachment,
            (struct attachment){.texture = texture, .level = level, .layered = LAYERED_SHAPES & BIT(texture->shape)});
}

/* Queries */

static unsigned find_default_slots(struct context *ctx, const struct framebuffer *framebuffer, GLenum attachment)
{
    if (context_is(ctx, IN_ES1 | GATE_ES20))
        return api_error(ctx, GL_INVALID_OPERATION, "the default framebuffer has no attachments");
    if (attachment == GL_DEPTH || attachment == GL_STENCIL)
        return BIT(attachment == GL_DEPTH ? SLOT_DEPTH : SLOT_STENCIL);
    if (attachment == GL_BACK || (attachment == GL_BACK_LEFT && context_is(ctx, IN_DESKTOP)))
        return BIT(framebuffer_format(framebuffer, DRAWABLE_BACK_LEFT) ? DRAWABLE_BACK_LEFT : DRAWABLE_FRONT_LEFT);
    if (attachment == GL_FRONT && context_is(ctx, IN_DESKTOP))
        return BIT(DRAWABLE_FRONT_LEFT);
    GLenum end = context_is(ctx, IN_COMPATIBILITY) ? GL_COLOR_ATTACHMENT0 : context_is(ctx, IN_CORE) ? GL_AUX0 : 0;
    unsigned slots = attachment < end ? framebuffer_named_slots(attachment) : 0;
    return __builtin_popcount(slots) == 1 ? slots : api_bad_enum(ctx, "attachment", attachment);
}

static GLenum object_type(const struct framebuffer *framebuffer, unsigned slot)
{
    const struct attachment *attachment = &framebuffer->attachments[slot];
    if (!framebuffer->object.name)
        return framebuffer_format(framebuffer, slot) ? GL_FRAMEBUFFER_DEFAULT : GL_NONE;
    return attachment->texture ? GL_TEXTURE : attachment->renderbuffer ? GL_RENDERBUFFER : GL_NONE;
}

static bool get_texture_property(const struct context *ctx, const struct attachment *attachment, GLenum pname,
                                 GLint *value)
{
    bool is_cube = attachment->texture->shape == TEXTURE_CUBE;
    switch (pname) {
    case GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL: *value = attachment->level; return true;
    case GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER: *value = is_cube ? 0 : attachment->layer; return true;
    case GL_FRAMEBUFFER_ATTACHMENT_LAYERED: *value = attachment->layered; return true;
    case GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_NUM_VIEWS_OVR: *value = (GLint)attachment->views; return true;
    case GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_BASE_VIEW_INDEX_OVR:
        *value = attachment->views ? attachment->layer : 0;
        return true;
    case GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_SAMPLES_EXT:
        if (context_is(ctx, IN_ES))
            *value = (GLint)attachment->samples;
        return context_is(ctx, IN_ES);
    case GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE:
        *value = is_cube && !attachment->layered ? GL_TEXTURE_CUBE_MAP_POSITIVE_X + attachment->layer : 0;
        return true;
    default: return false;
    }
}

static GLenum component_type(const struct framebuffer *framebuffer, unsigned slot)
{
    const struct internal_format *format = framebuffer_format(framebuffer, slot);
    if (framebuffer->drawable && framebuffer->drawable->visual.color_index && slot < SLOT_DEPTH)
        return GL_INDEX;
    GLenum type = GL_NONE;
    for (unsigned component = slot == SLOT_STENCIL ? COMPONENT_STENCIL : 0;
         format && !type && component <= COMPONENT_STENCIL; component++)
        type = internal_format_type(format, component);
    return type;
}

static bool get_format_property(const struct framebuffer *framebuffer, unsigned slot, GLenum pname, GLint *value)
{
    const struct internal_format *format = framebuffer_format(framebuffer, slot);
    if (pname >= GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE && pname <= GL_FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE)
        *value = framebuffer_buffer_bits(format, pname - GL_FRAMEBUFFER_ATTACHMENT_RED_SIZE);
    else if (pname == GL_FRAMEBUFFER_ATTACHMENT_COLOR_ENCODING)
        *value = format && format_info(internal_format_storage(format))->srgb ? GL_SRGB : GL_LINEAR;
    else if (pname == GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE)
        *value = (GLint)component_type(framebuffer, slot);
    else
        return false;
    return true;
}

static bool check_one_image(struct context *ctx, const struct framebuffer *framebuffer, GLenum pname)
{
    const struct attachment *depth = &framebuffer->attachments[SLOT_DEPTH],
                            *stencil = &framebuffer->attachments[SLOT_STENCIL];
    if (depth->texture != stencil->texture || depth->renderbuffer != stencil->renderbuffer)
        return api_error(ctx, GL_INVALID_OPERATION, "the depth and stencil attachments differ");
    return pname != GL_FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE ||
           api_error(ctx, GL_INVALID_OPERATION, "depth and stencil do not have one component type");
}

void framebuffer_api_get_attachment(struct context *ctx, struct reference reference, GLenum name, GLenum pname,
                                    GLint *value)
{
    const struct framebuffer *framebuffer = find_framebuffer(ctx, reference);
    if (!framebuffer)
        return;
    unsigned slots =
        framebuffer->object.name ? find_attachment_slots(ctx, name) : find_default_slots(ctx, framebuffer, name);
    if (!slots || (name == GL_DEPTH_STENCIL_ATTACHMENT && !check_one_image(ctx, framebuffer, pname)))
        return;
    unsigned slot = __builtin_ctz(slots);
    const struct attachment *attachment = &framebuffer->attachments[slot];
    GLenum type = object_type(framebuffer, slot);
    bool old_es = context_is(ctx, IN_ES1 | GATE_ES20);
    if (pname == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE)
        *value = (GLint)type;
    else if (pname == GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME && (type ? type != GL_FRAMEBUFFER_DEFAULT : !old_es))
        *value = (GLint)(object_name(attachment->texture) | object_name(attachment->renderbuffer));
    else if (type == GL_NONE)
        api_error(ctx, old_es ? GL_INVALID_ENUM : GL_INVALID_OPERATION, "nothing is attached there");
    else if (!(attachment->texture && get_texture_property(ctx, attachment, pname, value)) &&
             !get_format_property(framebuffer, slot, pname, value))
        api_bad_enum(ctx, "pname", pname);
}

static bool check_invalidated(struct context *ctx, const struct framebuffer *framebuffer, GLenum name)
{
    if (framebuffer->object.name)
        return find_attachment_slots(ctx, name);
    if ((name >= GL_COLOR && name <= GL_STENCIL) || (name == GL_ACCUM && context_is(ctx, IN_COMPATIBILITY)))
        return true;
    if (name == GL_BACK || name == GL_FRONT || context_is(ctx, IN_ES))
        return api_bad_enum(ctx, "attachment", name);
    return find_default_slots(ctx, framebuffer, name);
}

/* Tiles are drawn in place, so there is no load or store to save, and invalidated pixels keep their values. The one
 * copy that can be spared is that which restores a back buffer after a swap. */
void framebuffer_api_invalidate(struct context *ctx, struct reference reference, GLsizei count,
                                const GLenum *attachments, struct rect region)
{
    struct framebuffer *framebuffer = find_framebuffer(ctx, reference);
    if (!framebuffer || !check_not_negative(ctx, "numAttachments", count) ||
        !check_size(ctx, region.width, region.height))
        return;
    unsigned slots = 0;
    for (GLsizei i = 0; i < count; i++) {
        if (!check_invalidated(ctx, framebuffer, attachments[i]))
            return;
        slots |= attachments[i] == GL_COLOR ? BIT(DRAWABLE_BACK_LEFT) : framebuffer_named_slots(attachments[i]);
    }
    framebuffer_status(ctx, framebuffer);
    if (framebuffer->drawable && framebuffer_is_covered(framebuffer, region))
        for_each_bit (slot, slots)
            drawable_discard(framebuffer->drawable, slot);
}

void api_DiscardFramebufferEXT(struct context *ctx, GLenum target, GLsizei numAttachments, const GLenum *attachments)
{
    if (target == GL_FRAMEBUFFER)
        framebuffer_api_invalidate(ctx, (struct reference){BY_TARGET, 0, target}, numAttachments, attachments,
                                   WHOLE_FRAMEBUFFER);
    else
        api_bad_enum(ctx, "target", target);
}
