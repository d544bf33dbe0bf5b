/* The lifetimes of shader, program and pipeline objects, and the state that a program collects for its next link. */
#include "state/shader/program_object.h"

#include <string.h>

static void *glsl_object_create(struct context *ctx, size_t size, GLenum identifier, void (*finish)(struct object *))
{
    struct name_table *names = context_names(ctx, OBJECT_PROGRAM);
    GLuint name;
    if (!names_generate(names, 1, &name))
        return NULL;
    struct glsl_object *object = object_create(size, identifier, name, finish);
    if (object) {
        object->names = names;
        object->users = 1;
    }
    object = names_insert(names, object);
    if (!object)
        names_remove(names, name);
    return object;
}

static void start_using(struct glsl_object *object)
{
    object_retain(object);
    object->users++;
}

static void drop_user(struct glsl_object *object)
{
    if (--object->users == 0)
        names_remove(object->names, object->object.name);
}

static void stop_using(struct glsl_object *object)
{
    drop_user(object);
    object_release(object);
}

void glsl_object_delete(struct glsl_object *object)
{
    if (!atomic_exchange(&object->deleted, true))
        drop_user(object);
}

/* Shaders */

static void shader_object_finish(struct object *object)
{
    struct shader_object *shader = (struct shader_object *)object;
    shader_object_set_compiled(shader, NULL);
    memory_free(shader->text);
    memory_free(shader->sources);
    text_free(&shader->base.log);
}

struct shader_object *shader_object_create(struct context *ctx, enum stage stage)
{
    struct shader_object *shader = glsl_object_create(ctx, sizeof(*shader), GL_SHADER, shader_object_finish);
    if (shader)
        shader->stage = stage;
    return shader;
}

bool shader_object_set_source(struct shader_object *shader, const struct glsl_source *sources, unsigned count,
                              bool is_spirv)
{
    size_t length = 0;
    for (unsigned i = 0; i < count; i++)
        length += sources[i].length;
    char *text = memory_alloc(length + 1);
    struct glsl_source *copies = memory_alloc_array(count + 1, sizeof(*copies));
    if (!text || !copies) {
        memory_free(text);
        memory_free(copies);
        return false;
    }
    length = 0;
    for (unsigned i = 0; i < count; i++) {
        copies[i] = (struct glsl_source){memcpy(text + length, sources[i].text, sources[i].length), sources[i].length};
        length += sources[i].length;
    }
    if (is_spirv || shader->is_spirv)
        shader_object_set_compiled(shader, NULL);
    memory_free(shader->text);
    memory_free(shader->sources);
    shader->text = text;
    shader->sources = copies;
    shader->source_count = count;
    shader->is_spirv = is_spirv;
    return true;
}

void shader_object_set_compiled(struct shader_object *shader, struct compiled_shader *compiled)
{
    if (shader->compiled)
        resource_release(&shader->compiled->resource);
    shader->compiled = compiled;
}

/* Programs */

static void free_names(const char **names, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        memory_free((char *)names[i]);
    memory_free(names);
}

static void free_bindings(struct name_binding *bindings, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        memory_free((char *)bindings[i].name);
    memory_free(bindings);
}

static void program_object_finish(struct object *object)
{
    struct program_object *program = (struct program_object *)object;
    struct link_request *request = &program->request;
    while (program->shaders.count)
        program_object_detach(program, program->shaders.count - 1);
    array_free(&program->shaders);
    free_bindings(request->attributes.items, request->attributes.count);
    free_bindings(request->fragment_outputs.items, request->fragment_outputs.count);
    free_names(request->captured.items, request->captured.count);
    hash_map_free(&program->bound_names[0]);
    hash_map_free(&program->bound_names[1]);
    if (program->executable)
        resource_release(&program->executable->resource);
    text_free(&program->base.log);
}

struct program_object *program_object_create(struct context *ctx)
{
    return glsl_object_create(ctx, sizeof(struct program_object), GL_PROGRAM, program_object_finish);
}

void program_object_assign(struct program_object **slot, struct program_object *program)
{
    struct program_object *before = *slot;
    if (program == before)
        return;
    if (program)
        start_using(&program->base);
    *slot = program;
    if (before)
        stop_using(&before->base);
}

