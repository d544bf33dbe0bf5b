/* How a function is stored, for the optimiser and the executors. It is one array of instructions, and a value is the
 * index of the instruction that makes it. Constructs are bracketed by instructions of their own. */
#pragma once

#include "ir/ir.h"

enum ir_trait {
    IR_PURE = BIT(0),      /* its result depends on nothing but its operands */
    IR_LANEWISE = BIT(1),  /* and each lane's on nothing but that lane's: ir_evaluate defines it */
    IR_COMMUTES = BIT(2),  /* the first two operands may change places */
    IR_EFFECT = BIT(3),    /* it is kept even if nothing uses it */
    IR_UPDATES = BIT(4),   /* it is kept if its first operand is */
    IR_PER_LANE = BIT(5),  /* varying, whatever its operands are */
    IR_PER_SLICE = BIT(6), /* uniform, whatever its operands are */
    IR_STAYS = BIT(7),     /* pure, but never moved */
    IR_ACCESSES = BIT(8),  /* its first operand is a pointer, and it has an `access` */
    IR_EXPENSIVE = BIT(9), /* worth a branch to avoid */

    /* Families. Nothing depends on the order of the operations. */
    IR_FLOAT_MATH = BIT(10), /* floats from floats of the same width */
    IR_INT_MATH = BIT(11),   /* integers from integers of the same width, or masks from masks */
    IR_LOGIC = BIT(12),      /* bit by bit */
    IR_SHIFTS = BIT(13),
    IR_DIVIDES = BIT(14),
    IR_COMPARES_FLOATS = BIT(15),
    IR_COMPARES_INTS = BIT(16),
    IR_REGROUPS = BIT(17), /* the same bits, as other types */
    IR_REDUCES = BIT(18),  /* one value from the lanes of a slice */
    IR_INDEXES = BIT(19),  /* a load with an offset for each lane or quad */
    IR_STORAGE = BIT(20),  /* declares, reads or writes a variable or an array */
    IR_OF_ARRAY = BIT(21), /* of those, an array */
    IR_CONTROL = BIT(22),  /* ends a straight stretch of code */
    IR_OPENS = BIT(23),    /* a construct */
    IR_FRAMED = BIT(24),   /* belongs to procedures: frame.c replaces it before an executor sees it */

    IR_ARITHMETIC = IR_PURE | IR_LANEWISE,
    IR_SYMMETRIC = IR_ARITHMETIC | IR_COMMUTES,
    IR_COSTLY = IR_ARITHMETIC | IR_EXPENSIVE,
    IR_READS = IR_PURE | IR_ACCESSES, /* less IR_PURE, if the memory is mutable */
    IR_WRITES = IR_EFFECT | IR_ACCESSES,
    IR_COMPARES = IR_COMPARES_FLOATS | IR_COMPARES_INTS,
};

