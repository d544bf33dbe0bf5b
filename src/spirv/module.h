/* What the parts of the SPIR-V front end share.
 *
 * Reading a module gives each id a definition: a type, a constant, a variable, a function or a block. Building a stage
 * then walks the entry point and its calls, and gives each id a value: one IR value for each scalar. The first
 * walk is a rehearsal, before anything has a place; it finds the module's errors and the variables that are used.
 * Nothing in a module is trusted, and any fault jumps out with a line in the log. */
#pragma once

#include <spirv/unified1/spirv.h>

#include "program/interface.h"
#include "spirv/spirv.h"
#include "util/array.h"

#define SPIRV_MAX_NESTING 256
/* The walk has to fit a thread's stack of 128 KB. A construct recurses once, and a call twice. */
#define SPIRV_MAX_RECURSION 130
#define SPIRV_MAX_PARTS 65536 /* scalars in one value */
#define WHOLE_OBJECT (-1)     /* in place of a member's number */

struct instruction {
    struct module *module;
    const uint32_t *words;
    unsigned count;
    SpvOp op;
};

struct spirv_type {
    SpvOp kind;
    uint32_t id;
    const struct type *type;          /* NULL for a pointer or a function */
    const struct spirv_type *element; /* of a vector, matrix or array, or what a pointer points at */
    const struct spirv_type **members;
    uint32_t length; /* of elements or members */
    uint32_t parts;
    uint32_t nodes, depth; /* of the tree that a walk over the type visits */
    bool unsized;          /* it is, or holds, a run-time array */
    enum ir_type scalar;   /* of a scalar, vector or matrix */
};

struct builtin {
    SpvBuiltIn id;
    char name[32];
    int16_t system_value, word; /* -1 where it is not one */
};

struct spirv_variable {
    SpvStorageClass storage;
    const struct spirv_type *type, *pointer_type;
    uint32_t id, initializer;
    struct interface_variable *declared; /* NULL unless the linker knows it */
    const struct builtin *builtin;
    struct spirv_variable *builtin_members; /* of gl_PerVertex, each as a variable of its own */
    bool per_vertex, used;
    const struct placement *tight; /* for when the linker gives it no place */
    uint32_t shared_word;
    ir_array words; /* its storage, if it is private to an invocation */
};

/* Words and slots count from the variable's start. What is not constant is in the parts of the pointer's value. */
enum { POINTER_WORD, POINTER_SLOT /* a texture or a buffer */, POINTER_IMAGE, POINTER_VERTEX, POINTER_PARTS };

struct pointer {
    struct spirv_variable *variable;
    const struct spirv_type *type;
    const struct placement *placement;
    uint32_t word, word_reach; /* the variable part is at most the reach */
    uint32_t texture, image, buffer, slot_reach, image_reach;
    uint32_t column_word;    /* from the start of the vector that it points into */
    uint32_t component_step; /* words between a vector's components, where they are not adjacent */
    bool needs_vertex;
    const struct qualifiers *qualifiers; /* of the variable or the block member */
    const uint32_t *texel;               /* the OpImageTexelPointer that made it, if one did */
};

/* An image or a sampler is a pointer to it. */
struct value {
    const struct spirv_type *type;
    ir_value *parts;
    struct pointer *pointer;
};

struct decoration {
    struct decoration *next;
    int member, value;
    SpvDecoration kind;
};

struct definition {
    const uint32_t *words; /* the instruction, for what is global, a function or a block */
    const char *name;
    struct decoration *decorations;
    const struct spirv_type *type; /* that the id is; for a constant, that it has */
    const uint64_t *constant;

    /* While a stage is built. A value holds, and a function is running, if `walk` is the module's. */
    uint32_t walk, scope, scope_depth;
    uint32_t cost, cost_walk; /* of a function: the most that inlining it has added in that walk */
    struct value value;
    const struct spirv_type *local_type;
    const uint32_t *home_function;
    uint32_t home_block;
    ir_variable *spill;    /* carries it out of the construct that made it */
    ir_variable *incoming; /* what a phi will choose */
};

struct exit {
    uint32_t target;
    ir_label label;
    const struct exit *outer;
};

struct call {
    const struct exit *exits;
    ir_label end;
    ir_variable *result;
    const struct spirv_type *result_type;
};

struct module {
    struct stage_interface interface;
    struct arena *arena;
    const uint32_t *words, *end;
    struct definition **definitions;
    uint32_t bound, entry_point, entry_point_count, standard_set, print_set;
    bool captures;
    bool uses_subgroups; /* by its capabilities */
    ARRAY(struct spirv_variable *) variables;
    ARRAY(struct interface_variable *) declared;

    struct text *log;
    jmp_buf failure;
    const uint32_t *position; /* for messages */
    struct arena scratch;
    struct ir_builder *b;
    struct shader *shader;
    uint32_t walk, steps;
    uint32_t scopes[SPIRV_MAX_NESTING], scope_depth, scope_count, recursion;
    uint32_t procedure_depth; /* the scopes up to this one, but for the outermost, are those of callers */
    struct shared_call *postponed;
    struct call *call;
    ir_label end_of_shader;
};

