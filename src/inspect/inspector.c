/* An *event* is a command that the page lists: a draw, a dispatch, or any other that writes a target. One lock is held
 * from before each command until after it, so the commands of all contexts form one list. */
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "api/checks/checks.h"
#include "fbo/framebuffer.h"
#include "inspect/history.h"
#include "inspect/plates.h"
#include "raster/scene.h"
#include "render/observer.h"
#include "shader/routine.h"
#include "state/debug.h"
#include "util/clock.h"
#include "util/float_state.h"
#include "util/log.h"
#include "util/options/frame_list.h"

/* For one process's page. */
#define MAX_FRAMES 8
#define MAX_EVENTS 50000
#define MAX_MESSAGES 20 /* for an event */
#define MAX_LAYERS 6    /* of a layered attachment */
#define MAX_ATTACHED (SURFACE_COUNT * MAX_LAYERS)

struct frame_record {
    unsigned event_count, pass_count;
    uint64_t pass_key;
    bool starved;
    struct plates plates;
    struct text events, passes, scratch;
    struct json_table states, uniforms, shaders, textures;
    struct hash_map shader_places; /* by their addresses, which `held` keeps from being used again; to one more */
    ARRAY(struct resource *) held;
};

/* The command at hand. */
struct event {
    struct context *ctx;
    const struct command *command;
    const struct draw_command *draw;
    bool is_listed;
    unsigned failures, message_count;
    int64_t start;
    uint64_t compile_time;
    struct text messages;
    int attached[MAX_ATTACHED];
    unsigned attached_count;
    struct history_write write; /* has no image if there is none to show */
    struct phrase write_name;
    struct watched_pixel pixels[MAX_WATCHED_PIXELS];
};

static struct {
    struct inspect_request request;
    struct history histories[MAX_WATCHED_PIXELS];
    unsigned history_count;
    atomic_uint frames_saved;
    pthread_mutex_t mutex;
    struct frame_record frame;
    struct event event;
} inspector = {.mutex = PTHREAD_MUTEX_INITIALIZER};

static _Thread_local bool holds_lock;

static bool makes_page(void)
{
    return inspector.request.save && inspector.frames_saved < MAX_FRAMES;
}

static bool is_listed_frame(uint64_t frame)
{
    return !inspector.request.frames || frame_list_contains(inspector.request.frames, frame);
}

/* What a command reads */

static void write_texture(struct frame_record *frame, enum stage stage, struct texture_use use,
                          const struct texture_view *view, const struct texture_binding *sampled)
{
    struct text *json = &frame->scratch;
    struct phrase name = use.texture ? describe_object(use.texture) : describe("none");
    json_open(json, NULL, '{');
    json_string(json, "stage", stage_name(stage));
    json_integer(json, sampled ? "unit" : "image_unit", use.unit);
    json_string(json, "name", name.text);
    if (use.uniform)
        json_string(json, "uniform", use.uniform);
    json_bool(json, "complete", view->level_count || view->buffer);
    if (view->level_count) {
        struct surface surface = {view->levels[0], view->format, view->first_layer};
        int plate = plates_find(&frame->plates, &surface, name.text, true);
        renderer_sync(NULL, &surface.image->resource, ACCESS_READ);
        plates_show(&frame->plates, plate, frame->event_count, URGENCY_HIGH);
        if (plate >= 0)
            json_integer(json, "surface", plate);
    }
    if (sampled)
        inspect_write_sampler(json, sampled);
    json_close(json, '}');
    json_integer(&frame->events, NULL, json_table_add(&frame->textures, json));
}

static void write_textures(struct frame_record *frame, const struct context *ctx, const struct command_stages *stages)
{
    json_open(&frame->events, "textures", '[');
    for_each_bit (stage, stages->mask) {
        const struct shader_bindings *bindings = stages->of[stage];
        for_each_bit (slot, bindings->shader->textures) {
            const struct texture_binding *binding = &bindings->textures[slot];
            write_texture(frame, stage, describe_sampler(ctx, stage, (unsigned)slot, binding->view.shape),
                          &binding->view, binding);
        }
        for_each_bit (slot, bindings->shader->images)
            write_texture(frame, stage, describe_image_unit(ctx, stage, (unsigned)slot), &bindings->images[slot], NULL);
    }
    json_close(&frame->events, ']');
}

