/* Glazed pots in the light of a kiln's door: an ordinary EGL program that needs no display.
 *
 * A shadow map is drawn first, then the pots upside down for the floor to reflect, then the scene itself with
 * multisampling in half floats. The last pass adds a glow from the mipmaps, and maps it all to the screen's range. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "common/shapes.h"
#include "demo/demo_shaders.h"

#define WIDTH 1280
#define HEIGHT 720
#define SHADOW_SIZE 2048
#define PROFILE_POINTS 12

enum unit { SCENE_UNIT, SHADOW_UNIT, REFLECTION_UNIT };

/* A pot's outline runs up the outside and down the inside, as radius and height. */
typedef float profile[PROFILE_POINTS][2];

static const profile amphora = {{0, 0},       {.36f, 0},   {.3f, .1f},    {.52f, .55f}, {.82f, 1.3f}, {.66f, 1.78f},
                                {.2f, 1.98f}, {.2f, 2.3f}, {.44f, 2.52f}, {.26f, 2.5f}, {.12f, 2.2f}, {0, 2}};
static const profile bottle = {{0, 0},      {.3f, 0},     {.55f, .12f}, {.68f, .55f}, {.42f, 1},    {.12f, 1.2f},
                               {.1f, 1.6f}, {.1f, 1.85f}, {.2f, 2},     {.1f, 2},     {.05f, 1.8f}, {0, 1.6f}};
static const profile jar = {{0, 0},        {.4f, 0},     {.45f, .06f},  {.8f, .3f},   {.92f, .75f}, {.68f, 1.15f},
                            {.36f, 1.22f}, {.46f, 1.4f}, {.34f, 1.42f}, {.28f, 1.2f}, {.5f, .8f},   {0, .4f}};
static const profile bowl = {{0, 0},    {.34f, 0},    {.3f, .1f},   {.55f, .14f}, {.85f, .36f}, {.98f, .68f},
                             {1, .74f}, {.92f, .72f}, {.78f, .42f}, {.5f, .22f},  {.2f, .17f},  {0, .17f}};

static struct object {
    const profile *outline; /* NULL for a ball */
    struct vec3 position;
    float scale;
    float glaze[3], drip[3];
    float metal;
    struct mesh mesh;
} objects[] = {
    {&amphora, {0.15f, 0, -0.9f}, 1.15f, {.01f, .04f, .3f}, {.55f, .68f, .8f}, 0, {0}},
    {&jar, {-1.95f, 0, -0.1f}, 1.08f, {.03f, .3f, .25f}, {.7f, .72f, .55f}, 0, {0}},
    {&bottle, {2.1f, 0, -0.3f}, 1.1f, {.38f, .012f, .008f}, {.85f, .5f, .2f}, 0, {0}},
    {&bowl, {0.75f, 0, 1.55f}, 0.8f, {.75f, .66f, .5f}, {.2f, .06f, .015f}, 0, {0}},
    {&bottle, {-3.9f, 0, -2.9f}, 1.2f, {.7f, .35f, .04f}, {.12f, .03f, .01f}, 0, {0}},
    {&jar, {4.5f, 0, -3.2f}, 1.15f, {.5f, .52f, .5f}, {.03f, .06f, .25f}, 0, {0}},
    {NULL, {-0.85f, 0.3f, 1.7f}, 0.3f, {1, .7f, .28f}, {1, .7f, .28f}, 1, {0}},
    {NULL, {2.2f, 0.19f, 1.55f}, 0.19f, {.95f, .5f, .35f}, {.95f, .5f, .35f}, 1, {0}},
};

/* Turns a cubic B-spline about the vertical. */
static struct vec3 lathe(float u, float v, const void *data)
{
    const float(*points)[2] = data;
    float along = v * (PROFILE_POINTS + 1), t = along - (float)(int)along, s = 1 - t;
    float weights[4] = {s * s * s, 3 * t * t * (t - 2) + 4, 3 * s * s * (s - 2) + 4, t * t * t}, radius = 0, height = 0;
    for (int k = 0; k < 4; k++) {
        int index = (int)along + k - 2;
        index = index < 0 ? 0 : index >= PROFILE_POINTS ? PROFILE_POINTS - 1 : index;
        radius += weights[k] / 6 * points[index][0];
        height += weights[k] / 6 * points[index][1];
    }
    return (struct vec3){radius * sine(2 * PI * u), height, radius * cosine(2 * PI * u)};
}

static void draw_objects(struct mat4 camera)
{
    mat4_set_uniform("camera", camera);
    for (const struct object *object = objects; object < objects + COUNT(objects); object++) {
        mat4_set_uniform("model", mat4_place(object->position, object->scale, object->position.x * 3, 0));
        glUniform3fv(canvas_uniform("glaze"), 1, object->glaze);
        glUniform3fv(canvas_uniform("drip"), 1, object->drip);
        glUniform1f(canvas_uniform("metal"), object->metal);
        mesh_draw(object->mesh);
    }
}

