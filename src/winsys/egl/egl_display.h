/* EGL displays, and what every EGL entry point starts and ends with. */
#pragma once

#define EGL_NO_X11
#define EGL_EGLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>

#include "winsys/binding.h"

struct egl_display;

/* How a window's pixels reach the screen: as they are, blended by their alpha, or through an X colour map. */
enum window_look { LOOK_PLAIN, LOOK_TRANSLUCENT, LOOK_MAPPED };

/* What differs between window systems. Functions that return an EGLint return an error code. */
struct egl_platform {
    bool (*connect)(struct egl_display *display);
    /* Sets the config's window and pixmap fields. NULL where there are no windows. */
    void (*attach_visual)(struct egl_display *display, struct config *config, enum window_look look);
    /* `config` may be NULL. So may `presenter`, to learn only whether it would work. */
    EGLint (*create_presenter)(struct egl_display *display, const struct config *config, enum surface_kind kind,
                               uintptr_t native, struct presenter **presenter);
    /* Whether a readable pointer is to this platform's kind of display. */
    bool (*recognises)(void *native);
    /* Whether the program has closed the connection that it gave. May be NULL. */
    bool (*is_closed)(const struct egl_display *display);
    bool matches_visual_ids; /* EGL_MESA_x11_native_visual_id */
};

extern const struct egl_platform egl_x11_platform, egl_wayland_platform;

/* A display lasts as long as the process, since its handle stays valid after eglTerminate. */
struct egl_display {
    struct egl_display *next;
    EGLenum requested_platform; /* EGL_NONE leaves the choice to Kiln */
    void *native;
    int requested_screen; /* -1 for the default */
    EGLLabelKHR label;

    atomic_bool initialized;
    EGLenum platform_name;
    const struct egl_platform *platform;
    struct resource *connection; /* the platform's own kind of display */
    int screen;
    config_list configs;
};

/* Starts a command: clears the error, and names the command for EGL_KHR_debug. */
void egl_begin(const char *command);
/* Sets the thread's error. Returns false. */
bool egl_fail(EGLint error, const char *message);
#define egl_fail_null(error, message) (egl_fail(error, message), NULL)
/* Gives the next error's report the label of the object that the command works on. */
void egl_blame(EGLLabelKHR label);
EGLenum egl_current_api(void);

/* These set the error when they return NULL. */
struct egl_display *egl_find_display(EGLDisplay handle, bool must_be_initialized);
#define egl_enter(handle) (egl_begin(__func__), egl_find_display(handle, true))
/* Each passes a NULL display through. An object comes with a reference. */
void *egl_find_object(struct egl_display *display, enum handle_kind kind, const void *handle);
const struct config *egl_find_config(struct egl_display *display, EGLConfig handle);
/* Gives a new object its handle, and passes NULL through. */
void *egl_publish(struct egl_display *display, enum handle_kind kind, void *object);
EGLBoolean egl_destroy_object(struct egl_display *display, enum handle_kind kind, const void *handle);

/* For libglvnd. Handles both eglGetDisplay, as EGL_NONE, and eglGetPlatformDisplay. */
EGLDisplay egl_get_display(EGLenum platform, void *native, const EGLAttrib *attributes);
const char *egl_platform_extensions(void);
bool egl_list_configs(struct egl_display *display);

EGLDeviceEXT egl_device(void);

/* An attribute list of either width. */
struct egl_attributes {
    const EGLint *narrow;
    const EGLAttrib *wide;
};

#define EGL_ATTRIBUTES(list) \
    _Generic(list, const EGLint *: (struct egl_attributes){.narrow = (const void *)(list)}, default: (struct egl_attributes){.wide = (const void *)(list)})

static inline bool egl_next_attribute(struct egl_attributes *list, EGLAttrib *name, EGLAttrib *value)
{
    *name = list->narrow ? *list->narrow : list->wide ? *list->wide : EGL_NONE;
    if (*name == EGL_NONE)
        return false;
    *value = list->narrow ? list->narrow[1] : list->wide[1];
    if (list->narrow)
        list->narrow += 2;
    else
        list->wide += 2;
    return true;
}

#define egl_for_each_attribute(name, value, list) \
    for (EGLAttrib name, value; egl_next_attribute(&(list), &name, &value);)
