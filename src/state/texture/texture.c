/* Texture objects, and what follows from their parameters and levels: completeness (GL 4.6 §8.17), and the view that
 * shaders sample. Both are worked out when the texture changes, so a draw only copies them. */
#include "state/texture/texture.h"

#include "state/context.h"
#include "state/texture/residency.h"

GLenum texture_shape_target(enum texture_shape shape)
{
    static const uint16_t targets[TEXTURE_SHAPE_COUNT] = {
        [TEXTURE_1D] = GL_TEXTURE_1D,
        [TEXTURE_2D] = GL_TEXTURE_2D,
        [TEXTURE_3D] = GL_TEXTURE_3D,
        [TEXTURE_CUBE] = GL_TEXTURE_CUBE_MAP,
        [TEXTURE_RECTANGLE] = GL_TEXTURE_RECTANGLE,
        [TEXTURE_1D_ARRAY] = GL_TEXTURE_1D_ARRAY,
        [TEXTURE_2D_ARRAY] = GL_TEXTURE_2D_ARRAY,
        [TEXTURE_CUBE_ARRAY] = GL_TEXTURE_CUBE_MAP_ARRAY,
        [TEXTURE_BUFFER] = GL_TEXTURE_BUFFER,
        [TEXTURE_2D_MULTISAMPLE] = GL_TEXTURE_2D_MULTISAMPLE,
        [TEXTURE_2D_MULTISAMPLE_ARRAY] = GL_TEXTURE_2D_MULTISAMPLE_ARRAY,
        [TEXTURE_EXTERNAL] = GL_TEXTURE_EXTERNAL_OES,
    };
    return targets[shape];
}

unsigned texture_shape_levels(enum texture_shape shape)
{
    if (shape == TEXTURE_RECTANGLE || shape >= TEXTURE_BUFFER)
        return 1;
    return shape == TEXTURE_3D ? __builtin_ctz(MAX_3D_TEXTURE_SIZE) + 1 : MAX_TEXTURE_LEVELS;
}

struct level_form level_form_shrink(enum texture_shape shape, struct level_form form, int steps)
{
    unsigned dimensions = shape_axes(shape);
    form.width = MAX(form.width >> steps, 1);
    if (dimensions > 1)
        form.height = MAX(form.height >> steps, 1);
    if (dimensions > 2)
        form.depth = MAX(form.depth >> steps, 1);
    return form;
}

int level_form_chain_length(enum texture_shape shape, const struct level_form *form)
{
    unsigned dimensions = shape_axes(shape);
    int sizes = 1 | form->width | (dimensions > 1 ? form->height : 0) | (dimensions > 2 ? form->depth : 0);
    return texture_shape_levels(shape) == 1 ? 1 : 32 - __builtin_clz(sizes);
}

struct box level_form_box(enum texture_shape shape, const struct level_form *form)
{
    unsigned dimensions = shape_axes(shape);
    int x = form->border, y = dimensions > 1 ? x : 0, z = dimensions > 2 ? x : 0;
    return (struct box){-x, -y, -z, form->width + 2 * x, form->height + 2 * y, form->depth + 2 * z};
}

static bool forms_match(const struct level_form *a, const struct level_form *b)
{
    return a->format && b->format && a->format->storage == b->format->storage &&
           a->format->compression == b->format->compression && a->width == b->width && a->height == b->height &&
           a->depth == b->depth && a->border == b->border;
}

bool texture_faces_agree(const struct texture *texture, int level)
{
    for (unsigned face = 0; face < texture_face_count(texture); face++)
        if (!forms_match(&texture->levels[0][level].form, &texture->levels[face][level].form))
            return false;
    return true;
}

uint32_t texture_buffer_texels(const struct texture *texture)
{
    size_t texels =
        buffer_binding_range(&texture->buffer).size / format_info(texture_base_format(texture)->storage)->size;
    return (uint32_t)MIN(texels, MAX_TEXTURE_BUFFER_TEXELS);
}

/* Keeps a range of levels within those of an immutable texture. */
static void clamp_levels(const struct texture *texture, int *base, int *last)
{
    if (!texture->immutable)
        return;
    /* A view may have no levels. */
    int top = MAX(texture->immutable_levels - 1, 0);
    *base = MIN(*base, top);
    *last = CLAMP(*last, *base, top);
}

static void derive_levels(struct texture *texture)
{
    int base = texture->parameters.base_level, last = texture->parameters.max_level;
    clamp_levels(texture, &base, &last);
    texture->base_level = texture->last_level = base;
    texture->mipmap_complete = false;
    int level_limit = (int)texture_shape_levels(texture->shape);
    if (base >= level_limit || !texture->levels[0][base].image || !texture_faces_agree(texture, base))
        return;

    const struct texture_level *first = &texture->levels[0][base];
    struct texture_view *view = &texture->view;
    int chain_end = MIN(base + level_form_chain_length(texture->shape, &first->form), level_limit);
    texture->last_level = MIN(last, chain_end - 1);
    view->first_layer = first->layer;
    view->layer_count = level_form_layers(texture->shape, &first->form);
    view->levels[view->level_count++] = first->image;
    for (int index = base + 1; index <= texture->last_level; index++) {
        const struct texture_level *level = &texture->levels[0][index];
        struct level_form expected = level_form_shrink(texture->shape, first->form, index - base);
        if (!forms_match(&level->form, &expected) || level->layer != first->layer ||
            !texture_faces_agree(texture, index))
            return;
        view->levels[view->level_count++] = level->image;
    }
    texture->mipmap_complete = base <= last;
}

