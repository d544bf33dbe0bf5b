/* Gives x86 instructions their registers, and writes the code round them. TIED is the reg field, LEFT is vvvv and RIGHT
 * is r/m, which may be a value's home. */
#include "jit/machine/registers.h"
#include "jit/x86/select.h"

static enum x86_length length_of(const struct machine_code *code)
{
    return code->lanes == 16 ? X86_ZMM : X86_YMM;
}

static struct x86_address address_of(struct machine_address address)
{
    return (struct x86_address){(int8_t)(address.base == POOL_REGISTER ? X86_CODE_START : address.base),
                                X86_NO_REGISTER, .displacement = address.displacement};
}

/* Homes */

static const uint8_t move_opcodes[CLASS_COUNT] = {X86_MOV, X86_MOVUPS, X86_KMOV};

static void transfer(struct registers *r, enum x86_opcode opcode, unsigned reg, machine_value value)
{
    const struct machine_register *v = &r->values[value];
    struct x86_address home = address_of(registers_home(r, value));
    x86_encode(r->code,
               &(struct x86_instruction){opcode, length_of(r->code), .wide = v->class == CLASS_SCALAR && !v->is_word,
                                         .in_memory = true, .reg = reg, .address = home});
}

static void store(struct registers *r, unsigned reg, machine_value value)
{
    static const uint8_t opcodes[CLASS_COUNT] = {X86_MOV_STORE, X86_MOVUPS_STORE, X86_KMOV_STORE};
    const struct machine_register *v = &r->values[value];
    transfer(r, v->class == CLASS_VECTOR && v->is_word ? X86_MOVD_STORE : opcodes[v->class], reg, value);
}

static void load(struct registers *r, unsigned reg, machine_value value)
{
    const struct machine_register *v = &r->values[value];
    if (v->home != HOME_IMMEDIATE)
        transfer(r, v->class == CLASS_VECTOR && v->is_word ? X86_BROADCASTSS : move_opcodes[v->class], reg, value);
    else if (v->class == CLASS_SCALAR)
        x86_move_immediate(r->code, reg, v->immediate);
    else
        x86_encode(r->code, &(struct x86_instruction){X86_PXOR, X86_XMM, .reg = reg, .vvvv = reg, .rm = reg});
}

static void move(struct machine_code *code, enum machine_class class, unsigned to, unsigned from)
{
    x86_encode(code, &(struct x86_instruction){move_opcodes[class], length_of(code), .wide = class == CLASS_SCALAR,
                                               .reg = to, .rm = from});
}

/* Plain instructions */

/* It comes as LEFT * RIGHT + TIED. */
static void choose_fma_form(const struct registers *r, struct machine_instruction *instruction)
{
    const machine_value *sources = instruction->sources;
    if (!r->values[sources[LEFT]].in_register)
        machine_swap_roles(instruction, LEFT, RIGHT);
    if (registers_can_overwrite(r, instruction, sources[TIED]))
        return;
    if (registers_can_overwrite(r, instruction, sources[RIGHT])) {
        instruction->opcode = X86_FMADD213;
        machine_swap_roles(instruction, TIED, RIGHT);
    } else if (registers_can_overwrite(r, instruction, sources[LEFT]) && r->values[sources[TIED]].in_register) {
        instruction->opcode = X86_FMADD132;
        machine_swap_roles(instruction, TIED, LEFT);
    }
}

/* In the truth table, TIED is bit 2 of the row's number, LEFT bit 1 and RIGHT bit 0. */
static void swap_logic_roles(struct machine_instruction *instruction, enum machine_role one, enum machine_role other)
{
    unsigned table = 0, both = 4 >> one | 4 >> other;
    for (unsigned row = 0; row < 8; row++) {
        unsigned swapped = (row & both) == 0 || (row & both) == both ? row : row ^ both;
        table |= (instruction->immediate >> row & 1) << swapped;
    }
    instruction->immediate = (int32_t)table;
    machine_swap_roles(instruction, one, other);
}

