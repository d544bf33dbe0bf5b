/* Picks an executor for each routine, and watches how long it runs. Executors pause whenever loops have done a fixed
 * amount of work, so a routine without loops pays nothing, and the clock is seldom read. */
#include "jit/jit.h"

#include <stdatomic.h>
#include <time.h>
#include <unistd.h>

#include "jit/targets.h"
#include "util/memory.h"

struct jit_routine {
    struct machine_routine native;
    struct ir_function *function; /* these two only if it is interpreted */
    struct interpreter *interpreter;
    unsigned width;
    atomic_bool timed_out;
};

/* A run's scratch memory. The clock starts at its first pause, and goes on across its yields. */
struct run {
    int64_t start;
    _Alignas(64) uint8_t scratch[]; /* the executor's */
};

static bool compile_native(struct jit_routine *routine, enum isa isa)
{
    const struct machine_target *target = jit_target(isa);
    if (!target || code_memory_is_refused() ||
        !machine_compile(&routine->native, routine->function, target, jit_choices(options_get()->debug)))
        return false;
    routine->width = target->lanes;
    ir_function_free(routine->function);
    routine->function = NULL;
    return true;
}

struct jit_routine *jit_compile_for(struct ir_function *function, enum isa isa)
{
    struct jit_routine *routine = function && ir_analyse(function) ? memory_alloc(sizeof(*routine)) : NULL;
    if (!routine) {
        ir_function_free(function);
        return NULL;
    }
    if (options_get()->debug & DEBUG_IR)
        ir_print(function);
    routine->function = function;
    routine->width = IR_LANES;
    if (compile_native(routine, isa))
        return routine;
    if (isa == ISA_PORTABLE || code_memory_is_refused())
        routine->interpreter = interpreter_create(function, isa);
    if (routine->interpreter)
        return routine;
    jit_free(routine);
    return NULL;
}

struct jit_routine *jit_compile(struct ir_function *function)
{
    return jit_compile_for(function, options_get()->isa);
}

void jit_free(struct jit_routine *routine)
{
    if (!routine)
        return;
    code_memory_free(&routine->native.memory);
    memory_free(routine->interpreter);
    ir_function_free(routine->function);
    memory_free(routine);
}

size_t jit_size(const struct jit_routine *routine)
{
    if (routine->interpreter)
        return interpreter_size(routine->interpreter);
    return ALIGN_UP(routine->native.memory.size, (size_t)sysconf(_SC_PAGESIZE));
}

bool jit_lookup_is_fast(void)
{
    const struct machine_target *target = jit_target(options_get()->isa);
    return target && target->has_fast_lookup && !code_memory_is_refused();
}

unsigned jit_width(const struct jit_routine *routine)
{
    return routine->width;
}

size_t jit_scratch_size(const struct jit_routine *routine)
{
    return sizeof(struct run) +
           (routine->interpreter ? interpreter_scratch_size(routine->interpreter) : routine->native.scratch_size);
}

bool jit_timed_out(const struct jit_routine *routine)
{
    return atomic_load_explicit(&routine->timed_out, memory_order_relaxed);
}

/* The thread's own time, so that being stopped or starved does not count. */
static int64_t milliseconds_used(void)
{
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (int64_t)time.tv_sec * 1000 + time.tv_nsec / 1000000;
}

static enum ir_outcome resume(const struct jit_routine *routine, struct run *run)
{
    return routine->interpreter ? interpreter_resume(run->scratch) : routine->native.resume(NULL, run->scratch, 0, 0);
}

bool jit_has_paused(const void *scratch)
{
    return ((const struct run *)scratch)->start != JIT_NOT_STARTED;
}

bool jit_has_time_left(int64_t *start)
{
    int64_t limit = options_get()->shader_timeout * INT64_C(1000), now = milliseconds_used();
    if (*start == JIT_NOT_STARTED)
        *start = now;
    return !limit || now - *start <= limit;
}

static bool has_time_left(const struct jit_routine *routine, struct run *run)
{
    if (!jit_has_time_left(&run->start))
        atomic_store(&((struct jit_routine *)routine)->timed_out, true);
    return !jit_timed_out(routine);
}

static inline bool complete(const struct jit_routine *routine, struct run *run, enum ir_outcome outcome)
{
    while (UNLIKELY(outcome == IR_PAUSED) && has_time_left(routine, run))
        outcome = resume(routine, run);
    return outcome == IR_YIELDED;
}

bool jit_run(const struct jit_routine *routine, const void *arguments, void *scratch, uint32_t first, uint32_t end)
{
    struct run *run = scratch;
    run->start = JIT_NOT_STARTED;
    if (UNLIKELY(first >= end || jit_timed_out(routine)))
        return false;
    return complete(routine, run,
                    routine->interpreter ? interpreter_run(routine->interpreter, arguments, run->scratch, first, end)
                                         : routine->native.run(arguments, run->scratch, first, end));
}

bool jit_resume(const struct jit_routine *routine, void *scratch)
{
    return !jit_timed_out(routine) && complete(routine, scratch, resume(routine, scratch));
}