/* Operands are as in ir.h, in the same order, unless noted. */
#define IR_OPERATIONS(X)                                                                                   \
    X(NOP, 0)                                                                                              \
    X(CONSTANT, IR_PURE)                                                                                   \
    X(ARGUMENTS, IR_PURE)                                                                                  \
    X(BATCH, IR_PURE)                                                                                      \
    X(LANE, IR_PURE | IR_PER_LANE)                                                                         \
    X(FADD, IR_SYMMETRIC | IR_FLOAT_MATH)                                                                  \
    X(FSUB, IR_ARITHMETIC | IR_FLOAT_MATH)                                                                 \
    X(FMUL, IR_SYMMETRIC | IR_FLOAT_MATH)                                                                  \
    X(FDIV, IR_COSTLY | IR_FLOAT_MATH)                                                                     \
    X(FMIN, IR_ARITHMETIC | IR_FLOAT_MATH)                                                                 \
    X(FMAX, IR_ARITHMETIC | IR_FLOAT_MATH)                                                                 \
    X(FMA, IR_SYMMETRIC | IR_FLOAT_MATH) /* bits: enum ir_negation */                                      \
    X(FNEG, IR_ARITHMETIC | IR_FLOAT_MATH)                                                                 \
    X(FABS, IR_ARITHMETIC | IR_FLOAT_MATH)                                                                 \
    X(SQRT, IR_COSTLY | IR_FLOAT_MATH)                                                                     \
    X(ROUND, IR_ARITHMETIC | IR_FLOAT_MATH) /* bits: enum ir_rounding */                                   \
    X(IADD, IR_SYMMETRIC | IR_INT_MATH)                                                                    \
    X(ISUB, IR_ARITHMETIC | IR_INT_MATH)                                                                   \
    X(IMUL, IR_SYMMETRIC | IR_INT_MATH)                                                                    \
    X(IMUL_HIGH, IR_SYMMETRIC | IR_INT_MATH)                                                               \
    X(UMUL_HIGH, IR_SYMMETRIC | IR_INT_MATH)                                                               \
    X(IDIV, IR_COSTLY | IR_INT_MATH | IR_DIVIDES)                                                          \
    X(UDIV, IR_COSTLY | IR_INT_MATH | IR_DIVIDES)                                                          \
    X(IREM, IR_COSTLY | IR_INT_MATH | IR_DIVIDES)                                                          \
    X(UREM, IR_COSTLY | IR_INT_MATH | IR_DIVIDES)                                                          \
    X(IMIN, IR_SYMMETRIC | IR_INT_MATH)                                                                    \
    X(IMAX, IR_SYMMETRIC | IR_INT_MATH)                                                                    \
    X(UMIN, IR_SYMMETRIC | IR_INT_MATH)                                                                    \
    X(UMAX, IR_SYMMETRIC | IR_INT_MATH)                                                                    \
    X(IABS, IR_ARITHMETIC | IR_INT_MATH)                                                                   \
    X(SHL, IR_ARITHMETIC | IR_INT_MATH | IR_SHIFTS)                                                        \
    X(ISHR, IR_ARITHMETIC | IR_INT_MATH | IR_SHIFTS)                                                       \
    X(USHR, IR_ARITHMETIC | IR_INT_MATH | IR_SHIFTS)                                                       \
    X(AND, IR_SYMMETRIC | IR_INT_MATH | IR_LOGIC)                                                          \
    X(OR, IR_SYMMETRIC | IR_INT_MATH | IR_LOGIC)                                                           \
    X(XOR, IR_SYMMETRIC | IR_INT_MATH | IR_LOGIC)                                                          \
    X(AND_NOT, IR_ARITHMETIC | IR_INT_MATH | IR_LOGIC)                                                     \
    X(NOT, IR_ARITHMETIC | IR_INT_MATH | IR_LOGIC)                                                         \
    X(ADD16, IR_SYMMETRIC)                                                                                 \
    X(SUB16, IR_ARITHMETIC)                                                                                \
    X(MUL16, IR_SYMMETRIC)                                                                                 \
    X(UMUL_HIGH16, IR_SYMMETRIC)                                                                           \
    X(IMUL_ROUND16, IR_SYMMETRIC)                                                                          \
    X(UMIN16, IR_SYMMETRIC)                                                                                \
    X(UMAX16, IR_SYMMETRIC)                                                                                \
    X(UADD_SATURATE16, IR_SYMMETRIC)                                                                       \
    X(USUB_SATURATE16, IR_ARITHMETIC)                                                                      \
    X(SHL16, IR_ARITHMETIC)  /* bits: the count, below 16 */                                               \
    X(USHR16, IR_ARITHMETIC) /* likewise */                                                                \
    X(UADD_SATURATE8, IR_SYMMETRIC)                                                                        \
    X(SHUFFLE_BYTES, IR_ARITHMETIC) /* bits: the pattern */                                                \
    X(FEQ, IR_SYMMETRIC | IR_COMPARES_FLOATS)                                                              \
    X(FNE, IR_SYMMETRIC | IR_COMPARES_FLOATS)                                                              \
    X(FLT, IR_ARITHMETIC | IR_COMPARES_FLOATS)                                                             \
    X(FLE, IR_ARITHMETIC | IR_COMPARES_FLOATS)                                                             \
    X(IEQ, IR_SYMMETRIC | IR_COMPARES_INTS)                                                                \
    X(INE, IR_SYMMETRIC | IR_COMPARES_INTS)                                                                \
    X(ILT, IR_ARITHMETIC | IR_COMPARES_INTS)                                                               \
    X(ILE, IR_ARITHMETIC | IR_COMPARES_INTS)                                                               \
    X(ULT, IR_ARITHMETIC | IR_COMPARES_INTS)                                                               \
    X(ULE, IR_ARITHMETIC | IR_COMPARES_INTS)                                                               \
    X(SELECT, IR_ARITHMETIC)                                                                               \
    X(CONVERT, IR_COSTLY) /* to or from a 64-bit type; bits: whether it is signed */                       \
    X(INT_TO_FLOAT, IR_ARITHMETIC)                                                                         \
    X(UINT_TO_FLOAT, IR_ARITHMETIC)                                                                        \
    X(TRUNC_TO_INT, IR_ARITHMETIC)                                                                         \
    X(ROUND_TO_INT, IR_ARITHMETIC)                                                                         \
    X(BITCAST, IR_ARITHMETIC | IR_REGROUPS) /* bits: IR_ANY_NAN or 0 */                                    \
    X(JOIN64, IR_ARITHMETIC | IR_REGROUPS)                                                                 \
    X(LOW32, IR_ARITHMETIC | IR_REGROUPS)                                                                  \
    X(HIGH32, IR_ARITHMETIC | IR_REGROUPS)                                                                 \
    X(HALF_TO_FLOAT, IR_ARITHMETIC)                                                                        \
    X(FLOAT_TO_HALF, IR_ARITHMETIC)                                                                        \
    X(QUAD_SHUFFLE, IR_PURE | IR_PER_LANE) /* bits: two for each lane */                                   \
    X(MASK_FROM_BITS, IR_PURE | IR_PER_LANE)                                                               \
    X(ANY, IR_PER_SLICE | IR_REDUCES)                                                                      \
    X(ALL, IR_PER_SLICE | IR_REDUCES)                                                                      \
    X(MASK_TO_BITS, IR_PER_SLICE | IR_REDUCES)                                                             \
    X(LEAST_CORNER, IR_PURE | IR_PER_SLICE | IR_REDUCES)                                                   \
    X(PREDICT, IR_PER_SLICE | IR_REDUCES)                                                                  \
    X(FIRST_LANE, IR_PER_SLICE | IR_REDUCES)                                                               \
    X(LOAD, IR_READS | IR_PER_SLICE)                                                                       \
    X(LOAD_LANES, IR_READS | IR_PER_LANE)                                                                  \
    X(GATHER, IR_READS | IR_EXPENSIVE | IR_INDEXES)                                                        \
    X(LOAD_QUADS, IR_READS | IR_PER_LANE | IR_EXPENSIVE | IR_INDEXES)                                      \
    X(LOOKUP_PAIR, IR_READS | IR_INDEXES) /* pointer, index, and a constant: from one table to the next */ \
    X(LOOKUP, IR_READS | IR_INDEXES)                                                                       \
    X(PREFETCH, IR_WRITES)                                                                                 \
    X(STORE, IR_WRITES) /* these five take an enum ir_store_operand */                                     \
    X(STORE_LANES, IR_WRITES)                                                                              \
    X(SCATTER, IR_WRITES)                                                                                  \
    X(STORE_QUADS, IR_WRITES)                                                                              \
    X(ATOMIC, IR_WRITES | IR_PER_LANE)                                                                     \
    X(LIST, IR_PURE | IR_STAYS)      /* IR_LIST_ITEMS values, then the rest of the list */                 \
    X(CALL, IR_EFFECT | IR_PER_LANE) /* list, callee, data */                                              \
    X(FENCE, IR_EFFECT)                                                                                    \
    X(ABSTRACT, IR_EFFECT) /* list, and two constants that hold its four */                                \
    X(PURE_ABSTRACT, IR_PURE | IR_STAYS | IR_EXPENSIVE)                                                    \
    X(INVOKE, IR_EFFECT | IR_FRAMED) /* list; for an external, whose code is 0, its number and data */     \
    X(PURE_INVOKE, IR_PURE | IR_STAYS | IR_EXPENSIVE | IR_FRAMED)                                          \
    X(PARAMETER, IR_PER_LANE | IR_FRAMED) /* bits: which word */                                           \
    X(RETURN, IR_EFFECT | IR_FRAMED)      /* likewise */                                                   \
    X(CELLS, IR_PURE | IR_FRAMED)         /* a pointer: see lift.c */                                      \
    X(RESULT, IR_PURE | IR_STAYS)         /* of the call or abstract operation; bits: which */             \
    X(DECLARE, IR_STORAGE)                /* the first value, if not zero; bits: an ir_role */             \
    X(GET, IR_STORAGE)                                                                                     \
    X(SET, IR_UPDATES | IR_STORAGE)                                                                        \
    X(ARRAY, IR_STORAGE | IR_OF_ARRAY) /* of 32-bit elements; bits: the length */                          \
    X(GET_ELEMENT, IR_STORAGE | IR_OF_ARRAY)                                                               \
    X(SET_ELEMENT, IR_UPDATES | IR_STORAGE | IR_OF_ARRAY)                                                  \
    X(IF, IR_CONTROL | IR_OPENS)                                                                           \
    X(LOOP, IR_CONTROL | IR_OPENS)                                                                         \
    X(BLOCK, IR_CONTROL | IR_OPENS)                                                                        \
    X(ELSE, IR_UPDATES | IR_CONTROL) /* these two name the instruction that opened their construct */      \
    X(END, IR_UPDATES | IR_CONTROL)                                                                        \
    X(LEAVE, IR_UPDATES | IR_CONTROL)                                                                      \
    X(YIELD, IR_EFFECT | IR_CONTROL)                                                                       \
    X(GATE, IR_EFFECT | IR_PER_SLICE | IR_CONTROL) /* bits: whether it narrows */

