/* The generated code of a blit: it gathers each target block from the source, then filters and converts it. */
#pragma once

#include "texture/image_routine.h"

/* Bytes are filtered with weights that are whole numbers out of this. */
#define BLIT_WEIGHT_ONE 256
/* In a window, the place of a row is its lane plus this for each block. That of a column has 16 for each. */
#define BLIT_WINDOW_ROW 1024

/* For the four columns, or rows, of a target block: the two of the source that lie around the centre of each. */
struct blit_taps {
    uint32_t places[2][4]; /* in the window if there is one; otherwise byte offsets in the layer */
    float weights[4];      /* of the second */
    uint32_t window;       /* its byte offset in the layer */
    uint32_t padding[3];   /* to the size of a table for ir_lookup */
};

struct blit_key {
    uint16_t source, target; /* enum format */
    uint8_t window[2];       /* how many source blocks hold all that a target block needs; 0 to gather instead */
    bool linear, converts, depth, stencil;
};

struct blit_arguments {
    struct strip_arguments strip; /* the source is the layer, and has no step */
    const struct blit_taps *columns, *rows;
    uint32_t row_stride; /* of the source */
};

extern const struct image_routine_kind blit_routine;

/* Whether picking texels from a window of that many blocks is possible, and quicker than gathering them. */
bool blit_window_pays(unsigned width, unsigned height);

static inline bool blit_is_plain_bytes(enum format format)
{
    return format == FORMAT_RGBA8_UNORM || format == FORMAT_RGBX8_UNORM;
}
