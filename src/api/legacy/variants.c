#include "api/legacy/variants.h"

#include "api/texture/pixels.h"

void numbers_read(struct numbers numbers, float *values, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        values[i] = (float)number_at(numbers, i);
}

void numbers_read_color(struct numbers numbers, float color[4])
{
    for (unsigned i = 0; i < 4; i++) {
        double value = number_at(numbers, i);
        color[i] = (float)(numbers.type == NUMBER_INT ? MAX(value / INT32_MAX, -1.0) : value);
    }
}

GLenum numbers_enum(struct numbers numbers)
{
    return (GLenum)(numbers.type == NUMBER_FIXED ? *(const GLfixed *)numbers.data
                                                 : round_to_int(number_at(numbers, 0)));
}

bool check_vector(struct context *ctx, struct numbers numbers, GLenum pname)
{
    return numbers.count == NUMBERS_VECTOR || api_bad_enum(ctx, "pname", pname);
}

bool check_in_list(struct context *ctx, const char *argument, GLenum value, const GLenum *list, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (list[i] == value)
            return true;
    }
    return api_bad_enum(ctx, argument, value);
}

void numbers_write_at(struct numbers numbers, size_t index, double value)
{
    if (numbers.type == NUMBER_FLOAT)
        ((GLfloat *)numbers.data)[index] = (float)value;
    else if (numbers.type == NUMBER_DOUBLE)
        ((GLdouble *)numbers.data)[index] = value;
    else
        ((GLint *)numbers.data)[index] = round_to_int(numbers.type == NUMBER_FIXED ? value * 65536 : value);
}

void numbers_write(struct numbers numbers, const float *values, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        numbers_write_at(numbers, i, values[i]);
}

void numbers_write_color(struct numbers numbers, const float color[4])
{
    for (unsigned i = 0; i < 4; i++)
        numbers_write_at(numbers, i, numbers.type == NUMBER_INT ? CLAMP(color[i], -1.0, 1.0) * INT32_MAX : color[i]);
}

void numbers_write_enum(struct numbers numbers, GLenum value)
{
    if (numbers.type == NUMBER_FIXED)
        numbers.type = NUMBER_INT;
    numbers_write_at(numbers, 0, value);
}
