/* Turns the current program or pipeline into each stage's bindings.
 *
 * This runs before any draw with a dirty bit, so each part is done only for the bits that concern it. A stage reads its
 * uniforms straight from the executable's values: after glUniform, all that is left to do is to tell the renderer. */
#include <string.h>

#include "program/limits.h"
#include "state/shader/bound_handles.h"
#include "state/shader/program_object.h"
#include "state/texture/texture.h"

#define BUFFER_TRIGGERS (DIRTY_PROGRAM | DIRTY_PROGRAM_BINDINGS | DIRTY_BUFFER_BINDINGS | DIRTY_BUFFER_STORAGE)
/* A buffer texture's view points into the buffer's storage. */
#define TEXTURE_TRIGGERS (DIRTY_PROGRAM | DIRTY_PROGRAM_BINDINGS | DIRTY_TEXTURES | DIRTY_BUFFER_STORAGE)
#define IMAGE_TRIGGERS (TEXTURE_TRIGGERS | DIRTY_IMAGE_UNITS)

static const char out_of_memory[] = "there is no memory to prepare the program";

struct shader_cache {
    unsigned stages;   /* of the last draw */
    unsigned triggers; /* the dirty bits that those stages care about */
    bool uses_handles; /* any of them */
    /* Counted references, so that the bindings outlive a link or a deletion in another context. */
    struct executable *executables[STAGE_COUNT];
    struct shader *shaders[STAGE_COUNT];
    ARRAY(uint32_t) state[STAGE_COUNT];      /* UNIFORMS_STATE */
    uint64_t subroutine_owners[STAGE_COUNT]; /* the serial of the executable that the selection is for */
    uint8_t subroutines[STAGE_COUNT][MAX_SUBROUTINE_LOCATIONS];
    struct shader_bindings compute;
};

bool shader_shared_init(struct share_group *shared)
{
    return pthread_mutex_init(&shared->shaders.mutex, NULL) == 0;
}

void shader_shared_free(struct share_group *shared)
{
    hash_map_for_each (entry, &shared->shaders.named_strings)
        memory_free(entry->value);
    hash_map_free(&shared->shaders.named_strings);
    pthread_mutex_destroy(&shared->shaders.mutex);
}

bool shader_state_init(struct context *ctx)
{
    ctx->shader.compiler_threads = UINT32_MAX;
    ctx->shader.cache = memory_alloc(sizeof(struct shader_cache));
    return ctx->shader.cache;
}

/* Takes over the reference to `shader`. Both are NULL for a stage that is absent. */
static void hold_stage(struct shader_cache *cache, enum stage stage, struct executable *executable,
                       struct shader *shader)
{
    if (executable)
        resource_retain(&executable->resource);
    if (cache->executables[stage]) {
        resource_release(&cache->shaders[stage]->resource);
        resource_release(&cache->executables[stage]->resource);
    }
    cache->executables[stage] = executable;
    cache->shaders[stage] = shader;
}

void shader_state_free(struct context *ctx)
{
    struct shader_cache *cache = ctx->shader.cache;
    program_object_assign(&ctx->shader.program, NULL);
    object_assign(&ctx->shader.pipeline, NULL);
    for (unsigned stage = 0; cache && stage < STAGE_COUNT; stage++) {
        hold_stage(cache, stage, NULL, NULL);
        array_free(&cache->state[stage]);
    }
    memory_free(cache);
    ctx->shader.cache = NULL;
}

void shader_state_reset_subroutines(struct context *ctx, unsigned stages)
{
    uint64_t *owners = ctx->shader.cache->subroutine_owners;
    for_each_bit (stage, stages) {
        ctx->dirty |= owners[stage] ? DIRTY_PROGRAM : 0;
        owners[stage] = 0;
    }
}

