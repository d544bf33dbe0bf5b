/* Each function leaves an abstract operation in the IR, and notes in the shader what it may touch. */
#include "shader/shader.h"

#include <string.h>

#include "ir/math_library.h"
#include "shader/bindless.h"
#include "shader/diagnostics.h"
#include "shader/operations.h"
#include "shader/routine.h"
#include "shader/survey.h"
#include "util/memory.h"

static void destroy(struct resource *resource)
{
    struct shader *shader = CONTAINER_OF(resource, struct shader, resource);
    routine_cache_free(shader->routines);
    bindless_samplers_free(shader->handle_samplers);
    ir_function_free(shader->function);
    array_free(&shader->survey->forms);
    arena_free(&shader->diagnostics->print_formats);
    array_free(&shader->diagnostics->prints);
    memory_free(shader);
}

struct shader *shader_create(enum stage stage)
{
    struct shader *shader =
        memory_alloc(sizeof(*shader) + sizeof(struct shader_survey) + sizeof(struct shader_diagnostics));
    if (!shader)
        return NULL;
    resource_init(&shader->resource, destroy);
    shader->stage = stage;
    shader->survey = (struct shader_survey *)(shader + 1);
    shader->diagnostics = (struct shader_diagnostics *)(shader->survey + 1);
    pthread_mutex_init(&shader->diagnostics->printing, NULL);
    shader->routines = routine_cache_create();
    if (!shader->routines) {
        memory_free(shader);
        return NULL;
    }
    return shader;
}

static void note_words(uint8_t used[VARYING_COUNT], unsigned first, unsigned count)
{
    for (unsigned word = first; word < first + count; word++)
        used[word / 4] |= BIT(word % 4);
}

static void note_live_operation(void *data, uint32_t code, const uint32_t constants[4])
{
    struct shader *shader = data;
    if (code == OPERATION_LOAD_INPUT || code == OPERATION_INTERPOLATE)
        note_words(shader->inputs, constants[0], constants[1]);
    else if (code == OPERATION_SAMPLE)
        shader->textures |= (uint32_t)((BIT64(constants[1]) - 1) << constants[0]);
    else if (code == OPERATION_LOOK_UP_HANDLE)
        shader->handle_kinds |= BIT(constants[0]);
}

bool shader_finish(struct shader *shader, struct ir_builder *b)
{
    shader->function = ir_finish(b);
    if (!shader->function || shader->survey->failed)
        return false;
    if (shader->is_trial)
        return true;
    ir_visit_abstract(shader->function, note_live_operation, shader);
    shader_survey_code(shader);
    return !shader->handle_kinds || (shader->handle_samplers = bindless_samplers_create());
}

const char *shader_exceeded_limit(const struct shader *shader, uint32_t *limit)
{
    *limit = IR_MAX_PRIVATE_WORDS;
    if (shader->survey->private_words > *limit)
        return "words in arrays";
    *limit = IR_MAX_EXPANDED_INSTRUCTIONS;
    return shader->survey->largest_size > *limit ? "operations with its inputs and resources expanded" : NULL;
}

static ir_value add_value(struct ir_builder *b, struct ir_abstract operation)
{
    ir_value result;
    operation.result_count = 1;
    ir_abstract(b, &operation, &result);
    return result;
}

static void add_effect(struct ir_builder *b, struct ir_abstract operation)
{
    ir_abstract(b, &operation, NULL);
}

/* Folds an index that is known into the first of a run of `count` things, so that only that one is noted as used. */
static void narrow(struct ir_builder *b, unsigned *first, unsigned *count, ir_value *index)
{
    uint64_t known = 0;
    if (*index && *count > 1 && !ir_is_constant(b, *index, &known))
        return;
    *first += known < *count ? (unsigned)known : 0;
    *count = 1;
    *index = IR_NONE;
}

/* Inputs and outputs */

static struct ir_abstract at_address(struct shader *shader, struct ir_builder *b, enum operation code,
                                     struct shader_address address)
{
    narrow(b, &address.word, &address.range, &address.index);
    if (!shader->is_trial) {
        address.word = MIN(address.word, VARYING_COUNT * 4 - 1);
        address.range = MIN(address.range, VARYING_COUNT * 4 - address.word);
        if (code == OPERATION_STORE_OUTPUT || code == OPERATION_LOAD_OUTPUT)
            note_words(shader->outputs, address.word, address.range);
    }
    return (struct ir_abstract){
        .code = code,
        .constants = {address.word, address.range},
        .argument_count = 2,
        .arguments = {address.index, address.vertex},
    };
}

