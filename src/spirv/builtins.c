/* The built-in variables: where each is kept, and the inputs that are worked out from others. */
#include "program/subgroup.h"
#include "spirv/module.h"

#define SYSTEM(id, name, value)                        \
    {                                                  \
        SpvBuiltIn##id, "gl_" name, SYSTEM_##value, -1 \
    }
#define DERIVED(id, name)                  \
    {                                      \
        SpvBuiltIn##id, "gl_" name, -1, -1 \
    }
#define STORED(id, name, slot)                     \
    {                                              \
        SpvBuiltIn##id, "gl_" name, -1, 4 * (slot) \
    }

static const struct builtin varyings[] = {
    STORED(Position, "Position", VARYING_POSITION),
    STORED(PointSize, "PointSize", VARYING_POINT_SIZE),
    STORED(ClipDistance, "ClipDistance", VARYING_CLIP_DISTANCE),
    STORED(CullDistance, "CullDistance", VARYING_CULL_DISTANCE),
    STORED(Layer, "Layer", VARYING_LAYER),
    STORED(ViewportIndex, "ViewportIndex", VARYING_VIEWPORT),
    STORED(PrimitiveId, "PrimitiveID", VARYING_PRIMITIVE_ID),
    STORED(TessLevelOuter, "TessLevelOuter", VARYING_OUTER_LEVEL),
    STORED(TessLevelInner, "TessLevelInner", VARYING_INNER_LEVEL),
};

static const struct builtin fragment_outputs[] = {
    STORED(FragDepth, "FragDepth", OUTPUT_DEPTH),
    STORED(FragStencilRefEXT, "FragStencilRefARB", OUTPUT_STENCIL),
    STORED(SampleMask, "SampleMask", OUTPUT_SAMPLE_MASK),
};

#define STAGES(first, last) (BIT(STAGE_##last + 1) - BIT(STAGE_##first))

static const struct {
    struct builtin builtin;
    uint8_t stages, words;
} system_inputs[] = {
    {SYSTEM(VertexId, "VertexID", VERTEX_ID), BIT(STAGE_VERTEX), 1},
    {SYSTEM(VertexIndex, "VertexID", VERTEX_ID), BIT(STAGE_VERTEX), 1},
    {SYSTEM(InstanceId, "InstanceID", INSTANCE_ID), BIT(STAGE_VERTEX), 1},
    {DERIVED(InstanceIndex, "InstanceIndex"), BIT(STAGE_VERTEX), 1},
    {SYSTEM(BaseVertex, "BaseVertex", BASE_VERTEX), BIT(STAGE_VERTEX), 1},
    {SYSTEM(BaseInstance, "BaseInstance", BASE_INSTANCE), BIT(STAGE_VERTEX), 1},
    {SYSTEM(DrawIndex, "DrawID", DRAW_ID), BIT(STAGE_VERTEX), 1},
    {SYSTEM(PrimitiveId, "PrimitiveID", PRIMITIVE_ID), STAGES(CONTROL, GEOMETRY), 1},
    {SYSTEM(InvocationId, "InvocationID", INVOCATION_ID), BIT(STAGE_CONTROL) | BIT(STAGE_GEOMETRY), 1},
    {SYSTEM(PatchVertices, "PatchVerticesIn", PATCH_VERTICES), STAGES(CONTROL, EVALUATION), 1},
    {SYSTEM(TessCoord, "TessCoord", TESSELLATION_COORDINATE), BIT(STAGE_EVALUATION), 3},
    {SYSTEM(FragCoord, "FragCoord", FRAGMENT_COORDINATE), BIT(STAGE_FRAGMENT), 4},
    {SYSTEM(PointCoord, "PointCoord", POINT_COORDINATE), BIT(STAGE_FRAGMENT), 2},
    {SYSTEM(FrontFacing, "FrontFacing", FRONT_FACING), BIT(STAGE_FRAGMENT), 1},
    {SYSTEM(SampleId, "SampleID", SAMPLE_ID), BIT(STAGE_FRAGMENT), 1},
    {SYSTEM(SamplePosition, "SamplePosition", SAMPLE_POSITION), BIT(STAGE_FRAGMENT), 2},
    {SYSTEM(SampleMask, "SampleMaskIn", SAMPLE_MASK), BIT(STAGE_FRAGMENT), 1},
    {SYSTEM(HelperInvocation, "HelperInvocation", HELPER_INVOCATION), BIT(STAGE_FRAGMENT), 1},
    {SYSTEM(NumWorkgroups, "NumWorkGroups", GROUP_COUNT), BIT(STAGE_COMPUTE), 3},
    {SYSTEM(WorkgroupSize, "WorkGroupSize", GROUP_SIZE), BIT(STAGE_COMPUTE), 3},
    {SYSTEM(WorkgroupId, "WorkGroupID", GROUP_ID), BIT(STAGE_COMPUTE), 3},
    {SYSTEM(LocalInvocationId, "LocalInvocationID", LOCAL_ID), BIT(STAGE_COMPUTE), 3},
    {SYSTEM(LocalInvocationIndex, "LocalInvocationIndex", LOCAL_INDEX), BIT(STAGE_COMPUTE), 1},
    {DERIVED(GlobalInvocationId, "GlobalInvocationID"), BIT(STAGE_COMPUTE), 3},
    {DERIVED(NumSubgroups, "NumSubgroups"), BIT(STAGE_COMPUTE), 1},
    {DERIVED(SubgroupId, "SubgroupID"), BIT(STAGE_COMPUTE), 1},
    {DERIVED(SubgroupSize, "SubGroupSizeARB"), STAGES(VERTEX, COMPUTE), 1},
    {DERIVED(SubgroupLocalInvocationId, "SubGroupInvocationARB"), STAGES(VERTEX, COMPUTE), 1},
    {DERIVED(SubgroupEqMask, "SubGroupEqMaskARB"), STAGES(VERTEX, COMPUTE), 1},
    {DERIVED(SubgroupGeMask, "SubGroupGeMaskARB"), STAGES(VERTEX, COMPUTE), 1},
    {DERIVED(SubgroupGtMask, "SubGroupGtMaskARB"), STAGES(VERTEX, COMPUTE), 1},
    {DERIVED(SubgroupLeMask, "SubGroupLeMaskARB"), STAGES(VERTEX, COMPUTE), 1},
    {DERIVED(SubgroupLtMask, "SubGroupLtMaskARB"), STAGES(VERTEX, COMPUTE), 1},
};

