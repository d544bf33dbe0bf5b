/* The sRGB curve as tables, between codes and linear values of 16 bits, for loops that take a texel at a time. */
#pragma once

#include <stdint.h>

/* An 8-bit value with 8 bits of fraction. */
#define SRGB_LINEAR_ONE (255 << 8)
/* Encoding drops this many low bits. The darkest codes are 20 apart. */
#define SRGB_COARSENESS 3

struct srgb_tables {
    uint16_t linear[256];
    uint8_t codes[(SRGB_LINEAR_ONE >> SRGB_COARSENESS) + 1];
};

/* The caller is in Kiln's floating-point state. */
const struct srgb_tables *srgb_tables(void);
