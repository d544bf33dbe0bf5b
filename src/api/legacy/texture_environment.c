/* Texture environments and coordinate generation (GL 4.6 §16.1, §12.1.3). The classic commands are the
 * direct-state-access ones, applied to the active unit. */
#include "api/legacy/matrices.h"

/* A combiner's setting, from its parameter name. */
struct combiner_field {
    enum { FIELD_NONE, FIELD_FUNCTION, FIELD_SOURCE, FIELD_OPERAND, FIELD_SCALE } kind;
    bool alpha;
    unsigned argument;
};

static struct combiner_field find_combiner_field(const struct context *ctx, GLenum pname)
{
    if (pname == GL_COMBINE_RGB || pname == GL_COMBINE_ALPHA)
        return (struct combiner_field){FIELD_FUNCTION, pname == GL_COMBINE_ALPHA, 0};
    if (pname == GL_RGB_SCALE || pname == GL_ALPHA_SCALE)
        return (struct combiner_field){FIELD_SCALE, pname == GL_ALPHA_SCALE, 0};
    /* The rest are four runs of eight names: colour and alpha sources, then colour and alpha operands. */
    unsigned run = (pname - GL_SRC0_RGB) / 8, argument = (pname - GL_SRC0_RGB) % 8;
    if (run < 4 && argument < (context_has(ctx, NV_texture_env_combine4) ? 4u : 3u))
        return (struct combiner_field){run < 2 ? FIELD_SOURCE : FIELD_OPERAND, run % 2, argument};
    return (struct combiner_field){FIELD_NONE, false, 0};
}

static bool is_function(const struct context *ctx, GLenum function, bool alpha)
{
    switch (function) {
    case GL_REPLACE:
    case GL_MODULATE:
    case GL_ADD:
    case GL_ADD_SIGNED:
    case GL_INTERPOLATE:
    case GL_SUBTRACT: return true;
    case GL_DOT3_RGB:
    case GL_DOT3_RGBA: return !alpha;
    case GL_DOT3_RGB_EXT:
    case GL_DOT3_RGBA_EXT: return !alpha && context_has(ctx, EXT_texture_env_dot3);
    case GL_MODULATE_ADD_ATI:
    case GL_MODULATE_SIGNED_ADD_ATI:
    case GL_MODULATE_SUBTRACT_ATI: return context_has(ctx, ATI_texture_env_combine3);
    default: return false;
    }
}

static bool is_source(const struct context *ctx, GLenum source)
{
    return source == GL_TEXTURE || source == GL_CONSTANT || source == GL_PRIMARY_COLOR || source == GL_PREVIOUS ||
           source - GL_TEXTURE0 < MAX_TEXTURE_COORDINATES ||
           ((source == GL_ZERO || source == GL_ONE) && context_has(ctx, ATI_texture_env_combine3));
}

static void set_combiner(struct context *ctx, struct combiner *combiner, struct combiner_field field,
                         struct numbers numbers)
{
    GLenum value = numbers_enum(numbers);
    double scale = number_at(numbers, 0);
    if (field.kind == FIELD_SCALE && (scale == 1 || scale == 2 || scale == 4))
        combiner->scale = (float)scale;
    else if (field.kind == FIELD_SCALE)
        api_error(ctx, GL_INVALID_VALUE, "the scale must be 1, 2 or 4");
    else if (field.kind == FIELD_FUNCTION && is_function(ctx, value, field.alpha))
        combiner->function = value;
    else if (field.kind == FIELD_SOURCE && is_source(ctx, value))
        combiner->sources[field.argument] = value;
    else if (field.kind == FIELD_OPERAND && value >= (field.alpha ? GL_SRC_ALPHA : GL_SRC_COLOR) &&
             value <= GL_ONE_MINUS_SRC_ALPHA)
        combiner->operands[field.argument] = value;
    else
        api_bad_enum(ctx, "param", value);
}

