/* Gives arm64 instructions their registers, and writes the code round them. */
#include "jit/arm64/select.h"
#include "jit/machine/registers.h"

/* Instructions that only this file writes. */
#define PUSH_FRAME 0xa9b67bfdu /* stp x29, x30, [sp, #-160]! */
#define POP_FRAME 0xa8ca7bfdu  /* ldp x29, x30, [sp], #160 */
#define STORE_PAIR 0xa9000000u
#define STORE_DOUBLE_PAIR 0x6d000000u
#define LOADS_PAIR BIT(22)
#define ADR 0x10000000u
#define ADRP 0x90000000u
#define CBNZ 0x35000000u

#define ENCODE(code, ...) arm64_encode(code, (struct arm64_instruction){.opcode = __VA_ARGS__})

static struct arm64_address address_of(struct machine_address address)
{
    return (struct arm64_address){address.base == POOL_REGISTER ? ARM64_POOL : address.base, ARM64_NO_INDEX,
                                  .displacement = address.displacement};
}

/* Homes */

static void load_word(struct machine_code *code, unsigned reg, struct arm64_address address, bool spreads)
{
    arm64_access(code, ARM64_LDR_S, reg, address);
    if (spreads)
        ENCODE(code, ARM64_DUP, reg, reg);
}

static void load(struct registers *r, unsigned reg, machine_value value)
{
    const struct machine_register *v = &r->values[value];
    if (v->home == HOME_IMMEDIATE && v->class == CLASS_SCALAR)
        arm64_move_immediate(r->code, reg, v->immediate);
    else if (v->home == HOME_IMMEDIATE)
        ENCODE(r->code, ARM64_ZERO, reg);
    else if (v->class == CLASS_VECTOR && v->is_word)
        load_word(r->code, reg, address_of(registers_home(r, value)), v->repeats);
    else
        arm64_access(r->code,
                     v->class == CLASS_VECTOR ? ARM64_LDR_Q
                     : v->is_word             ? ARM64_LDR
                                              : ARM64_LDR_X,
                     reg, address_of(registers_home(r, value)));
}

static void store(struct registers *r, unsigned reg, machine_value value)
{
    arm64_access(r->code, r->values[value].class == CLASS_VECTOR ? ARM64_STR_Q : ARM64_STR_X, reg,
                 address_of(registers_home(r, value)));
}

static void move(struct machine_code *code, enum machine_class class, unsigned to, unsigned from)
{
    ENCODE(code, class == CLASS_VECTOR ? ARM64_ORR_B : ARM64_MOV, to, from, from, .wide = true);
}

/* Plain instructions */

/* An exclusive store may fail for no reason, so it is tried until the word is seen to differ. */
static void write_swap(struct machine_code *code, unsigned address, unsigned expected, unsigned value)
{
    ENCODE(code, ARM64_LDAXR, ARM64_TEMPORARY, address);
    uint32_t start = code->bytes.count - 4;
    ENCODE(code, ARM64_CMP, .n = ARM64_TEMPORARY, .m = expected);
    uint32_t differs = arm64_jump(code, WHEN_NOT_EQUAL);
    ENCODE(code, ARM64_STLXR, value, address, ARM64_TEMPORARY);
    arm64_append(code, CBNZ | ARM64_TEMPORARY);
    arm64_aim(code, code->bytes.count, start);
    arm64_aim(code, differs, code->bytes.count);
}

static unsigned write_access(struct registers *r, const struct machine_instruction *instruction)
{
    const machine_value *sources = instruction->sources;
    unsigned reg = sources[TIED] ? registers_fetch(r, sources[TIED]) : 0;
    struct arm64_address address = address_of(registers_address(r, sources[RIGHT], instruction->displacement));
    if (sources[INDEX]) {
        address.index = (int)registers_fetch(r, sources[INDEX]);
        address.shift = instruction->shift;
        address.index_is_word = instruction->opcode == ARM64_LDR_S && instruction->variant;
    }
    if (instruction->result)
        reg = registers_place_result(r, instruction);
    switch (instruction->opcode) {
    case ARM64_ADDRESS: arm64_take_address(r->code, reg, address); break;
    case ARM64_SWAP: write_swap(r->code, address.base, reg, registers_fetch(r, sources[LEFT])); break;
    case ARM64_LOAD_SPLAT: load_word(r->code, reg, address, instruction->variant); break;
    case ARM64_LOAD_TABLE:
        for (reg = 32 - instruction->immediate; reg < 32; reg++, address.displacement += 16)
            arm64_access(r->code, ARM64_LDR_Q, reg, address);
        break;
    default: arm64_access(r->code, instruction->opcode, reg, address); break;
    }
    return reg;
}

/* It comes as TIED ? LEFT : RIGHT. The other forms overwrite a side, and take the mask last. A side that is the result
 * is the best to overwrite, since a variable then keeps its register. */
static void choose_blend_form(const struct registers *r, struct machine_instruction *instruction)
{
    const machine_value *sources = instruction->sources;
    if (sources[RIGHT] != instruction->result && registers_can_overwrite(r, instruction, sources[TIED]))
        return;
    bool keeps_true = !registers_can_overwrite(r, instruction, sources[RIGHT]) &&
                      (registers_can_overwrite(r, instruction, sources[LEFT]) || !r->values[sources[LEFT]].in_register);
    if (keeps_true)
        machine_swap_roles(instruction, LEFT, RIGHT);
    machine_swap_roles(instruction, TIED, RIGHT);
    instruction->opcode = keeps_true ? ARM64_BIF : ARM64_BIT;
}

