/* What the entry points for shaders, programs and pipelines share. */
#pragma once

#include "api/api.h"
#include "state/shader/program_object.h"

/* Each gives NULL with GL_INVALID_VALUE for an unknown name, or GL_INVALID_OPERATION for an object of the other kind.
 */
struct shader_object *api_find_shader(struct context *ctx, GLuint name);
struct program_object *api_find_program(struct context *ctx, GLuint name);
/* Also GL_INVALID_OPERATION unless its last link succeeded. */
struct program_object *api_find_linked_program(struct context *ctx, GLuint name);

bool api_has_stage(const struct context *ctx, enum stage stage);
/* -1 if the context has no such kind of shader. It sets no error. */
int api_stage_of(const struct context *ctx, GLenum shader_type);
struct glsl_options api_compiler_options(struct context *ctx);
/* `paths` are where #include looks. */
void api_compile_shader(struct context *ctx, struct shader_object *shader, const char **paths, unsigned path_count);
/* As the compiler asks: `context` is the struct context. */
const char *api_find_named_string(void *context, const char *path, size_t *length);
bool api_set_shader_source(struct context *ctx, struct shader_object *shader, GLsizei count,
                           const GLchar *const *strings, const GLint *lengths);
/* GL_OUT_OF_MEMORY if an allocation has failed since memory_failure_count gave `failures`. */
static inline bool check_allocations(struct context *ctx, unsigned failures)
{
    return memory_failure_count() == failures || api_out_of_memory(ctx);
}

bool check_feedback_not_running(struct context *ctx);
/* False, with an error, if `params` was not written. */
bool api_get_shader(struct context *ctx, const struct shader_object *shader, GLenum pname, GLint *params);
bool api_get_program(struct context *ctx, const struct program_object *program, GLenum pname, GLint *params);

/* Returns a string as glGetShaderInfoLog and its like do, or GL_INVALID_VALUE for a negative size. */
void api_return_string(struct context *ctx, const char *text, GLsizei size, GLsizei *length, GLchar *buffer);
/* With the terminator, or 0 for an empty string. */
GLint api_string_length(const char *text);

/* Resources. A program that is not linked has none. */

unsigned api_resource_count(const struct program_object *program, enum resource_kind kind);
GLint api_longest_resource_name(const struct program_object *program, enum resource_kind kind);
/* NULL with GL_INVALID_VALUE. */
struct program_resource *api_find_resource(struct context *ctx, const struct program_object *program,
                                           enum resource_kind kind, GLuint index);
GLuint api_resource_index(const struct program_object *program, enum resource_kind kind, const char *name);
GLint api_resource_location(const struct program_object *program, enum resource_kind kind, const char *name);
/* Writes at most `room` values of a property that the resource has, and says how many. */
GLsizei api_read_property(const struct program_resource *resource, GLenum property, GLint *values, GLsizei room);
GLenum api_type_enum(const struct type *type);

/* Uniforms */

/* What the name of a glUniform command says. */
struct uniform_form {
    uint8_t base, rows, columns;
    bool transpose;
};

void api_set_uniform(struct context *ctx, GLint location, GLsizei count, const void *values, struct uniform_form form);
void api_set_program_uniform(struct context *ctx, GLuint program, GLint location, GLsizei count, const void *values,
                             struct uniform_form form);
void api_get_uniform(struct context *ctx, GLuint program, GLint location, GLsizei size, enum base_type base,
                     void *params);
