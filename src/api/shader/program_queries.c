/* Queries of a program object as a whole (§7.14), and ARB_shader_objects' queries of either kind of object. */
#include "api/shader/shader_api.h"
#include "state/shader/binary.h"

void api_GetAttachedShaders(struct context *ctx, GLuint program, GLsizei maxCount, GLsizei *count, GLuint *shaders)
{
    const struct program_object *object = api_find_program(ctx, program);
    if (!object || !check_not_negative(ctx, "maxCount", maxCount))
        return;
    unsigned written = shaders ? MIN(object->shaders.count, (unsigned)maxCount) : 0;
    for (unsigned i = 0; i < written; i++)
        shaders[i] = object_name(object->shaders.items[i]);
    if (count)
        *count = (GLsizei)written;
}

void api_GetProgramInfoLog(struct context *ctx, GLuint program, GLsizei bufSize, GLsizei *length, GLchar *infoLog)
{
    const struct program_object *object = api_find_program(ctx, program);
    if (object)
        api_return_string(ctx, text_string(&object->base.log), bufSize, length, infoLog);
}

/* The stage whose layout qualifiers `pname` asks for, or -1. */
static int stage_asked_about(GLenum pname)
{
    switch (pname) {
    case GL_TESS_CONTROL_OUTPUT_VERTICES: return STAGE_CONTROL;
    case GL_TESS_GEN_MODE:
    case GL_TESS_GEN_SPACING:
    case GL_TESS_GEN_VERTEX_ORDER:
    case GL_TESS_GEN_POINT_MODE: return STAGE_EVALUATION;
    case GL_GEOMETRY_VERTICES_OUT:
    case GL_GEOMETRY_INPUT_TYPE:
    case GL_GEOMETRY_OUTPUT_TYPE:
    case GL_GEOMETRY_SHADER_INVOCATIONS: return STAGE_GEOMETRY;
    case GL_COMPUTE_WORK_GROUP_SIZE: return STAGE_COMPUTE;
    default: return -1;
    }
}

static GLint read_layout(const struct shader_layout *layout, GLenum pname)
{
    static const GLint spacings[] = {GL_EQUAL, GL_FRACTIONAL_EVEN, GL_FRACTIONAL_ODD};
    switch (pname) {
    case GL_TESS_CONTROL_OUTPUT_VERTICES: return layout->patch_vertices;
    case GL_TESS_GEN_MODE: return layout->domain == PRIMITIVE_LINES ? GL_ISOLINES : layout->domain;
    case GL_TESS_GEN_SPACING: return spacings[layout->spacing];
    case GL_TESS_GEN_VERTEX_ORDER: return layout->clockwise ? GL_CW : GL_CCW;
    case GL_TESS_GEN_POINT_MODE: return layout->point_mode;
    case GL_GEOMETRY_VERTICES_OUT: return layout->max_vertices;
    case GL_GEOMETRY_INPUT_TYPE: return layout->input_primitive;
    case GL_GEOMETRY_OUTPUT_TYPE: return layout->output_primitive;
    default: return MAX(layout->invocations, 1);
    }
}

static bool get_layout(struct context *ctx, const struct executable *executable, enum stage stage, GLenum pname,
                       GLint *params)
{
    if (!executable || !(executable->stage_mask & BIT(stage)))
        return api_error(ctx, GL_INVALID_OPERATION, "the program has no linked %s shader", stage_name(stage));
    const struct shader_layout *layout = &executable->stages[stage].shader->layout;
    if (stage != STAGE_COMPUTE)
        *params = read_layout(layout, pname);
    for (unsigned axis = 0; stage == STAGE_COMPUTE && axis < 3; axis++)
        params[axis] = layout->group_size[axis];
    return true;
}

static bool captures_separately(const struct program_object *program)
{
    return (program->linked ? program->executable->request : &program->request)->capture_separately;
}

#define ANSWER(pname, apis, value) \
    case pname: return context_is(ctx, apis) && (*params = (GLint)(value), true)

