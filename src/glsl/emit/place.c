/* Follows fields, indices and swizzles down to a place. Nothing is read on the way: a variable index becomes part of an
 * offset. */
#include "glsl/emit/emitter.h"

/* A value with more scalars than this is put in an array to be indexed, not chosen from with selects. */
#define MOST_SELECTED_SCALARS 32

/* How far apart the elements of an array, a matrix or a vector are. */
struct strides {
    uint32_t at, buffer, texture, image;
};

struct place *glsl_copy_place(struct emitter *e, const struct place *place)
{
    return arena_copy(e->arena, place, sizeof(*place));
}

static bool is_private(const struct place *place)
{
    return place->kind <= PLACE_ARRAY;
}

static bool is_varying(const struct place *place)
{
    return place->kind == PLACE_INPUT || place->kind == PLACE_OUTPUT;
}

/* Private and shared storage is packed tightly, and has no placement to say where things are. */
static bool is_packed(const struct place *place)
{
    return is_private(place) || place->kind == PLACE_SHARED;
}

static uint32_t packed_size(const struct place *place, const struct type *type)
{
    return is_private(place) ? glsl_scalar_count(type) : 4 * type_word_count(type);
}

void glsl_place_at(struct place *place, const struct placement *placement)
{
    place->placement = placement;
    place->texture.fixed += placement->texture;
    place->image.fixed += placement->image;
    if (!is_packed(place))
        place->at.fixed += is_varying(place) ? placement->word : placement->offset;
}

void glsl_place_field(struct place *place, uint32_t index)
{
    const struct field *field = &place->type->fields[index];
    for (uint32_t i = 0; is_packed(place) && i < index; i++)
        place->at.fixed += packed_size(place, place->type->fields[i].type);
    if (place->placement)
        glsl_place_at(place, &place->placement->children[index]);
    if (place->type->base == TYPE_BLOCK) {
        place->interpolation = field->qualifiers.interpolation;
        place->location = field->qualifiers.sample     ? AT_OWN_SAMPLE
                          : field->qualifiers.centroid ? AT_CENTROID
                                                       : AT_CENTER;
    }
    place->type = field->type;
}

uint32_t glsl_component_stride(const struct place *place)
{
    if (place->component_stride)
        return place->component_stride;
    return is_private(place) ? 1 : type_component_words(place->type) * (is_varying(place) ? 1 : 4);
}

static struct strides enter_array(struct place *place)
{
    const struct placement *placement = place->placement;
    const struct type *element = place->type->element;
    struct strides strides = {0};
    if (placement) {
        strides = (struct strides){is_varying(place) ? placement->stride.word : placement->stride.offset, 0,
                                   placement->stride.texture, placement->stride.image};
        glsl_place_at(place, placement->children);
    }
    if (is_packed(place))
        strides.at = packed_size(place, element);
    else if (!is_varying(place) && type_without_arrays(element)->base == TYPE_BLOCK)
        strides = (struct strides){.buffer = type_element_count(element)};
    return strides;
}

static uint32_t enter_matrix(struct place *place)
{
    if (is_packed(place))
        return packed_size(place, glsl_element_type(place->type));
    uint32_t stride = place->placement->matrix_stride, component = glsl_component_stride(place);
    if (is_varying(place))
        return stride / 4;
    place->component_stride = place->placement->row_major ? stride : 0;
    return place->placement->row_major ? component : stride;
}

/* Moves to the first element. */
static struct strides enter(struct place *place)
{
    const struct type *type = place->type;
    struct strides strides = {0};
    if (type->base == TYPE_ARRAY)
        strides = enter_array(place);
    else
        strides.at = type->columns > 1 ? enter_matrix(place) : glsl_component_stride(place);
    place->type = glsl_element_type(type);
    place->swizzled = false;
    return strides;
}

void glsl_place_element(struct place *place, uint32_t index)
{
    index = place->swizzled ? place->swizzle[index] : index;
    struct strides strides = enter(place);
    place->at.fixed += index * strides.at;
    place->buffer.fixed += index * strides.buffer;
    place->texture.fixed += index * strides.texture;
    place->image.fixed += index * strides.image;
}

static uint32_t common_divisor(uint32_t a, uint32_t b)
{
    while (b) {
        uint32_t remainder = a % b;
        a = b;
        b = remainder;
    }
    return a;
}

static void add_index(struct ir_builder *b, struct offset *offset, ir_value index, uint32_t stride, uint32_t last)
{
    if (!stride)
        return;
    ir_value scaled = ir_imul(b, index, ir_int(b, stride));
    offset->varying = offset->varying ? ir_iadd(b, offset->varying, scaled) : scaled;
    offset->largest += last * stride;
    offset->step = common_divisor(offset->step, stride);
}

