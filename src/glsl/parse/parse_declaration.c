/* Parses declarations, and hands functions, blocks and defaults to the files that know them. */
#include "glsl/parse/parser.h"

static void check_initializable(struct compiler *c, const struct variable *variable)
{
    if (variable->storage == STORAGE_UNIFORM && !glsl_version(c, 120, 0))
        glsl_error(c, "a uniform cannot have an initializer in this version of GLSL");
    if ((variable->storage > STORAGE_GLOBAL && variable->storage != STORAGE_UNIFORM) ||
        type_contains(variable->type, TYPES_OPAQUE | (variable->storage == STORAGE_UNIFORM ? BIT(TYPE_HANDLE) : 0)))
        glsl_error(c, "`%s' cannot have an initializer", variable->name);
    if (variable->type->base == TYPE_ARRAY)
        glsl_require(c, FEATURE_V120, "initializing an array");
}

static struct node *initializer(struct compiler *c, struct variable *variable)
{
    check_initializable(c, variable);
    struct node *node = glsl_parse_initializer(c, variable->type);
    variable->type = glsl_complete_type(c, variable->type, node->type);
    variable->has_initializer = true;

    /* Desktop drivers all accept a global with any initializer, and run it before main. */
    bool is_local = variable->storage == STORAGE_LOCAL;
    bool needs_constant = variable->storage == STORAGE_UNIFORM || (!is_local && c->language.es) ||
                          (variable->is_const && !(is_local && glsl_has(c, FEATURE_PACK420)));
    if (needs_constant && !node->is_constant)
        glsl_error(c, "the initializer of `%s' must be a constant expression", variable->name);
    if (!node->is_constant && !is_local && !glsl_has(c, FEATURE_PACK420))
        glsl_tolerate(c, "the initializer of the global `%s' is not constant", variable->name);
    if (node->is_constant && (variable->is_const || !is_local))
        variable->value = glsl_fold(c, node);
    variable->is_constant = variable->is_const && node->is_constant;
    return node;
}

/* variable: declarator ('=' initializer)?
 * The name comes into scope after its initializer. */
void glsl_parse_variable(struct compiler *c, const struct declarator *written, struct statement_list *out)
{
    const struct declarator settled = glsl_settle_binding(c, *written), *declarator = &settled;
    struct variable *earlier = glsl_redeclare(c, declarator);
    if (earlier && glsl_peek(c) != '=')
        return;
    struct variable *variable = earlier ? earlier : glsl_declare_variable(c, declarator);
    struct node *value = glsl_accept(c, '=') ? initializer(c, variable) : NULL;
    c->location = declarator->location;

    const struct type *type = variable->type;
    if (variable->is_const && !value)
        glsl_error(c, "the constant `%s' needs an initializer", variable->name);
    if (type->base == TYPE_ARRAY &&
        glsl_has_unsized_dimension(c->language.es && !variable->per_vertex ? type : type->element))
        glsl_error(c, "the array `%s' needs a size", variable->name);
    if (type->base == TYPE_ARRAY && type->length && type->length < variable->usage.needed_length)
        glsl_error(c, "`%s' has already been indexed with %u", variable->name, variable->usage.needed_length - 1);
    variable->in_switch = c->scope == c->switch_scope;
    if (!earlier)
        glsl_bind(c, declarator->name, SYMBOL_VARIABLE)->variable = variable;
    if (variable->storage == STORAGE_LOCAL || (value && !variable->value))
        glsl_add_statement(c, out, STATEMENT_DECLARATION, value)->variable = variable;
}

/* precision: 'precision' ('lowp' | 'mediump' | 'highp') type ';' */
static void precision_statement(struct compiler *c)
{
    if (glsl_peek(c) != TOKEN_QUALIFIER || !(BIT(c->lookahead[0].value) & WITH_PRECISION))
        glsl_unexpected(c, "lowp, mediump or highp");
    enum precision precision = PRECISION_LOW + glsl_next(c).value - QUALIFIER_LOWP;
    glsl_set_default_precision(c, glsl_parse_type(c), precision);
    glsl_expect(c, ';');
}

