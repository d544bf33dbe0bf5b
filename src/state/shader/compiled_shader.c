/* Runs the front ends: on one shader, and then on those of each stage of a program, for the linker. */
#include "state/shader/compiled_shader.h"

#include <string.h>

#include "program/executable.h"
#include "state/context.h"

struct compilation {
    struct compiled_shader *shader;
    const struct glsl_options *options;
    bool out_of_memory;
};

static void compiled_shader_destroy(struct resource *resource)
{
    struct compiled_shader *shader = CONTAINER_OF(resource, struct compiled_shader, resource);
    if (shader->unit)
        glsl_unit_free(shader->unit);
    arena_free(&shader->arena);
    memory_free(shader);
}

static const char *keep_text(struct compilation *compilation, const char *text, size_t length)
{
    const char *copy = arena_copy_string(&compilation->shader->arena, text, length);
    compilation->out_of_memory |= !copy;
    return copy;
}

#define keep_item(compilation, list, ...) \
    ((compilation)->out_of_memory |=      \
     !array_push_in(&(compilation)->shader->arena, &(compilation)->shader->recipe.list, __VA_ARGS__))

static void keep_include(struct compilation *compilation, const char *path, struct glsl_source source)
{
    struct included_string include = {keep_text(compilation, path, strlen(path)),
                                      {keep_text(compilation, source.text, source.length), source.length}};
    if (!compilation->out_of_memory)
        keep_item(compilation, includes, include);
}

static void keep_recipe(struct compilation *compilation, const struct shader_recipe *recipe)
{
    compilation->shader->recipe.stage = recipe->stage;
    array_for_each (source, &recipe->sources)
        keep_item(compilation, sources,
                  (struct glsl_source){keep_text(compilation, source->text, source->length), source->length});
    array_for_each (path, &recipe->include_paths)
        keep_item(compilation, include_paths, keep_text(compilation, *path, strlen(*path)));
    array_for_each (include, &recipe->includes)
        keep_include(compilation, include->path, include->source);
    array_for_each (constant, &recipe->constants)
        keep_item(compilation, constants, *constant);
    if (recipe->entry_point)
        compilation->shader->recipe.entry_point =
            keep_text(compilation, recipe->entry_point, strlen(recipe->entry_point));
}

static const char *find_kept_include(const struct shader_recipe *recipe, const char *path, size_t *length)
{
    array_for_each (include, &recipe->includes) {
        if (!strcmp(include->path, path)) {
            *length = include->source.length;
            return include->source.text;
        }
    }
    return NULL;
}

static const char *find_include(void *data, const char *path, size_t *length)
{
    struct compilation *compilation = data;
    const struct glsl_options *options = compilation->options;
    const char *text = find_kept_include(&compilation->shader->recipe, path, length);
    if (text || !options->find_include)
        return text;
    text = options->find_include(options->data, path, length);
    if (text)
        keep_include(compilation, path, (struct glsl_source){text, *length});
    return find_kept_include(&compilation->shader->recipe, path, length);
}

static bool has_extension(void *data, const char *name)
{
    const struct glsl_options *options = ((struct compilation *)data)->options;
    return options->has_extension(options->data, name);
}

static bool compile_glsl(struct compilation *compilation, struct text *log)
{
    const struct shader_recipe *recipe = &compilation->shader->recipe;
    struct glsl_options options = *compilation->options;
    options.has_extension = has_extension;
    options.find_include = find_include;
    options.include_paths = recipe->include_paths.items;
    options.include_path_count = recipe->include_paths.count;
    options.data = compilation;
    compilation->shader->unit =
        glsl_compile(recipe->stage, recipe->sources.items, recipe->sources.count, &options, log);
    return compilation->shader->unit;
}

static enum spirv_result read_spirv(struct arena *arena, const struct shader_recipe *recipe, struct text *log,
                                    struct stage_interface **interface)
{
    struct spirv_request request = {
        .module = recipe->sources.count ? recipe->sources.items[0].text : NULL,
        .size = recipe->sources.count ? recipe->sources.items[0].length : 0,
        .stage = recipe->stage,
        .entry_point = recipe->entry_point,
        .constants = recipe->constants.items,
        .constant_count = recipe->constants.count,
    };
    return spirv_read_stage(arena, &request, log, interface);
}

