/* Display lists. A list is a stream of nodes. Most commands become a function that replays them, followed by their
 * arguments. Vertex commands are gathered until some other command comes, and whole primitives among them then become
 * batches that are ready to draw. */
#pragma once

#include "legacy/vertex/batch.h"

#define MAX_LIST_NESTING 64

typedef void list_replay(struct context *ctx, const void *arguments);

enum node_kind {
    NODE_COMMAND,
    NODE_VERTEX_CALLS, /* an array of struct vertex_call */
    NODE_BATCH,        /* a planned struct batch; drawing it leaves the current values alone */
};

struct list_node {
    _Alignas(16) list_replay *replay;
    uint32_t kind, size; /* of the contents, which follow */
};

struct display_list {
    struct object object;
    ARRAY(struct list_node) nodes; /* and their contents */
    ARRAY(void *) blocks;          /* what pointers among the arguments point at */
};

enum { CALL_BEGIN = BATCH_SLOT_COUNT, CALL_END };

struct vertex_call {
    slot_value value;
    uint32_t slot; /* or one of the two above */
    GLenum mode;
};

struct list_compiler {
    struct display_list *list; /* NULL unless one is being compiled */
    GLenum mode;
    GLenum primitive; /* of the last glBegin */
    bool failed;      /* memory ran out */
    ARRAY(struct vertex_call) calls;
};

static inline const struct list_node *list_next_node(const struct list_node *node)
{
    return node + 1 + DIVIDE_UP(node->size, sizeof(*node));
}

bool list_begin(struct context *ctx, GLuint name, GLenum mode);
/* Gives the list its name. False, with the old list kept, if memory ran out on the way. */
bool list_end(struct context *ctx);
void list_compiler_free(struct list_compiler *compiler);

/* These add to the list being compiled, and return whether the command is also to be executed now. */
bool list_add_command(struct context *ctx, list_replay *replay, const void *arguments, size_t size);
bool list_add_vertex_call(struct context *ctx, struct vertex_call call);
/* Takes over the batch's memory. */
bool list_add_batch(struct context *ctx, struct batch *batch);
/* A copy that lives as long as the list. NULL gives NULL. */
void *list_keep(struct context *ctx, const void *data, size_t size);

/* For list_vertices.c, which turns the gathered calls into nodes. */
void list_append_node(struct list_compiler *compiler, enum node_kind kind, const void *contents, size_t size);
void list_append_batch(struct list_compiler *compiler, struct batch *batch);
void list_compile_vertex_calls(struct list_compiler *compiler);
