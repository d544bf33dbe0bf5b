/* The built-in functions on samplers and images. There are well over a thousand overloads, but they follow from a few
 * rules: the name says what is done, and the type of the first argument says what else is needed. */
#include "glsl/builtin/builtins.h"

#define SHAPE(name) BIT(TEXTURE_##name)
#define CUBES (SHAPE(CUBE) | SHAPE(CUBE_ARRAY))
#define ARRAYS (SHAPE(1D_ARRAY) | SHAPE(2D_ARRAY) | SHAPE(CUBE_ARRAY))
#define MULTISAMPLED (SHAPE(2D_MULTISAMPLE) | SHAPE(2D_MULTISAMPLE_ARRAY))
#define MIPMAPPED (SHAPE(1D) | SHAPE(2D) | SHAPE(3D) | SHAPE(CUBE) | ARRAYS)

/* What a name says. */
struct form {
    enum sample_kind kind;
    unsigned flags;
    int shape;   /* in the names of GLSL 1.10 and its extensions; otherwise -1 */
    bool shadow; /* likewise */
    const char *suffix;
};

static int read_shape(const char **text)
{
    static const struct {
        char text[8];
        uint8_t shape;
    } shapes[] = {
        {"2DRect", TEXTURE_RECTANGLE},
        {"2DArray", TEXTURE_2D_ARRAY},
        {"2D", TEXTURE_2D},
        {"1DArray", TEXTURE_1D_ARRAY},
        {"1D", TEXTURE_1D},
        {"3D", TEXTURE_3D},
        {"Cube", TEXTURE_CUBE},
        {"Buffer", TEXTURE_BUFFER},
    };
    for (unsigned i = 0; i < ARRAY_LENGTH(shapes); i++) {
        if (glsl_skip_prefix(text, shapes[i].text))
            return shapes[i].shape;
    }
    return -1;
}

/* name: ('texture' | 'shadow') shape? 'Proj'? ('Lod' | 'Grad')? 'Offset'? suffix
 *     | 'texelFetch' shape? 'Offset'? | 'textureSize' shape? | 'textureGather' ('Offset' | 'Offsets')? */
static bool read_name(const char *text, struct form *form)
{
    *form = (struct form){SAMPLE_IMPLICIT, 0, -1, false, ""};
    if (glsl_skip_prefix(&text, "texelFetch"))
        form->kind = SAMPLE_FETCH;
    else if (glsl_skip_prefix(&text, "textureSize"))
        form->kind = SAMPLE_QUERY_SIZE;
    else if (glsl_skip_prefix(&text, "textureGather"))
        form->kind = SAMPLE_GATHER;
    else if (!(form->shadow = glsl_skip_prefix(&text, "shadow")) && !glsl_skip_prefix(&text, "texture"))
        return false;
    if (form->kind != SAMPLE_GATHER)
        form->shape = read_shape(&text);

    if (form->kind == SAMPLE_IMPLICIT) {
        form->flags |= glsl_skip_prefix(&text, "Proj") ? WITH_PROJECTION : 0;
        form->kind = glsl_skip_prefix(&text, "Lod")    ? SAMPLE_LOD
                     : glsl_skip_prefix(&text, "Grad") ? SAMPLE_GRADIENT
                                                       : SAMPLE_IMPLICIT;
    }
    if (form->kind == SAMPLE_GATHER && glsl_skip_prefix(&text, "Offsets"))
        form->flags |= WITH_FOUR_OFFSETS;
    else if (form->kind != SAMPLE_QUERY_SIZE && glsl_skip_prefix(&text, "Offset"))
        form->flags |= WITH_OFFSET;
    form->suffix = text;
    return !form->shadow || form->shape >= 0;
}

