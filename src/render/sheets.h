/* Lets a draw's fragments sample from sheets, and keeps those up to date. */
#pragma once

#include "render/batch.h"
#include "shader/snapshot.h"

/* Changes the keys of the textures that should be sampled so. The batch holds their images already. */
void sheets_choose(struct batch *batch, struct shader_snapshot *fragment, const struct render_target *target);
/* Just before the pass is drawn. */
void sheets_refresh(const struct batch *batch);
