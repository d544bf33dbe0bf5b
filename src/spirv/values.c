/* The values of ids, and the instructions that only move scalars between composites.
 *
 * SPIR-V may use a value wherever its definition dominates, but the IR only inside the construct that made it. So a
 * value that other blocks use is also written to variables, which are read once that construct has closed. */
#include <string.h>

#include "spirv/module.h"

#define MAX_SCRATCH ((size_t)1 << 28)

static bool is_pointer_like(const struct spirv_type *type)
{
    return type->kind == SpvOpTypePointer || type->kind == SpvOpTypeImage || type->kind == SpvOpTypeSampledImage;
}

static void check_size(struct module *module, const struct spirv_type *type)
{
    spirv_require(module, type->parts <= SPIRV_MAX_PARTS, "the value is too large");
    spirv_require(module, module->scratch.used < MAX_SCRATCH && !ir_failed(module->b), "the shader is too large");
}

struct value spirv_new_value(struct module *module, const struct spirv_type *type)
{
    check_size(module, type);
    return (struct value){type, arena_new_array(&module->scratch, ir_value, type->parts), NULL};
}

ir_variable *spirv_declare(struct module *module, const struct spirv_type *type)
{
    check_size(module, type);
    ir_variable *variables = arena_new_array(&module->scratch, ir_variable, type->parts);
    for (uint32_t i = 0; i < type->parts; i++)
        variables[i] = ir_declare(module->b, spirv_part_type(type, i));
    return variables;
}

void spirv_assign(struct module *module, const ir_variable *variables, const struct spirv_type *type,
                  struct value value)
{
    spirv_require(module, value.type == type, "a value does not have the type that is needed");
    for (uint32_t i = 0; i < type->parts; i++) {
        if (value.parts[i])
            ir_set(module->b, variables[i], value.parts[i]);
    }
}

struct value spirv_recall(struct module *module, const ir_variable *variables, const struct spirv_type *type)
{
    struct value value = spirv_new_value(module, type);
    for (uint32_t i = 0; i < type->parts; i++)
        value.parts[i] = ir_get(module->b, variables[i]);
    return value;
}

struct value spirv_value(struct module *module, uint32_t id)
{
    const struct definition *definition = spirv_definition(module, id);
    if (definition->constant) {
        struct value value = spirv_new_value(module, definition->type);
        for (uint32_t i = 0; i < value.type->parts; i++)
            value.parts[i] = ir_constant(module->b, spirv_part_type(value.type, i), definition->constant[i]);
        return value;
    }
    bool defined = definition->walk == module->walk && definition->value.type;
    bool is_of_caller = definition->scope_depth && definition->scope_depth <= module->procedure_depth;
    if (defined && !is_of_caller && definition->scope_depth <= module->scope_depth &&
        module->scopes[definition->scope_depth] == definition->scope)
        return definition->value;
    if (!defined || !definition->spill)
        spirv_fail(module, "id %u has no value here", id);
    struct value value = spirv_recall(module, definition->spill, definition->value.type);
    value.pointer = definition->value.pointer;
    for (uint32_t i = 0; value.pointer && i < POINTER_PARTS; i++)
        value.parts[i] = definition->value.parts[i] ? value.parts[i] : IR_NONE;
    return value;
}

static unsigned width_of(enum ir_type type)
{
    return type == IR_MASK ? 1 : type >= IR_I64 ? 64 : 32;
}

static ir_value as_type(struct module *module, ir_value part, enum ir_type type)
{
    spirv_require(module, !ir_failed(module->b), "the shader is too large");
    spirv_require(module, part && width_of(ir_type_of(module->b, part)) == width_of(type),
                  "a value does not have the type that is needed");
    return type == IR_MASK ? part : ir_bitcast(module->b, type, part);
}

void spirv_define(struct module *module, uint32_t id, struct value value)
{
    struct definition *definition = spirv_definition(module, id);
    spirv_require(module, !value.pointer == !is_pointer_like(value.type), "a pointer or an image cannot be made so");
    for (uint32_t i = 0; !value.pointer && i < value.type->parts; i++)
        value.parts[i] = as_type(module, value.parts[i], spirv_part_type(value.type, i));
    if (definition->walk != module->walk)
        definition->spill = definition->incoming = NULL;
    definition->walk = module->walk;
    definition->value = value;
    definition->scope_depth = module->scope_depth;
    definition->scope = module->scopes[module->scope_depth];
    if (definition->spill)
        spirv_assign(module, definition->spill, definition->local_type, value);
}

const ir_value *spirv_operand(struct instruction in, unsigned index, unsigned count, enum ir_type type)
{
    struct value value = spirv_value(in.module, spirv_word(in, index));
    spirv_require(in.module, !value.pointer && value.type->parts >= count, "an operand has too few components");
    ir_value *parts = arena_new_array(&in.module->scratch, ir_value, count);
    for (unsigned i = 0; i < count; i++)
        parts[i] = as_type(in.module, value.parts[i], type);
    return parts;
}

struct value spirv_result(struct instruction in)
{
    spirv_word(in, 2);
    return spirv_new_value(in.module, spirv_type(in.module, in.words[1]));
}

void spirv_give(struct instruction in, const ir_value *parts, unsigned count)
{
    struct value result = spirv_result(in);
    spirv_require(in.module, result.type->parts <= count, "the result has too many components");
    memcpy(result.parts, parts, result.type->parts * sizeof(*parts));
    spirv_define(in.module, in.words[2], result);
}

/* Composites */

