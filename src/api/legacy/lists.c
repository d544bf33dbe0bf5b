/* Making and calling display lists (GL 4.6 §21.4). */
#include "api/legacy/lists.h"

#include <string.h>

#include "api/legacy/begin_end.h"
#include "legacy/legacy.h"
#include "legacy/machine.h"

/* A batch this small is cheaper to add to immediate mode's own than to draw. */
#define SMALL_BATCH_VERTICES 24

static struct name_table *list_names(struct context *ctx)
{
    return context_names(ctx, OBJECT_DISPLAY_LIST);
}

void api_NewList(struct context *ctx, GLuint list, GLenum mode)
{
    if (list == 0)
        api_error(ctx, GL_INVALID_VALUE, "list is 0");
    else if (mode != GL_COMPILE && mode != GL_COMPILE_AND_EXECUTE)
        api_bad_enum(ctx, "mode", mode);
    else if (ctx->legacy.machine->compiler.list)
        api_error(ctx, GL_INVALID_OPERATION, "a list is already being compiled");
    else if (!list_begin(ctx, list, mode))
        api_out_of_memory(ctx);
}

void api_EndList(struct context *ctx)
{
    if (!ctx->legacy.machine->compiler.list)
        api_error(ctx, GL_INVALID_OPERATION, "no list is being compiled");
    else if (!list_end(ctx))
        api_out_of_memory(ctx);
}

GLuint api_GenLists(struct context *ctx, GLsizei range)
{
    if (!check_not_negative(ctx, "range", range) || !range)
        return 0;
    GLuint first = names_generate_range(list_names(ctx), (GLuint)range);
    return first ? first : api_out_of_memory(ctx);
}

void api_DeleteLists(struct context *ctx, GLuint list, GLsizei range)
{
    if (check_not_negative(ctx, "range", range))
        names_remove_range(list_names(ctx), list, (GLuint)range);
}

GLboolean api_IsList(struct context *ctx, GLuint list)
{
    return list && names_in_use(list_names(ctx), list);
}

void api_ListBase(struct context *ctx, GLuint base)
{
    ctx->legacy.list_base = base;
}

struct error_call {
    GLenum error;
    const char *reason;
};

static void replay_error(struct context *ctx, const void *arguments)
{
    const struct error_call *call = arguments;
    api_error(ctx, call->error, "%s", call->reason);
}

bool list_add_error(struct context *ctx, GLenum error, const char *reason)
{
    return list_add_command(ctx, replay_error, &(struct error_call){error, reason}, sizeof(struct error_call));
}

static void run_vertex_calls(struct context *ctx, const struct vertex_call *calls, size_t count)
{
    for (const struct vertex_call *call = calls; call < calls + count; call++) {
        if (call->slot == CALL_BEGIN)
            begin_execute(ctx, call->mode);
        else if (call->slot == CALL_END)
            end_execute(ctx);
        else
            immediate_set(ctx, call->slot, call->value);
    }
}

static void run_through_immediate_mode(struct context *ctx, const struct batch *batch)
{
    const struct batch_layout *layout = &batch->layout;
    slot_value saved[BATCH_SLOT_COUNT];
    for (unsigned i = 1; i < layout->stride; i++)
        saved[i] = immediate_get(ctx, layout->order[i]);
    array_for_each (primitive, &batch->primitives) {
        if (!begin_execute(ctx, primitive->mode))
            continue;
        for (uint32_t vertex = primitive->first; vertex < primitive->first + primitive->count; vertex++) {
            for (unsigned i = layout->stride; i--;)
                immediate_set(ctx, layout->order[i], batch->values.items[vertex * layout->stride + i]);
        }
        end_execute(ctx);
    }
    for (unsigned i = 1; i < layout->stride; i++)
        immediate_set(ctx, layout->order[i], saved[i]);
}

