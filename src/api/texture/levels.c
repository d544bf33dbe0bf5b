/* The rules about a level's size and format that hold however it is defined or changed (GL 4.6 §8.5, §8.6). */
#include "api/texture/commands.h"
#include "util/memory.h"

unsigned image_targets(unsigned dimensions)
{
    switch (dimensions) {
    case 1: return BIT(TEXTURE_1D);
    case 2: return BIT(TEXTURE_2D) | BIT(TEXTURE_RECTANGLE) | BIT(TEXTURE_1D_ARRAY) | TARGET_FACES;
    default: return BIT(TEXTURE_3D) | BIT(TEXTURE_2D_ARRAY) | BIT(TEXTURE_CUBE_ARRAY);
    }
}

bool check_level(struct context *ctx, enum texture_shape shape, int level)
{
    return check_not_negative(ctx, "level", level) && check_index(ctx, "level", level, texture_shape_levels(shape));
}

static bool check_sizes(struct context *ctx, int width, int height, int depth)
{
    return check_size(ctx, width, height) && check_not_negative(ctx, "depth", depth);
}

bool find_texture_to_update(struct context *ctx, struct reference reference, unsigned dimensions, int level,
                            struct box box, struct texture_place *place)
{
    unsigned whole_cube = dimensions == 3 && reference.addressing == BY_NAME ? BIT(TEXTURE_CUBE) : 0;
    if (!find_texture(ctx, reference, image_targets(dimensions) | whole_cube, place) ||
        !check_level(ctx, place->shape, level) || !check_sizes(ctx, box.width, box.height, box.depth))
        return false;
    if (!place_level(place, level)->form.format)
        return api_error(ctx, GL_INVALID_OPERATION, "level %d has not been defined", level);
    return place->is_face || texture_faces_agree(place->texture, level) ||
           api_error(ctx, GL_INVALID_OPERATION, "the cube map's faces differ at level %d", level);
}

const struct internal_format *find_internal_format(const struct context *ctx, GLenum name)
{
    const struct internal_format *format = internal_format_find(name);
    unsigned api = context_is(ctx, IN_ES)     ? INTERNAL_ES
                   : context_is(ctx, IN_CORE) ? INTERNAL_CORE
                                              : INTERNAL_COMPATIBILITY;
    return format && (format->flags & api) ? format : NULL;
}

GLenum format_shape_error(const struct internal_format *format, enum texture_shape shape)
{
    if (format->compression && (shape_axes(shape) == 1 || shape == TEXTURE_RECTANGLE))
        return GL_INVALID_ENUM;
    bool can_be_volume = format->compression ? format->view_class == GL_VIEW_CLASS_BPTC_UNORM ||
                                                   format->view_class == GL_VIEW_CLASS_BPTC_FLOAT ||
                                                   format->compression >= COMPRESSION_ASTC_4X4
                                             : internal_format_is_color(format);
    return shape != TEXTURE_3D || can_be_volume ? GL_NO_ERROR : GL_INVALID_OPERATION;
}

bool check_format_shape(struct context *ctx, const struct internal_format *format, enum texture_shape shape)
{
    GLenum error = format_shape_error(format, shape);
    return !error || api_error(ctx, error, "a texture of target 0x%04x cannot have format 0x%04x",
                               texture_shape_target(shape), format->name);
}

bool check_form(struct context *ctx, enum texture_shape shape, struct level_form *form)
{
    int border = form->border;
    bool has_borders = context_is(ctx, IN_COMPATIBILITY) && shape != TEXTURE_RECTANGLE;
    if (border != 0 && (border != 1 || !has_borders))
        return api_error(ctx, GL_INVALID_VALUE, "border is %d, and must be %s", border, has_borders ? "0 or 1" : "0");
    if (!check_sizes(ctx, form->width, form->height, form->depth))
        return false;
    form->width -= 2 * border;
    form->height -= shape_axes(shape) > 1 ? 2 * border : 0;
    form->depth -= shape_axes(shape) > 2 ? 2 * border : 0;
    return true;
}

