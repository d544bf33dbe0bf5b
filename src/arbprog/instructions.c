/* Instructions: their operands, masks and swizzles, and the ones that sample or discard. */
#include <string.h>

#include "arbprog/parser.h"

enum { IN_VERTEX = BIT(STAGE_VERTEX), IN_FRAGMENT = BIT(STAGE_FRAGMENT), IN_BOTH = IN_VERTEX | IN_FRAGMENT };
enum form { FORM_VECTOR, FORM_SCALAR, FORM_SWIZZLE, FORM_ADDRESS, FORM_TEXTURE, FORM_KILL };

#define OPCODE_ROW(name, stages, form, operands) {#name, IN_##stages, FORM_##form, operands},
static const struct {
    char name[4];
    uint8_t stages, form, operand_count;
} opcodes[OPCODE_COUNT] = {ARBPROG_OPCODES(OPCODE_ROW)};

struct instruction {
    enum opcode opcode;
    enum form form;
    bool saturate;
    struct vector *target;
    unsigned mask;
    struct vector operands[3];
    /* The temporaries among those, or NULL. */
    struct symbol *written, *read[3];
};

/* OPCODE_COUNT if there is none. */
static enum opcode find_opcode(const struct parser *p, struct token token, bool *saturate)
{
    *saturate = p->stage == STAGE_FRAGMENT && token.length == 7 && memcmp(token.text + 3, "_SAT", 4) == 0;
    for (unsigned opcode = 0; opcode < OPCODE_COUNT && (token.length == 3 || *saturate); opcode++) {
        if (opcodes[opcode].stages & BIT(p->stage) && memcmp(opcodes[opcode].name, token.text, 3) == 0)
            return opcode == OPCODE_KIL && *saturate ? OPCODE_COUNT : opcode;
    }
    return OPCODE_COUNT;
}

bool arbprog_is_opcode(const struct parser *p, struct token token)
{
    bool saturate;
    return find_opcode(p, token, &saturate) != OPCODE_COUNT;
}

/* Reads a word of up to four component names, and returns their count. `set` is the names that the instruction has
 * used so far, or NULL: xyzw and rgba cannot be mixed. */
static unsigned parse_components(struct parser *p, const char **set, unsigned components[4])
{
    if (p->token.kind != TOKEN_WORD || p->token.length > 4)
        arbprog_expected(p, "components");
    if (!*set)
        *set = p->stage == STAGE_FRAGMENT && strchr("rgba", p->token.text[0]) ? "rgba" : "xyzw";
    unsigned count = p->token.length;
    for (unsigned i = 0; i < count; i++) {
        const char *name = strchr(*set, p->token.text[i]);
        if (!name)
            arbprog_expected(p, arena_printf(&p->arena, "components from '%s'", *set));
        components[i] = (unsigned)(name - *set);
    }
    arbprog_advance(p);
    return count;
}

/* mask = ("." components in order)? */
static unsigned parse_mask(struct parser *p)
{
    if (!arbprog_accept(p, "."))
        return 0xf;
    const char *where = p->token.text, *set = NULL;
    unsigned components[4], count = parse_components(p, &set, components), mask = 0;
    for (unsigned i = 0; i < count; i++) {
        if (mask >= BIT(components[i]))
            arbprog_fail_at(p, where, "a write mask names each component once, in order");
        mask |= BIT(components[i]);
    }
    return mask;
}

/* destination = (result | name) mask | address "." "x" */
static void parse_destination(struct parser *p, struct instruction *instruction)
{
    const char *where = p->token.text;
    struct symbol result = {.kind = SYMBOL_OUTPUT};
    struct symbol *symbol = arbprog_parse_result(p, &result.slot) ? NULL : arbprog_lookup(p);
    enum symbol_kind kind = symbol ? symbol->kind : SYMBOL_OUTPUT;
    if (instruction->form == FORM_ADDRESS ? kind != SYMBOL_ADDRESS : kind != SYMBOL_TEMPORARY && kind != SYMBOL_OUTPUT)
        arbprog_fail_at(p, where, "%s cannot write this register", opcodes[instruction->opcode].name);
    instruction->target = kind == SYMBOL_OUTPUT ? &p->outputs[symbol ? symbol->slot : result.slot] : &symbol->value;
    instruction->written = kind == SYMBOL_TEMPORARY ? symbol : NULL;
    instruction->mask = kind == SYMBOL_ADDRESS ? BIT(arbprog_expect_member(p, "x ")) : parse_mask(p);
}

