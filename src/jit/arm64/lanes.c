/* Moves between lanes, and between lanes and scalars. */
#include "jit/arm64/select.h"

#define PATTERN(i0, i1, i2, i3) ((i0) | (i1) << 2 | (i2) << 4 | (i3) << 6)

machine_value arm64_broadcast(struct lowering *l, machine_value x)
{
    if (lower_register(l, x)->class == CLASS_SCALAR)
        return arm64_unary(l, ARM64_DUP_SCALAR, x);
    return arm64_unary(l, ARM64_DUP, arm64_part(l, x, 0));
}

machine_value arm64_extract(struct lowering *l, machine_value vector)
{
    return lower_op(l, CLASS_SCALAR, ARM64_UMOV, vector, 0, 0);
}

void arm64_extract_from_quads(struct lowering *l, machine_value vector, unsigned which, machine_value lanes[4])
{
    for (unsigned quad = 0; quad < 2; quad++)
        lanes[quad] = lower_op(l, CLASS_SCALAR, ARM64_UMOV, arm64_part(l, vector, quad), 0, (int32_t)which);
}

machine_value arm64_least_corner(struct lowering *l, machine_value vector)
{
    return arm64_extract(l, arm64_unary(l, ARM64_SMINV, arm64_combine(l, ARM64_SMIN, vector)));
}

machine_value arm64_interleave(struct lowering *l, machine_value x, machine_value y, bool last)
{
    return lower_vector_op(l, last ? ARM64_ZIP2 : ARM64_ZIP1, x, y);
}

machine_value arm64_shuffle_bytes(struct lowering *l, machine_value x, uint32_t pattern)
{
    const uint32_t bytes[] = {pattern, pattern + 0x04040404, pattern + 0x08080808, pattern + 0x0c0c0c0c};
    return lower_vector_op(l, ARM64_TBL1, x, lower_quad_table(l, bytes));
}

/* The instruction that does a shuffle by itself, if there is one. */
static enum arm64_opcode shuffle_opcode(unsigned pattern, bool has_one_source)
{
    switch (pattern) {
    case SHUFFLE_FIRST: return ARM64_ZIP1_D;
    case SHUFFLE_LAST: return ARM64_ZIP2_D;
    case SHUFFLE_EVEN: return ARM64_UZP1;
    case SHUFFLE_ODD: return ARM64_UZP2;
    case PATTERN(2, 3, 0, 1): return ARM64_EXT_D;
    default: break;
    }
    switch (has_one_source ? pattern : 0) {
    case PATTERN(0, 0, 1, 1): return ARM64_ZIP1;
    case PATTERN(2, 2, 3, 3): return ARM64_ZIP2;
    case PATTERN(0, 0, 2, 2): return ARM64_TRN1;
    case PATTERN(1, 1, 3, 3): return ARM64_TRN2;
    case PATTERN(1, 0, 3, 2): return ARM64_REV64;
    default: return ARM64_NONE;
    }
}

static machine_value permute(struct lowering *l, machine_value x, const unsigned lanes[4])
{
    unsigned pattern = PATTERN(lanes[0], lanes[1], lanes[2], lanes[3]);
    if (pattern == PATTERN(0, 1, 2, 3))
        return x;
    if (pattern == 0x55 * lanes[0])
        return lower_op(l, CLASS_VECTOR, ARM64_DUP, x, 0, (int32_t)lanes[0]);
    if (shuffle_opcode(pattern, true))
        return lower_vector_op(l, shuffle_opcode(pattern, true), x, x);
    uint32_t bytes[4];
    for (unsigned lane = 0; lane < 4; lane++)
        bytes[lane] = 0x03020100 + lanes[lane] * 0x04040404;
    return lower_vector_op(l, ARM64_TBL1, x, lower_quad_table(l, bytes));
}

machine_value arm64_shuffle(struct lowering *l, machine_value x, machine_value y, unsigned pattern)
{
    const unsigned lanes[] = {pattern & 3, pattern >> 2 & 3, pattern >> 4 & 3, pattern >> 6};
    if (x == y)
        return permute(l, x, lanes);
    if (shuffle_opcode(pattern, false))
        return lower_vector_op(l, shuffle_opcode(pattern, false), x, y);
    /* If all four lanes come from the same side, one instruction brings them together. */
    unsigned sides = pattern & PATTERN(2, 2, 2, 2);
    if (!sides || sides == PATTERN(2, 2, 2, 2)) {
        machine_value both = lower_vector_op(l, sides ? ARM64_ZIP2_D : ARM64_ZIP1_D, x, y);
        return permute(l, both, (const unsigned[]){lanes[0] % 2, lanes[1] % 2, 2 + lanes[2] % 2, 2 + lanes[3] % 2});
    }
    x = permute(l, x, (const unsigned[]){lanes[0], lanes[1], lanes[0], lanes[1]});
    y = permute(l, y, (const unsigned[]){lanes[2], lanes[3], lanes[2], lanes[3]});
    return lower_vector_op(l, ARM64_ZIP1_D, x, y);
}
