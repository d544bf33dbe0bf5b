/* Finds the values whose NaNs an executor has to make canonical.
 *
 * By definition, a float operation gives one NaN only. CPUs give others, each by its own rule, but nothing can tell
 * until the bits are looked at. So a forward walk finds which values may hold such a *loose* NaN, and a backward walk
 * goes from each look at a float's bits to the last value on the way that may be settled. That is the float itself,
 * unless it may also hold a NaN that was only moved, and so has to keep its bits. */
#include "ir/instruction.h"
#include "util/memory.h"

enum { MAY_BE_NAN = BIT(0), MAY_BE_LOOSE = BIT(1), MAY_BE_KEPT = BIT(2), IS_SEEN = BIT(3) };
enum { LOOSE = MAY_BE_NAN | MAY_BE_LOOSE, KEPT = MAY_BE_NAN | MAY_BE_KEPT };

struct search {
    struct ir_instruction *code;
    uint8_t *notes;
    bool changed; /* a variable or an array, which earlier or later instructions have read */
};

static uint64_t magnitude(const struct ir_instruction *constant)
{
    return constant->bits & ir_all_ones(constant->type) >> 1;
}

static uint64_t infinity(enum ir_type type)
{
    return type == IR_F64 ? UINT64_C(0x7ff0000000000000) : 0x7f800000;
}

static bool is_finite_constant(const struct search *s, ir_value value, bool may_be_zero)
{
    const struct ir_instruction *x = &s->code[value];
    return x->op == IR_OP_CONSTANT && magnitude(x) < infinity(x->type) && (may_be_zero || magnitude(x));
}

static bool may_give_nan(const struct search *s, const struct ir_instruction *instruction)
{
    const ir_value *operands = instruction->operands;
    bool given_one = s->notes[operands[0]] & MAY_BE_NAN;
    switch (instruction->op) {
    case IR_OP_FMIN:
    case IR_OP_FMAX: return s->notes[operands[1]] & MAY_BE_NAN;
    case IR_OP_CONVERT:
    case IR_OP_FNEG:
    case IR_OP_FABS:
    case IR_OP_ROUND: return given_one;
    case IR_OP_FADD:
    case IR_OP_FSUB: return given_one || !is_finite_constant(s, operands[1], true);
    case IR_OP_FMUL: return given_one || !is_finite_constant(s, operands[1], false);
    case IR_OP_FMA:
        return given_one || !is_finite_constant(s, operands[1], false) || !is_finite_constant(s, operands[2], true);
    default: return true;
    }
}

static bool only_moves(enum ir_op op)
{
    return op == IR_OP_SELECT || op == IR_OP_QUAD_SHUFFLE || op == IR_OP_FIRST_LANE || ir_op_is(op, IR_STORAGE);
}

static unsigned nans_of(const struct search *s, const struct ir_instruction *instruction)
{
    const ir_value *operands = instruction->operands;
    enum ir_op op = instruction->op;
    if (ir_op_is(op, IR_FLOAT_MATH) || op == IR_OP_CONVERT)
        return may_give_nan(s, instruction) ? LOOSE : 0;
    if (only_moves(op))
        return s->notes[operands[0]] | s->notes[operands[1]] | s->notes[operands[2]];
    switch (op) {
    case IR_OP_CONSTANT: return magnitude(instruction) > infinity(instruction->type) ? KEPT : 0;
    case IR_OP_BITCAST: return instruction->bits == IR_ANY_NAN ? LOOSE : KEPT;
    case IR_OP_INT_TO_FLOAT:
    case IR_OP_UINT_TO_FLOAT: return 0;
    default: return KEPT;
    }
}

static bool is_set(enum ir_op op)
{
    return op == IR_OP_SET || op == IR_OP_SET_ELEMENT;
}

static void note_storage(struct search *s, ir_value storage, unsigned notes)
{
    /* A variable that merges is read only after its last set. */
    bool merges = s->code[storage].op == IR_OP_DECLARE &&
                  (s->code[storage].bits == IR_MERGED || s->code[storage].bits == IR_OVERWRITTEN);
    s->changed |= !merges && (notes & ~s->notes[storage]);
    s->notes[storage] |= notes;
}

static void spread_forwards(struct search *s, ir_value i)
{
    const struct ir_instruction *instruction = &s->code[i];
    const ir_value *operands = instruction->operands;
    if (is_set(instruction->op))
        note_storage(s, operands[0], s->notes[operands[1]] | s->notes[operands[2]]);
    else if (ir_is_float(instruction->type))
        s->notes[i] |= nans_of(s, instruction);
}

static void see(struct search *s, ir_value value)
{
    enum ir_op op = s->code[value].op;
    if (!(s->notes[value] & MAY_BE_LOOSE))
        return;
    if (op == IR_OP_DECLARE || op == IR_OP_ARRAY)
        note_storage(s, value, IS_SEEN);
    else if ((s->notes[value] & MAY_BE_KEPT) || op == IR_OP_FIRST_LANE)
        s->notes[value] |= IS_SEEN;
    else
        s->code[value].flags |= IR_SETTLED;
}

static bool shows_operands(const struct search *s, ir_value i)
{
    const struct ir_instruction *instruction = &s->code[i];
    enum ir_op op = instruction->op;
    if (only_moves(op))
        return s->notes[is_set(op) ? instruction->operands[0] : i] & IS_SEEN;
    if (op == IR_OP_BITCAST)
        return instruction->bits != IR_ANY_NAN;
    return op == IR_OP_FLOAT_TO_HALF || op == IR_OP_LIST;
}

bool ir_find_settled(struct ir_function *function)
{
    struct search s = {function->code, memory_alloc(function->count), true};
    if (!s.notes)
        return false;
    while (s.changed) {
        s.changed = false;
        for (ir_value i = 1; i < function->count; i++)
            spread_forwards(&s, i);
    }
    do {
        s.changed = false;
        for (ir_value i = function->count; --i;) {
            for (unsigned n = shows_operands(&s, i) ? IR_MAX_OPERANDS : 0; n--;)
                see(&s, s.code[i].operands[n]);
        }
    } while (s.changed);
    memory_free(s.notes);
    return true;
}
