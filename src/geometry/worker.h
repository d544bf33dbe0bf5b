/* One thread's trip through the geometry stages, for one job. */
#pragma once

#include "geometry/assemble.h"
#include "geometry/indices.h"
#include "geometry/stage.h"
#include "geometry/tessellator.h"
#include "raster/binner.h"

/* Primitives between two stages. */
struct primitive_list {
    const uint8_t *vertices;
    const uint32_t *corners; /* offsets of vertices */
    const uint32_t *tags;
    uint32_t count;
    unsigned corner_count;
};

struct captured {
    struct primitive_list streams[MAX_VERTEX_STREAMS];
    size_t starts[MAX_CAPTURE_BUFFERS];
};

/* The same pieces, for each of some instances. */
struct job {
    const struct draw *draw; /* NULL in the place of a clear */
    const struct piece *pieces;
    uint32_t piece_count, primitive_count;
    uint32_t first_instance, instance_count;
    bool continues_stipple;    /* from the job before it, which has just run */
    struct captured *captured; /* once the job has run */
};

typedef ARRAY(uint32_t) word_array;

/* A zeroed one is ready for use. */
struct worker {
    struct arena *arena; /* for what the tiles will read; the caller sets it, and the binner's stipple */
    struct routine_scratch scratch;
    struct binner binner;
    struct job *job;
    const struct pipeline *pipeline;
    uint32_t first_id; /* the gl_PrimitiveID that the job starts at */

    word_array corners, tags, vertex_ids, instance_ids;
    struct tessellation tessellation;
    word_array patch_corners, patch_numbers, tessellated_tags;
    word_array emitted, emitted_corners, emitted_tags;
    struct vertex_table vertex_table;
};

/* Each function below is false if memory runs out. */

/* worker.c */
bool worker_run(struct worker *worker, struct job *job, struct scene *scene, unsigned chunk);
void worker_free(struct worker *worker);
/* Room for `count` of a stage's vertices, rounded up to whole batches. NULL if there is none. */
uint8_t *worker_alloc_vertices(struct worker *worker, enum stage stage, uint64_t count);
/* Fills in the arguments that all stages share, and runs the stage's routine. */
bool worker_run_stage(struct worker *worker, enum stage stage, struct stage_arguments *arguments, uint32_t lanes);
/* Takes what leaves the last stage on to the counters, transform feedback and the rasterizer. */
bool worker_deliver(struct worker *worker, const struct primitive_list *list, unsigned stream);
/* Pads a list of `count` words to whole batches. It has room for that. */
void worker_pad(void *list, uint32_t count);

/* vertices.c: assembles the job's primitives, and shades their vertices. */
bool worker_shade_vertices(struct worker *worker, struct primitive_list *list);
/* job_arrays.c: sets the arguments' arrays and elements, for a draw whose own the routine cannot fetch from. `places`
 * has the `corner_count` corners of an instance as they were assembled, and the worker has them as offsets. */
bool worker_narrow_arrays(struct worker *worker, const uint32_t *places, uint32_t corner_count,
                          struct stage_arguments *arguments);
/* tessellation_stages.c: replaces patches with what they turn into. */
bool worker_tessellate(struct worker *worker, struct primitive_list *list);
/* geometry_stage.c: delivers each stream. */
bool worker_run_geometry_shader(struct worker *worker, const struct primitive_list *list);
/* primitives.c: clips, culls and bins. */
void worker_rasterize(struct worker *worker, const struct primitive_list *list);

/* capture.c: jobs take their places in the draw's buffers one at a time, in order. Then they may all write at once. */
void capture_place(struct job *job);
void capture_write(const struct job *job);
