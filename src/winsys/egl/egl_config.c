/* The configs of a display, and choosing among them (EGL 1.5 §3.4). */
#include "winsys/egl/egl_objects.h"

#ifndef EGL_CONFIG_SELECT_GROUP_EXT
#define EGL_CONFIG_SELECT_GROUP_EXT 0x34c0
#endif

#define ALL_APIS (EGL_OPENGL_BIT | EGL_OPENGL_ES_BIT | EGL_OPENGL_ES2_BIT | EGL_OPENGL_ES3_BIT)

/* Sorting would put ten bits a channel first for a program that asks for at least eight, and sixteen bits a pixel for
 * one that asks for nothing. Where no window needs them they are marked slow, which they are, and so come last. */
bool egl_list_configs(struct egl_display *display)
{
    static const struct {
        enum format color;
        enum window_look look;
    } families[] = {
        {FORMAT_RGBA8_UNORM, LOOK_PLAIN},       {FORMAT_RGBX8_UNORM, LOOK_PLAIN},
        {FORMAT_RGBA8_UNORM, LOOK_TRANSLUCENT}, {FORMAT_RGB565_UNORM, LOOK_PLAIN},
        {FORMAT_RGB10_A2_UNORM, LOOK_PLAIN},    {FORMAT_RGB10_X2_UNORM, LOOK_PLAIN},
        {FORMAT_RGBA16_FLOAT, LOOK_PLAIN},      {FORMAT_RGBX16_FLOAT, LOOK_PLAIN},
        {FORMAT_RGBA8_UNORM, LOOK_MAPPED},      {FORMAT_RGBX8_UNORM, LOOK_MAPPED},
        {FORMAT_RGB565_UNORM, LOOK_MAPPED},     {FORMAT_RGB10_A2_UNORM, LOOK_MAPPED},
        {FORMAT_RGB10_X2_UNORM, LOOK_MAPPED},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(families); i++) {
        struct config model = {.visual.color = families[i].color};
        if (display->platform->attach_visual)
            display->platform->attach_visual(display, &model, families[i].look);
        model.last_resort |= !model.windows && (config_color_bits(&model, 0) == 10 || display->platform->attach_visual);
        if ((model.windows || families[i].look == LOOK_PLAIN) &&
            !config_add_family(&display->configs, model, families[i].look == LOOK_MAPPED))
            return false;
    }
    return true;
}

const struct config *egl_find_config(struct egl_display *display, EGLConfig handle)
{
    if (!display)
        return NULL;
    const struct config *config = config_find(&display->configs, handle);
    return config ? config : egl_fail_null(EGL_BAD_CONFIG, "config is not a config of that display");
}

static EGLint surface_types(const struct config *config)
{
    return EGL_PBUFFER_BIT | (config->windows ? EGL_WINDOW_BIT : 0) | (config->pixmaps ? EGL_PIXMAP_BIT : 0) |
           EGL_SWAP_BEHAVIOR_PRESERVED_BIT | (config->visual.samples > 1 ? EGL_MULTISAMPLE_RESOLVE_BOX_BIT : 0);
}

static int attribute_value(const struct config *config, int attribute)
{
    const struct format_info *depth_stencil = format_info(config->visual.depth_stencil);
    switch (attribute) {
    case EGL_BUFFER_SIZE: return config_buffer_bits(config);
    case EGL_RED_SIZE: return config_color_bits(config, 0);
    case EGL_GREEN_SIZE: return config_color_bits(config, 1);
    case EGL_BLUE_SIZE: return config_color_bits(config, 2);
    case EGL_ALPHA_SIZE: return config_color_bits(config, 3);
    case EGL_DEPTH_SIZE: return depth_stencil->depth_bits;
    case EGL_STENCIL_SIZE: return depth_stencil->stencil_bits;
    case EGL_SAMPLE_BUFFERS: return config->visual.samples > 1;
    case EGL_SAMPLES: return config->visual.samples > 1 ? (int)config->visual.samples : 0;
    case EGL_BIND_TO_TEXTURE_RGBA: return config_color_bits(config, 3) > 0;
    case EGL_BIND_TO_TEXTURE_RGB:
    case EGL_NATIVE_RENDERABLE: return EGL_TRUE;
    case EGL_COLOR_BUFFER_TYPE: return EGL_RGB_BUFFER;
    case EGL_COLOR_COMPONENT_TYPE_EXT:
        return config_is_float(config) ? EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT : EGL_COLOR_COMPONENT_TYPE_FIXED_EXT;
    case EGL_CONFIG_CAVEAT: return config->last_resort ? EGL_SLOW_CONFIG : EGL_NONE;
    case EGL_CONFIG_ID: return config->id;
    case EGL_CONFORMANT:
    case EGL_RENDERABLE_TYPE: return ALL_APIS;
    case EGL_MAX_PBUFFER_WIDTH:
    case EGL_MAX_PBUFFER_HEIGHT: return MAX_TEXTURE_SIZE;
    case EGL_MAX_PBUFFER_PIXELS: return MAX_TEXTURE_SIZE * MAX_TEXTURE_SIZE;
    case EGL_MAX_SWAP_INTERVAL: return SURFACE_MAX_SWAP_INTERVAL;
    case EGL_NATIVE_VISUAL_ID: return (int)config->native_visual;
    case EGL_NATIVE_VISUAL_TYPE: return config->pixmaps ? config->native_class : EGL_NONE;
    case EGL_SURFACE_TYPE: return surface_types(config);
    case EGL_TRANSPARENT_TYPE: return EGL_NONE;
    case EGL_ALPHA_MASK_SIZE:
    case EGL_CONFIG_SELECT_GROUP_EXT:
    case EGL_LEVEL:
    case EGL_LUMINANCE_SIZE:
    case EGL_MIN_SWAP_INTERVAL:
    case EGL_TRANSPARENT_RED_VALUE:
    case EGL_TRANSPARENT_GREEN_VALUE:
    case EGL_TRANSPARENT_BLUE_VALUE: return 0;
    default: return CONFIG_NO_ATTRIBUTE;
    }
}

