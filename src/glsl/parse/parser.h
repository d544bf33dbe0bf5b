/* The parser is recursive descent, and checks as it goes: the parse_ files follow the grammar, and call the others to
 * check what they have read and to build the tree. */
#pragma once

#include "glsl/compiler.h"
#include "glsl/types.h"

/* In the order of the keyword table. */
enum qualifier {
    QUALIFIER_CONST,
    QUALIFIER_IN,
    QUALIFIER_OUT,
    QUALIFIER_INOUT,
    QUALIFIER_ATTRIBUTE,
    QUALIFIER_VARYING,
    QUALIFIER_UNIFORM,
    QUALIFIER_BUFFER,
    QUALIFIER_SHARED,
    QUALIFIER_PIXEL_LOCAL,
    QUALIFIER_PIXEL_LOCAL_IN,
    QUALIFIER_PIXEL_LOCAL_OUT,
    QUALIFIER_CENTROID,
    QUALIFIER_SAMPLE,
    QUALIFIER_PATCH,
    QUALIFIER_SMOOTH,
    QUALIFIER_FLAT,
    QUALIFIER_NOPERSPECTIVE,
    QUALIFIER_INVARIANT,
    QUALIFIER_PRECISE,
    QUALIFIER_LOWP,
    QUALIFIER_MEDIUMP,
    QUALIFIER_HIGHP,
    QUALIFIER_COHERENT, /* these five follow enum memory_qualifier */
    QUALIFIER_VOLATILE,
    QUALIFIER_RESTRICT,
    QUALIFIER_READONLY,
    QUALIFIER_WRITEONLY,
    QUALIFIER_SUBROUTINE,
    QUALIFIER_LAYOUT,
};

/* Masks of qualifier words and of layout qualifiers. */
#define WITH(name) BIT(QUALIFIER_##name)
#define WITH_RANGE(first, last) (WITH(last) * 2 - WITH(first))
#define WITH_STORAGE WITH_RANGE(CONST, PIXEL_LOCAL_OUT)
#define WITH_PIXEL_LOCAL WITH_RANGE(PIXEL_LOCAL, PIXEL_LOCAL_OUT)
#define WITH_AUXILIARY WITH_RANGE(CENTROID, PATCH)
#define WITH_INTERPOLATION WITH_RANGE(SMOOTH, NOPERSPECTIVE)
#define WITH_PRECISION WITH_RANGE(LOWP, HIGHP)
#define WITH_MEMORY WITH_RANGE(COHERENT, WRITEONLY)
#define LAID_OUT(name) BIT64(LAYOUT_##name)
#define LAID_OUT_XFB (LAID_OUT(XFB_BUFFER) | LAID_OUT(XFB_OFFSET) | LAID_OUT(XFB_STRIDE))

/* The qualifiers of a declaration, as written. */
struct qualifier_list {
    uint32_t words;
    uint64_t layouts;
    int values[LAYOUT_COUNT];
    ARRAY(const struct type *) subroutine_types;
};

/* A declaration up to its name, and the array sizes after the name. */
struct declarator {
    const struct qualifier_list *list;
    const struct type *type;
    struct name *name;
    struct location location;
};

typedef ARRAY(struct node *) node_array;

static inline int glsl_layout_value(const struct qualifier_list *list, enum layout layout, int otherwise)
{
    return list->layouts & BIT64(layout) ? list->values[layout] : otherwise;
}

/* scope.c */
void glsl_open_scope(struct compiler *c);
void glsl_close_scope(struct compiler *c);
/* What a name means here, or NULL. A built-in variable is declared when it is first looked up. */
struct symbol *glsl_lookup(struct compiler *c, struct name *name);
struct symbol *glsl_bind(struct compiler *c, struct name *name, enum symbol_kind kind);
struct symbol *glsl_bind_builtin(struct compiler *c, struct name *name, enum symbol_kind kind);
void glsl_check_identifier(struct compiler *c, const struct name *name);
const char *glsl_keep_name(struct compiler *c, const struct name *name);
struct variable *glsl_new_variable(struct compiler *c, const char *name, const struct type *type, enum storage storage);
void glsl_set_default_precision(struct compiler *c, const struct type *type, enum precision precision);
/* The precision that a declaration gives or inherits. */
enum precision glsl_precision(struct compiler *c, const struct qualifier_list *list, const struct type *type);

/* expression.c */
struct node *glsl_node(struct compiler *c, enum node_kind kind, const struct type *type, struct node *const *operands,
                       uint32_t count);
