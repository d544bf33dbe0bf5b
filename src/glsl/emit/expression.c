/* Emits operators, assignments and constructors.
 *
 * A product that is an operand of + or - is fused with it, unless it is constant or `precise`. The choice depends only
 * on how the expression is written, so one expression gives the same bits in every shader. */
#include "glsl/emit/emitter.h"

/* An operand of + or -. A product is kept as its factors too. */
struct operand {
    const struct type *type;
    const ir_value *values;
    const struct operand *factors; /* two, or NULL */
};

static ir_value component(const struct operand *operand, uint32_t index)
{
    return operand->values[operand->type->rows == 1 ? 0 : index];
}

static ir_value real_operator(struct ir_builder *b, unsigned operation, ir_value x, ir_value y)
{
    switch (operation) {
    case '+': return ir_fadd(b, x, y);
    case '-': return ir_fsub(b, x, y);
    case '*': return ir_fmul(b, x, y);
    case '/': return ir_fdiv(b, x, y);
    case '<': return ir_flt(b, x, y);
    case '>': return ir_fgt(b, x, y);
    case TOKEN_LESS_EQUAL: return ir_fle(b, x, y);
    case TOKEN_GREATER_EQUAL: return ir_fge(b, x, y);
    case TOKEN_EQUAL: return ir_feq(b, x, y);
    default: return ir_fne(b, x, y);
    }
}

static ir_value shift_count(struct ir_builder *b, ir_value count)
{
    return ir_type_of(b, count) == IR_I64 ? ir_low32(b, count) : count;
}

ir_value glsl_emit_operator(struct ir_builder *b, unsigned operation, enum base_type base, ir_value x, ir_value y)
{
    if (BIT(base) & TYPES_REAL)
        return real_operator(b, operation, x, y);
    bool is_signed = glsl_is_signed(base);
    switch (operation) {
    case '+': return ir_iadd(b, x, y);
    case '-': return ir_isub(b, x, y);
    case '*': return ir_imul(b, x, y);
    case '/': return is_signed ? ir_idiv(b, x, y) : ir_udiv(b, x, y);
    case '%': return base == TYPE_INT ? math_remainder(b, x, y) : is_signed ? ir_irem(b, x, y) : ir_urem(b, x, y);
    case '<': return is_signed ? ir_ilt(b, x, y) : ir_ult(b, x, y);
    case '>': return is_signed ? ir_igt(b, x, y) : ir_ugt(b, x, y);
    case TOKEN_LESS_EQUAL: return is_signed ? ir_ile(b, x, y) : ir_ule(b, x, y);
    case TOKEN_GREATER_EQUAL: return is_signed ? ir_ige(b, x, y) : ir_uge(b, x, y);
    case TOKEN_EQUAL: return ir_ieq(b, x, y);
    case TOKEN_NOT_EQUAL: return ir_ine(b, x, y);
    case TOKEN_SHIFT_LEFT: return ir_shl(b, x, shift_count(b, y));
    case TOKEN_SHIFT_RIGHT: return is_signed ? ir_ishr(b, x, shift_count(b, y)) : ir_ushr(b, x, shift_count(b, y));
    case '&':
    case TOKEN_AND: return ir_and(b, x, y);
    case '|':
    case TOKEN_OR: return ir_or(b, x, y);
    default: return ir_xor(b, x, y);
    }
}

/* Where a product may be fused, a constant zero also cancels the other factor, and with it the work that made it. */
static bool has_zero_factor(const struct ir_builder *b, const struct operand *factors, uint32_t i)
{
    uint64_t bits;
    return factors && ((ir_is_constant(b, component(&factors[0], i), &bits) && !bits) ||
                       (ir_is_constant(b, component(&factors[1], i), &bits) && !bits));
}

static ir_value fused_sum(struct ir_builder *b, bool subtracts, const struct operand *left, const struct operand *right,
                          uint32_t i)
{
    if (has_zero_factor(b, right->factors, i))
        return component(left, i);
    if (has_zero_factor(b, left->factors, i))
        return subtracts ? ir_fneg(b, component(right, i)) : component(right, i);
    if (right->factors) {
        ir_value factor = component(&right->factors[0], i);
        return ir_fma(b, subtracts ? ir_fneg(b, factor) : factor, component(&right->factors[1], i), component(left, i));
    }
    ir_value addend = component(right, i);
    return ir_fma(b, component(&left->factors[0], i), component(&left->factors[1], i),
                  subtracts ? ir_fneg(b, addend) : addend);
}

