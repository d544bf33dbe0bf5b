/* Walks the function: its invariant part once, and the rest in a loop over slices. */
#include "jit/x86/lower.h"

static machine_value table_value(struct lowering *l, const uint32_t *table, enum ir_type type)
{
    if (type != IR_MASK)
        return lower_table(l, table, true);
    uint32_t words[IR_LANES], bits = 0;
    for (unsigned lane = 0; lane < IR_LANES; lane++) {
        words[lane] = -table[lane];
        bits |= table[lane] << lane;
    }
    if (!l->avx512)
        return lower_table(l, words, true);
    machine_value splat = lower_splat(l, bits | BIT(IR_LANES));
    return lower_in_memory(l, CLASS_MASK, MACHINE_POOL, l->program->values.items[splat].displacement, false);
}

machine_value lower_vector(struct lowering *l, ir_value value)
{
    struct lower_value *v = &l->values[value];
    if (v->vector || !value)
        return v->vector;
    const struct ir_instruction *constant = &l->code[value];
    if (v->table)
        v->vector = table_value(l, v->table, constant->type);
    else
        v->vector = constant->type == IR_MASK ? lower_mask_constant(l, constant->bits)
                                              : lower_splat(l, (uint32_t)constant->bits);
    return v->vector;
}

machine_value lower_high(struct lowering *l, ir_value value)
{
    return l->code[value].op == IR_OP_CONSTANT ? lower_splat(l, l->code[value].bits >> 32) : l->values[value].high;
}

static machine_value any_lane(struct lowering *l, machine_value vector)
{
    const struct machine_register *v = &l->program->values.items[vector];
    if (v->home == HOME_MEMORY)
        return lower_in_memory(l, CLASS_SCALAR, v->base, v->displacement, true);
    return lower_tied_op(l, CLASS_SCALAR, X86_MOVD_STORE, vector, 0, 0);
}

static machine_value extract_scalar(struct lowering *l, ir_value value)
{
    machine_value (*extract)(struct lowering *, machine_value) =
        lower_is_varying(l, value) ? lower_first_lane : any_lane;
    machine_value low = lower_vector(l, value);
    if (l->code[value].type == IR_MASK) {
        machine_value one = lower_splat(l, 1);
        low = lower_blend(l, low, one, lower_splat(l, 0));
    }
    low = extract(l, low);
    if (!ir_is_wide(l->code[value].type))
        return low;
    machine_value high = lower_scalar_with_immediate(l, X86_SHL_IMMEDIATE, extract(l, lower_high(l, value)), 32, true);
    machine_value both = lower_tied_op(l, CLASS_SCALAR, X86_OR, high, low, 0);
    lower_last(l)->wide = true;
    return both;
}

machine_value lower_scalar(struct lowering *l, ir_value value)
{
    if (l->code[value].op == IR_OP_CONSTANT)
        return lower_immediate(l, l->code[value].bits);
    return lower_is_varying(l, value) ? extract_scalar(l, value) : l->values[value].scalar;
}

machine_value lower_broadcast(struct lowering *l, machine_value scalar)
{
    const struct machine_register *v = &l->program->values.items[scalar];
    if (v->home == HOME_MEMORY)
        return lower_in_memory(l, CLASS_VECTOR, v->base, v->displacement, true);
    if (l->avx512)
        return lower_vector_op(l, X86_PBROADCASTD, 0, scalar);
    return lower_vector_op(l, X86_BROADCASTSS, 0, lower_vector_op(l, X86_MOVD, 0, scalar));
}

static void spread_scalar(struct lowering *l, enum ir_type type, struct lower_value *value)
{
    if (type == IR_MASK) {
        machine_value bits = lower_scalar_with_immediate(l, X86_NEG, value->scalar, 0, false);
        value->vector = l->avx512 ? lower_mask_from_bits(l, bits) : lower_broadcast(l, bits);
        return;
    }
    value->vector = lower_broadcast(l, value->scalar);
    if (ir_is_wide(type))
        value->high = lower_broadcast(l, lower_scalar_with_immediate(l, X86_SHR_IMMEDIATE, value->scalar, 32, true));
}

