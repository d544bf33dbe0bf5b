/* What a variable may be, by where it is stored. The checks on inputs and outputs also serve the members of blocks. */
#include "glsl/builtin/builtins.h"

static enum storage varying_storage(struct compiler *c, uint32_t words)
{
    bool is_fragment = c->stage == STAGE_FRAGMENT;
    if (words & WITH(ATTRIBUTE)) {
        if (c->stage != STAGE_VERTEX)
            glsl_error(c, "only a vertex shader has attributes");
        return STORAGE_INPUT;
    }
    if (words & WITH(VARYING)) {
        if (c->stage == STAGE_COMPUTE)
            glsl_error(c, "a compute shader has no varyings");
        return is_fragment && !(words & WITH(OUT)) ? STORAGE_INPUT : STORAGE_OUTPUT;
    }
    if (words & WITH(INOUT) && (!is_fragment || !glsl_has(c, FEATURE_FRAMEBUFFER_FETCH)))
        glsl_error(c, "only a parameter can be `inout'");
    if (c->stage == STAGE_COMPUTE)
        glsl_error(c, "a compute shader has no inputs or outputs of its own");
    bool by_extension = glsl_has(c, FEATURE_ATTRIBUTE_LOCATION) || glsl_has(c, FEATURE_SEPARATE_SHADERS) ||
                        glsl_has(c, FEATURE_GPU_SHADER4);
    if (words & WITH(INOUT) || !by_extension)
        glsl_require(c, FEATURE_V130, "`in' or `out' on a global variable");
    return words & WITH(IN) ? STORAGE_INPUT : STORAGE_OUTPUT;
}

enum storage glsl_storage(struct compiler *c, const struct qualifier_list *list)
{
    if (c->scope > SCOPE_GLOBAL)
        return STORAGE_LOCAL;
    if (list->words & WITH_RANGE(IN, VARYING))
        return varying_storage(c, list->words);
    if (list->words & WITH(SHARED) && c->stage != STAGE_COMPUTE)
        glsl_error(c, "only a compute shader has shared variables");
    return list->words & WITH(UNIFORM)  ? STORAGE_UNIFORM
           : list->words & WITH(BUFFER) ? STORAGE_BUFFER
           : list->words & WITH(SHARED) ? STORAGE_SHARED
                                        : STORAGE_GLOBAL;
}

static bool is_attribute(const struct compiler *c, enum storage storage)
{
    return c->stage == STAGE_VERTEX && storage == STORAGE_INPUT;
}

static bool is_color(const struct compiler *c, enum storage storage)
{
    return c->stage == STAGE_FRAGMENT && storage == STORAGE_OUTPUT;
}

uint32_t glsl_varying_words(const struct compiler *c, enum storage storage)
{
    uint32_t words = WITH_PRECISION | WITH(PRECISE);
    if (is_attribute(c, storage))
        return words;
    if (is_color(c, storage))
        return words | (glsl_version(c, 130, 100) ? WITH(INVARIANT) : 0);
    if (c->stage == (storage == STORAGE_OUTPUT ? STAGE_CONTROL : STAGE_EVALUATION))
        words |= WITH(PATCH);
    if (storage == STORAGE_OUTPUT || !glsl_version(c, 0, 300))
        words |= WITH(INVARIANT);
    return words | WITH_INTERPOLATION | WITH(CENTROID) | WITH(SAMPLE);
}

uint64_t glsl_varying_layouts(const struct compiler *c, enum storage storage)
{
    uint64_t layouts = LAID_OUT(LOCATION) | LAID_OUT(COMPONENT);
    if (storage == STORAGE_INPUT)
        return layouts;
    if (c->stage == STAGE_FRAGMENT)
        return layouts | LAID_OUT(INDEX) | LAID_OUT(NONCOHERENT);
    return layouts | LAID_OUT_XFB | (c->stage == STAGE_GEOMETRY ? LAID_OUT(STREAM) : 0);
}

static void check_component(struct compiler *c, const struct type *type, int component)
{
    type = type_without_arrays(type);
    if (!type_is_plain(type) || type->columns > 1)
        glsl_error(c, "`%s' cannot have a component", type->name);
    unsigned words = type_component_words(type);
    if (component > 3 || component % words || component + type->rows * words > 4)
        glsl_error(c, "`%s' cannot start at component %d", type->name, component);
}

