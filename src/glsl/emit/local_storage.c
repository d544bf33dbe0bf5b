/* A pixel local block is a private variable, which is unpacked before main and packed again after it. */
#include "glsl/emit/emitter.h"

/* Loads the members, or stores those that the shader writes. */
static void transfer(struct emitter *e, const struct global *global, bool stores)
{
    const struct place *place = e->globals[global->number];
    ir_value *values = (ir_value *)glsl_load(e, place), *next = values;
    for (uint32_t member = 0, word = 0; member < global->type->field_count; member++) {
        const struct field *field = &global->type->fields[member];
        const struct type *type = type_without_arrays(field->type);
        enum format format = glsl_local_format(field->qualifiers.image_format);
        for (uint32_t end = word + type_element_count(field->type); word < end; word++, next += type->rows) {
            ir_value zero = ir_int(e->b, 0), words[4] = {zero, zero, zero, zero}, color[4];
            if (!stores) {
                words[0] = shader_system_value(e->shader, e->b, SYSTEM_LOCAL_STORAGE, word);
                format_build_unpack(e->b, format, words, color);
                for (unsigned i = 0; i < type->rows; i++)
                    next[i] = ir_bitcast(e->b, glsl_ir_type(type->base), color[i]);
            } else if (global->member_usage[member].written) {
                for (unsigned i = 0; i < 4; i++)
                    color[i] = next[MIN(i, type->rows - 1u)];
                format_build_pack(e->b, format, color, words);
                struct shader_address address = {.word = OUTPUT_LOCAL_STORAGE * 4 + word, .range = 1};
                shader_store_output(e->shader, e->b, address, words[0]);
            }
        }
    }
    if (!stores)
        glsl_store(e, place, values);
}

void glsl_transfer_local_storage(struct emitter *e, bool stores)
{
    array_for_each (global, &e->stage->globals) {
        if ((*global)->first->pixel_local && (*global)->reached)
            transfer(e, *global, stores);
    }
}
