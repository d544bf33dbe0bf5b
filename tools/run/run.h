/* The parts of kiln-run. */
#pragma once

#include <sys/types.h>

#include "flag_list.h"
#include "util/macros.h"

#define FLAG_INDEX(name, ...) FLAG_##name,
enum flag { FLAG_LIST(FLAG_INDEX) FLAG_COUNT };

/* The statuses that env and timeout use for the same failures. */
#define EXIT_LAUNCHER_FAILED 125
#define EXIT_CANNOT_RUN 126
#define EXIT_NOT_FOUND 127

/* Prints one line. */
void run_say(const char *format, ...) PRINTF_LIKE(1);
/* The same, and exits with EXIT_LAUNCHER_FAILED. */
_Noreturn void run_fail(const char *format, ...) PRINTF_LIKE(1);
/* The text lasts as long as the process. */
char *run_format(const char *format, ...) PRINTF_LIKE(1);
void run_prepend_to(const char *variable, const char *item, char separator);

const char *run_base_name(const char *path);
/* NULL, with errno set, if there is no such file. */
char *run_real_path(const char *path);
/* Makes it and its parents, or fails. Returns its absolute path, since the program may change its directory. */
char *run_make_writable_folder(const char *folder);
/* A path for mkstemp. */
char *run_temporary_pattern(const char *name);
/* NULL, with errno set, on failure. */
char *run_make_temporary_folder(const char *name);
/* With the files in it, but not what is in its folders. */
void run_remove_folder(const char *path);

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
