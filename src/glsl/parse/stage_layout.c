/* Layout qualifiers that speak for the whole stage or set defaults, and the array sizes that follow from them. */
#include "glsl/parse/parser.h"
#include "program/limits.h"

#define LOCAL_SIZES (LAID_OUT(LOCAL_SIZE_X) | LAID_OUT(LOCAL_SIZE_Y) | LAID_OUT(LOCAL_SIZE_Z))

unsigned glsl_primitive_vertex_count(enum primitive primitive)
{
    switch (primitive) {
    case PRIMITIVE_POINTS: return 1;
    case PRIMITIVE_LINES: return 2;
    case PRIMITIVE_TRIANGLES: return 3;
    case PRIMITIVE_LINES_ADJACENCY: return 4;
    case PRIMITIVE_TRIANGLES_ADJACENCY: return 6;
    default: return 0;
    }
}

static void size_per_vertex(struct compiler *c, struct variable *variable, uint32_t count)
{
    uint32_t length = variable->type->length;
    if (length ? length != count : variable->usage.needed_length > count)
        glsl_error(c, "`%s' must have an element for each of %u vertices", variable->name, count);
    if (!length)
        variable->type = glsl_array_type(c, variable->type->element, count);
}

void glsl_settle_per_vertex(struct compiler *c, struct variable *variable)
{
    bool is_output = variable->storage == STORAGE_OUTPUT;
    bool is_arrayed = is_output ? c->stage == STAGE_CONTROL : c->stage >= STAGE_CONTROL && c->stage <= STAGE_GEOMETRY;
    if (!is_arrayed || variable->qualifiers.patch)
        return;
    if (variable->type->base != TYPE_ARRAY)
        glsl_error(c, "this %s of a %s shader must be an array", is_output ? "output" : "input",
                   glsl_stage_name(c->stage));
    variable->per_vertex = true;

    uint32_t *count = &c->vertex_counts[is_output];
    if (!is_output && c->stage != STAGE_GEOMETRY)
        size_per_vertex(c, variable, MAX_PATCH_VERTICES);
    else if (*count &&
             (variable->type->length || c->unit->layout[is_output ? LAYOUT_VERTICES : LAYOUT_INPUT_PRIMITIVE] >= 0))
        size_per_vertex(c, variable, *count);
    else if (!*count)
        *count = variable->type->length;
}

static void set_vertex_count(struct compiler *c, enum storage storage, uint32_t count)
{
    c->vertex_counts[storage == STORAGE_OUTPUT] = count;
    array_for_each (variable, &c->unit->globals) {
        if ((*variable)->per_vertex && (*variable)->storage == storage)
            size_per_vertex(c, *variable, count);
    }
}

void glsl_set_stage_layout(struct compiler *c, enum layout layout, int value)
{
    static const struct {
        uint16_t lowest, highest;
    } ranges[LAYOUT_STAGE_COUNT] = {
        [LAYOUT_VIEWS] = {1, MAX_VIEWS},
        [LAYOUT_MAX_VERTICES] = {0, MAX_GEOMETRY_VERTICES},
        [LAYOUT_INVOCATIONS] = {1, MAX_GEOMETRY_INVOCATIONS},
        [LAYOUT_VERTICES] = {1, MAX_PATCH_VERTICES},
        [LAYOUT_LOCAL_SIZE_X] = {1, MAX_WORK_GROUP_SIZE},
        [LAYOUT_LOCAL_SIZE_Y] = {1, MAX_WORK_GROUP_SIZE},
        [LAYOUT_LOCAL_SIZE_Z] = {1, MAX_WORK_GROUP_SIZE},
    };
    if (ranges[layout].highest && (value < ranges[layout].lowest || value > ranges[layout].highest))
        glsl_error(c, "%s is %d, and must be from %u to %u", glsl_layout_name(layout), value, ranges[layout].lowest,
                   ranges[layout].highest);
    if (c->unit->layout[layout] >= 0 && c->unit->layout[layout] != value)
        glsl_error(c, "this contradicts an earlier layout qualifier such as `%s'", glsl_layout_name(layout));
    c->unit->layout[layout] = value;
}

static void check_stream(struct compiler *c, int stream)
{
    if (stream >= MAX_VERTEX_STREAMS)
        glsl_error(c, "the largest stream is %u", MAX_VERTEX_STREAMS - 1);
}

