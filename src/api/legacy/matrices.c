/* The matrix stacks and clip planes (GL 4.6 §12.1.1, §13.7). The classic commands are the direct-state-access ones,
 * applied to the matrix mode. */
#include "api/legacy/matrices.h"

#include "api/legacy/variants.h"
#include "util/memory.h"

int matrices_find(const struct context *ctx, GLenum mode)
{
    if (mode == GL_MODELVIEW || mode == GL_PROJECTION)
        return mode == GL_MODELVIEW ? MATRIX_MODELVIEW : MATRIX_PROJECTION;
    unsigned unit = mode == GL_TEXTURE ? ctx->texture.active_unit : mode - GL_TEXTURE0;
    if (unit < MAX_TEXTURE_COORDINATES)
        return MATRIX_TEXTURE0 + (int)unit;
    if (mode - GL_MATRIX0_ARB < MAX_PROGRAM_MATRICES && context_is(ctx, IN_COMPATIBILITY))
        return MATRIX_PROGRAM0 + (int)(mode - GL_MATRIX0_ARB);
    return -1;
}

/* The stack that a command is about to change, or NULL with an error. */
static struct matrix_stack *edit_stack(struct context *ctx, GLenum mode)
{
    int index = matrices_find(ctx, mode);
    if (index < 0) {
        if (mode == GL_TEXTURE)
            api_error(ctx, GL_INVALID_OPERATION, "the active texture unit has no matrix");
        else
            api_bad_enum(ctx, "mode", mode);
        return NULL;
    }
    /* Fixed function leaves out texture matrices that are the identity. */
    ctx->dirty |= index >= MATRIX_TEXTURE0 ? DIRTY_MATRICES | DIRTY_FIXED_FUNCTION : DIRTY_MATRICES;
    return &ctx->legacy.matrices[index];
}

static void load(struct context *ctx, GLenum mode, struct matrix matrix)
{
    struct matrix_stack *stack = edit_stack(ctx, mode);
    if (stack)
        stack->top = matrix;
}

static void multiply(struct context *ctx, GLenum mode, struct matrix matrix)
{
    struct matrix_stack *stack = edit_stack(ctx, mode);
    if (stack)
        matrix_multiply(&stack->top, &stack->top, &matrix);
}

static void apply_numbers(struct context *ctx, GLenum mode, struct numbers numbers, bool transposed,
                          void (*apply)(struct context *, GLenum, struct matrix))
{
    struct matrix matrix;
    if (!numbers.data)
        return;
    numbers_read(numbers, matrix.m, 16);
    if (transposed)
        matrix_transpose(&matrix, &matrix);
    apply(ctx, mode, matrix);
}

void api_MatrixMode(struct context *ctx, GLenum mode)
{
    if (mode == GL_TEXTURE || (mode - GL_TEXTURE0 >= MAX_TEXTURE_COORDINATES && matrices_find(ctx, mode) >= 0))
        ctx->legacy.transform.matrix_mode = mode;
    else
        api_bad_enum(ctx, "mode", mode);
}

void api_MatrixPushEXT(struct context *ctx, GLenum mode)
{
    uint32_t dirty = ctx->dirty;
    struct matrix_stack *stack = edit_stack(ctx, mode);
    ctx->dirty = dirty;
    if (!stack)
        return;
    if (!stack->below)
        stack->below = memory_alloc_array(MAX_MATRIX_DEPTH - 1, sizeof(*stack->below));
    if (!stack->below)
        api_out_of_memory(ctx);
    else if (stack->pushed == MAX_MATRIX_DEPTH - 1)
        api_error(ctx, GL_STACK_OVERFLOW, "the stack is full, at %u matrices", MAX_MATRIX_DEPTH);
    else
        stack->below[stack->pushed++] = stack->top;
}

void api_MatrixPopEXT(struct context *ctx, GLenum mode)
{
    struct matrix_stack *stack = edit_stack(ctx, mode);
    if (stack && !stack->pushed)
        api_error(ctx, GL_STACK_UNDERFLOW, "the stack has only one matrix");
    else if (stack)
        stack->top = stack->below[--stack->pushed];
}

void api_MatrixLoadIdentityEXT(struct context *ctx, GLenum mode)
{
    load(ctx, mode, MATRIX_IDENTITY);
}

void family_MatrixLoad(struct context *ctx, GLenum mode, struct numbers numbers)
{
    apply_numbers(ctx, mode, numbers, false, load);
}

void family_MatrixMult(struct context *ctx, GLenum mode, struct numbers numbers)
{
    apply_numbers(ctx, mode, numbers, false, multiply);
}

void family_MatrixLoadTranspose(struct context *ctx, GLenum mode, struct numbers numbers)
{
    apply_numbers(ctx, mode, numbers, true, load);
}

