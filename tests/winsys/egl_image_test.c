/* Sharing pixels through EGL: images, imported buffers, and pbuffers as textures. A memfd stands in for a dma-buf. */
#include <drm_fourcc.h>
#include <errno.h>
#include <linux/dma-buf.h>
#include <stdarg.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "support/gl_fixture.h"

static int sync_requests;

/* Stands in for the C library's. Each request to synchronise a buffer is interrupted twice before it goes through. */
__attribute__((visibility("default"))) int ioctl(int fd, unsigned long request, ...)
{
    va_list arguments;
    va_start(arguments, request);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    if (request != DMA_BUF_IOCTL_SYNC)
        return (int)syscall(SYS_ioctl, fd, request, argument);
    errno = ++sync_requests % 3 == 1 ? EINTR : EAGAIN;
    return sync_requests % 3 ? -1 : 0;
}

static GLuint bind_new_texture(void)
{
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    return texture;
}

static void take_image(EGLImage image)
{
    ((void (*)(GLenum, void *))eglGetProcAddress("glEGLImageTargetTexture2DOES"))(GL_TEXTURE_2D, image);
}

static void draw_bound_texture(void)
{
    glEnable(GL_TEXTURE_2D);
    glBegin(GL_TRIANGLE_STRIP);
    for (int corner = 0; corner < 4; corner++) {
        glTexCoord2i(corner & 1, corner >> 1);
        glVertex2i((corner & 1) * 2 - 1, (corner & 2) - 1);
    }
    glEnd();
}

static void an_image_joins_textures_of_unrelated_contexts(void **state)
{
    struct gl_fixture *first = *state;
    GLuint source = bind_new_texture();
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (uint8_t[]){10, 20, 30, 40});
    EGLImage image =
        eglCreateImage(first->display, first->context, EGL_GL_TEXTURE_2D, (EGLClientBuffer)(uintptr_t)source, NULL);
    assert_non_null(image);

    struct gl_fixture second = gl_fixture_create((struct gl_fixture_options){0});
    bind_new_texture();
    take_image(image);
    assert_true(eglDestroyImage(first->display, image));
    draw_bound_texture();
    assert_pixel(5, 5, 10, 20, 30, 40);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (uint8_t[]){1, 2, 3, 4});
    gl_fixture_destroy(&second);

    gl_fixture_make_current(first);
    draw_bound_texture();
    assert_pixel(5, 5, 1, 2, 3, 4);
    assert_null(eglCreateImage(first->display, first->context, EGL_GL_TEXTURE_2D, (EGLClientBuffer)99, NULL));
    assert_int_equal(eglGetError(), EGL_BAD_PARAMETER);
}

static EGLImage import(EGLDisplay display, int file, uint32_t fourcc, EGLAttrib offset, EGLAttrib pitch)
{
    /* clang-format off */
    const EGLAttrib attributes[] = {
        EGL_WIDTH, 1, EGL_HEIGHT, 2, EGL_LINUX_DRM_FOURCC_EXT, fourcc,
        EGL_DMA_BUF_PLANE0_FD_EXT, file, EGL_DMA_BUF_PLANE0_OFFSET_EXT, offset, EGL_DMA_BUF_PLANE0_PITCH_EXT, pitch,
        EGL_NONE,
    };
    /* clang-format on */
    return eglCreateImage(display, EGL_NO_CONTEXT, EGL_LINUX_DMA_BUF_EXT, NULL, attributes);
}

