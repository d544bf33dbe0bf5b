/* Which output feeds which input, and the rules that the two must keep. */
#include <string.h>

#include "program/varying.h"

static const struct qualifiers *first_member(const struct interface_variable *variable)
{
    const struct type *type = type_without_arrays(variable->type);
    return type->base == TYPE_BLOCK && type->field_count ? &type->fields[0].qualifiers : NULL;
}

bool varying_is_patch(const struct interface_variable *variable)
{
    return variable->qualifiers.patch || (first_member(variable) && first_member(variable)->patch);
}

int varying_location(const struct interface_variable *variable)
{
    const struct qualifiers *member = first_member(variable);
    return member && member->location >= 0 ? member->location : variable->qualifiers.location;
}

static int varying_component(const struct interface_variable *variable)
{
    const struct qualifiers *member = first_member(variable);
    return MAX(member ? member->component : variable->qualifiers.component, 0);
}

struct placement *varying_layout_at_location(struct arena *arena, const struct interface_variable *variable)
{
    uint32_t words;
    struct placement *placement = layout_varying(arena, varying_type(variable), LAYOUT_SLOTS, &words);
    const struct qualifiers *member = first_member(variable);
    if (!member || member->location < 0)
        placement->word = 4 * (uint32_t)CLAMP(variable->qualifiers.location, 0, (int)TYPE_COUNT_LIMIT);
    if (!member)
        placement->word += (uint32_t)varying_component(variable);
    return placement;
}

void varying_set_placement(struct arena *arena, struct interface_variable *variable, const struct placement *placement)
{
    if (variable->per_vertex && placement) {
        struct placement *vertices = arena_new(arena, struct placement);
        vertices->children = placement;
        placement = vertices;
    }
    variable->placement = placement;
}

static bool same_name(const char *a, const char *b)
{
    return a == b || (a && b && !strcmp(a, b));
}

static bool feeds(const struct interface_variable *output, const struct interface_variable *input, bool by_location)
{
    if (output->builtin != input->builtin)
        return false;
    if (by_location)
        return varying_location(output) == varying_location(input) &&
               varying_component(output) == varying_component(input) &&
               varying_is_patch(output) == varying_is_patch(input);
    return !first_member(output) == !first_member(input) && !strcmp(variable_name(output), variable_name(input));
}

struct interface_variable *varying_find_output(const struct stage_interface *producer,
                                               const struct interface_variable *input)
{
    bool by_location = !input->builtin && varying_location(input) >= 0;
    if (producer->spirv && !by_location)
        return NULL;
    for_each_variable (output, producer, VARIABLE_OUTPUT) {
        if (feeds(output, input, by_location))
            return output;
    }
    return NULL;
}

/* Between stages, the name of a struct does not count. */
bool varying_types_match(const struct type *a, const struct type *b)
{
    if (a->base != b->base)
        return false;
    if (a->base == TYPE_ARRAY)
        return a->length == b->length && varying_types_match(a->element, b->element);
    if (!type_has_fields(a) || a->field_count != b->field_count)
        return type_as_opaque(a) == type_as_opaque(b);
    for (unsigned i = 0; i < a->field_count; i++) {
        const struct field *x = &a->fields[i], *y = &b->fields[i];
        if (!same_name(x->name, y->name) || !varying_types_match(x->type, y->type))
            return false;
    }
    return true;
}

struct language {
    unsigned version;
    bool es, invariant_all;
};

static const char *find_qualifier_difference(struct language language, const struct qualifiers *output,
                                             const struct qualifiers *input)
{
    if (output->patch != input->patch)
        return "patch qualifiers";
    if ((language.es || language.version < 440) && output->interpolation != input->interpolation)
        return "interpolation qualifiers";
    if (!language.es && language.version < 430 && output->sample != input->sample)
        return "sample qualifiers";
    bool invariance_matches = output->invariant == input->invariant || (input->invariant && language.invariant_all);
    if (language.version < (language.es ? 300 : 420) && !invariance_matches)
        return "invariant qualifiers";
    return NULL;
}

static const char *find_difference(struct language language, const struct interface_variable *output,
                                   const struct interface_variable *input)
{
    if (!varying_types_match(varying_type(output), varying_type(input)))
        return "types";
    if (!first_member(input))
        return find_qualifier_difference(language, &output->qualifiers, &input->qualifiers);
    const struct type *a = type_without_arrays(output->type), *b = type_without_arrays(input->type);
    for (unsigned i = 0; i < a->field_count; i++) {
        struct qualifiers x = a->fields[i].qualifiers, y = b->fields[i].qualifiers;
        if (x.location != y.location || MAX(x.component, 0) != MAX(y.component, 0))
            return "member locations";
        x.invariant = y.invariant;
        const char *difference = find_qualifier_difference(language, &x, &y);
        if (difference)
            return difference;
    }
    return NULL;
}

