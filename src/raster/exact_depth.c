#include "raster/exact_depth.h"

/* Depth as a function of window position, in subpixels. */
struct depth_plane {
    double base, slope_x, slope_y;
};

static double depth_at(const struct depth_plane *plane, double x, double y)
{
    return plane->base + plane->slope_x * x + plane->slope_y * y;
}

/* Solves z = a x + b y + c w for the three vertices, which holds whatever the signs of their w. */
static struct depth_plane plane_through(const struct viewport_setup *viewport, const float *const clip[3])
{
    double a = 0, b = 0, c = 0, determinant = 0;
    for (unsigned i = 0; i < 3; i++) {
        const float *p = clip[(i + 1) % 3], *q = clip[(i + 2) % 3];
        double z = clip[i][2], area = (double)p[0] * q[1] - (double)p[1] * q[0];
        a += z * ((double)p[1] * q[3] - (double)p[3] * q[1]);
        b += z * ((double)p[3] * q[0] - (double)p[0] * q[3]);
        c += z * area;
        determinant += clip[i][3] * area;
    }
    double scale = viewport->scale[2] / determinant;
    struct depth_plane plane = {c * scale, a * scale / viewport->scale[0], b * scale / viewport->scale[1]};
    plane.base = viewport->offset[2] + depth_at(&plane, -viewport->offset[0], -viewport->offset[1]);
    return plane;
}

/* A sliver's true plane can be far off at the places that it was snapped to, and a level triangle is exact already. */
static bool stays_near(const struct depth_plane *plane, const struct window_position *const corners[3])
{
    float low = MIN(corners[0]->z, corners[1]->z), high = MAX(corners[0]->z, corners[1]->z);
    float range = MAX(high, corners[2]->z) - MIN(low, corners[2]->z);
    bool near = true;
    for (unsigned i = 0; i < 3; i++)
        near &= fabs(depth_at(plane, corners[i]->x, corners[i]->y) - corners[i]->z) < range / 4;
    return near;
}

/* The whole pixels from `origin` to the place in the viewport that is nearest to `wanted`. */
static float steps_into_viewport(const struct viewport_setup *viewport, unsigned axis, int32_t origin, int32_t wanted)
{
    float reach = fabsf(viewport->scale[axis]), center = viewport->offset[axis];
    return rintf((CLAMP((float)wanted, center - reach, center + reach) - (float)origin) / SUBPIXELS);
}

void exact_depth_refine(struct interpolants *triangle, const struct viewport_setup *viewport, const uint8_t *vertices,
                        const struct window_position *const corners[3])
{
    const float *clip[3];
    const struct window_position *least = corners[0];
    for (unsigned i = 0; i < 3; i++) {
        clip[i] = vertex_at(vertices, triangle->source.vertices[i])->clip;
        least = corners[i]->z < least->z ? corners[i] : least;
    }
    struct depth_plane plane = plane_through(viewport, clip);
    if (!stays_near(&plane, corners))
        return;

    /* Floats are finest near zero, so the origin goes where the depth is least. */
    float right = steps_into_viewport(viewport, 0, corners[0]->x, least->x);
    float up = steps_into_viewport(viewport, 1, corners[0]->y, least->y);
    struct planes *planes = &triangle->planes;
    triangle->x += right;
    triangle->y += up;
    planes->base += planes->slope_x * right + planes->slope_y * up;
    planes->base[PLANE_DEPTH] =
        (float)depth_at(&plane, corners[0]->x + right * SUBPIXELS, corners[0]->y + up * SUBPIXELS);
    planes->slope_x[PLANE_DEPTH] = (float)(plane.slope_x * SUBPIXELS);
    planes->slope_y[PLANE_DEPTH] = (float)(plane.slope_y * SUBPIXELS);
}
