/* ATI_fragment_shader, as IR. */
#include "legacy/shading/combiner_shader.h"

#include "legacy/shading/fixed_builder.h"

struct combiner_builder {
    struct fixed_builder *f;
    const struct fragment_key *key;
    const struct combiner_code *code;
    struct vector primary, registers[COMBINER_REGISTERS];
};

static struct vector route_value(const struct combiner_builder *c, const struct combiner_route *route, unsigned unit)
{
    struct ir_builder *b = c->f->b;
    ir_value zero = ir_float(b, 0), one = ir_float(b, 1);
    struct vector value =
        route->source >= GL_REG_0_ATI
            ? c->registers[route->source - GL_REG_0_ATI]
            : fixed_varying(c->f, VARYING_TEXTURE0 + (route->source - GL_TEXTURE0), INTERPOLATE_SMOOTH);
    if (route->swizzle == GL_SWIZZLE_STQ_ATI || route->swizzle == GL_SWIZZLE_STQ_DQ_ATI)
        value.c[2] = value.c[3];
    if (route->swizzle >= GL_SWIZZLE_STR_DR_ATI) {
        ir_value inverse = ir_fdiv(b, one, value.c[2]);
        value = vector_scale(b, value, inverse);
        value.c[2] = inverse;
    }
    if (!route->samples)
        return value;
    if (!(c->key->enabled & BIT(unit)))
        return (struct vector){{zero, zero, zero, one}};
    struct sample_request request = {.kind = SAMPLE_IMPLICIT, .coordinates = {value.c[0], value.c[1], value.c[2]}};
    return fixed_sample(c->f, unit, &request);
}

static struct vector source_value(const struct combiner_builder *c, GLenum source)
{
    struct ir_builder *b = c->f->b;
    unsigned constant = source - GL_CON_0_ATI;
    if (source == GL_ZERO || source == GL_ONE)
        return vector_splat(ir_float(b, source == GL_ONE));
    if (source == GL_PRIMARY_COLOR)
        return c->primary;
    if (source == GL_SECONDARY_INTERPOLATOR_ATI)
        return fixed_varying(c->f, VARYING_SECONDARY_COLOR, INTERPOLATE_COLOR);
    if (constant >= COMBINER_CONSTANTS)
        return c->registers[source - GL_REG_0_ATI];
    if (!(c->code->local_constants & BIT(constant)))
        return fixed_state(c->f, VALUE_COMBINER_CONSTANT, constant, 0);
    struct vector value;
    for (unsigned i = 0; i < 4; i++)
        value.c[i] = ir_float(b, c->code->constants[constant][i]);
    return value;
}

static struct vector operand_value(const struct combiner_builder *c, const struct combiner_operand *operand)
{
    struct ir_builder *b = c->f->b;
    struct vector value = source_value(c, operand->source);
    if (operand->replication)
        value = vector_splat(value.c[operand->replication - GL_RED]);
    if (operand->modifiers & GL_COMP_BIT_ATI)
        value = vector_apply(b, ir_fsub, vector_splat(ir_float(b, 1)), value);
    if (operand->modifiers & GL_BIAS_BIT_ATI)
        value = vector_apply(b, ir_fsub, value, vector_splat(ir_float(b, 0.5f)));
    float factor = operand->modifiers & GL_2X_BIT_ATI ? 2 : 1;
    return vector_scale(b, value, ir_float(b, operand->modifiers & GL_NEGATE_BIT_ATI ? -factor : factor));
}

static struct vector choose(struct ir_builder *b, const struct vector a[3], scalar_operation *compare, float threshold)
{
    struct vector result;
    for (unsigned i = 0; i < 4; i++)
        result.c[i] = ir_select(b, compare(b, a[2].c[i], ir_float(b, threshold)), a[0].c[i], a[1].c[i]);
    return result;
}

static struct vector compute(const struct combiner_builder *c, const struct combiner_instruction *instruction)
{
    struct ir_builder *b = c->f->b;
    struct vector a[3] = {0};
    for (unsigned i = 0; i < instruction->operand_count; i++)
        a[i] = operand_value(c, &instruction->operands[i]);
    switch (instruction->operation) {
    case GL_ADD_ATI: return vector_apply(b, ir_fadd, a[0], a[1]);
    case GL_SUB_ATI: return vector_apply(b, ir_fsub, a[0], a[1]);
    case GL_MUL_ATI: return vector_apply(b, ir_fmul, a[0], a[1]);
    case GL_MAD_ATI: return vector_fma(b, a[0], a[1], a[2]);
    case GL_LERP_ATI: return vector_fma(b, a[0], vector_apply(b, ir_fsub, a[1], a[2]), a[2]);
    case GL_CND_ATI: return choose(b, a, ir_fgt, 0.5f);
    case GL_CND0_ATI: return choose(b, a, ir_fge, 0);
    case GL_DOT2_ADD_ATI: return vector_splat(ir_fadd(b, ir_dot(b, a[0].c, a[1].c, 2), a[2].c[2]));
    case GL_DOT3_ATI: return vector_splat(vector_dot3(b, a[0], a[1]));
    case GL_DOT4_ATI: return vector_splat(ir_dot(b, a[0].c, a[1].c, 4));
    default: return a[0];
    }
}

static void store(struct combiner_builder *c, const struct combiner_instruction *instruction, struct vector value)
{
    /* By the number of the modifier's bit, counted from 1. */
    static const float factors[] = {1, 2, 4, 8, 0.5f, 0.25f, 0.125f};
    struct ir_builder *b = c->f->b;
    value = vector_scale(b, value,
                         ir_float(b, factors[__builtin_ffs((int)(instruction->modifiers & ~GL_SATURATE_BIT_ATI))]));
    if (instruction->modifiers & GL_SATURATE_BIT_ATI)
        value = vector_saturate(b, value);
    for_each_bit (i, instruction->mask)
        c->registers[instruction->destination - GL_REG_0_ATI].c[i] = value.c[i];
}

static void run_pair(struct combiner_builder *c, const struct combiner_instruction pair[2])
{
    struct vector results[2] = {0};
    for (unsigned half = 0; half < 2; half++) {
        if (half && combiner_is_dot_product(pair[half].operation))
            results[half] = results[0];
        else if (pair[half].operation)
            results[half] = compute(c, &pair[half]);
    }
    for (unsigned half = 0; half < 2; half++) {
        if (pair[half].operation)
            store(c, &pair[half], results[half]);
    }
}

struct vector combiner_shader_build(struct fixed_builder *f, const struct fragment_key *key,
                                    const struct combiner_code *code, struct vector primary)
{
    struct combiner_builder c = {f, key, code, primary, {{{0}}}};
    for (unsigned i = 0; i < COMBINER_REGISTERS; i++)
        c.registers[i] = vector_splat(ir_float(f->b, 0));
    for (const struct combiner_pass *pass = code->passes; pass <= code->passes + code->last_pass; pass++) {
        const struct combiner_builder before = c;
        for (unsigned i = 0; i < COMBINER_REGISTERS; i++) {
            if (pass->routes[i].source)
                c.registers[i] = route_value(&before, &pass->routes[i], i);
        }
        for (unsigned i = 0; i < pass->pair_count; i++)
            run_pair(&c, pass->pairs[i]);
    }
    return c.registers[0];
}
