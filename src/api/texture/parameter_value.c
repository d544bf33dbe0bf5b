/* Conversions of a parameter between the type that a command has and the type that is kept (GL 4.6 §2.2). */
#include <string.h>

#include "api/texture/commands.h"

#define FIXED_ONE 65536.0

static double element(struct parameter_value value, unsigned index)
{
    switch (value.type) {
    case VALUE_FLOAT: return ((const GLfloat *)value.data)[index];
    case VALUE_PURE_UINT: return ((const GLuint *)value.data)[index];
    default: return ((const GLint *)value.data)[index];
    }
}

GLint value_get_int(struct parameter_value value, unsigned index)
{
    return round_to_int(element(value, index));
}

float value_get_float(struct parameter_value value)
{
    return (float)(element(value, 0) / (value.type == VALUE_FIXED ? FIXED_ONE : 1));
}

union color value_get_color(struct parameter_value value)
{
    union color color;
    memcpy(&color, value.data, sizeof(color));
    for (unsigned i = 0; value.type == VALUE_INT && i < 4; i++)
        color.f[i] = (float)MAX(element(value, i) / INT32_MAX, -1.0);
    return color;
}

void value_set_int(struct parameter_value value, unsigned index, int64_t number)
{
    if (value.type == VALUE_FLOAT)
        ((GLfloat *)value.data)[index] = (GLfloat)number;
    else
        ((GLint *)value.data)[index] = (GLint)CLAMP(number, INT32_MIN, INT32_MAX);
}

void value_set_float(struct parameter_value value, float number)
{
    if (value.type == VALUE_FLOAT)
        *(GLfloat *)value.data = number;
    else
        *(GLint *)value.data = round_to_int(number * (value.type == VALUE_FIXED ? FIXED_ONE : 1));
}

void value_set_normalized(struct parameter_value value, unsigned index, float number)
{
    if (value.type == VALUE_FLOAT)
        ((GLfloat *)value.data)[index] = number;
    else
        ((GLint *)value.data)[index] = round_to_int(CLAMP(number, -1.0, 1.0) * INT32_MAX);
}

union color color_as_queried(struct context *ctx, union color color)
{
    if (context_is(ctx, IN_COMPATIBILITY))
        legacy_state_clamp_color(ctx, color.f, color.f);
    return color;
}
