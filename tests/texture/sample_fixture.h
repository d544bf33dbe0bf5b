/* A texture, a sampler and a batch of requests, to run generated sampling code on. */
#pragma once

#include "format/harness.h"
#include "texture/sample.h"

enum {
    ROW_COORDINATES,
    ROW_LOD = 4,
    ROW_REFERENCE,
    ROW_OFFSET,
    ROW_DATA = ROW_OFFSET + 3,
    ROW_RESULT = ROW_DATA + 4,
    ROW_COUNT = ROW_RESULT + 4
};

struct fixture {
    struct texture_descriptor descriptor;
    union {
        float f[ROW_COUNT][IR_LANES];
        int32_t i[ROW_COUNT][IR_LANES];
    };
    struct texture_view view;
    struct sampler_state sampler;
    bool offsets, from_sheets;
    unsigned component;
};

/* `from_sheets` stays set only if the texture could have them. */
struct jit_routine *compile_request(struct fixture *f, enum sample_kind kind);
void run_request(struct fixture *f, enum sample_kind kind);
void make_texture(struct fixture *f, uint64_t *seed, enum texture_shape shape, enum format format, const int size[3],
                  unsigned levels);
void free_texture(struct fixture *f);
void random_texture(struct fixture *f, uint64_t *seed);
void random_coordinates(struct fixture *f, uint64_t *seed);
