/* Getting, initialising and terminating displays (EGL 1.5 §3.2), and their strings. */
#include "winsys/egl/egl_display.h"

#include <string.h>

#include "util/options/options.h"
#include "winsys/build_features.h"
#include "winsys/egl/egl_objects.h"
#include "winsys/library.h"

#ifdef HAVE_X11
#define X11_EXTENSIONS " EGL_EXT_platform_x11 EGL_EXT_platform_xcb EGL_KHR_platform_x11"
#else
#define X11_EXTENSIONS ""
#endif
#ifdef HAVE_WAYLAND
#define WAYLAND_EXTENSIONS " EGL_EXT_platform_wayland EGL_KHR_platform_wayland"
#else
#define WAYLAND_EXTENSIONS ""
#endif
#define PLATFORM_EXTENSIONS "EGL_EXT_platform_device EGL_MESA_platform_surfaceless" X11_EXTENSIONS WAYLAND_EXTENSIONS

static const char client_extensions[] =
    "EGL_EXT_client_extensions EGL_EXT_device_base EGL_EXT_device_enumeration EGL_EXT_device_query "
    "EGL_EXT_explicit_device EGL_EXT_platform_base EGL_KHR_client_get_all_proc_addresses "
    "EGL_KHR_debug " PLATFORM_EXTENSIONS;

/* The first is only for the displays that have it. */
#define VISUAL_ID_EXTENSION "EGL_MESA_x11_native_visual_id "
static const char display_extensions[] = VISUAL_ID_EXTENSION
    "EGL_ANGLE_sync_control_rate EGL_EXT_buffer_age EGL_EXT_config_select_group "
    "EGL_EXT_create_context_robustness EGL_EXT_image_dma_buf_import "
    "EGL_EXT_image_dma_buf_import_modifiers EGL_EXT_pixel_format_float EGL_EXT_query_reset_notification_strategy "
    "EGL_EXT_swap_buffers_with_damage "
    "EGL_KHR_config_attribs EGL_KHR_context_flush_control EGL_KHR_create_context EGL_KHR_create_context_no_error "
    "EGL_KHR_fence_sync EGL_KHR_get_all_proc_addresses EGL_KHR_gl_colorspace EGL_KHR_gl_renderbuffer_image "
    "EGL_KHR_gl_texture_2D_image EGL_KHR_gl_texture_3D_image EGL_KHR_gl_texture_cubemap_image EGL_KHR_image_base "
    "EGL_KHR_no_config_context EGL_KHR_reusable_sync EGL_KHR_surfaceless_context EGL_KHR_swap_buffers_with_damage "
    "EGL_KHR_wait_sync EGL_MESA_configless_context EGL_MESA_query_driver";

static struct egl_display *_Atomic displays;

const char *egl_platform_extensions(void)
{
    return PLATFORM_EXTENSIONS;
}

struct egl_display *egl_find_display(EGLDisplay handle, bool must_be_initialized)
{
    struct egl_display *display = displays;
    while (display && display != handle)
        display = display->next;
    if (!display)
        return egl_fail_null(EGL_BAD_DISPLAY, "dpy is not a display");
    egl_blame(display->label);
    if (must_be_initialized && !display->initialized)
        return egl_fail_null(EGL_NOT_INITIALIZED, "dpy is not initialised");
    return display;
}

void *egl_find_object(struct egl_display *display, enum handle_kind kind, const void *handle)
{
    if (!display)
        return NULL;
    void *object = handle_get(kind, display, (uintptr_t)handle);
    if (kind == HANDLE_EGL_CONTEXT) {
        egl_blame(object ? ((struct egl_context *)object)->label : NULL);
        return object ? object : egl_fail_null(EGL_BAD_CONTEXT, "the handle is not a context of that display");
    }
    if (kind == HANDLE_EGL_SURFACE) {
        egl_blame(object ? ((struct egl_surface *)object)->label : NULL);
        return object ? object : egl_fail_null(EGL_BAD_SURFACE, "the handle is not a surface of that display");
    }
    if (kind == HANDLE_EGL_SYNC) {
        egl_blame(object ? ((struct egl_sync *)object)->label : NULL);
        return object ? object : egl_fail_null(EGL_BAD_PARAMETER, "the handle is not a sync of that display");
    }
    egl_blame(object ? ((struct egl_image *)object)->label : NULL);
    return object ? object : egl_fail_null(EGL_BAD_PARAMETER, "the handle is not an image of that display");
}

void *egl_publish(struct egl_display *display, enum handle_kind kind, void *object)
{
    if (object && !handle_add(kind, display, (uintptr_t)object, object))
        return egl_fail_null(EGL_BAD_ALLOC, "out of memory");
    return object;
}

