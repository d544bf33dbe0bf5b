/* Turns a display list's vertex commands into batches. A primitive can be stored if every slot that changes among its
 * vertices got a value from this same run of commands before the first of them. Any other depends on the state in
 * which the list is called, and stays a sequence of calls. */
#include "legacy/list.h"

struct run {
    struct list_compiler *compiler;
    struct batch batch;
    uint64_t known; /* the slots that the run has set */
    slot_value values[BATCH_SLOT_COUNT];
};

struct primitive_scan {
    const struct vertex_call *end; /* its glEnd; NULL if it cannot be stored */
    uint64_t slots;
};

static struct primitive_scan scan_primitive(const struct vertex_call *begin, const struct vertex_call *last,
                                            uint64_t known)
{
    uint64_t unknown = 0;
    bool has_vertex = false;
    for (const struct vertex_call *call = begin + 1; begin->mode <= GL_PATCHES && call < last; call++) {
        if (call->slot == CALL_END)
            return (struct primitive_scan){has_vertex ? call : NULL, known};
        if (call->slot == CALL_BEGIN || (call->slot == SLOT_POSITION && unknown))
            break;
        if (call->slot == SLOT_POSITION)
            has_vertex = true;
        else if (has_vertex)
            unknown |= BIT64(call->slot) & ~known;
        else
            known |= BIT64(call->slot);
    }
    return (struct primitive_scan){0};
}

/* Ends the batch, and leaves the current values as its commands would. */
static void close_batch(struct run *run)
{
    struct vertex_call calls[BATCH_SLOT_COUNT];
    size_t count = 0;
    if (run->batch.layout.stride)
        list_append_batch(run->compiler, &run->batch);
    for_each_bit (slot, run->known)
        calls[count++] = (struct vertex_call){.value = run->values[slot], .slot = slot};
    if (count)
        list_append_node(run->compiler, NODE_VERTEX_CALLS, calls, count * sizeof(*calls));
}

static void set_value(struct run *run, const struct vertex_call *call)
{
    run->values[call->slot] = call->value;
    run->known |= BIT64(call->slot) & ~BIT64(SLOT_POSITION);
}

static bool store_primitive(struct run *run, const struct vertex_call *begin, struct primitive_scan scan)
{
    struct batch *batch = &run->batch;
    struct batch_layout layout;
    batch_set_layout(&layout, scan.slots);
    if (batch->values.count && batch->layout.slots != layout.slots)
        close_batch(run);
    batch->layout = layout;
    uint32_t first = batch_vertex_count(batch);
    for (const struct vertex_call *call = begin + 1; call < scan.end; call++) {
        set_value(run, call);
        if (call->slot != SLOT_POSITION)
            continue;
        if (!array_reserve(&batch->values, (size_t)batch->values.count + layout.stride))
            return false;
        for (unsigned i = 0; i < layout.stride; i++)
            batch->values.items[batch->values.count++] = run->values[layout.order[i]];
    }
    return batch_end_primitive(batch, begin->mode, first);
}

/* Keeps the calls up to the next glBegin as they are. Returns the first that it left. */
static const struct vertex_call *keep_calls(struct run *run, const struct vertex_call *first,
                                            const struct vertex_call *last)
{
    const struct vertex_call *end = first + 1;
    while (end < last && end->slot != CALL_BEGIN && end[-1].slot != CALL_END && !slot_is_material(first->slot))
        end++;
    close_batch(run);
    run->known = 0;
    list_append_node(run->compiler, NODE_VERTEX_CALLS, first, (size_t)(end - first) * sizeof(*first));
    return end;
}

void list_compile_vertex_calls(struct list_compiler *compiler)
{
    if (!compiler->calls.count)
        return;
    struct run run = {.compiler = compiler};
    const struct vertex_call *call = compiler->calls.items, *last = call + compiler->calls.count;
    while (call < last && !compiler->failed) {
        struct primitive_scan scan = {0};
        if (call->slot == CALL_BEGIN)
            scan = scan_primitive(call, last, run.known);
        if (scan.end) {
            compiler->failed |= !store_primitive(&run, call, scan);
            call = scan.end + 1;
        } else if (call->slot < BATCH_SLOT_COUNT && call->slot != SLOT_POSITION && !slot_is_material(call->slot)) {
            set_value(&run, call++);
        } else {
            call = keep_calls(&run, call, last);
        }
    }
    close_batch(&run);
    compiler->calls.count = 0;
}
