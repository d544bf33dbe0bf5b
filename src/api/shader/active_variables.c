/* The commands that each deal with one kind of resource: attributes, uniforms, blocks, counter buffers and outputs. */
#include "api/shader/shader_api.h"

/* A parameter of an older query, and the property that answers it. A list ends with zero. */
struct parameter {
    GLenum pname, property;
};

static const struct parameter uniform_parameters[] = {
    {GL_UNIFORM_TYPE, GL_TYPE},
    {GL_UNIFORM_SIZE, GL_ARRAY_SIZE},
    {GL_UNIFORM_NAME_LENGTH, GL_NAME_LENGTH},
    {GL_UNIFORM_BLOCK_INDEX, GL_BLOCK_INDEX},
    {GL_UNIFORM_OFFSET, GL_OFFSET},
    {GL_UNIFORM_ARRAY_STRIDE, GL_ARRAY_STRIDE},
    {GL_UNIFORM_MATRIX_STRIDE, GL_MATRIX_STRIDE},
    {GL_UNIFORM_IS_ROW_MAJOR, GL_IS_ROW_MAJOR},
    {GL_UNIFORM_ATOMIC_COUNTER_BUFFER_INDEX, GL_ATOMIC_COUNTER_BUFFER_INDEX},
    {0},
};

#define REFERENCE(prefix, stage)                                                        \
    {                                                                                   \
        GL_##prefix##_REFERENCED_BY_##stage##_SHADER, GL_REFERENCED_BY_##stage##_SHADER \
    }
