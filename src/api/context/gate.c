/* The slow path of every entry point, and the look-up of entry points by name. */
#include "api/context/gate.h"

#include <string.h>

#include "api/api.h"
#include "api/driver.h"
#include "legacy/legacy.h"

_Static_assert(offsetof(struct context, gate) == offsetof(struct context_head, gate) &&
                   offsetof(struct context, command) == offsetof(struct context_head, command),
               "entry points see a context as its head");

static const _Alignas(struct context) uint32_t no_context = GATE_NO_CONTEXT;

FAST_THREAD_LOCAL struct context *api_current_context = (struct context *)&no_context;

void api_set_current(struct context *ctx)
{
    api_current_context = ctx ? ctx : (struct context *)&no_context;
}

struct context *driver_current_context(void)
{
    return api_current_context->gate & GATE_NO_CONTEXT ? NULL : api_current_context;
}

bool api_should_record(struct context *ctx, unsigned command, unsigned gate)
{
    if ((ctx->gate & gate & ~(GATE_BEGIN_END | GATE_VERTICES | GATE_BITMAPS)) != GATE_RECORDING)
        return false;
    ctx->command = command;
    return true;
}

bool api_pass_gate(struct context *ctx, unsigned command, unsigned gate)
{
    unsigned conditions = ctx->gate & gate;
    if (conditions & GATE_NO_CONTEXT)
        return false;
    ctx->command = command;
    if (conditions & GATE_LOST)
        return api_error(ctx, GL_CONTEXT_LOST, "the context has been reset");
    if (conditions & IN_ALL)
        return api_error(ctx, GL_INVALID_OPERATION, "this API or profile has no such command");
    if (conditions & GATE_BEGIN_END)
        return api_error(ctx, GL_INVALID_OPERATION, "it is not allowed between glBegin and glEnd");
    if (conditions & (GATE_VERTICES | GATE_BITMAPS)) {
        float_state host = float_state_enter();
        legacy_flush_vertices(ctx);
        float_state_leave(host);
    }
    return true;
}

static int find_command(const char *name)
{
    unsigned place = 0, mask = api_command_bucket_count - 1;
    for (const char *letter = name; *letter; letter++)
        place = place * 33 + (unsigned char)*letter;
    for (unsigned entry; (entry = api_command_buckets[place & mask]); place++) {
        if (!strcmp(name, api_command_text + api_command_offsets[entry - 1]))
            return (int)entry - 1;
    }
    return -1;
}

driver_function *driver_get_function(const char *name)
{
    int command = find_command(name);
    return command < 0 ? NULL : api_command_entry((unsigned)command);
}
