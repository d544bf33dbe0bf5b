/* Sampling and image access as IR. A view of a texture is split into a key, which shapes the code, and a descriptor,
 * which the code reads as it runs. */
#pragma once

#include "texture/image.h"
#include "util/compare.h"

enum texture_shape {
    TEXTURE_1D,
    TEXTURE_2D,
    TEXTURE_3D,
    TEXTURE_CUBE,
    TEXTURE_RECTANGLE,
    TEXTURE_1D_ARRAY, /* stored with a height of 1 and a layer per row */
    TEXTURE_2D_ARRAY,
    TEXTURE_CUBE_ARRAY,
    TEXTURE_BUFFER,
    TEXTURE_2D_MULTISAMPLE,
    TEXTURE_2D_MULTISAMPLE_ARRAY,
    TEXTURE_EXTERNAL,
    TEXTURE_SHAPE_COUNT,
};

enum wrap {
    WRAP_REPEAT,
    WRAP_MIRRORED_REPEAT,
    WRAP_CLAMP_TO_EDGE,
    WRAP_CLAMP_TO_BORDER,
    WRAP_CLAMP,
    WRAP_MIRROR_CLAMP_TO_EDGE,
    WRAP_MIRROR_CLAMP_TO_BORDER,
    WRAP_MIRROR_CLAMP,
};

enum filter { FILTER_NEAREST, FILTER_LINEAR, FILTER_NONE /* between levels only */ };
/* How the texels that a filter gives any weight to are combined. */
enum reduction { REDUCE_AVERAGE, REDUCE_MINIMUM, REDUCE_MAXIMUM };
enum swizzle { SWIZZLE_RED, SWIZZLE_GREEN, SWIZZLE_BLUE, SWIZZLE_ALPHA, SWIZZLE_ZERO, SWIZZLE_ONE };

struct sampler_state {
    uint8_t wrap[3];                            /* enum wrap */
    uint8_t min_filter, mag_filter, mip_filter; /* enum filter */
    uint8_t compare;                            /* enum compare */
    uint8_t reduction;                          /* enum reduction */
    bool compare_enabled, seamless;
    bool skips_decode; /* filters take sRGB texels as they are stored; fetches still decode them */
    float min_lod, max_lod, lod_bias, max_anisotropy;
    union color border;
};

/* What a shader sees of a texture. With no levels and no buffer it is incomplete, and samples as (0, 0, 0, 1). */
struct texture_view {
    enum texture_shape shape;
    enum format format; /* any of the images' texel size */
    uint8_t swizzle[4]; /* enum swizzle, with the depth texture mode folded in */
    bool stencil;       /* read the stencil of a packed format */
    unsigned level_count;
    struct image *levels[MAX_TEXTURE_LEVELS]; /* from the base level */
    int first_layer, layer_count;             /* a cube's faces are six layers */
    /* For TEXTURE_BUFFER. */
    struct resource *buffer;
    uint8_t *buffer_data;
    uint32_t buffer_texels;
};

/* Compared as bytes, so state that cannot affect the code is left zero. */
struct texture_key {
    uint8_t format;         /* FORMAT_NONE if incomplete */
    uint8_t fetched_format; /* what a fetch reads instead, or FORMAT_NONE */
    uint8_t shape;
    uint8_t swizzle[4];
    uint8_t wrap[3];
    uint8_t min_filter, mag_filter, mip_filter;
    uint8_t compare;
    uint8_t power_of_two; /* a bit for each repeating axis of such a size */
    bool compare_enabled : 1, stencil : 1, seamless : 1, anisotropic : 1;
    bool mipmapped : 1;    /* there are several levels */
    bool skips_layers : 1; /* first_layer is not 0 */
    bool framed : 1;       /* the levels have border texels, which take the place of the border colour */
    bool far : 1;          /* offsets in the first level need 64 bits */
    bool kernel : 1;       /* the shader filters it several times over, most likely at neighbouring places */
    uint8_t reduction;
    uint8_t sheet; /* enum sheet_texels: what filters read, if not the images themselves */
};

/* The code finds sizes and strides in the images themselves. */
struct texture_descriptor {
    float lod_bias, max_anisotropy;
    float min_level, max_level; /* the clamps on the level of detail, within the levels that exist */
    float magnify_limit;        /* the largest unclamped level of detail that magnifies */
    float last_element;         /* of an array of layers or of cubes */
    uint32_t last_level, first_layer;
    uint32_t layer_count;   /* or a buffer's texels */
    uint32_t border_word;   /* the border as a stored texel, for formats that are filtered or compared as integers */
    uint32_t sheet_lookups; /* what each invocation counts for, towards a sheet */
    union color border;
    union {
        const struct image *levels[MAX_TEXTURE_LEVELS];
        const uint8_t *buffer;
    };
};

/* The most that the sampler's and the shader's bias can add up to, and the most probes of anisotropic filtering. */
#define MAX_TEXTURE_LOD_BIAS 16
#define MAX_TEXTURE_ANISOTROPY 16

/* With no sampler, describes an image unit. */
void texture_describe(const struct texture_view *view, const struct sampler_state *sampler, struct texture_key *key,
                      struct texture_descriptor *descriptor);

/* Which textures a linear filter takes in fixed point: as they are stored, or once sRGB is made 16-bit linear. */
bool texture_has_byte_channels(enum format format);
bool texture_filters_linearized(const struct texture_key *key);

enum sample_kind {
    SAMPLE_IMPLICIT, /* `lod` is an optional bias */
    SAMPLE_LOD,
    SAMPLE_GRADIENT,
    SAMPLE_FETCH, /* integer coordinates; `lod` is the level, or the sample if multisampled */
    SAMPLE_GATHER,
    SAMPLE_QUERY_LOD,
    SAMPLE_QUERY_SIZE, /* of level `lod`, as textureSize gives it */
    SAMPLE_QUERY_LEVELS,
    SAMPLE_QUERY_SAMPLES,
    /* Image units: integer coordinates, and `lod` is the sample. A cube's third coordinate is its layer. */
    SAMPLE_IMAGE_LOAD,
    SAMPLE_IMAGE_STORE,
    SAMPLE_IMAGE_ATOMIC,
};

/* Values that an operation does not have are IR_NONE. */
struct sample_request {
    enum sample_kind kind;
    unsigned component; /* to gather */
    enum ir_atomic atomic;
    ir_value coordinates[4]; /* already divided by q; an array's layer follows the others */
    ir_value reference;      /* for shadow samplers */
    ir_value lod;
    ir_value dx[3], dy[3], offset[3];
    ir_value data[4]; /* to store; for an atomic, the operand and the expected value */
    ir_value mask;    /* the lanes that may write */
};

/* `descriptor` points at a struct texture_descriptor. Any coordinates are safe. Results are IR_F32 or IR_I32. */
void sample_build(struct ir_builder *b, const struct texture_key *key, ir_value descriptor,
                  const struct sample_request *request, ir_value result[4]);
