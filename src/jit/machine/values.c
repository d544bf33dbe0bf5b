/* Makes virtual registers and constants, and appends machine instructions. */
#include <string.h>

#include "jit/machine/lower.h"

#define MAX_SCRATCH_SIZE (1u << 30)
#define MAX_TABLES_SEARCHED 32

int32_t machine_reserve_scratch(struct machine_program *program, uint64_t size)
{
    uint64_t offset = ALIGN_UP(program->scratch_size, MIN(size, 64));
    if (offset + size > MAX_SCRATCH_SIZE)
        longjmp(*program->arena.on_failure, 1);
    program->scratch_size = (uint32_t)(offset + size);
    return (int32_t)offset;
}

inline machine_value machine_add_value(struct machine_program *program, struct machine_register value)
{
    array_push_in(&program->arena, &program->values, value);
    return program->values.count - 1;
}

machine_value lower_new(struct lowering *l, enum machine_class class)
{
    return machine_add_value(l->program, (struct machine_register){class, .home = HOME_SLOT});
}

machine_value lower_new_variable(struct lowering *l, enum machine_class class)
{
    return machine_add_value(l->program, (struct machine_register){class, .is_variable = true});
}

machine_value lower_variable_from(struct lowering *l, machine_value first)
{
    machine_value variable = lower_new_variable(l, lower_register(l, first)->class);
    lower_copy(l, MACHINE_COPY, variable, first);
    return variable;
}

machine_value lower_in_memory(struct lowering *l, enum machine_class class, machine_value base, int32_t displacement,
                              bool is_word)
{
    return machine_add_value(
        l->program, (struct machine_register){class, HOME_MEMORY, is_word, .base = base, .displacement = displacement});
}

machine_value lower_immediate(struct lowering *l, uint64_t value)
{
    return machine_add_value(l->program, (struct machine_register){CLASS_SCALAR, HOME_IMMEDIATE, .immediate = value});
}

/* `count` is a power of two, and the words are aligned to it. */
static int32_t add_to_pool(struct lowering *l, const uint32_t *words, unsigned count)
{
    struct machine_program *program = l->program;
    while (program->pool.count & (count - 1))
        array_push_in(&program->arena, &program->pool, 0);
    for (unsigned i = 0; i < count; i++)
        array_push_in(&program->arena, &program->pool, words[i]);
    return (int32_t)((program->pool.count - count) * sizeof(uint32_t));
}

int32_t lower_reserve_pool(struct lowering *l, uint32_t count)
{
    static const uint32_t zeros[IR_LANES];
    int32_t offset = add_to_pool(l, zeros, IR_LANES);
    for (uint32_t done = IR_LANES; done < count; done += IR_LANES)
        add_to_pool(l, zeros, IR_LANES);
    return offset;
}

machine_value lower_splat(struct lowering *l, uint32_t word)
{
    if (!word)
        return l->zero ? l->zero
                       : (l->zero = machine_add_value(l->program,
                                                      (struct machine_register){CLASS_VECTOR, .home = HOME_IMMEDIATE}));
    machine_value *cached = &l->constants[word * 0x9e3779b1u / (BIT64(32) / CONSTANT_CACHE_SIZE)];
    if (!*cached || l->program->values.items[*cached].immediate != word) {
        const uint32_t words[] = {word, word, word, word, word, word, word, word};
        unsigned count = l->target->splat_words;
        *cached = lower_in_memory(l, CLASS_VECTOR, MACHINE_POOL, add_to_pool(l, words, count), count == 1);
        lower_register(l, *cached)->immediate = word;
        lower_register(l, *cached)->repeats = true;
    }
    return *cached;
}

machine_value lower_mask_constant(struct lowering *l, bool value)
{
    uint32_t word = value ? UINT32_MAX : 0;
    return lower_mask_class(l) == CLASS_MASK
               ? lower_in_memory(l, CLASS_MASK, MACHINE_POOL, add_to_pool(l, &word, 1), false)
               : lower_splat(l, word);
}

machine_value lower_table(struct lowering *l, const uint32_t words[IR_LANES], bool sliced)
{
    size_t size = IR_LANES * sizeof(*words);
    sliced = sliced && l->lanes < IR_LANES && memcmp(words, words + IR_LANES / 2, size / 2) != 0;
    machine_value base = sliced ? l->slice_tables : MACHINE_POOL;
    for (uint32_t i = 0; i < MIN(l->tables.count, MAX_TABLES_SEARCHED); i++) {
        const struct machine_register *table = &l->program->values.items[l->tables.items[i]];
        if (table->base == base && memcmp((char *)l->program->pool.items + table->displacement, words, size) == 0)
            return l->tables.items[i];
    }
    machine_value table = lower_in_memory(l, CLASS_VECTOR, base, add_to_pool(l, words, IR_LANES), false);
    lower_register(l, table)->repeats = memcmp(words, words + 4, size - 4 * sizeof(*words)) == 0;
    array_push_in(&l->program->arena, &l->tables, table);
    return table;
}

