/* Every operator and built-in function of arithmetic, in each type that has it. The arguments are first every triple of
 * some awkward values, and then random ones. All NaNs count as one in a function's own hash, and the last hash has
 * their bits, so that a change in those alone is plain to see. */
#include <string.h>

#include "sweeps.h"

#define AWKWARD 12
#define TRIPLES (AWKWARD * AWKWARD * AWKWARD)
#define INVOCATIONS 1024
#define RESULT_WORDS 32

enum { F = 1, D = 2, I = 4, U = 8, L = 16, K = 32, REAL = F | D, INT32 = I | U, INTEGER = INT32 | L | K, ANY = 63 };

/* In the order of those bits. */
static const char *const vector_types[] = {"vec4", "dvec4", "ivec4", "uvec4", "i64vec4", "u64vec4"};

/* x, y, z and the spare w are vectors of the type, and n of integers. m and m3 are matrices, for real types. */
static const struct function {
    const char *name;
    int types;
    const char *code;
} functions[] = {
/* clang-format off */
#define CALL(name, types, arguments) {#name, types, "put(" #name #arguments ");"}
    {"operators", ANY, "put(x + y); put(x - y); put(x * y); put(x / y);"},
    {"fused", REAL, "put(x * y + z); put(z - x * y); put(-x * y - z); precise T p = x * y + z; put(p);"},
    {"remainder", INTEGER, "put(x % y); put(x / 7); put(x % 10); put(-x);"},
    {"bitwise", INTEGER, "put(x & y | ~z); put(x ^ y); put(x << n); put(x >> n);"},
    {"comparisons", ANY, "put(lessThan(x, y)); put(lessThanEqual(x, y)); put(greaterThan(x, y));"
                         "put(greaterThanEqual(x, y)); put(equal(x, y)); put(notEqual(x, y));"
                         "put(bvec4(any(bvec4(x)), all(bvec4(x)), not(bvec2(x))));"},
    {"to-real", ANY, "put(vec4(x)); put(dvec4(x));"},
    {"to-integer", ANY, "put(ivec4(x)); put(uvec4(x)); put(i64vec4(x)); put(u64vec4(x));"},
    CALL(radians, F, (x)), CALL(degrees, F, (x)),
    CALL(sin, F, (x)), CALL(cos, F, (x)), CALL(tan, F, (x)),
    CALL(asin, F, (x)), CALL(acos, F, (x)), {"atan", F, "put(atan(x)); put(atan(x, y));"},
    CALL(sinh, F, (x)), CALL(cosh, F, (x)), CALL(tanh, F, (x)),
    CALL(asinh, F, (x)), CALL(acosh, F, (x)), CALL(atanh, F, (x)),
    {"pow", F, "put(pow(x, y)); put(pow(x, T(5))); put(pow(x, T(0.5))); put(pow(x, T(2.2))); put(pow(T(2), x));"},
    CALL(exp, F, (x)), CALL(log, F, (x)), CALL(exp2, F, (x)), CALL(log2, F, (x)),
    CALL(sqrt, REAL, (x)), CALL(inversesqrt, REAL, (x)),
    CALL(abs, REAL | I | L, (x)), CALL(sign, REAL | I | L, (x)),
    CALL(floor, REAL, (x)), CALL(ceil, REAL, (x)), CALL(fract, REAL, (x)), CALL(trunc, REAL, (x)),
    CALL(round, REAL, (x)), CALL(roundEven, REAL, (x)),
    CALL(mod, REAL, (x, y)), {"modf", REAL, "put(modf(x, w)); put(w);"},
    CALL(min, ANY, (x, y)), CALL(max, ANY, (x, y)), {"clamp", ANY, "put(clamp(x, y, z)); put(clamp(x, T(0), T(1)));"},
    CALL(min3, F | INT32, (x, y, z)), CALL(max3, F | INT32, (x, y, z)), CALL(mid3, F | INT32, (x, y, z)),
    {"mix", REAL, "put(mix(x, y, z)); put(mix(x, y, lessThan(z, T(0))));"},
    CALL(step, REAL, (x, y)), CALL(smoothstep, REAL, (x, y, z)),
    CALL(isnan, REAL, (x)), CALL(isinf, REAL, (x)), CALL(fma, REAL, (x, y, z)),
    {"frexp", REAL, "put(frexp(x, n)); put(n);"}, CALL(ldexp, REAL, (x, n)),
    {"pack", F, "put(uvec4(packUnorm2x16(x.xy), packSnorm2x16(x.zw), packUnorm4x8(y), packSnorm4x8(z)));"
                "put(uvec4(packHalf2x16(x.xy), packHalf2x16(x.zw), packHalf2x16(z.xy), packHalf2x16(z.zw)));"},
    {"unpack", U, "put(vec4(unpackUnorm2x16(x.x), unpackSnorm2x16(x.y))); put(unpackUnorm4x8(x.z));"
                  "put(unpackSnorm4x8(x.w)); put(vec4(unpackHalf2x16(z.x), unpackHalf2x16(z.y)));"},
    {"length", REAL, "put(T(length(x.x), length(x.xy), length(x.xyz), length(x)));"},
    {"distance", REAL, "put(T(distance(x.x, y.x), distance(x.xy, y.xy), distance(x.xyz, y.xyz), distance(x, y)));"},
    {"dot", REAL, "put(T(dot(x.x, y.x), dot(x.xy, y.xy), dot(x.xyz, y.xyz), dot(x, y)));"},
    {"cross", REAL, "put(cross(x.xyz, y.xyz).xyzz);"},
    {"normalize", REAL, "put(normalize(x)); put(normalize(y.xyz).xyzz);"},
    CALL(faceforward, REAL, (x, y, z)), CALL(reflect, REAL, (x, y)), CALL(refract, REAL, (x, y, z.x)),
    {"matrix-products", REAL, "put(m * x); put(y * m); put((m * transpose(m))[1]); put(matrixCompMult(m, m)[2]);"},
    {"outerProduct", REAL, "put(outerProduct(x, y)[0]); put(outerProduct(x, y)[3]);"},
    {"determinant", REAL, "put(T(determinant(m), determinant(m3), determinant(m2), 0));"},
    {"inverse", REAL, "put(inverse(m)[0]); put(inverse(m)[3]); put(inverse(m3)[1].xyzz); put(T(inverse(m2)));"},
    {"carries", U, "put(uaddCarry(x, y, w)); put(w); put(usubBorrow(x, y, w)); put(w);"},
    {"umulExtended", U, "umulExtended(x, y, z, w); put(z); put(w);"},
    {"imulExtended", I, "imulExtended(x, y, z, w); put(z); put(w);"},
    CALL(bitfieldExtract, INT32, (x, n.x % 40, n.y % 40)), CALL(bitfieldInsert, INT32, (x, y, n.x % 40, n.y % 40)),
    CALL(bitfieldReverse, INT32, (x)), CALL(bitCount, INT32, (x)), CALL(findLSB, INT32, (x)), CALL(findMSB, INT32, (x)),
    /* clang-format on */
};

