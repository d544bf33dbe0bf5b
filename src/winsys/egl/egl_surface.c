/* Making, destroying and querying surfaces (EGL 1.5 §3.5). */
#include <string.h>

#include "util/options/options.h"
#include "winsys/egl/egl_objects.h"

struct surface_attributes {
    EGLint width, height;
    struct egl_surface fields;
};

static bool take_either(EGLint *field, EGLAttrib value, EGLint first, EGLint second)
{
    *field = (EGLint)value;
    return value == first || value == second;
}

static bool parse_attribute(enum surface_kind kind, EGLAttrib name, EGLAttrib value, struct surface_attributes *parsed)
{
    struct egl_surface *fields = &parsed->fields;
    bool pbuffer = kind == SURFACE_PBUFFER;
    switch (name) {
    case EGL_GL_COLORSPACE:
        return take_either(&fields->colorspace, value, EGL_GL_COLORSPACE_LINEAR, EGL_GL_COLORSPACE_SRGB);
    case EGL_VG_COLORSPACE:
        return take_either(&fields->vg_colorspace, value, EGL_VG_COLORSPACE_sRGB, EGL_VG_COLORSPACE_LINEAR);
    case EGL_VG_ALPHA_FORMAT:
        return take_either(&fields->vg_alpha_format, value, EGL_VG_ALPHA_FORMAT_NONPRE, EGL_VG_ALPHA_FORMAT_PRE);
    case EGL_RENDER_BUFFER:
        return take_either(&fields->render_buffer, value, EGL_BACK_BUFFER, EGL_SINGLE_BUFFER) && kind == SURFACE_WINDOW;
    case EGL_TEXTURE_FORMAT:
        return (take_either(&fields->texture_format, value, EGL_TEXTURE_RGB, EGL_TEXTURE_RGBA) ||
                value == EGL_NO_TEXTURE) &&
               pbuffer;
    case EGL_TEXTURE_TARGET:
        return take_either(&fields->texture_target, value, EGL_TEXTURE_2D, EGL_NO_TEXTURE) && pbuffer;
    case EGL_MIPMAP_TEXTURE: fields->mipmap_texture = !!value; return pbuffer;
    case EGL_LARGEST_PBUFFER: fields->largest = !!value; return pbuffer;
    case EGL_WIDTH: parsed->width = (EGLint)value; return pbuffer;
    case EGL_HEIGHT: parsed->height = (EGLint)value; return pbuffer;
    default: return false;
    }
}

static bool check_pbuffer(struct surface_attributes *parsed)
{
    const struct egl_surface *fields = &parsed->fields;
    if (parsed->width < 0 || parsed->height < 0)
        return egl_fail(EGL_BAD_PARAMETER, "the size is negative");
    if ((fields->texture_format == EGL_NO_TEXTURE) != (fields->texture_target == EGL_NO_TEXTURE))
        return egl_fail(EGL_BAD_MATCH, "only one of the texture format and target is EGL_NO_TEXTURE");
    return fields->largest || MAX(parsed->width, parsed->height) <= MAX_TEXTURE_SIZE ||
           egl_fail(EGL_BAD_ALLOC, "the size is above EGL_MAX_PBUFFER_WIDTH or EGL_MAX_PBUFFER_HEIGHT");
}

static bool parse_attributes(const struct config *config, enum surface_kind kind, struct egl_attributes attributes,
                             struct surface_attributes *parsed)
{
    *parsed = (struct surface_attributes){
        .fields =
            {
                .config = *config,
                .colorspace = EGL_GL_COLORSPACE_LINEAR,
                .render_buffer = kind == SURFACE_PIXMAP ? EGL_SINGLE_BUFFER : EGL_BACK_BUFFER,
                .swap_behavior = kind == SURFACE_WINDOW ? EGL_BUFFER_DESTROYED : EGL_BUFFER_PRESERVED,
                .multisample_resolve = EGL_MULTISAMPLE_RESOLVE_DEFAULT,
                .vg_alpha_format = EGL_VG_ALPHA_FORMAT_NONPRE,
                .vg_colorspace = EGL_VG_COLORSPACE_sRGB,
                .texture_format = EGL_NO_TEXTURE,
                .texture_target = EGL_NO_TEXTURE,
            },
    };
    egl_for_each_attribute(name, value, attributes)
    {
        if (!parse_attribute(kind, name, value, parsed))
            return egl_fail(EGL_BAD_ATTRIBUTE, "an attribute or its value does not apply to this kind of surface");
    }
    if (parsed->fields.colorspace == EGL_GL_COLORSPACE_SRGB && config_color_bits(config, 0) != 8)
        return egl_fail(EGL_BAD_MATCH, "sRGB needs 8 bits a channel");
    return kind != SURFACE_PBUFFER || check_pbuffer(parsed);
}

