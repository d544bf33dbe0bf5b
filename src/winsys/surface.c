/* A frame begins with the first command that draws, at the size that the window has then, and ends when it is shown.
 *
 * Rendering is finished before the lock is taken, since finishing may itself present the front buffer. */
#include "winsys/surface.h"

#include <stdlib.h>
#include <sys/resource.h>

#include "api/driver.h"
#include "api/texture/sharing.h"
#include "render/transfers.h"
#include "util/memory.h"
#include "util/options/options.h"
#include "winsys/frames.h"
#include "winsys/handles.h"
#include "winsys/pixels.h"

static void finish_rendering(struct client_surface *surface)
{
    struct context *context = driver_current_context();
    if (context)
        driver_finish(context);
    drawable_wait(surface->drawable);
}

struct size {
    int width, height;
};

static struct size window_size(struct client_surface *surface, bool exact)
{
    pthread_mutex_lock(&surface->lock);
    struct size size = {surface->drawable->width, surface->drawable->height};
    if (surface->presenter)
        surface->presenter->get_size(surface->presenter, exact, &size.width, &size.height);
    pthread_mutex_unlock(&surface->lock);
    return (struct size){MIN(size.width, MAX_TEXTURE_SIZE), MIN(size.height, MAX_TEXTURE_SIZE)};
}

/* Between frames nothing is being drawn to the buffers, and this may run inside a GL command. */
static void resize(struct client_surface *surface, struct size size)
{
    struct drawable *drawable = surface->drawable;
    if (size.width == drawable->width && size.height == drawable->height)
        return;
    if (drawable->in_frame)
        finish_rendering(surface);
    pthread_mutex_lock(&surface->lock);
    drawable_resize(drawable, size.width, size.height);
    surface->swapped = false;
    pthread_mutex_unlock(&surface->lock);
}

static bool is_size_fixed(const struct client_surface *surface)
{
    return !surface->presenter || (surface->drawable->in_frame && surface->presenter->frames_set_size);
}

/* A program that has never swapped may be using the window only to read back from, and has no frame to spoil. */
void surface_check_size(struct client_surface *surface)
{
    if (!is_size_fixed(surface) && !(surface->drawable->in_frame && surface->ever_swapped))
        resize(surface, window_size(surface, true));
}

void surface_get_size(struct client_surface *surface, int *width, int *height)
{
    struct size size = {surface->drawable->width, surface->drawable->height};
    if (!is_size_fixed(surface))
        size = window_size(surface, true);
    *width = size.width;
    *height = size.height;
}

static void check_size(struct drawable *drawable)
{
    resize(drawable->owner, window_size(drawable->owner, false));
}

/* A program that sets the viewport to the window's new size has begun its frame anew, whatever it drew before. */
static void note_viewport(struct drawable *drawable, int width, int height)
{
    struct client_surface *surface = drawable->owner;
    if (is_size_fixed(surface))
        return;
    bool larger = width > drawable->width || height > drawable->height;
    struct size size = window_size(surface, larger);
    if (!drawable->in_frame || !surface->ever_swapped || (size.width == width && size.height == height))
        resize(surface, size);
}

void surface_change_visual(struct client_surface *surface, const struct visual *visual)
{
    finish_rendering(surface);
    pthread_mutex_lock(&surface->lock);
    drawable_change_visual(surface->drawable, visual);
    surface->swapped = false;
    pthread_mutex_unlock(&surface->lock);
}

static void fetch_front(struct drawable *drawable, struct image *front)
{
    struct presenter *presenter = ((struct client_surface *)drawable->owner)->presenter;
    presenter->fetch(presenter, front);
}

static void finish(struct drawable *drawable)
{
    struct client_surface *surface = drawable->owner;
    pthread_mutex_lock(&surface->lock);
    if (surface->presenter && surface->presenter->finish)
        surface->presenter->finish(surface->presenter);
    pthread_mutex_unlock(&surface->lock);
}

static void present_front(struct drawable *drawable)
{
    struct client_surface *surface = drawable->owner;
    pthread_mutex_lock(&surface->lock);
    struct image *front = drawable_image(drawable, DRAWABLE_FRONT_LEFT);
    if (front) {
        surface->presenter->show(surface->presenter, front, pixels_whole(front), 0);
        if (!drawable->visual.double_buffered)
            render_present(front);
    }
    drawable_end_frame(drawable);
    pthread_mutex_unlock(&surface->lock);
    frames_stop_if_done();
}

