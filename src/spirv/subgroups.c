/* The non-uniform group instructions of SPIR-V 1.3. After the result, each has a scope, and then its operands. */
#include "program/subgroup.h"
#include "spirv/module.h"

#define ANY_SCALAR (SCALARS_INTEGER | SCALARS_FLOAT | BIT(IR_MASK))

/* In the order of the instructions, from OpGroupNonUniformIAdd on. */
static const struct {
    uint8_t operation, scalars;
} reductions[] = {
    {SUBGROUP_ADD, SCALARS_INTEGER},
    {SUBGROUP_ADD, SCALARS_FLOAT},
    {SUBGROUP_MULTIPLY, SCALARS_INTEGER},
    {SUBGROUP_MULTIPLY, SCALARS_FLOAT},
    {SUBGROUP_MINIMUM, SCALARS_INTEGER},
    {SUBGROUP_UNSIGNED_MINIMUM, SCALARS_INTEGER},
    {SUBGROUP_MINIMUM, SCALARS_FLOAT},
    {SUBGROUP_MAXIMUM, SCALARS_INTEGER},
    {SUBGROUP_UNSIGNED_MAXIMUM, SCALARS_INTEGER},
    {SUBGROUP_MAXIMUM, SCALARS_FLOAT},
    {SUBGROUP_AND, SCALARS_INTEGER},
    {SUBGROUP_OR, SCALARS_INTEGER},
    {SUBGROUP_XOR, SCALARS_INTEGER},
    {SUBGROUP_AND, BIT(IR_MASK)},
    {SUBGROUP_OR, BIT(IR_MASK)},
    {SUBGROUP_XOR, BIT(IR_MASK)},
};
_Static_assert(ARRAY_LENGTH(reductions) == SpvOpGroupNonUniformLogicalXor + 1 - SpvOpGroupNonUniformIAdd,
               "a row for each instruction");

static ir_value word_operand(struct instruction in, unsigned index)
{
    return *spirv_operand(in, index, 1, IR_I32);
}

static const ir_value *vector_operand(struct instruction in, unsigned index, unsigned scalars, unsigned *size)
{
    const struct spirv_type *type = spirv_numeric_operand(in, index, scalars);
    spirv_require(in.module, type->parts <= 4, "a subgroup operation takes a scalar or a vector");
    *size = type->parts;
    return spirv_operand(in, index, type->parts, type->scalar);
}

static enum subgroup_span read_span(struct instruction in, enum subgroup_span last)
{
    spirv_require(in.module, spirv_word(in, 4) <= last, "the group operation is not supported");
    return (enum subgroup_span)in.words[4];
}

static void build_reduction(struct instruction in)
{
    struct ir_builder *b = in.module->b;
    unsigned row = in.op - SpvOpGroupNonUniformIAdd, size;
    enum subgroup_span span = read_span(in, SUBGROUP_CLUSTER);
    const ir_value *x = vector_operand(in, 5, reductions[row].scalars, &size);
    ir_value members = subgroup_span(b, span, span == SUBGROUP_CLUSTER ? word_operand(in, 6) : IR_NONE), parts[4];
    for (unsigned i = 0; i < size; i++)
        parts[i] = subgroup_reduce(b, reductions[row].operation, members, x[i]);
    spirv_give(in, parts, size);
}

static void build_shuffle(struct instruction in, enum subgroup_source source)
{
    struct ir_builder *b = in.module->b;
    unsigned size;
    const ir_value *x = vector_operand(in, 4, ANY_SCALAR, &size);
    ir_value operand = source == SUBGROUP_FROM_FIRST ? IR_NONE : word_operand(in, 5), parts[4];
    if (in.op == SpvOpGroupNonUniformQuadSwap)
        operand = ir_iadd(b, operand, ir_int(b, 1));
    for (unsigned i = 0; i < size; i++)
        parts[i] = subgroup_shuffle(b, source, x[i], operand);
    spirv_give(in, parts, size);
}

/* The first word of the result. */
static ir_value vote_or_ballot(struct instruction in)
{
    struct ir_builder *b = in.module->b;
    switch (in.op) {
    case SpvOpGroupNonUniformElect: return subgroup_elect(b);
    case SpvOpGroupNonUniformAll: return subgroup_vote(b, SUBGROUP_ALL, *spirv_operand(in, 4, 1, IR_MASK));
    case SpvOpGroupNonUniformAny: return subgroup_vote(b, SUBGROUP_ANY, *spirv_operand(in, 4, 1, IR_MASK));
    case SpvOpGroupNonUniformAllEqual: {
        unsigned size;
        const ir_value *x = vector_operand(in, 4, ANY_SCALAR, &size);
        return subgroup_all_equal(b, x, size);
    }
    case SpvOpGroupNonUniformBallot: return subgroup_ballot(b, *spirv_operand(in, 4, 1, IR_MASK));
    case SpvOpGroupNonUniformInverseBallot: return subgroup_ballot_bit(b, word_operand(in, 4), subgroup_invocation(b));
    case SpvOpGroupNonUniformBallotBitExtract: {
        ir_value ballot = word_operand(in, 4);
        return subgroup_ballot_bit(b, ballot, word_operand(in, 5));
    }
    case SpvOpGroupNonUniformBallotBitCount: {
        enum subgroup_span span = read_span(in, SUBGROUP_EXCLUSIVE);
        return subgroup_ballot_count(b, span, word_operand(in, 5));
    }
    default: return subgroup_ballot_find(b, word_operand(in, 4), in.op == SpvOpGroupNonUniformBallotFindMSB);
    }
}

bool spirv_build_subgroup(struct instruction in)
{
    if (in.op < SpvOpGroupNonUniformElect || in.op > SpvOpGroupNonUniformQuadSwap)
        return false;
    spirv_require(in.module, spirv_constant_word(in.module, spirv_word(in, 3)) == SpvScopeSubgroup,
                  "the scope of a group operation must be the subgroup");
    ir_value zero = ir_int(in.module->b, 0);
    switch (in.op) {
    case SpvOpGroupNonUniformBroadcast:
    case SpvOpGroupNonUniformShuffle:
    case SpvOpGroupNonUniformQuadBroadcast: build_shuffle(in, SUBGROUP_FROM_INDEX); break;
    case SpvOpGroupNonUniformBroadcastFirst: build_shuffle(in, SUBGROUP_FROM_FIRST); break;
    case SpvOpGroupNonUniformShuffleXor:
    case SpvOpGroupNonUniformQuadSwap: build_shuffle(in, SUBGROUP_FROM_XOR); break;
    case SpvOpGroupNonUniformShuffleUp: build_shuffle(in, SUBGROUP_FROM_BELOW); break;
    case SpvOpGroupNonUniformShuffleDown: build_shuffle(in, SUBGROUP_FROM_ABOVE); break;
    case SpvOpGroupNonUniformIAdd ... SpvOpGroupNonUniformLogicalXor: build_reduction(in); break;
    default: spirv_give(in, (ir_value[]){vote_or_ballot(in), zero, zero, zero}, 4); break;
    }
    return true;
}
