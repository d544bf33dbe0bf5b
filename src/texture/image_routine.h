/* Work on whole images that must serve every format is generated code. A batch is a block, and a run is a strip: blocks
 * that lie side by side. */
#pragma once

#include "jit/jit.h"
#include "texture/image.h"

typedef void image_routine_builder(struct ir_builder *b, const void *key);

struct image_routine_kind {
    const char *name;
    image_routine_builder *build;
    size_t key_size; /* keys are compared as bytes */
};

/* A routine, with the memory that one caller needs to run it. */
struct image_routine {
    const struct jit_routine *code;
    uint8_t *scratch;
    size_t scratch_size; /* for each thread */
    unsigned threads;
};

/* Compiles the routine if it is new. If memory runs out, it is false and `code` is NULL. */
bool image_routine_begin(struct image_routine *routine, const struct image_routine_kind *kind, const void *key,
                         bool parallel);
void image_routine_run(const struct image_routine *routine, const void *arguments, unsigned blocks, unsigned thread);
/* Also accepts a zeroed routine, and one that failed to begin. */
void image_routine_end(struct image_routine *routine);

/* The arguments of a routine that makes blocks from blocks, or the first of them. */
struct strip_arguments {
    const uint8_t *source;
    uint8_t *target;
    uint32_t source_step, target_step; /* bytes from a block to the next */
    struct rect area;                  /* the texels that matter, from the corner of the target's first block */
};

/* In such a routine: this batch's blocks, and its lanes that are in the area. */
ir_value image_build_source(struct ir_builder *b);
ir_value image_build_target(struct ir_builder *b);
ir_value image_build_area_mask(struct ir_builder *b);

/* Each lane's column (axis 0) or row in its block. */
ir_value image_build_lane_position(struct ir_builder *b, unsigned axis);
/* The words of the block at `pointer`, whose texels have `size` bytes. `mask` may be IR_NONE. */
void image_build_load_words(struct ir_builder *b, unsigned size, ir_value pointer, enum ir_memory kind,
                            ir_value words[4]);
void image_build_store_words(struct ir_builder *b, unsigned size, ir_value pointer, const ir_value words[4],
                             ir_value mask);
/* Packs `color` into the block at `pointer`. */
void image_build_store_block(struct ir_builder *b, enum format format, ir_value pointer, const ir_value color[4]);

/* As image_read_resolved and image_write, for rows of pixels of another size, which may also be 3 or 6 bytes. The
 * routine converts between the image's blocks and blocks of such pixels. Only an image of one sample can be written. */
struct row_conversion {
    const struct image_routine *routine; /* begun for several threads */
    unsigned pixel_size;
};

bool image_read_converted(struct image *image, enum format format, int layer, struct rect rect, void *rows,
                          ptrdiff_t stride, const struct row_conversion *conversion);
void image_write_converted(struct image *image, int layer, struct rect rect, const void *rows, ptrdiff_t stride,
                           const struct row_conversion *conversion);
