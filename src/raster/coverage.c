/* Finds the pixels that primitives cover in a tile, by testing their edges on a 4x4 window of pixels at a time.
 *
 * For a large primitive the windows are the tile's blocks. For a small one they start at any quad, so that most need
 * only one, and its quads are packed into batches with those of its neighbours. */
#include <string.h>

#include "raster/tile.h"

/* With fewer primitives than this in a chunk, packing saves less than its routine takes to compile. */
#define PACKING_MIN_PRIMITIVES 32
/* The list turns to quads at a primitive whose bounds hold no more pixels than the first, and back above the second.
 * The gap keeps a mesh of mixed sizes from shading many short lists. */
#define SMALL_AREA 128
#define LARGE_AREA 640

/* Beyond this, an edge function keeps its sign across the tile. */
#define EDGE_LIMIT (1 << 30)

#define LANE_X ((i32x16){0, 1, 0, 1, 2, 3, 2, 3, 0, 1, 0, 1, 2, 3, 2, 3})
#define LANE_Y ((i32x16){0, 0, 1, 1, 0, 0, 1, 1, 2, 2, 3, 3, 2, 2, 3, 3})

typedef uint16_t u16x16 __attribute__((vector_size(32), aligned(2)));

/* The edges in whole pixels of the tile: sample s of pixel (x, y) is inside where a * x + b * y + c[s] >= 0. */
struct tile_edge {
    int32_t a, b, c[MAX_SAMPLES];
};

struct region {
    struct bounds bounds; /* in the tile */
    struct tile_edge edges[MAX_EDGES];
    const struct interpolants *disc;
};

/* What is the same for all of a chunk's primitives. */
struct tile_view {
    struct tile_worker *worker;
    const struct raster_setup *setup;
    int32_t x, y;
    struct bounds triangles; /* where they may draw, in the window */
    unsigned samples;
    int32_t sample_x[MAX_SAMPLES], sample_y[MAX_SAMPLES]; /* in the tile's first pixel, in subpixels of the window */
    bool may_pack;
};

/* A window's coverage. */
struct window {
    int32_t x, y;
    uint32_t mask;               /* the pixels that have a sample */
    uint32_t masks[MAX_SAMPLES]; /* with several samples, the pixels that have each... */
    u16x16 bits;                 /* ...and the samples that each pixel has */
};

static ALWAYS_INLINE void move_to_tile(const struct tile_view *view, const struct edge *edge, unsigned samples,
                                       struct tile_edge *moved)
{
    moved->a = edge->a;
    moved->b = edge->b;
    for (unsigned s = 0; s < samples; s++) {
        int64_t c =
            ((int64_t)edge->a * view->sample_x[s] + (int64_t)edge->b * view->sample_y[s] + edge->c) >> SUBPIXEL_BITS;
        moved->c[s] = (int32_t)CLAMP(c, -EDGE_LIMIT, EDGE_LIMIT);
    }
}

/* Emitting */

static ALWAYS_INLINE void add_block(struct tile_worker *worker, uint32_t *count, uint32_t primitive,
                                    const struct window *window, unsigned samples)
{
    worker->items[*count].block.primitive = primitive;
    worker->items[*count].block.x = (uint32_t)window->x;
    worker->items[*count].block.y = (uint32_t)window->y;
    worker->items[*count].block.mask = window->mask;
    if (samples > 1)
        *(u16x16 *)&worker->sample_bits[*count * IR_LANES] = window->bits;
    *count += window->mask != 0;
}

/* A bit for each pixel, such that pixels within eight of each other seldom share one. */
static ALWAYS_INLINE uint64_t hash_pixels(const struct window *window, uint32_t mask)
{
    uint64_t bits = (mask & 0xff) | (mask & 0xff00) << 8;
    unsigned turn = (unsigned)(window->y * 8 + window->x * 2) % 64;
    return bits << turn | bits >> (-turn % 64);
}

