/* Kiln's one intermediate representation, and its builder.
 *
 * A function is the body of a loop over batches of IR_LANES lanes. A value is one scalar per lane, in SSA form, and is
 * known to be uniform (the same in every lane) or varying. An executor may run a batch as narrower slices, one after
 * another, so lanes meet only inside a quad: four lanes from a multiple of four. Work that does not depend on the batch
 * is hoisted out of the loop.
 *
 * Control flow is structured. Under a varying condition, arithmetic and loads still run for every lane, and only
 * effects (variables, arrays, stores, atomics, calls) are limited to the active ones. Code that no lane of a slice
 * reaches has no effect and is usually jumped over. A value may be used only in the construct that made it, or one
 * nested in it; variables carry results out.
 *
 * The builder folds constants and numbers values as it goes. If memory runs out, or the function outgrows its limit,
 * it goes on accepting calls and ir_finish returns NULL. */
#pragma once

#include "util/macros.h"

#define IR_LANES 16

enum ir_type { IR_MASK, IR_I32, IR_F32, IR_I64, IR_F64 };

/* Handles. Zero is never a value, so a zeroed struct has none. A pointer is a uniform IR_I64. */
typedef uint32_t ir_value;
typedef uint32_t ir_variable;
typedef uint32_t ir_array;
typedef uint32_t ir_label;
#define IR_NONE 0

struct ir_builder;
struct ir_function;

/* A front end's builder has the first limit. The second leaves room to expand all that the first lets through. */
#define IR_MAX_INSTRUCTIONS (1u << 21)
#define IR_MAX_EXPANDED_INSTRUCTIONS (1u << 24)
/* The most that every executor can keep for each lane, in arrays and between procedures. */
#define IR_MAX_PRIVATE_WORDS (15u << 20)

#define IR_NAME_SIZE 96

/* NULL if memory runs out. */
struct ir_builder *ir_begin(const char *name);
/* Raises its limit to IR_MAX_EXPANDED_INSTRUCTIONS. */
void ir_allow_expansion(struct ir_builder *b);
/* Optimises what was built, and frees the builder. */
struct ir_function *ir_finish(struct ir_builder *b);
void ir_abandon(struct ir_builder *b);
bool ir_failed(const struct ir_builder *b);
bool ir_function_has_loop(const struct ir_function *function);
uint32_t ir_function_size(const struct ir_function *function); /* in instructions that are not invariant */
void ir_function_free(struct ir_function *function);

enum ir_type ir_type_of(const struct ir_builder *b, ir_value value);
/* Whether the builder knows the value to be a constant. Its bits are zero-extended; a mask is 0 or 1. `bits` may be
 * NULL. Every arithmetic operation on constants gives a constant, so front ends fold with the builder. */
bool ir_is_constant(const struct ir_builder *b, ir_value value, uint64_t *bits);
/* Whether the value was made by ir_select. If so, `operands` gets that call's three. */
bool ir_is_selection(const struct ir_builder *b, ir_value value, ir_value operands[3]);

/* Constants, and where the code is running */

ir_value ir_constant(struct ir_builder *b, enum ir_type type, uint64_t bits);
ir_value ir_bool(struct ir_builder *b, bool value);
ir_value ir_int(struct ir_builder *b, uint32_t value);
ir_value ir_float(struct ir_builder *b, float value);
ir_value ir_int64(struct ir_builder *b, uint64_t value);
ir_value ir_double(struct ir_builder *b, double value);
ir_value ir_pointer(struct ir_builder *b, const void *address);
ir_value ir_arguments(struct ir_builder *b); /* the pointer given to jit_run */
ir_value ir_batch(struct ir_builder *b);     /* uniform: the index of this batch */
ir_value ir_lane(struct ir_builder *b);      /* varying: 0 to 15 */

/* Arithmetic. Operands have one type, 32 or 64 bits wide, and every case is defined. */

#define IR_UNARY(name) ir_value ir_##name(struct ir_builder *b, ir_value x)
#define IR_BINARY(name) ir_value ir_##name(struct ir_builder *b, ir_value x, ir_value y)
typedef IR_UNARY(unary_function);
typedef IR_BINARY(binary_function);

/* IEEE 754, rounding to nearest. ir_fmin is x < y ? x : y, and ir_fmax is x > y ? x : y, so NaN gives y. Every NaN that
 * these give is the quiet one with its sign set and no payload; selects, shuffles and variables keep a NaN's bits. */
