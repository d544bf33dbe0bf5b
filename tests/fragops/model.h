/* A plain scalar model of GL 4.6 chapter 17, for one sample of one pixel. It shares no code with the driver. */
#pragma once

#include <stdbool.h>

#include "support/gl_fixture.h"

#define MODEL_BUFFERS 2
#define MODEL_RECTANGLES 8

enum model_type { MODEL_UNORM, MODEL_SNORM, MODEL_SRGB, MODEL_FLOAT, MODEL_UINT };

struct model_format {
    GLenum name;
    enum model_type type;
    int bits[4];
};

struct model_stencil {
    GLenum function, fail, depth_fail, pass;
    unsigned reference, read_mask, write_mask;
};

struct model_blend {
    bool enabled;
    GLenum equation[2], source[2], destination[2]; /* colour, then alpha */
    bool write[4];
};

struct model_state {
    const struct model_format *formats[MODEL_BUFFERS];
    int samples; /* 0 if not multisampled */
    bool has_depth, has_stencil;

    bool scissor_test, multisample, alpha_to_coverage, alpha_to_one, sample_mask, alpha_test;
    bool stencil_test, depth_test, depth_write, srgb, dither, logic_op_enabled;
    bool conservative, dither_coverage, inclusive;
    int scissor[4], rectangle_count, rectangles[MODEL_RECTANGLES][4];
    unsigned sample_bits;
    GLenum alpha_function, depth_function, logic_op;
    double alpha_reference, blend_color[4];
    struct model_stencil stencil[2];
    struct model_blend blend[MODEL_BUFFERS];
};

/* A rectangle, and what its shader does. */
struct model_draw {
    double left, bottom, right, top, depth;
    bool back, discards; /* it discards where x + y is a multiple of three */
    double color[4], second[4];
};

/* Colours are as stored: an sRGB value keeps its curve. */
struct model_sample {
    double color[MODEL_BUFFERS][4], depth;
    unsigned stencil;
    const char *fate; /* in the last draw: the test that dropped it, "passed", or NULL if it was not covered */
    unsigned local;   /* pixel local storage, to which each fragment that passes appends its red as a digit */
};

/* The tests that clears and blits have too. */
bool model_owns_pixel(const struct model_state *state, int x, int y);
/* Returns whether the sample passed the depth and stencil tests. The colours that it leaves are not rounded, unless a
 * logic op needed that. `position` is the sample's place in its pixel. */
bool model_draw_sample(const struct model_state *state, const struct model_draw *draw, int x, int y, int index,
                       const float position[2], struct model_sample *sample);
/* The value of a channel's last bit. */
double model_step(const struct model_format *format, int channel);
