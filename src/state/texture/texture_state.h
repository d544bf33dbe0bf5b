/* A context's texture units, image units and pixel store modes. The objects themselves are in texture.h. */
#pragma once

#include "pixel/pixel.h"
#include "render/renderer.h"

#define MAX_3D_TEXTURE_SIZE 8192
#define MAX_TEXTURE_BUFFER_TEXELS (1 << 27)
#define TEXTURE_BUFFER_ALIGNMENT 16

struct context;
struct share_group;

/* DIRTY_TEXTURES. The pointers are counted references. */
struct texture_unit {
    struct texture *bound[TEXTURE_SHAPE_COUNT]; /* NULL for the default texture */
    struct sampler *sampler;
    float lod_bias;
};

/* DIRTY_IMAGE_UNITS */
struct image_unit {
    struct texture *texture;
    const struct internal_format *format; /* NULL in a unit's initial state */
    int level, layer;
    GLenum access; /* 0 in a unit's initial state */
    bool layered;
};

struct texture_state {
    unsigned active_unit;
    bool seamless; /* GL_TEXTURE_CUBE_MAP_SEAMLESS */
    struct texture_unit units[MAX_TEXTURE_UNITS];
    struct image_unit images[MAX_IMAGE_UNITS];
    struct texture *defaults[TEXTURE_SHAPE_COUNT];
    struct texture *proxies[TEXTURE_SHAPE_COUNT]; /* made on first use */
    /* One past the highest unit that ever had something bound, which bounds the search when an object is deleted. */
    unsigned units_used, images_used;
    struct residency *residency; /* made on first use */

    struct pixel_store pack, unpack;
    struct pixel_transfer transfer;
};

struct texture_shared {
    /* Changes when the storage or completeness of something that may be attached to a framebuffer does. */
    atomic_uint attachment_stamp;
    struct handle_registry *handles;
    atomic_uint handle_buffer_stamp; /* changes when a buffer that a handle reaches takes new storage */
};

bool texture_shared_init(struct share_group *shared);
void texture_shared_free(struct share_group *shared);
bool texture_state_init(struct context *ctx);
void texture_state_free(struct context *ctx);

/* What a shader that samples `shape` sees on a texture unit, and on an image unit. */
void texture_state_resolve(struct context *ctx, unsigned unit, enum texture_shape shape,
                           struct texture_binding *binding);
void texture_state_resolve_image(struct context *ctx, unsigned unit, struct texture_view *view);
/* Whether the texture bound there is complete, with the unit's sampler. */
bool texture_state_is_complete(struct context *ctx, unsigned unit, enum texture_shape shape);
/* Whether the image is the base level of a bound texture that nothing can ever have written. Slow. */
bool texture_state_is_blank(struct context *ctx, const struct image *image);

/* Never NULL. */
static inline struct texture *texture_state_bound(const struct texture_state *state, unsigned unit,
                                                  enum texture_shape shape)
{
    struct texture *texture = state->units[unit].bound[shape];
    return texture ? texture : state->defaults[shape];
}

/* `texture` has that shape, or is NULL or the default one. */
void texture_state_bind(struct context *ctx, unsigned unit, enum texture_shape shape, struct texture *texture);
void texture_state_bind_sampler(struct context *ctx, unsigned unit, struct sampler *sampler);
void texture_state_bind_image(struct context *ctx, unsigned unit, struct image_unit binding);
/* Removes a texture or a sampler from every unit. */
void texture_state_unbind(struct context *ctx, const void *object);
