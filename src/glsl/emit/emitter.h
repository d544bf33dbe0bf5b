/* Turns the tree into IR.
 *
 * An expression gives an array of its scalars, in the order of its type, matrices by column. An expression that names a
 * variable or a part of one can instead give a place, which says where the part is without reading it. */
#pragma once

#include "glsl/link/linked.h"
#include "program/shader_math.h"
#include "util/hash_map.h"

/* `fixed + varying`, where the optional `varying` is meant to be a multiple of `step` and at most `largest`. */
struct offset {
    uint32_t fixed;
    ir_value varying;
    uint32_t largest, step;
};

enum place_kind {
    /* Private storage, whose offsets count scalars. */
    PLACE_CONSTANT,
    PLACE_VALUES, /* never written */
    PLACE_VARIABLES,
    PLACE_ARRAY,
    /* These count words. */
    PLACE_INPUT,
    PLACE_OUTPUT,
    /* These count bytes. */
    PLACE_UNIFORM,
    PLACE_UNIFORM_BLOCK,
    PLACE_BUFFER,
    PLACE_SHARED,
};

struct place {
    const struct type *type;
    uint8_t kind;
    uint8_t space;                   /* enum uniform_space */
    uint8_t interpolation, location; /* of a fragment shader's input */
    uint8_t swizzle[4];
    bool swizzled;
    bool wide;                 /* an array with two words for each scalar */
    bool needs_vertex;         /* the next index picks the vertex */
    uint32_t component_stride; /* in a column of a row-major matrix; otherwise 0 */
    const uint64_t *constant;  /* the scalars, if they are known, whatever the kind */
    const uint32_t *handles;   /* values or variables */
    ir_array array;
    ir_value vertex;
    const ir_value *sample; /* for AT_SAMPLE and AT_OFFSET */
    const struct placement *placement;
    struct offset at, buffer, texture, image;
};

/* One function that is being emitted. */
struct frame {
    const struct linked_unit *unit;
    const struct place **locals;
    ir_label break_label, continue_label, return_label;
    const struct place *result; /* if there is more than one way to return */
    const ir_value *returned;   /* otherwise */
};

struct emitter {
    struct ir_builder *b;
    struct arena *arena;
    jmp_buf *failure;
    struct text *log;
    struct location location;
    unsigned depth;
    bool is_deep; /* see bounds.h */
    uint32_t work;

    /* None of these when constants are folded. */
    const struct linked_stage *stage;
    struct shader *shader;
    const struct place **globals;
    struct frame *frame;
    uint32_t *costs;               /* of each function: the most that inlining it has added */
    struct shared_call *postponed; /* procedures whose bodies are still to come */
    struct hash_map bound_places;  /* by the constant handles that have been made of them */
    bool narrows;                  /* see precision.c */
    bool succeeded;
};

/* emit.c */
_Noreturn void glsl_emit_error(struct emitter *e, const char *format, ...) PRINTF_LIKE(2);
/* Counts work towards the limits, and brackets recursion. */
void glsl_emit_enter(struct emitter *e);
ir_value *glsl_new_values(struct emitter *e, uint32_t count);
enum ir_type glsl_ir_type(enum base_type base);
const struct place *glsl_global_place(struct emitter *e, const struct variable *variable);

static inline void glsl_emit_leave(struct emitter *e)
{
    e->depth--;
}

/* place.c */
struct place *glsl_emit_place(struct emitter *e, const struct node *node);
struct place *glsl_copy_place(struct emitter *e, const struct place *place);
/* Adds the offsets of the root of a placement. */
void glsl_place_at(struct place *place, const struct placement *placement);
void glsl_place_field(struct place *place, uint32_t index);
void glsl_place_element(struct place *place, uint32_t index);
/* The offset between the components of a vector. */
uint32_t glsl_component_stride(const struct place *place);
ir_value glsl_offset_value(struct emitter *e, struct offset offset);
struct shader_slot glsl_slot(struct offset offset);
ir_value glsl_runtime_length(struct emitter *e, const struct place *array);

/* access.c */
struct place *glsl_value_place(struct emitter *e, const struct type *type, const ir_value *values);
/* New storage, which holds zeros. */
struct place *glsl_new_place(struct emitter *e, const struct type *type, bool indexed);
const ir_value *glsl_load(struct emitter *e, const struct place *place);
void glsl_store(struct emitter *e, const struct place *place, const ir_value *values);
/* From one or two IR_I32 as memory holds them. */
ir_value glsl_from_words(struct ir_builder *b, enum base_type base, ir_value low, ir_value high);

/* expression.c */
const ir_value *glsl_emit_expression(struct emitter *e, const struct node *node);
/* One component of a binary operator's result. */
ir_value glsl_emit_operator(struct ir_builder *b, unsigned operation, enum base_type base, ir_value x, ir_value y);
/* Stores a value that may need an implicit conversion, as output parameters do. */
void glsl_copy_out(struct emitter *e, const struct place *place, const struct type *type, const ir_value *values);

/* precision.c */
bool glsl_is_narrow(const struct emitter *e, const struct node *node);
/* The node's values, as its precision leaves them. */
const ir_value *glsl_narrow(struct emitter *e, const struct node *node, const ir_value *values);
/* False unless the node is a narrow length(), distance() or normalize(). */
bool glsl_emit_narrow_length(struct emitter *e, const struct node *node, const ir_value *const *x, ir_value *result);

/* call.c */
const ir_value *glsl_emit_call(struct emitter *e, const struct node *node);
void glsl_emit_postponed(struct emitter *e);

/* statement.c */
/* `values` is NULL for zeros. */
struct place *glsl_local_place(struct emitter *e, const struct variable *variable, const ir_value *values);
const ir_value *glsl_emit_body(struct emitter *e, const struct linked_function *linked, const struct place **locals);

/* local_storage.c */
void glsl_transfer_local_storage(struct emitter *e, bool stores);

/* builtin.c, effect.c, texture.c */
const ir_value *glsl_emit_builtin(struct emitter *e, const struct node *node);
const ir_value *glsl_emit_effect(struct emitter *e, const struct node *node);
const ir_value *glsl_emit_system_value(struct emitter *e, const struct variable *variable);
const ir_value *glsl_emit_texture(struct emitter *e, const struct node *node);

/* subgroup.c */
const ir_value *glsl_emit_subgroup(struct emitter *e, const struct node *node);
const ir_value *glsl_emit_subgroup_value(struct emitter *e, const struct variable *variable);

/* bindless.c */
const ir_value *glsl_emit_handle_conversion(struct emitter *e, const struct node *node);
/* The first operand of a lookup: an opaque place, or one that holds a handle. */
const struct place *glsl_emit_subject(struct emitter *e, const struct node *node);
