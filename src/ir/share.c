/* Finds the procedure for a call, and passes its values as words. A signature is the caller's key, and then a pattern
 * for each argument. */
#include <string.h>

#include "ir/builder.h"
#include "ir/procedure.h"

/* Each function may have one copy with constants built in. Further copies stop at this many instructions in all. */
#define COPY_BUDGET (1u << 15)
#define LEAST_COPY_SIZE 256

struct pattern {
    enum { ABSENT, PASSED, CONSTANT } kind;
    enum ir_type type;
    uint64_t bits;
};

struct ir_shared {
    ir_procedure procedure; /* 0 if this only records that a copy was made for some constants */
    unsigned argument_count;
    bool is_further_copy;
    const struct pattern *arguments;
    const struct pattern *results; /* NULL until the body is built */
};

static struct pattern pattern_of(const struct ir_builder *b, ir_value value, bool keeps_constants)
{
    struct pattern pattern = {value ? PASSED : ABSENT, ir_type_of(b, value), 0};
    if (keeps_constants && ir_is_constant(b, value, &pattern.bits))
        pattern.kind = CONSTANT;
    return pattern;
}

static void *allocate(struct ir_builder *b, size_t size)
{
    void *memory = b->failed ? NULL : arena_alloc(&b->shared_memory, size);
    b->failed |= !memory;
    return memory;
}

static struct ir_shared *find(struct ir_builder *b, const void *key, size_t key_size, const ir_value *arguments,
                              unsigned count, bool keeps_constants, bool *was_known)
{
    size_t size = count * sizeof(struct pattern) + key_size;
    struct pattern *signature = allocate(b, size);
    if (!signature)
        return NULL;
    for (unsigned i = 0; i < count; i++)
        signature[i] = pattern_of(b, arguments[i], keeps_constants);
    memcpy(signature + count, key, key_size);

    b->shared.arena = &b->shared_memory;
    struct ir_shared *shared = hash_map_get(&b->shared, signature, size);
    *was_known = shared;
    if (!shared && (shared = allocate(b, sizeof(*shared)))) {
        *shared = (struct ir_shared){.argument_count = count, .arguments = signature};
        b->failed |= !hash_map_put(&b->shared, signature, size, shared);
    }
    return shared;
}

struct ir_shared *ir_share(struct ir_builder *b, const void *key, size_t key_size, const ir_value *arguments,
                           unsigned count, bool *is_new)
{
    bool has_copy, was_known;
    struct ir_shared *general = find(b, key, key_size, arguments, count, false, &has_copy);
    struct ir_shared *shared = find(b, key, key_size, arguments, count, true, &was_known);
    *is_new = false;
    if (!general || !shared)
        return NULL;
    if (!shared->procedure && has_copy && b->copied_size >= COPY_BUDGET)
        shared = general;
    if (!shared->procedure) {
        *is_new = true;
        shared->procedure = ir_declare_procedure(b);
        shared->is_further_copy = has_copy && shared != general;
        b->copied_size += shared->is_further_copy ? LEAST_COPY_SIZE : 0;
    }
    return b->failed ? NULL : shared;
}

void ir_begin_shared(struct ir_builder *b, struct ir_shared *shared, ir_value *parameters)
{
    ir_begin_procedure(b, shared->procedure);
    for (unsigned i = 0, word = 0; i < shared->argument_count; i++) {
        struct pattern pattern = shared->arguments[i];
        if (pattern.kind != PASSED) {
            parameters[i] = pattern.kind == CONSTANT ? ir_constant(b, pattern.type, pattern.bits) : IR_NONE;
            continue;
        }
        ir_value words[2];
        for (unsigned half = 0; half < ir_word_count(pattern.type); half++)
            words[half] = ir_parameter(b, word++);
        parameters[i] = ir_from_words(b, pattern.type, words);
    }
}

void ir_end_shared(struct ir_builder *b, struct ir_shared *shared, const ir_value *results, unsigned count)
{
    struct pattern *patterns = allocate(b, count * sizeof(*patterns));
    for (unsigned i = 0, word = 0; patterns && i < count; i++) {
        patterns[i] = pattern_of(b, results[i], true);
        ir_value words[2];
        for (unsigned half = 0, halves = ir_to_words(b, results[i], words); half < halves; half++)
            ir_return(b, word++, words[half]);
    }
    shared->results = patterns;
    ir_end_procedure(b);
    if (shared->is_further_copy && !b->failed)
        b->copied_size += b->code.count - ir_body_of(b, shared->procedure)->start;
}

void ir_invoke_shared(struct ir_builder *b, const struct ir_shared *shared, const ir_value *arguments,
                      ir_value *results, unsigned count)
{
    ir_value *words = allocate(b, 2 * sizeof(*words) * MAX(count, shared->argument_count));
    if (!words)
        return;
    unsigned argument_words = 0, result_words = 0;
    for (unsigned i = 0; i < shared->argument_count; i++) {
        if (shared->arguments[i].kind == PASSED)
            argument_words += ir_to_words(b, arguments[i], words + argument_words);
    }
    for (unsigned i = 0; i < count; i++)
        result_words += ir_word_count(ir_type_of(b, results[i]));
    ir_invoke(b, shared->procedure, words, argument_words, words, result_words);

    for (unsigned i = 0; i < count && !b->failed; i++) {
        enum ir_type type = ir_type_of(b, results[i]);
        bool is_constant = shared->results && shared->results[i].kind == CONSTANT;
        results[i] = is_constant ? ir_constant(b, type, shared->results[i].bits) : ir_from_words(b, type, words);
        words += ir_word_count(type);
    }
}