/* EGL calls a pbuffer's one colour buffer the back, and other drivers let desktop GL call it the front. Both work. */
static bool alias_front_to_back(struct drawable *drawable)
{
    struct image *back = drawable_image(drawable, DRAWABLE_BACK_LEFT);
    drawable->buffers[DRAWABLE_FRONT_LEFT] = handle_retain(back);
    return back;
}

static struct egl_surface *build_surface(struct egl_display *display, enum surface_kind kind,
                                         struct presenter *presenter, const struct surface_attributes *parsed)
{
    struct visual visual = parsed->fields.config.visual;
    bool on_wayland = display->platform_name == EGL_PLATFORM_WAYLAND_KHR;
    visual.double_buffered = parsed->fields.render_buffer == EGL_BACK_BUFFER || on_wayland;
    if (parsed->fields.colorspace == EGL_GL_COLORSPACE_SRGB)
        visual.color = visual.color == FORMAT_RGBA8_UNORM ? FORMAT_RGBA8_SRGB : FORMAT_RGBX8_SRGB;

    HELD struct egl_surface *surface =
        surface_create(sizeof(*surface), kind, &visual, presenter, parsed->width, parsed->height);
    if (!surface || (kind == SURFACE_PBUFFER && !alias_front_to_back(surface->base.drawable)))
        return egl_fail_null(EGL_BAD_ALLOC, "out of memory");
    size_t start = sizeof(surface->base);
    memcpy((char *)surface + start, (const char *)&parsed->fields + start, sizeof(*surface) - start);
    if (on_wayland && options_get()->vblank_mode == VBLANK_DEFAULT_OFF)
        surface_set_swap_interval(&surface->base, 1);
    return handle_retain(surface);
}

static EGLSurface create_native_surface(struct egl_display *display, EGLConfig handle, enum surface_kind kind,
                                        uintptr_t native, struct egl_attributes attributes)
{
    EGLint bad_native = kind == SURFACE_WINDOW ? EGL_BAD_NATIVE_WINDOW : EGL_BAD_NATIVE_PIXMAP;
    if (display && !display->platform->create_presenter)
        return egl_fail_null(bad_native, "the platform has no windows or pixmaps");
    if (display && kind == SURFACE_PIXMAP && display->platform_name == EGL_PLATFORM_WAYLAND_KHR)
        return egl_fail_null(EGL_BAD_PARAMETER, "Wayland has no pixmaps");
    const struct config *config = egl_find_config(display, handle);
    struct surface_attributes parsed;
    if (!config || !parse_attributes(config, kind, attributes, &parsed))
        return EGL_NO_SURFACE;
    if (!(kind == SURFACE_WINDOW ? config->windows : config->pixmaps))
        return egl_fail_null(EGL_BAD_MATCH, "the config does not serve this kind of surface");
    HELD struct client_surface *existing = handle_get(HANDLE_EGL_NATIVE_SURFACE, display, native);
    if (existing)
        return egl_fail_null(EGL_BAD_ALLOC, "the window or pixmap has a surface already");

    struct presenter *presenter = NULL;
    EGLint error = native ? display->platform->create_presenter(display, config, kind, native, &presenter) : bad_native;
    if (error != EGL_SUCCESS)
        return egl_fail_null(error, "the window or pixmap is not valid, or does not fit the config");
    parsed.fields.native = native;
    HELD struct egl_surface *surface = build_surface(display, kind, presenter, &parsed);
    if (!egl_publish(display, HANDLE_EGL_SURFACE, surface))
        return EGL_NO_SURFACE;
    handle_add(HANDLE_EGL_NATIVE_SURFACE, display, native, surface);
    return surface;
}

/* The platform forms of the commands take an X drawable by address. */
static EGLSurface create_platform_surface(struct egl_display *display, EGLConfig config, enum surface_kind kind,
                                          void *pointer, struct egl_attributes attributes)
{
    uintptr_t native = (uintptr_t)pointer;
    if (display && pointer && display->platform_name == EGL_PLATFORM_X11_KHR)
        native = *(unsigned long *)pointer;
    else if (display && pointer && display->platform_name == EGL_PLATFORM_XCB_EXT)
        native = *(uint32_t *)pointer;
    return create_native_surface(display, config, kind, native, attributes);
}

