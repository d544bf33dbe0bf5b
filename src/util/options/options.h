/* The user's settings, read once per process. */
#pragma once

#include "util/macros.h"

enum isa { ISA_PORTABLE, ISA_AVX2, ISA_AVX512 };

enum debug_flag {
    DEBUG_ERRORS = BIT(0),
    DEBUG_IR = BIT(1),
    DEBUG_PERF = BIT(2),
};

struct options {
    enum isa isa;     /* never more than the CPU has */
    unsigned threads; /* at least 1, the calling thread among them */
    unsigned debug;   /* enum debug_flag */
};

const struct options *options_get(void);
