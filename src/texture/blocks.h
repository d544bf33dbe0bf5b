/* The inner loops that move whole 4x4 blocks. They are built for each instruction set. */
#pragma once

#include "util/macros.h"

/* Blocks side by side, for one sample. */
struct block_run {
    uint8_t *data;
    unsigned count;
    unsigned step;       /* bytes from a block to the next */
    unsigned texel_size; /* in rows; see block_padded_size */
};

struct block_kernels {
    /* Between a run and four plain rows. */
    void (*read)(struct block_run run, uint8_t *rows, ptrdiff_t stride);
    void (*write)(struct block_run run, const uint8_t *rows, ptrdiff_t stride);
    /* As `read`, for 4-byte texels, exchanging the first and third bytes. */
    void (*read_bgra)(struct block_run run, uint8_t *rows, ptrdiff_t stride);
    /* Sets the bits of `mask` in each texel of some rows of runs that have no gaps. `words` has no bits outside it. */
    void (*fill)(struct block_run run, unsigned rows, size_t stride, const uint32_t words[4], const uint32_t mask[4]);
    /* Stores `count` copies of a word. */
    void (*fill_words)(uint8_t *target, uint32_t word, unsigned count);
    /* Averages each byte of 4-byte texels over the samples that follow each block. `target` has no gaps. */
    void (*average_samples)(struct block_run run, unsigned samples, uint8_t *target);
    /* Averages each byte of 4-byte texels over each quad, so that a block becomes a quad. Two blocks of `run`, and the
     * two that are `above` bytes on, fill one block of `target`. */
    void (*halve)(struct block_run run, size_t above, uint8_t *target);
};

const struct block_kernels *block_kernels(void);

/* Pixels of 3 or 6 bytes can be put in blocks too. There they are padded to whole words, with any bits. */
static inline unsigned block_padded_size(unsigned texel_size)
{
    return texel_size <= 2 ? texel_size : ALIGN_UP(texel_size, 4u);
}

/* Where a word of texel `lane` is in its block, and how many bytes it has. */
static inline unsigned block_unit_size(unsigned texel_size)
{
    return MIN(texel_size, 4u);
}

static inline unsigned block_unit_offset(unsigned texel_size, unsigned lane, unsigned word)
{
    return (word * 16 + lane) * block_unit_size(texel_size);
}
