/* Cuts the loop over slices into several loops.
 *
 * A shader is mostly one long chain, each instruction waiting for the last, and the CPU cannot look far enough ahead to
 * start on the next slice. It does overlap the trips of a short loop. So the first segment takes slices until a group
 * of them has passed the gate, and each later segment is a loop over that group. In a shader's own loop, the slices
 * that have not left take a trip each in turn, and the trip may be cut into segments too.
 *
 * A value that outlives its segment has a column in the scratch memory, with a cell in each slice's row. Later segments
 * see it as a value whose home is that cell. */
#include "jit/machine/segments.h"

/* A group is as many slices as a column has vectors. */
#define COLUMN_SIZE 512

struct cutter {
    struct lowering *l;
    struct survey survey;
    struct span segment;
    machine_value row;       /* the scratch memory, moved on by a cell for each slice */
    machine_value group_end; /* the row after the last */
    ARRAY(machine_value) kept, changed;
    ARRAY(int32_t) free_columns;
    int32_t next_word;
};

static struct machine_register *register_of(const struct cutter *s, machine_value value)
{
    return &s->l->program->values.items[value];
}

static struct life *life_of(const struct cutter *s, machine_value value)
{
    return &s->survey.lives[value];
}

static void find_lives(struct cutter *s, struct span body)
{
    s->survey.lives = arena_new_array(&s->l->program->arena, struct life, s->l->program->values.count);
    life_of(s, s->l->first_lane)->first = body.start;
    for (uint32_t place = body.start; place < body.end; place++) {
        const struct machine_instruction *instruction = &s->survey.code[place];
        for (unsigned role = 0; role < ROLE_COUNT; role++) {
            if (instruction->sources[role])
                life_of(s, survey_root(&s->survey, instruction->sources[role]))->last = place;
        }
        if (instruction->result && !life_of(s, instruction->result)->first)
            life_of(s, instruction->result)->first = place;
    }
}

/* Cells */

static int32_t cell_size(const struct lowering *l)
{
    return 16 << l->length;
}

static int32_t new_column(struct cutter *s)
{
    return s->free_columns.count ? s->free_columns.items[--s->free_columns.count]
                                 : machine_reserve_scratch(s->l->program, COLUMN_SIZE);
}

/* Scalars, masks and uniform vectors share columns, which are never freed. */
static void give_cell(struct cutter *s, machine_value value)
{
    if (survey_is_whole_vector(&s->survey, value)) {
        life_of(s, value)->cell = new_column(s);
        array_push_in(&s->l->program->arena, &s->kept, value);
        return;
    }
    if (s->next_word % cell_size(s->l) == 0)
        s->next_word = new_column(s);
    life_of(s, value)->cell = s->next_word;
    s->next_word += sizeof(uint64_t);
}

static void free_columns(struct cutter *s)
{
    uint32_t count = 0;
    array_for_each (value, &s->kept) {
        if (life_of(s, *value)->last >= s->segment.end)
            s->kept.items[count++] = *value;
        else
            array_push_in(&s->l->program->arena, &s->free_columns, life_of(s, *value)->cell);
    }
    s->kept.count = count;
}

static void store_in_cell(struct cutter *s, machine_value owner, machine_value value)
{
    static const uint8_t units[CLASS_COUNT] = {UNIT_WIDE, UNIT_SPLAT, UNIT_MASK};
    lower_store(s->l, survey_is_whole_vector(&s->survey, owner) ? UNIT_VECTOR : units[register_of(s, owner)->class],
                (struct lower_address){s->row, .displacement = life_of(s, owner)->cell}, value);
}

static void keep_if_needed(struct cutter *s, machine_value value)
{
    const struct life *life = life_of(s, value);
    if (life->first >= s->segment.start && life->last >= s->segment.end && !life->cell) {
        give_cell(s, value);
        store_in_cell(s, value, value);
    }
}

/* One segment */

static machine_value in_this_segment(struct cutter *s, machine_value value)
{
    const struct life *root = life_of(s, survey_root(&s->survey, value));
    if (!root->cell || root->first >= s->segment.start)
        return value;
    struct life *life = life_of(s, value);
    if (life->alias_start != s->segment.start) {
        struct machine_register old = *register_of(s, value);
        life->alias = life == root ? lower_in_memory(s->l, old.class, s->row, life->cell, old.is_word)
                                   : lower_in_memory(s->l, old.class, in_this_segment(s, old.base), old.displacement,
                                                     old.is_word);
        life->alias_start = s->segment.start;
    }
    return life->alias;
}