static void a_linear_buffer_is_imported(void **state)
{
    EGLDisplay display = ((struct gl_fixture *)*state)->display;
    const uint32_t words[] = {0, 0x80112233, 0, 0x40aabbcc};
    int file = memfd_create("buffer", 0);
    assert_int_equal(write(file, words, sizeof(words)), sizeof(words));
    EGLImage with_alpha = import(display, file, DRM_FORMAT_ARGB8888, 4, 8),
             opaque = import(display, file, DRM_FORMAT_XBGR8888, 4, 8);
    assert_null(import(display, file, DRM_FORMAT_ARGB8888, 8, 8));
    assert_int_equal(eglGetError(), EGL_BAD_ACCESS);
    assert_null(import(display, file, DRM_FORMAT_NV12, 0, 8));
    assert_int_equal(eglGetError(), EGL_BAD_MATCH);

    bind_new_texture();
    take_image(with_alpha);
    draw_bound_texture();
    assert_pixel(0, 0, 0x11, 0x22, 0x33, 0x80);
    assert_pixel(0, GL_TEST_SIZE - 1, 0xaa, 0xbb, 0xcc, 0x40);

    assert_int_equal(pwrite(file, &(uint32_t){0x00030201}, 4, 4), 4);
    close(file);
    sync_requests = 0;
    take_image(opaque);
    assert_int_equal(sync_requests, 6);
    draw_bound_texture();
    assert_pixel(0, 0, 1, 2, 3, 255);
    assert_true(eglDestroyImage(display, with_alpha) && eglDestroyImage(display, opaque));
}

static void a_pbuffer_binds_as_a_texture(void **state)
{
    struct gl_fixture *gl = *state;
    const EGLint attributes[] = {
        EGL_WIDTH, 4, EGL_HEIGHT, 4, EGL_TEXTURE_FORMAT, EGL_TEXTURE_RGB, EGL_TEXTURE_TARGET, EGL_TEXTURE_2D, EGL_NONE};
    EGLSurface pbuffer = eglCreatePbufferSurface(gl->display, gl->config, attributes);
    assert_true(eglMakeCurrent(gl->display, pbuffer, pbuffer, gl->context));
    glClearColor(0, 1, 1, 0);
    glClear(GL_COLOR_BUFFER_BIT);
    gl_fixture_make_current(gl);
    bind_new_texture();
    assert_true(eglBindTexImage(gl->display, pbuffer, EGL_BACK_BUFFER));
    assert_false(eglBindTexImage(gl->display, pbuffer, EGL_BACK_BUFFER));
    draw_bound_texture();
    assert_pixel(9, 9, 0, 255, 255, 255);
    assert_true(eglReleaseTexImage(gl->display, pbuffer, EGL_BACK_BUFFER) && eglDestroySurface(gl->display, pbuffer));
}

static void a_view_of_an_image_may_name_its_base_format(void **state)
{
    struct gl_fixture *gl = *state;
    GLuint source = bind_new_texture(), view;
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (uint8_t[]){10, 20, 30, 40});
    EGLImage image =
        eglCreateImage(gl->display, gl->context, EGL_GL_TEXTURE_2D, (EGLClientBuffer)(uintptr_t)source, NULL);
    GLuint original = bind_new_texture();
    ((PFNGLEGLIMAGETARGETTEXSTORAGEEXTPROC)eglGetProcAddress("glEGLImageTargetTexStorageEXT"))(GL_TEXTURE_2D, image,
                                                                                               NULL);
    glGenTextures(1, &view);
    glTextureView(view, GL_TEXTURE_2D, original, GL_RGB, 0, 1, 0, 1);
    assert_gl_error(GL_INVALID_OPERATION);
    glTextureView(view, GL_TEXTURE_2D, original, GL_RGBA, 0, 1, 0, 1);
    glBindTexture(GL_TEXTURE_2D, view);
    draw_bound_texture();
    assert_pixel(5, 5, 10, 20, 30, 40);
    assert_true(eglDestroyImage(gl->display, image));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test(an_image_joins_textures_of_unrelated_contexts),
        gl_test(a_linear_buffer_is_imported),
        gl_test(a_pbuffer_binds_as_a_texture),
        gl_test_with(a_pbuffer_binds_as_a_texture, .samples = 4),
        gl_test(a_view_of_an_image_may_name_its_base_format),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
