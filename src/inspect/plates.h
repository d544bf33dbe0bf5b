/* The pictures of a frame. A *plate* is one layer of an image. A *patch* is a PNG of the part of a plate that has
 * changed since its last, so the page finds what a plate held after any event by laying patches over each other.
 *
 * Patches have a budget. As that runs low, large changes wait for longer, and are shown together. */
#pragma once

#include "api/checks/describe.h"
#include "inspect/inspect.h"
#include "inspect/json.h"
#include "util/array.h"

struct plate {
    struct surface surface; /* holds a reference */
    struct phrase name;
    int step;          /* a picture has one pixel for this many, each way */
    bool is_thumbnail; /* it has only been sampled */
    bool is_map;
    int map;            /* the plate that counts the fragments drawn here, or -1 */
    struct rect change; /* since the last patch */
    unsigned waited;    /* events for which that has not been shown */
    unsigned layered;   /* patches since the last whole one */
    float cost;         /* of each pixel in the last patch */
};

struct plates {
    uint8_t *(*encode_png)(struct inspect_picture picture, size_t *size); /* NULL for no patches */
    ARRAY(struct plate) all;
    unsigned map_count;
    int64_t spent;
    struct text patches;
};

/* These give a plate's number, or -1 if there is no room for it. */
int plates_find(struct plates *plates, const struct surface *surface, const char *name, bool is_thumbnail);
/* For the draws to a plate. NULL if there is no room. */
struct image *plates_map(struct plates *plates, int plate);

/* The first plate of an image that has been drawn to, or NULL. */
const struct plate *plates_target_of(const struct plates *plates, const struct resource *resource);
void plates_note_change(struct plates *plates, const struct resource *resource, int layer, int layers,
                        struct rect rect);
#define PLATES_WHOLE ((struct rect){0, 0, INT32_MAX, INT32_MAX})

enum urgency {
    URGENCY_LOW,  /* after one of many draws */
    URGENCY_HIGH, /* when a plate is read, or left */
    URGENCY_SHOWN,
};

/* Makes a patch, if there is a change and the budget allows. False if the change is still not shown. */
bool plates_show(struct plates *plates, int plate, unsigned events_done, enum urgency urgency);

/* The members "surfaces" and "patches". */
void plates_write(const struct plates *plates, struct text *json);
void plates_free(struct plates *plates);
