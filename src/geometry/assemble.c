#include "geometry/assemble.h"

/* The vertices that the first primitive takes, the step to the next, and the corners without adjacency. */
static const struct {
    uint8_t size, step, corners;
} shapes[] = {
    [PRIMITIVE_POINTS] = {1, 1, 1},
    [PRIMITIVE_LINES] = {2, 2, 2},
    [PRIMITIVE_LINE_LOOP] = {2, 1, 2},
    [PRIMITIVE_LINE_STRIP] = {2, 1, 2},
    [PRIMITIVE_TRIANGLES] = {3, 3, 3},
    [PRIMITIVE_TRIANGLE_STRIP] = {3, 1, 3},
    [PRIMITIVE_TRIANGLE_FAN] = {3, 1, 3},
    [PRIMITIVE_QUADS] = {4, 4, 3},
    [PRIMITIVE_QUAD_STRIP] = {4, 2, 3},
    [PRIMITIVE_POLYGON] = {3, 1, 3},
    [PRIMITIVE_LINES_ADJACENCY] = {4, 4, 2},
    [PRIMITIVE_LINE_STRIP_ADJACENCY] = {4, 1, 2},
    [PRIMITIVE_TRIANGLES_ADJACENCY] = {6, 6, 3},
    [PRIMITIVE_TRIANGLE_STRIP_ADJACENCY] = {6, 2, 3},
};

unsigned assemble_corner_count(enum primitive primitive, bool adjacency)
{
    return adjacency && primitive >= PRIMITIVE_LINES_ADJACENCY ? shapes[primitive].size : shapes[primitive].corners;
}

uint32_t assemble_count(const struct assembly *assembly, uint32_t length)
{
    enum primitive primitive = assembly->primitive;
    if (primitive == PRIMITIVE_PATCHES)
        return length / assembly->corner_count;
    if (length < shapes[primitive].size)
        return 0;
    return (length - shapes[primitive].size) / shapes[primitive].step + 1 + (primitive == PRIMITIVE_LINE_LOOP);
}

struct writer {
    uint32_t *corners, *tags;
    uint32_t start;
    bool first_provokes;
};

/* `provoking` is the corner that provokes, and `inner` has a bit for each edge that is not the polygon's own. */
static ALWAYS_INLINE void put_triangle(struct writer *out, const uint32_t corners[3], unsigned provoking,
                                       unsigned inner, uint32_t tag)
{
    unsigned turn = out->first_provokes ? provoking : (provoking + 1) % 3;
    for (unsigned corner = 0; corner < 3; corner++)
        *out->corners++ = out->start + corners[(corner + turn) % 3];
    *out->tags++ = tag | ((inner | inner << 3) >> turn & 7) * TAG_INNER_EDGE0;
}

/* Split along the diagonal that ends at the provoking vertex, so that both halves have it. */
static ALWAYS_INLINE void put_quad(struct writer *out, uint32_t a, uint32_t b, uint32_t c, uint32_t d,
                                   unsigned provoking, uint32_t id)
{
    if (provoking == 3) {
        put_triangle(out, (uint32_t[]){a, b, d}, 2, BIT(1), id | TAG_STARTS_STIPPLE);
        put_triangle(out, (uint32_t[]){b, c, d}, 2, BIT(2), id);
    } else {
        put_triangle(out, (uint32_t[]){a, b, c}, provoking, BIT(2), id | TAG_STARTS_STIPPLE);
        put_triangle(out, (uint32_t[]){a, c, d}, provoking / 2, BIT(0), id);
    }
}

/* Table 10.1 of GL 4.6, counted from zero. Even places are the triangle, and odd ones the vertices beside its edges. */
static void put_strip_with_adjacency(struct writer *out, uint32_t i, uint32_t total, unsigned corner_count,
                                     uint32_t tag)
{
    uint32_t base = 2 * i, before = i ? base - 2 : 1, after = base + (i + 1 == total ? 5 : 6);
    uint32_t even[6] = {base, before, base + 2, after, base + 4, base + 3};
    uint32_t odd[6] = {base + 2, before, base, base + 3, base + 4, after};
    unsigned turn = i % 2 && out->first_provokes ? 2 : 0;
    for (unsigned corner = 0; corner < 6; corner += 6 / corner_count)
        *out->corners++ = out->start + (i % 2 ? odd : even)[(corner + turn) % 6];
    *out->tags++ = tag;
}

