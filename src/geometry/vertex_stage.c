/* The vertex routine: fetches attributes, converts them (GL 4.6 §10.3.5), runs the shader and stores its vertices. */
#include "geometry/stage.h"

#include <string.h>

#include "ir/math_library.h"
#include "ir/procedure.h"

struct vertex_builder {
    struct stage_builder stage;
    const struct vertex_key *key;
};

static ir_value array_field(struct vertex_builder *v, unsigned attribute, enum ir_type type, size_t field)
{
    size_t array = (size_t)__builtin_popcount(v->key->attributes & (BIT(attribute) - 1)) * sizeof(struct fetch_array);
    return ir_load(v->stage.b, type, stage_argument(&v->stage, IR_I64, arrays), (int32_t)(array + field), IR_CONSTANT);
}

#define ARRAY_FIELD(type, field) array_field(v, attribute, type, offsetof(struct fetch_array, field))

/* One of the 32-bit words of each lane's element, or zero past the end of the array. The builder shares the loads. */
static ir_value fetch_word(struct vertex_builder *v, unsigned attribute, unsigned word)
{
    struct stage_builder *s = &v->stage;
    struct ir_builder *b = s->b;
    ir_value data = ARRAY_FIELD(IR_I64, data), zero = ir_int(b, 0);
    if (v->key->constant_arrays & BIT(attribute))
        return ir_load(b, IR_I32, data, (int32_t)word * 4, IR_CONSTANT);

    ir_value element;
    if (v->key->instanced_arrays & BIT(attribute)) {
        element = ir_udiv(b, stage_load_list(s, stage_argument(s, IR_I64, instance_ids)), ARRAY_FIELD(IR_I32, divisor));
        element = ir_iadd(b, element, stage_argument(s, IR_I32, base_instance));
    } else {
        element = stage_load_list(s, stage_argument(s, IR_I64, elements));
    }
    element = ir_isub(b, element, ARRAY_FIELD(IR_I32, first));
    ir_value inside = ir_ult(b, element, ARRAY_FIELD(IR_I32, count));
    ir_value offsets = ir_imul(b, ir_select(b, inside, element, zero), ARRAY_FIELD(IR_I32, stride));

    ir_value words[4];
    for (unsigned lane = 0; lane < 4; lane++)
        words[lane] = ir_load_quads(b, 4, data, offsets, lane, (int32_t)(word / 4 * 16), IR_CONSTANT);
    ir_quad_transpose(b, words);
    return ir_select(b, inside, words[word % 4], zero);
}

static ir_value fetch_bits(struct vertex_builder *v, unsigned attribute, unsigned first, unsigned width, bool is_signed)
{
    struct ir_builder *b = v->stage.b;
    ir_value word = fetch_word(v, attribute, first / 32);
    if (is_signed)
        return ir_ishr(b, ir_shl(b, word, ir_int(b, 32 - width - first % 32)), ir_int(b, 32 - width));
    return ir_and(b, ir_ushr(b, word, ir_int(b, first % 32)), ir_int(b, UINT32_MAX >> (32 - width)));
}

static ir_value fetch_integer(struct vertex_builder *v, unsigned attribute, unsigned first, unsigned width,
                              bool is_signed)
{
    struct ir_builder *b = v->stage.b;
    enum vertex_conversion conversion = v->key->formats[attribute].conversion;
    ir_value value = fetch_bits(v, attribute, first, width, is_signed);
    if (conversion == VERTEX_KEEP)
        return value;
    value = is_signed || width < 32 ? ir_int_to_float(b, value) : ir_convert(b, IR_F32, value, false);
    if (conversion == VERTEX_TO_FLOAT)
        return value;
    value = ir_fdiv(b, value, ir_float(b, (float)(UINT32_MAX >> (32 - width + is_signed))));
    return is_signed ? ir_fmax(b, value, ir_float(b, -1)) : value;
}

static ir_value fetch_component(struct vertex_builder *v, unsigned attribute, unsigned index)
{
    struct ir_builder *b = v->stage.b;
    enum vertex_type type = v->key->formats[attribute].type;
    switch (type) {
    case VERTEX_FLOAT: return fetch_word(v, attribute, index);
    case VERTEX_HALF: return ir_half_to_float(b, fetch_bits(v, attribute, index * 16, 16, false));
    case VERTEX_FIXED: return ir_fmul(b, ir_int_to_float(b, fetch_word(v, attribute, index)), ir_float(b, 0x1p-16f));
    case VERTEX_DOUBLE: {
        ir_value bits = ir_join64(b, fetch_word(v, attribute, 2 * index), fetch_word(v, attribute, 2 * index + 1));
        return ir_convert(b, IR_F32, ir_bitcast(b, IR_F64, bits), true);
    }
    case VERTEX_INT_2_10_10_10:
    case VERTEX_UNSIGNED_2_10_10_10:
        return fetch_integer(v, attribute, index * 10, index < 3 ? 10 : 2, type == VERTEX_INT_2_10_10_10);
    case VERTEX_FLOAT_10_11_11: {
        /* These have a half float's exponent, a shorter mantissa and no sign. */
        unsigned width = index < 2 ? 11 : 10;
        return ir_half_to_float(b,
                                ir_shl(b, fetch_bits(v, attribute, index * 11, width, false), ir_int(b, 15 - width)));
    }
    default: {
        unsigned width = 8u << type / 2;
        return fetch_integer(v, attribute, index * width, width, type % 2 == 0);
    }
    }
}

