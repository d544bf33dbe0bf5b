/* libpng's simple interface would convert colours by a gamma or a profile that an optimiser has added or dropped. Here
 * the stored numbers are what count. */
#include "picture.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../run.h"
#include "winsys/build_features.h"
#include "winsys/library.h"

struct picture picture_create(unsigned width, unsigned height)
{
    uint8_t *rgb = calloc((size_t)width * height, 3);
    if (!rgb)
        run_fail("out of memory for a picture of %ux%u", width, height);
    return (struct picture){.width = width, .height = height, .rgb = rgb};
}

void picture_free(struct picture *picture)
{
    free(picture->rgb);
    *picture = (struct picture){0};
}

#ifdef HAVE_PNG
#include <png.h>

#define FORMAT_KEY "Kiln reference format"
#define REVISION_KEY "Kiln pixel revision"
#define LARGEST_SIDE 32768

// clang-format off
#define PNG_FUNCTIONS(X)                                                                                          \
    X(png_create_info_struct) X(png_create_read_struct) X(png_create_write_struct) X(png_destroy_read_struct)     \
    X(png_destroy_write_struct) X(png_get_image_height) X(png_get_image_width) X(png_get_rows) X(png_get_text)    \
    X(png_init_io) X(png_read_png) X(png_set_IHDR) X(png_set_text) X(png_set_user_limits) X(png_write_end)        \
    X(png_write_info) X(png_write_row)
// clang-format on

static struct {
    PNG_FUNCTIONS(LIBRARY_POINTER)
} libpng;

static jmp_buf on_error;
static const char *error;

static void fail(UNUSED png_struct *png, const char *message)
{
    error = run_format("%s", message);
    longjmp(on_error, 1);
}

static void ignore(UNUSED png_struct *png, UNUSED const char *message)
{
}

void picture_start(void)
{
    if (!library_load("libpng16.so.16", PNG_FUNCTIONS(LIBRARY_NAME), &libpng))
        run_fail("--expect needs libpng16.so.16, which is in Debian's package libpng16-16");
}

static unsigned read_number(png_struct *png, png_info *info, const char *key)
{
    png_text *texts;
    for (int i = libpng.png_get_text(png, info, &texts, NULL); i--;) {
        if (!strcmp(texts[i].key, key))
            return (unsigned)strtoul(texts[i].text, NULL, 10);
    }
    return 0;
}

static bool decode(png_struct *png, png_info *info, FILE *file, struct picture *picture)
{
    if (setjmp(on_error))
        return false;
    libpng.png_init_io(png, file);
    libpng.png_set_user_limits(png, LARGEST_SIDE, LARGEST_SIDE);
    libpng.png_read_png(
        png, info,
        PNG_TRANSFORM_EXPAND | PNG_TRANSFORM_SCALE_16 | PNG_TRANSFORM_GRAY_TO_RGB | PNG_TRANSFORM_STRIP_ALPHA, NULL);
    *picture = picture_create(libpng.png_get_image_width(png, info), libpng.png_get_image_height(png, info));
    for (unsigned y = 0; y < picture->height; y++)
        memcpy(picture_pixel(picture, 0, y), libpng.png_get_rows(png, info)[y], (size_t)picture->width * 3);
    picture->format = read_number(png, info, FORMAT_KEY);
    picture->revision = read_number(png, info, REVISION_KEY);
    return true;
}

static const char *why_unreadable(FILE *file)
{
    static const char pointer[] = "version https://git-lfs";
    char start[sizeof(pointer)] = "";
    if (pread(fileno(file), start, sizeof(start) - 1, 0) < 0)
        return strerror(errno);
    if (!strcmp(start, pointer))
        return "it is a Git LFS pointer, and git lfs pull fetches the picture";
    return feof(file) ? "it is damaged: it ends too soon" : run_format("it is damaged: %s", error);
}

const char *picture_read(struct picture *picture, const char *path)
{
    *picture = (struct picture){0};
    FILE *file = fopen(path, "rbe");
    if (!file)
        return strerror(errno);
    png_struct *png = libpng.png_create_read_struct(PNG_LIBPNG_VER_STRING, NULL, fail, ignore);
    png_info *info = libpng.png_create_info_struct(png);
    const char *problem = !info ? "out of memory" : decode(png, info, file, picture) ? NULL : why_unreadable(file);
    libpng.png_destroy_read_struct(&png, &info, NULL);
    fclose(file);
    return problem;
}

static bool encode(png_struct *png, png_info *info, FILE *file, const struct picture *picture)
{
    png_text texts[] = {
        {.compression = PNG_TEXT_COMPRESSION_NONE, .key = FORMAT_KEY, .text = run_format("%d", REFERENCE_FORMAT)},
        {.compression = PNG_TEXT_COMPRESSION_NONE, .key = REVISION_KEY, .text = run_format("%u", picture->revision)},
    };
    if (setjmp(on_error))
        return false;
    libpng.png_init_io(png, file);
    libpng.png_set_IHDR(png, info, picture->width, picture->height, 8, PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE,
                        PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (picture->revision)
        libpng.png_set_text(png, info, texts, ARRAY_LENGTH(texts));
    libpng.png_write_info(png, info);
    for (unsigned y = 0; y < picture->height; y++)
        libpng.png_write_row(png, picture_pixel(picture, 0, y));
    libpng.png_write_end(png, NULL);
    return true;
}

const char *picture_write(const struct picture *picture, const char *path)
{
    const char *draft = run_format("%.*s.kiln-draft-%d", (int)(strrchr(path, '/') + 1 - path), path, getpid());
    FILE *file = fopen(draft, "wbe");
    if (!file)
        return strerror(errno);
    png_struct *png = libpng.png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, fail, ignore);
    png_info *info = libpng.png_create_info_struct(png);
    bool is_whole = info && encode(png, info, file, picture) && !fflush(file) && !fsync(fileno(file));
    const char *problem = is_whole && !rename(draft, path) ? NULL : strerror(errno);
    libpng.png_destroy_write_struct(&png, &info);
    fclose(file);
    if (problem)
        unlink(draft);
    return problem;
}
#else
void picture_start(void)
{
    run_fail("--expect needs a build of Kiln with libpng's headers");
}

const char *picture_read(UNUSED struct picture *picture, UNUSED const char *path)
{
    return strerror(ENOTSUP);
}

const char *picture_write(UNUSED const struct picture *picture, UNUSED const char *path)
{
    return strerror(ENOTSUP);
}
#endif
