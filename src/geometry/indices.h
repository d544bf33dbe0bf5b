/* Loops over a draw's indices. */
#pragma once

#include "geometry/renderer.h"

/* The call's indices start at its first one. */

/* Replaces each place among the draw's vertices with the number of the vertex there, and gives the least and greatest.
 */
void indices_look_up(const struct draw_call *call, uint32_t *places, uint32_t count, uint32_t range[2]);
/* The place of the next restart index from `start` on, or the call's count. */
uint32_t indices_find_restart(const struct draw_call *call, uint32_t start);
/* The least and greatest vertex that the whole call uses. The least is the greater if it uses none. */
void indices_range(const struct draw_call *call, uint32_t range[2]);
