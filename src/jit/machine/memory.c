/* Loads and stores. A constant load makes no instruction: its value has that memory as its home. */
#include "jit/machine/lower.h"

/* Fetching a pointer may mean fetching the one that it is reached by, and so on. */
#define MAX_POINTER_CHAIN 2

static struct lower_address in_slice(const struct lowering *l, struct lower_address address, unsigned size)
{
    return lower_indexed(address, l->slice, l->slice ? __builtin_ctz(size) : 0);
}

/* In each quad, lane n of vector k changes place with lane k of vector n. */
static void transpose(struct lowering *l, machine_value vectors[4])
{
    machine_value halves[2][2];
    for (unsigned n = 0; n < 4; n++)
        halves[n % 2][n / 2] = l->select->interleave(l, vectors[n & 2], vectors[n | 1], n % 2);
    for (unsigned n = 0; n < 4; n++)
        vectors[n] = l->select->shuffle(l, halves[n / 2][0], halves[n / 2][1], n % 2 ? SHUFFLE_LAST : SHUFFLE_FIRST);
}

machine_value lower_lane_offsets(struct lowering *l)
{
    uint32_t words[IR_LANES];
    for (unsigned lane = 0; lane < IR_LANES; lane++)
        words[lane] = lane * sizeof(*words);
    return lower_table(l, words, false);
}

/* Whether it is worth testing, as the code runs, if the lanes of a gather or scatter are side by side. Those of buffers
 * often are, and those of textures, which are constant, seldom. */
static bool may_be_contiguous(const struct lowering *l, const struct ir_instruction *access)
{
    return access->access.kind == IR_MUTABLE && access->access.size == 4 &&
           lower_is_varying(l, access->operands[IR_OFFSETS]);
}

/* Gives the first lane's address, and jumps unless every lane is in the mask and follows the one before it. */
static struct lower_address require_contiguous(struct lowering *l, struct lower_address address, machine_value offsets,
                                               machine_value mask, uint32_t otherwise)
{
    machine_value first = l->select->broadcast(l, offsets);
    machine_value expected = l->select->operate(l, IR_OP_IADD, first, lower_lane_offsets(l));
    machine_value following = l->select->compare(l, IR_OP_IEQ, expected, offsets, false, mask);
    lower_jump(l, l->select->test_masks(l, following, lower_mask_constant(l, true), true) ^ 1, otherwise);
    return lower_indexed(address, l->select->extract(l, offsets), 0);
}

/* Loads */

static bool is_short_chain(const struct lowering *l, machine_value pointer)
{
    unsigned length = 0;
    for (; lower_register(l, pointer)->home == HOME_MEMORY; pointer = lower_register(l, pointer)->base)
        length++;
    return length < MAX_POINTER_CHAIN;
}

static void load_uniform(struct lowering *l, const struct ir_instruction *load, struct lower_address address,
                         struct lower_value *result)
{
    bool wide = ir_is_wide(load->type);
    bool stays = load->access.kind == IR_CONSTANT && !address.index;
    if (result->plan & PLAN_NEEDS_SCALAR) {
        result->scalar = stays && !wide && is_short_chain(l, address.base)
                             ? lower_in_memory(l, CLASS_SCALAR, address.base, address.displacement, true)
                             : lower_load(l, wide ? UNIT_WIDE : UNIT_WORD, address);
        /* Another thread may change the memory between two loads. */
        if (load->access.kind == IR_MUTABLE)
            return;
    }
    for (unsigned half = 0; half <= wide && (result->plan & PLAN_NEEDS_VECTOR); half++, address.displacement += 4)
        *(half ? &result->high : &result->vector) =
            stays ? lower_in_memory(l, CLASS_VECTOR, address.base, address.displacement, true)
                  : lower_load(l, UNIT_SPLAT, address);
}

static machine_value load_lanes(struct lowering *l, const struct ir_instruction *load, struct lower_address address)
{
    unsigned size = load->access.size;
    if (!l->slice && size == 4 && load->access.kind == IR_CONSTANT)
        return lower_in_memory(l, CLASS_VECTOR, address.base, address.displacement, false);
    return l->select->load_lanes(l, in_slice(l, address, size), size);
}

