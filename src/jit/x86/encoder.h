/* Encodes the x86-64 instructions that Kiln uses, from one table. */
#pragma once

#include "jit/machine/code.h"

enum x86_trait {
    X86_LEGACY = BIT(0), /* no VEX or EVEX prefix */
    X86_VEX = BIT(1),    /* never EVEX; the rest are EVEX on AVX-512 and VEX on AVX2 */
    X86_W = BIT(2),
    X86_L0 = BIT(3), /* these two fix the length */
    X86_L1 = BIT(4),
    X86_IMM8 = BIT(5),
    X86_IMM32 = BIT(6),
    X86_BROADCASTS = BIT(7), /* EVEX can spread one word from memory */
    X86_COMMUTES = BIT(8),
    X86_NO_MEMORY = BIT(9),
    X86_REVERSED = BIT(10), /* the result is in r/m */
    X86_BYTE = BIT(11),     /* names byte registers */
    X86_IS4 = BIT(12),      /* a fourth register is in the immediate */
    X86_VSIB = BIT(13),     /* the index is a vector */
    X86_DIGIT = BIT(14),    /* the reg field extends the opcode */
    X86_SLOW = BIT(15),     /* it takes as long as a multiplication */
    X86_CROSSES = BIT(16),  /* between general and vector registers */
    X86_SYMMETRIC = X86_BROADCASTS | X86_COMMUTES,
    X86_MASK_BINARY = X86_VEX | X86_L1 | X86_NO_MEMORY,
    X86_MASK_UNARY = X86_VEX | X86_L0 | X86_NO_MEMORY,
    X86_SHIFT = X86_DIGIT | X86_IMM8 | X86_NO_MEMORY,
    X86_WITH_IMMEDIATE = X86_LEGACY | X86_DIGIT | X86_IMM32,
};

/* The size of a memory operand, by which EVEX scales a short displacement. Other values are sizes in bytes. */
enum { X86_FULL = -1, X86_HALF = -2, X86_QUARTER = -4 };

