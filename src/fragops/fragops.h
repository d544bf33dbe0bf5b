/* The state of the per-fragment operations (GL 4.6 §17.3), and the images that they work on. */
#pragma once

#include "fragops/window_rectangles.h"
#include "texture/image.h"
#include "util/compare.h"

enum stencil_op {
    STENCIL_KEEP,
    STENCIL_ZERO,
    STENCIL_REPLACE,
    STENCIL_INCREMENT,
    STENCIL_DECREMENT,
    STENCIL_INVERT,
    STENCIL_INCREMENT_WRAP,
    STENCIL_DECREMENT_WRAP,
};

/* Each odd factor is one minus the factor before it. */
enum blend_factor {
    BLEND_ZERO,
    BLEND_ONE,
    BLEND_SOURCE_COLOR,
    BLEND_INVERSE_SOURCE_COLOR,
    BLEND_SOURCE_ALPHA,
    BLEND_INVERSE_SOURCE_ALPHA,
    BLEND_DESTINATION_COLOR,
    BLEND_INVERSE_DESTINATION_COLOR,
    BLEND_DESTINATION_ALPHA,
    BLEND_INVERSE_DESTINATION_ALPHA,
    BLEND_CONSTANT_COLOR,
    BLEND_INVERSE_CONSTANT_COLOR,
    BLEND_CONSTANT_ALPHA,
    BLEND_INVERSE_CONSTANT_ALPHA,
    BLEND_SECOND_COLOR,
    BLEND_INVERSE_SECOND_COLOR,
    BLEND_SECOND_ALPHA,
    BLEND_INVERSE_SECOND_ALPHA,
    BLEND_ALPHA_SATURATE,
};

enum blend_equation {
    BLEND_ADD,
    BLEND_SUBTRACT,
    BLEND_REVERSE_SUBTRACT,
    BLEND_MIN,
    BLEND_MAX,
    /* The advanced equations use no factors. */
    BLEND_MULTIPLY,
    BLEND_SCREEN,
    BLEND_OVERLAY,
    BLEND_DARKEN,
    BLEND_LIGHTEN,
    BLEND_COLOR_DODGE,
    BLEND_COLOR_BURN,
    BLEND_HARD_LIGHT,
    BLEND_SOFT_LIGHT,
    BLEND_DIFFERENCE,
    BLEND_EXCLUSION,
    BLEND_HUE,
    BLEND_SATURATION,
    BLEND_COLOR,
    BLEND_LUMINOSITY,
};

struct blend_function {
    uint8_t equation, source, destination;
};

struct color_ops {
    bool blend;
    struct blend_function rgb, alpha;
    uint8_t write_mask; /* red is bit 0 */
};

struct stencil_ops {
    uint8_t compare;
    uint8_t fail, depth_fail, pass; /* enum stencil_op */
    uint8_t reference, read_mask, write_mask;
};

/* As the program set it: the renderer drops what the target makes moot, such as a depth test with no depth buffer. */
struct fragment_ops {
    bool clamp_color; /* GL_CLAMP_FRAGMENT_COLOR, resolved */
    struct window_rectangles window_rectangles;
    bool alpha_to_coverage, dither_coverage, alpha_to_one;
    uint32_t sample_mask; /* sample coverage and the sample mask, combined */
    bool alpha_test;
    uint8_t alpha_compare;
    float alpha_reference;
    bool depth_bounds_test;
    float depth_bounds[2];
    bool stencil_test;
    struct stencil_ops stencil[2]; /* front, back */
    bool depth_test, depth_write;
    uint8_t depth_compare;
    struct color_ops color[MAX_DRAW_BUFFERS];
    float blend_color[4];
    bool srgb, dither, logic_op_enabled;
    uint8_t logic_op;    /* GL's value less GL_CLEAR */
    uint32_t index_mask; /* the write mask of a colour-index target */
};

/* Layers of an image, seen as a format of the same texel size. No image means no attachment. */
struct surface {
    struct image *image;
    enum format format;
    int layer;
};

#define SAMPLE_LOCATION_BITS 8

/* Where each sample lies from the centre of its pixel, by axis, in units of the last of those bits. */
struct sample_offsets {
    int16_t along[2][MAX_SAMPLES];
};

struct render_target {
    struct surface color[MAX_DRAW_BUFFERS]; /* by draw buffer */
    struct surface depth, stencil;          /* they may be one image */
    struct surface local;                   /* pixel local storage; never with several samples */
    int width, height;
    int layers;         /* 1 unless the attachments are layered */
    unsigned views;     /* 0 unless they are multiview, with a layer for each view */
    unsigned samples;   /* 1, 2, 4, 8 or 16 */
    bool single_output; /* every colour surface takes output 0, as with GL_FRONT_AND_BACK */
    bool color_index;   /* the red of the output is an index, stored in an unsigned integer format */
    bool flip_y;        /* window y counts down the rows of the surfaces */
    bool is_object;     /* window rectangles apply to it */
    bool has_locations; /* its samples are at `locations`, and not the standard ones */
    struct sample_offsets locations;
};

/* The standard position of a sample in its pixel, each coordinate in [0, 1). */
void fragops_sample_position(unsigned samples, unsigned index, float position[2]);
/* The same for all of them. */
void fragops_sample_offsets(unsigned samples, struct sample_offsets *result);