/* A batch is shaded all at once, so a sample may be in it only once. */
static ALWAYS_INLINE void add_quads(struct tile_worker *worker, uint32_t *count, i32x4 item,
                                    const struct window *window, unsigned samples)
{
    uint64_t pixels[MAX_SAMPLES], overlap = 0;
    for (unsigned s = 0; s < samples; s++) {
        pixels[s] = hash_pixels(window, samples > 1 ? window->masks[s] : window->mask);
        overlap |= pixels[s] & worker->occupied[s];
    }
    uint32_t next = *count;
    for (; overlap && next % 4; next++) {
        *(i32x4 *)&worker->items[next] = item;
        if (samples > 1)
            memset(&worker->sample_bits[next * 4], 0, 4 * sizeof(uint16_t));
    }

    uint32_t batch = next / 4, started = next % 4;
    for (unsigned quad = 0; quad < 4; quad++) {
        uint32_t mask = window->mask >> quad * 4 & QUAD_MASK_BITS;
        uint32_t x = (uint32_t)window->x + quad % 2 * 2, y = (uint32_t)window->y + quad / 2 * 2;
        *(i32x4 *)&worker->items[next] = item;
        worker->items[next].quad.packed = (uint32_t)item[3] | mask | x << QUAD_X_SHIFT | y << QUAD_Y_SHIFT;
        if (samples > 1)
            memcpy(&worker->sample_bits[next * 4], (const uint16_t *)&window->bits + quad * 4, 4 * sizeof(uint16_t));
        next += mask != 0;
    }
    uint64_t keep = started && next / 4 == batch ? UINT64_MAX : 0;
    for (unsigned s = 0; s < samples; s++)
        worker->occupied[s] = (worker->occupied[s] & keep) | pixels[s];
    *count = next;
}

/* Testing */

/* The lanes of a window at `start` whose column, or row, is one of the tile's `lines`. */
static ALWAYS_INLINE uint32_t lanes_in_columns(uint64_t lines, int32_t start)
{
    static const uint16_t lanes[16] = {0,      0x0505, 0x0a0a, 0x0f0f, 0x5050, 0x5555, 0x5a5a, 0x5f5f,
                                       0xa0a0, 0xa5a5, 0xaaaa, 0xafaf, 0xf0f0, 0xf5f5, 0xfafa, 0xffff};
    return lanes[lines >> start & 0xf];
}

static ALWAYS_INLINE uint32_t lanes_in_rows(uint64_t lines, int32_t start)
{
    static const uint16_t lanes[16] = {0,      0x0033, 0x00cc, 0x00ff, 0x3300, 0x3333, 0x33cc, 0x33ff,
                                       0xcc00, 0xcc33, 0xcccc, 0xccff, 0xff00, 0xff33, 0xffcc, 0xffff};
    return lanes[lines >> start & 0xf];
}

static ALWAYS_INLINE uint64_t lines_between(int32_t first, int32_t end)
{
    return UINT64_MAX >> (TILE_SIZE - (end - first)) << first;
}

/* Negative where the sample is outside a round point. */
static i32x16 test_disc(const struct tile_view *view, const struct interpolants *disc, const struct window *window,
                        unsigned sample)
{
    float x = (float)view->sample_x[sample] / SUBPIXELS - 0.5f + (float)window->x - disc->x;
    float y = (float)view->sample_y[sample] / SUBPIXELS - 0.5f + (float)window->y - disc->y;
    f32x16 dx = __builtin_convertvector(LANE_X, f32x16) + x, dy = __builtin_convertvector(LANE_Y, f32x16) + y;
    return (i32x16)(disc->radius * disc->radius - (dx * dx + dy * dy));
}

/* `values` are the edge functions at the window's pixels, without their constant terms. */
static ALWAYS_INLINE void test_window(const struct tile_view *view, const struct region *region, const i32x16 *values,
                                      unsigned edge_count, unsigned samples, uint32_t allowed, struct window *window)
{
    u32x16 bits = {0};
    window->mask = 0;
    for (unsigned s = 0; s < samples; s++) {
        i32x16 outside = {0};
        for (unsigned e = 0; e < edge_count; e++)
            outside |= values[e] + region->edges[e].c[s];
        if (samples > 1 && UNLIKELY(region->disc))
            outside |= test_disc(view, region->disc, window, s);
        window->masks[s] = ~vector_signs(outside) & allowed;
        window->mask |= window->masks[s];
        bits |= (u32x16)~outside >> 31 << s;
    }
    if (samples > 1)
        window->bits = __builtin_convertvector(bits & -(((u32x16){0} + allowed) >> (u32x16)VECTOR_LANES & 1), u16x16);
}

