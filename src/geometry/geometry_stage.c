/* The geometry stage. A lane is one invocation for one primitive, and has room for as many vertices as the shader may
 * emit. Spare bits of a vertex's outcode tell its stream and whether it starts a strip, until the strips are assembled.
 */
#include "geometry/worker.h"

#define MARK_STARTS_STRIP BIT(24)
#define MARK_STREAM_SHIFT 25
#define MARKS (~(MARK_STARTS_STRIP - 1))

struct geometry_builder {
    struct stage_builder stage;
    ir_variable emitted, next_mark;
};

static unsigned invocation_count(const struct shader *shader)
{
    return MAX(shader->layout.invocations, 1u);
}

static void emit_vertex(struct shader_expansion *expansion, unsigned stream)
{
    struct geometry_builder *g = CONTAINER_OF(expansion, struct geometry_builder, stage.shader);
    struct stage_builder *s = &g->stage;
    struct ir_builder *b = s->b;
    ir_value words[MAX_VERTEX_WORDS], *outcode = &words[offsetof(struct vertex, outcode) / 4];
    output_build_vertex(s, words);
    *outcode = ir_or(b, *outcode, ir_or(b, ir_get(b, g->next_mark), ir_int(b, stream << MARK_STREAM_SHIFT)));

    uint32_t stride = vertex_layout_size(&s->output->layout);
    ir_value emitted = ir_get(b, g->emitted), room = ir_int(b, expansion->shader->layout.max_vertices);
    ir_value fits = ir_and(b, ir_ult(b, emitted, room), ir_get(b, expansion->live));
    ir_value offsets = ir_imul(b, ir_iadd(b, ir_imul(b, shader_lane_number(b), room), emitted), ir_int(b, stride));
    for (uint32_t word = 0; word < stride / 4; word++) {
        if (words[word])
            ir_scatter(b, 4, stage_argument(s, IR_I64, output), offsets, (int32_t)word * 4, words[word], fits);
    }
    ir_set(b, g->emitted, ir_select(b, fits, ir_iadd(b, emitted, ir_int(b, 1)), emitted));
    ir_set(b, g->next_mark, ir_int(b, 0));
}

/* Only points may use several streams, and they have no strips to end. */
static void end_primitive(struct shader_expansion *expansion, UNUSED unsigned stream)
{
    struct geometry_builder *g = CONTAINER_OF(expansion, struct geometry_builder, stage.shader);
    ir_set(expansion->b, g->next_mark, ir_int(expansion->b, MARK_STARTS_STRIP));
}

void geometry_stage_generate(struct ir_builder *b, const struct shader *shader, const void *key,
                             const struct texture_key *texture_keys)
{
    static const struct shader_hooks hooks = {
        .system_value = stage_system_value,
        .load_input = stage_load_input,
        .emit_vertex = emit_vertex,
        .end_primitive = end_primitive,
    };
    struct geometry_builder g = {
        .stage.key = key, .emitted = ir_declare(b, IR_I32), .next_mark = ir_declare(b, IR_I32)};
    struct stage_builder *s = &g.stage;
    s->output = &s->key->output;
    stage_begin(s, b, shader, texture_keys, &hooks);

    ir_value lane = shader_lane_number(b), live = ir_ult(b, lane, stage_argument(s, IR_I32, count));
    ir_value invocations = ir_int(b, invocation_count(shader));
    lane = ir_select(b, live, lane, ir_int(b, 0));
    s->primitive = ir_udiv(b, lane, invocations);
    s->invocation = ir_isub(b, lane, ir_imul(b, s->primitive, invocations));
    shader_expand(&s->shader, live, live);

    ir_value counts =
        ir_offset(b, stage_argument(s, IR_I64, emitted), ir_imul(b, ir_batch(b), ir_int(b, IR_LANES * 4)));
    ir_store_lanes(b, 4, counts, 0, ir_get(b, g.emitted), IR_NONE);
}

struct strips {
    struct worker *worker;
    uint8_t *vertices;
    uint32_t stride;
    unsigned stream;
    struct assembly assembly;
    uint32_t count;        /* of primitives so far */
    unsigned streams_seen; /* a bit for each */
};

