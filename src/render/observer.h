/* Observers see the commands of every renderer, on the thread that gives them. With none, they cost one test. */
#pragma once

#include "render/command.h"

/* `client` is what the renderer was created with, or NULL for a frame that no renderer presents. */
typedef void observer_function(void *client, const struct command *command);

/* In the order that they are shown a command's results. They see the command itself in the opposite order. */
enum observer_place {
    OBSERVER_STRICT,
    OBSERVER_BARRIERS,
    OBSERVER_RACES,
    OBSERVER_NANS,
    OBSERVER_PRINTS,
    OBSERVER_NAMES,
    OBSERVER_INSPECTOR,
    OBSERVER_FRAMES,
    OBSERVER_OTHER_FRAMES,
    OBSERVER_SPARE,
    OBSERVER_PLACES,
};

/* A bit for each place. */
typedef unsigned observer_set;

/* Any of the functions may be NULL. */
struct observer {
    unsigned kinds; /* a bit for each enum command_kind */
    /* Picks among the commands of those kinds. */
    bool (*wants)(void *client, const struct command *command);
    observer_function *before;
    /* If this is set, each such command is finished before the next is taken, and it may look at the results. */
    observer_function *after;
};

/* For the life of the process. Adding one again does nothing. */
void observer_add(enum observer_place place, const struct observer *observer);

/* Where the process has got to. Both count from 1, and the second counts the frame's draws and dispatches. They are
 * kept only while those commands, and the ends of frames, are observed. */
struct moment {
    uint64_t frame, draw;
};

/* That of the calling thread's last draw or dispatch. */
struct moment observers_moment(void);
uint64_t observers_frame(void);
/* Returns the number of the frame that has ended. */
uint64_t observers_end_frame(void);

extern atomic_uint observed_kinds;

static inline bool observers_watch(enum command_kind kind)
{
    return UNLIKELY(atomic_load_explicit(&observed_kinds, memory_order_relaxed) & BIT(kind));
}

/* The first gives those that want the second. */
observer_set observers_before(void *client, const struct command *command);
void observers_after(void *client, const struct command *command, observer_set waiting);