static ALWAYS_INLINE void put_surface(struct writer *out, const struct assembly *assembly, const struct piece *piece,
                                      uint32_t i)
{
    uint32_t id = (piece->id + i) & TAG_ID, tag = id | TAG_STARTS_STIPPLE;
    bool first = assembly->first_provokes;
    switch (assembly->primitive) {
    case PRIMITIVE_TRIANGLE_STRIP:
        if (i % 2)
            put_triangle(out, (uint32_t[]){i + 1, i, i + 2}, first ? 1 : 2, 0, tag);
        else
            put_triangle(out, (uint32_t[]){i, i + 1, i + 2}, first ? 0 : 2, 0, tag);
        break;
    case PRIMITIVE_TRIANGLE_FAN: put_triangle(out, (uint32_t[]){0, i + 1, i + 2}, first ? 1 : 2, 0, tag); break;
    case PRIMITIVE_POLYGON:
        put_triangle(out, (uint32_t[]){0, i + 1, i + 2}, 0, (i ? BIT(0) : 0) | (i + 3 < piece->length ? BIT(2) : 0),
                     (piece->id & TAG_ID) | (i ? 0 : TAG_STARTS_STIPPLE));
        break;
    case PRIMITIVE_QUADS: put_quad(out, 4 * i, 4 * i + 1, 4 * i + 2, 4 * i + 3, first ? 0 : 3, id); break;
    case PRIMITIVE_QUAD_STRIP: put_quad(out, 2 * i, 2 * i + 1, 2 * i + 3, 2 * i + 2, first ? 0 : 2, id); break;
    default: put_strip_with_adjacency(out, i, assemble_count(assembly, piece->length), assembly->corner_count, tag);
    }
}

/* Corner k of primitive i is vertex i * step + skip + k * spacing. */
static void put_regular(struct writer *out, const struct assembly *assembly, const struct piece *piece)
{
    enum primitive primitive = assembly->primitive;
    unsigned corners = assembly->corner_count, step = primitive == PRIMITIVE_PATCHES ? corners : shapes[primitive].step;
    unsigned skip =
        primitive >= PRIMITIVE_LINES_ADJACENCY && primitive <= PRIMITIVE_LINE_STRIP_ADJACENCY && corners == 2;
    unsigned spacing = primitive == PRIMITIVE_TRIANGLES_ADJACENCY ? 6 / corners : 1;
    uint32_t count = piece->count, first = piece->first, id = piece->id, start = out->start + first * step + skip;
    if (step == corners) {
        for (uint32_t i = 0; i < count * corners; i++)
            out->corners[i] = start + i;
    } else {
        for (uint32_t i = 0; i < count; i++) {
            for (unsigned k = 0; k < corners; k++)
                out->corners[i * corners + k] = start + i * step + k * spacing;
        }
    }
    for (uint32_t i = 0; i < count; i++)
        out->tags[i] = ((id + first + i) & TAG_ID) | (step > 1 || first + i == 0 ? TAG_STARTS_STIPPLE : 0);
    if (primitive == PRIMITIVE_LINE_LOOP && first + count == piece->length)
        out->corners[count * 2 - 1] = out->start;
}

void assemble_piece(const struct assembly *assembly, const struct piece *piece, uint32_t *corners, uint32_t *tags)
{
    struct writer out = {corners, tags, piece->start, assembly->first_provokes};
    enum primitive primitive = assembly->primitive;
    if ((primitive >= PRIMITIVE_TRIANGLE_STRIP && primitive <= PRIMITIVE_POLYGON) ||
        primitive == PRIMITIVE_TRIANGLE_STRIP_ADJACENCY) {
        for (uint32_t i = piece->first; i < piece->first + piece->count; i++)
            put_surface(&out, assembly, piece, i);
    } else {
        put_regular(&out, assembly, piece);
    }
}
