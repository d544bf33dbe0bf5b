/* Parses function prototypes and definitions, and subroutine types. */
#include "glsl/builtin/builtins.h"

static void check_parameter(struct compiler *c, const struct qualifier_list *list, const struct type *type)
{
    bool is_image = type_without_arrays(type)->base == TYPE_IMAGE, copied_out = list->words & (WITH(OUT) | WITH(INOUT));
    uint32_t allowed = WITH_RANGE(CONST, INOUT) | WITH(PRECISE) | WITH_PRECISION | (is_image ? WITH_MEMORY : 0);
    glsl_allow_only(c, glsl_take_image_qualifiers(c, list, type, NULL), allowed, 0, "this parameter");
    if (type->base == TYPE_VOID)
        glsl_error(c, "a parameter cannot be void");
    if (glsl_has_unsized_dimension(type))
        glsl_error(c, "an array parameter needs a size");
    if (copied_out && (list->words & WITH(CONST) || type_contains(type, TYPES_OPAQUE)))
        glsl_error(c, "a parameter that is const or opaque cannot be `out' or `inout'");
    if (copied_out && type->base == TYPE_ARRAY && !c->language.es)
        glsl_require(c, FEATURE_V120, "an array as an output parameter");
}

/* A name that is repeated is an error only once the function turns out to have a body. */
static void bind_parameter(struct compiler *c, struct name *name, struct variable *variable)
{
    if (!strncmp(name->text, "gl_", strlen("gl_")))
        glsl_tolerate(c, "names that start with `gl_' are reserved");
    if (name->symbol && name->symbol->scope == c->scope) {
        glsl_tolerate(c, "two parameters are named `%s'", name->text);
        variable->redeclared = true;
    } else {
        glsl_bind(c, name, SYMBOL_VARIABLE)->variable = variable;
    }
}

/* parameter: qualifiers type declarator? */
static struct variable *parameter(struct compiler *c)
{
    const struct qualifier_list *list = glsl_parse_qualifiers(c);
    if (glsl_peek(c) == TOKEN_STRUCT && glsl_version(c, 0, 300))
        glsl_error(c, "a struct cannot be defined in a parameter");
    struct declarator declarator = {.type = glsl_parse_type(c)};
    if (glsl_peek(c) == TOKEN_NAME)
        declarator = glsl_parse_declarator(c, list, declarator.type);
    check_parameter(c, list, declarator.type);

    struct variable *variable =
        glsl_new_variable(c, glsl_keep_name(c, declarator.name), declarator.type, STORAGE_LOCAL);
    glsl_apply_qualifiers(list, &variable->qualifiers);
    variable->qualifiers.precision = glsl_precision(c, list, declarator.type);
    variable->is_const = variable->read_only = list->words & WITH(CONST);
    variable->copied_in = !(list->words & WITH(OUT));
    variable->copied_out = list->words & (WITH(OUT) | WITH(INOUT));
    if (declarator.name)
        bind_parameter(c, declarator.name, variable);
    return variable;
}

/* parameters: '(' ('void' | parameter (',' parameter)*)? ')' */
static void parameters(struct compiler *c, struct function *function)
{
    ARRAY(struct variable *) list = {0};
    glsl_expect(c, '(');
    if (glsl_peek(c) == TOKEN_TYPE && c->lookahead[0].name->type->base == TYPE_VOID &&
        glsl_peek_at(c, 1)->kind == ')') {
        glsl_next(c);
    } else if (glsl_peek(c) != ')') {
        do {
            if (list.count == GLSL_MAX_PARAMETERS)
                glsl_error(c, "a function may have at most %u parameters", GLSL_MAX_PARAMETERS);
            array_push_in(c->arena, &list, parameter(c));
        } while (glsl_accept(c, ','));
    }
    glsl_expect(c, ')');
    function->parameters = list.items;
    function->parameter_count = list.count;
}

bool glsl_same_parameters(const struct function *a, const struct function *b)
{
    if (a->parameter_count != b->parameter_count)
        return false;
    for (uint32_t i = 0; i < a->parameter_count; i++) {
        if (!type_equal(a->parameters[i]->type, b->parameters[i]->type))
            return false;
    }
    return true;
}

bool glsl_same_signature(const struct function *a, const struct function *b)
{
    if (!glsl_same_parameters(a, b) || !type_equal(a->result, b->result) || a->result_precision != b->result_precision)
        return false;
    for (uint32_t i = 0; i < a->parameter_count; i++) {
        const struct variable *x = a->parameters[i], *y = b->parameters[i];
        if (x->copied_in != y->copied_in || x->copied_out != y->copied_out || x->is_const != y->is_const ||
            x->qualifiers.memory != y->qualifiers.memory)
            return false;
    }
    return true;
}

static void check_result(struct compiler *c, const struct declarator *declarator)
{
    const struct qualifier_list *list = declarator->list;
    const struct type *type = declarator->type;
    glsl_check_identifier(c, declarator->name);
    glsl_allow_only(c, list, WITH_PRECISION | WITH(PRECISE) | WITH(SUBROUTINE),
                    list->subroutine_types.count ? LAID_OUT(INDEX) : 0, "a function");
    if (list->layouts)
        glsl_require(c, FEATURE_UNIFORM_LOCATION, "the index of a subroutine");
    if (glsl_layout_value(list, LAYOUT_INDEX, 0) >= MAX_SUBROUTINES)
        glsl_error(c, "the largest index of a subroutine is %u", MAX_SUBROUTINES - 1);
    if (type->base == TYPE_ARRAY || (c->language.es && type_contains(type, BIT(TYPE_ARRAY))))
        glsl_require(c, FEATURE_V120, "returning an array");
    if (glsl_has_unsized_dimension(type) || type_contains(type, TYPES_OPAQUE))
        glsl_error(c, "a function cannot return `%s'", type->name);
}