static bool is_last_use(const struct machine_instruction *instruction, enum machine_role role)
{
    return instruction->last_uses & BIT(role);
}

static unsigned write_operation(struct registers *r, struct machine_instruction *instruction)
{
    const machine_value *sources = instruction->sources;
    if (instruction->opcode == ARM64_BSL)
        choose_blend_form(r, instruction);
    struct arm64_instruction out = {instruction->opcode, .wide = instruction->wide,
                                    .immediate = (uint32_t)instruction->immediate};
    if (sources[LEFT])
        out.n = registers_fetch(r, sources[LEFT]);
    else
        out.n = instruction->opcode == ARM64_TBL2 ? 30 : 28; /* see ARM64_LOAD_TABLE */
    if (sources[RIGHT])
        out.m = registers_fetch(r, sources[RIGHT]);
    /* Copying a word that has been spread is cheaper than spreading it again. */
    if (r->values[sources[TIED]].is_word && !is_last_use(instruction, TIED))
        registers_fetch(r, sources[TIED]);
    if (instruction->result)
        out.d =
            sources[TIED] ? registers_take_over(r, instruction, sources[TIED]) : registers_place_result(r, instruction);
    arm64_encode(r->code, out);
    return out.d;
}

static void write_instruction(struct registers *r, struct machine_instruction *instruction)
{
    unsigned reg = instruction->has_address ? write_access(r, instruction) : write_operation(r, instruction);
    registers_finish(r, instruction, reg);
}

/* Entering and leaving. Every place that a register can lead to has a landing pad for BTI. */

/* x19 to x28, and the low halves of v8 to v15, after the frame record. */
static void transfer_callers_registers(struct machine_code *code, uint32_t direction)
{
    for (uint32_t pair = 0; pair < 9; pair++) {
        uint32_t first = pair < 5 ? 19 + 2 * pair : 8 + 2 * (pair - 5),
                 bits = pair < 5 ? STORE_PAIR : STORE_DOUBLE_PAIR;
        arm64_append(code, bits | direction | (2 + 2 * pair) << 15 | (first + 1) << 10 | ARM64_STACK << 5 | first);
    }
}

static void write_relative(struct machine_code *code, uint32_t bits, unsigned reg, uint32_t distance)
{
    arm64_append(code, bits | (distance & 3) << 29 | (distance >> 2 & 0x7ffff) << 5 | reg);
}

static struct arm64_address in_scratch(int32_t offset)
{
    return (struct arm64_address){ARM64_SCRATCH, ARM64_NO_INDEX, .displacement = offset};
}

/* The pool starts a page, so ADRP finds it however large pages are. */
static void enter(struct machine_code *code, bool resumes)
{
    ENCODE(code, ARM64_BTI_CALL);
    arm64_append(code, PUSH_FRAME);
    ENCODE(code, ARM64_ADD_IMMEDIATE, ARM64_FRAME, ARM64_STACK, .wide = true);
    transfer_callers_registers(code, 0);
    move(code, CLASS_SCALAR, ARM64_SCRATCH, 1);
    write_relative(code, ADRP, ARM64_POOL, -(code->bytes.count >> 12));
    if (resumes) {
        arm64_access(code, ARM64_LDR_X, ARM64_TEMPORARY, in_scratch(SCRATCH_RESUME));
        ENCODE(code, ARM64_BR, .n = ARM64_TEMPORARY);
    }
}

static void leave(struct machine_code *code, enum ir_outcome outcome)
{
    enum { INSTRUCTIONS_TO_RESUME = 14 };
    if (outcome != IR_FINISHED) {
        write_relative(code, ADR, ARM64_TEMPORARY, 4 * INSTRUCTIONS_TO_RESUME);
        arm64_access(code, ARM64_STR_X, ARM64_TEMPORARY, in_scratch(SCRATCH_RESUME));
    }
    arm64_move_immediate(code, 0, outcome);
    transfer_callers_registers(code, LOADS_PAIR);
    arm64_append(code, POP_FRAME);
    ENCODE(code, ARM64_RET);
    if (outcome != IR_FINISHED)
        ENCODE(code, ARM64_BTI_JUMP);
}

static void call(struct machine_code *code)
{
    ENCODE(code, ARM64_BLR, .n = ARM64_CALLEE);
}

static void fill_budget(struct machine_code *code)
{
    arm64_move_immediate(code, ARM64_TEMPORARY, IR_LOOP_BUDGET);
    arm64_access(code, ARM64_STR, ARM64_TEMPORARY, in_scratch(SCRATCH_BUDGET));
}

/* Most operations of the IR are two instructions here. */
static void spend_budget(struct machine_code *code, uint32_t instructions)
{
    uint32_t cost = DIVIDE_UP(instructions, 2);
    cost = arm64_fits_addition(cost) ? cost : MIN(cost, IR_LOOP_BUDGET) & ~0xfffu;
    arm64_access(code, ARM64_LDR, ARM64_TEMPORARY, in_scratch(SCRATCH_BUDGET));
    ENCODE(code, ARM64_SUBS_IMMEDIATE, ARM64_TEMPORARY, ARM64_TEMPORARY, .immediate = cost);
    arm64_access(code, ARM64_STR, ARM64_TEMPORARY, in_scratch(SCRATCH_BUDGET));
}

const struct machine_writer arm64_writer = {
    write_instruction, load, store, move, enter, leave, call, fill_budget, spend_budget, arm64_jump, arm64_aim,
};
