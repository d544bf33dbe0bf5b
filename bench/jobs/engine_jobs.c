/* Jobs that draw one scene in the ways that engines and simulators do. */
#include <stdlib.h>

#include "job.h"

#define SHADOW_SIZE 2048
#define SKY_SIZE 128

#define MESH_SHADER                                    \
    "#version 330\n"                                   \
    "layout(location = 0) in vec3 position;\n"         \
    "layout(location = 1) in vec3 normal;\n"           \
    "layout(location = 2) in vec2 coordinates;\n"      \
    "uniform mat4 camera, model;\n"                    \
    "out vec3 world, facing;\n"                        \
    "out vec2 uv;\n"                                   \
    "void main() {\n"                                  \
    "    world = vec3(model * vec4(position, 1.0));\n" \
    "    facing = mat3(model) * normal;\n"             \
    "    uv = coordinates * 4.0;\n"                    \
    "    gl_Position = camera * vec4(world, 1.0);\n"   \
    "}\n"

static struct mesh torus, ground;
static GLuint casting, filling, lighting, shadow_framebuffer, layers_framebuffer;

static void draw_objects(struct mat4 camera, int count, int frame)
{
    mat4_set_uniform("camera", camera);
    mat4_set_uniform("model", mat4_place((struct vec3){0, -3, 0}, 14, 0, 0));
    mesh_draw(ground);
    for (int i = 0; i < count; i++) {
        float n = (float)i;
        struct vec3 place = {6 * sine(n * 1.7f), 2 * sine(n * 2.9f), 3.5f * sine(n * 0.83f) - 1};
        mat4_set_uniform("model", mat4_place(place, 1.3f, n, n * 0.6f + 0.01f * (float)(frame % 50)));
        mesh_draw(torus);
    }
}

static struct mat4 sun(void)
{
    struct mat4 view = mat4_look_at((struct vec3){6, 20, 8}, (struct vec3){0, 0, 0});
    return mat4_multiply(mat4_perspective(1.2f, 1, 8, 40), view);
}

/* Leaves the map on the active unit. */
static void create_shadow_map(int size)
{
    torus = mesh_create(shape_torus, NULL, 32, 16);
    ground = mesh_create(shape_floor, NULL, 4, 4);
    shadow_framebuffer = canvas_framebuffer(GL_DEPTH_ATTACHMENT, canvas_texture(GL_DEPTH_COMPONENT24, size, size, 1));
    glDrawBuffer(GL_NONE);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_COMPARE_MODE, GL_COMPARE_REF_TO_TEXTURE);
    casting = canvas_program(MESH_SHADER, NULL, "#version 330\nvoid main() {}\n");
    glPolygonOffset(3, 8);
    glEnable(GL_CULL_FACE);
}

static void cast_shadows(int size, int count, int frame)
{
    glBindFramebuffer(GL_FRAMEBUFFER, shadow_framebuffer);
    glViewport(0, 0, size, size);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_POLYGON_OFFSET_FILL);
    glClear(GL_DEPTH_BUFFER_BIT);
    glUseProgram(casting);
    draw_objects(sun(), count, frame);
    glDisable(GL_POLYGON_OFFSET_FILL);
}

