/* Current attribute values (GL 4.6 §10.2), from arguments and from array elements. */
#include "api/legacy/attribute.h"

#include <string.h>

#include "api/legacy/variants.h"

void attribute_submit(struct context *ctx, unsigned slot, slot_value value)
{
    if (!(ctx->gate & GATE_RECORDING) || list_add_vertex_call(ctx, (struct vertex_call){.value = value, .slot = slot}))
        immediate_set(ctx, slot, value);
}

void attribute_set_generic(struct context *ctx, GLuint index, slot_value value)
{
    if (index == 0)
        attribute_set_position(ctx, value);
    else if (check_index(ctx, "index", index, MAX_VERTEX_ATTRIBUTES))
        attribute_set(ctx, ATTRIBUTE_GENERIC0 + index, value);
}

void attribute_set_coordinates(struct context *ctx, GLenum target, slot_value value)
{
    if (target - GL_TEXTURE0 < MAX_TEXTURE_COORDINATES)
        attribute_set(ctx, ATTRIBUTE_TEXTURE0 + (target - GL_TEXTURE0), value);
    else
        api_bad_enum(ctx, "target", target);
}

void attribute_set_doubles(struct context *ctx, GLuint index, const double values[4])
{
    slot_value halves[2];
    if (!check_index(ctx, "index", index, MAX_VERTEX_ATTRIBUTES))
        return;
    memcpy(halves, values, sizeof(halves));
    attribute_submit(ctx, SLOT_UPPER0 + index, halves[1]);
    attribute_submit(ctx, ATTRIBUTE_GENERIC0 + index, halves[0]);
}

void api_VertexAttribL1ui64vARB(struct context *ctx, GLuint index, const GLuint64EXT *v)
{
    double values[4] = {0};
    memcpy(values, v, sizeof(*v));
    attribute_set_doubles(ctx, index, values);
}

void api_VertexAttribL1ui64ARB(struct context *ctx, GLuint index, GLuint64EXT x)
{
    api_VertexAttribL1ui64vARB(ctx, index, &x);
}

bool check_packed_type(struct context *ctx, GLenum type, bool allow_floats)
{
    return (allow_floats && type == GL_UNSIGNED_INT_10F_11F_11F_REV) ||
           check_one_of(ctx, "type", type, GL_INT_2_10_10_10_REV, GL_UNSIGNED_INT_2_10_10_10_REV);
}

static float normalize_integer(int64_t value, unsigned bits, bool is_signed)
{
    return (float)MAX((double)value / (double)(BIT64(bits - is_signed) - 1), -1.0);
}

slot_value attribute_unpack(GLenum type, bool normalized, GLuint word, unsigned size)
{
    slot_value value = {0, 0, 0, 1};
    for (unsigned i = 0; i < size; i++) {
        if (type == GL_UNSIGNED_INT_10F_11F_11F_REV) {
            /* These are half floats with no sign and a shorter fraction. */
            value[i] = format_half_to_float(i < 2 ? ((word >> 11 * i) & 0x7ff) << 4 : (word >> 22) << 5);
            continue;
        }
        unsigned bits = i < 3 ? 10 : 2;
        bool is_signed = type == GL_INT_2_10_10_10_REV;
        uint32_t high = word << (32 - bits - 10 * i);
        int32_t field = is_signed ? (int32_t)high >> (32 - bits) : (int32_t)(high >> (32 - bits));
        value[i] = normalized ? normalize_integer(field, bits, is_signed) : (float)field;
    }
    return value;
}

union element {
    int8_t bytes[4];
    int16_t shorts[4];
    int32_t ints[4];
    float floats[4];
    double doubles[4];
};

static float convert_component(const union element *element, const struct array_format *format, unsigned i)
{
    int64_t integer;
    unsigned bits;
    switch (format->type) {
    case GL_BYTE: integer = element->bytes[i] + 0, bits = 8; break;
    case GL_UNSIGNED_BYTE: integer = (uint8_t)element->bytes[i], bits = 8; break;
    case GL_SHORT: integer = element->shorts[i], bits = 16; break;
    case GL_UNSIGNED_SHORT: integer = (uint16_t)element->shorts[i], bits = 16; break;
    case GL_INT: integer = element->ints[i], bits = 32; break;
    case GL_UNSIGNED_INT: integer = (uint32_t)element->ints[i], bits = 32; break;
    case GL_FLOAT: return element->floats[i];
    case GL_DOUBLE: return (float)element->doubles[i];
    case GL_FIXED: return fixed_to_float(element->ints[i]);
    default: return format_half_to_float((uint16_t)element->shorts[i]);
    }
    if (format->integer)
        return float_from_bits((uint32_t)integer);
    bool is_signed = format->type == GL_BYTE || format->type == GL_SHORT || format->type == GL_INT;
    return format->normalized ? normalize_integer(integer, bits, is_signed) : (float)integer;
}

