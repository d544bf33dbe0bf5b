/* Routines are shared by all contexts and kept for the life of the process. Their table only grows, so it needs no
 * lock. If two threads compile one routine at once, both copies are kept. */
#include "texture/image_routine.h"

#include <string.h>

#include "texture/blocks.h"
#include "util/hash_map.h"
#include "util/memory.h"
#include "util/pool.h"

#define BUCKETS 256

struct known_routine {
    struct known_routine *next;
    const struct image_routine_kind *kind;
    struct jit_routine *code;
    uint8_t key[];
};

static struct jit_routine *compile(const struct image_routine_kind *kind, const void *key)
{
    struct ir_builder *b = ir_begin(kind->name);
    if (!b)
        return NULL;
    kind->build(b, key);
    return jit_compile(ir_finish(b));
}

static const struct jit_routine *find_or_compile(const struct image_routine_kind *kind, const void *key)
{
    static _Atomic(struct known_routine *) buckets[BUCKETS];
    _Atomic(struct known_routine *) *bucket = &buckets[hash_bytes(key, kind->key_size) % BUCKETS];
    for (const struct known_routine *known = atomic_load(bucket); known; known = known->next)
        if (known->kind == kind && memcmp(known->key, key, kind->key_size) == 0)
            return known->code;

    struct known_routine *added = memory_alloc(sizeof(*added) + kind->key_size);
    struct jit_routine *code = added ? compile(kind, key) : NULL;
    if (!code) {
        memory_free(added);
        return NULL;
    }
    added->kind = kind;
    added->code = code;
    memcpy(added->key, key, kind->key_size);
    while (!atomic_compare_exchange_weak(bucket, &added->next, added))
        continue;
    return code;
}

bool image_routine_begin(struct image_routine *routine, const struct image_routine_kind *kind, const void *key,
                         bool parallel)
{
    const struct jit_routine *code = find_or_compile(kind, key);
    *routine = (struct image_routine){.threads = parallel ? pool_seat_count() : 1};
    if (!code)
        return false;
    routine->scratch_size = ALIGN_UP(jit_scratch_size(code), 64);
    routine->scratch = memory_alloc_storage(routine->scratch_size * routine->threads);
    routine->code = routine->scratch ? code : NULL;
    return routine->code;
}

void image_routine_run(const struct image_routine *routine, const void *arguments, unsigned blocks, unsigned thread)
{
    size_t place = routine->threads > 1 ? thread * routine->scratch_size : 0;
    jit_run(routine->code, arguments, routine->scratch + place, 0, blocks * IR_LANES);
}

void image_routine_end(struct image_routine *routine)
{
    memory_free_storage(routine->scratch, routine->scratch_size * routine->threads);
}

#define ARGUMENT(type, name) ir_load(b, type, ir_arguments(b), offsetof(struct strip_arguments, name), IR_CONSTANT)

ir_value image_build_source(struct ir_builder *b)
{
    ir_value offset = ir_imul(b, ir_batch(b), ARGUMENT(IR_I32, source_step));
    return ir_offset(b, ARGUMENT(IR_I64, source), offset);
}

ir_value image_build_target(struct ir_builder *b)
{
    ir_value offset = ir_imul(b, ir_batch(b), ARGUMENT(IR_I32, target_step));
    return ir_offset(b, ARGUMENT(IR_I64, target), offset);
}

ir_value image_build_lane_position(struct ir_builder *b, unsigned axis)
{
    ir_value bits = ir_ushr(b, ir_lane(b), ir_int(b, axis)), one = ir_int(b, 1);
    ir_value in_quad = ir_and(b, bits, one);
    return ir_or(b, in_quad, ir_and(b, ir_ushr(b, bits, one), ir_int(b, 2)));
}

ir_value image_build_area_mask(struct ir_builder *b)
{
    ir_value x = ir_isub(b, image_build_lane_position(b, 0), ARGUMENT(IR_I32, area.x));
    ir_value y = ir_isub(b, image_build_lane_position(b, 1), ARGUMENT(IR_I32, area.y));
    ir_value in_rows = ir_ult(b, y, ARGUMENT(IR_I32, area.height));
    x = ir_iadd(b, x, ir_shl(b, ir_batch(b), ir_int(b, 2)));
    return ir_and(b, in_rows, ir_ult(b, x, ARGUMENT(IR_I32, area.width)));
}

void image_build_load_words(struct ir_builder *b, unsigned size, ir_value pointer, enum ir_memory kind,
                            ir_value words[4])
{
    for (unsigned word = 0; word < DIVIDE_UP(size, 4); word++)
        words[word] = ir_load_lanes(b, block_unit_size(size), pointer, (int32_t)block_unit_offset(size, 0, word), kind);
}

void image_build_store_words(struct ir_builder *b, unsigned size, ir_value pointer, const ir_value words[4],
                             ir_value mask)
{
    for (unsigned word = 0; word < DIVIDE_UP(size, 4); word++)
        ir_store_lanes(b, block_unit_size(size), pointer, (int32_t)block_unit_offset(size, 0, word), words[word], mask);
}

void image_build_store_block(struct ir_builder *b, enum format format, ir_value pointer, const ir_value color[4])
{
    ir_value words[4];
    format_build_pack(b, format, color, words);
    image_build_store_words(b, format_info(format)->size, pointer, words, IR_NONE);
}
