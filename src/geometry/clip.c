/* Sutherland-Hodgman in double precision. An edge is always cut from its inside end, so that two triangles which share
 * it get the same point. */
#include "geometry/clip.h"

#include <string.h>

enum { PLANE_NEAR = 4, PLANE_FAR, PLANE_GUARD0, PLANE_USER0 = PLANE_GUARD0 + 4 };

static uint32_t planes_of(uint32_t outcodes)
{
    uint32_t guard = outcodes & OUTSIDE_GUARD_BAND ? 0xfu << PLANE_GUARD0 : 0;
    return (outcodes & (OUTSIDE_SIDES | OUTSIDE_NEAR | OUTSIDE_FAR)) | guard |
           (outcodes & OUTSIDE_CLIP_DISTANCES) / OUTSIDE_CLIP_DISTANCE0 << PLANE_USER0;
}

static int32_t guard_band_high(const struct clipper *clipper)
{
    return GUARD_BAND_LOW * SUBPIXELS + clipper->pipeline->setup->guard_band;
}

/* Negative outside the plane. */
static double distance(const struct clipper *clipper, unsigned plane, const struct clip_corner *corner)
{
    const double *position = corner->position, w = position[3];
    if (plane == PLANE_NEAR && clipper->pipeline->setup->state.depth_zero_to_one)
        return position[2];
    if (plane < PLANE_GUARD0)
        return plane % 2 ? w - position[plane / 2] : w + position[plane / 2];
    if (plane < PLANE_USER0) {
        unsigned axis = (plane - PLANE_GUARD0) / 2;
        double window = position[axis] * clipper->viewport->scale[axis] + w * clipper->viewport->offset[axis];
        return plane % 2 ? w * guard_band_high(clipper) - window : window - w * (GUARD_BAND_LOW * SUBPIXELS);
    }
    double sum = 0;
    int32_t offset = clipper->pipeline->clip_distances[plane - PLANE_USER0];
    for (unsigned vertex = 0; vertex < 3; vertex++) {
        if (corner->weights[vertex] != 0)
            sum += corner->weights[vertex] * float_from_bits(vertex_word(clipper->vertices[vertex], offset));
    }
    return sum;
}

static struct clip_corner cut(const struct clip_corner *inside, const struct clip_corner *outside, double near,
                              double far)
{
    double t = near / (near - far);
    struct clip_corner corner = {0};
    for (unsigned i = 0; i < 4; i++)
        corner.position[i] = inside->position[i] + (outside->position[i] - inside->position[i]) * t;
    for (unsigned i = 0; i < 3; i++)
        corner.weights[i] = inside->weights[i] + (outside->weights[i] - inside->weights[i]) * t;
    return corner;
}

/* What is not finite, or lies at the eye, has no place in the window. */
static void drop_if_unprojectable(struct clipper *clipper)
{
    for (unsigned i = 0; i < clipper->count; i++) {
        const double *position = clipper->corners[i].position;
        if (!isfinite(position[0] + position[1] + position[3]) || !((float)position[3] > 0))
            clipper->count = 0;
    }
}

void clip_line(struct clipper *clipper)
{
    struct clip_corner *ends = clipper->corners;
    for_each_bit (plane, planes_of(clipper->outcodes)) {
        double distances[2] = {distance(clipper, (unsigned)plane, &ends[0]),
                               distance(clipper, (unsigned)plane, &ends[1])};
        bool inside[2] = {distances[0] >= 0, distances[1] >= 0};
        if (!inside[0] && !inside[1]) {
            clipper->count = 0;
            return;
        }
        if (inside[0] != inside[1])
            ends[inside[0]] = cut(&ends[inside[1]], &ends[inside[0]], distances[inside[1]], distances[inside[0]]);
    }
    drop_if_unprojectable(clipper);
}

static void clip_to_plane(struct clipper *clipper, unsigned plane)
{
    double distances[CLIP_MAX_CORNERS];
    bool any_outside = false;
    for (unsigned i = 0; i < clipper->count; i++) {
        distances[i] = distance(clipper, plane, &clipper->corners[i]);
        any_outside |= !(distances[i] >= 0);
    }
    if (!any_outside)
        return;

    /* Rounding can leave a polygon not quite convex, so that one plane adds more than one corner. */
    struct clip_corner kept[CLIP_MAX_CORNERS + 2];
    unsigned count = 0;
    for (unsigned i = 0; i < clipper->count && count < CLIP_MAX_CORNERS; i++) {
        unsigned next = i + 1 < clipper->count ? i + 1 : 0;
        const struct clip_corner *from = &clipper->corners[i], *to = &clipper->corners[next];
        if (distances[i] >= 0)
            kept[count++] = *from;
        if (distances[i] >= 0 && !(distances[next] >= 0)) {
            kept[count] = cut(from, to, distances[i], distances[next]);
            /* An edge along a side of the window is the picture's frame, not the polygon's outline. */
            kept[count++].starts_edge = plane == PLANE_NEAR || plane == PLANE_FAR || plane >= PLANE_USER0;
        } else if (!(distances[i] >= 0) && distances[next] >= 0) {
            kept[count] = cut(to, from, distances[next], distances[i]);
            kept[count++].starts_edge = from->starts_edge;
        }
    }
    clipper->count = count < 3 ? 0 : MIN(count, CLIP_MAX_CORNERS);
    memcpy(clipper->corners, kept, clipper->count * sizeof(*kept));
}

void clip_polygon(struct clipper *clipper)
{
    for_each_bit (plane, planes_of(clipper->outcodes))
        clip_to_plane(clipper, (unsigned)plane);
    drop_if_unprojectable(clipper);
}

struct corner clip_project(const struct clipper *clipper, const struct clip_corner *corner)
{
    float inverse_w = 1 / (float)corner->position[3], window[3];
    for (unsigned axis = 0; axis < 3; axis++)
        window[axis] = fmaf((float)corner->position[axis] * inverse_w, clipper->viewport->scale[axis],
                            clipper->viewport->offset[axis]);
    const float low = GUARD_BAND_LOW * SUBPIXELS, high = (float)guard_band_high(clipper);
    return (struct corner){
        {(int32_t)rintf(CLAMP(window[0], low, high)), (int32_t)rintf(CLAMP(window[1], low, high)), window[2],
         inverse_w},
        (float)corner->weights[1],
        (float)corner->weights[2],
        {0},
    };
}
