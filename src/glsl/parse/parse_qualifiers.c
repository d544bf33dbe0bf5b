/* Parses qualifiers. Whether they suit the thing declared is for the caller to say. */
#include "glsl/parse/parser.h"

#define NUMBER (-1) /* the qualifier takes a value */
#define DEPTH_LAYOUT(name, value)                             \
    {                                                         \
        name, LAYOUT_DEPTH, FEATURE_CONSERVATIVE_DEPTH, value \
    }
#define BLEND(name, mask)                                                         \
    {                                                                             \
        "blend_support_" name, LAYOUT_BLEND_SUPPORT, FEATURE_BLEND_ADVANCED, mask \
    }

static const struct layout_id {
    char name[30];
    uint8_t layout, feature;
    int value;
} layout_ids[] = {
    {"location", LAYOUT_LOCATION, FEATURE_ALWAYS, NUMBER},
    {"binding", LAYOUT_BINDING, FEATURE_ALWAYS, NUMBER},
    {"index", LAYOUT_INDEX, FEATURE_ALWAYS, NUMBER},
    {"offset", LAYOUT_OFFSET, FEATURE_ALWAYS, NUMBER},
    {"component", LAYOUT_COMPONENT, FEATURE_ENHANCED_LAYOUTS, NUMBER},
    {"align", LAYOUT_ALIGN, FEATURE_ENHANCED_LAYOUTS, NUMBER},
    {"xfb_buffer", LAYOUT_XFB_BUFFER, FEATURE_ENHANCED_LAYOUTS, NUMBER},
    {"xfb_offset", LAYOUT_XFB_OFFSET, FEATURE_ENHANCED_LAYOUTS, NUMBER},
    {"xfb_stride", LAYOUT_XFB_STRIDE, FEATURE_ENHANCED_LAYOUTS, NUMBER},
    {"stream", LAYOUT_STREAM, FEATURE_STREAMS, NUMBER},
    {"std140", LAYOUT_PACKING, FEATURE_ALWAYS, PACKING_STD140},
    {"std430", LAYOUT_PACKING, FEATURE_STORAGE_BLOCKS, PACKING_STD430},
    {"shared", LAYOUT_PACKING, FEATURE_ALWAYS, PACKING_SHARED},
    {"packed", LAYOUT_PACKING, FEATURE_ALWAYS, PACKING_PACKED},
    {"row_major", LAYOUT_ROW_MAJOR, FEATURE_ALWAYS, true},
    {"column_major", LAYOUT_ROW_MAJOR, FEATURE_ALWAYS, false},
    {"triangles", LAYOUT_INPUT_PRIMITIVE, FEATURE_ALWAYS, PRIMITIVE_TRIANGLES},
    {"points", LAYOUT_INPUT_PRIMITIVE, FEATURE_GEOMETRY, PRIMITIVE_POINTS}, /* also of outputs */
    {"lines", LAYOUT_INPUT_PRIMITIVE, FEATURE_GEOMETRY, PRIMITIVE_LINES},
    {"lines_adjacency", LAYOUT_INPUT_PRIMITIVE, FEATURE_GEOMETRY, PRIMITIVE_LINES_ADJACENCY},
    {"triangles_adjacency", LAYOUT_INPUT_PRIMITIVE, FEATURE_GEOMETRY, PRIMITIVE_TRIANGLES_ADJACENCY},
    {"quads", LAYOUT_INPUT_PRIMITIVE, FEATURE_TESSELLATION, PRIMITIVE_QUADS},
    {"isolines", LAYOUT_INPUT_PRIMITIVE, FEATURE_TESSELLATION, PRIMITIVE_ISOLINES},
    {"triangle_strip", LAYOUT_OUTPUT_PRIMITIVE, FEATURE_GEOMETRY, PRIMITIVE_TRIANGLE_STRIP},
    {"line_strip", LAYOUT_OUTPUT_PRIMITIVE, FEATURE_GEOMETRY, PRIMITIVE_LINE_STRIP},
    {"max_vertices", LAYOUT_MAX_VERTICES, FEATURE_GEOMETRY, NUMBER},
    {"invocations", LAYOUT_INVOCATIONS, FEATURE_INVOCATIONS, NUMBER},
    {"vertices", LAYOUT_VERTICES, FEATURE_TESSELLATION, NUMBER},
    {"equal_spacing", LAYOUT_SPACING, FEATURE_TESSELLATION, SPACING_EQUAL},
    {"fractional_even_spacing", LAYOUT_SPACING, FEATURE_TESSELLATION, SPACING_FRACTIONAL_EVEN},
    {"fractional_odd_spacing", LAYOUT_SPACING, FEATURE_TESSELLATION, SPACING_FRACTIONAL_ODD},
    {"cw", LAYOUT_CLOCKWISE, FEATURE_TESSELLATION, true},
    {"ccw", LAYOUT_CLOCKWISE, FEATURE_TESSELLATION, false},
    {"point_mode", LAYOUT_POINT_MODE, FEATURE_TESSELLATION, true},
    {"local_size_x", LAYOUT_LOCAL_SIZE_X, FEATURE_COMPUTE, NUMBER},
    {"local_size_y", LAYOUT_LOCAL_SIZE_Y, FEATURE_COMPUTE, NUMBER},
    {"local_size_z", LAYOUT_LOCAL_SIZE_Z, FEATURE_COMPUTE, NUMBER},
    {"local_size_variable", LAYOUT_LOCAL_SIZE_VARIABLE, FEATURE_VARIABLE_GROUP_SIZE, true},
    {"bindless_sampler", LAYOUT_SAMPLER_BINDING, FEATURE_BINDLESS, BINDING_BINDLESS},
    {"bound_sampler", LAYOUT_SAMPLER_BINDING, FEATURE_BINDLESS, BINDING_BOUND},
    {"bindless_image", LAYOUT_IMAGE_BINDING, FEATURE_BINDLESS, BINDING_BINDLESS},
    {"bound_image", LAYOUT_IMAGE_BINDING, FEATURE_BINDLESS, BINDING_BOUND},
    {"early_fragment_tests", LAYOUT_EARLY_TESTS, FEATURE_IMAGES, true},
    {"post_depth_coverage", LAYOUT_POST_DEPTH_COVERAGE, FEATURE_POST_DEPTH_COVERAGE, true},
    {"pixel_interlock_ordered", LAYOUT_INTERLOCK, FEATURE_INTERLOCK, INTERLOCK_PIXEL_ORDERED},
    {"pixel_interlock_unordered", LAYOUT_INTERLOCK, FEATURE_INTERLOCK, INTERLOCK_PIXEL_UNORDERED},
    {"sample_interlock_ordered", LAYOUT_INTERLOCK, FEATURE_INTERLOCK, INTERLOCK_SAMPLE_ORDERED},
    {"sample_interlock_unordered", LAYOUT_INTERLOCK, FEATURE_INTERLOCK, INTERLOCK_SAMPLE_UNORDERED},
    {"num_views", LAYOUT_VIEWS, FEATURE_MULTIVIEW, NUMBER},
    {"origin_upper_left", LAYOUT_ORIGIN_UPPER_LEFT, FEATURE_COORDINATE_CONVENTIONS, true},
    {"pixel_center_integer", LAYOUT_PIXEL_CENTER_INTEGER, FEATURE_COORDINATE_CONVENTIONS, true},
    {"noncoherent", LAYOUT_NONCOHERENT, FEATURE_FRAMEBUFFER_FETCH_NONCOHERENT, true},
    DEPTH_LAYOUT("depth_any", 1),
    DEPTH_LAYOUT("depth_greater", 2),
    DEPTH_LAYOUT("depth_less", 3),
    DEPTH_LAYOUT("depth_unchanged", 4),
    BLEND("all_equations", 0x7fff),
    BLEND("multiply", BIT(0)),
    BLEND("screen", BIT(1)),
    BLEND("overlay", BIT(2)),
    BLEND("darken", BIT(3)),
    BLEND("lighten", BIT(4)),
    BLEND("colordodge", BIT(5)),
    BLEND("colorburn", BIT(6)),
    BLEND("hardlight", BIT(7)),
    BLEND("softlight", BIT(8)),
    BLEND("difference", BIT(9)),
    BLEND("exclusion", BIT(10)),
    BLEND("hsl_hue", BIT(11)),
    BLEND("hsl_saturation", BIT(12)),
    BLEND("hsl_color", BIT(13)),
    BLEND("hsl_luminosity", BIT(14)),
};

