/* A function and its procedures, each compiled as a routine, and run as one: see ir/frame.h. A function with no
 * procedures costs no more here than in jit.h. */
#pragma once

#include "jit/jit.h"

struct jit_bundle;

/* As jit_compile. An external is run only by the invocations of another bundle. */
struct jit_bundle *jit_bundle_compile(struct ir_function *function, bool is_external);
struct jit_bundle *jit_bundle_compile_for(struct ir_function *function, bool is_external, enum isa isa);
void jit_bundle_free(struct jit_bundle *bundle);
/* Roughly how many bytes it holds. */
size_t jit_bundle_size(const struct jit_bundle *bundle);

/* A bundle with the externals that it may invoke, by their numbers. One external may invoke others, if they do not. */
struct jit_linkage {
    const struct jit_bundle *bundle;
    const struct jit_bundle *const *externals;
    /* From jit_link. */
    unsigned width;
    size_t request_size, scratch_size;
};

/* Externals that are never invoked may be NULL. */
void jit_link(struct jit_linkage *linkage, unsigned external_count);

/* As jit_run, jit_resume and jit_timed_out. Each adds the invocations that it made to `*invocations`. */
bool jit_linkage_run(const struct jit_linkage *linkage, const void *arguments, void *scratch, uint32_t first,
                     uint32_t end, uint64_t *invocations);
bool jit_linkage_resume(const struct jit_linkage *linkage, void *scratch, uint64_t *invocations);
bool jit_linkage_timed_out(const struct jit_linkage *linkage);
