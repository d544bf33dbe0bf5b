/* The framebuffer and fragment extensions where they meet each other, and older features. */
#include "support/gl_fixture.h"

#define UNUSED __attribute__((unused))
#define LOCAL_STORAGE 0x8f64
#define VIEWS_VERTEX                                                                     \
    "#version 310 es\n#extension GL_OVR_multiview2 : require\nlayout(num_views = 2) in;" \
    "void main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }"
#define VIEWS_FRAGMENT "#version 310 es\n#extension GL_OVR_multiview2 : require\n"
#define LOCAL_FRAGMENT VIEWS_FRAGMENT "#extension GL_EXT_shader_pixel_local_storage : require\n"

enum { SIZE = GL_TEST_SIZE };

typedef uint32_t picture[SIZE * SIZE];

static GLuint bind_texture(int views)
{
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D_ARRAY, texture);
    glTexStorage3D(GL_TEXTURE_2D_ARRAY, 1, GL_RGBA8, SIZE, SIZE, 2);
    glBindTexture(GL_TEXTURE_2D_ARRAY, 0);
    glBindFramebuffer(GL_FRAMEBUFFER, 1);
    if (views)
        glFramebufferTextureMultiviewOVR(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0, 0, views);
    else
        glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0, 0);
    return texture;
}

static void assert_reds(GLuint texture, int first, int second)
{
    glBindFramebuffer(GL_READ_FRAMEBUFFER, 2);
    for (int layer = 0; layer < 2; layer++) {
        glFramebufferTextureLayer(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0, layer);
        assert_rect(0, 0, SIZE, SIZE, layer ? second : first, 0, 0, 0);
    }
}

static void use_through_a_binary(GLuint program)
{
    char binary[4096];
    GLsizei length;
    GLenum format;
    glGetProgramBinary(program, sizeof(binary), &length, &format, binary);
    GLuint loaded = glCreateProgram();
    glProgramBinary(loaded, format, binary, length);
    glUseProgram(loaded);
}

static void each_view_has_local_storage_of_its_own(UNUSED void **state)
{
    GLuint texture = bind_texture(2);
    glEnable(LOCAL_STORAGE);
    use_through_a_binary(gl_build_program(VIEWS_VERTEX, LOCAL_FRAGMENT "__pixel_localEXT B { highp uint sum; };"
                                                                       "void main() { sum += gl_ViewID_OVR + 1u; }"));
    glDrawArraysInstanced(GL_TRIANGLES, 0, 3, 5);
    glFlush();
    glDrawArrays(GL_TRIANGLES, 0, 3);
    gl_build_program(VIEWS_VERTEX, LOCAL_FRAGMENT "__pixel_local_inEXT B { highp uint sum; }; out lowp vec4 color;"
                                                  "void main() { color = vec4(sum, 0, 0, 0) / 255.0; }");
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glDisable(LOCAL_STORAGE);
    assert_reds(texture, 6, 12);
}

/* The shader is costly enough for a tile to put it off. */
static void a_pipeline_draws_views_indirectly(UNUSED void **state)
{
    const char *vertex = VIEWS_VERTEX;
    const char *fragment = VIEWS_FRAGMENT "uniform lowp sampler2D black; uniform highp uint base; out lowp vec4 color;"
                                          "void main() { color = vec4(base + gl_ViewID_OVR, 0, 0, 0) / 255.0;"
                                          "color.rgb += texture(black, gl_FragCoord.xy).rgb; }";
    GLuint texture = bind_texture(2), program = glCreateShaderProgramv(GL_FRAGMENT_SHADER, 1, &fragment);
    GLuint pipeline, array;
    glGenProgramPipelines(1, &pipeline);
    glUseProgramStages(pipeline, GL_VERTEX_SHADER_BIT, glCreateShaderProgramv(GL_VERTEX_SHADER, 1, &vertex));
    glUseProgramStages(pipeline, GL_FRAGMENT_SHADER_BIT, program);
    glBindProgramPipeline(pipeline);
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glBindBuffer(GL_DRAW_INDIRECT_BUFFER, 1);
    glBufferData(GL_DRAW_INDIRECT_BUFFER, 16, (GLuint[]){3, 1, 0, 0}, GL_STATIC_DRAW);
    for (GLuint base = 10; base <= 80; base += 10) {
        glProgramUniform1ui(program, glGetUniformLocation(program, "base"), base);
        glDrawArraysIndirect(GL_TRIANGLES, NULL);
    }
    assert_reds(texture, 80, 81);
}

