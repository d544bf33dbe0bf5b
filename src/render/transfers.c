#include "render/transfers.h"

#include <string.h>

#include "render/observer.h"
#include "util/bulk.h"

static uint64_t bytes_in(const struct image *image, int width, int height, int layers)
{
    return (uint64_t)width * (uint64_t)height * (uint64_t)layers * image->block_size / 16;
}

/* Images */

static bool run_blit(const void *blit)
{
    return blit_run(blit);
}

/* The pixel transfer operations are too large to copy, and too rare to matter. */
bool renderer_blit(struct renderer *renderer, const struct blit *blit)
{
    struct blit plain = *blit;
    if (!blit_uses_transfer(blit))
        plain.transfer = NULL;
    struct rect area = blit_area(blit);
    return rect_is_empty(area) ||
           renderer_submit(renderer,
                           &(struct command){
                               .kind = COMMAND_BLIT,
                               .timing = plain.transfer ? RUN_AT_ONCE : RUN_IN_TURN,
                               .cost = bytes_in(blit->target.image, area.width, area.height, 1),
                               COMMAND_USES(use_to_read(blit->source.image), use_to_write(blit->target.image)),
                               COMMAND_ARGUMENTS(&plain),
                               .run = run_blit,
                           });
}

static bool run_image_copy(const void *arguments)
{
    const struct image_copy *copy = arguments;
    struct rect from = {copy->x, copy->y, copy->to.width, copy->to.height};
    for (int z = 0; z < copy->to.depth; z++)
        image_copy(copy->target, copy->to.z + z, copy->to.x, copy->to.y, copy->source, copy->layer + z, from);
    return true;
}

void renderer_copy_image(struct renderer *renderer, const struct image_copy *copy)
{
    renderer_submit(renderer, &(struct command){
                                  .kind = COMMAND_COPY,
                                  .cost = bytes_in(copy->target, copy->to.width, copy->to.height, copy->to.depth),
                                  COMMAND_USES(use_to_read(copy->source), use_to_write(copy->target)),
                                  COMMAND_ARGUMENTS(copy),
                                  .run = run_image_copy,
                              });
}

static bool run_mipmap(const void *arguments)
{
    const struct mipmap *m = arguments;
    return image_generate_mipmap(m->target, m->source, m->format, m->first_layer, m->layer_count, m->volume);
}

bool renderer_generate_mipmap(struct renderer *renderer, const struct mipmap *mipmap)
{
    const struct image *source = mipmap->source;
    return renderer_submit(renderer, &(struct command){
                                         .kind = COMMAND_MIPMAP,
                                         .cost = bytes_in(source, source->width, source->height, mipmap->layer_count),
                                         COMMAND_USES(use_to_read(mipmap->source), use_to_write(mipmap->target)),
                                         COMMAND_ARGUMENTS(mipmap),
                                         .run = run_mipmap,
                                     });
}

void render_present(struct image *image)
{
    struct command command = {.kind = COMMAND_PRESENT, COMMAND_USES(use_to_read(image)), .arguments = image};
    observer_set waiting = observers_watch(COMMAND_PRESENT) ? observers_before(NULL, &command) : 0;
    if (waiting) {
        renderer_sync(NULL, &image->resource, ACCESS_READ);
        observers_after(NULL, &command, waiting);
    }
}

void renderer_deliver(struct renderer *renderer, const struct surface *surface, struct box box)
{
    if (!observers_watch(COMMAND_DELIVER) || !format_info(surface->format)->bits[0] ||
        format_is_integer(surface->format))
        return;
    struct delivery delivery = {*surface, {box.x, box.y, box.width, box.height}};
    delivery.surface.layer += box.z;
    struct command command = {
        .kind = COMMAND_DELIVER, COMMAND_USES(use_to_read(surface->image)), .arguments = &delivery};
    observer_set waiting = observers_before(NULL, &command);
    if (waiting) {
        renderer_sync(renderer, &surface->image->resource, ACCESS_READ);
        observers_after(NULL, &command, waiting);
    }
}

/* Buffers */

struct byte_copy {
    struct buffer_range target, source;
};

static bool run_byte_copy(const void *arguments)
{
    const struct byte_copy *copy = arguments;
    bulk_move(copy->target.data, copy->source.data, copy->target.size);
    return true;
}

void renderer_copy_bytes(struct renderer *renderer, struct buffer_range target, struct buffer_range source)
{
    struct byte_copy copy = {target, source};
    renderer_submit(renderer, &(struct command){
                                  .kind = COMMAND_COPY,
                                  .cost = target.size,
                                  COMMAND_USES(use_to_read(source.owner), use_to_write(target.owner)),
                                  COMMAND_ARGUMENTS(&copy),
                                  .run = run_byte_copy,
                              });
}

struct byte_fill {
    struct buffer_range target;
    uint32_t value[4];
    size_t size;
};

static bool run_byte_fill(const void *arguments)
{
    const struct byte_fill *fill = arguments;
    uint8_t *start = fill->target.data;
    memcpy(start, fill->value, fill->size);
    for (size_t done = fill->size; done < fill->target.size; done *= 2)
        bulk_move(start + done, start, MIN(done, fill->target.size - done));
    return true;
}

void renderer_fill_bytes(struct renderer *renderer, struct buffer_range target, const uint32_t value[4], size_t size)
{
    struct byte_fill fill = {target, {value[0], value[1], value[2], value[3]}, size};
    renderer_submit(renderer, &(struct command){
                                  .kind = COMMAND_COPY,
                                  .cost = target.size,
                                  COMMAND_USES(use_to_write(target.owner)),
                                  COMMAND_ARGUMENTS(&fill),
                                  .run = run_byte_fill,
                              });
}

struct counter_store {
    struct buffer_range target;
    const struct counter *counter;
    uint64_t largest;
};

static bool run_counter_store(const void *arguments)
{
    const struct counter_store *store = arguments;
    uint64_t value = store->counter->value;
    value = MIN(value, store->largest);
    uint32_t narrow = (uint32_t)value;
    memcpy(store->target.data, store->target.size == sizeof(narrow) ? (void *)&narrow : &value, store->target.size);
    return true;
}

/* Draws add to a counter as its readers, so it takes a writer to come after them all. */
void renderer_store_counter(struct renderer *renderer, struct buffer_range target, struct counter *counter,
                            uint64_t largest)
{
    struct counter_store store = {target, counter, largest};
    renderer_submit(renderer, &(struct command){
                                  .kind = COMMAND_QUERY,
                                  COMMAND_USES(use_to_write(counter), use_to_write(target.owner)),
                                  COMMAND_ARGUMENTS(&store),
                                  .run = run_counter_store,
                              });
}