enum ir_op {
#define X(name, traits) IR_OP_##name,
    IR_OPERATIONS(X)
#undef X
        IR_OP_COUNT
};

enum ir_rounding { IR_TO_NEAREST, IR_DOWN, IR_UP, IR_TO_ZERO };
enum ir_negation { IR_NEGATE_ADDEND = 1, IR_NEGATE_PRODUCT = 2 };
enum { IR_ANY_NAN = 1 };    /* see ir_loose_bits */
enum { IR_RARE = 1 };       /* an else's bits */
enum { IR_PERIODIC = 1 };   /* a lookup's `which` */
enum { IR_EVERY_LANE = 1 }; /* the `which` of a store of lanes that also writes the inactive ones */
enum ir_store_operand { IR_POINTER, IR_OFFSETS, IR_STORED, IR_STORE_MASK, IR_EXPECTED };

/* After optimisation each variable stands for one phi node, of the construct that follows its declaration. */
enum ir_role {
    IR_GENERAL,
    IR_CARRIED,     /* read at the top of a loop, and set at its bottom */
    IR_MERGED,      /* set on the way out of the construct, and read after it */
    IR_OVERWRITTEN, /* likewise, and every way out sets it */
};

enum ir_flag {
    IR_INVARIANT = BIT(0), /* the same in every batch, so it belongs to no construct */
    /* The rest come from ir_analyse. */
    IR_VARYING = BIT(1),  /* of a construct or a leave: some lanes may go one way, and some another */
    IR_UNMASKED = BIT(2), /* a set that also writes the inactive lanes, which never read it */
    IR_ESCAPED = BIT(3),  /* a construct that some lanes may leave for an outer one, while others stay */
    IR_TABLE = BIT(4),    /* an array that is filled with constants as soon as it is declared, and then only read */
    IR_SETTLED = BIT(5),  /* the only floats whose NaNs need to be made canonical: see nans.c */
};

