/* Gives the parser its tokens. Whether a word is a keyword, reserved or free depends on the version and the extensions,
 * so that is decided each time it is met. */
#include <fenv.h>
#include <locale.h>
#include <stdlib.h>

#include "glsl/parse/parser.h"

struct keyword {
    char text[21];
    uint8_t kind, value;
    uint8_t feature;
    uint16_t reserved, reserved_es; /* the first versions that forbid the word where the feature is missing */
};

#define WORD(text, kind)                    \
    {                                       \
        text, kind, 0, FEATURE_ALWAYS, 0, 0 \
    }
#define QUALIFIER(text, name, feature, desktop, es)                             \
    {                                                                           \
        text, TOKEN_QUALIFIER, QUALIFIER_##name, FEATURE_##feature, desktop, es \
    }
#define RESERVED(text, desktop, es)            \
    {                                          \
        text, 0, 0, FEATURE_NEVER, desktop, es \
    }

/* The qualifiers come first, in the order of their enum. */
static const struct keyword keywords[] = {
    QUALIFIER("const", CONST, ALWAYS, 0, 0),
    QUALIFIER("in", IN, ALWAYS, 0, 0),
    QUALIFIER("out", OUT, ALWAYS, 0, 0),
    QUALIFIER("inout", INOUT, ALWAYS, 0, 0),
    QUALIFIER("attribute", ATTRIBUTE, VARYING, 420, 300),
    QUALIFIER("varying", VARYING, VARYING, 420, 300),
    QUALIFIER("uniform", UNIFORM, ALWAYS, 0, 0),
    QUALIFIER("buffer", BUFFER, STORAGE_BLOCKS, 0, 0),
    QUALIFIER("shared", SHARED, COMPUTE, 0, 0),
    QUALIFIER("__pixel_localEXT", PIXEL_LOCAL, LOCAL_STORAGE, 0, 0),
    QUALIFIER("__pixel_local_inEXT", PIXEL_LOCAL_IN, LOCAL_STORAGE, 0, 0),
    QUALIFIER("__pixel_local_outEXT", PIXEL_LOCAL_OUT, LOCAL_STORAGE, 0, 0),
    QUALIFIER("centroid", CENTROID, CENTROID, 0, 0),
    QUALIFIER("sample", SAMPLE, SAMPLE_INTERPOLATION, 0, 300),
    QUALIFIER("patch", PATCH, TESSELLATION, 0, 300),
    QUALIFIER("smooth", SMOOTH, V130, 0, 0),
    QUALIFIER("flat", FLAT, INTEGERS, 0, 100),
    QUALIFIER("noperspective", NOPERSPECTIVE, NOPERSPECTIVE, 0, 300),
    QUALIFIER("invariant", INVARIANT, INVARIANT, 0, 0),
    QUALIFIER("precise", PRECISE, PRECISE, 0, 0),
    QUALIFIER("lowp", LOWP, PRECISION, 120, 0),
    QUALIFIER("mediump", MEDIUMP, PRECISION, 120, 0),
    QUALIFIER("highp", HIGHP, PRECISION, 120, 0),
    QUALIFIER("coherent", COHERENT, IMAGES, 0, 300),
    QUALIFIER("volatile", VOLATILE, IMAGES, 110, 100),
    QUALIFIER("restrict", RESTRICT, IMAGES, 0, 300),
    QUALIFIER("readonly", READONLY, IMAGES, 0, 300),
    QUALIFIER("writeonly", WRITEONLY, IMAGES, 0, 300),
    QUALIFIER("subroutine", SUBROUTINE, SUBROUTINES, 0, 300),
    QUALIFIER("layout", LAYOUT, LAYOUT, 0, 0),
    WORD("break", TOKEN_BREAK),
    WORD("continue", TOKEN_CONTINUE),
    WORD("discard", TOKEN_DISCARD),
    WORD("do", TOKEN_DO),
    WORD("else", TOKEN_ELSE),
    WORD("for", TOKEN_FOR),
    WORD("if", TOKEN_IF),
    WORD("return", TOKEN_RETURN),
    WORD("struct", TOKEN_STRUCT),
    WORD("while", TOKEN_WHILE),
    WORD("false", TOKEN_BOOLEAN),
    {"true", TOKEN_BOOLEAN, 1, FEATURE_ALWAYS, 0, 0},
    {"case", TOKEN_CASE, 0, FEATURE_V130, 0, 0},
    {"default", TOKEN_DEFAULT, 0, FEATURE_V130, 110, 100},
    {"switch", TOKEN_SWITCH, 0, FEATURE_V130, 110, 100},
    {"demote", TOKEN_DEMOTE, 0, FEATURE_DEMOTE, 0, 0},
    {"precision", TOKEN_PRECISION, 0, FEATURE_PRECISION, 120, 0},
    {"packed", TOKEN_NAME, 0, FEATURE_UNIFORM_BLOCKS, 110, 100},
    {"row_major", TOKEN_NAME, 0, FEATURE_UNIFORM_BLOCKS, 130, 0},
    {"unsigned", TOKEN_UNSIGNED, 0, FEATURE_GPU_SHADER4, 110, 100},
    RESERVED("image1DShadow", 130, 0),
    RESERVED("image2DShadow", 130, 0),
    RESERVED("image1DArrayShadow", 130, 0),
    RESERVED("image2DArrayShadow", 130, 0),
    RESERVED("active", 130, 300),
    RESERVED("asm", 110, 100),
    RESERVED("cast", 110, 100),
    RESERVED("class", 110, 100),
    RESERVED("common", 130, 300),
    RESERVED("enum", 110, 100),
    RESERVED("extern", 110, 100),
    RESERVED("external", 110, 100),
    RESERVED("filter", 130, 300),
    RESERVED("fixed", 110, 100),
    RESERVED("fvec2", 110, 100),
    RESERVED("fvec3", 110, 100),
    RESERVED("fvec4", 110, 100),
    RESERVED("goto", 110, 100),
    RESERVED("half", 110, 100),
    RESERVED("hvec2", 110, 100),
    RESERVED("hvec3", 110, 100),
    RESERVED("hvec4", 110, 100),
    RESERVED("inline", 110, 100),
    RESERVED("input", 110, 100),
    RESERVED("interface", 110, 100),
    RESERVED("long", 110, 100),
    RESERVED("namespace", 110, 100),
    RESERVED("noinline", 110, 100),
    RESERVED("output", 110, 100),
    RESERVED("partition", 130, 300),
    RESERVED("public", 110, 100),
    RESERVED("resource", 420, 300),
    RESERVED("sampler3DRect", 110, 100),
    RESERVED("short", 110, 100),
    RESERVED("sizeof", 110, 100),
    RESERVED("static", 110, 100),
    RESERVED("superp", 130, 100),
    RESERVED("template", 110, 100),
    RESERVED("this", 110, 100),
    RESERVED("typedef", 110, 100),
    RESERVED("union", 110, 100),
    RESERVED("using", 110, 100),
};

