/* Checks constructors. The operands of an array's or a struct's have exactly the types of its parts. */
#include "glsl/parse/parser.h"

const struct type *glsl_complete_type(struct compiler *c, const struct type *type, const struct type *model)
{
    if (!glsl_has_unsized_dimension(type) || model->base != TYPE_ARRAY)
        return type;
    return glsl_array_type(c, glsl_complete_type(c, type->element, model->element),
                           type->length ? type->length : model->length);
}

static void check_numeric(struct compiler *c, const struct type *type, struct node **arguments, uint32_t count)
{
    unsigned needed = type->rows * type->columns, given = 0;
    for (uint32_t i = 0; i < count; i++) {
        const struct type *argument = arguments[i]->type;
        glsl_check_readable(c, arguments[i]);
        if (!type_is_numeric(argument))
            glsl_error(c, "`%s' cannot be made from `%s'", type->name, argument->name);
        if (given >= needed)
            glsl_error(c, "too many arguments for `%s'", type->name);
        if (glsl_is_matrix(type) && glsl_is_matrix(argument)) {
            if (!c->language.es)
                glsl_require(c, FEATURE_V120, "making a matrix from a matrix");
            if (count > 1)
                glsl_error(c, "a matrix that makes a matrix must be the only argument");
            return;
        }
        given += argument->rows * argument->columns;
    }
    if (given < needed && given != 1)
        glsl_error(c, "`%s' needs %u components, not %u", type->name, needed, given);
}

static const struct type *check_aggregate(struct compiler *c, const struct type *type, struct node **arguments,
                                          uint32_t count)
{
    bool is_array = type->base == TYPE_ARRAY;
    if (is_array) {
        glsl_require(c, FEATURE_V120, "an array constructor");
        if (glsl_has_unsized_dimension(type))
            type = glsl_complete_type(c, type, glsl_array_type(c, arguments[0]->type, count));
    }
    uint32_t needed = is_array ? type->length : type->field_count;
    if (count != needed)
        glsl_error(c, "`%s' needs %u values, not %u", type->name, needed, count);
    for (uint32_t i = 0; i < count; i++)
        arguments[i] = glsl_convert(c, arguments[i], is_array ? type->element : type->fields[i].type,
                                    "a value in the constructor");
    return type;
}

struct node *glsl_construct(struct compiler *c, const struct type *type, struct node **arguments, uint32_t count)
{
    if (type_contains(type, TYPES_OPAQUE | BIT(TYPE_VOID)))
        glsl_error(c, "`%s' has no constructor", type->name);
    if (!count)
        glsl_error(c, "the constructor of `%s' needs arguments", type->name);
    if (count == 1 && glsl_converts_handle(type, arguments[0]->type))
        glsl_check_readable(c, arguments[0]);
    else if (type->base == TYPE_HANDLE)
        glsl_error(c, "`%s' is made from one uvec2", type->name);
    else if (type_is_numeric(type))
        check_numeric(c, type, arguments, count);
    else
        type = check_aggregate(c, type, arguments, count);
    return glsl_node(c, NODE_CONSTRUCT, type, arguments, count);
}
