/* The raster position, bitmaps, pixel rectangles and the accumulation buffer (GL 4.6 §14.8, §17.4.5, §18.1, §18.3.1).
 */
#include "api/framebuffer/commands.h"
#include "api/legacy/variants.h"
#include "api/texture/pixels.h"
#include "legacy/machine.h"
#include "legacy/pixel/pixel_path.h"

void family_RasterPos(struct context *ctx, struct numbers numbers)
{
    float p[4] = {0, 0, 0, 1};
    numbers_read(numbers, p, numbers.count);
    raster_position_transform(ctx, (slot_value){p[0], p[1], p[2], p[3]});
    if (ctx->legacy.raster.valid)
        feedback_take_raster_position(ctx, GL_NONE);
}

void family_WindowPos(struct context *ctx, struct numbers numbers)
{
    float window[4] = {0, 0, 0, 1};
    numbers_read(numbers, window, numbers.count);
    raster_position_set_window(ctx, window);
    feedback_take_raster_position(ctx, GL_NONE);
}

static bool check_drawable(struct context *ctx)
{
    struct draw_error error = window_draw_prepare(ctx, 0);
    return error.code == GL_NO_ERROR || api_error(ctx, error.code, "%s", error.reason);
}

static bool check_buffer(struct context *ctx, enum framebuffer_use use, unsigned slot)
{
    const char *name = slot == SLOT_DEPTH ? "depth" : slot == SLOT_STENCIL ? "stencil" : "colour";
    return framebuffer_format(ctx->framebuffer.bound[use], slot) ||
           api_error(ctx, GL_INVALID_OPERATION, "there is no %s buffer to %s", name,
                     use == FRAMEBUFFER_READ ? "read" : "draw to");
}

static bool check_buffers(struct context *ctx, enum framebuffer_use use, bool depth, bool stencil)
{
    return (!depth || check_buffer(ctx, use, SLOT_DEPTH)) && (!stencil || check_buffer(ctx, use, SLOT_STENCIL));
}

/* Whether the command makes fragments. In feedback mode it gives `token` instead. */
static bool rasterizes(struct context *ctx, GLenum token)
{
    if (!ctx->legacy.raster.valid)
        return false;
    feedback_take_raster_position(ctx, token);
    return ctx->legacy.render_mode == GL_RENDER && !ctx->transform.discard;
}

/* An integer format earns this error whatever the type is. */
static bool check_not_integer(struct context *ctx, GLenum format, GLenum type)
{
    struct pixel_code code = {0};
    pixel_code_init(&code, format, type);
    return code.kind != PIXEL_INTEGER || api_error(ctx, GL_INVALID_OPERATION, "integer pixels cannot be drawn");
}

static bool check_pixel_kind(struct context *ctx, enum pixel_kind kind)
{
    if (kind == PIXEL_COLOR && ctx->draw.target.color_index)
        return api_error(ctx, GL_INVALID_OPERATION, "colours cannot be drawn in colour-index mode");
    return check_buffers(ctx, FRAMEBUFFER_DRAW, kind == PIXEL_DEPTH || kind == PIXEL_DEPTH_STENCIL,
                         kind == PIXEL_STENCIL || kind == PIXEL_DEPTH_STENCIL);
}

static bool check_image(struct context *ctx, const struct pixel_code *code, GLsizei width, GLsizei height,
                        const void *pointer, struct client_pixels *pixels)
{
    return check_pixels(ctx, PIXELS_UNPACK, code, 2, (struct box){0, 0, 0, width, height, 1},
                        (struct client_memory){pointer, UNBOUNDED}, pixels);
}

void api_DrawPixels(struct context *ctx, GLsizei width, GLsizei height, GLenum format, GLenum type, const void *pixels)
{
    const struct legacy_state *state = &ctx->legacy;
    struct pixel_code code;
    struct client_pixels source;
    if (!check_size(ctx, width, height) || !check_drawable(ctx) || !check_not_integer(ctx, format, type) ||
        !check_pixel_code(ctx, format, type, &code) || !check_pixel_kind(ctx, code.kind) ||
        !check_image(ctx, &code, width, height, pixels, &source) || !rasterizes(ctx, GL_DRAW_PIXEL_TOKEN) ||
        !source.address)
        return;
    struct pixel_rectangle rectangle = {
        .layout = &source.layout,
        .pixels = source.address,
        .width = width,
        .height = height,
        .origin = {window_snap(state->raster.window[0]), window_snap(state->raster.window[1])},
        .zoom = {state->zoom[0], state->zoom[1]},
        .transfer = &ctx->texture.transfer,
    };
    if (!pixel_path_draw(ctx, &rectangle))
        api_out_of_memory(ctx);
}

