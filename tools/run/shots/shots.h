/* The flags that concern frames: --capture, --frames, --clock, --stop, --read-backs, --expect and its kin, --pixel and
 * --inspect. */
#pragma once

#include "../run.h"

/* Checks them, and sets the program's environment. Returns whether shots_finish has anything to do. */
bool shots_start(const char *const flags[FLAG_COUNT], char **command);
/* After the program has ended with that wait status. Returns the exit status that the frames call for. */
int shots_finish(int status);

/* --compare, which runs no program. Returns an exit status. */
int shots_compare(const char *const flags[FLAG_COUNT]);
