/* Joins the units of one stage, and checks what concerns that stage alone. */
#include "glsl/link/linked.h"

void glsl_link_error(struct stage_linker *l, const char *format, ...)
{
    text_printf(l->log, "error: %s shader: ", glsl_stage_name(l->stage->interface.stage));
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(l->log, format, arguments);
    va_end(arguments);
    text_append(l->log, "\n", 1);
    longjmp(l->failure, FAILURE_REPORTED);
}

static void merge_number(struct stage_linker *l, int *merged, int value, const char *what)
{
    if (*merged >= 0 && value >= 0 && *merged != value)
        glsl_link_error(l, "the shaders disagree on a layout qualifier such as `%s'", what);
    *merged = MAX(*merged, value);
}

static void merge_units(struct stage_linker *l, int layout[LAYOUT_STAGE_COUNT])
{
    struct linked_stage *stage = l->stage;
    struct stage_interface *interface = &stage->interface;
    memset(layout, -1, LAYOUT_STAGE_COUNT * sizeof(*layout));
    memset(interface->xfb_strides, -1, sizeof(interface->xfb_strides));
    interface->es = stage->units[0].unit->es;
    for (unsigned u = 0; u < stage->unit_count; u++) {
        const struct glsl_unit *unit = stage->units[u].unit;
        if (unit->es != interface->es || (unit->es && u > 0 && unit->version != interface->version))
            glsl_link_error(l, "a GLSL ES shader cannot be linked with one of another version");
        interface->version = MAX(interface->version, unit->version);
        interface->advanced_blend_equations |= unit->blend_equations;
        interface->invariant_all |= unit->all_invariant;
        stage->is_deep |= unit->is_deep;
        stage->has_precise |= unit->has_precise;
        for (unsigned i = 0; i < LAYOUT_STAGE_COUNT; i++)
            merge_number(l, &layout[i], unit->layout[i], glsl_layout_name(i));
        for (unsigned i = 0; i < MAX_CAPTURE_BUFFERS; i++)
            merge_number(l, &interface->xfb_strides[i], unit->xfb_strides[i], "xfb_stride");
    }
}

static int required(struct stage_linker *l, int value, const char *what)
{
    if (value < 0)
        glsl_link_error(l, "no layout qualifier gives %s", what);
    return value;
}

static void settle_geometry_layout(struct stage_linker *l, const int *layout, struct shader_layout *out)
{
    out->input_primitive = (uint8_t)required(l, layout[LAYOUT_INPUT_PRIMITIVE], "the input primitive");
    out->output_primitive = (uint8_t)required(l, layout[LAYOUT_OUTPUT_PRIMITIVE], "the output primitive");
    out->max_vertices = (uint16_t)required(l, layout[LAYOUT_MAX_VERTICES], "max_vertices");
    out->invocations = (uint8_t)MAX(layout[LAYOUT_INVOCATIONS], 1);
    for (unsigned u = 0; u < l->stage->unit_count; u++) {
        uint32_t last_stream = l->stage->units[u].unit->last_stream;
        if (last_stream >= MAX_VERTEX_STREAMS)
            glsl_link_error(l, "a stream must be from 0 to %u", MAX_VERTEX_STREAMS - 1);
        if (last_stream && out->output_primitive != PRIMITIVE_POINTS)
            glsl_link_error(l, "only points can be emitted to streams other than 0");
    }
}