bool form_is_within_limits(enum texture_shape shape, int level, const struct level_form *form)
{
    const int sizes[3] = {form->width, form->height, form->depth};
    int largest = (shape == TEXTURE_3D ? MAX_3D_TEXTURE_SIZE : MAX_TEXTURE_SIZE) >> level;
    for (unsigned axis = 0; axis < 3; axis++)
        if (sizes[axis] < 0 || sizes[axis] > (axis < shape_axes(shape) ? largest : MAX_TEXTURE_LAYERS))
            return false;
    if (shape == TEXTURE_CUBE_ARRAY && form->depth % CUBE_FACES)
        return false;
    return !shape_is_cube(shape) || form->width == form->height;
}

bool check_definition(struct context *ctx, const struct texture_place *place, int level, const struct level_form *form)
{
    bool within_limits = form_is_within_limits(place->shape, level, form);
    if (place->is_proxy) {
        /* A program that asks goes on to fill the largest level that is promised, from a copy of its own. */
        bool fits = within_limits && memory_could_store(level_form_size(place->shape, form) * 2);
        place_level(place, level)->form = fits ? *form : (struct level_form){0};
        return false;
    }
    if (place->texture->immutable)
        return api_error(ctx, GL_INVALID_OPERATION, "the texture's storage is immutable");
    if (!check_no_handles(ctx, &place->texture->handles) || !check_not_pinned(ctx, place->texture))
        return false;
    if (!within_limits)
        return api_error(ctx, GL_INVALID_VALUE, "level %d of this target cannot be %d by %d by %d", level, form->width,
                         form->height, form->depth);
    return memory_could_store(level_form_size(place->shape, form)) || api_out_of_memory(ctx);
}

bool define_level(struct context *ctx, const struct texture_place *place, int level, const struct level_form *form,
                  bool overwritten, struct box *box)
{
    if (!texture_define(place->texture, place->face, level, form, overwritten))
        return api_out_of_memory(ctx);
    texture_changed(ctx, place->texture);
    *box = level_form_box(place->shape, form);
    box->z += (int)place->face;
    return true;
}

static bool range_is_inside(int first, int count, int outer_first, int outer_count)
{
    return first >= outer_first && (int64_t)first + count <= outer_first + outer_count;
}

bool check_box(struct context *ctx, const struct texture_place *place, int level, struct box *box, GLenum outside)
{
    if (!check_sizes(ctx, box->width, box->height, box->depth))
        return false;
    struct box whole = level_form_box(place->shape, &place_level(place, level)->form);
    if (place->shape == TEXTURE_CUBE && !place->is_face)
        whole.depth = CUBE_FACES;
    if (!range_is_inside(box->x, box->width, whole.x, whole.width) ||
        !range_is_inside(box->y, box->height, whole.y, whole.height) ||
        !range_is_inside(box->z, box->depth, whole.z, whole.depth))
        return api_error(ctx, outside, "%d by %d by %d texels at (%d, %d, %d) are not all in a level of %d by %d by %d",
                         box->width, box->height, box->depth, box->x, box->y, box->z, whole.width, whole.height,
                         whole.depth);
    box->z += (int)place->face;
    return true;
}

bool check_block_alignment(struct context *ctx, const struct level_form *form, struct box box, GLenum error)
{
    if (!form->format->compression)
        return true;
    const struct compression_info *info = compression_info(form->format->compression);
    bool aligned = box.x % info->block_width == 0 && box.y % info->block_height == 0 &&
                   (box.width % info->block_width == 0 || box.x + box.width == form->width) &&
                   (box.height % info->block_height == 0 || box.y + box.height == form->height);
    return aligned ||
           api_error(ctx, error, "the region is not of whole %u by %u blocks", info->block_width, info->block_height);
}

bool check_encodable(struct context *ctx, const struct internal_format *format)
{
    return !format->compression || compression_info(format->compression)->can_encode ||
           api_error(ctx, GL_INVALID_OPERATION, "format 0x%04x can only be given already compressed", format->name);
}

void finish_update(struct context *ctx, struct texture *texture, int level, bool written)
{
    if (!written || !texels_follow_base(ctx, texture, level))
        api_out_of_memory(ctx);
}

bool formats_share_class(const struct internal_format *a, const struct internal_format *b)
{
    return a == b || (a->view_class && a->view_class == b->view_class);
}
