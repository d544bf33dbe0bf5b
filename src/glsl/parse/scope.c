/* Scopes. A name points at its innermost symbol, so a look-up costs nothing and leaving a scope undoes its symbols. */
#include "glsl/builtin/builtins.h"

void glsl_open_scope(struct compiler *c)
{
    c->scope++;
}

void glsl_close_scope(struct compiler *c)
{
    for (; c->symbols && c->symbols->scope == c->scope; c->symbols = c->symbols->previous)
        c->symbols->name->symbol = c->symbols->shadowed;
    c->scope--;
}

static bool has_builtin_prefix(const struct name *name)
{
    return name->text[0] == 'g' && name->text[1] == 'l' && name->text[2] == '_';
}

struct symbol *glsl_lookup(struct compiler *c, struct name *name)
{
    if (!name->symbol && has_builtin_prefix(name))
        glsl_declare_builtin(c, name);
    return name->symbol;
}

struct symbol *glsl_bind_builtin(struct compiler *c, struct name *name, enum symbol_kind kind)
{
    struct symbol *symbol = arena_new(&c->scratch, struct symbol);
    *symbol = (struct symbol){.kind = kind, .scope = SCOPE_BUILTIN, .name = name, .shadowed = name->symbol};
    return name->symbol = symbol;
}

struct symbol *glsl_bind(struct compiler *c, struct name *name, enum symbol_kind kind)
{
    /* GLSL 1.10 keeps the names of functions apart from those of variables. */
    bool is_function = name->functions && (c->language.version != 110 || kind == SYMBOL_TYPE);
    bool is_block = name->block_modes && kind != SYMBOL_MEMBER && (kind != SYMBOL_INSTANCE || c->language.es);
    bool taken =
        (name->symbol && name->symbol->scope == c->scope) || (c->scope == SCOPE_GLOBAL && (is_function || is_block));
    if (taken && kind != SYMBOL_PRECISION)
        glsl_error(c, "`%s' is already declared", name->text);

    struct symbol *symbol = glsl_bind_builtin(c, name, kind);
    symbol->scope = c->scope;
    symbol->previous = c->symbols;
    return c->symbols = symbol;
}

void glsl_check_identifier(struct compiler *c, const struct name *name)
{
    if (has_builtin_prefix(name))
        glsl_error(c, "`%s' is not a built-in that can be declared here, and names that start with `gl_' are reserved",
                   name->text);
}

const char *glsl_keep_name(struct compiler *c, const struct name *name)
{
    return name ? arena_copy_string(c->arena, name->text, name->length) : NULL;
}

struct variable *glsl_new_variable(struct compiler *c, const char *name, const struct type *type, enum storage storage)
{
    glsl_check_memory(c);
    struct variable *variable = arena_new(c->arena, struct variable);
    variable->name = name;
    variable->type = type;
    variable->qualifiers = qualifiers_none;
    variable->location = c->location;
    variable->storage = storage;
    variable->read_only = storage == STORAGE_INPUT || storage == STORAGE_UNIFORM || storage == STORAGE_SYSTEM;

    const struct type *element = type_without_arrays(type);
    if (element->base == TYPE_BLOCK)
        variable->member_usage = arena_new_array(c->arena, struct usage, element->field_count);
    if (storage == STORAGE_LOCAL) {
        variable->index = c->function->local_count++;
        return variable;
    }
    if (c->unit->globals.count == GLSL_MAX_GLOBALS)
        glsl_error(c, "a shader may have at most %u global variables", GLSL_MAX_GLOBALS);
    variable->index = c->unit->globals.count;
    array_push_in(c->arena, &c->unit->globals, variable);
    return variable;
}

/* A default precision is a symbol for the name of its type, which nothing else can be. NULL if the type has none. */
static struct name *precision_name(struct compiler *c, const struct type *type)
{
    if (!glsl_is(type_as_opaque(type), TYPES_NUMBER | TYPES_OPAQUE) || type->base == TYPE_SUBROUTINE)
        return NULL;
    const char *text = glsl_is(type, TYPES_REAL) ? "float" : glsl_is(type, TYPES_INTEGER) ? "int" : type->name;
    return glsl_intern(c, text, strlen(text));
}

void glsl_set_default_precision(struct compiler *c, const struct type *type, enum precision precision)
{
    if (glsl_is(type_as_opaque(type), TYPES_OPAQUE)
            ? type->base == TYPE_SUBROUTINE
            : type != glsl_vector(TYPE_FLOAT, 1) && type != glsl_vector(TYPE_INT, 1))
        glsl_error(c, "only float, int and the opaque types have a default precision, not `%s'", type->name);
    if (type->base == TYPE_ATOMIC_COUNTER && c->language.es && precision != PRECISION_HIGH)
        glsl_error(c, "atomic_uint can only be highp");
    glsl_bind(c, precision_name(c, type), SYMBOL_PRECISION)->value = precision;
}

static enum precision predeclared_precision(const struct compiler *c, const struct type *type)
{
    if (glsl_is(type, TYPES_NUMBER))
        return c->stage != STAGE_FRAGMENT ? PRECISION_HIGH
               : type->base == TYPE_FLOAT ? PRECISION_NONE
                                          : PRECISION_MEDIUM;
    if (type->base == TYPE_ATOMIC_COUNTER)
        return PRECISION_HIGH;
    bool is_plain = type->base == TYPE_SAMPLER && type->sampled == TYPE_FLOAT && (!type->shadow || glsl_is_es100(c));
    bool is_low = type->shape == TEXTURE_2D || type->shape == TEXTURE_CUBE || type->shape == TEXTURE_EXTERNAL;
    return is_plain && is_low ? PRECISION_LOW : PRECISION_NONE;
}

enum precision glsl_precision(struct compiler *c, const struct qualifier_list *list, const struct type *type)
{
    enum precision precision = (enum precision)__builtin_ffs((int)((list->words & WITH_PRECISION) >> QUALIFIER_LOWP));
    if (!precision && !c->language.es)
        return PRECISION_NONE;
    type = type_without_arrays(type);
    const struct name *name = precision_name(c, type);
    if (precision && type->base == TYPE_VOID)
        glsl_tolerate(c, "`void' cannot have a precision");
    else if (precision && !name)
        glsl_error(c, "`%s' cannot have a precision", type->name);
    if (!name || !c->language.es)
        return PRECISION_NONE;

    if (!precision)
        precision = name->symbol ? name->symbol->value : predeclared_precision(c, type);
    if (!precision)
        glsl_error(c, "`%s' has no default precision here, and none is given", type->name);
    if (type->base == TYPE_ATOMIC_COUNTER && precision != PRECISION_HIGH)
        glsl_error(c, "atomic_uint can only be highp");
    return precision;
}
