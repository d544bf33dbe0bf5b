/* A drawable's buffers are allocated when first used, so a program pays only for those it touches.
 *
 * GL leaves the back buffer undefined after a swap, but programs written against other software drivers expect it to
 * be unchanged. A swap therefore exchanges the two images and marks the back one stale. It is refreshed from the front
 * one when next used, unless a clear gets there first, as it nearly always does. */
#include "fbo/drawable.h"

#include "render/transfers.h"
#include "util/memory.h"

enum format visual_format(const struct visual *visual, enum drawable_buffer buffer)
{
    switch (buffer) {
    case DRAWABLE_FRONT_LEFT: return visual->color;
    case DRAWABLE_BACK_LEFT: return visual->double_buffered ? visual->color : FORMAT_NONE;
    case DRAWABLE_FRONT_RIGHT: return visual->stereo ? visual->color : FORMAT_NONE;
    case DRAWABLE_BACK_RIGHT: return visual->stereo && visual->double_buffered ? visual->color : FORMAT_NONE;
    case DRAWABLE_DEPTH_STENCIL: return visual->depth_stencil;
    case DRAWABLE_ACCUMULATION: return visual->accumulation;
    default: return (unsigned)(buffer - DRAWABLE_AUXILIARY0) < visual->auxiliary_buffers ? visual->color : FORMAT_NONE;
    }
}

static void destroy_drawable(struct resource *resource)
{
    struct drawable *drawable = CONTAINER_OF(resource, struct drawable, resource);
    if (drawable->hooks && drawable->hooks->destroy)
        drawable->hooks->destroy(drawable);
    for (unsigned buffer = 0; buffer < DRAWABLE_BUFFER_COUNT; buffer++)
        resource_release((struct resource *)drawable->buffers[buffer]);
    pthread_mutex_destroy(&drawable->mutex);
    memory_free(drawable);
}

struct drawable *drawable_create(const struct visual *visual, int width, int height, const struct drawable_hooks *hooks,
                                 void *owner)
{
    struct drawable *drawable = memory_alloc(sizeof(*drawable));
    if (!drawable)
        return NULL;
    resource_init(&drawable->resource, destroy_drawable);
    pthread_mutex_init(&drawable->mutex, NULL);
    drawable->visual = *visual;
    drawable->width = CLAMP(width, 0, MAX_TEXTURE_SIZE);
    drawable->height = CLAMP(height, 0, MAX_TEXTURE_SIZE);
    drawable->hooks = hooks;
    drawable->owner = owner;
    return drawable;
}

/* A drawable of no size still has a pixel, so that its buffers always exist. */
static struct image *create_buffer(struct drawable *drawable, enum drawable_buffer buffer)
{
    enum format format = visual_format(&drawable->visual, buffer);
    if (format == FORMAT_NONE)
        return NULL;
    unsigned samples = buffer == DRAWABLE_ACCUMULATION ? 1 : MAX(drawable->visual.samples, 1u);
    struct image *image = image_create(format, MAX(drawable->width, 1), MAX(drawable->height, 1), 1, samples);
    if (!image)
        atomic_store(&drawable->starved, true);
    return image;
}

static struct image *realize_buffer(struct drawable *drawable, enum drawable_buffer buffer)
{
    if (!drawable->buffers[buffer])
        drawable->buffers[buffer] = create_buffer(drawable, buffer);
    return drawable->buffers[buffer];
}

static void wait_locked(const struct drawable *drawable)
{
    for (unsigned buffer = 0; buffer < DRAWABLE_BUFFER_COUNT; buffer++) {
        if (drawable->buffers[buffer])
            renderer_sync(NULL, &drawable->buffers[buffer]->resource, ACCESS_WRITE);
    }
}

void drawable_wait(struct drawable *drawable)
{
    pthread_mutex_lock(&drawable->mutex);
    wait_locked(drawable);
    pthread_mutex_unlock(&drawable->mutex);
}

static void refresh_back(struct drawable *drawable, enum drawable_buffer back, struct renderer *renderer)
{
    if (!(drawable->stale & BIT(back)))
        return;
    struct image *front = drawable->buffers[back - 1], *image = realize_buffer(drawable, back);
    drawable->stale &= ~BIT(back);
    if (!front || !image)
        return;
    if (renderer) {
        renderer_copy_image(renderer,
                            &(struct image_copy){image, front, .to = {0, 0, 0, front->width, front->height, 1}});
    } else {
        wait_locked(drawable);
        image_copy(image, 0, 0, 0, front, 0, (struct rect){0, 0, front->width, front->height});
    }
}

