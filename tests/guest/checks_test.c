/* The aids for shaders: KILN_DEBUG's barriers, nans and perf, KILN_IGNORE, KILN_MEDIUMP and debugPrintfEXT. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "guest/host.h"

#define PASS_THROUGH "in vec4 position; void main() { gl_Position = position; }"
#define PRINTING "#version 430\n#extension GL_EXT_debug_printf : require\n"

static char heard[1 << 20];

static void hear(GLenum source, GLenum type, GLuint id, GLenum severity, GLsizei length, const GLchar *text,
                 const void *data)
{
    (void)source, (void)id, (void)severity, (void)length, (void)data;
    static size_t used;
    used = *heard ? used : 0;
    if (type != GL_DEBUG_TYPE_PUSH_GROUP)
        used += (size_t)snprintf(heard + used, sizeof(heard) - used, "%s\n", text);
}

static void start(const char *words, enum gl_test_api api)
{
    setenv("KILN_DEBUG", words, 1);
    gl_fixture_create((struct gl_fixture_options){.api = api, .debug = true});
    glDebugMessageCallback(hear, NULL);
}

/* Standard error and the callback each got one message, or with NULL none. */
static void expect(const char *words)
{
    assert_gl_error(GL_NO_ERROR);
    if (!words) {
        assert_string_equal(heard, "");
        return;
    }
    host_expect_line(words);
    assert_non_null(strstr(heard, words));
    *heard = 0;
}

static void expect_printed(const char *text)
{
    if (text)
        assert_string_equal(heard, text);
    assert_int_equal(ftruncate(STDERR_FILENO, 0), 0);
    lseek(STDERR_FILENO, 0, SEEK_SET);
    *heard = 0;
}

static GLuint compute(const char *declarations, const char *body)
{
    char source[1024];
    snprintf(source, sizeof(source),
             PRINTING "layout(local_size_x = 40) in; %s void main() { uint i = gl_LocalInvocationIndex; %s }",
             declarations, body);
    GLuint program = gl_link_program((GLuint[]){gl_build_shader(GL_COMPUTE_SHADER, source), 0});
    glDispatchCompute(2, 1, 1);
    return program;
}

static GLuint draw(const char *fragment)
{
    GLuint program = gl_build_program("#version 430\n" PASS_THROUGH, fragment);
    gl_draw_rect(-1, -1, 1, 1, 0);
    return program;
}

/* Names */

static void a_report_names_what_is_at_fault(void)
{
    start("strict", GL_TEST_COMPATIBILITY);
    glActiveTexture(GL_TEXTURE3);
    glBindTexture(GL_TEXTURE_2D, 7);
    glObjectLabel(GL_TEXTURE, 7, -1, "bricks\n");
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 2, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, "texels..");
    glRectf(0, 0, 1, 1);
    glPushDebugGroup(GL_DEBUG_SOURCE_APPLICATION, 0, -1, "walls");
    GLuint program = gl_build_program(NULL, "#version 430\nlayout(binding = 3) uniform sampler2D map; out vec4 c; void "
                                            "main() { c = texture(map, vec2(0)); }");
    glObjectLabel(GL_PROGRAM, program, -1, "flat");
    gl_draw_rect(0, 0, 1, 1, 0);
    gl_draw_rect(0, 0, 1, 1, 0);
    expect("glDrawArrays: a shader samples an incomplete texture: texture 7 \"bricks \" on unit 3, as `map' of program "
           "2 \"flat\"; "
           "its GL_TEXTURE_MIN_FILTER needs mipmaps that it lacks (draw 2 of frame 1, in walls) [incomplete-texture]");
    glBindTexture(GL_TEXTURE_2D, 0);
    gl_draw_rect(0, 0, 1, 1, 0);
    expect("the default texture on unit 3");
}

static void a_kind_can_be_ignored(void)
{
    setenv("KILN_IGNORE", "blank-texture,incomplete-texture", 1);
    start("strict,nans", GL_TEST_COMPATIBILITY);
    draw("#version 430\nuniform sampler2D map; uniform float zero; out vec4 c; void main() { c = texture(map, vec2(0)) "
         "/ zero; }");
    expect("[nan]");
}

