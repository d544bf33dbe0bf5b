/* Hot C loops are written once with these types, and built for each instruction set. Such a file is listed in
 * kiln_vector_sources and names its entry points with VECTOR_NAME. */
#pragma once

#include "util/options/options.h"

typedef int32_t i32x4 __attribute__((vector_size(16), aligned(4)));
typedef float f32x4 __attribute__((vector_size(16), aligned(4)));
typedef int32_t i32x16 __attribute__((vector_size(64), aligned(4)));
typedef uint32_t u32x16 __attribute__((vector_size(64), aligned(4)));
typedef float f32x16 __attribute__((vector_size(64), aligned(4)));

#define VECTOR_LANES ((i32x16){0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15})

/* Bit n is set if lane n is negative. Wide comparisons are slow on narrow machines, so hot loops test signs. */
static ALWAYS_INLINE uint32_t vector_signs(i32x16 value)
{
#if defined(__AVX512DQ__)
    typedef int lanes __attribute__((vector_size(64)));
    return __builtin_ia32_cvtd2mask512((lanes)value);
#elif defined(__AVX__)
    typedef float half __attribute__((vector_size(32)));
    half low = (half)__builtin_shufflevector(value, value, 0, 1, 2, 3, 4, 5, 6, 7);
    half high = (half)__builtin_shufflevector(value, value, 8, 9, 10, 11, 12, 13, 14, 15);
    return (uint32_t)(__builtin_ia32_movmskps256(low) | __builtin_ia32_movmskps256(high) << 8);
#else
    uint32_t signs = 0;
    for (unsigned lane = 0; lane < 16; lane++)
        signs |= (uint32_t)(value[lane] < 0) << lane;
    return signs;
#endif
}

#define VECTOR_PASTE(name, level) name##_##level
#define VECTOR_EXPAND(name, level) VECTOR_PASTE(name, level)
#define VECTOR_NAME(name) VECTOR_EXPAND(name, VECTOR_LEVEL)

/* `type` is a function typedef. */
#define VECTOR_DECLARE(type, name) type name##_portable, name##_avx2, name##_avx512

#ifdef __x86_64__
#define VECTOR_SELECT(name) \
    (options_get()->isa == ISA_AVX512 ? name##_avx512 : options_get()->isa == ISA_AVX2 ? name##_avx2 : name##_portable)
#else
#define VECTOR_SELECT(name) name##_portable
#endif
