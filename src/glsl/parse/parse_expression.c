/* Parses expressions and initializers. */
#include "glsl/parse/parser.h"

/* arguments: '(' ('void' | assignment (',' assignment)*)? ')'
 * Messages about the call then point at what is called. */
static node_array arguments(struct compiler *c)
{
    struct location callee = c->location;
    node_array list = {0};
    glsl_expect(c, '(');
    if (glsl_peek(c) == TOKEN_TYPE && c->lookahead[0].name->type->base == TYPE_VOID) {
        glsl_next(c);
    } else if (glsl_peek(c) != ')') {
        do
            array_push_in(&c->scratch, &list, glsl_parse_assignment(c));
        while (glsl_accept(c, ','));
    }
    glsl_expect(c, ')');
    c->location = callee;
    return list;
}

/* constructor: type arguments */
static struct node *constructor(struct compiler *c)
{
    const struct type *type = c->pending_constructor ? c->pending_constructor : glsl_parse_type(c);
    c->pending_constructor = NULL;
    node_array list = arguments(c);
    return glsl_construct(c, type, list.items, list.count);
}

/* name: NAME arguments? */
static struct node *name(struct compiler *c)
{
    struct name *name = glsl_next(c).name;
    const struct variable *variable = name->symbol ? name->symbol->variable : NULL;
    if (glsl_peek(c) != '(' || (variable && variable->type->base == TYPE_SUBROUTINE))
        return glsl_identifier(c, name);
    if (!name->functions && !strcmp(name->text, "debugPrintfEXT"))
        return glsl_parse_print(c);
    node_array list = arguments(c);
    return glsl_call(c, name, list.items, list.count);
}

/* Mesa's preprocessor makes text, so tokens that macros leave side by side become one: N.0 is a number, and with an
 * operator for its argument, `x op= y` is an assignment. Neither would mean anything otherwise. */
static bool touches(struct compiler *c, unsigned distance, unsigned kind)
{
    const struct token *token = glsl_peek_at(c, distance);
    return token->kind == kind && !token->after_space;
}

static struct node *number(struct compiler *c)
{
    struct token token = glsl_next(c);
    while (touches(c, 0, TOKEN_NUMBER) || (touches(c, 0, '.') && glsl_peek_at(c, 1)->kind != TOKEN_NAME)) {
        glsl_tolerate(c, "a number is put together from several tokens");
        token = glsl_paste(c, token, glsl_next(c));
    }
    if (token.kind != TOKEN_NUMBER)
        glsl_error(c, "syntax error: expected an expression, not `.'");
    return glsl_number(c, token.name->text);
}

/* The next token, once any `=' that touches it is part of it. */
static unsigned peek_operator(struct compiler *c)
{
    unsigned kind = glsl_peek(c);
    if (glsl_precedence(kind) && touches(c, 1, '=')) {
        glsl_tolerate(c, "an operator is put together from several tokens");
        struct token first = glsl_next(c);
        c->lookahead[0] = glsl_paste(c, first, c->lookahead[0]);
    }
    return glsl_peek(c);
}

/* primary: constructor | name | NUMBER | 'true' | 'false' | '(' expression ')' */
static struct node *primary(struct compiler *c)
{
    if (c->pending_constructor || (glsl_at_type(c) && glsl_peek(c) != TOKEN_STRUCT))
        return constructor(c);
    switch (glsl_peek(c)) {
    case TOKEN_NAME: return name(c);
    case '.':
    case TOKEN_NUMBER: return number(c);
    case TOKEN_BOOLEAN: return glsl_literal(c, TYPE_BOOL, glsl_next(c).value);
    case '(': {
        glsl_next(c);
        struct node *node = glsl_parse_expression(c);
        glsl_expect(c, ')');
        return node;
    }
    default: glsl_unexpected(c, "an expression");
    }
}

/* selection: NAME | 'length' '(' ')' */
static struct node *selection(struct compiler *c, struct node *operand)
{
    const struct name *field = glsl_expect(c, TOKEN_NAME).name;
    if (!glsl_accept(c, '('))
        return glsl_select(c, operand, field);
    if (strcmp(field->text, "length") != 0)
        glsl_error(c, "there is no method `%s'", field->text);
    glsl_expect(c, ')');
    return glsl_length(c, operand);
}

/* postfix: primary ('[' expression ']' | '.' selection | '++' | '--' | arguments)* */
static struct node *postfix(struct compiler *c)
{
    struct node *node = primary(c);
    for (;;) {
        unsigned kind = glsl_peek(c);
        if (glsl_accept(c, '[')) {
            node = glsl_index(c, node, glsl_parse_expression(c));
            glsl_expect(c, ']');
        } else if (glsl_accept(c, '.')) {
            node = selection(c, node);
        } else if (kind == TOKEN_INCREMENT || kind == TOKEN_DECREMENT) {
            node = glsl_increment(c, glsl_next(c).kind, node, true);
        } else if (kind == '(' && node->type->base == TYPE_SUBROUTINE) {
            node_array list = arguments(c);
            node = glsl_call_subroutine(c, node, &list);
        } else {
            return glsl_as_value(c, node);
        }
    }
}