static ALWAYS_INLINE void scan(const struct tile_view *view, const struct region *region, const uint32_t vertices[3],
                               unsigned edge_count, unsigned samples, bool scattered)
{
    struct tile_worker *worker = view->worker;
    struct bounds bounds = region->bounds;
    uint64_t columns = lines_between(bounds.left, bounds.right), rows = lines_between(bounds.bottom, bounds.top);
    int32_t left = bounds.left & (scattered ? -2 : -4), bottom = bounds.bottom & (scattered ? -2 : -4);
    uint32_t count = worker->item_count, primitive = worker->primitive_count * (uint32_t)sizeof(struct interpolants);
    i32x4 item = {(int32_t)vertices[0], (int32_t)vertices[1], (int32_t)vertices[2], (int32_t)primitive};

    i32x16 row_values[MAX_EDGES], values[MAX_EDGES];
    for (unsigned e = 0; e < edge_count; e++)
        row_values[e] = (LANE_X + left) * region->edges[e].a + (LANE_Y + bottom) * region->edges[e].b;
    struct window window;
    for (window.y = bottom; window.y < bounds.top; window.y += 4) {
        uint32_t in_rows = lanes_in_rows(rows, window.y);
        for (unsigned e = 0; e < edge_count; e++) {
            values[e] = row_values[e];
            row_values[e] += region->edges[e].b * 4;
        }
        for (window.x = left; window.x < bounds.right; window.x += 4) {
            test_window(view, region, values, edge_count, samples, in_rows & lanes_in_columns(columns, window.x),
                        &window);
            if (scattered)
                add_quads(worker, &count, item, &window, samples);
            else
                add_block(worker, &count, primitive, &window, samples);
            for (unsigned e = 0; e < edge_count; e++)
                values[e] += region->edges[e].a * 4;
        }
    }
    worker->item_count = count;
}

enum overlap { OVERLAP_NONE, OVERLAP_PART, OVERLAP_ALL };

static ALWAYS_INLINE enum overlap classify(const struct region *region, unsigned edge_count, unsigned samples)
{
    struct bounds bounds = region->bounds;
    enum overlap overlap = region->disc ? OVERLAP_PART : OVERLAP_ALL;
    for (unsigned e = 0; e < edge_count; e++) {
        const struct tile_edge *edge = &region->edges[e];
        int32_t x0 = edge->a * bounds.left, x1 = edge->a * (bounds.right - 1);
        int32_t y0 = edge->b * bounds.bottom, y1 = edge->b * (bounds.top - 1);
        int32_t least = edge->c[0], most = edge->c[0];
        for (unsigned s = 1; s < samples; s++) {
            least = MIN(least, edge->c[s]);
            most = MAX(most, edge->c[s]);
        }
        if (MAX(x0, x1) + MAX(y0, y1) + most < 0)
            return OVERLAP_NONE;
        if (MIN(x0, x1) + MIN(y0, y1) + least < 0)
            overlap = OVERLAP_PART;
    }
    return overlap;
}

/* Lists what is covered. If anything is, the caller fills in the interpolants that it gets. */
static ALWAYS_INLINE struct interpolants *cover(const struct tile_view *view, struct bounds bounds,
                                                const struct edge *edges, const struct interpolants *disc,
                                                const uint32_t vertices[3], unsigned edge_count, unsigned samples)
{
    struct tile_worker *worker = view->worker;
    struct region region;
    region.bounds = bounds_intersect(
        (struct bounds){bounds.left - view->x, bounds.bottom - view->y, bounds.right - view->x, bounds.top - view->y},
        (struct bounds){0, 0, TILE_SIZE, TILE_SIZE});
    region.disc = disc;
    for (unsigned e = 0; e < edge_count; e++)
        move_to_tile(view, &edges[e], samples, &region.edges[e]);

    int32_t area = (region.bounds.right - region.bounds.left) * (region.bounds.top - region.bounds.bottom);
    enum overlap overlap = area > LARGE_AREA ? classify(&region, edge_count, samples) : OVERLAP_PART;
    if (overlap == OVERLAP_NONE)
        return NULL;
    bool scattered = view->may_pack && area <= (worker->scattered ? LARGE_AREA : SMALL_AREA);
    if (UNLIKELY(scattered != worker->scattered || worker->item_count >= TILE_ENOUGH_ITEMS ||
                 worker->primitive_count == TILE_MAX_PRIMITIVES)) {
        tile_shade(worker);
        worker->scattered = scattered;
    }

    uint32_t item_count = worker->item_count;
    if (scattered)
        scan(view, &region, vertices, edge_count, samples, true);
    else if (overlap == OVERLAP_ALL)
        scan(view, &region, vertices, 0, samples, false);
    else
        scan(view, &region, vertices, edge_count, samples, false);
    return worker->item_count == item_count ? NULL : &worker->primitives[worker->primitive_count++];
}

/* Primitives */

static ALWAYS_INLINE void choose_destination(struct tile_worker *worker, unsigned layer, unsigned viewport)
{
    if (UNLIKELY(layer != worker->layer || viewport != worker->viewport)) {
        tile_shade(worker);
        worker->layer = layer;
        worker->viewport = viewport;
    }
}

