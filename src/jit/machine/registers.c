/* When registers run out, the value whose next use is furthest away gives up its own. */
#include "jit/machine/registers.h"

/* Registers that a loop needs besides those of its own values, for what it fetches. */
static const uint8_t spare_registers[CLASS_COUNT] = {[CLASS_SCALAR] = 2, [CLASS_VECTOR] = 3, [CLASS_MASK] = 1};

#define for_each_held(class, reg, state)                    \
    for (unsigned class = 0; class < CLASS_COUNT; class ++) \
        for_each_bit (reg, (state)->used[class])

/* Homes */

static bool needs_whole_slot(const struct machine_register *value)
{
    return value->class == CLASS_VECTOR && !value->is_word;
}

struct machine_address registers_address(struct registers *r, machine_value base, int32_t displacement)
{
    int reg = base == MACHINE_SCRATCH ? r->program->target->scratch_register
              : base == MACHINE_POOL  ? POOL_REGISTER
                                      : (int)registers_fetch(r, base);
    return (struct machine_address){reg, displacement};
}

struct machine_address registers_home(struct registers *r, machine_value value)
{
    struct machine_register *v = &r->values[value];
    if (v->home == HOME_MEMORY)
        return registers_address(r, v->base, v->displacement);
    if (!v->displacement) {
        bool whole = needs_whole_slot(v);
        v->displacement = r->free_slots[whole].count
                              ? r->free_slots[whole].items[--r->free_slots[whole].count]
                              : machine_reserve_scratch(r->program, whole ? r->program->target->vector_size : 8);
    }
    return registers_address(r, MACHINE_SCRATCH, v->displacement);
}

void registers_copy(struct registers *r, unsigned reg, machine_value value)
{
    const struct machine_register *v = &r->values[value];
    if (v->in_register)
        r->write->move(r->code, v->class, reg, v->reg);
    else
        r->write->load(r, reg, value);
}

/* One value at a time */

void registers_assign(struct registers *r, machine_value value, unsigned reg, bool dirty)
{
    struct machine_register *v = &r->values[value];
    v->in_register = true;
    v->is_dead = false;
    v->reg = reg;
    r->state.holders[v->class][reg] = value;
    r->state.used[v->class] |= BIT(reg);
    r->state.dirty[v->class] |= (uint32_t)dirty << reg;
}

static void vacate(struct register_state *state, enum machine_class class, unsigned reg)
{
    state->holders[class][reg] = 0;
    state->used[class] &= ~BIT(reg);
    state->dirty[class] &= ~BIT(reg);
}

void registers_drop(struct registers *r, machine_value value)
{
    struct machine_register *v = &r->values[value];
    if (v->in_register)
        vacate(&r->state, v->class, v->reg);
    v->in_register = false;
}

void registers_kill(struct registers *r, machine_value value)
{
    struct machine_register *v = &r->values[value];
    registers_drop(r, value);
    v->is_dead = true;
    if (v->home == HOME_SLOT && v->displacement && v->end <= r->place) {
        array_push_in(&r->program->arena, &r->free_slots[needs_whole_slot(v)], v->displacement);
        v->displacement = 0;
    }
}

static void clean(struct registers *r, enum machine_class class, unsigned reg)
{
    if (r->state.dirty[class] & BIT(reg))
        r->write->store(r, reg, r->state.holders[class][reg]);
    r->state.dirty[class] &= ~BIT(reg);
}

static void evict(struct registers *r, enum machine_class class, unsigned reg)
{
    clean(r, class, reg);
    registers_drop(r, r->state.holders[class][reg]);
}

void registers_evict_all(struct registers *r)
{
    for_each_held (class, reg, &r->state)
        evict(r, class, reg);
}

void registers_reserve(struct registers *r, enum machine_class class, unsigned reg)
{
    if (r->state.used[class] & BIT(reg))
        evict(r, class, reg);
    r->locked[class] |= BIT(reg);
}

