/* Kiln inside host programs that are awkward in one way each. Each runs in a process of its own, and most draw one
 * scene and compare it with the same scene drawn in an ordinary host. */
#include <fenv.h>
#include <malloc.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/gl_fixture.h"

#define SIZE 200

typedef uint8_t picture[SIZE][SIZE][4];

static struct gl_fixture create_context(void)
{
    return gl_fixture_create((struct gl_fixture_options){.width = SIZE, .height = SIZE});
}

/* Large enough to use the pool, and with sums that overflow, divide by zero and round. */
static void record_scene(void)
{
    gl_build_program("varying vec3 v; void main() { v = gl_Normal / 3.0; gl_Position = ftransform(); }",
                     "varying vec3 v; uniform float zero;"
                     "void main() { gl_FragColor = vec4(sin(v * 40.1), min(1.0 / zero, exp(v.x * 900.0) * 0.3)); }");
    glClearColor(0.1f, 0.3f, 0.7f, 0.9f);
    glClear(GL_COLOR_BUFFER_BIT);
    glLoadIdentity();
    glFrustum(-0.7, 0.7, -0.7, 0.7, 0.9, 7);
    glTranslatef(0, 0, -1.3f);
    for (int i = 0; i < 50; i++) {
        glRotatef(37.3f, 0.1f, 0.3f, 1);
        glBegin(i % 2 ? GL_TRIANGLES : GL_LINE_LOOP);
        glNormal3b((GLbyte)i, 90, -17);
        glVertex3d(-1.1, -0.9, 0.7);
        glNormal3s(1000, (GLshort)(i * 300), 5);
        glVertex3d(0.9, -0.1, -0.3);
        glVertex4d(0.1, 0.3, 0, i % 7 != 0);
        glEnd();
    }
}

static void *draw_scene(void *pixels)
{
    struct gl_fixture fixture = create_context();
    record_scene();
    glReadPixels(0, 0, SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    gl_fixture_destroy(&fixture);
    return NULL;
}

static picture got, expected;

static void compare_with_an_ordinary_host(void)
{
    draw_scene(expected);
    assert_memory_not_equal(expected[SIZE / 2][SIZE / 2], expected[SIZE / 3][SIZE / 3], 4);
    assert_memory_equal(got, expected, sizeof(got));
}

/* The hosts */

static void floating_point_traps_and_rounding(void)
{
    const int traps = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW;
    fesetround(FE_UPWARD);
    bool can_trap = feenableexcept(traps) != -1;
    draw_scene(got);
    assert_int_equal(fegetround(), FE_UPWARD);
    assert_true(!can_trap || fegetexcept() == traps);
    fesetenv(FE_DFL_ENV);
    compare_with_an_ordinary_host();
}

static void a_small_stack(void)
{
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 128 << 10);
    assert_int_equal(pthread_create(&thread, &attributes, draw_scene, got), 0);
    pthread_join(thread, NULL);
    compare_with_an_ordinary_host();
}

static void many_threads_at_once(void)
{
    static picture pictures[6];
    pthread_t threads[6];
    for (int i = 0; i < 6; i++)
        assert_int_equal(pthread_create(&threads[i], NULL, draw_scene, pictures[i]), 0);
    for (int i = 0; i < 6; i++)
        pthread_join(threads[i], NULL);
    draw_scene(expected);
    for (int i = 0; i < 6; i++)
        assert_memory_equal(pictures[i], expected, sizeof(expected));
}

static void exit_with_work_pending(void)
{
    create_context();
    record_scene();
    glFinish();
    record_scene();
}

static void ten_thousand_contexts(void)
{
    struct gl_fixture fixture = create_context();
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

static void a_shader_that_never_ends(void)
{
    setenv("KILN_SHADER_TIMEOUT", "1", 1);
    struct gl_fixture fixture = create_context();
    EGLint attributes[] = {EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, EGL_LOSE_CONTEXT_ON_RESET, EGL_NONE};
    fixture.context = eglCreateContext(fixture.display, fixture.config, EGL_NO_CONTEXT, attributes);
    gl_fixture_make_current(&fixture);
    gl_build_program(
        NULL, "uniform float step; void main() { float x = 0.0; while (x < 1.0) x += step; gl_FragColor = vec4(x); }");
    glRectf(-1, -1, 1, 1);
    glFinish();
    assert_int_equal(glGetGraphicsResetStatus(), GL_GUILTY_CONTEXT_RESET);
    glClear(GL_COLOR_BUFFER_BIT);
    assert_gl_error(GL_CONTEXT_LOST);
    draw_scene(got);
    compare_with_an_ordinary_host();
}

static long peak_kilobytes(void)
{
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
}

static void a_huge_framebuffer_with_no_attachments(void)
{
    create_context();
    record_scene();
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
    create_context();
    record_scene();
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

/* This process never makes a context, so each child reads the options afresh. */
static void run_host(void **state)
{
    fflush(NULL);
    pid_t child = fork();
    if (!child) {
        setenv("CMOCKA_TEST_ABORT", "1", 1);
        setenv("KILN_THREADS", "3", 1);
        signal(SIGFPE, SIG_DFL);
        signal(SIGSEGV, SIG_DFL);
        ((void (*)(void)) * state)();
        exit(0);
    }
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
}

#define host_test(host)                                                       \
    {                                                                         \
        .name = #host, .test_func = run_host, .initial_state = (void *)(host) \
    }

int main(void)
{
    const struct CMUnitTest tests[] = {
        host_test(floating_point_traps_and_rounding),
        host_test(a_small_stack),
        host_test(many_threads_at_once),
        host_test(exit_with_work_pending),
        host_test(ten_thousand_contexts),
        host_test(a_shader_that_never_ends),
        host_test(a_huge_framebuffer_with_no_attachments),
        host_test(textures_streamed_without_a_flush),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
