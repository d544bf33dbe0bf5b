#include "jit/jit.h"

#include "ir/interpreter.h"
#include "util/memory.h"
#include "util/options/options.h"

struct jit_routine {
    struct ir_function *function;
    struct interpreter *interpreter;
};

struct jit_routine *jit_compile(struct ir_function *function)
{
    struct jit_routine *routine = function && ir_analyse(function) ? memory_alloc(sizeof(*routine)) : NULL;
    if (!routine) {
        ir_function_free(function);
        return NULL;
    }
    if (options_get()->debug & DEBUG_IR)
        ir_print(function);
    routine->function = function;
    routine->interpreter = interpreter_create(function);
    if (routine->interpreter)
        return routine;
    jit_free(routine);
    return NULL;
}

void jit_free(struct jit_routine *routine)
{
    if (!routine)
        return;
    memory_free(routine->interpreter);
    ir_function_free(routine->function);
    memory_free(routine);
}

unsigned jit_width(UNUSED const struct jit_routine *routine)
{
    return IR_LANES;
}

size_t jit_scratch_size(const struct jit_routine *routine)
{
    return interpreter_scratch_size(routine->interpreter);
}

static bool complete(const struct jit_routine *routine, void *scratch, enum ir_outcome outcome)
{
    while (outcome == IR_PAUSED)
        outcome = interpreter_resume(routine->interpreter, scratch);
    return outcome == IR_YIELDED;
}

bool jit_run(const struct jit_routine *routine, const void *arguments, void *scratch, uint32_t first, uint32_t end)
{
    return complete(routine, scratch, interpreter_run(routine->interpreter, arguments, scratch, first, end));
}

bool jit_resume(const struct jit_routine *routine, void *scratch)
{
    return complete(routine, scratch, IR_PAUSED);
}
