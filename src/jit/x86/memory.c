/* Loads, stores and arrays. A constant load makes no instruction: its value has that memory as its home. */
#include "jit/x86/lower.h"

/* An array this short is searched with blends, which is quicker than a gather. */
#define MAX_BLENDED_LENGTH 12
#define MAX_UNROLLED_ROWS 16
#define SPARE_ROWS 5
/* Fetching a pointer may mean fetching the one that it is reached by, and so on. */
#define MAX_POINTER_CHAIN 2

static const uint8_t widening_opcodes[] = {[1] = X86_PMOVZXBD, [2] = X86_PMOVZXWD, [4] = X86_MOVUPS};
static const uint8_t narrowing_opcodes[] = {[1] = X86_PMOVDB, [2] = X86_PMOVDW, [4] = X86_MOVUPS_STORE};

static struct lower_address in_scratch(int32_t offset)
{
    return (struct lower_address){MACHINE_SCRATCH, .displacement = offset};
}

static struct lower_address indexed(struct lower_address address, machine_value index, unsigned shift)
{
    return (struct lower_address){address.base, index, shift, address.displacement};
}

/* One of the rows that hold a vector for a few instructions. */
static struct lower_address park(struct lowering *l, unsigned row, machine_value vector)
{
    if (!l->spare_rows)
        l->spare_rows = machine_reserve_scratch(l->program, SPARE_ROWS * 64);
    struct lower_address address = in_scratch(l->spare_rows + 64 * (int32_t)row);
    lower_store(l, X86_MOVUPS_STORE, address, vector, 0);
    return address;
}

machine_value lower_first_lane(struct lowering *l, machine_value vector)
{
    if (!l->active)
        return lower_tied_op(l, CLASS_SCALAR, X86_MOVD_STORE, vector, 0, 0);
    machine_value lane = lower_op(l, CLASS_SCALAR, X86_TZCNT, 0, lower_mask_bits(l, l->active, false), 0);
    return lower_load(l, CLASS_SCALAR, X86_MOV, indexed(park(l, 0, vector), lane, 2));
}

/* Loads */

static bool is_short_chain(const struct lowering *l, machine_value pointer)
{
    unsigned length = 0;
    for (; l->program->values.items[pointer].home == HOME_MEMORY; pointer = l->program->values.items[pointer].base)
        length++;
    return length < MAX_POINTER_CHAIN;
}

static void load_uniform(struct lowering *l, const struct ir_instruction *load, struct lower_address address,
                         struct lower_value *result)
{
    bool wide = ir_is_wide(load->type);
    bool stays = load->access.kind == IR_CONSTANT && !address.index;
    if (result->plan & PLAN_NEEDS_SCALAR) {
        if (stays && !wide && is_short_chain(l, address.base)) {
            result->scalar = lower_in_memory(l, CLASS_SCALAR, address.base, address.displacement, true);
        } else {
            result->scalar = lower_load(l, CLASS_SCALAR, X86_MOV, address);
            lower_last(l)->wide = wide;
        }
        /* Another thread may change the memory between two loads. */
        if (load->access.kind == IR_MUTABLE)
            return;
    }
    for (unsigned half = 0; half <= wide && (result->plan & PLAN_NEEDS_VECTOR); half++, address.displacement += 4)
        *(half ? &result->high : &result->vector) =
            stays ? lower_in_memory(l, CLASS_VECTOR, address.base, address.displacement, true)
                  : lower_load(l, CLASS_VECTOR, X86_BROADCASTSS, address);
}

static struct lower_address in_slice(const struct lowering *l, struct lower_address address, unsigned size)
{
    return indexed(address, l->slice, l->slice ? __builtin_ctz(size) : 0);
}

