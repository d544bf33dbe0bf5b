/* Draws rectangles with random per-fragment state, on random formats and sample counts, and holds every sample to the
 * model. Each draw is compared from the buffers as they were read before it, so rounding does not build up.
 *
 * With --tell it draws fewer, as one frame, and prints what the model says of each: see tests/inspect. */
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "fragops/model.h"

#define SEEDS 150
#define DRAWS 8
/* Wider than a tile, and no multiple of a block. */
#define WIDTH 70
#define HEIGHT 7
#define MOST_SAMPLES 16
#define MOST_CELLS 40
#define VIEWPORT 128

#define LENGTH(array) (sizeof(array) / sizeof((array)[0]))
#define PICK(...) ((const GLenum[]){__VA_ARGS__})[below(LENGTH(((const GLenum[]){__VA_ARGS__})))]

static const struct model_format formats[] = {
    {GL_RGBA8, MODEL_UNORM, {8, 8, 8, 8}},       {GL_RGB8, MODEL_UNORM, {8, 8, 8, 0}},
    {GL_R8, MODEL_UNORM, {8, 0, 0, 0}},          {GL_RG16, MODEL_UNORM, {16, 16, 0, 0}},
    {GL_RGBA16, MODEL_UNORM, {16, 16, 16, 16}},  {GL_RGB565, MODEL_UNORM, {5, 6, 5, 0}},
    {GL_RGBA4, MODEL_UNORM, {4, 4, 4, 4}},       {GL_RGB10_A2, MODEL_UNORM, {10, 10, 10, 2}},
    {GL_RGBA8_SNORM, MODEL_SNORM, {8, 8, 8, 8}}, {GL_SRGB8_ALPHA8, MODEL_SRGB, {8, 8, 8, 8}},
    {GL_RGBA16F, MODEL_FLOAT, {16, 16, 16, 16}}, {GL_RGBA32F, MODEL_FLOAT, {32, 32, 32, 32}},
    {GL_RGBA8UI, MODEL_UINT, {8, 8, 8, 8}},      {GL_RG16UI, MODEL_UINT, {16, 16, 0, 0}},
};

static uint64_t random_state;

static unsigned below(size_t limit)
{
    random_state = random_state * 6364136223846793005u + 1442695040888963407u;
    return (unsigned)((random_state >> 33) % limit);
}

/* The target, and reading it */

struct target {
    GLuint framebuffer, colors[MODEL_BUFFERS], depth_stencil;
    GLenum shape;
    int sample_count;
    float positions[MOST_SAMPLES][2];
    bool dual_source;
};

typedef struct model_sample picture[HEIGHT][WIDTH][MOST_SAMPLES];

