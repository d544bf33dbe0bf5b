/* What became of a draw's fragments. A *traced* routine is built by the same code as any other, and gives the same
 * bits, but it also counts the samples that each test drops, and tells the whole story of a few watched pixels. */
#pragma once

#include "fragops/key.h"
#include "util/array.h"

#define MAX_WATCHED_PIXELS 8
/* For one pixel in one draw. */
#define MAX_TRACED_SAMPLES 4096

/* The test that drops a sample, in the pipeline's order. */
enum fate {
    FATE_CULLED,
    FATE_SCISSOR, /* or the window rectangles */
    FATE_STIPPLE,
    FATE_COVERAGE, /* a smooth edge, a sample mask, or alpha to coverage */
    FATE_DISCARD,
    FATE_ALPHA,
    FATE_DEPTH_BOUNDS,
    FATE_STENCIL,
    FATE_DEPTH,
    FATE_PASSED,
    FATE_COUNT,
    FATE_TOLD = FATE_COUNT, /* for samples whose fate has been traced already */
};

/* What a routine says of a watched pixel's samples, beside their fates. Each has the words of its part below. */
enum trace_note { NOTE_BEGIN = FATE_COUNT, NOTE_OUTPUT, NOTE_ALPHA, NOTE_DEPTH, NOTE_STENCIL, NOTE_WRITE };

/* One sample of one fragment. Depths and texels are as they are stored. What did not happen is zero. */
struct traced_sample {
    uint32_t samples; /* its bit */
    uint32_t fate, layer;
    uint32_t notes;            /* a bit for each enum trace_note */
    uint32_t outputs, written; /* a bit for each draw buffer */
    struct {
        uint32_t primitive, is_back;
    } begin;
    struct {
        float value, reference;
    } alpha;
    struct {
        uint32_t value, stored;
    } depth;
    struct {
        uint32_t reference, stored, next;
    } stencil;
    union color output[MAX_DRAW_BUFFERS];
    struct {
        uint32_t before[4], after[4];
    } write[MAX_DRAW_BUFFERS];
};

struct watched_pixel {
    int x, y;                            /* in the surfaces */
    ARRAY(struct traced_sample) samples; /* in the order that they were drawn; the caller frees them */
    uint32_t untold;                     /* fragments for which there was no room */
    /* The fragment that each lane is working on. */
    struct {
        uint32_t first, samples;
    } lanes[IR_LANES];
};

/* The channels of a map. Counts stop at 255, and are of each pixel's first sample. */
enum { MAP_RASTERIZED, MAP_PASSED, MAP_NAN };

/* A zeroed one asks for no trace. */
struct fragment_trace {
    bool is_wanted;
    struct image *map; /* RGBA8 of the target's size, which the draw adds to; or NULL */
    struct watched_pixel *pixels;
    unsigned pixel_count;

    /* Tests that the routine does, since nothing would otherwise see what they drop. */
    struct rect scissors[MAX_VIEWPORTS];
    unsigned culled_faces;

    /* Results. */
    _Atomic uint64_t counts[FATE_COUNT];
    _Atomic uint64_t nans;      /* samples that were given one */
    _Atomic uint64_t first_nan; /* see fragment_trace_first_nan */
    _Atomic uint32_t reach[4];  /* see fragment_trace_area */
};

/* The box round the fragments that got past the scissor test. */
struct rect fragment_trace_area(const struct fragment_trace *trace);

struct nan_place {
    int x, y;
    unsigned surface;
};

/* The lowest, and of those the leftmost. */
struct nan_place fragment_trace_first_nan(const struct fragment_trace *trace);

/* One thread's part, among a routine's arguments. Places are in the tile, with x in the low half of a word. */
struct trace_arguments {
    struct fragment_trace *trace;
    struct surface_pointer map;
    int32_t tile_x, tile_y;
    uint32_t layer, culled_faces;
    struct rect scissor;
    uint32_t places[MAX_WATCHED_PIXELS];
    uint32_t counts[FATE_COUNT][IR_LANES];
    uint32_t lowest[IR_LANES], highest[IR_LANES]; /* the first is inverted, so that zero is an empty box */
};

void trace_aim(struct trace_arguments *arguments, struct fragment_trace *trace, int tile_x, int tile_y, unsigned layer,
               unsigned viewport);
/* After each run of the routine. */
void trace_collect(struct trace_arguments *arguments);

/* What routines call. The words are the place, the enum trace_note or fate, the samples, a draw buffer, and the note's
 * own; or for a NaN, the place and the surface. */
#define NOTE_HEAD_WORDS 4
ir_callee trace_take_note, trace_take_nan;