/* The gather's target is cleared first, or it would wait for the register's last value. */
static machine_value gather(struct lowering *l, struct lower_address address, machine_value offsets)
{
    machine_value all = lower_op(l, lower_mask_class(l), l->avx512 ? X86_KXNOR : X86_PCMPEQD, 0, 0, 0);
    machine_value cleared = lower_vector_op(l, X86_PXOR, 0, 0);
    lower_last(l)->length = X86_XMM;
    machine_value result = lower_load(l, CLASS_VECTOR, X86_GATHER, indexed(address, offsets, 0));
    lower_last(l)->sources[TIED] = cleared;
    lower_last(l)->sources[l->avx512 ? MASK : LEFT] = all;
    return result;
}

static machine_value insert(struct lowering *l, enum x86_opcode opcode, machine_value into,
                            struct lower_address address, unsigned place)
{
    machine_value result = lower_load(l, CLASS_VECTOR, opcode, address);
    lower_last(l)->sources[LEFT] = into;
    lower_last(l)->immediate = (int32_t)place;
    return result;
}

static machine_value load_quads(struct lowering *l, struct lower_address address, const machine_value *offsets,
                                unsigned size)
{
    static const uint8_t first_opcodes[] = {[1] = X86_MOVD, [2] = X86_MOVQ, [4] = X86_MOVUPS};
    static const uint8_t later_opcodes[] = {[1] = X86_PINSRD, [2] = X86_MOVHPS, [4] = X86_INSERT128};
    machine_value parts[2] = {0};
    for (unsigned quad = 0; quad < l->lanes / 4; quad++) {
        machine_value *part = &parts[size == 2 && quad >= 2];
        bool is_first = !*part;
        *part = insert(l, (is_first ? first_opcodes : later_opcodes)[size], *part, indexed(address, offsets[quad], 0),
                       quad);
        if (is_first)
            lower_last(l)->length = X86_XMM;
    }
    if (parts[1])
        parts[0] = lower_op(l, CLASS_VECTOR, X86_INSERT128, parts[0], parts[1], 1);
    return size == 4 ? parts[0] : lower_vector_op(l, widening_opcodes[size], 0, parts[0]);
}

static machine_value gather_by_lane(struct lowering *l, struct lower_address address, ir_value offsets)
{
    machine_value result = 0;
    for (unsigned quad = 0; quad < l->lanes / 4; quad++) {
        machine_value lanes[4], words = 0;
        lower_lanes_of_quad(l, offsets, quad, lanes);
        for (unsigned lane = 0; lane < 4; lane++)
            words = insert(l, lane ? X86_PINSRD : X86_MOVD, words, indexed(address, lanes[lane], 0), lane);
        result = quad ? lower_op(l, CLASS_VECTOR, X86_INSERT128, result, words, (int32_t)quad) : words;
    }
    return result;
}

/* In each quad, lane n of vector k changes place with lane k of vector n. */
static void transpose(struct lowering *l, machine_value vectors[4])
{
    machine_value halves[2][2];
    for (unsigned n = 0; n < 4; n++)
        halves[n % 2][n / 2] = lower_vector_op(l, X86_UNPCKLPS + n % 2, vectors[n & 2], vectors[n | 1]);
    for (unsigned n = 0; n < 4; n++)
        vectors[n] = lower_op(l, CLASS_VECTOR, X86_SHUFPS, halves[n / 2][0], halves[n / 2][1], n % 2 ? 0xee : 0x44);
}

/* Each lane's four words are one load. */
static void gather_neighbours(struct lowering *l, machine_value base, ir_value offsets, const ir_value neighbours[4])
{
    struct lower_address address = {base, .displacement = l->code[neighbours[0]].access.displacement};
    machine_value vectors[4];
    for (unsigned n = 0; n < 4; n++)
        vectors[n] = load_quads(l, address, lower_lane_of_quads(l, offsets, n), 4);
    transpose(l, vectors);
    for (unsigned n = 0; n < 4 && neighbours[n]; n++)
        l->values[neighbours[n]].vector = vectors[n];
}

static machine_value lane_offsets(struct lowering *l)
{
    uint32_t words[IR_LANES];
    for (unsigned lane = 0; lane < IR_LANES; lane++)
        words[lane] = lane * sizeof(*words);
    return lower_table(l, words, false);
}

