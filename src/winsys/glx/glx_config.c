/* The attributes of configs and visuals, and choosing among them (GLX 1.4 §3.3.3, §3.4.2). */
#include <stdlib.h>

#include "winsys/glx/glx_screen.h"

static bool binds_to_texture(const struct config *config)
{
    return config->pixmaps && !config->visual.color_index;
}

static int render_type(const struct config *config)
{
    return config->visual.color_index ? GLX_COLOR_INDEX_BIT
           : config_is_float(config)  ? GLX_RGBA_FLOAT_BIT_ARB
                                      : GLX_RGBA_BIT;
}

static int color_bits(const struct config *config, int channel)
{
    return config->visual.color_index ? 0 : config_color_bits(config, channel);
}

static int visual_type(const struct config *config)
{
    return !config->pixmaps                      ? GLX_NONE
           : config->visual.color_index          ? GLX_PSEUDO_COLOR
           : config->native_class == DirectColor ? GLX_DIRECT_COLOR
                                                 : GLX_TRUE_COLOR;
}

static int attribute_value(const struct config *config, int attribute)
{
    const struct visual *visual = &config->visual;
    switch (attribute) {
    case GLX_USE_GL: return True;
    case GLX_RGBA: return !visual->color_index;
    case GLX_BUFFER_SIZE: return config_buffer_bits(config);
    case GLX_DOUBLEBUFFER: return visual->double_buffered;
    case GLX_STEREO: return visual->stereo;
    case GLX_AUX_BUFFERS: return (int)visual->auxiliary_buffers;
    case GLX_RED_SIZE ... GLX_ALPHA_SIZE: return color_bits(config, attribute - GLX_RED_SIZE);
    case GLX_DEPTH_SIZE: return format_info(visual->depth_stencil)->depth_bits;
    case GLX_STENCIL_SIZE: return format_info(visual->depth_stencil)->stencil_bits;
    case GLX_ACCUM_RED_SIZE ... GLX_ACCUM_ALPHA_SIZE:
        return format_info(visual->accumulation)->bits[attribute - GLX_ACCUM_RED_SIZE];
    case GLX_SAMPLE_BUFFERS: return visual->samples > 1;
    case GLX_SAMPLES: return visual->samples > 1 ? (int)visual->samples : 0;
    case GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB: return format_info(visual->color)->srgb;
    case GLX_FLOAT_COMPONENTS_NV: return config_is_float(config);
    case GLX_FBCONFIG_ID: return config->id;
    case GLX_SCREEN: return config->screen;
    case GLX_VISUAL_ID: return (int)config->native_visual;
    case GLX_X_RENDERABLE: return config->pixmaps;
    case GLX_X_VISUAL_TYPE: return visual_type(config);
    case GLX_RENDER_TYPE: return render_type(config);
    case GLX_DRAWABLE_TYPE:
        return GLX_PBUFFER_BIT | (config->windows ? GLX_WINDOW_BIT : 0) | (config->pixmaps ? GLX_PIXMAP_BIT : 0);
    case GLX_VISUAL_SELECT_GROUP_SGIX: return config->last_resort ? 2 : visual->depth_stencil == FORMAT_D32;
    case GLX_CONFIG_CAVEAT:
    case GLX_TRANSPARENT_TYPE: return GLX_NONE;
    case GLX_MAX_PBUFFER_WIDTH:
    case GLX_MAX_PBUFFER_HEIGHT: return MAX_TEXTURE_SIZE;
    case GLX_MAX_PBUFFER_PIXELS: return MAX_TEXTURE_SIZE * MAX_TEXTURE_SIZE;
    case GLX_SWAP_METHOD_OML: return GLX_SWAP_COPY_OML;
    case GLX_BIND_TO_TEXTURE_RGB_EXT: return binds_to_texture(config);
    case GLX_BIND_TO_TEXTURE_RGBA_EXT: return binds_to_texture(config) && config_color_bits(config, 3);
    case GLX_BIND_TO_TEXTURE_TARGETS_EXT:
        return binds_to_texture(config) ? GLX_TEXTURE_2D_BIT_EXT | GLX_TEXTURE_RECTANGLE_BIT_EXT : 0;
    case GLX_Y_INVERTED_EXT: return True;
    case GLX_BIND_TO_MIPMAP_TEXTURE_EXT:
    case GLX_LEVEL:
    case GLX_TRANSPARENT_INDEX_VALUE ... GLX_TRANSPARENT_ALPHA_VALUE:
    case GLX_OPTIMAL_PBUFFER_WIDTH_SGIX:
    case GLX_OPTIMAL_PBUFFER_HEIGHT_SGIX: return 0;
    default: return CONFIG_NO_ATTRIBUTE;
    }
}

