/* The assembly languages of ARB_vertex_program and ARB_fragment_program. */
#pragma once

#include "shader/shader.h"

#define ARBPROG_MAX_INSTRUCTIONS 1048576 /* also of each kind, and of texture indirections */
#define ARBPROG_MAX_TEMPORARIES 4096
#define ARBPROG_MAX_PARAMETERS 2048
#define ARBPROG_MAX_LOCAL_PARAMETERS 2048
#define ARBPROG_MAX_ENVIRONMENT_PARAMETERS 256
#define ARBPROG_MAX_ATTRIBUTES 32
#define ARBPROG_MAX_ADDRESS_REGISTERS 1 /* a fragment program has none */
#define ARBPROG_MAX_MATRICES 8
#define ARBPROG_MAX_LIGHTS 8

/* Sides are 0 for the front and 1 for the back. */
enum arbprog_source {
    ARBPROG_CONSTANT,
    ARBPROG_ENVIRONMENT,
    ARBPROG_LOCAL,
    ARBPROG_MATERIAL,      /* with a side and an enum arbprog_color */
    ARBPROG_LIGHT_COLOR,   /* with an enum arbprog_color */
    ARBPROG_LIGHT_PRODUCT, /* with a side and an enum arbprog_color */
    ARBPROG_LIGHT_POSITION,
    ARBPROG_LIGHT_ATTENUATION,
    ARBPROG_LIGHT_SPOT_DIRECTION,
    ARBPROG_LIGHT_HALF_VECTOR,
    ARBPROG_MODEL_AMBIENT,
    ARBPROG_SCENE_COLOR, /* with a side */
    ARBPROG_EYE_PLANE,   /* the detail is the coordinate */
    ARBPROG_OBJECT_PLANE,
    ARBPROG_ENVIRONMENT_COLOR,
    ARBPROG_FOG_COLOR,
    ARBPROG_FOG_PARAMETERS,
    ARBPROG_CLIP_PLANE,
    ARBPROG_POINT_SIZE,
    ARBPROG_POINT_ATTENUATION,
    ARBPROG_DEPTH_RANGE,
    /* One row, with an enum arbprog_form. */
    ARBPROG_MODELVIEW_MATRIX,
    ARBPROG_PROJECTION_MATRIX,
    ARBPROG_MVP_MATRIX,
    ARBPROG_TEXTURE_MATRIX,
    ARBPROG_PROGRAM_MATRIX,
};

enum arbprog_color { ARBPROG_AMBIENT, ARBPROG_DIFFUSE, ARBPROG_SPECULAR, ARBPROG_EMISSION, ARBPROG_SHININESS };
enum arbprog_form { ARBPROG_INVERSE = BIT(0), ARBPROG_TRANSPOSE = BIT(1) };

/* Four floats, as the extensions' tables of bindings define them. */
struct arbprog_parameter {
    uint8_t source, side, detail, row;
    uint32_t index; /* of the parameter, light, unit, plane or matrix */
    float constant[4];
};

struct arbprog_counts {
    unsigned instructions, alu_instructions, texture_instructions, texture_indirections;
    unsigned temporaries, parameters, attributes, address_registers;
};

struct arbprog {
    /* It reads parameter n from byte 16 * n of UNIFORMS_STATE, and texture unit n from slot n. */
    struct shader *shader;
    struct arbprog_parameter *parameters;
    unsigned parameter_count;
    uint8_t texture_shapes[MAX_STAGE_TEXTURES]; /* enum texture_shape, for the units in shader->textures */
    uint32_t shadow_textures;
    bool position_invariant; /* it then also writes the eye position to VARYING_CLIP_VERTEX */
    struct arbprog_counts counts;
};

struct arbprog_error {
    int position; /* a byte of the text, or -1 if memory ran out */
    char message[160];
};

/* `stage` is STAGE_VERTEX or STAGE_FRAGMENT. NULL on failure, which `error` then describes. */
struct arbprog *arbprog_compile(enum stage stage, const char *text, size_t length, struct arbprog_error *error);
void arbprog_free(struct arbprog *program);
