/* Framebuffers and renderbuffers (GL 4.6 §9). A default framebuffer has name 0, and a drawable for attachments.
 *
 * A framebuffer keeps no pointer to an image: its surfaces are looked up when they are needed. Its status is kept, and
 * is worked out again when the share group's attachment stamp has moved. */
#pragma once

#include "fbo/binding.h"
#include "fbo/drawable.h"
#include "state/texture/texture.h"

#define MAX_COLOR_ATTACHMENTS MAX_DRAW_BUFFERS

/* A buffer of a framebuffer. Colour buffers are attachment numbers, or for a default framebuffer enum drawable_buffer.
 */
enum {
    SLOT_DEPTH = MAX_COLOR_ATTACHMENTS,
    SLOT_STENCIL,
    SLOT_COUNT,
};

/* After changing its level, call renderbuffer_changed. */
struct renderbuffer {
    struct object object;
    struct texture_level level;
    bool implicit_samples; /* its samples are read and blitted as if they had been resolved */
};

/* At most one of the objects is set. They are counted references. */
struct attachment {
    struct texture *texture;
    struct renderbuffer *renderbuffer;
    int level, layer; /* a cube's face is its layer */
    bool layered;
    unsigned views;   /* from that layer on; 0 if it is not multiview */
    unsigned samples; /* implicit ones, for a texture that has none */
};

/* Where a texture's implicit samples are drawn. See implicit_samples.c. */
struct implicit_buffer {
    struct image *image;
    bool is_loaded; /* it agrees with the texture, at this revision of that */
    uint32_t revision;
};

/* ARB_sample_locations. The grid is one pixel, so its switch has no effect. */
struct sample_locations {
    GLint enabled, uses_grid;
    float table[MAX_SAMPLES][2];
};

/* What glDrawBuffers and glReadBuffer set. */
struct buffer_selection {
    GLenum draw[MAX_DRAW_BUFFERS], read;
};

struct framebuffer {
    struct object object;
    struct drawable *drawable; /* a counted reference, or NULL */
    bool begins_frames;        /* it is the default framebuffer for drawing */
    struct renderer *renderer; /* of the context, in a default one */
    struct attachment attachments[SLOT_COUNT];
    struct implicit_buffer implicit[SLOT_COUNT];
    struct sample_locations locations; /* the default framebuffers share those of the one for drawing */
    struct buffer_selection selection;
    GLint flip_y; /* window y counts down the rows of the images */
                  /* For when there are no attachments. */
    GLint default_width, default_height, default_layers, default_samples, default_fixed_locations;

    /* Derived by framebuffer_status. */
    GLenum status; /* 0 when stale */
    const char *reason;
    unsigned stamp;
    int width, height, layers;
    unsigned views;   /* 0 if not multiview */
    unsigned samples; /* 0 if not multisampled */
    bool implicit_samples;
};

/* 0 stays 0, and others round up to a count that exists. */
unsigned framebuffer_round_samples(unsigned samples);
bool framebuffer_can_render(const struct context *ctx, const struct internal_format *format);

struct renderbuffer *renderbuffer_create(GLuint name);
/* False, with no change, if memory runs out. */
bool renderbuffer_define(struct context *ctx, struct renderbuffer *renderbuffer, const struct level_form *form);
void renderbuffer_changed(struct context *ctx);

struct framebuffer *framebuffer_create(GLuint name);
/* After any change to it. */
void framebuffer_changed(struct context *ctx, struct framebuffer *framebuffer);
/* NULL binds the default framebuffer. */
void framebuffer_bind(struct context *ctx, enum framebuffer_use use, struct framebuffer *framebuffer);
void framebuffer_attach(struct context *ctx, struct framebuffer *framebuffer, unsigned slot,
                        struct attachment attachment);
/* Removes a texture or a renderbuffer from the bound framebuffers. */
void framebuffer_detach(struct context *ctx, const void *object);
/* The selection is valid for that framebuffer. */
void framebuffer_select(struct context *ctx, struct framebuffer *framebuffer, struct buffer_selection selection);

/* Also brings the derived fields up to date. */
GLenum framebuffer_status(struct context *ctx, struct framebuffer *framebuffer);

