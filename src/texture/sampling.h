/* What the parts of the sampling code share while they build one operation.
 *
 * Levels are separate allocations, so code that reads texels is built for one level, uniform across the lanes. Where
 * lanes may want different levels it sits in a loop that makes one trip for each. */
#pragma once

#include "ir/math_library.h"
#include "texture/shape.h"

/* Filter weights have this many bits, where they are integers. */
#define WEIGHT_BITS 8
#define WEIGHT_ONE (1 << WEIGHT_BITS)

struct sampling {
    struct ir_builder *b;
    const struct texture_key *key;
    const struct sample_request *request;
    ir_value descriptor;
    unsigned axes;
    unsigned channels; /* a bit for each that is stored; a depth or stencil value counts as red */

    /* For filtering. */
    ir_value coordinates[3];
    ir_value layer;     /* or IR_NONE; a cube's is that of its first face */
    ir_value face;      /* or IR_NONE */
    ir_value reference; /* IR_NONE unless texels are compared */
    bool linear;        /* there are two taps along each axis */
    ir_value nearest;   /* if not IR_NONE, the lanes that want only the nearest of them */
    bool fixed_point;
    bool linearized; /* in fixed point, sRGB texels have their fraction from the start */
    uint8_t sheet;   /* enum sheet_texels */
    bool may_copy;   /* it is worth testing whether every lane is at a texel's centre */
};

/* Uniform values. */
struct level {
    ir_value image, data; /* a buffer has only the second */
};

/* The stored channels, as floats or integers. In fixed point, values 0 and 1 instead hold the even and the odd bytes
 * of the texel, one in each half. Others are IR_NONE. */
struct texel {
    ir_value values[4];
};

/* The taps along one axis. */
struct taps {
    ir_value first;  /* before wrapping */
    ir_value weight; /* of the second tap: a float, or in fixed point the low byte of an integer */
    bool confined;   /* the first is inside the level, and if the second is not, it has no weight */
    /* After wrapping. */
    ir_value index[2];   /* always inside the level */
    ir_value outside[2]; /* the lanes whose tap is in the border or on another face; IR_NONE if there can be none */
    ir_value beyond[2];  /* if a tap can be on a border texel: its index, from -1 to the size */
};

/* How coordinates change from a pixel to the next, in x and in y. */
struct gradients {
    ir_value along[2][3];
};

struct level_of_detail {
    ir_value lambda; /* biased, but not clamped */
    /* If anisotropic: the most probes to take, how many the first level has room for, and the line that they are spread
     * along. */
    ir_value probes, spaced_probes, line[2];
};

#define DESCRIPTOR(s, type, field) \
    ir_load((s)->b, type, (s)->descriptor, offsetof(struct texture_descriptor, field), IR_CONSTANT)
#define LEVEL_FIELD(s, level, type, field) \
    ir_load((s)->b, type, (level).image, offsetof(struct image, field), IR_CONSTANT)

/* An operand of the request as a float or an integer. One that is missing is zero. */
static inline ir_value sampling_float(const struct sampling *s, ir_value operand)
{
    return operand ? ir_as_float(s->b, operand) : ir_float(s->b, 0.0f);
}

static inline ir_value sampling_int(const struct sampling *s, ir_value operand)
{
    return operand ? ir_as_int(s->b, operand) : ir_int(s->b, 0);
}

/* sample_texel.c */

/* `index` is uniform, and is clamped. */
struct level sampling_level(const struct sampling *s, ir_value index);
/* The image of a level's border texels. */
struct level sampling_frame(const struct sampling *s, struct level level);
ir_value sampling_size(const struct sampling *s, struct level level, unsigned axis);
ir_value sampling_extent(const struct sampling *s, struct level level, unsigned axis);
struct texel sampling_unpack(const struct sampling *s, const ir_value words[4]);
/* What a shader sees in one component: the swizzle's choice of the stored channels, or a constant. */
ir_value sampling_component(const struct sampling *s, struct texel texel, unsigned component);

/* A texel that is carried out of a branch or a loop. It has the values whose bits are in `values`. */
struct texel_variable {
    ir_variable values[4];
};

struct texel_variable texel_declare(struct ir_builder *b, enum ir_type type, unsigned values);
void texel_set(struct ir_builder *b, struct texel_variable variable, struct texel texel);
struct texel texel_get(struct ir_builder *b, struct texel_variable variable);

/* sample_address.c */

/* Offsets are IR_I32, or IR_I64 in a far image. This makes one of an IR_I32. */
ir_value sampling_offset(const struct sampling *s, ir_value bytes);
/* A texel's offset is the sum of these for its axes, where axis 2 is the layer. */
ir_value sampling_axis_offset(const struct sampling *s, struct level level, unsigned axis, ir_value index);
/* The offset of a row of blocks. */
ir_value sampling_row_offset(const struct sampling *s, struct level level, ir_value row);
/* `offset` is uniform. */
ir_value sampling_advance(const struct sampling *s, ir_value pointer, ir_value offset);
/* From one word of a texel to the next. */
int32_t sampling_word_step(const struct sampling *s);

/* An operation on memory takes a uniform pointer and 32-bit offsets. What is built between the two calls runs once, or
 * in a far image until it has served every lane. */
