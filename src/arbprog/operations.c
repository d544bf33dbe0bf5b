/* What each arithmetic instruction computes. Components are built one at a time; the builder shares what they have in
 * common. */
#include "arbprog/parser.h"

/* The largest specular exponent, which is just under 128. */
#define LIT_LIMIT 0x1.fffffep6f

/* Programs rely on x to the power 0 being 1, even for x = 0. */
static ir_value power(struct ir_builder *b, ir_value x, ir_value y)
{
    return ir_select(b, ir_feq(b, y, ir_float(b, 0.0f)), ir_float(b, 1.0f), ir_pow(b, x, y));
}

static ir_value lighting_coefficient(struct ir_builder *b, const ir_value v[4], unsigned component)
{
    ir_value zero = ir_float(b, 0.0f);
    if (component == 1)
        return ir_fmax(b, v[0], zero);
    if (component != 2)
        return ir_float(b, 1.0f);
    ir_value exponent = ir_fclamp(b, v[3], ir_float(b, -LIT_LIMIT), ir_float(b, LIT_LIMIT));
    return ir_select(b, ir_fgt(b, v[0], zero), power(b, ir_fmax(b, v[1], zero), exponent), zero);
}

static ir_value exponential_part(struct ir_builder *b, ir_value x, unsigned component)
{
    switch (component) {
    case 0: return ir_exp2(b, ir_floor(b, x));
    case 1: return ir_fract(b, x);
    case 2: return ir_exp2(b, x);
    default: return ir_float(b, 1.0f);
    }
}

static ir_value logarithm_part(struct ir_builder *b, ir_value x, unsigned component)
{
    ir_value exponent, mantissa = ir_frexp(b, x, &exponent);
    ir_value whole = ir_int_to_float(b, ir_isub(b, exponent, ir_int(b, 1)));
    switch (component) {
    case 0: return ir_select(b, ir_feq(b, x, ir_float(b, 0.0f)), ir_log2(b, x), whole);
    case 1: return ir_fadd(b, mantissa, mantissa);
    case 2: return ir_log2(b, x);
    default: return ir_float(b, 1.0f);
    }
}

static ir_value cross_product(struct ir_builder *b, const ir_value u[4], const ir_value v[4], unsigned component)
{
    unsigned next = (component + 1) % 3, last = (component + 2) % 3;
    return component == 3 ? ir_float(b, 1.0f) : ir_fsub(b, ir_fmul(b, u[next], v[last]), ir_fmul(b, u[last], v[next]));
}

ir_value arbprog_compute(struct ir_builder *b, enum opcode opcode, const struct vector operands[3], unsigned component)
{
    const ir_value *u = operands[0].c, *v = operands[1].c;
    ir_value x = u[component], y = v[component], z = operands[2].c[component];
    ir_value zero = ir_float(b, 0.0f), one = ir_float(b, 1.0f);
    switch (opcode) {
    case OPCODE_ABS: return ir_fabs(b, x);
    case OPCODE_ADD: return ir_fadd(b, x, y);
    case OPCODE_ARL: return ir_trunc_to_int(b, ir_floor(b, x));
    case OPCODE_CMP: return ir_select(b, ir_flt(b, x, zero), y, z);
    case OPCODE_COS: return ir_cos(b, x);
    case OPCODE_DP3: return ir_dot(b, u, v, 3);
    case OPCODE_DP4: return ir_dot(b, u, v, 4);
    case OPCODE_DPH: return ir_fadd(b, ir_dot(b, u, v, 3), v[3]);
    case OPCODE_DST: return component == 0 ? one : component == 1 ? ir_fmul(b, x, y) : component == 2 ? x : y;
    case OPCODE_EX2: return ir_exp2(b, x);
    case OPCODE_EXP: return exponential_part(b, x, component);
    case OPCODE_FLR: return ir_floor(b, x);
    case OPCODE_FRC: return ir_fract(b, x);
    case OPCODE_LG2: return ir_log2(b, x);
    case OPCODE_LIT: return lighting_coefficient(b, u, component);
    case OPCODE_LOG: return logarithm_part(b, ir_fabs(b, x), component);
    case OPCODE_LRP: return ir_fma(b, x, y, ir_fmul(b, ir_fsub(b, one, x), z));
    case OPCODE_MAD: return ir_fma(b, x, y, z);
    case OPCODE_MAX: return ir_fmax(b, x, y);
    case OPCODE_MIN: return ir_fmin(b, x, y);
    case OPCODE_MUL: return ir_fmul(b, x, y);
    case OPCODE_POW: return power(b, ir_fabs(b, x), y);
    case OPCODE_RCP: return ir_fdiv(b, one, x);
    case OPCODE_RSQ: return ir_inverse_sqrt(b, ir_fabs(b, x));
    case OPCODE_SCS: return component == 0 ? ir_cos(b, x) : component == 1 ? ir_sin(b, x) : component == 2 ? zero : one;
    case OPCODE_SGE: return ir_select(b, ir_fge(b, x, y), one, zero);
    case OPCODE_SIN: return ir_sin(b, x);
    case OPCODE_SLT: return ir_select(b, ir_flt(b, x, y), one, zero);
    case OPCODE_SUB: return ir_fsub(b, x, y);
    case OPCODE_XPD: return cross_product(b, u, v, component);
    default: return x; /* moves, swizzles and texels */
    }
}
