/* A rectangle of pixels is uploaded in tiles, each drawn as one quad by a shader that fetches its texels. A fragment
 * program cannot be made to do that, so for one, each run of equal pixels is a quad with that colour or depth. */
#include "legacy/pixel/pixel_path.h"

#include <math.h>
#include <string.h>

#include "fbo/framebuffer.h"
#include "legacy/machine.h"
#include "pixel/commands.h"

#define TILE_SIZE 1024
#define SPAN_LENGTH 128

/* The window pixels that the source's columns or rows from `first` to before `end` cover. */
static void covered_range(const struct pixel_rectangle *r, unsigned axis, int first, int end, int *start, int *length)
{
    int a = window_first_pixel(r->origin[axis] + r->zoom[axis] * first);
    int b = window_first_pixel(r->origin[axis] + r->zoom[axis] * end);
    *start = MIN(a, b);
    *length = MAX(a, b) - *start;
}

static struct rect covered_rect(const struct pixel_rectangle *r, struct rect part)
{
    struct rect covered;
    covered_range(r, 0, part.x, part.x + part.width, &covered.x, &covered.width);
    covered_range(r, 1, part.y, part.y + part.height, &covered.y, &covered.height);
    return covered;
}

/* The columns or rows of the source that may land in a range of the window. */
static void visible_range(const struct pixel_rectangle *r, unsigned axis, int start, int length, int *first, int *count)
{
    double a = (start - r->origin[axis]) / r->zoom[axis], b = (start + length - r->origin[axis]) / r->zoom[axis];
    double size = axis ? r->height : r->width;
    *first = (int)CLAMP(floor(MIN(a, b)), 0, size);
    *count = (int)CLAMP(ceil(MAX(a, b)), 0, size) - *first;
}

/* Gives floats: a colour, an index, or a depth and a stencil value. */
static void read_span(const struct window_draw *draw, const struct pixel_rectangle *r, int x, int y, int count,
                      union color *values)
{
    enum pixel_kind kind = r->layout->code.kind;
    bool keeps_indices = draw->ctx->draw.target.color_index;
    pixel_unpack(r->layout, pixel_row(r->layout, r->pixels, y, 0), x, count, values);
    if (kind == PIXEL_INDEX && !keeps_indices) {
        pixel_transfer_index_to_color(r->transfer, values, count);
        return;
    }
    if (pixel_transfer_is_active(r->transfer, kind))
        pixel_transfer_apply(r->transfer, kind, values, count);
    for (int i = 0; i < count && kind != PIXEL_COLOR; i++) {
        values[i].f[0] = kind == PIXEL_INDEX ? (float)(values[i].u[0] & 0xffffff) : CLAMP(values[i].f[0], 0.0f, 1.0f);
        values[i].f[1] = (float)(values[i].u[1] & 0xff);
    }
}

static struct image *upload_tile(const struct window_draw *draw, const struct pixel_rectangle *r, struct rect tile)
{
    const struct pixel_code *code = &r->layout->code;
    bool is_color = code->kind == PIXEL_COLOR;
    bool is_bytes =
        (code->type == GL_UNSIGNED_BYTE || code->bits[0] == 8) && !pixel_transfer_is_active(r->transfer, PIXEL_COLOR);
    enum format format = is_color && is_bytes ? FORMAT_RGBA8_UNORM : FORMAT_RGBA32_FLOAT;
    struct image *image = image_create(format, tile.width, tile.height, 1, 1);
    if (image && is_color) {
        struct pixel_layout layout = *r->layout;
        pixel_layout_skip(&layout, tile.x, tile.y, 0);
        pixel_upload(&(struct surface){image, format, 0}, (struct box){0, 0, 0, tile.width, tile.height, 1}, &layout,
                     r->pixels, r->transfer);
    }
    for (int y = 0; image && !is_color && y < tile.height; y++) {
        for (int x = 0; x < tile.width; x += SPAN_LENGTH) {
            union color values[SPAN_LENGTH];
            int count = MIN(SPAN_LENGTH, tile.width - x);
            read_span(draw, r, tile.x + x, tile.y + y, count, values);
            image_write(image, 0, 0, (struct rect){x, y, count, 1}, values, sizeof(values));
        }
    }
    return image;
}

static bool draw_tiles(struct window_draw *draw, const struct pixel_rectangle *r, struct rect visible)
{
    for (int64_t y = 0; y < visible.height; y += TILE_SIZE) {
        for (int64_t x = 0; x < visible.width; x += TILE_SIZE) {
            struct rect tile =
                rect_intersect((struct rect){visible.x + (int)x, visible.y + (int)y, TILE_SIZE, TILE_SIZE}, visible);
            struct image *image = upload_tile(draw, r, tile);
            if (!image)
                return false;
            slot_value placement = {(float)(r->origin[0] + r->zoom[0] * tile.x),
                                    (float)(r->origin[1] + r->zoom[1] * tile.y), (float)r->zoom[0], (float)r->zoom[1]};
            window_draw_set_image(draw, image, placement);
            window_draw_rect(draw, covered_rect(r, tile));
            window_draw_set_image(draw, NULL, placement);
            resource_release(&image->resource);
        }
    }
    return true;
}

