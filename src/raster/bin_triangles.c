/* Culls plain triangles and finds their tiles. Whether a triangle is kept is unpredictable, so each is written down and
 * only then counted, with no branch. */
#include "raster/binner.h"

uint32_t VECTOR_NAME(binner_add_triangles)(struct binner *binner, const struct triangle_list *list, uint32_t first)
{
    if (!binner_reserve(binner, list->count - first))
        return list->count;
    const struct raster_setup *setup = binner->setup;
    const struct bounds visible = setup->viewports[0].triangles;
    const int32_t reach = setup->reach;
    const bool keep_positive = !(setup->state.cull & (setup->positive_is_back ? FACE_BACK : FACE_FRONT));
    const bool keep_negative = !(setup->state.cull & (setup->positive_is_back ? FACE_FRONT : FACE_BACK));
    const unsigned c0 = list->last_provokes ? 2 : 0, c1 = (c0 + 1) % 3, c2 = (c0 + 2) % 3;
    const struct triangle_list in = *list;
    const uint8_t *vertices = binner->vertices;
    struct binned_primitive *primitives = binner->primitives.items;
    uint32_t *boxes = binner->boxes.items;

    uint32_t kept = binner->primitives.count, index = first, rejected = 0;
    uint64_t cost = 0;
    for (; index < in.count; index++) {
        const uint32_t *corners = &in.corners[index * 3];
        struct binned_primitive primitive = {{corners[c0], corners[c1], corners[c2]}, in.ids[index] & in.id_mask};
        const struct vertex *v0 = vertex_at(vertices, primitive.vertices[0]);
        const struct vertex *v1 = vertex_at(vertices, primitive.vertices[1]);
        const struct vertex *v2 = vertex_at(vertices, primitive.vertices[2]);
        if (v0->outcode & v1->outcode & v2->outcode & (uint32_t)OUTCODES_THAT_REJECT) {
            rejected++;
            continue;
        }
        if (UNLIKELY((v0->outcode | v1->outcode | v2->outcode) & OUTCODES_THAT_CLIP))
            break;

        int64_t area = triangle_area(&v0->window, &v1->window, &v2->window);
        struct bounds bounds = bounds_intersect(triangle_bounds(&v0->window, &v1->window, &v2->window, reach), visible);
        primitives[kept] = primitive;
        boxes[kept] = tile_box(bounds);
        kept += (((area > 0) & keep_positive) | ((area < 0) & keep_negative)) & !bounds_are_empty(bounds);
        cost += (uint64_t)(area < 0 ? -area : area);
    }
    binner->primitives.count = kept;
    binner->rejected += rejected;
    binner->cost += cost >> (2 * SUBPIXEL_BITS + 1);
    return index;
}
