#include "legacy/list.h"

#include <string.h>

#include "legacy/machine.h"

static void finish_list(struct object *object)
{
    struct display_list *list = (struct display_list *)object;
    for (const struct list_node *node = list->nodes.items; node && node < list->nodes.items + list->nodes.count;
         node = list_next_node(node)) {
        if (node->kind == NODE_BATCH)
            batch_free((struct batch *)(node + 1));
    }
    array_for_each (block, &list->blocks)
        memory_free(*block);
    array_free(&list->nodes);
    array_free(&list->blocks);
}

bool list_begin(struct context *ctx, GLuint name, GLenum mode)
{
    struct list_compiler *compiler = &ctx->legacy.machine->compiler;
    compiler->list = object_create(sizeof(*compiler->list), GL_DISPLAY_LIST, name, finish_list);
    if (!compiler->list)
        return false;
    compiler->mode = mode;
    immediate_set_recording(ctx, true);
    return true;
}

bool list_end(struct context *ctx)
{
    struct list_compiler *compiler = &ctx->legacy.machine->compiler;
    list_compile_vertex_calls(compiler);
    bool stored =
        !compiler->failed && names_insert(context_names(ctx, OBJECT_DISPLAY_LIST), object_retain(compiler->list));
    list_compiler_free(compiler);
    immediate_set_recording(ctx, false);
    return stored;
}

void list_compiler_free(struct list_compiler *compiler)
{
    object_release(compiler->list);
    array_free(&compiler->calls);
    *compiler = (struct list_compiler){0};
}

static void append(struct list_compiler *compiler, struct list_node header, const void *contents, size_t size)
{
    struct display_list *list = compiler->list;
    size_t count = list->nodes.count + 1 + DIVIDE_UP(size, sizeof(header));
    if (compiler->failed || size > UINT32_MAX / 2 || !array_reserve(&list->nodes, count)) {
        compiler->failed = true;
        return;
    }
    struct list_node *node = &list->nodes.items[list->nodes.count];
    header.size = (uint32_t)size;
    *node = header;
    if (size)
        memcpy(node + 1, contents, size);
    list->nodes.count = (uint32_t)count;
}

void list_append_node(struct list_compiler *compiler, enum node_kind kind, const void *contents, size_t size)
{
    append(compiler, (struct list_node){.kind = kind}, contents, size);
}

void list_append_batch(struct list_compiler *compiler, struct batch *batch)
{
    if (!batch_plan(batch) || !batch_seal(batch, &compiler->list->object.resource))
        compiler->failed = true;
    list_append_node(compiler, NODE_BATCH, batch, sizeof(*batch));
    if (compiler->failed)
        batch_free(batch);
    *batch = (struct batch){0};
}

bool list_add_command(struct context *ctx, list_replay *replay, const void *arguments, size_t size)
{
    struct list_compiler *compiler = &ctx->legacy.machine->compiler;
    list_compile_vertex_calls(compiler);
    append(compiler, (struct list_node){.replay = replay, .kind = NODE_COMMAND}, arguments, size);
    return compiler->mode == GL_COMPILE_AND_EXECUTE;
}

bool list_add_vertex_call(struct context *ctx, struct vertex_call call)
{
    struct list_compiler *compiler = &ctx->legacy.machine->compiler;
    if (!array_push(&compiler->calls, call))
        compiler->failed = true;
    return compiler->mode == GL_COMPILE_AND_EXECUTE;
}

bool list_add_batch(struct context *ctx, struct batch *batch)
{
    struct list_compiler *compiler = &ctx->legacy.machine->compiler;
    list_compile_vertex_calls(compiler);
    list_append_batch(compiler, batch);
    return compiler->mode == GL_COMPILE_AND_EXECUTE;
}

void *list_keep(struct context *ctx, const void *data, size_t size)
{
    struct list_compiler *compiler = &ctx->legacy.machine->compiler;
    if (!data)
        return NULL;
    void *block = memory_resize(NULL, MAX(size, 1));
    if (!block || !array_push(&compiler->list->blocks, block)) {
        memory_free(block);
        compiler->failed = true;
        return NULL;
    }
    return memcpy(block, data, size);
}
