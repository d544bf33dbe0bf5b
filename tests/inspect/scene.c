/* A program to inspect.
 *
 * usage: scene garden [fixed] | scene many | scene noise | scene odd
 *
 * `garden` draws a sky and a pond into a texture, blits that to the window, and adds a sun and a sign. Its sign is
 * given a depth behind the pond's, unless it is `fixed`. Each scene is two frames. */
#include <stdio.h>
#include <string.h>

#include "support/gl_fixture.h"

#define WIDTH 480
#define HEIGHT 270
#define MANY 5000

static const char vertex_source[] = "#version 330\n"
                                    "in vec4 position;\n"
                                    "out vec2 place;\n\n"
                                    "void main()\n{\n"
                                    "    place = position.xy;\n"
                                    "    gl_Position = position;\n}\n";

static GLuint use_program(const char *label, const char *body)
{
    char source[1024];
    snprintf(source, sizeof(source),
             "#version 330\n#extension GL_EXT_debug_printf : enable\nuniform sampler2D pattern;\nuniform vec4 tint;\n"
             "in vec2 place;\nout vec4 color;\n\nvoid main()\n{\n    %s\n}\n",
             body);
    GLuint program = gl_build_program(vertex_source, source);
    glObjectLabel(GL_PROGRAM, program, -1, label);
    return program;
}

static void set_tint(GLuint program, float red, float green, float blue, float alpha)
{
    glUseProgram(program);
    glUniform4f(glGetUniformLocation(program, "tint"), red, green, blue, alpha);
}

static void begin_group(const char *name)
{
    glPushDebugGroup(GL_DEBUG_SOURCE_APPLICATION, 0, -1, name);
}

static GLuint create_texture(const char *label, GLenum format, int width, int height)
{
    GLuint texture;
    glCreateTextures(GL_TEXTURE_2D, 1, &texture);
    glObjectLabel(GL_TEXTURE, texture, -1, label);
    glTextureStorage2D(texture, 1, format, width, height);
    return texture;
}

static void bind_planks(void)
{
    uint8_t texels[32][32][3];
    for (int i = 0; i < 32 * 32; i++) {
        int shade = i / 32 % 8 ? 200 + (i * 7 + i / 32 * 13) % 5 * 8 : 120;
        memcpy(texels[i / 32][i % 32], (uint8_t[]){(uint8_t)shade, (uint8_t)(shade * 2 / 3), (uint8_t)(shade / 3)}, 3);
    }
    glBindTextureUnit(0, create_texture("planks", GL_RGB8, 32, 32));
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 32, 32, GL_RGB, GL_UNSIGNED_BYTE, texels);
}

