/* Texture and sampler objects (GL 4.6 §8.1, §8.2).
 *
 * Each level has an image of its own, which is replaced when the level is defined again, so pending draws keep the old
 * one. The faces of a cube that agree in size and format are layers of one image. A view shares its original's images.
 * A compressed level has its blocks beside a decoded image. Border texels are in the image's frame. */
#pragma once

#include "pixel/internal_format.h"
#include "state/buffer.h"
#include "state/texture/texture_state.h"
#include "texture/shape.h"

#define CUBE_FACES 6

struct sampler_parameters {
    GLenum min_filter, mag_filter, wrap[3], compare_mode, compare_function, srgb_decode, reduction;
    float min_lod, max_lod, lod_bias, max_anisotropy;
    union color border;
    bool seamless;
};

/* The handles that refer to a texture or a sampler: see residency.h. */
struct handle_list {
    struct handle_link *_Atomic first;
    struct handle_registry *registry; /* NULL if it has never had one */
};

/* After changing `parameters`, call sampler_changed. */
struct sampler {
    struct object object;
    struct sampler_parameters parameters;
    struct sampler_state state;
    struct handle_list handles;
};

/* What GL_TEXTURE_BIT saves of a bound texture. After changing it, call texture_changed. */
struct texture_parameters {
    struct sampler_parameters sampler;
    GLint base_level, max_level;
    GLenum swizzle[4], depth_mode, depth_stencil_mode;
    float priority;
    bool generate_mipmap;
    GLint crop[4];
};

/* What the program asks of a level. Sizes are GL's, less the border: a 1D array's layers are its height. */
struct level_form {
    const struct internal_format *format; /* NULL for a level that is not defined */
    GLenum requested;                     /* the name that the program gave the format */
    int width, height, depth, border;
    unsigned samples; /* 0 if not multisampled */
    bool varying_locations;
};

struct texture_level {
    struct level_form form;
    struct image *image;           /* NULL if the level has no texels */
    int layer;                     /* its first in `image` */
    struct texture_blocks *blocks; /* if compressed */
};

struct texture {
    struct object object;
    enum texture_shape shape;
    struct texture_parameters parameters;

    bool immutable;
    bool written;       /* some texels have been given, or it has been bound to an image unit */
    bool attached;      /* it has been, to some framebuffer */
    bool shares_images; /* with views or the window system, so a level's image cannot be exchanged for a copy */
    bool is_egl_image;  /* its immutable storage is one */
    int immutable_levels;
    int reported_levels; /* GL_TEXTURE_IMMUTABLE_LEVELS, which for a view is its original's */
    int view_first_level, view_first_layer, view_layers;
    struct buffer_binding buffer; /* of a buffer texture, whose format is that of level 0 */
    struct handle_list handles;

    /* Derived by texture_changed. */
    int base_level, last_level; /* in force: clamped to the levels that the texture can have */
    bool mipmap_complete;
    struct texture_view view; /* the levels from the base that fit together; none if the base is incomplete */
    struct sampler_state sampler;

    struct texture_level levels[][MAX_TEXTURE_LEVELS]; /* by face */
};

struct sampler *sampler_create(GLuint name);
void sampler_changed(struct context *ctx, struct sampler *sampler);
void sampler_parameters_init(struct sampler_parameters *parameters);
void sampler_translate(const struct sampler_parameters *parameters, struct sampler_state *state);

struct texture *texture_create(const struct context *ctx, GLuint name, enum texture_shape shape);
/* After any change to its parameters or to the form of a level. */
void texture_changed(struct context *ctx, struct texture *texture);

GLenum texture_shape_target(enum texture_shape shape);
unsigned texture_shape_levels(enum texture_shape shape);

static inline unsigned texture_face_count(const struct texture *texture)
{
    return texture->shape == TEXTURE_CUBE ? CUBE_FACES : 1;
}

/* The base level's format, or NULL. */
static inline const struct internal_format *texture_base_format(const struct texture *texture)
{
    return texture->base_level < MAX_TEXTURE_LEVELS ? texture->levels[0][texture->base_level].form.format : NULL;
}

static inline bool texture_has_layers(const struct texture *texture)
{
    return shape_is_array(texture->shape) || texture->shape == TEXTURE_3D || texture->shape == TEXTURE_CUBE;
}

/* Array layers, cube faces or a volume's planes. */
static inline int level_form_layers(enum texture_shape shape, const struct level_form *form)
{
    return shape == TEXTURE_1D_ARRAY ? form->height : shape == TEXTURE_CUBE ? CUBE_FACES : form->depth;
}

/* The form of the level `steps` further down the chain. */
struct level_form level_form_shrink(enum texture_shape shape, struct level_form form, int steps);
/* How many levels a whole chain from this one has. */
int level_form_chain_length(enum texture_shape shape, const struct level_form *form);
/* The memory that an image of that form would take. */
size_t level_form_size(enum texture_shape shape, const struct level_form *form);
/* The whole of a level, from its border's corner. */
struct box level_form_box(enum texture_shape shape, const struct level_form *form);
/* Whether the level is defined, and alike in all six faces if the texture is a cube. */
bool texture_faces_agree(const struct texture *texture, int level);
/* The swizzle of a texture whose base level is defined, as it would be with that depth texture mode. */
void texture_swizzle(const struct texture *texture, GLenum depth_mode, uint8_t result[4]);
/* With a sampler, or with NULL for its own state. Nothing of a texture unit counts. */
bool texture_is_complete(const struct context *ctx, const struct texture *texture, const struct sampler *sampler);
void texture_resolve(const struct context *ctx, const struct texture *texture, const struct sampler *sampler,
                     struct texture_binding *binding);
void texture_resolve_image(const struct image_unit *bound, struct texture_view *view);
/* After texture_state_resolve, for GLSL 1.30 and later. Its shadow functions give red alone, which a depth texture mode
 * of GL_ALPHA would leave at zero, so that mode acts as GL_INTENSITY. */
void texture_adapt_depth_mode(const struct texture *texture, struct texture_binding *binding);
/* The texels that a buffer texture has now. */
uint32_t texture_buffer_texels(const struct texture *texture);

/* Storage. Each is false, and changes nothing, if memory runs out. The caller calls texture_changed. */

/* `overwritten` says that the caller will write every texel, so the old ones need not be zeroed. */
bool texture_define(struct texture *texture, unsigned face, int level, const struct level_form *form, bool overwritten);
bool texture_define_immutable(struct texture *texture, int levels, const struct level_form *form);
/* Layers count faces. */
bool texture_define_view(struct context *ctx, struct texture *view, struct texture *original,
                         const struct internal_format *format, int first_level, int level_count, int first_layer,
                         int layer_count);
/* Drops every level, and makes the surface, if it has an image, level 0. */
void texture_adopt(struct texture *texture, struct surface surface);

/* A 2D level with its own reference to the image. */
struct texture_level texture_level_of_surface(struct surface surface);
void texture_level_release(struct texture_level *level);
