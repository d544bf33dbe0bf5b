/* Assembly programs: what they compute, what they bind, and where they are refused. */
#include <stdio.h>
#include <string.h>

#include "arbprog/arbprog.h"
#include "format/harness.h"
#include "shader/operations.h"

static struct arbprog *compile(const char *text, struct arbprog_error *error)
{
    return arbprog_compile(strstr(text, "ARBfp") ? STAGE_FRAGMENT : STAGE_VERTEX, text, strlen(text), error);
}

struct machine {
    float uniforms[8][4], color[4][IR_LANES];
};

/* Every input is (1, -2, 3.5, 4). */
static void expand(UNUSED void *data, struct ir_builder *b, const struct ir_abstract *operation, ir_value *results)
{
    static const float input[4] = {1, -2, 3.5f, 4};
    const uint32_t *constants = operation->constants;
    const ir_value *arguments = operation->arguments;
    if (operation->code == OPERATION_STORE_OUTPUT)
        store_row(b, offsetof(struct machine, color), constants[0] % 4, arguments[2]);
    else if (operation->code == OPERATION_LOAD_UNIFORM)
        results[0] = ir_gather(b, 4, ir_arguments(b), arguments[0] ? arguments[0] : ir_int(b, 0), (int32_t)constants[1],
                               IR_CONSTANT);
    else
        results[0] = ir_float(b, input[constants[0] % 4]);
}

static void check_result(const char *header, const char *body, const float expected[4])
{
    char text[400];
    snprintf(text, sizeof(text), "%s TEMP t; OUTPUT o = result.color; %s END", header, body);
    struct arbprog_error error;
    struct arbprog *program = compile(text, &error);
    if (!program)
        fail_msg("%s: %s", body, error.message);
    struct machine machine = {0};
    for (unsigned i = 0; i < program->parameter_count; i++)
        memcpy(machine.uniforms[i], program->parameters[i].constant, sizeof(machine.uniforms[i]));
    struct ir_builder *b = ir_begin("program");
    ir_inline(b, program->shader->function, expand, NULL);
    struct jit_routine *routine = compile_routine(b);
    run_batch(routine, &machine);
    for (unsigned i = 0; i < 4; i++)
        assert_float_equal(machine.color[i][0], expected[i], 1e-4);
    jit_free(routine);
    arbprog_free(program);
}

#define VERTEX(body, ...) check_result("!!ARBvp1.0 ATTRIB v = vertex.position;", body, (const float[4]){__VA_ARGS__})
#define FRAGMENT(body, ...) check_result("!!ARBfp1.0 ATTRIB v = fragment.color;", body, (const float[4]){__VA_ARGS__})

static void instructions_compute(UNUSED void **state)
{
    VERTEX("MAD o, v.wzyx, -v, {.5, 25e-1};", -3.5f, 9.5f, 7, -3);
    VERTEX("MOV t, v; MOV t.xy, t.yxzw; MOV o, t;", -2, 1, 3.5f, 4);
    VERTEX("SWZ o, v, -z, 0, 1, y;", -3.5f, 0, 1, -2);
    VERTEX("XPD o.xyz, v, {0, 0, 1};", -2, -1, 0, 0);
    VERTEX("LIT o, {0.5, 0.5, 0, 2};", 1, 0.5f, 0.25f, 1);
    VERTEX("LIT o, {0.5, 0, 0, 0};", 1, 0.5f, 1, 1);
    VERTEX("LOG o, -v.z;", 1, 1.75f, 1.80735f, 1);
    VERTEX("EXP o, v.z;", 8, 0.5f, 11.31371f, 1);
    VERTEX("DPH o.x, v, v; DST o.yzw, v, 3;", 21.25f, -6, 3.5f, 3);
    VERTEX("ADDRESS a; PARAM p[] = {1, 2, 3, 4}; ARL a.x, v.z; MOV o, p[a.x - 1];", 3, 3, 3, 3);
    FRAGMENT("CMP o, v, 7, 9;", 9, 7, 9, 9);
    FRAGMENT("LRP_SAT o.rgb, 0.25, v, 0;", 0.25f, 0, 0.875f, 0);
}

