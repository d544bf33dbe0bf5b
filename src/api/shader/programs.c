/* Program objects (§7.3), what they collect for a link, and their binaries (§7.5). */
#include <string.h>

#include "api/checks/checks.h"
#include "api/context/strict.h"
#include "api/shader/shader_api.h"
#include "program/limits.h"
#include "state/shader/binary.h"
#include "state/transform_feedback.h"

struct program_object *api_find_linked_program(struct context *ctx, GLuint name)
{
    struct program_object *program = api_find_program(ctx, name);
    if (!program || program->linked)
        return program;
    api_error(ctx, GL_INVALID_OPERATION, "program %u has not been linked successfully", name);
    return NULL;
}

bool check_feedback_not_running(struct context *ctx)
{
    return !transform_feedback_is_running(ctx->feedback) ||
           api_error(ctx, GL_INVALID_OPERATION, "transform feedback is active and not paused");
}

GLuint api_CreateProgram(struct context *ctx)
{
    const struct program_object *program = program_object_create(ctx);
    return program ? object_name(program) : api_out_of_memory(ctx);
}

void api_DeleteProgram(struct context *ctx, GLuint program)
{
    struct program_object *object = program ? api_find_program(ctx, program) : NULL;
    if (object)
        glsl_object_delete(&object->base);
}

GLboolean api_IsProgram(struct context *ctx, GLuint program)
{
    const struct object *object = names_find(context_names(ctx, OBJECT_PROGRAM), program);
    return object && object->identifier == GL_PROGRAM;
}

void api_AttachShader(struct context *ctx, GLuint program, GLuint shader)
{
    struct program_object *owner = api_find_program(ctx, program);
    struct shader_object *added = owner ? api_find_shader(ctx, shader) : NULL;
    if (!added)
        return;
    array_for_each (attached, &owner->shaders) {
        if (*attached == added || (context_is(ctx, IN_ES) && (*attached)->stage == added->stage)) {
            api_error(ctx, GL_INVALID_OPERATION, "%s shader %u is attached already", stage_name(added->stage),
                      object_name(*attached));
            return;
        }
    }
    if (!program_object_attach(owner, added))
        api_out_of_memory(ctx);
}

void api_DetachShader(struct context *ctx, GLuint program, GLuint shader)
{
    struct program_object *owner = api_find_program(ctx, program);
    const struct shader_object *removed = owner ? api_find_shader(ctx, shader) : NULL;
    if (!removed)
        return;
    for (unsigned i = 0; i < owner->shaders.count; i++) {
        if (owner->shaders.items[i] == removed) {
            program_object_detach(owner, i);
            return;
        }
    }
    api_error(ctx, GL_INVALID_OPERATION, "shader %u is not attached to program %u", shader, program);
}

static struct program_object *find_relinkable(struct context *ctx, GLuint name)
{
    struct program_object *program = api_find_program(ctx, name);
    if (!program || !program->captures)
        return program;
    api_error(ctx, GL_INVALID_OPERATION, "transform feedback is using program %u", name);
    return NULL;
}

static void link_and_report(struct context *ctx, struct program_object *program)
{
    unsigned failures = memory_failure_count();
    program_object_link(ctx, program);
    prints_note_program(program);
    strict_inspect_log(ctx, program, text_string(&program->base.log));
    if (check_allocations(ctx, failures) && !program->linked)
        api_message(ctx, GL_DEBUG_SOURCE_SHADER_COMPILER, GL_DEBUG_TYPE_ERROR, GL_DEBUG_SEVERITY_HIGH,
                    "program %u failed to link: %s", object_name(program), text_string(&program->base.log));
}

void api_LinkProgram(struct context *ctx, GLuint program)
{
    struct program_object *object = find_relinkable(ctx, program);
    if (object)
        link_and_report(ctx, object);
}