static bool check_spirv(const struct shader_recipe *recipe, struct text *log, enum spirv_result *spirv_result)
{
    struct arena arena = {0};
    struct stage_interface *interface;
    enum spirv_result result = read_spirv(&arena, recipe, log, &interface);
    arena_free(&arena);
    if (spirv_result)
        *spirv_result = result;
    return result == SPIRV_DONE;
}

struct compiled_shader *compiled_shader_create(const struct shader_recipe *recipe, const struct glsl_options *options,
                                               struct text *log, enum spirv_result *spirv_result)
{
    struct compiled_shader *shader = memory_alloc(sizeof(*shader));
    struct compilation compilation = {shader, options, !shader};
    if (shader) {
        resource_init(&shader->resource, compiled_shader_destroy);
        keep_recipe(&compilation, recipe);
    }
    if (!compilation.out_of_memory &&
        (recipe->entry_point ? check_spirv(recipe, log, spirv_result) : compile_glsl(&compilation, log)))
        return shader;
    if (compilation.out_of_memory)
        text_printf(log, "error: out of memory\n");
    if (shader)
        resource_release(&shader->resource);
    return NULL;
}

/* Linking */

static bool join_stage(struct executable *executable, enum stage stage, struct compiled_shader *const *shaders,
                       unsigned count, struct glsl_unit **units, struct text *log)
{
    struct stage_interface **interface = &executable->stages[stage].interface;
    unsigned unit_count = 0;
    for (unsigned i = 0; i < count; i++) {
        if (shaders[i]->recipe.stage != stage)
            continue;
        if (shaders[i]->unit) {
            units[unit_count++] = shaders[i]->unit;
        } else if (*interface) {
            text_printf(log, "error: a program can have only one SPIR-V %s shader\n", stage_name(stage));
            return false;
        } else if (read_spirv(&executable->arena, &shaders[i]->recipe, log, interface) != SPIRV_DONE) {
            return false;
        }
    }
    if (unit_count)
        *interface = glsl_link_stage(&executable->arena, units, unit_count, log);
    return !unit_count || *interface;
}

static bool join_stages(struct executable *executable, struct compiled_shader *const *shaders, unsigned count,
                        struct text *log)
{
    struct glsl_unit **units = memory_alloc_array(count + 1, sizeof(*units));
    bool joined = units;
    for (unsigned i = 0; joined && i < count; i++)
        joined = executable_keep_source(executable, &shaders[i]->resource);
    if (!joined)
        text_printf(log, "error: out of memory\n");
    for (unsigned stage = 0; joined && stage < STAGE_COUNT; stage++)
        joined = join_stage(executable, stage, shaders, count, units, log);
    memory_free(units);
    return joined;
}

static uint32_t triggers_of(const struct state_uniform *uniform)
{
    if (uniform->type->columns > 1 || !strcmp(uniform->name, "gl_NormalScale"))
        return DIRTY_MATRICES;
    if (!strncmp(uniform->name, "gl_DepthRange", strlen("gl_DepthRange")))
        return DIRTY_VIEWPORT;
    return DIRTY_FIXED_VALUES | DIRTY_FIXED_FUNCTION | DIRTY_FIXED_RASTER | DIRTY_POINT | DIRTY_FRAMEBUFFER;
}

static void resolve_state_uniforms(struct executable_stage *stage)
{
    array_for_each (uniform, &stage->state_uniforms) {
        uniform->source = legacy_state_find_uniform(uniform->name);
        uniform->triggers = triggers_of(uniform);
        stage->state_triggers |= uniform->triggers;
    }
}

struct executable *compiled_shaders_link(struct compiled_shader *const *shaders, unsigned count,
                                         const struct link_request *request, struct text *log)
{
    for (unsigned i = 1; i < count; i++) {
        if (!shaders[i]->unit != !shaders[0]->unit) {
            text_printf(log, "error: GLSL and SPIR-V shaders cannot be linked together\n");
            return NULL;
        }
    }
    struct executable *executable = executable_create();
    if (!executable) {
        text_printf(log, "error: out of memory\n");
        return NULL;
    }
    if (!join_stages(executable, shaders, count, log) || executable_link(executable, request, log) != LINK_DONE) {
        resource_release(&executable->resource);
        return NULL;
    }
    for_each_bit (stage, executable->stage_mask)
        resolve_state_uniforms(&executable->stages[stage]);
    return executable;
}
