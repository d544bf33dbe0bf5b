/* glBegin and glEnd as they execute, for commands that draw through them and are recorded as a whole. */
#pragma once

#include "api/api.h"

bool begin_execute(struct context *ctx, GLenum mode);
void end_execute(struct context *ctx);
bool check_outside_begin_end(struct context *ctx);
