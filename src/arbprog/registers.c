/* Declaring registers, and reading them. A parameter takes a place among the uniforms only once it is read, and a
 * constant only if its array is indexed at run time. */
#include "arbprog/parser.h"

/* Declarations may repeat a binding without it counting twice, but not without end. */
#define MAX_DECLARED_PARAMETERS (32 * ARBPROG_MAX_PARAMETERS)
/* The specification's limit is 64, but programs were written for drivers that allow any offset into an array. */
#define MAX_RELATIVE_OFFSET 4096

struct binding {
    bool placed, in_indexed_array;
    unsigned place;
};

static struct binding *find_binding(struct parser *p, const struct arbprog_parameter *parameter)
{
    struct binding *binding = hash_map_get(&p->bindings, parameter, sizeof(*parameter));
    if (!binding) {
        if (++p->program->counts.parameters > ARBPROG_MAX_PARAMETERS)
            arbprog_fail(p, "the program has more than %d parameters", ARBPROG_MAX_PARAMETERS);
        binding = arena_new(&p->arena, struct binding);
        hash_map_put(&p->bindings, parameter, sizeof(*parameter), binding);
    }
    return binding;
}

struct symbol *arbprog_lookup(struct parser *p)
{
    struct symbol *symbol =
        p->token.kind == TOKEN_WORD ? hash_map_get(&p->symbols, p->token.text, p->token.length) : NULL;
    if (!symbol)
        arbprog_expected(p, "a declared name");
    arbprog_advance(p);
    return symbol;
}

static struct token parse_new_name(struct parser *p)
{
    struct token name = p->token;
    bool reserved = arbprog_is_opcode(p, name) ||
                    arbprog_accept_one_of(p, "ALIAS ATTRIB END OPTION OUTPUT PARAM TEMP program result state ") >= 0 ||
                    arbprog_accept_one_of(p, p->stage == STAGE_VERTEX ? "ADDRESS vertex " : "fragment texture ") >= 0;
    if (reserved)
        arbprog_fail_at(p, name.text, "'%.*s' is a reserved word", (int)name.length, name.text);
    if (name.kind != TOKEN_WORD || (name.text[0] >= '0' && name.text[0] <= '9'))
        arbprog_expected(p, "a name");
    if (hash_map_get(&p->symbols, name.text, name.length))
        arbprog_expected(p, "a name that is not declared yet");
    arbprog_advance(p);
    return name;
}

static struct symbol *declare(struct parser *p, enum symbol_kind kind)
{
    struct token name = parse_new_name(p);
    struct symbol *symbol = arena_new(&p->arena, struct symbol);
    symbol->kind = kind;
    for (unsigned i = 0; i < 4; i++)
        symbol->value.c[i] = ir_constant(p->b, kind == SYMBOL_ADDRESS ? IR_I32 : IR_F32, 0);
    hash_map_put(&p->symbols, name.text, name.length, symbol);
    return symbol;
}

/* names = name ("," name)* */
static void parse_names(struct parser *p, enum symbol_kind kind, unsigned *count, unsigned limit)
{
    do {
        if (++*count > limit)
            arbprog_fail(p, "the program declares more than %u such registers", limit);
        declare(p, kind);
    } while (arbprog_accept(p, ","));
}

/* parameter declaration = name "=" parameters | name "[" integer? "]" "=" "{" parameters ("," parameters)* "}" */
static void parse_parameter_declaration(struct parser *p)
{
    struct symbol *symbol = declare(p, SYMBOL_PARAMETER);
    bool array = arbprog_accept(p, "["), sized = array && p->token.kind == TOKEN_INTEGER;
    const char *where = p->token.text;
    unsigned size = sized ? arbprog_integer(p, ARBPROG_MAX_PARAMETERS + 1) : 0;
    if (array) {
        symbol->kind = SYMBOL_ARRAY;
        arbprog_expect(p, "]");
    }
    arbprog_expect(p, "=");
    if (array)
        arbprog_expect(p, "{");
    do {
        if (!arbprog_parse_parameters(p, array, &symbol->parameters))
            arbprog_expected(p, "a constant, state or a program parameter");
        if (p->declared_parameters + symbol->parameters.count > MAX_DECLARED_PARAMETERS)
            arbprog_fail(p, "the program declares more than %d parameters", MAX_DECLARED_PARAMETERS);
    } while (array && arbprog_accept(p, ","));
    if (array)
        arbprog_expect(p, "}");

    if (sized && size != symbol->parameters.count)
        arbprog_fail_at(p, where, "the array has %u elements, but %u are given", size, symbol->parameters.count);
    p->declared_parameters += symbol->parameters.count;
    array_for_each (parameter, &symbol->parameters)
        find_binding(p, parameter);
}