/* unary: ('++' | '--' | '+' | '-' | '!' | '~') unary | postfix */
static struct node *unary(struct compiler *c)
{
    unsigned kind = glsl_peek(c);
    bool steps = kind == TOKEN_INCREMENT || kind == TOKEN_DECREMENT;
    if (!steps && kind != '+' && kind != '-' && kind != '!' && kind != '~')
        return postfix(c);
    struct location location = glsl_next(c).location;
    glsl_enter(c);
    struct node *operand = unary(c);
    glsl_leave(c);
    c->location = location;
    return steps ? glsl_increment(c, kind, operand, false) : glsl_unary(c, kind, operand);
}

/* binary: unary (OPERATOR unary)*, for operators that bind at least as tightly as `lowest` */
static struct node *binary(struct compiler *c, unsigned lowest)
{
    struct node *node = unary(c);
    while (glsl_precedence(peek_operator(c)) >= lowest) {
        struct token token = glsl_next(c);
        glsl_enter(c);
        struct node *right = binary(c, glsl_precedence(token.kind) + 1);
        glsl_leave(c);
        c->location = token.location;
        node = glsl_binary(c, token.kind, node, right);
    }
    return node;
}

/* conditional: binary ('?' expression ':' assignment)? */
struct node *glsl_parse_conditional(struct compiler *c)
{
    glsl_enter(c);
    struct node *node = binary(c, 1);
    if (glsl_accept(c, '?')) {
        struct node *if_true = glsl_parse_expression(c);
        glsl_expect(c, ':');
        node = glsl_conditional(c, node, if_true, glsl_parse_assignment(c));
    }
    glsl_leave(c);
    return node;
}

/* assignment: conditional (('=' | '+=' | '-=' | ...) assignment)? */
struct node *glsl_parse_assignment(struct compiler *c)
{
    static const uint8_t operations[] = {TOKEN_SHIFT_LEFT, TOKEN_SHIFT_RIGHT, '+', '-', '*', '/', '%', '&', '^', '|'};
    struct node *target = glsl_parse_conditional(c);
    unsigned kind = glsl_peek(c);
    if (kind != '=' && (kind < TOKEN_SHIFT_LEFT_ASSIGN || kind > TOKEN_OR_ASSIGN))
        return target;
    struct location location = glsl_next(c).location;
    glsl_enter(c);
    struct node *value = glsl_parse_assignment(c);
    glsl_leave(c);
    c->location = location;
    return glsl_assign(c, kind == '=' ? kind : operations[kind - TOKEN_SHIFT_LEFT_ASSIGN], target, value);
}

/* expression: assignment (',' assignment)* */
struct node *glsl_parse_expression(struct compiler *c)
{
    struct node *node = glsl_parse_assignment(c);
    while (glsl_accept(c, ','))
        node = glsl_binary(c, ',', node, glsl_parse_assignment(c));
    return node;
}

/* The type of one value between the braces that initialize `type`. */
static const struct type *part_type(struct compiler *c, const struct type *type, uint32_t index)
{
    if (type->base != TYPE_ARRAY && type->base != TYPE_STRUCT && (!type_is_numeric(type) || glsl_is_scalar(type)))
        glsl_error(c, "`%s' cannot be initialized with braces", type->name);
    if (!glsl_is_unsized(type) && index >= (type->base == TYPE_STRUCT ? type->field_count : glsl_element_count(type)))
        glsl_error(c, "too many values for `%s'", type->name);
    return type->base == TYPE_STRUCT ? type->fields[index].type : glsl_element_type(type);
}

/* initializer: assignment | '{' initializer (',' initializer)* ','? '}'
 * The result has the sizes that `type` lacks. */
struct node *glsl_parse_initializer(struct compiler *c, const struct type *type)
{
    if (!glsl_accept(c, '{')) {
        struct node *node = glsl_parse_assignment(c);
        return glsl_convert(c, node, glsl_complete_type(c, type, node->type), "the initializer");
    }
    glsl_require(c, FEATURE_PACK420, "an initializer in braces");
    glsl_enter(c);
    node_array parts = {0};
    do
        array_push_in(&c->scratch, &parts, glsl_parse_initializer(c, part_type(c, type, parts.count)));
    while (glsl_accept(c, ',') && glsl_peek(c) != '}');
    glsl_expect(c, '}');
    glsl_leave(c);
    if (type_is_numeric(type) && parts.count < glsl_element_count(type))
        glsl_error(c, "too few values for `%s'", type->name);
    return glsl_construct(c, type, parts.items, parts.count);
}
