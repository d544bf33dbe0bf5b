/* The core of the builder: appending, value numbering, constructs, variables and calls.
 *
 * Pure instructions are looked up in one hash table. An entry remembers the scope that it was made in, and counts only
 * while that is open, so closing a construct costs nothing. The builder takes control flow and variables as they come;
 * replay.c simplifies them. */
#include "ir/builder.h"

#include <string.h>

#include "ir/evaluate.h"
#include "util/log.h"
#include "util/options/options.h"

const uint32_t ir_op_traits[IR_OP_COUNT] = {
#define X(name, traits) traits,
    IR_OPERATIONS(X)
#undef X
};

static ir_value fail(struct ir_builder *b)
{
    b->failed = true;
    return IR_PLACEHOLDER;
}

ir_value ir_misuse(struct ir_builder *b, const char *rule)
{
    if (!b->failed)
        log_line("internal error while building %s: %s", b->name, rule);
    return fail(b);
}

static ir_value append(struct ir_builder *b, const struct ir_instruction *instruction)
{
    if (UNLIKELY(b->failed || b->code.count >= b->limit || !array_reserve(&b->code, b->code.count + 1)))
        return fail(b);
    b->code.items[b->code.count] = *instruction;
    return b->code.count++;
}

static bool resize_table(struct ir_builder *b, uint32_t size)
{
    struct ir_numbered *table = memory_alloc_array(size, sizeof(*table));
    if (!table)
        return false;
    for (uint32_t i = 0; i < b->table.size; i++) {
        if (!b->table.entries[i].value)
            continue;
        uint32_t slot = b->table.entries[i].hash & (size - 1);
        while (table[slot].value)
            slot = (slot + 1) & (size - 1);
        table[slot] = b->table.entries[i];
    }
    memory_free(b->table.entries);
    b->table.entries = table;
    b->table.size = size;
    return true;
}

struct ir_builder *ir_begin_sized(const char *name, uint32_t expected_count)
{
    struct ir_builder *b = memory_alloc(sizeof(*b));
    if (!b)
        return NULL;
    b->limit = IR_MAX_EXPANDED_INSTRUCTIONS;
    b->debug = options_get()->debug;
    memcpy(b->name, name, strnlen(name, sizeof(b->name) - 1));
    if (array_reserve(&b->code, expected_count) && array_push(&b->scopes, (struct ir_scope){0}) &&
        resize_table(b, 4u << (31 - __builtin_clz(expected_count)))) {
        append(b, &(struct ir_instruction){.op = IR_OP_NOP, .type = IR_I32});
        ir_int(b, 0);
        return b;
    }
    ir_abandon(b);
    return NULL;
}

struct ir_builder *ir_begin(const char *name)
{
    struct ir_builder *b = ir_begin_sized(name, 255);
    if (b)
        b->limit = IR_MAX_INSTRUCTIONS;
    return b;
}

void ir_allow_expansion(struct ir_builder *b)
{
    b->limit = IR_MAX_EXPANDED_INSTRUCTIONS;
}

void ir_abandon(struct ir_builder *b)
{
    if (!b)
        return;
    array_free(&b->code);
    array_free(&b->scopes);
    array_for_each (body, &b->bodies)
        memory_free(body->other_table.entries);
    array_free(&b->bodies);
    array_free(&b->invocations);
    arena_free(&b->shared_memory);
    memory_free(b->table.entries);
    memory_free(b);
}

bool ir_failed(const struct ir_builder *b)
{
    return b->failed;
}

enum ir_type ir_type_of(const struct ir_builder *b, ir_value value)
{
    return ir_at(b, value)->type;
}

bool ir_is_constant(const struct ir_builder *b, ir_value value, uint64_t *bits)
{
    if (ir_at(b, value)->op != IR_OP_CONSTANT)
        return false;
    if (bits)
        *bits = ir_at(b, value)->bits;
    return true;
}

bool ir_is_selection(const struct ir_builder *b, ir_value value, ir_value operands[3])
{
    memcpy(operands, ir_at(b, value)->operands, 3 * sizeof(*operands));
    return ir_at(b, value)->op == IR_OP_SELECT;
}

/* Value numbering */

static uint32_t hash_instruction(const struct ir_instruction *instruction)
{
    uint64_t words[4];
    memcpy(words, instruction, sizeof(words));
    uint64_t hash = words[0] * 0x9e3779b97f4a7c15u + words[1] * 0xc2b2ae3d27d4eb4fu + words[2] * 0x165667b19e3779f9u +
                    words[3] * 0xd6e8feb86659fd93u;
    return (uint32_t)(((hash ^ (hash >> 32)) * 0x9e3779b97f4a7c15u) >> 32);
}

