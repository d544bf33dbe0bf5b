#include "util/options/options.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

#include "util/options/settings.h"

static struct settings settings;
static struct options options;

static void read_options(void)
{
    settings_read(&settings, program_invocation_short_name);
    settings_apply(&settings, &options);
}

const struct options *options_get(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, read_options);
    return &options;
}

void options_note_error(void)
{
    static atomic_flag noted = ATOMIC_FLAG_INIT;
    const char *path = options_get()->error_file;
    if (!path || atomic_flag_test_and_set(&noted))
        return;
    int file = open(path, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0666);
    if (file >= 0) {
        dprintf(file, "%s\n", program_invocation_short_name);
        close(file);
    }
}
