/* Framebuffer names, bindings, parameters and status (GL 4.6 §9.2, §9.4). */
#include "api/framebuffer/commands.h"

static void *create_framebuffer(UNUSED struct context *ctx, GLuint name, UNUSED const void *data)
{
    return framebuffer_create(name);
}

static bool check_target(struct context *ctx, GLenum target)
{
    bool separate =
        context_is(ctx, IN_DESKTOP | IN_ES3) && (target == GL_DRAW_FRAMEBUFFER || target == GL_READ_FRAMEBUFFER);
    return target == GL_FRAMEBUFFER || separate || api_bad_enum(ctx, "target", target);
}

struct framebuffer *find_framebuffer(struct context *ctx, struct reference reference)
{
    enum framebuffer_use use = reference.target == GL_READ_FRAMEBUFFER ? FRAMEBUFFER_READ : FRAMEBUFFER_DRAW;
    if (reference.addressing == BY_TARGET)
        return check_target(ctx, reference.target) ? ctx->framebuffer.bound[use] : NULL;
    if (!reference.name)
        return ctx->framebuffer.defaults[use];
    if (reference.addressing == BY_NAME)
        return api_find_object(ctx, OBJECT_FRAMEBUFFER, "framebuffer", reference.name);
    return api_realize_object(ctx, OBJECT_FRAMEBUFFER, reference.name, false, create_framebuffer, NULL);
}

void api_GenFramebuffers(struct context *ctx, GLsizei n, GLuint *framebuffers)
{
    api_generate_names(ctx, OBJECT_FRAMEBUFFER, n, framebuffers);
}

void api_CreateFramebuffers(struct context *ctx, GLsizei n, GLuint *framebuffers)
{
    api_create_objects(ctx, OBJECT_FRAMEBUFFER, n, framebuffers, create_framebuffer, NULL);
}

static void unbind_framebuffer(struct context *ctx, void *framebuffer)
{
    for (unsigned use = 0; use < FRAMEBUFFER_USE_COUNT; use++)
        if (ctx->framebuffer.bound[use] == framebuffer)
            framebuffer_bind(ctx, use, NULL);
}

void api_DeleteFramebuffers(struct context *ctx, GLsizei n, const GLuint *framebuffers)
{
    if (check_none_pinned(ctx, OBJECT_FRAMEBUFFER, n, framebuffers))
        api_delete_objects(ctx, OBJECT_FRAMEBUFFER, n, framebuffers, unbind_framebuffer);
}

GLboolean api_IsFramebuffer(struct context *ctx, GLuint framebuffer)
{
    return names_find(context_names(ctx, OBJECT_FRAMEBUFFER), framebuffer) != NULL;
}

static void bind_framebuffer(struct context *ctx, GLenum target, GLuint name, bool must_be_generated)
{
    if (!check_target(ctx, target))
        return;
    struct framebuffer *framebuffer =
        name ? api_realize_object(ctx, OBJECT_FRAMEBUFFER, name, must_be_generated, create_framebuffer, NULL) : NULL;
    if (name && !framebuffer)
        return;
    struct framebuffer *drawn = ctx->framebuffer.bound[FRAMEBUFFER_DRAW];
    if (target != GL_READ_FRAMEBUFFER && name != drawn->object.name && !check_not_pinned(ctx, drawn))
        return;
    if (target != GL_READ_FRAMEBUFFER)
        framebuffer_bind(ctx, FRAMEBUFFER_DRAW, framebuffer);
    if (target != GL_DRAW_FRAMEBUFFER)
        framebuffer_bind(ctx, FRAMEBUFFER_READ, framebuffer);
}

void api_BindFramebuffer(struct context *ctx, GLenum target, GLuint framebuffer)
{
    bind_framebuffer(ctx, target, framebuffer, context_is(ctx, IN_CORE));
}

void api_BindFramebufferEXT(struct context *ctx, GLenum target, GLuint framebuffer)
{
    bind_framebuffer(ctx, target, framebuffer, false);
}

bool check_complete(struct context *ctx, struct framebuffer *framebuffer)
{
    return framebuffer_status(ctx, framebuffer) == GL_FRAMEBUFFER_COMPLETE ||
           api_error(ctx, GL_INVALID_FRAMEBUFFER_OPERATION, "framebuffer %u is incomplete: %s",
                     framebuffer->object.name, framebuffer->reason);
}

bool check_single_view(struct context *ctx, struct framebuffer *framebuffer)
{
    return check_complete(ctx, framebuffer) &&
           (framebuffer->views <= 1 ||
            api_error(ctx, GL_INVALID_FRAMEBUFFER_OPERATION, "the read framebuffer has %u views", framebuffer->views));
}

bool check_readable(struct context *ctx, struct framebuffer *framebuffer)
{
    return check_single_view(ctx, framebuffer) &&
           (!framebuffer->object.name || !framebuffer_explicit_samples(framebuffer) ||
            api_error(ctx, GL_INVALID_OPERATION, "the read framebuffer is multisampled; resolve it with a blit first"));
}

GLenum framebuffer_api_status(struct context *ctx, struct reference reference, GLenum target)
{
    struct framebuffer *framebuffer = check_target(ctx, target) ? find_framebuffer(ctx, reference) : NULL;
    if (!framebuffer)
        return 0;
    if (framebuffer_status(ctx, framebuffer) != GL_FRAMEBUFFER_COMPLETE)
        api_message(ctx, GL_DEBUG_SOURCE_API, GL_DEBUG_TYPE_OTHER, GL_DEBUG_SEVERITY_MEDIUM,
                    "framebuffer %u is incomplete: %s", framebuffer->object.name, framebuffer->reason);
    return framebuffer->status;
}

