#include "shader/snapshot.h"

#include "util/memory.h"

bool shader_snapshot_uniforms(struct shader_snapshot *snapshot, const struct shader_bindings *bindings,
                              struct arena *arena)
{
    for (unsigned space = 0; space < ARRAY_LENGTH(bindings->uniforms); space++) {
        uint32_t size = bindings->shader->uniform_sizes[space];
        if (size && !(snapshot->arguments.uniforms[space] = arena_copy(arena, bindings->uniforms[space], size)))
            return false;
    }
    return true;
}

static struct buffer_descriptor describe_buffer(const struct buffer_range *range)
{
    static uint8_t nothing[MEMORY_SLACK];
    if (!range->data || !range->size)
        return (struct buffer_descriptor){.data = nothing};
    return (struct buffer_descriptor){.data = range->data, .size = (uint32_t)MIN(range->size, INT32_MAX)};
}

bool shader_snapshot_resources(struct shader_snapshot *snapshot, const struct shader_bindings *bindings,
                               struct arena *arena)
{
    const struct shader *shader = bindings->shader;
    snapshot->shader = bindings->shader;
    if (UNLIKELY(shader->handle_kinds) &&
        !(snapshot->arguments.bindless = bindless_snapshot(shader, bindings->handles, arena)))
        return false;
    if (!shader->buffers && !shader->textures && !shader->images)
        return true;

    unsigned key_count = shader_key_count(shader);
    struct buffer_descriptor *buffer =
        arena_new_array(arena, struct buffer_descriptor, __builtin_popcountll(shader->buffers));
    struct texture_key *key = arena_new_array(arena, struct texture_key, key_count);
    struct texture_descriptor *texture = arena_alloc_raw(arena, key_count * sizeof(*texture), 64);
    if (!buffer || !key || !texture)
        return false;
    snapshot->arguments.buffers = buffer;
    snapshot->arguments.textures = texture;
    snapshot->keys = key;

    for_each_bit (slot, shader->buffers)
        *buffer++ = describe_buffer(&bindings->buffers[slot]);
    for_each_bit (slot, shader->textures)
        texture_describe(&bindings->textures[slot].view, &bindings->textures[slot].sampler, key++, texture++);
    for_each_bit (slot, shader->images)
        texture_describe(&bindings->images[slot], NULL, key++, texture++);
    return true;
}
