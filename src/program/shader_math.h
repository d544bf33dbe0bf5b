/* The built-in functions of the shading language that take more than a line of IR, for both front ends.
 *
 * Operands are IR_F32 or IR_F64 unless stated. A vector is an array of `size` values, and a matrix is its columns one
 * after another. A result may not overlap an operand. */
#pragma once

#include "ir/math_library.h"

/* A constant of the floating-point type of `like`. */
ir_value math_constant_like(struct ir_builder *b, ir_value like, double value);

ir_value math_dot(struct ir_builder *b, const ir_value *x, const ir_value *y, unsigned size);
ir_value math_sign(struct ir_builder *b, ir_value x);
ir_value math_pow(struct ir_builder *b, ir_value x, ir_value y);
ir_value math_asin(struct ir_builder *b, ir_value x);
ir_value math_acos(struct ir_builder *b, ir_value x);
ir_value math_mod(struct ir_builder *b, ir_value x, ir_value y);
/* Gives the fraction. */
ir_value math_modf(struct ir_builder *b, ir_value x, ir_value *whole);
ir_value math_mix(struct ir_builder *b, ir_value x, ir_value y, ir_value weight);
ir_value math_step(struct ir_builder *b, ir_value edge, ir_value x);
ir_value math_smoothstep(struct ir_builder *b, ir_value low, ir_value high, ir_value x);
ir_value math_is_infinite(struct ir_builder *b, ir_value x);

ir_value math_length(struct ir_builder *b, const ir_value *x, unsigned size);
ir_value math_distance(struct ir_builder *b, const ir_value *x, const ir_value *y, unsigned size);
void math_normalize(struct ir_builder *b, const ir_value *x, unsigned size, ir_value *result);
void math_cross(struct ir_builder *b, const ir_value *x, const ir_value *y, ir_value *result);
void math_face_forward(struct ir_builder *b, const ir_value *normal, const ir_value *incident,
                       const ir_value *reference, unsigned size, ir_value *result);
void math_reflect(struct ir_builder *b, const ir_value *incident, const ir_value *normal, unsigned size,
                  ir_value *result);
void math_refract(struct ir_builder *b, const ir_value *incident, const ir_value *normal, ir_value eta, unsigned size,
                  ir_value *result);

/* x has `rows` by `inner` elements and y has `inner` by `columns`. A vector on the left is one row, and on the right
 * one column. */
void math_matrix_multiply(struct ir_builder *b, const ir_value *x, const ir_value *y, unsigned rows, unsigned inner,
                          unsigned columns, ir_value *result);
ir_value math_determinant(struct ir_builder *b, const ir_value *matrix, unsigned size);
void math_inverse(struct ir_builder *b, const ir_value *matrix, unsigned size, ir_value *result);

/* Two or four IR_F32 in one IR_I32, the first in the low bits. */
ir_value math_pack_normalized(struct ir_builder *b, const ir_value *x, unsigned size, bool is_signed);
void math_unpack_normalized(struct ir_builder *b, ir_value packed, unsigned size, bool is_signed, ir_value *result);
ir_value math_pack_halves(struct ir_builder *b, const ir_value x[2]);
void math_unpack_halves(struct ir_builder *b, ir_value packed, ir_value result[2]);

/* On integers; the bit fields on IR_I32 only. */
/* The operator % of 32-bit signed integers. */
ir_value math_remainder(struct ir_builder *b, ir_value x, ir_value y);
ir_value math_integer_sign(struct ir_builder *b, ir_value x);
ir_value math_bitfield_extract(struct ir_builder *b, ir_value x, ir_value offset, ir_value bits, bool is_signed);
ir_value math_bitfield_insert(struct ir_builder *b, ir_value base, ir_value insert, ir_value offset, ir_value bits);
ir_value math_find_msb(struct ir_builder *b, ir_value x, bool is_signed);
