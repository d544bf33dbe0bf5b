/* A shaded vertex in memory: a header, then the words of the varyings that a later stage wants, in order. */
#pragma once

#include "shader/shader.h"

#define SUBPIXEL_BITS 8
#define SUBPIXELS (1 << SUBPIXEL_BITS)

/* Triangles inside a square of the window need no clipping at its sides. Where they are cut decides output bits, so the
 * square is wide only for a target or a viewport that is larger than the usual one serves. */
#define GUARD_BAND_MARGIN 4096
#define GUARD_BAND_LOW (-GUARD_BAND_MARGIN)
#define GUARD_BAND_USUAL (16384 + GUARD_BAND_MARGIN)
#define GUARD_BAND_WIDE (MAX_TEXTURE_SIZE + GUARD_BAND_MARGIN)

/* Which planes a vertex is outside of. */
enum outcode {
    OUTSIDE_SIDES = 0xf, /* left, right, bottom, top */
    OUTSIDE_NEAR = BIT(4),
    OUTSIDE_FAR = BIT(5),
    OUTSIDE_GUARD_BAND = BIT(6), /* or w is not positive: the window position means nothing */
    OUTSIDE_CLIP_DISTANCE0 = BIT(8),
    OUTSIDE_CLIP_DISTANCES = 0xff << 8,
    OUTSIDE_CULL_DISTANCE0 = BIT(16),

    /* A primitive is dropped if all its vertices share one of these, and a triangle is clipped if any has one of these.
     */
    OUTCODES_THAT_REJECT = ~OUTSIDE_GUARD_BAND,
    OUTCODES_THAT_CLIP = OUTSIDE_NEAR | OUTSIDE_FAR | OUTSIDE_GUARD_BAND | OUTSIDE_CLIP_DISTANCES,
};

struct window_position {
    int32_t x, y; /* in subpixels */
    float z, inverse_w;
};

struct vertex {
    struct window_position window;
    float clip[4];
    uint32_t outcode;
};

/* A bit for each word that is stored. The position always is. A patch's own varyings have a record to themselves. */
struct vertex_layout {
    uint8_t components[VARYING_COUNT];
};

#define VERTEX_WORD_ABSENT (-1)

/* The byte offset of a word in its record. */
int32_t vertex_layout_offset(const struct vertex_layout *layout, unsigned word);
/* Both are multiples of 16. */
uint32_t vertex_layout_size(const struct vertex_layout *layout);
uint32_t vertex_layout_patch_size(const struct vertex_layout *layout);
/* What a word that is absent reads as. */
float vertex_default_word(unsigned word);

static inline const struct vertex *vertex_at(const uint8_t *vertices, uint32_t offset)
{
    return (const struct vertex *)(vertices + offset);
}

static inline uint32_t vertex_word(const struct vertex *vertex, int32_t offset)
{
    return offset == VERTEX_WORD_ABSENT ? 0 : *(const uint32_t *)((const uint8_t *)vertex + offset);
}
