/* The arithmetic outside shaders: fixed function, blending, clipping, and converting, scaling and filtering pixels.
 * Each path runs on ordinary numbers, and then with huge, tiny, infinite and NaN ones among them, where CPUs and C
 * compilers are most apt to differ. */
#include <math.h>
#include <string.h>

#include "sweeps.h"

#define ROUNDS 6

static bool awkward;

static float number(float low, float high)
{
    static const uint32_t values[] = {0x80000000, 0x00000123, 0x4f000000, 0xcf800000, 0x5f800000, 0x7f7fffff,
                                      0xff7fffff, 0x7f800000, 0xff800000, 0x7fc12345, 0xffe54321};
    float value = sweep_between(low, high);
    if (awkward && sweep_random() % 8 == 0)
        memcpy(&value, &values[sweep_random() % COUNT(values)], sizeof(value));
    return value;
}

/* They last until the next call. */
static const float *numbers(int count, float low, float high)
{
    static float values[SIDE * SIDE * 4];
    for (int i = 0; i < count; i++)
        values[i] = number(low, high);
    return values;
}

static const float *color(void)
{
    return numbers(4, 0, 1);
}

static const float *image(void)
{
    return numbers(SIDE * SIDE * 4, -0.2f, 1.2f);
}

static void draw(GLenum mode)
{
    glBegin(mode);
    for (int i = 0; i < 24; i++) {
        glColor4fv(color());
        glNormal3fv(numbers(3, -1, 1));
        glTexCoord4fv(numbers(4, 0.2f, 2));
        glVertex3fv(numbers(3, -1.3f, 1.3f));
    }
    glEnd();
    sweep_add_pixels(GL_RGBA);
}

static GLuint noise_texture(GLenum format)
{
    GLuint texture = canvas_texture(format, SIDE, SIDE, 3);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, SIDE, SIDE, GL_RGBA, GL_FLOAT, image());
    return texture;
}

/* The first four work on GL's state in C, and there docs/reproducibility.md leaves open which NaN comes out. */

static void matrices(void)
{
    sweep_ignore_payloads();
    const float *v = numbers(16, 0.6f, 1.4f);
    glOrtho(-v[0], v[1], -v[2], v[3], -2, 2);
    glRotatef(v[4] * 400, v[5], v[6], v[7]);
    glScalef(v[8], v[9], v[10]);
    glTranslatef(v[11] - 1, v[12] - 1, v[13] - 1);
    float matrix[16];
    glGetFloatv(GL_MODELVIEW_MATRIX, matrix);
    sweep_add_floats(matrix, COUNT(matrix));
    draw(GL_TRIANGLES);
    glLoadIdentity();
}

static void lighting(void)
{
    sweep_ignore_payloads();
    glEnable(GL_LIGHTING);
    glEnable(GL_LIGHT0);
    glEnable(GL_NORMALIZE);
    glEnable(GL_COLOR_MATERIAL);
    glLightfv(GL_LIGHT0, GL_POSITION, numbers(4, 0.5f, 2));
    glLightfv(GL_LIGHT0, GL_SPOT_DIRECTION, numbers(3, -1, -0.3f));
    glLightf(GL_LIGHT0, GL_SPOT_CUTOFF, sweep_between(30, 90));
    glLightf(GL_LIGHT0, GL_SPOT_EXPONENT, sweep_between(0, 9));
    glLightf(GL_LIGHT0, GL_QUADRATIC_ATTENUATION, sweep_between(0, 0.2f));
    glMaterialfv(GL_FRONT, GL_SPECULAR, color());
    glMaterialf(GL_FRONT, GL_SHININESS, sweep_between(0, 20));
    draw(GL_TRIANGLES);
}

static void fog(void)
{
    sweep_ignore_payloads();
    glEnable(GL_FOG);
    glFogfv(GL_FOG_COLOR, color());
    glFogf(GL_FOG_DENSITY, sweep_between(0, 2));
    glFogf(GL_FOG_START, number(-1, 0));
    glFogf(GL_FOG_END, number(0.5f, 2));
    const GLint modes[] = {GL_LINEAR, GL_EXP, GL_EXP2};
    for (int i = 0; i < COUNT(modes); i++) {
        glFogi(GL_FOG_MODE, modes[i]);
        draw(GL_TRIANGLES);
    }
}