static GLuint attach_texture(const struct target *target, int samples, GLenum format, GLenum attachment)
{
    GLuint texture;
    glCreateTextures(target->shape, 1, &texture);
    if (samples) {
        glTextureStorage2DMultisample(texture, samples, format, WIDTH, HEIGHT, GL_TRUE);
    } else {
        glTextureStorage2D(texture, 1, format, WIDTH, HEIGHT);
        glTextureParameteri(texture, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        glTextureParameteri(texture, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    }
    glFramebufferTexture(GL_FRAMEBUFFER, attachment, texture, 0);
    return texture;
}

static struct target create_target(struct model_state *state)
{
    state->samples = (int)PICK(0, 0, 0, 2, 4, 4, 8, 16);
    struct target target = {
        .shape = state->samples ? GL_TEXTURE_2D_MULTISAMPLE : GL_TEXTURE_2D,
        .sample_count = state->samples ? state->samples : 1,
    };
    glCreateFramebuffers(1, &target.framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, target.framebuffer);
    state->formats[0] = &formats[below(LENGTH(formats))];
    target.dual_source = state->formats[0]->type != MODEL_UINT && below(3) == 0;
    if (!target.dual_source && state->formats[0]->type != MODEL_UINT)
        state->formats[1] = &formats[below(LENGTH(formats) - 2)];
    for (int buffer = 0; buffer < MODEL_BUFFERS && state->formats[buffer]; buffer++)
        target.colors[buffer] =
            attach_texture(&target, state->samples, state->formats[buffer]->name, GL_COLOR_ATTACHMENT0 + buffer);
    glDrawBuffers(state->formats[1] ? 2 : 1, (GLenum[]){GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1});

    GLenum format = PICK(GL_NONE, GL_DEPTH_COMPONENT16, GL_DEPTH_COMPONENT32, GL_STENCIL_INDEX8, GL_DEPTH24_STENCIL8,
                         GL_DEPTH24_STENCIL8, GL_DEPTH32F_STENCIL8);
    state->has_depth = format != GL_NONE && format != GL_STENCIL_INDEX8;
    state->has_stencil = format == GL_STENCIL_INDEX8 || format == GL_DEPTH24_STENCIL8 || format == GL_DEPTH32F_STENCIL8;
    GLenum attachment = !state->has_stencil ? GL_DEPTH_ATTACHMENT
                        : state->has_depth  ? GL_DEPTH_STENCIL_ATTACHMENT
                                            : GL_STENCIL_ATTACHMENT;
    if (format != GL_NONE)
        target.depth_stencil = attach_texture(&target, state->samples, format, attachment);
    assert_int_equal(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_COMPLETE);

    glClearDepth(0.5);
    glClearStencil((GLint)PICK(0, 1, 254, 255));
    glClear(GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    return target;
}

/* Copies every sample into a buffer, with a compute shader, so that reading goes round the code under test. */
static void read_texture(const struct target *target, GLuint texture, bool integer,
                         float values[HEIGHT][WIDTH][MOST_SAMPLES][4])
{
    static GLuint programs[2][2], buffer;
    bool multisampled = target->sample_count > 1;
    GLuint *program = &programs[multisampled][integer];
    if (!*program) {
        char source[512];
        snprintf(source, sizeof(source),
                 "#version 430\nlayout(local_size_x = %d) in; uniform %ssampler2D%s image;"
                 "layout(std430, binding = 0) buffer B { vec4 values[][%d][%d]; };"
                 "void main() { ivec3 at = ivec3(gl_GlobalInvocationID);"
                 "values[at.y][at.x][at.z] = vec4(texelFetch(image, at.xy, at.z)); }",
                 WIDTH, integer ? "u" : "", multisampled ? "MS" : "", WIDTH, MOST_SAMPLES);
        *program = gl_link_program((GLuint[]){gl_build_shader(GL_COMPUTE_SHADER, source), 0});
    }
    GLsizeiptr size = sizeof(float[HEIGHT][WIDTH][MOST_SAMPLES][4]);
    if (!buffer) {
        glCreateBuffers(1, &buffer);
        glNamedBufferData(buffer, size, NULL, GL_STREAM_READ);
        glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer);
    }
    glUseProgram(*program);
    glBindTexture(target->shape, texture);
    glDispatchCompute(1, HEIGHT, (GLuint)target->sample_count);
    glMemoryBarrier(GL_BUFFER_UPDATE_BARRIER_BIT);
    glGetNamedBufferSubData(buffer, 0, size, values);
}

#define for_each_sample(target)         \
    for (int y = 0; y < HEIGHT; y++)    \
        for (int x = 0; x < WIDTH; x++) \
            for (int s = 0; s < (target)->sample_count; s++)

/* Sampling takes an sRGB value off its curve, and this finds the code that it had. */
static double stored_value(const struct model_format *format, int channel, double value)
{
    if (format->type != MODEL_SRGB || channel == 3)
        return value;
    return rint(255 * (value < 0.0031308 ? value * 12.92 : 1.055 * pow(value, 1 / 2.4) - 0.055)) / 255;
}

static void read_picture(const struct target *target, const struct model_state *state, picture samples)
{
    static float values[HEIGHT][WIDTH][MOST_SAMPLES][4];
    for (int buffer = 0; buffer < MODEL_BUFFERS && state->formats[buffer]; buffer++) {
        read_texture(target, target->colors[buffer], state->formats[buffer]->type == MODEL_UINT, values);
        for_each_sample(target)
        {
            for (int channel = 0; channel < 4; channel++)
                samples[y][x][s].color[buffer][channel] =
                    stored_value(state->formats[buffer], channel, values[y][x][s][channel]);
        }
    }
    if (state->has_depth) {
        glTextureParameteri(target->depth_stencil, GL_DEPTH_STENCIL_TEXTURE_MODE, GL_DEPTH_COMPONENT);
        read_texture(target, target->depth_stencil, false, values);
        for_each_sample(target) samples[y][x][s].depth = rint(values[y][x][s][0] * 4096.0) / 4096;
    }
    if (state->has_stencil) {
        glTextureParameteri(target->depth_stencil, GL_DEPTH_STENCIL_TEXTURE_MODE, GL_STENCIL_INDEX);
        read_texture(target, target->depth_stencil, true, values);
        for_each_sample(target) samples[y][x][s].stencil = (unsigned)values[y][x][s][0];
    }
}

/* Random state */

static bool toggle(GLenum capability, unsigned one_in)
{
    bool on = below(one_in) == 0;
    (on ? glEnable : glDisable)(capability);
    return on;
}

static GLenum pick_function(void)
{
    return below(3) ? GL_NEVER + 1 + below(7) : PICK(GL_ALWAYS, GL_ALWAYS, GL_ALWAYS, GL_NEVER);
}

static GLenum pick_stencil_op(void)
{
    return PICK(GL_KEEP, GL_KEEP, GL_KEEP, GL_ZERO, GL_REPLACE, GL_INCR, GL_DECR, GL_INVERT, GL_INCR_WRAP,
                GL_DECR_WRAP);
}

static GLenum pick_factor(bool dual_source)
{
    if (dual_source && below(2))
        return PICK(GL_SRC1_COLOR, GL_ONE_MINUS_SRC1_COLOR, GL_SRC1_ALPHA, GL_ONE_MINUS_SRC1_ALPHA);
    return PICK(GL_ZERO, GL_ONE, GL_SRC_COLOR, GL_ONE_MINUS_SRC_COLOR, GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA,
                GL_DST_COLOR, GL_ONE_MINUS_DST_COLOR, GL_DST_ALPHA, GL_ONE_MINUS_DST_ALPHA, GL_CONSTANT_COLOR,
                GL_ONE_MINUS_CONSTANT_COLOR, GL_CONSTANT_ALPHA, GL_ONE_MINUS_CONSTANT_ALPHA, GL_SRC_ALPHA_SATURATE);
}

/* Odd 74ths, which lie well away from a tie in any format that a logic op rounds to. */
static double pick_value(int least, int most)
{
    return (float)((2 * (least * 10 + (int)below((size_t)(most - least) * 10 + 37)) + 1) / 74.0 + 0.0007);
}

static void choose_blend(struct model_blend *blend, GLuint buffer, bool dual_source)
{
    blend->enabled = below(3);
    (blend->enabled ? glEnablei : glDisablei)(GL_BLEND, buffer);
    for (int part = 0; part < 2; part++) {
        blend->equation[part] =
            PICK(GL_FUNC_ADD, GL_FUNC_ADD, GL_FUNC_SUBTRACT, GL_FUNC_REVERSE_SUBTRACT, GL_MIN, GL_MAX);
        blend->source[part] = pick_factor(dual_source);
        blend->destination[part] = pick_factor(dual_source);
    }
    glBlendEquationSeparatei(buffer, blend->equation[0], blend->equation[1]);
    glBlendFuncSeparatei(buffer, blend->source[0], blend->destination[0], blend->source[1], blend->destination[1]);
    for (int channel = 0; channel < 4; channel++)
        blend->write[channel] = below(6);
    glColorMaski(buffer, blend->write[0], blend->write[1], blend->write[2], blend->write[3]);
}

static void choose_window_rectangles(struct model_state *state)
{
    state->rectangle_count = below(3) ? 0 : (int)below(MODEL_RECTANGLES + 1);
    state->inclusive = below(state->rectangle_count ? 2 : 30) == 0;
    for (int i = 0; i < 4 * MODEL_RECTANGLES; i++)
        state->rectangles[i / 4][i % 4] = (int)below(i % 2 ? HEIGHT : WIDTH) - (i % 4 < 2 ? 2 : 0);
    glWindowRectanglesEXT(state->inclusive ? GL_INCLUSIVE_EXT : GL_EXCLUSIVE_EXT, state->rectangle_count,
                          *state->rectangles);
}

static void choose_locations(struct target *target, int samples)
{
    bool programmed = below(3) == 0;
    glFramebufferParameteri(GL_FRAMEBUFFER, GL_FRAMEBUFFER_PROGRAMMABLE_SAMPLE_LOCATIONS_ARB, programmed);
    for (int index = 0; index < samples; index++) {
        float place[2] = {(float)below(16) / 16, (float)below(16) / 16};
        glFramebufferSampleLocationsfvARB(GL_FRAMEBUFFER, (GLuint)index, 1, place);
        glGetMultisamplefv(programmed ? GL_PROGRAMMABLE_SAMPLE_LOCATION_ARB : GL_SAMPLE_POSITION, (GLuint)index,
                           target->positions[index]);
    }
}

/* Those that OpenGL ES has too. */
static void choose_tests(struct model_state *state)
{
    choose_window_rectangles(state);
    state->scissor_test = toggle(GL_SCISSOR_TEST, 4);
    for (int i = 0; i < 4; i++)
        state->scissor[i] = (int)below(i % 2 ? HEIGHT : WIDTH) - (i < 2 ? 2 : 0);
    glScissor(state->scissor[0], state->scissor[1], state->scissor[2], state->scissor[3]);
    state->depth_test = toggle(GL_DEPTH_TEST, 2);
    glDepthFunc(state->depth_function = pick_function());
    glDepthMask(state->depth_write = below(4));
    state->stencil_test = toggle(GL_STENCIL_TEST, 2);
    for (int back = 0; back < 2; back++) {
        struct model_stencil *face = &state->stencil[back];
        face->function = pick_function();
        face->reference = PICK(0, 1, 0x5a, 255);
        face->read_mask = PICK(255, 255, 1, 0xf0);
        glStencilFuncSeparate(back ? GL_BACK : GL_FRONT, face->function, (GLint)face->reference, face->read_mask);
        face->fail = pick_stencil_op();
        face->depth_fail = pick_stencil_op();
        face->pass = pick_stencil_op();
        glStencilOpSeparate(back ? GL_BACK : GL_FRONT, face->fail, face->depth_fail, face->pass);
        glStencilMaskSeparate(back ? GL_BACK : GL_FRONT, face->write_mask = PICK(255, 255, 0, 0x3c));
    }
}

static void choose_state(struct model_state *state, struct target *target)
{
    choose_tests(state);
    choose_locations(target, state->samples);
    state->conservative = toggle(GL_CONSERVATIVE_RASTERIZATION_NV, 5);
    state->dither_coverage = below(2);
    glAlphaToCoverageDitherControlNV(
        state->dither_coverage ? GL_ALPHA_TO_COVERAGE_DITHER_ENABLE_NV
                               : PICK(GL_ALPHA_TO_COVERAGE_DITHER_DEFAULT_NV, GL_ALPHA_TO_COVERAGE_DITHER_DISABLE_NV));
    state->alpha_test = toggle(GL_ALPHA_TEST, 6);
    state->alpha_reference = (1 + below(36)) / 37.0;
    glAlphaFunc(state->alpha_function = pick_function(), (float)state->alpha_reference);
    state->multisample = below(5);
    (state->multisample ? glEnable : glDisable)(GL_MULTISAMPLE);
    state->alpha_to_coverage = toggle(GL_SAMPLE_ALPHA_TO_COVERAGE, 4);
    state->alpha_to_one = toggle(GL_SAMPLE_ALPHA_TO_ONE, 5);
    state->sample_mask = toggle(GL_SAMPLE_MASK, 4);
    glSampleMaski(0, state->sample_bits = below(1 << MOST_SAMPLES));
    toggle(GL_SAMPLE_SHADING, 4);
    glMinSampleShading(1);

    state->srgb = toggle(GL_FRAMEBUFFER_SRGB, 2);
    bool is_signed =
        state->formats[0]->type == MODEL_SNORM || (state->formats[1] && state->formats[1]->type == MODEL_SNORM);
    state->logic_op_enabled = toggle(GL_COLOR_LOGIC_OP, is_signed ? UINT32_MAX : 5);
    state->dither = toggle(GL_DITHER, state->logic_op_enabled ? UINT32_MAX : 2);
    glLogicOp(state->logic_op = GL_CLEAR + below(16));
    float color[4];
    for (int channel = 0; channel < 4; channel++)
        state->blend_color[channel] = color[channel] = (float)pick_value(-1, 1);
    glBlendColor(color[0], color[1], color[2], color[3]);
    for (GLuint buffer = 0; buffer < MODEL_BUFFERS; buffer++)
        choose_blend(&state->blend[buffer], buffer, target->dual_source && buffer == 0);
}

/* Drawing */

/* An odd 32nd of a pixel, where no sample lies. */
static double pick_edge(int size)
{
    return (2 * (int)below((size_t)size * 16) + 1) / 32.0;
}

static struct model_draw choose_draw(const struct model_state *state)
{
    struct model_draw draw = {0};
    draw.left = pick_edge(WIDTH / 2) - 3;
    draw.bottom = pick_edge(HEIGHT / 2) - 1;
    draw.right = WIDTH + 3 - pick_edge(WIDTH / 2);
    draw.top = HEIGHT + 1 - pick_edge(HEIGHT / 2);
    draw.depth = (2 + below(5)) / 8.0;
    draw.back = below(2);
    draw.discards = below(4) == 0;
    for (int channel = 0; channel < 4; channel++) {
        /* The alpha test and its reference clamp only on some targets, so alpha stays in range. */
        draw.color[channel] = state->formats[0]->type == MODEL_UINT ? below(256)
                              : channel < 3                         ? pick_value(-1, 1)
                                                                    : pick_value(0, 0);
        draw.second[channel] = pick_value(-1, 1);
    }
    return draw;
}

static void use_program(const struct model_state *state, const struct target *target, const struct model_draw *draw)
{
    static const char *const outputs[] = {
        "out vec4 a[2]; void put() { a[0] = a[1] = color; }",
        ("layout(location = 0) out vec4 a; layout(location = 0, index = 1) out vec4 b;"
         "void put() { a = color; b = second; }"),
        "out uvec4 a; void put() { a = uvec4(color); }",
    };
    static GLuint programs[LENGTH(outputs)][2];
    int kind = state->formats[0]->type == MODEL_UINT ? 2 : target->dual_source;
    GLuint *program = &programs[kind][draw->discards];
    if (!*program) {
        char source[512];
        snprintf(source, sizeof(source), "#version 330\nuniform vec4 color, second; %s void main() { %s put(); }",
                 outputs[kind],
                 draw->discards ? "if ((int(gl_FragCoord.x) + int(gl_FragCoord.y)) % 3 == 0) discard;" : "");
        *program = gl_build_program("#version 330\nin vec4 position; void main() { gl_Position = position; }", source);
    }
    glUseProgram(*program);
    const double *color = draw->color, *second = draw->second;
    glUniform4f(glGetUniformLocation(*program, "color"), (float)color[0], (float)color[1], (float)color[2],
                (float)color[3]);
    glUniform4f(glGetUniformLocation(*program, "second"), (float)second[0], (float)second[1], (float)second[2],
                (float)second[3]);
}

/* As two triangles, or as enough thin ones for their quads to be packed. */
static void draw_strip(const struct model_draw *draw)
{
    float strip[MOST_CELLS + 1][2][3];
    int cells = below(2) ? 1 : MOST_CELLS;
    for (int cell = 0; cell <= cells; cell++) {
        for (int side = 0; side < 2; side++) {
            strip[cell][side][0] = (float)((draw->left + (draw->right - draw->left) * cell / cells) / VIEWPORT * 2 - 1);
            strip[cell][side][1] = (float)((side == draw->back ? draw->top : draw->bottom) / VIEWPORT * 2 - 1);
            strip[cell][side][2] = (float)(draw->depth * 2 - 1);
        }
    }
    glViewport(0, 0, VIEWPORT, VIEWPORT);
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, 0, strip);
    glDrawArrays(GL_TRIANGLE_STRIP, 0, 2 * (cells + 1));
}

/* Conservative triangles overlap their neighbours, so this cuts the rectangle out of one. */
static void draw_clipped(const struct model_draw *draw)
{
    const double sides[] = {draw->left, draw->right, draw->bottom, draw->top};
    for (int side = 0; side < 4; side++) {
        double sign = side % 2 ? -1 : 1, plane[4] = {[3] = -sign * (sides[side] / VIEWPORT * 2 - 1)};
        plane[side / 2] = sign;
        glClipPlane(GL_CLIP_PLANE0 + side, plane);
        glEnable(GL_CLIP_PLANE0 + side);
    }
    float z = (float)(draw->depth * 2 - 1), corners[][3] = {{-2, -2, z}, {6, -2, z}, {-2, 6, z}};
    glViewport(0, 0, VIEWPORT, VIEWPORT);
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, 0, corners);
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_BYTE, (GLubyte[]){0, 1 + draw->back, 2 - draw->back});
    for (int side = 0; side < 4; side++)
        glDisable(GL_CLIP_PLANE0 + side);
}

