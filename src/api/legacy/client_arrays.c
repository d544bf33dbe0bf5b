/* The fixed-function vertex arrays (GL 4.6 §10.3), with their direct state access and their older forms. */
#include "api/legacy/variants.h"

#define TYPES_REAL (TYPE_BIT(HALF) | TYPE_BIT(FLOAT) | TYPE_BIT(DOUBLE))
#define TYPES_COORDINATE (TYPES_REAL | TYPE_BIT(SHORT) | TYPE_BIT(INT) | TYPES_PACKED)
#define TYPES_COLOR \
    (TYPES_COORDINATE | TYPE_BIT(BYTE) | TYPE_BIT(UNSIGNED_BYTE) | TYPE_BIT(UNSIGNED_SHORT) | TYPE_BIT(UNSIGNED_INT))
#define TYPES_INDEX (TYPE_BIT(UNSIGNED_BYTE) | TYPE_BIT(SHORT) | TYPE_BIT(INT) | TYPE_BIT(FLOAT) | TYPE_BIT(DOUBLE))
#define TYPES_ES_REAL (TYPE_BIT(FIXED) | TYPE_BIT(FLOAT))
#define TYPES_ES_COORDINATE (TYPES_ES_REAL | TYPE_BIT(BYTE) | TYPE_BIT(SHORT))
#define SIZES_FROM(least) (BIT(5) - BIT(least))
#define SIZE_BGRA BIT(0)

/* Table 10.3. */
static struct array_rules rules_of(const struct context *ctx, unsigned attribute)
{
    bool es = context_is(ctx, IN_ES1);
    switch (attribute) {
    case ARRAY_POSITION: return (struct array_rules){es ? TYPES_ES_COORDINATE : TYPES_COORDINATE, SIZES_FROM(2)};
    case ATTRIBUTE_NORMAL:
        return (struct array_rules){es ? TYPES_ES_COORDINATE : TYPES_COORDINATE | TYPE_BIT(BYTE), BIT(3)};
    case ATTRIBUTE_COLOR:
    case ATTRIBUTE_SECONDARY_COLOR:
        return es ? (struct array_rules){TYPES_ES_REAL | TYPE_BIT(UNSIGNED_BYTE), BIT(4)}
                  : (struct array_rules){TYPES_COLOR, SIZES_FROM(3) | SIZE_BGRA};
    case ATTRIBUTE_FOG: return (struct array_rules){TYPES_REAL, BIT(1)};
    case ATTRIBUTE_COLOR_INDEX: return (struct array_rules){TYPES_INDEX, BIT(1)};
    case ATTRIBUTE_EDGE_FLAG: return (struct array_rules){TYPE_BIT(UNSIGNED_BYTE), BIT(1)};
    case ATTRIBUTE_POINT_SIZE: return (struct array_rules){TYPES_ES_REAL, BIT(1)};
    default:
        return es ? (struct array_rules){TYPES_ES_COORDINATE, SIZES_FROM(2)}
                  : (struct array_rules){TYPES_COORDINATE, SIZES_FROM(1)};
    }
}

static struct array_format format_of(unsigned attribute, GLint size, GLenum type)
{
    bool normalized = attribute >= ATTRIBUTE_NORMAL && attribute <= ATTRIBUTE_SECONDARY_COLOR;
    return (struct array_format){.size = size, .type = type, .normalized = normalized};
}

static void set_pointer(struct context *ctx, unsigned attribute, GLint size, GLenum type, GLsizei stride,
                        const void *pointer)
{
    api_set_pointer(ctx, ctx->vertex_array, attribute, rules_of(ctx, attribute), format_of(attribute, size, type),
                    stride, ctx->buffers.bound[BUFFER_ARRAY], pointer);
}

/* The objects that a direct-state-access command names. */
struct array_names {
    GLuint array, buffer;
};

static void set_offset(struct context *ctx, struct array_names names, unsigned attribute, GLint size, GLenum type,
                       GLsizei stride, GLintptr offset)
{
    struct vertex_array_object *array = api_realize_vertex_array(ctx, names.array);
    struct buffer *buffer = array && names.buffer ? api_realize_buffer(ctx, names.buffer) : NULL;
    if (array && (!names.buffer || (buffer && check_not_negative(ctx, "offset", offset))))
        api_set_pointer(ctx, array, attribute, rules_of(ctx, attribute), format_of(attribute, size, type), stride,
                        buffer, (const void *)offset);
}

static bool check_coordinate_unit(struct context *ctx, GLenum texture)
{
    return texture - GL_TEXTURE0 < MAX_TEXTURE_COORDINATES || api_bad_enum(ctx, "texture", texture);
}

static unsigned active_coordinates(const struct context *ctx)
{
    return ATTRIBUTE_TEXTURE0 + ctx->legacy.client_active_unit;
}

void api_ClientActiveTexture(struct context *ctx, GLenum texture)
{
    if (check_coordinate_unit(ctx, texture))
        ctx->legacy.client_active_unit = texture - GL_TEXTURE0;
}