/* Each lane's four words are one load. */
static void gather_neighbours(struct lowering *l, machine_value base, ir_value offsets, const ir_value neighbours[4])
{
    struct lower_address address = {base, .displacement = l->code[neighbours[0]].access.displacement};
    machine_value vectors[4];
    for (unsigned n = 0; n < 4; n++)
        vectors[n] = l->select->load_quads(l, address, lower_lane_of_quads(l, offsets, n), 4);
    transpose(l, vectors);
    for (unsigned n = 0; n < 4 && neighbours[n]; n++)
        l->values[neighbours[n]].vector = vectors[n];
}

static machine_value load_or_gather(struct lowering *l, struct lower_address address, machine_value offsets)
{
    uint32_t scattered = l->program->label_count++, done = l->program->label_count++;
    machine_value result = lower_new_variable(l, CLASS_VECTOR);
    lower_copy(l, MACHINE_COPY, result,
               lower_load(l, UNIT_VECTOR, require_contiguous(l, address, offsets, 0, scattered)));
    lower_jump(l, WHEN_ALWAYS, done);
    lower_label(l, scattered);
    lower_copy(l, MACHINE_COPY, result, l->select->gather(l, address, offsets));
    lower_label(l, done);
    return result;
}

static machine_value gather_alone(struct lowering *l, struct lower_address address, ir_value offsets)
{
    if (!l->gathers_by_lane || !lower_extracts_all(l))
        return l->select->gather(l, address, lower_vector(l, offsets));
    const machine_value *lanes[4];
    for (unsigned lane = 0; lane < 4; lane++)
        lanes[lane] = lower_lane_of_quads(l, offsets, lane);
    return l->select->gather_lanes(l, address, lanes);
}

static void gather(struct lowering *l, const struct ir_instruction *access, struct lower_address address,
                   struct lower_value *result)
{
    ir_value offsets = access->operands[IR_OFFSETS];
    if (!lower_is_varying(l, offsets))
        load_uniform(l, access, lower_indexed(address, lower_scalar(l, offsets), 0), result);
    else if (!result->neighbours && may_be_contiguous(l, access))
        result->vector = load_or_gather(l, address, lower_vector(l, offsets));
    else if (!result->neighbours)
        result->vector = gather_alone(l, address, offsets);
    else if (!result->vector)
        gather_neighbours(l, address.base, offsets, result->neighbours);
}

static bool stays_in_first_half(const struct lowering *l, ir_value index)
{
    const uint32_t *known = l->values[index].table;
    for (unsigned lane = 0; known && lane < IR_LANES; lane++) {
        if (known[lane] >= IR_LANES / 2)
            return false;
    }
    return known && l->lanes < IR_LANES;
}

/* Stores */

void lower_scatter(struct lowering *l, struct lower_address address, machine_value offsets, unsigned size,
                   machine_value value, machine_value mask)
{
    static const uint8_t units[] = {[1] = UNIT_BYTE, [2] = UNIT_HALF, [4] = UNIT_WORD};
    struct lower_address values = lower_park(l, 1, value), places = lower_park(l, 0, offsets);
    struct lower_bit_loop loop = lower_begin_bits(l, lower_mask_bits(l, mask, false), mask);
    address = lower_indexed(address, lower_parked_lane(l, places, loop.number), 0);
    lower_store(l, units[size], address, lower_parked_lane(l, values, loop.number));
    lower_end_bits(l, loop);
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
    struct lower_address values = lower_park(l, 1, vectors[0]);
    for (unsigned n = 1; n < 4; n++)
        lower_park(l, 1 + n, vectors[n]);
    struct lower_address places = lower_park(l, 0, offsets);
    struct lower_bit_loop loop = lower_begin_bits(l, lower_mask_bits(l, mask, false), mask);
    struct lower_address address = {base, lower_parked_lane(l, places, loop.number),
                                    .displacement = l->code[neighbours[0]].access.displacement};
    machine_value place = lower_scalar_with_constant(l, IR_OP_IMUL, loop.number, 68, false);
    place = lower_scalar_with_constant(l, IR_OP_AND, place, 0xf0, false);
    lower_store(l, UNIT_QUAD, address, lower_load(l, UNIT_QUAD, lower_indexed(values, place, 0)));
    lower_end_bits(l, loop);
}