void shader_state_use_program(struct context *ctx, struct program_object *program)
{
    shader_state_reset_subroutines(ctx, BIT(STAGE_COUNT) - 1);
    if (ctx->shader.program == program)
        return;
    program_object_assign(&ctx->shader.program, program);
    ctx->dirty |= DIRTY_PROGRAM;
}

void shader_state_bind_pipeline(struct context *ctx, struct pipeline *pipeline)
{
    if (!ctx->shader.program)
        shader_state_reset_subroutines(ctx, BIT(STAGE_COUNT) - 1);
    if (ctx->shader.pipeline == pipeline)
        return;
    object_assign(&ctx->shader.pipeline, pipeline);
    ctx->dirty |= DIRTY_PROGRAM;
}

struct program_object *shader_state_stage_program(const struct context *ctx, enum stage stage)
{
    struct program_object *program = ctx->shader.program;
    if (!program && ctx->shader.pipeline)
        program = ctx->shader.pipeline->stages[stage];
    return program && program->executable->stage_mask & BIT(stage) ? program : NULL;
}

const struct capture_layout *shader_state_capture_layout(struct context *ctx, struct object **program)
{
    struct program_object *last = shader_state_stage_program(ctx, STAGE_GEOMETRY);
    last = last ? last : shader_state_stage_program(ctx, STAGE_EVALUATION);
    last = last ? last : shader_state_stage_program(ctx, STAGE_VERTEX);
    if (program)
        *program = last ? &last->base.object : NULL;
    return last && last->executable->resources[RESOURCE_CAPTURE_BUFFER].all.count ? &last->executable->capture : NULL;
}

uint32_t shader_state_blend_equations(const struct context *ctx)
{
    const struct program_object *program = shader_state_stage_program(ctx, STAGE_FRAGMENT);
    return program ? program->executable->stages[STAGE_FRAGMENT].interface->advanced_blend_equations << BLEND_MULTIPLY
                   : 0;
}

uint8_t *shader_state_subroutines(struct context *ctx, enum stage stage)
{
    struct shader_cache *cache = ctx->shader.cache;
    const struct executable *executable = shader_state_stage_program(ctx, stage)->executable;
    if (cache->subroutine_owners[stage] != executable->serial) {
        const struct location_table *table = &executable->stages[stage].subroutine_locations;
        for (unsigned i = 0; i < table->entries.count; i++) {
            const struct program_resource *uniform = table->entries.items[i].uniform;
            cache->subroutines[stage][i] = uniform ? (uint8_t)uniform->members.items[0] : 0;
        }
        cache->subroutine_owners[stage] = executable->serial;
    }
    return cache->subroutines[stage];
}

/* One stage's bindings */

static void read_state_uniforms(struct context *ctx, const struct executable_stage *stage, unsigned dirty,
                                uint32_t *words)
{
    array_for_each (uniform, &stage->state_uniforms) {
        if (!(dirty & (uniform->triggers | DIRTY_PROGRAM)))
            continue;
        float values[16] = {0};
        if (uniform->source)
            legacy_state_read_uniform(ctx, uniform->source, values);
        unsigned rows = uniform->type->rows;
        for (unsigned column = 0; column < uniform->type->columns; column++)
            memcpy(&words[uniform->offset / 4 + column * rows], &values[4 * column], rows * sizeof(float));
    }
}

static struct buffer_range bound_range(const struct context *ctx, const struct program_resource *buffer)
{
    switch (buffer->kind) {
    case RESOURCE_UNIFORM_BLOCK: return buffer_binding_range(&ctx->buffers.uniform[buffer->binding]);
    case RESOURCE_STORAGE_BLOCK: return buffer_binding_range(&ctx->buffers.storage[buffer->binding]);
    default: return buffer_binding_range(&ctx->buffers.counter[buffer->binding]);
    }
}

static unsigned triggers_of(const struct executable_stage *stage)
{
    return DIRTY_PROGRAM | stage->state_triggers | (stage->buffers.count ? BUFFER_TRIGGERS : 0) |
           (stage->textures.count ? TEXTURE_TRIGGERS : 0) |
           (stage->images.count || stage->shader->handle_kinds ? IMAGE_TRIGGERS : 0);
}

