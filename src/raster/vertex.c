#include "raster/vertex.h"

static uint32_t size_of_components(unsigned components)
{
    static const uint8_t sizes[16] = {0, 4, 4, 8, 4, 8, 8, 12, 4, 8, 8, 12, 8, 12, 12, 16};
    return sizes[components & 0xf];
}

static uint32_t size_of_slots(const struct vertex_layout *layout, unsigned first, unsigned end)
{
    uint32_t size = 0;
    for (unsigned slot = first; slot < end; slot++)
        size += size_of_components(layout->components[slot]);
    return size;
}

int32_t vertex_layout_offset(const struct vertex_layout *layout, unsigned word)
{
    unsigned slot = word / 4, component = word % 4;
    if (slot == VARYING_POSITION)
        return (int32_t)(offsetof(struct vertex, clip) + component * sizeof(float));
    if (!(layout->components[slot] & BIT(component)))
        return VERTEX_WORD_ABSENT;
    uint32_t start = slot < VARYING_VERTEX_COUNT
                         ? sizeof(struct vertex) + size_of_slots(layout, VARYING_POSITION + 1, slot)
                         : size_of_slots(layout, VARYING_VERTEX_COUNT, slot);
    return (int32_t)(start + size_of_components(layout->components[slot] & (BIT(component) - 1)));
}

uint32_t vertex_layout_size(const struct vertex_layout *layout)
{
    uint32_t size = sizeof(struct vertex) + size_of_slots(layout, VARYING_POSITION + 1, VARYING_VERTEX_COUNT);
    return ALIGN_UP(size, 16);
}

uint32_t vertex_layout_patch_size(const struct vertex_layout *layout)
{
    uint32_t size = size_of_slots(layout, VARYING_VERTEX_COUNT, VARYING_COUNT);
    return ALIGN_UP(size, 16);
}

float vertex_default_word(unsigned word)
{
    unsigned slot = word / 4;
    return word % 4 == 3 && slot >= VARYING_COLOR && slot < VARYING_GENERIC0 ? 1 : 0;
}