/* Returns the samples that passed. */
static GLuint draw_rectangle(const struct model_state *state, const struct model_draw *draw)
{
    GLuint query, passed;
    glGenQueries(1, &query);
    glBeginQuery(GL_SAMPLES_PASSED, query);
    (state->conservative ? draw_clipped : draw_strip)(draw);
    glEndQuery(GL_SAMPLES_PASSED);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &passed);
    glDeleteQueries(1, &query);
    return passed;
}

static double tolerance(const struct model_state *state, const struct model_format *format, int channel,
                        double expected)
{
    if (format->type == MODEL_FLOAT)
        return (format->bits[channel] == 16 ? 0x1p-10 : 0x1p-18) * fmax(fabs(expected), 1);
    double steps = format->type == MODEL_UINT             ? 0
                   : state->dither && format->bits[0] < 8 ? 1
                   : format->type == MODEL_SRGB           ? 0.65
                                                          : 0.52;
    return steps * model_step(format, channel);
}

static const char *difference(const struct model_state *state, const struct model_sample *got,
                              const struct model_sample *expected)
{
    static char text[128];
    if (state->has_depth && got->depth != expected->depth)
        return "the depth differs";
    if (state->has_stencil && got->stencil != expected->stencil)
        return "the stencil differs";
    for (int buffer = 0; buffer < MODEL_BUFFERS && state->formats[buffer]; buffer++) {
        for (int channel = 0; channel < 4; channel++) {
            double ours = got->color[buffer][channel], wanted = expected->color[buffer][channel];
            if (fabs(ours - wanted) <= tolerance(state, state->formats[buffer], channel, wanted))
                continue;
            snprintf(text, sizeof(text), "buffer %d (%#x) channel %d is %g, not %g", buffer,
                     state->formats[buffer]->name, channel, ours, wanted);
            return text;
        }
    }
    return NULL;
}

