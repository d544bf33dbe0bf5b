/* The SPIR-V front end, for ARB_gl_spirv. */
#pragma once

#include "program/interface.h"

struct spirv_constant {
    uint32_t id, value;
};

struct spirv_request {
    const void *module;
    size_t size; /* in bytes */
    enum stage stage;
    const char *entry_point;
    const struct spirv_constant *constants;
    unsigned constant_count;
};

enum spirv_result { SPIRV_DONE, SPIRV_INVALID, SPIRV_UNKNOWN_NAME /* the entry point, or a constant */ };

/* Whether the bytes start as a module does, in either byte order. */
bool spirv_has_header(const void *module, size_t size);
/* Specialises one entry point. The interface lives in `arena`. On failure it says why in `log`. */
enum spirv_result spirv_read_stage(struct arena *arena, const struct spirv_request *request, struct text *log,
                                   struct stage_interface **interface);