EGLBoolean egl_destroy_object(struct egl_display *display, enum handle_kind kind, const void *handle)
{
    HELD struct resource *object = egl_find_object(display, kind, handle);
    if (object)
        handle_remove(kind, display, (uintptr_t)handle);
    return object != NULL;
}

static bool connect_to_nothing(UNUSED struct egl_display *display)
{
    return true;
}

static const struct egl_platform *find_platform(EGLenum name)
{
    static const struct egl_platform headless = {.connect = connect_to_nothing};
    switch (name) {
#ifdef HAVE_X11
    case EGL_PLATFORM_X11_KHR:
    case EGL_PLATFORM_XCB_EXT: return &egl_x11_platform;
#endif
#ifdef HAVE_WAYLAND
    case EGL_PLATFORM_WAYLAND_KHR: return &egl_wayland_platform;
#endif
    case EGL_PLATFORM_SURFACELESS_MESA:
    case EGL_PLATFORM_DEVICE_EXT: return &headless;
    default: return NULL;
    }
}

static EGLenum platform_from_options(void)
{
    const char *name = options_get()->egl_platform;
    return !name                      ? EGL_NONE
           : !strcmp(name, "x11")     ? EGL_PLATFORM_X11_KHR
           : !strcmp(name, "xcb")     ? EGL_PLATFORM_XCB_EXT
           : !strcmp(name, "wayland") ? EGL_PLATFORM_WAYLAND_KHR
           : !strcmp(name, "device")  ? EGL_PLATFORM_DEVICE_EXT
                                      : EGL_PLATFORM_SURFACELESS_MESA;
}

/* EGL_NONE for what is no display at all. An XCB connection has no mark to know it by, so the user has to say. */
static EGLenum guess_platform(void *native)
{
    static const EGLenum marked[] = {EGL_PLATFORM_WAYLAND_KHR, EGL_PLATFORM_X11_KHR};
    if (native == egl_device())
        return EGL_PLATFORM_DEVICE_EXT;
    if (!library_is_readable(native))
        return EGL_NONE;
    for (size_t i = 0; i < ARRAY_LENGTH(marked); i++) {
        if (find_platform(marked[i]) && find_platform(marked[i])->recognises(native))
            return marked[i];
    }
    EGLenum named = platform_from_options();
    return named == EGL_PLATFORM_SURFACELESS_MESA || named == EGL_PLATFORM_DEVICE_EXT ? EGL_NONE : named;
}

static void disconnect(struct egl_display *display)
{
    resource_release(display->connection);
    display->connection = NULL;
}

static void terminate(struct egl_display *display)
{
    display->initialized = false;
    handle_remove_scope(display);
    disconnect(display);
}

/* A new native display may have the address of one that was closed with no eglTerminate. */
static struct egl_display *forget_closed(struct egl_display *display)
{
    handles_lock_scopes();
    if (display->initialized && display->platform->is_closed && display->platform->is_closed(display))
        terminate(display);
    handles_unlock_scopes();
    return display;
}

static struct egl_display *intern_display(EGLenum platform, void *native, int screen)
{
    struct egl_display *fresh = memory_alloc(sizeof(*fresh));
    handles_lock();
    struct egl_display *display = displays;
    while (display && (display->requested_platform != platform || display->native != native ||
                       display->requested_screen != screen))
        display = display->next;
    if (!display && fresh) {
        *fresh = (struct egl_display){
            .next = displays, .requested_platform = platform, .native = native, .requested_screen = screen};
        displays = display = fresh;
        fresh = NULL;
    }
    handles_unlock();
    memory_free(fresh);
    if (!display)
        return egl_fail_null(EGL_BAD_ALLOC, "out of memory");
    return native ? forget_closed(display) : display;
}

static EGLDisplay get_display(EGLenum platform, void *native, struct egl_attributes attributes)
{
    if (!find_platform(platform))
        return egl_fail_null(EGL_BAD_PARAMETER, "platform is not one that this build of Kiln has");
    if (platform == EGL_PLATFORM_DEVICE_EXT && !native && platform_from_options() == platform)
        native = egl_device();
    if (platform == EGL_PLATFORM_DEVICE_EXT && native != egl_device())
        return egl_fail_null(EGL_BAD_PARAMETER, "native_display is not Kiln's device");
    if (platform == EGL_PLATFORM_SURFACELESS_MESA && native)
        return egl_fail_null(EGL_BAD_PARAMETER, "the surfaceless platform has only EGL_DEFAULT_DISPLAY");
    int screen = -1;
    egl_for_each_attribute(name, value, attributes)
    {
        if (name == EGL_DEVICE_EXT && platform != EGL_PLATFORM_DEVICE_EXT) {
            if (value && value != (EGLAttrib)egl_device())
                return egl_fail_null(EGL_BAD_DEVICE_EXT, "EGL_DEVICE_EXT is not Kiln's device");
            continue;
        }
        bool names_screen = (platform == EGL_PLATFORM_X11_KHR && name == EGL_PLATFORM_X11_SCREEN_KHR) ||
                            (platform == EGL_PLATFORM_XCB_EXT && name == EGL_PLATFORM_XCB_SCREEN_EXT);
        if (!names_screen || value < 0)
            return egl_fail_null(EGL_BAD_ATTRIBUTE, "an attribute does not apply to the platform");
        screen = (int)value;
    }
    return intern_display(platform, native, screen);
}

