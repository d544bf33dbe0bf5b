/* Compatibility state of rasterization and the stages after it: points, line stipple, fog, the alpha test, colour
 * clamping and colour indices (GL 4.6 §14.4, §14.5.2, §16.4, §17.3.4, §17.4). */
#include "api/context/strict.h"
#include "api/legacy/variants.h"

static void set_size(struct context *ctx, float *place, struct numbers numbers)
{
    if (number_at(numbers, 0) >= 0)
        numbers_read(numbers, place, 1);
    else
        api_error(ctx, GL_INVALID_VALUE, "param is negative");
}

void family_PointParameter(struct context *ctx, GLenum pname, struct numbers numbers)
{
    struct legacy_point *point = &ctx->legacy.point;
    bool is_old = pname == GL_POINT_SIZE_MIN || pname == GL_POINT_SIZE_MAX || pname == GL_POINT_DISTANCE_ATTENUATION;
    bool fixed = context_is(ctx, IN_FIXED) || (is_old && strict_tolerate(ctx, LENIENCY_PARAMETER));
    if (pname == GL_POINT_FADE_THRESHOLD_SIZE) {
        set_size(ctx, &ctx->point.fade_threshold, numbers);
    } else if (pname == GL_POINT_SPRITE_COORD_ORIGIN && context_is(ctx, IN_DESKTOP)) {
        if (check_one_of(ctx, "param", numbers_enum(numbers), GL_LOWER_LEFT, GL_UPPER_LEFT))
            ctx->point.sprite_origin = numbers_enum(numbers);
    } else if ((pname == GL_POINT_SIZE_MIN || pname == GL_POINT_SIZE_MAX) && fixed) {
        set_size(ctx, pname == GL_POINT_SIZE_MIN ? &point->size_min : &point->size_max, numbers);
    } else if (pname == GL_POINT_DISTANCE_ATTENUATION && fixed) {
        if (check_vector(ctx, numbers, pname))
            numbers_read(numbers, point->attenuation, 3);
    } else {
        api_bad_enum(ctx, "pname", pname);
    }
    ctx->dirty |= DIRTY_POINT | DIRTY_FIXED_VALUES;
}

void api_LineStipple(struct context *ctx, GLint factor, GLushort pattern)
{
    ctx->legacy.line.repeat = CLAMP(factor, 1, 256);
    ctx->legacy.line.pattern = pattern;
    ctx->dirty |= DIRTY_FIXED_RASTER;
}

static void set_fog_enum(struct context *ctx, GLenum pname, GLenum value)
{
    struct legacy_fog *fog = &ctx->legacy.fog;
    if (pname == GL_FOG_MODE && check_one_of(ctx, "param", value, GL_LINEAR, GL_EXP, GL_EXP2))
        fog->mode = value;
    if (pname == GL_FOG_COORD_SRC && check_one_of(ctx, "param", value, GL_FOG_COORD, GL_FRAGMENT_DEPTH))
        fog->source = value;
    if (pname == GL_FOG_DISTANCE_MODE_NV &&
        check_one_of(ctx, "param", value, GL_EYE_RADIAL_NV, GL_EYE_PLANE, GL_EYE_PLANE_ABSOLUTE_NV))
        fog->distance_mode = value;
    ctx->dirty |= DIRTY_FIXED_FUNCTION;
}

void family_Fog(struct context *ctx, GLenum pname, struct numbers numbers)
{
    struct legacy_fog *fog = &ctx->legacy.fog;
    if (context_is(ctx, IN_ES1) && (pname < GL_FOG_DENSITY || pname > GL_FOG_COLOR)) {
        api_bad_enum(ctx, "pname", pname);
        return;
    }
    switch (pname) {
    case GL_FOG_MODE:
    case GL_FOG_COORD_SRC:
    case GL_FOG_DISTANCE_MODE_NV: set_fog_enum(ctx, pname, numbers_enum(numbers)); break;
    case GL_FOG_DENSITY: set_size(ctx, &fog->density, numbers); break;
    case GL_FOG_START: numbers_read(numbers, &fog->start, 1); break;
    case GL_FOG_END: numbers_read(numbers, &fog->end, 1); break;
    case GL_FOG_INDEX: numbers_read(numbers, &fog->index, 1); break;
    case GL_FOG_COLOR:
        if (check_vector(ctx, numbers, pname))
            numbers_read_color(numbers, fog->color);
        break;
    default: api_bad_enum(ctx, "pname", pname);
    }
    ctx->dirty |= DIRTY_FIXED_VALUES;
}

void api_AlphaFunc(struct context *ctx, GLenum func, GLfloat ref)
{
    struct legacy_color *color = &ctx->legacy.color;
    if ((func == color->alpha_function && ref == color->alpha_reference) || !check_comparison(ctx, "func", func))
        return;
    color->alpha_function = func;
    color->alpha_reference = ref;
    ctx->dirty |= DIRTY_FIXED_RASTER;
}

void api_ClampColor(struct context *ctx, GLenum target, GLenum clamp)
{
    bool compatibility = context_is(ctx, IN_COMPATIBILITY);
    if (!check_one_of(ctx, "clamp", clamp, GL_TRUE, GL_FALSE, GL_FIXED_ONLY))
        return;
    if (target == GL_CLAMP_READ_COLOR)
        ctx->color.clamp_read = clamp;
    else if (target == GL_CLAMP_VERTEX_COLOR && compatibility)
        ctx->legacy.lighting.clamp_vertex_color = clamp;
    else if (target == GL_CLAMP_FRAGMENT_COLOR && compatibility)
        ctx->legacy.color.clamp_fragment_color = clamp;
    else
        api_bad_enum(ctx, "target", target);
    ctx->dirty |= DIRTY_COLOR | DIRTY_FIXED_RASTER | DIRTY_FIXED_FUNCTION | DIRTY_FIXED_VALUES;
}

void api_IndexMask(struct context *ctx, GLuint mask)
{
    ctx->legacy.color.index_mask = mask;
    ctx->dirty |= DIRTY_FIXED_RASTER;
}

void api_ClearIndex(struct context *ctx, GLfloat c)
{
    ctx->legacy.color.clear_index = c;
}