static void choose_logic_form(const struct registers *r, struct machine_instruction *instruction)
{
    const machine_value *sources = instruction->sources;
    for (enum machine_role role = LEFT; role <= RIGHT; role++) {
        if (!registers_can_overwrite(r, instruction, sources[TIED]) &&
            (registers_can_overwrite(r, instruction, sources[role]) || !r->values[sources[role]].in_register))
            swap_logic_roles(instruction, TIED, role);
    }
    if (!r->values[sources[LEFT]].in_register)
        swap_logic_roles(instruction, LEFT, RIGHT);
}

static bool can_read_home(const struct registers *r, const struct machine_instruction *instruction, unsigned traits)
{
    const struct machine_register *value = &r->values[instruction->sources[RIGHT]];
    if (value->in_register || value->home == HOME_IMMEDIATE || (traits & X86_NO_MEMORY))
        return false;
    if (!value->is_word)
        return true;
    return !instruction->wide && (value->class == CLASS_SCALAR || (r->code->lanes == 16 && (traits & X86_BROADCASTS)));
}

static void place_sources(struct registers *r, const struct machine_instruction *instruction, unsigned traits,
                          struct x86_instruction *out)
{
    const machine_value *sources = instruction->sources;
    if (sources[LEFT])
        out->vvvv = registers_fetch(r, sources[LEFT]);
    if (sources[MASK])
        out->mask = registers_fetch(r, sources[MASK]);
    if (instruction->has_address) {
        out->in_memory = true;
        out->address = address_of(registers_address(r, sources[RIGHT], instruction->displacement));
        out->address.shift = instruction->shift;
        if (sources[INDEX])
            out->address.index = (int8_t)registers_fetch(r, sources[INDEX]);
    } else if (sources[RIGHT] && can_read_home(r, instruction, traits)) {
        const struct machine_register *value = &r->values[sources[RIGHT]];
        out->in_memory = true;
        out->address = address_of(registers_home(r, sources[RIGHT]));
        out->address.broadcast = value->class == CLASS_VECTOR && value->is_word;
    } else if (sources[RIGHT]) {
        out->rm = registers_fetch(r, sources[RIGHT]);
    }
}

/* The word that it expects has to be in RAX. */
static void write_swap(struct registers *r, const struct machine_instruction *instruction)
{
    registers_reserve(r, CLASS_SCALAR, RAX);
    struct x86_instruction out = {X86_CMPXCHG, .in_memory = true,
                                  .reg = registers_fetch(r, instruction->sources[LEFT])};
    out.address = address_of(registers_address(r, instruction->sources[RIGHT], 0));
    registers_copy(r, RAX, instruction->sources[TIED]);
    x86_encode(r->code, &out);
    registers_finish(r, instruction, 0);
}

static void write_instruction(struct registers *r, struct machine_instruction *instruction)
{
    const machine_value *sources = instruction->sources;
    switch (instruction->opcode) {
    case X86_CMPXCHG: write_swap(r, instruction); return;
    case X86_FMADD231: choose_fma_form(r, instruction); break;
    case X86_TERNLOG: choose_logic_form(r, instruction); break;
    default: break;
    }
    unsigned traits = x86_forms[instruction->opcode].traits, reg = 0;
    if ((traits & X86_COMMUTES) && !r->values[sources[LEFT]].in_register && r->values[sources[RIGHT]].in_register)
        machine_swap_roles(instruction, LEFT, RIGHT);

    struct x86_instruction out = {instruction->opcode, instruction->length,  instruction->variant,
                                  instruction->wide,   instruction->zeroing, .immediate = instruction->immediate};
    bool overwrites = sources[TIED] && instruction->result && !(traits & X86_REVERSED);
    if (sources[TIED] && !overwrites)
        out.reg = registers_fetch(r, sources[TIED]);
    place_sources(r, instruction, traits, &out);
    if (instruction->result) {
        reg = overwrites ? registers_take_over(r, instruction, sources[TIED]) : registers_place_result(r, instruction);
        bool in_rm = (traits & X86_REVERSED) || (traits & (X86_DIGIT | X86_LEGACY)) == (X86_DIGIT | X86_LEGACY);
        *(in_rm ? &out.rm : traits & X86_DIGIT ? &out.vvvv : &out.reg) = reg;
        /* With no sources, it is one of the idioms that give a constant. */
        if (!sources[RIGHT] && !in_rm)
            out.vvvv = out.rm = instruction->opcode == X86_KXNOR ? 0 : reg;
    }
    x86_encode(r->code, &out);
    registers_finish(r, instruction, reg);
}

