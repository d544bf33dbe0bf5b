/* Order-independent transparency in one pass. Inside ARB_fragment_shader_interlock's critical section, each fragment
 * takes its place in its pixel's sorted list. */
#include "common/example.h"

#include <stdlib.h>

#define LAYERS 12
#define SHAPES 4
/* A layer is a nearness and a packed colour. Zero is an empty one. */
#define LISTS                                                                  \
    "layout(std430, binding = 0) coherent buffer Lists { uvec2 layers[]; };\n" \
    "const int count = 12;\n"                                                  \
    "int first_layer() { return (int(gl_FragCoord.y) * 480 + int(gl_FragCoord.x)) * count; }\n"

_Static_assert(LAYERS == 12 && WIDTH == 480, "the shaders have these too");

static GLuint build_sorter(void)
{
    return canvas_program("#version 430 compatibility\n"
                          "out vec3 normal;\n"
                          "void main() {\n"
                          "    normal = gl_NormalMatrix * gl_Normal;\n"
                          "    gl_FrontColor = gl_Color;\n"
                          "    gl_Position = ftransform();\n"
                          "}\n",
                          NULL,
                          "#version 430 compatibility\n"
                          "#extension GL_ARB_fragment_shader_interlock : require\n"
                          "layout(pixel_interlock_unordered) in;\n"
                          "in vec3 normal;\n" LISTS "void main() {\n"
                          "    vec3 n = normalize(normal);\n"
                          "    float glint = pow(abs(dot(n, vec3(-0.25, 0.43, 0.87))), 60.0), rim = 1.0 - abs(n.z);\n"
                          "    vec4 glass = vec4(gl_Color.rgb, 0.25 + 0.6 * rim * rim) + 0.6 * glint;\n"
                          "    uvec2 layer = uvec2(floatBitsToUint(gl_FragCoord.w), packUnorm4x8(glass));\n"
                          "    beginInvocationInterlockARB();\n"
                          "    for (int i = first_layer(); i < first_layer() + count && layer.x != 0u; i++) {\n"
                          "        uvec2 other = layers[i];\n"
                          "        if (layer.x > other.x || (layer.x == other.x && layer.y > other.y)) {\n"
                          "            layers[i] = layer;\n"
                          "            layer = other;\n"
                          "        }\n"
                          "    }\n"
                          "    endInvocationInterlockARB();\n"
                          "}\n");
}

static GLuint build_blender(void)
{
    return canvas_filter("#version 430\n"
                         "out vec3 color;\n" LISTS "void main() {\n"
                         "    ivec2 square = ivec2(gl_FragCoord.xy) / 30;\n"
                         "    color = vec3(0.08, 0.1, 0.16) * float(1 + (square.x + square.y) % 2);\n"
                         "    for (int i = count - 1; i >= 0; i--) {\n"
                         "        vec4 glass = unpackUnorm4x8(layers[first_layer() + i].y);\n"
                         "        color = mix(color, glass.rgb, glass.a);\n"
                         "    }\n"
                         "}\n");
}

static void draw_shape(int shape, struct mesh ring, struct mesh ball)
{
    if (shape == 0)
        example_draw(ball, mat4_place((struct vec3){0, 0.1f, 0}, 0.95f, 0, 0), 0.1f);
    else
        example_draw(ring,
                     mat4_place((struct vec3){1.2f * (float)(shape - 2), 0, 0}, 1.2f, 0.5f * (float)shape - 1,
                                shape == 2 ? 0.3f : 1.3f),
                     0.33f * (float)shape);
}

void example(void)
{
    canvas_open(WIDTH, HEIGHT);
    GLuint sorter = build_sorter(), blender = build_blender(), lists;
    struct mesh ring = mesh_create(shape_torus, NULL, 48, 24), ball = mesh_create(shape_sphere, NULL, 40, 20);
    glGenBuffers(1, &lists);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, lists);
    glBufferData(GL_SHADER_STORAGE_BUFFER, sizeof(GLuint[WIDTH * HEIGHT][LAYERS][2]), NULL, GL_DYNAMIC_COPY);
    example_view((struct vec3){0, 1.2f, 6}, (struct vec3){0, 0, 0});
    glDisable(GL_DEPTH_TEST);

    uint64_t hashes[2];
    for (int backward = 0; backward < 2; backward++) {
        glClearBufferData(GL_SHADER_STORAGE_BUFFER, GL_R32UI, GL_RED_INTEGER, GL_UNSIGNED_INT, NULL);
        glUseProgram(sorter);
        for (int i = 0; i < SHAPES; i++)
            draw_shape(backward ? SHAPES - 1 - i : i, ring, ball);
        glMemoryBarrier(GL_SHADER_STORAGE_BARRIER_BIT);
        glUseProgram(blender);
        canvas_fill();
        uint8_t *pixels = canvas_read(WIDTH, HEIGHT);
        hashes[backward] = canvas_hash(pixels, WIDTH, HEIGHT);
        free(pixels);
    }
    CHECK(hashes[0] == hashes[1]);
    CHECK(example_pixel_is(0, 0, BACKGROUND) && example_pixel(WIDTH / 2, HEIGHT / 2).r > 80);
}
