#pragma once

#include <pthread.h>
#include <stdbool.h>

/* Runs a function to its end on a thread with a stack of 128 KB. AddressSanitizer's frames are several times larger, so
 * with it the stack is the usual one. */
static inline bool run_on_small_stack(void *(*function)(void *), void *data)
{
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
#ifndef __SANITIZE_ADDRESS__
    pthread_attr_setstacksize(&attributes, 128 << 10);
#endif
    return pthread_create(&thread, &attributes, function, data) == 0 && pthread_join(thread, NULL) == 0;
}