/* The values are GL's internal formats. ES has the first ones without an extension. */
#define ES_FORMAT_COUNT 13
static const struct image_format {
    char name[16];
    uint16_t format;
} image_formats[] = {
    {"r32f", 0x822e},       {"r32i", 0x8235},       {"r32ui", 0x8236},       {"rgba32f", 0x8814},
    {"rgba16f", 0x881a},    {"rgba8", 0x8058},      {"rgba8_snorm", 0x8f97}, {"rgba32i", 0x8d82},
    {"rgba16i", 0x8d88},    {"rgba8i", 0x8d8e},     {"rgba32ui", 0x8d70},    {"rgba16ui", 0x8d76},
    {"rgba8ui", 0x8d7c},    {"rg32f", 0x8230},      {"rg16f", 0x822f},       {"r11f_g11f_b10f", 0x8c3a},
    {"r16f", 0x822d},       {"rgba16", 0x805b},     {"rgb10_a2", 0x8059},    {"rg16", 0x822c},
    {"rg8", 0x822b},        {"r16", 0x822a},        {"r8", 0x8229},          {"rgba16_snorm", 0x8f9b},
    {"rg16_snorm", 0x8f99}, {"rg8_snorm", 0x8f95},  {"r16_snorm", 0x8f98},   {"r8_snorm", 0x8f94},
    {"rg32i", 0x823b},      {"rg16i", 0x8239},      {"rg8i", 0x8237},        {"r16i", 0x8233},
    {"r8i", 0x8231},        {"rgb10_a2ui", 0x906f}, {"rg32ui", 0x823c},      {"rg16ui", 0x823a},
    {"rg8ui", 0x8238},      {"r16ui", 0x8234},      {"r8ui", 0x8232},
};

