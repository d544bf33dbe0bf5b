/* The framebuffer state that glGet reaches. Most of it follows from the draw framebuffer. */
#include "api/context/get.h"

#include "api/framebuffer/commands.h"

static const struct internal_format *first_color_format(const struct framebuffer *framebuffer)
{
    if (framebuffer->drawable)
        return framebuffer_format(framebuffer, DRAWABLE_FRONT_LEFT);
    unsigned slots = framebuffer_draw_slots(framebuffer, 0);
    return slots ? framebuffer_format(framebuffer, __builtin_ctz(slots)) : NULL;
}

/* After an error there is no value to give. */
static bool get_read_form(struct context *ctx, bool type, struct get_value *value)
{
    GLenum form[2] = {0};
    bool found = find_read_form(ctx, ctx->framebuffer.bound[FRAMEBUFFER_READ], &form[0], &form[1]);
    return get_set_ints(value, GET_AS_ENUM, &(int64_t){form[type]}, found);
}

static bool get_buffer_value(struct context *ctx, GLenum pname, struct get_value *value)
{
    const struct framebuffer *framebuffer = ctx->framebuffer.bound[FRAMEBUFFER_DRAW];
    const struct visual *visual = framebuffer->drawable ? &framebuffer->drawable->visual : &(struct visual){0};
    const struct internal_format *first = first_color_format(framebuffer), *color = visual->color_index ? NULL : first;
    const struct format_info *info = format_info(color ? internal_format_storage(color) : FORMAT_NONE);
    bool is_signed =
        info->type == FORMAT_SNORM || info->type == FORMAT_SINT || (info->type == FORMAT_FLOAT && info->bits[0] >= 16);
    const uint8_t *accumulation = format_info(visual->accumulation)->bits;
    switch (pname) {
        GET_INT(GL_RED_BITS, IN_ALL, framebuffer_buffer_bits(color, 0));
        GET_INT(GL_GREEN_BITS, IN_ALL, framebuffer_buffer_bits(color, 1));
        GET_INT(GL_BLUE_BITS, IN_ALL, framebuffer_buffer_bits(color, 2));
        GET_INT(GL_ALPHA_BITS, IN_ALL, framebuffer_buffer_bits(color, 3));
        GET_INT(GL_DEPTH_BITS, IN_ALL, framebuffer_buffer_bits(framebuffer_format(framebuffer, SLOT_DEPTH), 4));
        GET_INT(GL_STENCIL_BITS, IN_ALL, framebuffer_buffer_bits(framebuffer_format(framebuffer, SLOT_STENCIL), 5));
        GET_INT(GL_INDEX_BITS, IN_COMPATIBILITY, visual->color_index ? framebuffer_buffer_bits(first, 0) : 0);
        GET_INT(GL_ACCUM_RED_BITS, IN_COMPATIBILITY, accumulation[0]);
        GET_INT(GL_ACCUM_GREEN_BITS, IN_COMPATIBILITY, accumulation[1]);
        GET_INT(GL_ACCUM_BLUE_BITS, IN_COMPATIBILITY, accumulation[2]);
        GET_INT(GL_ACCUM_ALPHA_BITS, IN_COMPATIBILITY, accumulation[3]);
        GET_INT(GL_AUX_BUFFERS, IN_COMPATIBILITY, visual->auxiliary_buffers);
        GET_INT(GL_RGBA_MODE, IN_COMPATIBILITY, !visual->color_index);
        GET_INT(GL_INDEX_MODE, IN_COMPATIBILITY, visual->color_index);
        GET_INT(GL_DOUBLEBUFFER, IN_DESKTOP, visual->double_buffered);
        GET_INT(GL_STEREO, IN_DESKTOP, visual->stereo);
        GET_INT(GL_RGBA_FLOAT_MODE_ARB, IN_DESKTOP, framebuffer_draws_to_type(framebuffer, BIT(FORMAT_FLOAT)));
        GET_INT(GL_RGBA_INTEGER_MODE_EXT, IN_DESKTOP,
                color && framebuffer_draws_to_type(framebuffer, BIT(FORMAT_UINT) | BIT(FORMAT_SINT)));
        GET_INT(GL_FRAMEBUFFER_SRGB_CAPABLE_EXT, IN_DESKTOP, info->srgb);
        GET_INT(GL_RGBA_SIGNED_COMPONENTS_EXT, IN_DESKTOP, is_signed && framebuffer_buffer_bits(color, 0),
                is_signed && framebuffer_buffer_bits(color, 1), is_signed && framebuffer_buffer_bits(color, 2),
                is_signed && framebuffer_buffer_bits(color, 3));
    }
    return false;
}