static bool has_old_name(const struct compiler *c, const struct form *form)
{
    bool is_plain = form->kind <= SAMPLE_GRADIENT && !(form->flags & WITH_OFFSET),
         is_cube_shadow = form->shadow && form->shape == TEXTURE_CUBE;
    if (!strcmp(form->suffix, "ARB"))
        return glsl_has(c, FEATURE_TEXTURE_LOD_ARB) && is_plain && form->kind == SAMPLE_GRADIENT &&
               !(BIT(form->shape) & ARRAYS) && !is_cube_shadow;
    if (!strcmp(form->suffix, "EXT"))
        return is_plain && c->language.es &&
               (form->shadow ? form->kind == SAMPLE_IMPLICIT && glsl_has(c, FEATURE_SHADOW_SAMPLERS)
                             : form->kind != SAMPLE_IMPLICIT && glsl_has(c, FEATURE_TEXTURE_LOD_EXT));
    if (*form->suffix || glsl_has(c, FEATURE_GPU_SHADER4))
        return !*form->suffix;

    bool has_lod = c->stage == STAGE_VERTEX || glsl_has(c, FEATURE_V130) || glsl_has(c, FEATURE_TEXTURE_LOD_ARB);
    if (!is_plain || form->kind == SAMPLE_GRADIENT || (form->kind == SAMPLE_LOD && !has_lod) || is_cube_shadow)
        return false;
    if (BIT(form->shape) & ARRAYS)
        return glsl_has(c, FEATURE_TEXTURE_ARRAY_EXT);
    /* GLSL ES 3 dropped these names, but shaders in the field still use them. */
    if (c->language.es)
        return form->shape != TEXTURE_RECTANGLE && !form->shadow;
    return form->shape == TEXTURE_RECTANGLE || glsl_has(c, FEATURE_DEPRECATED);
}

static bool has_name(const struct compiler *c, const struct form *form)
{
    if (form->shape >= 0)
        return has_old_name(c, form);
    if (form->kind == SAMPLE_GATHER)
        return !*form->suffix && glsl_has(c, form->flags & WITH_FOUR_OFFSETS ? FEATURE_GATHER_OFFSETS : FEATURE_GATHER);
    return !*form->suffix &&
           (glsl_has(c, FEATURE_V130) || glsl_has(c, FEATURE_CUBE_ARRAY) || glsl_has(c, FEATURE_MULTISAMPLE));
}

/* The shapes that a function accepts. */
static unsigned accepted_shapes(const struct compiler *c, const struct form *form, bool shadow)
{
    bool extended = glsl_has(c, FEATURE_SHADOW_LOD), has_offset = form->flags & (WITH_OFFSET | WITH_FOUR_OFFSETS);
    unsigned shapes = MIPMAPPED | SHAPE(RECTANGLE);
    switch (form->kind) {
    case SAMPLE_IMPLICIT:
        shapes |= has_offset ? 0 : SHAPE(EXTERNAL);
        if (shadow && has_offset && c->language.es && !extended && !c->options->stored)
            shapes &= ~SHAPE(2D_ARRAY);
        break;
    case SAMPLE_LOD: shapes = shadow && !extended ? SHAPE(1D) | SHAPE(2D) | SHAPE(1D_ARRAY) : MIPMAPPED; break;
    case SAMPLE_GRADIENT: shapes &= shadow ? ~SHAPE(CUBE_ARRAY) : ~0u; break;
    case SAMPLE_FETCH:
        shapes = shadow ? 0 : (shapes & ~CUBES) | (has_offset ? 0 : MULTISAMPLED | SHAPE(BUFFER) | SHAPE(EXTERNAL));
        break;
    case SAMPLE_GATHER:
        shapes = SHAPE(2D) | SHAPE(2D_ARRAY) | CUBES | SHAPE(RECTANGLE);
        shapes &= glsl_has(c, FEATURE_GATHER_COMPONENT) ? ~0u : shadow ? 0 : ~SHAPE(RECTANGLE);
        break;
    default: shapes = ~0u; break;
    }
    if (form->shape >= 0)
        shapes &= shadow != form->shadow && form->kind != SAMPLE_QUERY_SIZE
                      ? 0
                      : BIT(form->shape) | (form->shape == TEXTURE_2D ? SHAPE(EXTERNAL) : 0);
    else if (!glsl_has(c, FEATURE_EXTERNAL_TEXTURE_ESSL3))
        shapes &= ~SHAPE(EXTERNAL);
    return shapes & ~(has_offset ? CUBES : 0) & ~(form->flags & WITH_PROJECTION ? SHAPE(CUBE) | ARRAYS : 0);
}

static void add(struct overload *overload, enum base_type base, unsigned size)
{
    overload->parameters[overload->count++] = glsl_vector(base, size);
}

static struct overload begin(const struct call *call, enum sample_kind kind, const struct type *result)
{
    return (struct overload){.result = result,
                             .parameters = {call->arguments[0]->type},
                             .count = 1,
                             .kind = NODE_TEXTURE,
                             .operation = (uint8_t)kind};
}

static const struct type *size_type(const struct type *type)
{
    bool is_cube_array = type->shape == TEXTURE_CUBE_ARRAY;
    return glsl_vector(TYPE_INT, is_cube_array ? 3 : glsl_coordinate_count(type) - (type->shape == TEXTURE_CUBE));
}

