/* A bump allocator that is freed all at once. A zeroed struct is an empty arena. */
#pragma once

#include <setjmp.h>

#include "util/macros.h"

struct arena {
    struct arena_block *blocks, *spare;
    char *next, *end;
    size_t used;
    unsigned resets;
    /* If set, a failed allocation jumps here with the value 1 instead of returning NULL. Compilers use it. */
    jmp_buf *on_failure;
};

/* Zeroed, and aligned to 16 bytes. */
void *arena_alloc(struct arena *arena, size_t size);
/* Not zeroed. `alignment` is a power of two, at most 64. */
void *arena_alloc_raw(struct arena *arena, size_t size, size_t alignment);
/* Frees the end of the latest allocation. */
void arena_give_back(struct arena *arena, size_t size);
void *arena_copy(struct arena *arena, const void *data, size_t size);
char *arena_copy_string(struct arena *arena, const char *text, size_t length);
char *arena_printf(struct arena *arena, const char *format, ...) PRINTF_LIKE(2);
/* Forgets all allocations, and keeps the memory for the next ones. */
void arena_reset(struct arena *arena);
void arena_free(struct arena *arena);

#define arena_new(arena, type) ((type *)arena_alloc(arena, sizeof(type)))
#define arena_new_array(arena, type, count) ((type *)arena_alloc(arena, sizeof(type) * (size_t)(count)))
