/* The scratch memory holds the state of the run, the request, and a stack of activations. A bundle's cells lie just
 * below the activation of its main routine. Nothing recurses, so the host's stack does not grow with the calls. */
#include "jit/bundle.h"

#include <stdatomic.h>

#include "ir/frame.h"
#include "util/memory.h"

/* A tree of calls can run for ever without a loop, so the clock is read after this many. */
#define INVOCATIONS_BETWEEN_CHECKS 1024

struct jit_bundle {
    bool is_framed;
    atomic_bool timed_out;
    uint32_t request_words, count;
    size_t cells_size, stack_size, size;
    struct member {
        struct jit_routine *routine;
        size_t activation_size;
        unsigned width; /* they differ if the system stopped giving executable memory */
    } members[];        /* the main routine, and then the procedures by number */
};

struct activation {
    struct ir_frame frame;
    const struct jit_bundle *bundle;
    const struct member *member;
    struct activation *caller;
    _Alignas(64) uint8_t scratch[];
};

struct run {
    struct activation *top;
    int64_t start;
    uint32_t invocations;
    _Alignas(64) uint8_t memory[];
};

static bool add_member(struct jit_bundle *bundle, struct ir_function *function, bool is_invoked, enum isa isa)
{
    if (bundle->is_framed)
        function = ir_use_frame(function, is_invoked, &bundle->request_words);
    struct jit_routine *routine = jit_compile_for(function, isa);
    if (!routine)
        return false;
    size_t activation_size = sizeof(struct activation) + ALIGN_UP(jit_scratch_size(routine), 64);
    bundle->members[bundle->count++] = (struct member){routine, activation_size, jit_width(routine)};
    bundle->stack_size += activation_size;
    bundle->size += jit_size(routine);
    return true;
}

struct jit_bundle *jit_bundle_compile_for(struct ir_function *function, bool is_external, enum isa isa)
{
    uint32_t count = function ? function->procedure_count : 0;
    struct jit_bundle *bundle = function ? memory_alloc(sizeof(*bundle) + (count + 1) * sizeof(struct member)) : NULL;
    if (!bundle) {
        ir_function_free(function);
        return NULL;
    }
    struct ir_function **procedures = function->procedures;
    function->procedures = NULL;
    function->procedure_count = 0;
    bundle->is_framed = is_external || (function->traits & IR_FRAMED);
    bundle->stack_size = bundle->cells_size = (size_t)function->cell_count * IR_ROW_SIZE;
    bool compiled = add_member(bundle, function, is_external, isa);
    for (uint32_t i = 0; i < count; i++) {
        if (compiled && bundle->is_framed)
            compiled = add_member(bundle, procedures[i], true, isa);
        else
            ir_function_free(procedures[i]);
    }
    memory_free(procedures);
    if (compiled)
        return bundle;
    jit_bundle_free(bundle);
    return NULL;
}

struct jit_bundle *jit_bundle_compile(struct ir_function *function, bool is_external)
{
    return jit_bundle_compile_for(function, is_external, options_get()->isa);
}

void jit_bundle_free(struct jit_bundle *bundle)
{
    for (uint32_t i = 0; bundle && i < bundle->count; i++)
        jit_free(bundle->members[i].routine);
    memory_free(bundle);
}

size_t jit_bundle_size(const struct jit_bundle *bundle)
{
    return bundle->size;
}

void jit_link(struct jit_linkage *linkage, unsigned external_count)
{
    const struct jit_bundle *bundle = linkage->bundle;
    uint32_t words = bundle->request_words;
    size_t largest = 0, second = 0;
    for (unsigned i = 0; i < external_count; i++) {
        const struct jit_bundle *external = linkage->externals[i];
        if (!external)
            continue;
        words = MAX(words, external->request_words);
        second = MAX(second, MIN(largest, external->stack_size));
        largest = MAX(largest, external->stack_size);
    }
    linkage->width = bundle->members[0].width;
    linkage->request_size = sizeof(struct ir_request) + (size_t)words * IR_ROW_SIZE;
    linkage->scratch_size = sizeof(struct run) + linkage->request_size + bundle->stack_size + largest + second;
}

