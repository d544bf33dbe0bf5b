/* The commands that move or make data with no shader of the program's. Those that return a bool are false if they ran
 * at once and memory ran out; a later failure is the renderer's. */
#pragma once

#include "render/renderer.h"
#include "transfer/blit.h"

bool renderer_blit(struct renderer *renderer, const struct blit *blit);

/* As image_copy, for several layers. */
struct image_copy {
    struct image *target, *source;
    struct box to;
    int x, y, layer; /* in the source */
};

void renderer_copy_image(struct renderer *renderer, const struct image_copy *copy);

/* As image_generate_mipmap. */
struct mipmap {
    struct image *target, *source;
    enum format format;
    int first_layer, layer_count;
    bool volume;
};

bool renderer_generate_mipmap(struct renderer *renderer, const struct mipmap *mipmap);

/* The two have one size, and do not overlap. */
void renderer_copy_bytes(struct renderer *renderer, struct buffer_range target, struct buffer_range source);
/* Repeats the first `size` bytes of `value`, which divide the range. */
void renderer_fill_bytes(struct renderer *renderer, struct buffer_range target, const uint32_t value[4], size_t size);
/* Writes the counter's final value, but at most `largest`, in the 4 or 8 bytes of the range. */
void renderer_store_counter(struct renderer *renderer, struct buffer_range target, struct counter *counter,
                            uint64_t largest);

/* Tells observers that the image is a finished frame. Its rendering has been handed to the device. */
void render_present(struct image *image);

struct delivery {
    struct surface surface;
    struct rect rect;
};

/* Tells observers that the program has asked to read these pixels back, if they are colours and not integers. */
void renderer_deliver(struct renderer *renderer, const struct surface *surface, struct box box);
