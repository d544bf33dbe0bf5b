/* 4x4 matrices, stored by columns as GL passes them. A result may be one of the operands. */
#pragma once

#include "util/macros.h"

struct matrix {
    float m[16];
};

#define MATRIX_IDENTITY ((struct matrix){{1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1}})

bool matrix_is_identity(const struct matrix *matrix);
void matrix_multiply(struct matrix *result, const struct matrix *left, const struct matrix *right);
void matrix_transpose(struct matrix *result, const struct matrix *matrix);
/* A singular matrix gives the identity. */
void matrix_invert(struct matrix *result, const struct matrix *matrix);
/* matrix * column, and row * matrix. */
void matrix_transform(float result[4], const struct matrix *matrix, const float column[4]);
void matrix_transform_row(float result[4], const float row[4], const struct matrix *matrix);

struct matrix matrix_translation(float x, float y, float z);
struct matrix matrix_scaling(float x, float y, float z);
struct matrix matrix_rotation(double degrees, double x, double y, double z);
struct matrix matrix_frustum(double left, double right, double bottom, double top, double near, double far);
struct matrix matrix_ortho(double left, double right, double bottom, double top, double near, double far);
