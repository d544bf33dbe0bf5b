/* The built-in variables and functions. They are rows of constant tables, and a shader pays only for those it names. */
#pragma once

#include "glsl/parse/parser.h"
#include "program/limits.h"

#define IN_STAGE(name) BIT(STAGE_##name)
#define ALL_STAGES (BIT(STAGE_COUNT) - 1)

enum builtin_flag {
    BUILTIN_PER_VERTEX = BIT(0), /* a member of gl_PerVertex, or of gl_PerFragment */
    BUILTIN_COLOR = BIT(1),      /* it follows the shade model, unless it is redeclared */
    BUILTIN_UNSIZED = BIT(2),    /* its length is the most that it may have */
    BUILTIN_PACKED = BIT(3),     /* an element takes a word, not a slot */
    BUILTIN_PATCH = BIT(4),
};

struct builtin_variable {
    char name[48], type[28];
    uint8_t length, storage, stages, feature, flags;
    int16_t word; /* of an input or output, or -1 if nothing reads it; an enum system_value; or an enum derived_value */
};

/* The ways of writing colours, of which a fragment shader may use only one. */
enum color_style { COLOR_NONE, COLOR_SINGLE, COLOR_ARRAY, COLOR_DECLARED };

/* variables.c */
/* Gives the name a symbol if this stage and version have such a variable, constant or type. */
void glsl_declare_builtin(struct compiler *c, struct name *name);
/* gl_PerVertex, or gl_PerFragment in a fragment shader. */
const struct type *glsl_builtin_block(struct compiler *c);
/* The first row with this name, whichever stage it is for. */
const struct builtin_variable *glsl_find_builtin(const char *name);
uint32_t glsl_builtin_array_limit(const char *name);
enum color_style glsl_color_style(const struct variable *variable);

/* constants.c */
void glsl_declare_builtin_constant(struct compiler *c, struct name *name);

enum builtin {
    /* One component at a time, with scalars repeated. */
    BUILTIN_RADIANS,
    BUILTIN_DEGREES,
    BUILTIN_SIN,
    BUILTIN_COS,
    BUILTIN_TAN,
    BUILTIN_ASIN,
    BUILTIN_ACOS,
    BUILTIN_ATAN,
    BUILTIN_ATAN2,
    BUILTIN_SINH,
    BUILTIN_COSH,
    BUILTIN_TANH,
    BUILTIN_ASINH,
    BUILTIN_ACOSH,
    BUILTIN_ATANH,
    BUILTIN_POW,
    BUILTIN_EXP,
    BUILTIN_LOG,
    BUILTIN_EXP2,
    BUILTIN_LOG2,
    BUILTIN_SQRT,
    BUILTIN_INVERSE_SQRT,
    BUILTIN_ABS,
    BUILTIN_SIGN,
    BUILTIN_FLOOR,
    BUILTIN_TRUNC,
    BUILTIN_ROUND,
    BUILTIN_CEIL,
    BUILTIN_FRACT,
    BUILTIN_MOD,
    BUILTIN_MODF,
    BUILTIN_MIN,
    BUILTIN_MAX,
    BUILTIN_CLAMP,
    BUILTIN_MIN3,
    BUILTIN_MAX3,
    BUILTIN_MID3,
    BUILTIN_MIX,
    BUILTIN_SELECT,
    BUILTIN_STEP,
    BUILTIN_SMOOTHSTEP,
    BUILTIN_IS_NAN,
    BUILTIN_IS_INFINITE,
    BUILTIN_BITCAST,
    BUILTIN_FMA,
    BUILTIN_FREXP,
    BUILTIN_LDEXP,
    BUILTIN_OPERATOR, /* the variant is its token */
    BUILTIN_NOT,
    BUILTIN_ADD_CARRY,
    BUILTIN_SUBTRACT_BORROW,
    BUILTIN_MULTIPLY_EXTENDED,
    BUILTIN_BITFIELD_EXTRACT,
    BUILTIN_BITFIELD_INSERT,
    BUILTIN_BITFIELD_REVERSE,
    BUILTIN_BIT_COUNT,
    BUILTIN_FIND_LSB,
    BUILTIN_FIND_MSB,
    BUILTIN_DERIVATIVE_X, /* the variant says whether it is fine */
    BUILTIN_DERIVATIVE_Y,
    BUILTIN_WIDTH,

    /* On whole vectors and matrices. */
    BUILTIN_LENGTH,
    BUILTIN_DISTANCE,
    BUILTIN_DOT,
    BUILTIN_CROSS,
    BUILTIN_NORMALIZE,
    BUILTIN_FACE_FORWARD,
    BUILTIN_REFLECT,
    BUILTIN_REFRACT,
    BUILTIN_OUTER_PRODUCT,
    BUILTIN_TRANSPOSE,
    BUILTIN_DETERMINANT,
    BUILTIN_INVERSE,
    BUILTIN_ANY,
    BUILTIN_ALL,
    BUILTIN_PACK_NORMALIZED, /* the variant says whether it is signed */
    BUILTIN_UNPACK_NORMALIZED,
    BUILTIN_PACK_HALVES,
    BUILTIN_UNPACK_HALVES,
    BUILTIN_PACK_64,
    BUILTIN_UNPACK_64,

