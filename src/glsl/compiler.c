/* Compiles one shader object, and reports what is wrong with it. */
#include "glsl/parse/parser.h"
#include "util/deep_stack.h"
#include "util/float_state.h"
#include "util/options/options.h"

#define LONGEST_LOG (64 << 10) /* warnings stop here */

static void report(struct compiler *c, const char *severity, const char *format, va_list arguments)
{
    text_printf(c->log, "%u:%u(%u): %s: ", c->location.string, c->location.line, c->location.column, severity);
    text_vprintf(c->log, format, arguments);
    text_append(c->log, "\n", 1);
}

void glsl_error(struct compiler *c, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(c, "error", format, arguments);
    va_end(arguments);
    longjmp(c->failure, FAILURE_REPORTED);
}

void glsl_warning(struct compiler *c, const char *format, ...)
{
    if (c->log->length > LONGEST_LOG)
        return;
    va_list arguments;
    va_start(arguments, format);
    report(c, "warning", format, arguments);
    va_end(arguments);
}

void glsl_tolerate(struct compiler *c, const char *format, ...)
{
    if (!(options_get()->debug & DEBUG_STRICT) || c->log->length > LONGEST_LOG)
        return;
    va_list arguments;
    va_start(arguments, format);
    report(c, LOG_NOT_PORTABLE, format, arguments);
    va_end(arguments);
}

void glsl_check_nesting(struct compiler *c, unsigned nesting)
{
    if (nesting > GLSL_MAX_NESTING && !c->unit->is_deep)
        longjmp(c->failure, FAILURE_TOO_DEEP);
    if (nesting > GLSL_MAX_DEEP_NESTING)
        glsl_error(c, "nested more than %u levels deep", GLSL_MAX_DEEP_NESTING);
}

void glsl_enter(struct compiler *c)
{
    glsl_check_nesting(c, ++c->nesting);
}

void glsl_check_memory(struct compiler *c)
{
    if (c->arena->used + c->scratch.used > GLSL_MAX_MEMORY)
        glsl_error(c, "the shader needs more than %zu MB to compile", GLSL_MAX_MEMORY >> 20);
}

void glsl_count_candidate(struct compiler *c)
{
    if (++c->candidates > GLSL_MAX_CANDIDATES)
        glsl_error(c, "finding the shader's fields and overloads takes more than %u tries", GLSL_MAX_CANDIDATES);
}

const char *glsl_stage_name(enum stage stage)
{
    static const char names[STAGE_COUNT][24] = {
        "vertex", "tessellation control", "tessellation evaluation", "geometry", "fragment", "compute"};
    return names[stage];
}

/* One try at a shader. */
struct attempt {
    enum stage stage;
    const struct glsl_source *sources;
    unsigned source_count;
    const struct glsl_options *options;
    struct text *log;
    bool is_deep, was_too_deep;
    struct glsl_unit *unit; /* NULL if it failed */
};

static bool compile(struct compiler *c, struct attempt *attempt)
{
    switch (setjmp(c->failure)) {
    case FAILURE_MEMORY: text_printf(c->log, "0:0(0): error: out of memory\n"); return false;
    case FAILURE_REPORTED: return false;
    case FAILURE_TOO_DEEP: attempt->was_too_deep = true; return false;
    default: break;
    }
    glsl_open_input(c, attempt->sources, attempt->source_count);
    glsl_parse_translation_unit(c);
    c->unit->version = c->language.version;
    c->unit->es = c->language.es;
    return true;
}

static void make_attempt(void *data)
{
    struct attempt *attempt = data;
    struct glsl_unit *unit = memory_alloc(sizeof(*unit));
    if (!unit) {
        text_printf(attempt->log, "0:0(0): error: out of memory\n");
        return;
    }
    unit->stage = attempt->stage;
    unit->is_deep = attempt->is_deep;
    memset(unit->layout, -1, sizeof(unit->layout));
    memset(unit->xfb_strides, -1, sizeof(unit->xfb_strides));

    struct compiler c = {
        .options = attempt->options, .stage = unit->stage, .unit = unit, .arena = &unit->arena, .log = attempt->log};
    c.scratch.on_failure = unit->arena.on_failure = &c.failure;
    float_state saved = float_state_enter();
    bool compiled = compile(&c, attempt);
    float_state_leave(saved);

    unit->arena.on_failure = NULL;
    if (c.folder)
        ir_abandon(c.folder);
    arena_free(&c.scratch);
    if (compiled)
        attempt->unit = unit;
    else
        glsl_unit_free(unit);
}

bool glsl_run_deep(void (*task)(void *data), void *data, struct text *log)
{
    if (deep_stack_run(GLSL_DEEP_STACK_SIZE, task, data))
        return true;
    text_printf(log, "error: a shader that is nested more than %u levels deep needs a thread, and none can be made\n",
                GLSL_MAX_NESTING);
    return false;
}

struct glsl_unit *glsl_compile(enum stage stage, const struct glsl_source *sources, unsigned source_count,
                               const struct glsl_options *options, struct text *log)
{
    struct attempt attempt = {
        .stage = stage, .sources = sources, .source_count = source_count, .options = options, .log = log};
    size_t log_length = log->length;
    make_attempt(&attempt);
    if (attempt.was_too_deep) {
        text_truncate(log, log_length);
        attempt.is_deep = true;
        glsl_run_deep(make_attempt, &attempt, log);
    }
    return attempt.unit;
}

void glsl_unit_free(struct glsl_unit *unit)
{
    if (unit)
        arena_free(&unit->arena);
    memory_free(unit);
}
