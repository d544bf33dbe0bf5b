/* What the generated stubs of a drop-in library share. */
#pragma once

#include <string.h>

#include "winsys/entry.h"

/* Stands in for a command that Kiln lacks, which a program may link to as long as it checks the extension list. */
static void *do_nothing(void)
{
    return NULL;
}

/* `names` has a NUL after each name. */
static void fill_targets(kiln_function **targets, const char *names)
{
    for (; *names; names += strlen(names) + 1) {
        kiln_function *function = kiln_private_lookup(names);
        *targets++ = function ? function : (kiln_function *)do_nothing;
    }
}
