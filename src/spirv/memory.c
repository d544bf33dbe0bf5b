/* Pointers, loads, stores and atomics. Every kind of storage is read and written as 32-bit words. A pointer follows
 * the variable's tree of placements, and an index that is not constant is clamped to its array. */
#include "program/layout.h"
#include "spirv/module.h"

#define MAX_PRIVATE_WORDS (1 << 20)

struct interpolation_point {
    enum sample_location location;
    const ir_value *where;
};

static bool is_varying(const struct spirv_variable *variable)
{
    return variable->storage == SpvStorageClassInput || variable->storage == SpvStorageClassOutput;
}

static bool is_placed(const struct spirv_variable *variable)
{
    return variable->declared && variable->declared->placement;
}

static void enter(struct pointer *pointer, const struct spirv_type *type, const struct placement *placement)
{
    pointer->type = type;
    pointer->placement = placement;
    pointer->word += placement->offset / 4 + placement->word;
    pointer->texture += placement->texture;
    pointer->image += placement->image;
}

static void point_at(struct pointer *pointer, struct spirv_variable *variable)
{
    *pointer = (struct pointer){
        .variable = variable,
        .word = variable->builtin ? (uint32_t)MAX(variable->builtin->word, 0) : 0,
        .needs_vertex = variable->per_vertex,
        .qualifiers = variable->declared ? &variable->declared->qualifiers : &qualifiers_none,
    };
    enter(pointer, variable->type, is_placed(variable) ? variable->declared->placement : variable->tight);
}

static struct value copy_pointer(struct module *module, struct value pointer)
{
    pointer.parts = arena_copy(&module->scratch, pointer.parts, POINTER_PARTS * sizeof(ir_value));
    pointer.pointer = arena_copy(&module->scratch, pointer.pointer, sizeof(struct pointer));
    return pointer;
}

struct value spirv_pointer(struct instruction in, unsigned index)
{
    struct value value = spirv_value(in.module, spirv_word(in, index));
    spirv_require(in.module, value.pointer, "an operand is no pointer or image");
    spirv_note_use(in.module, value.pointer);
    return value;
}

/* Steps into a composite */

static void step_to_member(struct module *module, struct pointer *pointer, uint32_t index)
{
    struct spirv_variable *variable = pointer->variable;
    spirv_require(module, index < pointer->type->length, "an index is outside its struct");
    if (variable->builtin_members) {
        point_at(pointer, &variable->builtin_members[index]);
        return;
    }
    if (pointer->type->type->base == TYPE_BLOCK && variable->declared)
        pointer->qualifiers = &type_without_arrays(variable->declared->type)->fields[index].qualifiers;
    enter(pointer, pointer->type->members[index], &pointer->placement->children[index]);
}

static void add_scaled(struct ir_builder *b, ir_value *sum, ir_value index, uint32_t scale)
{
    ir_value term = ir_imul(b, index, ir_int(b, scale));
    *sum = *sum ? ir_iadd(b, *sum, term) : term;
}

struct strides {
    uint32_t word, texture, image, buffer;
};

/* Moves the pointer to element 0, and says how far apart the elements are. */
static struct strides step_to_first(struct pointer *pointer)
{
    const struct spirv_type *type = pointer->type;
    const struct placement *placement = pointer->placement;
    uint32_t scalar_words = type->scalar >= IR_I64 ? 2 : 1;
    pointer->type = type->element;
    if (type->kind == SpvOpTypeVector)
        return (struct strides){.word = pointer->component_step ? pointer->component_step : scalar_words};
    if (type->kind == SpvOpTypeMatrix) {
        pointer->component_step = placement->row_major ? placement->matrix_stride / 4 : 0;
        return (struct strides){.word = placement->row_major ? scalar_words : placement->matrix_stride / 4};
    }
    enter(pointer, type->element, placement->children);
    if (!is_varying(pointer->variable) && pointer->variable->declared &&
        type_without_arrays(type->type)->base == TYPE_BLOCK)
        return (struct strides){.buffer = type_element_count(type->element->type)};
    return (struct strides){placement->stride.offset / 4 + placement->stride.word, placement->stride.texture,
                            placement->stride.image, 0};
}