/* Entering and leaving */

static void write_on_scratch(struct machine_code *code, enum x86_opcode opcode, int32_t offset, int32_t immediate)
{
    x86_encode(code, &(struct x86_instruction){opcode, .wide = opcode == X86_MOV_STORE, .in_memory = true, .reg = RAX,
                                               .address = {X86_SCRATCH, X86_NO_REGISTER, .displacement = offset},
                                               .immediate = immediate});
}

static void write_vzeroupper(struct machine_code *code)
{
    machine_append(code, (const uint8_t[]){0xc5, 0xf8, 0x77}, 3);
}

static void enter(struct machine_code *code, bool resumes)
{
    /* endbr64; push rbx, rbp, r12 to r15, and rax for alignment; mov rbx, rsi */
    static const uint8_t bytes[] = {0xf3, 0x0f, 0x1e, 0xfa, 0x53, 0x55, 0x41, 0x54, 0x41,
                                    0x55, 0x41, 0x56, 0x41, 0x57, 0x50, 0x48, 0x89, 0xf3};
    machine_append(code, bytes, sizeof(bytes));
    if (resumes)
        write_on_scratch(code, X86_JMP, SCRATCH_RESUME, 0);
}

static void write_return(struct machine_code *code, enum ir_outcome outcome)
{
    /* pop rcx for alignment, r15 to r12, rbp, rbx; ret */
    static const uint8_t bytes[] = {0x59, 0x41, 0x5f, 0x41, 0x5e, 0x41, 0x5d, 0x41, 0x5c, 0x5d, 0x5b, 0xc3};
    x86_move_immediate(code, RAX, outcome);
    write_vzeroupper(code);
    machine_append(code, bytes, sizeof(bytes));
}

static void leave(struct machine_code *code, enum ir_outcome outcome)
{
    if (outcome == IR_FINISHED) {
        write_return(code, outcome);
        return;
    }
    x86_encode(code, &(struct x86_instruction){X86_LEA, .wide = true, .in_memory = true, .reg = RAX,
                                               .address = {X86_CODE_START, .index = X86_NO_REGISTER}});
    uint32_t address_end = code->bytes.count;
    write_on_scratch(code, X86_MOV_STORE, SCRATCH_RESUME, 0);
    write_return(code, outcome);
    x86_patch(code, address_end, code->bytes.count);
}

static void call(struct machine_code *code)
{
    write_vzeroupper(code);
    x86_encode(code, &(struct x86_instruction){X86_CALL, .rm = X86_CALLEE});
}

static void fill_budget(struct machine_code *code)
{
    write_on_scratch(code, X86_MOV_IMMEDIATE, SCRATCH_BUDGET, IR_LOOP_BUDGET);
}

static void spend_budget(struct machine_code *code, uint32_t instructions)
{
    write_on_scratch(code, X86_SUB_IMMEDIATE, SCRATCH_BUDGET, (int32_t)instructions);
}

const struct machine_writer x86_writer = {
    write_instruction, load, store, move, enter, leave, call, fill_budget, spend_budget, x86_jump, x86_patch,
};