/* Gives the first lane's offset, and jumps unless every lane is in the mask and follows the one before it. */
static machine_value require_contiguous(struct lowering *l, machine_value offsets, machine_value mask,
                                        uint32_t otherwise)
{
    machine_value expected =
        lower_vector_op(l, X86_PADDD, lower_vector_op(l, X86_BROADCASTSS, 0, offsets), lane_offsets(l));
    machine_value following = lower_compare(l, IR_OP_IEQ, expected, offsets, false, mask);
    lower_test_masks(l, following, lower_mask_constant(l, true));
    lower_jump(l, X86_BELOW ^ 1, otherwise);
    return lower_tied_op(l, CLASS_SCALAR, X86_MOVD_STORE, offsets, 0, 0);
}

static machine_value gather_words(struct lowering *l, struct lower_address address, ir_value offsets)
{
    return l->gathers_by_lane ? gather_by_lane(l, address, offsets) : gather(l, address, lower_vector(l, offsets));
}

static machine_value load_or_gather(struct lowering *l, struct lower_address address, ir_value offsets)
{
    uint32_t scattered = l->program->label_count++, done = l->program->label_count++;
    machine_value result = lower_new_variable(l, CLASS_VECTOR),
                  first = require_contiguous(l, lower_vector(l, offsets), 0, scattered);
    lower_copy(l, MACHINE_COPY, result, lower_load(l, CLASS_VECTOR, X86_MOVUPS, indexed(address, first, 0)));
    lower_jump(l, X86_ALWAYS, done);
    lower_label(l, scattered);
    lower_copy(l, MACHINE_COPY, result, gather_words(l, address, offsets));
    lower_label(l, done);
    return result;
}

static void lower_gather(struct lowering *l, const struct ir_instruction *access, struct lower_address address,
                         struct lower_value *result)
{
    ir_value offsets = access->operands[IR_OFFSETS];
    if (!lower_is_varying(l, offsets))
        load_uniform(l, access, indexed(address, lower_scalar(l, offsets), 0), result);
    else if (!result->neighbours)
        result->vector = (lower_may_be_contiguous(l, access) ? load_or_gather : gather_words)(l, address, offsets);
    else if (!result->vector)
        gather_neighbours(l, address.base, offsets, result->neighbours);
}

