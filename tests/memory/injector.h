/* Stands between the driver and all that gives it memory, by the linker's --wrap, and refuses chosen requests. A
 * request is known by the calls that led to it, so each caller of a shared helper has its turn. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>

#define STACK_DEPTH 7
#define MAX_STACKS 8192

struct stack {
    void *frames[STACK_DEPTH]; /* return addresses, innermost first */
};

/* In memory that children of fork share. */
struct stack_set {
    unsigned count;
    struct stack stacks[MAX_STACKS];
};

/* Each request that is new to `seen` is added to it. */
void injector_survey(struct stack_set *seen);
/* Refuses the first request from `target`. If `lasting`, the heap then stays empty. */
void injector_aim(const struct stack *target, bool lasting);
/* Ends either, and says whether a request was refused. */
bool injector_stop(void);

/* The return address at which a stack ends. */
extern void *injector_stack_bottom;
/* Blocks and mappings that have not been freed. */
extern atomic_long injector_live_count;
