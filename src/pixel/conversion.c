/* The block kernels arrange the program's pixels as they do texels, so a routine has only to work on each lane's words.
 * A component of a pixel is described as a field of those words, like a channel of a stored format. */
#include "pixel/conversion.h"

#include "ir/math_library.h"
#include "texture/blocks.h"

struct conversion_key {
    uint16_t format, type; /* of the pixels */
    uint16_t stored;       /* enum format */
    uint16_t flags;        /* enum download_flag */
    bool upload, swap_bytes;
};

static struct format_field component_field(const struct pixel_code *code, unsigned component)
{
    unsigned bits = code->bits[0] ? code->bits[component] : code->element_size * 8u;
    return field_at(code->bits[0] ? code->shift[component] : component * bits, bits, pixel_code_type(code));
}

static struct depth_stencil_fields pixel_fields(const struct pixel_code *code)
{
    struct depth_stencil_fields fields = {0};
    for (unsigned i = 0; i < code->components; i++)
        *(code->channels[i] ? &fields.stencil : &fields.depth) = component_field(code, i);
    return fields;
}

/* Colours */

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
        ir_value value = field_extract(b, field, words);
        if (code->kind == PIXEL_COLOR)
            value = field_decode_real(b, field, value, IR_F32);
        if (code->channels[i] == PIXEL_LUMINANCE)
            color[0] = color[1] = color[2] = value;
        else
            color[code->channels[i]] = value;
    }
    convert_sign(b, pixel_code_type(code), format_info(route->format)->type, color);
    format_build_pack(b, route->format, color, words);
}

static ir_value encode_component(struct ir_builder *b, struct format_field field, ir_value value)
{
    uint32_t largest = field_largest_code(field);
    switch (field.type) {
    case FORMAT_UINT: return ir_umin(b, value, ir_int(b, largest));
    case FORMAT_SINT: return ir_iclamp(b, value, ir_int(b, ~largest), ir_int(b, largest));
    default: return field_encode_real(b, field, value);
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
    convert_sign(b, format_info(route->format)->type, pixel_code_type(code), color);

    if (pixel_code_packed_floats(code)) {
        format_build_pack(b, pixel_code_packed_floats(code), color, words);
        return;
    }
    convert_clear_words(b, words);
    for (unsigned i = 0; i < code->components; i++) {
        struct format_field field = component_field(code, i);
        field_insert(b, field, encode_component(b, field, color[code->channels[i] % PIXEL_LUMINANCE]), words);
    }
}

/* Whole pixels */

static void shuffle_elements(struct ir_builder *b, const struct shuffle *shuffle, ir_value words[4])
{
    unsigned bits = shuffle->element_size * 8u;
    ir_value elements[] = {[SHUFFLE_ZERO] = ir_int(b, 0), [SHUFFLE_ONE] = ir_int(b, shuffle->one)};
    for (unsigned i = 0; i < shuffle->source_count; i++)
        elements[i] = field_extract(b, field_at(i * bits, bits, FORMAT_UINT), words);
    convert_clear_words(b, words);
    for (unsigned i = 0; i < shuffle->target_count; i++)
        field_insert(b, field_at(i * bits, bits, FORMAT_UINT), elements[shuffle->sources[i]], words);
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
        convert_depth_stencil(b, pixel_fields(code), convert_stored_fields(route->format), code->kind != PIXEL_STENCIL,
                              code->kind != PIXEL_DEPTH, words);
    else
        upload_colors(b, route, words);
}

static void download(struct ir_builder *b, const struct pixel_route *route, ir_value words[4])
{
    const struct pixel_code *code = &route->layout->code;
    if (code->kind >= PIXEL_DEPTH)
        convert_depth_stencil(b, convert_stored_fields(route->format), pixel_fields(code), true, true, words);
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
