#include "jit/x86/x86.h"

#include "jit/x86/machine.h"

/* Enough for most routines, so that the buffer need not grow. */
#define BYTES_PER_INSTRUCTION 10

/* On Zen 5, sixteen loads and inserts take 3.5 ns, and a gather 5.5. Earlier Zens differ by more. */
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
    struct machine_program program = {.avx512 = avx512, .has_slow_gather = has_slow_gather()};
    bool compiled = compile_or_give_up(routine, &program, function);
    arena_free(&program.arena);
    return compiled;
}