/* A value that needs no store counts as further away than it is. */
static unsigned choose_victim(struct registers *r, enum machine_class class)
{
    unsigned victim = 0;
    int64_t furthest = INT64_MIN;
    for_each_bit (reg, r->state.used[class] & ~r->locked[class]) {
        const struct machine_register *v = &r->values[r->state.holders[class][reg]];
        if (v->end < r->place) {
            registers_kill(r, r->state.holders[class][reg]);
            return reg;
        }
        int64_t distance = v->next_use > r->place ? v->next_use - r->place : 8;
        if (!(r->state.dirty[class] & BIT(reg)))
            distance = 2 * distance + 8;
        if (distance > furthest) {
            furthest = distance;
            victim = reg;
        }
    }
    evict(r, class, victim);
    return victim;
}

unsigned registers_find(struct registers *r, machine_value value)
{
    const struct machine_register *v = &r->values[value];
    uint32_t empty = r->available[v->class] & ~r->state.used[v->class] & ~r->locked[v->class];
    unsigned reg = r->values[v->hint ? v->hint : value].reg;
    if (!(v->hint || v->is_variable) || !(empty & BIT(reg)))
        reg = empty ? (unsigned)__builtin_ctz(empty) : choose_victim(r, v->class);
    r->locked[v->class] |= BIT(reg);
    return reg;
}

unsigned registers_fetch(struct registers *r, machine_value value)
{
    const struct machine_register *v = &r->values[value];
    if (!v->in_register) {
        /* A chain of pointers holds one register at a time. */
        uint32_t locked = r->locked[CLASS_SCALAR];
        if (v->home == HOME_MEMORY)
            registers_home(r, value);
        unsigned reg = registers_find(r, value);
        r->write->load(r, reg, value);
        registers_assign(r, value, reg, false);
        r->locked[CLASS_SCALAR] = locked;
    }
    r->locked[v->class] |= BIT(v->reg);
    return v->reg;
}

/* One instruction */

static bool is_last_use(const struct machine_instruction *instruction, machine_value value)
{
    for_each_bit (role, instruction->last_uses) {
        if (instruction->sources[role] == value)
            return true;
    }
    return false;
}

bool registers_can_overwrite(const struct registers *r, const struct machine_instruction *instruction,
                             machine_value value)
{
    return r->values[value].in_register && (value == instruction->result || is_last_use(instruction, value));
}

/* Their registers may then take the result. A slot is not given up yet, since the instruction may read it. */
static void drop_last_uses(struct registers *r, const struct machine_instruction *instruction)
{
    for_each_bit (role, instruction->last_uses) {
        const struct machine_register *value = &r->values[instruction->sources[role]];
        r->locked[value->class] &= ~((uint32_t)value->in_register << value->reg);
        registers_drop(r, instruction->sources[role]);
    }
}

void registers_finish(struct registers *r, const struct machine_instruction *instruction, unsigned result_register)
{
    for_each_bit (role, instruction->last_uses)
        registers_kill(r, instruction->sources[role]);
    for (unsigned role = 0; role < ROLE_COUNT; role++) {
        machine_value base = r->values[instruction->sources[role]].base;
        for (; base > MACHINE_POOL && r->values[base].end == r->place; base = r->values[base].base)
            registers_kill(r, base);
    }
    if (!instruction->result)
        return;
    registers_drop(r, instruction->result);
    if (r->values[instruction->result].end > r->place)
        registers_assign(r, instruction->result, result_register, true);
}

unsigned registers_take_over(struct registers *r, const struct machine_instruction *instruction, machine_value value)
{
    if (registers_can_overwrite(r, instruction, value))
        return r->values[value].reg;
    unsigned reg = registers_find(r, instruction->result);
    registers_copy(r, reg, value);
    return reg;
}

unsigned registers_place_result(struct registers *r, const struct machine_instruction *instruction)
{
    const struct machine_register *result = &r->values[instruction->result];
    if (result->in_register)
        return result->reg;
    drop_last_uses(r, instruction);
    return registers_find(r, instruction->result);
}

/* Where paths meet */

/* Best is a value that the loop never uses; then one that it only reads, which can stay in memory. */
static unsigned choose_for_loop(const struct registers *r, enum machine_class class, const struct machine_loop *loop)
{
    unsigned victim = MAX_REGISTERS;
    uint64_t best = 0;
    for_each_bit (reg, r->state.used[class]) {
        const struct machine_register *v = &r->values[r->state.holders[class][reg]];
        uint64_t score = v->next_use > loop->end ? UINT64_MAX
                         : v->is_variable        ? 0
                                                 : v->next_use + ((uint64_t)v->is_word << 32);
        if (score > best) {
            best = score;
            victim = reg;
        }
    }
    return victim;
}

