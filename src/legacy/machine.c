#include "legacy/machine.h"

#include "legacy/legacy.h"

bool legacy_create(struct context *ctx)
{
    struct legacy_machine *machine = ctx->legacy.machine = memory_alloc(sizeof(*machine));
    if (!machine)
        return false;
    batch_set_layout(&machine->immediate.batch.layout, 0);
    for (unsigned i = 0; i < EVALUATOR_TARGET_COUNT; i++)
        machine->maps[0][i] = machine->maps[1][i] = (struct evaluator_map){.orders = {1, 1}, .domain = {0, 1, 0, 1}};
    machine->feedback.type = GL_2D;
    machine->stages.sink = (struct primitive_sink){feedback_take_primitive, ctx};
    return assembly_init(&machine->assembly);
}

void legacy_destroy(struct context *ctx)
{
    struct legacy_machine *machine = ctx->legacy.machine;
    if (!machine)
        return;
    batch_free(&machine->immediate.batch);
    stages_free(&machine->stages);
    list_compiler_free(&machine->compiler);
    for (unsigned i = 0; i < EVALUATOR_TARGET_COUNT; i++) {
        memory_free(machine->maps[0][i].points);
        memory_free(machine->maps[1][i].points);
    }
    attribute_stacks_free(&machine->stacks);
    assembly_free(&machine->assembly);
    object_release(machine->combiner.bound);
    memory_free(machine);
    ctx->legacy.machine = NULL;
}