/* Name, mnemonic, prefix, map (1 is 0F, 2 is 0F38, 3 is 0F3A), opcode, digit, memory size, traits. */
#define X86_OPCODES(X)                                                                              \
    X(MOV, mov, 0, 0, 0x8b, 0, 0, X86_LEGACY)                                                       \
    X(MOV_STORE, mov, 0, 0, 0x89, 0, 0, X86_LEGACY | X86_REVERSED)                                  \
    X(MOV_STORE16, mov, 0x66, 0, 0x89, 0, 0, X86_LEGACY | X86_REVERSED)                             \
    X(MOV_STORE8, mov, 0, 0, 0x88, 0, 0, X86_LEGACY | X86_REVERSED | X86_BYTE)                      \
    X(MOV_IMMEDIATE, mov, 0, 0, 0xc7, 0, 0, X86_WITH_IMMEDIATE)                                     \
    X(MOVZX8, movzx, 0, 1, 0xb6, 0, 0, X86_LEGACY | X86_BYTE)                                       \
    X(LEA, lea, 0, 0, 0x8d, 0, 0, X86_LEGACY)                                                       \
    X(SUB, sub, 0, 0, 0x2b, 0, 0, X86_LEGACY)                                                       \
    X(AND, and, 0, 0, 0x23, 0, 0, X86_LEGACY)                                                       \
    X(OR, or, 0, 0, 0x0b, 0, 0, X86_LEGACY)                                                         \
    X(XOR, xor, 0, 0, 0x33, 0, 0, X86_LEGACY)                                                       \
    X(CMP, cmp, 0, 0, 0x3b, 0, 0, X86_LEGACY)                                                       \
    X(IMUL, imul, 0, 1, 0xaf, 0, 0, X86_LEGACY)                                                     \
    X(SUB_IMMEDIATE, sub, 0, 0, 0x81, 5, 0, X86_WITH_IMMEDIATE)                                     \
    X(AND_IMMEDIATE, and, 0, 0, 0x81, 4, 0, X86_WITH_IMMEDIATE)                                     \
    X(OR_IMMEDIATE, or, 0, 0, 0x81, 1, 0, X86_WITH_IMMEDIATE)                                       \
    X(XOR_IMMEDIATE, xor, 0, 0, 0x81, 6, 0, X86_WITH_IMMEDIATE)                                     \
    X(CMP_IMMEDIATE, cmp, 0, 0, 0x81, 7, 0, X86_WITH_IMMEDIATE)                                     \
    X(TEST_IMMEDIATE, test, 0, 0, 0xf7, 0, 0, X86_WITH_IMMEDIATE)                                   \
    X(IMUL_IMMEDIATE, imul, 0, 0, 0x69, 0, 0, X86_LEGACY | X86_IMM32)                               \
    X(NEG, neg, 0, 0, 0xf7, 3, 0, X86_LEGACY | X86_DIGIT)                                           \
    X(SHL_IMMEDIATE, shl, 0, 0, 0xc1, 4, 0, X86_LEGACY | X86_SHIFT)                                 \
    X(SAR_IMMEDIATE, sar, 0, 0, 0xc1, 7, 0, X86_LEGACY | X86_SHIFT)                                 \
    X(SHR_IMMEDIATE, shr, 0, 0, 0xc1, 5, 0, X86_LEGACY | X86_SHIFT)                                 \
    X(SHLX, shlx, 0x66, 2, 0xf7, 0, 0, X86_VEX | X86_L0)                                            \
    X(SARX, sarx, 0xf3, 2, 0xf7, 0, 0, X86_VEX | X86_L0)                                            \
    X(SHRX, shrx, 0xf2, 2, 0xf7, 0, 0, X86_VEX | X86_L0)                                            \
    X(ANDN, andn, 0, 2, 0xf2, 0, 0, X86_VEX | X86_L0)                                               \
    X(BLSR, blsr, 0, 2, 0xf3, 1, 0, X86_VEX | X86_L0 | X86_DIGIT)                                   \
    X(TZCNT, tzcnt, 0xf3, 1, 0xbc, 0, 0, X86_LEGACY)                                                \
    X(CMOV, cmov, 0, 1, 0x40, 0, 0, X86_LEGACY)                                                     \
    X(SET, set, 0, 1, 0x90, 0, 0, X86_LEGACY | X86_DIGIT | X86_BYTE)                                \
    X(CMPXCHG, lock cmpxchg, 0xf0, 1, 0xb1, 0, 0, X86_LEGACY | X86_REVERSED)                        \
    X(CALL, call, 0, 0, 0xff, 2, 0, X86_LEGACY | X86_DIGIT)                                         \
    X(JMP, jmp, 0, 0, 0xff, 4, 0, X86_LEGACY | X86_DIGIT)                                           \
    X(PREFETCH, prefetcht0, 0, 1, 0x18, 1, 0, X86_LEGACY | X86_DIGIT)                               \
    X(PREFETCHW, prefetchw, 0, 1, 0x0d, 1, 0, X86_LEGACY | X86_DIGIT)                               \
    X(KAND, kandw, 0, 1, 0x41, 0, 0, X86_MASK_BINARY)                                               \
    X(KANDN, kandnw, 0, 1, 0x42, 0, 0, X86_MASK_BINARY)                                             \
    X(KOR, korw, 0, 1, 0x45, 0, 0, X86_MASK_BINARY)                                                 \
    X(KXNOR, kxnorw, 0, 1, 0x46, 0, 0, X86_MASK_BINARY)                                             \
    X(KXOR, kxorw, 0, 1, 0x47, 0, 0, X86_MASK_BINARY)                                               \
    X(KNOT, knotw, 0, 1, 0x44, 0, 0, X86_MASK_UNARY)                                                \
    X(KTEST, ktestw, 0, 1, 0x99, 0, 0, X86_MASK_UNARY)                                              \
    X(KSHIFTR, kshiftrw, 0x66, 3, 0x30, 0, 0, X86_MASK_UNARY | X86_W | X86_IMM8)                    \
    X(KMOV, kmovw, 0, 1, 0x90, 0, 0, X86_VEX | X86_L0)                                              \
    X(KMOV_STORE, kmovw, 0, 1, 0x91, 0, 0, X86_VEX | X86_L0 | X86_REVERSED)                         \
    X(KMOV_FROM_SCALAR, kmovw, 0, 1, 0x92, 0, 0, X86_MASK_UNARY)                                    \
    X(KMOV_TO_SCALAR, kmovw, 0, 1, 0x93, 0, 0, X86_MASK_UNARY | X86_CROSSES)                        \
    X(MOVUPS, vmovups, 0, 1, 0x10, 0, X86_FULL, 0)                                                  \
    X(MOVUPS_STORE, vmovups, 0, 1, 0x11, 0, X86_FULL, X86_REVERSED)                                 \
    X(MOVD, vmovd, 0x66, 1, 0x6e, 0, 4, X86_L0 | X86_CROSSES)                                       \
    X(MOVD_STORE, vmovd, 0x66, 1, 0x7e, 0, 4, X86_L0 | X86_REVERSED | X86_CROSSES)                  \
    X(MOVQ, vmovq, 0xf3, 1, 0x7e, 0, 8, X86_L0 | X86_W)                                             \
    X(MOVQ_STORE, vmovq, 0x66, 1, 0xd6, 0, 8, X86_L0 | X86_W | X86_REVERSED)                        \
    X(MOVQ_TO_SCALAR, vmovq, 0x66, 1, 0x7e, 0, 8, X86_L0 | X86_W | X86_REVERSED | X86_CROSSES)      \
    X(PEXTRD, vpextrd, 0x66, 3, 0x16, 0, 4, X86_L0 | X86_IMM8 | X86_REVERSED | X86_CROSSES)         \
    X(PEXTRQ, vpextrq, 0x66, 3, 0x16, 0, 8, X86_L0 | X86_W | X86_IMM8 | X86_REVERSED | X86_CROSSES) \
    X(MOVHPS, vmovhps, 0, 1, 0x16, 0, 8, X86_L0)                                                    \
    X(PINSRD, vpinsrd, 0x66, 3, 0x22, 0, 4, X86_L0 | X86_IMM8)                                      \
    X(INSERT128, vinsertf, 0x66, 3, 0x18, 0, 16, X86_IMM8)                                          \
    X(EXTRACT128, vextractf, 0x66, 3, 0x19, 0, 16, X86_IMM8 | X86_REVERSED)                         \
    X(BROADCASTSS, vbroadcastss, 0x66, 2, 0x18, 0, 4, 0)                                            \
    X(PBROADCASTD, vpbroadcastd, 0x66, 2, 0x7c, 0, 4, X86_NO_MEMORY | X86_CROSSES)                  \
    X(MOVMSKPS, vmovmskps, 0, 1, 0x50, 0, 0, X86_VEX | X86_NO_MEMORY | X86_CROSSES)                 \
    X(TESTPS, vtestps, 0x66, 2, 0x0e, 0, 0, X86_VEX)                                                \
    X(BLENDVPS, vblendvps, 0x66, 3, 0x4a, 0, 0, X86_VEX | X86_IS4)                                  \
    X(BLENDMPS, vblendmps, 0x66, 2, 0x65, 0, X86_FULL, X86_BROADCASTS)                              \
    X(GATHER, vpgatherdd, 0x66, 2, 0x90, 0, 4, X86_VSIB)                                            \
    X(SCATTER, vpscatterdd, 0x66, 2, 0xa0, 0, 4, X86_VSIB | X86_REVERSED)                           \
    X(ADDPS, vaddp, 0, 1, 0x58, 0, X86_FULL, X86_SYMMETRIC | X86_SLOW)                              \
    X(SUBPS, vsubp, 0, 1, 0x5c, 0, X86_FULL, X86_BROADCASTS | X86_SLOW)                             \
    X(MULPS, vmulp, 0, 1, 0x59, 0, X86_FULL, X86_SYMMETRIC | X86_SLOW)                              \
    X(DIVPS, vdivp, 0, 1, 0x5e, 0, X86_FULL, X86_BROADCASTS)                                        \
    X(MINPS, vminp, 0, 1, 0x5d, 0, X86_FULL, X86_BROADCASTS)                                        \
    X(MAXPS, vmaxp, 0, 1, 0x5f, 0, X86_FULL, X86_BROADCASTS)                                        \
    X(SQRTPS, vsqrtp, 0, 1, 0x51, 0, X86_FULL, X86_BROADCASTS)                                      \
    X(ROUNDPS, vr, 0x66, 3, 0x08, 0, X86_FULL, X86_BROADCASTS | X86_IMM8 | X86_SLOW)                \
    X(ROUNDPD, vr, 0x66, 3, 0x09, 0, X86_FULL, X86_W | X86_IMM8 | X86_SLOW)                         \
    X(FMADD132, vfmadd132p, 0x66, 2, 0x98, 0, X86_FULL, X86_BROADCASTS | X86_SLOW)                  \
    X(FMADD213, vfmadd213p, 0x66, 2, 0xa8, 0, X86_FULL, X86_BROADCASTS | X86_SLOW)                  \
    X(FMADD231, vfmadd231p, 0x66, 2, 0xb8, 0, X86_FULL, X86_BROADCASTS | X86_SLOW)                  \
    X(FIXUP, vfixupimmps, 0x66, 3, 0x54, 0, X86_FULL, X86_BROADCASTS | X86_IMM8 | X86_SLOW)         \
    X(CMPPS, vcmpp, 0, 1, 0xc2, 0, X86_FULL, X86_BROADCASTS | X86_IMM8 | X86_SLOW)                  \
    X(PCMPD, vpcmpd, 0x66, 3, 0x1f, 0, X86_FULL, X86_BROADCASTS | X86_IMM8 | X86_SLOW)              \
    X(PCMPUD, vpcmpud, 0x66, 3, 0x1e, 0, X86_FULL, X86_BROADCASTS | X86_IMM8 | X86_SLOW)            \
    X(PTESTMD, vptestmd, 0x66, 2, 0x27, 0, X86_FULL, X86_SYMMETRIC | X86_SLOW)                      \
    X(PTESTNMD, vptestnmd, 0xf3, 2, 0x27, 0, X86_FULL, X86_SYMMETRIC | X86_SLOW)                    \
    X(PCMPEQD, vpcmpeqd, 0x66, 1, 0x76, 0, 0, X86_VEX | X86_COMMUTES)                               \
    X(PCMPGTD, vpcmpgtd, 0x66, 1, 0x66, 0, 0, X86_VEX)                                              \
    X(PADDD, vpaddd, 0x66, 1, 0xfe, 0, X86_FULL, X86_SYMMETRIC)                                     \
    X(PSUBD, vpsubd, 0x66, 1, 0xfa, 0, X86_FULL, X86_BROADCASTS)                                    \
    X(PMULLD, vpmulld, 0x66, 2, 0x40, 0, X86_FULL, X86_SYMMETRIC | X86_SLOW)                        \
    X(PMULDQ, vpmuldq, 0x66, 2, 0x28, 0, X86_FULL, X86_W | X86_COMMUTES | X86_SLOW)                 \
    X(PMULUDQ, vpmuludq, 0x66, 1, 0xf4, 0, X86_FULL, X86_W | X86_COMMUTES | X86_SLOW)               \
    X(PMINSD, vpminsd, 0x66, 2, 0x39, 0, X86_FULL, X86_SYMMETRIC)                                   \
    X(PMAXSD, vpmaxsd, 0x66, 2, 0x3d, 0, X86_FULL, X86_SYMMETRIC)                                   \
    X(PMINUD, vpminud, 0x66, 2, 0x3b, 0, X86_FULL, X86_SYMMETRIC)                                   \
    X(PMAXUD, vpmaxud, 0x66, 2, 0x3f, 0, X86_FULL, X86_SYMMETRIC)                                   \
    X(PABSD, vpabsd, 0x66, 2, 0x1e, 0, X86_FULL, X86_BROADCASTS)                                    \
    X(PSLLVD, vpsllvd, 0x66, 2, 0x47, 0, X86_FULL, X86_BROADCASTS)                                  \
    X(PSRAVD, vpsravd, 0x66, 2, 0x46, 0, X86_FULL, X86_BROADCASTS)                                  \
    X(PSRLVD, vpsrlvd, 0x66, 2, 0x45, 0, X86_FULL, X86_BROADCASTS)                                  \
    X(PSLLD, vpslld, 0x66, 1, 0x72, 6, X86_FULL, X86_SHIFT)                                         \
    X(PSRAD, vpsrad, 0x66, 1, 0x72, 4, X86_FULL, X86_SHIFT)                                         \
    X(PSRLD, vpsrld, 0x66, 1, 0x72, 2, X86_FULL, X86_SHIFT)                                         \
    X(PSLLW, vpsllw, 0x66, 1, 0x71, 6, X86_FULL, X86_SHIFT)                                         \
    X(PSRLW, vpsrlw, 0x66, 1, 0x71, 2, X86_FULL, X86_SHIFT)                                         \
    X(PAND, vpand, 0x66, 1, 0xdb, 0, X86_FULL, X86_SYMMETRIC)                                       \
    X(POR, vpor, 0x66, 1, 0xeb, 0, X86_FULL, X86_SYMMETRIC)                                         \
    X(PXOR, vpxor, 0x66, 1, 0xef, 0, X86_FULL, X86_SYMMETRIC)                                       \
    X(PANDN, vpandn, 0x66, 1, 0xdf, 0, X86_FULL, X86_BROADCASTS)                                    \
    X(TERNLOG, vpternlogd, 0x66, 3, 0x25, 0, X86_FULL, X86_BROADCASTS | X86_IMM8)                   \
    X(PADDW, vpaddw, 0x66, 1, 0xfd, 0, X86_FULL, X86_COMMUTES)                                      \
    X(PSUBW, vpsubw, 0x66, 1, 0xf9, 0, X86_FULL, 0)                                                 \
    X(PMULLW, vpmullw, 0x66, 1, 0xd5, 0, X86_FULL, X86_COMMUTES | X86_SLOW)                         \
    X(PMULHUW, vpmulhuw, 0x66, 1, 0xe4, 0, X86_FULL, X86_COMMUTES | X86_SLOW)                       \
    X(PMULHRSW, vpmulhrsw, 0x66, 2, 0x0b, 0, X86_FULL, X86_COMMUTES | X86_SLOW)                     \
    X(PMINUW, vpminuw, 0x66, 2, 0x3a, 0, X86_FULL, X86_COMMUTES)                                    \
    X(PMAXUW, vpmaxuw, 0x66, 2, 0x3e, 0, X86_FULL, X86_COMMUTES)                                    \
    X(PADDUSW, vpaddusw, 0x66, 1, 0xdd, 0, X86_FULL, X86_COMMUTES)                                  \
    X(PSUBUSW, vpsubusw, 0x66, 1, 0xd9, 0, X86_FULL, 0)                                             \
    X(PADDUSB, vpaddusb, 0x66, 1, 0xdc, 0, X86_FULL, X86_COMMUTES)                                  \
    X(PSHUFB, vpshufb, 0x66, 2, 0x00, 0, X86_FULL, 0)                                               \
    X(SHUFPS, vshufps, 0, 1, 0xc6, 0, X86_FULL, X86_BROADCASTS | X86_IMM8)                          \
    X(PERMILPS, vpermilps, 0x66, 3, 0x04, 0, X86_FULL, X86_BROADCASTS | X86_IMM8)                   \
    X(UNPCKLPS, vunpcklps, 0, 1, 0x14, 0, X86_FULL, X86_BROADCASTS)                                 \
    X(UNPCKHPS, vunpckhps, 0, 1, 0x15, 0, X86_FULL, X86_BROADCASTS)                                 \
    X(PERMD, vpermd, 0x66, 2, 0x36, 0, X86_FULL, X86_SLOW)                                          \
    X(PERMI2D, vpermi2d, 0x66, 2, 0x76, 0, X86_FULL, X86_NO_MEMORY | X86_SLOW)                      \
    X(CVTDQ2PS, vcvtdq2ps, 0, 1, 0x5b, 0, X86_FULL, X86_BROADCASTS | X86_SLOW)                      \
    X(CVTUDQ2PS, vcvtudq2ps, 0xf2, 1, 0x7a, 0, X86_FULL, X86_BROADCASTS | X86_SLOW)                 \
    X(CVTPS2DQ, vcvtps2dq, 0x66, 1, 0x5b, 0, X86_FULL, X86_BROADCASTS | X86_SLOW)                   \
    X(CVTTPS2DQ, vcvttps2dq, 0xf3, 1, 0x5b, 0, X86_FULL, X86_BROADCASTS | X86_SLOW)                 \
    X(CVTPS2PD, vcvtps2pd, 0, 1, 0x5a, 0, X86_HALF, X86_SLOW)                                       \
    X(CVTPD2PS, vcvtpd2ps, 0x66, 1, 0x5a, 0, X86_FULL, X86_W | X86_SLOW)                            \
    X(CVTDQ2PD, vcvtdq2pd, 0xf3, 1, 0xe6, 0, X86_HALF, X86_SLOW)                                    \
    X(CVTTPD2DQ, vcvttpd2dq, 0x66, 1, 0xe6, 0, X86_FULL, X86_W | X86_SLOW)                          \
    X(CVTPH2PS, vcvtph2ps, 0x66, 2, 0x13, 0, X86_HALF, X86_SLOW)                                    \
    X(CVTPS2PH, vcvtps2ph, 0x66, 3, 0x1d, 0, X86_HALF, X86_IMM8 | X86_REVERSED | X86_SLOW)          \
    X(PMOVZXBD, vpmovzxbd, 0x66, 2, 0x31, 0, X86_QUARTER, X86_SLOW)                                 \
    X(PMOVZXWD, vpmovzxwd, 0x66, 2, 0x33, 0, X86_HALF, X86_SLOW)                                    \
    X(PMOVDB, vpmovdb, 0xf3, 2, 0x31, 0, X86_QUARTER, X86_REVERSED | X86_SLOW)                      \
    X(PMOVDW, vpmovdw, 0xf3, 2, 0x33, 0, X86_HALF, X86_REVERSED | X86_SLOW)