/* Running */

static struct activation *enter_bundle(const struct jit_bundle *bundle, uint8_t *memory)
{
    struct activation *activation = (struct activation *)(memory + bundle->cells_size);
    activation->frame.cells = memory;
    activation->bundle = bundle;
    activation->member = bundle->members;
    return activation;
}

static bool invoke(const struct jit_linkage *linkage, struct run *run, struct ir_request *request)
{
    struct activation *caller = run->top, *callee;
    uint8_t *above = (uint8_t *)caller + caller->member->activation_size;
    if (request->number >= IR_FIRST_EXTERNAL) {
        callee = enter_bundle(linkage->externals[request->number - IR_FIRST_EXTERNAL], above);
    } else {
        callee = (struct activation *)above;
        callee->frame.cells = caller->frame.cells;
        callee->bundle = caller->bundle;
        callee->member = &caller->bundle->members[request->number];
    }
    callee->frame.arguments = request->data;
    callee->frame.request = request;
    callee->frame.lanes = request->lanes;
    callee->caller = caller;
    run->top = callee;
    request->number = 0;
    uint32_t width = callee->member->width, batch = request->batch * IR_LANES;
    uint32_t first = (uint32_t)__builtin_ctz(request->lanes) & -width;
    uint32_t last = (uint32_t)(31 - __builtin_clz(request->lanes)) & -width;
    return jit_run(callee->member->routine, &callee->frame, callee->scratch, batch + first, batch + last + width);
}

static bool has_time_left(const struct jit_linkage *linkage, struct run *run)
{
    return jit_has_time_left(&run->start) && !linkage->bundle->timed_out;
}

/* Goes on from where the top activation stopped, until the main routine ends or some routine truly yields. */
static bool complete(const struct jit_linkage *linkage, struct run *run, bool yielded, uint64_t *invocations)
{
    struct ir_request *request = (struct ir_request *)run->memory;
    for (;;) {
        if (yielded && !request->number)
            return true;
        if (yielded) {
            ++*invocations;
            if (++run->invocations % INVOCATIONS_BETWEEN_CHECKS == 0 && !has_time_left(linkage, run))
                break;
            yielded = invoke(linkage, run, request);
            continue;
        }
        if (UNLIKELY(jit_has_paused(run->top->scratch) && !has_time_left(linkage, run)) ||
            UNLIKELY(jit_timed_out(run->top->member->routine)))
            break;
        if (!(run->top = run->top->caller))
            return false;
        yielded = jit_resume(run->top->member->routine, run->top->scratch);
    }
    ((struct jit_bundle *)linkage->bundle)->timed_out = true;
    return false;
}

bool jit_linkage_run(const struct jit_linkage *linkage, const void *arguments, void *scratch, uint32_t first,
                     uint32_t end, uint64_t *invocations)
{
    const struct jit_bundle *bundle = linkage->bundle;
    if (LIKELY(!bundle->is_framed))
        return jit_run(bundle->members[0].routine, arguments, scratch, first, end);
    if (bundle->timed_out)
        return false;
    struct run *run = scratch;
    struct activation *top = enter_bundle(bundle, run->memory + linkage->request_size);
    *run = (struct run){top, JIT_NOT_STARTED, 0};
    top->caller = NULL;
    top->frame.arguments = arguments;
    top->frame.request = (struct ir_request *)run->memory;
    top->frame.request->number = 0;
    return complete(linkage, run, jit_run(top->member->routine, &top->frame, top->scratch, first, end), invocations);
}

bool jit_linkage_resume(const struct jit_linkage *linkage, void *scratch, uint64_t *invocations)
{
    if (LIKELY(!linkage->bundle->is_framed))
        return jit_resume(linkage->bundle->members[0].routine, scratch);
    struct run *run = scratch;
    return !linkage->bundle->timed_out &&
           complete(linkage, run, jit_resume(run->top->member->routine, run->top->scratch), invocations);
}

bool jit_linkage_timed_out(const struct jit_linkage *linkage)
{
    return linkage->bundle->timed_out || jit_timed_out(linkage->bundle->members[0].routine);
}
