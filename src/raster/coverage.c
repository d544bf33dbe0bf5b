/* Finds a chunk's primitives in a tile, sets them up, and lists what they cover: blocks for the large ones, and for the
 * small ones quads, which share their batches with those of their neighbours. */
#include <stdlib.h>

#include "raster/binner.h"
#include "raster/exact_depth.h"
#include "raster/scan.h"
#include "raster/small_points.h"

/* With fewer primitives than this in a chunk, packing saves less than its routine takes to compile. */
#define PACKING_MIN_PRIMITIVES 4
/* The list turns to quads at a primitive whose bounds hold no more pixels than the first, and back above the second.
 * The gap keeps a mesh of mixed sizes from shading many short lists. */
#define SMALL_AREA 100
#define LARGE_AREA 320
/* Above this, a primitive may well miss the tile or fill it. */
#define CLASSIFY_AREA 1024
/* If it is also wider than this, its rows of blocks are worth testing as a whole. */
#define ROW_WIDTH 24

/* In pixels. A region that is nowhere thicker than this is walked along, and fills quads far better than blocks. */
#define THIN_WIDTH 5

/* Covering one triangle by itself costs about as much as this many steps of a vector of them. */
#define STEPS_PER_TRIANGLE 3

/* An edge function that is beyond this at a tile's centre keeps its sign across the tile. */
#define EDGE_LIMIT (1 << 30)
_Static_assert((int64_t)(GUARD_BAND_WIDE - GUARD_BAND_LOW) * SUBPIXELS * TILE_SIZE < EDGE_LIMIT, "edges fit 32 bits");

/* How many of the chunk's boxes are looked through at a time. */
#define STRETCH 512

/* What is the same for all of a chunk's primitives. */
struct tile_view {
    struct tile_worker *worker;
    const struct raster_setup *setup;
    int32_t x, y;
    struct bounds triangles; /* where they may draw, in the tile */
    unsigned samples;
    int32_t sample_x[MAX_SAMPLES], sample_y[MAX_SAMPLES]; /* from the pixel's centre, in subpixels */
    int32_t packing_limits[2];                            /* on the area, while the list has blocks and quads */
};

static void shade(struct tile_worker *worker)
{
    if (worker->item_count)
        tile_shade(worker, worker->scattered && scan_for_clashes(worker));
}

/* Regions */

enum overlap { OVERLAP_NONE, OVERLAP_PART, OVERLAP_ALL };

static ALWAYS_INLINE enum overlap classify(const struct region *region, unsigned edge_count, unsigned samples)
{
    struct bounds bounds = region->bounds;
    bool whole = !region->disc;
    for (unsigned e = 0; e < edge_count; e++) {
        const struct tile_edge *edge = &region->edges[e];
        uint32_t x[2] = {edge->a * (uint32_t)bounds.left, edge->a * (uint32_t)(bounds.right - 1)};
        uint32_t y[2] = {edge->b * (uint32_t)bounds.bottom, edge->b * (uint32_t)(bounds.top - 1)};
        bool rises_in_x = (int32_t)edge->a > 0, rises_in_y = (int32_t)edge->b > 0, touches = false;
        for (unsigned s = 0; s < samples; s++) {
            touches |= (int32_t)(x[rises_in_x] + y[rises_in_y] + edge->c[s]) >= 0;
            whole &= (int32_t)(x[!rises_in_x] + y[!rises_in_y] + edge->c[s]) >= 0;
        }
        if (!touches)
            return OVERLAP_NONE;
    }
    return whole ? OVERLAP_ALL : OVERLAP_PART;
}

static ALWAYS_INLINE void choose_list(struct tile_worker *worker, bool scattered)
{
    if (UNLIKELY(scattered != worker->scattered || worker->item_count >= TILE_ENOUGH_ITEMS)) {
        shade(worker);
        worker->scattered = scattered;
    }
}