/* declaration = ("TEMP" | "ADDRESS") names | "PARAM" parameter declaration | "ATTRIB" name "=" attribute
 *             | "OUTPUT" name "=" result | "ALIAS" name "=" name */
bool arbprog_parse_declaration(struct parser *p)
{
    struct arbprog_counts *counts = &p->program->counts;
    if (arbprog_accept(p, "TEMP")) {
        parse_names(p, SYMBOL_TEMPORARY, &counts->temporaries, ARBPROG_MAX_TEMPORARIES);
    } else if (p->stage == STAGE_VERTEX && arbprog_accept(p, "ADDRESS")) {
        parse_names(p, SYMBOL_ADDRESS, &counts->address_registers, ARBPROG_MAX_ADDRESS_REGISTERS);
    } else if (arbprog_accept(p, "PARAM")) {
        parse_parameter_declaration(p);
    } else if (arbprog_accept(p, "ATTRIB")) {
        struct symbol *symbol = declare(p, SYMBOL_ATTRIBUTE);
        arbprog_expect(p, "=");
        if (!arbprog_parse_attribute(p, &symbol->slot))
            arbprog_expected(p, "an attribute");
    } else if (arbprog_accept(p, "OUTPUT")) {
        struct symbol *symbol = declare(p, SYMBOL_OUTPUT);
        arbprog_expect(p, "=");
        if (!arbprog_parse_result(p, &symbol->slot))
            arbprog_expected(p, "a result");
    } else if (arbprog_accept(p, "ALIAS")) {
        struct token name = parse_new_name(p);
        arbprog_expect(p, "=");
        hash_map_put(&p->symbols, name.text, name.length, arbprog_lookup(p));
    } else {
        return false;
    }
    return true;
}

/* `extra` is a byte offset into `count` vectors, or IR_NONE. */
static struct vector load_uniform(struct parser *p, unsigned place, ir_value extra, unsigned count)
{
    struct vector vector;
    for (unsigned i = 0; i < 4; i++) {
        ir_value word = shader_load_uniform(p->program->shader, p->b, UNIFORMS_STATE, 16 * place + 4 * i, extra,
                                            extra ? 16 * count - 12 : 0);
        vector.c[i] = ir_as_float(p->b, word);
    }
    return vector;
}

struct vector arbprog_load_parameter(struct parser *p, const struct arbprog_parameter *parameter)
{
    struct binding *binding = find_binding(p, parameter);
    if (parameter->source == ARBPROG_CONSTANT) {
        const float *values = parameter->constant;
        return (struct vector){{ir_float(p->b, values[0]), ir_float(p->b, values[1]), ir_float(p->b, values[2]),
                                ir_float(p->b, values[3])}};
    }
    if (!binding->placed) {
        binding->placed = true;
        binding->place = p->uniforms.count;
        array_push_in(&p->arena, &p->uniforms, *parameter);
    }
    return load_uniform(p, binding->place, IR_NONE, 1);
}

static void place_array(struct parser *p, struct symbol *array)
{
    array->placed = true;
    array->slot = p->uniforms.count;
    array_for_each (parameter, &array->parameters) {
        struct binding *binding = find_binding(p, parameter);
        if (binding->in_indexed_array && parameter->source != ARBPROG_CONSTANT)
            arbprog_fail(p, "a parameter is bound more than once in arrays that are addressed relatively");
        if (binding->in_indexed_array && ++p->program->counts.parameters > ARBPROG_MAX_PARAMETERS)
            arbprog_fail(p, "the program has more than %d parameters", ARBPROG_MAX_PARAMETERS);
        *binding = (struct binding){.placed = true, .in_indexed_array = true, .place = p->uniforms.count};
        array_push_in(&p->arena, &p->uniforms, *parameter);
    }
}

