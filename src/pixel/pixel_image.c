/* Uploads and read-backs. Pixels that need no conversion go straight between the program's rows and the image. Large
 * rectangles of the others go through a routine, and the rest through C, a strip at a time. */
#include "pixel/conversion.h"
#include "transfer/strips.h"

struct pixel_work {
    struct pixel_route route;
    struct image *image;
    struct box box; /* with the surface's layer added */
    const void *pixels;
    atomic_bool *failed;
};

static void read_texels(const struct pixel_work *work, int z, struct rect rect, void *rows, ptrdiff_t stride)
{
    if (work->image->samples == 1)
        image_read(work->image, work->box.z + z, 0, rect, rows, stride);
    else if (!image_read_resolved(work->image, work->route.format, work->box.z + z, rect, rows, stride))
        atomic_store(work->failed, true);
}

static void upload_strip(const void *data, struct rect strip, int z)
{
    const struct pixel_work *work = data;
    _Alignas(64) uint8_t texels[STRIP_HEIGHT][STRIP_ROW_BYTES];
    if (pixel_route_merges(&work->route))
        image_read(work->image, work->box.z + z, 0, strip, texels, sizeof(texels[0]));
    for (int y = 0; y < strip.height; y++)
        pixel_route_upload(&work->route, pixel_row(work->route.layout, work->pixels, strip.y - work->box.y + y, z),
                           strip.x - work->box.x, strip.width, texels[y]);
    for (unsigned sample = 0; sample < work->image->samples; sample++)
        image_write(work->image, work->box.z + z, sample, strip, texels, sizeof(texels[0]));
}

static void download_strip(const void *data, struct rect strip, int z)
{
    const struct pixel_work *work = data;
    _Alignas(64) uint8_t texels[STRIP_HEIGHT][STRIP_ROW_BYTES];
    read_texels(work, z, strip, texels, sizeof(texels[0]));
    for (int y = 0; y < strip.height; y++)
        pixel_route_download(&work->route, texels[y],
                             pixel_row(work->route.layout, work->pixels, strip.y - work->box.y + y, z),
                             strip.x - work->box.x, strip.width);
}

static void run_in_strips(strip_function *function, const struct pixel_work *work)
{
    strips_run(function, work, work->box, strips_widest(format_info(work->route.format)->size),
               work->route.kind == ROUTE_GENERAL ? 16 : 2);
}

/* False, with nothing done, if the rectangle is better left to C. */
static bool run_routine(const struct pixel_work *work, bool upload)
{
    const struct pixel_layout *layout = work->route.layout;
    struct rect rect = {work->box.x, work->box.y, work->box.width, work->box.height};
    struct image_routine routine;
    if ((int64_t)rect.width * rect.height * work->box.depth < CONVERSION_MIN_PIXELS || work->route.fast_shuffle ||
        (upload && work->image->samples > 1) || !conversion_begin(&routine, &work->route, upload))
        return false;
    struct row_conversion conversion = {&routine, layout->code.size};
    for (int z = 0; z < work->box.depth; z++) {
        uint8_t *rows = pixel_row(layout, work->pixels, 0, z);
        if (upload)
            image_write_converted(work->image, work->box.z + z, rect, rows, layout->row_stride, &conversion);
        else if (!image_read_converted(work->image, work->route.format, work->box.z + z, rect, rows, layout->row_stride,
                                       &conversion))
            atomic_store(work->failed, true);
    }
    image_routine_end(&routine);
    return true;
}

void pixel_upload(const struct surface *surface, struct box box, const struct pixel_layout *layout, const void *pixels,
                  const struct pixel_transfer *transfer)
{
    box.z += surface->layer;
    struct pixel_work work = {.image = surface->image, .box = box, .pixels = pixels};
    struct rect rect = {box.x, box.y, box.width, box.height};
    pixel_route_init(&work.route, true, layout, surface->format, transfer, 0);
    if (work.route.kind != ROUTE_COPY || surface->image->samples > 1) {
        if (!run_routine(&work, true))
            run_in_strips(upload_strip, &work);
        return;
    }
    for (int z = 0; z < box.depth && !rect_is_empty(rect); z++)
        image_write(surface->image, box.z + z, 0, rect, pixel_row(layout, pixels, 0, z), layout->row_stride);
}

bool pixel_download(const struct surface *surface, struct box box, const struct pixel_layout *layout, void *pixels,
                    const struct pixel_transfer *transfer, unsigned flags)
{
    box.z += surface->layer;
    atomic_bool failed = false;
    struct pixel_work work = {.image = surface->image, .box = box, .pixels = pixels, .failed = &failed};
    struct rect rect = {box.x, box.y, box.width, box.height};
    pixel_route_init(&work.route, false, layout, surface->format, transfer, flags);
    if (work.route.kind == ROUTE_COPY) {
        for (int z = 0; z < box.depth && !rect_is_empty(rect); z++)
            read_texels(&work, z, rect, pixel_row(layout, pixels, 0, z), layout->row_stride);
    } else if (!run_routine(&work, false)) {
        run_in_strips(download_strip, &work);
    }
    return !atomic_load(&failed);
}
