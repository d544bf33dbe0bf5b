/* Clearing buffers, and the values to clear them to (GL 4.6 §17.4.3). */
#include <string.h>

#include "api/framebuffer/commands.h"

#define FIXED_ONE 65536.0f

void api_ClearColor(struct context *ctx, GLfloat red, GLfloat green, GLfloat blue, GLfloat alpha)
{
    union color color = {.f = {red, green, blue, alpha}};
    for (unsigned i = 0; context_is(ctx, IN_ES1) && i < 4; i++)
        color.f[i] = CLAMP(color.f[i], 0.0f, 1.0f);
    ctx->framebuffer.clear.color = color;
}

void api_ClearColorx(struct context *ctx, GLfixed red, GLfixed green, GLfixed blue, GLfixed alpha)
{
    api_ClearColor(ctx, red / FIXED_ONE, green / FIXED_ONE, blue / FIXED_ONE, alpha / FIXED_ONE);
}

void api_ClearColorIiEXT(struct context *ctx, GLint red, GLint green, GLint blue, GLint alpha)
{
    ctx->framebuffer.clear.color = (union color){.i = {red, green, blue, alpha}};
}

void api_ClearColorIuiEXT(struct context *ctx, GLuint red, GLuint green, GLuint blue, GLuint alpha)
{
    ctx->framebuffer.clear.color = (union color){.u = {red, green, blue, alpha}};
}

void api_ClearDepth(struct context *ctx, GLdouble depth)
{
    ctx->framebuffer.clear.depth = CLAMP(depth, 0.0, 1.0);
}

void api_ClearDepthf(struct context *ctx, GLfloat d)
{
    api_ClearDepth(ctx, d);
}

void api_ClearDepthx(struct context *ctx, GLfixed depth)
{
    api_ClearDepth(ctx, depth / FIXED_ONE);
}

void api_ClearStencil(struct context *ctx, GLint s)
{
    ctx->framebuffer.clear.stencil = s;
}

static bool should_clear(struct context *ctx, struct framebuffer *framebuffer)
{
    bool renders = !context_is(ctx, IN_COMPATIBILITY) || ctx->legacy.render_mode == GL_RENDER;
    return check_complete(ctx, framebuffer) && renders && !ctx->transform.discard && context_should_render(ctx);
}

void api_Clear(struct context *ctx, GLbitfield mask)
{
    GLbitfield known = GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT |
                       (context_is(ctx, IN_COMPATIBILITY) ? GL_ACCUM_BUFFER_BIT : 0);
    if (mask & ~known) {
        api_error(ctx, GL_INVALID_VALUE, "mask has bits 0x%x, which name no buffer", mask & ~known);
        return;
    }
    struct framebuffer *framebuffer = ctx->framebuffer.bound[FRAMEBUFFER_DRAW];
    if (!should_clear(ctx, framebuffer))
        return;
    const struct clear_values *values = &ctx->framebuffer.clear;
    union color color = values->color;
    if (framebuffer->drawable && framebuffer->drawable->visual.color_index)
        color.i[0] = round_to_int(ctx->legacy.color.clear_index);
    for (unsigned index = 0; (mask & GL_COLOR_BUFFER_BIT) && index < MAX_DRAW_BUFFERS; index++)
        if (framebuffer->selection.draw[index] != GL_NONE)
            framebuffer_clear_color(ctx, framebuffer, index, &color);
    framebuffer_clear_depth_stencil(ctx, framebuffer, mask & GL_DEPTH_BUFFER_BIT ? &values->depth : NULL,
                                    mask & GL_STENCIL_BUFFER_BIT ? &values->stencil : NULL);
    if (mask & GL_ACCUM_BUFFER_BIT)
        framebuffer_clear_accumulation(ctx, framebuffer, ctx->legacy.clear_accumulation);
}

/* The framebuffer, or NULL if there is nothing to do. */
static struct framebuffer *begin_clear(struct context *ctx, struct reference reference, GLenum buffer,
                                       bool takes_buffer, GLint draw_buffer)
{
    struct framebuffer *framebuffer = find_framebuffer(ctx, reference);
    bool valid = framebuffer && (takes_buffer || api_bad_enum(ctx, "buffer", buffer)) &&
                 check_not_negative(ctx, "drawbuffer", draw_buffer) &&
                 check_index(ctx, "drawbuffer", draw_buffer, buffer == GL_COLOR ? MAX_DRAW_BUFFERS : 1);
    return valid && should_clear(ctx, framebuffer) ? framebuffer : NULL;
}

void framebuffer_api_clear(struct context *ctx, struct reference reference, GLenum buffer, GLint draw_buffer,
                           struct parameter_value value)
{
    bool takes_buffer = buffer == GL_COLOR || (buffer == GL_DEPTH && value.type == VALUE_FLOAT) ||
                        (buffer == GL_STENCIL && value.type == VALUE_INT);
    struct framebuffer *framebuffer = begin_clear(ctx, reference, buffer, takes_buffer, draw_buffer);
    if (!framebuffer)
        return;
    if (buffer == GL_COLOR) {
        union color color;
        memcpy(&color, value.data, sizeof(color));
        framebuffer_clear_color(ctx, framebuffer, draw_buffer, &color);
    } else if (buffer == GL_DEPTH) {
        framebuffer_clear_depth_stencil(ctx, framebuffer, &(double){value_get_float(value)}, NULL);
    } else {
        framebuffer_clear_depth_stencil(ctx, framebuffer, NULL, value.data);
    }
}

void framebuffer_api_clear_both(struct context *ctx, struct reference reference, GLenum buffer, GLint draw_buffer,
                                GLfloat depth, GLint stencil)
{
    struct framebuffer *framebuffer = begin_clear(ctx, reference, buffer, buffer == GL_DEPTH_STENCIL, draw_buffer);
    if (framebuffer)
        framebuffer_clear_depth_stencil(ctx, framebuffer, &(double){depth}, &stencil);
}
