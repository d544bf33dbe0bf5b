/* A headless program for the tests of screenshots. Its arguments are steps, which it takes in order:
 *
 *   color=RRGGBB    clears to that colour
 *   dot=RRGGBB      sets the pixel at 3,1 from the top left
 *   swap, read      ends a frame, by a swap or by reading from a framebuffer object
 *   texture         the same, by reading a texture
 *   time            prints the microseconds since the start by each clock, and by GL's
 *   date            prints the calendar's seconds
 *   nap=MS          sleeps
 *   until=HOW       waits in that way until the clock has moved by 30 ms
 *   ticker          starts a thread that sleeps and reads the clock
 *   race            starts a thread that works and then posts an event, and prints whether a poll finds that
 *   fence           waits for a fence, and prints whether that was in time
 *   exit=STATUS
 *   again           goes back to the first step */
#include <errno.h>
#include <linux/futex.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "support/gl_fixture.h"

#define WIDTH 8
#define HEIGHT 5

static long microseconds(clockid_t clock)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec * 1000000 + now.tv_nsec / 1000;
}

static void print_times(void)
{
    static long start[4];
    struct timeval day;
    gettimeofday(&day, NULL);
    GLuint query;
    GLint64 asked, stamped;
    glGenQueries(1, &query);
    glQueryCounter(query, GL_TIMESTAMP);
    glGetInteger64v(GL_TIMESTAMP, &asked);
    glGetQueryObjecti64v(query, GL_QUERY_RESULT, &stamped);
    long now[] = {microseconds(CLOCK_MONOTONIC), day.tv_sec * 1000000 + day.tv_usec, asked / 1000, stamped / 1000};
    if (!start[0])
        memcpy(start, now, sizeof(start));
    printf("%ld %ld %ld %ld\n", now[0] - start[0], now[1] - start[1], now[2] - start[2], now[3] - start[3]);
}

static void wait_once(const char *how, clockid_t clock, long deadline)
{
    struct timespec until = {deadline / 1000000, deadline % 1000000 * 1000};
    if (!strcmp(how, "sleep")) {
        usleep(1000);
    } else if (!strcmp(how, "poll")) {
        poll(NULL, 0, (int)((deadline - microseconds(clock)) / 1000));
    } else if (!strcmp(how, "deadline")) {
        clock_nanosleep(clock, TIMER_ABSTIME, &until, NULL);
    } else if (!strcmp(how, "condition")) {
        pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
        pthread_mutex_lock(&mutex);
        assert_int_equal(pthread_cond_timedwait(&(pthread_cond_t)PTHREAD_COND_INITIALIZER, &mutex, &until), ETIMEDOUT);
        pthread_mutex_unlock(&mutex);
    } else if (!strcmp(how, "semaphore")) {
        sem_t semaphore;
        sem_init(&semaphore, 0, 0);
        sem_timedwait(&semaphore, &until);
    } else if (!strcmp(how, "futex")) {
        syscall(SYS_futex, &(int){0}, FUTEX_WAIT_BITSET_PRIVATE, 0, &until, NULL, FUTEX_BITSET_MATCH_ANY);
    } else if (!strcmp(how, "timer")) {
        struct pollfd timer = {.fd = timerfd_create(clock, 0), .events = POLLIN};
        timerfd_settime(timer.fd, TFD_TIMER_ABSTIME, &(struct itimerspec){.it_value = until}, NULL);
        poll(&timer, 1, -1);
        close(timer.fd);
    }
}

static void wait_for_clock(const char *how)
{
    clockid_t clock = !strcmp(how, "condition") || !strcmp(how, "semaphore") ? CLOCK_REALTIME : CLOCK_MONOTONIC;
    for (long deadline = microseconds(clock) + 30000; microseconds(clock) < deadline;)
        wait_once(how, clock, deadline);
}

static void *tick(void *unused)
{
    while (microseconds(CLOCK_MONOTONIC))
        usleep(500);
    return unused;
}

static void *work_and_post(void *event)
{
    while (microseconds(CLOCK_THREAD_CPUTIME_ID) < 5000) {
    }
    eventfd_write((int)(intptr_t)event, 1);
    return NULL;
}

static void race(void)
{
    pthread_t thread;
    struct pollfd event = {.fd = eventfd(0, 0), .events = POLLIN};
    pthread_create(&thread, NULL, work_and_post, (void *)(intptr_t)event.fd);
    printf("%d\n", poll(&event, 1, 0));
    pthread_join(thread, NULL);
}

static void clear(const char *digits, int x, int y, int width, int height)
{
    long rgb = strtol(digits, NULL, 16);
    glClearColor((float)(rgb >> 16) / 255, (float)(rgb >> 8 & 255) / 255, (float)(rgb & 255) / 255, 1);
    glScissor(x, y, width, height);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void read_back(bool as_texture)
{
    GLuint texture, framebuffer;
    uint8_t pixels[HEIGHT][WIDTH][4];
    glCreateTextures(GL_TEXTURE_2D, 1, &texture);
    glTextureStorage2D(texture, 1, GL_RGBA16F, WIDTH, HEIGHT);
    glCreateFramebuffers(1, &framebuffer);
    glNamedFramebufferTexture(framebuffer, GL_COLOR_ATTACHMENT0, texture, 0);
    glScissor(0, 0, WIDTH, HEIGHT);
    glBlitNamedFramebuffer(0, framebuffer, 0, 0, WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_DEPTH_COMPONENT, GL_FLOAT, pixels); /* which is no frame */
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer);
    if (as_texture)
        glGetTextureImage(texture, 0, GL_RGBA, GL_UNSIGNED_BYTE, sizeof(pixels), pixels);
    else
        glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, 0);
}

static void say_goodbye(void)
{
    puts("exit handler");
}

int main(int argc, char **argv)
{
    struct gl_fixture gl = gl_fixture_create((struct gl_fixture_options){.width = WIDTH, .height = HEIGHT});
    glEnable(GL_SCISSOR_TEST);
    atexit(say_goodbye);
    for (int i = 1; i < argc; i++) {
        char step[16] = "", value[16] = "";
        sscanf(argv[i], "%15[^=]=%15s", step, value);
        if (!strcmp(step, "color"))
            clear(value, 0, 0, WIDTH, HEIGHT);
        else if (!strcmp(step, "dot"))
            clear(value, 3, HEIGHT - 2, 1, 1);
        else if (!strcmp(step, "swap"))
            eglSwapBuffers(gl.display, gl.surface);
        else if (!strcmp(step, "read") || !strcmp(step, "texture"))
            read_back(*step == 't');
        else if (!strcmp(step, "time"))
            print_times();
        else if (!strcmp(step, "date"))
            printf("%ld\n", (long)time(NULL));
        else if (!strcmp(step, "nap"))
            usleep((unsigned)atoi(value) * 1000);
        else if (!strcmp(step, "until"))
            wait_for_clock(value);
        else if (!strcmp(step, "ticker"))
            pthread_create(&(pthread_t){0}, NULL, tick, NULL);
        else if (!strcmp(step, "race"))
            race();
        else if (!strcmp(step, "fence"))
            printf("%d\n", glClientWaitSync(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0), GL_SYNC_FLUSH_COMMANDS_BIT,
                                            0) != GL_TIMEOUT_EXPIRED);
        else if (!strcmp(step, "exit"))
            exit(atoi(value));
        else if (!strcmp(step, "again"))
            i = 0;
    }
    gl_fixture_destroy(&gl);
    return 0;
}
