/* Bytes of machine code as they are written. */
#pragma once

#include <string.h>

#include "util/array.h"

/* What a jump or a choice asks of the last comparison. A condition and its opposite differ in bit 0. */
enum machine_condition {
    WHEN_EQUAL,
    WHEN_NOT_EQUAL,
    WHEN_BELOW, /* unsigned */
    WHEN_NOT_BELOW,
    WHEN_BELOW_OR_EQUAL,
    WHEN_ABOVE,
    WHEN_LESS, /* signed */
    WHEN_NOT_LESS,
    WHEN_LESS_OR_EQUAL,
    WHEN_GREATER,
    WHEN_ALWAYS,
};

struct machine_code {
    ARRAY(uint8_t) bytes;
    struct arena *arena; /* owns the bytes, and jumps out if memory runs out */
    unsigned lanes;
    uint32_t entrance; /* the last place that is jumped to: no instruction after it may be joined to one before */
    bool has_long_jumps, needs_long_jumps;
};

static inline void machine_append(struct machine_code *code, const void *bytes, size_t count)
{
    if (!count || !array_reserve_in(code->arena, &code->bytes, code->bytes.count + count))
        return;
    memcpy(code->bytes.items + code->bytes.count, bytes, count);
    code->bytes.count += count;
}
