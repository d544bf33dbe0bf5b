/* Evaluates constant expressions. They are emitted as any others, into an IR builder that folds them as it goes, so a
 * constant has the bits that the same expression would have in a running shader. */
#include "glsl/emit/emitter.h"

/* The builder keeps every value that it has made, so it is replaced from time to time. */
#define FOLDS_FOR_A_BUILDER 1024

const uint64_t *glsl_fold(struct compiler *c, const struct node *node)
{
    if (node->kind == NODE_LITERAL)
        return &node->literal;
    if (node->kind == NODE_VARIABLE)
        return node->variable->value;

    if (c->folder && ++c->fold_count % FOLDS_FOR_A_BUILDER == 0) {
        ir_abandon(c->folder);
        c->folder = NULL;
    }
    if (!c->folder && !(c->folder = ir_begin("constants")))
        glsl_error(c, "out of memory");
    struct emitter e = {.b = c->folder,
                        .arena = &c->scratch,
                        .failure = &c->failure,
                        .log = c->log,
                        .location = c->location,
                        .depth = c->nesting,
                        .is_deep = c->unit->is_deep};
    const ir_value *values = glsl_emit_expression(&e, node);
    c->fold_work += e.work;
    if (c->fold_work > GLSL_MAX_INLINED_NODES)
        glsl_error(c, "the constant expressions have more than %u operations", GLSL_MAX_INLINED_NODES);

    uint32_t count = glsl_scalar_count(node->type);
    glsl_check_memory(c);
    uint64_t *scalars = arena_new_array(c->arena, uint64_t, count);
    for (uint32_t i = 0; i < count; i++) {
        if (!ir_is_constant(c->folder, values[i], &scalars[i]) || ir_failed(c->folder))
            glsl_error(c, "the constant expression is too large, or memory ran out");
    }
    return scalars;
}

int64_t glsl_constant_integer(struct compiler *c, const struct node *node, const char *what)
{
    if (!node->is_constant || !glsl_is_scalar(node->type) || !glsl_is(node->type, TYPES_32_BIT_INTEGER))
        glsl_error(c, "%s must be a constant integer expression", what);
    uint64_t bits = *glsl_fold(c, node);
    return node->type->base == TYPE_INT ? (int32_t)bits : (int64_t)bits;
}