const char *glsl_layout_name(enum layout layout)
{
    for (unsigned i = 0; i < ARRAY_LENGTH(layout_ids); i++) {
        if (layout_ids[i].layout == layout)
            return layout_ids[i].name;
    }
    return "format";
}

bool glsl_is_atomic_format(uint32_t format)
{
    return format == image_formats[0].format || format == image_formats[1].format || format == image_formats[2].format;
}

void glsl_check_image_format(struct compiler *c, const struct type *image, const struct qualifiers *qualifiers)
{
    if (!qualifiers->image_format) {
        if (c->language.es || (!(qualifiers->memory & MEMORY_WRITE_ONLY) && !glsl_has(c, FEATURE_IMAGE_LOAD_FORMATTED)))
            glsl_error(c, c->language.es ? "an image needs a format" : "an image that is not writeonly needs a format");
        return;
    }
    const struct image_format *row = image_formats;
    while (row->format != qualifiers->image_format)
        row++;
    const char *end = row->name + strlen(row->name);
    if (image->sampled != (end[-1] != 'i' ? TYPE_FLOAT : end[-2] == 'u' ? TYPE_UINT : TYPE_INT))
        glsl_error(c, "the format %s does not suit `%s'", row->name, image->name);
    if (c->language.es && !glsl_is_atomic_format(row->format) &&
        !(qualifiers->memory & (MEMORY_READ_ONLY | MEMORY_WRITE_ONLY)))
        glsl_error(c, "an image with the format %s must be readonly or writeonly", row->name);
}

/* Desktop GLSL ignores the case of layout qualifiers. */
static bool is_id(const struct compiler *c, const char *id, const char *text)
{
    for (; *id; id++, text++) {
        if (*id != *text && (c->language.es || *text < 'A' || *text > 'Z' || *id != (*text | 0x20)))
            return false;
    }
    return !*text;
}

static struct layout_id find_layout_id(struct compiler *c, const char *text)
{
    for (unsigned i = 0; i < ARRAY_LENGTH(layout_ids); i++) {
        if (is_id(c, layout_ids[i].name, text))
            return layout_ids[i];
    }
    for (unsigned i = 0; i < ARRAY_LENGTH(image_formats); i++) {
        if (is_id(c, image_formats[i].name, text))
            return (struct layout_id){"", LAYOUT_FORMAT, i < ES_FORMAT_COUNT ? FEATURE_IMAGES : FEATURE_IMAGE_FORMATS,
                                      image_formats[i].format};
    }
    glsl_error(c, "`%s' is not a layout qualifier", text);
}

static int layout_number(struct compiler *c, const char *id)
{
    glsl_expect(c, '=');

    const struct node *node = glsl_parse_conditional(c);
    if (node->kind != NODE_LITERAL && (c->language.es || !is_id(c, "num_views", id)))
        glsl_require(c, FEATURE_ENHANCED_LAYOUTS, "an expression in a layout qualifier");
    int64_t value = glsl_constant_integer(c, node, "the value of a layout qualifier");
    if (value < 0 || value > INT32_MAX)
        glsl_error(c, "%s cannot be %lld", id, (long long)value);
    return (int)value;
}