static struct value data_operand(struct instruction in, unsigned index)
{
    struct value value = spirv_value(in.module, spirv_word(in, index));
    spirv_require(in.module, !value.pointer, "an operand is a pointer or an image");
    return value;
}

static void build_construct(struct instruction in)
{
    struct value result = spirv_result(in);
    uint32_t filled = 0;
    for (unsigned i = 3; i < in.count; i++) {
        struct value part = data_operand(in, i);
        spirv_require(in.module, filled + part.type->parts <= result.type->parts, "there are too many constituents");
        memcpy(&result.parts[filled], part.parts, part.type->parts * sizeof(ir_value));
        filled += part.type->parts;
    }
    spirv_define(in.module, in.words[2], result);
}

/* Follows the literal indices from operand `index` on. */
static const struct spirv_type *select_part(struct instruction in, const struct spirv_type *type, unsigned index,
                                            uint32_t *first)
{
    for (; index < in.count; index++)
        type = spirv_child(in.module, type, in.words[index], first);
    return type;
}

static void build_extract(struct instruction in)
{
    struct value whole = data_operand(in, 3);
    uint32_t first = 0;
    const struct spirv_type *type = select_part(in, whole.type, 4, &first);
    spirv_give(in, &whole.parts[first], type->parts);
}

static void build_insert(struct instruction in)
{
    struct value part = data_operand(in, 3), whole = data_operand(in, 4);
    uint32_t first = 0;
    spirv_require(in.module, select_part(in, whole.type, 5, &first) == part.type, "the object has another type");
    ir_value *parts = arena_copy(&in.module->scratch, whole.parts, whole.type->parts * sizeof(*parts));
    memcpy(&parts[first], part.parts, part.type->parts * sizeof(*parts));
    spirv_give(in, parts, whole.type->parts);
}

static struct value vector_operand(struct instruction in, unsigned index)
{
    struct value value = data_operand(in, index);
    spirv_require(in.module, value.type->kind == SpvOpTypeVector, "an operand is no vector");
    return value;
}

static void build_shuffle(struct instruction in)
{
    struct value x = vector_operand(in, 3), y = vector_operand(in, 4);
    ir_value parts[4];
    unsigned count = MIN(in.count - 5, 4);
    for (unsigned i = 0; i < count; i++) {
        uint32_t choice = in.words[5 + i] == UINT32_MAX ? 0 : in.words[5 + i];
        spirv_require(in.module, choice < x.type->parts + y.type->parts, "a component is outside both vectors");
        parts[i] = choice < x.type->parts ? x.parts[choice] : y.parts[choice - x.type->parts];
    }
    spirv_give(in, parts, count);
}

static void build_dynamic_component(struct instruction in)
{
    struct ir_builder *b = in.module->b;
    bool inserts = in.op == SpvOpVectorInsertDynamic;
    struct value vector = vector_operand(in, 3);
    ir_value index = *spirv_operand(in, inserts ? 5 : 4, 1, IR_I32), parts[4];
    ir_value chosen = inserts ? *spirv_operand(in, 4, 1, vector.type->scalar) : vector.parts[0];
    for (uint32_t i = 0; i < vector.type->parts; i++) {
        ir_value matches = ir_ieq(b, index, ir_int(b, i));
        if (inserts)
            parts[i] = ir_select(b, matches, chosen, vector.parts[i]);
        else
            chosen = ir_select(b, matches, vector.parts[i], chosen);
    }
    spirv_give(in, inserts ? parts : &chosen, inserts ? vector.type->parts : 1);
}

static void build_select(struct instruction in)
{
    struct value result = spirv_result(in), x = data_operand(in, 4), y = data_operand(in, 5);
    spirv_require(in.module, x.type == result.type && y.type == result.type, "the objects have other types");
    bool each = data_operand(in, 3).type->parts > 1;
    const ir_value *condition = spirv_operand(in, 3, each ? result.type->parts : 1, IR_MASK);
    for (uint32_t i = 0; i < result.type->parts; i++)
        result.parts[i] = ir_select(in.module->b, condition[each ? i : 0], x.parts[i], y.parts[i]);
    spirv_define(in.module, in.words[2], result);
}

static void build_copy(struct instruction in)
{
    struct value result = spirv_result(in), source = spirv_value(in.module, spirv_word(in, 3));
    spirv_require(in.module, result.type->parts == source.type->parts, "the operand has another type");
    memcpy(result.parts, source.parts, result.type->parts * sizeof(ir_value));
    result.pointer = source.pointer;
    spirv_define(in.module, in.words[2], result);
}

static void build_undefined(struct instruction in)
{
    struct value result = spirv_result(in);
    for (uint32_t i = 0; i < result.type->parts; i++)
        result.parts[i] = ir_constant(in.module->b, spirv_part_type(result.type, i), 0);
    spirv_define(in.module, in.words[2], result);
}

bool spirv_build_composite(struct instruction in)
{
    switch (in.op) {
    case SpvOpCompositeConstruct: build_construct(in); return true;
    case SpvOpCompositeExtract: build_extract(in); return true;
    case SpvOpCompositeInsert: build_insert(in); return true;
    case SpvOpVectorShuffle: build_shuffle(in); return true;
    case SpvOpVectorExtractDynamic:
    case SpvOpVectorInsertDynamic: build_dynamic_component(in); return true;
    case SpvOpSelect: build_select(in); return true;
    case SpvOpImage:
    case SpvOpCopyLogical:
    case SpvOpCopyObject: build_copy(in); return true;
    case SpvOpUndef: build_undefined(in); return true;
    default: return false;
    }
}
