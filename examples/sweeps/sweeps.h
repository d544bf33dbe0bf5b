/* A sweep takes one feature through its cases, and hashes the raw results: whole floats, where a picture would round
 * them to 8 bits. Nothing here judges whether a result is right. */
#pragma once

#include "common/canvas.h"

/* The side of what a sweep draws, which is no multiple of a block. */
#define SIDE 34

void sweep_math(void);
void sweep_textures(void);
void sweep_primitives(void);
void sweep_paths(void);

/* These add to the hash of the case at hand. The last adds the read buffer, as floats. */
void sweep_add(const void *bytes, size_t size);
void sweep_add_floats(float *values, int count);
void sweep_add_pixels(GLenum format);
/* For the rest of this case, those two take all NaNs for the same. */
void sweep_ignore_payloads(void);
/* Prints the hash as GROUP-NAME, and starts the next. Fails on a GL error, or if all the results were alike. */
void sweep_report(const char *group, const char *name);

/* The same numbers in each case, whatever came before it. */
uint32_t sweep_random(void);
float sweep_between(float low, float high);

/* As printf. The text lasts until the next call. */
const char *sweep_text(const char *format, ...) __attribute__((format(printf, 1, 2)));
