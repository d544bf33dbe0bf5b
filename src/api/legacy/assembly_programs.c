/* ARB_vertex_program, ARB_fragment_program and EXT_gpu_program_parameters, with their direct state access. */
#include <string.h>

#include "api/legacy/variants.h"
#include "legacy/machine.h"

static struct assembly_state *state_of(struct context *ctx)
{
    return &ctx->legacy.machine->assembly;
}

static bool check_target(struct context *ctx, GLenum name, enum assembly_target *target)
{
    *target = name == GL_VERTEX_PROGRAM_ARB ? ASSEMBLY_VERTEX : ASSEMBLY_FRAGMENT;
    return check_one_of(ctx, "target", name, GL_VERTEX_PROGRAM_ARB, GL_FRAGMENT_PROGRAM_ARB);
}

static void *create_program(UNUSED struct context *ctx, GLuint name, const void *target)
{
    return assembly_program_create(name, *(const enum assembly_target *)target);
}

/* These two give NULL with an error. */
static struct assembly_program *named_program(struct context *ctx, GLuint name, GLenum target_name)
{
    enum assembly_target target;
    if (!check_target(ctx, target_name, &target))
        return NULL;
    if (!name)
        return state_of(ctx)->defaults[target];
    struct assembly_program *program =
        api_realize_object(ctx, OBJECT_ASSEMBLY_PROGRAM, name, false, create_program, &target);
    if (!program || program->target == target)
        return program;
    api_error(ctx, GL_INVALID_OPERATION, "program %u has the other target", name);
    return NULL;
}

static struct assembly_program *bound_program(struct context *ctx, GLenum target_name)
{
    enum assembly_target target;
    return check_target(ctx, target_name, &target) ? state_of(ctx)->bound[target] : NULL;
}

static void bind_program(struct context *ctx, struct assembly_program *program)
{
    if (!program || program == state_of(ctx)->bound[program->target])
        return;
    object_assign(&state_of(ctx)->bound[program->target], program);
    ctx->dirty |= DIRTY_PROGRAM;
}

static void unbind_program(struct context *ctx, void *object)
{
    const struct assembly_program *program = object;
    if (program == state_of(ctx)->bound[program->target])
        bind_program(ctx, state_of(ctx)->defaults[program->target]);
}

void api_GenProgramsARB(struct context *ctx, GLsizei n, GLuint *programs)
{
    api_generate_names(ctx, OBJECT_ASSEMBLY_PROGRAM, n, programs);
}

void api_DeleteProgramsARB(struct context *ctx, GLsizei n, const GLuint *programs)
{
    api_delete_objects(ctx, OBJECT_ASSEMBLY_PROGRAM, n, programs, unbind_program);
}

GLboolean api_IsProgramARB(struct context *ctx, GLuint program)
{
    return names_find(context_names(ctx, OBJECT_ASSEMBLY_PROGRAM), program) != NULL;
}

void api_BindProgramARB(struct context *ctx, GLenum target, GLuint program)
{
    bind_program(ctx, named_program(ctx, program, target));
}

static void load_string(struct context *ctx, struct assembly_program *program, GLenum format, GLsizei length,
                        const void *string)
{
    if (!program || !check_one_of(ctx, "format", format, GL_PROGRAM_FORMAT_ASCII_ARB) ||
        !check_not_negative(ctx, "len", length))
        return;
    size_t size = string ? (size_t)length : 0;
    char *text = memory_alloc(size + 1);
    if (!text) {
        api_out_of_memory(ctx);
        return;
    }
    if (size)
        memcpy(text, string, size);
    struct arbprog_error *error = &state_of(ctx)->error;
    struct arbprog *code =
        arbprog_compile(program->target == ASSEMBLY_VERTEX ? STAGE_VERTEX : STAGE_FRAGMENT, text, size, error);
    if (!code) {
        memory_free(text);
        api_error(ctx, error->position < 0 ? GL_OUT_OF_MEMORY : GL_INVALID_OPERATION, "%s", error->message);
        return;
    }
    *error = (struct arbprog_error){.position = -1};
    if (program->code)
        arbprog_free(program->code);
    memory_free(program->text);
    program->code = code;
    program->text = text;
    program->length = size;
    context_object_changed(ctx, DIRTY_PROGRAM);
}

