/* The fixed-function tessellator (GL 4.6 §11.2.2). */
#pragma once

#include "shader/shader.h"
#include "util/array.h"

/* A zeroed one is empty. Each list keeps room for a batch more than it holds. */
struct tessellation {
    ARRAY(float) coordinates[2];
    ARRAY(uint32_t) corners; /* numbers of vertices */
};

/* Appends one patch's vertices and primitives. False if memory runs out. */
bool tessellation_add_patch(struct tessellation *tessellation, const struct shader_layout *layout, const float outer[4],
                            const float inner[2]);
void tessellation_free(struct tessellation *tessellation);