struct node *glsl_literal(struct compiler *c, enum base_type base, uint64_t bits);
struct node *glsl_identifier(struct compiler *c, struct name *name);
struct node *glsl_variable_node(struct compiler *c, struct variable *variable);
struct node *glsl_select(struct compiler *c, struct node *operand, const struct name *name);
struct node *glsl_index(struct compiler *c, struct node *operand, struct node *index);
struct node *glsl_length(struct compiler *c, struct node *operand);
/* The variable that fields, indices and swizzles lead down to, or NULL. */
struct variable *glsl_root_variable(const struct node *node);
unsigned glsl_memory_qualifiers(const struct node *node);
void glsl_check_readable(struct compiler *c, const struct node *node);
/* Checks that the node may be assigned to, and notes that it is. */
void glsl_mark_written(struct compiler *c, const struct node *node);

/* operators.c */
bool glsl_has_base_type(const struct compiler *c, enum base_type base);
bool glsl_can_convert(const struct compiler *c, const struct type *from, const struct type *to);
/* The node's value as `type`, by an implicit conversion if need be. `what` names it in the error. */
struct node *glsl_convert(struct compiler *c, struct node *node, const struct type *type, const char *what);
struct node *glsl_unary(struct compiler *c, unsigned operation, struct node *operand);
struct node *glsl_binary(struct compiler *c, unsigned operation, struct node *left, struct node *right);
struct node *glsl_conditional(struct compiler *c, struct node *condition, struct node *if_true, struct node *if_false);
struct node *glsl_assign(struct compiler *c, unsigned operation, struct node *target, struct node *value);
struct node *glsl_increment(struct compiler *c, unsigned token, struct node *target, bool gives_old_value);
struct node *glsl_condition(struct compiler *c, struct node *node);

/* constructor.c */
struct node *glsl_construct(struct compiler *c, const struct type *type, struct node **arguments, uint32_t count);
/* `type` with the sizes that it lacks taken from `model`. */
const struct type *glsl_complete_type(struct compiler *c, const struct type *type, const struct type *model);

/* call.c */
struct node *glsl_call(struct compiler *c, struct name *name, struct node **arguments, uint32_t count);
struct node *glsl_call_subroutine(struct compiler *c, struct node *uniform, node_array *arguments);

/* constant.c */
const uint64_t *glsl_fold(struct compiler *c, const struct node *node);
/* The value of a constant integer expression. `what` names it in the error. */
int64_t glsl_constant_integer(struct compiler *c, const struct node *node, const char *what);

/* parse_expression.c */
struct node *glsl_parse_expression(struct compiler *c);
struct node *glsl_parse_assignment(struct compiler *c);
struct node *glsl_parse_conditional(struct compiler *c);
struct node *glsl_parse_initializer(struct compiler *c, const struct type *type);

/* parse_statement.c */
struct statement *glsl_add_statement(struct compiler *c, struct statement_list *list, enum statement_kind kind,
                                     struct node *expression);
/* Up to and with the closing brace, in the current scope. */
void glsl_parse_statements(struct compiler *c, struct statement_list *list);

/* parse_type.c */
bool glsl_at_type(struct compiler *c);
const struct type *glsl_parse_type(struct compiler *c);
const struct type *glsl_parse_array_sizes(struct compiler *c, const struct type *element);
struct declarator glsl_parse_declarator(struct compiler *c, const struct qualifier_list *list, const struct type *type);
const struct type *glsl_array_type(struct compiler *c, const struct type *element, uint32_t length);
/* Fills in the qualifiers of one member of a struct or a block. */
typedef void member_checker(struct compiler *c, void *data, const struct declarator *member, struct field *field);
/* From the opening brace to the closing one. */
void glsl_parse_members(struct compiler *c, struct type *type, member_checker *check, void *data);

/* parse_qualifiers.c, and lexer.c for the names */
const struct qualifier_list *glsl_parse_qualifiers(struct compiler *c);
const char *glsl_qualifier_name(enum qualifier qualifier);
const char *glsl_layout_name(enum layout layout);
/* Fails if the list has anything else. `what` is the thing declared, with its article. */
void glsl_allow_only(struct compiler *c, const struct qualifier_list *list, uint32_t words, uint64_t layouts,
                     const char *what);
/* Overrides in `qualifiers` what the list gives. */
void glsl_apply_qualifiers(const struct qualifier_list *list, struct qualifiers *qualifiers);
void glsl_check_image_format(struct compiler *c, const struct type *image, const struct qualifiers *qualifiers);
bool glsl_is_atomic_format(uint32_t format);

