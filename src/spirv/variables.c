/* Global variables. Each that the linker places is described as the GLSL front end would describe it. */
#include "program/layout.h"
#include "spirv/module.h"

static bool is_varying(const struct spirv_variable *variable)
{
    return variable->storage == SpvStorageClassInput || variable->storage == SpvStorageClassOutput;
}

static const struct spirv_type *without_arrays(const struct spirv_type *type)
{
    while (type->kind == SpvOpTypeArray)
        type = type->element;
    return type;
}

/* `type` with something else inside its arrays. */
static const struct type *with_core(struct module *module, const struct type *type, const struct type *core)
{
    if (type->base != TYPE_ARRAY)
        return core;
    return type_array(module->arena, with_core(module, type->element, core), type->length);
}

static void inherit(struct qualifiers *member, const struct qualifiers *block)
{
    member->interpolation = member->interpolation ? member->interpolation : block->interpolation;
    member->centroid |= block->centroid;
    member->sample |= block->sample;
    member->patch |= block->patch;
    member->stream = member->stream >= 0 ? member->stream : block->stream;
    member->xfb_buffer = member->xfb_buffer >= 0 ? member->xfb_buffer : block->xfb_buffer;
    member->xfb_stride = member->xfb_stride >= 0 ? member->xfb_stride : block->xfb_stride;
}

static void note_stride(struct module *module, const struct qualifiers *qualifiers)
{
    if (!module->captures || qualifiers->xfb_stride < 0)
        return;
    spirv_require(module, qualifiers->xfb_buffer < MAX_CAPTURE_BUFFERS, "XfbBuffer is too large");
    module->interface.xfb_strides[MAX(qualifiers->xfb_buffer, 0)] = qualifiers->xfb_stride;
}

/* The linker expects a block's qualifiers on each of its members. */
static const struct type *qualify_members(struct module *module, const struct interface_variable *variable)
{
    const struct type *shared = type_without_arrays(variable->type);
    struct type *block = arena_copy(module->arena, shared, sizeof(*shared));
    struct field *fields = arena_copy(module->arena, block->fields, block->field_count * sizeof(*fields));
    block->fields = fields;
    int64_t offset = variable->qualifiers.xfb_offset;
    for (unsigned i = 0; i < block->field_count; i++) {
        struct qualifiers *member = &fields[i].qualifiers;
        inherit(member, &variable->qualifiers);
        note_stride(module, member);
        if (offset < 0)
            continue;
        int alignment = type_contains(fields[i].type, TYPES_64_BIT) ? 8 : 4;
        offset = member->xfb_offset >= 0 ? member->xfb_offset : ALIGN_UP(offset, alignment);
        member->xfb_offset = (int)MIN(offset, INT32_MAX);
        offset += 4 * (int64_t)type_word_count(fields[i].type);
    }
    return with_core(module, variable->type, block);
}

static bool is_arrayed(const struct module *module, SpvStorageClass storage)
{
    enum stage stage = module->interface.stage;
    return stage == STAGE_CONTROL ||
           (storage == SpvStorageClassInput && (stage == STAGE_EVALUATION || stage == STAGE_GEOMETRY));
}

static void describe_builtin(struct module *module, struct spirv_variable *variable)
{
    const struct type *type = variable->declared->type;
    type = variable->declared->per_vertex ? type->element : type;
    SpvBuiltIn id = variable->builtin->id;
    bool is_distance = id == SpvBuiltInClipDistance || id == SpvBuiltInCullDistance;
    spirv_require(module,
                  type_is_numeric(type_without_arrays(type)) &&
                      type_word_count(type) <= (is_distance ? MAX_CLIP_DISTANCES : 4),
                  "a built-in variable has the wrong type");
    variable->declared->builtin = true;
    variable->declared->name = variable->builtin->name;
    variable->declared->builtin_word = variable->builtin->word;
}

static void describe_builtin_members(struct module *module, struct spirv_variable *variable)
{
    const struct spirv_type *block = without_arrays(variable->type);
    const struct type *qualified = type_without_arrays(variable->declared->type);
    variable->builtin_members = arena_new_array(module->arena, struct spirv_variable, block->length);
    for (uint32_t i = 0; i < block->length; i++) {
        struct spirv_variable *member = &variable->builtin_members[i];
        int id = spirv_decoration(module, block->id, (int)i, SpvDecorationBuiltIn);
        *member = (struct spirv_variable){
            .storage = variable->storage,
            .type = block->members[i],
            .builtin = spirv_find_builtin(module, id, variable->storage),
            .tight = layout_uniform(module->arena, block->members[i]->type),
        };
        if (!member->builtin)
            continue;
        member->declared = arena_copy(module->arena, variable->declared, sizeof(*variable->declared));
        member->declared->type = with_core(module, variable->declared->type, member->type->type);
        member->declared->qualifiers = qualified->fields[i].qualifiers;
        describe_builtin(module, member);
    }
    variable->declared = NULL;
}

