/* Loads and stores of vectors. */
#include "jit/x86/select.h"

static const uint8_t widening_opcodes[] = {[1] = X86_PMOVZXBD, [2] = X86_PMOVZXWD, [4] = X86_MOVUPS};
static const uint8_t narrowing_opcodes[] = {[1] = X86_PMOVDB, [2] = X86_PMOVDW, [4] = X86_MOVUPS_STORE};

machine_value x86_load_lanes(struct lowering *l, struct lower_address address, unsigned size)
{
    return lower_load_op(l, CLASS_VECTOR, widening_opcodes[size], address);
}

/* The gather's target is cleared first, or it would wait for the register's last value. */
static machine_value gather(struct lowering *l, struct lower_address address, machine_value offsets)
{
    machine_value all = lower_op(l, lower_mask_class(l), is_avx512(l) ? X86_KXNOR : X86_PCMPEQD, 0, 0, 0);
    machine_value cleared = lower_vector_op(l, X86_PXOR, 0, 0);
    lower_last(l)->length = X86_XMM;
    machine_value result = lower_load_op(l, CLASS_VECTOR, X86_GATHER, lower_indexed(address, offsets, 0));
    lower_last(l)->sources[TIED] = cleared;
    lower_last(l)->sources[is_avx512(l) ? MASK : LEFT] = all;
    return result;
}

static machine_value insert(struct lowering *l, enum x86_opcode opcode, machine_value into,
                            struct lower_address address, unsigned place)
{
    machine_value result = lower_load_op(l, CLASS_VECTOR, opcode, address);
    lower_last(l)->sources[LEFT] = into;
    lower_last(l)->immediate = (int32_t)place;
    return result;
}

machine_value x86_load_quads(struct lowering *l, struct lower_address address, const machine_value *offsets,
                             unsigned size)
{
    static const uint8_t first_opcodes[] = {[1] = X86_MOVD, [2] = X86_MOVQ, [4] = X86_MOVUPS};
    static const uint8_t later_opcodes[] = {[1] = X86_PINSRD, [2] = X86_MOVHPS, [4] = X86_INSERT128};
    machine_value parts[2] = {0};
    for (unsigned quad = 0; quad < l->lanes / 4; quad++) {
        machine_value *part = &parts[size == 2 && quad >= 2];
        bool is_first = !*part;
        *part = insert(l, (is_first ? first_opcodes : later_opcodes)[size], *part,
                       lower_indexed(address, offsets[quad], 0), quad);
        if (is_first)
            lower_last(l)->length = X86_XMM;
    }
    if (parts[1])
        parts[0] = lower_op(l, CLASS_VECTOR, X86_INSERT128, parts[0], parts[1], 1);
    return size == 4 ? parts[0] : lower_vector_op(l, widening_opcodes[size], 0, parts[0]);
}

/* Adds a quad to those before it. */
static machine_value gather_quad(struct lowering *l, machine_value before, unsigned quad, struct lower_address address,
                                 const machine_value offsets[4])
{
    machine_value words = 0;
    for (unsigned lane = 0; lane < 4; lane++)
        words = insert(l, lane ? X86_PINSRD : X86_MOVD, words, lower_indexed(address, offsets[lane], 0), lane);
    return quad ? lower_op(l, CLASS_VECTOR, X86_INSERT128, before, words, (int32_t)quad) : words;
}

static machine_value gather_by_lane(struct lowering *l, struct lower_address address, machine_value offsets)
{
    machine_value result = 0;
    for (unsigned quad = 0; quad < l->lanes / 4; quad++) {
        machine_value lanes[4];
        x86_extract_words(l, x86_quad(l, offsets, quad), lanes);
        result = gather_quad(l, result, quad, address, lanes);
    }
    return result;
}