static void draw_runs(struct window_draw *draw, const struct pixel_rectangle *r, struct rect span)
{
    union color values[SPAN_LENGTH];
    read_span(draw, r, span.x, span.y, span.width, values);
    for (int first = 0, end = 1; end <= span.width; end++) {
        if (end < span.width && memcmp(&values[first], &values[end], sizeof(values[0])) == 0)
            continue;
        if (r->layout->code.kind == PIXEL_DEPTH)
            draw->depth = values[first].f[0];
        else
            memcpy(&draw->color, &values[first], sizeof(draw->color));
        window_draw_rect(draw, covered_rect(r, (struct rect){span.x + first, span.y, end - first, 1}));
        first = end;
    }
}

bool pixel_path_draw(struct context *ctx, const struct pixel_rectangle *r)
{
    enum pixel_kind kind = r->layout->code.kind;
    enum window_operations operations = kind == PIXEL_STENCIL         ? WINDOW_STENCIL
                                        : kind == PIXEL_DEPTH_STENCIL ? WINDOW_DEPTH_STENCIL
                                        : r->direct                   ? WINDOW_COLOR
                                                                      : WINDOW_ALL;
    unsigned pixels = operations != WINDOW_ALL ? 0 : kind == PIXEL_DEPTH ? PIXELS_DEPTH : PIXELS_COLOR;
    if (r->zoom[0] == 0 || r->zoom[1] == 0)
        return true;
    struct window_draw draw;
    if (window_draw_prepare(ctx, pixels).code != GL_NO_ERROR || !window_draw_begin(&draw, ctx, operations))
        return false;
    struct rect visible;
    visible_range(r, 0, draw.bounds.x, draw.bounds.width, &visible.x, &visible.width);
    visible_range(r, 1, draw.bounds.y, draw.bounds.height, &visible.y, &visible.height);
    bool done = true;
    if (operations != WINDOW_ALL || ctx->legacy.machine->stages.fixed_fragment) {
        done = draw_tiles(&draw, r, visible);
    } else {
        for (int y = visible.y; y < visible.y + visible.height; y++) {
            for (int64_t x = 0; x < visible.width; x += SPAN_LENGTH)
                draw_runs(&draw, r, (struct rect){visible.x + (int)x, y, (int)MIN(SPAN_LENGTH, visible.width - x), 1});
        }
    }
    window_draw_end(&draw);
    return done;
}

/* A copy of part of a buffer, in a form that loses nothing. */
struct snapshot {
    struct pixel_layout layout;
    uint8_t *pixels;
};

static bool take_snapshot(struct context *ctx, struct snapshot *snapshot, unsigned slot, GLenum format, GLenum type,
                          struct rect rect)
{
    const struct framebuffer *framebuffer = ctx->framebuffer.bound[FRAMEBUFFER_READ];
    struct surface surface = framebuffer_surface(framebuffer, slot);
    struct pixel_code code;
    pixel_code_init(&code, format, type);
    pixel_layout_init(&snapshot->layout, &code, &PIXEL_STORE_TIGHT, 2, rect.width, rect.height, 1);
    snapshot->pixels = surface.image ? memory_alloc(snapshot->layout.end) : NULL;
    if (!snapshot->pixels)
        return false;
    struct client_pixels rows = {snapshot->layout, snapshot->pixels, NULL};
    if (framebuffer->flip_y)
        pixel_layout_flip(&rows.layout, rect.height);
    rect = framebuffer_stored_rect(framebuffer, rect);
    return pixel_submit_download(ctx->renderer, &surface, (struct box){rect.x, rect.y, 0, rect.width, rect.height, 1},
                                 &rows, NULL, 0);
}

static bool snapshot_color(struct context *ctx, struct snapshot *snapshot, struct rect rect)
{
    const struct framebuffer *framebuffer = ctx->framebuffer.bound[FRAMEBUFFER_READ];
    unsigned slot = framebuffer_read_slot(framebuffer);
    const struct format_info *info = format_info(framebuffer_surface(framebuffer, slot).format);
    if (ctx->draw.target.color_index)
        return take_snapshot(ctx, snapshot, slot, GL_COLOR_INDEX, GL_UNSIGNED_INT, rect);
    bool is_bytes = info->type == FORMAT_UNORM && info->bits[0] == 8;
    return take_snapshot(ctx, snapshot, slot, GL_RGBA, is_bytes ? GL_UNSIGNED_BYTE : GL_FLOAT, rect);
}

