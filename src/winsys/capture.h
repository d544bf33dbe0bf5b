/* Saves presented frames as PNG files, where the options ask for it. */
#pragma once

#include "texture/image.h"

/* Counts one frame of this process. */
void capture_frame(struct image *image);
