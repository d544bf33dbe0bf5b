/* Vectors of the machine's own width, for files in kiln_vector_sources. Compilers handle these far better than wider
 * ones, above all in comparisons and shuffles. A quad is four lanes from a multiple of four. */
#pragma once

#include "util/vector.h"

#if defined(__AVX512F__)
#include <immintrin.h>
#define LANES 16
#define EACH_QUAD(make) make(0), make(4), make(8), make(12)
#elif defined(__AVX2__)
#include <immintrin.h>
#define LANES 8
#define EACH_QUAD(make) make(0), make(4)
#else
#ifdef __aarch64__
#include <arm_neon.h>
#endif
#define LANES 4
#define EACH_QUAD(make) make(0)
#endif

typedef int32_t ints __attribute__((vector_size(LANES * 4), aligned(4)));
typedef uint32_t uints __attribute__((vector_size(LANES * 4), aligned(4)));
typedef float floats __attribute__((vector_size(LANES * 4), aligned(4)));

#define QUAD_IN_ORDER(first) first, first + 1, first + 2, first + 3
#define LANE_NUMBERS ((ints){EACH_QUAD(QUAD_IN_ORDER)})

/* Bit n is set if lane n is negative. */
static ALWAYS_INLINE uint32_t lanes_signs(ints x)
{
#if LANES == 16
    return _mm512_movepi32_mask((__m512i)x);
#elif LANES == 8
    return (uint32_t)_mm256_movemask_ps((__m256)x);
#elif defined(__aarch64__)
    return (uint32_t)vaddvq_s32((x < 0) & (ints){1, 2, 4, 8});
#else
    i32x4 bits = x >> 31 & (i32x4){1, 2, 4, 8};
    return (uint32_t)(bits[0] | bits[1] | bits[2] | bits[3]);
#endif
}

/* `mask` is the result of a comparison. */
static ALWAYS_INLINE ints lanes_select(ints mask, ints if_true, ints if_false)
{
    return (mask & if_true) | (~mask & if_false);
}

#if LANES == 16
#define lanes_min(x, y) ((ints)_mm512_min_epi32((__m512i)(x), (__m512i)(y)))
#define lanes_max(x, y) ((ints)_mm512_max_epi32((__m512i)(x), (__m512i)(y)))
#elif LANES == 8
#define lanes_min(x, y) ((ints)_mm256_min_epi32((__m256i)(x), (__m256i)(y)))
#define lanes_max(x, y) ((ints)_mm256_max_epi32((__m256i)(x), (__m256i)(y)))
#elif defined(__aarch64__)
#define lanes_min(x, y) ((ints)vminq_s32(x, y))
#define lanes_max(x, y) ((ints)vmaxq_s32(x, y))
#else
#define lanes_min(x, y) lanes_select((x) < (y), x, y)
#define lanes_max(x, y) lanes_select((x) > (y), x, y)
#endif

static ALWAYS_INLINE ints lanes_all(int32_t value)
{
    return (ints){0} + value;
}

/* For each set of four lanes, their numbers as bytes. */
UNUSED static const uint32_t lanes_orders[16] = {0, 0,      1,      0x0100,   2,      0x0200,   0x0201,   0x020100,
                                                 3, 0x0300, 0x0301, 0x030100, 0x0302, 0x030200, 0x030201, 0x03020100};