static bool is_valid_attribute(const struct compiler *c, const struct type *type)
{
    const struct type *element = type_without_arrays(type);
    if (type != element && !glsl_version(c, 150, 0))
        return false;
    return glsl_is(element, TYPES_NUMBER | BIT(TYPE_HANDLE)) &&
           (element->base != TYPE_DOUBLE || glsl_has(c, FEATURE_ATTRIBUTE_64BIT));
}

static bool is_valid_color(const struct compiler *c, const struct type *type)
{
    const struct type *element = type_without_arrays(type);
    if (c->language.es && type != element && type->element != element)
        return false;
    return glsl_is(element, TYPES_32_BIT_INTEGER | BIT(TYPE_FLOAT)) && element->columns == 1;
}

/* GLSL ES lets a varying be an array or a struct, but not both, and neither twice. */
static bool is_simple(const struct type *type)
{
    if (type->base == TYPE_ARRAY)
        return type_is_numeric(type->element);
    for (uint32_t i = 0; i < type->field_count; i++) {
        if (!type_is_numeric(type->fields[i].type))
            return false;
    }
    return true;
}

void glsl_check_varying(struct compiler *c, enum storage storage, const struct type *type,
                        const struct qualifiers *qualifiers)
{
    const char *role = storage == STORAGE_INPUT ? "an input" : "an output";
    bool takes_integers = glsl_has(c, FEATURE_INTEGERS);
    if (!takes_integers && c->language.version == 120 && is_attribute(c, storage) &&
        type_contains(type, TYPES_INTEGER)) {
        glsl_tolerate(c, "GLSL 1.20 has no integer attributes");
        takes_integers = true;
    }
    unsigned forbidden = TYPES_OPAQUE | BIT(TYPE_BOOL) | (takes_integers ? 0 : TYPES_INTEGER) |
                         (glsl_has(c, FEATURE_V150) ? 0 : BIT(TYPE_STRUCT));
    if (type_contains(type, forbidden) || (is_attribute(c, storage) && !is_valid_attribute(c, type)) ||
        (is_color(c, storage) && !is_valid_color(c, type)))
        glsl_error(c, "%s of this %s shader cannot be `%s'", role, glsl_stage_name(c->stage), type->name);

    if (qualifiers->interpolation != INTERPOLATE_FLAT && type_contains(type, TYPES_32_BIT_INTEGER | TYPES_64_BIT)) {
        if (storage == STORAGE_INPUT && c->stage == STAGE_FRAGMENT)
            glsl_error(c, "an input that holds integers, doubles or handles must be flat");
        if (storage == STORAGE_OUTPUT && c->stage == STAGE_VERTEX && c->language.es && c->language.version == 300)
            glsl_tolerate(c, "an output that holds integers must be flat");
    }
    if (qualifiers->component >= 0)
        check_component(c, type, qualifiers->component);
}

static void check_varying_layout(struct compiler *c, const struct variable *variable)
{
    const struct qualifiers *qualifiers = &variable->qualifiers;
    bool meets_api = is_attribute(c, variable->storage) || is_color(c, variable->storage);
    if (qualifiers->location >= 0)
        glsl_require(c, meets_api ? FEATURE_ATTRIBUTE_LOCATION : FEATURE_SEPARATE_SHADERS,
                     "the location of this variable");
    else if (qualifiers->component >= 0 || qualifiers->index >= 0)
        glsl_error(c, "a component or an index needs a location");
    if (qualifiers->index >= 0)
        glsl_require(c, FEATURE_OUTPUT_INDEX, "the index of an output");
    if (qualifiers->index > 1)
        glsl_error(c, "the index of an output is 0 or 1");
}

static void declare_varying(struct compiler *c, const struct qualifier_list *list, struct variable *variable)
{
    enum storage storage = variable->storage;
    const char *role = storage == STORAGE_INPUT ? "this input" : "this output";
    glsl_allow_only(c, list, WITH_RANGE(IN, VARYING) | glsl_varying_words(c, storage), glsl_varying_layouts(c, storage),
                    role);
    if (list->words & (WITH(ATTRIBUTE) | WITH(VARYING)) && list->layouts && !glsl_has(c, FEATURE_SEPARATE_SHADERS) &&
        !glsl_has(c, FEATURE_COORDINATE_CONVENTIONS))
        glsl_error(c, "a layout qualifier needs `in' or `out'");
    if (list->words & WITH(VARYING) && !glsl_has(c, FEATURE_GPU_SHADER4) &&
        list->words & (WITH_INTERPOLATION | WITH(SAMPLE)))
        glsl_error(c, "`varying' cannot have an interpolation qualifier: use `in' or `out'");
    glsl_check_varying(c, storage, variable->type, &variable->qualifiers);
    check_varying_layout(c, variable);
    glsl_settle_per_vertex(c, variable);
    bool may_nest =
        c->stage != STAGE_VERTEX && c->stage != STAGE_FRAGMENT && (!variable->qualifiers.patch || c->options->stored);
    if (c->language.es && !may_nest && !is_simple(variable->type))
        glsl_error(c, "in GLSL ES, %s cannot nest arrays or structs", role);

    variable->fetched = list->words & WITH(INOUT);
    variable->noncoherent = list->layouts & LAID_OUT(NONCOHERENT);
    if (variable->noncoherent && !variable->fetched)
        glsl_error(c, "only an `inout' output can be noncoherent");
    if (storage == STORAGE_OUTPUT && c->stage != STAGE_FRAGMENT)
        glsl_settle_capture(c, variable->type, &variable->qualifiers);
}

