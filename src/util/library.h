/* Libraries that are loaded on first need, so that Kiln runs where they are not installed. */
#pragma once

#include "util/macros.h"

/* For a list macro of function names: the members of a struct of pointers, and the names that fill it. */
#define LIBRARY_POINTER(name) __typeof__(name) *name;
#define LIBRARY_NAME(name) #name "\0"

/* Fills `pointers` with the symbols that `names` lists. Returns the handle, or NULL if anything is missing. */
void *library_load(const char *file, const char *names, void *pointers);