static ir_value all_equal(struct ir_builder *b, const struct operand *left, const struct operand *right)
{
    ir_value equal = ir_bool(b, true);
    for (uint32_t i = 0, count = glsl_scalar_count(left->type); i < count; i++) {
        ir_value x = left->values[i], y = right->values[i];
        bool is_real = ir_type_of(b, x) == IR_F32 || ir_type_of(b, x) == IR_F64;
        equal = ir_and(b, equal, is_real ? ir_feq(b, x, y) : ir_ieq(b, x, y));
    }
    return equal;
}

static bool is_matrix_product(unsigned operation, const struct type *left, const struct type *right)
{
    return operation == '*' && left->rows > 1 && right->rows > 1 && (left->columns > 1 || right->columns > 1);
}

/* The result replaces `left`. */
static void combine(struct emitter *e, const struct node *node, struct operand *left, const struct operand *right)
{
    struct ir_builder *b = e->b;
    const struct type *type = node->type;
    unsigned operation = node->operation;
    uint32_t count = glsl_scalar_count(type);
    ir_value *values = glsl_new_values(e, count);
    const struct operand *factors = NULL;
    if (operation == TOKEN_EQUAL || operation == TOKEN_NOT_EQUAL) {
        ir_value equal = all_equal(b, left, right);
        *values = operation == TOKEN_EQUAL ? equal : ir_not(b, equal);
    } else if (is_matrix_product(operation, left->type, right->type)) {
        unsigned rows = left->type->columns > 1 ? left->type->rows : 1;
        math_matrix_multiply(b, left->values, right->values, rows, right->type->rows, right->type->columns, values);
    } else {
        bool fuses = (operation == '+' || operation == '-') && (left->factors || right->factors);
        for (uint32_t i = 0; i < count; i++)
            values[i] =
                fuses ? fused_sum(b, operation == '-', left, right, i)
                      : glsl_emit_operator(b, operation, left->type->base, component(left, i), component(right, i));
        if (operation == '*' && glsl_is(type, TYPES_REAL) && e->stage && glsl_may_fuse(e->stage, node) &&
            !glsl_is_narrow(e, node))
            factors = arena_copy(e->arena, (struct operand[]){*left, *right}, 2 * sizeof(*factors));
        for (uint32_t i = 0; factors && i < count; i++)
            values[i] = has_zero_factor(b, factors, i) ? ir_constant(b, glsl_ir_type(type->base), 0) : values[i];
    }
    *left = (struct operand){type, glsl_narrow(e, node, values), factors};
}

static struct operand *emit_operand(struct emitter *e, const struct node *node);

static void short_circuit(struct emitter *e, const struct node *node, struct operand *left)
{
    struct ir_builder *b = e->b;
    ir_variable result = ir_declare(b, IR_MASK);
    ir_set(b, result, *left->values);
    ir_if(b, node->operation == TOKEN_AND ? *left->values : ir_not(b, *left->values));
    ir_set(b, result, *glsl_emit_expression(e, node->operands[1]));
    ir_end_if(b);
    ir_value *value = glsl_new_values(e, 1);
    *value = ir_get(b, result);
    left->values = value;
}

/* Walks a chain such as a + b + c in a loop, from the left. */
static struct operand *emit_chain(struct emitter *e, const struct node *node)
{
    uint32_t count = 0;
    for (const struct node *link = node; link->kind == NODE_BINARY; link = link->operands[0])
        count++;
    const struct node **links = arena_new_array(e->arena, const struct node *, count);
    for (uint32_t i = count; i-- > 0; node = node->operands[0])
        links[i] = node;

    struct operand *left = emit_operand(e, node);
    for (uint32_t i = 0; i < count; i++) {
        const struct node *link = links[i];
        if (link->operation == ',')
            left = emit_operand(e, link->operands[1]);
        else if ((link->operation == TOKEN_AND || link->operation == TOKEN_OR) && link->operands[1]->is_costly)
            short_circuit(e, link, left);
        else
            combine(e, link, left, emit_operand(e, link->operands[1]));
    }
    return left;
}