/* NULL if `pname` is not a parameter that can be set. */
static GLint *find_parameter(const struct context *ctx, struct framebuffer *framebuffer, GLenum pname, GLint *largest)
{
    if (pname != GL_FRAMEBUFFER_FLIP_Y_MESA && !context_is(ctx, IN_DESKTOP | IN_ES31))
        return NULL;
    switch (pname) {
    case GL_FRAMEBUFFER_FLIP_Y_MESA: *largest = 1; return &framebuffer->flip_y;
    case GL_FRAMEBUFFER_PROGRAMMABLE_SAMPLE_LOCATIONS_ARB: *largest = 1; return &framebuffer->locations.enabled;
    case GL_FRAMEBUFFER_SAMPLE_LOCATION_PIXEL_GRID_ARB: *largest = 1; return &framebuffer->locations.uses_grid;
    case GL_FRAMEBUFFER_DEFAULT_WIDTH: *largest = MAX_TEXTURE_SIZE; return &framebuffer->default_width;
    case GL_FRAMEBUFFER_DEFAULT_HEIGHT: *largest = MAX_TEXTURE_SIZE; return &framebuffer->default_height;
    case GL_FRAMEBUFFER_DEFAULT_LAYERS: *largest = MAX_TEXTURE_LAYERS; return &framebuffer->default_layers;
    case GL_FRAMEBUFFER_DEFAULT_SAMPLES: *largest = MAX_SAMPLES; return &framebuffer->default_samples;
    case GL_FRAMEBUFFER_DEFAULT_FIXED_SAMPLE_LOCATIONS: *largest = 1; return &framebuffer->default_fixed_locations;
    default: return NULL;
    }
}

static bool is_of_locations(GLenum pname)
{
    return pname == GL_FRAMEBUFFER_PROGRAMMABLE_SAMPLE_LOCATIONS_ARB ||
           pname == GL_FRAMEBUFFER_SAMPLE_LOCATION_PIXEL_GRID_ARB;
}

static bool check_has_parameter(struct context *ctx, const struct framebuffer *framebuffer, GLenum pname)
{
    return framebuffer->object.name || is_of_locations(pname) ||
           api_error(ctx, GL_INVALID_OPERATION, "the default framebuffer has no such parameter");
}

void framebuffer_api_set_parameter(struct context *ctx, struct reference reference, GLenum pname, GLint value)
{
    struct framebuffer *framebuffer = find_framebuffer(ctx, reference);
    if (!framebuffer)
        return;
    if (is_of_locations(pname))
        framebuffer = owner_of_locations(ctx, framebuffer);
    GLint largest, *parameter = find_parameter(ctx, framebuffer, pname, &largest);
    if (parameter && largest == 1)
        value = value != 0;
    if (!parameter) {
        api_bad_enum(ctx, "pname", pname);
    } else if (check_has_parameter(ctx, framebuffer, pname) && check_not_negative(ctx, "param", value) &&
               check_index(ctx, "param", value, largest + 1)) {
        *parameter = value;
        framebuffer_changed(ctx, framebuffer);
    }
}

/* Table 23.74, and what EXT_direct_state_access adds. */
static bool get_dependent_value(struct context *ctx, struct framebuffer *framebuffer, GLenum pname, GLint *value)
{
    const struct drawable *drawable = framebuffer->drawable;
    GLenum format, type;
    framebuffer_status(ctx, framebuffer);
    switch (pname) {
    case GL_DOUBLEBUFFER: *value = drawable && drawable->visual.double_buffered; return true;
    case GL_STEREO: *value = drawable && drawable->visual.stereo; return true;
    case GL_SAMPLES: *value = (GLint)framebuffer->samples; return true;
    case GL_SAMPLE_BUFFERS: *value = framebuffer->samples > 0; return true;
    case GL_IMPLEMENTATION_COLOR_READ_FORMAT:
    case GL_IMPLEMENTATION_COLOR_READ_TYPE:
        if (find_read_form(ctx, framebuffer, &format, &type))
            *value = (GLint)(pname == GL_IMPLEMENTATION_COLOR_READ_FORMAT ? format : type);
        return true;
    default: return false;
    }
}

void framebuffer_api_get_parameter(struct context *ctx, struct reference reference, GLenum pname, GLint *value)
{
    struct framebuffer *framebuffer = find_framebuffer(ctx, reference);
    if (!framebuffer)
        return;
    if (is_of_locations(pname))
        framebuffer = owner_of_locations(ctx, framebuffer);
    GLint largest, *parameter = find_parameter(ctx, framebuffer, pname, &largest);
    unsigned draw_buffer = pname == GL_DRAW_BUFFER ? 0 : pname - GL_DRAW_BUFFER0;
    if (parameter) {
        if (check_has_parameter(ctx, framebuffer, pname))
            *value = *parameter;
    } else if (reference.addressing == BY_ANY_NAME && draw_buffer < MAX_DRAW_BUFFERS) {
        *value = (GLint)framebuffer->selection.draw[draw_buffer];
    } else if (reference.addressing == BY_ANY_NAME && pname == GL_READ_BUFFER) {
        *value = (GLint)framebuffer->selection.read;
    } else if (context_is(ctx, IN_ES) || !get_dependent_value(ctx, framebuffer, pname, value)) {
        api_bad_enum(ctx, "pname", pname);
    }
}
