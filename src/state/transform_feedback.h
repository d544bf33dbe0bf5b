/* Transform feedback objects. */
#pragma once

#include "state/buffer.h"

struct transform_feedback {
    struct object object;
    struct buffer_binding bindings[MAX_CAPTURE_BUFFERS];
    bool active, paused;
    bool ended; /* at least once, so that it has vertex counts to draw with */
    GLenum mode;
    struct object *program; /* while active, the one whose outputs it takes */
    struct capture capture;
    uint32_t drawn_vertices[MAX_VERTEX_STREAMS];
};

struct transform_feedback *transform_feedback_create(GLuint name);
/* `program` may be NULL. */
void transform_feedback_set_program(struct transform_feedback *feedback, struct object *program);

static inline bool transform_feedback_is_running(const struct transform_feedback *feedback)
{
    return feedback->active && !feedback->paused;
}
