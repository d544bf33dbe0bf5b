/* The builder's loads, stores and atomics. */
#include "ir/builder.h"

ir_value ir_offset(struct ir_builder *b, ir_value pointer, ir_value bytes)
{
    return ir_iadd(b, pointer, ir_join64(b, bytes, ir_int(b, 0)));
}

static struct ir_instruction describe(struct ir_builder *b, enum ir_op op, unsigned size, ir_value pointer,
                                      int32_t displacement, enum ir_memory kind)
{
    if (ir_type_of(b, pointer) != IR_I64)
        ir_misuse(b, "a pointer must be a 64-bit integer");
    if (size != 1 && size != 2 && size != 4)
        ir_misuse(b, "an element has 1, 2 or 4 bytes");
    return (struct ir_instruction){op, IR_I32, .operands = {pointer}, .access = {displacement, size, .kind = kind}};
}

static ir_value emit_with_offsets(struct ir_builder *b, struct ir_instruction access, ir_value offsets, unsigned which)
{
    access.operands[IR_OFFSETS] = ir_bitcast(b, IR_I32, offsets);
    access.access.which = which & 3;
    return ir_emit(b, access);
}

static struct ir_instruction describe_store(struct ir_builder *b, enum ir_op op, unsigned size, ir_value pointer,
                                            int32_t displacement, ir_value value, ir_value mask)
{
    struct ir_instruction store = describe(b, op, size, pointer, displacement, IR_MUTABLE);
    store.operands[IR_STORED] = ir_bitcast(b, IR_I32, value);
    store.operands[IR_STORE_MASK] = mask ? ir_bitcast(b, IR_MASK, mask) : IR_NONE;
    return store;
}

ir_value ir_load(struct ir_builder *b, enum ir_type type, ir_value pointer, int32_t displacement, enum ir_memory kind)
{
    if (type == IR_MASK)
        return ir_misuse(b, "a mask cannot be loaded");
    struct ir_instruction load = describe(b, IR_OP_LOAD, 4, pointer, displacement, kind);
    load.type = ir_is_wide(type) ? IR_I64 : IR_I32;
    return ir_bitcast(b, type, ir_emit(b, load));
}

void ir_store(struct ir_builder *b, ir_value pointer, int32_t displacement, ir_value value)
{
    struct ir_instruction store = describe(b, IR_OP_STORE, 4, pointer, displacement, IR_MUTABLE);
    store.operands[IR_STORED] = ir_as_int(b, value);
    ir_emit(b, store);
}

void ir_prefetch(struct ir_builder *b, ir_value pointer, int32_t displacement, enum ir_memory kind)
{
    ir_emit(b, describe(b, IR_OP_PREFETCH, 4, pointer, displacement, kind));
}

ir_value ir_load_lanes(struct ir_builder *b, unsigned size, ir_value pointer, int32_t displacement, enum ir_memory kind)
{
    return ir_emit(b, describe(b, IR_OP_LOAD_LANES, size, pointer, displacement, kind));
}

void ir_store_lanes(struct ir_builder *b, unsigned size, ir_value pointer, int32_t displacement, ir_value value,
                    ir_value mask)
{
    ir_emit(b, describe_store(b, IR_OP_STORE_LANES, size, pointer, displacement, value, mask));
}

void ir_store_row(struct ir_builder *b, ir_value pointer, int32_t displacement, ir_value value)
{
    struct ir_instruction store = describe_store(b, IR_OP_STORE_LANES, 4, pointer, displacement, value, IR_NONE);
    store.access.which = IR_EVERY_LANE;
    ir_emit(b, store);
}

/* The stored operation always reads four bytes. */
ir_value ir_gather(struct ir_builder *b, unsigned size, ir_value pointer, ir_value offsets, int32_t displacement,
                   enum ir_memory kind)
{
    ir_value words = emit_with_offsets(b, describe(b, IR_OP_GATHER, 4, pointer, displacement, kind), offsets, 0);
    return size == 4 ? words : ir_and(b, words, ir_int(b, size == 1 ? UINT8_MAX : UINT16_MAX));
}

void ir_scatter(struct ir_builder *b, unsigned size, ir_value pointer, ir_value offsets, int32_t displacement,
                ir_value value, ir_value mask)
{
    emit_with_offsets(b, describe_store(b, IR_OP_SCATTER, size, pointer, displacement, value, mask), offsets, 0);
}

ir_value ir_load_quads(struct ir_builder *b, unsigned size, ir_value pointer, ir_value offsets, unsigned which,
                       int32_t displacement, enum ir_memory kind)
{
    return emit_with_offsets(b, describe(b, IR_OP_LOAD_QUADS, size, pointer, displacement, kind), offsets, which);
}

void ir_store_quads(struct ir_builder *b, unsigned size, ir_value pointer, ir_value offsets, unsigned which,
                    int32_t displacement, ir_value value, ir_value mask)
{
    emit_with_offsets(b, describe_store(b, IR_OP_STORE_QUADS, size, pointer, displacement, value, mask), offsets,
                      which);
}

ir_value ir_lookup(struct ir_builder *b, ir_value pointer, int32_t displacement, ir_value index)
{
    return emit_with_offsets(b, describe(b, IR_OP_LOOKUP, 4, pointer, displacement, IR_CONSTANT), index, 0);
}

ir_value ir_lookup_periodic(struct ir_builder *b, ir_value pointer, int32_t displacement, ir_value index)
{
    return emit_with_offsets(b, describe(b, IR_OP_LOOKUP, 4, pointer, displacement, IR_CONSTANT), index, IR_PERIODIC);
}

ir_value ir_lookup_pair(struct ir_builder *b, ir_value pointer, int32_t first, int32_t second, ir_value index)
{
    struct ir_instruction lookup = describe(b, IR_OP_LOOKUP_PAIR, 4, pointer, first, IR_CONSTANT);
    lookup.operands[IR_STORED] = ir_int(b, second - first);
    return emit_with_offsets(b, lookup, index, 0);
}

ir_value ir_atomic(struct ir_builder *b, enum ir_atomic operation, ir_value pointer, ir_value offsets, ir_value value,
                   ir_value expected, ir_value mask, bool is_private)
{
    struct ir_instruction atomic = describe_store(b, IR_OP_ATOMIC, 4, pointer, 0, value, mask);
    atomic.access.atomic = operation;
    atomic.access.is_private = is_private;
    atomic.operands[IR_EXPECTED] = expected ? ir_bitcast(b, IR_I32, expected) : ir_int(b, 0);
    return emit_with_offsets(b, atomic, offsets, 0);
}
