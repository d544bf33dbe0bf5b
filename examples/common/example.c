#include "common/example.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

struct pixel example_pixel(int x, int y)
{
    uint8_t rgba[4];
    glReadPixels(x, y, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, rgba);
    return (struct pixel){rgba[0], rgba[1], rgba[2]};
}

bool example_pixel_is(int x, int y, int r, int g, int b)
{
    struct pixel pixel = example_pixel(x, y);
    return abs(pixel.r - r) <= 2 && abs(pixel.g - g) <= 2 && abs(pixel.b - b) <= 2;
}

void example_clear(void)
{
    glClearColor(0.08f, 0.1f, 0.16f, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

void example_view(struct vec3 eye, struct vec3 target)
{
    glMatrixMode(GL_PROJECTION);
    glLoadMatrixf(mat4_perspective(0.6f, (float)WIDTH / HEIGHT, 0.5f, 60).m);
    glMatrixMode(GL_MODELVIEW);
    glLoadMatrixf(mat4_look_at(eye, target).m);
    glLightfv(GL_LIGHT0, GL_POSITION, (float[]){-0.4f, 0.7f, 0.6f, 0});
    glMaterialfv(GL_FRONT, GL_SPECULAR, (float[]){0.6f, 0.6f, 0.6f, 1});
    glMaterialf(GL_FRONT, GL_SHININESS, 40);
    const GLenum features[] = {GL_DEPTH_TEST, GL_LIGHTING, GL_LIGHT0, GL_COLOR_MATERIAL, GL_NORMALIZE};
    for (int i = 0; i < COUNT(features); i++)
        glEnable(features[i]);
}

void example_draw(struct mesh mesh, struct mat4 place, float hue)
{
    float angle = 2 * PI * hue;
    glColor3f(0.55f + 0.4f * cosine(angle), 0.55f + 0.4f * cosine(angle - 2.1f), 0.55f + 0.4f * cosine(angle + 2.1f));
    glPushMatrix();
    glMultMatrixf(place.m);
    mesh_draw(mesh);
    glPopMatrix();
}

int main(int argc, char **argv)
{
    example();
    uint8_t *pixels = canvas_read(WIDTH, HEIGHT);
    if (argc > 1)
        canvas_save(argv[1], pixels, WIDTH, HEIGHT);
    printf("{\"renderer\": \"%s\", \"hash\": \"%016" PRIx64 "\"}\n", glGetString(GL_RENDERER),
           canvas_hash(pixels, WIDTH, HEIGHT));
    free(pixels);
    return 0;
}
