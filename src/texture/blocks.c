/* A block keeps each row as two pairs of texels: row 0 is pairs 0 and 2, row 1 is 1 and 3, and rows 2 and 3 are the
 * same in its second half. Converting is thus a matter of interleaving pairs. Every CPU does that well on 16 bytes;
 * where vectors are 64 bytes wide, four blocks at a time give whole cache lines of each row. */
#include "texture/blocks.h"

#include <string.h>

#include "util/vector.h"

#ifdef __AVX512F__
#define WIDTH 64
#elif defined(__AVX2__)
#define WIDTH 32
#else
#define WIDTH 16
#endif

typedef uint32_t words_vector __attribute__((vector_size(WIDTH), aligned(1)));
typedef uint32_t u32x4 __attribute__((vector_size(16), aligned(1)));
typedef uint16_t u16x8 __attribute__((vector_size(16), aligned(1)));
typedef uint64_t u64x2 __attribute__((vector_size(16), aligned(1)));
typedef uint8_t u8x16 __attribute__((vector_size(16), aligned(1)));
typedef uint8_t u8x64 __attribute__((vector_size(64), aligned(1)));
typedef uint64_t u64x8 __attribute__((vector_size(64), aligned(1)));

#define shuffle __builtin_shufflevector
#define BGRA_4(first) (first) + 2, (first) + 1, (first), (first) + 3
#define BGRA_16(first) BGRA_4(first), BGRA_4((first) + 4), BGRA_4((first) + 8), BGRA_4((first) + 12)
#define EVEN_BYTES 0x00ff00ffu

/* From two quads side by side to two rows, and back. */
static ALWAYS_INLINE void exchange_pairs(u32x4 *first, u32x4 *second)
{
    u32x4 low = shuffle(*first, *second, 0, 1, 4, 5);
    *second = shuffle(*first, *second, 2, 3, 6, 7);
    *first = low;
}

static ALWAYS_INLINE void transpose(u32x4 v[4])
{
    u32x4 a = shuffle(v[0], v[1], 0, 4, 1, 5), b = shuffle(v[2], v[3], 0, 4, 1, 5);
    u32x4 c = shuffle(v[0], v[1], 2, 6, 3, 7), d = shuffle(v[2], v[3], 2, 6, 3, 7);
    exchange_pairs(&a, &b);
    exchange_pairs(&c, &d);
    v[0] = a, v[1] = b, v[2] = c, v[3] = d;
}

static ALWAYS_INLINE u32x4 exchange_red_and_blue(u32x4 texels)
{
#if WIDTH > 16 || defined(__aarch64__)
    return (u32x4)shuffle((u8x16)texels, (u8x16)texels, BGRA_16(0));
#else
    return (texels & ~EVEN_BYTES) | ((texels << 16 | texels >> 16) & EVEN_BYTES);
#endif
}

/* A vector holds as many texels of a row as fit in it once they are padded. With three elements, that is 12 bytes. */
static ALWAYS_INLINE void store_vector(uint8_t *row, size_t index, u32x4 texels, unsigned size)
{
    if (size % 3 != 0) {
        ((u32x4 *)row)[index] = texels;
        return;
    }
    if (size == 3)
        texels = (u32x4)shuffle((u8x16)texels, (u8x16)texels, 0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, 0, 0, 0, 0);
    else if (size == 6)
        texels = (u32x4)shuffle((u16x8)texels, (u16x8)texels, 0, 1, 2, 4, 5, 6, 0, 0);
    uint64_t low = ((u64x2)texels)[0];
    uint32_t high = texels[2];
    memcpy(row + 12 * index, &low, sizeof(low));
    memcpy(row + 12 * index + sizeof(low), &high, sizeof(high));
}

