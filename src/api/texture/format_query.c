/* glGetInternalformativ (GL 4.6 §22.3). A pair of target and format that cannot exist answers zero, which is also
 * GL_NONE and GL_FALSE, to nearly everything. */
#include "api/framebuffer/commands.h"

#define SAMPLE_COUNTS 4 /* 2, 4, 8 and 16 */

/* A renderbuffer answers as a multisampled 2D texture would, except about being sampled. */
struct format_query {
    const struct context *ctx;
    const struct internal_format *format; /* NULL if the pair cannot exist */
    enum texture_shape shape;
    bool is_renderbuffer;
};

static bool is_supported(const struct format_query *query, const struct internal_format *format)
{
    if (query->shape == TEXTURE_BUFFER)
        return format->flags & INTERNAL_BUFFER;
    if (shape_is_multisampled(query->shape))
        return framebuffer_can_render(query->ctx, format);
    return format_shape_error(format, query->shape) == GL_NO_ERROR;
}

static int64_t support(bool supported)
{
    return supported ? GL_FULL_SUPPORT : GL_NONE;
}

#define ANSWER(pname, expression) \
    case pname: *answer = format ? (expression) : 0; return true

static bool query_limits(const struct format_query *query, GLenum pname, int64_t *answer)
{
    const struct internal_format *format = query->format;
    enum texture_shape shape = query->shape;
    int64_t size = shape == TEXTURE_BUFFER ? MAX_TEXTURE_BUFFER_TEXELS
                   : shape == TEXTURE_3D   ? MAX_3D_TEXTURE_SIZE
                                           : MAX_TEXTURE_SIZE;
    int64_t sizes[3] = {0}, combined = shape_is_cube(shape) ? CUBE_FACES : 1;
    for (unsigned axis = 0; axis < shape_axes(shape) + shape_is_array(shape); axis++) {
        sizes[axis] = axis < shape_axes(shape) ? size : MAX_TEXTURE_LAYERS;
        combined *= sizes[axis];
    }
    if (shape_is_multisampled(shape) && !query->is_renderbuffer)
        combined *= MAX_SAMPLES;
    switch (pname) {
        ANSWER(GL_MAX_WIDTH, sizes[0]);
        ANSWER(GL_MAX_HEIGHT, sizes[1]);
        ANSWER(GL_MAX_DEPTH, sizes[2]);
        ANSWER(GL_MAX_LAYERS, shape_is_array(shape) ? MAX_TEXTURE_LAYERS : 0);
        ANSWER(GL_MAX_COMBINED_DIMENSIONS, combined);
    default: return false;
    }
}

