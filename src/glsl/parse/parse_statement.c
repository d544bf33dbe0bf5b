/* Parses statements. Each function appends what it reads to a list. */
#include "glsl/parse/parser.h"
#include "util/hash_map.h"

static void statement(struct compiler *c, struct statement_list *out);

struct statement *glsl_add_statement(struct compiler *c, struct statement_list *list, enum statement_kind kind,
                                     struct node *expression)
{
    struct statement *added = arena_new(c->arena, struct statement);
    added->kind = kind;
    added->expression = expression;
    *(list->last ? &list->last->next : &list->first) = added;
    return list->last = added;
}

/* statements: statement* '}' */
void glsl_parse_statements(struct compiler *c, struct statement_list *list)
{
    while (!glsl_accept(c, '}'))
        statement(c, list);
}

/* The statement that an `if` or a loop controls. With `shares_scope`, even its braces open no scope. */
static struct statement *controlled(struct compiler *c, bool shares_scope)
{
    struct statement_list body = {0};
    c->control_depth++;
    if (shares_scope && glsl_accept(c, '{')) {
        glsl_parse_statements(c, &body);
    } else if (shares_scope) {
        statement(c, &body);
    } else {
        glsl_open_scope(c);
        if (glsl_accept(c, '{'))
            glsl_parse_statements(c, &body);
        else
            statement(c, &body);
        glsl_close_scope(c);
    }
    c->control_depth--;
    return body.first;
}

/* parenthesized: '(' expression ')' */
static struct node *parenthesized(struct compiler *c)
{
    glsl_expect(c, '(');
    struct node *node = glsl_parse_expression(c);
    glsl_expect(c, ')');
    return node;
}

/* if: 'if' parenthesized statement ('else' statement)?
 * A chain of `else if` is read in a loop, so it may be of any length. */
static void if_statement(struct compiler *c, struct statement_list *out)
{
    struct statement *branch = glsl_add_statement(c, out, STATEMENT_IF, NULL);
    for (;;) {
        branch->expression = glsl_condition(c, parenthesized(c));
        branch->body = controlled(c, false);
        if (!glsl_accept(c, TOKEN_ELSE))
            return;
        if (!glsl_accept(c, TOKEN_IF))
            break;
        branch = branch->otherwise = glsl_add_statement(c, &(struct statement_list){0}, STATEMENT_IF, NULL);
    }
    branch->otherwise = controlled(c, false);
}

/* Reads a type if one comes next. If a constructor is what it begins, leaves it for the expression and gives NULL. */
static const struct type *declared_type(struct compiler *c)
{
    if (!glsl_at_type(c))
        return NULL;
    bool defines_struct = glsl_peek(c) == TOKEN_STRUCT;
    const struct type *type = glsl_parse_type(c);
    if (glsl_peek(c) != '(' || defines_struct)
        return type;
    c->pending_constructor = type;
    return NULL;
}

/* simple: declaration | expression? ';' */
static void simple_statement(struct compiler *c, struct statement_list *out)
{
    const struct type *type = declared_type(c);
    if (type || glsl_peek(c) == TOKEN_QUALIFIER || glsl_peek(c) == TOKEN_PRECISION) {
        glsl_parse_declaration(c, type, out);
    } else if (!glsl_accept(c, ';')) {
        glsl_add_statement(c, out, STATEMENT_EXPRESSION, glsl_parse_expression(c));
        glsl_expect(c, ';');
    }
}

/* condition: expression | qualifiers type NAME '=' initializer */
static void loop_condition(struct compiler *c, struct statement *loop)
{
    const struct qualifier_list *list = glsl_parse_qualifiers(c);
    const struct type *type = list->words ? glsl_parse_type(c) : declared_type(c);
    if (!type) {
        loop->expression = glsl_condition(c, glsl_parse_expression(c));
        return;
    }
    struct declarator declarator = glsl_parse_declarator(c, list, type);
    if (glsl_peek(c) != '=')
        glsl_unexpected(c, "`='");
    struct statement_list declaration = {0};
    glsl_parse_variable(c, &declarator, &declaration);
    loop->otherwise = declaration.first;
    loop->expression = glsl_condition(c, glsl_identifier(c, declarator.name));
}

static void loop_body(struct compiler *c, struct statement *loop)
{
    struct statement *outer = c->loop;
    c->loop = loop;
    c->breakable_depth++;
    loop->body = controlled(c, !loop->tests_last);
    c->breakable_depth--;
    c->loop = outer;
}

/* while: 'while' '(' condition ')' statement
 * for: 'for' '(' simple condition? ';' expression? ')' statement */
static void loop_statement(struct compiler *c, struct statement_list *out, bool is_for)
{
    glsl_open_scope(c);
    glsl_expect(c, '(');
    if (is_for)
        simple_statement(c, out);
    struct statement *loop = glsl_add_statement(c, out, STATEMENT_LOOP, NULL);
    if (!is_for || glsl_peek(c) != ';')
        loop_condition(c, loop);
    if (is_for) {
        glsl_expect(c, ';');
        loop->step = glsl_peek(c) == ')' ? NULL : glsl_parse_expression(c);
    }
    glsl_expect(c, ')');
    loop_body(c, loop);
    glsl_close_scope(c);
}

/* do: 'do' statement 'while' parenthesized ';' */
static void do_statement(struct compiler *c, struct statement_list *out)
{
    struct statement *loop = glsl_add_statement(c, out, STATEMENT_LOOP, NULL);
    loop->tests_last = true;
    loop_body(c, loop);
    glsl_expect(c, TOKEN_WHILE);
    loop->expression = glsl_condition(c, parenthesized(c));
    glsl_expect(c, ';');
}

