/* What the parser accepts and refuses, and the values of constant expressions. */
#include <fenv.h>

#include "glsl/support.h"

#define V(version) "#version " #version "\n"

static void messages_give_the_string_line_and_column(UNUSED void **state)
{
    expect_compile(STAGE_VERTEX, "void main()\n{\n    oops = 1;\n}", "0:3(5): error: `oops' is not declared");
    expect_compile(STAGE_VERTEX, V(330) "#line 20 3\nint x = ;",
                   "3:20(9): error: syntax error: expected an expression");
    expect_compile(STAGE_VERTEX, V(120) "#line 20\nint x = ;", "0:21(9)");
    expect_compile(STAGE_VERTEX, "void main() { sin(true, 1); }",
                   "(15): error: no matching function for the call `sin(bool, int)'");
    expect_sources(STAGE_VERTEX, (struct glsl_source[]){{"int a;\nint b;\n", 14}, {"\n int a;", 8}}, 2,
                   "1:2(6): error");
}

static void versions_and_extensions_gate_features(UNUSED void **state)
{
    expect_compile(STAGE_VERTEX, V(120) "int x = 3 % 2;", "needs GLSL 1.30 or GL_EXT_gpu_shader4");
    expect_compile(STAGE_VERTEX, V(120) "#extension GL_EXT_gpu_shader4 : enable\nunsigned int x = 3u % 2u;", NULL);
    expect_compile(STAGE_VERTEX, V(110) "float x = 1;", "where `float' is needed");
    expect_compile(STAGE_VERTEX, V(120) "float x = 1; int uint, sample;", NULL);
    expect_compile(STAGE_VERTEX, V(330) "double x;", "reserved word");
    expect_compile(STAGE_VERTEX, V(330) "vec4 x = gl_Vertex;", "not declared");
    expect_compile(STAGE_VERTEX, V(330 compatibility) "vec4 x = gl_Vertex + gl_LightSource[7].diffuse;", NULL);
    expect_compile(STAGE_VERTEX, V(330) "#extension GL_ARB_shader_clock : require\n", "not supported");
    expect_compile(STAGE_VERTEX, V(420) "varying float x;", "reserved word");
    expect_compile(STAGE_VERTEX, V(420) "int x = gl_MaxVaryingFloats;", "not declared");
    expect_compile(STAGE_VERTEX, V(420 compatibility) "varying float x[gl_MaxVaryingFloats / 4];", NULL);
    expect_compile(STAGE_VERTEX, V(200), "GLSL 2.00 is not supported");
    expect_compile(STAGE_GEOMETRY, V(310 es), "needs GLSL ES 3.20 or GL_EXT_geometry_shader");
}

static void es_has_its_own_rules(UNUSED void **state)
{
    expect_compile(STAGE_FRAGMENT, V(100) "float x;", "no default precision");
    expect_compile(STAGE_FRAGMENT, V(100) "void f() { { precision lowp float; float x; } float y; }", "2(53)");
    expect_compile(STAGE_VERTEX, V(100) "float sin(int x) { return 0.0; }", NULL);
    expect_compile(STAGE_VERTEX, V(100) "float sin(float x) { return x; }", "cannot be redefined");
    expect_compile(STAGE_VERTEX, V(300 es) "float sin(int x) { return 0.0; }", "cannot be redefined");
    expect_compile(STAGE_VERTEX, V(300 es) "#if MISSING\n#endif", "not defined");
    expect_compile(STAGE_VERTEX, V(300 es) "#if 0 && MISSING / 0\n#endif", NULL);
    expect_compile(STAGE_VERTEX, V(300 es) "vec4 texture2D(sampler2D s, vec2 p) { return texture(s, p); }", NULL);
    expect_compile(STAGE_VERTEX, V(300 es) "void main() {\n#pragma debug(on)\n}", NULL);
    expect_compile(STAGE_VERTEX, V(310 es) "struct S { highp image2D i; };", "cannot hold");
    expect_compile(STAGE_VERTEX, V(300 es) "#define JOIN(a, b) a##b", "no `##'");
    expect_compile(STAGE_VERTEX, V(300 es) "#undef __LINE__", "reserved");
    expect_compile(STAGE_VERTEX, V(330) "#undef __LINE__\n#ifdef __LINE__\n#error\n#endif", NULL);
    expect_compile(STAGE_VERTEX,
                   V(300 es) "uniform lowp sampler2DArrayShadow s;"
                             "void main() { textureOffset(s, vec4(0), ivec2(0)); }",
                   "no matching function");
    expect_compile(STAGE_VERTEX, V(300 es) "int image2DShadow;", NULL);
    expect_compile(STAGE_CONTROL, V(320 es) "struct S { int i; }; patch out S s[2];", "cannot nest");
}