    /* These are never constant. */
    BUILTIN_FIRST_VARYING,
    BUILTIN_NOISE = BUILTIN_FIRST_VARYING,
    BUILTIN_TRANSFORM,
    BUILTIN_INTERPOLATE, /* the variant is an enum sample_location */

    /* These have effects, or depend on which lanes are active. */
    BUILTIN_FIRST_EFFECT,
    BUILTIN_ATOMIC = BUILTIN_FIRST_EFFECT, /* the variant is an enum ir_atomic */
    BUILTIN_COUNTER,                       /* likewise */
    BUILTIN_COUNTER_LOAD,
    BUILTIN_COUNTER_INCREMENT,
    BUILTIN_COUNTER_DECREMENT,
    BUILTIN_COUNTER_SUBTRACT,
    BUILTIN_EMIT_VERTEX,
    BUILTIN_END_PRIMITIVE,
    BUILTIN_BARRIER,
    BUILTIN_MEMORY_BARRIER,
    BUILTIN_INTERLOCK, /* the variant is 0 to begin, and 1 to end */
    BUILTIN_IS_HELPER,
    BUILTIN_CLOCK,
    BUILTIN_PRINT,

    /* So do these, in which the invocations of a subgroup meet. */
    BUILTIN_FIRST_SUBGROUP,
    BUILTIN_SUBGROUP_BARRIER = BUILTIN_FIRST_SUBGROUP, /* has nothing to do, as a subgroup runs in step */
    BUILTIN_ELECT,
    BUILTIN_VOTE_ANY,
    BUILTIN_VOTE_ALL,
    BUILTIN_VOTE_EQUAL,
    BUILTIN_BALLOT,
    BUILTIN_BALLOT_BIT,
    BUILTIN_BALLOT_COUNT,    /* the variant is an enum subgroup_span */
    BUILTIN_BALLOT_FIND,     /* the variant says whether it is the highest */
    BUILTIN_SHUFFLE,         /* the variant is an enum subgroup_source */
    BUILTIN_BROADCAST,       /* likewise, from a constant invocation */
    BUILTIN_QUAD_SWAP,       /* the variant is the bits that it flips */
    BUILTIN_SUBGROUP_REDUCE, /* the variant is the span times SUBGROUP_OPERATION_COUNT, plus the operation */
};

/* The variant of a texture function says which operands follow the sampler and the coordinates, in this order. That of
 * an image atomic is its enum ir_atomic. */
enum texture_flag {
    WITH_REFERENCE = BIT(0), /* by itself, not among the coordinates */
    WITH_LOD = BIT(1),       /* or the sample */
    WITH_GRADIENTS = BIT(2),
    WITH_OFFSET = BIT(3),
    WITH_FOUR_OFFSETS = BIT(4),
    WITH_BIAS = BIT(5),
    WITH_COMPONENT = BIT(6),
    WITH_PROJECTION = BIT(7),
};

#define MAX_BUILTIN_PARAMETERS 8

/* One overload that a call might mean: a function of the shader's, or else a built-in one. */
struct overload {
    const struct function *function;
    const struct type *result, *parameters[MAX_BUILTIN_PARAMETERS];
    uint8_t count, outputs;
    uint8_t kind, operation; /* as in struct node */
    uint16_t variant;
};

struct call {
    const char *name;
    struct node **arguments;
    uint32_t count;
    bool name_exists;
    ARRAY(struct overload) overloads; /* those that the arguments can be converted for */
};

/* call.c */
void glsl_offer(struct compiler *c, struct call *call, const struct overload *overload);
/* With a function, whether a built-in one has its name and parameters. */
bool glsl_is_builtin_function(struct compiler *c, const char *name, const struct function *function);

/* functions.c and textures.c: each offers the overloads that it has for the call. */
void glsl_offer_functions(struct compiler *c, struct call *call);
void glsl_offer_texture_functions(struct compiler *c, struct call *call);
void glsl_offer_image_functions(struct compiler *c, struct call *call);
/* Whether a function is offered in an earlier version than the specification's, as shaders in the field expect. */
bool glsl_is_early_builtin(const struct compiler *c, enum builtin operation, const struct type *result);
/* The rules that types alone do not express. */
void glsl_check_builtin_call(struct compiler *c, const char *name, struct node *node);
void glsl_check_texture_call(struct compiler *c, const char *name, const struct node *node);