const char *glsl_qualifier_name(enum qualifier qualifier)
{
    return keywords[qualifier].text;
}

static bool has_shape(const struct compiler *c, const struct type *type)
{
    switch (type->shape) {
    case TEXTURE_1D: return !c->language.es;
    case TEXTURE_2D: return !type->shadow || glsl_has(c, FEATURE_SHADOW_SAMPLERS);
    case TEXTURE_3D: return glsl_has(c, FEATURE_TEXTURE_3D);
    case TEXTURE_CUBE: return !type->shadow || glsl_has(c, FEATURE_INTEGERS);
    case TEXTURE_RECTANGLE:
        return type->sampled == TYPE_FLOAT ? glsl_has(c, FEATURE_RECTANGLE)
                                           : glsl_version(c, 140, 0) || glsl_has(c, FEATURE_GPU_SHADER4);
    case TEXTURE_1D_ARRAY: return !c->language.es && glsl_has(c, FEATURE_TEXTURE_ARRAY);
    case TEXTURE_2D_ARRAY: return glsl_has(c, FEATURE_TEXTURE_ARRAY);
    case TEXTURE_CUBE_ARRAY: return glsl_has(c, FEATURE_CUBE_ARRAY);
    case TEXTURE_BUFFER: return glsl_has(c, FEATURE_TEXTURE_BUFFER);
    case TEXTURE_2D_MULTISAMPLE: return glsl_has(c, FEATURE_MULTISAMPLE);
    case TEXTURE_2D_MULTISAMPLE_ARRAY: return glsl_has(c, FEATURE_MULTISAMPLE_ARRAY);
    default: return glsl_has(c, FEATURE_EXTERNAL_TEXTURE);
    }
}