static void create_sky(void)
{
    GLuint sky;
    glGenTextures(1, &sky);
    glBindTexture(GL_TEXTURE_CUBE_MAP, sky);
    for (int face = 0; face < 6; face++) {
        uint8_t *pixels = job_pattern(SKY_SIZE, SKY_SIZE, face);
        glTexImage2D(GL_TEXTURE_CUBE_MAP_POSITIVE_X + face, 0, GL_RGBA16F, SKY_SIZE, SKY_SIZE, 0, GL_RGBA,
                     GL_UNSIGNED_BYTE, pixels);
        free(pixels);
    }
    glGenerateMipmap(GL_TEXTURE_CUBE_MAP);
    glTexParameteri(GL_TEXTURE_CUBE_MAP, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
}

static void set_up_deferred(void)
{
    static const GLenum buffers[] = {GL_COLOR_ATTACHMENT0, GL_COLOR_ATTACHMENT1, GL_COLOR_ATTACHMENT2};
    layers_framebuffer = canvas_renderbuffers(GL_RGBA8, job_size.width, job_size.height, 0);
    for (int i = 0; i < COUNT(buffers); i++) {
        glActiveTexture(GL_TEXTURE0 + i);
        GLuint layer = canvas_texture(i ? GL_RGBA16F : GL_RGBA8, job_size.width, job_size.height, 1);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
        glFramebufferTexture(GL_FRAMEBUFFER, buffers[i], layer, 0);
    }
    glDrawBuffers(COUNT(buffers), buffers);
    glActiveTexture(GL_TEXTURE3);
    create_shadow_map(SHADOW_SIZE);
    glActiveTexture(GL_TEXTURE4);
    create_sky();
    glActiveTexture(GL_TEXTURE5);
    job_texture(512, 0);
    filling = canvas_program(MESH_SHADER, NULL,
                             "#version 420\n"
                             "layout(binding = 5) uniform sampler2D pattern;\n"
                             "in vec3 world, facing;\n"
                             "in vec2 uv;\n"
                             "layout(location = 0) out vec4 layers[3];\n"
                             "void main() {\n"
                             "    layers[0] = texture(pattern, uv);\n"
                             "    layers[1] = vec4(normalize(facing), 0.0);\n"
                             "    layers[2] = vec4(world, 1.0);\n"
                             "}\n");
    lighting = canvas_filter(FILTER_SHADER(
        "layout(binding = 0) uniform sampler2D layers[3];\n"
        "layout(binding = 3) uniform sampler2DShadow shadow;\n"
        "layout(binding = 4) uniform samplerCube sky;\n"
        "uniform mat4 sun;\n"
        "void main() {\n"
        "    vec4 base = texture(layers[0], uv), world = texture(layers[2], uv), seen = sun * world;\n"
        "    vec3 n = texture(layers[1], uv).xyz, view = normalize(vec3(0.0, 5.0, 9.0) - world.xyz);\n"
        "    vec3 at = seen.xyz / seen.w * 0.5 + 0.5 - vec3(0.0, 0.0, 0.001);\n"
        "    float lit = 0.0;\n"
        "    for (int y = -1; y <= 1; y++)\n"
        "        for (int x = -1; x <= 1; x++)\n"
        "            lit += texture(shadow, at + vec3(x, y, 0) / 2048.0) / 9.0;\n"
        "    vec3 sum = base.rgb * (0.1 + 0.6 * lit * max(dot(n, vec3(0.27, 0.89, 0.36)), 0.0));\n"
        "    for (int i = 0; i < 4; i++) {\n"
        "        vec3 light = vec3(4.0 * float(i) - 6.0, 2.0, 4.0) - world.xyz;\n"
        "        float shine = pow(max(dot(n, normalize(normalize(light) + view)), 0.0), 32.0);\n"
        "        sum += (base.rgb * max(dot(n, normalize(light)), 0.0) + shine) * 3.0 / dot(light, light);\n"
        "    }\n"
        "    sum += 0.2 * textureLod(sky, reflect(-view, n), 4.0 * base.a).rgb;\n"
        "    color = vec4(world.w > 0.0 ? sum : vec3(0.2), 1.0);\n"
        "}\n"));
    mat4_set_uniform("sun", sun());
}

static void draw_deferred(int frame)
{
    cast_shadows(SHADOW_SIZE, job_count(40), frame);
    glBindFramebuffer(GL_FRAMEBUFFER, layers_framebuffer);
    glViewport(0, 0, job_size.width, job_size.height);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glUseProgram(filling);
    draw_objects(job_camera((struct vec3){0, 5, 9}), job_count(40), frame);
    job_draw_to(NULL);
    glDisable(GL_DEPTH_TEST);
    glUseProgram(lighting);
    canvas_fill();
}

const struct job job_deferred = {"deferred", "a shadow map, half-float targets, filtered shadows and a cube map",
                                 set_up_deferred, draw_deferred};

#define VIEW_SIZE 84
#define VIEW_SHADOW_SIZE 1024

static GLuint multisampled, resolved;

static void set_up_views(void)
{
    multisampled = canvas_renderbuffers(GL_RGBA8, VIEW_SIZE, VIEW_SIZE, 4);
    resolved = canvas_renderbuffers(GL_RGBA8, VIEW_SIZE, VIEW_SIZE, 0);
    create_shadow_map(VIEW_SHADOW_SIZE);
    lighting =
        canvas_program(MESH_SHADER, NULL,
                       "#version 330\n"
                       "uniform sampler2DShadow shadow;\n"
                       "uniform mat4 sun;\n"
                       "in vec3 world, facing;\n"
                       "out vec4 color;\n"
                       "void main() {\n"
                       "    vec4 seen = sun * vec4(world, 1.0);\n"
                       "    float lit = texture(shadow, seen.xyz / seen.w * 0.5 + 0.5);\n"
                       "    color = vec4(0.2 + lit * max(normalize(facing).y, 0.0) * vec3(0.8, 0.6, 0.4), 1.0);\n"
                       "}\n");
    mat4_set_uniform("sun", sun());
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
}

static void draw_views(int frame)
{
    static uint8_t colors[VIEW_SIZE * VIEW_SIZE * 3];
    static float depths[VIEW_SIZE * VIEW_SIZE];
    for (int i = 0; i < job_count(20); i++) {
        cast_shadows(VIEW_SHADOW_SIZE, 6, frame + i);
        glBindFramebuffer(GL_FRAMEBUFFER, multisampled);
        glViewport(0, 0, VIEW_SIZE, VIEW_SIZE);
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        glUseProgram(lighting);
        draw_objects(job_camera((struct vec3){0, 5, 9}), 6, frame + i);
        glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved);
        glBlitFramebuffer(0, 0, VIEW_SIZE, VIEW_SIZE, 0, 0, VIEW_SIZE, VIEW_SIZE,
                          GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT, GL_NEAREST);
        glBindFramebuffer(GL_READ_FRAMEBUFFER, resolved);
        glReadPixels(0, 0, VIEW_SIZE, VIEW_SIZE, GL_RGB, GL_UNSIGNED_BYTE, colors);
        glReadPixels(0, 0, VIEW_SIZE, VIEW_SIZE, GL_DEPTH_COMPONENT, GL_FLOAT, depths);
    }
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glWindowPos2i(0, 0);
    glUseProgram(0);
    glDisable(GL_DEPTH_TEST);
    glDrawPixels(VIEW_SIZE, VIEW_SIZE, GL_RGB, GL_UNSIGNED_BYTE, colors);
}

