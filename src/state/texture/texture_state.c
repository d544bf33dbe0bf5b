/* Texture and image units: what is bound to them, and what shaders see through them. */
#include "state/context.h"
#include "state/texture/residency.h"

bool texture_shared_init(struct share_group *shared)
{
    atomic_init(&shared->textures.attachment_stamp, 0);
    shared->textures.handles = handle_registry_create();
    return shared->textures.handles;
}

void texture_shared_free(struct share_group *shared)
{
    handle_registry_free(shared->textures.handles);
}

bool texture_state_init(struct context *ctx)
{
    struct texture_state *state = &ctx->texture;
    state->pack.alignment = state->unpack.alignment = 4;
    state->seamless = context_is(ctx, IN_ES3);
    pixel_transfer_init(&state->transfer);
    for (unsigned shape = 0; shape < TEXTURE_SHAPE_COUNT; shape++) {
        state->defaults[shape] = texture_create(ctx, 0, shape);
        if (!state->defaults[shape])
            return false;
    }
    return true;
}

void texture_state_free(struct context *ctx)
{
    struct texture_state *state = &ctx->texture;
    for (unsigned shape = 0; shape < TEXTURE_SHAPE_COUNT; shape++) {
        object_release(state->defaults[shape]);
        object_release(state->proxies[shape]);
        for (unsigned unit = 0; unit < state->units_used; unit++)
            object_release(state->units[unit].bound[shape]);
    }
    for (unsigned unit = 0; unit < state->units_used; unit++)
        object_release(state->units[unit].sampler);
    for (unsigned unit = 0; unit < state->images_used; unit++)
        object_release(state->images[unit].texture);
    residency_free(ctx);
}

static struct texture_unit *change_unit(struct context *ctx, unsigned unit)
{
    ctx->texture.units_used = MAX(ctx->texture.units_used, unit + 1);
    ctx->dirty |= DIRTY_TEXTURES;
    return &ctx->texture.units[unit];
}

void texture_state_bind(struct context *ctx, unsigned unit, enum texture_shape shape, struct texture *texture)
{
    if (!object_name(texture))
        texture = NULL;
    if (ctx->texture.units[unit].bound[shape] == texture)
        return;
    struct texture_unit *changed = change_unit(ctx, unit);
    object_assign(&changed->bound[shape], texture);
}

void texture_state_bind_sampler(struct context *ctx, unsigned unit, struct sampler *sampler)
{
    if (ctx->texture.units[unit].sampler == sampler)
        return;
    struct texture_unit *changed = change_unit(ctx, unit);
    object_assign(&changed->sampler, sampler);
}

void texture_state_bind_image(struct context *ctx, unsigned unit, struct image_unit binding)
{
    if (object_retain(binding.texture))
        binding.texture->written = true;
    object_release(ctx->texture.images[unit].texture);
    ctx->texture.images[unit] = binding;
    ctx->texture.images_used = MAX(ctx->texture.images_used, unit + 1);
    ctx->dirty |= DIRTY_IMAGE_UNITS;
}

void texture_state_unbind(struct context *ctx, const void *object)
{
    const struct texture_state *state = &ctx->texture;
    for (unsigned unit = 0; unit < state->units_used; unit++) {
        if (state->units[unit].sampler == object)
            texture_state_bind_sampler(ctx, unit, NULL);
        for (unsigned shape = 0; shape < TEXTURE_SHAPE_COUNT; shape++)
            if (state->units[unit].bound[shape] == object)
                texture_state_bind(ctx, unit, shape, NULL);
    }
    for (unsigned unit = 0; unit < state->images_used; unit++)
        if (state->images[unit].texture == object)
            texture_state_bind_image(ctx, unit, (struct image_unit){0});
}

static bool is_complete(const struct context *ctx, const struct texture *texture, const struct sampler_state *sampler)
{
    const struct texture_view *view = &texture->view;
    if (!view->level_count)
        return texture->shape == TEXTURE_BUFFER && texture->buffer.buffer;
    if (shape_is_multisampled(texture->shape))
        return true;
    if (sampler->mip_filter != FILTER_NONE && !texture->mipmap_complete)
        return false;
    if (sampler->min_filter == FILTER_NEAREST && sampler->mag_filter == FILTER_NEAREST &&
        sampler->mip_filter != FILTER_LINEAR)
        return true;
    if (view->stencil || format_is_integer(view->format))
        return false;
    /* ES 3.2 §8.17: a sized depth texture is filtered only when it is compared. */
    return !context_is(ctx, IN_ES3) || !format_info(view->format)->depth_bits || sampler->compare_enabled ||
           texture->parameters.depth_mode != GL_RED;
}

bool texture_is_complete(const struct context *ctx, const struct texture *texture, const struct sampler *sampler)
{
    return is_complete(ctx, texture, sampler ? &sampler->state : &texture->sampler);
}