void glsl_check_binding(struct compiler *c, const struct variable *variable)
{
    int binding = variable->qualifiers.binding;
    if (binding < 0)
        return;
    uint32_t count = MAX(type_element_count(variable->type), 1), limit;
    enum base_type base = type_as_opaque(type_without_arrays(variable->type))->base;
    switch (base) {
    case TYPE_SAMPLER: limit = MAX_TEXTURE_UNITS; break;
    case TYPE_IMAGE: limit = MAX_IMAGE_UNITS; break;
    case TYPE_BLOCK:
        limit = variable->storage == STORAGE_BUFFER ? MAX_STORAGE_BUFFER_BINDINGS : MAX_UNIFORM_BUFFER_BINDINGS;
        break;
    case TYPE_ATOMIC_COUNTER:
        limit = MAX_COUNTER_BUFFER_BINDINGS;
        count = 1;
        break;
    default: glsl_error(c, "only blocks and opaque uniforms can have a binding");
    }
    if (base != TYPE_ATOMIC_COUNTER && variable->storage != STORAGE_BUFFER)
        glsl_require(c, FEATURE_BINDING, "a binding");
    if ((uint32_t)binding + count > limit)
        glsl_error(c, "binding %u is needed, and the largest is %u", (uint32_t)binding + count - 1, limit - 1);
}

static void place_counter(struct compiler *c, struct variable *variable)
{
    struct qualifiers *qualifiers = &variable->qualifiers;
    if (qualifiers->binding < 0)
        glsl_error(c, "the atomic counter `%s' needs a binding", variable->name);
    uint32_t *next = &c->counter_offsets[qualifiers->binding];
    if (qualifiers->offset < 0)
        qualifiers->offset = (int)*next;
    if (qualifiers->offset % 4)
        glsl_error(c, "the offset of an atomic counter must be a multiple of 4");
    if (glsl_is_unsized(variable->type))
        glsl_error(c, "an array of atomic counters needs a size");
    uint64_t end = (uint64_t)qualifiers->offset + 4 * (uint64_t)type_element_count(variable->type);
    if (end > MAX_COUNTER_BUFFER_SIZE)
        glsl_error(c, "`%s' ends beyond the %u bytes of an atomic counter buffer", variable->name,
                   MAX_COUNTER_BUFFER_SIZE);
    *next = (uint32_t)end;

    array_for_each (other, &c->unit->globals) {
        const struct qualifiers *placed = &(*other)->qualifiers;
        if (*other != variable && type_without_arrays((*other)->type)->base == TYPE_ATOMIC_COUNTER &&
            placed->binding == qualifiers->binding && placed->offset < (int)end &&
            qualifiers->offset < placed->offset + 4 * (int)type_element_count((*other)->type))
            glsl_error(c, "the atomic counters `%s' and `%s' overlap", (*other)->name, variable->name);
    }
}

