/* Estimates what a shader's abstract operations will expand to. */
#include "shader/survey.h"

#include "ir/instruction.h"
#include "shader/operations.h"

/* The most instructions that operations may add by choosing a place or emitting a vertex, before they are shared. */
#define BULK_BUDGET (1u << 15)
/* A shorter shader compiles about as fast as the code that would pass it its inputs. */
#define LEAST_SHARED_BODY 400

/* What a lookup in a loop is taken to count for. */
#define LIKELY_TRIPS 8

#define CHOICE_SIZE 6 /* to test for one place, and keep its result */
#define OUTPUT_SIZE 6 /* to emit one word of a vertex */

/* The instructions of one expansion: usually, and at most where it is bulky or is shared. */
static const struct {
    uint8_t usual, largest;
} sizes[] = {
    [OPERATION_SYSTEM_VALUE] = {2, 16},    [OPERATION_LOAD_INPUT] = {8, 48},   [OPERATION_INTERPOLATE] = {12, 64},
    [OPERATION_STORE_OUTPUT] = {2, 16},    [OPERATION_LOAD_OUTPUT] = {2, 16},  [OPERATION_FETCH_FRAMEBUFFER] = {24, 64},
    [OPERATION_LOAD_UNIFORM] = {1, 4},     [OPERATION_LOAD_BUFFER] = {10, 24}, [OPERATION_STORE_BUFFER] = {10, 24},
    [OPERATION_BUFFER_ATOMIC] = {10, 24},  [OPERATION_BUFFER_SIZE] = {1, 8},   [OPERATION_SAMPLE] = {180, 64},
    [OPERATION_ACCESS_IMAGE] = {60, 64},   [OPERATION_DISCARD] = {2, 8},       [OPERATION_DEMOTE] = {1, 4},
    [OPERATION_EMIT_VERTEX] = {8, 16},     [OPERATION_END_PRIMITIVE] = {2, 8}, [OPERATION_BARRIER] = {1, 4},
    [OPERATION_LOOK_UP_HANDLE] = {24, 64}, [OPERATION_PRINT] = {32, 64},
};

bool shader_operation_is_bulky(const struct ir_builder *b, const struct ir_abstract *operation)
{
    ir_value index = operation_chooses_place(operation->code) ? operation->arguments[0] : IR_NONE;
    return operation->code == OPERATION_EMIT_VERTEX ||
           (index && !ir_is_constant(b, index, NULL) && !operation_is_lookup(operation->code));
}

static unsigned count_choices(const struct ir_instruction *code, const struct ir_instruction *operation)
{
    if (!operation_chooses_place(operation->call.code))
        return 1;
    ir_value index = code[operation->operands[0]].operands[0];
    return index && code[index].op != IR_OP_CONSTANT ? (unsigned)(code[operation->operands[1]].bits >> 32) : 1;
}

static void count_filtered(struct shader_survey *survey, const struct ir_instruction *code,
                           const struct ir_instruction *lookup, unsigned times)
{
    unsigned first = (uint32_t)code[lookup->operands[1]].bits, form = (uint32_t)code[lookup->operands[2]].bits;
    unsigned end = MIN(first + count_choices(code, lookup), MAX_STAGE_TEXTURES);
    if (form >= survey->forms.count || survey->forms.items[form].shape.kind > SAMPLE_GRADIENT)
        return;
    for (unsigned slot = first; slot < end; slot++)
        survey->filtered_lookups[slot] = (uint8_t)MIN(survey->filtered_lookups[slot] + times, UINT8_MAX);
}

/* Gives its bulk. */
static uint64_t survey_function(struct shader_survey *survey, const struct ir_function *function, unsigned outputs)
{
    uint64_t bulk = 0;
    unsigned loops = 0;
    survey->inlined_size += function->count;
    survey->largest_size += function->count;
    for (ir_value i = function->body_start; i < function->count; i++) {
        const struct ir_instruction *instruction = &function->code[i];
        if (instruction->op == IR_OP_ARRAY)
            survey->private_words += instruction->bits;
        loops += instruction->op == IR_OP_LOOP;
        loops -= instruction->op == IR_OP_END && function->code[instruction->operands[0]].op == IR_OP_LOOP;
        if (instruction->op != IR_OP_ABSTRACT && instruction->op != IR_OP_PURE_ABSTRACT)
            continue;
        enum operation code = instruction->call.code;
        unsigned choices = count_choices(function->code, instruction);
        unsigned size = choices > 1 ? choices * (sizes[code].usual + CHOICE_SIZE) : sizes[code].usual;
        size += code == OPERATION_EMIT_VERTEX ? outputs * OUTPUT_SIZE : 0;
        survey->inlined_size += size;
        survey->largest_size += sizes[code].largest;
        if (code == OPERATION_SAMPLE)
            count_filtered(survey, function->code, instruction, loops ? LIKELY_TRIPS : 1);
        if (operation_is_lookup(code))
            survey->lookups += choices;
        else if (choices > 1 || code == OPERATION_EMIT_VERTEX)
            bulk += size;
    }
    return bulk;
}

void shader_survey_code(struct shader *shader)
{
    struct shader_survey *survey = shader->survey;
    const struct ir_function *function = shader->function;
    unsigned outputs = 0;
    for (unsigned slot = 0; shader->stage == STAGE_GEOMETRY && slot < VARYING_COUNT; slot++)
        outputs += (unsigned)__builtin_popcount(shader->outputs[slot]);
    uint64_t bulk = survey_function(survey, function, outputs);
    for (uint32_t i = 0; i < function->procedure_count; i++)
        bulk += survey_function(survey, function->procedures[i], outputs);
    survey->private_words += function->cell_count;
    survey->is_bulky = bulk > BULK_BUDGET;
    survey->shares_body = (shader->stage == STAGE_VERTEX || shader->stage == STAGE_FRAGMENT) && !survey->asks_stage &&
                          ir_function_size(function) >= LEAST_SHARED_BODY;
}
