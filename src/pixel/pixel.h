/* Pixel rectangles in the program's memory (GL 4.6 §8.4 and §18.2), and their conversion from and to images.
 *
 * A pixel_layout says where each pixel of a rectangle is and how it is coded. The functions that take one also take
 * `pixels`, the address that the program gave, to which the layout's offsets are added. Rows count from the first in
 * memory, which is the bottom one. */
#pragma once

#include "fragops/fragops.h"
#include "transfer/pixel_transfer.h"
#include "util/gl/types.h"

struct pixel_store {
    int row_length, image_height, skip_pixels, skip_rows, skip_images, alignment;
    int block_width, block_height, block_depth, block_size; /* of compressed images */
    bool swap_bytes, lsb_first;
    bool invert; /* the top row comes first */
};

/* Rows with no gaps and no skips. */
#define PIXEL_STORE_TIGHT ((struct pixel_store){.alignment = 1})

/* A component that stands for red, green and blue at once. */
#define PIXEL_LUMINANCE 4

/* A format and type, decoded. */
struct pixel_code {
    GLenum format, type;
    enum pixel_kind kind;
    uint8_t components;
    uint8_t channels[4];       /* what each component is: red is 0 and alpha 3, or PIXEL_LUMINANCE */
    uint8_t bits[4], shift[4]; /* of each component of a packed type; otherwise 0 */
    uint8_t element_size;      /* the unit of alignment and of byte swapping */
    uint8_t size;              /* of a pixel; 0 for GL_BITMAP */
    bool is_signed, is_float;
};

/* GL_NO_ERROR, or the error that the pair earns in any API. */
GLenum pixel_code_init(struct pixel_code *code, GLenum format, GLenum type);

struct pixel_layout {
    struct pixel_code code;
    bool swap_bytes, lsb_first;
    unsigned first_bit; /* of each row of a bitmap */
    size_t offset;      /* of the first pixel */
    ptrdiff_t row_stride;
    size_t image_stride;
    size_t end; /* one past the last byte touched; 0 if there are no pixels, and SIZE_MAX if it overflows */
};

/* The modes about images apply only if `dimensions` is 3. Sizes are not negative. */
void pixel_layout_init(struct pixel_layout *layout, const struct pixel_code *code, const struct pixel_store *store,
                       unsigned dimensions, int width, int height, int depth);

/* Reverses the order of the first `height` rows. */
static inline void pixel_layout_flip(struct pixel_layout *layout, int height)
{
    layout->offset += (size_t)((height - 1) * layout->row_stride);
    layout->row_stride = -layout->row_stride;
}

static inline uint8_t *pixel_row(const struct pixel_layout *layout, const void *pixels, int y, int z)
{
    return (uint8_t *)pixels + layout->offset + y * layout->row_stride + z * layout->image_stride;
}

/* The same rectangle, without its first `x` columns, `y` rows and `z` images. */
void pixel_layout_skip(struct pixel_layout *layout, int x, int y, int z);

/* `count` pixels from column `x` of a row, with no transfer operations. Colours are floats or integers, and missing
 * components are 0, 0, 0, 1. A colour index, or a bitmap's bit, is u[0]. Depth is f[0] and stencil is u[1]. Packing
 * clamps to the type's range, and takes luminance from red. */
void pixel_unpack(const struct pixel_layout *layout, const uint8_t *row, int x, int count, union color *colors);
void pixel_pack(const struct pixel_layout *layout, uint8_t *row, int x, int count, const union color *colors);

/* Nothing below waits for the renderer. Boxes lie inside their images, and `z` counts from the surface's layer. The
 * sRGB curve is never applied. `transfer` may be NULL. Large boxes use the thread pool. */

/* Colour indices become colours through the maps, unless the surface has an integer format. Of a depth and stencil
 * surface, what the pixels lack stays as it was. */
void pixel_upload(const struct surface *surface, struct box box, const struct pixel_layout *layout, const void *pixels,
                  const struct pixel_transfer *transfer);

enum download_flag {
    DOWNLOAD_CLAMP = BIT(0),         /* colours to [0, 1] */
    DOWNLOAD_SUM_LUMINANCE = BIT(1), /* luminance is red + green + blue, as for glReadPixels */
};

/* Luminance and intensity read as red alone. Samples are averaged, and it is false if memory for that runs out. */
bool pixel_download(const struct surface *surface, struct box box, const struct pixel_layout *layout, void *pixels,
                    const struct pixel_transfer *transfer, unsigned flags);

/* The same conversions, for texels of `format` that lie side by side in memory. */
void pixel_row_to_texels(const struct pixel_layout *layout, const uint8_t *row, int count, enum format format,
                         void *texels, const struct pixel_transfer *transfer);