static ALWAYS_INLINE void cover(const struct tile_view *view, const struct region *region, unsigned edge_count,
                                unsigned samples)
{
    struct tile_worker *worker = view->worker;
    int32_t area = (region->bounds.right - region->bounds.left) * (region->bounds.top - region->bounds.bottom);
    if (region->thin && area > SMALL_AREA && samples <= QUAD_MAX_SAMPLES && view->packing_limits[false]) {
        choose_list(worker, true);
        scan_thin(worker, region, edge_count, samples);
        return;
    }
    bool scattered = samples <= QUAD_MAX_SAMPLES && area <= view->packing_limits[worker->scattered] && !region->disc;
    choose_list(worker, scattered);
    if (scattered) {
        scan_quads(worker, region, edge_count, samples);
        return;
    }
    enum overlap overlap = area > CLASSIFY_AREA ? classify(region, edge_count, samples) : OVERLAP_PART;
    bool by_rows = samples == 1 && area > CLASSIFY_AREA && region->bounds.right - region->bounds.left > ROW_WIDTH;
    uint32_t before = worker->item_count;
    if (overlap == OVERLAP_ALL && by_rows)
        scan_block_rows(worker, region, 0);
    else if (overlap == OVERLAP_ALL)
        scan_blocks(worker, region, 0, samples);
    else if (overlap == OVERLAP_PART && by_rows)
        scan_block_rows(worker, region, edge_count);
    else if (overlap == OVERLAP_PART)
        scan_blocks(worker, region, edge_count, samples);
    if (!before && worker->item_count >= TILE_LONE_BLOCKS)
        shade(worker);
}

static ALWAYS_INLINE struct bounds bounds_in_tile(const struct tile_view *view, struct bounds bounds)
{
    return bounds_intersect(
        (struct bounds){bounds.left - view->x, bounds.bottom - view->y, bounds.right - view->x, bounds.top - view->y},
        (struct bounds){0, 0, TILE_SIZE, TILE_SIZE});
}

/* Steps between pixels are whole multiples of a pixel, so the edges' fractions can be dropped once, here. */
static ALWAYS_INLINE void cover_wide(const struct tile_view *view, struct region *region, const struct edge *edges,
                                     unsigned samples)
{
    for (unsigned e = 0; e < MAX_EDGES; e++) {
        region->edges[e].a = (uint32_t)edges[e].a;
        region->edges[e].b = (uint32_t)edges[e].b;
        uint32_t to_center = (region->edges[e].a + region->edges[e].b) * (TILE_SIZE / 2);
        for (unsigned s = 0; s < samples; s++) {
            int64_t x = (view->x + TILE_SIZE / 2) * SUBPIXELS + SUBPIXELS / 2 + view->sample_x[s];
            int64_t y = (view->y + TILE_SIZE / 2) * SUBPIXELS + SUBPIXELS / 2 + view->sample_y[s];
            int64_t c = (edges[e].a * x + edges[e].b * y + edges[e].c) >> SUBPIXEL_BITS;
            region->edges[e].c[s] = (uint32_t)CLAMP(c, -EDGE_LIMIT, EDGE_LIMIT) - to_center;
        }
    }
    cover(view, region, MAX_EDGES, samples);
}

static void cover_edges(const struct tile_view *view, struct region *region, const struct edge edges[MAX_EDGES])
{
    if (view->samples == 1)
        cover_wide(view, region, edges, 1);
    else
        cover_wide(view, region, edges, view->samples);
}

/* Primitives */

/* Makes the list one for this layer and viewport, with room for `count` more primitives. */
static ALWAYS_INLINE struct interpolants *make_room(struct tile_worker *worker, unsigned count, unsigned layer,
                                                    unsigned viewport)
{
    if (worker->primitive_count + count > TILE_MAX_PRIMITIVES || layer != worker->layer ||
        viewport != worker->viewport) {
        shade(worker);
        worker->primitive_count = 0;
        worker->layer = layer;
        worker->viewport = viewport;
    }
    return &worker->primitives[worker->primitive_count];
}

