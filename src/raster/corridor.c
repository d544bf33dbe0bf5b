#include "raster/corridor.h"

/* From a tile's centre, in subpixels along either axis: past all its samples, with a pixel to spare for rounding. */
#define TILE_REACH ((TILE_SIZE / 2.0 + 1) * SUBPIXELS)

static double steepness(const struct edge *edge)
{
    return fabs((double)edge->a) + fabs((double)edge->b);
}

/* Where the edge's function is from 0 to `greatest`. */
static struct corridor along_edge(const struct edge *edge, int64_t greatest)
{
    const double step = TILE_SIZE * SUBPIXELS;
    double middle = (double)greatest / 2, scale = 1 / (fabs(middle) + steepness(edge) * TILE_REACH);
    double at_first_center = ((double)edge->a + edge->b) * step / 2 + (double)edge->c - middle;
    return (struct corridor){(float)(edge->a * step * scale), (float)(edge->b * step * scale),
                             (float)(at_first_center * scale)};
}

/* A triangle's three edge functions have a constant sum, which none of them exceeds inside it. */
static struct corridor along_longest_edge(const struct edge edges[3])
{
    const struct edge *longest = &edges[steepness(&edges[1]) > steepness(&edges[0])];
    if (steepness(&edges[2]) > steepness(longest))
        longest = &edges[2];
    return along_edge(longest, edges[0].c + edges[1].c + edges[2].c);
}

struct corridor corridor_of_triangle(const uint8_t *vertices, const struct binned_primitive *triangle)
{
    const struct window_position *p[3];
    for (unsigned corner = 0; corner < 3; corner++)
        p[corner] = &vertex_at(vertices, triangle->vertices[corner])->window;
    struct edge edges[3];
    triangle_edges(p[0], p[1], p[2], triangle_area(p[0], p[1], p[2]), edges);
    return along_longest_edge(edges);
}

/* Other shapes have pairs of opposite edges, whose functions have a constant sum too. The last pair is the long one. */
struct corridor corridor_of_shape(const struct shape *shape)
{
    if (shape->interpolants.flags & PRIMITIVE_IS_POLYGON)
        return along_longest_edge(shape->edges);
    const struct edge *pair = &shape->edges[steepness(&shape->edges[2]) > 0 ? 2 : 0];
    return along_edge(pair, pair[0].c + pair[1].c);
}

unsigned corridor_mark(struct corridor corridor, struct scene *scene, unsigned chunk, struct tile_box box)
{
    if (corridor.x == 0)
        return scene_mark(scene, chunk, box);
    unsigned count = 0;
    double half_width = 1 / fabs((double)corridor.x), left = tile_column(box.low), right = tile_column(box.high);
    for (unsigned row = tile_row(box.low); row <= tile_row(box.high); row++) {
        double center = -((double)corridor.y * row + corridor.constant) / corridor.x;
        double first = ceil(center - half_width), last = floor(center + half_width);
        if (first <= right && last >= left) {
            struct tile_box run = {tile_place((unsigned)MAX(first, left), row),
                                   tile_place((unsigned)MIN(last, right), row)};
            count += scene_mark(scene, chunk, run);
        }
    }
    return count;
}
