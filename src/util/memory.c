#include "util/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* From this size up, storage is mapped: it is zero without being touched, and goes back to the system when freed. */
#define MAPPED_SIZE ((size_t)256 << 10)
#define HUGE_PAGE_SIZE ((size_t)2 << 20)

static _Thread_local unsigned failure_count;

static void *counted(void *memory)
{
    if (!memory)
        failure_count++;
    return memory;
}

unsigned memory_failure_count(void)
{
    return failure_count;
}

void *memory_alloc(size_t size)
{
    return counted(calloc(1, size ? size : 1));
}

void *memory_alloc_array(size_t count, size_t size)
{
    size_t total;
    return __builtin_mul_overflow(count, size, &total) ? counted(NULL) : memory_alloc(total);
}

void *memory_copy(const void *data, size_t size)
{
    void *copy = memory_resize(NULL, size);
    if (copy && size)
        memcpy(copy, data, size);
    return copy;
}

char *memory_copy_string(const char *text)
{
    return memory_copy(text, strlen(text) + 1);
}

void *memory_resize(void *memory, size_t size)
{
    return counted(realloc(memory, size ? size : 1));
}

void memory_free(void *memory)
{
    free(memory);
}

void *memory_alloc_storage(size_t size)
{
    if (size > PTRDIFF_MAX / 2)
        return counted(NULL);
    size_t padded = ALIGN_UP(size + MEMORY_SLACK, 64);
    if (size < MAPPED_SIZE) {
        void *memory = aligned_alloc(64, padded);
        return memory ? memset(memory, 0, padded) : counted(NULL);
    }
    void *memory = mmap(NULL, padded, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        return counted(NULL);
    if (size >= HUGE_PAGE_SIZE)
        madvise(memory, padded, MADV_HUGEPAGE);
    return memory;
}

void memory_free_storage(void *memory, size_t size)
{
    if (size < MAPPED_SIZE)
        free(memory);
    else if (memory)
        munmap(memory, ALIGN_UP(size + MEMORY_SLACK, 64));
}
