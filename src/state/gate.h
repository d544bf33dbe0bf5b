/* The little that an entry point knows of a context. The generated code is large, and so depends on nothing else. */
#pragma once

#include "util/macros.h"

/* Conditions that take an entry point off its fast path. Exactly one of the first seven is always set. */
enum gate {
    GATE_COMPATIBILITY = BIT(0),
    GATE_CORE = BIT(1),
    GATE_ES1 = BIT(2),
    GATE_ES20 = BIT(3),
    GATE_ES30 = BIT(4),
    GATE_ES31 = BIT(5),
    GATE_ES32 = BIT(6),
    GATE_NO_CONTEXT = BIT(7),
    GATE_LOST = BIT(8),
    GATE_BEGIN_END = BIT(9),  /* most commands are errors */
    GATE_VERTICES = BIT(10),  /* those same commands, but for Begin, first draw the batched vertices */
    GATE_RECORDING = BIT(11), /* a command that has a save_ function calls that first */
    GATE_BITMAPS = BIT(12),   /* as GATE_VERTICES, for batched bitmaps; the commands that write text go on */
    GATE_WATCHED = BIT(13),   /* the host has a ThreadSanitizer, from which the slow path hides */
};

/* How struct context starts. */
struct context_head {
    uint32_t gate, command;
};
