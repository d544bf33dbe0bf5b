/* The layouts that matter for speed go straight to the image's own copy routines. The rest pass, a few texels at a
 * time, through the format table's colours. */
#include "winsys/pixels.h"

#include <string.h>

#include "util/float_state.h"
#include "util/guest.h"

#define SPAN 64

static bool is_stored_layout(const struct format_info *format, const struct pixel_layout *layout)
{
    if (!layout->size)
        return true;
    for (int channel = 0; channel < 4; channel++) {
        if (layout->bits[channel] != format->bits[channel] ||
            (layout->bits[channel] && layout->shift[channel] != format->shift[channel]))
            return false;
    }
    return layout->size == format->size && format->type != FORMAT_FLOAT;
}

static bool is_stored_layout_as_bgra(const struct format_info *format, const struct pixel_layout *layout)
{
    struct pixel_layout bgra = PIXEL_LAYOUT_BGRA;
    if (layout->size != bgra.size || memcmp(layout->bits, bgra.bits, 3) != 0 ||
        memcmp(layout->shift, bgra.shift, 3) != 0)
        return false;
    return format->linear == FORMAT_RGBA8_UNORM || (format->linear == FORMAT_RGBX8_UNORM && !layout->bits[3]);
}

static void pack_pixel(const struct pixel_layout *layout, const union color *color, uint8_t *pixel)
{
    uint32_t word = 0;
    for (int channel = 0; channel < 4; channel++) {
        float scaled = CLAMP(color->f[channel], 0.0f, 1.0f) * (float)(BIT(layout->bits[channel]) - 1);
        word |= (uint32_t)__builtin_rintf(scaled) << layout->shift[channel];
    }
    memcpy(pixel, &word, layout->size);
}

static void unpack_pixel(const struct pixel_layout *layout, const uint8_t *pixel, union color *color)
{
    uint32_t word = 0;
    memcpy(&word, pixel, layout->size);
    for (int channel = 0; channel < 4; channel++) {
        uint32_t largest = BIT(layout->bits[channel]) - 1;
        color->f[channel] = largest ? (float)(word >> layout->shift[channel] & largest) / (float)largest : channel == 3;
    }
}

static void export_span(struct image *image, struct rect span, const struct pixel_layout *layout, uint8_t *pixels)
{
    union color texels[SPAN], colors[SPAN];
    image_read_resolved(image, image->format, 0, span, texels, sizeof(texels));
    format_unpack_row(format_info(image->format)->linear, texels, colors, (size_t)span.width);
    for (int i = 0; i < span.width; i++)
        pack_pixel(layout, &colors[i], pixels + i * layout->size);
}

static void import_span(struct image *image, struct rect span, const struct pixel_layout *layout, uint8_t *pixels)
{
    union color texels[SPAN], colors[SPAN];
    for (int i = 0; i < span.width; i++)
        unpack_pixel(layout, pixels + i * layout->size, &colors[i]);
    format_pack_row(format_info(image->format)->linear, colors, texels, (size_t)span.width);
    for (unsigned sample = 0; sample < image->samples; sample++)
        image_write(image, 0, sample, span, texels, sizeof(texels));
}

static void for_each_span(struct image *image, struct rect rect, const struct pixel_rows *rows,
                          __typeof__(export_span) *copy)
{
    for (int y = 0; y < rect.height; y++) {
        for (int x = 0; x < rect.width; x += SPAN) {
            struct rect span = {rect.x + x, rect.y + y, MIN(SPAN, rect.width - x), 1};
            copy(image, span, &rows->layout, rows->bottom + y * rows->stride + x * rows->layout.size);
        }
    }
}

void pixels_export(struct image *image, struct rect rect, struct pixel_rows rows)
{
    const struct format_info *format = format_info(image->format);
    GUEST_HIDE();
    float_state saved = float_state_enter();
    if (is_stored_layout(format, &rows.layout))
        image_read_resolved(image, image->format, 0, rect, rows.bottom, rows.stride);
    else if (is_stored_layout_as_bgra(format, &rows.layout))
        image_read_bgra(image, rect, rows.bottom, rows.stride);
    else
        for_each_span(image, rect, &rows, export_span);
    float_state_leave(saved);
}

void pixels_import(struct image *image, struct rect rect, struct pixel_rows rows)
{
    GUEST_HIDE();
    float_state saved = float_state_enter();
    if (is_stored_layout(format_info(image->format), &rows.layout)) {
        for (unsigned sample = 0; sample < image->samples; sample++)
            image_write(image, 0, sample, rect, rows.bottom, rows.stride);
    } else {
        for_each_span(image, rect, &rows, import_span);
    }
    float_state_leave(saved);
}
