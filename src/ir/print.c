/* Writes a function to the log, for KILN_DEBUG=ir. A varying value is marked with a star. */
#include <inttypes.h>

#include "ir/instruction.h"
#include "util/log.h"
#include "util/text.h"

static const char op_names[IR_OP_COUNT][16] = {
#define X(name, traits) #name,
    IR_OPERATIONS(X)
#undef X
};

static const char type_names[][5] = {"mask", "i32", "f32", "i64", "f64"};

static bool has_result(const struct ir_instruction *instruction)
{
    bool is_silent = ir_op_traits[instruction->op] & (IR_EFFECT | IR_UPDATES | IR_STAYS);
    return instruction->op == IR_OP_ATOMIC || instruction->op == IR_OP_RESULT ||
           (!is_silent && !ir_opens_construct(instruction->op));
}

static void describe(struct text *line, const struct ir_instruction *code, const struct ir_instruction *instruction)
{
    for (const char *letter = op_names[instruction->op]; *letter; letter++)
        text_printf(line, "%c", *letter >= 'A' && *letter <= 'Z' ? *letter - 'A' + 'a' : *letter);
    if (has_result(instruction))
        text_printf(line, ".%s", type_names[instruction->type]);
    for (unsigned i = 0; i < IR_MAX_OPERANDS; i++) {
        ir_value operand = instruction->operands[i];
        if (code[operand].op == IR_OP_CONSTANT)
            text_printf(line, " 0x%" PRIx64, code[operand].bits);
        else if (operand)
            text_printf(line, " %%%u", operand);
    }
    if (instruction->flags & IR_SETTLED)
        text_printf(line, " settled");
    if (ir_op_traits[instruction->op] & IR_ACCESSES)
        text_printf(line, " [%+d, size %u, lane %u%s]", instruction->access.displacement, instruction->access.size,
                    instruction->access.which, instruction->access.kind == IR_MUTABLE ? ", mutable" : "");
    else if (instruction->bits && !ir_opens_construct(instruction->op))
        text_printf(line, " [0x%" PRIx64 "]", instruction->bits);
}

void ir_print(const struct ir_function *function)
{
    log_line("function %s, %u instructions", function->name, function->count);
    int depth = 0;
    for (ir_value i = 1; i < function->count; i++) {
        const struct ir_instruction *instruction = &function->code[i];
        if (i == function->body_start)
            log_line("for each batch:");
        if (instruction->op == IR_OP_CONSTANT)
            continue;
        depth -= instruction->op == IR_OP_ELSE || instruction->op == IR_OP_END;
        struct text line = {0};
        describe(&line, function->code, instruction);
        log_line("%6u%c %*s%s", i, instruction->flags & IR_VARYING ? '*' : ' ', 2 * depth, "", text_string(&line));
        text_free(&line);
        depth += instruction->op == IR_OP_ELSE || ir_opens_construct(instruction->op);
    }
}
