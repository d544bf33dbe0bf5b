/* What the generated stubs of a drop-in library share. */
#pragma once

#include <stdatomic.h>
#include <string.h>

#include "winsys/entry.h"

/* GL commands are looked up at load, so that a stub is one jump. `names` has a NUL after each name. */
static inline void fill_targets(kiln_function **targets, const char *names)
{
    for (; *names; names += strlen(names) + 1)
        *targets++ = kiln_private_route(names);
}

/* The rest wait for their first call, since their route depends on what else the program has loaded by then. */
static inline kiln_function *late_target(kiln_function *_Atomic *target, const char *name)
{
    if (!*target)
        *target = kiln_private_route(name);
    return *target;
}
