/* Set-up of points, lines and the pieces of clipped triangles (GL 4.6 §14.4 to §14.6). */
#include "format/codec.h"
#include "raster/binner.h"
#include "raster/conservative.h"
#include "raster/exact_depth.h"

#define HALF_PIXEL (SUBPIXELS / 2)

static ALWAYS_INLINE struct shape new_shape(const struct shape_source *source, enum primitive_flag kind,
                                            const struct corner *origin)
{
    struct shape shape = {.layer = source->layer, .viewport = source->viewport};
    struct interpolants *interpolants = &shape.interpolants;
    interpolants_set_origin(interpolants, origin->window.x, origin->window.y);
    interpolants->flags = kind | (source->back ? PRIMITIVE_IS_BACK : 0);
    interpolants->source.id = source->id;
    interpolants->planes.base = corner_values(origin);
    for (unsigned i = 0; i < 3; i++)
        interpolants->source.vertices[i] = source->vertices[i];
    return shape;
}

static ALWAYS_INLINE bool add_primitive(struct binner *binner, struct binned_primitive primitive, struct bounds bounds)
{
    if (bounds_are_empty(bounds) || !binner_reserve(binner, 1))
        return false;
    uint32_t index = binner->primitives.count++;
    binner->primitives.items[index] = primitive;
    struct tile_box box = tile_box(bounds);
    binner->lows.items[index] = box.low;
    binner->highs.items[index] = box.high;
    binner->cost += (uint64_t)(bounds.right - bounds.left) * (uint64_t)(bounds.top - bounds.bottom);
    return true;
}

struct shape shape_begin_polygon(const struct shape_source *source, const struct corner *origin)
{
    return new_shape(source, PRIMITIVE_IS_POLYGON, origin);
}

void binner_add_shape(struct binner *binner, const struct shape_source *source, struct shape *shape)
{
    const struct viewport_setup *viewport = &binner->setup->viewports[shape->viewport];
    bool is_polygon = shape->interpolants.flags & PRIMITIVE_IS_POLYGON;
    shape->bounds = bounds_intersect(shape->bounds, is_polygon ? viewport->triangles : viewport->scissor);
    shape->interpolants.planes.base[PLANE_DEPTH] += source->depth_offset;
    struct binned_primitive primitive = {.vertices = {PRIMITIVE_SHAPE, binner->shapes.count}};
    if (add_primitive(binner, primitive, shape->bounds) && !array_push(&binner->shapes, *shape))
        binner->failed = true;
}

void binner_add_piece(struct binner *binner, const struct shape_source *source, const struct corner *c0,
                      const struct corner *c1, const struct corner *c2)
{
    const struct window_position *p0 = &c0->window, *p1 = &c1->window, *p2 = &c2->window;
    int64_t area = triangle_area(p0, p1, p2);
    /* Snapping can fold a sliver of a clipped polygon over. */
    if (!area || ((area > 0) == binner->setup->positive_is_back) != source->back)
        return;
    struct shape shape = new_shape(source, PRIMITIVE_IS_POLYGON, c0);
    f32x4 values[3] = {corner_values(c0), corner_values(c1), corner_values(c2)};
    shape.interpolants.planes = triangle_planes(p0, p1, p2, values, area);
    if (raster_has_float_depth(binner->setup))
        exact_depth_refine(&shape.interpolants, &binner->setup->viewports[source->viewport], binner->vertices,
                           (const struct window_position *[]){p0, p1, p2});
    shape.bounds = triangle_bounds(p0, p1, p2, binner->setup->reach);
    triangle_edges(p0, p1, p2, area, shape.edges);
    binner_add_shape(binner, source, &shape);
}

/* Points */

static int32_t to_subpixels(float pixels)
{
    return (int32_t)round_small(pixels * SUBPIXELS);
}

/* The size of a point or the width of a line that is neither smooth nor multisampled. */
static int32_t whole_size(float size)
{
    return MAX((int32_t)(size + 0.5f), 1);
}

