/* Posting the colour buffer (EGL 1.5 §3.10), and using it as a texture (§3.6). */
#include "util/gl/types.h"
#include "winsys/egl/egl_objects.h"
#include "winsys/refresh.h"

static bool check_current(const struct client_surface *surface)
{
    return (egl_current_context() && egl_current_context()->base.draw == surface) ||
           egl_fail(EGL_BAD_SURFACE, "surface is not the draw surface of this thread's context");
}

static struct rect bounding_box(const EGLint *rects, EGLint count)
{
    int left = MAX_TEXTURE_SIZE, bottom = MAX_TEXTURE_SIZE, right = 0, top = 0;
    for (const EGLint *numbers = rects; count--; numbers += 4) {
        struct rect rect = {numbers[0], numbers[1], numbers[2], numbers[3]};
        rect = rect_intersect(rect, (struct rect){0, 0, MAX_TEXTURE_SIZE, MAX_TEXTURE_SIZE});
        if (rect_is_empty(rect))
            continue;
        left = MIN(left, rect.x);
        bottom = MIN(bottom, rect.y);
        right = MAX(right, rect.x + rect.width);
        top = MAX(top, rect.y + rect.height);
    }
    return (struct rect){left, bottom, right - left, top - bottom};
}

static EGLBoolean swap(struct egl_display *display, EGLSurface handle, const EGLint *rects, EGLint count)
{
    HELD struct client_surface *surface = egl_find_object(display, HANDLE_EGL_SURFACE, handle);
    if (!surface || !check_current(surface))
        return EGL_FALSE;
    if (count < 0 || (count && !rects))
        return egl_fail(EGL_BAD_PARAMETER, "n_rects is negative, or rects is NULL");

    if (surface->kind == SURFACE_PBUFFER) {
        /* Nothing is posted, but a headless program's frames end here. */
        surface_end_frame(surface);
    } else {
        struct rect damage = bounding_box(rects, count);
        surface_swap(surface, count ? &damage : NULL);
    }
    return EGL_TRUE;
}

EGLBoolean eglSwapBuffers(EGLDisplay dpy, EGLSurface surface)
{
    return swap(egl_enter(dpy), surface, NULL, 0);
}

EGLBoolean eglSwapBuffersWithDamageKHR(EGLDisplay dpy, EGLSurface surface, const EGLint *rects, EGLint n_rects)
{
    return swap(egl_enter(dpy), surface, rects, n_rects);
}

EGLBoolean eglSwapInterval(EGLDisplay dpy, EGLint interval)
{
    struct egl_display *display = egl_enter(dpy);
    struct egl_context *context = egl_current_context();
    if (!display)
        return EGL_FALSE;
    if (!context || context->display != display)
        return egl_fail(EGL_BAD_CONTEXT, "no context of that display is current");
    if (!context->base.draw)
        return egl_fail(EGL_BAD_SURFACE, "the current context has no surface");
    surface_set_swap_interval(context->base.draw, MAX(interval, 0));
    return EGL_TRUE;
}

EGLBoolean eglGetMscRateANGLE(EGLDisplay dpy, EGLSurface surface, EGLint *numerator, EGLint *denominator)
{
    HELD struct client_surface *found = egl_find_object(egl_enter(dpy), HANDLE_EGL_SURFACE, surface);
    if (!found)
        return EGL_FALSE;
    if (found->kind != SURFACE_WINDOW)
        return egl_fail(EGL_BAD_SURFACE, "surface is not a window");
    if (!numerator || !denominator)
        return egl_fail(EGL_BAD_PARAMETER, "numerator or denominator is NULL");
    refresh_get_rate(found, numerator, denominator);
    return EGL_TRUE;
}

EGLBoolean eglCopyBuffers(EGLDisplay dpy, EGLSurface surface, EGLNativePixmapType target)
{
    struct egl_display *display = egl_enter(dpy);
    HELD struct client_surface *found = egl_find_object(display, HANDLE_EGL_SURFACE, surface);
    if (!found || !check_current(found))
        return EGL_FALSE;
    struct presenter *presenter = NULL;
    EGLint error = EGL_BAD_NATIVE_PIXMAP;
    if (display->platform->create_presenter)
        error = display->platform->create_presenter(display, NULL, SURFACE_PIXMAP, (uintptr_t)target, &presenter);
    if (error != EGL_SUCCESS)
        return egl_fail(error, "target is not a pixmap that can hold the colours");
    struct image *image = surface_finished_image(found);
    if (image)
        presenter->show(presenter, image, pixels_whole(image), 0);
    presenter->destroy(presenter);
    return EGL_TRUE;
}

static struct egl_surface *find_texture_surface(struct egl_display *display, EGLSurface handle, EGLint buffer)
{
    HELD struct egl_surface *surface = egl_find_object(display, HANDLE_EGL_SURFACE, handle);
    if (!surface)
        return NULL;
    if (surface->base.kind != SURFACE_PBUFFER)
        return egl_fail_null(EGL_BAD_SURFACE, "surface is not a pbuffer");
    if (surface->texture_format == EGL_NO_TEXTURE)
        return egl_fail_null(EGL_BAD_MATCH, "the surface's texture format is EGL_NO_TEXTURE");
    if (buffer != EGL_BACK_BUFFER)
        return egl_fail_null(EGL_BAD_PARAMETER, "buffer is not EGL_BACK_BUFFER");
    return handle_retain(surface);
}

EGLBoolean eglBindTexImage(EGLDisplay dpy, EGLSurface surface, EGLint buffer)
{
    HELD struct egl_surface *found = find_texture_surface(egl_enter(dpy), surface, buffer);
    if (!found)
        return EGL_FALSE;
    if (found->bound_to_texture)
        return egl_fail(EGL_BAD_ACCESS, "the buffer is bound to a texture already");
    unsigned failures = memory_failure_count();
    if (egl_current_context())
        found->bound_to_texture =
            surface_bind_texture(&found->base, GL_TEXTURE_2D, found->texture_format == EGL_TEXTURE_RGBA);
    return found->bound_to_texture || memory_failure_count() == failures || egl_fail(EGL_BAD_ALLOC, "out of memory");
}

EGLBoolean eglReleaseTexImage(EGLDisplay dpy, EGLSurface surface, EGLint buffer)
{
    HELD struct egl_surface *found = find_texture_surface(egl_enter(dpy), surface, buffer);
    if (found)
        found->bound_to_texture = false;
    return found != NULL;
}