static unsigned place_shader(struct frame_record *frame, const struct context *ctx, struct shader *shader)
{
    uintptr_t address = (uintptr_t)shader,
              place = (uintptr_t)hash_map_get(&frame->shader_places, &address, sizeof(address));
    if (place)
        return (unsigned)place - 1;
    inspect_write_shader(&frame->scratch, ctx, shader->stage);
    place = json_table_add(&frame->shaders, &frame->scratch);
    if (array_push(&frame->held, &shader->resource)) {
        resource_retain(&shader->resource);
        hash_map_put(&frame->shader_places, &address, sizeof(address), (void *)(place + 1));
    }
    return (unsigned)place;
}

static void write_inputs(struct frame_record *frame, const struct event *event)
{
    struct text *json = &frame->events;
    struct command_stages stages = command_stages(event->command);
    if (event->draw) {
        inspect_write_call(json, event->draw->call);
        inspect_write_state(&frame->scratch, event->ctx, event->draw->state);
        json_integer(json, "state", json_table_add(&frame->states, &frame->scratch));
    } else if (stages.mask) {
        const uint32_t *count = ((const struct dispatch_command *)event->command->arguments)->group_count;
        json_floats(json, "work_groups", (float[]){(float)count[0], (float)count[1], (float)count[2]}, 3);
    }
    /* The pixel path's shaders and textures are Kiln's own. */
    if (!stages.mask || (event->draw && event->draw->state->raster.window_space))
        return;
    json_open(json, "shaders", '[');
    for_each_bit (stage, stages.mask)
        json_integer(json, NULL, place_shader(frame, event->ctx, stages.of[stage]->shader));
    json_close(json, ']');
    inspect_write_uniforms(&frame->scratch, event->ctx, &stages);
    json_integer(json, "uniforms", json_table_add(&frame->uniforms, &frame->scratch));
    write_textures(frame, event->ctx, &stages);
}

/* What it writes */

static void attach(struct frame_record *frame, struct event *event, struct surface surface, int layers,
                   const char *name)
{
    for (int layer = 0; surface.image && layer < MIN(layers, MAX_LAYERS); layer++, surface.layer++) {
        int plate = plates_find(&frame->plates, &surface, name, false);
        bool is_new = plate >= 0 && event->attached_count < MAX_ATTACHED;
        for (unsigned i = 0; i < event->attached_count; i++)
            is_new &= event->attached[i] != plate;
        if (is_new)
            event->attached[event->attached_count++] = plate;
    }
}

static int count_layers(const struct render_target *target)
{
    return MAX(target->views ? (int)target->views : target->layers, 1);
}

static void attach_target(struct frame_record *frame, struct event *event)
{
    const struct render_target *target = &event->draw->state->target;
    struct fragment_trace *trace = event->draw->trace;
    const struct image *first = NULL;
    for (unsigned index = 0; index < SURFACE_COUNT; index++) {
        const struct surface *surface = render_target_surface(target, index);
        if (surface->image)
            attach(frame, event, *surface, count_layers(target), describe_image(event->ctx, surface->image).text);
        first = first ? first : surface->image;
    }
    trace->is_wanted = true;
    if (event->attached_count && frame->plates.all.items[event->attached[0]].surface.image == first)
        trace->map = plates_map(&frame->plates, event->attached[0]);
    trace->pixels = event->pixels;
    trace->pixel_count = inspector.history_count;
    for (unsigned i = 0; i < inspector.history_count; i++) {
        const struct history *history = &inspector.histories[i];
        event->pixels[i].x = history->x;
        event->pixels[i].y = first ? history_row(history, first) : target->height - 1 - history->y;
    }
}