/* An odd size is centred on a pixel, and an even one between pixels. */
static int32_t snap_to_grid(int32_t position, int32_t size)
{
    return size % 2 ? (position & -SUBPIXELS) + HALF_PIXEL : (position + HALF_PIXEL) & -SUBPIXELS;
}

static float fade_threshold(const struct raster_setup *setup)
{
    return setup->multisample ? setup->state.point_fade_threshold : 0;
}

static float drawn_size(const struct raster_setup *setup, float size)
{
    size = MAX(size, fade_threshold(setup));
    return CLAMP(size, setup->point_smooth || setup->exact_sizes ? 1.0f / SUBPIXELS : 1, MAX_POINT_SIZE);
}

/* In subpixels. */
static ALWAYS_INLINE struct bounds point_square(const struct raster_setup *setup, int32_t x, int32_t y, float size)
{
    int32_t radius;
    if (setup->point_smooth || setup->state.point_sprite || setup->exact_sizes) {
        radius = to_subpixels(size / 2) + (setup->point_smooth ? HALF_PIXEL : 0);
    } else {
        x = snap_to_grid(x, whole_size(size));
        y = snap_to_grid(y, whole_size(size));
        radius = whole_size(size) * HALF_PIXEL;
    }
    return (struct bounds){x - radius, y - radius, x + radius, y + radius};
}

static ALWAYS_INLINE struct shape point_shape(const struct raster_setup *setup, const struct shape_source *source,
                                              const struct corner *center, float size)
{
    struct shape shape = new_shape(source, PRIMITIVE_IS_POINT, center);
    float threshold = fade_threshold(setup);
    shape.interpolants.extra.base[PLANE_FADE] = size < threshold ? size / threshold * (size / threshold) : 1;
    size = drawn_size(setup, size);
    shape.round =
        setup->exact_sizes && !setup->point_smooth && !setup->state.point_sprite && !setup->state.conservative;
    struct bounds square = point_square(setup, center->window.x, center->window.y, size);
    shape.bounds = pixels_in(square, setup->reach);
    shape.edges[0] = edge_through(square.left, 0, 1, 0);
    shape.edges[1] = edge_through(square.right, 0, -1, 0);
    shape.edges[2] = edge_through(0, square.bottom, 0, 1);
    shape.edges[3] = edge_through(0, square.top, 0, -1);
    if (UNLIKELY(setup->state.conservative))
        conservative_widen(&shape, square);

    struct planes *sprite = &shape.interpolants.extra;
    shape.interpolants.radius = size / 2;
    sprite->base[PLANE_SPRITE_S] = sprite->base[PLANE_SPRITE_T] = 0.5f;
    sprite->slope_x[PLANE_SPRITE_S] = 1 / size;
    sprite->slope_y[PLANE_SPRITE_T] = setup->state.sprite_origin_lower_left ? 1 / size : -1 / size;
    return shape;
}

void binner_add_point(struct binner *binner, const struct shape_source *source, const struct corner *center, float size)
{
    struct shape shape = point_shape(binner->setup, source, center, size);
    binner_add_shape(binner, source, &shape);
}

void binner_add_plain_point(struct binner *binner, uint32_t vertex, uint32_t id, float size)
{
    const struct raster_setup *setup = binner->setup;
    const struct window_position *center = &vertex_at(binner->vertices, vertex)->window;
    struct bounds bounds = pixels_in(point_square(setup, center->x, center->y, drawn_size(setup, size)), setup->reach);
    binner->has_points = true;
    add_primitive(binner, (struct binned_primitive){{PRIMITIVE_POINT, vertex, float_to_bits(size)}, id},
                  bounds_intersect(bounds, setup->viewports[0].scissor));
}

