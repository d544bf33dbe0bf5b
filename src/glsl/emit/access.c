/* Creates private storage, and reads and writes places of every kind. Memory and interfaces hold words, of which a
 * 64-bit scalar takes two. */
#include "glsl/emit/emitter.h"

/* A larger variable is an array even if its indices are all constant. */
#define MOST_SEPARATE_SCALARS 256

struct place *glsl_value_place(struct emitter *e, const struct type *type, const ir_value *values)
{
    struct place *place = arena_new(e->arena, struct place);
    place->type = type;
    place->kind = PLACE_VALUES;
    place->handles = values;
    return place;
}

static ir_variable *declare_scalars(struct ir_builder *b, const struct type *type, ir_variable *out)
{
    for (uint32_t i = 0; i < type->length + type->field_count; i++)
        out = declare_scalars(b, type->length ? type->element : type->fields[i].type, out);
    for (uint32_t i = 0; type_is_plain(type) && i < glsl_scalar_count(type); i++)
        *out++ = ir_declare(b, glsl_ir_type(type->base));
    return out;
}

struct place *glsl_new_place(struct emitter *e, const struct type *type, bool indexed)
{
    uint32_t count = glsl_scalar_count(type);
    ir_variable *variables = glsl_new_values(e, count);
    struct place *place = glsl_value_place(e, type, variables);
    if (count && (indexed || count > MOST_SEPARATE_SCALARS)) {
        place->kind = PLACE_ARRAY;
        place->wide = type_contains(type, TYPES_64_BIT);
        place->array = ir_declare_array(e->b, IR_I32, count << place->wide);
    } else {
        place->kind = PLACE_VARIABLES;
        declare_scalars(e->b, type, variables);
    }
    return place;
}

ir_value glsl_from_words(struct ir_builder *b, enum base_type base, ir_value low, ir_value high)
{
    if (base == TYPE_BOOL)
        return ir_ine(b, low, ir_int(b, 0));
    return ir_bitcast(b, glsl_ir_type(base), glsl_is_wide(base) ? ir_join64(b, low, high) : low);
}

static ir_value to_word(struct ir_builder *b, enum base_type base, ir_value value, unsigned word)
{
    if (base == TYPE_BOOL)
        return ir_select(b, value, ir_int(b, 1), ir_int(b, 0));
    if (!glsl_is_wide(base))
        return ir_as_int(b, value);
    return word ? ir_high32(b, ir_bitcast(b, IR_I64, value)) : ir_low32(b, ir_bitcast(b, IR_I64, value));
}

static struct shader_address interface_address(const struct place *place, uint32_t word)
{
    return (struct shader_address){word, place->at.largest + 1, place->at.varying, place->vertex};
}

/* Where one word of the scalar at offset `at` is, in an array or a buffer. */
static ir_value word_offset(struct emitter *e, const struct place *place, uint32_t at, unsigned word)
{
    struct offset offset = {.fixed = at + 4 * word, .varying = place->at.varying};
    if (place->kind == PLACE_ARRAY) {
        offset.fixed = (at << place->wide) + word;
        if (offset.varying && place->wide)
            offset.varying = ir_shl(e->b, offset.varying, ir_int(e->b, 1));
    }
    return glsl_offset_value(e, offset);
}

static ir_value load_input(struct emitter *e, const struct place *place, uint32_t word)
{
    struct shader_address address = interface_address(place, word);
    if (e->shader->stage != STAGE_FRAGMENT)
        return shader_load_input(e->shader, e->b, address);
    bool is_flat = place->interpolation == INTERPOLATE_FLAT;
    return shader_interpolate(e->shader, e->b, address, place->interpolation, is_flat ? AT_CENTER : place->location,
                              place->sample);
}

static enum ir_memory memory_kind(const struct place *buffer)
{
    return buffer->kind == PLACE_UNIFORM_BLOCK ? IR_CONSTANT : IR_MUTABLE;
}

static ir_value load_word(struct emitter *e, const struct place *place, uint32_t at, unsigned word)
{
    switch (place->kind) {
    case PLACE_ARRAY: return ir_get_element(e->b, place->array, word_offset(e, place, at, word));
    case PLACE_INPUT: return load_input(e, place, at + word);
    case PLACE_OUTPUT: return shader_load_output(e->shader, e->b, interface_address(place, at + word));
    case PLACE_UNIFORM:
        return shader_load_uniform(e->shader, e->b, place->space, at + 4 * word, place->at.varying,
                                   place->at.largest + 1);
    default: break;
    }

    return shader_load_buffer(e->shader, e->b, glsl_slot(place->buffer), word_offset(e, place, at, word),
                              memory_kind(place));
}

static void store_word(struct emitter *e, const struct place *place, uint32_t at, unsigned word, ir_value value)
{
    if (place->kind == PLACE_ARRAY)
        ir_set_element(e->b, place->array, word_offset(e, place, at, word), value);
    else if (place->kind == PLACE_OUTPUT)
        shader_store_output(e->shader, e->b, interface_address(place, at + word), value);
    else
        shader_store_buffer(e->shader, e->b, glsl_slot(place->buffer), word_offset(e, place, at, word), value);
}

static ir_value load_separate(struct ir_builder *b, const struct place *place, uint32_t at)
{
    if (place->constant)
        return ir_constant(b, glsl_ir_type(place->type->base), place->constant[at]);
    return place->kind == PLACE_VALUES ? place->handles[at] : ir_get(b, place->handles[at]);
}