static void destroy_surface(struct resource *resource)
{
    struct client_surface *surface = (struct client_surface *)resource;
    if (surface->drawable) {
        surface->drawable->hooks = NULL;
        resource_release(&surface->drawable->resource);
    }
    if (surface->presenter)
        surface->presenter->destroy(surface->presenter);
    pthread_mutex_destroy(&surface->lock);
    memory_free(surface);
}

void *surface_create(size_t size, enum surface_kind kind, const struct visual *visual, struct presenter *presenter,
                     int width, int height)
{
    static const struct drawable_hooks hooks = {check_size, note_viewport, fetch_front, present_front, finish, NULL};
    struct client_surface *surface = memory_alloc(size);
    if (!surface) {
        if (presenter)
            presenter->destroy(presenter);
        return NULL;
    }
    resource_init(&surface->resource, destroy_surface);
    pthread_mutex_init(&surface->lock, NULL);
    surface->kind = kind;
    surface->presenter = presenter;
    surface_set_swap_interval(surface, options_get()->vblank_mode >= VBLANK_DEFAULT_ON);
    if (presenter)
        presenter->get_size(presenter, false, &width, &height);

    surface->drawable = drawable_create(visual, MIN(width, MAX_TEXTURE_SIZE), MIN(height, MAX_TEXTURE_SIZE),
                                        presenter ? &hooks : NULL, surface);
    if (!surface->drawable) {
        resource_release(&surface->resource);
        return NULL;
    }
    surface_wait_for_native(surface);
    return surface;
}

static struct image *drawn_image(struct client_surface *surface)
{
    struct drawable *drawable = surface->drawable;
    return drawable_image(drawable, drawable->visual.double_buffered ? DRAWABLE_BACK_LEFT : DRAWABLE_FRONT_LEFT);
}

struct image *surface_finished_image(struct client_surface *surface)
{
    finish_rendering(surface);
    return drawn_image(surface);
}

void surface_end_frame(struct client_surface *surface)
{
    driver_flush_frame(driver_current_context());
    struct image *image = drawn_image(surface);
    if (image)
        render_present(image);
    frames_stop_if_done();
}

/* A program that sleeps between frames gains nothing if a swap returns early, and may be waiting for another to look at
 * its window. So that is only for one that has gone straight on from its last few swaps. */
#define RESTLESS_SWAPS 2

static long count_sleeps(void)
{
    struct rusage usage;
    return getrusage(RUSAGE_THREAD, &usage) ? -1 : usage.ru_nvcsw;
}

static bool may_swap_early(struct client_surface *surface)
{
    long sleeps = count_sleeps();
    bool has_slept = !surface->ever_swapped || sleeps < 0 || sleeps != surface->sleeps_at_swap;
    surface->restless_swaps = has_slept ? 0 : MIN(surface->restless_swaps + 1, RESTLESS_SWAPS);
    return surface->restless_swaps == RESTLESS_SWAPS;
}

/* With a renderer, the frame has only been flushed. */
static void swap_buffers(struct client_surface *surface, const struct rect *damage, struct renderer *renderer,
                         int interval)
{
    struct drawable *drawable = surface->drawable;
    struct presenter *presenter = surface->presenter;
    struct image *back = drawable_image(drawable, DRAWABLE_BACK_LEFT);
    if (!back)
        return;
    struct rect whole = pixels_whole(back),
                changed = damage && surface->swapped ? rect_intersect(*damage, whole) : whole;
    if (presenter && !(renderer && presenter->show_later(presenter, renderer, back, changed, interval))) {
        renderer_sync(renderer, &back->resource, ACCESS_READ);
        presenter->show(presenter, back, changed, interval);
    }
    render_present(back);
    drawable_swap(drawable);
    surface->swapped = surface->ever_swapped = true;
    surface->swap_count++;
}

void surface_swap(struct client_surface *surface, const struct rect *damage)
{
    struct context *context = driver_current_context();
    const struct presenter *presenter = surface->presenter;
    bool swaps = surface_can_swap(surface);
    pthread_mutex_lock(&surface->lock);
    bool is_early = context && swaps && (!presenter || (presenter->show_later && may_swap_early(surface)));
    pthread_mutex_unlock(&surface->lock);
    if (is_early)
        driver_flush_frame(context);
    else
        finish_rendering(surface);
    if (swaps) {
        pthread_mutex_lock(&surface->lock);
        swap_buffers(surface, damage, is_early ? driver_renderer(context) : NULL, surface->swap_interval);
        surface->sleeps_at_swap = count_sleeps();
        pthread_mutex_unlock(&surface->lock);
    }
    drawable_end_frame(surface->drawable);
    frames_stop_if_done();
}

