/* What the generated save_ functions use to keep a command's arguments. */
#pragma once

#include "api/api.h"
#include "legacy/list.h"

/* A command that is invalid whatever the state raises its error when the list runs. `reason` is a literal. Returns
 * whether the command is also to be executed now. */
bool list_add_error(struct context *ctx, GLenum error, const char *reason);

/* How many values a vector command reads for `pname`. */
unsigned list_parameter_count(GLenum pname);
/* Zero for a negative count. */
static inline size_t list_array_size(int64_t count, size_t element_size)
{
    return count > 0 ? (size_t)count * element_size : 0;
}
/* The numbers that glMap1 and glMap2 read, or 0 if their arguments are invalid. */
int64_t list_map_extent(GLenum target, GLint ustride, GLint uorder, GLint vstride, GLint vorder);
bool list_is_proxy(GLenum target);

/* An image that was read when the list was compiled, from memory or from a buffer, and the modes to unpack it with. */
struct list_image {
    const void *pixels;
    struct pixel_store store;
};

/* The depth of an image of fewer than three dimensions. */
#define LIST_FLAT INT32_MIN

/* Each is false after an error. */
bool list_keep_image(struct context *ctx, struct list_image *image, GLsizei width, GLsizei height, GLsizei depth,
                     GLenum format, GLenum type, const void *pixels);
bool list_keep_blocks(struct context *ctx, struct list_image *image, GLsizei width, GLsizei height, GLsizei depth,
                      GLenum format, size_t size, const void *data);
bool list_keep_bytes(struct context *ctx, struct list_image *image, size_t size, const void *data);

struct unpack_state {
    struct pixel_store store;
    struct buffer *buffer;
};

/* Around a replayed command that reads the image. */
struct unpack_state list_enter_image(struct context *ctx, const struct list_image *image);
void list_leave_image(struct context *ctx, const struct unpack_state *saved);