static struct operand *emit_operand(struct emitter *e, const struct node *node)
{
    struct operand *operand;
    if (node->kind == NODE_BINARY) {
        glsl_emit_enter(e);
        operand = emit_chain(e, node);
        glsl_emit_leave(e);
    } else {
        operand = arena_new(e->arena, struct operand);
        operand->type = node->type;
        operand->values = glsl_emit_expression(e, node);
    }
    return operand;
}

static const ir_value *emit_unary(struct emitter *e, const struct node *node)
{
    const ir_value *operand = glsl_emit_expression(e, node->operands[0]);
    if (node->operation == '+')
        return operand;
    uint32_t count = glsl_scalar_count(node->type);
    ir_value *values = glsl_new_values(e, count);
    for (uint32_t i = 0; i < count; i++)
        values[i] = node->operation != '-'            ? ir_not(e->b, operand[i])
                    : glsl_is(node->type, TYPES_REAL) ? ir_fneg(e->b, operand[i])
                                                      : ir_ineg(e->b, operand[i]);
    return values;
}

static const ir_value *emit_conditional(struct emitter *e, const struct node *node)
{
    struct ir_builder *b = e->b;
    ir_value condition = *glsl_emit_expression(e, node->operands[0]);
    uint64_t constant;
    if (ir_is_constant(b, condition, &constant))
        return glsl_emit_expression(e, node->operands[constant ? 1 : 2]);

    if (node->operands[1]->is_costly || node->operands[2]->is_costly) {
        const struct place *result = glsl_new_place(e, node->type, false);
        ir_if(b, condition);
        glsl_store(e, result, glsl_emit_expression(e, node->operands[1]));
        ir_else(b);
        glsl_store(e, result, glsl_emit_expression(e, node->operands[2]));
        ir_end_if(b);
        return glsl_load(e, result);
    }
    const ir_value *if_true = glsl_emit_expression(e, node->operands[1]);
    const ir_value *if_false = glsl_emit_expression(e, node->operands[2]);
    uint32_t count = glsl_scalar_count(node->type);
    ir_value *values = glsl_new_values(e, count);
    for (uint32_t i = 0; i < count; i++)
        values[i] = ir_select(b, condition, if_true[i], if_false[i]);
    return values;
}

static const ir_value *emit_assignment(struct emitter *e, const struct node *node)
{
    const struct place *target = glsl_emit_place(e, node->operands[0]);
    const struct operand *value = emit_operand(e, node->operands[1]);
    if (node->operation == '=') {
        glsl_store(e, target, glsl_narrow(e, node, value->values));
        return value->values;
    }
    const ir_value *old = glsl_load(e, target);
    struct operand *result = arena_new(e->arena, struct operand);
    *result = (struct operand){node->type, old, NULL};
    combine(e, node, result, value);
    glsl_store(e, target, result->values);
    return node->gives_old_value ? old : result->values;
}

static ir_value number(struct ir_builder *b, enum base_type base, uint32_t value)
{
    return ir_convert(b, glsl_ir_type(base), ir_int(b, value), false);
}

static ir_value convert(struct ir_builder *b, enum base_type from, enum base_type to, ir_value value)
{
    if (glsl_ir_type(from) == glsl_ir_type(to))
        return value;
    if (to == TYPE_BOOL)
        return glsl_emit_operator(b, TOKEN_NOT_EQUAL, from, value, number(b, from, 0));
    if (from == TYPE_BOOL)
        return ir_select(b, value, number(b, to, 1), number(b, to, 0));
    return ir_convert(b, glsl_ir_type(to), value, glsl_is_signed(BIT(from) & TYPES_REAL ? to : from));
}

void glsl_copy_out(struct emitter *e, const struct place *place, const struct type *type, const ir_value *values)
{
    ir_value converted[16];
    for (uint32_t i = 0; type->base != place->type->base && i < glsl_scalar_count(type); i++)
        converted[i] = convert(e->b, type->base, place->type->base, values[i]);
    glsl_store(e, place, type->base != place->type->base ? converted : values);
}

