/* Kiln's images are stored in blocks, so an imported buffer is copied, and what GL draws does not reach it. */
#include "winsys/egl/egl_dma_buf.h"

#include <drm_fourcc.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/dma-buf.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

static const struct buffer_format {
    uint32_t fourcc;
    enum format format;
    struct pixel_layout layout;
} buffer_formats[] = {
    {DRM_FORMAT_ARGB8888, FORMAT_RGBA8_UNORM, {4, {8, 8, 8, 8}, {16, 8, 0, 24}}},
    {DRM_FORMAT_XRGB8888, FORMAT_RGBX8_UNORM, {4, {8, 8, 8, 0}, {16, 8, 0, 0}}},
    {DRM_FORMAT_ABGR8888, FORMAT_RGBA8_UNORM, {4, {8, 8, 8, 8}, {0, 8, 16, 24}}},
    {DRM_FORMAT_XBGR8888, FORMAT_RGBX8_UNORM, {4, {8, 8, 8, 0}, {0, 8, 16, 0}}},
    {DRM_FORMAT_RGBA8888, FORMAT_RGBA8_UNORM, {4, {8, 8, 8, 8}, {24, 16, 8, 0}}},
    {DRM_FORMAT_RGBX8888, FORMAT_RGBX8_UNORM, {4, {8, 8, 8, 0}, {24, 16, 8, 0}}},
    {DRM_FORMAT_BGRA8888, FORMAT_RGBA8_UNORM, {4, {8, 8, 8, 8}, {8, 16, 24, 0}}},
    {DRM_FORMAT_BGRX8888, FORMAT_RGBX8_UNORM, {4, {8, 8, 8, 0}, {8, 16, 24, 0}}},
    {DRM_FORMAT_RGB888, FORMAT_RGBX8_UNORM, {3, {8, 8, 8, 0}, {16, 8, 0, 0}}},
    {DRM_FORMAT_BGR888, FORMAT_RGBX8_UNORM, {3, {8, 8, 8, 0}, {0, 8, 16, 0}}},
    {DRM_FORMAT_RGB565, FORMAT_RGB565_UNORM, {2, {5, 6, 5, 0}, {11, 5, 0, 0}}},
    {DRM_FORMAT_ARGB2101010, FORMAT_RGB10_A2_UNORM, {4, {10, 10, 10, 2}, {20, 10, 0, 30}}},
    {DRM_FORMAT_XRGB2101010, FORMAT_RGB10_X2_UNORM, {4, {10, 10, 10, 0}, {20, 10, 0, 0}}},
    {DRM_FORMAT_ABGR2101010, FORMAT_RGB10_A2_UNORM, {4, {10, 10, 10, 2}, {0, 10, 20, 30}}},
    {DRM_FORMAT_XBGR2101010, FORMAT_RGB10_X2_UNORM, {4, {10, 10, 10, 0}, {0, 10, 20, 0}}},
    {DRM_FORMAT_R8, FORMAT_R8_UNORM, {0}},
    {DRM_FORMAT_GR88, FORMAT_RG8_UNORM, {0}},
    {DRM_FORMAT_R16, FORMAT_R16_UNORM, {0}},
    {DRM_FORMAT_GR1616, FORMAT_RG16_UNORM, {0}},
    {DRM_FORMAT_ABGR16161616F, FORMAT_RGBA16_FLOAT, {0}},
};

static const struct buffer_format *find_format(uint32_t fourcc)
{
    for (size_t i = 0; i < ARRAY_LENGTH(buffer_formats); i++) {
        if (buffer_formats[i].fourcc == fourcc)
            return &buffer_formats[i];
    }
    return NULL;
}

enum field { WIDTH, HEIGHT, FOURCC, FILE_DESCRIPTOR, OFFSET, PITCH, MODIFIER_LOW, MODIFIER_HIGH, FIELD_COUNT };

#define REQUIRED_FIELDS (BIT(MODIFIER_LOW) - 1)

