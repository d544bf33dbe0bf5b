/* The built-in inputs, outputs, system values and uniforms, and the structs of the fixed-function state. */
#include "glsl/builtin/builtins.h"

#define VERTEX IN_STAGE(VERTEX)
#define CONTROL IN_STAGE(CONTROL)
#define EVALUATION IN_STAGE(EVALUATION)
#define GEOMETRY IN_STAGE(GEOMETRY)
#define FRAGMENT IN_STAGE(FRAGMENT)
#define COMPUTE IN_STAGE(COMPUTE)
#define BEFORE_RASTER (VERTEX | EVALUATION | GEOMETRY)

#define ROW(storage, name, type, length, stages, feature, flags, word)                \
    {                                                                                 \
        name, type, length, STORAGE_##storage, stages, FEATURE_##feature, flags, word \
    }
#define PER_VERTEX(name, type, length, feature, flags, slot) \
    ROW(OUTPUT, name, type, length, BEFORE_RASTER, feature, BUILTIN_PER_VERTEX | (flags), VARYING_##slot * 4)
#define PER_FRAGMENT(name, type, length, flags, slot) \
    ROW(INPUT, name, type, length, FRAGMENT, COMPATIBILITY, BUILTIN_PER_VERTEX | (flags), VARYING_##slot * 4)
#define OUTPUT(name, stages, feature, slot) ROW(OUTPUT, name, "int", 0, stages, feature, 0, VARYING_##slot * 4)
#define INPUT(name, feature, slot) ROW(INPUT, name, "int", 0, FRAGMENT, feature, 0, VARYING_##slot * 4)
#define LEVELS(storage, name, length, stage, slot) \
    ROW(storage, name, "float", length, stage, ALWAYS, BUILTIN_PACKED | BUILTIN_PATCH, VARYING_##slot * 4)
#define BOUNDING_BOX(name, feature) ROW(OUTPUT, name, "vec4", 2, CONTROL, feature, BUILTIN_PATCH, -1)
#define RESULT(name, type, length, feature, slot) \
    ROW(OUTPUT, name, type, length, FRAGMENT, feature, 0, OUTPUT_##slot * 4)
#define ATTRIBUTE(name, type, slot) ROW(INPUT, name, type, 0, VERTEX, COMPATIBILITY, 0, (ATTRIBUTE_##slot) * 4)
#define SYSTEM(name, type, stages, feature, value) ROW(SYSTEM, name, type, 0, stages, feature, 0, value)
#define LANE_MASK(name, compare) SYSTEM(name, "uint64_t", ALL_STAGES, BALLOT, DERIVED_SUBGROUP_MASK + COMPARE_##compare)
#define SUBGROUP_MASK(name, compare) \
    SYSTEM(name, "uvec4", ALL_STAGES, SUBGROUP_BALLOT, DERIVED_SUBGROUP_MASK + COMPARE_##compare)
#define STATE(name, type, length) ROW(UNIFORM, name, type, length, ALL_STAGES, COMPATIBILITY, 0, -1)
#define MATRICES(name, length)                                                                                   \
    STATE(name, "mat4", length), STATE(name "Inverse", "mat4", length), STATE(name "Transpose", "mat4", length), \
        STATE(name "InverseTranspose", "mat4", length)
#define PLANES(name) \
    STATE(name "S", "vec4", 8), STATE(name "T", "vec4", 8), STATE(name "R", "vec4", 8), STATE(name "Q", "vec4", 8)
#define DISTANCES (BUILTIN_UNSIZED | BUILTIN_PACKED)

static const struct builtin_variable variables[] = {
    PER_VERTEX("gl_Position", "vec4", 0, ALWAYS, 0, POSITION),
    PER_VERTEX("gl_PointSize", "float", 0, ALWAYS, 0, POINT_SIZE),
    PER_VERTEX("gl_ClipDistance", "float", MAX_CLIP_DISTANCES, CLIP_DISTANCE, DISTANCES, CLIP_DISTANCE),
    PER_VERTEX("gl_CullDistance", "float", MAX_CLIP_DISTANCES, CULL_DISTANCE, DISTANCES, CULL_DISTANCE),
    PER_VERTEX("gl_ClipVertex", "vec4", 0, COMPATIBILITY, 0, CLIP_VERTEX),
    PER_VERTEX("gl_FrontColor", "vec4", 0, COMPATIBILITY, BUILTIN_COLOR, COLOR),
    PER_VERTEX("gl_BackColor", "vec4", 0, COMPATIBILITY, BUILTIN_COLOR, BACK_COLOR),
    PER_VERTEX("gl_FrontSecondaryColor", "vec4", 0, COMPATIBILITY, BUILTIN_COLOR, SECONDARY_COLOR),
    PER_VERTEX("gl_BackSecondaryColor", "vec4", 0, COMPATIBILITY, BUILTIN_COLOR, BACK_SECONDARY_COLOR),
    PER_VERTEX("gl_TexCoord", "vec4", MAX_TEXTURE_COORDINATES, COMPATIBILITY, BUILTIN_UNSIZED, TEXTURE0),
    PER_VERTEX("gl_FogFragCoord", "float", 0, COMPATIBILITY, 0, FOG),
    ROW(INPUT, "gl_in", "", 0, CONTROL | EVALUATION | GEOMETRY, ALWAYS, BUILTIN_UNSIZED, 0),
    ROW(OUTPUT, "gl_out", "", 0, CONTROL, ALWAYS, BUILTIN_UNSIZED, 0),
    OUTPUT("gl_Layer", GEOMETRY, ALWAYS, LAYER),
    OUTPUT("gl_Layer", VERTEX | EVALUATION, VERTEX_LAYER, LAYER),
    OUTPUT("gl_ViewportIndex", GEOMETRY, VIEWPORT_ARRAY, VIEWPORT),
    OUTPUT("gl_ViewportIndex", VERTEX | EVALUATION, VERTEX_VIEWPORT, VIEWPORT),
    OUTPUT("gl_PrimitiveID", GEOMETRY, ALWAYS, PRIMITIVE_ID),
    LEVELS(OUTPUT, "gl_TessLevelOuter", 4, CONTROL, OUTER_LEVEL),
    LEVELS(OUTPUT, "gl_TessLevelInner", 2, CONTROL, INNER_LEVEL),
    LEVELS(INPUT, "gl_TessLevelOuter", 4, EVALUATION, OUTER_LEVEL),
    LEVELS(INPUT, "gl_TessLevelInner", 2, EVALUATION, INNER_LEVEL),
    BOUNDING_BOX("gl_BoundingBox", BOUNDING_BOX),
    BOUNDING_BOX("gl_BoundingBoxEXT", BOUNDING_BOX_EXT),
    BOUNDING_BOX("gl_BoundingBoxOES", BOUNDING_BOX_OES),

    PER_FRAGMENT("gl_Color", "vec4", 0, BUILTIN_COLOR, COLOR),
    PER_FRAGMENT("gl_SecondaryColor", "vec4", 0, BUILTIN_COLOR, SECONDARY_COLOR),
    PER_FRAGMENT("gl_TexCoord", "vec4", MAX_TEXTURE_COORDINATES, BUILTIN_UNSIZED, TEXTURE0),
    PER_FRAGMENT("gl_FogFragCoord", "float", 0, 0, FOG),
    ROW(INPUT, "gl_ClipDistance", "float", MAX_CLIP_DISTANCES, FRAGMENT, CLIP_DISTANCE, DISTANCES,
        VARYING_CLIP_DISTANCE * 4),
    ROW(INPUT, "gl_CullDistance", "float", MAX_CLIP_DISTANCES, FRAGMENT, CULL_DISTANCE, DISTANCES,
        VARYING_CULL_DISTANCE * 4),
    INPUT("gl_PrimitiveID", PRIMITIVE_ID, PRIMITIVE_ID),
    INPUT("gl_Layer", FRAGMENT_LAYER, LAYER),
    INPUT("gl_ViewportIndex", FRAGMENT_VIEWPORT, VIEWPORT),
    RESULT("gl_FragColor", "vec4", 0, DEPRECATED, COLOR0),
    RESULT("gl_FragData", "vec4", MAX_DRAW_BUFFERS, DEPRECATED, COLOR0),
    RESULT("gl_SecondaryFragColorEXT", "vec4", 0, DUAL_SOURCE_EXT, SECOND_SOURCE),
    RESULT("gl_SecondaryFragDataEXT", "vec4", MAX_DUAL_SOURCE_BUFFERS, DUAL_SOURCE_EXT, SECOND_SOURCE),
    RESULT("gl_FragDepth", "float", 0, FRAGMENT_DEPTH, DEPTH),
    RESULT("gl_FragDepthEXT", "float", 0, FRAGMENT_DEPTH_EXT, DEPTH),
    RESULT("gl_FragStencilRefARB", "int", 0, STENCIL_EXPORT_ARB, STENCIL),
    RESULT("gl_FragStencilRefAMD", "int", 0, STENCIL_EXPORT_AMD, STENCIL),
    RESULT("gl_SampleMask", "int", 1, SAMPLE_VARIABLES, SAMPLE_MASK),

    ATTRIBUTE("gl_Vertex", "vec4", GENERIC0),
    ATTRIBUTE("gl_Normal", "vec3", NORMAL),
    ATTRIBUTE("gl_Color", "vec4", COLOR),
    ATTRIBUTE("gl_SecondaryColor", "vec4", SECONDARY_COLOR),
    ATTRIBUTE("gl_FogCoord", "float", FOG),
    ATTRIBUTE("gl_MultiTexCoord0", "vec4", TEXTURE0),
    ATTRIBUTE("gl_MultiTexCoord1", "vec4", TEXTURE0 + 1),
    ATTRIBUTE("gl_MultiTexCoord2", "vec4", TEXTURE0 + 2),
    ATTRIBUTE("gl_MultiTexCoord3", "vec4", TEXTURE0 + 3),
    ATTRIBUTE("gl_MultiTexCoord4", "vec4", TEXTURE0 + 4),
    ATTRIBUTE("gl_MultiTexCoord5", "vec4", TEXTURE0 + 5),
    ATTRIBUTE("gl_MultiTexCoord6", "vec4", TEXTURE0 + 6),
    ATTRIBUTE("gl_MultiTexCoord7", "vec4", TEXTURE0 + 7),

    SYSTEM("gl_VertexID", "int", VERTEX, INTEGERS, SYSTEM_VERTEX_ID),
    SYSTEM("gl_InstanceID", "int", VERTEX, INSTANCE_ID, SYSTEM_INSTANCE_ID),
    SYSTEM("gl_InstanceIDARB", "int", VERTEX, INSTANCE_ID_ARB, SYSTEM_INSTANCE_ID),
    SYSTEM("gl_InstanceIDEXT", "int", VERTEX, INSTANCE_ID_EXT, SYSTEM_INSTANCE_ID),
    SYSTEM("gl_BaseVertex", "int", VERTEX, DRAW_PARAMETERS, SYSTEM_BASE_VERTEX),
    SYSTEM("gl_BaseInstance", "int", VERTEX, DRAW_PARAMETERS, SYSTEM_BASE_INSTANCE),
    SYSTEM("gl_DrawID", "int", VERTEX, DRAW_PARAMETERS, SYSTEM_DRAW_ID),
    SYSTEM("gl_BaseVertexARB", "int", VERTEX, DRAW_PARAMETERS_ARB, SYSTEM_BASE_VERTEX),
    SYSTEM("gl_BaseInstanceARB", "int", VERTEX, DRAW_PARAMETERS_ARB, SYSTEM_BASE_INSTANCE),
    SYSTEM("gl_DrawIDARB", "int", VERTEX, DRAW_PARAMETERS_ARB, SYSTEM_DRAW_ID),
    SYSTEM("gl_ViewID_OVR", "uint", VERTEX | FRAGMENT, MULTIVIEW, SYSTEM_VIEW),
    SYSTEM("gl_PrimitiveID", "int", CONTROL | EVALUATION, ALWAYS, SYSTEM_PRIMITIVE_ID),
    SYSTEM("gl_PrimitiveIDIn", "int", GEOMETRY, ALWAYS, SYSTEM_PRIMITIVE_ID),
    SYSTEM("gl_InvocationID", "int", CONTROL, ALWAYS, SYSTEM_INVOCATION_ID),
    SYSTEM("gl_InvocationID", "int", GEOMETRY, INVOCATIONS, SYSTEM_INVOCATION_ID),
    SYSTEM("gl_PatchVerticesIn", "int", CONTROL | EVALUATION, ALWAYS, SYSTEM_PATCH_VERTICES),
    SYSTEM("gl_TessCoord", "vec3", EVALUATION, ALWAYS, SYSTEM_TESSELLATION_COORDINATE),
    SYSTEM("gl_FragCoord", "vec4", FRAGMENT, ALWAYS, SYSTEM_FRAGMENT_COORDINATE),
    SYSTEM("gl_FrontFacing", "bool", FRAGMENT, ALWAYS, SYSTEM_FRONT_FACING),
    SYSTEM("gl_PointCoord", "vec2", FRAGMENT, ALWAYS, SYSTEM_POINT_COORDINATE),
    SYSTEM("gl_SampleID", "int", FRAGMENT, SAMPLE_VARIABLES, SYSTEM_SAMPLE_ID),
    SYSTEM("gl_SamplePosition", "vec2", FRAGMENT, SAMPLE_VARIABLES, SYSTEM_SAMPLE_POSITION),
    SYSTEM("gl_NumSamples", "int", FRAGMENT, SAMPLE_VARIABLES, SYSTEM_SAMPLE_COUNT),
    SYSTEM("gl_HelperInvocation", "bool", FRAGMENT, ES31_BUILTINS, SYSTEM_HELPER_INVOCATION),
    ROW(SYSTEM, "gl_SampleMaskIn", "int", 1, FRAGMENT, SAMPLE_MASK_IN, 0, SYSTEM_SAMPLE_MASK),
    ROW(SYSTEM, "gl_LastFragData", "vec4", MAX_DRAW_BUFFERS, FRAGMENT, FRAMEBUFFER_FETCH, 0, DERIVED_LAST_COLORS),
    SYSTEM("gl_LastFragDepthARM", "float", FRAGMENT, FRAMEBUFFER_FETCH_DEPTH_STENCIL, SYSTEM_STORED_DEPTH),
    SYSTEM("gl_LastFragStencilARM", "int", FRAGMENT, FRAMEBUFFER_FETCH_DEPTH_STENCIL, SYSTEM_STORED_STENCIL),
    SYSTEM("gl_LocalInvocationID", "uvec3", COMPUTE, ALWAYS, SYSTEM_LOCAL_ID),
    SYSTEM("gl_LocalInvocationIndex", "uint", COMPUTE, ALWAYS, SYSTEM_LOCAL_INDEX),
    SYSTEM("gl_GlobalInvocationID", "uvec3", COMPUTE, ALWAYS, DERIVED_GLOBAL_ID),
    SYSTEM("gl_WorkGroupID", "uvec3", COMPUTE, ALWAYS, SYSTEM_GROUP_ID),
    SYSTEM("gl_NumWorkGroups", "uvec3", COMPUTE, ALWAYS, SYSTEM_GROUP_COUNT),
    SYSTEM("gl_LocalGroupSizeARB", "uvec3", COMPUTE, VARIABLE_GROUP_SIZE, SYSTEM_GROUP_SIZE),
    SYSTEM("gl_SubGroupSizeARB", "uint", ALL_STAGES, BALLOT, DERIVED_SUBGROUP_SIZE),
    SYSTEM("gl_SubGroupInvocationARB", "uint", ALL_STAGES, BALLOT, DERIVED_SUBGROUP_INVOCATION),
    LANE_MASK("gl_SubGroupEqMaskARB", EQUAL),
    LANE_MASK("gl_SubGroupGeMaskARB", GREATER_EQUAL),
    LANE_MASK("gl_SubGroupGtMaskARB", GREATER),
    LANE_MASK("gl_SubGroupLeMaskARB", LESS_EQUAL),
    LANE_MASK("gl_SubGroupLtMaskARB", LESS),
    SYSTEM("gl_NumSubgroups", "uint", COMPUTE, SUBGROUP_BASIC, DERIVED_SUBGROUP_COUNT),
    SYSTEM("gl_SubgroupID", "uint", COMPUTE, SUBGROUP_BASIC, DERIVED_SUBGROUP_ID),
    SYSTEM("gl_SubgroupSize", "uint", ALL_STAGES, SUBGROUP_BASIC, DERIVED_SUBGROUP_SIZE),
    SYSTEM("gl_SubgroupInvocationID", "uint", ALL_STAGES, SUBGROUP_BASIC, DERIVED_SUBGROUP_INVOCATION),
    SUBGROUP_MASK("gl_SubgroupEqMask", EQUAL),
    SUBGROUP_MASK("gl_SubgroupGeMask", GREATER_EQUAL),
    SUBGROUP_MASK("gl_SubgroupGtMask", GREATER),
    SUBGROUP_MASK("gl_SubgroupLeMask", LESS_EQUAL),
    SUBGROUP_MASK("gl_SubgroupLtMask", LESS),

    ROW(UNIFORM, "gl_DepthRange", "gl_DepthRangeParameters", 0, ALL_STAGES, ALWAYS, 0, -1),
    MATRICES("gl_ModelViewProjectionMatrix", 0),
    MATRICES("gl_ModelViewMatrix", 0),
    MATRICES("gl_ProjectionMatrix", 0),
    MATRICES("gl_TextureMatrix", MAX_TEXTURE_COORDINATES),
    STATE("gl_NormalMatrix", "mat3", 0),
    STATE("gl_NormalScale", "float", 0),
    STATE("gl_ClipPlane", "vec4", MAX_CLIP_DISTANCES),
    STATE("gl_Point", "gl_PointParameters", 0),
    STATE("gl_FrontMaterial", "gl_MaterialParameters", 0),
    STATE("gl_BackMaterial", "gl_MaterialParameters", 0),
    STATE("gl_LightSource", "gl_LightSourceParameters", 8),
    STATE("gl_LightModel", "gl_LightModelParameters", 0),
    STATE("gl_FrontLightModelProduct", "gl_LightModelProducts", 0),
    STATE("gl_BackLightModelProduct", "gl_LightModelProducts", 0),
    STATE("gl_FrontLightProduct", "gl_LightProducts", 8),
    STATE("gl_BackLightProduct", "gl_LightProducts", 8),
    STATE("gl_TextureEnvColor", "vec4", MAX_TEXTURE_COORDINATES),
    PLANES("gl_EyePlane"),
    PLANES("gl_ObjectPlane"),
    STATE("gl_Fog", "gl_FogParameters", 0),
};

/* Each field is a word. One that starts with a digit sets the size of the float vectors that follow. */
static const struct {
    char name[28], fields[172];
} structs[] = {
    {"gl_DepthRangeParameters", "1near far diff"},
    {"gl_PointParameters", "1size sizeMin sizeMax fadeThresholdSize distanceConstantAttenuation "
                           "distanceLinearAttenuation distanceQuadraticAttenuation"},
    {"gl_MaterialParameters", "4emission ambient diffuse specular 1shininess"},
    {"gl_LightSourceParameters", "4ambient diffuse specular position halfVector 3spotDirection 1spotExponent "
                                 "spotCutoff spotCosCutoff constantAttenuation linearAttenuation quadraticAttenuation"},
    {"gl_LightModelParameters", "4ambient"},
    {"gl_LightModelProducts", "4sceneColor"},
    {"gl_LightProducts", "4ambient diffuse specular"},
    {"gl_FogParameters", "4color 1density start end scale"},
};

static const struct type *struct_type(struct compiler *c, const char *name, const char *text)
{
    ARRAY(struct field) fields = {0};
    for (unsigned size = 1; *text; text += strspn(text, " ")) {
        if (*text <= '4')
            size = (unsigned)(*text++ - '0');
        size_t length = strcspn(text, " ");
        array_push_in(
            c->arena, &fields,
            glsl_field(arena_copy_string(c->arena, text, length), glsl_vector(TYPE_FLOAT, size), qualifiers_none));
        text += length;
    }
    struct type type = {.base = TYPE_STRUCT, .name = name, .fields = fields.items, .field_count = fields.count};
    return arena_copy(c->arena, &type, sizeof(type));
}

static bool exists(const struct compiler *c, const struct builtin_variable *row)
{
    if (row->storage == STORAGE_OUTPUT && row->word == VARYING_POINT_SIZE * 4 && c->stage != STAGE_VERTEX &&
        c->stage != STAGE_FRAGMENT)
        return glsl_has(c, c->stage == STAGE_GEOMETRY ? FEATURE_GEOMETRY_POINT_SIZE : FEATURE_TESSELLATION_POINT_SIZE);
    if (row->feature == FEATURE_DUAL_SOURCE_EXT || row->word == DERIVED_LAST_COLORS)
        return glsl_has(c, row->feature) && (row->storage != STORAGE_SYSTEM || !glsl_has(c, FEATURE_V130)) &&
               !glsl_version(c, 0, 300);
    return glsl_has(c, row->feature);
}

static const struct type *row_type(struct compiler *c, const struct builtin_variable *row)
{
    const struct type *type = row->type[0] ? glsl_type_by_name(row->type) : glsl_builtin_block(c);
    if (!type)
        type = glsl_lookup(c, glsl_intern(c, row->type, strlen(row->type)))->type;
    if (row->flags & BUILTIN_UNSIZED)
        return type_array(c->arena, type, 0);
    return row->length ? type_array(c->arena, type, row->length) : type;
}

static struct qualifiers row_qualifiers(const struct builtin_variable *row)
{
    struct qualifiers qualifiers = qualifiers_none;
    qualifiers.patch = row->flags & BUILTIN_PATCH;
    qualifiers.interpolation = row->flags & BUILTIN_COLOR ? INTERPOLATE_COLOR
                               : row->type[0] == 'i'      ? INTERPOLATE_FLAT
                                                          : INTERPOLATE_SMOOTH;
    return qualifiers;
}

const struct type *glsl_builtin_block(struct compiler *c)
{
    bool is_fragment = c->stage == STAGE_FRAGMENT;
    ARRAY(struct field) fields = {0};
    for (const struct builtin_variable *row = variables; row < variables + ARRAY_LENGTH(variables); row++) {
        bool is_member = row->flags & BUILTIN_PER_VERTEX && (row->stages == FRAGMENT) == is_fragment;
        /* A vertex shader that may choose the layer or the viewport may also put those in the block. */
        is_member |= c->stage == STAGE_VERTEX && row->storage == STORAGE_OUTPUT && row->stages & VERTEX;
        if (is_member && exists(c, row))
            array_push_in(c->arena, &fields, glsl_field(row->name, row_type(c, row), row_qualifiers(row)));
    }
    struct type type = {.base = TYPE_BLOCK,
                        .name = is_fragment ? "gl_PerFragment" : "gl_PerVertex",
                        .fields = fields.items,
                        .field_count = fields.count};
    return arena_copy(c->arena, &type, sizeof(type));
}

static bool has_name(const char *row_name, const struct name *name)
{
    return row_name[3] == name->text[3] && !strcmp(row_name, name->text);
}

void glsl_declare_builtin(struct compiler *c, struct name *name)
{
    for (const struct builtin_variable *row = variables; row < variables + ARRAY_LENGTH(variables); row++) {
        if (row->stages & BIT(c->stage) && has_name(row->name, name) && exists(c, row)) {
            struct variable *variable = glsl_new_variable(c, row->name, row_type(c, row), row->storage);
            variable->builtin = row;
            variable->qualifiers = row_qualifiers(row);
            glsl_bind_builtin(c, name, SYMBOL_VARIABLE)->variable = variable;
            if (variable->member_usage)
                glsl_settle_per_vertex(c, variable);
            return;
        }
    }
    for (unsigned i = 0; i < (glsl_has(c, FEATURE_COMPATIBILITY) ? ARRAY_LENGTH(structs) : 1); i++) {
        if (has_name(structs[i].name, name)) {
            glsl_bind_builtin(c, name, SYMBOL_TYPE)->type = struct_type(c, structs[i].name, structs[i].fields);
            return;
        }
    }
    glsl_declare_builtin_constant(c, name);
}

const struct builtin_variable *glsl_find_builtin(const char *name)
{
    for (const struct builtin_variable *row = variables; row < variables + ARRAY_LENGTH(variables); row++) {
        if (!strcmp(row->name, name))
            return row;
    }
    return NULL;
}

uint32_t glsl_builtin_array_limit(const char *name)
{
    const struct builtin_variable *row = glsl_find_builtin(name);
    return row && row->length ? row->length : MAX_PATCH_VERTICES;
}

enum color_style glsl_color_style(const struct variable *variable)
{
    if (!variable->builtin)
        return COLOR_DECLARED;
    if (variable->builtin->word >= OUTPUT_DEPTH * 4)
        return COLOR_NONE;
    return variable->type->base == TYPE_ARRAY ? COLOR_ARRAY : COLOR_SINGLE;
}
