/* The processes that kiln-run starts: the program, and an X server for it. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "run.h"

/* The child gets `last_signal` if this process is killed outright. */
static pid_t start_child(int last_signal)
{
    pid_t parent = getpid(), child = fork();
    if (child < 0)
        run_fail("cannot start a process: %s", strerror(errno));
    if (child == 0 && (prctl(PR_SET_PDEATHSIG, last_signal) != 0 || getppid() != parent))
        _exit(EXIT_LAUNCHER_FAILED);
    return child;
}

void run_exec(char **command)
{
    execvp(command[0], command);
    int error = errno;
    fprintf(stderr, "kiln-run: cannot run %s: %s\n", command[0], strerror(error));
    _exit(error == ENOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN);
}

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

/* The server has a session of its own, so that Ctrl-C reaches the program while its display is still there. */
pid_t run_start_xvfb(void)
{
    int ready[2], log = memfd_create("Xvfb", MFD_CLOEXEC);
    if (log < 0 || pipe2(ready, O_CLOEXEC) != 0)
        run_fail("cannot make a pipe for Xvfb: %s", strerror(errno));
    pid_t server = start_child(SIGTERM);
    if (server == 0) {
        setsid();
        keep_libraries_from_server();
        dup2(log, STDOUT_FILENO);
        dup2(log, STDERR_FILENO);
        char *descriptor = run_format("%d", dup(ready[1]));
        run_exec((char *[]){"Xvfb", "-displayfd", descriptor, "-screen", "0", "1920x1200x24", "-nolisten", "tcp",
                            "-noreset", NULL});
    }
    close(ready[1]);

    char number[16] = "", output[1024] = "";
    FILE *reader = fdopen(ready[0], "r");
    if (!reader || !fgets(number, sizeof(number), reader)) {
        run_stop_xvfb(server);
        if (pread(log, output, sizeof(output) - 1, 0) > 0)
            fputs(output, stderr);
        run_fail("--xvfb could not start Xvfb, which is in Debian's package xvfb");
    }
    fclose(reader);
    close(log);
    setenv("DISPLAY", run_format(":%.*s", (int)strcspn(number, "\n"), number), 1);
    unsetenv("WAYLAND_DISPLAY");
    return server;
}

void run_stop_xvfb(pid_t server)
{
    if (server) {
        kill(server, SIGTERM);
        waitpid(server, NULL, 0);
    }
}

/* A signal from the terminal has reached the child already, since it is in the same process group. */
int run_supervise(char **command)
{
    static const int watched_signals[] = {SIGCHLD, SIGHUP,  SIGINT,  SIGQUIT, SIGTERM,
                                          SIGUSR1, SIGUSR2, SIGALRM, SIGABRT};
    sigset_t watched, original;
    sigemptyset(&watched);
    for (size_t i = 0; i < ARRAY_LENGTH(watched_signals); i++)
        sigaddset(&watched, watched_signals[i]);
    signal(SIGCHLD, SIG_DFL);
    sigprocmask(SIG_BLOCK, &watched, &original);

    pid_t child = start_child(SIGKILL);
    if (child == 0) {
        sigprocmask(SIG_SETMASK, &original, NULL);
        run_exec(command);
    }
    int status = 0;
    while (waitpid(child, &status, WNOHANG) == 0) {
        siginfo_t info;
        int number = sigwaitinfo(&watched, &info);
        if (number > 0 && number != SIGCHLD && info.si_code != SI_KERNEL)
            kill(child, number);
    }
    return status;
}

void run_end_like(int status)
{
    if (WIFEXITED(status))
        exit(WEXITSTATUS(status));
    sigset_t none;
    sigemptyset(&none);
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    signal(WTERMSIG(status), SIG_DFL);
    sigprocmask(SIG_SETMASK, &none, NULL);
    raise(WTERMSIG(status));
    exit(128 + WTERMSIG(status));
}
