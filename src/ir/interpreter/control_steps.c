/* Steps that look at the run and at its active lanes. Code is never run with no lane active: a step that leaves none
 * goes to the next place where some may wait. */
#include "ir/interpreter/row.h"

/* A step that gives one word to all lanes. */
#define UNIFORM(name, ...)                                            \
    STEP(name)                                                        \
    {                                                                 \
        row_fill(row_at(run, step->result), (uint32_t)(__VA_ARGS__)); \
        return step + 1;                                              \
    }

static uint32_t least_of_corners(const uint32_t *words)
{
    int32_t least = INT32_MAX;
    for (unsigned lane = 0; lane < IR_LANES; lane += 5)
        least = MIN(least, (int32_t)words[lane]);
    return (uint32_t)least;
}

/* clang-format off */
UNIFORM(constant, step->bits)
UNIFORM(batch, run->batch)
UNIFORM(any, -(row_lanes(run, step->x) != 0))
UNIFORM(all, -(row_lanes(run, step->x) == run->active))
UNIFORM(mask_to_bits, row_lanes(run, step->x))
UNIFORM(least_corner, least_of_corners(words_at(run, step->x)))
UNIFORM(predict, row_word(run, step->x) & 15)
UNIFORM(first_lane, row_word(run, step->x))
/* clang-format on */

STEP(arguments)
{
    uint64_t address = (uintptr_t)run->arguments;
    row_fill(row_at(run, step->result), (uint32_t)address);
    row_fill(row_at(run, step->result + IR_ROW_SIZE), (uint32_t)(address >> 32));
    return step + 1;
}

STEP(lane)
{
    for_each_vector (v)
        row_at(run, step->result)[v] = (row_vector)LANE_NUMBERS + v * LANES;
    return step + 1;
}

STEP(mask_from_bits)
{
    uint32_t bits = row_word(run, step->x);
    row_vector *result = row_at(run, step->result);
    for_each_vector (v)
        result[v] = row_mask(bits, v);
    return step + 1;
}

/* Calls */

STEP(call)
{
    ir_callee *callee = (ir_callee *)(uintptr_t)row_wide_word(run, step->y);
    callee((void *)(uintptr_t)row_wide_word(run, step->z), run->words, run->active);
    return step + 1;
}

STEP(call_result)
{
    const row_vector *words = (const row_vector *)run->words[step->bits];
    for_each_vector (v)
        row_at(run, step->result)[v] = words[v] & row_mask(run->active, v);
    return step + 1;
}

/* Constructs */

static ALWAYS_INLINE struct waiting *waiting_at(struct run *run, uint32_t row)
{
    return (struct waiting *)words_at(run, row);
}

/* The barrier keeps this a branch, which the CPU predicts, rather than a choice that every later step waits for. */
static ALWAYS_INLINE const struct step *go_on_with(const struct step *step, struct run *run, uint32_t lanes)
{
    run->active = lanes;
    if (lanes)
        return step + 1;
    __asm__ volatile("");
    return step + step->idle;
}

static const struct step *stop(const struct step *next, struct run *run, enum ir_outcome outcome)
{
    run->next = next;
    run->outcome = outcome;
    return NULL;
}

STEP(open_if)
{
    uint32_t entering = row_lanes(run, step->x);
    *waiting_at(run, step->result) = (struct waiting){0, run->active & ~entering};
    return go_on_with(step, run, entering);
}

STEP(open_loop_or_block)
{
    *waiting_at(run, step->result) = (struct waiting){0, 0};
    return step + 1;
}

STEP(open_else)
{
    struct waiting *waiting = waiting_at(run, step->x);
    uint32_t entering = waiting->at_else;
    *waiting = (struct waiting){run->active, 0};
    return go_on_with(step, run, entering);
}

STEP(end)
{
    const struct waiting *waiting = waiting_at(run, step->x);
    return go_on_with(step, run, run->active | waiting->at_end | waiting->at_else);
}

STEP(repeat)
{
    if (!run->active)
        return end(step, run);
    if (LIKELY((run->budget += step->back - 1) > 0))
        return step + step->back;
    run->budget = IR_LOOP_BUDGET;
    return stop(step + step->back, run, IR_PAUSED);
}

STEP(leave)
{
    waiting_at(run, step->x)->at_end |= run->active;
    return go_on_with(step, run, 0);
}

STEP(leave_if)
{
    uint32_t leaving = row_lanes(run, step->x);
    waiting_at(run, step->result)->at_end |= leaving;
    return go_on_with(step, run, run->active & ~leaving);
}

STEP(yield)
{
    return stop(step + 1, run, IR_YIELDED);
}

/* `y` says whether it narrows. */
STEP(gate)
{
    uint32_t lanes = row_lanes(run, step->x);
    return go_on_with(step, run, step->y || !lanes ? lanes : run->active);
}

STEP(next_batch)
{
    run->active = ALL_LANES;
    return ++run->batch < run->end_batch ? step + step->back : stop(NULL, run, IR_FINISHED);
}

step_function *VECTOR_NAME(choose_control_step)(unsigned op, UNUSED const struct ir_instruction *code,
                                                UNUSED const struct ir_instruction *instruction)
{
    static step_function *const functions[] = {
        [IR_OP_CONSTANT] = constant,
        [IR_OP_ARGUMENTS] = arguments,
        [IR_OP_BATCH] = batch,
        [IR_OP_LANE] = lane,
        [IR_OP_MASK_FROM_BITS] = mask_from_bits,
        [IR_OP_ANY] = any,
        [IR_OP_ALL] = all,
        [IR_OP_MASK_TO_BITS] = mask_to_bits,
        [IR_OP_LEAST_CORNER] = least_corner,
        [IR_OP_PREDICT] = predict,
        [IR_OP_FIRST_LANE] = first_lane,
        [IR_OP_CALL] = call,
        [IR_OP_RESULT] = call_result,
        [IR_OP_IF] = open_if,
        [IR_OP_LOOP] = open_loop_or_block,
        [IR_OP_BLOCK] = open_loop_or_block,
        [IR_OP_ELSE] = open_else,
        [IR_OP_END] = end,
        [IR_OP_LEAVE] = leave,
        [IR_OP_YIELD] = yield,
        [IR_OP_GATE] = gate,
        [HELPER_LEAVE_IF] = leave_if,
        [HELPER_REPEAT] = repeat,
        [HELPER_NEXT_BATCH] = next_batch,
    };
    return functions[op];
}
