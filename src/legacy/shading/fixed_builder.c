#include "legacy/shading/fixed_builder.h"

#include <float.h>

#include "util/memory.h"

bool fixed_begin(struct fixed_builder *f, enum stage stage)
{
    f->fixed = memory_alloc(sizeof(*f->fixed));
    if (!f->fixed)
        return false;
    f->shader = f->fixed->shader = shader_create(stage);
    f->b = f->shader ? ir_begin(stage == STAGE_VERTEX ? "fixed_vertex" : "fixed_fragment") : NULL;
    if (!f->b)
        fixed_shader_free(f->fixed);
    return f->b != NULL;
}

struct fixed_shader *fixed_finish(struct fixed_builder *f)
{
    if (shader_finish(f->shader, f->b))
        return f->fixed;
    fixed_shader_free(f->fixed);
    return NULL;
}

void fixed_shader_free(struct fixed_shader *fixed)
{
    if (fixed && fixed->shader)
        resource_release(&fixed->shader->resource);
    memory_free(fixed);
}

/* The number of the first vector that the value has in the uniform block, which grows to hold it. */
static unsigned place_value(struct fixed_shader *fixed, uint32_t name)
{
    unsigned place = 0;
    for (unsigned i = 0; i < fixed->value_count; i++) {
        if (fixed->values[i] == name)
            return place;
        place += state_value_vectors(fixed->values[i]);
    }
    fixed->values[fixed->value_count++] = name;
    return place;
}

static struct vector load_vector(struct fixed_builder *f, unsigned place)
{
    struct vector result;
    for (unsigned i = 0; i < 4; i++) {
        ir_value word = shader_load_uniform(f->shader, f->b, UNIFORMS_STATE, 16 * place + 4 * i, IR_NONE, 0);
        result.c[i] = ir_as_float(f->b, word);
    }
    return result;
}

struct vector fixed_state(struct fixed_builder *f, enum state_value_kind kind, unsigned index, unsigned detail)
{
    return load_vector(f, place_value(f->fixed, state_value(kind, index, detail)));
}

struct vector fixed_transform(struct fixed_builder *f, enum state_value_kind kind, unsigned index, struct vector v)
{
    uint32_t name = state_value(kind, index, 0);
    unsigned place = place_value(f->fixed, name);
    struct vector sum = vector_scale(f->b, load_vector(f, place), v.c[0]);
    for (unsigned column = 1; column < state_value_vectors(name); column++)
        sum = vector_fma(f->b, load_vector(f, place + column), vector_splat(v.c[column]), sum);
    return sum;
}

struct vector fixed_attribute(struct fixed_builder *f, unsigned attribute)
{
    struct vector result;
    for (unsigned i = 0; i < 4; i++) {
        struct shader_address address = {.word = 4 * attribute + i};
        result.c[i] = ir_as_float(f->b, shader_load_input(f->shader, f->b, address));
    }
    return result;
}

struct vector fixed_varying(struct fixed_builder *f, enum varying varying, enum interpolation interpolation)
{
    struct vector result;
    for (unsigned i = 0; i < 4; i++) {
        struct shader_address address = {.word = 4 * varying + i};
        result.c[i] = ir_as_float(f->b, shader_interpolate(f->shader, f->b, address, interpolation, AT_CENTER, NULL));
    }
    return result;
}

struct vector fixed_sample(struct fixed_builder *f, unsigned slot, const struct sample_request *request)
{
    struct vector texel;
    shader_sample(f->shader, f->b, (struct shader_slot){.first = slot, .count = 1}, request, texel.c);
    for (unsigned i = 0; i < 4; i++)
        texel.c[i] = ir_as_float(f->b, texel.c[i]);
    return texel;
}

void fixed_output(struct fixed_builder *f, unsigned slot, struct vector value, unsigned components)
{
    for (unsigned i = 0; i < components; i++)
        shader_store_output(f->shader, f->b, (struct shader_address){.word = 4 * slot + i}, value.c[i]);
}

struct vector vector_splat(ir_value value)
{
    return (struct vector){{value, value, value, value}};
}

struct vector vector_apply(struct ir_builder *b, scalar_operation *operation, struct vector x, struct vector y)
{
    for (unsigned i = 0; i < 4; i++)
        x.c[i] = operation(b, x.c[i], y.c[i]);
    return x;
}

struct vector vector_fma(struct ir_builder *b, struct vector x, struct vector y, struct vector z)
{
    for (unsigned i = 0; i < 4; i++)
        x.c[i] = ir_fma(b, x.c[i], y.c[i], z.c[i]);
    return x;
}

struct vector vector_scale(struct ir_builder *b, struct vector x, ir_value factor)
{
    return vector_apply(b, ir_fmul, x, vector_splat(factor));
}

struct vector vector_saturate(struct ir_builder *b, struct vector x)
{
    for (unsigned i = 0; i < 4; i++)
        x.c[i] = ir_saturate(b, x.c[i]);
    return x;
}

ir_value vector_dot3(struct ir_builder *b, struct vector x, struct vector y)
{
    return ir_dot(b, x.c, y.c, 3);
}

struct vector vector_normalize(struct ir_builder *b, struct vector x)
{
    return vector_scale(b, x, ir_inverse_sqrt(b, ir_fmax(b, vector_dot3(b, x, x), ir_float(b, FLT_MIN))));
}