/* From the directions that two of its edges face, which are as long as the edges, in subpixels. */
static ALWAYS_INLINE enum thinness triangle_thinness(int64_t a0, int64_t b0, int64_t a1, int64_t b1)
{
    int64_t width = (llabs(b0) + llabs(b1) + llabs(b0 + b1)) / 2, height = (llabs(a0) + llabs(a1) + llabs(a0 + a1)) / 2;
    if (llabs(a0 * b1 - a1 * b0) > MAX(width, height) * THIN_WIDTH * SUBPIXELS)
        return NOT_THIN;
    return width >= height ? THIN_ALONG_X : THIN_ALONG_Y;
}

static enum thinness shape_thinness(const struct shape *shape)
{
    const struct edge *edges = shape->edges;
    if (shape->interpolants.flags & PRIMITIVE_IS_POLYGON)
        return triangle_thinness(edges[0].a, edges[0].b, edges[1].a, edges[1].b);
    if (!(shape->interpolants.flags & PRIMITIVE_IS_LINE) || shape->interpolants.radius * 2 > THIN_WIDTH)
        return NOT_THIN;
    /* A rectangle's sides follow its ends. */
    const struct edge *side = edges[2].a || edges[2].b ? &edges[2] : &edges[0];
    return llabs(side->b) >= llabs(side->a) ? THIN_ALONG_X : THIN_ALONG_Y;
}

static void cover_shape(const struct tile_view *view, const struct shape *shape)
{
    struct interpolants *interpolants = make_room(view->worker, 1, shape->layer, shape->viewport);
    *interpolants = shape->interpolants;
    interpolants->x -= (float)view->x;
    interpolants->y -= (float)view->y;
    struct region region;
    region.bounds = bounds_in_tile(view, shape->bounds);
    region.primitive = view->worker->primitive_count++;
    region.thin = shape_thinness(shape);
    region.disc = shape->round ? interpolants : NULL;
    region.offsets = &view->setup->offsets;
    cover_edges(view, &region, shape->edges);
}

static void cover_other(const struct tile_view *view, const struct chunk *chunk,
                        const struct binned_primitive *primitive)
{
    if (primitive->vertices[0] == PRIMITIVE_SHAPE) {
        cover_shape(view, &chunk->shapes[primitive->vertices[1]]);
    } else {
        struct shape shape = shape_of_plain_point(chunk, primitive);
        cover_shape(view, &shape);
    }
}

static const struct window_position *corner_of(const struct tile_view *view, const struct interpolants *triangle,
                                               unsigned corner)
{
    return &vertex_at(view->worker->arguments.vertices, triangle->source.vertices[corner])->window;
}

static void offset_depth(const struct tile_view *view, struct interpolants *triangle)
{
    float deepest = MAX(corner_of(view, triangle, 0)->z, corner_of(view, triangle, 1)->z);
    deepest = MAX(deepest, corner_of(view, triangle, 2)->z);
    triangle->planes.base[PLANE_DEPTH] += polygon_offset(view->setup, &triangle->planes, deepest);
}

/* Its bounds and its origin are right already. */
static void cover_large_triangle(const struct tile_view *view, struct region *region)
{
    struct interpolants *triangle = &view->worker->primitives[region->primitive];
    const struct window_position *p0 = corner_of(view, triangle, 0), *p1 = corner_of(view, triangle, 1),
                                 *p2 = corner_of(view, triangle, 2);
    int64_t area = triangle_area(p0, p1, p2);
    f32x4 values[3] = {
        {p0->z, p0->inverse_w, 0, 0},
        {p1->z, p1->inverse_w, p1->inverse_w, 0},
        {p2->z, p2->inverse_w, 0, p2->inverse_w},
    };
    triangle->flags = PRIMITIVE_IS_POLYGON | ((area > 0) == view->setup->positive_is_back ? PRIMITIVE_IS_BACK : 0);
    triangle->planes = triangle_planes(p0, p1, p2, values, area);
    if (raster_has_float_depth(view->setup))
        exact_depth_refine(triangle, view->setup->viewports, view->worker->arguments.vertices,
                           (const struct window_position *[]){p0, p1, p2});
    if (view->setup->state.offset_enabled[POLYGON_FILL])
        offset_depth(view, triangle);
    struct edge edges[MAX_EDGES] = {0};
    triangle_edges(p0, p1, p2, area, edges);
    region->thin = triangle_thinness(edges[0].a, edges[0].b, edges[1].a, edges[1].b);
    cover_edges(view, region, edges);
}

