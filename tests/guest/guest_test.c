/* Kiln inside host programs that are awkward in one way each. */
#include <fenv.h>
#include <locale.h>
#include <malloc.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "guest/host.h"

static picture got;

static void floating_point_traps_and_rounding(void)
{
    const int traps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
    fesetround(FE_UPWARD);
    bool can_trap = feenableexcept(traps) != -1;
    host_draw_scene(got);
    assert_int_equal(fegetround(), FE_UPWARD);
    assert_true(!can_trap || fegetexcept() == traps);
    fesetenv(FE_DFL_ENV);
    host_check_picture(got);
}

static void a_small_stack(void)
{
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 128 << 10);
    assert_int_equal(pthread_create(&thread, &attributes, host_draw_scene, got), 0);
    pthread_join(thread, NULL);
    host_check_picture(got);
}

static void many_threads_at_once(void)
{
    static picture pictures[6];
    pthread_t threads[6];
    for (int i = 0; i < 6; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, host_draw_scene, pictures[i]), 0);
    for (int i = 0; i < 6; i++)
        pthread_join(threads[i], NULL);
    for (int i = 0; i < 6; i++)
        host_check_picture(pictures[i]);
}

struct sharer {
    EGLContext share;
    GLuint program, texture, buffer;
    pthread_t thread;
};

/* It makes and deletes objects in the shared tables, while it draws with those that all the threads use. */
static void *draw_with_shared_objects(void *data)
{
    const struct sharer *sharer = data;
    struct gl_fixture fixture = gl_fixture_create((struct gl_fixture_options){.share = sharer->share});
    glUseProgram(sharer->program);
    glBindTextureUnit(0, sharer->texture);
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, sharer->buffer);
    for (int i = 0; i < 100; i++) {
        GLuint own;
        glCreateTextures(GL_TEXTURE_2D, 1, &own);
        glTextureStorage2D(own, 1, GL_RGBA8, 8, 8);
        glClearTexImage(own, 0, GL_RGBA, GL_UNSIGNED_BYTE, (uint8_t[]){0, 0, (uint8_t)i, 0});
        glBindTextureUnit(1, own);
        glTextureParameteri(own, GL_TEXTURE_MAG_FILTER, i % 2 ? GL_LINEAR : GL_NEAREST);
        gl_draw_rect(-1, -1, 1, 1, 0);
        glDeleteTextures(1, &own);
        assert_pixel(5, 7, 40, 255, i, 0);
    }
    assert_gl_error(GL_NO_ERROR);
    gl_fixture_destroy(&fixture);
    return NULL;
}

static void many_threads_that_share_objects(void)
{
    struct sharer sharers[6], common = {.share = host_create_context().context};
    common.program = gl_build_program(
        NULL,
        "#version 420\n layout(binding = 0) uniform sampler2D images[2]; uniform Block { vec4 tint; };"
        "out vec4 color; void main() { color = tint + texture(images[0], vec2(0)) + texture(images[1], vec2(0)); }");
    glCreateTextures(GL_TEXTURE_2D, 1, &common.texture);
    glTextureStorage2D(common.texture, 1, GL_RGBA8, 100, 100);
    glClearTexImage(common.texture, 0, GL_RGBA, GL_UNSIGNED_BYTE, (uint8_t[]){40, 0, 0, 0});
    glCreateBuffers(1, &common.buffer);
    glNamedBufferData(common.buffer, 16, (float[]){0, 1, 0, 0}, GL_STATIC_DRAW);
    glFinish();
    for (int i = 0; i < 6; i++) {
        sharers[i] = common;
        assert_int_equal(pthread_create(&sharers[i].thread, NULL, draw_with_shared_objects, &sharers[i]), 0);
    }
    for (int i = 0; i < 6; i++)
        pthread_join(sharers[i].thread, NULL);
}

static void a_fork_with_work_pending(void)
{
    host_create_context();
    host_record_scene();
    glFinish();
    host_record_scene();
    int status;
    pid_t child = fork();
    if (!child) {
#ifndef __SANITIZE_THREAD__ /* which lets no such child start threads */
        host_check_scene();
        assert_int_equal(host_count_workers(), 2);
#endif
        _exit(0);
    }
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
    glReadPixels(0, 0, SCENE_SIZE, SCENE_SIZE, GL_RGBA, GL_UNSIGNED_BYTE, got);
    host_check_picture(got);
}

static atomic_bool forks_are_done;

static void *open_and_close(void *display)
{
    while (!forks_are_done) {
        eglInitialize(display, NULL, NULL);
        eglTerminate(display);
    }
    return NULL;
}

