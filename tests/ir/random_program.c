/* The generator keeps a pool of the values in scope, and builds each statement from random members of it. */
#include "ir/random_program.h"

#include <math.h>
#include <string.h>

#include "ir/math_library.h"

#define POOL_SIZE 4096
#define MAX_DEPTH 4
#define INPUTS offsetof(struct random_memory, inputs)
#define PICK(g, table) (table)[below(g, ARRAY_LENGTH(table))]

struct scope {
    unsigned values, variables, arrays, labels;
};

struct generator {
    struct ir_builder *b;
    uint64_t state;
    bool portable;
    bool straight; /* it has no control flow, and so is long enough to be scheduled */
    bool gated;    /* it has a gate, and then no effect until its end, so it can be cut into segments */
    unsigned budget, depth, output;
    struct scope scope;
    ir_value values[POOL_SIZE], variables[POOL_SIZE], arrays[POOL_SIZE], labels[2 * MAX_DEPTH + 2];
};

static uint32_t next(uint64_t *state)
{
    *state = *state * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)((*state ^ *state >> 29) >> 24);
}

static uint32_t below(struct generator *g, uint32_t bound)
{
    return next(&g->state) % bound;
}

static uint32_t mostly_ones(uint64_t *state)
{
    uint32_t half = next(state);
    return half | next(state);
}

static uint32_t interesting_word(uint64_t *state)
{
    static const uint32_t edges[] = {0,          1,          2,          UINT32_MAX, BIT(31),    INT32_MAX,  0x3f800000,
                                     0xbf800000, 0x7f800000, 0xff800000, 0x7fc00000, 0x7f800001, 0x4f000000, 0x4f800000,
                                     0x3f000000, 0x477ff000, 0x33000000, 0xffff,     0x80008000, 255};
    switch (next(state) % 4) {
    case 0: return edges[next(state) % ARRAY_LENGTH(edges)];
    case 1: return next(state) % 40;
    case 2: return float_to_bits((float)((int)(next(state) % 400) - 200) / 8);
    default: return next(state);
    }
}

static bool is_gated(uint32_t seed)
{
    return seed % 5 == 0;
}

uint32_t random_lanes(uint32_t seed)
{
    return is_gated(seed) ? RANDOM_LANES : 3 * IR_LANES;
}

void random_memory_fill(struct random_memory *memory, uint32_t seed)
{
    uint64_t state = seed;
    memset(memory, 0, sizeof(*memory));
    for (unsigned i = 0; i < ARRAY_LENGTH(memory->inputs); i++)
        memory->inputs[i] = interesting_word(&state);
    for (unsigned i = 0; i < ARRAY_LENGTH(memory->offsets); i++)
        memory->offsets[i] = next(&state) % 1024;
    memory->self = memory;
}

/* Values */

static void add(struct generator *g, ir_value value)
{
    if (g->scope.values < POOL_SIZE)
        g->values[g->scope.values++] = value;
}

static enum ir_type any_type(struct generator *g)
{
    static const enum ir_type types[] = {IR_MASK, IR_I32, IR_I32, IR_I32, IR_F32, IR_F32, IR_F32, IR_I64, IR_F64};
    return PICK(g, types);
}

static ir_value constant(struct generator *g, enum ir_type type)
{
    uint64_t low = interesting_word(&g->state);
    return ir_constant(g->b, type, below(g, 2) ? low : low << 32 | interesting_word(&g->state));
}

static ir_value pick(struct generator *g, enum ir_type type)
{
    unsigned reach = below(g, 3) ? MIN(g->scope.values, 16) : g->scope.values;
    for (unsigned tries = below(g, 8) ? 40 : 0; tries; tries--, reach = MIN(reach + 2, g->scope.values)) {
        ir_value value = g->values[g->scope.values - 1 - below(g, reach)];
        if (ir_type_of(g->b, value) == type)
            return value;
    }
    return constant(g, type);
}

/* A value whose bits are about to be looked at. */
static ir_value observed(struct generator *g, enum ir_type type)
{
    ir_value x = pick(g, type);
    if (g->portable && (type == IR_F32 || type == IR_F64))
        return ir_select(g->b, ir_feq(g->b, x, x), x, ir_constant(g->b, type, 1));
    return x;
}

