/* Encodes the ARMv8.0 instructions that Kiln uses, from one table. */
#pragma once

#include "jit/machine/code.h"

/* Which of the fields d, n and m hold registers, and what the immediate is. */
enum arm64_form {
    FORM_NONE,
    FORM_DNM,
    FORM_DN,
    FORM_DM,
    FORM_NM,
    FORM_D,
    FORM_N,
    FORM_ADD_IMMEDIATE,   /* d and n, unless d is fixed; see arm64_fits_addition */
    FORM_LOGIC_IMMEDIATE, /* likewise, on 32 bits; see arm64_fits_logic */
    FORM_SHIFTED,         /* d, n and m, which is shifted left */
    FORM_LEFT,            /* d and n, with the count of a shift */
    FORM_RIGHT,
    FORM_VECTOR_LEFT,
    FORM_VECTOR_RIGHT,
    FORM_CHOICE,      /* d, n and m, with an enum machine_condition */
    FORM_TRUTH,       /* d, likewise */
    FORM_LANE,        /* d and n, with the number of a word in n */
    FORM_MEMORY,      /* for arm64_access */
    FORM_LANE_MEMORY, /* d, with the number of a word in it, and the address in n */
    FORM_PSEUDO,      /* never encoded */
};

enum arm64_trait {
    ARM64_SCALAR = BIT(0),   /* `wide` makes its registers 64 bits */
    ARM64_FLOAT = BIT(1),    /* `wide` makes its elements doubles */
    ARM64_LANEWISE = BIT(2), /* the first word of the result needs only the first words of the sources */
    ARM64_SLOW = BIT(3),     /* it takes as long as a multiplication */
    ARM64_CROSSES = BIT(4),  /* between general and vector registers */
    ARM64_MATH = ARM64_FLOAT | ARM64_LANEWISE | ARM64_SLOW,
    ARM64_PRODUCT = ARM64_LANEWISE | ARM64_SLOW,
};

/* Name, bits, form, traits, and how it reads with d, n and m as registers 1, 2 and 3 and an immediate of 1. Those whose
 * names end in ELEMENT take the first word of m for all its lanes. A TBL reads n and the registers after it. */
