#include <string.h>

#include "inspect/state.h"
#include "legacy/machine.h"
#include "state/shader/compiled_shader.h"

#define LONGEST_SOURCE ((size_t)1 << 20)
/* Of one uniform, and the bytes for all of a draw's. */
#define MOST_VALUES 32
#define UNIFORMS_SIZE 2048

static void write_sources(struct text *json, const struct executable *executable, enum stage stage)
{
    struct text source = {0};
    array_for_each (resource, &executable->sources) {
        const struct shader_recipe *recipe = &CONTAINER_OF(*resource, struct compiled_shader, resource)->recipe;
        if (recipe->stage != stage)
            continue;
        if (recipe->entry_point) {
            text_printf(&source, "// SPIR-V, with the entry point %s\n", recipe->entry_point);
            continue;
        }
        array_for_each (string, &recipe->sources)
            text_append(&source, string->text, string->length);
    }
    json_bytes(json, "source", text_string(&source), MIN(source.length, LONGEST_SOURCE));
    text_free(&source);
}

void inspect_write_shader(struct text *json, const struct context *ctx, enum stage stage)
{
    const struct executable *executable = describe_executable(ctx, stage);
    enum assembly_target target = stage == STAGE_VERTEX ? ASSEMBLY_VERTEX : ASSEMBLY_FRAGMENT;
    json_open(json, NULL, '{');
    json_string(json, "stage", stage_name(stage));
    json_string(json, "program", describe_program(ctx, stage).text);
    if (executable) {
        write_sources(json, executable, stage);
    } else if (ctx->legacy.assembly_enabled[target]) {
        const struct assembly_program *program = ctx->legacy.machine->assembly.bound[target];
        json_bytes(json, "source", program->text, MIN(program->length, LONGEST_SOURCE));
    }
    json_close(json, '}');
}

static void write_value(struct text *json, enum base_type base, const uint32_t *words)
{
    double real;
    int64_t wide;
    switch (base) {
    case TYPE_FLOAT: json_number(json, NULL, float_from_bits(*words)); break;
    case TYPE_BOOL: json_bool(json, NULL, *words); break;
    case TYPE_UINT: json_integer(json, NULL, *words); break;
    case TYPE_DOUBLE: json_number(json, NULL, *(double *)memcpy(&real, words, sizeof(real))); break;
    case TYPE_INT64:
    case TYPE_UINT64: json_integer(json, NULL, *(int64_t *)memcpy(&wide, words, sizeof(wide))); break;
    default: json_integer(json, NULL, (int32_t)*words); break;
    }
}

static void begin_uniform(struct text *json, const char *name, const char *type)
{
    json_open(json, NULL, '{');
    json_string(json, "name", name);
    json_string(json, "type", type);
}

static void write_plain_uniforms(struct text *json, const struct executable *executable)
{
    array_for_each (entry, &executable->resources[RESOURCE_UNIFORM].all) {
        const struct program_resource *uniform = *entry;
        const struct type *type = uniform->type;
        if (uniform->location < 0 || json->length > UNIFORMS_SIZE)
            continue;
        uint64_t count = (uint64_t)uniform->array_size * (type_is_numeric(type) ? type->rows * type->columns : 1);
        begin_uniform(json, *uniform->name ? uniform->name : describe("location %d", uniform->location).text,
                      type->name);
        json_open(json, "values", '[');
        for (size_t i = 0; i < MIN(count, MOST_VALUES); i++)
            write_value(json, type->base, &executable->values[uniform->value + i * type_component_words(type)]);
        json_close(json, ']');
        if (count > MOST_VALUES)
            json_bool(json, "more", true);
        json_close(json, '}');
    }
}

static void write_blocks(struct text *json, const struct context *ctx, const struct executable *executable,
                         enum resource_kind kind)
{
    array_for_each (entry, &executable->resources[kind].all) {
        bool is_uniform = kind == RESOURCE_UNIFORM_BLOCK;
        const struct buffer_binding *binding =
            &(is_uniform ? ctx->buffers.uniform : ctx->buffers.storage)[(*entry)->binding];
        begin_uniform(json, (*entry)->name, is_uniform ? "uniform block" : "storage block");
        json_string(json, "buffer", binding->buffer ? describe_object(binding->buffer).text : "none");
        json_integer(json, "binding", (*entry)->binding);
        json_integer(json, "offset", binding->offset);
        json_close(json, '}');
    }
}

static void write_floats(struct text *json, const char *name, const void *values, size_t count)
{
    begin_uniform(json, name, count == 4 ? "vec4" : "mat4");
    json_floats(json, "values", values, count);
    json_close(json, '}');
}

static void write_fixed_values(struct text *json, const struct context *ctx)
{
    const struct legacy_state *state = &ctx->legacy;
    write_floats(json, "gl_ModelViewMatrix", &state->matrices[MATRIX_MODELVIEW].top, 16);
    write_floats(json, "gl_ProjectionMatrix", &state->matrices[MATRIX_PROJECTION].top, 16);
    if (state->lighting.enabled) {
        write_floats(json, "gl_FrontMaterial.ambient", state->lighting.materials[MATERIAL_AMBIENT], 4);
        write_floats(json, "gl_FrontMaterial.diffuse", state->lighting.materials[MATERIAL_DIFFUSE], 4);
    }
}

void inspect_write_uniforms(struct text *json, const struct context *ctx, const struct command_stages *stages)
{
    json_open(json, NULL, '[');
    if (stages->of[STAGE_VERTEX] && !describe_executable(ctx, STAGE_VERTEX))
        write_fixed_values(json, ctx);
    const struct executable *last = NULL;
    for_each_bit (stage, stages->mask) {
        const struct executable *executable = describe_executable(ctx, stage);
        if (!executable || executable == last)
            continue;
        write_plain_uniforms(json, executable);
        write_blocks(json, ctx, executable, RESOURCE_UNIFORM_BLOCK);
        write_blocks(json, ctx, executable, RESOURCE_STORAGE_BLOCK);
        last = executable;
    }
    if (json->length > UNIFORMS_SIZE) {
        begin_uniform(json, "(any others are left out)", "");
        json_close(json, '}');
    }
    json_close(json, ']');
}
