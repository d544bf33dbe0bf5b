/* What the tests of big and of many shaders draw with. */
#pragma once

#include <stdio.h>
#include <string.h>

#include "shader/routine.h"
#include "support/gl_fixture.h"
#include "util/text.h"

#define SIDE 16
#define VERSION "#version 450\n"
#define VERTEX_SHADER                                                                     \
    VERSION "layout(location = 0) in vec4 position; layout(location = 0) out vec2 place;" \
            "void main() { gl_Position = position; place = position.xy; }"
#define FRAGMENT_HEAD VERSION "layout(location = 0) in vec2 place; out vec4 color;"

#define small_test(function) gl_test_with(function, .width = SIDE, .height = SIDE)

struct picture {
    uint32_t pixels[SIDE * SIDE];
};

static inline uint32_t next_random(uint32_t *seed)
{
    *seed = *seed * 1664525 + 1013904223;
    return *seed >> 8;
}

/* Of noise, with all its levels. */
static inline GLuint make_texture(GLenum format, int width, uint32_t seed)
{
    uint8_t texels[16 * 16 * 4];
    for (size_t i = 0; i < sizeof(texels); i++)
        texels[i] = (uint8_t)(next_random(&seed) >> 8);
    GLuint texture;
    glCreateTextures(GL_TEXTURE_2D, 1, &texture);
    glTextureStorage2D(texture, 5, format, width, 16);
    glTextureSubImage2D(texture, 0, 0, 0, width, 16, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glGenerateTextureMipmap(texture);
    return texture;
}

/* With whatever other arrays are enabled. */
static inline void draw_window(void)
{
    static const float corners[] = {-1, -1, 1, -1, -1, 1, 1, 1};
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, corners);
    glEnableVertexAttribArray(0);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

static inline struct picture draw_picture(void)
{
    struct picture picture;
    glClear(GL_COLOR_BUFFER_BIT);
    draw_window();
    glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, picture.pixels);
    assert_gl_error(GL_NO_ERROR);
    return picture;
}

static inline void assert_same_picture(const struct picture *picture, const struct picture *expected)
{
    unsigned changes = 0;
    for (unsigned i = 1; i < SIDE * SIDE; i++)
        changes += expected->pixels[i] != expected->pixels[i - 1];
    assert_true(changes >= SIDE / 2);
    assert_memory_equal(picture, expected, sizeof(*picture));
}

/* The instructions that were compiled since the last call. */
static inline uint64_t work_done(void)
{
    static uint64_t before;
    glFinish();
    uint64_t now = routine_compiled_instructions(), work = now - before;
    before = now;
    return work;
}