/* A value is stored as soon as it is made, which frees its register, unless it may change or the gate may drop it.
 * Jumps to the label `exit` go to `new_exit`. */
static void copy_segment(struct cutter *s, uint32_t exit, uint32_t new_exit)
{
    for (uint32_t place = s->segment.start; place < s->segment.end; place++) {
        struct machine_instruction instruction = s->survey.code[place];
        machine_value result = instruction.result;
        for (unsigned role = 0; role < ROLE_COUNT; role++) {
            if (instruction.sources[role])
                instruction.sources[role] = in_this_segment(s, instruction.sources[role]);
        }
        instruction.result = in_this_segment(s, result);
        if (instruction.kind == MACHINE_CARRY && instruction.result != result)
            instruction.kind = MACHINE_COPY;
        if (instruction.kind == MACHINE_JUMP && (uint32_t)instruction.immediate == exit)
            instruction.immediate = (int32_t)new_exit;
        *lower_add(s->l, MACHINE_PLAIN, 0) = instruction;
        if (place >= s->l->gate && !register_of(s, result)->is_variable)
            keep_if_needed(s, result);
    }
    for (uint32_t place = s->segment.start; place < s->segment.end; place++)
        keep_if_needed(s, s->survey.code[place].result);
    keep_if_needed(s, s->l->first_lane);
    free_columns(s);
}

static machine_value scratch_plus(struct lowering *l, int32_t bytes)
{
    return lower_address_of(l, (struct lower_address){MACHINE_SCRATCH, .displacement = bytes});
}

/* Opens the loop over rows, and ends with the row moved on. */
static void copy_segment_for_rows(struct cutter *s)
{
    struct lowering *l = s->l;
    s->row = lower_variable_from(l, scratch_plus(l, 0));
    lower_add(l, MACHINE_LOOP, 0);
    copy_segment(s, 0, 0);
    lower_address_of(l, (struct lower_address){s->row, .displacement = cell_size(l)});
    lower_last(l)->result = s->row;
}

static void fill_group(struct cutter *s, struct lower_loop loop)
{
    struct lowering *l = s->l;
    uint32_t full = l->program->label_count++;
    copy_segment_for_rows(s);
    lower_next_slice(l);
    l->select->compare_scalars(l, s->row, scratch_plus(l, COLUMN_SIZE), true);
    lower_jump(l, WHEN_EQUAL, full);
    lower_repeat_for_slices(l, loop);
    lower_label(l, full);
    s->group_end = s->row;
}

static void add_segments(struct cutter *s, struct span span)
{
    for (s->segment.end = span.start; s->segment.end < span.end;) {
        s->segment.start = s->segment.end;
        s->segment.end = cuts_end_segment(&s->survey, (struct span){s->segment.start, span.end}, CUT_OUTSIDE);
        copy_segment_for_rows(s);
        s->l->select->compare_scalars(s->l, s->row, s->group_end, true);
        lower_repeat(s->l, WHEN_NOT_EQUAL);
    }
}

/* A shader's loop */

/* What a trip reads from before the loop lasts to its end. What it sets for afterwards counts as made before. */
static void extend_lives(struct cutter *s, struct span loop)
{
    for (uint32_t place = loop.start; place < loop.end; place++) {
        const struct machine_instruction *instruction = &s->survey.code[place];
        struct life *result = life_of(s, instruction->result);
        if (instruction->result && result->first > loop.start && result->last > loop.end) {
            result->first = loop.start - 1;
            give_cell(s, instruction->result);
        }
        for (unsigned role = 0; role < ROLE_COUNT; role++) {
            struct life *source = life_of(s, survey_root(&s->survey, instruction->sources[role]));
            source->last = source->first < loop.start ? MAX(source->last, loop.end) : source->last;
        }
    }
}

