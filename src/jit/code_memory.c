#include "jit/code_memory.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <unistd.h>

#include "util/log.h"
#include "util/options/options.h"

static atomic_bool refused;

bool code_memory_is_refused(void)
{
    return atomic_load_explicit(&refused, memory_order_relaxed);
}

static void tell_perf(const struct code_memory *memory, const char *name)
{
    static atomic_uint serial;
    char path[32];
    snprintf(path, sizeof(path), "/tmp/perf-%d.map", (int)getpid());
    int file = open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0644);
    if (file < 0)
        return;
    dprintf(file, "%" PRIxPTR " %zx kiln %s %u\n", (uintptr_t)memory->start, memory->size, name, serial++);
    close(file);
}

void code_memory_dump(const struct code_memory *memory, const char *name, const char *architecture, size_t start)
{
    static atomic_uint serial;
    const char *folder = secure_getenv("TMPDIR");
    char path[PATH_MAX];
    snprintf(path, sizeof(path), "%s/kiln-%d-%u.bin", folder && *folder ? folder : "/tmp", (int)getpid(), serial++);
    int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (file >= 0 && write(file, memory->start, memory->size) == (ssize_t)memory->size)
        log_line("code of %s, %zu bytes: objdump -D -b binary -m %s --start-address=%zu %s", name, memory->size - start,
                 architecture, start, path);
    else
        log_line("cannot write the code of %s to %s", name, path);
    if (file >= 0)
        close(file);
}

/* The code has landing pads, so the CPU may as well check them. */
static int executable(void)
{
#if defined(PROT_BTI) && defined(HWCAP2_BTI)
    if (getauxval(AT_HWCAP2) & HWCAP2_BTI)
        return PROT_READ | PROT_EXEC | PROT_BTI;
#endif
    return PROT_READ | PROT_EXEC;
}

bool code_memory_create(struct code_memory *memory, const void *code, size_t size, const char *name)
{
    void *pages = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
    if (pages == MAP_FAILED)
        return false;
    memcpy(pages, code, size);
    __builtin___clear_cache(pages, (char *)pages + size);
    if (mprotect(pages, size, executable()) != 0) {
        if (errno != ENOMEM && !atomic_exchange(&refused, true))
            log_line("the system refuses executable memory, so shaders will be interpreted, which is much slower");
        munmap(pages, size);
        return false;
    }
    *memory = (struct code_memory){pages, size};
    if (options_get()->debug & DEBUG_PERF)
        tell_perf(memory, name);
    return true;
}

/* A symbol map cannot say that an address has changed hands, so while one is written none does. */
void code_memory_free(struct code_memory *memory)
{
    if (memory->start && !(options_get()->debug & DEBUG_PERF))
        munmap(memory->start, memory->size);
    *memory = (struct code_memory){0};
}