static void step_to_element(struct module *module, struct value value, ir_value index)
{
    struct ir_builder *b = module->b;
    struct pointer *pointer = value.pointer;
    spirv_require(module, pointer->type->element, "an index is applied to a scalar");
    uint32_t last = pointer->type->length - 1;
    bool in_vector = pointer->type->kind == SpvOpTypeVector;
    struct strides strides = step_to_first(pointer);
    uint64_t known;
    if (pointer->needs_vertex) {
        pointer->needs_vertex = false;
        value.parts[POINTER_VERTEX] = index;
    } else if (ir_is_constant(b, index, &known)) {
        uint32_t element = (uint32_t)MIN(known, last);
        pointer->word += element * strides.word;
        pointer->column_word = in_vector ? element * strides.word : 0;
        pointer->texture += element * strides.texture;
        pointer->image += element * strides.image;
        pointer->buffer += element * strides.buffer;
    } else {
        index = last == UINT32_MAX ? index : ir_umin(b, index, ir_int(b, last));
        uint32_t slots = strides.buffer ? strides.buffer : strides.texture;
        if (strides.word)
            add_scaled(b, &value.parts[POINTER_WORD], index, strides.word);
        if (slots)
            add_scaled(b, &value.parts[POINTER_SLOT], index, slots);
        if (strides.image)
            add_scaled(b, &value.parts[POINTER_IMAGE], index, strides.image);
        pointer->word_reach += last * strides.word;
        pointer->slot_reach += last * slots;
        pointer->image_reach += last * strides.image;
    }
}

static void step(struct module *module, struct value pointer, ir_value index)
{
    uint64_t member;
    if (pointer.pointer->type->kind != SpvOpTypeStruct)
        step_to_element(module, pointer, index);
    else if (ir_is_constant(module->b, index, &member))
        step_to_member(module, pointer.pointer, (uint32_t)member);
    else
        spirv_fail(module, "the index of a member is not constant");
}

static void build_access_chain(struct instruction in)
{
    struct module *module = in.module;
    struct value result = copy_pointer(module, spirv_pointer(in, 3));
    result.type = spirv_type(module, in.words[1]);
    for (unsigned i = 4; i < in.count; i++) {
        enum ir_type scalar = spirv_numeric_operand(in, i, SCALARS_INTEGER)->scalar;
        ir_value index = *spirv_operand(in, i, 1, scalar);
        step(module, result, scalar == IR_I64 ? ir_low32(module->b, index) : index);
    }
    spirv_require(module, result.type->kind == SpvOpTypePointer, "the result is no pointer");
    spirv_define(module, in.words[2], result);
}

/* Words */

struct shader_slot spirv_slot(struct value pointer)
{
    const struct pointer *at = pointer.pointer;
    const struct spirv_variable *variable = at->variable;
    if (variable->storage == SpvStorageClassWorkgroup)
        return (struct shader_slot){SHADER_SHARED_MEMORY, 1, IR_NONE};
    if (at->type->type->base == TYPE_IMAGE)
        return (struct shader_slot){at->image, at->image_reach + 1, pointer.parts[POINTER_IMAGE]};
    unsigned first = at->type->type->base == TYPE_SAMPLER ? at->texture : variable->declared->buffer + at->buffer;
    return (struct shader_slot){first, at->slot_reach + 1, pointer.parts[POINTER_SLOT]};
}

static ir_value word_index(struct ir_builder *b, struct value pointer, uint32_t word)
{
    ir_value fixed = ir_int(b, pointer.pointer->variable->shared_word + pointer.pointer->word + word);
    return pointer.parts[POINTER_WORD] ? ir_iadd(b, pointer.parts[POINTER_WORD], fixed) : fixed;
}

static ir_value byte_offset(struct ir_builder *b, struct value pointer, uint32_t word)
{
    return ir_shl(b, word_index(b, pointer, word), ir_int(b, 2));
}

static struct shader_address varying_address(struct module *module, struct value pointer, uint32_t word)
{
    const struct pointer *at = pointer.pointer;
    struct shader_address address = {at->word + word, at->word_reach + 1, pointer.parts[POINTER_WORD],
                                     pointer.parts[POINTER_VERTEX]};
    bool is_attribute = module->interface.stage == STAGE_VERTEX && at->variable->storage == SpvStorageClassInput;
    /* The second half of a wide attribute is in a slot of its own. */
    if (is_attribute && at->column_word + word >= 4)
        address.word += 4 * ATTRIBUTE_COUNT - 4;
    return address;
}

