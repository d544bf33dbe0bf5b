/* ARB_bindless_texture. With it, the name of a sampler or image type means a handle, which is a value like any other.
 *
 * Only a uniform that is "bound" keeps its opaque type, and so its slot and its speed. An expression that names one is
 * wrapped in a constructor, which makes a handle of it where a lookup does not take it as it is. */
#include "glsl/parse/parser.h"

#define BINDLESS_LAYOUTS (LAID_OUT(SAMPLER_BINDING) | LAID_OUT(IMAGE_BINDING))

/* Samplers and images become opaque if their base is among `bound`, and otherwise handles. */
static const struct type *retype(struct compiler *c, const struct type *type, unsigned bound)
{
    if (!type_contains(type, TYPES_LOOKUP | BIT(TYPE_HANDLE)))
        return type;
    const struct type *opaque = type_as_opaque(type);
    if (glsl_is(opaque, bound))
        return opaque;
    glsl_check_memory(c);
    struct type *copy = arena_copy(c->arena, type, sizeof(*type));
    if (type->base == TYPE_ARRAY) {
        copy->element = retype(c, type->element, bound);
    } else if (type->field_count) {
        struct field *fields = arena_copy(c->arena, type->fields, type->field_count * sizeof(*fields));
        for (uint32_t i = 0; i < type->field_count; i++)
            fields[i].type = retype(c, fields[i].type, bound);
        copy->fields = fields;
    } else {
        copy->base = TYPE_HANDLE;
        copy->opaque = opaque;
    }
    return copy;
}

const struct type *glsl_value_type(struct compiler *c, const struct type *type)
{
    return glsl_has(c, FEATURE_BINDLESS) && type_contains(type, TYPES_LOOKUP) ? retype(c, type, 0) : type;
}

struct node *glsl_as_value(struct compiler *c, struct node *node)
{
    const struct type *type = glsl_value_type(c, node->type);
    return type == node->type ? node : glsl_node(c, NODE_CONSTRUCT, type, &node, 1);
}

static unsigned bound_base(struct compiler *c, const struct declarator *uniform, enum layout layout,
                           enum base_type base)
{
    const struct type *element = type_as_opaque(type_without_arrays(uniform->type));
    if (uniform->list->layouts & BIT64(layout) && element->base != base &&
        !(element->base == TYPE_STRUCT && type_contains(element, BIT(TYPE_HANDLE))))
        glsl_error(c, "a layout qualifier such as `%s' is not allowed on `%s'", glsl_layout_name(layout),
                   uniform->type->name);
    return glsl_layout_value(uniform->list, layout, c->unit->layout[layout]) == BINDING_BINDLESS ? 0 : BIT(base);
}

struct declarator glsl_settle_binding(struct compiler *c, struct declarator declarator)
{
    if (!glsl_has(c, FEATURE_BINDLESS) || !(declarator.list->words & WITH(UNIFORM)))
        return declarator;
    unsigned bound = bound_base(c, &declarator, LAYOUT_SAMPLER_BINDING, TYPE_SAMPLER) |
                     bound_base(c, &declarator, LAYOUT_IMAGE_BINDING, TYPE_IMAGE);
    struct qualifier_list *rest = arena_copy(&c->scratch, declarator.list, sizeof(*rest));
    rest->layouts &= ~BINDLESS_LAYOUTS;
    declarator.list = rest;
    declarator.type = retype(c, declarator.type, bound);
    return declarator;
}

uint64_t glsl_declare_binding_defaults(struct compiler *c, const struct qualifier_list *list)
{
    uint64_t layouts = list->words & WITH(UNIFORM) ? list->layouts & BINDLESS_LAYOUTS : 0;
    for_each_bit (layout, layouts)
        c->unit->layout[layout] = MAX(c->unit->layout[layout], 0) | list->values[layout];
    return layouts;
}

const struct qualifier_list *glsl_take_image_qualifiers(struct compiler *c, const struct qualifier_list *list,
                                                        const struct type *type, struct qualifiers *qualifiers)
{
    if (!glsl_is_image_handle(type))
        return list;
    if (qualifiers) {
        glsl_apply_qualifiers(list, qualifiers);
        if (qualifiers->image_format || list->words & WITH(UNIFORM))
            glsl_check_image_format(c, type_without_arrays(type), qualifiers);
    }
    struct qualifier_list *rest = arena_copy(&c->scratch, list, sizeof(*rest));
    rest->words &= ~WITH_MEMORY;
    rest->layouts &= ~LAID_OUT(FORMAT);
    return rest;
}

bool glsl_converts_handle(const struct type *to, const struct type *from)
{
    if (to->base != TYPE_HANDLE && from->base != TYPE_HANDLE)
        return false;
    const struct type *other = to->base == TYPE_HANDLE ? from : to;
    return other == glsl_vector(TYPE_UINT, 2) || other == glsl_vector(TYPE_UINT64, 1) || type_equal(to, from);
}
