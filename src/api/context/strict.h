/* KILN_DEBUG=strict: reports what works on Kiln, where nothing is undefined, and may break on a GPU. */
#pragma once

#include "state/draw.h"

draw_inspector strict_inspect_draw;
void strict_inspect_dispatch(struct context *ctx, const struct shader_bindings *bindings);
