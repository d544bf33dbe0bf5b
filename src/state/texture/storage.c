/* Gives levels their images. */
#include "state/context.h"
#include "state/texture/blocks.h"
#include "state/texture/texture.h"

void texture_level_release(struct texture_level *level)
{
    resource_release((struct resource *)level->image);
    resource_release((struct resource *)level->blocks);
    *level = (struct texture_level){0};
}

static int image_height(enum texture_shape shape, int height)
{
    return shape == TEXTURE_1D_ARRAY ? 1 : height;
}

size_t level_form_size(enum texture_shape shape, const struct level_form *form)
{
    return image_size_for(internal_format_storage(form->format), form->width, image_height(shape, form->height),
                          level_form_layers(shape, form), form->samples);
}

static bool has_storage_for(const struct texture_level *level, enum texture_shape shape, const struct level_form *form)
{
    const struct image *image = level->image;
    return image && level->form.format->compression == form->format->compression &&
           image->format == internal_format_storage(form->format) && image->width == form->width &&
           image->height == image_height(shape, form->height) && image->layers == level_form_layers(shape, form) &&
           image->samples == MAX(form->samples, 1u) && !image->frame == !form->border;
}

static void share_storage(struct texture_level *level, const struct texture_level *owner)
{
    level->image = object_retain(owner->image);
    level->blocks = object_retain(owner->blocks);
}

static bool create_frame(struct image *image, enum texture_shape shape)
{
    unsigned axes = shape_axes(shape);
    image->frame = image_create(image->format, image->width + 2, image->height + (axes > 1 ? 2 : 0),
                                image->layers + (axes > 2 ? 2 : 0), 1);
    return image->frame;
}

static bool create_storage(struct texture_level *level, enum texture_shape shape)
{
    const struct level_form *form = &level->form;
    level->image = image_create(internal_format_storage(form->format), form->width, image_height(shape, form->height),
                                level_form_layers(shape, form), form->samples);
    if (level->image && form->format->compression)
        level->blocks = blocks_create(form->format->compression, level->image);
    return level->image && (level->blocks || !form->format->compression) &&
           (!form->border || create_frame(level->image, shape));
}

/* The level whose image a new definition can use. The faces of a cube must share theirs. Otherwise an image that
 * nothing else holds is used again, which spares a program that streams textures the cost of fresh pages. */
static const struct texture_level *find_storage(const struct texture *texture, int level, const struct level_form *form,
                                                bool overwritten)
{
    for (unsigned face = 0; face < texture_face_count(texture); face++) {
        const struct texture_level *candidate = &texture->levels[face][level];
        if (!has_storage_for(candidate, texture->shape, form))
            continue;
        if (texture->shape == TEXTURE_CUBE || (overwritten && atomic_load(&candidate->image->resource.references) == 1))
            return candidate;
    }
    return NULL;
}

bool texture_define(struct texture *texture, unsigned face, int level, const struct level_form *form, bool overwritten)
{
    struct texture_level defined = {.form = *form, .layer = (int)face};
    if (form->width && form->height && form->depth) {
        const struct texture_level *owner = find_storage(texture, level, form, overwritten);
        if (owner)
            share_storage(&defined, owner);
        if (!owner && !create_storage(&defined, texture->shape)) {
            texture_level_release(&defined);
            return false;
        }
    }
    texture_level_release(&texture->levels[face][level]);
    texture->levels[face][level] = defined;
    return true;
}

/* Takes over the references of `levels`, each of which is a first face. */
static void replace_levels(struct texture *texture, const struct texture_level *levels, int count)
{
    for (unsigned face = 0; face < texture_face_count(texture); face++) {
        for (int index = 0; index < MAX_TEXTURE_LEVELS; index++) {
            struct texture_level *level = &texture->levels[face][index];
            texture_level_release(level);
            if (index >= count)
                continue;
            *level = levels[index];
            level->layer += (int)face;
            if (face)
                share_storage(level, &levels[index]);
        }
    }
}

/* If `complete`, makes `levels` the texture's immutable storage. Otherwise releases them. */
static bool finish_immutable(struct texture *texture, struct texture_level *levels, int count, bool complete)
{
    if (!complete) {
        for (int index = 0; index < count; index++)
            texture_level_release(&levels[index]);
        return false;
    }
    replace_levels(texture, levels, count);
    texture->immutable = true;
    texture->immutable_levels = texture->reported_levels = count;
    texture->view_layers = texture->shape == TEXTURE_3D ? 1 : level_form_layers(texture->shape, &levels[0].form);
    return true;
}

bool texture_define_immutable(struct texture *texture, int count, const struct level_form *form)
{
    struct texture_level levels[MAX_TEXTURE_LEVELS] = {0};
    bool complete = true;
    for (int index = 0; complete && index < count; index++) {
        levels[index].form = level_form_shrink(texture->shape, *form, index);
        complete = create_storage(&levels[index], texture->shape);
    }
    return finish_immutable(texture, levels, count, complete);
}

bool texture_define_view(struct context *ctx, struct texture *view, struct texture *original,
                         const struct internal_format *format, int first_level, int level_count, int first_layer,
                         int layer_count)
{
    struct texture_level levels[MAX_TEXTURE_LEVELS] = {0};
    bool complete = true;
    for (int index = 0; complete && index < level_count; index++) {
        const struct texture_level *source = &original->levels[0][first_level + index];
        struct texture_level *level = &levels[index];
        level->form = source->form;
        level->form.format = format;
        level->form.requested = format->name;
        if (shape_axes(view->shape) == 1)
            level->form.height = layer_count;
        else if (view->shape != TEXTURE_3D)
            level->form.depth = view->shape == TEXTURE_CUBE ? 1 : layer_count;
        level->layer = source->layer + first_layer;
        level->blocks = object_retain(source->blocks);
        level->image = object_retain(
            source->blocks ? blocks_decoding(ctx->renderer, source->blocks, format->compression) : source->image);
        complete = level->image;
    }
    if (!finish_immutable(view, levels, level_count, complete))
        return false;
    view->reported_levels = original->reported_levels;
    view->view_first_level = original->view_first_level + first_level;
    view->view_first_layer = original->view_first_layer + first_layer;
    view->shares_images = original->shares_images = true;
    return true;
}

struct texture_level texture_level_of_surface(struct surface surface)
{
    if (!surface.image)
        return (struct texture_level){0};
    const struct internal_format *format = internal_format_for_storage(surface.format);
    return (struct texture_level){
        .form = {format, format->name, surface.image->width, surface.image->height, .depth = 1},
        .image = object_retain(surface.image),
        .layer = surface.layer,
    };
}

void texture_adopt(struct texture *texture, struct surface surface)
{
    struct texture_level level = texture_level_of_surface(surface);
    replace_levels(texture, &level, 1);
    texture->shares_images = surface.image;
}
