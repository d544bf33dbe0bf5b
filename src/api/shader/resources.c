/* The program interface queries (§7.3.1). The older queries of one kind of resource are built on the same functions. */
#include <string.h>

#include "api/shader/shader_api.h"

#define KIND(name) BIT(RESOURCE_##name)
#define KINDS_SUBROUTINE_UNIFORM ((BIT(STAGE_COUNT) - 1) << RESOURCE_SUBROUTINE_UNIFORM)
#define KINDS_IN_BLOCK (KIND(UNIFORM) | KIND(BUFFER_VARIABLE))
#define KINDS_IN_OUT (KIND(INPUT) | KIND(OUTPUT))
#define KINDS_TYPED (KINDS_IN_BLOCK | KINDS_IN_OUT | KIND(CAPTURED))
#define KINDS_SIZED_BUFFER (KIND(UNIFORM_BLOCK) | KIND(STORAGE_BLOCK) | KIND(COUNTER_BUFFER))
#define KINDS_BUFFER (KINDS_SIZED_BUFFER | KIND(CAPTURE_BUFFER))
#define KINDS_NAMED (~(KIND(COUNTER_BUFFER) | KIND(CAPTURE_BUFFER)))
#define KINDS_LOCATED (KIND(UNIFORM) | KINDS_IN_OUT | KINDS_SUBROUTINE_UNIFORM)

/* In the order of enum resource_kind. */
static const GLenum interfaces[RESOURCE_KIND_COUNT] = {
    GL_UNIFORM,
    GL_UNIFORM_BLOCK,
    GL_ATOMIC_COUNTER_BUFFER,
    GL_BUFFER_VARIABLE,
    GL_SHADER_STORAGE_BLOCK,
    GL_PROGRAM_INPUT,
    GL_PROGRAM_OUTPUT,
    GL_TRANSFORM_FEEDBACK_VARYING,
    GL_TRANSFORM_FEEDBACK_BUFFER,
    GL_VERTEX_SUBROUTINE,
    GL_TESS_CONTROL_SUBROUTINE,
    GL_TESS_EVALUATION_SUBROUTINE,
    GL_GEOMETRY_SUBROUTINE,
    GL_FRAGMENT_SUBROUTINE,
    GL_COMPUTE_SUBROUTINE,
    GL_VERTEX_SUBROUTINE_UNIFORM,
    GL_TESS_CONTROL_SUBROUTINE_UNIFORM,
    GL_TESS_EVALUATION_SUBROUTINE_UNIFORM,
    GL_GEOMETRY_SUBROUTINE_UNIFORM,
    GL_FRAGMENT_SUBROUTINE_UNIFORM,
    GL_COMPUTE_SUBROUTINE_UNIFORM,
};

/* -1 with GL_INVALID_ENUM unless it is among `kinds`. */
static int find_interface(struct context *ctx, GLenum interface, unsigned kinds)
{
    int count = context_is(ctx, IN_DESKTOP) ? RESOURCE_KIND_COUNT : RESOURCE_CAPTURE_BUFFER;
    for (int kind = 0; kind < count; kind++) {
        if (interfaces[kind] == interface && kinds & BIT(kind))
            return kind;
    }
    api_bad_enum(ctx, "programInterface", interface);
    return -1;
}

/* Which resources have a property: table 7.2. Zero if there is no such property. */
static unsigned kinds_with(const struct context *ctx, GLenum property)
{
    unsigned on_desktop = context_is(ctx, IN_DESKTOP) ? ~0u : 0;
    switch (property) {
    case GL_NAME_LENGTH: return KINDS_NAMED;
    case GL_TYPE: return KINDS_TYPED;
    case GL_ARRAY_SIZE: return KINDS_TYPED | KINDS_SUBROUTINE_UNIFORM;
    case GL_OFFSET: return KINDS_IN_BLOCK | (KIND(CAPTURED) & on_desktop);
    case GL_BLOCK_INDEX:
    case GL_ARRAY_STRIDE:
    case GL_MATRIX_STRIDE:
    case GL_IS_ROW_MAJOR: return KINDS_IN_BLOCK;
    case GL_ATOMIC_COUNTER_BUFFER_INDEX: return KIND(UNIFORM);
    case GL_BUFFER_BINDING:
    case GL_NUM_ACTIVE_VARIABLES:
    case GL_ACTIVE_VARIABLES: return KINDS_BUFFER;
    case GL_BUFFER_DATA_SIZE: return KINDS_SIZED_BUFFER;
    case GL_REFERENCED_BY_VERTEX_SHADER ... GL_REFERENCED_BY_COMPUTE_SHADER:
        return KINDS_IN_BLOCK | KINDS_IN_OUT | KINDS_SIZED_BUFFER;
    case GL_TOP_LEVEL_ARRAY_SIZE:
    case GL_TOP_LEVEL_ARRAY_STRIDE: return KIND(BUFFER_VARIABLE);
    case GL_LOCATION: return KINDS_LOCATED;
    case GL_LOCATION_INDEX: return KIND(OUTPUT);
    case GL_IS_PER_PATCH: return KINDS_IN_OUT;
    case GL_LOCATION_COMPONENT: return KINDS_IN_OUT & on_desktop;
    case GL_NUM_COMPATIBLE_SUBROUTINES:
    case GL_COMPATIBLE_SUBROUTINES: return KINDS_SUBROUTINE_UNIFORM & on_desktop;
    case GL_TRANSFORM_FEEDBACK_BUFFER_INDEX: return KIND(CAPTURED) & on_desktop;
    case GL_TRANSFORM_FEEDBACK_BUFFER_STRIDE: return KIND(CAPTURE_BUFFER) & on_desktop;
    default: return 0;
    }
}