static void evaluators(void)
{
    sweep_ignore_payloads();
    glMap2f(GL_MAP2_VERTEX_3, 0, 1, 3, 4, 0, 1, 12, 3, numbers(36, -1.5f, 1.5f));
    glMap2f(GL_MAP2_COLOR_4, 0, 1, 4, 2, 0, 1, 8, 2, numbers(16, 0, 1));
    glEnable(GL_MAP2_VERTEX_3);
    glEnable(GL_MAP2_COLOR_4);
    glMapGrid2f(5, 0, 1, 7, 0, 1);
    glEvalMesh2(GL_FILL, 0, 5, 0, 7);
    sweep_add_pixels(GL_RGBA);
}

static void texturing(void)
{
    noise_texture(GL_RGBA32F);
    glGenerateMipmap(GL_TEXTURE_2D);
    glEnable(GL_TEXTURE_2D);
    glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_LOD_BIAS, number(-1, 1));
    glTexEnvfv(GL_TEXTURE_ENV, GL_TEXTURE_ENV_COLOR, color());
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_BLEND);
    draw(GL_TRIANGLES);
    glTexGeni(GL_S, GL_TEXTURE_GEN_MODE, GL_SPHERE_MAP);
    glEnable(GL_TEXTURE_GEN_S);
    glTexEnvi(GL_TEXTURE_ENV, GL_TEXTURE_ENV_MODE, GL_REPLACE);
    draw(GL_TRIANGLES);
}

static void blending(void)
{
    canvas_program("void main() { gl_FrontColor = gl_Color; gl_Position = gl_Vertex; }", NULL,
                   "#version 460 compatibility\n"
                   "#extension GL_KHR_blend_equation_advanced : require\n"
                   "layout(blend_support_all_equations) out;\n"
                   "void main() { gl_FragColor = gl_Color; }\n");
    glEnable(GL_BLEND);
    const float *constant = color();
    glBlendColor(constant[0], constant[1], constant[2], constant[3]);
    glBlendFuncSeparate(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_COLOR, GL_CONSTANT_COLOR, GL_DST_ALPHA);
    const GLenum equations[] = {GL_FUNC_ADD, GL_FUNC_REVERSE_SUBTRACT, GL_MIN, GL_SOFTLIGHT_KHR, GL_HSL_HUE_KHR};
    for (int i = 0; i < COUNT(equations); i++) {
        glBlendEquation(equations[i]);
        glClear(GL_COLOR_BUFFER_BIT);
        draw(GL_TRIANGLES);
    }
}

static void clipping_and_depth(void)
{
    const float *v = numbers(8, -1, 1);
    glClipPlane(GL_CLIP_PLANE0, (double[]){v[0], v[1], v[2], 0.7});
    glPolygonOffset(v[3], v[4] * 100);
    glDepthRange(v[5], 1);
    glViewportIndexedf(0, v[6], v[7], SIDE, SIDE);
    glEnable(GL_CLIP_PLANE0);
    glEnable(GL_POLYGON_OFFSET_FILL);
    glEnable(GL_DEPTH_TEST);
    draw(GL_TRIANGLES);
    sweep_add_pixels(GL_DEPTH_COMPONENT);
}

static void points_and_lines(void)
{
    glLineStipple(2, 0x6f3b);
    glPointParameterfv(GL_POINT_DISTANCE_ATTENUATION, numbers(3, 0.1f, 1));
    const GLenum features[] = {GL_DITHER, GL_LINE_STIPPLE, GL_LINE_SMOOTH, GL_POINT_SMOOTH, GL_POLYGON_SMOOTH};
    for (int i = 0; i < COUNT(features); i++) {
        glEnable(features[i]);
        glLineWidth(fmaxf(number(0.5f, 4), 0.5f));
        glPointSize(fmaxf(number(0.5f, 7), 0.5f));
        draw(i < 3 ? GL_LINE_STRIP : i == 3 ? GL_POINTS : GL_TRIANGLES);
    }
}

