#include "guest/host.h"

#include <glob.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

static picture *ordinary;

struct gl_fixture host_create_context(void)
{
    return gl_fixture_create((struct gl_fixture_options){.width = SCENE_SIZE, .height = SCENE_SIZE});
}

void host_record_scene(void)
{
    GLint program;
    glGetIntegerv(GL_CURRENT_PROGRAM, &program);
    if (!program)
        gl_build_program(
            "varying vec3 v; void main() { v = gl_Normal / 3.0; gl_Position = ftransform(); }",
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

void *host_draw_scene(void *pixels)
{
    struct gl_fixture fixture = host_create_context();
    host_record_scene();
    glReadPixels(0, 0, SCENE_SIZE, SCENE_SIZE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    gl_fixture_destroy(&fixture);
    return NULL;
}

void host_check_picture(picture pixels)
{
    assert_memory_not_equal(pixels[SCENE_SIZE / 2][SCENE_SIZE / 2], pixels[SCENE_SIZE / 3][SCENE_SIZE / 3], 4);
    assert_int_equal(memcmp(pixels, ordinary, sizeof(picture)), 0);
}

void host_check_scene(void)
{
    static picture pixels;
    host_draw_scene(pixels);
    host_check_picture(pixels);
}

static const char *read_start(int file)
{
    static char text[8192];
    ssize_t size = pread(file, text, sizeof(text) - 1, 0);
    text[size > 0 ? size : 0] = 0;
    return text;
}

void host_expect_line(const char *words)
{
    const char *said = read_start(STDERR_FILENO);
    if (!strstr(said, words) || strchr(said, '\n') != said + strlen(said) - 1)
        fail_msg("expected one line with `%s'", words);
    assert_int_equal(ftruncate(STDERR_FILENO, 0), 0);
    lseek(STDERR_FILENO, 0, SEEK_SET);
}

int host_count_workers(void)
{
    glob_t names;
    int count = 0;
    assert_int_equal(glob("/proc/self/task/*/comm", 0, NULL, &names), 0);
    for (size_t i = 0; i < names.gl_pathc; i++) {
        FILE *file = fopen(names.gl_pathv[i], "r");
        count += file && !strcmp(read_start(fileno(file)), "kiln\n");
        if (file)
            fclose(file);
    }
    globfree(&names);
    return count;
}

static void run_child(void (*host)(void))
{
    int errors = memfd_create("standard error", 0), status;
    fflush(NULL);
    pid_t child = fork();
    if (!child) {
        dup2(errors, STDERR_FILENO);
        setenv("CMOCKA_TEST_ABORT", "1", 1);
        setenv("KILN_THREADS", "3", 1);
        signal(SIGFPE, SIG_DFL);
        signal(SIGSEGV, SIG_DFL);
        signal(SIGBUS, SIG_DFL);
        host();
        exit(0);
    }
    assert_int_equal(waitpid(child, &status, 0), child);
    const char *said = read_start(errors);
    close(errors);
    if (status || *said)
        fail_msg("the host ended with status 0x%x, and said:\n%s", status, said);
}

static void draw_ordinarily(void)
{
    host_draw_scene(ordinary);
}

void host_run(void **state)
{
    if (!ordinary) {
        ordinary = mmap(NULL, sizeof(picture), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
        run_child(draw_ordinarily);
    }
    run_child((void (*)(void)) * state);
}
