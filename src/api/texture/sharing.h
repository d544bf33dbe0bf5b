/* Images that textures and renderbuffers share with the window system: EGL images, and drawables bound as textures. */
#pragma once

#include "texture/image.h"
#include "util/gl/types.h"

struct context;

struct shared_image {
    struct image *image; /* whoever is given the struct releases this */
    enum format format;
    int layer;
};

enum sharing_status { SHARING_DONE, SHARING_BAD_PARAMETER, SHARING_BAD_LEVEL };

/* `target` is GL_TEXTURE_2D, GL_TEXTURE_3D, a cube's face or GL_RENDERBUFFER. */
enum sharing_status sharing_export(struct context *ctx, GLenum target, GLuint name, int level, int layer,
                                   struct shared_image *shared);

/* Says how to find the image behind an EGLImage. The function is false if there is none. */
typedef bool sharing_lookup(void *egl_image, struct shared_image *shared);
void sharing_set_lookup(sharing_lookup *lookup);

/* Makes `image`, seen as `format`, the only level of the texture bound to `target`. NULL leaves it with none. */
bool sharing_bind_texture(struct context *ctx, GLenum target, struct image *image, enum format format);
