/* While a program starts, its event loop races its other threads: Qt starts its animations two frames sooner if the
 * thread that reads X events is late with the first. So at that time the loop lets the others finish their work. */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "winsys/steady/steady.h"

/* For the whole process, since some threads never rest. */
#define PATIENCE SECOND
#define PAUSE (200 * MICROSECOND)

static bool is_busy(int threads, const char *name)
{
    char status[128] = "";
    int folder = openat(threads, name, O_RDONLY | O_DIRECTORY | O_CLOEXEC),
        file = openat(folder, "stat", O_RDONLY | O_CLOEXEC);
    const char *name_end = read(file, status, sizeof(status) - 1) > 0 ? strrchr(status, ')') : NULL;
    close(file);
    close(folder);
    return name_end && (name_end[2] == 'R' || name_end[2] == 'D');
}

static bool is_another_busy(void)
{
    _Alignas(struct dirent64) char entries[2048];
    int threads = open("/proc/self/task", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    bool busy = false;
    for (long size; !busy && (size = syscall(SYS_getdents64, threads, entries, sizeof(entries))) > 0;) {
        for (const char *next = entries; !busy && next < entries + size;) {
            const struct dirent64 *entry = (const struct dirent64 *)next;
            long thread = strtol(entry->d_name, NULL, 10);
            busy = thread && thread != getpid() && is_busy(threads, entry->d_name);
            next += entry->d_reclen;
        }
    }
    close(threads);
    return busy;
}

void steady_settle(void)
{
    static int64_t spent;
    if (!steady_is_starting() || syscall(SYS_gettid) != getpid() || spent > PATIENCE)
        return;
    int error = errno;
    int64_t deadline = steady_real_time(CLOCK_MONOTONIC) + PATIENCE - spent;
    while (is_another_busy() && steady_real_time(CLOCK_MONOTONIC) < deadline)
        steady_pause(PAUSE);
    spent = PATIENCE + steady_real_time(CLOCK_MONOTONIC) - deadline;
    errno = error;
}
