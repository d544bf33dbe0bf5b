#include "render/observer.h"

atomic_uint observed_kinds;

static const struct observer *_Atomic observers[OBSERVER_PLACES];
static _Atomic uint64_t ended_frames, draws;
static _Thread_local struct moment last_moment;

void observer_add(enum observer_place place, const struct observer *observer)
{
    observers[place] = observer;
    observed_kinds |= observer->kinds;
}

struct moment observers_moment(void)
{
    return last_moment;
}

uint64_t observers_frame(void)
{
    return ended_frames + 1;
}

uint64_t observers_end_frame(void)
{
    draws = 0;
    return ++ended_frames;
}

observer_set observers_before(void *client, const struct command *command)
{
    if (command->kind == COMMAND_DRAW || command->kind == COMMAND_DISPATCH)
        last_moment = (struct moment){observers_frame(), ++draws};
    observer_set waiting = 0;
    for (unsigned place = OBSERVER_PLACES; place-- > 0;) {
        const struct observer *observer = observers[place];
        if (!observer || !(observer->kinds & BIT(command->kind)) ||
            (observer->wants && !observer->wants(client, command)))
            continue;
        if (observer->before)
            observer->before(client, command);
        waiting |= observer->after ? BIT(place) : 0;
    }
    return waiting;
}

void observers_after(void *client, const struct command *command, observer_set waiting)
{
    for_each_bit (place, waiting) {
        const struct observer *observer = observers[place];
        observer->after(client, command);
    }
}
