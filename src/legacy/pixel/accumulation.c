/* The accumulation buffer (GL 4.6 §17.4.5). Each operation works on bands of rows, as floats. */
#include "fbo/framebuffer.h"
#include "legacy/pixel/pixel_path.h"
#include "pixel/commands.h"

#define BAND_ROWS 64

struct band {
    struct box box;
    struct pixel_layout layout;
    slot_value *sums, *colors;
};

static bool run_band(struct context *ctx, const struct band *band, GLenum operation, float value,
                     const struct surface *accumulation, const struct surface *source)
{
    size_t count = (size_t)band->box.width * (size_t)band->box.height;
    struct client_pixels sums = {band->layout, (uint8_t *)band->sums, NULL};
    struct client_pixels colors = {band->layout, (uint8_t *)band->colors, NULL};
    if (operation != GL_LOAD)
        pixel_submit_download(ctx->renderer, accumulation, band->box, &sums, NULL, 0);
    if (source->image)
        pixel_submit_download(ctx->renderer, source, band->box, &colors, NULL, 0);
    for (size_t i = 0; i < count; i++) {
        switch (operation) {
        case GL_ACCUM: band->sums[i] += band->colors[i] * value; break;
        case GL_LOAD: band->sums[i] = band->colors[i] * value; break;
        case GL_ADD: band->sums[i] += value; break;
        default: band->sums[i] *= value; break;
        }
    }
    if (operation != GL_RETURN)
        return pixel_submit_upload(ctx->renderer, accumulation, band->box, &sums, NULL);
    return pixel_path_draw(ctx, &(struct pixel_rectangle){
                                    .layout = &band->layout,
                                    .pixels = band->sums,
                                    .width = band->box.width,
                                    .height = band->box.height,
                                    .origin = {band->box.x, band->box.y},
                                    .zoom = {1, 1},
                                    .direct = true,
                                });
}

bool accumulation_run(struct context *ctx, GLenum operation, float value)
{
    const struct framebuffer *framebuffer = ctx->framebuffer.bound[FRAMEBUFFER_DRAW];
    const struct framebuffer *read = ctx->framebuffer.bound[FRAMEBUFFER_READ];
    struct rect area = framebuffer_draw_area(ctx, framebuffer);
    struct surface source = {0};
    if (operation == GL_ACCUM || operation == GL_LOAD) {
        source = framebuffer_surface(read, framebuffer_read_slot(read));
        if (!source.image)
            return true;
    }
    if (rect_is_empty(area))
        return true;
    struct image *image = drawable_image(framebuffer->drawable, DRAWABLE_ACCUMULATION);
    size_t count = (size_t)area.width * BAND_ROWS;
    struct band band = {.sums = image ? memory_alloc_array(2 * count, sizeof(slot_value)) : NULL};
    if (!band.sums)
        return false;
    band.colors = band.sums + count;

    struct pixel_code code;
    pixel_code_init(&code, GL_RGBA, GL_FLOAT);
    pixel_layout_init(&band.layout, &code, &PIXEL_STORE_TIGHT, 2, area.width, BAND_ROWS, 1);
    bool done = true;
    for (int y = 0; done && y < area.height; y += BAND_ROWS) {
        band.box = (struct box){area.x, area.y + y, 0, area.width, MIN(BAND_ROWS, area.height - y), 1};
        done = run_band(ctx, &band, operation, value, &(struct surface){image, image->format, 0}, &source);
    }
    memory_free(band.sums);
    return done;
}
