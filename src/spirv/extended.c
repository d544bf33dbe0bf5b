/* The instructions of GLSL.std.450, which are the shading language's built-in functions. */
#include <math.h>
#include <spirv/unified1/GLSL.std.450.h>

#include "program/shader_math.h"
#include "shader/diagnostics.h"
#include "spirv/module.h"

#define FIRST 5 /* the word of the first operand */

struct arguments {
    struct instruction in;
    enum GLSLstd450 function;
    const struct spirv_type *type; /* of the first */
    const ir_value *x;
};

static const ir_value *argument(const struct arguments *call, unsigned index)
{
    return spirv_operand(call->in, FIRST + index, call->type->parts, call->type->scalar);
}

static unsigned scalars_taken_by(enum GLSLstd450 function)
{
    switch (function) {
    case GLSLstd450SAbs:
    case GLSLstd450SSign:
    case GLSLstd450UMin:
    case GLSLstd450SMin:
    case GLSLstd450UMax:
    case GLSLstd450SMax:
    case GLSLstd450UClamp:
    case GLSLstd450SClamp: return SCALARS_INTEGER;
    case GLSLstd450UnpackSnorm2x16 ... GLSLstd450UnpackUnorm4x8:
    case GLSLstd450FindILsb ... GLSLstd450FindUMsb: return BIT(IR_I32);
    case GLSLstd450Radians ... GLSLstd450Log2:
    case GLSLstd450PackSnorm4x8 ... GLSLstd450PackHalf2x16: return BIT(IR_F32);
    default: return SCALARS_FLOAT;
    }
}

#define UNARY(name, function) \
    case GLSLstd450##name: return function(b, x)

/* IR_NONE if it is no function of one component. */
static ir_value build_unary(struct ir_builder *b, enum GLSLstd450 function, ir_value x)
{
    switch (function) {
        UNARY(Round, ir_round);
        UNARY(RoundEven, ir_round);
        UNARY(Trunc, ir_trunc);
        UNARY(FAbs, ir_fabs);
        UNARY(SAbs, ir_iabs);
        UNARY(FSign, math_sign);
        UNARY(SSign, math_integer_sign);
        UNARY(Floor, ir_floor);
        UNARY(Ceil, ir_ceil);
        UNARY(Fract, ir_fract);
        UNARY(Sin, ir_sin);
        UNARY(Cos, ir_cos);
        UNARY(Tan, ir_tan);
        UNARY(Asin, math_asin);
        UNARY(Acos, math_acos);
        UNARY(Atan, ir_atan);
        UNARY(Sinh, ir_sinh);
        UNARY(Cosh, ir_cosh);
        UNARY(Tanh, ir_tanh);
        UNARY(Asinh, ir_asinh);
        UNARY(Acosh, ir_acosh);
        UNARY(Atanh, ir_atanh);
        UNARY(Exp, ir_exp);
        UNARY(Log, ir_log);
        UNARY(Exp2, ir_exp2);
        UNARY(Log2, ir_log2);
        UNARY(Sqrt, ir_sqrt);
        UNARY(InverseSqrt, ir_inverse_sqrt);
        UNARY(FindILsb, ir_lowest_bit);
    case GLSLstd450FindSMsb:
    case GLSLstd450FindUMsb: return math_find_msb(b, x, function == GLSLstd450FindSMsb);
    case GLSLstd450Radians: return ir_fmul(b, x, ir_float(b, (float)(M_PI / 180)));
    case GLSLstd450Degrees: return ir_fmul(b, x, ir_float(b, (float)(180 / M_PI)));
    default: return IR_NONE;
    }
}

/* These two give the operand that is a number, if one is NaN. */
static ir_value number_min(struct ir_builder *b, ir_value x, ir_value y)
{
    ir_value smaller = ir_fmin(b, x, y);
    return ir_select(b, ir_fne(b, y, y), x, smaller);
}

static ir_value number_max(struct ir_builder *b, ir_value x, ir_value y)
{
    ir_value larger = ir_fmax(b, x, y);
    return ir_select(b, ir_fne(b, y, y), x, larger);
}

static ir_value unsigned_clamp(struct ir_builder *b, ir_value x, ir_value low, ir_value high)
{
    return ir_umin(b, ir_umax(b, x, low), high);
}

