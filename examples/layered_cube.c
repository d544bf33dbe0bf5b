/* All six faces of a cube map in one pass, through a geometry shader that picks the layer. A mirror ball then shows
 * them. */
#include "common/example.h"

#define SIZE 256

static void draw_surroundings(void)
{
    canvas_program("#version 400\n"
                   "layout(location = 0) in vec3 position;\n"
                   "layout(location = 1) in vec3 normal;\n"
                   "out vec3 tint;\n"
                   "void main() {\n"
                   "    float n = float(gl_InstanceID), y = 1.0 - (n + 0.5) / 30.0;\n"
                   "    vec3 toward = vec3(sqrt(1.0 - y * y) * vec2(cos(2.4 * n), sin(2.4 * n)), y).xzy;\n"
                   "    tint = (0.6 + 0.4 * toward) * (0.65 + 0.35 * normal.y);\n"
                   "    gl_Position = vec4(position + 6.5 * toward, 1.0);\n"
                   "}\n",
                   "#version 400\n"
                   "layout(triangles, invocations = 6) in;\n"
                   "layout(triangle_strip, max_vertices = 3) out;\n"
                   "in vec3 tint[];\n"
                   "out vec3 shade;\n"
                   "void main() {\n"
                   "    for (int i = 0; i < 3; i++) {\n"
                   "        vec3 p = gl_in[i].gl_Position.xyz;\n"
                   "        vec3 seen = vec3[](vec3(-p.zy, p.x), vec3(p.z, -p.yx), p.xzy, vec3(p.x, -p.zy),\n"
                   "                           vec3(p.x, -p.y, p.z), -p)[gl_InvocationID];\n"
                   "        gl_Position = vec4(seen.xy, seen.z - 1.0, seen.z);\n"
                   "        gl_Layer = gl_InvocationID;\n"
                   "        shade = tint[i];\n"
                   "        EmitVertex();\n"
                   "    }\n"
                   "}\n",
                   "#version 400\n"
                   "in vec3 shade;\n"
                   "out vec3 color;\n"
                   "void main() { color = shade; }\n");
    struct mesh ball = mesh_create(shape_sphere, NULL, 24, 12);
    glEnable(GL_CULL_FACE);
    glFrontFace(GL_CW); /* a cube map's faces are seen from inside */
    glDrawElementsInstanced(GL_TRIANGLES, ball.index_count, GL_UNSIGNED_INT, NULL, 60);
    glDisable(GL_CULL_FACE);
}

/* A ball's colour says where it is, so each face must lean toward its own axis. */
static void check_faces(GLuint cube)
{
    static uint8_t faces[6][SIZE * SIZE][4];
    long sums[6] = {0};
    glGetTextureImage(cube, 0, GL_RGBA, GL_UNSIGNED_BYTE, sizeof(faces), faces);
    for (int face = 0; face < 6; face++) {
        for (int i = 0; i < SIZE * SIZE; i++)
            sums[face] += faces[face][i][face / 2];
        CHECK(face % 2 == 0 || sums[face - 1] > sums[face] * 3 / 2);
    }
}

void example(void)
{
    canvas_open(WIDTH, HEIGHT);
    GLuint cube;
    glGenTextures(1, &cube);
    glBindTexture(GL_TEXTURE_CUBE_MAP, cube);
    glTexStorage2D(GL_TEXTURE_CUBE_MAP, 5, GL_RGBA8, SIZE, SIZE);
    canvas_framebuffer(GL_COLOR_ATTACHMENT0, cube);
    glViewport(0, 0, SIZE, SIZE);
    example_clear();
    draw_surroundings();
    check_faces(cube);

    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glGenerateMipmap(GL_TEXTURE_CUBE_MAP);
    glViewport(0, 0, WIDTH, HEIGHT);
    glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    canvas_filter(
        "#version 330\n"
        "uniform samplerCube surroundings;\n"
        "in vec2 uv;\n"
        "out vec3 color;\n"
        "void main() {\n"
        "    vec2 at = (uv - 0.5) * vec2(4.27, 2.4);\n"
        "    vec3 ray = vec3(at, -2.4), n = vec3(at, sqrt(max(1.0 - dot(at, at), 0.0)));\n"
        "    vec3 mirrored = texture(surroundings, reflect(vec3(0.0, 0.0, -1.0), n)).rgb + 0.08 + 0.3 * pow(1.0 - n.z, "
        "3.0);\n"
        "    color = mix(mirrored, 0.7 * texture(surroundings, ray).rgb, smoothstep(0.99, 1.0, length(at)));\n"
        "}\n");
    canvas_fill();
}
