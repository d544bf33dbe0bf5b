/* Declarations of things that exist already: sizes for arrays, and new qualifiers for built-in variables. */
#include "glsl/builtin/builtins.h"

/* The type may only give a size to an array that has none. */
static void redeclare_type(struct compiler *c, struct variable *variable, const struct type *type)
{
    bool sizes_it = glsl_is_unsized(variable->type) && type->base == TYPE_ARRAY &&
                    type_equal(type->element, variable->type->element);
    if (!sizes_it && !type_equal(type, variable->type))
        glsl_error(c, "`%s' cannot change from `%s' to `%s'", variable->name, variable->type->name, type->name);
    if (sizes_it && type->length && type->length < variable->usage.needed_length)
        glsl_error(c, "`%s' has already been indexed with %u", variable->name, variable->usage.needed_length - 1);
    if (sizes_it && variable->builtin && type->length > glsl_builtin_array_limit(variable->name))
        glsl_error(c, "`%s' may have at most %u elements", variable->name, glsl_builtin_array_limit(variable->name));
    variable->type = type;
}

static void redeclare_stage_layout(struct compiler *c, const struct variable *variable,
                                   const struct qualifier_list *list, uint64_t layouts)
{
    if (variable->usage.used && !variable->redeclared)
        glsl_error(c, "`%s' must be redeclared before it is used", variable->name);
    for_each_bit (layout, layouts)
        glsl_set_stage_layout(c, layout, glsl_layout_value(list, layout, 0));
}

/* False if this built-in cannot be redeclared. */
static bool redeclare_builtin(struct compiler *c, struct variable *variable, const struct qualifier_list *list)
{
    const struct builtin_variable *builtin = variable->builtin;
    uint32_t words = WITH_PRECISION | WITH(INVARIANT) | WITH(PRECISE) | WITH(VARYING);
    uint64_t layouts = 0;
    words |= variable->storage == STORAGE_OUTPUT ? WITH(OUT) : WITH(IN);

    if (!strcmp(variable->name, "gl_FragCoord") && glsl_has(c, FEATURE_COORDINATE_CONVENTIONS)) {
        layouts = LAID_OUT(ORIGIN_UPPER_LEFT) | LAID_OUT(PIXEL_CENTER_INTEGER);
        redeclare_stage_layout(c, variable, list, layouts);
    } else if (!strcmp(variable->name, "gl_FragDepth") && glsl_has(c, FEATURE_CONSERVATIVE_DEPTH)) {
        layouts = LAID_OUT(DEPTH);
        redeclare_stage_layout(c, variable, list, layouts);
    } else if (!strcmp(variable->name, "gl_LastFragData")) {
        words = WITH_PRECISION;
        layouts = LAID_OUT(NONCOHERENT);
        variable->noncoherent = list->layouts;
    } else if (builtin->feature == FEATURE_FRAMEBUFFER_FETCH_DEPTH_STENCIL) {
        words = WITH_PRECISION;
    } else if (builtin->flags & BUILTIN_COLOR && glsl_has(c, FEATURE_INTEGERS)) {
        words |= WITH_INTERPOLATION | WITH(CENTROID) | WITH(SAMPLE);
    } else if (glsl_is_unsized(variable->type) || (builtin->flags & BUILTIN_UNSIZED && variable->redeclared)) {
        words |= WITH_INTERPOLATION | WITH(CENTROID);
    } else if (!strncmp(variable->name, "gl_SampleMask", strlen("gl_SampleMask"))) {
        words &= ~WITH(INVARIANT);
    } else if (!(builtin->flags & BUILTIN_PER_VERTEX && glsl_has(c, FEATURE_SEPARATE_SHADERS) &&
                 !variable->usage.used)) {
        return false;
    }
    if (variable->storage == STORAGE_OUTPUT && c->stage != STAGE_FRAGMENT)
        layouts |= LAID_OUT_XFB;
    glsl_allow_only(c, list, words, layouts, variable->name);
    if (words & WITH(VARYING) && !(list->words & WITH_STORAGE))
        glsl_error(c, "the redeclaration of `%s' needs `in' or `out'", variable->name);
    glsl_apply_qualifiers(list, &variable->qualifiers);
    if (list->layouts & LAID_OUT_XFB)
        glsl_settle_capture(c, variable->type, &variable->qualifiers);
    return variable->redeclared = true;
}

struct variable *glsl_redeclare(struct compiler *c, const struct declarator *declarator)
{
    const struct symbol *symbol = glsl_lookup(c, declarator->name);
    if (!symbol || symbol->kind > SYMBOL_INSTANCE || MAX(symbol->scope, SCOPE_GLOBAL) != c->scope)
        return NULL;
    struct variable *variable = symbol->variable;
    if (variable->builtin) {
        bool in_redeclared_block = variable->builtin->flags & BUILTIN_PER_VERTEX && c->redeclared_members;
        if (in_redeclared_block || variable->member_usage || !redeclare_builtin(c, variable, declarator->list))
            return NULL;
    } else if (!glsl_is_unsized(variable->type) || glsl_storage(c, declarator->list) != variable->storage) {
        return NULL;
    }
    redeclare_type(c, variable, declarator->type);
    if (variable->per_vertex)
        glsl_settle_per_vertex(c, variable);
    return variable;
}