static void garden(bool is_fixed)
{
    static GLuint framebuffer, sky, flat, sun, wood;
    if (!framebuffer) {
        glCreateFramebuffers(1, &framebuffer);
        glObjectLabel(GL_FRAMEBUFFER, framebuffer, -1, "backdrop");
        glNamedFramebufferTexture(framebuffer, GL_COLOR_ATTACHMENT0, create_texture("sky", GL_RGBA16F, 240, 135), 0);
        sky = use_program("sky", "color = mix(vec4(1, 0.85, 0.7, 1), tint, place.y);");
        flat = use_program("flat", "color = tint;");
        sun =
            use_program("sun", "float d = length((place - 0.6) * vec2(1.78, 1));\n    if (d > 0.3)\n        discard;\n"
                               "    color = vec4(tint.rgb, 3.0 - 10.0 * d);");
        wood = use_program("wood", "color = texture(pattern, place * 1.5) * tint;");
        bind_planks();
    }
    begin_group("backdrop");
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glViewport(0, 0, 240, 135);
    set_tint(sky, 0.35f, 0.6f, 0.95f, 1);
    gl_draw_rect(-1, -1, 1, 1, 0);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glViewport(0, 0, WIDTH, HEIGHT);
    glBlitFramebuffer(0, 0, 240, 135, 0, 0, WIDTH, HEIGHT, GL_COLOR_BUFFER_BIT, GL_LINEAR);
    glPopDebugGroup();

    begin_group("garden");
    glClear(GL_DEPTH_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    set_tint(flat, 0.3f, 0.6f, 0.3f, 1);
    gl_draw_rect(-1, -1, 1, -0.1f, 0.8f);
    set_tint(flat, 0.2f, 0.4f, 0.8f, 1);
    gl_draw_rect(-0.3f, -0.8f, 0.8f, -0.3f, 0);
    begin_group("sign");
    set_tint(wood, 0.6f, 0.6f, 0.6f, 1);
    gl_draw_rect(-0.44f, -0.9f, -0.36f, -0.4f, -0.2f);
    set_tint(wood, 1, 1, 1, 1);
    gl_draw_rect(-0.75f, -0.55f, -0.05f, 0.15f, is_fixed ? -0.5f : 0.5f);
    glPopDebugGroup();
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    set_tint(sun, 1, 0.9f, 0.4f, 1);
    gl_draw_rect(0.4f, 0.25f, 0.8f, 0.95f, 0.5f);
    glDisable(GL_BLEND);
    glDisable(GL_DEPTH_TEST);
    glPopDebugGroup();
}

/* Small squares; or large ones that do not compress. */
static void many(bool is_noise)
{
    GLuint program = use_program(
        "many", is_noise ? "color = fract(tint * (dot(place, place) * 9871.0 + place.x * 333.0));" : "color = tint;");
    glClear(GL_COLOR_BUFFER_BIT);
    for (int i = 0; i < MANY; i++) {
        float x = (float)(i % 100) / 50 - 1, y = (float)(i - i % 100) / 2500 - 1, size = is_noise ? 0.7f : 0.03f;
        set_tint(program, (float)(i % 7 + 1) / 7, (float)(i % 11) / 11, (float)i / MANY, 1);
        gl_draw_rect(x, y, x + size, y + size, 0);
    }
}

/* Text that must not become markup, a NaN, a printed line, a dispatch, and what the scissor test and culling drop. */
static void odd(void)
{
    const char *markup = "</script><img src=x onerror=\"document.title='run'\"><!--\xff\xc3\xa9\x1b";
    glClear(GL_COLOR_BUFFER_BIT);
    begin_group(markup);
    use_program(markup, "color = vec4(sqrt(gl_FragCoord.x - 2.0)); // </script><b>\n"
                        "if (gl_FragCoord.xy == vec2(0.5)) debugPrintfEXT(\"<b>%f\", color.x);");
    gl_draw_rect(-1, -1, 0, 1, 0);
    glPopDebugGroup();
    glEnable(GL_SCISSOR_TEST);
    glScissor(100, 0, 10, 10);
    glClear(GL_COLOR_BUFFER_BIT);
    gl_draw_rect(-1, -1, 0, 1, 0);
    glDisable(GL_SCISSOR_TEST);
    glEnable(GL_CULL_FACE);
    gl_draw_rect(0, -1, -1, 1, 0);
    glDisable(GL_CULL_FACE);
    glBindImageTexture(0, create_texture("field", GL_RGBA8, 2, 1), 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_RGBA8);
    gl_link_program((GLuint[]){gl_build_shader(GL_COMPUTE_SHADER,
                                               "#version 430\nlayout(local_size_x = 1) in; writeonly uniform image2D m;"
                                               "void main() { imageStore(m, ivec2(1, 0), vec4(1)); }"),
                               0});
    glDispatchCompute(1, 1, 1);
}

int main(int argc, char **argv)
{
    struct gl_fixture fixture = gl_fixture_create((struct gl_fixture_options){.width = WIDTH, .height = HEIGHT});
    for (int frame = 0; frame < 2 && argc > 1; frame++) {
        if (!strcmp(argv[1], "garden"))
            garden(argc > 2);
        else if (!strcmp(argv[1], "odd"))
            odd();
        else
            many(!strcmp(argv[1], "noise"));
        assert_gl_error(GL_NO_ERROR);
        eglSwapBuffers(fixture.display, fixture.surface);
    }
    gl_fixture_destroy(&fixture);
    return 0;
}
