/* Debug output and object labels (§20). */
#include <string.h>

#include "api/api.h"
#include "state/debug.h"

static bool is_source(GLenum source)
{
    return source >= GL_DEBUG_SOURCE_API && source <= GL_DEBUG_SOURCE_OTHER;
}

static bool is_type(GLenum type)
{
    return (type >= GL_DEBUG_TYPE_ERROR && type <= GL_DEBUG_TYPE_OTHER) ||
           (type >= GL_DEBUG_TYPE_MARKER && type <= GL_DEBUG_TYPE_POP_GROUP);
}

static bool is_severity(GLenum severity)
{
    return (severity >= GL_DEBUG_SEVERITY_HIGH && severity <= GL_DEBUG_SEVERITY_LOW) ||
           severity == GL_DEBUG_SEVERITY_NOTIFICATION;
}

void api_DebugMessageCallback(struct context *ctx, GLDEBUGPROC callback, const void *userParam)
{
    ctx->debug->callback = callback;
    ctx->debug->callback_data = userParam;
}

static bool check_control(struct context *ctx, struct debug_rule rule, GLsizei count)
{
    if (rule.source != GL_DONT_CARE && !is_source(rule.source))
        return api_bad_enum(ctx, "source", rule.source);
    if (rule.type != GL_DONT_CARE && !is_type(rule.type))
        return api_bad_enum(ctx, "type", rule.type);
    if (rule.severity != GL_DONT_CARE && !is_severity(rule.severity))
        return api_bad_enum(ctx, "severity", rule.severity);
    if (count > 0 && (rule.source == GL_DONT_CARE || rule.type == GL_DONT_CARE || rule.severity != GL_DONT_CARE))
        return api_error(ctx, GL_INVALID_OPERATION, "a list of IDs needs a source and a type, and no severity");
    return check_not_negative(ctx, "count", count);
}

void api_DebugMessageControl(struct context *ctx, GLenum source, GLenum type, GLenum severity, GLsizei count,
                             const GLuint *ids, GLboolean enabled)
{
    struct debug_rule rule = {source, type, severity, .has_id = count > 0, .enabled = enabled};
    if (!check_control(ctx, rule, count))
        return;
    bool added = count > 0 || debug_add_rule(ctx->debug, rule);
    for (GLsizei i = 0; added && ids && i < count; i++) {
        rule.id = ids[i];
        added = debug_add_rule(ctx->debug, rule);
    }
    if (!added)
        api_out_of_memory(ctx);
}

/* Checks a message from the program, and gives it a terminated copy of its text in `storage`. */
static bool take_message(struct context *ctx, struct debug_message *message, GLsizei length, const GLchar *text,
                         char storage[MAX_DEBUG_MESSAGE_LENGTH])
{
    if (message->source != GL_DEBUG_SOURCE_APPLICATION && message->source != GL_DEBUG_SOURCE_THIRD_PARTY)
        return api_bad_enum(ctx, "source", message->source);
    size_t size = !text ? 0 : length < 0 ? strlen(text) : (size_t)length;
    if (size >= MAX_DEBUG_MESSAGE_LENGTH)
        return api_error(ctx, GL_INVALID_VALUE, "the message has %zu characters, the most is %d", size,
                         MAX_DEBUG_MESSAGE_LENGTH - 1);
    message->text = memcpy(storage, text ? text : "", size);
    message->text[size] = '\0';
    message->length = (GLsizei)size;
    return true;
}

void api_DebugMessageInsert(struct context *ctx, GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length,
                            const GLchar *buf)
{
    char storage[MAX_DEBUG_MESSAGE_LENGTH];
    struct debug_message message = {source, type, severity, .id = id};
    if (!is_type(type))
        api_bad_enum(ctx, "type", type);
    else if (!is_severity(severity))
        api_bad_enum(ctx, "severity", severity);
    else if (take_message(ctx, &message, length, buf, storage) && !debug_send(ctx->debug, &message))
        api_out_of_memory(ctx);
}

void api_PushDebugGroup(struct context *ctx, GLenum source, GLuint id, GLsizei length, const GLchar *message)
{
    char storage[MAX_DEBUG_MESSAGE_LENGTH];
    struct debug_message pushed = {source, GL_DEBUG_TYPE_PUSH_GROUP, GL_DEBUG_SEVERITY_NOTIFICATION, .id = id};
    if (!take_message(ctx, &pushed, length, message, storage))
        return;
    if (ctx->debug->groups.count + 1 >= MAX_DEBUG_GROUP_DEPTH)
        api_error(ctx, GL_STACK_OVERFLOW, "there are %d groups already", MAX_DEBUG_GROUP_DEPTH);
    else if (!debug_push_group(ctx->debug, &pushed))
        api_out_of_memory(ctx);
}

void api_PopDebugGroup(struct context *ctx)
{
    if (!ctx->debug->groups.count)
        api_error(ctx, GL_STACK_UNDERFLOW, "no group has been pushed");
    else if (!debug_pop_group(ctx->debug))
        api_out_of_memory(ctx);
}

GLuint api_GetDebugMessageLog(struct context *ctx, GLuint count, GLsizei bufSize, GLenum *sources, GLenum *types,
                              GLuint *ids, GLenum *severities, GLsizei *lengths, GLchar *messageLog)
{
    if (messageLog && !check_not_negative(ctx, "bufSize", bufSize))
        return 0;
    GLuint taken = 0;
    for (; taken < count && ctx->debug->log.count; taken++) {
        const struct debug_message *message = &ctx->debug->log.items[0];
        GLsizei size = message->length + 1;
        if (messageLog) {
            if (size > bufSize)
                break;
            messageLog = mempcpy(messageLog, message->text, (size_t)size);
            bufSize -= size;
        }
        if (sources)
            sources[taken] = message->source;
        if (types)
            types[taken] = message->type;
        if (ids)
            ids[taken] = message->id;
        if (severities)
            severities[taken] = message->severity;
        if (lengths)
            lengths[taken] = size;
        debug_drop_oldest(ctx->debug);
    }
    return taken;
}

