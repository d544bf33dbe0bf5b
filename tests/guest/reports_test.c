/* What Kiln tells a program of its own faults: shaders that never end, GL errors, and what would break on a GPU. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "guest/host.h"

/* Shaders that never end */

static GLuint build_stage(GLenum stage, GLenum endless, const char *layout, const char *body)
{
    char source[512];
    snprintf(source, sizeof(source),
             "#version 430\n %s uniform float zero; void main() { float x = %d; while (x < 1.0) x += zero; %s }",
             layout, stage != endless, body);
    return gl_build_shader(stage, source);
}

static void run_stages(GLenum endless)
{
    if (endless == GL_COMPUTE_SHADER) {
        gl_link_program((GLuint[]){
            build_stage(endless, endless, "layout(local_size_x = 64) in; buffer B { float y; };", "barrier(); y = x;"),
            0});
        glDispatchCompute(1000, 1000, 1);
        return;
    }
    gl_link_program((GLuint[]){
        build_stage(GL_VERTEX_SHADER, endless, "", "gl_Position = vec4(x);"),
        build_stage(GL_TESS_CONTROL_SHADER, endless, "layout(vertices = 1) out;",
                    "for (int i = 0; i < 3; i++) gl_TessLevelOuter[i] = x * gl_in[0].gl_Position.x;"),
        build_stage(GL_TESS_EVALUATION_SHADER, endless, "layout(triangles) in;",
                    "gl_Position = vec4(gl_TessCoord, x);"),
        build_stage(GL_GEOMETRY_SHADER, endless, "layout(triangles) in; layout(triangle_strip, max_vertices = 3) out;",
                    "for (int i = 0; i < 3; i++) { gl_Position = gl_in[i].gl_Position * x; EmitVertex(); }"),
        build_stage(GL_FRAGMENT_SHADER, endless, "out vec4 color;", "color = vec4(x);"), 0});
    glDrawArrays(GL_PATCHES, 0, 30000);
}

static void create_impatient_context(void)
{
    setenv("KILN_SHADER_TIMEOUT", "1", 1);
    gl_fixture_create((struct gl_fixture_options){.width = SCENE_SIZE, .height = SCENE_SIZE, .robust = true});
}

/* There are many invocations, and the time limit is not theirs each. Other contexts go on. */
static void expect_loss(const char *words)
{
    glFinish();
    host_expect_line(words);
    assert_int_equal(glGetGraphicsResetStatus(), GL_GUILTY_CONTEXT_RESET);
    glGetError();
    glClear(GL_COLOR_BUFFER_BIT);
    assert_gl_error(GL_CONTEXT_LOST);
    host_check_scene();
}

#define ENDLESS(name, stage, words)                                \
    static void an_endless_##name##_shader(void)                   \
    {                                                              \
        create_impatient_context();                                \
        run_stages(stage);                                         \
        expect_loss("a " words " shader ran past the time limit"); \
    }
ENDLESS(vertex, GL_VERTEX_SHADER, "vertex")
ENDLESS(control, GL_TESS_CONTROL_SHADER, "tessellation control")
ENDLESS(evaluation, GL_TESS_EVALUATION_SHADER, "tessellation evaluation")
ENDLESS(geometry, GL_GEOMETRY_SHADER, "geometry")
ENDLESS(fragment, GL_FRAGMENT_SHADER, "fragment")
ENDLESS(compute, GL_COMPUTE_SHADER, "compute")

static void an_endless_loop_around_a_barrier(void)
{
    create_impatient_context();
    gl_link_program((GLuint[]){gl_build_shader(GL_COMPUTE_SHADER,
                                               "#version 430\n layout(local_size_x = 32) in; buffer B { float y; };"
                                               "void main() { for (;;) { y += 1.0; barrier(); } }"),
                               0});
    glDispatchCompute(1000, 1000, 1);
    expect_loss("a compute shader ran past the time limit");
}

static void an_endless_tree_of_calls(void)
{
    char source[4096] = "#version 430\n layout(local_size_x = 1) in; buffer B { float y; }; void f0() { y += 1.0; }";
    for (int i = 1; i <= 60; i++)
        sprintf(source + strlen(source), "void f%d() { f%d(); f%d(); }", i, i - 1, i - 1);
    sprintf(source + strlen(source), "void main() { f60(); }");
    create_impatient_context();
    gl_link_program((GLuint[]){gl_build_shader(GL_COMPUTE_SHADER, source), 0});
    glDispatchCompute(1000, 1000, 1);
    expect_loss("a compute shader ran past the time limit");
}

/* KILN_DEBUG */

/* Standard error and the debug log each have that one message. */
static void expect_message(GLenum expected_type, const char *line, const char *words)
{
    char text[512];
    GLenum types[2];
    host_expect_line(line);
    assert_int_equal(glGetDebugMessageLog(2, sizeof(text), NULL, types, NULL, NULL, NULL, text), 1);
    assert_int_equal(types[0], expected_type);
    assert_non_null(strstr(text, words));
}

