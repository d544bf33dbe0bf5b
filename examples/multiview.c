/* Both eyes' pictures from one set of draws, as a VR engine makes them with OVR_multiview2. They are shown side by
 * side.
 */
#include "common/example.h"

#define EGL_NO_X11
#include <EGL/egl.h>

#define EYE_WIDTH (WIDTH / 2)

static GLuint attach_views(GLenum attachment, GLenum format)
{
    GLuint texture;
    glCreateTextures(GL_TEXTURE_2D_ARRAY, 1, &texture);
    glTextureStorage3D(texture, 1, format, EYE_WIDTH, HEIGHT, 2);
    PFNGLFRAMEBUFFERTEXTUREMULTIVIEWOVRPROC attach = (void *)eglGetProcAddress("glFramebufferTextureMultiviewOVR");
    attach(GL_FRAMEBUFFER, attachment, texture, 0, 0, 2);
    return texture;
}

static void draw_scene(void)
{
    canvas_program("#version 330 compatibility\n"
                   "#extension GL_OVR_multiview2 : require\n"
                   "layout(num_views = 2) in;\n"
                   "out vec3 normal, ray;\n"
                   "void main() {\n"
                   "    float eye = gl_ViewID_OVR == 0u ? -0.35 : 0.35;\n"
                   "    ray = (gl_ModelViewMatrix * gl_Vertex).xyz - vec3(eye, 0.0, 0.0);\n"
                   "    normal = gl_NormalMatrix * gl_Normal;\n"
                   "    gl_FrontColor = gl_Color;\n"
                   "    // The eyes agree on what is 8 units away.\n"
                   "    gl_Position = gl_ProjectionMatrix * vec4(ray.x - ray.z * eye / 8.0, ray.yz, 1.0);\n"
                   "}\n",
                   NULL,
                   "#version 330 compatibility\n"
                   "in vec3 normal, ray;\n"
                   "void main() {\n"
                   "    vec3 n = normalize(normal), light = vec3(-0.4, 0.7, 0.6);\n"
                   "    float glint = pow(max(dot(reflect(normalize(ray), n), light), 0.0), 30.0);\n"
                   "    gl_FragColor = gl_Color * (0.25 + 0.75 * max(dot(n, light), 0.0)) + 0.5 * glint;\n"
                   "}\n");
    example_view((struct vec3){0, 1, 8}, (struct vec3){0, 0, 0});
    glMatrixMode(GL_PROJECTION);
    glLoadMatrixf(mat4_perspective(0.6f, 0.5f * WIDTH / HEIGHT, 0.5f, 60).m);
    glMatrixMode(GL_MODELVIEW);
    struct mesh ball = mesh_create(shape_sphere, NULL, 24, 12);
    example_draw(mesh_create(shape_knot, NULL, 120, 12), mat4_place((struct vec3){0, 0.2f, 0}, 1.3f, 0.3f, 1.2f), 0.1f);
    for (int i = 0; i < 12; i++) {
        float angle = 2.4f * (float)i;
        struct vec3 place = {2.4f * cosine(angle), 2.4f * sine(angle) - 0.6f, -3 - (float)i};
        example_draw(ball, mat4_place(place, 0.4f, 0, 0), 0.5f + 0.02f * (float)i);
    }
    example_draw(ball, mat4_place((struct vec3){0, -0.3f, 4.5f}, 0.2f, 0, 0), 0.33f);
}

/* Where the green ball, which is nearest, starts in an eye's picture. */
static int find_ball(int eye)
{
    for (int x = 0; x < EYE_WIDTH; x++) {
        struct pixel pixel = example_pixel(eye * EYE_WIDTH + x, 45);
        if (pixel.g > 2 * pixel.r && pixel.g > 2 * pixel.b)
            return x;
    }
    canvas_fail("eye %d does not see the ball", eye);
}

void example(void)
{
    canvas_open(WIDTH, HEIGHT);
    GLuint framebuffers[2];
    glCreateFramebuffers(2, framebuffers);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffers[0]);
    GLuint eyes = attach_views(GL_COLOR_ATTACHMENT0, GL_RGBA8);
    attach_views(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT24);
    glViewport(0, 0, EYE_WIDTH, HEIGHT);
    example_clear();
    draw_scene();

    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    for (int eye = 0; eye < 2; eye++) {
        glNamedFramebufferTextureLayer(framebuffers[1], GL_COLOR_ATTACHMENT0, eyes, 0, eye);
        glBlitNamedFramebuffer(framebuffers[1], 0, 1, 0, EYE_WIDTH - 1, HEIGHT, eye * EYE_WIDTH + 1, 0,
                               (eye + 1) * EYE_WIDTH - 1, HEIGHT, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    }
    CHECK(find_ball(0) > find_ball(1) + 30);
}
