#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "api/checks/checks.h"
#include "api/context/strict.h"
#include "render/observer.h"
#include "state/debug.h"
#include "state/session.h"
#include "util/log.h"
#include "util/options/options.h"

void (*_Atomic check_listener)(const char *text, bool is_fault);

void checks_start(void)
{
    unsigned debug = options_get()->debug;
    if (debug & DEBUG_STRICT)
        strict_start();
    if (debug & DEBUG_BARRIERS) {
        barriers_start();
        races_start();
    }
    if (debug & DEBUG_NANS)
        nans_start();
    if (debug & DEBUG_PERF)
        routine_names_start();
}

struct checks *checks_of(struct context *ctx)
{
    if (!ctx->session->checks)
        ctx->session->checks = memory_alloc(sizeof(struct checks));
    return ctx->session->checks;
}

void checks_free(struct context *ctx)
{
    struct checks *checks = ctx->session->checks;
    for (unsigned i = 0; checks && i < checks->write_count; i++)
        resource_release(checks->writes[i].resource);
    memory_free(checks);
    ctx->session->checks = NULL;
}

bool check_is_open(struct context *ctx, enum report_kind kind)
{
    const struct checks *checks = ctx->session->checks;
    return !(options_get()->ignored_reports & BIT(kind)) && (!checks || checks->reports[kind].count < MAX_REPORTS);
}

/* A report is made each time if it is of a shader's source, or if there is no memory to remember it. */
static bool is_new(struct context *ctx, enum report_kind kind, const char *gist)
{
    struct checks *checks = kind == REPORT_SHADER_SOURCE ? NULL : checks_of(ctx);
    if (!checks)
        return true;
    uint64_t hash = hash_bytes(gist, strlen(gist));
    for (unsigned i = 0; i < checks->reports[kind].count; i++) {
        if (checks->reports[kind].gists[i] == hash)
            return false;
    }
    checks->reports[kind].gists[checks->reports[kind].count++] = hash;
    return true;
}

static struct phrase describe_place(const struct context *ctx, const struct command *command)
{
    struct phrase groups = describe_groups(ctx);
    struct moment now = observers_moment();
    if (!command || (command->kind != COMMAND_DRAW && command->kind != COMMAND_DISPATCH))
        return describe("frame %" PRIu64 "%s%.200s", observers_frame(), *groups.text ? ", in " : "", groups.text);
    return describe("%s %" PRIu64 " of frame %" PRIu64 "%s%.200s", command->kind == COMMAND_DRAW ? "draw" : "dispatch",
                    now.draw, now.frame, *groups.text ? ", in " : "", groups.text);
}

void check_report(struct context *ctx, struct report report)
{
    static const char names[][REPORT_NAME_SIZE] = {REPORT_LIST(REPORT_NAME)};
    if (!check_is_open(ctx, report.kind) || !is_new(ctx, report.kind, report.gist))
        return;
    char text[1400];
    snprintf(text, sizeof(text), "%s: %s%s%s (%s)%s [%s]", describe_command(ctx, report.command), report.gist,
             report.detail ? "; " : "", report.detail ? report.detail : "", describe_place(ctx, report.command).text,
             check_is_open(ctx, report.kind) ? "" : "; no more of this kind will be reported", names[report.kind]);
    options_note_error();
    log_line("not portable in %s", text);
    if (check_listener)
        check_listener(text, true);
    uint32_t command = ctx->command;
    debug_send(ctx->debug,
               &(struct debug_message){GL_DEBUG_SOURCE_API, GL_DEBUG_TYPE_UNDEFINED_BEHAVIOR, GL_DEBUG_SEVERITY_MEDIUM,
                                       1 + report.kind, (GLsizei)strlen(text), text});
    ctx->command = command;
}
