#include "raster/conservative.h"

#include <stdlib.h>

#include "raster/exact_depth.h"

/* The tiles take edges up to this long, in whatever unit. */
#define LONGEST_EDGE ((int64_t)(GUARD_BAND_USUAL - GUARD_BAND_LOW) * SUBPIXELS)

static struct bounds pixels_touching(struct bounds box)
{
    return (struct bounds){(box.left - 1) >> SUBPIXEL_BITS, (box.bottom - 1) >> SUBPIXEL_BITS,
                           (box.right >> SUBPIXEL_BITS) + 1, (box.top >> SUBPIXEL_BITS) + 1};
}

static int64_t steepness(const struct edge *edge)
{
    return llabs(edge->a) + llabs(edge->b);
}

void conservative_widen(struct shape *shape, struct bounds box)
{
    for (struct edge *edge = shape->edges; edge < shape->edges + MAX_EDGES; edge++)
        edge->c += steepness(edge) * (SUBPIXELS / 2 + 1);
    shape->bounds = pixels_touching((struct bounds){box.left - 1, box.bottom - 1, box.right + 1, box.top + 1});
}

/* Polygons */

/* Its points are measured from the first corner's snapped place, in subpixels shifted left. */
struct fine_polygon {
    const struct corner *corners;
    unsigned count, shift, bias[2];
};

/* A polygon too large for the whole bias gets as much of it as fits. */
static struct fine_polygon refine(const struct raster_setup *setup, const struct corner *corners, unsigned count)
{
    const uint8_t *bias = setup->state.precision_bias;
    int64_t radius = 0;
    for (unsigned i = 1; i < count; i++) {
        radius = MAX(radius, llabs(corners[i].window.x - corners->window.x));
        radius = MAX(radius, llabs(corners[i].window.y - corners->window.y));
    }
    unsigned shift = MAX(bias[0], bias[1]);
    while (shift && (2 * radius + 2) << shift > LONGEST_EDGE)
        shift--;
    return (struct fine_polygon){corners, count, shift, {MIN(bias[0], shift), MIN(bias[1], shift)}};
}

static struct window_position point_of(const struct fine_polygon *polygon, unsigned index)
{
    const struct corner *corner = &polygon->corners[index];
    int32_t at[2] = {corner->window.x - polygon->corners->window.x, corner->window.y - polygon->corners->window.y};
    for (unsigned axis = 0; axis < 2; axis++) {
        unsigned bias = polygon->bias[axis];
        int32_t steps = at[axis] * (1 << bias) + (int32_t)rintf(corner->rest[axis] * (float)(1 << bias));
        at[axis] = steps * (1 << (polygon->shift - bias));
    }
    return (struct window_position){.x = at[0], .y = at[1]};
}

/* Of the fan's triangle that ends at that corner. */
static int64_t piece_area(const struct fine_polygon *polygon, unsigned index)
{
    struct window_position p[3] = {point_of(polygon, 0), point_of(polygon, index - 1), point_of(polygon, index)};
    return triangle_area(&p[0], &p[1], &p[2]);
}

int64_t conservative_area(const struct raster_setup *setup, const struct corner *corners, unsigned count)
{
    struct fine_polygon polygon = refine(setup, corners, count);
    int64_t area = 0;
    for (unsigned i = 2; i < count; i++)
        area += piece_area(&polygon, i);
    return area;
}

static struct bounds polygon_bounds(const struct fine_polygon *polygon)
{
    struct bounds box = {INT32_MAX, INT32_MAX, INT32_MIN, INT32_MIN};
    for (unsigned i = 0; i < polygon->count; i++) {
        struct window_position p = point_of(polygon, i);
        box = (struct bounds){MIN(box.left, p.x), MIN(box.bottom, p.y), MAX(box.right, p.x), MAX(box.top, p.y)};
    }
    /* Pixels end on subpixels, so rounding the box inward changes none that it touches. */
    const struct window_position *origin = &polygon->corners->window;
    unsigned shift = polygon->shift;
    return pixels_touching((struct bounds){origin->x - (-box.left >> shift), origin->y - (-box.bottom >> shift),
                                           origin->x + (box.right >> shift), origin->y + (box.top >> shift)});
}

/* The edge with (a, b) pointing inward that has all the corners inside, widened. Snapping can turn a short side of a
 * clipped polygon any way, so that its own line would cut the polygon. */
