/* Rendering contexts (EGL 1.5 §3.7), and waiting for their work (§3.8). */
#include "winsys/egl/egl_objects.h"

struct context_attributes {
    struct context_request request;
    EGLint major, minor, profile;
};

static bool parse_flags(EGLAttrib flags, bool desktop, struct context_request *request)
{
    EGLAttrib desktop_flags = EGL_CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR | EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE_BIT_KHR;
    EGLAttrib known = EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR | (desktop ? desktop_flags : 0);
    request->debug |= !!(flags & EGL_CONTEXT_OPENGL_DEBUG_BIT_KHR);
    request->forward_compatible |= !!(flags & EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE_BIT_KHR);
    request->robust_access |= !!(flags & EGL_CONTEXT_OPENGL_ROBUST_ACCESS_BIT_KHR);
    return !(flags & ~known);
}

static bool parse_attribute(EGLAttrib name, EGLAttrib value, bool desktop, struct context_attributes *parsed)
{
    struct context_request *request = &parsed->request;
    switch (name) {
    case EGL_CONTEXT_MAJOR_VERSION: parsed->major = (EGLint)value; return true;
    case EGL_CONTEXT_MINOR_VERSION: parsed->minor = (EGLint)value; return true;
    case EGL_CONTEXT_OPENGL_PROFILE_MASK: parsed->profile = (EGLint)value; return desktop;
    case EGL_CONTEXT_FLAGS_KHR: return parse_flags(value, desktop, request);
    case EGL_CONTEXT_OPENGL_DEBUG: request->debug = value; return true;
    case EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE: request->forward_compatible = value; return desktop || !value;
    case EGL_CONTEXT_OPENGL_NO_ERROR_KHR: request->no_error = value; return true;
    case EGL_CONTEXT_OPENGL_ROBUST_ACCESS:
    case EGL_CONTEXT_OPENGL_ROBUST_ACCESS_EXT: request->robust_access = value; return true;
    case EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY:
    case EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT:
        request->lose_on_reset = value == EGL_LOSE_CONTEXT_ON_RESET;
        return request->lose_on_reset || value == EGL_NO_RESET_NOTIFICATION;
    case EGL_CONTEXT_RELEASE_BEHAVIOR_KHR:
        request->no_flush_on_release = value == EGL_CONTEXT_RELEASE_BEHAVIOR_NONE_KHR;
        return request->no_flush_on_release || value == EGL_CONTEXT_RELEASE_BEHAVIOR_FLUSH_KHR;
    case EGL_CONTEXT_PRIORITY_LEVEL_IMG: /* a hint, which programs give without looking for its extension */
        return value >= EGL_CONTEXT_PRIORITY_HIGH_IMG && value <= EGL_CONTEXT_PRIORITY_LOW_IMG;
    default: return false;
    }
}

static bool parse_request(struct egl_attributes attributes, struct context_request *request)
{
    bool desktop = egl_current_api() == EGL_OPENGL_API;
    struct context_attributes parsed = {.major = 1, .profile = EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT};
    egl_for_each_attribute(name, value, attributes)
    {
        if (!parse_attribute(name, value, desktop, &parsed))
            return egl_fail(EGL_BAD_ATTRIBUTE, "an attribute or its value does not apply to the bound API");
    }
    *request = parsed.request;
    bool core = parsed.profile == EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT;
    request->api = !desktop ? API_ES2 : core ? API_CORE : API_COMPATIBILITY;
    if (!client_context_set_version(request, parsed.major, parsed.minor))
        return egl_fail(EGL_BAD_MATCH, "the API has no such version");
    /* A later version can stand for 3.1 only as the core profile. */
    if (desktop && core && request->version == 31)
        request->api = API_CORE;
    if (request->version >= 32 && !core && parsed.profile != EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT)
        return egl_fail(EGL_BAD_MATCH, "the profile mask is not exactly one profile");
    if (request->forward_compatible && request->version < 30)
        return egl_fail(EGL_BAD_MATCH, "forward-compatible contexts begin with OpenGL 3.0");
    if (request->no_error && (request->debug || request->robust_access))
        return egl_fail(EGL_BAD_MATCH, "a no-error context can be neither a debug nor a robust one");
    return true;
}

EGLContext eglCreateContext(EGLDisplay dpy, EGLConfig config, EGLContext share_context, const EGLint *attrib_list)
{
    struct egl_display *display = egl_enter(dpy);
    if (!display || (config != EGL_NO_CONFIG_KHR && !egl_find_config(display, config)))
        return EGL_NO_CONTEXT;
    HELD struct client_context *share =
        share_context ? egl_find_object(display, HANDLE_EGL_CONTEXT, share_context) : NULL;
    struct context_request request;
    if ((share_context && !share) || !parse_request(EGL_ATTRIBUTES(attrib_list), &request))
        return EGL_NO_CONTEXT;

    enum context_status status;
    HELD struct egl_context *context =
        client_context_create(sizeof(*context), HANDLE_EGL_CONTEXT, config, request, share, &status);
    switch (status) {
    case CONTEXT_CREATED: context->display = display; return egl_publish(display, HANDLE_EGL_CONTEXT, context);
    case CONTEXT_BAD_VERSION: return egl_fail_null(EGL_BAD_MATCH, "that version is not on offer");
    case CONTEXT_BAD_SHARE: return egl_fail_null(EGL_BAD_MATCH, "share_context is of another kind");
    default: return egl_fail_null(EGL_BAD_ALLOC, "out of memory");
    }
}

