/* Runs a pass: the draws and clears that one batch has for one render target.
 *
 * It goes in rounds, and most passes have one. A round cuts as many draws into jobs as its budget allows, shades all
 * their geometry in parallel, and then draws all the tiles. */
#pragma once

#include "geometry/pipeline.h"

/* One of the two is set. */
struct pass_item {
    const struct draw *draw;
    const struct scene_clear *clear;
};

/* What the passes of one renderer share. A zeroed one is ready for crew_prepare. */
struct crew {
    /* Each thread's working memory. */
    struct worker **workers;
    struct tile_worker **tile_workers;
    atomic_bool was_pixel_bound, was_strewn; /* the last long round, which later ones are sized by */
};

/* False if memory runs out. */
bool crew_prepare(struct crew *crew);
void crew_free(struct crew *crew);

/* The working memory for a pass, which can serve one after another. */
struct pass;

/* NULL if memory runs out. */
struct pass *pass_create(struct crew *crew);
void pass_destroy(struct pass *pass);

/* Shades the geometry of the first round, and so touches neither the target nor what only fragment shaders use. The
 * items must last until the pass has finished. */
void pass_begin(struct pass *pass, const struct render_target *target, const struct pass_item *items, unsigned count);
/* Does the rest. False if memory or time ran out for some part. */
bool pass_finish(struct pass *pass);
