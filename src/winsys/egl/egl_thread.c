/* Each thread's error and rendering API, and EGL_KHR_debug. */
#include "util/log.h"
#include "util/options/options.h"
#include "winsys/egl/egl_objects.h"

static _Thread_local struct {
    EGLint error; /* 0 for none */
    bool desktop_api;
    const char *command;
    EGLLabelKHR label, blamed;
} thread;

#define MESSAGE_BIT(type) BIT((type)-EGL_DEBUG_MSG_CRITICAL_KHR)
#define DEFAULT_MESSAGES (MESSAGE_BIT(EGL_DEBUG_MSG_CRITICAL_KHR) | MESSAGE_BIT(EGL_DEBUG_MSG_ERROR_KHR))

static _Atomic EGLDEBUGPROCKHR debug_callback;
static atomic_uint enabled_messages = DEFAULT_MESSAGES;

void egl_begin(const char *command)
{
    thread.error = 0;
    thread.command = command;
    thread.blamed = NULL;
}

void egl_blame(EGLLabelKHR label)
{
    thread.blamed = label;
}

bool egl_fail(EGLint error, const char *message)
{
    EGLDEBUGPROCKHR callback = debug_callback;
    EGLint type = error == EGL_BAD_ALLOC ? EGL_DEBUG_MSG_CRITICAL_KHR : EGL_DEBUG_MSG_ERROR_KHR;
    if (options_get()->debug & DEBUG_ERRORS)
        log_line("EGL error 0x%x in %s: %s", (unsigned)error, thread.command, message);
    if (callback && enabled_messages & MESSAGE_BIT(type))
        callback((EGLenum)error, thread.command, type, thread.label, thread.blamed, message);
    thread.error = error;
    return false;
}

EGLint eglGetError(void)
{
    EGLint error = thread.error ? thread.error : EGL_SUCCESS;
    thread.error = 0;
    return error;
}

EGLenum egl_current_api(void)
{
    return thread.desktop_api ? EGL_OPENGL_API : EGL_OPENGL_ES_API;
}

EGLBoolean eglBindAPI(EGLenum api)
{
    egl_begin(__func__);
    if (api != EGL_OPENGL_API && api != EGL_OPENGL_ES_API)
        return egl_fail(EGL_BAD_PARAMETER, "api is neither EGL_OPENGL_API nor EGL_OPENGL_ES_API");
    thread.desktop_api = api == EGL_OPENGL_API;
    return EGL_TRUE;
}

EGLenum eglQueryAPI(void)
{
    egl_begin(__func__);
    return egl_current_api();
}

EGLBoolean eglReleaseThread(void)
{
    egl_begin(__func__);
    binding_release(HANDLE_EGL_CONTEXT);
    thread.desktop_api = false;
    thread.label = NULL;
    return EGL_TRUE;
}

static bool is_message_type(EGLAttrib type)
{
    return type >= EGL_DEBUG_MSG_CRITICAL_KHR && type <= EGL_DEBUG_MSG_INFO_KHR;
}

EGLint eglDebugMessageControlKHR(EGLDEBUGPROCKHR callback, const EGLAttrib *attrib_list)
{
    egl_begin(__func__);
    unsigned enabled = enabled_messages;
    struct egl_attributes attributes = EGL_ATTRIBUTES(attrib_list);
    egl_for_each_attribute(type, value, attributes)
    {
        if (!is_message_type(type)) {
            egl_fail(EGL_BAD_ATTRIBUTE, "an attribute is not a message type");
            return EGL_BAD_ATTRIBUTE;
        }
        enabled = value ? enabled | MESSAGE_BIT(type) : enabled & ~MESSAGE_BIT(type);
    }
    enabled_messages = callback ? enabled : DEFAULT_MESSAGES;
    debug_callback = callback;
    return EGL_SUCCESS;
}

EGLBoolean eglQueryDebugKHR(EGLint attribute, EGLAttrib *value)
{
    egl_begin(__func__);
    if (!is_message_type(attribute) && attribute != EGL_DEBUG_CALLBACK_KHR)
        return egl_fail(EGL_BAD_ATTRIBUTE, "attribute is neither a message type nor EGL_DEBUG_CALLBACK_KHR");
    if (!value)
        return egl_fail(EGL_BAD_PARAMETER, "value is NULL");
    *value = is_message_type(attribute) ? !!(enabled_messages & MESSAGE_BIT(attribute)) : (EGLAttrib)debug_callback;
    return EGL_TRUE;
}

static bool label_object(struct egl_display *display, EGLenum type, EGLObjectKHR handle, EGLLabelKHR label)
{
    static const struct {
        EGLenum type;
        enum handle_kind kind;
        size_t offset;
    } kinds[] = {
        {EGL_OBJECT_CONTEXT_KHR, HANDLE_EGL_CONTEXT, offsetof(struct egl_context, label)},
        {EGL_OBJECT_SURFACE_KHR, HANDLE_EGL_SURFACE, offsetof(struct egl_surface, label)},
        {EGL_OBJECT_SYNC_KHR, HANDLE_EGL_SYNC, offsetof(struct egl_sync, label)},
        {EGL_OBJECT_IMAGE_KHR, HANDLE_EGL_IMAGE, offsetof(struct egl_image, label)},
    };
    if (type == EGL_OBJECT_DISPLAY_KHR && handle == display) {
        display->label = label;
        return true;
    }
    for (size_t i = 0; i < ARRAY_LENGTH(kinds); i++) {
        HELD char *object = kinds[i].type == type ? handle_get(kinds[i].kind, display, (uintptr_t)handle) : NULL;
        if (object) {
            *(EGLLabelKHR *)(object + kinds[i].offset) = label;
            return true;
        }
    }
    return egl_fail(EGL_BAD_PARAMETER, "object is not of that type on that display");
}

EGLint eglLabelObjectKHR(EGLDisplay display, EGLenum objectType, EGLObjectKHR object, EGLLabelKHR label)
{
    egl_begin(__func__);
    if (objectType == EGL_OBJECT_THREAD_KHR) {
        thread.label = label;
        return EGL_SUCCESS;
    }
    struct egl_display *found = egl_find_display(display, false);
    return found && label_object(found, objectType, object, label) ? EGL_SUCCESS : thread.error;
}
