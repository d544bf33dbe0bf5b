#include "jit/x86/encoder.h"

#include <string.h>

#define LONGEST_INSTRUCTION 15

const struct x86_form x86_forms[X86_OPCODE_COUNT] = {{0},
#define X(name, mnemonic, ...) {__VA_ARGS__},
                                                     X86_OPCODES(X)
#undef X
};

/* What the three kinds of prefix all have to say. */
struct fields {
    unsigned prefix, map, w, length;
    unsigned reg, vvvv, index, base; /* `base` is also a register in r/m */
};

static unsigned prefix_code(unsigned prefix)
{
    return prefix == 0x66 ? 1 : prefix == 0xf3 ? 2 : prefix == 0xf2 ? 3 : 0;
}

static unsigned rex_bits(const struct fields *f)
{
    return (f->reg >> 3 & 1) << 2 | (f->index >> 3 & 1) << 1 | (f->base >> 3 & 1);
}

static uint8_t *legacy_prefix(uint8_t *out, const struct fields *f, unsigned traits)
{
    if (f->prefix)
        *out++ = f->prefix;
    unsigned rex = f->w << 3 | rex_bits(f);
    if (rex || (traits & X86_BYTE))
        *out++ = 0x40 | rex;
    if (f->map)
        *out++ = 0x0f;
    return out;
}

static uint8_t *vex_prefix(uint8_t *out, const struct fields *f)
{
    unsigned rex = rex_bits(f), last = (~f->vvvv & 15) << 3 | f->length << 2 | prefix_code(f->prefix);
    if (f->map == 1 && !f->w && !(rex & 3)) {
        *out++ = 0xc5;
        *out++ = (~rex & 4) << 5 | last;
    } else {
        *out++ = 0xc4;
        *out++ = (~rex & 7) << 5 | f->map;
        *out++ = f->w << 7 | last;
    }
    return out;
}

static uint8_t *evex_prefix(uint8_t *out, const struct fields *f, const struct x86_instruction *instruction)
{
    unsigned rex = rex_bits(f) | (f->base >> 4) << 1, high_vvvv = (f->vvvv | f->index) >> 4;
    bool broadcast = instruction->in_memory && instruction->address.broadcast;
    *out++ = 0x62;
    *out++ = (~rex & 7) << 5 | (~f->reg & 16) | f->map;
    *out++ = f->w << 7 | (~f->vvvv & 15) << 3 | 4 | prefix_code(f->prefix);
    *out++ = instruction->zeroing << 7 | f->length << 5 | broadcast << 4 | !high_vvvv << 3 | instruction->mask;
    return out;
}

static uint8_t *put32(uint8_t *out, int32_t value)
{
    memcpy(out, &value, sizeof(value));
    return out + sizeof(value);
}

/* A short displacement counts in units of 2^scale bytes. */
static uint8_t *encode_address(uint8_t *out, unsigned reg, const struct x86_address *address, unsigned scale)
{
    int32_t displacement = address->displacement, scaled = displacement >> scale;
    unsigned base = address->base & 7;
    bool is_short = !(displacement & (BIT(scale) - 1)) && scaled >= INT8_MIN && scaled <= INT8_MAX;
    unsigned mode = !displacement && base != RBP ? 0 : is_short ? 1 : 2;
    if (address->index == X86_NO_REGISTER && base != RSP) {
        *out++ = mode << 6 | reg << 3 | base;
    } else {
        *out++ = mode << 6 | reg << 3 | RSP;
        *out++ = address->shift << 6 | (address->index == X86_NO_REGISTER ? RSP : address->index & 7) << 3 | base;
    }
    if (mode == 1)
        *out++ = (uint8_t)scaled;
    return mode == 2 ? put32(out, displacement) : out;
}

static unsigned evex_scale(const struct x86_form *form, const struct x86_instruction *instruction, unsigned length)
{
    if (instruction->address.broadcast)
        return 2;
    return form->memory_size > 0 ? (unsigned)__builtin_ctz(form->memory_size)
                                 : 4 + length - __builtin_ctz(-form->memory_size);
}