machine_value x86_gather_lanes(struct lowering *l, struct lower_address address, const machine_value *offsets[4])
{
    machine_value result = 0;
    for (unsigned quad = 0; quad < l->lanes / 4; quad++)
        result = gather_quad(l, result, quad, address,
                             (machine_value[]){offsets[0][quad], offsets[1][quad], offsets[2][quad], offsets[3][quad]});
    return result;
}

machine_value x86_gather(struct lowering *l, struct lower_address address, machine_value offsets)
{
    return (l->gathers_by_lane ? gather_by_lane : gather)(l, address, offsets);
}

machine_value x86_look_up(struct lowering *l, struct lower_address address, machine_value index, unsigned period)
{
    machine_value low = insert(l, X86_PERMD, index, address, 0);
    if (period <= l->lanes)
        return low;
    address.displacement += 32;
    machine_value high = insert(l, X86_PERMD, index, address, 0);
    return lower_blend(l, lower_op(l, CLASS_VECTOR, X86_PSLLD, 0, index, 28), high, low);
}

static machine_value table_at(struct lowering *l, struct lower_address address)
{
    for (unsigned i = 0; i < RECENT_TABLES; i++) {
        const struct machine_register *table = &l->program->values.items[l->recent_tables[i]];
        if (table->base == address.base && table->displacement == address.displacement)
            return l->recent_tables[i];
    }
    machine_value table = lower_in_memory(l, CLASS_VECTOR, address.base, address.displacement, false);
    return l->recent_tables[l->recent_table_count++ % RECENT_TABLES] = table;
}

machine_value x86_look_up_pair(struct lowering *l, struct lower_address first, int32_t step, machine_value index)
{
    struct lower_address second = {first.base, .displacement = first.displacement + step};
    if (!is_avx512(l)) {
        machine_value low = x86_look_up(l, first, index, IR_LANES), high = x86_look_up(l, second, index, IR_LANES);
        return lower_blend(l, lower_op(l, CLASS_VECTOR, X86_PSLLD, 0, index, 27), high, low);
    }
    machine_value low = table_at(l, first),
                  result = lower_tied_op(l, CLASS_VECTOR, X86_PERMI2D, index, table_at(l, second), 0);
    lower_last(l)->sources[LEFT] = low;
    return result;
}

void x86_store_lanes(struct lowering *l, struct lower_address address, unsigned size, machine_value value,
                     machine_value mask)
{
    if (is_avx512(l)) {
        lower_store_op(l, narrowing_opcodes[size], address, value, mask);
        return;
    }
    if (mask)
        value = lower_blend(l, mask, value, lower_load_op(l, CLASS_VECTOR, widening_opcodes[size], address));
    lower_store_op(l, size == 1 ? X86_MOVQ_STORE : X86_MOVUPS_STORE, address,
                   size == 4 ? value : x86_pack(l, value, size), 0);
    lower_last(l)->length = size == 4 ? X86_YMM : X86_XMM;
}

void x86_store_quads(struct lowering *l, struct lower_address address, const machine_value *offsets, unsigned size,
                     machine_value value, machine_value mask)
{
    for (unsigned quad = 0; quad < l->lanes / 4; quad++) {
        struct lower_address target = lower_indexed(address, offsets[quad], 0);
        if (quad && !mask && size == 4) {
            lower_store_op(l, X86_EXTRACT128, target, value, 0);
            lower_last(l)->immediate = (int32_t)quad;
            continue;
        }
        machine_value part = x86_quad(l, value, quad), part_mask = x86_quad(l, mask, quad);
        /* AVX2's masked store is very slow on AMD's processors. */
        if (mask && !is_avx512(l)) {
            machine_value old = lower_load_op(l, CLASS_VECTOR, X86_MOVUPS, target);
            lower_last(l)->length = X86_XMM;
            part = lower_blend(l, part_mask, part, old);
        }
        lower_store_op(l, narrowing_opcodes[size], target, part, is_avx512(l) ? part_mask : 0);
        lower_last(l)->length = X86_XMM;
    }
}
