/* Makes one global of all the declarations that share a name, and gives arrays the sizes that their use implies. */
#include "glsl/link/linked.h"

static const char *label(const struct variable *variable)
{
    return variable->member_usage ? type_without_arrays(variable->type)->name : variable->name;
}

static void merge_usage(struct usage *merged, const struct usage *usage)
{
    merged->used |= usage->used;
    merged->written |= usage->written;
    merged->indices |= usage->indices;
    merged->open_uses += usage->open_uses;
    merged->needed_length = MAX(merged->needed_length, usage->needed_length);
}

static const struct type *with_fields(struct stage_linker *l, const struct type *block, struct field **fields)
{
    struct type *copy = arena_copy(l->arena, block, sizeof(*block));
    copy->fields = *fields = arena_copy(l->arena, block->fields, block->field_count * sizeof(struct field));
    return copy;
}

static bool same_member_qualifiers(const struct qualifiers *a, const struct qualifiers *b)
{
    return a->location == b->location && a->component == b->component && a->offset == b->offset &&
           a->align == b->align && a->xfb_offset == b->xfb_offset && a->interpolation == b->interpolation &&
           a->centroid == b->centroid && a->sample == b->sample && a->patch == b->patch &&
           a->row_major == b->row_major && a->memory == b->memory;
}

/* An array or a member of a block that has no size takes the other declaration's. NULL if the types differ. */
static const struct type *merge_types(struct stage_linker *l, const struct type *a, const struct type *b)
{
    if (a->base == TYPE_ARRAY && b->base == TYPE_ARRAY) {
        const struct type *element = merge_types(l, a->element, b->element);
        bool agree = element && (!a->length || !b->length || a->length == b->length);
        return agree ? type_array(l->arena, element, MAX(a->length, b->length)) : NULL;
    }
    if (a->base != TYPE_BLOCK || b->base != TYPE_BLOCK)
        return type_equal(a, b) ? a : NULL;
    if (a->field_count != b->field_count || a->packing != b->packing)
        return NULL;
    struct field *fields;
    const struct type *block = with_fields(l, a, &fields);
    for (uint32_t i = 0; i < a->field_count; i++) {
        fields[i].type = merge_types(l, fields[i].type, b->fields[i].type);
        if (!fields[i].type || strcmp(fields[i].name, b->fields[i].name) != 0 ||
            !same_member_qualifiers(&fields[i].qualifiers, &b->fields[i].qualifiers))
            return NULL;
    }
    return block;
}

static bool merge_number(int *merged, int value)
{
    bool agree = *merged < 0 || value < 0 || *merged == value;
    *merged = MAX(*merged, value);
    return agree;
}

static bool merge_qualifiers(struct qualifiers *a, const struct qualifiers *b)
{
    a->precise |= b->precise;
    return merge_number(&a->location, b->location) && merge_number(&a->component, b->component) &&
           merge_number(&a->index, b->index) && merge_number(&a->binding, b->binding) &&
           merge_number(&a->offset, b->offset) && merge_number(&a->xfb_offset, b->xfb_offset) &&
           merge_number(&a->xfb_buffer, b->xfb_buffer) && merge_number(&a->stream, b->stream) &&
           a->interpolation == b->interpolation && a->centroid == b->centroid && a->sample == b->sample &&
           a->patch == b->patch && a->invariant == b->invariant && a->image_format == b->image_format &&
           a->precision == b->precision;
}

static void merge_builtin(struct stage_linker *l, struct global *global, const struct variable *variable)
{
    bool is_coordinate = variable->storage == STORAGE_SYSTEM && variable->builtin->word == SYSTEM_FRAGMENT_COORDINATE;
    bool is_depth = variable->name && !strcmp(variable->name, "gl_FragDepth");
    if ((is_coordinate || is_depth) && variable->redeclared != global->redeclared) {
        const struct usage *plain = variable->redeclared ? &global->usage : &variable->usage;
        if (is_depth ? plain->written : plain->used)
            glsl_link_error(l, "`%s' is redeclared in one shader, and used without that in another", variable->name);
    }
    if (variable->redeclared && !global->redeclared)
        global->qualifiers = variable->qualifiers;
    else if (variable->redeclared && !merge_qualifiers(&global->qualifiers, &variable->qualifiers))
        glsl_link_error(l, "`%s' is redeclared with different qualifiers", label(variable));
}