static bool tells;

static void tell_values(const char *key, const struct model_sample *sample)
{
    const double *color = sample->color[0];
    printf(", \"%s\": {\"color\": [%.9g, %.9g, %.9g, %.9g], \"depth\": %g, \"stencil\": %u}", key, color[0], color[1],
           color[2], color[3], sample->depth, sample->stencil);
}

static void tell(const struct model_state *state, const struct target *target, const struct model_draw *draw,
                 picture before, picture after)
{
    const double *color = draw->color;
    const bool *write = state->blend[0].write;
    double most = 0;
    for (int channel = 0; channel < 4; channel++)
        most = fmax(most, state->formats[0]->bits[channel] ? tolerance(state, state->formats[0], channel, 64) : 0);
    printf("{\"back\": %d, \"depth\": %g, \"reference\": %u, \"output\": [%.9g, %.9g, %.9g, %.9g], \"writes\": %d, "
           "\"tolerance\": %g, \"samples\": [",
           draw->back, draw->depth, state->stencil[draw->back].reference, color[0], color[1], color[2], color[3],
           write[0] || write[1] || write[2] || write[3], most + 1e-6);
    const char *comma = "";
    for_each_sample(target)
    {
        if (!after[y][x][s].fate)
            continue;
        printf("%s{\"x\": %d, \"y\": %d, \"index\": %d, \"fate\": \"%s\"", comma, x, HEIGHT - 1 - y, s,
               after[y][x][s].fate);
        if (x % 8 == 0) {
            tell_values("before", &before[y][x][s]);
            tell_values("after", &after[y][x][s]);
        }
        comma = ", ";
        putchar('}');
    }
    puts("]}");
}

