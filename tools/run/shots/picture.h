/* Pictures in PNG files. Those that are written here are references, of format 1: 8-bit RGB, with the text chunks
 * "Kiln reference format" and "Kiln pixel revision". Any PNG file can be read, with or without them. */
#pragma once

#include "util/macros.h"

#define REFERENCE_FORMAT 1

struct picture {
    unsigned width, height;
    uint8_t *rgb;              /* top row first */
    unsigned format, revision; /* 0 if the file does not say */
};

/* Fails the run if there is no libpng. Call it first. */
void picture_start(void);
/* Each returns NULL, or what went wrong. */
const char *picture_read(struct picture *picture, const char *path);
/* The file is replaced whole, or not at all. It records a revision if the picture has one. */
const char *picture_write(const struct picture *picture, const char *path);

/* Black. */
struct picture picture_create(unsigned width, unsigned height);
void picture_free(struct picture *picture);

static inline uint8_t *picture_pixel(const struct picture *picture, unsigned x, unsigned y)
{
    return picture->rgb + ((size_t)y * picture->width + x) * 3;
}
