/* Windows, pixmaps and pbuffers (GLX 1.4 §3.3.4 to §3.3.6). */
#include <stdlib.h>

#include "winsys/glx/glx_objects.h"
#include "winsys/x11/x11_presenter.h"

#define MAX_SWEPT 256

struct drawable_request {
    Display *display;
    int request;
    enum surface_kind kind;
    const struct config *config;
    XID native; /* None for a pbuffer */
    struct x11_drawable_info info;
};

static struct x11_display *x11_of(Display *display)
{
    struct glx_screen *screen = display ? glx_screen(display, DefaultScreen(display)) : NULL;
    return screen ? screen->x11 : NULL;
}

static bool describe(Display *display, XID id, enum surface_kind kind, struct x11_drawable_info *info)
{
    struct x11_display *x11 = x11_of(display);
    return x11 && x11_describe_drawable(x11, (xcb_drawable_t)id, info) && !info->visual == (kind == SURFACE_PIXMAP);
}

/* Frames are converted anyway, so any depth will do that holds the same kind of colour. */
static bool fits(const struct drawable_request *request)
{
    const struct config *config = request->config;
    if (!config || !(request->kind == SURFACE_WINDOW ? config->windows : config->pixmaps) ||
        config->screen != request->info.screen)
        return false;
    return config->visual.color_index ? request->info.depth == config->native_depth : request->info.depth > 8;
}

/* Returns a reference. */
static struct glx_drawable *create_drawable(const struct drawable_request *request)
{
    Display *display = request->display;
    if (request->native && !fits(request))
        return glx_fail_null(display, request->request, BadMatch, request->native);
    struct x11_display *x11 = x11_of(display);
    struct presenter *presenter =
        request->native ? x11_presenter_create(x11, (xcb_drawable_t)request->native, &request->info) : NULL;
    struct visual visual = request->config->visual;
    visual.double_buffered &= request->kind != SURFACE_PIXMAP;

    HELD struct glx_drawable *drawable = NULL;
    if (presenter || !request->native)
        drawable = surface_create(sizeof(*drawable), request->kind, &visual, presenter, request->info.width,
                                  request->info.height);
    if (!drawable)
        return glx_fail_null(display, request->request, BadAlloc, request->native);
    drawable->id = request->kind == SURFACE_WINDOW ? request->native : xcb.xcb_generate_id(x11->connection);
    drawable->home = display;
    drawable->config = *request->config;
    drawable->texture_format = GLX_TEXTURE_FORMAT_NONE_EXT;
    drawable->texture_target = GLX_TEXTURE_2D_EXT;

    /* If two threads take on one window at once, both end with the first one's drawable. */
    handle_add(HANDLE_GLX_DRAWABLE, display, drawable->id, drawable);
    struct glx_drawable *added = handle_get(HANDLE_GLX_DRAWABLE, display, drawable->id);
    return added ? added : glx_fail_null(display, request->request, BadAlloc, request->native);
}

static bool is_pbuffer_with_id(const void *object, const void *id)
{
    const struct glx_drawable *drawable = object;
    return drawable->base.kind == SURFACE_PBUFFER && drawable->id == *(const XID *)id;
}

/* A destroyed drawable stays usable while it is current, and a pbuffer may have been made on another connection. */
static struct glx_drawable *find_known(Display *display, GLXDrawable id)
{
    struct glx_drawable *drawable = handle_get(HANDLE_GLX_DRAWABLE, display, id);
    if (!drawable && id && id == glXGetCurrentDrawable() && display == glXGetCurrentDisplay())
        drawable = handle_retain(glx_current_context()->base.draw);
    return drawable ? drawable : handle_search(HANDLE_GLX_DRAWABLE, is_pbuffer_with_id, &id);
}

/* A plain window has no config of its own, so it gets the buffers of each context that comes to it. One that has a
 * GLXWindow is known by the same ID, and gets the depth buffer that it lacks. */