#define IR_FLOAT_NAN 0xffc00000u
#define IR_DOUBLE_NAN UINT64_C(0xfff8000000000000)

#define IR_ROW_SIZE (IR_LANES * 4) /* a word for each lane */
#define IR_MAX_OPERANDS 5
#define IR_LIST_ITEMS (IR_MAX_OPERANDS - 1)

struct ir_instruction {
    uint8_t op, type;
    uint8_t source_type; /* of the first operand of arithmetic; of an array, as it was declared */
    uint8_t flags;
    ir_value operands[IR_MAX_OPERANDS];
    union {
        uint64_t bits;
        struct {
            int32_t displacement;
            uint8_t size, which, kind;
            uint8_t atomic : 7, is_private : 1;
        } access;
        struct {
            uint32_t code;
            uint16_t argument_count, result_count;
        } call;
        struct {
            uint32_t middle, end; /* where its else (or its end, if it has none) and its end are */
        } construct;
    };
};

struct ir_function {
    char name[IR_NAME_SIZE];
    uint32_t count;      /* instruction 0 is a NOP */
    uint32_t body_start; /* the invariant instructions come before this */
    uint32_t traits;     /* of all its operations together */
    bool has_loop;       /* here or in a procedure */
    /* Procedure n is at index n - 1. None has procedures of its own. */
    struct ir_function **procedures;
    uint32_t procedure_count, cell_count;
    struct ir_instruction code[];
};

