/* EGL's x11 and xcb platforms. */
#include "winsys/egl/egl_display.h"
#include "winsys/x11/x11_presenter.h"

static struct x11_display *x11_of(const struct egl_display *display)
{
    return (struct x11_display *)display->connection;
}

static bool connect_to_server(struct egl_display *display)
{
    HELD struct x11_display *x11 = !display->native ? x11_display_open()
                                   : display->platform_name == EGL_PLATFORM_XCB_EXT
                                       ? x11_display_from_xcb(display->native)
                                       : x11_display_from_xlib(display->native);
    if (!x11)
        return false;
    display->screen = display->requested_screen < 0 ? x11->default_screen : display->requested_screen;
    if (!x11_screen(x11, display->screen))
        return false;
    display->connection = handle_retain(x11);
    return true;
}

static void attach_visual(struct egl_display *display, struct config *config, enum window_look look)
{
    int depth = config_buffer_bits(config) - (look == LOOK_TRANSLUCENT ? 0 : config_color_bits(config, 3));
    x11_attach_visual(x11_screen(x11_of(display), display->screen), config, (unsigned)depth,
                      look == LOOK_MAPPED ? XCB_VISUAL_CLASS_DIRECT_COLOR : XCB_VISUAL_CLASS_TRUE_COLOR);
}

/* A window of any true-colour depth will do, since frames are converted anyway. */
static EGLint create_presenter(struct egl_display *display, const struct config *config, enum surface_kind kind,
                               uintptr_t native, struct presenter **presenter)
{
    struct x11_drawable_info info;
    if (!x11_describe_drawable(x11_of(display), (xcb_drawable_t)native, &info) ||
        !info.visual != (kind == SURFACE_PIXMAP))
        return kind == SURFACE_PIXMAP ? EGL_BAD_NATIVE_PIXMAP : EGL_BAD_NATIVE_WINDOW;
    bool holds_colors = info.depth > 8 &&
                        (kind == SURFACE_WINDOW || !config || info.depth == config->native_depth ||
                         info.depth == config_buffer_bits(config) || (info.depth == 32 && config->native_depth == 24));
    if (!holds_colors)
        return EGL_BAD_MATCH;
    if (presenter && !(*presenter = x11_presenter_create(x11_of(display), (xcb_drawable_t)native, &info)))
        return EGL_BAD_ALLOC;
    return EGL_SUCCESS;
}

static bool recognises(void *native)
{
    Display *display = native;
    return library_is_readable(&display->resource_alloc) &&
           library_is_symbol((void *)display->resource_alloc, "_XAllocID");
}

static bool is_closed(const struct egl_display *display)
{
    return !x11_of(display)->connection;
}

const struct egl_platform egl_x11_platform = {
    .connect = connect_to_server,
    .attach_visual = attach_visual,
    .create_presenter = create_presenter,
    .recognises = recognises,
    .is_closed = is_closed,
    .matches_visual_ids = true,
};
