/* Runs a script of GL calls in a new context. A line is a command and its arguments, each a number or an enum's name.
 * Three kinds of line are not GL commands:
 *
 *     context API SAMPLES    as the first line, chooses from enum gl_test_api
 *     program NUMBER         builds and uses one of those in call_programs.c
 *     switch                 changes to a second context, which shares objects with the first, or back */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/calls.h"
#include "fuzz/fuzz.h"

#define MAX_LINE 1024

static int compare_name(const void *name, const void *row)
{
    return strcmp(name, *(const char *const *)row);
}

static double parse_value(const char *word)
{
    const struct named_enum *named = word ? bsearch(word, enums, enum_count, sizeof(*enums), compare_name) : NULL;
    return named ? named->value : word ? strtod(word, NULL) : 0;
}

/* Splits the line in place. The words that it lacks are NULL. */
static const struct command *parse_line(const uint8_t *bytes, size_t size, char line[MAX_LINE], char **words)
{
    size = size < MAX_LINE ? size : MAX_LINE - 1;
    ((char *)memcpy(line, bytes, size))[size] = 0;
    const char *name = strtok(line, " \n");
    for (unsigned i = 0; i < MAX_PARAMETERS; i++)
        words[i] = i == 0 || words[i - 1] ? strtok(NULL, " \n") : NULL;
    return name ? bsearch(name, commands, command_count, sizeof(*commands), compare_name) : NULL;
}

static uint64_t parse_number(const char *word)
{
    return word ? strtoull(word, NULL, 10) : 0;
}

/* A list that calls itself twice would run for 2 to the power of the nesting limit, so a script may record one call. */
static bool may_run(const struct command *command, unsigned *recorded_calls)
{
    GLint open_list = 1;
    if (!strstr(command->name, "CallList"))
        return true;
    glGetIntegerv(GL_LIST_INDEX, &open_list);
    return !open_list || (!strcmp(command->name, "glCallList") && ++*recorded_calls == 1);
}

static bool run_command(struct script *script, const struct command *command, char **words)
{
    double values[MAX_PARAMETERS];
    struct argument arguments[MAX_PARAMETERS];
    for (unsigned i = 0; i < command->parameter_count; i++)
        values[i] = parse_value(words[i]);
    if (!may_run(command, &script->recorded_calls) || !script_make_arguments(script, command, values, arguments))
        return false;
    void *result = command->call(eglGetProcAddress(command->name), arguments);
    if (result && !strcmp(command->name, "glFenceSync")) {
        script->syncs[script->sync_count++ % OBJECT_COUNT] = result;
    } else if (result && command->parameter_count == 4) { /* a mapped range, whose length is the third argument */
        ((volatile char *)result)[0] = 1;
        ((volatile char *)result)[arguments[2].integer - 1] = 1;
    }
    return true;
}

/* Names 1 to OBJECT_COUNT of each kind that the API has. All the buffers but the last have storage. */
static void make_objects(enum gl_test_api api)
{
    typedef void (*maker)(GLsizei, GLuint *);
    static const maker desktop[] = {glCreateBuffers,
                                    glGenTextures,
                                    glCreateFramebuffers,
                                    glCreateSamplers,
                                    glCreateRenderbuffers,
                                    glCreateVertexArrays,
                                    glGenProgramPipelines,
                                    glGenQueries,
                                    glCreateTransformFeedbacks,
                                    NULL};
    static const maker es2[] = {
        glGenBuffers,      glGenTextures,         glGenFramebuffers, glGenSamplers,           glGenRenderbuffers,
        glGenVertexArrays, glGenProgramPipelines, glGenQueries,      glGenTransformFeedbacks, NULL};
    static const maker es1[] = {glGenBuffers, glGenTextures, NULL};
    GLuint names[OBJECT_COUNT];
    for (const maker *make = api == GL_TEST_ES1 ? es1 : api == GL_TEST_ES2 ? es2 : desktop; *make; make++)
        (*make)(OBJECT_COUNT, names);
    for (GLuint buffer = 1; buffer < OBJECT_COUNT; buffer++) {
        glBindBuffer(GL_ARRAY_BUFFER, buffer);
        glBufferData(GL_ARRAY_BUFFER, 1024, script_floats(buffer), GL_DYNAMIC_DRAW);
    }
    glBindBuffer(GL_ARRAY_BUFFER, 0);
}

static struct gl_fixture make_context(enum gl_test_api api, int samples, EGLContext share)
{
    return gl_fixture_create((struct gl_fixture_options){api, .width = 24, .height = 24, samples, .share = share});
}

