/* The program's objects and commands, in the words that reports and the inspector use for them. */
#pragma once

#include "program/executable.h"
#include "state/context.h"

/* Short enough to return. It has no control characters. */
struct phrase {
    char text[400];
};

struct phrase describe(const char *format, ...) PRINTF_LIKE(1);
/* As in: texture 5 "bricks". It takes any object's struct. */
struct phrase describe_object(const void *any);
/* The program that supplies a stage, or what stands in for one. */
struct phrase describe_program(const struct context *ctx, enum stage stage);
/* As an attachment of a bound framebuffer. */
struct phrase describe_image(const struct context *ctx, const struct image *image);
/* The names of the open debug groups, with slashes between them. */
struct phrase describe_groups(const struct context *ctx);
/* The GL command that is running or, for vertices that were batched, those that gave them. */
const char *describe_command(const struct context *ctx, const struct command *command);

/* How a stage reaches a texture. */
struct texture_use {
    const struct texture *texture; /* NULL on an empty image unit, or if it is Kiln's own */
    unsigned unit;
    const char *uniform; /* NULL if it has no name */
};

struct texture_use describe_sampler(const struct context *ctx, enum stage stage, unsigned slot,
                                    enum texture_shape shape);
struct texture_use describe_image_unit(const struct context *ctx, enum stage stage, unsigned slot);
/* The block, or the counters, in a buffer slot; NULL if the program has changed meanwhile. */
const struct program_resource *describe_block(const struct context *ctx, enum stage stage, unsigned slot);
/* NULL if no program supplies the stage. */
const struct executable *describe_executable(const struct context *ctx, enum stage stage);

/* The stages that a draw or a dispatch runs, by enum stage. Those that it lacks are NULL. */
struct command_stages {
    const struct shader_bindings *of[STAGE_COUNT];
    unsigned mask;
};

struct command_stages command_stages(const struct command *command);
