/* Emits what reaches outside the invocation: system values, interpolation, atomics and barriers. */
#include "glsl/emit/emitter.h"
#include "shader/diagnostics.h"
#include "util/clock.h"

static ir_value system_word(struct emitter *e, unsigned value, unsigned component)
{
    struct ir_builder *b = e->b;
    ir_value color[4];
    switch (value) {
    case DERIVED_GLOBAL_ID: {
        ir_value group = shader_system_value(e->shader, b, SYSTEM_GROUP_ID, component);
        ir_value first = ir_imul(b, group, shader_system_value(e->shader, b, SYSTEM_GROUP_SIZE, component));
        return ir_iadd(b, first, shader_system_value(e->shader, b, SYSTEM_LOCAL_ID, component));
    }
    case DERIVED_LAST_COLORS: shader_fetch_framebuffer(e->shader, b, component / 4, color); return color[component % 4];
    default: return shader_system_value(e->shader, b, value, component);
    }
}

const ir_value *glsl_emit_system_value(struct emitter *e, const struct variable *variable)
{
    unsigned value = (unsigned)variable->builtin->word, count = glsl_scalar_count(variable->type);
    if (value >= DERIVED_SUBGROUP_SIZE)
        return glsl_emit_subgroup_value(e, variable);
    ir_value *values = glsl_new_values(e, count);
    for (unsigned i = 0; i < count; i++)
        values[i] = glsl_from_words(e->b, type_without_arrays(variable->type)->base, system_word(e, value, i), IR_NONE);
    return values;
}

static const ir_value *interpolate(struct emitter *e, const struct node *node)
{
    struct place *input = glsl_emit_place(e, node->operands[0]);
    input->location = (uint8_t)node->variant;
    input->sample = node->count > 1 ? glsl_emit_expression(e, node->operands[1]) : NULL;
    return glsl_load(e, input);
}

static ir_value atomic(struct emitter *e, const struct node *node)
{
    struct ir_builder *b = e->b;
    const struct place *place = glsl_emit_place(e, node->operands[0]);
    ir_value expected = node->count > 2 ? ir_as_int(b, *glsl_emit_expression(e, node->operands[1])) : IR_NONE;
    ir_value operand =
        node->count > 1 ? ir_as_int(b, *glsl_emit_expression(e, node->operands[node->count - 1])) : ir_int(b, 1);
    ir_value offset = glsl_offset_value(e, place->at);
    if (node->operation == BUILTIN_COUNTER_LOAD)
        return shader_load_buffer(e->shader, b, glsl_slot(place->buffer), offset, IR_MUTABLE);

    if (node->operation == BUILTIN_COUNTER_DECREMENT || node->operation == BUILTIN_COUNTER_SUBTRACT)
        operand = ir_ineg(b, operand);
    ir_value old =
        shader_buffer_atomic(e->shader, b, glsl_slot(place->buffer), node->variant, offset, operand, expected);
    return node->operation == BUILTIN_COUNTER_DECREMENT ? ir_iadd(b, old, operand)
                                                        : glsl_from_words(b, node->type->base, old, IR_NONE);
}

static void read_clock(UNUSED void *data, uint32_t words[][IR_LANES], UNUSED uint32_t lanes)
{
    uint64_t nanoseconds = (uint64_t)clock_now();
    for (unsigned lane = 0; lane < IR_LANES; lane++) {
        words[0][lane] = (uint32_t)nanoseconds;
        words[1][lane] = (uint32_t)(nanoseconds >> 32);
    }
}

static void print(struct emitter *e, const struct node *node)
{
    struct print_argument *arguments = arena_new_array(e->arena, struct print_argument, node->count);
    for (uint32_t i = 1; i < node->count; i++) {
        const struct type *type = node->operands[i]->type;
        arguments[i - 1] =
            (struct print_argument){glsl_emit_expression(e, node->operands[i]), type->rows, glsl_is_signed(type->base)};
    }
    if (!shader_print(e->shader, e->b, node->operands[0]->text, arguments, node->count - 1))
        glsl_emit_error(e, "a call of debugPrintfEXT has more than %d words of values", PRINT_MAX_WORDS);
}

const ir_value *glsl_emit_effect(struct emitter *e, const struct node *node)
{
    struct ir_builder *b = e->b;
    ir_value *result = glsl_new_values(e, 4);
    switch (node->operation) {
    case BUILTIN_INTERPOLATE: return interpolate(e, node);
    case BUILTIN_EMIT_VERTEX: shader_emit_vertex(e->shader, b, node->variant); break;
    case BUILTIN_END_PRIMITIVE: shader_end_primitive(e->shader, b, node->variant); break;
    case BUILTIN_BARRIER: shader_barrier(e->shader, b); break;
    case BUILTIN_MEMORY_BARRIER: ir_memory_barrier(b); break;
    case BUILTIN_PRINT: print(e, node); break;
    case BUILTIN_INTERLOCK: break; /* the fragments of a pixel run whole, one after another */
    case BUILTIN_IS_HELPER:
        *result = glsl_from_words(b, TYPE_BOOL, system_word(e, SYSTEM_HELPER_INVOCATION, 0), IR_NONE);
        break;
    case BUILTIN_CLOCK:
        ir_call(b, read_clock, ir_pointer(b, NULL), NULL, 0, result, 2);
        *result = glsl_from_words(b, node->type->base, result[0], result[1]);
        break;
    default: *result = atomic(e, node); break;
    }
    return result;
}