static void switch_context(struct script *script)
{
    script->current ^= 1;
    if (script->fixtures[1].context)
        gl_fixture_make_current(&script->fixtures[script->current]);
    else
        script->fixtures[1] = make_context(script->api, 0, script->fixtures[0].context);
}

static bool run_line(struct script *script, const uint8_t *bytes, size_t size)
{
    char line[MAX_LINE], *words[MAX_PARAMETERS];
    const struct command *command = parse_line(bytes, size, line, words);
    if (!script->fixtures[0].context) {
        bool chosen = !strcmp(line, "context");
        script->api = chosen ? parse_number(words[0]) % 4 : GL_TEST_COMPATIBILITY;
        script->fixtures[0] = make_context(script->api, chosen ? (int)(parse_number(words[1]) % 9) : 0, NULL);
        make_objects(script->api);
        if (chosen)
            return true;
    }
    if (command)
        return run_command(script, command, words);
    if (!strcmp(line, "program"))
        return script_use_program(script->api, parse_number(words[0]));
    if (strcmp(line, "switch") != 0)
        return false;
    switch_context(script);
    return true;
}

static bool run(const uint8_t *bytes, size_t size)
{
    struct script script = {0};
    bool understood = true;
    for (size_t start = 0, end = 0; start < size; start = ++end) {
        while (end < size && bytes[end] != '\n')
            end++;
        understood &= run_line(&script, bytes + start, end - start);
    }
    understood &= glGetError() == GL_NO_ERROR;
    glFinish();
    for (unsigned i = 0; i < 2 && script.fixtures[i].context; i++)
        gl_fixture_destroy(&script.fixtures[i]);
    return understood;
}

static const char *random_word(struct fuzz_input *input, const struct parameter *parameter)
{
    static const char *const small[] = {"0", "0", "1", "1", "2", "3", "4", "8"};
    static const char *const odd[] = {"-1",  "5",   "7",    "16",    "17",    "31",         "32",          "40",
                                      "255", "0.5", "1020", "16384", "65536", "2147483647", "-2147483648", "2147483640",
                                      "-9",  "nan", "1e30", "-1e30", "1e-40", "1073741824", "4294967296",  "inf"};
    if (parameter->member_count && fuzz_random(input, 8))
        return enums[group_members[parameter->first_member + fuzz_random(input, parameter->member_count)]].name;
    if (parameter->kind == KIND_ENUM || !fuzz_random(input, 16))
        return enums[fuzz_random(input, enum_count)].name;
    return fuzz_random(input, 3) ? small[fuzz_random(input, sizeof(small) / sizeof(*small))]
                                 : odd[fuzz_random(input, sizeof(odd) / sizeof(*odd))];
}

static const struct command *random_command(struct fuzz_input *input)
{
    const struct family *family = &families[fuzz_random(input, family_count)];
    return &commands[family_members[family->first_member + fuzz_random(input, family->member_count)]];
}

static void add_own_line(struct fuzz_input *input, size_t start)
{
    char line[32];
    size_t choice = fuzz_random(input, 3), first = fuzz_random(input, 36), second = fuzz_random(input, 9);
    int size = choice == 0   ? sprintf(line, "context %zu %zu\n", first, second)
               : choice == 1 ? sprintf(line, "program %zu\n", first)
                             : sprintf(line, "switch\n");
    fuzz_splice(input, choice ? start : 0, 0, line, (size_t)size);
}

/* Adds a random call, changes some arguments of one, or moves text about. */
static void mutate(struct fuzz_input *input)
{
    char line[MAX_LINE], changed[2 * MAX_LINE], *words[MAX_PARAMETERS] = {0};
    struct fuzz_span span = fuzz_random_line(input);
    size_t choice = fuzz_random(input, 8);
    const struct command *command =
        choice < 3 ? random_command(input) : parse_line(input->bytes + span.start, span.size, line, words);
    if (!command || choice == 7) {
        fuzz_random(input, 8) ? fuzz_mutate_text(input) : add_own_line(input, span.start);
        return;
    }
    char *end = stpcpy(changed, command->name);
    size_t chosen = fuzz_random(input, command->parameter_count);
    for (unsigned i = 0; i < command->parameter_count; i++) {
        bool kept = words[i] && i != chosen && fuzz_random(input, 8);
        end = stpcpy(stpcpy(end, " "), kept ? words[i] : random_word(input, &command->parameters[i]));
    }
    *end++ = '\n';
    fuzz_splice(input, span.start, choice < 4 ? 0 : span.size, changed, (size_t)(end - changed));
}

const struct fuzz_target fuzz_target = {run, mutate, 1000};
