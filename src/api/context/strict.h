/* KILN_DEBUG=strict: reports what works on Kiln, where nothing is undefined, and may break on a GPU. */
#pragma once

#include "state/context.h"

/* What the specification makes an error, and Kiln accepts because Mesa does. */
enum leniency {
    LENIENCY_QUERY,
    LENIENCY_PARAMETER,
    LENIENCY_PIXELS,
    LENIENCY_INTERNAL_FORMAT,
    LENIENCY_ARRAY,
    LENIENCY_MAPPED_ARRAY,
    LENIENCY_BACK_BUFFER,
    LENIENCY_NO_ARRAY_OBJECT,
};

/* Returns true. */
bool strict_tolerate(struct context *ctx, enum leniency leniency) __attribute__((cold));
/* Reports what the compiler or the linker has tolerated, in a shader or a program. */
void strict_inspect_log(struct context *ctx, const void *object, const char *log);

/* For every context, from now on. */
void strict_start(void);
