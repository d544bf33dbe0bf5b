/* The dialects of GLSL. A version and its enabled extensions come down to a set of features, which is all that the rest
 * of the front end asks about. */
#pragma once

#include "util/macros.h"

/* Each has the first desktop and ES version that includes it, or 0. */
#define GLSL_FEATURES(X)                                                         \
    X(NEVER, 0, 0)                                                               \
    X(ALWAYS, 110, 100)                                                          \
    X(DESKTOP, 110, 0)                                                           \
    X(ES300, 0, 300)                                                             \
    X(V120, 120, 300)                                                            \
    X(V130, 130, 300)                                                            \
    X(V140, 140, 300)                                                            \
    X(V150, 150, 300)                                                            \
    X(COMPATIBILITY, 0, 0) /* the fixed-function built-ins */                    \
    X(DEPRECATED, 0, 0)    /* gl_FragColor and texture2D, which outlived them */ \
    X(VARYING_FLOATS, 0, 0)                                                      \
    X(VARYING, 110, 0)                                                           \
    X(ARRAYS_OF_ARRAYS, 430, 310)                                                \
    X(ATOMIC_COUNTERS, 420, 310)                                                 \
    X(ATOMIC_FLOAT_ADD, 0, 0)                                                    \
    X(ATOMIC_FLOAT_EXCHANGE, 0, 0)                                               \
    X(ATOMIC_FLOAT_MINMAX, 0, 0)                                                 \
    X(ATTRIBUTE_64BIT, 410, 0)                                                   \
    X(ATTRIBUTE_LOCATION, 330, 300)                                              \
    X(BALLOT, 0, 0)                                                              \
    X(BINDING, 420, 310)                                                         \
    X(BINDLESS, 0, 0)                                                            \
    X(BIT_ENCODING, 330, 300)                                                    \
    X(BLEND_ADVANCED, 0, 320)                                                    \
    X(BOUNDING_BOX, 0, 320)                                                      \
    X(BOUNDING_BOX_EXT, 0, 0)                                                    \
    X(BOUNDING_BOX_OES, 0, 0)                                                    \
    X(CENTROID, 120, 300)                                                        \
    X(CLIP_DISTANCE, 130, 0)                                                     \
    X(CLOCK, 0, 0)                                                               \
    X(COMPUTE, 430, 310)                                                         \
    X(CONSERVATIVE_DEPTH, 420, 0)                                                \
    X(COORDINATE_CONVENTIONS, 150, 0)                                            \
    X(COUNTER_OPERATIONS, 460, 0)                                                \
    X(COUNTER_OPERATIONS_ARB, 0, 0)                                              \
    X(CUBE_ARRAY, 400, 320)                                                      \
    X(CULL_DISTANCE, 450, 0)                                                     \
    X(DEBUG_PRINTF, 0, 0)                                                        \
    X(DEMOTE, 0, 0)                                                              \
    X(DERIVATIVES, 110, 300)                                                     \
    X(DERIVATIVE_CONTROL, 450, 0)                                                \
    X(DOUBLE, 400, 0)                                                            \
    X(DRAW_PARAMETERS, 460, 0)                                                   \
    X(DRAW_PARAMETERS_ARB, 0, 0)                                                 \
    X(DUAL_SOURCE_EXT, 0, 0)                                                     \
    X(DYNAMIC_OPAQUE_INDEX, 400, 320)                                            \
    X(ENHANCED_LAYOUTS, 440, 0)                                                  \
    X(ES31_BUILTINS, 450, 310)                                                   \
    X(EXTERNAL_TEXTURE, 0, 0)                                                    \
    X(EXTERNAL_TEXTURE_ESSL3, 0, 0)                                              \
    X(FMA, 400, 320)                                                             \
    X(FRAGMENT_DEPTH, 110, 300)                                                  \
    X(FRAGMENT_DEPTH_EXT, 0, 0)                                                  \
    X(FRAGMENT_LAYER, 430, 320)                                                  \
    X(FRAGMENT_VIEWPORT, 430, 0)                                                 \
    X(FRAMEBUFFER_FETCH, 0, 0)                                                   \
    X(FRAMEBUFFER_FETCH_COHERENT, 0, 0)                                          \
    X(FRAMEBUFFER_FETCH_DEPTH_STENCIL, 0, 0)                                     \
    X(FRAMEBUFFER_FETCH_NONCOHERENT, 0, 0)                                       \
    X(GATHER, 400, 310)                                                          \
    X(GATHER_COMPONENT, 400, 310)                                                \
    X(GATHER_OFFSETS, 400, 320)                                                  \
    X(GEOMETRY, 150, 320)                                                        \
    X(GEOMETRY_POINT_SIZE, 150, 0)                                               \
    X(GPU_SHADER4, 0, 0)                                                         \
    X(IMAGES, 420, 310)                                                          \
    X(IMAGE_ATOMICS, 420, 320)                                                   \
    X(IMAGE_FORMATS, 420, 0)                                                     \
    X(IMAGE_LOAD_FORMATTED, 0, 0)                                                \
    X(IMAGE_SIZE, 430, 310)                                                      \
    X(IMPLICIT_CONVERSIONS, 120, 0)                                              \
    X(IMPLICIT_UNSIGNED, 400, 0) /* int to uint, and the ranking of overloads */ \
    X(INCLUDE, 0, 0)                                                             \
    X(INSTANCE_ID, 140, 300)                                                     \
    X(INSTANCE_ID_ARB, 0, 0)                                                     \
    X(INSTANCE_ID_EXT, 0, 0)                                                     \
    X(INT64, 0, 0)                                                               \
    X(INTEGERS, 130, 300)                                                        \
    X(INTEGER_FUNCTIONS, 400, 310)                                               \
    X(INTEGER_MIX, 450, 310)                                                     \
    X(INTERLOCK, 0, 0)                                                           \
    X(INVARIANT, 120, 100)                                                       \
    X(INVOCATIONS, 400, 320)                                                     \
    X(IO_BLOCKS, 150, 320)                                                       \
    X(LAYOUT, 140, 300)                                                          \
    X(LOCAL_STORAGE, 0, 0)                                                       \
    X(MEMORY_ATOMICS, 430, 310)                                                  \
    X(MULTISAMPLE, 150, 310)                                                     \
    X(MULTISAMPLE_ARRAY, 150, 320)                                               \
    X(MULTIVIEW, 0, 0)                                                           \
    X(NOPERSPECTIVE, 130, 0)                                                     \
    X(OUTPUT_INDEX, 330, 0)                                                      \
    X(PACK420, 420, 0)                                                           \
    X(PACK_4X8, 400, 310)                                                        \
    X(PACK_SNORM_HALF, 420, 300)                                                 \
    X(PACK_UNORM, 400, 300)                                                      \
    X(POST_DEPTH_COVERAGE, 0, 0)                                                 \
    X(PRECISE, 400, 320)                                                         \
    X(PRECISION, 130, 100)                                                       \
    X(PRIMITIVE_ID, 150, 320)                                                    \
    X(QUERY_LEVELS, 430, 0)                                                      \
    X(QUERY_LOD, 400, 0)                                                         \
    X(QUERY_LOD_ARB, 0, 0)                                                       \
    X(QUERY_SAMPLES, 450, 0)                                                     \
    X(RECTANGLE, 140, 0)                                                         \
    X(SAMPLE_INTERPOLATION, 400, 320)                                            \
    X(SAMPLE_MASK_IN, 400, 320)                                                  \
    X(SAMPLE_VARIABLES, 400, 320)                                                \
    X(SEPARATE_SHADERS, 410, 310)                                                \
    X(SHADOW_LOD, 0, 0)                                                          \
    X(SHADOW_SAMPLERS, 110, 300)                                                 \
    X(STENCIL_EXPORT_AMD, 0, 0)                                                  \
    X(STENCIL_EXPORT_ARB, 0, 0)                                                  \
    X(STORAGE_BLOCKS, 430, 310)                                                  \
    X(STREAMS, 400, 0)                                                           \
    X(SUBGROUP_ARITHMETIC, 0, 0)                                                 \
    X(SUBGROUP_BALLOT, 0, 0)                                                     \
    X(SUBGROUP_BASIC, 0, 0)                                                      \
    X(SUBGROUP_CLUSTERED, 0, 0)                                                  \
    X(SUBGROUP_QUAD, 0, 0)                                                       \
    X(SUBGROUP_SHUFFLE, 0, 0)                                                    \
    X(SUBGROUP_SHUFFLE_RELATIVE, 0, 0)                                           \
    X(SUBGROUP_VOTE, 0, 0)                                                       \
    X(SUBROUTINES, 400, 0)                                                       \
    X(TESSELLATION, 400, 320)                                                    \
    X(TESSELLATION_POINT_SIZE, 150, 0)                                           \
    X(TEXTURE4, 0, 0)                                                            \
    X(TEXTURE_3D, 110, 300)                                                      \
    X(TEXTURE_ARRAY, 130, 300)                                                   \
    X(TEXTURE_ARRAY_EXT, 0, 0)                                                   \
    X(TEXTURE_BUFFER, 140, 320)                                                  \
    X(TEXTURE_LOD_ARB, 0, 0)                                                     \
    X(TEXTURE_LOD_EXT, 0, 0)                                                     \
    X(TRINARY_MINMAX, 0, 0)                                                      \
    X(UNIFORM_BLOCKS, 140, 300)                                                  \
    X(UNIFORM_LOCATION, 430, 310)                                                \
    X(VARIABLE_GROUP_SIZE, 0, 0)                                                 \
    X(VECTOR_LIMITS, 410, 100)                                                   \
    X(VERTEX_LAYER, 0, 0)                                                        \
    X(VERTEX_VIEWPORT, 0, 0)                                                     \
    X(VIEWPORT_ARRAY, 410, 0)                                                    \
    X(VOTE, 460, 0)                                                              \
    X(VOTE_ARB, 0, 0)                                                            \
    X(VOTE_EXT, 0, 0)

enum feature {
#define X(name, desktop, es) FEATURE_##name,
    GLSL_FEATURES(X)
#undef X
        FEATURE_COUNT
};

#define GLSL_MAX_EXTENSIONS 160

struct language {
    unsigned version;
    bool es, compatibility_profile;
    bool features[FEATURE_COUNT];
    bool enabled[GLSL_MAX_EXTENSIONS];
};

struct compiler;

/* `profile` is the word after the number in #version, or NULL. */
void glsl_set_version(struct compiler *c, unsigned version, const char *profile);
void glsl_set_extension(struct compiler *c, const char *name, const char *behavior);
/* Whether a name that starts with "GL_" is a macro of this dialect. */
bool glsl_is_predefined(const struct compiler *c, const char *name);
/* Fails, saying which version or extension would allow `what`, unless the feature is on. */
void glsl_require(struct compiler *c, enum feature feature, const char *what);
