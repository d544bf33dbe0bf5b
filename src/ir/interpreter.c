/* Every instruction has a place in the scratch memory: a value's lanes, a variable, an array, or the lanes that wait
 * for the end of a construct. An operand that must be uniform is read from the lowest active lane. */
#include "ir/interpreter.h"

#include <string.h>

#include "ir/evaluate.h"
#include "util/memory.h"

#define ALL_LANES (BIT(IR_LANES) - 1)
#define ROW_SIZE (IR_LANES * sizeof(uint32_t))
#define MAX_ROWS (1u << 24)

struct interpreter {
    const struct ir_function *function;
    uint32_t row_count;
    uint32_t rows[]; /* the first row of each instruction */
};

/* The head of the scratch memory. */
struct run {
    const void *arguments;
    const struct interpreter *interpreter;
    uint32_t batch, end_batch, position, active;
    int64_t budget;
    _Alignas(64) uint32_t words[IR_MAX_CALL_WORDS][IR_LANES];
    uint32_t rows[][IR_LANES];
};

/* The first words of a construct's row. */
enum { WAITING_AT_END, WAITING_AT_ELSE };

struct interpreter *interpreter_create(const struct ir_function *function)
{
    struct interpreter *interpreter = memory_alloc(sizeof(*interpreter) + function->count * sizeof(uint32_t));
    if (!interpreter)
        return NULL;
    interpreter->function = function;
    for (ir_value i = 0; i < function->count; i++) {
        const struct ir_instruction *instruction = &function->code[i];
        interpreter->rows[i] = interpreter->row_count;
        interpreter->row_count +=
            instruction->op == IR_OP_ARRAY ? instruction->bits : 1u + ir_is_wide(instruction->type);
        if (interpreter->row_count > MAX_ROWS) {
            memory_free(interpreter);
            return NULL;
        }
    }
    return interpreter;
}

/* The spare row lets a 64-bit operation read the high words of a 32-bit operand, which it ignores. */
size_t interpreter_scratch_size(const struct interpreter *interpreter)
{
    return sizeof(struct run) + (interpreter->row_count + 1) * ROW_SIZE;
}

static inline uint32_t *row(struct run *run, ir_value value)
{
    return run->rows[run->interpreter->rows[value]];
}

static inline enum ir_type type_of(const struct run *run, ir_value value)
{
    return run->interpreter->function->code[value].type;
}

static uint64_t uniform(struct run *run, ir_value value)
{
    const uint32_t *words = row(run, value) + __builtin_ctz(run->active);
    return words[0] | (ir_is_wide(type_of(run, value)) ? (uint64_t)words[IR_LANES] << 32 : 0);
}

static void broadcast(uint32_t *result, enum ir_type type, uint64_t bits)
{
    for (unsigned lane = 0; lane < IR_LANES; lane++)
        result[lane] = (uint32_t)bits;
    if (ir_is_wide(type))
        broadcast(result + IR_LANES, IR_I32, bits >> 32);
}

/* The active lanes in which a mask, if there is one, is true. */
static uint32_t lanes_of(struct run *run, ir_value mask)
{
    if (!mask)
        return run->active;
    uint32_t bits = 0;
    for (unsigned lane = 0; lane < IR_LANES; lane++)
        bits |= row(run, mask)[lane] << lane;
    return bits & run->active;
}

static void copy_lanes(uint32_t *to, const uint32_t *from, enum ir_type type, uint32_t lanes)
{
    for (unsigned lane = 0; lane < IR_LANES; lane++)
        to[lane] = lanes >> lane & 1 ? from[lane] : to[lane];
    if (ir_is_wide(type))
        copy_lanes(to + IR_LANES, from + IR_LANES, IR_I32, lanes);
}

static uint32_t least_corner(const uint32_t *words)
{
    int32_t least = INT32_MAX;
    for (unsigned lane = 0; lane < IR_LANES; lane += 5)
        least = MIN(least, (int32_t)words[lane]);
    return (uint32_t)least;
}

/* Memory */

static inline size_t lane_offset(const struct ir_instruction *access, const uint32_t *offsets, unsigned lane)
{
    switch (access->op) {
    case IR_OP_LOAD_LANES:
    case IR_OP_STORE_LANES: return lane * access->access.size;
    case IR_OP_LOAD_QUADS:
    case IR_OP_STORE_QUADS:
        return (size_t)offsets[lane / 4 * 4 + access->access.which] + lane % 4 * access->access.size;
    case IR_OP_LOOKUP_PAIR:
    case IR_OP_LOOKUP: return offsets[lane] % 16 * sizeof(uint32_t);
    default: return offsets[lane];
    }
}

/* Little-endian, like every CPU that Kiln runs on. Fixed sizes let the compiler inline each copy. */
static inline void copy_element(void *to, const void *from, unsigned size)
{
    if (size == 4)
        memcpy(to, from, 4);
    else if (size == 2)
        memcpy(to, from, 2);
    else
        memcpy(to, from, 1);
}

