/* For the rare work that recurses further than a host's thread can be trusted to allow. */
#pragma once

#include "util/macros.h"

/* Runs `task` on a new thread with `size` bytes of stack, and waits for it. False if there can be no such thread. */
bool deep_stack_run(size_t size, void (*task)(void *data), void *data);