/* A type with no name after it may define a struct, or set the next offset of an atomic counter buffer. */
static void empty_declaration(struct compiler *c, const struct qualifier_list *list, const struct type *type)
{
    if (type->base == TYPE_ATOMIC_COUNTER && list->layouts & LAID_OUT(BINDING))
        glsl_set_counter_offset(c, list);
    if (list->words & WITH(BUFFER) && !c->options->stored)
        glsl_error(c, "only a block can be declared `buffer'");
    if (list->words & WITH_PRECISION)
        glsl_precision(c, list, type);
    if (c->language.es && glsl_is_unsized(type))
        glsl_error(c, "the array needs a size");
}

/* declaration: precision
 *            | qualifiers ';'
 *            | qualifiers NAME (',' NAME)* ';'
 *            | qualifiers block
 *            | qualifiers type NAME function
 *            | qualifiers type (variable (',' variable)*)? ';' */
void glsl_parse_declaration(struct compiler *c, const struct type *type, struct statement_list *out)
{
    static const struct qualifier_list no_qualifiers;
    if (!type && glsl_accept(c, TOKEN_PRECISION)) {
        precision_statement(c);
        return;
    }
    const struct qualifier_list *list = type ? &no_qualifiers : glsl_parse_qualifiers(c);
    unsigned after_name = list->words && glsl_peek(c) == TOKEN_NAME ? glsl_peek_at(c, 1)->kind : TOKEN_END;

    if (list->words && glsl_peek(c) == ';') {
        glsl_declare_defaults(c, list);
    } else if (after_name == '{' && list->words & WITH_PIXEL_LOCAL) {
        glsl_parse_local_block(c, list);
    } else if (after_name == '{') {
        glsl_parse_block(c, list);
    } else if ((after_name == ',' || after_name == ';') && !glsl_at_type(c)) {
        do
            glsl_requalify(c, list, glsl_expect(c, TOKEN_NAME).name);
        while (glsl_accept(c, ','));
    } else {
        bool defines_struct = !type && glsl_peek(c) == TOKEN_STRUCT;
        type = type ? type : glsl_parse_type(c);
        if (glsl_peek(c) == TOKEN_NAME && glsl_peek_at(c, 1)->kind == '(') {
            struct declarator declarator = glsl_parse_declarator(c, list, type);
            if (defines_struct && glsl_version(c, 0, 300))
                glsl_error(c, "a struct cannot be defined in the result of a function");
            glsl_parse_function(c, &declarator);
            return;
        }
        if (glsl_peek(c) == ';' || glsl_peek(c) == ',')
            empty_declaration(c, list, type);
        for (bool more = glsl_accept(c, ',') || glsl_peek(c) != ';'; more; more = glsl_accept(c, ',')) {
            struct declarator declarator = glsl_parse_declarator(c, list, type);
            glsl_parse_variable(c, &declarator, out);
        }
    }
    glsl_expect(c, ';');
}

/* translation_unit: (declaration | ';')* */
void glsl_parse_translation_unit(struct compiler *c)
{
    static const uint8_t stage_features[STAGE_COUNT] = {FEATURE_ALWAYS,   FEATURE_TESSELLATION, FEATURE_TESSELLATION,
                                                        FEATURE_GEOMETRY, FEATURE_ALWAYS,       FEATURE_COMPUTE};
    c->function = &c->unit->initializers;
    c->location.line = 1;
    glsl_open_scope(c);
    /* Looking at the first token has obeyed #version and the #extension lines. */
    c->location = glsl_peek_at(c, 0)->location;
    if (!glsl_has(c, stage_features[c->stage]) && (c->language.es || c->stage != STAGE_GEOMETRY))
        glsl_require(c, stage_features[c->stage], arena_printf(&c->scratch, "a %s shader", glsl_stage_name(c->stage)));
    while (glsl_peek(c) != TOKEN_END) {
        if (!glsl_accept(c, ';'))
            glsl_parse_declaration(c, NULL, &c->unit->initializers.body);
    }
    glsl_check_fragment_outputs(c);
}
