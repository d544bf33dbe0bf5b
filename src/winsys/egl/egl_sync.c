/* Sync objects (EGL 1.5 §3.8.1, and EGL_KHR_reusable_sync). */
#include "util/futex.h"
#include "winsys/egl/egl_objects.h"

static void destroy_sync(struct resource *resource)
{
    memory_free(resource);
}

static void signal_sync(struct egl_sync *sync)
{
    sync->signaled = true;
    sync->wakings++;
    futex_wake(&sync->wakings);
}

static bool check_context(const struct egl_display *display)
{
    return (egl_current_context() && egl_current_context()->display == display) ||
           egl_fail(EGL_BAD_MATCH, "no context of that display is current");
}

static EGLSync create_sync(struct egl_display *display, EGLenum type, struct egl_attributes attributes, EGLint bad_type)
{
    EGLAttrib name, value;
    if (!display)
        return EGL_NO_SYNC;
    if (type != EGL_SYNC_FENCE && type != EGL_SYNC_REUSABLE_KHR)
        return egl_fail_null(bad_type, "type is neither EGL_SYNC_FENCE nor EGL_SYNC_REUSABLE_KHR");
    if (type == EGL_SYNC_FENCE && !check_context(display))
        return EGL_NO_SYNC;
    if (egl_next_attribute(&attributes, &name, &value))
        return egl_fail_null(EGL_BAD_ATTRIBUTE, "a sync of this type has no attributes");

    HELD struct egl_sync *sync = memory_alloc(sizeof(*sync));
    if (!sync)
        return egl_fail_null(EGL_BAD_ALLOC, "out of memory");
    resource_init(&sync->resource, destroy_sync);
    sync->type = type;
    if (type == EGL_SYNC_FENCE)
        sync->fence = driver_flush(egl_current_context()->base.driver);
    return egl_publish(display, HANDLE_EGL_SYNC, sync);
}

EGLSync eglCreateSync(EGLDisplay dpy, EGLenum type, const EGLAttrib *attrib_list)
{
    return create_sync(egl_enter(dpy), type, EGL_ATTRIBUTES(attrib_list), EGL_BAD_PARAMETER);
}

EGLSyncKHR eglCreateSyncKHR(EGLDisplay dpy, EGLenum type, const EGLint *attrib_list)
{
    return create_sync(egl_enter(dpy), type, EGL_ATTRIBUTES(attrib_list), EGL_BAD_ATTRIBUTE);
}

EGLBoolean eglDestroySync(EGLDisplay dpy, EGLSync sync)
{
    HELD struct egl_sync *found = egl_find_object(egl_enter(dpy), HANDLE_EGL_SYNC, sync);
    if (!found)
        return EGL_FALSE;
    signal_sync(found);
    handle_remove(HANDLE_EGL_SYNC, dpy, (uintptr_t)sync);
    return EGL_TRUE;
}

/* A signal releases the waiters even if it is taken back before they run. */
static bool wait_for(struct egl_sync *sync, EGLTime timeout)
{
    if (sync->type == EGL_SYNC_FENCE)
        return driver_wait(sync->fence, timeout);
    unsigned wakings = sync->wakings;
    int64_t deadline = clock_now() + (int64_t)MIN(timeout, (EGLTime)INT64_MAX / 2);
    while (!sync->signaled && sync->wakings == wakings) {
        if (!timeout || !futex_wait(&sync->wakings, wakings, deadline))
            return false;
    }
    return true;
}

EGLint eglClientWaitSync(EGLDisplay dpy, EGLSync sync, EGLint flags, EGLTime timeout)
{
    HELD struct egl_sync *found = egl_find_object(egl_enter(dpy), HANDLE_EGL_SYNC, sync);
    if (!found)
        return EGL_FALSE;
    if (!wait_for(found, 0) && flags & EGL_SYNC_FLUSH_COMMANDS_BIT && egl_current_context())
        driver_flush(egl_current_context()->base.driver);
    return wait_for(found, timeout) ? EGL_CONDITION_SATISFIED : EGL_TIMEOUT_EXPIRED;
}

EGLBoolean eglWaitSync(EGLDisplay dpy, EGLSync sync, EGLint flags)
{
    HELD struct egl_sync *found = egl_find_object(egl_enter(dpy), HANDLE_EGL_SYNC, sync);
    if (!found || !check_context(dpy))
        return EGL_FALSE;
    /* The device orders the commands of all contexts by what they use, so a fence needs no wait. */
    return flags ? egl_fail(EGL_BAD_PARAMETER, "flags is not 0")
                 : found->type == EGL_SYNC_FENCE || wait_for(found, EGL_FOREVER);
}

EGLBoolean eglSignalSyncKHR(EGLDisplay dpy, EGLSyncKHR sync, EGLenum mode)
{
    HELD struct egl_sync *found = egl_find_object(egl_enter(dpy), HANDLE_EGL_SYNC, sync);
    if (!found)
        return EGL_FALSE;
    if (found->type != EGL_SYNC_REUSABLE_KHR)
        return egl_fail(EGL_BAD_MATCH, "sync is not a reusable one");
    if (mode == EGL_SIGNALED)
        signal_sync(found);
    else if (mode == EGL_UNSIGNALED)
        found->signaled = false;
    else
        return egl_fail(EGL_BAD_ATTRIBUTE, "mode is neither EGL_SIGNALED nor EGL_UNSIGNALED");
    return EGL_TRUE;
}

static bool query_sync(struct egl_display *display, EGLSync handle, EGLint attribute, bool has_room, EGLint *value)
{
    HELD struct egl_sync *sync = egl_find_object(display, HANDLE_EGL_SYNC, handle);
    if (!sync)
        return false;
    if (!has_room)
        return egl_fail(EGL_BAD_PARAMETER, "value is NULL");
    if (attribute == EGL_SYNC_TYPE)
        *value = (EGLint)sync->type;
    else if (attribute == EGL_SYNC_STATUS)
        *value = wait_for(sync, 0) ? EGL_SIGNALED : EGL_UNSIGNALED;
    else if (attribute == EGL_SYNC_CONDITION && sync->type == EGL_SYNC_FENCE)
        *value = EGL_SYNC_PRIOR_COMMANDS_COMPLETE;
    else
        return egl_fail(EGL_BAD_ATTRIBUTE, "attribute is not one of this type of sync");
    return true;
}

EGLBoolean eglGetSyncAttrib(EGLDisplay dpy, EGLSync sync, EGLint attribute, EGLAttrib *value)
{
    EGLint narrow = 0;
    if (!query_sync(egl_enter(dpy), sync, attribute, value, &narrow))
        return EGL_FALSE;
    *value = narrow;
    return EGL_TRUE;
}

EGLBoolean eglGetSyncAttribKHR(EGLDisplay dpy, EGLSyncKHR sync, EGLint attribute, EGLint *value)
{
    return query_sync(egl_enter(dpy), sync, attribute, value, value);
}
