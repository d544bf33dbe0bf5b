/* Refuses each request for memory that each scene makes, in a process of its own: once alone, and once with all that
 * follow it. The driver must report the failure or make up for it, run the scene properly afterwards, leave older
 * objects as they were, and leak nothing.
 *
 * For sites.py, each refused request gets a line: its scene, the calls that led to it as offsets in this program, a
 * colon, and any fault.
 * Usage: [SCENE=NAME] memory_trials FILE... */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "memory/injector.h"
#include "memory/scene.h"
#include "util/hash_map.h"
#include "winsys/x_server.h"

#define TIME_LIMIT 600

int __lsan_do_recoverable_leak_check(void) __attribute__((weak));
extern const char __executable_start[], etext[];
const char *scene_file;

/* What the processes share. */
static struct {
    struct stack_set requests;
    bool refused[MAX_STACKS];
    uint64_t digest;
    long live_count;
    char fault[256]; /* of the last trial */
} * expected;

static uint64_t digest;
static bool saw_refusal, in_survey, in_trial, leaked;

static struct gl_fixture fixture;
static struct {
    GLuint program, texture, list;
    uint64_t digest;
} witness;

void scene_fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(expected->fault, sizeof(expected->fault), format, arguments);
    va_end(arguments);
    _exit(1);
}

void scene_note(const void *data, size_t size)
{
    digest = digest * 31 + hash_bytes(data, size);
}

