/* Loops over a draw's indices, built for each instruction set. The call's indices start at its first one. */
#pragma once

#include <string.h>

#include "geometry/draw_state.h"
#include "util/vector.h"

#define VERTEX_TABLE_SIZE 8192

/* Working memory for finding the vertices that corners share. It needs no clearing. */
struct vertex_table {
    uint32_t entries[VERTEX_TABLE_SIZE + IR_LANES];
};

/* The corners of a job, on their way from places among the draw's vertices to offsets of shaded vertices. */
struct corner_list {
    uint32_t *corners;
    uint32_t count;
    bool consecutive;     /* each place is one after the last */
    bool may_shade_extra; /* nothing can tell if a vertex is shaded that no corner uses */
    uint32_t stride;
    uint32_t *vertex_ids; /* room for `count`, and a batch more */
};

/* With no indices, a place is its own index. */
static ALWAYS_INLINE uint32_t indices_at(const uint8_t *indices, unsigned size, size_t place)
{
    if (size == 2) {
        uint16_t index;
        memcpy(&index, indices + place * sizeof(index), sizeof(index));
        return index;
    }
    if (size == 4) {
        uint32_t index;
        memcpy(&index, indices + place * sizeof(index), sizeof(index));
        return index;
    }
    return size ? indices[place] : (uint32_t)place;
}

struct index_loops {
    /* Lists the vertices to shade, turns the corners into their offsets, and returns how many there are. */
    uint32_t (*share_vertices)(const struct draw_call *call, const struct corner_list *list,
                               struct vertex_table *table);
    /* The place of the next restart index from `start` on, or the call's count. */
    uint32_t (*find_restart)(const struct draw_call *call, uint32_t start);
    /* The least and greatest vertex that the whole call uses. The least is the greater if it uses none. */
    void (*find_range)(const struct draw_call *call, uint32_t range[2]);
};

typedef const struct index_loops *index_loops_getter(void);
VECTOR_DECLARE(index_loops_getter, index_loops);

static inline const struct index_loops *index_loops(void)
{
    return VECTOR_SELECT(index_loops)();
}
