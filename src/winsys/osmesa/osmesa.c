/* OSMesa. A context draws to a single-buffered surface whose presenter copies into the program's memory. */
#include "kiln/osmesa.h"

#include "winsys/binding.h"
#include "winsys/entry.h"
#include "winsys/function_table.h"
#include "winsys/osmesa/osmesa_entry.h"
#include "winsys/pixels.h"

struct osmesa_context {
    struct client_context base;
    GLenum format, type;
    struct visual visual; /* its colour is set by each OSMesaMakeCurrent */
    struct client_surface *surface;
    struct pixel_layout layout;
    uint8_t *buffer;
    int row_length;
    bool y_down;
    void *depth_copy; /* once the program has asked for it */
    size_t depth_copy_size;
    void (*destroy_base)(struct resource *resource);
};

struct memory_presenter {
    struct presenter presenter;
    struct osmesa_context *context;
};

static const struct buffer_kind {
    GLenum format, type;
    enum format color;
    struct pixel_layout layout;
} buffer_kinds[] = {
    {OSMESA_RGBA, GL_UNSIGNED_BYTE, FORMAT_RGBA8_UNORM, {0}},
    {OSMESA_RGBA, GL_UNSIGNED_SHORT, FORMAT_RGBA16_UNORM, {0}},
    {OSMESA_RGBA, GL_FLOAT, FORMAT_RGBA32_FLOAT, {0}},
    {OSMESA_BGRA, GL_UNSIGNED_BYTE, FORMAT_RGBA8_UNORM, {4, {8, 8, 8, 8}, {16, 8, 0, 24}}},
    {OSMESA_ARGB, GL_UNSIGNED_BYTE, FORMAT_RGBA8_UNORM, {4, {8, 8, 8, 8}, {8, 16, 24, 0}}},
    /* Mesa stores wide channels from red to alpha, whatever the format says. */
    {OSMESA_BGRA, GL_UNSIGNED_SHORT, FORMAT_RGBA16_UNORM, {0}},
    {OSMESA_BGRA, GL_FLOAT, FORMAT_RGBA32_FLOAT, {0}},
    {OSMESA_ARGB, GL_UNSIGNED_SHORT, FORMAT_RGBA16_UNORM, {0}},
    {OSMESA_ARGB, GL_FLOAT, FORMAT_RGBA32_FLOAT, {0}},
    {OSMESA_RGB, GL_UNSIGNED_BYTE, FORMAT_RGBX8_UNORM, {3, {8, 8, 8, 0}, {0, 8, 16, 0}}},
    {OSMESA_RGB, GL_FLOAT, FORMAT_RGB32_FLOAT, {0}},
    {OSMESA_BGR, GL_UNSIGNED_BYTE, FORMAT_RGBX8_UNORM, {3, {8, 8, 8, 0}, {16, 8, 0, 0}}},
    {OSMESA_RGB_565, GL_UNSIGNED_SHORT_5_6_5, FORMAT_RGB565_UNORM, {0}},
};

/* A type of 0 matches any. */
static const struct buffer_kind *find_buffer_kind(GLenum format, GLenum type)
{
    for (size_t i = 0; i < ARRAY_LENGTH(buffer_kinds); i++) {
        if (buffer_kinds[i].format == format && (!type || buffer_kinds[i].type == type))
            return &buffer_kinds[i];
    }
    return NULL;
}

static struct pixel_rows color_rows(const struct osmesa_context *context, const struct image *image)
{
    size_t size = context->layout.size ? context->layout.size : format_info(image->format)->size;
    size_t stride = size * (size_t)MAX(context->row_length, image->width);
    return context->y_down ? pixel_rows_top_down(context->buffer, stride, image->height, context->layout)
                           : (struct pixel_rows){context->buffer, (ptrdiff_t)stride, context->layout};
}

static size_t depth_stride(const struct image *depth)
{
    return (size_t)depth->width * format_info(depth->format)->size;
}

