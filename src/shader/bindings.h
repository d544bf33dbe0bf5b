/* What a draw or dispatch gives one stage to read and write. */
#pragma once

#include "shader/bindless.h"

/* Part of a buffer, allocated with memory_alloc_storage. A zeroed struct is an empty range. */
struct buffer_range {
    struct resource *owner;
    uint8_t *data;
    size_t size;
};

struct texture_binding {
    struct texture_view view;
    struct sampler_state sampler;
};

/* Only the slots that the shader uses are read. */
struct shader_bindings {
    struct shader *shader;   /* NULL for a stage that is absent */
    const void *uniforms[2]; /* enum uniform_space; each as large as the shader's uniform_sizes */
    struct buffer_range buffers[MAX_STAGE_BUFFERS];
    struct texture_binding textures[MAX_STAGE_TEXTURES];
    struct texture_view images[MAX_STAGE_IMAGES];
    const bindless_table *handles; /* one for each enum bindless_kind */
};