/* From a scalar, which fills the diagonal, or from another matrix, which the identity extends. */
static void make_matrix(struct ir_builder *b, const struct type *type, const struct type *from, const ir_value *source,
                        ir_value *values)
{
    for (unsigned column = 0; column < type->columns; column++) {
        for (unsigned row = 0; row < type->rows; row++) {
            bool copied = from->rows == 1 ? row == column : row < from->rows && column < from->columns;
            *values++ =
                copied ? convert(b, from->base, type->base, source[from->rows == 1 ? 0 : column * from->rows + row])
                       : number(b, type->base, row == column);
        }
    }
}

static const ir_value *emit_constructor(struct emitter *e, const struct node *node)
{
    const struct type *type = node->type;
    if (glsl_wraps_bound(node) || glsl_converts_handle(type, node->operands[0]->type))
        return glsl_emit_handle_conversion(e, node);
    uint32_t count = glsl_scalar_count(type), filled = 0;
    ir_value *values = glsl_new_values(e, count);
    for (uint32_t k = 0; k < node->count; k++) {
        const struct type *from = node->operands[k]->type;
        const ir_value *source = glsl_emit_expression(e, node->operands[k]);
        if (node->count == 1 && glsl_is_matrix(type) && (from->rows == 1 || from->columns > 1)) {
            make_matrix(e->b, type, from, source, values);
            return values;
        }
        for (uint32_t i = 0, given = glsl_scalar_count(from); i < given && filled < count; i++)
            values[filled++] = type_is_numeric(type) ? convert(e->b, from->base, type->base, source[i]) : source[i];
    }
    while (filled < count)
        values[filled++] = values[0];
    return values;
}

static const ir_value *emit_scalar(struct emitter *e, const struct node *node)
{
    ir_value *value = glsl_new_values(e, 1);
    if (node->kind == NODE_LITERAL) {
        *value = ir_constant(e->b, glsl_ir_type(node->type->base), node->literal);
    } else {
        const struct place *array = glsl_emit_place(e, node->operands[0]);
        *value = array->type->length ? ir_int(e->b, array->type->length) : glsl_runtime_length(e, array);
    }
    return value;
}

static const ir_value *emit_read(struct emitter *e, const struct node *node)
{
    /* A component with a variable index is chosen from the whole vector, which costs less than addressing it. */
    const struct node *vector = node->kind == NODE_INDEX ? node->operands[0] : NULL;
    if (!vector || vector->type->base == TYPE_ARRAY || vector->type->columns > 1)
        return glsl_load(e, glsl_emit_place(e, node));
    const ir_value *components = glsl_emit_expression(e, vector);
    ir_value index = *glsl_emit_expression(e, node->operands[1]), *value = glsl_new_values(e, 1);
    *value = components[0];
    for (unsigned i = 1; i < vector->type->rows; i++)
        *value = ir_select(e->b, ir_ige(e->b, index, ir_int(e->b, i)), components[i], *value);
    return value;
}

static const ir_value *emit_node(struct emitter *e, const struct node *node)
{
    switch (node->kind) {
    case NODE_LITERAL:
    case NODE_LENGTH: return emit_scalar(e, node);
    case NODE_UNARY: return emit_unary(e, node);
    case NODE_BINARY: return emit_chain(e, node)->values;
    case NODE_CONDITIONAL: return emit_conditional(e, node);
    case NODE_ASSIGN: return emit_assignment(e, node);
    case NODE_CONSTRUCT: return emit_constructor(e, node);
    case NODE_CALL:
    case NODE_SUBROUTINE_CALL: return glsl_emit_call(e, node);
    case NODE_BUILTIN:
        if (node->operation >= BUILTIN_FIRST_SUBGROUP)
            return glsl_emit_subgroup(e, node);
        return node->operation < BUILTIN_INTERPOLATE ? glsl_emit_builtin(e, node) : glsl_emit_effect(e, node);
    case NODE_TEXTURE: return glsl_emit_texture(e, node);
    default: return emit_read(e, node);
    }
}

const ir_value *glsl_emit_expression(struct emitter *e, const struct node *node)
{
    glsl_emit_enter(e);
    const ir_value *values = glsl_narrow(e, node, emit_node(e, node));
    glsl_emit_leave(e);
    return values;
}
