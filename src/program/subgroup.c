#include "program/subgroup.h"

#include <math.h>

#include "program/shader_math.h"

ir_value subgroup_invocation(struct ir_builder *b)
{
    return ir_and(b, ir_lane(b), ir_int(b, SUBGROUP_SIZE - 1));
}

ir_value subgroup_mask(struct ir_builder *b, enum compare compare)
{
    ir_value zero = ir_int(b, 0), mask = zero, own = subgroup_invocation(b);
    for (unsigned other = 0; other < SUBGROUP_SIZE; other++) {
        ir_value passes = ir_compare(b, compare, ir_int(b, other), own);
        mask = ir_or(b, mask, ir_select(b, passes, ir_int(b, BIT(other)), zero));
    }
    return mask;
}

ir_value subgroup_ballot(struct ir_builder *b, ir_value condition)
{
    ir_value first_lane = ir_and_not(b, ir_lane(b), ir_int(b, SUBGROUP_SIZE - 1));
    ir_value bits = ir_ushr(b, ir_mask_to_bits(b, condition), first_lane);
    return ir_and(b, bits, ir_int(b, BIT(SUBGROUP_SIZE) - 1));
}

static ir_value is_unanimous(struct ir_builder *b, ir_value condition)
{
    return ir_ieq(b, subgroup_ballot(b, ir_not(b, condition)), ir_int(b, 0));
}

ir_value subgroup_vote(struct ir_builder *b, enum subgroup_vote vote, ir_value condition)
{
    ir_value all = is_unanimous(b, condition), none = is_unanimous(b, ir_not(b, condition));
    return vote == SUBGROUP_ALL ? all : vote == SUBGROUP_ANY ? ir_not(b, none) : ir_or(b, all, none);
}

ir_value subgroup_first_invocation(struct ir_builder *b)
{
    return ir_lowest_bit(b, subgroup_ballot(b, ir_bool(b, true)));
}

static ir_value broadcast(struct ir_builder *b, ir_value x, unsigned lane)
{
    return ir_quad_shuffle(b, x, x, lane, lane, lane, lane);
}

ir_value subgroup_read(struct ir_builder *b, ir_value x, ir_value invocation)
{
    ir_value result = broadcast(b, x, 0);
    for (unsigned other = 1; other < SUBGROUP_SIZE; other++) {
        ir_value chosen = ir_ieq(b, invocation, ir_int(b, other));
        result = ir_select(b, chosen, broadcast(b, x, other), result);
    }
    return result;
}

ir_value subgroup_count(struct shader *shader, struct ir_builder *b)
{
    ir_value invocations = ir_int(b, 1);
    for (unsigned axis = 0; axis < 3; axis++)
        invocations = ir_imul(b, invocations, shader_system_value(shader, b, SYSTEM_GROUP_SIZE, axis));
    return ir_udiv(b, ir_iadd(b, invocations, ir_int(b, SUBGROUP_SIZE - 1)), ir_int(b, SUBGROUP_SIZE));
}

ir_value subgroup_number(struct shader *shader, struct ir_builder *b)
{
    ir_value index = shader_system_value(shader, b, SYSTEM_LOCAL_INDEX, 0);
    return ir_udiv(b, index, ir_int(b, SUBGROUP_SIZE));
}

ir_value subgroup_elect(struct ir_builder *b)
{
    ir_value active = subgroup_ballot(b, ir_bool(b, true)), earlier = subgroup_mask(b, COMPARE_LESS);
    return ir_ieq(b, ir_and(b, active, earlier), ir_int(b, 0));
}

static bool is_real(const struct ir_builder *b, ir_value x)
{
    return ir_type_of(b, x) == IR_F32 || ir_type_of(b, x) == IR_F64;
}

ir_value subgroup_all_equal(struct ir_builder *b, const ir_value *x, unsigned size)
{
    ir_value same = ir_bool(b, true);
    for (unsigned i = 0; i < size; i++) {
        ir_value first = subgroup_shuffle(b, SUBGROUP_FROM_FIRST, x[i], IR_NONE);
        same = ir_and(b, same, is_real(b, first) ? ir_feq(b, x[i], first) : ir_ieq(b, x[i], first));
    }
    return is_unanimous(b, same);
}

ir_value subgroup_shuffle(struct ir_builder *b, enum subgroup_source source, ir_value x, ir_value operand)
{
    uint64_t flip;
    if (source == SUBGROUP_FROM_XOR && ir_is_constant(b, operand, &flip) && flip < SUBGROUP_SIZE)
        return ir_quad_shuffle(b, x, x, flip, flip ^ 1, flip ^ 2, flip ^ 3);
    switch (source) {
    case SUBGROUP_FROM_INDEX: return subgroup_read(b, x, operand);
    case SUBGROUP_FROM_FIRST: return subgroup_read(b, x, subgroup_first_invocation(b));
    case SUBGROUP_FROM_XOR: return subgroup_read(b, x, ir_xor(b, subgroup_invocation(b), operand));
    case SUBGROUP_FROM_BELOW: return subgroup_read(b, x, ir_isub(b, subgroup_invocation(b), operand));
    default: return subgroup_read(b, x, ir_iadd(b, subgroup_invocation(b), operand));
    }
}

