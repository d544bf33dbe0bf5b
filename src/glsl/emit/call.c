/* Emits calls. A function is inlined while that pays, and otherwise becomes a procedure: see ir/procedure.h. So does
 * one that is called from deep inside others, and its body is then emitted last, so that no chain of calls can exhaust
 * the compiler's stack. */
#include "glsl/emit/emitter.h"
#include "ir/procedure.h"

#define DEEPEST_INLINED_CALL (GLSL_MAX_INLINED_NESTING - GLSL_MAX_NESTING - 8)
#define MOST_PASSED_SCALARS 64

/* One argument of a call, evaluated. */
struct argument {
    const struct place *place; /* of an output, or of an aggregate or opaque value */
    const ir_value *values;    /* NULL if not read */
};

static bool is_unchanging(const struct place *place)
{
    return place->kind <= PLACE_VALUES || place->constant || place->kind == PLACE_INPUT ||
           place->kind == PLACE_UNIFORM || place->kind == PLACE_UNIFORM_BLOCK;
}

static struct argument *emit_arguments(struct emitter *e, const struct node *node)
{
    struct argument *arguments = arena_new_array(e->arena, struct argument, node->count);
    for (uint32_t i = 0; i < node->function->parameter_count; i++) {
        const struct variable *parameter = node->function->parameters[i];
        if (!parameter->copied_out && type_is_plain(parameter->type)) {
            arguments[i].values = glsl_emit_expression(e, node->operands[i]);
            continue;
        }
        arguments[i].place = glsl_emit_place(e, node->operands[i]);
        if (parameter->copied_in && !is_unchanging(arguments[i].place))
            arguments[i].values = glsl_load(e, arguments[i].place);
    }
    return arguments;
}

/* What cannot change is not copied, unless the function writes to it. A copy keeps the slots of the samplers in it. */
static const struct place *parameter_place(struct emitter *e, const struct variable *parameter,
                                           const struct argument *argument)
{
    const struct place *source = argument->place;
    bool is_unread = parameter->copied_in && !argument->values;
    if (is_unread && !parameter->usage.written &&
        (source->placement || source->kind == PLACE_ARRAY || !parameter->indexed))
        return source;
    struct place *copy = glsl_local_place(e, parameter, is_unread ? glsl_load(e, source) : argument->values);
    if (type_contains(parameter->type, TYPES_OPAQUE)) {
        copy->placement = source->placement;
        copy->texture = source->texture;
        copy->image = source->image;
    }
    return copy;
}

/* Gives the result, and leaves the parameters in `locals`. */
static const ir_value *emit_callee(struct emitter *e, const struct linked_function *callee,
                                   const struct argument *arguments, const struct place **locals)
{
    for (uint32_t i = 0; i < callee->function->parameter_count; i++)
        locals[i] = parameter_place(e, callee->function->parameters[i], &arguments[i]);
    return glsl_emit_body(e, callee, locals);
}

static const ir_value *inline_call(struct emitter *e, const struct linked_function *callee,
                                   const struct argument *arguments)
{
    const struct function *function = callee->function;
    const struct place **locals = arena_new_array(e->arena, const struct place *, function->local_count);
    const ir_value *result = emit_callee(e, callee, arguments, locals);
    for (uint32_t i = 0; i < function->parameter_count; i++) {
        if (function->parameters[i]->copied_out)
            glsl_copy_out(e, arguments[i].place, locals[i]->type, glsl_load(e, locals[i]));
    }
    return result;
}

/* Procedures */

/* All that a place which is passed by reference has of its own, but for its values in the IR. */
struct reference_key {
    const void *type, *placement, *constant, *handles;
    uint32_t kind, space, interpolation, array;
    uint32_t offsets[4][3];
};

#define REFERENCE_VALUES 5

/* A call as a procedure takes it: for each parameter, the values of its reference and then those that it copies in. */
struct shared_call {
    struct shared_call *next;
    const struct linked_function *callee;
    struct ir_shared *shared;
    struct argument *arguments; /* whose places are the references */
    ARRAY(ir_value) values;
    uint32_t result_count; /* the function's own, and then what it copies out */
};

static ir_value *reference_value(struct place *place, unsigned index)
{
    ir_value *const values[REFERENCE_VALUES] = {&place->vertex, &place->at.varying, &place->buffer.varying,
                                                &place->texture.varying, &place->image.varying};
    return values[index];
}