static bool get_state(const struct context *ctx, const struct program_object *program, GLenum pname, GLint *params)
{
    const struct executable *executable = program_object_linked(program);
    bool has_attributes = executable && executable->stage_mask & BIT(STAGE_VERTEX);
    enum { GL3 = IN_DESKTOP | IN_ES3, GL4 = IN_DESKTOP | IN_ES31 };
    switch (pname) {
        ANSWER(GL_DELETE_STATUS, IN_ALL, program->base.deleted);
        ANSWER(GL_LINK_STATUS, IN_ALL, program->linked);
        ANSWER(GL_VALIDATE_STATUS, IN_ALL, program->validated);
        ANSWER(GL_COMPLETION_STATUS_KHR, IN_ALL, GL_TRUE);
        ANSWER(GL_INFO_LOG_LENGTH, IN_ALL, api_string_length(text_string(&program->base.log)));
        ANSWER(GL_ATTACHED_SHADERS, IN_ALL, program->shaders.count);
        ANSWER(GL_PROGRAM_SEPARABLE, IN_ALL, program->linked && program->request.separable);
        ANSWER(GL_PROGRAM_BINARY_RETRIEVABLE_HINT, GL3, program->retrievable);
        ANSWER(GL_PROGRAM_BINARY_LENGTH, IN_ALL, executable ? program_binary_size(executable) : 0);
        ANSWER(GL_ACTIVE_ATTRIBUTES, IN_ALL, has_attributes ? api_resource_count(program, RESOURCE_INPUT) : 0);
        ANSWER(GL_ACTIVE_ATTRIBUTE_MAX_LENGTH, IN_ALL,
               has_attributes ? api_longest_resource_name(program, RESOURCE_INPUT) : 0);
        ANSWER(GL_ACTIVE_UNIFORMS, IN_ALL, api_resource_count(program, RESOURCE_UNIFORM));
        ANSWER(GL_ACTIVE_UNIFORM_MAX_LENGTH, IN_ALL, api_longest_resource_name(program, RESOURCE_UNIFORM));
        ANSWER(GL_ACTIVE_UNIFORM_BLOCKS, GL3, api_resource_count(program, RESOURCE_UNIFORM_BLOCK));
        ANSWER(GL_ACTIVE_UNIFORM_BLOCK_MAX_NAME_LENGTH, GL3,
               api_longest_resource_name(program, RESOURCE_UNIFORM_BLOCK));
        ANSWER(GL_ACTIVE_ATOMIC_COUNTER_BUFFERS, GL4, api_resource_count(program, RESOURCE_COUNTER_BUFFER));
        ANSWER(GL_TRANSFORM_FEEDBACK_VARYINGS, GL3, api_resource_count(program, RESOURCE_CAPTURED));
        ANSWER(GL_TRANSFORM_FEEDBACK_VARYING_MAX_LENGTH, GL3, api_longest_resource_name(program, RESOURCE_CAPTURED));
        ANSWER(GL_TRANSFORM_FEEDBACK_BUFFER_MODE, GL3,
               captures_separately(program) ? GL_SEPARATE_ATTRIBS : GL_INTERLEAVED_ATTRIBS);
    }
    return false;
}

bool api_get_program(struct context *ctx, const struct program_object *program, GLenum pname, GLint *params)
{
    int stage = stage_asked_about(pname);
    if (stage >= 0 && api_has_stage(ctx, stage))
        return get_layout(ctx, program_object_linked(program), stage, pname, params);
    return get_state(ctx, program, pname, params) || api_bad_enum(ctx, "pname", pname);
}

void api_GetProgramiv(struct context *ctx, GLuint program, GLenum pname, GLint *params)
{
    const struct program_object *object = api_find_program(ctx, program);
    if (object)
        api_get_program(ctx, object, pname, params);
}

/* ARB_shader_objects. Its other commands and its enumerants are those of OpenGL 2.0. */

static struct glsl_object *find_handle(struct context *ctx, GLhandleARB handle)
{
    struct glsl_object *object = names_find(context_names(ctx, OBJECT_PROGRAM), handle);
    if (!object)
        api_error(ctx, GL_INVALID_VALUE, "obj is %u, which names no shader or program", handle);
    return object;
}

void api_DeleteObjectARB(struct context *ctx, GLhandleARB obj)
{
    struct glsl_object *object = obj ? find_handle(ctx, obj) : NULL;
    if (object)
        glsl_object_delete(object);
}

GLhandleARB api_GetHandleARB(struct context *ctx, GLenum pname)
{
    return pname == GL_PROGRAM_OBJECT_ARB ? object_name(ctx->shader.program) : api_bad_enum(ctx, "pname", pname);
}

void api_GetInfoLogARB(struct context *ctx, GLhandleARB obj, GLsizei maxLength, GLsizei *length, GLcharARB *infoLog)
{
    const struct glsl_object *object = find_handle(ctx, obj);
    if (object)
        api_return_string(ctx, text_string(&object->log), maxLength, length, infoLog);
}

void api_GetAttachedObjectsARB(struct context *ctx, GLhandleARB containerObj, GLsizei maxCount, GLsizei *count,
                               GLhandleARB *obj)
{
    api_GetAttachedShaders(ctx, containerObj, maxCount, count, obj);
}

static bool get_handle_state(struct context *ctx, GLhandleARB handle, GLenum pname, GLint *params)
{
    const struct glsl_object *object = find_handle(ctx, handle);
    if (!object)
        return false;
    bool is_shader = object->object.identifier == GL_SHADER;
    if (pname == GL_OBJECT_TYPE_ARB) {
        *params = is_shader ? GL_SHADER_OBJECT_ARB : GL_PROGRAM_OBJECT_ARB;
        return true;
    }
    return is_shader ? api_get_shader(ctx, (const struct shader_object *)object, pname, params)
                     : api_get_program(ctx, (const struct program_object *)object, pname, params);
}

void api_GetObjectParameterivARB(struct context *ctx, GLhandleARB obj, GLenum pname, GLint *params)
{
    get_handle_state(ctx, obj, pname, params);
}

void api_GetObjectParameterfvARB(struct context *ctx, GLhandleARB obj, GLenum pname, GLfloat *params)
{
    GLint values[3] = {0};
    if (get_handle_state(ctx, obj, pname, values))
        *params = (GLfloat)values[0];
}