static ir_value fetch_input(struct vertex_builder *v, unsigned attribute, unsigned index)
{
    struct ir_builder *b = v->stage.b;
    struct vertex_format format = v->key->formats[attribute];
    bool keeps = format.conversion == VERTEX_KEEP;
    if (keeps && format.type == VERTEX_DOUBLE) {
        const uint32_t high_word_of_one = 0x3ff00000;
        return index < 2u * format.components ? fetch_word(v, attribute, index)
                                              : ir_int(b, index == 7 ? high_word_of_one : 0);
    }
    if (index >= format.components || (index == 3 && format.type == VERTEX_FLOAT_10_11_11))
        return ir_int(b, index != 3 ? 0 : keeps && format.type < VERTEX_HALF ? 1 : float_to_bits(1));
    return fetch_component(v, attribute, format.bgra && index % 2 == 0 ? 2 - index : index);
}

/* The second half of a wide attribute is a slot of its own. */
static unsigned input_words(const struct shader *shader, unsigned attribute)
{
    return shader->inputs[ATTRIBUTE_COUNT + attribute] ? 8 : 4;
}

static ir_value load_input(struct shader_expansion *expansion, unsigned word, UNUSED ir_value vertex)
{
    struct vertex_builder *v = CONTAINER_OF(expansion, struct vertex_builder, stage.shader);
    unsigned attribute = word / 4 % ATTRIBUTE_COUNT, index = word % 4 + (word / 4 < ATTRIBUTE_COUNT ? 0 : 4);
    if (expansion->texture_keys || !(v->key->attributes & BIT(attribute)))
        return fetch_input(v, attribute, index);
    ir_value words[8] = {0};
    shader_invoke_part(expansion, attribute, words, input_words(expansion->shader, attribute));
    return words[index] ? words[index] : ir_int(expansion->b, 0);
}

static uint32_t narrow_to_attributes(void *given_key, uint32_t kept)
{
    struct vertex_key *key = given_key;
    key->constant_arrays &= kept;
    key->instanced_arrays &= kept;
    for_each_bit (attribute, key->attributes & ~kept)
        memset(&key->formats[attribute], 0, sizeof(key->formats[attribute]));
    return key->attributes;
}

static void build_attribute(struct ir_builder *b, const struct shader *shader, const void *key, unsigned attribute)
{
    struct vertex_builder v = {.key = key};
    stage_begin(&v.stage, b, shader, NULL, NULL);
    for (unsigned index = 0; index < input_words(shader, attribute); index++)
        ir_return(b, index, fetch_input(&v, attribute, index));
}

const struct routine_parts vertex_stage_parts = {narrow_to_attributes, build_attribute};

static ir_value system_value(struct shader_expansion *expansion, enum system_value value, UNUSED unsigned component)
{
    struct stage_builder *s = stage_of(expansion);
    switch (value) {
    case SYSTEM_VERTEX_ID: return stage_load_list(s, stage_argument(s, IR_I64, vertex_ids));
    case SYSTEM_INSTANCE_ID: return stage_load_list(s, stage_argument(s, IR_I64, instance_ids));
    case SYSTEM_BASE_VERTEX: return stage_argument(s, IR_I32, base_vertex);
    case SYSTEM_BASE_INSTANCE: return stage_argument(s, IR_I32, base_instance);
    case SYSTEM_VIEW: return stage_argument(s, IR_I32, view);
    case SYSTEM_DRAW_ID: return stage_argument(s, IR_I32, draw_id);
    default: return ir_int(s->b, 0);
    }
}

void vertex_stage_generate(struct ir_builder *b, const struct shader *shader, const void *key,
                           const struct texture_key *texture_keys)
{
    static const struct shader_hooks hooks = {.system_value = system_value, .load_input = load_input};
    struct vertex_builder v = {.key = key};
    struct stage_builder *s = &v.stage;
    stage_begin(s, b, shader, texture_keys, &hooks);
    s->output = &v.key->output;

    ir_gate(b, ir_bool(b, true));
    ir_value live = ir_ult(b, shader_lane_number(b), stage_argument(s, IR_I32, count));
    shader_expand(&s->shader, live, shader_sees_invocations(shader) ? live : IR_NONE);
    if (s->output->layout.components[VARYING_EDGE_FLAG]) {
        ir_variable flag = s->shader.outputs[VARYING_EDGE_FLAG * 4] = ir_declare(b, IR_I32);
        ir_set(b, flag, ir_as_int(b, load_input(&s->shader, ATTRIBUTE_EDGE_FLAG * 4, IR_NONE)));
    }
    output_store_vertex(s);
}
