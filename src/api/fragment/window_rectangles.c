/* EXT_window_rectangles. */
#include <string.h>

#include "api/api.h"

void api_WindowRectanglesEXT(struct context *ctx, GLenum mode, GLsizei count, const GLint *box)
{
    if (mode != GL_INCLUSIVE_EXT && mode != GL_EXCLUSIVE_EXT) {
        api_bad_enum(ctx, "mode", mode);
        return;
    }
    if (!check_not_negative(ctx, "count", count) || !check_index(ctx, "count", count, MAX_WINDOW_RECTANGLES + 1))
        return;
    struct window_rectangles rectangles = {.inclusive = mode == GL_INCLUSIVE_EXT, .count = (uint32_t)count};
    for (GLsizei i = 0; i < count; i++, box += 4) {
        if (!check_size(ctx, box[2], box[3]))
            return;
        rectangles.boxes[i] = (struct rect){box[0], box[1], box[2], box[3]};
    }
    if (memcmp(&ctx->window_rectangles, &rectangles, sizeof(rectangles)) != 0) {
        ctx->window_rectangles = rectangles;
        ctx->dirty |= DIRTY_VIEWPORT;
    }
}