static void describe_reference(const struct place *place, struct reference_key *key)
{
    *key = (struct reference_key){place->type,
                                  place->placement,
                                  place->constant,
                                  place->handles,
                                  place->kind,
                                  place->space,
                                  place->interpolation << 8 | place->location,
                                  place->array,
                                  {{0}}};
    const struct offset *const offsets[] = {&place->at, &place->buffer, &place->texture, &place->image};
    for (unsigned i = 0; i < ARRAY_LENGTH(offsets); i++)
        memcpy(key->offsets[i], (uint32_t[]){offsets[i]->fixed, offsets[i]->largest, offsets[i]->step},
               sizeof(key->offsets[i]));
}

/* Each reference needs a procedure of its own, so only what is opaque or large is passed as one. */
static struct argument as_passed(struct emitter *e, const struct variable *parameter, struct argument argument)
{
    const struct place *place = argument.place;
    bool is_opaque = type_contains(parameter->type, TYPES_OPAQUE);
    if (parameter->copied_in && !argument.values) {
        if (place->kind != PLACE_VALUES && (is_opaque || glsl_scalar_count(parameter->type) > MOST_PASSED_SCALARS))
            return argument;
        argument.values = glsl_load(e, place);
    }
    argument.place = NULL;
    if (is_opaque)
        argument.place = glsl_copy_place(
            e, &(struct place){.placement = place->placement, .texture = place->texture, .image = place->image});
    return argument;
}

static void add_values(struct emitter *e, struct shared_call *call, const ir_value *values, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++)
        array_push_in(e->arena, &call->values, values[i]);
}

static ir_value *zeros_of(struct emitter *e, const struct type *type, ir_value *out)
{
    for (uint32_t i = 0; i < type->length + type->field_count; i++)
        out = zeros_of(e, type->length ? type->element : type->fields[i].type, out);
    for (uint32_t i = 0; type_is_plain(type) && i < glsl_scalar_count(type); i++)
        *out++ = ir_constant(e->b, glsl_ir_type(type->base), 0);
    return out;
}

static ir_value *zero_results(struct emitter *e, const struct shared_call *call)
{
    const struct function *function = call->callee->function;
    ir_value *results = glsl_new_values(e, call->result_count), *next = zeros_of(e, function->result, results);
    for (uint32_t i = 0; i < function->parameter_count; i++)
        next = function->parameters[i]->copied_out ? zeros_of(e, function->parameters[i]->type, next) : next;
    return results;
}

static void receive_arguments(struct emitter *e, struct shared_call *call)
{
    const struct function *function = call->callee->function;
    ir_value *next = glsl_new_values(e, call->values.count);
    ir_begin_shared(e->b, call->shared, next);
    for (uint32_t i = 0; i < function->parameter_count; i++) {
        struct argument *argument = &call->arguments[i];
        struct place *place = argument->place ? glsl_copy_place(e, argument->place) : NULL;
        for (unsigned k = 0; place && k < REFERENCE_VALUES; k++)
            *reference_value(place, k) = *next++;
        *argument = (struct argument){place, argument->values ? next : NULL};
        next += argument->values ? glsl_scalar_count(function->parameters[i]->type) : 0;
    }
}

static void build_procedure(struct emitter *e, struct shared_call *call)
{
    const struct function *function = call->callee->function;
    const struct place **locals = arena_new_array(e->arena, const struct place *, function->local_count);
    receive_arguments(e, call);
    const ir_value *result = emit_callee(e, call->callee, call->arguments, locals);
    ir_value *results = zero_results(e, call), *next = results + glsl_scalar_count(function->result);
    if (result)
        memcpy(results, result, (size_t)(next - results) * sizeof(*results));
    for (uint32_t i = 0; i < function->parameter_count; i++) {
        uint32_t count = function->parameters[i]->copied_out ? glsl_scalar_count(locals[i]->type) : 0;
        if (count)
            memcpy(next, glsl_load(e, locals[i]), count * sizeof(*results));
        next += count;
    }
    ir_end_shared(e->b, call->shared, results, call->result_count);
}