static void describe_varying(struct module *module, struct spirv_variable *variable)
{
    struct interface_variable *declared = variable->declared;
    const struct spirv_type *core = without_arrays(variable->type);
    bool is_block = core->type->base == TYPE_BLOCK;
    spirv_require(module, !type_contains(declared->type, TYPES_OPAQUE), "an input or output cannot have this type");
    declared->mode = variable->storage == SpvStorageClassInput ? VARIABLE_INPUT : VARIABLE_OUTPUT;
    note_stride(module, &declared->qualifiers);
    if (is_block)
        declared->type = qualify_members(module, declared);

    int id = spirv_decoration(module, variable->id, WHOLE_OBJECT, SpvDecorationBuiltIn);
    bool of_patch =
        is_block ? type_without_arrays(declared->type)->fields[0].qualifiers.patch : declared->qualifiers.patch;
    bool of_vertex = id >= 0 ? id <= SpvBuiltInCullDistance : !of_patch;
    declared->per_vertex = variable->per_vertex =
        of_vertex && is_arrayed(module, variable->storage) && variable->type->kind == SpvOpTypeArray;
    bool needs_vertex = of_vertex && is_arrayed(module, variable->storage);
    bool suits_stage = needs_vertex == variable->per_vertex;
    variable->builtin = id >= 0 && suits_stage ? spirv_find_builtin(module, id, variable->storage) : NULL;
    if (variable->builtin)
        describe_builtin(module, variable);
    else if (id >= 0 || !suits_stage)
        variable->declared = NULL;
    else if (is_block && spirv_decoration(module, core->id, 0, SpvDecorationBuiltIn) >= 0)
        describe_builtin_members(module, variable);
}

static const uint32_t *initial_words(struct module *module, const struct spirv_variable *variable)
{
    const struct definition *initializer = spirv_definition(module, variable->initializer);
    spirv_require(module, initializer->constant && initializer->type == variable->type, "the initializer does not fit");
    uint32_t *words = arena_new_array(module->arena, uint32_t, 2 * variable->type->parts), *next = words;
    for (uint32_t i = 0; i < variable->type->parts; i++) {
        *next++ = (uint32_t)initializer->constant[i];
        if (spirv_part_type(variable->type, i) >= IR_I64)
            *next++ = (uint32_t)(initializer->constant[i] >> 32);
    }
    return words;
}

static void describe_uniform(struct module *module, struct spirv_variable *variable)
{
    struct interface_variable *declared = variable->declared;
    const struct spirv_type *core = without_arrays(variable->type);
    bool is_block = core->type->base == TYPE_BLOCK;
    bool in_buffer = variable->storage == SpvStorageClassUniform || variable->storage == SpvStorageClassStorageBuffer;
    spirv_require(module, is_block == in_buffer && !(is_block && type_contains(core->type, TYPES_OPAQUE)),
                  "the type does not suit the storage class");
    declared->mode = VARIABLE_UNIFORM;
    if (is_block) {
        if (spirv_decoration(module, core->id, WHOLE_OBJECT, SpvDecorationBufferBlock) >= 0)
            variable->storage = SpvStorageClassStorageBuffer;
        declared->mode = variable->storage == SpvStorageClassUniform ? VARIABLE_UNIFORM_BLOCK : VARIABLE_STORAGE_BLOCK;
    } else if (variable->storage == SpvStorageClassAtomicCounter) {
        spirv_require(module, core->kind == SpvOpTypeInt && core->scalar == IR_I32,
                      "a counter must be a 32-bit integer");
        declared->type = with_core(module, declared->type, type_atomic_counter());
    } else if (variable->initializer) {
        declared->initializer = initial_words(module, variable);
    }
}

static void describe(struct module *module, struct spirv_variable *variable)
{
    const char *name = spirv_definition(module, variable->id)->name;
    struct interface_variable declared = {
        .name = name ? name : "",
        .type = variable->type->type,
        .qualifiers = spirv_qualifiers(module, variable->id, WHOLE_OBJECT),
    };
    variable->declared = arena_copy(module->arena, &declared, sizeof(declared));
    if (is_varying(variable))
        describe_varying(module, variable);
    else
        describe_uniform(module, variable);
}

