/* Random points, lines and triangles, in perspective and partly clipped: at each sample count, with each kind of
 * interpolation and derivative, and through each mode of the tessellator. */
#include "sweeps.h"

#define VERTICES 48
#define CAPTURED_VERTICES 40000

static const char vertex_shader[] = "#version 460 compatibility\n"
                                    "out vec4 v;\n"
                                    "noperspective out vec4 linear;\n"
                                    "void main() { v = linear = gl_Color; gl_Position = ftransform(); }\n";

static const char fragment_shader[] = "#version 460\n"
                                      "%s in vec4 v;\n"
                                      "noperspective in vec4 linear;\n"
                                      "out vec4 color;\n"
                                      "void main() { color = %s; }\n";

static const struct shading {
    const char *name, *qualifier, *code;
} shadings[] = {
    {"smooth", "", "v"},
    {"noperspective", "", "linear"},
    {"centroid", "centroid", "v"},
    {"sample", "sample", "v + gl_SamplePosition.xyxy"},
    {"position", "", "gl_FragCoord"},
    {"interpolateAt", "",
     "vec4(interpolateAtCentroid(v).xy, interpolateAtSample(v, 3).z, "
     "interpolateAtOffset(v, linear.xy - 0.5).w)"},
    {"fine-derivatives", "",
     "vec4(dFdx(v.x), dFdy(v.y), fwidth(v.z), dFdxFine(v.w) + dFdyFine(v.w) * fwidthFine(v.x))"},
    {"coarse-derivatives", "", "vec4(dFdxCoarse(v.x), dFdyCoarse(v.y), fwidthCoarse(v.zw))"},
};

/* Half of the primitives are a few pixels across. */
static void draw_random(GLenum mode)
{
    float centre[2] = {0};
    glBegin(mode);
    for (int i = 0; i < VERTICES; i++) {
        float color[4], position[4], w = sweep_between(0.4f, 3), reach = i < VERTICES / 2 ? 1.3f : 0.12f;
        for (int axis = 0; axis < 2 && i % 6 == 0; axis++)
            centre[axis] = sweep_between(-0.8f, 0.8f);
        for (int k = 0; k < 4; k++) {
            color[k] = sweep_between(0, 1);
            position[k] = w * (k < 2 ? centre[k] + sweep_between(-reach, reach) : k == 2 ? sweep_between(-1.2f, 1) : 1);
        }
        glColor4fv(color);
        glVertex4fv(position);
    }
    glEnd();
}

/* Adds the colour and the depth, both resolved. */
static void draw_scene(GLenum format, int samples)
{
    GLuint resolved = canvas_renderbuffers(format, SIDE, SIDE, 1);
    canvas_renderbuffers(format, SIDE, SIDE, samples);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    draw_random(GL_TRIANGLES);
    draw_random(GL_LINES);
    draw_random(GL_POINTS);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved);
    glBlitFramebuffer(0, 0, SIDE, SIDE, 0, 0, SIDE, SIDE, GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, resolved);
    sweep_add_pixels(GL_RGBA);
    sweep_add_pixels(GL_DEPTH_COMPONENT);
}

static void use_shading(const struct shading *shading)
{
    canvas_program(vertex_shader, NULL, sweep_text(fragment_shader, shading->qualifier, shading->code));
}

static void sweep_interpolation(void)
{
    for (int i = 0; i < COUNT(shadings); i++) {
        use_shading(&shadings[i]);
        draw_scene(GL_RGBA32F, 1);
        draw_scene(GL_RGBA32F, 4);
        sweep_report("interpolation", shadings[i].name);
    }
}

