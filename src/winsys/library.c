#include "winsys/library.h"

#include <dlfcn.h>
#include <string.h>

void *library_load(const char *file, const char *names, void *pointers)
{
    void *library = dlopen(file, RTLD_LAZY | RTLD_LOCAL);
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
