/* Cuts the procedures out of a builder, and makes a function of each and of what remains.
 *
 * Whatever one of them uses of another's is put in cells: rows of memory, with a word for each lane, that last for the
 * batch. A value is stored where it is made, unless its user can work it out again. A variable or an array lives in its
 * cells, and stays in its owner as well if no other writes it. A block's cell marks the lanes that are leaving it. */
#include "ir/builder.h"

/* The longest chain of instructions that is repeated. It keeps pointers uniform, and bounds the recursion here. */
#define MAX_HEIGHT 32
/* A shorter array is cleared without a loop. */
#define MOST_CLEARING_STORES 16

struct note {
    ir_procedure owner, importer; /* the last to need it from its owner, plus 1 */
    uint32_t cell;                /* plus 1 */
    uint8_t height;               /* 0 if it cannot be repeated */
    bool is_needed, is_written_elsewhere;
};

struct lifting {
    struct ir_builder *source, *b;
    const struct ir_instruction *code;
    struct note *notes;
    ir_value *map;
    ir_procedure procedure;
    ir_label escape;   /* in the source: the block that procedures leave */
    ir_label body_end; /* in the function that is being built */
};

static ir_value end_of(const struct lifting *l)
{
    return l->procedure ? ir_body_of(l->source, l->procedure)->end : l->source->code.count;
}

/* The first instruction after `i` that is not in a nested body. */
static ir_value next_own(const struct lifting *l, ir_value i)
{
    for (i++; i < end_of(l) && l->code[i].op == IR_OP_NOP && l->code[i].bits;)
        i = ir_body_of(l->source, (ir_procedure)l->code[i].bits)->end;
    return i;
}

#define for_each_own(i, l)                                                                                             \
    for (ir_value i = next_own(l, (l)->procedure ? ir_body_of((l)->source, (l)->procedure)->start : 0); i < end_of(l); \
         i = next_own(l, i))

static bool is_foreign(const struct lifting *l, ir_value value)
{
    return value && l->notes[value].owner != l->procedure;
}

/* Finding what is shared */

static void note_owners(struct lifting *l)
{
    for (l->procedure = 0; l->procedure <= l->source->bodies.count; l->procedure++) {
        for_each_own (i, l)
            l->notes[i].owner = l->procedure;
    }
    for (ir_value i = 1; i < l->source->code.count; i++) {
        unsigned height = 0;
        for (unsigned n = 0; n < IR_MAX_OPERANDS; n++)
            height = MAX(height, l->notes[l->code[i].operands[n]].height);
        if ((ir_traits(&l->code[i]) & (IR_PURE | IR_STAYS)) == IR_PURE && height < MAX_HEIGHT)
            l->notes[i].height = (uint8_t)(height + 1);
    }
}

static void need(struct lifting *l, ir_value value)
{
    struct note *note = &l->notes[value];
    if (!value || note->is_needed)
        return;
    note->is_needed = true;
    const struct ir_instruction *instruction = &l->code[value];
    for (unsigned n = 0; note->height && n < IR_MAX_OPERANDS; n++)
        need(l, instruction->operands[n]);
    if (note->height)
        return;
    uint64_t rows = instruction->op == IR_OP_ARRAY ? instruction->bits : ir_word_count(instruction->type);
    note->cell = l->source->cell_count + 1;
    l->source->cell_count = (uint32_t)MIN(l->source->cell_count + rows, IR_MAX_PRIVATE_WORDS + 1);
}

static void note_uses(struct lifting *l, const struct ir_instruction *instruction)
{
    for (unsigned n = 0; n < IR_MAX_OPERANDS; n++) {
        if (is_foreign(l, instruction->operands[n]))
            need(l, instruction->operands[n]);
    }
    ir_value updated = instruction->operands[0];
    if (!ir_op_is(instruction->op, IR_UPDATES) || !is_foreign(l, updated))
        return;
    l->notes[updated].is_written_elsewhere = true;
    if (instruction->op != IR_OP_LEAVE)
        return;
    if (l->escape && l->escape != updated)
        ir_misuse(l->source, "procedures may leave only one block");
    l->escape = updated;
}

/* Cells */

static ir_value cell_pointer(const struct lifting *l, ir_value value)
{
    ir_value cells = ir_arithmetic(l->b, IR_OP_CELLS, IR_I64, IR_NONE, IR_NONE);
    return ir_offset(l->b, cells, ir_int(l->b, (l->notes[value].cell - 1) * IR_ROW_SIZE));
}