static void settle(struct lowering *l, enum ir_type type, struct lower_value *v)
{
    if (type == IR_F64) {
        machine_value magnitude = lower_vector_op(l, X86_PAND, v->high, lower_splat(l, INT32_MAX));
        magnitude =
            lower_vector_op(l, X86_POR, magnitude, lower_vector_op(l, X86_PMINUD, v->vector, lower_splat(l, 1)));
        machine_value is_nan = lower_compare(l, IR_OP_ILT, lower_splat(l, 0x7ff00000), magnitude, false, 0);
        v->vector = lower_blend(l, is_nan, lower_splat(l, 0), v->vector);
        v->high = lower_blend(l, is_nan, lower_splat(l, IR_DOUBLE_NAN >> 32), v->high);
    } else if (l->avx512) {
        machine_value x = v->vector;
        v->vector = lower_tied_op(l, CLASS_VECTOR, X86_FIXUP, x, lower_splat(l, 0x33), 0);
        lower_last(l)->sources[LEFT] = x;
    } else {
        machine_value is_nan = lower_compare(l, IR_OP_FNE, v->vector, v->vector, false, 0);
        v->vector = lower_blend(l, is_nan, lower_splat(l, IR_FLOAT_NAN), v->vector);
    }
}

/* Makes the forms that the value's own instruction did not. */
static void complete_value(struct lowering *l, ir_value value, machine_value first_new)
{
    struct lower_value *v = &l->values[value];
    bool is_constant = v->table || l->code[value].op == IR_OP_CONSTANT;
    if ((v->plan & PLAN_NEEDS_VECTOR) && v->scalar && !v->vector)
        spread_scalar(l, l->code[value].type, v);
    if (l->code[value].type == IR_F64)
        lower_complete_double(l, v);
    if ((l->code[value].flags & IR_SETTLED) && v->vector)
        settle(l, l->code[value].type, v);
    if ((v->plan & PLAN_NEEDS_SCALAR) && !v->scalar && !is_constant)
        v->scalar = extract_scalar(l, value);

    struct machine_register *vector = &l->program->values.items[v->vector];
    if (l->avx512 && v->vector >= first_new && !lower_is_varying(l, value) && vector->class == CLASS_VECTOR)
        vector->is_word |= vector->home == HOME_SLOT;
}

static void lower_instruction(struct lowering *l)
{
    ir_value value = l->position;
    const struct ir_instruction *instruction = &l->code[value];
    struct lower_value *result = &l->values[value];
    machine_value first_new = l->program->values.count;
    if (result->plan & (PLAN_FUSED | PLAN_MERGED))
        return;
    switch (result->table ? IR_OP_CONSTANT : instruction->op) {
    case IR_OP_CONSTANT: break;
    case IR_OP_FENCE:
    case IR_OP_LIST: return;
    case IR_OP_LOAD ... IR_OP_STORE_QUADS: lower_access(l, instruction, result); break;
    case IR_OP_ATOMIC: lower_atomic(l, instruction, result); break;
    case IR_OP_CALL: lower_call(l, instruction); return;
    case IR_OP_RESULT: result->vector = lower_call_result(l, instruction->bits); break;
    case IR_OP_DECLARE:
    case IR_OP_SET: lower_variable(l, instruction); return;
    case IR_OP_GET: lower_variable(l, instruction); break;
    case IR_OP_ARRAY ... IR_OP_SET_ELEMENT: lower_array_access(l, instruction, result); break;
    case IR_OP_IF ... IR_OP_GATE: lower_control(l, instruction); return;
    default:
        if (result->plan & PLAN_AS_SCALAR)
            result->scalar = lower_scalar_instruction(l, instruction);
        else
            lower_vector_instruction(l, instruction, result);
        break;
    }
    complete_value(l, value, first_new);
}

static machine_value receive(struct lowering *l, enum x86_register reg)
{
    struct machine_instruction *entry = lower_add(l, MACHINE_ENTRY, X86_NONE);
    entry->immediate = reg;
    return entry->result = lower_new(l, CLASS_SCALAR);
}

static void begin_slice(struct lowering *l)
{
    l->slice = lower_scalar_with_immediate(l, X86_AND_IMMEDIATE, l->first_lane, IR_LANES / 2, false);
    machine_value pool = lower_address_of(l, (struct lower_address){.base = MACHINE_POOL});
    l->slice_tables = lower_address_of(l, (struct lower_address){pool, l->slice, .shift = 2});
}

/* Whether slices must run this in their order. An array's memory serves one slice at a time. */
static bool is_ordered(const struct ir_instruction *instruction)
{
    unsigned traits = ir_traits(instruction);
    if (instruction->op == IR_OP_PREFETCH)
        return false;
    return (traits & IR_EFFECT) || (traits & (IR_ACCESSES | IR_PURE)) == IR_ACCESSES ||
           (instruction->op == IR_OP_ARRAY && !(instruction->flags & IR_TABLE));
}