static void attach_images(struct frame_record *frame, struct event *event)
{
    const struct shader_bindings *bindings = command_stages(event->command).of[STAGE_COMPUTE];
    for_each_bit (slot, bindings->shader->written_images) {
        const struct texture_view *view = &bindings->images[slot];
        if (!view->level_count)
            continue;
        struct surface surface = {view->levels[0], view->format, view->first_layer};
        struct phrase name = describe_object(describe_image_unit(event->ctx, STAGE_COMPUTE, (unsigned)slot).texture);
        attach(frame, event, surface, 1, name.text);
        if (!event->write.surface.image) {
            event->write.surface = surface;
            event->write_name = name;
        }
    }
}

static struct rect rect_of_spans(struct blit_span x, struct blit_span y)
{
    return (struct rect){MIN(x.from, x.to), MIN(y.from, y.to), (int)MIN(llabs((long long)x.to - x.from), INT32_MAX),
                         (int)MIN(llabs((long long)y.to - y.from), INT32_MAX)};
}

/* Uploads and copies count only if they write what has been drawn to. */
static void attach_written(struct frame_record *frame, struct event *event)
{
    const struct command *command = event->command;
    struct history_write *write = &event->write;
    bool is_scissored = event->ctx->scissor.enables & 1 && !strstr(describe_command(event->ctx, NULL), "Tex");
    const struct plate *known = NULL;
    int layers = 1;
    for (const struct use *use = command->uses; use < command->uses + command->use_count; use++)
        known = known || use->access != ACCESS_WRITE ? known : plates_target_of(&frame->plates, use->resource);
    if (command->kind == COMMAND_CLEAR) {
        const struct scene_clear *clear = command->arguments;
        *write =
            (struct history_write){clear->surface, NULL, clear->rect, is_scissored ? PLATES_WHOLE : clear->rect, NULL};
        layers = clear->layers;
    } else if (command->kind == COMMAND_BLIT) {
        const struct blit *blit = command->arguments;
        struct rect area = blit_area(blit), asked = is_scissored ? rect_of_spans(blit->target_x, blit->target_y) : area;
        *write = (struct history_write){blit->target, NULL, area, asked, blit};
    } else if (known) {
        write->surface = known->surface;
    } else {
        return;
    }
    event->write_name = known ? known->name : describe_image(event->ctx, write->surface.image);
    attach(frame, event, write->surface, layers, event->write_name.text);
}

static bool note_use(void *plates, struct use use)
{
    if (use.access == ACCESS_WRITE)
        plates_note_change(plates, use.resource, 0, INT32_MAX, PLATES_WHOLE);
    return true;
}

static void note_changes(struct plates *plates, const struct event *event)
{
    const struct command *command = event->command;
    const struct surface *written = &event->write.surface;
    if (event->draw) {
        const struct render_target *target = &event->draw->state->target;
        const struct fragment_trace *trace = event->draw->trace;
        bool changes =
            trace->counts[FATE_PASSED] || trace->counts[FATE_DISCARD] || event->draw->state->fragment.stencil_test;
        for (unsigned index = 0; changes && index < SURFACE_COUNT; index++) {
            const struct surface *surface = render_target_surface(target, index);
            const struct fragment_ops *ops = &event->draw->state->fragment;
            if (surface->image && (index < SURFACE_DEPTH ||
                                   (index == SURFACE_DEPTH ? ops->depth_test && ops->depth_write : ops->stencil_test)))
                plates_note_change(plates, &surface->image->resource, surface->layer, count_layers(target),
                                   fragment_trace_area(trace));
        }
        struct command_stages stages = command_stages(command);
        for_each_bit (stage, stages.mask) {
            uses_of_stage(stages.of[stage], note_use, plates);
            uses_of_handles(stages.of[stage], note_use, NULL, plates);
        }
    } else if (command->kind == COMMAND_CLEAR || command->kind == COMMAND_BLIT) {
        int layers = command->kind == COMMAND_CLEAR ? ((const struct scene_clear *)command->arguments)->layers : 1;
        plates_note_change(plates, &written->image->resource, written->layer, layers, event->write.written);
    } else {
        for (unsigned i = 0; i < command->use_count; i++)
            note_use(plates, command->uses[i]);
    }
}

/* Events */

static bool runs_shaders(const struct command *command)
{
    return command->kind == COMMAND_DRAW || command->kind == COMMAND_DISPATCH;
}