static const struct config_rule rules[] = {
    {EGL_CONFIG_SELECT_GROUP_EXT, EGL_DONT_CARE, MATCH_IGNORED, ORDER_SMALLER},
    {EGL_CONFIG_CAVEAT, EGL_DONT_CARE, MATCH_EXACT, ORDER_SMALLER},
    {EGL_COLOR_COMPONENT_TYPE_EXT, EGL_COLOR_COMPONENT_TYPE_FIXED_EXT, MATCH_EXACT, ORDER_SMALLER},
    {EGL_COLOR_BUFFER_TYPE, EGL_RGB_BUFFER, MATCH_EXACT, ORDER_SMALLER},
    {EGL_RED_SIZE, 0, MATCH_AT_LEAST, ORDER_LARGER_IF_ASKED},
    {EGL_GREEN_SIZE, 0, MATCH_AT_LEAST, ORDER_LARGER_IF_ASKED},
    {EGL_BLUE_SIZE, 0, MATCH_AT_LEAST, ORDER_LARGER_IF_ASKED},
    {EGL_ALPHA_SIZE, 0, MATCH_AT_LEAST, ORDER_LARGER_IF_ASKED},
    {EGL_BUFFER_SIZE, 0, MATCH_AT_LEAST, ORDER_SMALLER},
    {EGL_SAMPLE_BUFFERS, 0, MATCH_AT_LEAST, ORDER_SMALLER},
    {EGL_SAMPLES, 0, MATCH_AT_LEAST, ORDER_SMALLER},
    {EGL_DEPTH_SIZE, 0, MATCH_AT_LEAST, ORDER_SMALLER},
    {EGL_STENCIL_SIZE, 0, MATCH_AT_LEAST, ORDER_SMALLER},
    {EGL_ALPHA_MASK_SIZE, 0, MATCH_AT_LEAST, ORDER_NONE},
    {EGL_LUMINANCE_SIZE, 0, MATCH_AT_LEAST, ORDER_NONE},
    {EGL_BIND_TO_TEXTURE_RGB, EGL_DONT_CARE, MATCH_EXACT, ORDER_NONE},
    {EGL_BIND_TO_TEXTURE_RGBA, EGL_DONT_CARE, MATCH_EXACT, ORDER_NONE},
    {EGL_CONFIG_ID, EGL_DONT_CARE, MATCH_EXACT, ORDER_NONE},
    {EGL_CONFORMANT, 0, MATCH_MASK, ORDER_NONE},
    {EGL_LEVEL, 0, MATCH_EXACT, ORDER_NONE},
    {EGL_MAX_SWAP_INTERVAL, EGL_DONT_CARE, MATCH_EXACT, ORDER_NONE},
    {EGL_MIN_SWAP_INTERVAL, EGL_DONT_CARE, MATCH_EXACT, ORDER_NONE},
    {EGL_NATIVE_RENDERABLE, EGL_DONT_CARE, MATCH_EXACT, ORDER_NONE},
    {EGL_NATIVE_VISUAL_TYPE, EGL_DONT_CARE, MATCH_EXACT, ORDER_NONE},
    {EGL_RENDERABLE_TYPE, EGL_OPENGL_ES_BIT, MATCH_MASK, ORDER_NONE},
    {EGL_SURFACE_TYPE, EGL_WINDOW_BIT, MATCH_MASK, ORDER_NONE},
    {EGL_TRANSPARENT_TYPE, EGL_NONE, MATCH_EXACT, ORDER_NONE},
    {EGL_TRANSPARENT_RED_VALUE, EGL_DONT_CARE, MATCH_IGNORED, ORDER_NONE},
    {EGL_TRANSPARENT_GREEN_VALUE, EGL_DONT_CARE, MATCH_IGNORED, ORDER_NONE},
    {EGL_TRANSPARENT_BLUE_VALUE, EGL_DONT_CARE, MATCH_IGNORED, ORDER_NONE},
    {EGL_MAX_PBUFFER_WIDTH, EGL_DONT_CARE, MATCH_IGNORED, ORDER_NONE},
    {EGL_MAX_PBUFFER_HEIGHT, EGL_DONT_CARE, MATCH_IGNORED, ORDER_NONE},
    {EGL_MAX_PBUFFER_PIXELS, EGL_DONT_CARE, MATCH_IGNORED, ORDER_NONE},
    {EGL_NATIVE_VISUAL_ID, EGL_DONT_CARE, MATCH_EXACT, ORDER_NONE},
};

