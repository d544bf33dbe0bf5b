/* The type rules of the operators, and implicit conversions. */
#include "glsl/parse/parser.h"

bool glsl_has_base_type(const struct compiler *c, enum base_type base)
{
    switch (base) {
    case TYPE_UINT: return glsl_has(c, FEATURE_INTEGERS);
    case TYPE_DOUBLE: return glsl_has(c, FEATURE_DOUBLE);
    case TYPE_INT64:
    case TYPE_UINT64: return glsl_has(c, FEATURE_INT64);
    default: return true;
    }
}

static bool can_convert_base(const struct compiler *c, enum base_type from, enum base_type to)
{
    if (!glsl_has(c, FEATURE_IMPLICIT_CONVERSIONS))
        return false;
    switch (to) {
    case TYPE_UINT: return from == TYPE_INT && glsl_has(c, FEATURE_IMPLICIT_UNSIGNED);
    case TYPE_INT64: return from == TYPE_INT;
    case TYPE_UINT64: return BIT(from) & TYPES_INTEGER;
    case TYPE_FLOAT: return BIT(from) & TYPES_32_BIT_INTEGER;
    case TYPE_DOUBLE: return BIT(from) & TYPES_NUMBER;
    default: return false;
    }
}

bool glsl_can_convert(const struct compiler *c, const struct type *from, const struct type *to)
{
    if (!type_is_numeric(from) || !type_is_numeric(to))
        return type_equal(from, to);
    return from == to ||
           (from->rows == to->rows && from->columns == to->columns && can_convert_base(c, from->base, to->base));
}

struct node *glsl_convert(struct compiler *c, struct node *node, const struct type *type, const char *what)
{
    glsl_check_readable(c, node);
    if (!glsl_can_convert(c, node->type, type))
        glsl_error(c, "%s is `%s', where `%s' is needed", what, node->type->name, type->name);
    return node->type->base == type->base ? node : glsl_node(c, NODE_CONSTRUCT, type, &node, 1);
}

static struct node *with_base(struct compiler *c, struct node *node, enum base_type base)
{
    return glsl_node(c, NODE_CONSTRUCT, type_numeric(base, node->type->rows, node->type->columns), &node, 1);
}

/* Converts one operand to the base type of the other, where that is allowed. */
static void balance(struct compiler *c, struct node **operands)
{
    enum base_type left = operands[0]->type->base, right = operands[1]->type->base;
    if (left != right && can_convert_base(c, right, left))
        operands[1] = with_base(c, operands[1], left);
    else if (left != right && can_convert_base(c, left, right))
        operands[0] = with_base(c, operands[0], right);
}

static const char *operator_name(struct compiler *c, unsigned operation)
{
    return glsl_spelling(c, (struct token){.kind = (uint8_t)operation});
}

struct node *glsl_unary(struct compiler *c, unsigned operation, struct node *operand)
{
    glsl_check_readable(c, operand);
    if (operation == '~')
        glsl_require(c, FEATURE_INTEGERS, "the operator `~'");
    const struct type *type = operand->type;
    if (operation == '!' ? type != glsl_vector(TYPE_BOOL, 1)
                         : !glsl_is(type, operation == '~' ? TYPES_INTEGER : TYPES_NUMBER))
        glsl_error(c, "the operator `%c' does not apply to `%s'", operation, type->name);
    struct node *node = glsl_node(c, NODE_UNARY, type, &operand, 1);
    node->operation = (uint8_t)operation;
    return node;
}

/* These give NULL where the operands do not fit. */

static const struct type *componentwise_type(const struct type *left, const struct type *right, unsigned bases)
{
    if (left->base != right->base || !glsl_is(left, bases))
        return NULL;
    return glsl_is_scalar(left) ? right : glsl_is_scalar(right) || left == right ? left : NULL;
}

static const struct type *product_type(const struct type *left, const struct type *right)
{
    if (left->base != right->base || glsl_is_scalar(left) || glsl_is_scalar(right) ||
        (!glsl_is_matrix(left) && !glsl_is_matrix(right)))
        return componentwise_type(left, right, TYPES_NUMBER);
    if (left->columns == 1)
        return left->rows == right->rows ? glsl_vector(left->base, right->columns) : NULL;
    return left->columns == right->rows ? type_numeric(left->base, left->rows, right->columns) : NULL;
}

static const struct type *shift_type(const struct type *left, const struct type *right)
{
    bool fits = glsl_is(left, TYPES_INTEGER) && glsl_is(right, TYPES_INTEGER) &&
                (right->rows == 1 || right->rows == left->rows);
    return fits ? left : NULL;
}

static bool can_be_a_value(struct compiler *c, const struct type *type)
{
    if (type_is_numeric(type))
        return true;
    if (type_contains(type, BIT(TYPE_ARRAY)))
        glsl_require(c, FEATURE_V120, "an operation on a whole array");
    return !type_contains(type, TYPES_OPAQUE);
}

