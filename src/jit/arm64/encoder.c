#include "jit/arm64/encoder.h"

#define BRANCH 0x14000000u
#define BRANCH_IF 0x54000000u
#define MOVE_ZEROING 0xd2800000u
#define MOVE_KEEPING 0xf2800000u
#define MOVE_INVERTED_WORD 0x12800000u
/* In a load or store. */
#define SCALED_OFFSET BIT(24)
#define REGISTER_OFFSET 0x00206800u
#define WORD_REGISTER_OFFSET 0x00204800u
#define IS_LOAD BIT(22)
#define PAIR_OF_QUADS 0xad000000u

const struct arm64_row arm64_rows[ARM64_OPCODE_COUNT] = {{0},
#define X(name, bits, form, traits, text) {bits, FORM_##form, traits},
                                                         ARM64_OPCODES(X)
#undef X
};

void arm64_append(struct machine_code *code, uint32_t word)
{
    machine_append(code, &word, sizeof(word));
}

static uint32_t word_before(const struct machine_code *code, uint32_t end)
{
    uint32_t word;
    memcpy(&word, code->bytes.items + end - sizeof(word), sizeof(word));
    return word;
}

static void replace_word_before(struct machine_code *code, uint32_t end, uint32_t word)
{
    memcpy(code->bytes.items + end - sizeof(word), &word, sizeof(word));
}

static unsigned condition_code(enum machine_condition condition)
{
    static const uint8_t codes[] = {
        [WHEN_EQUAL] = 0, [WHEN_BELOW] = 3, [WHEN_BELOW_OR_EQUAL] = 9, [WHEN_LESS] = 11, [WHEN_LESS_OR_EQUAL] = 13};
    return codes[condition & ~1u] ^ (condition & 1);
}

/* Immediates */

bool arm64_fits_addition(uint64_t value)
{
    return value < BIT(12) || !(value & ~UINT64_C(0xfff000));
}

/* The bits at which runs of ones start. */
static uint32_t run_starts(uint32_t value)
{
    return value & ~(value << 1 | value >> 31);
}

bool arm64_fits_logic(uint32_t value)
{
    return __builtin_popcount(run_starts(value)) == 1;
}

static uint32_t bit_field(unsigned rotation, unsigned last, bool wide)
{
    return (uint32_t)wide << 22 | rotation << 16 | last << 10;
}

/* Instructions */

static uint32_t fields_of(struct arm64_instruction instruction, enum arm64_form form)
{
    uint32_t d = instruction.d, n = (uint32_t)instruction.n << 5, m = (uint32_t)instruction.m << 16;
    uint32_t immediate = instruction.immediate, top = instruction.wide ? 63 : 31;
    switch (form) {
    case FORM_DNM: return d | n | m;
    case FORM_DN: return d | n;
    case FORM_DM: return d | m;
    case FORM_NM: return n | m;
    case FORM_D: return d;
    case FORM_N: return n;
    case FORM_ADD_IMMEDIATE: return d | n | (immediate < BIT(12) ? immediate << 10 : BIT(22) | immediate >> 2);
    case FORM_LOGIC_IMMEDIATE:
        return d | n | bit_field(-__builtin_ctz(run_starts(immediate)) & 31, __builtin_popcount(immediate) - 1, false);
    case FORM_SHIFTED: return d | n | m | immediate << 10;
    case FORM_LEFT: return d | n | bit_field(-immediate & top, top - immediate, instruction.wide);
    case FORM_RIGHT: return d | n | bit_field(immediate, top, instruction.wide);
    /* The table has the bits for a count of zero. */
    case FORM_VECTOR_LEFT: return (d | n) + (immediate << 16);
    case FORM_VECTOR_RIGHT: return (d | n) - (immediate << 16);
    case FORM_CHOICE: return d | n | m | condition_code(immediate) << 12;
    case FORM_TRUTH: return d | condition_code(immediate ^ 1) << 12;
    case FORM_LANE: return d | n | immediate << 19;
    case FORM_LANE_MEMORY: return d | n | (immediate & 1) << 12 | (immediate & 2) << 29;
    default: return 0;
    }
}

void arm64_encode(struct machine_code *code, struct arm64_instruction instruction)
{
    const struct arm64_row *row = &arm64_rows[instruction.opcode];
    uint32_t size = !instruction.wide            ? 0
                    : row->traits & ARM64_SCALAR ? BIT(31)
                    : row->traits & ARM64_FLOAT  ? BIT(22)
                                                 : 0;
    /* A comparison's row has filled its field d. */
    if ((row->bits & 31) == 31)
        instruction.d = 0;
    arm64_append(code, (row->bits | size) + fields_of(instruction, row->form));
}

void arm64_move_immediate(struct machine_code *code, unsigned reg, uint64_t value)
{
    if (value >> 16 == UINT16_MAX) {
        arm64_append(code, MOVE_INVERTED_WORD | (uint32_t)(~value & UINT16_MAX) << 5 | reg);
        return;
    }
    uint32_t bits = MOVE_ZEROING;
    for (uint32_t part = 0; part < 4; part++) {
        uint32_t half = value >> 16 * part & UINT16_MAX;
        if (half || (!value && !part)) {
            arm64_append(code, bits | part << 21 | half << 5 | reg);
            bits = MOVE_KEEPING;
        }
    }
}

