/* Packing and unpacking as IR. Each step mirrors one in codec.c, so that both give the same bits. */
#include <math.h>

#include "format/codec.h"
#include "ir/math_library.h"

static ir_value shift_left(struct ir_builder *b, ir_value x, unsigned count)
{
    return count ? ir_shl(b, x, ir_int(b, count)) : x;
}

static ir_value shift_right(struct ir_builder *b, ir_value x, unsigned count)
{
    return count ? ir_ushr(b, x, ir_int(b, count)) : x;
}

static ir_value encode_float(struct ir_builder *b, struct format_field field, ir_value value)
{
    if (field.bits == 32)
        return ir_as_int(b, value);
    if (field.bits == HALF_BITS)
        return ir_float_to_half(b, value);
    unsigned shift = small_float_shift(field);
    ir_value finite = ir_fclamp(b, value, ir_float(b, 0.0f), ir_float(b, small_float_max(field)));
    ir_value half = ir_float_to_half(b, ir_select(b, ir_feq(b, value, ir_float(b, INFINITY)), value, finite));
    ir_value odd = ir_and(b, shift_right(b, half, shift), ir_int(b, 1));
    ir_value rounded = shift_right(b, ir_iadd(b, ir_iadd(b, half, odd), ir_int(b, BIT(shift - 1) - 1)), shift);
    return ir_select(b, ir_fne(b, value, value), ir_int(b, field.mask), rounded);
}

static ir_value encode(struct ir_builder *b, struct format_field field, ir_value value)
{
    value = field.type >= FORMAT_UINT ? ir_as_int(b, value) : ir_as_float(b, value);
    uint32_t largest = field.mask >> 1;
    switch (field.type) {
    case FORMAT_UNORM:
        if (field.srgb)
            return format_build_srgb_encode(b, value);
        value = ir_fmul(b, ir_saturate(b, value), ir_float(b, normalized_max(field)));
        return field.bits < 32 ? ir_round_to_int(b, value) : ir_convert(b, IR_I32, value, false);
    case FORMAT_SNORM:
        value = ir_fclamp(b, value, ir_float(b, -1.0f), ir_float(b, 1.0f));
        value = ir_round_to_int(b, ir_fmul(b, value, ir_float(b, normalized_max(field))));
        return ir_and(b, value, ir_int(b, field.mask));
    case FORMAT_FLOAT: return encode_float(b, field, value);
    case FORMAT_UINT: return field.bits == 32 ? value : ir_umin(b, value, ir_int(b, field.mask));
    default:
        if (field.bits == 32)
            return value;
        return ir_and(b, ir_iclamp(b, value, ir_int(b, ~largest), ir_int(b, largest)), ir_int(b, field.mask));
    }
}

/* The field's bits, extended as its type asks. `used_bits` is how much of the word can be other than zero. */
static ir_value extract(struct ir_builder *b, struct format_field field, ir_value word, unsigned used_bits)
{
    if (field.bits == 32)
        return word;
    if (field.type == FORMAT_SNORM || field.type == FORMAT_SINT)
        return ir_ishr(b, shift_left(b, word, 32 - field.shift - field.bits), ir_int(b, 32 - field.bits));
    if (field.shift + field.bits == used_bits)
        return shift_right(b, word, field.shift);
    if (field.bits == 8 && field.shift != 0)
        return ir_shuffle_bytes(b, word, 0x80808000u | field.shift / 8u);
    return ir_and(b, shift_right(b, word, field.shift), ir_int(b, field.mask));
}

static ir_value decode_normalized(struct ir_builder *b, struct format_field field, ir_value code)
{
    if (field.srgb)
        return format_build_srgb_decode(b, code);
    /* Multiplying by a reciprocal would lose the last of 24 bits. */
    if (field.bits == 24)
        return ir_fdiv(b, ir_int_to_float(b, code), ir_float(b, normalized_max(field)));
    ir_value value = field.bits == 32 ? ir_convert(b, IR_F32, code, false) : ir_int_to_float(b, code);
    value = ir_fmul(b, value, ir_float(b, 1.0f / normalized_max(field)));
    return field.type == FORMAT_SNORM ? ir_fmax(b, value, ir_float(b, -1.0f)) : value;
}