enum x86_opcode {
    X86_NONE,
#define X(name, ...) X86_##name,
    X86_OPCODES(X)
#undef X
        X86_OPCODE_COUNT
};

struct x86_form {
    uint8_t prefix, map, byte, digit;
    int8_t memory_size;
    uint32_t traits;
};

extern const struct x86_form x86_forms[X86_OPCODE_COUNT];

enum x86_register { RAX, RCX, RDX, RBX, RSP, RBP, RSI, RDI, R8, R9, R10, R11, R12, R13, R14, R15 };
#define X86_NO_REGISTER (-1)
/* As a base: the displacement counts from the start of the code. */
#define X86_CODE_START (-2)

/* In the immediate of a rounding instruction. */
#define X86_NO_PRECISION_EXCEPTION 8

enum x86_length { X86_XMM, X86_YMM, X86_ZMM };

struct x86_address {
    int8_t base, index;
    uint8_t shift; /* of the index */
    bool broadcast;
    int32_t displacement;
};

struct x86_instruction {
    uint8_t opcode, length;
    uint8_t variant; /* added to the opcode byte: a condition, or an FMA's signs */
    bool wide;       /* 64-bit operands: integers, or doubles in place of floats */
    bool zeroing, in_memory;
    uint8_t reg, vvvv, rm, mask;
    struct x86_address address; /* in place of rm */
    int32_t immediate;
};

/* As a variant. */
unsigned x86_condition(enum machine_condition condition);
void x86_encode(struct machine_code *code, const struct x86_instruction *instruction);
void x86_move_immediate(struct machine_code *code, enum x86_register reg, uint64_t value);
/* Gives the end of the jump, for x86_patch. */
uint32_t x86_jump(struct machine_code *code, enum machine_condition condition);
/* Aims the 32-bit offset that ends at `end`. */
void x86_patch(struct machine_code *code, uint32_t end, uint32_t target);
