#include "state/legacy/state_value.h"

#include <math.h>
#include <string.h>

#include "ir/scalar_math.h"
#include "state/legacy/lighting.h"

static void set4(float *values, float x, float y, float z, float w)
{
    values[0] = x;
    values[1] = y;
    values[2] = z;
    values[3] = w;
}

static void copy4(float *values, const float *source)
{
    memcpy(values, source, sizeof(float[4]));
}

static void normalize3(float *v)
{
    float length = sqrtf(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
    for (unsigned i = 0; i < 3 && length > 0; i++)
        v[i] /= length;
}

static void read_matrix(const struct legacy_state *state, unsigned index, unsigned form, float *values)
{
    struct matrix matrix;
    if (index == MATRIX_MODELVIEW_PROJECTION)
        matrix_multiply(&matrix, &state->matrices[MATRIX_PROJECTION].top, &state->matrices[MATRIX_MODELVIEW].top);
    else
        matrix = state->matrices[index].top;
    if (form & FORM_INVERSE)
        matrix_invert(&matrix, &matrix);
    if (form & FORM_TRANSPOSE)
        matrix_transpose(&matrix, &matrix);
    memcpy(values, &matrix, sizeof(matrix));
}

/* The inverse transpose of the modelview's upper left: its columns are cross products over the determinant. */
static void read_normal_matrix(const struct legacy_state *state, float *values)
{
    const float *m = state->matrices[MATRIX_MODELVIEW].top.m;
    double crosses[3][3];
    for (unsigned column = 0; column < 3; column++) {
        const float *a = &m[4 * ((column + 1) % 3)], *b = &m[4 * ((column + 2) % 3)];
        crosses[column][0] = (double)a[1] * b[2] - (double)a[2] * b[1];
        crosses[column][1] = (double)a[2] * b[0] - (double)a[0] * b[2];
        crosses[column][2] = (double)a[0] * b[1] - (double)a[1] * b[0];
    }
    double determinant = m[0] * crosses[0][0] + m[1] * crosses[0][1] + m[2] * crosses[0][2];
    if (determinant == 0) {
        memcpy(values, MATRIX_IDENTITY.m, sizeof(float[12]));
        return;
    }
    double scale = 1 / determinant;
    for (unsigned column = 0; column < 3; column++) {
        const double *cross = crosses[column];
        set4(&values[4 * column], (float)(cross[0] * scale), (float)(cross[1] * scale), (float)(cross[2] * scale), 0);
    }
}

static float normal_scale(const struct legacy_state *state)
{
    float m[12];
    read_normal_matrix(state, m);
    float square = m[2] * m[2] + m[6] * m[6] + m[10] * m[10];
    return square > 0 ? 1 / sqrtf(square) : 1;
}

static void read_light(const struct context *ctx, union state_value value, float *values)
{
    const struct light *light = &ctx->legacy.lighting.lights[value.index];
    const float *position = light->position, *spot = light->spot_direction, *k = light->attenuation;
    switch (value.kind) {
    case VALUE_LIGHT_COLOR: copy4(values, light->colors[value.detail]); break;
    case VALUE_LIGHT_PRODUCT: {
        const float *color = light->colors[value.detail % MATERIAL_PROPERTY_COUNT];
        const float *material = lighting_material(ctx, value.detail);
        set4(values, color[0] * material[0], color[1] * material[1], color[2] * material[2], material[3]);
        break;
    }
    case VALUE_LIGHT_POSITION: copy4(values, position); break;
    case VALUE_LIGHT_POINT:
        copy4(values, position);
        if (position[3] == 0)
            normalize3(values);
        else
            set4(values, position[0] / position[3], position[1] / position[3], position[2] / position[3], 1);
        break;
    case VALUE_LIGHT_HALF_VECTOR:
        set4(values, position[0], position[1], position[2], 1);
        normalize3(values);
        values[2] += 1;
        normalize3(values);
        break;
    case VALUE_LIGHT_SPOT:
    case VALUE_LIGHT_SPOT_UNIT:
        set4(values, spot[0], spot[1], spot[2], (float)scalar_cos(light->spot_cutoff * (M_PI / 180)));
        if (value.kind == VALUE_LIGHT_SPOT_UNIT)
            normalize3(values);
        break;
    case VALUE_LIGHT_ATTENUATION: set4(values, k[0], k[1], k[2], light->spot_exponent); break;
    default: set4(values, light->spot_cutoff, 0, 0, 1); break;
    }
}

static void read_scene_color(const struct context *ctx, unsigned side, float *values)
{
    unsigned first = side * MATERIAL_PROPERTY_COUNT;
    const float *emission = lighting_material(ctx, first + MATERIAL_EMISSION);
    const float *ambient = lighting_material(ctx, first + MATERIAL_AMBIENT);
    for (unsigned i = 0; i < 3; i++)
        values[i] = emission[i] + ambient[i] * ctx->legacy.lighting.ambient[i];
    values[3] = lighting_material(ctx, first + MATERIAL_DIFFUSE)[3];
}

void state_value_read(struct context *ctx, uint32_t name, float *values)
{
    const struct legacy_state *state = &ctx->legacy;
    const struct legacy_fog *fog = &state->fog;
    const float *k = state->point.attenuation;
    const double *range = ctx->viewport.depth_ranges[0];
    union state_value value = {name};
    switch (value.kind) {
    case VALUE_MATRIX: read_matrix(state, value.index, value.detail, values); break;
    case VALUE_NORMAL_MATRIX: read_normal_matrix(state, values); break;
    case VALUE_NORMAL_SCALE: set4(values, normal_scale(state), 0, 0, 1); break;
    case VALUE_DEPTH_RANGE: set4(values, (float)range[0], (float)range[1], (float)range[1] - (float)range[0], 1); break;
    case VALUE_CLIP_PLANE: copy4(values, state->transform.eye_planes[value.index]); break;
    case VALUE_POINT_SIZE:
        set4(values, ctx->point.size, state->point.size_min, state->point.size_max, ctx->point.fade_threshold);
        break;
    case VALUE_POINT_ATTENUATION: set4(values, k[0], k[1], k[2], 1); break;
    case VALUE_MATERIAL: copy4(values, lighting_material(ctx, value.detail)); break;
    case VALUE_AMBIENT: copy4(values, state->lighting.ambient); break;
    case VALUE_SCENE_COLOR: read_scene_color(ctx, value.index, values); break;
    case VALUE_ENVIRONMENT_COLOR: legacy_state_clamp_color(ctx, state->units[value.index].color, values); break;
    case VALUE_EYE_PLANE: copy4(values, state->units[value.index].generators[value.detail].eye_plane); break;
    case VALUE_OBJECT_PLANE: copy4(values, state->units[value.index].generators[value.detail].object_plane); break;
    case VALUE_FOG_COLOR: legacy_state_clamp_color(ctx, fog->color, values); break;
    case VALUE_FOG_PARAMETERS: set4(values, fog->density, fog->start, fog->end, 1 / (fog->end - fog->start)); break;
    case VALUE_FOG_INDEX: set4(values, fog->index, 0, 0, 1); break;
    case VALUE_COMBINER_CONSTANT: copy4(values, state->combiner_constants[value.index]); break;
    default: read_light(ctx, value, values); break;
    }
}

void legacy_state_read_uniform(struct context *ctx, uint32_t uniform, float values[16])
{
    state_value_read(ctx, uniform, values);
    values[0] = values[(union state_value){uniform}.skip];
}
