#include "ir/frame.h"

#include "ir/builder.h"

#define FRAME_FIELD(b, type, field) ir_load(b, type, ir_arguments(b), offsetof(struct ir_frame, field), IR_CONSTANT)

struct framing {
    struct ir_builder *b;
    const struct ir_instruction *code;
    ir_value *map;
    ir_value request;
    uint32_t words;
    unsigned open_ifs;
};

static int32_t word_offset(struct framing *f, uint64_t word)
{
    f->words = MAX(f->words, (uint32_t)word + 1);
    return (int32_t)(offsetof(struct ir_request, words) + word * IR_ROW_SIZE);
}

static void invoke(struct framing *f, const struct ir_instruction *call)
{
    struct ir_builder *b = f->b;
    const struct ir_instruction *list = &f->code[call->operands[0]];
    for (unsigned i = 0; i < call->call.argument_count; i++) {
        if (i && i % IR_LIST_ITEMS == 0)
            list = &f->code[list->operands[IR_LIST_ITEMS]];
        ir_store_row(b, f->request, word_offset(f, i), f->map[list->operands[i % IR_LIST_ITEMS]]);
    }
    ir_value number = call->call.code ? ir_int(b, call->call.code)
                                      : ir_or(b, f->map[call->operands[1]], ir_int(b, IR_FIRST_EXTERNAL));
    ir_value data = call->call.code ? FRAME_FIELD(b, IR_I64, arguments) : f->map[call->operands[2]];
    ir_store(b, f->request, offsetof(struct ir_request, data), data);
    ir_store(b, f->request, offsetof(struct ir_request, number), number);
    ir_store(b, f->request, offsetof(struct ir_request, batch), ir_batch(b));
    ir_store(b, f->request, offsetof(struct ir_request, lanes), ir_mask_to_bits(b, ir_bool(b, true)));
    ir_yield(b);
}

static void open_if(struct framing *f, ir_value condition)
{
    ir_if(f->b, condition);
    f->open_ifs++;
}

static ir_value copy(struct framing *f, ir_value i)
{
    struct ir_builder *b = f->b;
    const struct ir_instruction *instruction = &f->code[i];
    ir_value first = f->map[instruction->operands[0]];
    switch (instruction->op) {
    case IR_OP_ARGUMENTS: return FRAME_FIELD(b, IR_I64, arguments);
    case IR_OP_CELLS: return FRAME_FIELD(b, IR_I64, cells);
    case IR_OP_INVOKE:
    case IR_OP_PURE_INVOKE: invoke(f, instruction); return IR_NONE;
    case IR_OP_RETURN: ir_store_row(b, f->request, word_offset(f, instruction->bits), first); return IR_NONE;
    /* Slices share the cells, so none may start before the last has finished. */
    case IR_OP_GATE: open_if(f, instruction->bits ? first : ir_any(b, first)); return IR_NONE;
    default: break;
    }
    bool is_result = instruction->op == IR_OP_RESULT && ir_op_is(f->code[instruction->operands[0]].op, IR_FRAMED);
    if (is_result || instruction->op == IR_OP_PARAMETER)
        return ir_load_lanes(b, 4, f->request, word_offset(f, instruction->bits), IR_MUTABLE);
    return ir_copy(b, f->code, i, f->map);
}

struct ir_function *ir_use_frame(struct ir_function *function, bool is_invoked, uint32_t *words)
{
    struct ir_builder *b = ir_begin_sized(function->name, function->count + 64);
    struct framing f = {b, function->code, memory_alloc_array(function->count, sizeof(*f.map)), .words = *words};
    if (b && f.map) {
        f.request = FRAME_FIELD(b, IR_I64, request);
        if (is_invoked)
            open_if(&f, ir_mask_from_bits(b, FRAME_FIELD(b, IR_I32, lanes)));
        for (ir_value i = 1; i < function->count; i++)
            f.map[i] = copy(&f, i);
        while (f.open_ifs--)
            ir_end_if(b);
    } else if (b) {
        b->failed = true;
    }
    *words = f.words;
    memory_free(f.map);
    ir_function_free(function);
    return b ? ir_compact(b) : NULL;
}
