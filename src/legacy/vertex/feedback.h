/* Selection and feedback (GL 4.6 §21.2 and §21.3): the render modes in which primitives go back to the program. */
#pragma once

#include "state/context.h"

#define MAX_NAME_STACK_DEPTH 64

/* `used` goes on counting past the end of a buffer, to tell of the overflow. */

struct selection {
    GLuint *buffer;
    size_t size, used;
    bool has_buffer, hit;
    GLint hits;
    float nearest, farthest;
    unsigned depth;
    GLuint names[MAX_NAME_STACK_DEPTH];
};

struct feedback {
    GLfloat *buffer;
    size_t size, used;
    bool has_buffer;
    GLenum type;
};

/* The sink's function for both modes. Its data is the context. */
void feedback_take_primitive(void *data, const struct sink_vertex *vertices, unsigned count, bool reset);
/* Writes the hit record, if there has been a hit since the last. */
void selection_record_hit(struct selection *selection);
void feedback_write(struct feedback *feedback, float value);
/* What a pixel rectangle or a bitmap gives in these modes. With GL_NONE, what a valid glRasterPos gives. */
void feedback_take_raster_position(struct context *ctx, GLenum token);