/* A pass is a run of events with one framebuffer and the same attachments, or a run of dispatches. */
static void place_in_pass(struct frame_record *frame, const struct event *event)
{
    const struct framebuffer *framebuffer = event->ctx->framebuffer.bound[FRAMEBUFFER_DRAW];
    bool computes = event->command->kind == COMMAND_DISPATCH;
    uint64_t key = computes ? 1 : (uintptr_t)framebuffer;
    for (const struct attachment *at = framebuffer->attachments;
         !computes && at < framebuffer->attachments + SLOT_COUNT; at++)
        key = key * 31 + (uintptr_t)attachment_level(at) + (uint64_t)at->layer;
    if (frame->pass_count && key == frame->pass_key)
        return;
    for (uint32_t plate = 0; plate < frame->plates.all.count; plate++) {
        if (frame->plates.all.items[plate].waited && !frame->plates.all.items[plate].is_thumbnail)
            plates_show(&frame->plates, (int)plate, frame->event_count, URGENCY_HIGH);
    }
    frame->pass_key = key;
    frame->pass_count++;
    json_open(&frame->passes, NULL, '{');
    json_string(&frame->passes, "target", computes ? "compute" : describe_object(framebuffer).text);
    json_close(&frame->passes, '}');
}

static const char *kind_name(enum command_kind kind)
{
    switch (kind) {
    case COMMAND_DRAW: return "draw";
    case COMMAND_DISPATCH: return "dispatch";
    case COMMAND_CLEAR: return "clear";
    case COMMAND_BLIT: return "blit";
    default: return "copy";
    }
}

static void begin_listing(struct frame_record *frame, const struct event *event)
{
    struct text *json = &frame->events;
    place_in_pass(frame, event);
    json_open(json, NULL, '{');
    json_string(json, "kind", kind_name(event->command->kind));
    json_string(json, "command", describe_command(event->ctx, event->command));
    if (runs_shaders(event->command))
        json_integer(json, "number", (int64_t)observers_moment().draw);
    json_integer(json, "pass", frame->pass_count - 1);
    json_open(json, "groups", '[');
    array_for_each (group, &event->ctx->debug->groups)
        json_bytes(json, NULL, group->message.text, (size_t)MIN(group->message.length, MAX_LABEL_LENGTH));
    json_close(json, ']');
    write_inputs(frame, event);
}

static void write_trace(struct text *json, const struct fragment_trace *trace)
{
    struct rect area = fragment_trace_area(trace);
    json_rect(json, "area", area.x, area.y, area.width, area.height);
    json_open(json, "fragments", '{');
    for (unsigned fate = 0; fate < FATE_COUNT; fate++) {
        if (trace->counts[fate] || fate == FATE_PASSED)
            json_integer(json, inspect_fate_name(fate), (int64_t)trace->counts[fate]);
    }
    json_close(json, '}');
    if (trace->nans)
        json_integer(json, "nans", (int64_t)trace->nans);
}

static void end_listing(struct frame_record *frame, const struct event *event, int64_t time, int64_t compile_time)
{
    struct text *json = &frame->events;
    json_integer(json, "nanoseconds", MAX(time - compile_time, 0));
    if (compile_time)
        json_integer(json, "compile_nanoseconds", compile_time);
    if (event->draw)
        write_trace(json, event->draw->trace);
    if (event->message_count)
        json_array(json, "messages", &event->messages);
    json_open(json, "attachments", '[');
    for (unsigned i = 0; i < event->attached_count; i++) {
        json_integer(json, NULL, event->attached[i]);
        if (!plates_show(&frame->plates, event->attached[i], frame->event_count + 1, URGENCY_LOW))
            json_integer(&frame->scratch, NULL, event->attached[i]);
    }
    json_close(json, ']');
    if (frame->scratch.length)
        json_array(json, "not_pictured", &frame->scratch);
    text_truncate(&frame->scratch, 0);
    json_close(json, '}');
}

