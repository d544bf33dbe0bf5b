/* The gl_Max constants, from the same limits that glGet reports, and gl_WorkGroupSize. */
#include "glsl/builtin/builtins.h"

#define LIMIT(name, feature, value)    \
    {                                  \
        name, FEATURE_##feature, value \
    }
/* What every stage has. The names lack "gl_Max". */
#define RESOURCES(stage, units, images, counters)                                                                      \
    LIMIT(stage "TextureImageUnits", units, MAX_STAGE_TEXTURES),                                                       \
        LIMIT(stage "ImageUniforms", images, MAX_STAGE_IMAGES), LIMIT(stage "AtomicCounters", counters, MAX_COUNTERS), \
        LIMIT(stage "AtomicCounterBuffers", counters, MAX_STAGE_COUNTER_BUFFERS)
#define COMPONENTS(stage, feature)                                        \
    LIMIT(stage "InputComponents", feature, MAX_VARYING_COMPONENTS),      \
        LIMIT(stage "OutputComponents", feature, MAX_VARYING_COMPONENTS), \
        LIMIT(stage "UniformComponents", feature, MAX_UNIFORM_COMPONENTS)

static const struct {
    char name[40];
    uint8_t feature;
    int value;
} limits[] = {
    LIMIT("Lights", COMPATIBILITY, 8),
    LIMIT("ClipPlanes", COMPATIBILITY, MAX_CLIP_DISTANCES),
    LIMIT("TextureUnits", COMPATIBILITY, MAX_TEXTURE_COORDINATES),
    LIMIT("TextureCoords", COMPATIBILITY, MAX_TEXTURE_COORDINATES),
    LIMIT("VertexAttribs", ALWAYS, MAX_VERTEX_ATTRIBUTES),
    LIMIT("TextureImageUnits", ALWAYS, MAX_STAGE_TEXTURES),
    LIMIT("CombinedTextureImageUnits", ALWAYS, MAX_TEXTURE_UNITS),
    LIMIT("DrawBuffers", ALWAYS, MAX_DRAW_BUFFERS),
    LIMIT("DualSourceDrawBuffersEXT", DUAL_SOURCE_EXT, MAX_DUAL_SOURCE_BUFFERS),
    LIMIT("VertexUniformComponents", DESKTOP, MAX_UNIFORM_COMPONENTS),
    LIMIT("FragmentUniformComponents", DESKTOP, MAX_UNIFORM_COMPONENTS),
    LIMIT("VaryingFloats", VARYING_FLOATS, MAX_VARYING_COMPONENTS),
    LIMIT("VaryingComponents", CLIP_DISTANCE, MAX_VARYING_COMPONENTS),
    LIMIT("VertexUniformVectors", VECTOR_LIMITS, MAX_UNIFORM_COMPONENTS / 4),
    LIMIT("FragmentUniformVectors", VECTOR_LIMITS, MAX_UNIFORM_COMPONENTS / 4),
    LIMIT("VaryingVectors", VECTOR_LIMITS, MAX_VARYINGS),
    LIMIT("VertexOutputVectors", ES300, MAX_VARYINGS),
    LIMIT("FragmentInputVectors", ES300, MAX_VARYINGS),
    LIMIT("VertexOutputComponents", GEOMETRY, MAX_VARYING_COMPONENTS),
    LIMIT("FragmentInputComponents", GEOMETRY, MAX_VARYING_COMPONENTS),
    LIMIT("ProgramTexelOffset", INTEGERS, MAX_TEXEL_OFFSET),
    LIMIT("ClipDistances", CLIP_DISTANCE, MAX_CLIP_DISTANCES),
    LIMIT("CullDistances", CULL_DISTANCE, MAX_CLIP_DISTANCES),
    LIMIT("CombinedClipAndCullDistances", CULL_DISTANCE, MAX_CLIP_DISTANCES),
    RESOURCES("Vertex", ALWAYS, IMAGES, ATOMIC_COUNTERS),
    RESOURCES("TessControl", TESSELLATION, IMAGES, ATOMIC_COUNTERS),
    RESOURCES("TessEvaluation", TESSELLATION, IMAGES, ATOMIC_COUNTERS),
    RESOURCES("Geometry", GEOMETRY, IMAGES, ATOMIC_COUNTERS),
    RESOURCES("Fragment", NEVER, IMAGES, ATOMIC_COUNTERS),
    RESOURCES("Compute", COMPUTE, COMPUTE, COMPUTE),
    COMPONENTS("TessControl", TESSELLATION),
    COMPONENTS("TessEvaluation", TESSELLATION),
    COMPONENTS("Geometry", GEOMETRY),
    LIMIT("GeometryOutputVertices", GEOMETRY, MAX_GEOMETRY_VERTICES),
    LIMIT("GeometryTotalOutputComponents", GEOMETRY, MAX_GEOMETRY_TOTAL_COMPONENTS),
    LIMIT("GeometryVaryingComponents", GEOMETRY, MAX_VARYING_COMPONENTS),
    LIMIT("TessControlTotalOutputComponents", TESSELLATION, MAX_CONTROL_TOTAL_COMPONENTS),
    LIMIT("TessPatchComponents", TESSELLATION, MAX_PATCH_COMPONENTS),
    LIMIT("PatchVertices", TESSELLATION, MAX_PATCH_VERTICES),
    LIMIT("TessGenLevel", TESSELLATION, MAX_TESSELLATION_LEVEL),
    LIMIT("ComputeUniformComponents", COMPUTE, MAX_UNIFORM_COMPONENTS),
    LIMIT("ComputeWorkGroupCount", COMPUTE, MAX_WORK_GROUP_COUNT),
    LIMIT("ComputeWorkGroupSize", COMPUTE, MAX_WORK_GROUP_SIZE),
    LIMIT("CombinedAtomicCounters", ATOMIC_COUNTERS, MAX_COUNTERS),
    LIMIT("CombinedAtomicCounterBuffers", ATOMIC_COUNTERS, MAX_COMBINED_COUNTER_BUFFERS),
    LIMIT("AtomicCounterBindings", ATOMIC_COUNTERS, MAX_COUNTER_BUFFER_BINDINGS),
    LIMIT("AtomicCounterBufferSize", ATOMIC_COUNTERS, MAX_COUNTER_BUFFER_SIZE),
    LIMIT("ImageUnits", IMAGES, MAX_IMAGE_UNITS),
    LIMIT("ImageSamples", IMAGES, MAX_SAMPLES),
    LIMIT("CombinedImageUniforms", IMAGES, MAX_IMAGE_UNITS),
    LIMIT("CombinedImageUnitsAndFragmentOutputs", IMAGES, MAX_COMBINED_OUTPUT_RESOURCES),
    LIMIT("CombinedShaderOutputResources", STORAGE_BLOCKS, MAX_COMBINED_OUTPUT_RESOURCES),
    LIMIT("CombinedShaderOutputResources", ES31_BUILTINS, MAX_COMBINED_OUTPUT_RESOURCES),
    LIMIT("Viewports", VIEWPORT_ARRAY, MAX_VIEWPORTS),
    LIMIT("ShaderPixelLocalStorageSizeEXT", LOCAL_STORAGE, 4 * LOCAL_STORAGE_WORDS),
    LIMIT("ShaderPixelLocalStorageFastSizeEXT", LOCAL_STORAGE, 4 * LOCAL_STORAGE_WORDS),
    LIMIT("Samples", SAMPLE_VARIABLES, MAX_SAMPLES),
    LIMIT("Samples", ES31_BUILTINS, MAX_SAMPLES),
    LIMIT("TransformFeedbackBuffers", ENHANCED_LAYOUTS, MAX_CAPTURE_BUFFERS),
    LIMIT("TransformFeedbackInterleavedComponents", ENHANCED_LAYOUTS, MAX_CAPTURE_COMPONENTS),
};

