/* The linker's outline. The front ends have checked each stage by itself; the steps here check the stages against each
 * other and against the limits, give every variable its place, and list the resources. Then each stage is built.
 * A program that is refused gets a second try, without its dead code. */
#include <string.h>

#include "ir/procedure.h"
#include "program/linker.h"
#include "util/options/options.h"

enum { JUMP_OUT_OF_MEMORY = 1, JUMP_REFUSED };

void link_error(struct linker *linker, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    text_printf(linker->log, "error: ");
    text_vprintf(linker->log, format, arguments);
    text_printf(linker->log, "\n");
    va_end(arguments);
    longjmp(linker->failure, JUMP_REFUSED);
}

void link_check_limit(struct linker *linker, const char *owner, const char *what, uint64_t count, unsigned limit)
{
    if (count > limit)
        link_error(linker, "%s has too many %s: %llu, and the limit is %u", owner, what, (unsigned long long)count,
                   limit);
}

const char *link_shader_name(struct linker *linker, enum stage stage)
{
    return arena_printf(&linker->scratch, "the %s shader", stage_name(stage));
}

const char *variable_name(const struct interface_variable *variable)
{
    const struct type *type = type_without_arrays(variable->type);
    const char *name = type->base == TYPE_BLOCK ? type->name : variable->name;
    return name ? name : "";
}

const char *variable_prefix(const struct interface_variable *variable)
{
    return variable->name ? variable_name(variable) : "";
}

struct leaf_list link_leaves(struct linker *linker, const char *name, const struct type *type,
                             const struct placement *placement, unsigned options)
{
    struct leaf_list list = {0};
    if (!layout_list_leaves(&linker->scratch, name, type, placement, options, &list))
        link_error(linker, "`%s' has too many parts", name);
    return list;
}

struct placement *link_copy_placement(struct linker *linker, const struct placement *placement)
{
    return arena_copy(linker->arena, placement, sizeof(*placement));
}

static void register_name(struct linker *linker, struct program_resource *resource, size_t length)
{
    struct hash_map *names = &linker->executable->resources[resource->kind].by_name;
    if (!hash_map_get(names, resource->name, length))
        hash_map_put(names, resource->name, length, resource);
    else if (resource->kind == RESOURCE_UNIFORM || resource->kind == RESOURCE_BUFFER_VARIABLE)
        link_error(linker, "`%s' is declared in more than one block, or both in a block and outside", resource->name);
}

struct program_resource *link_add_resource(struct linker *linker, enum resource_kind kind, const char *name)
{
    struct resource_list *list = &linker->executable->resources[kind];
    size_t length = linker->executable->spirv ? 0 : strlen(name);
    struct program_resource *resource = arena_new(linker->arena, struct program_resource);
    *resource = (struct program_resource){
        .kind = kind,
        .name = arena_copy_string(linker->arena, name, length),
        .index = (int)list->all.count,
        .array_size = 1,
        .location = -1,
        .color_index = -1,
        .offset = -1,
        .array_stride = -1,
        .matrix_stride = -1,
        .buffer = -1,
    };
    array_push_in(linker->arena, &list->all, resource);
    if (length > 0)
        register_name(linker, resource, length);
    if (length > 3 && !strcmp(name + length - 3, "[0]"))
        register_name(linker, resource, length - 3);
    return resource;
}

struct program_resource *link_add_leaf(struct linker *linker, enum resource_kind kind, const struct leaf *leaf,
                                       unsigned stages)
{
    const char *name = leaf->is_array ? arena_printf(&linker->scratch, "%s[0]", leaf->name) : leaf->name;
    struct program_resource *resource = link_add_resource(linker, kind, name);
    resource->type = leaf->type;
    resource->is_array = leaf->is_array;
    resource->array_size = leaf->length;
    resource->location_stride = 1;
    resource->stages = (uint8_t)stages;
    return resource;
}

static void check_languages(struct linker *linker)
{
    struct executable *executable = linker->executable;
    const struct stage_interface *first = link_stage(linker, (unsigned)__builtin_ctz(executable->stage_mask));
    executable->es = first->es;
    executable->spirv = first->spirv;
    for_each_bit (index, executable->stage_mask) {
        const struct stage_interface *stage = link_stage(linker, index);
        if (stage->es != first->es)
            link_error(linker, "GLSL and GLSL ES shaders cannot be linked together");
        if (stage->es && stage->version != first->version)
            link_error(linker, "GLSL ES shaders must have one version, not %u and %u", first->version, stage->version);
        linker->version = MAX(linker->version, stage->version);
    }
}

static void require_stage(struct linker *linker, unsigned users, enum stage needed)
{
    unsigned present = linker->executable->stage_mask;
    if (present & users && !(present & BIT(needed)))
        link_error(linker, "a %s shader must be linked with a %s shader, unless the program is separable",
                   stage_name(__builtin_ctz(present & users)), stage_name(needed));
}