static void check_name(struct compiler *c, const struct name *name, const struct symbol *global,
                       const struct function *function)
{
    if ((global && (global->kind == SYMBOL_TYPE || c->language.version != 110)) || name->block_modes)
        glsl_error(c, "`%s' is already declared, and not as a function", name->text);
    if (!strcmp(name->text, "main") && (function->parameter_count || function->result->base != TYPE_VOID))
        glsl_error(c, "main must return void and have no parameters");
    /* ES 1.00 allows a built-in function to be overloaded, and later versions not even that. */
    if (c->language.es && glsl_is_builtin_function(c, name->text, glsl_is_es100(c) ? function : NULL))
        glsl_error(c, "the built-in function `%s' cannot be redefined", name->text);
}

/* The function as the unit keeps it: an earlier declaration, or this one. */
static struct function *declare(struct compiler *c, struct name *name, struct function *function, bool defines)
{
    unsigned overloads = 0;
    for (struct function *earlier = name->functions; earlier; earlier = earlier->next_overload, overloads++) {
        if (earlier->subroutine_types.count || function->subroutine_types.count)
            glsl_error(c, "the subroutine `%s' cannot be overloaded or declared twice", name->text);
        if (!glsl_same_parameters(earlier, function))
            continue;
        if (!glsl_same_signature(earlier, function))
            glsl_error(c, "`%s' was declared with another result or other qualifiers", name->text);
        if (defines ? earlier->defined : glsl_is_es100(c) && !earlier->defined)
            glsl_error(c, "`%s' is already %s", name->text, defines ? "defined" : "declared");
        if (defines) {
            earlier->parameters = function->parameters;
            earlier->precise |= function->precise;
        }
        return earlier;
    }
    if (overloads == GLSL_MAX_OVERLOADS)
        glsl_error(c, "a function may have at most %u overloads", GLSL_MAX_OVERLOADS);
    function->next_overload = name->functions;
    function->index = c->unit->functions.count;
    array_push_in(c->arena, &c->unit->functions, function);
    return name->functions = function;
}

static void declare_subroutine_type(struct compiler *c, struct name *name, const struct function *signature)
{
    struct subroutine_type *type = arena_new(c->arena, struct subroutine_type);
    *type = (struct subroutine_type){{.base = TYPE_SUBROUTINE, .name = signature->name, .rows = 1, .columns = 1},
                                     signature};
    glsl_bind(c, name, SYMBOL_TYPE)->type = &type->type;
}

static void join_subroutine_types(struct compiler *c, const struct qualifier_list *list, struct function *function,
                                  bool defines)
{
    if (list->subroutine_types.count && !defines)
        glsl_error(c, "the subroutine `%s' needs a body", function->name);
    array_for_each (type, &list->subroutine_types) {
        if (!glsl_same_signature(CONTAINER_OF(*type, struct subroutine_type, type)->signature, function))
            glsl_error(c, "`%s' does not match the subroutine type `%s'", function->name, (*type)->name);
        array_push_in(c->arena, &function->subroutine_types, *type);
    }
    function->subroutine_index = glsl_layout_value(list, LAYOUT_INDEX, -1);
}

/* The body shares the scope of the parameters, except in GLSL ES 1.00. */
static void body(struct compiler *c, struct function *function)
{
    struct location location = c->location;
    for (uint32_t i = 0; i < function->parameter_count; i++) {
        if (!function->parameters[i]->name && !c->language.es)
            glsl_error(c, "a parameter of `%s' has no name", function->name);
        if (function->parameters[i]->redeclared)
            glsl_error(c, "`%s' is already declared", function->parameters[i]->name);
    }
    glsl_expect(c, '{');
    function->defined = true;
    c->function = function;
    if (glsl_is_es100(c))
        glsl_open_scope(c);
    glsl_parse_statements(c, &function->body);
    if (glsl_is_es100(c))
        glsl_close_scope(c);
    c->location = location;
    if (function->result->base != TYPE_VOID && !function->return_count)
        glsl_error(c, "`%s' has no return statement", function->name);
}

/* function: parameters (';' | '{' statements) */
void glsl_parse_function(struct compiler *c, const struct declarator *declarator)
{
    const struct qualifier_list *list = declarator->list;
    struct name *name = declarator->name;
    const struct symbol *global = name->symbol && name->symbol->scope == c->scope ? name->symbol : NULL;
    struct function *outer = c->function, *function = arena_new(c->arena, struct function);
    bool is_local = c->scope > SCOPE_GLOBAL, is_type = list->words & WITH(SUBROUTINE) && !list->subroutine_types.count;
    check_result(c, declarator);
    function->name = glsl_keep_name(c, name);
    function->result = declarator->type;
    function->result_precision = glsl_precision(c, list, declarator->type);
    function->precise = list->words & WITH(PRECISE);

    c->function = function;
    glsl_open_scope(c);
    parameters(c, function);
    c->location = declarator->location;
    bool defines = glsl_peek(c) == '{' && !is_type;
    if (is_local && (defines || c->language.version != 110))
        glsl_error(c, "a function cannot be declared inside another");
    check_name(c, name, global, function);
    join_subroutine_types(c, list, function, defines);

    struct function *kept = is_type ? function : declare(c, name, function, defines);
    if (defines) {
        kept->local_count = function->local_count;
        body(c, kept);
    } else {
        glsl_expect(c, ';');
    }
    glsl_close_scope(c);
    c->function = outer;
    if (is_type)
        declare_subroutine_type(c, name, function);
}
