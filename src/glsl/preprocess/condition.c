/* Evaluates the integer expressions of #if, #elif and #line. */
#include "glsl/compiler.h"

struct condition {
    struct compiler *c;
    struct token token;
    unsigned unevaluated; /* inside the skipped side of && or || */
};

static int64_t binary(struct condition *k, unsigned lowest);

static void advance(struct condition *k)
{
    k->token = glsl_next_expanded(k->c);
}

/* 'defined' (NAME | '(' NAME ')') */
static bool defined(struct compiler *c)
{
    struct token token = glsl_next_unexpanded(c);
    bool parenthesized = token.kind == '(';
    if (parenthesized)
        token = glsl_next_unexpanded(c);
    if (token.kind != TOKEN_NAME || (parenthesized && glsl_next_unexpanded(c).kind != ')'))
        glsl_error(c, "`defined' needs a macro name");
    return glsl_is_macro(c, token.name);
}

/* primary: NUMBER | NAME | defined | '(' binary ')' */
static int64_t primary(struct condition *k)
{
    struct compiler *c = k->c;
    uint64_t value = 0;
    if (k->token.kind == TOKEN_NUMBER) {
        const char *suffix = glsl_read_integer(c, k->token.name->text, &value);
        if (suffix[(*suffix | 0x20) == 'u'])
            glsl_error(c, "`%s' is not an integer", k->token.name->text);
    } else if (k->token.kind == TOKEN_NAME) {
        if (!strcmp(k->token.name->text, "defined"))
            value = defined(c);
        else if (c->language.es && !k->unevaluated)
            glsl_error(c, "the macro `%s' is not defined", k->token.name->text);
    } else if (k->token.kind == '(') {
        advance(k);
        value = (uint64_t)binary(k, 1);
        if (k->token.kind != ')')
            glsl_error(c, "expected `)' in the directive, not `%s'", glsl_spelling(c, k->token));
    } else {
        glsl_error(c, "expected a value in the directive, not `%s'", glsl_spelling(c, k->token));
    }
    advance(k);
    return (int64_t)value;
}

/* unary: ('+' | '-' | '~' | '!') unary | primary */
static int64_t unary(struct condition *k)
{
    unsigned kind = k->token.kind;
    if (kind != '+' && kind != '-' && kind != '~' && kind != '!')
        return primary(k);
    glsl_enter(k->c);
    advance(k);
    uint64_t value = (uint64_t)unary(k);
    glsl_leave(k->c);
    return (int64_t)(kind == '-' ? -value : kind == '~' ? ~value : kind == '!' ? !value : value);
}

static int64_t divide(struct condition *k, unsigned kind, int64_t x, int64_t y)
{
    if (y == 0 && !k->unevaluated)
        glsl_error(k->c, "division by zero in the directive");
    if (y == 0 || y == -1)
        return kind == '/' ? (int64_t)(0 - (uint64_t)x) : 0;
    return kind == '/' ? x / y : x % y;
}

static int64_t apply(struct condition *k, unsigned kind, int64_t x, int64_t y)
{
    switch (kind) {
    case '*': return (int64_t)((uint64_t)x * (uint64_t)y);
    case '+': return (int64_t)((uint64_t)x + (uint64_t)y);
    case '-': return (int64_t)((uint64_t)x - (uint64_t)y);
    case TOKEN_SHIFT_LEFT: return (int64_t)((uint64_t)x << (y & 63));
    case TOKEN_SHIFT_RIGHT: return x >> (y & 63);
    case '<': return x < y;
    case '>': return x > y;
    case TOKEN_LESS_EQUAL: return x <= y;
    case TOKEN_GREATER_EQUAL: return x >= y;
    case TOKEN_EQUAL: return x == y;
    case TOKEN_NOT_EQUAL: return x != y;
    case '&': return x & y;
    case '^': return x ^ y;
    case '|': return x | y;
    case TOKEN_AND: return x && y;
    case TOKEN_OR: return x || y;
    default: return divide(k, kind, x, y);
    }
}

/* binary: unary (OPERATOR unary)*, for operators that bind at least as tightly as `lowest` */
static int64_t binary(struct condition *k, unsigned lowest)
{
    glsl_enter(k->c);
    int64_t value = unary(k);
    while (glsl_precedence(k->token.kind) >= lowest && k->token.kind != TOKEN_XOR) {
        unsigned kind = k->token.kind;
        bool decided = (kind == TOKEN_AND && !value) || (kind == TOKEN_OR && value);
        k->unevaluated += decided;
        advance(k);
        int64_t right = binary(k, glsl_precedence(kind) + 1);
        k->unevaluated -= decided;
        value = apply(k, kind, value, right);
    }
    glsl_leave(k->c);
    return value;
}

int64_t glsl_evaluate_condition(struct compiler *c, struct token *token)
{
    struct condition k = {.c = c, .token = *token};
    int64_t value = binary(&k, 1);
    *token = k.token;
    return value;
}