#define DONT_CARE CONFIG_DONT_CARE

/* Strictly, more depth bits always sort first. Programs expect none when they ask for none, as other drivers give. The
 * select group keeps 32 bits, which cannot be blitted to the usual 24, for those that ask for more than 24. */
static const struct config_rule rules[] = {
    {GLX_VISUAL_SELECT_GROUP_SGIX, DONT_CARE, MATCH_IGNORED, ORDER_SMALLER},
    {GLX_CONFIG_CAVEAT, DONT_CARE, MATCH_EXACT, ORDER_SMALLER},
    {GLX_RED_SIZE, 0, MATCH_AT_LEAST, ORDER_LARGER_IF_ASKED},
    {GLX_GREEN_SIZE, 0, MATCH_AT_LEAST, ORDER_LARGER_IF_ASKED},
    {GLX_BLUE_SIZE, 0, MATCH_AT_LEAST, ORDER_LARGER_IF_ASKED},
    {GLX_ALPHA_SIZE, 0, MATCH_AT_LEAST, ORDER_LARGER_IF_ASKED},
    {GLX_BUFFER_SIZE, 0, MATCH_AT_LEAST, ORDER_SMALLER},
    {GLX_DOUBLEBUFFER, DONT_CARE, MATCH_EXACT, ORDER_SMALLER},
    {GLX_AUX_BUFFERS, 0, MATCH_AT_LEAST, ORDER_SMALLER},
    {GLX_SAMPLE_BUFFERS, 0, MATCH_AT_LEAST, ORDER_SMALLER},
    {GLX_SAMPLES, 0, MATCH_AT_LEAST, ORDER_SMALLER},
    {GLX_DEPTH_SIZE, 0, MATCH_AT_LEAST, ORDER_ZERO_OR_LARGER},
    {GLX_STENCIL_SIZE, 0, MATCH_AT_LEAST, ORDER_SMALLER},
    {GLX_ACCUM_RED_SIZE, 0, MATCH_AT_LEAST, ORDER_LARGER_IF_ASKED},
    {GLX_ACCUM_GREEN_SIZE, 0, MATCH_AT_LEAST, ORDER_LARGER_IF_ASKED},
    {GLX_ACCUM_BLUE_SIZE, 0, MATCH_AT_LEAST, ORDER_LARGER_IF_ASKED},
    {GLX_ACCUM_ALPHA_SIZE, 0, MATCH_AT_LEAST, ORDER_LARGER_IF_ASKED},
    {GLX_X_VISUAL_TYPE, DONT_CARE, MATCH_EXACT, ORDER_NONE},
    {GLX_FBCONFIG_ID, DONT_CARE, MATCH_EXACT, ORDER_NONE},
    {GLX_LEVEL, 0, MATCH_EXACT, ORDER_NONE},
    {GLX_STEREO, False, MATCH_EXACT, ORDER_NONE},
    {GLX_RENDER_TYPE, GLX_RGBA_BIT, MATCH_MASK, ORDER_NONE},
    {GLX_DRAWABLE_TYPE, GLX_WINDOW_BIT, MATCH_MASK, ORDER_NONE},
    {GLX_X_RENDERABLE, DONT_CARE, MATCH_EXACT, ORDER_NONE},
    {GLX_TRANSPARENT_TYPE, GLX_NONE, MATCH_EXACT, ORDER_NONE},
    {GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB, DONT_CARE, MATCH_EXACT, ORDER_NONE},
    {GLX_SWAP_METHOD_OML, DONT_CARE, MATCH_EXACT, ORDER_NONE},
    {GLX_BIND_TO_TEXTURE_RGB_EXT, DONT_CARE, MATCH_AT_LEAST, ORDER_NONE},
    {GLX_BIND_TO_TEXTURE_RGBA_EXT, DONT_CARE, MATCH_AT_LEAST, ORDER_NONE},
};

static struct config_query default_query(void)
{
    struct config_query query = {rules, ARRAY_LENGTH(rules), attribute_value, GLX_FBCONFIG_ID, {0}};
    config_query_reset(&query);
    return query;
}

/* Attributes that have no rule are passed over: programs ask for those of extensions without checking for them. Some
 * values ask for nothing, and other drivers have configs that answer to them. */
static void ask_for(struct config_query *query, int attribute, int value)
{
    bool vacuous = (attribute == GLX_SWAP_METHOD_OML && value == GLX_SWAP_UNDEFINED_OML) ||
                   (attribute == GLX_CONFIG_CAVEAT && value == GLX_SLOW_CONFIG) ||
                   (attribute == GLX_TRANSPARENT_TYPE && !value);
    config_query_set(query, attribute, vacuous ? DONT_CARE : value);
}

