/* The end of the geometry pipeline: clipping, culling and polygon mode, on the way to the binner.
 *
 * Plain triangles and points that need no clipping go there in bulk. Everything else comes through here one at a time.
 */
#include "geometry/clip.h"
#include "geometry/sink.h"
#include "geometry/worker.h"
#include "raster/conservative.h"

_Static_assert(CLIP_MAX_CORNERS <= CONSERVATIVE_MAX_CORNERS, "any clipped polygon may be conservative");

struct primitive_work {
    struct binner *binner;
    const struct raster_setup *setup;
    struct clipper clipper;
    struct shape_source source;
    struct corner corners[CLIP_MAX_CORNERS]; /* the clipper's, in the window */
    bool starts_stipple;
};

static float point_size(const struct pipeline *pipeline, const struct vertex *vertex)
{
    const struct raster_state *state = &pipeline->setup->state;
    bool is_written = state->program_point_size && pipeline->point_size != VERTEX_WORD_ABSENT;
    float size = is_written ? float_from_bits(vertex_word(vertex, pipeline->point_size)) : state->point_size;
    return CLAMP(size, state->point_size_min, state->point_size_max);
}

static void draw_point(struct primitive_work *work, unsigned corner)
{
    const struct clipper *clipper = &work->clipper;
    if (clipper->pipeline->sink) {
        sink_deliver(clipper, corner, 1, work->source.back, false);
        return;
    }
    const double *weights = clipper->corners[corner].weights;
    const struct vertex *vertex = clipper->vertices[weights[1] != 0 ? 1 : weights[2] != 0 ? 2 : 0];
    binner_add_point(work->binner, &work->source, &work->corners[corner], point_size(clipper->pipeline, vertex));
}

static void draw_line(struct primitive_work *work, unsigned start)
{
    if (work->starts_stipple)
        work->binner->stipple = 0;
    if (work->clipper.pipeline->sink)
        sink_deliver(&work->clipper, start, 2, work->source.back, work->starts_stipple);
    else
        binner_add_line(work->binner, &work->source, &work->corners[start],
                        &work->corners[(start + 1) % work->clipper.count]);
    work->starts_stipple = false;
}

static void fill_polygon(struct primitive_work *work)
{
    if (work->clipper.pipeline->sink) {
        sink_deliver(&work->clipper, 0, work->clipper.count, work->source.back, false);
        return;
    }
    if (work->setup->state.conservative) {
        conservative_add_polygon(work->binner, &work->source, work->corners, work->clipper.count);
        return;
    }
    for (unsigned i = 2; i < work->clipper.count; i++)
        binner_add_piece(work->binner, &work->source, &work->corners[0], &work->corners[i - 1], &work->corners[i]);
}

/* The slope is taken from the largest triangle of the fan, which snapping disturbs least. */
static float depth_offset(const struct primitive_work *work, unsigned widest)
{
    const struct corner *c0 = &work->corners[0], *c1 = &work->corners[widest - 1], *c2 = &work->corners[widest];
    int64_t area = triangle_area(&c0->window, &c1->window, &c2->window);
    f32x4 values[3] = {corner_values(c0), corner_values(c1), corner_values(c2)};
    struct planes planes =
        area ? triangle_planes(&c0->window, &c1->window, &c2->window, values, area) : (struct planes){0};
    float deepest = 0;
    for (unsigned i = 0; i < work->clipper.count; i++)
        deepest = MAX(deepest, work->corners[i].window.z);
    return polygon_offset(work->setup, &planes, deepest);
}

static void find_snapping_errors(struct primitive_work *work)
{
    const struct viewport_setup *viewport = work->clipper.viewport;
    for (unsigned i = 0; i < work->clipper.count; i++) {
        const double *clip = work->clipper.corners[i].position;
        struct corner *corner = &work->corners[i];
        for (unsigned axis = 0; axis < 2; axis++) {
            double exact = clip[axis] / clip[3] * viewport->scale[axis] + viewport->offset[axis];
            double rest = exact - (axis ? corner->window.y : corner->window.x);
            corner->rest[axis] = work->setup->state.precision_bias[axis] && fabs(rest) < 1 ? (float)rest : 0;
        }
    }
}

