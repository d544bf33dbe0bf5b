/* A routine has code of its own, or borrows that of its general routine: see general.h.
 *
 * A shader's first routines get their own at once. Later ones, and all those of a shader with very many lookups, start
 * out general, and get their own when they have lost as much time as compiling it will take. So no sequence of states
 * costs much more than twice what the best choice would have. General routines and their externals are
 * entries of the cache too, told apart by the heads of their keys. */
#include "shader/routine.h"

#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include "ir/procedure.h"
#include "jit/bundle.h"
#include "shader/cache.h"
#include "shader/diagnostics.h"
#include "shader/general.h"
#include "util/clock.h"
#include "util/log.h"
#include "util/memory.h"

#define MAX_TEXTURE_KEYS (MAX_STAGE_TEXTURES + MAX_STAGE_IMAGES)
#define MAX_PARTS 32
#define NARROWEST_SLICE 4

/* A shader compiles routines of their own, unasked, up to the larger of this many instructions and this many times its
 * size. One state can need several routines. */
#define EAGER_INSTRUCTIONS 20000
#define EAGER_ROUTINES 6
/* With more lookups than the first, a routine starts out general. With more than the second it stays so. */
#define MOST_EAGER_LOOKUPS 256
#define MOST_INLINED_LOOKUPS 1024
/* Times, as the number of instructions that could run in them: to compile one instruction, and to make an invocation.
 * A shared body also loses about this share of its own time, chiefly to work that is no longer hoisted. */
#define COMPILE_COST 1000
#define INVOKE_COST 128
#define BODY_LOSS_DIVISOR 4
/* A variant that saves a few instructions in each batch has paid for itself after about this many lanes. */
#define EARNING_LANES (1 << 20)
/* The instructions of a routine that are not the shader's. */
#define FIXED_WORK_SIZE 200

static const char stage_names[STAGE_COUNT][12] = {"vertex", "control", "evaluation", "geometry", "fragment", "compute"};

struct routine_cache {
    struct hash_map entries;
    _Atomic uint64_t eager_size;
    atomic_bool timed_out;
};

enum role { ROLE_STATE, ROLE_GENERAL, ROLE_SAMPLER, ROLE_BODY, ROLE_PART };

/* A state's key is followed by the stage's key and, at a multiple of 16, the texture keys. A general routine's or a
 * part's has only the first, and a sampler's only one of the second. */
struct key {
    _Alignas(16) uint32_t role;
    uint32_t form;     /* of a sampler; or which part */
    uint32_t textures; /* where their keys are, in `bytes` */
    uint32_t size;     /* of `bytes` */
    uint8_t bytes[];
};

union key_buffer {
    struct key key;
    uint8_t room[sizeof(struct key) + ROUTINE_MAX_KEY_SIZE + MAX_TEXTURE_KEYS * sizeof(struct texture_key)];
};

/* What a routine borrows. The first of the lenders is the general routine, and the rest lend the externals. */
struct loan {
    struct jit_linkage linkage;
    _Atomic uint64_t lost_time;
    unsigned external_count;
    const struct jit_bundle **externals;
    struct routine *lenders[];
};

struct recipe {
    const struct shader *shader;
    routine_generator *generate;
    const struct routine_parts *parts;
};

struct routine {
    struct cache_entry entry;
    struct recipe recipe;
    const struct jit_linkage *_Atomic ready;
    struct routine *_Atomic variants[ROUTINE_VARIANTS]; /* which belong to it, and are no entries */
    atomic_uint earning_lanes;
    atomic_bool failed; /* to compile, since it was last found */

    pthread_mutex_t compiling; /* guards the rest */
    struct jit_linkage own;
    struct loan *loan;
    size_t size;
    struct key key;
};

static _Atomic uint64_t compiled_instructions, compile_time;

uint64_t routine_compile_time(void)
{
    return compile_time;
}

uint64_t routine_compiled_instructions(void)
{
    return compiled_instructions;
}

