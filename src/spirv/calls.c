/* Calls. A function is inlined while that pays, and otherwise becomes a procedure: see ir/procedure.h. So does one that
 * is called from deep inside others, and its body is then built last, so that no chain of calls can exhaust the stack.
 *
 * What a pointer to a function's own variable points at is copied in and out. Any other pointer is a reference, for
 * which the procedure is specially built. */
#include <string.h>

#include "ir/procedure.h"
#include "spirv/module.h"

#define DEEPEST_INLINED_CALL (SPIRV_MAX_RECURSION / 2)
/* The walk passes over each instruction several times. */
#define STEPS_PER_WORK 4

struct argument_key {
    const void *type, *pointee, *variable, *placement, *qualifiers;
    uint32_t numbers[10];
};

/* Its values are the parts of each argument, or of what a copied one points at. Its results are the function's own, and
 * then what is copied out. */
struct shared_call {
    struct shared_call *next;
    uint32_t function, count;
    const struct spirv_type *result_type;
    const struct value *arguments;
    bool *is_copied;
    struct ir_shared *shared;
    ARRAY(ir_value) values;
    uint32_t result_count;
};

static bool can_copy(const struct value *arguments, unsigned count, unsigned index)
{
    const struct pointer *pointer = arguments[index].pointer;
    if (!pointer || pointer->variable->storage != SpvStorageClassFunction ||
        arguments[index].type->kind != SpvOpTypePointer || type_contains(pointer->type->type, TYPES_OPAQUE) ||
        pointer->type->parts > IR_MAX_SHARED_VALUES / count)
        return false;
    for (unsigned other = 0; other < count; other++) {
        if (other != index && arguments[other].pointer && arguments[other].pointer->variable == pointer->variable)
            return false;
    }
    return true;
}

static struct argument_key describe(struct value argument, bool is_copied)
{
    const struct pointer *p = argument.pointer;
    if (!p || is_copied)
        return (struct argument_key){.type = argument.type, .pointee = p ? p->type : NULL};
    return (struct argument_key){argument.type,
                                 p->type,
                                 p->variable,
                                 p->placement,
                                 p->qualifiers,
                                 {p->word, p->word_reach, p->texture, p->image, p->buffer, p->slot_reach,
                                  p->image_reach, p->column_word, p->component_step, p->needs_vertex}};
}

static void append(struct module *module, struct shared_call *call, struct value value)
{
    for (uint32_t i = 0; i < value.type->parts; i++)
        array_push_in(&module->scratch, &call->values, value.parts[i]);
}

/* False if the call cannot be made as an invocation, or the builder has failed. */
static bool share(struct module *module, struct shared_call *call, bool *is_new)
{
    struct argument_key *keys = arena_new_array(&module->scratch, struct argument_key, 1 + call->count);
    call->is_copied = arena_new_array(&module->scratch, bool, call->count);
    keys[0].numbers[0] = call->function;
    keys[0].type = call->result_type;
    call->result_count = call->result_type->parts;
    for (unsigned i = 0; i < call->count; i++) {
        struct value argument = call->arguments[i];
        if ((argument.pointer && argument.pointer->texel) || call->values.count > IR_MAX_SHARED_VALUES)
            return false;
        call->is_copied[i] = can_copy(call->arguments, call->count, i);
        keys[1 + i] = describe(argument, call->is_copied[i]);
        append(module, call, call->is_copied[i] ? spirv_load(module, argument) : argument);
        call->result_count += call->is_copied[i] ? argument.pointer->type->parts : 0;
    }
    if (MAX(call->values.count, call->result_count) <= IR_MAX_SHARED_VALUES)
        call->shared = ir_share(module->b, keys, (1 + call->count) * sizeof(*keys), call->values.items,
                                call->values.count, is_new);
    return call->shared;
}

/* Takes a value from a list of parts, as its type has them. */
static struct value take(struct module *module, const struct spirv_type *type, const ir_value **next)
{
    struct value value = spirv_new_value(module, type);
    memcpy(value.parts, *next, type->parts * sizeof(ir_value));
    *next += type->parts;
    return value;
}

static ir_value *put(struct module *module, struct value value, ir_value *next)
{
    for (uint32_t i = 0; i < value.type->parts; i++) {
        enum ir_type type = spirv_part_type(value.type, i);
        *next++ = value.parts ? ir_bitcast(module->b, type, value.parts[i]) : ir_constant(module->b, type, 0);
    }
    return next;
}

