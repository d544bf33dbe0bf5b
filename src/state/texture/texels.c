/* A box of a level is first cut into parts, each a box of one image: one for each face of a cube, and for a level with
 * a border one in its frame and one in its image. Each operation then only has to deal with plain images. */
#include "state/texture/texels.h"

#include <string.h>

#include "render/transfers.h"
#include "state/context.h"
#include "state/texture/blocks.h"

struct part {
    struct surface surface;
    struct image *owner; /* the level's image, whose users are also its frame's */
    struct texture_blocks *blocks;
    struct box box;             /* in the image, with the surface's layer as 0 */
    int skip_x, skip_y, skip_z; /* how far it is from the corner of the whole box */
};

struct parts {
    struct part items[2 * CUBE_FACES];
    unsigned count;
};

#define for_each_part(part, parts) \
    for (const struct part *part = (parts).items; part < (parts).items + (parts).count; part++)

/* `extent` is what `image` holds, in the coordinates of `box`. */
static void add_part(struct parts *parts, const struct texture_level *level, struct image *image, struct box extent,
                     struct box box)
{
    int x = MAX(box.x, extent.x), y = MAX(box.y, extent.y), z = MAX(box.z, extent.z);
    struct box inside = {
        x - extent.x,
        y - extent.y,
        z - extent.z,
        MIN(box.x + box.width, extent.x + extent.width) - x,
        MIN(box.y + box.height, extent.y + extent.height) - y,
        MIN(box.z + box.depth, extent.z + extent.depth) - z,
    };
    if (!image || inside.width <= 0 || inside.height <= 0 || inside.depth <= 0)
        return;
    struct surface surface = {image, internal_format_storage(level->form.format), level->layer};
    parts->items[parts->count++] =
        (struct part){surface, level->image, level->blocks, inside, x - box.x, y - box.y, z - box.z};
}

static struct box rows_to_layers(enum texture_shape shape, struct box box)
{
    return shape == TEXTURE_1D_ARRAY ? (struct box){box.x, 0, box.y, box.width, 1, box.height} : box;
}

/* A frame comes before its image, so that what is read from the image wins. */
static void find_parts(const struct texture *texture, int index, struct box box, struct parts *parts)
{
    enum texture_shape shape = texture->shape;
    parts->count = 0;
    box = rows_to_layers(shape, box);
    for (unsigned face = 0; face < texture_face_count(texture); face++) {
        const struct texture_level *level = &texture->levels[face][index];
        const struct level_form *form = &level->form;
        struct box framed = level_form_box(shape, form),
                   inner = {0, 0, (int)face, form->width, form->height, form->depth};
        framed.z += (int)face;
        add_part(parts, level, level->image ? level->image->frame : NULL, rows_to_layers(shape, framed), box);
        add_part(parts, level, level->image, rows_to_layers(shape, inner), box);
    }
}

static struct client_pixels part_pixels(const struct texture *texture, const struct part *part,
                                        const struct client_pixels *whole)
{
    struct client_pixels pixels = *whole;
    if (texture->shape == TEXTURE_1D_ARRAY)
        pixels.layout.image_stride = (size_t)pixels.layout.row_stride;
    pixel_layout_skip(&pixels.layout, part->skip_x, part->skip_y, part->skip_z);
    return pixels;
}

static struct box image_box(const struct part *part)
{
    struct box box = part->box;
    box.z += part->surface.layer;
    return box;
}

/* Other commands reach a frame through its image, and declare only that. So work on a frame is done apart from all of
 * theirs, and leaves no noted clear. */
static void begin_part(struct context *ctx, const struct part *part)
{
    if (part->surface.image != part->owner)
        renderer_sync(ctx->renderer, &part->owner->resource, ACCESS_WRITE);
}

static void end_part(struct context *ctx, const struct part *part)
{
    if (part->surface.image != part->owner) {
        renderer_sync(ctx->renderer, &part->surface.image->resource, ACCESS_WRITE);
        image_settle(part->surface.image);
    }
}

static bool finish_writing(struct context *ctx, const struct part *part)
{
    end_part(ctx, part);
    return !part->blocks || blocks_encode(ctx->renderer, part->blocks, part->surface.image, image_box(part));
}

