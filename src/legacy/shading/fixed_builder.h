/* Vector arithmetic and state values, for building the fixed-function shaders. The optimiser drops the components that
 * nothing reads, so most functions work on all four. */
#pragma once

#include "ir/math_library.h"
#include "legacy/shading/fixed_shader.h"

struct fixed_builder {
    struct ir_builder *b;
    struct shader *shader;
    struct fixed_shader *fixed;
};

struct vector {
    ir_value c[4];
};

bool fixed_begin(struct fixed_builder *f, enum stage stage);
struct fixed_shader *fixed_finish(struct fixed_builder *f);

struct vector fixed_state(struct fixed_builder *f, enum state_value_kind kind, unsigned index, unsigned detail);
/* A matrix value times `v`. The order of operations is that of GLSL's product, which makes ftransform invariant. */
struct vector fixed_transform(struct fixed_builder *f, enum state_value_kind kind, unsigned index, struct vector v);
struct vector fixed_attribute(struct fixed_builder *f, unsigned attribute);
struct vector fixed_varying(struct fixed_builder *f, enum varying varying, enum interpolation interpolation);
struct vector fixed_sample(struct fixed_builder *f, unsigned slot, const struct sample_request *request);
void fixed_output(struct fixed_builder *f, unsigned slot, struct vector value, unsigned components);

typedef ir_value scalar_operation(struct ir_builder *b, ir_value x, ir_value y);

struct vector vector_splat(ir_value value);
struct vector vector_apply(struct ir_builder *b, scalar_operation *operation, struct vector x, struct vector y);
struct vector vector_fma(struct ir_builder *b, struct vector x, struct vector y, struct vector z);
struct vector vector_scale(struct ir_builder *b, struct vector x, ir_value factor);
struct vector vector_saturate(struct ir_builder *b, struct vector x);
ir_value vector_dot3(struct ir_builder *b, struct vector x, struct vector y);
/* Of the first three components. A zero vector stays zero. */
struct vector vector_normalize(struct ir_builder *b, struct vector x);

/* The lit colours of one side. In colour-index mode the index is the first component of `primary`. */
struct lit_colors {
    struct vector primary, secondary;
};

void fixed_lighting_build(struct fixed_builder *f, const struct vertex_key *key, struct vector eye,
                          struct vector normal, struct lit_colors sides[2]);
struct vector combiner_shader_build(struct fixed_builder *f, const struct fragment_key *key,
                                    const struct combiner_code *code, struct vector primary);
