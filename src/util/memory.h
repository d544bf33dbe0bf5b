/* All of the driver's heap memory comes from here. Each call returns NULL on failure, and callers survive that. */
#pragma once

#include "util/macros.h"

/* Zeroed. */
void *memory_alloc(size_t size);
void *memory_alloc_array(size_t count, size_t size);
void *memory_copy(const void *data, size_t size);
char *memory_copy_string(const char *text);
/* The new part is not zeroed. On failure `memory` stays valid. */
void *memory_resize(void *memory, size_t size);
void memory_free(void *memory);

/* For pixels and buffers: zeroed, aligned to 64 bytes, and readable for MEMORY_SLACK bytes past the end, so that a
 * vector load may overhang. Large blocks take no memory until they are touched. */
#define MEMORY_SLACK 64
void *memory_alloc_storage(size_t size);
void memory_free_storage(void *memory, size_t size);
/* Whether that much storage could be had, if there were no other. */
bool memory_could_store(size_t size);
/* Of all the storage that is large enough to be mapped. */
size_t memory_mapped_size(void);

/* How many allocations have failed on this thread, for a caller that needs to know why something deep below it did. */
unsigned memory_failure_count(void);