static slot_value convert_element(const union element *element, const struct array_attribute *attribute)
{
    const struct array_format *format = &attribute->format;
    unsigned size = format->size == GL_BGRA ? 4 : (unsigned)format->size;
    slot_value value = {0, 0, 0, format->integer ? float_from_bits(1) : 1};
    if (attribute->fetch.type >= VERTEX_INT_2_10_10_10) {
        value = attribute_unpack(format->type, format->normalized, (GLuint)element->ints[0], size);
    } else {
        for (unsigned i = 0; i < size; i++)
            value[i] = convert_component(element, format, i);
    }
    return format->size == GL_BGRA ? (slot_value){value[2], value[1], value[0], value[3]} : value;
}

bool attribute_fetch(struct context *ctx, unsigned array, int64_t index, slot_value values[2])
{
    const struct array_attribute *attribute = &ctx->vertex_array->attributes[array];
    const struct array_binding *binding = &ctx->vertex_array->bindings[attribute->binding];
    uintptr_t address = (uintptr_t)binding->offset + attribute->relative_offset;
    if (!binding->divisor)
        address += (uintptr_t)(index * binding->stride);
    if (binding->buffer) {
        size_t size = (size_t)binding->buffer->size;
        if (address > size || attribute->element_size > size - address)
            return false;
        address += (uintptr_t)buffer_access(ctx, binding->buffer, ACCESS_READ);
    } else if (binding->orphaned || !binding->offset) {
        return false;
    }
    union element element = {.doubles[3] = 1};
    memcpy(&element, (const void *)address, attribute->element_size);
    if (attribute->format.doubles)
        memcpy(values, &element, sizeof(element));
    else
        values[0] = convert_element(&element, attribute);
    return true;
}

int attribute_position_array(const struct context *ctx)
{
    uint32_t enabled = ctx->vertex_array->enabled;
    return enabled & BIT(ATTRIBUTE_GENERIC0) ? ATTRIBUTE_GENERIC0 : enabled & BIT(ARRAY_POSITION) ? ARRAY_POSITION : -1;
}

uint32_t attribute_other_arrays(const struct context *ctx)
{
    return ctx->vertex_array->enabled & ~(BIT(ATTRIBUTE_GENERIC0) | BIT(ARRAY_POSITION));
}

bool check_arrays_readable(struct context *ctx)
{
    const struct vertex_array_object *arrays = ctx->vertex_array;
    for_each_bit (array, arrays->enabled) {
        if (buffer_is_locked(arrays->bindings[arrays->attributes[array].binding].buffer))
            return api_error(ctx, GL_INVALID_OPERATION, "the buffer of an enabled array is mapped");
    }
    return true;
}

static void submit_element(struct context *ctx, unsigned array, GLint index)
{
    slot_value values[2] = {0};
    unsigned slot = array == ARRAY_POSITION ? SLOT_POSITION : array;
    attribute_fetch(ctx, array, index, values);
    if (ctx->vertex_array->attributes[array].format.doubles)
        attribute_submit(ctx, SLOT_UPPER0 + slot, values[1]);
    if (slot == SLOT_POSITION)
        attribute_set_position(ctx, values[0]);
    else
        attribute_set(ctx, slot, values[0]);
}

void api_ArrayElement(struct context *ctx, GLint i)
{
    if (ctx->restart.enabled && (GLuint)i == ctx->restart.index) {
        api_PrimitiveRestartNV(ctx);
        return;
    }
    if (!check_not_negative(ctx, "i", i) || !check_arrays_readable(ctx))
        return;
    for_each_bit (array, attribute_other_arrays(ctx))
        submit_element(ctx, array, i);
    int position = attribute_position_array(ctx);
    if (position >= 0)
        submit_element(ctx, (unsigned)position, i);
}
