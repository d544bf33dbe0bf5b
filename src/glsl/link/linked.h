/* The units of one stage, joined. The units themselves do not change: each has tables that say what its globals and its
 * functions have become. */
#pragma once

#include "glsl/builtin/builtins.h"
#include "util/hash_map.h"

/* What all the units that declare a global say about it. */
struct global {
    const struct variable *first; /* its first declaration */
    const struct type *type;      /* with all sizes settled */
    struct qualifiers qualifiers;
    struct usage usage, *member_usage;
    const uint64_t *value;
    bool has_initializer, redeclared, indexed, implicit_size;
    bool reached; /* by main */
    uint32_t number;
    uint32_t shared_offset;
    struct interface_variable *listed; /* if the linker places it */
    const struct placement *placement; /* if it is a built-in input or output */
};

struct linked_function {
    const struct function *function;
    const struct linked_unit *unit;
    struct linked_function *definition; /* itself, another unit's, or NULL */
    int subroutine;                     /* its place in the stage's list */
    uint32_t number;                    /* among all those of the stage */

    /* While the calls are walked. */
    uint8_t visit;
    uint32_t next_call;
    struct linked_function *caller;
};

struct linked_unit {
    const struct glsl_unit *unit;
    struct global **globals;
    struct linked_function *functions, initializers;
};

struct linked_stage {
    struct stage_interface interface;
    struct linked_unit *units;
    unsigned unit_count, function_count;
    ARRAY(struct global *) globals;
    ARRAY(struct linked_function *) subroutines;
    struct linked_function *main;
    bool is_deep, has_precise, all_precise;
    struct hash_map precise; /* the addresses of the variables, functions and products that are */
};

struct stage_linker {
    struct arena *arena;
    struct linked_stage *stage;
    struct text *log;
    jmp_buf failure;
};

_Noreturn void glsl_link_error(struct stage_linker *l, const char *format, ...) PRINTF_LIKE(2);

/* globals.c */
void glsl_merge_globals(struct stage_linker *l);
/* functions.c: also finds what main can reach. */
void glsl_link_functions(struct stage_linker *l);
bool glsl_implements(const struct function *function, const struct type *subroutine_type);
/* precise.c */
void glsl_spread_precise(struct stage_linker *l);
bool glsl_may_fuse(const struct linked_stage *stage, const struct node *product);
/* interface.c */
void glsl_list_interface(struct stage_linker *l);
/* emit.c */
bool glsl_emit_stage(struct stage_interface *interface, struct shader *shader, struct ir_builder *b, struct text *log);