struct routine_cache *routine_cache_create(void)
{
    return memory_alloc(sizeof(struct routine_cache));
}

void routine_cache_free(struct routine_cache *cache)
{
    cache_clear(&cache->entries);
    memory_free(cache);
}

/* Entries */

struct resource *routine_resource(struct routine *routine)
{
    return &routine->entry.resource;
}

void routine_release(struct routine *routine)
{
    if (routine)
        resource_release(routine_resource(routine));
}

static void charge(struct routine *routine, size_t size)
{
    routine->size += size;
    cache_charge(size);
}

static void free_loan(struct loan *loan)
{
    for (unsigned i = 0; loan && i <= loan->external_count; i++)
        routine_release(loan->lenders[i]);
    memory_free(loan);
}

/* The shader may be gone. */
static void destroy(struct resource *resource)
{
    struct routine *routine = CONTAINER_OF(resource, struct routine, entry.resource);
    for (unsigned variant = 0; variant < ROUTINE_VARIANTS; variant++)
        routine_release(routine->variants[variant]);
    free_loan(routine->loan);
    jit_bundle_free((struct jit_bundle *)routine->own.bundle);
    cache_refund(routine->size);
    pthread_mutex_destroy(&routine->compiling);
    memory_free(routine);
}

static struct routine *create(const struct recipe *recipe, const struct key *key)
{
    size_t key_size = sizeof(*key) + key->size;
    struct routine *routine = memory_alloc(sizeof(*routine) + key->size);
    if (!routine)
        return NULL;
    resource_init(routine_resource(routine), destroy);
    routine->entry.key = memcpy(&routine->key, key, key_size);
    routine->entry.key_size = key_size;
    routine->recipe = *recipe;
    pthread_mutex_init(&routine->compiling, NULL);
    /* The map has a copy of the key. */
    charge(routine, sizeof(*routine) + 2 * key_size + 4 * sizeof(struct hash_entry));
    return routine;
}

static void forgive(struct routine *routine)
{
    if (UNLIKELY(atomic_load_explicit(&routine->failed, memory_order_relaxed)))
        routine->failed = false;
}

/* A failure is remembered so that each tile does not meet it again, but memory may have come free by the next draw. */
static struct routine *found(struct routine *routine)
{
    forgive(routine);
    for (unsigned variant = 0; variant < ROUTINE_VARIANTS; variant++) {
        struct routine *other = routine->variants[variant];
        if (other)
            forgive(other);
    }
    return routine;
}

static struct routine *find_or_add(const struct recipe *recipe, const struct key *key)
{
    struct hash_map *entries = &recipe->shader->routines->entries;
    struct cache_entry *entry = cache_find(entries, key, sizeof(*key) + key->size);
    struct routine *added = entry ? NULL : create(recipe, key);
    if (added)
        entry = cache_add(entries, &added->entry);
    return entry ? found(CONTAINER_OF(entry, struct routine, entry)) : NULL;
}

struct routine *routine_find(const struct shader_snapshot *stage, routine_generator *generate,
                             const struct routine_parts *parts, const void *key, size_t key_size, struct routine *hint)
{
    uint32_t offset = (uint32_t)ALIGN_UP(key_size, 16);
    uint32_t textures_size = shader_key_count(stage->shader) * (uint32_t)sizeof(struct texture_key);
    if (hint && hint->recipe.shader == stage->shader && !memcmp(hint->key.bytes, key, key_size) &&
        (!textures_size || !memcmp(hint->key.bytes + offset, stage->keys, textures_size))) {
        resource_retain(routine_resource(hint));
        return found(hint);
    }

    union key_buffer whole;
    whole.key = (struct key){ROLE_STATE, 0, offset, offset + textures_size};
    memset(whole.key.bytes + offset - 16, 0, 16);
    memcpy(whole.key.bytes, key, key_size);
    if (textures_size)
        memcpy(whole.key.bytes + offset, stage->keys, textures_size);
    return find_or_add(&(struct recipe){stage->shader, generate, parts}, &whole.key);
}

