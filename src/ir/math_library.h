/* Functions built from the IR's exact operations, so that they give the same bits everywhere. They take IR_F32 or
 * IR_I32, and also the 64-bit type where marked. Each is within GLSL's precision bound. */
#pragma once

#include "ir/ir.h"
#include "util/compare.h"

IR_UNARY(sin);
IR_UNARY(cos);
IR_UNARY(tan);
IR_UNARY(asin);
IR_UNARY(acos);
IR_UNARY(atan);
IR_BINARY(atan2); /* the angle whose tangent is x / y */
IR_UNARY(sinh);
IR_UNARY(cosh);
IR_UNARY(tanh);
IR_UNARY(asinh);
IR_UNARY(acosh);
IR_UNARY(atanh);
IR_UNARY(exp2);
IR_UNARY(log2);
IR_UNARY(exp);
IR_UNARY(log);
IR_BINARY(pow);

/* Also 64-bit. */
IR_UNARY(inverse_sqrt);
IR_UNARY(fract);
IR_UNARY(saturate); /* to [0, 1]; NaN gives 0 */
IR_BINARY(ldexp);
ir_value ir_frexp(struct ir_builder *b, ir_value x, ir_value *exponent);
ir_value ir_fclamp(struct ir_builder *b, ir_value x, ir_value low, ir_value high); /* NaN gives `low` */
ir_value ir_iclamp(struct ir_builder *b, ir_value x, ir_value low, ir_value high);
ir_value ir_dot(struct ir_builder *b, const ir_value *x, const ir_value *y, unsigned count);
/* On floats, or on signed integers. */
ir_value ir_compare(struct ir_builder *b, enum compare compare, ir_value x, ir_value y);

IR_UNARY(bit_count);
IR_UNARY(bit_reverse);
IR_UNARY(lowest_bit); /* these two give -1 for zero */
IR_UNARY(highest_bit);

/* A quad is the pixels (0, 0), (1, 0), (0, 1), (1, 1). A coarse derivative is the same for all four. */
ir_value ir_derivative_x(struct ir_builder *b, ir_value x, bool fine);
ir_value ir_derivative_y(struct ir_builder *b, ir_value x, bool fine);
/* Lane n of words[k] changes place with lane k of words[n], in each quad. */
void ir_quad_transpose(struct ir_builder *b, ir_value words[4]);