#define COMPONENT(name)                                                                      \
    ANSWER(GL_INTERNALFORMAT_##name##_SIZE, internal_format_bits(format, COMPONENT_##name)); \
    ANSWER(GL_INTERNALFORMAT_##name##_TYPE, internal_format_type(format, COMPONENT_##name))

static bool query_components(const struct format_query *query, GLenum pname, int64_t *answer)
{
    const struct internal_format *format = query->format;
    const struct compression_info *blocks =
        format && format->compression ? compression_info(format->compression) : NULL;
    bool srgb = format && format_info(internal_format_storage(format))->srgb;
    GLenum client_format = GL_NONE, type = GL_NONE;
    if (format)
        internal_format_client_form(format, &client_format, &type);
    switch (pname) {
        ANSWER(GL_INTERNALFORMAT_SUPPORTED, true);
        ANSWER(GL_INTERNALFORMAT_PREFERRED, format->name);
        COMPONENT(RED);
        COMPONENT(GREEN);
        COMPONENT(BLUE);
        COMPONENT(ALPHA);
        COMPONENT(DEPTH);
        COMPONENT(STENCIL);
        ANSWER(GL_INTERNALFORMAT_SHARED_SIZE, internal_format_bits(format, COMPONENT_SHARED_EXPONENT));
        ANSWER(GL_COLOR_COMPONENTS, internal_format_is_color(format));
        ANSWER(GL_DEPTH_COMPONENTS, internal_format_has_depth(format));
        ANSWER(GL_STENCIL_COMPONENTS, internal_format_has_stencil(format));
        ANSWER(GL_COLOR_ENCODING, !internal_format_is_color(format) ? GL_NONE : srgb ? GL_SRGB : GL_LINEAR);
        ANSWER(GL_SRGB_READ, support(srgb));
        ANSWER(GL_SRGB_WRITE, support(srgb && framebuffer_can_render(query->ctx, format)));
        ANSWER(GL_SRGB_DECODE_ARB, support(srgb && !query->is_renderbuffer));
        ANSWER(GL_READ_PIXELS_FORMAT, framebuffer_can_render(query->ctx, format) ? client_format : GL_NONE);
        ANSWER(GL_READ_PIXELS_TYPE, framebuffer_can_render(query->ctx, format) ? type : GL_NONE);
        ANSWER(GL_TEXTURE_IMAGE_FORMAT, client_format);
        ANSWER(GL_TEXTURE_IMAGE_TYPE, type);
        ANSWER(GL_GET_TEXTURE_IMAGE_FORMAT, client_format);
        ANSWER(GL_GET_TEXTURE_IMAGE_TYPE, type);
        ANSWER(GL_TEXTURE_COMPRESSED, blocks != NULL);
        ANSWER(GL_TEXTURE_COMPRESSED_BLOCK_WIDTH, blocks ? blocks->block_width : 0);
        ANSWER(GL_TEXTURE_COMPRESSED_BLOCK_HEIGHT, blocks ? blocks->block_height : 0);
        ANSWER(GL_TEXTURE_COMPRESSED_BLOCK_SIZE, blocks ? blocks->block_size : 0);
    default: return false;
    }
}

static bool query_rendering(const struct format_query *query, GLenum pname, int64_t *answer)
{
    const struct internal_format *format = query->format;
    bool renders = format && query->shape != TEXTURE_BUFFER && framebuffer_can_render(query->ctx, format);
    bool layered = shape_is_array(query->shape) || query->shape == TEXTURE_3D || query->shape == TEXTURE_CUBE;
    switch (pname) {
        ANSWER(GL_COLOR_RENDERABLE, renders && internal_format_is_color(format));
        ANSWER(GL_DEPTH_RENDERABLE, renders && internal_format_has_depth(format));
        ANSWER(GL_STENCIL_RENDERABLE, renders && internal_format_has_stencil(format));
        ANSWER(GL_FRAMEBUFFER_RENDERABLE, support(renders));
        ANSWER(GL_FRAMEBUFFER_RENDERABLE_LAYERED, support(renders && layered));
        ANSWER(GL_FRAMEBUFFER_BLEND,
               support(renders && internal_format_is_color(format) && !internal_format_is_integer(format)));
        ANSWER(GL_READ_PIXELS, support(renders));
        ANSWER(GL_SIMULTANEOUS_TEXTURE_AND_DEPTH_TEST,
               support(!query->is_renderbuffer && internal_format_has_depth(format)));
        ANSWER(GL_SIMULTANEOUS_TEXTURE_AND_STENCIL_TEST,
               support(!query->is_renderbuffer && internal_format_has_stencil(format)));
        ANSWER(GL_SIMULTANEOUS_TEXTURE_AND_DEPTH_WRITE, GL_NONE);
        ANSWER(GL_SIMULTANEOUS_TEXTURE_AND_STENCIL_WRITE, GL_NONE);
    default: return false;
    }
}

static bool query_texturing(const struct format_query *query, GLenum pname, int64_t *answer)
{
    const struct internal_format *format = query->is_renderbuffer ? NULL : query->format;
    enum texture_shape shape = query->shape;
    bool filters = format && shape_is_filtered(shape) && !format_is_integer(internal_format_storage(format));
    bool generates = filters && texture_shape_levels(shape) > 1 && !internal_format_has_stencil(format) &&
                     format->compression < COMPRESSION_ASTC_4X4;
    bool gathers = shape_is_filtered(shape) && shape_axes(shape) == 2;
    switch (pname) {
        ANSWER(GL_MIPMAP, texture_shape_levels(shape) > 1);
        ANSWER(GL_MANUAL_GENERATE_MIPMAP, support(generates));
        ANSWER(GL_AUTO_GENERATE_MIPMAP, support(generates && context_is(query->ctx, IN_COMPATIBILITY)));
        ANSWER(GL_FILTER, support(filters));
        ANSWER(GL_VERTEX_TEXTURE, GL_FULL_SUPPORT);
        ANSWER(GL_TESS_CONTROL_TEXTURE, GL_FULL_SUPPORT);
        ANSWER(GL_TESS_EVALUATION_TEXTURE, GL_FULL_SUPPORT);
        ANSWER(GL_GEOMETRY_TEXTURE, GL_FULL_SUPPORT);
        ANSWER(GL_FRAGMENT_TEXTURE, GL_FULL_SUPPORT);
        ANSWER(GL_COMPUTE_TEXTURE, GL_FULL_SUPPORT);
        ANSWER(GL_TEXTURE_SHADOW, support(filters && internal_format_has_depth(format)));
        ANSWER(GL_TEXTURE_GATHER, support(gathers));
        ANSWER(GL_TEXTURE_GATHER_SHADOW, support(gathers && internal_format_has_depth(format)));
        ANSWER(GL_TEXTURE_REDUCTION_MODE_ARB, filters);
        ANSWER(GL_CLEAR_BUFFER, support(shape == TEXTURE_BUFFER));
        ANSWER(GL_CLEAR_TEXTURE, support(shape != TEXTURE_BUFFER && !format->compression));
        ANSWER(GL_TEXTURE_VIEW, support(shape != TEXTURE_BUFFER && !(format->flags & INTERNAL_UNSIZED)));
        ANSWER(GL_VIEW_COMPATIBILITY_CLASS, shape != TEXTURE_BUFFER ? format->view_class : GL_NONE);
    default: return false;
    }
}

static GLenum image_class(const struct format_info *info)
{
    static const uint16_t classes[3][3] = {
        {GL_IMAGE_CLASS_1_X_8, GL_IMAGE_CLASS_2_X_8, GL_IMAGE_CLASS_4_X_8},
        {GL_IMAGE_CLASS_1_X_16, GL_IMAGE_CLASS_2_X_16, GL_IMAGE_CLASS_4_X_16},
        {GL_IMAGE_CLASS_1_X_32, GL_IMAGE_CLASS_2_X_32, GL_IMAGE_CLASS_4_X_32},
    };
    if (info->bits[0] % 8)
        return info->bits[3] ? GL_IMAGE_CLASS_10_10_10_2 : GL_IMAGE_CLASS_11_11_10;
    return classes[info->bits[0] / 16][info->size * 8 / info->bits[0] / 2];
}

static bool query_images(const struct format_query *query, GLenum pname, int64_t *answer)
{
    const struct internal_format *format = query->is_renderbuffer ? NULL : query->format;
    switch (pname) {
        ANSWER(GL_IMAGE_FORMAT_COMPATIBILITY_TYPE,
               query->shape == TEXTURE_BUFFER ? GL_NONE : GL_IMAGE_FORMAT_COMPATIBILITY_BY_SIZE);
    }
    GLenum client_format = GL_NONE, type = GL_NONE;
    if (format && (format->flags & INTERNAL_IMAGE))
        internal_format_client_form(format, &client_format, &type);
    else
        format = NULL;
    switch (pname) {
        ANSWER(GL_SHADER_IMAGE_LOAD, GL_FULL_SUPPORT);
        ANSWER(GL_SHADER_IMAGE_STORE, GL_FULL_SUPPORT);
        ANSWER(GL_SHADER_IMAGE_ATOMIC, support(format->name == GL_R32UI || format->name == GL_R32I));
        ANSWER(GL_IMAGE_TEXEL_SIZE, format_info(format->storage)->size * 8);
        ANSWER(GL_IMAGE_COMPATIBILITY_CLASS, image_class(format_info(format->storage)));
        ANSWER(GL_IMAGE_PIXEL_FORMAT, client_format);
        ANSWER(GL_IMAGE_PIXEL_TYPE, type);
    default: return false;
    }
}

/* Returns how many values there are. */
static int query_format(struct context *ctx, GLenum target, GLenum name, GLenum pname, int64_t answers[SAMPLE_COUNTS])
{
    bool es = context_is(ctx, IN_ES);
    struct texture_place place = {.shape = TEXTURE_2D_MULTISAMPLE};
    if (target != GL_RENDERBUFFER && !decode_target(ctx, target, es ? TARGET_MULTISAMPLED : TARGET_ALL_SHAPES, &place))
        return api_bad_enum(ctx, "target", target);
    struct format_query query = {ctx, find_internal_format(ctx, name), place.shape, target == GL_RENDERBUFFER};
    if (query.format && !is_supported(&query, query.format))
        query.format = NULL;
    if (es && !query.format)
        return api_error(ctx, GL_INVALID_ENUM, "internalformat is 0x%04x, which is not renderable", name);

    if (pname == GL_SAMPLES || pname == GL_NUM_SAMPLE_COUNTS) {
        bool multisampled = query.format && shape_is_multisampled(query.shape) &&
                            !(context_is(ctx, GATE_ES30) && internal_format_is_integer(query.format));
        int count = multisampled ? SAMPLE_COUNTS : 0;
        for (int i = 0; i < SAMPLE_COUNTS; i++)
            answers[i] = pname == GL_SAMPLES ? MAX_SAMPLES >> i : count;
        return pname == GL_SAMPLES ? count : 1;
    }
    bool known = !es && (query_limits(&query, pname, answers) || query_components(&query, pname, answers) ||
                         query_rendering(&query, pname, answers) || query_texturing(&query, pname, answers) ||
                         query_images(&query, pname, answers));
    return known || api_bad_enum(ctx, "pname", pname);
}

void api_GetInternalformati64v(struct context *ctx, GLenum target, GLenum internalformat, GLenum pname, GLsizei count,
                               GLint64 *params)
{
    int64_t answers[SAMPLE_COUNTS];
    int found = check_not_negative(ctx, "count", count) ? query_format(ctx, target, internalformat, pname, answers) : 0;
    for (int i = 0; i < MIN(found, count); i++)
        params[i] = answers[i];
}

void api_GetInternalformativ(struct context *ctx, GLenum target, GLenum internalformat, GLenum pname, GLsizei count,
                             GLint *params)
{
    int64_t answers[SAMPLE_COUNTS];
    int found = check_not_negative(ctx, "count", count) ? query_format(ctx, target, internalformat, pname, answers) : 0;
    for (int i = 0; i < MIN(found, count); i++)
        params[i] = (GLint)MIN(answers[i], INT32_MAX);
}
