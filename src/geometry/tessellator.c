/* A patch is a regular inner mesh, stitched on each side to an outer edge that has its own level. Sides are listed
 * anticlockwise. Positions along an edge are multiples of 2^-23 and mirror each other exactly, so two patches that
 * share an edge agree on its vertices whichever way they walk it. */
#include "geometry/tessellator.h"

#include <math.h>

#define MAX_POINTS (MAX_TESSELLATION_LEVEL + 1)

struct division {
    unsigned segments;
    float level;
};

struct side {
    unsigned segments;
    uint32_t vertices[MAX_POINTS];
};

struct mesh {
    struct tessellation *out;
    const struct shader_layout *layout;
};

static struct division divide(enum spacing spacing, float level)
{
    float least = spacing == SPACING_FRACTIONAL_EVEN ? 2 : 1;
    float most = spacing == SPACING_FRACTIONAL_ODD ? MAX_TESSELLATION_LEVEL - 1 : MAX_TESSELLATION_LEVEL;
    level = CLAMP(level, least, most);
    unsigned segments = (unsigned)ceilf(level);
    if (spacing == SPACING_EQUAL)
        return (struct division){segments, (float)segments};
    return (struct division){segments + (segments % 2 != (spacing == SPACING_FRACTIONAL_ODD)), level};
}

/* When anything else is divided, an inner level of one counts as infinitesimally more. With odd spacing that gives two
 * segments of no length, so the inner vertices lie on the outer edge and no triangle is interior (GL 4.6 §A.4, rule 6).
 */
static struct division divide_inner(enum spacing spacing, float level)
{
    if (level > 1)
        return divide(spacing, level);
    return spacing == SPACING_FRACTIONAL_ODD ? (struct division){3, 1} : (struct division){2, 2};
}

/* All segments are 1 / level long, but for the two shorter ones that lie either side of the middle. */
static float position(struct division division, unsigned point)
{
    if (2 * point > division.segments)
        return 1 - position(division, division.segments - point);
    float exact = (float)point / division.level;
    if (point && point == division.segments / 2)
        exact = division.segments % 2 ? 0.5f - 0.5f / division.level : 0.5f;
    return (exact + 1) - 1;
}

static uint32_t add_vertex(struct mesh *mesh, float u, float v)
{
    struct tessellation *out = mesh->out;
    uint32_t number = out->coordinates[0].count++;
    out->coordinates[0].items[number] = u;
    out->coordinates[1].items[out->coordinates[1].count++] = v;
    if (mesh->layout->point_mode)
        out->corners.items[out->corners.count++] = number;
    return number;
}

static void add_corner(struct mesh *mesh, uint32_t vertex)
{
    if (!mesh->layout->point_mode)
        mesh->out->corners.items[mesh->out->corners.count++] = vertex;
}

static void add_triangle(struct mesh *mesh, uint32_t a, uint32_t b, uint32_t c)
{
    add_corner(mesh, a);
    add_corner(mesh, mesh->layout->clockwise ? c : b);
    add_corner(mesh, mesh->layout->clockwise ? b : c);
}

/* Advances along whichever side is further behind. The inner one starts and ends a segment short of the outer. */
static void stitch(struct mesh *mesh, const struct side *outer, const struct side *inner)
{
    for (unsigned i = 0, j = 0; i < outer->segments || j < inner->segments;) {
        bool outer_is_behind = (2 * i + 1) * (inner->segments + 2) <= (2 * j + 3) * outer->segments;
        if (j == inner->segments || (i < outer->segments && outer_is_behind)) {
            add_triangle(mesh, outer->vertices[i], outer->vertices[i + 1], inner->vertices[j]);
            i++;
        } else {
            add_triangle(mesh, outer->vertices[i], inner->vertices[j + 1], inner->vertices[j]);
            j++;
        }
    }
}

/* Each side ends where the next begins. */
static void close_ring(struct side *sides, unsigned count)
{
    for (unsigned side = 0; side < count; side++)
        sides[side].vertices[sides[side].segments] = sides[(side + 1) % count].vertices[0];
}

/* Returns whether any edge is divided. */
static bool add_outer_ring(struct mesh *mesh, const float corners[][2], const float *levels, struct side *sides,
                           unsigned count)
{
    bool divided = false;
    for (unsigned side = 0; side < count; side++) {
        struct division division = divide(mesh->layout->spacing, levels[side]);
        const float *from = corners[side], *to = corners[(side + 1) % count];
        sides[side].segments = division.segments;
        divided |= division.segments > 1;
        for (unsigned point = 0; point < division.segments; point++) {
            float t = position(division, point);
            sides[side].vertices[point] =
                add_vertex(mesh, from[0] + (to[0] - from[0]) * t, from[1] + (to[1] - from[1]) * t);
        }
    }
    close_ring(sides, count);
    return divided;
}