/* EGL_PLATFORM is for the default display only. */
static EGLDisplay get_any_display(void *native)
{
    EGLenum platform = native ? guess_platform(native) : platform_from_options();
    if (platform == EGL_NONE)
        return native ? EGL_NO_DISPLAY : intern_display(EGL_NONE, NULL, -1);
    return get_display(platform, native, (struct egl_attributes){0});
}

/* libglvnd's eglGetDisplay passes on EGL_PLATFORM with any kind of native display. */
EGLDisplay egl_get_display(EGLenum platform, void *native, const EGLAttrib *attributes)
{
    egl_begin("eglGetPlatformDisplay");
    if (platform == EGL_NONE ||
        (native && !attributes && platform == platform_from_options() && guess_platform(native) != EGL_NONE))
        return get_any_display(native);
    return get_display(platform, native, EGL_ATTRIBUTES(attributes));
}

EGLDisplay eglGetDisplay(EGLNativeDisplayType display_id)
{
    egl_begin(__func__);
    EGLDisplay display = get_any_display(display_id);
    egl_begin(__func__); /* having no display to give is not an error */
    return display;
}

EGLDisplay eglGetPlatformDisplay(EGLenum platform, void *native_display, const EGLAttrib *attrib_list)
{
    egl_begin(__func__);
    return get_display(platform, native_display, EGL_ATTRIBUTES(attrib_list));
}

EGLDisplay eglGetPlatformDisplayEXT(EGLenum platform, void *native_display, const EGLint *attrib_list)
{
    egl_begin(__func__);
    return get_display(platform, native_display, EGL_ATTRIBUTES(attrib_list));
}

static bool try_platform(struct egl_display *display, EGLenum name)
{
    display->platform_name = name;
    display->platform = find_platform(name);
    return display->platform && display->platform->connect(display);
}

/* The list keeps its memory from one initialisation to the next, and so do the configs' handles. */
static bool initialize(struct egl_display *display)
{
    bool connected = display->requested_platform != EGL_NONE ? try_platform(display, display->requested_platform)
                                                             : try_platform(display, EGL_PLATFORM_X11_KHR) ||
                                                                   try_platform(display, EGL_PLATFORM_WAYLAND_KHR) ||
                                                                   try_platform(display, EGL_PLATFORM_SURFACELESS_MESA);
    display->configs.count = 0;
    if (connected && egl_list_configs(display))
        return true;
    disconnect(display);
    return false;
}

EGLBoolean eglInitialize(EGLDisplay dpy, EGLint *major, EGLint *minor)
{
    egl_begin(__func__);
    struct egl_display *display = egl_find_display(dpy, false);
    if (!display)
        return EGL_FALSE;
    handles_lock_scopes();
    bool initialized = display->initialized || initialize(display);
    display->initialized = initialized;
    handles_unlock_scopes();
    if (!initialized)
        return egl_fail(EGL_NOT_INITIALIZED, "cannot reach the display server; kiln-run --info says why");
    if (major)
        *major = 1;
    if (minor)
        *minor = 5;
    return EGL_TRUE;
}

EGLBoolean eglTerminate(EGLDisplay dpy)
{
    egl_begin(__func__);
    struct egl_display *display = egl_find_display(dpy, false);
    if (!display)
        return EGL_FALSE;
    handles_lock_scopes();
    terminate(display);
    handles_unlock_scopes();
    return EGL_TRUE;
}

const char *eglQueryString(EGLDisplay dpy, EGLint name)
{
    egl_begin(__func__);
    bool of_client = dpy == EGL_NO_DISPLAY && (name == EGL_EXTENSIONS || name == EGL_VERSION);
    const struct egl_display *display = of_client ? NULL : egl_find_display(dpy, true);
    if (!of_client && !display)
        return NULL;
    switch (name) {
    case EGL_VENDOR: return "Kiln";
    case EGL_VERSION: return "1.5 Kiln " KILN_VERSION;
    case EGL_CLIENT_APIS: return "OpenGL OpenGL_ES";
    case EGL_EXTENSIONS:
        if (of_client)
            return client_extensions;
        return display_extensions + (display->platform->matches_visual_ids ? 0 : strlen(VISUAL_ID_EXTENSION));
    default: return egl_fail_null(EGL_BAD_PARAMETER, "name is not one of the four strings");
    }
}
