#include "winsys/loaders/driver.h"

#include <dlfcn.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

kiln_function *loader_look_up(const char *name)
{
    Dl_info self;
    char folder[PATH_MAX], path[PATH_MAX + sizeof("/libkiln.so")];
    if (!dladdr((void *)loader_look_up, &self) || !realpath(self.dli_fname, folder))
        return NULL;
    *strrchr(folder, '/') = 0;
    snprintf(path, sizeof(path), "%s/libkiln.so", folder);
    void *driver = dlopen(path, RTLD_LAZY);
    __typeof__(kiln_private_lookup) *look_up = driver ? dlsym(driver, "kiln_private_lookup") : NULL;
    return look_up ? look_up(name) : NULL;
}
