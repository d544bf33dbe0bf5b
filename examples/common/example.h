/* The frame around each example. An example draws one picture, checks it, and saves it if it is given a file name. */
#pragma once

#include "common/shapes.h"

#define WIDTH 480
#define HEIGHT 270

/* Each example defines this. It opens the canvas, and leaves its picture in the read buffer. */
void example(void);

#define CHECK(condition) \
    ((condition) ? (void)0 : canvas_fail("%s:%d: it is not so that %s", __FILE__, __LINE__, #condition))

struct pixel {
    int r, g, b;
};

struct pixel example_pixel(int x, int y);
/* Allows for rounding. */
bool example_pixel_is(int x, int y, int r, int g, int b);

/* Clears to a dark blue, which reads as BACKGROUND. */
#define BACKGROUND 20, 26, 41
void example_clear(void);
/* Sets up fixed-function lighting, the depth test and a camera. */
void example_view(struct vec3 eye, struct vec3 target);
/* Draws with the fixed-function matrices, in a colour from a wheel that turns once as `hue` goes from 0 to 1. */
void example_draw(struct mesh mesh, struct mat4 place, float hue);

/* As canvas_open, for the buffers that only GLX offers. `attribute` must be at least `value`. Needs an X server. */
void example_open_glx(int attribute, int value);
