/* Evaluator maps, grids and meshes (GL 4.6 §21.1). */
#include "api/legacy/begin_end.h"
#include "api/legacy/lists.h"
#include "api/legacy/variants.h"
#include "legacy/machine.h"

/* One direction of a map, as the program describes it. */
struct map_axis {
    double start, end;
    GLint stride, order;
};

static const struct map_axis curve_axis = {0, 1, 4, 1};

static GLenum first_target(unsigned dimensions)
{
    return dimensions == 1 ? GL_MAP1_COLOR_4 : GL_MAP2_COLOR_4;
}

static bool check_axis(struct context *ctx, struct map_axis axis, unsigned components)
{
    if ((float)axis.start == (float)axis.end)
        return api_error(ctx, GL_INVALID_VALUE, "the domain is empty");
    if (axis.order < 1 || axis.order > MAX_EVALUATOR_ORDER)
        return api_error(ctx, GL_INVALID_VALUE, "the order is %d, not from 1 to %u", axis.order, MAX_EVALUATOR_ORDER);
    return axis.stride >= (GLint)components ||
           api_error(ctx, GL_INVALID_VALUE, "the stride is %d, and a point has %u values", axis.stride, components);
}

static void set_map(struct context *ctx, unsigned dimensions, GLenum name, struct map_axis u, struct map_axis v,
                    struct numbers numbers)
{
    unsigned target = name - first_target(dimensions);
    if (target >= EVALUATOR_TARGET_COUNT) {
        api_bad_enum(ctx, "target", name);
        return;
    }
    unsigned components = evaluator_components(target);
    if (!check_axis(ctx, u, components) || !check_axis(ctx, v, components))
        return;
    if (!numbers.data || ctx->texture.active_unit != 0) {
        api_error(ctx, numbers.data ? GL_INVALID_OPERATION : GL_INVALID_VALUE,
                  numbers.data ? "the active texture unit is not the first" : "points is null");
        return;
    }
    float *points = memory_alloc_array((size_t)u.order * (size_t)v.order * components, sizeof(*points)), *next = points;
    if (!points) {
        api_out_of_memory(ctx);
        return;
    }
    for (size_t i = 0; i < (size_t)u.order; i++) {
        for (size_t j = 0; j < (size_t)v.order; j++) {
            for (unsigned c = 0; c < components; c++)
                *next++ = (float)number_at(numbers, i * (size_t)u.stride + j * (size_t)v.stride + c);
        }
    }
    struct evaluator_map *map = &ctx->legacy.machine->maps[dimensions - 1][target];
    memory_free(map->points);
    *map = (struct evaluator_map){
        {u.order, v.order}, {(float)u.start, (float)u.end, (float)v.start, (float)v.end}, points};
}

int64_t list_map_extent(GLenum target, GLint ustride, GLint uorder, GLint vstride, GLint vorder)
{
    unsigned index = target - first_target(target < GL_MAP2_COLOR_4 ? 1 : 2);
    if (index >= EVALUATOR_TARGET_COUNT || MIN(uorder, vorder) < 1 || MAX(uorder, vorder) > MAX_EVALUATOR_ORDER ||
        MIN(ustride, vstride) < (GLint)evaluator_components(index))
        return 0;
    return (int64_t)ustride * (uorder - 1) + (int64_t)vstride * (vorder - 1) + evaluator_components(index);
}

void api_Map1f(struct context *ctx, GLenum target, GLfloat u1, GLfloat u2, GLint stride, GLint order,
               const GLfloat *points)
{
    set_map(ctx, 1, target, (struct map_axis){u1, u2, stride, order}, curve_axis,
            (struct numbers){(void *)points, NUMBER_FLOAT, NUMBERS_VECTOR});
}

void api_Map1d(struct context *ctx, GLenum target, GLdouble u1, GLdouble u2, GLint stride, GLint order,
               const GLdouble *points)
{
    set_map(ctx, 1, target, (struct map_axis){u1, u2, stride, order}, curve_axis,
            (struct numbers){(void *)points, NUMBER_DOUBLE, NUMBERS_VECTOR});
}

void api_Map2f(struct context *ctx, GLenum target, GLfloat u1, GLfloat u2, GLint ustride, GLint uorder, GLfloat v1,
               GLfloat v2, GLint vstride, GLint vorder, const GLfloat *points)
{
    set_map(ctx, 2, target, (struct map_axis){u1, u2, ustride, uorder}, (struct map_axis){v1, v2, vstride, vorder},
            (struct numbers){(void *)points, NUMBER_FLOAT, NUMBERS_VECTOR});
}

void api_Map2d(struct context *ctx, GLenum target, GLdouble u1, GLdouble u2, GLint ustride, GLint uorder, GLdouble v1,
               GLdouble v2, GLint vstride, GLint vorder, const GLdouble *points)
{
    set_map(ctx, 2, target, (struct map_axis){u1, u2, ustride, uorder}, (struct map_axis){v1, v2, vstride, vorder},
            (struct numbers){(void *)points, NUMBER_DOUBLE, NUMBERS_VECTOR});
}