/* parse_declaration.c */
void glsl_parse_translation_unit(struct compiler *c);
/* `type` has been read already, or is NULL. */
void glsl_parse_declaration(struct compiler *c, const struct type *type, struct statement_list *out);
/* Reads the initializer, if there is one. */
void glsl_parse_variable(struct compiler *c, const struct declarator *written, struct statement_list *out);

/* parse_function.c, from the opening parenthesis */
void glsl_parse_function(struct compiler *c, const struct declarator *declarator);
bool glsl_same_parameters(const struct function *a, const struct function *b);
/* Also the same result and qualifiers. */
bool glsl_same_signature(const struct function *a, const struct function *b);

/* parse_block.c, from the block's name */
void glsl_parse_block(struct compiler *c, const struct qualifier_list *list);
/* Binds the instance's name or, if it has none, those of the members. */
void glsl_bind_block(struct compiler *c, struct variable *variable, struct name *instance);

/* local_storage.c */
/* From the block's name. */
void glsl_parse_local_block(struct compiler *c, const struct qualifier_list *list);
void glsl_declare_local_defaults(struct compiler *c, const struct qualifier_list *list);
/* How a pixel local variable with that GL format is stored. FORMAT_NONE if it cannot have it. */
enum format glsl_local_format(uint32_t format);

/* variable.c */
struct variable *glsl_declare_variable(struct compiler *c, const struct declarator *declarator);
enum storage glsl_storage(struct compiler *c, const struct qualifier_list *list);
/* The qualifier words and layout qualifiers that this stage's inputs or outputs may have. */
uint32_t glsl_varying_words(const struct compiler *c, enum storage storage);
uint64_t glsl_varying_layouts(const struct compiler *c, enum storage storage);
void glsl_check_varying(struct compiler *c, enum storage storage, const struct type *type,
                        const struct qualifiers *qualifiers);
void glsl_check_binding(struct compiler *c, const struct variable *variable);
/* The rules that concern all of them together. */
void glsl_check_fragment_outputs(struct compiler *c);

/* bindless.c. Without the extension, each gives back what it was given. */
/* With handles for its samplers and images. */
const struct type *glsl_value_type(struct compiler *c, const struct type *type);
struct node *glsl_as_value(struct compiler *c, struct node *node);
/* Makes opaque what is bound in a uniform, and drops the qualifiers that say which that is. */
struct declarator glsl_settle_binding(struct compiler *c, struct declarator declarator);
/* Gives the layout qualifiers that it took. */
uint64_t glsl_declare_binding_defaults(struct compiler *c, const struct qualifier_list *list);
/* Any image handle may have memory qualifiers and a format. Gives the list without them. They are applied to
 * `qualifiers` and checked, unless that is NULL. */
const struct qualifier_list *glsl_take_image_qualifiers(struct compiler *c, const struct qualifier_list *list,
                                                        const struct type *type, struct qualifiers *qualifiers);
/* Whether a constructor of one argument makes a handle, or takes one apart. */
bool glsl_converts_handle(const struct type *to, const struct type *from);

/* redeclare.c */
/* NULL if the declarator declares something new. */
struct variable *glsl_redeclare(struct compiler *c, const struct declarator *declarator);
/* invariant x; precise x; */
void glsl_requalify(struct compiler *c, const struct qualifier_list *list, struct name *name);
void glsl_redeclare_block(struct compiler *c, const struct declarator *instance, enum storage storage);

/* stage_layout.c */
/* A declaration that has only qualifiers. */
void glsl_declare_defaults(struct compiler *c, const struct qualifier_list *list);
/* Where the next atomic counter of the list's binding goes. */
void glsl_set_counter_offset(struct compiler *c, const struct qualifier_list *list);
void glsl_set_stage_layout(struct compiler *c, enum layout layout, int value);
/* If the input or output has an element for each vertex, checks that and gives it its size. */
void glsl_settle_per_vertex(struct compiler *c, struct variable *variable);
/* Applies the current stream and capture buffer to an output. */
void glsl_settle_capture(struct compiler *c, const struct type *type, struct qualifiers *qualifiers);
unsigned glsl_primitive_vertex_count(enum primitive primitive);

/* precision.c: for a node whose operands, and what it refers to, are set. Returns it. */
struct node *glsl_note_precision(const struct compiler *c, struct node *node);

/* print.c: after the function's name. */
struct node *glsl_parse_print(struct compiler *c);
