/* EXT_shader_pixel_local_storage: the switch, and what cannot change while it is on. */
#include "api/context/get.h"
#include "api/framebuffer/commands.h"

static bool check_single_buffer(struct context *ctx)
{
    struct framebuffer *framebuffer = ctx->framebuffer.bound[FRAMEBUFFER_DRAW];
    if (!check_complete(ctx, framebuffer))
        return false;
    if (framebuffer->samples)
        return api_error(ctx, GL_INVALID_OPERATION, "a multisampled framebuffer has no pixel local storage");
    for (unsigned index = 1; index < MAX_DRAW_BUFFERS; index++) {
        if (attachment_level(&framebuffer->attachments[index]) || framebuffer->selection.draw[index] != GL_NONE)
            return api_error(ctx, GL_INVALID_OPERATION, "pixel local storage works only with colour buffer 0 alone");
    }
    return true;
}

bool find_framebuffer_capability(struct context *ctx, GLenum cap, struct capability *capability)
{
    switch (cap) {
        ENABLE_ROW(GL_SHADER_PIXEL_LOCAL_STORAGE_EXT, IN_ES3, .flag = &ctx->framebuffer.has_local_storage,
                   .dirty = DIRTY_FRAMEBUFFER, .check = check_single_buffer,
                   .changed = framebuffer_switch_local_storage);
    }
    return false;
}

bool check_not_pinned(struct context *ctx, const void *object)
{
    if (!ctx->framebuffer.has_local_storage || !object)
        return true;
    const struct framebuffer *framebuffer = ctx->framebuffer.bound[FRAMEBUFFER_DRAW];
    bool is_pinned = object == framebuffer;
    for (unsigned slot = 0; slot < SLOT_COUNT; slot++)
        is_pinned |=
            object == framebuffer->attachments[slot].texture || object == framebuffer->attachments[slot].renderbuffer;
    return !is_pinned || api_error(ctx, GL_INVALID_OPERATION,
                                   "the draw framebuffer cannot change while pixel local storage is enabled");
}

bool check_none_pinned(struct context *ctx, enum object_kind kind, GLsizei count, const GLuint *names)
{
    for (GLsizei i = 0; ctx->framebuffer.has_local_storage && names && i < count; i++) {
        if (!check_not_pinned(ctx, names_find(context_names(ctx, kind), names[i])))
            return false;
    }
    return true;
}
