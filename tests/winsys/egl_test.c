/* EGL with no window system. */
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/gl_fixture.h"

#define assert_egl_fails(call, error)           \
    do {                                        \
        assert_false(call);                     \
        assert_int_equal(eglGetError(), error); \
    } while (0)

static EGLint attribute_of_best(EGLDisplay display, const EGLint *wanted, EGLint attribute)
{
    EGLConfig config;
    EGLint count, value;
    assert_true(eglChooseConfig(display, wanted, &config, 1, &count) && count == 1);
    assert_true(eglGetConfigAttrib(display, config, attribute, &value));
    return value;
}

static void the_default_display_is_headless_without_a_server(void **state)
{
    (void)state;
    unsetenv("DISPLAY");
    setenv("WAYLAND_DISPLAY", "/nonexistent", 1);
    EGLDisplay display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    assert_egl_fails(eglQueryString(display, EGL_VENDOR), EGL_NOT_INITIALIZED);
    EGLint major, minor;
    assert_true(eglInitialize(display, &major, &minor) && major == 1 && minor == 5);
    assert_int_equal(
        attribute_of_best(display, (EGLint[]){EGL_SURFACE_TYPE, 0, EGL_NONE}, EGL_SURFACE_TYPE) & EGL_WINDOW_BIT, 0);
    assert_true(eglTerminate(display));
}

static void configs_sort_as_the_specification_says(void **state)
{
    EGLDisplay display = ((struct gl_fixture *)*state)->display;
#define BEST(attribute, ...) \
    attribute_of_best(display, (EGLint[]){EGL_SURFACE_TYPE, 0, __VA_ARGS__, EGL_NONE}, attribute)
    assert_int_equal(BEST(EGL_BUFFER_SIZE, EGL_LEVEL, 0), 16);
    assert_int_equal(BEST(EGL_BUFFER_SIZE, EGL_RED_SIZE, 1), 24);
    assert_int_equal(BEST(EGL_RED_SIZE, EGL_RED_SIZE, 9), 10);
    assert_int_equal(BEST(EGL_DEPTH_SIZE, EGL_DEPTH_SIZE, 1), 16);
    assert_int_equal(BEST(EGL_SAMPLES, EGL_SAMPLES, 5), 8);
    assert_int_equal(BEST(EGL_CONFIG_ID, EGL_CONFIG_ID, 7, EGL_RED_SIZE, 99), 7);
    assert_int_equal(BEST(EGL_RED_SIZE, EGL_COLOR_COMPONENT_TYPE_EXT, EGL_COLOR_COMPONENT_TYPE_FLOAT_EXT), 16);
    EGLint count;
    assert_egl_fails(eglChooseConfig(display, (EGLint[]){EGL_WIDTH, 1, EGL_NONE}, NULL, 0, &count), EGL_BAD_ATTRIBUTE);
}

static void every_config_clears_its_pbuffer(void **state)
{
    EGLDisplay display = ((struct gl_fixture *)*state)->display;
    EGLConfig configs[256];
    EGLint count;
    assert_true(eglGetConfigs(display, configs, 256, &count) && count > 0);
    EGLContext context = eglCreateContext(display, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, NULL);
    for (EGLint i = 0; i < count; i++) {
        EGLSurface surface =
            eglCreatePbufferSurface(display, configs[i], (EGLint[]){EGL_WIDTH, 5, EGL_HEIGHT, 3, EGL_NONE});
        assert_true(eglMakeCurrent(display, surface, surface, context));
        EGLint claimed, actual;
        eglGetConfigAttrib(display, configs[i], EGL_SAMPLES, &claimed);
        glGetIntegerv(GL_SAMPLES, &actual);
        assert_int_equal(actual, claimed);
        glClearColor(1, 0, 1, 1);
        glClear(GL_COLOR_BUFFER_BIT);
        assert_rect(0, 0, 5, 3, 255, 0, 255, 255);
        eglDestroySurface(display, surface);
    }
    eglDestroyContext(display, context);
    eglReleaseThread();
}

static void wild_handles_are_errors(void **state)
{
    struct gl_fixture *gl = *state;
    void *wild = &wild;
    EGLint value;
    assert_egl_fails(eglTerminate(wild), EGL_BAD_DISPLAY);
    assert_egl_fails(eglGetConfigAttrib(gl->display, (char *)gl->config + 1, EGL_RED_SIZE, &value), EGL_BAD_CONFIG);
    assert_egl_fails(eglMakeCurrent(gl->display, gl->surface, gl->surface, gl->surface), EGL_BAD_CONTEXT);
    assert_egl_fails(eglMakeCurrent(gl->display, wild, wild, gl->context), EGL_BAD_SURFACE);
    assert_egl_fails(eglMakeCurrent(gl->display, gl->surface, EGL_NO_SURFACE, gl->context), EGL_BAD_MATCH);
    assert_egl_fails(eglDestroySync(gl->display, wild), EGL_BAD_PARAMETER);
    assert_ptr_equal(eglGetCurrentContext(), gl->context);
}