struct routine *routine_variant(struct routine *routine, unsigned variant)
{
    struct routine *other = routine->variants[variant];
    if (LIKELY(other))
        return other;
    struct routine *added = create(&routine->recipe, &routine->key);
    if (!added)
        return NULL;
    added->key.bytes[0] = (uint8_t)variant;
    if (atomic_compare_exchange_strong(&routine->variants[variant], &other, added))
        return added;
    routine_release(added);
    return other;
}

bool routine_has_earned_variant(struct routine *routine, uint32_t lanes)
{
    if (options_get()->debug & DEBUG_EAGER)
        return true;
    return routine->earning_lanes >= EARNING_LANES ||
           (routine->ready == &routine->own && atomic_fetch_add(&routine->earning_lanes, lanes) >= EARNING_LANES);
}

/* Compiling. A routine's mutex is held while those that it borrows from take theirs, and they borrow nothing. */

static const struct texture_key *texture_keys(const struct routine *routine)
{
    return (const struct texture_key *)(routine->key.bytes + routine->key.textures);
}

static struct ir_function *build(const struct routine *routine)
{
    const struct shader *shader = routine->recipe.shader;
    const struct key *key = &routine->key;
    const char *owner = shader->diagnostics->name;
    char name[IR_NAME_SIZE];
    snprintf(name, sizeof(name), "%s%s%s", key->role == ROLE_SAMPLER ? "sampler" : stage_names[shader->stage],
             *owner ? " of " : "", owner);
    struct ir_builder *b = ir_begin(name);
    if (!b)
        return NULL;
    ir_allow_expansion(b);
    if (key->role == ROLE_SAMPLER)
        lookup_build_sampler(b, shader, key->form, texture_keys(routine));
    else if (key->role == ROLE_BODY)
        body_build(b, shader);
    else if (key->role == ROLE_PART)
        routine->recipe.parts->build(b, shader, key->bytes, key->form);
    else
        routine->recipe.generate(b, shader, key->bytes, key->role == ROLE_STATE ? texture_keys(routine) : NULL);
    return ir_finish(b);
}

/* Gives how many instructions it compiled, or 0 if it could not. */
static uint32_t compile(struct routine *routine)
{
    int64_t start = clock_now();
    struct ir_function *function = build(routine);
    uint32_t size = function ? 1 + ir_function_size(function) : 0;
    compiled_instructions += size;
    routine->own.bundle = jit_bundle_compile(function, routine->key.role >= ROLE_SAMPLER);
    compile_time += (uint64_t)(clock_now() - start);
    if (!routine->own.bundle)
        return 0;
    charge(routine, jit_bundle_size(routine->own.bundle));
    jit_link(&routine->own, 0);
    routine->ready = &routine->own;
    return size;
}

static const struct jit_linkage *prepare(struct routine *routine);

/* `*lender` holds a reference even if its code cannot be had. */
static const struct jit_bundle *borrow(const struct routine *routine, const struct key *key, struct routine **lender)
{
    *lender = find_or_add(&routine->recipe, key);
    const struct jit_linkage *linkage = *lender ? prepare(*lender) : NULL;
    return linkage ? linkage->bundle : NULL;
}

static bool borrow_external(const struct routine *routine, struct loan *loan, unsigned number, const struct key *key)
{
    loan->externals[number] = borrow(routine, key, &loan->lenders[1 + number]);
    return loan->externals[number];
}

/* Makes a key of the stage's own, with only some of its parts. Gives all that it had. */
static uint32_t narrow_key(const struct routine *routine, enum role role, uint32_t kept, struct key *key)
{
    *key = (struct key){role, kept ? (uint32_t)__builtin_ctz(kept) : 0, routine->key.textures, routine->key.textures};
    memcpy(key->bytes, routine->key.bytes, key->size);
    return routine->recipe.parts ? routine->recipe.parts->narrow(key->bytes, kept) : 0;
}

