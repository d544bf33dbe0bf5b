#include "winsys/library.h"

#include <dlfcn.h>
#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* Where a sandbox refuses the question, the program is trusted. */
bool library_is_readable(const void *address)
{
    const char *page = (const char *)address - (uintptr_t)address % (uintptr_t)sysconf(_SC_PAGESIZE);
    return mincore((void *)page, 1, &(unsigned char){0}) == 0 || errno != ENOMEM;
}

bool library_is_symbol(const void *address, const char *name)
{
    Dl_info found;
    return dladdr(address, &found) && found.dli_saddr == address && found.dli_sname && !strcmp(found.dli_sname, name);
}