static void draw_polygon(struct primitive_work *work)
{
    const struct raster_state *state = &work->setup->state;
    int64_t area = 0, largest = 0;
    unsigned widest = 2;
    for (unsigned i = 2; i < work->clipper.count; i++) {
        int64_t part = triangle_area(&work->corners[0].window, &work->corners[i - 1].window, &work->corners[i].window);
        area += part;
        if (MAX(part, -part) > largest) {
            largest = MAX(part, -part);
            widest = i;
        }
    }
    if (state->conservative) {
        find_snapping_errors(work);
        area = conservative_area(work->setup, work->corners, work->clipper.count);
    }
    work->source.back = (area >= 0) == work->setup->positive_is_back;
    if (state->cull & (work->source.back ? FACE_BACK : FACE_FRONT))
        return;
    enum polygon_mode mode = state->polygon_mode[work->source.back];
    if (state->offset_enabled[mode])
        work->source.depth_offset = depth_offset(work, widest);
    if (mode == POLYGON_FILL) {
        fill_polygon(work);
        return;
    }
    for (unsigned i = 0; i < work->clipper.count; i++) {
        const struct clip_corner *corner = &work->clipper.corners[i];
        if (corner->starts_edge && mode == POLYGON_LINE)
            draw_line(work, i);
        else if (corner->starts_edge && corner->original)
            draw_point(work, i);
    }
}

/* Corners stay in the primitive's order, while the vertices are turned to put the provoking one first. Returns the
 * outcodes that they all share. */
static uint32_t load_primitive(struct primitive_work *work, const struct primitive_list *list, uint32_t index)
{
    struct clipper *clipper = &work->clipper;
    unsigned count = clipper->count = list->corner_count,
             provoking = work->setup->state.first_vertex_provokes ? 0 : count - 1;
    const uint32_t *offsets = &list->corners[(size_t)index * count];
    uint32_t tag = list->tags[index], shared = UINT32_MAX;
    work->source = (struct shape_source){.id = tag & TAG_ID};
    work->starts_stipple |= (tag & TAG_STARTS_STIPPLE) != 0;
    for (unsigned i = 0; i < 3; i++) {
        work->source.vertices[i] = offsets[(provoking + i) % count];
        clipper->vertices[i] = vertex_at(list->vertices, work->source.vertices[i]);
    }

    clipper->outcodes = 0;
    int32_t edge_flag = clipper->pipeline->edge_flag;
    for (unsigned i = 0; i < count; i++) {
        const struct vertex *vertex = vertex_at(list->vertices, offsets[i]);
        struct clip_corner *corner = &clipper->corners[i];
        *corner = (struct clip_corner){
            {vertex->clip[0], vertex->clip[1], vertex->clip[2], vertex->clip[3]}, {0}, true, false};
        corner->weights[(i + count - provoking) % count] = 1;
        corner->starts_edge =
            !(tag & TAG_INNER_EDGE0 << i) && (edge_flag == VERTEX_WORD_ABSENT || vertex_word(vertex, edge_flag));
        work->corners[i] = (struct corner){vertex->window, (float)corner->weights[1], (float)corner->weights[2], {0}};
        clipper->outcodes |= vertex->outcode;
        shared &= vertex->outcode;
    }
    return shared;
}

/* An index out of range is undefined in GL, and here picks the first. */
static void choose_destination(struct primitive_work *work)
{
    struct clipper *clipper = &work->clipper;
    uint32_t layer = vertex_word(clipper->vertices[0], clipper->pipeline->layer);
    uint32_t viewport = vertex_word(clipper->vertices[0], clipper->pipeline->viewport);
    work->source.layer = (uint16_t)(layer < (uint32_t)work->setup->layers ? layer : 0);
    work->source.viewport = (uint16_t)(viewport < MAX_VIEWPORTS ? viewport : 0);
    clipper->viewport = &work->setup->viewports[work->source.viewport];
    /* The vertices were mapped to the first viewport. */
    if (work->source.viewport)
        clipper->outcodes |= OUTSIDE_GUARD_BAND;
}