void scene_note_pixels(void)
{
    uint8_t pixels[24][24][4] = {0};
    glReadPixels(0, 0, 24, 24, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    scene_note(pixels, sizeof(pixels));
}

void scene_note_refusal(void)
{
    saw_refusal = true;
}

/* A line in the log is how the driver reports what it cannot tell the program. */
void __wrap_log_line(const char *format, ...)
{
    saw_refusal |= strstr(format, "cannot") || strstr(format, "memory");
}

bool scene_ran_out(void)
{
    GLenum error = glGetError();
    if (error && error != GL_OUT_OF_MEMORY && !saw_refusal)
        scene_fail("GL error 0x%x came in place of GL_OUT_OF_MEMORY", error);
    saw_refusal |= error == GL_OUT_OF_MEMORY;
    return error == GL_OUT_OF_MEMORY;
}

__attribute__((noinline)) static uint64_t run(void (*function)(void))
{
    injector_stack_bottom = __builtin_return_address(0);
    digest = 0;
    saw_refusal = false;
    function();
    while (fixture.context && scene_ran_out())
        continue;
    return digest;
}

static void draw_witness(void)
{
    glUseProgram(witness.program);
    glBindTextureUnit(9, witness.texture);
    glCallList(witness.list);
    glUseProgram(0);
    scene_note_pixels();
}

static void make_witness(void)
{
    witness.program = gl_build_program(NULL, "#version 420\nlayout(binding = 9) uniform sampler2D map; out vec4 color;"
                                             "void main() { color = texelFetch(map, ivec2(gl_FragCoord) & 1, 0); }");
    glCreateTextures(GL_TEXTURE_2D, 1, &witness.texture);
    glTextureStorage2D(witness.texture, 1, GL_RGBA8, 2, 2);
    glTextureSubImage2D(witness.texture, 0, 0, 0, 2, 2, GL_RGBA, GL_UNSIGNED_BYTE, "sixteen letters.");
    glNewList(witness.list = glGenLists(1), GL_COMPILE);
    glRectf(-1, -1, 1, 1);
    glEndList();
    witness.digest = run(draw_witness);
    assert_pixel(1, 0, 'e', 'e', 'n', ' ');
}

/* Runs after the driver's own destructors. What is left then is what it keeps for the life of the process. */
__attribute__((destructor(101))) static void check_for_leaks(void)
{
    if (in_survey)
        expected->live_count = injector_live_count;
    leaked = in_trial && injector_live_count > expected->live_count;
    if (leaked && __lsan_do_recoverable_leak_check)
        __lsan_do_recoverable_leak_check();
    if (leaked)
        scene_fail("%ld blocks leaked", injector_live_count - expected->live_count);
}

/* LeakSanitizer is slow, so it only explains a leak that has been counted. */
int __lsan_is_turned_off(void)
{
    return !leaked;
}

static _Noreturn void run_again_and_exit(const struct scene *scene)
{
    if (run(scene->run) != expected->digest || saw_refusal)
        scene_fail("the scene went wrong when it was run again with enough memory");
    if (fixture.context) {
        scene_require(run(draw_witness) == witness.digest);
        gl_fixture_destroy(&fixture);
    }
    exit(0);
}

static _Noreturn void survey(const struct scene *scene)
{
    in_survey = true;
    injector_survey(&expected->requests);
    expected->digest = run(scene->run);
    injector_stop();
    scene_require(!saw_refusal);
    run_again_and_exit(scene);
}

static _Noreturn void try(const struct scene *scene, unsigned request, bool lasting)
{
    in_trial = true;
    injector_aim(&expected->requests.stacks[request], lasting);
    uint64_t seen = run(scene->run);
    expected->refused[request] |= injector_stop();
    if (seen != expected->digest && !saw_refusal)
        scene_fail("the result changed, and no failure was reported");
    run_again_and_exit(scene);
}

/* Like fork, but the parent waits, and notes whether the child succeeded. */
static bool in_child(bool *passed)
{
    fflush(stdout);
    *expected->fault = 0;
    pid_t child = fork();
    int status = 1;
    if (child == 0) {
        alarm(TIME_LIMIT);
        return true;
    }
    *passed = waitpid(child, &status, 0) == child && status == 0;
    if (!*passed && !*expected->fault)
        strcpy(expected->fault, WIFSIGNALED(status) ? strsignal(WTERMSIG(status)) : "it failed");
    return false;
}

static void print_request(const struct scene *scene, const struct stack *stack)
{
    printf("%s", scene->name);
    for (unsigned i = 0; i < STACK_DEPTH; i++) {
        const char *address = stack->frames[i];
        if (address > __executable_start && address < etext)
            printf(" %tx", address - __executable_start - 1);
    }
    printf(":%s\n", expected->fault);
}

static unsigned count_failures(const struct scene *scene)
{
    unsigned first = expected->requests.count, failures = 0;
    bool passed;
    if (in_child(&passed))
        survey(scene);
    if (!passed) {
        print_request(scene, &(struct stack){0});
        return 1;
    }
    for (unsigned request = first; request < expected->requests.count; request++) {
        if (in_child(&passed))
            try(scene, request, false);
        if (passed && in_child(&passed))
            try(scene, request, true);
        if (expected->refused[request] || !passed)
            print_request(scene, &expected->requests.stacks[request]);
        failures += !passed;
    }
    return failures;
}

static unsigned run_scenes(const struct scene *scene)
{
    const char *only = getenv("SCENE");
    unsigned failures = 0;
    for (; scene->name; scene++)
        failures += !only || strstr(only, scene->name) ? count_failures(scene) : 0;
    return failures;
}

int main(int argc, char **argv)
{
    expected = mmap(NULL, sizeof(*expected), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    assert_true(expected != MAP_FAILED);
    setenv("KILN_THREADS", "2", true);
    unsigned failures = 0;
    for (int shares_memory = 1; shares_memory >= 0; shares_memory--) {
        XCloseDisplay(
            x_server_start((char *[]){"-extension", "GLX", shares_memory ? NULL : "-extension", "MIT-SHM", NULL}));
        failures += run_scenes(window_system_scenes);
        x_server_stop();
    }

    fixture = gl_fixture_create((struct gl_fixture_options){.width = 24, .height = 24, .debug = true});
    make_witness();
    failures += run_scenes(gl_scenes);
    for (int i = 1; i < argc; i++)
        failures += run_scenes((struct scene[]){{basename(scene_file = argv[i]), scene_use_file}, {0}});
    return failures != 0;
}
