/* Decides how each value is computed, before any instruction is chosen.
 *
 * A forward pass counts uses, works out the values that depend on nothing but the lane, and finds what general
 * registers could compute. A backward pass then asks each operand for the form that its user needs. */
#include "ir/evaluate.h"
#include "jit/machine/lower.h"
#include "util/options/options.h"

/* Beyond this many, the size of the code matters more than the speed of each. */
#define MAX_GATHERS_BY_LANE 128
#define MAX_NEIGHBOUR_DISTANCE 16

static bool has_scalar_form(enum ir_op op)
{
    bool is_long = op == IR_OP_IMUL_HIGH || op == IR_OP_UMUL_HIGH || op == IR_OP_IABS;
    return op == IR_OP_SELECT || (ir_op_is(op, IR_INT_MATH | IR_COMPARES_INTS | IR_REGROUPS) && !is_long);
}

/* Those that have no vector form, or only a slow one. */
static bool must_be_scalar(const struct ir_instruction *instruction)
{
    if (instruction->flags & IR_VARYING)
        return false;
    enum ir_op op = instruction->op;
    if (op == IR_OP_ARGUMENTS || op == IR_OP_BATCH || ir_op_is(op, IR_REDUCES))
        return true;
    bool is_pointer_sized = instruction->type == IR_I64 || instruction->source_type == IR_I64;
    return is_pointer_sized && (op == IR_OP_DECLARE || (has_scalar_form(op) && !ir_op_is(op, IR_REGROUPS)));
}

static bool is_capable(const struct lowering *l, ir_value value)
{
    return !value || (l->values[value].plan & PLAN_SCALAR_CAPABLE);
}

static bool could_be_scalar(const struct lowering *l, const struct ir_instruction *instruction)
{
    const ir_value *operands = instruction->operands;
    if (instruction->flags & (IR_VARYING | IR_SETTLED))
        return false;
    switch (instruction->op) {
    case IR_OP_CONSTANT:
    case IR_OP_LOAD:
    case IR_OP_GATHER: return true;
    case IR_OP_DECLARE: return !ir_is_float(instruction->type);
    case IR_OP_GET: return is_capable(l, operands[0]);
    default:
        return must_be_scalar(instruction) || (has_scalar_form(instruction->op) && is_capable(l, operands[0]) &&
                                               is_capable(l, operands[1]) && is_capable(l, operands[2]));
    }
}

static bool stems_from_scalar(const struct lowering *l, const struct ir_instruction *instruction)
{
    const ir_value *operands = instruction->operands;
    if (instruction->type != IR_I32 || (instruction->flags & IR_INVARIANT))
        return false;
    if (instruction->op == IR_OP_GET)
        return l->code[operands[0]].bits == IR_CARRIED;
    unsigned plans = l->values[operands[0]].plan | l->values[operands[1]].plan | l->values[operands[2]].plan;
    return must_be_scalar(instruction) || (has_scalar_form(instruction->op) && (plans & PLAN_FROM_SCALAR));
}

static void tabulate(struct lowering *l, const struct ir_instruction *instruction, struct lower_value *value)
{
    bool from_lanes = instruction->op == IR_OP_LANE;
    if (!from_lanes && (!(ir_op_traits[instruction->op] & IR_LANEWISE) || !(instruction->flags & IR_VARYING) ||
                        ir_is_wide(instruction->type) || ir_is_wide(instruction->source_type)))
        return;
    for (unsigned i = 0; i < 3 && instruction->operands[i]; i++) {
        if (!l->values[instruction->operands[i]].table && l->code[instruction->operands[i]].op != IR_OP_CONSTANT)
            return;
    }
    value->table = arena_new_array(&l->program->arena, uint32_t, IR_LANES);
    for (unsigned lane = 0; lane < IR_LANES; lane++) {
        uint64_t operands[3];
        for (unsigned i = 0; i < 3; i++) {
            const uint32_t *table = l->values[instruction->operands[i]].table;
            operands[i] = table ? table[lane] : l->code[instruction->operands[i]].bits;
        }
        value->table[lane] = from_lanes ? lane : (uint32_t)ir_evaluate_scalar(instruction, operands);
    }
}

