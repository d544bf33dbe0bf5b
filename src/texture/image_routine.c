/* Routines are shared by all contexts and kept for the life of the process. If two threads compile one at once, the
 * first to finish wins. */
#include "texture/image_routine.h"

#include "texture/blocks.h"

const struct jit_routine *image_routine_get(struct image_routines *routines, const char *name, enum format format,
                                            image_routine_builder *build)
{
    struct jit_routine *known = atomic_load(&routines->by_format[format]);
    if (known)
        return known;
    struct ir_builder *b = ir_begin(name);
    if (!b)
        return NULL;
    build(b, format);
    struct jit_routine *routine = jit_compile(ir_finish(b));
    if (!routine || atomic_compare_exchange_strong(&routines->by_format[format], &known, routine))
        return routine;
    jit_free(routine);
    return known;
}

void image_build_store_block(struct ir_builder *b, enum format format, ir_value pointer, const ir_value color[4])
{
    unsigned size = format_info(format)->size;
    ir_value words[4];
    format_build_pack(b, format, color, words);
    for (unsigned word = 0; word < format_word_count(format); word++)
        ir_store_lanes(b, block_unit_size(size), pointer, (int32_t)block_unit_offset(size, 0, word), words[word],
                       IR_NONE);
}
