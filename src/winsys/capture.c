#include "winsys/capture.h"

#include <errno.h>
#include <limits.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "util/log.h"
#include "util/memory.h"
#include "util/options/options.h"
#include "winsys/build_features.h"
#include "winsys/journal.h"
#include "winsys/library.h"
#include "winsys/pixels.h"

#ifdef HAVE_PNG
#include <png.h>

#define PNG_FUNCTIONS(X) X(png_image_write_to_file) X(png_image_write_to_memory)

static struct {
    PNG_FUNCTIONS(LIBRARY_POINTER)
} libpng;

static void load_libpng(void)
{
    if (!library_load("libpng16.so.16", PNG_FUNCTIONS(LIBRARY_NAME), &libpng))
        log_line("cannot capture frames: libpng16.so.16 is not installed");
}

static bool has_libpng(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, load_libpng);
    return libpng.png_image_write_to_memory;
}

uint8_t *capture_encode(struct inspect_picture picture, size_t *size)
{
    png_image png = {
        .version = PNG_IMAGE_VERSION,
        .width = (png_uint_32)picture.width,
        .height = (png_uint_32)picture.height,
        .format = picture.channels == 1 ? PNG_FORMAT_GRAY : PNG_FORMAT_RGB,
        .flags = PNG_IMAGE_FLAG_FAST,
    };
    png_alloc_size_t room = PNG_IMAGE_PNG_SIZE_MAX(png);
    uint8_t *bytes = has_libpng() ? memory_alloc(room) : NULL;
    if (bytes && !libpng.png_image_write_to_memory(&png, bytes, &room, 0, picture.bytes, 0, NULL)) {
        memory_free(bytes);
        return NULL;
    }
    *size = room;
    return bytes;
}

/* Alpha is left out, as the screen leaves it out. */
static bool write_png(struct image *image, const char *path)
{
    if (!has_libpng())
        return false;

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
    bool written = pixels && libpng.png_image_write_to_file(&png, path, 0, pixels, 0, NULL);
    if (!written)
        log_line("cannot write %s: %s", path, png.message);
    memory_free(pixels);
    return written;
}
#else
uint8_t *capture_encode(UNUSED struct inspect_picture picture, UNUSED size_t *size)
{
    return NULL;
}

static bool write_png(UNUSED struct image *image, const char *path)
{
    log_line("cannot write %s: Kiln was built without libpng", path);
    return false;
}
#endif

/* Within one run of kiln-run, a place stays taken after its process has ended. */
static bool is_new_in_run(const char *run_folder, unsigned place)
{
    char path[PATH_MAX];
    snprintf(path, sizeof(path), "%s/place-%u", run_folder, place);
    return mknod(path, S_IFREG | 0600, 0) == 0 || errno != EEXIST;
}

/* The folder stays open, to hold the place. A forked child finds one of its own. */
static unsigned find_place(const char *path, const char *run_folder)
{
    static _Atomic uint64_t owner_and_place;
    uint64_t known = owner_and_place, owner = (uint64_t)getpid() << 32;
    if (known >> 32 == owner >> 32)
        return (unsigned)known;
    int folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    unsigned place = 1;
    while ((run_folder && !is_new_in_run(run_folder, place)) || !folder_hold_place(folder, place))
        place++;
    return atomic_compare_exchange_strong(&owner_and_place, &known, owner | place) ? place : (unsigned)known;
}

unsigned capture_save(struct image *image, uint64_t frame, const char *run_folder)
{
    const char *folder = options_get()->capture_directory;
    mkdir(folder, 0777);
    unsigned place = find_place(folder, run_folder);
    char path[PATH_MAX], name[FRAME_NAME_SIZE];
    snprintf(path, sizeof(path), "%s/%s", folder, frame_name(name, frame, place));
    return write_png(image, path) ? place : 0;
}
