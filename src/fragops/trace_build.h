/* The code that a traced routine has beside its own work. Call these only if the builder has a tracer. */
#pragma once

#include "fragops/build.h"

struct fragops_tracer {
    ir_value arguments; /* points at a struct trace_arguments */
    bool has_map;
    ir_value place, watched;
};

/* What a batch's primitives are. `face` is an enum face, or 0 if it is no polygon. */
struct traced_primitive {
    ir_value id, face;
};

/* Starts on a batch whose coverage is as it was rasterized, and does the culling and the scissor test. */
void trace_begin_batch(struct fragops_builder *f, struct traced_primitive primitive);
/* The samples of `coverage`, which has the type of the builder's, have met that fate. */
void trace_fate(struct fragops_builder *f, enum fate fate, ir_value coverage);
/* The same, for one sample of the lanes in the mask. */
void trace_sample_fate(struct fragops_builder *f, enum fate fate, ir_value sample, ir_value mask);
/* Notes two or three words of one sample. */
void trace_test(struct fragops_builder *f, enum trace_note kind, ir_value sample, ir_value mask, ir_value x, ir_value y,
                ir_value z);
void trace_alpha(struct fragops_builder *f, ir_value alpha, ir_value reference);
/* `coverage` is that from before any test of depth. */
void trace_outputs(struct fragops_builder *f, ir_value coverage, const struct fragment_colors *colors);
/* After a sample of a draw buffer has been stored. `output` is the shader's. */
void trace_write(struct fragops_builder *f, unsigned buffer, const struct sample_loop *loop, const ir_value output[4],
                 const ir_value before[4]);
/* What is left has passed. `depth` is the shader's, or IR_NONE. */
void trace_finish_batch(struct fragops_builder *f, ir_value depth);
