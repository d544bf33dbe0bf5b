/* The textures, targets, lighting and camera that several jobs use. */
#include <stdio.h>
#include <stdlib.h>

#include "job.h"

uint8_t *job_pattern(int width, int height, int seed)
{
    uint8_t *pixels = canvas_allocate((size_t)width * (size_t)height, 4), *texel = pixels;
    for (int y = 0; y < height; y++) {
        for (int x = 0; x < width; x++, texel += 4) {
            int check = ((x >> 5) ^ (y >> 5)) & 1, grain = (int)(canvas_random() * 24);
            texel[0] = (uint8_t)(abs((x + seed * 70) % 256 - 128) + check * 100 + grain);
            texel[1] = (uint8_t)(abs((y + seed * 30) % 256 - 128) + check * 60 + grain);
            texel[2] = (uint8_t)(abs((x + y + seed * 110) % 256 - 128) + 80 + grain);
            texel[3] = (uint8_t)(40 + abs((x - y + 65536) % 256 - 128));
        }
    }
    return pixels;
}

GLuint job_texture(int size, int seed)
{
    GLuint texture = canvas_texture(GL_RGBA8, size, size, __builtin_ctz((unsigned)size) + 1);
    uint8_t *pixels = job_pattern(size, size, seed);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, size, size, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    free(pixels);
    glGenerateMipmap(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_REPEAT);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_REPEAT);
    return texture;
}

#define LIT_VERTEX_SHADER                                       \
    "#version 330\n"                                            \
    "layout(location = 0) in vec3 position;\n"                  \
    "layout(location = 1) in vec3 normal;\n"                    \
    "layout(location = 2) in vec2 coordinates;\n"               \
    "uniform mat4 camera, model;\n"                             \
    "out vec3 world, facing;\n"                                 \
    "out vec2 uv;\n"                                            \
    "void main() {\n"                                           \
    "    world = vec3(model * vec4(position, 1.0));\n"          \
    "    facing = mat3(model) * normal;\n"                      \
    "    uv = coordinates * vec2(4.0, 2.0 + %d.0 / 65536.0);\n" \
    "    gl_Position = camera * vec4(world, 1.0);\n"            \
    "}\n"

#define LIT_FRAGMENT_SHADER                                                                             \
    "#version 330\n"                                                                                    \
    "uniform sampler2D pattern;\n"                                                                      \
    "uniform vec3 eye = vec3(0.0, 3.0, 9.0);\n"                                                         \
    "uniform vec3 lights[2] = vec3[](vec3(6.0, 8.0, 8.0), vec3(-9.0, 3.0, 2.0));\n"                     \
    "in vec3 world, facing;\n"                                                                          \
    "in vec2 uv;\n"                                                                                     \
    "out vec4 color;\n"                                                                                 \
    "void main() {\n"                                                                                   \
    "    vec3 base = texture(pattern, uv).rgb, n = normalize(facing), view = normalize(eye - world);\n" \
    "    vec3 sum = base * (0.15 + %d.0 / 65536.0);\n"                                                  \
    "    for (int i = 0; i < 2; i++) {\n"                                                               \
    "        vec3 light = normalize(lights[i] - world);\n"                                              \
    "        float shine = pow(max(dot(n, normalize(light + view)), 0.0), 48.0);\n"                     \
    "        sum += 0.6 * (base * max(dot(n, light), 0.0) + shine);\n"                                  \
    "    }\n"                                                                                           \
    "    color = vec4(sum, 1.0);\n"                                                                     \
    "}\n"

GLuint job_lit_program(int variant)
{
    char vertex[1024], fragment[1024];
    snprintf(vertex, sizeof(vertex), LIT_VERTEX_SHADER, variant);
    snprintf(fragment, sizeof(fragment), LIT_FRAGMENT_SHADER, variant);
    return canvas_program(vertex, NULL, fragment);
}

struct mat4 job_camera(struct vec3 eye)
{
    float aspect = (float)job_size.width / (float)job_size.height;
    return mat4_multiply(mat4_perspective(0.8f, aspect, 0.5f, 60), mat4_look_at(eye, (struct vec3){0, 0, 0}));
}

struct job_target job_target(GLenum format, int width, int height)
{
    struct job_target target = {.width = width > 0 ? width : 1, .height = height > 0 ? height : 1};
    target.texture = canvas_texture(format, target.width, target.height, 1);
    target.framebuffer = canvas_framebuffer(GL_COLOR_ATTACHMENT0, target.texture);
    job_draw_to(&target);
    return target;
}

void job_draw_to(const struct job_target *target)
{
    glBindFramebuffer(GL_FRAMEBUFFER, target ? target->framebuffer : 0);
    glViewport(0, 0, target ? target->width : job_size.width, target ? target->height : job_size.height);
}

void job_show(const struct job_target *target, GLenum filter)
{
    job_draw_to(NULL);
    glBlitNamedFramebuffer(target->framebuffer, 0, 0, 0, target->width, target->height, 0, 0, job_size.width,
                           job_size.height, GL_COLOR_BUFFER_BIT, filter);
}