static bool has_type(const struct compiler *c, const struct name *name)
{
    const struct type *type = name->type;
    switch (type->base) {
    case TYPE_SAMPLER: return has_shape(c, type) && (type->sampled == TYPE_FLOAT || glsl_has(c, FEATURE_INTEGERS));
    case TYPE_IMAGE:
        return glsl_has(c, FEATURE_IMAGES) && (!c->language.es || (has_shape(c, type) && !glsl_is_multisampled(type)));
    case TYPE_ATOMIC_COUNTER: return glsl_has(c, FEATURE_ATOMIC_COUNTERS);
    case TYPE_FLOAT: return name->text[name->length - 2] != 'x' || glsl_has(c, FEATURE_V120);
    default: return glsl_has_base_type(c, type->base);
    }
}

static bool is_reserved_type(const struct compiler *c, const struct type *type)
{
    switch (type->base) {
    case TYPE_DOUBLE: return type->columns == 1;
    case TYPE_IMAGE: return glsl_version(c, 130, 300);
    case TYPE_ATOMIC_COUNTER: return glsl_version(c, 0, 300);
    case TYPE_SAMPLER:
        if (glsl_version(c, 0, 300))
            return type->shape != TEXTURE_EXTERNAL && type->shape != TEXTURE_CUBE_ARRAY;
        if (type->shape == TEXTURE_BUFFER || type->shape == TEXTURE_RECTANGLE)
            return glsl_version(c, 130, 0) || (type->shape == TEXTURE_RECTANGLE && type->sampled == TYPE_FLOAT);
        return c->language.es && type->sampled == TYPE_FLOAT && type->shape <= TEXTURE_3D;
    default: return false;
    }
}

/* The reserved ones that Mesa lets a shader use as names. */
static bool is_tolerated_type(const struct compiler *c, const struct type *type)
{
    if (type->base == TYPE_SAMPLER)
        return c->language.version == 130 && type->sampled != TYPE_FLOAT;
    return type == glsl_vector(TYPE_DOUBLE, 1) && !c->language.es && c->language.version < 130;
}

static bool has_keyword(const struct compiler *c, const struct keyword *keyword)
{
    return glsl_has(c, keyword->feature) || (keyword->feature == FEATURE_IMAGES && glsl_has(c, FEATURE_STORAGE_BLOCKS));
}

static void classify(struct compiler *c, struct token *token)
{
    struct name *name = token->name;
    if (!name->classified) {
        name->classified = true;
        name->type = glsl_type_by_name(name->text);
        for (unsigned i = 0; !name->type && !name->keyword && i < ARRAY_LENGTH(keywords); i++)
            name->keyword = glsl_same_text(keywords[i].text, name->text) ? &keywords[i] : NULL;
    }

    const struct keyword *keyword = name->keyword;
    if (name->type && has_type(c, name)) {
        token->kind = TOKEN_TYPE;
    } else if (keyword && has_keyword(c, keyword)) {
        token->kind = keyword->kind;
        token->value = keyword->value;
    } else if (keyword ? glsl_version(c, keyword->reserved, keyword->reserved_es)
                       : name->type && is_reserved_type(c, name->type)) {
        c->location = token->location;
        if (keyword || !is_tolerated_type(c, name->type))
            glsl_error(c, "`%s' is a reserved word in this version of GLSL", name->text);
        glsl_tolerate(c, "`%s' is a reserved word in this version of GLSL", name->text);
    }
}

const struct token *glsl_peek_at(struct compiler *c, unsigned distance)
{
    while (c->lookahead_count <= distance) {
        struct token token = glsl_next_expanded(c);
        if (token.kind == TOKEN_NAME)
            classify(c, &token);
        c->lookahead[c->lookahead_count++] = token;
    }
    return &c->lookahead[distance];
}

struct token glsl_next(struct compiler *c)
{
    struct token token = *glsl_peek_at(c, 0);
    c->lookahead[0] = c->lookahead[1];
    c->lookahead_count--;
    c->location = token.location;
    return token;
}

bool glsl_accept(struct compiler *c, unsigned kind)
{
    if (glsl_peek(c) != kind)
        return false;
    glsl_next(c);
    return true;
}

void glsl_unexpected(struct compiler *c, const char *expected)
{
    struct token token = glsl_next(c);
    glsl_error(c, "syntax error: expected %s, not `%s'", expected, glsl_spelling(c, token));
}

struct token glsl_expect(struct compiler *c, unsigned kind)
{
    if (glsl_peek(c) != kind)
        glsl_unexpected(c, kind == TOKEN_NAME    ? "a name"
                           : kind == TOKEN_WHILE ? "`while'"
                                                 : arena_printf(&c->scratch, "`%c'", kind));
    return glsl_next(c);
}

