/* Shader objects (§7.1, §7.2), and their queries (§7.14). */
#include <string.h>

#include "api/context/gate.h"
#include "api/context/strict.h"
#include "api/shader/shader_api.h"

static const GLenum shader_types[STAGE_COUNT] = {
    GL_VERTEX_SHADER,   GL_TESS_CONTROL_SHADER, GL_TESS_EVALUATION_SHADER,
    GL_GEOMETRY_SHADER, GL_FRAGMENT_SHADER,     GL_COMPUTE_SHADER,
};

bool api_has_stage(const struct context *ctx, enum stage stage)
{
    return stage == STAGE_VERTEX || stage == STAGE_FRAGMENT || context_is(ctx, IN_DESKTOP | IN_ES31);
}

int api_stage_of(const struct context *ctx, GLenum shader_type)
{
    for (int stage = 0; stage < STAGE_COUNT; stage++) {
        if (shader_types[stage] == shader_type && api_has_stage(ctx, stage))
            return stage;
    }
    return -1;
}

static void *find_glsl_object(struct context *ctx, GLuint name, GLenum identifier, const char *argument)
{
    struct object *object = names_find(context_names(ctx, OBJECT_PROGRAM), name);
    if (LIKELY(object && object->identifier == identifier))
        return object;
    api_error(ctx, object ? GL_INVALID_OPERATION : GL_INVALID_VALUE, "%s is %u, which names no %s", argument, name,
              argument);
    return NULL;
}

struct shader_object *api_find_shader(struct context *ctx, GLuint name)
{
    return find_glsl_object(ctx, name, GL_SHADER, "shader");
}

struct program_object *api_find_program(struct context *ctx, GLuint name)
{
    return find_glsl_object(ctx, name, GL_PROGRAM, "program");
}

void api_return_string(struct context *ctx, const char *text, GLsizei size, GLsizei *length, GLchar *buffer)
{
    if (!check_not_negative(ctx, "bufSize", size))
        return;
    size_t written = size && buffer ? strnlen(text, (size_t)size - 1) : 0;
    if (size && buffer) {
        memcpy(buffer, text, written);
        buffer[written] = '\0';
    }
    if (length)
        *length = (GLsizei)written;
}

GLint api_string_length(const char *text)
{
    return text[0] ? (GLint)strlen(text) + 1 : 0;
}

GLuint api_CreateShader(struct context *ctx, GLenum type)
{
    int stage = api_stage_of(ctx, type);
    if (stage < 0)
        return api_bad_enum(ctx, "type", type);
    const struct shader_object *shader = shader_object_create(ctx, stage);
    return shader ? object_name(shader) : api_out_of_memory(ctx);
}

void api_DeleteShader(struct context *ctx, GLuint shader)
{
    struct shader_object *object = shader ? api_find_shader(ctx, shader) : NULL;
    if (object)
        glsl_object_delete(&object->base);
}

GLboolean api_IsShader(struct context *ctx, GLuint shader)
{
    const struct object *object = names_find(context_names(ctx, OBJECT_PROGRAM), shader);
    return object && object->identifier == GL_SHADER;
}

bool api_set_shader_source(struct context *ctx, struct shader_object *shader, GLsizei count,
                           const GLchar *const *strings, const GLint *lengths)
{
    if (!check_not_negative(ctx, "count", count))
        return false;
    for (GLsizei i = 0; i < count; i++) {
        if (!strings || !strings[i])
            return api_error(ctx, strings ? GL_INVALID_OPERATION : GL_INVALID_VALUE, "string %d is NULL", i);
    }
    struct glsl_source *sources = memory_alloc_array((size_t)count + 1, sizeof(*sources));
    /* Programs often count the terminator, or pass the size of the buffer that holds the string. */
    for (GLsizei i = 0; sources && i < count; i++) {
        size_t length = lengths && lengths[i] >= 0 ? (size_t)lengths[i] : strlen(strings[i]);
        while (length && !strings[i][length - 1])
            length--;
        sources[i] = (struct glsl_source){strings[i], length};
    }
    bool stored = sources && shader_object_set_source(shader, sources, (unsigned)count, false);
    memory_free(sources);
    return stored || api_out_of_memory(ctx);
}

void api_ShaderSource(struct context *ctx, GLuint shader, GLsizei count, const GLchar *const *string,
                      const GLint *length)
{
    struct shader_object *object = api_find_shader(ctx, shader);
    if (object)
        api_set_shader_source(ctx, object, count, string, length);
}