static ir_value load_input(struct module *module, struct value pointer, uint32_t word,
                           const struct interpolation_point *point)
{
    struct ir_builder *b = module->b;
    const struct pointer *at = pointer.pointer;
    const struct builtin *builtin = at->variable->builtin;
    if (builtin && builtin->word < 0) {
        ir_value result = spirv_system_word(module, builtin, at->word + word);
        for (uint32_t i = 1; i <= MIN(at->word_reach, 3); i++) {
            ir_value matches = ir_ieq(b, pointer.parts[POINTER_WORD], ir_int(b, i));
            result = ir_select(b, matches, spirv_system_word(module, builtin, at->word + word + i), result);
        }
        return result;
    }
    if (!builtin && !is_placed(at->variable))
        return ir_int(b, 0);
    struct shader_address address = varying_address(module, pointer, word);
    if (module->interface.stage != STAGE_FRAGMENT)
        return shader_load_input(module->shader, b, address);
    const struct qualifiers *qualifiers = at->qualifiers;
    struct interpolation_point declared = {qualifiers->sample     ? AT_OWN_SAMPLE
                                           : qualifiers->centroid ? AT_CENTROID
                                                                  : AT_CENTER,
                                           NULL};
    point = point ? point : &declared;
    enum interpolation interpolation = at->type->scalar == IR_F32 ? qualifiers->interpolation : INTERPOLATE_FLAT;
    return shader_interpolate(module->shader, b, address, interpolation, point->location, point->where);
}

static ir_value load_word(struct module *module, struct value pointer, uint32_t word,
                          const struct interpolation_point *point)
{
    struct ir_builder *b = module->b;
    const struct pointer *at = pointer.pointer;
    if (at->variable->words)
        return ir_get_element(b, at->variable->words, word_index(b, pointer, word));
    switch (at->variable->storage) {
    case SpvStorageClassInput: return load_input(module, pointer, word, point);
    case SpvStorageClassOutput: return shader_load_output(module->shader, b, varying_address(module, pointer, word));
    case SpvStorageClassUniformConstant: {
        ir_value index = pointer.parts[POINTER_WORD], extra = index ? ir_shl(b, index, ir_int(b, 2)) : IR_NONE;
        return shader_load_uniform(module->shader, b, UNIFORMS_PROGRAM, 4 * (at->word + word), extra,
                                   4 * (at->word_reach + 1));
    }
    default:
        return shader_load_buffer(module->shader, b, spirv_slot(pointer), byte_offset(b, pointer, word),
                                  at->variable->storage == SpvStorageClassUniform ? IR_CONSTANT : IR_MUTABLE);
    }
}

static bool is_writable_memory(const struct spirv_variable *variable)
{
    return variable->storage == SpvStorageClassStorageBuffer || variable->storage == SpvStorageClassWorkgroup ||
           variable->storage == SpvStorageClassAtomicCounter;
}

static void store_word(struct module *module, struct value pointer, uint32_t word, ir_value value)
{
    struct ir_builder *b = module->b;
    const struct spirv_variable *variable = pointer.pointer->variable;
    if (variable->words)
        ir_set_element(b, variable->words, word_index(b, pointer, word), value);
    else if (variable->storage == SpvStorageClassOutput)
        shader_store_output(module->shader, b, varying_address(module, pointer, word), value);
    else if (is_writable_memory(variable))
        shader_store_buffer(module->shader, b, spirv_slot(pointer), byte_offset(b, pointer, word), value);
    else
        spirv_fail(module, "the variable cannot be written");
}

/* Whole values */

struct transfer {
    struct module *module;
    ir_value *next;
    bool stores;
    const struct interpolation_point *point;
};

static ir_value load_scalar(const struct transfer *transfer, struct value pointer)
{
    struct ir_builder *b = transfer->module->b;
    enum ir_type type = pointer.pointer->type->scalar;
    ir_value low = load_word(transfer->module, pointer, 0, transfer->point);
    if (type == IR_MASK)
        return ir_ine(b, low, ir_int(b, 0));
    return type >= IR_I64 ? ir_join64(b, low, load_word(transfer->module, pointer, 1, transfer->point)) : low;
}

static void store_scalar(struct module *module, struct value pointer, ir_value value)
{
    struct ir_builder *b = module->b;
    enum ir_type type = pointer.pointer->type->scalar;
    if (type >= IR_I64) {
        value = ir_bitcast(b, IR_I64, value);
        store_word(module, pointer, 0, ir_low32(b, value));
        store_word(module, pointer, 1, ir_high32(b, value));
    } else {
        store_word(module, pointer, 0,
                   type == IR_MASK ? ir_select(b, value, ir_int(b, 1), ir_int(b, 0)) : ir_as_int(b, value));
    }
}

