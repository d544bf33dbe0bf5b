/* OVR_multiview and OVR_multiview2. */
#include <stdio.h>

#include "support/gl_fixture.h"

#define UNUSED __attribute__((unused))

enum { SIZE = 80, LAYERS = 5, FIRST = 1, VIEWS = 3 };

static GLuint make_array(GLenum format)
{
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D_ARRAY, texture);
    glTexStorage3D(GL_TEXTURE_2D_ARRAY, 1, format, SIZE, SIZE, LAYERS);
    return texture;
}

static GLuint bind_views(void)
{
    GLuint color = make_array(GL_RGBA8);
    glBindFramebuffer(GL_FRAMEBUFFER, 1);
    glFramebufferTextureMultiviewOVR(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, color, 0, FIRST, VIEWS);
    glFramebufferTextureMultiviewOVR(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, make_array(GL_DEPTH_COMPONENT16), 0, 0,
                                     VIEWS);
    glViewport(0, 0, SIZE, SIZE);
    return color;
}

static void read_layer(GLuint texture, int layer)
{
    glBindFramebuffer(GL_READ_FRAMEBUFFER, 2);
    glFramebufferTextureLayer(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0, layer);
}

/* Each view is a quarter of the width further right. */
static void use_program(int views)
{
    char vertex[400];
    snprintf(vertex, sizeof(vertex),
             "#version 300 es\n#extension GL_OVR_multiview2 : require\nlayout(num_views = %d) in; in vec4 position;"
             "flat out uint view; void main() { view = gl_ViewID_OVR; gl_Position = position; gl_Position.x += "
             "float(view) / 2.0; }",
             views);
    gl_build_program(vertex, "#version 300 es\n#extension GL_OVR_multiview : require\nflat in uint view;"
                             "out lowp vec4 color; void main() { color = vec4(view, gl_ViewID_OVR, 9, 255) / 255.0; }");
}

static void each_view_has_its_own_layers(UNUSED void **state)
{
    GLuint color = bind_views();
    glClearColor(0, 0, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    use_program(VIEWS);
    gl_draw_rect(-1, -1, 0, 1, 0);
    for (int layer = 0; layer < LAYERS; layer++) {
        int view = layer - FIRST, left = view * SIZE / 4;
        read_layer(color, layer);
        if (view < 0 || view >= VIEWS) {
            assert_rect(0, 0, SIZE, SIZE, 0, 0, 0, 0);
            continue;
        }
        assert_rect(left, 0, SIZE / 2, SIZE, view, view, 9, 255);
        assert_pixel((left + SIZE / 2) % SIZE, 7, 0, 0, 255, 255);
    }
}

static void fixed_function_draws_in_every_view_and_a_blit_in_the_first(UNUSED void **state)
{
    GLuint color = bind_views(), query, samples;
    glGenQueries(1, &query);
    glBeginQuery(GL_SAMPLES_PASSED, query);
    glRectf(-1, -1, 1, 1);
    glEndQuery(GL_SAMPLES_PASSED);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &samples);
    assert_int_equal(samples, VIEWS * SIZE * SIZE);
    glBlitNamedFramebuffer(0, 1, 0, 0, 1, 1, 0, 0, SIZE, SIZE, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    read_layer(color, FIRST);
    assert_rect(0, 0, SIZE, SIZE, 0, 0, 0, 0);
    read_layer(color, FIRST + VIEWS - 1);
    assert_rect(0, 0, SIZE, SIZE, 255, 255, 255, 255);
}

static GLint attachment_value(GLenum pname)
{
    GLint value = -1;
    glGetFramebufferAttachmentParameteriv(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, pname, &value);
    return value;
}

static void attachments_must_agree(UNUSED void **state)
{
    void (*attach)(GLuint, GLenum, GLuint, GLint, GLint, GLsizei) =
        (void *)eglGetProcAddress("glNamedFramebufferTextureMultiviewOVR");
    GLuint color = bind_views();
    assert_int_equal(attachment_value(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_NUM_VIEWS_OVR), VIEWS);
    assert_int_equal(attachment_value(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_BASE_VIEW_INDEX_OVR), FIRST);
    attach(1, GL_COLOR_ATTACHMENT0, color, 0, 0, VIEWS - 1);
    assert_int_equal(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_INCOMPLETE_VIEW_TARGETS_OVR);
    attach(1, GL_COLOR_ATTACHMENT0, color, 0, LAYERS - VIEWS + 1, VIEWS);
    assert_int_equal(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT);

    const int bad[][2] = {{0, 0}, {0, 17}, {-1, 2}, {2047, 2}};
    for (int i = 0; i < 4; i++) {
        attach(1, GL_COLOR_ATTACHMENT0, color, 0, bad[i][0], bad[i][1]);
        assert_gl_error(GL_INVALID_VALUE);
    }
    glBindTexture(GL_TEXTURE_3D, 99);
    attach(1, GL_COLOR_ATTACHMENT0, 99, 0, 0, 2);
    assert_gl_error(GL_INVALID_OPERATION);
    glFramebufferTextureLayer(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, color, 0, 2);
    assert_int_equal(attachment_value(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_NUM_VIEWS_OVR), 0);
    assert_int_equal(attachment_value(GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_BASE_VIEW_INDEX_OVR), 0);
}

static void draws_and_reads_must_suit_the_views(UNUSED void **state)
{
    use_program(VIEWS);
    gl_draw_rect(-1, -1, 1, 1, 0);
    assert_gl_error(GL_INVALID_OPERATION);
    bind_views();
    gl_draw_rect(-1, -1, 1, 1, 0);
    assert_gl_error(GL_NO_ERROR);
    use_program(VIEWS - 1);
    gl_draw_rect(-1, -1, 1, 1, 0);
    assert_gl_error(GL_INVALID_OPERATION);
    gl_link_program((GLuint[]){
        gl_build_shader(GL_VERTEX_SHADER, "#version 330\n#extension GL_OVR_multiview : require\n"
                                          "layout(num_views = 1 + 2) in; void main() { gl_Position = vec4(1); }"),
        gl_build_shader(GL_GEOMETRY_SHADER,
                        "#version 330\nlayout(points) in; layout(points, max_vertices = 1) out; void main() {}"),
        0});
    glDrawArrays(GL_POINTS, 0, 1);
    assert_gl_error(GL_INVALID_OPERATION);

    glUseProgram(0);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, (GLubyte[4]){0});
    assert_gl_error(GL_INVALID_FRAMEBUFFER_OPERATION);
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 0, 0, 1, 1, 0);
    assert_gl_error(GL_INVALID_FRAMEBUFFER_OPERATION);
    glCopyPixels(0, 0, 1, 1, GL_COLOR);
    assert_gl_error(GL_INVALID_FRAMEBUFFER_OPERATION);
    glBlitNamedFramebuffer(1, 0, 0, 0, 1, 1, 0, 0, 1, 1, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    assert_gl_error(GL_INVALID_FRAMEBUFFER_OPERATION);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test(each_view_has_its_own_layers),
        gl_test_in(each_view_has_its_own_layers, GL_TEST_ES2),
        gl_test(fixed_function_draws_in_every_view_and_a_blit_in_the_first),
        gl_test(attachments_must_agree),
        gl_test(draws_and_reads_must_suit_the_views),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
