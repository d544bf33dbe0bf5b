/* Source as people save it, and source that is beyond the compiler's limits. */
#include <dlfcn.h>
#include <string.h>
#include <sys/resource.h>

#include "glsl/bounds.h"
#include "glsl/support.h"
#include "support/small_stack.h"

#define expect_bytes(text, message) \
    expect_sources(STAGE_VERTEX, &(struct glsl_source){text, sizeof(text) - 1}, 1, message)

static void saved_forms_compile_like_clean_source(UNUSED void **state)
{
    expect_bytes("\xef\xbb\xbf#version 130\nuint x;", NULL);
    expect_bytes("#version 130\r\n#define A \\\r\n uint\r\nA x; // no last newline", NULL);
    expect_bytes("#version 130\r// \xff\xfe\x01 \0 caf\xe9\r/* \x80\" */ uint x;\r\0", NULL);
    expect_bytes("int a;\r\nint b;\rint \\\nc;\n@", "0:5(1): error");
    expect_bytes("int caf\xc3\xa9;", "\\xc3");
    expect_bytes("/* int a;", "no end");
}

static void utf16_is_named(UNUSED void **state)
{
    expect_bytes("\xff\xfei\0n\0t\0", "UTF-16");
    expect_bytes("i\0n\0t\0", "UTF-16");
    expect_bytes("\0i\0n\0t", "UTF-16");
}

struct job {
    struct text source, log;
    bool built;
};

static void *build_and_emit(void *data)
{
    struct job *job = data;
    struct build build = build_stage(STAGE_COMPUTE, job->source.data, NULL);
    struct shader *shader = shader_create(STAGE_COMPUTE);
    struct ir_builder *b = ir_begin("test");
    job->built = build.stage && build.stage->emit(build.stage, shader, b, &build.log);
    text_printf(&job->log, "%s", text_string(&build.log));
    ir_abandon(b);
    resource_release(&shader->resource);
    build_free(&build);
    return NULL;
}

/* Builds `start`, `opening` so many times, `middle`, `closing` as often, and `end`, on a small stack. In `opening`, @
 * stands for its number and ` for the one before. */
static void expect_repeated(const char *const parts[5], unsigned count, const char *message)
{
    struct job job = {0};
    text_printf(&job.source, "#version 430\nlayout(local_size_x = 1) in; shared int s;\n%s", parts[0]);
    for (unsigned i = 1; i <= count; i++) {
        for (const char *text = parts[1]; *text; text++) {
            if (*text == '@' || *text == '`')
                text_printf(&job.source, "%u", i - (*text == '`'));
            else
                text_append(&job.source, text, 1);
        }
    }
    text_printf(&job.source, parts[2], count);
    for (unsigned i = 0; i < count; i++)
        text_append(&job.source, parts[3], strlen(parts[3]));
    text_printf(&job.source, "%s", parts[4]);

    assert_true(run_on_small_stack(build_and_emit, &job));
    if (message ? job.built || !strstr(text_string(&job.log), message) : !job.built)
        fail_msg("%u times `%s': %s", count, parts[1], text_string(&job.log));
    text_free(&job.source);
    text_free(&job.log);
}

#define PARTS(...) ((const char *const[]){__VA_ARGS__})
#define IN_MAIN(start, opening, middle, closing, end) PARTS("void main() {" start, opening, middle, closing, end "}")

static void nesting_is_bounded(UNUSED void **state)
{
    const char *const *const cases[] = {
        IN_MAIN("s = ", "(", "s", ")", ";"),
        IN_MAIN("s = ", "abs(", "s", ")", ";"),
        IN_MAIN("s = ", "int(", "s", ")", ";"),
        IN_MAIN("s = ", "- ", "s", "", ";"),
        IN_MAIN("", "s = ", "s", "", ";"),
        IN_MAIN("s = ", "s > 0 ? 1 : ", "s", "", ";"),
        IN_MAIN("s = s", ".x", "", "", ";"),
        IN_MAIN("", "{", "", "}", ""),
        IN_MAIN("", "while (s > 0) ", "s--;", "", ""),
        IN_MAIN("", "switch (s) { default: ", "s++;", "}", ""),
        IN_MAIN("\n#define F(x) x\ns = ", "F(", "1", ")", ";"),
        IN_MAIN("\n#if ", "(", "1", ")", "\n#endif\n"),
    };
    for (unsigned i = 0; i < ARRAY_LENGTH(cases); i++) {
        expect_repeated(cases[i], GLSL_MAX_NESTING - 8, NULL);
        expect_repeated(cases[i], 1000, NULL);
        if (!strstr(cases[i][0], "#define")) /* so many arguments would run out of memory first */
            expect_repeated(cases[i], GLSL_MAX_DEEP_NESTING + 8, "nested more than");
    }
}