/* NULL if nothing is attached. */
const struct texture_level *attachment_level(const struct attachment *attachment);
/* The colour slots that a name such as GL_BACK or GL_COLOR_ATTACHMENT1 stands for, whether they exist or not. */
unsigned framebuffer_named_slots(GLenum name);
/* Those of them that the framebuffer has. */
unsigned framebuffer_existing_slots(const struct framebuffer *framebuffer, GLenum name);
/* The colour slots that draw buffer `index` writes, of those that exist. */
unsigned framebuffer_draw_slots(const struct framebuffer *framebuffer, unsigned index);
/* Whether some draw buffer has one of `types`, a bit for each enum format_type. */
bool framebuffer_draws_to_type(const struct framebuffer *framebuffer, unsigned types);
/* SLOT_COUNT if there is none. */
unsigned framebuffer_read_slot(const struct framebuffer *framebuffer);
/* NULL if there is no such buffer. `slot` may be SLOT_COUNT, here and below. */
const struct internal_format *framebuffer_format(const struct framebuffer *framebuffer, unsigned slot);
/* The bits of red, green, blue, alpha, depth or stencil, by that order. Luminance counts as all three colours. */
int framebuffer_buffer_bits(const struct internal_format *format, unsigned channel);
/* Of a complete framebuffer. It has no image if there is no such buffer. */
struct surface framebuffer_surface(const struct framebuffer *framebuffer, unsigned slot);
/* The one that draws and clears go to, which differs if a texture has implicit samples. `overwrites` says that the
 * caller will replace all that it holds. It has no image if memory runs out. */
struct surface framebuffer_draw_surface(struct context *ctx, struct framebuffer *framebuffer, unsigned slot,
                                        bool overwrites);
/* After a clear that changed a texture's image and its implicit samples alike, from that revision of the image. */
void framebuffer_keep_samples(struct framebuffer *framebuffer, const struct image *image, uint32_t revision);
/* Whether depth and stencil are one surface. */
bool framebuffer_packs_stencil(const struct framebuffer *framebuffer);
/* Call after writing a surface other than by a draw or a clear. */
void framebuffer_note_written(struct context *ctx, const struct framebuffer *framebuffer, unsigned slot);
/* Whether a clamp control is in force for colours read from the framebuffer. */
bool framebuffer_clamps_reads(const struct context *ctx, const struct framebuffer *framebuffer);

/* As reads and blits see it. */
static inline unsigned framebuffer_explicit_samples(const struct framebuffer *framebuffer)
{
    return framebuffer->implicit_samples ? 0 : framebuffer->samples;
}

static inline struct rect framebuffer_bounds(const struct framebuffer *framebuffer)
{
    return (struct rect){0, 0, framebuffer->width, framebuffer->height};
}

/* Where a rectangle of the window, which is inside the bounds, lies in the images. */
static inline struct rect framebuffer_stored_rect(const struct framebuffer *framebuffer, struct rect rect)
{
    if (framebuffer->flip_y)
        rect.y = framebuffer->height - rect.y - rect.height;
    return rect;
}

static inline bool framebuffer_is_covered(const struct framebuffer *framebuffer, struct rect rect)
{
    rect = rect_intersect(rect, framebuffer_bounds(framebuffer));
    return rect.width == framebuffer->width && rect.height == framebuffer->height;
}

/* The bounds, within the first scissor box if that is enabled. */
struct rect framebuffer_draw_area(const struct context *ctx, const struct framebuffer *framebuffer);
/* The parts of that which pass the window rectangles test, as they lie in the images. */
void framebuffer_draw_pieces(const struct context *ctx, const struct framebuffer *framebuffer,
                             struct window_pieces *pieces);

/* Pixel local storage, for the draw framebuffer, while that is enabled. It has no image if memory runs out. */
struct surface framebuffer_local_storage(struct context *ctx);
/* When it has been enabled or disabled. */
void framebuffer_switch_local_storage(struct context *ctx);

/* Clears of a complete framebuffer. They obey the scissor box, the window rectangles and the write masks. */
void framebuffer_clear_color(struct context *ctx, struct framebuffer *framebuffer, unsigned draw_buffer,
                             const union color *color);
/* Either value may be NULL. */
void framebuffer_clear_depth_stencil(struct context *ctx, struct framebuffer *framebuffer, const double *depth,
                                     const GLint *stencil);
void framebuffer_clear_accumulation(struct context *ctx, struct framebuffer *framebuffer, const float color[4]);
