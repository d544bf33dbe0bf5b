/* Reading the depth and stencil buffers in a fragment shader (ARM_shader_framebuffer_fetch_depth_stencil). */
#include "support/gl_fixture.h"

#define UNUSED __attribute__((unused))

static void use_fetching_program(void)
{
    gl_build_program("#version 300 es\nin vec4 position; void main() { gl_Position = position; }",
                     "#version 300 es\n#extension GL_ARM_shader_framebuffer_fetch_depth_stencil : require\n"
                     "out highp vec4 color;"
                     "void main() { color = vec4(gl_LastFragDepthARM, float(gl_LastFragStencilARM) / 255.0, 0, 1); }");
}

static void attach(GLenum attachment, GLenum format)
{
    GLuint renderbuffer;
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorage(GL_RENDERBUFFER, format, GL_TEST_SIZE, GL_TEST_SIZE);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, renderbuffer);
}

static void each_format_is_read_before_it_is_written(UNUSED void **state)
{
    static const struct {
        GLenum attachment, format;
        int has_depth, has_stencil;
    } cases[] = {
        {GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT16, 1, 0},
        {GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24, 1, 0},
        {GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT32F, 1, 0},
        {GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH24_STENCIL8, 1, 1},
        {GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH32F_STENCIL8, 1, 1},
        {GL_STENCIL_ATTACHMENT, GL_STENCIL_INDEX8, 0, 1},
    };
    use_fetching_program();
    glStencilOp(GL_KEEP, GL_KEEP, GL_INCR);
    for (GLuint i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
        int depth = cases[i].has_depth, stencil = cases[i].has_stencil;
        glBindFramebuffer(GL_FRAMEBUFFER, i + 1);
        attach(GL_COLOR_ATTACHMENT0, GL_RGBA8);
        attach(cases[i].attachment, cases[i].format);
        glClearBufferfi(GL_DEPTH_STENCIL, 0, 0.8f, 7);
        glEnable(GL_DEPTH_TEST);
        glEnable(GL_STENCIL_TEST);
        gl_draw_rect(-1, -1, 1, 1, -0.6f);
        glDisable(GL_DEPTH_TEST);
        glDisable(GL_STENCIL_TEST);
        gl_draw_rect(-1, -1, 0, 1, 0);
        assert_rect(32, 0, 32, 64, 204 * depth, 7 * stencil, 0, 255);
        assert_rect(0, 0, 32, 64, 51 * depth, 8 * stencil, 0, 255);
    }
}

static void each_sample_reads_its_own(UNUSED void **state)
{
    use_fetching_program();
    glClearBufferfi(GL_DEPTH_STENCIL, 0, 0, 0);
    glEnable(GL_STENCIL_TEST);
    glStencilFunc(GL_ALWAYS, 200, 0xff);
    glStencilOp(GL_KEEP, GL_KEEP, GL_REPLACE);
    glEnable(GL_SAMPLE_MASK);
    glSampleMaski(0, 4);
    gl_draw_rect(-1, -1, 1, 1, 0);
    glDisable(GL_SAMPLE_MASK);
    gl_draw_rect(-1, -1, 1, 1, 0);
    assert_rect(0, 0, GL_TEST_SIZE, GL_TEST_SIZE, 0, 50, 0, 255);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test_in(each_format_is_read_before_it_is_written, GL_TEST_ES2),
        gl_test_with(each_sample_reads_its_own, .api = GL_TEST_ES2, .samples = 4),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