static void only_writable_things_are_written(UNUSED void **state)
{
    expect_compile(STAGE_VERTEX, "uniform float u; void main() { u = 1.0; }", "read-only");
    expect_compile(STAGE_VERTEX, "void main() { vec2 v; v.xx = vec2(0); }", "repeats a component");
    expect_compile(STAGE_VERTEX, "void f(out float x) {} void main() { f(1.0); }", "only a variable");
    expect_compile(STAGE_COMPUTE, V(430) "buffer B { writeonly int w; }; void main() { w += 1; }", "cannot be read");
    expect_compile(STAGE_COMPUTE, V(430) "buffer struct { int i; };", "only a block");
    expect_compile(STAGE_CONTROL, V(400) "out int a[]; void main() { a[0] = 1; }", "gl_InvocationID");
}

static void overloads_are_ranked(UNUSED void **state)
{
#define OVERLOADS "bool f(float x); int f(double x); void g(float a, int b); void g(int a, float b);"
    expect_compile(STAGE_VERTEX, V(400) OVERLOADS "void main() { bool b = f(1); }", NULL);
    expect_compile(STAGE_VERTEX, V(400) OVERLOADS "void main() { g(1, 1); }", "more than one");
    expect_compile(STAGE_FRAGMENT, V(400) "uniform samplerCubeArrayShadow s; float x = texture(s, vec4(0), 0.5);",
                   NULL);
    expect_compile(STAGE_VERTEX, V(400) "uniform sampler2D s; vec4 x = texture(s, vec2(0), 0.5);", "no matching");
}

static void constants_are_folded(UNUSED void **state)
{
    assert_int_equal(constant_word("", "int", "-7 / 2 + (1 << 4) + int(2.9)"), 15);
    assert_int_equal(constant_word("", "uint", "0xffffffffu >> 28 ^ 010u"), 7);
    assert_int_equal(constant_word("", "int", "int(determinant(mat2(1, 2, 3, 4) * mat2(2)))"), (uint32_t)-8);
    assert_int_equal(constant_word("struct S { bool b; ivec2 v[2]; }; const S s = {true, {{1, 2}, {3, 4}}};", "int",
                                   "s.b ? s.v[1].yx[0] * s.v.length() : 0"),
                     8);
    assert_int_equal(constant_word("", "uint", "packHalf2x16(vec2(1, -2))"), 0xc0003c00);
    /* Fusing would keep the rounding error of 0.1. */
    assert_int_equal(constant_word("", "float", "0.1 * 10.0 - 1.0"), 0);
}

static void numbers_ignore_the_rounding_mode(UNUSED void **state)
{
    fesetround(FE_DOWNWARD);
    uint32_t word = constant_word("", "float", "0.1");
    int mode = fegetround();
    fesetround(FE_TONEAREST);
    assert_int_equal(word, 0x3dcccccd);
    assert_int_equal(mode, FE_DOWNWARD);
}

static void macros_expand_as_in_c(UNUSED void **state)
{
    assert_int_equal(constant_word("#define JOIN(a, b) a ## b\n#define TWICE(x) (x + x)", "int",
                                   "TWICE(TWICE(JOIN(1, 2))) + JOIN(, 1)"),
                     49);
    assert_int_equal(constant_word("const int A = 1, F = 5;\n#define A (A + 1)\n#define F(x) x", "int", "F(A) + F"), 7);
    assert_int_equal(constant_word("#define F(x) x\n#define G F", "int", "G\n(3)"), 3);
    assert_int_equal(
        constant_word("#if defined GL_ES\n#error no\n#elif GL_core_profile\n#define N __LINE__\n#endif", "int", "N"),
        7);
    expect_compile(STAGE_VERTEX, "#define A 1\n#define A 2\n", "already defined");
    expect_compile(STAGE_VERTEX, "#define F(a, b) a\nint x = F(1);", "takes 2 arguments");
}

static void includes_follow_paths(UNUSED void **state)
{
#define INCLUDE "#extension GL_ARB_shading_language_include : require\n#include "
    assert_int_equal(constant_word(INCLUDE "<all.h>", "int", "SEVEN"), 7);
    expect_compile(STAGE_VERTEX, INCLUDE "\"/missing.h\"", "no named string");
    expect_compile(STAGE_VERTEX, INCLUDE "\"/itself.h\"", "nested more than");
}

