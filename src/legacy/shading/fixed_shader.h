/* Shaders that stand for fixed-function state. A key holds what shapes the code, and is compared as bytes. All numbers
 * are uniforms, named by a list of state values. */
#pragma once

#include "state/legacy/state_value.h"

#define FIXED_MAX_VALUES 208
#define FIXED_MAX_VECTORS (FIXED_MAX_VALUES + 3 * (MAX_TEXTURE_COORDINATES + 3))

struct fixed_shader {
    struct shader *shader;
    unsigned value_count;
    uint32_t values[FIXED_MAX_VALUES]; /* in the order of the UNIFORMS_STATE block */
};

/* The generic attribute that carries a material value which changes between the vertices of a primitive. */
#define MATERIAL_ATTRIBUTE(material) (ATTRIBUTE_GENERIC0 + 1 + (material))

enum generation { GENERATE_NONE, GENERATE_OBJECT, GENERATE_EYE, GENERATE_SPHERE, GENERATE_REFLECTION, GENERATE_NORMAL };
enum fog_distance { FOG_NONE, FOG_COORDINATE, FOG_EYE_PLANE, FOG_EYE_PLANE_ABSOLUTE, FOG_EYE_RADIAL };

struct lighting_key {
    uint16_t tracked_materials, varying_materials; /* those that come from the colour, and from their own attribute */
    uint8_t enabled, positional, spot, attenuated, specular; /* a bit for each light */
    bool two_sided, local_viewer, separate_specular;
};

struct vertex_key {
    struct lighting_key lights;
    bool lighting, normalize, rescale_normal, color_index;
    bool primary_color, secondary_color, clip_vertex, point_attenuation, point_size_array;
    uint8_t fog;                   /* enum fog_distance */
    uint8_t coordinates, matrices; /* a bit for each unit that is needed, and for each whose matrix has an effect */
    uint8_t generation[MAX_TEXTURE_COORDINATES][4];
};

enum combine_function {
    COMBINE_REPLACE,
    COMBINE_MODULATE,
    COMBINE_ADD,
    COMBINE_ADD_SIGNED,
    COMBINE_INTERPOLATE,
    COMBINE_SUBTRACT,
    COMBINE_DOT3,
    COMBINE_DOT3_RGBA,
    COMBINE_MODULATE_ADD,
    COMBINE_MODULATE_SIGNED_ADD,
    COMBINE_MODULATE_SUBTRACT,
    COMBINE_ADD_PRODUCTS,
    COMBINE_ADD_PRODUCTS_SIGNED,
};

/* An argument is a source, and any of the two operand bits. */
enum combine_argument {
    SOURCE_TEXTURE0,
    SOURCE_CONSTANT = SOURCE_TEXTURE0 + MAX_TEXTURE_COORDINATES,
    SOURCE_PRIMARY,
    SOURCE_PREVIOUS,
    SOURCE_ZERO,
    SOURCE_ONE,
    SOURCE_MASK = 15,
    OPERAND_INVERSE = 16,
    OPERAND_ALPHA = 32,
};

struct combiner_key {
    uint8_t function, shift, arguments[MAX_COMBINER_ARGUMENTS];
};

/* Every texture environment is expressed as combiners. */
struct unit_key {
    uint8_t shape;
    struct combiner_key combiners[2];
};

enum fog_mode { FOG_OFF, FOG_LINEAR, FOG_EXP, FOG_EXP2 };

/* What glDrawPixels and glCopyPixels take from an image. Its texel for a fragment is (position - origin) / zoom, with
 * the origin and the zoom in VARYING_GENERIC0.
 *
 * A bitmap has no image. That varying and the next hold 16 rows of 16 bits, highest bit first, which repeat across the
 * window. A fragment whose bit is zero is discarded. */
enum pixel_source { PIXELS_COLOR = BIT(0), PIXELS_DEPTH = BIT(1), PIXELS_STENCIL = BIT(2), PIXELS_BITMAP = BIT(3) };
#define BITMAP_CELL_SIZE 16
#define PIXEL_TEXTURE_SLOT MAX_TEXTURE_COORDINATES

struct fragment_key {
    uint32_t combiner_serial; /* of the ATI fragment shader in use, or 0 */
    uint8_t enabled;          /* a bit for each unit */
    uint8_t fog, pixels;
    bool color_sum, clamp, color_index;
    /* These may lie outside [0, 1]. Texels are not clamped, so that a combiner can bring signed ones into range. */
    bool unbounded_primary, unbounded_texels;
    struct unit_key units[MAX_TEXTURE_COORDINATES];
};

struct combiner_code;

/* NULL if memory runs out. */
struct fixed_shader *fixed_vertex_build(const struct vertex_key *key);
struct fixed_shader *fixed_fragment_build(const struct fragment_key *key, const struct combiner_code *code);
/* Hands each attribute on as its varying, for the pixel path. Generic attributes 1 and 2 become varyings 0 and 1. */
struct fixed_shader *fixed_passthrough_build(void);
void fixed_shader_free(struct fixed_shader *fixed);