static enum machine_cut possible_cut(const struct lowering *l)
{
    if (!l->constructs.count)
        return CUT_OUTSIDE;
    return l->constructs.count == 1 && l->code[l->constructs.items[0].opener].op == IR_OP_LOOP ? CUT_IN_LOOP : CUT_NONE;
}

/* Stages may start between the gate and the first ordered instruction after it, but not between a construct and its
 * variables. */
static void lower_body(struct lowering *l)
{
    bool may_overlap = false, has_array = false, declaring = false;
    for (ir_value place = l->function->body_start; place < l->function->count; place++) {
        const struct ir_instruction *instruction = &l->code[l->position = l->order[place]];
        uint32_t first = l->program->code.count;
        enum machine_cut cut = may_overlap ? possible_cut(l) : CUT_NONE;
        lower_instruction(l);
        /* The end of a loop is its repeat, and then its label. */
        if (cut == CUT_IN_LOOP && instruction->op == IR_OP_END)
            lower_last(l)[-1].cut = CUT_AFTER_TRIP;
        else if (!declaring && first < l->program->code.count)
            l->program->code.items[first].cut = cut;
        has_array |= instruction->op == IR_OP_ARRAY && is_ordered(instruction);
        may_overlap = instruction->op == IR_OP_GATE ? !has_array : may_overlap && !is_ordered(instruction);
        declaring = instruction->op == IR_OP_DECLARE || (declaring && !ir_opens_construct(instruction->op));
        /* An if may have dealt with its whole body. */
        place += l->position - l->order[place];
    }
}

void lower_next_slice(struct lowering *l)
{
    lower_label(l, l->next_slice);
    lower_load(l, CLASS_SCALAR, X86_LEA, (struct lower_address){l->first_lane, .displacement = (int32_t)l->lanes});
    lower_last(l)->result = l->first_lane;
}

void lower_repeat_for_slices(struct lowering *l, struct lower_loop loop)
{
    lower_compare_scalars(l, l->first_lane, loop.end_lane, false);
    lower_add(l, MACHINE_REPEAT, X86_NONE)->variant = X86_BELOW;
}

static void lower_function(struct lowering *l)
{
    /* Instruction 0 defines nothing, so that a start of zero can mean none. */
    lower_label(l, l->program->label_count++);
    l->arguments = receive(l, RDI);
    machine_value first = receive(l, RDX), end = receive(l, RCX);
    l->first_lane = lower_new_variable(l, CLASS_SCALAR);
    lower_copy(l, MACHINE_COPY, l->first_lane, lower_op(l, CLASS_SCALAR, X86_MOV, 0, first, 0));
    for (l->position = 1; l->position < l->function->body_start; l->position++)
        lower_instruction(l);

    lower_add(l, MACHINE_LOOP, X86_NONE);
    struct lower_loop loop = {l->program->code.count, .end_lane = end};
    l->next_slice = l->program->label_count++;
    if (!l->avx512)
        begin_slice(l);
    lower_body(l);
    loop.end = l->program->code.count;
    if (!l->gate || l->has_call || !lower_in_stages(l, loop))
        lower_next_slice(l);
    lower_repeat_for_slices(l, loop);
}

/* About how many instructions or registers there will be. An array that grows leaves its old memory behind. */
static size_t expected_size(const struct lowering *l)
{
    size_t size = 32;
    for (ir_value i = 0; i < l->function->count; i++) {
        enum ir_op op = l->code[i].op;
        size += op == IR_OP_GATHER                         ? 40
                : op == IR_OP_STORE_QUADS                  ? 10
                : op == IR_OP_LOAD_QUADS || op >= IR_OP_IF ? 4
                                                           : 1;
    }
    return size;
}

void machine_lower(struct machine_program *program, const struct ir_function *function)
{
    struct lowering l = {
        .program = program,
        .function = function,
        .code = function->code,
        .values = arena_new_array(&program->arena, struct lower_value, function->count),
        .avx512 = program->avx512,
        .lanes = machine_vector_size(program) / sizeof(uint32_t),
        .length = program->avx512 ? X86_ZMM : X86_YMM,
        .reachable = true,
    };
    lower_plan(&l);
    lower_schedule(&l);
    size_t expected = expected_size(&l);
    if (!array_reserve_in(&program->arena, &program->code, expected) ||
        !array_reserve_in(&program->arena, &program->values, expected))
        return;
    while (program->values.count <= MACHINE_POOL)
        lower_immediate(&l, 0);
    program->scratch_size = SCRATCH_HEAD_SIZE;
    lower_function(&l);
}
