#include "jit/x86/x86.h"

#include <stdatomic.h>

#include "jit/x86/machine.h"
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

/* On Zen 4, extracting the offsets and loading each lane takes three quarters of the time of a gather. */
static bool has_slow_gather(void)
{
#ifdef __x86_64__
    __builtin_cpu_init();
    return __builtin_cpu_is("amd");
#else
    return false;
#endif
}

static bool compile(struct x86_routine *routine, struct machine_program *program, const struct ir_function *function)
{
    machine_lower(program, function);
    machine_find_liveness(program);
    struct x86_code code = {.arena = &program->arena, .avx512 = program->avx512};
    if (!array_reserve_in(code.arena, &code.bytes,
                          BYTES_PER_INSTRUCTION * program->code.count + 4 * program->pool.count))
        return false;
    uint32_t run, resume;
    machine_emit(program, &code, &run, &resume);
    if (!code_memory_create(&routine->memory, code.bytes.items, code.bytes.count, function->name))
        return false;
    if (options_get()->debug & DEBUG_CODE)
        code_memory_dump(&routine->memory, function->name, "i386:x86-64", resume);
    routine->run = (x86_entry *)(routine->memory.start + run);
    routine->resume = (x86_entry *)(routine->memory.start + resume);
    routine->scratch_size = ALIGN_UP(program->scratch_size, 64);
    return true;
}

static bool compile_or_give_up(struct x86_routine *routine, struct machine_program *program,
                               const struct ir_function *function)
{
    jmp_buf on_failure;
    program->arena.on_failure = &on_failure;
    if (setjmp(on_failure))
        return false;
    return compile(routine, program, function);
}

bool x86_compile(struct x86_routine *routine, const struct ir_function *function, bool avx512)
{
    struct machine_program *program = atomic_exchange(&spare_program, NULL);
    if (!program && !(program = memory_alloc(sizeof(*program))))
        return false;
    *program = (struct machine_program){avx512, has_slow_gather(), .arena = program->arena};
    bool compiled = compile_or_give_up(routine, program, function);
    if (program->arena.used <= LARGEST_KEPT_ARENA) {
        arena_reset(&program->arena);
        program = atomic_exchange(&spare_program, program);
    }
    free_program(program);
    return compiled;
}