static bool is_neighbour(const struct ir_instruction *access, const struct ir_instruction *other)
{
    return other->op == access->op && other->access.kind == access->access.kind && other->access.size == 4 &&
           other->operands[IR_POINTER] == access->operands[IR_POINTER] &&
           other->operands[IR_OFFSETS] == access->operands[IR_OFFSETS] &&
           other->operands[IR_STORE_MASK] == access->operands[IR_STORE_MASK] &&
           (int64_t)access->access.displacement - other->access.displacement == 4;
}

/* The gather or scatter of the word before, if nothing between them could tell that they were done at once. */
static ir_value find_neighbour(const struct lowering *l, ir_value value)
{
    const struct ir_instruction *access = &l->code[value];
    for (ir_value i = value - 1; value - i <= MAX_NEIGHBOUR_DISTANCE && i >= l->function->body_start; i--) {
        const struct ir_instruction *other = &l->code[i];
        unsigned traits = ir_traits(other);
        if (is_neighbour(access, other))
            return i;
        if ((traits & (IR_CONTROL | IR_EFFECT)) || (access->op == IR_OP_SCATTER && !(traits & IR_PURE)))
            break;
    }
    return IR_NONE;
}

/* A group is four scatters, or three gathers and perhaps a fourth. */
static void group_neighbours(struct lowering *l, ir_value last)
{
    unsigned count = l->code[last].op == IR_OP_GATHER ? 3 : 4;
    ir_value group[4] = {0};
    group[count - 1] = last;
    for (unsigned n = count - 1; n; n--) {
        group[n - 1] = find_neighbour(l, group[n]);
        ir_value *earlier = l->values[group[n - 1]].neighbours;
        if (earlier && group[n] == last && earlier[2] == group[n - 1] && !earlier[3]) {
            earlier[3] = last;
            l->values[last].neighbours = earlier;
        }
        if (earlier || !group[n - 1])
            return;
    }
    ir_value *shared = arena_copy(&l->program->arena, group, sizeof(group));
    for (unsigned n = 0; n < count; n++)
        l->values[group[n]].neighbours = shared;
}

static void survey(struct lowering *l)
{
    uint32_t region = 0, block = 0, gathers = 0;
    for (ir_value i = 1; i < l->function->count; i++) {
        const struct ir_instruction *instruction = &l->code[i];
        const ir_value *operands = instruction->operands;
        region += i == l->function->body_start || instruction->op == IR_OP_LOOP ||
                  (instruction->op == IR_OP_END && l->code[operands[0]].op == IR_OP_LOOP);
        l->values[i].region = region;
        l->values[i].block = block;
        block += ir_op_is(instruction->op, IR_CONTROL);
        if ((instruction->op == IR_OP_GATHER || instruction->op == IR_OP_SCATTER) && instruction->access.size == 4 &&
            lower_is_varying(l, operands[IR_OFFSETS]))
            group_neighbours(l, i);
        if (instruction->op == IR_OP_GATHER || instruction->op == IR_OP_LOAD_QUADS)
            l->values[operands[IR_OFFSETS]].wanted_lanes |=
                instruction->op == IR_OP_GATHER ? 0xf : BIT(instruction->access.which);
        gathers += (instruction->op == IR_OP_GATHER && !l->values[i].neighbours) ||
                   (instruction->op == IR_OP_GET_ELEMENT && lower_is_varying(l, operands[1]));
        for (unsigned n = 0; n < IR_MAX_OPERANDS; n++)
            l->values[operands[n]].uses++;
        tabulate(l, instruction, &l->values[i]);
        if (could_be_scalar(l, instruction))
            l->values[i].plan = PLAN_SCALAR_CAPABLE | (stems_from_scalar(l, instruction) ? PLAN_FROM_SCALAR : 0);
        /* A loop's variable was read before this is known, so it keeps its first answer. */
        if (instruction->op == IR_OP_SET && l->code[operands[0]].bits != IR_CARRIED && !is_capable(l, operands[1]) &&
            !must_be_scalar(&l->code[operands[0]]))
            l->values[operands[0]].plan = 0;
    }
    l->gathers_by_lane = !(l->program->debug & DEBUG_GATHERS) && gathers <= MAX_GATHERS_BY_LANE;
}

