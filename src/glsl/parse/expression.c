/* Builds the nodes that name a variable or a part of one, and notes how each variable is used. */
#include "glsl/builtin/builtins.h"
#include "util/options/options.h"

struct node *glsl_node(struct compiler *c, enum node_kind kind, const struct type *type, struct node *const *operands,
                       uint32_t count)
{
    glsl_check_memory(c);
    struct node *node = arena_alloc_raw(c->arena, sizeof(*node) + count * sizeof(struct node *), _Alignof(struct node));
    bool has_effects = kind == NODE_ASSIGN || kind == NODE_CALL || kind == NODE_SUBROUTINE_CALL || kind == NODE_TEXTURE;
    *node = (struct node){
        .kind = kind, .type = type, .count = count, .is_constant = !has_effects, .is_costly = has_effects};
    for (uint32_t i = 0; i < count; i++) {
        struct node *operand = node->operands[i] = operands[i];
        /* A chain such as a + b + c is walked in a loop, so it may be of any length. */
        bool chained = i == 0 && kind == NODE_BINARY && operand->kind == NODE_BINARY;
        node->depth = MAX(node->depth, operand->depth + !chained);
        node->is_constant &= operand->is_constant;
        node->is_costly |= operand->is_costly;
        node->has_sequence |= operand->has_sequence;
    }
    glsl_check_nesting(c, node->depth);
    return glsl_note_precision(c, node);
}

struct node *glsl_literal(struct compiler *c, enum base_type base, uint64_t bits)
{
    struct node *node = glsl_node(c, NODE_LITERAL, glsl_vector(base, 1), NULL, 0);
    node->literal = bits;
    return node;
}

struct node *glsl_variable_node(struct compiler *c, struct variable *variable)
{
    variable->usage.used = true;
    variable->usage.open_uses++;
    variable->usage.value_uses++;
    if (variable->storage != STORAGE_LOCAL && variable->last_user != c->function) {
        variable->last_user = c->function;
        array_push_in(c->arena, &c->function->globals, variable);
    }
    struct node *node = glsl_node(c, NODE_VARIABLE, variable->type, NULL, 0);
    node->variable = variable;
    node->is_constant = variable->is_constant;
    /* A read that the shader guards by ?: or && must not look like a race. */
    node->is_costly = variable->storage == STORAGE_SHARED && options_get()->debug & DEBUG_BARRIERS;
    return glsl_note_precision(c, node);
}

struct variable *glsl_root_variable(const struct node *node)
{
    while (node->kind == NODE_FIELD || node->kind == NODE_INDEX || node->kind == NODE_SWIZZLE)
        node = node->operands[0];
    return node->kind == NODE_VARIABLE ? node->variable : NULL;
}

static bool is_block_member(const struct node *node)
{
    return node->kind == NODE_FIELD && node->operands[0]->type->base == TYPE_BLOCK;
}

/* Of a whole variable or a whole member of a block; otherwise NULL. */
static struct usage *usage_of(const struct node *node)
{
    if (node->kind == NODE_VARIABLE)
        return &node->variable->usage;
    return is_block_member(node) ? &glsl_root_variable(node)->member_usage[node->field] : NULL;
}

static struct node *field_node(struct compiler *c, struct node *operand, uint32_t field)
{
    struct node *node = glsl_node(c, NODE_FIELD, operand->type->fields[field].type, &operand, 1);
    node->field = field;
    if (is_block_member(node)) {
        usage_of(node)->used = true;
        usage_of(node)->open_uses++;
    }
    return glsl_note_precision(c, node);
}

struct node *glsl_identifier(struct compiler *c, struct name *name)
{
    const struct symbol *symbol = glsl_lookup(c, name);
    if (!symbol || !symbol->variable || symbol->variable->hidden)
        glsl_error(c, name->functions ? "`%s' is a function, not a variable" : "`%s' is not declared", name->text);
    struct node *node = glsl_variable_node(c, symbol->variable);
    return symbol->kind == SYMBOL_MEMBER ? field_node(c, node, symbol->value) : node;
}

static struct node *swizzle(struct compiler *c, struct node *operand, const struct name *name)
{
    static const char sets[][5] = {"xyzw", "rgba", "stpq"};
    const struct type *type = operand->type;
    if (type->rows == 1)
        glsl_require(c, FEATURE_PACK420, "a swizzle of a scalar");
    const char *set = sets[strchr(sets[1], name->text[0]) ? 1 : strchr(sets[2], name->text[0]) ? 2 : 0];