struct description {
    EGLAttrib of[FIELD_COUNT];
    unsigned given;
    bool has_more_planes;
};

static bool parse_attribute(EGLAttrib name, EGLAttrib value, struct description *buffer)
{
    static const EGLint names[FIELD_COUNT] = {
        EGL_WIDTH,
        EGL_HEIGHT,
        EGL_LINUX_DRM_FOURCC_EXT,
        EGL_DMA_BUF_PLANE0_FD_EXT,
        EGL_DMA_BUF_PLANE0_OFFSET_EXT,
        EGL_DMA_BUF_PLANE0_PITCH_EXT,
        EGL_DMA_BUF_PLANE0_MODIFIER_LO_EXT,
        EGL_DMA_BUF_PLANE0_MODIFIER_HI_EXT,
    };
    for (enum field field = 0; field < FIELD_COUNT; field++) {
        if (names[field] == name) {
            buffer->of[field] = value;
            buffer->given |= BIT(field);
            return true;
        }
    }
    switch (name) {
    case EGL_DMA_BUF_PLANE1_FD_EXT ... EGL_DMA_BUF_PLANE2_PITCH_EXT:
    case EGL_DMA_BUF_PLANE3_FD_EXT ... EGL_DMA_BUF_PLANE3_PITCH_EXT:
    case EGL_DMA_BUF_PLANE1_MODIFIER_LO_EXT ... EGL_DMA_BUF_PLANE3_MODIFIER_HI_EXT:
        buffer->has_more_planes = true;
        return true;
    case EGL_YUV_COLOR_SPACE_HINT_EXT ... EGL_YUV_CHROMA_VERTICAL_SITING_HINT_EXT:
        return (value >= EGL_ITU_REC601_EXT && value <= EGL_YUV_CHROMA_SITING_0_5_EXT) ||
               egl_fail(EGL_BAD_ATTRIBUTE, "a YUV hint has an unknown value");
    case EGL_IMAGE_PRESERVED: return true;
    default: return egl_fail(EGL_BAD_PARAMETER, "an attribute does not apply to a dma-buf");
    }
}

static const struct buffer_format *check_description(const struct description *buffer)
{
    const EGLAttrib *of = buffer->of;
    if ((buffer->given & REQUIRED_FIELDS) != REQUIRED_FIELDS ||
        !(buffer->given & BIT(MODIFIER_LOW)) != !(buffer->given & BIT(MODIFIER_HIGH)))
        return egl_fail_null(EGL_BAD_PARAMETER, "the description of the buffer is incomplete");
    if (MIN(of[WIDTH], of[HEIGHT]) < 1 || MAX(of[WIDTH], of[HEIGHT]) > MAX_TEXTURE_SIZE)
        return egl_fail_null(EGL_BAD_PARAMETER, "the size is not that of a texture");
    const struct buffer_format *format = find_format((uint32_t)of[FOURCC]);
    uint64_t modifier = (uint64_t)of[MODIFIER_HIGH] << 32 | (uint32_t)of[MODIFIER_LOW];
    if (!format || (modifier != DRM_FORMAT_MOD_LINEAR && modifier != DRM_FORMAT_MOD_INVALID))
        return egl_fail_null(EGL_BAD_MATCH, "the format is not an RGB one that Kiln reads, or is not linear");
    return buffer->has_more_planes ? egl_fail_null(EGL_BAD_ATTRIBUTE, "the format has one plane") : format;
}

/* The program shares the descriptor's position, so it is put back. */
static off_t size_of_file(int file)
{
    off_t position = lseek(file, 0, SEEK_CUR), size = lseek(file, 0, SEEK_END);
    lseek(file, MAX(position, 0), SEEK_SET);
    return size;
}

