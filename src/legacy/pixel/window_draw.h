/* Draws in window coordinates, whose fragments take what they do not get from an image from the raster position. */
#pragma once

#include "legacy/vertex/batch.h"

/* Which of the fragment operations apply. */
enum window_operations {
    WINDOW_ALL,
    WINDOW_STENCIL,       /* write the shader's stencil value, under the scissor and the write mask */
    WINDOW_DEPTH_STENCIL, /* and its depth */
    WINDOW_COLOR,         /* write its colour, under the scissor, dithering and the write masks */
};

#define WINDOW_MAX_QUADS 128

struct window_vertex {
    slot_value position, color, source[2];
};

struct window_draw {
    struct context *ctx;
    struct rect bounds; /* of the pixels that can be written */
    const struct raster_position *position;
    slot_value color;                   /* of the quads added from now on */
    float depth;                        /* likewise */
    slot_value source[2];               /* likewise; see enum pixel_source */
    const slot_value *quad_coordinates; /* if set, texture coordinates for each unit at four corners of a lone quad */
    unsigned quad_count;
    struct window_vertex vertices[4 * WINDOW_MAX_QUADS];

    /* What is replaced in ctx->draw meanwhile. */
    struct shader *shaders[STAGE_COMPUTE];
    struct raster_state raster;
    struct fragment_ops fragment;
    struct counter *counters[COUNTER_KIND_COUNT];
    struct capture *capture;
    const struct primitive_sink *sink;
};

/* Brings ctx->draw up to date for a draw that is no primitive. With `pixels` (enum pixel_source), a fixed-function
 * fragment stage reads those. */
struct draw_error window_draw_prepare(struct context *ctx, unsigned pixels);
/* After window_draw_prepare. False, with nothing to end, if memory runs out. */
bool window_draw_begin(struct window_draw *draw, struct context *ctx, enum window_operations operations);
void window_draw_rect(struct window_draw *draw, struct rect rect);
/* Gives the shader another image. Rectangles added before keep the old one. */
void window_draw_set_image(struct window_draw *draw, struct image *image, slot_value placement);
void window_draw_end(struct window_draw *draw);
/* The first step of window_draw_begin: takes out of ctx->draw all that only primitives go through. */
void window_draw_save(struct window_draw *draw, struct context *ctx);

/* The raster position's colour or index, as a vertex holds it. */
slot_value window_raster_color(const struct context *ctx);
/* A window coordinate, without the rounding errors of the transformation that made it. */
double window_snap(double coordinate);
/* The first pixel whose centre is at or beyond `edge`, within a range that cannot overflow. */
int window_first_pixel(double edge);