static ALWAYS_INLINE void cover_shape(const struct tile_view *view, const struct shape *shape, unsigned samples)
{
    choose_destination(view->worker, shape->layer, shape->viewport);
    struct interpolants *interpolants =
        cover(view, shape->bounds, shape->edges, shape->round ? &shape->interpolants : NULL,
              shape->interpolants.vertices, MAX_EDGES, samples);
    if (interpolants) {
        *interpolants = shape->interpolants;
        interpolants->x -= (float)view->x;
        interpolants->y -= (float)view->y;
    }
}

static ALWAYS_INLINE void cover_triangle(const struct tile_view *view, const struct binned_primitive *triangle,
                                         unsigned samples)
{
    const struct raster_setup *setup = view->setup;
    const uint8_t *vertices = view->worker->arguments.vertices;
    const struct window_position *p0 = &vertex_at(vertices, triangle->vertices[0])->window;
    const struct window_position *p1 = &vertex_at(vertices, triangle->vertices[1])->window;
    const struct window_position *p2 = &vertex_at(vertices, triangle->vertices[2])->window;
    int64_t area = triangle_area(p0, p1, p2);
    struct edge edges[3];
    triangle_edges(p0, p1, p2, area, edges);
    struct bounds bounds = bounds_intersect(triangle_bounds(p0, p1, p2, setup->reach), view->triangles);
    choose_destination(view->worker, 0, 0);
    struct interpolants *interpolants = cover(view, bounds, edges, NULL, triangle->vertices, 3, samples);
    if (!interpolants)
        return;

    f32x4 values[3] = {
        {p0->z, p0->inverse_w, 0, 0},
        {p1->z, p1->inverse_w, p1->inverse_w, 0},
        {p2->z, p2->inverse_w, 0, p2->inverse_w},
    };
    interpolants_set_origin(interpolants, p0->x - view->x * SUBPIXELS, p0->y - view->y * SUBPIXELS);
    interpolants->flags = PRIMITIVE_IS_POLYGON | ((area > 0) == setup->positive_is_back ? PRIMITIVE_IS_BACK : 0);
    interpolants->id = triangle->id;
    interpolants->planes = triangle_planes(p0, p1, p2, values, area);
    memcpy(interpolants->vertices, triangle->vertices, sizeof(triangle->vertices));
    if (UNLIKELY(setup->state.offset_enabled[POLYGON_FILL]))
        interpolants->planes.base[PLANE_DEPTH] +=
            polygon_offset(setup, &interpolants->planes, MAX(MAX(p0->z, p1->z), p2->z));
}

/* A bit for each of 16 boxes that holds the tile. */
static ALWAYS_INLINE uint32_t boxes_holding(const uint32_t *boxes, int32_t column, int32_t row)
{
    i32x16 box = *(const i32x16 *)boxes;
    i32x16 outside = (column - (box & 0xff)) | (row - (box >> 8 & 0xff)) | ((box >> 16 & 0xff) - column) |
                     ((box >> 24 & 0xff) - row);
    return ~vector_signs(outside) & 0xffff;
}

static ALWAYS_INLINE void cover_chunk(const struct tile_view *view, unsigned samples)
{
    const struct chunk *chunk = view->worker->chunk;
    for (uint32_t first = 0; first < chunk->count; first += 16) {
        for_each_bit (index, boxes_holding(&chunk->boxes[first], view->worker->column, view->worker->row)) {
            const struct binned_primitive *primitive = &chunk->primitives[first + index];
            if (primitive->vertices[0] == PRIMITIVE_SHAPE)
                cover_shape(view, &chunk->shapes[primitive->vertices[1]], samples);
            else
                cover_triangle(view, primitive, samples);
        }
    }
}

void VECTOR_NAME(tile_cover)(struct tile_worker *worker)
{
    const struct raster_setup *setup = worker->chunk->draw->setup;
    struct tile_view view;
    view.worker = worker;
    view.setup = setup;
    view.x = worker->arguments.tile_x;
    view.y = worker->arguments.tile_y;
    view.triangles = setup->viewports[0].triangles;
    view.samples = setup->coverage_samples;
    view.may_pack = worker->chunk->count >= PACKING_MIN_PRIMITIVES && !setup->polygon_smooth;
    for (unsigned s = 0; s < view.samples; s++) {
        float position[2] = {0.5f, 0.5f};
        if (view.samples > 1)
            fragops_sample_position(view.samples, s, position);
        view.sample_x[s] = view.x * SUBPIXELS + (int32_t)(position[0] * SUBPIXELS);
        view.sample_y[s] = view.y * SUBPIXELS + (int32_t)(position[1] * SUBPIXELS);
    }
    if (view.samples == 1)
        cover_chunk(&view, 1);
    else if (view.samples == 4)
        cover_chunk(&view, 4);
    else
        cover_chunk(&view, view.samples);
}