#define ARM64_OPCODES(X)                                                                                       \
    X(ADD, 0x0b000000, SHIFTED, ARM64_SCALAR, "add w1, w2, w3, lsl #1")                                        \
    X(ADD_LOW, 0x8b204000, DNM, 0, "add x1, x2, w3, uxtw")                                                     \
    X(ADD_HIGH, 0x8b408000, DNM, 0, "add x1, x2, x3, lsr #32")                                                 \
    X(SUBS, 0x6b000000, DNM, ARM64_SCALAR, "subs w1, w2, w3")                                                  \
    X(MUL, 0x1b007c00, DNM, ARM64_SCALAR, "mul w1, w2, w3")                                                    \
    X(AND, 0x0a000000, DNM, ARM64_SCALAR, "and w1, w2, w3")                                                    \
    X(ANDS, 0x6a000000, DNM, ARM64_SCALAR, "ands w1, w2, w3")                                                  \
    X(ORR, 0x2a000000, DNM, ARM64_SCALAR, "orr w1, w2, w3")                                                    \
    X(EOR, 0x4a000000, DNM, ARM64_SCALAR, "eor w1, w2, w3")                                                    \
    X(BIC, 0x0a200000, DNM, ARM64_SCALAR, "bic w1, w2, w3")                                                    \
    X(LSL, 0x1ac02000, DNM, ARM64_SCALAR, "lsl w1, w2, w3")                                                    \
    X(LSR, 0x1ac02400, DNM, ARM64_SCALAR, "lsr w1, w2, w3")                                                    \
    X(ASR, 0x1ac02800, DNM, ARM64_SCALAR, "asr w1, w2, w3")                                                    \
    X(MOV, 0x2a0003e0, DM, ARM64_SCALAR, "mov w1, w3")                                                         \
    X(RBIT, 0x5ac00000, DN, ARM64_SCALAR, "rbit w1, w2")                                                       \
    X(CLZ, 0x5ac01000, DN, ARM64_SCALAR, "clz w1, w2")                                                         \
    X(CMP, 0x6b00001f, NM, ARM64_SCALAR, "cmp w2, w3")                                                         \
    X(CSEL, 0x1a800000, CHOICE, ARM64_SCALAR, "csel w1, w2, w3, ne")                                           \
    X(CSET, 0x1a9f07e0, TRUTH, ARM64_SCALAR, "cset w1, ne")                                                    \
    X(ADD_IMMEDIATE, 0x11000000, ADD_IMMEDIATE, ARM64_SCALAR, "add w1, w2, #1")                                \
    X(SUB_IMMEDIATE, 0x51000000, ADD_IMMEDIATE, ARM64_SCALAR, "sub w1, w2, #1")                                \
    X(SUBS_IMMEDIATE, 0x71000000, ADD_IMMEDIATE, ARM64_SCALAR, "subs w1, w2, #1")                              \
    X(CMP_IMMEDIATE, 0x7100001f, ADD_IMMEDIATE, ARM64_SCALAR, "cmp w2, #1")                                    \
    X(AND_IMMEDIATE, 0x12000000, LOGIC_IMMEDIATE, 0, "and w1, w2, #1")                                         \
    X(ORR_IMMEDIATE, 0x32000000, LOGIC_IMMEDIATE, 0, "orr w1, w2, #1")                                         \
    X(EOR_IMMEDIATE, 0x52000000, LOGIC_IMMEDIATE, 0, "eor w1, w2, #1")                                         \
    X(TST_IMMEDIATE, 0x7200001f, LOGIC_IMMEDIATE, 0, "tst w2, #1")                                             \
    X(LSL_IMMEDIATE, 0x53000000, LEFT, ARM64_SCALAR, "lsl w1, w2, #1")                                         \
    X(LSR_IMMEDIATE, 0x53000000, RIGHT, ARM64_SCALAR, "lsr w1, w2, #1")                                        \
    X(ASR_IMMEDIATE, 0x13000000, RIGHT, ARM64_SCALAR, "asr w1, w2, #1")                                        \
    X(BLR, 0xd63f0000, N, 0, "blr x2")                                                                         \
    X(BR, 0xd61f0000, N, 0, "br x2")                                                                           \
    X(RET, 0xd65f03c0, NONE, 0, "ret")                                                                         \
    X(BTI_CALL, 0xd503245f, NONE, 0, "hint #0x22")                                                             \
    X(BTI_JUMP, 0xd503249f, NONE, 0, "hint #0x24")                                                             \
    X(DMB, 0xd5033bbf, NONE, 0, "dmb ish")                                                                     \
    X(LDAXR, 0x885ffc00, DN, 0, "ldaxr w1, [x2]")                                                              \
    X(STLXR, 0x8800fc00, DNM, 0, "stlxr w3, w1, [x2]")                                                         \
    X(LDR, 0xb9400000, MEMORY, 0, "ldr w1, [x2]")                                                              \
    X(LDR_X, 0xf9400000, MEMORY, 0, "ldr x1, [x2]")                                                            \
    X(LDR_S, 0xbd400000, MEMORY, 0, "ldr s1, [x2]")                                                            \
    X(LDR_D, 0xfd400000, MEMORY, 0, "ldr d1, [x2]")                                                            \
    X(LDR_Q, 0x3dc00000, MEMORY, 0, "ldr q1, [x2]")                                                            \
    X(STRB, 0x39000000, MEMORY, 0, "strb w1, [x2]")                                                            \
    X(STRH, 0x79000000, MEMORY, 0, "strh w1, [x2]")                                                            \
    X(STR, 0xb9000000, MEMORY, 0, "str w1, [x2]")                                                              \
    X(STR_X, 0xf9000000, MEMORY, 0, "str x1, [x2]")                                                            \
    X(STR_S, 0xbd000000, MEMORY, 0, "str s1, [x2]")                                                            \
    X(STR_D, 0xfd000000, MEMORY, 0, "str d1, [x2]")                                                            \
    X(STR_Q, 0x3d800000, MEMORY, 0, "str q1, [x2]")                                                            \
    X(PRFM_LOAD, 0xf9800000, MEMORY, 0, "prfm pldl1strm, [x2]")                                                \
    X(PRFM_STORE, 0xf9800010, MEMORY, 0, "prfm pstl1strm, [x2]")                                               \
    X(LD1, 0x0d408000, LANE_MEMORY, 0, "ld1 {v1.s}[1], [x2]")                                                  \
    X(DUP_SCALAR, 0x4e040c00, DN, ARM64_CROSSES, "dup v1.4s, w2")                                              \
    X(UMOV, 0x0e043c00, LANE, ARM64_CROSSES, "mov w1, v2.s[1]")                                                \
    X(UMOV_FIRST, 0x4e083c00, DN, ARM64_CROSSES, "mov x1, v2.d[0]")                                            \
    X(UMOV_LAST, 0x4e183c00, DN, ARM64_CROSSES, "mov x1, v2.d[1]")                                             \
    X(DUP, 0x4e040400, LANE, 0, "dup v1.4s, v2.s[1]")                                                          \
    X(ZERO, 0x6f00e400, D, 0, "movi v1.2d, #0000000000000000")                                                 \
    X(FADD, 0x4e20d400, DNM, ARM64_MATH, "fadd v1.4s, v2.4s, v3.4s")                                           \
    X(FSUB, 0x4ea0d400, DNM, ARM64_MATH, "fsub v1.4s, v2.4s, v3.4s")                                           \
    X(FABD, 0x6ea0d400, DNM, ARM64_MATH, "fabd v1.4s, v2.4s, v3.4s")                                           \
    X(FMUL, 0x6e20dc00, DNM, ARM64_MATH, "fmul v1.4s, v2.4s, v3.4s")                                           \
    X(FMLA, 0x4e20cc00, DNM, ARM64_MATH, "fmla v1.4s, v2.4s, v3.4s")                                           \
    X(FMLS, 0x4ea0cc00, DNM, ARM64_MATH, "fmls v1.4s, v2.4s, v3.4s")                                           \
    X(FMUL_ELEMENT, 0x4f809000, DNM, ARM64_PRODUCT, "fmul v1.4s, v2.4s, v3.s[0]")                              \
    X(FMLA_ELEMENT, 0x4f801000, DNM, ARM64_PRODUCT, "fmla v1.4s, v2.4s, v3.s[0]")                              \
    X(FMLS_ELEMENT, 0x4f805000, DNM, ARM64_PRODUCT, "fmls v1.4s, v2.4s, v3.s[0]")                              \
    X(FDIV, 0x6e20fc00, DNM, ARM64_MATH, "fdiv v1.4s, v2.4s, v3.4s")                                           \
    X(FMIN, 0x4ea0f400, DNM, ARM64_MATH, "fmin v1.4s, v2.4s, v3.4s")                                           \
    X(FMAX, 0x4e20f400, DNM, ARM64_MATH, "fmax v1.4s, v2.4s, v3.4s")                                           \
    X(FMINNM, 0x4ea0c400, DNM, ARM64_MATH, "fminnm v1.4s, v2.4s, v3.4s")                                       \
    X(FMAXNM, 0x4e20c400, DNM, ARM64_MATH, "fmaxnm v1.4s, v2.4s, v3.4s")                                       \
    X(FCMEQ, 0x4e20e400, DNM, ARM64_MATH, "fcmeq v1.4s, v2.4s, v3.4s")                                         \
    X(FCMGE, 0x6e20e400, DNM, ARM64_MATH, "fcmge v1.4s, v2.4s, v3.4s")                                         \
    X(FCMGT, 0x6ea0e400, DNM, ARM64_MATH, "fcmgt v1.4s, v2.4s, v3.4s")                                         \
    X(FNEG, 0x6ea0f800, DN, ARM64_MATH, "fneg v1.4s, v2.4s")                                                   \
    X(FABS, 0x4ea0f800, DN, ARM64_MATH, "fabs v1.4s, v2.4s")                                                   \
    X(FSQRT, 0x6ea1f800, DN, ARM64_MATH, "fsqrt v1.4s, v2.4s")                                                 \
    X(FRINTN, 0x4e218800, DN, ARM64_MATH, "frintn v1.4s, v2.4s")                                               \
    X(FRINTM, 0x4e219800, DN, ARM64_MATH, "frintm v1.4s, v2.4s")                                               \
    X(FRINTP, 0x4ea18800, DN, ARM64_MATH, "frintp v1.4s, v2.4s")                                               \
    X(FRINTZ, 0x4ea19800, DN, ARM64_MATH, "frintz v1.4s, v2.4s")                                               \
    X(FCVTNS, 0x4e21a800, DN, ARM64_MATH, "fcvtns v1.4s, v2.4s")                                               \
    X(FCVTMS, 0x4e21b800, DN, ARM64_MATH, "fcvtms v1.4s, v2.4s")                                               \
    X(FCVTZS, 0x4ea1b800, DN, ARM64_MATH, "fcvtzs v1.4s, v2.4s")                                               \
    X(FCVTZU, 0x6ea1b800, DN, ARM64_MATH, "fcvtzu v1.4s, v2.4s")                                               \
    X(SCVTF, 0x4e21d800, DN, ARM64_MATH, "scvtf v1.4s, v2.4s")                                                 \
    X(UCVTF, 0x6e21d800, DN, ARM64_MATH, "ucvtf v1.4s, v2.4s")                                                 \
    X(FCVTL, 0x0e217800, DN, ARM64_FLOAT | ARM64_SLOW, "fcvtl v1.4s, v2.4h")                                   \
    X(FCVTL2, 0x4e217800, DN, ARM64_FLOAT | ARM64_SLOW, "fcvtl2 v1.4s, v2.8h")                                 \
    X(FCVTN, 0x0e216800, DN, ARM64_FLOAT | ARM64_SLOW, "fcvtn v1.4h, v2.4s")                                   \
    X(FCVTN2, 0x4e216800, DN, ARM64_FLOAT | ARM64_SLOW, "fcvtn2 v1.8h, v2.4s")                                 \
    X(ADD_S, 0x4ea08400, DNM, ARM64_LANEWISE, "add v1.4s, v2.4s, v3.4s")                                       \
    X(SUB_S, 0x6ea08400, DNM, ARM64_LANEWISE, "sub v1.4s, v2.4s, v3.4s")                                       \
    X(MUL_S, 0x4ea09c00, DNM, ARM64_PRODUCT, "mul v1.4s, v2.4s, v3.4s")                                        \
    X(MLA_S, 0x4ea09400, DNM, ARM64_PRODUCT, "mla v1.4s, v2.4s, v3.4s")                                        \
    X(SMIN, 0x4ea06c00, DNM, ARM64_LANEWISE, "smin v1.4s, v2.4s, v3.4s")                                       \
    X(SMAX, 0x4ea06400, DNM, ARM64_LANEWISE, "smax v1.4s, v2.4s, v3.4s")                                       \
    X(UMIN, 0x6ea06c00, DNM, ARM64_LANEWISE, "umin v1.4s, v2.4s, v3.4s")                                       \
    X(UMAX, 0x6ea06400, DNM, ARM64_LANEWISE, "umax v1.4s, v2.4s, v3.4s")                                       \
    X(ABS, 0x4ea0b800, DN, ARM64_LANEWISE, "abs v1.4s, v2.4s")                                                 \
    X(NEG, 0x6ea0b800, DN, ARM64_LANEWISE, "neg v1.4s, v2.4s")                                                 \
    X(SSHL, 0x4ea04400, DNM, ARM64_LANEWISE, "sshl v1.4s, v2.4s, v3.4s")                                       \
    X(USHL, 0x6ea04400, DNM, ARM64_LANEWISE, "ushl v1.4s, v2.4s, v3.4s")                                       \
    X(SHL, 0x4f205400, VECTOR_LEFT, ARM64_LANEWISE, "shl v1.4s, v2.4s, #1")                                    \
    X(SSHR, 0x4f400400, VECTOR_RIGHT, ARM64_LANEWISE, "sshr v1.4s, v2.4s, #1")                                 \
    X(USHR, 0x6f400400, VECTOR_RIGHT, ARM64_LANEWISE, "ushr v1.4s, v2.4s, #1")                                 \
    X(USRA, 0x6f401400, VECTOR_RIGHT, ARM64_PRODUCT, "usra v1.4s, v2.4s, #1")                                  \
    X(CMEQ, 0x6ea08c00, DNM, ARM64_LANEWISE, "cmeq v1.4s, v2.4s, v3.4s")                                       \
    X(CMGT, 0x4ea03400, DNM, ARM64_LANEWISE, "cmgt v1.4s, v2.4s, v3.4s")                                       \
    X(CMGE, 0x4ea03c00, DNM, ARM64_LANEWISE, "cmge v1.4s, v2.4s, v3.4s")                                       \
    X(CMHI, 0x6ea03400, DNM, ARM64_LANEWISE, "cmhi v1.4s, v2.4s, v3.4s")                                       \
    X(CMHS, 0x6ea03c00, DNM, ARM64_LANEWISE, "cmhs v1.4s, v2.4s, v3.4s")                                       \
    X(CMTST, 0x4ea08c00, DNM, ARM64_LANEWISE, "cmtst v1.4s, v2.4s, v3.4s")                                     \
    X(ADD_H, 0x4e608400, DNM, ARM64_LANEWISE, "add v1.8h, v2.8h, v3.8h")                                       \
    X(SUB_H, 0x6e608400, DNM, ARM64_LANEWISE, "sub v1.8h, v2.8h, v3.8h")                                       \
    X(MUL_H, 0x4e609c00, DNM, ARM64_PRODUCT, "mul v1.8h, v2.8h, v3.8h")                                        \
    X(MLA_H, 0x4e609400, DNM, ARM64_PRODUCT, "mla v1.8h, v2.8h, v3.8h")                                        \
    X(UMIN_H, 0x6e606c00, DNM, ARM64_LANEWISE, "umin v1.8h, v2.8h, v3.8h")                                     \
    X(UMAX_H, 0x6e606400, DNM, ARM64_LANEWISE, "umax v1.8h, v2.8h, v3.8h")                                     \
    X(UQADD_H, 0x6e600c00, DNM, ARM64_LANEWISE, "uqadd v1.8h, v2.8h, v3.8h")                                   \
    X(UQSUB_H, 0x6e602c00, DNM, ARM64_LANEWISE, "uqsub v1.8h, v2.8h, v3.8h")                                   \
    X(SHL_H, 0x4f105400, VECTOR_LEFT, ARM64_LANEWISE, "shl v1.8h, v2.8h, #1")                                  \
    X(USHR_H, 0x6f200400, VECTOR_RIGHT, ARM64_LANEWISE, "ushr v1.8h, v2.8h, #1")                               \
    X(UQADD_B, 0x6e200c00, DNM, ARM64_LANEWISE, "uqadd v1.16b, v2.16b, v3.16b")                                \
    X(AND_B, 0x4e201c00, DNM, ARM64_LANEWISE, "and v1.16b, v2.16b, v3.16b")                                    \
    X(BIC_B, 0x4e601c00, DNM, ARM64_LANEWISE, "bic v1.16b, v2.16b, v3.16b")                                    \
    X(ORR_B, 0x4ea01c00, DNM, ARM64_LANEWISE, "orr v1.16b, v2.16b, v3.16b")                                    \
    X(EOR_B, 0x6e201c00, DNM, ARM64_LANEWISE, "eor v1.16b, v2.16b, v3.16b")                                    \
    X(MVN, 0x6e205800, DN, ARM64_LANEWISE, "mvn v1.16b, v2.16b")                                               \
    X(BSL, 0x6e601c00, DNM, ARM64_LANEWISE, "bsl v1.16b, v2.16b, v3.16b")                                      \
    X(BIT, 0x6ea01c00, DNM, ARM64_LANEWISE, "bit v1.16b, v2.16b, v3.16b")                                      \
    X(BIF, 0x6ee01c00, DNM, ARM64_LANEWISE, "bif v1.16b, v2.16b, v3.16b")                                      \
    X(SMULL, 0x0ea0c000, DNM, ARM64_SLOW, "smull v1.2d, v2.2s, v3.2s")                                         \
    X(SMULL2, 0x4ea0c000, DNM, ARM64_SLOW, "smull2 v1.2d, v2.4s, v3.4s")                                       \
    X(UMULL, 0x2ea0c000, DNM, ARM64_SLOW, "umull v1.2d, v2.2s, v3.2s")                                         \
    X(UMULL2, 0x6ea0c000, DNM, ARM64_SLOW, "umull2 v1.2d, v2.4s, v3.4s")                                       \
    X(SMULL_H, 0x0e60c000, DNM, ARM64_SLOW, "smull v1.4s, v2.4h, v3.4h")                                       \
    X(SMULL2_H, 0x4e60c000, DNM, ARM64_SLOW, "smull2 v1.4s, v2.8h, v3.8h")                                     \
    X(UMULL_H, 0x2e60c000, DNM, ARM64_SLOW, "umull v1.4s, v2.4h, v3.4h")                                       \
    X(UMULL2_H, 0x6e60c000, DNM, ARM64_SLOW, "umull2 v1.4s, v2.8h, v3.8h")                                     \
    X(RSHRN, 0x0f208c00, VECTOR_RIGHT, ARM64_SLOW, "rshrn v1.4h, v2.4s, #1")                                   \
    X(RSHRN2, 0x4f208c00, VECTOR_RIGHT, ARM64_SLOW, "rshrn2 v1.8h, v2.4s, #1")                                 \
    X(XTN_B, 0x0e212800, DN, 0, "xtn v1.8b, v2.8h")                                                            \
    X(XTN_H, 0x0e612800, DN, 0, "xtn v1.4h, v2.4s")                                                            \
    X(SQXTN, 0x0ea14800, DN, ARM64_SLOW, "sqxtn v1.2s, v2.2d")                                                 \
    X(SQXTN2, 0x4ea14800, DN, ARM64_SLOW, "sqxtn2 v1.4s, v2.2d")                                               \
    X(UQXTN, 0x2ea14800, DN, ARM64_SLOW, "uqxtn v1.2s, v2.2d")                                                 \
    X(UQXTN2, 0x6ea14800, DN, ARM64_SLOW, "uqxtn2 v1.4s, v2.2d")                                               \
    X(UXTL_B, 0x2f08a400, DN, 0, "ushll v1.8h, v2.8b, #0")                                                     \
    X(UXTL_H, 0x2f10a400, DN, 0, "ushll v1.4s, v2.4h, #0")                                                     \
    X(UXTL2_H, 0x6f10a400, DN, 0, "ushll2 v1.4s, v2.8h, #0")                                                   \
    X(UXTL, 0x2f20a400, DN, 0, "ushll v1.2d, v2.2s, #0")                                                       \
    X(UXTL2, 0x6f20a400, DN, 0, "ushll2 v1.2d, v2.4s, #0")                                                     \
    X(SXTL, 0x0f20a400, DN, 0, "sshll v1.2d, v2.2s, #0")                                                       \
    X(SXTL2, 0x4f20a400, DN, 0, "sshll2 v1.2d, v2.4s, #0")                                                     \
    X(UMAXP, 0x6ea0a400, DNM, 0, "umaxp v1.4s, v2.4s, v3.4s")                                                  \
    X(SMINV, 0x4eb1a800, DN, ARM64_SLOW, "sminv s1, v2.4s")                                                    \
    X(ADDV_H, 0x4e71b800, DN, ARM64_SLOW, "addv h1, v2.8h")                                                    \
    X(ZIP1, 0x4e803800, DNM, 0, "zip1 v1.4s, v2.4s, v3.4s")                                                    \
    X(ZIP2, 0x4e807800, DNM, 0, "zip2 v1.4s, v2.4s, v3.4s")                                                    \
    X(UZP1, 0x4e801800, DNM, 0, "uzp1 v1.4s, v2.4s, v3.4s")                                                    \
    X(UZP2, 0x4e805800, DNM, 0, "uzp2 v1.4s, v2.4s, v3.4s")                                                    \
    X(TRN1, 0x4e802800, DNM, 0, "trn1 v1.4s, v2.4s, v3.4s")                                                    \
    X(TRN2, 0x4e806800, DNM, 0, "trn2 v1.4s, v2.4s, v3.4s")                                                    \
    X(ZIP1_D, 0x4ec03800, DNM, 0, "zip1 v1.2d, v2.2d, v3.2d")                                                  \
    X(ZIP2_D, 0x4ec07800, DNM, 0, "zip2 v1.2d, v2.2d, v3.2d")                                                  \
    X(UZP1_H, 0x4e401800, DNM, 0, "uzp1 v1.8h, v2.8h, v3.8h")                                                  \
    X(UZP2_H, 0x4e405800, DNM, 0, "uzp2 v1.8h, v2.8h, v3.8h")                                                  \
    X(REV64, 0x4ea00800, DN, 0, "rev64 v1.4s, v2.4s")                                                          \
    X(EXT_D, 0x6e004000, DNM, 0, "ext v1.16b, v2.16b, v3.16b, #8")                                             \
    X(TBL1, 0x4e000000, DNM, 0, "tbl v1.16b, {v2.16b}, v3.16b")                                                \
    X(TBL2, 0x4e002000, DNM, 0, "tbl v1.16b, {v2.16b, v3.16b}, v3.16b")                                        \
    X(TBL4, 0x4e006000, DNM, ARM64_SLOW, "tbl v1.16b, {v2.16b, v3.16b, v4.16b, v5.16b}, v3.16b")               \
    X(TBX4, 0x4e007000, DNM, ARM64_SLOW, "tbx v1.16b, {v2.16b, v3.16b, v4.16b, v5.16b}, v3.16b")               \
    X(ADDRESS, 0, PSEUDO, 0, "")                                                                               \
    X(SWAP, 0, PSEUDO, 0, "")                                                                                  \
    X(LOAD_SPLAT, 0, PSEUDO, 0, "") /* `variant` says whether more than its first word is needed */            \
    X(LOAD_TABLE, 0, PSEUDO, 0, "") /* `immediate` quads, into the last registers, for the TBLs that follow */ \
    X(PART, 0, PSEUDO, 0, "")       /* quad number `immediate` of a vector */                                  \
    X(JOIN, 0, PSEUDO, 0, "")       /* a vector from two quads */