static void need_vector(struct lowering *l, ir_value value)
{
    l->values[value].plan |= PLAN_NEEDS_VECTOR;
}

static void need_scalar(struct lowering *l, ir_value value)
{
    l->values[value].plan |= lower_is_varying(l, value) ? PLAN_NEEDS_VECTOR : PLAN_NEEDS_SCALAR;
}

static void need_pair(struct lowering *l, ir_value value)
{
    l->values[value].plan |= PLAN_NEEDS_PAIR | (lower_makes_pairs(&l->code[value]) ? 0 : PLAN_NEEDS_VECTOR);
}

bool lower_can_fuse(const struct lowering *l, ir_value user, ir_value value)
{
    const struct lower_value *v = &l->values[value];
    return value && !(l->program->debug & DEBUG_NO_FUSE) && v->uses == 1 && v->region == l->values[user].region &&
           !v->table && !(v->plan & PLAN_FROM_SCALAR) && !(l->code[value].flags & IR_SETTLED);
}

/* A mask that a branch or a scalar select tests. */
static void need_test(struct lowering *l, ir_value user, ir_value mask)
{
    const struct ir_instruction *test = &l->code[mask];
    if (!is_capable(l, mask)) {
        need_vector(l, mask);
        return;
    }
    need_scalar(l, mask);
    /* A vote depends on which lanes are active, so it cannot move past control flow. */
    bool is_vote = test->op == IR_OP_ANY || test->op == IR_OP_ALL;
    bool can_move = ir_is_comparison(test->op) ||
                    ((is_vote || test->op == IR_OP_NOT) && l->values[mask].block == l->values[user].block);
    if (can_move && lower_can_fuse(l, user, mask))
        l->values[mask].plan |= PLAN_FUSED;
}

bool lower_fuse_comparison(struct lowering *l, ir_value user, ir_value mask)
{
    const struct ir_instruction *test = &l->code[mask];
    if ((!ir_is_comparison(test->op) && test->op != IR_OP_NOT) || ir_is_wide(test->source_type) ||
        !lower_can_fuse(l, user, mask))
        return false;
    l->values[mask].plan |= PLAN_FUSED;
    return true;
}

static void plan_fusion(struct lowering *l, ir_value i)
{
    const struct ir_instruction *instruction = &l->code[i];
    const ir_value *operands = instruction->operands;
    enum ir_op op = instruction->op;
    if (instruction->type == IR_MASK && (op == IR_OP_AND || op == IR_OP_AND_NOT || op == IR_OP_NOT)) {
        if (!lower_fuse_comparison(l, i, operands[1]))
            lower_fuse_comparison(l, i, operands[0]);
    } else if ((op == IR_OP_IEQ || op == IR_OP_INE) && instruction->source_type == IR_I32) {
        if (l->target->has_bit_test && lower_is_constant(l, operands[1], 0) && l->code[operands[0]].op == IR_OP_AND &&
            lower_can_fuse(l, i, operands[0]))
            l->values[operands[0]].plan |= PLAN_FUSED;
    } else if (l->select->plan) {
        l->select->plan(l, i);
    }
}

static void plan_scalar(struct lowering *l, ir_value i)
{
    const struct ir_instruction *instruction = &l->code[i];
    enum ir_op op = instruction->op;
    l->values[i].plan |= PLAN_AS_SCALAR;
    for (unsigned n = 0; n < 3; n++) {
        if (ir_op_is(op, IR_REDUCES) && op != IR_OP_PREDICT && op != IR_OP_FIRST_LANE)
            need_vector(l, instruction->operands[n]);
        else if (!n && (op == IR_OP_SELECT || (op == IR_OP_NOT && lower_is_fused(l, i))))
            need_test(l, i, instruction->operands[n]);
        else
            need_scalar(l, instruction->operands[n]);
    }
}