void texture_swizzle(const struct texture *texture, GLenum depth_mode, uint8_t result[4])
{
    enum { R = SWIZZLE_RED, G = SWIZZLE_GREEN, B = SWIZZLE_BLUE, A = SWIZZLE_ALPHA, O = SWIZZLE_ZERO, I = SWIZZLE_ONE };
    static const uint8_t as_stored[] = {R, G, B, A}, as_red[] = {R, O, O, I}, as_luminance[] = {R, R, R, I},
                         as_intensity[] = {R, R, R, R}, as_alpha[] = {O, O, O, R};
    const struct texture_parameters *parameters = &texture->parameters;
    const struct internal_format *format = texture_base_format(texture);
    const uint8_t *channels = internal_format_is_color(format) ? as_stored
                              : texture->view.stencil          ? as_red
                              : depth_mode == GL_LUMINANCE     ? as_luminance
                              : depth_mode == GL_INTENSITY     ? as_intensity
                              : depth_mode == GL_ALPHA         ? as_alpha
                                                               : as_red;
    for (unsigned i = 0; i < 4; i++) {
        GLenum swizzle = parameters->swizzle[i];
        result[i] = swizzle == GL_ZERO ? O : swizzle == GL_ONE ? I : channels[swizzle - GL_RED];
    }
}

void texture_adapt_depth_mode(const struct texture *texture, struct texture_binding *binding)
{
    if (texture->parameters.depth_mode == GL_ALPHA && binding->view.level_count)
        texture_swizzle(texture, GL_INTENSITY, binding->view.swizzle);
}

static void derive(const struct context *ctx, struct texture *texture)
{
    texture->view = (struct texture_view){
        .shape = texture->shape,
        .swizzle = {SWIZZLE_RED, SWIZZLE_GREEN, SWIZZLE_BLUE, SWIZZLE_ALPHA},
    };
    sampler_translate(&texture->parameters.sampler, &texture->sampler);
    derive_levels(texture);
    const struct internal_format *format = texture_base_format(texture);
    if (!texture->view.level_count && texture->shape != TEXTURE_BUFFER)
        return;
    /* ES has no depth mode: the unsized depth textures of OES_depth_texture are luminance, and the sized ones red. */
    if (context_is(ctx, IN_ES)) {
        GLenum requested = texture->levels[0][texture->base_level].form.requested;
        texture->parameters.depth_mode = requested == format->base ? GL_LUMINANCE : GL_RED;
    }
    texture->view.format = internal_format_storage(format);
    texture->view.stencil =
        internal_format_has_stencil(format) &&
        (!internal_format_has_depth(format) || texture->parameters.depth_stencil_mode == GL_STENCIL_INDEX);
    texture_swizzle(texture, texture->parameters.depth_mode, texture->view.swizzle);
}

void texture_changed(struct context *ctx, struct texture *texture)
{
    derive(ctx, texture);
    if (UNLIKELY(texture->handles.registry))
        residency_texture_changed(texture);
    if (texture->attached)
        atomic_fetch_add(&ctx->shared->textures.attachment_stamp, 1);
    context_object_changed(ctx, DIRTY_TEXTURES | DIRTY_IMAGE_UNITS);
}

static void finish_texture(struct object *object)
{
    struct texture *texture = (struct texture *)object;
    residency_forget(&texture->handles);
    for (unsigned face = 0; face < texture_face_count(texture); face++)
        for (unsigned level = 0; level < MAX_TEXTURE_LEVELS; level++)
            texture_level_release(&texture->levels[face][level]);
    object_release(texture->buffer.buffer);
}

struct texture *texture_create(const struct context *ctx, GLuint name, enum texture_shape shape)
{
    size_t face_size = sizeof(struct texture_level[MAX_TEXTURE_LEVELS]);
    size_t size = sizeof(struct texture) + (shape == TEXTURE_CUBE ? CUBE_FACES : 1) * face_size;
    struct texture *texture = object_create(size, GL_TEXTURE, name, finish_texture);
    if (!texture)
        return NULL;
    texture->shape = shape;
    texture->parameters = (struct texture_parameters){
        .max_level = 1000,
        .swizzle = {GL_RED, GL_GREEN, GL_BLUE, GL_ALPHA},
        .depth_mode = context_is(ctx, IN_CORE) ? GL_RED : GL_LUMINANCE,
        .depth_stencil_mode = GL_DEPTH_COMPONENT,
        .priority = 1,
    };
    struct sampler_parameters *sampler = &texture->parameters.sampler;
    sampler_parameters_init(sampler);
    if (texture_shape_levels(shape) == 1) {
        sampler->min_filter = GL_LINEAR;
        sampler->wrap[0] = sampler->wrap[1] = sampler->wrap[2] = GL_CLAMP_TO_EDGE;
    }
    if (shape_is_multisampled(shape)) {
        sampler->min_filter = sampler->mag_filter = GL_NEAREST;
    } else if (shape == TEXTURE_BUFFER) {
        GLenum format = context_is(ctx, IN_COMPATIBILITY) ? GL_LUMINANCE8 : GL_R8;
        texture->levels[0][0].form = (struct level_form){.format = internal_format_find(format), .requested = format};
    }
    derive(ctx, texture);
    return texture;
}
