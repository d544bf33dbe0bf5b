/* A program binary holds what the program was linked from, not machine code. Compiling takes milliseconds, and so a
 * binary can serve any CPU and any later release. */
#include "state/shader/binary.h"

#include <string.h>

#include "program/executable.h"

#define MAGIC "KILNPROG"
#define MAGIC_SIZE 8
#define FORMAT_VERSION 1
#define HEADER_SIZE (MAGIC_SIZE + 12)

enum { FLAG_SEPARABLE = BIT(0), FLAG_CAPTURE_SEPARATELY = BIT(1) };

/* 32-bit FNV-1a. */
static uint32_t checksum(const uint8_t *bytes, size_t size)
{
    uint32_t hash = 2166136261u;
    for (size_t i = 0; i < size; i++)
        hash = (hash ^ bytes[i]) * 16777619u;
    return hash;
}

/* Writing. With no memory to write to, it only measures. */

struct writer {
    uint8_t *bytes;
    size_t size;
};

static void write_bytes(struct writer *writer, const void *bytes, size_t size)
{
    if (writer->bytes)
        memcpy(writer->bytes + writer->size, bytes, size);
    writer->size += size;
}

static void write_number(struct writer *writer, uint32_t number)
{
    const uint8_t bytes[4] = {(uint8_t)number, (uint8_t)(number >> 8), (uint8_t)(number >> 16),
                              (uint8_t)(number >> 24)};
    write_bytes(writer, bytes, sizeof(bytes));
}

static void write_text(struct writer *writer, struct glsl_source text)
{
    write_number(writer, (uint32_t)text.length);
    write_bytes(writer, text.text, text.length);
}

static void write_name(struct writer *writer, const char *name)
{
    write_text(writer, (struct glsl_source){name, strlen(name)});
}

static void write_bindings(struct writer *writer, const name_binding_list *bindings)
{
    write_number(writer, bindings->count);
    array_for_each (binding, bindings) {
        write_name(writer, binding->name);
        write_number(writer, (uint32_t)binding->location);
        write_number(writer, (uint32_t)binding->index);
    }
}

static void write_recipe(struct writer *writer, const struct shader_recipe *recipe)
{
    write_number(writer, recipe->stage);
    write_number(writer, recipe->entry_point != NULL);
    write_name(writer, recipe->entry_point ? recipe->entry_point : "");
    write_number(writer, recipe->sources.count);
    array_for_each (source, &recipe->sources)
        write_text(writer, *source);
    write_number(writer, recipe->include_paths.count);
    array_for_each (path, &recipe->include_paths)
        write_name(writer, *path);
    write_number(writer, recipe->includes.count);
    array_for_each (include, &recipe->includes) {
        write_name(writer, include->path);
        write_text(writer, include->source);
    }
    write_number(writer, recipe->constants.count);
    array_for_each (constant, &recipe->constants) {
        write_number(writer, constant->id);
        write_number(writer, constant->value);
    }
}

static void write_body(struct writer *writer, const struct executable *executable)
{
    const struct link_request *request = executable->request;
    write_number(writer, (request->separable ? FLAG_SEPARABLE : 0) |
                             (request->capture_separately ? FLAG_CAPTURE_SEPARATELY : 0));
    write_bindings(writer, &request->attributes);
    write_bindings(writer, &request->fragment_outputs);
    write_number(writer, request->captured.count);
    array_for_each (name, &request->captured)
        write_name(writer, *name);
    write_number(writer, executable->sources.count);
    array_for_each (source, &executable->sources)
        write_recipe(writer, &CONTAINER_OF(*source, struct compiled_shader, resource)->recipe);
}

size_t program_binary_size(const struct executable *executable)
{
    struct writer measure = {0};
    write_body(&measure, executable);
    return HEADER_SIZE + measure.size;
}

void program_binary_write(const struct executable *executable, void *binary)
{
    struct writer header = {binary, 0}, body = {header.bytes + HEADER_SIZE, 0};
    write_body(&body, executable);
    write_bytes(&header, MAGIC, MAGIC_SIZE);
    write_number(&header, FORMAT_VERSION);
    write_number(&header, (uint32_t)body.size);
    write_number(&header, checksum(body.bytes, body.size));
}

/* Reading. Once it has failed, every read gives zero. */

struct reader {
    const uint8_t *bytes;
    size_t left;
    bool failed;
    struct arena arena;
};

static const uint8_t *read_bytes(struct reader *reader, size_t size)
{
    reader->failed |= size > reader->left;
    if (reader->failed)
        return NULL;
    reader->bytes += size;
    reader->left -= size;
    return reader->bytes - size;
}

