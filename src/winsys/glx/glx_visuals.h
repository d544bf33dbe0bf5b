/* Which of a screen's configs each X visual stands for. */
#pragma once

#include "winsys/glx/glx_screen.h"

/* Fills in the screen's visuals and its configs' native_visual, and may add configs. False if memory runs out. */
bool glx_share_out_visuals(struct glx_screen *screen, int number);