static void pixel_rectangles(void)
{
    glPixelTransferf(GL_RED_SCALE, number(0.5f, 2));
    glPixelTransferf(GL_GREEN_BIAS, number(-0.3f, 0.3f));
    const float *zoom = numbers(2, 0.4f, 2);
    glPixelZoom(zoom[0], zoom[1]);
    glWindowPos2fv(numbers(2, -3, 9));
    glDrawPixels(SIDE, SIDE, GL_RGBA, GL_FLOAT, image());
    glCopyPixels(3, 4, 11, 9, GL_COLOR);
    sweep_add_pixels(GL_RGBA);
}

static void blits(void)
{
    GLint target;
    glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &target);
    canvas_framebuffer(GL_COLOR_ATTACHMENT0, noise_texture(GL_RGBA32F));
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, (GLuint)target);
    glBlitFramebuffer(1, 2, 7 + (int)(sweep_random() % 40), 29, 0, SIDE, SIDE, 0, GL_COLOR_BUFFER_BIT, GL_LINEAR);
    glBindFramebuffer(GL_FRAMEBUFFER, (GLuint)target);
    sweep_add_pixels(GL_RGBA);
}

/* Into a format and out again as each type, at the first level and at one made from it. */
static void conversions(void)
{
    static const GLenum formats[ROUNDS][3] = {
        {GL_RGBA8, GL_RGBA16F, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT},
        {GL_SRGB8_ALPHA8, GL_RGBA32F, GL_COMPRESSED_RG_RGTC2},
        {GL_RGBA8_SNORM, GL_R11F_G11F_B10F, GL_COMPRESSED_RGBA_BPTC_UNORM},
        {GL_RGBA16, GL_RGB9_E5, GL_COMPRESSED_RGB_BPTC_SIGNED_FLOAT},
        {GL_RGB565, GL_R32F, GL_COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT},
        {GL_RGB10_A2, GL_RG16F, GL_COMPRESSED_SRGB_S3TC_DXT1_EXT},
    };
    static const GLenum types[] = {GL_FLOAT, GL_HALF_FLOAT, GL_UNSIGNED_BYTE, GL_SHORT, GL_UNSIGNED_INT, GL_INT};
    static int round;
    for (int i = 0; i < COUNT(formats[0]); i++) {
        noise_texture(formats[round % ROUNDS][i]);
        glGenerateMipmap(GL_TEXTURE_2D);
        for (int k = 0; k < 2 * COUNT(types); k++) {
            float texels[SIDE * SIDE * 4] = {0};
            glGetTexImage(GL_TEXTURE_2D, k % 2 * 2, GL_RGBA, types[k / 2], texels);
            sweep_add(texels, sizeof(texels));
        }
    }
    round++;
}

static void run(const char *name, void (*path)(void))
{
    for (int round = 0; round < ROUNDS; round++) {
        canvas_renderbuffers(round % 3 ? GL_RGBA32F : GL_RGBA8, SIDE, SIDE, 1);
        glPushAttrib(GL_ALL_ATTRIB_BITS);
        const float *background = color();
        glClearColor(background[0], background[1], background[2], background[3]);
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        path();
        glPopAttrib();
        glUseProgram(0);
    }
    sweep_report(awkward ? "awkward" : "plain", name);
}

void sweep_paths(void)
{
    /* clang-format off */
    static const struct {
        const char *name;
        void (*run)(void);
    } paths[] = {
        {"matrices", matrices}, {"lighting", lighting}, {"fog", fog}, {"texturing", texturing},
        {"evaluators", evaluators}, {"blending", blending}, {"clipping-and-depth", clipping_and_depth},
        {"points-and-lines", points_and_lines}, {"pixel-rectangles", pixel_rectangles}, {"blits", blits},
        {"conversions", conversions},
    };
    /* clang-format on */
    glClampColor(GL_CLAMP_VERTEX_COLOR, GL_FIXED_ONLY);
    for (int i = 0; i < 2 * COUNT(paths); i++) {
        awkward = i % 2;
        run(paths[i / 2].name, paths[i / 2].run);
    }
}
