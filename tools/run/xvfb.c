/* A private X server. Left to choose a display, Xvfb takes the first that nothing in its own network namespace listens
 * on, and replaces that socket: in a container, it may be a desktop's. So the number is chosen here. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "run.h"

/* Above those of desktops, of ssh, and of the :99 that scripts assume. */
#define FIRST_DISPLAY 200
#define LAST_DISPLAY 9999
/* A server with no files here, in another mount namespace, shows only when Xvfb fails to listen. */
#define MOST_ATTEMPTS 20

/* Kiln, if it is selected already, and what is preloaded, such as a sanitizer or a tracer, are meant for the program.
 */
static void keep_libraries_from_server(void)
{
    const char *path = getenv("LD_LIBRARY_PATH"), *kept = "";
    for (char *rest = path ? run_format("%s", path) : NULL, *folder; (folder = strsep(&rest, ":"));) {
        if (access(run_format("%s/../libkiln.so", folder), F_OK) != 0)
            kept = run_format("%s%s%s", kept, *kept ? ":" : "", folder);
    }
    setenv("LD_LIBRARY_PATH", kept, 1);
    unsetenv("LD_PRELOAD");
    unsetenv("__GLX_VENDOR_LIBRARY_NAME");
    unsetenv("__EGL_VENDOR_LIBRARY_FILENAMES");
}

static const char *socket_path(int display)
{
    return run_format("/tmp/.X11-unix/X%d", display);
}

/* An empty file holds the socket's name against other launchers, until the server replaces it. */
static bool reserve(int display)
{
    struct stat status;
    if (lstat(run_format("/tmp/.X%d-lock", display), &status) == 0)
        return false;
    return mknod(socket_path(display), S_IFREG | 0600, 0) == 0 || lstat(socket_path(display), &status) != 0;
}

static void end_reservation(int display)
{
    struct stat status;
    if (lstat(socket_path(display), &status) == 0 && S_ISREG(status.st_mode))
        unlink(socket_path(display));
}

/* The server has a session of its own, so that Ctrl-C reaches the program while its display is still there. */
static void become_server(int display, int ready, int log)
{
    setsid();
    keep_libraries_from_server();
    dup2(log, STDOUT_FILENO);
    dup2(log, STDERR_FILENO);
    run_exec((char *[]){"Xvfb", run_format(":%d", display), "-displayfd", run_format("%d", dup(ready)), "-screen", "0",
                        "1920x1200x24", "-nolisten", "tcp", "-noreset", NULL});
}

/* Returns 0 if the server did not start, with what it said in `output`. */
static pid_t try_display(int display, char *output, size_t size)
{
    int ready[2], log = memfd_create("Xvfb", MFD_CLOEXEC);
    if (log < 0 || pipe2(ready, O_CLOEXEC) != 0)
        run_fail("cannot make a pipe for Xvfb: %s", strerror(errno));
    pid_t server = run_start_child(SIGTERM);
    if (server == 0)
        become_server(display, ready[1], log);
    close(ready[1]);

    char line[16];
    FILE *reader = fdopen(ready[0], "r");
    if (!reader || !fgets(line, sizeof(line), reader)) {
        run_stop_xvfb(server);
        server = 0;
        ssize_t length = pread(log, output, size - 1, 0);
        output[MAX(length, 0)] = 0;
    }
    if (reader)
        fclose(reader);
    close(log);
    return server;
}

pid_t run_start_xvfb(void)
{
    char output[1024] = "";
    for (int display = FIRST_DISPLAY, attempts = 0; display <= LAST_DISPLAY && attempts < MOST_ATTEMPTS; display++) {
        if (!reserve(display))
            continue;
        pid_t server = try_display(display, output, sizeof(output));
        end_reservation(display);
        if (server) {
            setenv("DISPLAY", run_format(":%d", display), 1);
            unsetenv("WAYLAND_DISPLAY");
            return server;
        }
        attempts++;
    }
    fputs(output, stderr);
    run_fail("--xvfb could not start Xvfb, which is in Debian's package xvfb");
}

void run_stop_xvfb(pid_t server)
{
    if (server) {
        kill(server, SIGTERM);
        waitpid(server, NULL, 0);
    }
}
