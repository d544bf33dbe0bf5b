#include "memory/injector.h"

#include <errno.h>
#include <execinfo.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "util/arena.h"
#include "util/memory.h"

/* Declares the real function, and starts the definition of the one that the driver calls instead. */
#define WRAP(result, name, ...)        \
    __typeof__(name) __real_##name;    \
    result __wrap_##name(__VA_ARGS__); \
    result __wrap_##name(__VA_ARGS__)
#define CALLER __builtin_return_address(0)

void *injector_stack_bottom;
atomic_long injector_live_count;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static struct stack_set *survey;
static const struct stack *aim;
static bool stays_empty, has_refused;
static _Thread_local bool in_storage_call, refusing_arena;

void injector_survey(struct stack_set *seen)
{
    survey = seen;
}

void injector_aim(const struct stack *target, bool lasting)
{
    aim = target;
    stays_empty = lasting;
    has_refused = false;
}

bool injector_stop(void)
{
    survey = NULL;
    aim = NULL;
    return has_refused;
}

static struct stack trace(void *caller, int depth)
{
    struct stack stack = {{caller}};
    void *frames[STACK_DEPTH + 5];
    int count = depth > 1 ? backtrace(frames, ARRAY_LENGTH(frames)) : 0, first = 0;
    while (first < count && frames[first] != caller)
        first++;
    for (int i = 1; i < depth && first + i < count && frames[first + i] != injector_stack_bottom; i++)
        stack.frames[i] = frames[first + i];
    return stack;
}

static void add_if_new(struct stack_set *set, struct stack stack)
{
    for (unsigned i = 0; i < set->count; i++) {
        if (set->stacks[i].frames[0] == stack.frames[0] && !memcmp(&set->stacks[i], &stack, sizeof(stack)))
            return;
    }
    if (set->count == MAX_STACKS)
        abort();
    set->stacks[set->count++] = stack;
}

static bool is_target(void *caller, int depth)
{
    pthread_mutex_lock(&lock);
    bool hit = false;
    if (survey) {
        add_if_new(survey, trace(caller, depth));
    } else if (aim && !has_refused && aim->frames[0] == caller) {
        struct stack stack = trace(caller, depth);
        hit = has_refused = !memcmp(&stack, aim, sizeof(stack));
    }
    pthread_mutex_unlock(&lock);
    return hit;
}

static bool refuses(void *caller)
{
    bool refused = refusing_arena || is_target(caller, STACK_DEPTH) || (aim && has_refused && stays_empty);
    refusing_arena = false;
    if (refused)
        errno = ENOMEM;
    return refused;
}

static void *counted(void *memory)
{
    injector_live_count += memory != NULL;
    return memory;
}

/* The heap */

__typeof__(memory_alloc_array) __real_memory_alloc_array;

/* An impossible request stands in for a refused one, so that the driver counts the failure. */
#define UNLESS_REFUSED(call) (refuses(CALLER) ? __real_memory_alloc_array(SIZE_MAX, 2) : (call))

WRAP(void *, memory_alloc, size_t size)
{
    return counted(UNLESS_REFUSED(__real_memory_alloc(size)));
}

WRAP(void *, memory_alloc_array, size_t count, size_t size)
{
    return counted(UNLESS_REFUSED(__real_memory_alloc_array(count, size)));
}

WRAP(void *, memory_copy, const void *data, size_t size)
{
    return counted(UNLESS_REFUSED(__real_memory_copy(data, size)));
}

WRAP(char *, memory_copy_string, const char *text)
{
    return counted(UNLESS_REFUSED(__real_memory_copy_string(text)));
}

WRAP(void *, memory_resize, void *memory, size_t size)
{
    void *resized = UNLESS_REFUSED(__real_memory_resize(memory, size));
    return memory ? resized : counted(resized);
}

WRAP(void, memory_free, void *memory)
{
    injector_live_count -= memory != NULL;
    __real_memory_free(memory);
}

WRAP(void *, memory_alloc_storage, size_t size)
{
    in_storage_call = true;
    void *memory = UNLESS_REFUSED(__real_memory_alloc_storage(size));
    in_storage_call = false;
    return counted(memory);
}

WRAP(void, memory_free_storage, void *memory, size_t size)
{
    injector_live_count -= memory != NULL;
    __real_memory_free_storage(memory, size);
}

/* The C library */

WRAP(void *, malloc, size_t size)
{
    return refuses(CALLER) ? NULL : __real_malloc(size);
}

WRAP(char *, strdup, const char *text)
{
    return refuses(CALLER) ? NULL : __real_strdup(text);
}

/* The driver keeps some mappings of storage for later, so those are counted as blocks instead. */
static void *counted_mappings[256];

static void exchange_mapping(void *old, void *new)
{
    pthread_mutex_lock(&lock);
    for (size_t i = 0; i < ARRAY_LENGTH(counted_mappings); i++) {
        if (counted_mappings[i] == old) {
            counted_mappings[i] = new;
            injector_live_count += new ? 1 : -1;
            break;
        }
    }
    pthread_mutex_unlock(&lock);
}

/* Meson asks for 64-bit file offsets, which gives mmap this name. */
WRAP(void *, mmap64, void *address, size_t size, int protection, int flags, int file, off_t offset)
{
    void *memory = refuses(CALLER) ? MAP_FAILED : __real_mmap64(address, size, protection, flags, file, offset);
    if (memory != MAP_FAILED && !in_storage_call)
        exchange_mapping(NULL, memory);
    return memory;
}

WRAP(int, munmap, void *memory, size_t size)
{
    exchange_mapping(memory, NULL);
    return __real_munmap(memory, size);
}

WRAP(int, mprotect, void *memory, size_t size, int protection)
{
    return refuses(CALLER) ? -1 : __real_mprotect(memory, size, protection);
}

/* Arenas. Any request may be the one that finds the block full, so the chosen one is made to. An arena that jumps on
 * failure leaves its callers nothing to do, so only the last two calls matter. */

static struct arena *starve_if_chosen(struct arena *arena, void *caller)
{
    if (is_target(caller, arena->on_failure ? 2 : STACK_DEPTH)) {
        arena_free(&(struct arena){.spare = arena->spare});
        arena->spare = NULL;
        arena->end = arena->next;
        refusing_arena = true;
    }
    return arena;
}

WRAP(void *, arena_alloc, struct arena *arena, size_t size)
{
    return __real_arena_alloc(starve_if_chosen(arena, CALLER), size);
}

WRAP(void *, arena_alloc_raw, struct arena *arena, size_t size, size_t alignment)
{
    return __real_arena_alloc_raw(starve_if_chosen(arena, CALLER), size, alignment);
}

WRAP(void *, arena_copy, struct arena *arena, const void *data, size_t size)
{
    return __real_arena_copy(starve_if_chosen(arena, CALLER), data, size);
}

WRAP(char *, arena_copy_string, struct arena *arena, const char *text, size_t length)
{
    return __real_arena_copy_string(starve_if_chosen(arena, CALLER), text, length);
}

WRAP(char *, arena_printf, struct arena *arena, const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    return __real_arena_printf(starve_if_chosen(arena, CALLER), "%s", text);
}
