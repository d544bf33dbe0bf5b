/* Steps that load and store, in memory and in arrays. Memory is little-endian, like every CPU that Kiln runs on.
 *
 * Words are put together in registers: a vector load would have to wait for four separate stores. */
#include "ir/evaluate.h"
#include "ir/interpreter/row.h"

typedef uint32_t quad __attribute__((vector_size(16), aligned(1)));
typedef uint16_t short_quad __attribute__((vector_size(8), aligned(1)));
typedef uint8_t byte_quad __attribute__((vector_size(4), aligned(1)));

#define for_each_quad(first) _Pragma("GCC unroll 4") for (unsigned first = 0; first < IR_LANES; first += 4)

/* The expression gives the word of lane i. */
#define GATHER(...)                                                   \
    row_vector *result = row_at(run, step->result);                   \
    for_each_vector (v) {                                             \
        row_vector words;                                             \
        _Pragma("GCC unroll 16") for (unsigned n = 0; n < LANES; n++) \
        {                                                             \
            unsigned i = v * LANES + n;                               \
            words[n] = __VA_ARGS__;                                   \
        }                                                             \
        result[v] = words;                                            \
    }                                                                 \
    return step + 1

static ALWAYS_INLINE uint8_t *base_of(const struct step *step, struct run *run)
{
    return (uint8_t *)(uintptr_t)row_wide_word(run, step->x) + step->displacement;
}

static ALWAYS_INLINE uint32_t word_at(const uint8_t *address)
{
    uint32_t word;
    memcpy(&word, address, sizeof(word));
    return word;
}

static ALWAYS_INLINE uint32_t stored_lanes(const struct step *step, struct run *run)
{
    return step->result ? row_lanes(run, step->result) : run->active;
}

/* Loads */

STEP(load)
{
    row_fill(row_at(run, step->result), word_at(base_of(step, run)));
    return step + 1;
}

STEP(load_wide)
{
    const uint8_t *base = base_of(step, run);
    uint32_t low = word_at(base), high = word_at(base + 4);
    row_vector *result = row_at(run, step->result);
    row_fill(result, low);
    row_fill(result + ROW_VECTORS, high);
    return step + 1;
}

STEP(gather)
{
    const uint8_t *base = base_of(step, run);
    const uint32_t *offsets = words_at(run, step->y);
    GATHER(word_at(base + offsets[i]));
}

STEP(gather_uniform)
{
    row_fill(row_at(run, step->result), word_at(base_of(step, run) + *words_at(run, step->y)));
    return step + 1;
}

STEP(lookup)
{
    const uint8_t *base = base_of(step, run);
    const uint32_t *indices = words_at(run, step->y);
    GATHER(word_at(base + (size_t)(indices[i] % 16) * 4));
}

STEP(lookup_pair)
{
    const uint8_t *base = base_of(step, run), *tables[2] = {base, base + (int32_t)step->detail};
    const uint32_t *indices = words_at(run, step->y);
    GATHER(word_at(tables[indices[i] / 16 % 2] + (size_t)(indices[i] % 16) * 4));
}

/* Lanes and quads. The first are quads that follow one another. */

static ALWAYS_INLINE size_t quad_offset(const struct step *step, struct run *run, bool in_turn, unsigned size,
                                        unsigned first)
{
    return in_turn ? first * size : words_at(run, step->y)[first + step->detail];
}

static ALWAYS_INLINE const struct step *load_quads(const struct step *step, struct run *run, bool in_turn,
                                                   unsigned size)
{
    const uint8_t *base = base_of(step, run);
    quad quads[4];
    for_each_quad (first) {
        const uint8_t *address = base + quad_offset(step, run, in_turn, size, first);
        quads[first / 4] = size == 4   ? *(const quad *)address
                           : size == 2 ? __builtin_convertvector(*(const short_quad *)address, quad)
                                       : __builtin_convertvector(*(const byte_quad *)address, quad);
    }
    GATHER(quads[i / 4][i % 4]);
}

static ALWAYS_INLINE const struct step *store_quads(const struct step *step, struct run *run, bool in_turn,
                                                    unsigned size, uint32_t lanes)
{
    uint8_t *base = base_of(step, run);
    const uint32_t *stored = words_at(run, step->z);
    for_each_quad (first) {
        uint32_t own = lanes >> first & 15;
        if (!own)
            continue;
        uint8_t *address = base + quad_offset(step, run, in_turn, size, first);
        quad words = *(const quad *)(stored + first), kept = (quad)(((quad){1, 2, 4, 8} & own) == 0);
        if (size == 4 && own == 15)
            *(quad *)address = words;
        else if (size == 4)
            *(quad *)address = (*(quad *)address & kept) | (words & ~kept);
        else if (size == 2 && own == 15)
            *(short_quad *)address = __builtin_convertvector(words, short_quad);
        else {
            for_each_bit (lane, own)
                memcpy(address + lane * size, &stored[first + lane], size);
        }
    }
    return step + 1;
}