struct shape shape_of_plain_point(const struct chunk *chunk, const struct binned_primitive *point)
{
    const struct raster_setup *setup = chunk->draw->setup;
    uint32_t offset = point->vertices[1];
    struct shape_source source = {.vertices = {offset, offset, offset}, .id = point->id};
    struct corner center = {.window = vertex_at(chunk->vertices, offset)->window};
    struct shape shape = point_shape(setup, &source, &center, float_from_bits(point->vertices[2]));
    shape.bounds = bounds_intersect(shape.bounds, setup->viewports[0].scissor);
    return shape;
}

/* Lines */

/* The diamond-exit rule, along the major axis: the first pixel whose diamond the line has yet to leave, when it is at
 * (major, minor) and heading in `direction`. A line draws from its start's such pixel up to its end's. */
static int32_t first_diamond_ahead(int32_t major, int32_t minor, int32_t direction)
{
    int32_t past_center = ((major & (SUBPIXELS - 1)) - HALF_PIXEL) * direction;
    int32_t off_center = (minor & (SUBPIXELS - 1)) - HALF_PIXEL;
    bool has_left = past_center >= (direction > 0) && past_center + MAX(off_center, -off_center) >= HALF_PIXEL;
    return (major >> SUBPIXEL_BITS) + (has_left ? direction : 0);
}

/* A column or row of pixels for each step along the major axis. Returns the length for the stipple, in subpixels. */
static uint32_t set_up_stepped_line(struct shape *shape, const struct raster_setup *setup, const int32_t start[2],
                                    const int32_t delta[2])
{
    unsigned major = MAX(delta[0], -delta[0]) < MAX(delta[1], -delta[1]), minor = !major;
    int32_t direction = delta[major] > 0 ? 1 : -1;
    int32_t first = first_diamond_ahead(start[major], start[minor], direction);
    int32_t end = first_diamond_ahead(start[major] + delta[major], start[minor] + delta[minor], direction);
    int32_t reach = whole_size(CLAMP(setup->state.line_width, 1, MAX_LINE_WIDTH)) * HALF_PIXEL;

    int32_t low[2], high[2], inward[2], side[2] = {0, 0};
    low[major] = direction > 0 ? first : end + 1;
    high[major] = direction > 0 ? end : first + 1;
    low[minor] = ((start[minor] + MIN(delta[minor], 0) - reach) >> SUBPIXEL_BITS) - 1;
    high[minor] = ((start[minor] + MAX(delta[minor], 0) + reach) >> SUBPIXEL_BITS) + 2;
    shape->bounds = (struct bounds){low[0], low[1], high[0], high[1]};

    /* The two long sides. A pixel centre on the lower or left one is inside, whichever way the line slopes. */
    inward[minor] = delta[major] * direction;
    inward[major] = -delta[minor] * direction;
    side[minor] = reach;
    int64_t at_start = (int64_t)inward[0] * start[0] + (int64_t)inward[1] * start[1];
    int64_t half_width = (int64_t)inward[minor] * side[minor];
    shape->edges[0] = (struct edge){inward[0], inward[1], half_width - at_start};
    shape->edges[1] = (struct edge){-inward[0], -inward[1], half_width + at_start - 1};

    struct planes *extra = &shape->interpolants.extra;
    int32_t first_center = first * SUBPIXELS + HALF_PIXEL;
    extra->base[PLANE_STIPPLE] = (float)((start[major] - first_center) * direction) / SUBPIXELS + 0.5f;
    (major ? &extra->slope_y : &extra->slope_x)[0][PLANE_STIPPLE] = (float)direction;
    shape->interpolants.radius = (float)reach / SUBPIXELS;
    extra->base[PLANE_COPY] = shape->interpolants.radius;
    (minor ? &extra->slope_y : &extra->slope_x)[0][PLANE_COPY] = 1;
    (major ? &extra->slope_y : &extra->slope_x)[0][PLANE_COPY] = -(float)delta[minor] / (float)delta[major];
    extra->base[PLANE_IN_ROWS] = (float)major;
    return (uint32_t)MAX((end - first) * direction, 0) * SUBPIXELS;
}

