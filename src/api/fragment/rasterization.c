/* Patches, points, lines, polygons and multisampling (§10.1.15, §13.6, §14.3 to §14.6). */
#include <string.h>

#include "api/api.h"

void api_PatchParameteri(struct context *ctx, GLenum pname, GLint value)
{
    if (pname != GL_PATCH_VERTICES)
        api_bad_enum(ctx, "pname", pname);
    else if (value <= 0 || value > MAX_PATCH_VERTICES)
        api_error(ctx, GL_INVALID_VALUE, "value is %d, and a patch has 1 to %d vertices", value, MAX_PATCH_VERTICES);
    else
        api_set(ctx, patch.vertices, value, DIRTY_RASTER);
}

void api_PatchParameterfv(struct context *ctx, GLenum pname, const GLfloat *values)
{
    if (pname == GL_PATCH_DEFAULT_OUTER_LEVEL)
        memcpy(ctx->patch.outer_levels, values, sizeof(ctx->patch.outer_levels));
    else if (pname == GL_PATCH_DEFAULT_INNER_LEVEL)
        memcpy(ctx->patch.inner_levels, values, sizeof(ctx->patch.inner_levels));
    else
        api_bad_enum(ctx, "pname", pname);
    ctx->dirty |= DIRTY_RASTER;
}

/* The box is a hint for tilers that bin before they tessellate. Kiln only has to remember it. */
void api_PrimitiveBoundingBox(struct context *ctx, GLfloat minX, GLfloat minY, GLfloat minZ, GLfloat minW, GLfloat maxX,
                              GLfloat maxY, GLfloat maxZ, GLfloat maxW)
{
    const float box[] = {minX, minY, minZ, minW, maxX, maxY, maxZ, maxW};
    memcpy(ctx->patch.bounding_box, box, sizeof(box));
}

void api_ProvokingVertex(struct context *ctx, GLenum mode)
{
    if (mode == GL_FIRST_VERTEX_CONVENTION || mode == GL_LAST_VERTEX_CONVENTION)
        api_set(ctx, shading.provoking_vertex, mode, DIRTY_RASTER);
    else
        api_bad_enum(ctx, "mode", mode);
}

void api_PointSize(struct context *ctx, GLfloat size)
{
    if (size > 0)
        api_set(ctx, point.size, size, DIRTY_POINT);
    else
        api_error(ctx, GL_INVALID_VALUE, "size must be greater than zero");
}

void api_LineWidth(struct context *ctx, GLfloat width)
{
    if (!(width > 0))
        api_error(ctx, GL_INVALID_VALUE, "width must be greater than zero");
    else if (width > 1 && context_is(ctx, IN_CORE) && (ctx->flags & GL_CONTEXT_FLAG_FORWARD_COMPATIBLE_BIT))
        api_error(ctx, GL_INVALID_VALUE, "a forward-compatible context has no wide lines");
    else
        api_set(ctx, line.width, width, DIRTY_RASTER);
}

void api_CullFace(struct context *ctx, GLenum mode)
{
    if (check_faces(ctx, "mode", mode))
        api_set(ctx, polygon.cull_face, mode, DIRTY_RASTER);
}

void api_FrontFace(struct context *ctx, GLenum mode)
{
    if (mode == GL_CW || mode == GL_CCW)
        api_set(ctx, polygon.front_face, mode, DIRTY_RASTER);
    else
        api_bad_enum(ctx, "mode", mode);
}

void api_PolygonMode(struct context *ctx, GLenum face, GLenum mode)
{
    if (face != GL_FRONT_AND_BACK && !context_is(ctx, IN_COMPATIBILITY)) {
        api_bad_enum(ctx, "face", face);
    } else if (mode < GL_POINT || mode > GL_FILL) {
        api_bad_enum(ctx, "mode", mode);
    } else if (check_faces(ctx, "face", face)) {
        if (face != GL_BACK)
            api_set(ctx, polygon.modes[0], mode, DIRTY_RASTER);
        if (face != GL_FRONT)
            api_set(ctx, polygon.modes[1], mode, DIRTY_RASTER);
    }
}

void api_PolygonOffsetClamp(struct context *ctx, GLfloat factor, GLfloat units, GLfloat clamp)
{
    api_set(ctx, polygon.offset_factor, factor, DIRTY_RASTER);
    api_set(ctx, polygon.offset_units, units, DIRTY_RASTER);
    api_set(ctx, polygon.offset_clamp, clamp, DIRTY_RASTER);
}

void api_PolygonOffset(struct context *ctx, GLfloat factor, GLfloat units)
{
    api_PolygonOffsetClamp(ctx, factor, units, 0);
}

void api_SubpixelPrecisionBiasNV(struct context *ctx, GLuint xbits, GLuint ybits)
{
    if (!check_index(ctx, "xbits", xbits, MAX_PRECISION_BIAS + 1) ||
        !check_index(ctx, "ybits", ybits, MAX_PRECISION_BIAS + 1))
        return;
    api_set(ctx, conservative.precision_bias[0], (uint8_t)xbits, DIRTY_RASTER);
    api_set(ctx, conservative.precision_bias[1], (uint8_t)ybits, DIRTY_RASTER);
}

void api_AlphaToCoverageDitherControlNV(struct context *ctx, GLenum mode)
{
    if (mode >= GL_ALPHA_TO_COVERAGE_DITHER_DEFAULT_NV && mode <= GL_ALPHA_TO_COVERAGE_DITHER_DISABLE_NV)
        api_set(ctx, multisample.coverage_dither, mode, DIRTY_MULTISAMPLE);
    else
        api_bad_enum(ctx, "mode", mode);
}

void api_SampleCoverage(struct context *ctx, GLfloat value, GLboolean invert)
{
    api_set(ctx, multisample.coverage, CLAMP(value, 0, 1), DIRTY_MULTISAMPLE);
    api_set(ctx, multisample.coverage_invert, invert, DIRTY_MULTISAMPLE);
}

void api_SampleMaski(struct context *ctx, GLuint maskNumber, GLbitfield mask)
{
    if (check_index(ctx, "maskNumber", maskNumber, 1))
        api_set(ctx, multisample.mask, mask, DIRTY_MULTISAMPLE);
}

void api_MinSampleShading(struct context *ctx, GLfloat value)
{
    api_set(ctx, multisample.min_sample_shading, CLAMP(value, 0, 1), DIRTY_MULTISAMPLE);
}