/* The ring's corners are where the perpendiculars from point `ring` of the outermost sides meet. */
static void add_inner_ring(struct mesh *mesh, struct division division, unsigned ring, struct side sides[3])
{
    float inset = position(division, ring) / 3;
    unsigned segments = division.segments - 2 * ring;
    uint32_t center = segments ? 0 : add_vertex(mesh, 1 / 3.0f, 1 / 3.0f);
    for (unsigned side = 0; side < 3; side++) {
        sides[side].segments = segments;
        sides[side].vertices[0] = center;
        for (unsigned point = 0; point < segments; point++) {
            float weights[3], t = position(division, ring + point);
            weights[side] = 2 * inset;
            weights[(side + 1) % 3] = (1 - t) - inset;
            weights[(side + 2) % 3] = t - inset;
            sides[side].vertices[point] = add_vertex(mesh, weights[0], weights[1]);
        }
    }
    close_ring(sides, 3);
}

static void tessellate_triangle(struct mesh *mesh, const float outer[4], float inner)
{
    static const float corners[3][2] = {{0, 1}, {0, 0}, {1, 0}};
    struct side rings[2][3], *last = rings[0];
    bool divided = add_outer_ring(mesh, corners, outer, last, 3);
    if (divided || inner > 1) {
        struct division division = divide_inner(mesh->layout->spacing, inner);
        for (unsigned ring = 1; 2 * ring <= division.segments; ring++) {
            struct side *next = rings[ring % 2];
            add_inner_ring(mesh, division, ring, next);
            for (unsigned side = 0; side < 3; side++)
                stitch(mesh, &last[side], &next[side]);
            last = next;
        }
    }
    if (last[0].segments)
        add_triangle(mesh, last[0].vertices[0], last[1].vertices[0], last[2].vertices[0]);
}

static void add_cell(struct mesh *mesh, uint32_t a, uint32_t b, uint32_t c, uint32_t d)
{
    add_triangle(mesh, a, b, c);
    add_triangle(mesh, a, c, d);
}

static void tessellate_quad(struct mesh *mesh, const float outer[4], const float inner[2])
{
    static const float corners[4][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
    struct side sides[4];
    bool divided = add_outer_ring(mesh, corners, (float[]){outer[1], outer[2], outer[3], outer[0]}, sides, 4);
    if (!divided && !(inner[0] > 1) && !(inner[1] > 1)) {
        add_cell(mesh, sides[0].vertices[0], sides[1].vertices[0], sides[2].vertices[0], sides[3].vertices[0]);
        return;
    }

    struct division across = divide_inner(mesh->layout->spacing, inner[0]),
                    up = divide_inner(mesh->layout->spacing, inner[1]);
    uint32_t columns = across.segments - 1, rows = up.segments - 1, first = mesh->out->coordinates[0].count;
    for (uint32_t row = 0; row < rows; row++) {
        for (uint32_t column = 0; column < columns; column++) {
            uint32_t vertex = add_vertex(mesh, position(across, column + 1), position(up, row + 1));
            if (!row || !column)
                continue;
            /* Diagonals point at the middle, so that the mesh is rings of triangles with mitred corners. */
            if ((2 * row < rows) == (2 * column < columns))
                add_cell(mesh, vertex - columns - 1, vertex - columns, vertex, vertex - 1);
            else
                add_cell(mesh, vertex - columns, vertex, vertex - 1, vertex - columns - 1);
        }
    }
    uint32_t vertex = first, steps[4] = {1, columns, -1u, -columns};
    for (unsigned side = 0; side < 4; side++) {
        struct side border = {.segments = (side % 2 ? rows : columns) - 1, .vertices = {vertex}};
        for (unsigned point = 1; point <= border.segments; point++)
            border.vertices[point] = vertex += steps[side];
        stitch(mesh, &sides[side], &border);
    }
}

static void tessellate_isolines(struct mesh *mesh, const float outer[4])
{
    struct division lines = divide(SPACING_EQUAL, outer[0]), along = divide(mesh->layout->spacing, outer[1]);
    for (unsigned line = 0; line < lines.segments; line++) {
        for (unsigned point = 0; point <= along.segments; point++) {
            uint32_t vertex = add_vertex(mesh, position(along, point), position(lines, line));
            if (point) {
                add_corner(mesh, vertex - 1);
                add_corner(mesh, vertex);
            }
        }
    }
}

bool tessellation_add_patch(struct tessellation *tessellation, const struct shader_layout *layout, const float outer[4],
                            const float inner[2])
{
    unsigned edge_count = layout->domain == PRIMITIVE_LINES ? 2 : layout->domain == PRIMITIVE_TRIANGLES ? 3 : 4;
    for (unsigned edge = 0; edge < edge_count; edge++) {
        if (!(outer[edge] > 0))
            return true;
    }
    size_t vertices = (size_t)tessellation->coordinates[0].count + MAX_POINTS * MAX_POINTS + IR_LANES;
    if (!array_reserve(&tessellation->coordinates[0], vertices) ||
        !array_reserve(&tessellation->coordinates[1], vertices) ||
        !array_reserve(&tessellation->corners, (size_t)tessellation->corners.count + MAX_POINTS * MAX_POINTS * 6))
        return false;

    struct mesh mesh = {tessellation, layout};
    if (edge_count == 2)
        tessellate_isolines(&mesh, outer);
    else if (edge_count == 3)
        tessellate_triangle(&mesh, outer, inner[0]);
    else
        tessellate_quad(&mesh, outer, inner);
    return true;
}

void tessellation_free(struct tessellation *tessellation)
{
    array_free(&tessellation->coordinates[0]);
    array_free(&tessellation->coordinates[1]);
    array_free(&tessellation->corners);
}