static void add_strip(struct strips *strips, uint32_t start, uint32_t length, uint32_t id)
{
    struct piece piece = {.start = start, .length = length, .count = assemble_count(&strips->assembly, length)};
    uint32_t *tags = strips->worker->emitted_tags.items + strips->count;
    assemble_piece(&strips->assembly, &piece,
                   strips->worker->emitted_corners.items + (size_t)strips->count * strips->assembly.corner_count, tags);
    for (uint32_t i = 0; i < piece.count; i++)
        tags[i] = (tags[i] & ~TAG_ID) | id;
    strips->count += piece.count;
}

/* Assembles what one lane emitted to the stream. The first stream's vertices lose their marks, for the clipper. */
static void add_lane(struct strips *strips, uint32_t first, uint32_t count, uint32_t id)
{
    uint32_t start = first;
    for (uint32_t number = first; number < first + count; number++) {
        struct vertex *vertex = (struct vertex *)(strips->vertices + (size_t)number * strips->stride);
        unsigned stream = vertex->outcode >> MARK_STREAM_SHIFT;
        bool foreign = stream != strips->stream;
        strips->streams_seen |= BIT(stream);
        if (foreign || vertex->outcode & MARK_STARTS_STRIP) {
            add_strip(strips, start, number - start, id);
            start = number + foreign;
        }
        if (!stream)
            vertex->outcode &= ~MARKS;
    }
    add_strip(strips, start, first + count - start, id);
}

static bool deliver_streams(struct worker *worker, const struct primitive_list *input, uint8_t *vertices,
                            uint32_t lanes)
{
    const struct pipeline *pipeline = worker->pipeline;
    const struct shader *shader = pipeline->shaders[STAGE_GEOMETRY];
    struct strips strips = {
        .worker = worker,
        .vertices = vertices,
        .stride = pipeline->strides[STAGE_GEOMETRY],
        .assembly = {shader->layout.output_primitive, pipeline->output_corners,
                     pipeline->setup->state.first_vertex_provokes},
        .streams_seen = BIT(0),
    };
    for (; strips.streams_seen >> strips.stream; strips.stream++) {
        strips.count = 0;
        for (uint32_t lane = 0; lane < lanes; lane++)
            add_lane(&strips, lane * shader->layout.max_vertices, worker->emitted.items[lane],
                     input->tags[lane / invocation_count(shader)] & TAG_ID);
        for (uint32_t corner = 0; corner < strips.count * pipeline->output_corners; corner++)
            worker->emitted_corners.items[corner] *= strips.stride;

        struct primitive_list output = {vertices, worker->emitted_corners.items, worker->emitted_tags.items,
                                        strips.count, pipeline->output_corners};
        pipeline_count(pipeline, COUNTER_GEOMETRY_PRIMITIVES, output.count);
        if (!worker_deliver(worker, &output, strips.stream))
            return false;
    }
    return true;
}

bool worker_run_geometry_shader(struct worker *worker, const struct primitive_list *list)
{
    const struct shader *shader = worker->pipeline->shaders[STAGE_GEOMETRY];
    uint32_t lanes = list->count * invocation_count(shader);
    uint64_t room = (uint64_t)lanes * shader->layout.max_vertices;
    uint8_t *vertices = worker_alloc_vertices(worker, STAGE_GEOMETRY, room);
    if (!vertices || !array_reserve(&worker->emitted, (size_t)lanes + IR_LANES) ||
        !array_reserve(&worker->emitted_tags, room + 1) || !array_reserve(&worker->emitted_corners, room * 3 + 1))
        return false;

    struct stage_arguments arguments = {
        .output = vertices,
        .count = lanes,
        .input = list->vertices,
        .corners = list->corners,
        .tags = list->tags,
        .emitted = worker->emitted.items,
    };
    return worker_run_stage(worker, STAGE_GEOMETRY, &arguments, lanes) &&
           deliver_streams(worker, list, vertices, lanes);
}
