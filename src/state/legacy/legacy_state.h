/* The state that only the compatibility profile and OpenGL ES 1 have. Each attribute group is a plain struct, so
 * glPushAttrib copies it. Enumerated values are GL's own. */
#pragma once

#include "render/renderer.h"
#include "state/legacy/matrix.h"

#define MAX_LIGHTS 8
#define MAX_LIGHT_EXPONENT 128 /* of shininess, and of spotlights */
#define MAX_MATRIX_DEPTH 32
#define MAX_PROGRAM_MATRICES 8
#define COMBINER_CONSTANTS 8 /* of ATI_fragment_shader */

struct context;
struct share_group;

enum matrix_index {
    MATRIX_MODELVIEW,
    MATRIX_PROJECTION,
    MATRIX_TEXTURE0,
    MATRIX_PROGRAM0 = MATRIX_TEXTURE0 + MAX_TEXTURE_COORDINATES,
    MATRIX_COUNT = MATRIX_PROGRAM0 + MAX_PROGRAM_MATRICES,
};

struct matrix_stack {
    struct matrix top;
    struct matrix *below; /* allocated by the first push */
    unsigned pushed;
};

struct legacy_transform {
    uint32_t matrix_mode;
    bool normalize, rescale_normal, unclipped_raster_position;
    float eye_planes[MAX_CLIP_DISTANCES][4];
};

/* Positions and directions are in eye coordinates. */
struct light {
    float colors[3][4]; /* by enum material_property */
    float position[4], spot_direction[3];
    float spot_exponent, spot_cutoff;
    float attenuation[3];
};

enum material_property {
    MATERIAL_AMBIENT,
    MATERIAL_DIFFUSE,
    MATERIAL_SPECULAR,
    MATERIAL_EMISSION,
    MATERIAL_SHININESS,
    MATERIAL_INDEXES,
    MATERIAL_PROPERTY_COUNT,
};

/* A material value is numbered side * MATERIAL_PROPERTY_COUNT + property, with the front as side 0. */
#define MATERIAL_COUNT (2 * MATERIAL_PROPERTY_COUNT)

struct legacy_lighting {
    _Alignas(16) float materials[MATERIAL_COUNT][4];
    struct light lights[MAX_LIGHTS];
    float ambient[4];
    bool enabled, light_enabled[MAX_LIGHTS];
    bool local_viewer, two_sided, color_material;
    uint32_t color_control, color_material_face, color_material_mode;
    uint32_t shade_model, clamp_vertex_color;
};

struct legacy_fog {
    bool enabled, color_sum;
    uint32_t mode, source, distance_mode;
    float color[4], density, start, end, index;
};

struct texture_generator {
    bool enabled;
    uint32_t mode;
    float object_plane[4], eye_plane[4];
};

#define MAX_COMBINER_ARGUMENTS 4

struct combiner {
    uint32_t function, sources[MAX_COMBINER_ARGUMENTS], operands[MAX_COMBINER_ARGUMENTS];
    float scale;
};

/* The fixed-function side of a texture unit. */
struct legacy_unit {
    bool enabled[TEXTURE_SHAPE_COUNT];
    struct texture_generator generators[4];
    uint32_t mode;
    float color[4];
    struct combiner combiners[2]; /* colour, alpha */
};

struct legacy_point {
    bool smooth, sprite, replace_coordinate[MAX_TEXTURE_COORDINATES];
    float size_min, size_max, attenuation[3];
};

struct legacy_line {
    bool stipple;
    int32_t pattern, repeat;
};

struct legacy_color {
    bool alpha_test, index_logic_op;
    uint32_t alpha_function, clamp_fragment_color, index_mask;
    float alpha_reference, clear_index;
};

struct raster_position {
    bool valid;
    float window[4], distance, index;
    float colors[2][4], coordinates[MAX_TEXTURE_COORDINATES][4];
};

#define EVALUATOR_TARGET_COUNT 9 /* from GL_MAP1_COLOR_4, and from GL_MAP2_COLOR_4 */

struct legacy_evaluation {
    bool enabled[2][EVALUATOR_TARGET_COUNT], auto_normal;
    int32_t segments1, segments2[2];
    float domain1[2], domain2[4];
};

/* The two stages that an assembly program can supply. */
enum assembly_target { ASSEMBLY_VERTEX, ASSEMBLY_FRAGMENT, ASSEMBLY_TARGET_COUNT };

struct legacy_state {
    struct matrix_stack matrices[MATRIX_COUNT];
    struct legacy_transform transform;
    struct legacy_lighting lighting;
    struct legacy_fog fog;
    struct legacy_unit units[MAX_TEXTURE_COORDINATES + 1]; /* the last stands for all later ones, and has no effect */
    struct legacy_point point;
    struct legacy_line line;
    struct legacy_color color;
    struct raster_position raster;
    struct legacy_evaluation evaluation;
    bool polygon_stipple;
    uint32_t polygon_pattern[32];
    float zoom[2], clear_accumulation[4];
    uint32_t render_mode, list_base;
    unsigned client_active_unit;
    int32_t locked_first, locked_count; /* EXT_compiled_vertex_array */
    bool assembly_enabled[ASSEMBLY_TARGET_COUNT], program_two_sided, combiner_shader_enabled;
    float combiner_constants[COMBINER_CONSTANTS][4];

    /* Batched vertices, lists, stacks and caches: see legacy/machine.h. */
    struct legacy_machine *machine;
};

struct legacy_shared {
    atomic_uint combiner_serial; /* of the last ATI fragment shader that was defined */
};

bool legacy_shared_init(struct share_group *shared);
void legacy_shared_free(struct share_group *shared);
bool legacy_state_init(struct context *ctx);
void legacy_state_free(struct context *ctx);

/* A colour of the fragment state as shaders and queries see it, under GL_CLAMP_FRAGMENT_COLOR. */
void legacy_state_clamp_color(struct context *ctx, const float color[4], float result[4]);

/* The value of a built-in uniform, named as in GLSL: "gl_LightSource[1].diffuse", "gl_ModelViewMatrixInverse". The
 * first gives 0 for an unknown name. A matrix is four floats a column. */
uint32_t legacy_state_find_uniform(const char *name);
void legacy_state_read_uniform(struct context *ctx, uint32_t uniform, float values[16]);