IR_BINARY(fadd);
IR_BINARY(fsub);
IR_BINARY(fmul);
IR_BINARY(fdiv);
IR_BINARY(fmin);
IR_BINARY(fmax);
IR_UNARY(fneg);
IR_UNARY(fabs);
IR_UNARY(sqrt);
IR_UNARY(floor);
IR_UNARY(ceil);
IR_UNARY(trunc);
IR_UNARY(round); /* ties to even */
/* x * y + z, rounded once. Nothing else is ever fused. */
ir_value ir_fma(struct ir_builder *b, ir_value x, ir_value y, ir_value z);

/* Integers wrap. Division by zero, and its remainder, give all ones. A remainder has the sign of x. */
IR_BINARY(iadd);
IR_BINARY(isub);
IR_BINARY(imul);
IR_BINARY(imul_high); /* 32-bit operands only */
IR_BINARY(umul_high);
IR_BINARY(idiv);
IR_BINARY(udiv);
IR_BINARY(irem);
IR_BINARY(urem);
IR_BINARY(imin);
IR_BINARY(imax);
IR_BINARY(umin);
IR_BINARY(umax);
IR_UNARY(ineg);
IR_UNARY(iabs);
/* The count is an IR_I32, taken modulo the width of x. */
IR_BINARY(shl);
IR_BINARY(ishr);
IR_BINARY(ushr);
/* Also on masks. ir_and_not is x & ~y. */
IR_BINARY(and);
IR_BINARY(or);
IR_BINARY(xor);
IR_BINARY(and_not);
IR_UNARY(not );

/* On the two 16-bit halves of an IR_I32, each by itself. */
IR_BINARY(add16);
IR_BINARY(sub16);
IR_BINARY(mul16);        /* the low half of the product */
IR_BINARY(umul_high16);  /* its high half */
IR_BINARY(imul_round16); /* (x * y + 0x4000) >> 15, signed */
IR_BINARY(umin16);
IR_BINARY(umax16);
IR_BINARY(uadd_saturate16);
IR_BINARY(usub_saturate16);
ir_value ir_shl16(struct ir_builder *b, ir_value x, unsigned count);
ir_value ir_ushr16(struct ir_builder *b, ir_value x, unsigned count);
/* On the four bytes. In a shuffle, byte n of the result is the byte of x that byte n of `pattern` names, or zero if
 * that is 0x80. */
IR_BINARY(uadd_saturate8);
ir_value ir_shuffle_bytes(struct ir_builder *b, ir_value x, uint32_t pattern);

/* Comparisons give masks. Only ir_fne is true of NaN. ir_ieq and ir_ine also compare masks. */
IR_BINARY(feq);
IR_BINARY(fne);
IR_BINARY(flt);
IR_BINARY(fle);
IR_BINARY(fgt);
IR_BINARY(fge);
IR_BINARY(ieq);
IR_BINARY(ine);
IR_BINARY(ilt);
IR_BINARY(ile);
IR_BINARY(igt);
IR_BINARY(ige);
IR_BINARY(ult);
IR_BINARY(ule);
IR_BINARY(ugt);
IR_BINARY(uge);
ir_value ir_select(struct ir_builder *b, ir_value mask, ir_value if_true, ir_value if_false);

/* Conversions */

/* By value, between any two number types. `is_signed` describes the integer side (the source, if both are). Floats go
 * to integers towards zero and saturate, and NaN gives 0. */
ir_value ir_convert(struct ir_builder *b, enum ir_type type, ir_value x, bool is_signed);
IR_UNARY(int_to_float);
/* One instruction each, for hot paths: NaN and values out of range give INT32_MIN. */
IR_UNARY(trunc_to_int);
IR_UNARY(round_to_int);
/* The same bits as another type of that width. They cost nothing, and accept a value that has the type already. */
ir_value ir_bitcast(struct ir_builder *b, enum ir_type type, ir_value x);
IR_UNARY(as_int);
IR_UNARY(as_float);
/* Taking a float's bits costs an instruction or two if it may be a NaN from arithmetic, which has to be made canonical.
 * ir_loose_bits is free, and gives any NaN's bits for a NaN: no result may depend on which. ir_loose_float turns such
 * bits back into a float. */
IR_UNARY(loose_bits);
IR_UNARY(loose_float);
/* Two IR_I32 as an IR_I64, x the low one, and back. */
IR_BINARY(join64);
IR_UNARY(low32);
IR_UNARY(high32);
/* A half float is the low 16 bits of an IR_I32. Ties round to even. */
IR_UNARY(half_to_float);
IR_UNARY(float_to_half);

/* Across lanes */

/* In each quad, the result is lanes i0 and i1 of x, then lanes i2 and i3 of y. */
ir_value ir_quad_shuffle(struct ir_builder *b, ir_value x, ir_value y, unsigned i0, unsigned i1, unsigned i2,
                         unsigned i3);
