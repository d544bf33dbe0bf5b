/* A host for the loaders' tests, which build it with sanitizers, or with THREAD_DATA bytes of thread-local data. Its
 * threads share a texture, a buffer and a program, and draw enough to need Kiln's own threads. It has no race. */
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>
#include <pthread.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define SIZE 256
#define THREADS 3

#ifdef THREAD_DATA
_Thread_local volatile char thread_data[THREAD_DATA];
#endif

static EGLDisplay display;
static EGLConfig config;
static EGLContext shared;
static GLuint texture, buffer, program;

static EGLContext start(void)
{
    eglBindAPI(EGL_OPENGL_API);
    EGLContext context = eglCreateContext(display, config, shared, NULL);
    EGLSurface surface =
        eglCreatePbufferSurface(display, config, (EGLint[]){EGL_WIDTH, SIZE, EGL_HEIGHT, SIZE, EGL_NONE});
    if (!eglMakeCurrent(display, surface, surface, context) ||
        strncmp((const char *)glGetString(GL_RENDERER), "Kiln", 4) != 0)
        exit(2);
    eglDestroySurface(display, surface);
    return context;
}

static void make_shared_objects(void)
{
    static const char *const source = "uniform sampler2D image;"
                                      "void main() { gl_FragColor = texture2D(image, gl_FragCoord.xy / 256.0); }";
    static const float corners[] = {-1, -1, 3, -1, -1, 3};
    static uint32_t white[SIZE * SIZE];
    memset(white, 255, sizeof(white));
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, SIZE, SIZE, 0, GL_RGBA, GL_UNSIGNED_BYTE, white);
    glGenerateMipmap(GL_TEXTURE_2D);
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, sizeof(corners), corners, GL_STATIC_DRAW);
    GLuint shader = glCreateShader(GL_FRAGMENT_SHADER);
    glShaderSource(shader, 1, &source, NULL);
    glCompileShader(shader);
    glAttachShader(program = glCreateProgram(), shader);
    glLinkProgram(program);
    glFinish();
}

static void *draw(void *unused)
{
    EGLContext context = start();
    glUseProgram(program);
    glBindTexture(GL_TEXTURE_2D, texture);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glVertexPointer(2, GL_FLOAT, 0, NULL);
    glEnableClientState(GL_VERTEX_ARRAY);
    for (int frame = 0; frame < 8; frame++) {
        uint32_t *pixels = calloc((size_t)SIZE * SIZE, sizeof(*pixels));
        glClear(GL_COLOR_BUFFER_BIT);
        glDrawArraysInstanced(GL_TRIANGLES, 0, 3, 20);
        eglSwapBuffers(display, eglGetCurrentSurface(EGL_DRAW));
        glReadPixels(0, 0, SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
        if (pixels[SIZE * SIZE - 1] != UINT32_MAX)
            exit(3);
        free(pixels);
    }
    eglDestroyContext(display, context);
    eglReleaseThread();
    return unused;
}

int main(void)
{
    display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL);
    eglInitialize(display, NULL, NULL);
    eglChooseConfig(display, (EGLint[]){EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_ALPHA_SIZE, 8, EGL_NONE}, &config, 1,
                    &(EGLint){0});
    shared = start();
    make_shared_objects();
    pthread_t threads[THREADS];
    for (int i = 0; i < THREADS; i++)
        pthread_create(&threads[i], NULL, draw, NULL);
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);
    draw(NULL);
    return !eglTerminate(display);
}
