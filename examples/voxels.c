/* Voxelisation by rasterizing each triangle along the axis that it faces. On the left, ordinary rasterization leaves
 * holes. On the right, NV_conservative_raster finds every voxel that the surface touches. */
#include "common/example.h"

#define SIDE 32
#define COLUMNS 96
#define ROWS 5

static void voxelise(struct mesh mesh)
{
    canvas_program(
        "#version 430\n"
        "layout(location = 0) in vec3 position;\n"
        "void main() { gl_Position = vec4(position / 1.25, 1.0); }\n",
        "#version 430\n"
        "layout(triangles) in;\n"
        "layout(triangle_strip, max_vertices = 3) out;\n"
        "flat out int axis;\n"
        "flat out vec2 range;\n"
        "out float depth;\n"
        "void main() {\n"
        "    mat3 p = mat3(gl_in[0].gl_Position.xyz, gl_in[1].gl_Position.xyz, gl_in[2].gl_Position.xyz);\n"
        "    vec3 n = abs(cross(p[1] - p[0], p[2] - p[0]));\n"
        "    int facing = n.x > max(n.y, n.z) ? 0 : n.y > n.z ? 1 : 2;\n"
        "    vec3 depths = 16.0 + 16.0 * transpose(p)[facing];\n"
        "    for (int i = 0; i < 3; i++) {\n"
        "        axis = facing;\n"
        "        range = vec2(min(min(depths.x, depths.y), depths.z), max(max(depths.x, depths.y), depths.z));\n"
        "        depth = depths[i];\n"
        "        gl_Position = vec4(p[i][(facing + 1) % 3], p[i][(facing + 2) % 3], 0.0, 1.0);\n"
        "        EmitVertex();\n"
        "    }\n"
        "}\n",
        "#version 430\n"
        "layout(r8ui) writeonly uniform uimage3D voxels;\n"
        "flat in int axis;\n"
        "flat in vec2 range;\n"
        "in float depth;\n"
        "void main() {\n"
        "    ivec2 ends = ivec2(clamp(depth + vec2(-0.51, 0.51) * fwidth(depth), range.x, range.y));\n"
        "    for (int along = ends.x; along <= ends.y; along++) {\n"
        "        ivec3 at = ivec3(along, gl_FragCoord.xy);\n"
        "        imageStore(voxels, axis == 0 ? at : axis == 1 ? at.zxy : at.yzx, uvec4(1));\n"
        "    }\n"
        "}\n");
    glViewport(0, 0, SIDE, SIDE);
    glDisable(GL_DEPTH_TEST);
    glColorMask(0, 0, 0, 0);
    mesh_draw(mesh);
    glColorMask(1, 1, 1, 1);
    glMemoryBarrier(GL_TEXTURE_UPDATE_BARRIER_BIT);
}

static void draw_cube(int x, int y, int z)
{
    glColor3f(0.3f + 0.7f * (float)x / SIDE, 0.3f + 0.7f * (float)z / SIDE, 1 - 0.7f * (float)x / SIDE);
    for (int face = 0; face < 6; face++) {
        int axis = face / 2, normal[3] = {0};
        normal[axis] = face % 2 ? 1 : -1;
        glNormal3f((float)normal[0], (float)normal[1], (float)normal[2]);
        for (int corner = 0; corner < 4; corner++) {
            int at[3] = {x - SIDE / 2, y - SIDE / 2, z - SIDE / 2};
            at[axis] += face % 2;
            at[(axis + 1) % 3] += corner == 1 || corner == 2;
            at[(axis + 2) % 3] += corner >= 2;
            glVertex3iv(at);
        }
    }
}

static void draw_voxels(uint8_t voxels[SIDE][SIDE][SIDE], float shift)
{
    glUseProgram(0);
    glViewport(0, 0, WIDTH, HEIGHT);
    example_view((struct vec3){0, 55, 35}, (struct vec3){0, 0, 0});
    glTranslatef(shift, 0, 0);
    glRotatef(20, 0, 1, 0);
    glMatrixMode(GL_PROJECTION);
    glLoadMatrixf(mat4_perspective(0.6f, (float)WIDTH / HEIGHT, 10, 200).m);
    glBegin(GL_QUADS);
    for (int i = 0; i < SIDE * SIDE * SIDE; i++) {
        int x = i % SIDE, y = i / SIDE % SIDE, z = i / SIDE / SIDE;
        if (voxels[z][y][x])
            draw_cube(x, y, z);
    }
    glEnd();
}

/* A wire that is thinner than a voxel, wound round a ring. */
static struct vec3 shape_coil(float u, float v, const void *data)
{
    (void)data;
    float around = 2 * PI * u, wound = 6 * around, tube = 2 * PI * v;
    float radius = 0.85f + 0.25f * cosine(wound) + 0.02f * cosine(tube);
    return (struct vec3){radius * cosine(around), 0.25f * sine(wound) + 0.02f * sine(tube), -radius * sine(around)};
}

static int count_missed_vertices(uint8_t voxels[SIDE][SIDE][SIDE])
{
    int missed = 0;
    for (int i = 0; i < COLUMNS * ROWS; i++) {
        int column = i % COLUMNS, row = i / COLUMNS;
        struct vec3 p = shape_coil((float)column / COLUMNS, (float)row / ROWS, NULL);
        p = vec3_add_scaled((struct vec3){SIDE / 2.0f, SIDE / 2.0f, SIDE / 2.0f}, p, SIDE / 2.5f);
        missed += !voxels[(int)p.z][(int)p.y][(int)p.x];
    }
    return missed;
}

void example(void)
{
    static uint8_t voxels[SIDE][SIDE][SIDE];
    canvas_open(WIDTH, HEIGHT);
    example_clear();
    struct mesh coil = mesh_create(shape_coil, NULL, COLUMNS, ROWS);
    GLuint volume;
    glCreateTextures(GL_TEXTURE_3D, 1, &volume);
    glTextureStorage3D(volume, 1, GL_R8UI, SIDE, SIDE, SIDE);
    glBindImageTexture(0, volume, 0, GL_TRUE, 0, GL_WRITE_ONLY, GL_R8UI);
    for (int conservative = 0; conservative < 2; conservative++) {
        glClearTexImage(volume, 0, GL_RED_INTEGER, GL_UNSIGNED_BYTE, NULL);
        (conservative ? glEnable : glDisable)(GL_CONSERVATIVE_RASTERIZATION_NV);
        voxelise(coil);
        glDisable(GL_CONSERVATIVE_RASTERIZATION_NV);
        glGetTextureImage(volume, 0, GL_RED_INTEGER, GL_UNSIGNED_BYTE, sizeof(voxels), voxels);
        CHECK((count_missed_vertices(voxels) == 0) == conservative);
        draw_voxels(voxels, conservative ? 17 : -17);
    }
}