static void set_stride(struct compiler *c, int buffer, int stride)
{
    if (buffer >= MAX_CAPTURE_BUFFERS)
        glsl_error(c, "the largest xfb_buffer is %u", MAX_CAPTURE_BUFFERS - 1);
    if (stride < 0)
        return;
    int *declared = &c->unit->xfb_strides[buffer];
    if (*declared >= 0 && *declared != stride)
        glsl_error(c, "buffer %d already has an xfb_stride of %d", buffer, *declared);
    *declared = stride;
}

void glsl_settle_capture(struct compiler *c, const struct type *type, struct qualifiers *qualifiers)
{
    if (qualifiers->stream < 0 && c->stage == STAGE_GEOMETRY)
        qualifiers->stream = c->stream;
    if (qualifiers->xfb_buffer < 0)
        qualifiers->xfb_buffer = c->xfb_buffer;
    check_stream(c, qualifiers->stream);
    set_stride(c, qualifiers->xfb_buffer, qualifiers->xfb_stride);
    if (qualifiers->xfb_offset < 0)
        return;
    int alignment = type_contains(type, TYPES_64_BIT) ? 8 : 4;
    if (qualifiers->xfb_offset % alignment)
        glsl_error(c, "this xfb_offset must be a multiple of %d", alignment);
    if (glsl_is_unsized(type))
        glsl_error(c, "an array with an xfb_offset needs a size");
}

static void set_local_size(struct compiler *c, const struct qualifier_list *list)
{
    int invocations = 1;
    for_each_bit (layout, LOCAL_SIZES) {
        glsl_set_stage_layout(c, layout, glsl_layout_value(list, layout, 1));
        invocations *= c->unit->layout[layout];
    }
    if (invocations > MAX_WORK_GROUP_INVOCATIONS)
        glsl_error(c, "a work group may have at most %u invocations", MAX_WORK_GROUP_INVOCATIONS);
}

static void declare_input_defaults(struct compiler *c, const struct qualifier_list *list)
{
    static const uint64_t allowed[STAGE_COUNT] = {
        [STAGE_VERTEX] = LAID_OUT(VIEWS),
        [STAGE_EVALUATION] = LAID_OUT(INPUT_PRIMITIVE) | LAID_OUT(SPACING) | LAID_OUT(CLOCKWISE) | LAID_OUT(POINT_MODE),
        [STAGE_GEOMETRY] = LAID_OUT(INPUT_PRIMITIVE) | LAID_OUT(INVOCATIONS),
        [STAGE_FRAGMENT] = LAID_OUT(EARLY_TESTS) | LAID_OUT(POST_DEPTH_COVERAGE) | LAID_OUT(INTERLOCK),
        [STAGE_COMPUTE] = LOCAL_SIZES | LAID_OUT(LOCAL_SIZE_VARIABLE),
    };
    glsl_allow_only(c, list, WITH(IN), allowed[c->stage], "the inputs of this stage");
    for_each_bit (layout, list->layouts)
        glsl_set_stage_layout(c, layout, list->values[layout]);
    if (list->layouts & LOCAL_SIZES)
        set_local_size(c, list);
    if (c->unit->layout[LAYOUT_LOCAL_SIZE_VARIABLE] > 0 && c->unit->layout[LAYOUT_LOCAL_SIZE_X] > 0)
        glsl_error(c, "the size of a work group cannot be both fixed and variable");
    if (!(list->layouts & LAID_OUT(INPUT_PRIMITIVE)))
        return;

    enum primitive primitive = (enum primitive)list->values[LAYOUT_INPUT_PRIMITIVE];
    uint32_t count = glsl_primitive_vertex_count(primitive);
    if (c->stage == STAGE_GEOMETRY ? !count : count && primitive != PRIMITIVE_TRIANGLES)
        glsl_error(c, "a %s shader cannot take this kind of primitive", glsl_stage_name(c->stage));
    if (c->stage == STAGE_GEOMETRY)
        set_vertex_count(c, STORAGE_INPUT, count);
}

