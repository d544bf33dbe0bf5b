/* A compiled shader: a tree in which every name is resolved, every expression has a type, and every implicit conversion
 * is written out. Nothing here changes once glsl_compile has returned. */
#pragma once

#include "glsl/language.h"
#include "program/interface.h"
#include "util/array.h"

struct location {
    uint32_t line;
    uint16_t string, column;
};

enum storage {
    STORAGE_LOCAL, /* also parameters */
    STORAGE_GLOBAL,
    STORAGE_SHARED,
    STORAGE_INPUT,
    STORAGE_OUTPUT,
    STORAGE_UNIFORM,
    STORAGE_BUFFER,
    STORAGE_SYSTEM,
};

/* System values that the front end computes from others. They continue enum system_value. */
enum derived_value {
    DERIVED_GLOBAL_ID = 64,
    DERIVED_LAST_COLORS,
    DERIVED_SUBGROUP_SIZE, /* those of subgroups come last */
    DERIVED_SUBGROUP_INVOCATION,
    DERIVED_SUBGROUP_COUNT,
    DERIVED_SUBGROUP_ID,
    DERIVED_SUBGROUP_MASK, /* plus the enum compare that picks the lanes */
};

/* How one unit uses a variable, or a member of a block, whether or not main can reach the use. */
struct usage {
    bool used, written;
    uint32_t value_uses;    /* those that need more than its length */
    uint32_t open_uses;     /* those that are not followed by a constant index */
    uint32_t needed_length; /* one more than the largest constant index */
    uint64_t indices;       /* a bit for each constant index, modulo 64 */
};

struct variable {
    const char *name; /* NULL for a block with no instance name, or an unnamed parameter */
    const struct type *type;
    struct qualifiers qualifiers;
    struct location location;
    enum storage storage;
    uint32_t index;        /* among the unit's globals, or the function's locals */
    const uint64_t *value; /* the scalars of a constant, or of a global's or uniform's constant initializer */
    const struct builtin_variable *builtin;
    struct usage usage, *member_usage;
    bool is_const, is_constant, read_only, has_initializer;
    bool copied_in, copied_out; /* parameters */
    bool per_vertex;            /* the outermost array is the vertex */
    bool indexed;               /* some array in it has an index that is not constant */
    bool in_switch;             /* declared among the labels, so later cases can see it */
    bool redeclared, hidden;    /* built-ins; a redeclared gl_PerVertex hides what it leaves out */
    bool fetched, noncoherent;  /* an `inout` fragment output */
    bool pixel_local; /* a block that is global while the shader runs, and kept for the pixel's next fragment */
    const struct function *last_user;
};

enum node_kind {
    NODE_LITERAL,
    NODE_VARIABLE,
    NODE_FIELD,
    NODE_INDEX,
    NODE_SWIZZLE,
    NODE_LENGTH, /* of an array whose size is not known yet */
    NODE_UNARY,
    NODE_BINARY,
    NODE_CONDITIONAL,
    NODE_ASSIGN,
    NODE_CONSTRUCT, /* also conversions */
    NODE_CALL,
    NODE_SUBROUTINE_CALL, /* the last operand is the subroutine uniform */
    NODE_BUILTIN,
    NODE_TEXTURE,
};

struct node {
    uint8_t kind;
    uint8_t
        operation; /* the operator's token ('=' or a binary one, to assign), an enum builtin or an enum sample_kind */
    bool is_constant;  /* a constant expression */
    bool is_costly;    /* it has effects or does enough to be worth a branch round it */
    bool has_sequence; /* it has the comma operator */
    uint8_t precision; /* in GLSL ES, that at which it is worked out */
    uint16_t depth;
    uint32_t count;
    const struct type *type;
    union {
        uint64_t literal;
        struct variable *variable;
        const struct function *function;
        uint32_t field;
        const char *text; /* of the literal that is the first operand of BUILTIN_PRINT */
        uint8_t swizzle[4];
        bool gives_old_value; /* x++ and x-- */
        struct {
            uint16_t variant; /* an enum ir_atomic, or the flags of a texture function */
            uint8_t outputs;  /* a bit for each `out` operand */
        };
    };
    struct node *operands[];
};

/* Whether the node makes handles of its operand's samplers and images: see parse/bindless.c. */
static inline bool glsl_wraps_bound(const struct node *node)
{
    return node->kind == NODE_CONSTRUCT && type_contains(node->operands[0]->type, TYPES_LOOKUP);
}

