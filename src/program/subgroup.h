/* Subgroup operations, for both front ends.
 *
 * A subgroup is a quad, which every executor keeps together. So these give the same answers at any vector width.
 * A front end that calls them sets the shader's `uses_subgroups`. */
#pragma once

#include "ir/math_library.h"
#include "shader/shader.h"

enum subgroup_vote { SUBGROUP_ANY, SUBGROUP_ALL, SUBGROUP_ALL_EQUAL };

ir_value subgroup_invocation(struct ir_builder *b);
/* An IR_I32 with a bit for each invocation whose number compares so with this one's. */
ir_value subgroup_mask(struct ir_builder *b, enum compare compare);

/* These see only the active invocations. A ballot is an IR_I32 with a bit for each in which the condition holds. */
ir_value subgroup_ballot(struct ir_builder *b, ir_value condition);
ir_value subgroup_vote(struct ir_builder *b, enum subgroup_vote vote, ir_value condition);
ir_value subgroup_first_invocation(struct ir_builder *b);

/* x as another invocation has it. One that does not exist stands for the first of the quad. */
ir_value subgroup_read(struct ir_builder *b, ir_value x, ir_value invocation);

/* In a compute shader: how many subgroups a work group has, and which of them this is. */
ir_value subgroup_count(struct shader *shader, struct ir_builder *b);
ir_value subgroup_number(struct shader *shader, struct ir_builder *b);

/* True in the first active invocation. */
ir_value subgroup_elect(struct ir_builder *b);
/* Whether a vector is the same in all that are active. */
ir_value subgroup_all_equal(struct ir_builder *b, const ir_value *x, unsigned size);

/* What the operand of a shuffle does to this invocation's number. The first active one needs no operand. */
enum subgroup_source {
    SUBGROUP_FROM_INDEX,
    SUBGROUP_FROM_FIRST,
    SUBGROUP_FROM_XOR,
    SUBGROUP_FROM_BELOW,
    SUBGROUP_FROM_ABOVE,
};

ir_value subgroup_shuffle(struct ir_builder *b, enum subgroup_source source, ir_value x, ir_value operand);

/* In the order of SPIR-V's group operations. */
enum subgroup_span { SUBGROUP_WHOLE, SUBGROUP_INCLUSIVE, SUBGROUP_EXCLUSIVE, SUBGROUP_CLUSTER };

enum subgroup_operation {
    SUBGROUP_ADD,
    SUBGROUP_MULTIPLY,
    SUBGROUP_MINIMUM,
    SUBGROUP_MAXIMUM,
    SUBGROUP_UNSIGNED_MINIMUM, /* in the order of the two above */
    SUBGROUP_UNSIGNED_MAXIMUM,
    SUBGROUP_AND,
    SUBGROUP_OR,
    SUBGROUP_XOR,
    SUBGROUP_OPERATION_COUNT,
};

/* As a ballot. Only a cluster has a size. */
ir_value subgroup_span(struct ir_builder *b, enum subgroup_span span, ir_value cluster_size);
/* Over the active invocations of a span, from the lowest to the highest. */
ir_value subgroup_reduce(struct ir_builder *b, enum subgroup_operation operation, ir_value span, ir_value x);

ir_value subgroup_ballot_bit(struct ir_builder *b, ir_value ballot, ir_value invocation);
ir_value subgroup_ballot_count(struct ir_builder *b, enum subgroup_span span, ir_value ballot);
ir_value subgroup_ballot_find(struct ir_builder *b, ir_value ballot, bool highest);