void registers_prepare_loop(struct registers *r, const struct machine_loop *loop)
{
    for_each_held (class, reg, &r->state) {
        machine_value value = r->state.holders[class][reg];
        if (r->values[value].home != HOME_SLOT || r->values[value].end < r->place)
            registers_drop(r, value);
    }
    for (unsigned class = 0; class < CLASS_COUNT; class ++) {
        int excess = (int)(loop->pressure[class] + spare_registers[class]) - __builtin_popcount(r->available[class]);
        bool crowded = excess > 0 || loop->has_call;
        for (unsigned reg; excess > 0 && (reg = choose_for_loop(r, class, loop)) < MAX_REGISTERS; excess--)
            evict(r, class, reg);
        for_each_bit (reg, r->state.used[class]) {
            if (r->values[r->state.holders[class][reg]].is_variable)
                r->state.dirty[class] |= BIT(reg);
            else if (crowded)
                clean(r, class, reg);
        }
    }
}

void registers_trim(const struct registers *r, struct register_state *state)
{
    for_each_held (class, reg, state) {
        const struct machine_register *v = &r->values[state->holders[class][reg]];
        if (v->is_dead || v->end < r->place)
            vacate(state, class, reg);
    }
}

static unsigned find_in(const struct register_state *state, enum machine_class class, machine_value value,
                        unsigned guess)
{
    if (state->holders[class][guess] == value)
        return guess;
    for_each_bit (reg, state->used[class]) {
        if (state->holders[class][reg] == value)
            return reg;
    }
    return MAX_REGISTERS;
}

void registers_meet(const struct registers *r, struct register_state *state, const struct register_state *other)
{
    for_each_held (class, reg, state) {
        machine_value value = state->holders[class][reg];
        unsigned there = find_in(other, class, value, reg);
        if (r->values[value].home != HOME_SLOT && there != reg)
            vacate(state, class, reg);
        else if (there < MAX_REGISTERS && (other->dirty[class] & BIT(there)))
            state->dirty[class] |= BIT(reg);
    }
}

/* Stores first, then moves, then loads. A cycle of moves is broken through memory. */
static void reconcile_class(struct registers *r, enum machine_class class, struct register_state *from,
                            const struct register_state *to)
{
    uint8_t targets[MAX_REGISTERS];
    uint32_t moving = 0, filled = 0;
    for_each_bit (reg, from->used[class]) {
        machine_value value = from->holders[class][reg];
        unsigned target = targets[reg] = find_in(to, class, value, reg);
        bool stays_dirty = target < MAX_REGISTERS && (to->dirty[class] & BIT(target));
        if ((from->dirty[class] & BIT(reg)) && !stays_dirty)
            r->write->store(r, reg, value);
        if (target < MAX_REGISTERS) {
            filled |= BIT(target);
            moving |= (uint32_t)(target != reg) << reg;
        }
    }
    while (moving) {
        uint32_t before = moving;
        for_each_bit (reg, moving) {
            if (!(moving & BIT(targets[reg]))) {
                r->write->move(r->code, class, targets[reg], reg);
                moving &= ~BIT(reg);
            }
        }
        if (moving == before) {
            unsigned reg = __builtin_ctz(moving);
            if (r->values[from->holders[class][reg]].home == HOME_SLOT)
                r->write->store(r, reg, from->holders[class][reg]);
            filled &= ~BIT(targets[reg]);
            moving &= ~BIT(reg);
        }
    }
    for_each_bit (reg, to->used[class] & ~filled)
        r->write->load(r, reg, to->holders[class][reg]);
}

void registers_reconcile(struct registers *r, struct register_state from, const struct register_state *to)
{
    registers_trim(r, &from);
    for (unsigned class = 0; class < CLASS_COUNT; class ++)
        reconcile_class(r, class, &from, to);
}

void registers_adopt(struct registers *r, const struct register_state *state)
{
    for_each_held (class, reg, &r->state)
        r->values[r->state.holders[class][reg]].in_register = false;
    r->state = *state;
    for_each_held (class, reg, state)
        registers_assign(r, state->holders[class][reg], reg, false);
}