void api_UseProgram(struct context *ctx, GLuint program)
{
    if (!check_feedback_not_running(ctx))
        return;
    struct program_object *object = program ? api_find_linked_program(ctx, program) : NULL;
    if (object || !program)
        shader_state_use_program(ctx, object);
}

void api_ValidateProgram(struct context *ctx, GLuint program)
{
    struct program_object *object = api_find_program(ctx, program);
    if (!object)
        return;
    const char *error = "the program has not been linked successfully";
    if (object->linked) {
        struct executable *executables[STAGE_COUNT];
        error = validate_samplers(executables, select_executables(object, NULL, executables), true);
        text_free(&object->base.log);
    }
    object->validated = !error;
    if (error)
        text_printf(&object->base.log, "error: %s\n", error);
}

void api_ProgramParameteri(struct context *ctx, GLuint program, GLenum pname, GLint value)
{
    struct program_object *object = api_find_program(ctx, program);
    if (!object)
        return;
    if (pname != GL_PROGRAM_SEPARABLE && pname != GL_PROGRAM_BINARY_RETRIEVABLE_HINT)
        api_bad_enum(ctx, "pname", pname);
    else if (value != GL_FALSE && value != GL_TRUE)
        api_error(ctx, GL_INVALID_VALUE, "value is %d, and must be GL_TRUE or GL_FALSE", value);
    else if (pname == GL_PROGRAM_SEPARABLE)
        object->request.separable = value;
    else
        object->next_retrievable = value;
}

static struct program_object *link_alone(struct context *ctx, struct shader_object *shader)
{
    struct program_object *program = program_object_create(ctx);
    if (!program)
        return NULL;
    program->request.separable = true;
    if (shader->compiled && program_object_attach(program, shader)) {
        link_and_report(ctx, program);
        program_object_detach(program, 0);
    }
    text_printf(&program->base.log, "%s", text_string(&shader->base.log));
    return program;
}

GLuint api_CreateShaderProgramv(struct context *ctx, GLenum type, GLsizei count, const GLchar *const *strings)
{
    GLuint name = api_CreateShader(ctx, type);
    if (!name)
        return 0;
    struct shader_object *shader = api_find_shader(ctx, name);
    const struct program_object *program = NULL;
    if (api_set_shader_source(ctx, shader, count, strings, NULL)) {
        api_compile_shader(ctx, shader, NULL, 0);
        unsigned failures = memory_failure_count();
        program = link_alone(ctx, shader);
        check_allocations(ctx, failures);
    }
    glsl_object_delete(&shader->base);
    return object_name(program);
}

/* What the next link will use */

static void bind_name(struct context *ctx, struct program_object *program, enum resource_kind kind,
                      struct name_binding binding)
{
    if (!binding.name)
        return;
    if (!strncmp(binding.name, "gl_", 3))
        api_error(ctx, GL_INVALID_OPERATION, "name is %s, and names that start with gl_ are reserved", binding.name);
    else if (!program_object_bind_name(program, kind, binding))
        api_out_of_memory(ctx);
}

void api_BindAttribLocation(struct context *ctx, GLuint program, GLuint index, const GLchar *name)
{
    struct program_object *object = api_find_program(ctx, program);
    if (object && check_index(ctx, "index", index, MAX_VERTEX_ATTRIBUTES))
        bind_name(ctx, object, RESOURCE_INPUT, (struct name_binding){name, (int)index, 0});
}

void api_BindFragDataLocationIndexed(struct context *ctx, GLuint program, GLuint colorNumber, GLuint index,
                                     const GLchar *name)
{
    struct program_object *object = api_find_program(ctx, program);
    if (object && check_index(ctx, "index", index, 2) &&
        check_index(ctx, "colorNumber", colorNumber, index ? MAX_DUAL_SOURCE_BUFFERS : MAX_DRAW_BUFFERS))
        bind_name(ctx, object, RESOURCE_OUTPUT, (struct name_binding){name, (int)colorNumber, (int)index});
}

