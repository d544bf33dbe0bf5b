/* KILN_MEDIUMP=16: each value that GLSL ES lets a phone keep in 16 bits is cut down to them as it is made or read. */
#include "glsl/emit/emitter.h"

bool glsl_is_narrow(const struct emitter *e, const struct node *node)
{
    return e->narrows && node->precision != PRECISION_NONE && node->precision != PRECISION_HIGH &&
           glsl_is(node->type, BIT(TYPE_FLOAT) | TYPES_32_BIT_INTEGER);
}

static ir_value narrow_float(struct ir_builder *b, ir_value value)
{
    return ir_half_to_float(b, ir_float_to_half(b, value));
}

const ir_value *glsl_narrow(struct emitter *e, const struct node *node, const ir_value *values)
{
    if (!glsl_is_narrow(e, node))
        return values;
    struct ir_builder *b = e->b;
    uint32_t count = glsl_scalar_count(node->type);
    ir_value *narrow = glsl_new_values(e, count), half = ir_int(b, 16);
    ir_binary_function *extend = node->type->base == TYPE_INT ? ir_ishr : ir_ushr;
    for (uint32_t i = 0; i < count; i++)
        narrow[i] =
            node->type->base == TYPE_FLOAT ? narrow_float(b, values[i]) : extend(b, ir_shl(b, values[i], half), half);
    return narrow;
}

/* The sum of squares overflows long before the result would, at a length of 256. */
bool glsl_emit_narrow_length(struct emitter *e, const struct node *node, const ir_value *const *x, ir_value *result)
{
    unsigned operation = node->operation, size = node->operands[0]->type->rows;
    if (!glsl_is_narrow(e, node) || size == 1 ||
        (operation != BUILTIN_LENGTH && operation != BUILTIN_DISTANCE && operation != BUILTIN_NORMALIZE))
        return false;
    struct ir_builder *b = e->b;
    ir_value vector[4] = {0};
    for (unsigned i = 0; i < size; i++)
        vector[i] = operation == BUILTIN_DISTANCE ? narrow_float(b, ir_fsub(b, x[0][i], x[1][i])) : x[0][i];
    ir_value length = ir_sqrt(b, narrow_float(b, math_dot(b, vector, vector, size)));
    for (unsigned i = 0; i < node->type->rows; i++)
        result[i] = operation == BUILTIN_NORMALIZE ? ir_fdiv(b, vector[i], length) : length;
    return true;
}
