/* Operations on textures and images: expanded in place, or as an external sampler. A sampler's arguments are the
 * texture's descriptor. Its parameters are the values that its form has and, on an image, the lanes that may write. */
#include <string.h>

#include "ir/procedure.h"
#include "shader/general.h"
#include "shader/operations.h"

unsigned lookup_key_index(const struct shader *shader, bool on_image, unsigned slot)
{
    if (on_image)
        return slot_rank(shader->textures, MAX_STAGE_TEXTURES) + slot_rank(shader->images, slot);
    return slot_rank(shader->textures, slot);
}

static struct lookup_shape shape_of(const struct shader *shader, unsigned form)
{
    return shader->survey->forms.items[form].shape;
}

/* The request has its values and its mask. */
static void build(struct ir_builder *b, const struct shader *shader, struct lookup_shape shape,
                  const struct texture_key *key, ir_value descriptor, struct sample_request *request,
                  ir_value results[4])
{
    request->kind = shape.kind;
    if (request->kind == SAMPLE_IMAGE_ATOMIC)
        request->atomic = shape.detail;
    else
        request->component = shape.detail;
    if (request->kind == SAMPLE_IMPLICIT && shader->stage != STAGE_FRAGMENT) {
        request->kind = SAMPLE_LOD;
        request->lod = request->lod ? request->lod : ir_float(b, 0);
    }
    sample_build(b, key, descriptor, request, results);
}

static ir_value descriptor_at(struct shader_expansion *expansion, ir_value index)
{
    struct ir_builder *b = expansion->b;
    ir_value descriptors = SHADER_ARGUMENT(expansion, textures);
    return ir_offset(b, descriptors, ir_imul(b, index, ir_int(b, sizeof(struct texture_descriptor))));
}

void lookup_expand(struct shader_expansion *expansion, const struct ir_abstract *operation, unsigned slot,
                   ir_value results[4])
{
    struct ir_builder *b = expansion->b;
    struct lookup_shape shape = shape_of(expansion->shader, operation->constants[2]);
    struct sample_request request = {.mask = shape.on_image ? ir_get(b, expansion->live) : IR_NONE};
    memcpy(request_values(&request), &operation->arguments[1], REQUEST_VALUE_COUNT * sizeof(ir_value));
    unsigned index = lookup_key_index(expansion->shader, shape.on_image, slot);
    build(b, expansion->shader, shape, &expansion->texture_keys[index], descriptor_at(expansion, ir_int(b, index)),
          &request, results);
}

unsigned lookup_parameter_count(const struct shader *shader, unsigned form)
{
    return (unsigned)__builtin_popcount(shape_of(shader, form).operands) + shape_of(shader, form).on_image;
}

unsigned lookup_list_parameters(struct shader_expansion *expansion, const struct ir_abstract *operation,
                                ir_value *parameters)
{
    struct ir_builder *b = expansion->b;
    struct lookup_shape shape = shape_of(expansion->shader, operation->constants[2]);
    unsigned count = 0;
    for_each_bit (value, shape.operands)
        parameters[count++] = ir_as_int(b, operation->arguments[1 + value]);
    if (shape.on_image) {
        ir_value live = ir_get(b, expansion->live), one = ir_int(b, 1);
        parameters[count++] = ir_select(b, live, one, ir_int(b, 0));
    }
    return count;
}

void lookup_build(struct ir_builder *b, const struct shader *shader, unsigned form, const struct texture_key *key,
                  ir_value descriptor, const ir_value *parameters, ir_value results[4])
{
    struct lookup_shape shape = shape_of(shader, form);
    struct sample_request request = {0};
    for_each_bit (value, shape.operands)
        request_values(&request)[value] = *parameters++;
    if (shape.on_image)
        request.mask = ir_ine(b, *parameters, ir_int(b, 0));
    if (shape.constant_lod)
        request.lod = ir_first_lane(b, request.lod);
    build(b, shader, shape, key, descriptor, &request, results);
}

void lookup_build_sampler(struct ir_builder *b, const struct shader *shader, unsigned form,
                          const struct texture_key *key)
{
    ir_value parameters[LOOKUP_MAX_PARAMETERS] = {0}, results[4];
    for (unsigned i = 0; i < lookup_parameter_count(shader, form); i++)
        parameters[i] = ir_parameter(b, i);
    lookup_build(b, shader, form, key, ir_arguments(b), parameters, results);
    for (unsigned i = 0; i < 4; i++)
        ir_return(b, i, results[i]);
}

/* `choice` is uniform, and counts from the operation's first slot. */
static void invoke_for(struct shader_expansion *expansion, const struct ir_abstract *operation, ir_value choice,
                       ir_value results[4])
{
    struct ir_builder *b = expansion->b;
    const struct shader *shader = expansion->shader;
    ir_value words[LOOKUP_MAX_PARAMETERS];
    unsigned form = operation->constants[2], count = lookup_list_parameters(expansion, operation, words);
    struct lookup_shape shape = shape_of(shader, form);
    ir_value index = ir_iadd(b, choice, ir_int(b, lookup_key_index(shader, shape.on_image, operation->constants[0])));
    ir_value number = ir_iadd(b, index, ir_int(b, external_sampler(shader, form, 0)));
    ir_invoke_external(b, number, descriptor_at(expansion, index), operation->pure, words, count, results, 4);
}

/* Each trip serves the lanes that choose the same slot as the first of them. */
static void invoke_for_each(struct shader_expansion *expansion, const struct ir_abstract *operation,
                            ir_value results[4])
{
    struct ir_builder *b = expansion->b;
    ir_value wanted = operation->arguments[0];
    ir_variable chosen[4];
    for (unsigned i = 0; i < 4; i++)
        chosen[i] = ir_declare(b, IR_I32);
    ir_if(b, ir_ult(b, wanted, ir_int(b, operation->constants[1])));
    ir_label loop = ir_loop(b);
    ir_value current = ir_first_lane(b, wanted);
    ir_if(b, ir_ieq(b, wanted, current));
    invoke_for(expansion, operation, current, results);
    for (unsigned i = 0; i < 4; i++)
        ir_set(b, chosen[i], results[i]);
    ir_leave(b, loop);
    ir_end_if(b);
    ir_end_loop(b);
    ir_end_if(b);
    for (unsigned i = 0; i < 4; i++)
        results[i] = ir_get(b, chosen[i]);
}

void lookup_invoke(struct shader_expansion *expansion, const struct ir_abstract *operation, ir_value results[4])
{
    uint64_t choice = 0;
    if (operation->arguments[0] && !ir_is_constant(expansion->b, operation->arguments[0], &choice))
        invoke_for_each(expansion, operation, results);
    else if (choice < operation->constants[1])
        invoke_for(expansion, operation, ir_int(expansion->b, (uint32_t)choice), results);
}