static ir_value masked(struct generator *g, ir_value x, uint32_t bits)
{
    return ir_and(g->b, x, ir_int(g->b, bits));
}

static ir_value batch_offset(struct generator *g, ir_value pointer, uint32_t step)
{
    return ir_offset(g->b, pointer, ir_imul(g->b, masked(g, ir_batch(g->b), 3), ir_int(g->b, step)));
}

static ir_value base_pointer(struct generator *g)
{
    ir_value arguments = ir_arguments(g->b);
    return below(g, 2) ? arguments
                       : ir_load(g->b, IR_I64, arguments, offsetof(struct random_memory, self), IR_CONSTANT);
}

static ir_value float_operation(struct generator *g, enum ir_type type)
{
    static ir_unary_function *const unary[] = {ir_fneg, ir_fabs,  ir_sqrt,  ir_floor,
                                               ir_ceil, ir_trunc, ir_round, ir_saturate};
    static ir_binary_function *const binary[] = {ir_fadd, ir_fsub, ir_fmul, ir_fdiv, ir_fmin, ir_fmax, ir_feq,
                                                 ir_fne,  ir_flt,  ir_fle,  ir_fgt,  ir_fge,  ir_fadd, ir_fmul};
    ir_value x = pick(g, type), y = pick(g, type), z = pick(g, type);
    switch (below(g, 4)) {
    case 0: return PICK(g, unary)(g->b, x);
    case 1: return ir_fma(g->b, x, y, z);
    default: return PICK(g, binary)(g->b, x, y);
    }
}

static ir_value integer_operation(struct generator *g, enum ir_type type)
{
    static ir_unary_function *const unary[] = {ir_ineg, ir_iabs, ir_not};
    static ir_binary_function *const shifts[] = {ir_shl, ir_ishr, ir_ushr};
    static ir_binary_function *const binary[] = {ir_iadd,    ir_isub, ir_imul, ir_idiv, ir_udiv, ir_irem, ir_urem,
                                                 ir_imin,    ir_imax, ir_umin, ir_umax, ir_and,  ir_or,   ir_xor,
                                                 ir_and_not, ir_ieq,  ir_ine,  ir_ilt,  ir_ile,  ir_igt,  ir_ige,
                                                 ir_ult,     ir_ule,  ir_ugt,  ir_uge,  ir_iadd, ir_and};
    ir_value x = pick(g, type), y = pick(g, type), count = pick(g, IR_I32);
    switch (below(g, 8)) {
    case 0: return PICK(g, unary)(g->b, x);
    case 1: return PICK(g, shifts)(g->b, x, count);
    case 2: return PICK(g, shifts)(g->b, x, ir_int(g->b, below(g, 70)));
    default: return PICK(g, binary)(g->b, x, y);
    }
}

static ir_value packed_operation(struct generator *g)
{
    static ir_binary_function *const binary[] = {
        ir_imul_high,       ir_umul_high,      ir_add16,  ir_sub16,  ir_mul16,
        ir_umul_high16,     ir_imul_round16,   ir_umin16, ir_umax16, ir_uadd_saturate16,
        ir_usub_saturate16, ir_uadd_saturate8, ir_join64};
    ir_value x = pick(g, IR_I32), y = pick(g, IR_I32);
    switch (below(g, 8)) {
    case 0: return ir_shl16(g->b, x, below(g, 17));
    case 1: return ir_ushr16(g->b, x, below(g, 17));
    case 2: return ir_shuffle_bytes(g->b, x, next(&g->state) & 0x83038303);
    default: return PICK(g, binary)(g->b, x, y);
    }
}

static ir_value mask_operation(struct generator *g)
{
    static ir_binary_function *const binary[] = {ir_and, ir_or, ir_xor, ir_and_not, ir_ieq, ir_and};
    ir_value x = pick(g, IR_MASK), y = pick(g, IR_MASK);
    return below(g, 5) ? PICK(g, binary)(g->b, x, y) : ir_not(g->b, x);
}