static void settle_layout(struct stage_linker *l, const int *layout)
{
    struct shader_layout *out = &l->stage->interface.layout;
    if (MAX(layout[LAYOUT_SAMPLER_BINDING], layout[LAYOUT_IMAGE_BINDING]) == (BINDING_BOUND | BINDING_BINDLESS))
        glsl_link_error(l, "samplers or images are declared both bound and bindless");
    switch (l->stage->interface.stage) {
    case STAGE_VERTEX: out->views = (uint8_t)MAX(layout[LAYOUT_VIEWS], 0); break;
    case STAGE_CONTROL:
        out->patch_vertices = (uint8_t)required(l, layout[LAYOUT_VERTICES], "the number of vertices");
        break;
    case STAGE_EVALUATION:
        out->domain = (uint8_t)required(l, layout[LAYOUT_INPUT_PRIMITIVE], "triangles, quads or isolines");
        out->domain = out->domain == PRIMITIVE_ISOLINES ? PRIMITIVE_LINES : out->domain;
        out->spacing = (uint8_t)MAX(layout[LAYOUT_SPACING], SPACING_EQUAL);
        out->clockwise = layout[LAYOUT_CLOCKWISE] > 0;
        out->point_mode = layout[LAYOUT_POINT_MODE] > 0;
        break;
    case STAGE_GEOMETRY: settle_geometry_layout(l, layout, out); break;
    case STAGE_FRAGMENT:
        out->origin_upper_left = layout[LAYOUT_ORIGIN_UPPER_LEFT] > 0;
        out->pixel_center_integer = layout[LAYOUT_PIXEL_CENTER_INTEGER] > 0;
        out->post_depth_coverage = layout[LAYOUT_POST_DEPTH_COVERAGE] > 0;
        out->early_tests = layout[LAYOUT_EARLY_TESTS] > 0 || out->post_depth_coverage;
        for (unsigned u = 0; u < l->stage->unit_count; u++)
            out->interlocks_pixels |=
                l->stage->units[u].unit->interlock_calls && layout[LAYOUT_INTERLOCK] < INTERLOCK_SAMPLE_ORDERED;
        break;
    case STAGE_COMPUTE:
        if (layout[LAYOUT_LOCAL_SIZE_VARIABLE] > 0 && layout[LAYOUT_LOCAL_SIZE_X] > 0)
            glsl_link_error(l, "the size of a work group is both fixed and variable");
        for (unsigned i = 0; layout[LAYOUT_LOCAL_SIZE_VARIABLE] < 0 && i < 3; i++)
            out->group_size[i] = (uint16_t)required(l, layout[LAYOUT_LOCAL_SIZE_X + i], "the size of a work group");
        break;
    default: break;
    }
}

static const struct global *find_builtin(const struct linked_stage *stage, const char *name)
{
    array_for_each (global, &stage->globals) {
        if ((*global)->first->builtin && (*global)->first->name && !strcmp((*global)->first->name, name))
            return *global;
    }
    return NULL;
}

static bool is_written(const struct global *global)
{
    return global && global->usage.written;
}

/* If one unit redeclares gl_PerVertex, so must all that use it. */
static void check_redeclared_blocks(struct stage_linker *l, enum storage storage)
{
    bool some_redeclare = false, some_do_not = false;
    for (unsigned u = 0; u < l->stage->unit_count; u++) {
        bool redeclares = false, uses = false;
        array_for_each (global, &l->stage->units[u].unit->globals) {
            const struct variable *variable = *global;
            if (variable->storage != storage || !variable->builtin)
                continue;
            redeclares |= variable->member_usage && variable->redeclared;
            uses |= variable->usage.used && (variable->member_usage || variable->builtin->flags & BUILTIN_PER_VERTEX);
        }
        some_redeclare |= redeclares;
        some_do_not |= uses && !redeclares;
    }
    if (some_redeclare && some_do_not)
        glsl_link_error(l, "gl_PerVertex is redeclared in one shader, and used without that in another");
}

/* An array that was given a size counts even if nothing uses it. */
static uint32_t distance_count(const struct global *global)
{
    return global && (global->usage.used || !global->implicit_size) ? global->type->length : 0;
}

static void check_vertex_outputs(struct stage_linker *l)
{
    const struct linked_stage *stage = l->stage;
    const struct global *clip = find_builtin(stage, "gl_ClipDistance"), *cull = find_builtin(stage, "gl_CullDistance");
    if (is_written(find_builtin(stage, "gl_ClipVertex")) && (is_written(clip) || is_written(cull)))
        glsl_link_error(l, "gl_ClipVertex cannot be written as well as gl_ClipDistance or gl_CullDistance");
    if (distance_count(clip) + distance_count(cull) > MAX_CLIP_DISTANCES)
        glsl_link_error(l, "gl_ClipDistance and gl_CullDistance have more than %u elements together",
                        MAX_CLIP_DISTANCES);
}

