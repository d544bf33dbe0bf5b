/* Tokens, and the stages that make them: scanner.c cuts the text up, directive.c obeys the lines that start with #,
 * macro.c expands macros, and lexer.c tells keywords from identifiers. Each pulls from the one before. */
#pragma once

#include "glsl/tree.h"

/* A token of one character is that character. */
enum token_kind {
    TOKEN_END,
    TOKEN_NEWLINE = '\n',
    TOKEN_NAME = 128,
    TOKEN_NUMBER,
    TOKEN_STRING,
    TOKEN_STRAY,     /* a character that GLSL does not have */
    TOKEN_PARAMETER, /* in the body of a macro */

    /* In the order of the scanner's table. */
    TOKEN_SHIFT_LEFT_ASSIGN,
    TOKEN_SHIFT_RIGHT_ASSIGN,
    TOKEN_ADD_ASSIGN,
    TOKEN_SUBTRACT_ASSIGN,
    TOKEN_MULTIPLY_ASSIGN,
    TOKEN_DIVIDE_ASSIGN,
    TOKEN_REMAINDER_ASSIGN,
    TOKEN_AND_ASSIGN,
    TOKEN_XOR_ASSIGN,
    TOKEN_OR_ASSIGN,
    TOKEN_SHIFT_LEFT,
    TOKEN_SHIFT_RIGHT,
    TOKEN_LESS_EQUAL,
    TOKEN_GREATER_EQUAL,
    TOKEN_EQUAL,
    TOKEN_NOT_EQUAL,
    TOKEN_AND,
    TOKEN_XOR,
    TOKEN_OR,
    TOKEN_INCREMENT,
    TOKEN_DECREMENT,
    TOKEN_PASTE,

    /* Keywords. */
    TOKEN_TYPE,
    TOKEN_QUALIFIER,
    TOKEN_BOOLEAN,
    TOKEN_BREAK,
    TOKEN_CASE,
    TOKEN_CONTINUE,
    TOKEN_DEFAULT,
    TOKEN_DEMOTE,
    TOKEN_DISCARD,
    TOKEN_DO,
    TOKEN_ELSE,
    TOKEN_FOR,
    TOKEN_IF,
    TOKEN_PRECISION,
    TOKEN_RETURN,
    TOKEN_STRUCT,
    TOKEN_SWITCH,
    TOKEN_UNSIGNED,
    TOKEN_WHILE,
};

/* The one copy of a spelling, with all that it currently means. */
struct name {
    struct name *next_in_bucket;
    struct macro *macro;
    struct symbol *symbol;
    struct function *functions;
    const struct keyword *keyword;
    const struct type *type; /* if it spells a built-in type of any version */
    uint32_t hash, length;
    bool classified;     /* `keyword` and `type` have been looked up */
    bool undefined;      /* it was a predefined macro, until an #undef */
    uint8_t block_modes; /* the interfaces that have a block of this name */
    char text[];
};

struct token {
    uint8_t kind;
    uint8_t value; /* the parameter's number, the qualifier, the boolean, or the stray character */
    bool after_space;
    bool unexpandable; /* it named a macro inside that macro's own expansion */
    struct location location;
    struct name *name; /* of a name, keyword, number or string */
};

/* The shader's strings, or one included string. */
struct input {
    struct input *outer;
    const char *cursor, *line_start;
    const char **string_starts; /* of the strings not yet reached; ends with NULL */
    const char *path;           /* if included */
    uint32_t line, string;
    unsigned depth, outer_conditions;
};

struct preprocessor {
    struct input *input;
    struct name **buckets;
    uint32_t bucket_count, name_count;
    struct token_list *lists, *spare_lists;
    ARRAY(uint8_t) conditions;
    size_t source_bytes, expanded_tokens;
    bool in_line, seen_code;
};

struct compiler;
struct glsl_source;

/* scanner.c */
struct name *glsl_intern(struct compiler *c, const char *text, size_t length);
void glsl_open_input(struct compiler *c, const struct glsl_source *sources, unsigned count);
struct token glsl_scan(struct compiler *c);
/* The text between < and > in #include, after the <. */
struct name *glsl_scan_path(struct compiler *c);
/* The token that two spell when joined. */
struct token glsl_paste(struct compiler *c, struct token left, struct token right);
const char *glsl_spelling(struct compiler *c, struct token token);

/* directive.c: the next token that is not skipped or part of a directive. */
struct token glsl_read_source(struct compiler *c);

/* macro.c */
void glsl_define_macro(struct compiler *c);
void glsl_undefine_macro(struct compiler *c, struct name *name);
bool glsl_is_macro(struct compiler *c, struct name *name);
struct token glsl_next_expanded(struct compiler *c);
struct token glsl_next_unexpanded(struct compiler *c);
/* Between these, the two functions above give the rest of a directive's line and then TOKEN_END. */
void glsl_begin_line(struct compiler *c);
void glsl_end_line(struct compiler *c);

/* condition.c: evaluates the expression that starts at `*token`, and leaves there the token that follows it. */
int64_t glsl_evaluate_condition(struct compiler *c, struct token *token);

/* lexer.c */
const struct token *glsl_peek_at(struct compiler *c, unsigned distance);
struct token glsl_next(struct compiler *c);
bool glsl_accept(struct compiler *c, unsigned kind);
struct token glsl_expect(struct compiler *c, unsigned kind);
_Noreturn void glsl_unexpected(struct compiler *c, const char *expected);
/* How tightly a binary operator binds, from 1 for ||, or 0 for any other token. */
unsigned glsl_precedence(unsigned kind);
/* Returns the end of the digits. */
const char *glsl_read_integer(struct compiler *c, const char *text, uint64_t *value);
struct node *glsl_number(struct compiler *c, const char *text);
