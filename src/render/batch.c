#include "render/batch.h"

#include <string.h>

#include "render/sheets.h"
#include "util/float_state.h"

#define SMALLEST_TABLE 64

/* Uses */

static uint32_t find_place(const struct batch *batch, const struct resource *resource)
{
    uint32_t mask = batch->table_size - 1, place = (uint32_t)((uintptr_t)resource * 0x9e3779b97f4a7c15u >> 32) & mask;
    while (batch->table[place] && batch->uses.items[batch->table[place] - 1].resource != resource)
        place = (place + 1) & mask;
    return place;
}

static bool grow_table(struct batch *batch)
{
    uint32_t size = MAX(batch->table_size * 2, SMALLEST_TABLE), *table = memory_alloc_array(size, sizeof(*table));
    if (!table)
        return false;
    memory_free(batch->table);
    batch->table = table;
    batch->table_size = size;
    for (uint32_t index = 0; index < batch->uses.count; index++) {
        struct batch_use *use = &batch->uses.items[index];
        use->place = find_place(batch, use->resource);
        table[use->place] = index + 1;
    }
    return true;
}

struct batch_use *batch_hold(struct batch *batch, struct resource *resource)
{
    if (UNLIKELY(batch->uses.count * 2 >= batch->table_size) && !grow_table(batch))
        return NULL;
    uint32_t place = find_place(batch, resource);
    if (!batch->table[place]) {
        if (!array_push(&batch->uses, (struct batch_use){resource, 0, place}))
            return NULL;
        batch->table[place] = batch->uses.count;
        batch->uses_exposed |= resource->is_exposed;
        resource_hold(resource);
    }
    return &batch->uses.items[batch->table[place] - 1];
}

bool batch_take_routine(struct batch *batch, struct routine *routine)
{
    uint32_t before = batch->uses.count;
    bool held = routine && batch_hold(batch, routine_resource(routine));
    batch->routine_count += batch->uses.count - before;
    routine_release(routine);
    return held;
}

unsigned batch_flags(const struct batch *batch, const struct resource *resource)
{
    uint32_t entry = batch->uses.count ? batch->table[find_place(batch, resource)] : 0;
    return entry ? batch->uses.items[entry - 1].flags : 0;
}

/* Adding */

bool batch_can_take(const struct batch *batch, const struct command *command)
{
    for (const struct use *use = command->uses; use < command->uses + command->use_count; use++) {
        if (batch_flags(batch, use->resource) & (use->access == ACCESS_WRITE ? USED_BY_PASS : WRITTEN_BY_PASS))
            return false;
    }
    return true;
}

bool batch_add_command(struct batch *batch, const struct command *command)
{
    for (const struct use *use = command->uses; use < command->uses + command->use_count; use++) {
        struct batch_use *held = batch_hold(batch, use->resource);
        if (!held)
            return false;
        held->flags |= USED_BY_COMMANDS | (use->access == ACCESS_WRITE ? WRITTEN_BY_COMMANDS : 0);
    }
    if (command->shader && !batch_hold(batch, &command->shader->resource))
        return false;
    struct command copy = *command;
    copy.uses = arena_copy(&batch->arena, command->uses, command->use_count * sizeof(*command->uses));
    copy.arguments = command->record ? command->record(command->arguments, batch)
                                     : arena_copy(&batch->arena, command->arguments, command->size);
    if (!copy.uses || !copy.arguments || !array_push(&batch->commands, copy))
        return false;
    batch->command_cost += command->cost;
    return true;
}

/* Running */

enum outcome command_run(const struct command *command)
{
    for (unsigned index = 0; index < command->use_count; index++)
        use_prepare(command->uses[index]);
    if (command->run(command->arguments))
        return OUTCOME_DONE;
    return shader_timed_out(command->shader) ? OUTCOME_TIMED_OUT : OUTCOME_NO_MEMORY;
}

static void prepare_images(const struct batch *batch, unsigned flags)
{
    array_for_each (use, &batch->uses) {
        if ((use->flags & flags) == flags)
            use_prepare((struct use){use->resource, use->flags & WRITTEN_BY_PASS ? ACCESS_WRITE : ACCESS_READ, true});
    }
}

static bool timed_out(const struct draw *draw)
{
    bool any = shader_timed_out(draw->raster.fragment->shader);
    for (enum stage stage = STAGE_VERTEX; stage < GEOMETRY_STAGE_COUNT; stage++)
        any |= shader_timed_out(draw->pipeline->shaders[stage]);
    return any;
}

static enum outcome finish_pass(const struct batch *batch)
{
    if (!batch->pass)
        return OUTCOME_NO_MEMORY;
    sheets_refresh(batch);
    prepare_images(batch, USED_BY_TEXEL);
    if (pass_finish(batch->pass))
        return OUTCOME_DONE;
    array_for_each (item, &batch->items) {
        if (item->draw && timed_out(item->draw))
            return OUTCOME_TIMED_OUT;
    }
    return OUTCOME_NO_MEMORY;
}

static enum outcome worse(enum outcome one, enum outcome other)
{
    return MAX(one, other);
}

enum outcome batch_run_step(struct batch *batch)
{
    float_state saved = float_state_enter();
    enum outcome outcome = OUTCOME_DONE;
    if (batch->step == STEP_REST) {
        array_for_each (command, &batch->commands)
            outcome = worse(outcome, command_run(command));
        if (batch->items.count)
            outcome = worse(outcome, finish_pass(batch));
    } else if (batch->pass) {
        prepare_images(batch, USED_BY_TEXEL | USED_BY_GEOMETRY);
        pass_begin(batch->pass, &batch->target, batch->items.items, batch->items.count);
    }
    float_state_leave(saved);
    return outcome;
}

void batch_reset(struct batch *batch)
{
    array_for_each (use, &batch->uses) {
        batch->table[use->place] = 0;
        resource_let_go(use->resource);
    }
    arena_reset(&batch->arena);
    batch->uses.count = batch->commands.count = batch->items.count = batch->routine_count = 0;
    batch->command_cost = batch->pass_cost = 0;
    batch->uses_exposed = false;
}

void batch_destroy(struct batch *batch)
{
    batch_reset(batch);
    arena_free(&batch->arena);
    array_free(&batch->uses);
    array_free(&batch->commands);
    array_free(&batch->items);
    memory_free(batch->table);
    memory_free(batch);
}