/* operand = sign? source ("." (component | component{4}))? */
static struct vector parse_operand(struct parser *p, bool scalar, struct symbol **temporary)
{
    bool negative = arbprog_negative_sign(p);
    struct vector source = arbprog_parse_source(p, temporary), operand;
    unsigned components[4] = {0, 1, 2, 3}, count = 4;
    const char *where = p->token.text, *set = NULL;
    if (arbprog_accept(p, "."))
        count = parse_components(p, &set, components);
    if (count != 1 && (scalar || count != 4))
        arbprog_fail_at(
            p, where, scalar ? "this operand needs a suffix of one component" : "a swizzle has one component or four");
    for (unsigned i = 0; i < 4; i++) {
        ir_value value = source.c[components[i % count]];
        operand.c[i] = negative ? ir_fneg(p->b, value) : value;
    }
    return operand;
}

/* extended swizzle = source ("," sign? ("0" | "1" | component)){4} */
static struct vector parse_extended_swizzle(struct parser *p, struct symbol **temporary)
{
    struct vector source = arbprog_parse_source(p, temporary), operand;
    const char *set = NULL;
    for (unsigned i = 0; i < 4; i++) {
        arbprog_expect(p, ",");
        bool negative = arbprog_negative_sign(p);
        const char *where = p->token.text;
        int constant = arbprog_accept_one_of(p, "0 1 ");
        unsigned components[4] = {0};
        if (constant < 0 && parse_components(p, &set, components) != 1)
            arbprog_fail_at(p, where, "each part of an extended swizzle is 0, 1 or one component");
        ir_value value = constant < 0 ? source.c[components[0]] : ir_float(p->b, (float)constant);
        operand.c[i] = negative ? ir_fneg(p->b, value) : value;
    }
    return operand;
}

/* texture = "," "texture" subscript? "," target */
static unsigned parse_texture(struct parser *p)
{
    static const uint8_t shapes[] = {TEXTURE_1D, TEXTURE_2D, TEXTURE_RECTANGLE, TEXTURE_3D, TEXTURE_CUBE};
    arbprog_expect(p, ",");
    arbprog_expect(p, "texture");
    unsigned unit = arbprog_subscript(p, MAX_STAGE_TEXTURES, true);
    arbprog_expect(p, ",");
    const char *where = p->token.text;
    int shadow = p->shadow_option ? arbprog_accept_one_of(p, "SHADOW1D SHADOW2D SHADOWRECT ") : -1;
    enum texture_shape shape = shapes[shadow >= 0 ? (unsigned)shadow : arbprog_expect_one_of(p, "1D 2D RECT 3D CUBE ")];

    struct arbprog *program = p->program;
    uint32_t shadow_bit = shadow >= 0 ? BIT(unit) : 0;
    if (p->texture_units & BIT(unit) &&
        (program->texture_shapes[unit] != shape || (program->shadow_textures & BIT(unit)) != shadow_bit))
        arbprog_fail_at(p, where, "texture[%u] is sampled with more than one target", unit);
    p->texture_units |= BIT(unit);
    program->texture_shapes[unit] = shape;
    program->shadow_textures |= shadow_bit;
    return unit;
}

