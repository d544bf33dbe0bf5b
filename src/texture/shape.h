/* What the coordinates of each shape of texture mean. */
#pragma once

#include "texture/sample.h"

/* The axes along which texels are filtered. A cube has its faces' two. */
static inline unsigned shape_axes(enum texture_shape shape)
{
    return shape == TEXTURE_3D                                                           ? 3
           : shape == TEXTURE_1D || shape == TEXTURE_1D_ARRAY || shape == TEXTURE_BUFFER ? 1
                                                                                         : 2;
}

static inline bool shape_is_cube(enum texture_shape shape)
{
    return shape == TEXTURE_CUBE || shape == TEXTURE_CUBE_ARRAY;
}

static inline bool shape_is_array(enum texture_shape shape)
{
    return shape == TEXTURE_1D_ARRAY || shape == TEXTURE_2D_ARRAY || shape == TEXTURE_CUBE_ARRAY ||
           shape == TEXTURE_2D_MULTISAMPLE_ARRAY;
}

static inline bool shape_is_multisampled(enum texture_shape shape)
{
    return shape == TEXTURE_2D_MULTISAMPLE || shape == TEXTURE_2D_MULTISAMPLE_ARRAY;
}

static inline bool shape_is_filtered(enum texture_shape shape)
{
    return shape != TEXTURE_BUFFER && !shape_is_multisampled(shape);
}

static inline bool wrap_repeats(enum wrap wrap)
{
    return wrap == WRAP_REPEAT || wrap == WRAP_MIRRORED_REPEAT;
}

static inline bool wrap_reaches_border(enum wrap wrap)
{
    return !wrap_repeats(wrap) && wrap != WRAP_CLAMP_TO_EDGE && wrap != WRAP_MIRROR_CLAMP_TO_EDGE;
}