EGLBoolean eglDestroyContext(EGLDisplay dpy, EGLContext ctx)
{
    return egl_destroy_object(egl_enter(dpy), HANDLE_EGL_CONTEXT, ctx);
}

static bool is_compatible(const struct config *config, const struct egl_surface *surface)
{
    const struct visual *a = &config->visual, *b = &surface->config.visual;
    return !config->id || (a->color == b->color && a->depth_stencil == b->depth_stencil && a->samples == b->samples);
}

EGLBoolean eglMakeCurrent(EGLDisplay dpy, EGLSurface draw, EGLSurface read, EGLContext ctx)
{
    egl_begin(__func__);
    struct egl_display *display = egl_find_display(dpy, ctx || draw || read);
    if (!display)
        return EGL_FALSE;
    if (!ctx) {
        if (draw || read)
            return egl_fail(EGL_BAD_MATCH, "there is a surface but no context");
        binding_release(HANDLE_EGL_CONTEXT);
        return EGL_TRUE;
    }

    HELD struct client_context *context = egl_find_object(display, HANDLE_EGL_CONTEXT, ctx);
    if (!context)
        return EGL_FALSE;
    if (!draw != !read)
        return egl_fail(EGL_BAD_MATCH, "only one of draw and read is a surface");
    HELD struct egl_surface *draw_surface = draw ? egl_find_object(display, HANDLE_EGL_SURFACE, draw) : NULL;
    HELD struct egl_surface *read_surface = draw_surface ? egl_find_object(display, HANDLE_EGL_SURFACE, read) : NULL;
    if (draw && !read_surface)
        return EGL_FALSE;
    if (draw && (!is_compatible(&context->config, draw_surface) || !is_compatible(&draw_surface->config, read_surface)))
        return egl_fail(EGL_BAD_MATCH, "the context and the two surfaces do not all have the same buffers");
    return binding_make_current(context, (struct client_surface *)draw_surface, (struct client_surface *)read_surface,
                                true) ||
           egl_fail(EGL_BAD_ACCESS, "the context or a surface is current on another thread");
}

EGLContext eglGetCurrentContext(void)
{
    egl_begin(__func__);
    return egl_current_context();
}

EGLDisplay eglGetCurrentDisplay(void)
{
    egl_begin(__func__);
    return egl_current_context() ? egl_current_context()->display : EGL_NO_DISPLAY;
}

EGLSurface eglGetCurrentSurface(EGLint readdraw)
{
    egl_begin(__func__);
    struct egl_context *context = egl_current_context();
    if (readdraw != EGL_READ && readdraw != EGL_DRAW)
        return egl_fail_null(EGL_BAD_PARAMETER, "readdraw is neither EGL_READ nor EGL_DRAW");
    return !context ? EGL_NO_SURFACE : readdraw == EGL_READ ? context->base.read : context->base.draw;
}

static EGLint render_buffer(const struct client_context *context)
{
    handles_lock();
    const struct client_surface *draw = context->draw;
    EGLint buffer = !draw ? EGL_NONE : draw->drawable->visual.double_buffered ? EGL_BACK_BUFFER : EGL_SINGLE_BUFFER;
    handles_unlock();
    return buffer;
}

EGLBoolean eglQueryContext(EGLDisplay dpy, EGLContext ctx, EGLint attribute, EGLint *value)
{
    HELD struct client_context *context = egl_find_object(egl_enter(dpy), HANDLE_EGL_CONTEXT, ctx);
    if (!context)
        return EGL_FALSE;
    if (!value)
        return egl_fail(EGL_BAD_PARAMETER, "value is NULL");
    bool es = context->request.api == API_ES1 || context->request.api == API_ES2;
    switch (attribute) {
    case EGL_CONFIG_ID: *value = context->config.id; return EGL_TRUE;
    case EGL_CONTEXT_CLIENT_TYPE: *value = es ? EGL_OPENGL_ES_API : EGL_OPENGL_API; return EGL_TRUE;
    case EGL_CONTEXT_CLIENT_VERSION: *value = (EGLint)context->request.version / 10; return EGL_TRUE;
    case EGL_CONTEXT_PRIORITY_LEVEL_IMG: *value = EGL_CONTEXT_PRIORITY_MEDIUM_IMG; return EGL_TRUE;
    case EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY_EXT:
        *value = context->request.lose_on_reset ? EGL_LOSE_CONTEXT_ON_RESET : EGL_NO_RESET_NOTIFICATION;
        return EGL_TRUE;
    case EGL_RENDER_BUFFER: *value = render_buffer(context); return EGL_TRUE;
    default: return egl_fail(EGL_BAD_ATTRIBUTE, "attribute is not one of a context");
    }
}

EGLBoolean eglWaitClient(void)
{
    egl_begin(__func__);
    struct egl_context *context = egl_current_context();
    if (context && context->base.draw)
        surface_wait_for_gl(context->base.draw);
    else if (context)
        driver_finish(context->base.driver);
    return EGL_TRUE;
}

EGLBoolean eglWaitGL(void)
{
    return eglWaitClient();
}

EGLBoolean eglWaitNative(EGLint engine)
{
    egl_begin(__func__);
    struct egl_context *context = egl_current_context();
    if (context && engine != EGL_CORE_NATIVE_ENGINE)
        return egl_fail(EGL_BAD_PARAMETER, "engine is not EGL_CORE_NATIVE_ENGINE");
    if (context && context->base.draw)
        surface_wait_for_native(context->base.draw);
    return EGL_TRUE;
}
