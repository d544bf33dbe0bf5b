/* The block kernels arrange the program's pixels as they do texels, so a routine has only to work on each lane's words.
 * A component of a pixel is described as a field of those words, like a channel of a stored format. */
#include "pixel/conversion.h"

#include "format/codec.h"
#include "ir/math_library.h"
#include "texture/blocks.h"

/* Adding this to a float below 2^22 leaves the nearest integer in the low bits. */
#define ROUNDING_BIAS 0x1.8p23f

struct conversion_key {
    uint16_t format, type; /* of the pixels */
    uint16_t stored;       /* enum format */
    uint16_t flags;        /* enum download_flag */
    bool upload, swap_bytes;
};

/* Fields */

static struct format_field field_at(unsigned first_bit, unsigned bits, enum format_type type)
{
    return (struct format_field){
        .bits = bits, .word = first_bit / 32, .shift = first_bit % 32, .type = type, .mask = UINT32_MAX >> (32 - bits)};
}

static struct format_field component_field(const struct pixel_code *code, unsigned component)
{
    unsigned bits = code->bits[0] ? code->bits[component] : code->element_size * 8u;
    return field_at(code->bits[0] ? code->shift[component] : component * bits, bits, pixel_code_type(code));
}

static bool is_signed(struct format_field field)
{
    return field.type == FORMAT_SNORM || field.type == FORMAT_SINT;
}

static uint32_t largest_code(struct format_field field)
{
    return field.mask >> is_signed(field);
}

static ir_value extract(struct ir_builder *b, struct format_field field, const ir_value words[4])
{
    if (!is_signed(field))
        return ir_and(b, ir_ushr(b, words[field.word], ir_int(b, field.shift)), ir_int(b, field.mask));
    ir_value raised = ir_shl(b, words[field.word], ir_int(b, 32 - field.shift - field.bits));
    return ir_ishr(b, raised, ir_int(b, 32 - field.bits));
}

static void insert(struct ir_builder *b, struct format_field field, ir_value code, ir_value words[4])
{
    code = ir_and(b, ir_as_int(b, code), ir_int(b, field.mask));
    words[field.word] = ir_or(b, words[field.word], ir_shl(b, code, ir_int(b, field.shift)));
}

static void clear_words(struct ir_builder *b, ir_value words[4])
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
static ir_value decode_real(struct ir_builder *b, struct format_field field, ir_value code, enum ir_type type)
{
    if (field.type == FORMAT_FLOAT)
        return to_precision(b, type, field.bits == HALF_BITS ? ir_half_to_float(b, code) : ir_as_float(b, code));
    enum ir_type working = field.bits > 24 ? IR_F64 : type;
    ir_value value = ir_convert(b, working, code, largest_code(field) <= INT32_MAX);
    value = ir_fdiv(b, value, real(b, working, largest_code(field)));
    return to_precision(b, type, is_signed(field) ? ir_fmax(b, value, real(b, working, -1)) : value);
}

/* Ties go away from zero. The largest code is odd, so the only ties are at a half, and rounding those to even is the
 * same unless that code is 1. */
