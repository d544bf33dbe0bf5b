/* The parts of kiln-run. */
#pragma once

#include <sys/types.h>

#include "util/macros.h"

/* The statuses that env and timeout use for the same failures. */
#define EXIT_LAUNCHER_FAILED 125
#define EXIT_CANNOT_RUN 126
#define EXIT_NOT_FOUND 127

/* Prints one line, and exits with EXIT_LAUNCHER_FAILED. */
_Noreturn void run_fail(const char *format, ...) PRINTF_LIKE(1);
/* The text lasts as long as the process. */
char *run_format(const char *format, ...) PRINTF_LIKE(1);

void run_print_help(void);
void run_print_version(void);
/* Returns an exit status. `program` may be NULL. */
int run_print_info(const char *folder, const char *program);

/* Sets DISPLAY. The server ends with this process, at the latest. */
pid_t run_start_xvfb(void);
void run_stop_xvfb(pid_t server);

/* As fork. The child gets `last_signal` if this process is killed outright. */
pid_t run_start_child(int last_signal);
_Noreturn void run_exec(char **command);
/* Runs the command as a child, passing signals on to it. Returns its wait status. */
int run_supervise(char **command);
/* Ends this process in the same way. */
_Noreturn void run_end_like(int status);