void api_ProgramStringARB(struct context *ctx, GLenum target, GLenum format, GLsizei len, const void *string)
{
    load_string(ctx, bound_program(ctx, target), format, len, string);
}

void api_NamedProgramStringEXT(struct context *ctx, GLuint program, GLenum target, GLenum format, GLsizei len,
                               const void *string)
{
    load_string(ctx, named_program(ctx, program, target), format, len, string);
}

static void get_string(struct context *ctx, const struct assembly_program *program, GLenum pname, void *string)
{
    if (program && check_one_of(ctx, "pname", pname, GL_PROGRAM_STRING_ARB) && program->length)
        memcpy(string, program->text, program->length);
}

void api_GetProgramStringARB(struct context *ctx, GLenum target, GLenum pname, void *string)
{
    get_string(ctx, bound_program(ctx, target), pname, string);
}

void api_GetNamedProgramStringEXT(struct context *ctx, GLuint program, GLenum target, GLenum pname, void *string)
{
    get_string(ctx, named_program(ctx, program, target), pname, string);
}

static bool check_range(struct context *ctx, GLuint index, GLsizei count, GLuint limit)
{
    return check_not_negative(ctx, "count", count) &&
           ((uint64_t)index + (uint64_t)count <= limit ||
            api_error(ctx, GL_INVALID_VALUE, "index is %u and count is %d, and there are %u parameters", index, count,
                      limit));
}

static struct uniform_vector *environment_at(struct context *ctx, GLenum target_name, GLuint index, GLsizei count)
{
    enum assembly_target target;
    if (!check_target(ctx, target_name, &target) || !check_range(ctx, index, count, ARBPROG_MAX_ENVIRONMENT_PARAMETERS))
        return NULL;
    return &state_of(ctx)->environment[target][index];
}

static struct uniform_vector *locals_at(struct context *ctx, struct assembly_program *program, GLuint index,
                                        GLsizei count)
{
    if (!program || !check_range(ctx, index, count, ARBPROG_MAX_LOCAL_PARAMETERS))
        return NULL;
    while (program->locals.count < MAX(index + (GLuint)count, 1)) {
        if (!array_push(&program->locals, (struct uniform_vector){0})) {
            api_out_of_memory(ctx);
            return NULL;
        }
    }
    return &program->locals.items[index];
}

static void set_parameters(struct context *ctx, struct uniform_vector *vectors, GLsizei count, struct numbers numbers)
{
    if (vectors)
        numbers_read(numbers, (float *)vectors, 4 * (unsigned)count);
    ctx->dirty |= DIRTY_FIXED_VALUES;
}

static void get_parameter(const struct uniform_vector *vector, struct numbers numbers)
{
    if (vector)
        numbers_write(numbers, vector->values, 4);
}

void family_ProgramEnvParameters(struct context *ctx, GLenum target, GLuint index, GLsizei count,
                                 struct numbers numbers)
{
    set_parameters(ctx, environment_at(ctx, target, index, count), count, numbers);
}

void family_ProgramLocalParameters(struct context *ctx, GLenum target, GLuint index, GLsizei count,
                                   struct numbers numbers)
{
    set_parameters(ctx, locals_at(ctx, bound_program(ctx, target), index, count), count, numbers);
}

void family_NamedProgramLocalParameters(struct context *ctx, GLuint program, GLenum target, GLuint index, GLsizei count,
                                        struct numbers numbers)
{
    set_parameters(ctx, locals_at(ctx, named_program(ctx, program, target), index, count), count, numbers);
}

void family_ProgramEnvParameter(struct context *ctx, GLenum target, GLuint index, struct numbers numbers)
{
    family_ProgramEnvParameters(ctx, target, index, 1, numbers);
}

void family_ProgramLocalParameter(struct context *ctx, GLenum target, GLuint index, struct numbers numbers)
{
    family_ProgramLocalParameters(ctx, target, index, 1, numbers);
}

void family_NamedProgramLocalParameter(struct context *ctx, GLuint program, GLenum target, GLuint index,
                                       struct numbers numbers)
{
    family_NamedProgramLocalParameters(ctx, program, target, index, 1, numbers);
}