static void add_coordinates(struct overload *overload, const struct call *call, const struct type *sampler)
{
    unsigned size = glsl_coordinate_count(sampler);
    if (sampler->shadow && (overload->operation == SAMPLE_GATHER || size == 4))
        overload->variant |= WITH_REFERENCE;
    else if (sampler->shadow)
        size = MAX(size, 2) + 1;
    /* The divisor follows the coordinates, or is the w of a vec4. */
    if (overload->variant & WITH_PROJECTION)
        size = call->count > 1 && call->arguments[1]->type->rows == 4 ? 4 : size + 1;
    add(overload, overload->operation == SAMPLE_FETCH ? TYPE_INT : TYPE_FLOAT, size);
    if (overload->variant & WITH_REFERENCE)
        add(overload, TYPE_FLOAT, 1);
}

static bool may_have_bias(const struct compiler *c, const struct type *sampler)
{
    bool is_late_shadow = sampler->shadow && BIT(sampler->shape) & (SHAPE(2D_ARRAY) | SHAPE(CUBE_ARRAY));
    return c->stage == STAGE_FRAGMENT && BIT(sampler->shape) & (MIPMAPPED | SHAPE(EXTERNAL)) &&
           (!is_late_shadow || glsl_has(c, FEATURE_SHADOW_LOD));
}

static void offer_lookup(struct compiler *c, struct call *call, const struct form *form, const struct type *sampler)
{
    unsigned dimensions = glsl_dimension_count(sampler), shape = BIT(sampler->shape);
    bool is_scalar = sampler->shadow && form->kind != SAMPLE_GATHER && (form->shape < 0 || c->language.es);
    struct overload overload = begin(call, form->kind, glsl_vector(sampler->sampled, is_scalar ? 1 : 4));
    overload.variant = (uint16_t)form->flags;
    if (form->kind == SAMPLE_QUERY_SIZE)
        overload.result = size_type(sampler);
    else
        add_coordinates(&overload, call, sampler);

    unsigned leveled = MIPMAPPED | SHAPE(EXTERNAL) | (form->kind == SAMPLE_FETCH ? MULTISAMPLED : 0);
    if (form->kind == SAMPLE_LOD ||
        ((form->kind == SAMPLE_FETCH || form->kind == SAMPLE_QUERY_SIZE) && shape & leveled)) {
        overload.variant |= WITH_LOD;
        add(&overload, form->kind == SAMPLE_LOD ? TYPE_FLOAT : TYPE_INT, 1);
    } else if (form->kind == SAMPLE_GRADIENT) {
        overload.variant |= WITH_GRADIENTS;
        add(&overload, TYPE_FLOAT, dimensions);
        add(&overload, TYPE_FLOAT, dimensions);
    }
    if (form->flags & WITH_OFFSET)
        add(&overload, TYPE_INT, dimensions);
    if (form->flags & WITH_FOUR_OFFSETS)
        overload.parameters[overload.count++] = type_array(c->arena, glsl_vector(TYPE_INT, 2), 4);

    if (call->count > overload.count && form->kind == SAMPLE_IMPLICIT && may_have_bias(c, sampler)) {
        overload.variant |= WITH_BIAS;
        add(&overload, TYPE_FLOAT, 1);
    } else if (call->count > overload.count && form->kind == SAMPLE_GATHER && !sampler->shadow &&
               glsl_has(c, FEATURE_GATHER_COMPONENT)) {
        overload.variant |= WITH_COMPONENT;
        add(&overload, TYPE_INT, 1);
    }
    glsl_offer(c, call, &overload);
}

/* Notes that the name exists, and gives the type of the first argument if it is one of `shapes`. */
static const struct type *subject(struct call *call, enum base_type base, unsigned shapes)
{
    call->name_exists = true;
    const struct type *type = call->count ? type_as_opaque(call->arguments[0]->type) : NULL;
    return type && type->base == base && BIT(type->shape) & shapes ? type : NULL;
}

static bool is_named(const struct compiler *c, const struct call *call, const char *name, enum feature feature)
{
    return glsl_has(c, feature) && glsl_same_text(name, call->name);
}

static void offer_count(struct compiler *c, struct call *call, enum sample_kind kind, enum base_type base)
{
    if (subject(call, base, kind == SAMPLE_QUERY_LEVELS ? MIPMAPPED : MULTISAMPLED)) {
        struct overload overload = begin(call, kind, glsl_vector(TYPE_INT, 1));
        glsl_offer(c, call, &overload);
    }
}