static struct vector sample(struct parser *p, enum opcode opcode, struct vector operand, unsigned unit)
{
    struct ir_builder *b = p->b;
    bool projected = opcode == OPCODE_TXP && p->program->texture_shapes[unit] != TEXTURE_CUBE;
    struct sample_request request = {.kind = SAMPLE_IMPLICIT, .lod = opcode == OPCODE_TXB ? operand.c[3] : IR_NONE};
    for (unsigned i = 0; i < 3; i++)
        request.coordinates[i] = projected ? ir_fdiv(b, operand.c[i], operand.c[3]) : operand.c[i];
    if (p->program->shadow_textures & BIT(unit))
        request.reference = request.coordinates[2];
    struct vector texel;
    shader_sample(p->program->shader, b, (struct shader_slot){.first = unit, .count = 1}, &request, texel.c);
    for (unsigned i = 0; i < 4; i++)
        texel.c[i] = ir_as_float(b, texel.c[i]);
    return texel;
}

/* The fragment goes on as a helper, since its neighbours' later texture instructions need its coordinates. */
static void kill_if_negative(struct parser *p, struct vector operand)
{
    struct ir_builder *b = p->b;
    ir_value negative = ir_bool(b, false);
    for (unsigned i = 0; i < 4; i++)
        negative = ir_or(b, negative, ir_flt(b, operand.c[i], ir_float(b, 0.0f)));
    ir_if(b, negative);
    shader_demote(p->program->shader, b);
    ir_end_if(b);
}

static void count_instruction(struct parser *p, const struct instruction *instruction)
{
    struct arbprog_counts *counts = &p->program->counts;
    if (++counts->instructions > ARBPROG_MAX_INSTRUCTIONS)
        arbprog_fail(p, "the program has more than %d instructions", ARBPROG_MAX_INSTRUCTIONS);
    if (p->stage != STAGE_FRAGMENT)
        return;
    struct symbol *written = instruction->written, *coordinates = instruction->read[0];
    unsigned *node = &counts->texture_indirections;
    if (instruction->form == FORM_TEXTURE || instruction->form == FORM_KILL) {
        counts->texture_instructions++;
        *node += (coordinates && coordinates->written_in == *node) || (written && written->computed_in == *node);
    } else {
        counts->alu_instructions++;
        for (unsigned i = 0; i < 4; i++) {
            struct symbol *used = i < 3 ? instruction->read[i] : written;
            if (used)
                used->computed_in = *node;
        }
    }
    if (written)
        written->written_in = *node;
}

static void execute(struct parser *p, struct instruction *instruction)
{
    if (instruction->form == FORM_KILL) {
        kill_if_negative(p, instruction->operands[0]);
        return;
    }
    if (instruction->form == FORM_TEXTURE)
        instruction->operands[0] = sample(p, instruction->opcode, instruction->operands[0], parse_texture(p));
    for_each_bit (component, instruction->mask) {
        ir_value value = arbprog_compute(p->b, instruction->opcode, instruction->operands, component);
        instruction->target->c[component] = instruction->saturate ? ir_saturate(p->b, value) : value;
    }
}

/* instruction = opcode destination ("," operand)+ texture? | "SWZ" destination "," extended swizzle | "KIL" operand */
void arbprog_parse_instruction(struct parser *p)
{
    struct instruction instruction = {0};
    instruction.opcode = find_opcode(p, p->token, &instruction.saturate);
    if (instruction.opcode == OPCODE_COUNT)
        arbprog_expected(p, "an instruction, a declaration or END");
    arbprog_advance(p);
    enum form form = instruction.form = opcodes[instruction.opcode].form;
    if (form != FORM_KILL)
        parse_destination(p, &instruction);
    for (unsigned i = 0; i < opcodes[instruction.opcode].operand_count; i++) {
        if (form != FORM_KILL)
            arbprog_expect(p, ",");
        if (form == FORM_SWIZZLE)
            instruction.operands[i] = parse_extended_swizzle(p, &instruction.read[i]);
        else
            instruction.operands[i] =
                parse_operand(p, form == FORM_SCALAR || form == FORM_ADDRESS, &instruction.read[i]);
    }
    count_instruction(p, &instruction);
    execute(p, &instruction);
}