static bool has_extension(void *data, const char *name)
{
    const struct context *ctx = data;
    for (unsigned low = 0, high = EXTENSION_COUNT; low < high;) {
        unsigned middle = (low + high) / 2;
        int order = strcmp(name, &api_extension_text[api_extension_offsets[middle]]);
        if (order == 0)
            return ctx->extensions[middle];
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return false;
}

struct glsl_options api_compiler_options(struct context *ctx)
{
    bool es = context_is(ctx, IN_ES);
    unsigned es_on_desktop = context_has(ctx, ARB_ES3_2_compatibility)   ? 320
                             : context_has(ctx, ARB_ES3_1_compatibility) ? 310
                             : context_has(ctx, ARB_ES3_compatibility)   ? 300
                             : context_has(ctx, ARB_ES2_compatibility)   ? 100
                                                                         : 0;
    return (struct glsl_options){
        .es = es,
        .compatibility = context_is(ctx, IN_COMPATIBILITY),
        .max_version = es ? 0 : ctx->glsl_version,
        .max_es_version = es ? ctx->glsl_version : es_on_desktop,
        .has_extension = has_extension,
        .find_include = api_find_named_string,
        .data = ctx,
    };
}

void api_compile_shader(struct context *ctx, struct shader_object *shader, const char **paths, unsigned path_count)
{
    if (shader->is_spirv) {
        api_error(ctx, GL_INVALID_OPERATION, "the shader holds a SPIR-V module, which is specialized and not compiled");
        return;
    }
    struct shader_recipe recipe = {
        .stage = shader->stage,
        .sources = {shader->sources, shader->source_count, shader->source_count},
        .include_paths = {paths, path_count, path_count},
    };
    struct glsl_options options = api_compiler_options(ctx);
    struct text *log = &shader->base.log;
    unsigned failures = memory_failure_count();
    text_free(log);
    if (!shader->text)
        text_printf(log, "error: the shader has no source\n");
    shader_object_set_compiled(shader, shader->text ? compiled_shader_create(&recipe, &options, log, NULL) : NULL);
    if (shader->compiled)
        strict_inspect_log(ctx, shader, text_string(log));
    if (check_allocations(ctx, failures) && !shader->compiled)
        api_message(ctx, GL_DEBUG_SOURCE_SHADER_COMPILER, GL_DEBUG_TYPE_ERROR, GL_DEBUG_SEVERITY_HIGH,
                    "shader %u failed to compile: %s", object_name(shader), text_string(log));
}

void api_CompileShader(struct context *ctx, GLuint shader)
{
    struct shader_object *object = api_find_shader(ctx, shader);
    if (object)
        api_compile_shader(ctx, object, NULL, 0);
}

/* The compiler holds nothing between calls. */
void api_ReleaseShaderCompiler(UNUSED struct context *ctx)
{
}

/* Shaders compile on the calling thread, so they are always complete, whatever the count. */
void api_MaxShaderCompilerThreadsKHR(struct context *ctx, GLuint count)
{
    ctx->shader.compiler_threads = count;
}

/* Where a call breaks several rules, the conformance suite wants the errors in this order. */
static bool check_binary(struct context *ctx, GLsizei count, const GLuint *shaders, const void *binary, size_t length)
{
    unsigned stages = 0, repeated = 0;
    for (GLsizei i = 0; i < count; i++) {
        const struct shader_object *shader = api_find_shader(ctx, shaders[i]);
        if (!shader)
            return false;
        repeated |= stages & BIT(shader->stage);
        stages |= BIT(shader->stage);
    }
    if (!spirv_has_header(binary, length))
        return api_error(ctx, GL_INVALID_VALUE, "binary is no SPIR-V module");
    if (repeated)
        return api_error(ctx, GL_INVALID_OPERATION, "shaders names two %s shaders",
                         stage_name(__builtin_ctz(repeated)));
    return true;
}

void api_ShaderBinary(struct context *ctx, GLsizei count, const GLuint *shaders, GLenum binaryFormat,
                      const void *binary, GLsizei length)
{
    if (!check_not_negative(ctx, "count", count) || !check_not_negative(ctx, "length", length))
        return;
    if (binaryFormat != GL_SHADER_BINARY_FORMAT_SPIR_V || !context_has(ctx, ARB_gl_spirv)) {
        api_bad_enum(ctx, "binaryFormat", binaryFormat);
        return;
    }
    if (!check_binary(ctx, count, shaders, binary, (size_t)length))
        return;
    struct glsl_source module = {binary, (size_t)length};
    for (GLsizei i = 0; i < count; i++) {
        if (!shader_object_set_source(api_find_shader(ctx, shaders[i]), &module, 1, true))
            api_out_of_memory(ctx);
    }
}

void api_SpecializeShader(struct context *ctx, GLuint shader, const GLchar *pEntryPoint,
                          GLuint numSpecializationConstants, const GLuint *pConstantIndex, const GLuint *pConstantValue)
{
    struct shader_object *object = api_find_shader(ctx, shader);
    if (!object)
        return;
    if (!object->is_spirv || object->compiled) {
        api_error(ctx, GL_INVALID_OPERATION, "the shader %s",
                  object->is_spirv ? "is specialized already" : "holds no SPIR-V module");
        return;
    }
    struct shader_recipe recipe = {
        .stage = object->stage,
        .sources = {object->sources, 1, 1},
        .entry_point = pEntryPoint ? pEntryPoint : "",
    };
    if (!array_reserve(&recipe.constants, numSpecializationConstants)) {
        api_out_of_memory(ctx);
        return;
    }
    for (GLuint i = 0; i < numSpecializationConstants; i++)
        recipe.constants.items[recipe.constants.count++] =
            (struct spirv_constant){pConstantIndex[i], pConstantValue[i]};
    enum spirv_result result = SPIRV_DONE;
    unsigned failures = memory_failure_count();
    text_free(&object->base.log);
    shader_object_set_compiled(object, compiled_shader_create(&recipe, NULL, &object->base.log, &result));
    array_free(&recipe.constants);
    if (check_allocations(ctx, failures) && result == SPIRV_UNKNOWN_NAME)
        api_error(ctx, GL_INVALID_VALUE, "the module has no such entry point or specialization constant");
}

static const char *source_of(const struct shader_object *shader)
{
    return shader->text && !shader->is_spirv ? shader->text : "";
}

bool api_get_shader(struct context *ctx, const struct shader_object *shader, GLenum pname, GLint *params)
{
    switch (pname) {
    case GL_SHADER_TYPE: *params = (GLint)shader_types[shader->stage]; return true;
    case GL_DELETE_STATUS: *params = shader->base.deleted; return true;
    case GL_COMPILE_STATUS: *params = shader->compiled != NULL; return true;
    case GL_COMPLETION_STATUS_KHR: *params = GL_TRUE; return true;
    case GL_INFO_LOG_LENGTH: *params = api_string_length(text_string(&shader->base.log)); return true;
    case GL_SHADER_SOURCE_LENGTH:
        *params = shader->text && !shader->is_spirv ? (GLint)strlen(shader->text) + 1 : 0;
        return true;
    case GL_SPIR_V_BINARY:
        if (!context_has(ctx, ARB_gl_spirv))
            break;
        *params = shader->is_spirv;
        return true;
    }
    return api_bad_enum(ctx, "pname", pname);
}

void api_GetShaderiv(struct context *ctx, GLuint shader, GLenum pname, GLint *params)
{
    const struct shader_object *object = api_find_shader(ctx, shader);
    if (object)
        api_get_shader(ctx, object, pname, params);
}

void api_GetShaderInfoLog(struct context *ctx, GLuint shader, GLsizei bufSize, GLsizei *length, GLchar *infoLog)
{
    const struct shader_object *object = api_find_shader(ctx, shader);
    if (object)
        api_return_string(ctx, text_string(&object->base.log), bufSize, length, infoLog);
}

void api_GetShaderSource(struct context *ctx, GLuint shader, GLsizei bufSize, GLsizei *length, GLchar *source)
{
    const struct shader_object *object = api_find_shader(ctx, shader);
    if (object)
        api_return_string(ctx, source_of(object), bufSize, length, source);
}

/* Every precision is 32 bits wide. */
void api_GetShaderPrecisionFormat(struct context *ctx, GLenum shadertype, GLenum precisiontype, GLint *range,
                                  GLint *precision)
{
    if (shadertype != GL_VERTEX_SHADER && shadertype != GL_FRAGMENT_SHADER) {
        api_bad_enum(ctx, "shadertype", shadertype);
    } else if (precisiontype < GL_LOW_FLOAT || precisiontype > GL_HIGH_INT) {
        api_bad_enum(ctx, "precisiontype", precisiontype);
    } else {
        bool is_float = precisiontype <= GL_HIGH_FLOAT;
        range[0] = is_float ? 127 : 31;
        range[1] = is_float ? 127 : 30;
        *precision = is_float ? 23 : 0;
    }
}