/* Reductions */

ir_value subgroup_span(struct ir_builder *b, enum subgroup_span span, ir_value cluster_size)
{
    if (span == SUBGROUP_WHOLE)
        return ir_int(b, BIT(SUBGROUP_SIZE) - 1);
    if (span != SUBGROUP_CLUSTER)
        return subgroup_mask(b, span == SUBGROUP_INCLUSIVE ? COMPARE_LESS_EQUAL : COMPARE_LESS);
    ir_value one = ir_int(b, 1), size = ir_umin(b, cluster_size, ir_int(b, SUBGROUP_SIZE));
    ir_value bits = ir_isub(b, ir_shl(b, one, size), one), own = subgroup_invocation(b);
    return ir_shl(b, bits, ir_and(b, own, ir_ineg(b, size)));
}

static ir_value identity(struct ir_builder *b, enum subgroup_operation operation, ir_value like)
{
    enum ir_type type = ir_type_of(b, like);
    uint64_t ones = type == IR_MASK ? 1 : type == IR_I32 ? UINT32_MAX : UINT64_MAX;
    if (is_real(b, like))
        return math_constant_like(b, like,
                                  operation == SUBGROUP_MINIMUM   ? INFINITY
                                  : operation == SUBGROUP_MAXIMUM ? -INFINITY
                                                                  : (float)(operation == SUBGROUP_MULTIPLY));
    switch (operation) {
    case SUBGROUP_MULTIPLY: return ir_constant(b, type, 1);
    case SUBGROUP_MINIMUM: return ir_constant(b, type, ones / 2);
    case SUBGROUP_MAXIMUM: return ir_constant(b, type, ones / 2 + 1);
    case SUBGROUP_UNSIGNED_MINIMUM:
    case SUBGROUP_AND: return ir_constant(b, type, ones);
    default: return ir_constant(b, type, 0);
    }
}

/* The total comes second, so that a minimum or a maximum passes over a NaN. */
static ir_value combine(struct ir_builder *b, enum subgroup_operation operation, ir_value x, ir_value total)
{
    switch (operation) {
    case SUBGROUP_ADD: return (is_real(b, x) ? ir_fadd : ir_iadd)(b, x, total);
    case SUBGROUP_MULTIPLY: return (is_real(b, x) ? ir_fmul : ir_imul)(b, x, total);
    case SUBGROUP_MINIMUM: return (is_real(b, x) ? ir_fmin : ir_imin)(b, x, total);
    case SUBGROUP_MAXIMUM: return (is_real(b, x) ? ir_fmax : ir_imax)(b, x, total);
    case SUBGROUP_UNSIGNED_MINIMUM: return ir_umin(b, x, total);
    case SUBGROUP_UNSIGNED_MAXIMUM: return ir_umax(b, x, total);
    case SUBGROUP_AND: return ir_and(b, x, total);
    case SUBGROUP_OR: return ir_or(b, x, total);
    default: return ir_xor(b, x, total);
    }
}

ir_value subgroup_reduce(struct ir_builder *b, enum subgroup_operation operation, ir_value span, ir_value x)
{
    ir_value members = ir_and(b, span, subgroup_ballot(b, ir_bool(b, true))), total = identity(b, operation, x);
    for (unsigned other = 0; other < SUBGROUP_SIZE; other++) {
        ir_value counts = subgroup_ballot_bit(b, members, ir_int(b, other));
        total = ir_select(b, counts, combine(b, operation, broadcast(b, x, other), total), total);
    }
    return total;
}

/* Ballots */

ir_value subgroup_ballot_bit(struct ir_builder *b, ir_value ballot, ir_value invocation)
{
    ir_value bit = ir_shl(b, ir_int(b, 1), invocation), zero = ir_int(b, 0);
    return ir_ine(b, ir_and(b, ballot, bit), zero);
}

ir_value subgroup_ballot_count(struct ir_builder *b, enum subgroup_span span, ir_value ballot)
{
    return ir_bit_count(b, ir_and(b, ballot, subgroup_span(b, span, IR_NONE)));
}

ir_value subgroup_ballot_find(struct ir_builder *b, ir_value ballot, bool highest)
{
    ballot = ir_and(b, ballot, subgroup_span(b, SUBGROUP_WHOLE, IR_NONE));
    return highest ? math_find_msb(b, ballot, false) : ir_lowest_bit(b, ballot);
}
