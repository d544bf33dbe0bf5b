/* Whether a set of executables can run together. Draws and the glValidate commands ask the same questions. */
#include "state/shader/program_object.h"

#define GRAPHICS_STAGES (BIT(STAGE_COMPUTE) - 1)

unsigned select_executables(const struct program_object *program, const struct pipeline *pipeline,
                            struct executable *executables[STAGE_COUNT])
{
    unsigned stages = 0;
    for (unsigned stage = 0; stage < STAGE_COUNT; stage++) {
        const struct program_object *supplier = program || !pipeline ? program : pipeline->stages[stage];
        bool supplies = supplier && supplier->executable->stage_mask & BIT(stage);
        executables[stage] = supplies ? supplier->executable : NULL;
        stages |= supplies ? BIT(stage) : 0;
    }
    return stages;
}

static const char *check_programs_are_whole(struct executable *const executables[STAGE_COUNT], unsigned stages)
{
    for_each_bit (stage, stages) {
        const struct executable *executable = executables[stage];
        if (!executable->separable)
            return "a program of the pipeline was linked again without GL_PROGRAM_SEPARABLE";
        for_each_bit (other, executable->stage_mask) {
            if (executables[other] != executable)
                return "a program of the pipeline is active for only some of its stages";
        }
        bool has_earlier = executable->stage_mask & (BIT(stage) - 1);
        if (has_earlier && executables[31 - __builtin_clz(stages & (BIT(stage) - 1))] != executable)
            return "a program of the pipeline comes between two stages of another";
    }
    return NULL;
}

static const char *check_es_rules(struct executable *const executables[STAGE_COUNT], unsigned stages)
{
    if (!(stages & BIT(STAGE_CONTROL)) != !(stages & BIT(STAGE_EVALUATION)))
        return "the pipeline has only one of the two tessellation stages";
    unsigned previous = __builtin_ctz(stages);
    for_each_bit (stage, stages) {
        if (executables[previous] != executables[stage] &&
            !executable_interfaces_match(executables[previous]->stages[previous].interface,
                                         executables[stage]->stages[stage].interface))
            return "the outputs of one program of the pipeline are not the inputs of the next";
        previous = stage;
    }
    return NULL;
}

const char *validate_pipeline(const struct context *ctx, const struct pipeline *pipeline)
{
    struct executable *executables[STAGE_COUNT];
    unsigned stages = select_executables(NULL, pipeline, executables), graphics = stages & GRAPHICS_STAGES;
    if (!stages)
        return "the pipeline has no program for any stage";
    if (graphics & ~BIT(STAGE_FRAGMENT) && !(graphics & BIT(STAGE_VERTEX)))
        return "the pipeline has a tessellation or geometry stage, and no vertex stage";
    const char *error = check_programs_are_whole(executables, stages);
    return error || !graphics || !context_is(ctx, IN_ES) ? error : check_es_rules(executables, graphics);
}

const char *validate_samplers(struct executable *const executables[STAGE_COUNT], unsigned stages, bool strict)
{
    uint64_t used[DIVIDE_UP(MAX_TEXTURE_UNITS, 64)] = {0};
    const struct type *types[MAX_TEXTURE_UNITS];
    for_each_bit (index, stages) {
        const struct executable_stage *stage = &executables[index]->stages[index];
        for_each_bit (slot, stage->shader->textures) {
            const struct type *type = stage->textures.items[slot].type;
            uint32_t unit = executables[index]->values[stage->textures.items[slot].value];
            if (used[unit / 64] & BIT64(unit % 64) &&
                (strict ? types[unit] != type : types[unit]->shape != type->shape))
                return "samplers of different types use one texture unit";
            used[unit / 64] |= BIT64(unit % 64);
            types[unit] = type;
        }
    }
    return NULL;
}