/* Returns how many samples passed. */
static unsigned run_seed(unsigned seed)
{
    static picture before, expected, got;
    random_state = seed * 0x9e3779b97f4a7c15u;
    struct model_state state = {0};
    glPushAttrib(GL_ALL_ATTRIB_BITS);
    struct target target = create_target(&state);
    read_picture(&target, &state, got);
    unsigned total = 0;
    for (int round = 0; round < DRAWS; round++) {
        memcpy(expected, got, sizeof(got));
        memcpy(before, got, sizeof(got));
        choose_state(&state, &target);
        struct model_draw draw = choose_draw(&state);
        use_program(&state, &target, &draw);
        unsigned counted = draw_rectangle(&state, &draw), passed = 0;
        read_picture(&target, &state, got);
        assert_gl_error(GL_NO_ERROR);
        for_each_sample(&target)
        {
            passed += model_draw_sample(&state, &draw, x, y, s, target.positions[s], &expected[y][x][s]);
            const char *problem = difference(&state, &got[y][x][s], &expected[y][x][s]);
            if (problem)
                fail_msg("seed %u, draw %d, pixel (%d, %d), sample %d of %d: %s", seed, round, x, y, s, state.samples,
                         problem);
        }
        assert_int_equal(counted, passed);
        if (tells)
            tell(&state, &target, &draw, before, expected);
        total += passed;
    }
    glDeleteFramebuffers(1, &target.framebuffer);
    glDeleteTextures(MODEL_BUFFERS, target.colors);
    glDeleteTextures(1, &target.depth_stencil);
    glPopAttrib();
    return total;
}