/* Nothing beyond the `count` vectors may be read. */
static ALWAYS_INLINE u32x4 load_vector(const uint8_t *row, size_t index, size_t count, unsigned size)
{
    if (size % 3 != 0)
        return ((const u32x4 *)row)[index];
    u32x4 texels;
    if (count == 1) {
        uint32_t words[3];
        memcpy(words, row, sizeof(words));
        texels = (u32x4){words[0], words[1], words[2]};
    } else if (index + 1 == count) {
        texels = *(const u32x4 *)(row + 12 * index - 4);
        texels = shuffle(texels, texels, 1, 2, 3, 3);
    } else {
        texels = *(const u32x4 *)(row + 12 * index);
    }
    if (size == 3)
        return (u32x4)shuffle((u8x16)texels, (u8x16)texels, 0, 1, 2, 2, 3, 4, 5, 5, 6, 7, 8, 8, 9, 10, 11, 11);
    return size == 6 ? (u32x4)shuffle((u16x8)texels, (u16x8)texels, 0, 1, 2, 2, 3, 4, 5, 5) : texels;
}

/* From one vector for each word of four texels to those texels one after another, and back. */
static ALWAYS_INLINE void store_texels(uint8_t *row, u32x4 planes[4], unsigned size)
{
    if (size <= 4) {
        store_vector(row, 0, planes[0], size);
    } else if (size <= 8) {
        store_vector(row, 0, shuffle(planes[0], planes[1], 0, 4, 1, 5), size);
        store_vector(row, 1, shuffle(planes[0], planes[1], 2, 6, 3, 7), size);
    } else {
        transpose(planes);
#pragma GCC unroll 4
        for (size_t i = 0; i < 4; i++)
            store_vector(row, i, planes[i], size);
    }
}

static ALWAYS_INLINE void load_texels(const uint8_t *row, u32x4 planes[4], unsigned size)
{
    if (size <= 4) {
        planes[0] = load_vector(row, 0, 1, size);
    } else if (size <= 8) {
        u32x4 first = load_vector(row, 0, 2, size), second = load_vector(row, 1, 2, size);
        planes[0] = shuffle(first, second, 0, 2, 4, 6);
        planes[1] = shuffle(first, second, 1, 3, 5, 7);
    } else {
#pragma GCC unroll 4
        for (size_t i = 0; i < 4; i++)
            planes[i] = load_vector(row, i, 4, size);
        transpose(planes);
    }
}

static ALWAYS_INLINE void read_half_block(const u32x4 *quads, uint8_t *rows, ptrdiff_t stride, unsigned size, bool bgra)
{
    u32x4 lower[4] = {{0}}, upper[4] = {{0}};
#pragma GCC unroll 4
    for (size_t word = 0; word < DIVIDE_UP(size, 4); word++) {
        lower[word] = bgra ? exchange_red_and_blue(quads[0]) : quads[4 * word];
        upper[word] = bgra ? exchange_red_and_blue(quads[1]) : quads[4 * word + 1];
        exchange_pairs(&lower[word], &upper[word]);
    }
    store_texels(rows, lower, size);
    store_texels(rows + stride, upper, size);
}

static ALWAYS_INLINE void write_half_block(u32x4 *quads, const uint8_t *rows, ptrdiff_t stride, unsigned size)
{
    u32x4 lower[4] = {{0}}, upper[4] = {{0}};
    load_texels(rows, lower, size);
    load_texels(rows + stride, upper, size);
#pragma GCC unroll 4
    for (size_t word = 0; word < DIVIDE_UP(size, 4); word++) {
        exchange_pairs(&lower[word], &upper[word]);
        quads[4 * word] = lower[word];
        quads[4 * word + 1] = upper[word];
    }
}

