/* A program that draws attribute 0 in the colour of attribute 1, and small helpers for the API's tests. */
#pragma once

#include "support/gl_fixture.h"

#define UNUSED __attribute__((unused))

#define SCENE_VERTEX_SHADER                                                      \
    "#version 330\n"                                                             \
    "layout(location = 0) in vec4 position; layout(location = 1) in vec4 color;" \
    "out vec4 tint; void main() { gl_Position = position; tint = color; }"
#define SCENE_FRAGMENT_SHADER "#version 330\nin vec4 tint; out vec4 result; void main() { result = tint; }"

/* The left and then the right half of the window, each as a strip. */
static const float scene_halves[8][2] = {{-1, -1}, {0, -1}, {-1, 1}, {0, 1}, {0, -1}, {1, -1}, {0, 1}, {1, 1}};

/* The buffer is left bound. */
static inline GLuint make_buffer(GLenum target, GLsizeiptr size, const void *data)
{
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, size, data, GL_DYNAMIC_DRAW);
    return buffer;
}

/* Leaves green halves ready to draw, and returns the buffer of their positions. */
static inline GLuint scene_set_up(void)
{
    gl_build_program(SCENE_VERTEX_SHADER, SCENE_FRAGMENT_SHADER);
    GLuint array;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    GLuint buffer = make_buffer(GL_ARRAY_BUFFER, sizeof(scene_halves), scene_halves);
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(0);
    glVertexAttrib4f(1, 0, 1, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    return buffer;
}

static inline GLint get_integer(GLenum pname)
{
    GLint value = -1;
    glGetIntegerv(pname, &value);
    return value;
}

#define HALF (GL_TEST_SIZE / 2)
#define assert_left(r, g, b, a) assert_rect(0, 0, HALF, GL_TEST_SIZE, r, g, b, a)
#define assert_right(r, g, b, a) assert_rect(HALF, 0, HALF, GL_TEST_SIZE, r, g, b, a)
#define assert_fails(call, error) \
    do {                          \
        call;                     \
        assert_gl_error(error);   \
    } while (0)
