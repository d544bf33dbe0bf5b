/* Textures that arrive already compressed (GL 4.6 §8.7), and the paletted ones of ES 1. */
#include "api/texture/commands.h"
#include "util/memory.h"

static uint64_t multiply_saturating(uint64_t a, uint64_t b)
{
    uint64_t product;
    return __builtin_mul_overflow(a, b, &product) || product > PTRDIFF_MAX / 8 ? PTRDIFF_MAX / 8 : product;
}

bool check_block_memory(struct context *ctx, enum pixel_direction direction, const struct internal_format *format,
                        unsigned dimensions, struct box box, struct client_memory memory, struct block_layout *layout,
                        uint8_t **address)
{
    const struct compression_info *info = compression_info(format->compression);
    const struct pixel_store *store = direction == PIXELS_PACK ? &ctx->texture.pack : &ctx->texture.unpack;
    /* Each pixel store mode applies only once the program has described a block along its axis. */
    bool columns = store->block_size && store->block_width;
    bool rows = columns && store->block_height, images = rows && store->block_depth && dimensions == 3;
    if ((columns && store->skip_pixels % store->block_width) || (rows && store->skip_rows % store->block_height) ||
        (images && store->skip_images % store->block_depth))
        return api_error(ctx, GL_INVALID_OPERATION, "the pixel store modes skip a part of a block");

    uint64_t width = columns && store->row_length ? store->row_length : box.width;
    uint64_t height = rows && store->image_height && dimensions == 3 ? store->image_height : box.height;
    layout->row_stride = DIVIDE_UP(width, info->block_width) * info->block_size;
    layout->image_stride = multiply_saturating(DIVIDE_UP(height, info->block_height), layout->row_stride);
    layout->offset = (columns ? (size_t)store->skip_pixels / info->block_width * info->block_size : 0) +
                     multiply_saturating(rows ? store->skip_rows / info->block_height : 0, layout->row_stride) +
                     multiply_saturating(images ? store->skip_images : 0, layout->image_stride);
    layout->end = 0;
    if (box.width && box.height && box.depth)
        layout->end = layout->offset + multiply_saturating(box.depth - 1, layout->image_stride) +
                      multiply_saturating((box.height - 1) / info->block_height, layout->row_stride) +
                      internal_format_compressed_size(format, box.width, 1, 1);
    return check_pixel_bytes(ctx, direction, memory, layout->end, 1, address);
}

static bool check_image_size(struct context *ctx, GLsizei size, uint64_t expected)
{
    return (size >= 0 && (uint64_t)size == expected) ||
           api_error(ctx, GL_INVALID_VALUE, "imageSize is %d, and the image has %llu bytes", size,
                     (unsigned long long)expected);
}

static const struct internal_format *find_compressed_format(struct context *ctx, GLenum name)
{
    const struct internal_format *format = find_internal_format(ctx, name);
    if (format && format->compression)
        return format;
    api_bad_enum(ctx, "internalformat", name);
    return NULL;
}

/* Paletted textures */

struct palette {
    struct pixel_code code;
    unsigned index_bits;
};

static bool find_palette(const struct context *ctx, GLenum name, struct palette *palette)
{
    static const uint16_t entries[][2] = {
        {GL_RGB, GL_UNSIGNED_BYTE},           {GL_RGBA, GL_UNSIGNED_BYTE},          {GL_RGB, GL_UNSIGNED_SHORT_5_6_5},
        {GL_RGBA, GL_UNSIGNED_SHORT_4_4_4_4}, {GL_RGBA, GL_UNSIGNED_SHORT_5_5_5_1},
    };
    if (!context_is(ctx, IN_ES1) || name < GL_PALETTE4_RGB8_OES || name > GL_PALETTE8_RGB5_A1_OES)
        return false;
    const uint16_t *entry = entries[(name - GL_PALETTE4_RGB8_OES) % ARRAY_LENGTH(entries)];
    pixel_code_init(&palette->code, entry[0], entry[1]);
    palette->index_bits = name >= GL_PALETTE8_RGB8_OES ? 8 : 4;
    return true;
}

static size_t index_bytes(const struct palette *palette, const struct level_form *form)
{
    return DIVIDE_UP((size_t)form->width * form->height * palette->index_bits, 8);
}

static bool expand_level(struct context *ctx, const struct texture_place *place, int level,
                         const struct level_form *form, const struct palette *palette, const uint8_t *colors,
                         const uint8_t *indices)
{
    size_t count = (size_t)form->width * form->height;
    uint8_t *pixels = memory_alloc_array(count + 1, palette->code.size);
    if (!pixels)
        return api_out_of_memory(ctx);
    if (colors)
        compression_expand_palette(colors, palette->code.size, indices, palette->index_bits, count, pixels);
    struct pixel_layout layout;
    pixel_layout_init(&layout, &palette->code, &PIXEL_STORE_TIGHT, 2, form->width, form->height, 1);
    struct box box;
    bool defined = define_level(ctx, place, level, form, true, &box);
    if (defined)
        finish_update(ctx, place->texture, level,
                      texels_write(ctx, place->texture, level, box, &(struct client_pixels){layout, pixels, NULL}));
    memory_free(pixels);
    return defined;
}

