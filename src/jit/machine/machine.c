#include "jit/machine/machine.h"

#include <stdatomic.h>

#include "util/options/options.h"

/* Enough for most routines, so that the buffer need not grow. */
#define BYTES_PER_INSTRUCTION 10

#define LARGEST_KEPT_ARENA (1 << 20)

/* Touching fresh pages takes longer than compiling, so one compilation leaves its memory to the next. */
static _Atomic(struct machine_program *) spare_program;

static void free_program(struct machine_program *program)
{
    if (program)
        arena_free(&program->arena);
    memory_free(program);
}

__attribute__((destructor)) static void free_spare_program(void)
{
    free_program(atomic_exchange(&spare_program, NULL));
}

/* Jumps are first taken to be short. If one cannot reach, all is done again. */
static bool compile(struct machine_routine *routine, struct machine_program *program,
                    const struct ir_function *function)
{
    struct machine_code code = {0};
    uint32_t run, resume;
    do {
        *program = (struct machine_program){program->target, program->debug, .arena = program->arena};
        machine_lower(program, function);
        machine_find_liveness(program);
        code = (struct machine_code){
            .arena = &program->arena, .lanes = program->target->lanes, .has_long_jumps = code.needs_long_jumps};
        if (!array_reserve_in(code.arena, &code.bytes,
                              BYTES_PER_INSTRUCTION * program->code.count + 4 * program->pool.count))
            return false;
        machine_emit(program, &code, &run, &resume);
    } while (code.needs_long_jumps && !code.has_long_jumps);
    if (code.needs_long_jumps ||
        !code_memory_create(&routine->memory, code.bytes.items, code.bytes.count, function->name))
        return false;
    if (program->debug & DEBUG_CODE)
        code_memory_dump(&routine->memory, function->name, program->target->architecture, resume);
    routine->run = (machine_entry *)(routine->memory.start + run);
    routine->resume = (machine_entry *)(routine->memory.start + resume);
    routine->scratch_size = ALIGN_UP(program->scratch_size, 64);
    return true;
}

static bool compile_or_give_up(struct machine_routine *routine, struct machine_program *program,
                               const struct ir_function *function)
{
    jmp_buf on_failure;
    program->arena.on_failure = &on_failure;
    if (setjmp(on_failure))
        return false;
    return compile(routine, program, function);
}

bool machine_compile(struct machine_routine *routine, const struct ir_function *function,
                     const struct machine_target *target, unsigned debug)
{
    struct machine_program *program = atomic_exchange(&spare_program, NULL);
    if (!program && !(program = memory_alloc(sizeof(*program))))
        return false;
    program->target = target;
    program->debug = debug;
    bool compiled = compile_or_give_up(routine, program, function);
    if (program->arena.used <= LARGEST_KEPT_ARENA) {
        arena_reset(&program->arena);
        program = atomic_exchange(&spare_program, program);
    }
    free_program(program);
    return compiled;
}
