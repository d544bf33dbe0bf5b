#include "legacy/shading/assembly.h"

#include <string.h>

#include "legacy/machine.h"

#define DIRTY_PARAMETERS \
    (DIRTY_FIXED_VALUES | DIRTY_FIXED_FUNCTION | DIRTY_MATRICES | DIRTY_POINT | DIRTY_VIEWPORT | DIRTY_FRAMEBUFFER)

static void finish_program(struct object *object)
{
    struct assembly_program *program = (struct assembly_program *)object;
    if (program->code)
        arbprog_free(program->code);
    memory_free(program->text);
    array_free(&program->locals);
}

struct assembly_program *assembly_program_create(GLuint name, enum assembly_target target)
{
    struct assembly_program *program = object_create(sizeof(*program), GL_PROGRAM, name, finish_program);
    if (program)
        program->target = target;
    return program;
}

bool assembly_init(struct assembly_state *state)
{
    state->error.position = -1;
    for (unsigned target = 0; target < ASSEMBLY_TARGET_COUNT; target++) {
        state->defaults[target] = assembly_program_create(0, target);
        state->bound[target] = object_retain(state->defaults[target]);
    }
    return state->bound[ASSEMBLY_VERTEX] && state->bound[ASSEMBLY_FRAGMENT];
}

void assembly_free(struct assembly_state *state)
{
    for (unsigned target = 0; target < ASSEMBLY_TARGET_COUNT; target++) {
        object_release(state->bound[target]);
        object_release(state->defaults[target]);
    }
}

struct uniform_vector assembly_local(const struct assembly_program *program, unsigned index)
{
    return index < program->locals.count ? program->locals.items[index] : (struct uniform_vector){0};
}

/* A row of a matrix is a column of its transpose. */
static uint32_t state_value_of(const struct arbprog_parameter *p)
{
    unsigned material = p->side * MATERIAL_PROPERTY_COUNT + p->detail, form = p->detail ^ FORM_TRANSPOSE;
    switch (p->source) {
    case ARBPROG_MATERIAL: return state_value(VALUE_MATERIAL, 0, material);
    case ARBPROG_LIGHT_COLOR: return state_value(VALUE_LIGHT_COLOR, p->index, p->detail);
    case ARBPROG_LIGHT_PRODUCT: return state_value(VALUE_LIGHT_PRODUCT, p->index, material);
    case ARBPROG_LIGHT_POSITION: return state_value(VALUE_LIGHT_POSITION, p->index, 0);
    case ARBPROG_LIGHT_ATTENUATION: return state_value(VALUE_LIGHT_ATTENUATION, p->index, 0);
    case ARBPROG_LIGHT_SPOT_DIRECTION: return state_value(VALUE_LIGHT_SPOT, p->index, 0);
    case ARBPROG_LIGHT_HALF_VECTOR: return state_value(VALUE_LIGHT_HALF_VECTOR, p->index, 0);
    case ARBPROG_MODEL_AMBIENT: return state_value(VALUE_AMBIENT, 0, 0);
    case ARBPROG_SCENE_COLOR: return state_value(VALUE_SCENE_COLOR, p->side, 0);
    case ARBPROG_EYE_PLANE: return state_value(VALUE_EYE_PLANE, p->index, p->detail);
    case ARBPROG_OBJECT_PLANE: return state_value(VALUE_OBJECT_PLANE, p->index, p->detail);
    case ARBPROG_ENVIRONMENT_COLOR: return state_value(VALUE_ENVIRONMENT_COLOR, p->index, 0);
    case ARBPROG_FOG_COLOR: return state_value(VALUE_FOG_COLOR, 0, 0);
    case ARBPROG_FOG_PARAMETERS: return state_value(VALUE_FOG_PARAMETERS, 0, 0);
    case ARBPROG_CLIP_PLANE: return state_value(VALUE_CLIP_PLANE, p->index, 0);
    case ARBPROG_POINT_SIZE: return state_value(VALUE_POINT_SIZE, 0, 0);
    case ARBPROG_POINT_ATTENUATION: return state_value(VALUE_POINT_ATTENUATION, 0, 0);
    case ARBPROG_DEPTH_RANGE: return state_value(VALUE_DEPTH_RANGE, 0, 0);
    case ARBPROG_MODELVIEW_MATRIX: return state_value(VALUE_MATRIX, MATRIX_MODELVIEW, form);
    case ARBPROG_PROJECTION_MATRIX: return state_value(VALUE_MATRIX, MATRIX_PROJECTION, form);
    case ARBPROG_MVP_MATRIX: return state_value(VALUE_MATRIX, MATRIX_MODELVIEW_PROJECTION, form);
    case ARBPROG_TEXTURE_MATRIX: return state_value(VALUE_MATRIX, MATRIX_TEXTURE0 + p->index, form);
    default: return state_value(VALUE_MATRIX, MATRIX_PROGRAM0 + p->index, form);
    }
}

static void read_parameters(struct context *ctx, const struct assembly_program *program, struct uniform_vector *vectors)
{
    const struct uniform_vector *environment = ctx->legacy.machine->assembly.environment[program->target];
    struct uniform_vector value[4];
    uint32_t value_name = 0;
    for (unsigned i = 0; i < program->code->parameter_count; i++) {
        const struct arbprog_parameter *parameter = &program->code->parameters[i];
        if (parameter->source == ARBPROG_CONSTANT) {
            memcpy(&vectors[i], parameter->constant, sizeof(vectors[i]));
        } else if (parameter->source == ARBPROG_ENVIRONMENT) {
            vectors[i] = environment[parameter->index];
        } else if (parameter->source == ARBPROG_LOCAL) {
            vectors[i] = assembly_local(program, parameter->index);
        } else {
            uint32_t name = state_value_of(parameter);
            if (name != value_name)
                state_value_read(ctx, name, (float *)value);
            value_name = name;
            vectors[i] = value[parameter->source >= ARBPROG_MODELVIEW_MATRIX ? parameter->row : 0];
        }
    }
}

static void bind_textures(struct context *ctx, const struct arbprog *code, struct shader_bindings *bindings)
{
    for_each_bit (unit, code->shader->textures)
        texture_state_resolve(ctx, unit, code->texture_shapes[unit], &bindings->textures[unit]);
    ctx->draw_changes |= DRAW_RESOURCES;
}

const char *assembly_prepare(struct context *ctx, enum assembly_target target, struct legacy_stage *stage)
{
    const struct assembly_program *program = ctx->legacy.machine->assembly.bound[target];
    struct shader_bindings *bindings = &ctx->draw.stages[target == ASSEMBLY_VERTEX ? STAGE_VERTEX : STAGE_FRAGMENT];
    if (!program->code)
        return "an enabled assembly program has no valid string";
    if (!array_reserve(&stage->uniforms, program->code->parameter_count + 1))
        return "memory ran out for the parameters of an assembly program";
    bool is_new = bindings->shader != program->code->shader || ctx->dirty & DIRTY_PROGRAM;
    if (is_new)
        ctx->draw_changes |= DRAW_SHADERS;
    bindings->shader = program->code->shader;
    bindings->uniforms[UNIFORMS_PROGRAM] = NULL;
    bindings->uniforms[UNIFORMS_STATE] = stage->uniforms.items;
    if (is_new || ctx->dirty & DIRTY_PARAMETERS) {
        read_parameters(ctx, program, stage->uniforms.items);
        ctx->draw_changes |= DRAW_UNIFORMS;
    }
    if (is_new || ctx->dirty & DIRTY_TEXTURES)
        bind_textures(ctx, program->code, bindings);
    return NULL;
}