static ALWAYS_INLINE void cover_triangle(const struct tile_view *view, const struct small_triangles *small,
                                         unsigned lane, unsigned primitive, unsigned samples)
{
    const struct bounds_lanes *all = &small->bounds;
    struct bounds bounds = {all->left[lane], all->bottom[lane], all->right[lane], all->top[lane]};
    if (small->too_large & BIT(lane)) {
        cover_large_triangle(view, &(struct region){.bounds = bounds, .primitive = primitive});
        return;
    }
    struct region region;
    region.bounds = bounds;
    region.primitive = primitive;
    region.disc = NULL;
    region.thin = NOT_THIN;
    if ((bounds.right - bounds.left) * (bounds.top - bounds.bottom) > LARGE_AREA)
        region.thin = triangle_thinness((int32_t)small->a[0][lane], (int32_t)small->b[0][lane],
                                        (int32_t)small->a[1][lane], (int32_t)small->b[1][lane]);
    region.offsets = NULL;
    for (unsigned e = 0; e < 3; e++) {
        uint32_t a = small->a[e][lane], b = small->b[e][lane], c = small->c[e][lane];
        region.edges[e].a = a * SUBPIXELS;
        region.edges[e].b = b * SUBPIXELS;
        for (unsigned s = 0; s < samples; s++)
            region.edges[e].c[s] =
                samples == 1 ? c : c + a * (uint32_t)view->sample_x[s] + b * (uint32_t)view->sample_y[s];
    }
    cover(view, &region, 3, samples);
}

/* Covers the lanes from `first` on that have few quads, if there are enough of them to pay. Returns how many. */
static ALWAYS_INLINE unsigned cover_tiny_triangles(const struct tile_view *view, const struct small_triangles *small,
                                                   uint32_t tiny, unsigned first, unsigned primitive, unsigned samples)
{
    unsigned count = (unsigned)__builtin_ctz(~(tiny >> first)), steps = 4;
    if (count < 2)
        return 0;
    ints quads = quads_in_bounds(&small->bounds);
    while (lanes_signs((int32_t)steps - quads) >> first & (BIT(count) - 1))
        steps += 4;
    if (steps > count * STEPS_PER_TRIANGLE)
        return 0;

    struct region_lanes triangles;
    triangles.bounds = small->bounds;
    triangles.primitive = LANE_NUMBERS + (int32_t)primitive;
    for (unsigned e = 0; e < 3; e++) {
        triangles.a[e] = small->a[e] * SUBPIXELS;
        triangles.b[e] = small->b[e] * SUBPIXELS;
        for (unsigned s = 0; s < samples; s++)
            triangles.c[e][s] = samples == 1 ? small->c[e]
                                             : small->c[e] + small->a[e] * (uint32_t)view->sample_x[s] +
                                                   small->b[e] * (uint32_t)view->sample_y[s];
    }
    choose_list(view->worker, true);
    scan_side_by_side(view->worker, &triangles, first, first + count, steps, 3, samples);
    return count;
}