static void draw_every_kind(picture pixels)
{
    static const picture zeros;
    glClearColor(1, 0, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glRectf(-1, -1, -0.6f, 1);
    glWindowPos2i(20, 0);
    glDrawPixels(5, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, zeros);
    glWindowPos2i(28, 0);
    glCopyPixels(8, 0, 8, SIZE, GL_COLOR);
    glWindowPos2i(0, 20);
    glBitmap(SIZE, 2, 0, 0, 0, 0, (const GLubyte *)"sixteen bytes ..");
    glReadPixels(0, 0, SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
}

static void one_window_rectangle_is_like_the_scissor(UNUSED void **state)
{
    static picture scissored, owned;
    glNewList(1, GL_COMPILE);
    glWindowRectanglesEXT(GL_INCLUSIVE_EXT, 1, (GLint[]){3, 5, 30, 21});
    glEndList();
    glScissor(3, 5, 30, 21);
    for (int flipped = 0; flipped < 2; flipped++) {
        bind_texture(0);
        glFramebufferParameteri(GL_FRAMEBUFFER, GL_FRAMEBUFFER_FLIP_Y_MESA, flipped);
        glPushAttrib(GL_SCISSOR_BIT);
        glEnable(GL_SCISSOR_TEST);
        draw_every_kind(scissored);
        glDisable(GL_SCISSOR_TEST);
        bind_texture(0);
        glCallList(1);
        draw_every_kind(owned);
        glPopAttrib();
        assert_memory_equal(owned, scissored, sizeof(owned));
        glClear(GL_COLOR_BUFFER_BIT);
        assert_rect(0, 0, SIZE, SIZE, 255, 0, 0, 255);
    }
}

static void conservative_outlines_cover_the_plain_ones(UNUSED void **state)
{
    static picture pixels[2];
    static const GLenum modes[] = {GL_POINT, GL_LINE, GL_FILL};
    for (int round = 0; round < 6; round++) {
        glPolygonMode(GL_FRONT_AND_BACK, modes[round % 3]);
        for (int wide = 0; wide < 2; wide++) {
            bind_texture(0);
            glFramebufferParameteri(GL_FRAMEBUFFER, GL_FRAMEBUFFER_FLIP_Y_MESA, round / 3);
            glPushAttrib(GL_ENABLE_BIT);
            if (wide)
                glEnable(GL_CONSERVATIVE_RASTERIZATION_NV);
            glBegin(GL_TRIANGLES);
            glVertex2f(-0.81f, -0.33f);
            glVertex2f(1.43f, 0.12f);
            glVertex2f(0.07f, 0.77f);
            glEnd();
            glPopAttrib();
            glReadPixels(0, 0, SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, pixels[wide]);
        }
        assert_memory_not_equal(pixels[0], pixels[1], sizeof(picture));
        for (int i = 0; i < SIZE * SIZE; i++)
            assert_int_equal(pixels[0][i] & ~pixels[1][i], 0);
    }
}

static void es1_resolves_into_a_texture(UNUSED void **state)
{
    typedef void attach_with_samples(GLenum, GLenum, GLenum, GLuint, GLint, GLsizei);
    attach_with_samples *attach = (attach_with_samples *)eglGetProcAddress("glFramebufferTexture2DMultisampleEXT");
    glBindTexture(GL_TEXTURE_2D, 1);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, SIZE, SIZE, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    ((PFNGLBINDFRAMEBUFFERPROC)eglGetProcAddress("glBindFramebufferOES"))(GL_FRAMEBUFFER, 1);
    attach(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0, 4);
    glVertexPointer(2, GL_SHORT, 0, (GLshort[]){-1, -1, 1, -1, 1, 1});
    glEnableClientState(GL_VERTEX_ARRAY);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    assert_pixel_near(9, 9, 128, 128, 128, 128, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test_in(each_view_has_local_storage_of_its_own, GL_TEST_ES2),
        gl_test_in(a_pipeline_draws_views_indirectly, GL_TEST_ES2),
        gl_test(one_window_rectangle_is_like_the_scissor),
        gl_test(conservative_outlines_cover_the_plain_ones),
        gl_test_in(es1_resolves_into_a_texture, GL_TEST_ES1),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