static ir_value decode(struct ir_builder *b, struct format_field field, ir_value code)
{
    if (field.type >= FORMAT_UINT)
        return code;
    if (field.type != FORMAT_FLOAT)
        return decode_normalized(b, field, code);
    if (field.bits == 32)
        return ir_as_float(b, code);
    return ir_half_to_float(b, field.bits == HALF_BITS ? code : shift_left(b, code, small_float_shift(field)));
}

static ir_value pack_shared_exponent(struct ir_builder *b, const ir_value color[4])
{
    ir_value values[3];
    for (unsigned channel = 0; channel < 3; channel++)
        values[channel] =
            ir_fclamp(b, ir_as_float(b, color[channel]), ir_float(b, 0.0f), ir_float(b, SHARED_EXPONENT_MAX));
    ir_value largest = ir_as_int(b, ir_fmax(b, ir_fmax(b, values[0], values[1]), values[2]));
    ir_value exponent = shift_right(b, ir_iadd(b, largest, ir_int(b, SHARED_EXPONENT_ROUNDING)), FLOAT_MANTISSA_BITS);
    exponent = ir_isub(b, ir_umax(b, exponent, ir_int(b, SHARED_EXPONENT_FLOOR)), ir_int(b, SHARED_EXPONENT_FLOOR));
    ir_value scale =
        shift_left(b, ir_isub(b, ir_int(b, FLOAT_BIAS + SHARED_EXPONENT_BIAS), exponent), FLOAT_MANTISSA_BITS);
    ir_value word = shift_left(b, exponent, FORMAT_EXPONENT_SHIFT);
    for (unsigned channel = 0; channel < 3; channel++) {
        ir_value scaled = ir_fadd(b, ir_fmul(b, values[channel], ir_as_float(b, scale)), ir_float(b, 0.5f));
        word = ir_or(b, word, shift_left(b, ir_trunc_to_int(b, scaled), 9 * channel));
    }
    return word;
}

static ir_value unpack_shared_exponent(struct ir_builder *b, ir_value word, ir_value mantissa)
{
    ir_value exponent =
        ir_iadd(b, shift_right(b, word, FORMAT_EXPONENT_SHIFT), ir_int(b, FLOAT_BIAS - SHARED_EXPONENT_BIAS));
    return ir_fmul(b, ir_int_to_float(b, mantissa), ir_as_float(b, shift_left(b, exponent, FLOAT_MANTISSA_BITS)));
}

void format_build_pack(struct ir_builder *b, enum format format, const ir_value color[4], ir_value words[4])
{
    ir_value zero = ir_int(b, 0), packed[4] = {zero, zero, zero, zero};
    if (format == FORMAT_RGB9_E5_FLOAT) {
        packed[0] = pack_shared_exponent(b, color);
    } else {
        for (unsigned channel = 0; channel < 4; channel++) {
            struct format_field field = format_field(format, channel);
            if (!field.bits || color[channel] == IR_NONE)
                continue;
            ir_value code = shift_left(b, encode(b, field, color[channel]), field.shift);
            packed[field.word] = packed[field.word] == zero ? code : ir_or(b, packed[field.word], code);
        }
    }
    for (unsigned word = 0; word < 4; word++)
        words[word] = packed[word];
}

ir_value format_build_channel(struct ir_builder *b, enum format format, const ir_value words[4], unsigned channel)
{
    struct format_field field = format_field(format, format_source_channel(format, channel));
    if (!field.bits)
        return ir_constant(b, format_is_integer(format) ? IR_I32 : IR_F32, missing_channel(format, channel));
    ir_value word = ir_as_int(b, words[field.word]);
    ir_value code = extract(b, field, word, MIN(format_info(format)->size * 8u, 32u));
    return format == FORMAT_RGB9_E5_FLOAT ? unpack_shared_exponent(b, word, code) : decode(b, field, code);
}

void format_build_unpack(struct ir_builder *b, enum format format, const ir_value words[4], ir_value color[4])
{
    ir_value unpacked[4];
    for (unsigned channel = 0; channel < 4; channel++)
        unpacked[channel] = format_build_channel(b, format, words, channel);
    for (unsigned channel = 0; channel < 4; channel++)
        color[channel] = unpacked[channel];
}
