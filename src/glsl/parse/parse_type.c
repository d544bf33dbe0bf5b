/* Parses types: their names, array sizes, and the members of structs and blocks. */
#include "glsl/parse/parser.h"

static unsigned type_depth(const struct type *type)
{
    unsigned depth = type->base == TYPE_ARRAY ? type_depth(type->element) : 0;
    for (uint32_t i = 0; i < type->field_count; i++) {
        unsigned field = type_depth(type->fields[i].type);
        depth = MAX(depth, field);
    }
    return depth + 1;
}

static uint32_t nested_field_count(const struct type *type)
{
    type = type_without_arrays(type);
    uint32_t count = type->field_count;
    for (uint32_t i = 0; i < type->field_count; i++)
        count += nested_field_count(type->fields[i].type);
    return count;
}

static const struct type *check_size(struct compiler *c, const struct type *type)
{
    if (type_depth(type) > GLSL_MAX_TYPE_DEPTH)
        glsl_error(c, "the type is nested more than %u levels deep", GLSL_MAX_TYPE_DEPTH);
    if (glsl_scalar_count(type) > GLSL_MAX_TYPE_SCALARS || type_element_count(type) > GLSL_MAX_TYPE_SCALARS)
        glsl_error(c, "`%s' has more than %u components", type->name, GLSL_MAX_TYPE_SCALARS);
    return type;
}

const struct type *glsl_array_type(struct compiler *c, const struct type *element, uint32_t length)
{
    if (element->base == TYPE_VOID)
        glsl_error(c, "there are no arrays of void");
    if (element->base == TYPE_ARRAY)
        glsl_require(c, FEATURE_ARRAYS_OF_ARRAYS, "an array of arrays");
    glsl_check_memory(c);
    return check_size(c, type_array(c->arena, element, length));
}

/* array_sizes: ('[' conditional? ']')* */
const struct type *glsl_parse_array_sizes(struct compiler *c, const struct type *element)
{
    if (!glsl_accept(c, '['))
        return element;
    int64_t length = 0;
    if (glsl_peek(c) != ']') {
        const struct node *size = glsl_parse_conditional(c);
        length = glsl_constant_integer(c, size, "the size of an array");
        if (size->has_sequence && !glsl_is_es100(c))
            glsl_error(c, "the size of an array cannot use the comma operator");
        if (length <= 0)
            glsl_error(c, "the size of an array must be positive, not %lld", (long long)length);
    }
    glsl_expect(c, ']');
    glsl_enter(c);
    element = glsl_parse_array_sizes(c, element);
    glsl_leave(c);
    return glsl_array_type(c, element, (uint32_t)length);
}

/* declarator: NAME array_sizes */
struct declarator glsl_parse_declarator(struct compiler *c, const struct qualifier_list *list, const struct type *type)
{
    struct token name = glsl_expect(c, TOKEN_NAME);
    type = glsl_parse_array_sizes(c, type);
    c->location = name.location;
    return (struct declarator){list, type, name.name, name.location};
}

/* members: '{' (qualifiers type declarator (',' declarator)* ';')+ '}' */
void glsl_parse_members(struct compiler *c, struct type *type, member_checker *check, void *data)
{
    ARRAY(struct field) fields = {0};
    uint32_t total = 0;
    glsl_expect(c, '{');
    glsl_enter(c);
    do {
        const struct qualifier_list *list = glsl_parse_qualifiers(c);
        if (glsl_peek(c) == TOKEN_STRUCT && c->language.version != 110)
            glsl_error(c, "a struct cannot be defined inside a struct or a block");
        const struct type *member_type = glsl_parse_type(c);
        do {
            struct declarator member = glsl_parse_declarator(c, list, member_type);
            if (member.type->base == TYPE_VOID)
                glsl_error(c, "`%s' cannot be void", member.name->text);
            array_for_each (field, &fields) {
                if (!glsl_same_text(field->name, member.name->text))
                    continue;
                if (type->base == TYPE_BLOCK)
                    glsl_error(c, "there is already a member `%s'", field->name);
                glsl_tolerate(c, "there is already a member `%s'", field->name);
            }
            total += 1 + nested_field_count(member.type);
            if (total > GLSL_MAX_FIELDS)
                glsl_error(c, "a type may have at most %u members, with those of nested structs", GLSL_MAX_FIELDS);
            struct field field = glsl_field(glsl_keep_name(c, member.name), member.type, qualifiers_none);
            check(c, data, &member, &field);
            field.qualifiers.precision = glsl_precision(c, list, member.type);
            array_push_in(&c->scratch, &fields, field);
        } while (glsl_accept(c, ','));
        glsl_expect(c, ';');
    } while (!glsl_accept(c, '}'));
    glsl_leave(c);
    type->fields = arena_copy(c->arena, fields.items, fields.count * sizeof(struct field));
    type->field_count = fields.count;
    check_size(c, type);
}

