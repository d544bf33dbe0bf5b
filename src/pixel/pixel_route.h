/* The quickest way between one pixel layout and one stored format, chosen once for a whole rectangle. */
#pragma once

#include "pixel/pixel.h"
#include "pixel/shuffle.h"
#include "transfer/depth_stencil.h"

enum route_kind {
    ROUTE_COPY,    /* the bits are the same */
    ROUTE_SHUFFLE, /* elements of one type only change places */
    ROUTE_GENERAL,
};

struct pixel_route {
    enum route_kind kind;
    const struct pixel_layout *layout;
    enum format format; /* without the sRGB curve */
    const struct pixel_transfer *transfer;
    unsigned flags; /* enum download_flag */
    struct shuffle shuffle;
    shuffle_function *fast_shuffle; /* NULL if there is none */
};

void pixel_route_init(struct pixel_route *route, bool upload, const struct pixel_layout *layout, enum format format,
                      const struct pixel_transfer *transfer, unsigned flags);
/* Whether an upload writes only a part of each texel, so that `texels` must hold the old ones. */
bool pixel_route_merges(const struct pixel_route *route);
void pixel_route_upload(const struct pixel_route *route, const uint8_t *row, int x, int count, uint8_t *texels);
void pixel_route_download(const struct pixel_route *route, const uint8_t *texels, uint8_t *row, int x, int count);

enum format_type pixel_code_type(const struct pixel_code *code);
/* The two packed types of floats are stored formats too. FORMAT_NONE for other types. */
enum format pixel_code_packed_floats(const struct pixel_code *code);

/* Rows of the program's pixels, of a depth or stencil kind. */
void depth_stencil_unpack_pixels(const struct pixel_layout *layout, const uint8_t *row, int x, int count,
                                 struct depth_stencil *values);
void depth_stencil_pack_pixels(const struct pixel_layout *layout, uint8_t *row, int x, int count,
                               const struct depth_stencil *values);
