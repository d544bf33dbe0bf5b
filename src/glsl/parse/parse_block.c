/* Parses interface blocks. A block is one variable, and each member inherits the qualifiers of the block. */
#include "glsl/parse/parser.h"
#include "program/layout.h"

struct block {
    const struct qualifier_list *list;
    enum storage storage;
    struct qualifiers qualifiers;
    struct type *type;
    bool is_builtin, has_member_location;
    uint32_t end; /* of the members so far, in bytes */
};

static bool is_buffer(const struct block *block)
{
    return block->storage == STORAGE_UNIFORM || block->storage == STORAGE_BUFFER;
}

static void check_alignment(struct compiler *c, const struct block *block, const struct qualifier_list *list)
{
    if (!(list->layouts & (LAID_OUT(OFFSET) | LAID_OUT(ALIGN))))
        return;
    if (glsl_has(c, FEATURE_ATOMIC_COUNTERS) && !glsl_has(c, FEATURE_ENHANCED_LAYOUTS))
        glsl_tolerate(c, "this version of GLSL has no offsets in blocks");
    else
        glsl_require(c, FEATURE_ENHANCED_LAYOUTS, "an offset in a block");
    if (block->type->packing != PACKING_STD140 && block->type->packing != PACKING_STD430)
        glsl_error(c, "offset and align need the std140 or std430 layout");
    if (__builtin_popcount((unsigned)glsl_layout_value(list, LAYOUT_ALIGN, 1)) != 1)
        glsl_error(c, "align must be a power of two");
}

static void place_member(struct compiler *c, struct block *block, const struct field *field)
{
    const struct qualifiers *qualifiers = &field->qualifiers;
    struct extent shape = layout_extent(field->type, block->type->packing, qualifiers->row_major);
    if (qualifiers->offset >= 0) {
        if ((uint32_t)qualifiers->offset % shape.alignment)
            glsl_error(c, "the offset of `%s' must be a multiple of %u", field->name, shape.alignment);
        if ((uint32_t)qualifiers->offset < block->end)
            glsl_error(c, "the offset of `%s' is inside or before the previous member", field->name);
        block->end = (uint32_t)qualifiers->offset;
    }
    uint64_t alignment = MAX((int64_t)shape.alignment, qualifiers->align);
    block->end = (uint32_t)MIN(ALIGN_UP(block->end, alignment) + shape.size, INT32_MAX);
}

static void check_buffer_member(struct compiler *c, struct block *block, const struct qualifier_list *list,
                                const struct field *field)
{
    uint32_t words = (block->list->words & WITH_STORAGE) | WITH_PRECISION | WITH(PRECISE) |
                     (block->storage == STORAGE_BUFFER ? WITH_MEMORY : 0);
    glsl_allow_only(c, list, words, LAID_OUT(ROW_MAJOR) | LAID_OUT(OFFSET) | LAID_OUT(ALIGN), "a member of this block");
    check_alignment(c, block, list);
    if (type_contains(field->type, TYPES_OPAQUE))
        glsl_error(c, "a block cannot hold `%s'", field->type->name);
    if (glsl_has(c, FEATURE_ENHANCED_LAYOUTS) || glsl_has(c, FEATURE_ATOMIC_COUNTERS))
        place_member(c, block, field);
}

static void check_varying_member(struct compiler *c, const struct block *block, const struct qualifier_list *list,
                                 struct field *field)
{
    struct qualifiers *qualifiers = &field->qualifiers;
    uint32_t words = (block->list->words & WITH_STORAGE) | glsl_varying_words(c, block->storage);
    glsl_allow_only(c, list, words, glsl_varying_layouts(c, block->storage), "a member of this block");
    if (qualifiers->location >= 0 && !glsl_has(c, FEATURE_SEPARATE_SHADERS))
        glsl_require(c, FEATURE_ENHANCED_LAYOUTS, "the location of a member");
    if (qualifiers->component >= 0 && qualifiers->location < 0 && block->qualifiers.location < 0)
        glsl_error(c, "a component needs a location");
    if (qualifiers->stream != block->qualifiers.stream || qualifiers->xfb_buffer != block->qualifiers.xfb_buffer)
        glsl_error(c, "`%s' must have the stream and the xfb_buffer of its block", field->name);
    glsl_check_varying(c, block->storage, field->type, qualifiers);
    if (block->storage == STORAGE_OUTPUT)
        glsl_settle_capture(c, field->type, qualifiers);
}