static struct value *receive_arguments(struct module *module, const struct shared_call *call)
{
    ir_value *parameters = arena_new_array(&module->scratch, ir_value, call->values.count);
    struct value *arguments = arena_new_array(&module->scratch, struct value, call->count);
    ir_begin_shared(module->b, call->shared, parameters);
    const ir_value *next = parameters;
    for (unsigned i = 0; i < call->count; i++) {
        struct value given = call->arguments[i];
        if (call->is_copied[i]) {
            arguments[i] = spirv_new_local(module, given);
            spirv_store(module, arguments[i], take(module, given.pointer->type, &next));
        } else {
            arguments[i] = take(module, given.type, &next);
            arguments[i].pointer = given.pointer;
        }
    }
    return arguments;
}

/* To the walk, a procedure is an entry point. */
static void build_procedure(struct module *module, const struct shared_call *call)
{
    struct call *caller = module->call;
    ir_label end_of_shader = module->end_of_shader;
    uint32_t procedure_depth = module->procedure_depth;
    module->call = NULL;
    module->procedure_depth = module->scope_depth;

    const struct value *arguments = receive_arguments(module, call);
    struct value result = spirv_inline_function(module, call->function, arguments, call->count);
    spirv_require(module, result.type == call->result_type, "a call does not have the type of its function");
    ir_value *results = arena_new_array(&module->scratch, ir_value, call->result_count);
    ir_value *next = put(module, result, results);
    for (unsigned i = 0; i < call->count; i++)
        next = call->is_copied[i] ? put(module, spirv_load(module, arguments[i]), next) : next;
    ir_end_shared(module->b, call->shared, results, call->result_count);

    module->call = caller;
    module->end_of_shader = end_of_shader;
    module->procedure_depth = procedure_depth;
}

static struct value invoke(struct module *module, const struct shared_call *call)
{
    ir_value *results = arena_new_array(&module->scratch, ir_value, call->result_count);
    ir_value *end = put(module, (struct value){.type = call->result_type}, results);
    for (unsigned i = 0; i < call->count; i++)
        end = call->is_copied[i] ? put(module, (struct value){.type = call->arguments[i].pointer->type}, end) : end;
    ir_invoke_shared(module->b, call->shared, call->values.items, results, call->result_count);

    const ir_value *next = results;
    struct value result = take(module, call->result_type, &next);
    for (unsigned i = 0; i < call->count; i++) {
        if (call->is_copied[i])
            spirv_store(module, call->arguments[i], take(module, call->arguments[i].pointer->type, &next));
    }
    return result;
}

static uint32_t work_so_far(const struct module *module)
{
    return module->steps / STEPS_PER_WORK;
}

static struct value call_function(struct module *module, struct shared_call *call)
{
    struct definition *callee = spirv_definition(module, call->function);
    uint32_t cost = callee->cost_walk == module->walk ? callee->cost : 0;
    uint32_t before = ir_cost(module->b, work_so_far(module));
    bool is_deep = module->recursion > DEEPEST_INLINED_CALL, is_new = false;
    if ((!is_deep && !ir_prefers_procedure(module->b, cost, work_so_far(module))) || !share(module, call, &is_new)) {
        struct value result = spirv_inline_function(module, call->function, call->arguments, call->count);
        callee->cost = MAX(cost, ir_cost(module->b, work_so_far(module)) - before);
        callee->cost_walk = module->walk;
        return result;
    }
    if (is_new && is_deep) {
        call->next = module->postponed;
        module->postponed = call;
    } else if (is_new) {
        build_procedure(module, call);
    }
    return invoke(module, call);
}

void spirv_build_call(struct instruction in)
{
    struct module *module = in.module;
    struct shared_call *call = arena_new(&module->scratch, struct shared_call);
    struct value *arguments = arena_new_array(&module->scratch, struct value, in.count);
    call->function = spirv_word(in, 3);
    call->result_type = spirv_type(module, in.words[1]);
    call->arguments = arguments;
    for (unsigned i = 4; i < in.count; i++)
        arguments[call->count++] = spirv_value(module, in.words[i]);
    spirv_define(module, in.words[2], call_function(module, call));
}

void spirv_build_entry_point(struct module *module)
{
    module->walk++;
    module->steps = module->scope_depth = module->procedure_depth = module->recursion = 0;
    module->call = NULL;
    module->postponed = NULL;
    array_for_each (variable, &module->variables)
        spirv_start_variable(module, *variable);
    spirv_inline_function(module, module->entry_point, NULL, 0);
    while (module->postponed) {
        const struct shared_call *call = module->postponed;
        module->postponed = call->next;
        build_procedure(module, call);
    }
    spirv_require(module, !ir_is_recursive(module->b), "a function calls itself");
}
