#include "shader/routine.h"

#include <pthread.h>
#include <string.h>

#include "util/hash_map.h"
#include "util/log.h"
#include "util/memory.h"

#define MAX_TEXTURE_KEYS (MAX_STAGE_TEXTURES + MAX_STAGE_IMAGES)
#define MAX_WHOLE_KEY_SIZE (ROUTINE_MAX_KEY_SIZE + MAX_TEXTURE_KEYS * sizeof(struct texture_key))
#define NARROWEST_SLICE 8

static const char stage_names[STAGE_COUNT][12] = {"vertex", "control", "evaluation", "geometry", "fragment", "compute"};

struct routine_cache {
    pthread_mutex_t mutex;
    struct hash_map routines;
    atomic_bool timed_out;
};

struct routine {
    struct jit_routine *_Atomic code;
    uint32_t width;
    size_t scratch_size;
    pthread_mutex_t compiling;
    const struct shader *shader;
    routine_generator *generate;
    size_t key_size, texture_keys_offset;
    struct routine *_Atomic variants[ROUTINE_VARIANTS];
    _Alignas(16) uint8_t key[];
};

struct routine_cache *routine_cache_create(void)
{
    struct routine_cache *cache = memory_alloc(sizeof(*cache));
    if (cache)
        pthread_mutex_init(&cache->mutex, NULL);
    return cache;
}

void routine_cache_free(struct routine_cache *cache)
{
    hash_map_for_each (entry, &cache->routines) {
        struct routine *routine = entry->value;
        if (routine->code)
            jit_free(routine->code);
        pthread_mutex_destroy(&routine->compiling);
        memory_free(routine);
    }
    hash_map_free(&cache->routines);
    pthread_mutex_destroy(&cache->mutex);
    memory_free(cache);
}

static struct routine *add_routine(const struct shader *shader, routine_generator *generate, const uint8_t *key,
                                   size_t key_size, size_t texture_keys_offset)
{
    struct routine *routine = memory_alloc(sizeof(*routine) + key_size);
    if (!routine || !hash_map_put(&shader->routines->routines, key, key_size, routine)) {
        memory_free(routine);
        return NULL;
    }
    pthread_mutex_init(&routine->compiling, NULL);
    routine->shader = shader;
    routine->generate = generate;
    routine->key_size = key_size;
    routine->texture_keys_offset = texture_keys_offset;
    memcpy(routine->key, key, key_size);
    return routine;
}

static struct routine *find_or_add(const struct shader *shader, routine_generator *generate, const uint8_t *key,
                                   size_t key_size, size_t texture_keys_offset)
{
    struct routine_cache *cache = shader->routines;
    pthread_mutex_lock(&cache->mutex);
    struct routine *routine = hash_map_get(&cache->routines, key, key_size);
    if (!routine)
        routine = add_routine(shader, generate, key, key_size, texture_keys_offset);
    pthread_mutex_unlock(&cache->mutex);
    return routine;
}

struct routine *routine_find(const struct shader_snapshot *stage, routine_generator *generate, const void *key,
                             size_t key_size, struct routine *hint)
{
    size_t offset = ALIGN_UP(key_size, 16),
           textures_size = shader_key_count(stage->shader) * sizeof(struct texture_key);
    if (hint && hint->shader == stage->shader && !memcmp(hint->key, key, key_size) &&
        (!textures_size || !memcmp(hint->key + offset, stage->keys, textures_size)))
        return hint;

    uint8_t whole[MAX_WHOLE_KEY_SIZE];
    memset(whole + offset - 16, 0, 16);
    memcpy(whole, key, key_size);
    if (textures_size)
        memcpy(whole + offset, stage->keys, textures_size);
    return find_or_add(stage->shader, generate, whole, offset + textures_size, offset);
}