static void strict_alone_leaves_barriers_and_nans(void)
{
    start("strict", GL_TEST_COMPATIBILITY);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, 1);
    glBufferData(GL_SHADER_STORAGE_BUFFER, 256, NULL, GL_STREAM_READ);
    compute("shared uint s[40]; buffer B { uint b[]; };", "s[i] = i; b[i] = s[39u - i];");
    glGetBufferSubData(GL_SHADER_STORAGE_BUFFER, 0, 4, (char[4]){0});
    draw("#version 430\nuniform float zero; out vec4 c; void main() { c = vec4(zero / zero); }");
    expect(NULL);
}

static void perf_knows_routines_by_their_programs(void)
{
    char path[40], map[4096] = "";
    start("perf", GL_TEST_COMPATIBILITY);
    glObjectLabel(GL_PROGRAM, gl_build_program(NULL, "void main() { gl_FragColor = vec4(1); }"), -1, "the sky");
    gl_draw_rect(-1, -1, 1, 1, 0);
    glFinish();
    snprintf(path, sizeof(path), "/tmp/perf-%d.map", (int)getpid());
    FILE *file = fopen(path, "re");
    if (!file && strstr((const char *)glGetString(GL_RENDERER), "portable"))
        return;
    assert_non_null(file);
    assert_true(fread(map, 1, sizeof(map) - 1, file) > 0);
    fclose(file);
    unlink(path);
    assert_non_null(strstr(map, "kiln fragment of program 2 \"the sky\""));
    assert_non_null(strstr(map, "kiln vertex of fixed function"));
}

/* glMemoryBarrier */

#define WRITE_BUFFER "layout(std430, binding = 0) buffer B { uint b[]; };"
#define WRITE_IMAGE "layout(r32f, binding = 0) uniform image2D m;"

static void read_buffer(void)
{
    glGetNamedBufferSubData(9, 0, 4, (char[4]){0});
}

static void map_buffer(void)
{
    glMapNamedBuffer(9, GL_READ_ONLY);
    glUnmapNamedBuffer(9);
}

static void draw_vertices(void)
{
    glUseProgram(0);
    glBindBuffer(GL_ARRAY_BUFFER, 9);
    glVertexPointer(2, GL_FLOAT, 0, NULL);
    glEnableClientState(GL_VERTEX_ARRAY);
    glDrawArrays(GL_POINTS, 0, 1);
    glDisableClientState(GL_VERTEX_ARRAY);
}

static void draw_indices(void)
{
    gl_build_program("void main() { gl_Position = vec4(0); }", NULL);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, 9);
    glDrawElements(GL_POINTS, 1, GL_UNSIGNED_INT, NULL);
}

static void dispatch_indirectly(void)
{
    compute("", "");
    glBindBuffer(GL_DISPATCH_INDIRECT_BUFFER, 9);
    glDispatchComputeIndirect(0);
}

static void read_as_uniforms(void)
{
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, 9);
    draw("#version 430\nuniform U { vec4 u; }; out vec4 c; void main() { c = u; }");
}

static void read_as_storage(void)
{
    draw("#version 430\n" WRITE_BUFFER "out vec4 c; void main() { c = vec4(b[0]); }");
}

static void unpack_buffer(void)
{
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 9);
    glTextureSubImage2D(9, 0, 0, 0, 1, 1, GL_RED, GL_FLOAT, NULL);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
}

static void get_image(void)
{
    glGetTextureImage(9, 0, GL_RED, GL_FLOAT, 160, (float[40]){0});
}

static void sample_image(void)
{
    draw("#version 430\nuniform sampler2D s; out vec4 c; void main() { c = texture(s, vec2(0)); }");
}

static void load_image(void)
{
    draw("#version 430\n" WRITE_IMAGE "out vec4 c; void main() { c = imageLoad(m, ivec2(0)); }");
}

