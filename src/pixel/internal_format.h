/* GL's internal formats: how each is stored, and what it may be used for. */
#pragma once

#include "format/compression.h"
#include "util/gl/types.h"

enum internal_flag {
    INTERNAL_CORE = BIT(0),          /* the core profile has it */
    INTERNAL_COMPATIBILITY = BIT(1), /* the compatibility profile has it */
    INTERNAL_ES = BIT(2),
    INTERNAL_UNSIZED = BIT(3),
    INTERNAL_GENERIC_COMPRESSED = BIT(4), /* asks for any compression, and gets none */
    INTERNAL_RENDERABLE = BIT(5),         /* in desktop GL */
    INTERNAL_ES_RENDERABLE = BIT(6),
    INTERNAL_BUFFER = BIT(7), /* of buffer textures */
    INTERNAL_IMAGE = BIT(8),  /* of image units */
};

struct internal_format {
    uint16_t name;
    uint16_t base;       /* GL_RGBA, GL_LUMINANCE, GL_DEPTH_STENCIL, GL_STENCIL_INDEX and so on */
    uint16_t view_class; /* GL_VIEW_CLASS_*, or 0 */
    uint16_t flags;      /* enum internal_flag */
    uint8_t storage;     /* enum format; for a compressed format, see internal_format_storage */
    uint8_t compression; /* enum compression */
};

/* NULL for a name that no API has. */
const struct internal_format *internal_format_find(GLenum name);
/* The sized format that is stored as `format`. */
const struct internal_format *internal_format_for_storage(enum format format);

/* The format of the texels that are sampled and rendered to. */
static inline enum format internal_format_storage(const struct internal_format *format)
{
    return format->compression ? compression_info(format->compression)->format : format->storage;
}

static inline bool internal_format_has_depth(const struct internal_format *format)
{
    return format->base == GL_DEPTH_COMPONENT || format->base == GL_DEPTH_STENCIL;
}

static inline bool internal_format_has_stencil(const struct internal_format *format)
{
    return format->base == GL_STENCIL_INDEX || format->base == GL_DEPTH_STENCIL;
}

static inline bool internal_format_is_color(const struct internal_format *format)
{
    return !internal_format_has_depth(format) && !internal_format_has_stencil(format);
}

static inline bool internal_format_is_integer(const struct internal_format *format)
{
    return internal_format_is_color(format) && format_is_integer(internal_format_storage(format));
}

enum component {
    COMPONENT_RED,
    COMPONENT_GREEN,
    COMPONENT_BLUE,
    COMPONENT_ALPHA,
    COMPONENT_LUMINANCE,
    COMPONENT_INTENSITY,
    COMPONENT_DEPTH,
    COMPONENT_STENCIL,
    COMPONENT_SHARED_EXPONENT,
};

/* What the queries report of a component: 0 and GL_NONE if the format lacks it. */
unsigned internal_format_bits(const struct internal_format *format, enum component component);
GLenum internal_format_type(const struct internal_format *format, enum component component);

/* The bytes of a texel as the program sees it, without padding. For a compressed format, those of a block. */
unsigned internal_format_texel_size(const struct internal_format *format);
/* The bytes of a compressed image. */
uint64_t internal_format_compressed_size(const struct internal_format *format, int width, int height, int depth);
/* The client format and type that hold a texel exactly. */
void internal_format_client_form(const struct internal_format *format, GLenum *client_format, GLenum *type);
