/* What the direct and the indirect draw commands share. */
#pragma once

#include "api/api.h"
#include "state/draw.h"

/* Checks all that does not depend on which vertices are drawn, and starts a call of one instance. The second is for
 * indexed draws. Each is false after an error. */
bool drawing_start_arrays(struct context *ctx, GLenum mode, struct draw_call *call);
bool drawing_start_elements(struct context *ctx, GLenum mode, GLenum type, struct draw_call *call);
/* Draws with the indices at an address, or at an offset in the element array buffer if there is one. */
void drawing_submit_elements(struct context *ctx, struct draw_call *call, uintptr_t indices);
/* For IBM_multimode_draw_arrays, whose stride is in bytes and may be odd. */
GLenum drawing_mode_at(const GLenum *modes, GLsizei index, GLint stride);