void api_BindFragDataLocation(struct context *ctx, GLuint program, GLuint color, const GLchar *name)
{
    api_BindFragDataLocationIndexed(ctx, program, color, 0, name);
}

static bool check_captured_names(struct context *ctx, GLsizei count, const GLchar *const *names, bool separately)
{
    if (separately && count > MAX_CAPTURE_BUFFERS)
        return api_error(ctx, GL_INVALID_VALUE, "count is %d, and there are %d buffers", count, MAX_CAPTURE_BUFFERS);
    unsigned buffers = 1;
    for (GLsizei i = 0; i < count; i++) {
        if (!names || !names[i])
            return api_error(ctx, GL_INVALID_VALUE, "varying %d is NULL", i);
        bool next_buffer = !strcmp(names[i], "gl_NextBuffer");
        bool is_special = next_buffer || !strncmp(names[i], "gl_SkipComponents", strlen("gl_SkipComponents"));
        if (is_special && separately && context_is(ctx, IN_DESKTOP))
            return api_error(ctx, GL_INVALID_OPERATION, "%s needs GL_INTERLEAVED_ATTRIBS", names[i]);
        buffers += next_buffer;
    }
    return buffers <= MAX_CAPTURE_BUFFERS ||
           api_error(ctx, GL_INVALID_OPERATION, "varyings needs %u buffers of the %d", buffers, MAX_CAPTURE_BUFFERS);
}

void api_TransformFeedbackVaryings(struct context *ctx, GLuint program, GLsizei count, const GLchar *const *varyings,
                                   GLenum bufferMode)
{
    bool separately = bufferMode == GL_SEPARATE_ATTRIBS;
    if (!separately && bufferMode != GL_INTERLEAVED_ATTRIBS) {
        api_bad_enum(ctx, "bufferMode", bufferMode);
        return;
    }
    struct program_object *object = api_find_program(ctx, program);
    if (object && check_not_negative(ctx, "count", count) && check_captured_names(ctx, count, varyings, separately) &&
        !program_object_set_captured(object, varyings, (unsigned)count, separately))
        api_out_of_memory(ctx);
}

/* Binaries */

void api_GetProgramBinary(struct context *ctx, GLuint program, GLsizei bufSize, GLsizei *length, GLenum *binaryFormat,
                          void *binary)
{
    if (length)
        *length = 0;
    const struct program_object *object = api_find_linked_program(ctx, program);
    if (!object || !check_not_negative(ctx, "bufSize", bufSize))
        return;
    size_t size = program_binary_size(object->executable);
    if (size > (size_t)bufSize || !binary) {
        api_error(ctx, GL_INVALID_OPERATION, "bufSize is %d, and the binary takes %zu bytes", bufSize, size);
        return;
    }
    program_binary_write(object->executable, binary);
    if (length)
        *length = (GLsizei)size;
    if (binaryFormat)
        *binaryFormat = PROGRAM_BINARY_FORMAT;
}

void api_ProgramBinary(struct context *ctx, GLuint program, GLenum binaryFormat, const void *binary, GLsizei length)
{
    struct program_object *object = find_relinkable(ctx, program);
    if (!object || !check_not_negative(ctx, "length", length))
        return;
    struct text *log = &object->base.log;
    struct executable *executable = NULL;
    unsigned failures = memory_failure_count();
    text_free(log);
    if (binaryFormat == PROGRAM_BINARY_FORMAT) {
        struct glsl_options options = api_compiler_options(ctx);
        options.find_include = NULL;
        executable = program_binary_load(binary, (size_t)length, &options, log);
    } else {
        text_printf(log, "error: the program binary is another driver's\n");
        api_bad_enum(ctx, "binaryFormat", binaryFormat);
    }
    if (executable)
        object->request.separable = executable->separable;
    program_object_set_executable(ctx, object, executable);
    prints_note_program(object);
    check_allocations(ctx, failures);
}