extern const uint32_t ir_op_traits[IR_OP_COUNT];

/* Whether it has any of the traits. */
static inline bool ir_op_is(enum ir_op op, unsigned traits)
{
    return ir_op_traits[op] & traits;
}

static inline unsigned ir_traits(const struct ir_instruction *instruction)
{
    unsigned traits = ir_op_traits[instruction->op];
    return (traits & IR_ACCESSES) && instruction->access.kind == IR_MUTABLE ? traits & ~IR_PURE : traits;
}

static inline bool ir_is_wide(enum ir_type type)
{
    return type >= IR_I64;
}

static inline unsigned ir_word_count(enum ir_type type)
{
    return ir_is_wide(type) ? 2 : 1;
}

static inline bool ir_is_float(enum ir_type type)
{
    return type == IR_F32 || type == IR_F64;
}

static inline bool ir_opens_construct(enum ir_op op)
{
    return ir_op_is(op, IR_OPENS);
}

static inline bool ir_is_comparison(enum ir_op op)
{
    return ir_op_is(op, IR_COMPARES);
}

static inline uint64_t ir_all_ones(enum ir_type type)
{
    return type == IR_MASK ? 1 : ir_is_wide(type) ? UINT64_MAX : UINT32_MAX;
}

/* The arguments of a call or an abstract operation. */
void ir_read_arguments(const struct ir_instruction *code, const struct ir_instruction *call, ir_value *arguments);
/* Sets the flags that executors need. False if memory runs out. */
bool ir_analyse(struct ir_function *function);
bool ir_find_settled(struct ir_function *function); /* the part of that which sets IR_SETTLED */
/* Gives the first rule that the function breaks, and where, or NULL. NULL too if memory runs out. */
const char *ir_validate(const struct ir_function *function, bool is_analysed, ir_value *place);
/* With KILN_DEBUG=validate, reports a function that the pass left invalid, and traps. It may be NULL. */
void ir_validate_after(const char *pass, const struct ir_function *function, bool is_analysed);
void ir_print(const struct ir_function *function);
