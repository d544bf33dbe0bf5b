#include "texture/sample_model.h"

#include <math.h>

#include "texture/shape.h"

struct model {
    const struct texture_view *view;
    const struct sampler_state *sampler;
    const struct model_request *request;
    double coordinates[3];
    int face, layer;
    bool seamless;
};

/* For each face, the directions in which s and t grow, and the one that it faces. */
static const int frames[6][3][3] = {
    {{0, 0, -1}, {0, -1, 0}, {1, 0, 0}}, {{0, 0, 1}, {0, -1, 0}, {-1, 0, 0}}, {{1, 0, 0}, {0, 0, 1}, {0, 1, 0}},
    {{1, 0, 0}, {0, 0, -1}, {0, -1, 0}}, {{1, 0, 0}, {0, -1, 0}, {0, 0, 1}},  {{-1, 0, 0}, {0, -1, 0}, {0, 0, -1}},
};

static double along(int face, int axis, const double *direction)
{
    return frames[face][axis][0] * direction[0] + frames[face][axis][1] * direction[1] +
           frames[face][axis][2] * direction[2];
}

static int project(const double *direction, double coordinates[2])
{
    int face = 0;
    for (int other = 1; other < 6; other++)
        face = along(other, 2, direction) >= along(face, 2, direction) ? other : face;
    for (int axis = 0; axis < 2; axis++)
        coordinates[axis] = (along(face, axis, direction) / along(face, 2, direction) + 1) / 2;
    return face;
}

union color model_texel(const struct texture_view *view, unsigned level, int x, int y, int z)
{
    uint32_t words[4] = {0};
    union color color;
    image_read(view->levels[level], view->first_layer + z, 0, (struct rect){x, y, 1, 1}, words, 0);
    format_unpack(view->format, words, &color);
    return color;
}

static int mirror(int index)
{
    return index >= 0 ? index : -(1 + index);
}

static int wrap_index(enum wrap wrap, int index, int size, bool linear)
{
    switch (wrap) {
    case WRAP_REPEAT: return (index % size + size) % size;
    case WRAP_MIRRORED_REPEAT: return size - 1 - mirror((index % (2 * size) + 2 * size) % (2 * size) - size);
    case WRAP_CLAMP_TO_EDGE: return CLAMP(index, 0, size - 1);
    case WRAP_CLAMP_TO_BORDER: return index;
    case WRAP_CLAMP: return linear ? index : CLAMP(index, 0, size - 1);
    case WRAP_MIRROR_CLAMP_TO_EDGE: return MIN(mirror(index), size - 1);
    case WRAP_MIRROR_CLAMP_TO_BORDER: return mirror(index);
    default: return linear ? mirror(index) : MIN(mirror(index), size - 1);
    }
}

/* Follows the direction through the texel's centre to the face that it meets. */
static union color texel_off_face(const struct model *m, unsigned level, const int index[3])
{
    int size = m->view->levels[level]->width;
    double direction[3], found[2], local[2];
    for (int axis = 0; axis < 2; axis++)
        local[axis] = CLAMP((index[axis] + 0.5) / size * 2 - 1, -1.0001, 1.0001);
    for (int i = 0; i < 3; i++)
        direction[i] = frames[m->face][0][i] * local[0] + frames[m->face][1][i] * local[1] + frames[m->face][2][i];
    int face = project(direction, found);
    return model_texel(m->view, level, (int)(found[0] * size), (int)(found[1] * size), m->layer + face);
}

/* False for a tap beyond a cube's corner. */
static bool tap_color(const struct model *m, unsigned level, const int index[3], const int sizes[3], double result[4])
{
    int outside = 0;
    for (int axis = 0; axis < 3; axis++)
        outside += index[axis] < 0 || index[axis] >= sizes[axis];
    union color color = m->sampler->border;
    if (!outside) {
        color = model_texel(m->view, level, index[0], index[1], index[2] + m->layer + m->face);
    } else if (m->seamless && outside == 1) {
        color = texel_off_face(m, level, index);
    } else {
        uint32_t words[4];
        format_pack(format_info(m->view->format)->linear, &color, words);
        format_unpack(format_info(m->view->format)->linear, words, &color);
    }
    if (m->sampler->compare_enabled) {
        double reference = m->request->reference;
        color.f[0] = (m->sampler->compare & (reference < color.f[0]   ? COMPARE_LESS
                                             : reference > color.f[0] ? COMPARE_GREATER
                                                                      : COMPARE_EQUAL)) != 0;
    }
    if (format_info(m->view->format)->depth_bits)
        color.f[1] = 0;
    for (int i = 0; i < 4; i++)
        result[i] = m->view->swizzle[i] <= SWIZZLE_ALPHA ? color.f[m->view->swizzle[i]]
                                                         : (float)(m->view->swizzle[i] == SWIZZLE_ONE);
    return !m->seamless || outside < 2;
}