ir_value shader_system_value(struct shader *shader, struct ir_builder *b, enum system_value value, unsigned component)
{
    shader->system_values |= BIT(value);
    if (value != SYSTEM_HELPER_INVOCATION)
        shader->survey->system_components[value] |= BIT(component % 4);
    shader->survey->asks_stage |= component >= 4;
    return add_value(b, (struct ir_abstract){
                            .code = OPERATION_SYSTEM_VALUE,
                            .constants = {value, component},
                            .pure = value != SYSTEM_HELPER_INVOCATION,
                        });
}

ir_value shader_derivative_y(struct shader *shader, struct ir_builder *b, ir_value x, bool fine)
{
    return ir_fmul(b, ir_derivative_y(b, x, fine),
                   ir_as_float(b, shader_system_value(shader, b, SYSTEM_Y_DIRECTION, 0)));
}

ir_value shader_load_input(struct shader *shader, struct ir_builder *b, struct shader_address address)
{
    shader->takes_inputs_whole = true;
    struct ir_abstract operation = at_address(shader, b, OPERATION_LOAD_INPUT, address);
    shader->survey->asks_stage |= shader->stage != STAGE_VERTEX;
    operation.pure = true;
    return add_value(b, operation);
}

static void note_mode(struct shader_survey *survey, const struct ir_abstract *interpolation)
{
    const uint32_t *constants = interpolation->constants;
    uint8_t mode = (uint8_t)(1 + constants[2] + 4 * constants[3]);
    for (uint32_t word = constants[0]; word < constants[0] + constants[1]; word++) {
        survey->asks_stage |=
            constants[3] >= AT_SAMPLE || (survey->input_modes[word] && survey->input_modes[word] != mode);
        survey->input_modes[word] = mode;
    }
}

ir_value shader_interpolate(struct shader *shader, struct ir_builder *b, struct shader_address address,
                            enum interpolation interpolation, enum sample_location location, const ir_value *where)
{
    shader->takes_inputs_whole |= interpolation == INTERPOLATE_FLAT;
    shader->uses_centroid |= location == AT_CENTROID;
    struct ir_abstract operation = at_address(shader, b, OPERATION_INTERPOLATE, address);
    operation.pure = true;
    operation.constants[2] = interpolation;
    operation.constants[3] = location;
    if (!shader->is_trial)
        note_mode(shader->survey, &operation);
    operation.argument_count = 4;
    operation.arguments[2] = location >= AT_SAMPLE ? where[0] : IR_NONE;
    operation.arguments[3] = location == AT_OFFSET ? where[1] : IR_NONE;
    return add_value(b, operation);
}

void shader_store_output(struct shader *shader, struct ir_builder *b, struct shader_address address, ir_value value)
{
    struct ir_abstract operation = at_address(shader, b, OPERATION_STORE_OUTPUT, address);
    operation.arguments[operation.argument_count++] = value;
    add_effect(b, operation);
}

ir_value shader_load_output(struct shader *shader, struct ir_builder *b, struct shader_address address)
{
    return add_value(b, at_address(shader, b, OPERATION_LOAD_OUTPUT, address));
}

void shader_fetch_framebuffer(struct shader *shader, struct ir_builder *b, unsigned buffer, ir_value color[4])
{
    shader->reads_outputs = shader->survey->asks_stage = true;
    struct ir_abstract operation = {
        .code = OPERATION_FETCH_FRAMEBUFFER, .constants = {buffer}, .pure = true, .result_count = 4};
    ir_abstract(b, &operation, color);
}

/* Uniforms and buffers */

ir_value shader_load_uniform(struct shader *shader, struct ir_builder *b, enum uniform_space space, uint32_t offset,
                             ir_value extra, uint32_t range)
{
    uint32_t last = extra && range ? (range - 1) & ~3u : 0;
    uint64_t known;
    if (extra && ir_is_constant(b, extra, &known)) {
        offset += (uint32_t)MIN(known, last);
        extra = IR_NONE;
        last = 0;
    }
    shader->uniform_sizes[space] = MAX(shader->uniform_sizes[space], offset + last + 4);
    return add_value(b, (struct ir_abstract){
                            .code = OPERATION_LOAD_UNIFORM,
                            .constants = {space, offset},
                            .pure = true,
                            .argument_count = 1,
                            .arguments = {extra ? ir_umin(b, extra, ir_int(b, last)) : IR_NONE},
                        });
}

