#include <dirent.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "run.h"

const char *run_base_name(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *run_real_path(const char *path)
{
    char resolved[PATH_MAX];
    return realpath(path, resolved) ? run_format("%s", resolved) : NULL;
}

char *run_make_writable_folder(const char *folder)
{
    char *path = run_format("%s/", folder);
    int error = 0;
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = 0;
        if (mkdir(path, 0777) != 0 && errno != EEXIST && !error)
            error = errno;
        *slash = '/';
    }
    char *absolute = access(path, W_OK) == 0 ? run_real_path(path) : NULL;
    if (!absolute)
        run_fail("cannot write to %s: %s", folder, strerror(errno == ENOENT && error ? error : errno));
    return absolute;
}

char *run_temporary_pattern(const char *name)
{
    const char *folder = getenv("TMPDIR");
    return run_format("%s/%s-XXXXXX", folder && *folder == '/' ? folder : "/tmp", name);
}

char *run_make_temporary_folder(const char *name)
{
    return mkdtemp(run_temporary_pattern(name));
}

void run_remove_folder(const char *path)
{
    DIR *folder = opendir(path);
    if (!folder)
        return;
    for (struct dirent *entry; (entry = readdir(folder));)
        unlinkat(dirfd(folder), entry->d_name, 0);
    closedir(folder);
    rmdir(path);
}
