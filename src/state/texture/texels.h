/* Reading and writing the texels of a level. Each call gives commands to the context's renderer.
 *
 * A box is in GL's coordinates, and lies within the level and its border. For a cube, z is the face. Those that return
 * a bool are false if memory runs out. */
#pragma once

#include "pixel/commands.h"
#include "state/texture/texture.h"

/* Where blocks are in the program's memory. */
struct block_layout {
    size_t offset, row_stride, image_stride;
    size_t end; /* as in struct pixel_layout */
};

bool texels_write(struct context *ctx, struct texture *texture, int level, struct box box,
                  const struct client_pixels *pixels);
void texels_read(struct context *ctx, struct texture *texture, int level, struct box box,
                 const struct client_pixels *pixels);
bool texels_write_blocks(struct context *ctx, struct texture *texture, int level, struct box box,
                         const struct block_layout *layout, const void *data);
void texels_read_blocks(struct texture *texture, int level, struct box box, const struct block_layout *layout,
                        void *data);
/* From (x, y) of a framebuffer's surface, which has `bounds`, and whose y counts down its rows if it is `flipped`. Of
 * depth and stencil, copies what both have. */
bool texels_copy(struct context *ctx, struct texture *texture, int level, struct box box, struct surface source,
                 struct rect bounds, bool flipped, int x, int y);
/* To one pixel of the program's, or to zero if `pixel` is NULL. */
void texels_clear(struct context *ctx, struct texture *texture, int level, struct box box,
                  const struct pixel_layout *layout, const void *pixel);

/* The base level is complete. Calls texture_changed. */
bool texels_generate_mipmap(struct context *ctx, struct texture *texture);
/* After a level was written: GL_GENERATE_MIPMAP. */
bool texels_follow_base(struct context *ctx, struct texture *texture, int level);
