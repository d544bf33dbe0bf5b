#include "util/memory.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "util/bulk.h"
#include "util/options/machine.h"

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

/* Programs replace a buffer or a texture with one of the same size every frame, and clearing the old pages costs far
 * less than faulting in new ones. So the last few mappings are kept, each with its size in its first word. */
#define KEPT_MAPPINGS 4
#define LARGEST_KEPT_SIZE ((size_t)17 << 20)

static size_t *_Atomic kept[KEPT_MAPPINGS];

static void keep_in_slot(unsigned slot, size_t *mapping)
{
    size_t *evicted = atomic_exchange(&kept[slot], mapping);
    if (evicted)
        munmap(evicted, *evicted);
}

__attribute__((destructor)) static void free_kept_mappings(void)
{
    for (unsigned slot = 0; slot < KEPT_MAPPINGS; slot++)
        keep_in_slot(slot, NULL);
}

static void *map(size_t size)
{
    for (unsigned slot = 0; slot < KEPT_MAPPINGS; slot++) {
        size_t *mapping = atomic_exchange(&kept[slot], NULL);
        if (mapping && *mapping == size) {
            bulk_clear(mapping, size);
            return mapping;
        }
        keep_in_slot(slot, mapping);
    }
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (memory == MAP_FAILED)
        return NULL;
    if (size >= HUGE_PAGE_SIZE)
        madvise(memory, size, MADV_HUGEPAGE);
    return memory;
}

static void unmap(size_t *mapping, size_t size)
{
    static atomic_uint turn;
    if (size > LARGEST_KEPT_SIZE) {
        munmap(mapping, size);
        return;
    }
    unsigned slot = 0;
    while (slot < KEPT_MAPPINGS && kept[slot])
        slot++;
    *mapping = size;
    keep_in_slot(slot < KEPT_MAPPINGS ? slot : turn++ % KEPT_MAPPINGS, mapping);
}

/* The kernel grants more than it can back, and kills the process that comes to use it. So mappings are counted, and
 * once they are large enough to matter, are held to what the machine has. */
#define SURELY_BACKED_SIZE ((size_t)128 << 20)

static atomic_size_t mapped_total;

bool memory_could_store(size_t size)
{
    static _Atomic uint64_t limit;
    if (size > SURELY_BACKED_SIZE && !limit)
        limit = machine_memory_size();
    return size <= SURELY_BACKED_SIZE || size <= limit;
}

size_t memory_mapped_size(void)
{
    return mapped_total;
}

static void *map_if_backed(size_t size)
{
    void *memory = memory_could_store(atomic_fetch_add(&mapped_total, size) + size) ? map(size) : NULL;
    if (!memory)
        mapped_total -= size;
    return memory;
}

void *memory_alloc_storage(size_t size)
{
    if (size > PTRDIFF_MAX / 2)
        return counted(NULL);
    size_t padded = ALIGN_UP(size + MEMORY_SLACK, 64);
    if (size >= MAPPED_SIZE)
        return counted(map_if_backed(padded));
    void *memory = aligned_alloc(64, padded);
    return memory ? memset(memory, 0, padded) : counted(NULL);
}

void memory_free_storage(void *memory, size_t size)
{
    size_t padded = ALIGN_UP(size + MEMORY_SLACK, 64);
    if (size < MAPPED_SIZE) {
        free(memory);
    } else if (memory) {
        mapped_total -= padded;
        unmap(memory, padded);
    }
}
