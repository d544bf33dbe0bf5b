#include "state/transform_feedback.h"

#include "state/context.h"

static void finish_feedback(struct object *object)
{
    struct transform_feedback *feedback = (struct transform_feedback *)object;
    for (size_t i = 0; i < MAX_CAPTURE_BUFFERS; i++)
        object_release(feedback->bindings[i].buffer);
    object_release(feedback->program);
}

struct transform_feedback *transform_feedback_create(GLuint name)
{
    return object_create(sizeof(struct transform_feedback), GL_TRANSFORM_FEEDBACK, name, finish_feedback);
}

static bool takes_outputs_of(void *feedback, const void *program)
{
    return ((struct transform_feedback *)feedback)->program == program;
}

bool transform_feedback_uses_program(struct context *ctx, const struct object *program)
{
    return takes_outputs_of(ctx->default_feedback, program) ||
           names_search(context_names(ctx, OBJECT_TRANSFORM_FEEDBACK), takes_outputs_of, program);
}