static void access_memory(struct run *run, const struct ir_instruction *access, uint32_t *result)
{
    const ir_value *operands = access->operands;
    char *base = (char *)(uintptr_t)uniform(run, operands[IR_POINTER]) + access->access.displacement;
    const uint32_t *offsets = row(run, operands[IR_OFFSETS]), *stored = row(run, operands[IR_STORED]);
    uint64_t bits = 0;
    memset(result, 0, ROW_SIZE);
    switch (access->op) {
    case IR_OP_LOAD:
        memcpy(&bits, base, ir_is_wide(access->type) ? 8 : 4);
        broadcast(result, access->type, bits);
        break;
    case IR_OP_STORE:
        bits = uniform(run, operands[IR_STORED]);
        memcpy(base, &bits, ir_is_wide(type_of(run, operands[IR_STORED])) ? 8 : 4);
        break;
    case IR_OP_LOAD_LANES ... IR_OP_LOOKUP:
        for (unsigned lane = 0; lane < IR_LANES; lane++) {
            int32_t table = access->op == IR_OP_LOOKUP_PAIR && (offsets[lane] & 16) ? (int32_t)stored[lane] : 0;
            copy_element(&result[lane], base + table + lane_offset(access, offsets, lane), access->access.size);
        }
        break;
    case IR_OP_PREFETCH: break;
    case IR_OP_ATOMIC:
        ir_evaluate_atomic(access->access.atomic, base,
                           (const uint32_t *const[]){offsets, stored, row(run, operands[IR_EXPECTED])},
                           lanes_of(run, operands[IR_STORE_MASK]), result);
        break;
    default:
        for_each_bit (lane, lanes_of(run, operands[IR_STORE_MASK]))
            copy_element(base + lane_offset(access, offsets, lane), &stored[lane], access->access.size);
        break;
    }
}

static void access_element(struct run *run, const struct ir_instruction *access, uint32_t *result)
{
    uint64_t length = run->interpreter->function->code[access->operands[0]].bits;
    uint32_t *elements = row(run, access->operands[0]);
    const uint32_t *indices = row(run, access->operands[1]);
    for (unsigned lane = 0; lane < IR_LANES; lane++) {
        bool inside = indices[lane] < length;
        if (access->op == IR_OP_GET_ELEMENT)
            result[lane] = inside ? elements[indices[lane] * IR_LANES + lane] : 0;
        else if (inside && ((run->active & BIT(lane)) || (access->flags & IR_UNMASKED)))
            elements[indices[lane] * IR_LANES + lane] = row(run, access->operands[2])[lane];
    }
}

static void call(struct run *run, const struct ir_instruction *instruction)
{
    ir_value arguments[IR_MAX_CALL_WORDS];
    ir_read_arguments(run->interpreter->function->code, instruction, arguments);
    for (unsigned i = 0; i < instruction->call.argument_count; i++)
        memcpy(run->words[i], row(run, arguments[i]), ROW_SIZE);
    ir_callee *callee = (ir_callee *)(uintptr_t)uniform(run, instruction->operands[1]);
    callee((void *)(uintptr_t)uniform(run, instruction->operands[2]), run->words, run->active);
}

/* Everything but control flow. */
static void compute(struct run *run, const struct ir_instruction *instruction, uint32_t *result)
{
    const ir_value *operands = instruction->operands;
    const uint32_t *const rows[3] = {row(run, operands[0]), row(run, operands[1]), row(run, operands[2])};
    enum ir_type type = instruction->type;
    switch (instruction->op) {
    case IR_OP_FADD ... IR_OP_FLOAT_TO_HALF: ir_evaluate(instruction, rows, result, IR_LANES); break;
    case IR_OP_LOAD ... IR_OP_ATOMIC: access_memory(run, instruction, result); break;
    case IR_OP_CONSTANT: broadcast(result, type, instruction->bits); break;
    case IR_OP_ARGUMENTS: broadcast(result, type, (uintptr_t)run->arguments); break;
    case IR_OP_BATCH: broadcast(result, type, run->batch); break;
    case IR_OP_LANE:
        for (unsigned lane = 0; lane < IR_LANES; lane++)
            result[lane] = lane;
        break;
    case IR_OP_QUAD_SHUFFLE:
        for (unsigned lane = 0; lane < IR_LANES; lane++)
            result[lane] = rows[lane % 4 / 2][lane / 4 * 4 + (instruction->bits >> lane % 4 * 2 & 3)];
        break;
    case IR_OP_MASK_FROM_BITS:
        for (unsigned lane = 0; lane < IR_LANES; lane++)
            result[lane] = uniform(run, operands[0]) >> lane & 1;
        break;
    case IR_OP_ANY: broadcast(result, type, lanes_of(run, operands[0]) != 0); break;
    case IR_OP_ALL: broadcast(result, type, lanes_of(run, operands[0]) == run->active); break;
    case IR_OP_MASK_TO_BITS: broadcast(result, type, lanes_of(run, operands[0])); break;
    case IR_OP_LEAST_CORNER: broadcast(result, type, least_corner(rows[0])); break;
    case IR_OP_PREDICT: broadcast(result, type, uniform(run, operands[0]) & 15); break;
    case IR_OP_FIRST_LANE: broadcast(result, type, uniform(run, operands[0])); break;
    case IR_OP_CALL: call(run, instruction); break;
    case IR_OP_FENCE: __atomic_thread_fence(__ATOMIC_ACQ_REL); break;
    case IR_OP_RESULT:
        for (unsigned lane = 0; lane < IR_LANES; lane++)
            result[lane] = run->active & BIT(lane) ? run->words[instruction->bits][lane] : 0;
        break;
    case IR_OP_DECLARE:
    case IR_OP_GET:
        if (operands[0])
            copy_lanes(result, rows[0], type, ALL_LANES);
        else
            broadcast(result, type, 0);
        break;
    case IR_OP_SET:
        copy_lanes(row(run, operands[0]), rows[1], type_of(run, operands[0]),
                   instruction->flags & IR_UNMASKED ? ALL_LANES : run->active);
        break;
    case IR_OP_ARRAY:
        memset(result, 0, instruction->bits * ROW_SIZE);
        run->budget -= (int64_t)instruction->bits;
        break;
    case IR_OP_GET_ELEMENT:
    case IR_OP_SET_ELEMENT: access_element(run, instruction, result); break;
    default: break;
    }
}