static void bindings_are_listed_once(UNUSED void **state)
{
    struct arbprog_error error;
    struct arbprog *program = compile("!!ARBfp1.0 OPTION ARB_fragment_program_shadow; TEMP t, u;"
                                      "PARAM m[] = {state.matrix.texture[2].invtrans, program.env[3..4]};"
                                      "MUL t, m[2], state.lightprod[5].back.specular; ADD t, t, m[2];"
                                      "TXP result.color, t, texture[3], SHADOWRECT; END anything",
                                      &error);
    assert_non_null(program);
    const struct arbprog_parameter expected[] = {
        {.source = ARBPROG_TEXTURE_MATRIX, .detail = ARBPROG_INVERSE | ARBPROG_TRANSPOSE, .row = 2, .index = 2},
        {.source = ARBPROG_LIGHT_PRODUCT, .side = 1, .detail = ARBPROG_SPECULAR, .index = 5},
    };
    assert_int_equal(program->parameter_count, 2);
    assert_memory_equal(program->parameters, expected, sizeof(expected));
    assert_memory_equal(&program->counts, (&(struct arbprog_counts){3, 2, 1, 2, 2, 7, 0, 0}), sizeof(program->counts));
    assert_int_equal(program->texture_shapes[3], TEXTURE_RECTANGLE);
    assert_int_equal(program->shadow_textures, BIT(3));
    arbprog_free(program);
}

/* The error is where the @ is. */
static void errors_have_a_position(UNUSED void **state)
{
    static const char *const programs[] = {
        "@ !!ARBvp1.0 END",
        "!!ARBvp1.0 TEMP a; MOV a, a; @",
        "!!ARBvp1.0 TEMP a, @a; END",
        "!!ARBvp1.0 TEMP @MOV; END",
        "!!ARBvp1.0 TEMP a; MOV a.@yx, a; END",
        "!!ARBvp1.0 TEMP a; MOV a, a.@rgba; END",
        "!!ARBvp1.0 TEMP a; RCP a, a@; END",
        "!!ARBvp1.0 TEMP a; @SIN a, a.x; END",
        "!!ARBvp1.0 PARAM p[@3] = {1, 2}; END",
        "!!ARBvp1.0 PARAM p = program.env[@99999999999999]; END",
        "!!ARBvp1.0 TEMP a; ADD a, vertex.normal, @vertex.attrib[2]; END",
        "!!ARBfp1.0 OPTION ARB_fog_exp; OPTION @ARB_fog_linear; END",
        "!!ARBfp1.0 TEMP a; TEX a, a, texture, 2D; TEX a, a, texture[0], @3D; END",
    };
    for (unsigned i = 0; i < ARRAY_LENGTH(programs); i++) {
        char text[200];
        int position = (int)strcspn(programs[i], "@");
        snprintf(text, sizeof(text), "%.*s%s", position, programs[i], programs[i] + position + 1);
        struct arbprog_error error;
        assert_null(compile(text, &error));
        assert_int_equal(error.position, position);
        assert_non_null(strstr(error.message, "line 1"));
    }
}

#define expect_bytes(text, words) expect_message(text, sizeof(text) - 1, words)

static void expect_message(const char *text, size_t length, const char *words)
{
    struct arbprog_error error;
    struct arbprog *program = arbprog_compile(STAGE_VERTEX, text, length, &error);
    if (words ? program || !strstr(error.message, words) : !program)
        fail_msg("%s: %s", text, program ? "it compiled" : error.message);
    if (program)
        arbprog_free(program);
}

static void source_may_be_saved_in_any_way(UNUSED void **state)
{
    expect_bytes("\xef\xbb\xbf!!ARBvp1.0\r\n# caf\xe9 \0\xff\rTEMP t;\r\nEND\0", NULL);
    expect_bytes("!!ARBvp1.0\rTEMP t;\r\n\n @", "line 4, char 2");
    expect_bytes("\xff\xfe!\0!\0", "UTF-16");
    expect_bytes("\0!\0!", "UTF-16");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(instructions_compute),
        cmocka_unit_test(bindings_are_listed_once),
        cmocka_unit_test(errors_have_a_position),
        cmocka_unit_test(source_may_be_saved_in_any_way),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