static struct fields fields_of(const struct x86_form *form, const struct x86_instruction *instruction)
{
    unsigned traits = form->traits;
    bool doubles = instruction->wide && !(traits & (X86_LEGACY | X86_VEX));
    return (struct fields){
        .prefix = doubles ? 0x66 : form->prefix,
        .map = form->map,
        .w = instruction->wide || (traits & X86_W),
        .length = traits & X86_L0   ? 0
                  : traits & X86_L1 ? 1
                                    : instruction->length,
        .reg = traits & X86_DIGIT ? form->digit : instruction->reg,
        .vvvv = instruction->vvvv,
        .index = instruction->in_memory ? MAX(instruction->address.index, 0) : 0,
        .base = instruction->in_memory ? MAX(instruction->address.base, 0) : instruction->rm,
    };
}

void x86_encode(struct machine_code *code, const struct x86_instruction *instruction)
{
    if (!array_reserve_in(code->arena, &code->bytes, code->bytes.count + LONGEST_INSTRUCTION))
        return;
    const struct x86_form *form = &x86_forms[instruction->opcode];
    unsigned traits = form->traits;
    struct fields f = fields_of(form, instruction);
    bool evex = code->lanes == 16 && !(traits & (X86_LEGACY | X86_VEX));
    uint8_t *out = code->bytes.items + code->bytes.count;
    out = evex                  ? evex_prefix(out, &f, instruction)
          : traits & X86_LEGACY ? legacy_prefix(out, &f, traits)
                                : vex_prefix(out, &f);
    *out++ = form->byte + instruction->variant;

    unsigned immediate_size = traits & X86_IMM32 ? 4 : (traits & (X86_IMM8 | X86_IS4)) != 0;
    if (!instruction->in_memory) {
        *out++ = 0xc0 | (f.reg & 7) << 3 | (f.base & 7);
    } else if (instruction->address.base == X86_CODE_START) {
        *out++ = (f.reg & 7) << 3 | RBP;
        out = put32(out, instruction->address.displacement - (int32_t)(out - code->bytes.items + 4 + immediate_size));
    } else {
        out = encode_address(out, f.reg & 7, &instruction->address, evex ? evex_scale(form, instruction, f.length) : 0);
    }
    if (immediate_size == 4)
        out = put32(out, instruction->immediate);
    else if (immediate_size)
        *out++ = traits & X86_IS4 ? instruction->mask << 4 : (uint8_t)instruction->immediate;
    code->bytes.count = out - code->bytes.items;
}

unsigned x86_condition(enum machine_condition condition)
{
    static const uint8_t codes[] = {
        [WHEN_EQUAL] = 4, [WHEN_BELOW] = 2, [WHEN_BELOW_OR_EQUAL] = 6, [WHEN_LESS] = 12, [WHEN_LESS_OR_EQUAL] = 14};
    return codes[condition & ~1u] | (condition & 1);
}

/* Leaves the flags alone, even for zero. */
void x86_move_immediate(struct machine_code *code, enum x86_register reg, uint64_t value)
{
    bool wide = value > UINT32_MAX;
    uint8_t bytes[10] = {0x40 | wide << 3 | reg >> 3, 0xb8 | (reg & 7)};
    memcpy(bytes + 2, &value, sizeof(value));
    machine_append(code, bytes, wide ? 10 : 6);
}

uint32_t x86_jump(struct machine_code *code, enum machine_condition condition)
{
    if (condition == WHEN_ALWAYS)
        machine_append(code, (const uint8_t[5]){0xe9}, 5);
    else
        machine_append(code, (const uint8_t[6]){0x0f, 0x80 | x86_condition(condition)}, 6);
    return code->bytes.count;
}

void x86_patch(struct machine_code *code, uint32_t end, uint32_t target)
{
    put32(code->bytes.items + end - 4, (int32_t)(target - end));
}
