#include "support/gl_fixture.h"

#include <stdlib.h>
#include <string.h>

static EGLContext create_context(const struct gl_fixture *fixture, const struct gl_fixture_options *options)
{
    static const int default_versions[] = {
        [GL_TEST_COMPATIBILITY] = 10, [GL_TEST_CORE] = 32, [GL_TEST_ES1] = 10, [GL_TEST_ES2] = 20};
    int version = options->version ? options->version : default_versions[options->api];
    bool desktop = options->api == GL_TEST_COMPATIBILITY || options->api == GL_TEST_CORE;
    /* clang-format off */
    const EGLint attributes[] = {
        EGL_CONTEXT_MAJOR_VERSION, version / 10,
        EGL_CONTEXT_MINOR_VERSION, version % 10,
        EGL_CONTEXT_OPENGL_DEBUG, options->debug,
        EGL_CONTEXT_OPENGL_ROBUST_ACCESS, options->robust,
        EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY,
        options->robust ? EGL_LOSE_CONTEXT_ON_RESET : EGL_NO_RESET_NOTIFICATION,
        desktop ? EGL_CONTEXT_OPENGL_PROFILE_MASK : EGL_NONE,
        options->api == GL_TEST_CORE ? EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT : EGL_CONTEXT_OPENGL_COMPATIBILITY_PROFILE_BIT,
        EGL_NONE,
    };
    /* clang-format on */
    assert_true(eglBindAPI(desktop ? EGL_OPENGL_API : EGL_OPENGL_ES_API));
    return eglCreateContext(fixture->display, fixture->config, options->share, attributes);
}

struct gl_fixture gl_fixture_create(struct gl_fixture_options options)
{
    /* clang-format off */
    const EGLint wanted[] = {
        EGL_SURFACE_TYPE, EGL_PBUFFER_BIT,
        EGL_RED_SIZE, 8, EGL_ALPHA_SIZE, 8, EGL_DEPTH_SIZE, 24, EGL_STENCIL_SIZE, 8,
        EGL_SAMPLES, options.samples > 1 ? options.samples : 0,
        EGL_NONE,
    };
    const EGLint window[] = {
        EGL_WIDTH, options.width ? options.width : GL_TEST_SIZE,
        EGL_HEIGHT, options.height ? options.height : GL_TEST_SIZE,
        EGL_GL_COLORSPACE, options.srgb ? EGL_GL_COLORSPACE_SRGB : EGL_GL_COLORSPACE_LINEAR,
        EGL_NONE,
    };
    /* clang-format on */
    struct gl_fixture fixture = {.display =
                                     eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL)};
    EGLint count = 0;
    assert_true(eglInitialize(fixture.display, NULL, NULL));
    assert_true(eglChooseConfig(fixture.display, wanted, &fixture.config, 1, &count) && count == 1);
    assert_non_null(fixture.surface = eglCreatePbufferSurface(fixture.display, fixture.config, window));
    assert_non_null(fixture.context = create_context(&fixture, &options));
    gl_fixture_make_current(&fixture);

    const char *renderer = (const char *)glGetString(GL_RENDERER);
    if (!renderer || strncmp(renderer, "Kiln", 4) != 0)
        fail_msg("the renderer is %s, not Kiln", renderer ? renderer : "unknown");
    return fixture;
}

void gl_fixture_make_current(const struct gl_fixture *fixture)
{
    assert_true(eglMakeCurrent(fixture->display, fixture->surface, fixture->surface, fixture->context));
}

void gl_fixture_destroy(const struct gl_fixture *fixture)
{
    if (eglGetCurrentContext() == fixture->context)
        eglMakeCurrent(fixture->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglDestroyContext(fixture->display, fixture->context);
    eglDestroySurface(fixture->display, fixture->surface);
}

int gl_fixture_set_up(void **state)
{
    static struct gl_fixture fixture;
    fixture = gl_fixture_create(*(const struct gl_fixture_options *)*state);
    *state = &fixture;
    return 0;
}

int gl_fixture_tear_down(void **state)
{
    GLenum error = eglGetCurrentContext() ? glGetError() : GL_NO_ERROR;
    gl_fixture_destroy(*state);
    if (error)
        print_error("the test left GL error 0x%x unread; KILN_DEBUG=errors explains it\n", error);
    return error ? -1 : 0;
}

GLuint gl_build_shader(GLenum stage, const char *source)
{
    GLuint shader = glCreateShader(stage);
    GLint compiled = GL_FALSE;
    char log[2048] = "";
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    glGetShaderInfoLog(shader, sizeof(log), NULL, log);
    if (!compiled)
        fail_msg("the shader did not compile:\n%s", log);
    return shader;
}

GLuint gl_link_program(const GLuint *shaders)
{
    GLuint program = glCreateProgram();
    GLint linked = GL_FALSE;
    char log[2048] = "";
    for (; *shaders; shaders++) {
        glAttachShader(program, *shaders);
        glDeleteShader(*shaders);
    }
    glBindAttribLocation(program, 0, "position");
    glLinkProgram(program);
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    glGetProgramInfoLog(program, sizeof(log), NULL, log);
    if (!linked)
        fail_msg("the program did not link:\n%s", log);
    glUseProgram(program);
    return program;
}

GLuint gl_build_program(const char *vertex, const char *fragment)
{
    GLuint shaders[3] = {0}, *next = shaders;
    if (vertex)
        *next++ = gl_build_shader(GL_VERTEX_SHADER, vertex);
    if (fragment)
        *next = gl_build_shader(GL_FRAGMENT_SHADER, fragment);
    return gl_link_program(shaders);
}

void gl_draw_rect(float left, float bottom, float right, float top, float z)
{
    const float corners[4][3] = {{left, bottom, z}, {right, bottom, z}, {left, top, z}, {right, top, z}};
    GLuint array, buffer;
    glGenVertexArrays(1, &array);
    glBindVertexArray(array);
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, sizeof(corners), corners, GL_STREAM_DRAW);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, 0, NULL);
    glEnableVertexAttribArray(0);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
    glDeleteBuffers(1, &buffer);
    glDeleteVertexArrays(1, &array);
}

void gl_probe(int x, int y, int width, int height, const int expected[4], int tolerance, const char *file, int line)
{
    uint8_t(*pixels)[4] = calloc((size_t)width * (size_t)height, sizeof(*pixels));
    assert_non_null(pixels);
    glReadPixels(x, y, width, height, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    bool matches = true;
    for (int i = 0; matches && i < width * height; i++) {
        const uint8_t *found = pixels[i];
        for (int channel = 0; channel < 4; channel++)
            matches &= abs(found[channel] - expected[channel]) <= tolerance;
        if (!matches) {
            print_error("pixel (%d, %d) is %d %d %d %d, not %d %d %d %d\n", x + i % width, y + i / width, found[0],
                        found[1], found[2], found[3], expected[0], expected[1], expected[2], expected[3]);
        }
    }
    free(pixels);
    if (!matches)
        _fail(file, line);
}