static bool is_open(const struct ir_builder *b, uint32_t scope)
{
    while (b->scopes.items[scope].state == SCOPE_DISSOLVED)
        scope = b->scopes.items[scope].parent;
    return b->scopes.items[scope].state == SCOPE_OPEN;
}

static ir_value number(struct ir_builder *b, const struct ir_instruction *instruction)
{
    if (UNLIKELY(b->table.count * 2 >= b->table.size) && !resize_table(b, MAX(b->table.size * 4, 256)))
        return fail(b);
    uint32_t hash = hash_instruction(instruction), slot = hash & (b->table.size - 1);
    for (; b->table.entries[slot].value; slot = (slot + 1) & (b->table.size - 1)) {
        const struct ir_numbered *entry = &b->table.entries[slot];
        if (entry->hash != hash || memcmp(ir_at(b, entry->value), instruction, sizeof(*instruction)) != 0)
            continue;
        if (is_open(b, entry->scope))
            return entry->value;
        b->table.count--;
        break;
    }
    ir_value value = append(b, instruction);
    b->table.entries[slot] = (struct ir_numbered){value, hash, instruction->flags & IR_INVARIANT ? 0 : b->scope};
    b->table.count++;
    return value;
}

ir_value ir_constant(struct ir_builder *b, enum ir_type type, uint64_t bits)
{
    return number(b, &(struct ir_instruction){
                         .op = IR_OP_CONSTANT, .type = type, .flags = IR_INVARIANT, .bits = bits & ir_all_ones(type)});
}

static bool is_invariant(const struct ir_builder *b, const struct ir_instruction *instruction, unsigned traits)
{
    if ((traits & (IR_STAYS | IR_PER_LANE)) || instruction->op == IR_OP_BATCH)
        return false;
    for (unsigned i = 0; i < 3 && instruction->operands[i]; i++) {
        if (!(ir_at(b, instruction->operands[i])->flags & IR_INVARIANT))
            return false;
    }
    return true;
}

static ir_value fold(struct ir_builder *b, const struct ir_instruction *instruction)
{
    uint64_t operands[3] = {0};
    for (unsigned i = 0; i < 3 && instruction->operands[i]; i++) {
        if (!ir_is_constant(b, instruction->operands[i], &operands[i]))
            return IR_NONE;
    }
    return ir_constant(b, instruction->type, ir_evaluate_scalar(instruction, operands));
}

ir_value ir_emit(struct ir_builder *b, struct ir_instruction instruction)
{
    if (UNLIKELY(b->failed))
        return IR_PLACEHOLDER;
    ir_value value = IR_NONE;
    if (ir_op_traits[instruction.op] & IR_LANEWISE) {
        instruction.source_type = ir_type_of(b, instruction.operands[0]);
        value = fold(b, &instruction);
    }
    if (!value && ir_needs_expansion(&instruction))
        value = ir_expand(b, &instruction);
    if (!value && !(b->debug & DEBUG_NO_SIMPLIFY))
        value = ir_simplify(b, &instruction);
    if (value)
        return value;

    unsigned traits = ir_traits(&instruction);
    instruction.flags = (traits & IR_PURE) && is_invariant(b, &instruction, traits) ? IR_INVARIANT : 0;
    return traits & IR_PURE ? number(b, &instruction) : append(b, &instruction);
}

/* Constructs */

static void open_scope(struct ir_builder *b, ir_value opener)
{
    if (!b->failed && array_push(&b->scopes, (struct ir_scope){opener, b->scope, SCOPE_OPEN}))
        b->scope = b->scopes.count - 1;
    else
        fail(b);
}

static ir_label open_construct(struct ir_builder *b, enum ir_op op, ir_value condition)
{
    ir_value opener = append(b, &(struct ir_instruction){.op = op, .operands = {condition}});
    open_scope(b, opener);
    return opener;
}

static ir_value close_scope(struct ir_builder *b, enum ir_op opening, enum ir_op closing)
{
    struct ir_scope *scope = &b->scopes.items[b->scope];
    if (b->failed || ir_at(b, scope->opener)->op != opening)
        return ir_misuse(b, "constructs must nest");
    b->scope = scope->parent;
    /* Until the function is compacted, a block's `bits` count its leaves. One with none is no construct at all. */
    if (opening == IR_OP_BLOCK && !ir_at(b, scope->opener)->bits) {
        b->code.items[scope->opener].op = IR_OP_NOP;
        scope->state = SCOPE_DISSOLVED;
    } else {
        append(b, &(struct ir_instruction){.op = closing, .operands = {scope->opener}});
        scope->state = SCOPE_CLOSED;
    }
    return scope->opener;
}