static void errors_are_silent_unless_asked_for(void)
{
    unsetenv("KILN_DEBUG");
    host_create_context();
    glScissorIndexed(16, 0, 0, 1, 1);
    assert_gl_error(GL_INVALID_VALUE);
}

static void errors_name_the_function_the_argument_and_the_rule(void)
{
    setenv("KILN_DEBUG", "errors", 1);
    gl_fixture_create((struct gl_fixture_options){.debug = true});
    glScissorIndexed(16, 0, 0, 1, 1);
    expect_message(GL_DEBUG_TYPE_ERROR, "kiln: GL_INVALID_VALUE in glScissorIndexed: index is 16, the largest is 15",
                   "index is 16");
    glBindTexture(GL_LINEAR, 0);
    expect_message(GL_DEBUG_TYPE_ERROR, "GL_INVALID_ENUM in glBindTexture: target", "GL_LINEAR");
}

static void expect_report(const char *words)
{
    for (int i = 0; i < 3; i++)
        glDrawElements(GL_POINTS, 2, GL_UNSIGNED_BYTE, NULL);
    if (words)
        expect_message(GL_DEBUG_TYPE_UNDEFINED_BEHAVIOR, words, words);
    assert_int_equal(glGetDebugMessageLog(1, 0, NULL, NULL, NULL, NULL, NULL, NULL), 0);
    assert_gl_error(GL_NO_ERROR);
}

/* Leaves a sound draw of two points, with a texture that has one level of the two that it needs for mipmapping. */
static void set_up_strictly(const void *texels)
{
    setenv("KILN_DEBUG", "strict", 1);
    gl_fixture_create((struct gl_fixture_options){.debug = true});
    glBindBuffer(GL_ARRAY_BUFFER, 1);
    glBufferData(GL_ARRAY_BUFFER, 16, (float[4]){0}, GL_STATIC_DRAW);
    glVertexPointer(2, GL_FLOAT, 0, NULL);
    glEnableClientState(GL_VERTEX_ARRAY);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, 2);
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, 2, "\0\1", GL_STATIC_DRAW);
    glBindTexture(GL_TEXTURE_2D, 1);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    expect_report(NULL);
    gl_build_program(NULL, "uniform sampler2D image; void main() { gl_FragColor = texture2D(image, vec2(0.5)); }");
}

static void an_incomplete_texture(void)
{
    set_up_strictly("texels..");
    expect_report(NULL);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    expect_report("glDrawElements: a shader samples an incomplete texture");
}

static void a_texture_never_written(void)
{
    set_up_strictly(NULL);
    expect_report("never been written");
}

static void a_feedback_loop(void)
{
    set_up_strictly("texels..");
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, 1, 0);
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    expect_report(NULL);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    expect_report("feedback loop");
}

static void a_level_below_the_base(void)
{
    set_up_strictly("texels..");
    glTexImage2D(GL_TEXTURE_2D, 1, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, "red");
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, 1);
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, 1, 0);
    expect_report("below its base level");
}

static void indices_outside_their_buffers(void)
{
    set_up_strictly("texels..");
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, 2, "\0\2", GL_STATIC_DRAW);
    expect_report("a vertex is read from outside its buffer");
    glBufferData(GL_ELEMENT_ARRAY_BUFFER, 1, "", GL_STATIC_DRAW);
    expect_report("outside the element array buffer");
}

static void faults_of_a_dispatch(void)
{
    set_up_strictly(NULL);
    gl_link_program((GLuint[]){
        build_stage(GL_COMPUTE_SHADER, 0, "layout(local_size_x = 1) in; uniform sampler2D image; buffer B { vec4 y; };",
                    "y = texture(image, vec2(x));"),
        0});
    glDispatchCompute(1, 1, 1);
    expect_message(GL_DEBUG_TYPE_UNDEFINED_BEHAVIOR, "glDispatchCompute", "never been written");
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glDispatchCompute(1, 1, 1);
    expect_message(GL_DEBUG_TYPE_UNDEFINED_BEHAVIOR, "glDispatchCompute", "incomplete");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        host_test(an_endless_vertex_shader),
        host_test(an_endless_control_shader),
        host_test(an_endless_evaluation_shader),
        host_test(an_endless_geometry_shader),
        host_test(an_endless_fragment_shader),
        host_test(an_endless_compute_shader),
        host_test(an_endless_loop_around_a_barrier),
        host_test(an_endless_tree_of_calls),
        host_test(errors_are_silent_unless_asked_for),
        host_test(errors_name_the_function_the_argument_and_the_rule),
        host_test(an_incomplete_texture),
        host_test(a_texture_never_written),
        host_test(a_feedback_loop),
        host_test(a_level_below_the_base),
        host_test(indices_outside_their_buffers),
        host_test(faults_of_a_dispatch),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