/* Up to LANES of them, by their numbers in the chunk. */
static ALWAYS_INLINE void cover_triangles(const struct tile_view *view, const uint32_t *numbers, unsigned count,
                                          unsigned samples)
{
    struct tile_worker *worker = view->worker;
    struct interpolants *interpolants = make_room(worker, count, 0, 0);
    const struct binned_primitive *primitives = worker->chunk->primitives;
    for (unsigned lane = 0; lane < LANES; lane++)
        interpolants[lane].source = primitives[numbers[lane < count ? lane : 0]];
    struct small_triangles small;
    small_triangles_set_up(&small, worker, interpolants, view->triangles);
    for (unsigned lane = 0; view->setup->state.offset_enabled[POLYGON_FILL] && lane < count; lane++)
        offset_depth(view, &interpolants[lane]);
    unsigned first = worker->primitive_count;
    worker->primitive_count += count;

    uint32_t tiny = 0;
    if ((samples == 1 || samples == QUAD_MAX_SAMPLES) && view->packing_limits[false])
        tiny =
            lanes_signs(quads_in_bounds(&small.bounds) <= SIDE_BY_SIDE_MAX_QUADS) & ~small.too_large & (BIT(count) - 1);
    for (unsigned lane = 0; lane < count;) {
        unsigned covered = cover_tiny_triangles(view, &small, tiny, lane, first, samples);
        if (!covered)
            cover_triangle(view, &small, lane, first + lane, samples);
        lane += MAX(covered, 1);
    }
}

/* The same for plain points, with one sample a pixel. */
static void cover_points(const struct tile_view *view, const uint32_t *numbers, unsigned count)
{
    struct tile_worker *worker = view->worker;
    struct interpolants *interpolants = make_room(worker, count, 0, 0);
    for (unsigned lane = 0; lane < LANES; lane++)
        interpolants[lane].source = worker->chunk->primitives[numbers[lane < count ? lane : 0]];
    struct region_lanes points;
    points.bounds = small_points_set_up(worker, interpolants, bounds_in_tile(view, view->setup->viewports[0].scissor));
    points.primitive = LANE_NUMBERS + (int32_t)worker->primitive_count;
    worker->primitive_count += count;

    ints quads = quads_in_bounds(&points.bounds);
    unsigned steps = 4;
    while (steps <= SIDE_BY_SIDE_MAX_QUADS && lanes_signs((int32_t)steps - quads))
        steps += 4;
    if (steps <= SIDE_BY_SIDE_MAX_QUADS && view->packing_limits[false]) {
        choose_list(worker, true);
        scan_side_by_side(worker, &points, 0, count, steps, 0, 1);
        return;
    }
    const struct bounds_lanes *all = &points.bounds;
    for (unsigned lane = 0; lane < count; lane++) {
        struct region region;
        region.bounds = (struct bounds){all->left[lane], all->bottom[lane], all->right[lane], all->top[lane]};
        region.primitive = (unsigned)points.primitive[lane];
        region.thin = NOT_THIN;
        region.disc = NULL;
        cover(view, &region, 0, 1);
    }
}

/* The chunk */

/* Lists the numbers of the primitives from `first` to `end` whose box holds the tile, and whose corridor does if they
 * have them. Returns how many. */
static ALWAYS_INLINE uint32_t find_primitives(const struct tile_worker *worker, uint32_t first, uint32_t end,
                                              const float *corridors, uint32_t *numbers)
{
    const uint32_t *boxes = worker->chunk->boxes;
    size_t padded = ALIGN_UP(worker->chunk->count, CHUNK_PADDING);
    uint32_t count = 0, place = tile_place((uint32_t)worker->column, (uint32_t)worker->row);
    for (; first < end; first += LANES) {
        uints halves = (place - *(const uints *)&boxes[first]) | (*(const uints *)&boxes[first + padded] - place);
        ints outside = (ints)(halves | halves << 16);
        if (corridors) {
            floats across = *(const floats *)&corridors[first] * (float)worker->column +
                            *(const floats *)&corridors[first + padded] * (float)worker->row +
                            *(const floats *)&corridors[first + 2 * padded];
            outside |= across * across > 1;
        }
        count += lanes_compress(&numbers[count], LANE_NUMBERS + (int32_t)first, lanes_signs(~outside));
    }
    return count;
}

