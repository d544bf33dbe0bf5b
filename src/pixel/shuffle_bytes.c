/* Conversion among RGB, BGR, RGBA and BGRA bytes, four pixels at a time. Built for each instruction set. */
#include <string.h>

#include "pixel/shuffle.h"

typedef uint8_t u8x16 __attribute__((vector_size(16)));
typedef uint32_t u32x4 __attribute__((vector_size(16)));

/* Sixteen bytes span this many pixels of three. */
#define REACH 6

static ALWAYS_INLINE int shuffle_run(const uint8_t *source, uint8_t *target, int count, unsigned source_size,
                                     unsigned target_size, bool reverse, uint32_t keep, uint32_t set)
{
    int done = 0;
    for (; done + (source_size == 4 && target_size == 4 ? 4 : REACH) <= count; done += 4) {
        u8x16 bytes;
        memcpy(&bytes, source + (size_t)done * source_size, sizeof(bytes));
        if (source_size == 3)
            bytes = __builtin_shufflevector(bytes, bytes, 0, 1, 2, 0, 3, 4, 5, 0, 6, 7, 8, 0, 9, 10, 11, 0);
        if (reverse)
            bytes = __builtin_shufflevector(bytes, bytes, 2, 1, 0, 3, 6, 5, 4, 7, 10, 9, 8, 11, 14, 13, 12, 15);
        if (target_size == 3)
            bytes = __builtin_shufflevector(bytes, bytes, 0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0);
        else
            bytes = (u8x16)(((u32x4)bytes & keep) | set);
        memcpy(target + (size_t)done * target_size, &bytes, sizeof(bytes));
    }
    return done;
}

static ALWAYS_INLINE int shuffle_sized(const struct shuffle *shuffle, const uint8_t *source, uint8_t *target, int count,
                                       unsigned source_size, unsigned target_size)
{
    uint32_t keep = shuffle->sources[3] == 3 ? UINT32_MAX : UINT32_MAX >> 8;
    uint32_t set = shuffle->sources[3] == SHUFFLE_ONE ? shuffle->one << 24 : 0;
    return shuffle->sources[0] ? shuffle_run(source, target, count, source_size, target_size, true, keep, set)
                               : shuffle_run(source, target, count, source_size, target_size, false, keep, set);
}

int VECTOR_NAME(shuffle_bytes)(const struct shuffle *shuffle, const uint8_t *source, uint8_t *target, int count)
{
    if (shuffle->source_count == 3)
        return shuffle_sized(shuffle, source, target, count, 3, 4);
    if (shuffle->target_count == 3)
        return shuffle_sized(shuffle, source, target, count, 4, 3);
    return shuffle_sized(shuffle, source, target, count, 4, 4);
}
