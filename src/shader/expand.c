/* An operation on one of several words or slots, chosen as the shader runs, is expanded once for each of them under a
 * test of the index. Everything past that point deals with a place that is known. */
#include "shader/expand.h"

#include <string.h>

#include "shader/operations.h"

#define SHADER_ARGUMENT(expansion, field)                         \
    ir_load((expansion)->b, IR_I64, ir_arguments((expansion)->b), \
            (expansion)->arguments_offset + (int32_t)offsetof(struct shader_arguments, field), IR_CONSTANT)

/* The place of a slot in the list of those in use. */
static unsigned rank(uint64_t used, unsigned slot)
{
    return (unsigned)__builtin_popcountll(used & (BIT64(slot) - 1));
}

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
    size_t descriptor = rank(expansion->shader->buffers, slot) * sizeof(struct buffer_descriptor);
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

/* Textures and images */

static void access_texture(struct shader_expansion *expansion, const struct ir_abstract *operation, unsigned slot,
                           ir_value result[4])
{
    struct ir_builder *b = expansion->b;
    const struct shader *shader = expansion->shader;
    struct sample_request request = {.kind = operation->constants[2]};
    memcpy(request_values(&request), &operation->arguments[1], REQUEST_VALUE_COUNT * sizeof(ir_value));
    if (request.kind == SAMPLE_IMAGE_ATOMIC)
        request.atomic = operation->constants[3];
    else
        request.component = operation->constants[3];
    if (request.kind == SAMPLE_IMPLICIT && shader->stage != STAGE_FRAGMENT) {
        request.kind = SAMPLE_LOD;
        request.lod = request.lod ? request.lod : ir_float(b, 0);
    }

    unsigned index = rank(shader->textures, slot);
    if (operation->code == OPERATION_ACCESS_IMAGE) {
        index = rank(shader->textures, MAX_STAGE_TEXTURES) + rank(shader->images, slot);
        request.mask = ir_get(b, expansion->live);
    }
    ir_value descriptor = ir_offset(b, SHADER_ARGUMENT(expansion, textures),
                                    ir_int(b, index * (uint32_t)sizeof(struct texture_descriptor)));
    sample_build(b, &expansion->texture_keys[index], descriptor, &request, result);
}

/* Outputs */

ir_value shader_output(const struct shader_expansion *expansion, unsigned word)
{
    return expansion->outputs[word] ? ir_get(expansion->b, expansion->outputs[word]) : IR_NONE;
}

static void store_output(struct shader_expansion *expansion, unsigned word, ir_value vertex, ir_value value)
{
    if (expansion->hooks->store_output)
        expansion->hooks->store_output(expansion, word, vertex, value);
    else
        ir_set(expansion->b, expansion->outputs[word], ir_as_int(expansion->b, value));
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
    case OPERATION_ACCESS_IMAGE: access_texture(expansion, operation, place, results); break;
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

static void expand_operation(void *data, struct ir_builder *b, const struct ir_abstract *operation, ir_value *results)
{
    struct shader_expansion *expansion = data;
    const uint32_t *constants = operation->constants;
    switch (operation->code) {
    case OPERATION_SYSTEM_VALUE: results[0] = system_value(expansion, constants[0], constants[1]); break;
    case OPERATION_LOAD_UNIFORM:
        results[0] = load_uniform(expansion, constants[0], constants[1], operation->arguments[0]);
        break;
    case OPERATION_FETCH_FRAMEBUFFER: expansion->hooks->fetch_framebuffer(expansion, constants[0], results); break;
    case OPERATION_DISCARD:
        ir_set(b, expansion->live, ir_bool(b, false));
        ir_leave(b, expansion->end);
        break;
    case OPERATION_DEMOTE: ir_set(b, expansion->live, ir_bool(b, false)); break;
    case OPERATION_EMIT_VERTEX: expansion->hooks->emit_vertex(expansion, constants[0]); break;
    case OPERATION_END_PRIMITIVE: expansion->hooks->end_primitive(expansion, constants[0]); break;
    case OPERATION_BARRIER: ir_yield(b); break;
    default: expand_indexed(expansion, operation, results); break;
    }
}

void shader_expand(struct shader_expansion *expansion, ir_value live, ir_value needed)
{
    struct ir_builder *b = expansion->b;
    const struct shader *shader = expansion->shader;
    expansion->live = ir_declare(b, IR_MASK);
    ir_set(b, expansion->live, live);
    for (unsigned word = 0; word < ARRAY_LENGTH(expansion->outputs); word++) {
        bool is_variable = !expansion->hooks->store_output && shader->outputs[word / 4] & BIT(word % 4);
        expansion->outputs[word] = is_variable ? ir_declare(b, IR_I32) : IR_NONE;
    }

    bool masked = needed && ir_function_has_loop(shader->function);
    if (masked)
        ir_if(b, needed);
    if (shader->discards)
        expansion->end = ir_block(b);
    ir_inline(b, shader->function, expand_operation, expansion);
    if (shader->discards)
        ir_end_block(b);
    if (masked)
        ir_end_if(b);
}