static bool may_be_invariant(struct compiler *c, const struct variable *variable)
{
    if (variable->storage == STORAGE_SYSTEM) {
        bool is_coordinate =
            variable->builtin->word == SYSTEM_FRAGMENT_COORDINATE || variable->builtin->word == SYSTEM_POINT_COORDINATE;
        if (is_coordinate && glsl_version(c, 0, 300))
            glsl_tolerate(c, "in GLSL ES 3, `%s' cannot be invariant", variable->name);
        return is_coordinate;
    }
    return (variable->storage == STORAGE_INPUT || variable->storage == STORAGE_OUTPUT) &&
           glsl_varying_words(c, variable->storage) & WITH(INVARIANT);
}

void glsl_requalify(struct compiler *c, const struct qualifier_list *list, struct name *name)
{
    glsl_allow_only(c, list, WITH(INVARIANT) | WITH(PRECISE), 0, "a declaration with no type");
    const struct symbol *symbol = glsl_lookup(c, name);
    if (!symbol || !symbol->variable || symbol->variable->hidden)
        glsl_error(c, "`%s' is not declared", name->text);
    struct variable *variable = symbol->variable;
    bool is_member = symbol->kind == SYMBOL_MEMBER;
    if (list->words & WITH(INVARIANT) && !may_be_invariant(c, variable))
        glsl_error(c, "`%s' cannot be invariant", name->text);
    if (c->scope > SCOPE_GLOBAL && (list->words & WITH(INVARIANT) || symbol->scope != c->scope))
        glsl_error(c, "`%s' cannot be qualified in this scope", name->text);
    if (is_member ? variable->member_usage[symbol->value].used : variable->usage.used)
        glsl_error(c, "`%s' cannot be qualified after it is used", name->text);
    /* The unit is still being built, and the block's type belongs to this variable alone. */
    glsl_apply_qualifiers(list, is_member ? (struct qualifiers *)&variable->type->fields[symbol->value].qualifiers
                                          : &variable->qualifiers);
    variable->redeclared = true;
}

static const struct field *find_field(const struct type *block, const char *name)
{
    for (uint32_t i = 0; i < block->field_count; i++) {
        if (!strcmp(block->fields[i].name, name))
            return &block->fields[i];
    }
    return NULL;
}

static void check_members(struct compiler *c, const struct type *block, const struct type *original)
{
    for (const struct field *field = block->fields; field < block->fields + block->field_count; field++) {
        const struct field *model = find_field(original, field->name);
        if (!model)
            glsl_error(c, "%s has no member `%s'", block->name, field->name);
        redeclare_type(
            c, &(struct variable){.name = field->name, .type = model->type, .builtin = glsl_find_builtin(field->name)},
            field->type);
        if (field->qualifiers.location >= 0)
            glsl_error(c, "`%s' cannot have a location", field->name);
    }
}

/* The members of a block with no instance name are variables of their own. */
static void redeclare_members(struct compiler *c, const struct type *block, const struct type *original)
{
    for (const struct field *model = original->fields; model < original->fields + original->field_count; model++) {
        struct variable *variable = glsl_lookup(c, glsl_intern(c, model->name, strlen(model->name)))->variable;
        const struct field *field = find_field(block, model->name);
        bool was_invariant = variable->qualifiers.invariant;
        if (variable->usage.used || (variable->redeclared && !was_invariant))
            glsl_error(c, "%s must be redeclared before `%s' is used or redeclared", block->name, model->name);
        variable->hidden = !field && variable->builtin->flags & BUILTIN_PER_VERTEX;
        variable->redeclared = field != NULL;
        if (field) {
            variable->type = field->type;
            variable->qualifiers = field->qualifiers;
            variable->qualifiers.invariant |= was_invariant;
        }
    }
}

void glsl_redeclare_block(struct compiler *c, const struct declarator *instance, enum storage storage)
{
    const struct type *block = type_without_arrays(instance->type), *original = glsl_builtin_block(c);
    const char *array_name = storage == STORAGE_OUTPUT    ? (c->stage == STAGE_CONTROL ? "gl_out" : NULL)
                             : c->stage == STAGE_FRAGMENT ? NULL
                                                          : "gl_in";
    check_members(c, block, original);
    if (!array_name) {
        if (instance->name)
            glsl_error(c, "this %s cannot have an instance name", block->name);
        redeclare_members(c, block, original);
        c->redeclared_members = true;
        struct variable *listed = glsl_new_variable(c, NULL, block, storage);
        listed->builtin = glsl_find_builtin("gl_out");
        listed->redeclared = true;
        return;
    }

    if (!instance->name || strcmp(instance->name->text, array_name) != 0 || instance->type->element != block)
        glsl_error(c, "this %s must be the array `%s'", block->name, array_name);
    struct variable *variable = glsl_lookup(c, instance->name)->variable;
    if (variable->usage.used)
        glsl_error(c, "`%s' must be redeclared before it is used", array_name);
    variable->type = instance->type;
    variable->redeclared = true;
    glsl_settle_per_vertex(c, variable);
}
