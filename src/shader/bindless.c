#include "shader/bindless.h"

#include <string.h>

#include "jit/jit.h"
#include "shader/cache.h"
#include "shader/general.h"
#include "shader/operations.h"
#include "shader/routine.h"

#define SAMPLER_BUCKETS 64

/* The words of a call. */
enum { WORD_LOW, WORD_HIGH, WORD_FORM, WORD_PARAMETERS };
#define FORM_BITS 24 /* the texture's shape is above them */

_Static_assert(WORD_PARAMETERS + LOOKUP_MAX_PARAMETERS <= IR_MAX_CALL_WORDS, "a lookup must fit a call");

/* Pages */

static size_t page_size(uint32_t count)
{
    return sizeof(struct bindless_page) + count * sizeof(struct bindless_entry);
}

static void destroy_page(struct resource *resource)
{
    struct bindless_page *page = CONTAINER_OF(resource, struct bindless_page, resource);
    array_free(&page->storage);
    memory_free_storage(page, page_size(page->count));
}

struct bindless_page *bindless_page_create(uint32_t count)
{
    struct bindless_page *page = memory_alloc_storage(page_size(count));
    if (!page)
        return NULL;
    resource_init(&page->resource, destroy_page);
    page->resource.size = page_size(count);
    page->count = count;
    return page;
}

bool bindless_page_set(struct bindless_page *page, uint32_t index, uint64_t handle, const struct texture_view *view,
                       const struct sampler_state *sampler, bool is_writable)
{
    struct bindless_entry *entry = &page->entries[index];
    texture_describe(view, sampler, &entry->key, &entry->descriptor);
    entry->handle = handle;
    entry->key_hash = (uint32_t)hash_bytes(&entry->key, sizeof(entry->key));
    entry->is_writable = is_writable;
    for (unsigned level = 0; level < view->level_count; level++) {
        if (!array_push(&page->storage, (struct bindless_storage){&view->levels[level]->resource, true, is_writable}))
            return false;
    }
    return !view->buffer || array_push(&page->storage, (struct bindless_storage){view->buffer, false, is_writable});
}

struct bindless_arguments {
    const struct shader *shader;
    bindless_table tables[BINDLESS_KIND_COUNT];
};

const struct bindless_arguments *bindless_snapshot(const struct shader *shader, const bindless_table *tables,
                                                   struct arena *arena)
{
    struct bindless_arguments *arguments = arena_new(arena, struct bindless_arguments);
    if (!arguments)
        return NULL;
    arguments->shader = shader;
    for_each_bit (kind, shader->handle_kinds) {
        bindless_table *copy = &arguments->tables[kind];
        copy->count = tables[kind].count;
        if (!(copy->items = arena_copy(arena, tables[kind].items, copy->count * sizeof(struct bindless_page *))))
            return NULL;
    }
    return arguments;
}

static const struct bindless_entry *find_entry(const bindless_table *table, uint64_t handle)
{
    bool is_bound = handle >> 32 == BINDLESS_BOUND;
    uint32_t number = is_bound ? 0 : (uint32_t)handle / BINDLESS_PAGE_SIZE;
    const struct bindless_page *page = number < table->count ? table->items[number] : NULL;
    if (!page || (!is_bound && !number))
        return NULL;
    uint32_t first = is_bound ? 0 : handle % BINDLESS_PAGE_SIZE, end = is_bound ? page->count : first + 1;
    for (uint32_t index = first; index < end; index++) {
        if (page->entries[index].handle == handle)
            return &page->entries[index];
    }
    return NULL;
}

/* Samplers. Their lists only grow, and so need no lock. If two threads compile one at once, both copies are kept. */

struct compiled_sampler {
    struct compiled_sampler *next;
    struct jit_routine *code;
    size_t scratch_size;
    uint32_t form, width;
    struct texture_key key;
};

struct bindless_samplers {
    struct compiled_sampler *_Atomic buckets[SAMPLER_BUCKETS];
};

struct sampler_arguments {
    const struct texture_descriptor *descriptor;
    uint32_t (*parameters)[IR_LANES], (*results)[IR_LANES];
    uint32_t lanes;
};

struct bindless_samplers *bindless_samplers_create(void)
{
    return memory_alloc(sizeof(struct bindless_samplers));
}

void bindless_samplers_free(struct bindless_samplers *samplers)
{
    for (unsigned bucket = 0; samplers && bucket < SAMPLER_BUCKETS; bucket++) {
        for (struct compiled_sampler *sampler = samplers->buckets[bucket], *next; sampler; sampler = next) {
            next = sampler->next;
            cache_refund(jit_size(sampler->code));
            jit_free(sampler->code);
            memory_free(sampler);
        }
    }
    memory_free(samplers);
}

