/* Runs a script of GL calls in a new context. A line is a command and its arguments, each a number or an enum's name.
 * Whatever the script says, each pointer is valid for all that GL may do with it: see enum kind. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "fuzz/calls.h"
#include "fuzz/fuzz.h"

#define MAX_AMOUNT 40
#define MAX_LINE 1024
/* Enough for an image of MAX_AMOUNT each way, with every pixel storage mode at that value too. */
#define MEMORY_SIZE ((size_t)64 << 20)
#define FILLED_ELEMENTS 256
#define OBJECT_COUNT 4

static int compare_name(const void *name, const void *row)
{
    return strcmp(name, *(const char *const *)row);
}

static double parse_value(const char *word)
{
    const struct named_enum *named = word ? bsearch(word, enums, enum_count, sizeof(*enums), compare_name) : NULL;
    return named ? named->value : word ? strtod(word, NULL) : 0;
}

static int64_t to_integer(double value)
{
    return value > -0x1p63 && value < 0x1p63 ? (int64_t)value : INT64_MAX;
}

static int64_t to_amount(int64_t value)
{
    return value < 0 ? -1 : value % (MAX_AMOUNT + 1);
}

/* Each parameter has one block to read and one to write. */
static void *memory_for(unsigned index, bool written)
{
    static void *blocks[MAX_PARAMETERS][2];
    void **block = &blocks[index][written];
    if (!*block)
        *block = mmap(NULL, MEMORY_SIZE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    assert_true(*block != MAP_FAILED);
    return *block;
}

static void *fill_array(void *array, enum kind kind, double value)
{
    int64_t integer = to_integer(value);
    struct fuzz_input noise = {.random = (uint64_t)integer};
    memset(array, 0, FILLED_ELEMENTS * sizeof(double));
    for (unsigned i = 0; i < FILLED_ELEMENTS; i++) {
        double real = i ? value * ((double)fuzz_random(&noise, 9) / 4 - 1) : value;
        switch (kind) {
        case KIND_INTEGERS: ((GLuint *)array)[i] = (GLuint)integer + i % OBJECT_COUNT; break;
        case KIND_AMOUNTS: ((GLsizei *)array)[i] = (GLsizei)to_amount(integer); break;
        case KIND_FLOATS: ((GLfloat *)array)[i] = (GLfloat)real; break;
        case KIND_DOUBLES: ((GLdouble *)array)[i] = real; break;
        default: ((GLuint *)array)[i] = (GLuint)fuzz_random(&noise, (uint32_t)integer) * (integer < 0 ? 3 : 1);
        }
    }
    return array;
}

static bool is_offset(enum kind kind)
{
    static const GLenum bindings[] = {[KIND_INDICES] = GL_ELEMENT_ARRAY_BUFFER_BINDING,
                                      [KIND_UNPACKED] = GL_PIXEL_UNPACK_BUFFER_BINDING,
                                      [KIND_PACKED] = GL_PIXEL_PACK_BUFFER_BINDING,
                                      [KIND_QUERIED] = GL_QUERY_BUFFER_BINDING};
    GLint buffer = 0;
    if (bindings[kind])
        glGetIntegerv(bindings[kind], &buffer);
    return buffer;
}

static union argument make_argument(enum kind kind, unsigned index, double value)
{
    if (is_offset(kind))
        return (union argument){.pointer = (void *)(intptr_t)to_integer(value)};
    switch (kind) {
    case KIND_INTEGER:
    case KIND_ENUM:
    case KIND_BITS: return (union argument){.integer = to_integer(value)};
    case KIND_AMOUNT: return (union argument){.integer = to_amount(to_integer(value))};
    case KIND_FLOAT:
    case KIND_DOUBLE: return (union argument){.real = value};
    case KIND_NULL: return (union argument){.pointer = NULL};
    case KIND_STRING: return (union argument){.pointer = memcpy(memory_for(index, false), "tint", sizeof("tint"))};
    case KIND_OUTPUT:
    case KIND_PACKED:
    case KIND_QUERIED: return (union argument){.pointer = memory_for(index, true)};
    default: return (union argument){.pointer = fill_array(memory_for(index, false), kind, value)};
    }
}

/* Splits the line in place. The words that it lacks are NULL. */
static const struct command *parse_line(const uint8_t *bytes, size_t size, char line[MAX_LINE], char **words)
{
    snprintf(line, MAX_LINE, "%.*s", (int)size, (const char *)bytes);
    const char *name = strtok(line, " \n");
    for (unsigned i = 0; name && i < MAX_PARAMETERS; i++)
        words[i] = strtok(NULL, " \n");
    return name ? bsearch(name, commands, command_count, sizeof(*commands), compare_name) : NULL;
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

static bool run_line(const uint8_t *bytes, size_t size, unsigned *recorded_calls)
{
    char line[MAX_LINE], *words[MAX_PARAMETERS];
    union argument arguments[MAX_PARAMETERS];
    const struct command *command = parse_line(bytes, size, line, words);
    if (!command || !may_run(command, recorded_calls))
        return false;
    for (unsigned i = 0; i < command->parameter_count; i++)
        arguments[i] = make_argument(command->parameters[i].kind, i, parse_value(words[i]));
    command->call(eglGetProcAddress(command->name), arguments);
    return true;
}

/* Names 1 to OBJECT_COUNT of each kind, and a program, which is 3. */
static void make_objects(void)
{
    void (*const makers[])(GLsizei, GLuint *) = {
        glCreateBuffers,  glGenTextures, glCreateFramebuffers,  glCreateRenderbuffers,     glCreateVertexArrays,
        glCreateSamplers, glGenQueries,  glGenProgramPipelines, glCreateTransformFeedbacks};
    GLuint names[OBJECT_COUNT];
    for (size_t i = 0; i < sizeof(makers) / sizeof(*makers); i++)
        makers[i](OBJECT_COUNT, names);
    for (GLuint buffer = 1; buffer < OBJECT_COUNT; buffer++)
        glNamedBufferData(buffer, 1024, fill_array(memory_for(0, false), KIND_FLOATS, buffer), GL_DYNAMIC_DRAW);
    gl_build_program("#version 440\nin vec4 position; layout(xfb_offset = 0) out vec4 place;"
                     "void main() { gl_Position = place = position; }",
                     "#version 440\nin vec4 place; out vec4 color; uniform sampler2D map; uniform vec4 tint[2];"
                     "void main() { color = texture(map, place.xy) + tint[int(place.z)]; }");
    glUseProgram(0);
}

static bool run(const uint8_t *bytes, size_t size)
{
    struct gl_fixture fixture = gl_fixture_create((struct gl_fixture_options){.width = 24, .height = 24});
    make_objects();
    bool understood = true;
    unsigned recorded_calls = 0;
    for (size_t start = 0, end = 0; start < size; start = ++end) {
        while (end < size && bytes[end] != '\n')
            end++;
        understood &= run_line(bytes + start, end - start, &recorded_calls);
    }
    understood &= glGetError() == GL_NO_ERROR;
    glFinish();
    gl_fixture_destroy(&fixture);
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

/* Adds a random call, changes some arguments of one, or moves text about. */
static void mutate(struct fuzz_input *input)
{
    char line[MAX_LINE], changed[2 * MAX_LINE], *words[MAX_PARAMETERS] = {0};
    struct fuzz_span span = fuzz_random_line(input);
    size_t choice = fuzz_random(input, 8);
    const struct command *command = choice < 3 ? &commands[fuzz_random(input, command_count)]
                                               : parse_line(input->bytes + span.start, span.size, line, words);
    if (!command || choice == 7) {
        fuzz_mutate_text(input);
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

const struct fuzz_target fuzz_target = {run, mutate, 300};
