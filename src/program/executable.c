/* An executable's lifetime, and finding its resources by name. */
#include "program/executable.h"

#include <string.h>

static void executable_destroy(struct resource *resource)
{
    struct executable *executable = CONTAINER_OF(resource, struct executable, resource);
    for (unsigned i = 0; i < STAGE_COUNT; i++) {
        struct executable_stage *stage = &executable->stages[i];
        if (stage->shader)
            resource_release(&stage->shader->resource);
        for (unsigned j = 0; j < MIN(stage->variant_count, MAX_STAGE_VARIANTS); j++)
            resource_release(&stage->variants[j].shader->resource);
    }
    array_for_each (source, &executable->sources)
        resource_release(*source);
    array_free(&executable->sources);
    arena_free(&executable->arena);
    memory_free(executable);
}

void executable_unlink(struct executable *executable)
{
    for_each_bit (index, executable->stage_mask) {
        struct stage_interface *interface = executable->stages[index].interface;
        if (executable->stages[index].shader)
            resource_release(&executable->stages[index].shader->resource);
        executable->stages[index] = (struct executable_stage){.interface = interface};
        for (unsigned i = 0; i < interface->variable_count; i++)
            interface->variables[i]->placement = NULL;
    }
    for (unsigned kind = 0; kind < RESOURCE_KIND_COUNT; kind++)
        executable->resources[kind] = (struct resource_list){.by_name.arena = &executable->arena};
    executable->locations = (struct location_table){0};
    executable->handle_uniforms.count = 0;
    executable->capture = (struct capture_layout){0};
}

struct executable *executable_create(void)
{
    static _Atomic uint64_t last_serial;
    struct executable *executable = memory_alloc(sizeof(*executable));
    if (!executable)
        return NULL;
    resource_init(&executable->resource, executable_destroy);
    executable->serial = ++last_serial;
    executable_unlink(executable);
    return executable;
}

bool executable_keep_source(struct executable *executable, struct resource *source)
{
    if (!array_push(&executable->sources, source))
        return false;
    resource_retain(source);
    return true;
}

struct program_resource *executable_find(const struct executable *executable, enum resource_kind kind, const char *name)
{
    return hash_map_get(&executable->resources[kind].by_name, name, strlen(name));
}

size_t name_split_subscript(const char *name, uint32_t *element)
{
    size_t length = strlen(name);
    const char *open = strrchr(name, '[');
    *element = 0;
    if (!open)
        return length;
    size_t digits = strspn(open + 1, "0123456789");
    bool leading_zero = digits > 1 && open[1] == '0';
    if (digits < 1 || digits > 9 || leading_zero || strcmp(open + 1 + digits, "]") != 0)
        return length;
    for (size_t i = 1; i <= digits; i++)
        *element = *element * 10 + (uint32_t)(open[i] - '0');
    return (size_t)(open - name);
}

struct program_resource *executable_find_element(const struct executable *executable, enum resource_kind kind,
                                                 const char *name, uint32_t *element)
{
    *element = 0;
    struct program_resource *resource = executable_find(executable, kind, name);
    if (resource)
        return resource;
    size_t stem = name_split_subscript(name, element);
    resource = hash_map_get(&executable->resources[kind].by_name, name, stem);
    bool names_element = resource && resource->is_array && strlen(resource->name) > stem;
    return names_element && *element < resource->array_size ? resource : NULL;
}

const char *stage_name(enum stage stage)
{
    static const char names[STAGE_COUNT][24] = {
        "vertex", "tessellation control", "tessellation evaluation", "geometry", "fragment", "compute",
    };
    return names[stage];
}