static void chains_may_be_long(UNUSED void **state)
{
    expect_repeated(IN_MAIN("s = ", "s * @ + ", "1", "", ";"), 5000, NULL);
    expect_repeated(IN_MAIN("", "if (s == @) s = `; else ", "s = 0;", "", ""), 2000, NULL);
}

static void only_live_calls_need_a_definition(UNUSED void **state)
{
    expect_repeated(PARTS("void f(); void main() {", "if (@ == 0) f(); else ", "s = 0; }", "", ""), 20, NULL);
    expect_repeated(PARTS("void f(); void main() {", "if (@ == 9) f(); else ", "s = 0; }", "", ""), 20, "not defined");
}

static void growth_is_bounded(UNUSED void **state)
{
    const char *const *calls =
        PARTS("int f0() { return s; }", "int f@() { return f`(); }", "void main() { s = f%u(); }", "", "");
    expect_repeated(calls, 2000, NULL);
    expect_repeated(PARTS("void f0() {}", "void f@() { f`(); f`(); }", "void main() { f%u(); }", "", ""), 40, NULL);
    /* So many values cannot be passed to a procedure. */
    expect_repeated(PARTS("void f0(inout int a[9000]) {}", "void f@(inout int a[9000]) { f`(a); f`(a); }",
                          "void main() { int a[9000]; f%u(a); }", "", ""),
                    40, "operations");
    expect_repeated(PARTS("#define M0 ;\n", "#define M@ M` M`\n", "M%u", "", ""), 40, "macros expand");
    expect_repeated(PARTS("struct S0 { int a; };", "struct S@ { S` a, b; };", "", "", ""), 30, "members");
    expect_repeated(PARTS("int a", "[1000]", "", "", ";"), 4, "components");
    expect_repeated(IN_MAIN("int a", "[1000]", "", "", "; s = a[s][s];"), 2, "components");
}

static void lists_are_bounded(UNUSED void **state)
{
    static const struct {
        const char *parts[5];
        unsigned limit;
        const char *message;
    } cases[] = {
        {{"int ", "a", "; void main() {}", "", ""}, GLSL_MAX_NAME_LENGTH, "longer than"},
        {{"#define F(a0", ", a@", ")\nvoid main() {}", "", ""}, GLSL_MAX_MACRO_PARAMETERS - 1, "parameters"},
        {{"void f(int a0", ", int a@", ") {} void main() {}", "", ""}, GLSL_MAX_PARAMETERS - 1, "parameters"},
        {{"", "void f(int a[@]) {}", "void main() {}", "", ""}, GLSL_MAX_OVERLOADS, "overloads"},
        {{"", "int a@;", "void main() {}", "", ""}, GLSL_MAX_GLOBALS - 1, "global variables"},
        {{"int a", "[1]", "; void main() {}", "", ""}, GLSL_MAX_TYPE_DEPTH - 1, "nested more than"},
    };
    for (unsigned i = 0; i < ARRAY_LENGTH(cases); i++) {
        expect_repeated(cases[i].parts, cases[i].limit, NULL);
        expect_repeated(cases[i].parts, cases[i].limit + 2, cases[i].message);
    }
}

static void effort_is_bounded(UNUSED void **state)
{
    expect_repeated(PARTS("", "                ", "", "", ""), GLSL_MAX_SOURCE_BYTES / 16, "larger than 16 MB");
    expect_repeated(IN_MAIN("", "s=s*s+s;", "", "", ""), 2000000, "MB to compile");
    expect_repeated(PARTS("struct S {", "int a@;", "} t; void main() {", "s = t.a16000;", "}"), 16000, "tries");
    expect_repeated(PARTS("", "void f(int a[@]) {}",
                          "void f() {}\n#define F f();f();f();f();f();f();f();f();\nvoid main() {", " F F F F F F F F",
                          "}"),
                    1000, "tries");
    expect_repeated(
        PARTS("const int a[] = {", "@,", "};\n#define E(name) const bool name = a == a;\nvoid main() {", "{E(b)}", "}"),
        30000, "constant expressions have more");
}

/* Whatever gets past a limit and on to the end of the machine is stopped here. Sanitizers need far more of both. */
static void cap_time_and_memory(void)
{
    if (dlsym(RTLD_DEFAULT, "__sanitizer_set_report_path"))
        return;
    setrlimit(RLIMIT_CPU, &(struct rlimit){60, 60});
    setrlimit(RLIMIT_DATA, &(struct rlimit){1 << 30, 1 << 30});
}

int main(void)
{
    cap_time_and_memory();
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(saved_forms_compile_like_clean_source),
        cmocka_unit_test(utf16_is_named),
        cmocka_unit_test(nesting_is_bounded),
        cmocka_unit_test(chains_may_be_long),
        cmocka_unit_test(only_live_calls_need_a_definition),
        cmocka_unit_test(growth_is_bounded),
        cmocka_unit_test(lists_are_bounded),
        cmocka_unit_test(effort_is_bounded),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
