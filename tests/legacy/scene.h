/* Drawing helpers for the tests of the compatibility profile. */
#pragma once

#include "gl_fixture.h"

#define UNUSED __attribute__((unused))

#define assert_window(r, g, b, a) assert_rect_near(0, 0, GL_TEST_SIZE, GL_TEST_SIZE, r, g, b, a, 1)

/* Makes object coordinates the window's. */
static inline void use_pixel_coordinates(void)
{
    glMatrixMode(GL_PROJECTION);
    glOrtho(0, GL_TEST_SIZE, 0, GL_TEST_SIZE, -1, 1);
    glMatrixMode(GL_MODELVIEW);
}

static inline void quad_vertices(float left, float bottom, float right, float top)
{
    glVertex2f(left, bottom);
    glVertex2f(right, bottom);
    glVertex2f(right, top);
    glVertex2f(left, top);
}

static inline void fill_window(void)
{
    glRectf(-1, -1, 1, 1);
}

/* Enables a texture of one texel on the active unit. */
static inline void use_texel(GLenum internal_format, GLubyte r, GLubyte g, GLubyte b, GLubyte a)
{
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, (GLint)internal_format, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[]){r, g, b, a});
    glEnable(GL_TEXTURE_2D);
}

static inline GLint get_integer(GLenum pname)
{
    GLint value = -1;
    glGetIntegerv(pname, &value);
    return value;
}

static inline void assert_floats(GLenum pname, const float *expected, int count)
{
    float values[16];
    glGetFloatv(pname, values);
    for (int i = 0; i < count; i++)
        assert_float_equal(values[i], expected[i], 1e-4f);
}