static void declare_output_defaults(struct compiler *c, struct qualifier_list list)
{
    const uint64_t capture = LAID_OUT(XFB_BUFFER) | LAID_OUT(XFB_STRIDE);
    const uint64_t allowed[STAGE_COUNT] = {
        [STAGE_VERTEX] = capture,
        [STAGE_CONTROL] = capture | LAID_OUT(VERTICES),
        [STAGE_EVALUATION] = capture,
        [STAGE_GEOMETRY] = capture | LAID_OUT(OUTPUT_PRIMITIVE) | LAID_OUT(MAX_VERTICES) | LAID_OUT(STREAM),
        [STAGE_FRAGMENT] = LAID_OUT(BLEND_SUPPORT),
    };
    if (glsl_layout_value(&list, LAYOUT_INPUT_PRIMITIVE, -1) == PRIMITIVE_POINTS &&
        !(list.layouts & LAID_OUT(OUTPUT_PRIMITIVE))) {
        list.layouts ^= LAID_OUT(INPUT_PRIMITIVE) | LAID_OUT(OUTPUT_PRIMITIVE);
        list.values[LAYOUT_OUTPUT_PRIMITIVE] = PRIMITIVE_POINTS;
    }
    glsl_allow_only(c, &list, WITH(OUT), allowed[c->stage], "the outputs of this stage");
    for_each_bit (layout, list.layouts & (BIT64(LAYOUT_STAGE_COUNT) - 1))
        glsl_set_stage_layout(c, layout, list.values[layout]);
    if (list.layouts & LAID_OUT(VERTICES))
        set_vertex_count(c, STORAGE_OUTPUT, (uint32_t)list.values[LAYOUT_VERTICES]);

    c->unit->blend_equations |= (uint32_t)glsl_layout_value(&list, LAYOUT_BLEND_SUPPORT, 0);
    c->stream = glsl_layout_value(&list, LAYOUT_STREAM, c->stream);
    c->xfb_buffer = glsl_layout_value(&list, LAYOUT_XFB_BUFFER, c->xfb_buffer);
    check_stream(c, c->stream);
    set_stride(c, c->xfb_buffer, glsl_layout_value(&list, LAYOUT_XFB_STRIDE, -1));
}

void glsl_set_counter_offset(struct compiler *c, const struct qualifier_list *list)
{
    if (list->values[LAYOUT_BINDING] >= MAX_COUNTER_BUFFER_BINDINGS)
        glsl_error(c, "the largest binding of an atomic counter is %u", MAX_COUNTER_BUFFER_BINDINGS - 1);
    uint32_t *offset = &c->counter_offsets[list->values[LAYOUT_BINDING]];
    *offset = (uint32_t)glsl_layout_value(list, LAYOUT_OFFSET, (int)*offset);
}

void glsl_declare_defaults(struct compiler *c, const struct qualifier_list *list)
{
    if (c->scope > SCOPE_GLOBAL || !list->layouts ||
        !(list->words & (WITH(IN) | WITH(OUT) | WITH(UNIFORM) | WITH(BUFFER) | WITH_PIXEL_LOCAL)))
        glsl_unexpected(c, "a type");
    if (list->words & WITH_PIXEL_LOCAL) {
        glsl_declare_local_defaults(c, list);
    } else if (list->words & WITH(IN)) {
        declare_input_defaults(c, list);
    } else if (list->words & WITH(OUT)) {
        declare_output_defaults(c, *list);
    } else if (list->layouts == (LAID_OUT(BINDING) | LAID_OUT(OFFSET)) && glsl_has(c, FEATURE_ATOMIC_COUNTERS) &&
               !c->language.es) {
        /* This form is from ARB_shader_atomic_counters. GLSL never took it up, and drivers ignore it. */
        glsl_allow_only(c, list, WITH(UNIFORM), list->layouts, "the defaults of atomic counters");
        glsl_warning(c, "this has no effect without the type atomic_uint");
    } else {
        struct block_defaults *defaults = list->words & WITH(BUFFER) ? &c->buffer_defaults : &c->uniform_defaults;
        uint64_t layouts = LAID_OUT(PACKING) | LAID_OUT(ROW_MAJOR) | glsl_declare_binding_defaults(c, list);
        glsl_allow_only(c, list, WITH(UNIFORM) | WITH(BUFFER), layouts, "the defaults of blocks");
        defaults->packing = (enum packing)glsl_layout_value(list, LAYOUT_PACKING, defaults->packing);
        defaults->row_major = glsl_layout_value(list, LAYOUT_ROW_MAJOR, defaults->row_major);
        if (c->uniform_defaults.packing == PACKING_STD430)
            glsl_error(c, "only a buffer block can be std430");
    }
}
