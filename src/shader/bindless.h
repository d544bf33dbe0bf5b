/* Lookups through 64-bit handles, whose textures are not known until the shader runs.
 *
 * A handle is never an address. Its low word is a place in a table, and the entry there has to hold the very same
 * handle; any other value reads as zero and writes nothing. A table is a list of pages. A page never changes once it is
 * in a table, so pending work keeps the pages that it was recorded with. Each lookup calls C, which runs the sampler
 * for the entry's kind of texture, and compiles that on first need. */
#pragma once

#include "shader/shader.h"
#include "util/arena.h"
#include "util/array.h"

#define BINDLESS_PAGE_SIZE 64

/* With this high word, a handle stands for something that is bound. Those are in page 0, in any order. */
#define BINDLESS_BOUND 0x554e4954u

/* For a uniform that could hold a handle, and has been given a unit. */
static inline uint64_t bindless_unit_handle(unsigned unit, enum texture_shape shape)
{
    return (uint64_t)BINDLESS_BOUND << 32 | unit << 8 | shape;
}

static inline unsigned bindless_unit_of(uint64_t handle)
{
    return (uint32_t)handle >> 8;
}

/* For a sampler or an image in a slot. The handles of a stage's slots are consecutive. */
static inline uint64_t bindless_slot_handle(enum stage stage, enum bindless_kind kind, unsigned slot)
{
    return (uint64_t)BINDLESS_BOUND << 32 | BIT(31) | stage << 16 | kind << 8 | slot;
}

struct bindless_entry {
    uint64_t handle; /* 0 in an empty one */
    uint32_t key_hash;
    bool is_writable;
    struct texture_key key;
    struct texture_descriptor descriptor;
};

/* The page does not keep it alive: whoever records a command with the page holds it. */
struct bindless_storage {
    struct resource *resource;
    bool is_image, is_writable;
};

struct bindless_page {
    struct resource resource;
    ARRAY(struct bindless_storage) storage; /* all that the entries reach */
    uint32_t count;
    struct bindless_entry entries[];
};

/* A page may be NULL. */
typedef ARRAY(struct bindless_page *) bindless_table;

/* With empty entries. NULL if memory runs out. */
struct bindless_page *bindless_page_create(uint32_t count);
/* With no sampler, for an image. False if memory runs out. */
bool bindless_page_set(struct bindless_page *page, uint32_t index, uint64_t handle, const struct texture_view *view,
                       const struct sampler_state *sampler, bool is_writable);

/* What a stage's routines are given, from a table of each kind. NULL if memory runs out. */
const struct bindless_arguments *bindless_snapshot(const struct shader *shader, const bindless_table *tables,
                                                   struct arena *arena);

/* The samplers that a shader's handles have needed. NULL if memory runs out. */
struct bindless_samplers *bindless_samplers_create(void);
void bindless_samplers_free(struct bindless_samplers *samplers);
