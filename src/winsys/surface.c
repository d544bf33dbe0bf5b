/* Rendering is finished before the lock is taken, since finishing may itself present the front buffer. */
#include "winsys/surface.h"

#include "api/driver.h"
#include "api/texture/sharing.h"
#include "util/memory.h"
#include "util/options/options.h"
#include "winsys/capture.h"
#include "winsys/pixels.h"

static void finish_rendering(void)
{
    struct context *context = driver_current_context();
    if (context)
        driver_flush(context);
}

static void check_size(struct client_surface *surface, bool exact)
{
    struct drawable *drawable = surface->drawable;
    if (!surface->presenter)
        return;
    pthread_mutex_lock(&surface->lock);
    int width = drawable->width, height = drawable->height;
    surface->presenter->get_size(surface->presenter, exact, &width, &height);
    width = MIN(width, MAX_TEXTURE_SIZE);
    height = MIN(height, MAX_TEXTURE_SIZE);
    bool changed = width != drawable->width || height != drawable->height;
    pthread_mutex_unlock(&surface->lock);
    if (!changed)
        return;

    finish_rendering();
    pthread_mutex_lock(&surface->lock);
    drawable_resize(drawable, width, height);
    surface->swapped = false;
    pthread_mutex_unlock(&surface->lock);
}

void surface_check_size(struct client_surface *surface)
{
    check_size(surface, true);
}

static void check_drawable_size(struct drawable *drawable)
{
    check_size(drawable->owner, false);
}

static void present_front(struct drawable *drawable)
{
    struct client_surface *surface = drawable->owner;
    pthread_mutex_lock(&surface->lock);
    struct image *front = drawable_image(drawable, DRAWABLE_FRONT_LEFT);
    if (front) {
        surface->presenter->show(surface->presenter, front, pixels_whole(front), 0);
        if (!drawable->visual.double_buffered)
            capture_frame(front);
    }
    pthread_mutex_unlock(&surface->lock);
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
    static const struct drawable_hooks hooks = {.check_size = check_drawable_size, .present_front = present_front};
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

struct image *surface_finished_image(struct client_surface *surface)
{
    struct drawable *drawable = surface->drawable;
    finish_rendering();
    return drawable_image(drawable, drawable->visual.double_buffered ? DRAWABLE_BACK_LEFT : DRAWABLE_FRONT_LEFT);
}

static void swap_buffers(struct client_surface *surface, const struct rect *damage)
{
    struct drawable *drawable = surface->drawable;
    struct image *back = drawable_image(drawable, DRAWABLE_BACK_LEFT);
    if (!back)
        return;
    struct rect whole = pixels_whole(back);
    if (surface->presenter) {
        struct rect changed = damage && surface->swapped ? rect_intersect(*damage, whole) : whole;
        surface->presenter->show(surface->presenter, back, changed, surface->swap_interval);
    }
    capture_frame(back);
    drawable_swap(drawable);
    surface->swapped = true;
}

void surface_swap(struct client_surface *surface, const struct rect *damage)
{
    finish_rendering();
    if (surface->drawable->visual.double_buffered && surface->kind != SURFACE_PIXMAP) {
        pthread_mutex_lock(&surface->lock);
        swap_buffers(surface, damage);
        pthread_mutex_unlock(&surface->lock);
    }
    check_size(surface, false);
}

void surface_copy_to_front(struct client_surface *surface, struct rect rect)
{
    finish_rendering();
    pthread_mutex_lock(&surface->lock);
    struct image *back = drawable_image(surface->drawable, DRAWABLE_BACK_LEFT);
    if (back && !rect_is_empty(rect = rect_intersect(rect, pixels_whole(back)))) {
        struct image *front = drawable_image(surface->drawable, DRAWABLE_FRONT_LEFT);
        if (front)
            image_copy(front, 0, rect.x, rect.y, back, 0, rect);
        if (surface->presenter)
            surface->presenter->show(surface->presenter, back, rect, 0);
    }
    pthread_mutex_unlock(&surface->lock);
}

int surface_buffer_age(struct client_surface *surface)
{
    check_size(surface, false);
    return surface->swapped;
}

void surface_set_swap_interval(struct client_surface *surface, int interval)
{
    enum vblank_mode mode = options_get()->vblank_mode;
    int least = mode == VBLANK_ALWAYS, most = mode == VBLANK_NEVER ? 0 : SURFACE_MAX_SWAP_INTERVAL;
    surface->swap_interval = CLAMP(interval, least, most);
}

void surface_wait_for_gl(struct client_surface *surface)
{
    finish_rendering();
    pthread_mutex_lock(&surface->lock);
    if (surface->presenter && surface->presenter->finish)
        surface->presenter->finish(surface->presenter);
    pthread_mutex_unlock(&surface->lock);
}

void surface_wait_for_native(struct client_surface *surface)
{
    struct drawable *drawable = surface->drawable;
    struct presenter *presenter = surface->presenter;
    bool front_in_use = surface->kind == SURFACE_PIXMAP ||
                        (!drawable->visual.double_buffered && drawable->buffers[DRAWABLE_FRONT_LEFT]);
    if (!front_in_use || !presenter || !presenter->fetch)
        return;
    finish_rendering();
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
    default: return format;
    }
}

bool surface_bind_texture(struct client_surface *surface, unsigned target, bool alpha)
{
    struct image *image = surface_finished_image(surface);
    return image && sharing_bind_texture(driver_current_context(), target, image,
                                         alpha ? image->format : without_alpha(image->format));
}
