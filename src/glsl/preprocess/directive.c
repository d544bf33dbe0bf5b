/* Obeys the lines that start with #. Each handler takes the rest of its line, with the newline. */
#include "glsl/compiler.h"

/* The state of one #if. */
enum {
    TAKING = BIT(0),
    DONE = BIT(1), /* no later branch may be taken */
    SEEN_ELSE = BIT(2),
};

static bool is_skipping(const struct preprocessor *p)
{
    return p->conditions.count && !(p->conditions.items[p->conditions.count - 1] & TAKING);
}

static void skip_line(struct compiler *c, struct token token)
{
    while (token.kind != TOKEN_NEWLINE)
        token = glsl_scan(c);
}

static void expect_line_end(struct compiler *c, struct token token)
{
    if (token.kind != TOKEN_NEWLINE && token.kind != TOKEN_END)
        glsl_error(c, "unexpected `%s' at the end of the directive", glsl_spelling(c, token));
}

static struct name *expect_name(struct compiler *c, const char *what)
{
    struct token token = glsl_scan(c);
    if (token.kind != TOKEN_NAME)
        glsl_error(c, "expected %s, not `%s'", what, glsl_spelling(c, token));
    return token.name;
}

static struct name *read_macro_name(struct compiler *c)
{
    struct name *name = expect_name(c, "a macro name");
    expect_line_end(c, glsl_scan(c));
    return name;
}

static bool read_condition(struct compiler *c, const char *directive)
{
    if (!strcmp(directive, "ifdef") || !strcmp(directive, "ifndef"))
        return glsl_is_macro(c, read_macro_name(c)) == (directive[2] == 'd');
    glsl_begin_line(c);
    struct token token = glsl_next_expanded(c);
    bool value = glsl_evaluate_condition(c, &token) != 0;
    expect_line_end(c, token);
    glsl_end_line(c);
    return value;
}

/* The state of a branch that #if, #ifdef, #ifndef or #elif opens. */
static uint8_t open_branch(struct compiler *c, const char *directive, bool done)
{
    if (!done)
        return read_condition(c, directive) ? TAKING | DONE : 0;
    skip_line(c, glsl_scan(c));
    return DONE;
}

/* False if the directive is not one of the conditional ones. */
static bool conditional(struct compiler *c, const char *directive)
{
    struct preprocessor *p = &c->preprocessor;
    if (!strcmp(directive, "if") || !strcmp(directive, "ifdef") || !strcmp(directive, "ifndef")) {
        array_push_in(&c->scratch, &p->conditions, open_branch(c, directive, is_skipping(p)));
        return true;
    }
    bool is_else = !strcmp(directive, "else"), is_endif = !strcmp(directive, "endif");
    if (!is_else && !is_endif && strcmp(directive, "elif") != 0)
        return false;

    if (p->conditions.count == p->input->outer_conditions)
        glsl_error(c, "#%s has no #if", directive);
    uint8_t state = p->conditions.items[--p->conditions.count];
    if (!is_endif && state & SEEN_ELSE)
        glsl_error(c, "#%s follows #else", directive);
    if (!is_else && !is_endif) {
        p->conditions.items[p->conditions.count++] = open_branch(c, directive, state & DONE);
        return true;
    }
    if (is_skipping(p))
        skip_line(c, glsl_scan(c));
    else
        expect_line_end(c, glsl_scan(c));
    if (is_else)
        p->conditions.items[p->conditions.count++] = SEEN_ELSE | DONE | (state & DONE ? 0 : TAKING);
    return true;
}

/* '#' 'version' NUMBER NAME? */
static void version(struct compiler *c)
{
    if (c->language.version)
        glsl_error(c, "#version must come before anything else");
    struct token token = glsl_scan(c);
    uint64_t number = 0;
    if (token.kind != TOKEN_NUMBER || token.name->text[0] == '0' || *glsl_read_integer(c, token.name->text, &number))
        glsl_error(c, "#version needs a decimal number, not `%s'", glsl_spelling(c, token));
    token = glsl_scan(c);
    const char *profile = token.kind == TOKEN_NAME ? token.name->text : NULL;
    expect_line_end(c, profile ? glsl_scan(c) : token);
    glsl_set_version(c, (unsigned)MIN(number, UINT16_MAX), profile);
}

static void settle_version(struct compiler *c)
{
    if (!c->language.version)
        glsl_set_version(c, c->options->es ? 100 : 110, NULL);
}

/* '#' 'extension' NAME ':' NAME */
static void extension(struct compiler *c)
{
    /* Desktop GLSL has the same rule, but most drivers let it pass and programs have come to rely on that. */
    if (c->preprocessor.seen_code && (c->language.es || c->scope > SCOPE_GLOBAL))
        glsl_error(c, "#extension must come before the shader's code");
    if (c->preprocessor.seen_code)
        glsl_tolerate(c, "#extension must come before the shader's code");
    const struct name *name = expect_name(c, "the name of an extension");
    if (glsl_scan(c).kind != ':')
        glsl_error(c, "expected `:' after the name of the extension");
    const struct name *behavior = expect_name(c, "require, enable, warn or disable");
    expect_line_end(c, glsl_scan(c));
    glsl_set_extension(c, name->text, behavior->text);
}

/* '#' 'line' expression (expression | STRING)? */
static void line(struct compiler *c)
{
    struct input *input = c->preprocessor.input;
    glsl_begin_line(c);
    struct token token = glsl_next_expanded(c);
    uint32_t number = (uint32_t)glsl_evaluate_condition(c, &token);
    if (token.kind == TOKEN_STRING && glsl_has(c, FEATURE_INCLUDE))
        token = glsl_next_expanded(c);
    else if (token.kind != TOKEN_END)
        input->string = (uint32_t)glsl_evaluate_condition(c, &token);
    expect_line_end(c, token);
    glsl_end_line(c);
    /* Early versions number the directive itself, and later ones the line after it. */
    input->line = number + !glsl_version(c, 330, 100);
}