static void follow_config(struct glx_drawable *drawable, const struct config *config)
{
    struct visual visual = drawable->base.drawable->visual;
    if (drawable->base.kind != SURFACE_WINDOW || !config || !config->windows || config->id == drawable->config.id ||
        config->screen != drawable->config.screen || config->visual.color_index != visual.color_index ||
        binding_is_elsewhere(&drawable->base))
        return;
    if (drawable->implicit) {
        drawable->config = *config;
        surface_change_visual(&drawable->base, &config->visual);
    } else if (!visual.depth_stencil && (visual.depth_stencil = config->visual.depth_stencil)) {
        surface_change_visual(&drawable->base, &visual);
    }
}

struct glx_drawable *glx_find_drawable(Display *display, int request, GLXDrawable id, const struct config *config)
{
    bool binding = request == X_GLXMakeCurrent || request == X_GLXMakeContextCurrent;
    struct glx_drawable *drawable = find_known(display, id);
    if (drawable) {
        follow_config(drawable, config);
        drawable->provisional &= !binding;
        return drawable;
    }
    struct drawable_request window = {display, request, SURFACE_WINDOW, config, id, {0}};
    if (!describe(display, id, SURFACE_WINDOW, &window.info))
        return glx_fail_null(display, request, GLX_ERROR(GLXBadDrawable), id);
    if (!config)
        window.config = glx_config_of_visual(display, window.info.screen, window.info.visual);
    glx_sweep_windows(display);

    drawable = create_drawable(&window);
    if (drawable) {
        drawable->implicit = true;
        drawable->provisional = !binding;
    }
    return drawable;
}

void glx_sweep_windows(Display *display)
{
    uintptr_t ids[MAX_SWEPT];
    unsigned count = handle_list(HANDLE_GLX_DRAWABLE, display, ids, MAX_SWEPT);
    for (unsigned i = 0; i < count; i++) {
        HELD struct glx_drawable *drawable = handle_get(HANDLE_GLX_DRAWABLE, display, ids[i]);
        if (!drawable || drawable->base.kind != SURFACE_WINDOW)
            continue;
        void *geometry = x11_ask(x11_of(display)->connection, xcb_get_geometry, (xcb_drawable_t)ids[i]);
        if (!geometry)
            handle_remove(HANDLE_GLX_DRAWABLE, display, ids[i]);
        free(geometry);
    }
}

static void destroy_drawable(Display *display, int request, GLXDrawable id, enum surface_kind kind, int error)
{
    HELD struct glx_drawable *drawable = handle_get(HANDLE_GLX_DRAWABLE, display, id);
    if (!drawable)
        drawable = handle_search(HANDLE_GLX_DRAWABLE, is_pbuffer_with_id, &id);
    if (drawable && drawable->base.kind == kind && !drawable->implicit)
        handle_remove(HANDLE_GLX_DRAWABLE, drawable->home, id);
    else if (id)
        glx_fail(display, request, GLX_ERROR(error), id);
}

GLXWindow glXCreateWindow(Display *dpy, GLXFBConfig config, Window win, UNUSED const int *attribList)
{
    struct drawable_request request = {dpy, X_GLXCreateWindow, SURFACE_WINDOW, glx_find_config(dpy, config), win, {0}};
    HELD struct glx_drawable *existing = handle_get(HANDLE_GLX_DRAWABLE, dpy, win);
    int error = !request.config                                      ? GLX_ERROR(GLXBadFBConfig)
                : !describe(dpy, win, SURFACE_WINDOW, &request.info) ? BadWindow
                : existing && !existing->implicit                    ? BadAlloc
                                                                     : Success;
    if (error)
        return glx_fail(dpy, request.request, error, win);
    if (existing && existing->config.id == request.config->id) {
        existing->implicit = existing->provisional = false;
        return win;
    }
    handle_remove(HANDLE_GLX_DRAWABLE, dpy, win);
    HELD struct glx_drawable *drawable = create_drawable(&request);
    return drawable ? drawable->id : None;
}

