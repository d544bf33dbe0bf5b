/* What steps are written with, in the files that are built for each instruction set. */
#pragma once

#include <string.h>

#include "ir/interpreter/step.h"
#include "util/lanes.h"

#define ROW_VECTORS (IR_LANES / LANES)

/* A row's vectors are aligned, which lets SSE2 take them straight from memory. */
typedef uint32_t row_vector __attribute__((vector_size(LANES * 4)));

#define STEP(name) static const struct step *name(const struct step *step, UNUSED struct run *run)
#define for_each_vector(v) _Pragma("GCC unroll 4") for (unsigned v = 0; v < ROW_VECTORS; v++)

static ALWAYS_INLINE row_vector *row_at(struct run *run, uint32_t offset)
{
    return (row_vector *)((char *)run + offset);
}

static ALWAYS_INLINE uint32_t *words_at(struct run *run, uint32_t offset)
{
    return (uint32_t *)((char *)run + offset);
}

static ALWAYS_INLINE void row_fill(row_vector *row, uint32_t word)
{
    for_each_vector (v)
        row[v] = (row_vector){0} + word;
}

/* An operand that must be uniform is read from the lowest active lane. */
static ALWAYS_INLINE uint32_t row_word(struct run *run, uint32_t offset)
{
    return words_at(run, offset)[__builtin_ctz(run->active)];
}

static ALWAYS_INLINE uint64_t row_wide_word(struct run *run, uint32_t offset)
{
    return row_word(run, offset) | (uint64_t)row_word(run, offset + IR_ROW_SIZE) << 32;
}

/* The active lanes in which a mask is true. */
static ALWAYS_INLINE uint32_t row_lanes(struct run *run, uint32_t mask)
{
    uint32_t bits = 0;
    for_each_vector (v)
        bits |= lanes_signs((ints)row_at(run, mask)[v]) << v * LANES;
    return bits & run->active;
}

/* Vector `v` of the mask that is true in those lanes. */
static ALWAYS_INLINE row_vector row_mask(uint32_t lanes, unsigned v)
{
#define QUAD_BITS(first) BIT(first), BIT(first + 1), BIT(first + 2), BIT(first + 3)
    row_vector bits = (row_vector){EACH_QUAD(QUAD_BITS)} << v * LANES;
#undef QUAD_BITS
    return (row_vector)((bits & lanes) == bits);
}

static ALWAYS_INLINE row_vector row_select(row_vector mask, row_vector if_true, row_vector if_false)
{
    return (mask & if_true) | (~mask & if_false);
}
