/* Blending, on floats that the caller has clamped to the buffer's range. */
#pragma once

#include "fragops/fragops.h"

struct blend_inputs {
    ir_value source[4], second[4], destination[4], constant[4];
};

void blend_build(struct ir_builder *b, const struct color_ops *ops, const struct blend_inputs *inputs,
                 ir_value result[4]);
void blend_build_advanced(struct ir_builder *b, enum blend_equation equation, const struct blend_inputs *inputs,
                          ir_value result[4]);
