/* A stage's bindings, copied into the form that its routines read. */
#pragma once

#include "shader/bindings.h"
#include "util/arena.h"

struct buffer_descriptor {
    uint8_t *data; /* MEMORY_SLACK bytes more than the size are readable */
    uint32_t size;
};

/* Both lists have one entry for each slot in use, in order. Images follow textures. */
struct shader_arguments {
    const void *uniforms[2];
    const struct buffer_descriptor *buffers;
    const struct texture_descriptor *textures;
    const struct bindless_arguments *bindless;
};

struct shader_snapshot {
    struct shader *shader;
    struct shader_arguments arguments;
    const struct texture_key *keys; /* beside arguments.textures */
};

static inline unsigned shader_key_count(const struct shader *shader)
{
    return (unsigned)__builtin_popcountll(shader->textures | (uint64_t)shader->images << 32);
}

/* Each is false if memory runs out. */
bool shader_snapshot_uniforms(struct shader_snapshot *snapshot, const struct shader_bindings *bindings,
                              struct arena *arena);
bool shader_snapshot_resources(struct shader_snapshot *snapshot, const struct shader_bindings *bindings,
                               struct arena *arena);
