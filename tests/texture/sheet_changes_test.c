/* However a texture is changed, filtering sees it. One this small, of floats, is filtered from a sheet at once. */
#include "support/gl_fixture.h"

#define SIDE 8
#define VERTEX_SHADER "#version 430\nin vec4 position;\nvoid main() { gl_Position = position; }\n"

static GLuint textures[2], framebuffers[2];

static void by_upload(float value)
{
    float texels[SIDE * SIDE];
    for (int i = 0; i < SIDE * SIDE; i++)
        texels[i] = value;
    glTextureSubImage2D(textures[0], 1, 0, 0, SIDE, SIDE, GL_RED, GL_FLOAT, texels);
}

static void by_clearing_the_texture(float value)
{
    glClearTexImage(textures[0], 1, GL_RED, GL_FLOAT, &value);
}

static void by_clearing_a_framebuffer(float value)
{
    glClearNamedFramebufferfv(framebuffers[0], GL_COLOR, 0, (float[4]){value});
}

static void by_copy(float value)
{
    glClearTexImage(textures[1], 1, GL_RED, GL_FLOAT, &value);
    glCopyImageSubData(textures[1], GL_TEXTURE_2D, 1, 0, 0, 0, textures[0], GL_TEXTURE_2D, 1, 0, 0, 0, SIDE, SIDE, 1);
}

static void by_blit(float value)
{
    glClearTexImage(textures[1], 1, GL_RED, GL_FLOAT, &value);
    glBlitNamedFramebuffer(framebuffers[1], framebuffers[0], 0, 0, 3, 3, 0, 0, SIDE, SIDE, GL_COLOR_BUFFER_BIT,
                           GL_LINEAR);
}

static void by_mipmaps(float value)
{
    glClearTexImage(textures[0], 0, GL_RED, GL_FLOAT, &value);
    glGenerateTextureMipmap(textures[0]);
}

static void draw_value(const char *fragment_shader, float value)
{
    gl_build_program(VERTEX_SHADER, fragment_shader);
    glUniform1f(0, value);
    gl_draw_rect(-1, -1, 1, 1, 0);
}

static void by_drawing(float value)
{
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffers[0]);
    draw_value("#version 430\nlayout(location = 0) uniform float value;\nout vec4 color;\n"
               "void main() { color = vec4(value); }\n",
               value);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

static void by_image_stores(float value)
{
    glBindImageTexture(0, textures[0], 1, GL_FALSE, 0, GL_WRITE_ONLY, GL_RGBA16F);
    draw_value("#version 430\nlayout(location = 0) uniform float value;\nwriteonly uniform image2D level;\n"
               "void main() { imageStore(level, ivec2(gl_FragCoord.xy), vec4(value)); }\n",
               value);
    glMemoryBarrier(GL_TEXTURE_FETCH_BARRIER_BIT);
}

static void create_textures(void)
{
    glCreateTextures(GL_TEXTURE_2D, 2, textures);
    glCreateFramebuffers(2, framebuffers);
    for (int i = 0; i < 2; i++) {
        glTextureStorage2D(textures[i], 2, GL_RGBA16F, 2 * SIDE, 2 * SIDE);
        glNamedFramebufferTexture(framebuffers[i], GL_COLOR_ATTACHMENT0, textures[i], 1);
    }
    glBindTextureUnit(0, textures[0]);
}

static void every_change_is_seen(void **state)
{
    (void)state;
    static void (*const changes[])(float) = {
        by_upload,  by_clearing_the_texture, by_clearing_a_framebuffer, by_copy, by_blit, by_mipmaps,
        by_drawing, by_image_stores};
    create_textures();
    GLuint show = gl_build_program(
        VERTEX_SHADER,
        "#version 430\nuniform sampler2D source;\nout vec4 color;\n"
        "void main() { color = vec4(textureLod(source, gl_FragCoord.xy / 37.0, 1.0).r, 0.0, 0.0, 1.0); }\n");
    for (int i = 0; i < (int)(sizeof(changes) / sizeof(changes[0])); i++) {
        changes[i]((float)(20 + 20 * i) / 255);
        glUseProgram(show);
        gl_draw_rect(-1, -1, 1, 1, 0);
        assert_rect(0, 0, GL_TEST_SIZE, GL_TEST_SIZE, 20 + 20 * i, 0, 0, 255);
    }
}

/* GL asks for a barrier between the draws, but programs leave it out. */
static void a_pixel_that_samples_itself_sees_the_last_draw(void **state)
{
    (void)state;
    create_textures();
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffers[0]);
    glViewport(0, 0, SIDE, SIDE);
    gl_build_program(VERTEX_SHADER,
                     "#version 430\nuniform sampler2D source;\nout vec4 color;\n"
                     "void main() { color = textureLod(source, gl_FragCoord.xy / 8.0, 1.0) + 0.125; }\n");
    for (int i = 0; i < 3; i++)
        gl_draw_rect(-1, -1, 1, 1, 0);
    assert_rect(0, 0, SIDE, SIDE, 96, 96, 96, 96);
}

int main(void)
{
    const struct CMUnitTest tests[] = {gl_test(every_change_is_seen),
                                       gl_test(a_pixel_that_samples_itself_sees_the_last_draw)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