enum arm64_opcode {
    ARM64_NONE,
#define X(name, ...) ARM64_##name,
    ARM64_OPCODES(X)
#undef X
        ARM64_OPCODE_COUNT
};

struct arm64_row {
    uint32_t bits;
    uint8_t form, traits;
};

extern const struct arm64_row arm64_rows[ARM64_OPCODE_COUNT];

/* The encoder may overwrite these two, to reach an address. */
enum { ARM64_TEMPORARY = 16, ARM64_SECOND_TEMPORARY = 17 };
enum { ARM64_FRAME = 29, ARM64_STACK = 31, ARM64_NO_INDEX = -1 };

struct arm64_instruction {
    uint8_t opcode, d, n, m;
    bool wide;
    uint32_t immediate;
};

struct arm64_address {
    int base, index;
    unsigned shift; /* of the index */
    int32_t displacement;
    bool index_is_word; /* only its low half counts; there is then no shift or displacement */
};

bool arm64_fits_addition(uint64_t value);
/* One run of ones, which may wrap round. */
bool arm64_fits_logic(uint32_t value);

void arm64_append(struct machine_code *code, uint32_t word);
void arm64_encode(struct machine_code *code, struct arm64_instruction instruction);
/* A load or store at any address. Two of whole registers, side by side, become one. */
void arm64_access(struct machine_code *code, enum arm64_opcode opcode, unsigned reg, struct arm64_address address);
void arm64_take_address(struct machine_code *code, unsigned reg, struct arm64_address address);
void arm64_move_immediate(struct machine_code *code, unsigned reg, uint64_t value);
/* Gives the end of the jump, for arm64_aim. */
uint32_t arm64_jump(struct machine_code *code, enum machine_condition condition);
/* Sets `needs_long_jumps` if the target is out of reach. */
void arm64_aim(struct machine_code *code, uint32_t end, uint32_t target);
