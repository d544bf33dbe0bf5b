/* Primitive assembly. Corners are written as one character each, with a space between primitives. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "geometry/assemble.h"

static void check(enum primitive primitive, bool adjacency, bool first_provokes, uint32_t length, const char *expected)
{
    struct assembly assembly = {primitive, assemble_corner_count(primitive, adjacency), first_provokes};
    char text[128], *next = text;
    /* One primitive at a time, as if a job ended after each. */
    for (uint32_t first = 0; first < assemble_count(&assembly, length); first++) {
        uint32_t corners[12], tags[2];
        assemble_piece(&assembly, &(struct piece){.length = length, .first = first, .count = 1}, corners, tags);
        assert_int_equal(tags[0] & TAG_ID, primitive == PRIMITIVE_POLYGON ? 0 : first);
        for (unsigned i = 0; i < assembly.corner_count * assemble_parts(primitive); i++) {
            if (i % assembly.corner_count == 0)
                *next++ = ' ';
            *next++ = "0123456789ab"[corners[i]];
        }
    }
    *next = '\0';
    assert_string_equal(text + (next > text), expected);
}

static void lines(UNUSED void **state)
{
    check(PRIMITIVE_LINES, false, false, 5, "01 23");
    check(PRIMITIVE_LINE_LOOP, false, false, 3, "01 12 20");
    check(PRIMITIVE_LINE_LOOP, false, false, 1, "");
    check(PRIMITIVE_LINE_STRIP_ADJACENCY, false, false, 5, "12 23");
    check(PRIMITIVE_LINE_STRIP_ADJACENCY, true, false, 5, "0123 1234");
}

static void the_provoking_vertex_is_at_one_end(UNUSED void **state)
{
    check(PRIMITIVE_TRIANGLE_STRIP, false, false, 5, "012 213 234");
    check(PRIMITIVE_TRIANGLE_STRIP, false, true, 5, "012 132 234");
    check(PRIMITIVE_TRIANGLE_FAN, false, false, 4, "012 023");
    check(PRIMITIVE_TRIANGLE_FAN, false, true, 4, "120 230");
    check(PRIMITIVE_POLYGON, false, false, 4, "120 230");
    check(PRIMITIVE_QUADS, false, false, 7, "013 123");
    check(PRIMITIVE_QUADS, false, true, 4, "012 023");
    check(PRIMITIVE_QUAD_STRIP, false, false, 6, "013 203 235 425");
}

static void triangles_with_adjacency(UNUSED void **state)
{
    check(PRIMITIVE_TRIANGLES_ADJACENCY, false, false, 12, "024 68a");
    check(PRIMITIVE_TRIANGLE_STRIP_ADJACENCY, true, false, 6, "012543");
    check(PRIMITIVE_TRIANGLE_STRIP_ADJACENCY, true, false, 10, "012643 402568 426987");
    check(PRIMITIVE_TRIANGLE_STRIP_ADJACENCY, false, true, 8, "024 264");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lines),
        cmocka_unit_test(the_provoking_vertex_is_at_one_end),
        cmocka_unit_test(triangles_with_adjacency),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
