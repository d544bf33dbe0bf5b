/* Lights, materials and shading (GL 4.6 §12.2, §13.4). */
#include "api/legacy/attribute.h"
#include "api/legacy/lists.h"
#include "api/legacy/variants.h"
#include "state/legacy/lighting.h"

static struct light *find_light(struct context *ctx, GLenum name)
{
    if (name - GL_LIGHT0 < MAX_LIGHTS)
        return &ctx->legacy.lighting.lights[name - GL_LIGHT0];
    api_bad_enum(ctx, "light", name);
    return NULL;
}

/* Where a light keeps a parameter, and how many values that has. NULL with an error. */
static float *find_parameter(struct context *ctx, struct light *light, GLenum pname, unsigned *count)
{
    *count = pname <= GL_POSITION ? 4 : pname == GL_SPOT_DIRECTION ? 3 : 1;
    switch (pname) {
    case GL_AMBIENT:
    case GL_DIFFUSE:
    case GL_SPECULAR: return light->colors[pname - GL_AMBIENT];
    case GL_POSITION: return light->position;
    case GL_SPOT_DIRECTION: return light->spot_direction;
    case GL_SPOT_EXPONENT: return &light->spot_exponent;
    case GL_SPOT_CUTOFF: return &light->spot_cutoff;
    case GL_CONSTANT_ATTENUATION:
    case GL_LINEAR_ATTENUATION:
    case GL_QUADRATIC_ATTENUATION: return &light->attenuation[pname - GL_CONSTANT_ATTENUATION];
    default: api_bad_enum(ctx, "pname", pname); return NULL;
    }
}

static bool check_light_scalar(struct context *ctx, GLenum pname, double value)
{
    if (pname == GL_SPOT_CUTOFF)
        return (value >= 0 && value <= 90) || value == 180 ||
               api_error(ctx, GL_INVALID_VALUE, "the cutoff must be from 0 to 90, or 180");
    if (pname == GL_SPOT_EXPONENT)
        return (value >= 0 && value <= MAX_LIGHT_EXPONENT) ||
               api_error(ctx, GL_INVALID_VALUE, "the exponent must be from 0 to %u", MAX_LIGHT_EXPONENT);
    return value >= 0 || api_error(ctx, GL_INVALID_VALUE, "the attenuation is negative");
}

void family_Light(struct context *ctx, GLenum name, GLenum pname, struct numbers numbers)
{
    unsigned count;
    struct light *light = find_light(ctx, name);
    float *place = light ? find_parameter(ctx, light, pname, &count) : NULL;
    if (!place ||
        !(count > 1 ? check_vector(ctx, numbers, pname) : check_light_scalar(ctx, pname, number_at(numbers, 0))))
        return;
    float values[4] = {0};
    if (pname <= GL_SPECULAR)
        numbers_read_color(numbers, values);
    else
        numbers_read(numbers, values, count);
    if (pname == GL_POSITION || pname == GL_SPOT_DIRECTION)
        matrix_transform(values, &ctx->legacy.matrices[MATRIX_MODELVIEW].top, values);
    for (unsigned i = 0; i < count; i++)
        place[i] = values[i];
    ctx->dirty |= DIRTY_FIXED_VALUES;
}

void family_GetLight(struct context *ctx, GLenum name, GLenum pname, struct numbers numbers)
{
    unsigned count;
    struct light *light = find_light(ctx, name);
    const float *place = light ? find_parameter(ctx, light, pname, &count) : NULL;
    if (place && pname <= GL_SPECULAR)
        numbers_write_color(numbers, place);
    else if (place)
        numbers_write(numbers, place, count);
}