static GLuint create_target(enum unit unit, GLenum format, int width, int height, int levels)
{
    glActiveTexture(GL_TEXTURE0 + unit);
    GLenum attachment = format == GL_DEPTH_COMPONENT24 ? GL_DEPTH_ATTACHMENT : GL_COLOR_ATTACHMENT0;
    return canvas_framebuffer(attachment, canvas_texture(format, width, height, levels));
}

static void draw_shadows(struct mat4 light)
{
    create_target(SHADOW_UNIT, GL_DEPTH_COMPONENT24, SHADOW_SIZE, SHADOW_SIZE, 1);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
    glDrawBuffer(GL_NONE);
    glViewport(0, 0, SHADOW_SIZE, SHADOW_SIZE);
    glClear(GL_DEPTH_BUFFER_BIT);
    canvas_program(demo_vertex_shader, NULL, "#version 330\nvoid main() {}\n");
    draw_objects(light);
    glViewport(0, 0, WIDTH, HEIGHT);
}

/* Copies what was drawn into a mipmapped texture, whose smaller levels serve as blurs. */
static void resolve(GLuint source, enum unit unit)
{
    create_target(unit, GL_RGBA16F, WIDTH, HEIGHT, 8);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, source);
    glBlitFramebuffer(0, 0, WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glGenerateMipmap(GL_TEXTURE_2D);
}

static void use_material(const char *source, struct mat4 light, struct vec3 eye)
{
    char *fragment = NULL;
    if (asprintf(&fragment, "%s%s", demo_lighting, source) < 0)
        canvas_fail("out of memory");
    canvas_program(demo_vertex_shader, NULL, fragment);
    free(fragment);
    mat4_set_uniform("light_camera", light);
    glUniform3f(canvas_uniform("eye"), eye.x, eye.y, eye.z);
    glUniform1i(canvas_uniform("shadows"), SHADOW_UNIT);
    glUniform1i(canvas_uniform("reflection"), REFLECTION_UNIT);
}

static void draw_scene(void)
{
    struct vec3 eye = {0.2f, 2.5f, 9.2f};
    struct mat4 camera = mat4_multiply(mat4_perspective(0.54f, (float)WIDTH / HEIGHT, 1, 90),
                                       mat4_look_at(eye, (struct vec3){0.1f, 0.85f, 0}));
    struct mat4 light = mat4_multiply(mat4_perspective(1.1f, 1, 3, 30),
                                      mat4_look_at((struct vec3){-8, 6.5f, 5}, (struct vec3){0, 0.5f, -0.5f}));
    struct mat4 mirror = {{[0] = 1, [5] = -1, [10] = 1, [15] = 1}};
    GLint samples;
    glGetIntegerv(GL_MAX_SAMPLES, &samples);
    glEnable(GL_DEPTH_TEST);
    draw_shadows(light);

    GLuint stage = canvas_renderbuffers(GL_RGBA16F, WIDTH, HEIGHT, samples < 8 ? samples : 8);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    use_material(demo_glaze, light, (struct vec3){eye.x, -eye.y, eye.z});
    draw_objects(mat4_multiply(camera, mirror));
    resolve(stage, REFLECTION_UNIT);

    glBindFramebuffer(GL_FRAMEBUFFER, stage);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glUniform3f(canvas_uniform("eye"), eye.x, eye.y, eye.z);
    draw_objects(camera);
    use_material(demo_floor, light, eye);
    mat4_set_uniform("camera", camera);
    mat4_set_uniform("model", mat4_place((struct vec3){0, 0, 0}, 60, 0, 0));
    mesh_draw(mesh_create(shape_floor, NULL, 16, 16));
    resolve(stage, SCENE_UNIT);

    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glDisable(GL_DEPTH_TEST);
    canvas_filter(demo_finish);
    canvas_fill();
}

int main(int argc, char **argv)
{
    const char *path = argc > 1 ? argv[1] : "demo.png";
    struct timespec start, end;
    clock_gettime(CLOCK_MONOTONIC, &start);
    canvas_open(WIDTH, HEIGHT);
    if (argc > 2)
        canvas_require_renderer(argv[2]);
    for (struct object *object = objects; object < objects + COUNT(objects); object++)
        object->mesh =
            mesh_create(object->outline ? lathe : shape_sphere, object->outline, 72, object->outline ? 104 : 36);
    draw_scene();
    uint8_t *pixels = canvas_read(WIDTH, HEIGHT);
    clock_gettime(CLOCK_MONOTONIC, &end);

    canvas_save(path, pixels, WIDTH, HEIGHT);
    printf("%s: %dx%d, drawn by %s in %ld ms\n", path, WIDTH, HEIGHT, glGetString(GL_RENDERER),
           (end.tv_sec - start.tv_sec) * 1000 + (end.tv_nsec - start.tv_nsec) / 1000000);
    free(pixels);
    return 0;
}
