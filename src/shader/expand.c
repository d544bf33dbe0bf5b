/* An operation on one of several words or slots, chosen as the shader runs, is expanded once for each of them under a
 * test of the index. Everything past that point deals with a place that is known. A shader with a great many such
 * operations shares the code of those that are alike. */
#include "shader/expand.h"

#include <string.h>

#include "ir/procedure.h"
#include "shader/diagnostics.h"
#include "shader/general.h"
#include "shader/operations.h"

static ir_value load_uniform(struct shader_expansion *expansion, enum uniform_space space, uint32_t offset,
                             ir_value extra)
{
    ir_value values =
        space == UNIFORMS_PROGRAM ? SHADER_ARGUMENT(expansion, uniforms[0]) : SHADER_ARGUMENT(expansion, uniforms[1]);
    if (extra)
        return ir_gather(expansion->b, 4, values, extra, (int32_t)offset, IR_CONSTANT);
    return ir_load(expansion->b, IR_I32, values, (int32_t)offset, IR_CONSTANT);
}

/* Buffers */

static ir_value buffer_field(struct shader_expansion *expansion, unsigned slot, enum ir_type type, size_t field)
{
    size_t descriptor = slot_rank(expansion->shader->buffers, slot) * sizeof(struct buffer_descriptor);
    return ir_load(expansion->b, type, SHADER_ARGUMENT(expansion, buffers), (int32_t)(descriptor + field), IR_CONSTANT);
}

static void access_buffer(struct shader_expansion *expansion, const struct ir_abstract *operation, unsigned slot,
                          ir_value *results)
{
    struct ir_builder *b = expansion->b;
    bool shared = slot == SHADER_SHARED_MEMORY;
    ir_value data = shared ? expansion->shared_memory
                           : buffer_field(expansion, slot, IR_I64, offsetof(struct buffer_descriptor, data));
    ir_value size = shared ? ir_int(b, expansion->shader->layout.shared_size)
                           : buffer_field(expansion, slot, IR_I32, offsetof(struct buffer_descriptor, size));
    uint32_t count = operation->constants[3];
    ir_value zero = ir_int(b, 0), limit = ir_imax(b, ir_isub(b, size, ir_int(b, count * 4 - 1)), zero);
    ir_value inside = ir_ult(b, operation->arguments[1], limit),
             offset = ir_select(b, inside, operation->arguments[1], zero);
    if (shared && expansion->barriers)
        race_watch(expansion, operation, offset, ir_and(b, inside, ir_get(b, expansion->live)));
    if (operation->code == OPERATION_LOAD_BUFFER) {
        for (uint32_t i = 0; i < count; i++)
            results[i] =
                ir_select(b, inside, ir_gather(b, 4, data, offset, (int32_t)i * 4, operation->constants[2]), zero);
        return;
    }

    ir_value mask = ir_and(b, inside, ir_get(b, expansion->live));
    if (operation->code == OPERATION_BUFFER_ATOMIC) {
        results[0] = ir_atomic(b, operation->constants[2], data, ir_and(b, offset, ir_int(b, ~3u)),
                               operation->arguments[2], operation->arguments[3], mask, shared);
        return;
    }
    for (uint32_t i = 0; i < count; i++)
        ir_scatter(b, 4, data, offset, (int32_t)i * 4, operation->arguments[2 + i], mask);
}

/* Outputs */

ir_value shader_output(const struct shader_expansion *expansion, unsigned word)
{
    struct ir_builder *b = expansion->b;
    return expansion->outputs[word] ? ir_as_int(b, ir_get(b, expansion->outputs[word])) : IR_NONE;
}

static void store_output(struct shader_expansion *expansion, unsigned word, ir_value vertex, ir_value value)
{
    if (expansion->hooks->store_output)
        expansion->hooks->store_output(expansion, word, vertex, value);
    else
        ir_set(expansion->b, expansion->outputs[word], value);
}

/* Dispatch */