static const struct type *binary_type(struct compiler *c, unsigned operation, const struct type *left,
                                      const struct type *right)
{
    const struct type *boolean = glsl_vector(TYPE_BOOL, 1);
    switch (operation) {
    case '+':
    case '-':
    case '/': return componentwise_type(left, right, TYPES_NUMBER);
    case '*': return product_type(left, right);
    case '<':
    case '>':
    case TOKEN_LESS_EQUAL:
    case TOKEN_GREATER_EQUAL: return left == right && glsl_is_scalar(left) && left != boolean ? boolean : NULL;
    case TOKEN_EQUAL:
    case TOKEN_NOT_EQUAL: return type_equal(left, right) && can_be_a_value(c, left) ? boolean : NULL;
    case TOKEN_AND:
    case TOKEN_OR:
    case TOKEN_XOR: return left == boolean && right == boolean ? boolean : NULL;
    default: break;
    }
    if (!glsl_has(c, FEATURE_INTEGERS))
        glsl_require(c, FEATURE_INTEGERS, arena_printf(&c->scratch, "the operator `%s'", operator_name(c, operation)));
    if (operation == TOKEN_SHIFT_LEFT || operation == TOKEN_SHIFT_RIGHT)
        return shift_type(left, right);
    return componentwise_type(left, right, TYPES_INTEGER);
}

static struct node *sequence(struct compiler *c, struct node **operands)
{
    if (type_contains(operands[1]->type, TYPES_OPAQUE))
        glsl_error(c, "the operator `,' does not apply to `%s'", operands[1]->type->name);
    if (operands[1]->type->base != TYPE_VOID)
        glsl_check_readable(c, operands[1]);
    struct node *node = glsl_node(c, NODE_BINARY, operands[1]->type, operands, 2);
    node->operation = ',';
    node->is_constant &= !glsl_version(c, 430, 300);
    node->has_sequence = true;
    return node;
}

struct node *glsl_binary(struct compiler *c, unsigned operation, struct node *left, struct node *right)
{
    struct node *operands[] = {left, right};
    if (operation == ',')
        return sequence(c, operands);
    glsl_check_readable(c, left);
    glsl_check_readable(c, right);
    if (operation != TOKEN_SHIFT_LEFT && operation != TOKEN_SHIFT_RIGHT)
        balance(c, operands);
    const struct type *type = binary_type(c, operation, operands[0]->type, operands[1]->type);
    if (!type)
        glsl_error(c, "the operator `%s' does not apply to `%s' and `%s'", operator_name(c, operation),
                   left->type->name, right->type->name);
    struct node *node = glsl_node(c, NODE_BINARY, type, operands, 2);
    node->operation = (uint8_t)operation;
    return node;
}

struct node *glsl_condition(struct compiler *c, struct node *node)
{
    return glsl_convert(c, node, glsl_vector(TYPE_BOOL, 1), "the condition");
}

struct node *glsl_conditional(struct compiler *c, struct node *condition, struct node *if_true, struct node *if_false)
{
    struct node *operands[] = {glsl_condition(c, condition), if_true, if_false};
    if (if_true->type->base != TYPE_VOID) {
        glsl_check_readable(c, if_true);
        glsl_check_readable(c, if_false);
    } else if (c->language.es) {
        glsl_tolerate(c, "in GLSL ES, the operator `?:' does not apply to `void'");
    }
    balance(c, operands + 1);
    if (!type_equal(operands[1]->type, operands[2]->type) || !can_be_a_value(c, if_true->type))
        glsl_error(c, "the operator `?:' cannot choose between `%s' and `%s'", if_true->type->name,
                   if_false->type->name);
    return glsl_node(c, NODE_CONDITIONAL, operands[1]->type, operands, 3);
}

struct node *glsl_assign(struct compiler *c, unsigned operation, struct node *target, struct node *value)
{
    glsl_mark_written(c, target);
    if (operation == '=') {
        if (target->type->base == TYPE_ARRAY)
            glsl_require(c, FEATURE_V120, "assigning a whole array");
        value = glsl_convert(c, value, target->type, "the value assigned");
    } else {
        const struct node *result = glsl_binary(c, operation, target, value);
        if (result->type != target->type)
            glsl_error(c, "the result of `%s=' is `%s', where `%s' is needed", operator_name(c, operation),
                       result->type->name, target->type->name);
        value = result->operands[1];
    }
    struct node *node = glsl_node(c, NODE_ASSIGN, target->type, (struct node *[]){target, value}, 2);
    node->operation = (uint8_t)operation;
    return node;
}

struct node *glsl_increment(struct compiler *c, unsigned token, struct node *target, bool gives_old_value)
{
    if (!glsl_is(target->type, TYPES_NUMBER))
        glsl_error(c, "the operator `%s' does not apply to `%s'", operator_name(c, token), target->type->name);
    struct node *one = with_base(c, glsl_literal(c, TYPE_INT, 1), target->type->base);
    struct node *node = glsl_assign(c, token == TOKEN_INCREMENT ? '+' : '-', target, one);
    node->gives_old_value = gives_old_value;
    return node;
}