static void bind_program(struct context *ctx, enum stage index, struct shader_bindings *bindings)
{
    struct shader_cache *cache = ctx->shader.cache;
    const struct executable_stage *stage = &cache->executables[index]->stages[index];
    bindings->shader = cache->shaders[index];
    bindings->uniforms[UNIFORMS_PROGRAM] = &cache->executables[index]->values[stage->first_value];
    bindings->uniforms[UNIFORMS_STATE] = cache->state[index].items;
    unsigned locations = stage->subroutine_locations.entries.count;
    const uint8_t *selected = locations ? shader_state_subroutines(ctx, index) : NULL;
    for (unsigned i = 0; i < locations; i++)
        cache->state[index].items[i] = selected[i];
}

/* Gives the enum draw_change bits. */
static unsigned bind_stage(struct context *ctx, enum stage index, unsigned dirty, struct shader_bindings *bindings)
{
    struct shader_cache *cache = ctx->shader.cache;
    const struct executable_stage *stage = &cache->executables[index]->stages[index];
    const uint32_t *values = cache->executables[index]->values;
    unsigned changes = 0;
    if (dirty & DIRTY_PROGRAM)
        bind_program(ctx, index, bindings);
    if (dirty & (stage->state_triggers | DIRTY_PROGRAM)) {
        read_state_uniforms(ctx, stage, dirty, cache->state[index].items);
        changes |= DRAW_UNIFORMS;
    }
    for (unsigned slot = 0; dirty & BUFFER_TRIGGERS && slot < stage->buffers.count; slot++) {
        bindings->buffers[slot] = bound_range(ctx, stage->buffers.items[slot]);
        changes |= DRAW_RESOURCES;
    }
    for (unsigned slot = 0; dirty & TEXTURE_TRIGGERS && slot < stage->textures.count; slot++) {
        const struct opaque_slot *sampler = &stage->textures.items[slot];
        unsigned unit = values[sampler->value];
        enum texture_shape shape = sampler->type->shape;
        texture_state_resolve(ctx, unit, shape, &bindings->textures[slot]);
        if (stage->interface->version >= 130)
            texture_adapt_depth_mode(texture_state_bound(&ctx->texture, unit, shape), &bindings->textures[slot]);
        changes |= DRAW_RESOURCES;
    }
    for (unsigned slot = 0; dirty & IMAGE_TRIGGERS && slot < stage->images.count; slot++) {
        texture_state_resolve_image(ctx, values[stage->images.items[slot].value], &bindings->images[slot]);
        changes |= DRAW_RESOURCES;
    }
    return changes;
}

/* Choosing the stages */

/* `earlier` has a bit for each stage that runs before this one. */
static bool select_stage(struct context *ctx, struct executable *const executables[STAGE_COUNT], enum stage index,
                         unsigned earlier)
{
    struct shader_cache *cache = ctx->shader.cache;
    struct executable *executable = executables[index];
    const struct executable_stage *stage = &executable->stages[index];
    if (!array_reserve(&cache->state[index], stage->state_size / 4 + 1))
        return false;
    unsigned producer = earlier ? 31 - (unsigned)__builtin_clz(earlier) : index;
    struct shader *shader = stage->shader;
    if (executables[producer] == executable) {
        resource_retain(&shader->resource);
    } else {
        pthread_mutex_lock(&ctx->shared->shaders.mutex);
        shader = executable_adapt_stage(executable, index, executables[producer], producer);
        pthread_mutex_unlock(&ctx->shared->shaders.mutex);
    }
    if (shader)
        hold_stage(cache, index, executable, shader);
    return shader;
}