static void impossible_contexts_and_surfaces_are_refused(void **state)
{
    struct gl_fixture *gl = *state;
#define CONTEXT(...) eglCreateContext(gl->display, gl->config, EGL_NO_CONTEXT, (EGLint[]){__VA_ARGS__, EGL_NONE})
#define PBUFFER(...) eglCreatePbufferSurface(gl->display, gl->config, (EGLint[]){__VA_ARGS__, EGL_NONE})
    assert_egl_fails(CONTEXT(EGL_CONTEXT_MAJOR_VERSION, 4, EGL_CONTEXT_MINOR_VERSION, 7), EGL_BAD_MATCH);
    assert_egl_fails(CONTEXT(EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE, EGL_TRUE), EGL_BAD_MATCH);
    assert_egl_fails(CONTEXT(EGL_CONTEXT_FLAGS_KHR, 0x80), EGL_BAD_ATTRIBUTE);
    assert_egl_fails(PBUFFER(EGL_WIDTH, -1), EGL_BAD_PARAMETER);
    assert_egl_fails(PBUFFER(EGL_WIDTH, 1 << 20), EGL_BAD_ALLOC);
    assert_egl_fails(PBUFFER(EGL_TEXTURE_TARGET, EGL_TEXTURE_2D), EGL_BAD_MATCH);
}

static void a_later_version_stands_for_3_1_as_the_core_profile(void **state)
{
    const struct gl_fixture *gl = *state;
    static const EGLint wanted[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 1, EGL_NONE};
    EGLContext context = eglCreateContext(gl->display, gl->config, EGL_NO_CONTEXT, wanted);
    assert_true(eglMakeCurrent(gl->display, gl->surface, gl->surface, context));
    GLint profile = 0;
    glGetIntegerv(GL_CONTEXT_PROFILE_MASK, &profile);
    assert_int_equal(profile, GL_CONTEXT_CORE_PROFILE_BIT);
    gl_fixture_make_current(gl);
    assert_true(eglDestroyContext(gl->display, context));
}