/* The two may be different images. */
static bool snapshot_depth_stencil(struct context *ctx, struct snapshot *snapshot, struct rect rect)
{
    struct snapshot stencil = {0};
    bool taken = take_snapshot(ctx, snapshot, SLOT_DEPTH, GL_DEPTH_STENCIL, GL_FLOAT_32_UNSIGNED_INT_24_8_REV, rect) &&
                 take_snapshot(ctx, &stencil, SLOT_STENCIL, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, rect);
    for (size_t i = 0; taken && i < stencil.layout.end; i++)
        ((uint32_t *)snapshot->pixels)[2 * i + 1] = stencil.pixels[i];
    memory_free(stencil.pixels);
    return taken;
}

/* NV_copy_depth_to_color: the bytes of a 24-bit depth, from the highest, and then the stencil. */
static void reinterpret_as_color(struct snapshot *snapshot, struct rect rect, GLenum format)
{
    uint32_t *words = (uint32_t *)snapshot->pixels;
    for (size_t i = 0; i < snapshot->layout.end / 8; i++) {
        double depth = CLAMP(float_from_bits(words[2 * i]), 0.0f, 1.0f);
        words[i] = (uint32_t)round(depth * 0xffffff) << 8 | words[2 * i + 1];
    }
    struct pixel_code code;
    pixel_code_init(&code, format, GL_UNSIGNED_INT_8_8_8_8);
    pixel_layout_init(&snapshot->layout, &code, &PIXEL_STORE_TIGHT, 2, rect.width, rect.height, 1);
}

bool pixel_path_copy(struct context *ctx, struct rect source, GLenum type)
{
    const struct legacy_state *state = &ctx->legacy;
    struct rect rect = rect_intersect(source, framebuffer_bounds(ctx->framebuffer.bound[FRAMEBUFFER_READ]));
    if (rect_is_empty(rect))
        return true;
    struct snapshot snapshot = {0};
    bool done = type == GL_COLOR   ? snapshot_color(ctx, &snapshot, rect)
                : type == GL_DEPTH ? take_snapshot(ctx, &snapshot, SLOT_DEPTH, GL_DEPTH_COMPONENT, GL_FLOAT, rect)
                : type == GL_STENCIL
                    ? take_snapshot(ctx, &snapshot, SLOT_STENCIL, GL_STENCIL_INDEX, GL_UNSIGNED_BYTE, rect)
                    : snapshot_depth_stencil(ctx, &snapshot, rect);
    if (done && (type == GL_DEPTH_STENCIL_TO_RGBA_NV || type == GL_DEPTH_STENCIL_TO_BGRA_NV))
        reinterpret_as_color(&snapshot, rect, type == GL_DEPTH_STENCIL_TO_RGBA_NV ? GL_RGBA : GL_BGRA);
    struct pixel_rectangle rectangle = {
        .layout = &snapshot.layout,
        .pixels = snapshot.pixels,
        .width = rect.width,
        .height = rect.height,
        .origin = {window_snap(state->raster.window[0]) + state->zoom[0] * ((double)rect.x - source.x),
                   window_snap(state->raster.window[1]) + state->zoom[1] * ((double)rect.y - source.y)},
        .zoom = {state->zoom[0], state->zoom[1]},
        .transfer = &ctx->texture.transfer,
    };
    done = done && pixel_path_draw(ctx, &rectangle);
    memory_free(snapshot.pixels);
    return done;
}

/* The coordinates at the corners of `rect`, where the texture's crop rectangle is stretched over `box`. */
static void crop_coordinates(const struct texture *texture, const float box[5], struct rect rect, slot_value corners[4])
{
    const GLint *crop = texture->parameters.crop;
    const struct image *image = texture->view.levels[0];
    for (unsigned i = 0; i < 4 && texture->view.level_count; i++) {
        int x = rect.x + (i == 1 || i == 2 ? rect.width : 0), y = rect.y + (i >= 2 ? rect.height : 0);
        corners[i] = (slot_value){(crop[0] + (x - box[0]) * crop[2] / box[3]) / image->width,
                                  (crop[1] + (y - box[1]) * crop[3] / box[4]) / image->height, 0, 1};
    }
}

bool pixel_path_draw_texture(struct context *ctx, const float box[5])
{
    struct window_draw draw;
    slot_value coordinates[4 * MAX_TEXTURE_COORDINATES] = {0};
    raster_position_set_window(ctx, (float[]){box[0], box[1], box[2], 1});
    if (!window_draw_begin(&draw, ctx, WINDOW_ALL))
        return false;
    struct pixel_rectangle stretch = {.origin = {box[0], box[1]}, .zoom = {box[3], box[4]}};
    struct rect rect = rect_intersect(covered_rect(&stretch, (struct rect){0, 0, 1, 1}), draw.bounds);
    for (size_t unit = 0; unit < MAX_TEXTURE_COORDINATES; unit++)
        crop_coordinates(texture_state_bound(&ctx->texture, unit, TEXTURE_2D), box, rect, &coordinates[4 * unit]);
    draw.quad_coordinates = coordinates;
    window_draw_rect(&draw, rect);
    window_draw_end(&draw);
    return true;
}