static const struct interface_variable *find_builtin(const struct stage_interface *stage, enum variable_mode mode,
                                                     const char *name)
{
    for_each_variable (variable, stage, mode) {
        if (variable->builtin && !strcmp(variable_name(variable), name))
            return variable;
    }
    return NULL;
}

static void check_colors(struct linker *linker, const struct stage_interface *producer,
                         const struct stage_interface *fragment)
{
    static const char pairs[][2][24] = {
        {"gl_FrontColor", "gl_Color"},
        {"gl_BackColor", "gl_Color"},
        {"gl_FrontSecondaryColor", "gl_SecondaryColor"},
        {"gl_BackSecondaryColor", "gl_SecondaryColor"},
    };
    for (unsigned i = 0; i < ARRAY_LENGTH(pairs) && linker->version < 440; i++) {
        const struct interface_variable *output = find_builtin(producer, VARIABLE_OUTPUT, pairs[i][0]);
        const struct interface_variable *input = find_builtin(fragment, VARIABLE_INPUT, pairs[i][1]);
        if (!output || !input || !output->written || !input->used)
            continue;
        const struct qualifiers *x = &output->qualifiers, *y = &input->qualifiers;
        if (x->has_interpolation != y->has_interpolation || x->interpolation != y->interpolation)
            link_error(linker, "%s and %s have different interpolation qualifiers", pairs[i][0], pairs[i][1]);
    }
}

static void check_invariant_source(struct linker *linker, const struct stage_interface *producer,
                                   const struct stage_interface *fragment, const char *source, const char *derived)
{
    const struct interface_variable *output = find_builtin(producer, VARIABLE_OUTPUT, source);
    const struct interface_variable *input = find_builtin(fragment, VARIABLE_INPUT, derived);
    bool source_is_invariant = producer->invariant_all || (output && output->qualifiers.invariant);
    if (input && input->qualifiers.invariant && !source_is_invariant)
        link_error(linker, "%s can be invariant only if %s is", derived, source);
}

static bool uses_vertex_block(const struct stage_interface *stage, enum variable_mode mode)
{
    for_each_variable (variable, stage, mode) {
        int slot = variable->builtin_word / 4;
        bool outside = (slot >= VARYING_LAYER && slot <= VARYING_PRIMITIVE_ID) || slot >= VARYING_GENERIC0;
        if (variable->builtin && variable->used && variable->builtin_word >= 0 && !outside)
            return true;
    }
    return false;
}

/* Only the stages of one program are held to these rules. Separable programs that leave out the redeclaration are
 * common, and work. */
static void check_vertex_block(struct linker *linker, const struct stage_interface *producer,
                               const struct stage_interface *consumer)
{
    const struct interface_variable *output = find_builtin(producer, VARIABLE_OUTPUT, "gl_PerVertex");
    const struct interface_variable *input = find_builtin(consumer, VARIABLE_INPUT, "gl_PerVertex");
    const char *from = stage_name(producer->stage), *to = stage_name(consumer->stage);
    if (output && input && !varying_types_match(type_without_arrays(output->type), type_without_arrays(input->type)))
        link_error(linker, "the %s and %s shaders redeclare gl_PerVertex differently", from, to);
    bool implicit = (!output && uses_vertex_block(producer, VARIABLE_OUTPUT)) ||
                    (!input && uses_vertex_block(consumer, VARIABLE_INPUT));
    bool required = output || input || (linker->executable->separable && linker->version >= 150);
    if (implicit && required && !producer->es)
        link_error(linker, "the %s and %s shaders must both redeclare gl_PerVertex", from, to);
}

static void check_builtins(struct linker *linker, const struct stage_interface *producer,
                           const struct stage_interface *consumer)
{
    if (consumer->stage != STAGE_FRAGMENT) {
        check_vertex_block(linker, producer, consumer);
        return;
    }
    check_colors(linker, producer, consumer);
    if (consumer->es && consumer->version == 100) {
        check_invariant_source(linker, producer, consumer, "gl_Position", "gl_FragCoord");
        check_invariant_source(linker, producer, consumer, "gl_PointSize", "gl_PointCoord");
    }
}

/* From GLSL 1.30 to 4.30, Mesa lets even a live input go without an output, if it is matched by its own name. */
static bool needs_output(const struct linker *linker, struct language language, const struct interface_variable *input)
{
    if (!linker->is_lenient)
        return input->mentioned;
    bool is_plain = !first_member(input) && varying_location(input) < 0;
    return input->used && (!is_plain || language.es || language.version < 130 || language.version >= 440);
}