static void random_state_agrees_with_the_model(void **state)
{
    (void)state;
    unsigned passed = 0;
    glClampColor(GL_CLAMP_FRAGMENT_COLOR, GL_FALSE);
    for (unsigned seed = 1; seed <= SEEDS; seed++)
        passed += run_seed(seed);
    assert_true(passed > SEEDS * DRAWS * WIDTH);
}

static int tell_of_a_frame(void)
{
    struct gl_fixture fixture = gl_fixture_create((struct gl_fixture_options){0});
    tells = true;
    glClampColor(GL_CLAMP_FRAGMENT_COLOR, GL_FALSE);
    for (unsigned seed = 1; seed <= SEEDS / 6; seed++)
        run_seed(seed);
    eglSwapBuffers(fixture.display, fixture.surface);
    gl_fixture_destroy(&fixture);
    return 0;
}

static void clears_and_blits_keep_to_the_window_rectangles(void **unused)
{
    (void)unused;
    GLuint framebuffer;
    glCreateFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    attach_texture(&(struct target){.shape = GL_TEXTURE_2D}, 0, GL_R8, GL_COLOR_ATTACHMENT0);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    uint8_t expected[HEIGHT][WIDTH] = {0}, got[HEIGHT][WIDTH];
    for (int round = 1; round < 256; round++) {
        struct model_state state = {0};
        choose_tests(&state);
        glClearColor((float)round / 255, 0, 0, 0);
        if (round % 2) {
            glClear(GL_COLOR_BUFFER_BIT);
        } else {
            glDisable(GL_SCISSOR_TEST);
            glBindFramebuffer(GL_FRAMEBUFFER, 0);
            glClear(GL_COLOR_BUFFER_BIT);
            (state.scissor_test ? glEnable : glDisable)(GL_SCISSOR_TEST);
            glBlitNamedFramebuffer(0, framebuffer, 0, 0, 9, 9, 0, 0, WIDTH, HEIGHT, GL_COLOR_BUFFER_BIT, GL_NEAREST);
            glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
        }
        for (int i = 0; i < WIDTH * HEIGHT; i++) {
            if (model_owns_pixel(&state, i % WIDTH, i / WIDTH))
                expected[i / WIDTH][i % WIDTH] = (uint8_t)round;
        }
        glReadPixels(0, 0, WIDTH, HEIGHT, GL_RED, GL_UNSIGNED_BYTE, got);
        assert_memory_equal(got, expected, sizeof(got));
    }
}

