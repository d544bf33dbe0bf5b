/* The observers that look at what shaders did: NaNs, races and printed lines. And the one that names their routines. */
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "api/api.h"
#include "api/checks/checks.h"
#include "fragops/trace.h"
#include "render/observer.h"
#include "shader/diagnostics.h"
#include "state/shader/program_object.h"
#include "util/log.h"

#define RUNS_SHADERS (BIT(COMMAND_DRAW) | BIT(COMMAND_DISPATCH))

/* NaNs */

static bool may_report_nans(void *ctx, const struct command *command)
{
    return ((const struct draw_command *)command->arguments)->trace && check_is_open(ctx, REPORT_NAN);
}

static void ask_for_trace(UNUSED void *ctx, const struct command *command)
{
    ((const struct draw_command *)command->arguments)->trace->is_wanted = true;
}

static void report_nans(void *ctx, const struct command *command)
{
    const struct draw_command *draw = command->arguments;
    uint64_t count = draw->trace->nans;
    if (!count)
        return;
    struct nan_place place = fragment_trace_first_nan(draw->trace);
    const struct image *image = render_target_surface(&draw->state->target, place.surface)->image;
    struct phrase gist =
        describe("%s writes a NaN to %s", describe_program(ctx, STAGE_FRAGMENT).text, describe_image(ctx, image).text);
    struct phrase detail = describe("%" PRIu64 " in all, as at pixel %d,%d from the top left", count, place.x,
                                    image->height - 1 - place.y);
    check_report(ctx, (struct report){REPORT_NAN, command, gist.text, detail.text});
}

void nans_start(void)
{
    static const struct observer observer = {BIT(COMMAND_DRAW), may_report_nans, ask_for_trace, report_nans};
    observer_add(OBSERVER_NANS, &observer);
}

/* Races */

static bool has_shared_memory(UNUSED void *ctx, const struct command *command)
{
    return shader_watches_races(command->shader);
}

static void report_race(void *ctx, const struct command *command)
{
    static const char verbs[][8] = {"reads", "writes", "updates", "updates"};
    struct race race;
    if (!shader_take_race(command->shader, &race))
        return;
    struct phrase first =
        race.invocations[0] == RACE_SEVERAL ? describe("another") : describe("invocation %u", race.invocations[0]);
    struct phrase gist = describe("%s has a race in shared memory", describe_program(ctx, STAGE_COMPUTE).text);
    struct phrase detail =
        describe("invocation %u %s the word at byte %u, which %s %s, with no barrier() between them",
                 race.invocations[1], verbs[race.accesses[1]], race.offset, first.text, verbs[race.accesses[0]]);
    check_report(ctx, (struct report){REPORT_SHARED_MEMORY, command, gist.text, detail.text});
}

void races_start(void)
{
    static const struct observer observer = {BIT(COMMAND_DISPATCH), has_shared_memory, NULL, report_race};
    observer_add(OBSERVER_RACES, &observer);
}

/* Printing */

static bool prints(UNUSED void *ctx, const struct command *command)
{
    struct command_stages stages = command_stages(command);
    for_each_bit (stage, stages.mask) {
        if (stages.of[stage]->shader->diagnostics->print_count)
            return true;
    }
    return false;
}

struct printer {
    struct context *ctx;
    struct phrase program;
};

static void print_line(void *data, const char *invocation, const char *text)
{
    const struct printer *printer = data;
    char line[1400];
    snprintf(line, sizeof(line), "%s, %s: %s", printer->program.text, invocation, text);
    log_line("%s", line);
    if (check_listener)
        check_listener(line, false);
    api_message(printer->ctx, GL_DEBUG_SOURCE_APPLICATION, GL_DEBUG_TYPE_OTHER, GL_DEBUG_SEVERITY_NOTIFICATION, "%s",
                line);
}

static void print_lines(void *ctx, const struct command *command)
{
    struct command_stages stages = command_stages(command);
    for_each_bit (stage, stages.mask) {
        const struct shader *shader = stages.of[stage]->shader;
        if (!shader->diagnostics->print_count)
            continue;
        struct printer printer = {ctx, describe_program(ctx, stage)};
        if (!shader_take_prints(shader, print_line, &printer))
            log_line("%s: cannot show all that its %s shader printed; the limit is %d lines a draw",
                     printer.program.text, stage_name(stage), PRINT_MAX_LINES);
    }
}

void prints_note_program(const struct program_object *program)
{
    static const struct observer observer = {RUNS_SHADERS, prints, NULL, print_lines};
    const struct executable *executable = program_object_linked(program);
    for_each_bit (stage, executable ? executable->stage_mask : 0) {
        if (executable->stages[stage].shader->diagnostics->print_count)
            observer_add(OBSERVER_PRINTS, &observer);
    }
}

/* Names. A shader takes its program's label as that is at its first use. */

static void name_shaders(void *ctx, const struct command *command)
{
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    struct command_stages stages = command_stages(command);
    pthread_mutex_lock(&mutex);
    for_each_bit (stage, stages.mask) {
        struct shader_diagnostics *diagnostics = stages.of[stage]->shader->diagnostics;
        if (!*diagnostics->name)
            snprintf(diagnostics->name, sizeof(diagnostics->name), "%.*s", (int)sizeof(diagnostics->name) - 1,
                     describe_program(ctx, stage).text);
    }
    pthread_mutex_unlock(&mutex);
}

void routine_names_start(void)
{
    static const struct observer observer = {RUNS_SHADERS, NULL, name_shaders, NULL};
    observer_add(OBSERVER_NAMES, &observer);
}