const struct job job_views = {"views", "twenty shadowed frames of 84x84, with colour and depth read back", set_up_views,
                              draw_views};

#define LIST_DECLARATIONS                                           \
    "layout(binding = 0, r32ui) coherent uniform uimage2D heads;\n" \
    "layout(binding = 0, std430) buffer Nodes { uvec4 nodes[]; };\n"
#define NODES_PER_PIXEL 6

static GLuint heads;

static void set_up_linked(void)
{
    GLuint buffers[2];
    glGenBuffers(2, buffers);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffers[0]);
    glBufferData(GL_SHADER_STORAGE_BUFFER,
                 (GLsizeiptr)16 * job_count(NODES_PER_PIXEL) * job_size.width * job_size.height, NULL, GL_DYNAMIC_COPY);
    glBindBufferBase(GL_ATOMIC_COUNTER_BUFFER, 0, buffers[1]);
    glBufferData(GL_ATOMIC_COUNTER_BUFFER, 4, NULL, GL_DYNAMIC_COPY);
    heads = canvas_texture(GL_R32UI, job_size.width, job_size.height, 1);
    glBindImageTexture(0, heads, 0, GL_FALSE, 0, GL_READ_WRITE, GL_R32UI);
    torus = mesh_create(shape_torus, NULL, 32, 16);
    ground = mesh_create(shape_floor, NULL, 4, 4);
    filling = canvas_program(MESH_SHADER, NULL,
                             "#version 430\n" LIST_DECLARATIONS "layout(binding = 0) uniform atomic_uint used;\n"
                             "in vec3 world, facing;\n"
                             "void main() {\n"
                             "    uint node = atomicCounterIncrement(used) + 1u;\n"
                             "    if (node >= uint(nodes.length())) return;\n"
                             "    uint next = imageAtomicExchange(heads, ivec2(gl_FragCoord.xy), node);\n"
                             "    uint tint = packUnorm4x8(vec4(0.5 + 0.5 * normalize(facing), 0.4));\n"
                             "    nodes[node] = uvec4(tint, floatBitsToUint(gl_FragCoord.z), next, 0u);\n"
                             "}\n");
    lighting =
        canvas_filter(FILTER_SHADER(LIST_DECLARATIONS "void main() {\n"
                                                      "    uvec2 sorted[16];\n"
                                                      "    int count = 0;\n"
                                                      "    uint node = imageLoad(heads, ivec2(gl_FragCoord.xy)).r;\n"
                                                      "    for (; node != 0u && count < 16; node = nodes[node].z) {\n"
                                                      "        int i = count++;\n"
                                                      "        for (; i > 0 && sorted[i - 1].y < nodes[node].y; i--)\n"
                                                      "            sorted[i] = sorted[i - 1];\n"
                                                      "        sorted[i] = nodes[node].xy;\n"
                                                      "    }\n"
                                                      "    color = vec4(0.1);\n"
                                                      "    for (int i = 0; i < count; i++) {\n"
                                                      "        vec4 tint = unpackUnorm4x8(sorted[i].x);\n"
                                                      "        color = mix(color, tint, tint.a);\n"
                                                      "    }\n"
                                                      "}\n"));
}

static void draw_linked(int frame)
{
    glClearTexImage(heads, 0, GL_RED_INTEGER, GL_UNSIGNED_INT, NULL);
    glClearBufferData(GL_ATOMIC_COUNTER_BUFFER, GL_R32UI, GL_RED_INTEGER, GL_UNSIGNED_INT, NULL);
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    glUseProgram(filling);
    draw_objects(job_camera((struct vec3){0, 5, 9}), job_count(24), frame);
    glMemoryBarrier(GL_ALL_BARRIER_BITS);
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glUseProgram(lighting);
    canvas_fill();
    glMemoryBarrier(GL_ALL_BARRIER_BITS);
}

const struct job job_linked = {"linked", "transparency by a linked list for each pixel, with atomics", set_up_linked,
                               draw_linked};