/* A rectangle along the line. A smooth one is half a pixel larger all round, for the pixels that it covers in part. */
static uint32_t set_up_rectangle_line(struct shape *shape, const struct raster_setup *setup, const int32_t start[2],
                                      const int32_t delta[2])
{
    double length = sqrt((double)delta[0] * delta[0] + (double)delta[1] * delta[1]);
    float radius = CLAMP(setup->state.line_width, 1.0f / SUBPIXELS, MAX_LINE_WIDTH) / 2;
    int32_t margin = setup->line_smooth ? HALF_PIXEL : 0, reach = to_subpixels(radius) + margin;
    int64_t along = (int64_t)delta[0] * start[0] + (int64_t)delta[1] * start[1];
    int64_t across = (int64_t)delta[0] * start[1] - (int64_t)delta[1] * start[0];
    int64_t squared = (int64_t)delta[0] * delta[0] + (int64_t)delta[1] * delta[1];
    int64_t side = (int64_t)(length * reach), cap = (int64_t)(length * margin);
    shape->edges[0] = edge_through(0, 0, delta[0], delta[1]);
    shape->edges[0].c += cap - along;
    shape->edges[1] = edge_through(0, 0, -delta[0], -delta[1]);
    shape->edges[1].c += cap + along + squared;
    shape->edges[2] = edge_through(0, 0, -delta[1], delta[0]);
    shape->edges[2].c += side - across;
    shape->edges[3] = edge_through(0, 0, delta[1], -delta[0]);
    shape->edges[3].c += side + across;
    struct bounds box = {start[0] + MIN(delta[0], 0), start[1] + MIN(delta[1], 0), start[0] + MAX(delta[0], 0),
                         start[1] + MAX(delta[1], 0)};
    shape->bounds = pixels_in(box, reach + SUBPIXELS);
    if (setup->state.conservative) {
        int32_t x = (int32_t)ceil(reach * fabs(delta[1] / length)), y = (int32_t)ceil(reach * fabs(delta[0] / length));
        conservative_widen(shape, (struct bounds){box.left - x, box.bottom - y, box.right + x, box.top + y});
    }

    float x = (float)(delta[0] / length), y = (float)(delta[1] / length), pixels = (float)(length / SUBPIXELS);
    shape->interpolants.radius = radius;
    shape->interpolants.extra = (struct planes){{0, 0, 0, pixels}, {x, -y, x, -x}, {y, x, y, -y}};
    return (uint32_t)length;
}

void binner_add_line(struct binner *binner, const struct shape_source *source, const struct corner *start,
                     const struct corner *end)
{
    const struct raster_setup *setup = binner->setup;
    int32_t origin[2] = {start->window.x, start->window.y};
    int32_t delta[2] = {end->window.x - origin[0], end->window.y - origin[1]};
    if (!delta[0] && !delta[1])
        return;

    struct shape shape = new_shape(source, PRIMITIVE_IS_LINE, start);
    uint32_t length = setup->line_smooth || setup->exact_sizes ? set_up_rectangle_line(&shape, setup, origin, delta)
                                                               : set_up_stepped_line(&shape, setup, origin, delta);
    /* A pixel takes the values of the nearest point on the line (equation 14.5). */
    f32x4 change = corner_values(end) - corner_values(start);
    double per_pixel = SUBPIXELS / ((double)delta[0] * delta[0] + (double)delta[1] * delta[1]);
    shape.interpolants.planes.slope_x = change * (float)(delta[0] * per_pixel);
    shape.interpolants.planes.slope_y = change * (float)(delta[1] * per_pixel);
    shape.interpolants.extra.base[PLANE_STIPPLE] += (float)binner->stipple / SUBPIXELS;
    binner->stipple = (binner->stipple + length) % (MAX(setup->state.line_repeat, 1u) * 16 * SUBPIXELS);
    binner_add_shape(binner, source, &shape);
}