static ir_value conversion(struct generator *g)
{
    struct ir_builder *b = g->b;
    enum ir_type from = any_type(g), to = any_type(g);
    switch (below(g, 10)) {
    case 0: return ir_trunc_to_int(b, pick(g, IR_F32));
    case 1: return ir_round_to_int(b, pick(g, IR_F32));
    case 2: return ir_half_to_float(b, pick(g, IR_I32));
    case 3: return ir_float_to_half(b, observed(g, IR_F32));
    case 4: return ir_low32(b, observed(g, IR_F64));
    case 5: return ir_high32(b, pick(g, IR_I64));
    case 6: return from ? ir_as_int(b, observed(g, from)) : ir_as_float(b, pick(g, IR_I32));
    default: break;
    }
    bool is_signed = below(g, 2);
    return from && to ? ir_convert(b, to, pick(g, from), is_signed) : ir_as_float(b, pick(g, IR_I64));
}

static ir_value load(struct generator *g)
{
    struct ir_builder *b = g->b;
    unsigned size = BIT(below(g, 3)), which = below(g, 4);
    int32_t displacement = INPUTS + below(g, 2) * 64 * below(g, 4) + (below(g, 8) ? 4 * below(g, 16) : below(g, 64));
    enum ir_memory kind = g->gated || below(g, 3) ? IR_CONSTANT : IR_MUTABLE;
    ir_value pointer = base_pointer(g), index = pick(g, IR_I32), offsets = masked(g, index, 0x3ff);
    if (!below(g, 4))
        offsets = ir_shl(b, ir_iadd(b, ir_lane(b), ir_batch(b)), ir_int(b, 2));
    if (below(g, 2))
        pointer = batch_offset(g, pointer, 68);
    switch (below(g, 8)) {
    case 0: return ir_load_lanes(b, size, pointer, displacement, kind);
    case 1:
        for (unsigned word = 0; which > 1 && word < which; word++, displacement += 4)
            add(g, ir_gather(b, 4, pointer, offsets, displacement, kind));
        return ir_gather(b, size, pointer, offsets, displacement, kind);
    case 2:
        return which % 2 ? ir_lookup(b, pointer, displacement, index)
                         : ir_lookup_pair(b, pointer, displacement, 32 * which, index);
    case 3:
        if (!g->portable || !g->depth)
            return ir_load_quads(b, size, pointer, offsets, which, displacement, kind);
        break;
    case 5: ir_prefetch(b, pointer, (int32_t)next(&g->state) >> 4, below(g, 2)); break;
    case 6:
        /* The offsets are themselves loaded by quad, as those of a small primitive's vertices are. */
        if (!g->portable || !g->depth) {
            offsets = ir_load_quads(b, 4, base_pointer(g), masked(g, index, 60), which,
                                    offsetof(struct random_memory, offsets), IR_CONSTANT);
            return ir_load_quads(b, size, pointer, offsets, below(g, 4), displacement, kind);
        }
        break;
    case 4: return ir_mask_from_bits(b, ir_load(b, IR_I32, pointer, displacement, kind));
    default: break;
    }
    enum ir_type type = any_type(g);
    return ir_load(b, type ? type : IR_I32, pointer, displacement, kind);
}

static ir_value expression(struct generator *g)
{
    enum ir_type type = any_type(g);
    unsigned choice = below(g, 16), lanes = next(&g->state);
    if (choice < 2)
        return load(g);
    if (choice < 4)
        return conversion(g);
    if (choice == 4)
        return packed_operation(g);
    if (choice < 8) {
        ir_value mask = pick(g, IR_MASK), x = pick(g, type), y = pick(g, type);
        if (choice == 7 && (!g->portable || !g->depth))
            return ir_quad_shuffle(g->b, x, y, lanes & 3, lanes >> 2 & 3, lanes >> 4 & 3, lanes >> 6 & 3);
        if (choice == 6 && (type == IR_I32 || type == IR_F32) && below(g, 2)) {
            ir_value fresh = type == IR_F32 ? float_operation(g, type)
                             : below(g, 2)  ? load(g)
                                            : integer_operation(g, type);
            if (ir_type_of(g->b, fresh) == type)
                *(lanes & 1 ? &x : &y) = fresh;
            mask = lanes & 2 ? mask : ir_ult(g->b, pick(g, IR_I32), ir_lane(g->b));
        }
        return ir_select(g->b, mask, x, y);
    }
    return type == IR_MASK                    ? mask_operation(g)
           : type == IR_F32 || type == IR_F64 ? float_operation(g, type)
                                              : integer_operation(g, type);
}