/* Programs keep the pointer, and expect it to follow their drawing. The pixel store does not apply to it. */
static void update_depth_copy(struct presenter *presenter)
{
    const struct osmesa_context *context = ((struct memory_presenter *)presenter)->context;
    if (!context->depth_copy || presenter != context->surface->presenter)
        return;
    struct image *depth = drawable_image(context->surface->drawable, DRAWABLE_DEPTH_STENCIL);
    if (depth && depth_stride(depth) * (size_t)depth->height <= context->depth_copy_size)
        image_read(depth, 0, 0, pixels_whole(depth), context->depth_copy, (ptrdiff_t)depth_stride(depth));
}

static void keep_size(UNUSED struct presenter *presenter, UNUSED bool exact, UNUSED int *width, UNUSED int *height)
{
}

static void show(struct presenter *presenter, struct image *image, UNUSED struct rect rect, UNUSED int interval)
{
    const struct osmesa_context *context = ((struct memory_presenter *)presenter)->context;
    if (context->buffer)
        pixels_export(image, pixels_whole(image), color_rows(context, image));
    update_depth_copy(presenter);
}

static void fetch(struct presenter *presenter, struct image *image)
{
    const struct osmesa_context *context = ((struct memory_presenter *)presenter)->context;
    if (context->buffer)
        pixels_import(image, pixels_whole(image), color_rows(context, image));
}

static void destroy_presenter(struct presenter *presenter)
{
    memory_free(presenter);
}

static void destroy_context(struct resource *resource)
{
    struct osmesa_context *context = (struct osmesa_context *)resource;
    resource_release((struct resource *)context->surface);
    memory_free(context->depth_copy);
    context->destroy_base(resource);
}

static struct osmesa_context *find_context(OSMesaContext handle)
{
    return handle_get(HANDLE_OSMESA_CONTEXT, NULL, (uintptr_t)handle);
}

OSMesaContext OSMesaCreateContextAttribs(const int *attributes, OSMesaContext share)
{
    int format = OSMESA_RGBA, depth = 0, stencil = 0, accumulation = 0, profile = OSMESA_COMPAT_PROFILE, major = 1,
        minor = 0;
    for (const int *pair = attributes; pair && pair[0]; pair += 2) {
        switch (pair[0]) {
        case OSMESA_FORMAT: format = pair[1]; break;
        case OSMESA_DEPTH_BITS: depth = pair[1]; break;
        case OSMESA_STENCIL_BITS: stencil = pair[1]; break;
        case OSMESA_ACCUM_BITS: accumulation = pair[1]; break;
        case OSMESA_PROFILE: profile = pair[1]; break;
        case OSMESA_CONTEXT_MAJOR_VERSION: major = pair[1]; break;
        case OSMESA_CONTEXT_MINOR_VERSION: minor = pair[1]; break;
        default: return NULL;
        }
    }
    struct context_request request = {.api = profile == OSMESA_CORE_PROFILE ? API_CORE : API_COMPATIBILITY};
    HELD struct osmesa_context *shared = find_context(share);
    if ((share && !shared) || depth < 0 || stencil < 0 || accumulation < 0 || !find_buffer_kind((GLenum)format, 0) ||
        (profile != OSMESA_CORE_PROFILE && profile != OSMESA_COMPAT_PROFILE) ||
        !client_context_set_version(&request, major, minor))
        return NULL;
    if (profile == OSMESA_CORE_PROFILE)
        request.api = API_CORE;

    enum context_status status;
    HELD struct osmesa_context *context = client_context_create(sizeof(*context), HANDLE_OSMESA_CONTEXT, NULL, request,
                                                                (struct client_context *)shared, &status);
    if (!context)
        return NULL;
    context->destroy_base = context->base.resource.destroy;
    context->base.resource.destroy = destroy_context;
    context->base.roams = true;
    context->format = (GLenum)format;
    context->visual = (struct visual){
        .depth_stencil = stencil      ? FORMAT_D24_S8
                         : depth > 16 ? FORMAT_D24
                         : depth      ? FORMAT_D16
                                      : FORMAT_NONE,
        .accumulation = accumulation ? FORMAT_RGBA16_SNORM : FORMAT_NONE,
        .samples = 1,
    };
    return handle_add(HANDLE_OSMESA_CONTEXT, NULL, (uintptr_t)context, context) ? context : NULL;
}

