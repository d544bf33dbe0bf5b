/* A folder of reference pictures: holding pictures to it, and recording them in it. This knows nothing of programs. */
#pragma once

#include "report.h"

/* A picture that was taken. Either of a reference and its picture may be missing. */
struct shot {
    const char *name; /* of its reference, ending in .png */
    const char *path; /* NULL for a reference that has no picture */
    const char *hint; /* a likely cause, should it differ; or NULL */
};

struct references {
    const char *folder;
    bool updates;
    struct report report;
};

/* Fails the run at once if the folder will not do. `subject` names the report; runs without one share a series. */
void references_open(struct references *references, const char *subject);
/* Quietly. */
bool references_match(const struct references *references, const char *name, const char *path);
/* Compares, or records. Returns an exit status. */
int references_apply(struct references *references, const struct shot *shots, unsigned count);