static bool borrow_all(const struct routine *routine, struct loan *loan)
{
    const struct shader *shader = routine->recipe.shader;
    union key_buffer other;
    uint32_t parts = narrow_key(routine, ROLE_GENERAL, 0, &other.key);
    if (!(loan->linkage.bundle = borrow(routine, &other.key, &loan->lenders[0])))
        return false;
    if (shader->survey->shares_body && !borrow_external(routine, loan, EXTERNAL_BODY, &(struct key){.role = ROLE_BODY}))
        return false;
    for_each_bit (part, parts) {
        narrow_key(routine, ROLE_PART, BIT(part), &other.key);
        if (!borrow_external(routine, loan, external_part(shader, (unsigned)part), &other.key))
            return false;
    }
    for (unsigned index = 0; index < shader->survey->forms.count; index++) {
        const struct lookup_form *form = &shader->survey->forms.items[index];
        for_each_bit (slot, form->slots & (form->shape.on_image ? shader->images : shader->textures)) {
            unsigned texture = lookup_key_index(shader, form->shape.on_image, (unsigned)slot);
            other.key = (struct key){ROLE_SAMPLER, index, 0, sizeof(struct texture_key)};
            memcpy(other.key.bytes, &texture_keys(routine)[texture], sizeof(struct texture_key));
            if (!borrow_external(routine, loan, external_sampler(shader, index, texture), &other.key))
                return false;
        }
    }
    return true;
}

static void take_loan(struct routine *routine)
{
    unsigned count = external_part(routine->recipe.shader, routine->recipe.parts ? MAX_PARTS : 0);
    size_t size = sizeof(struct loan) + (2 * (size_t)count + 1) * sizeof(void *);
    struct loan *loan = memory_alloc(size);
    if (!loan)
        return;
    loan->external_count = count;
    loan->linkage.externals = loan->externals = (const struct jit_bundle **)(loan->lenders + 1 + count);
    if (!borrow_all(routine, loan)) {
        free_loan(loan);
        return;
    }
    jit_link(&loan->linkage, count);
    charge(routine, size);
    routine->loan = loan;
    routine->ready = &loan->linkage;
}

static uint64_t own_size(const struct shader *shader)
{
    return shader->survey->inlined_size + FIXED_WORK_SIZE;
}

static bool starts_general(const struct routine *routine)
{
    const struct shader *shader = routine->recipe.shader;
    const struct shader_survey *survey = shader->survey;
    if (routine->key.role != ROLE_STATE || (!survey->lookups && !survey->shares_body && !routine->recipe.parts))
        return false;
    return survey->lookups > MOST_EAGER_LOOKUPS || (options_get()->debug & DEBUG_GENERAL) ||
           shader->routines->eager_size >= MAX(EAGER_INSTRUCTIONS, EAGER_ROUTINES * own_size(shader));
}

static const struct jit_linkage *prepare(struct routine *routine)
{
    const struct jit_linkage *ready = atomic_load_explicit(&routine->ready, memory_order_acquire);
    if (LIKELY(ready))
        return ready;
    pthread_mutex_lock(&routine->compiling);
    if (!routine->ready && !routine->failed) {
        if (starts_general(routine))
            take_loan(routine);
        else
            routine->recipe.shader->routines->eager_size += compile(routine);
        routine->failed = !routine->ready;
    }
    pthread_mutex_unlock(&routine->compiling);
    return routine->ready;
}

/* Other threads go on with the borrowed code meanwhile. If compiling fails, the count starts again. */
static void note_lost_time(struct routine *routine, uint32_t lanes, uint64_t invocations)
{
    const struct shader *shader = routine->recipe.shader;
    struct loan *loan = routine->loan;
    if (shader->survey->lookups > MOST_INLINED_LOOKUPS || !invocations || (options_get()->debug & DEBUG_GENERAL))
        return;
    uint64_t lost = invocations * INVOKE_COST, limit = own_size(shader) * COMPILE_COST;
    if (shader->survey->shares_body)
        lost += (uint64_t)DIVIDE_UP(lanes, IR_LANES) * ir_function_size(shader->function) / BODY_LOSS_DIVISOR;
    if (atomic_fetch_add(&loan->lost_time, lost) + lost < limit || pthread_mutex_trylock(&routine->compiling) != 0)
        return;
    if (!routine->own.bundle && !compile(routine))
        loan->lost_time = 0;
    pthread_mutex_unlock(&routine->compiling);
}