    struct node *node = glsl_node(c, NODE_SWIZZLE, glsl_vector(type->base, name->length), &operand, 1);
    for (uint32_t i = 0; i < name->length; i++) {
        const char *letter = memchr(set, name->text[i], type->rows);
        if (!letter || !node->type)
            glsl_error(c, "`%s' is not a swizzle of `%s'", name->text, type->name);
        node->swizzle[i] = (uint8_t)(letter - set);
    }
    return node;
}

struct node *glsl_select(struct compiler *c, struct node *operand, const struct name *name)
{
    const struct type *type = operand->type;
    if (type_is_numeric(type) && type->columns == 1)
        return swizzle(c, operand, name);
    for (uint32_t i = 0; i < type->field_count; i++) {
        glsl_count_candidate(c);
        if (glsl_same_text(type->fields[i].name, name->text))
            return field_node(c, operand, i);
    }
    glsl_error(c, "`%s' has no field `%s'", type->name, name->text);
}

/* The last one may be as long as its buffer allows. Another unit may yet give the others a size. */
static bool is_storage_member(const struct node *node)
{
    return is_block_member(node) && glsl_root_variable(node)->storage == STORAGE_BUFFER;
}

static void check_constant_index(struct compiler *c, const struct node *operand, int64_t index)
{
    const struct type *type = operand->type;
    uint32_t length = glsl_element_count(type);
    if (glsl_is_unsized(type)) {
        const struct variable *variable = glsl_root_variable(operand);
        length = GLSL_MAX_TYPE_SCALARS / MAX(glsl_scalar_count(type->element), 1);
        if (variable && variable->builtin)
            length = glsl_builtin_array_limit(
                is_block_member(operand) ? operand->operands[0]->type->fields[operand->field].name : variable->name);
    }
    if (index < 0 || index >= length)
        glsl_error(c, "the index %lld is outside `%s', whose last is %u", (long long)index, type->name, length - 1);
    struct usage *usage = usage_of(operand);
    if (usage && type->base == TYPE_ARRAY) {
        usage->needed_length = MAX(usage->needed_length, (uint32_t)index + 1);
        usage->indices |= BIT64(index % 64);
        usage->open_uses--;
    }
}

static void check_dynamic_index(struct compiler *c, const struct node *array)
{
    struct variable *variable = glsl_root_variable(array);
    const struct type *element = type_without_arrays(array->type);
    bool is_output_vertex = array->kind == NODE_VARIABLE && variable->per_vertex && c->stage == STAGE_CONTROL;
    if (glsl_is_unsized(array->type) && !is_storage_member(array) && !is_output_vertex)
        glsl_error(c, "an array with no size can only have constant indices");
    if (!variable)
        return;
    variable->indexed = true;

    /* Before GLSL 1.30 and ES 3.00, a loop's counter may index samplers. */
    bool is_uniform_block = element->base == TYPE_BLOCK && variable->storage == STORAGE_UNIFORM;
    if (is_uniform_block ||
        (element->base == TYPE_SAMPLER && glsl_has(c, FEATURE_V130) && !glsl_has(c, FEATURE_BINDLESS)))
        glsl_require(c, FEATURE_DYNAMIC_OPAQUE_INDEX, "a variable index into samplers or uniform blocks");
    bool is_color = c->stage == STAGE_FRAGMENT && variable->storage == STORAGE_OUTPUT && !variable->builtin;
    bool is_storage_block = element->base == TYPE_BLOCK && variable->storage == STORAGE_BUFFER;
    if (c->language.es && (is_storage_block || element->base == TYPE_IMAGE))
        glsl_error(c, "in GLSL ES, the index into `%s' must be constant", array->type->name);
    if (c->language.es && is_color)
        glsl_tolerate(c, "in GLSL ES, the index into a fragment output must be constant");
}

struct node *glsl_index(struct compiler *c, struct node *operand, struct node *index)
{
    const struct type *type = operand->type;
    if (type->base != TYPE_ARRAY && (!type_is_numeric(type) || glsl_is_scalar(type)))
        glsl_error(c, "`%s' cannot be indexed", type->name);
    if (!glsl_is(index->type, TYPES_32_BIT_INTEGER) || !glsl_is_scalar(index->type))
        glsl_error(c, "an index must be an integer, not `%s'", index->type->name);
    glsl_check_readable(c, index);
    if (index->is_constant)
        check_constant_index(c, operand, glsl_constant_integer(c, index, "an index"));
    else if (type->base == TYPE_ARRAY)
        check_dynamic_index(c, operand);
    return glsl_node(c, NODE_INDEX, glsl_element_type(type), (struct node *[]){operand, index}, 2);
}

