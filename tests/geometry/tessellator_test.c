/* The tessellator, held to the rules that any correct one obeys. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <math.h>

#include "geometry/tessellator.h"

static struct tessellation tessellate(enum primitive domain, enum spacing spacing, const float levels[6])
{
    struct tessellation mesh = {0};
    struct shader_layout layout = {.domain = domain, .spacing = spacing};
    assert_true(tessellation_add_patch(&mesh, &layout, levels, levels + 4));
    return mesh;
}

static double area_of(const struct tessellation *mesh, uint32_t triangle)
{
    const uint32_t *corner = &mesh->corners.items[triangle * 3];
    const float *u = mesh->coordinates[0].items, *v = mesh->coordinates[1].items;
    return (((double)u[corner[1]] - u[corner[0]]) * ((double)v[corner[2]] - v[corner[0]]) -
            ((double)u[corner[2]] - u[corner[0]]) * ((double)v[corner[1]] - v[corner[0]])) /
           2;
}

static void triangles_tile_the_domain(UNUSED void **state)
{
    uint32_t random = 7;
    for (unsigned round = 0; round < 600; round++) {
        float levels[6];
        for (unsigned i = 0; i < 6; i++) {
            random = random * 1664525 + 1013904223;
            levels[i] = 0.5f + (float)(random >> 16) / 65536 * (round % 5 ? 4.0f : 70.0f);
        }
        bool quad = round % 2;
        struct tessellation mesh = tessellate(quad ? PRIMITIVE_QUADS : PRIMITIVE_TRIANGLES, round % 3, levels);
        double total = 0;
        for (uint32_t triangle = 0; triangle < mesh.corners.count / 3; triangle++) {
            assert_true(area_of(&mesh, triangle) > -1e-7);
            total += area_of(&mesh, triangle);
        }
        assert_true(fabs(total - (quad ? 1 : 0.5)) < 1e-6);
        tessellation_free(&mesh);
    }
}

static void an_edge_mirrors_itself_exactly(UNUSED void **state)
{
    for (enum spacing spacing = SPACING_EQUAL; spacing <= SPACING_FRACTIONAL_ODD; spacing++) {
        struct tessellation mesh = tessellate(PRIMITIVE_LINES, spacing, (float[6]){1, 10.3f});
        const float *u = mesh.coordinates[0].items;
        uint32_t count = mesh.coordinates[0].count;
        assert_int_equal(count, spacing == SPACING_FRACTIONAL_EVEN ? 13 : 12);
        for (uint32_t i = 0; i < count; i++)
            assert_true(u[i] == 1 - u[count - 1 - i] && (!i || u[i] > u[i - 1]));
        tessellation_free(&mesh);
    }
}

static bool is_on_edge(const struct tessellation *mesh, uint32_t vertex)
{
    float u = mesh->coordinates[0].items[vertex], v = mesh->coordinates[1].items[vertex];
    return u == 0 || v == 0 || u == 1 || v == 1;
}

static void an_odd_inner_level_of_one_has_no_interior(UNUSED void **state)
{
    struct tessellation mesh = tessellate(PRIMITIVE_QUADS, SPACING_FRACTIONAL_ODD, (float[6]){5, 3, 7, 2, 1, 1});
    for (uint32_t vertex = 0; vertex < mesh.coordinates[0].count; vertex++)
        assert_true(is_on_edge(&mesh, vertex));
    tessellation_free(&mesh);
}

static void a_quads_triangles_each_join_two_rings(UNUSED void **state)
{
    struct tessellation mesh = tessellate(PRIMITIVE_QUADS, SPACING_EQUAL, (float[6]){8, 8, 8, 8, 8, 8});
    for (uint32_t corner = 0; corner < mesh.corners.count; corner += 3) {
        float rings[3];
        for (unsigned i = 0; i < 3; i++) {
            uint32_t vertex = mesh.corners.items[corner + i];
            rings[i] =
                fmaxf(fabsf(mesh.coordinates[0].items[vertex] - 0.5f), fabsf(mesh.coordinates[1].items[vertex] - 0.5f));
        }
        assert_false(rings[0] == rings[1] && rings[1] == rings[2]);
    }
    tessellation_free(&mesh);
}

static void counts_are_those_of_the_spec(UNUSED void **state)
{
    static const struct {
        enum primitive domain;
        float levels[6];
        uint32_t vertices, corners;
    } cases[] = {
        {PRIMITIVE_TRIANGLES, {1, 1, 1, 0, 1}, 3, 3},
        {PRIMITIVE_TRIANGLES, {2, 1, 1, 0, 1}, 5, 12},
        {PRIMITIVE_TRIANGLES, {3, 3, 3, 0, 3}, 12, 39},
        {PRIMITIVE_QUADS, {1, 1, 1, 1, 1, 1}, 4, 6},
        {PRIMITIVE_QUADS, {99, 99, 99, 99, 99, 99}, 65 * 65, 64 * 64 * 6},
        {PRIMITIVE_QUADS, {1, 1, 0, 1, 1, 1}, 0, 0},
        {PRIMITIVE_LINES, {3, NAN}, 0, 0},
        {PRIMITIVE_LINES, {3, 2}, 9, 12},
    };
    for (unsigned i = 0; i < ARRAY_LENGTH(cases); i++) {
        struct tessellation mesh = tessellate(cases[i].domain, SPACING_EQUAL, cases[i].levels);
        assert_int_equal(mesh.coordinates[0].count, cases[i].vertices);
        assert_int_equal(mesh.corners.count, cases[i].corners);
        tessellation_free(&mesh);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(triangles_tile_the_domain),
        cmocka_unit_test(an_edge_mirrors_itself_exactly),
        cmocka_unit_test(an_odd_inner_level_of_one_has_no_interior),
        cmocka_unit_test(a_quads_triangles_each_join_two_rings),
        cmocka_unit_test(counts_are_those_of_the_spec),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