/* label: ('case' expression | 'default') ':' */
static void case_label(struct compiler *c, const struct type *selector, struct hash_map *seen,
                       struct statement_list *out)
{
    struct node *label = NULL;
    int64_t key = -1;
    if (glsl_next(c).kind == TOKEN_CASE) {
        label = glsl_parse_expression(c);
        key = (uint32_t)glsl_constant_integer(c, label, "a case label");
        if (!glsl_can_convert(c, label->type, selector) && !glsl_can_convert(c, selector, label->type))
            glsl_error(c, "the label is `%s', but the switch is on `%s'", label->type->name, selector->name);
        label = glsl_literal(c, selector->base, (uint64_t)key);
    }
    if (hash_map_get(seen, &key, sizeof(key)))
        glsl_error(c, "the switch already has this label");
    hash_map_put(seen, &key, sizeof(key), glsl_add_statement(c, out, STATEMENT_CASE, label));
    glsl_expect(c, ':');
}

/* switch: 'switch' parenthesized '{' (label+ statement+)* '}' */
static void switch_statement(struct compiler *c, struct statement_list *out)
{
    struct statement *choice = glsl_add_statement(c, out, STATEMENT_SWITCH, parenthesized(c));
    const struct type *selector = choice->expression->type;
    if (!glsl_is(selector, TYPES_32_BIT_INTEGER) || !glsl_is_scalar(selector))
        glsl_error(c, "a switch needs an integer, not `%s'", selector->name);
    glsl_expect(c, '{');
    glsl_open_scope(c);
    unsigned outer_scope = c->switch_scope;
    c->switch_scope = c->scope;
    c->breakable_depth++;
    c->control_depth++;

    struct statement_list body = {0};
    struct hash_map seen = {.arena = &c->scratch};
    bool after_label = false;
    while (glsl_peek(c) != '}' || after_label) {
        after_label = glsl_peek(c) == TOKEN_CASE || glsl_peek(c) == TOKEN_DEFAULT;
        if (after_label)
            case_label(c, selector, &seen, &body);
        else if (body.first)
            statement(c, &body);
        else
            glsl_unexpected(c, "`case' or `default'");
    }
    glsl_next(c);
    choice->body = body.first;
    c->switch_scope = outer_scope;
    c->control_depth--;
    c->breakable_depth--;
    glsl_close_scope(c);
}

static struct node *return_value(struct compiler *c)
{
    const struct function *function = c->function;
    if ((glsl_peek(c) == ';') != (function->result->base == TYPE_VOID))
        glsl_error(c, "`%s' returns `%s'", function->name, function->result->name);
    if (glsl_peek(c) == ';')
        return NULL;
    struct node *value = glsl_parse_expression(c);
    if (!type_equal(value->type, function->result) && !glsl_has(c, FEATURE_PACK420) && !c->language.es)
        glsl_error(c, "`%s' returns `%s', not `%s'", function->name, function->result->name, value->type->name);
    return glsl_convert(c, value, function->result, "the value returned");
}

/* jump: ('break' | 'continue' | 'discard' | 'demote' | 'return' expression?) ';' */
static void jump_statement(struct compiler *c, struct statement_list *out)
{
    struct token token = glsl_next(c);
    if (token.kind == TOKEN_RETURN) {
        glsl_add_statement(c, out, STATEMENT_RETURN, return_value(c));
        c->function->return_count++;
    } else if (token.kind == TOKEN_BREAK) {
        if (!c->breakable_depth)
            glsl_error(c, "`break' is outside any loop or switch");
        glsl_add_statement(c, out, STATEMENT_BREAK, NULL);
    } else if (token.kind == TOKEN_CONTINUE) {
        if (!c->loop)
            glsl_error(c, "`continue' is outside any loop");
        c->loop->has_continue = true;
        glsl_add_statement(c, out, STATEMENT_CONTINUE, NULL);
    } else {
        if (c->stage != STAGE_FRAGMENT)
            glsl_error(c, "only a fragment shader can %s", token.name->text);
        glsl_add_statement(c, out, token.kind == TOKEN_DISCARD ? STATEMENT_DISCARD : STATEMENT_DEMOTE, NULL);
    }
    glsl_expect(c, ';');
}

/* statement: '{' statements | if | while | for | do | switch | jump | simple */
static void statement(struct compiler *c, struct statement_list *out)
{
    glsl_enter(c);
    switch (glsl_peek(c)) {
    case '{':
        glsl_next(c);
        glsl_open_scope(c);
        glsl_parse_statements(c, out);
        glsl_close_scope(c);
        break;
    case TOKEN_IF:
        glsl_next(c);
        if_statement(c, out);
        break;
    case TOKEN_WHILE:
    case TOKEN_FOR: loop_statement(c, out, glsl_next(c).kind == TOKEN_FOR); break;
    case TOKEN_DO:
        glsl_next(c);
        do_statement(c, out);
        break;
    case TOKEN_SWITCH:
        glsl_next(c);
        switch_statement(c, out);
        break;
    case TOKEN_BREAK:
    case TOKEN_CONTINUE:
    case TOKEN_DISCARD:
    case TOKEN_DEMOTE:
    case TOKEN_RETURN: jump_statement(c, out); break;
    default: simple_statement(c, out); break;
    }
    glsl_leave(c);
}
