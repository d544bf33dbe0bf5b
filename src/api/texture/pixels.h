/* The checks that every command with a rectangle of pixels shares. */
#pragma once

#include "api/api.h"
#include "pixel/commands.h"

/* A command that takes no size of the program's memory. */
#define UNBOUNDED INT64_MAX

/* A pointer argument, and how many bytes the program says are there. */
struct client_memory {
    const void *pointer;
    int64_t size;
};

enum pixel_direction { PIXELS_UNPACK, PIXELS_PACK };

/* Decodes a format and type that the context's API has. */
bool check_pixel_code(struct context *ctx, GLenum format, GLenum type, struct pixel_code *code);

/* Finds the `end` bytes that `memory` stands for: in the bound pixel buffer, for which it waits, or in the program's
 * memory. `*address` may be NULL, for a null pointer or no bytes. An offset must be a multiple of `alignment`. */
bool check_pixel_bytes(struct context *ctx, enum pixel_direction direction, struct client_memory memory, size_t end,
                       unsigned alignment, uint8_t **address);

/* The same for a rectangle, laid out by the context's pixel store modes. Only the sizes of `box` count. */
bool check_pixels(struct context *ctx, enum pixel_direction direction, const struct pixel_code *code,
                  unsigned dimensions, struct box box, struct client_memory memory, struct client_pixels *pixels);
/* The same for a command of the renderer's, so it does not wait. */
bool check_command_pixels(struct context *ctx, enum pixel_direction direction, const struct pixel_code *code,
                          unsigned dimensions, struct box box, struct client_memory memory,
                          struct client_pixels *pixels);

/* Where a pixel store mode is kept, or NULL if `pname` is not one of that type. */
int *pixel_store_number(struct context *ctx, GLenum pname);
bool *pixel_store_flag(struct context *ctx, GLenum pname);

/* The nearest GLint. */
static inline GLint round_to_int(double value)
{
    return (GLint)(CLAMP(value, INT32_MIN, INT32_MAX) + (value < 0 ? -0.5 : 0.5));
}