static ALWAYS_INLINE void read_four_blocks(const uint8_t *data, size_t step, uint8_t *rows, ptrdiff_t stride, bool bgra)
{
    u64x8 blocks[4];
    for (size_t i = 0; i < 4; i++) {
        u8x64 bytes = *(const u8x64 *)(data + i * step);
        blocks[i] = (u64x8)(bgra ? shuffle(bytes, bytes, BGRA_16(0), BGRA_16(16), BGRA_16(32), BGRA_16(48)) : bytes);
    }
    u64x8 lower_left = shuffle(blocks[0], blocks[1], 0, 2, 8, 10, 1, 3, 9, 11);
    u64x8 lower_right = shuffle(blocks[2], blocks[3], 0, 2, 8, 10, 1, 3, 9, 11);
    u64x8 upper_left = shuffle(blocks[0], blocks[1], 4, 6, 12, 14, 5, 7, 13, 15);
    u64x8 upper_right = shuffle(blocks[2], blocks[3], 4, 6, 12, 14, 5, 7, 13, 15);
    *(u64x8 *)rows = shuffle(lower_left, lower_right, 0, 1, 2, 3, 8, 9, 10, 11);
    *(u64x8 *)(rows + stride) = shuffle(lower_left, lower_right, 4, 5, 6, 7, 12, 13, 14, 15);
    *(u64x8 *)(rows + 2 * stride) = shuffle(upper_left, upper_right, 0, 1, 2, 3, 8, 9, 10, 11);
    *(u64x8 *)(rows + 3 * stride) = shuffle(upper_left, upper_right, 4, 5, 6, 7, 12, 13, 14, 15);
}

static ALWAYS_INLINE void move_narrow_block(uint8_t *block, uint8_t *rows, ptrdiff_t stride, size_t size, bool reading)
{
#pragma GCC unroll 8
    for (unsigned pair = 0; pair < 8; pair++) {
        uint8_t *in_rows = rows + (ptrdiff_t)((pair & 1) | (pair >> 1 & 2)) * stride + (pair & 2) * size;
        uint8_t *in_block = block + pair * size * 2;
        memcpy(reading ? in_rows : in_block, reading ? in_block : in_rows, 2 * size);
    }
}

/* From two rows to their pairs of texels in turn, and back. */
static ALWAYS_INLINE void interleave_pairs(u32x4 *first, u32x4 *second, unsigned size)
{
    u32x4 a = *first, b = *second;
    *first = size == 1 ? (u32x4)shuffle((u16x8)a, (u16x8)b, 0, 8, 1, 9, 2, 10, 3, 11) : shuffle(a, b, 0, 4, 1, 5);
    *second = size == 1 ? (u32x4)shuffle((u16x8)a, (u16x8)b, 4, 12, 5, 13, 6, 14, 7, 15) : shuffle(a, b, 2, 6, 3, 7);
}

static ALWAYS_INLINE void separate_pairs(u32x4 *first, u32x4 *second, unsigned size)
{
    u32x4 a = *first, b = *second;
    *first = size == 1 ? (u32x4)shuffle((u16x8)a, (u16x8)b, 0, 2, 4, 6, 8, 10, 12, 14) : shuffle(a, b, 0, 2, 4, 6);
    *second = size == 1 ? (u32x4)shuffle((u16x8)a, (u16x8)b, 1, 3, 5, 7, 9, 11, 13, 15) : shuffle(a, b, 1, 3, 5, 7);
}

/* 16 bytes of each row are four vectors: four blocks of 1-byte texels, or the halves of two of 2-byte ones. */
static ALWAYS_INLINE u32x4 *narrow_vector(uint8_t *data, size_t step, size_t index, unsigned size)
{
    return (u32x4 *)(data + index / size * step) + index % size;
}

static ALWAYS_INLINE void write_narrow_blocks(uint8_t *data, size_t step, const uint8_t *rows, ptrdiff_t stride,
                                              unsigned size)
{
    u32x4 lower[2] = {*(const u32x4 *)rows, *(const u32x4 *)(rows + stride)};
    u32x4 upper[2] = {*(const u32x4 *)(rows + 2 * stride), *(const u32x4 *)(rows + 3 * stride)};
    interleave_pairs(&lower[0], &lower[1], size);
    interleave_pairs(&upper[0], &upper[1], size);
#pragma GCC unroll 2
    for (size_t i = 0; i < 2; i++) {
        if (size == 1)
            exchange_pairs(&lower[i], &upper[i]);
        *narrow_vector(data, step, 2 * i, size) = lower[i];
        *narrow_vector(data, step, 2 * i + 1, size) = upper[i];
    }
}

