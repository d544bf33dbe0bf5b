#include "state/transform_feedback.h"

#include "state/shader/program_object.h"

static void finish_feedback(struct object *object)
{
    struct transform_feedback *feedback = (struct transform_feedback *)object;
    for (size_t i = 0; i < MAX_CAPTURE_BUFFERS; i++)
        object_release(feedback->bindings[i].buffer);
    transform_feedback_set_program(feedback, NULL);
}

struct transform_feedback *transform_feedback_create(GLuint name)
{
    return object_create(sizeof(struct transform_feedback), GL_TRANSFORM_FEEDBACK, name, finish_feedback);
}

void transform_feedback_set_program(struct transform_feedback *feedback, struct object *program)
{
    if (feedback->program)
        ((struct program_object *)feedback->program)->captures--;
    if (program)
        ((struct program_object *)program)->captures++;
    object_assign(&feedback->program, program);
}
