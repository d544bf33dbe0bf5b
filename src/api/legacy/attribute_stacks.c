/* Pushing and popping attribute groups (GL 4.6 §21.6). */
#include "api/api.h"
#include "legacy/machine.h"

static bool check_room(struct context *ctx, unsigned depth)
{
    return depth < MAX_ATTRIBUTE_STACK_DEPTH ||
           api_error(ctx, GL_STACK_OVERFLOW, "the stack is full, at a depth of %u", depth);
}

static bool check_pushed(struct context *ctx, unsigned depth)
{
    return depth > 0 || api_error(ctx, GL_STACK_UNDERFLOW, "the stack is empty");
}

void api_PushAttrib(struct context *ctx, GLbitfield mask)
{
    if (check_room(ctx, ctx->legacy.machine->stacks.server_depth) && !attribute_stack_push(ctx, mask))
        api_out_of_memory(ctx);
}

void api_PopAttrib(struct context *ctx)
{
    if (check_pushed(ctx, ctx->legacy.machine->stacks.server_depth))
        attribute_stack_pop(ctx);
}

static bool push_client(struct context *ctx, GLbitfield mask)
{
    return check_room(ctx, ctx->legacy.machine->stacks.client_depth) &&
           (client_stack_push(ctx, mask) || api_out_of_memory(ctx));
}

void api_PushClientAttrib(struct context *ctx, GLbitfield mask)
{
    push_client(ctx, mask);
}

void api_PopClientAttrib(struct context *ctx)
{
    if (check_pushed(ctx, ctx->legacy.machine->stacks.client_depth))
        client_stack_pop(ctx);
}

void api_ClientAttribDefaultEXT(struct context *ctx, GLbitfield mask)
{
    if (!client_state_reset(ctx, mask))
        api_out_of_memory(ctx);
}

void api_PushClientAttribDefaultEXT(struct context *ctx, GLbitfield mask)
{
    if (push_client(ctx, mask))
        api_ClientAttribDefaultEXT(ctx, mask);
}