/* Pixel local storage, which only OpenGL ES has */

#define SHADER_PIXEL_LOCAL_STORAGE 0x8f64

static GLuint build_local_program(const char *rest)
{
    char source[512];
    snprintf(source, sizeof(source),
             "#version 300 es\n#extension GL_EXT_shader_pixel_local_storage : require\n"
             "precision highp float; precision highp int; __pixel_localEXT Local { uint digits; }; %s",
             rest);
    return gl_build_program("#version 300 es\nin vec4 position; void main() { gl_Position = position; }", source);
}

static void attach_renderbuffer(GLuint name, GLenum format, GLenum attachment)
{
    glBindRenderbuffer(GL_RENDERBUFFER, name);
    glRenderbufferStorage(GL_RENDERBUFFER, format, WIDTH, HEIGHT);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, name);
}

static void run_local_seed(unsigned seed, const GLuint writers[2], GLuint reader)
{
    struct model_sample expected[HEIGHT][WIDTH] = {0};
    struct model_state state = {.formats = {&formats[LENGTH(formats) - 1]}, .has_depth = true, .has_stencil = true};
    random_state = seed * 0x9e3779b97f4a7c15u;
    glEnable(SHADER_PIXEL_LOCAL_STORAGE);
    glDepthMask(GL_TRUE);
    glStencilMask(255);
    glClearBufferfi(GL_DEPTH_STENCIL, 0, 0, 0);
    for (int round = 0; round < 4; round++) {
        choose_tests(&state);
        struct model_draw draw = choose_draw(&state);
        glUseProgram(writers[draw.discards]);
        glUniform1ui(glGetUniformLocation(writers[draw.discards], "digit"), (GLuint)draw.color[0]);
        draw_strip(&draw);
        for (int i = 0; i < WIDTH * HEIGHT; i++)
            model_draw_sample(&state, &draw, i % WIDTH, i / WIDTH, 0, NULL, &expected[i / WIDTH][i % WIDTH]);
    }
    glWindowRectanglesEXT(GL_EXCLUSIVE_EXT, 0, NULL);
    glDisable(GL_SCISSOR_TEST);
    glDisable(GL_DEPTH_TEST);
    glDisable(GL_STENCIL_TEST);
    glUseProgram(reader);
    gl_draw_rect(-1, -1, 1, 1, 0);
    glDisable(SHADER_PIXEL_LOCAL_STORAGE);
    GLuint got[HEIGHT * WIDTH][4];
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA_INTEGER, GL_UNSIGNED_INT, got);
    for (int i = 0; i < WIDTH * HEIGHT; i++)
        assert_int_equal(got[i][0], expected[i / WIDTH][i % WIDTH].local);
}