static ALWAYS_INLINE void read_narrow_blocks(uint8_t *data, size_t step, uint8_t *rows, ptrdiff_t stride, unsigned size)
{
    u32x4 lower[2], upper[2];
#pragma GCC unroll 2
    for (size_t i = 0; i < 2; i++) {
        lower[i] = *narrow_vector(data, step, 2 * i, size);
        upper[i] = *narrow_vector(data, step, 2 * i + 1, size);
        if (size == 1)
            exchange_pairs(&lower[i], &upper[i]);
    }
    separate_pairs(&lower[0], &lower[1], size);
    separate_pairs(&upper[0], &upper[1], size);
    *(u32x4 *)rows = lower[0];
    *(u32x4 *)(rows + stride) = lower[1];
    *(u32x4 *)(rows + 2 * stride) = upper[0];
    *(u32x4 *)(rows + 3 * stride) = upper[1];
}

static ALWAYS_INLINE void move_blocks(struct block_run run, uint8_t *rows, ptrdiff_t stride, unsigned size,
                                      bool reading, bool bgra)
{
    for (; WIDTH == 64 && reading && size == 4 && run.count >= 4;
         run.count -= 4, run.data += 4 * (size_t)run.step, rows += 64)
        read_four_blocks(run.data, run.step, rows, stride, bgra);
    for (; size <= 2 && run.count >= 4 / size;
         run.count -= 4 / size, run.data += 4 / size * (size_t)run.step, rows += 16) {
        if (reading)
            read_narrow_blocks(run.data, run.step, rows, stride, size);
        else
            write_narrow_blocks(run.data, run.step, rows, stride, size);
    }
    for (; run.count > 0; run.count--, run.data += run.step, rows += 4 * (size_t)size) {
        if (size <= 2) {
            move_narrow_block(run.data, rows, stride, size, reading);
        } else if (reading) {
            read_half_block((u32x4 *)run.data, rows, stride, size, bgra);
            read_half_block((u32x4 *)run.data + 2, rows + 2 * stride, stride, size, bgra);
        } else {
            write_half_block((u32x4 *)run.data, rows, stride, size);
            write_half_block((u32x4 *)run.data + 2, rows + 2 * stride, stride, size);
        }
    }
}

static ALWAYS_INLINE void move_blocks_of_any_size(struct block_run run, uint8_t *rows, ptrdiff_t stride, bool reading)
{
    switch (run.texel_size) {
    case 1: move_blocks(run, rows, stride, 1, reading, false); break;
    case 2: move_blocks(run, rows, stride, 2, reading, false); break;
    case 3: move_blocks(run, rows, stride, 3, reading, false); break;
    case 4: move_blocks(run, rows, stride, 4, reading, false); break;
    case 6: move_blocks(run, rows, stride, 6, reading, false); break;
    case 8: move_blocks(run, rows, stride, 8, reading, false); break;
    case 12: move_blocks(run, rows, stride, 12, reading, false); break;
    default: move_blocks(run, rows, stride, 16, reading, false); break;
    }
}

static void read_blocks(struct block_run run, uint8_t *rows, ptrdiff_t stride)
{
    move_blocks_of_any_size(run, rows, stride, true);
}

static void write_blocks(struct block_run run, const uint8_t *rows, ptrdiff_t stride)
{
    move_blocks_of_any_size(run, (uint8_t *)rows, stride, false);
}

