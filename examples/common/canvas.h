/* What the examples, the demo and the benchmark share: a headless EGL context, shader building, and saving the picture.
 * Nothing here is particular to Kiln. Any failure prints one line and exits. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define GL_GLEXT_PROTOTYPES
#include <GL/gl.h>

#define COUNT(array) (int)(sizeof(array) / sizeof((array)[0]))

_Noreturn void canvas_fail(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Zeroed. */
void *canvas_allocate(size_t count, size_t size);

/* Makes a compatibility context current, on an RGBA8 pbuffer with depth and stencil. */
void canvas_open(int width, int height);
/* Exits unless GL_RENDERER starts with `name`. */
void canvas_require_renderer(const char *name);

void canvas_attach(GLuint program, GLenum stage, const char *source);
/* Each leaves the program in use. `geometry` may be NULL. */
GLuint canvas_link(GLuint program);
GLuint canvas_program(const char *vertex, const char *geometry, const char *fragment);
GLuint canvas_compute_program(const char *source);
/* A program for canvas_fill, whose fragment shader gets `in vec2 uv`, from 0 to 1 across the viewport. */
GLuint canvas_filter(const char *fragment);
void canvas_fill(void);
/* The location of a uniform in the program in use. */
GLint canvas_uniform(const char *name);

/* A 2D texture with linear filtering and clamped edges, left bound. */
GLuint canvas_texture(GLenum format, int width, int height, int levels);
/* A framebuffer of renderbuffers, with depth and stencil, left bound. */
GLuint canvas_renderbuffers(GLenum format, int width, int height, int samples);
/* A framebuffer with one texture attached, left bound. */
GLuint canvas_framebuffer(GLenum attachment, GLuint texture);

/* The read buffer as RGB, top row first. The caller frees it. */
uint8_t *canvas_read(int width, int height);
/* A name that ends in .ppm gives that format, and any other a PNG. */
void canvas_save(const char *path, const uint8_t *pixels, int width, int height);
uint64_t canvas_hash(const uint8_t *pixels, int width, int height);
uint64_t canvas_hash_bytes(const uint8_t *bytes, size_t size);

/* The same numbers everywhere, from 0 up to 1. */
float canvas_random(void);