/* Addresses */

static void add_constant(struct machine_code *code, unsigned to, unsigned from, int32_t constant)
{
    uint32_t magnitude = constant < 0 ? -(uint32_t)constant : (uint32_t)constant;
    if (magnitude >= BIT(24)) {
        arm64_move_immediate(code, ARM64_SECOND_TEMPORARY, (uint64_t)(int64_t)constant);
        arm64_encode(code, (struct arm64_instruction){ARM64_ADD, to, from, ARM64_SECOND_TEMPORARY, .wide = true});
        return;
    }
    enum arm64_opcode opcode = constant < 0 ? ARM64_SUB_IMMEDIATE : ARM64_ADD_IMMEDIATE;
    uint32_t low = magnitude & 0xfff, high = magnitude - low;
    if (high)
        arm64_encode(code, (struct arm64_instruction){opcode, to, from, .wide = true, .immediate = high});
    if (low || !high)
        arm64_encode(code, (struct arm64_instruction){opcode, to, high ? to : from, .wide = true, .immediate = low});
}

void arm64_take_address(struct machine_code *code, unsigned reg, struct arm64_address address)
{
    if (address.index == ARM64_NO_INDEX) {
        add_constant(code, reg, address.base, address.displacement);
        return;
    }
    arm64_encode(code, (struct arm64_instruction){ARM64_ADD, reg, address.base, address.index, true, address.shift});
    if (address.displacement)
        add_constant(code, reg, reg, address.displacement);
}

/* Joins the access to the instruction before it, if that moved the 16 bytes before in the same way. */
static bool join_to_previous(struct machine_code *code, uint32_t word)
{
    uint32_t end = code->bytes.count, previous = end > code->entrance ? word_before(code, end) : 0;
    uint32_t first = previous & 31, second = word & 31, offset = previous >> 10 & 0xfff;
    if ((previous & ~31u) + BIT(10) != (word & ~31u) || offset >= 64 || ((word & IS_LOAD) && first == second))
        return false;
    replace_word_before(code, end, PAIR_OF_QUADS | (word & IS_LOAD) | offset << 15 | second << 10 | (previous & 0x3ff));
    return true;
}

void arm64_access(struct machine_code *code, enum arm64_opcode opcode, unsigned reg, struct arm64_address address)
{
    bool is_quad = opcode == ARM64_LDR_Q || opcode == ARM64_STR_Q;
    uint32_t bits = arm64_rows[opcode].bits | reg, scale = is_quad ? 4 : bits >> 30;
    int32_t offset = address.displacement;
    if (address.index != ARM64_NO_INDEX && !offset && (!address.shift || address.shift == scale)) {
        bits = (bits & ~SCALED_OFFSET) | (address.index_is_word ? WORD_REGISTER_OFFSET : REGISTER_OFFSET);
        arm64_append(code, bits | (uint32_t)address.index << 16 | (address.shift ? BIT(12) : 0) |
                               (uint32_t)address.base << 5);
        return;
    }
    /* The instruction takes what it can of the displacement. */
    bool is_scaled = !(offset & (BIT(scale) - 1)) && offset >= 0, is_short = offset >= -256 && offset < 256;
    offset = is_scaled ? offset & (int32_t)(BIT(12 + scale) - 1) : is_short ? offset : 0;
    address.displacement -= offset;
    if (address.displacement || address.index != ARM64_NO_INDEX) {
        arm64_take_address(code, ARM64_TEMPORARY, address);
        address.base = ARM64_TEMPORARY;
    }
    bits |= (uint32_t)address.base << 5;
    if (!is_scaled && offset)
        arm64_append(code, (bits & ~SCALED_OFFSET) | ((uint32_t)offset & 0x1ff) << 12);
    else if (bits |= (uint32_t)offset >> scale << 10, !is_quad || !join_to_previous(code, bits))
        arm64_append(code, bits);
}

/* Jumps. One with a condition reaches 1 MB, so a long one is its opposite, over a plain jump. */

uint32_t arm64_jump(struct machine_code *code, enum machine_condition condition)
{
    if (condition != WHEN_ALWAYS)
        arm64_append(code, BRANCH_IF | (code->has_long_jumps ? 2 << 5 | condition_code(condition ^ 1)
                                                             : condition_code(condition)));
    if (condition == WHEN_ALWAYS || code->has_long_jumps)
        arm64_append(code, BRANCH);
    return code->bytes.count;
}

void arm64_aim(struct machine_code *code, uint32_t end, uint32_t target)
{
    uint32_t word = word_before(code, end), width = word == BRANCH ? 26 : 19, shift = word == BRANCH ? 0 : 5;
    uint32_t distance = (uint32_t)(((int64_t)target - end) / 4 + 1);
    code->needs_long_jumps |= distance + BIT(width - 1) >= BIT(width);
    replace_word_before(code, end, word | (distance & (BIT(width) - 1)) << shift);
}