static const char shader[] =
    "#version 460\n"
    "#extension GL_ARB_gpu_shader_int64 : require\n"
    "#extension GL_AMD_shader_trinary_minmax : require\n"
    "#define T %s\n"
    "#define MATRIX(size) %smat##size\n"
    "layout(local_size_x = 64) in;\n"
    "layout(std430, binding = 0) readonly buffer Arguments { T arguments[3][%d]; };\n"
    "layout(std430, binding = 1) writeonly buffer Results { uvec4 raw[%d], results[]; };\n"
    "uint next = gl_GlobalInvocationID.x * %d;\n"
    "uvec4 mixed = uvec4(0);\n"
    "void put(uvec4 v) { results[next++] = v; }\n"
    "void put(ivec4 v) { put(uvec4(v)); }\n"
    "void put(bvec4 v) { put(uvec4(v)); }\n"
    "void put(vec4 v) {\n"
    "    mixed = mixed * 31 + floatBitsToUint(v);\n"
    "    put(mix(floatBitsToUint(v), uvec4(-1), isnan(v)));\n"
    "}\n"
    "void put(u64vec4 v) { put(uvec4(v)); put(uvec4(v >> 32)); }\n"
    "void put(i64vec4 v) { put(u64vec4(v)); }\n"
    "void put(dvec4 v) {\n"
    "    mixed = mixed * 31 + uvec4(doubleBitsToUint64(v) >> 32);\n"
    "    put(mix(doubleBitsToUint64(v), u64vec4(-1), isnan(v)));\n"
    "}\n"
    "void main() {\n"
    "    uint i = gl_GlobalInvocationID.x;\n"
    "    T x = arguments[0][i], y = arguments[1][i], z = arguments[2][i], w;\n"
    "    ivec4 n = ivec4(i * uvec4(1, 7, 11, 37) %% uvec4(70, 70, 400, 4000)) - ivec4(2, 2, 200, 2000);\n"
    "    MATRIX(4) m = MATRIX(4)(x, y, z, x.wzxy);\n"
    "    MATRIX(3) m3 = MATRIX(3)(m);\n"
    "    MATRIX(2) m2 = MATRIX(2)(m);\n"
    "    %s\n"
    "    memoryBarrierBuffer();\n"
    "    raw[i] = mixed;\n"
    "}\n";

