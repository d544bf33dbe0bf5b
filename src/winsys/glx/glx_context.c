/* Rendering contexts (GLX 1.4 §3.3.7), with the GLX_ARB_create_context family. Every context is direct. */
#include "winsys/glx/glx_objects.h"

struct context_attributes {
    struct context_request request;
    int major, minor, profile, render_type, screen;
};

/* A direct context belongs to the process, and programs do pass one to another connection than its own. */
static struct glx_context *find_context(Display *display, int request, GLXContext handle)
{
    struct glx_context *context = handle_get(HANDLE_GLX_CONTEXT, display, (uintptr_t)handle);
    if (!context)
        context = handle_get_by_address(HANDLE_GLX_CONTEXT, handle);
    if (!context && handle && handle == (GLXContext)glx_current_context())
        context = handle_retain(handle);
    return context ? context : glx_fail_null(display, request, GLX_ERROR(GLXBadContext), 0);
}

static int render_type_of(const struct config *config)
{
    return config->visual.color_index ? GLX_COLOR_INDEX_TYPE
           : config_is_float(config)  ? GLX_RGBA_FLOAT_TYPE_ARB
                                      : GLX_RGBA_TYPE;
}

/* Programs ask for GLX_RGBA_TYPE with floating-point configs too, and other drivers let them. */
static int check_render_type(const struct config *config, int type)
{
    if (type != GLX_RGBA_TYPE && type != GLX_COLOR_INDEX_TYPE && type != GLX_RGBA_FLOAT_TYPE_ARB)
        return BadValue;
    return type == render_type_of(config) || (type == GLX_RGBA_TYPE && config_is_float(config)) ? Success : BadMatch;
}

static GLXContext create_context(Display *display, int request, const struct config *config, int screen,
                                 GLXContext share_handle, struct context_request wanted)
{
    HELD struct glx_context *share = share_handle ? find_context(display, request, share_handle) : NULL;
    if (share_handle && !share)
        return NULL;
    if (share && share->screen != screen)
        return glx_fail_null(display, request, BadMatch, 0);

    enum context_status status;
    HELD struct glx_context *context = client_context_create(sizeof(*context), HANDLE_GLX_CONTEXT, config, wanted,
                                                             (struct client_context *)share, &status);
    if (status == CONTEXT_BAD_VERSION)
        return glx_fail_null(display, request, GLX_ERROR(GLXBadFBConfig), 0);
    if (status == CONTEXT_BAD_SHARE)
        return glx_fail_null(display, request, BadMatch, 0);
    if (!context || !handle_add(HANDLE_GLX_CONTEXT, display, (uintptr_t)context, context))
        return glx_fail_null(display, request, BadAlloc, 0);
    context->screen = screen;
    context->home = display;
    return (GLXContext)context;
}

GLXContext glXCreateContext(Display *dpy, XVisualInfo *vis, GLXContext shareList, UNUSED Bool direct)
{
    const struct config *config = vis ? glx_config_of_visual(dpy, vis->screen, (xcb_visualid_t)vis->visualid) : NULL;
    if (!config)
        return glx_fail_null(dpy, X_GLXCreateContext, BadValue, vis ? vis->visualid : 0);
    return create_context(dpy, X_GLXCreateContext, config, config->screen, shareList,
                          (struct context_request){.version = 10});
}

GLXContext glXCreateNewContext(Display *dpy, GLXFBConfig config, int renderType, GLXContext shareList,
                               UNUSED Bool direct)
{
    const struct config *found = glx_find_config(dpy, config);
    int error = found ? check_render_type(found, renderType) : GLX_ERROR(GLXBadFBConfig);
    if (error)
        return glx_fail_null(dpy, X_GLXCreateNewContext, error, 0);
    return create_context(dpy, X_GLXCreateNewContext, found, found->screen, shareList,
                          (struct context_request){.version = 10});
}