/* It is the program's version that counts: an old vertex shader may leave the position to a geometry shader. */
static void check_position(struct linker *linker)
{
    const struct stage_interface *vertex = link_stage(linker, STAGE_VERTEX);
    if (!vertex || vertex->es || vertex->spirv || linker->version >= 140)
        return;
    for_each_variable (output, vertex, VARIABLE_OUTPUT) {
        if (output->builtin && output->written && output->builtin_word == VARYING_POSITION * 4)
            return;
    }
    link_error(linker, "vertex shader: gl_Position is not written");
}

static void check_stages(struct linker *linker)
{
    const struct executable *executable = linker->executable;
    if (executable->stage_mask & BIT(STAGE_COMPUTE) && executable->stage_mask != BIT(STAGE_COMPUTE))
        link_error(linker, "a compute shader cannot be linked with shaders of other stages");
    if (executable->separable)
        return;
    require_stage(linker, BIT(STAGE_CONTROL) | BIT(STAGE_EVALUATION) | BIT(STAGE_GEOMETRY), STAGE_VERTEX);
    require_stage(linker, BIT(STAGE_CONTROL), STAGE_EVALUATION);
    if (executable->es) {
        require_stage(linker, BIT(STAGE_EVALUATION), STAGE_CONTROL);
        require_stage(linker, BIT(STAGE_FRAGMENT), STAGE_VERTEX);
        require_stage(linker, BIT(STAGE_VERTEX), STAGE_FRAGMENT);
    }
}

static void check_resource_limits(struct linker *linker)
{
    unsigned totals[RESOURCE_KIND_COUNT] = {0}, textures = 0, images = 0;
    for_each_bit (index, linker->executable->stage_mask) {
        const struct executable_stage *stage = &linker->executable->stages[index];
        unsigned counts[RESOURCE_KIND_COUNT] = {0};
        array_for_each (buffer, &stage->buffers) {
            counts[(*buffer)->kind]++;
            totals[(*buffer)->kind]++;
        }
        const char *owner = link_shader_name(linker, index);
        link_check_limit(linker, owner, "uniform blocks", counts[RESOURCE_UNIFORM_BLOCK], MAX_STAGE_UNIFORM_BLOCKS);
        link_check_limit(linker, owner, "storage blocks", counts[RESOURCE_STORAGE_BLOCK], MAX_STAGE_STORAGE_BLOCKS);
        link_check_limit(linker, owner, "atomic counter buffers", counts[RESOURCE_COUNTER_BUFFER],
                         MAX_STAGE_COUNTER_BUFFERS);
        textures += stage->textures.count;
        images += stage->images.count;
    }
    const char *owner = "the program";
    link_check_limit(linker, owner, "uniform blocks", totals[RESOURCE_UNIFORM_BLOCK], MAX_COMBINED_UNIFORM_BLOCKS);
    link_check_limit(linker, owner, "storage blocks", totals[RESOURCE_STORAGE_BLOCK], MAX_COMBINED_STORAGE_BLOCKS);
    link_check_limit(linker, owner, "atomic counter buffers", totals[RESOURCE_COUNTER_BUFFER],
                     MAX_COMBINED_COUNTER_BUFFERS);
    link_check_limit(linker, owner, "samplers", textures, MAX_TEXTURE_UNITS);
    link_check_limit(linker, owner, "images", images, MAX_IMAGE_UNITS);
}

static void emit_code(struct linker *linker, struct stage_interface *stage, bool shares_early)
{
    ir_abandon(linker->builder);
    linker->builder = linker->shader ? ir_begin(stage_name(stage->stage)) : NULL;
    if (!linker->builder)
        longjmp(linker->failure, JUMP_OUT_OF_MEMORY);
    if (shares_early)
        ir_share_early(linker->builder);
    linker->shader->layout = stage->layout;
    if (!stage->emit(stage, linker->shader, linker->builder, linker->log))
        longjmp(linker->failure, JUMP_REFUSED);
}

struct shader *link_emit(struct linker *linker, struct stage_interface *stage, bool is_trial)
{
    unsigned memory_failures = memory_failure_count();
    linker->shader = shader_create(stage->stage);
    if (linker->shader)
        linker->shader->is_trial = is_trial;
    emit_code(linker, stage, false);
    if (ir_outgrew_inlining(linker->builder))
        emit_code(linker, stage, true);
    struct ir_builder *builder = linker->builder;
    linker->builder = NULL;
    bool finished = shader_finish(linker->shader, builder);
    if (!finished && memory_failure_count() != memory_failures)
        link_error(linker, "%s is too large for the memory at hand", link_shader_name(linker, stage->stage));
    uint32_t limit = IR_MAX_INSTRUCTIONS;
    const char *excess = finished ? shader_exceeded_limit(linker->shader, &limit) : "operations";
    if (excess)
        link_error(linker, "%s has more than %u %s", link_shader_name(linker, stage->stage), limit, excess);
    struct shader *shader = linker->shader;
    linker->shader = NULL;
    return shader;
}

