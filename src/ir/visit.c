/* Shows a finished function's abstract operations to the code that gave them their meaning. */
#include "ir/instruction.h"

void ir_visit_abstract(const struct ir_function *function, ir_visitor *visit, void *data)
{
    for (uint32_t i = 0; i < function->procedure_count; i++)
        ir_visit_abstract(function->procedures[i], visit, data);
    const struct ir_instruction *code = function->code;
    for (const struct ir_instruction *call = code; call < code + function->count; call++) {
        if (call->op != IR_OP_ABSTRACT && call->op != IR_OP_PURE_ABSTRACT)
            continue;
        uint64_t first = code[call->operands[1]].bits, second = code[call->operands[2]].bits;
        visit(data, call->call.code,
              (const uint32_t[]){(uint32_t)first, (uint32_t)(first >> 32), (uint32_t)second, (uint32_t)(second >> 32)});
    }
}