static struct phrase describe_event(const struct event *event)
{
    const struct context *ctx = event->ctx;
    struct phrase groups = describe_groups(ctx), title = describe("%s", describe_command(ctx, event->command));
    if (runs_shaders(event->command))
        title = describe("%s %" PRIu64 ", %s with %s", kind_name(event->command->kind), observers_moment().draw,
                         title.text, describe_program(ctx, event->draw ? STAGE_FRAGMENT : STAGE_COMPUTE).text);
    if (event->draw)
        title = describe("%s, to %s", title.text, describe_object(ctx->framebuffer.bound[FRAMEBUFFER_DRAW]).text);
    return *groups.text ? describe("%s, in %s", title.text, groups.text) : title;
}

static void add_to_histories(const struct frame_record *frame, struct event *event)
{
    struct phrase title = inspector.history_count ? describe_event(event) : (struct phrase){""};
    struct history_event step = {event->ctx, frame->event_count, title.text};
    for (unsigned i = 0; i < inspector.history_count; i++) {
        if (event->draw)
            history_add_fragments(&inspector.histories[i], step, event->draw->state, &event->pixels[i]);
        else if (event->write.surface.image)
            history_add_write(&inspector.histories[i], step, &event->write);
        array_free(&event->pixels[i].samples);
    }
}

/* The observer */

static bool wants(void *ctx, const struct command *command)
{
    bool is_selection = command->kind == COMMAND_DRAW && !((const struct draw_command *)command->arguments)->trace;
    return ctx && !holds_lock && !is_selection && (makes_page() || inspector.history_count) &&
           is_listed_frame(observers_frame());
}

static void before(void *ctx, const struct command *command)
{
    struct frame_record *frame = &inspector.frame;
    struct event *event = &inspector.event;
    renderer_finish(((struct context *)ctx)->renderer);
    pthread_mutex_lock(&inspector.mutex);
    holds_lock = true;
    float_state host = float_state_enter();
    *event = (struct event){.ctx = ctx, .command = command, .failures = memory_failure_count()};
    event->draw = command->kind == COMMAND_DRAW ? command->arguments : NULL;
    frame->plates.encode_png = makes_page() ? inspector.request.encode_png : NULL;
    (event->draw ? attach_target : command->kind == COMMAND_DISPATCH ? attach_images : attach_written)(frame, event);
    event->write.name = event->write_name.text;
    event->is_listed = runs_shaders(command) || event->write.surface.image;
    for (unsigned i = 0; i < event->attached_count; i++)
        renderer_sync(NULL, &frame->plates.all.items[event->attached[i]].surface.image->resource, ACCESS_READ);
    for (unsigned i = 0; event->write.surface.image && i < inspector.history_count; i++)
        history_before_write(&inspector.histories[i], &event->write);
    if (event->is_listed && makes_page() && frame->event_count < MAX_EVENTS)
        begin_listing(frame, event);
    float_state_leave(host);
    event->compile_time = routine_compile_time();
    event->start = clock_now();
}

static void after(UNUSED void *ctx, UNUSED const struct command *command)
{
    struct frame_record *frame = &inspector.frame;
    struct event *event = &inspector.event;
    int64_t time = clock_now() - event->start;
    float_state host = float_state_enter();
    note_changes(&frame->plates, event);
    if (event->is_listed) {
        add_to_histories(frame, event);
        if (makes_page() && frame->event_count < MAX_EVENTS)
            end_listing(frame, event, time, (int64_t)(routine_compile_time() - event->compile_time));
        frame->event_count++;
    }
    text_free(&event->messages);
    frame->starved |= memory_failure_count() != event->failures;
    float_state_leave(host);
    holds_lock = false;
    pthread_mutex_unlock(&inspector.mutex);
}

static void hear(const char *text, bool is_fault)
{
    struct event *event = &inspector.event;
    if (!holds_lock || event->message_count++ >= MAX_MESSAGES)
        return;
    json_open(&event->messages, NULL, '{');
    json_string(&event->messages, is_fault ? "report" : "printed", text);
    json_close(&event->messages, '}');
}