/* Effects */

static ir_value observed_word(struct generator *g)
{
    enum ir_type type = any_type(g);
    ir_value x = observed(g, type);
    if (type == IR_MASK) {
        ir_value y = pick(g, IR_I32);
        return ir_select(g->b, x, y, ir_int(g->b, 77));
    }
    if (type == IR_I32 || type == IR_F32)
        return x;
    ir_value low = ir_low32(g->b, x);
    return ir_iadd(g->b, low, ir_high32(g->b, x));
}

/* Whatever the kind of store, a quad keeps to its own sixteen bytes, unless the output is one of packed lanes. */
static void store(struct generator *g, ir_value value, bool plain)
{
    struct ir_builder *b = g->b;
    unsigned output = g->output++ % RANDOM_OUTPUTS, size = BIT(output % 3), which = below(g, 4);
    int32_t displacement = offsetof(struct random_memory, outputs) + output * RANDOM_LANES * sizeof(uint32_t);
    ir_value mask = plain || below(g, 2) ? IR_NONE : pick(g, IR_MASK), base = base_pointer(g);
    ir_value pointer = ir_offset(b, base, ir_imul(b, ir_batch(b), ir_int(b, IR_LANES * 4)));
    ir_value quad = ir_shl(b, masked(g, ir_lane(b), 12), ir_int(b, 2));
    if (output % 4 < 2) {
        ir_store_lanes(b, output % 4 ? size : 4, pointer, displacement, value, mask);
    } else if (below(g, 2)) {
        ir_store_quads(b, size, pointer, quad, which, displacement, value, mask);
    } else {
        ir_value within = which % 2 ? pick(g, IR_I32) : ir_shl(b, ir_lane(b), ir_int(b, 2));
        ir_value offsets = ir_iadd(b, quad, masked(g, within, 12));
        if (which == 3 && size == 4) {
            for (unsigned word = 0; word < 4; word++)
                ir_scatter(b, size, pointer, quad, displacement + 4 * word, word ? pick(g, IR_I32) : value, mask);
            return;
        }
        ir_scatter(b, size, pointer, offsets, displacement, value, mask);
    }
}

static void atomic(struct generator *g)
{
    struct ir_builder *b = g->b;
    ir_value value = pick(g, IR_I32), expected = pick(g, IR_I32), mask = pick(g, IR_MASK), base = base_pointer(g);
    if (below(g, 2)) {
        ir_value counters = ir_offset(b, base, ir_int(b, offsetof(struct random_memory, counters)));
        ir_atomic(b, IR_ATOMIC_ADD, counters, masked(g, expected, 12), value, IR_NONE, mask, false);
        return;
    }
    unsigned output = g->output++ % RANDOM_OUTPUTS & ~3u;
    ir_value row = ir_offset(b, base, ir_int(b, offsetof(struct random_memory, outputs) + output * RANDOM_LANES * 4));
    row = ir_offset(b, row, ir_imul(b, ir_batch(b), ir_int(b, IR_LANES * 4)));
    ir_value offsets = ir_shl(b, ir_lane(b), ir_int(b, 2));
    add(g, ir_atomic(b, below(g, IR_ATOMIC_FCOMPARE_EXCHANGE + 1), row, offsets, value, expected, mask, output & 4));
}

static void callee(void *data, uint32_t words[][IR_LANES], uint32_t lanes)
{
    const struct random_memory *memory = data;
    for (unsigned lane = 0; lane < IR_LANES; lane++) {
        words[0][lane] += lanes & BIT(lane) ? words[4][lane] ^ memory->inputs[lane] : lanes;
        words[1][lane] = float_to_bits(fmaf((float)words[1][lane], 3, (float)words[2][lane]));
    }
}

static void call(struct generator *g)
{
    ir_value arguments[5], results[2];
    for (unsigned i = 0; i < ARRAY_LENGTH(arguments); i++)
        arguments[i] = pick(g, IR_I32);
    ir_call(g->b, callee, base_pointer(g), arguments, ARRAY_LENGTH(arguments), results, ARRAY_LENGTH(results));
    add(g, results[0]);
    add(g, results[1]);
}

