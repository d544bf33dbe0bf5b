/* A program has no control flow, so it becomes IR as it is parsed: a register is just the four values last put in it.
 * The first error jumps out of the parser. */
#pragma once

#include "arbprog/arbprog.h"
#include "ir/math_library.h"
#include "util/array.h"
#include "util/hash_map.h"

enum token_kind { TOKEN_END_OF_TEXT, TOKEN_WORD, TOKEN_INTEGER, TOKEN_FLOAT, TOKEN_PUNCTUATION };

struct token {
    enum token_kind kind;
    const char *text;
    size_t length;
};

struct vector {
    ir_value c[4];
};

enum symbol_kind { SYMBOL_TEMPORARY, SYMBOL_ADDRESS, SYMBOL_ATTRIBUTE, SYMBOL_PARAMETER, SYMBOL_ARRAY, SYMBOL_OUTPUT };

typedef ARRAY(struct arbprog_parameter) parameter_list;

struct symbol {
    enum symbol_kind kind;
    struct vector value; /* of a temporary or an address */
    unsigned slot;       /* of an attribute or an output */
    parameter_list parameters;
    bool placed; /* an array that is indexed at run time lies whole in the uniforms, from `slot` */
    /* The last texture indirections in which a temporary was written, and used by arithmetic. */
    unsigned written_in, computed_in;
};

enum fog_option { FOG_OPTION_NONE, FOG_OPTION_LINEAR, FOG_OPTION_EXP, FOG_OPTION_EXP2 };

/* A fragment program's attributes are varyings, and this one. */
#define SLOT_FRAGMENT_POSITION VARYING_POSITION

struct parser {
    enum stage stage;
    const char *start, *next, *end;
    struct token token;
    struct arbprog_error *error;
    struct arena arena;
    jmp_buf on_failure;

    struct arbprog *program;
    struct ir_builder *b;
    struct hash_map symbols;
    struct hash_map bindings; /* what is known of each distinct parameter */
    parameter_list uniforms;
    unsigned declared_parameters;
    uint64_t attributes;
    uint32_t texture_units;
    struct vector outputs[VARYING_GENERIC0];

    uint8_t fog, precision_hint;
    bool shadow_option, draw_buffers_option;
};

/* lexer.c */

_Noreturn void arbprog_fail_at(struct parser *p, const char *where, const char *format, ...) PRINTF_LIKE(3);
#define arbprog_fail(p, ...) arbprog_fail_at(p, (p)->token.text, __VA_ARGS__)
_Noreturn void arbprog_expected(struct parser *p, const char *what);

void arbprog_advance(struct parser *p);
bool arbprog_token_is(struct token token, const char *text);
bool arbprog_accept(struct parser *p, const char *text);
void arbprog_expect(struct parser *p, const char *text);
/* The place of the current word in a list whose words each end with a space, or -1. A match is consumed. */
int arbprog_accept_one_of(struct parser *p, const char *words);
unsigned arbprog_expect_one_of(struct parser *p, const char *words);
/* The same for a dot and then a word, which are consumed only together. */
int arbprog_accept_member(struct parser *p, const char *words);
unsigned arbprog_expect_member(struct parser *p, const char *words);
/* An integer below `limit`. */
unsigned arbprog_integer(struct parser *p, unsigned limit);
/* "[" integer "]". If it is optional and missing, 0. */
unsigned arbprog_subscript(struct parser *p, unsigned limit, bool optional);
bool arbprog_negative_sign(struct parser *p);
float arbprog_number(struct parser *p);

/* bindings.c */

/* Each parses a binding if one starts at the current token. Ranges are allowed only in arrays. */
bool arbprog_parse_parameters(struct parser *p, bool in_array, parameter_list *list);
bool arbprog_parse_attribute(struct parser *p, unsigned *slot);
bool arbprog_parse_result(struct parser *p, unsigned *slot);

/* registers.c */

struct symbol *arbprog_lookup(struct parser *p);
/* Parses the rest of a declaration, if the current token starts one. */
bool arbprog_parse_declaration(struct parser *p);
struct vector arbprog_load_parameter(struct parser *p, const struct arbprog_parameter *parameter);
struct vector arbprog_load_attribute(struct parser *p, unsigned slot);
/* A source register, before any swizzle. `temporary` is set to its symbol if it is one, and otherwise to NULL. */
struct vector arbprog_parse_source(struct parser *p, struct symbol **temporary);

/* instructions.c */

bool arbprog_is_opcode(const struct parser *p, struct token token);
void arbprog_parse_instruction(struct parser *p);

/* operations.c */

// clang-format off
#define ARBPROG_OPCODES(ROW) \
    ROW(ABS, BOTH, VECTOR, 1) \
    ROW(ADD, BOTH, VECTOR, 2) \
    ROW(ARL, VERTEX, ADDRESS, 1) \
    ROW(CMP, FRAGMENT, VECTOR, 3) \
    ROW(COS, FRAGMENT, SCALAR, 1) \
    ROW(DP3, BOTH, VECTOR, 2) \
    ROW(DP4, BOTH, VECTOR, 2) \
    ROW(DPH, BOTH, VECTOR, 2) \
    ROW(DST, BOTH, VECTOR, 2) \
    ROW(EX2, BOTH, SCALAR, 1) \
    ROW(EXP, VERTEX, SCALAR, 1) \
    ROW(FLR, BOTH, VECTOR, 1) \
    ROW(FRC, BOTH, VECTOR, 1) \
    ROW(KIL, FRAGMENT, KILL, 1) \
    ROW(LG2, BOTH, SCALAR, 1) \
    ROW(LIT, BOTH, VECTOR, 1) \
    ROW(LOG, VERTEX, SCALAR, 1) \
    ROW(LRP, FRAGMENT, VECTOR, 3) \
    ROW(MAD, BOTH, VECTOR, 3) \
    ROW(MAX, BOTH, VECTOR, 2) \
    ROW(MIN, BOTH, VECTOR, 2) \
    ROW(MOV, BOTH, VECTOR, 1) \
    ROW(MUL, BOTH, VECTOR, 2) \
    ROW(POW, BOTH, SCALAR, 2) \
    ROW(RCP, BOTH, SCALAR, 1) \
    ROW(RSQ, BOTH, SCALAR, 1) \
    ROW(SCS, FRAGMENT, SCALAR, 1) \
    ROW(SGE, BOTH, VECTOR, 2) \
    ROW(SIN, FRAGMENT, SCALAR, 1) \
    ROW(SLT, BOTH, VECTOR, 2) \
    ROW(SUB, BOTH, VECTOR, 2) \
    ROW(SWZ, BOTH, SWIZZLE, 1) \
    ROW(TEX, FRAGMENT, TEXTURE, 1) \
    ROW(TXB, FRAGMENT, TEXTURE, 1) \
    ROW(TXP, FRAGMENT, TEXTURE, 1) \
    ROW(XPD, BOTH, VECTOR, 2)
// clang-format on

#define ARBPROG_OPCODE_NAME(name, ...) OPCODE_##name,
enum opcode { ARBPROG_OPCODES(ARBPROG_OPCODE_NAME) OPCODE_COUNT };

/* One component of an arithmetic instruction's result. A scalar operand is in all four components. */
ir_value arbprog_compute(struct ir_builder *b, enum opcode opcode, const struct vector operands[3], unsigned component);