/* The segment works on copies of the earlier variables that it sets. */
static void load_variables(struct cutter *s)
{
    s->changed.count = 0;
    for (uint32_t place = s->segment.start; place < s->segment.end; place++) {
        machine_value variable = s->survey.code[place].result;
        struct life *life = life_of(s, variable);
        if (life->cell && life->first < s->segment.start && life->alias_start != s->segment.start) {
            life->alias = lower_variable_from(s->l, in_this_segment(s, variable));
            array_push_in(&s->l->program->arena, &s->changed, variable);
        }
    }
}

static void store_variables(struct cutter *s, uint32_t used_from)
{
    array_for_each (variable, &s->changed) {
        if (life_of(s, *variable)->last >= used_from)
            store_in_cell(s, *variable, life_of(s, *variable)->alias);
    }
}

static machine_value one_shifted_by(struct lowering *l, machine_value count)
{
    return l->select->scalar(l, IR_OP_SHL, lower_immediate(l, 1), count, false);
}

/* `staying` has a bit for each row that is still in the loop. */
static void add_segment_of_trip(struct cutter *s, struct span loop, machine_value staying)
{
    struct lowering *l = s->l;
    uint32_t left = l->program->label_count++, next = l->program->label_count++;
    struct lower_bit_loop rows = lower_begin_bits(l, staying, false);
    machine_value offset = lower_scalar_with_constant(l, IR_OP_SHL, rows.number, 4 + l->length, false);
    s->row = lower_address_of(l, (struct lower_address){MACHINE_SCRATCH, .index = offset});
    load_variables(s);
    copy_segment(s, (uint32_t)s->survey.code[loop.end + 1].immediate, left);
    store_variables(s, 0);
    lower_jump(l, WHEN_ALWAYS, next);

    lower_label(l, left);
    store_variables(s, loop.end + 1);
    l->select->scalar(l, IR_OP_XOR, staying, one_shifted_by(l, rows.number), false);
    lower_last(l)->result = staying;
    lower_label(l, next);
    lower_end_bits(l, rows);
}

static void add_loop(struct cutter *s, struct span loop)
{
    struct lowering *l = s->l;
    uint32_t done = l->program->label_count++;
    machine_value bytes = l->select->scalar(l, IR_OP_ISUB, s->group_end, scratch_plus(l, 0), false);
    machine_value count = lower_scalar_with_constant(l, IR_OP_USHR, bytes, 4 + l->length, false);
    machine_value staying =
        lower_variable_from(l, lower_scalar_with_constant(l, IR_OP_ISUB, one_shifted_by(l, count), 1, false));
    extend_lives(s, loop);
    lower_add(l, MACHINE_LOOP, 0);
    for (s->segment.end = loop.start + 1; s->segment.end < loop.end;) {
        s->segment.start = s->segment.end;
        s->segment.end = cuts_end_segment(&s->survey, (struct span){s->segment.start, loop.end}, CUT_IN_LOOP);
        add_segment_of_trip(s, loop, staying);
        lower_jump_if_zero(l, staying, done);
    }
    lower_repeat(l, WHEN_ALWAYS);
    lower_label(l, done);
}

bool lower_in_segments(struct lowering *l, struct lower_loop slices)
{
    struct machine_program *program = l->program;
    struct cutter s = {l, {program, .code = program->code.items}, .segment.start = slices.start};
    find_lives(&s, (struct span){slices.start, slices.end});
    struct span loop = cuts_find_loop(&s.survey, (struct span){slices.start, slices.end});
    s.segment.end = cuts_end_segment(&s.survey, (struct span){slices.start, loop.start}, CUT_OUTSIDE);
    if (s.segment.end == slices.end)
        return false;

    s.survey.code = arena_copy(&program->arena, s.survey.code, slices.end * sizeof(*s.survey.code));
    program->code.count = slices.start;
    fill_group(&s, slices);
    uint32_t empty = program->label_count++;
    l->select->compare_scalars(l, s.group_end, scratch_plus(l, 0), true);
    lower_jump(l, WHEN_EQUAL, empty);
    add_segments(&s, (struct span){s.segment.end, loop.start});
    while (loop.start < slices.end) {
        add_loop(&s, loop);
        /* The label that ends the loop has been replaced. */
        uint32_t after = loop.end + 2;
        loop = cuts_find_loop(&s.survey, (struct span){after, slices.end});
        add_segments(&s, (struct span){after, loop.start});
    }
    lower_label(l, empty);
    return true;
}