unsigned glsl_precedence(unsigned kind)
{
    static const uint8_t levels[256] = {
        [TOKEN_OR] = 1,
        [TOKEN_XOR] = 2,
        [TOKEN_AND] = 3,
        ['|'] = 4,
        ['^'] = 5,
        ['&'] = 6,
        [TOKEN_EQUAL] = 7,
        [TOKEN_NOT_EQUAL] = 7,
        ['<'] = 8,
        ['>'] = 8,
        [TOKEN_LESS_EQUAL] = 8,
        [TOKEN_GREATER_EQUAL] = 8,
        [TOKEN_SHIFT_LEFT] = 9,
        [TOKEN_SHIFT_RIGHT] = 9,
        ['+'] = 10,
        ['-'] = 10,
        ['*'] = 11,
        ['/'] = 11,
        ['%'] = 11,
    };
    return levels[kind];
}

static unsigned digit_value(char character)
{
    unsigned letter = (unsigned)((character | 0x20) - 'a');
    return character >= '0' && character <= '9' ? (unsigned)(character - '0') : letter < 6 ? 10 + letter : 16;
}

const char *glsl_read_integer(struct compiler *c, const char *text, uint64_t *value)
{
    unsigned radix = text[0] != '0' ? 10 : (text[1] | 0x20) == 'x' && digit_value(text[2]) < 16 ? 16 : 8;
    const char *digit = text + (radix == 16 ? 2 : 0);
    for (*value = 0; digit_value(*digit) < radix; digit++) {
        if (__builtin_mul_overflow(*value, radix, value) || __builtin_add_overflow(*value, digit_value(*digit), value))
            glsl_error(c, "the number %s is too large", text);
    }
    return digit;
}

static struct node *integer_literal(struct compiler *c, const char *text)
{
    uint64_t value;
    const char *suffix = glsl_read_integer(c, text, &value);
    enum base_type base = TYPE_INT;
    if (!strcmp(suffix, "u") || !strcmp(suffix, "U"))
        base = TYPE_UINT;
    else if (!strcmp(suffix, "l") || !strcmp(suffix, "L"))
        base = TYPE_INT64;
    else if (!strcmp(suffix, "ul") || !strcmp(suffix, "UL"))
        base = TYPE_UINT64;
    else if (*suffix)
        glsl_error(c, "`%s' is not a valid number", text);
    if (!glsl_has_base_type(c, base))
        glsl_tolerate(c, "the suffix `%s' is not part of this version of GLSL", suffix);

    if (!glsl_is_wide(base) && value > UINT32_MAX) {
        if (glsl_has(c, FEATURE_V130))
            glsl_error(c, "the number %s does not fit in 32 bits", text);
        glsl_warning(c, "the number %s does not fit in 32 bits", text);
        value &= UINT32_MAX;
    }
    return glsl_literal(c, base, value);
}

/* The C library follows the host's locale and rounding mode unless it is told otherwise. */
static uint64_t read_real(struct compiler *c, const char *text, bool wide, char **end)
{
    locale_t locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!locale)
        glsl_error(c, "out of memory");
    int rounding = fegetround();
    if (rounding != FE_TONEAREST)
        fesetround(FE_TONEAREST);
    uint64_t bits;
    if (wide) {
        double value = strtod_l(text, end, locale);
        memcpy(&bits, &value, sizeof(bits));
    } else {
        bits = float_to_bits(strtof_l(text, end, locale));
    }
    if (rounding != FE_TONEAREST)
        fesetround(rounding);
    freelocale(locale);
    return bits;
}

struct node *glsl_number(struct compiler *c, const char *text)
{
    char after_digits = text[strspn(text, "0123456789")];
    if (after_digits != '.' && (after_digits | 0x20) != 'e')
        return integer_literal(c, text);

    bool wide = strpbrk(text, "lL") != NULL;
    char *suffix;
    uint64_t bits = read_real(c, text, wide, &suffix);
    if (!strcmp(suffix, "lf") || !strcmp(suffix, "LF"))
        glsl_require(c, FEATURE_DOUBLE, "a double-precision number");
    else if (*suffix && ((*suffix | 0x20) != 'f' || suffix[1]))
        glsl_error(c, "`%s' is not a valid number", text);
    else if (*suffix && !glsl_has(c, FEATURE_V120))
        glsl_tolerate(c, "the suffix `f' is not part of this version of GLSL");
    return glsl_literal(c, wide ? TYPE_DOUBLE : TYPE_FLOAT, bits);
}