/* layout_id: (NAME | 'shared') ('=' conditional)?
 * Of several that set the same thing, the last counts. */
static void layout_id(struct compiler *c, struct qualifier_list *list, uint64_t *in_this_layout)
{
    const uint64_t exclusive = LAID_OUT(INPUT_PRIMITIVE) | LAID_OUT(OUTPUT_PRIMITIVE) | LAID_OUT(SPACING) |
                               LAID_OUT(CLOCKWISE) | LAID_OUT(DEPTH) | LAID_OUT(INTERLOCK);
    if (glsl_peek(c) != TOKEN_NAME && glsl_peek(c) != TOKEN_QUALIFIER)
        glsl_unexpected(c, "a layout qualifier");
    const char *text = glsl_next(c).name->text;
    struct layout_id id = find_layout_id(c, text);
    if (id.layout == LAYOUT_FORMAT && glsl_has(c, FEATURE_LOCAL_STORAGE) && glsl_local_format((uint32_t)id.value))
        id.feature = FEATURE_LOCAL_STORAGE;
    if (id.layout == LAYOUT_EARLY_TESTS && !glsl_has(c, id.feature))
        glsl_tolerate(c, "this version of GLSL has no %s", text);
    else
        glsl_require(c, id.feature, text);

    int value = id.value == NUMBER ? layout_number(c, text) : id.value;
    bool repeated = list->layouts & BIT64(id.layout);
    if (repeated && BIT64(id.layout) & exclusive && value != list->values[id.layout])
        glsl_error(c, "`%s' contradicts an earlier layout qualifier", text);
    bool may_repeat = id.value == NUMBER ? id.layout == LAYOUT_BINDING || id.layout == LAYOUT_OFFSET
                                         : !(BIT64(id.layout) & exclusive);
    if (!may_repeat && *in_this_layout & BIT64(id.layout) && !c->language.es)
        glsl_require(c, FEATURE_ENHANCED_LAYOUTS, "repeating a layout qualifier");
    list->values[id.layout] = id.layout == LAYOUT_BLEND_SUPPORT ? list->values[id.layout] | value : value;
    list->layouts |= BIT64(id.layout);
    *in_this_layout |= BIT64(id.layout);
}

/* layout: 'layout' '(' layout_id (',' layout_id)* ')' */
static void layout(struct compiler *c, struct qualifier_list *list)
{
    uint64_t given = 0;
    glsl_expect(c, '(');
    do
        layout_id(c, list, &given);
    while (glsl_accept(c, ','));
    glsl_expect(c, ')');
}

/* subroutine: 'subroutine' ('(' TYPE_NAME (',' TYPE_NAME)* ')')? */
static void subroutine(struct compiler *c, struct qualifier_list *list)
{
    if (!glsl_accept(c, '('))
        return;
    do {
        const struct type *type = glsl_parse_type(c);
        if (type->base != TYPE_SUBROUTINE)
            glsl_error(c, "`%s' is not a subroutine type", type->name);
        array_push_in(c->arena, &list->subroutine_types, type);
    } while (glsl_accept(c, ','));
    glsl_expect(c, ')');
}

/* The words that this one may not follow, before GLSL 4.20 and ES 3.10 freed the order. */
static uint32_t later_words(uint32_t word)
{
    static const uint32_t order[] = {WITH(PRECISE),  WITH(INVARIANT), WITH_INTERPOLATION,
                                     WITH_AUXILIARY, WITH(CONST),     WITH_STORAGE - WITH(CONST),
                                     WITH_PRECISION};
    if (word == WITH(LAYOUT))
        return WITH(LAYOUT) | WITH_AUXILIARY | WITH_STORAGE | WITH_PRECISION;
    uint32_t later = 0;
    for (unsigned i = ARRAY_LENGTH(order); i-- > 0; later |= order[i]) {
        if (order[i] & word)
            return later;
    }
    return 0;
}

static uint32_t conflicting_words(const struct compiler *c, uint32_t word)
{
    if (word & (WITH(VARYING) | WITH(OUT)) && glsl_has(c, FEATURE_GPU_SHADER4))
        return word | (WITH_STORAGE & ~(WITH(VARYING) | WITH(OUT) | WITH(CONST)));
    static const uint32_t groups[] = {WITH_STORAGE - WITH(CONST), WITH_AUXILIARY, WITH_INTERPOLATION, WITH_PRECISION};
    for (unsigned i = 0; i < ARRAY_LENGTH(groups); i++) {
        if (groups[i] & word)
            return groups[i];
    }
    return word & ~(WITH(LAYOUT) | WITH_MEMORY);
}

