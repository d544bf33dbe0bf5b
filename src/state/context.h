/* A GL context. */
#pragma once

#include <pthread.h>

#include "geometry/renderer.h"
#include "state/framebuffer/framebuffer_state.h"
#include "state/legacy/legacy_state.h"
#include "state/shader/shader_state.h"
#include "state/texture/texture_state.h"

struct share_group {
    atomic_uint references;
    pthread_mutex_t mutex;
    struct texture_shared textures;
    struct framebuffer_shared framebuffers;
    struct shader_shared shaders;
    struct legacy_shared legacy;
};

struct context {
    struct share_group *shared;
    struct renderer *renderer;

    struct texture_state texture;
    struct framebuffer_state framebuffer;
    struct shader_state shader;
    struct legacy_state legacy;

    /* What the next draw hands the renderer, and which parts of it (enum draw_change) were written since the last. */
    struct draw_state draw;
    unsigned draw_changes;
};
