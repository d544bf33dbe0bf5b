#include "render/observer.h"

atomic_uint observed_kinds;

static struct observer *_Atomic observers;

void observer_add(struct observer *observer)
{
    if (!atomic_exchange(&observer->is_added, true)) {
        while (!atomic_compare_exchange_weak(&observers, &observer->next, observer))
            continue;
    }
    observed_kinds |= observer->kinds;
}

bool observers_before(void *client, const struct command *command)
{
    bool wants_results = false;
    for (const struct observer *observer = observers; observer; observer = observer->next) {
        if (!(observer->kinds & BIT(command->kind)))
            continue;
        if (observer->before)
            observer->before(client, command);
        wants_results |= observer->after != NULL;
    }
    return wants_results;
}

void observers_after(void *client, const struct command *command)
{
    for (const struct observer *observer = observers; observer; observer = observer->next) {
        if (observer->kinds & BIT(command->kind) && observer->after)
            observer->after(client, command);
    }
}
