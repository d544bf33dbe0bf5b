/* Procedures: code that is built once and invoked from many places, for shaders that are too large to inline.
 *
 * A procedure's body is built in the same builder as its callers, at any point, and runs only where it is invoked. It
 * may use the values, variables and arrays that were made before every invocation, and may leave one block that is
 * round them all. Its parameters and results travel in all lanes, active or not, so derivatives work as they do in
 * inlined code. No procedure may invoke itself, even by way of others.
 *
 * An external is a function that is compiled by itself and chosen as the code runs: see jit/bundle.h. */
#pragma once

#include "ir/ir.h"

/* Choosing. A cost counts instructions, and the `work` that the front end says it has done. */

uint32_t ir_cost(const struct ir_builder *b, uint32_t work);
/* Whether a function that added `cost` when it was last inlined should be invoked from now on. */
bool ir_prefers_procedure(struct ir_builder *b, uint32_t cost, uint32_t work);
/* Whether inlining ran into the budget. Building again after ir_share_early then gives far less code. */
bool ir_outgrew_inlining(const struct ir_builder *b);
void ir_share_early(struct ir_builder *b);

/* Sharing. Calls with equal keys share a procedure. Constant arguments are built into it, unless that would take too
 * many copies. An argument may be IR_NONE. */

#define IR_MAX_SHARED_VALUES 8192 /* arguments, or results */

struct ir_shared;

/* NULL if the builder has failed. If `*is_new`, the caller must build the body, now or later. */
struct ir_shared *ir_share(struct ir_builder *b, const void *key, size_t key_size, const ir_value *arguments,
                           unsigned count, bool *is_new);
/* Gives a value for each argument. */
void ir_begin_shared(struct ir_builder *b, struct ir_shared *shared, ir_value *parameters);
void ir_end_shared(struct ir_builder *b, struct ir_shared *shared, const ir_value *results, unsigned count);
/* Each of the results arrives holding any value of its type. */
void ir_invoke_shared(struct ir_builder *b, const struct ir_shared *shared, const ir_value *arguments,
                      ir_value *results, unsigned count);

/* Whether some procedure invokes itself. */
bool ir_is_recursive(struct ir_builder *b);

/* Externals, which take and give words: IR_I32. */

/* `number` is uniform. The external sees `data` as its ir_arguments. It is `pure` as an abstract operation is. */
void ir_invoke_external(struct ir_builder *b, ir_value number, ir_value data, bool pure, const ir_value *arguments,
                        unsigned argument_count, ir_value *results, unsigned result_count);
/* Parameters are read before anything is invoked, and results are given after. */
ir_value ir_parameter(struct ir_builder *b, unsigned word);
void ir_return(struct ir_builder *b, unsigned word, ir_value value);
