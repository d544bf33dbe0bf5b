/* From instructions on slices to instructions on registers.
 *
 * Each vector becomes two values, one for each quad. If its quads are sure to be equal it stays one, and so does all
 * that is computed from such vectors alone: a uniform takes one register, and work on it is done once. Often only its
 * first word is read, by a multiplication, and then it is loaded without being spread. */
#include "jit/arm64/select.h"

#define QUAD_SIZE 16
/* As many as a gather of whole quads has. Each holds a register until its last use. */
#define RECENT_SUMS 8

/* Only vectors are dropped, since a scalar instruction may be there for its flags. */
void arm64_drop_unused(struct machine_program *program)
{
    const struct machine_register *values = program->values.items;
    bool *is_used = arena_new_array(&program->arena, bool, program->values.count);
    for (uint32_t place = program->code.count; place--;) {
        struct machine_instruction *instruction = &program->code.items[place];
        const struct machine_register *result = &values[instruction->result];
        if (instruction->kind == MACHINE_PLAIN && result->class == CLASS_VECTOR && !result->is_variable &&
            !is_used[instruction->result])
            *instruction = (struct machine_instruction){.cut = instruction->cut};
        for (unsigned role = 0; role < ROLE_COUNT; role++)
            is_used[instruction->sources[role]] = true;
    }
}

struct splitter {
    struct machine_program *program;
    machine_value (*quads)[2];
    bool *needs_all_words;
    struct machine_instruction sums[RECENT_SUMS]; /* since the last jump, label or change to a variable */
    unsigned sum_count;
};

/* Words */

static void multiply_by_element(const struct machine_program *program, struct machine_instruction *instruction)
{
    enum arm64_opcode opcode = instruction->opcode == ARM64_FMUL   ? ARM64_FMUL_ELEMENT
                               : instruction->opcode == ARM64_FMLA ? ARM64_FMLA_ELEMENT
                               : instruction->opcode == ARM64_FMLS ? ARM64_FMLS_ELEMENT
                                                                   : ARM64_NONE;
    machine_value left = instruction->sources[LEFT], right = instruction->sources[RIGHT];
    bool swap = !program->values.items[right].is_word;
    if (!opcode || instruction->wide || (swap && !program->values.items[left].is_word))
        return;
    instruction->opcode = opcode;
    instruction->sources[LEFT] = swap ? right : left;
    instruction->sources[RIGHT] = swap ? left : right;
}

static bool reads_first_word(const struct splitter *s, const struct machine_instruction *instruction,
                             enum machine_role role)
{
    switch (instruction->opcode) {
    case ARM64_STR_S: return true;
    case ARM64_UMOV:
    case ARM64_DUP: return !instruction->immediate;
    case ARM64_FMUL_ELEMENT:
    case ARM64_FMLA_ELEMENT:
    case ARM64_FMLS_ELEMENT:
        if (role == RIGHT)
            return true;
        break;
    default: break;
    }
    return (arm64_rows[instruction->opcode].traits & ARM64_LANEWISE) && !instruction->wide &&
           !s->needs_all_words[instruction->result] && !s->program->values.items[instruction->result].is_variable;
}

static void find_needed_words(struct splitter *s)
{
    for (uint32_t place = s->program->code.count; place--;) {
        struct machine_instruction *instruction = &s->program->code.items[place];
        multiply_by_element(s->program, instruction);
        if (instruction->opcode == ARM64_LOAD_SPLAT)
            instruction->variant = s->needs_all_words[instruction->result];
        for (unsigned role = 0; role < ROLE_COUNT; role++) {
            if (instruction->sources[role] && !reads_first_word(s, instruction, role))
                s->needs_all_words[instruction->sources[role]] = true;
        }
    }
}

/* Quads */

static void add_second_quad(struct splitter *s, machine_value value)
{
    struct machine_register second = s->program->values.items[value];
    second.hint = s->quads[second.hint][1];
    second.displacement += second.home == HOME_MEMORY ? QUAD_SIZE : 0;
    s->quads[value][1] = machine_add_value(s->program, second);
}