void varying_check_stages(struct linker *linker, const struct stage_interface *producer,
                          const struct stage_interface *consumer)
{
    if (producer->spirv)
        return;
    check_builtins(linker, producer, consumer);
    struct language language = {linker->version, producer->es, producer->invariant_all};
    const char *from = stage_name(producer->stage), *to = stage_name(consumer->stage);
    for_each_variable (input, consumer, VARIABLE_INPUT) {
        if (input->builtin)
            continue;
        const char *name = variable_name(input);
        const struct interface_variable *output = varying_find_output(producer, input);
        if (!output && needs_output(linker, language, input))
            link_error(linker, "%s shader input `%s' has no matching output in the %s shader", to, name, from);
        if (!output)
            continue;
        const char *difference = find_difference(language, output, input);
        if (difference)
            link_error(linker, "%s shader output `%s' and %s shader input `%s' have different %s", from,
                       variable_name(output), to, name, difference);
        if (input->used && output->qualifiers.stream > 0)
            link_error(linker, "the %s shader reads `%s', which is not in stream 0", to, name);
        if (input->used && !output->written && !language.es && language.version <= 120)
            link_error(linker, "the %s shader reads varying `%s', which the %s shader does not write", to, name, from);
    }
}

static unsigned count_declared(const struct stage_interface *stage, enum variable_mode mode)
{
    unsigned count = 0;
    for_each_variable (variable, stage, mode)
        count += !variable->builtin;
    return count;
}

/* For types that match. Between the programs of an ES pipeline, structs' names and members' precisions count too. */
static bool declarations_match(const struct type *a, const struct type *b)
{
    a = type_without_arrays(a);
    b = type_without_arrays(b);
    for (unsigned i = 0; i < a->field_count; i++) {
        const struct field *x = &a->fields[i], *y = &b->fields[i];
        if (x->qualifiers.precision != y->qualifiers.precision || !declarations_match(x->type, y->type))
            return false;
    }
    return a->base != TYPE_STRUCT || same_name(a->name, b->name);
}

bool executable_interfaces_match(const struct stage_interface *producer, const struct stage_interface *consumer)
{
    struct language language = {MAX(producer->version, consumer->version), true, producer->invariant_all};
    for_each_variable (input, consumer, VARIABLE_INPUT) {
        if (input->builtin)
            continue;
        const struct interface_variable *output = varying_find_output(producer, input);
        if (!output || varying_location(output) != varying_location(input) ||
            output->qualifiers.precision != input->qualifiers.precision || find_difference(language, output, input) ||
            !declarations_match(output->type, input->type))
            return false;
    }
    return count_declared(producer, VARIABLE_OUTPUT) == count_declared(consumer, VARIABLE_INPUT);
}

/* Components of one location must be all integers or all floats, of one width. */
static unsigned numeric_class(const struct type *type)
{
    return 2 * type_component_words(type) + (type->base == TYPE_FLOAT || type->base == TYPE_DOUBLE);
}

static void claim_location(struct linker *linker, struct location_claims *claims, const char *name, uint32_t location,
                           struct location_claim claim)
{
    struct location_claim *held = &claims->locations[location];
    if (held->components & claim.components && !claims->may_alias)
        link_error(linker, "`%s' overlaps another variable at location %u", name, location);
    if (held->components && !claims->may_alias) {
        const struct qualifiers *x = held->qualifiers, *y = claim.qualifiers;
        if (numeric_class(held->type) != numeric_class(claim.type))
            link_error(linker, "`%s' shares location %u with a variable of another basic type", name, location);
        if (x->interpolation != y->interpolation || x->centroid != y->centroid || x->sample != y->sample)
            link_error(linker, "`%s' shares location %u with a variable that is interpolated otherwise", name,
                       location);
    }
    claim.components |= held->components;
    *held = claim;
}

bool varying_start_is_claimed(const struct location_claims *claims, const struct interface_variable *variable)
{
    unsigned location = (unsigned)varying_location(variable);
    return location < claims->limit && claims->locations[location].components & BIT(varying_component(variable));
}

uint32_t varying_claim(struct linker *linker, struct location_claims *claims, const struct interface_variable *variable,
                       const struct placement *placement)
{
    uint32_t claimed = 0;
    struct leaf_list parts = link_leaves(linker, variable_prefix(variable), varying_type(variable), placement, 0);
    array_for_each (leaf, &parts.leaves) {
        const struct type *type = leaf->type;
        uint32_t column_stride = leaf->at.matrix_stride / 4;
        uint32_t words = MIN(type->rows * type_component_words(type), column_stride);
        for (uint64_t column = 0; column < (uint64_t)leaf->length * type->columns; column++) {
            uint64_t first = leaf->at.word + column * column_stride;
            if (first + words > 4 * claims->limit)
                link_error(linker, "`%s' goes past the last location, %u", leaf->name, claims->limit - 1);
            uint32_t components = (BIT(words) - 1) << first % 4;
            for (uint32_t location = first / 4; components; location++, components >>= 4) {
                struct location_claim claim = {leaf->in_struct ? 0xf : components & 0xf, type,
                                               varying_leaf_qualifiers(variable, leaf)};
                claim_location(linker, claims, leaf->name, location, claim);
                claimed |= BIT(location);
            }
        }
    }
    return claimed;
}