/* The level is zero or negative, and says how many more levels follow the first. */
static void define_paletted(struct context *ctx, const struct texture_place *place, int level, struct level_form form,
                            const struct palette *palette, GLsizei size, const uint8_t *data)
{
    form.requested = palette->code.format;
    form.format = internal_format_find(form.requested);
    if (!check_form(ctx, place->shape, &form) || !check_definition(ctx, place, 0, &form))
        return;
    if (level > 0 || level <= -level_form_chain_length(place->shape, &form)) {
        api_error(ctx, GL_INVALID_VALUE, "level is %d, which is not minus one of the texture's levels", level);
        return;
    }
    struct level_form forms[MAX_TEXTURE_LEVELS] = {form};
    size_t offsets[MAX_TEXTURE_LEVELS + 1] = {(size_t)palette->code.size << palette->index_bits};
    for (int index = 0; index <= -level; index++) {
        forms[index] = index ? level_form_shrink(place->shape, form, index) : form;
        offsets[index + 1] = offsets[index] + index_bytes(palette, &forms[index]);
    }
    bool done = check_image_size(ctx, size, offsets[1 - level]);
    for (int index = 0; done && index <= -level; index++)
        done = expand_level(ctx, place, index, &forms[index], palette, data, data ? data + offsets[index] : NULL);
}

/* Entry points */

void texture_api_compressed_image(struct context *ctx, struct reference reference, unsigned dimensions, int level,
                                  struct level_form form, GLsizei size, const void *pointer)
{
    struct texture_place place;
    struct palette palette;
    if (!find_texture(ctx, reference, image_targets(dimensions) | TARGET_PROXIES, &place))
        return;
    if (find_palette(ctx, form.requested, &palette)) {
        define_paletted(ctx, &place, level, form, &palette, size, pointer);
        return;
    }
    form.format = find_compressed_format(ctx, form.requested);
    if (!form.format || !check_format_shape(ctx, form.format, place.shape) || !check_level(ctx, place.shape, level))
        return;
    if (form.border) {
        api_error(ctx, context_is(ctx, IN_DESKTOP) ? GL_INVALID_OPERATION : GL_INVALID_VALUE,
                  "border is %d, and a compressed texture has none", form.border);
        return;
    }
    struct box box = {0, 0, 0, form.width, form.height, form.depth};
    struct block_layout layout;
    uint8_t *data;
    if (check_form(ctx, place.shape, &form) &&
        check_image_size(ctx, size, internal_format_compressed_size(form.format, box.width, box.height, box.depth)) &&
        check_definition(ctx, &place, level, &form) &&
        check_block_memory(ctx, PIXELS_UNPACK, form.format, dimensions, box, (struct client_memory){pointer, UNBOUNDED},
                           &layout, &data) &&
        define_level(ctx, &place, level, &form, false, &box))
        finish_update(ctx, place.texture, level,
                      !data || texels_write_blocks(ctx, place.texture, level, box, &layout, data));
}

void texture_api_compressed_sub_image(struct context *ctx, struct reference reference, unsigned dimensions, int level,
                                      struct box box, GLenum name, GLsizei size, const void *pointer)
{
    struct texture_place place;
    struct palette palette;
    if (find_palette(ctx, name, &palette)) {
        api_error(ctx, GL_INVALID_OPERATION, "a paletted texture cannot be changed in part");
        return;
    }
    const struct internal_format *format = find_internal_format(ctx, name);
    if (!format || (format->flags & INTERNAL_GENERIC_COMPRESSED)) {
        api_bad_enum(ctx, "format", name);
        return;
    }
    if (!find_texture_to_update(ctx, reference, dimensions, level, box, &place))
        return;
    const struct level_form *form = &place_level(&place, level)->form;
    if (!format->compression || format->compression != form->format->compression) {
        api_error(ctx, GL_INVALID_OPERATION, "format is 0x%04x, and the level has 0x%04x", name, form->requested);
        return;
    }
    struct block_layout layout;
    uint8_t *data;
    if (check_box(ctx, &place, level, &box, GL_INVALID_VALUE) &&
        check_block_alignment(ctx, form, box, GL_INVALID_OPERATION) &&
        check_image_size(ctx, size, internal_format_compressed_size(format, box.width, box.height, box.depth)) &&
        check_block_memory(ctx, PIXELS_UNPACK, format, dimensions, box, (struct client_memory){pointer, UNBOUNDED},
                           &layout, &data) &&
        data)
        finish_update(ctx, place.texture, level, texels_write_blocks(ctx, place.texture, level, box, &layout, data));
}