static const char *first_word(uint32_t words)
{
    return glsl_qualifier_name((enum qualifier)__builtin_ctz(words));
}

/* qualifiers: (QUALIFIER | layout | subroutine)* */
const struct qualifier_list *glsl_parse_qualifiers(struct compiler *c)
{
    static const struct qualifier_list empty;
    if (glsl_peek(c) != TOKEN_QUALIFIER)
        return &empty;
    struct qualifier_list *list = arena_new(&c->scratch, struct qualifier_list);
    while (glsl_peek(c) == TOKEN_QUALIFIER) {
        uint32_t word = BIT(glsl_next(c).value);
        uint32_t conflicts = list->words & conflicting_words(c, word), later = list->words & later_words(word);
        if (conflicts)
            glsl_error(c, "`%s' cannot be combined with `%s'", first_word(word), first_word(conflicts));
        if (glsl_has(c, FEATURE_GPU_SHADER4))
            later &= ~WITH_AUXILIARY;
        if (later && !glsl_has(c, FEATURE_PACK420) && !glsl_version(c, 0, 310))
            glsl_error(c, "`%s' cannot follow `%s' in this version of GLSL", first_word(word), first_word(later));
        list->words |= word;
        c->unit->has_precise |= word == WITH(PRECISE);
        if (word == WITH(LAYOUT))
            layout(c, list);
        else if (word == WITH(SUBROUTINE))
            subroutine(c, list);
    }
    return list;
}

void glsl_allow_only(struct compiler *c, const struct qualifier_list *list, uint32_t words, uint64_t layouts,
                     const char *what)
{
    uint32_t other_words = list->words & ~(words | WITH(LAYOUT));
    uint64_t other_layouts = list->layouts & ~layouts;
    if (other_words)
        glsl_error(c, "`%s' is not allowed on %s", first_word(other_words), what);
    if (other_layouts)
        glsl_error(c, "a layout qualifier such as `%s' is not allowed on %s",
                   glsl_layout_name((enum layout)__builtin_ctzll(other_layouts)), what);
}

void glsl_apply_qualifiers(const struct qualifier_list *list, struct qualifiers *q)
{
    uint32_t words = list->words;
    if (words & WITH_INTERPOLATION) {
        q->has_interpolation = true;
        q->interpolation = words & WITH(FLAT)     ? INTERPOLATE_FLAT
                           : words & WITH(SMOOTH) ? INTERPOLATE_SMOOTH
                                                  : INTERPOLATE_LINEAR;
    }
    q->centroid |= (words & WITH(CENTROID)) != 0;
    q->sample |= (words & WITH(SAMPLE)) != 0;
    q->patch |= (words & WITH(PATCH)) != 0;
    q->invariant |= (words & WITH(INVARIANT)) != 0;
    q->precise |= (words & WITH(PRECISE)) != 0;
    q->memory |= (words & WITH_MEMORY) >> QUALIFIER_COHERENT;

    q->location = glsl_layout_value(list, LAYOUT_LOCATION, q->location);
    q->component = glsl_layout_value(list, LAYOUT_COMPONENT, q->component);
    q->index = glsl_layout_value(list, LAYOUT_INDEX, q->index);
    q->binding = glsl_layout_value(list, LAYOUT_BINDING, q->binding);
    q->offset = glsl_layout_value(list, LAYOUT_OFFSET, q->offset);
    q->align = glsl_layout_value(list, LAYOUT_ALIGN, q->align);
    q->stream = glsl_layout_value(list, LAYOUT_STREAM, q->stream);
    q->xfb_buffer = glsl_layout_value(list, LAYOUT_XFB_BUFFER, q->xfb_buffer);
    q->xfb_offset = glsl_layout_value(list, LAYOUT_XFB_OFFSET, q->xfb_offset);
    q->xfb_stride = glsl_layout_value(list, LAYOUT_XFB_STRIDE, q->xfb_stride);
    q->row_major = glsl_layout_value(list, LAYOUT_ROW_MAJOR, q->row_major);
    q->image_format = (uint32_t)glsl_layout_value(list, LAYOUT_FORMAT, (int)q->image_format);
}
