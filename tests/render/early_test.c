/* What a program sees while its work is still running. That work is a draw which takes far longer than the calls that
 * follow it, so a fault that would need it to have finished shows. */
#include <dirent.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/gl_fixture.h"

/* The draw must still be running a moment later, in one try of this many. */
#define TRIES 20

static const float corners[3][2] = {{-1, -1}, {3, -1}, {-1, 3}};

static void use_slow_program(void)
{
    gl_build_program("#version 330\n"
                     "in vec4 position; void main() { gl_Position = position; }",
                     "#version 330\n"
                     "uniform int turns = 20000; out vec4 color;"
                     "void main() {"
                     "    float x = gl_FragCoord.x;"
                     "    for (int i = 0; i < turns; i++) x = sqrt(x + 2);"
                     "    color = vec4(0, x / 2, 0, 1);"
                     "}");
}

static void draw_slowly(void)
{
    glClear(GL_COLOR_BUFFER_BIT);
    gl_draw_rect(-1, -1, 1, 1, 0);
}

static bool is_signalled(GLsync sync)
{
    GLint status = 0;
    glGetSynciv(sync, GL_SYNC_STATUS, 1, NULL, &status);
    return status == GL_SIGNALED;
}

static void fences_queries_and_read_backs_do_not_wait(void **state)
{
    const struct gl_fixture *fixture = *state;
    GLuint query, buffer, available = GL_TRUE, samples;
    use_slow_program();
    glGenQueries(1, &query);
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, buffer);
    glBufferData(GL_PIXEL_PACK_BUFFER, 4, NULL, GL_STREAM_READ);
    bool was_running = false;
    for (int i = 0; i < TRIES && !was_running; i++) {
        glBeginQuery(GL_SAMPLES_PASSED, query);
        draw_slowly();
        glEndQuery(GL_SAMPLES_PASSED);
        glReadPixels(5, 5, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        GLsync sync = glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0);
        EGLSync egl_sync = eglCreateSync(fixture->display, EGL_SYNC_FENCE, NULL);
        eglSwapBuffers(fixture->display, fixture->surface);
        glGetQueryObjectuiv(query, GL_QUERY_RESULT_AVAILABLE, &available);
        was_running = !available && !is_signalled(sync) && glClientWaitSync(sync, 0, 0) == GL_TIMEOUT_EXPIRED &&
                      eglClientWaitSync(fixture->display, egl_sync, 0, 0) == EGL_TIMEOUT_EXPIRED;

        assert_int_equal(eglClientWaitSync(fixture->display, egl_sync, 0, EGL_FOREVER), EGL_CONDITION_SATISFIED);
        assert_int_equal(glClientWaitSync(sync, 0, 0), GL_ALREADY_SIGNALED);
        eglDestroySync(fixture->display, egl_sync);
    }
    assert_true(was_running);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT_NO_WAIT, &samples);
    assert_int_equal(samples, GL_TEST_SIZE * GL_TEST_SIZE);
    assert_memory_equal(glMapBuffer(GL_PIXEL_PACK_BUFFER, GL_READ_ONLY), "\0\xff\0\xff", 4);
}

static void polling_alone_gets_a_result(void **state)
{
    (void)state;
    GLuint query, available = GL_FALSE;
    GLuint64 time = 0;
    use_slow_program();
    glGenQueries(1, &query);
    glBeginQuery(GL_TIME_ELAPSED, query);
    draw_slowly();
    glEndQuery(GL_TIME_ELAPSED);
    while (!available)
        glGetQueryObjectuiv(query, GL_QUERY_RESULT_AVAILABLE, &available);
    glGetQueryObjectui64v(query, GL_QUERY_RESULT, &time);
    assert_true(time > 1000000);
}

/* Leaves a draw from the bound buffer waiting behind the slow one, which made the texture that its vertices read. */
static void draw_behind_slow_work(void)
{
    GLuint texture, framebuffer;
    GLint buffer;
    glGetIntegerv(GL_ARRAY_BUFFER_BINDING, &buffer);
    glCreateTextures(GL_TEXTURE_2D, 1, &texture);
    glTextureStorage2D(texture, 1, GL_RGBA8, GL_TEST_SIZE, GL_TEST_SIZE);
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, texture, 0);
    use_slow_program();
    draw_slowly();

    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glClear(GL_COLOR_BUFFER_BIT);
    glBindTextureUnit(0, texture);
    gl_build_program("#version 330\n"
                     "uniform sampler2D image; in vec4 position; out vec4 tint;"
                     "void main() { gl_Position = position; tint = texelFetch(image, ivec2(1), 0); }",
                     "#version 330\n"
                     "in vec4 tint; out vec4 color; void main() { color = tint; }");
    glBindBuffer(GL_ARRAY_BUFFER, (GLuint)buffer);
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(0);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

