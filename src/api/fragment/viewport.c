/* Viewports, depth ranges, scissor boxes and clip control (§13.7, §13.8.1, §14.9.2). */
#include <string.h>

#include "api/api.h"
#include "fbo/framebuffer.h"

static bool check_span(struct context *ctx, GLuint first, GLsizei count)
{
    if (!check_not_negative(ctx, "count", count))
        return false;
    return (uint64_t)first + (uint64_t)count <= MAX_VIEWPORTS ||
           api_error(ctx, GL_INVALID_VALUE, "first is %u and count is %d, and there are %d viewports", first, count,
                     MAX_VIEWPORTS);
}

static void update(struct context *ctx, void *state, const void *value, size_t size)
{
    if (memcmp(state, value, size) != 0) {
        memcpy(state, value, size);
        ctx->dirty |= DIRTY_VIEWPORT;
    }
}

static void set_viewport(struct context *ctx, GLuint index, const GLfloat given[4])
{
    float box[4];
    for (size_t i = 0; i < 2; i++) {
        box[i] = CLAMP(given[i], VIEWPORT_BOUNDS_MIN, VIEWPORT_BOUNDS_MAX);
        box[2 + i] = CLAMP(given[2 + i], 0, MAX_TEXTURE_SIZE);
    }
    update(ctx, ctx->viewport.boxes[index], box, sizeof(box));
}

void api_Viewport(struct context *ctx, GLint x, GLint y, GLsizei width, GLsizei height)
{
    if (!check_size(ctx, width, height))
        return;
    for (GLuint i = 0; i < MAX_VIEWPORTS; i++)
        set_viewport(ctx, i, (const GLfloat[]){(GLfloat)x, (GLfloat)y, (GLfloat)width, (GLfloat)height});
    struct drawable *drawable = ctx->framebuffer.bound[FRAMEBUFFER_DRAW]->drawable;
    if (drawable && drawable->hooks && (width != drawable->width || height != drawable->height))
        drawable->hooks->note_viewport(drawable, width, height);
}

void api_ViewportArrayv(struct context *ctx, GLuint first, GLsizei count, const GLfloat *v)
{
    if (!check_span(ctx, first, count))
        return;
    for (GLsizei i = 0; i < count; i++) {
        if (v[4 * i + 2] < 0 || v[4 * i + 3] < 0) {
            api_error(ctx, GL_INVALID_VALUE, "viewport %u has a negative size", first + (GLuint)i);
            return;
        }
    }
    for (GLsizei i = 0; i < count; i++)
        set_viewport(ctx, first + (GLuint)i, v + 4 * i);
}

void api_ViewportIndexedf(struct context *ctx, GLuint index, GLfloat x, GLfloat y, GLfloat w, GLfloat h)
{
    api_ViewportIndexedfv(ctx, index, (const GLfloat[]){x, y, w, h});
}

void api_ViewportIndexedfv(struct context *ctx, GLuint index, const GLfloat *v)
{
    if (check_index(ctx, "index", index, MAX_VIEWPORTS))
        api_ViewportArrayv(ctx, index, 1, v);
}

static void set_depth_range(struct context *ctx, GLuint index, double near, double far)
{
    double range[2] = {CLAMP(near, 0, 1), CLAMP(far, 0, 1)};
    update(ctx, ctx->viewport.depth_ranges[index], range, sizeof(range));
}

void api_DepthRange(struct context *ctx, GLdouble n, GLdouble f)
{
    for (GLuint i = 0; i < MAX_VIEWPORTS; i++)
        set_depth_range(ctx, i, n, f);
}

void api_DepthRangef(struct context *ctx, GLfloat n, GLfloat f)
{
    api_DepthRange(ctx, n, f);
}

void api_DepthRangeIndexed(struct context *ctx, GLuint index, GLdouble n, GLdouble f)
{
    if (check_index(ctx, "index", index, MAX_VIEWPORTS))
        set_depth_range(ctx, index, n, f);
}

void api_DepthRangeIndexedfOES(struct context *ctx, GLuint index, GLfloat n, GLfloat f)
{
    api_DepthRangeIndexed(ctx, index, n, f);
}

void api_DepthRangeArrayv(struct context *ctx, GLuint first, GLsizei count, const GLdouble *v)
{
    if (!check_span(ctx, first, count))
        return;
    for (GLsizei i = 0; i < count; i++)
        set_depth_range(ctx, first + (GLuint)i, v[2 * i], v[2 * i + 1]);
}

void api_DepthRangeArrayfvOES(struct context *ctx, GLuint first, GLsizei count, const GLfloat *v)
{
    if (!check_span(ctx, first, count))
        return;
    for (GLsizei i = 0; i < count; i++)
        set_depth_range(ctx, first + (GLuint)i, v[2 * i], v[2 * i + 1]);
}

static void set_scissor(struct context *ctx, GLuint index, struct rect box)
{
    update(ctx, &ctx->scissor.boxes[index], &box, sizeof(box));
}

void api_Scissor(struct context *ctx, GLint x, GLint y, GLsizei width, GLsizei height)
{
    if (!check_size(ctx, width, height))
        return;
    for (GLuint i = 0; i < MAX_VIEWPORTS; i++)
        set_scissor(ctx, i, (struct rect){x, y, width, height});
}

void api_ScissorIndexed(struct context *ctx, GLuint index, GLint left, GLint bottom, GLsizei width, GLsizei height)
{
    if (check_index(ctx, "index", index, MAX_VIEWPORTS) && check_size(ctx, width, height))
        set_scissor(ctx, index, (struct rect){left, bottom, width, height});
}

void api_ScissorIndexedv(struct context *ctx, GLuint index, const GLint *v)
{
    api_ScissorIndexed(ctx, index, v[0], v[1], v[2], v[3]);
}

void api_ScissorArrayv(struct context *ctx, GLuint first, GLsizei count, const GLint *v)
{
    if (!check_span(ctx, first, count))
        return;
    for (GLsizei i = 0; i < count; i++) {
        if (!check_size(ctx, v[4 * i + 2], v[4 * i + 3]))
            return;
    }
    for (GLsizei i = 0; i < count; i++)
        api_ScissorIndexedv(ctx, first + (GLuint)i, v + 4 * i);
}

void api_ClipControl(struct context *ctx, GLenum origin, GLenum depth)
{
    if (origin != GL_LOWER_LEFT && origin != GL_UPPER_LEFT) {
        api_bad_enum(ctx, "origin", origin);
    } else if (depth != GL_NEGATIVE_ONE_TO_ONE && depth != GL_ZERO_TO_ONE) {
        api_bad_enum(ctx, "depth", depth);
    } else {
        api_set(ctx, transform.clip_origin, origin, DIRTY_RASTER);
        api_set(ctx, transform.clip_depth_mode, depth, DIRTY_RASTER);
    }
}