/* Lane n is true if bit n of the uniform IR_I32 is set. */
IR_UNARY(mask_from_bits);

/* These are uniform and see one slice, so use them only where the outcome is the same at any width: to choose a faster
 * path to the same result, or for GLSL's votes. They look at active lanes only. */
IR_UNARY(any);
IR_UNARY(all);
IR_UNARY(mask_to_bits); /* lane n gives bit n, whichever slice it is in */
IR_UNARY(first_lane);   /* x in the lowest active lane */
IR_UNARY(least_corner); /* a quick guess at the signed minimum: that of four lanes, active or not */

/* A uniform IR_I32 and 15, found by branches: the CPU goes on with its guess at the result, without waiting for x. */
IR_UNARY(predict);

/* Memory. A load ignores which lanes are active: every lane's address must be valid, whatever an inactive lane holds.
 * Offsets are IR_I32 byte counts below 2^31. No alignment is needed. */

enum ir_memory {
    IR_CONSTANT, /* never changes during a run: the load may be shared, moved or hoisted anywhere */
    IR_MUTABLE,  /* stays in order with stores, atomics, calls and yields */
};

/* A pointer plus a uniform, unsigned IR_I32. */
ir_value ir_offset(struct ir_builder *b, ir_value pointer, ir_value bytes);
/* One uniform value of any number type. */
ir_value ir_load(struct ir_builder *b, enum ir_type type, ir_value pointer, int32_t displacement, enum ir_memory kind);
/* Stores a uniform value if any lane is active. */
void ir_store(struct ir_builder *b, ir_value pointer, int32_t displacement, ir_value value);

/* Starts to fetch a cache line, which if IR_MUTABLE will be written. The address need not be valid. */
void ir_prefetch(struct ir_builder *b, ir_value pointer, int32_t displacement, enum ir_memory kind);

/* The rest move elements of 1, 2 or 4 bytes. Loads give a zero-extended IR_I32; stores take IR_I32 or IR_F32, and
 * write the lanes that are active and in `mask`, which may be IR_NONE. */

/* Lane n has element n of an array of IR_LANES. No other thread may write that array meanwhile. */
ir_value ir_load_lanes(struct ir_builder *b, unsigned size, ir_value pointer, int32_t displacement,
                       enum ir_memory kind);
void ir_store_lanes(struct ir_builder *b, unsigned size, ir_value pointer, int32_t displacement, ir_value value,
                    ir_value mask);
/* Each lane has its own offset. Four bytes must be readable there, and where three adjacent words are gathered, so must
 * the next: they are read as one vector. The stores of one scatter happen in lane order. */
ir_value ir_gather(struct ir_builder *b, unsigned size, ir_value pointer, ir_value offsets, int32_t displacement,
                   enum ir_memory kind);
void ir_scatter(struct ir_builder *b, unsigned size, ir_value pointer, ir_value offsets, int32_t displacement,
                ir_value value, ir_value mask);
/* Each quad has four adjacent elements, at the offset that its lane `which` (0 to 3) holds. Quads may share an address
 * if their masks do not overlap, but no other thread may write those elements meanwhile. With ir_quad_shuffle, this
 * moves vectors far faster than four gathers. */
ir_value ir_load_quads(struct ir_builder *b, unsigned size, ir_value pointer, ir_value offsets, unsigned which,
                       int32_t displacement, enum ir_memory kind);
void ir_store_quads(struct ir_builder *b, unsigned size, ir_value pointer, ir_value offsets, unsigned which,
                    int32_t displacement, ir_value value, ir_value mask);
/* Word `index & 15` of a constant table of 16 words: a permute, not a gather. */
ir_value ir_lookup(struct ir_builder *b, ir_value pointer, int32_t displacement, ir_value index);
/* The same, for a table whose second half repeats its first. */
ir_value ir_lookup_periodic(struct ir_builder *b, ir_value pointer, int32_t displacement, ir_value index);
/* Word `index & 31` of two such tables, one after the other. */
ir_value ir_lookup_pair(struct ir_builder *b, ir_value pointer, int32_t first, int32_t second, ir_value index);

enum ir_atomic {
    IR_ATOMIC_ADD,
    IR_ATOMIC_IMIN,
    IR_ATOMIC_IMAX,
    IR_ATOMIC_UMIN,
    IR_ATOMIC_UMAX,
    IR_ATOMIC_AND,
    IR_ATOMIC_OR,
    IR_ATOMIC_XOR,
    IR_ATOMIC_EXCHANGE,
    IR_ATOMIC_COMPARE_EXCHANGE,
    IR_ATOMIC_FADD,
    IR_ATOMIC_FMIN,
    IR_ATOMIC_FMAX,
    IR_ATOMIC_FCOMPARE_EXCHANGE,
};