static ir_value load_cell(const struct lifting *l, ir_value value, enum ir_type type)
{
    ir_value pointer = cell_pointer(l, value), words[2];
    for (unsigned half = 0; half < ir_word_count(type); half++)
        words[half] = ir_load_lanes(l->b, 4, pointer, (int32_t)half * IR_ROW_SIZE, IR_MUTABLE);
    return ir_from_words(l->b, type, words);
}

static void store_cell(const struct lifting *l, ir_value value, ir_value stored, bool is_masked)
{
    ir_value pointer = cell_pointer(l, value), words[2];
    for (unsigned half = 0, halves = ir_to_words(l->b, stored, words); half < halves; half++) {
        if (is_masked)
            ir_store_lanes(l->b, 4, pointer, (int32_t)half * IR_ROW_SIZE, words[half], IR_NONE);
        else
            ir_store_row(l->b, pointer, (int32_t)half * IR_ROW_SIZE, words[half]);
    }
}

static void clear_array(const struct lifting *l, ir_array array)
{
    struct ir_builder *b = l->b;
    uint32_t length = (uint32_t)l->code[array].bits;
    ir_value pointer = cell_pointer(l, array), zero = ir_int(b, 0);
    if (length <= MOST_CLEARING_STORES) {
        for (uint32_t i = 0; i < length; i++)
            ir_store_row(b, pointer, (int32_t)i * IR_ROW_SIZE, zero);
        return;
    }
    ir_variable offset = ir_declare(b, IR_I32);
    ir_label loop = ir_loop(b);
    ir_store_row(b, ir_offset(b, pointer, ir_get(b, offset)), 0, zero);
    ir_set(b, offset, ir_iadd(b, ir_get(b, offset), ir_int(b, IR_ROW_SIZE)));
    ir_leave_if(b, loop, ir_ieq(b, ir_get(b, offset), ir_int(b, length * IR_ROW_SIZE)));
    ir_end_loop(b);
}

/* Stores the element if `stored` is a value. Otherwise loads it. */
static ir_value access_element(const struct lifting *l, ir_array array, ir_value index, ir_value stored)
{
    struct ir_builder *b = l->b;
    ir_value zero = ir_int(b, 0), inside = ir_ult(b, index, ir_int(b, (uint32_t)l->code[array].bits));
    ir_value pointer = cell_pointer(l, array),
             row = ir_imul(b, ir_select(b, inside, index, zero), ir_int(b, IR_ROW_SIZE));
    bool is_one_row = ir_is_constant(b, row, NULL);
    ir_value offsets = is_one_row ? IR_NONE : ir_iadd(b, row, ir_shl(b, ir_lane(b), ir_int(b, 2)));
    if (stored && is_one_row)
        ir_store_lanes(b, 4, ir_offset(b, pointer, row), 0, stored, inside);
    else if (stored)
        ir_scatter(b, 4, pointer, offsets, 0, stored, inside);
    if (stored)
        return IR_NONE;
    ir_value word = is_one_row ? ir_load_lanes(b, 4, ir_offset(b, pointer, row), 0, IR_MUTABLE)
                               : ir_gather(b, 4, pointer, offsets, 0, IR_MUTABLE);
    return ir_bitcast(b, l->code[array].type, ir_select(b, inside, word, zero));
}

/* Copying */

static void import(struct lifting *l, ir_value value)
{
    struct note *note = &l->notes[value];
    enum ir_op op = l->code[value].op;
    if (!value || note->importer == l->procedure + 1 || op == IR_OP_DECLARE || op == IR_OP_ARRAY ||
        ir_opens_construct(op))
        return;
    note->importer = l->procedure + 1;
    for (unsigned n = 0; note->height && n < IR_MAX_OPERANDS; n++)
        import(l, l->code[value].operands[n]);
    l->map[value] = note->height ? ir_copy(l->b, l->code, value, l->map) : load_cell(l, value, l->code[value].type);
}

