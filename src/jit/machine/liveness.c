/* Finds where each value starts and ends, and where it is next used, in the order of the code. A value that comes from
 * outside a loop lasts until the end of it, unless it can be fetched again or the loop sets it anew. */
#include "jit/machine/program.h"

#define FAR_AWAY (1u << 30)

static void find_starts(struct machine_program *program)
{
    uint32_t loop = 0;
    array_push_in(&program->arena, &program->loops, (struct machine_loop){.end = program->code.count});
    for (uint32_t place = 0; place < program->code.count; place++) {
        struct machine_instruction *instruction = &program->code.items[place];
        struct machine_register *result = &program->values.items[instruction->result];
        if (!result->start)
            result->start = result->end = place;
        if (instruction->kind == MACHINE_LOOP) {
            array_push_in(&program->arena, &program->loops, (struct machine_loop){place, .outer = loop});
            instruction->immediate = (int32_t)(loop = program->loops.count - 1);
        } else if (instruction->kind == MACHINE_REPEAT) {
            instruction->immediate = (int32_t)loop;
            program->loops.items[loop].end = place;
            loop = program->loops.items[loop].outer;
        }
    }
}

/* Gives the place of the use after this one. */
static inline uint32_t note_use(const struct machine_loop *loops, uint32_t loop, struct machine_register *value,
                                uint32_t place)
{
    uint32_t next = value->next_use ? value->next_use : FAR_AWAY;
    value->next_use = place;
    value->end = MAX(value->end, place);
    if (value->home != HOME_SLOT || value->start >= loops[loop].start)
        return next;
    next = MIN(next, loops[loop].end + (place - loops[loop].start));
    while (value->start < loops[loops[loop].outer].start)
        loop = loops[loop].outer;
    value->end = MAX(value->end, loops[loop].end);
    return next;
}

static void note_sources(struct machine_program *program, uint32_t place, uint32_t loop, uint32_t *carried_by)
{
    struct machine_instruction *instruction = &program->code.items[place];
    struct machine_register *values = program->values.items;
    bool has_base = false;
    for (unsigned role = 0; role < ROLE_COUNT; role++) {
        machine_value source = instruction->sources[role];
        if (source <= MACHINE_POOL)
            continue;
        /* The allocator reads these in the opposite order, so that a value named twice ends up with the first answer.
         */
        instruction->next_uses[role] = note_use(program->loops.items, loop, &values[source], place);
        if (values[source].end == place || (loop && carried_by[source] == loop))
            instruction->last_uses |= BIT(role);
        carried_by[source] = 0;
        has_base |= values[source].base > MACHINE_POOL;
    }
    for (unsigned role = 0; has_base && role < ROLE_COUNT; role++) {
        for (machine_value base = values[instruction->sources[role]].base; base > MACHINE_POOL;
             base = values[base].base) {
            note_use(program->loops.items, loop, &values[base], place);
            carried_by[base] = 0;
        }
    }
}

static void find_ends(struct machine_program *program)
{
    uint32_t *carried_by = arena_new_array(&program->arena, uint32_t, program->values.count), loop = 0;
    for (uint32_t place = program->code.count; place--;) {
        const struct machine_instruction *instruction = &program->code.items[place];
        if (instruction->kind == MACHINE_REPEAT)
            loop = (uint32_t)instruction->immediate;
        else if (instruction->kind == MACHINE_LOOP)
            loop = program->loops.items[loop].outer;
        struct machine_register *result = &program->values.items[instruction->result];
        if (result->is_variable) {
            uint32_t next_use = result->next_use;
            note_use(program->loops.items, loop, result, place);
            result->next_use = next_use ? next_use : place + 1;
        }
        if (instruction->kind == MACHINE_CARRY)
            carried_by[instruction->result] = loop;
        note_sources(program, place, loop, carried_by);
    }
}

static void find_pressure(struct machine_program *program)
{
    int32_t(*changes)[CLASS_COUNT] = arena_alloc(&program->arena, (program->code.count + 1) * sizeof(*changes));
    array_for_each (value, &program->values) {
        if (value->home == HOME_SLOT) {
            changes[value->start][value->class]++;
            changes[value->end][value->class]--;
        }
    }
    uint32_t alive[CLASS_COUNT] = {0};
    struct machine_loop *loops = program->loops.items, *loop = loops;
    for (uint32_t place = 0; place < program->code.count; place++) {
        const struct machine_instruction *instruction = &program->code.items[place];
        if (instruction->kind == MACHINE_LOOP)
            loop = &loops[instruction->immediate];
        loop->has_call |= instruction->kind == MACHINE_CALL || instruction->kind == MACHINE_YIELD;
        for (unsigned class = 0; class < CLASS_COUNT; class ++) {
            alive[class] += changes[place][class];
            loop->pressure[class] = MAX(loop->pressure[class], alive[class]);
        }
        if (instruction->kind != MACHINE_REPEAT)
            continue;
        struct machine_loop *outer = &loops[loop->outer];
        for (unsigned class = 0; class < CLASS_COUNT; class ++)
            outer->pressure[class] = MAX(outer->pressure[class], loop->pressure[class]);
        outer->has_call |= loop->has_call;
        loop = outer;
    }
}

void machine_find_liveness(struct machine_program *program)
{
    find_starts(program);
    find_ends(program);
    find_pressure(program);
}