struct node *glsl_length(struct compiler *c, struct node *operand)
{
    const struct type *type = operand->type;
    glsl_require(c, FEATURE_V120, "length()");
    if (type->base != TYPE_ARRAY && (!type_is_numeric(type) || glsl_is_scalar(type)))
        glsl_error(c, "`%s' has no length()", type->name);
    if (type->base != TYPE_ARRAY && !glsl_version(c, 0, 310))
        glsl_require(c, FEATURE_PACK420, "length() of a vector or a matrix");
    if (!glsl_is_unsized(type)) {
        struct node *length = glsl_literal(c, TYPE_INT, glsl_element_count(type));
        struct variable *root = glsl_root_variable(operand);
        if (root)
            root->usage.value_uses--;
        return operand->is_costly && !root ? glsl_binary(c, ',', operand, length) : length;
    }

    const struct variable *variable = glsl_root_variable(operand);
    if (!glsl_has(c, FEATURE_STORAGE_BLOCKS) || !variable || (operand->kind == NODE_VARIABLE && variable->per_vertex))
        glsl_error(c, "length() of an array that has no size yet");
    return glsl_node(c, NODE_LENGTH, glsl_vector(TYPE_INT, 1), &operand, 1);
}

unsigned glsl_memory_qualifiers(const struct node *node)
{
    unsigned memory = 0;
    node = glsl_wraps_bound(node) ? node->operands[0] : node;
    for (; node->kind == NODE_FIELD || node->kind == NODE_INDEX || node->kind == NODE_SWIZZLE;
         node = node->operands[0]) {
        if (node->kind == NODE_FIELD)
            memory |= node->operands[0]->type->fields[node->field].qualifiers.memory;
    }
    return memory | (node->kind == NODE_VARIABLE ? node->variable->qualifiers.memory : 0);
}

void glsl_check_readable(struct compiler *c, const struct node *node)
{
    const struct type *type = node->type;
    if (!type_is_numeric(type)) {
        if (type->base == TYPE_VOID)
            glsl_error(c, "the expression has no value");
        if (glsl_is_unsized(type) || type_without_arrays(type)->base == TYPE_BLOCK)
            glsl_error(c, "`%s' cannot be used as a whole", type->name);
    }
    if (glsl_memory_qualifiers(node) & MEMORY_WRITE_ONLY && !glsl_is_image(type))
        glsl_error(c, "a writeonly variable cannot be read");
}

static bool repeats_component(const struct node *swizzle)
{
    unsigned seen = 0;
    for (unsigned i = 0; i < swizzle->type->rows; i++)
        seen |= BIT(swizzle->swizzle[i]);
    return (unsigned)__builtin_popcount(seen) < swizzle->type->rows;
}

static bool is_invocation_id(const struct node *node)
{
    return node->kind == NODE_VARIABLE && node->variable->builtin && !strcmp(node->variable->name, "gl_InvocationID");
}

void glsl_mark_written(struct compiler *c, const struct node *node)
{
    struct variable *variable = glsl_root_variable(node);
    if (!variable)
        glsl_error(c, "only a variable, or a part of one, can be written");
    /* The qualifiers of an image handle speak of the texels, and not of the variable. */
    bool is_of_texels = glsl_is_image_handle(node->type) && !(variable->qualifiers.memory && variable->member_usage);
    if (variable->read_only || (glsl_memory_qualifiers(node) & MEMORY_READ_ONLY && !is_of_texels))
        glsl_error(c, "`%s' is read-only", variable->name ? variable->name : variable->type->name);
    if (type_contains(node->type, TYPES_OPAQUE) || glsl_is_unsized(node->type) ||
        type_without_arrays(node->type)->base == TYPE_BLOCK)
        glsl_error(c, "a `%s' cannot be written", node->type->name);

    const struct node *outer = NULL;
    for (; node->kind != NODE_VARIABLE; outer = node, node = node->operands[0]) {
        if (node->kind == NODE_SWIZZLE && repeats_component(node))
            glsl_error(c, "a swizzle that repeats a component cannot be written");
        if (is_block_member(node))
            usage_of(node)->written = true;
    }
    if (variable->per_vertex && (!outer || !is_invocation_id(outer->operands[1])))
        glsl_error(c, "a tessellation control shader can only write the vertex at gl_InvocationID");
    variable->usage.written = true;
}