static void read_taps(const struct model *m, unsigned level, bool linear, double colors[8][4], double weights[8])
{
    const struct image *image = m->view->levels[level];
    const int sizes[3] = {image->width, image->height, image->layers};
    int corner = -1;
    for (int tap = 0; tap < 8; tap++) {
        int index[3] = {0};
        weights[tap] = tap >> shape_axes(m->view->shape) == 0;
        for (unsigned axis = 0; axis < shape_axes(m->view->shape); axis++) {
            enum wrap wrap = m->seamless ? WRAP_CLAMP : m->sampler->wrap[axis];
            double u = m->coordinates[axis] * (m->view->shape == TEXTURE_RECTANGLE ? 1 : sizes[axis]) +
                       m->request->offset[axis];
            if (wrap == WRAP_CLAMP || wrap == WRAP_MIRROR_CLAMP)
                u = CLAMP(u, wrap == WRAP_CLAMP ? 0 : -sizes[axis], sizes[axis]);
            u = linear ? u - 0.5 : floor(u);
            index[axis] = wrap_index(wrap, (int)floor(u) + (tap >> axis & 1), sizes[axis], linear);
            weights[tap] *= tap >> axis & 1 ? u - floor(u) : 1 - (u - floor(u));
        }
        if (!tap_color(m, level, index, sizes, colors[tap]) && tap < 4)
            corner = tap;
    }
    for (int i = 0; i < 4 && corner >= 0; i++)
        colors[corner][i] = (colors[corner ^ 1][i] + colors[corner ^ 2][i] + colors[corner ^ 3][i]) / 3;
}

static void add_level(const struct model *m, unsigned level, enum filter filter, double share, double result[4])
{
    double colors[8][4], weights[8];
    read_taps(m, MIN(level, m->view->level_count - 1), filter == FILTER_LINEAR, colors, weights);
    for (int i = 0; i < 8 * 4; i++)
        result[i % 4] += share * weights[i / 4] * colors[i / 4][i % 4];
}

void model_sample(const struct texture_view *view, const struct sampler_state *sampler,
                  const struct model_request *request, double result[4])
{
    bool cube = shape_is_cube(view->shape);
    const double *given = request->coordinates;
    struct model m = {view, sampler, request, {given[0], given[1], given[2]}, 0, 0, cube && sampler->seamless};
    if (cube)
        m.face = project(given, m.coordinates);
    int group = cube ? 6 : 1;
    if (shape_is_array(view->shape))
        m.layer = group * CLAMP((int)rint(given[cube ? 3 : shape_axes(view->shape)]), 0, view->layer_count / group - 1);

    result[0] = result[1] = result[2] = result[3] = 0;
    double lod = CLAMP(request->lod + sampler->lod_bias, sampler->min_lod, sampler->max_lod);
    if (request->gather_component >= 0) {
        double colors[8][4], weights[8];
        read_taps(&m, 0, true, colors, weights);
        for (int i = 0; i < 4; i++)
            result[i] = colors[(int[]){2, 3, 1, 0}[i]][request->gather_component];
    } else if (lod <= 0 || sampler->mip_filter == FILTER_NONE) {
        add_level(&m, 0, lod <= 0 ? sampler->mag_filter : sampler->min_filter, 1, result);
    } else if (sampler->mip_filter == FILTER_NEAREST) {
        add_level(&m, (unsigned)(ceil(lod + 0.5) - 1), sampler->min_filter, 1, result);
    } else {
        add_level(&m, (unsigned)lod, sampler->min_filter, 1 - (lod - floor(lod)), result);
        add_level(&m, (unsigned)lod + 1, sampler->min_filter, lod - floor(lod), result);
    }
}