static void read_bgra(struct block_run run, uint8_t *rows, ptrdiff_t stride)
{
    move_blocks(run, rows, stride, 4, true, true);
}

/* `size` is a multiple of 4. */
static ALWAYS_INLINE void fill_bytes(uint8_t *target, size_t size, uint32_t word, uint32_t keep)
{
    size_t at = 0;
    if (keep == 0) {
        for (; at + WIDTH <= size; at += WIDTH)
            *(words_vector *)(target + at) = (words_vector){0} + word;
    } else {
        for (; at + WIDTH <= size; at += WIDTH)
            *(words_vector *)(target + at) = (*(words_vector *)(target + at) & keep) | word;
    }
    for (; at < size; at += sizeof(word)) {
        uint32_t value;
        memcpy(&value, target + at, sizeof(value));
        value = (value & keep) | word;
        memcpy(target + at, &value, sizeof(value));
    }
}

static ALWAYS_INLINE void fill_run(struct block_run run, const uint32_t words[4], const uint32_t mask[4])
{
    if (run.texel_size <= 4) {
        uint32_t repeat = run.texel_size == 1 ? 0x01010101 : run.texel_size == 2 ? 0x00010001 : 1;
        fill_bytes(run.data, (size_t)run.count * run.step, words[0] * repeat, ~(mask[0] * repeat));
        return;
    }
    for (; run.count > 0; run.count--) {
        for (unsigned word = 0; word < run.texel_size / 4; word++, run.data += 64)
            fill_bytes(run.data, 64, words[word], ~mask[word]);
    }
}

static void fill(struct block_run run, unsigned rows, size_t stride, const uint32_t words[4], const uint32_t mask[4])
{
    for (; rows > 0; rows--, run.data += stride)
        fill_run(run, words, mask);
}

static void fill_words(uint8_t *target, uint32_t word, unsigned count)
{
    fill_bytes(target, count * sizeof(word), word, 0);
}

static void average_samples(struct block_run run, unsigned samples, uint8_t *target)
{
    unsigned shift = (unsigned)__builtin_ctz(samples);
    for (; run.count > 0; run.count--, run.data += run.step) {
        for (size_t at = 0; at < 64; at += WIDTH, target += WIDTH) {
            words_vector even = (words_vector){0} + samples / 2 * 0x00010001, odd = even;
            for (size_t sample = 0; sample < samples; sample++) {
                words_vector texels = *(const words_vector *)(run.data + sample * 64 + at);
                even += texels & EVEN_BYTES;
                odd += texels >> 8 & EVEN_BYTES;
            }
            *(words_vector *)target = (even >> shift & EVEN_BYTES) | (odd >> shift & EVEN_BYTES) << 8;
        }
    }
}

static ALWAYS_INLINE u32x4 average_quads(const uint8_t *block)
{
    u32x4 texels[4], even = (u32x4){0} + 0x00020002, odd = even;
    memcpy(texels, block, sizeof(texels));
    transpose(texels);
    for (unsigned i = 0; i < 4; i++) {
        even += texels[i] & EVEN_BYTES;
        odd += texels[i] >> 8 & EVEN_BYTES;
    }
    return (even >> 2 & EVEN_BYTES) | (odd << 6 & ~EVEN_BYTES);
}

static void halve(struct block_run run, size_t above, uint8_t *target)
{
    for (size_t i = 0; i < run.count; i++, run.data += run.step) {
        u32x4 *quads = (u32x4 *)target + i / 2 * 4 + i % 2;
        quads[0] = average_quads(run.data);
        quads[2] = average_quads(run.data + above);
    }
}

const struct block_kernels *VECTOR_NAME(block_kernels)(void)
{
    static const struct block_kernels kernels = {
        .read = read_blocks,
        .write = write_blocks,
        .read_bgra = read_bgra,
        .fill = fill,
        .fill_words = fill_words,
        .average_samples = average_samples,
        .halve = halve,
    };
    return &kernels;
}
