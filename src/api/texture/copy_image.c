/* glCopyImageSubData (GL 4.6 §18.3.2): bits go from one level or renderbuffer to another, with no conversion. Where one
 * is compressed, a block stands for a texel. */
#include <string.h>

#include "api/framebuffer/commands.h"
#include "render/transfers.h"
#include "state/texture/blocks.h"

struct copy_end {
    const struct texture_level *level;
    struct box box; /* in texels, with layers as z */
    int block_width, block_height;
};

static const struct texture_level *find_texture_level(struct context *ctx, const struct texture *texture, GLenum target,
                                                      int level)
{
    bool needs_mipmaps = texture->sampler.mip_filter != FILTER_NONE || level != texture->base_level;
    bool complete = texture->view.level_count && (texture->mipmap_complete || !needs_mipmaps);
    if (texture_shape_target(texture->shape) != target)
        api_error(ctx, GL_INVALID_ENUM, "texture %u does not have target 0x%04x", texture->object.name, target);
    else if (!check_level(ctx, texture->shape, level))
        return NULL;
    else if (!texture->immutable && !complete && (!texture->view.level_count || texture->levels[0][level].form.format))
        api_error(ctx, GL_INVALID_OPERATION, "texture %u is not complete", texture->object.name);
    else if (!texture_faces_agree(texture, level))
        api_error(ctx, GL_INVALID_VALUE, "texture %u has no level %d", texture->object.name, level);
    else
        return &texture->levels[0][level];
    return NULL;
}

/* Sets `*layers` to how many the level has. */
static const struct texture_level *find_level(struct context *ctx, GLuint name, GLenum target, int level, int *layers)
{
    struct texture_place place;
    bool is_texture = target != GL_RENDERBUFFER;
    if (is_texture &&
        !decode_target(ctx, target, TARGET_ALL_SHAPES & ~(BIT(TEXTURE_BUFFER) | BIT(TEXTURE_EXTERNAL)), &place)) {
        api_bad_enum(ctx, "a target", target);
        return NULL;
    }
    struct name_table *names = context_names(ctx, is_texture ? OBJECT_TEXTURE : OBJECT_RENDERBUFFER);
    const void *object = names_find(names, name);
    if (!object) {
        /* A name that was only generated counts as an object that is incomplete. */
        api_error(ctx, name && names_in_use(names, name) ? GL_INVALID_OPERATION : GL_INVALID_VALUE,
                  "a name is %u, which is no object of target 0x%04x", name, target);
        return NULL;
    }
    if (is_texture) {
        const struct texture_level *found = find_texture_level(ctx, object, target, level);
        *layers = found ? level_form_layers(place.shape, &found->form) : 0;
        return found;
    }
    const struct renderbuffer *renderbuffer = object;
    *layers = 1;
    if (!renderbuffer->level.form.format) {
        api_error(ctx, GL_INVALID_OPERATION, "renderbuffer %u has no storage", name);
        return NULL;
    }
    return check_index(ctx, "a renderbuffer's level", level, 1) ? &renderbuffer->level : NULL;
}

static bool check_region(struct context *ctx, const struct copy_end *end, int layers)
{
    const struct image *image = end->level->image;
    struct box box = end->box;
    int width = image ? image->width : 0, height = image ? image->height : 0;
    if (box.x < 0 || box.y < 0 || box.z < 0 || box.width < 0 || box.height < 0 || box.depth < 0 ||
        box.width > width - box.x || box.height > height - box.y || box.depth > layers - box.z)
        return api_error(ctx, GL_INVALID_VALUE, "a region is not inside its image of %d by %d by %d", width, height,
                         layers);
    return check_block_alignment(ctx, &end->level->form, box, GL_INVALID_VALUE);
}

static void note_block_size(struct copy_end *end)
{
    enum compression compression = end->level->form.format->compression;
    end->block_width = compression ? compression_info(compression)->block_width : 1;
    end->block_height = compression ? compression_info(compression)->block_height : 1;
}

/* The last block of a compressed level may be partly outside it. */
static int target_size(int blocks, int block_size, int first, int level_size)
{
    int size = blocks * block_size;
    int64_t overhang = (int64_t)first + size - level_size;
    return overhang > 0 && overhang < block_size ? size - (int)overhang : size;
}

static const struct internal_format *sized(const struct internal_format *format)
{
    return format->compression ? format : internal_format_for_storage(format->storage);
}