static void local_storage_agrees_with_the_model(void **state)
{
    (void)state;
    const GLuint writers[] = {
        build_local_program("uniform uint digit; void main() { digits = digits * 256u + digit; }"),
        build_local_program("uniform uint digit; void main() { digits = digits * 256u + digit;"
                            "if ((int(gl_FragCoord.x) + int(gl_FragCoord.y)) % 3 == 0) discard; }"),
    };
    GLuint reader = build_local_program("out uint color; void main() { color = digits; }");
    glBindFramebuffer(GL_FRAMEBUFFER, 1);
    attach_renderbuffer(1, GL_R32UI, GL_COLOR_ATTACHMENT0);
    attach_renderbuffer(2, GL_DEPTH24_STENCIL8, GL_DEPTH_STENCIL_ATTACHMENT);
    for (unsigned seed = 1; seed <= SEEDS / 3; seed++)
        run_local_seed(seed, writers, reader);
}

static void dithering_averages_to_the_color_asked_for(void **state)
{
    (void)state;
    GLuint framebuffer;
    glCreateFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    attach_texture(&(struct target){.shape = GL_TEXTURE_2D}, 0, GL_RGBA4, GL_COLOR_ATTACHMENT0);
    for (int level = 0; level <= 100; level++) {
        float pixels[16], sum = 0;
        glColor3f((float)level / 100, 0, 0);
        glRectf(-1, -1, 1, 1);
        glReadPixels(1, 2, 4, 4, GL_RED, GL_FLOAT, pixels);
        for (int i = 0; i < 16; i++)
            sum += pixels[i];
        assert_true(fabs(sum / 16 - level / 100.0) < 0.51 / 16 / 15);
    }
}

int main(int argc, char **argv)
{
    if (argc > 1 && !strcmp(argv[1], "--tell"))
        return tell_of_a_frame();
    const struct CMUnitTest tests[] = {
        gl_test(random_state_agrees_with_the_model),
        gl_test(clears_and_blits_keep_to_the_window_rectangles),
        gl_test_in(local_storage_agrees_with_the_model, GL_TEST_ES2),
        gl_test(dithering_averages_to_the_color_asked_for),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
