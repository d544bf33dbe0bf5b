/* The abstract operations of a shader: shader.c leaves them in the IR, and expand.c fills them in. */
#pragma once

#include "shader/shader.h"

/* Beside each are its constants; then its arguments. An address is the constants `word` and `range` with the arguments
 * `index` and `vertex`. A slot is the constants `first` and `count` with the argument `index`. */
enum operation {
    OPERATION_SYSTEM_VALUE,      /* value, component */
    OPERATION_LOAD_INPUT,        /* address */
    OPERATION_INTERPOLATE,       /* address, interpolation, location; where[2] */
    OPERATION_STORE_OUTPUT,      /* address; value */
    OPERATION_LOAD_OUTPUT,       /* address */
    OPERATION_FETCH_FRAMEBUFFER, /* buffer */
    OPERATION_LOAD_UNIFORM,      /* space, offset; extra */
    OPERATION_LOAD_BUFFER,       /* slot, kind, words; offset */
    OPERATION_STORE_BUFFER,      /* slot, -, words; offset, values */
    OPERATION_BUFFER_ATOMIC,     /* slot, atomic, 1; offset, value, expected */
    OPERATION_BUFFER_SIZE,       /* slot */
    OPERATION_SAMPLE,            /* slot, form; the request's values */
    OPERATION_ACCESS_IMAGE,      /* the same */
    OPERATION_LOOK_UP_HANDLE,    /* kind, shape, form; the handle, the request's values */
    OPERATION_SLOT_AS_HANDLE,    /* slot. Only in a trial, to show that a texture is needed. */
    OPERATION_DISCARD,
    OPERATION_DEMOTE,
    OPERATION_EMIT_VERTEX,   /* stream */
    OPERATION_END_PRIMITIVE, /* stream */
    OPERATION_BARRIER,
    OPERATION_PRINT, /* the address of its format; the invocation, values */
};

/* Whether its first two constants and its first argument are an address or a slot. */
static inline bool operation_chooses_place(enum operation code)
{
    return (code >= OPERATION_LOAD_INPUT && code <= OPERATION_LOAD_OUTPUT) ||
           (code >= OPERATION_LOAD_BUFFER && code <= OPERATION_ACCESS_IMAGE);
}

static inline bool operation_is_lookup(enum operation code)
{
    return code == OPERATION_SAMPLE || code == OPERATION_ACCESS_IMAGE;
}

static inline bool sample_kind_writes(enum sample_kind kind)
{
    return kind == SAMPLE_IMAGE_STORE || kind == SAMPLE_IMAGE_ATOMIC;
}

/* A request's values, from `coordinates` up to `mask`, travel as the arguments after the slot's index. */
#define REQUEST_VALUE_COUNT \
    ((offsetof(struct sample_request, mask) - offsetof(struct sample_request, coordinates)) / sizeof(ir_value))

_Static_assert(1 + REQUEST_VALUE_COUNT <= IR_MAX_ABSTRACT_ARGUMENTS, "a sample request must fit an abstract operation");

static inline ir_value *request_values(struct sample_request *request)
{
    return (ir_value *)((char *)request + offsetof(struct sample_request, coordinates));
}