static void sweep_samples(void)
{
    static const GLenum formats[] = {GL_RGBA8, GL_SRGB8_ALPHA8, GL_RGB565, GL_RGBA16F, GL_RGBA32F};
    static const GLenum features[] = {GL_MULTISAMPLE, GL_BLEND, GL_SAMPLE_ALPHA_TO_COVERAGE, GL_SAMPLE_SHADING};
    use_shading(&shadings[0]);
    glEnable(GL_FRAMEBUFFER_SRGB);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glMinSampleShading(1);
    for (int samples = 1; samples <= 16; samples *= 2) {
        for (int feature = 0; feature < COUNT(features); feature++) {
            glEnable(features[feature]);
            for (int format = 0; format < (feature < 2 ? COUNT(formats) : 1); format++)
                draw_scene(formats[format], samples);
            glDisable(features[feature]);
            glEnable(GL_MULTISAMPLE);
        }
        sweep_report("samples", sweep_text("%d", samples));
    }
}

static const char control_shader[] =
    "#version 460\n"
    "layout(vertices = 4) out;\n"
    "in vec4 v[];\n"
    "out vec4 corner[];\n"
    "void main() {\n"
    "    corner[gl_InvocationID] = gl_in[gl_InvocationID].gl_Position;\n"
    "    gl_TessLevelOuter[gl_InvocationID] = v[gl_InvocationID].x * (gl_PrimitiveID == 7 ? 70.0 : 9.0) - 0.3;\n"
    "    if (gl_InvocationID < 2) gl_TessLevelInner[gl_InvocationID] = v[gl_InvocationID].y * 11.0;\n"
    "}\n";

static const char evaluation_shader[] =
    "#version 460\n"
    "layout(%s, %s_spacing) in;\n"
    "in vec4 corner[];\n"
    "layout(xfb_offset = 0) out vec4 v;\n"
    "noperspective out vec4 linear;\n"
    "void main() {\n"
    "    vec3 t = gl_TessCoord;\n"
    "    v = linear = vec4(t, gl_PrimitiveID);\n"
    "    gl_Position = mix(mix(corner[0], corner[1], t.x), mix(corner[2], corner[3], t.x), t.y);\n"
    "}\n";

/* Adds the picture, and then the coordinates that the tessellator made, in their order. */
static void tessellate(const char *domain, GLenum primitive, const char *spacing)
{
    static float captured[CAPTURED_VERTICES][4];
    GLuint program = glCreateProgram();
    canvas_attach(program, GL_VERTEX_SHADER, vertex_shader);
    canvas_attach(program, GL_TESS_CONTROL_SHADER, control_shader);
    canvas_attach(program, GL_TESS_EVALUATION_SHADER, sweep_text(evaluation_shader, domain, spacing));
    canvas_attach(program, GL_FRAGMENT_SHADER, sweep_text(fragment_shader, "", "v"));
    canvas_link(program);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    draw_random(GL_PATCHES);
    sweep_add_pixels(GL_RGBA);

    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, 1);
    glBufferData(GL_TRANSFORM_FEEDBACK_BUFFER, sizeof(captured), NULL, GL_STREAM_READ);
    glBeginTransformFeedback(primitive);
    draw_random(GL_PATCHES);
    glEndTransformFeedback();
    glGetBufferSubData(GL_TRANSFORM_FEEDBACK_BUFFER, 0, sizeof(captured), captured);
    sweep_add(captured, sizeof(captured));
}

static void sweep_tessellation(void)
{
    static const char *const domains[] = {"triangles", "quads", "isolines"};
    static const char *const spacings[] = {"equal", "fractional_even", "fractional_odd"};
    canvas_renderbuffers(GL_RGBA32F, SIDE, SIDE, 1);
    glPatchParameteri(GL_PATCH_VERTICES, 4);
    for (int domain = 0; domain < COUNT(domains); domain++) {
        for (int spacing = 0; spacing < COUNT(spacings); spacing++)
            tessellate(domains[domain], domain < 2 ? GL_TRIANGLES : GL_LINES, spacings[spacing]);
        sweep_report("tessellation", domains[domain]);
    }
}

void sweep_primitives(void)
{
    glEnable(GL_DEPTH_TEST);
    glPointSize(2.6f);
    glLineWidth(1.7f);
    sweep_interpolation();
    sweep_samples();
    sweep_tessellation();
}
