/* Compiles one shader object, and reports what is wrong with it. */
#include "glsl/parse/parser.h"
#include "util/float_state.h"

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
    const size_t longest_log = 64 << 10;
    if (c->log->length > longest_log)
        return;
    va_list arguments;
    va_start(arguments, format);
    report(c, "warning", format, arguments);
    va_end(arguments);
}

void glsl_enter(struct compiler *c)
{
    if (++c->nesting > GLSL_MAX_NESTING)
        glsl_error(c, "nested more than %u levels deep", GLSL_MAX_NESTING);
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

static bool compile(struct compiler *c, const struct glsl_source *sources, unsigned source_count)
{
    switch (setjmp(c->failure)) {
    case FAILURE_MEMORY: text_printf(c->log, "0:0(0): error: out of memory\n"); return false;
    case FAILURE_REPORTED: return false;
    default: break;
    }
    glsl_open_input(c, sources, source_count);
    glsl_parse_translation_unit(c);
    c->unit->version = c->language.version;
    c->unit->es = c->language.es;
    return true;
}

struct glsl_unit *glsl_compile(enum stage stage, const struct glsl_source *sources, unsigned source_count,
                               const struct glsl_options *options, struct text *log)
{
    struct glsl_unit *unit = memory_alloc(sizeof(*unit));
    if (!unit) {
        text_printf(log, "0:0(0): error: out of memory\n");
        return NULL;
    }
    unit->stage = stage;
    memset(unit->layout, -1, sizeof(unit->layout));
    memset(unit->xfb_strides, -1, sizeof(unit->xfb_strides));

    struct compiler c = {.options = options, .stage = stage, .unit = unit, .arena = &unit->arena, .log = log};
    c.scratch.on_failure = unit->arena.on_failure = &c.failure;
    float_state saved = float_state_enter();
    bool compiled = compile(&c, sources, source_count);
    float_state_leave(saved);

    unit->arena.on_failure = NULL;
    if (c.folder)
        ir_abandon(c.folder);
    arena_free(&c.scratch);
    if (compiled)
        return unit;
    glsl_unit_free(unit);
    return NULL;
}

void glsl_unit_free(struct glsl_unit *unit)
{
    if (unit)
        arena_free(&unit->arena);
    memory_free(unit);
}