/* `used` gets a bit for each slot that may be chosen, of `limit` in all. */
static struct ir_abstract at_slot(const struct shader *shader, struct ir_builder *b, enum operation code,
                                  struct shader_slot slot, unsigned limit, uint64_t *used)
{
    narrow(b, &slot.first, &slot.count, &slot.index);
    *used = 0;
    if (!shader->is_trial) {
        slot.first = MIN(slot.first, limit - 1);
        slot.count = MIN(slot.count, limit - slot.first);
        *used = (BIT64(slot.count) - 1) << slot.first;
    }
    return (struct ir_abstract){
        .code = code, .constants = {slot.first, slot.count}, .argument_count = 1, .arguments = {slot.index}};
}

static struct ir_abstract at_buffer(struct shader *shader, struct ir_builder *b, enum operation code,
                                    struct shader_slot slot, ir_value offset)
{
    uint64_t used;
    struct ir_abstract operation = at_slot(shader, b, code, slot, SHADER_SHARED_MEMORY + 1, &used);
    shader->buffers |= used & ~BIT64(SHADER_SHARED_MEMORY);
    shader->written_buffers |= code == OPERATION_LOAD_BUFFER ? 0 : used;
    shader->diagnostics->loaded_buffers |= code == OPERATION_LOAD_BUFFER ? used : 0;
    shader->diagnostics->stored_buffers |= code == OPERATION_STORE_BUFFER ? used : 0;
    operation.arguments[operation.argument_count++] = offset;
    return operation;
}

void shader_load_buffer_vector(struct shader *shader, struct ir_builder *b, struct shader_slot slot, ir_value offset,
                               enum ir_memory kind, ir_value *words, unsigned count)
{
    struct ir_abstract operation = at_buffer(shader, b, OPERATION_LOAD_BUFFER, slot, offset);
    operation.constants[2] = kind;
    operation.constants[3] = operation.result_count = (uint8_t)count;
    operation.pure = kind == IR_CONSTANT;
    ir_abstract(b, &operation, words);
}

void shader_store_buffer_vector(struct shader *shader, struct ir_builder *b, struct shader_slot slot, ir_value offset,
                                const ir_value *words, unsigned count)
{
    shader->writes_memory = true;
    struct ir_abstract operation = at_buffer(shader, b, OPERATION_STORE_BUFFER, slot, offset);
    operation.constants[3] = count;
    for (unsigned i = 0; i < count; i++)
        operation.arguments[operation.argument_count++] = words[i];
    add_effect(b, operation);
}

ir_value shader_load_buffer(struct shader *shader, struct ir_builder *b, struct shader_slot slot, ir_value offset,
                            enum ir_memory kind)
{
    ir_value word;
    shader_load_buffer_vector(shader, b, slot, offset, kind, &word, 1);
    return word;
}

void shader_store_buffer(struct shader *shader, struct ir_builder *b, struct shader_slot slot, ir_value offset,
                         ir_value value)
{
    shader_store_buffer_vector(shader, b, slot, offset, &value, 1);
}

ir_value shader_buffer_atomic(struct shader *shader, struct ir_builder *b, struct shader_slot slot,
                              enum ir_atomic operation, ir_value offset, ir_value value, ir_value expected)
{
    shader->writes_memory = true;
    struct ir_abstract atomic = at_buffer(shader, b, OPERATION_BUFFER_ATOMIC, slot, offset);
    atomic.constants[2] = operation;
    atomic.constants[3] = 1;
    atomic.arguments[atomic.argument_count++] = value;
    atomic.arguments[atomic.argument_count++] = expected;
    return add_value(b, atomic);
}

ir_value shader_buffer_size(struct shader *shader, struct ir_builder *b, struct shader_slot slot)
{
    struct ir_abstract operation = at_buffer(shader, b, OPERATION_BUFFER_SIZE, slot, IR_NONE);
    operation.pure = true;
    return add_value(b, operation);
}

/* Textures and images */

static unsigned note_form(struct shader_survey *survey, struct lookup_shape shape, uint32_t slots)
{
    unsigned form = 0;
    while (form < survey->forms.count && memcmp(&survey->forms.items[form].shape, &shape, sizeof(shape)) != 0)
        form++;
    if (form < survey->forms.count)
        survey->forms.items[form].slots |= slots;
    else
        survey->failed |= !array_push(&survey->forms, (struct lookup_form){shape, slots});
    return form;
}