/* Afterwards only memory has `is_word`, and `repeats` says whether that word has to be spread. */
static void split_homes(struct splitter *s)
{
    for (machine_value value = 0, count = s->program->values.count; value < count; value++) {
        struct machine_register *v = &s->program->values.items[value];
        s->quads[value][0] = s->quads[value][1] = value;
        if (v->class != CLASS_VECTOR)
            continue;
        v->is_word &= v->home == HOME_MEMORY;
        if (v->is_word)
            v->repeats = s->needs_all_words[value];
        else if (v->is_variable || (v->home == HOME_MEMORY && !v->repeats))
            add_second_quad(s, value);
    }
}

static bool has_two_quads(const struct splitter *s, machine_value value)
{
    return s->quads[value][0] != s->quads[value][1];
}

static bool is_done_twice(const struct splitter *s, const struct machine_instruction *instruction)
{
    if (instruction->opcode == ARM64_LDR_Q || instruction->opcode == ARM64_STR_Q)
        return instruction->length;
    if (s->program->values.items[instruction->result].class != CLASS_VECTOR)
        return false;
    const machine_value *sources = instruction->sources;
    return has_two_quads(s, instruction->result) || has_two_quads(s, sources[TIED]) ||
           has_two_quads(s, sources[LEFT]) || has_two_quads(s, sources[RIGHT]);
}

/* No access has both an index and a displacement, so the base and the index are added first. Those nearby share that.
 */
static void add_index_first(struct splitter *s, struct machine_instruction *access)
{
    struct machine_instruction sum = {MACHINE_PLAIN, ARM64_ADDRESS, .shift = access->shift, .has_address = true,
                                      .sources = {[RIGHT] = access->sources[RIGHT], [INDEX] = access->sources[INDEX]}};
    for (unsigned i = 0; i < MIN(s->sum_count, RECENT_SUMS); i++) {
        if (s->sums[i].shift == sum.shift && memcmp(s->sums[i].sources, sum.sources, sizeof(sum.sources)) == 0)
            sum.result = s->sums[i].result;
    }
    if (!sum.result) {
        sum.result = machine_add_value(s->program, (struct machine_register){.class = CLASS_SCALAR});
        array_push_in(&s->program->arena, &s->program->code, sum);
        s->sums[s->sum_count++ % RECENT_SUMS] = sum;
    }
    access->sources[RIGHT] = sum.result;
    access->sources[INDEX] = 0;
}

static void split_instruction(struct splitter *s, const struct machine_instruction *whole)
{
    const machine_value *sources = whole->sources;
    machine_value *result = s->quads[whole->result];
    if (whole->opcode == ARM64_PART) {
        result[0] = result[1] = s->quads[sources[LEFT]][whole->immediate];
        return;
    }
    if (whole->opcode == ARM64_JOIN) {
        result[0] = s->quads[sources[LEFT]][0];
        result[1] = s->quads[sources[RIGHT]][0];
        return;
    }
    bool twice = is_done_twice(s, whole);
    if (twice && whole->result && result[0] == result[1])
        add_second_quad(s, whole->result);
    struct machine_instruction part = *whole;
    if (whole->has_address && sources[INDEX] && (twice || whole->displacement))
        add_index_first(s, &part);
    for (unsigned quad = 0; quad <= twice; quad++, part.displacement += QUAD_SIZE) {
        part.result = result[quad];
        for (unsigned role = TIED; role <= (whole->has_address ? LEFT : RIGHT); role++)
            part.sources[role] = s->quads[sources[role]][quad];
        array_push_in(&s->program->arena, &s->program->code, part);
    }
    if (whole->kind != MACHINE_PLAIN || s->program->values.items[whole->result].is_variable)
        s->sum_count = 0;
}

void arm64_split(struct machine_program *program)
{
    struct splitter s = {program, arena_alloc(&program->arena, program->values.count * sizeof(*s.quads)),
                         .needs_all_words = arena_new_array(&program->arena, bool, program->values.count)};
    find_needed_words(&s);
    split_homes(&s);
    const struct machine_instruction *code = program->code.items;
    uint32_t count = program->code.count;
    memset(&program->code, 0, sizeof(program->code));
    if (!array_reserve_in(&program->arena, &program->code, 2 * (size_t)count))
        return;
    for (uint32_t place = 0; place < count; place++) {
        if (code[place].kind != MACHINE_PLAIN || code[place].opcode)
            split_instruction(&s, &code[place]);
    }
}
