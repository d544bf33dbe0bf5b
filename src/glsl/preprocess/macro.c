/* Defines and expands macros, as C does. Tokens come from a stack of lists, and from the source when the stack is
 * empty. A macro is not expanded again while its list is on the stack. */
#include "glsl/compiler.h"

struct macro {
    struct token *body;
    struct name **parameters;
    uint32_t length, parameter_count;
    bool has_parentheses, expanding;
};

struct token_list {
    ARRAY(struct token) tokens;
    uint32_t position;
    struct macro *macro;
    bool ends_input; /* an argument or a directive, which is expanded by itself */
    struct token_list *next;
};

static struct token_list *new_list(struct compiler *c)
{
    struct token_list *list = c->preprocessor.spare_lists;
    if (!list)
        return arena_new(&c->scratch, struct token_list);
    c->preprocessor.spare_lists = list->next;
    *list = (struct token_list){.tokens = {list->tokens.items, 0, list->tokens.capacity}};
    return list;
}

static void recycle_list(struct compiler *c, struct token_list *list)
{
    list->next = c->preprocessor.spare_lists;
    c->preprocessor.spare_lists = list;
}

static void append(struct compiler *c, struct token_list *list, struct token token)
{
    if (++c->preprocessor.expanded_tokens > GLSL_MAX_EXPANDED_TOKENS)
        glsl_error(c, "macros expand to more than %u tokens", GLSL_MAX_EXPANDED_TOKENS);
    glsl_check_memory(c);
    array_push_in(&c->scratch, &list->tokens, token);
}

static void push_list(struct compiler *c, struct token_list *list)
{
    list->next = c->preprocessor.lists;
    c->preprocessor.lists = list;
}

static void pop_list(struct compiler *c)
{
    struct token_list *list = c->preprocessor.lists;
    if (list->macro)
        list->macro->expanding = false;
    c->preprocessor.lists = list->next;
    recycle_list(c, list);
}

static bool is_reserved(const struct name *name)
{
    const char *text = name->text;
    if (text[0] == '_' && !name->undefined)
        return !strcmp(text, "__LINE__") || !strcmp(text, "__FILE__") || !strcmp(text, "__VERSION__");
    return text[0] == 'G' && text[1] == 'L' && text[2] == '_';
}

bool glsl_is_macro(struct compiler *c, struct name *name)
{
    return name->macro || (is_reserved(name) && (name->text[0] == '_' || glsl_is_predefined(c, name->text)));
}

static void check_macro_name(struct compiler *c, const struct name *name)
{
    if (is_reserved(name) || !strcmp(name->text, "defined"))
        glsl_error(c, "the macro name `%s' is reserved", name->text);
    if (strstr(name->text, "__"))
        glsl_warning(c, "macro names with `__' are reserved");
}

/* parameters: (NAME (',' NAME)*)? ')' */
static void read_parameters(struct compiler *c, struct macro *macro)
{
    ARRAY(struct name *) names = {0};
    struct token token = glsl_scan(c);
    while (token.kind != ')' || names.count) {
        if (token.kind != TOKEN_NAME)
            glsl_error(c, "expected a macro parameter, not `%s'", glsl_spelling(c, token));
        array_for_each (name, &names) {
            if (*name == token.name)
                glsl_error(c, "the macro has two parameters named `%s'", token.name->text);
        }
        if (names.count == GLSL_MAX_MACRO_PARAMETERS)
            glsl_error(c, "a macro may have at most %u parameters", GLSL_MAX_MACRO_PARAMETERS);
        array_push_in(&c->scratch, &names, token.name);
        token = glsl_scan(c);
        if (token.kind == ')')
            break;
        if (token.kind != ',')
            glsl_error(c, "expected `,' or `)' after a macro parameter");
        token = glsl_scan(c);
    }
    macro->has_parentheses = true;
    macro->parameters = names.items;
    macro->parameter_count = names.count;
}