void family_GetnMap(struct context *ctx, GLenum target, GLenum query, GLsizei size, struct numbers numbers)
{
    unsigned dimensions = target < GL_MAP2_COLOR_4 ? 1 : 2, index = target - first_target(dimensions);
    if (index >= EVALUATOR_TARGET_COUNT) {
        api_bad_enum(ctx, "target", target);
        return;
    }
    if (!check_one_of(ctx, "query", query, GL_COEFF, GL_ORDER, GL_DOMAIN))
        return;
    const struct evaluator_map *map = &ctx->legacy.machine->maps[dimensions - 1][index];
    const float orders[2] = {(float)map->orders[0], (float)map->orders[1]};
    const float *values = query == GL_COEFF ? evaluator_points(map, index) : query == GL_ORDER ? orders : map->domain;
    unsigned count = query == GL_ORDER ? dimensions : 2 * dimensions;
    if (query == GL_COEFF)
        count = (unsigned)(map->orders[0] * map->orders[1]) * evaluator_components(index);
    GLsizei needed = (GLsizei)count * (numbers.type == NUMBER_DOUBLE ? 8 : 4);
    if (size < needed)
        api_error(ctx, GL_INVALID_OPERATION, "bufSize is %d, and the result has %d bytes", size, needed);
    else
        numbers_write(numbers, values, count);
}

void family_GetMap(struct context *ctx, GLenum target, GLenum query, struct numbers numbers)
{
    family_GetnMap(ctx, target, query, INT32_MAX, numbers);
}

static bool check_segments(struct context *ctx, GLint count)
{
    return count > 0 || api_error(ctx, GL_INVALID_VALUE, "a grid needs at least one segment, not %d", count);
}

void api_MapGrid1f(struct context *ctx, GLint un, GLfloat u1, GLfloat u2)
{
    struct legacy_evaluation *grid = &ctx->legacy.evaluation;
    if (!check_segments(ctx, un))
        return;
    grid->segments1 = un;
    grid->domain1[0] = u1;
    grid->domain1[1] = u2;
}

void api_MapGrid1d(struct context *ctx, GLint un, GLdouble u1, GLdouble u2)
{
    api_MapGrid1f(ctx, un, (float)u1, (float)u2);
}

void api_MapGrid2f(struct context *ctx, GLint un, GLfloat u1, GLfloat u2, GLint vn, GLfloat v1, GLfloat v2)
{
    struct legacy_evaluation *grid = &ctx->legacy.evaluation;
    if (!check_segments(ctx, un) || !check_segments(ctx, vn))
        return;
    grid->segments2[0] = un;
    grid->segments2[1] = vn;
    grid->domain2[0] = u1;
    grid->domain2[1] = u2;
    grid->domain2[2] = v1;
    grid->domain2[3] = v2;
}

void api_MapGrid2d(struct context *ctx, GLint un, GLdouble u1, GLdouble u2, GLint vn, GLdouble v1, GLdouble v2)
{
    api_MapGrid2f(ctx, un, (float)u1, (float)u2, vn, (float)v1, (float)v2);
}

struct evaluation_call {
    unsigned dimensions;
    bool on_grid;
    GLint point[2];
    float coordinates[2];
};

static void replay_evaluation(struct context *ctx, const void *arguments)
{
    const struct evaluation_call *call = arguments;
    if (call->on_grid)
        evaluator_grid_vertex(ctx, call->dimensions, call->point[0], call->point[1]);
    else
        evaluator_vertex(ctx, call->dimensions, call->coordinates[0], call->coordinates[1]);
}

static void submit_evaluation(struct context *ctx, struct evaluation_call call)
{
    if (!(ctx->gate & GATE_RECORDING) || list_add_command(ctx, replay_evaluation, &call, sizeof(call)))
        replay_evaluation(ctx, &call);
}

void family_EvalCoord(struct context *ctx, struct numbers numbers)
{
    struct evaluation_call call = {.dimensions = numbers.count};
    numbers_read(numbers, call.coordinates, numbers.count);
    submit_evaluation(ctx, call);
}

void api_EvalPoint1(struct context *ctx, GLint i)
{
    submit_evaluation(ctx, (struct evaluation_call){.dimensions = 1, .on_grid = true, .point = {i}});
}

void api_EvalPoint2(struct context *ctx, GLint i, GLint j)
{
    submit_evaluation(ctx, (struct evaluation_call){.dimensions = 2, .on_grid = true, .point = {i, j}});
}

/* One primitive through a rectangle of grid points, in which j varies fastest. */
static void draw_grid(struct context *ctx, unsigned dimensions, GLenum mode, int64_t i1, int64_t i2, int64_t j1,
                      int64_t j2)
{
    if (!begin_execute(ctx, mode))
        return;
    for (int64_t i = i1; i <= i2; i++) {
        for (int64_t j = j1; j <= j2; j++)
            evaluator_grid_vertex(ctx, dimensions, i, j);
    }
    end_execute(ctx);
}

void api_EvalMesh1(struct context *ctx, GLenum mode, GLint i1, GLint i2)
{
    if (check_one_of(ctx, "mode", mode, GL_POINT, GL_LINE))
        draw_grid(ctx, 1, mode == GL_POINT ? GL_POINTS : GL_LINE_STRIP, i1, i2, 0, 0);
}

void api_EvalMesh2(struct context *ctx, GLenum mode, GLint i1, GLint i2, GLint j1, GLint j2)
{
    if (!check_one_of(ctx, "mode", mode, GL_POINT, GL_LINE, GL_FILL))
        return;
    bool fill = mode == GL_FILL;
    for (int64_t j = j1; j + fill <= j2; j++)
        draw_grid(ctx, 2, fill ? GL_QUAD_STRIP : mode == GL_LINE ? GL_LINE_STRIP : GL_POINTS, i1, i2, j, j + fill);
    for (int64_t i = i1; mode == GL_LINE && i <= i2; i++)
        draw_grid(ctx, 2, GL_LINE_STRIP, i, i, j1, j2);
}
