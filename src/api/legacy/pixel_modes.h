#pragma once

#include "api/api.h"

/* Where a scale or a bias is kept, or NULL if `pname` is neither. */
float *pixel_modes_factor(struct pixel_modes *modes, GLenum pname);
