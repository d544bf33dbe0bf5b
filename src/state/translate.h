/* Turns the attribute groups into the renderer's terms. */
#pragma once

#include "state/context.h"

/* Rewrites the parts of ctx->draw's raster and fragment state that ctx->dirty names. The target is up to date. */
void translate_groups(struct context *ctx);

/* Each gives -1 for a value that is no such thing. */
int translate_blend_equation(GLenum equation);
int translate_blend_factor(GLenum factor);
int translate_stencil_op(GLenum op);
