/* Each operation works in place on a run of unpacked pixels. */
#include "transfer/pixel_transfer.h"

#include "util/float_state.h"

void pixel_transfer_init(struct pixel_transfer *transfer)
{
    transfer->modes = (struct pixel_modes){.scale = {1, 1, 1, 1}, .depth_scale = 1};
    for (unsigned map = 0; map < PIXEL_MAP_COUNT; map++)
        transfer->maps[map].size = 1;
}

bool pixel_transfer_is_active(const struct pixel_transfer *transfer, enum pixel_kind kind)
{
    if (!transfer)
        return false;
    const struct pixel_modes *modes = &transfer->modes;
    bool shifts = modes->index_shift || modes->index_offset;
    bool depth = modes->depth_scale != 1 || modes->depth_bias != 0;
    switch (kind) {
    case PIXEL_COLOR:
        for (unsigned channel = 0; channel < 4; channel++)
            if (modes->scale[channel] != 1 || modes->bias[channel] != 0)
                return true;
        return modes->map_color;
    case PIXEL_INDEX: return shifts || modes->map_color;
    case PIXEL_DEPTH: return depth;
    case PIXEL_STENCIL: return shifts || modes->map_stencil;
    case PIXEL_DEPTH_STENCIL: return depth || shifts || modes->map_stencil;
    default: return false;
    }
}

static uint32_t shift_index(const struct pixel_modes *modes, uint32_t index)
{
    int shift = modes->index_shift;
    uint32_t shifted = shift >= 32 || shift <= -32 ? 0 : shift >= 0 ? index << shift : index >> -shift;
    return shifted + (uint32_t)modes->index_offset;
}

static float look_up_index(const struct pixel_map *map, uint32_t index)
{
    return map->values[index & (uint32_t)(map->size - 1)];
}

static uint32_t transfer_index(const struct pixel_modes *modes, const struct pixel_map *map, uint32_t index)
{
    index = shift_index(modes, index);
    if (!map)
        return index;
    double value = look_up_index(map, index);
    return (uint32_t)(int64_t)(CLAMP(value, (double)INT32_MIN, (double)UINT32_MAX) + (value < 0 ? -0.5 : 0.5));
}

uint32_t pixel_transfer_stencil(const struct pixel_transfer *transfer, uint32_t stencil)
{
    const struct pixel_modes *modes = &transfer->modes;
    return transfer_index(modes, modes->map_stencil ? &transfer->maps[PIXEL_MAP_STENCIL] : NULL, stencil);
}

static void transfer_color(const struct pixel_transfer *transfer, union color *color)
{
    for (unsigned channel = 0; channel < 4; channel++) {
        float value = color->f[channel] * transfer->modes.scale[channel] + transfer->modes.bias[channel];
        if (transfer->modes.map_color) {
            const struct pixel_map *map = &transfer->maps[PIXEL_MAP_RED + channel];
            value = map->values[(int)(CLAMP(value, 0.0f, 1.0f) * (float)(map->size - 1) + 0.5f)];
        }
        color->f[channel] = float_settle_nan(value);
    }
}

void pixel_transfer_apply(const struct pixel_transfer *transfer, enum pixel_kind kind, union color *values, int count)
{
    if (!pixel_transfer_is_active(transfer, kind))
        return;
    const struct pixel_modes *modes = &transfer->modes;
    for (union color *value = values; value < values + count; value++) {
        if (kind == PIXEL_COLOR)
            transfer_color(transfer, value);
        if (kind == PIXEL_INDEX)
            value->u[0] =
                transfer_index(modes, modes->map_color ? &transfer->maps[PIXEL_MAP_INDEX] : NULL, value->u[0]);
        if (kind == PIXEL_DEPTH || kind == PIXEL_DEPTH_STENCIL)
            value->f[0] = value->f[0] * modes->depth_scale + modes->depth_bias;
        if (kind == PIXEL_STENCIL || kind == PIXEL_DEPTH_STENCIL)
            value->u[1] = pixel_transfer_stencil(transfer, value->u[1]);
    }
}

void pixel_transfer_index_to_color(const struct pixel_transfer *transfer, union color *values, int count)
{
    for (union color *value = values; value < values + count; value++) {
        uint32_t index = transfer ? shift_index(&transfer->modes, value->u[0]) : 0;
        for (unsigned channel = 0; channel < 4; channel++)
            value->f[channel] = transfer ? look_up_index(&transfer->maps[PIXEL_MAP_INDEX_TO_RED + channel], index) : 0;
    }
}
