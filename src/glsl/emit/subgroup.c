/* Emits the functions and the built-in variables through which the invocations of a subgroup meet. */
#include "program/subgroup.h"
#include "glsl/emit/emitter.h"

/* A ballot is a uint64_t or a uvec4. */
static void give_ballot(struct ir_builder *b, const struct type *type, ir_value bits, ir_value *result)
{
    result[1] = result[2] = result[3] = ir_int(b, 0);
    result[0] = glsl_from_words(b, type->base, bits, result[1]);
}

const ir_value *glsl_emit_subgroup_value(struct emitter *e, const struct variable *variable)
{
    struct ir_builder *b = e->b;
    unsigned value = (unsigned)variable->builtin->word;
    ir_value *result = glsl_new_values(e, 4);
    e->shader->uses_subgroups = true;
    switch (value) {
    case DERIVED_SUBGROUP_SIZE: *result = ir_int(b, SUBGROUP_SIZE); break;
    case DERIVED_SUBGROUP_INVOCATION: *result = subgroup_invocation(b); break;
    case DERIVED_SUBGROUP_COUNT: *result = subgroup_count(e->shader, b); break;
    case DERIVED_SUBGROUP_ID: *result = subgroup_number(e->shader, b); break;
    default: give_ballot(b, variable->type, subgroup_mask(b, value - DERIVED_SUBGROUP_MASK), result); break;
    }
    return result;
}

static ir_value reduce(struct ir_builder *b, const struct node *node, ir_value x, ir_value cluster_size)
{
    enum subgroup_operation operation = node->variant % SUBGROUP_OPERATION_COUNT;
    if (node->type->base == TYPE_UINT && (operation == SUBGROUP_MINIMUM || operation == SUBGROUP_MAXIMUM))
        operation += SUBGROUP_UNSIGNED_MINIMUM - SUBGROUP_MINIMUM;
    return subgroup_reduce(b, operation, subgroup_span(b, node->variant / SUBGROUP_OPERATION_COUNT, cluster_size), x);
}

static ir_value one_component(struct ir_builder *b, const struct node *node, ir_value x, ir_value second)
{
    if (node->operation == BUILTIN_SUBGROUP_REDUCE)
        return reduce(b, node, x, second);
    if (node->operation == BUILTIN_QUAD_SWAP)
        return subgroup_shuffle(b, SUBGROUP_FROM_XOR, x, ir_int(b, node->variant));
    return subgroup_shuffle(b, node->variant, x, second);
}

const ir_value *glsl_emit_subgroup(struct emitter *e, const struct node *node)
{
    struct ir_builder *b = e->b;
    ir_value *result = glsl_new_values(e, 4);
    const ir_value *x = node->count ? glsl_emit_expression(e, node->operands[0]) : result;
    ir_value second = node->count > 1 ? *glsl_emit_expression(e, node->operands[1]) : IR_NONE;
    e->shader->uses_subgroups = true;
    switch (node->operation) {
    case BUILTIN_SUBGROUP_BARRIER: break;
    case BUILTIN_ELECT: *result = subgroup_elect(b); break;
    case BUILTIN_VOTE_ANY: *result = subgroup_vote(b, SUBGROUP_ANY, *x); break;
    case BUILTIN_VOTE_ALL: *result = subgroup_vote(b, SUBGROUP_ALL, *x); break;
    case BUILTIN_VOTE_EQUAL: *result = subgroup_all_equal(b, x, node->operands[0]->type->rows); break;
    case BUILTIN_BALLOT: give_ballot(b, node->type, subgroup_ballot(b, *x), result); break;
    case BUILTIN_BALLOT_BIT: *result = subgroup_ballot_bit(b, *x, second ? second : subgroup_invocation(b)); break;
    case BUILTIN_BALLOT_COUNT: *result = subgroup_ballot_count(b, node->variant, *x); break;
    case BUILTIN_BALLOT_FIND: *result = subgroup_ballot_find(b, *x, node->variant); break;
    default:
        for (unsigned i = 0; i < node->type->rows; i++)
            result[i] = one_component(b, node, x[i], second);
        break;
    }
    return result;
}