void family_MatrixMultTranspose(struct context *ctx, GLenum mode, struct numbers numbers)
{
    apply_numbers(ctx, mode, numbers, true, multiply);
}

void family_MatrixRotate(struct context *ctx, GLenum mode, struct numbers numbers)
{
    multiply(
        ctx, mode,
        matrix_rotation(number_at(numbers, 0), number_at(numbers, 1), number_at(numbers, 2), number_at(numbers, 3)));
}

void family_MatrixTranslate(struct context *ctx, GLenum mode, struct numbers numbers)
{
    float v[3];
    numbers_read(numbers, v, 3);
    multiply(ctx, mode, matrix_translation(v[0], v[1], v[2]));
}

void family_MatrixScale(struct context *ctx, GLenum mode, struct numbers numbers)
{
    float v[3];
    numbers_read(numbers, v, 3);
    multiply(ctx, mode, matrix_scaling(v[0], v[1], v[2]));
}

static bool read_volume(struct context *ctx, struct numbers numbers, double v[6])
{
    for (unsigned i = 0; i < 6; i++)
        v[i] = number_at(numbers, i);
    return (v[0] != v[1] && v[2] != v[3] && v[4] != v[5]) ||
           api_error(ctx, GL_INVALID_VALUE, "two opposite sides of the volume are equal");
}

void family_MatrixOrtho(struct context *ctx, GLenum mode, struct numbers numbers)
{
    double v[6];
    if (read_volume(ctx, numbers, v))
        multiply(ctx, mode, matrix_ortho(v[0], v[1], v[2], v[3], v[4], v[5]));
}

void family_MatrixFrustum(struct context *ctx, GLenum mode, struct numbers numbers)
{
    double v[6];
    if (!read_volume(ctx, numbers, v))
        return;
    if (v[4] <= 0 || v[5] <= 0)
        api_error(ctx, GL_INVALID_VALUE, "the near and far distances must be positive");
    else
        multiply(ctx, mode, matrix_frustum(v[0], v[1], v[2], v[3], v[4], v[5]));
}

void api_PushMatrix(struct context *ctx)
{
    api_MatrixPushEXT(ctx, ctx->legacy.transform.matrix_mode);
}

void api_PopMatrix(struct context *ctx)
{
    api_MatrixPopEXT(ctx, ctx->legacy.transform.matrix_mode);
}

void api_LoadIdentity(struct context *ctx)
{
    api_MatrixLoadIdentityEXT(ctx, ctx->legacy.transform.matrix_mode);
}

#define ON_MATRIX_MODE(classic, direct)                                   \
    void family_##classic(struct context *ctx, struct numbers numbers)    \
    {                                                                     \
        family_##direct(ctx, ctx->legacy.transform.matrix_mode, numbers); \
    }

ON_MATRIX_MODE(LoadMatrix, MatrixLoad)
ON_MATRIX_MODE(MultMatrix, MatrixMult)
ON_MATRIX_MODE(LoadTransposeMatrix, MatrixLoadTranspose)
ON_MATRIX_MODE(MultTransposeMatrix, MatrixMultTranspose)
ON_MATRIX_MODE(Rotate, MatrixRotate)
ON_MATRIX_MODE(Translate, MatrixTranslate)
ON_MATRIX_MODE(Scale, MatrixScale)
ON_MATRIX_MODE(Ortho, MatrixOrtho)
ON_MATRIX_MODE(Frustum, MatrixFrustum)

void matrices_read_plane(const struct context *ctx, struct numbers numbers, float eye_plane[4])
{
    struct matrix inverse;
    matrix_invert(&inverse, &ctx->legacy.matrices[MATRIX_MODELVIEW].top);
    numbers_read(numbers, eye_plane, 4);
    matrix_transform_row(eye_plane, eye_plane, &inverse);
}

static bool check_plane(struct context *ctx, GLenum plane)
{
    return plane - GL_CLIP_PLANE0 < MAX_CLIP_DISTANCES || api_bad_enum(ctx, "plane", plane);
}

void family_ClipPlane(struct context *ctx, GLenum plane, struct numbers numbers)
{
    if (!check_plane(ctx, plane))
        return;
    matrices_read_plane(ctx, numbers, ctx->legacy.transform.eye_planes[plane - GL_CLIP_PLANE0]);
    ctx->dirty |= DIRTY_FIXED_RASTER | DIRTY_FIXED_VALUES;
}

void family_GetClipPlane(struct context *ctx, GLenum plane, struct numbers numbers)
{
    if (check_plane(ctx, plane))
        numbers_write(numbers, ctx->legacy.transform.eye_planes[plane - GL_CLIP_PLANE0], 4);
}