static void read_as_framebuffer(void)
{
    glBindFramebuffer(GL_READ_FRAMEBUFFER, 1);
    glFramebufferTexture(GL_READ_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, 9, 0);
    glReadPixels(0, 0, 1, 1, GL_RED, GL_FLOAT, (float[1]){0});
}

static void start_with_memory(void)
{
    start("barriers", GL_TEST_COMPATIBILITY);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, 9);
    glBufferData(GL_SHADER_STORAGE_BUFFER, 512, NULL, GL_STREAM_READ);
    glBindTexture(GL_TEXTURE_2D, 9);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_R32F, 40, 1);
    glBindImageTexture(0, 9, 0, GL_FALSE, 0, GL_READ_WRITE, GL_R32F);
}

static void each_use_needs_its_own_barrier(void)
{
#define USE(function, is_image, name)                                                                      \
    {                                                                                                      \
        function, is_image, GL_##name##_BARRIER_BIT, "9 with no glMemoryBarrier(GL_" #name "_BARRIER_BIT)" \
    }
    static const struct {
        void (*use)(void);
        bool is_image;
        GLbitfield bit;
        const char *words;
    } uses[] = {
        USE(read_buffer, false, BUFFER_UPDATE),         USE(map_buffer, false, BUFFER_UPDATE),
        USE(draw_vertices, false, VERTEX_ATTRIB_ARRAY), USE(draw_indices, false, ELEMENT_ARRAY),
        USE(dispatch_indirectly, false, COMMAND),       USE(read_as_uniforms, false, UNIFORM),
        USE(read_as_storage, false, SHADER_STORAGE),    USE(unpack_buffer, false, PIXEL_BUFFER),
        USE(get_image, true, TEXTURE_UPDATE),           USE(sample_image, true, TEXTURE_FETCH),
        USE(load_image, true, SHADER_IMAGE_ACCESS),     USE(read_as_framebuffer, true, FRAMEBUFFER),
    };
    start_with_memory();
    for (size_t i = 0; i < 2 * sizeof(uses) / sizeof(*uses); i++) {
        bool is_right = i % 2 == 0;
        glMemoryBarrier(GL_ALL_BARRIER_BITS);
        if (uses[i / 2].is_image)
            compute(WRITE_IMAGE, "imageStore(m, ivec2(i, 0), vec4(0));");
        else
            compute(WRITE_BUFFER, "b[i] = 0u;");
        glMemoryBarrier(is_right ? uses[i / 2].bit : 0xffef & ~uses[i / 2].bit);
        uses[i / 2].use();
        expect(is_right ? NULL : uses[i / 2].words);
    }
}

static void atomics_and_other_ranges_need_none(void)
{
    start_with_memory();
    compute(WRITE_BUFFER, "atomicAdd(b[0], 1u);");
    compute(WRITE_BUFFER, "atomicAdd(b[0], 2u);");
    glMemoryBarrier(GL_SHADER_STORAGE_BARRIER_BIT);
    for (int half = 0; half < 2; half++) {
        glBindBufferRange(GL_SHADER_STORAGE_BUFFER, 0, 9, 256 * half, 256);
        compute(WRITE_BUFFER, "b[i]++;");
    }
    expect(NULL);
    compute(WRITE_BUFFER, "atomicAdd(b[0], 1u);");
    expect("in dispatch 4 of frame 1 (dispatch 5 of frame 1) [memory-barrier]");
}

/* barrier() */

