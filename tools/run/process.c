/* Running the program. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "run.h"

pid_t run_start_child(int last_signal)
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

    pid_t child = run_start_child(SIGKILL);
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