/* OBJECT_KIND_COUNT for what is no identifier. */
static enum object_kind kind_of(const struct context *ctx, GLenum identifier)
{
    switch (identifier) {
    case GL_BUFFER: return OBJECT_BUFFER;
    case GL_TEXTURE: return OBJECT_TEXTURE;
    case GL_SAMPLER: return OBJECT_SAMPLER;
    case GL_RENDERBUFFER: return OBJECT_RENDERBUFFER;
    case GL_SHADER:
    case GL_PROGRAM: return OBJECT_PROGRAM;
    case GL_FRAMEBUFFER: return OBJECT_FRAMEBUFFER;
    case GL_PROGRAM_PIPELINE: return OBJECT_PIPELINE;
    case GL_VERTEX_ARRAY: return OBJECT_VERTEX_ARRAY;
    case GL_TRANSFORM_FEEDBACK: return OBJECT_TRANSFORM_FEEDBACK;
    case GL_QUERY: return OBJECT_QUERY;
    case GL_DISPLAY_LIST: return context_is(ctx, IN_COMPATIBILITY) ? OBJECT_DISPLAY_LIST : OBJECT_KIND_COUNT;
    default: return OBJECT_KIND_COUNT;
    }
}

static GLenum identifier_of_type(GLenum type)
{
    switch (type) {
    case GL_BUFFER_OBJECT_EXT: return GL_BUFFER;
    case GL_SHADER_OBJECT_EXT: return GL_SHADER;
    case GL_PROGRAM_OBJECT_EXT: return GL_PROGRAM;
    case GL_VERTEX_ARRAY_OBJECT_EXT: return GL_VERTEX_ARRAY;
    case GL_QUERY_OBJECT_EXT: return GL_QUERY;
    case GL_PROGRAM_PIPELINE_OBJECT_EXT: return GL_PROGRAM_PIPELINE;
    default: return type;
    }
}

static struct object *find_labelled(struct context *ctx, GLenum identifier, GLuint name, GLenum error)
{
    enum object_kind kind = kind_of(ctx, identifier);
    if (kind == OBJECT_KIND_COUNT) {
        api_bad_enum(ctx, "identifier", identifier);
        return NULL;
    }
    struct object *object = names_find(context_names(ctx, kind), name);
    if (object && (kind != OBJECT_PROGRAM || object->identifier == identifier))
        return object;
    api_error(ctx, error, "name is %u, which names no object of that kind", name);
    return NULL;
}

static void set_label(struct context *ctx, struct object *object, GLsizei length, const GLchar *label)
{
    if (!object)
        return;
    size_t size = !label ? 0 : length < 0 ? strlen(label) : (size_t)length;
    if (size >= MAX_LABEL_LENGTH) {
        api_error(ctx, GL_INVALID_VALUE, "the label has %zu characters, the most is %d", size, MAX_LABEL_LENGTH - 1);
        return;
    }
    char *copy = size ? memory_alloc(size + 1) : NULL;
    if (size && !copy) {
        api_out_of_memory(ctx);
        return;
    }
    if (copy)
        *(char *)mempcpy(copy, label, size) = '\0';
    memory_free(object->label);
    object->label = copy;
}

static void get_label(struct context *ctx, const struct object *object, GLsizei size, GLsizei *length, GLchar *label)
{
    if (!object || !check_not_negative(ctx, "bufSize", size))
        return;
    const char *text = object->label ? object->label : "";
    size_t count = strlen(text);
    if (label && size > 0) {
        count = MIN(count, (size_t)size - 1);
        *(char *)mempcpy(label, text, count) = '\0';
    }
    if (length)
        *length = (GLsizei)count;
}

void api_ObjectLabel(struct context *ctx, GLenum identifier, GLuint name, GLsizei length, const GLchar *label)
{
    set_label(ctx, find_labelled(ctx, identifier, name, GL_INVALID_VALUE), length, label);
}

void api_GetObjectLabel(struct context *ctx, GLenum identifier, GLuint name, GLsizei bufSize, GLsizei *length,
                        GLchar *label)
{
    get_label(ctx, find_labelled(ctx, identifier, name, GL_INVALID_VALUE), bufSize, length, label);
}

void api_ObjectPtrLabel(struct context *ctx, const void *ptr, GLsizei length, const GLchar *label)
{
    set_label(ctx, api_find_sync(ctx, ptr), length, label);
}

void api_GetObjectPtrLabel(struct context *ctx, const void *ptr, GLsizei bufSize, GLsizei *length, GLchar *label)
{
    get_label(ctx, api_find_sync(ctx, ptr), bufSize, length, label);
}

/* Here it is a length of zero that means a terminated string. */
void api_LabelObjectEXT(struct context *ctx, GLenum type, GLuint object, GLsizei length, const GLchar *label)
{
    if (check_not_negative(ctx, "length", length))
        set_label(ctx, find_labelled(ctx, identifier_of_type(type), object, GL_INVALID_OPERATION), length ? length : -1,
                  label);
}

void api_GetObjectLabelEXT(struct context *ctx, GLenum type, GLuint object, GLsizei bufSize, GLsizei *length,
                           GLchar *label)
{
    get_label(ctx, find_labelled(ctx, identifier_of_type(type), object, GL_INVALID_OPERATION), bufSize, length, label);
}
