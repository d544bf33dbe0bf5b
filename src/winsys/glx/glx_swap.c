/* Swapping buffers and its pace, and using a pixmap as a texture. */
#include "winsys/glx/glx_objects.h"

void glXSwapBuffers(Display *dpy, GLXDrawable drawable)
{
    HELD struct glx_drawable *found = glx_find_drawable(dpy, X_GLXSwapBuffers, drawable, NULL);
    if (found && !found->provisional)
        surface_swap(&found->base, NULL);
}

void glXCopySubBufferMESA(Display *dpy, GLXDrawable drawable, int x, int y, int width, int height)
{
    HELD struct glx_drawable *found = glx_find_drawable(dpy, X_GLXVendorPrivate, drawable, NULL);
    if (found)
        surface_copy_to_front(&found->base, (struct rect){x, y, width, height});
}

void glXSwapIntervalEXT(Display *dpy, GLXDrawable drawable, int interval)
{
    HELD struct glx_drawable *found = glx_find_drawable(dpy, X_GLXVendorPrivate, drawable, NULL);
    if (found)
        surface_set_swap_interval(&found->base, interval);
}

int glXSwapIntervalMESA(unsigned interval)
{
    if ((int)interval < 0)
        return GLX_BAD_VALUE;
    if (!glx_current_surface())
        return GLX_BAD_CONTEXT;
    surface_set_swap_interval(glx_current_surface(), (int)interval);
    return Success;
}

int glXGetSwapIntervalMESA(void)
{
    return glx_current_surface() ? glx_current_surface()->swap_interval : 0;
}

int glXSwapIntervalSGI(int interval)
{
    return interval > 0 ? glXSwapIntervalMESA((unsigned)interval) : GLX_BAD_VALUE;
}

static struct glx_drawable *find_texture_pixmap(Display *display, GLXDrawable id, int buffer)
{
    HELD struct glx_drawable *drawable = handle_get(HANDLE_GLX_DRAWABLE, display, id);
    if (!drawable || drawable->base.kind != SURFACE_PIXMAP)
        return glx_fail_null(display, X_GLXVendorPrivate, GLX_ERROR(GLXBadPixmap), id);
    if (buffer != GLX_FRONT_LEFT_EXT)
        return glx_fail_null(display, X_GLXVendorPrivate, BadValue, (XID)buffer);
    if (drawable->texture_format == GLX_TEXTURE_FORMAT_NONE_EXT)
        return glx_fail_null(display, X_GLXVendorPrivate, BadMatch, id);
    return handle_retain(drawable);
}

void glXBindTexImageEXT(Display *dpy, GLXDrawable drawable, int buffer, UNUSED const int *attrib_list)
{
    HELD struct glx_drawable *pixmap = find_texture_pixmap(dpy, drawable, buffer);
    if (!pixmap || !glx_current_context())
        return;
    surface_wait_for_native(&pixmap->base);
    GLenum target = pixmap->texture_target == GLX_TEXTURE_RECTANGLE_EXT ? GL_TEXTURE_RECTANGLE : GL_TEXTURE_2D;
    surface_bind_texture(&pixmap->base, target, pixmap->texture_format == GLX_TEXTURE_FORMAT_RGBA_EXT);
}

/* The texture is left with what it last held, which is one of the things that "undefined" allows. */
void glXReleaseTexImageEXT(Display *dpy, GLXDrawable drawable, int buffer)
{
    resource_release((struct resource *)find_texture_pixmap(dpy, drawable, buffer));
}
