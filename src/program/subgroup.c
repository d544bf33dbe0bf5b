#include "program/subgroup.h"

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