bool egl_import_dma_buf(struct egl_image *image, struct egl_attributes attributes)
{
    struct description buffer = {0};
    egl_for_each_attribute(name, value, attributes)
    {
        if (!parse_attribute(name, value, &buffer))
            return false;
    }
    const struct buffer_format *format = check_description(&buffer);
    if (!format)
        return false;

    const EGLAttrib *of = buffer.of;
    int64_t row = of[WIDTH] * (format->layout.size ? format->layout.size : format_info(format->format)->size);
    off_t size = size_of_file((int)of[FILE_DESCRIPTOR]);
    if (size < 0)
        return egl_fail(EGL_BAD_PARAMETER, "the descriptor is not that of a buffer");
    if (of[OFFSET] < 0 || of[PITCH] < row || MAX(of[OFFSET], of[PITCH]) > INT32_MAX ||
        of[OFFSET] + (int64_t)of[PITCH] * (of[HEIGHT] - 1) + row > size)
        return egl_fail(EGL_BAD_ACCESS, "the offset and pitch do not keep the rows inside the buffer");
    void *mapping = mmap(NULL, (size_t)size, PROT_READ, MAP_SHARED, (int)of[FILE_DESCRIPTOR], 0);
    if (mapping == MAP_FAILED)
        return egl_fail(errno == ENOMEM ? EGL_BAD_ALLOC : EGL_BAD_ACCESS, "the buffer cannot be mapped");

    image->mapping = mapping;
    image->mapping_size = (size_t)size;
    image->file = fcntl((int)of[FILE_DESCRIPTOR], F_DUPFD_CLOEXEC, 0);
    image->rows = (struct pixel_rows){(uint8_t *)mapping + of[OFFSET], of[PITCH], format->layout};
    image->format = format->format;
    image->image = image_create(format->format, (int)of[WIDTH], (int)of[HEIGHT], 1, 1);
    return image->image || egl_fail(EGL_BAD_ALLOC, "out of memory");
}

/* Waits for the device that writes the buffer. Plain shared memory refuses the request, and does not need it. */
static void synchronize(int file, uint64_t step)
{
    while (ioctl(file, DMA_BUF_IOCTL_SYNC, &(struct dma_buf_sync){step | DMA_BUF_SYNC_READ}) != 0 &&
           (errno == EINTR || errno == EAGAIN)) {
    }
}

void egl_refresh_dma_buf(struct egl_image *image)
{
    synchronize(image->file, DMA_BUF_SYNC_START);
    pixels_import(image->image, pixels_whole(image->image), image->rows);
    synchronize(image->file, DMA_BUF_SYNC_END);
}

static bool check_room(EGLint room, const void *items, const EGLint *count)
{
    return (count && (room == 0 || (room > 0 && items))) ||
           egl_fail(EGL_BAD_PARAMETER, "there is nowhere to write the answer");
}

EGLBoolean eglQueryDmaBufFormatsEXT(EGLDisplay dpy, EGLint max_formats, EGLint *formats, EGLint *num_formats)
{
    if (!egl_enter(dpy) || !check_room(max_formats, formats, num_formats))
        return EGL_FALSE;
    EGLint count = ARRAY_LENGTH(buffer_formats);
    *num_formats = max_formats ? MIN(max_formats, count) : count;
    for (EGLint i = 0; i < MIN(max_formats, count); i++)
        formats[i] = (EGLint)buffer_formats[i].fourcc;
    return EGL_TRUE;
}

EGLBoolean eglQueryDmaBufModifiersEXT(EGLDisplay dpy, EGLint format, EGLint max_modifiers, EGLuint64KHR *modifiers,
                                      EGLBoolean *external_only, EGLint *num_modifiers)
{
    if (!egl_enter(dpy) || !check_room(max_modifiers, modifiers, num_modifiers))
        return EGL_FALSE;
    if (!find_format((uint32_t)format))
        return egl_fail(EGL_BAD_PARAMETER, "format is not one that Kiln imports");
    *num_modifiers = 1;
    if (max_modifiers)
        modifiers[0] = DRM_FORMAT_MOD_LINEAR;
    if (max_modifiers && external_only)
        external_only[0] = EGL_FALSE;
    return EGL_TRUE;
}