/* A draw copies all that a shader can read, and an indexed read may reach a little past the last variable. */
static void cover_uniform_reads(struct linker *linker, struct executable_stage *stage)
{
    struct executable *executable = linker->executable;
    stage->state_size = MAX(stage->state_size, stage->shader->uniform_sizes[UNIFORMS_STATE]);
    uint32_t needed = stage->first_value + DIVIDE_UP(stage->shader->uniform_sizes[UNIFORMS_PROGRAM], 4);
    if (needed <= executable->value_count)
        return;
    uint32_t *values = arena_new_array(linker->arena, uint32_t, needed);
    memcpy(values, executable->values, executable->value_count * sizeof(*values));
    executable->values = values;
    executable->value_count = needed;
}

static const char *copy_name(struct linker *linker, const char *name)
{
    return arena_copy_string(linker->arena, name, strlen(name));
}

static void keep_request(struct linker *linker, const struct link_request *request)
{
    struct link_request *copy = arena_new(linker->arena, struct link_request);
    copy->capture_separately = request->capture_separately;
    copy->separable = request->separable;
    array_for_each (binding, &request->attributes)
        array_push_in(linker->arena, &copy->attributes,
                      (struct name_binding){copy_name(linker, binding->name), binding->location, binding->index});
    array_for_each (binding, &request->fragment_outputs)
        array_push_in(linker->arena, &copy->fragment_outputs,
                      (struct name_binding){copy_name(linker, binding->name), binding->location, binding->index});
    array_for_each (name, &request->captured)
        array_push_in(linker->arena, &copy->captured, copy_name(linker, *name));
    linker->executable->request = linker->request = copy;
    linker->executable->separable = request->separable;
}

/* From the last to the first, so that a sampler which only feeds a dead input cannot make a draw fail. */
static void emit_stages(struct linker *linker)
{
    const struct executable_stage *consumer = NULL;
    for (unsigned index = STAGE_COUNT; index-- > 0;) {
        struct executable_stage *stage = &linker->executable->stages[index];
        if (!stage->interface)
            continue;
        if (consumer && stage->textures.count)
            link_drop_dead_outputs(linker, stage->interface, consumer);
        stage->shader = link_emit(linker, stage->interface, false);
        cover_uniform_reads(linker, stage);
        consumer = stage;
    }
}

static void link_stages(struct linker *linker)
{
    const struct executable *executable = linker->executable;
    check_languages(linker);
    check_stages(linker);
    check_position(linker);
    link_attributes(linker);
    link_fragment_outputs(linker);
    link_varyings(linker);
    link_capture(linker);
    link_list_inputs_and_outputs(linker);
    for_each_bit (stage, executable->stage_mask)
        link_subroutines(linker, stage);
    link_uniforms(linker);
    link_blocks(linker);
    check_resource_limits(linker);
    emit_stages(linker);
}

static void link_strictly(struct linker *linker, void *request)
{
    keep_request(linker, request);
    for (unsigned stage = 0; stage < STAGE_COUNT; stage++)
        linker->executable->stage_mask |= link_stage(linker, stage) ? BIT(stage) : 0;
    if (linker->executable->stage_mask)
        link_stages(linker);
}

static void link_leniently(struct linker *linker, UNUSED void *data)
{
    linker->request = linker->executable->request;
    linker->is_lenient = true;
    executable_unlink(linker->executable);
    link_drop_dead_variables(linker);
    link_stages(linker);
}

/* The linker is the caller's variable, so that it keeps its value across a jump. */
static enum link_result catch_jumps(struct linker *linker, void (*step)(struct linker *, void *), void *data)
{
    switch (setjmp(linker->failure)) {
    case 0: step(linker, data); return LINK_DONE;
    case JUMP_REFUSED: return LINK_REFUSED;
    default: text_printf(linker->log, "error: out of memory\n"); return LINK_OUT_OF_MEMORY;
    }
}

enum link_result link_run(struct executable *executable, struct text *log, void (*step)(struct linker *, void *),
                          void *data)
{
    struct linker linker = {.executable = executable, .arena = &executable->arena, .log = log};
    linker.scratch.on_failure = executable->arena.on_failure = &linker.failure;
    enum link_result result = catch_jumps(&linker, step, data);
    executable->arena.on_failure = NULL;
    if (linker.builder)
        ir_abandon(linker.builder);
    if (linker.shader)
        resource_release(&linker.shader->resource);
    arena_free(&linker.scratch);
    return result;
}

enum link_result executable_link(struct executable *executable, const struct link_request *request, struct text *log)
{
    size_t start = log->length;
    unsigned failures = memory_failure_count();
    enum link_result result = link_run(executable, log, link_strictly, (void *)request);
    if (result != LINK_REFUSED || executable->spirv || memory_failure_count() != failures)
        return result;

    struct text second = {0};
    result = link_run(executable, &second, link_leniently, NULL);
    if (result == LINK_DONE && options_get()->debug & DEBUG_STRICT)
        text_printf(&second, LOG_NOT_PORTABLE "%s", text_string(log) + start + strlen("error"));
    text_truncate(log, start);
    text_append(log, text_string(&second), second.length);
    text_free(&second);
    return result;
}
