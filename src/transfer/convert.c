#include "transfer/convert.h"

#include "ir/math_library.h"
#include "texture/image_routine.h"

/* Adding this to a float below 2^22 leaves the nearest integer in the low bits. */
#define ROUNDING_BIAS 0x1.8p23f

/* Fields */

struct format_field field_at(unsigned first_bit, unsigned bits, enum format_type type)
{
    return (struct format_field){
        .bits = bits, .word = first_bit / 32, .shift = first_bit % 32, .type = type, .mask = UINT32_MAX >> (32 - bits)};
}

static bool is_signed(struct format_field field)
{
    return field.type == FORMAT_SNORM || field.type == FORMAT_SINT;
}

uint32_t field_largest_code(struct format_field field)
{
    return field.mask >> is_signed(field);
}

ir_value field_extract(struct ir_builder *b, struct format_field field, const ir_value words[4])
{
    if (!is_signed(field))
        return ir_and(b, ir_ushr(b, words[field.word], ir_int(b, field.shift)), ir_int(b, field.mask));
    ir_value raised = ir_shl(b, words[field.word], ir_int(b, 32 - field.shift - field.bits));
    return ir_ishr(b, raised, ir_int(b, 32 - field.bits));
}

void field_insert(struct ir_builder *b, struct format_field field, ir_value code, ir_value words[4])
{
    code = ir_and(b, ir_as_int(b, code), ir_int(b, field.mask));
    words[field.word] = ir_or(b, words[field.word], ir_shl(b, code, ir_int(b, field.shift)));
}

void convert_clear_words(struct ir_builder *b, ir_value words[4])
{
    words[0] = words[1] = words[2] = words[3] = ir_int(b, 0);
}

/* Real numbers, as floats or doubles */

static ir_value real(struct ir_builder *b, enum ir_type type, double value)
{
    return type == IR_F64 ? ir_double(b, value) : ir_float(b, (float)value);
}

static ir_value to_precision(struct ir_builder *b, enum ir_type type, ir_value value)
{
    return ir_type_of(b, value) == type ? value : ir_convert(b, type, value, true);
}

/* A quotient of floats is the same whether or not it is a double on the way. */
ir_value field_decode_real(struct ir_builder *b, struct format_field field, ir_value code, enum ir_type type)
{
    if (field.type == FORMAT_FLOAT)
        return to_precision(b, type, field.bits == HALF_BITS ? ir_half_to_float(b, code) : ir_as_float(b, code));
    enum ir_type working = field.bits > 24 ? IR_F64 : type;
    ir_value value = ir_convert(b, working, code, field_largest_code(field) <= INT32_MAX);
    value = ir_fdiv(b, value, real(b, working, field_largest_code(field)));
    return to_precision(b, type, is_signed(field) ? ir_fmax(b, value, real(b, working, -1)) : value);
}

/* Ties go away from zero. The largest code is odd, so the only ties are at a half, and rounding those to even is the
 * same unless that code is 1. */
static ir_value encode_normalized(struct ir_builder *b, struct format_field field, ir_value value)
{
    uint32_t largest = field_largest_code(field);
    enum ir_type type = field.bits > 16 || largest == 1 ? IR_F64 : ir_type_of(b, value);
    value = to_precision(b, type, value);
    ir_value zero = real(b, type, 0), scale = real(b, type, largest);
    if (is_signed(field))
        value = ir_select(b, ir_feq(b, value, value), value, zero);
    value = ir_fclamp(b, value, is_signed(field) ? real(b, type, -1) : zero, real(b, type, 1));
    if (type == IR_F32)
        return ir_fma(b, value, scale, ir_float(b, ROUNDING_BIAS));
    ir_value half = ir_double(b, 0.5);
    if (is_signed(field))
        half = ir_select(b, ir_flt(b, value, zero), ir_fneg(b, half), half);
    return ir_convert(b, IR_I32, ir_fadd(b, ir_fmul(b, value, scale), half), largest <= INT32_MAX);
}