static GLint read_number(const struct program_resource *resource, GLenum property)
{
    bool is_counter = resource->type && resource->type->base == TYPE_ATOMIC_COUNTER;
    switch (property) {
    case GL_NAME_LENGTH: return (GLint)strlen(resource->name) + 1;
    case GL_TYPE: return (GLint)api_type_enum(resource->type);
    case GL_ARRAY_SIZE: return (GLint)resource->array_size;
    case GL_OFFSET: return resource->offset;
    case GL_BLOCK_INDEX: return is_counter ? -1 : resource->buffer;
    case GL_ARRAY_STRIDE: return resource->array_stride;
    case GL_MATRIX_STRIDE: return resource->matrix_stride;
    case GL_IS_ROW_MAJOR: return resource->row_major;
    case GL_ATOMIC_COUNTER_BUFFER_INDEX: return is_counter ? resource->buffer : -1;
    case GL_TRANSFORM_FEEDBACK_BUFFER_INDEX: return resource->buffer;
    case GL_BUFFER_BINDING: return resource->binding;
    case GL_BUFFER_DATA_SIZE:
    case GL_TRANSFORM_FEEDBACK_BUFFER_STRIDE: return (GLint)resource->data_size;
    case GL_NUM_ACTIVE_VARIABLES:
    case GL_NUM_COMPATIBLE_SUBROUTINES: return (GLint)resource->members.count;
    case GL_TOP_LEVEL_ARRAY_SIZE: return resource->top_level_size;
    case GL_TOP_LEVEL_ARRAY_STRIDE: return resource->top_level_stride;
    case GL_LOCATION: return resource->location;
    case GL_LOCATION_INDEX: return resource->color_index;
    case GL_LOCATION_COMPONENT: return resource->component;
    case GL_IS_PER_PATCH: return resource->patch;
    default: return resource->stages >> (property - GL_REFERENCED_BY_VERTEX_SHADER) & 1;
    }
}

GLsizei api_read_property(const struct program_resource *resource, GLenum property, GLint *values, GLsizei room)
{
    if (property != GL_ACTIVE_VARIABLES && property != GL_COMPATIBLE_SUBROUTINES) {
        if (room > 0)
            *values = read_number(resource, property);
        return room > 0;
    }
    GLsizei count = MIN(room, (GLsizei)resource->members.count);
    for (GLsizei i = 0; i < count; i++)
        values[i] = resource->members.items[i];
    return count;
}

unsigned api_resource_count(const struct program_object *program, enum resource_kind kind)
{
    return program->linked ? program->executable->resources[kind].all.count : 0;
}

static GLint largest(const struct program_object *program, enum resource_kind kind, GLenum property)
{
    GLint most = 0;
    for (unsigned i = 0; i < api_resource_count(program, kind); i++) {
        GLint value = read_number(program->executable->resources[kind].all.items[i], property);
        most = MAX(most, value);
    }
    return most;
}

/* Programs ask again for each resource that they list. */
GLint api_longest_resource_name(const struct program_object *program, enum resource_kind kind)
{
    if (!api_resource_count(program, kind))
        return 0;
    struct resource_list *list = &program->executable->resources[kind];
    if (!list->longest_name)
        list->longest_name = largest(program, kind, GL_NAME_LENGTH);
    return list->longest_name;
}

/* A subroutine's index is the shader's to choose, and so may differ from its place in the list. */
struct program_resource *api_find_resource(struct context *ctx, const struct program_object *program,
                                           enum resource_kind kind, GLuint index)
{
    unsigned count = api_resource_count(program, kind);
    for (unsigned i = 0; i < count; i++) {
        struct program_resource *resource = program->executable->resources[kind].all.items[(index + i) % count];
        if ((GLuint)resource->index == index)
            return resource;
    }
    api_error(ctx, GL_INVALID_VALUE, "index is %u, and the program has %u such resources", index, count);
    return NULL;
}

GLuint api_resource_index(const struct program_object *program, enum resource_kind kind, const char *name)
{
    const struct program_resource *resource =
        program->linked && name ? executable_find(program->executable, kind, name) : NULL;
    return resource && (resource->type || kind != RESOURCE_CAPTURED) ? (GLuint)resource->index : GL_INVALID_INDEX;
}

