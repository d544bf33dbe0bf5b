#include "legacy/vertex/evaluator.h"

#include <math.h>

#include "legacy/machine.h"

/* The Bernstein polynomials of one order at one place, and their derivatives. */
struct basis {
    int order;
    double values[MAX_EVALUATOR_ORDER], slopes[MAX_EVALUATOR_ORDER];
};

struct surface_point {
    double value[4], du[4], dv[4];
};

unsigned evaluator_components(enum evaluator_target target)
{
    static const uint8_t components[EVALUATOR_TARGET_COUNT] = {4, 1, 3, 1, 2, 3, 4, 3, 4};
    return components[target];
}

const float *evaluator_points(const struct evaluator_map *map, enum evaluator_target target)
{
    static const float ones[4] = {1, 1, 1, 1}, origin[4] = {0, 0, 0, 1};
    if (map->points)
        return map->points;
    return target <= EVALUATOR_INDEX ? ones : target == EVALUATOR_NORMAL ? origin + 1 : origin;
}

static void compute_basis(struct basis *basis, int order, const float domain[2], float coordinate)
{
    double width = (double)domain[1] - domain[0], t = (coordinate - (double)domain[0]) / width;
    basis->order = order;
    basis->values[0] = 1;
    basis->slopes[0] = 0;
    for (int degree = 1; degree < order; degree++) {
        for (int i = degree; i >= 0; i--) {
            double left = i > 0 ? basis->values[i - 1] : 0, right = i < degree ? basis->values[i] : 0;
            basis->values[i] = t * left + (1 - t) * right;
            basis->slopes[i] = degree * (left - right) / width;
        }
    }
}

static struct surface_point evaluate(const struct evaluator_map *map, enum evaluator_target target, float u, float v)
{
    struct basis along_u, along_v;
    compute_basis(&along_u, map->orders[0], &map->domain[0], u);
    compute_basis(&along_v, map->orders[1], &map->domain[2], v);
    unsigned components = evaluator_components(target);
    const float *control = evaluator_points(map, target);
    struct surface_point point = {.value[3] = components < 4};
    for (int i = 0; i < along_u.order; i++) {
        for (int j = 0; j < along_v.order; j++) {
            for (unsigned c = 0; c < components; c++, control++) {
                point.value[c] += along_u.values[i] * along_v.values[j] * *control;
                point.du[c] += along_u.slopes[i] * along_v.values[j] * *control;
                point.dv[c] += along_u.values[i] * along_v.slopes[j] * *control;
            }
        }
    }
    return point;
}

static slot_value narrow(const double value[4])
{
    return (slot_value){(float)value[0], (float)value[1], (float)value[2], (float)value[3]};
}

/* The quotient rule's division by w squared would not change the direction. */
static slot_value surface_normal(const struct surface_point *p)
{
    double du[3], dv[3], normal[4] = {[3] = 1};
    for (unsigned c = 0; c < 3; c++) {
        du[c] = p->du[c] * p->value[3] - p->du[3] * p->value[c];
        dv[c] = p->dv[c] * p->value[3] - p->dv[3] * p->value[c];
    }
    for (unsigned c = 0; c < 3; c++)
        normal[c] = du[(c + 1) % 3] * dv[(c + 2) % 3] - du[(c + 2) % 3] * dv[(c + 1) % 3];
    double length = sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
    for (unsigned c = 0; c < 3 && length > 0; c++)
        normal[c] /= length;
    return narrow(normal);
}

void evaluator_vertex(struct context *ctx, unsigned dimensions, float u, float v)
{
    static const uint8_t slots[] = {ATTRIBUTE_COLOR, ATTRIBUTE_COLOR_INDEX, ATTRIBUTE_NORMAL, ATTRIBUTE_TEXTURE0};
    const bool *enabled = ctx->legacy.evaluation.enabled[dimensions - 1];
    const struct evaluator_map *maps = ctx->legacy.machine->maps[dimensions - 1];
    enum evaluator_target vertex = enabled[EVALUATOR_VERTEX_4] ? EVALUATOR_VERTEX_4 : EVALUATOR_VERTEX_3;
    if (!enabled[vertex] || !(ctx->gate & GATE_BEGIN_END))
        return;

    slot_value saved[ARRAY_LENGTH(slots)];
    for (unsigned i = 0; i < ARRAY_LENGTH(slots); i++)
        saved[i] = immediate_get(ctx, slots[i]);
    /* The texture map with the most components comes last, and wins. */
    for (unsigned target = 0; target <= EVALUATOR_TEXTURE_4; target++) {
        if (enabled[target]) {
            struct surface_point point = evaluate(&maps[target], target, u, v);
            immediate_set(ctx, slots[MIN(target, EVALUATOR_TEXTURE_1)], narrow(point.value));
        }
    }
    struct surface_point position = evaluate(&maps[vertex], vertex, u, v);
    if (dimensions == 2 && ctx->legacy.evaluation.auto_normal)
        immediate_set(ctx, ATTRIBUTE_NORMAL, surface_normal(&position));
    immediate_set(ctx, SLOT_POSITION, narrow(position.value));
    for (unsigned i = 0; i < ARRAY_LENGTH(slots); i++)
        immediate_set(ctx, slots[i], saved[i]);
}

/* The last line of a grid is exactly at the end of its domain, so that patches meet. */
static float grid_coordinate(int64_t index, int segments, const float domain[2])
{
    return index == segments ? domain[1]
                             : (float)(domain[0] + (double)index * ((double)domain[1] - domain[0]) / segments);
}

void evaluator_grid_vertex(struct context *ctx, unsigned dimensions, int64_t i, int64_t j)
{
    const struct legacy_evaluation *grid = &ctx->legacy.evaluation;
    if (dimensions == 1)
        evaluator_vertex(ctx, 1, grid_coordinate(i, grid->segments1, grid->domain1), 0);
    else
        evaluator_vertex(ctx, 2, grid_coordinate(i, grid->segments2[0], &grid->domain2[0]),
                         grid_coordinate(j, grid->segments2[1], &grid->domain2[2]));
}
