#include "winsys/x11/x11_display.h"

#include <stdlib.h>

#include "util/memory.h"
#include "winsys/handles.h"
#include "winsys/x11/x11_events.h"

static void destroy_display(struct resource *resource)
{
    struct x11_display *display = (struct x11_display *)resource;
    if (display->owns_connection)
        xcb.xcb_disconnect(display->connection);
    memory_free(display);
}

struct x11_display *x11_display_from_xcb(xcb_connection_t *connection)
{
    if (!x11_load_xcb() || xcb.xcb_connection_has_error(connection))
        return NULL;
    struct x11_display *display = memory_alloc(sizeof(*display));
    if (display) {
        resource_init(&display->resource, destroy_display);
        display->connection = connection;
        pthread_mutex_init(&display->listeners_lock, NULL);
    }
    return display;
}

struct x11_display *x11_display_open(void)
{
    const char *name = getenv("DISPLAY");
    if (!name || !*name || !x11_load_xcb())
        return NULL;
    int screen = 0;
    xcb_connection_t *connection = xcb.xcb_connect(name, &screen);
    struct x11_display *display = x11_display_from_xcb(connection);
    if (!display) {
        xcb.xcb_disconnect(connection);
        return NULL;
    }
    display->owns_connection = true;
    display->default_screen = screen;
    return display;
}

/* Surfaces that are still current outlive the connection, and from here on show nothing. */
static int close_display(Display *xlib_display, UNUSED XExtCodes *codes)
{
    HELD struct x11_display *display = handle_get(HANDLE_X11_DISPLAY, xlib_display, 0);
    handle_remove_scope(xlib_display);
    if (display) {
        x11_events_stop_all(display);
        display->connection = NULL;
    }
    return 0;
}

struct x11_display *x11_display_from_xlib(Display *xlib_display)
{
    struct x11_display *known = handle_get(HANDLE_X11_DISPLAY, xlib_display, 0);
    if (known || !xlib_display || !x11_load_xlib())
        return known;

    HELD struct x11_display *display = x11_display_from_xcb(xlib_xcb.XGetXCBConnection(xlib_display));
    XExtCodes *codes = display ? xlib.XAddExtension(xlib_display) : NULL;
    if (!codes)
        return NULL;
    xlib.XESetCloseDisplay(xlib_display, codes->extension, close_display);
    display->default_screen = DefaultScreen(xlib_display);
    handle_add(HANDLE_X11_DISPLAY, xlib_display, 0, display);
    return handle_get(HANDLE_X11_DISPLAY, xlib_display, 0);
}

const xcb_screen_t *x11_screen(const struct x11_display *display, int number)
{
    const xcb_setup_t *setup = display->connection ? xcb.xcb_get_setup(display->connection) : NULL;
    if (!setup || number < 0 || number >= setup->roots_len)
        return NULL;
    xcb_screen_iterator_t screens = xcb.xcb_setup_roots_iterator(setup);
    while (number--)
        xcb.xcb_screen_next(&screens);
    return screens.data;
}

bool x11_has_depth(const xcb_screen_t *screen, unsigned depth)
{
    xcb_depth_iterator_t depths = xcb.xcb_screen_allowed_depths_iterator(screen);
    while (depths.rem && depths.data->depth != depth)
        xcb.xcb_depth_next(&depths);
    return depths.rem;
}

/* The root's if that will do, and otherwise the first. */
static const xcb_visualtype_t *find_visual(const xcb_screen_t *screen, unsigned depth, unsigned class)
{
    const xcb_visualtype_t *found = NULL;
    for (xcb_depth_iterator_t depths = xcb.xcb_screen_allowed_depths_iterator(screen); depths.rem;
         xcb.xcb_depth_next(&depths)) {
        const xcb_visualtype_t *visual = xcb.xcb_depth_visuals(depths.data);
        for (unsigned i = 0; depths.data->depth == depth && i < depths.data->visuals_len; i++, visual++) {
            if (visual->_class == class && (!found || visual->visual_id == screen->root_visual))
                found = visual;
        }
    }
    return found;
}

bool x11_attach_visual(const xcb_screen_t *screen, struct config *config, unsigned depth, unsigned class)
{
    const xcb_visualtype_t *visual = find_visual(screen, depth, class);
    if (!visual)
        return false;
    config->windows = config->pixmaps = true;
    config->native_visual = visual->visual_id;
    config->native_depth = (uint8_t)depth;
    config->native_class = (uint8_t) class;
    return true;
}

bool x11_describe_drawable(const struct x11_display *display, xcb_drawable_t drawable, struct x11_drawable_info *info)
{
    xcb_connection_t *connection = display->connection;
    xcb_get_geometry_reply_t *geometry = connection ? x11_ask(connection, xcb_get_geometry, drawable) : NULL;
    if (!geometry)
        return false;
    *info = (struct x11_drawable_info){.width = geometry->width, .height = geometry->height, .depth = geometry->depth};
    for (const xcb_screen_t *screen; (screen = x11_screen(display, info->screen)) && screen->root != geometry->root;)
        info->screen++;
    free(geometry);

    xcb_get_window_attributes_reply_t *attributes = x11_ask(connection, xcb_get_window_attributes, drawable);
    info->visual = attributes ? attributes->visual : 0;
    free(attributes);
    return true;
}

/* A pixmap has no visual, so the depth decides: its bits are those of the screen's true-colour visuals of that depth.
 * Where there are none, a depth of 8 holds colour indices, and the others are laid out as they always are. */
static struct pixel_layout layout_of_depth(const xcb_screen_t *screen, const struct x11_drawable_info *info)
{
    if (info->depth == 8)
        return (struct pixel_layout){.bits = {8}};
    unsigned outer = MIN(info->depth == 32 ? 8 : info->depth / 3, 10), green = outer + (info->depth == 16);
    uint32_t masks[4] = {(BIT(outer) - 1) << (outer + green), (BIT(green) - 1) << outer, BIT(outer) - 1};
    const xcb_visualtype_t *visual = find_visual(screen, info->depth, XCB_VISUAL_CLASS_TRUE_COLOR);
    if (visual) {
        masks[0] = visual->red_mask;
        masks[1] = visual->green_mask;
        masks[2] = visual->blue_mask;
    }
    masks[3] = info->depth == 32 ? ~(masks[0] | masks[1] | masks[2]) : 0;

    struct pixel_layout layout = {0};
    for (int channel = 0; channel < 4; channel++) {
        layout.bits[channel] = (uint8_t)__builtin_popcount(masks[channel]);
        layout.shift[channel] = masks[channel] ? (uint8_t)__builtin_ctz(masks[channel]) : 0;
    }
    return layout;
}

struct x11_image_format x11_image_format(const struct x11_display *display, const struct x11_drawable_info *info)
{
    const xcb_screen_t *screen = x11_screen(display, info->screen);
    if (!screen)
        return (struct x11_image_format){0};
    const xcb_setup_t *setup = xcb.xcb_get_setup(display->connection);
    const xcb_format_t *formats = xcb.xcb_setup_pixmap_formats(setup);
    struct x11_image_format format = {
        .layout = layout_of_depth(screen, info),
        .big_endian = setup->image_byte_order == XCB_IMAGE_ORDER_MSB_FIRST,
    };
    for (unsigned i = 0; i < setup->pixmap_formats_len; i++) {
        if (formats[i].depth == info->depth && info->depth >= 8) {
            format.layout.size = formats[i].bits_per_pixel / 8;
            format.row_alignment = formats[i].scanline_pad / 8;
        }
    }
    return format;
}
