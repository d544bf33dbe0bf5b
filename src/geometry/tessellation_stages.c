/* The tessellation control and evaluation stages.
 *
 * The control routine has a patch in each lane, and one batch for each invocation, so the invocation's number is
 * uniform and a barrier is a meeting of batches. Its outputs live in memory, where the other invocations can read them.
 */
#include <string.h>

#include "geometry/worker.h"

/* Control */

struct output_place {
    ir_value pointer, offsets;
    int32_t displacement;
};

static struct output_place locate_output(struct stage_builder *s, unsigned word, ir_value vertex)
{
    struct ir_builder *b = s->b;
    const struct vertex_layout *layout = &s->output->layout;
    int32_t offset = vertex_layout_offset(layout, word);
    if (word >= VARYING_VERTEX_COUNT * 4)
        return (struct output_place){stage_argument(s, IR_I64, patches),
                                     ir_imul(b, s->primitive, ir_int(b, vertex_layout_patch_size(layout))), offset};
    unsigned count = s->shader.shader->layout.patch_vertices;
    ir_value number = ir_iadd(b, ir_imul(b, s->primitive, ir_int(b, count)),
                              ir_umin(b, vertex ? vertex : s->invocation, ir_int(b, count - 1)));
    return (struct output_place){stage_argument(s, IR_I64, output),
                                 ir_imul(b, number, ir_int(b, vertex_layout_size(layout))), offset};
}

static ir_value load_output(struct shader_expansion *expansion, unsigned word, ir_value vertex)
{
    struct output_place at = locate_output(stage_of(expansion), word, vertex);
    if (at.displacement == VERTEX_WORD_ABSENT)
        return ir_int(expansion->b, 0);
    return ir_gather(expansion->b, 4, at.pointer, at.offsets, at.displacement, IR_MUTABLE);
}

static void store_output(struct shader_expansion *expansion, unsigned word, ir_value vertex, ir_value value)
{
    struct output_place at = locate_output(stage_of(expansion), word, vertex);
    if (at.displacement != VERTEX_WORD_ABSENT)
        ir_scatter(expansion->b, 4, at.pointer, at.offsets, at.displacement, value,
                   ir_get(expansion->b, expansion->live));
}

void control_stage_generate(struct ir_builder *b, const struct shader *shader, const void *key,
                            const struct texture_key *texture_keys)
{
    static const struct shader_hooks hooks = {
        .system_value = stage_system_value,
        .load_input = stage_load_input,
        .load_output = load_output,
        .store_output = store_output,
    };
    struct stage_builder s = {.key = key};
    s.output = &s.key->output;
    stage_begin(&s, b, shader, texture_keys, &hooks);
    ir_value count = stage_argument(&s, IR_I32, count), live = ir_ult(b, ir_lane(b), count);
    s.primitive = ir_select(b, live, ir_lane(b), ir_int(b, 0));
    s.invocation = ir_batch(b);
    shader_expand(&s.shader, live, live);
}

static bool run_control(struct worker *worker, struct primitive_list *list, uint8_t *patches)
{
    const struct pipeline *pipeline = worker->pipeline;
    unsigned corner_count = pipeline->shaders[STAGE_CONTROL]->layout.patch_vertices;
    uint32_t vertex_count = list->count * corner_count, stride = pipeline->strides[STAGE_CONTROL];
    struct stage_arguments arguments = {
        .output = worker_alloc_vertices(worker, STAGE_CONTROL, vertex_count),
        .count = list->count,
        .input = list->vertices,
        .corners = list->corners,
        .tags = list->tags,
        .patches = patches,
    };
    if (!arguments.output || !array_reserve(&worker->patch_corners, vertex_count))
        return false;
    memset(arguments.output, 0, (size_t)vertex_count * stride);
    for (uint32_t vertex = 0; vertex < vertex_count; vertex++)
        worker->patch_corners.items[vertex] = vertex * stride;
    *list =
        (struct primitive_list){arguments.output, worker->patch_corners.items, list->tags, list->count, corner_count};
    return worker_run_stage(worker, STAGE_CONTROL, &arguments, corner_count * IR_LANES);
}

/* Evaluation */

static ir_value evaluation_system_value(struct shader_expansion *expansion, enum system_value value, unsigned component)
{
    if (value != SYSTEM_TESSELLATION_COORDINATE)
        return stage_system_value(expansion, value, component);
    struct stage_builder *s = stage_of(expansion);
    struct ir_builder *b = s->b;
    ir_value u = ir_as_float(b, stage_load_list(s, stage_argument(s, IR_I64, coordinates[0])));
    ir_value v = ir_as_float(b, stage_load_list(s, stage_argument(s, IR_I64, coordinates[1])));
    if (component < 2)
        return component ? v : u;
    bool barycentric = expansion->shader->layout.domain == PRIMITIVE_TRIANGLES;
    return barycentric ? ir_fsub(b, ir_fsub(b, ir_float(b, 1), u), v) : ir_float(b, 0);
}