static bool check_copy_source(struct context *ctx, GLenum type)
{
    struct framebuffer *read = ctx->framebuffer.bound[FRAMEBUFFER_READ];
    if (!check_readable(ctx, read))
        return false;
    if (type != GL_COLOR)
        return check_buffers(ctx, FRAMEBUFFER_READ, type != GL_STENCIL, type != GL_DEPTH);
    unsigned slot = framebuffer_read_slot(read);
    return check_buffer(ctx, FRAMEBUFFER_READ, slot) &&
           (ctx->draw.target.color_index || !internal_format_is_integer(framebuffer_format(read, slot)) ||
            api_error(ctx, GL_INVALID_OPERATION, "integer pixels cannot be copied"));
}

void api_CopyPixels(struct context *ctx, GLint x, GLint y, GLsizei width, GLsizei height, GLenum type)
{
    bool both = type == GL_DEPTH_STENCIL;
    if (check_size(ctx, width, height) &&
        check_one_of(ctx, "type", type, GL_COLOR, GL_DEPTH, GL_STENCIL, GL_DEPTH_STENCIL, GL_DEPTH_STENCIL_TO_RGBA_NV,
                     GL_DEPTH_STENCIL_TO_BGRA_NV) &&
        check_drawable(ctx) && check_copy_source(ctx, type) &&
        check_buffers(ctx, FRAMEBUFFER_DRAW, both || type == GL_DEPTH, both || type == GL_STENCIL) &&
        rasterizes(ctx, GL_COPY_PIXEL_TOKEN) && !pixel_path_copy(ctx, (struct rect){x, y, width, height}, type))
        api_out_of_memory(ctx);
}

void api_Bitmap(struct context *ctx, GLsizei width, GLsizei height, GLfloat xorig, GLfloat yorig, GLfloat xmove,
                GLfloat ymove, const GLubyte *bitmap)
{
    struct raster_position *raster = &ctx->legacy.raster;
    struct pixel_code code;
    struct client_pixels source;
    pixel_code_init(&code, GL_COLOR_INDEX, GL_BITMAP);
    if (!check_size(ctx, width, height) || !check_drawable(ctx) ||
        !check_image(ctx, &code, width, height, bitmap, &source) || !raster->valid)
        return;
    if (rasterizes(ctx, GL_BITMAP_TOKEN) && source.address &&
        !bitmap_draw(ctx, &source.layout, source.address, width, height, (float[]){xorig, yorig}))
        api_out_of_memory(ctx);
    raster->window[0] += xmove;
    raster->window[1] += ymove;
}

void family_DrawTex(struct context *ctx, struct numbers numbers)
{
    float box[5];
    numbers_read(numbers, box, 5);
    if (!(box[3] > 0 && box[4] > 0))
        api_error(ctx, GL_INVALID_VALUE, "the width and height must be positive");
    else if (check_drawable(ctx) && !pixel_path_draw_texture(ctx, box))
        api_out_of_memory(ctx);
}

void api_Accum(struct context *ctx, GLenum op, GLfloat value)
{
    struct framebuffer *const *bound = ctx->framebuffer.bound;
    const struct drawable *drawable = bound[FRAMEBUFFER_DRAW]->drawable;
    if (!check_one_of(ctx, "op", op, GL_ACCUM, GL_LOAD, GL_RETURN, GL_MULT, GL_ADD))
        return;
    if (!drawable || drawable->visual.accumulation == FORMAT_NONE)
        api_error(ctx, GL_INVALID_OPERATION, "there is no accumulation buffer");
    else if (bound[FRAMEBUFFER_READ]->drawable != drawable)
        api_error(ctx, GL_INVALID_OPERATION, "the read and draw framebuffers differ");
    else if (check_drawable(ctx) && framebuffer_status(ctx, bound[FRAMEBUFFER_READ]) == GL_FRAMEBUFFER_COMPLETE &&
             ctx->legacy.render_mode == GL_RENDER && !ctx->transform.discard && context_should_render(ctx) &&
             !accumulation_run(ctx, op, value))
        api_out_of_memory(ctx);
}

void api_ClearAccum(struct context *ctx, GLfloat red, GLfloat green, GLfloat blue, GLfloat alpha)
{
    const float color[4] = {red, green, blue, alpha};
    for (unsigned i = 0; i < 4; i++)
        ctx->legacy.clear_accumulation[i] = CLAMP(color[i], -1.0f, 1.0f);
}
