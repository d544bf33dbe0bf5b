/* Visual IDs pass between programs: GTK leaves its choice on the root window for the next one, and windows are
 * embedded. So where the server's own GLX describes a visual, Kiln gives it that meaning. Duplicates, and the visuals
 * of a server with no GLX, go to the configs that are still without one, and the rest of those share. */
#include "winsys/glx/glx_visuals.h"

#include <stdlib.h>
#include <string.h>

/* The words that start each visual of a GetVisualConfigs reply. Pairs of attribute and value follow. */
enum property {
    PROPERTY_ID = 0,
    PROPERTY_RED = 3,
    PROPERTY_ACCUM_RED = 7,
    PROPERTY_DOUBLE_BUFFERED = 11,
    PROPERTY_STEREO = 12,
    PROPERTY_DEPTH = 14,
    PROPERTY_STENCIL = 15,
    PROPERTY_FIXED_COUNT = 18,
};

static struct glx_buffers buffers_of_properties(const uint32_t *words, unsigned count)
{
    struct glx_buffers buffers = {
        .depth = (uint8_t)words[PROPERTY_DEPTH],
        .stencil = (uint8_t)words[PROPERTY_STENCIL],
        .samples = 1,
        .accumulation = words[PROPERTY_ACCUM_RED],
        .double_buffered = words[PROPERTY_DOUBLE_BUFFERED],
        .stereo = words[PROPERTY_STEREO],
    };
    for (int channel = 0; channel < 4; channel++)
        buffers.color[channel] = (uint8_t)words[PROPERTY_RED + channel];
    for (unsigned i = PROPERTY_FIXED_COUNT; i + 1 < count; i += 2) {
        if (words[i] == GLX_SAMPLES)
            buffers.samples = (uint8_t)MAX(words[i + 1], 1);
        else if (words[i] == GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB)
            buffers.srgb = words[i + 1];
    }
    return buffers;
}

static bool has_buffers(const struct config *config, const struct glx_buffers *buffers)
{
    const struct visual *visual = &config->visual;
    if (visual->samples != buffers->samples || visual->double_buffered != buffers->double_buffered)
        return false;
    const struct format_info *color = format_info(visual->color), *depth = format_info(visual->depth_stencil);
    return depth->depth_bits == buffers->depth && depth->stencil_bits == buffers->stencil &&
           !memcmp(color->bits, buffers->color, sizeof(buffers->color)) && color->srgb == buffers->srgb &&
           (visual->accumulation != FORMAT_NONE) == buffers->accumulation && visual->stereo == buffers->stereo;
}

/* From malloc. NULL if the server has no GLX. */
static xGLXGetVisualConfigsReply *ask_server(xcb_connection_t *connection, int number)
{
    static xcb_extension_t glx = {"GLX", 0};
    const xcb_query_extension_reply_t *extension = xcb.xcb_get_extension_data(connection, &glx);
    if (!extension || !extension->present)
        return NULL;
    xGLXGetVisualConfigsReq request = {.screen = (CARD32)number};
    struct iovec parts[3] = {[2] = {&request, sizeof(request)}}; /* XCB uses the two before the one it is given */
    unsigned sequence = xcb.xcb_send_request(connection, XCB_REQUEST_CHECKED, &parts[2],
                                             &(xcb_protocol_request_t){1, &glx, X_GLXGetVisualConfigs, false});
    xcb_generic_error_t *error = NULL;
    xGLXGetVisualConfigsReply *reply = xcb.xcb_wait_for_reply(connection, sequence, &error);
    free(error);
    return reply;
}

/* Programs that take the root window's visual unseen need the first config, whatever the server says. */
static void read_descriptions(struct glx_screen *screen, int number)
{
    xGLXGetVisualConfigsReply *reply = ask_server(screen->x11->connection, number);
    bool whole = reply && reply->numProps >= PROPERTY_FIXED_COUNT &&
                 (uint64_t)reply->numVisuals * reply->numProps <= reply->length;
    for (size_t i = 0; whole && i < reply->numVisuals; i++) {
        const uint32_t *words = (const uint32_t *)(reply + 1) + i * reply->numProps;
        struct glx_visual *visual = glx_find_visual(screen, words[PROPERTY_ID]);
        if (visual && visual->id != x11_screen(screen->x11, number)->root_visual)
            visual->described = buffers_of_properties(words, reply->numProps);
    }
    free(reply);
}