static void use_variable(struct generator *g)
{
    if (!g->scope.variables || !below(g, 6))
        g->variables[g->scope.variables++] = ir_declare(g->b, any_type(g));
    ir_variable variable = g->variables[below(g, g->scope.variables)];
    ir_value old = ir_get(g->b, variable);
    add(g, old);
    if (below(g, 3))
        ir_set(g->b, variable, pick(g, ir_type_of(g->b, old)));
}

static void use_array(struct generator *g)
{
    if (!g->scope.arrays || !below(g, 6)) {
        enum ir_type type = any_type(g);
        unsigned length = 1 + below(g, below(g, 3) ? 7 : 40);
        ir_array array = ir_declare_array(g->b, type, length);
        for (unsigned i = below(g, 2) * length; i < length; i++)
            ir_set_element(g->b, array, ir_int(g->b, i), constant(g, type));
        add(g, ir_get_element(g->b, array, masked(g, pick(g, IR_I32), 31)));
        g->arrays[g->scope.arrays] = array;
        g->scope.arrays += !g->scope.arrays || below(g, 2);
    }
    ir_array array = g->arrays[below(g, g->scope.arrays)];
    ir_value index = below(g, 3) ? ir_int(g->b, below(g, 5)) : masked(g, pick(g, IR_I32), below(g, 4) ? 7 : ~0u);
    ir_value old = ir_get_element(g->b, array, index);
    add(g, old);
    if (below(g, 3))
        ir_set_element(g->b, array, index, pick(g, ir_type_of(g->b, old)));
}

/* Control flow */

static void statement(struct generator *g);

static void body(struct generator *g)
{
    struct scope outer = g->scope;
    g->depth++;
    for (unsigned count = below(g, below(g, 3) ? 6 : 30); count && g->budget; count--)
        statement(g);
    if (g->scope.labels && !below(g, 6))
        ir_leave(g->b, g->labels[below(g, g->scope.labels)]);
    g->depth--;
    g->scope = outer;
}

static ir_value condition(struct generator *g)
{
    if (below(g, 2))
        return pick(g, IR_MASK);
    ir_value x = masked(g, pick(g, IR_I32), 1 + below(g, 7));
    return ir_ine(g->b, x, ir_int(g->b, 0));
}

static void branch(struct generator *g)
{
    ir_value test = condition(g);
    /* A vote that only saves time, as the renderer uses them. */
    bool voted = !below(g, 5);
    if (voted)
        ir_if(g->b, below(g, 2) ? ir_any(g->b, test) : ir_not(g->b, ir_all(g->b, ir_not(g->b, test))));
    ir_if(g->b, test);
    body(g);
    if (!voted && below(g, 2)) {
        ir_else(g->b);
        body(g);
    }
    ir_end_if(g->b);
    if (voted)
        ir_end_if(g->b);
}

static void block(struct generator *g)
{
    g->labels[g->scope.labels++] = ir_block(g->b);
    body(g);
    ir_end_block(g->b);
    g->scope.labels--;
}

/* Each trip of a loop then waits long for the last. */
static void lengthen_chain(struct generator *g, ir_variable variable)
{
    ir_value x = ir_get(g->b, variable);
    for (unsigned steps = below(g, 6); steps; steps--)
        add(g, x = ir_sqrt(g->b, ir_fabs(g->b, ir_fdiv(g->b, ir_fadd(g->b, x, ir_float(g->b, 1)), pick(g, IR_F32)))));
    ir_set(g->b, variable, x);
}

static void loop(struct generator *g)
{
    struct ir_builder *b = g->b;
    struct scope outer = g->scope;
    ir_value trips = below(g, 3) ? masked(g, pick(g, IR_I32), 3) : ir_int(b, below(g, 4));
    ir_variable counter = ir_declare(b, IR_I32), slow = ir_declare(b, IR_F32);
    ir_label label = g->labels[g->scope.labels++] = ir_loop(b);
    ir_value count = ir_get(b, counter);
    add(g, count);
    ir_leave_if(b, label, ir_uge(b, count, trips));
    if (g->gated)
        lengthen_chain(g, slow);
    (below(g, 2) ? body : block)(g);
    if (g->gated)
        lengthen_chain(g, slow);
    ir_set(b, counter, ir_iadd(b, count, ir_int(b, 1)));
    ir_end_loop(b);
    g->scope = outer;
    add(g, ir_get(b, counter));
    add(g, ir_get(b, slow));
}

