/* Images that contexts share (EGL 1.5 §3.9). One holds the storage of a texture level or a renderbuffer, or a copy of
 * an imported buffer. */
#include <sys/mman.h>
#include <unistd.h>

#include "winsys/egl/egl_dma_buf.h"

static void destroy_image(struct resource *resource)
{
    struct egl_image *image = (struct egl_image *)resource;
    if (image->mapping) {
        munmap(image->mapping, image->mapping_size);
        close(image->file);
    }
    resource_release((struct resource *)image->image);
    memory_free(image);
}

static EGLImage create_image(struct egl_display *display, EGLContext handle, EGLenum target, EGLClientBuffer buffer,
                             struct egl_attributes attributes)
{
    HELD struct client_context *context = handle ? egl_find_object(display, HANDLE_EGL_CONTEXT, handle) : NULL;
    if (!display || (handle && !context))
        return EGL_NO_IMAGE;
    HELD struct egl_image *image = memory_alloc(sizeof(*image));
    if (!image)
        return egl_fail_null(EGL_BAD_ALLOC, "out of memory");
    resource_init(&image->resource, destroy_image);

    if (target != EGL_LINUX_DMA_BUF_EXT)
        return egl_fail_null(EGL_BAD_PARAMETER, "target is not a source of images");
    if (context || buffer)
        return egl_fail_null(EGL_BAD_PARAMETER, "a dma-buf comes with neither a context nor a buffer");
    return egl_import_dma_buf(image, attributes) ? egl_publish(display, HANDLE_EGL_IMAGE, image) : EGL_NO_IMAGE;
}

EGLImage eglCreateImage(EGLDisplay dpy, EGLContext ctx, EGLenum target, EGLClientBuffer buffer,
                        const EGLAttrib *attrib_list)
{
    return create_image(egl_enter(dpy), ctx, target, buffer, EGL_ATTRIBUTES(attrib_list));
}

EGLImageKHR eglCreateImageKHR(EGLDisplay dpy, EGLContext ctx, EGLenum target, EGLClientBuffer buffer,
                              const EGLint *attrib_list)
{
    return create_image(egl_enter(dpy), ctx, target, buffer, EGL_ATTRIBUTES(attrib_list));
}

EGLBoolean eglDestroyImage(EGLDisplay dpy, EGLImage image)
{
    return egl_destroy_object(egl_enter(dpy), HANDLE_EGL_IMAGE, image);
}