static bool check_copy_formats(struct context *ctx, const struct level_form *source, const struct level_form *target)
{
    const struct internal_format *a = sized(source->format), *b = sized(target->format);
    bool mixed = !a->compression != !b->compression;
    bool compatible = mixed ? internal_format_is_color(a) && internal_format_is_color(b) &&
                                  internal_format_texel_size(a) == internal_format_texel_size(b)
                            : formats_share_class(a, b);
    if (!compatible)
        return api_error(ctx, GL_INVALID_OPERATION, "formats 0x%04x and 0x%04x are not compatible", source->requested,
                         target->requested);
    return source->samples == target->samples ||
           api_error(ctx, GL_INVALID_OPERATION, "the images' sample counts differ");
}

/* At least one of the two is compressed. */
static void copy_layer(const struct copy_end *source, const struct copy_end *target, int z)
{
    const struct texture_level *from = source->level, *to = target->level;
    int source_layer = from->layer + source->box.z + z, target_layer = to->layer + target->box.z + z;
    int columns = DIVIDE_UP(source->box.width, source->block_width),
        rows = DIVIDE_UP(source->box.height, source->block_height);
    struct rect source_rect = {source->box.x, source->box.y, columns, rows};
    uint8_t *source_blocks = from->blocks ? blocks_at(from->blocks, source->box.x, source->box.y, source_layer) : NULL;
    uint8_t *target_blocks = to->blocks ? blocks_at(to->blocks, target->box.x, target->box.y, target_layer) : NULL;
    if (source_blocks && target_blocks)
        for (int row = 0; row < rows; row++)
            memmove(target_blocks + row * to->blocks->row_stride, source_blocks + row * from->blocks->row_stride,
                    (size_t)columns * internal_format_texel_size(from->form.format));
    else if (source_blocks)
        image_write(to->image, target_layer, 0, (struct rect){target->box.x, target->box.y, columns, rows},
                    source_blocks, (ptrdiff_t)from->blocks->row_stride);
    else
        image_read(from->image, source_layer, 0, source_rect, target_blocks, (ptrdiff_t)to->blocks->row_stride);
}

static bool copy_layers(const void *ends)
{
    const struct copy_end *source = ends, *target = source + 1;
    for (int z = 0; z < target->box.depth; z++)
        copy_layer(source, target, z);
    return true;
}

static void copy_texels(struct context *ctx, const struct copy_end *source, const struct copy_end *target)
{
    const struct texture_level *from = source->level, *to = target->level;
    struct box box = target->box;
    if (!box.width || !box.height || !box.depth)
        return;
    box.z += to->layer;
    if (!from->blocks && !to->blocks) {
        renderer_copy_image(ctx->renderer, &(struct image_copy){to->image, from->image, box, source->box.x,
                                                                source->box.y, from->layer + source->box.z});
        return;
    }
    renderer_submit(ctx->renderer, &(struct command){
                                       .kind = COMMAND_COPY,
                                       .timing = RUN_AT_ONCE,
                                       COMMAND_USES(use_to_read(from->image), use_to_write(to->image)),
                                       .arguments = (const struct copy_end[]){*source, *target},
                                       .run = copy_layers,
                                   });
    if (to->blocks && !blocks_decode(ctx->renderer, to->blocks, box))
        api_out_of_memory(ctx);
}

void texture_api_copy_between(struct context *ctx, struct copy_place from, struct copy_place to, struct box size,
                              bool same_format)
{
    int source_layers, target_layers;
    struct copy_end source = {.box = {from.x, from.y, from.z, size.width, size.height, size.depth}}, target;
    source.level = find_level(ctx, from.name, from.target, from.level, &source_layers);
    target.level = source.level ? find_level(ctx, to.name, to.target, to.level, &target_layers) : NULL;
    if (!target.level)
        return;
    const struct level_form *form = &target.level->form;
    if (same_format && source.level->form.format != form->format) {
        api_error(ctx, GL_INVALID_OPERATION, "the images' internal formats differ");
        return;
    }
    if (!check_region(ctx, &source, source_layers))
        return;
    note_block_size(&source);
    note_block_size(&target);
    int width = target_size(DIVIDE_UP(size.width, source.block_width), target.block_width, to.x, form->width);
    int height = target_size(DIVIDE_UP(size.height, source.block_height), target.block_height, to.y, form->height);
    target.box = (struct box){to.x, to.y, to.z, width, height, size.depth};
    if (!check_region(ctx, &target, target_layers) || !check_copy_formats(ctx, &source.level->form, form))
        return;
    copy_texels(ctx, &source, &target);
    if (to.target != GL_RENDERBUFFER)
        ((struct texture *)names_find(context_names(ctx, OBJECT_TEXTURE), to.name))->written = true;
}