#define OF_SIZE(size)                                                                       \
    STEP(load_lanes_##size)                                                                 \
    {                                                                                       \
        return load_quads(step, run, true, size);                                           \
    }                                                                                       \
    STEP(load_quads_##size)                                                                 \
    {                                                                                       \
        return load_quads(step, run, false, size);                                          \
    }                                                                                       \
    STEP(store_lanes_##size)                                                                \
    {                                                                                       \
        return store_quads(step, run, true, size, stored_lanes(step, run));                 \
    }                                                                                       \
    STEP(store_quads_##size)                                                                \
    {                                                                                       \
        return store_quads(step, run, false, size, stored_lanes(step, run));                \
    }                                                                                       \
    STEP(scatter_##size)                                                                    \
    {                                                                                       \
        uint8_t *base = base_of(step, run);                                                 \
        const uint32_t *offsets = words_at(run, step->y), *stored = words_at(run, step->z); \
        for_each_bit (lane, stored_lanes(step, run))                                        \
            memcpy(base + offsets[lane], &stored[lane], size);                              \
        return step + 1;                                                                    \
    }
OF_SIZE(1)
OF_SIZE(2)
OF_SIZE(4)
#define BY_SIZE(name, size) ((size) == 4 ? name##_4 : (size) == 2 ? name##_2 : name##_1)

/* Other stores */

STEP(store_every_lane)
{
    memcpy(base_of(step, run), words_at(run, step->z), IR_ROW_SIZE);
    return step + 1;
}

STEP(store)
{
    uint32_t word = row_word(run, step->z);
    memcpy(base_of(step, run), &word, sizeof(word));
    return step + 1;
}

STEP(store_wide)
{
    uint64_t word = row_wide_word(run, step->z);
    memcpy(base_of(step, run), &word, sizeof(word));
    return step + 1;
}

/* The expected values and the mask are in the first two of the run's words. */
STEP(atomic)
{
    row_fill(row_at(run, step->result), 0);
    const uint32_t *const operands[3] = {words_at(run, step->y), words_at(run, step->z), run->words[0]};
    ir_atomic_evaluator *evaluate = step->detail >> 8 ? ir_evaluate_private_atomic : ir_evaluate_atomic;
    evaluate(step->detail & 0xff, base_of(step, run), operands, row_lanes(run, offsetof(struct run, words[1])),
             words_at(run, step->result));
    return step + 1;
}

STEP(fence)
{
    __atomic_thread_fence(__ATOMIC_ACQ_REL);
    return step + 1;
}

/* Variables and arrays. An array's step has its length as its bits. */

STEP(copy_active)
{
    row_vector *to = row_at(run, step->result);
    const row_vector *from = row_at(run, step->x);
    uint32_t active = run->active;
    if (active == ALL_LANES) {
        for_each_vector (v)
            to[v] = from[v];
        return step + 1;
    }
    for_each_vector (v)
        to[v] = row_select(row_mask(active, v), from[v], to[v]);
    return step + 1;
}

STEP(clear_array)
{
    memset(words_at(run, step->result), 0, step->bits * IR_ROW_SIZE);
    run->budget -= (int64_t)step->bits;
    return step + 1;
}

STEP(get_element)
{
    const uint32_t *elements = words_at(run, step->x), *indices = words_at(run, step->y), length = (uint32_t)step->bits;
    GATHER(indices[i] < length ? elements[(size_t)indices[i] * IR_LANES + i] : 0);
}

STEP(get_uniform_element)
{
    uint32_t index = *words_at(run, step->y);
    row_vector *result = row_at(run, step->result);
    for_each_vector (v)
        result[v] = index < step->bits ? row_at(run, step->x + index * IR_ROW_SIZE)[v] : (row_vector){0};
    return step + 1;
}

STEP(set_element)
{
    uint32_t *elements = words_at(run, step->x), length = (uint32_t)step->bits;
    const uint32_t *indices = words_at(run, step->y), *stored = words_at(run, step->z);
    for_each_bit (lane, run->active) {
        if (indices[lane] < length)
            elements[(size_t)indices[lane] * IR_LANES + lane] = stored[lane];
    }
    return step + 1;
}

STEP(set_uniform_element)
{
    uint32_t index = *words_at(run, step->y);
    if (index < step->bits)
        copy_active(&(struct step){.result = step->x + index * IR_ROW_SIZE, .x = step->z}, run);
    return step + 1;
}

step_function *VECTOR_NAME(choose_memory_step)(unsigned op, const struct ir_instruction *code,
                                               const struct ir_instruction *instruction)
{
    unsigned size = instruction->access.size;
    bool by_lane = code[instruction->operands[1]].flags & IR_VARYING;
    switch (op) {
    case IR_OP_LOAD: return ir_is_wide(instruction->type) ? load_wide : load;
    case IR_OP_LOAD_LANES: return BY_SIZE(load_lanes, size);
    case IR_OP_LOAD_QUADS: return BY_SIZE(load_quads, size);
    case IR_OP_GATHER: return by_lane ? gather : gather_uniform;
    case IR_OP_LOOKUP: return lookup;
    case IR_OP_LOOKUP_PAIR: return lookup_pair;
    case IR_OP_STORE: return ir_is_wide(code[instruction->operands[IR_STORED]].type) ? store_wide : store;
    case IR_OP_STORE_LANES:
        return instruction->access.which == IR_EVERY_LANE ? store_every_lane : BY_SIZE(store_lanes, size);
    case IR_OP_STORE_QUADS: return BY_SIZE(store_quads, size);
    case IR_OP_SCATTER: return BY_SIZE(scatter, size);
    case IR_OP_ATOMIC: return atomic;
    case IR_OP_FENCE: return fence;
    case IR_OP_ARRAY: return clear_array;
    case IR_OP_GET_ELEMENT: return by_lane ? get_element : get_uniform_element;
    case IR_OP_SET_ELEMENT: return by_lane ? set_element : set_uniform_element;
    case HELPER_COPY_ACTIVE: return copy_active;
    default: return NULL;
    }
}
