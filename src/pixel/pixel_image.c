/* Uploads and read-backs. Pixels that need no conversion go straight between the program's rows and the image. Large
 * rectangles of the others go through a routine, and the rest through C, a strip at a time. */
#include "pixel/conversion.h"
#include "transfer/strips.h"

struct pixel_job {
    struct pixel_route route;
    struct image *image;
    struct box box; /* with the surface's layer added */
    const void *pixels;
    atomic_bool *failed;
};

static void read_texels(const struct pixel_job *job, int z, struct rect rect, void *rows, ptrdiff_t stride)
{
    if (job->image->samples == 1)
        image_read(job->image, job->box.z + z, 0, rect, rows, stride);
    else if (!image_read_resolved(job->image, job->route.format, job->box.z + z, rect, rows, stride))
        atomic_store(job->failed, true);
}

static void upload_strip(const void *data, struct rect strip, int z)
{
    const struct pixel_job *job = data;
    _Alignas(64) uint8_t texels[STRIP_HEIGHT][STRIP_ROW_BYTES];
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
    _Alignas(64) uint8_t texels[STRIP_HEIGHT][STRIP_ROW_BYTES];
    read_texels(job, z, strip, texels, sizeof(texels[0]));
    for (int y = 0; y < strip.height; y++)
        pixel_route_download(&job->route, texels[y],
                             pixel_row(job->route.layout, job->pixels, strip.y - job->box.y + y, z),
                             strip.x - job->box.x, strip.width);
}

static void run_job(strip_function *function, const struct pixel_job *job)
{
    strips_run(function, job, job->box, strips_widest(format_info(job->route.format)->size),
               job->route.kind == ROUTE_GENERAL ? 16 : 2);
}

/* False, with nothing done, if the job is better left to C. */
static bool run_routine(const struct pixel_job *job, bool upload)
{
    const struct pixel_layout *layout = job->route.layout;
    struct rect rect = {job->box.x, job->box.y, job->box.width, job->box.height};
    struct image_routine routine;
    if ((int64_t)rect.width * rect.height * job->box.depth < CONVERSION_MIN_PIXELS || job->route.fast_shuffle ||
        (upload && job->image->samples > 1) || !conversion_begin(&routine, &job->route, upload))
        return false;
    struct row_conversion conversion = {&routine, layout->code.size};
    for (int z = 0; z < job->box.depth; z++) {
        uint8_t *rows = pixel_row(layout, job->pixels, 0, z);
        if (upload)
            image_write_converted(job->image, job->box.z + z, rect, rows, layout->row_stride, &conversion);
        else if (!image_read_converted(job->image, job->route.format, job->box.z + z, rect, rows, layout->row_stride,
                                       &conversion))
            atomic_store(job->failed, true);
    }
    image_routine_end(&routine);
    return true;
}

void pixel_upload(const struct surface *surface, struct box box, const struct pixel_layout *layout, const void *pixels,
                  const struct pixel_transfer *transfer)
{
    box.z += surface->layer;
    struct pixel_job job = {.image = surface->image, .box = box, .pixels = pixels};
    struct rect rect = {box.x, box.y, box.width, box.height};
    pixel_route_init(&job.route, true, layout, surface->format, transfer, 0);
    if (job.route.kind != ROUTE_COPY || surface->image->samples > 1) {
        if (!run_routine(&job, true))
            run_job(upload_strip, &job);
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
    struct pixel_job job = {.image = surface->image, .box = box, .pixels = pixels, .failed = &failed};
    struct rect rect = {box.x, box.y, box.width, box.height};
    pixel_route_init(&job.route, false, layout, surface->format, transfer, flags);
    if (job.route.kind == ROUTE_COPY) {
        for (int z = 0; z < box.depth && !rect_is_empty(rect); z++)
            read_texels(&job, z, rect, pixel_row(layout, pixels, 0, z), layout->row_stride);
    } else if (!run_routine(&job, false)) {
        run_job(download_strip, &job);
    }
    return !atomic_load(&failed);
}
