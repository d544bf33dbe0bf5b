/* Doubles. Like any 64-bit value they may be two vectors of halves, but arithmetic needs them interleaved, as a pair of
 * vectors: one with the first two lanes of each quad, and one with the last two. A chain of arithmetic stays so. */
#include "jit/machine/lower.h"

bool lower_takes_pairs(const struct ir_instruction *instruction)
{
    enum ir_op op = instruction->op;
    return instruction->source_type == IR_F64 && op != IR_OP_FNEG && op != IR_OP_FABS &&
           (ir_op_is(op, IR_FLOAT_MATH | IR_COMPARES_FLOATS) || op == IR_OP_CONVERT);
}

bool lower_makes_pairs(const struct ir_instruction *instruction)
{
    return instruction->type == IR_F64 && (lower_takes_pairs(instruction) || instruction->op == IR_OP_CONVERT);
}

machine_value lower_double_constant(struct lowering *l, uint64_t bits)
{
    return lower_quad_table(l, (const uint32_t[]){(uint32_t)bits, bits >> 32, (uint32_t)bits, bits >> 32});
}

void lower_complete_double(struct lowering *l, struct lower_value *value)
{
    if (!value->pair[0] && (value->plan & PLAN_NEEDS_PAIR) && value->vector) {
        for (unsigned part = 0; part < 2; part++)
            value->pair[part] = l->select->interleave(l, value->vector, value->high, part);
    } else if (value->pair[0] && (value->plan & (PLAN_NEEDS_VECTOR | PLAN_NEEDS_SCALAR))) {
        value->vector = l->select->shuffle(l, value->pair[0], value->pair[1], SHUFFLE_EVEN);
        value->high = l->select->shuffle(l, value->pair[0], value->pair[1], SHUFFLE_ODD);
    }
}

void lower_double_instruction(struct lowering *l, const struct ir_instruction *instruction, struct lower_value *result)
{
    const ir_value *operands = instruction->operands;
    if (instruction->source_type != IR_F64) {
        l->select->widen(l, instruction, lower_vector(l, operands[0]), result->pair);
        return;
    }
    machine_value pairs[3][2] = {{0}};
    for (unsigned i = 0; i < 3 && operands[i]; i++) {
        const struct ir_instruction *source = &l->code[operands[i]];
        for (unsigned part = 0; part < 2; part++)
            pairs[i][part] = source->op == IR_OP_CONSTANT ? lower_double_constant(l, source->bits)
                                                          : l->values[operands[i]].pair[part];
    }
    if (ir_is_comparison(instruction->op)) {
        result->vector = l->select->compare_doubles(l, instruction->op, pairs[0], pairs[1]);
    } else if (instruction->op == IR_OP_CONVERT) {
        result->vector = l->select->narrow(l, instruction, pairs[0]);
    } else {
        for (unsigned part = 0; part < 2; part++)
            result->pair[part] = l->select->double_arithmetic(
                l, instruction, (machine_value[]){pairs[0][part], pairs[1][part], pairs[2][part]});
    }
}