/* On aligned 32-bit words, in lane order. Gives the old words as IR_I32, and 0 in lanes that did nothing.
 * `is_private` promises that no other thread sees the words. */
ir_value ir_atomic(struct ir_builder *b, enum ir_atomic operation, ir_value pointer, ir_value offsets, ir_value value,
                   ir_value expected, ir_value mask, bool is_private);

/* Calls C, for rare and bulky work. `words` holds the 32-bit arguments, and the callee overwrites it with the results,
 * which arrive as IR_I32. `lanes` has a bit for each active lane; the others hold anything. */
#define IR_MAX_CALL_WORDS 32
typedef void ir_callee(void *data, uint32_t words[][IR_LANES], uint32_t lanes);
void ir_call(struct ir_builder *b, ir_callee *callee, ir_value data, const ir_value *arguments, unsigned argument_count,
             ir_value *results, unsigned result_count);

/* Variables and arrays are private to a lane, and are zero from where they are declared, each time it is reached. */

ir_variable ir_declare(struct ir_builder *b, enum ir_type type);
ir_value ir_get(struct ir_builder *b, ir_variable variable);
void ir_set(struct ir_builder *b, ir_variable variable, ir_value value);

/* Elements have any one type. Out of bounds, a read gives zero and a write does nothing. An array whose indices all
 * turn out constant becomes variables. */
ir_array ir_declare_array(struct ir_builder *b, enum ir_type type, uint32_t length);
ir_value ir_get_element(struct ir_builder *b, ir_array array, ir_value index);
void ir_set_element(struct ir_builder *b, ir_array array, ir_value index, ir_value value);

/* Control flow */

void ir_if(struct ir_builder *b, ir_value condition);
void ir_else(struct ir_builder *b);
/* An else that seldom runs, so that its time does not count when the code around it is laid out. */
void ir_rare_else(struct ir_builder *b);
void ir_end_if(struct ir_builder *b);
/* A loop repeats until every lane has left it. A block runs once. */
ir_label ir_loop(struct ir_builder *b);
void ir_end_loop(struct ir_builder *b);
ir_label ir_block(struct ir_builder *b);
void ir_end_block(struct ir_builder *b);
/* The active lanes go on after the end of an enclosing loop or block. This is `break`; from a block round a loop's
 * body it is `continue`; from a block round an inlined function it is `return`. */
void ir_leave(struct ir_builder *b, ir_label label);
void ir_leave_if(struct ir_builder *b, ir_label label, ir_value condition);
/* Returns from jit_run with all state kept in the scratch memory, until jit_resume. Barriers are made of this. */
void ir_yield(struct ir_builder *b);
/* A slice may stop here if the mask is false in all its lanes. A function has at most one gate, outside all constructs.
 * It is also a promise that what follows does not depend on the effects of later batches before their gate, nor these
 * on its effects. An executor may thus bring several slices past the gate before it finishes the first. */
void ir_gate(struct ir_builder *b, ir_value mask);
/* A gate after which only the lanes of the mask are active. */
void ir_narrow_gate(struct ir_builder *b, ir_value mask);
/* Other threads see the stores before this ahead of those after it, and loads keep their order likewise. */
void ir_memory_barrier(struct ir_builder *b);

/* Abstract operations: holes that a front end leaves, and that are filled when the state is known. */

#define IR_MAX_ABSTRACT_ARGUMENTS 24
#define IR_MAX_ABSTRACT_RESULTS 4

struct ir_abstract {
    uint32_t code, constants[4]; /* the IR gives these no meaning */
    bool pure;                   /* depends only on its arguments, so it may be shared or dropped */
    uint8_t argument_count, result_count;
    ir_value arguments[IR_MAX_ABSTRACT_ARGUMENTS]; /* any may be IR_NONE */
};

/* The results are IR_I32. */
void ir_abstract(struct ir_builder *b, const struct ir_abstract *operation, ir_value *results);

/* Is shown each abstract operation that a finished function still has. */
typedef void ir_visitor(void *data, uint32_t code, const uint32_t constants[4]);
void ir_visit_abstract(const struct ir_function *function, ir_visitor *visit, void *data);

/* Builds what an abstract operation stands for. Results may be IR_I32 or IR_F32. */
typedef void ir_expander(void *data, struct ir_builder *b, const struct ir_abstract *operation, ir_value *results);
/* Copies a finished function to the current position, with its abstract operations expanded. If it has procedures, the
 * builder must have none yet. */
void ir_inline(struct ir_builder *b, const struct ir_function *function, ir_expander *expand, void *data);