static void store_or_scatter(struct lowering *l, struct lower_address address, machine_value offsets,
                             machine_value value, machine_value mask)
{
    uint32_t scattered = l->program->label_count++, done = l->program->label_count++;
    lower_store(l, UNIT_VECTOR, require_contiguous(l, address, offsets, mask, scattered), value);
    lower_jump(l, WHEN_ALWAYS, done);
    lower_label(l, scattered);
    lower_scatter(l, address, offsets, 4, value, mask);
    lower_label(l, done);
}

static void store_quads(struct lowering *l, const struct ir_instruction *store, struct lower_address address,
                        machine_value value, machine_value mask)
{
    unsigned size = store->access.size, which = store->access.which;
    if (size == 4 || l->target->has_narrow_quads) {
        l->select->store_quads(l, address, lower_lane_of_quads(l, store->operands[IR_OFFSETS], which), size, value,
                               mask);
        return;
    }
    machine_value offsets = lower_vector(l, store->operands[IR_OFFSETS]);
    machine_value starts = l->select->shuffle(l, offsets, offsets, 0x55 * which);
    machine_value steps = lower_quad_table(l, (const uint32_t[]){0, size, 2 * size, 3 * size});
    lower_scatter(l, address, l->select->operate(l, IR_OP_IADD, starts, steps), size, value, mask);
}

static void store_vector(struct lowering *l, const struct ir_instruction *store, struct lower_address address)
{
    const ir_value *operands = store->operands, *neighbours = l->values[l->position].neighbours;
    if (neighbours && neighbours[3] != l->position)
        return;
    machine_value active = store->op == IR_OP_STORE_LANES && store->access.which == IR_EVERY_LANE ? 0 : l->active;
    machine_value value = lower_vector(l, operands[IR_STORED]),
                  mask = lower_mask_within(l, operands[IR_STORE_MASK], false, active);
    if (store->op == IR_OP_STORE_LANES)
        l->select->store_lanes(l, in_slice(l, address, store->access.size), store->access.size, value, mask);
    else if (store->op == IR_OP_STORE_QUADS)
        store_quads(l, store, address, value, mask);
    else if (neighbours)
        scatter_neighbours(l, address.base, lower_vector(l, operands[IR_OFFSETS]), mask, neighbours);
    else if (may_be_contiguous(l, store))
        store_or_scatter(l, address, lower_vector(l, operands[IR_OFFSETS]), value, mask);
    else
        lower_scatter(l, address, lower_vector(l, operands[IR_OFFSETS]), store->access.size, value, mask);
}

void lower_access(struct lowering *l, const struct ir_instruction *access, struct lower_value *result)
{
    ir_value offsets = access->operands[IR_OFFSETS], stored = access->operands[IR_STORED];
    unsigned which = access->access.which;
    struct lower_address address = {lower_scalar(l, access->operands[IR_POINTER]),
                                    .displacement = access->access.displacement};
    switch (access->op) {
    case IR_OP_LOAD: load_uniform(l, access, address, result); break;
    case IR_OP_LOAD_LANES: result->vector = load_lanes(l, access, address); break;
    case IR_OP_GATHER: gather(l, access, address, result); break;
    case IR_OP_LOAD_QUADS:
        if (result->plan & PLAN_NEEDS_VECTOR)
            result->vector =
                l->select->load_quads(l, address, lower_lane_of_quads(l, offsets, which), access->access.size);
        break;
    case IR_OP_LOOKUP:
        result->vector = l->select->look_up(l, address, lower_vector(l, offsets),
                                            IR_LANES >> (which == IR_PERIODIC || stays_in_first_half(l, offsets)));
        break;
    case IR_OP_LOOKUP_PAIR:
        result->vector = l->select->look_up_pair(l, address, (int32_t)l->code[stored].bits, lower_vector(l, offsets));
        break;
    case IR_OP_PREFETCH: lower_store_op(l, l->select->prefetch_opcodes[access->access.kind], address, 0, 0); break;
    case IR_OP_STORE:
        lower_store(l, ir_is_wide(l->code[stored].type) ? UNIT_WIDE : UNIT_WORD, address, lower_scalar(l, stored));
        break;
    case IR_OP_ATOMIC: result->vector = lower_atomic(l, access, address); break;
    default: store_vector(l, access, address); break;
    }
}
