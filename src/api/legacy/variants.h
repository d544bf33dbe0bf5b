/* Commands that come in several types. generate_variants.py reads the declarations here, and sends each command named
 * <stem><count><type><v> to family_<stem>, with its trailing arguments as one struct numbers. */
#pragma once

#include "api/api.h"

enum number_type {
    NUMBER_FLOAT,
    NUMBER_DOUBLE,
    NUMBER_INT,
    NUMBER_SHORT,
    NUMBER_FIXED,
    NUMBER_UNSIGNED_INT,
    NUMBER_UNSIGNED_SHORT,
};

/* The count of an array whose length depends on the other arguments. */
#define NUMBERS_VECTOR 255

struct numbers {
    void *data;
    enum number_type type;
    unsigned count;
};

static inline float fixed_to_float(GLfixed value)
{
    return (float)value * (1.0f / 65536);
}

static inline double number_at(struct numbers numbers, size_t index)
{
    switch (numbers.type) {
    case NUMBER_FLOAT: return ((const GLfloat *)numbers.data)[index];
    case NUMBER_DOUBLE: return ((const GLdouble *)numbers.data)[index];
    case NUMBER_INT: return ((const GLint *)numbers.data)[index];
    case NUMBER_SHORT: return ((const GLshort *)numbers.data)[index];
    case NUMBER_FIXED: return ((const GLfixed *)numbers.data)[index] / 65536.0;
    case NUMBER_UNSIGNED_INT: return ((const GLuint *)numbers.data)[index];
    default: return ((const GLushort *)numbers.data)[index];
    }
}

void numbers_read(struct numbers numbers, float *values, unsigned count);
/* Four components. Integers span [-1, 1]. */
void numbers_read_color(struct numbers numbers, float color[4]);
/* The first number as an enum or a boolean, which fixed-point commands do not scale. */
GLenum numbers_enum(struct numbers numbers);
/* GL_INVALID_ENUM if `pname`, which takes several values, came through a scalar command. */
bool check_vector(struct context *ctx, struct numbers numbers, GLenum pname);
/* GL_INVALID_ENUM unless `value` is among the rest. */
#define check_one_of(ctx, argument, value, ...) \
    check_in_list(ctx, argument, value, (const GLenum[]){__VA_ARGS__}, ARRAY_LENGTH(((const GLenum[]){__VA_ARGS__})))
bool check_in_list(struct context *ctx, const char *argument, GLenum value, const GLenum *list, size_t count);

/* Results of queries. Integers are rounded, and saturate. */
void numbers_write_at(struct numbers numbers, size_t index, double value);
void numbers_write(struct numbers numbers, const float *values, unsigned count);
void numbers_write_color(struct numbers numbers, const float color[4]);
void numbers_write_enum(struct numbers numbers, GLenum value);

void family_LoadMatrix(struct context *ctx, struct numbers numbers);
void family_MultMatrix(struct context *ctx, struct numbers numbers);
void family_LoadTransposeMatrix(struct context *ctx, struct numbers numbers);
void family_MultTransposeMatrix(struct context *ctx, struct numbers numbers);
void family_Rotate(struct context *ctx, struct numbers numbers);
void family_Translate(struct context *ctx, struct numbers numbers);
void family_Scale(struct context *ctx, struct numbers numbers);
void family_Ortho(struct context *ctx, struct numbers numbers);
void family_Frustum(struct context *ctx, struct numbers numbers);
void family_MatrixLoad(struct context *ctx, GLenum mode, struct numbers numbers);
void family_MatrixMult(struct context *ctx, GLenum mode, struct numbers numbers);
void family_MatrixLoadTranspose(struct context *ctx, GLenum mode, struct numbers numbers);
void family_MatrixMultTranspose(struct context *ctx, GLenum mode, struct numbers numbers);
void family_MatrixRotate(struct context *ctx, GLenum mode, struct numbers numbers);
void family_MatrixTranslate(struct context *ctx, GLenum mode, struct numbers numbers);
void family_MatrixScale(struct context *ctx, GLenum mode, struct numbers numbers);
void family_MatrixOrtho(struct context *ctx, GLenum mode, struct numbers numbers);
void family_MatrixFrustum(struct context *ctx, GLenum mode, struct numbers numbers);
void family_ClipPlane(struct context *ctx, GLenum plane, struct numbers numbers);
void family_GetClipPlane(struct context *ctx, GLenum plane, struct numbers numbers);