static void forks_while_a_thread_opens_a_display(void)
{
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
    assert_true(eglInitialize(display, NULL, NULL));
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, open_and_close, display), 0);
    for (int i = 0; i < 100; i++) {
        int status;
        pid_t child = fork();
        if (!child) {
            alarm(60);
            _exit(!eglInitialize(display, NULL, NULL));
        }
        assert_int_equal(waitpid(child, &status, 0), child);
        assert_int_equal(status, 0);
    }
    forks_are_done = true;
    pthread_join(thread, NULL);
}

static void exit_with_work_pending(void)
{
    host_create_context();
    host_record_scene();
    glFinish();
    host_record_scene();
}

static void ten_thousand_contexts(void)
{
    struct gl_fixture fixture = host_create_context();
    size_t settled = 0;
    for (int i = 0; i < 10000; i++) {
        EGLContext context =
            eglCreateContext(fixture.display, fixture.config, i % 2 ? fixture.context : EGL_NO_CONTEXT, NULL);
        assert_true(eglMakeCurrent(fixture.display, fixture.surface, fixture.surface, context));
        if (i % 50 == 0)
            glRectf(0, 0, 0.1f, 0.1f);
        gl_fixture_make_current(&fixture);
        eglDestroyContext(fixture.display, context);
        if (i == 100)
            settled = mallinfo2().uordblks;
    }
    assert_true(mallinfo2().uordblks <= settled + 32768);
}

/* Numbers are read from GLSL, from assembly programs and from options, and written in the version string. */
static void a_decimal_comma(void)
{
    char folder[] = "/tmp/kiln-locale-XXXXXX";
    assert_non_null(mkdtemp(folder));
    setenv("LOCPATH", folder, 1);
    int made = system("localedef -i de_DE -f ISO-8859-1 $LOCPATH/de_DE");
    const char *locale = setlocale(LC_ALL, "de_DE");
    assert_true(system("rm -r $LOCPATH") == 0 && made == 0 && locale);
    assert_true(strtod("0,5", NULL) == 0.5);

    setenv("MESA_GL_VERSION_OVERRIDE", "4.5COMPAT", 1);
    host_check_scene();
    host_create_context();
    assert_memory_equal(glGetString(GL_VERSION), "4.5 ", 4);
    static const char program[] = "!!ARBfp1.0 MOV result.color, {0.2, 0.4, 6.0e-1, .8}; END";
    glProgramStringARB(GL_FRAGMENT_PROGRAM_ARB, GL_PROGRAM_FORMAT_ASCII_ARB, sizeof(program) - 1, program);
    glEnable(GL_FRAGMENT_PROGRAM_ARB);
    glRectf(-1, -1, 1, 1);
    assert_pixel(1, 1, 51, 102, 153, 204);
    assert_true(strtod("0,5", NULL) == 0.5);
}

static long peak_kilobytes(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
#ifdef __SANITIZE_THREAD__ /* which keeps two bytes of its own for each */
    usage.ru_maxrss /= 3;
#endif
    return usage.ru_maxrss;
}

static void a_huge_framebuffer_with_no_attachments(void)
{
    host_create_context();
    host_record_scene();
    glFinish();
    long before = peak_kilobytes();
    GLuint framebuffer, query, samples;
    glCreateFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferParameteri(GL_FRAMEBUFFER, GL_FRAMEBUFFER_DEFAULT_WIDTH, 10000);
    glFramebufferParameteri(GL_FRAMEBUFFER, GL_FRAMEBUFFER_DEFAULT_HEIGHT, 10000);
    glViewport(0, 0, 10000, 10000);
    glLoadIdentity();
    glGenQueries(1, &query);
    glBeginQuery(GL_SAMPLES_PASSED, query);
    glRectf(-1, -1, 1, 1);
    glEndQuery(GL_SAMPLES_PASSED);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &samples);
    assert_int_equal(samples, 10000 * 10000);
    assert_in_range(peak_kilobytes() - before, 0, 8 << 10);
}

static void textures_streamed_without_a_flush(void)
{
    host_create_context();
    host_record_scene();
    glFinish();
    long before = peak_kilobytes();
    glUseProgram(0);
    glEnable(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    static uint8_t texels[512][512][4];
    for (int i = 0; i < 300; i++) {
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 512, 512, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels);
        glRectf(0, 0, 0.01f, 0.01f);
    }
    assert_in_range(peak_kilobytes() - before, 0, 64 << 10);
}

enum { PATCHES = 400, POINTS_IN_A_PATCH = 65 * 65 };

