/* Observers see the commands of every renderer, on the thread that gives them. With none, they cost one test. */
#pragma once

#include "render/command.h"

/* `client` is what the renderer was created with, or NULL for a frame that no renderer presents. */
typedef void observer_function(void *client, const struct command *command);

struct observer {
    unsigned kinds;            /* a bit for each enum command_kind */
    observer_function *before; /* may be NULL */
    /* If this is set, each such command is finished before the next is taken, and it may look at the results. */
    observer_function *after;
    struct observer *next;
    atomic_bool is_added;
};

/* For the life of the process. Adding one again does nothing. */
void observer_add(struct observer *observer);

extern atomic_uint observed_kinds;

static inline bool observers_watch(enum command_kind kind)
{
    return UNLIKELY(atomic_load_explicit(&observed_kinds, memory_order_relaxed) & BIT(kind));
}

/* The first says whether any wants the second. */
bool observers_before(void *client, const struct command *command);
void observers_after(void *client, const struct command *command);