void glsl_offer_texture_functions(struct compiler *c, struct call *call)
{
    const struct type *sampler;
    struct form form;
    if (is_named(c, call, "textureQueryLevels", FEATURE_QUERY_LEVELS)) {
        offer_count(c, call, SAMPLE_QUERY_LEVELS, TYPE_SAMPLER);
    } else if (is_named(c, call, "textureSamples", FEATURE_QUERY_SAMPLES)) {
        offer_count(c, call, SAMPLE_QUERY_SAMPLES, TYPE_SAMPLER);
    } else if (is_named(c, call, "textureQueryLod", FEATURE_QUERY_LOD) ||
               is_named(c, call, "textureQueryLOD", FEATURE_QUERY_LOD_ARB)) {
        if (c->stage == STAGE_FRAGMENT && (sampler = subject(call, TYPE_SAMPLER, MIPMAPPED))) {
            struct overload overload = begin(call, SAMPLE_QUERY_LOD, glsl_vector(TYPE_FLOAT, 2));
            add(&overload, TYPE_FLOAT, glsl_dimension_count(sampler));
            glsl_offer(c, call, &overload);
        }
    } else if (is_named(c, call, "texture4", FEATURE_TEXTURE4)) {
        if ((sampler = subject(call, TYPE_SAMPLER, SHAPE(2D))) && !sampler->shadow)
            offer_lookup(c, call, &(struct form){.kind = SAMPLE_GATHER}, sampler);
    } else if (read_name(call->name, &form) && has_name(c, &form) && (form.shape < 0 || call->count) &&
               (sampler = subject(call, TYPE_SAMPLER, ~0u))) {
        bool is_known = form.shape < 0 || sampler->sampled == TYPE_FLOAT || glsl_has(c, FEATURE_GPU_SHADER4);
        if (is_known && BIT(sampler->shape) & accepted_shapes(c, &form, sampler->shadow))
            offer_lookup(c, call, &form, sampler);
    }
}

/* -1 if the image has no such atomic. */
static int find_image_atomic(const struct compiler *c, const char *name, enum base_type base)
{
    static const struct {
        char name[9];
        uint8_t on_signed, on_unsigned;
    } atomics[] = {
        {"Add", IR_ATOMIC_ADD, IR_ATOMIC_ADD},
        {"Min", IR_ATOMIC_IMIN, IR_ATOMIC_UMIN},
        {"Max", IR_ATOMIC_IMAX, IR_ATOMIC_UMAX},
        {"And", IR_ATOMIC_AND, IR_ATOMIC_AND},
        {"Or", IR_ATOMIC_OR, IR_ATOMIC_OR},
        {"Xor", IR_ATOMIC_XOR, IR_ATOMIC_XOR},
        {"Exchange", IR_ATOMIC_EXCHANGE, IR_ATOMIC_EXCHANGE},
        {"CompSwap", IR_ATOMIC_COMPARE_EXCHANGE, IR_ATOMIC_COMPARE_EXCHANGE},
    };
    if (base == TYPE_FLOAT && !strcmp(name, "Exchange"))
        return glsl_has(c, FEATURE_ES31_BUILTINS) || glsl_has(c, FEATURE_ATOMIC_FLOAT_EXCHANGE) ? IR_ATOMIC_EXCHANGE
                                                                                                : -1;
    if (base == TYPE_FLOAT)
        return !strcmp(name, "Add") && glsl_has(c, FEATURE_ATOMIC_FLOAT_ADD) ? IR_ATOMIC_FADD : -1;
    for (unsigned i = 0; i < ARRAY_LENGTH(atomics); i++) {
        if (!strcmp(atomics[i].name, name))
            return base == TYPE_INT ? atomics[i].on_signed : atomics[i].on_unsigned;
    }
    return -1;
}

static void offer_image_access(struct compiler *c, struct call *call, enum sample_kind kind, const char *atomic_name)
{
    const struct type *image = subject(call, TYPE_IMAGE, ~0u);
    int atomic = image && atomic_name ? find_image_atomic(c, atomic_name, image->sampled) : 0;
    if (!image || atomic < 0)
        return;
    const struct type *data = glsl_vector(image->sampled, atomic_name ? 1 : 4);
    struct overload overload = begin(call, kind, kind == SAMPLE_IMAGE_STORE ? type_void() : data);
    overload.variant = (uint16_t)atomic;
    add(&overload, TYPE_INT, glsl_coordinate_count(image));
    if (glsl_is_multisampled(image))
        add(&overload, TYPE_INT, 1);
    for (int i = 0; i < (kind != SAMPLE_IMAGE_LOAD) + (atomic == IR_ATOMIC_COMPARE_EXCHANGE); i++)
        overload.parameters[overload.count++] = data;
    glsl_offer(c, call, &overload);
}