static void what_is_current_outlives_its_handles(void **state)
{
    struct gl_fixture *gl = *state;
    assert_true(eglTerminate(gl->display));
    glClearColor(0, 1, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    assert_pixel(1, 1, 0, 255, 0, 255);
    assert_true(eglInitialize(gl->display, NULL, NULL));
    assert_egl_fails(eglDestroyContext(gl->display, gl->context), EGL_BAD_CONTEXT);
}

static void *clear_to_blue(void *fixture)
{
    struct gl_fixture *gl = fixture;
    if (!eglMakeCurrent(gl->display, gl->surface, gl->surface, gl->context))
        return (void *)(intptr_t)eglGetError();
    glClearColor(0, 0, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    return (void *)(intptr_t)EGL_SUCCESS;
}

static intptr_t on_another_thread(void *(*function)(void *), void *argument)
{
    pthread_t thread;
    void *result;
    assert_int_equal(pthread_create(&thread, NULL, function, argument), 0);
    pthread_join(thread, &result);
    return (intptr_t)result;
}

static void a_context_moves_between_threads_one_at_a_time(void **state)
{
    assert_int_equal(on_another_thread(clear_to_blue, *state), EGL_BAD_ACCESS);
    eglReleaseThread();
    assert_int_equal(on_another_thread(clear_to_blue, *state), EGL_SUCCESS);
    gl_fixture_make_current(*state);
    assert_pixel(0, 0, 0, 0, 255, 255);
}

static void *signal_sync(void *sync)
{
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
    ((PFNEGLSIGNALSYNCKHRPROC)eglGetProcAddress("eglSignalSyncKHR"))(display, sync, EGL_SIGNALED);
    return NULL;
}

static void syncs_signal_and_time_out(void **state)
{
    EGLDisplay display = ((struct gl_fixture *)*state)->display;
    EGLSync fence = eglCreateSync(display, EGL_SYNC_FENCE, NULL),
            reusable = eglCreateSync(display, EGL_SYNC_REUSABLE_KHR, NULL);
    assert_int_equal(eglClientWaitSync(display, fence, 0, EGL_FOREVER), EGL_CONDITION_SATISFIED);
    assert_int_equal(eglClientWaitSync(display, reusable, 0, 1000), EGL_TIMEOUT_EXPIRED);
    pthread_t thread;
    pthread_create(&thread, NULL, signal_sync, reusable);
    assert_int_equal(eglClientWaitSync(display, reusable, 0, EGL_FOREVER), EGL_CONDITION_SATISFIED);
    pthread_join(thread, NULL);
    assert_true(eglDestroySync(display, fence) && eglDestroySync(display, reusable));
}

static void a_pbuffer_reads_alike_as_front_and_back(void **state)
{
    struct gl_fixture *gl = *state;
    glClearColor(1, 1, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    assert_true(eglSwapBuffers(gl->display, gl->surface));
    assert_pixel(2, 2, 255, 255, 0, 255);
    glReadBuffer(GL_FRONT);
    assert_pixel(2, 2, 255, 255, 0, 255);
}

static void any_gl_name_has_an_address(void **state)
{
    (void)state;
    assert_non_null(eglGetProcAddress("glXGetCurrentDisplay"));
    assert_non_null(eglGetProcAddress("glNoSuchCommand"));
    assert_null(eglGetProcAddress("eglNoSuchCommand"));
}

static const char *reported_command;
static EGLLabelKHR reported_label;

static void note_report(EGLenum error, const char *command, EGLint type, EGLLabelKHR thread, EGLLabelKHR object,
                        const char *message)
{
    (void)error, (void)type, (void)thread, (void)message;
    reported_command = command;
    reported_label = object;
}

static void errors_reach_the_debug_callback_with_a_label(void **state)
{
    struct gl_fixture *gl = *state;
    PFNEGLDEBUGMESSAGECONTROLKHRPROC control =
        (PFNEGLDEBUGMESSAGECONTROLKHRPROC)eglGetProcAddress("eglDebugMessageControlKHR");
    ((PFNEGLLABELOBJECTKHRPROC)eglGetProcAddress("eglLabelObjectKHR"))(gl->display, EGL_OBJECT_SURFACE_KHR, gl->surface,
                                                                       gl);
    control(note_report, NULL);
    assert_egl_fails(eglSurfaceAttrib(gl->display, gl->surface, EGL_WIDTH, 1), EGL_BAD_ATTRIBUTE);
    control(NULL, NULL);
    assert_string_equal(reported_command, "eglSurfaceAttrib");
    assert_ptr_equal(reported_label, gl);
}

static bool draws_green(void)
{
    uint8_t pixel[4];
    glColor3f(0, 1, 0);
    glRectf(-1, -1, 1, 1);
    glReadPixels(500, 500, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    return !memcmp(pixel, (uint8_t[]){0, 255, 0, 255}, 4);
}

static void a_child_of_fork_renders_with_a_new_context(void **state)
{
    (void)state;
    assert_true(draws_green());
    pid_t child = fork();
    if (child == 0) {
        alarm(120);
        gl_fixture_create((struct gl_fixture_options){.width = 1024, .height = 1024});
        _exit(!draws_green());
    }
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
}

static void a_native_display_is_known_by_its_kind(void **state)
{
    (void)state;
    EGLDeviceEXT device;
    assert_true(((PFNEGLQUERYDEVICESEXTPROC)eglGetProcAddress("eglQueryDevicesEXT"))(1, &device, &(EGLint){0}));
    assert_ptr_equal(eglGetDisplay(device), eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, device, NULL));
    assert_true(eglInitialize(eglGetDisplay(device), NULL, NULL));
    assert_null(eglGetDisplay((EGLNativeDisplayType)1));
    assert_null(eglGetDisplay((EGLNativeDisplayType)(void *[64]){0}));
}

static void hints_are_taken_and_depth_can_have_32_bits(void **state)
{
    struct gl_fixture *gl = *state;
    const EGLint deep[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_DEPTH_SIZE, 32, EGL_NATIVE_RENDERABLE, 1, EGL_NONE};
    assert_int_equal(attribute_of_best(gl->display, deep, EGL_DEPTH_SIZE), 32);
    const EGLint urgent[] = {EGL_CONTEXT_PRIORITY_LEVEL_IMG, EGL_CONTEXT_PRIORITY_HIGH_IMG, EGL_NONE};
    EGLContext context = eglCreateContext(gl->display, gl->config, EGL_NO_CONTEXT, urgent);
    EGLint value;
    assert_true(eglQueryContext(gl->display, context, EGL_CONTEXT_PRIORITY_LEVEL_IMG, &value));
    assert_int_equal(value, EGL_CONTEXT_PRIORITY_MEDIUM_IMG);
    assert_true(eglDestroyContext(gl->display, context));
    assert_true(eglSurfaceAttrib(gl->display, gl->surface, EGL_SMPTE2086_MIN_LUMINANCE_EXT, 7));
    assert_true(eglQuerySurface(gl->display, gl->surface, EGL_SMPTE2086_MIN_LUMINANCE_EXT, &value) && value == 7);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_default_display_is_headless_without_a_server),
        gl_test(configs_sort_as_the_specification_says),
        gl_test(every_config_clears_its_pbuffer),
        gl_test(wild_handles_are_errors),
        gl_test(impossible_contexts_and_surfaces_are_refused),
        gl_test(a_later_version_stands_for_3_1_as_the_core_profile),
        gl_test(what_is_current_outlives_its_handles),
        gl_test(a_context_moves_between_threads_one_at_a_time),
        gl_test(syncs_signal_and_time_out),
        gl_test(a_pbuffer_reads_alike_as_front_and_back),
        cmocka_unit_test(any_gl_name_has_an_address),
        gl_test(errors_reach_the_debug_callback_with_a_label),
        gl_test_with(a_child_of_fork_renders_with_a_new_context, .width = 1024, .height = 1024),
        gl_test(a_native_display_is_known_by_its_kind),
        gl_test(hints_are_taken_and_depth_can_have_32_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
