/* A fragment's inputs as IR: the planes of its primitive, its varyings and its system values. */
#pragma once

#include "fragops/build.h"
#include "raster/fragment.h"
#include "raster/primitive.h"
#include "shader/expand.h"

/* A place in a pixel, as an offset in pixels from the primitive's origin. */
struct position {
    ir_value x, y;
};

struct fragment_builder {
    struct ir_builder *b;
    const struct fragment_key *key;
    struct shader_expansion shader;
    struct fragops_builder ops;
    ir_value primitive; /* a pointer; or, if scattered, each lane's offset */
    struct position center;
    ir_value rasterized; /* with several samples, those inside the primitive */
    ir_value sample_mask_in;
};

#define fragment_argument(f, type, field) load_argument((f)->b, type, struct fragment_arguments, field)
#define primitive_field(f, field) interpolate_primitive_word(f, offsetof(struct interpolants, field))

/* As IR_I32. */
ir_value interpolate_primitive_word(struct fragment_builder *f, size_t offset);
ir_value interpolate_has_flag(struct fragment_builder *f, enum primitive_flag flag);
/* One of the planes that a point or a line has of its own, at the pixel's centre. */
ir_value interpolate_extra(struct fragment_builder *f, unsigned plane);
/* Moves the centre of each pixel of a wide line to the one that it is a copy of. */
void interpolate_copy_across_line(struct fragment_builder *f);
struct fragment_depth interpolate_depth(struct fragment_builder *f);

extern const struct shader_hooks interpolate_hooks;