static void index_dynamically(struct ir_builder *b, struct place *place, ir_value index)
{
    uint32_t last = glsl_element_count(place->type) - 1;
    if (place->swizzled) {
        uint32_t components = 0;
        for (uint32_t i = 0; i <= last; i++)
            components |= (uint32_t)place->swizzle[i] << 8 * i;
        index = ir_and(b, ir_ushr(b, ir_int(b, components), ir_shl(b, index, ir_int(b, 3))), ir_int(b, 3));
        last = MAX(MAX(place->swizzle[0], place->swizzle[last]), MAX(place->swizzle[1], place->swizzle[last - 1]));
    }
    /* Memory has its own bounds checks. Words and slots do not. */
    bool is_array = place->type->base == TYPE_ARRAY;
    struct strides strides = enter(place);
    ir_value clamped = ir_umin(b, index, ir_int(b, last));
    add_index(b, &place->at, is_varying(place) || !is_array ? clamped : index, strides.at, last);
    add_index(b, &place->buffer, clamped, strides.buffer, last);
    add_index(b, &place->texture, clamped, strides.texture, last);
    add_index(b, &place->image, clamped, strides.image, last);
}

static void apply_index(struct emitter *e, struct place *place, ir_value index)
{
    uint64_t constant;
    uint32_t count = glsl_element_count(place->type);
    if (place->needs_vertex) {
        place->vertex = ir_umin(e->b, index, ir_int(e->b, count - 1));
        place->needs_vertex = false;
        enter(place);
        return;
    }
    if (ir_is_constant(e->b, index, &constant) && (constant < count || !count)) {
        glsl_place_element(place, (uint32_t)constant);
        return;
    }
    if (place->kind < PLACE_VARIABLES && glsl_scalar_count(place->type) > MOST_SELECTED_SCALARS && !place->placement) {
        struct place *array = glsl_new_place(e, place->type, true);
        glsl_store(e, array, glsl_load(e, place));
        *place = *array;
    }
    index_dynamically(e->b, place, index);
}

static void apply_swizzle(struct place *place, const struct node *node)
{
    uint8_t components[4] = {0};
    for (unsigned i = 0; i < node->type->rows; i++)
        components[i] = place->swizzled ? place->swizzle[node->swizzle[i]] : node->swizzle[i];
    memcpy(place->swizzle, components, sizeof(components));
    place->swizzled = true;
    place->type = node->type;
    if (node->type->rows == 1)
        glsl_place_element(place, 0);
}

static struct place *variable_place(struct emitter *e, const struct variable *variable)
{
    if (variable->is_constant && (!e->stage || !variable->indexed)) {
        struct place *place = arena_new(e->arena, struct place);
        place->type = variable->type;
        place->constant = variable->value;
        return place;
    }
    return glsl_copy_place(e, variable->storage == STORAGE_LOCAL ? e->frame->locals[variable->index]
                                                                 : glsl_global_place(e, variable));
}

struct place *glsl_emit_place(struct emitter *e, const struct node *node)
{
    if (node->kind == NODE_VARIABLE)
        return variable_place(e, node->variable);
    if (node->kind != NODE_FIELD && node->kind != NODE_INDEX && node->kind != NODE_SWIZZLE)
        return glsl_value_place(e, node->type, glsl_emit_expression(e, node));

    glsl_emit_enter(e);
    struct place *place = glsl_emit_place(e, node->operands[0]);
    if (node->kind == NODE_FIELD)
        glsl_place_field(place, node->field);
    else if (node->kind == NODE_SWIZZLE)
        apply_swizzle(place, node);
    else
        apply_index(e, place, *glsl_emit_expression(e, node->operands[1]));
    glsl_emit_leave(e);
    return place;
}

ir_value glsl_offset_value(struct emitter *e, struct offset offset)
{
    ir_value fixed = ir_int(e->b, offset.fixed);
    return offset.varying ? ir_iadd(e->b, offset.varying, fixed) : fixed;
}

struct shader_slot glsl_slot(struct offset offset)
{
    return (struct shader_slot){offset.fixed, offset.largest + 1, offset.varying};
}

ir_value glsl_runtime_length(struct emitter *e, const struct place *array)
{
    struct ir_builder *b = e->b;
    ir_value size = shader_buffer_size(e->shader, b, glsl_slot(array->buffer)), start = glsl_offset_value(e, array->at);
    return ir_udiv(b, ir_isub(b, ir_umax(b, size, start), start), ir_int(b, array->placement->stride.offset));
}
