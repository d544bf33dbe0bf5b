/* EXT_direct_state_access lets the indexed commands reach the state of any texture unit. They do so by making that unit
 * the active one for a moment. */
#pragma once

#include "api/context/get.h"

/* How many units have that value or capability; 0 if it is not one that a unit has. */
GLuint unit_selector_count(const struct context *ctx, GLenum pname);
/* Sets the selector that applies to `pname`, server or client, and returns what it was. */
GLenum unit_selector_switch(struct context *ctx, GLenum pname, GLenum texture);
