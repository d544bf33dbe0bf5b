/* Gives out rows in one forward pass, and takes them back after their last use, so that those of a long routine still
 * fit the first-level cache. No result shares a row with an operand of its instruction. */
#include "ir/interpreter/step.h"
#include "util/memory.h"

#define MAX_ROWS (1u << 24)

struct life {
    ir_value owner;              /* of its rows */
    ir_value last_use;           /* or the end of a loop that may come to that use again */
    ir_value outer_loop;         /* of a loop */
    ir_value first_to_die, next; /* lists the values that are last used here; later, those whose rows are free */
};

/* A variable that merges is not set again while what was read from it is in use. */
bool rows_are_shared(const struct ir_instruction *code, const struct ir_instruction *instruction)
{
    if (instruction->flags & IR_SETTLED)
        return false;
    uint64_t role = code[instruction->operands[0]].bits;
    return instruction->op == IR_OP_BITCAST ||
           (instruction->op == IR_OP_GET && (role == IR_MERGED || role == IR_OVERWRITTEN));
}

static void note_use(const struct ir_function *function, struct life *lives, ir_value value, ir_value user,
                     ir_value loop)
{
    ir_value owner = lives[value].owner;
    if (owner < function->body_start && user >= function->body_start)
        user = function->count;
    for (; loop > owner && user < function->count; loop = lives[loop].outer_loop)
        user = function->code[loop].construct.end;
    lives[owner].last_use = MAX(lives[owner].last_use, user);
}

static void find_lives(const struct ir_function *function, struct life *lives)
{
    const struct ir_instruction *code = function->code;
    ir_value loop = IR_NONE;
    for (ir_value i = 1; i < function->count; i++) {
        const struct ir_instruction *instruction = &code[i];
        lives[i].owner = rows_are_shared(code, instruction) ? lives[instruction->operands[0]].owner : i;
        lives[i].last_use = i;
        for (unsigned n = 0; n < IR_MAX_OPERANDS; n++)
            note_use(function, lives, instruction->operands[n], i, loop);
        if (instruction->op == IR_OP_CALL) {
            ir_value arguments[IR_MAX_CALL_WORDS];
            ir_read_arguments(code, instruction, arguments);
            for (unsigned n = 0; n < instruction->call.argument_count; n++)
                note_use(function, lives, arguments[n], i, loop);
        } else if (instruction->op == IR_OP_LOOP) {
            lives[i].outer_loop = loop;
            loop = i;
        } else if (instruction->op == IR_OP_END && instruction->operands[0] == loop) {
            loop = lives[loop].outer_loop;
        }
    }
}

size_t rows_allocate(const struct ir_function *function, uint32_t *offsets)
{
    struct life *lives = memory_alloc_array(function->count + 1, sizeof(*lives));
    if (!lives)
        return 0;
    find_lives(function, lives);
    ir_value free_rows[2] = {IR_NONE, IR_NONE};
    uint64_t count = sizeof(struct run) / IR_ROW_SIZE;
    for (ir_value i = 1; i < function->count && count <= MAX_ROWS; i++) {
        const struct ir_instruction *instruction = &function->code[i];
        ir_value *spare = &free_rows[ir_is_wide(instruction->type)];
        if (lives[i].owner != i) {
            offsets[i] = offsets[lives[i].owner];
        } else if (instruction->op != IR_OP_ARRAY && *spare) {
            offsets[i] = offsets[*spare];
            *spare = lives[*spare].next;
        } else {
            offsets[i] = (uint32_t)count * IR_ROW_SIZE;
            count += instruction->op == IR_OP_ARRAY ? instruction->bits : ir_word_count(instruction->type);
        }
        if (lives[i].owner == i && instruction->op != IR_OP_ARRAY) {
            lives[i].next = lives[lives[i].last_use].first_to_die;
            lives[lives[i].last_use].first_to_die = i;
        }
        for (ir_value dead = lives[i].first_to_die, next; dead; dead = next) {
            next = lives[dead].next;
            spare = &free_rows[ir_is_wide(function->code[dead].type)];
            lives[dead].next = *spare;
            *spare = dead;
        }
    }
    memory_free(lives);
    /* The spare row lets a 64-bit operation read the high words of a 32-bit operand, which it ignores. */
    return count <= MAX_ROWS ? (count + 1) * IR_ROW_SIZE : 0;
}