static int if_complete(struct context *ctx, int value)
{
    return framebuffer_status(ctx, ctx->framebuffer.bound[FRAMEBUFFER_DRAW]) == GL_FRAMEBUFFER_COMPLETE ? value : 0;
}

bool get_framebuffer_value(struct context *ctx, GLenum pname, struct get_value *value)
{
    const struct framebuffer_state *state = &ctx->framebuffer;
    const struct framebuffer *draw = state->bound[FRAMEBUFFER_DRAW], *read = state->bound[FRAMEBUFFER_READ];
    if (pname - GL_DRAW_BUFFER0 < MAX_DRAW_BUFFERS && context_is(ctx, IN_SHADERS))
        return GET_LIST(get_set_ints, GET_AS_ENUM, int64_t, draw->selection.draw[pname - GL_DRAW_BUFFER0]);
    switch (pname) {
        GET_INT(GL_DRAW_FRAMEBUFFER_BINDING, IN_ALL, object_name(draw));
        GET_INT(GL_READ_FRAMEBUFFER_BINDING, IN_DESKTOP | IN_ES3, object_name(read));
        GET_INT(GL_RENDERBUFFER_BINDING, IN_ALL, object_name(state->renderbuffer));
        GET_ENUM(GL_DRAW_BUFFER, IN_DESKTOP, draw->selection.draw[0]);
        GET_ENUM(GL_READ_BUFFER, IN_SHADERS, read->selection.read);
        GET_COLOR(GL_COLOR_CLEAR_VALUE, IN_ALL, color_as_queried(ctx, state->clear.color).f);
        GET_NORMALIZED(GL_DEPTH_CLEAR_VALUE, IN_ALL, state->clear.depth);
        GET_INT(GL_STENCIL_CLEAR_VALUE, IN_ALL, state->clear.stencil);
        GET_INT(GL_SAMPLES, IN_ALL, framebuffer_state_samples(ctx));
        GET_INT(GL_SAMPLE_BUFFERS, IN_ALL, framebuffer_state_samples(ctx) > 0);
        GET_ROW(GL_IMPLEMENTATION_COLOR_READ_FORMAT, IN_ALL, get_read_form(ctx, false, value));
        GET_ROW(GL_IMPLEMENTATION_COLOR_READ_TYPE, IN_ALL, get_read_form(ctx, true, value));
        GET_INT(GL_MAX_DRAW_BUFFERS, IN_SHADERS, MAX_DRAW_BUFFERS);
        GET_INT(GL_MAX_COLOR_ATTACHMENTS, IN_SHADERS, MAX_COLOR_ATTACHMENTS);
        GET_INT(GL_MAX_RENDERBUFFER_SIZE, IN_ALL, MAX_TEXTURE_SIZE);
        GET_INT(GL_MAX_SAMPLES, IN_ALL, MAX_SAMPLES);
        GET_INT(GL_MAX_FRAMEBUFFER_WIDTH, IN_DESKTOP | IN_ES31, MAX_TEXTURE_SIZE);
        GET_INT(GL_MAX_FRAMEBUFFER_HEIGHT, IN_DESKTOP | IN_ES31, MAX_TEXTURE_SIZE);
        GET_INT(GL_MAX_FRAMEBUFFER_LAYERS, IN_DESKTOP | IN_ES31, MAX_TEXTURE_LAYERS);
        GET_INT(GL_MAX_FRAMEBUFFER_SAMPLES, IN_DESKTOP | IN_ES31, MAX_SAMPLES);
        GET_INT(GL_MAX_VIEWS_OVR, IN_DESKTOP | IN_ES3, MAX_VIEWS);
        GET_INT(GL_MAX_SHADER_PIXEL_LOCAL_STORAGE_SIZE_EXT, IN_ES3, sizeof(uint32_t[LOCAL_STORAGE_WORDS]));
        GET_INT(GL_MAX_SHADER_PIXEL_LOCAL_STORAGE_FAST_SIZE_EXT, IN_ES3, sizeof(uint32_t[LOCAL_STORAGE_WORDS]));
        GET_INT(GL_PROGRAMMABLE_SAMPLE_LOCATION_TABLE_SIZE_ARB, IN_DESKTOP | IN_ES31, MAX_SAMPLES);
        GET_INT(GL_SAMPLE_LOCATION_SUBPIXEL_BITS_ARB, IN_DESKTOP | IN_ES31, if_complete(ctx, SAMPLE_LOCATION_BITS));
        GET_INT(GL_SAMPLE_LOCATION_PIXEL_GRID_WIDTH_ARB, IN_DESKTOP | IN_ES31, if_complete(ctx, 1));
        GET_INT(GL_SAMPLE_LOCATION_PIXEL_GRID_HEIGHT_ARB, IN_DESKTOP | IN_ES31, if_complete(ctx, 1));
    }
    return get_buffer_value(ctx, pname, value);
}