void api_VertexPointer(struct context *ctx, GLint size, GLenum type, GLsizei stride, const void *pointer)
{
    set_pointer(ctx, ARRAY_POSITION, size, type, stride, pointer);
}

void api_NormalPointer(struct context *ctx, GLenum type, GLsizei stride, const void *pointer)
{
    set_pointer(ctx, ATTRIBUTE_NORMAL, 3, type, stride, pointer);
}

void api_ColorPointer(struct context *ctx, GLint size, GLenum type, GLsizei stride, const void *pointer)
{
    set_pointer(ctx, ATTRIBUTE_COLOR, size, type, stride, pointer);
}

void api_SecondaryColorPointer(struct context *ctx, GLint size, GLenum type, GLsizei stride, const void *pointer)
{
    set_pointer(ctx, ATTRIBUTE_SECONDARY_COLOR, size, type, stride, pointer);
}

void api_FogCoordPointer(struct context *ctx, GLenum type, GLsizei stride, const void *pointer)
{
    set_pointer(ctx, ATTRIBUTE_FOG, 1, type, stride, pointer);
}

void api_IndexPointer(struct context *ctx, GLenum type, GLsizei stride, const void *pointer)
{
    set_pointer(ctx, ATTRIBUTE_COLOR_INDEX, 1, type, stride, pointer);
}

void api_EdgeFlagPointer(struct context *ctx, GLsizei stride, const void *pointer)
{
    set_pointer(ctx, ATTRIBUTE_EDGE_FLAG, 1, GL_UNSIGNED_BYTE, stride, pointer);
}

void api_TexCoordPointer(struct context *ctx, GLint size, GLenum type, GLsizei stride, const void *pointer)
{
    set_pointer(ctx, active_coordinates(ctx), size, type, stride, pointer);
}

void api_VertexPointerEXT(struct context *ctx, GLint size, GLenum type, GLsizei stride, UNUSED GLsizei count,
                          const void *pointer)
{
    set_pointer(ctx, ARRAY_POSITION, size, type, stride, pointer);
}

void api_NormalPointerEXT(struct context *ctx, GLenum type, GLsizei stride, UNUSED GLsizei count, const void *pointer)
{
    set_pointer(ctx, ATTRIBUTE_NORMAL, 3, type, stride, pointer);
}

void api_ColorPointerEXT(struct context *ctx, GLint size, GLenum type, GLsizei stride, UNUSED GLsizei count,
                         const void *pointer)
{
    set_pointer(ctx, ATTRIBUTE_COLOR, size, type, stride, pointer);
}

void api_IndexPointerEXT(struct context *ctx, GLenum type, GLsizei stride, UNUSED GLsizei count, const void *pointer)
{
    set_pointer(ctx, ATTRIBUTE_COLOR_INDEX, 1, type, stride, pointer);
}

void api_EdgeFlagPointerEXT(struct context *ctx, GLsizei stride, UNUSED GLsizei count, const GLboolean *pointer)
{
    set_pointer(ctx, ATTRIBUTE_EDGE_FLAG, 1, GL_UNSIGNED_BYTE, stride, pointer);
}

void api_TexCoordPointerEXT(struct context *ctx, GLint size, GLenum type, GLsizei stride, UNUSED GLsizei count,
                            const void *pointer)
{
    set_pointer(ctx, active_coordinates(ctx), size, type, stride, pointer);
}

void api_VertexArrayVertexOffsetEXT(struct context *ctx, GLuint vaobj, GLuint buffer, GLint size, GLenum type,
                                    GLsizei stride, GLintptr offset)
{
    set_offset(ctx, (struct array_names){vaobj, buffer}, ARRAY_POSITION, size, type, stride, offset);
}

void api_VertexArrayNormalOffsetEXT(struct context *ctx, GLuint vaobj, GLuint buffer, GLenum type, GLsizei stride,
                                    GLintptr offset)
{
    set_offset(ctx, (struct array_names){vaobj, buffer}, ATTRIBUTE_NORMAL, 3, type, stride, offset);
}

void api_VertexArrayColorOffsetEXT(struct context *ctx, GLuint vaobj, GLuint buffer, GLint size, GLenum type,
                                   GLsizei stride, GLintptr offset)
{
    set_offset(ctx, (struct array_names){vaobj, buffer}, ATTRIBUTE_COLOR, size, type, stride, offset);
}

void api_VertexArraySecondaryColorOffsetEXT(struct context *ctx, GLuint vaobj, GLuint buffer, GLint size, GLenum type,
                                            GLsizei stride, GLintptr offset)
{
    set_offset(ctx, (struct array_names){vaobj, buffer}, ATTRIBUTE_SECONDARY_COLOR, size, type, stride, offset);
}

void api_VertexArrayFogCoordOffsetEXT(struct context *ctx, GLuint vaobj, GLuint buffer, GLenum type, GLsizei stride,
                                      GLintptr offset)
{
    set_offset(ctx, (struct array_names){vaobj, buffer}, ATTRIBUTE_FOG, 1, type, stride, offset);
}