static void drop_if_window(Display *display, GLXDrawable id)
{
    HELD struct glx_drawable *drawable = handle_get(HANDLE_GLX_DRAWABLE, display, id);
    if (drawable && drawable->base.kind == SURFACE_WINDOW)
        handle_remove(HANDLE_GLX_DRAWABLE, display, id);
}

void glXDestroyWindow(Display *dpy, GLXWindow window)
{
    struct x11_drawable_info info;
    if (!describe(dpy, window, SURFACE_WINDOW, &info)) /* a GLXWindow ends with its X window */
        drop_if_window(dpy, window);
    destroy_drawable(dpy, X_GLXDestroyWindow, window, SURFACE_WINDOW, GLXBadWindow);
}

static GLXPixmap create_pixmap(struct drawable_request request, const int *attributes)
{
    if (!describe(request.display, request.native, SURFACE_PIXMAP, &request.info))
        return glx_fail(request.display, request.request, BadPixmap, request.native);
    HELD struct glx_drawable *drawable = create_drawable(&request);
    if (!drawable)
        return None;
    glx_for_each_attribute(pair, attributes)
    {
        if (pair[0] == GLX_TEXTURE_FORMAT_EXT)
            drawable->texture_format = pair[1];
        else if (pair[0] == GLX_TEXTURE_TARGET_EXT)
            drawable->texture_target = pair[1];
    }
    return drawable->id;
}

GLXPixmap glXCreatePixmap(Display *dpy, GLXFBConfig config, Pixmap pixmap, const int *attribList)
{
    const struct config *found = glx_find_config(dpy, config);
    if (!found)
        return glx_fail(dpy, X_GLXCreatePixmap, GLX_ERROR(GLXBadFBConfig), 0);
    return create_pixmap((struct drawable_request){dpy, X_GLXCreatePixmap, SURFACE_PIXMAP, found, pixmap, {0}},
                         attribList);
}

GLXPixmap glXCreateGLXPixmapWithConfigSGIX(Display *dpy, GLXFBConfigSGIX config, Pixmap pixmap)
{
    return glXCreatePixmap(dpy, config, pixmap, NULL);
}

GLXPixmap glXCreateGLXPixmap(Display *dpy, XVisualInfo *visual, Pixmap pixmap)
{
    const struct config *config = (const struct config *)glXGetFBConfigFromVisualSGIX(dpy, visual);
    if (!config)
        return glx_fail(dpy, X_GLXCreateGLXPixmap, BadValue, 0);
    return create_pixmap((struct drawable_request){dpy, X_GLXCreateGLXPixmap, SURFACE_PIXMAP, config, pixmap, {0}},
                         NULL);
}

void glXDestroyPixmap(Display *dpy, GLXPixmap pixmap)
{
    destroy_drawable(dpy, X_GLXDestroyPixmap, pixmap, SURFACE_PIXMAP, GLXBadPixmap);
}

void glXDestroyGLXPixmap(Display *dpy, GLXPixmap pixmap)
{
    destroy_drawable(dpy, X_GLXDestroyGLXPixmap, pixmap, SURFACE_PIXMAP, GLXBadPixmap);
}

static GLXPbuffer create_pbuffer(Display *display, GLXFBConfig config, int width, int height, const int *attributes)
{
    bool largest = false;
    glx_for_each_attribute(pair, attributes)
    {
        width = pair[0] == GLX_PBUFFER_WIDTH ? pair[1] : width;
        height = pair[0] == GLX_PBUFFER_HEIGHT ? pair[1] : height;
        largest = pair[0] == GLX_LARGEST_PBUFFER ? pair[1] : largest;
    }
    struct drawable_request request = {
        display,
        X_GLXCreatePbuffer,
        SURFACE_PBUFFER,
        glx_find_config(display, config),
        None,
        {.width = width, .height = height},
    };
    int error = !request.config                                     ? GLX_ERROR(GLXBadFBConfig)
                : width < 0 || height < 0                           ? BadValue
                : MAX(width, height) > MAX_TEXTURE_SIZE && !largest ? BadAlloc
                                                                    : Success;
    if (error)
        return glx_fail(display, request.request, error, 0);
    HELD struct glx_drawable *drawable = create_drawable(&request);
    if (!drawable)
        return None;
    drawable->largest = largest;
    return drawable->id;
}

