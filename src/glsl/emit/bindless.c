/* Makes handles of bound samplers and images, and of integers. */
#include "shader/bindless.h"
#include "glsl/emit/emitter.h"

static ir_value slot_handle(struct emitter *e, const struct place *place)
{
    if (!place->placement) /* the linker has found that nothing needs it */
        return ir_int64(e->b, 0);
    enum bindless_kind kind = place->type->base == TYPE_IMAGE ? BINDLESS_IMAGES : BINDLESS_TEXTURES;
    struct offset slots = kind == BINDLESS_IMAGES ? place->image : place->texture;
    uint64_t first = bindless_slot_handle(e->shader->stage, kind, slots.fixed);
    if (!slots.varying)
        hash_map_put(&e->bound_places, &first, sizeof(first), glsl_copy_place(e, place));
    return shader_slot_as_handle(e->shader, e->b, kind, glsl_slot(slots));
}

/* Returns the end of the values. */
static ir_value *load_with_handles(struct emitter *e, const struct place *place, ir_value *values)
{
    const struct type *type = place->type;
    if (!type_contains(type, TYPES_LOOKUP)) {
        memcpy(values, glsl_load(e, place), glsl_scalar_count(type) * sizeof(*values));
        return values + glsl_scalar_count(type);
    }
    if (glsl_is(type, TYPES_LOOKUP))
        *values++ = slot_handle(e, place);
    for (uint32_t i = 0; i < type->length + type->field_count; i++) {
        struct place part = *place;
        (type->length ? glsl_place_element : glsl_place_field)(&part, i);
        values = load_with_handles(e, &part, values);
    }
    return values;
}

const ir_value *glsl_emit_handle_conversion(struct emitter *e, const struct node *node)
{
    const struct node *operand = node->operands[0];
    ir_value *values = glsl_new_values(e, glsl_scalar_count(node->type));
    if (glsl_wraps_bound(node)) {
        struct place *place = glsl_emit_place(e, operand);
        /* An array that was declared with no size has one by now, which its value must not outgrow. */
        if (!glsl_is_unsized(node->type))
            load_with_handles(e, place, values);
        return values;
    }
    const ir_value *given = glsl_emit_expression(e, operand);
    if (node->type->rows == 2) {
        values[0] = ir_low32(e->b, *given);
        values[1] = ir_high32(e->b, *given);
    } else {
        *values = operand->type->rows == 2 ? ir_join64(e->b, given[0], given[1]) : *given;
    }
    return values;
}

const struct place *glsl_emit_subject(struct emitter *e, const struct node *node)
{
    if (glsl_wraps_bound(node))
        node = node->operands[0];
    if (node->type->base != TYPE_HANDLE)
        return glsl_emit_place(e, node);
    const ir_value *handle = glsl_emit_expression(e, node);
    uint64_t bits;
    const struct place *bound =
        ir_is_constant(e->b, *handle, &bits) ? hash_map_get(&e->bound_places, &bits, sizeof(bits)) : NULL;
    return bound && bound->type == node->type->opaque ? bound : glsl_value_place(e, node->type, handle);
}
