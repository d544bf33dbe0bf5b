/* The optimiser's driver: replay, then compact, and again while that is likely to find more. */
#include "ir/builder.h"

#define MAX_ROUNDS 4

static uint32_t count_dynamic_indices(const struct ir_function *function)
{
    uint32_t count = 0;
    for (ir_value i = function->body_start; i < function->count; i++) {
        const struct ir_instruction *instruction = &function->code[i];
        if (instruction->op == IR_OP_GET_ELEMENT || instruction->op == IR_OP_SET_ELEMENT)
            count += function->code[instruction->operands[1]].op != IR_OP_CONSTANT;
    }
    return count;
}

struct ir_function *ir_optimise(struct ir_builder *b)
{
    struct ir_function *function = ir_compact(b);
    bool again = function && (function->traits & (IR_STORAGE | IR_OPENS));
    for (unsigned round = 0; again && round < MAX_ROUNDS; round++) {
        uint32_t dynamic_indices = count_dynamic_indices(function);
        b = ir_begin_sized(function->name, function->count + 64);
        bool unrolled = b && ir_replay(b, function, NULL, NULL);
        ir_function_free(function);
        function = b ? ir_compact(b) : NULL;
        /* Only a later round can promote an array whose indices became constant in this one. */
        again = function && dynamic_indices && (function->traits & IR_OF_ARRAY) &&
                (unrolled || count_dynamic_indices(function) < dynamic_indices);
    }
    return function;
}

struct ir_function *ir_finish(struct ir_builder *b)
{
    return !b ? NULL : b->bodies.count ? ir_lift(b) : ir_optimise(b);
}

bool ir_function_has_loop(const struct ir_function *function)
{
    return function->has_loop;
}

uint32_t ir_function_size(const struct ir_function *function)
{
    uint32_t size = function->count - function->body_start;
    for (uint32_t i = 0; i < function->procedure_count; i++)
        size += ir_function_size(function->procedures[i]);
    return size;
}

void ir_function_free(struct ir_function *function)
{
    if (!function)
        return;
    for (uint32_t i = 0; i < function->procedure_count; i++)
        ir_function_free(function->procedures[i]);
    memory_free(function->procedures);
    memory_free(function);
}