/* Running */

/* While a shader that uses handles runs. */
static _Thread_local struct scratch_block *nested_scratch;

void routine_scratch_free(struct routine_scratch *scratch)
{
    memory_free_storage(scratch->main.memory, scratch->main.size);
    memory_free_storage(scratch->nested.memory, scratch->nested.size);
    *scratch = (struct routine_scratch){0};
}

static uint8_t *reserve_scratch(struct scratch_block *block, size_t size)
{
    if (LIKELY(block->memory && size <= block->size))
        return block->memory;
    memory_free_storage(block->memory, block->size);
    block->memory = memory_alloc_storage(size * 2);
    block->size = block->memory ? size * 2 : 0;
    return block->memory;
}

void *routine_nested_scratch(size_t size)
{
    return reserve_scratch(nested_scratch, size);
}

/* Each slice is a coroutine with its own scratch. A round takes every one of them to its next barrier. */
static void run_group(const struct jit_linkage *code, const void *arguments, uint8_t *scratch, uint32_t slice_count,
                      uint64_t *invocations)
{
    bool waiting[MAX_WORK_GROUP_INVOCATIONS / NARROWEST_SLICE];
    for (bool started = false, any_waiting = true; any_waiting; started = true) {
        any_waiting = false;
        for (uint32_t slice = 0, first = 0; slice < slice_count; slice++, first += code->width) {
            uint8_t *memory = scratch + slice * code->scratch_size;
            if (!started)
                waiting[slice] = jit_linkage_run(code, arguments, memory, first, first + code->width, invocations);
            else if (waiting[slice])
                waiting[slice] = jit_linkage_resume(code, memory, invocations);
            any_waiting |= waiting[slice];
        }
    }
}

static void report_time_out(const struct shader *shader)
{
    enum stage stage = shader->stage;
    if (!atomic_exchange(&shader->routines->timed_out, true))
        log_line("a %s%s shader ran past the time limit, so its context is lost; KILN_SHADER_TIMEOUT sets the limit",
                 stage == STAGE_CONTROL || stage == STAGE_EVALUATION ? "tessellation " : "", stage_names[stage]);
}

bool shader_timed_out(const struct shader *shader)
{
    return shader && shader->routines->timed_out;
}

bool routine_run(struct routine *routine, const void *arguments, struct routine_scratch *scratch, uint32_t lanes)
{
    const struct jit_linkage *code = prepare(routine);
    if (UNLIKELY(!code))
        return false;
    lanes = (lanes + code->width - 1) & -code->width;
    uint32_t coroutines = routine->recipe.shader->has_barrier ? lanes / code->width : 1;
    uint8_t *memory = reserve_scratch(&scratch->main, code->scratch_size * coroutines);
    if (!memory)
        return false;
    uint64_t invocations = 0;
    bool may_allocate = routine->recipe.shader->handle_kinds;
    unsigned failures = 0;
    if (UNLIKELY(may_allocate)) {
        failures = memory_failure_count();
        nested_scratch = &scratch->nested;
    }
    if (UNLIKELY(routine->recipe.shader->has_barrier))
        run_group(code, arguments, memory, coroutines, &invocations);
    else
        jit_linkage_run(code, arguments, memory, 0, lanes, &invocations);
    if (UNLIKELY(jit_linkage_timed_out(code))) {
        report_time_out(routine->recipe.shader);
        return false;
    }
    if (UNLIKELY(code != &routine->own))
        note_lost_time(routine, lanes, invocations);
    return LIKELY(!may_allocate) || failures == memory_failure_count();
}