static void transfer_parts(struct transfer *transfer, struct value pointer)
{
    struct module *module = transfer->module;
    const struct spirv_type *type = pointer.pointer->type;
    for (uint32_t i = 0; i < type->length; i++) {
        struct pointer inner = *pointer.pointer;
        ir_value parts[POINTER_PARTS];
        __builtin_memcpy(parts, pointer.parts, sizeof(parts));
        struct value element = {pointer.type, parts, &inner};
        step(module, element, ir_int(module->b, i));
        transfer_parts(transfer, element);
    }
    if (type->length)
        return;
    spirv_require(module, type_is_numeric(type->type), "a value of this type cannot be loaded or stored");
    spirv_note_use(module, pointer.pointer);
    if (transfer->stores)
        store_scalar(module, pointer, *transfer->next++);
    else
        *transfer->next++ = load_scalar(transfer, pointer);
}

static struct value load(struct module *module, struct value pointer, const struct interpolation_point *point)
{
    struct value value = spirv_new_value(module, pointer.pointer->type);
    transfer_parts(&(struct transfer){module, value.parts, false, point}, pointer);
    return value;
}

struct value spirv_load(struct module *module, struct value pointer)
{
    return load(module, pointer, NULL);
}

void spirv_store(struct module *module, struct value pointer, struct value value)
{
    spirv_require(module, value.type == pointer.pointer->type && !value.pointer, "the value has another type");
    transfer_parts(&(struct transfer){module, value.parts, true, NULL}, pointer);
}

struct value spirv_interpolate(struct module *module, struct value pointer, enum sample_location location,
                               const ir_value *where)
{
    return load(module, pointer, &(struct interpolation_point){location, where});
}

static void build_load(struct instruction in)
{
    struct value pointer = spirv_pointer(in, 3);
    const struct spirv_type *type = pointer.pointer->type;
    if (type->kind == SpvOpTypeImage || type->kind == SpvOpTypeSampledImage) {
        pointer.type = type;
        spirv_define(in.module, in.words[2], pointer);
    } else {
        spirv_give(in, load(in.module, pointer, NULL).parts, type->parts);
    }
}

static struct value give_storage(struct module *module, struct spirv_variable *variable)
{
    bool is_dropped = variable->storage == SpvStorageClassOutput && !is_placed(variable) && !variable->builtin &&
                      !variable->builtin_members;
    variable->words = 0;
    if (is_dropped || variable->storage == SpvStorageClassPrivate || variable->storage == SpvStorageClassFunction) {
        unsigned words = type_word_count(variable->type->type);
        spirv_require(module, words <= MAX_PRIVATE_WORDS, "the variable is too large");
        variable->words = ir_declare_array(module->b, IR_I32, MAX(words, 1));
    }
    struct value value = spirv_new_value(module, variable->pointer_type);
    value.pointer = arena_new(&module->scratch, struct pointer);
    point_at(value.pointer, variable);
    return value;
}

struct value spirv_new_local(struct module *module, struct value pointer)
{
    struct spirv_variable *variable = arena_new(&module->scratch, struct spirv_variable);
    variable->storage = SpvStorageClassFunction;
    variable->type = pointer.pointer->type;
    variable->pointer_type = pointer.type;
    variable->tight = layout_uniform(&module->scratch, variable->type->type);
    return give_storage(module, variable);
}

void spirv_start_variable(struct module *module, struct spirv_variable *variable)
{
    struct value value = give_storage(module, variable);
    spirv_define(module, variable->id, value);
    if (variable->initializer && (variable->words || variable->storage == SpvStorageClassOutput))
        spirv_store(module, value, spirv_value(module, variable->initializer));
}

static void build_array_length(struct instruction in)
{
    struct module *module = in.module;
    struct ir_builder *b = module->b;
    struct value array = copy_pointer(module, spirv_pointer(in, 3));
    step(module, array, ir_int(b, spirv_word(in, 4)));
    spirv_require(module,
                  array.pointer->type->kind == SpvOpTypeRuntimeArray &&
                      array.pointer->variable->storage == SpvStorageClassStorageBuffer,
                  "the member is no run-time array in a buffer");
    ir_value start = byte_offset(b, array, 0), size = shader_buffer_size(module->shader, b, spirv_slot(array));
    ir_value bytes = ir_isub(b, ir_umax(b, size, start), start);
    ir_value length = ir_udiv(b, bytes, ir_int(b, MAX(array.pointer->placement->stride.offset, 1)));
    spirv_give(in, &length, 1);
}

/* Atomics */