OSMesaContext OSMesaCreateContextExt(GLenum format, GLint depth, GLint stencil, GLint accumulation, OSMesaContext share)
{
    int attributes[] = {OSMESA_FORMAT, (int)format,       OSMESA_DEPTH_BITS, depth, OSMESA_STENCIL_BITS,
                        stencil,       OSMESA_ACCUM_BITS, accumulation,      0};
    return OSMesaCreateContextAttribs(attributes, share);
}

OSMesaContext OSMesaCreateContext(GLenum format, OSMesaContext share)
{
    return OSMesaCreateContextExt(format, 24, 8, 0, share);
}

OSMesaContext OSMesaGetCurrentContext(void)
{
    return binding_current(HANDLE_OSMESA_CONTEXT);
}

/* Programs free the buffer first as often as not, so nothing more is written to it. */
void OSMesaDestroyContext(OSMesaContext context)
{
    HELD struct osmesa_context *found = find_context(context);
    if (!found)
        return;
    found->buffer = NULL;
    if (found == OSMesaGetCurrentContext())
        binding_release(HANDLE_OSMESA_CONTEXT);
    handle_remove(HANDLE_OSMESA_CONTEXT, NULL, (uintptr_t)context);
}

/* The old surface is kept if it fits. Returns a reference. */
static struct client_surface *surface_for(struct osmesa_context *context, enum format color, int width, int height)
{
    const struct drawable *old = context->surface ? context->surface->drawable : NULL;
    if (old && old->visual.color == color && old->width == width && old->height == height)
        return handle_retain(context->surface);
    struct memory_presenter *presenter = memory_alloc(sizeof(*presenter));
    if (!presenter)
        return NULL;
    *presenter = (struct memory_presenter){
        {keep_size, show, fetch, update_depth_copy, destroy_presenter, false, NULL, NULL, NULL}, context};
    context->visual.color = color;
    return surface_create(sizeof(struct client_surface), SURFACE_WINDOW, &context->visual, &presenter->presenter, width,
                          height);
}

GLboolean OSMesaMakeCurrent(OSMesaContext context, void *buffer, GLenum type, GLsizei width, GLsizei height)
{
    if (!context && !buffer) {
        binding_release(HANDLE_OSMESA_CONTEXT);
        return GL_TRUE;
    }
    HELD struct osmesa_context *found = find_context(context);
    const struct buffer_kind *kind = found && type ? find_buffer_kind(found->format, type) : NULL;
    if (!kind || !buffer || MIN(width, height) < 1 || MAX(width, height) > MAX_TEXTURE_SIZE)
        return GL_FALSE;
    HELD struct client_surface *surface = surface_for(found, kind->color, width, height);
    if (!surface)
        return GL_FALSE;
    /* A program that has moved to another buffer may have freed the old one already. The picture moves with it, and so
     * does drawing that has yet to be flushed. */
    bool fresh = surface != found->surface, moved = buffer != found->buffer;
    if (fresh || moved)
        found->buffer = NULL;
    bool only_moved = moved && !fresh && found == OSMesaGetCurrentContext();
    if (!only_moved && !binding_make_current(&found->base, surface, surface, false))
        return GL_FALSE;

    bool has_memory = !fresh || surface_finished_image(surface);
    resource_release((struct resource *)found->surface);
    found->surface = handle_retain(surface);
    found->buffer = buffer;
    found->type = type;
    found->layout = kind->layout;
    /* Not read yet: the row length that goes with a buffer is set after this call. */
    if (fresh)
        drawable_disown(surface->drawable);
    return has_memory;
}

void OSMesaPixelStore(GLint name, GLint value)
{
    struct osmesa_context *context = OSMesaGetCurrentContext();
    if (context && name == OSMESA_ROW_LENGTH && value >= 0)
        context->row_length = value;
    else if (context && name == OSMESA_Y_UP)
        context->y_down = !value;
}