static bool parse_attribute(int name, int value, struct context_attributes *parsed)
{
    struct context_request *request = &parsed->request;
    switch (name) {
    case GLX_CONTEXT_MAJOR_VERSION_ARB: parsed->major = value; return true;
    case GLX_CONTEXT_MINOR_VERSION_ARB: parsed->minor = value; return true;
    case GLX_CONTEXT_PROFILE_MASK_ARB: parsed->profile = value; return true;
    case GLX_RENDER_TYPE: parsed->render_type = value; return value;
    case GLX_SCREEN: parsed->screen = value; return true;
    case GLX_CONTEXT_OPENGL_NO_ERROR_ARB: request->no_error = value; return true;
    case GLX_CONTEXT_FLAGS_ARB:
        request->debug = value & GLX_CONTEXT_DEBUG_BIT_ARB;
        request->forward_compatible = value & GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB;
        request->robust_access = value & GLX_CONTEXT_ROBUST_ACCESS_BIT_ARB;
        return !(value & ~(GLX_CONTEXT_DEBUG_BIT_ARB | GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB |
                           GLX_CONTEXT_ROBUST_ACCESS_BIT_ARB));
    case GLX_CONTEXT_RESET_NOTIFICATION_STRATEGY_ARB:
        request->lose_on_reset = value == GLX_LOSE_CONTEXT_ON_RESET_ARB;
        return request->lose_on_reset || value == GLX_NO_RESET_NOTIFICATION_ARB;
    case GLX_CONTEXT_RELEASE_BEHAVIOR_ARB:
        request->no_flush_on_release = value == GLX_CONTEXT_RELEASE_BEHAVIOR_NONE_ARB;
        return request->no_flush_on_release || value == GLX_CONTEXT_RELEASE_BEHAVIOR_FLUSH_ARB;
    default: return false;
    }
}

/* Completes the request. Returns an X error. */
static int check_attributes(const struct config *config, struct context_attributes *parsed)
{
    struct context_request *request = &parsed->request;
    bool es = parsed->profile == GLX_CONTEXT_ES_PROFILE_BIT_EXT,
         core = parsed->profile == GLX_CONTEXT_CORE_PROFILE_BIT_ARB;
    if (!es && !core && parsed->profile != GLX_CONTEXT_COMPATIBILITY_PROFILE_BIT_ARB)
        return GLX_ERROR(GLXBadProfileARB);
    request->api = es ? API_ES2 : core ? API_CORE : API_COMPATIBILITY;
    if (!client_context_set_version(request, parsed->major, parsed->minor))
        return es ? GLX_ERROR(GLXBadProfileARB) : BadMatch;
    if (request->forward_compatible && (es || request->version < 30))
        return BadMatch;
    if (request->no_error && (request->debug || request->robust_access))
        return BadMatch;
    if (!parsed->render_type)
        return Success;
    int error = config ? check_render_type(config, parsed->render_type) : BadValue;
    return !error && parsed->render_type == GLX_COLOR_INDEX_TYPE && (es || request->version >= 30) ? BadMatch : error;
}

GLXContext glXCreateContextAttribsARB(Display *dpy, GLXFBConfig config, GLXContext share_context, UNUSED Bool direct,
                                      const int *attrib_list)
{
    const int request = X_GLXCreateContextAttribsARB;
    struct context_attributes parsed = {.major = 1, .profile = GLX_CONTEXT_CORE_PROFILE_BIT_ARB, .screen = -1};
    glx_for_each_attribute(pair, attrib_list)
    {
        if (!parse_attribute(pair[0], pair[1], &parsed))
            return glx_fail_null(dpy, request, BadValue, (XID)pair[0]);
    }
    const struct config *found = glx_find_config(dpy, config);
    if (config && !found)
        return glx_fail_null(dpy, request, GLX_ERROR(GLXBadFBConfig), 0);
    if (!config && !glx_screen(dpy, parsed.screen))
        return glx_fail_null(dpy, request, BadValue, (XID)parsed.screen);
    int error = check_attributes(found, &parsed);
    if (error)
        return glx_fail_null(dpy, request, error, 0);
    return create_context(dpy, request, found, found ? found->screen : parsed.screen, share_context, parsed.request);
}

void glXDestroyContext(Display *dpy, GLXContext ctx)
{
    HELD struct glx_context *context = ctx ? find_context(dpy, X_GLXDestroyContext, ctx) : NULL;
    if (context) {
        handle_remove(HANDLE_GLX_CONTEXT, context->home, (uintptr_t)ctx);
        glx_sweep_windows(dpy);
    }
}

static bool is_compatible(const struct glx_context *context, const struct glx_drawable *drawable)
{
    return !drawable || (drawable->config.screen == context->screen &&
                         drawable->config.visual.color_index == context->base.config.visual.color_index);
}

