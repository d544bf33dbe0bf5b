#include "util/library.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>

/* The portable packages bring spare copies of some libraries. They come last, since a copy that is loaded also answers
 * the program's own requests for that name. */
static void *open_library(const char *file)
{
    void *library = dlopen(file, RTLD_LAZY | RTLD_LOCAL);
#ifdef __GLIBC__
    const char *folders[] = {"$ORIGIN/spare", "$ORIGIN/../lib/kiln/spare"}; /* from the driver, and from kiln-run */
    for (size_t i = 0; !library && i < ARRAY_LENGTH(folders); i++) {
        char path[NAME_MAX];
        snprintf(path, sizeof(path), "%s/%s", folders[i], file);
        library = dlopen(path, RTLD_LAZY | RTLD_LOCAL);
    }
#endif
    return library;
}

void *library_load(const char *file, const char *names, void *pointers)
{
    void *library = open_library(file);
    if (!library)
        return NULL;
    for (void **pointer = pointers; *names; names += strlen(names) + 1) {
        if (!(*pointer++ = dlsym(library, names))) {
            dlclose(library);
            return NULL;
        }
    }
    return library;
}
