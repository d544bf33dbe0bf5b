/* ARB_shading_language_include: the share group's tree of strings, kept as a map from each one's normalised path. */
#include <string.h>

#include "api/shader/shader_api.h"

struct named_string {
    size_t length;
    char text[];
};

static bool is_path_character(char character)
{
    return character >= ' ' && character <= '~' && !strchr("\"<>\\'`@$", character);
}

/* Takes "." and ".." out of an absolute path, in place. False if it is not well formed. */
static bool normalize_path(char *path, bool is_directory)
{
    if (path[0] != '/')
        return false;
    char *end = path;
    for (const char *next = path; *next;) {
        const char *part = ++next;
        while (*next && *next != '/' && is_path_character(*next))
            next++;
        size_t length = (size_t)(next - part);
        if ((*next && *next != '/') || (!length && (*next || part != path + 1)))
            return false;
        if (length == 2 && !strncmp(part, "..", 2)) {
            while (end > path && *--end != '/')
                continue;
        } else if (length > 1 || (length == 1 && *part != '.')) {
            *end++ = '/';
            end = (char *)memmove(end, part, length) + length;
        }
    }
    if (end == path)
        *end++ = '/';
    *end = '\0';
    return is_directory || path[1];
}

/* On the heap. NULL if the path is not well formed, which is an error only if `argument` names it. */
static char *copy_path(struct context *ctx, const char *argument, const GLchar *text, GLint length, bool is_directory)
{
    size_t size = !text ? 0 : length < 0 ? strlen(text) : strnlen(text, (size_t)length);
    char *path = memory_alloc(size + 1);
    if (!path) {
        api_out_of_memory(ctx);
        return NULL;
    }
    if (size && normalize_path(strncat(path, text, size), is_directory))
        return path;
    memory_free(path);
    if (argument)
        api_error(ctx, GL_INVALID_VALUE, "%s is no path that starts with '/'", argument);
    return NULL;
}

static const struct named_string *find_string(struct context *ctx, const char *path)
{
    struct shader_shared *shared = &ctx->shared->shaders;
    pthread_mutex_lock(&shared->mutex);
    const struct named_string *string = hash_map_get(&shared->named_strings, path, strlen(path));
    pthread_mutex_unlock(&shared->mutex);
    return string;
}

/* With no `argument`, it sets no error. */
static const struct named_string *find_by_name(struct context *ctx, const char *argument, const GLchar *name,
                                               GLint length)
{
    char *path = copy_path(ctx, argument, name, length, false);
    const struct named_string *string = path ? find_string(ctx, path) : NULL;
    if (path && !string && argument)
        api_error(ctx, GL_INVALID_OPERATION, "no string is named %s", path);
    memory_free(path);
    return string;
}

const char *api_find_named_string(void *context, const char *path, size_t *length)
{
    const struct named_string *string = find_by_name(context, NULL, path, -1);
    *length = string ? string->length : 0;
    return string ? string->text : NULL;
}

/* With no `string`, removes the one that is there. */
static bool replace_string(struct context *ctx, const char *path, struct named_string *string)
{
    struct shader_shared *shared = &ctx->shared->shaders;
    pthread_mutex_lock(&shared->mutex);
    struct named_string *before = hash_map_get(&shared->named_strings, path, strlen(path));
    bool done = string ? hash_map_put(&shared->named_strings, path, strlen(path), string)
                       : hash_map_remove(&shared->named_strings, path, strlen(path)) != NULL;
    pthread_mutex_unlock(&shared->mutex);
    memory_free(done ? before : string);
    return done;
}

void api_NamedStringARB(struct context *ctx, GLenum type, GLint namelen, const GLchar *name, GLint stringlen,
                        const GLchar *string)
{
    if (type != GL_SHADER_INCLUDE_ARB || !string) {
        api_error(ctx, GL_INVALID_VALUE, string ? "type is not GL_SHADER_INCLUDE_ARB" : "string is NULL");
        return;
    }
    char *path = copy_path(ctx, "name", name, namelen, false);
    if (!path)
        return;
    size_t length = stringlen < 0 ? strlen(string) : (size_t)stringlen;
    struct named_string *copy = memory_alloc(sizeof(*copy) + length + 1);
    if (copy) {
        copy->length = length;
        memcpy(copy->text, string, length);
    }
    if (!copy || !replace_string(ctx, path, copy))
        api_out_of_memory(ctx);
    memory_free(path);
}

void api_DeleteNamedStringARB(struct context *ctx, GLint namelen, const GLchar *name)
{
    char *path = copy_path(ctx, "name", name, namelen, false);
    if (path && !replace_string(ctx, path, NULL))
        api_error(ctx, GL_INVALID_OPERATION, "no string is named %s", path);
    memory_free(path);
}

GLboolean api_IsNamedStringARB(struct context *ctx, GLint namelen, const GLchar *name)
{
    return find_by_name(ctx, NULL, name, namelen) != NULL;
}

void api_GetNamedStringARB(struct context *ctx, GLint namelen, const GLchar *name, GLsizei bufSize, GLint *stringlen,
                           GLchar *string)
{
    const struct named_string *found = find_by_name(ctx, "name", name, namelen);
    if (found)
        api_return_string(ctx, found->text, bufSize, stringlen, string);
}

void api_GetNamedStringivARB(struct context *ctx, GLint namelen, const GLchar *name, GLenum pname, GLint *params)
{
    const struct named_string *found = find_by_name(ctx, "name", name, namelen);
    if (found && pname == GL_NAMED_STRING_LENGTH_ARB)
        *params = (GLint)found->length + 1;
    else if (found && pname == GL_NAMED_STRING_TYPE_ARB)
        *params = GL_SHADER_INCLUDE_ARB;
    else if (found)
        api_bad_enum(ctx, "pname", pname);
}

void api_CompileShaderIncludeARB(struct context *ctx, GLuint shader, GLsizei count, const GLchar *const *path,
                                 const GLint *length)
{
    if (!api_IsShader(ctx, shader)) {
        api_error(ctx, GL_INVALID_OPERATION, "shader is %u, which names no shader", shader);
        return;
    }
    if (!check_not_negative(ctx, "count", count))
        return;
    char **paths = memory_alloc_array((size_t)count + 1, sizeof(*paths));
    if (!paths) {
        api_out_of_memory(ctx);
        return;
    }
    GLsizei done = 0;
    while (done < count &&
           (paths[done] = copy_path(ctx, "path", path ? path[done] : NULL, length ? length[done] : -1, true)))
        done++;
    if (done == count)
        api_compile_shader(ctx, api_find_shader(ctx, shader), (const char **)paths, (unsigned)count);
    while (done)
        memory_free(paths[--done]);
    memory_free(paths);
}
