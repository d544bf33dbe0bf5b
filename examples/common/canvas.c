#include "common/canvas.h"

#define EGL_NO_X11
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#if HAVE_PNG
#include <png.h>
#endif

void canvas_fail(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fprintf(stderr, "%s: ", program_invocation_short_name);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    exit(1);
}

void *canvas_allocate(size_t count, size_t size)
{
    void *memory = calloc(count, size);
    if (!memory)
        canvas_fail("out of memory");
    return memory;
}

void canvas_open(int width, int height)
{
    /* clang-format off */
    const EGLint wanted[] = {
        EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT,
        EGL_RED_SIZE, 8, EGL_ALPHA_SIZE, 8, EGL_DEPTH_SIZE, 24, EGL_STENCIL_SIZE, 8,
        EGL_NONE,
    };
    /* clang-format on */
    const EGLint size[] = {EGL_WIDTH, width, EGL_HEIGHT, height, EGL_NONE};
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
    EGLConfig config;
    EGLint count = 0;
    if (!eglInitialize(display, NULL, NULL) || !eglChooseConfig(display, wanted, &config, 1, &count) || !count)
        canvas_fail("there is no headless EGL display (error 0x%x)", eglGetError());
    eglBindAPI(EGL_OPENGL_API);
    EGLSurface surface = eglCreatePbufferSurface(display, config, size);
    EGLContext context = surface ? eglCreateContext(display, config, EGL_NO_CONTEXT, NULL) : EGL_NO_CONTEXT;
    if (!context || !eglMakeCurrent(display, surface, surface, context))
        canvas_fail("cannot make a %dx%d context (error 0x%x)", width, height, eglGetError());
}

void canvas_require_renderer(const char *name)
{
    const char *renderer = (const char *)glGetString(GL_RENDERER);
    if (strncmp(renderer, name, strlen(name)) != 0)
        canvas_fail("the renderer is %s, not %s", renderer, name);
}

void canvas_attach(GLuint program, GLenum stage, const char *source)
{
    GLuint shader = glCreateShader(stage);
    GLint compiled;
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
    if (!compiled) {
        char log[2048];
        glGetShaderInfoLog(shader, sizeof(log), NULL, log);
        canvas_fail("a shader does not compile: %s", log);
    }
    glAttachShader(program, shader);
    glDeleteShader(shader);
}

GLuint canvas_link(GLuint program)
{
    GLint linked;
    glLinkProgram(program);
    glGetProgramiv(program, GL_LINK_STATUS, &linked);
    if (!linked) {
        char log[2048];
        glGetProgramInfoLog(program, sizeof(log), NULL, log);
        canvas_fail("a program does not link: %s", log);
    }
    glUseProgram(program);
    return program;
}

GLuint canvas_program(const char *vertex, const char *geometry, const char *fragment)
{
    GLuint program = glCreateProgram();
    canvas_attach(program, GL_VERTEX_SHADER, vertex);
    if (geometry)
        canvas_attach(program, GL_GEOMETRY_SHADER, geometry);
    canvas_attach(program, GL_FRAGMENT_SHADER, fragment);
    return canvas_link(program);
}

GLuint canvas_compute_program(const char *source)
{
    GLuint program = glCreateProgram();
    canvas_attach(program, GL_COMPUTE_SHADER, source);
    return canvas_link(program);
}

GLuint canvas_filter(const char *fragment)
{
    static const char vertex[] = "#version 330\n"
                                 "out vec2 uv;\n"
                                 "void main() {\n"
                                 "    uv = vec2(gl_VertexID & 1, gl_VertexID >> 1);\n"
                                 "    gl_Position = vec4(uv * 2.0 - 1.0, 0.0, 1.0);\n"
                                 "}\n";
    return canvas_program(vertex, NULL, fragment);
}

void canvas_fill(void)
{
    static GLuint empty_array;
    if (!empty_array)
        glGenVertexArrays(1, &empty_array);
    glBindVertexArray(empty_array);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 4);
}