static void merge(struct stage_linker *l, struct global *global, const struct variable *variable)
{
    const struct variable *first = global->first;
    const struct type *type = merge_types(l, global->type, variable->type);
    if (!type || first->storage != variable->storage)
        glsl_link_error(l, "`%s' is declared differently in two shaders", label(variable));
    global->type = type;
    bool is_varying_block =
        variable->member_usage && (variable->storage == STORAGE_INPUT || variable->storage == STORAGE_OUTPUT);
    if (variable->member_usage && !variable->builtin &&
        (!first->name != !variable->name ||
         (is_varying_block && first->name && strcmp(first->name, variable->name) != 0)))
        glsl_link_error(l, "the block `%s' has different instance names", label(variable));

    if (variable->builtin)
        merge_builtin(l, global, variable);
    else if (!merge_qualifiers(&global->qualifiers, &variable->qualifiers))
        glsl_link_error(l, "`%s' has different qualifiers in two shaders", label(variable));
    if (global->has_initializer && variable->has_initializer &&
        (!global->value || !variable->value ||
         memcmp(global->value, variable->value, glsl_scalar_count(type) * sizeof(uint64_t)) != 0))
        glsl_link_error(l, "`%s' has different initializers in two shaders", variable->name);
}

static void add_declaration(struct stage_linker *l, struct global *global, const struct variable *variable)
{
    merge_usage(&global->usage, &variable->usage);
    uint32_t member_count = variable->member_usage ? type_without_arrays(variable->type)->field_count : 0;
    if (member_count && !global->member_usage)
        global->member_usage = arena_new_array(l->arena, struct usage, member_count);
    for (uint32_t i = 0; i < member_count; i++)
        merge_usage(&global->member_usage[i], &variable->member_usage[i]);
    global->value = variable->value ? variable->value : global->value;
    global->has_initializer |= variable->has_initializer;
    global->redeclared |= variable->redeclared;
    global->indexed |= variable->indexed;
}

/* Blocks go by their own name and their interface.  */
static struct global *link_variable(struct stage_linker *l, struct hash_map *names, const struct variable *variable)
{
    const char *key = NULL;
    if (l->stage->unit_count > 1 && !variable->hidden)
        key = variable->member_usage ? arena_printf(l->arena, "%d %s", variable->storage, label(variable))
                                     : variable->name;
    struct global *global = key ? hash_map_get(names, key, strlen(key)) : NULL;
    if (global) {
        merge(l, global, variable);
    } else {
        global = arena_new(l->arena, struct global);
        *global = (struct global){.first = variable,
                                  .type = variable->type,
                                  .qualifiers = variable->qualifiers,
                                  .number = l->stage->globals.count};
        array_push_in(l->arena, &l->stage->globals, global);
        if (key)
            hash_map_put(names, key, strlen(key), global);
    }
    add_declaration(l, global, variable);
    return global;
}

static const struct type *settle_length(struct stage_linker *l, const char *name, const struct type *type,
                                        uint32_t needed)
{
    if (type->base == TYPE_ARRAY && type->length && needed > type->length)
        glsl_link_error(l, "`%s' has %u elements, and is indexed with %u", name, type->length, needed - 1);
    return glsl_is_unsized(type) ? type_array(l->arena, type->element, MAX(needed, 1)) : type;
}

static const struct type *settle_members(struct stage_linker *l, const struct global *global, const struct type *type)
{
    if (type->base == TYPE_ARRAY)
        return type_array(l->arena, settle_members(l, global, type->element), type->length);
    struct field *fields;
    const struct type *block = with_fields(l, type, &fields);
    bool is_storage = global->first->storage == STORAGE_BUFFER;
    for (uint32_t i = 0; i < type->field_count - is_storage; i++) {
        const struct usage *usage = &global->member_usage[i];
        if (is_storage && glsl_is_unsized(fields[i].type) && (usage->open_uses || !usage->used))
            glsl_link_error(l, "`%s' is not the last member of its block, and has no size", fields[i].name);
        fields[i].type = settle_length(l, fields[i].name, fields[i].type, usage->needed_length);
    }
    return block;
}

static void settle_sizes(struct stage_linker *l, struct global *global)
{
    const struct stage_interface *interface = &l->stage->interface;
    const struct variable *first = global->first;
    if (global->member_usage)
        global->type = settle_members(l, global, global->type);
    if (first->per_vertex && (interface->stage == STAGE_GEOMETRY || first->storage == STORAGE_OUTPUT)) {
        uint32_t count = interface->stage == STAGE_GEOMETRY
                             ? glsl_primitive_vertex_count(interface->layout.input_primitive)
                             : interface->layout.patch_vertices;
        if (global->type->length && global->type->length != count)
            glsl_link_error(l, "`%s' must have an element for each of %u vertices", first->name, count);
        global->type = type_array(l->arena, global->type->element, count);
    }
    global->implicit_size = glsl_is_unsized(global->type);
    global->type = settle_length(l, label(first), global->type, global->usage.needed_length);
}

void glsl_merge_globals(struct stage_linker *l)
{
    struct hash_map names = {.arena = l->arena};
    for (struct linked_unit *unit = l->stage->units; unit < l->stage->units + l->stage->unit_count; unit++) {
        unit->globals = arena_new_array(l->arena, struct global *, unit->unit->globals.count);
        array_for_each (variable, &unit->unit->globals)
            unit->globals[(*variable)->index] = link_variable(l, &names, *variable);
    }
    array_for_each (global, &l->stage->globals)
        settle_sizes(l, *global);
}
