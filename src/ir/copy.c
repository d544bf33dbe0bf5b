/* What the passes that rewrite a function have in common: copying instructions, and moving values as words. */
#include "ir/builder.h"

static void close_construct(struct ir_builder *b, enum ir_op opening)
{
    (opening == IR_OP_IF ? ir_end_if : opening == IR_OP_LOOP ? ir_end_loop : ir_end_block)(b);
}

ir_value ir_copy(struct ir_builder *b, const struct ir_instruction *code, ir_value value, const ir_value *map)
{
    struct ir_instruction copy = code[value];
    for (unsigned i = 0; i < IR_MAX_OPERANDS; i++)
        copy.operands[i] = map[copy.operands[i]];
    switch (copy.op) {
    case IR_OP_NOP: return IR_NONE;
    case IR_OP_CONSTANT: return ir_constant(b, copy.type, copy.bits);
    case IR_OP_IF: ir_if(b, copy.operands[0]); return IR_NONE;
    case IR_OP_LOOP: return ir_loop(b);
    case IR_OP_BLOCK: return ir_block(b);
    case IR_OP_ELSE: (copy.bits == IR_RARE ? ir_rare_else : ir_else)(b); return IR_NONE;
    case IR_OP_END: close_construct(b, code[code[value].operands[0]].op); return IR_NONE;
    case IR_OP_LEAVE: ir_leave(b, copy.operands[0]); return IR_NONE;
    /* Results must follow their call at once, even those that only a later use of it needs. */
    case IR_OP_CALL:
    case IR_OP_ABSTRACT:
    case IR_OP_PURE_ABSTRACT:
    case IR_OP_INVOKE:
    case IR_OP_PURE_INVOKE: return ir_emit_with_results(b, copy, NULL);
    default: return ir_emit(b, copy);
    }
}

unsigned ir_to_words(struct ir_builder *b, ir_value value, ir_value words[2])
{
    enum ir_type type = ir_type_of(b, value);
    if (type == IR_MASK) {
        ir_value one = ir_int(b, 1);
        words[0] = ir_select(b, value, one, ir_int(b, 0));
    } else if (ir_is_wide(type)) {
        words[0] = ir_low32(b, value);
        words[1] = ir_high32(b, value);
    } else {
        words[0] = ir_as_int(b, value);
    }
    return ir_word_count(type);
}

ir_value ir_from_words(struct ir_builder *b, enum ir_type type, const ir_value words[2])
{
    if (type == IR_MASK)
        return ir_ine(b, words[0], ir_int(b, 0));
    return ir_bitcast(b, type, ir_is_wide(type) ? ir_join64(b, words[0], words[1]) : words[0]);
}
