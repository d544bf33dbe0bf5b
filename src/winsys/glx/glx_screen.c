#include "winsys/glx/glx_screen.h"

#include <stdlib.h>

#include "winsys/glx/glx_visuals.h"

/* Stand-ins for a server without the GLX extension, in ranges that servers leave unused. */
#define SPARE_OPCODE 255
#define SPARE_FIRST_ERROR 240

/* A colour buffer's bits, and the X visuals that can show it. */
static const struct family {
    enum format color, srgb;
    uint8_t depth, class;
    bool brief;
} families[] = {
    {FORMAT_RGBA8_UNORM, FORMAT_RGBA8_SRGB, 24, TrueColor, false},
    {FORMAT_RGBX8_UNORM, FORMAT_RGBX8_SRGB, 24, TrueColor, false},
    {FORMAT_RGB565_UNORM, FORMAT_NONE, 16, TrueColor, false},
    {FORMAT_RGB10_X2_UNORM, FORMAT_NONE, 30, TrueColor, false},
    {FORMAT_RGB10_A2_UNORM, FORMAT_NONE, 30, TrueColor, false},
    {FORMAT_RGBA8_UNORM, FORMAT_RGBA8_SRGB, 32, TrueColor, true},
    {FORMAT_RGBA8_UNORM, FORMAT_RGBA8_SRGB, 24, DirectColor, true},
    {FORMAT_RGBX8_UNORM, FORMAT_RGBX8_SRGB, 24, DirectColor, true},
    {FORMAT_RGB565_UNORM, FORMAT_NONE, 16, DirectColor, true},
    {FORMAT_RGB10_X2_UNORM, FORMAT_NONE, 30, DirectColor, true},
    {FORMAT_RGB10_A2_UNORM, FORMAT_NONE, 30, DirectColor, true},
    {FORMAT_RGBA16_FLOAT, FORMAT_NONE, 0, 0, true},
    {FORMAT_R8_UINT, FORMAT_NONE, 8, PseudoColor, true},
};

/* Accumulation, auxiliary and right buffers take no memory until they are used, so they come together. */
static bool add_rare_buffers(config_list *list, struct config model, bool brief)
{
    model.visual.accumulation = FORMAT_RGBA16_SNORM;
    model.visual.auxiliary_buffers = MAX_AUXILIARY_BUFFERS;
    model.visual.samples = 1;
    if (!config_add_depths(list, model, false))
        return false;
    model.visual.depth_stencil = FORMAT_D24_S8;
    for (; !brief && model.visual.samples <= MAX_SAMPLES; model.visual.samples *= 2) {
        struct config stereo = model;
        stereo.visual.stereo = true;
        if ((model.visual.samples > 1 && !config_add(list, model)) || !config_add(list, stereo))
            return false;
    }
    return true;
}

static bool add_index_configs(config_list *list, struct config model)
{
    model.visual.color_index = true;
    model.visual.samples = 1;
    struct config deep = model;
    deep.visual.depth_stencil = FORMAT_D24_S8;
    return config_add(list, deep) && config_add(list, model);
}

static bool add_buffering(config_list *list, const struct family *family, struct config model)
{
    if (family->class == PseudoColor)
        return add_index_configs(list, model);
    bool brief = family->brief || model.last_resort;
    if (!config_add_family(list, model, brief) || !add_rare_buffers(list, model, brief))
        return false;
    model.visual.color = family->srgb;
    return !family->srgb || (config_add_family(list, model, true) && add_rare_buffers(list, model, true));
}

/* The first config for each kind of visual is double-buffered, with depth and stencil. Sorting by colour bits would
 * give most programs a translucent window, or ten bits that no window shows, so those are a last resort. */
static bool list_configs(struct glx_screen *screen, const xcb_screen_t *x_screen, int number)
{
    for (const struct family *family = families; family < families + ARRAY_LENGTH(families); family++) {
        struct config single = {.visual.color = family->color, .screen = number};
        bool visible = x11_attach_visual(x_screen, &single, family->depth, family->class);
        if (!visible && (family->depth == 32 || family->class == DirectColor))
            continue;
        single.pixmaps |= family->class == TrueColor && x11_has_depth(x_screen, family->depth);
        single.last_resort = family->depth == 32 || (!visible && family->class == TrueColor && family->depth != 24);
        struct config twofold = single;
        twofold.visual.double_buffered = true;
        if (!add_buffering(&screen->configs, family, twofold) || !add_buffering(&screen->configs, family, single))
            return false;
    }
    return glx_share_out_visuals(screen, number);
}

static void destroy_screen(struct resource *resource)
{
    struct glx_screen *screen = (struct glx_screen *)resource;
    resource_release(&screen->x11->resource);
    array_free(&screen->configs);
    array_free(&screen->visuals);
    memory_free(screen);
}

