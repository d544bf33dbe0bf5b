/* Program pipeline objects (§7.4). */
#include "api/shader/shader_api.h"

static const GLbitfield stage_bits[STAGE_COUNT] = {
    GL_VERTEX_SHADER_BIT,   GL_TESS_CONTROL_SHADER_BIT, GL_TESS_EVALUATION_SHADER_BIT,
    GL_GEOMETRY_SHADER_BIT, GL_FRAGMENT_SHADER_BIT,     GL_COMPUTE_SHADER_BIT,
};

static void *make_pipeline(UNUSED struct context *ctx, GLuint name, UNUSED const void *data)
{
    return program_pipeline_create(name);
}

/* Any command makes the object that a generated name stands for. */
static struct pipeline *realize_pipeline(struct context *ctx, GLuint name)
{
    if (name)
        return api_realize_object(ctx, OBJECT_PIPELINE, name, true, make_pipeline, NULL);
    api_error(ctx, GL_INVALID_OPERATION, "pipeline is 0");
    return NULL;
}

static void unbind_pipeline(struct context *ctx, void *pipeline)
{
    if (ctx->shader.pipeline == pipeline)
        shader_state_bind_pipeline(ctx, NULL);
}

void api_GenProgramPipelines(struct context *ctx, GLsizei n, GLuint *pipelines)
{
    api_generate_names(ctx, OBJECT_PIPELINE, n, pipelines);
}

void api_CreateProgramPipelines(struct context *ctx, GLsizei n, GLuint *pipelines)
{
    api_create_objects(ctx, OBJECT_PIPELINE, n, pipelines, make_pipeline, NULL);
}

void api_DeleteProgramPipelines(struct context *ctx, GLsizei n, const GLuint *pipelines)
{
    api_delete_objects(ctx, OBJECT_PIPELINE, n, pipelines, unbind_pipeline);
}

GLboolean api_IsProgramPipeline(struct context *ctx, GLuint pipeline)
{
    return names_find(context_names(ctx, OBJECT_PIPELINE), pipeline) != NULL;
}

void api_BindProgramPipeline(struct context *ctx, GLuint pipeline)
{
    if (!check_feedback_not_running(ctx))
        return;
    struct pipeline *object = pipeline ? realize_pipeline(ctx, pipeline) : NULL;
    if (object || !pipeline)
        shader_state_bind_pipeline(ctx, object);
}

static bool check_stage_bits(struct context *ctx, GLbitfield stages)
{
    GLbitfield known = 0;
    for (unsigned stage = 0; stage < STAGE_COUNT; stage++)
        known |= api_has_stage(ctx, stage) ? stage_bits[stage] : 0;
    return stages == GL_ALL_SHADER_BITS || !(stages & ~known) ||
           api_error(ctx, GL_INVALID_VALUE, "stages has the unknown bits 0x%x", stages & ~known);
}

void api_UseProgramStages(struct context *ctx, GLuint pipeline, GLbitfield stages, GLuint program)
{
    struct pipeline *object = realize_pipeline(ctx, pipeline);
    if (!object || !check_stage_bits(ctx, stages))
        return;
    bool is_current = object == ctx->shader.pipeline && !ctx->shader.program;
    if (is_current && !check_feedback_not_running(ctx))
        return;
    struct program_object *supplier = program ? api_find_linked_program(ctx, program) : NULL;
    if (program && !supplier)
        return;
    if (supplier && !supplier->executable->separable) {
        api_error(ctx, GL_INVALID_OPERATION, "program %u was not linked with GL_PROGRAM_SEPARABLE", program);
        return;
    }
    for (unsigned stage = 0; stage < STAGE_COUNT; stage++) {
        bool supplies = supplier && supplier->executable->stage_mask & BIT(stage);
        if (!(stages & stage_bits[stage]))
            continue;
        program_object_assign(&object->stages[stage], supplies ? supplier : NULL);
        if (is_current)
            shader_state_reset_subroutines(ctx, BIT(stage));
    }
    if (is_current)
        ctx->dirty |= DIRTY_PROGRAM;
}

void api_ActiveShaderProgram(struct context *ctx, GLuint pipeline, GLuint program)
{
    struct pipeline *object = realize_pipeline(ctx, pipeline);
    struct program_object *active = object && program ? api_find_linked_program(ctx, program) : NULL;
    if (object && (active || !program))
        program_object_assign(&object->active, active);
}

void api_ValidateProgramPipeline(struct context *ctx, GLuint pipeline)
{
    struct pipeline *object = realize_pipeline(ctx, pipeline);
    if (!object)
        return;
    struct executable *executables[STAGE_COUNT];
    const char *error = validate_pipeline(ctx, object);
    if (!error)
        error = validate_samplers(executables, select_executables(NULL, object, executables), true);
    object->validated = !error;
    text_free(&object->log);
    if (error)
        text_printf(&object->log, "error: %s\n", error);
}

void api_GetProgramPipelineiv(struct context *ctx, GLuint pipeline, GLenum pname, GLint *params)
{
    const struct pipeline *object = realize_pipeline(ctx, pipeline);
    if (!object)
        return;
    int stage = api_stage_of(ctx, pname);
    if (stage >= 0)
        *params = (GLint)object_name(object->stages[stage]);
    else if (pname == GL_ACTIVE_PROGRAM)
        *params = (GLint)object_name(object->active);
    else if (pname == GL_VALIDATE_STATUS)
        *params = object->validated;
    else if (pname == GL_INFO_LOG_LENGTH)
        *params = api_string_length(text_string(&object->log));
    else
        api_bad_enum(ctx, "pname", pname);
}

void api_GetProgramPipelineInfoLog(struct context *ctx, GLuint pipeline, GLsizei bufSize, GLsizei *length,
                                   GLchar *infoLog)
{
    struct name_table *names = context_names(ctx, OBJECT_PIPELINE);
    const struct pipeline *object = names_find(names, pipeline);
    if (object || (pipeline && names_in_use(names, pipeline)))
        api_return_string(ctx, object ? text_string(&object->log) : "", bufSize, length, infoLog);
    else
        api_error(ctx, GL_INVALID_VALUE, "pipeline is %u, which names no pipeline", pipeline);
}
