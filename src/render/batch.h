/* Commands that go to the device together, and finish together: any number of the other kinds, and then one pass.
 *
 * A batch runs in two steps. The first shades the pass's geometry, and so needs only what the vertex stages use. The
 * second runs the other commands, in order, and then draws the pass. */
#pragma once

#include "render/command.h"
#include "render/pass.h"
#include "util/array.h"

enum step { STEP_GEOMETRY, STEP_REST, STEP_COUNT };

/* How a batch uses a resource. With no flag, it only keeps it alive. */
enum batch_use_flag {
    USED_BY_COMMANDS = BIT(0),
    WRITTEN_BY_COMMANDS = BIT(1),
    USED_BY_PASS = BIT(2),
    WRITTEN_BY_PASS = BIT(3),
    USED_BY_GEOMETRY = BIT(4),
    USED_BY_TEXEL = BIT(5), /* in the pass */
    USED_AS_SHEET = BIT(6),
    USED = USED_BY_COMMANDS | USED_BY_PASS,
    WRITTEN = WRITTEN_BY_COMMANDS | WRITTEN_BY_PASS,
};

struct batch_use {
    struct resource *resource;
    uint32_t flags;
    uint32_t place; /* in the table */
};

/* A zeroed one is empty. */
struct batch {
    struct arena arena; /* for all that the commands point at */
    ARRAY(struct batch_use) uses;
    uint32_t *table, table_size; /* by a resource's address: one more than its index in `uses`, or 0 */
    uint32_t routine_count;      /* among the uses */
    bool uses_exposed;

    ARRAY(struct command) commands;
    uint64_t command_cost;
    struct render_target target;
    ARRAY(struct pass_item) items;
    uint64_t pass_cost; /* in vertices */

    /* The device's. */
    struct queue *queue;
    uint64_t number, age; /* in the order of the queue, and of the device */
    uint64_t blockers[STEP_COUNT];
    enum step step;
    struct pass *pass;
};

static inline bool batch_is_empty(const struct batch *batch)
{
    return !batch->commands.count && !batch->items.count;
}

/* Holds the resource until the batch is reset. The caller adds to the flags. NULL if memory runs out. */
struct batch_use *batch_hold(struct batch *batch, struct resource *resource);
/* Turns the reference that routine_find gave into a hold. False if it gave NULL, or if memory runs out. */
bool batch_take_routine(struct batch *batch, struct routine *routine);
/* 0 for one that it does not use. */
unsigned batch_flags(const struct batch *batch, const struct resource *resource);
/* Commands run before the pass, so one cannot be added if the pass has to go first. */
bool batch_can_take(const struct batch *batch, const struct command *command);
/* False if memory runs out. */
bool batch_add_command(struct batch *batch, const struct command *command);

enum outcome { OUTCOME_DONE, OUTCOME_NO_MEMORY, OUTCOME_TIMED_OUT };

/* If it has a pass, it needs `pass` for both steps. */
enum outcome batch_run_step(struct batch *batch);
enum outcome command_run(const struct command *command);

/* Makes it empty, and lets go of its resources. */
void batch_reset(struct batch *batch);
void batch_destroy(struct batch *batch);