static bool make_current(Display *display, int request, GLXDrawable draw_id, GLXDrawable read_id, GLXContext handle)
{
    if (!handle) {
        if (draw_id || read_id)
            return glx_fail(display, request, BadMatch, draw_id);
        binding_release(HANDLE_GLX_CONTEXT);
        return true;
    }
    HELD struct glx_context *context = find_context(display, request, handle);
    if (!context)
        return false;
    if (!draw_id != !read_id || !glx_screen(display, context->screen))
        return glx_fail(display, request, BadMatch, 0);

    const struct config *config = context->base.config.id ? &context->base.config : NULL;
    HELD struct glx_drawable *draw = draw_id ? glx_find_drawable(display, request, draw_id, config) : NULL;
    HELD struct glx_drawable *read = draw ? glx_find_drawable(display, request, read_id, config) : NULL;
    if (draw_id && !read)
        return false;
    if (!is_compatible(context, draw) || !is_compatible(context, read))
        return glx_fail(display, request, BadMatch, draw_id);
    if (!binding_make_current(&context->base, (struct client_surface *)draw, (struct client_surface *)read, false))
        return glx_fail(display, request, BadAccess, 0);
    context->display = display;
    return true;
}

Bool glXMakeCurrent(Display *dpy, GLXDrawable drawable, GLXContext ctx)
{
    return make_current(dpy, X_GLXMakeCurrent, drawable, drawable, ctx);
}

Bool glXMakeContextCurrent(Display *dpy, GLXDrawable draw, GLXDrawable read, GLXContext ctx)
{
    return make_current(dpy, X_GLXMakeContextCurrent, draw, read, ctx);
}

GLXContext glXGetCurrentContext(void)
{
    return (GLXContext)glx_current_context();
}

/* Another thread may have closed it. */
Display *glXGetCurrentDisplay(void)
{
    Display *display = glx_current_context() ? glx_current_context()->display : NULL;
    HELD struct x11_display *open = handle_get(HANDLE_X11_DISPLAY, display, 0);
    return open ? display : NULL;
}

static GLXDrawable id_of(const struct client_surface *surface)
{
    return surface ? ((const struct glx_drawable *)surface)->id : None;
}

GLXDrawable glXGetCurrentDrawable(void)
{
    return glx_current_context() ? id_of(glx_current_context()->base.draw) : None;
}

GLXDrawable glXGetCurrentReadDrawable(void)
{
    return glx_current_context() ? id_of(glx_current_context()->base.read) : None;
}

Bool glXIsDirect(Display *dpy, GLXContext ctx)
{
    HELD struct glx_context *context = ctx ? find_context(dpy, X_GLXIsDirect, ctx) : NULL;
    return context != NULL;
}

int glXQueryContext(Display *dpy, GLXContext ctx, int attribute, int *value)
{
    HELD struct glx_context *context = find_context(dpy, X_GLXQueryContext, ctx);
    if (!context)
        return GLX_BAD_CONTEXT;
    switch (attribute) {
    case GLX_FBCONFIG_ID: *value = context->base.config.id; return Success;
    case GLX_VISUAL_ID: *value = (int)context->base.config.native_visual; return Success;
    case GLX_RENDER_TYPE:
        *value = context->base.config.id ? render_type_of(&context->base.config) : (int)GLX_DONT_CARE;
        return Success;
    case GLX_SCREEN: *value = context->screen; return Success;
    default: return GLX_BAD_ATTRIBUTE;
    }
}

void glXCopyContext(Display *dpy, GLXContext src, GLXContext dst, unsigned long mask)
{
    HELD struct glx_context *source = find_context(dpy, X_GLXCopyContext, src);
    HELD struct glx_context *target = source ? find_context(dpy, X_GLXCopyContext, dst) : NULL;
    if (!target)
        return;
    if (source->screen != target->screen || source->base.request.api != API_COMPATIBILITY ||
        target->base.request.api != API_COMPATIBILITY)
        glx_fail(dpy, X_GLXCopyContext, BadMatch, 0);
    else if (target->base.bound)
        glx_fail(dpy, X_GLXCopyContext, BadAccess, 0);
    else if (!client_context_copy(&target->base, &source->base, (unsigned)mask))
        glx_fail(dpy, X_GLXCopyContext, BadAlloc, 0);
}

void glXWaitGL(void)
{
    struct glx_context *context = glx_current_context();
    if (context && context->base.draw)
        surface_wait_for_gl(context->base.draw);
}

void glXWaitX(void)
{
    struct glx_context *context = glx_current_context();
    if (!context || !context->base.draw)
        return;
    surface_check_size(context->base.draw);
    surface_wait_for_native(context->base.draw);
}