/* `place` is the word or the slot. */
static void expand_at(struct shader_expansion *expansion, const struct ir_abstract *operation, unsigned place,
                      ir_value *results)
{
    const struct shader_hooks *hooks = expansion->hooks;
    const ir_value *arguments = operation->arguments;
    switch (operation->code) {
    case OPERATION_LOAD_INPUT: results[0] = hooks->load_input(expansion, place, arguments[1]); break;
    case OPERATION_INTERPOLATE:
        results[0] =
            hooks->interpolate(expansion, place, operation->constants[2], operation->constants[3], &arguments[2]);
        break;
    case OPERATION_STORE_OUTPUT: store_output(expansion, place, arguments[1], arguments[2]); break;
    case OPERATION_LOAD_OUTPUT:
        results[0] =
            hooks->load_output ? hooks->load_output(expansion, place, arguments[1]) : shader_output(expansion, place);
        break;
    case OPERATION_BUFFER_SIZE:
        results[0] = buffer_field(expansion, place, IR_I32, offsetof(struct buffer_descriptor, size));
        break;
    case OPERATION_SAMPLE:
    case OPERATION_ACCESS_IMAGE: lookup_expand(expansion, operation, place, results); break;
    default: access_buffer(expansion, operation, place, results); break;
    }
}

static void expand_at_each(struct shader_expansion *expansion, const struct ir_abstract *operation, ir_value *results)
{
    struct ir_builder *b = expansion->b;
    ir_variable chosen[IR_MAX_ABSTRACT_RESULTS];
    for (unsigned result = 0; result < operation->result_count; result++)
        chosen[result] = ir_declare(b, IR_I32);
    for (unsigned choice = 0; choice < operation->constants[1]; choice++) {
        ir_value values[IR_MAX_ABSTRACT_RESULTS] = {0};
        ir_if(b, ir_ieq(b, operation->arguments[0], ir_int(b, choice)));
        expand_at(expansion, operation, operation->constants[0] + choice, values);
        for (unsigned result = 0; result < operation->result_count; result++) {
            if (values[result])
                ir_set(b, chosen[result], ir_as_int(b, values[result]));
        }
        ir_end_if(b);
    }
    for (unsigned result = 0; result < operation->result_count; result++)
        results[result] = ir_get(b, chosen[result]);
}

static void expand_indexed(struct shader_expansion *expansion, const struct ir_abstract *operation, ir_value *results)
{
    uint64_t index = 0;
    if (operation->arguments[0] && !ir_is_constant(expansion->b, operation->arguments[0], &index)) {
        expand_at_each(expansion, operation, results);
        return;
    }
    ir_value values[IR_MAX_ABSTRACT_RESULTS] = {0};
    if (index < operation->constants[1])
        expand_at(expansion, operation, operation->constants[0] + (unsigned)index, values);
    for (unsigned result = 0; result < operation->result_count; result++)
        results[result] = values[result] ? values[result] : ir_int(expansion->b, 0);
}

static ir_value system_value(struct shader_expansion *expansion, enum system_value value, unsigned component)
{
    struct ir_builder *b = expansion->b;
    if (value == SYSTEM_HELPER_INVOCATION)
        return ir_select(b, ir_get(b, expansion->live), ir_int(b, 0), ir_int(b, 1));
    return expansion->hooks->system_value(expansion, value, component);
}

static void expand_here(struct shader_expansion *expansion, const struct ir_abstract *operation, ir_value *results)
{
    struct ir_builder *b = expansion->b;
    const uint32_t *constants = operation->constants;
    switch (operation->code) {
    case OPERATION_SYSTEM_VALUE: results[0] = system_value(expansion, constants[0], constants[1]); break;
    case OPERATION_LOAD_UNIFORM:
        results[0] = load_uniform(expansion, constants[0], constants[1], operation->arguments[0]);
        break;
    case OPERATION_FETCH_FRAMEBUFFER: expansion->hooks->fetch_framebuffer(expansion, constants[0], results); break;
    case OPERATION_LOOK_UP_HANDLE: bindless_expand(expansion, operation, results); break;
    case OPERATION_DISCARD:
        ir_set(b, expansion->live, ir_bool(b, false));
        ir_leave(b, expansion->end);
        break;
    case OPERATION_DEMOTE: ir_set(b, expansion->live, ir_bool(b, false)); break;
    case OPERATION_EMIT_VERTEX: expansion->hooks->emit_vertex(expansion, constants[0]); break;
    case OPERATION_END_PRIMITIVE: expansion->hooks->end_primitive(expansion, constants[0]); break;
    case OPERATION_BARRIER:
        if (expansion->barriers)
            ir_set(b, expansion->barriers, ir_iadd(b, ir_get(b, expansion->barriers), ir_int(b, 1)));
        ir_yield(b);
        break;
    case OPERATION_PRINT: print_expand(expansion, operation); break;
    default: expand_indexed(expansion, operation, results); break;
    }
}

