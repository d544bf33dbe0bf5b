#pragma once

#include "api/legacy/variants.h"

/* The enum matrix_index that a matrix mode stands for, or -1. */
int matrices_find(const struct context *ctx, GLenum mode);
/* Takes a plane equation from object to eye coordinates. */
void matrices_read_plane(const struct context *ctx, struct numbers numbers, float eye_plane[4]);
