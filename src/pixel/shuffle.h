/* Conversions that only move elements of one type within each pixel. */
#pragma once

#include "util/macros.h"
#include "util/vector.h"

enum { SHUFFLE_ZERO = 4, SHUFFLE_ONE };

struct shuffle {
    uint8_t element_size, source_count, target_count;
    uint8_t sources[4]; /* for each target element: a source element, SHUFFLE_ZERO or SHUFFLE_ONE */
    uint32_t one;
};

/* For three or four bytes whose first three are in order or reversed. Returns how many pixels it did: the last few are
 * left, so that it need not reach past either end. */
typedef int shuffle_function(const struct shuffle *shuffle, const uint8_t *source, uint8_t *target, int count);
VECTOR_DECLARE(shuffle_function, shuffle_bytes);