static void expand_shared(struct shader_expansion *expansion, const struct ir_abstract *operation, ir_value *results)
{
    struct ir_builder *b = expansion->b;
    uint32_t key[1 + ARRAY_LENGTH(operation->constants)] = {operation->code};
    memcpy(key + 1, operation->constants, sizeof(operation->constants));
    bool is_new;
    struct ir_shared *shared = ir_share(b, key, sizeof(key), operation->arguments, operation->argument_count, &is_new);
    if (!shared)
        return;
    if (is_new) {
        struct ir_abstract inside = *operation;
        ir_begin_shared(b, shared, inside.arguments);
        expand_here(expansion, &inside, results);
        ir_end_shared(b, shared, results, operation->result_count);
    }
    for (unsigned result = 0; result < operation->result_count; result++)
        results[result] = ir_int(b, 0);
    ir_invoke_shared(b, shared, operation->arguments, results, operation->result_count);
}

static void expand_operation(void *data, struct ir_builder *b, const struct ir_abstract *operation, ir_value *results)
{
    struct shader_expansion *expansion = data;
    if (!expansion->texture_keys && operation_is_lookup(operation->code))
        lookup_invoke(expansion, operation, results);
    else if (expansion->shader->survey->is_bulky && shader_operation_is_bulky(b, operation))
        expand_shared(expansion, operation, results);
    else
        expand_here(expansion, operation, results);
}

/* Shaders add up colours in their outputs. Were those integers, each trip of a loop would settle its NaNs. */
static void declare_variables(struct shader_expansion *expansion, ir_value live)
{
    struct ir_builder *b = expansion->b;
    enum ir_type type = expansion->shader->stage == STAGE_FRAGMENT ? IR_F32 : IR_I32;
    expansion->live = ir_declare(b, IR_MASK);
    ir_set(b, expansion->live, live);
    expansion->prints = expansion->shader->diagnostics->print_count ? ir_declare(b, IR_I32) : IR_NONE;
    expansion->barriers = shader_watches_races(expansion->shader) ? ir_declare(b, IR_I32) : IR_NONE;
    for (unsigned word = 0; word < ARRAY_LENGTH(expansion->outputs); word++) {
        bool is_variable = !expansion->hooks->store_output && expansion->shader->outputs[word / 4] & BIT(word % 4);
        expansion->outputs[word] = is_variable ? ir_declare(b, type) : IR_NONE;
    }
}

static void inline_code(struct shader_expansion *expansion)
{
    const struct shader *shader = expansion->shader;
    if (shader->discards)
        expansion->end = ir_block(expansion->b);
    ir_inline(expansion->b, shader->function, expand_operation, expansion);
    if (shader->discards)
        ir_end_block(expansion->b);
}

void shader_invoke_part(struct shader_expansion *expansion, unsigned part, ir_value *results, unsigned count)
{
    struct ir_builder *b = expansion->b;
    ir_value number = ir_int(b, external_part(expansion->shader, part));
    ir_invoke_external(b, number, ir_arguments(b), true, NULL, 0, results, count);
}

void shader_expand_in_place(struct shader_expansion *expansion, ir_value live)
{
    declare_variables(expansion, live);
    inline_code(expansion);
}

void shader_expand(struct shader_expansion *expansion, ir_value live, ir_value needed)
{
    const struct shader *shader = expansion->shader;
    declare_variables(expansion, live);
    bool masked = needed && (shader->uses_subgroups || ir_function_has_loop(shader->function));
    if (masked)
        ir_if(expansion->b, needed);
    if (!expansion->texture_keys && shader->survey->shares_body)
        body_invoke(expansion);
    else
        inline_code(expansion);
    if (masked)
        ir_end_if(expansion->b);
}