bool program_object_attach(struct program_object *program, struct shader_object *shader)
{
    if (!array_push(&program->shaders, shader))
        return false;
    start_using(&shader->base);
    return true;
}

void program_object_detach(struct program_object *program, unsigned index)
{
    struct shader_object **shaders = program->shaders.items, *shader = shaders[index];
    memmove(&shaders[index], &shaders[index + 1], (--program->shaders.count - index) * sizeof(*shaders));
    stop_using(&shader->base);
}

bool program_object_bind_name(struct program_object *program, enum resource_kind kind, struct name_binding binding)
{
    name_binding_list *list =
        kind == RESOURCE_INPUT ? &program->request.attributes : &program->request.fragment_outputs;
    struct hash_map *places = &program->bound_names[kind != RESOURCE_INPUT];
    size_t size = strlen(binding.name) + 1;
    uintptr_t place = (uintptr_t)hash_map_get(places, binding.name, size);
    if (place) {
        struct name_binding *earlier = &list->items[place - 1];
        *earlier = (struct name_binding){earlier->name, binding.location, binding.index};
        return true;
    }
    char *name = memory_copy_string(binding.name);
    if (name && array_reserve(list, list->count + 1) &&
        hash_map_put(places, name, size, (void *)((uintptr_t)list->count + 1))) {
        list->items[list->count++] = (struct name_binding){name, binding.location, binding.index};
        return true;
    }
    memory_free(name);
    return false;
}

bool program_object_set_captured(struct program_object *program, const char *const *names, unsigned count,
                                 bool separately)
{
    const char **copies = memory_alloc_array(count + 1, sizeof(*copies));
    if (!copies)
        return false;
    for (unsigned i = 0; i < count; i++) {
        copies[i] = memory_copy_string(names[i]);
        if (!copies[i]) {
            free_names(copies, i);
            return false;
        }
    }
    struct link_request *request = &program->request;
    free_names(request->captured.items, request->captured.count);
    request->captured.items = copies;
    request->captured.count = request->captured.capacity = count;
    request->capture_separately = separately;
    return true;
}

void program_object_set_executable(struct context *ctx, struct program_object *program, struct executable *executable)
{
    program->linked = executable;
    program->validated = false;
    if (!executable)
        return;
    program->retrievable = program->next_retrievable;
    struct executable *before = program->executable;
    program->executable = executable;
    if (before) {
        resource_release(&before->resource);
        context_object_changed(ctx, DIRTY_PROGRAM);
    }
}

static struct executable *link_attached(const struct context *ctx, struct program_object *program)
{
    struct text *log = &program->base.log;
    if (!program->shaders.count && !context_is(ctx, IN_COMPATIBILITY)) {
        text_printf(log, "error: no shaders are attached to the program\n");
        return NULL;
    }
    array_for_each (shader, &program->shaders) {
        if (!(*shader)->compiled) {
            text_printf(log, "error: shader %u has not been %s successfully\n", object_name(*shader),
                        (*shader)->is_spirv ? "specialized" : "compiled");
            return NULL;
        }
    }
    struct compiled_shader **compiled = memory_alloc_array(program->shaders.count + 1, sizeof(*compiled));
    if (!compiled) {
        text_printf(log, "error: out of memory\n");
        return NULL;
    }
    for (unsigned i = 0; i < program->shaders.count; i++)
        compiled[i] = program->shaders.items[i]->compiled;
    struct executable *executable = compiled_shaders_link(compiled, program->shaders.count, &program->request, log);
    memory_free(compiled);
    return executable;
}

void program_object_link(struct context *ctx, struct program_object *program)
{
    text_free(&program->base.log);
    program_object_set_executable(ctx, program, link_attached(ctx, program));
}

/* Pipelines */

static void pipeline_finish(struct object *object)
{
    struct pipeline *pipeline = (struct pipeline *)object;
    for (unsigned stage = 0; stage < STAGE_COUNT; stage++)
        program_object_assign(&pipeline->stages[stage], NULL);
    program_object_assign(&pipeline->active, NULL);
    text_free(&pipeline->log);
}

struct pipeline *program_pipeline_create(GLuint name)
{
    return object_create(sizeof(struct pipeline), GL_PROGRAM_PIPELINE, name, pipeline_finish);
}
