/* Subgroup operations, for both front ends.
 *
 * A subgroup is a quad, which every executor keeps together. So these give the same answers at any vector width. */
#pragma once

#include "ir/math_library.h"

#define SUBGROUP_SIZE 4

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