/* Each patch becomes 2 MB of points, which cover the window in a red that is its number, modulo 256. */
static void use_lavish_tessellation(void)
{
    GLuint program = gl_link_program((GLuint[]){
        gl_build_shader(GL_VERTEX_SHADER, "#version 430\n void main() {}"),
        gl_build_shader(GL_TESS_EVALUATION_SHADER,
                        "#version 430\n layout(quads, point_mode) in; flat out int number; out vec4 ballast[24];"
                        "void main() { gl_Position = vec4(gl_TessCoord.xy * 2.0 - 1.0, 0, 1); number = gl_PrimitiveID;"
                        "for (int i = 0; i < 24; i++) ballast[i] = vec4(0); }"),
        gl_build_shader(GL_FRAGMENT_SHADER, "#version 430\n flat in int number; in vec4 ballast[24]; out vec4 color;"
                                            "void main() { color = vec4(float(number % 256) / 255.0, 0, 0, 1);"
                                            "for (int i = 0; i < 24; i++) color += ballast[i]; }"),
        0});
    glTransformFeedbackVaryings(program, 1, (const char *[]){"number"}, GL_INTERLEAVED_ATTRIBS);
    glLinkProgram(program);
    glPatchParameteri(GL_PATCH_VERTICES, 1);
    glPatchParameterfv(GL_PATCH_DEFAULT_OUTER_LEVEL, (const GLfloat[]){64, 64, 64, 64});
    glPatchParameterfv(GL_PATCH_DEFAULT_INNER_LEVEL, (const GLfloat[]){64, 64});
}

static void lavish_tessellation_is_drawn_in_order_and_in_little_memory(void)
{
    gl_fixture_create((struct gl_fixture_options){0});
    use_lavish_tessellation();
    long before = peak_kilobytes();
    glDrawArrays(GL_PATCHES, 0, PATCHES);
    glEnable(GL_SCISSOR_TEST);
    glScissor(0, 0, 8, 8);
    glClear(GL_COLOR_BUFFER_BIT);
    assert_rect(0, 0, 8, 8, 0, 0, 0, 0);
    assert_rect(8, 8, 48, 48, (PATCHES - 1) % 256, 0, 0, 255);
    assert_in_range(peak_kilobytes() - before, 0, 256 << 10);

    GLuint buffer;
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, sizeof(GLint[PATCHES][POINTS_IN_A_PATCH]), NULL, GL_STREAM_READ);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_PATCHES, 0, PATCHES);
    glEndTransformFeedback();
    const GLint *numbers = glMapNamedBuffer(buffer, GL_READ_ONLY);
    for (int i = 0; i < PATCHES * POINTS_IN_A_PATCH; i++)
        assert_int_equal(numbers[i], i / POINTS_IN_A_PATCH);
}

/* The strip goes to and fro in one pixel, each step of which counts, and then along the bottom row. */
static void a_long_stippled_strip_keeps_its_count_in_little_memory(void)
{
    enum { STEPS = 1000004 };
    gl_fixture_create((struct gl_fixture_options){0});
    gl_build_program("#version 130\n void main() { float x = gl_VertexID > 1000004 ? 64.0 : float(gl_VertexID % 2);"
                     "gl_Position = vec4(vec2(x + 0.5, 0.5) / 32.0 - 1.0, 0, 1); }",
                     "void main() { gl_FragColor = vec4(1); }");
    glEnable(GL_LINE_STIPPLE);
    glLineStipple(1, 0x00ff);
    long before = peak_kilobytes();
    glDrawArrays(GL_LINE_STRIP, 0, STEPS + 2);
    for (int x = 2; x < 60; x++) {
        int shade = (STEPS + x) % 16 < 8 ? 255 : 0;
        assert_pixel(x, 0, shade, shade, shade, shade);
    }
    assert_in_range(peak_kilobytes() - before, 0, 128 << 10);
}

int main(int argc, char **argv)
{
    /* glibc counts the blocks that each thread has freed and keeps at hand as in use, and the workers free many. */
    if (argc && !getenv("GLIBC_TUNABLES") && !setenv("GLIBC_TUNABLES", "glibc.malloc.tcache_count=0", 1))
        execv("/proc/self/exe", argv);
    const struct CMUnitTest tests[] = {
        host_test(floating_point_traps_and_rounding),
        host_test(a_small_stack),
        host_test(many_threads_at_once),
        host_test(many_threads_that_share_objects),
        host_test(a_fork_with_work_pending),
        host_test(forks_while_a_thread_opens_a_display),
        host_test(exit_with_work_pending),
        host_test(ten_thousand_contexts),
        host_test(a_decimal_comma),
        host_test(a_huge_framebuffer_with_no_attachments),
        host_test(textures_streamed_without_a_flush),
        host_test(a_long_stippled_strip_keeps_its_count_in_little_memory),
        host_test(lavish_tessellation_is_drawn_in_order_and_in_little_memory),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
