/* memmove and memset on all threads, where the size is worth that. */
#pragma once

#include <stddef.h>

void bulk_move(void *target, const void *source, size_t size);
void bulk_clear(void *target, size_t size);