static void bind_new_buffer(GLenum target, GLsizeiptr size, const void *data, GLbitfield flags)
{
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferStorage(target, size, data, flags);
}

static void a_flushed_draw_does_not_see_an_unsynchronized_write(void **state)
{
    (void)state;
    bind_new_buffer(GL_ARRAY_BUFFER, sizeof(corners), corners, GL_MAP_WRITE_BIT);
    draw_behind_slow_work();
    glFlush();
    memset(glMapBufferRange(GL_ARRAY_BUFFER, 0, sizeof(corners), GL_MAP_WRITE_BIT | GL_MAP_UNSYNCHRONIZED_BIT), 0,
           sizeof(corners));
    glUnmapBuffer(GL_ARRAY_BUFFER);
    assert_pixel(5, 5, 0, 255, 0, 255);
}

static void a_flushed_draw_does_not_see_an_append(void **state)
{
    (void)state;
    bind_new_buffer(GL_ARRAY_BUFFER, 1 << 20, NULL, GL_DYNAMIC_STORAGE_BIT);
    glBufferSubData(GL_ARRAY_BUFFER, 0, 2 * sizeof(*corners), corners);
    draw_behind_slow_work();
    glFlush();
    glBufferSubData(GL_ARRAY_BUFFER, 2 * sizeof(*corners), sizeof(*corners), corners[2]);
    assert_pixel(5, GL_TEST_SIZE - 5, 0, 0, 0, 0);
}

#define PERSISTENT (GL_MAP_READ_BIT | GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT)

static void a_flushed_draw_does_not_see_a_write_through_a_persistent_mapping(void **state)
{
    (void)state;
    bind_new_buffer(GL_ARRAY_BUFFER, sizeof(corners), corners, PERSISTENT);
    void *mapping = glMapBufferRange(GL_ARRAY_BUFFER, 0, sizeof(corners), PERSISTENT);
    draw_behind_slow_work();
    glFlush();
    memset(mapping, 0, sizeof(corners));
    assert_pixel(5, 5, 0, 255, 0, 255);
}

static void a_read_back_reaches_a_persistent_mapping_at_once(void **state)
{
    (void)state;
    bind_new_buffer(GL_PIXEL_PACK_BUFFER, 4, NULL, PERSISTENT);
    const void *mapping = glMapBufferRange(GL_PIXEL_PACK_BUFFER, 0, 4, PERSISTENT);
    use_slow_program();
    draw_slowly();
    glReadPixels(5, 5, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    assert_memory_equal(mapping, "\0\xff\0\xff", 4);
}

static void what_is_invalidated_after_a_flush_is_kept(void **state)
{
    (void)state;
    float kept[3][2];
    bind_new_buffer(GL_ARRAY_BUFFER, sizeof(corners), corners, GL_MAP_WRITE_BIT);
    draw_behind_slow_work();
    glFlush();
    memset(glMapBufferRange(GL_ARRAY_BUFFER, 0, 8, GL_MAP_WRITE_BIT | GL_MAP_INVALIDATE_BUFFER_BIT), 0, 8);
    glUnmapBuffer(GL_ARRAY_BUFFER);
    glGetBufferSubData(GL_ARRAY_BUFFER, 0, sizeof(kept), kept);
    assert_memory_equal(kept[1], corners[1], 2 * sizeof(*corners));
    assert_pixel(1, 1, 0, 255, 0, 255);
}

static int count_threads(void)
{
    int count = 0;
    DIR *folder = opendir("/proc/self/task");
    for (const struct dirent *entry; (entry = readdir(folder));)
        count += entry->d_name[0] != '.';
    closedir(folder);
    return count;
}

/* It comes first, since the option is read once. */
static void one_thread_is_the_programs_own(void **state)
{
    (void)state;
    pid_t child = fork();
    if (!child) {
        setenv("KILN_THREADS", "1", 1);
        gl_fixture_create((struct gl_fixture_options){.width = 256, .height = 16});
        int before = count_threads();
        use_slow_program();
        draw_slowly();
        _exit(is_signalled(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0)) && count_threads() == before ? 0 : 1);
    }
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
}

int main(void)
{
    setenv("KILN_THREADS", "3", 1);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_thread_is_the_programs_own),
        gl_test(fences_queries_and_read_backs_do_not_wait),
        gl_test(polling_alone_gets_a_result),
        gl_test(a_flushed_draw_does_not_see_an_unsynchronized_write),
        gl_test(a_flushed_draw_does_not_see_an_append),
        gl_test(a_flushed_draw_does_not_see_a_write_through_a_persistent_mapping),
        gl_test(a_read_back_reaches_a_persistent_mapping_at_once),
        gl_test(what_is_invalidated_after_a_flush_is_kept),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
