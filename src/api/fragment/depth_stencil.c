/* The depth and stencil tests, and their write masks (§17.3.3, §17.3.4, §17.4.2). */
#include "api/api.h"
#include "state/translate.h"

void api_DepthFunc(struct context *ctx, GLenum func)
{
    if (check_comparison(ctx, "func", func))
        api_set(ctx, depth.function, func, DIRTY_DEPTH_STENCIL);
}

void api_DepthMask(struct context *ctx, GLboolean flag)
{
    api_set(ctx, depth.write, flag, DIRTY_DEPTH_STENCIL);
}

void api_DepthBoundsEXT(struct context *ctx, GLclampd zmin, GLclampd zmax)
{
    if (zmin > zmax) {
        api_error(ctx, GL_INVALID_VALUE, "zmin is greater than zmax");
        return;
    }
    api_set(ctx, depth.bounds[0], CLAMP(zmin, 0, 1), DIRTY_DEPTH_STENCIL);
    api_set(ctx, depth.bounds[1], CLAMP(zmax, 0, 1), DIRTY_DEPTH_STENCIL);
}

/* These two give a bit for each enum stencil_side to change; the first gives none after an error. */
static unsigned named_sides(struct context *ctx, GLenum face)
{
    if (!check_faces(ctx, "face", face))
        return 0;
    return (face != GL_BACK ? BIT(STENCIL_FRONT) : 0) | (face != GL_FRONT ? BIT(STENCIL_BACK) : 0);
}

static unsigned active_sides(const struct context *ctx)
{
    enum stencil_side side = ctx->stencil.active_side;
    return side == STENCIL_FRONT ? BIT(STENCIL_FRONT) | BIT(STENCIL_BACK) : BIT(side);
}

void api_ActiveStencilFaceEXT(struct context *ctx, GLenum face)
{
    if (face == GL_FRONT || face == GL_BACK)
        ctx->stencil.active_side = face == GL_FRONT ? STENCIL_FRONT : STENCIL_TWO_SIDE_BACK;
    else
        api_bad_enum(ctx, "face", face);
}

static void set_function(struct context *ctx, unsigned sides, GLenum function, GLint reference, GLuint mask)
{
    if (!check_comparison(ctx, "func", function))
        return;
    for_each_bit (side, sides) {
        api_set(ctx, stencil.faces[side].function, function, DIRTY_DEPTH_STENCIL);
        api_set(ctx, stencil.faces[side].reference, reference, DIRTY_DEPTH_STENCIL);
        api_set(ctx, stencil.faces[side].read_mask, mask, DIRTY_DEPTH_STENCIL);
    }
}

void api_StencilFunc(struct context *ctx, GLenum func, GLint ref, GLuint mask)
{
    set_function(ctx, active_sides(ctx), func, ref, mask);
}

void api_StencilFuncSeparate(struct context *ctx, GLenum face, GLenum func, GLint ref, GLuint mask)
{
    set_function(ctx, named_sides(ctx, face), func, ref, mask);
}

void api_StencilFuncSeparateATI(struct context *ctx, GLenum frontfunc, GLenum backfunc, GLint ref, GLuint mask)
{
    if (!check_comparison(ctx, "frontfunc", frontfunc) || !check_comparison(ctx, "backfunc", backfunc))
        return;
    set_function(ctx, BIT(STENCIL_FRONT), frontfunc, ref, mask);
    set_function(ctx, BIT(STENCIL_BACK), backfunc, ref, mask);
}

static bool check_operation(struct context *ctx, const char *argument, GLenum operation)
{
    return translate_stencil_op(operation) >= 0 || api_bad_enum(ctx, argument, operation);
}

static void set_operations(struct context *ctx, unsigned sides, GLenum fail, GLenum depth_fail, GLenum pass)
{
    if (!check_operation(ctx, "sfail", fail) || !check_operation(ctx, "dpfail", depth_fail) ||
        !check_operation(ctx, "dppass", pass))
        return;
    for_each_bit (side, sides) {
        api_set(ctx, stencil.faces[side].fail, fail, DIRTY_DEPTH_STENCIL);
        api_set(ctx, stencil.faces[side].depth_fail, depth_fail, DIRTY_DEPTH_STENCIL);
        api_set(ctx, stencil.faces[side].pass, pass, DIRTY_DEPTH_STENCIL);
    }
}

void api_StencilOp(struct context *ctx, GLenum fail, GLenum zfail, GLenum zpass)
{
    set_operations(ctx, active_sides(ctx), fail, zfail, zpass);
}

void api_StencilOpSeparate(struct context *ctx, GLenum face, GLenum sfail, GLenum dpfail, GLenum dppass)
{
    set_operations(ctx, named_sides(ctx, face), sfail, dpfail, dppass);
}

static void set_write_mask(struct context *ctx, unsigned sides, GLuint mask)
{
    for_each_bit (side, sides)
        api_set(ctx, stencil.faces[side].write_mask, mask, DIRTY_DEPTH_STENCIL);
}

void api_StencilMask(struct context *ctx, GLuint mask)
{
    set_write_mask(ctx, active_sides(ctx), mask);
}

void api_StencilMaskSeparate(struct context *ctx, GLenum face, GLuint mask)
{
    set_write_mask(ctx, named_sides(ctx, face), mask);
}