static bool list_visuals(struct glx_screen *screen, const xcb_screen_t *x_screen)
{
    for (xcb_depth_iterator_t depths = xcb.xcb_screen_allowed_depths_iterator(x_screen); depths.rem;
         xcb.xcb_depth_next(&depths)) {
        const xcb_visualtype_t *types = xcb.xcb_depth_visuals(depths.data);
        for (unsigned i = 0; i < depths.data->visuals_len; i++) {
            struct glx_visual visual = {
                .id = types[i].visual_id, .depth = depths.data->depth, .class = types[i]._class};
            if (!array_push(&screen->visuals, visual))
                return false;
        }
    }
    return true;
}

enum likeness { SAME_BUFFERS, SAME_BUFFERING, SAME_PIXELS };

static bool suits(const struct glx_visual *visual, const struct config *config, enum likeness likeness)
{
    if (config->native_depth != visual->depth || config->native_class != visual->class)
        return false;
    if (likeness == SAME_BUFFERS)
        return has_buffers(config, &visual->described);
    return likeness == SAME_PIXELS || !visual->described.samples ||
           visual->described.double_buffered == config->visual.double_buffered;
}

static struct config *find_config(struct glx_screen *screen, const struct glx_visual *visual, enum likeness likeness,
                                  bool must_be_free)
{
    array_for_each (config, &screen->configs) {
        if (!(must_be_free && config->native_visual) && suits(visual, config, likeness))
            return config;
    }
    return NULL;
}

static void take_free_config(struct glx_screen *screen, struct glx_visual *visual, enum likeness likeness)
{
    struct config *config = visual && !visual->config_id ? find_config(screen, visual, likeness, true) : NULL;
    if (config) {
        config->native_visual = visual->id;
        visual->config_id = config->id;
    }
}

/* Toolkits look for the config whose visual is their window's, so each needs one. */
static bool copy_config(struct glx_screen *screen, struct glx_visual *visual)
{
    const struct config *model = find_config(screen, visual, SAME_BUFFERS, false);
    if (!model && !(model = find_config(screen, visual, SAME_PIXELS, false)))
        return true;
    struct config copy = *model;
    copy.native_visual = visual->id;
    if (!config_add(&screen->configs, copy))
        return false;
    visual->config_id = (int)screen->configs.count;
    return true;
}

/* The last one, which programs are the least likely to have taken for something else. */
static xcb_visualid_t visual_to_share(const struct glx_screen *screen, const struct config *config)
{
    xcb_visualid_t fallback = 0;
    for (unsigned i = screen->visuals.count; i--;) {
        const struct glx_visual *visual = &screen->visuals.items[i];
        if (suits(visual, config, SAME_BUFFERING))
            return visual->id;
        if (!fallback && suits(visual, config, SAME_PIXELS))
            fallback = visual->id;
    }
    return fallback;
}

bool glx_share_out_visuals(struct glx_screen *screen, int number)
{
    const xcb_screen_t *x_screen = x11_screen(screen->x11, number);
    if (!list_visuals(screen, x_screen))
        return false;
    read_descriptions(screen, number);
    array_for_each (config, &screen->configs)
        config->native_visual = 0;

    take_free_config(screen, glx_find_visual(screen, x_screen->root_visual), SAME_PIXELS);
    array_for_each (visual, &screen->visuals)
        take_free_config(screen, visual, SAME_BUFFERS);
    array_for_each (visual, &screen->visuals) {
        take_free_config(screen, visual, SAME_BUFFERING);
        if (!visual->config_id && !copy_config(screen, visual))
            return false;
    }
    array_for_each (config, &screen->configs) {
        if (config->windows && !config->native_visual)
            config->native_visual = visual_to_share(screen, config);
    }
    return true;
}