static int find_system_input(enum stage stage, int id)
{
    for (unsigned i = 0; i < ARRAY_LENGTH(system_inputs); i++) {
        if ((int)system_inputs[i].builtin.id == id && system_inputs[i].stages & BIT(stage))
            return (int)i;
    }
    return -1;
}

/* A module may hold the entry points of several stages, so a built-in of another stage gives NULL and no error. */
const struct builtin *spirv_find_builtin(struct module *module, int id, SpvStorageClass storage)
{
    enum stage stage = module->interface.stage;
    int system = storage == SpvStorageClassInput ? find_system_input(stage, id) : -1;
    if (system >= 0)
        return &system_inputs[system].builtin;
    if (stage == STAGE_COMPUTE || (stage == STAGE_VERTEX && storage == SpvStorageClassInput))
        return NULL;
    bool is_fragment_output = stage == STAGE_FRAGMENT && storage == SpvStorageClassOutput;
    const struct builtin *table = is_fragment_output ? fragment_outputs : varyings;
    for (unsigned i = 0; i < (is_fragment_output ? ARRAY_LENGTH(fragment_outputs) : ARRAY_LENGTH(varyings)); i++) {
        bool of_patch = table[i].word >= 4 * VARYING_VERTEX_COUNT;
        enum stage patch_stage = storage == SpvStorageClassInput ? STAGE_EVALUATION : STAGE_CONTROL;
        if ((int)table[i].id == id && (!of_patch || stage == patch_stage))
            return &table[i];
    }
    return NULL;
}

ir_value spirv_system_word(struct module *module, const struct builtin *builtin, unsigned word)
{
    struct ir_builder *b = module->b;
    struct shader *shader = module->shader;
    if (word >= system_inputs[find_system_input(module->interface.stage, (int)builtin->id)].words)
        return ir_int(b, 0);
    switch (builtin->id) {
    case SpvBuiltInInstanceIndex: {
        ir_value instance = shader_system_value(shader, b, SYSTEM_INSTANCE_ID, 0);
        return ir_iadd(b, instance, shader_system_value(shader, b, SYSTEM_BASE_INSTANCE, 0));
    }
    case SpvBuiltInGlobalInvocationId: {
        ir_value group = shader_system_value(shader, b, SYSTEM_GROUP_ID, word);
        ir_value first = ir_imul(b, group, ir_int(b, module->interface.layout.group_size[word]));
        return ir_iadd(b, first, shader_system_value(shader, b, SYSTEM_LOCAL_ID, word));
    }
    case SpvBuiltInNumSubgroups: return subgroup_count(shader, b);
    case SpvBuiltInSubgroupId: return subgroup_number(shader, b);
    case SpvBuiltInSubgroupSize: return ir_int(b, SUBGROUP_SIZE);
    case SpvBuiltInSubgroupLocalInvocationId: return subgroup_invocation(b);
    case SpvBuiltInSubgroupEqMask: return subgroup_mask(b, COMPARE_EQUAL);
    case SpvBuiltInSubgroupGeMask: return subgroup_mask(b, COMPARE_GREATER_EQUAL);
    case SpvBuiltInSubgroupGtMask: return subgroup_mask(b, COMPARE_GREATER);
    case SpvBuiltInSubgroupLeMask: return subgroup_mask(b, COMPARE_LESS_EQUAL);
    case SpvBuiltInSubgroupLtMask: return subgroup_mask(b, COMPARE_LESS);
    default: return shader_system_value(shader, b, builtin->system_value, word);
    }
}
