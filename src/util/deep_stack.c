#include "util/deep_stack.h"

#include <pthread.h>
#include <signal.h>

#include "util/guest.h"

struct deep_call {
    void (*task)(void *data);
    void *data;
};

static void *run_task(void *argument)
{
    const struct deep_call *call = argument;
    call->task(call->data);
    return NULL;
}

bool deep_stack_run(size_t size, void (*task)(void *data), void *data)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes))
        return false;
    pthread_attr_setstacksize(&attributes, guest_stack_size(size));

    /* The host's signals are for its own threads, and the wait must not be where one of those is cancelled. */
    sigset_t all, saved;
    int cancel_state;
    pthread_t thread;
    struct deep_call call = {task, data};
    sigfillset(&all);
    sigdelset(&all, SIGSYS);
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
    pthread_sigmask(SIG_SETMASK, &all, &saved);
    bool started = !pthread_create(&thread, &attributes, run_task, &call);
    pthread_sigmask(SIG_SETMASK, &saved, NULL);
    if (started)
        pthread_join(thread, NULL);
    pthread_setcancelstate(cancel_state, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}
