#include "util/arena.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "util/memory.h"

#define SMALLEST_BLOCK ((size_t)8 << 10)
#define LARGEST_BLOCK ((size_t)1 << 20)
#define RESETS_BETWEEN_TRIMS 64
#define CLAIM_DISTANCE 2048

#if defined(__has_feature) && !defined(__SANITIZE_ADDRESS__)
#if __has_feature(address_sanitizer)
#define __SANITIZE_ADDRESS__ 1
#endif
#endif

/* AddressSanitizer is told which parts of a block are in use, and each is followed by a gap that is not. The
 * renderer's vector loads may overhang by MEMORY_SLACK, but a compiler has no need to. */
#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#define GAP(arena) ((arena)->on_failure ? 16 : MEMORY_SLACK + 16)
#else
#define GAP(arena) 0
#define ASAN_POISON_MEMORY_REGION(memory, size) (void)0
#define ASAN_UNPOISON_MEMORY_REGION(memory, size) (void)0
#endif

struct arena_block {
    struct arena_block *next;
    size_t size;
    char data[];
};

static struct arena_block *take_spare(struct arena *arena, size_t size)
{
    for (struct arena_block **link = &arena->spare; *link; link = &(*link)->next) {
        struct arena_block *block = *link;
        if (block->size >= size) {
            *link = block->next;
            return block;
        }
    }
    return NULL;
}

static bool add_block(struct arena *arena, size_t size)
{
    struct arena_block *block = take_spare(arena, size);
    if (!block) {
        size_t usual = CLAMP(arena->used, SMALLEST_BLOCK, LARGEST_BLOCK);
        size = MAX(size, usual);
        block = memory_resize(NULL, sizeof(*block) + size + MEMORY_SLACK);
        if (!block)
            return false;
        block->size = size;
        ASAN_POISON_MEMORY_REGION(block->data, size);
    }
    block->next = arena->blocks;
    arena->blocks = block;
    arena->next = block->data;
    arena->end = block->data + block->size;
    return true;
}

/* The renderer's arenas are read by other cores, and then filled again. Taking a line back from another core's cache
 * can take longer than filling several, so they are asked for well before they are written. */
static void claim_ahead(const char *memory, size_t size)
{
    for (size_t offset = 0; offset < MIN(size, CLAIM_DISTANCE); offset += 64) {
#ifdef __x86_64__
        __asm__("prefetchw %c1(%0)" : : "r"(memory + offset), "i"(CLAIM_DISTANCE));
#else
        __builtin_prefetch(memory + offset + CLAIM_DISTANCE, 1);
#endif
    }
}

void *arena_alloc_raw(struct arena *arena, size_t size, size_t alignment)
{
    size_t room = size + alignment + GAP(arena);
    bool fits = size <= PTRDIFF_MAX / 2 && (room <= (size_t)(arena->end - arena->next) || add_block(arena, room));
    if (!fits) {
        if (arena->on_failure)
            longjmp(*arena->on_failure, 1);
        return NULL;
    }
    char *memory = arena->next + (-(uintptr_t)arena->next & (alignment - 1));
    arena->next = memory + size + GAP(arena);
    arena->used += size;
    claim_ahead(memory, size);
    ASAN_UNPOISON_MEMORY_REGION(memory, size + (arena->on_failure ? 0 : MEMORY_SLACK));
    return memory;
}

void arena_give_back(struct arena *arena, size_t size)
{
    if (!GAP(arena)) {
        arena->next -= size;
        arena->used -= size;
    }
}

void *arena_alloc(struct arena *arena, size_t size)
{
    void *memory = arena_alloc_raw(arena, size, 16);
    return memory ? memset(memory, 0, size) : NULL;
}

void *arena_copy(struct arena *arena, const void *data, size_t size)
{
    void *memory = arena_alloc_raw(arena, size, 16);
    return memory && size ? memcpy(memory, data, size) : memory;
}

char *arena_copy_string(struct arena *arena, const char *text, size_t length)
{
    char *copy = arena_alloc_raw(arena, length + 1, 1);
    if (copy) {
        memcpy(copy, text, length);
        copy[length] = '\0';
    }
    return copy;
}

char *arena_printf(struct arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
    va_end(arguments);

    char *text = arena_alloc_raw(arena, size, 1);
    if (text) {
        va_start(arguments, format);
        vsnprintf(text, size, format, arguments);
        va_end(arguments);
    }
    return text;
}

static void free_blocks(struct arena_block *block)
{
    while (block) {
        struct arena_block *next = block->next;
        memory_free(block);
        block = next;
    }
}

/* Now and then the spares that went unused are freed, so the arena shrinks after a peak. Doing so every time would make
 * rounds of different sizes fault the same memory in again and again. */
void arena_reset(struct arena *arena)
{
    if (!arena->blocks)
        return;
    unsigned resets = (arena->resets + 1) % RESETS_BETWEEN_TRIMS;
    if (!resets)
        free_blocks(arena->spare);
    struct arena_block *oldest_first = resets ? arena->spare : NULL;
    while (arena->blocks) {
        struct arena_block *block = arena->blocks;
        arena->blocks = block->next;
        ASAN_POISON_MEMORY_REGION(block->data, block->size);
        block->next = oldest_first;
        oldest_first = block;
    }
    *arena = (struct arena){.spare = oldest_first, .resets = resets, .on_failure = arena->on_failure};
}

void arena_free(struct arena *arena)
{
    free_blocks(arena->blocks);
    free_blocks(arena->spare);
    *arena = (struct arena){0};
}
