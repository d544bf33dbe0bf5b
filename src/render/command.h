/* A command is one thing for the device to do, with a declaration of all that it reads and writes. Order, waiting and
 * lifetimes all follow from that declaration. */
#pragma once

#include "shader/bindings.h"

enum command_kind {
    COMMAND_DRAW,     /* its arguments are a struct draw_command */
    COMMAND_DISPATCH, /* a struct dispatch_command */
    COMMAND_CLEAR,    /* a struct scene_clear */
    COMMAND_BLIT,     /* a struct blit */
    COMMAND_COPY,     /* within images or buffers, with no conversion */
    COMMAND_MIPMAP,
    COMMAND_UPLOAD,
    COMMAND_READ_BACK,
    COMMAND_QUERY,
    COMMAND_PRESENT, /* a struct image */
    COMMAND_DELIVER, /* a struct delivery */
    COMMAND_TOUCH,   /* the caller is about to reach its one use directly */
};

enum access { ACCESS_READ, ACCESS_WRITE };

/* A NULL resource is no use. */
struct use {
    struct resource *resource;
    enum access access;
    bool by_texel; /* an image that generated code reaches directly, so that its noted clears must be carried out */
};

static inline struct use use_to_read(void *resource)
{
    return (struct use){resource, ACCESS_READ, false};
}

static inline struct use use_to_write(void *resource)
{
    return (struct use){resource, ACCESS_WRITE, false};
}

/* Shows `visit` each buffer and image that a stage can reach. Stops, and is false, once `visit` is. */
typedef bool use_visitor(void *data, struct use use);
bool uses_of_stage(const struct shader_bindings *bindings, use_visitor *visit, void *data);
/* The same for what it can reach through handles, and the pages that those are in. If the shader only reads them, a
 * page is passed over if it is `known`, which may be NULL. */
bool uses_of_handles(const struct shader_bindings *bindings, use_visitor *visit, use_visitor *known, void *data);
/* Just before the use begins. */
void use_prepare(struct use use);

enum command_timing {
    RUN_IN_TURN,
    RUN_SOON,    /* its batch is flushed */
    RUN_AT_ONCE, /* it points at memory that no resource keeps, such as the program's own */
};

struct batch;

struct command {
    enum command_kind kind;
    enum command_timing timing;
    uint64_t cost; /* about the bytes that it moves */
    const struct use *uses;
    unsigned use_count;

    /* They are copied if the command has to wait. If a plain copy will not do, `record` makes what `run` is to get, in
     * the batch's memory, or gives NULL if there is none. */
    const void *arguments;
    size_t size;
    const void *(*record)(const void *arguments, struct batch *batch);
    /* False if memory or time runs out. */
    bool (*run)(const void *arguments);
    struct shader *shader; /* that it runs, if any */
};

/* For a struct command's initializer. */
#define COMMAND_ARGUMENTS(pointer) .arguments = (pointer), .size = sizeof(*(pointer))
#define COMMAND_USES(...) \
    .uses = (const struct use[]){__VA_ARGS__}, .use_count = sizeof((struct use[]){__VA_ARGS__}) / sizeof(struct use)
