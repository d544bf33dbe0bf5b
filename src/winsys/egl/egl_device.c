/* The one device, which is the CPU, and EGL_MESA_query_driver. */
#include <string.h>

#include "util/memory.h"
#include "util/options/settings.h"
#include "util/text.h"
#include "winsys/egl/egl_display.h"

EGLDeviceEXT egl_device(void)
{
    static char device;
    return &device;
}

static bool enter_device(const char *command, EGLDeviceEXT device)
{
    egl_begin(command);
    return device == egl_device() || egl_fail(EGL_BAD_DEVICE_EXT, "device is not Kiln's device");
}

EGLBoolean eglQueryDevicesEXT(EGLint max_devices, EGLDeviceEXT *devices, EGLint *num_devices)
{
    egl_begin(__func__);
    if (!num_devices || (devices && max_devices <= 0))
        return egl_fail(EGL_BAD_PARAMETER, "num_devices is NULL, or there is no room in devices");
    if (devices)
        devices[0] = egl_device();
    *num_devices = 1;
    return EGL_TRUE;
}

EGLBoolean eglQueryDeviceAttribEXT(EGLDeviceEXT device, UNUSED EGLint attribute, UNUSED EGLAttrib *value)
{
    return enter_device(__func__, device) && egl_fail(EGL_BAD_ATTRIBUTE, "the device has no attributes");
}

const char *eglQueryDeviceStringEXT(EGLDeviceEXT device, EGLint name)
{
    if (!enter_device(__func__, device))
        return NULL;
    switch (name) {
    case EGL_EXTENSIONS: return "EGL_EXT_device_drm_render_node EGL_EXT_device_query_name EGL_MESA_device_software";
    case EGL_VENDOR: return "Kiln";
    case EGL_RENDERER_EXT: return driver_renderer_name();
    case EGL_DRM_RENDER_NODE_FILE_EXT: return NULL; /* there is none, which is no error */
    default: return egl_fail_null(EGL_BAD_PARAMETER, "name is not a string of the device");
    }
}

EGLBoolean eglQueryDisplayAttribEXT(EGLDisplay dpy, EGLint attribute, EGLAttrib *value)
{
    if (!egl_enter(dpy))
        return EGL_FALSE;
    if (attribute != EGL_DEVICE_EXT)
        return egl_fail(EGL_BAD_ATTRIBUTE, "attribute is not EGL_DEVICE_EXT");
    if (!value)
        return egl_fail(EGL_BAD_PARAMETER, "value is NULL");
    *value = (EGLAttrib)egl_device();
    return EGL_TRUE;
}

const char *eglGetDisplayDriverName(EGLDisplay dpy)
{
    return egl_enter(dpy) ? "kiln" : NULL;
}

/* The options, as driconf's XML. The program frees the text. */
char *eglGetDisplayDriverConfig(EGLDisplay dpy)
{
    if (!egl_enter(dpy))
        return NULL;
    struct text xml = {0};
    unsigned failures = memory_failure_count();
    text_printf(&xml, "<?xml version=\"1.0\" standalone=\"yes\"?>\n<driinfo>\n  <section>\n"
                      "    <description lang=\"en\" text=\"Kiln\"/>\n");
    for (enum option option = 0; option < OPTION_COUNT; option++) {
        text_printf(&xml,
                    "    <option name=\"%s\" type=\"string\" default=\"\">\n"
                    "      <description lang=\"en\" text=\"%s\"/>\n    </option>\n",
                    option_table[option].name, option_table[option].description);
    }
    text_printf(&xml, "  </section>\n</driinfo>\n");
    char *copy = memory_failure_count() == failures ? strdup(text_string(&xml)) : NULL;
    text_free(&xml);
    return copy ? copy : egl_fail_null(EGL_BAD_ALLOC, "out of memory");
}