static void settle_fragment_variables(struct stage_linker *l)
{
    struct shader_layout *layout = &l->stage->interface.layout;
    const struct variable *color = NULL;
    array_for_each (entry, &l->stage->globals) {
        const struct global *global = *entry;
        const struct variable *variable = global->first;
        if (variable->storage == STORAGE_OUTPUT && global->usage.written && glsl_color_style(variable) != COLOR_NONE) {
            if (color && glsl_color_style(color) != glsl_color_style(variable))
                glsl_link_error(l, "both `%s' and `%s' are written", color->name, variable->name);
            color = variable;
        }
        if (!global->usage.used)
            continue;
        if (variable->storage == STORAGE_SYSTEM)
            layout->per_sample |=
                variable->builtin->word == SYSTEM_SAMPLE_ID || variable->builtin->word == SYSTEM_SAMPLE_POSITION;
        layout->per_sample |= global->qualifiers.sample;
        for (uint32_t i = 0; global->member_usage && i < type_without_arrays(global->type)->field_count; i++)
            layout->per_sample |=
                global->member_usage[i].used && type_without_arrays(global->type)->fields[i].qualifiers.sample;
    }
    layout->broadcast_color = color && glsl_color_style(color) == COLOR_SINGLE;
}

static void place_shared_variables(struct stage_linker *l)
{
    uint32_t *size = &l->stage->interface.layout.shared_size;
    array_for_each (global, &l->stage->globals) {
        if ((*global)->first->storage != STORAGE_SHARED || !(*global)->reached)
            continue;
        (*global)->shared_offset = *size;
        *size += 4 * type_word_count((*global)->type);
        if (*size > MAX_SHARED_MEMORY)
            glsl_link_error(l, "the shared variables take more than %u bytes", MAX_SHARED_MEMORY);
    }
}

static void link_units(struct stage_linker *l, struct glsl_unit *const *units, unsigned unit_count)
{
    struct linked_stage *stage = l->stage = arena_new(l->arena, struct linked_stage);
    stage->interface.stage = units[0]->stage;
    stage->interface.emit = glsl_emit_stage;
    stage->units = arena_new_array(l->arena, struct linked_unit, unit_count);
    stage->unit_count = unit_count;
    for (unsigned u = 0; u < unit_count; u++)
        stage->units[u].unit = units[u];

    int layout[LAYOUT_STAGE_COUNT];
    merge_units(l, layout);
    settle_layout(l, layout);
    check_redeclared_blocks(l, STORAGE_INPUT);
    check_redeclared_blocks(l, STORAGE_OUTPUT);
    glsl_merge_globals(l);
    glsl_link_functions(l);
    if (stage->has_precise)
        glsl_spread_precise(l);
    if (stage->interface.stage == STAGE_COMPUTE)
        place_shared_variables(l);
    else
        check_vertex_outputs(l);
    if (stage->interface.stage == STAGE_FRAGMENT)
        settle_fragment_variables(l);
    glsl_list_interface(l);
}

static bool try_link(struct stage_linker *l, struct glsl_unit *const *units, unsigned unit_count)
{
    switch (setjmp(l->failure)) {
    case FAILURE_MEMORY: text_printf(l->log, "error: out of memory\n"); return false;
    case FAILURE_REPORTED: return false;
    default: link_units(l, units, unit_count); return true;
    }
}

struct stage_interface *glsl_link_stage(struct arena *arena, struct glsl_unit *const *units, unsigned unit_count,
                                        struct text *log)
{
    struct stage_linker l = {.arena = arena, .log = log};
    jmp_buf *outer = arena->on_failure;
    arena->on_failure = &l.failure;
    bool linked = try_link(&l, units, unit_count);
    arena->on_failure = outer;
    return linked ? &l.stage->interface : NULL;
}
