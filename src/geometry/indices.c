/* Each loop is written once, and inlined for each size of index. */
#include "geometry/indices.h"

#include <string.h>

#define FOR_INDEX_SIZE(call, function, ...)                     \
    ((call)->index_size == 1   ? function(call, 1, __VA_ARGS__) \
     : (call)->index_size == 2 ? function(call, 2, __VA_ARGS__) \
     : (call)->index_size == 4 ? function(call, 4, __VA_ARGS__) \
                               : function(call, 0, __VA_ARGS__))

/* With no indices, a place is its own index. */
static ALWAYS_INLINE uint32_t index_at(const uint8_t *indices, unsigned size, uint32_t place)
{
    if (size == 2) {
        uint16_t index;
        memcpy(&index, indices + (size_t)place * sizeof(index), sizeof(index));
        return index;
    }
    if (size == 4) {
        uint32_t index;
        memcpy(&index, indices + (size_t)place * sizeof(index), sizeof(index));
        return index;
    }
    return size ? indices[place] : place;
}

static uint32_t vertex_bias(const struct draw_call *call)
{
    return call->index_size ? (uint32_t)call->base_vertex : call->first;
}

static ALWAYS_INLINE void look_up(const struct draw_call *call, unsigned size, uint32_t *places, uint32_t count,
                                  uint32_t range[2])
{
    const uint8_t *indices = call->indices.data;
    uint32_t bias = vertex_bias(call), least = UINT32_MAX, greatest = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t vertex = places[i] = index_at(indices, size, places[i]) + bias;
        least = MIN(least, vertex);
        greatest = MAX(greatest, vertex);
    }
    range[0] = least;
    range[1] = greatest;
}

void indices_look_up(const struct draw_call *call, uint32_t *places, uint32_t count, uint32_t range[2])
{
    FOR_INDEX_SIZE(call, look_up, places, count, range);
}

static ALWAYS_INLINE uint32_t find_restart(const struct draw_call *call, unsigned size, uint32_t place)
{
    enum { STRETCH = 32 };
    for (; call->count - place >= STRETCH; place += STRETCH) {
        uint32_t found = 0;
        for (uint32_t i = 0; i < STRETCH; i++)
            found |= index_at(call->indices.data + (size_t)place * size, size, i) == call->restart_index;
        if (found)
            break;
    }
    while (place < call->count && index_at(call->indices.data, size, place) != call->restart_index)
        place++;
    return place;
}

uint32_t indices_find_restart(const struct draw_call *call, uint32_t start)
{
    return call->restart && call->index_size ? FOR_INDEX_SIZE(call, find_restart, start) : call->count;
}

static ALWAYS_INLINE void find_range(const struct draw_call *call, unsigned size, uint32_t range[2])
{
    uint32_t bias = vertex_bias(call), least = UINT32_MAX, greatest = 0;
    for (uint32_t place = 0; place < call->count; place++) {
        uint32_t index = index_at(call->indices.data, size, place), vertex = index + bias;
        bool skipped = call->restart & (index == call->restart_index);
        least = MIN(least, skipped ? UINT32_MAX : vertex);
        greatest = MAX(greatest, skipped ? 0 : vertex);
    }
    range[0] = least;
    range[1] = greatest;
}

void indices_range(const struct draw_call *call, uint32_t range[2])
{
    if (call->index_size) {
        FOR_INDEX_SIZE(call, find_range, range);
    } else {
        range[0] = call->first;
        range[1] = call->first + call->count - 1;
    }
}