static void declare(struct compiler *c, struct name *name, const struct type *type, const int *values)
{
    uint64_t *scalars = arena_new_array(c->arena, uint64_t, type->rows);
    for (unsigned i = 0; i < type->rows; i++)
        scalars[i] = (uint32_t)values[i];
    struct variable *variable = glsl_new_variable(c, glsl_keep_name(c, name), type, STORAGE_GLOBAL);
    variable->is_const = variable->is_constant = variable->read_only = true;
    variable->value = scalars;
    glsl_bind_builtin(c, name, SYMBOL_VARIABLE)->variable = variable;
}

void glsl_declare_builtin_constant(struct compiler *c, struct name *name)
{
    const char *text = name->text;
    if (!strcmp(text, "gl_WorkGroupSize") && c->unit->layout[LAYOUT_LOCAL_SIZE_X] > 0)
        declare(c, name, glsl_vector(TYPE_UINT, 3), &c->unit->layout[LAYOUT_LOCAL_SIZE_X]);
    if (!strcmp(text, "gl_MinProgramTexelOffset") && glsl_has(c, FEATURE_INTEGERS))
        declare(c, name, glsl_vector(TYPE_INT, 1), (int[]){MIN_TEXEL_OFFSET});
    if (!glsl_skip_prefix(&text, "gl_Max"))
        return;
    for (unsigned i = 0; !name->symbol && i < ARRAY_LENGTH(limits); i++) {
        int value = limits[i].value;
        if (glsl_same_text(limits[i].name, text) && glsl_has(c, limits[i].feature))
            declare(c, name, glsl_vector(TYPE_INT, strstr(text, "WorkGroup") ? 3 : 1), (int[]){value, value, value});
    }
}
