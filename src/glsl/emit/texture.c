/* Emits the functions on samplers and images, as requests that are expanded once the textures are known. */
#include "glsl/emit/emitter.h"

static void copy(ir_value *to, const ir_value *from, unsigned count)
{
    memcpy(to, from, count * sizeof(*to));
}

static void set_coordinates(struct emitter *e, const struct node *node, const ir_value *values,
                            struct sample_request *request)
{
    const struct type *sampler = node->operands[0]->type;
    unsigned given = node->operands[1]->type->rows, count = MIN(glsl_coordinate_count(sampler), given);
    ir_value used[4];
    copy(used, values, given);
    if (node->variant & WITH_PROJECTION) {
        for (unsigned i = 0; i + 1 < given; i++)
            used[i] = ir_fdiv(e->b, values[i], values[given - 1]);
    }
    copy(request->coordinates, used, count);
    if (sampler->shadow && !(node->variant & WITH_REFERENCE) && node->operation != SAMPLE_QUERY_LOD)
        request->reference = used[MAX(count, 2)];
}

/* Returns the four offsets of textureGatherOffsets. */
static const ir_value *fill_sample_request(struct emitter *e, const struct node *node, const ir_value **operand,
                                           struct sample_request *request)
{
    unsigned flags = node->variant, dimensions = glsl_dimension_count(node->operands[0]->type);
    if (node->operation <= SAMPLE_QUERY_LOD)
        set_coordinates(e, node, *operand++, request);
    if (flags & WITH_REFERENCE)
        request->reference = **operand++;
    if (flags & WITH_LOD)
        request->lod = **operand++;
    if (flags & WITH_GRADIENTS) {
        copy(request->dx, *operand++, dimensions);
        copy(request->dy, *operand++, dimensions);
    }
    if (flags & WITH_OFFSET)
        copy(request->offset, *operand++, dimensions);
    const ir_value *offsets = flags & WITH_FOUR_OFFSETS ? *operand++ : NULL;
    uint64_t component = 0;
    if (flags & WITH_BIAS)
        request->lod = **operand;
    else if (flags & WITH_COMPONENT)
        ir_is_constant(e->b, **operand, &component);
    request->component = (unsigned)component;
    return offsets;
}

static void fill_image_request(const struct node *node, const ir_value **operand, struct sample_request *request)
{
    const struct type *image = node->operands[0]->type;
    if (node->count == 1)
        return;
    copy(request->coordinates, *operand++, glsl_coordinate_count(image));
    if (glsl_is_multisampled(image))
        request->lod = **operand++;
    if (node->operation == SAMPLE_IMAGE_STORE) {
        copy(request->data, *operand, 4);
    } else if (node->operation == SAMPLE_IMAGE_ATOMIC) {
        request->atomic = node->variant;
        if (request->atomic == IR_ATOMIC_COMPARE_EXCHANGE)
            request->data[1] = **operand++;
        request->data[0] = **operand;
    }
}

static void request_slot(struct emitter *e, bool is_image, struct shader_slot slot,
                         const struct sample_request *request, ir_value result[4])
{
    if (is_image)
        shader_access_image(e->shader, e->b, slot, request, result);
    else
        shader_sample(e->shader, e->b, slot, request, result);
}

/* In an array of structs, the slots between those that an index can reach may hold other kinds of sampler. */
static void request_place(struct emitter *e, const struct place *place, const struct sample_request *request,
                          ir_value result[4])
{
    bool is_image = glsl_is_image(place->type);
    if (place->type->base == TYPE_HANDLE) {
        shader_look_up_handle(e->shader, e->b, is_image ? BINDLESS_IMAGES : BINDLESS_TEXTURES, place->type->shape,
                              *glsl_load(e, place), request, result);
        return;
    }
    struct offset slots = is_image ? place->image : place->texture;
    if (slots.step <= 1) {
        request_slot(e, is_image, glsl_slot(slots), request, result);
        return;
    }
    const struct place *chosen = glsl_new_place(e, glsl_vector(TYPE_UINT, 4), false);
    for (uint32_t extra = 0; extra <= slots.largest; extra += slots.step) {
        ir_if(e->b, ir_ieq(e->b, slots.varying, ir_int(e->b, extra)));
        request_slot(e, is_image, (struct shader_slot){slots.fixed + extra, 1, IR_NONE}, request, result);
        if (request->kind != SAMPLE_IMAGE_STORE)
            glsl_store(e, chosen, result);
        ir_end_if(e->b);
    }
    copy(result, glsl_load(e, chosen), 4);
}

/* Each offset picks a footprint, and gives the texel at its origin, which a gather returns last. */
static void gather_four(struct emitter *e, const struct place *place, struct sample_request *request,
                        const ir_value *offsets, ir_value result[4])
{
    for (unsigned i = 0; i < 4; i++) {
        ir_value footprint[4];
        copy(request->offset, offsets + 2 * i, 2);
        request_place(e, place, request, footprint);
        result[i] = footprint[3];
    }
}

const ir_value *glsl_emit_texture(struct emitter *e, const struct node *node)
{
    const struct place *place = glsl_emit_subject(e, node->operands[0]);
    const ir_value **operands = arena_new_array(e->arena, const ir_value *, node->count);
    for (uint32_t i = 1; i < node->count; i++)
        operands[i - 1] = glsl_emit_expression(e, node->operands[i]);

    struct sample_request *request = arena_new(e->arena, struct sample_request);
    const ir_value *offsets = NULL;
    request->kind = node->operation;
    if (glsl_is_image(place->type))
        fill_image_request(node, operands, request);
    else
        offsets = fill_sample_request(e, node, operands, request);

    ir_value *result = glsl_new_values(e, 4);
    if (!place->placement && place->type->base != TYPE_HANDLE) /* the linker has found that nothing needs the result */
        copy(result, glsl_load(e, glsl_new_place(e, glsl_vector(TYPE_UINT, 4), false)), 4);
    else if (offsets)
        gather_four(e, place, request, offsets, result);
    else
        request_place(e, place, request, result);
    for (unsigned i = 0; i < node->type->rows; i++)
        result[i] = glsl_from_words(e->b, node->type->base, result[i], IR_NONE);
    return result;
}
