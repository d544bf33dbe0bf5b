/* What a value may hold, from a look at its last few operations. */
#include "ir/builder.h"
#include "ir/evaluate.h"

#define BITS_DEPTH 3
#define FLOAT_DEPTH 5
#define UNKNOWN UINT32_MAX

static uint32_t possible_bits(const struct ir_builder *b, ir_value value, unsigned depth)
{
    const struct ir_instruction *x = ir_at(b, value);
    if (x->op == IR_OP_CONSTANT)
        return (uint32_t)x->bits;
    if (!depth--)
        return UINT32_MAX;
    uint64_t count;
    switch (x->op) {
    case IR_OP_LANE: return IR_LANES - 1;
    case IR_OP_AND: return possible_bits(b, x->operands[0], depth) & possible_bits(b, x->operands[1], depth);
    case IR_OP_OR: return possible_bits(b, x->operands[0], depth) | possible_bits(b, x->operands[1], depth);
    case IR_OP_SELECT: return possible_bits(b, x->operands[1], depth) | possible_bits(b, x->operands[2], depth);
    case IR_OP_SHL:
    case IR_OP_USHR:
        if (!ir_is_constant(b, x->operands[1], &count))
            return UINT32_MAX;
        uint32_t bits = possible_bits(b, x->operands[0], depth);
        return x->op == IR_OP_SHL ? bits << count : bits >> count;
    case IR_OP_USHR16: return (UINT16_MAX >> x->bits) * 0x10001u;
    case IR_OP_SHUFFLE_BYTES: return (uint32_t)((~x->bits & 0x80808080) >> 7) * UINT8_MAX;
    case IR_OP_FLOAT_TO_HALF: return UINT16_MAX;
    case IR_OP_LOAD_LANES:
    case IR_OP_LOAD_QUADS: return UINT32_MAX >> (32 - 8 * x->access.size);
    default: return UINT32_MAX;
    }
}

uint64_t ir_possible_bits(const struct ir_builder *b, ir_value value)
{
    enum ir_type type = ir_type_of(b, value);
    return type == IR_I32 ? possible_bits(b, value, BITS_DEPTH) : ir_all_ones(type);
}

static uint32_t float_bound(const struct ir_builder *b, ir_value value, unsigned depth);

/* Rounding never reverses an order, so the operation on its operands' bounds gives its own. */
static uint32_t arithmetic_bound(const struct ir_builder *b, const struct ir_instruction *x, unsigned depth)
{
    uint64_t bounds[3] = {0};
    for (unsigned i = 0; i < 3 && x->operands[i]; i++) {
        bounds[i] = float_bound(b, x->operands[i], depth);
        if (bounds[i] >= IR_FLOAT_INFINITY)
            return UNKNOWN;
    }
    return x->bits ? UNKNOWN : (uint32_t)ir_evaluate_scalar(x, bounds);
}

static uint32_t float_bound(const struct ir_builder *b, ir_value value, unsigned depth)
{
    const struct ir_instruction *x = ir_at(b, value);
    if (x->op == IR_OP_CONSTANT)
        return (uint32_t)x->bits;
    if (!depth--)
        return UNKNOWN;
    uint64_t constant;
    switch (x->op) {
    case IR_OP_INT_TO_FLOAT:
        constant = ir_possible_bits(b, x->operands[0]);
        return constant <= INT32_MAX ? (uint32_t)ir_evaluate_scalar(x, (const uint64_t[3]){constant}) : UNKNOWN;
    case IR_OP_FADD:
    case IR_OP_FMUL:
    case IR_OP_FMA: return arithmetic_bound(b, x, depth);
    case IR_OP_FSUB:
        return ir_is_constant(b, x->operands[0], &constant) && constant < IR_FLOAT_INFINITY &&
                       float_bound(b, x->operands[1], depth) <= constant
                   ? (uint32_t)constant
                   : UNKNOWN;
    case IR_OP_FMAX:
        return ir_is_constant(b, x->operands[1], &constant) && constant <= IR_FLOAT_INFINITY ? IR_FLOAT_INFINITY
                                                                                             : UNKNOWN;
    case IR_OP_FMIN:
        return ir_is_constant(b, x->operands[1], &constant) &&
                       float_bound(b, x->operands[0], depth) <= IR_FLOAT_INFINITY
                   ? (uint32_t)constant
                   : UNKNOWN;
    default: return UNKNOWN;
    }
}

uint32_t ir_float_bound(const struct ir_builder *b, ir_value value)
{
    return float_bound(b, value, FLOAT_DEPTH);
}
