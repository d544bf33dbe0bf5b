/* Vertex array objects. Generic and fixed-function arrays are alike: each member of enum attribute has a format, and a
 * binding of the same number. Whoever changes the bound object sets DIRTY_VERTEX_ARRAY. */
#pragma once

#include "state/buffer.h"

#define MAX_VERTEX_STRIDE 2048
#define MAX_VERTEX_RELATIVE_OFFSET 2047

/* glVertexPointer's array. It feeds ATTRIBUTE_GENERIC0 unless that attribute's own array is enabled. */
#define ARRAY_POSITION (ATTRIBUTE_POINT_SIZE + 1)
_Static_assert(ARRAY_POSITION < ATTRIBUTE_TEXTURE0, "the position array needs a number that no attribute has");

struct array_format {
    GLint size; /* 1 to 4, or GL_BGRA */
    GLenum type;
    bool normalized, integer, doubles;
};

struct array_attribute {
    struct array_format format;
    struct vertex_format fetch; /* the same, for the renderer */
    uint8_t element_size, binding;
    GLuint relative_offset;
    GLsizei given_stride; /* these two as a Pointer command gave them */
    const void *pointer;
};

struct array_binding {
    struct buffer *buffer;
    GLintptr offset; /* with no buffer, an address */
    GLsizei stride;
    GLuint divisor;
    bool orphaned; /* there is no buffer, and yet the offset is no address */
};

struct vertex_array_object {
    struct object object;
    uint32_t enabled;
    struct array_attribute attributes[ATTRIBUTE_COUNT];
    struct array_binding bindings[ATTRIBUTE_COUNT];
    struct buffer *element_buffer;
};

/* An attribute's value where no array gives one. Draws read it afresh, so a change sets no dirty bit for their sake. */
union attribute_value {
    float floats[4];
    int32_t ints[4];
    uint32_t words[8];
    double doubles[4];
};

struct vertex_array_object *vertex_array_create(GLuint name);
/* Copies all but the name and label. */
void vertex_array_copy(struct vertex_array_object *to, const struct vertex_array_object *from);
void vertex_array_set_format(struct vertex_array_object *array, unsigned attribute, struct array_format format,
                             GLuint relative_offset);
void vertex_array_set_buffer(struct vertex_array_object *array, unsigned binding, struct buffer *buffer,
                             GLintptr offset, GLsizei stride);
/* What every Pointer command does. */
void vertex_array_set_pointer(struct vertex_array_object *array, unsigned attribute, struct array_format format,
                              GLsizei stride, struct buffer *buffer, const void *pointer);
/* The enum vertex_type of a GL type, or -1. */
int vertex_array_type(GLenum type);
/* In bytes. */
unsigned vertex_array_element_size(struct vertex_format format);
