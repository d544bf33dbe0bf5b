/* High dynamic range and bloom. One pass writes the scene and its brightest light to two half-float targets. That light
 * is blurred, and added back. */
#include "common/example.h"

static void draw_scene(void)
{
    canvas_program(
        "#version 330\n"
        "layout(location = 0) in vec3 position;\n"
        "layout(location = 1) in vec3 normal;\n"
        "layout(location = 2) in vec2 coordinates;\n"
        "uniform mat4 camera;\n"
        "out vec3 facing;\n"
        "out float along;\n"
        "void main() { facing = normal; along = coordinates.x; gl_Position = camera * vec4(position, 1.0); }\n",
        NULL,
        "#version 330\n"
        "in vec3 facing;\n"
        "in float along;\n"
        "layout(location = 0) out vec3 scene;\n"
        "layout(location = 1) out vec3 bright;\n"
        "void main() {\n"
        "    vec3 lamp = 5.0 + 4.8 * cos(6.283 * along + vec3(0.0, 2.1, 4.2));\n"
        "    scene = vec3(0.1, 0.11, 0.14) * (1.05 + normalize(facing).y);\n"
        "    scene += lamp * smoothstep(0.92, 0.98, sin(6.283 * 12.0 * along));\n"
        "    bright = max(scene - 1.0, 0.0);\n"
        "}\n");
    mat4_set_uniform("camera", mat4_multiply(mat4_perspective(0.6f, (float)WIDTH / HEIGHT, 1, 9),
                                             mat4_look_at((struct vec3){1, 0.5f, 3.8f}, (struct vec3){0, 0, 0})));
    glEnable(GL_DEPTH_TEST);
    mesh_draw(mesh_create(shape_knot, NULL, 240, 24));
    glDisable(GL_DEPTH_TEST);
}

static void blur(GLuint target, GLuint source, float x, float y)
{
    canvas_framebuffer(GL_COLOR_ATTACHMENT0, target);
    glBindTexture(GL_TEXTURE_2D, source);
    glUniform2f(canvas_uniform("stride"), x / WIDTH, y / HEIGHT);
    canvas_fill();
}

void example(void)
{
    canvas_open(WIDTH, HEIGHT);
    GLuint scene = canvas_texture(GL_RGBA16F, WIDTH, HEIGHT, 1), bright = canvas_texture(GL_RGBA16F, WIDTH, HEIGHT, 1);
    GLuint spare = canvas_texture(GL_RGBA16F, WIDTH, HEIGHT, 1);
    canvas_framebuffer(GL_DEPTH_ATTACHMENT, canvas_texture(GL_DEPTH_COMPONENT24, WIDTH, HEIGHT, 1));
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, scene, 0);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT1, bright, 0);
    glDrawBuffers(2, (GLenum[]){GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1});
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    draw_scene();

    static float reds[WIDTH * HEIGHT];
    float brightest = 0;
    glReadBuffer(GL_COLOR_ATTACHMENT1);
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_RED, GL_FLOAT, reds);
    for (int i = 0; i < COUNT(reds); i++)
        brightest = reds[i] > brightest ? reds[i] : brightest;
    CHECK(brightest > 8 && brightest < 9.1f);

    canvas_filter("#version 330\n"
                  "uniform sampler2D source;\n"
                  "uniform vec2 stride;\n"
                  "in vec2 uv;\n"
                  "out vec3 sum;\n"
                  "void main() {\n"
                  "    sum = vec3(0.0);\n"
                  "    for (float i = -12.0; i <= 12.0; i++)\n"
                  "        sum += 0.09 * exp(-i * i / 36.0) * texture(source, uv + i * stride).rgb;\n"
                  "}\n");
    blur(spare, bright, 2, 0);
    blur(bright, spare, 0, 2);

    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    canvas_filter("#version 330\n"
                  "uniform sampler2D scene, glow;\n"
                  "in vec2 uv;\n"
                  "out vec3 color;\n"
                  "void main() { color = sqrt(1.0 - exp(-texture(scene, uv).rgb - 0.7 * texture(glow, uv).rgb)); }\n");
    glBindTextures(0, 2, (GLuint[]){scene, bright});
    glUniform1i(canvas_uniform("glow"), 1);
    canvas_fill();
    CHECK(example_pixel_is(0, 0, 0, 0, 0));
}
