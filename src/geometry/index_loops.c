/* Each loop is written once, and inlined for each size of index. */
#include "geometry/indices.h"

#include <string.h>

#include "util/lanes.h"

#define FOR_INDEX_SIZE(call, function, ...)                     \
    ((call)->index_size == 1   ? function(call, 1, __VA_ARGS__) \
     : (call)->index_size == 2 ? function(call, 2, __VA_ARGS__) \
     : (call)->index_size == 4 ? function(call, 4, __VA_ARGS__) \
                               : function(call, 0, __VA_ARGS__))

static uint32_t vertex_bias(const struct draw_call *call)
{
    return call->index_size ? (uint32_t)call->base_vertex : call->first;
}

/* Sharing vertices */

/* Replaces each place with the number of the vertex there, and gives the least and the greatest. */
static ALWAYS_INLINE void look_up(const struct draw_call *call, unsigned size, const struct corner_list *list,
                                  uint32_t range[2])
{
    uint32_t *corners = list->corners, count = list->count, bias = vertex_bias(call), least = UINT32_MAX, greatest = 0;
    const uint8_t *indices = call->indices.data;
    if (size && list->consecutive) {
        indices += (size_t)corners[0] * size;
        for (size_t i = 0; i < count; i++)
            corners[i] = indices_at(indices, size, i);
    } else {
        for (uint32_t i = 0; i < count; i++)
            corners[i] = indices_at(indices, size, corners[i]);
    }
    for (uint32_t i = 0; i < count; i++) {
        uint32_t vertex = corners[i] += bias;
        least = MIN(least, vertex);
        greatest = MAX(greatest, vertex);
    }
    range[0] = least;
    range[1] = greatest;
}

/* Shades every vertex of a dense range, which is cheaper than finding those that are used. */
static uint32_t share_range(struct corner_list list, uint32_t first, uint32_t length)
{
    for (uint32_t i = 0; i < length; i++)
        list.vertex_ids[i] = first + i;
    for (uint32_t i = 0; i < list.count; i++)
        list.corners[i] = (list.corners[i] - first) * list.stride;
    return length;
}

/* Marks the vertices that are used in a table of the whole range. No step waits for the one before it. */
static uint32_t share_by_marking(struct corner_list list, uint32_t first, uint32_t length, uint32_t *table)
{
    memset(table, 0, (length + LANES) * sizeof(*table));
    for (uint32_t i = 0; i < list.count; i++)
        table[list.corners[i] - first] = UINT32_MAX;
    uint32_t count = 0;
    for (uint32_t i = 0; i < length; i += LANES)
        count += lanes_compress(&list.vertex_ids[count], (ints)((uints)LANE_NUMBERS + (first + i)),
                                lanes_signs(*(ints *)&table[i]));
    for (uint32_t i = 0; i < count; i++)
        table[list.vertex_ids[i] - first] = i * list.stride;
    for (uint32_t i = 0; i < list.count; i++)
        list.corners[i] = table[list.corners[i] - first];
    return count;
}

/* Uses the table as a cache, whose entry counts only if the list agrees with it. */
static uint32_t share_by_hashing(struct corner_list list, uint32_t *table)
{
    uint32_t *ids = list.vertex_ids, count = 0;
    for (uint32_t i = 0; i < list.count; i++) {
        uint32_t id = list.corners[i], *entry = &table[(id + id / VERTEX_TABLE_SIZE * 1237) % VERTEX_TABLE_SIZE];
        uint32_t place = MIN(*entry, count);
        ids[count] = id;
        place = ids[place] == id ? place : count;
        count += place == count;
        *entry = place;
        list.corners[i] = place * list.stride;
    }
    return count;
}

static uint32_t share_vertices(const struct draw_call *call, const struct corner_list *list, struct vertex_table *table)
{
    uint32_t range[2];
    FOR_INDEX_SIZE(call, look_up, list, range);
    uint32_t span = range[1] - range[0];
    bool dense = !call->index_size || (list->may_shade_extra && span < MAX(list->count / 4, IR_LANES));
    if (dense && span < list->count)
        return share_range(*list, range[0], span + 1);
    if (span < VERTEX_TABLE_SIZE && span / 16 < list->count)
        return share_by_marking(*list, range[0], span + 1, table->entries);
    return share_by_hashing(*list, table->entries);
}

/* Scanning a whole call */

static ALWAYS_INLINE uint32_t find_restart(const struct draw_call *call, unsigned size, uint32_t place)
{
    enum { STRETCH = 32 };
    for (; call->count - place >= STRETCH; place += STRETCH) {
        uint32_t found = 0;
        for (uint32_t i = 0; i < STRETCH; i++)
            found |= indices_at(call->indices.data + (size_t)place * size, size, i) == call->restart_index;
        if (found)
            break;
    }
    while (place < call->count && indices_at(call->indices.data, size, place) != call->restart_index)
        place++;
    return place;
}

static uint32_t find_any_restart(const struct draw_call *call, uint32_t start)
{
    return FOR_INDEX_SIZE(call, find_restart, start);
}

static ALWAYS_INLINE void find_range(const struct draw_call *call, unsigned size, uint32_t range[2])
{
    uint32_t bias = vertex_bias(call), least = UINT32_MAX, greatest = 0;
    for (uint32_t place = 0; place < call->count; place++) {
        uint32_t index = indices_at(call->indices.data, size, place), vertex = index + bias;
        bool skipped = call->restart & (index == call->restart_index);
        least = MIN(least, skipped ? UINT32_MAX : vertex);
        greatest = MAX(greatest, skipped ? 0 : vertex);
    }
    range[0] = least;
    range[1] = greatest;
}

static void find_any_range(const struct draw_call *call, uint32_t range[2])
{
    if (call->index_size) {
        FOR_INDEX_SIZE(call, find_range, range);
    } else {
        range[0] = call->first;
        range[1] = call->first + call->count - 1;
    }
}

const struct index_loops *VECTOR_NAME(index_loops)(void)
{
    static const struct index_loops loops = {share_vertices, find_any_restart, find_any_range};
    return &loops;
}
