/* GL errors and the driver's own debug messages. A message is only put into words if someone will read it. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "api/api.h"
#include "api/context/gate.h"
#include "fbo/binding.h"
#include "state/debug.h"
#include "state/session.h"
#include "util/log.h"
#include "util/options/options.h"

#define MESSAGE_SIZE 1024

static const char *enum_name(GLenum value)
{
    for (unsigned i = 0; i < api_enum_count && api_enum_values[i] <= value; i++) {
        if (api_enum_values[i] == value)
            return api_enum_text + api_enum_offsets[i];
    }
    return NULL;
}

/* Messages from one place in the driver share an ID, so that a program can turn them off together. */
static void send_message(struct context *ctx, struct debug_message message, const char *format, char *text)
{
    message.id = (GLuint)hash_bytes(format, strlen(format)) & INT32_MAX;
    message.text = text;
    message.length = (GLsizei)strlen(text);
    uint32_t command = ctx->command;
    debug_send(ctx->debug, &message);
    ctx->command = command;
}

bool api_error(struct context *ctx, GLenum error, const char *format, ...)
{
    if ((ctx->flags & GL_CONTEXT_FLAG_NO_ERROR_BIT) && error != GL_OUT_OF_MEMORY)
        return false;
    if (ctx->error == GL_NO_ERROR)
        ctx->error = error;
    options_note_error();
    bool logged = options_get()->debug & (DEBUG_ERRORS | DEBUG_STRICT);
    if (!logged && !ctx->debug->output)
        return false;

    char text[MESSAGE_SIZE];
    const char *command = api_command_text + api_command_offsets[ctx->command];
    int length = snprintf(text, sizeof(text), "%s in %s: ", enum_name(error), command);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + length, sizeof(text) - (size_t)length, format, arguments);
    va_end(arguments);
    if (logged)
        log_line("%s", text);
    struct debug_message kind = {
        .source = GL_DEBUG_SOURCE_API, .type = GL_DEBUG_TYPE_ERROR, .severity = GL_DEBUG_SEVERITY_HIGH};
    send_message(ctx, kind, format, text);
    return false;
}

bool api_bad_enum(struct context *ctx, const char *argument, GLenum value)
{
    const char *name = enum_name(value);
    if (name)
        return api_error(ctx, GL_INVALID_ENUM, "%s cannot be %s", argument, name);
    return api_error(ctx, GL_INVALID_ENUM, "%s cannot be 0x%04X", argument, value);
}

bool api_out_of_memory(struct context *ctx)
{
    return api_error(ctx, GL_OUT_OF_MEMORY, "there is not enough memory");
}

void api_message(struct context *ctx, GLenum source, GLenum type, GLenum severity, const char *format, ...)
{
    if (!ctx->debug->output)
        return;
    char text[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    send_message(ctx, (struct debug_message){.source = source, .type = type, .severity = severity}, format, text);
}

void api_check_loss(struct context *ctx)
{
    if (renderer_is_lost(ctx->renderer) && !(ctx->gate & GATE_LOST)) {
        context_lose(ctx);
        api_error(ctx, GL_CONTEXT_LOST, "a shader ran past the time limit");
    }
}

GLenum api_GetError(struct context *ctx)
{
    api_check_loss(ctx);
    if (renderer_take_failure(ctx->renderer))
        api_error(ctx, GL_OUT_OF_MEMORY, "some drawing was dropped for want of memory");
    if (framebuffer_state_take_failure(ctx))
        api_error(ctx, GL_OUT_OF_MEMORY, "there was no memory for a buffer of the default framebuffer");
    GLenum error = ctx->error;
    ctx->error = GL_NO_ERROR;
    return error;
}

GLenum api_GetGraphicsResetStatus(struct context *ctx)
{
    api_check_loss(ctx);
    GLenum status = ctx->session->lose_on_reset ? ctx->session->reset_status : GL_NO_ERROR;
    ctx->session->reset_status = GL_NO_ERROR;
    return status;
}