static void check_member(struct compiler *c, void *data, const struct declarator *member, struct field *field)
{
    struct block *block = data;
    if (!block->is_builtin)
        glsl_check_identifier(c, member->name);
    if (member->type->base == TYPE_ARRAY && glsl_has_unsized_dimension(member->type->element))
        glsl_error(c, "the array `%s' needs a size", field->name);

    struct qualifiers *qualifiers = &field->qualifiers;
    *qualifiers = block->qualifiers;
    qualifiers->location = qualifiers->binding = qualifiers->xfb_offset = qualifiers->xfb_stride = -1;
    glsl_apply_qualifiers(member->list, qualifiers);
    const struct qualifier_list *list = glsl_take_image_qualifiers(c, member->list, member->type, qualifiers);
    if (is_buffer(block))
        check_buffer_member(c, block, list, field);
    else
        check_varying_member(c, block, list, field);
}

static void begin_buffer_block(struct compiler *c, struct block *block)
{
    const struct qualifier_list *list = block->list;
    bool is_storage = block->storage == STORAGE_BUFFER;
    const struct block_defaults *defaults = is_storage ? &c->buffer_defaults : &c->uniform_defaults;
    uint64_t layouts = LAID_OUT(PACKING) | LAID_OUT(ROW_MAJOR) | LAID_OUT(BINDING) | LAID_OUT(ALIGN);
    if (!is_storage)
        glsl_require(c, FEATURE_UNIFORM_BLOCKS, "a uniform block");
    glsl_allow_only(c, list, is_storage ? WITH(BUFFER) | WITH_MEMORY : WITH(UNIFORM), layouts, "this block");
    block->type->packing = (enum packing)glsl_layout_value(list, LAYOUT_PACKING, defaults->packing);
    block->qualifiers.row_major = glsl_layout_value(list, LAYOUT_ROW_MAJOR, defaults->row_major);
    if (!is_storage && block->type->packing == PACKING_STD430)
        glsl_error(c, "only a buffer block can be std430");
    check_alignment(c, block, list);
}

static void begin_varying_block(struct compiler *c, struct block *block)
{
    bool is_input = block->storage == STORAGE_INPUT;
    glsl_require(c, FEATURE_IO_BLOCKS, "an input or output block");
    if (c->stage == (is_input ? STAGE_VERTEX : STAGE_FRAGMENT))
        glsl_error(c, "the %s of a %s shader cannot be in a block", is_input ? "inputs" : "outputs",
                   glsl_stage_name(c->stage));
    uint32_t words =
        (is_input ? WITH(IN) : WITH(OUT)) | (glsl_varying_words(c, block->storage) & (WITH(PATCH) | WITH(PRECISE)));
    glsl_allow_only(c, block->list, words, glsl_varying_layouts(c, block->storage) & ~LAID_OUT(COMPONENT),
                    "this block");
    if (block->qualifiers.location >= 0 && !glsl_has(c, FEATURE_ENHANCED_LAYOUTS))
        glsl_require(c, FEATURE_SEPARATE_SHADERS, "the location of a block");
    if (!is_input)
        glsl_settle_capture(c, glsl_vector(TYPE_FLOAT, 1), &block->qualifiers);
}

/* Members that have no location or xfb_offset of their own follow on from the one before. */
static void finish_varying_block(struct compiler *c, struct block *block)
{
    struct field *fields = (struct field *)block->type->fields;
    int64_t location = block->qualifiers.location, offset = block->qualifiers.xfb_offset;
    bool all_patch = true;
    if (offset > 0 && type_contains(block->type, TYPES_64_BIT) && offset % 8)
        glsl_error(c, "the xfb_offset of a block that holds doubles must be a multiple of 8");
    for (struct field *field = fields; field < fields + block->type->field_count; field++) {
        struct qualifiers *qualifiers = &field->qualifiers;
        if (block->qualifiers.location < 0 && (qualifiers->location < 0) != (fields->qualifiers.location < 0))
            glsl_error(c, "in a block with no location, either all members have one or none has");
        block->has_member_location |= qualifiers->location >= 0;
        if (qualifiers->location < 0)
            qualifiers->location = (int)MIN(location, INT32_MAX);
        if (qualifiers->location >= 0)
            location = (int64_t)qualifiers->location + type_slot_count(field->type, false);

        if (qualifiers->xfb_offset < 0 && offset >= 0)
            qualifiers->xfb_offset =
                (int)MIN(ALIGN_UP(offset, type_contains(field->type, TYPES_64_BIT) ? 8 : 4), INT32_MAX);
        if (offset >= 0)
            offset = qualifiers->xfb_offset + 4 * (int64_t)type_word_count(field->type);
        all_patch &= qualifiers->patch;
    }
    block->qualifiers.patch = all_patch;
}

