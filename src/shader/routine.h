/* A routine is a shader fused with the fixed work round it, for one state key. Each shader caches its own. Finding one
 * is cheap: it is compiled by the first thread that has something to run on it, and only threads that need the same
 * code wait for that. */
#pragma once

#include "jit/jit.h"
#include "shader/snapshot.h"

#define ROUTINE_MAX_KEY_SIZE 512

struct routine;

/* Builds a routine's code from its key, and the keys of the shader's textures and images, which it only passes on to
 * shader_expand. */
typedef void routine_generator(struct ir_builder *b, const struct shader *shader, const void *key,
                               const struct texture_key *texture_keys);

/* Parts of a stage's key that vary by themselves, so that their combinations are many. A general routine leaves each to
 * an external: see shader_invoke_part. */
struct routine_parts {
    /* Zeroes in the key the state of all parts but the `kept`. Gives a bit for each part that there is. */
    uint32_t (*narrow)(void *key, uint32_t kept);
    void (*build)(struct ir_builder *b, const struct shader *shader, const void *key, unsigned part);
};

struct routine_cache *routine_cache_create(void);
void routine_cache_free(struct routine_cache *cache);

/* Keys are compared as bytes, and a stage has one generator and one `parts`, which may be NULL. `hint` is NULL, or a
 * live routine to try first. Gives a new reference, or NULL if memory runs out. A routine can be run only while its
 * shader lives. */
struct routine *routine_find(const struct shader_snapshot *stage, routine_generator *generate,
                             const struct routine_parts *parts, const void *key, size_t key_size, struct routine *hint);

struct resource *routine_resource(struct routine *routine);
/* It may be NULL. */
void routine_release(struct routine *routine);

/* In the routines of all shaders so far: the work of compiling, for tests. */
uint64_t routine_compiled_instructions(void);
/* And its nanoseconds, for the inspector. */
uint64_t routine_compile_time(void);

#define ROUTINE_VARIANTS 4

/* The routine whose key starts with the byte `variant`, and is otherwise this one's. It lives as long as this one. NULL
 * if memory runs out. */
struct routine *routine_variant(struct routine *routine, unsigned variant);

/* For a variant that only saves time: whether it has been wanted for enough lanes, with these, to be worth compiling.
 */
bool routine_has_earned_variant(struct routine *routine, uint32_t lanes);

/* One thread's working memory for the routines that it runs. A zeroed struct is empty. */
struct routine_scratch {
    struct scratch_block {
        uint8_t *memory;
        size_t size;
    } main, nested;
};

void routine_scratch_free(struct routine_scratch *scratch);

/* Runs at least `lanes` lanes, and at most that many rounded up to whole batches. If the shader has barriers, all the
 * lanes form one group. False if memory or time runs out. */
bool routine_run(struct routine *routine, const void *arguments, struct routine_scratch *scratch, uint32_t lanes);
/* For C that a running routine has called through a handle, to run a sampler in. NULL if memory runs out. */
void *routine_nested_scratch(size_t size);