static void blocks_take_few_qualifiers(UNUSED void **state)
{
    static const struct {
        enum stage stage;
        const char *source, *message;
    } cases[] = {
        {STAGE_VERTEX, V(460) "flat out B { float a; };", "this block"},
        {STAGE_VERTEX, V(460) "invariant out B { float a; };", "this block"},
        {STAGE_FRAGMENT, V(460) "centroid in B { float a; };", "this block"},
        {STAGE_CONTROL, V(460) "precise patch out B { float a; };", NULL},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(cases); i++)
        expect_compile(cases[i].stage, cases[i].source, cases[i].message);
}

#define BINDLESS V(450) "#extension GL_ARB_bindless_texture : require\n"
#define SUBGROUP(class) "#extension GL_KHR_shader_subgroup_" class " : require\n"

static void handles_and_subgroups_have_their_rules(UNUSED void **state)
{
    expect_compile(STAGE_FRAGMENT, BINDLESS "in sampler2D s;", "must be flat");
    expect_compile(STAGE_VERTEX, BINDLESS "sampler2D s = uvec2(1);", "where `sampler2D' is needed");
    expect_compile(STAGE_VERTEX, BINDLESS "uniform sampler2D s; sampler3D t = sampler3D(s);", "from one uvec2");
    expect_compile(STAGE_VERTEX, BINDLESS "uniform sampler2D s; void f() { s = s; }", "can be written");
    expect_compile(STAGE_VERTEX, BINDLESS "layout(bindless_image) uniform sampler2D s;", "not allowed");
    expect_compile(STAGE_VERTEX, BINDLESS "void f(readonly image2D a, readonly image2D b) { a = b; }", NULL);
    expect_compile(STAGE_VERTEX, V(140) SUBGROUP("quad") "uint x = gl_SubgroupSize;", NULL);
    expect_compile(STAGE_VERTEX, V(140) SUBGROUP("quad") "int x = subgroupAdd(1);", "no function");
    expect_compile(STAGE_VERTEX, V(140) SUBGROUP("clustered") "int x = subgroupClusteredAdd(1, 3u);", "power of two");
}

static void es_may_bound_its_depth(UNUSED void **state)
{
#define BOUNDED_DEPTH "layout(depth_greater) out highp float gl_FragDepth; void main() { gl_FragDepth = 0.5; }"
    expect_compile(STAGE_FRAGMENT, V(300 es) "#extension GL_EXT_conservative_depth : require\n" BOUNDED_DEPTH, NULL);
    expect_compile(STAGE_FRAGMENT, V(300 es) BOUNDED_DEPTH, "needs GL_EXT_conservative_depth");
}

#define FETCH V(310 es) "#extension GL_ARM_shader_framebuffer_fetch_depth_stencil : require\n"

static void stored_depth_is_read_only_and_late(UNUSED void **state)
{
    expect_compile(STAGE_FRAGMENT, FETCH "mediump float gl_LastFragDepthARM; highp int gl_LastFragStencilARM;", NULL);
    expect_compile(STAGE_FRAGMENT, FETCH "void main() { gl_LastFragStencilARM = 1; }", "read-only");
    expect_compile(STAGE_FRAGMENT, FETCH "void main() { gl_LastFragDepthARM; } layout(early_fragment_tests) in;",
                   "early_fragment_tests");
    expect_compile(STAGE_FRAGMENT, V(310 es) "void main() { gl_LastFragDepthARM; }", "not declared");
    expect_compile(STAGE_FRAGMENT,
                   V(330) "#extension GL_ARM_shader_framebuffer_fetch_depth_stencil : require\n"
                          "void main() { gl_LastFragDepthARM; }",
                   NULL);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(messages_give_the_string_line_and_column),
        cmocka_unit_test(versions_and_extensions_gate_features),
        cmocka_unit_test(es_has_its_own_rules),
        cmocka_unit_test(only_writable_things_are_written),
        cmocka_unit_test(overloads_are_ranked),
        cmocka_unit_test(constants_are_folded),
        cmocka_unit_test(numbers_ignore_the_rounding_mode),
        cmocka_unit_test(macros_expand_as_in_c),
        cmocka_unit_test(includes_follow_paths),
        cmocka_unit_test(blocks_take_few_qualifiers),
        cmocka_unit_test(handles_and_subgroups_have_their_rules),
        cmocka_unit_test(es_may_bound_its_depth),
        cmocka_unit_test(stored_depth_is_read_only_and_late),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