static void declare_uniform(struct compiler *c, const struct qualifier_list *list, struct variable *variable)
{
    const struct type *element = type_without_arrays(variable->type);
    uint32_t words = WITH(UNIFORM) | WITH_PRECISION | WITH(PRECISE);
    uint64_t layouts = LAID_OUT(LOCATION) | LAID_OUT(BINDING);
    if (element->base == TYPE_IMAGE) {
        words |= WITH_MEMORY;
        layouts |= LAID_OUT(FORMAT);
        glsl_check_image_format(c, element, &variable->qualifiers);
    } else if (element->base == TYPE_ATOMIC_COUNTER) {
        layouts = LAID_OUT(BINDING) | LAID_OUT(OFFSET);
    } else if (element->base == TYPE_SUBROUTINE) {
        words |= WITH(SUBROUTINE);
        if (!(list->words & WITH(SUBROUTINE)) || list->subroutine_types.count)
            glsl_error(c, "`%s' must be declared `subroutine uniform'", variable->name);
    }
    glsl_allow_only(c, list, words, layouts, "this uniform");
    if (variable->qualifiers.location >= 0) {
        glsl_require(c, FEATURE_UNIFORM_LOCATION, "the location of a uniform");
        glsl_require(c, FEATURE_ATTRIBUTE_LOCATION, "the location of a uniform");
        uint32_t limit = element->base == TYPE_SUBROUTINE ? MAX_SUBROUTINE_LOCATIONS : MAX_UNIFORM_LOCATIONS;
        if ((uint32_t)variable->qualifiers.location + MAX(type_element_count(variable->type), 1) > limit)
            glsl_error(c, "`%s' goes beyond the largest location, %u", variable->name, limit - 1);
    }
    glsl_check_binding(c, variable);
    if (element->base == TYPE_ATOMIC_COUNTER)
        place_counter(c, variable);
}

struct variable *glsl_declare_variable(struct compiler *c, const struct declarator *declarator)
{
    const struct qualifier_list *list = declarator->list;
    const struct type *type = declarator->type;
    glsl_check_identifier(c, declarator->name);
    if (type->base == TYPE_VOID)
        glsl_error(c, "`%s' cannot be void", declarator->name->text);

    enum storage storage = glsl_storage(c, list);
    struct variable *variable = glsl_new_variable(c, glsl_keep_name(c, declarator->name), type, storage);
    glsl_apply_qualifiers(list, &variable->qualifiers);
    variable->qualifiers.precision = glsl_precision(c, list, type);
    list = glsl_take_image_qualifiers(c, list, type, &variable->qualifiers);
    if (storage != STORAGE_UNIFORM && type_contains(type, TYPES_OPAQUE))
        glsl_error(c, "a variable of type `%s' must be uniform", type->name);

    const uint32_t common = WITH_PRECISION | WITH(PRECISE);
    switch (storage) {
    case STORAGE_INPUT:
    case STORAGE_OUTPUT: declare_varying(c, list, variable); break;
    case STORAGE_UNIFORM: declare_uniform(c, list, variable); break;
    case STORAGE_BUFFER: glsl_error(c, "a buffer variable must be in a block");
    case STORAGE_SHARED: glsl_allow_only(c, list, common | WITH(SHARED), 0, "a shared variable"); break;
    default:
        glsl_allow_only(c, list, common | WITH(CONST), 0,
                        storage == STORAGE_LOCAL ? "a local variable" : "this variable");
        variable->is_const = variable->read_only = list->words & WITH(CONST);
        break;
    }
    return variable;
}

void glsl_check_fragment_outputs(struct compiler *c)
{
    const struct variable *written = NULL;
    bool writes_local_storage = false;
    if (c->unit->interlock_calls == 1)
        glsl_error(c, "beginInvocationInterlockARB() has no endInvocationInterlockARB()");
    array_for_each (global, &c->unit->globals) {
        const struct variable *variable = *global;
        bool is_last_color = variable->storage == STORAGE_SYSTEM && variable->builtin->word == DERIVED_LAST_COLORS;
        if ((variable->fetched || is_last_color) && !variable->noncoherent &&
            !glsl_has(c, FEATURE_FRAMEBUFFER_FETCH_COHERENT))
            glsl_error(c, "`%s' must be declared noncoherent", variable->name);
        if (variable->builtin && variable->builtin->feature == FEATURE_FRAMEBUFFER_FETCH_DEPTH_STENCIL &&
            variable->usage.used && c->unit->layout[LAYOUT_EARLY_TESTS] > 0)
            glsl_error(c, "`%s' cannot be read with early_fragment_tests", variable->name);
        writes_local_storage |= variable->pixel_local && variable->usage.written;
        if (!is_color(c, variable->storage))
            continue;
        if (variable->usage.written && glsl_color_style(variable) != COLOR_NONE) {
            c->location = variable->location;
            if (written && glsl_color_style(written) != glsl_color_style(variable))
                glsl_error(c, "a shader cannot write both `%s' and `%s'", written->name, variable->name);
            written = variable;
        }
    }
    if (written && writes_local_storage)
        glsl_error(c, "a shader cannot write both `%s' and pixel local storage", written->name);
}