/* NULL if the call moves too many values, or the builder has failed. */
static struct shared_call *share(struct emitter *e, const struct linked_function *callee,
                                 const struct argument *arguments, bool *is_new)
{
    const struct function *function = callee->function;
    struct shared_call *call = arena_new(e->arena, struct shared_call);
    struct reference_key *keys = arena_new_array(e->arena, struct reference_key, 1 + function->parameter_count);
    keys[0].type = call->callee = callee;
    call->arguments = arena_new_array(e->arena, struct argument, function->parameter_count);
    uint64_t result_count = glsl_scalar_count(function->result);
    uint32_t key_count = 1;
    for (uint32_t i = 0; i < function->parameter_count; i++) {
        const struct variable *parameter = function->parameters[i];
        struct argument passed = call->arguments[i] = as_passed(e, parameter, arguments[i]);
        if (passed.place) {
            key_count = i + 2;
            describe_reference(passed.place, &keys[1 + i]);
        }
        for (unsigned k = 0; passed.place && k < REFERENCE_VALUES; k++)
            add_values(e, call, reference_value((struct place *)passed.place, k), 1);
        add_values(e, call, passed.values, passed.values ? glsl_scalar_count(parameter->type) : 0);
        result_count += parameter->copied_out ? glsl_scalar_count(parameter->type) : 0;
    }
    if (MAX(call->values.count, result_count) > IR_MAX_SHARED_VALUES)
        return NULL;
    call->result_count = (uint32_t)result_count;
    call->shared = ir_share(e->b, keys, key_count * sizeof(*keys), call->values.items, call->values.count, is_new);
    return call->shared ? call : NULL;
}

static const ir_value *invoke(struct emitter *e, const struct shared_call *call, const struct argument *arguments)
{
    const struct function *function = call->callee->function;
    ir_value *results = zero_results(e, call), *next = results + glsl_scalar_count(function->result);
    ir_invoke_shared(e->b, call->shared, call->values.items, results, call->result_count);
    for (uint32_t i = 0; i < function->parameter_count; i++) {
        const struct variable *parameter = function->parameters[i];
        if (!parameter->copied_out)
            continue;
        glsl_copy_out(e, arguments[i].place, parameter->type, next);
        next += glsl_scalar_count(parameter->type);
    }
    return results;
}

void glsl_emit_postponed(struct emitter *e)
{
    while (e->postponed) {
        struct shared_call *call = e->postponed;
        e->postponed = call->next;
        build_procedure(e, call);
    }
}

static const ir_value *call_function(struct emitter *e, const struct linked_function *callee,
                                     const struct argument *arguments)
{
    uint32_t *cost = &e->costs[callee->number], before = ir_cost(e->b, e->work);
    bool is_deep = e->depth > DEEPEST_INLINED_CALL, is_new = false;
    struct shared_call *call =
        is_deep || ir_prefers_procedure(e->b, *cost, e->work) ? share(e, callee, arguments, &is_new) : NULL;
    if (!call) {
        const ir_value *result = inline_call(e, callee, arguments);
        *cost = MAX(*cost, ir_cost(e->b, e->work) - before);
        return result;
    }
    if (is_new && is_deep) {
        call->next = e->postponed;
        e->postponed = call;
    } else if (is_new) {
        build_procedure(e, call);
    }
    return invoke(e, call, arguments);
}

/* Calls */

static const ir_value *call_subroutine(struct emitter *e, const struct node *node, const struct argument *arguments)
{
    const struct place *uniform = glsl_emit_place(e, node->operands[node->count - 1]);
    const struct place *result = glsl_new_place(e, node->type, false);
    ir_value chosen = shader_load_uniform(e->shader, e->b, uniform->space, uniform->at.fixed, uniform->at.varying,
                                          uniform->at.largest + 1);
    array_for_each (callee, &e->stage->subroutines) {
        if (!glsl_implements((*callee)->function, uniform->type))
            continue;
        ir_if(e->b, ir_ieq(e->b, chosen,
                           ir_int(e->b, (uint32_t)e->stage->interface.subroutines[(*callee)->subroutine].index)));
        glsl_store(e, result, call_function(e, *callee, arguments));
        ir_end_if(e->b);
    }
    return glsl_load(e, result);
}

const ir_value *glsl_emit_call(struct emitter *e, const struct node *node)
{
    const struct argument *arguments = emit_arguments(e, node);
    if (node->kind == NODE_SUBROUTINE_CALL)
        return call_subroutine(e, node, arguments);
    const struct linked_function *callee = e->frame->unit->functions[node->function->index].definition;
    if (!callee)
        glsl_emit_error(e, "the function `%s' is called, but not defined", node->function->name);
    return call_function(e, callee, arguments);
}
