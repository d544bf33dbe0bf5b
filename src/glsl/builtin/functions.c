/* The built-in functions, except those on textures and images.
 *
 * A row stands for many overloads. Its signature is the result and then the parameters, a letter for each:
 *     b i u f d l k   bool, int, uint, float, double, int64_t, uint64_t; with a digit after it, a vector
 *     t               each of the row's base types in turn
 *     B I U F D L K T the same, as a scalar or vector of the size that the call has
 *     V               as T, but not a scalar
 *     M Q W           a matrix; a square one; the transpose of M
 *     C R             a column and a row of M
 *     v a             void, atomic_uint
 *     &               makes the next parameter an output */
#include "glsl/builtin/builtins.h"
#include "program/subgroup.h"

#define FLOAT BIT(TYPE_FLOAT)
#define BOOL BIT(TYPE_BOOL)
#define REAL TYPES_REAL
#define SIGNED (BIT(TYPE_INT) | BIT(TYPE_INT64))
#define INTEGER TYPES_INTEGER
#define INTEGER32 TYPES_32_BIT_INTEGER
#define NUMBER TYPES_NUMBER
#define NUMBER32 (INTEGER32 | FLOAT)
#define SHARED (INTEGER32 | REAL | BOOL) /* what a subgroup can pass around */

#define ROW(name, signature, bases, feature, stages, operation, variant)                \
    {                                                                                   \
        name, signature, bases, FEATURE_##feature, stages, BUILTIN_##operation, variant \
    }
#define VARIANT(name, signature, bases, feature, operation, variant) \
    ROW(name, signature, bases, feature, ALL_STAGES, operation, variant)
#define FUNCTION(name, signature, bases, feature, operation) VARIANT(name, signature, bases, feature, operation, 0)
#define FRAGMENT(name, signature, feature, operation, variant) \
    ROW(name, signature, FLOAT, feature, IN_STAGE(FRAGMENT), operation, variant)
