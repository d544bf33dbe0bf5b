/* GL_EXT_debug_printf, whose one function is the only place where GLSL has a string. */
#include <string.h>

#include "glsl/builtin/builtins.h"

static char escaped(char letter)
{
    static const char letters[] = "abfnrtv", meanings[] = "\a\b\f\n\r\t\v";
    const char *found = strchr(letters, letter);
    return found ? meanings[found - letters] : letter;
}

static const char *unescape(struct compiler *c, const char *text)
{
    char *plain = arena_copy_string(c->arena, text, strlen(text)), *end = plain;
    for (; *text; text++)
        *end++ = text[0] == '\\' && text[1] ? escaped(*++text) : *text;
    *end = 0;
    return plain;
}

/* print: 'debugPrintfEXT' '(' STRING (',' assignment)* ')' */
struct node *glsl_parse_print(struct compiler *c)
{
    glsl_require(c, FEATURE_DEBUG_PRINTF, "debugPrintfEXT");
    glsl_expect(c, '(');
    if (glsl_peek(c) != TOKEN_STRING)
        glsl_unexpected(c, "a format in quotes");
    struct node *format = glsl_literal(c, TYPE_UINT, 0);
    format->text = unescape(c, glsl_next(c).name->text);
    node_array list = {0};
    array_push_in(&c->scratch, &list, format);
    while (glsl_accept(c, ',')) {
        struct node *argument = glsl_parse_assignment(c);
        glsl_check_readable(c, argument);
        if (!type_is_numeric(argument->type) || argument->type->columns > 1)
            glsl_error(c, "debugPrintfEXT prints scalars and vectors, not `%s'", argument->type->name);
        array_push_in(&c->scratch, &list, argument);
    }
    glsl_expect(c, ')');
    struct node *node = glsl_node(c, NODE_BUILTIN, type_void(), list.items, list.count);
    node->operation = BUILTIN_PRINT;
    node->is_constant = false;
    node->is_costly = true;
    return node;
}
