/* Loads Kiln by dlopen, after starting a thread, and draws on both. Prints the renderer. */
#include <dlfcn.h>
#include <kiln/osmesa.h>
#include <pthread.h>
#include <stdio.h>

#define CALL(name) ((__typeof__(name) *)dlsym(library, #name))

static void *library;
static pthread_barrier_t loaded;

static void *draw(void *pixel)
{
    pthread_barrier_wait(&loaded);
    CALL(OSMesaMakeCurrent)(CALL(OSMesaCreateContext)(OSMESA_RGBA, NULL), pixel, GL_UNSIGNED_BYTE, 1, 1);
    CALL(glColor3ub)(1, 2, 3);
    CALL(glRecti)(-1, -1, 1, 1);
    CALL(glFinish)();
    return NULL;
}

int main(void)
{
    unsigned pixels[2] = {0};
    pthread_t thread;
    pthread_barrier_init(&loaded, NULL, 2);
    pthread_create(&thread, NULL, draw, &pixels[0]);
    if (!(library = dlopen("libOSMesa.so.8", RTLD_NOW))) {
        fprintf(stderr, "%s\n", dlerror());
        return 1;
    }
    draw(&pixels[1]);
    pthread_join(thread, NULL);
    puts((const char *)CALL(glGetString)(GL_RENDERER));
    return pixels[0] != 0xff030201 || pixels[1] != pixels[0];
}