GLint canvas_uniform(const char *name)
{
    GLint program;
    glGetIntegerv(GL_CURRENT_PROGRAM, &program);
    return glGetUniformLocation((GLuint)program, name);
}

GLuint canvas_texture(GLenum format, int width, int height, int levels)
{
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexStorage2D(GL_TEXTURE_2D, levels, format, width, height);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, levels > 1 ? GL_LINEAR_MIPMAP_LINEAR : GL_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    return texture;
}

static GLuint bind_new_framebuffer(void)
{
    GLuint framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    return framebuffer;
}

static void attach_renderbuffer(GLenum attachment, GLenum format, int width, int height, int samples)
{
    GLuint renderbuffer;
    glGenRenderbuffers(1, &renderbuffer);
    glBindRenderbuffer(GL_RENDERBUFFER, renderbuffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples > 1 ? samples : 0, format, width, height);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, renderbuffer);
}

GLuint canvas_renderbuffers(GLenum format, int width, int height, int samples)
{
    GLuint framebuffer = bind_new_framebuffer();
    attach_renderbuffer(GL_COLOR_ATTACHMENT0, format, width, height, samples);
    attach_renderbuffer(GL_DEPTH_STENCIL_ATTACHMENT, GL_DEPTH24_STENCIL8, width, height, samples);
    if (glCheckFramebufferStatus(GL_FRAMEBUFFER) != GL_FRAMEBUFFER_COMPLETE)
        canvas_fail("this driver has no framebuffer with %d samples", samples);
    return framebuffer;
}

GLuint canvas_framebuffer(GLenum attachment, GLuint texture)
{
    GLuint framebuffer = bind_new_framebuffer();
    glFramebufferTexture(GL_FRAMEBUFFER, attachment, texture, 0);
    return framebuffer;
}

uint8_t *canvas_read(int width, int height)
{
    size_t stride = (size_t)width * 3;
    uint8_t *pixels = canvas_allocate((size_t)height, stride);
    for (int y = 0; y < height; y++)
        glReadPixels(0, height - 1 - y, width, 1, GL_RGB, GL_UNSIGNED_BYTE, pixels + (size_t)y * stride);
    GLenum error = glGetError();
    if (error)
        canvas_fail("GL error 0x%x", error);
    return pixels;
}

static bool save_ppm(const char *path, const uint8_t *pixels, int width, int height)
{
    FILE *file = fopen(path, "wb");
    if (!file)
        return false;
    fprintf(file, "P6\n%d %d\n255\n", width, height);
    bool written = fwrite(pixels, (size_t)width * 3, (size_t)height, file) == (size_t)height;
    return fclose(file) == 0 && written;
}

static bool save_png(const char *path, const uint8_t *pixels, int width, int height)
{
#if HAVE_PNG
    png_image png = {.version = PNG_IMAGE_VERSION,
                     .width = (png_uint_32)width,
                     .height = (png_uint_32)height,
                     .format = PNG_FORMAT_RGB};
    return png_image_write_to_file(&png, path, 0, pixels, 0, NULL);
#else
    (void)pixels, (void)width, (void)height;
    canvas_fail("%s: this build has no libpng, so the name must end in .ppm", path);
#endif
}

void canvas_save(const char *path, const uint8_t *pixels, int width, int height)
{
    const char *suffix = strrchr(path, '.');
    if (!(suffix && !strcmp(suffix, ".ppm") ? save_ppm : save_png)(path, pixels, width, height))
        canvas_fail("cannot write %s: %s", path, strerror(errno));
}

/* FNV-1a. */
uint64_t canvas_hash_bytes(const uint8_t *bytes, size_t size)
{
    uint64_t hash = 0xcbf29ce484222325;
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ bytes[i]) * 0x100000001b3;
    return hash;
}

uint64_t canvas_hash(const uint8_t *pixels, int width, int height)
{
    return canvas_hash_bytes(pixels, (size_t)width * (size_t)height * 3);
}

float canvas_random(void)
{
    static uint32_t state = 1;
    state = state * 1664525 + 1013904223;
    return (float)(state >> 8) / (1 << 24);
}