static void set_environment(struct context *ctx, struct legacy_unit *unit, GLenum pname, struct numbers numbers)
{
    struct combiner_field field = find_combiner_field(ctx, pname);
    if (pname == GL_TEXTURE_ENV_COLOR) {
        if (check_vector(ctx, numbers, pname))
            numbers_read_color(numbers, unit->color);
        ctx->dirty |= DIRTY_FIXED_VALUES;
        return;
    }
    if (pname == GL_TEXTURE_ENV_MODE) {
        GLenum mode = numbers_enum(numbers);
        if (mode == unit->mode)
            return;
        if ((mode == GL_COMBINE4_NV && context_has(ctx, NV_texture_env_combine4)) ||
            check_one_of(ctx, "param", mode, GL_REPLACE, GL_MODULATE, GL_DECAL, GL_BLEND, GL_ADD, GL_COMBINE))
            unit->mode = mode;
    } else if (field.kind != FIELD_NONE) {
        set_combiner(ctx, &unit->combiners[field.alpha], field, numbers);
    } else {
        api_bad_enum(ctx, "pname", pname);
    }
    ctx->dirty |= DIRTY_FIXED_FUNCTION;
}

static void get_environment(struct context *ctx, const struct legacy_unit *unit, GLenum pname, struct numbers numbers)
{
    struct combiner_field field = find_combiner_field(ctx, pname);
    const struct combiner *combiner = &unit->combiners[field.alpha];
    if (pname == GL_TEXTURE_ENV_COLOR) {
        float color[4];
        legacy_state_clamp_color(ctx, unit->color, color);
        numbers_write_color(numbers, color);
    } else if (pname == GL_TEXTURE_ENV_MODE) {
        numbers_write_enum(numbers, unit->mode);
    } else if (field.kind == FIELD_NONE) {
        api_bad_enum(ctx, "pname", pname);
    } else if (field.kind == FIELD_SCALE) {
        numbers_write(numbers, &combiner->scale, 1);
    } else if (field.kind == FIELD_FUNCTION) {
        numbers_write_enum(numbers, combiner->function);
    } else {
        numbers_write_enum(numbers,
                           (field.kind == FIELD_SOURCE ? combiner->sources : combiner->operands)[field.argument]);
    }
}

static bool check_unit(struct context *ctx, GLenum texture, unsigned count)
{
    return texture - GL_TEXTURE0 < count ||
           api_error(ctx, GL_INVALID_OPERATION, "the unit is %u, the last with this state is %u", texture - GL_TEXTURE0,
                     count - 1);
}

static bool check_environment(struct context *ctx, GLenum texture, GLenum target, GLenum pname)
{
    if (!check_unit(ctx, texture, target == GL_POINT_SPRITE ? MAX_TEXTURE_COORDINATES : MAX_TEXTURE_UNITS) ||
        !check_one_of(ctx, "target", target, GL_TEXTURE_ENV, GL_TEXTURE_FILTER_CONTROL, GL_POINT_SPRITE))
        return false;
    return target == GL_TEXTURE_ENV || pname == (target == GL_POINT_SPRITE ? GL_COORD_REPLACE : GL_TEXTURE_LOD_BIAS) ||
           api_bad_enum(ctx, "pname", pname);
}

/* The units that fixed function cannot use accept an environment, and share one that has no effect. */
static struct legacy_unit *environment_of(struct context *ctx, unsigned unit)
{
    return &ctx->legacy.units[MIN(unit, MAX_TEXTURE_COORDINATES)];
}

void family_MultiTexEnv(struct context *ctx, GLenum texture, GLenum target, GLenum pname, struct numbers numbers)
{
    unsigned unit = texture - GL_TEXTURE0;
    if (!check_environment(ctx, texture, target, pname))
        return;
    if (target == GL_TEXTURE_ENV) {
        set_environment(ctx, environment_of(ctx, unit), pname, numbers);
    } else if (target == GL_TEXTURE_FILTER_CONTROL) {
        numbers_read(numbers, &ctx->texture.units[unit].lod_bias, 1);
        ctx->dirty |= DIRTY_TEXTURES;
    } else if (numbers_enum(numbers) > GL_TRUE) {
        api_error(ctx, GL_INVALID_VALUE, "param is neither GL_TRUE nor GL_FALSE");
    } else {
        ctx->legacy.point.replace_coordinate[unit] = numbers_enum(numbers);
        ctx->dirty |= DIRTY_FIXED_RASTER;
    }
}