/* A step may be finer than the indices really go, and so reach scalars of other types. Those cannot be meant. */
static ir_value select_separate(struct ir_builder *b, const struct place *place, uint32_t at)
{
    enum ir_type type = glsl_ir_type(place->type->base);
    ir_value value = ir_constant(b, type, 0);
    for (uint32_t extra = 0; extra <= place->at.largest; extra += place->at.step) {
        ir_value candidate = load_separate(b, place, at + extra);
        if (ir_type_of(b, candidate) == type)
            value = ir_select(b, ir_ieq(b, place->at.varying, ir_int(b, extra)), candidate, value);
    }
    return value;
}

static ir_value load_scalar(struct emitter *e, const struct place *place, uint32_t at)
{
    enum base_type base = place->type->base;
    if (place->kind < PLACE_ARRAY && place->at.varying)
        return select_separate(e->b, place, at);
    if (place->kind < PLACE_ARRAY || (place->constant && !place->at.varying))
        return load_separate(e->b, place, at);
    ir_value low = load_word(e, place, at, 0);
    return glsl_from_words(e->b, base, low, glsl_is_wide(base) ? load_word(e, place, at, 1) : IR_NONE);
}

static void store_scalar(struct emitter *e, const struct place *place, uint32_t at, ir_value value)
{
    struct ir_builder *b = e->b;
    if (place->kind != PLACE_VARIABLES) {
        for (unsigned word = 0; word < type_component_words(place->type); word++)
            store_word(e, place, at, word, to_word(b, place->type->base, value, word));
    } else if (!place->at.varying) {
        ir_set(b, place->handles[at], value);
    } else {
        for (uint32_t extra = 0; extra <= place->at.largest; extra += place->at.step) {
            ir_value old = ir_get(b, place->handles[at + extra]);
            if (ir_type_of(b, old) == glsl_ir_type(place->type->base))
                ir_set(b, place->handles[at + extra],
                       ir_select(b, ir_ieq(b, place->at.varying, ir_int(b, extra)), value, old));
        }
    }
}

static uint32_t component_offset(const struct emitter *e, const struct place *vector, unsigned index)
{
    unsigned component = vector->swizzled ? vector->swizzle[index] : index;
    /* The second half of a dvec3 or dvec4 attribute has a slot of its own, after those of all the attributes. */
    if (vector->kind == PLACE_INPUT && e->shader->stage == STAGE_VERTEX && glsl_is_wide(vector->type->base) &&
        component >= 2)
        return vector->at.fixed + ATTRIBUTE_COUNT * 4 + (component - 2) * 2;
    return vector->at.fixed + component * glsl_component_stride(vector);
}

static bool is_adjacent_in_buffer(const struct place *vector)
{
    for (unsigned i = 1; vector->swizzled && i < vector->type->rows; i++) {
        if (vector->swizzle[i] != vector->swizzle[0] + i)
            return false;
    }
    return vector->kind >= PLACE_UNIFORM_BLOCK && !vector->component_stride;
}

/* Four words at a time share a bounds check. */
static void transfer_adjacent(struct emitter *e, const struct place *vector, ir_value *values, bool stores)
{
    enum base_type base = vector->type->base;
    unsigned width = type_component_words(vector->type), count = vector->type->rows * width;
    ir_value words[8];
    for (unsigned i = 0; stores && i < count; i++)
        words[i] = to_word(e->b, base, values[i / width], i % width);
    for (unsigned i = 0; i < count; i += 4) {
        ir_value offset = word_offset(e, vector, component_offset(e, vector, 0), i);
        if (stores)
            shader_store_buffer_vector(e->shader, e->b, glsl_slot(vector->buffer), offset, words + i,
                                       MIN(count - i, 4));
        else
            shader_load_buffer_vector(e->shader, e->b, glsl_slot(vector->buffer), offset, memory_kind(vector),
                                      words + i, MIN(count - i, 4));
    }
    for (unsigned i = 0; !stores && i < count; i += width)
        values[i / width] = glsl_from_words(e->b, base, words[i], words[i + width - 1]);
}

static void transfer_vector(struct emitter *e, const struct place *vector, ir_value *values, bool stores)
{
    if (is_adjacent_in_buffer(vector)) {
        transfer_adjacent(e, vector, values, stores);
        return;
    }
    for (unsigned i = 0; i < vector->type->rows; i++) {
        if (stores)
            store_scalar(e, vector, component_offset(e, vector, i), values[i]);
        else
            values[i] = load_scalar(e, vector, component_offset(e, vector, i));
    }
}

/* Loads into `values`, or stores from it, and returns its end. */
static ir_value *transfer(struct emitter *e, const struct place *place, ir_value *values, bool stores)
{
    const struct type *type = place->type;
    if (type_is_plain(type) && type->columns == 1) {
        transfer_vector(e, place, values, stores);
        return values + type->rows;
    }
    if (!glsl_scalar_count(type))
        return values;
    for (uint32_t i = 0; i < (type->field_count ? type->field_count : glsl_element_count(type)); i++) {
        struct place part = *place;
        if (part.needs_vertex)
            part.vertex = ir_int(e->b, i);
        if (type->field_count)
            glsl_place_field(&part, i);
        else
            glsl_place_element(&part, part.needs_vertex ? 0 : i);
        part.needs_vertex = false;
        values = transfer(e, &part, values, stores);
    }
    return values;
}

const ir_value *glsl_load(struct emitter *e, const struct place *place)
{
    if (place->kind == PLACE_VALUES && !place->at.varying && !place->swizzled)
        return place->handles + place->at.fixed;
    ir_value *values = glsl_new_values(e, glsl_scalar_count(place->type));
    transfer(e, place, values, false);
    return values;
}

void glsl_store(struct emitter *e, const struct place *place, const ir_value *values)
{
    transfer(e, place, (ir_value *)values, true);
}