void inspect_start(const struct inspect_request *request)
{
    static const struct observer observer = {BIT(COMMAND_DRAW) | BIT(COMMAND_DISPATCH) | BIT(COMMAND_CLEAR) |
                                                 BIT(COMMAND_BLIT) | BIT(COMMAND_COPY) | BIT(COMMAND_MIPMAP) |
                                                 BIT(COMMAND_UPLOAD),
                                             wants, before, after};
    inspector.request = *request;
    char *rest = (char *)request->pixels;
    for (; rest && *rest && inspector.history_count < MAX_WATCHED_PIXELS; inspector.history_count++) {
        struct history *history = &inspector.histories[inspector.history_count];
        history->x = (int)(strtoul(rest, &rest, 10) & INT32_MAX);
        history->y = (int)(strtoul(rest + (*rest == ','), &rest, 10) & INT32_MAX);
    }
    check_listener = hear;
    observer_add(OBSERVER_INSPECTOR, &observer);
}

/* Frames */

static void write_frame(struct frame_record *frame, uint64_t number, const struct delivery *shown, struct text *json)
{
    struct plates *plates = &frame->plates;
    plates->encode_png = inspector.request.encode_png;
    int picture = plates_find(plates, &shown->surface, "the frame", false);
    plates_show(plates, picture, frame->event_count, URGENCY_SHOWN);
    for (uint32_t plate = 0; plate < plates->all.count; plate++) {
        bool is_its_map = picture >= 0 && plates->all.items[picture].map == (int)plate;
        renderer_sync(NULL, &plates->all.items[plate].surface.image->resource, ACCESS_READ);
        if (!plates->all.items[plate].is_thumbnail)
            plates_show(plates, (int)plate, frame->event_count, is_its_map ? URGENCY_SHOWN : URGENCY_HIGH);
    }
    json_integer(json, "frame", (int64_t)number);
    json_string(json, "process", program_invocation_short_name);
    json_integer(json, "picture", picture);
    json_integer(json, "omitted_events", frame->event_count - MIN(frame->event_count, MAX_EVENTS));
    json_array(json, "passes", &frame->passes);
    json_array(json, "events", &frame->events);
    json_array(json, "states", &frame->states.items);
    json_array(json, "uniforms", &frame->uniforms.items);
    json_array(json, "shaders", &frame->shaders.items);
    json_array(json, "textures", &frame->textures.items);
    plates_write(plates, json);
}

static void free_frame(struct frame_record *frame)
{
    plates_free(&frame->plates);
    text_free(&frame->events);
    text_free(&frame->passes);
    text_free(&frame->scratch);
    json_table_free(&frame->states);
    json_table_free(&frame->uniforms);
    json_table_free(&frame->shaders);
    json_table_free(&frame->textures);
    hash_map_free(&frame->shader_places);
    array_for_each (resource, &frame->held)
        resource_release(*resource);
    array_free(&frame->held);
    *frame = (struct frame_record){0};
}

static void tell_frame(struct frame_record *frame, uint64_t number, const struct delivery *shown)
{
    unsigned failures = memory_failure_count();
    struct text json = {0};
    json_open(&json, NULL, '{');
    if (makes_page())
        write_frame(frame, number, shown, &json);
    json_open(&json, "histories", '[');
    for (unsigned i = 0; i < inspector.history_count; i++)
        history_finish(&inspector.histories[i], number, shown, &json);
    json_close(&json, ']');
    json_close(&json, '}');
    if (frame->starved || memory_failure_count() != failures)
        log_line("cannot inspect all of frame %" PRIu64 ": there is not enough memory", number);
    else if (makes_page())
        inspector.request.save(number, &json);
    if (inspector.request.save && inspector.frames_saved++ == MAX_FRAMES)
        log_line("the page has only the first %d frames; --frames chooses others", MAX_FRAMES);
    text_free(&json);
}

/* Another thread's command may have begun in this frame and been noted for the next, which is then dropped here. */
void inspect_end_frame(uint64_t number, const struct delivery *shown)
{
    if (holds_lock || (!inspector.request.save && !inspector.history_count))
        return;
    pthread_mutex_lock(&inspector.mutex);
    float_state host = float_state_enter();
    if (is_listed_frame(number))
        tell_frame(&inspector.frame, number, shown);
    for (unsigned i = 0; i < inspector.history_count; i++)
        history_clear(&inspector.histories[i]);
    free_frame(&inspector.frame);
    float_state_leave(host);
    pthread_mutex_unlock(&inspector.mutex);
}