static ALWAYS_INLINE void cover_primitives(const struct tile_view *view, const uint32_t *numbers, uint32_t count,
                                           unsigned samples)
{
    const struct chunk *chunk = view->worker->chunk;
    for (uint32_t done = 0; done < count;) {
        unsigned limit = MIN(count - done, LANES), triangles = chunk->only_triangles ? limit : 0;
        while (triangles < limit && binned_is_triangle(&chunk->primitives[numbers[done + triangles]]))
            triangles++;
        unsigned points = 0;
        while (!triangles && samples == 1 && !view->setup->exact_sizes && points < limit &&
               chunk->primitives[numbers[done + points]].vertices[0] == PRIMITIVE_POINT)
            points++;
        if (triangles)
            cover_triangles(view, &numbers[done], triangles, samples);
        else if (points)
            cover_points(view, &numbers[done], points);
        else
            cover_other(view, chunk, &chunk->primitives[numbers[done]]);
        done += MAX(triangles + points, 1);
    }
}

static void describe_view(struct tile_view *view, struct tile_worker *worker)
{
    const struct raster_setup *setup = worker->chunk->draw->setup;
    view->worker = worker;
    view->setup = setup;
    view->x = worker->arguments.tile_x;
    view->y = worker->arguments.tile_y;
    view->triangles = bounds_in_tile(view, setup->viewports[0].triangles);
    view->samples = setup->coverage_samples;
    bool packs = worker->chunk->count >= PACKING_MIN_PRIMITIVES && !worker->chunk->draw->fragment->needs_blocks;
    view->packing_limits[false] = packs ? SMALL_AREA : 0;
    view->packing_limits[true] = LARGE_AREA;
    for (unsigned s = 0; s < view->samples; s++) {
        view->sample_x[s] = setup->offsets.along[0][s];
        view->sample_y[s] = setup->offsets.along[1][s];
    }
}

/* The same for a sorted chunk. Its vertices and shapes are still far apart, so all are asked for at once. */
static uint32_t list_primitives(const struct chunk *chunk, uint32_t first, uint32_t end, uint32_t *numbers)
{
    for (uint32_t number = first; number < end; number++) {
        const uint32_t *vertices = chunk->primitives[number].vertices;
        if (vertices[0] == PRIMITIVE_SHAPE) {
            for (size_t offset = 0; offset < sizeof(struct shape); offset += 64)
                __builtin_prefetch((const char *)&chunk->shapes[vertices[1]] + offset);
        } else if (vertices[0] == PRIMITIVE_POINT) {
            __builtin_prefetch(&vertex_at(chunk->vertices, vertices[1])->window);
        } else {
            for (unsigned corner = 0; corner < 3; corner++)
                __builtin_prefetch(&vertex_at(chunk->vertices, vertices[corner])->window);
        }
        numbers[number - first] = number;
    }
    return end - first;
}

void VECTOR_NAME(tile_cover)(struct tile_worker *worker)
{
    struct tile_view view;
    describe_view(&view, worker);
    const struct chunk *chunk = worker->chunk;
    uint32_t end = chunk->starts ? chunk->starts[worker->tile + 1] : chunk->count;
    for (uint32_t first = chunk->starts ? chunk->starts[worker->tile] : 0; first < end; first += STRETCH) {
        uint32_t numbers[STRETCH + LANES], stop = MIN(first + STRETCH, end);
        uint32_t count = chunk->starts      ? list_primitives(chunk, first, stop, numbers)
                         : chunk->corridors ? find_primitives(worker, first, stop, chunk->corridors, numbers)
                                            : find_primitives(worker, first, stop, NULL, numbers);
        if (view.samples == 1)
            cover_primitives(&view, numbers, count, 1);
        else if (view.samples == 4)
            cover_primitives(&view, numbers, count, 4);
        else
            cover_primitives(&view, numbers, count, view.samples);
    }
    shade(worker);
}