#define ONLY_IN(stages, name, signature, feature, operation) ROW(name, signature, FLOAT, feature, stages, operation, 0)
#define ATOMIC(name, signature, bases, feature, operation) \
    VARIANT("atomic" name, signature, bases, feature, ATOMIC, IR_ATOMIC_##operation)
#define COUNTER(name, signature, operation, variant)                                                     \
    VARIANT("atomicCounter" name, signature, FLOAT, COUNTER_OPERATIONS, operation, IR_ATOMIC_##variant), \
        VARIANT("atomicCounter" name "ARB", signature, FLOAT, COUNTER_OPERATIONS_ARB, operation, IR_ATOMIC_##variant)
#define VOTE(name, operation)                                                                             \
    FUNCTION(name, "bb", FLOAT, VOTE, operation), FUNCTION(name "ARB", "bb", FLOAT, VOTE_ARB, operation), \
        FUNCTION(name "EXT", "bb", FLOAT, VOTE_EXT, operation)
#define SUBGROUP(name, signature, bases, feature, operation, variant) \
    VARIANT("subgroup" name, signature, bases, SUBGROUP_##feature, operation, variant)
#define NARROW_BARRIER(name, stages) ONLY_IN(stages, "subgroup" name, "v", SUBGROUP_BASIC, SUBGROUP_BARRIER)
#define SPAN(name, signature, bases, feature, span, operation) \
    SUBGROUP(name, signature, bases, feature, SUBGROUP_REDUCE, \
             SUBGROUP_##span *SUBGROUP_OPERATION_COUNT + SUBGROUP_##operation)
#define REDUCTIONS(name, bases, operation)                                     \
    SPAN(name, "TT", bases, ARITHMETIC, WHOLE, operation),                     \
        SPAN("Inclusive" name, "TT", bases, ARITHMETIC, INCLUSIVE, operation), \
        SPAN("Exclusive" name, "TT", bases, ARITHMETIC, EXCLUSIVE, operation), \
        SPAN("Clustered" name, "TTu", bases, CLUSTERED, CLUSTER, operation)
#define WITH_SCALARS(name, signature, with_scalars, bases, feature, operation) \
    FUNCTION(name, signature, bases, feature, operation), FUNCTION(name, with_scalars, bases, feature, operation)

static const struct function_row {
    char name[32], signature[9];
    uint8_t bases, feature, stages, operation, variant;
} functions[] = {
    FUNCTION("radians", "TT", FLOAT, ALWAYS, RADIANS),
    FUNCTION("degrees", "TT", FLOAT, ALWAYS, DEGREES),
    FUNCTION("sin", "TT", FLOAT, ALWAYS, SIN),
    FUNCTION("cos", "TT", FLOAT, ALWAYS, COS),
    FUNCTION("tan", "TT", FLOAT, ALWAYS, TAN),
    FUNCTION("asin", "TT", FLOAT, ALWAYS, ASIN),
    FUNCTION("acos", "TT", FLOAT, ALWAYS, ACOS),
    FUNCTION("atan", "TT", FLOAT, ALWAYS, ATAN),
    FUNCTION("atan", "TTT", FLOAT, ALWAYS, ATAN2),
    FUNCTION("sinh", "TT", FLOAT, V130, SINH),
    FUNCTION("cosh", "TT", FLOAT, V130, COSH),
    FUNCTION("tanh", "TT", FLOAT, V130, TANH),
    FUNCTION("asinh", "TT", FLOAT, V130, ASINH),
    FUNCTION("acosh", "TT", FLOAT, V130, ACOSH),
    FUNCTION("atanh", "TT", FLOAT, V130, ATANH),
    FUNCTION("pow", "TTT", FLOAT, ALWAYS, POW),
    FUNCTION("exp", "TT", FLOAT, ALWAYS, EXP),
    FUNCTION("log", "TT", FLOAT, ALWAYS, LOG),
    FUNCTION("exp2", "TT", FLOAT, ALWAYS, EXP2),
    FUNCTION("log2", "TT", FLOAT, ALWAYS, LOG2),
    FUNCTION("sqrt", "TT", REAL, ALWAYS, SQRT),
    FUNCTION("inversesqrt", "TT", REAL, ALWAYS, INVERSE_SQRT),

    FUNCTION("abs", "TT", REAL, ALWAYS, ABS),
    FUNCTION("abs", "TT", SIGNED, ALWAYS, ABS),
    FUNCTION("sign", "TT", REAL, ALWAYS, SIGN),
    FUNCTION("sign", "TT", SIGNED, ALWAYS, SIGN),
    FUNCTION("floor", "TT", REAL, ALWAYS, FLOOR),
    FUNCTION("ceil", "TT", REAL, ALWAYS, CEIL),
    FUNCTION("fract", "TT", REAL, ALWAYS, FRACT),
    FUNCTION("trunc", "TT", REAL, V130, TRUNC),
    FUNCTION("truncate", "TT", FLOAT, GPU_SHADER4, TRUNC),
    FUNCTION("round", "TT", REAL, INTEGERS, ROUND),
    FUNCTION("roundEven", "TT", REAL, V130, ROUND),
    WITH_SCALARS("mod", "TTT", "VVt", REAL, ALWAYS, MOD),
    FUNCTION("modf", "TT&T", REAL, V130, MODF),
    WITH_SCALARS("min", "TTT", "VVt", REAL, ALWAYS, MIN),
    WITH_SCALARS("min", "TTT", "VVt", INTEGER, ALWAYS, MIN),
    WITH_SCALARS("max", "TTT", "VVt", REAL, ALWAYS, MAX),
    WITH_SCALARS("max", "TTT", "VVt", INTEGER, ALWAYS, MAX),
    WITH_SCALARS("clamp", "TTTT", "VVtt", REAL, ALWAYS, CLAMP),
    WITH_SCALARS("clamp", "TTTT", "VVtt", INTEGER, ALWAYS, CLAMP),
    FUNCTION("min3", "TTTT", NUMBER32, TRINARY_MINMAX, MIN3),
    FUNCTION("max3", "TTTT", NUMBER32, TRINARY_MINMAX, MAX3),
    FUNCTION("mid3", "TTTT", NUMBER32, TRINARY_MINMAX, MID3),
    WITH_SCALARS("mix", "TTTT", "VVVt", REAL, ALWAYS, MIX),
    FUNCTION("mix", "TTTB", NUMBER & ~INTEGER32, V130, SELECT),
    FUNCTION("mix", "TTTB", INTEGER32 | BOOL, INTEGER_MIX, SELECT),
    WITH_SCALARS("step", "TTT", "VtV", REAL, ALWAYS, STEP),
    WITH_SCALARS("smoothstep", "TTTT", "VttV", REAL, ALWAYS, SMOOTHSTEP),
    FUNCTION("isnan", "BT", REAL, V130, IS_NAN),
    FUNCTION("isinf", "BT", REAL, V130, IS_INFINITE),
    FUNCTION("fma", "TTTT", FLOAT, FMA, FMA),
    FUNCTION("fma", "DDDD", FLOAT, DOUBLE, FMA),
    FUNCTION("frexp", "TT&I", FLOAT, INTEGER_FUNCTIONS, FREXP),
    FUNCTION("frexp", "DD&I", FLOAT, DOUBLE, FREXP),
    FUNCTION("ldexp", "TTI", FLOAT, INTEGER_FUNCTIONS, LDEXP),
    FUNCTION("ldexp", "DDI", FLOAT, DOUBLE, LDEXP),

    FUNCTION("floatBitsToInt", "IF", FLOAT, BIT_ENCODING, BITCAST),
    FUNCTION("floatBitsToUint", "UF", FLOAT, BIT_ENCODING, BITCAST),
    FUNCTION("intBitsToFloat", "FI", FLOAT, BIT_ENCODING, BITCAST),
    FUNCTION("uintBitsToFloat", "FU", FLOAT, BIT_ENCODING, BITCAST),
    FUNCTION("doubleBitsToInt64", "LD", FLOAT, INT64, BITCAST),
    FUNCTION("doubleBitsToUint64", "KD", FLOAT, INT64, BITCAST),
    FUNCTION("int64BitsToDouble", "DL", FLOAT, INT64, BITCAST),
    FUNCTION("uint64BitsToDouble", "DK", FLOAT, INT64, BITCAST),
    VARIANT("packUnorm2x16", "uf2", FLOAT, PACK_UNORM, PACK_NORMALIZED, false),
    VARIANT("packSnorm2x16", "uf2", FLOAT, PACK_SNORM_HALF, PACK_NORMALIZED, true),
    VARIANT("packUnorm4x8", "uf4", FLOAT, PACK_4X8, PACK_NORMALIZED, false),
    VARIANT("packSnorm4x8", "uf4", FLOAT, PACK_4X8, PACK_NORMALIZED, true),
    VARIANT("unpackUnorm2x16", "f2u", FLOAT, PACK_UNORM, UNPACK_NORMALIZED, false),
    VARIANT("unpackSnorm2x16", "f2u", FLOAT, PACK_SNORM_HALF, UNPACK_NORMALIZED, true),
    VARIANT("unpackUnorm4x8", "f4u", FLOAT, PACK_4X8, UNPACK_NORMALIZED, false),
    VARIANT("unpackSnorm4x8", "f4u", FLOAT, PACK_4X8, UNPACK_NORMALIZED, true),
    FUNCTION("packHalf2x16", "uf2", FLOAT, PACK_SNORM_HALF, PACK_HALVES),
    FUNCTION("unpackHalf2x16", "f2u", FLOAT, PACK_SNORM_HALF, UNPACK_HALVES),
    FUNCTION("packDouble2x32", "du2", FLOAT, DOUBLE, PACK_64),
    FUNCTION("packInt2x32", "li2", FLOAT, INT64, PACK_64),
    FUNCTION("packUint2x32", "ku2", FLOAT, INT64, PACK_64),
    FUNCTION("unpackDouble2x32", "u2d", FLOAT, DOUBLE, UNPACK_64),
    FUNCTION("unpackInt2x32", "i2l", FLOAT, INT64, UNPACK_64),
    FUNCTION("unpackUint2x32", "u2k", FLOAT, INT64, UNPACK_64),

    FUNCTION("length", "tT", REAL, ALWAYS, LENGTH),
    FUNCTION("distance", "tTT", REAL, ALWAYS, DISTANCE),
    FUNCTION("dot", "tTT", REAL, ALWAYS, DOT),
    FUNCTION("cross", "t3t3t3", REAL, ALWAYS, CROSS),
    FUNCTION("normalize", "TT", REAL, ALWAYS, NORMALIZE),
    FUNCTION("faceforward", "TTTT", REAL, ALWAYS, FACE_FORWARD),
    FUNCTION("reflect", "TTT", REAL, ALWAYS, REFLECT),
    FUNCTION("refract", "TTTt", REAL, ALWAYS, REFRACT),
    ONLY_IN(IN_STAGE(VERTEX), "ftransform", "f4", COMPATIBILITY, TRANSFORM),
    VARIANT("matrixCompMult", "MMM", REAL, ALWAYS, OPERATOR, '*'),
    FUNCTION("outerProduct", "MCR", REAL, V120, OUTER_PRODUCT),
    FUNCTION("transpose", "WM", REAL, V120, TRANSPOSE),
    FUNCTION("determinant", "tQ", REAL, V120, DETERMINANT),
    FUNCTION("inverse", "QQ", REAL, V140, INVERSE),

    VARIANT("lessThan", "BVV", NUMBER, ALWAYS, OPERATOR, '<'),
    VARIANT("lessThanEqual", "BVV", NUMBER, ALWAYS, OPERATOR, TOKEN_LESS_EQUAL),
    VARIANT("greaterThan", "BVV", NUMBER, ALWAYS, OPERATOR, '>'),
    VARIANT("greaterThanEqual", "BVV", NUMBER, ALWAYS, OPERATOR, TOKEN_GREATER_EQUAL),
    VARIANT("equal", "BVV", NUMBER | BOOL, ALWAYS, OPERATOR, TOKEN_EQUAL),
    VARIANT("notEqual", "BVV", NUMBER | BOOL, ALWAYS, OPERATOR, TOKEN_NOT_EQUAL),
    FUNCTION("any", "bV", BOOL, ALWAYS, ANY),
    FUNCTION("all", "bV", BOOL, ALWAYS, ALL),
    FUNCTION("not", "VV", BOOL, ALWAYS, NOT),

    FUNCTION("uaddCarry", "UUU&U", FLOAT, INTEGER_FUNCTIONS, ADD_CARRY),
    FUNCTION("usubBorrow", "UUU&U", FLOAT, INTEGER_FUNCTIONS, SUBTRACT_BORROW),
    FUNCTION("umulExtended", "vUU&U&U", FLOAT, INTEGER_FUNCTIONS, MULTIPLY_EXTENDED),
    FUNCTION("imulExtended", "vII&I&I", FLOAT, INTEGER_FUNCTIONS, MULTIPLY_EXTENDED),
    FUNCTION("bitfieldExtract", "TTii", INTEGER32, INTEGER_FUNCTIONS, BITFIELD_EXTRACT),
    FUNCTION("bitfieldInsert", "TTTii", INTEGER32, INTEGER_FUNCTIONS, BITFIELD_INSERT),
    FUNCTION("bitfieldReverse", "TT", INTEGER32, INTEGER_FUNCTIONS, BITFIELD_REVERSE),
    FUNCTION("bitCount", "IT", INTEGER32, INTEGER_FUNCTIONS, BIT_COUNT),
    FUNCTION("findLSB", "IT", INTEGER32, INTEGER_FUNCTIONS, FIND_LSB),
    FUNCTION("findMSB", "IT", INTEGER32, INTEGER_FUNCTIONS, FIND_MSB),

    FRAGMENT("dFdx", "TT", DERIVATIVES, DERIVATIVE_X, true),
    FRAGMENT("dFdy", "TT", DERIVATIVES, DERIVATIVE_Y, true),
    FRAGMENT("fwidth", "TT", DERIVATIVES, WIDTH, true),
    FRAGMENT("dFdxFine", "TT", DERIVATIVE_CONTROL, DERIVATIVE_X, true),
    FRAGMENT("dFdyFine", "TT", DERIVATIVE_CONTROL, DERIVATIVE_Y, true),
    FRAGMENT("fwidthFine", "TT", DERIVATIVE_CONTROL, WIDTH, true),
    FRAGMENT("dFdxCoarse", "TT", DERIVATIVE_CONTROL, DERIVATIVE_X, false),
    FRAGMENT("dFdyCoarse", "TT", DERIVATIVE_CONTROL, DERIVATIVE_Y, false),
    FRAGMENT("fwidthCoarse", "TT", DERIVATIVE_CONTROL, WIDTH, false),
    FRAGMENT("interpolateAtCentroid", "TT", SAMPLE_INTERPOLATION, INTERPOLATE, AT_CENTROID),
    FRAGMENT("interpolateAtSample", "TTi", SAMPLE_INTERPOLATION, INTERPOLATE, AT_SAMPLE),
    FRAGMENT("interpolateAtOffset", "TTf2", SAMPLE_INTERPOLATION, INTERPOLATE, AT_OFFSET),
    FRAGMENT("helperInvocationEXT", "b", DEMOTE, IS_HELPER, 0),
    FRAGMENT("beginInvocationInterlockARB", "v", INTERLOCK, INTERLOCK, 0),
    FRAGMENT("endInvocationInterlockARB", "v", INTERLOCK, INTERLOCK, 1),
    FUNCTION("noise1", "fT", FLOAT, DESKTOP, NOISE),
    FUNCTION("noise2", "f2T", FLOAT, DESKTOP, NOISE),
    FUNCTION("noise3", "f3T", FLOAT, DESKTOP, NOISE),
    FUNCTION("noise4", "f4T", FLOAT, DESKTOP, NOISE),

    ATOMIC("Add", "ttt", INTEGER32, MEMORY_ATOMICS, ADD),
    ATOMIC("Min", "iii", FLOAT, MEMORY_ATOMICS, IMIN),
    ATOMIC("Min", "uuu", FLOAT, MEMORY_ATOMICS, UMIN),
    ATOMIC("Max", "iii", FLOAT, MEMORY_ATOMICS, IMAX),
    ATOMIC("Max", "uuu", FLOAT, MEMORY_ATOMICS, UMAX),
    ATOMIC("And", "ttt", INTEGER32, MEMORY_ATOMICS, AND),
    ATOMIC("Or", "ttt", INTEGER32, MEMORY_ATOMICS, OR),
    ATOMIC("Xor", "ttt", INTEGER32, MEMORY_ATOMICS, XOR),
    ATOMIC("Exchange", "ttt", INTEGER32, MEMORY_ATOMICS, EXCHANGE),
    ATOMIC("CompSwap", "tttt", INTEGER32, MEMORY_ATOMICS, COMPARE_EXCHANGE),
    ATOMIC("Add", "ttt", FLOAT, ATOMIC_FLOAT_ADD, FADD),
    ATOMIC("Min", "ttt", FLOAT, ATOMIC_FLOAT_MINMAX, FMIN),
    ATOMIC("Max", "ttt", FLOAT, ATOMIC_FLOAT_MINMAX, FMAX),
    ATOMIC("Exchange", "ttt", FLOAT, ATOMIC_FLOAT_EXCHANGE, EXCHANGE),
    ATOMIC("CompSwap", "tttt", FLOAT, ATOMIC_FLOAT_MINMAX, FCOMPARE_EXCHANGE),
    FUNCTION("atomicCounter", "ua", FLOAT, ATOMIC_COUNTERS, COUNTER_LOAD),
    FUNCTION("atomicCounterIncrement", "ua", FLOAT, ATOMIC_COUNTERS, COUNTER_INCREMENT),
    FUNCTION("atomicCounterDecrement", "ua", FLOAT, ATOMIC_COUNTERS, COUNTER_DECREMENT),
    COUNTER("Add", "uau", COUNTER, ADD),
    COUNTER("Subtract", "uau", COUNTER_SUBTRACT, ADD),
    COUNTER("Min", "uau", COUNTER, UMIN),
    COUNTER("Max", "uau", COUNTER, UMAX),
    COUNTER("And", "uau", COUNTER, AND),
    COUNTER("Or", "uau", COUNTER, OR),
    COUNTER("Xor", "uau", COUNTER, XOR),
    COUNTER("Exchange", "uau", COUNTER, EXCHANGE),
    COUNTER("CompSwap", "uauu", COUNTER, COMPARE_EXCHANGE),

    ONLY_IN(IN_STAGE(GEOMETRY), "EmitVertex", "v", ALWAYS, EMIT_VERTEX),
    ONLY_IN(IN_STAGE(GEOMETRY), "EndPrimitive", "v", ALWAYS, END_PRIMITIVE),
    ONLY_IN(IN_STAGE(GEOMETRY), "EmitStreamVertex", "vi", STREAMS, EMIT_VERTEX),
    ONLY_IN(IN_STAGE(GEOMETRY), "EndStreamPrimitive", "vi", STREAMS, END_PRIMITIVE),
    ONLY_IN(IN_STAGE(CONTROL) | IN_STAGE(COMPUTE), "barrier", "v", ALWAYS, BARRIER),
    ONLY_IN(ALL_STAGES, "memoryBarrier", "v", IMAGES, MEMORY_BARRIER),
    ONLY_IN(ALL_STAGES, "memoryBarrierAtomicCounter", "v", MEMORY_ATOMICS, MEMORY_BARRIER),
    ONLY_IN(ALL_STAGES, "memoryBarrierBuffer", "v", MEMORY_ATOMICS, MEMORY_BARRIER),
    ONLY_IN(ALL_STAGES, "memoryBarrierImage", "v", MEMORY_ATOMICS, MEMORY_BARRIER),
    ONLY_IN(IN_STAGE(COMPUTE), "memoryBarrierShared", "v", ALWAYS, MEMORY_BARRIER),
    ONLY_IN(IN_STAGE(COMPUTE), "groupMemoryBarrier", "v", ALWAYS, MEMORY_BARRIER),
    FUNCTION("clockARB", "k", FLOAT, CLOCK, CLOCK),
    FUNCTION("clock2x32ARB", "u2", FLOAT, CLOCK, CLOCK),
    VOTE("anyInvocation", VOTE_ANY),
    VOTE("allInvocations", VOTE_ALL),
    VOTE("allInvocationsEqual", VOTE_EQUAL),
    FUNCTION("ballotARB", "kb", FLOAT, BALLOT, BALLOT),
    VARIANT("readInvocationARB", "TTu", NUMBER32, BALLOT, SHUFFLE, SUBGROUP_FROM_INDEX),
    VARIANT("readFirstInvocationARB", "TT", NUMBER32, BALLOT, SHUFFLE, SUBGROUP_FROM_FIRST),

    NARROW_BARRIER("Barrier", ALL_STAGES),
    NARROW_BARRIER("MemoryBarrier", ALL_STAGES),
    NARROW_BARRIER("MemoryBarrierBuffer", ALL_STAGES),
    NARROW_BARRIER("MemoryBarrierImage", ALL_STAGES),
    NARROW_BARRIER("MemoryBarrierShared", IN_STAGE(COMPUTE)),
    SUBGROUP("Elect", "b", BOOL, BASIC, ELECT, 0),
    SUBGROUP("Any", "bb", BOOL, VOTE, VOTE_ANY, 0),
    SUBGROUP("All", "bb", BOOL, VOTE, VOTE_ALL, 0),
    SUBGROUP("AllEqual", "bT", SHARED, VOTE, VOTE_EQUAL, 0),
    SUBGROUP("Broadcast", "TTu", SHARED, BALLOT, BROADCAST, SUBGROUP_FROM_INDEX),
    SUBGROUP("BroadcastFirst", "TT", SHARED, BALLOT, SHUFFLE, SUBGROUP_FROM_FIRST),
    SUBGROUP("Ballot", "u4b", BOOL, BALLOT, BALLOT, 0),
    SUBGROUP("InverseBallot", "bu4", BOOL, BALLOT, BALLOT_BIT, 0),
    SUBGROUP("BallotBitExtract", "bu4u", BOOL, BALLOT, BALLOT_BIT, 0),
    SUBGROUP("BallotBitCount", "uu4", BOOL, BALLOT, BALLOT_COUNT, SUBGROUP_WHOLE),
    SUBGROUP("BallotInclusiveBitCount", "uu4", BOOL, BALLOT, BALLOT_COUNT, SUBGROUP_INCLUSIVE),
    SUBGROUP("BallotExclusiveBitCount", "uu4", BOOL, BALLOT, BALLOT_COUNT, SUBGROUP_EXCLUSIVE),
    SUBGROUP("BallotFindLSB", "uu4", BOOL, BALLOT, BALLOT_FIND, false),
    SUBGROUP("BallotFindMSB", "uu4", BOOL, BALLOT, BALLOT_FIND, true),
    SUBGROUP("Shuffle", "TTu", SHARED, SHUFFLE, SHUFFLE, SUBGROUP_FROM_INDEX),
    SUBGROUP("ShuffleXor", "TTu", SHARED, SHUFFLE, SHUFFLE, SUBGROUP_FROM_XOR),
    SUBGROUP("ShuffleUp", "TTu", SHARED, SHUFFLE_RELATIVE, SHUFFLE, SUBGROUP_FROM_BELOW),
    SUBGROUP("ShuffleDown", "TTu", SHARED, SHUFFLE_RELATIVE, SHUFFLE, SUBGROUP_FROM_ABOVE),
    SUBGROUP("QuadBroadcast", "TTu", SHARED, QUAD, BROADCAST, SUBGROUP_FROM_INDEX),
    SUBGROUP("QuadSwapHorizontal", "TT", SHARED, QUAD, QUAD_SWAP, 1),
    SUBGROUP("QuadSwapVertical", "TT", SHARED, QUAD, QUAD_SWAP, 2),
    SUBGROUP("QuadSwapDiagonal", "TT", SHARED, QUAD, QUAD_SWAP, 3),
    REDUCTIONS("Add", INTEGER32 | REAL, ADD),
    REDUCTIONS("Mul", INTEGER32 | REAL, MULTIPLY),
    REDUCTIONS("Min", INTEGER32 | REAL, MINIMUM),
    REDUCTIONS("Max", INTEGER32 | REAL, MAXIMUM),
    REDUCTIONS("And", INTEGER32 | BOOL, AND),
    REDUCTIONS("Or", INTEGER32 | BOOL, OR),
    REDUCTIONS("Xor", INTEGER32 | BOOL, XOR),
};

/* What the capital letters stand for in one overload. */
struct generics {
    enum base_type base;
    unsigned rows, columns;
};

/* Conversions never change a shape, so the arguments settle it. False if they cannot fit the signature. */
static bool find_shape(const struct function_row *row, const struct call *call, struct generics *generics)
{
    uint32_t count = 0;
    for (const char *letter = row->signature + 1; *letter; letter++) {
        if (*letter < 'A')
            continue;
        if (count == call->count)
            return false;
        const struct type *type = call->arguments[count++]->type;
        if (*letter == 'R')
            generics->columns = type->rows;
        else if (*letter <= 'Z' && !generics->rows)
            *generics = (struct generics){TYPE_VOID, type->rows, type->columns};
    }
    return count == call->count;
}

/* Reads one type of a signature. NULL if this shape has none. */
static const struct type *read_type(const char **signature, struct generics generics)
{
    static const char scalars[] = "biulkfd"; /* from TYPE_BOOL on */
    char letter = *(*signature)++;
    unsigned rows = generics.rows, columns = generics.columns;
    switch (letter) {
    case 'v': return type_void();
    case 'a': return type_atomic_counter();
    case 'V':
    case 'C': return rows > 1 ? glsl_vector(generics.base, rows) : NULL;
    case 'R': return glsl_vector(generics.base, columns);
    case 'M': return columns > 1 ? type_numeric(generics.base, rows, columns) : NULL;
    case 'Q': return columns > 1 && rows == columns ? type_numeric(generics.base, rows, columns) : NULL;
    case 'W': return type_numeric(generics.base, columns, rows);
    default: break;
    }
    const char *fixed = strchr(scalars, letter | 0x20);
    if (letter >= 'a')
        rows = **signature >= '2' && **signature <= '4' ? (unsigned)(*(*signature)++ - '0') : 1;
    return glsl_vector(fixed ? TYPE_BOOL + (unsigned)(fixed - scalars) : generics.base, rows);
}

static void offer(struct compiler *c, struct call *call, const struct function_row *row, struct generics generics)
{
    const char *signature = row->signature;
    struct overload overload = {.kind = NODE_BUILTIN, .operation = row->operation, .variant = row->variant};
    overload.result = read_type(&signature, generics);
    while (*signature) {
        if (*signature == '&') {
            overload.outputs |= BIT(overload.count);
            signature++;
        }
        if (!(overload.parameters[overload.count++] = read_type(&signature, generics)))
            return;
    }
    /* An operand that names memory is never converted. */
    bool names_memory = row->operation == BUILTIN_ATOMIC || row->operation == BUILTIN_INTERPOLATE;
    if (overload.result && (!names_memory || overload.parameters[0] == call->arguments[0]->type))
        glsl_offer(c, call, &overload);
}

void glsl_offer_functions(struct compiler *c, struct call *call)
{
    for (const struct function_row *row = functions; row < functions + ARRAY_LENGTH(functions); row++) {
        if (!glsl_same_text(row->name, call->name) || !glsl_has(c, row->feature) || !(row->stages & BIT(c->stage)))
            continue;
        call->name_exists = true;
        struct generics generics = {0};
        if (!find_shape(row, call, &generics))
            continue;
        for_each_bit (base, row->bases) {
            generics.base = (enum base_type)base;
            if (glsl_has_base_type(c, generics.base))
                offer(c, call, row, generics);
        }
    }
}

static void note_stream(struct compiler *c, struct node *node)
{
    int64_t stream = node->count ? glsl_constant_integer(c, node->operands[0], "a stream") : 0;
    node->variant = (uint16_t)stream;
    c->unit->last_stream = MAX(c->unit->last_stream, (uint32_t)stream);
}

static void check_interpolant(struct compiler *c, const char *name, const struct node *operand)
{
    const struct variable *variable = glsl_root_variable(operand);
    if (!variable || variable->storage != STORAGE_INPUT)
        glsl_error(c, "the first argument of %s must be an input", name);
    if (operand->kind == NODE_SWIZZLE && !glsl_version(c, 440, 0))
        glsl_error(c, "the first argument of %s cannot have a swizzle", name);
    if (c->language.es && operand->kind == NODE_FIELD && operand->operands[0]->type->base == TYPE_STRUCT)
        glsl_error(c, "the first argument of %s cannot be a field of a struct", name);
}

bool glsl_is_early_builtin(const struct compiler *c, enum builtin operation, const struct type *result)
{
    switch (operation) {
    case BUILTIN_ABS:
    case BUILTIN_SIGN:
    case BUILTIN_MIN:
    case BUILTIN_MAX:
    case BUILTIN_CLAMP: return glsl_is(result, TYPES_INTEGER) && !glsl_has(c, FEATURE_INTEGERS);
    case BUILTIN_DETERMINANT: return !glsl_has(c, FEATURE_V150);
    default: return false;
    }
}

static void check_always_reached(struct compiler *c, const char *name)
{
    if (c->control_depth || c->function->return_count || !c->function->name || strcmp(c->function->name, "main") != 0)
        glsl_error(c, "%s() must be in main, outside all control flow, and before any return", name);
}

void glsl_check_builtin_call(struct compiler *c, const char *name, struct node *node)
{
    if (glsl_is_early_builtin(c, node->operation, node->type))
        glsl_tolerate(c, "this version of GLSL has no `%s' for `%s'", name, node->operands[0]->type->name);
    node->is_constant &= node->operation < BUILTIN_FIRST_VARYING && !node->outputs && c->language.version != 110;
    node->is_costly |= node->operation >= BUILTIN_FIRST_EFFECT || node->outputs;
    switch (node->operation) {
    case BUILTIN_EMIT_VERTEX:
    case BUILTIN_END_PRIMITIVE: note_stream(c, node); break;
    case BUILTIN_INTERPOLATE: check_interpolant(c, name, node->operands[0]); break;
    case BUILTIN_ATOMIC: {
        const struct variable *variable = glsl_root_variable(node->operands[0]);
        if (!variable || (variable->storage != STORAGE_BUFFER && variable->storage != STORAGE_SHARED))
            glsl_error(c, "the first argument of %s must be a buffer or shared variable", name);
        glsl_mark_written(c, node->operands[0]);
        break;
    }
    case BUILTIN_BROADCAST:
        if (!node->operands[1]->is_constant)
            glsl_tolerate(c, "the invocation of %s must be a constant expression", name);
        break;
    case BUILTIN_SUBGROUP_REDUCE:
        if (node->count > 1 && __builtin_popcountll(glsl_constant_integer(c, node->operands[1], "a cluster size")) != 1)
            glsl_error(c, "a cluster size must be a power of two");
        break;
    case BUILTIN_BARRIER:
        if (c->stage == STAGE_CONTROL)
            check_always_reached(c, name);
        break;
    case BUILTIN_INTERLOCK:
        check_always_reached(c, name);
        if (c->unit->interlock_calls++ != node->variant)
            glsl_error(c, "a shader may begin one critical section, and then end it");
        break;
    default: break;
    }
}
