/* Jobs whose cost is in their vertices and their calls. */
#include <math.h>

#include "job.h"

static struct mesh mesh;

static void use_gouraud_program(void)
{
    canvas_program("#version 330\n"
                   "layout(location = 0) in vec3 position;\n"
                   "layout(location = 1) in vec3 normal;\n"
                   "uniform mat4 camera;\n"
                   "uniform vec4 place = vec4(0.0, 0.0, 0.0, 1.0);\n"
                   "out vec3 shade;\n"
                   "void main() {\n"
                   "    vec3 world = position * place.w + place.xyz;\n"
                   "    shade = (0.6 + 0.05 * world) * (0.2 + max(dot(normal, vec3(0.48, 0.64, 0.6)), 0.0));\n"
                   "    gl_Position = camera * vec4(world, 1.0);\n"
                   "}\n",
                   NULL,
                   "#version 330\n"
                   "in vec3 shade;\n"
                   "out vec4 color;\n"
                   "void main() { color = vec4(shade, 1.0); }\n");
    glEnable(GL_DEPTH_TEST);
}

static struct vec3 hills(float u, float v, const void *data)
{
    (void)data;
    return (struct vec3){13 * (u - 0.5f), 7.2f * (v - 0.5f), 0.25f * sine(40 * u) * sine(25 * v)};
}

static void set_up_triangles(void)
{
    float scale = sqrtf(job_size.work);
    use_gouraud_program();
    mesh = mesh_create(hills, NULL, (int)ceilf(1000 * scale), (int)ceilf(500 * scale));
}

static void draw_triangles(int frame)
{
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    mat4_set_uniform("camera", job_camera((struct vec3){0.01f * (float)(frame % 20), 0, 9}));
    mesh_draw(mesh);
}

const struct job job_triangles = {"triangles", "a million small triangles", set_up_triangles, draw_triangles};

static void set_up_draws(void)
{
    use_gouraud_program();
    mesh = mesh_create(shape_sphere, NULL, 3, 2);
    mat4_set_uniform("camera", job_camera((struct vec3){0, 0, 9}));
}

static void draw_draws(int frame)
{
    GLint place = canvas_uniform("place");
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    for (int i = 0, count = job_count(10000); i < count; i++) {
        int column = i % 125, row = i / 125 % 80;
        glUniform4f(place, (float)column * 0.104f - 6.4f + 0.001f * (float)(frame % 20), (float)row * 0.09f - 3.6f, 0,
                    0.05f);
        glDrawElements(GL_TRIANGLES, mesh.index_count, GL_UNSIGNED_INT, NULL);
    }
}

const struct job job_draws = {"draws", "10,000 tiny draws with a uniform change between them", set_up_draws,
                              draw_draws};

#define STRIP_LENGTH 200
#define STRIP_COUNT 250

static struct vec3 points[STRIP_COUNT + 1][STRIP_LENGTH], normals[STRIP_COUNT + 1][STRIP_LENGTH];

static void set_up_immediate(void)
{
    for (int row = 0; row <= STRIP_COUNT; row++) {
        for (int column = 0; column < STRIP_LENGTH; column++) {
            float u = (float)column / (STRIP_LENGTH - 1), v = (float)row / STRIP_COUNT;
            points[row][column] = hills(u, v, NULL);
            normals[row][column] =
                vec3_normalize((struct vec3){-cosine(40 * u) * sine(25 * v), -sine(40 * u) * cosine(25 * v), 1.2f});
        }
    }
    glMatrixMode(GL_PROJECTION);
    glLoadMatrixf(job_camera((struct vec3){0, 0, 9}).m);
    glMatrixMode(GL_MODELVIEW);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glEnable(GL_COLOR_MATERIAL);
}

static void draw_immediate(int frame)
{
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glLoadIdentity();
    glRotatef(0.1f * (float)(frame % 20), 0, 1, 0);
    for (int strip = 0; strip < job_count(STRIP_COUNT); strip++) {
        glBegin(GL_TRIANGLE_STRIP);
        for (int i = 0; i < 2 * STRIP_LENGTH; i++) {
            int row = strip % STRIP_COUNT + 1 - i % 2, column = i / 2;
            glColor3f((float)column / STRIP_LENGTH, (float)row / STRIP_COUNT, 0.6f);
            glNormal3fv(&normals[row][column].x);
            glVertex3fv(&points[row][column].x);
        }
        glEnd();
    }
}

const struct job job_immediate = {"immediate", "100,000 lit vertices in immediate mode", set_up_immediate,
                                  draw_immediate};
