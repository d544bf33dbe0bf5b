/* EGL's wayland platform. */
#include "winsys/egl/egl_display.h"
#include "winsys/library.h"
#include "winsys/wayland/wayland_presenter.h"

static bool connect_to_compositor(struct egl_display *display)
{
    display->connection = (struct resource *)wayland_display_open(display->native);
    return display->connection;
}

/* Every compositor takes 8-bit buffers with and without alpha, and heeds the alpha of those that have it. Deeper
 * colours are shown in those. */
static void attach_visual(UNUSED struct egl_display *display, struct config *config, enum window_look look)
{
    config->windows = look == LOOK_PLAIN;
    config->last_resort = config_color_bits(config, 0) > 8;
}

static EGLint create_presenter(struct egl_display *display, const struct config *config, enum surface_kind kind,
                               uintptr_t native, struct presenter **presenter)
{
    if (kind != SURFACE_WINDOW)
        return EGL_BAD_NATIVE_PIXMAP;
    struct wl_egl_window *window = (struct wl_egl_window *)native;
    *presenter =
        wayland_presenter_create((struct wayland_display *)display->connection, window, config_color_bits(config, 3));
    return *presenter ? EGL_SUCCESS : EGL_BAD_ALLOC;
}

/* A wl_display starts with a pointer to its interface. */
static bool recognises(void *native)
{
    return library_is_symbol(*(void **)native, "wl_display_interface");
}

const struct egl_platform egl_wayland_platform = {
    .connect = connect_to_compositor,
    .attach_visual = attach_visual,
    .create_presenter = create_presenter,
    .recognises = recognises,
};
