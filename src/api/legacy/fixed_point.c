/* The fixed-point commands of OpenGL ES 1 that belong to no family of variants. */
#include <math.h>

#include "api/legacy/matrices.h"

void api_AlphaFuncx(struct context *ctx, GLenum func, GLfixed ref)
{
    api_AlphaFunc(ctx, func, fixed_to_float(ref));
}

void api_DepthRangex(struct context *ctx, GLfixed n, GLfixed f)
{
    api_DepthRangef(ctx, fixed_to_float(n), fixed_to_float(f));
}

void api_LineWidthx(struct context *ctx, GLfixed width)
{
    api_LineWidth(ctx, fixed_to_float(width));
}

void api_PointSizex(struct context *ctx, GLfixed size)
{
    api_PointSize(ctx, fixed_to_float(size));
}

void api_PolygonOffsetx(struct context *ctx, GLfixed factor, GLfixed units)
{
    api_PolygonOffset(ctx, fixed_to_float(factor), fixed_to_float(units));
}

void api_SampleCoveragex(struct context *ctx, GLclampx value, GLboolean invert)
{
    api_SampleCoverage(ctx, fixed_to_float(value), invert);
}

/* OES_query_matrix: a component is its mantissa times two to its exponent. The result flags those that are not finite.
 */
GLbitfield api_QueryMatrixxOES(struct context *ctx, GLfixed *mantissa, GLint *exponent)
{
    int index = matrices_find(ctx, ctx->legacy.transform.matrix_mode);
    GLbitfield invalid = index < 0 ? BIT(16) - 1 : 0;
    for (unsigned i = 0; index >= 0 && i < 16; i++) {
        float value = ctx->legacy.matrices[index].top.m[i];
        if (!isfinite(value))
            invalid |= BIT(i);
        mantissa[i] = (GLfixed)(frexpf(isfinite(value) ? value : 0, &exponent[i]) * 65536);
    }
    return invalid;
}
