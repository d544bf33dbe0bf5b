/* Types and constants. Each type also gets the shading language's type that the linker lays out. */
#include <string.h>

#include "spirv/module.h"

#define MAX_TYPE_DEPTH 32
#define MAX_TYPE_NODES 65536

const struct spirv_type *spirv_type(struct module *module, uint32_t id)
{
    const struct definition *definition = spirv_definition(module, id);
    if (!definition->type || definition->constant)
        spirv_fail(module, "id %u is not a type", id);
    return definition->type;
}

static const struct spirv_type *data_type(struct instruction in, unsigned index)
{
    const struct spirv_type *type = spirv_type(in.module, spirv_word(in, index));
    spirv_require(in.module, type->type && type->kind != SpvOpTypeVoid, "the type cannot hold data");
    return type;
}

uint32_t spirv_constant_word(struct module *module, uint32_t id)
{
    const struct definition *definition = spirv_definition(module, id);
    if (!definition->constant || definition->type->kind != SpvOpTypeInt)
        spirv_fail(module, "id %u is not an integer constant", id);
    return (uint32_t)MIN(definition->constant[0], UINT32_MAX);
}

const struct spirv_type *spirv_child(struct module *module, const struct spirv_type *type, uint32_t index,
                                     uint32_t *first)
{
    spirv_require(module, index < type->length, "an index is outside its composite");
    if (!type->members) {
        *first += index * type->element->parts;
        return type->element;
    }
    for (uint32_t i = 0; i < index; i++)
        *first += type->members[i]->parts;
    return type->members[index];
}

enum ir_type spirv_part_type(const struct spirv_type *type, uint32_t part)
{
    if (type->kind == SpvOpTypeArray)
        return spirv_part_type(type->element, part % type->element->parts);
    for (uint32_t i = 0; type->members; part -= type->members[i++]->parts) {
        if (part < type->members[i]->parts)
            return spirv_part_type(type->members[i], part);
    }
    return type->scalar;
}

struct qualifiers spirv_qualifiers(struct module *module, uint32_t id, int member)
{
#define NUMBER(name) spirv_decoration(module, id, member, SpvDecoration##name)
#define FLAG(name) (NUMBER(name) >= 0)
    return (struct qualifiers){
        .location = NUMBER(Location),
        .component = MIN(NUMBER(Component), 3),
        .index = MIN(NUMBER(Index), 1),
        .binding = NUMBER(Binding),
        .offset = NUMBER(Offset),
        .align = -1,
        .stream = MIN(NUMBER(Stream), MAX_VERTEX_STREAMS - 1),
        .xfb_buffer = NUMBER(XfbBuffer),
        .xfb_offset = module->captures ? NUMBER(Offset) : -1,
        .xfb_stride = NUMBER(XfbStride),
        .interpolation = FLAG(Flat)            ? INTERPOLATE_FLAT
                         : FLAG(NoPerspective) ? INTERPOLATE_LINEAR
                                               : INTERPOLATE_SMOOTH,
        .centroid = FLAG(Centroid),
        .sample = FLAG(Sample),
        .patch = FLAG(Patch),
        .row_major = FLAG(RowMajor),
    };
#undef NUMBER
#undef FLAG
}

static void read_number_type(struct instruction in, struct spirv_type *type)
{
    uint32_t width = spirv_word(in, 2);
    spirv_require(in.module, width == 32 || width == 64, "numbers must be 32 or 64 bits wide");
    enum base_type base = width == 64 ? TYPE_DOUBLE : TYPE_FLOAT;
    type->scalar = width == 64 ? IR_F64 : IR_F32;
    if (in.op == SpvOpTypeInt) {
        bool is_signed = spirv_word(in, 3);
        base = width == 64 ? (is_signed ? TYPE_INT64 : TYPE_UINT64) : (is_signed ? TYPE_INT : TYPE_UINT);
        type->scalar = width == 64 ? IR_I64 : IR_I32;
    }
    type->type = type_numeric(base, 1, 1);
}

static void set_elements(struct spirv_type *type, const struct spirv_type *element, uint32_t length)
{
    type->element = element;
    type->length = length;
    type->scalar = element->scalar;
    type->parts = (uint32_t)MIN((uint64_t)length * element->parts, TYPE_COUNT_LIMIT);
    type->nodes += element->nodes;
    type->depth += element->depth;
}

static void read_vector_or_matrix(struct instruction in, struct spirv_type *type)
{
    set_elements(type, data_type(in, 2), spirv_word(in, 3));
    const struct type *element = type->element->type;
    if (in.op == SpvOpTypeVector && type_is_numeric(element) && !type->element->length)
        type->type = type_numeric(element->base, type->length, 1);
    else if (in.op == SpvOpTypeMatrix && type->element->kind == SpvOpTypeVector)
        type->type = type_numeric(element->base, element->rows, type->length);
    spirv_require(in.module, type->type && type->length > 1, "there is no such vector or matrix type");
}