/* Stores the lanes whose bit is set in `keep` side by side, and returns how many. It may write a whole vector. */
static ALWAYS_INLINE uint32_t lanes_compress(uint32_t *to, ints x, uint32_t keep)
{
#if LANES == 16
    *(ints *)to = (ints)_mm512_maskz_compress_epi32((__mmask16)keep, (__m512i)x);
    return (uint32_t)__builtin_popcount(keep);
#elif LANES == 8
    uint64_t order = lanes_orders[keep & 0xf] | (uint64_t)(lanes_orders[keep >> 4] + 0x04040404)
                                                    << 8 * __builtin_popcount(keep & 0xf);
    *(ints *)to =
        (ints)_mm256_permutevar8x32_epi32((__m256i)x, _mm256_cvtepu8_epi32(_mm_cvtsi64_si128((int64_t)order)));
    return (uint32_t)__builtin_popcount(keep);
#elif defined(__aarch64__)
    uints order = vmovl_u16(vget_low_u16(vmovl_u8(vcreate_u8(lanes_orders[keep]))));
    *(ints *)to = (ints)vqtbl1q_u8((uint8x16_t)x, (uint8x16_t)(order * 0x04040404 + 0x03020100));
    /* The count of bits, from a table of 16 nibbles: ARMv8.0 has no such instruction for scalars. */
    return UINT64_C(0x4332322132212110) >> 4 * keep & 0xf;
#else
    uint32_t count = 0;
    for (unsigned lane = 0; lane < LANES; lane++) {
        to[count] = (uint32_t)x[lane];
        count += keep >> lane & 1;
    }
    return count;
#endif
}

#define QUAD_LOW_PAIRS(first) first, LANES + first, first + 1, LANES + first + 1
#define QUAD_HIGH_PAIRS(first) first + 2, LANES + first + 2, first + 3, LANES + first + 3

/* In each quad, lane n of x[k] changes place with lane k of x[n]. */
static ALWAYS_INLINE void lanes_transpose(ints x[4])
{
    ints low02 = __builtin_shufflevector(x[0], x[2], EACH_QUAD(QUAD_LOW_PAIRS));
    ints low13 = __builtin_shufflevector(x[1], x[3], EACH_QUAD(QUAD_LOW_PAIRS));
    ints high02 = __builtin_shufflevector(x[0], x[2], EACH_QUAD(QUAD_HIGH_PAIRS));
    ints high13 = __builtin_shufflevector(x[1], x[3], EACH_QUAD(QUAD_HIGH_PAIRS));
    x[0] = __builtin_shufflevector(low02, low13, EACH_QUAD(QUAD_LOW_PAIRS));
    x[1] = __builtin_shufflevector(low02, low13, EACH_QUAD(QUAD_HIGH_PAIRS));
    x[2] = __builtin_shufflevector(high02, high13, EACH_QUAD(QUAD_LOW_PAIRS));
    x[3] = __builtin_shufflevector(high02, high13, EACH_QUAD(QUAD_HIGH_PAIRS));
}

/* Lane n of words[k] becomes word k of the record at base + offsets[n * step]. */
static ALWAYS_INLINE void lanes_load_records(const uint8_t *base, const uint32_t *offsets, size_t step, ints words[4])
{
#define RECORD(lane) (base + offsets[(k + (lane)) * step])
    for (unsigned k = 0; k < 4; k++) {
#if LANES == 16
        __m512i x = _mm512_castsi128_si512(_mm_loadu_si128((const __m128i *)RECORD(0)));
        x = _mm512_inserti32x4(x, _mm_loadu_si128((const __m128i *)RECORD(4)), 1);
        x = _mm512_inserti32x4(x, _mm_loadu_si128((const __m128i *)RECORD(8)), 2);
        words[k] = (ints)_mm512_inserti32x4(x, _mm_loadu_si128((const __m128i *)RECORD(12)), 3);
#elif LANES == 8
        words[k] = (ints)_mm256_loadu2_m128i((const __m128i *)RECORD(4), (const __m128i *)RECORD(0));
#else
        words[k] = *(const ints *)RECORD(0);
#endif
    }
#undef RECORD
    lanes_transpose(words);
}

/* Word k of the record at base + n * stride becomes lane n of words[k]. */
static ALWAYS_INLINE void lanes_store_records(void *base, size_t stride, const ints words[4])
{
    ints x[4] = {words[0], words[1], words[2], words[3]};
    lanes_transpose(x);
    for (unsigned k = 0; k < 4; k++) {
#define STORE_QUAD(first) \
    *(i32x4 *)((uint8_t *)base + (k + first) * stride) = __builtin_shufflevector(x[k], x[k], QUAD_IN_ORDER(first))
        EACH_QUAD(STORE_QUAD);
#undef STORE_QUAD
    }
}