/* A level that is all replaced while pending draws use it takes a new image, and need not wait for them. */
static void avoid_waiting(struct context *ctx, struct texture *texture, int index, struct box box, enum pixel_kind kind)
{
    struct level_form form = texture->levels[0][index].form;
    const struct image *image = texture->levels[0][index].image;
    struct box whole = level_form_box(texture->shape, &form);
    if (texture->shares_images || texture->shape == TEXTURE_CUBE || !image || memcmp(&box, &whole, sizeof(box)) != 0 ||
        (form.format->base == GL_DEPTH_STENCIL && kind != PIXEL_DEPTH_STENCIL))
        return;
    if (renderer_is_busy(ctx->renderer, &image->resource, ACCESS_WRITE) &&
        texture_define(texture, 0, index, &form, true))
        texture_changed(ctx, texture);
}

bool texels_write(struct context *ctx, struct texture *texture, int level, struct box box,
                  const struct client_pixels *pixels)
{
    avoid_waiting(ctx, texture, level, box, pixels->layout.code.kind);
    struct parts parts;
    texture->written = true;
    find_parts(texture, level, box, &parts);
    for_each_part(part, parts)
    {
        struct client_pixels source = part_pixels(texture, part, pixels);
        begin_part(ctx, part);
        if (!pixel_submit_upload(ctx->renderer, &part->surface, part->box, &source, &ctx->texture.transfer) ||
            !finish_writing(ctx, part))
            return false;
    }
    return true;
}

void texels_read(struct context *ctx, struct texture *texture, int level, struct box box,
                 const struct client_pixels *pixels)
{
    struct parts parts;
    find_parts(texture, level, box, &parts);
    for_each_part(part, parts)
    {
        struct client_pixels target = part_pixels(texture, part, pixels);
        begin_part(ctx, part);
        pixel_submit_download(ctx->renderer, &part->surface, part->box, &target, NULL, 0);
        if (parts.count == 1 && part->box.depth == 1)
            renderer_deliver(ctx->renderer, &part->surface, part->box);
        end_part(ctx, part);
    }
}

static void move_blocks(const struct part *part, const struct block_layout *layout, uint8_t *data, bool write)
{
    const struct compression_info *info = compression_info(part->blocks->decodings[0].compression);
    struct box box = image_box(part);
    size_t row_size = DIVIDE_UP((size_t)box.width, info->block_width) * info->block_size;
    for (int z = 0; z < box.depth; z++) {
        uint8_t *row = data + layout->offset + (part->skip_z + z) * layout->image_stride;
        for (int y = 0; y < box.height; y += info->block_height, row += layout->row_stride) {
            uint8_t *stored = blocks_at(part->blocks, box.x, box.y + y, box.z + z);
            memcpy(write ? stored : row, write ? row : stored, row_size);
        }
    }
}

bool texels_write_blocks(struct context *ctx, struct texture *texture, int level, struct box box,
                         const struct block_layout *layout, const void *data)
{
    struct parts parts;
    texture->written = true;
    find_parts(texture, level, box, &parts);
    for_each_part(part, parts)
    {
        move_blocks(part, layout, (uint8_t *)data, true);
        if (!blocks_decode(ctx->renderer, part->blocks, image_box(part)))
            return false;
    }
    return true;
}

void texels_read_blocks(struct texture *texture, int level, struct box box, const struct block_layout *layout,
                        void *data)
{
    struct parts parts;
    find_parts(texture, level, box, &parts);
    for_each_part(part, parts) move_blocks(part, layout, data, false);
}

static int add_saturating(int a, int b)
{
    return a > INT32_MAX - b ? INT32_MAX : a + b;
}

bool texels_copy(struct context *ctx, struct texture *texture, int level, struct box box, struct surface source,
                 struct rect bounds, bool flipped, int x, int y)
{
    struct parts parts;
    texture->written = true;
    find_parts(texture, level, box, &parts);
    for_each_part(part, parts)
    {
        begin_part(ctx, part);
        /* Only a 1D array has several layers here, and they are the source's rows. */
        for (int z = 0; z < part->box.depth; z++) {
            struct surface from = source, to = part->surface;
            to.layer += part->box.z + z;
            if (format_info(from.format)->srgb == format_info(to.format)->srgb || !context_is(ctx, IN_ES)) {
                from.format = format_info(from.format)->linear;
                to.format = format_info(to.format)->linear;
            }
            struct rect rect = {add_saturating(x, part->skip_x), add_saturating(y, part->skip_y + part->skip_z + z),
                                part->box.width, part->box.height};
            struct blit blit = blit_describe_copy(to, part->box.x, part->box.y, from, rect);
            blit.source_bounds = bounds;
            if (flipped)
                blit.source_y = blit_span_mirror(blit.source_y, bounds.height);
            blit.transfer = &ctx->texture.transfer;
            if (!renderer_blit(ctx->renderer, &blit))
                return false;
        }
        if (!finish_writing(ctx, part))
            return false;
    }
    return true;
}