void ir_if(struct ir_builder *b, ir_value condition)
{
    if (ir_type_of(b, condition) != IR_MASK)
        ir_misuse(b, "a condition must be a mask");
    open_construct(b, IR_OP_IF, condition);
}

void ir_else(struct ir_builder *b)
{
    open_scope(b, close_scope(b, IR_OP_IF, IR_OP_ELSE));
}

void ir_rare_else(struct ir_builder *b)
{
    ir_else(b);
    if (!b->failed)
        b->code.items[b->code.count - 1].bits = IR_RARE;
}

void ir_end_if(struct ir_builder *b)
{
    close_scope(b, IR_OP_IF, IR_OP_END);
}

ir_label ir_loop(struct ir_builder *b)
{
    return open_construct(b, IR_OP_LOOP, IR_NONE);
}

void ir_end_loop(struct ir_builder *b)
{
    close_scope(b, IR_OP_LOOP, IR_OP_END);
}

ir_label ir_block(struct ir_builder *b)
{
    return open_construct(b, IR_OP_BLOCK, IR_NONE);
}

void ir_end_block(struct ir_builder *b)
{
    close_scope(b, IR_OP_BLOCK, IR_OP_END);
}

void ir_leave(struct ir_builder *b, ir_label label)
{
    uint32_t scope = b->scope;
    while (scope && b->scopes.items[scope].opener != label)
        scope = b->scopes.items[scope].parent;
    if (b->failed || !scope) {
        ir_misuse(b, "only an enclosing loop or block can be left");
        return;
    }
    b->code.items[label].bits++;
    append(b, &(struct ir_instruction){.op = IR_OP_LEAVE, .operands = {label}});
}

void ir_leave_if(struct ir_builder *b, ir_label label, ir_value condition)
{
    ir_if(b, condition);
    ir_leave(b, label);
    ir_end_if(b);
}

void ir_yield(struct ir_builder *b)
{
    append(b, &(struct ir_instruction){.op = IR_OP_YIELD});
}

static void gate(struct ir_builder *b, ir_value mask, bool narrows)
{
    if (b->scope)
        ir_misuse(b, "a gate must be outside all constructs");
    append(b, &(struct ir_instruction){.op = IR_OP_GATE, .operands = {mask}, .bits = narrows});
}

void ir_gate(struct ir_builder *b, ir_value mask)
{
    gate(b, mask, false);
}

void ir_narrow_gate(struct ir_builder *b, ir_value mask)
{
    gate(b, mask, true);
}

void ir_memory_barrier(struct ir_builder *b)
{
    append(b, &(struct ir_instruction){.op = IR_OP_FENCE});
}

/* Variables and arrays */

ir_variable ir_declare(struct ir_builder *b, enum ir_type type)
{
    return append(b, &(struct ir_instruction){.op = IR_OP_DECLARE, .type = type});
}

ir_value ir_get(struct ir_builder *b, ir_variable variable)
{
    if (ir_at(b, variable)->op != IR_OP_DECLARE)
        return ir_misuse(b, "ir_get needs a variable");
    return append(b,
                  &(struct ir_instruction){.op = IR_OP_GET, .type = ir_type_of(b, variable), .operands = {variable}});
}

void ir_set(struct ir_builder *b, ir_variable variable, ir_value value)
{
    if (ir_at(b, variable)->op != IR_OP_DECLARE)
        ir_misuse(b, "ir_set needs a variable");
    value = ir_bitcast(b, ir_type_of(b, variable), value);
    append(b, &(struct ir_instruction){.op = IR_OP_SET, .operands = {variable, value}});
}

/* Masks are kept as integers, and a 64-bit array is two arrays, one declared straight after the other. */
ir_array ir_declare_array(struct ir_builder *b, enum ir_type type, uint32_t length)
{
    if (length > IR_MAX_ARRAY_LENGTH)
        return fail(b);
    struct ir_instruction declaration = {
        .op = IR_OP_ARRAY, .type = type == IR_F32 ? IR_F32 : IR_I32, .source_type = type, .bits = length};
    ir_array array = append(b, &declaration);
    if (ir_is_wide(type))
        append(b, &declaration);
    return array;
}

