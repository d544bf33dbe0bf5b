/* The state that only the compatibility profile has. */
#pragma once

#include "geometry/renderer.h"

struct context;
struct share_group;

struct legacy_state {
    int unused;
};

/* The objects that contexts share. */
struct legacy_shared {
    int unused;
};

bool legacy_shared_init(struct share_group *shared);
void legacy_shared_free(struct share_group *shared);
bool legacy_state_init(struct context *ctx);
void legacy_state_free(struct context *ctx);

/* The value of a built-in uniform, named as in GLSL: "gl_LightSource[1].diffuse", "gl_ModelViewMatrixInverse". The
 * first gives 0 for an unknown name. A matrix is four floats a column. */
uint32_t legacy_state_find_uniform(const char *name);
void legacy_state_read_uniform(struct context *ctx, uint32_t uniform, float values[16]);