struct routine *routine_variant(struct routine *routine, unsigned variant)
{
    struct routine *found = routine->variants[variant];
    if (LIKELY(found))
        return found;
    uint8_t key[MAX_WHOLE_KEY_SIZE];
    memcpy(key, routine->key, routine->key_size);
    key[0] = (uint8_t)variant;
    found = find_or_add(routine->shader, routine->generate, key, routine->key_size, routine->texture_keys_offset);
    if (found)
        routine->variants[variant] = found;
    return found;
}

static struct jit_routine *generate_code(const struct routine *routine)
{
    struct ir_builder *b = ir_begin(stage_names[routine->shader->stage]);
    if (!b)
        return NULL;
    routine->generate(b, routine->shader, routine->key,
                      (const struct texture_key *)(routine->key + routine->texture_keys_offset));
    return jit_compile(ir_finish(b));
}

static struct jit_routine *compile(struct routine *routine)
{
    pthread_mutex_lock(&routine->compiling);
    struct jit_routine *code = routine->code;
    if (!code && (code = generate_code(routine))) {
        routine->width = jit_width(code);
        routine->scratch_size = ALIGN_UP(jit_scratch_size(code), 64);
        routine->code = code;
    }
    pthread_mutex_unlock(&routine->compiling);
    return code;
}

void routine_scratch_free(struct routine_scratch *scratch)
{
    memory_free_storage(scratch->memory, scratch->size);
    *scratch = (struct routine_scratch){0};
}

static bool reserve_scratch(struct routine_scratch *scratch, size_t size)
{
    if (LIKELY(scratch->memory && size <= scratch->size))
        return true;
    routine_scratch_free(scratch);
    scratch->memory = memory_alloc_storage(size * 2);
    scratch->size = scratch->memory ? size * 2 : 0;
    return scratch->memory != NULL;
}

/* Each slice is a coroutine with its own scratch. A round takes every one of them to its next barrier. */
static bool run_group(const struct routine *routine, const void *arguments, struct routine_scratch *scratch,
                      uint32_t lanes)
{
    uint32_t width = routine->width, slice_count = lanes / width;
    if (!reserve_scratch(scratch, routine->scratch_size * slice_count))
        return false;
    bool waiting[MAX_WORK_GROUP_INVOCATIONS / NARROWEST_SLICE];
    for (bool started = false, any_waiting = true; any_waiting; started = true) {
        any_waiting = false;
        for (uint32_t slice = 0; slice < slice_count; slice++) {
            uint8_t *memory = scratch->memory + slice * routine->scratch_size;
            if (!started)
                waiting[slice] = jit_run(routine->code, arguments, memory, slice * width, (slice + 1) * width);
            else if (waiting[slice])
                waiting[slice] = jit_resume(routine->code, memory);
            any_waiting |= waiting[slice];
        }
    }
    return true;
}

static bool finished(const struct routine *routine)
{
    if (LIKELY(!jit_timed_out(routine->code)))
        return true;
    enum stage stage = routine->shader->stage;
    if (!atomic_exchange(&routine->shader->routines->timed_out, true))
        log_line("a %s%s shader ran past the time limit, so its context is lost; KILN_SHADER_TIMEOUT sets the limit",
                 stage == STAGE_CONTROL || stage == STAGE_EVALUATION ? "tessellation " : "", stage_names[stage]);
    return false;
}

bool shader_timed_out(const struct shader *shader)
{
    return shader && shader->routines->timed_out;
}

bool routine_run(struct routine *routine, const void *arguments, struct routine_scratch *scratch, uint32_t lanes)
{
    struct jit_routine *code = atomic_load_explicit(&routine->code, memory_order_acquire);
    if (UNLIKELY(!code) && !(code = compile(routine)))
        return false;
    lanes = (lanes + routine->width - 1) & -routine->width;
    if (UNLIKELY(routine->shader->has_barrier))
        return run_group(routine, arguments, scratch, lanes) && finished(routine);
    if (!reserve_scratch(scratch, routine->scratch_size))
        return false;
    if (lanes)
        jit_run(code, arguments, scratch->memory, 0, lanes);
    return finished(routine);
}
