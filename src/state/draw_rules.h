/* The rules by which a combination of state makes drawing an error. Each reads the prepared ctx->draw. */
#pragma once

#include "state/context.h"

/* NULL, or the rule that is broken whatever is drawn. */
const char *draw_rules_check_state(struct context *ctx);
/* A bit for each primitive that the stages and transform feedback accept. `rule` gets why the others are refused. */
uint32_t draw_rules_modes(const struct context *ctx, const char **rule);
/* Whether transform feedback is running under ES 3.0's narrow rules, which geometry shaders lift. */
bool draw_rules_narrow_feedback(const struct context *ctx);