ir_value field_encode_real(struct ir_builder *b, struct format_field field, ir_value value)
{
    if (field.type != FORMAT_FLOAT)
        return encode_normalized(b, field, value);
    value = to_precision(b, IR_F32, value);
    return field.bits == HALF_BITS ? ir_float_to_half(b, value) : value;
}

/* Depth and stencil */

struct depth_stencil_fields convert_stored_fields(enum format format)
{
    return (struct depth_stencil_fields){format_field(format, 0), format_field(format, 1), true,
                                         format_info(format)->size};
}

static ir_value convert_depth(struct ir_builder *b, struct format_field from, const struct depth_stencil_fields *to,
                              ir_value code)
{
    if (from.type == FORMAT_UNORM && to->depth.type == FORMAT_UNORM && from.bits == to->depth.bits)
        return code;
    if (to->depth.type != FORMAT_FLOAT)
        return field_encode_real(b, to->depth,
                                 field_decode_real(b, from, code, from.type == FORMAT_FLOAT ? IR_F32 : IR_F64));
    /* By way of a double, a NaN that is not clamped becomes the one that arithmetic gives, as it does in C. */
    ir_value depth = field_decode_real(b, from, code, from.type == FORMAT_FLOAT && !to->stored ? IR_F64 : IR_F32);
    return field_encode_real(b, to->depth, to->stored ? ir_saturate(b, depth) : depth);
}

void convert_depth_stencil(struct ir_builder *b, struct depth_stencil_fields from, struct depth_stencil_fields to,
                           bool depth, bool stencil, ir_value words[4])
{
    ir_value source[4] = {words[0], words[1]}, old[4];
    convert_clear_words(b, words);
    if (to.depth.bits && depth && from.depth.bits)
        field_insert(b, to.depth, convert_depth(b, from.depth, &to, field_extract(b, from.depth, source)), words);
    if (to.stencil.bits && stencil && from.stencil.bits)
        field_insert(b, to.stencil,
                     ir_and(b, field_extract(b, from.stencil, source), ir_int(b, field_largest_code(to.stencil))),
                     words);

    for (unsigned i = 0; i < 2 && to.stored; i++) {
        struct format_field field = i ? to.stencil : to.depth;
        if (!field.bits || (i ? stencil : depth))
            continue;
        image_build_load_words(b, to.size, image_build_target(b), IR_MUTABLE, old);
        field_insert(b, field, field_extract(b, field, old), words);
    }
}

/* Colours */

void convert_sign(struct ir_builder *b, enum format_type from, enum format_type to, ir_value color[4])
{
    for (unsigned channel = 0; channel < 4 && from >= FORMAT_UINT && from != to; channel++)
        color[channel] = to == FORMAT_SINT ? ir_umin(b, color[channel], ir_int(b, INT32_MAX))
                                           : ir_imax(b, color[channel], ir_int(b, 0));
}

void convert_color_signs(union color *colors, int count, bool to_signed)
{
    for (int i = 0; i < count; i++)
        for (unsigned channel = 0; channel < 4; channel++)
            if (colors[i].i[channel] < 0)
                colors[i].i[channel] = to_signed ? INT32_MAX : 0;
}

void convert_texels(struct ir_builder *b, enum format source, enum format target, bool depth, bool stencil,
                    ir_value words[4])
{
    const struct format_info *info = format_info(source);
    if (info->base == FORMAT_BASE_DEPTH_STENCIL) {
        convert_depth_stencil(b, convert_stored_fields(source), convert_stored_fields(target),
                              depth && info->depth_bits, stencil && info->stencil_bits, words);
        return;
    }
    ir_value color[4];
    format_build_unpack(b, source, words, color);
    convert_sign(b, info->type, format_info(target)->type, color);
    format_build_pack(b, target, color, words);
}