static void read_body(struct compiler *c, struct macro *macro, struct token token)
{
    struct token_list *list = new_list(c);
    for (token.after_space = false; token.kind != TOKEN_NEWLINE; token = glsl_scan(c)) {
        for (uint32_t i = 0; token.kind == TOKEN_NAME && i < macro->parameter_count; i++) {
            if (macro->parameters[i] == token.name) {
                token.kind = TOKEN_PARAMETER;
                token.value = (uint8_t)i;
            }
        }
        if (token.kind == TOKEN_PARAMETER && list->tokens.count &&
            list->tokens.items[list->tokens.count - 1].kind == '#')
            glsl_error(c, "GLSL has no strings, and so no `#' operator");
        if (token.kind == TOKEN_PASTE && c->language.es && !c->options->stored)
            glsl_error(c, "GLSL ES has no `##' operator");
        append(c, list, token);
    }
    macro->length = list->tokens.count;
    macro->body = arena_copy(&c->scratch, list->tokens.items, macro->length * sizeof(struct token));
    recycle_list(c, list);
    if (macro->length && (macro->body[0].kind == TOKEN_PASTE || macro->body[macro->length - 1].kind == TOKEN_PASTE))
        glsl_error(c, "`##' cannot begin or end a macro");
}

static bool same_definition(const struct macro *a, const struct macro *b)
{
    if (a->has_parentheses != b->has_parentheses || a->parameter_count != b->parameter_count || a->length != b->length)
        return false;
    for (uint32_t i = 0; i < a->parameter_count; i++) {
        if (a->parameters[i] != b->parameters[i])
            return false;
    }
    for (const struct token *x = a->body, *y = b->body; x < a->body + a->length; x++, y++) {
        if (x->kind != y->kind || x->name != y->name || x->after_space != y->after_space)
            return false;
    }
    return true;
}

/* '#' 'define' NAME ('(' parameters)? token* NEWLINE */
void glsl_define_macro(struct compiler *c)
{
    struct token name = glsl_scan(c);
    if (name.kind != TOKEN_NAME)
        glsl_error(c, "#define needs a name");
    check_macro_name(c, name.name);

    struct macro *macro = arena_new(&c->scratch, struct macro);
    struct token token = glsl_scan(c);
    if (token.kind == '(' && !token.after_space) {
        read_parameters(c, macro);
        token = glsl_scan(c);
    }
    read_body(c, macro, token);
    if (name.name->macro && !same_definition(name.name->macro, macro))
        glsl_error(c, "the macro `%s' is already defined differently", name.name->text);
    name.name->macro = macro;
}

void glsl_undefine_macro(struct compiler *c, struct name *name)
{
    /* Desktop GLSL reserves only the names that start with GL_. */
    name->undefined |= !c->language.es && name->text[0] == '_';
    check_macro_name(c, name);
    name->macro = NULL;
}

struct token glsl_next_unexpanded(struct compiler *c)
{
    for (struct token_list *list; (list = c->preprocessor.lists); pop_list(c)) {
        if (list->position < list->tokens.count) {
            struct token token = list->tokens.items[list->position++];
            token.unexpandable |= token.kind == TOKEN_NAME && token.name->macro && token.name->macro->expanding;
            return token;
        }
        if (list->ends_input)
            return (struct token){.kind = TOKEN_END, .location = c->location};
    }
    return glsl_read_source(c);
}

/* Reads up to the closing parenthesis. */
static struct token_list **read_arguments(struct compiler *c, const struct macro *macro, struct token call)
{
    uint32_t count = 1, depth = 0, expected = MAX(macro->parameter_count, 1);
    struct token_list **arguments = arena_new_array(&c->scratch, struct token_list *, expected);
    arguments[0] = new_list(c);
    for (;;) {
        struct token token = glsl_next_unexpanded(c);
        c->location = call.location;
        if (token.kind == TOKEN_END)
            glsl_error(c, "the arguments of macro `%s' have no closing `)'", call.name->text);
        if (depth == 0 && (token.kind == ')' || token.kind == ',')) {
            if ((token.kind == ')') != (count == expected) || (!macro->parameter_count && arguments[0]->tokens.count))
                glsl_error(c, "the macro `%s' takes %u arguments", call.name->text, macro->parameter_count);
            if (token.kind == ')')
                return arguments;
            arguments[count++] = new_list(c);
            continue;
        }
        depth += (token.kind == '(') - (token.kind == ')');
        append(c, arguments[count - 1], token);
    }
}

