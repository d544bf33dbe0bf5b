/* Tokens, and the small pieces of grammar that every statement uses. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "arbprog/parser.h"

#define LONGEST_QUOTED_TOKEN 40
/* Far beyond a float's range, and small enough not to overflow while it is read. */
#define LARGEST_EXPONENT 100000

void arbprog_fail_at(struct parser *p, const char *where, const char *format, ...)
{
    unsigned line = 1;
    const char *line_start = p->start;
    for (const char *c = p->start; c < where; c++) {
        if (*c == '\n' || (*c == '\r' && (c + 1 == p->end || c[1] != '\n'))) {
            line++;
            line_start = c + 1;
        }
    }
    char *message = p->error->message;
    int used = snprintf(message, sizeof(p->error->message), "line %u, char %td: error: ", line, where - line_start + 1);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message + used, sizeof(p->error->message) - used, format, arguments);
    va_end(arguments);
    p->error->position = (int)(where - p->start);
    longjmp(p->on_failure, 1);
}

void arbprog_expected(struct parser *p, const char *what)
{
    if (p->token.kind == TOKEN_END_OF_TEXT)
        arbprog_fail(p, "expected %s, but the text ends", what);
    arbprog_fail(p, "expected %s, but found '%.*s'", what, (int)MIN(p->token.length, LONGEST_QUOTED_TOKEN),
                 p->token.text);
}

static char peek(const struct parser *p, size_t ahead)
{
    return (char)((size_t)(p->end - p->next) > ahead ? p->next[ahead] : '\0');
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' || c == '$';
}

static void skip_space(struct parser *p)
{
    for (bool comment = false; p->next < p->end; p->next++) {
        char c = *p->next;
        comment = c == '#' || (comment && c != '\n' && c != '\r');
        if (!comment && c != ' ' && (c < '\t' || c > '\r'))
            return;
    }
}

static void skip_digits(struct parser *p)
{
    while (is_digit(peek(p, 0)))
        p->next++;
}

static enum token_kind scan_number(struct parser *p)
{
    enum token_kind kind = TOKEN_INTEGER;
    skip_digits(p);
    if (peek(p, 0) == '.' && peek(p, 1) != '.') {
        kind = TOKEN_FLOAT;
        p->next++;
        skip_digits(p);
    }
    size_t first_digit = peek(p, 1) == '+' || peek(p, 1) == '-' ? 2 : 1;
    if ((peek(p, 0) == 'e' || peek(p, 0) == 'E') && is_digit(peek(p, first_digit))) {
        kind = TOKEN_FLOAT;
        p->next += first_digit;
        skip_digits(p);
    }
    return kind;
}

void arbprog_advance(struct parser *p)
{
    skip_space(p);
    struct token token = {TOKEN_PUNCTUATION, p->next, 0};
    char c = peek(p, 0);
    if (p->next == p->end) {
        token.kind = TOKEN_END_OF_TEXT;
    } else if (is_letter(c) || (is_digit(c) && peek(p, 1) == 'D')) {
        token.kind = TOKEN_WORD;
        while (is_letter(peek(p, 0)) || is_digit(peek(p, 0)))
            p->next++;
    } else if (is_digit(c) || (c == '.' && is_digit(peek(p, 1)))) {
        token.kind = scan_number(p);
    } else {
        p->next += c == '.' && peek(p, 1) == '.' ? 2 : 1;
    }
    token.length = (size_t)(p->next - token.text);
    p->token = token;
}

bool arbprog_token_is(struct token token, const char *text)
{
    return strlen(text) == token.length && memcmp(token.text, text, token.length) == 0;
}

bool arbprog_accept(struct parser *p, const char *text)
{
    if (!arbprog_token_is(p->token, text))
        return false;
    arbprog_advance(p);
    return true;
}

void arbprog_expect(struct parser *p, const char *text)
{
    if (!arbprog_accept(p, text))
        arbprog_expected(p, arena_printf(&p->arena, "'%s'", text));
}

int arbprog_accept_one_of(struct parser *p, const char *words)
{
    for (int place = 0; *words; place++) {
        size_t length = strcspn(words, " ");
        if (length == p->token.length && memcmp(words, p->token.text, length) == 0) {
            arbprog_advance(p);
            return place;
        }
        words += length + 1;
    }
    return -1;
}

unsigned arbprog_expect_one_of(struct parser *p, const char *words)
{
    int place = arbprog_accept_one_of(p, words);
    if (place < 0)
        arbprog_expected(p, arena_printf(&p->arena, "one of ( %s)", words));
    return (unsigned)place;
}

int arbprog_accept_member(struct parser *p, const char *words)
{
    struct token token = p->token;
    int place = arbprog_accept(p, ".") ? arbprog_accept_one_of(p, words) : -1;
    if (place < 0) {
        p->token = token;
        p->next = token.text + token.length;
    }
    return place;
}

unsigned arbprog_expect_member(struct parser *p, const char *words)
{
    arbprog_expect(p, ".");
    return arbprog_expect_one_of(p, words);
}

unsigned arbprog_integer(struct parser *p, unsigned limit)
{
    if (p->token.kind != TOKEN_INTEGER)
        arbprog_expected(p, "an integer");
    unsigned value = 0;
    for (size_t i = 0; i < p->token.length && value < limit; i++)
        value = value * 10 + (unsigned)(p->token.text[i] - '0');
    if (value >= limit)
        arbprog_expected(p, arena_printf(&p->arena, "an integer below %u", limit));
    arbprog_advance(p);
    return value;
}

unsigned arbprog_subscript(struct parser *p, unsigned limit, bool optional)
{
    if (optional && !arbprog_token_is(p->token, "["))
        return 0;
    arbprog_expect(p, "[");
    unsigned value = arbprog_integer(p, limit);
    arbprog_expect(p, "]");
    return value;
}

bool arbprog_negative_sign(struct parser *p)
{
    return arbprog_accept_one_of(p, "+ - ") == 1;
}

static long read_exponent(const char *c, const char *end)
{
    bool negative = *c == '-';
    long value = 0;
    for (; c < end; c++)
        value = is_digit(*c) ? MIN(value * 10 + *c - '0', LARGEST_EXPONENT) : 0;
    return negative ? -value : value;
}

/* Works in doubles, whose 29 spare bits absorb the error of the few steps. */
float arbprog_number(struct parser *p)
{
    if (p->token.kind != TOKEN_INTEGER && p->token.kind != TOKEN_FLOAT)
        arbprog_expected(p, "a number");
    const char *c = p->token.text, *end = c + p->token.length;
    uint64_t digits = 0;
    long exponent = 0;
    for (bool fraction = false; c < end && *c != 'e' && *c != 'E'; c++) {
        if (*c == '.') {
            fraction = true;
        } else if (digits < UINT64_MAX / 10 - 1) {
            digits = digits * 10 + (uint64_t)(*c - '0');
            exponent -= fraction;
        } else {
            exponent += !fraction;
        }
    }
    exponent += c < end ? read_exponent(c + 1, end) : 0;
    double scale = 1.0;
    for (long i = 0; i < MIN(MAX(exponent, -exponent), 100); i++)
        scale *= 10.0;
    arbprog_advance(p);
    return (float)(exponent < 0 ? (double)digits / scale : (double)digits * scale);
}
