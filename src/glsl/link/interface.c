/* Lists a stage's variables and subroutines for the linker, and places the built-in inputs and outputs. */
#include "glsl/link/linked.h"

typedef ARRAY(struct interface_variable *) variable_list;

static void pack_words(const struct type *type, const uint64_t **scalars, uint32_t **words)
{
    for (uint32_t i = 0; i < type->length + type->field_count; i++)
        pack_words(type->length ? type->element : type->fields[i].type, scalars, words);
    for (uint32_t i = 0; type_is_numeric(type) && i < glsl_scalar_count(type); i++, (*scalars)++) {
        for (unsigned word = 0; word < type_component_words(type); word++)
            *(*words)++ = (uint32_t)(**scalars >> 32 * word);
    }
}

static const uint32_t *initial_words(struct stage_linker *l, const struct global *global)
{
    const uint64_t *scalars = global->value;
    uint32_t *words = arena_new_array(l->arena, uint32_t, type_word_count(global->type)), *end = words;
    pack_words(global->type, &scalars, &end);
    return words;
}

static enum variable_mode variable_mode(const struct global *global)
{
    switch (global->first->storage) {
    case STORAGE_OUTPUT: return VARIABLE_OUTPUT;
    case STORAGE_UNIFORM: return global->member_usage ? VARIABLE_UNIFORM_BLOCK : VARIABLE_UNIFORM;
    case STORAGE_BUFFER: return VARIABLE_STORAGE_BLOCK;
    default: return VARIABLE_INPUT;
    }
}

static struct interface_variable *list(struct stage_linker *l, variable_list *variables, const struct global *global)
{
    const struct variable *first = global->first;
    struct interface_variable *listed = arena_new(l->arena, struct interface_variable);
    *listed = (struct interface_variable){
        .name = first->name,
        .type = global->type,
        .mode = variable_mode(global),
        .qualifiers = global->qualifiers,
        .builtin = first->builtin != NULL,
        .builtin_word = first->builtin && first->storage != STORAGE_SYSTEM ? first->builtin->word : -1,
        .per_vertex = first->per_vertex,
        .used = global->reached,
        .written = global->reached && global->usage.written,
        .mentioned = global->usage.used,
        .implicit_size = global->implicit_size,
        .unused_elements = global->usage.open_uses ? 0 : ~global->usage.indices,
        .used_length = first->storage == STORAGE_UNIFORM && !global->member_usage && !global->usage.open_uses
                           ? global->usage.needed_length
                           : 0,
    };
    array_push_in(l->arena, variables, listed);
    return listed;
}

static struct placement builtin_placement(const struct builtin_variable *row)
{
    static const struct placement element;
    return (struct placement){
        .word = (uint32_t)row->word, .stride.word = row->flags & BUILTIN_PACKED ? 1 : 4, .children = &element};
}

/* gl_in and gl_out. The linker sees each member as an array of its own. */
static void list_builtin_block(struct stage_linker *l, variable_list *variables, struct global *global)
{
    if (global->redeclared) {
        struct interface_variable *whole = list(l, variables, global);
        whole->used = whole->written = false;
        whole->builtin_word = -1;
    }
    if (!global->first->per_vertex)
        return;

    const struct type *block = global->type->element;
    struct placement *tree = arena_new_array(l->arena, struct placement, 2 + block->field_count);
    tree[0].children = &tree[1];
    tree[1].children = &tree[2];
    global->placement = tree;
    for (uint32_t i = 0; i < block->field_count; i++) {
        const struct field *field = &block->fields[i];
        const struct builtin_variable *row = glsl_find_builtin(field->name);
        tree[2 + i] = builtin_placement(row);
        if (!global->redeclared && !global->member_usage[i].used)
            continue;
        struct interface_variable *member = list(l, variables, global);
        member->name = field->name;
        member->type = type_array(l->arena, field->type, global->type->length);
        member->qualifiers = field->qualifiers;
        member->builtin_word = row->word;
        member->used &= global->member_usage[i].used;
        member->written &= global->member_usage[i].written;
    }
}

static void list_global(struct stage_linker *l, variable_list *variables, struct global *global)
{
    const struct variable *first = global->first;
    if (first->storage < STORAGE_INPUT || first->hidden || (first->builtin && !global->reached && !global->redeclared))
        return;
    if (first->builtin && global->member_usage) {
        list_builtin_block(l, variables, global);
        return;
    }
    struct interface_variable *listed = list(l, variables, global);
    if (global->value) {
        /* Programs expect to find a uniform that they have given a value. */
        listed->initializer = initial_words(l, global);
        listed->used = true;
    }
    if (!first->builtin || first->storage == STORAGE_UNIFORM) {
        global->listed = listed;
    } else if (listed->builtin_word >= 0) {
        struct placement placement = builtin_placement(first->builtin);
        global->placement = arena_copy(l->arena, &placement, sizeof(placement));
    }
}

void glsl_list_interface(struct stage_linker *l)
{
    struct linked_stage *stage = l->stage;
    variable_list variables = {0};
    array_for_each (global, &stage->globals)
        list_global(l, &variables, *global);
    stage->interface.variables = variables.items;
    stage->interface.variable_count = variables.count;

    stage->interface.subroutines = arena_new_array(l->arena, struct subroutine_function, stage->subroutines.count);
    array_for_each (linked, &stage->subroutines) {
        const struct function *function = (*linked)->function;
        stage->interface.subroutines[stage->interface.subroutine_count++] =
            (struct subroutine_function){function->name, function->subroutine_index, function->subroutine_types.items,
                                         function->subroutine_types.count};
    }
}