/* The only pragma with a meaning here is STDGL invariant(all). */
static void pragma(struct compiler *c)
{
    static const char words[][10] = {"STDGL", "invariant", "(", "all", ")"};
    struct token token = glsl_scan(c);
    const char *first = glsl_spelling(c, token);
    if (c->scope > SCOPE_GLOBAL && !c->language.es && (!strcmp(first, "debug") || !strcmp(first, "optimize")))
        glsl_error(c, "#pragma %s cannot be inside a function", first);
    for (unsigned i = 0; i < ARRAY_LENGTH(words); i++, token = glsl_scan(c)) {
        if (strcmp(glsl_spelling(c, token), words[i]) != 0) {
            skip_line(c, token);
            return;
        }
    }
    skip_line(c, token);
    if (c->stage == STAGE_FRAGMENT && glsl_version(c, 0, 300))
        glsl_error(c, "a fragment shader cannot use #pragma STDGL invariant(all)");
    c->unit->all_invariant = glsl_has(c, FEATURE_INVARIANT);
}

static _Noreturn void error(struct compiler *c)
{
    const char *text = c->preprocessor.input->cursor;
    glsl_error(c, "#error%.*s", (int)strcspn(text, "\n"), text);
}

/* Takes the . and .. parts out of an absolute path, in place. */
static void normalize_path(char *path)
{
    char *out = path;
    for (const char *part = path + strspn(path, "/"); *part; part += strspn(part, "/")) {
        size_t length = strcspn(part, "/");
        if (length == 2 && part[0] == '.' && part[1] == '.') {
            while (out > path && *--out != '/')
                continue;
        } else if (length != 1 || part[0] != '.') {
            *out++ = '/';
            memmove(out, part, length);
            out += length;
        }
        part += length;
    }
    *out = '\0';
}

static bool try_include(struct compiler *c, const char *folder, size_t folder_length, const char *name)
{
    glsl_check_memory(c);
    char *path = arena_printf(&c->scratch, "/%.*s/%s", (int)folder_length, folder, name);
    normalize_path(path);
    struct glsl_source source = {0};
    if (c->options->find_include)
        source.text = c->options->find_include(c->options->data, path, &source.length);
    if (source.text) {
        glsl_open_input(c, &source, 1);
        c->preprocessor.input->path = path;
    }
    return source.text != NULL;
}

/* '#' 'include' (STRING | '<' path '>'). Quotes look beside the including string first. */
static void include(struct compiler *c)
{
    glsl_require(c, FEATURE_INCLUDE, "#include");
    const struct input *input = c->preprocessor.input;
    struct token token = glsl_scan(c);
    if (token.kind != TOKEN_STRING && token.kind != '<')
        glsl_error(c, "#include needs a path in quotes or angle brackets");
    const char *name = (token.kind == '<' ? glsl_scan_path(c) : token.name)->text;
    expect_line_end(c, glsl_scan(c));
    if (input->depth == GLSL_MAX_INCLUDE_DEPTH)
        glsl_error(c, "#include is nested more than %u levels deep", GLSL_MAX_INCLUDE_DEPTH);

    bool absolute = name[0] == '/', found = absolute && try_include(c, "", 0, name);
    if (!absolute && token.kind == TOKEN_STRING && input->path)
        found = try_include(c, input->path, (size_t)(strrchr(input->path, '/') - input->path), name);
    for (unsigned i = 0; !absolute && !found && i < c->options->include_path_count; i++)
        found = try_include(c, c->options->include_paths[i], strlen(c->options->include_paths[i]), name);
    if (!found)
        glsl_error(c, "there is no named string `%s'", name);
}

static void directive(struct compiler *c)
{
    struct token token = glsl_scan(c);
    const char *name = glsl_spelling(c, token);
    if (strcmp(name, "version") != 0)
        settle_version(c);
    if (token.kind == TOKEN_NEWLINE || conditional(c, name))
        return;

    if (is_skipping(&c->preprocessor))
        skip_line(c, token);
    else if (!strcmp(name, "define"))
        glsl_define_macro(c);
    else if (!strcmp(name, "undef"))
        glsl_undefine_macro(c, read_macro_name(c));
    else if (!strcmp(name, "version"))
        version(c);
    else if (!strcmp(name, "extension"))
        extension(c);
    else if (!strcmp(name, "line"))
        line(c);
    else if (!strcmp(name, "pragma"))
        pragma(c);
    else if (!strcmp(name, "include"))
        include(c);
    else if (!strcmp(name, "error"))
        error(c);
    else
        glsl_error(c, "`#%s' is not a directive", name);
}

struct token glsl_read_source(struct compiler *c)
{
    struct preprocessor *p = &c->preprocessor;
    for (;;) {
        struct token token = glsl_scan(c);
        if (token.kind == TOKEN_NEWLINE) {
            p->in_line = false;
        } else if (token.kind == '#' && !p->in_line) {
            struct location saved = c->location;
            c->location = token.location;
            directive(c);
            c->location = saved;
        } else if (token.kind == TOKEN_END) {
            if (p->conditions.count > p->input->outer_conditions) {
                c->location = token.location;
                glsl_error(c, "#if has no #endif");
            }
            settle_version(c);
            if (!p->input->outer)
                return token;
            p->input = p->input->outer;
        } else if (is_skipping(p)) {
            skip_line(c, token);
        } else {
            settle_version(c);
            p->in_line = p->seen_code = true;
            return token;
        }
    }
}