static uint32_t rejecting_outcodes(const struct raster_setup *setup, unsigned corner_count)
{
    return (uint32_t)OUTCODES_THAT_REJECT & ~(setup->state.clips_pixels && corner_count < 3 ? OUTSIDE_SIDES : 0u);
}

/* Returns whether any of the primitive is inside the clip volume. */
static bool draw_primitive(struct primitive_work *work, const struct primitive_list *list, uint32_t index)
{
    struct clipper *clipper = &work->clipper;
    bool reaches_in = work->setup->state.clips_pixels && list->corner_count < 3;
    if (load_primitive(work, list, index) & rejecting_outcodes(work->setup, list->corner_count))
        return false;
    choose_destination(work);
    bool stays_in_viewport =
        reaches_in || (clipper->pipeline->kinds == PRIMITIVE_IS_POLYGON && !clipper->pipeline->sink);
    clipper->outcodes &= OUTCODES_THAT_CLIP | (stays_in_viewport ? 0 : OUTSIDE_SIDES);
    if (clipper->outcodes) {
        if (list->corner_count == 3) {
            clip_polygon(clipper);
        } else {
            clipper->corners[1] = clipper->corners[list->corner_count - 1];
            clip_line(clipper);
        }
        for (unsigned i = 0; i < clipper->count; i++)
            work->corners[i] = clip_project(clipper, &clipper->corners[i]);
    }
    if (clipper->count >= 3)
        draw_polygon(work);
    else if (clipper->count == 2)
        draw_line(work, 0);
    else if (clipper->count == 1)
        draw_point(work, 0);
    return clipper->count > 0;
}

/* Adds points from `first` on, up to one that is outside and may yet be drawn. Returns its index, or the count. */
static uint32_t add_plain_points(struct worker *worker, const struct primitive_list *list, uint32_t first)
{
    uint32_t rejecting = rejecting_outcodes(worker->pipeline->setup, 1);
    for (; first < list->count; first++) {
        const struct vertex *vertex = vertex_at(list->vertices, list->corners[first]);
        if (vertex->outcode & rejecting) {
            worker->binner.rejected++;
            continue;
        }
        if (vertex->outcode & ((uint32_t)OUTCODES_THAT_REJECT | OUTCODES_THAT_CLIP))
            break;
        binner_add_plain_point(&worker->binner, list->corners[first], list->tags[first] & TAG_ID,
                               point_size(worker->pipeline, vertex));
    }
    return first;
}

void worker_rasterize(struct worker *worker, const struct primitive_list *list)
{
    const struct pipeline *pipeline = worker->pipeline;
    struct primitive_work work;
    work.binner = &worker->binner;
    work.setup = pipeline->setup;
    work.clipper.pipeline = pipeline;
    work.starts_stipple = false;
    work.binner->vertices = list->vertices;

    struct triangle_list triangles = {list->corners, list->tags, TAG_ID, list->count,
                                      !work.setup->state.first_vertex_provokes};
    triangle_binner *add_triangles = pipeline->plain_triangles ? VECTOR_SELECT(binner_add_triangles) : NULL;
    uint32_t rejected = 0;
    for (uint32_t index = 0; index < list->count; index++) {
        if (add_triangles && (index = add_triangles(work.binner, &triangles, index)) == list->count)
            break;
        if (pipeline->plain_points && (index = add_plain_points(worker, list, index)) == list->count)
            break;
        rejected += !draw_primitive(&work, list, index);
    }
    pipeline_count(pipeline, COUNTER_CLIPPER_INPUT, list->count);
    pipeline_count(pipeline, COUNTER_CLIPPER_OUTPUT, list->count - rejected - work.binner->rejected);
}