static struct edge supporting_edge(const struct fine_polygon *polygon, int32_t a, int32_t b)
{
    struct edge edge = {a, b, INT64_MIN};
    for (unsigned i = 0; i < polygon->count; i++) {
        struct window_position p = point_of(polygon, i);
        edge.c = MAX(edge.c, -(int64_t)a * p.x - (int64_t)b * p.y);
    }
    const struct window_position *origin = &polygon->corners->window;
    edge.c = (edge.c >> polygon->shift) + steepness(&edge) * (SUBPIXELS / 2) - (int64_t)a * origin->x -
             (int64_t)b * origin->y;
    return edge;
}

/* From the largest triangle of the fan, which snapping disturbs least. False if none turns the polygon's way. */
static bool set_planes(struct binner *binner, struct shape *shape, const struct fine_polygon *polygon, int32_t turn)
{
    unsigned widest = 2;
    for (unsigned i = 3; i < polygon->count; i++)
        widest = piece_area(polygon, i) * turn > piece_area(polygon, widest) * turn ? i : widest;
    int64_t area = piece_area(polygon, widest);
    if (area * turn <= 0)
        return false;
    const struct corner *c0 = polygon->corners, *c1 = c0 + widest - 1, *c2 = c0 + widest;
    struct window_position p[3] = {point_of(polygon, 0), point_of(polygon, widest - 1), point_of(polygon, widest)};
    f32x4 values[3] = {corner_values(c0), corner_values(c1), corner_values(c2)};
    struct planes *planes = &shape->interpolants.planes;
    *planes = triangle_planes(&p[0], &p[1], &p[2], values, area);
    planes->base -= (planes->slope_x * (float)p->x + planes->slope_y * (float)p->y) * (1.0f / SUBPIXELS);
    planes->slope_x *= (float)(1 << polygon->shift);
    planes->slope_y *= (float)(1 << polygon->shift);
    if (raster_has_float_depth(binner->setup))
        exact_depth_refine(&shape->interpolants, &binner->setup->viewports[shape->viewport], binner->vertices,
                           (const struct window_position *[]){&c0->window, &c1->window, &c2->window});
    return true;
}

/* The side that decides where a row of pixels starts, if `facing` is 1, or ends, if it is -1. */
static const struct edge *side_in_row(const struct edge *sides, unsigned count, int32_t row, int32_t facing)
{
    const struct edge *tightest = sides;
    double least = INFINITY;
    for (const struct edge *side = sides; side < sides + count; side++) {
        if (side->a * facing <= 0)
            continue;
        int64_t at_centre = (int64_t)side->b * (row * SUBPIXELS + SUBPIXELS / 2) + side->c;
        double room = (double)at_centre / (side->a * facing);
        tightest = room < least ? side : tightest;
        least = MIN(room, least);
    }
    return tightest;
}

/* Widened triangles would overlap, so a polygon with more sides than a shape is cut into bands of rows, each between
 * two of its sides. The third edge is for the corridor, which takes the three to close. */
static void add_bands(struct binner *binner, const struct shape_source *source, const struct shape *whole,
                      const struct fine_polygon *polygon, const struct edge *sides)
{
    struct bounds visible = bounds_intersect(whole->bounds, binner->setup->viewports[source->viewport].triangles);
    for (int32_t row = visible.bottom; row < visible.top;) {
        const struct edge *left = side_in_row(sides, polygon->count, row, 1),
                          *right = side_in_row(sides, polygon->count, row, -1);
        struct shape band = *whole;
        band.edges[0] = *left;
        band.edges[1] = *right;
        band.edges[2] = supporting_edge(polygon, -left->a - right->a, -left->b - right->b);
        band.bounds.bottom = row;
        do
            band.bounds.top = ++row;
        while (row < visible.top && side_in_row(sides, polygon->count, row, 1) == left &&
               side_in_row(sides, polygon->count, row, -1) == right);
        binner_add_shape(binner, source, &band);
    }
}

void conservative_add_polygon(struct binner *binner, const struct shape_source *source, const struct corner *corners,
                              unsigned count)
{
    struct fine_polygon polygon = refine(binner->setup, corners, count);
    int32_t turn = source->back == binner->setup->positive_is_back ? 1 : -1;
    struct shape shape = shape_begin_polygon(source, corners);
    if (!set_planes(binner, &shape, &polygon, turn))
        return;
    shape.bounds = polygon_bounds(&polygon);

    struct edge many[CONSERVATIVE_MAX_CORNERS], *sides = count == 3 ? shape.edges : many;
    for (unsigned i = 0; i < count; i++) {
        struct window_position p = point_of(&polygon, i), q = point_of(&polygon, (i + 1) % count);
        sides[i] = supporting_edge(&polygon, (p.y - q.y) * turn, (q.x - p.x) * turn);
    }
    if (count == 3)
        binner_add_shape(binner, source, &shape);
    else
        add_bands(binner, source, &shape, &polygon, sides);
}