static ir_value access_element(struct ir_builder *b, enum ir_op op, ir_array array, ir_value index, ir_value value)
{
    if (b->failed || ir_at(b, array)->op != IR_OP_ARRAY || ir_type_of(b, index) != IR_I32)
        return ir_misuse(b, "an element needs an array and an integer index");
    enum ir_type type = ir_type_of(b, array);
    if (op == IR_OP_SET_ELEMENT)
        value = ir_bitcast(b, type, value);
    return append(b, &(struct ir_instruction){.op = op, .type = type, .operands = {array, index, value}});
}

ir_value ir_get_element(struct ir_builder *b, ir_array array, ir_value index)
{
    enum ir_type type = ir_at(b, array)->source_type;
    ir_value word = access_element(b, IR_OP_GET_ELEMENT, array, index, IR_NONE);
    if (ir_is_wide(type))
        return ir_bitcast(b, type, ir_join64(b, word, access_element(b, IR_OP_GET_ELEMENT, array + 1, index, IR_NONE)));
    return type == IR_MASK ? ir_ine(b, word, ir_int(b, 0)) : word;
}

void ir_set_element(struct ir_builder *b, ir_array array, ir_value index, ir_value value)
{
    enum ir_type type = ir_at(b, array)->source_type;
    if (ir_is_wide(type)) {
        access_element(b, IR_OP_SET_ELEMENT, array + 1, index, ir_high32(b, value));
        value = ir_low32(b, value);
    } else if (type == IR_MASK) {
        ir_value one = ir_int(b, 1);
        value = ir_select(b, value, one, ir_int(b, 0));
    }
    access_element(b, IR_OP_SET_ELEMENT, array, index, value);
}

/* Calls and abstract operations */

ir_value ir_emit_with_results(struct ir_builder *b, struct ir_instruction call, ir_value *results)
{
    ir_value value = ir_emit(b, call);
    for (unsigned i = 0; i < call.call.result_count; i++) {
        ir_value result = ir_emit(b, (struct ir_instruction){IR_OP_RESULT, IR_I32, .operands = {value}, .bits = i});
        if (results)
            results[i] = result;
    }
    return value;
}

void ir_emit_call(struct ir_builder *b, struct ir_instruction call, const ir_value *arguments, ir_value *results)
{
    unsigned count = call.call.argument_count;
    for (unsigned first = ALIGN_UP(count, IR_LIST_ITEMS); first;) {
        first -= IR_LIST_ITEMS;
        struct ir_instruction list = {.op = IR_OP_LIST, .operands[IR_LIST_ITEMS] = call.operands[0]};
        for (unsigned i = first; i < MIN(count, first + IR_LIST_ITEMS); i++)
            list.operands[i - first] = arguments[i];
        call.operands[0] = ir_emit(b, list);
    }
    ir_emit_with_results(b, call, results);
}

void ir_read_arguments(const struct ir_instruction *code, const struct ir_instruction *call, ir_value *arguments)
{
    const struct ir_instruction *list = &code[call->operands[0]];
    for (unsigned i = 0; i < call->call.argument_count; i++) {
        if (i && i % IR_LIST_ITEMS == 0)
            list = &code[list->operands[IR_LIST_ITEMS]];
        arguments[i] = list->operands[i % IR_LIST_ITEMS];
    }
}

void ir_call(struct ir_builder *b, ir_callee *callee, ir_value data, const ir_value *arguments, unsigned argument_count,
             ir_value *results, unsigned result_count)
{
    if (MAX(argument_count, result_count) > IR_MAX_CALL_WORDS)
        ir_misuse(b, "a call has too many words");
    struct ir_instruction call = {.op = IR_OP_CALL, .call = {0, argument_count, result_count}};
    call.operands[1] = ir_int64(b, (uintptr_t)callee);
    call.operands[2] = data ? data : ir_int64(b, 0);
    ir_emit_call(b, call, arguments, results);
}

void ir_abstract(struct ir_builder *b, const struct ir_abstract *operation, ir_value *results)
{
    struct ir_instruction call = {.op = operation->pure ? IR_OP_PURE_ABSTRACT : IR_OP_ABSTRACT,
                                  .call = {operation->code, operation->argument_count, operation->result_count}};
    for (unsigned i = 0; i < 2; i++)
        call.operands[1 + i] =
            ir_int64(b, operation->constants[2 * i] | (uint64_t)operation->constants[2 * i + 1] << 32);
    b->abstract_cost += operation->argument_count;
    ir_emit_call(b, call, operation->arguments, results);
}
