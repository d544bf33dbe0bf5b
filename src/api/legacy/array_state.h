#pragma once

#include "api/context/get.h"

/* The array that a name such as GL_NORMAL_ARRAY stands for, with `unit` for texture coordinates; or -1. */
int array_state_find(const struct context *ctx, GLenum name, unsigned unit);
/* Answers for the sizes, types, strides, pointers and buffers of the fixed-function arrays. */
bool array_state_get(struct context *ctx, const struct vertex_array_object *arrays, unsigned unit, GLenum pname,
                     struct get_value *value);