bool texture_state_is_complete(struct context *ctx, unsigned unit, enum texture_shape shape)
{
    return texture_is_complete(ctx, texture_state_bound(&ctx->texture, unit, shape), ctx->texture.units[unit].sampler);
}

bool texture_state_is_blank(struct context *ctx, const struct image *image)
{
    for (unsigned unit = 0; unit < MAX(ctx->texture.units_used, 1u); unit++) {
        for (unsigned shape = 0; shape < TEXTURE_SHAPE_COUNT; shape++) {
            const struct texture *texture = texture_state_bound(&ctx->texture, unit, shape);
            if (texture->view.level_count && texture->view.levels[0] == image)
                return !texture->written && !texture->attached && !texture->shares_images;
        }
    }
    return false;
}

static void view_buffer(const struct texture *texture, struct texture_view *view)
{
    struct buffer_range range = buffer_binding_range(&texture->buffer);
    view->buffer = range.owner;
    view->buffer_data = range.data;
    view->buffer_texels = texture_buffer_texels(texture);
}

static struct texture_view incomplete_view(enum texture_shape shape)
{
    return (struct texture_view){.shape = shape, .swizzle = {SWIZZLE_RED, SWIZZLE_GREEN, SWIZZLE_BLUE, SWIZZLE_ALPHA}};
}

void texture_resolve(const struct context *ctx, const struct texture *texture, const struct sampler *sampler,
                     struct texture_binding *binding)
{
    binding->sampler = sampler ? sampler->state : texture->sampler;
    if (!is_complete(ctx, texture, &binding->sampler)) {
        binding->view = incomplete_view(texture->shape);
        return;
    }
    binding->view = texture->view;
    if (texture->shape == TEXTURE_BUFFER)
        view_buffer(texture, &binding->view);
    binding->sampler.compare_enabled &= format_info(texture->view.format)->depth_bits && !texture->view.stencil;
}

void texture_state_resolve(struct context *ctx, unsigned unit, enum texture_shape shape,
                           struct texture_binding *binding)
{
    const struct texture_unit *bound = &ctx->texture.units[unit];
    texture_resolve(ctx, texture_state_bound(&ctx->texture, unit, shape), bound->sampler, binding);
    binding->sampler.lod_bias += bound->lod_bias;
    binding->sampler.seamless |= ctx->texture.seamless;
}

/* GL 4.6 §8.26: formats go together if their texels have one size, and an image unit could have either. */
static bool image_formats_match(const struct internal_format *stored, const struct internal_format *wanted)
{
    if (stored->flags & INTERNAL_UNSIZED)
        stored = internal_format_for_storage(stored->storage);
    return stored && (stored->flags & INTERNAL_IMAGE) &&
           format_info(stored->storage)->size == format_info(wanted->storage)->size;
}

static bool image_level_is_usable(const struct texture *texture, int level)
{
    if (texture->shape == TEXTURE_BUFFER)
        return level == 0;
    if (!texture->view.level_count || level < texture->base_level)
        return false;
    return level == texture->base_level || (texture->mipmap_complete && level <= texture->last_level);
}

/* What one layer of a shape is. */
static enum texture_shape layer_shape(enum texture_shape shape)
{
    switch (shape) {
    case TEXTURE_1D_ARRAY: return TEXTURE_1D;
    case TEXTURE_3D:
    case TEXTURE_CUBE:
    case TEXTURE_2D_ARRAY:
    case TEXTURE_CUBE_ARRAY: return TEXTURE_2D;
    case TEXTURE_2D_MULTISAMPLE_ARRAY: return TEXTURE_2D_MULTISAMPLE;
    default: return shape;
    }
}

void texture_resolve_image(const struct image_unit *bound, struct texture_view *view)
{
    const struct texture *texture = bound->texture;
    *view = incomplete_view(TEXTURE_2D);
    if (!texture || !image_level_is_usable(texture, bound->level))
        return;
    const struct texture_level *level = &texture->levels[0][bound->level];
    int layers = level_form_layers(texture->shape, &level->form);
    bool one_layer = !bound->layered && layer_shape(texture->shape) != texture->shape;
    if (!image_formats_match(level->form.format, bound->format) || level->form.border ||
        (one_layer && bound->layer >= layers))
        return;

    view->shape = one_layer ? layer_shape(texture->shape) : texture->shape;
    view->format = bound->format->storage;
    if (texture->shape == TEXTURE_BUFFER) {
        view_buffer(texture, view);
        return;
    }
    view->levels[view->level_count++] = level->image;
    view->first_layer = level->layer + (one_layer ? bound->layer : 0);
    view->layer_count = one_layer ? 1 : layers;
}

void texture_state_resolve_image(struct context *ctx, unsigned unit, struct texture_view *view)
{
    texture_resolve_image(&ctx->texture.images[unit], view);
}