static void copy_shared_storage(struct lifting *l, ir_value i, ir_value owner)
{
    const struct ir_instruction *instruction = &l->code[i];
    const ir_value *operands = instruction->operands;
    bool stays = !is_foreign(l, owner) && !l->notes[owner].is_written_elsewhere;
    if (stays)
        l->map[i] = ir_copy(l->b, l->code, i, l->map);
    switch (instruction->op) {
    case IR_OP_DECLARE: store_cell(l, owner, ir_constant(l->b, instruction->type, 0), false); break;
    case IR_OP_SET: store_cell(l, owner, l->map[operands[1]], true); break;
    case IR_OP_GET: l->map[i] = stays ? l->map[i] : load_cell(l, owner, instruction->type); break;
    case IR_OP_ARRAY: clear_array(l, owner); break;
    case IR_OP_SET_ELEMENT: access_element(l, owner, l->map[operands[1]], l->map[operands[2]]); break;
    default: l->map[i] = stays ? l->map[i] : access_element(l, owner, l->map[operands[1]], IR_NONE); break;
    }
}

/* After an invocation, the lanes that left the callee go on leaving. */
static void follow_escape(struct lifting *l, ir_value invocation)
{
    if (!l->escape || l->code[invocation].op != IR_OP_INVOKE || invocation < l->escape)
        return;
    ir_label label = is_foreign(l, l->escape) ? l->body_end : l->map[l->escape];
    if (label)
        ir_leave_if(l->b, label, load_cell(l, l->escape, IR_MASK));
}

static void copy_own(struct lifting *l, ir_value i)
{
    const struct ir_instruction *instruction = &l->code[i];
    enum ir_op op = instruction->op;
    ir_value first = instruction->operands[0], owner = op == IR_OP_DECLARE || op == IR_OP_ARRAY ? i : first;
    if (ir_op_is(op, IR_STORAGE) && l->notes[owner].cell) {
        copy_shared_storage(l, i, owner);
    } else if (op == IR_OP_LEAVE && is_foreign(l, first)) {
        store_cell(l, first, ir_bool(l->b, true), true);
        ir_leave(l->b, l->body_end);
    } else {
        l->map[i] = ir_copy(l->b, l->code, i, l->map);
    }
    if (l->notes[i].cell && owner != i)
        store_cell(l, i, i == l->escape ? ir_bool(l->b, false) : l->map[i], false);
    if (op == IR_OP_END && first == l->escape)
        l->map[first] = IR_NONE;
    follow_escape(l, i);
}

static struct ir_function *lift_one(struct lifting *l)
{
    l->b = ir_begin_sized(l->source->name, 255);
    if (!l->b)
        return NULL;
    for_each_own (i, l) {
        for (unsigned n = 0; n < IR_MAX_OPERANDS; n++) {
            if (is_foreign(l, l->code[i].operands[n]))
                import(l, l->code[i].operands[n]);
        }
    }
    l->body_end = l->procedure ? ir_block(l->b) : IR_NONE;
    for_each_own (i, l)
        copy_own(l, i);
    if (l->procedure)
        ir_end_block(l->b);
    return ir_optimise(l->b);
}

static struct ir_function *lift_all(struct lifting *l)
{
    uint32_t count = l->source->bodies.count;
    note_owners(l);
    for (l->procedure = 0; l->procedure <= count; l->procedure++) {
        for_each_own (i, l)
            note_uses(l, &l->code[i]);
    }
    l->procedure = 0;
    struct ir_function *function = l->source->failed ? NULL : lift_one(l);
    bool lifted = function && (function->procedures = memory_alloc_array(count, sizeof(struct ir_function *)));
    for (l->procedure = 1; lifted && l->procedure <= count; l->procedure++) {
        const struct ir_function *procedure = function->procedures[function->procedure_count++] = lift_one(l);
        lifted = procedure;
        function->has_loop |= lifted && procedure->has_loop;
    }
    if (lifted)
        return function;
    ir_function_free(function);
    return NULL;
}

struct ir_function *ir_lift(struct ir_builder *b)
{
    array_for_each (body, &b->bodies) {
        if (!body->end && !b->failed)
            ir_misuse(b, "a procedure was never built");
    }
    struct lifting l = {b, .code = b->code.items};
    l.notes = b->failed ? NULL : memory_alloc_array(b->code.count, sizeof(*l.notes) + sizeof(*l.map));
    struct ir_function *function = NULL;
    if (l.notes) {
        l.map = (ir_value *)(l.notes + b->code.count);
        function = lift_all(&l);
    }
    if (function)
        function->cell_count = b->cell_count;
    memory_free(l.notes);
    ir_abandon(b);
    return function;
}