machine_value lower_quad_table(struct lowering *l, const uint32_t words[4])
{
    uint32_t repeated[IR_LANES];
    for (unsigned lane = 0; lane < IR_LANES; lane++)
        repeated[lane] = words[lane % 4];
    return lower_table(l, repeated, false);
}

struct machine_instruction *lower_add(struct lowering *l, enum machine_kind kind, unsigned opcode)
{
    struct machine_program *program = l->program;
    array_push_in(&program->arena, &program->code,
                  (struct machine_instruction){kind, opcode, .length = l->length, .is_rare = l->rare_depth > 0});
    return lower_last(l);
}

machine_value lower_op(struct lowering *l, enum machine_class class, unsigned opcode, machine_value left,
                       machine_value right, int32_t immediate)
{
    struct machine_instruction *instruction = lower_add(l, MACHINE_PLAIN, opcode);
    instruction->sources[LEFT] = left;
    instruction->sources[RIGHT] = right;
    instruction->immediate = immediate;
    return instruction->result = lower_new(l, class);
}

machine_value lower_vector_op(struct lowering *l, unsigned opcode, machine_value left, machine_value right)
{
    return lower_op(l, CLASS_VECTOR, opcode, left, right, 0);
}

machine_value lower_tied_op(struct lowering *l, enum machine_class class, unsigned opcode, machine_value tied,
                            machine_value right, int32_t immediate)
{
    machine_value result = lower_op(l, class, opcode, 0, right, immediate);
    lower_last(l)->sources[TIED] = tied;
    return result;
}

static struct machine_instruction *add_access(struct lowering *l, unsigned opcode, struct lower_address address)
{
    struct machine_instruction *instruction = lower_add(l, MACHINE_PLAIN, opcode);
    instruction->has_address = true;
    instruction->sources[RIGHT] = address.base;
    const struct machine_register *index = &l->program->values.items[address.index];
    if (index->home == HOME_IMMEDIATE && index->class == CLASS_SCALAR && index->immediate < BIT(24) &&
        address.displacement < 1 << 30)
        address.displacement += (int32_t)index->immediate << address.shift;
    else
        instruction->sources[INDEX] = address.index;
    instruction->shift = address.shift;
    instruction->displacement = address.displacement;
    return instruction;
}

machine_value lower_load_op(struct lowering *l, enum machine_class class, unsigned opcode, struct lower_address address)
{
    struct machine_instruction *instruction = add_access(l, opcode, address);
    return instruction->result = lower_new(l, class);
}

machine_value lower_address_of(struct lowering *l, struct lower_address address)
{
    machine_value pointer = lower_load_op(l, CLASS_SCALAR, l->select->address_opcode, address);
    lower_last(l)->wide = true;
    return pointer;
}

void lower_store_op(struct lowering *l, unsigned opcode, struct lower_address address, machine_value value,
                    machine_value mask)
{
    struct machine_instruction *instruction = add_access(l, opcode, address);
    instruction->sources[TIED] = value;
    instruction->sources[MASK] = mask;
}

static void set_unit(struct lowering *l, enum lower_unit unit)
{
    lower_last(l)->wide = unit == UNIT_WIDE;
    lower_last(l)->length = unit == UNIT_QUAD ? 0 : l->length;
}

machine_value lower_load(struct lowering *l, enum lower_unit unit, struct lower_address address)
{
    enum machine_class class = unit == UNIT_WORD || unit == UNIT_WIDE ? CLASS_SCALAR : CLASS_VECTOR;
    machine_value result = lower_load_op(l, class, l->select->load_opcodes[unit], address);
    set_unit(l, unit);
    return result;
}

void lower_store(struct lowering *l, enum lower_unit unit, struct lower_address address, machine_value value)
{
    lower_store_op(l, l->select->store_opcodes[unit], address, value, 0);
    set_unit(l, unit);
}

void lower_copy(struct lowering *l, enum machine_kind kind, machine_value to, machine_value from)
{
    struct machine_instruction *instruction = lower_add(l, kind, 0);
    instruction->result = to;
    instruction->sources[RIGHT] = from;
    struct machine_register *values = l->program->values.items;
    if (!values[from].hint && !values[from].is_variable && values[from].home == HOME_SLOT)
        values[from].hint = values[to].hint ? values[to].hint : to;
}

void lower_jump(struct lowering *l, enum machine_condition condition, uint32_t label)
{
    struct machine_instruction *instruction = lower_add(l, MACHINE_JUMP, 0);
    instruction->variant = condition;
    instruction->immediate = (int32_t)label;
}

void lower_label(struct lowering *l, uint32_t label)
{
    lower_add(l, MACHINE_LABEL, 0)->immediate = (int32_t)label;
}

void lower_repeat(struct lowering *l, enum machine_condition condition)
{
    lower_add(l, MACHINE_REPEAT, 0)->variant = condition;
}