/* The NaNs are a quiet one and a signalling one, with payloads. */
static uint64_t awkward_value(int type, int index)
{
    static const uint64_t floats[AWKWARD] = {0,          0x80000000, 0x3f800000, 0xbf800000, 0x40200000, 0x00000123,
                                             0x4f000000, 0xff7fffff, 0x7f800000, 0xff800000, 0x7fc12345, 0xffa54321};
    static const uint64_t doubles[AWKWARD] = {0x00000000, 0x80000000, 0x3ff00000, 0xbff00000, 0x40040000, 0x00000123,
                                              0x43e00000, 0xffefffff, 0x7ff00000, 0xfff00000, 0x7ff81234, 0xfff44321};
    static const int64_t integers[AWKWARD] = {0,     1,         -1,        2,          -7,        32,
                                              65535, INT32_MAX, INT32_MIN, UINT32_MAX, INT64_MAX, INT64_MIN};
    return type == F ? floats[index] : type == D ? doubles[index] << 32 : (uint64_t)integers[index];
}

/* Reals take turns among three ranges, and then any bits at all. */
static uint64_t random_value(int type, int index)
{
    uint64_t bits = (uint64_t)sweep_random() << 32;
    bits |= sweep_random();
    int range = index / 4 % 4;
    if (type & INTEGER)
        return (uint64_t)((int64_t)bits >> range * 19);
    if (range < 3) {
        double wide = (double)(int64_t)bits * 0x1p-63 * (double[]){1, 8, 200}[range];
        float narrow = (float)wide;
        memcpy(&bits, type == D ? (void *)&wide : &narrow, type == D ? sizeof(wide) : sizeof(narrow));
    }
    return bits;
}

static void upload_arguments(int type)
{
    static char arguments[3 * INVOCATIONS * 4 * sizeof(uint64_t)];
    size_t size = type & (D | L | K) ? 8 : 4, used = 0;
    for (int place = 1; place < TRIPLES; place *= AWKWARD) {
        for (int i = 0; i < INVOCATIONS * 4; i++, used += size) {
            uint64_t bits = i < TRIPLES ? awkward_value(type, i / place % AWKWARD) : random_value(type, i);
            memcpy(arguments + used, &bits, size);
        }
    }
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, 1);
    glBufferData(GL_SHADER_STORAGE_BUFFER, (GLsizeiptr)used, arguments, GL_STREAM_DRAW);
}

static void run(const struct function *function, int type_index, uint32_t raw[INVOCATIONS * 4])
{
    static struct {
        uint32_t raw[INVOCATIONS * 4], results[INVOCATIONS][RESULT_WORDS];
    } output;
    int type = 1 << type_index;
    upload_arguments(type);
    memset(&output, 0, sizeof(output));
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 1, 2);
    glBufferData(GL_SHADER_STORAGE_BUFFER, sizeof(output), &output, GL_STREAM_READ);
    glDeleteProgram(canvas_compute_program(sweep_text(shader, vector_types[type_index], type == D ? "d" : "",
                                                      INVOCATIONS, INVOCATIONS, RESULT_WORDS / 4, function->code)));
    glDispatchCompute(INVOCATIONS / 64, 1, 1);
    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
    glGetBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, sizeof(output), &output);
    sweep_add(output.results, sizeof(output.results));
    for (int i = 0; i < COUNT(output.raw); i++)
        raw[i] = raw[i] * 31 + output.raw[i];
}

void sweep_math(void)
{
    static uint32_t raw[INVOCATIONS * 4];
    for (const struct function *function = functions; function < functions + COUNT(functions); function++) {
        for (int type_index = 0; type_index < COUNT(vector_types); type_index++) {
            if (function->types >> type_index & 1)
                run(function, type_index, raw);
        }
        sweep_report("function", function->name);
    }
    sweep_add(raw, sizeof(raw));
    sweep_report("nan", "payloads");
}
