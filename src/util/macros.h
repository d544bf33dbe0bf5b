/* Small helpers that every layer uses. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ARRAY_LENGTH(array) (sizeof(array) / sizeof((array)[0]))
#define CONTAINER_OF(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))
#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))
#define UNUSED __attribute__((unused))
#define ALWAYS_INLINE inline __attribute__((always_inline))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

/* These evaluate their arguments more than once. */
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
/* NaN gives `low`. */
#define CLAMP(value, low, high) ((value) > (low) ? MIN(value, high) : (low))
#define DIVIDE_UP(value, divisor) (((value) + (divisor)-1) / (divisor))
#define ALIGN_UP(value, alignment) (DIVIDE_UP(value, alignment) * (alignment))

#define BIT(index) (1u << (index))
#define BIT64(index) (UINT64_C(1) << (index))

/* Runs its body with `index` at each set bit of `mask`, lowest first. `break` leaves the loop. */
#define for_each_bit(index, mask)                   \
    for (uint64_t index##_rest = (mask), index = 0; \
         index##_rest && (index = (uint64_t)__builtin_ctzll(index##_rest), true); index##_rest &= index##_rest - 1)

static inline uint32_t float_to_bits(float value)
{
    uint32_t bits;
    __builtin_memcpy(&bits, &value, sizeof(bits));
    return bits;
}

static inline float float_from_bits(uint32_t bits)
{
    float value;
    __builtin_memcpy(&value, &bits, sizeof(value));
    return value;
}
