/* Fills one chunk of a scene. Each thread has a binner, and a zeroed one is ready for use. */
#pragma once

#include "raster/scene.h"
#include "util/array.h"

struct binner {
    const struct raster_setup *setup;
    const uint8_t *vertices; /* set before anything is added */
    ARRAY(struct binned_primitive) primitives;
    ARRAY(uint32_t) lows, highs; /* the halves of each primitive's struct tile_box */
    ARRAY(struct shape) shapes;
    uint64_t cost;
    uint32_t rejected; /* plain primitives, by their outcodes */
    uint32_t stipple;  /* the line stipple's counter, in subpixels; it lasts from chunk to chunk */
    bool has_points, failed;
};

void binner_begin(struct binner *binner, const struct raster_setup *setup);
/* Moves what was added into the chunk, with its memory from `arena`. False if memory ran out at any point. */
bool binner_finish(struct binner *binner, struct scene *scene, unsigned chunk, struct arena *arena);
void binner_free(struct binner *binner);
bool binner_reserve(struct binner *binner, uint32_t extra);

/* Filled triangles for the first viewport and layer. */
struct triangle_list {
    const uint32_t *corners; /* three vertex offsets each */
    const uint32_t *ids;
    uint32_t id_mask, count;
    bool last_provokes;
};

/* Culls and adds triangles from `first` on, up to one that has to be clipped. Returns its index, or the count. */
typedef uint32_t triangle_binner(struct binner *binner, const struct triangle_list *list, uint32_t first);
VECTOR_DECLARE(triangle_binner, binner_add_triangles);

/* The primitive that a piece, an edge or a point comes from. */
struct shape_source {
    uint32_t vertices[3], id;
    uint16_t layer, viewport;
    bool back;
    float depth_offset;
};

/* shapes.c. The corners are inside the guard band. */
/* `origin` is where its planes are measured from. It has no edges or slopes yet. */
struct shape shape_begin_polygon(const struct shape_source *source, const struct corner *origin);
void binner_add_shape(struct binner *binner, const struct shape_source *source, struct shape *shape);
void binner_add_piece(struct binner *binner, const struct shape_source *source, const struct corner *c0,
                      const struct corner *c1, const struct corner *c2);
void binner_add_line(struct binner *binner, const struct shape_source *source, const struct corner *start,
                     const struct corner *end);
void binner_add_point(struct binner *binner, const struct shape_source *source, const struct corner *center,
                      float size);
/* One for the first viewport and layer that needs no clipping. */
void binner_add_plain_point(struct binner *binner, uint32_t vertex, uint32_t id, float size);
struct shape shape_of_plain_point(const struct chunk *chunk, const struct binned_primitive *point);
