#include "format/srgb_tables.h"

#include <pthread.h>

#include "format/codec.h"

#define STRETCH 256

static struct srgb_tables tables;

static void fill_tables(void)
{
    union color colors[STRETCH];
    for (unsigned code = 0; code < STRETCH; code++)
        tables.codes[code] = (uint8_t)code;
    format_unpack_row(FORMAT_R8_SRGB, tables.codes, colors, STRETCH);
    for (unsigned code = 0; code < STRETCH; code++)
        tables.linear[code] = (uint16_t)round_small(colors[code].f[0] * SRGB_LINEAR_ONE);
    for (size_t first = 0; first < sizeof(tables.codes); first += STRETCH) {
        for (size_t i = 0; i < STRETCH; i++)
            colors[i].f[0] = ((float)(first + i) + 0.5f) * ((float)BIT(SRGB_COARSENESS) / SRGB_LINEAR_ONE);
        format_pack_row(FORMAT_R8_SRGB, colors, &tables.codes[first], MIN(STRETCH, sizeof(tables.codes) - first));
    }
}

const struct srgb_tables *srgb_tables(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, fill_tables);
    return &tables;
}