struct image *drawable_image(struct drawable *drawable, enum drawable_buffer buffer)
{
    return drawable_image_for(NULL, drawable, buffer);
}

struct image *drawable_image_for(struct renderer *renderer, struct drawable *drawable, enum drawable_buffer buffer)
{
    pthread_mutex_lock(&drawable->mutex);
    /* Whoever asks for a front buffer may draw to it. */
    if (buffer < DRAWABLE_AUXILIARY0)
        refresh_back(drawable, buffer | 1, renderer);
    struct image *image = realize_buffer(drawable, buffer);
    if (image && drawable->stale & BIT(buffer) && drawable->hooks) {
        wait_locked(drawable);
        drawable->hooks->fetch_front(drawable, image);
    }
    drawable->stale &= ~BIT(buffer);
    pthread_mutex_unlock(&drawable->mutex);
    return image;
}

void drawable_discard(struct drawable *drawable, enum drawable_buffer buffer)
{
    pthread_mutex_lock(&drawable->mutex);
    drawable->stale &= ~BIT(buffer);
    pthread_mutex_unlock(&drawable->mutex);
}

void drawable_resize(struct drawable *drawable, int width, int height)
{
    width = CLAMP(width, 0, MAX_TEXTURE_SIZE);
    height = CLAMP(height, 0, MAX_TEXTURE_SIZE);
    if (width == drawable->width && height == drawable->height)
        return;
    pthread_mutex_lock(&drawable->mutex);
    wait_locked(drawable);
    drawable->width = width;
    drawable->height = height;
    for (unsigned buffer = 0; buffer < DRAWABLE_BUFFER_COUNT; buffer++) {
        struct image *old = drawable->buffers[buffer];
        if (!old)
            continue;
        struct image *image = drawable->buffers[buffer] = create_buffer(drawable, buffer);
        if (image)
            image_copy(image, 0, 0, 0, old, 0,
                       (struct rect){0, 0, MIN(old->width, image->width), MIN(old->height, image->height)});
        resource_release(&old->resource);
    }
    atomic_fetch_add(&drawable->stamp, 1);
    pthread_mutex_unlock(&drawable->mutex);
}

void drawable_change_visual(struct drawable *drawable, const struct visual *visual)
{
    pthread_mutex_lock(&drawable->mutex);
    for (unsigned buffer = 0; buffer < DRAWABLE_BUFFER_COUNT; buffer++) {
        if (visual->samples == drawable->visual.samples &&
            visual_format(visual, buffer) == visual_format(&drawable->visual, buffer))
            continue;
        resource_release((struct resource *)drawable->buffers[buffer]);
        drawable->buffers[buffer] = NULL;
        drawable->stale &= ~BIT(buffer);
    }
    drawable->visual = *visual;
    atomic_fetch_add(&drawable->stamp, 1);
    pthread_mutex_unlock(&drawable->mutex);
}

void drawable_disown(struct drawable *drawable)
{
    pthread_mutex_lock(&drawable->mutex);
    drawable->stale |= BIT(DRAWABLE_FRONT_LEFT);
    atomic_fetch_add(&drawable->stamp, 1);
    pthread_mutex_unlock(&drawable->mutex);
}

void drawable_end_frame(struct drawable *drawable)
{
    atomic_store(&drawable->in_frame, false);
    atomic_fetch_add(&drawable->stamp, 1);
}

static void swap_pair(struct drawable *drawable, enum drawable_buffer front, enum drawable_buffer back)
{
    struct image *shown = drawable->buffers[back];
    if (!shown || (drawable->stale & BIT(back)))
        return;
    drawable->stale |= BIT(back);
    drawable->buffers[back] = drawable->buffers[front];
    drawable->buffers[front] = shown;
}

void drawable_swap(struct drawable *drawable)
{
    if (!drawable->visual.double_buffered)
        return;
    pthread_mutex_lock(&drawable->mutex);
    swap_pair(drawable, DRAWABLE_FRONT_LEFT, DRAWABLE_BACK_LEFT);
    swap_pair(drawable, DRAWABLE_FRONT_RIGHT, DRAWABLE_BACK_RIGHT);
    atomic_fetch_add(&drawable->stamp, 1);
    pthread_mutex_unlock(&drawable->mutex);
}
