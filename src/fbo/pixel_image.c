/* Uploads and read-backs. Pixels that need no conversion go straight between the program's rows and the image. The
 * others pass through a strip that stays in the first-level cache. */
#include "fbo/pixel_route.h"
#include "fbo/strips.h"

struct pixel_job {
    struct pixel_route route;
    struct image *image;
    struct box box; /* with the surface's layer added */
    const void *pixels;
};

static void read_texels(struct image *image, enum format format, int layer, struct rect rect, void *rows,
                        ptrdiff_t stride)
{
    if (image->samples > 1)
        image_read_resolved(image, format, layer, rect, rows, stride);
    else
        image_read(image, layer, 0, rect, rows, stride);
}

static void upload_strip(const void *data, struct rect strip, int z)
{
    const struct pixel_job *job = data;
    _Alignas(64) uint8_t texels[STRIP_HEIGHT][STRIP_BYTES / STRIP_HEIGHT];
    if (pixel_route_merges(&job->route))
        image_read(job->image, job->box.z + z, 0, strip, texels, sizeof(texels[0]));
    for (int y = 0; y < strip.height; y++)
        pixel_route_upload(&job->route, pixel_row(job->route.layout, job->pixels, strip.y - job->box.y + y, z),
                           strip.x - job->box.x, strip.width, texels[y]);
    for (unsigned sample = 0; sample < job->image->samples; sample++)
        image_write(job->image, job->box.z + z, sample, strip, texels, sizeof(texels[0]));
}

static void download_strip(const void *data, struct rect strip, int z)
{
    const struct pixel_job *job = data;
    _Alignas(64) uint8_t texels[STRIP_HEIGHT][STRIP_BYTES / STRIP_HEIGHT];
    read_texels(job->image, job->route.format, job->box.z + z, strip, texels, sizeof(texels[0]));
    for (int y = 0; y < strip.height; y++)
        pixel_route_download(&job->route, texels[y],
                             pixel_row(job->route.layout, job->pixels, strip.y - job->box.y + y, z),
                             strip.x - job->box.x, strip.width);
}

static void run_job(strip_function *function, const struct pixel_job *job)
{
    int widest = STRIP_BYTES / STRIP_HEIGHT / format_info(job->route.format)->size;
    strips_run(function, job, job->box, widest / IMAGE_TILE_SIZE * IMAGE_TILE_SIZE,
               job->route.kind == ROUTE_GENERAL ? 16 : 2);
}

void pixel_upload(const struct surface *surface, struct box box, const struct pixel_layout *layout, const void *pixels,
                  const struct pixel_transfer *transfer)
{
    box.z += surface->layer;
    struct pixel_job job = {.image = surface->image, .box = box, .pixels = pixels};
    struct rect rect = {box.x, box.y, box.width, box.height};
    pixel_route_init(&job.route, true, layout, surface->format, transfer, 0);
    if (job.route.kind != ROUTE_COPY || surface->image->samples > 1) {
        run_job(upload_strip, &job);
        return;
    }
    for (int z = 0; z < box.depth && !rect_is_empty(rect); z++)
        image_write(surface->image, box.z + z, 0, rect, pixel_row(layout, pixels, 0, z), layout->row_stride);
}

void pixel_download(const struct surface *surface, struct box box, const struct pixel_layout *layout, void *pixels,
                    const struct pixel_transfer *transfer, unsigned flags)
{
    box.z += surface->layer;
    struct pixel_job job = {.image = surface->image, .box = box, .pixels = pixels};
    struct rect rect = {box.x, box.y, box.width, box.height};
    pixel_route_init(&job.route, false, layout, surface->format, transfer, flags);
    if (job.route.kind != ROUTE_COPY) {
        run_job(download_strip, &job);
        return;
    }
    for (int z = 0; z < box.depth && !rect_is_empty(rect); z++)
        read_texels(surface->image, job.route.format, box.z + z, rect, pixel_row(layout, pixels, 0, z),
                    layout->row_stride);
}