static uint32_t read_number(struct reader *reader)
{
    const uint8_t *bytes = read_bytes(reader, 4);
    return bytes ? bytes[0] | bytes[1] << 8 | bytes[2] << 16 | (uint32_t)bytes[3] << 24 : 0;
}

static uint32_t read_below(struct reader *reader, uint32_t limit)
{
    uint32_t number = read_number(reader);
    reader->failed |= number >= limit;
    return reader->failed ? 0 : number;
}

static struct glsl_source read_text(struct reader *reader)
{
    uint32_t length = read_number(reader);
    const char *text = (const char *)read_bytes(reader, length);
    return text ? (struct glsl_source){text, length} : (struct glsl_source){"", 0};
}

static const char *read_name(struct reader *reader)
{
    struct glsl_source text = read_text(reader);
    const char *name = arena_copy_string(&reader->arena, text.text, text.length);
    reader->failed |= !name;
    return name ? name : "";
}

/* Reads a count, and then evaluates `item` for each element. */
#define read_list(reader, list, item)                                              \
    for (uint32_t left = read_number(reader); left && !(reader)->failed; left--) { \
        bool pushed = array_push_in(&(reader)->arena, list, item);                 \
        (reader)->failed |= !pushed;                                               \
    }

static struct name_binding read_binding(struct reader *reader)
{
    struct name_binding binding = {.name = read_name(reader)};
    binding.location = (int)read_below(reader, INT32_MAX);
    binding.index = (int)read_below(reader, 2);
    return binding;
}

static struct included_string read_include(struct reader *reader)
{
    const char *path = read_name(reader);
    return (struct included_string){path, read_text(reader)};
}

static struct spirv_constant read_constant(struct reader *reader)
{
    uint32_t id = read_number(reader);
    return (struct spirv_constant){id, read_number(reader)};
}

static struct shader_recipe read_recipe(struct reader *reader)
{
    struct shader_recipe recipe = {.stage = read_below(reader, STAGE_COUNT)};
    bool is_spirv = read_below(reader, 2);
    const char *entry_point = read_name(reader);
    recipe.entry_point = is_spirv ? entry_point : NULL;
    read_list(reader, &recipe.sources, read_text(reader));
    read_list(reader, &recipe.include_paths, read_name(reader));
    read_list(reader, &recipe.includes, read_include(reader));
    read_list(reader, &recipe.constants, read_constant(reader));
    return recipe;
}

static const char *check_header(struct reader *reader)
{
    const uint8_t *magic = read_bytes(reader, MAGIC_SIZE);
    uint32_t version = read_number(reader), size = read_number(reader), expected = read_number(reader);
    if (reader->failed || memcmp(magic, MAGIC, MAGIC_SIZE) != 0)
        return "is not one of Kiln's";
    if (version != FORMAT_VERSION)
        return "is in a format that this release of Kiln does not know";
    if (size > reader->left)
        return "is cut short";
    reader->left = size;
    return checksum(reader->bytes, size) == expected ? NULL : "is damaged";
}

static struct executable *rebuild(struct reader *reader, const struct glsl_options *options, struct text *log)
{
    uint32_t flags = read_number(reader);
    struct link_request request = {
        .separable = flags & FLAG_SEPARABLE, .capture_separately = flags & FLAG_CAPTURE_SEPARATELY, .stored = true};
    ARRAY(struct shader_recipe) recipes = {0};
    read_list(reader, &request.attributes, read_binding(reader));
    read_list(reader, &request.fragment_outputs, read_binding(reader));
    read_list(reader, &request.captured, read_name(reader));
    read_list(reader, &recipes, read_recipe(reader));
    struct compiled_shader **shaders = arena_new_array(&reader->arena, struct compiled_shader *, recipes.count + 1);
    if (reader->failed || !shaders) {
        text_printf(log, "error: the program binary cannot be read\n");
        return NULL;
    }
    unsigned count = 0;
    while (count < recipes.count &&
           (shaders[count] = compiled_shader_create(&recipes.items[count], options, log, NULL)))
        count++;
    struct executable *executable =
        count == recipes.count ? compiled_shaders_link(shaders, count, &request, log) : NULL;
    while (count)
        resource_release(&shaders[--count]->resource);
    return executable;
}

struct executable *program_binary_load(const void *binary, size_t size, const struct glsl_options *options,
                                       struct text *log)
{
    struct reader reader = {.bytes = binary, .left = binary ? size : 0};
    const char *fault = check_header(&reader);
    if (fault) {
        text_printf(log, "error: the program binary %s\n", fault);
        return NULL;
    }
    struct glsl_options lenient = *options;
    lenient.stored = true;
    struct executable *executable = rebuild(&reader, &lenient, log);
    arena_free(&reader.arena);
    return executable;
}