static ir_value encode_normalized(struct ir_builder *b, struct format_field field, ir_value value)
{
    uint32_t largest = largest_code(field);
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

/* The bits above the field's may be anything. */
static ir_value encode_real(struct ir_builder *b, struct format_field field, ir_value value)
{
    if (field.type != FORMAT_FLOAT)
        return encode_normalized(b, field, value);
    value = to_precision(b, IR_F32, value);
    return field.bits == HALF_BITS ? ir_float_to_half(b, value) : value;
}

/* Depth and stencil */

struct depth_stencil_fields {
    struct format_field depth, stencil; /* either may have no bits */
    bool stored;
    unsigned size; /* if stored */
};

static struct depth_stencil_fields stored_fields(enum format format)
{
    return (struct depth_stencil_fields){format_field(format, 0), format_field(format, 1), true,
                                         format_info(format)->size};
}

static struct depth_stencil_fields pixel_fields(const struct pixel_code *code)
{
    struct depth_stencil_fields fields = {0};
    for (unsigned i = 0; i < code->components; i++)
        *(code->channels[i] ? &fields.stencil : &fields.depth) = component_field(code, i);
    return fields;
}

static ir_value convert_depth(struct ir_builder *b, struct format_field from, const struct depth_stencil_fields *to,
                              ir_value code)
{
    if (from.type == FORMAT_UNORM && to->depth.type == FORMAT_UNORM && from.bits == to->depth.bits)
        return code;
    if (to->depth.type != FORMAT_FLOAT)
        return encode_real(b, to->depth, decode_real(b, from, code, from.type == FORMAT_FLOAT ? IR_F32 : IR_F64));
    /* Only as a double does a signalling NaN that is not clamped become quiet, as it does in C. */
    ir_value depth = decode_real(b, from, code, from.type == FORMAT_FLOAT && !to->stored ? IR_F64 : IR_F32);
    return encode_real(b, to->depth, to->stored ? ir_saturate(b, depth) : depth);
}

static void convert_depth_stencil(struct ir_builder *b, struct depth_stencil_fields from,
                                  struct depth_stencil_fields to, bool depth, bool stencil, ir_value words[4])
{
    ir_value source[4] = {words[0], words[1]}, old[4];
    clear_words(b, words);
    if (to.depth.bits && depth && from.depth.bits)
        insert(b, to.depth, convert_depth(b, from.depth, &to, extract(b, from.depth, source)), words);
    if (to.stencil.bits && stencil && from.stencil.bits)
        insert(b, to.stencil, ir_and(b, extract(b, from.stencil, source), ir_int(b, largest_code(to.stencil))), words);

    for (unsigned i = 0; i < 2 && to.stored; i++) {
        struct format_field field = i ? to.stencil : to.depth;
        if (!field.bits || (i ? stencil : depth))
            continue;
        image_build_load_words(b, to.size, image_build_target(b), IR_MUTABLE, old);
        insert(b, field, extract(b, field, old), words);
    }
}

/* Colours */

static void change_sign(struct ir_builder *b, enum format_type from, enum format_type to, ir_value color[4])
{
    for (unsigned channel = 0; channel < 4 && from >= FORMAT_UINT && from != to; channel++)
        color[channel] = to == FORMAT_SINT ? ir_umin(b, color[channel], ir_int(b, INT32_MAX))
                                           : ir_imax(b, color[channel], ir_int(b, 0));
}

static ir_value missing(struct ir_builder *b, enum format format, unsigned channel)
{
    return ir_constant(b, format_is_integer(format) ? IR_I32 : IR_F32, missing_channel(format, channel));
}

static void upload_colors(struct ir_builder *b, const struct pixel_route *route, ir_value words[4])
{
    const struct pixel_code *code = &route->layout->code;
    ir_value color[4];
    for (unsigned channel = 0; channel < 4; channel++)
        color[channel] = missing(b, route->format, channel);
    if (pixel_code_packed_floats(code))
        format_build_unpack(b, pixel_code_packed_floats(code), words, color);
    for (unsigned i = 0; i < code->components && !pixel_code_packed_floats(code); i++) {
        struct format_field field = component_field(code, i);
        ir_value value = extract(b, field, words);
        if (code->kind == PIXEL_COLOR)
            value = decode_real(b, field, value, IR_F32);
        if (code->channels[i] == PIXEL_LUMINANCE)
            color[0] = color[1] = color[2] = value;
        else
            color[code->channels[i]] = value;
    }
    change_sign(b, pixel_code_type(code), format_info(route->format)->type, color);
    format_build_pack(b, route->format, color, words);
}

static ir_value encode_component(struct ir_builder *b, struct format_field field, ir_value value)
{
    uint32_t largest = largest_code(field);
    switch (field.type) {
    case FORMAT_UINT: return ir_umin(b, value, ir_int(b, largest));
    case FORMAT_SINT: return ir_iclamp(b, value, ir_int(b, ~largest), ir_int(b, largest));
    default: return encode_real(b, field, value);
    }
}

static bool sums_luminance(const struct pixel_route *route)
{
    return (route->flags & DOWNLOAD_SUM_LUMINANCE) && route->layout->code.channels[0] == PIXEL_LUMINANCE;
}

static void download_colors(struct ir_builder *b, const struct pixel_route *route, ir_value words[4])
{
    const struct pixel_code *code = &route->layout->code;
    ir_value color[4];
    for (unsigned channel = 0; channel < 4; channel++)
        color[channel] = format_source_channel(route->format, channel) == channel
                             ? format_build_channel(b, route->format, words, channel)
                             : missing(b, route->format, channel);
    if (sums_luminance(route))
        color[0] = ir_fadd(b, color[0], ir_fadd(b, color[1], color[2]));
    for (unsigned channel = 0; channel < 4 && (route->flags & DOWNLOAD_CLAMP) && code->kind == PIXEL_COLOR; channel++)
        color[channel] = ir_saturate(b, color[channel]);
    change_sign(b, format_info(route->format)->type, pixel_code_type(code), color);

    if (pixel_code_packed_floats(code)) {
        format_build_pack(b, pixel_code_packed_floats(code), color, words);
        return;
    }
    clear_words(b, words);
    for (unsigned i = 0; i < code->components; i++) {
        struct format_field field = component_field(code, i);
        insert(b, field, encode_component(b, field, color[code->channels[i] % PIXEL_LUMINANCE]), words);
    }
}

/* Whole texels and pixels */

void conversion_build_texels(struct ir_builder *b, enum format source, enum format target, bool depth, bool stencil,
                             ir_value words[4])
{
    const struct format_info *info = format_info(source);
    if (info->base == FORMAT_BASE_DEPTH_STENCIL) {
        convert_depth_stencil(b, stored_fields(source), stored_fields(target), depth && info->depth_bits,
                              stencil && info->stencil_bits, words);
        return;
    }
    ir_value color[4];
    format_build_unpack(b, source, words, color);
    change_sign(b, info->type, format_info(target)->type, color);
    format_build_pack(b, target, color, words);
}

static void shuffle_elements(struct ir_builder *b, const struct shuffle *shuffle, ir_value words[4])
{
    unsigned bits = shuffle->element_size * 8u;
    ir_value elements[] = {[SHUFFLE_ZERO] = ir_int(b, 0), [SHUFFLE_ONE] = ir_int(b, shuffle->one)};
    for (unsigned i = 0; i < shuffle->source_count; i++)
        elements[i] = extract(b, field_at(i * bits, bits, FORMAT_UINT), words);
    clear_words(b, words);
    for (unsigned i = 0; i < shuffle->target_count; i++)
        insert(b, field_at(i * bits, bits, FORMAT_UINT), elements[shuffle->sources[i]], words);
}

static void swap_bytes(struct ir_builder *b, const struct pixel_layout *layout, ir_value words[4])
{
    for (unsigned word = 0; layout->swap_bytes && word < DIVIDE_UP(layout->code.size, 4u); word++)
        words[word] = ir_shuffle_bytes(b, words[word], layout->code.element_size == 2 ? 0x02030001 : 0x00010203);
}

static void upload(struct ir_builder *b, const struct pixel_route *route, ir_value words[4])
{
    const struct pixel_code *code = &route->layout->code;
    swap_bytes(b, route->layout, words);
    if (code->kind >= PIXEL_DEPTH)
        convert_depth_stencil(b, pixel_fields(code), stored_fields(route->format), code->kind != PIXEL_STENCIL,
                              code->kind != PIXEL_DEPTH, words);
    else
        upload_colors(b, route, words);
}

static void download(struct ir_builder *b, const struct pixel_route *route, ir_value words[4])
{
    const struct pixel_code *code = &route->layout->code;
    if (code->kind >= PIXEL_DEPTH)
        convert_depth_stencil(b, stored_fields(route->format), pixel_fields(code), true, true, words);
    else
        download_colors(b, route, words);
    swap_bytes(b, route->layout, words);
}

static void build_conversion(struct ir_builder *b, const void *data)
{
    const struct conversion_key *key = data;
    struct pixel_layout layout = {.swap_bytes = key->swap_bytes};
    struct pixel_route route;
    pixel_code_init(&layout.code, key->format, key->type);
    pixel_route_init(&route, key->upload, &layout, key->stored, NULL, key->flags);
    unsigned pixel_size = block_padded_size(layout.code.size), texel_size = format_info(route.format)->size;

    ir_value words[4] = {0};
    image_build_load_words(b, key->upload ? pixel_size : texel_size, image_build_source(b), IR_CONSTANT, words);
    if (route.kind == ROUTE_SHUFFLE)
        shuffle_elements(b, &route.shuffle, words);
    else
        (key->upload ? upload : download)(b, &route, words);
    image_build_store_words(b, key->upload ? texel_size : pixel_size, image_build_target(b), words,
                            key->upload ? image_build_area_mask(b) : IR_NONE);
}

/* Left to C are the transfer operations, indices that are not plain integers, and sums that may overflow. */
static bool can_build(const struct pixel_route *route)
{
    const struct pixel_code *code = &route->layout->code;
    const struct format_info *info = format_info(route->format);
    if (!code->size || code->kind == PIXEL_INDEX || pixel_transfer_is_active(route->transfer, code->kind) ||
        (code->kind >= PIXEL_DEPTH) != (info->base == FORMAT_BASE_DEPTH_STENCIL))
        return false;
    if (code->kind >= PIXEL_DEPTH)
        return code->kind != PIXEL_STENCIL || !code->is_float;
    return (code->kind == PIXEL_INTEGER) == format_is_integer(route->format) &&
           (!sums_luminance(route) || info->type < FORMAT_FLOAT);
}

bool conversion_begin(struct image_routine *routine, const struct pixel_route *route, bool upload)
{
    static const struct image_routine_kind kind = {"conversion", build_conversion, sizeof(struct conversion_key)};
    const struct pixel_layout *layout = route->layout;
    struct conversion_key key = {layout->code.format, layout->code.type, route->format, route->flags, upload,
                                 layout->swap_bytes};
    return can_build(route) && image_routine_begin(routine, &kind, &key, true);
}