static machine_value look_up(struct lowering *l, struct lower_address address, machine_value index)
{
    machine_value low = insert(l, X86_PERMD, index, address, 0);
    if (l->avx512)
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

static machine_value look_up_pair(struct lowering *l, struct lower_address first, int32_t step, machine_value index)
{
    struct lower_address second = {first.base, .displacement = first.displacement + step};
    if (!l->avx512) {
        machine_value low = look_up(l, first, index), high = look_up(l, second, index);
        return lower_blend(l, lower_op(l, CLASS_VECTOR, X86_PSLLD, 0, index, 27), high, low);
    }
    machine_value low = table_at(l, first),
                  result = lower_tied_op(l, CLASS_VECTOR, X86_PERMI2D, index, table_at(l, second), 0);
    lower_last(l)->sources[LEFT] = low;
    return result;
}

/* Stores */

static void store_lanes(struct lowering *l, struct lower_address address, unsigned size, machine_value value,
                        machine_value mask)
{
    if (l->avx512) {
        lower_store(l, narrowing_opcodes[size], address, value, mask);
        return;
    }
    if (mask)
        value = lower_blend(l, mask, value, lower_load(l, CLASS_VECTOR, widening_opcodes[size], address));
    lower_store(l, size == 1 ? X86_MOVQ_STORE : X86_MOVUPS_STORE, address,
                size == 4 ? value : lower_pack(l, value, size), 0);
    lower_last(l)->length = size == 4 ? X86_YMM : X86_XMM;
}

struct lane_loop {
    machine_value rest, lane;
    struct lower_address target;
    uint32_t done;
};

/* Starts a loop over the lanes of a mask, in which `target` is the address plus the lane's offset. */
static struct lane_loop begin_lanes(struct lowering *l, struct lower_address address, machine_value offsets,
                                    machine_value mask)
{
    struct lower_address parked = park(l, 0, offsets);
    struct lane_loop loop = {lower_new_variable(l, CLASS_SCALAR), .done = l->program->label_count++};
    lower_copy(l, MACHINE_COPY, loop.rest, lower_mask_bits(l, mask, false));
    if (mask) {
        lower_add(l, MACHINE_PLAIN, X86_CMP_IMMEDIATE)->sources[RIGHT] = loop.rest;
        lower_jump(l, X86_EQUAL, loop.done);
    }
    lower_add(l, MACHINE_LOOP, X86_NONE);
    loop.lane = lower_op(l, CLASS_SCALAR, X86_TZCNT, 0, loop.rest, 0);
    loop.target = indexed(address, lower_load(l, CLASS_SCALAR, X86_MOV, indexed(parked, loop.lane, 2)), 0);
    return loop;
}

static void end_lanes(struct lowering *l, struct lane_loop loop)
{
    lower_op(l, CLASS_SCALAR, X86_BLSR, 0, loop.rest, 0);
    lower_last(l)->result = loop.rest;
    lower_add(l, MACHINE_REPEAT, X86_NONE)->variant = X86_NOT_EQUAL;
    lower_label(l, loop.done);
}

static void scatter(struct lowering *l, struct lower_address address, machine_value offsets, unsigned size,
                    machine_value value, machine_value mask)
{
    static const uint8_t opcodes[] = {[1] = X86_MOV_STORE8, [2] = X86_MOV_STORE16, [4] = X86_MOV_STORE};
    struct lower_address parked = park(l, 1, value);
    struct lane_loop loop = begin_lanes(l, address, offsets, mask);
    lower_store(l, opcodes[size], loop.target, lower_load(l, CLASS_SCALAR, X86_MOV, indexed(parked, loop.lane, 2)), 0);
    end_lanes(l, loop);
}

/* Once transposed, the words of lane 4 q + k are 64 k + 16 q bytes into the rows. Those are bits of 68 times the lane.
 */
static void scatter_neighbours(struct lowering *l, machine_value base, machine_value offsets, machine_value mask,
                               const ir_value neighbours[4])
{
    machine_value vectors[4];
    for (unsigned n = 0; n < 4; n++)
        vectors[n] = lower_vector(l, l->code[neighbours[n]].operands[IR_STORED]);
    transpose(l, vectors);
    struct lower_address parked = park(l, 1, vectors[0]),
                         address = {base, .displacement = l->code[neighbours[0]].access.displacement};
    for (unsigned n = 1; n < 4; n++)
        park(l, 1 + n, vectors[n]);
    struct lane_loop loop = begin_lanes(l, address, offsets, mask);
    machine_value place = lower_op(l, CLASS_SCALAR, X86_IMUL_IMMEDIATE, 0, loop.lane, 68);
    place = lower_scalar_with_immediate(l, X86_AND_IMMEDIATE, place, 0xf0, false);
    machine_value words = lower_load(l, CLASS_VECTOR, X86_MOVUPS, indexed(parked, place, 0));
    lower_last(l)->length = X86_XMM;
    lower_store(l, X86_MOVUPS_STORE, loop.target, words, 0);
    lower_last(l)->length = X86_XMM;
    end_lanes(l, loop);
}

static void store_or_scatter(struct lowering *l, struct lower_address address, machine_value offsets,
                             machine_value value, machine_value mask)
{
    uint32_t scattered = l->program->label_count++, done = l->program->label_count++;
    lower_store(l, X86_MOVUPS_STORE, indexed(address, require_contiguous(l, offsets, mask, scattered), 0), value, 0);
    lower_jump(l, X86_ALWAYS, done);
    lower_label(l, scattered);
    scatter(l, address, offsets, 4, value, mask);
    lower_label(l, done);
}

static void store_quads(struct lowering *l, const struct ir_instruction *store, struct lower_address address,
                        machine_value value, machine_value mask)
{
    unsigned size = store->access.size, which = store->access.which;
    if (!l->avx512 && size < 4) {
        const uint32_t steps[IR_LANES] = {0, size, 2 * size, 3 * size, 0, size, 2 * size, 3 * size};
        machine_value starts = lower_op(l, CLASS_VECTOR, X86_PERMILPS, 0, lower_vector(l, store->operands[IR_OFFSETS]),
                                        0x55 * (int32_t)which);
        scatter(l, address, lower_vector_op(l, X86_PADDD, starts, lower_table(l, steps, false)), size, value, mask);
        return;
    }
    const machine_value *offsets = lower_lane_of_quads(l, store->operands[IR_OFFSETS], which);
    for (unsigned quad = 0; quad < l->lanes / 4; quad++) {
        struct lower_address target = indexed(address, offsets[quad], 0);
        if (quad && !mask && size == 4) {
            lower_store(l, X86_EXTRACT128, target, value, 0);
            lower_last(l)->immediate = (int32_t)quad;
            continue;
        }
        machine_value part = lower_quad(l, value, quad), part_mask = lower_quad(l, mask, quad);
        /* AVX2's masked store is very slow on AMD's processors. */
        if (mask && !l->avx512) {
            machine_value old = lower_load(l, CLASS_VECTOR, X86_MOVUPS, target);
            lower_last(l)->length = X86_XMM;
            part = lower_blend(l, part_mask, part, old);
        }
        lower_store(l, narrowing_opcodes[size], target, part, l->avx512 ? part_mask : 0);
        lower_last(l)->length = X86_XMM;
    }
}

static void lower_vector_store(struct lowering *l, const struct ir_instruction *store, struct lower_address address)
{
    const ir_value *operands = store->operands, *neighbours = l->values[l->position].neighbours;
    if (neighbours && neighbours[3] != l->position)
        return;
    machine_value value = lower_vector(l, operands[IR_STORED]),
                  mask = lower_mask_within(l, operands[IR_STORE_MASK], false, l->active);
    if (store->op == IR_OP_STORE_LANES)
        store_lanes(l, in_slice(l, address, store->access.size), store->access.size, value, mask);
    else if (neighbours)
        scatter_neighbours(l, address.base, lower_vector(l, operands[IR_OFFSETS]), mask, neighbours);
    else if (store->op == IR_OP_SCATTER && lower_may_be_contiguous(l, store))
        store_or_scatter(l, address, lower_vector(l, operands[IR_OFFSETS]), value, mask);
    else if (store->op == IR_OP_SCATTER)
        scatter(l, address, lower_vector(l, operands[IR_OFFSETS]), store->access.size, value, mask);
    else
        store_quads(l, store, address, value, mask);
}

void lower_access(struct lowering *l, const struct ir_instruction *access, struct lower_value *result)
{
    ir_value offsets = access->operands[IR_OFFSETS], stored = access->operands[IR_STORED];
    unsigned size = access->access.size;
    struct lower_address address = {lower_scalar(l, access->operands[IR_POINTER]),
                                    .displacement = access->access.displacement};
    switch (access->op) {
    case IR_OP_LOAD: load_uniform(l, access, address, result); break;
    case IR_OP_LOAD_LANES:
        if (l->avx512 && size == 4 && access->access.kind == IR_CONSTANT)
            result->vector = lower_in_memory(l, CLASS_VECTOR, address.base, address.displacement, false);
        else
            result->vector = lower_load(l, CLASS_VECTOR, widening_opcodes[size], in_slice(l, address, size));
        break;
    case IR_OP_GATHER: lower_gather(l, access, address, result); break;
    case IR_OP_LOAD_QUADS:
        if (result->plan & PLAN_NEEDS_VECTOR)
            result->vector = load_quads(l, address, lower_lane_of_quads(l, offsets, access->access.which), size);
        break;
    case IR_OP_PREFETCH:
        lower_store(l, access->access.kind == IR_MUTABLE ? X86_PREFETCHW : X86_PREFETCH, address, 0, 0);
        break;
    case IR_OP_LOOKUP:
        result->vector = access->access.which == IR_PERIODIC
                             ? insert(l, X86_PERMD, lower_vector(l, offsets), address, 0)
                             : look_up(l, address, lower_vector(l, offsets));
        break;
    case IR_OP_LOOKUP_PAIR:
        result->vector = look_up_pair(l, address, (int32_t)l->code[stored].bits, lower_vector(l, offsets));
        break;
    case IR_OP_STORE:
        lower_store(l, X86_MOV_STORE, address, lower_scalar(l, stored), 0);
        lower_last(l)->wide = ir_is_wide(l->code[stored].type);
        break;
    default: lower_vector_store(l, access, address); break;
    }
}

/* Tables: arrays of constants, which are words in the pool, with a zero after the last. */

static void read_table(struct lowering *l, ir_array table, ir_value index, struct lower_value *result)
{
    uint32_t length = (uint32_t)l->code[table].bits;
    struct lower_address words = {MACHINE_POOL, .displacement = l->values[table].array_offset};
    if (lower_is_varying(l, index) && length < IR_LANES) {
        result->vector =
            look_up(l, words, lower_vector_op(l, X86_PMINUD, lower_vector(l, index), lower_splat(l, length)));
        return;
    }
    words = (struct lower_address){.base = lower_address_of(l, words)};
    if (lower_is_varying(l, index)) {
        machine_value bounded = lower_vector_op(l, X86_PMINUD, lower_vector(l, index), lower_splat(l, length));
        result->vector = gather(l, words, lower_op(l, CLASS_VECTOR, X86_PSLLD, 0, bounded, 2));
    } else {
        words = indexed(words, lower_scalar_bounded(l, lower_scalar(l, index), length, length), 2);
        result->vector = lower_load(l, CLASS_VECTOR, X86_BROADCASTSS, words);
    }
}

static void access_table(struct lowering *l, const struct ir_instruction *access, struct lower_value *result)
{
    const ir_value *operands = access->operands;
    if (access->op == IR_OP_ARRAY) {
        result->array_offset = lower_reserve_pool(l, MAX((uint32_t)access->bits + 1, IR_LANES));
    } else if (access->op == IR_OP_GET_ELEMENT) {
        read_table(l, operands[0], operands[1], result);
    } else if (l->code[operands[1]].bits < l->code[operands[0]].bits) {
        uint32_t *words = l->program->pool.items + l->values[operands[0]].array_offset / sizeof(*words);
        words[l->code[operands[1]].bits] = (uint32_t)l->code[operands[2]].bits;
    }
}

/* Arrays. An element is a row of lanes. After the last come a row of zeros and a row for writes that miss. */

struct array {
    int32_t offset;
    uint32_t length;
    unsigned row_shift;
};

static struct lower_address row_of(struct array array, uint32_t index)
{
    return in_scratch(array.offset + (int32_t)(index << array.row_shift));
}

static void clear_array(struct lowering *l, struct array array)
{
    machine_value zero = lower_splat(l, 0);
    if (array.length < MAX_UNROLLED_ROWS) {
        for (uint32_t i = 0; i <= array.length; i++)
            lower_store(l, X86_MOVUPS_STORE, row_of(array, i), zero, 0);
        return;
    }
    lower_store(l, X86_SUB_IMMEDIATE, in_scratch(SCRATCH_BUDGET), 0, 0);
    lower_last(l)->immediate = (int32_t)array.length;
    int32_t row_size = 1 << array.row_shift;
    machine_value rest = lower_new_variable(l, CLASS_SCALAR);
    lower_copy(l, MACHINE_COPY, rest, lower_immediate(l, (uint64_t)(array.length + 1) * row_size));
    lower_add(l, MACHINE_LOOP, X86_NONE);
    lower_store(l, X86_MOVUPS_STORE, indexed(in_scratch(array.offset - row_size), rest, 0), zero, 0);
    lower_scalar_with_immediate(l, X86_SUB_IMMEDIATE, rest, row_size, false);
    lower_last(l)->result = rest;
    lower_add(l, MACHINE_REPEAT, X86_NONE)->variant = X86_NOT_EQUAL;
}

/* Reads the row, or with a value writes it. A blend, unlike a masked store, can be forwarded to the next load. */
static machine_value access_row(struct lowering *l, struct lower_address row, machine_value value, machine_value mask)
{
    machine_value old = !value || mask ? lower_load(l, CLASS_VECTOR, X86_MOVUPS, row) : 0;
    if (value)
        lower_store(l, X86_MOVUPS_STORE, row, lower_blend(l, mask, value, old), 0);
    return old;
}

static machine_value access_uniform_element(struct lowering *l, struct array array, ir_value index, machine_value value)
{
    uint32_t missed = array.length + (value != 0);
    if (l->code[index].op == IR_OP_CONSTANT)
        return access_row(l, row_of(array, l->code[index].bits < array.length ? l->code[index].bits : missed), value,
                          l->active);
    machine_value row = lower_scalar_bounded(l, lower_scalar(l, index), array.length, missed);
    row = lower_scalar_with_immediate(l, X86_SHL_IMMEDIATE, row, (int32_t)array.row_shift, false);
    return access_row(l, indexed(row_of(array, 0), row, 0), value, l->active);
}

static machine_value search_elements(struct lowering *l, struct array array, machine_value index, machine_value value)
{
    machine_value found = lower_splat(l, 0);
    for (uint32_t i = 0; i < array.length; i++) {
        machine_value here = lower_compare(l, IR_OP_IEQ, index, lower_splat(l, i), false, value ? l->active : 0);
        machine_value old = access_row(l, row_of(array, i), value, here);
        found = value ? found : lower_blend(l, here, old, found);
    }
    return found;
}

static machine_value access_varying_element(struct lowering *l, struct array array, machine_value index,
                                            machine_value value)
{
    if (array.length <= MAX_BLENDED_LENGTH)
        return search_elements(l, array, index, value);
    machine_value length = lower_splat(l, array.length), bounded = lower_vector_op(l, X86_PMINUD, index, length);
    machine_value rows = lower_op(l, CLASS_VECTOR, X86_PSLLD, 0, bounded, (int32_t)array.row_shift);
    machine_value offsets = lower_vector_op(l, X86_PADDD, rows, lane_offsets(l));
    if (!value)
        return gather(l, row_of(array, 0), offsets);
    scatter(l, row_of(array, 0), offsets, 4, value, lower_compare(l, IR_OP_ULT, index, length, false, l->active));
    return 0;
}

void lower_array_access(struct lowering *l, const struct ir_instruction *access, struct lower_value *result)
{
    ir_value declaration = access->op == IR_OP_ARRAY ? l->position : access->operands[0], index = access->operands[1];
    if (l->code[declaration].flags & IR_TABLE) {
        access_table(l, access, result);
        return;
    }
    struct array array = {l->values[declaration].array_offset, (uint32_t)l->code[declaration].bits, 4 + l->length};
    machine_value value = lower_vector(l, access->operands[2]);
    if (access->op == IR_OP_ARRAY) {
        array.offset = result->array_offset =
            machine_reserve_scratch(l->program, ALIGN_UP((uint64_t)(array.length + 2) << array.row_shift, 64));
        clear_array(l, array);
    } else if (lower_is_varying(l, index)) {
        result->vector = access_varying_element(l, array, lower_vector(l, index), value);
    } else {
        result->vector = access_uniform_element(l, array, index, value);
    }
}