/* The program frees the list with XFree, so it comes from malloc. With no query, it holds every config. */
static GLXFBConfig *choose(Display *display, int number, const struct config_query *query, int *count)
{
    struct glx_screen *screen = glx_screen(display, number);
    const struct config **chosen = screen ? malloc(screen->configs.count * sizeof(*chosen)) : NULL;
    unsigned found = 0;
    if (chosen && query)
        found = config_choose(query, &screen->configs, chosen);
    for (; chosen && !query && found < screen->configs.count; found++)
        chosen[found] = &screen->configs.items[found];
    if (count)
        *count = (int)found;
    if (found)
        return (GLXFBConfig *)chosen;
    free(chosen);
    return NULL;
}

GLXFBConfig *glXGetFBConfigs(Display *dpy, int screen, int *nelements)
{
    return choose(dpy, screen, NULL, nelements);
}

GLXFBConfig *glXChooseFBConfig(Display *dpy, int screen, const int *attribList, int *nitems)
{
    struct config_query query = default_query();
    glx_for_each_attribute(pair, attribList) ask_for(&query, pair[0], pair[1]);
    return choose(dpy, screen, attribList ? &query : NULL, nitems);
}

/* Leaving out GLX_RGBA asks for colour indices. Where there are none, other drivers give RGBA, and programs forget it.
 */
XVisualInfo *glXChooseVisual(Display *dpy, int screen, int *attribList)
{
    struct config_query query = default_query();
    config_query_set(&query, GLX_DOUBLEBUFFER, False);
    config_query_set(&query, GLX_RENDER_TYPE, GLX_COLOR_INDEX_BIT);
    for (const int *item = attribList; item && *item != None; item++) {
        if (*item == GLX_RGBA) {
            config_query_set(&query, GLX_RENDER_TYPE, GLX_RGBA_BIT);
        } else if (*item == GLX_DOUBLEBUFFER || *item == GLX_STEREO) {
            config_query_set(&query, *item, True);
        } else if (*item == GLX_FRAMEBUFFER_SRGB_CAPABLE_ARB && (item[1] < DONT_CARE || item[1] > True)) {
            config_query_set(&query, *item, True); /* written as a bare flag, which some programs do */
        } else if (*item != GLX_USE_GL) {
            ask_for(&query, item[0], item[1]);
            item++;
        }
    }
    GLXFBConfig *chosen = choose(dpy, screen, &query, NULL);
    if (!chosen) {
        config_query_set(&query, GLX_RENDER_TYPE, GLX_RGBA_BIT);
        chosen = choose(dpy, screen, &query, NULL);
    }
    XVisualInfo *visual = chosen ? glx_hand_out_visual(dpy, (const struct config *)chosen[0]) : NULL;
    free(chosen);
    return visual;
}

int glXGetFBConfigAttrib(Display *dpy, GLXFBConfig config, int attribute, int *value)
{
    const struct config *found = glx_find_config(dpy, config);
    if (!found)
        return GLXBadFBConfig;
    return config_answer(attribute_value(found, attribute), value) ? Success : GLX_BAD_ATTRIBUTE;
}

int glXGetConfig(Display *dpy, XVisualInfo *visual, int attrib, int *value)
{
    if (!visual)
        return GLX_BAD_VISUAL;
    if (!glx_screen(dpy, visual->screen))
        return GLX_BAD_SCREEN;
    const struct config *config = glx_config_of_visual(dpy, visual->screen, (xcb_visualid_t)visual->visualid);
    if (attrib == GLX_USE_GL || (config && attrib == GLX_VISUAL_ID)) {
        *value = attrib == GLX_USE_GL ? config != NULL : (int)visual->visualid;
        return Success;
    }
    return !config                                                 ? GLX_BAD_VISUAL
           : config_answer(attribute_value(config, attrib), value) ? Success
                                                                   : GLX_BAD_ATTRIBUTE;
}

XVisualInfo *glXGetVisualFromFBConfig(Display *dpy, GLXFBConfig config)
{
    return glx_hand_out_visual(dpy, glx_find_config(dpy, config));
}

GLXFBConfigSGIX glXGetFBConfigFromVisualSGIX(Display *dpy, XVisualInfo *vis)
{
    return vis ? (GLXFBConfigSGIX)glx_config_of_visual(dpy, vis->screen, (xcb_visualid_t)vis->visualid) : NULL;
}