/* module.c */
_Noreturn void spirv_fail(struct module *module, const char *format, ...) PRINTF_LIKE(2);
struct instruction spirv_decode(struct module *module, const uint32_t *words);
uint32_t spirv_word(struct instruction in, unsigned index);
struct definition *spirv_definition(struct module *module, uint32_t id);
/* The decoration's operand, 0 if it has none, or -1 if it is absent. */
int spirv_decoration(struct module *module, uint32_t id, int member, SpvDecoration kind);

static inline void spirv_require(struct module *module, bool condition, const char *fault)
{
    if (!condition)
        spirv_fail(module, "%s", fault);
}

static inline struct instruction spirv_next(struct instruction in)
{
    return spirv_decode(in.module, in.words + in.count);
}

/* types.c */
void spirv_read_type(struct instruction in);
void spirv_read_constant(struct instruction in, const struct spirv_request *request);
const struct spirv_type *spirv_type(struct module *module, uint32_t id);
struct qualifiers spirv_qualifiers(struct module *module, uint32_t id, int member);
uint32_t spirv_constant_word(struct module *module, uint32_t id);
/* Element or member `index`. Adds the parts before it to `first`. */
const struct spirv_type *spirv_child(struct module *module, const struct spirv_type *type, uint32_t index,
                                     uint32_t *first);
enum ir_type spirv_part_type(const struct spirv_type *type, uint32_t part);

/* variables.c */
struct spirv_variable spirv_variable_of(struct instruction in, struct arena *arena);
void spirv_read_variable(struct instruction in);
void spirv_note_use(struct module *module, const struct pointer *pointer);
/* After the rehearsal: fills in the interface's list. */
void spirv_declare_variables(struct module *module);

/* values.c */
struct value spirv_new_value(struct module *module, const struct spirv_type *type);
struct value spirv_value(struct module *module, uint32_t id);
void spirv_define(struct module *module, uint32_t id, struct value value);
/* Operand `index`, which must have at least `count` scalars, all of the width of `type`. They come back as that type.
 */
const ir_value *spirv_operand(struct instruction in, unsigned index, unsigned count, enum ir_type type);
/* A value of the instruction's result type, to be filled in and defined. */
struct value spirv_result(struct instruction in);
/* Defines the result from `count` scalars, of which it may take fewer. */
void spirv_give(struct instruction in, const ir_value *parts, unsigned count);
ir_variable *spirv_declare(struct module *module, const struct spirv_type *type);
void spirv_assign(struct module *module, const ir_variable *variables, const struct spirv_type *type,
                  struct value value);
struct value spirv_recall(struct module *module, const ir_variable *variables, const struct spirv_type *type);

/* Each builds an instruction, or is false if it is not of its kind. */
bool spirv_build_composite(struct instruction in);
bool spirv_build_arithmetic(struct instruction in);
bool spirv_build_memory(struct instruction in);
bool spirv_build_image(struct instruction in);
bool spirv_build_subgroup(struct instruction in);
void spirv_build_extended(struct instruction in);

/* arithmetic.c */
#define SCALARS_INTEGER (BIT(IR_I32) | BIT(IR_I64))
#define SCALARS_FLOAT (BIT(IR_F32) | BIT(IR_F64))
/* The type of an operand that must be a scalar, vector or matrix of one of `scalars`, a mask of BIT(enum ir_type). */
const struct spirv_type *spirv_numeric_operand(struct instruction in, unsigned index, unsigned scalars);
/* Gives the bits of an operand as the result. */
void spirv_reinterpret(struct instruction in, unsigned index);

/* images.c */
ir_value spirv_image_atomic(struct value image, struct instruction texel, enum ir_atomic operation, ir_value value,
                            ir_value expected);

/* memory.c */
void spirv_store(struct module *module, struct value pointer, struct value value);
/* Gives a variable its storage, its first value, and its id's pointer. */
void spirv_start_variable(struct module *module, struct spirv_variable *variable);
struct value spirv_load(struct module *module, struct value pointer);
/* A pointer to new storage like that which `pointer` points at, which is a function's own. */
struct value spirv_new_local(struct module *module, struct value pointer);
struct value spirv_pointer(struct instruction in, unsigned index);
struct shader_slot spirv_slot(struct value pointer);
/* An input, interpolated at another place than its qualifiers say. */
struct value spirv_interpolate(struct module *module, struct value pointer, enum sample_location location,
                               const ir_value *where);

/* builtins.c */
const struct builtin *spirv_find_builtin(struct module *module, int id, SpvStorageClass storage);
/* For a built-in input that no earlier stage writes. */
ir_value spirv_system_word(struct module *module, const struct builtin *builtin, unsigned word);

/* flow.c */
struct value spirv_inline_function(struct module *module, uint32_t id, const struct value *arguments, unsigned count);

/* calls.c */
void spirv_build_call(struct instruction in);
void spirv_build_entry_point(struct module *module);