static int close_display(Display *display, UNUSED XExtCodes *codes)
{
    if (glXGetCurrentDisplay() == display)
        binding_release(HANDLE_GLX_CONTEXT);
    return 0;
}

/* Xlib calls the newest hook first, so this one runs while the connection still works. */
static void watch_for_close(Display *display)
{
    XExtCodes *codes = xlib.XAddExtension(display);
    if (codes)
        xlib.XESetCloseDisplay(display, codes->extension, close_display);
}

static void create_screen(Display *display, int number)
{
    HELD struct x11_display *x11 = x11_display_from_xlib(display);
    const xcb_screen_t *x_screen = x11 ? x11_screen(x11, number) : NULL;
    HELD struct glx_screen *screen = x_screen ? memory_alloc(sizeof(*screen)) : NULL;
    if (!screen)
        return;
    resource_init(&screen->resource, destroy_screen);
    screen->x11 = handle_retain(x11);
    watch_for_close(display);
    if (list_configs(screen, x_screen, number))
        handle_add(HANDLE_GLX_SCREEN, display, (uintptr_t)number, screen);
}

struct glx_screen *glx_screen(Display *display, int number)
{
    HELD struct glx_screen *screen = handle_get(HANDLE_GLX_SCREEN, display, (uintptr_t)number);
    if (!screen) {
        create_screen(display, number);
        screen = handle_get(HANDLE_GLX_SCREEN, display, (uintptr_t)number);
    }
    return screen;
}

static bool has_config(const void *screen, const void *handle)
{
    return config_find(&((const struct glx_screen *)screen)->configs, handle);
}

/* Programs do use a config from one connection on another, so every display's are searched. */
const struct config *glx_find_config(Display *display, GLXFBConfig handle)
{
    HELD struct glx_screen *owner = handle_search(HANDLE_GLX_SCREEN, has_config, handle);
    const struct config *config = (const struct config *)handle;
    return owner && glx_screen(display, config->screen) ? config : NULL;
}

struct glx_visual *glx_find_visual(struct glx_screen *screen, xcb_visualid_t id)
{
    for (unsigned i = 0; screen && i < screen->visuals.count; i++) {
        if (screen->visuals.items[i].id == id)
            return &screen->visuals.items[i];
    }
    return NULL;
}

const struct config *glx_config_of_visual(Display *display, int number, xcb_visualid_t id)
{
    struct glx_screen *screen = glx_screen(display, number);
    const struct glx_visual *visual = glx_find_visual(screen, id);
    return visual && visual->config_id ? &screen->configs.items[visual->config_id - 1] : NULL;
}

XVisualInfo *glx_hand_out_visual(Display *display, const struct config *config)
{
    struct glx_screen *screen = config ? glx_screen(display, config->screen) : NULL;
    struct glx_visual *visual = screen ? glx_find_visual(screen, config->native_visual) : NULL;
    if (!visual || (unsigned)config->id > screen->configs.count)
        return NULL;
    if (visual->config_id != config->id)
        visual->config_id = config->id;
    XVisualInfo model = {.visualid = visual->id, .screen = config->screen};
    int count;
    return xlib.XGetVisualInfo(display, VisualIDMask | VisualScreenMask, &model, &count);
}

static void find_codes(Display *display, int *opcode, int *first_error)
{
    HELD struct x11_display *x11 = x11_display_from_xlib(display);
    xcb_query_extension_reply_t *reply = x11 ? x11_ask(x11->connection, xcb_query_extension, 3, "GLX") : NULL;
    *opcode = reply && reply->present ? reply->major_opcode : SPARE_OPCODE;
    *first_error = reply && reply->present ? reply->first_error : SPARE_FIRST_ERROR;
    free(reply);
}

bool glx_fail(Display *display, int request, int error, XID resource)
{
    if (!display || !x11_load_xlib())
        return false;
    int opcode, first_error;
    find_codes(display, &opcode, &first_error);
    /* A program's trap takes errors by serial, from that of its next request on, so there has to be such a request. */
    xlib.XSync(display, False);
    LockDisplay(display);
    xError report = {
        .type = X_Error,
        .errorCode = (BYTE)(error >= GLX_ERROR(0) ? first_error + error - GLX_ERROR(0) : error),
        .sequenceNumber = (CARD16)display->request,
        .resourceID = (CARD32)resource,
        .minorCode = (CARD16)request,
        .majorCode = (CARD8)opcode,
    };
    xlib._XError(display, &report);
    UnlockDisplay(display);
    return false;
}

Bool glXQueryExtension(Display *dpy, int *errorb, int *event)
{
    if (!dpy || !glx_screen(dpy, DefaultScreen(dpy)))
        return False;
    int opcode, first_error;
    find_codes(dpy, &opcode, &first_error);
    if (errorb)
        *errorb = first_error;
    if (event) /* Kiln sends none, so any number past the core and extension events will do. */
        *event = 128;
    return True;
}