enum statement_kind {
    STATEMENT_EXPRESSION,
    STATEMENT_DECLARATION,
    STATEMENT_IF,
    STATEMENT_LOOP,
    STATEMENT_SWITCH,
    STATEMENT_CASE, /* with no expression, the default */
    STATEMENT_BREAK,
    STATEMENT_CONTINUE,
    STATEMENT_RETURN,
    STATEMENT_DISCARD,
    STATEMENT_DEMOTE,
};

/* Statements form lists. Braces leave no trace, as scopes have been resolved. */
struct statement {
    enum statement_kind kind;
    bool tests_last, has_continue; /* loops */
    struct statement *next;
    struct node *expression; /* the condition, initializer, selector, label or result */
    struct variable *variable;
    struct statement *body;
    struct statement *otherwise; /* `else`; for a loop, the declaration in its condition */
    struct node *step;
};

struct statement_list {
    struct statement *first, *last;
};

struct function {
    const char *name;
    const struct type *result;
    struct variable **parameters;
    uint32_t parameter_count, local_count, return_count;
    uint32_t index; /* in the unit */
    uint8_t result_precision;
    bool defined, precise;
    struct statement_list body;
    struct function *next_overload;
    ARRAY(const struct function *) callees;
    ARRAY(const struct variable *) globals;
    ARRAY(const struct type *) subroutine_types, subroutines_called;
    int subroutine_index;
};

/* The `type` of every TYPE_SUBROUTINE is one of these. */
struct subroutine_type {
    struct type type;
    const struct function *signature;
};

/* What a layout qualifier can set. The first ones describe the whole stage. */
enum layout {
    LAYOUT_INPUT_PRIMITIVE,
    LAYOUT_OUTPUT_PRIMITIVE,
    LAYOUT_MAX_VERTICES,
    LAYOUT_INVOCATIONS,
    LAYOUT_VERTICES,
    LAYOUT_SPACING,
    LAYOUT_CLOCKWISE,
    LAYOUT_POINT_MODE,
    LAYOUT_LOCAL_SIZE_X,
    LAYOUT_LOCAL_SIZE_Y,
    LAYOUT_LOCAL_SIZE_Z,
    LAYOUT_EARLY_TESTS,
    LAYOUT_POST_DEPTH_COVERAGE,
    LAYOUT_INTERLOCK,
    LAYOUT_VIEWS,
    LAYOUT_ORIGIN_UPPER_LEFT,
    LAYOUT_PIXEL_CENTER_INTEGER,
    LAYOUT_DEPTH,
    LAYOUT_LOCAL_SIZE_VARIABLE,
    LAYOUT_SAMPLER_BINDING,
    LAYOUT_IMAGE_BINDING,
    LAYOUT_STAGE_COUNT,
    LAYOUT_BLEND_SUPPORT = LAYOUT_STAGE_COUNT,
    LAYOUT_LOCATION,
    LAYOUT_COMPONENT,
    LAYOUT_INDEX,
    LAYOUT_BINDING,
    LAYOUT_OFFSET,
    LAYOUT_ALIGN,
    LAYOUT_STREAM,
    LAYOUT_XFB_BUFFER,
    LAYOUT_XFB_OFFSET,
    LAYOUT_XFB_STRIDE,
    LAYOUT_PACKING,
    LAYOUT_ROW_MAJOR,
    LAYOUT_FORMAT,
    LAYOUT_NONCOHERENT,
    LAYOUT_COUNT,
};

/* The values of the last two of those. A unit that declares both has both bits, and cannot be linked. */
enum { BINDING_BOUND = 1, BINDING_BINDLESS = 2 };

enum interlock {
    INTERLOCK_PIXEL_ORDERED,
    INTERLOCK_PIXEL_UNORDERED,
    INTERLOCK_SAMPLE_ORDERED,
    INTERLOCK_SAMPLE_UNORDERED,
};

/* As an input primitive, until linking turns it into the domain PRIMITIVE_LINES. */
#define PRIMITIVE_ISOLINES PRIMITIVE_LINE_STRIP

struct glsl_unit {
    struct arena arena;
    enum stage stage;
    unsigned version;
    bool es;
    ARRAY(struct variable *) globals;
    ARRAY(struct function *) functions;
    struct function initializers; /* the declarations of globals, which run before main */
    int layout[LAYOUT_STAGE_COUNT], xfb_strides[MAX_CAPTURE_BUFFERS]; /* -1 if not declared */
    uint32_t blend_equations;
    uint32_t last_stream;    /* the highest that it emits to */
    uint8_t interlock_calls; /* 1 inside the critical section, and 2 after it */
    bool has_precise, all_invariant;
    bool is_deep; /* see bounds.h */
};
