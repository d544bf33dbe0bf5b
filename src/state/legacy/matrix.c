/* Matrix arithmetic for the fixed-function stacks. Inverses and the matrices of §12.1.1 are worked out in double
 * precision and rounded once. */
#include "state/legacy/matrix.h"

#include <math.h>
#include <string.h>

#include "ir/scalar_math.h"

typedef float column_vector __attribute__((vector_size(16), aligned(4)));

static column_vector transform_column(const struct matrix *matrix, const float column[4])
{
    const column_vector *columns = (const column_vector *)matrix->m;
    return columns[0] * column[0] + columns[1] * column[1] + columns[2] * column[2] + columns[3] * column[3];
}

bool matrix_is_identity(const struct matrix *matrix)
{
    for (unsigned i = 0; i < 16; i++) {
        if (matrix->m[i] != (i % 5 == 0 ? 1.0f : 0.0f))
            return false;
    }
    return true;
}

void matrix_multiply(struct matrix *result, const struct matrix *left, const struct matrix *right)
{
    column_vector product[4];
    for (unsigned i = 0; i < 4; i++)
        product[i] = transform_column(left, &right->m[4 * i]);
    memcpy(result->m, product, sizeof(product));
}

void matrix_transpose(struct matrix *result, const struct matrix *matrix)
{
    struct matrix source = *matrix;
    for (unsigned i = 0; i < 16; i++)
        result->m[i] = source.m[i % 4 * 4 + i / 4];
}

/* The determinant of what is left without one column and one row. */
static double minor_of(const struct matrix *matrix, unsigned column, unsigned row)
{
    const float *a = &matrix->m[column == 0 ? 4 : 0], *b = &matrix->m[column <= 1 ? 8 : 4];
    const float *c = &matrix->m[column <= 2 ? 12 : 8];
    unsigned x = row == 0 ? 1 : 0, y = row <= 1 ? 2 : 1, z = row <= 2 ? 3 : 2;
    return a[x] * ((double)b[y] * c[z] - (double)b[z] * c[y]) - a[y] * ((double)b[x] * c[z] - (double)b[z] * c[x]) +
           a[z] * ((double)b[x] * c[y] - (double)b[y] * c[x]);
}

void matrix_invert(struct matrix *result, const struct matrix *matrix)
{
    double adjugate[16], determinant = 0;
#pragma GCC unroll 16
    for (unsigned i = 0; i < 16; i++) {
        double minor = minor_of(matrix, i % 4, i / 4);
        adjugate[i] = (i % 4 + i / 4) % 2 ? -minor : minor;
    }
    for (unsigned row = 0; row < 4; row++)
        determinant += matrix->m[row] * adjugate[4 * row];
    if (determinant == 0) {
        *result = MATRIX_IDENTITY;
        return;
    }
    double scale = 1 / determinant;
    for (unsigned i = 0; i < 16; i++)
        result->m[i] = (float)(adjugate[i] * scale);
}

void matrix_transform(float result[4], const struct matrix *matrix, const float column[4])
{
    column_vector product = transform_column(matrix, column);
    memcpy(result, &product, sizeof(product));
}

void matrix_transform_row(float result[4], const float row[4], const struct matrix *matrix)
{
    struct matrix transposed;
    matrix_transpose(&transposed, matrix);
    matrix_transform(result, &transposed, row);
}

struct matrix matrix_translation(float x, float y, float z)
{
    return (struct matrix){{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1}};
}

struct matrix matrix_scaling(float x, float y, float z)
{
    return (struct matrix){{x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0, 0, 0, 0, 1}};
}

/* Exact at multiples of a right angle, so that such a rotation keeps a picture on the pixel grid. */
static void sine_and_cosine(double degrees, double *sine, double *cosine)
{
    double quarters = degrees / 90;
    if (fabs(quarters) < 1e9 && quarters == (int)quarters) {
        static const double sines[4] = {0, 1, 0, -1};
        *sine = sines[(int)quarters & 3];
        *cosine = sines[((int)quarters + 1) & 3];
        return;
    }
    *sine = scalar_sin(degrees * (M_PI / 180));
    *cosine = scalar_cos(degrees * (M_PI / 180));
}

struct matrix matrix_rotation(double degrees, double x, double y, double z)
{
    struct matrix result = MATRIX_IDENTITY;
    double length = sqrt(x * x + y * y + z * z), sine, cosine;
    if (length == 0)
        return result;
    sine_and_cosine(degrees, &sine, &cosine);
    const double u[3] = {x / length, y / length, z / length};
    const double cross[3][3] = {{0, u[2], -u[1]}, {-u[2], 0, u[0]}, {u[1], -u[0], 0}};
    for (unsigned column = 0; column < 3; column++) {
        for (unsigned row = 0; row < 3; row++) {
            double along = u[column] * u[row];
            result.m[4 * column + row] =
                (float)(along + cosine * ((column == row) - along) + sine * cross[column][row]);
        }
    }
    return result;
}

struct matrix matrix_frustum(double left, double right, double bottom, double top, double near, double far)
{
    return (struct matrix){{
        [0] = (float)(2 * near / (right - left)),
        [5] = (float)(2 * near / (top - bottom)),
        [8] = (float)((right + left) / (right - left)),
        [9] = (float)((top + bottom) / (top - bottom)),
        [10] = (float)(-(far + near) / (far - near)),
        [11] = -1,
        [14] = (float)(-2 * far * near / (far - near)),
    }};
}

struct matrix matrix_ortho(double left, double right, double bottom, double top, double near, double far)
{
    return (struct matrix){{
        [0] = (float)(2 / (right - left)),
        [5] = (float)(2 / (top - bottom)),
        [10] = (float)(-2 / (far - near)),
        [12] = (float)(-(right + left) / (right - left)),
        [13] = (float)(-(top + bottom) / (top - bottom)),
        [14] = (float)(-(far + near) / (far - near)),
        [15] = 1,
    }};
}
