/* Subroutine uniforms (§7.10). What they select is the context's state, not the program's. */
#include "api/shader/shader_api.h"

struct program_stage {
    const struct program_object *program; /* NULL after an error */
    enum stage stage;
};

static struct program_stage find_stage(struct context *ctx, GLuint program, GLenum shader_type)
{
    int stage = api_stage_of(ctx, shader_type);
    if (stage >= 0)
        return (struct program_stage){api_find_program(ctx, program), stage};
    api_bad_enum(ctx, "shadertype", shader_type);
    return (struct program_stage){0};
}

static struct program_stage find_current_stage(struct context *ctx, GLenum shader_type)
{
    int stage = api_stage_of(ctx, shader_type);
    const struct program_object *program = stage < 0 ? NULL : shader_state_stage_program(ctx, stage);
    if (stage < 0)
        api_bad_enum(ctx, "shadertype", shader_type);
    else if (!program)
        api_error(ctx, GL_INVALID_OPERATION, "no program is in use for the %s stage", stage_name(stage));
    return (struct program_stage){program, MAX(stage, 0)};
}

static const struct location_table *locations_of(struct program_stage at)
{
    return &at.program->executable->stages[at.stage].subroutine_locations;
}

static const struct program_resource *find_resource(struct context *ctx, GLuint program, GLenum shader_type,
                                                    enum resource_kind kind, GLuint index)
{
    struct program_stage at = find_stage(ctx, program, shader_type);
    return at.program ? api_find_resource(ctx, at.program, kind + at.stage, index) : NULL;
}

GLint api_GetSubroutineUniformLocation(struct context *ctx, GLuint program, GLenum shadertype, const GLchar *name)
{
    struct program_stage at = find_stage(ctx, program, shadertype);
    if (!at.program || !api_find_linked_program(ctx, program))
        return -1;
    return api_resource_location(at.program, RESOURCE_SUBROUTINE_UNIFORM + at.stage, name);
}

GLuint api_GetSubroutineIndex(struct context *ctx, GLuint program, GLenum shadertype, const GLchar *name)
{
    struct program_stage at = find_stage(ctx, program, shadertype);
    return at.program ? api_resource_index(at.program, RESOURCE_SUBROUTINE + at.stage, name) : GL_INVALID_INDEX;
}

void api_GetActiveSubroutineUniformiv(struct context *ctx, GLuint program, GLenum shadertype, GLuint index,
                                      GLenum pname, GLint *values)
{
    const struct program_resource *uniform =
        find_resource(ctx, program, shadertype, RESOURCE_SUBROUTINE_UNIFORM, index);
    if (!uniform)
        return;
    switch (pname) {
    case GL_NUM_COMPATIBLE_SUBROUTINES:
    case GL_COMPATIBLE_SUBROUTINES: api_read_property(uniform, pname, values, INT32_MAX); break;
    case GL_UNIFORM_SIZE: api_read_property(uniform, GL_ARRAY_SIZE, values, 1); break;
    case GL_UNIFORM_NAME_LENGTH: api_read_property(uniform, GL_NAME_LENGTH, values, 1); break;
    default: api_bad_enum(ctx, "pname", pname);
    }
}

void api_GetActiveSubroutineUniformName(struct context *ctx, GLuint program, GLenum shadertype, GLuint index,
                                        GLsizei bufSize, GLsizei *length, GLchar *name)
{
    const struct program_resource *uniform =
        find_resource(ctx, program, shadertype, RESOURCE_SUBROUTINE_UNIFORM, index);
    if (uniform)
        api_return_string(ctx, uniform->name, bufSize, length, name);
}

void api_GetActiveSubroutineName(struct context *ctx, GLuint program, GLenum shadertype, GLuint index, GLsizei bufSize,
                                 GLsizei *length, GLchar *name)
{
    const struct program_resource *function = find_resource(ctx, program, shadertype, RESOURCE_SUBROUTINE, index);
    if (function)
        api_return_string(ctx, function->name, bufSize, length, name);
}

void api_GetProgramStageiv(struct context *ctx, GLuint program, GLenum shadertype, GLenum pname, GLint *values)
{
    struct program_stage at = find_stage(ctx, program, shadertype);
    if (!at.program)
        return;
    enum resource_kind functions = RESOURCE_SUBROUTINE + at.stage, uniforms = RESOURCE_SUBROUTINE_UNIFORM + at.stage;
    switch (pname) {
    case GL_ACTIVE_SUBROUTINES: *values = (GLint)api_resource_count(at.program, functions); break;
    case GL_ACTIVE_SUBROUTINE_UNIFORMS: *values = (GLint)api_resource_count(at.program, uniforms); break;
    case GL_ACTIVE_SUBROUTINE_MAX_LENGTH: *values = api_longest_resource_name(at.program, functions); break;
    case GL_ACTIVE_SUBROUTINE_UNIFORM_MAX_LENGTH: *values = api_longest_resource_name(at.program, uniforms); break;
    case GL_ACTIVE_SUBROUTINE_UNIFORM_LOCATIONS:
        if (api_find_linked_program(ctx, program))
            *values = (GLint)locations_of(at)->entries.count;
        break;
    default: api_bad_enum(ctx, "pname", pname);
    }
}

static bool check_selection(struct context *ctx, struct program_stage at, const struct program_resource *uniform,
                            GLuint index)
{
    array_for_each (member, &uniform->members) {
        if ((GLuint)*member == index)
            return true;
    }
    return api_find_resource(ctx, at.program, RESOURCE_SUBROUTINE + at.stage, index) &&
           api_error(ctx, GL_INVALID_OPERATION, "subroutine %u does not have the type of `%s'", index, uniform->name);
}

void api_UniformSubroutinesuiv(struct context *ctx, GLenum shadertype, GLsizei count, const GLuint *indices)
{
    struct program_stage at = find_current_stage(ctx, shadertype);
    if (!at.program)
        return;
    const struct location_table *table = locations_of(at);
    if (count != (GLsizei)table->entries.count) {
        api_error(ctx, GL_INVALID_VALUE, "count is %d, and the stage has %u locations", count, table->entries.count);
        return;
    }
    for (GLsizei i = 0; i < count; i++) {
        const struct program_resource *uniform = table->entries.items[i].uniform;
        if (uniform && !check_selection(ctx, at, uniform, indices[i]))
            return;
    }
    uint8_t *selected = shader_state_subroutines(ctx, at.stage);
    for (GLsizei i = 0; i < count; i++)
        selected[i] = (uint8_t)indices[i];
    ctx->dirty |= DIRTY_PROGRAM;
}

void api_GetUniformSubroutineuiv(struct context *ctx, GLenum shadertype, GLint location, GLuint *params)
{
    struct program_stage at = find_current_stage(ctx, shadertype);
    if (!at.program || !check_index(ctx, "location", (GLuint)location, locations_of(at)->entries.count))
        return;
    bool is_active = locations_of(at)->entries.items[location].uniform;
    *params = is_active ? shader_state_subroutines(ctx, at.stage)[location] : GL_INVALID_INDEX;
}
