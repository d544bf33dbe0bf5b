/* Libraries that the program may have loaded itself. */
#pragma once

#include "util/library.h"

/* For telling whose object a program has passed, even if that is a copy of the library under another name. */
bool library_is_readable(const void *address);
bool library_is_symbol(const void *address, const char *name);
