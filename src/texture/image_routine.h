/* Work on whole images that must serve every format is generated code, compiled once for each format. */
#pragma once

#include "jit/jit.h"
#include "texture/image.h"

struct image_routines {
    _Atomic(struct jit_routine *) by_format[FORMAT_COUNT];
};

typedef void image_routine_builder(struct ir_builder *b, enum format format);

/* NULL if memory runs out. */
const struct jit_routine *image_routine_get(struct image_routines *routines, const char *name, enum format format,
                                            image_routine_builder *build);

/* Packs `color` into the block at `pointer`. */
void image_build_store_block(struct ir_builder *b, enum format format, ir_value pointer, const ir_value color[4]);
