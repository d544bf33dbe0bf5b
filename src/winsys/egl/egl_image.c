/* Images that contexts share (EGL 1.5 §3.9). One holds the storage of a texture level or a renderbuffer, or a copy of
 * an imported buffer. */
#include <sys/mman.h>
#include <unistd.h>

#include "api/texture/sharing.h"
#include "render/renderer.h"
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

static bool look_up(void *handle, struct shared_image *shared)
{
    HELD struct egl_image *image = handle_get_by_address(HANDLE_EGL_IMAGE, handle);
    if (!image)
        return false;
    if (image->mapping) {
        driver_flush(driver_current_context());
        renderer_sync(NULL, &image->image->resource, ACCESS_WRITE);
        egl_refresh_dma_buf(image);
    }
    *shared = (struct shared_image){handle_retain(image->image), image->format, image->layer};
    return true;
}

static GLenum gl_target_of(EGLenum target)
{
    switch (target) {
    case EGL_GL_TEXTURE_2D: return GL_TEXTURE_2D;
    case EGL_GL_TEXTURE_3D: return GL_TEXTURE_3D;
    case EGL_GL_RENDERBUFFER: return GL_RENDERBUFFER;
    case EGL_GL_TEXTURE_CUBE_MAP_POSITIVE_X ... EGL_GL_TEXTURE_CUBE_MAP_NEGATIVE_Z:
        return GL_TEXTURE_CUBE_MAP_POSITIVE_X + (target - EGL_GL_TEXTURE_CUBE_MAP_POSITIVE_X);
    default: return GL_NONE;
    }
}

static bool export_object(struct egl_image *image, struct client_context *context, GLenum target, uintptr_t name,
                          struct egl_attributes attributes)
{
    int level = 0, layer = 0;
    egl_for_each_attribute(attribute, value, attributes)
    {
        if (attribute == EGL_GL_TEXTURE_LEVEL)
            level = (int)value;
        else if (attribute == EGL_GL_TEXTURE_ZOFFSET)
            layer = target == GL_TEXTURE_3D ? (int)value : 0;
        else if (attribute != EGL_IMAGE_PRESERVED)
            return egl_fail(EGL_BAD_PARAMETER, "an attribute does not apply to a GL object");
    }
    if (!context)
        return egl_fail(EGL_BAD_CONTEXT, "a GL object needs its context");
    if (context->driver == driver_current_context())
        driver_flush(context->driver);

    struct shared_image shared;
    enum sharing_status status =
        name ? sharing_export(context->driver, target, (GLuint)name, level, layer, &shared) : SHARING_BAD_PARAMETER;
    if (status == SHARING_BAD_LEVEL)
        return egl_fail(EGL_BAD_MATCH, "the texture has no such level");
    if (status != SHARING_DONE)
        return egl_fail(EGL_BAD_PARAMETER, "buffer is not a complete, single-sampled object of that kind");
    image->image = shared.image;
    image->format = shared.format;
    image->layer = shared.layer;
    return true;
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
    sharing_set_lookup(look_up);

    if (gl_target_of(target)) {
        bool exported = export_object(image, context, gl_target_of(target), (uintptr_t)buffer, attributes);
        return exported ? egl_publish(display, HANDLE_EGL_IMAGE, image) : EGL_NO_IMAGE;
    }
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