struct texel_access {
    ir_value pointer, offsets;
    ir_value served; /* IR_NONE if all lanes are */
    ir_label loop;
    unsigned word_count;
    ir_variable words[4];
};

struct texel_access sampling_begin_access(const struct sampling *s, struct level level, ir_value offset,
                                          unsigned word_count);
/* Replaces the `word_count` results with what they were when each lane was served. */
void sampling_end_access(const struct sampling *s, const struct texel_access *access, ir_value *words);
void sampling_load(const struct sampling *s, struct level level, ir_value offset, enum ir_memory kind,
                   ir_value words[4]);
/* The same for a constant level that may well be drawn a texel to a pixel. */
void sampling_load_quads(const struct sampling *s, struct level level, ir_value offset, ir_value words[4]);
/* Asks for the blocks below and above the `rows` that start at `pointer`. */
void sampling_prefetch(const struct sampling *s, struct level level, ir_value pointer, unsigned rows);

/* sample_wrap.c */

struct taps sampling_place_taps(const struct sampling *s, struct level level, unsigned which);
void sampling_wrap(const struct sampling *s, struct level level, unsigned which, struct taps *taps);
bool sampling_can_be_outside(const struct sampling *s, unsigned axis);

/* sample_lod.c */

/* `gradients` is NULL unless the caller has them, as a cube's does. */
struct level_of_detail sampling_level_of_detail(const struct sampling *s, const struct gradients *gradients);
/* The gradients of the request's first `count` coordinates. */
struct gradients sampling_gradients(const struct sampling *s, unsigned count);

/* sample_cube.c */

/* Sets the face and the coordinates on it. `gradients`, if not NULL, are turned from the direction's to theirs. */
void sampling_project_cube(struct sampling *s, struct gradients *gradients);
/* Tap n is x tap n & 1 and y tap n >> 1. Moves the offsets of those that are off the face to its neighbours. */
void sampling_cross_edges(const struct sampling *s, struct level level, const struct taps taps[2], ir_value offsets[4]);
/* A tap beyond a corner has no texel, and becomes the mean of the other three. */
void sampling_fill_corners(const struct sampling *s, const struct taps taps[2], struct texel texels[4]);

/* sample_window.c */

/* A few blocks of a level, near the taps. */
struct window {
    struct level level;
    unsigned blocks[2];
    ir_value first_row;    /* a pointer */
    ir_value local[2];     /* the first tap's position in it */
    ir_value places[2][2]; /* by axis and tap: their sum is a texel's place in its row of blocks */
    ir_value fits;         /* the lanes whose taps are all in it, and need no wrapping but to repeat */
};

struct window_read {
    unsigned tap_count;
    ir_variable words[4][4];
};

bool sampling_has_window(const struct sampling *s);
/* `layer` may be IR_NONE. */
struct window sampling_place_window(const struct sampling *s, struct level level, const struct taps taps[2],
                                    ir_value layer);
/* One word of a tap, for the lanes that fit. */
ir_value sampling_pick(const struct sampling *s, const struct window *window, unsigned tap, unsigned word);
/* Picks every word if all lanes fit. What is built between the two calls runs only otherwise, and gathers `words`;
 * after the second, those are the words that either way found. */
struct window_read sampling_begin_window(const struct sampling *s, const struct window *window);
void sampling_end_window(const struct sampling *s, const struct window_read *read, ir_value words[][4]);

/* sample_footprint.c */

/* The values that a filtered texel has, and their type. */
unsigned sampling_values(const struct sampling *s);
enum ir_type sampling_value_type(const struct sampling *s);
/* A stored texel as the filter takes it. `outside`, if not IR_NONE, is the lanes that take the border instead. */
struct texel sampling_convert(const struct sampling *s, const ir_value words[4], ir_value outside);

/* Where the texels round the coordinates are. */
struct footprint {
    struct level level;
    struct taps taps[3];
    ir_value layer;          /* or IR_NONE */
    struct window window;    /* all zero if there is none */
    ir_value sheet, offsets; /* in a sheet: a pointer, and the first texel's offset from it */
};

struct footprint sampling_place_footprint(const struct sampling *s, ir_value level);
/* Bit n of a texel's index picks its tap along axis n. */
void sampling_read_footprint(const struct sampling *s, struct footprint *footprint, struct texel texels[8]);

/* sample_sheet.c */

void sampling_place_in_sheet(const struct sampling *s, struct footprint *footprint);
/* One texel of the footprint, as sampling_convert gives it. A sheet of floats has the second function instead. */
struct texel sampling_sheet_texel(const struct sampling *s, const struct footprint *footprint, unsigned texel,
                                  ir_value outside);
struct texel sampling_filter_float_sheet(const struct sampling *s, const struct footprint *footprint);

/* sample_filter.c and sample_fetch.c each carry out some kinds of request. */

ir_value sampling_mix_floats(const struct sampling *s, ir_value x, ir_value y, ir_value weight);
void sampling_filter(struct sampling *s, ir_value result[4]);
void sampling_gather(struct sampling *s, ir_value result[4]);
void sampling_query_lod(struct sampling *s, ir_value result[4]);
void sampling_fetch(const struct sampling *s, ir_value result[4]);
void sampling_store(const struct sampling *s);
ir_value sampling_atomic(const struct sampling *s);
