/* Culls plain triangles and finds their tiles, a vector at a time. */
#include "raster/binner.h"
#include "raster/bounds_lanes.h"

/* Up to this width and height, a triangle's area fits 32 bits. */
#define NARROW_EXTENT (127 * SUBPIXELS)

struct triangle_lanes {
    ints x[3], y[3];
    ints any_outcodes, shared_outcodes;
};

static ALWAYS_INLINE void load_triangles(const uint8_t *vertices, const uint32_t *corners, struct triangle_lanes *t)
{
    t->any_outcodes = lanes_all(0);
    t->shared_outcodes = lanes_all(OUTCODES_THAT_REJECT);
    for (unsigned corner = 0; corner < 3; corner++) {
        ints words[4];
        lanes_load_records(vertices + offsetof(struct vertex, window), corners + corner, 3, words);
        t->x[corner] = words[0];
        t->y[corner] = words[1];
        lanes_load_records(vertices + offsetof(struct vertex, outcode), corners + corner, 3, words);
        t->any_outcodes |= words[0];
        t->shared_outcodes &= words[0];
    }
}

static ALWAYS_INLINE uints span(const ints corners[3], unsigned corner)
{
    return (uints)corners[corner] - (uints)corners[0];
}

/* Only the signs count. The lanes in `wide` need 64 bits to find theirs. */
static ALWAYS_INLINE ints signed_areas(const struct triangle_lanes *t, uint32_t wide)
{
    ints areas = (ints)(span(t->x, 1) * span(t->y, 2) - span(t->x, 2) * span(t->y, 1));
    for_each_bit (lane, wide) {
        struct window_position p[3];
        for (unsigned corner = 0; corner < 3; corner++)
            p[corner] = (struct window_position){.x = t->x[corner][lane], .y = t->y[corner][lane]};
        int64_t area = triangle_area(&p[0], &p[1], &p[2]);
        areas[lane] = (area > 0) - (area < 0);
    }
    return areas;
}

/* Returns the lanes of `candidates` that face the right way and may cover a sample. */
static ALWAYS_INLINE uint32_t cull(const struct raster_setup *setup, const struct triangle_lanes *t,
                                   uint32_t candidates, struct bounds_lanes *bounds)
{
    struct bounds_lanes box = bounds_lanes_of(t->x, t->y);
    ints areas = signed_areas(t, bounds_lanes_exceed(&box, NARROW_EXTENT) & candidates);
    bool culls_positive = setup->state.cull & (setup->positive_is_back ? FACE_BACK : FACE_FRONT);
    bool culls_negative = setup->state.cull & (setup->positive_is_back ? FACE_FRONT : FACE_BACK);
    candidates &= (culls_positive ? 0 : lanes_signs(areas > 0)) | (culls_negative ? 0 : lanes_signs(areas));

    *bounds = bounds_lanes_pixels(&box, setup->reach, setup->viewports[0].triangles);
    return candidates & lanes_signs((bounds->left - bounds->right) & (bounds->bottom - bounds->top));
}

static ALWAYS_INLINE void keep(struct binner *binner, const struct triangle_list *list, uint32_t first, uint32_t lanes,
                               const struct bounds_lanes *bounds)
{
    uints lows = (uints)bounds->left / TILE_SIZE | (uints)bounds->bottom / TILE_SIZE << 16;
    uints highs = (uints)(bounds->right - 1) / TILE_SIZE | (uints)(bounds->top - 1) / TILE_SIZE << 16;
    uints pixels = (uints)(bounds->right - bounds->left) * (uints)(bounds->top - bounds->bottom);
    uint32_t count = binner->primitives.count;
    struct binned_primitive *next = &binner->primitives.items[count];
    lanes_compress(&binner->lows.items[count], (ints)lows, lanes);
    binner->primitives.count = count + lanes_compress(&binner->highs.items[count], (ints)highs, lanes);

    unsigned c0 = list->last_provokes ? 2 : 0, c1 = (c0 + 1) % 3, c2 = (c0 + 2) % 3;
    uint64_t cost = 0;
    for_each_bit (lane, lanes) {
        const uint32_t *corners = &list->corners[(first + lane) * 3];
        *next++ =
            (struct binned_primitive){{corners[c0], corners[c1], corners[c2]}, list->ids[first + lane] & list->id_mask};
        cost += pixels[lane];
    }
    binner->cost += cost / 2;
}

uint32_t VECTOR_NAME(binner_add_triangles)(struct binner *binner, const struct triangle_list *shared_list,
                                           uint32_t first)
{
    const struct triangle_list list = *shared_list;
    if (!binner_reserve(binner, list.count - first))
        return list.count;
    for (; first < list.count; first += LANES) {
        uint32_t count = MIN(list.count - first, LANES), lanes = BIT(count) - 1, padded[LANES * 3];
        const uint32_t *corners = &list.corners[(size_t)first * 3];
        if (count < LANES) {
            for (uint32_t i = 0; i < LANES * 3; i++)
                padded[i] = i < count * 3 ? corners[i] : 0;
            corners = padded;
        }
        struct triangle_lanes triangles;
        load_triangles(binner->vertices, corners, &triangles);
        uint32_t rejected = lanes_signs(triangles.shared_outcodes != 0);
        uint32_t to_clip = lanes_signs((triangles.any_outcodes & OUTCODES_THAT_CLIP) != 0) & lanes & ~rejected;
        lanes &= (to_clip & -to_clip) - 1;
        binner->rejected += (uint32_t)__builtin_popcount(rejected & lanes);

        struct bounds_lanes bounds;
        lanes = cull(binner->setup, &triangles, lanes & ~rejected, &bounds);
        keep(binner, &list, first, lanes, &bounds);
        if (to_clip)
            return first + (uint32_t)__builtin_ctz(to_clip);
    }
    return list.count;
}