void OSMesaGetIntegerv(GLint name, GLint *value)
{
    const struct osmesa_context *context = OSMesaGetCurrentContext();
    switch (name) {
    case OSMESA_MAX_WIDTH:
    case OSMESA_MAX_HEIGHT: *value = MAX_TEXTURE_SIZE; break;
    case OSMESA_WIDTH: *value = context ? context->surface->drawable->width : 0; break;
    case OSMESA_HEIGHT: *value = context ? context->surface->drawable->height : 0; break;
    case OSMESA_FORMAT: *value = context ? (GLint)context->format : 0; break;
    case OSMESA_TYPE: *value = context ? (GLint)context->type : 0; break;
    case OSMESA_ROW_LENGTH: *value = context ? context->row_length : 0; break;
    case OSMESA_Y_UP: *value = !context || !context->y_down; break;
    default: break;
    }
}

GLboolean OSMesaGetColorBuffer(OSMesaContext context, GLint *width, GLint *height, GLint *format, void **buffer)
{
    HELD struct osmesa_context *found = find_context(context);
    const struct drawable *drawable = found && found->surface ? found->surface->drawable : NULL;
    *width = drawable ? drawable->width : 0;
    *height = drawable ? drawable->height : 0;
    *format = drawable ? (GLint)found->format : 0;
    *buffer = drawable ? found->buffer : NULL;
    return drawable != NULL;
}

static bool reserve_depth_copy(struct osmesa_context *context, size_t size)
{
    if (size <= context->depth_copy_size)
        return true;
    void *copy = memory_resize(context->depth_copy, size);
    if (copy) {
        context->depth_copy = copy;
        context->depth_copy_size = size;
    }
    return copy;
}

GLboolean OSMesaGetDepthBuffer(OSMesaContext context, GLint *width, GLint *height, GLint *size, void **buffer)
{
    HELD struct osmesa_context *found = find_context(context);
    struct image *depth =
        found && found->surface ? drawable_image(found->surface->drawable, DRAWABLE_DEPTH_STENCIL) : NULL;
    bool exists = depth && reserve_depth_copy(found, depth_stride(depth) * (size_t)depth->height);
    *width = exists ? depth->width : 0;
    *height = exists ? depth->height : 0;
    *size = exists ? format_info(depth->format)->size : 0;
    *buffer = exists ? found->depth_copy : NULL;
    if (exists)
        surface_wait_for_gl(found->surface);
    return exists;
}

void OSMesaColorClamp(GLboolean enable)
{
    ((PFNGLCLAMPCOLORPROC)driver_get_function("glClampColor"))(GL_CLAMP_FRAGMENT_COLOR,
                                                               enable ? GL_TRUE : GL_FIXED_ONLY);
}

void OSMesaPostprocess(UNUSED OSMesaContext context, UNUSED const char *filter, UNUSED unsigned level)
{
}

OSMESAproc OSMesaGetProcAddress(const char *name)
{
    return entry_look_up_for_program(name);
}

driver_function *osmesa_find_function(const char *name)
{
    static const struct named_function functions[] = {
        /* clang-format off */
        FUNCTION_ROW(OSMesaColorClamp) FUNCTION_ROW(OSMesaCreateContext) FUNCTION_ROW(OSMesaCreateContextAttribs)
        FUNCTION_ROW(OSMesaCreateContextExt) FUNCTION_ROW(OSMesaDestroyContext) FUNCTION_ROW(OSMesaGetColorBuffer)
        FUNCTION_ROW(OSMesaGetCurrentContext) FUNCTION_ROW(OSMesaGetDepthBuffer) FUNCTION_ROW(OSMesaGetIntegerv)
        FUNCTION_ROW(OSMesaGetProcAddress) FUNCTION_ROW(OSMesaMakeCurrent) FUNCTION_ROW(OSMesaPixelStore)
        FUNCTION_ROW(OSMesaPostprocess)
        /* clang-format on */
    };
    return function_table_find(functions, ARRAY_LENGTH(functions), name);
}