void family_LightModel(struct context *ctx, GLenum pname, struct numbers numbers)
{
    struct legacy_lighting *lighting = &ctx->legacy.lighting;
    bool desktop = context_is(ctx, IN_COMPATIBILITY);
    if (pname == GL_LIGHT_MODEL_AMBIENT) {
        if (check_vector(ctx, numbers, pname))
            numbers_read_color(numbers, lighting->ambient);
    } else if (pname == GL_LIGHT_MODEL_TWO_SIDE) {
        lighting->two_sided = number_at(numbers, 0) != 0;
    } else if (pname == GL_LIGHT_MODEL_LOCAL_VIEWER && desktop) {
        lighting->local_viewer = number_at(numbers, 0) != 0;
    } else if (pname == GL_LIGHT_MODEL_COLOR_CONTROL && desktop) {
        if (check_one_of(ctx, "param", numbers_enum(numbers), GL_SINGLE_COLOR, GL_SEPARATE_SPECULAR_COLOR))
            lighting->color_control = numbers_enum(numbers);
    } else {
        api_bad_enum(ctx, "pname", pname);
    }
    ctx->dirty |= DIRTY_FIXED_VALUES | DIRTY_FIXED_FUNCTION;
}

static unsigned material_count(GLenum pname)
{
    return pname == GL_SHININESS ? 1 : pname == GL_COLOR_INDEXES ? 3 : 4;
}

static void reject_material(struct context *ctx, GLenum error, const char *reason)
{
    if (!(ctx->gate & GATE_RECORDING) || list_add_error(ctx, error, reason))
        api_error(ctx, error, "%s", reason);
}

void family_Material(struct context *ctx, GLenum face, GLenum pname, struct numbers numbers)
{
    unsigned materials = lighting_material_mask(face, pname), count = material_count(pname);
    if (!materials || count > numbers.count ||
        (context_is(ctx, IN_ES1) && (face != GL_FRONT_AND_BACK || pname == GL_COLOR_INDEXES))) {
        reject_material(ctx, GL_INVALID_ENUM, "glMaterial does not take this face and pname");
        return;
    }
    float values[4] = {0, 0, 0, 1};
    if (count == 4)
        numbers_read_color(numbers, values);
    else
        numbers_read(numbers, values, count);
    if (pname == GL_SHININESS && !(values[0] >= 0 && values[0] <= MAX_LIGHT_EXPONENT)) {
        reject_material(ctx, GL_INVALID_VALUE, "the shininess must be from 0 to 128");
        return;
    }
    for_each_bit (material, materials)
        attribute_submit(ctx, SLOT_MATERIAL0 + material, (slot_value){values[0], values[1], values[2], values[3]});
}

void family_GetMaterial(struct context *ctx, GLenum face, GLenum pname, struct numbers numbers)
{
    if (!check_one_of(ctx, "face", face, GL_FRONT, GL_BACK))
        return;
    unsigned materials = lighting_material_mask(face, pname);
    if (__builtin_popcount(materials) != 1 || (context_is(ctx, IN_ES1) && pname == GL_COLOR_INDEXES)) {
        api_bad_enum(ctx, "pname", pname);
        return;
    }
    const float *values = lighting_material(ctx, (unsigned)__builtin_ctz(materials));
    if (material_count(pname) == 4)
        numbers_write_color(numbers, values);
    else
        numbers_write(numbers, values, material_count(pname));
}

void api_ColorMaterial(struct context *ctx, GLenum face, GLenum mode)
{
    struct legacy_lighting *lighting = &ctx->legacy.lighting;
    if (!check_one_of(ctx, "face", face, GL_FRONT, GL_BACK, GL_FRONT_AND_BACK) ||
        !check_one_of(ctx, "mode", mode, GL_EMISSION, GL_AMBIENT, GL_DIFFUSE, GL_SPECULAR, GL_AMBIENT_AND_DIFFUSE))
        return;
    if (lighting->color_material)
        lighting_store_tracked(ctx);
    lighting->color_material_face = face;
    lighting->color_material_mode = mode;
    ctx->dirty |= DIRTY_FIXED_FUNCTION;
}

void api_ShadeModel(struct context *ctx, GLenum mode)
{
    if (mode == ctx->legacy.lighting.shade_model || !check_one_of(ctx, "mode", mode, GL_FLAT, GL_SMOOTH))
        return;
    ctx->legacy.lighting.shade_model = mode;
    ctx->dirty |= DIRTY_FIXED_RASTER;
}
