/* The per-fragment operations as IR. The rasterizer's routine calls these in the spec's order, round the shader.
 *
 * A batch is four 2x2 quads: either one whole block, or quads from anywhere in the tile. */
#pragma once

#include "fragops/trace.h"

struct fragops_builder {
    struct ir_builder *b;
    const struct fragops_key *key;
    ir_value constants;        /* points at a struct fragops_constants */
    ir_value surfaces;         /* points at a struct surface_pointer for each surface */
    bool scattered;            /* the quads are not one block */
    ir_value x, y;             /* in the tile: the corner of the block or, if scattered, of each lane's quad */
    ir_value pixel_x, pixel_y; /* in the tile: each lane's own pixel */
    ir_value back_facing;
    /* What is left of the fragments: a mask, or with several samples a bit for each. */
    ir_variable coverage;
    ir_value only_sample;          /* when shading runs once for each sample: this one */
    struct fragops_tracer *tracer; /* NULL unless the routine is traced */
};

/* A fragment's depth at its centre. With slopes, each sample has its own. */
struct fragment_depth {
    ir_value center, slope_x, slope_y;
    ir_value low, high; /* the clamp, if there is one */
};

struct fragment_colors {
    ir_value color[MAX_DRAW_BUFFERS][4]; /* IR_NONE in a buffer that the shader does not write */
    ir_value second[4];
};

/* coverage.c */

/* The lanes that still have a sample. */
ir_value fragops_live(struct fragops_builder *f);
void fragops_keep_lanes(struct fragops_builder *f, ir_value mask, enum fate others);
/* Only with several samples. */
void fragops_keep_samples(struct fragops_builder *f, ir_value bits, enum fate others);
/* Sample coverage and the sample mask. They do not depend on the shader, so they may go before it. */
void fragops_apply_sample_mask(struct fragops_builder *f);
/* Alpha to coverage, alpha to one, and the alpha test. */
void fragops_apply_alpha(struct fragops_builder *f, struct fragment_colors *colors);
/* Adds the samples that are left to an array of IR_LANES counts. */
void fragops_count_samples(struct fragops_builder *f, ir_value counts);

/* window_rectangles.c */

/* For a key that has any, or keeps what is inside. The pixels are counted from the corner of the surfaces. */
void fragops_test_window_rectangles(struct fragops_builder *f, ir_value x, ir_value y);

/* samples.c */

/* A sample's place, relative to the centre of its pixel. */
ir_value fragops_sample_offset(struct fragops_builder *f, ir_value sample, unsigned axis);

/* Code between the two calls runs for each sample that is being shaded. */
struct sample_loop {
    ir_value sample, covered;
    ir_variable next;
};

struct sample_loop fragops_begin_samples(struct fragops_builder *f);
/* `kept`, if given, is the lanes whose sample survives. */
void fragops_end_samples(struct fragops_builder *f, const struct sample_loop *loop, ir_value kept);

/* pixels.c */

ir_value fragops_load(struct fragops_builder *f, unsigned surface, ir_value sample, unsigned word);
void fragops_store(struct fragops_builder *f, unsigned surface, ir_value sample, unsigned word, ir_value value,
                   ir_value mask);

/* depth_stencil.c */

/* Whether a fragment that fails leaves the buffers as they were, so that it may be dropped before the shader. */
bool fragops_failure_is_silent(const struct fragops_key *key);
/* Whether a fragment that fails would also fail after others of its draw had been written. */
bool fragops_tests_only_tighten(const struct fragops_key *key);
/* The depth bounds, stencil and depth tests. Without `write` they only drop coverage. `reference` is the shader's own
 * stencil reference, or IR_NONE. */
void fragops_test_depth_stencil(struct fragops_builder *f, const struct fragment_depth *depth, ir_value reference,
                                bool write);
/* What the buffers hold now, or zero if there is none. */
ir_value fragops_fetch_depth(struct fragops_builder *f);
ir_value fragops_fetch_stencil(struct fragops_builder *f);

/* color.c */

/* A 4x4 Bayer matrix, as offsets in (-1/2, 1/2). */
ir_value fragops_dither_offset(struct fragops_builder *f);
/* What a buffer holds, at the sample being shaded. */
void fragops_fetch_color(struct fragops_builder *f, unsigned buffer, ir_value color[4]);
/* Blending, dithering, the logic op and the write masks. */
void fragops_write_colors(struct fragops_builder *f, const struct fragment_colors *colors);

/* local_storage.c */

ir_value fragops_fetch_local(struct fragops_builder *f, unsigned word);
void fragops_write_local(struct fragops_builder *f, unsigned word, ir_value value);

#define fragops_constant_from(f, pointer, type, field) \
    ir_load((f)->b, type, pointer, offsetof(struct fragops_constants, field), IR_CONSTANT)
#define fragops_constant(f, type, field) fragops_constant_from(f, (f)->constants, type, field)