GLint api_resource_location(const struct program_object *program, enum resource_kind kind, const char *name)
{
    uint32_t element;
    const struct program_resource *resource =
        program->linked && name ? executable_find_element(program->executable, kind, name, &element) : NULL;
    return resource && resource->location >= 0 ? resource->location + (GLint)element * resource->location_stride : -1;
}

void api_GetProgramInterfaceiv(struct context *ctx, GLuint program, GLenum programInterface, GLenum pname,
                               GLint *params)
{
    const struct program_object *object = api_find_program(ctx, program);
    int kind = object ? find_interface(ctx, programInterface, ~0u) : -1;
    if (kind < 0)
        return;
    GLenum property = pname == GL_MAX_NAME_LENGTH                  ? GL_NAME_LENGTH
                      : pname == GL_MAX_NUM_ACTIVE_VARIABLES       ? GL_NUM_ACTIVE_VARIABLES
                      : pname == GL_MAX_NUM_COMPATIBLE_SUBROUTINES ? GL_NUM_COMPATIBLE_SUBROUTINES
                                                                   : GL_NONE;
    if (pname == GL_ACTIVE_RESOURCES)
        *params = (GLint)api_resource_count(object, kind);
    else if (!kinds_with(ctx, property))
        api_bad_enum(ctx, "pname", pname);
    else if (!(kinds_with(ctx, property) & BIT(kind)))
        api_error(ctx, GL_INVALID_OPERATION, "pname 0x%x does not apply to interface 0x%x", pname, programInterface);
    else
        *params =
            property == GL_NAME_LENGTH ? api_longest_resource_name(object, kind) : largest(object, kind, property);
}

GLuint api_GetProgramResourceIndex(struct context *ctx, GLuint program, GLenum programInterface, const GLchar *name)
{
    const struct program_object *object = api_find_program(ctx, program);
    int kind = object ? find_interface(ctx, programInterface, KINDS_NAMED) : -1;
    return kind < 0 ? GL_INVALID_INDEX : api_resource_index(object, kind, name);
}

void api_GetProgramResourceName(struct context *ctx, GLuint program, GLenum programInterface, GLuint index,
                                GLsizei bufSize, GLsizei *length, GLchar *name)
{
    const struct program_object *object = api_find_program(ctx, program);
    int kind = object ? find_interface(ctx, programInterface, KINDS_NAMED) : -1;
    const struct program_resource *resource = kind < 0 ? NULL : api_find_resource(ctx, object, kind, index);
    if (resource)
        api_return_string(ctx, resource->name, bufSize, length, name);
}

static bool check_properties(struct context *ctx, enum resource_kind kind, GLsizei count, const GLenum *properties)
{
    if (count <= 0 || !properties)
        return api_error(ctx, GL_INVALID_VALUE, "propCount is %d, and at least one property is needed", count);
    for (GLsizei i = 0; i < count; i++) {
        unsigned kinds = kinds_with(ctx, properties[i]);
        if (!kinds)
            return api_bad_enum(ctx, "props", properties[i]);
        if (!(kinds & BIT(kind)))
            return api_error(ctx, GL_INVALID_OPERATION, "property 0x%x does not apply to interface 0x%x", properties[i],
                             interfaces[kind]);
    }
    return true;
}

void api_GetProgramResourceiv(struct context *ctx, GLuint program, GLenum programInterface, GLuint index,
                              GLsizei propCount, const GLenum *props, GLsizei count, GLsizei *length, GLint *params)
{
    const struct program_object *object = api_find_program(ctx, program);
    int kind = object ? find_interface(ctx, programInterface, ~0u) : -1;
    const struct program_resource *resource = kind < 0 ? NULL : api_find_resource(ctx, object, kind, index);
    if (!resource || !check_not_negative(ctx, "count", count) || !check_properties(ctx, kind, propCount, props))
        return;
    GLsizei written = 0;
    for (GLsizei i = 0; i < propCount && params; i++)
        written += api_read_property(resource, props[i], params + written, count - written);
    if (length)
        *length = written;
}

GLint api_GetProgramResourceLocation(struct context *ctx, GLuint program, GLenum programInterface, const GLchar *name)
{
    const struct program_object *object = api_find_linked_program(ctx, program);
    int kind = object ? find_interface(ctx, programInterface, KINDS_LOCATED) : -1;
    return kind < 0 ? -1 : api_resource_location(object, kind, name);
}

GLint api_GetProgramResourceLocationIndex(struct context *ctx, GLuint program, GLenum programInterface,
                                          const GLchar *name)
{
    const struct program_object *object = api_find_linked_program(ctx, program);
    if (!object || find_interface(ctx, programInterface, KIND(OUTPUT)) < 0 || !name)
        return -1;
    uint32_t element;
    const struct program_resource *output =
        executable_find_element(object->executable, RESOURCE_OUTPUT, name, &element);
    return output ? output->color_index : -1;
}
