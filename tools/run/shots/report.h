/* What a failed comparison leaves: a line for each picture, and a folder of pictures with a page that shows them. */
#pragma once

#include <stdio.h>

#include "difference.h"

struct report {
    const char *references; /* the folder, as the user named it */
    const char *folder;     /* where the report is to go */
    const char *command;
    struct tolerance tolerance;

    unsigned failures;
    const char *next_step; /* flags that would explain the first failure */
    FILE *page;
};

/* Removes what an earlier run left. */
void report_clear(const struct report *report);
/* Either picture may be NULL. `hint` is a likely cause, or NULL. */
void report_add(struct report *report, const char *name, const struct picture *expected, const struct picture *actual,
                const char *hint);
/* `total` is how many pictures were looked at. */
void report_finish(struct report *report, unsigned total);