static void check_struct_member(struct compiler *c, UNUSED void *data, const struct declarator *member,
                                struct field *field)
{
    glsl_check_identifier(c, member->name);
    glsl_allow_only(c, glsl_take_image_qualifiers(c, member->list, member->type, &field->qualifiers), WITH_PRECISION, 0,
                    "a member of a struct");
    /* The first release ignored the extension, and so asked no format of a member. */
    if (glsl_is_image_handle(member->type) && !c->options->stored)
        glsl_check_image_format(c, type_without_arrays(member->type), &field->qualifiers);
    if (glsl_has_unsized_dimension(member->type))
        glsl_error(c, "the array `%s' needs a size", member->name->text);
    /* In ES an image needs a format, which a member has no way to give. */
    if (type_contains(member->type,
                      BIT(TYPE_ATOMIC_COUNTER) | BIT(TYPE_SUBROUTINE) | (c->language.es ? BIT(TYPE_IMAGE) : 0)))
        glsl_error(c, "a struct cannot hold `%s'", member->type->name);
}

/* struct: 'struct' NAME? members */
static const struct type *struct_type(struct compiler *c)
{
    struct name *name = glsl_peek(c) == '{' ? NULL : glsl_expect(c, TOKEN_NAME).name;
    struct type *type = arena_new(c->arena, struct type);
    type->base = TYPE_STRUCT;
    type->name = name ? glsl_keep_name(c, name) : "(unnamed struct)";
    glsl_parse_members(c, type, check_struct_member, NULL);
    const struct symbol *earlier = name ? name->symbol : NULL;
    if (earlier && earlier->kind == SYMBOL_TYPE && earlier->scope == c->scope && glsl_version(c, 130, 0) &&
        type_equal(earlier->type, type)) {
        glsl_tolerate(c, "the struct `%s' is defined twice", name->text);
        return earlier->type;
    }
    if (name) {
        glsl_check_identifier(c, name);
        glsl_bind(c, name, SYMBOL_TYPE)->type = type;
    }
    return type;
}

bool glsl_at_type(struct compiler *c)
{
    unsigned kind = glsl_peek(c);
    const struct symbol *symbol = kind == TOKEN_NAME ? glsl_lookup(c, c->lookahead[0].name) : NULL;
    return kind == TOKEN_TYPE || kind == TOKEN_STRUCT || kind == TOKEN_UNSIGNED ||
           (symbol && symbol->kind == SYMBOL_TYPE);
}

/* type: (TYPE | TYPE_NAME | 'unsigned' 'int' | struct) array_sizes */
const struct type *glsl_parse_type(struct compiler *c)
{
    if (!glsl_at_type(c))
        glsl_unexpected(c, "a type");
    struct token token = glsl_next(c);
    const struct type *type;
    if (token.kind == TOKEN_STRUCT) {
        type = struct_type(c);
    } else if (token.kind == TOKEN_UNSIGNED) {
        if (glsl_peek(c) != TOKEN_TYPE || glsl_next(c).name->type != glsl_vector(TYPE_INT, 1))
            glsl_error(c, "only `int' can follow `unsigned'");
        type = glsl_vector(TYPE_UINT, 1);
    } else {
        type = token.kind == TOKEN_TYPE ? glsl_value_type(c, token.name->type) : token.name->symbol->type;
    }
    if (glsl_peek(c) == '[' && c->language.version == 110)
        glsl_tolerate(c, "GLSL 1.10 has no array sizes after a type");
    return glsl_parse_array_sizes(c, type);
}