static void add_request(struct shader *shader, struct ir_builder *b, struct ir_abstract *operation, uint32_t slots,
                        struct sample_request request, ir_value result[4])
{
    struct lookup_shape shape = {
        .kind = (uint8_t)request.kind,
        .detail = (uint8_t)(request.kind == SAMPLE_IMAGE_ATOMIC ? request.atomic : request.component),
        .on_image = operation->code == OPERATION_ACCESS_IMAGE ||
                    (operation->code == OPERATION_LOOK_UP_HANDLE && operation->constants[0] == BINDLESS_IMAGES),
        .constant_lod = ir_is_constant(b, request.lod, NULL),
    };
    for (unsigned i = 0; i < REQUEST_VALUE_COUNT; i++)
        shape.operands |= request_values(&request)[i] ? BIT(i) : 0;
    operation->constants[2] = note_form(shader->survey, shape, slots);
    memcpy(&operation->arguments[1], request_values(&request), REQUEST_VALUE_COUNT * sizeof(ir_value));
    operation->argument_count = 1 + REQUEST_VALUE_COUNT;
    operation->result_count = 4;
    ir_value ignored[4];
    ir_abstract(b, operation, result ? result : ignored);
}

void shader_sample(struct shader *shader, struct ir_builder *b, struct shader_slot slot,
                   const struct sample_request *request, ir_value result[4])
{
    uint64_t used;
    struct ir_abstract operation = at_slot(shader, b, OPERATION_SAMPLE, slot, MAX_STAGE_TEXTURES, &used);
    operation.pure = true;
    add_request(shader, b, &operation, (uint32_t)used, *request, result);
}

void shader_access_image(struct shader *shader, struct ir_builder *b, struct shader_slot slot,
                         const struct sample_request *request, ir_value result[4])
{
    uint64_t used;
    struct ir_abstract operation = at_slot(shader, b, OPERATION_ACCESS_IMAGE, slot, MAX_STAGE_IMAGES, &used);
    shader->images |= (uint32_t)used;
    shader->diagnostics->loaded_images |= request->kind == SAMPLE_IMAGE_LOAD ? (uint32_t)used : 0;
    shader->diagnostics->stored_images |= request->kind == SAMPLE_IMAGE_STORE ? (uint32_t)used : 0;
    if (sample_kind_writes(request->kind)) {
        shader->writes_memory = true;
        shader->written_images |= (uint32_t)used;
    }
    add_request(shader, b, &operation, (uint32_t)used, *request, result);
}

void shader_look_up_handle(struct shader *shader, struct ir_builder *b, enum bindless_kind kind,
                           enum texture_shape shape, ir_value handle, const struct sample_request *request,
                           ir_value result[4])
{
    struct ir_abstract operation = {.code = OPERATION_LOOK_UP_HANDLE,
                                    .constants = {kind, shape},
                                    .pure = kind == BINDLESS_TEXTURES,
                                    .arguments = {handle}};
    if (sample_kind_writes(request->kind))
        shader->writes_memory = shader->writes_handles = true;
    add_request(shader, b, &operation, 0, *request, result);
}

ir_value shader_slot_as_handle(struct shader *shader, struct ir_builder *b, enum bindless_kind kind,
                               struct shader_slot slot)
{
    uint64_t used;
    unsigned limit = kind == BINDLESS_IMAGES ? MAX_STAGE_IMAGES : MAX_STAGE_TEXTURES;
    struct ir_abstract chosen = at_slot(shader, b, OPERATION_SLOT_AS_HANDLE, slot, limit, &used);
    shader->slots_as_handles[kind] |= (uint32_t)used;
    uint64_t first = bindless_slot_handle(shader->stage, kind, chosen.constants[0]);
    if (shader->is_trial && kind == BINDLESS_TEXTURES)
        add_effect(b, chosen);
    if (!chosen.arguments[0])
        return ir_int64(b, first);
    ir_value low = ir_iadd(b, chosen.arguments[0], ir_int(b, (uint32_t)first));
    return ir_join64(b, low, ir_int(b, BINDLESS_BOUND));
}

/* Effects */

void shader_discard(struct shader *shader, struct ir_builder *b)
{
    shader->discards = true;
    add_effect(b, (struct ir_abstract){.code = OPERATION_DISCARD});
}

void shader_demote(struct shader *shader, struct ir_builder *b)
{
    shader->discards = true;
    add_effect(b, (struct ir_abstract){.code = OPERATION_DEMOTE});
}

void shader_emit_vertex(UNUSED struct shader *shader, struct ir_builder *b, unsigned stream)
{
    add_effect(b, (struct ir_abstract){.code = OPERATION_EMIT_VERTEX, .constants = {stream}});
}

void shader_end_primitive(UNUSED struct shader *shader, struct ir_builder *b, unsigned stream)
{
    add_effect(b, (struct ir_abstract){.code = OPERATION_END_PRIMITIVE, .constants = {stream}});
}

void shader_barrier(struct shader *shader, struct ir_builder *b)
{
    shader->has_barrier = true;
    add_effect(b, (struct ir_abstract){.code = OPERATION_BARRIER});
}
