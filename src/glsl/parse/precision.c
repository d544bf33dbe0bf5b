/* The precision at which each expression is worked out (GLSL ES 3.20 §4.7.3). One whose operands have none is left with
 * none, and so stays in 32 bits. */
#include <string.h>

#include "glsl/builtin/builtins.h"

static enum precision of_variable(const struct variable *variable)
{
    static const char medium[][16] = {"gl_FragColor", "gl_FragData", "gl_PointCoord"};
    for (size_t i = 0; variable->builtin && i < ARRAY_LENGTH(medium); i++) {
        if (!strcmp(variable->builtin->name, medium[i]))
            return PRECISION_MEDIUM;
    }
    return variable->builtin ? PRECISION_HIGH : variable->qualifiers.precision;
}

/* Those that work on bits, or on memory. */
static bool is_always_high(enum builtin operation)
{
    return (operation >= BUILTIN_BITCAST && operation <= BUILTIN_LDEXP && operation != BUILTIN_FMA) ||
           (operation >= BUILTIN_ADD_CARRY && operation <= BUILTIN_BITFIELD_REVERSE) ||
           (operation >= BUILTIN_PACK_NORMALIZED && operation <= BUILTIN_UNPACK_64) ||
           operation >= BUILTIN_FIRST_EFFECT;
}

static enum precision of_operands(const struct node *node)
{
    uint8_t highest = PRECISION_NONE;
    for (uint32_t i = 0; i < node->count; i++)
        highest = MAX(highest, node->operands[i]->precision);
    return highest;
}

static enum precision of_node(const struct node *node)
{
    switch (node->kind) {
    case NODE_VARIABLE: return node->variable ? of_variable(node->variable) : PRECISION_NONE;
    case NODE_FIELD: {
        enum precision declared = node->operands[0]->type->fields[node->field].qualifiers.precision;
        return declared ? declared : PRECISION_HIGH;
    }
    case NODE_INDEX:
    case NODE_ASSIGN: return node->operands[0]->precision;
    case NODE_TEXTURE: return node->type->base == TYPE_FLOAT ? node->operands[0]->precision : PRECISION_HIGH;
    case NODE_CALL: return node->function ? node->function->result_precision : PRECISION_NONE;
    case NODE_LENGTH: return PRECISION_HIGH;
    case NODE_BUILTIN: return is_always_high(node->operation) ? PRECISION_HIGH : of_operands(node);
    default: return of_operands(node);
    }
}

struct node *glsl_note_precision(const struct compiler *c, struct node *node)
{
    if (c->language.es && node->type && node->type->base != TYPE_BOOL)
        node->precision = (uint8_t)of_node(node);
    return node;
}
