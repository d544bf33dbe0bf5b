/* Single lanes as scalars, for accesses that have an address for each lane or each quad.
 *
 * They are extracted from the register. Storing the vector and loading its words takes fewer instructions, but on Zen 4
 * the loads that depend on those then wait for one another, and take three times as long. */
#include "jit/x86/select.h"

#define SWAP_NEIGHBOURS 0xb1
#define SWAP_PAIRS 0x4e

machine_value x86_quad(struct lowering *l, machine_value x, unsigned quad)
{
    if (!quad || !x)
        return x;
    if (l->program->values.items[x].class == CLASS_MASK)
        return lower_op(l, CLASS_MASK, X86_KSHIFTR, 0, x, 4 * (int32_t)quad);
    return lower_tied_op(l, CLASS_VECTOR, X86_EXTRACT128, x, 0, (int32_t)quad);
}

/* Of the first quad. */
static machine_value extract_word(struct lowering *l, machine_value vector, unsigned lane)
{
    return lower_tied_op(l, CLASS_SCALAR, lane ? X86_PEXTRD : X86_MOVD_STORE, vector, 0, (int32_t)lane);
}

void x86_extract_words(struct lowering *l, machine_value vector, machine_value words[4])
{
    for (size_t half = 0; half < 2; half++) {
        machine_value pair = lower_tied_op(l, CLASS_SCALAR, half ? X86_PEXTRQ : X86_MOVQ_TO_SCALAR, vector, 0, 1);
        words[2 * half] = lower_op(l, CLASS_SCALAR, X86_MOV, 0, pair, 0);
        words[2 * half + 1] = lower_scalar_with_constant(l, IR_OP_USHR, pair, 32, true);
    }
}

/* Brings lanes `first`, `first + step` and so on to the first quad. */
static machine_value collect(struct lowering *l, machine_value vector, unsigned first, unsigned step)
{
    const uint32_t lanes[IR_LANES] = {first, first + step, first + 2 * step, first + 3 * step};
    return lower_vector_op(l, X86_PERMD, lower_table(l, lanes, false), vector);
}

machine_value x86_extract(struct lowering *l, machine_value vector)
{
    return extract_word(l, vector, 0);
}

void x86_extract_from_quads(struct lowering *l, machine_value vector, unsigned which, machine_value lanes[4])
{
    if (is_avx512(l))
        x86_extract_words(l, collect(l, vector, which, 4), lanes);
    for (unsigned quad = 0; !is_avx512(l) && quad < 2; quad++)
        lanes[quad] = extract_word(l, x86_quad(l, vector, quad), which);
}

void x86_extract_all(struct lowering *l, machine_value vector, machine_value lanes[4][2])
{
    for (unsigned quad = 0; quad < 2; quad++) {
        machine_value words[4];
        x86_extract_words(l, x86_quad(l, vector, quad), words);
        for (unsigned lane = 0; lane < 4; lane++)
            lanes[lane][quad] = words[lane];
    }
}

machine_value x86_broadcast(struct lowering *l, machine_value x)
{
    if (lower_register(l, x)->class == CLASS_VECTOR)
        return lower_vector_op(l, X86_BROADCASTSS, 0, x);
    return is_avx512(l) ? lower_vector_op(l, X86_PBROADCASTD, 0, x)
                        : x86_broadcast(l, lower_vector_op(l, X86_MOVD, 0, x));
}

machine_value x86_least_corner(struct lowering *l, machine_value vector)
{
    static const uint8_t swaps[] = {SWAP_PAIRS, SWAP_NEIGHBOURS};
    const uint32_t corners[IR_LANES] = {0, is_avx512(l) ? 5 : 2, is_avx512(l) ? 10 : 5, l->lanes - 1};
    machine_value least = lower_vector_op(l, X86_PERMD, lower_table(l, corners, false), vector);
    for (unsigned i = 0; i < ARRAY_LENGTH(swaps); i++) {
        machine_value other = lower_op(l, CLASS_VECTOR, X86_PERMILPS, 0, least, swaps[i]);
        lower_last(l)->length = X86_XMM;
        least = lower_vector_op(l, X86_PMINSD, least, other);
        lower_last(l)->length = X86_XMM;
    }
    return extract_word(l, least, 0);
}
