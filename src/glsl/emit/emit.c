/* Emits a stage: gives each global its storage, runs the initializers, and then main. */
#include "glsl/emit/emitter.h"
#include "util/float_state.h"
#include "util/options/options.h"

void glsl_emit_error(struct emitter *e, const char *format, ...)
{
    if (e->stage)
        text_printf(e->log, "error: %s shader: ", glsl_stage_name(e->stage->interface.stage));
    else
        text_printf(e->log, "%u:%u(%u): error: ", e->location.string, e->location.line, e->location.column);
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(e->log, format, arguments);
    va_end(arguments);
    text_append(e->log, "\n", 1);
    longjmp(*e->failure, FAILURE_REPORTED);
}

static void count_work(struct emitter *e, uint32_t work)
{
    e->work += work;
    if (e->work > GLSL_MAX_INLINED_NODES || e->arena->used > GLSL_MAX_MEMORY)
        glsl_emit_error(e, "the code has more than %u operations", GLSL_MAX_INLINED_NODES);
}

void glsl_emit_enter(struct emitter *e)
{
    count_work(e, 1);
    unsigned limit = GLSL_MAX_INLINED_NESTING + (e->is_deep ? GLSL_MAX_DEEP_NESTING : 0);
    if (++e->depth > limit)
        glsl_emit_error(e, "with its calls inlined, the code is nested more than %u levels deep", limit);
}

ir_value *glsl_new_values(struct emitter *e, uint32_t count)
{
    if (count > GLSL_MAX_VALUE_SCALARS)
        glsl_emit_error(e, "a variable or a value has more than %u components", GLSL_MAX_VALUE_SCALARS);
    count_work(e, count / 4);
    return arena_new_array(e->arena, ir_value, count);
}

enum ir_type glsl_ir_type(enum base_type base)
{
    switch (base) {
    case TYPE_BOOL: return IR_MASK;
    case TYPE_FLOAT: return IR_F32;
    case TYPE_DOUBLE: return IR_F64;
    default: return glsl_is_wide(base) ? IR_I64 : IR_I32;
    }
}

const struct place *glsl_global_place(struct emitter *e, const struct variable *variable)
{
    return e->globals[e->frame->unit->globals[variable->index]->number];
}

static struct place *private_place(struct emitter *e, const struct global *global)
{
    if (global->value && !global->usage.written && !global->indexed)
        return glsl_copy_place(e, &(struct place){.type = global->type, .constant = global->value});
    struct place *place = glsl_new_place(e, global->type, global->indexed);
    if (global->value)
        glsl_store(e, place, glsl_load(e, &(struct place){.type = global->type, .constant = global->value}));
    place->constant = global->usage.written ? NULL : global->value;
    return place;
}

static enum place_kind interface_kind(const struct global *global)
{
    switch (global->first->storage) {
    case STORAGE_INPUT: return PLACE_INPUT;
    case STORAGE_OUTPUT: return PLACE_OUTPUT;
    case STORAGE_UNIFORM: return global->member_usage ? PLACE_UNIFORM_BLOCK : PLACE_UNIFORM;
    default: return PLACE_BUFFER;
    }
}

static struct place *interface_place(struct emitter *e, const struct global *global, const struct placement *placement)
{
    const struct qualifiers *qualifiers = &global->qualifiers;
    struct place *place = arena_new(e->arena, struct place);
    place->type = global->type;
    place->kind = interface_kind(global);
    place->needs_vertex = global->first->per_vertex;
    place->interpolation = qualifiers->interpolation;
    place->location = qualifiers->sample ? AT_OWN_SAMPLE : qualifiers->centroid ? AT_CENTROID : AT_CENTER;
    if (global->listed) {
        place->space = global->listed->space;
        place->buffer.fixed = global->listed->buffer;
    }
    glsl_place_at(place, placement);
    return place;
}

/* An `inout` output starts as what the framebuffer holds. */
static void fetch_output(struct emitter *e, const struct place *output)
{
    const struct type *element = type_without_arrays(output->type);
    uint32_t count = type_element_count(output->type), first = output->at.fixed;
    ir_value *values = glsl_new_values(e, count * element->rows);
    for (uint32_t i = 0; i < count && first / 4 + i < MAX_DRAW_BUFFERS; i++) {
        ir_value color[4];
        shader_fetch_framebuffer(e->shader, e->b, first / 4 + i, color);
        for (unsigned k = 0; k < element->rows; k++)
            values[i * element->rows + k] = glsl_from_words(e->b, element->base, color[(first + k) % 4], IR_NONE);
    }
    glsl_store(e, output, values);
}

static const struct place *create_global(struct emitter *e, const struct global *global)
{
    const struct variable *first = global->first;
    const struct placement *placement = global->listed ? global->listed->placement : global->placement;
    if (first->storage == STORAGE_SYSTEM)
        return glsl_value_place(e, global->type, glsl_emit_system_value(e, first));
    if (first->storage == STORAGE_SHARED)
        return glsl_copy_place(e, &(struct place){.type = global->type,
                                                  .kind = PLACE_SHARED,
                                                  .at.fixed = global->shared_offset,
                                                  .buffer.fixed = SHADER_SHARED_MEMORY});
    if (!placement)
        return private_place(e, global);
    struct place *place = interface_place(e, global, placement);
    if (first->fetched && place->at.fixed < OUTPUT_SECOND_SOURCE * 4)
        fetch_output(e, place);
    return place;
}

static void emit_function(struct emitter *e, const struct linked_function *function)
{
    glsl_emit_body(e, function, arena_new_array(e->arena, const struct place *, function->function->local_count));
}

static bool try_emit(struct emitter *e)
{
    switch (setjmp(*e->failure)) {
    case FAILURE_MEMORY: text_printf(e->log, "error: out of memory\n"); return false;
    case FAILURE_REPORTED: return false;
    default: break;
    }
    const struct linked_stage *stage = e->stage;
    e->costs = arena_new_array(e->arena, uint32_t, stage->function_count);
    e->globals = arena_new_array(e->arena, const struct place *, stage->globals.count);
    for (uint32_t i = 0; i < stage->globals.count; i++)
        e->globals[i] = stage->globals.items[i]->reached ? create_global(e, stage->globals.items[i]) : NULL;
    for (unsigned u = 0; u < stage->unit_count; u++)
        emit_function(e, &stage->units[u].initializers);
    glsl_transfer_local_storage(e, false);
    emit_function(e, stage->main);
    glsl_transfer_local_storage(e, true);
    glsl_emit_postponed(e);
    return true;
}

static void run_emitter(void *data)
{
    struct emitter *e = data;
    float_state saved = float_state_enter();
    e->succeeded = try_emit(e);
    float_state_leave(saved);
}

bool glsl_emit_stage(struct stage_interface *interface, struct shader *shader, struct ir_builder *b, struct text *log)
{
    const struct linked_stage *stage = CONTAINER_OF(interface, struct linked_stage, interface);
    jmp_buf failure;
    struct arena arena = {.on_failure = &failure};
    struct emitter e = {.b = b,
                        .arena = &arena,
                        .failure = &failure,
                        .log = log,
                        .is_deep = stage->is_deep,
                        .stage = stage,
                        .shader = shader,
                        .bound_places.arena = &arena,
                        .narrows = interface->es && options_get()->narrow_mediump};
    if (e.is_deep)
        glsl_run_deep(run_emitter, &e, log);
    else
        run_emitter(&e);
    arena_free(&arena);
    return e.succeeded;
}
