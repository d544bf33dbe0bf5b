/* The level of detail: half the logarithm of the squared length, in texels, of the longer of a pixel's two sides. */
#include "texture/sampling.h"

/* Footprints this close to a whole number of probes do not take another. */
#define PROBE_SLACK 0.05f
/* In texels. Each probe blends two, so those this close still give every texel weight. */
#define PROBE_SPACING 1.5f

/* Within 0.001, and exact at powers of two. A float's bits, read as an integer, are its logarithm joined by straight
 * lines; a cubic adds the bulge between them. */
static ir_value rough_log2(struct ir_builder *b, ir_value x)
{
    ir_value line = ir_fma(b, ir_int_to_float(b, ir_as_int(b, x)), ir_float(b, 0x1p-23f), ir_float(b, -127.0f));
    ir_value fraction = ir_fsub(b, line, ir_floor(b, line));
    ir_value bulge = ir_fma(b, fraction, ir_float(b, 0.1592f), ir_float(b, -0.5821f));
    bulge = ir_fma(b, fraction, bulge, ir_float(b, 0.5821f - 0.1592f));
    return ir_fma(b, fraction, bulge, line);
}

static ir_value texels_per_unit(const struct sampling *s, unsigned axis)
{
    if (s->key->shape == TEXTURE_RECTANGLE)
        return ir_float(s->b, 1.0f);
    return sampling_extent(s, sampling_level(s, ir_int(s->b, 0)), axis);
}

struct gradients sampling_gradients(const struct sampling *s, unsigned count)
{
    const struct sample_request *request = s->request;
    /* Each pixel projects onto a cube's face in its own way, so it takes its own derivatives too. */
    bool fine = shape_is_cube(s->key->shape);
    struct gradients gradients = {{{IR_NONE}}};
    for (unsigned axis = 0; axis < count; axis++) {
        ir_value coordinate = sampling_float(s, request->coordinates[axis]);
        bool given = request->kind == SAMPLE_GRADIENT;
        gradients.along[0][axis] =
            given ? sampling_float(s, request->dx[axis]) : ir_derivative_x(s->b, coordinate, fine);
        gradients.along[1][axis] =
            given ? sampling_float(s, request->dy[axis]) : ir_derivative_y(s->b, coordinate, fine);
    }
    return gradients;
}

static ir_value squared_side(const struct sampling *s, const ir_value *gradient)
{
    ir_value sum = IR_NONE;
    for (unsigned axis = 0; axis < s->axes; axis++) {
        ir_value texels = ir_fmul(s->b, gradient[axis], texels_per_unit(s, axis));
        ir_value square = ir_fmul(s->b, texels, texels);
        sum = sum ? ir_fadd(s->b, sum, square) : square;
    }
    return sum;
}

/* The common case in half the steps: the four lanes of a quad each work on one of its four derivatives. */
static ir_value squared_longer_side_of_quad(const struct sampling *s)
{
    struct ir_builder *b = s->b;
    ir_value u = s->coordinates[0], v = s->coordinates[1];
    ir_value steps = ir_fsub(b, ir_quad_shuffle(b, u, v, 1, 2, 1, 2), ir_quad_shuffle(b, u, v, 0, 0, 0, 0));
    steps = ir_fmul(b, steps, ir_quad_shuffle(b, texels_per_unit(s, 0), texels_per_unit(s, 1), 0, 0, 0, 0));
    ir_value squares = ir_fmul(b, steps, steps);
    ir_value sides = ir_fadd(b, squares, ir_quad_shuffle(b, squares, squares, 2, 3, 0, 1));
    return ir_fmax(b, sides, ir_quad_shuffle(b, sides, sides, 1, 0, 3, 2));
}

/* Spreads probes along the longer side, and returns the squared length that each must cover. */
static ir_value spread_probes(const struct sampling *s, const struct gradients *gradients, const ir_value sides[2],
                              struct level_of_detail *detail)
{
    struct ir_builder *b = s->b;
    ir_value one = ir_float(b, 1.0f), x_is_longer = ir_fgt(b, sides[0], sides[1]);
    ir_value longer = ir_fmax(b, sides[0], sides[1]), shorter = ir_fmin(b, sides[0], sides[1]);
    ir_value most = DESCRIPTOR(s, IR_F32, max_anisotropy);
    ir_value squared_ratio = ir_fclamp(b, ir_fdiv(b, longer, shorter), one, ir_fmul(b, most, most));
    /* Probes less than a texel apart would add nothing. */
    ir_value wanted = ir_sqrt(b, ir_fclamp(b, longer, one, squared_ratio));
    detail->probes = ir_ceil(b, ir_fsub(b, wanted, ir_float(b, PROBE_SLACK)));
    detail->spaced_probes = ir_fmul(b, ir_sqrt(b, longer), ir_float(b, 1 / PROBE_SPACING));
    for (unsigned axis = 0; axis < 2; axis++) {
        ir_value line = ir_select(b, x_is_longer, gradients->along[0][axis], gradients->along[1][axis]);
        detail->line[axis] = ir_select(b, ir_fgt(b, detail->probes, one), line, ir_float(b, 0.0f));
    }
    return ir_fdiv(b, longer, squared_ratio);
}

static ir_value squared_footprint(const struct sampling *s, const struct gradients *gradients,
                                  struct level_of_detail *detail)
{
    struct ir_builder *b = s->b;
    bool per_quad = s->request->kind != SAMPLE_GRADIENT;
    if (!gradients && per_quad && s->axes == 2 && !s->key->anisotropic)
        return squared_longer_side_of_quad(s);

    struct gradients own = gradients ? *gradients : sampling_gradients(s, s->axes);
    ir_value sides[2];
    for (unsigned side = 0; side < 2; side++)
        sides[side] = squared_side(s, own.along[side]);
    return s->key->anisotropic ? spread_probes(s, &own, sides, detail) : ir_fmax(b, sides[0], sides[1]);
}

struct level_of_detail sampling_level_of_detail(const struct sampling *s, const struct gradients *gradients)
{
    struct ir_builder *b = s->b;
    const struct sample_request *request = s->request;
    struct level_of_detail detail = {.probes = IR_NONE};
    ir_value bias = DESCRIPTOR(s, IR_F32, lod_bias);
    if (request->kind == SAMPLE_LOD) {
        detail.lambda = ir_fadd(b, sampling_float(s, request->lod), bias);
        return detail;
    }
    if (request->kind == SAMPLE_IMPLICIT && request->lod) {
        bias = ir_fadd(b, bias, ir_as_float(b, request->lod));
        bias = ir_fclamp(b, bias, ir_float(b, -MAX_TEXTURE_LOD_BIAS), ir_float(b, MAX_TEXTURE_LOD_BIAS));
    }
    detail.lambda = ir_fma(b, rough_log2(b, squared_footprint(s, gradients, &detail)), ir_float(b, 0.5f), bias);
    return detail;
}