void api_VertexArrayIndexOffsetEXT(struct context *ctx, GLuint vaobj, GLuint buffer, GLenum type, GLsizei stride,
                                   GLintptr offset)
{
    set_offset(ctx, (struct array_names){vaobj, buffer}, ATTRIBUTE_COLOR_INDEX, 1, type, stride, offset);
}

void api_VertexArrayEdgeFlagOffsetEXT(struct context *ctx, GLuint vaobj, GLuint buffer, GLsizei stride, GLintptr offset)
{
    set_offset(ctx, (struct array_names){vaobj, buffer}, ATTRIBUTE_EDGE_FLAG, 1, GL_UNSIGNED_BYTE, stride, offset);
}

void api_VertexArrayTexCoordOffsetEXT(struct context *ctx, GLuint vaobj, GLuint buffer, GLint size, GLenum type,
                                      GLsizei stride, GLintptr offset)
{
    set_offset(ctx, (struct array_names){vaobj, buffer}, active_coordinates(ctx), size, type, stride, offset);
}

void api_VertexArrayMultiTexCoordOffsetEXT(struct context *ctx, GLuint vaobj, GLuint buffer, GLenum texunit, GLint size,
                                           GLenum type, GLsizei stride, GLintptr offset)
{
    if (check_coordinate_unit(ctx, texunit))
        set_offset(ctx, (struct array_names){vaobj, buffer}, ATTRIBUTE_TEXTURE0 + (texunit - GL_TEXTURE0), size, type,
                   stride, offset);
}

void api_MultiTexCoordPointerEXT(struct context *ctx, GLenum texunit, GLint size, GLenum type, GLsizei stride,
                                 const void *pointer)
{
    if (check_coordinate_unit(ctx, texunit))
        set_pointer(ctx, ATTRIBUTE_TEXTURE0 + (texunit - GL_TEXTURE0), size, type, stride, pointer);
}

void api_PointSizePointerOES(struct context *ctx, GLenum type, GLsizei stride, const void *pointer)
{
    set_pointer(ctx, ATTRIBUTE_POINT_SIZE, 1, type, stride, pointer);
}

void api_InterleavedArrays(struct context *ctx, GLenum format, GLsizei stride, const void *pointer)
{
    /* The components of the coordinates, colour, normal and position, from GL_V2F on. A colour of 1 is four bytes. */
    static const uint8_t formats[][4] = {
        {0, 0, 0, 2}, {0, 0, 0, 3}, {0, 1, 0, 2}, {0, 1, 0, 3}, {0, 3, 0, 3}, {0, 0, 3, 3}, {0, 4, 3, 3},
        {2, 0, 0, 3}, {4, 0, 0, 4}, {2, 1, 0, 3}, {2, 3, 0, 3}, {2, 0, 3, 3}, {2, 4, 3, 3}, {4, 4, 3, 4},
    };
    const unsigned attributes[4] = {active_coordinates(ctx), ATTRIBUTE_COLOR, ATTRIBUTE_NORMAL, ARRAY_POSITION};
    if (!check_not_negative(ctx, "stride", stride) ||
        (format - GL_V2F >= ARRAY_LENGTH(formats) && !api_bad_enum(ctx, "format", format)))
        return;
    const uint8_t *words = formats[format - GL_V2F];
    uint32_t *enabled = &ctx->vertex_array->enabled;
    uintptr_t address = (uintptr_t)pointer;
    if (!stride)
        stride = 4 * (words[0] + words[1] + words[2] + words[3]);
    *enabled &=
        ~(BIT(ATTRIBUTE_EDGE_FLAG) | BIT(ATTRIBUTE_COLOR_INDEX) | BIT(ATTRIBUTE_SECONDARY_COLOR) | BIT(ATTRIBUTE_FOG));
    for (unsigned i = 0; i < 4; i++) {
        bool bytes = words[i] == 1;
        *enabled = words[i] ? *enabled | BIT(attributes[i]) : *enabled & ~BIT(attributes[i]);
        if (words[i])
            set_pointer(ctx, attributes[i], bytes ? 4 : words[i], bytes ? GL_UNSIGNED_BYTE : GL_FLOAT, stride,
                        (const void *)address);
        address += sizeof(GLfloat) * words[i];
    }
    ctx->dirty |= DIRTY_VERTEX_ARRAY;
}

/* Locking is a promise that the arrays will not change. Nothing here relies on it. */
void api_LockArraysEXT(struct context *ctx, GLint first, GLsizei count)
{
    if (first < 0 || count <= 0) {
        api_error(ctx, GL_INVALID_VALUE, "first is %d and count is %d, which is no range of elements", first, count);
    } else if (ctx->legacy.locked_count) {
        api_error(ctx, GL_INVALID_OPERATION, "the arrays are already locked");
    } else {
        ctx->legacy.locked_first = first;
        ctx->legacy.locked_count = count;
    }
}

void api_UnlockArraysEXT(struct context *ctx)
{
    if (!ctx->legacy.locked_count)
        api_error(ctx, GL_INVALID_OPERATION, "the arrays are not locked");
    ctx->legacy.locked_first = ctx->legacy.locked_count = 0;
}
