/* The machines that this build has code for. */
#pragma once

#include "jit/arm64/arm64.h"
#include "jit/machine/machine.h"
#include "jit/x86/x86.h"
#include "util/options/machine.h"

/* NULL for the interpreter. */
static inline const struct machine_target *jit_target(UNUSED enum isa isa)
{
#if defined(__x86_64__)
    return isa == ISA_AVX512 ? &x86_avx512 : isa == ISA_AVX2 ? &x86_avx2 : NULL;
#elif defined(__aarch64__)
    return isa == ISA_NEON ? &arm64_neon : NULL;
#else
    return NULL;
#endif
}

/* Adds to the debug flags what depends on the CPU's maker, unless they force it. */
static inline unsigned jit_choices(unsigned debug)
{
    return !(debug & DEBUG_NO_GATHERS) && machine_has_fast_gather() ? debug | DEBUG_GATHERS : debug;
}