/* Control flow. Each moves `position` to the last instruction that it has dealt with. */

static void open_construct(struct run *run, const struct ir_instruction *opener)
{
    if (!run->active) {
        run->position = opener->construct.end;
        return;
    }
    uint32_t *waiting = row(run, run->position), entering = lanes_of(run, opener->operands[0]);
    waiting[WAITING_AT_END] = 0;
    waiting[WAITING_AT_ELSE] = run->active & ~entering;
    run->active = entering;
    if (!entering)
        run->position = opener->construct.middle - 1;
}

static void close_side(struct run *run, const struct ir_instruction *instruction)
{
    const struct ir_instruction *opener = &run->interpreter->function->code[instruction->operands[0]];
    uint32_t *waiting = row(run, instruction->operands[0]);
    if (instruction->op == IR_OP_ELSE) {
        waiting[WAITING_AT_END] = run->active;
        run->active = waiting[WAITING_AT_ELSE];
        waiting[WAITING_AT_ELSE] = 0;
        if (!run->active)
            run->position = opener->construct.end - 1;
    } else if (opener->op == IR_OP_LOOP && run->active) {
        run->budget -= run->position - instruction->operands[0];
        run->position = instruction->operands[0];
    } else {
        run->active |= waiting[WAITING_AT_END] | waiting[WAITING_AT_ELSE];
    }
}

static enum ir_outcome run_batch(struct run *run, const struct ir_function *function)
{
    while (++run->position < function->count) {
        const struct ir_instruction *instruction = &function->code[run->position];
        if (ir_opens_construct(instruction->op)) {
            open_construct(run, instruction);
        } else if (instruction->op == IR_OP_ELSE || instruction->op == IR_OP_END) {
            close_side(run, instruction);
            if (run->budget <= 0) {
                run->budget = IR_LOOP_BUDGET;
                return IR_PAUSED;
            }
        } else if (instruction->op == IR_OP_LEAVE) {
            row(run, instruction->operands[0])[WAITING_AT_END] |= run->active;
            run->active = 0;
        } else if (run->active) {
            if (instruction->op == IR_OP_YIELD)
                return IR_YIELDED;
            if (instruction->op == IR_OP_GATE && (instruction->bits || !lanes_of(run, instruction->operands[0])))
                run->active = lanes_of(run, instruction->operands[0]);
            compute(run, instruction, row(run, run->position));
        }
    }
    return IR_FINISHED;
}

enum ir_outcome interpreter_resume(const struct interpreter *interpreter, void *scratch)
{
    struct run *run = scratch;
    for (; run->batch < run->end_batch; run->batch++) {
        enum ir_outcome outcome = run_batch(run, interpreter->function);
        if (outcome != IR_FINISHED)
            return outcome;
        run->position = interpreter->function->body_start - 1;
        run->active = ALL_LANES;
    }
    return IR_FINISHED;
}

enum ir_outcome interpreter_run(const struct interpreter *interpreter, const void *arguments, void *scratch,
                                uint32_t first, uint32_t end)
{
    struct run *run = scratch;
    run->arguments = arguments;
    run->interpreter = interpreter;
    run->batch = first / IR_LANES;
    run->end_batch = end / IR_LANES;
    run->position = 0;
    run->active = ALL_LANES;
    run->budget = IR_LOOP_BUDGET;
    memset(row(run, IR_NONE), 0, ROW_SIZE);
    return interpreter_resume(interpreter, scratch);
}