static struct jit_routine *compile_sampler(const struct shader *shader, unsigned form, const struct texture_key *key)
{
    const int32_t row_size = IR_LANES * sizeof(uint32_t);
    struct ir_builder *b = ir_begin("sampler");
    if (!b)
        return NULL;
    ir_value parameters[LOOKUP_MAX_PARAMETERS], results[4];
    ir_value rows = load_argument(b, IR_I64, struct sampler_arguments, parameters);
    for (int32_t i = 0; i < (int32_t)lookup_parameter_count(shader, form); i++)
        parameters[i] = ir_load_lanes(b, 4, rows, i * row_size, IR_MUTABLE);
    ir_if(b, ir_mask_from_bits(b, load_argument(b, IR_I32, struct sampler_arguments, lanes)));
    lookup_build(b, shader, form, key, load_argument(b, IR_I64, struct sampler_arguments, descriptor), parameters,
                 results);
    rows = load_argument(b, IR_I64, struct sampler_arguments, results);
    for (int32_t i = 0; i < 4; i++)
        ir_store_lanes(b, 4, rows, i * row_size, results[i], IR_NONE);
    ir_end_if(b);
    return jit_compile(ir_finish(b));
}

static const struct compiled_sampler *find_sampler(const struct shader *shader, unsigned form,
                                                   const struct bindless_entry *entry)
{
    struct compiled_sampler *_Atomic *bucket =
        &shader->handle_samplers->buckets[(entry->key_hash + form) % SAMPLER_BUCKETS];
    for (const struct compiled_sampler *known = *bucket; known; known = known->next) {
        if (known->form == form && memcmp(&known->key, &entry->key, sizeof(entry->key)) == 0)
            return known;
    }
    struct compiled_sampler *added = memory_alloc(sizeof(*added));
    struct jit_routine *code = added ? compile_sampler(shader, form, &entry->key) : NULL;
    if (!code) {
        memory_free(added);
        return NULL;
    }
    *added = (struct compiled_sampler){
        .code = code, .scratch_size = jit_scratch_size(code), .form = form, .width = jit_width(code)};
    memcpy(&added->key, &entry->key, sizeof(entry->key));
    cache_charge(jit_size(code));
    while (!atomic_compare_exchange_weak(bucket, &added->next, added))
        continue;
    return added;
}

/* Running. If memory runs out, routine_run learns of it from the thread's count of failures. */

static void run_sampler(const struct compiled_sampler *sampler, const struct sampler_arguments *arguments)
{
    void *scratch = routine_nested_scratch(sampler->scratch_size);
    uint32_t first = (uint32_t)__builtin_ctz(arguments->lanes) & -sampler->width;
    uint32_t last = (uint32_t)(31 - __builtin_clz(arguments->lanes)) & -sampler->width;
    if (scratch)
        jit_run(sampler->code, arguments, scratch, first, last + sampler->width);
}

/* As with an image unit, an image of another shape is reached as far as the coordinates go. */
static bool entry_suits(const struct bindless_entry *entry, struct lookup_shape lookup, enum texture_shape shape)
{
    if (!lookup.on_image)
        return entry->key.shape == shape;
    return entry->is_writable || !sample_kind_writes(lookup.kind);
}

static uint32_t lanes_like(uint32_t words[][IR_LANES], unsigned lane)
{
    uint32_t lanes = 0;
    for (unsigned other = 0; other < IR_LANES; other++) {
        uint32_t difference =
            (words[WORD_LOW][other] ^ words[WORD_LOW][lane]) | (words[WORD_HIGH][other] ^ words[WORD_HIGH][lane]);
        lanes |= difference ? 0 : BIT(other);
    }
    return lanes;
}

/* Each trip serves the lanes that have the same handle as the first of them. */
static void look_up(void *data, uint32_t words[][IR_LANES], uint32_t lanes)
{
    const struct bindless_arguments *stage = data;
    _Alignas(64) uint32_t results[4][IR_LANES] = {{0}};
    while (lanes) {
        unsigned lane = (unsigned)__builtin_ctz(lanes), form = words[WORD_FORM][lane] % BIT(FORM_BITS);
        struct lookup_shape lookup = stage->shader->survey->forms.items[form].shape;
        const struct bindless_entry *entry =
            find_entry(&stage->tables[lookup.on_image], (uint64_t)words[WORD_HIGH][lane] << 32 | words[WORD_LOW][lane]);
        const struct compiled_sampler *sampler =
            entry && entry_suits(entry, lookup, words[WORD_FORM][lane] >> FORM_BITS)
                ? find_sampler(stage->shader, form, entry)
                : NULL;
        uint32_t served = lanes & lanes_like(words, lane);
        if (sampler)
            run_sampler(sampler,
                        &(struct sampler_arguments){&entry->descriptor, words + WORD_PARAMETERS, results, served});
        lanes &= ~served;
    }
    memcpy(words, results, sizeof(results));
}

void bindless_expand(struct shader_expansion *expansion, const struct ir_abstract *operation, ir_value results[4])
{
    struct ir_builder *b = expansion->b;
    ir_value words[WORD_PARAMETERS + LOOKUP_MAX_PARAMETERS];
    words[WORD_LOW] = ir_low32(b, operation->arguments[0]);
    words[WORD_HIGH] = ir_high32(b, operation->arguments[0]);
    words[WORD_FORM] = ir_int(b, operation->constants[1] << FORM_BITS | operation->constants[2]);
    unsigned count = lookup_list_parameters(expansion, operation, words + WORD_PARAMETERS);
    ir_call(b, look_up, SHADER_ARGUMENT(expansion, bindless), words, WORD_PARAMETERS + count, results, 4);
}