EGLSurface eglCreateWindowSurface(EGLDisplay dpy, EGLConfig config, EGLNativeWindowType win, const EGLint *attrib_list)
{
    return create_native_surface(egl_enter(dpy), config, SURFACE_WINDOW, (uintptr_t)win, EGL_ATTRIBUTES(attrib_list));
}

EGLSurface eglCreatePixmapSurface(EGLDisplay dpy, EGLConfig config, EGLNativePixmapType pixmap,
                                  const EGLint *attrib_list)
{
    return create_native_surface(egl_enter(dpy), config, SURFACE_PIXMAP, (uintptr_t)pixmap,
                                 EGL_ATTRIBUTES(attrib_list));
}

EGLSurface eglCreatePlatformWindowSurface(EGLDisplay dpy, EGLConfig config, void *native_window,
                                          const EGLAttrib *attrib_list)
{
    return create_platform_surface(egl_enter(dpy), config, SURFACE_WINDOW, native_window, EGL_ATTRIBUTES(attrib_list));
}

EGLSurface eglCreatePlatformWindowSurfaceEXT(EGLDisplay dpy, EGLConfig config, void *native_window,
                                             const EGLint *attrib_list)
{
    return create_platform_surface(egl_enter(dpy), config, SURFACE_WINDOW, native_window, EGL_ATTRIBUTES(attrib_list));
}

EGLSurface eglCreatePlatformPixmapSurface(EGLDisplay dpy, EGLConfig config, void *native_pixmap,
                                          const EGLAttrib *attrib_list)
{
    return create_platform_surface(egl_enter(dpy), config, SURFACE_PIXMAP, native_pixmap, EGL_ATTRIBUTES(attrib_list));
}

EGLSurface eglCreatePlatformPixmapSurfaceEXT(EGLDisplay dpy, EGLConfig config, void *native_pixmap,
                                             const EGLint *attrib_list)
{
    return create_platform_surface(egl_enter(dpy), config, SURFACE_PIXMAP, native_pixmap, EGL_ATTRIBUTES(attrib_list));
}

EGLSurface eglCreatePbufferSurface(EGLDisplay dpy, EGLConfig config, const EGLint *attrib_list)
{
    struct egl_display *display = egl_enter(dpy);
    const struct config *found = egl_find_config(display, config);
    struct surface_attributes parsed;
    if (!found || !parse_attributes(found, SURFACE_PBUFFER, EGL_ATTRIBUTES(attrib_list), &parsed))
        return EGL_NO_SURFACE;
    HELD struct egl_surface *surface = build_surface(display, SURFACE_PBUFFER, NULL, &parsed);
    return egl_publish(display, HANDLE_EGL_SURFACE, surface);
}

EGLSurface eglCreatePbufferFromClientBuffer(EGLDisplay dpy, UNUSED EGLenum buftype, UNUSED EGLClientBuffer buffer,
                                            EGLConfig config, UNUSED const EGLint *attrib_list)
{
    if (egl_find_config(egl_enter(dpy), config))
        egl_fail(EGL_BAD_PARAMETER, "the only client buffers are OpenVG's, and there is no OpenVG");
    return EGL_NO_SURFACE;
}

EGLBoolean eglDestroySurface(EGLDisplay dpy, EGLSurface surface)
{
    HELD struct egl_surface *found = egl_find_object(egl_enter(dpy), HANDLE_EGL_SURFACE, surface);
    if (!found)
        return EGL_FALSE;
    handle_remove(HANDLE_EGL_NATIVE_SURFACE, dpy, found->native);
    handle_remove(HANDLE_EGL_SURFACE, dpy, (uintptr_t)surface);
    return EGL_TRUE;
}

static bool query_buffer_age(struct client_surface *surface, EGLint *value)
{
    if (!egl_current_context() || egl_current_context()->base.draw != surface)
        return egl_fail(EGL_BAD_SURFACE, "only the current draw surface has an age");
    *value = surface->kind == SURFACE_WINDOW ? surface_buffer_age(surface) : 0;
    return true;
}

/* For other kinds of surface, a pbuffer's attribute is no error and gives no value. */
static bool query_pbuffer_field(const struct egl_surface *surface, EGLint field, EGLint *value)
{
    if (surface->base.kind == SURFACE_PBUFFER)
        *value = field;
    return true;
}