static void append_expanded(struct compiler *c, struct token_list *out, struct token_list *argument)
{
    glsl_enter(c);
    argument->position = 0;
    argument->ends_input = true;
    push_list(c, argument);
    for (struct token token; (token = glsl_next_expanded(c)).kind != TOKEN_END;)
        append(c, out, token);
    c->preprocessor.lists = argument->next;
    glsl_leave(c);
}

/* Appends an operand of ##. With `joins`, its first token is pasted to the last one so far. */
static void append_operand(struct compiler *c, struct token_list *out, const struct token *tokens, uint32_t count,
                           bool joins)
{
    for (uint32_t i = 0; i < count; i++)
        append(c, out, i == 0 && joins ? glsl_paste(c, out->tokens.items[--out->tokens.count], tokens[0]) : tokens[i]);
}

static struct token_list *substitute(struct compiler *c, const struct macro *macro, struct token_list **arguments,
                                     struct location location)
{
    struct token_list *out = new_list(c);
    uint32_t operand_start = 0; /* of the run of pasted operands; some of them may be empty */
    for (uint32_t i = 0; i < macro->length; i++) {
        struct token token = macro->body[i];
        token.location = location;
        if (token.kind == TOKEN_PASTE)
            continue;
        bool follows_paste = i > 0 && macro->body[i - 1].kind == TOKEN_PASTE;
        if (!follows_paste)
            operand_start = out->tokens.count;
        bool joins = out->tokens.count > operand_start;
        if (token.kind != TOKEN_PARAMETER)
            append_operand(c, out, &token, 1, joins);
        else if (follows_paste || (i + 1 < macro->length && macro->body[i + 1].kind == TOKEN_PASTE))
            append_operand(c, out, arguments[token.value]->tokens.items, arguments[token.value]->tokens.count, joins);
        else
            append_expanded(c, out, arguments[token.value]);
    }
    return out;
}

/* False if the name needs arguments and has none. */
static bool expand(struct compiler *c, struct token call)
{
    struct macro *macro = call.name->macro;
    struct token_list **arguments = NULL;
    if (macro->has_parentheses) {
        struct token next = glsl_next_unexpanded(c);
        if (next.kind != '(') {
            if (next.kind != TOKEN_END) {
                push_list(c, new_list(c));
                append(c, c->preprocessor.lists, next);
            }
            return false;
        }
        arguments = read_arguments(c, macro, call);
    }
    struct token_list *list = substitute(c, macro, arguments, call.location);
    for (uint32_t i = 0; arguments && i < MAX(macro->parameter_count, 1); i++)
        recycle_list(c, arguments[i]);
    if (list->tokens.count)
        list->tokens.items[0].after_space = call.after_space;
    list->macro = macro;
    macro->expanding = true;
    push_list(c, list);
    return true;
}

static struct token expand_predefined(struct compiler *c, struct token token)
{
    const char *name = token.name->text;
    unsigned value = !strcmp(name, "__LINE__")      ? token.location.line
                     : !strcmp(name, "__FILE__")    ? c->preprocessor.input->string
                     : !strcmp(name, "__VERSION__") ? c->language.version
                                                    : 1;
    const char *text = arena_printf(&c->scratch, "%u", value);
    token.kind = TOKEN_NUMBER;
    token.name = glsl_intern(c, text, strlen(text));
    return token;
}

struct token glsl_next_expanded(struct compiler *c)
{
    for (;;) {
        struct token token = glsl_next_unexpanded(c);
        if (token.kind != TOKEN_NAME || token.unexpandable || !glsl_is_macro(c, token.name))
            return token;
        if (!token.name->macro)
            return expand_predefined(c, token);
        if (!expand(c, token))
            return token;
    }
}

void glsl_begin_line(struct compiler *c)
{
    struct token_list *list = new_list(c);
    for (struct token token; (token = glsl_scan(c)).kind != TOKEN_NEWLINE;)
        append(c, list, token);
    list->ends_input = true;
    push_list(c, list);
}

void glsl_end_line(struct compiler *c)
{
    while (c->preprocessor.lists)
        pop_list(c);
}