int64_t surface_swap_at(struct client_surface *surface, struct refresh refresh)
{
    finish_rendering(surface);
    pthread_mutex_lock(&surface->lock);
    swap_buffers(surface, NULL, NULL, 0);
    int64_t count = surface->swap_count;
    surface->timed_swap = (struct timed_swap){count, refresh};
    pthread_mutex_unlock(&surface->lock);
    drawable_end_frame(surface->drawable);
    frames_stop_if_done();
    return count;
}

void surface_copy_to_front(struct client_surface *surface, struct rect rect)
{
    finish_rendering(surface);
    pthread_mutex_lock(&surface->lock);
    struct image *back = drawable_image(surface->drawable, DRAWABLE_BACK_LEFT);
    if (back && !rect_is_empty(rect = rect_intersect(rect, pixels_whole(back)))) {
        struct image *front = drawable_image(surface->drawable, DRAWABLE_FRONT_LEFT);
        if (front)
            image_copy(front, 0, rect.x, rect.y, back, 0, rect);
        if (surface->presenter)
            surface->presenter->show(surface->presenter, back, rect, 0);
    }
    drawable_end_frame(surface->drawable);
    pthread_mutex_unlock(&surface->lock);
}

/* The answer has to hold for the frame that follows, so that begins here. */
int surface_buffer_age(struct client_surface *surface)
{
    if (surface->presenter && !surface->drawable->in_frame)
        check_size(surface->drawable);
    surface->drawable->in_frame = true;
    return surface->swapped;
}

void surface_set_swap_interval(struct client_surface *surface, int interval)
{
    enum vblank_mode mode = options_get()->vblank_mode;
    int least = mode == VBLANK_ALWAYS, most = mode == VBLANK_NEVER ? 0 : SURFACE_MAX_SWAP_INTERVAL;
    surface->swap_interval = CLAMP(abs(MAX(interval, -most)), least, most);
    surface->late_swaps_tear = interval < 0;
}

void surface_wait_for_gl(struct client_surface *surface)
{
    finish_rendering(surface);
    finish(surface->drawable);
}

void surface_wait_for_native(struct client_surface *surface)
{
    struct drawable *drawable = surface->drawable;
    struct presenter *presenter = surface->presenter;
    bool front_in_use = surface->kind == SURFACE_PIXMAP ||
                        (!drawable->visual.double_buffered && drawable->buffers[DRAWABLE_FRONT_LEFT]);
    if (!front_in_use || !presenter || !presenter->fetch)
        return;
    finish_rendering(surface);
    pthread_mutex_lock(&surface->lock);
    struct image *front = drawable_image(drawable, DRAWABLE_FRONT_LEFT);
    if (front)
        presenter->fetch(presenter, front);
    pthread_mutex_unlock(&surface->lock);
}

static enum format without_alpha(enum format format)
{
    switch (format) {
    case FORMAT_RGBA8_UNORM: return FORMAT_RGBX8_UNORM;
    case FORMAT_RGBA8_SRGB: return FORMAT_RGBX8_SRGB;
    case FORMAT_RGB10_A2_UNORM: return FORMAT_RGB10_X2_UNORM;
    case FORMAT_RGBA16_FLOAT: return FORMAT_RGBX16_FLOAT;
    default: return format;
    }
}

/* Returns a reference to an image of one sample, or NULL. */
static struct image *resolve(struct image *image, bool invert)
{
    if (image->samples == 1 && !invert)
        return handle_retain(image);
    size_t stride = (size_t)image->width * format_info(image->format)->size;
    void *texels = memory_alloc_array((size_t)image->height, stride);
    struct image *resolved = texels ? image_create(image->format, image->width, image->height, 1, 1) : NULL;
    if (resolved) {
        struct pixel_rows rows = {texels, (ptrdiff_t)stride, {0}};
        pixels_export(image, pixels_whole(image), rows);
        pixels_import(resolved, pixels_whole(resolved),
                      invert ? pixel_rows_top_down(texels, stride, image->height, rows.layout) : rows);
    }
    memory_free(texels);
    return resolved;
}

bool surface_bind_texture(struct client_surface *surface, unsigned target, bool alpha)
{
    struct image *finished = surface_finished_image(surface);
    HELD struct image *image = finished ? resolve(finished, surface->kind == SURFACE_PIXMAP) : NULL;
    return image && sharing_bind_texture(driver_current_context(), target, image,
                                         alpha ? image->format : without_alpha(image->format));
}
