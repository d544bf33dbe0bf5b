/* Jobs that change their render target often. */
#include "job.h"

#define THUMBNAIL_SIZE 64
#define THUMBNAIL_COUNT 220

static struct mesh torus;
static GLuint thumbnails[THUMBNAIL_COUNT];

static void set_up_passes(void)
{
    for (int i = 0; i < THUMBNAIL_COUNT; i++)
        thumbnails[i] = canvas_renderbuffers(GL_RGBA8, THUMBNAIL_SIZE, THUMBNAIL_SIZE, 0);
    job_texture(256, 0);
    job_lit_program(0);
    struct mat4 view = mat4_look_at((struct vec3){0, 1, 3}, (struct vec3){0, 0, 0});
    mat4_set_uniform("camera", mat4_multiply(mat4_perspective(0.8f, 1, 0.5f, 60), view));
    torus = mesh_create(shape_torus, NULL, 24, 12);
    glEnable(GL_DEPTH_TEST);
    glViewport(0, 0, THUMBNAIL_SIZE, THUMBNAIL_SIZE);
}

static void draw_passes(int frame)
{
    for (int i = 0, count = job_count(THUMBNAIL_COUNT); i < count; i++) {
        glBindFramebuffer(GL_FRAMEBUFFER, thumbnails[i % THUMBNAIL_COUNT]);
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        float turn = 0.1f * (float)(i + frame % 20);
        mat4_set_uniform("model", mat4_place((struct vec3){0, 0, 0}, 1, turn, 0.7f * turn));
        mesh_draw(torus);
    }
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    int columns = (job_size.width + THUMBNAIL_SIZE - 1) / THUMBNAIL_SIZE;
    for (int i = 0; i < THUMBNAIL_COUNT; i++) {
        int x = i % columns * THUMBNAIL_SIZE, y = i / columns * THUMBNAIL_SIZE;
        glBlitNamedFramebuffer(thumbnails[i], 0, 0, 0, THUMBNAIL_SIZE, THUMBNAIL_SIZE, x, y, x + THUMBNAIL_SIZE,
                               y + THUMBNAIL_SIZE, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    }
}

const struct job job_passes = {"passes", "220 lit thumbnails of 64x64, each in a framebuffer of its own", set_up_passes,
                               draw_passes};