static void races_in_shared_memory(void)
{
    static const struct {
        const char *body, *words;
    } cases[] = {
        {"s[i] = i; barrier(); b[i] = s[39u - i];", NULL},
        {"s[i] = i; s[i] += 2u; b[i] = s[i];", NULL},
        {"s[0] = 7u; b[i] = s[0];", NULL},
        {"s[i] = i; b[i] = i == 3u ? s[3] : 0u;", NULL},
        {"s[i] = 0u; barrier(); atomicAdd(s[0], i); barrier(); b[i] = s[0];", NULL},
        {"s[i] = 99u; barrier(); if (i < s[0]) atomicMin(s[0], i);", NULL},
        {"s[i] = i; for (uint n = 16u; n > 0u; n /= 2u) { barrier(); if (i < n) s[i] += s[i + n]; }", NULL},
        {"s[i] = i; groupMemoryBarrier(); if (i == 2u) b[0] = s[1];",
         "invocation 2 reads the word at byte 4, which invocation 1 writes"},
        {"s[i] = i; barrier(); uint x = s[39u - i]; s[i] = x;", "with no barrier() between them"},
        {"s[0] = i;", "writes the word at byte 0"},
        {"if (i == 0u) s[0] = 0u; atomicAdd(s[0], 1u);", "updates the word at byte 0, which invocation 0 writes"},
        {"atomicAdd(s[5], 1u); b[i] = s[5];", "[shared-memory]"},
    };
    start_with_memory();
    for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
        compute("shared uint s[40];" WRITE_BUFFER, cases[i].body);
        expect(cases[i].words);
    }
}

/* NaNs */

static void nans_that_are_written(void)
{
    start("nans", GL_TEST_COMPATIBILITY);
    const char *source = "#version 430\nout vec4 c; void main() { c = vec4(1, sqrt(distance(gl_FragCoord.xy, vec2(5.5, "
                         "60.5)) - 0.5), 1, 1); }";
    glColorMask(GL_TRUE, GL_FALSE, GL_TRUE, GL_TRUE);
    draw(source);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_NEVER);
    draw(source);
    expect(NULL);
    glDepthFunc(GL_ALWAYS);
    draw(source);
    expect("writes a NaN to the front buffer; 1 in all, as at pixel 5,3 from the top left");
    draw("#version 430\nuniform float zero; void main() { gl_FragDepth = zero / zero; }");
    expect("writes a NaN to the depth buffer; 4096 in all");

    glBindTexture(GL_TEXTURE_2D, 4);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA16F, 4, 4);
    glBindFramebuffer(GL_FRAMEBUFFER, 1);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, 4, 0);
    glClearBufferfv(GL_COLOR, 0, (float[]){INFINITY, 0, 0, 0});
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    draw("#version 430\nout vec4 c; void main() { c = vec4(1); }");
    expect("writes a NaN to texture 4; 16 in all");
}

/* debugPrintfEXT */

static void formats(void)
{
    start("", GL_TEST_COMPATIBILITY);
    compute("", "if (gl_GlobalInvocationID.x == 41u) debugPrintfEXT(\"%d %05u %x %.2v3f %e 100%% \\\"%i\\\" %v2d %d %f "
                "%s %d\\n\","
                "-int(i), i, 255u, vec3(0.5, i, 2), 1e10lf, true, ivec2(3, -4), 1.5, 2);");
    expect_printed("program 2, invocation 1 of group 1,0,0: -1 00001 ff 0.50, 1.00, 2.00 1.000000e+10 100% \"1\" 3, -4 "
                   "1.5 2.000000 %s %d\n");
    static const char *const wrong[] = {
        "#version 430\nvoid main() { debugPrintfEXT(\"x\"); }", PRINTING "void main() { debugPrintfEXT(1); }",
        PRINTING "void main() { debugPrintfEXT(\"%f\", mat2(1)); }", PRINTING "void main() { abs(\"x\"); }"};
    for (size_t i = 0; i < sizeof(wrong) / sizeof(*wrong); i++) {
        GLuint shader = glCreateShader(GL_VERTEX_SHADER);
        GLint compiled;
        glShaderSource(shader, 1, &wrong[i], NULL);
        glCompileShader(shader);
        glGetShaderiv(shader, GL_COMPILE_STATUS, &compiled);
        assert_false(compiled);
    }
}

