/* Sample positions (GL 4.6 §14.3.1), and setting them (ARB_sample_locations). */
#include <string.h>

#include "api/framebuffer/commands.h"

struct framebuffer *owner_of_locations(struct context *ctx, struct framebuffer *framebuffer)
{
    return framebuffer->object.name ? framebuffer : ctx->framebuffer.defaults[FRAMEBUFFER_DRAW];
}

static void set_locations(struct context *ctx, struct reference reference, GLuint start, GLsizei count,
                          const GLfloat *places)
{
    struct framebuffer *framebuffer = find_framebuffer(ctx, reference);
    if (!framebuffer || !check_not_negative(ctx, "count", count))
        return;
    if ((uint64_t)start + (uint64_t)count > MAX_SAMPLES) {
        api_error(ctx, GL_INVALID_VALUE, "start is %u and count is %d, and there are %d locations", start, count,
                  MAX_SAMPLES);
    } else if (count) {
        framebuffer = owner_of_locations(ctx, framebuffer);
        memcpy(framebuffer->locations.table + start, places, (size_t)count * sizeof(*framebuffer->locations.table));
        framebuffer_changed(ctx, framebuffer);
    }
}

void api_FramebufferSampleLocationsfvARB(struct context *ctx, GLenum target, GLuint start, GLsizei count,
                                         const GLfloat *v)
{
    set_locations(ctx, (struct reference){BY_TARGET, 0, target}, start, count, v);
}

void api_NamedFramebufferSampleLocationsfvARB(struct context *ctx, GLuint framebuffer, GLuint start, GLsizei count,
                                              const GLfloat *v)
{
    set_locations(ctx, (struct reference){BY_NAME, framebuffer, GL_DRAW_FRAMEBUFFER}, start, count, v);
}

/* Each sample's depth is stored when it is drawn, so none is left to evaluate. */
void api_EvaluateDepthValuesARB(UNUSED struct context *ctx)
{
}

void api_GetMultisamplefv(struct context *ctx, GLenum pname, GLuint index, GLfloat *val)
{
    const struct framebuffer *framebuffer = ctx->framebuffer.bound[FRAMEBUFFER_DRAW];
    unsigned samples = framebuffer_state_samples(ctx);
    if (pname == GL_PROGRAMMABLE_SAMPLE_LOCATION_ARB) {
        if (check_index(ctx, "index", index, MAX_SAMPLES))
            memcpy(val, framebuffer->locations.table[index], sizeof(*framebuffer->locations.table));
    } else if (pname != GL_SAMPLE_POSITION) {
        api_bad_enum(ctx, "pname", pname);
    } else if (check_index(ctx, "index", index, samples)) {
        fragops_sample_position(samples, index, val);
        if (framebuffer->flip_y)
            val[1] = 1 - val[1];
    }
}
