/* Loads and stores one word of a batch's pixels. texture/image.h describes the layout. */
#include "fragops/build.h"

struct pixel_address {
    unsigned size; /* of an element */
    ir_value pointer, offsets;
    int32_t displacement;
};

static struct pixel_address locate(struct fragops_builder *f, unsigned surface, ir_value sample, unsigned word)
{
    struct ir_builder *b = f->b;
    unsigned texel_size = format_info(f->key->formats[surface])->size, size = MIN(texel_size, 4);
    int32_t entry = (int32_t)(surface * sizeof(struct surface_pointer));
    ir_value data = ir_load(b, IR_I64, f->surfaces, entry + offsetof(struct surface_pointer, data), IR_CONSTANT);
    ir_value stride =
        ir_load(b, IR_I32, f->surfaces, entry + offsetof(struct surface_pointer, row_stride), IR_CONSTANT);

    ir_value two = ir_int(b, 2);
    uint32_t sample_size = texel_size * IR_LANES, block_size = sample_size * f->key->samples;
    ir_value offset =
        ir_iadd(b, ir_imul(b, ir_ushr(b, f->y, two), stride), ir_imul(b, ir_ushr(b, f->x, two), ir_int(b, block_size)));
    struct pixel_address address = {.size = size, .displacement = (int32_t)(word * size * IR_LANES)};
    if (f->scattered) {
        ir_value half_lane = ir_or(b, ir_and(b, f->x, two), ir_shl(b, ir_and(b, f->y, two), ir_int(b, 1)));
        address.offsets = ir_iadd(b, offset, ir_imul(b, half_lane, ir_int(b, 2 * size)));
    } else {
        data = ir_offset(b, data, offset);
    }
    uint64_t known;
    if (ir_is_constant(b, sample, &known))
        address.displacement += (int32_t)(known * sample_size);
    else
        data = ir_offset(b, data, ir_imul(b, sample, ir_int(b, sample_size)));
    address.pointer = data;
    return address;
}

ir_value fragops_load(struct fragops_builder *f, unsigned surface, ir_value sample, unsigned word)
{
    struct pixel_address at = locate(f, surface, sample, word);
    if (f->scattered)
        return ir_load_quads(f->b, at.size, at.pointer, at.offsets, 0, at.displacement, IR_MUTABLE);
    return ir_load_lanes(f->b, at.size, at.pointer, at.displacement, IR_MUTABLE);
}

void fragops_store(struct fragops_builder *f, unsigned surface, ir_value sample, unsigned word, ir_value value,
                   ir_value mask)
{
    struct pixel_address at = locate(f, surface, sample, word);
    if (f->scattered)
        ir_store_quads(f->b, at.size, at.pointer, at.offsets, 0, at.displacement, value, mask);
    else
        ir_store_lanes(f->b, at.size, at.pointer, at.displacement, value, mask);
}