void glsl_offer_image_functions(struct compiler *c, struct call *call)
{
    const char *rest = call->name;
    if (is_named(c, call, "imageLoad", FEATURE_IMAGES)) {
        offer_image_access(c, call, SAMPLE_IMAGE_LOAD, NULL);
    } else if (is_named(c, call, "imageStore", FEATURE_IMAGES)) {
        offer_image_access(c, call, SAMPLE_IMAGE_STORE, NULL);
    } else if (is_named(c, call, "imageSamples", FEATURE_QUERY_SAMPLES)) {
        offer_count(c, call, SAMPLE_QUERY_SAMPLES, TYPE_IMAGE);
    } else if (is_named(c, call, "imageSize", FEATURE_IMAGE_SIZE) && subject(call, TYPE_IMAGE, ~0u)) {
        struct overload overload = begin(call, SAMPLE_QUERY_SIZE, size_type(call->arguments[0]->type));
        glsl_offer(c, call, &overload);
    } else if (glsl_has(c, FEATURE_IMAGE_ATOMICS) && glsl_skip_prefix(&rest, "imageAtomic") &&
               find_image_atomic(c, rest, TYPE_INT) >= 0) {
        offer_image_access(c, call, SAMPLE_IMAGE_ATOMIC, rest);
    }
}

static void check_image_call(struct compiler *c, const char *name, const struct node *node)
{
    unsigned memory = glsl_memory_qualifiers(node->operands[0]), kind = node->operation;
    if (memory & MEMORY_WRITE_ONLY && (kind == SAMPLE_IMAGE_LOAD || kind == SAMPLE_IMAGE_ATOMIC))
        glsl_error(c, "%s cannot read a writeonly image", name);
    if (memory & MEMORY_READ_ONLY && (kind == SAMPLE_IMAGE_STORE || kind == SAMPLE_IMAGE_ATOMIC))
        glsl_error(c, "%s cannot write a readonly image", name);
    uint32_t format = c->language.es ? glsl_root_variable(node->operands[0])->qualifiers.image_format : 0;
    if (kind == SAMPLE_IMAGE_ATOMIC && format && !glsl_is_atomic_format(format))
        glsl_error(c, "%s needs the format r32i, r32ui or r32f", name);
}

static void check_offset(struct compiler *c, const char *name, const struct node *node, const struct node *offset)
{
    bool is_gather = node->operation == SAMPLE_GATHER;
    if (is_gather && node->variant & WITH_OFFSET && glsl_has(c, FEATURE_GATHER_OFFSETS))
        return;
    if (!offset->is_constant)
        glsl_error(c, "the offset of %s must be a constant expression", name);
    const uint64_t *values = glsl_fold(c, offset);
    for (uint32_t i = 0; !is_gather && i < offset->type->rows; i++) {
        if ((int32_t)values[i] < MIN_TEXEL_OFFSET || (int32_t)values[i] > MAX_TEXEL_OFFSET)
            glsl_tolerate(c, "the offset of %s must be from %d to %d", name, MIN_TEXEL_OFFSET, MAX_TEXEL_OFFSET);
    }
}

void glsl_check_texture_call(struct compiler *c, const char *name, const struct node *node)
{
    if (glsl_is_image(node->operands[0]->type)) {
        check_image_call(c, name, node);
        return;
    }
    struct form form;
    if (glsl_version(c, 0, 300) && read_name(name, &form) && form.shape >= 0 && !*form.suffix &&
        node->operands[0]->type->shape != TEXTURE_EXTERNAL)
        glsl_tolerate(c, "GLSL ES 3 has no `%s'", name);
    uint32_t last = node->count - 1;
    if (node->variant & WITH_COMPONENT &&
        (uint64_t)glsl_constant_integer(c, node->operands[last], "the component to gather") > 3)
        glsl_error(c, "the component to gather must be from 0 to 3");
    if (node->variant & (WITH_OFFSET | WITH_FOUR_OFFSETS))
        check_offset(c, name, node, node->operands[node->variant & (WITH_BIAS | WITH_COMPONENT) ? last - 1 : last]);
}
