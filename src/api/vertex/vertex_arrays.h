/* What the commands that set and query vertex arrays share. */
#pragma once

#include "api/api.h"

/* For ARB_direct_state_access: the object, or NULL with an error. */
struct vertex_array_object *vertex_arrays_named(struct context *ctx, GLuint name);
/* A GL_VERTEX_ATTRIB_* value of a generic attribute. False after an error. */
bool vertex_arrays_get(struct context *ctx, const struct vertex_array_object *array, GLuint index, GLenum pname,
                       GLint64 *value);
