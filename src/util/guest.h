/* Allowances for what the host program has done to the process. */
#pragma once

#include "util/macros.h"

/* The size to ask for, so that a new thread has `usable` bytes of stack. glibc takes the thread-local data of the host
 * and all its libraries out of the stack. */
size_t guest_stack_size(size_t usable);

/* A host's ThreadSanitizer sees the calls that Kiln makes to memcpy and free, but not the atomic operations that order
 * them, and would report races. False in a build that has the sanitizer itself, and so sees both. */
bool guest_is_watched(void);
/* Returns guest_is_watched(). */
bool guest_hide(void);
void guest_reveal(const bool *hidden);

/* Until the end of the block, such a sanitizer ignores what this thread reads and writes. */
#define GUEST_HIDE() __attribute__((cleanup(guest_reveal), unused)) const bool guest_hidden = guest_hide()
