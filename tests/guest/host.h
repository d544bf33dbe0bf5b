/* Runs each test as a host program of its own, in a child of a process that never makes a context. So a test may set
 * options, or change the process for good. It fails if it leaves anything on standard error. */
#pragma once

#include "support/gl_fixture.h"

#define host_test(host)                                                       \
    {                                                                         \
        .name = #host, .test_func = host_run, .initial_state = (void *)(host) \
    }
void host_run(void **state);

/* Standard error holds just one line, with these words in it. The line is taken away. */
void host_expect_line(const char *words);
/* The threads in Kiln's pool. KILN_THREADS is 3 unless the test changes it, and that counts the caller. */
int host_count_workers(void);

/* A scene that is large enough to use the pool, with sums that overflow, divide by zero and round. */
#define SCENE_SIZE 200
typedef uint8_t picture[SCENE_SIZE][SCENE_SIZE][4];

struct gl_fixture host_create_context(void);
void host_record_scene(void);
/* In a context of its own. It can be a thread's function. */
void *host_draw_scene(void *pixels);
/* Compares a picture with that which a process that is in no way awkward draws. */
void host_check_picture(picture pixels);
/* Draws the scene, and checks it so. */
void host_check_scene(void);
