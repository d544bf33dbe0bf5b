/* Choosing the buffers to draw to (GL 4.6 §17.4.1) and to read from (§18.2.1). */
#include "api/context/strict.h"
#include "api/framebuffer/commands.h"

static bool is_attachment(GLenum name)
{
    return name - GL_COLOR_ATTACHMENT0 < COLOR_ATTACHMENT_NAMES;
}

static bool is_window_buffer(const struct context *ctx, GLenum name)
{
    if (context_is(ctx, IN_ES))
        return name == GL_BACK;
    return name >= GL_FRONT_LEFT && name <= (context_is(ctx, IN_CORE) ? GL_FRONT_AND_BACK : GL_AUX3);
}

static bool check_window_buffer(struct context *ctx, const struct framebuffer *framebuffer, GLenum name)
{
    unsigned slots = framebuffer_existing_slots(framebuffer, name);
    if (slots && !(slots & framebuffer_named_slots(name)) && context_is(ctx, IN_DESKTOP))
        return strict_tolerate(ctx, LENIENCY_BACK_BUFFER);
    return slots;
}

/* Whether the name is one that this framebuffer has, or could have if it is an object. */
static bool check_buffer(struct context *ctx, const struct framebuffer *framebuffer, GLenum name)
{
    if (name == GL_NONE)
        return true;
    if (!is_attachment(name) && !is_window_buffer(ctx, name))
        return api_bad_enum(ctx, "the buffer", name);
    bool exists = false;
    if (framebuffer->object.name)
        exists = is_attachment(name) && framebuffer_named_slots(name);
    else if (!is_attachment(name))
        exists = !framebuffer->drawable || check_window_buffer(ctx, framebuffer, name);
    return exists ||
           api_error(ctx, GL_INVALID_OPERATION, "framebuffer %u has no buffer 0x%04x", framebuffer->object.name, name);
}

void framebuffer_api_draw_buffer(struct context *ctx, struct reference reference, GLenum name)
{
    struct framebuffer *framebuffer = find_framebuffer(ctx, reference);
    if (framebuffer && check_buffer(ctx, framebuffer, name))
        framebuffer_select(ctx, framebuffer, (struct buffer_selection){{name}, framebuffer->selection.read});
}

static bool check_listed_buffer(struct context *ctx, const struct framebuffer *framebuffer, const GLenum *names,
                                GLsizei count, GLsizei index)
{
    GLenum name = names[index];
    if (name == GL_NONE)
        return true;
    /* GL_BACK alone stands for one buffer, whether the framebuffer has a back one or not. */
    if (name == GL_BACK && !framebuffer->object.name)
        return count == 1 || api_error(ctx, GL_INVALID_OPERATION, "GL_BACK cannot be one of several draw buffers");
    if (__builtin_popcount(framebuffer_named_slots(name)) > 1 && (name != GL_BACK || context_is(ctx, IN_DESKTOP)))
        return api_error(ctx, GL_INVALID_ENUM, "bufs[%d] is 0x%04x, which names several buffers", index, name);
    if (!check_buffer(ctx, framebuffer, name))
        return false;
    if (context_is(ctx, IN_ES) && name != GL_COLOR_ATTACHMENT0 + (GLenum)index)
        return api_error(ctx, GL_INVALID_OPERATION, "bufs[%d] is neither GL_NONE nor attachment %d", index, index);
    for (GLsizei earlier = 0; earlier < index; earlier++)
        if (names[earlier] == name)
            return api_error(ctx, GL_INVALID_OPERATION, "bufs[%d] repeats bufs[%d]", index, earlier);
    return true;
}

void framebuffer_api_draw_buffers(struct context *ctx, struct reference reference, GLsizei count, const GLenum *names)
{
    struct framebuffer *framebuffer = find_framebuffer(ctx, reference);
    if (!framebuffer || !check_not_negative(ctx, "n", count) || !check_index(ctx, "n", count, MAX_DRAW_BUFFERS + 1))
        return;
    if (context_is(ctx, IN_ES) && !framebuffer->object.name && count != 1) {
        api_error(ctx, GL_INVALID_OPERATION, "n is %d, and the default framebuffer has one draw buffer", count);
        return;
    }
    struct buffer_selection selection = {.read = framebuffer->selection.read};
    for (GLsizei index = 0; index < count; index++) {
        if (!check_listed_buffer(ctx, framebuffer, names, count, index))
            return;
        selection.draw[index] = names[index];
    }
    if (check_not_pinned(ctx, framebuffer))
        framebuffer_select(ctx, framebuffer, selection);
}

void framebuffer_api_read_buffer(struct context *ctx, struct reference reference, GLenum name)
{
    reference.target = GL_READ_FRAMEBUFFER;
    struct framebuffer *framebuffer =
        reference.addressing == BY_TARGET ? ctx->framebuffer.bound[FRAMEBUFFER_READ] : find_framebuffer(ctx, reference);
    if (!framebuffer || !check_buffer(ctx, framebuffer, name))
        return;
    struct buffer_selection selection = framebuffer->selection;
    selection.read = name;
    framebuffer_select(ctx, framebuffer, selection);
}