/* Visits each different value that the lanes hold, as code for non-uniform resources does. */
static void waterfall(struct generator *g)
{
    struct ir_builder *b = g->b;
    ir_value offsets = masked(g, pick(g, IR_I32), 28);
    ir_variable result = ir_declare(b, IR_I32);
    ir_label label = ir_loop(b);
    ir_value first = below(g, 2) ? ir_first_lane(b, offsets)
                                 : ir_shl(b, ir_predict(b, ir_ushr(b, offsets, ir_int(b, 2))), ir_int(b, 2));
    ir_value matches = ir_ieq(b, offsets, first);
    ir_if(b, ir_mask_from_bits(b, ir_mask_to_bits(b, matches)));
    ir_set(b, result, ir_load(b, IR_I32, ir_offset(b, ir_arguments(b), first), INPUTS, IR_CONSTANT));
    ir_leave(b, label);
    ir_end_if(b);
    ir_end_loop(b);
    add(g, ir_get(b, result));
}

static void statement(struct generator *g)
{
    unsigned choice = below(g, 100);
    g->budget -= g->budget > 0;
    if (choice < 50 || (g->straight && choice >= 79) || (g->gated && choice >= 67 && choice <= 80))
        add(g, expression(g));
    else if (choice < 67)
        use_variable(g);
    else if (choice < 71)
        use_array(g);
    else if (choice < 79)
        store(g, observed_word(g), false);
    else if (choice == 79)
        (below(g, 2) ? call : atomic)(g);
    else if (choice == 80 && below(g, 2))
        (below(g, 2) ? waterfall(g) : ir_yield(g->b));
    else if (choice < 86 && g->scope.labels)
        ir_leave_if(g->b, g->labels[g->scope.labels - 1 - choice % 2 * (choice % g->scope.labels)], condition(g));
    else if (g->depth < MAX_DEPTH)
        (choice < (g->gated ? 91 : 94) ? branch : choice < 97 ? loop : block)(g);
}

struct ir_builder *random_program(uint32_t seed, bool portable)
{
    static struct generator generator;
    struct generator *g = &generator;
    struct ir_builder *b = ir_begin("random");
    *g = (struct generator){b,
                            seed * 0x9e3779b97f4a7c15u,
                            portable,
                            seed % 7 == 0,
                            is_gated(seed),
                            .budget = 10 + seed % 16 * (seed % 16) * 2};
    add(g, ir_lane(b));
    add(g, ir_batch(b));
    ir_value pointer = batch_offset(g, ir_arguments(b), 256);
    for (int i = 0; i < 4; i++) {
        ir_value word = ir_load_lanes(b, 4, pointer, INPUTS + i * 64, IR_CONSTANT);
        add(g, word);
        add(g, ir_as_float(b, word));
        add(g, ir_ilt(b, word, ir_int(b, 20)));
        add(g, ir_convert(b, i % 2 ? IR_I64 : IR_F64, word, true));
    }
    if (g->gated) {
        for (unsigned i = below(g, 20); i; i--)
            add(g, expression(g));
        store(g, observed_word(g), false);
        ir_value passing = ir_ushr(b, ir_int(b, below(g, 4) ? mostly_ones(&g->state) : 0), ir_batch(b));
        ir_value passes = ir_ine(b, masked(g, passing, 1), ir_int(b, 0));
        if (portable || below(g, 2))
            ir_gate(b, passes);
        else
            ir_narrow_gate(b, ir_and(b, passes, condition(g)));
    }
    while (g->budget)
        statement(g);
    for (unsigned i = 0; i < g->scope.variables; i++)
        add(g, ir_get(b, g->variables[i]));
    for (unsigned i = 0; i < 30; i++)
        store(g, observed_word(g), true);
    return b;
}