struct spirv_variable spirv_variable_of(struct instruction in, struct arena *arena)
{
    const struct spirv_type *pointer = spirv_type(in.module, spirv_word(in, 1));
    spirv_require(in.module, pointer->kind == SpvOpTypePointer, "a variable's type must be a pointer");
    SpvStorageClass storage = spirv_word(in, 3);
    bool in_buffer = storage == SpvStorageClassUniform || storage == SpvStorageClassStorageBuffer;
    spirv_require(in.module,
                  !pointer->element->unsized || (in_buffer && pointer->element->kind != SpvOpTypeRuntimeArray),
                  "only a block can hold a run-time array");
    return (struct spirv_variable){
        .storage = storage,
        .type = pointer->element,
        .pointer_type = pointer,
        .id = in.words[2],
        .initializer = in.count > 4 ? in.words[4] : 0,
        .tight = layout_uniform(arena, pointer->element->type),
    };
}

void spirv_read_variable(struct instruction in)
{
    struct module *module = in.module;
    struct spirv_variable *variable = arena_new(module->arena, struct spirv_variable);
    *variable = spirv_variable_of(in, module->arena);
    /* GLSL declares this one as a uniform, and glslang keeps that. */
    if (variable->storage == SpvStorageClassUniformConstant &&
        spirv_decoration(module, variable->id, WHOLE_OBJECT, SpvDecorationBuiltIn) == SpvBuiltInSubgroupSize)
        variable->storage = SpvStorageClassInput;
    switch (variable->storage) {
    case SpvStorageClassPrivate:
    case SpvStorageClassWorkgroup: break;
    case SpvStorageClassInput:
    case SpvStorageClassOutput:
    case SpvStorageClassUniformConstant:
    case SpvStorageClassUniform:
    case SpvStorageClassStorageBuffer:
    case SpvStorageClassAtomicCounter: describe(module, variable); break;
    default: spirv_fail(module, "OpenGL has no storage class %u", variable->storage);
    }
    array_push_in(module->arena, &module->variables, variable);
}

static bool wants_every_sample(const struct spirv_variable *variable, const struct qualifiers *qualifiers)
{
    SpvBuiltIn id = variable->builtin ? variable->builtin->id : SpvBuiltInMax;
    return qualifiers->sample || id == SpvBuiltInSampleId || id == SpvBuiltInSamplePosition;
}

void spirv_note_use(struct module *module, const struct pointer *pointer)
{
    struct spirv_variable *variable = pointer->variable;
    struct shader_layout *layout = &module->interface.layout;
    if (variable->storage == SpvStorageClassInput && module->interface.stage == STAGE_FRAGMENT)
        layout->per_sample |= wants_every_sample(variable, pointer->qualifiers);
    if (variable->used)
        return;
    variable->used = true;
    if (variable->declared) {
        variable->declared->used = true;
        variable->declared->written = variable->storage == SpvStorageClassOutput;
    } else if (variable->storage == SpvStorageClassWorkgroup) {
        variable->shared_word = layout->shared_size / 4;
        layout->shared_size += 4 * type_word_count(variable->type->type);
        spirv_require(module, module->interface.stage == STAGE_COMPUTE && layout->shared_size <= MAX_SHARED_MEMORY,
                      "the work group's variables do not fit in its memory");
    } else if (is_varying(variable) && !variable->builtin_members) {
        spirv_fail(module, "this stage cannot have such an input or output");
    }
}

/* A variable that is not used may belong to another entry point, if the module has one. */
static void declare(struct module *module, const struct spirv_variable *variable)
{
    struct interface_variable *declared = variable->declared;
    if (!declared || !(declared->used || module->entry_point_count == 1))
        return;
    enum stage stage = module->interface.stage;
    bool is_end = stage == (declared->mode == VARIABLE_INPUT ? STAGE_VERTEX : STAGE_FRAGMENT);
    if (is_varying(variable) && !declared->builtin && is_end)
        spirv_require(module, type_is_numeric(type_without_arrays(declared->type)),
                      "an attribute or colour is a struct");
    array_push_in(module->arena, &module->declared, declared);
}

void spirv_declare_variables(struct module *module)
{
    array_for_each (item, &module->variables) {
        const struct spirv_variable *variable = *item;
        declare(module, variable);
        for (uint32_t i = 0; variable->builtin_members && i < without_arrays(variable->type)->length; i++)
            declare(module, &variable->builtin_members[i]);
    }
    module->interface.variables = module->declared.items;
    module->interface.variable_count = module->declared.count;
}