void family_GetProgramEnvParameter(struct context *ctx, GLenum target, GLuint index, struct numbers numbers)
{
    get_parameter(environment_at(ctx, target, index, 1), numbers);
}

void family_GetProgramLocalParameter(struct context *ctx, GLenum target, GLuint index, struct numbers numbers)
{
    get_parameter(locals_at(ctx, bound_program(ctx, target), index, 1), numbers);
}

void family_GetNamedProgramLocalParameter(struct context *ctx, GLuint program, GLenum target, GLuint index,
                                          struct numbers numbers)
{
    get_parameter(locals_at(ctx, named_program(ctx, program, target), index, 1), numbers);
}

/* A resource has four names: how much the program uses and how much it may, each also as "native". */
#define RESOURCE(name, used, limit, exists)                                  \
    case GL_PROGRAM_##name##_ARB:                                            \
    case GL_PROGRAM_NATIVE_##name##_ARB: return exists ? (GLint)(used) : -1; \
    case GL_MAX_PROGRAM_##name##_ARB:                                        \
    case GL_MAX_PROGRAM_NATIVE_##name##_ARB: return exists ? (limit) : -1

/* -1 for a name that the program's target does not have. */
static int64_t program_value(const struct assembly_program *program, GLenum pname)
{
    struct arbprog_counts counts = program->code ? program->code->counts : (struct arbprog_counts){0};
    bool fragment = program->target == ASSEMBLY_FRAGMENT;
    switch (pname) {
        RESOURCE(INSTRUCTIONS, counts.instructions, ARBPROG_MAX_INSTRUCTIONS, true);
        RESOURCE(TEMPORARIES, counts.temporaries, ARBPROG_MAX_TEMPORARIES, true);
        RESOURCE(PARAMETERS, counts.parameters, ARBPROG_MAX_PARAMETERS, true);
        RESOURCE(ATTRIBS, counts.attributes, ARBPROG_MAX_ATTRIBUTES, true);
        RESOURCE(ADDRESS_REGISTERS, counts.address_registers, fragment ? 0 : ARBPROG_MAX_ADDRESS_REGISTERS, true);
        RESOURCE(ALU_INSTRUCTIONS, counts.alu_instructions, ARBPROG_MAX_INSTRUCTIONS, fragment);
        RESOURCE(TEX_INSTRUCTIONS, counts.texture_instructions, ARBPROG_MAX_INSTRUCTIONS, fragment);
        RESOURCE(TEX_INDIRECTIONS, counts.texture_indirections, ARBPROG_MAX_INSTRUCTIONS, fragment);
    case GL_PROGRAM_LENGTH_ARB: return (int64_t)program->length;
    case GL_PROGRAM_FORMAT_ARB: return GL_PROGRAM_FORMAT_ASCII_ARB;
    case GL_PROGRAM_UNDER_NATIVE_LIMITS_ARB: return program->code != NULL;
    case GL_MAX_PROGRAM_LOCAL_PARAMETERS_ARB: return ARBPROG_MAX_LOCAL_PARAMETERS;
    case GL_MAX_PROGRAM_ENV_PARAMETERS_ARB: return ARBPROG_MAX_ENVIRONMENT_PARAMETERS;
    default: return -1;
    }
}

static void get_value(struct context *ctx, const struct assembly_program *program, GLenum pname, GLint *params)
{
    if (!program)
        return;
    int64_t value = program_value(program, pname);
    if (pname == GL_PROGRAM_BINDING_ARB)
        *params = (GLint)state_of(ctx)->bound[program->target]->object.name;
    else if (value >= 0)
        *params = (GLint)value;
    else
        api_bad_enum(ctx, "pname", pname);
}

void api_GetProgramivARB(struct context *ctx, GLenum target, GLenum pname, GLint *params)
{
    get_value(ctx, bound_program(ctx, target), pname, params);
}

void api_GetNamedProgramivEXT(struct context *ctx, GLuint program, GLenum target, GLenum pname, GLint *params)
{
    get_value(ctx, named_program(ctx, program, target), pname, params);
}