/* element = integer | address "." "x" (("+" | "-") integer)? */
static struct vector parse_element(struct parser *p, struct symbol *array)
{
    if (p->token.kind != TOKEN_WORD)
        return arbprog_load_parameter(p, &array->parameters.items[arbprog_integer(p, array->parameters.count)]);
    const char *where = p->token.text;
    const struct symbol *address = arbprog_lookup(p);
    if (address->kind != SYMBOL_ADDRESS)
        arbprog_fail_at(p, where, "an index must be an integer or an address register");
    arbprog_expect_member(p, "x ");
    int sign = arbprog_accept_one_of(p, "+ - ");
    unsigned offset = sign < 0 ? 0 : arbprog_integer(p, MAX_RELATIVE_OFFSET + sign);
    if (!array->placed)
        place_array(p, array);

    struct ir_builder *b = p->b;
    ir_value index = ir_iadd(b, address->value.c[0], ir_int(b, sign == 1 ? -offset : offset));
    index = ir_umin(b, index, ir_int(b, array->parameters.count - 1));
    return load_uniform(p, array->slot, ir_shl(b, index, ir_int(b, 4)), array->parameters.count);
}

static ir_value load_input(struct parser *p, unsigned slot, unsigned component)
{
    struct shader *shader = p->program->shader;
    struct shader_address address = {.word = 4 * slot + component};
    if (p->stage == STAGE_VERTEX)
        return shader_load_input(shader, p->b, address);
    if (slot == SLOT_FRAGMENT_POSITION)
        return shader_system_value(shader, p->b, SYSTEM_FRAGMENT_COORDINATE, component);
    bool color = slot == VARYING_COLOR || slot == VARYING_SECONDARY_COLOR;
    return shader_interpolate(shader, p->b, address, color ? INTERPOLATE_COLOR : INTERPOLATE_SMOOTH, AT_CENTER, NULL);
}

struct vector arbprog_load_attribute(struct parser *p, unsigned slot)
{
    bool vertex = p->stage == STAGE_VERTEX, fog = slot == (vertex ? (unsigned)ATTRIBUTE_FOG : VARYING_FOG);
    unsigned components = fog ? 1 : vertex && slot == ATTRIBUTE_NORMAL ? 3 : 4;
    struct vector vector;
    for (unsigned i = 0; i < 4; i++)
        vector.c[i] = i < components ? ir_as_float(p->b, load_input(p, slot, i)) : ir_float(p->b, i == 3);
    return vector;
}

/* source = attribute | parameters | name | name "[" element "]" */
struct vector arbprog_parse_source(struct parser *p, struct symbol **temporary)
{
    const char *where = p->token.text;
    unsigned slot;
    parameter_list list = {0};
    *temporary = NULL;
    if (arbprog_parse_attribute(p, &slot))
        return arbprog_load_attribute(p, slot);
    if (arbprog_token_is(p->token, "-") || arbprog_token_is(p->token, "+"))
        arbprog_expected(p, "a register");
    if (arbprog_parse_parameters(p, false, &list))
        return arbprog_load_parameter(p, list.items);

    struct symbol *symbol = arbprog_lookup(p);
    switch (symbol->kind) {
    case SYMBOL_TEMPORARY: *temporary = symbol; return symbol->value;
    case SYMBOL_ATTRIBUTE: return arbprog_load_attribute(p, symbol->slot);
    case SYMBOL_PARAMETER: return arbprog_load_parameter(p, symbol->parameters.items);
    case SYMBOL_ARRAY: break;
    default: arbprog_fail_at(p, where, "results and address registers cannot be read");
    }
    arbprog_expect(p, "[");
    struct vector element = parse_element(p, symbol);
    arbprog_expect(p, "]");
    return element;
}
