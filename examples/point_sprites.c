/* A galaxy of 30,000 point sprites, each a soft disc made from gl_PointCoord, added together. */
#include "common/example.h"

#include <stdlib.h>

#define STARS 30000

struct star {
    float x, y, z, size;
};

static float scatter(void)
{
    float sum = -1.5f;
    for (int i = 0; i < 3; i++)
        sum += canvas_random();
    return sum;
}

static struct star random_star(int index)
{
    float radius = canvas_random(), angle = PI * (float)(index % 2) + 7 * radius, spread = 0.16f - 0.05f * radius;
    struct star star = {radius * cosine(angle), 0, radius * sine(angle), index % 40 ? 9 : 2.5f};
    star.x += spread * scatter();
    star.y += spread * scatter() * 0.3f;
    star.z += spread * scatter();
    return star;
}

void example(void)
{
    canvas_open(WIDTH, HEIGHT);
    GLuint sum = canvas_framebuffer(GL_COLOR_ATTACHMENT0, canvas_texture(GL_RGBA16F, WIDTH, HEIGHT, 1));
    example_clear();
    canvas_program("#version 330\n"
                   "layout(location = 0) in vec4 star;\n"
                   "uniform mat4 camera;\n"
                   "out vec3 light;\n"
                   "void main() {\n"
                   "    light = mix(vec3(1.0, 0.6, 0.25), vec3(0.3, 0.5, 1.0), min(1.6 * length(star.xyz), 1.0));\n"
                   "    light *= star.w > 3.0 ? 0.035 : 1.2;\n"
                   "    gl_PointSize = star.w;\n"
                   "    gl_Position = camera * vec4(star.xyz, 1.0);\n"
                   "}\n",
                   NULL,
                   "#version 330\n"
                   "in vec3 light;\n"
                   "out vec3 color;\n"
                   "void main() { color = light * (1.0 - smoothstep(0.0, 0.5, length(gl_PointCoord - 0.5))); }\n");
    mat4_set_uniform("camera", mat4_multiply(mat4_perspective(0.6f, (float)WIDTH / HEIGHT, 0.5f, 9),
                                             mat4_look_at((struct vec3){0, 1.3f, 1.9f}, (struct vec3){0, -0.08f, 0})));

    struct star *stars = canvas_allocate(STARS, sizeof(*stars));
    for (int i = 0; i < STARS; i++)
        stars[i] = random_star(i);
    glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, 0, stars);
    glEnableVertexAttribArray(0);
    glEnable(GL_PROGRAM_POINT_SIZE);
    glEnable(GL_POINT_SPRITE);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    glDrawArrays(GL_POINTS, 0, STARS);
    free(stars);

    glBlitNamedFramebuffer(sum, 0, 0, 0, WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    struct pixel core = example_pixel(WIDTH / 2, HEIGHT / 2 + 12);
    CHECK(core.r > 200 && core.r > core.b && example_pixel_is(0, HEIGHT - 1, BACKGROUND));
}
