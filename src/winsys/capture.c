#include "winsys/capture.h"

#include <inttypes.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/stat.h>

#include "render/observer.h"
#include "util/log.h"
#include "util/memory.h"
#include "util/options/frame_list.h"
#include "util/options/options.h"
#include "winsys/build_features.h"
#include "winsys/library.h"
#include "winsys/pixels.h"

#ifdef HAVE_PNG
#include <png.h>

#define PNG_FUNCTIONS(X) X(png_image_write_to_file)

static struct {
    PNG_FUNCTIONS(LIBRARY_POINTER)
} libpng;

static void load_libpng(void)
{
    if (!library_load("libpng16.so.16", PNG_FUNCTIONS(LIBRARY_NAME), &libpng))
        log_line("cannot capture frames: libpng16.so.16 is not installed");
}

/* Alpha is left out, as the screen leaves it out. */
static void write_png(struct image *image, const char *path)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_libpng);
    if (!libpng.png_image_write_to_file)
        return;

    size_t stride = (size_t)image->width * 3;
    uint8_t *pixels = memory_alloc_array(stride, (size_t)image->height);
    png_image png = {
        .version = PNG_IMAGE_VERSION,
        .width = (png_uint_32)image->width,
        .height = (png_uint_32)image->height,
        .format = PNG_FORMAT_RGB,
        .message = "out of memory",
    };
    if (pixels)
        pixels_export(image, pixels_whole(image), pixel_rows_top_down(pixels, stride, image->height, PIXEL_LAYOUT_RGB));
    if (!pixels || !libpng.png_image_write_to_file(&png, path, 0, pixels, 0, NULL))
        log_line("cannot write %s: %s", path, png.message);
    memory_free(pixels);
}
#else
static void write_png(UNUSED struct image *image, const char *path)
{
    log_line("cannot write %s: Kiln was built without libpng", path);
}
#endif

static void capture_frame(UNUSED void *client, const struct command *present)
{
    static _Atomic uint64_t presented;
    const struct options *options = options_get();
    uint64_t frame = ++presented;
    if (options->capture_frames && !frame_list_contains(options->capture_frames, frame))
        return;
    char path[PATH_MAX];
    snprintf(path, sizeof(path), "%s/frame-%06" PRIu64 ".png", options->capture_directory, frame);
    mkdir(options->capture_directory, 0777);
    write_png((struct image *)present->arguments, path);
}

void capture_start(void)
{
    static struct observer observer = {.kinds = BIT(COMMAND_PRESENT), .after = capture_frame};
    if (options_get()->capture_directory)
        observer_add(&observer);
}