void evaluation_stage_generate(struct ir_builder *b, const struct shader *shader, const void *key,
                               const struct texture_key *texture_keys)
{
    static const struct shader_hooks hooks = {.system_value = evaluation_system_value, .load_input = stage_load_input};
    struct stage_builder s = {.key = key};
    s.output = &s.key->output;
    stage_begin(&s, b, shader, texture_keys, &hooks);
    s.primitive = stage_load_list(&s, stage_argument(&s, IR_I64, patch_numbers));
    s.invocation = ir_int(b, 0);
    ir_value live = ir_ult(b, shader_lane_number(b), stage_argument(&s, IR_I32, count));
    shader_expand(&s.shader, live, shader_sees_invocations(shader) ? live : IR_NONE);
    output_store_vertex(&s);
}

/* The stages together */

/* The start of a patch's record. */
struct levels {
    float outer[4], inner[2];
};

static bool fill_to(word_array *list, uint32_t count, uint32_t value)
{
    if (!array_reserve(list, (size_t)count + IR_LANES))
        return false;
    while (list->count < count)
        list->items[list->count++] = value;
    return true;
}

static bool divide_patches(struct worker *worker, const struct primitive_list *list, const uint8_t *patches,
                           uint32_t patch_size, unsigned corner_count)
{
    struct tessellation *mesh = &worker->tessellation;
    mesh->coordinates[0].count = mesh->coordinates[1].count = mesh->corners.count = 0;
    worker->patch_numbers.count = worker->tessellated_tags.count = 0;
    for (uint32_t patch = 0; patch < list->count; patch++) {
        const struct levels *levels = (const struct levels *)(patches + (size_t)patch * patch_size);
        if (!tessellation_add_patch(mesh, &worker->pipeline->shaders[STAGE_EVALUATION]->layout, levels->outer,
                                    levels->inner) ||
            !fill_to(&worker->patch_numbers, mesh->coordinates[0].count, patch) ||
            !fill_to(&worker->tessellated_tags, mesh->corners.count / corner_count, list->tags[patch]))
            return false;
    }
    return true;
}

static bool run_evaluation(struct worker *worker, struct primitive_list *list, uint8_t *patches, unsigned corner_count)
{
    struct tessellation *mesh = &worker->tessellation;
    uint32_t vertex_count = mesh->coordinates[0].count;
    struct stage_arguments arguments = {
        .output = worker_alloc_vertices(worker, STAGE_EVALUATION, vertex_count),
        .count = vertex_count,
        .input = list->vertices,
        .corners = list->corners,
        .tags = list->tags,
        .patches = patches,
        .coordinates = {mesh->coordinates[0].items, mesh->coordinates[1].items},
        .patch_numbers = worker->patch_numbers.items,
    };
    worker_pad(mesh->coordinates[0].items, vertex_count);
    worker_pad(mesh->coordinates[1].items, vertex_count);
    worker_pad(worker->patch_numbers.items, vertex_count);
    array_for_each (corner, &mesh->corners)
        *corner *= worker->pipeline->strides[STAGE_EVALUATION];
    *list = (struct primitive_list){arguments.output, mesh->corners.items, worker->tessellated_tags.items,
                                    worker->tessellated_tags.count, corner_count};
    return arguments.output && worker_run_stage(worker, STAGE_EVALUATION, &arguments, vertex_count);
}

bool worker_tessellate(struct worker *worker, struct primitive_list *list)
{
    const struct pipeline *pipeline = worker->pipeline;
    uint32_t patch_size = vertex_layout_patch_size(&pipeline->keys[STAGE_EVALUATION].input);
    uint8_t *patches = arena_alloc(worker->arena, (size_t)list->count * patch_size);
    if (!patches || (pipeline->shaders[STAGE_CONTROL] && !run_control(worker, list, patches)))
        return false;
    for (uint32_t patch = 0; !pipeline->shaders[STAGE_CONTROL] && patch < list->count; patch++) {
        struct levels *levels = (struct levels *)(patches + (size_t)patch * patch_size);
        memcpy(levels->outer, pipeline->default_outer_levels, sizeof(levels->outer));
        memcpy(levels->inner, pipeline->default_inner_levels, sizeof(levels->inner));
    }
    unsigned corner_count =
        pipeline->shaders[STAGE_GEOMETRY] ? pipeline->keys[STAGE_GEOMETRY].input_corners : pipeline->output_corners;
    return divide_patches(worker, list, patches, patch_size, corner_count) &&
           run_evaluation(worker, list, patches, corner_count);
}
