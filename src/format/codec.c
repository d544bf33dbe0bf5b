/* The entry points of the C codecs, whose loops are in codec_rows.c. */
#include "format/codec.h"

#include <string.h>

#include "util/float_state.h"
#include "util/vector.h"

VECTOR_DECLARE(codec_packer, codec_pack);
VECTOR_DECLARE(codec_unpacker, codec_unpack);

uint16_t format_float_to_half(float value)
{
    return half_from_float(float_to_bits(value));
}

float format_half_to_float(uint16_t half)
{
    return float_from_bits(half_as_float(half));
}

void format_pack_row(enum format format, const union color *colors, void *texels, size_t count)
{
    float_state saved = float_state_enter();
    VECTOR_SELECT(codec_pack)(format, colors, texels, count);
    float_state_leave(saved);
}

void format_unpack_row(enum format format, const void *texels, union color *colors, size_t count)
{
    float_state saved = float_state_enter();
    VECTOR_SELECT(codec_unpack)(format, texels, colors, count);
    float_state_leave(saved);
}

void format_pack(enum format format, const union color *color, uint32_t words[4])
{
    uint32_t packed[4] = {0};
    format_pack_row(format, color, packed, 1);
    memcpy(words, packed, sizeof(packed));
}

void format_unpack(enum format format, const uint32_t words[4], union color *color)
{
    union color unpacked;
    format_unpack_row(format, words, &unpacked, 1);
    *color = unpacked;
}