static uint32_t stride_decoration(struct module *module, uint32_t id, int member, SpvDecoration kind)
{
    int stride = spirv_decoration(module, id, member, kind);
    return stride > 0 ? (uint32_t)stride : 0;
}

static void read_array(struct instruction in, struct spirv_type *type)
{
    struct module *module = in.module;
    set_elements(type, data_type(in, 2), in.op == SpvOpTypeArray ? spirv_constant_word(module, spirv_word(in, 3)) : 0);
    spirv_require(module, type->element->kind != SpvOpTypeRuntimeArray, "the element has no size");
    spirv_require(module, in.op != SpvOpTypeArray || (type->length && type->length < TYPE_COUNT_LIMIT),
                  "the array's length is zero or too large");
    spirv_require(module, !type->element->unsized || type_without_arrays(type->element->type)->base == TYPE_BLOCK,
                  "the element has no size");
    type->unsized = type->element->unsized || in.op == SpvOpTypeRuntimeArray;
    struct type array = *type_array(module->arena, type->element->type, type->length);
    array.stride = stride_decoration(module, type->id, WHOLE_OBJECT, SpvDecorationArrayStride);
    type->type = arena_copy(module->arena, &array, sizeof(array));
}

static void read_struct(struct instruction in, struct spirv_type *type)
{
    struct module *module = in.module;
    type->length = in.count - 2;
    type->parts = 0;
    spirv_require(module, type->length, "a struct has no members");
    type->members = arena_new_array(module->arena, const struct spirv_type *, type->length);
    struct field *fields = arena_new_array(module->arena, struct field, type->length);
    for (uint32_t i = 0; i < type->length; i++) {
        const struct spirv_type *member = type->members[i] = data_type(in, 2 + i);
        spirv_require(module, type_without_arrays(member->type)->base != TYPE_BLOCK, "a block is inside a struct");
        fields[i] = (struct field){
            .type = member->type,
            .qualifiers = spirv_qualifiers(module, type->id, (int)i),
            .matrix_stride = stride_decoration(module, type->id, (int)i, SpvDecorationMatrixStride),
        };
        type->unsized |= member->unsized;
        type->parts = MIN(type->parts + member->parts, TYPE_COUNT_LIMIT);
        type->nodes = MIN(type->nodes + member->nodes, MAX_TYPE_NODES + 1);
        type->depth = MAX(type->depth, member->depth + 1);
    }
    bool is_block = spirv_decoration(module, type->id, WHOLE_OBJECT, SpvDecorationBlock) >= 0 ||
                    spirv_decoration(module, type->id, WHOLE_OBJECT, SpvDecorationBufferBlock) >= 0;
    struct type record = {
        .base = is_block ? TYPE_BLOCK : TYPE_STRUCT,
        .name = is_block ? "block" : "struct",
        .fields = fields,
        .field_count = type->length,
        .packing = PACKING_EXPLICIT,
    };
    type->type = arena_copy(module->arena, &record, sizeof(record));
}

static enum texture_shape image_shape(struct instruction in)
{
    bool layered = spirv_word(in, 5), multisampled = spirv_word(in, 6);
    switch (in.words[3]) {
    case SpvDim1D: return layered ? TEXTURE_1D_ARRAY : TEXTURE_1D;
    case SpvDim2D:
        if (multisampled)
            return layered ? TEXTURE_2D_MULTISAMPLE_ARRAY : TEXTURE_2D_MULTISAMPLE;
        return layered ? TEXTURE_2D_ARRAY : TEXTURE_2D;
    case SpvDim3D: return TEXTURE_3D;
    case SpvDimCube: return layered ? TEXTURE_CUBE_ARRAY : TEXTURE_CUBE;
    case SpvDimRect: return TEXTURE_RECTANGLE;
    case SpvDimBuffer: return TEXTURE_BUFFER;
    default: return TEXTURE_SHAPE_COUNT;
    }
}

static const struct type *image_type(struct instruction in)
{
    enum base_type base = spirv_word(in, 7) == 2 ? TYPE_IMAGE : TYPE_SAMPLER, sampled = data_type(in, 2)->type->base;
    const struct type *type = type_opaque(base, image_shape(in), sampled, in.words[4] == 1);
    type = type ? type : type_opaque(base, image_shape(in), sampled, false);
    spirv_require(in.module, type, "OpenGL has no such image type");
    return type;
}

