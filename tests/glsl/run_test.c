/* Runs GLSL and checks what it computes. In each shader `n` is the pixel's column, so lanes take different paths. */
#include <stdio.h>

#include "support/gl_fixture.h"

/* `body` is a function of n that returns whether all is well. */
static void expect_true(const char *declarations, const char *body)
{
    char source[2048];
    snprintf(source, sizeof(source),
             "#version 430\nuniform float one = 1; out vec4 color; %s\nbool check(int n) { %s }\n"
             "void main() { color = check(int(gl_FragCoord.x)) ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1); }",
             declarations, body);
    gl_build_program("#version 430\nin vec4 position; void main() { gl_Position = position; }", source);
    glClear(GL_COLOR_BUFFER_BIT);
    gl_draw_rect(-1, -1, 1, 1, 0);
    assert_rect(0, 0, GL_TEST_SIZE, GL_TEST_SIZE, 0, 255, 0, 255);
}

static void control_flow_diverges(void **state)
{
    (void)state;
    expect_true("int root(int n) { for (int i = 0;; i++) { if (i * i <= n) continue; return i - 1; } }",
                "return root(n) == int(sqrt(n + 0.5));");
    expect_true("", "int sum = 0; switch (n) { case 1: int k = 10; sum += k; default: sum += 1; break; case 2: k = 5;"
                    "case 3: sum = k; } return sum == (n == 1 ? 11 : n == 2 ? 5 : n == 3 ? 0 : 1);");
    expect_true("int calls; bool note() { calls++; return true; }",
                "bool a = n > 9 && note(), b = n > 20 || note(); return calls == int(n > 9) + int(n <= 20);");
}

static void arguments_are_copied_in_and_out(void **state)
{
    (void)state;
    expect_true("int g = 1; void f(inout int a, int b, out int c) { g = 7; a += b; c = a; }",
                "float wide[2]; int i = 0; f(g, g + n, wide[i++]); return g == 2 + n && wide[0] == g && i == 1;");
}

static void variable_indices_reach_every_kind_of_storage(void **state)
{
    (void)state;
    expect_true("struct S { bool b; dvec2 d[3]; };",
                "S s[4]; s[n & 3].d[n % 3].yx[n & 1] = n + 0.5; s[n & 3].b = true;"
                "return s[n & 3].d[n % 3][1 - (n & 1)] == n + 0.5 && s[n & 3].b && !s[n + 1 & 3].b;");
    expect_true(
        "uniform ivec2 u[2] = {{1, 2}, {3, 4}}; const int squares[] = {0, 1, 4, 9};"
        "int pick(ivec2 a[2], int i) { return a[i >> 1][i & 1]; }",
        "int i = n & 3; mat2 m; m[i >> 1][i & 1] = 1;"
        "return pick(u, i) == i + 1 && squares[i] == i * i && vec4(m) == vec4(equal(ivec4(i), ivec4(0, 1, 2, 3)));");
    expect_true("", "int a[3] = {1, 2, 3}; a[n + 3] = 9; return a[n + 3] == 0 && a == int[](1, 2, 3);");
}

/* The square of 1 + 2^-12 is not a float, so only a fused sum sees its last bit. */
static void only_precise_products_stay_unfused(void **state)
{
    (void)state;
    expect_true("float excess(float x, float y) { return x * x - y; }",
                "float x = one + exp2(-12.0), y = one + exp2(-11.0); precise float apart = excess(x, y);"
                "return apart == 0 && x * x - y > 0;");
}

static void only_precise_products_with_zero_keep_nan(void **state)
{
    (void)state;
    expect_true("",
                "float infinite = one / (one - 1); precise float kept = infinite * 0.0;"
                "return isnan(kept) && infinite * 0.0 == 0 && vec2(2) - infinite * vec2(0, 1) == vec2(2, -infinite);");
}

/* Each holds with its operands known to the compiler, and with them known only as it runs. */
static void open_values_are_those_that_shaders_count_on(void **state)
{
    (void)state;
    static const char *const truths[] = {
        "step(0.5, nan) == 0 && step(nan, 0.5) == 0 && step(ONE, 1) == 1",
        "mod(vec2(9, 3) * ONE, vec2(8, 0)) == vec2(1, 3)",
        "mix(2, nan, step(2, ONE)) == 2 && mix(nan, 2, float(ONE > 0)) == 2 && mix(2, nan, 0) == 2 && mix(nan, 2, 1) "
        "== 2",
        "dot(vec2(nan, 3), vec2(0, 1)) == 3 && (mat2(1) * vec2(nan, 3)).y == 3 && cross(vec3(nan), vec3(0, 0, 1)).z == "
        "0",
        "isnan(pow(-ONE, 0.5)) && pow(-1e-7 * ONE, 2.5) == 0 && pow(-2 * ONE, 3) == -8 && pow(nan, 0) == 1",
        "isnan(pow(-one, 5)) && pow(-2.0, 5) == -32 && pow(-2.0, -2) == 0.25",
        "isnan(acos(1.1 * ONE)) && isnan(asin(-1.1 * ONE)) && acos(1.000001 * ONE) == 0",
        "-n % 4 == (64 - n) % 4 && -n % 3 == (66 - n) % 3 && -7 % 3 == -1",
        "vec3(3, 4, 5)[n + 2] == 5",
    };
    for (size_t i = 0; i < 2 * sizeof(truths) / sizeof(*truths); i++) {
        char body[256];
        snprintf(body, sizeof(body), "float nan = sqrt(-ONE); return %s;", truths[i / 2]);
        expect_true(i % 2 ? "\n#define ONE one\n" : "\n#define ONE 1.0\n", body);
    }
}

static void a_long_chain_of_choices_picks_the_right_one(void **state)
{
    (void)state;
    expect_true("\n#define C1(k) n + 700 == (k) ? twice(k) :\n#define C4(k) C1(k) C1(k + 1) C1(k + 2) C1(k + 3)\n"
                "#define C16(k) C4(k) C4(k + 4) C4(k + 8) C4(k + 12)\n"
                "#define C64(k) C16(k) C16(k + 16) C16(k + 32) C16(k + 48)\n"
                "#define C256(k) C64(k) C64(k + 64) C64(k + 128) C64(k + 192)\nint twice(int k) { return 2 * k; }",
                "return (C256(0) C256(256) C256(512) 0) == 2 * n + 1400;");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test_in(only_precise_products_with_zero_keep_nan, GL_TEST_CORE),
        gl_test_in(open_values_are_those_that_shaders_count_on, GL_TEST_CORE),
        gl_test_in(a_long_chain_of_choices_picks_the_right_one, GL_TEST_CORE),
        gl_test_in(control_flow_diverges, GL_TEST_CORE),
        gl_test_in(arguments_are_copied_in_and_out, GL_TEST_CORE),
        gl_test_in(variable_indices_reach_every_kind_of_storage, GL_TEST_CORE),
        gl_test_in(only_precise_products_stay_unfused, GL_TEST_CORE),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