static void lines_come_by_stage_and_invocation(void)
{
    start("", GL_TEST_COMPATIBILITY);
    gl_build_program(
        PRINTING
        "in vec4 position; void main() { gl_Position = position; if (gl_VertexID < 2) debugPrintfEXT(\"v\"); }",
        PRINTING "out vec4 c; void main() { c = vec4(1); if (gl_FragCoord.y > 1.0) discard;"
                 "for (int i = 0; i < 2; i++) debugPrintfEXT(\"%d\", 1 - i); }");
    glEnable(GL_SCISSOR_TEST);
    glScissor(40, 0, 2, 2);
    gl_draw_rect(-1, -1, 1, 1, 0);
    expect_printed("program 3, vertex 0 of instance 0: v\nprogram 3, vertex 1 of instance 0: v\n"
                   "program 3, fragment 40,0 of primitive 0: 1\nprogram 3, fragment 40,0 of primitive 0: 0\n"
                   "program 3, fragment 41,0 of primitive 0: 1\nprogram 3, fragment 41,0 of primitive 0: 0\n");
}

static void only_the_first_lines_are_kept(void)
{
    start("", GL_TEST_COMPATIBILITY);
    compute("", "debugPrintfEXT(\"%u\", gl_GlobalInvocationID.x);");
    expect_printed(NULL);
    glDispatchCompute(3000, 1, 1);
    char *line = heard;
    for (long i = 0; i < 10000; i++)
        assert_int_equal(strtol(strchr(line, ':') + 1, &line, 10), i);
    assert_string_equal(line, "\n");
    expect_printed(NULL);
}

/* KILN_MEDIUMP */

static void check_precisions(bool is_narrow)
{
    static const struct {
        const char *expression;
        float wide, narrow;
    } cases[] = {
        {"m", 2049, 2048},
        {"h", 2049, 2049},
        {"(m - 1.0) + 0.5", 2048.5f, 2048},
        {"m + h", 4098, 4097},
        {"s.m", 2049, 2048},
        {"s.h", 2049, 2049},
        {"m * m", 2049 * 2049, INFINITY},
        {"length(vec2(m, 0))", 2049, INFINITY},
        {"narrowed(h)", 2049, 2048},
        {"float(i * 32 == 32)", 0, 1},
        {"gl_FragCoord.x + h", 2049.5f, 2049.5f},
        {"uintBitsToFloat(floatBitsToUint(m))", 2049, 2048},
    };
    start("", GL_TEST_ES2);
    glBindTexture(GL_TEXTURE_2D, 1);
    glTexStorage2D(GL_TEXTURE_2D, 1, GL_RGBA32F, 1, 1);
    glBindFramebuffer(GL_FRAMEBUFFER, 1);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, 1, 0);
    for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
        char source[512];
        float value[4];
        snprintf(source, sizeof(source),
                 "#version 300 es\nprecision mediump float; uniform highp float h; out highp vec4 c;"
                 "struct S { float m; highp float h; }; float narrowed(highp float x) { return x; }"
                 "void main() { float m = h; int i = int(h); S s = S(h, h); c.x = %s; }",
                 cases[i].expression);
        glUniform1f(glGetUniformLocation(gl_build_program("#version 300 es\n" PASS_THROUGH, source), "h"), 2049);
        gl_draw_rect(-1, -1, 1, 1, 0);
        glReadPixels(0, 0, 1, 1, GL_RGBA, GL_FLOAT, value);
        if (value[0] != (is_narrow ? cases[i].narrow : cases[i].wide))
            fail_msg("%s is %.9g", cases[i].expression, (double)value[0]);
    }
}

static void mediump_has_32_bits(void)
{
    check_precisions(false);
}

static void mediump_can_have_16_bits(void)
{
    setenv("KILN_MEDIUMP", "16", 1);
    check_precisions(true);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        host_test(a_report_names_what_is_at_fault),
        host_test(a_kind_can_be_ignored),
        host_test(strict_alone_leaves_barriers_and_nans),
        host_test(perf_knows_routines_by_their_programs),
        host_test(each_use_needs_its_own_barrier),
        host_test(atomics_and_other_ranges_need_none),
        host_test(races_in_shared_memory),
        host_test(nans_that_are_written),
        host_test(formats),
        host_test(lines_come_by_stage_and_invocation),
        host_test(only_the_first_lines_are_kept),
        host_test(mediump_has_32_bits),
        host_test(mediump_can_have_16_bits),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