static void plan_access(struct lowering *l, const struct ir_instruction *access)
{
    const ir_value *operands = access->operands;
    enum ir_op op = access->op;
    need_scalar(l, operands[IR_POINTER]);
    (op == IR_OP_STORE ? need_scalar : need_vector)(l, operands[IR_STORED]);
    need_vector(l, operands[IR_STORE_MASK]);
    need_vector(l, operands[IR_EXPECTED]);
    bool by_quad = op == IR_OP_LOAD_QUADS ||
                   (op == IR_OP_STORE_QUADS && (l->target->has_narrow_quads || access->access.size == 4));
    if (!by_quad || !lower_can_reload_lanes(&l->code[operands[IR_OFFSETS]]))
        (op == IR_OP_GATHER ? need_scalar : need_vector)(l, operands[IR_OFFSETS]);
}

static bool variable_is_scalar(struct lowering *l, ir_variable variable)
{
    struct lower_value *v = &l->values[variable];
    bool wanted =
        (v->plan & PLAN_NEEDS_SCALAR) || l->code[variable].bits == IR_CARRIED || l->code[variable].type == IR_I64;
    if (wanted && (v->plan & PLAN_SCALAR_CAPABLE))
        v->plan |= PLAN_AS_SCALAR;
    return v->plan & PLAN_AS_SCALAR;
}

static void plan_value(struct lowering *l, ir_value i)
{
    const struct ir_instruction *instruction = &l->code[i];
    unsigned plan = l->values[i].plan;
    if (must_be_scalar(instruction) || (plan & PLAN_FROM_SCALAR) ||
        ((plan & PLAN_NEEDS_SCALAR) && (plan & PLAN_SCALAR_CAPABLE) &&
         !(instruction->op == IR_OP_BITCAST && (plan & PLAN_NEEDS_VECTOR)))) {
        plan_scalar(l, i);
    } else if (lower_takes_pairs(instruction)) {
        for (unsigned n = 0; n < 3; n++)
            need_pair(l, instruction->operands[n]);
    } else if (plan & (PLAN_NEEDS_SCALAR | PLAN_NEEDS_VECTOR | PLAN_NEEDS_PAIR)) {
        for (unsigned n = 0; n < IR_MAX_OPERANDS; n++)
            need_vector(l, instruction->operands[n]);
        plan_fusion(l, i);
    }
}

static void plan_instruction(struct lowering *l, ir_value i)
{
    const struct ir_instruction *instruction = &l->code[i];
    const ir_value *operands = instruction->operands;
    switch (instruction->op) {
    case IR_OP_MASK_FROM_BITS: need_scalar(l, operands[0]); break;
    case IR_OP_CALL:
        need_vector(l, operands[0]);
        need_scalar(l, operands[2]);
        break;
    case IR_OP_DECLARE: (variable_is_scalar(l, i) ? need_scalar : need_vector)(l, operands[0]); break;
    case IR_OP_GET: l->values[operands[0]].plan |= l->values[i].plan & PLAN_NEEDS_SCALAR; break;
    case IR_OP_SET: (variable_is_scalar(l, operands[0]) ? need_scalar : need_vector)(l, operands[1]); break;
    case IR_OP_GET_ELEMENT:
    case IR_OP_SET_ELEMENT:
        need_scalar(l, operands[1]);
        need_vector(l, operands[2]);
        break;
    case IR_OP_IF:
        need_test(l, i, operands[0]);
        if (lower_is_varying(l, i))
            lower_fuse_comparison(l, i, operands[0]);
        break;
    case IR_OP_GATE: need_vector(l, operands[0]); break;
    case IR_OP_RESULT:
    case IR_OP_ARRAY: break;
    default:
        if (ir_op_is(instruction->op, IR_ACCESSES))
            plan_access(l, instruction);
        else if (!ir_op_is(instruction->op, IR_CONTROL))
            plan_value(l, i);
        break;
    }
}

void lower_plan(struct lowering *l)
{
    survey(l);
    for (ir_value i = l->function->count; --i;) {
        if (!l->values[i].table)
            plan_instruction(l, i);
    }
}
