/* The parts of the ASTC decoder that turn packed integers into weights and end points. */
#pragma once

#include "format/compressed/block.h"

/* Each integer of a sequence is a digit in base 1, 3 or 5, above some plain bits. */
struct astc_range {
    uint8_t base, bits;
};

/* Ranges are numbered from the smallest: 0 to 1, 0 to 2, 0 to 3, 0 to 4, 0 to 5, 0 to 7, ... 0 to 255. */
#define ASTC_SMALLEST_COLOR_RANGE 4
#define ASTC_LARGEST_RANGE 20

struct astc_range astc_range(unsigned number);
unsigned astc_sequence_size(struct astc_range range, unsigned count);
/* Weights run from 0 to 64, and colour values to 255. */
void astc_read_weights(block_bits bits, struct astc_range range, unsigned count, uint8_t *weights);
void astc_read_colors(block_bits bits, struct astc_range range, unsigned count, uint8_t *values);

/* False for the modes of high dynamic range. */
bool astc_end_points(unsigned mode, const uint8_t *values, struct rgba ends[2]);
