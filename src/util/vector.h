/* Hot C loops are written once with these types, and built for each instruction set. Such a file is listed in
 * kiln_vector_sources and names its entry points with VECTOR_NAME. */
#pragma once

#include "util/options/options.h"

typedef int32_t i32x4 __attribute__((vector_size(16), aligned(4)));
typedef float f32x4 __attribute__((vector_size(16), aligned(4)));
typedef int32_t i32x16 __attribute__((vector_size(64), aligned(4)));
typedef uint32_t u32x16 __attribute__((vector_size(64), aligned(4)));
typedef float f32x16 __attribute__((vector_size(64), aligned(4)));

/* For gcc 11. The result may have fewer lanes than the operands, but no more. */
#if !__has_builtin(__builtin_shufflevector)
#define VECTOR_OF(lane, size) __typeof__(lane) __attribute__((vector_size(size)))
#define __builtin_shufflevector(x, y, ...)                                                   \
    ({                                                                                       \
        typedef VECTOR_OF(((x) == (x))[0], sizeof(x)) shuffle_order;                         \
        __auto_type shuffled = __builtin_shuffle(x, y, (shuffle_order){__VA_ARGS__});        \
        VECTOR_OF(shuffled[0], sizeof((__typeof__(shuffled[0])[]){__VA_ARGS__})) first_part; \
        __builtin_memcpy(&first_part, &shuffled, sizeof(first_part));                        \
        first_part;                                                                          \
    })
#endif

#define VECTOR_PASTE(name, level) name##_##level
#define VECTOR_EXPAND(name, level) VECTOR_PASTE(name, level)
#define VECTOR_NAME(name) VECTOR_EXPAND(name, VECTOR_LEVEL)

/* `type` is a function typedef. */
#define VECTOR_DECLARE(type, name) type name##_portable, name##_avx2, name##_avx512

#ifdef __x86_64__
#define VECTOR_SELECT_FOR(isa, name) \
    ((isa) == ISA_AVX512 ? name##_avx512 : (isa) == ISA_AVX2 ? name##_avx2 : name##_portable)
#else
#define VECTOR_SELECT_FOR(isa, name) name##_portable
#endif
#define VECTOR_SELECT(name) VECTOR_SELECT_FOR(options_get()->isa, name)
