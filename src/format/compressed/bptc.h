/* What BPTC's two formats share: how a block's texels are divided into subsets, and how their indices are stored. */
#pragma once

#include "format/compressed/block.h"

#define BPTC_WEIGHT_ONE 64

struct bptc_partition {
    uint32_t subsets; /* two bits for each texel */
    uint16_t anchors; /* the texels, one in each subset, whose index has no top bit */
};

struct bptc_partition bptc_partition(unsigned subset_count, unsigned number);
/* Takes 16 indices from `block`, as weights of the second end point. */
void bptc_take_weights(block_bits *block, unsigned bits, unsigned anchors, uint8_t weights[16]);
/* Indices for a single subset. If the first would need its top bit they are all reversed, and `swapped` says that the
 * end points must be too. */
block_bits bptc_pack_indices(const uint8_t indices[16], unsigned bits, bool *swapped);

static inline unsigned bptc_weight(unsigned index, unsigned bits)
{
    unsigned last = BIT(bits) - 1;
    return (index * BPTC_WEIGHT_ONE + last / 2) / last;
}

static inline int bptc_mix(int from, int to, unsigned weight)
{
    return (from * (BPTC_WEIGHT_ONE - (int)weight) + to * (int)weight + BPTC_WEIGHT_ONE / 2) >> 6;
}