void texels_clear(struct context *ctx, struct texture *texture, int level, struct box box,
                  const struct pixel_layout *layout, const void *pixel)
{
    struct parts parts;
    texture->written = true;
    find_parts(texture, level, box, &parts);
    for_each_part(part, parts)
    {
        uint32_t words[4] = {0}, mask[4] = {UINT32_MAX, UINT32_MAX, UINT32_MAX, UINT32_MAX};
        if (pixel)
            pixel_row_to_texels(layout, pixel, 1, part->surface.format, words, NULL);
        begin_part(ctx, part);
        struct surface first = part->surface;
        struct box cleared = image_box(part);
        first.layer = cleared.z;
        renderer_clear(ctx->renderer, &first, cleared.depth,
                       (struct rect){cleared.x, cleared.y, cleared.width, cleared.height}, words, mask);
        end_part(ctx, part);
    }
}

static bool provide_level(struct texture *texture, int index, const struct level_form *form)
{
    for (unsigned face = 0; !texture->immutable && face < texture_face_count(texture); face++) {
        const struct level_form *old = &texture->levels[face][index].form;
        bool same = old->format == form->format && old->width == form->width && old->height == form->height &&
                    old->depth == form->depth && old->border == form->border;
        if (!same && !texture_define(texture, face, index, form, true))
            return false;
    }
    return true;
}

/* A level that the window system supplied may be any layer of its image. Those below it are first layers. */
static bool move_to_first_layer(struct context *ctx, struct texture *texture, int index)
{
    struct texture_level old = texture->levels[0][index];
    if (texture->immutable || old.layer == 0)
        return true;
    resource_retain(&old.image->resource);
    bool moved = texture_define(texture, 0, index, &old.form, false);
    if (moved)
        renderer_copy_image(ctx->renderer, &(struct image_copy){texture->levels[0][index].image,
                                                                old.image,
                                                                {0, 0, 0, old.image->width, old.image->height, 1},
                                                                .layer = old.layer});
    resource_release(&old.image->resource);
    return moved;
}

static struct box level_box(const struct texture *texture, const struct texture_level *level)
{
    const struct image *image = level->image;
    return (struct box){
        0, 0, level->layer, image->width, image->height, level_form_layers(texture->shape, &level->form)};
}

static bool generate_level(struct context *ctx, struct texture *texture, int index)
{
    const struct texture_level *source = &texture->levels[0][index - 1], *level = &texture->levels[0][index];
    struct level_form form = level_form_shrink(texture->shape, source->form, 1);
    if (!provide_level(texture, index, &form))
        return false;
    enum format format = internal_format_storage(form.format);
    if (texture->parameters.sampler.srgb_decode != GL_DECODE_EXT)
        format = format_info(format)->linear;
    struct box box = level_box(texture, level);
    return renderer_generate_mipmap(ctx->renderer, &(struct mipmap){level->image, source->image, format, box.z,
                                                                    box.depth, texture->shape == TEXTURE_3D});
}

bool texels_generate_mipmap(struct context *ctx, struct texture *texture)
{
    bool done = move_to_first_layer(ctx, texture, texture->base_level);
    for (int index = texture->base_level + 1; done && index <= texture->last_level; index++)
        done = generate_level(ctx, texture, index);
    /* Compression comes last, so that its errors do not add up from level to level. */
    for (int index = texture->base_level + 1; done && index <= texture->last_level; index++) {
        const struct texture_level *level = &texture->levels[0][index];
        done = !level->blocks || blocks_encode(ctx->renderer, level->blocks, level->image, level_box(texture, level));
    }
    texture_changed(ctx, texture);
    return done;
}

bool texels_follow_base(struct context *ctx, struct texture *texture, int level)
{
    bool follows = texture->parameters.generate_mipmap && level == texture->base_level && texture->view.level_count;
    return !follows || texels_generate_mipmap(ctx, texture);
}