struct atomic {
    enum ir_atomic operation;
    ir_value value, expected;
};

static struct atomic read_atomic(struct instruction in)
{
    struct ir_builder *b = in.module->b;
    switch (in.op) {
    case SpvOpAtomicLoad: return (struct atomic){IR_ATOMIC_OR, ir_int(b, 0), IR_NONE};
    case SpvOpAtomicStore: return (struct atomic){IR_ATOMIC_EXCHANGE, *spirv_operand(in, 4, 1, IR_I32), IR_NONE};
    case SpvOpAtomicIIncrement: return (struct atomic){IR_ATOMIC_ADD, ir_int(b, 1), IR_NONE};
    case SpvOpAtomicIDecrement: return (struct atomic){IR_ATOMIC_ADD, ir_int(b, UINT32_MAX), IR_NONE};
    case SpvOpAtomicISub: return (struct atomic){IR_ATOMIC_ADD, ir_ineg(b, *spirv_operand(in, 6, 1, IR_I32)), IR_NONE};
    case SpvOpAtomicCompareExchange:
    case SpvOpAtomicCompareExchangeWeak:
        return (struct atomic){IR_ATOMIC_COMPARE_EXCHANGE, *spirv_operand(in, 7, 1, IR_I32),
                               *spirv_operand(in, 8, 1, IR_I32)};
    default: break;
    }
    /* From OpAtomicSMin on. */
    static const uint8_t operations[] = {IR_ATOMIC_IMIN, IR_ATOMIC_UMIN, IR_ATOMIC_IMAX, IR_ATOMIC_UMAX,
                                         IR_ATOMIC_AND,  IR_ATOMIC_OR,   IR_ATOMIC_XOR};
    enum ir_atomic operation = in.op == SpvOpAtomicExchange ? IR_ATOMIC_EXCHANGE
                               : in.op == SpvOpAtomicIAdd   ? IR_ATOMIC_ADD
                                                            : operations[in.op - SpvOpAtomicSMin];
    return (struct atomic){operation, *spirv_operand(in, 6, 1, IR_I32), IR_NONE};
}

static void build_atomic(struct instruction in)
{
    struct module *module = in.module;
    struct value pointer = spirv_pointer(in, in.op == SpvOpAtomicStore ? 1 : 3);
    struct atomic atomic = read_atomic(in);
    ir_value old;
    if (pointer.pointer->texel) {
        old = spirv_image_atomic(pointer, spirv_decode(module, pointer.pointer->texel), atomic.operation, atomic.value,
                                 atomic.expected);
    } else {
        spirv_require(module, is_writable_memory(pointer.pointer->variable), "the variable cannot be used atomically");
        old = in.op == SpvOpAtomicLoad
                  ? load_word(module, pointer, 0, NULL)
                  : shader_buffer_atomic(module->shader, module->b, spirv_slot(pointer), atomic.operation,
                                         byte_offset(module->b, pointer, 0), atomic.value, atomic.expected);
    }
    if (in.op != SpvOpAtomicStore)
        spirv_give(in, &old, 1);
}

static void build_texel_pointer(struct instruction in)
{
    struct value result = copy_pointer(in.module, spirv_pointer(in, 3));
    result.type = spirv_type(in.module, in.words[1]);
    result.pointer->texel = in.words;
    spirv_define(in.module, in.words[2], result);
}

bool spirv_build_memory(struct instruction in)
{
    struct module *module = in.module;
    switch (in.op) {
    case SpvOpVariable: {
        struct spirv_variable variable = spirv_variable_of(in, &module->scratch);
        spirv_require(module, variable.storage == SpvStorageClassFunction, "a global variable is inside a function");
        spirv_start_variable(module, arena_copy(&module->scratch, &variable, sizeof(variable)));
        return true;
    }
    case SpvOpLoad: build_load(in); return true;
    case SpvOpStore: spirv_store(module, spirv_pointer(in, 1), spirv_value(module, spirv_word(in, 2))); return true;
    case SpvOpCopyMemory:
        spirv_store(module, spirv_pointer(in, 1), load(module, spirv_pointer(in, 2), NULL));
        return true;
    case SpvOpAccessChain:
    case SpvOpInBoundsAccessChain: build_access_chain(in); return true;
    case SpvOpArrayLength: build_array_length(in); return true;
    case SpvOpImageTexelPointer: build_texel_pointer(in); return true;
    case SpvOpAtomicLoad ... SpvOpAtomicXor: build_atomic(in); return true;
    default: return false;
    }
}
