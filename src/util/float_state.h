/* Kiln computes with rounding to nearest, denormals kept and no traps, whatever the host program has chosen. */
#pragma once

#include "util/macros.h"

/* For the results of arithmetic in C, where the CPU and the compiler would choose among NaNs. */
static inline float float_settle_nan(float value)
{
    return __builtin_isnan(value) ? float_from_bits(0xffc00000) : value;
}

#ifdef __x86_64__

typedef uint32_t float_state;

#define FLOAT_STATE_DEFAULT 0x1f80u
#define FLOAT_STATE_FLAGS 0x3fu

/* Returns the caller's state, for float_state_leave. */
static inline float_state float_state_enter(void)
{
    float_state saved = __builtin_ia32_stmxcsr();
    if (UNLIKELY((saved & ~FLOAT_STATE_FLAGS) != FLOAT_STATE_DEFAULT))
        __builtin_ia32_ldmxcsr(FLOAT_STATE_DEFAULT);
    return saved;
}

static inline void float_state_leave(float_state saved)
{
    if (__builtin_ia32_stmxcsr() != saved)
        __builtin_ia32_ldmxcsr(saved);
}

#elif defined(__aarch64__)

/* The default control word is zero. Writing either register stalls the CPU, so it is done only when needed. */
typedef struct {
    uint64_t control, flags;
} float_state;

static inline float_state float_state_read(void)
{
    float_state state;
    __asm__ volatile("mrs %0, fpcr\n\tmrs %1, fpsr" : "=r"(state.control), "=r"(state.flags));
    return state;
}

static inline float_state float_state_enter(void)
{
    float_state saved = float_state_read();
    if (UNLIKELY(saved.control))
        __asm__ volatile("msr fpcr, xzr");
    return saved;
}

static inline void float_state_leave(float_state saved)
{
    if (UNLIKELY(saved.control))
        __asm__ volatile("msr fpcr, %0" : : "r"(saved.control));
    if (float_state_read().flags != saved.flags)
        __asm__ volatile("msr fpsr, %0" : : "r"(saved.flags));
}

#else

#include <fenv.h>

typedef fenv_t float_state;

static inline float_state float_state_enter(void)
{
    float_state saved;
    fegetenv(&saved);
    fesetenv(FE_DFL_ENV);
    return saved;
}

static inline void float_state_leave(float_state saved)
{
    fesetenv(&saved);
}

#endif