static ir_value build_component(const struct arguments *call, unsigned i)
{
    struct ir_builder *b = call->in.module->b;
    ir_value x = call->x[i];
    switch (call->function) {
    case GLSLstd450Atan2: return ir_atan2(b, x, argument(call, 1)[i]);
    case GLSLstd450Pow: return math_pow(b, x, argument(call, 1)[i]);
    case GLSLstd450FMin: return ir_fmin(b, x, argument(call, 1)[i]);
    case GLSLstd450UMin: return ir_umin(b, x, argument(call, 1)[i]);
    case GLSLstd450SMin: return ir_imin(b, x, argument(call, 1)[i]);
    case GLSLstd450NMin: return number_min(b, x, argument(call, 1)[i]);
    case GLSLstd450FMax: return ir_fmax(b, x, argument(call, 1)[i]);
    case GLSLstd450UMax: return ir_umax(b, x, argument(call, 1)[i]);
    case GLSLstd450SMax: return ir_imax(b, x, argument(call, 1)[i]);
    case GLSLstd450NMax: return number_max(b, x, argument(call, 1)[i]);
    case GLSLstd450Step: return math_step(b, x, argument(call, 1)[i]);
    case GLSLstd450FClamp: return ir_fclamp(b, x, argument(call, 1)[i], argument(call, 2)[i]);
    case GLSLstd450NClamp: return ir_fclamp(b, x, argument(call, 1)[i], argument(call, 2)[i]);
    case GLSLstd450UClamp: return unsigned_clamp(b, x, argument(call, 1)[i], argument(call, 2)[i]);
    case GLSLstd450SClamp: return ir_iclamp(b, x, argument(call, 1)[i], argument(call, 2)[i]);
    case GLSLstd450FMix: return math_mix(b, x, argument(call, 1)[i], argument(call, 2)[i]);
    case GLSLstd450SmoothStep: return math_smoothstep(b, x, argument(call, 1)[i], argument(call, 2)[i]);
    case GLSLstd450Fma: return ir_fma(b, x, argument(call, 1)[i], argument(call, 2)[i]);
    case GLSLstd450Ldexp: return ir_ldexp(b, x, spirv_operand(call->in, FIRST + 1, i + 1, IR_I32)[i]);
    default: return build_unary(b, call->function, x);
    }
}

/* The second result follows the first in a struct, or is stored through a pointer. */
static unsigned build_split(const struct arguments *call, ir_value *parts)
{
    struct module *module = call->in.module;
    unsigned size = call->type->parts;
    bool is_modf = call->function == GLSLstd450Modf || call->function == GLSLstd450ModfStruct;
    for (unsigned i = 0; i < size; i++)
        parts[i] = (is_modf ? math_modf : ir_frexp)(module->b, call->x[i], &parts[size + i]);
    if (call->function == GLSLstd450ModfStruct || call->function == GLSLstd450FrexpStruct)
        return 2 * size;
    struct value target = spirv_pointer(call->in, FIRST + 1);
    const struct spirv_type *type = target.pointer->type;
    spirv_require(module,
                  type_is_numeric(type->type) && type->parts == size &&
                      type->scalar == (is_modf ? call->type->scalar : IR_I32),
                  "the second result has another type");
    spirv_store(module, target, (struct value){type, &parts[size], NULL});
    return size;
}

static unsigned build_packing(const struct arguments *call, ir_value *parts)
{
    struct ir_builder *b = call->in.module->b;
    enum GLSLstd450 function = call->function;
    bool of_four = function == GLSLstd450PackSnorm4x8 || function == GLSLstd450PackUnorm4x8 ||
                   function == GLSLstd450UnpackSnorm4x8 || function == GLSLstd450UnpackUnorm4x8;
    bool is_signed = function == GLSLstd450PackSnorm4x8 || function == GLSLstd450PackSnorm2x16 ||
                     function == GLSLstd450UnpackSnorm4x8 || function == GLSLstd450UnpackSnorm2x16;
    unsigned size = of_four ? 4 : 2;
    if (function == GLSLstd450UnpackHalf2x16) {
        math_unpack_halves(b, call->x[0], parts);
    } else if (function >= GLSLstd450UnpackSnorm2x16) {
        math_unpack_normalized(b, call->x[0], size, is_signed, parts);
    } else {
        const ir_value *x = spirv_operand(call->in, FIRST, size, IR_F32);
        parts[0] =
            function == GLSLstd450PackHalf2x16 ? math_pack_halves(b, x) : math_pack_normalized(b, x, size, is_signed);
        return 1;
    }
    return size;
}

