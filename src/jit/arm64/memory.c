/* Loads and stores of vectors. There is no masked store, so the old bytes are read and blended. */
#include "jit/arm64/select.h"

/* By the number of bytes in the register that they move. */
static const uint8_t load_opcodes[] = {[4] = ARM64_LDR_S, [8] = ARM64_LDR_D, [16] = ARM64_LDR_Q};
static const uint8_t store_opcodes[] = {[4] = ARM64_STR_S, [8] = ARM64_STR_D, [16] = ARM64_STR_Q};

static machine_value load_bytes(struct lowering *l, struct lower_address address, unsigned count)
{
    machine_value bytes = lower_load_op(l, CLASS_VECTOR, load_opcodes[count], address);
    lower_last(l)->length = 0;
    return bytes;
}

static void store_bytes(struct lowering *l, struct lower_address address, unsigned count, machine_value bytes,
                        machine_value mask)
{
    if (mask)
        bytes = lower_blend(l, mask, bytes, load_bytes(l, address, count));
    lower_store_op(l, store_opcodes[count], address, bytes, 0);
    lower_last(l)->length = 0;
}

/* Elements of one or two bytes, as halves. */
static machine_value load_halves(struct lowering *l, struct lower_address address, unsigned size, unsigned count)
{
    machine_value elements = load_bytes(l, address, size * count);
    return size == 1 ? arm64_unary(l, ARM64_UXTL_B, elements) : elements;
}

machine_value arm64_load_lanes(struct lowering *l, struct lower_address address, unsigned size)
{
    if (size == 4)
        return lower_load(l, UNIT_VECTOR, address);
    machine_value halves = load_halves(l, address, size, 8), first = arm64_unary(l, ARM64_UXTL_H, halves);
    return arm64_join(l, (machine_value[]){first, arm64_unary(l, ARM64_UXTL2_H, halves)});
}

machine_value arm64_load_quads(struct lowering *l, struct lower_address address, const machine_value *offsets,
                               unsigned size)
{
    machine_value quads[2];
    for (unsigned quad = 0; quad < 2; quad++) {
        struct lower_address source = lower_indexed(address, offsets[quad], 0);
        quads[quad] =
            size == 4 ? load_bytes(l, source, 16) : arm64_unary(l, ARM64_UXTL_H, load_halves(l, source, size, 4));
    }
    return arm64_join(l, quads);
}

/* The low `size` bytes of each lane, side by side: of a whole vector, or of a quad. */
static machine_value pack(struct lowering *l, machine_value x, unsigned size, bool is_whole)
{
    if (!x || size == 4)
        return x;
    x = is_whole ? arm64_combine(l, ARM64_UZP1_H, x) : arm64_unary(l, ARM64_XTN_H, x);
    return size == 1 ? arm64_unary(l, ARM64_XTN_B, x) : x;
}

void arm64_store_lanes(struct lowering *l, struct lower_address address, unsigned size, machine_value value,
                       machine_value mask)
{
    if (size < 4) {
        value = pack(l, value, size, true);
        store_bytes(l, address, 8 * size, value, pack(l, mask, size, true));
        return;
    }
    lower_store(l, UNIT_VECTOR, address,
                mask ? lower_blend(l, mask, value, lower_load(l, UNIT_VECTOR, address)) : value);
}

void arm64_store_quads(struct lowering *l, struct lower_address address, const machine_value *offsets, unsigned size,
                       machine_value value, machine_value mask)
{
    for (unsigned quad = 0; quad < 2; quad++) {
        machine_value bytes = pack(l, arm64_part(l, value, quad), size, false);
        store_bytes(l, lower_indexed(address, offsets[quad], 0), 4 * size, bytes,
                    pack(l, arm64_part(l, mask, quad), size, false));
    }
}

/* Offsets leave the vector two at a time, and the additions take them apart. */
static machine_value gather_quad(struct lowering *l, machine_value base, machine_value offsets)
{
    machine_value first = lower_op(l, CLASS_SCALAR, ARM64_UMOV_FIRST, offsets, 0, 0);
    machine_value last = lower_op(l, CLASS_SCALAR, ARM64_UMOV_LAST, offsets, 0, 0);
    machine_value words = load_bytes(l, (struct lower_address){base, .index = first}, 4);
    lower_last(l)->variant = true;
    for (unsigned lane = 1; lane < 4; lane++) {
        machine_value place =
            lower_op(l, CLASS_SCALAR, lane % 2 ? ARM64_ADD_HIGH : ARM64_ADD_LOW, base, lane < 2 ? first : last, 0);
        words = arm64_tied(l, ARM64_LD1, words, place, 0);
        lower_last(l)->immediate = (int32_t)lane;
    }
    return words;
}

machine_value arm64_gather(struct lowering *l, struct lower_address address, machine_value offsets)
{
    machine_value base =
        address.displacement || address.base <= MACHINE_POOL ? lower_address_of(l, address) : address.base;
    machine_value quads[2];
    for (unsigned quad = 0; quad < 2; quad++)
        quads[quad] = gather_quad(l, base, arm64_part(l, offsets, quad));
    return arm64_join(l, quads);
}

/* Lookups. A table has to be in registers side by side, so a program that has any keeps the last few for them. */

static void load_table(struct lowering *l, struct lower_address table, unsigned words)
{
    lower_store_op(l, ARM64_LOAD_TABLE, table, 0, 0);
    lower_last(l)->immediate = (int32_t)words / 4;
    l->program->reserved_vectors |= UINT32_MAX << (32 - words / 4);
}

/* The numbers of the four bytes of word `index % words`. */
static machine_value byte_numbers(struct lowering *l, machine_value index, unsigned words)
{
    machine_value firsts = arm64_shuffle_bytes(l, arm64_shift(l, IR_OP_SHL, index, 2), 0);
    machine_value kept = lower_splat(l, (words - 1) * 0x04040404);
    return arm64_blend(l, kept, firsts, lower_splat(l, 0x03020100));
}

machine_value arm64_look_up(struct lowering *l, struct lower_address table, machine_value index, unsigned period)
{
    machine_value bytes = byte_numbers(l, index, period);
    load_table(l, table, period);
    return lower_vector_op(l, period == IR_LANES ? ARM64_TBL4 : ARM64_TBL2, 0, bytes);
}

/* A number beyond the table gives zero in TBL, and leaves the byte alone in TBX. */
machine_value arm64_look_up_pair(struct lowering *l, struct lower_address first, int32_t step, machine_value index)
{
    machine_value bytes = byte_numbers(l, index, 2 * IR_LANES);
    load_table(l, first, IR_LANES);
    machine_value words = lower_vector_op(l, ARM64_TBL4, 0, bytes);
    bytes = lower_vector_op(l, ARM64_EOR_B, bytes, lower_splat(l, IR_LANES * 0x04040404));
    first.displacement += step;
    load_table(l, first, IR_LANES);
    return arm64_tied(l, ARM64_TBX4, words, 0, bytes);
}