void spirv_read_type(struct instruction in)
{
    struct module *module = in.module;
    struct spirv_type *type = arena_new(module->arena, struct spirv_type);
    *type = (struct spirv_type){.kind = in.op, .id = in.words[1], .parts = 1, .nodes = 1, .depth = 1, .scalar = IR_I32};
    switch (in.op) {
    case SpvOpTypeVoid: type->type = type_void(); break;
    case SpvOpTypeBool:
        type->type = type_numeric(TYPE_BOOL, 1, 1);
        type->scalar = IR_MASK;
        break;
    case SpvOpTypeInt:
    case SpvOpTypeFloat: read_number_type(in, type); break;
    case SpvOpTypeVector:
    case SpvOpTypeMatrix: read_vector_or_matrix(in, type); break;
    case SpvOpTypeArray:
    case SpvOpTypeRuntimeArray: read_array(in, type); break;
    case SpvOpTypeStruct: read_struct(in, type); break;
    case SpvOpTypeImage: type->type = image_type(in); break;
    case SpvOpTypeSampledImage:
        spirv_require(module, data_type(in, 2)->kind == SpvOpTypeImage, "only an image can be sampled");
        type->type = data_type(in, 2)->type;
        break;
    case SpvOpTypePointer: type->element = data_type(in, 3); break;
    case SpvOpTypeFunction: break;
    default: spirv_fail(module, "OpenGL has no types of opcode %u", in.op);
    }
    if (in.op == SpvOpTypeImage || in.op == SpvOpTypeSampledImage || in.op == SpvOpTypePointer)
        type->parts = POINTER_PARTS;
    if (in.op == SpvOpTypeVoid)
        type->parts = 0;
    spirv_require(module, type->depth <= MAX_TYPE_DEPTH && type->nodes <= MAX_TYPE_NODES, "the type is too complex");
    spirv_definition(module, type->id)->type = type;
}

/* Constants */

static void specialize(struct instruction in, const struct spirv_request *request, uint64_t *bits)
{
    int id = spirv_decoration(in.module, in.words[2], WHOLE_OBJECT, SpvDecorationSpecId);
    for (unsigned i = 0; i < request->constant_count && id >= 0; i++) {
        if (request->constants[i].id == (uint32_t)id)
            *bits = in.op == SpvOpSpecConstant ? request->constants[i].value : request->constants[i].value != 0;
    }
}

/* Composites and operations on constants are built as any instruction is, and the builder folds them. */
static void fold(struct instruction in, uint64_t *bits)
{
    struct module *module = in.module;
    if (in.op == SpvOpSpecConstantOp) {
        in.op = spirv_word(in, 3);
        uint32_t *words = arena_copy(&module->scratch, in.words, in.count-- * sizeof(*words));
        memmove(&words[3], &words[4], (in.count - 3) * sizeof(*words));
        in.words = words;
    } else {
        in.op = SpvOpCompositeConstruct;
    }
    spirv_require(module, spirv_build_composite(in) || spirv_build_arithmetic(in), "the operation is not constant");
    struct value value = spirv_value(module, in.words[2]);
    for (uint32_t i = 0; i < value.type->parts; i++)
        spirv_require(module, ir_is_constant(module->b, value.parts[i], &bits[i]), "the value is not constant");
}

static void note_group_size(struct module *module, const struct definition *constant)
{
    spirv_require(module, constant->type->parts == 3, "WorkgroupSize must have three components");
    for (unsigned axis = 0; axis < 3; axis++)
        module->interface.layout.group_size[axis] = (uint16_t)MIN(constant->constant[axis], UINT16_MAX);
}

void spirv_read_constant(struct instruction in, const struct spirv_request *request)
{
    struct module *module = in.module;
    const struct spirv_type *type = data_type(in, 1);
    spirv_require(module, !type->unsized && type->parts <= SPIRV_MAX_PARTS && !type_contains(type->type, TYPES_OPAQUE),
                  "a constant cannot have this type");
    uint64_t *bits = arena_new_array(module->arena, uint64_t, type->parts);
    switch (in.op) {
    case SpvOpConstantTrue:
    case SpvOpSpecConstantTrue: bits[0] = 1; break;
    case SpvOpConstant:
    case SpvOpSpecConstant:
        spirv_require(module, type->kind == SpvOpTypeInt || type->kind == SpvOpTypeFloat, "the constant is no number");
        bits[0] = spirv_word(in, 3) | (type_component_words(type->type) == 2 ? (uint64_t)spirv_word(in, 4) << 32 : 0);
        break;
    case SpvOpConstantComposite:
    case SpvOpSpecConstantComposite:
    case SpvOpSpecConstantOp: fold(in, bits); break;
    default: break;
    }
    if (in.op >= SpvOpSpecConstantTrue && in.op <= SpvOpSpecConstant)
        specialize(in, request, bits);
    struct definition *definition = spirv_definition(module, in.words[2]);
    definition->type = type;
    definition->constant = bits;
    if (spirv_decoration(module, in.words[2], WHOLE_OBJECT, SpvDecorationBuiltIn) == SpvBuiltInWorkgroupSize)
        note_group_size(module, definition);
}