static bool is_valid_request(EGLAttrib name, EGLAttrib value)
{
    if (value == EGL_DONT_CARE)
        return name != EGL_LEVEL && name != EGL_MATCH_NATIVE_PIXMAP;
    switch (name) {
    case EGL_BIND_TO_TEXTURE_RGB:
    case EGL_BIND_TO_TEXTURE_RGBA:
    case EGL_NATIVE_RENDERABLE: return value == EGL_TRUE || value == EGL_FALSE;
    case EGL_COLOR_BUFFER_TYPE: return value == EGL_RGB_BUFFER || value == EGL_LUMINANCE_BUFFER;
    case EGL_COLOR_COMPONENT_TYPE_EXT:
        return value == EGL_COLOR_COMPONENT_TYPE_FIXED_EXT || value == EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT;
    case EGL_CONFIG_CAVEAT: return value == EGL_NONE || value == EGL_SLOW_CONFIG || value == EGL_NON_CONFORMANT_CONFIG;
    case EGL_TRANSPARENT_TYPE: return value == EGL_NONE || value == EGL_TRANSPARENT_RGB;
    case EGL_LEVEL: return true;
    default: return value >= 0;
    }
}

static bool fits_pixmap(struct egl_display *display, const struct config *config, uintptr_t pixmap)
{
    return config->pixmaps &&
           display->platform->create_presenter(display, config, SURFACE_PIXMAP, pixmap, NULL) == EGL_SUCCESS;
}

EGLBoolean eglChooseConfig(EGLDisplay dpy, const EGLint *attrib_list, EGLConfig *configs, EGLint config_size,
                           EGLint *num_config)
{
    struct egl_display *display = egl_enter(dpy);
    if (!display)
        return EGL_FALSE;
    if (!num_config)
        return egl_fail(EGL_BAD_PARAMETER, "num_config is NULL");

    struct config_query query = {rules, ARRAY_LENGTH(rules), attribute_value, EGL_CONFIG_ID, {0}};
    config_query_reset(&query);
    EGLAttrib pixmap = EGL_NONE;
    struct egl_attributes attributes = EGL_ATTRIBUTES(attrib_list);
    egl_for_each_attribute(name, value, attributes)
    {
        if (!is_valid_request(name, value) ||
            (name != EGL_MATCH_NATIVE_PIXMAP && !config_query_set(&query, (int)name, (int)value)))
            return egl_fail(EGL_BAD_ATTRIBUTE, "an attribute is unknown, or its value is out of range");
        pixmap = name == EGL_MATCH_NATIVE_PIXMAP && value ? value : pixmap;
    }
    if (!display->platform->matches_visual_ids)
        config_query_set(&query, EGL_NATIVE_VISUAL_ID, EGL_DONT_CARE);

    const struct config **chosen = memory_alloc_array(display->configs.count, sizeof(*chosen));
    if (!chosen)
        return egl_fail(EGL_BAD_ALLOC, "out of memory");
    unsigned count = config_choose(&query, &display->configs, chosen);
    *num_config = 0;
    for (unsigned i = 0; i < count && (!configs || *num_config < config_size); i++) {
        if (pixmap != EGL_NONE && !fits_pixmap(display, chosen[i], (uintptr_t)pixmap))
            continue;
        if (configs)
            configs[*num_config] = (EGLConfig)chosen[i];
        ++*num_config;
    }
    memory_free(chosen);
    return EGL_TRUE;
}

EGLBoolean eglGetConfigs(EGLDisplay dpy, EGLConfig *configs, EGLint config_size, EGLint *num_config)
{
    struct egl_display *display = egl_enter(dpy);
    if (!display)
        return EGL_FALSE;
    if (!num_config)
        return egl_fail(EGL_BAD_PARAMETER, "num_config is NULL");
    EGLint count = (EGLint)display->configs.count;
    *num_config = configs ? CLAMP(config_size, 0, count) : count;
    for (EGLint i = 0; configs && i < *num_config; i++)
        configs[i] = &display->configs.items[i];
    return EGL_TRUE;
}

EGLBoolean eglGetConfigAttrib(EGLDisplay dpy, EGLConfig config, EGLint attribute, EGLint *value)
{
    const struct config *found = egl_find_config(egl_enter(dpy), config);
    if (!found)
        return EGL_FALSE;
    if (!value)
        return egl_fail(EGL_BAD_PARAMETER, "value is NULL");
    return config_answer(attribute_value(found, attribute), value) ||
           egl_fail(EGL_BAD_ATTRIBUTE, "attribute is not one of a config");
}