/* NULL for any other attribute. */
static EGLint *find_light_level(struct egl_surface *surface, EGLint attribute)
{
    const EGLint first = EGL_SMPTE2086_DISPLAY_PRIMARY_RX_EXT, last = EGL_SMPTE2086_MIN_LUMINANCE_EXT;
    switch (attribute) {
    case EGL_CTA861_3_MAX_CONTENT_LIGHT_LEVEL_EXT: return &surface->light_levels[0];
    case EGL_CTA861_3_MAX_FRAME_AVERAGE_LEVEL_EXT: return &surface->light_levels[1];
    default: return attribute >= first && attribute <= last ? &surface->light_levels[2 + attribute - first] : NULL;
    }
}

EGLBoolean eglQuerySurface(EGLDisplay dpy, EGLSurface surface, EGLint attribute, EGLint *value)
{
    HELD struct egl_surface *found = egl_find_object(egl_enter(dpy), HANDLE_EGL_SURFACE, surface);
    if (!found)
        return EGL_FALSE;
    if (!value)
        return egl_fail(EGL_BAD_PARAMETER, "value is NULL");
    switch (attribute) {
    case EGL_WIDTH: surface_get_size(&found->base, value, &(int){0}); break;
    case EGL_HEIGHT: surface_get_size(&found->base, &(int){0}, value); break;
    case EGL_CONFIG_ID: *value = found->config.id; break;
    case EGL_GL_COLORSPACE: *value = found->colorspace; break;
    case EGL_VG_COLORSPACE: *value = found->vg_colorspace; break;
    case EGL_VG_ALPHA_FORMAT: *value = found->vg_alpha_format; break;
    case EGL_RENDER_BUFFER: *value = found->render_buffer; break;
    case EGL_MULTISAMPLE_RESOLVE: *value = found->multisample_resolve; break;
    case EGL_SWAP_BEHAVIOR: *value = found->swap_behavior; break;
    case EGL_POST_SUB_BUFFER_SUPPORTED_NV: *value = EGL_FALSE; break;
    case EGL_HORIZONTAL_RESOLUTION:
    case EGL_VERTICAL_RESOLUTION:
    case EGL_PIXEL_ASPECT_RATIO: *value = EGL_UNKNOWN; break;
    case EGL_LARGEST_PBUFFER: return query_pbuffer_field(found, found->largest, value);
    case EGL_TEXTURE_FORMAT: return query_pbuffer_field(found, found->texture_format, value);
    case EGL_TEXTURE_TARGET: return query_pbuffer_field(found, found->texture_target, value);
    case EGL_MIPMAP_TEXTURE: return query_pbuffer_field(found, found->mipmap_texture, value);
    case EGL_MIPMAP_LEVEL: return query_pbuffer_field(found, found->mipmap_level, value);
    case EGL_BUFFER_AGE_EXT: return query_buffer_age(&found->base, value);
    default:
        if (!find_light_level(found, attribute))
            return egl_fail(EGL_BAD_ATTRIBUTE, "attribute is not one of a surface");
        *value = *find_light_level(found, attribute);
    }
    return EGL_TRUE;
}

EGLBoolean eglSurfaceAttrib(EGLDisplay dpy, EGLSurface surface, EGLint attribute, EGLint value)
{
    HELD struct egl_surface *found = egl_find_object(egl_enter(dpy), HANDLE_EGL_SURFACE, surface);
    if (!found)
        return EGL_FALSE;
    switch (attribute) {
    case EGL_MIPMAP_LEVEL: found->mipmap_level = value; return EGL_TRUE;
    case EGL_MULTISAMPLE_RESOLVE:
        if (value != EGL_MULTISAMPLE_RESOLVE_DEFAULT && value != EGL_MULTISAMPLE_RESOLVE_BOX)
            return egl_fail(EGL_BAD_PARAMETER, "value is not a resolve filter");
        if (value == EGL_MULTISAMPLE_RESOLVE_BOX && found->config.visual.samples == 1)
            return egl_fail(EGL_BAD_MATCH, "the config lacks EGL_MULTISAMPLE_RESOLVE_BOX_BIT");
        found->multisample_resolve = value;
        return EGL_TRUE;
    case EGL_SWAP_BEHAVIOR:
        if (value != EGL_BUFFER_PRESERVED && value != EGL_BUFFER_DESTROYED)
            return egl_fail(EGL_BAD_PARAMETER, "value is not a swap behaviour");
        found->swap_behavior = value;
        return EGL_TRUE;
    default:
        if (!find_light_level(found, attribute))
            return egl_fail(EGL_BAD_ATTRIBUTE, "attribute is not one that can be set");
        *find_light_level(found, attribute) = value;
        return EGL_TRUE;
    }
}
