/* The server and client attribute stacks (GL 4.6 §21.6). */
#pragma once

#include "state/context.h"

#define MAX_ATTRIBUTE_STACK_DEPTH 16

struct attribute_stacks {
    struct server_frame *server[MAX_ATTRIBUTE_STACK_DEPTH];
    struct client_frame *client[MAX_ATTRIBUTE_STACK_DEPTH];
    unsigned server_depth, client_depth;
};

/* The caller has checked the depth. A push is false if memory runs out. */
bool attribute_stack_push(struct context *ctx, GLbitfield mask);
void attribute_stack_pop(struct context *ctx);
bool client_stack_push(struct context *ctx, GLbitfield mask);
void client_stack_pop(struct context *ctx);
/* Gives the client groups in `mask` their initial values. */
bool client_state_reset(struct context *ctx, GLbitfield mask);

void attribute_stacks_free(struct attribute_stacks *stacks);
void client_frame_free(struct client_frame *frame);