/* Only the last member of a storage block may leave its size to the buffer. Desktop GLSL sizes others by their use. */
static void check_member_sizes(struct compiler *c, const struct block *block)
{
    for (uint32_t i = 0; i < block->type->field_count; i++) {
        const struct field *field = &block->type->fields[i];
        bool allowed = !c->language.es || block->is_builtin ||
                       (block->storage == STORAGE_BUFFER && i + 1 == block->type->field_count);
        if (glsl_is_unsized(field->type) && !allowed)
            glsl_error(c, "the array `%s' needs a size", field->name);
    }
}

void glsl_bind_block(struct compiler *c, struct variable *variable, struct name *instance)
{
    const struct type *type = variable->type;
    if (instance) {
        glsl_check_identifier(c, instance);
        if (instance->block_modes)
            glsl_tolerate(c, "`%s' names both a block and an instance", instance->text);
        glsl_bind(c, instance, SYMBOL_INSTANCE)->variable = variable;
        return;
    }
    for (uint32_t i = 0; i < type->field_count; i++) {
        struct symbol *symbol =
            glsl_bind(c, glsl_intern(c, type->fields[i].name, strlen(type->fields[i].name)), SYMBOL_MEMBER);
        symbol->variable = variable;
        symbol->value = i;
    }
}

static void declare_instance(struct compiler *c, const struct block *block, const struct declarator *instance)
{
    struct variable *variable = glsl_new_variable(c, glsl_keep_name(c, instance->name), instance->type, block->storage);
    variable->qualifiers = block->qualifiers;
    if (is_buffer(block))
        glsl_check_binding(c, variable);
    else
        glsl_settle_per_vertex(c, variable);

    const struct type *type = variable->type;
    if (type->base == TYPE_ARRAY &&
        glsl_has_unsized_dimension(c->language.es && !variable->per_vertex ? type : type->element))
        glsl_error(c, "the array `%s' needs a size", variable->name);
    if (block->storage == STORAGE_UNIFORM && glsl_is_unsized(type))
        glsl_error(c, "an array of uniform blocks needs a size");
    if (block->has_member_location && (variable->per_vertex ? type->element : type)->base == TYPE_ARRAY)
        glsl_error(c, "the members of an array of blocks cannot have locations");
    if (c->language.es && type->base == TYPE_ARRAY && type->element->base == TYPE_ARRAY && !variable->per_vertex)
        glsl_error(c, "GLSL ES has no arrays of arrays of blocks");
    glsl_bind_block(c, variable, instance->name);
}

/* block: NAME members declarator? */
void glsl_parse_block(struct compiler *c, const struct qualifier_list *list)
{
    struct name *name = glsl_expect(c, TOKEN_NAME).name;
    if (c->scope > SCOPE_GLOBAL)
        glsl_error(c, "a block cannot be declared inside a function");
    if (!(list->words & (WITH(IN) | WITH(OUT) | WITH(UNIFORM) | WITH(BUFFER))))
        glsl_error(c, "a block must be `in', `out', `uniform' or `buffer'");
    struct block block = {.list = list,
                          .storage = glsl_storage(c, list),
                          .qualifiers = qualifiers_none,
                          .type = arena_new(c->arena, struct type)};
    block.is_builtin =
        !is_buffer(&block) && !strcmp(name->text, c->stage == STAGE_FRAGMENT ? "gl_PerFragment" : "gl_PerVertex");
    if (!block.is_builtin)
        glsl_check_identifier(c, name);
    if (name->block_modes & BIT(block.storage) || name->functions ||
        (name->symbol && (name->symbol->kind != SYMBOL_INSTANCE || c->language.es)))
        glsl_error(c, "`%s' is already declared", name->text);
    if (name->symbol)
        glsl_tolerate(c, "`%s' names both a block and an instance", name->text);
    name->block_modes |= BIT(block.storage);

    block.type->base = TYPE_BLOCK;
    block.type->name = glsl_keep_name(c, name);
    glsl_apply_qualifiers(list, &block.qualifiers);
    if (is_buffer(&block))
        begin_buffer_block(c, &block);
    else
        begin_varying_block(c, &block);
    glsl_parse_members(c, block.type, check_member, &block);
    check_member_sizes(c, &block);
    if (!is_buffer(&block))
        finish_varying_block(c, &block);

    struct declarator instance = {list, block.type, NULL, c->location};
    if (glsl_peek(c) != ';')
        instance = glsl_parse_declarator(c, list, block.type);
    if (block.is_builtin)
        glsl_redeclare_block(c, &instance, block.storage);
    else
        declare_instance(c, &block, &instance);
}