static unsigned build_geometric(const struct arguments *call, ir_value *parts)
{
    struct ir_builder *b = call->in.module->b;
    const ir_value *x = call->x;
    unsigned size = call->type->parts;
    spirv_require(call->in.module, call->function == GLSLstd450Cross ? size == 3 : size <= 4,
                  "the operand is no vector");
    switch (call->function) {
    case GLSLstd450Length: parts[0] = math_length(b, x, size); return 1;
    case GLSLstd450Distance: parts[0] = math_distance(b, x, argument(call, 1), size); return 1;
    case GLSLstd450Cross: math_cross(b, x, argument(call, 1), parts); break;
    case GLSLstd450Normalize: math_normalize(b, x, size, parts); break;
    case GLSLstd450FaceForward: math_face_forward(b, x, argument(call, 1), argument(call, 2), size, parts); break;
    case GLSLstd450Reflect: math_reflect(b, x, argument(call, 1), size, parts); break;
    default: {
        enum ir_type eta_type = spirv_numeric_operand(call->in, FIRST + 2, SCALARS_FLOAT)->scalar;
        math_refract(b, x, argument(call, 1), *spirv_operand(call->in, FIRST + 2, 1, eta_type), size, parts);
    }
    }
    return size;
}

static unsigned build_function(const struct arguments *call, ir_value *parts)
{
    struct module *module = call->in.module;
    unsigned rows = call->type->type->rows;
    switch (call->function) {
    case GLSLstd450Determinant:
    case GLSLstd450MatrixInverse:
        spirv_require(module, rows > 1 && rows == call->type->type->columns, "the operand is no square matrix");
        if (call->function == GLSLstd450MatrixInverse) {
            math_inverse(module->b, call->x, rows, parts);
            return rows * rows;
        }
        parts[0] = math_determinant(module->b, call->x, rows);
        return 1;
    case GLSLstd450Modf:
    case GLSLstd450ModfStruct:
    case GLSLstd450Frexp:
    case GLSLstd450FrexpStruct: return build_split(call, parts);
    case GLSLstd450PackSnorm4x8 ... GLSLstd450UnpackUnorm4x8: return build_packing(call, parts);
    case GLSLstd450Length ... GLSLstd450Refract: return build_geometric(call, parts);
    default: break;
    }
    for (unsigned i = 0; i < call->type->parts; i++) {
        parts[i] = build_component(call, i);
        if (!parts[i])
            spirv_fail(module, "GLSL.std.450 has no instruction %u", call->function);
    }
    return call->type->parts;
}

static void build_interpolation(struct instruction in, enum GLSLstd450 function)
{
    const ir_value *where = NULL;
    enum sample_location location = AT_CENTROID;
    if (function != GLSLstd450InterpolateAtCentroid) {
        location = function == GLSLstd450InterpolateAtSample ? AT_SAMPLE : AT_OFFSET;
        where =
            location == AT_SAMPLE ? spirv_operand(in, FIRST + 1, 1, IR_I32) : spirv_operand(in, FIRST + 1, 2, IR_F32);
    }
    struct value value = spirv_interpolate(in.module, spirv_pointer(in, FIRST), location, where);
    spirv_give(in, value.parts, value.type->parts);
}

static void build_print(struct instruction in)
{
    struct module *module = in.module;
    struct print_argument arguments[PRINT_MAX_WORDS];
    const char *format = spirv_definition(module, spirv_word(in, FIRST))->name;
    unsigned count = in.count - FIRST - 1;
    spirv_require(module, format && count <= PRINT_MAX_WORDS, "DebugPrintf lacks a format, or has too many values");
    for (unsigned i = 0; i < count; i++) {
        const struct spirv_type *type =
            spirv_numeric_operand(in, FIRST + 1 + i, BIT(IR_MASK) | SCALARS_INTEGER | SCALARS_FLOAT);
        bool is_signed = type->type->base == TYPE_INT || type->type->base == TYPE_INT64;
        arguments[i] =
            (struct print_argument){spirv_value(module, in.words[FIRST + 1 + i]).parts, type->parts, is_signed};
    }
    spirv_require(module, shader_print(module->shader, module->b, format, arguments, count),
                  "DebugPrintf has too many values");
}

/* The only other sets that a module may import have no effect. */
void spirv_build_extended(struct instruction in)
{
    enum GLSLstd450 function = spirv_word(in, 4);
    if (in.module->print_set && in.words[3] == in.module->print_set)
        build_print(in);
    if (in.words[3] != in.module->standard_set)
        return;
    if (function >= GLSLstd450InterpolateAtCentroid && function <= GLSLstd450InterpolateAtOffset) {
        build_interpolation(in, function);
    } else if (function == GLSLstd450PackDouble2x32 || function == GLSLstd450UnpackDouble2x32) {
        spirv_reinterpret(in, FIRST);
    } else {
        struct arguments call = {in, function, spirv_numeric_operand(in, FIRST, scalars_taken_by(function)), NULL};
        call.x = argument(&call, 0);
        ir_value parts[32];
        spirv_give(in, parts, build_function(&call, parts));
    }
}