void family_GetMultiTexEnv(struct context *ctx, GLenum texture, GLenum target, GLenum pname, struct numbers numbers)
{
    unsigned unit = texture - GL_TEXTURE0;
    if (!check_environment(ctx, texture, target, pname))
        return;
    if (target == GL_TEXTURE_ENV)
        get_environment(ctx, environment_of(ctx, unit), pname, numbers);
    else if (target == GL_TEXTURE_FILTER_CONTROL)
        numbers_write(numbers, &ctx->texture.units[unit].lod_bias, 1);
    else
        numbers_write_enum(numbers, ctx->legacy.point.replace_coordinate[unit]);
}

/* The generators that a command names, a bit for each. Zero with an error. OpenGL ES sets three at once. */
static unsigned find_generators(struct context *ctx, GLenum texture, GLenum coord, GLenum pname)
{
    if (!check_unit(ctx, texture, MAX_TEXTURE_COORDINATES))
        return 0;
    if (context_is(ctx, IN_ES1)) {
        bool valid = check_one_of(ctx, "coord", coord, GL_TEXTURE_GEN_STR_OES) &&
                     check_one_of(ctx, "pname", pname, GL_TEXTURE_GEN_MODE);
        return valid ? BIT(3) - 1 : 0;
    }
    bool valid = check_one_of(ctx, "coord", coord, GL_S, GL_T, GL_R, GL_Q) &&
                 check_one_of(ctx, "pname", pname, GL_TEXTURE_GEN_MODE, GL_OBJECT_PLANE, GL_EYE_PLANE);
    return valid ? BIT(coord - GL_S) : 0;
}

static bool is_generation_mode(const struct context *ctx, GLenum mode, unsigned coordinate)
{
    if (mode == GL_REFLECTION_MAP || mode == GL_NORMAL_MAP)
        return coordinate < 3;
    return context_is(ctx, IN_COMPATIBILITY) &&
           (mode == GL_OBJECT_LINEAR || mode == GL_EYE_LINEAR || (mode == GL_SPHERE_MAP && coordinate < 2));
}

void family_MultiTexGen(struct context *ctx, GLenum texture, GLenum coord, GLenum pname, struct numbers numbers)
{
    for_each_bit (coordinate, find_generators(ctx, texture, coord, pname)) {
        struct texture_generator *generator = &ctx->legacy.units[texture - GL_TEXTURE0].generators[coordinate];
        if (pname == GL_TEXTURE_GEN_MODE) {
            if (!is_generation_mode(ctx, numbers_enum(numbers), coordinate)) {
                api_bad_enum(ctx, "param", numbers_enum(numbers));
                return;
            }
            generator->mode = numbers_enum(numbers);
            ctx->dirty |= DIRTY_FIXED_FUNCTION;
        } else if (check_vector(ctx, numbers, pname)) {
            if (pname == GL_EYE_PLANE)
                matrices_read_plane(ctx, numbers, generator->eye_plane);
            else
                numbers_read(numbers, generator->object_plane, 4);
            ctx->dirty |= DIRTY_FIXED_VALUES;
        }
    }
}

void family_GetMultiTexGen(struct context *ctx, GLenum texture, GLenum coord, GLenum pname, struct numbers numbers)
{
    for_each_bit (coordinate, find_generators(ctx, texture, coord, pname)) {
        const struct texture_generator *generator = &ctx->legacy.units[texture - GL_TEXTURE0].generators[coordinate];
        if (pname == GL_TEXTURE_GEN_MODE)
            numbers_write_enum(numbers, generator->mode);
        else
            numbers_write(numbers, pname == GL_EYE_PLANE ? generator->eye_plane : generator->object_plane, 4);
    }
}

#define ON_ACTIVE_UNIT(classic, direct)                                                             \
    void family_##classic(struct context *ctx, GLenum target, GLenum pname, struct numbers numbers) \
    {                                                                                               \
        family_##direct(ctx, GL_TEXTURE0 + ctx->texture.active_unit, target, pname, numbers);       \
    }

ON_ACTIVE_UNIT(TexEnv, MultiTexEnv)
ON_ACTIVE_UNIT(GetTexEnv, GetMultiTexEnv)
ON_ACTIVE_UNIT(TexGen, MultiTexGen)
ON_ACTIVE_UNIT(GetTexGen, GetMultiTexGen)
