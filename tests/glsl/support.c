#include "glsl/support.h"

#include <string.h>

static bool has_extension(UNUSED void *data, const char *name)
{
    return strcmp(name, "GL_ARB_shader_clock") != 0;
}

static const char *find_include(UNUSED void *data, const char *path, size_t *length)
{
    static const char *const strings[][2] = {
        {"/library/all.h", "#include \"../library/./seven.h\"\n"},
        {"/library/seven.h", "#define SEVEN 7"},
        {"/itself.h", "#include \"itself.h\"\n"},
    };
    for (unsigned i = 0; i < ARRAY_LENGTH(strings); i++) {
        *length = strlen(strings[i][1]);
        if (!strcmp(strings[i][0], path))
            return strings[i][1];
    }
    return NULL;
}

const struct glsl_options test_options = {
    .compatibility = true,
    .max_version = 460,
    .max_es_version = 320,
    .has_extension = has_extension,
    .find_include = find_include,
    .include_paths = (const char *const[]){"/library"},
    .include_path_count = 1,
};

struct build build_stage(enum stage stage, const char *first, const char *second)
{
    struct build build = {0};
    unsigned count = second ? 2 : 1;
    for (unsigned i = 0; i < count; i++) {
        const char *text = i ? second : first;
        build.units[i] = glsl_compile(stage, &(struct glsl_source){text, strlen(text)}, 1, &test_options, &build.log);
        if (!build.units[i])
            return build;
    }
    build.stage = glsl_link_stage(&build.arena, build.units, count, &build.log);
    return build;
}

void build_free(struct build *build)
{
    arena_free(&build->arena);
    glsl_unit_free(build->units[0]);
    glsl_unit_free(build->units[1]);
    text_free(&build->log);
}

const struct interface_variable *build_variable(const struct build *build, const char *name)
{
    if (!build->stage)
        fail_msg("%s", text_string(&build->log));
    for (unsigned i = 0; i < build->stage->variable_count; i++) {
        const struct interface_variable *variable = build->stage->variables[i];
        if (variable->name && !strcmp(variable->name, name))
            return variable;
    }
    return NULL;
}

void expect_sources(enum stage stage, const struct glsl_source *sources, unsigned count, const char *message)
{
    struct text log = {0};
    struct glsl_unit *unit = glsl_compile(stage, sources, count, &test_options, &log);
    if (message ? unit || !strstr(text_string(&log), message) : !unit)
        fail_msg("%.200s\nexpected: %s\nlog: %s", sources[0].text, message ? message : "success", text_string(&log));
    glsl_unit_free(unit);
    text_free(&log);
}

void expect_compile(enum stage stage, const char *source, const char *message)
{
    expect_sources(stage, &(struct glsl_source){source, strlen(source)}, 1, message);
}

uint32_t constant_word(const char *prelude, const char *type, const char *expression)
{
    struct text source = {0};
    text_printf(&source, "#version 460\n%s\nuniform %s x = %s;\nvoid main() {}", prelude, type, expression);
    struct build build = build_stage(STAGE_VERTEX, source.data, NULL);
    uint32_t word = *build_variable(&build, "x")->initializer;
    build_free(&build);
    text_free(&source);
    return word;
}