#define BUFFER_PARAMETERS(prefix)                                                                       \
    {GL_##prefix##_BINDING, GL_BUFFER_BINDING}, {GL_##prefix##_DATA_SIZE, GL_BUFFER_DATA_SIZE},         \
        REFERENCE(prefix, VERTEX), REFERENCE(prefix, TESS_CONTROL), REFERENCE(prefix, TESS_EVALUATION), \
        REFERENCE(prefix, GEOMETRY), REFERENCE(prefix, FRAGMENT), REFERENCE(prefix, COMPUTE)

static const struct parameter block_parameters[] = {
    BUFFER_PARAMETERS(UNIFORM_BLOCK),
    {GL_UNIFORM_BLOCK_NAME_LENGTH, GL_NAME_LENGTH},
    {GL_UNIFORM_BLOCK_ACTIVE_UNIFORMS, GL_NUM_ACTIVE_VARIABLES},
    {GL_UNIFORM_BLOCK_ACTIVE_UNIFORM_INDICES, GL_ACTIVE_VARIABLES},
    {0},
};

static const struct parameter counter_buffer_parameters[] = {
    BUFFER_PARAMETERS(ATOMIC_COUNTER_BUFFER),
    {GL_ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTERS, GL_NUM_ACTIVE_VARIABLES},
    {GL_ATOMIC_COUNTER_BUFFER_ACTIVE_ATOMIC_COUNTER_INDICES, GL_ACTIVE_VARIABLES},
    {0},
};

/* Zero with GL_INVALID_ENUM. */
static GLenum find_property(struct context *ctx, const struct parameter *parameters, GLenum pname)
{
    while (parameters->pname && parameters->pname != pname)
        parameters++;
    return parameters->pname ? parameters->property : api_bad_enum(ctx, "pname", pname);
}

static struct program_resource *find_resource(struct context *ctx, GLuint program, enum resource_kind kind,
                                              GLuint index)
{
    const struct program_object *object = api_find_program(ctx, program);
    return object ? api_find_resource(ctx, object, kind, index) : NULL;
}

static void describe(struct context *ctx, const struct program_resource *variable, GLsizei name_size, GLsizei *length,
                     GLint *size, GLenum *type, GLchar *name)
{
    if (!variable || !check_not_negative(ctx, "bufSize", name_size))
        return;
    api_return_string(ctx, variable->name, name_size, length, name);
    if (size)
        *size = (GLint)variable->array_size;
    if (type)
        *type = api_type_enum(variable->type);
}

/* An input is an attribute only in a vertex shader, and an output is fragment data only in a fragment shader. */
static GLint find_location(struct context *ctx, GLuint program, enum resource_kind kind, unsigned stages,
                           const GLchar *name)
{
    const struct program_object *object = api_find_linked_program(ctx, program);
    return object && object->executable->stage_mask & stages ? api_resource_location(object, kind, name) : -1;
}

void api_GetActiveAttrib(struct context *ctx, GLuint program, GLuint index, GLsizei bufSize, GLsizei *length,
                         GLint *size, GLenum *type, GLchar *name)
{
    const struct program_resource *input = find_resource(ctx, program, RESOURCE_INPUT, index);
    if (input && input->stages != BIT(STAGE_VERTEX))
        api_error(ctx, GL_INVALID_VALUE, "the program has no vertex shader");
    else
        describe(ctx, input, bufSize, length, size, type, name);
}

GLint api_GetAttribLocation(struct context *ctx, GLuint program, const GLchar *name)
{
    return find_location(ctx, program, RESOURCE_INPUT, BIT(STAGE_VERTEX), name);
}

GLint api_GetFragDataLocation(struct context *ctx, GLuint program, const GLchar *name)
{
    return find_location(ctx, program, RESOURCE_OUTPUT, BIT(STAGE_FRAGMENT), name);
}

GLint api_GetFragDataIndex(struct context *ctx, GLuint program, const GLchar *name)
{
    return api_GetProgramResourceLocationIndex(ctx, program, GL_PROGRAM_OUTPUT, name);
}

void api_GetTransformFeedbackVarying(struct context *ctx, GLuint program, GLuint index, GLsizei bufSize,
                                     GLsizei *length, GLsizei *size, GLenum *type, GLchar *name)
{
    describe(ctx, find_resource(ctx, program, RESOURCE_CAPTURED, index), bufSize, length, size, type, name);
}

/* Uniforms */

GLint api_GetUniformLocation(struct context *ctx, GLuint program, const GLchar *name)
{
    return find_location(ctx, program, RESOURCE_UNIFORM, ~0u, name);
}

void api_GetActiveUniform(struct context *ctx, GLuint program, GLuint index, GLsizei bufSize, GLsizei *length,
                          GLint *size, GLenum *type, GLchar *name)
{
    describe(ctx, find_resource(ctx, program, RESOURCE_UNIFORM, index), bufSize, length, size, type, name);
}

void api_GetActiveUniformName(struct context *ctx, GLuint program, GLuint uniformIndex, GLsizei bufSize,
                              GLsizei *length, GLchar *uniformName)
{
    api_GetActiveUniform(ctx, program, uniformIndex, bufSize, length, NULL, NULL, uniformName);
}

void api_GetUniformIndices(struct context *ctx, GLuint program, GLsizei uniformCount, const GLchar *const *uniformNames,
                           GLuint *uniformIndices)
{
    const struct program_object *object = api_find_program(ctx, program);
    if (!object || !check_not_negative(ctx, "uniformCount", uniformCount))
        return;
    for (GLsizei i = 0; i < uniformCount; i++)
        uniformIndices[i] = api_resource_index(object, RESOURCE_UNIFORM, uniformNames[i]);
}

void api_GetActiveUniformsiv(struct context *ctx, GLuint program, GLsizei uniformCount, const GLuint *uniformIndices,
                             GLenum pname, GLint *params)
{
    const struct program_object *object = api_find_program(ctx, program);
    if (!object || !check_not_negative(ctx, "uniformCount", uniformCount))
        return;
    for (GLsizei i = 0; i < uniformCount; i++) {
        if (!api_find_resource(ctx, object, RESOURCE_UNIFORM, uniformIndices[i]))
            return;
    }
    GLenum property = find_property(ctx, uniform_parameters, pname);
    for (GLsizei i = 0; property && i < uniformCount; i++)
        api_read_property(api_find_resource(ctx, object, RESOURCE_UNIFORM, uniformIndices[i]), property, &params[i], 1);
}

/* Buffers */

static void get_buffer_state(struct context *ctx, const struct program_resource *buffer,
                             const struct parameter *parameters, GLenum pname, GLint *params)
{
    GLenum property = buffer ? find_property(ctx, parameters, pname) : 0;
    if (property)
        api_read_property(buffer, property, params, INT32_MAX);
}

GLuint api_GetUniformBlockIndex(struct context *ctx, GLuint program, const GLchar *uniformBlockName)
{
    return api_GetProgramResourceIndex(ctx, program, GL_UNIFORM_BLOCK, uniformBlockName);
}

void api_GetActiveUniformBlockName(struct context *ctx, GLuint program, GLuint uniformBlockIndex, GLsizei bufSize,
                                   GLsizei *length, GLchar *uniformBlockName)
{
    api_GetProgramResourceName(ctx, program, GL_UNIFORM_BLOCK, uniformBlockIndex, bufSize, length, uniformBlockName);
}

void api_GetActiveUniformBlockiv(struct context *ctx, GLuint program, GLuint uniformBlockIndex, GLenum pname,
                                 GLint *params)
{
    get_buffer_state(ctx, find_resource(ctx, program, RESOURCE_UNIFORM_BLOCK, uniformBlockIndex), block_parameters,
                     pname, params);
}

void api_GetActiveAtomicCounterBufferiv(struct context *ctx, GLuint program, GLuint bufferIndex, GLenum pname,
                                        GLint *params)
{
    get_buffer_state(ctx, find_resource(ctx, program, RESOURCE_COUNTER_BUFFER, bufferIndex), counter_buffer_parameters,
                     pname, params);
}

static void bind_block(struct context *ctx, struct program_resource *block, GLuint binding, GLuint binding_count)
{
    if (!block || !check_index(ctx, "the binding", binding, binding_count) || block->binding == (int)binding)
        return;
    block->binding = (int)binding;
    ctx->dirty |= DIRTY_PROGRAM_BINDINGS;
}

void api_UniformBlockBinding(struct context *ctx, GLuint program, GLuint uniformBlockIndex, GLuint uniformBlockBinding)
{
    bind_block(ctx, find_resource(ctx, program, RESOURCE_UNIFORM_BLOCK, uniformBlockIndex), uniformBlockBinding,
               MAX_UNIFORM_BUFFER_BINDINGS);
}

void api_ShaderStorageBlockBinding(struct context *ctx, GLuint program, GLuint storageBlockIndex,
                                   GLuint storageBlockBinding)
{
    bind_block(ctx, find_resource(ctx, program, RESOURCE_STORAGE_BLOCK, storageBlockIndex), storageBlockBinding,
               MAX_STORAGE_BUFFER_BINDINGS);
}