void family_Light(struct context *ctx, GLenum name, GLenum pname, struct numbers numbers);
void family_GetLight(struct context *ctx, GLenum name, GLenum pname, struct numbers numbers);
void family_LightModel(struct context *ctx, GLenum pname, struct numbers numbers);
void family_Material(struct context *ctx, GLenum face, GLenum pname, struct numbers numbers);
void family_GetMaterial(struct context *ctx, GLenum face, GLenum pname, struct numbers numbers);
void family_Fog(struct context *ctx, GLenum pname, struct numbers numbers);
void family_PointParameter(struct context *ctx, GLenum pname, struct numbers numbers);

void family_TexEnv(struct context *ctx, GLenum target, GLenum pname, struct numbers numbers);
void family_GetTexEnv(struct context *ctx, GLenum target, GLenum pname, struct numbers numbers);
void family_MultiTexEnv(struct context *ctx, GLenum texture, GLenum target, GLenum pname, struct numbers numbers);
void family_GetMultiTexEnv(struct context *ctx, GLenum texture, GLenum target, GLenum pname, struct numbers numbers);
void family_TexGen(struct context *ctx, GLenum target, GLenum pname, struct numbers numbers);
void family_GetTexGen(struct context *ctx, GLenum target, GLenum pname, struct numbers numbers);
void family_MultiTexGen(struct context *ctx, GLenum texture, GLenum coord, GLenum pname, struct numbers numbers);
void family_GetMultiTexGen(struct context *ctx, GLenum texture, GLenum coord, GLenum pname, struct numbers numbers);

void family_Rect(struct context *ctx, struct numbers numbers);
void family_EvalCoord(struct context *ctx, struct numbers numbers);
void family_GetMap(struct context *ctx, GLenum target, GLenum query, struct numbers numbers);
void family_GetnMap(struct context *ctx, GLenum target, GLenum query, GLsizei size, struct numbers numbers);

void family_RasterPos(struct context *ctx, struct numbers numbers);
void family_WindowPos(struct context *ctx, struct numbers numbers);
void family_DrawTex(struct context *ctx, struct numbers numbers);
void family_PixelTransfer(struct context *ctx, GLenum pname, struct numbers numbers);
void family_PixelMap(struct context *ctx, GLenum map, GLsizei size, struct numbers numbers);
void family_GetPixelMap(struct context *ctx, GLenum map, struct numbers numbers);
void family_GetnPixelMap(struct context *ctx, GLenum map, GLsizei size, struct numbers numbers);

void family_ProgramEnvParameter(struct context *ctx, GLenum target, GLuint index, struct numbers numbers);
void family_ProgramLocalParameter(struct context *ctx, GLenum target, GLuint index, struct numbers numbers);
void family_NamedProgramLocalParameter(struct context *ctx, GLuint program, GLenum target, GLuint index,
                                       struct numbers numbers);
void family_ProgramEnvParameters(struct context *ctx, GLenum target, GLuint index, GLsizei count,
                                 struct numbers numbers);
void family_ProgramLocalParameters(struct context *ctx, GLenum target, GLuint index, GLsizei count,
                                   struct numbers numbers);
void family_NamedProgramLocalParameters(struct context *ctx, GLuint program, GLenum target, GLuint index, GLsizei count,
                                        struct numbers numbers);
void family_GetProgramEnvParameter(struct context *ctx, GLenum target, GLuint index, struct numbers numbers);
void family_GetProgramLocalParameter(struct context *ctx, GLenum target, GLuint index, struct numbers numbers);
void family_GetNamedProgramLocalParameter(struct context *ctx, GLuint program, GLenum target, GLuint index,
                                          struct numbers numbers);