static const char *select_draw_stages(struct context *ctx)
{
    struct shader_cache *cache = ctx->shader.cache;
    const char *error =
        ctx->shader.pipeline && !ctx->shader.program ? validate_pipeline(ctx, ctx->shader.pipeline) : NULL;
    if (error)
        return error;
    struct executable *executables[STAGE_COUNT];
    unsigned stages = select_executables(ctx->shader.program, ctx->shader.pipeline, executables) & ~BIT(STAGE_COMPUTE);
    unsigned both = stages | cache->stages;
    cache->stages = both;
    cache->triggers = 0;
    for_each_bit (stage, both) {
        ctx->draw.stages[stage].shader = NULL;
        ctx->draw_changes |= DRAW_SHADERS;
        if (!executables[stage])
            hold_stage(cache, stage, NULL, NULL);
        else if (select_stage(ctx, executables, stage, stages & (BIT(stage) - 1)))
            cache->triggers |= triggers_of(&executables[stage]->stages[stage]);
        else
            return out_of_memory;
    }
    cache->stages = stages;
    cache->uses_handles = false;
    for_each_bit (stage, stages)
        cache->uses_handles |= cache->shaders[stage]->handle_kinds;
    return NULL;
}

static bool bind_draw_handles(struct context *ctx)
{
    struct shader_bindings *bindings[STAGE_COUNT] = {0};
    for_each_bit (stage, ctx->shader.cache->stages)
        bindings[stage] = &ctx->draw.stages[stage];
    ctx->draw_changes |= DRAW_RESOURCES;
    return bind_handles(ctx, ctx->shader.cache->stages, ctx->shader.cache->executables, bindings);
}

const char *shader_state_prepare(struct context *ctx, unsigned *stages)
{
    struct shader_cache *cache = ctx->shader.cache;
    unsigned dirty = ctx->dirty;
    const char *error = dirty & DIRTY_PROGRAM ? select_draw_stages(ctx) : NULL;
    if (!error && dirty & (DIRTY_PROGRAM | DIRTY_PROGRAM_BINDINGS))
        error = validate_samplers(cache->executables, cache->stages, false);
    if (error)
        return error;
    if (dirty & DIRTY_UNIFORMS)
        ctx->draw_changes |= DRAW_UNIFORMS;
    if (dirty & cache->triggers) {
        for_each_bit (stage, cache->stages)
            ctx->draw_changes |= bind_stage(ctx, stage, dirty, &ctx->draw.stages[stage]);
        if (UNLIKELY(cache->uses_handles) && dirty & IMAGE_TRIGGERS && !bind_draw_handles(ctx))
            return out_of_memory;
    }
    *stages = cache->stages;
    return NULL;
}

const char *shader_state_prepare_compute(struct context *ctx, const struct shader_bindings **bindings)
{
    struct executable *executables[STAGE_COUNT];
    select_executables(ctx->shader.program, ctx->shader.pipeline, executables);
    if (!executables[STAGE_COMPUTE])
        return "no program in use has a compute shader";
    const char *error = ctx->shader.program ? NULL : validate_pipeline(ctx, ctx->shader.pipeline);
    error = error ? error : validate_samplers(executables, BIT(STAGE_COMPUTE), false);
    if (error)
        return error;
    if (!select_stage(ctx, executables, STAGE_COMPUTE, 0))
        return out_of_memory;
    struct shader_bindings *stages[STAGE_COUNT] = {[STAGE_COMPUTE] = &ctx->shader.cache->compute};
    bind_stage(ctx, STAGE_COMPUTE, DIRTY_ALL, stages[STAGE_COMPUTE]);
    if (stages[STAGE_COMPUTE]->shader->handle_kinds) {
        ctx->dirty |= DIRTY_TEXTURES; /* the next draw needs its own tables back */
        if (!bind_handles(ctx, BIT(STAGE_COMPUTE), executables, stages))
            return out_of_memory;
    }
    *bindings = stages[STAGE_COMPUTE];
    return NULL;
}
