/* The blocks of EXT_shader_pixel_local_storage. Each member, or each element of one, takes the next word of the pixel.
 */
#include "glsl/parse/parser.h"

#define DEFAULT_FORMAT 0x8236

/* By GL's internal format. */
static const struct local_format {
    uint16_t name, storage;
    uint8_t base, rows;
} formats[] = {
    {0x8c3a, FORMAT_R11G11B10_FLOAT, TYPE_FLOAT, 3}, {0x822e, FORMAT_R32_FLOAT, TYPE_FLOAT, 1},
    {0x822f, FORMAT_RG16_FLOAT, TYPE_FLOAT, 2},      {0x8059, FORMAT_RGB10_A2_UNORM, TYPE_FLOAT, 4},
    {0x8058, FORMAT_RGBA8_UNORM, TYPE_FLOAT, 4},     {0x822c, FORMAT_RG16_UNORM, TYPE_FLOAT, 2},
    {0x8d8e, FORMAT_RGBA8_SINT, TYPE_INT, 4},        {0x8239, FORMAT_RG16_SINT, TYPE_INT, 2},
    {0x906f, FORMAT_RGB10_A2_UINT, TYPE_UINT, 4},    {0x8d7c, FORMAT_RGBA8_UINT, TYPE_UINT, 4},
    {0x823a, FORMAT_RG16_UINT, TYPE_UINT, 2},        {DEFAULT_FORMAT, FORMAT_R32_UINT, TYPE_UINT, 1},
};

static struct local_format find_format(uint32_t name)
{
    for (unsigned i = 0; i < ARRAY_LENGTH(formats); i++) {
        if (formats[i].name == name)
            return formats[i];
    }
    return (struct local_format){0};
}

enum format glsl_local_format(uint32_t format)
{
    return find_format(format).storage;
}

static uint32_t format_given(struct compiler *c, const struct qualifier_list *list, uint32_t otherwise)
{
    uint32_t format = (uint32_t)glsl_layout_value(list, LAYOUT_FORMAT, (int)otherwise);
    if (!glsl_local_format(format))
        glsl_error(c, "pixel local storage has no such format");
    return format;
}

/* Checks the qualifiers of a block, or of the defaults, and gives the default format of that kind of block. */
static uint32_t *default_format(struct compiler *c, const struct qualifier_list *list)
{
    if (c->stage != STAGE_FRAGMENT || c->scope > SCOPE_GLOBAL)
        glsl_error(c, "pixel local storage must be declared in a fragment shader, outside any function");
    glsl_allow_only(c, list, WITH_PIXEL_LOCAL, LAID_OUT(FORMAT), "pixel local storage");
    uint32_t *format = &c->local_formats[__builtin_ctz(list->words & WITH_PIXEL_LOCAL) - QUALIFIER_PIXEL_LOCAL];
    *format = *format ? *format : DEFAULT_FORMAT;
    return format;
}

void glsl_declare_local_defaults(struct compiler *c, const struct qualifier_list *list)
{
    uint32_t *format = default_format(c, list);
    *format = format_given(c, list, *format);
}

struct local_block {
    uint32_t kind, format;
    uint64_t words;
};

static void check_member(struct compiler *c, void *data, const struct declarator *member, struct field *field)
{
    struct local_block *block = data;
    glsl_check_identifier(c, member->name);
    glsl_allow_only(c, member->list, block->kind | WITH_PRECISION, LAID_OUT(FORMAT), "a pixel local variable");
    field->qualifiers.image_format = format_given(c, member->list, block->format);
    struct local_format format = find_format(field->qualifiers.image_format);
    if (!type_equal(type_without_arrays(field->type), glsl_vector(format.base, format.rows)))
        glsl_error(c, "the format of `%s' does not suit `%s'", field->name, field->type->name);
    if (glsl_has_unsized_dimension(field->type))
        glsl_error(c, "the array `%s' needs a size", field->name);
    block->words += type_element_count(field->type);
    if (block->words > LOCAL_STORAGE_WORDS)
        glsl_error(c, "`%s' ends beyond the %u bytes of pixel local storage", field->name, 4 * LOCAL_STORAGE_WORDS);
}

/* local_block: NAME members NAME? */
void glsl_parse_local_block(struct compiler *c, const struct qualifier_list *list)
{
    struct local_block block = {list->words & WITH_PIXEL_LOCAL, format_given(c, list, *default_format(c, list)), 0};
    struct name *name = glsl_expect(c, TOKEN_NAME).name;
    glsl_check_identifier(c, name);
    struct type *type = arena_new(c->arena, struct type);
    type->base = TYPE_BLOCK;
    type->name = glsl_keep_name(c, name);
    glsl_parse_members(c, type, check_member, &block);

    uint8_t memory = block.kind == WITH(PIXEL_LOCAL_IN)    ? MEMORY_READ_ONLY
                     : block.kind == WITH(PIXEL_LOCAL_OUT) ? MEMORY_WRITE_ONLY
                                                           : 0;
    array_for_each (other, &c->unit->globals) {
        if ((*other)->pixel_local && ((*other)->qualifiers.memory | memory) != (MEMORY_READ_ONLY | MEMORY_WRITE_ONLY))
            glsl_error(c, "a shader may have one pixel local block for input, and one for output");
    }
    struct name *instance = glsl_peek(c) == ';' ? NULL : glsl_expect(c, TOKEN_NAME).name;
    struct variable *variable = glsl_new_variable(c, glsl_keep_name(c, instance), type, STORAGE_GLOBAL);
    variable->pixel_local = true;
    variable->qualifiers.memory = memory;
    glsl_bind_block(c, variable, instance);
}