GLXPbuffer glXCreatePbuffer(Display *dpy, GLXFBConfig config, const int *attribList)
{
    return create_pbuffer(dpy, config, 0, 0, attribList);
}

GLXPbufferSGIX glXCreateGLXPbufferSGIX(Display *dpy, GLXFBConfigSGIX config, unsigned width, unsigned height,
                                       int *attrib_list)
{
    return create_pbuffer(dpy, config, (int)width, (int)height, attrib_list);
}

void glXDestroyPbuffer(Display *dpy, GLXPbuffer pbuf)
{
    destroy_drawable(dpy, X_GLXDestroyPbuffer, pbuf, SURFACE_PBUFFER, GLXBadPbuffer);
}

void glXQueryDrawable(Display *dpy, GLXDrawable draw, int attribute, unsigned *value)
{
    HELD struct glx_drawable *drawable = glx_find_drawable(dpy, X_GLXGetDrawableAttributes, draw, NULL);
    if (!drawable)
        return;
    struct client_surface *surface = &drawable->base;
    switch (attribute) {
    case GLX_WIDTH: surface_get_size(surface, (int *)value, &(int){0}); break;
    case GLX_HEIGHT: surface_get_size(surface, &(int){0}, (int *)value); break;
    case GLX_FBCONFIG_ID: *value = (unsigned)drawable->config.id; break;
    case GLX_SCREEN: *value = (unsigned)drawable->config.screen; break;
    case GLX_PRESERVED_CONTENTS: *value = True; break;
    case GLX_LARGEST_PBUFFER: *value = drawable->largest; break;
    case GLX_EVENT_MASK: *value = (unsigned)drawable->event_mask; break;
    case GLX_DRAWABLE_TYPE:
        *value = surface->kind == SURFACE_WINDOW   ? GLX_WINDOW_BIT
                 : surface->kind == SURFACE_PIXMAP ? GLX_PIXMAP_BIT
                                                   : GLX_PBUFFER_BIT;
        break;
    case GLX_SWAP_INTERVAL_EXT: *value = (unsigned)surface->swap_interval; break;
    case GLX_LATE_SWAPS_TEAR_EXT: *value = surface->late_swaps_tear; break;
    case GLX_MAX_SWAP_INTERVAL_EXT: *value = SURFACE_MAX_SWAP_INTERVAL; break;
    case GLX_BACK_BUFFER_AGE_EXT: *value = (unsigned)surface_buffer_age(surface); break;
    case GLX_TEXTURE_FORMAT_EXT: *value = (unsigned)drawable->texture_format; break;
    case GLX_TEXTURE_TARGET_EXT: *value = (unsigned)drawable->texture_target; break;
    case GLX_MIPMAP_TEXTURE_EXT:
    case GLX_Y_INVERTED_EXT: *value = True; break;
    default: break;
    }
}

/* The one event tells of a clobbered pbuffer, and Kiln's never are. */
void glXSelectEvent(Display *dpy, GLXDrawable drawable, unsigned long mask)
{
    HELD struct glx_drawable *found = glx_find_drawable(dpy, X_GLXChangeDrawableAttributes, drawable, NULL);
    if (found)
        found->event_mask = mask;
}

void glXGetSelectedEvent(Display *dpy, GLXDrawable drawable, unsigned long *mask)
{
    HELD struct glx_drawable *found = glx_find_drawable(dpy, X_GLXGetDrawableAttributes, drawable, NULL);
    if (found)
        *mask = found->event_mask;
}