static void run_batch(struct context *ctx, const struct batch *batch)
{
    if (!check_outside_begin_end(ctx) || !batch->draws.count)
        return;
    if (ctx->gate & GATE_VERTICES && batch_vertex_count(batch) <= SMALL_BATCH_VERTICES) {
        run_through_immediate_mode(ctx, batch);
        return;
    }
    legacy_flush_vertices(ctx);
    if (!api_prepare_draw(ctx, batch->draws.items[0].mode))
        return;
    /* A program sees materials as uniforms, which only immediate mode changes between primitives. */
    bool has_materials = (batch->layout.slots >> SLOT_MATERIAL0) & (BIT(MATERIAL_COUNT) - 1);
    if ((batch->primitives.count > 1 && batch_must_separate(ctx)) ||
        (has_materials && ctx->legacy.machine->stages.has_program)) {
        run_through_immediate_mode(ctx, batch);
        return;
    }
    struct draw_error error = batch_draw(ctx, batch);
    if (error.code != GL_NO_ERROR)
        api_error(ctx, error.code, "%s", error.reason);
}

static void run_list(struct context *ctx, GLuint name)
{
    struct legacy_machine *machine = ctx->legacy.machine;
    struct display_list *list = names_find(list_names(ctx), name);
    if (!list || !list->nodes.count || machine->list_depth == MAX_LIST_NESTING)
        return;
    object_retain(list);
    machine->list_depth++;
    const struct list_node *end = list->nodes.items + list->nodes.count;
    for (const struct list_node *node = list->nodes.items; node < end; node = list_next_node(node)) {
        const void *contents = node + 1;
        if (node->kind == NODE_COMMAND)
            node->replay(ctx, contents);
        else if (node->kind == NODE_BATCH)
            run_batch(ctx, contents);
        else
            run_vertex_calls(ctx, contents, node->size / sizeof(struct vertex_call));
    }
    machine->list_depth--;
    object_release(list);
}

struct lists_call {
    GLsizei count;
    GLenum type; /* GL_NONE for glCallList, which ignores the base */
    GLuint name;
    const void *names;
};

static unsigned name_size(GLenum type)
{
    static const uint8_t sizes[] = {1, 1, 2, 2, 4, 4, 4, 2, 3, 4};
    return type - GL_BYTE < ARRAY_LENGTH(sizes) ? sizes[type - GL_BYTE] : 0;
}

static GLuint read_name(GLenum type, const uint8_t *bytes)
{
    union {
        int8_t byte;
        int16_t half;
        uint32_t word;
        float real;
    } name = {.word = 0};
    if (type >= GL_2_BYTES) {
        for (unsigned i = 0; i < name_size(type); i++)
            name.word = name.word << 8 | bytes[i];
        return name.word;
    }
    memcpy(&name, bytes, name_size(type));
    switch (type) {
    case GL_BYTE: return (GLuint)(name.byte + 0);
    case GL_SHORT: return (GLuint)name.half;
    case GL_FLOAT: return (GLuint)(int64_t)CLAMP(name.real, -0x1p32f, 0x1p32f);
    default: return name.word;
    }
}

static void replay_lists(struct context *ctx, const void *arguments)
{
    const struct lists_call *call = arguments;
    GLuint base = ctx->legacy.list_base;
    if (call->type == GL_NONE)
        run_list(ctx, call->name);
    for (GLsizei i = 0; call->names && i < call->count; i++)
        run_list(ctx, base + read_name(call->type, (const uint8_t *)call->names + (size_t)i * name_size(call->type)));
}

static void call_lists(struct context *ctx, struct lists_call call)
{
    if (!(ctx->gate & GATE_RECORDING)) {
        replay_lists(ctx, &call);
        return;
    }
    call.names = list_keep(ctx, call.names, list_array_size(call.count, name_size(call.type)));
    if (list_add_command(ctx, replay_lists, &call, sizeof(call))) {
        immediate_set_recording(ctx, false);
        replay_lists(ctx, &call);
        immediate_set_recording(ctx, true);
    }
}

void api_CallList(struct context *ctx, GLuint list)
{
    call_lists(ctx, (struct lists_call){.type = GL_NONE, .name = list});
}

void api_CallLists(struct context *ctx, GLsizei n, GLenum type, const void *lists)
{
    bool recording = ctx->gate & GATE_RECORDING;
    if (!name_size(type)) {
        if (!recording || list_add_error(ctx, GL_INVALID_ENUM, "the type of glCallLists is invalid"))
            api_bad_enum(ctx, "type", type);
    } else if (n < 0) {
        if (!recording || list_add_error(ctx, GL_INVALID_VALUE, "the count of glCallLists is negative"))
            check_not_negative(ctx, "n", n);
    } else {
        call_lists(ctx, (struct lists_call){.count = n, .type = type, .names = lists});
    }
}
