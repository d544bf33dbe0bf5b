/* Joining the units of a stage, and what the linker is told. */
#include <string.h>

#include "glsl/support.h"

#define V "#version 430\n"

static void expect_link_error(enum stage stage, const char *first, const char *second, const char *message)
{
    struct build build = build_stage(stage, first, second);
    if (!build.units[second != NULL] || build.stage || !strstr(text_string(&build.log), message))
        fail_msg("expected: %s\nlog: %s", message, text_string(&build.log));
    build_free(&build);
}

static void units_must_agree(UNUSED void **state)
{
    expect_link_error(STAGE_VERTEX, V "void f() {}", NULL, "no main");
    expect_link_error(STAGE_VERTEX, V "out gl_PerVertex { vec4 gl_Position; }; void main() {}",
                      V "vec4 p = gl_Position;", "gl_PerVertex");
    expect_link_error(STAGE_VERTEX, V "void main() {}", V "void main() {}", "more than once");
    expect_link_error(STAGE_VERTEX, V "void g(); void f() { g(); } void main() {}", V "void f(); void g() { f(); }",
                      "recursive");
    expect_link_error(STAGE_VERTEX, V "uniform int u; void main() {}", V "uniform float u;", "declared differently");
    expect_link_error(STAGE_VERTEX, V "uniform int u = 1; void main() {}", V "uniform int u = 2;",
                      "different initializers");
    expect_link_error(STAGE_VERTEX, V "int a[]; void main() { a[5] = 1; }", V "int a[2];", "indexed with 5");
    expect_link_error(STAGE_CONTROL, V "layout(vertices = 3) out; void main() {}", V "layout(vertices = 4) out;",
                      "disagree");
}

static void arrays_are_sized_by_all_their_uses(UNUSED void **state)
{
    struct build build =
        build_stage(STAGE_GEOMETRY, V "in float v[]; uniform float a[]; float f() { return a[6] + v[1]; }",
                    V "layout(triangles) in; layout(points, max_vertices = 1) out; uniform float a[];"
                      "float f(); void main() { gl_PointSize = f() + a[2]; }");
    assert_int_equal(build_variable(&build, "a")->type->length, 7);
    assert_true(build_variable(&build, "a")->implicit_size);
    assert_int_equal(build_variable(&build, "v")->type->length, 3);
    assert_true(build_variable(&build, "v")->per_vertex);
    assert_int_equal(build_variable(&build, "gl_PointSize")->builtin_word, VARYING_POINT_SIZE * 4);
    build_free(&build);
}

static void only_what_main_reaches_is_used(UNUSED void **state)
{
    struct build build = build_stage(STAGE_FRAGMENT,
                                     "uniform vec4 near, far; vec4 f() { return far + gl_Color; }"
                                     "void main() { gl_FragColor = near; }",
                                     NULL);
    assert_true(build_variable(&build, "near")->used);
    assert_false(build_variable(&build, "far")->used);
    assert_null(build_variable(&build, "gl_Color"));
    assert_true(build.stage->layout.broadcast_color);
    build_free(&build);
}

static void constant_indices_bound_what_is_active(UNUSED void **state)
{
    struct build build = build_stage(
        STAGE_VERTEX,
        V "uniform vec4 a[9], b[9]; uniform int i; void main() { gl_Position = a[3] + a[1] + b[2] + b[i]; }", NULL);
    assert_int_equal(build_variable(&build, "a")->used_length, 4);
    assert_int_equal(build_variable(&build, "b")->used_length, 0);
    build_free(&build);
}

static void members_inherit_from_their_block(UNUSED void **state)
{
    struct build build = build_stage(STAGE_VERTEX,
                                     "#version 440\nlayout(location = 2, xfb_offset = 8) out B { vec3 a; dmat2x3 "
                                     "b; int c; } block; void main() {}",
                                     NULL);
    const struct field *fields = build_variable(&build, "block")->type->fields;
    assert_int_equal(fields[2].qualifiers.location, 7);
    assert_int_equal(fields[1].qualifiers.xfb_offset, 24);
    assert_int_equal(fields[2].qualifiers.xfb_offset, 72);
    build_free(&build);
}

static void unused_distances_count_if_they_have_a_size(UNUSED void **state)
{
    expect_link_error(STAGE_VERTEX, "#version 450\nout float gl_ClipDistance[5], gl_CullDistance[4]; void main() {}",
                      NULL, "elements together");
    struct build build = build_stage(STAGE_VERTEX, "#version 450\nout float gl_ClipDistance[8]; void main() {}", NULL);
    assert_non_null(build.stage);
    build_free(&build);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(units_must_agree),
        cmocka_unit_test(arrays_are_sized_by_all_their_uses),
        cmocka_unit_test(only_what_main_reaches_is_used),
        cmocka_unit_test(constant_indices_bound_what_is_active),
        cmocka_unit_test(members_inherit_from_their_block),
        cmocka_unit_test(unused_distances_count_if_they_have_a_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
