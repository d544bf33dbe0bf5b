/* New objects read as zero, and stray accesses stay inside theirs. The object under test is a range, a layer or a level
 * with a fence of known bytes round it, which must be neither read nor changed. Accesses from further off would fault.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "support/gl_fixture.h"

#define COUNT(array) (int)(sizeof(array) / sizeof((array)[0]))
#define FENCE 0x5a
#define SIDE 21

static uint8_t bytes[1 << 22];

static void assert_bytes(size_t start, size_t end, int value)
{
    for (size_t i = start; i < end; i++) {
        if (bytes[i] != value)
            fail_msg("byte %zu is 0x%x, not 0x%x", i, bytes[i], value);
    }
}

/* New objects. Each is made straight after one of its size that was full, so that it is given the same memory. */

static const int sides[] = {3, 64, 301, 1000};

static void new_buffers_are_zero(void **state)
{
    (void)state;
    for (int i = 0; i < 4 * COUNT(sides); i++) {
        GLsizeiptr size = sides[i / 4] * sides[i / 4] * 4;
        glBindBuffer(GL_ARRAY_BUFFER, 1);
        glBufferData(GL_ARRAY_BUFFER, size, memset(bytes, FENCE, (size_t)size), GL_STREAM_DRAW);
        if (i % 2) {
            glDeleteBuffers(1, &(GLuint){1});
            glBindBuffer(GL_ARRAY_BUFFER, 1);
        }
        glBufferData(GL_ARRAY_BUFFER, size, NULL, GL_STREAM_DRAW);
        glGetBufferSubData(GL_ARRAY_BUFFER, 0, size, bytes);
        assert_bytes(0, (size_t)size, 0);
    }
}

static void a_draw_does_not_see_a_buffer_filled_after_it(void **state)
{
    (void)state;
    gl_build_program(NULL,
                     "#version 420\n uniform Block { vec4 tint; }; out vec4 color; void main() { color = tint; }");
    glClearColor(1, 0, 0, 1);
    for (int i = 0; i < COUNT(sides); i++) {
        glClear(GL_COLOR_BUFFER_BIT);
        glBindBufferBase(GL_UNIFORM_BUFFER, 0, 1);
        glBufferData(GL_UNIFORM_BUFFER, sides[i] * 256, NULL, GL_STREAM_DRAW);
        gl_draw_rect(-1, -1, 1, 1, 0);
        glBufferSubData(GL_UNIFORM_BUFFER, 0, 16, (float[]){1, 1, 1, 1});
        assert_pixel(9, 9, 0, 0, 0, 0);
    }
}

static void new_textures_are_zero(void **state)
{
    (void)state;
    static const GLenum formats[] = {GL_RGBA8, GL_RGBA16F, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT};
    for (int i = 0; i < 2 * COUNT(formats) * COUNT(sides); i++) {
        int side = sides[i / 2 % COUNT(sides)];
        GLint format = (GLint)formats[i / 2 / COUNT(sides)];
        glBindTexture(GL_TEXTURE_2D, 1);
        glTexImage2D(GL_TEXTURE_2D, 0, format, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                     memset(bytes, FENCE, sizeof(bytes)));
        if (i % 2) {
            glDeleteTextures(1, &(GLuint){1});
            glBindTexture(GL_TEXTURE_2D, 1);
        }
        glTexImage2D(GL_TEXTURE_2D, 0, format, side, side, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, bytes);
        assert_bytes(0, (size_t)side * side * 4, 0);
    }
}

static void assert_blank_and_then_fill(int side)
{
    glReadPixels(0, 0, side, side, GL_RGBA, GL_UNSIGNED_BYTE, bytes);
    assert_bytes(0, (size_t)side * side * 4, 0);
    glReadPixels(0, 0, side, side, GL_DEPTH_STENCIL, GL_UNSIGNED_INT_24_8, bytes);
    assert_bytes(0, (size_t)side * side * 4, 0);
    glViewport(0, 0, side, side);
    glClearColor(1, 1, 1, 1);
    glClearStencil(0xff);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    gl_draw_rect(-1, -1, 0.5f, 1, 0.3f);
    assert_pixel(0, 0, 255, 255, 255, 255);
}

static void new_renderbuffers_are_zero(void **state)
{
    (void)state;
    GLuint framebuffer, renderbuffers[2];
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    for (int i = 0; i < 2 * COUNT(sides); i++) {
        glCreateRenderbuffers(2, renderbuffers);
        for (int k = 0; k < 2; k++) {
            glNamedRenderbufferStorage(renderbuffers[k], k ? GL_DEPTH24_STENCIL8 : GL_RGBA8, sides[i / 2],
                                       sides[i / 2]);
            glFramebufferRenderbuffer(GL_FRAMEBUFFER, k ? GL_DEPTH_STENCIL_ATTACHMENT : GL_COLOR_ATTACHMENT0,
                                      GL_RENDERBUFFER, renderbuffers[k]);
        }
        assert_blank_and_then_fill(sides[i / 2]);
        glDeleteRenderbuffers(2, renderbuffers);
    }
}

static void new_windows_are_zero(void **state)
{
    (void)state;
    for (int i = 0; i < 4 * COUNT(sides); i++) {
        int side = sides[i / 4];
        struct gl_fixture fixture =
            gl_fixture_create((struct gl_fixture_options){.width = side, .height = side, .samples = i & 2 ? 4 : 0});
        assert_blank_and_then_fill(side);
        gl_fixture_destroy(&fixture);
    }
}

/* Stray accesses from shaders */

#define RANGE 256

/* Its middle third is zero, for binding as a range. */
static GLuint fenced_buffer(void)
{
    GLuint buffer;
    memset(bytes, FENCE, 3 * RANGE);
    memset(bytes + RANGE, 0, RANGE);
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, 3 * RANGE, bytes, GL_DYNAMIC_DRAW);
    return buffer;
}

static void assert_buffer_fence(GLuint buffer)
{
    glGetNamedBufferSubData(buffer, 0, 3 * RANGE, bytes);
    assert_bytes(0, RANGE, FENCE);
    assert_bytes(2 * RANGE, 3 * RANGE, FENCE);
}

/* Three levels of 18 layers, where only layers 6 to 11 of the second level are inside the fence. */
static GLuint fenced_texture(GLenum format)
{
    GLuint texture;
    glCreateTextures(GL_TEXTURE_2D_ARRAY, 1, &texture);
    glTextureStorage3D(texture, 3, format, 2 * SIDE, 2 * SIDE, 18);
    GLenum channels = format == GL_R32UI ? GL_RED_INTEGER : GL_RGBA;
    GLenum type = format == GL_R32UI ? GL_UNSIGNED_INT : GL_UNSIGNED_BYTE;
    memset(bytes, FENCE, sizeof(bytes));
    for (int level = 0; level < 3; level++)
        glTextureSubImage3D(texture, level, 0, 0, 0, 2 * SIDE >> level, 2 * SIDE >> level, 18, channels, type, bytes);
    glClearTexSubImage(texture, 1, 0, 0, 6, SIDE, SIDE, 6, channels, type, NULL);
    return texture;
}

static GLuint view_inside(GLuint texture, GLenum target, GLenum format)
{
    GLuint view;
    glGenTextures(1, &view);
    glTextureView(view, target, texture, format, 1, 1, 6, target == GL_TEXTURE_2D ? 1 : 6);
    return view;
}

static void assert_texture_fence(GLuint texture)
{
    GLuint view;
    glGenTextures(1, &view);
    glTextureView(view, GL_TEXTURE_2D_ARRAY, texture, GL_RGBA8, 0, 3, 0, 18);
    for (int level = 0; level < 3; level++) {
        size_t side = 2 * SIDE >> level, layer = side * side * 4;
        glGetTextureImage(view, level, GL_RGBA, GL_UNSIGNED_BYTE, sizeof(bytes), bytes);
        assert_bytes(0, 6 * layer, FENCE);
        assert_bytes((level == 1 ? 12 : 6) * layer, 18 * layer, FENCE);
    }
}

/* Runs the code for each triple i of wild integers and f of wild floats, side by side in lanes and then one at a time
 * as uniforms. What it passes to `see` must be zero. */
static void run_wild(const char *declarations, const char *code)
{
    static const char wild[] =
        "const int integers[16] = {0, 1, -1, 6, 16, 21, 24, 64, -64, 65536, 1 << 26, 1 << 28, 1 << 30, 0x3fffffff,"
        "                          0x7fffffff, 0x80000000};"
        "const uint floats[16] = {0, 0x3f000000, 0x3f800000, 0xbf800000, 0xb3000000, 0x3f7fffff, 0x40d00000, "
        "0x47000000,"
        "    0x4b000000, 0x4f000000, 0xcf000000, 0x7f7fffff, 0x7f800000, 0xff800000, 0x7fc00000, 0xffffffff};";
    GLuint seen;
    glCreateBuffers(1, &seen);
    glNamedBufferData(seen, 8, NULL, GL_DYNAMIC_READ);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 7, seen);
    for (int uniformly = 0; uniformly < 2; uniformly++) {
        char source[4096];
        snprintf(source, sizeof(source),
                 "#version 460\n layout(local_size_x = %d) in; %s %s"
                 "layout(binding = 7) buffer Seen { uint seen, runs; };"
                 "void see(uvec4 v) { atomicOr(seen, v.x | v.y | v.z | v.w); }"
                 "void see(vec4 v) { see(uvec4(greaterThan(v, vec4(0)))); }"
                 "void main() { uvec3 n = %s; atomicAdd(runs, 1u);"
                 "    ivec3 i = ivec3(integers[n.x], integers[n.y], integers[n.z]);"
                 "    vec3 f = uintBitsToFloat(uvec3(floats[n.x], floats[n.y], floats[n.z])); %s }",
                 uniformly ? 1 : 16, wild, declarations, uniformly ? "gl_WorkGroupID" : "gl_GlobalInvocationID", code);
        gl_link_program((GLuint[]){gl_build_shader(GL_COMPUTE_SHADER, source), 0});
        glDispatchCompute(uniformly ? 16 : 1, 16, 16);
    }
    GLuint results[2];
    glGetNamedBufferSubData(seen, 0, sizeof(results), results);
    assert_int_equal(results[0], 0);
    assert_int_equal(results[1], 2 * 16 * 16 * 16);
}

static void stray_indices_into_buffers(void **state)
{
    (void)state;
    GLuint buffer = fenced_buffer(), texture;
    glBindBufferRange(GL_UNIFORM_BUFFER, 0, buffer, RANGE, RANGE);
    glBindBufferRange(GL_SHADER_STORAGE_BUFFER, 0, buffer, RANGE, RANGE);
    glBindBufferRange(GL_ATOMIC_COUNTER_BUFFER, 0, buffer, RANGE, RANGE);
    glCreateTextures(GL_TEXTURE_BUFFER, 1, &texture);
    glTextureBufferRange(texture, GL_R32UI, buffer, RANGE, RANGE);
    glBindTextureUnit(0, texture);
    glBindImageTexture(0, texture, 0, GL_FALSE, 0, GL_READ_WRITE, GL_R32UI);
    const char *declarations =
        "layout(binding = 0) uniform U { uvec4 v[32]; mat4 m[4]; } u[2]; layout(binding = 0) uniform atomic_uint c[99];"
        "layout(std430, binding = 0) buffer S { uint first; uint v[][3]; } s[2];"
        "uniform usamplerBuffer t[2]; layout(r32ui) uniform uimageBuffer image;";
    run_wild(declarations, "see(u[i.z].v[i.x]); see(vec4(u[0].m[i.x][i.y][i.z])); see(uvec4(s[i.z].v[i.x][i.y]));"
                           "see(uvec4(texelFetch(t[i.y], i.x).x, imageLoad(image, i.x).x, atomicCounter(c[i.x]), 0));");
    run_wild(declarations, "s[i.z].v[i.x][i.y] = 1; atomicAdd(s[0].v[i.x][i.y], 1); atomicCounterIncrement(c[i.x]);"
                           "imageStore(image, i.x, uvec4(1)); imageAtomicAdd(image, i.y, 1);");
    assert_buffer_fence(buffer);
}

/* A work group's shared variables are one object. */
static void stray_indices_into_variables(void **state)
{
    (void)state;
    run_wild("shared uint ours[5][3]; uniform uvec4 table[5]; uniform uvec4 after = uvec4(2);",
             "uint low[4], own[5][3], high[4]; mat3 m;"
             "own[i.x][i.y] = 1; ours[i.x][i.y] = 1; atomicOr(ours[i.z][0], 1); m[i.x][i.y] = 1; barrier();"
             "see(uvec4(low[n.z % 4], high[n.z % 4], after.x - 2, 0)); see(table[i.x]);"
             "see(uvec4(own[i.z][i.y], ours[i.y][i.x], m[i.z][i.x], 0) >> 1);");
}

static void stray_texture_coordinates(void **state)
{
    (void)state;
    static const GLenum targets[] = {GL_TEXTURE_2D, GL_TEXTURE_2D_ARRAY, GL_TEXTURE_CUBE_MAP_ARRAY};
    static const GLint wraps[] = {GL_REPEAT, GL_MIRRORED_REPEAT, GL_CLAMP_TO_EDGE, GL_CLAMP_TO_BORDER};
    GLuint texture = fenced_texture(GL_RGBA8), sampler;
    glCreateSamplers(1, &sampler);
    for (int i = 0; i < 2 * COUNT(wraps); i++) {
        for (int unit = 0; unit < COUNT(targets); unit++) {
            glBindTextureUnit(unit, view_inside(texture, targets[unit], i % 2 ? GL_RGBA8 : GL_SRGB8_ALPHA8));
            glBindSampler(unit, sampler);
        }
        glSamplerParameteri(sampler, GL_TEXTURE_WRAP_S, wraps[i / 2]);
        glSamplerParameteri(sampler, GL_TEXTURE_WRAP_T, wraps[i / 2]);
        glSamplerParameteri(sampler, GL_TEXTURE_MIN_FILTER, i % 3 ? GL_LINEAR_MIPMAP_LINEAR : GL_NEAREST);
        glSamplerParameteri(sampler, GL_TEXTURE_MAX_ANISOTROPY, i % 3 == 2 ? 16 : 1);
        glSamplerParameteri(sampler, GL_TEXTURE_CUBE_MAP_SEAMLESS, i / 2 % 2);
        run_wild("layout(binding = 0) uniform sampler2D plain; layout(binding = 1) uniform sampler2DArray layers;"
                 "layout(binding = 2) uniform samplerCubeArray cubes;",
                 "see(textureLod(plain, f.xy, f.z)); see(textureGrad(plain, f.xy, f.yz, f.zx));"
                 "see(texture(layers, f)); see(texture(cubes, f.xyzx)); see(textureGather(cubes, f.xyzy));"
                 "see(textureGatherOffset(plain, f.xy, i.yz));"
                 "see(texelFetch(plain, i.xy, i.z).rgbb); see(texelFetch(layers, i, 0).rgbb);");
    }
}

static void stray_image_coordinates(void **state)
{
    (void)state;
    GLuint texture = fenced_texture(GL_R32UI), samples;
    glBindImageTexture(0, view_inside(texture, GL_TEXTURE_2D_ARRAY, GL_R32UI), 0, GL_TRUE, 0, GL_READ_WRITE, GL_R32UI);
    glBindImageTexture(1, texture, 1, GL_FALSE, 11, GL_READ_WRITE, GL_R32UI);
    glCreateTextures(GL_TEXTURE_2D_MULTISAMPLE, 1, &samples);
    glTextureStorage2DMultisample(samples, 4, GL_R32UI, SIDE, SIDE, GL_TRUE);
    glBindImageTexture(2, samples, 0, GL_FALSE, 0, GL_READ_WRITE, GL_R32UI);
    glBindTextureUnit(0, samples);
    const char *declarations =
        "layout(r32ui, binding = 0) uniform uimage2DArray layers; layout(r32ui, binding = 1) uniform uimage2D one;"
        "layout(r32ui, binding = 2) uniform uimage2DMS samples; uniform usampler2DMS t;";
    run_wild(declarations, "see(uvec4(imageLoad(layers, i).x, imageLoad(one, i.xy).x, imageLoad(samples, i.xy, i.z).x,"
                           "          texelFetch(t, i.xy, i.z).x));");
    run_wild(declarations, "imageStore(layers, i, uvec4(1)); imageAtomicAdd(layers, i.zxy, 1);"
                           "imageStore(one, i.xy, uvec4(1)); imageStore(samples, i.xy, i.z, uvec4(1));");
    assert_texture_fence(texture);
}

/* Stray vertices */

#define SLACK 64

/* The buffer is the program's own page, between two that may not be touched, less the slack that Kiln insists on. */
static void pin_page(GLuint buffer, GLenum target, const uint32_t *words, size_t size)
{
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    uint8_t *middle = (uint8_t *)mmap(NULL, 3 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) + page;
    assert_int_equal(mprotect(middle, page, PROT_READ | PROT_WRITE), 0);
    for (size_t i = 0; i < page; i++)
        middle[i] = ((const uint8_t *)words)[i % size];
    glBindBuffer(GL_EXTERNAL_VIRTUAL_MEMORY_BUFFER_AMD, buffer);
    glBufferData(GL_EXTERNAL_VIRTUAL_MEMORY_BUFFER_AMD, (GLsizeiptr)page, middle, GL_STREAM_DRAW);
    assert_gl_error(GL_INVALID_OPERATION);
    glBufferData(GL_EXTERNAL_VIRTUAL_MEMORY_BUFFER_AMD, (GLsizeiptr)page - SLACK, middle, GL_STREAM_DRAW);
    glBindBuffer(target, buffer);
}

static void stray_vertex_indices_and_offsets(void **state)
{
    (void)state;
    uint32_t size = (uint32_t)sysconf(_SC_PAGESIZE) - SLACK;
    const uint32_t wild[] = {0,    size / 16 - 1, size / 12, size / 4 - 1, size / 3, size - 4,
                             size, 1u << 28,      1u << 30,  INT32_MAX,    1u << 31, UINT32_MAX - 15};
    static const struct {
        GLint size;
        GLenum type;
    } formats[] = {{4, GL_FLOAT}, {3, GL_FLOAT}, {3, GL_UNSIGNED_BYTE}, {1, GL_SHORT}, {3, GL_DOUBLE}};
    gl_build_program("attribute vec4 position; void main() { gl_Position = vec4(0.01, 0.01, 0, 1);"
                     "gl_FrontColor = abs(position); }",
                     NULL);
    pin_page(1, GL_ARRAY_BUFFER, &(uint32_t){0}, 4);
    pin_page(2, GL_ELEMENT_ARRAY_BUFFER, wild, sizeof(wild));
    glEnableVertexAttribArray(0);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    for (int i = 0; i < 2 * COUNT(formats) * COUNT(wild); i++) {
        uint32_t far = wild[i % COUNT(wild)];
        int format = i / COUNT(wild) / 2;
        glVertexAttribDivisor(0, i / COUNT(wild) % 2);
        glVertexAttribPointer(0, formats[format].size, formats[format].type, GL_TRUE, 0, NULL);
        glDrawArraysInstancedBaseInstance(GL_POINTS, (GLint)(far >> far / INT32_MAX * 2), 40, 3, far);
        glDrawElementsInstancedBaseVertexBaseInstance(GL_POINTS, 40, GL_UNSIGNED_INT, NULL, 3, (GLint)far, far);
        glDrawElements(GL_POINTS, 40, i % 2 ? GL_UNSIGNED_INT : GL_UNSIGNED_SHORT, (void *)(uintptr_t)far);
        glVertexAttribPointer(0, formats[format].size, formats[format].type, GL_TRUE, 2048, (void *)(uintptr_t)far);
        glDrawElements(GL_POINTS, 40, GL_UNSIGNED_INT, NULL);
    }
    assert_pixel(GL_TEST_SIZE / 2, GL_TEST_SIZE / 2, 0, 0, 0, 255);
}

static void wild_vertices(void **state)
{
    (void)state;
    static const float wild[] = {0.3f, -0.8f, 1, 0, -1, 1e-40f, 1e-20f, 3e4f, -2e9f, 3e38f, INFINITY, -INFINITY, NAN};
    static const GLenum modes[] = {GL_POINTS, GL_LINE_STRIP, GL_TRIANGLES, GL_QUAD_STRIP};
    static const GLenum features[] = {GL_DITHER,         GL_DEPTH_CLAMP, GL_LINE_STIPPLE,      GL_LINE_SMOOTH,
                                      GL_POLYGON_SMOOTH, GL_CLIP_PLANE0, GL_PROGRAM_POINT_SIZE};
    static float vertices[600][4];
    GLuint texture = fenced_texture(GL_RGBA8), captured = fenced_buffer(), framebuffer;
    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, view_inside(texture, GL_TEXTURE_2D_ARRAY, GL_RGBA8), 0);
    gl_build_program("#version 460 compatibility\n #extension GL_ARB_shader_viewport_layer_array : require\n"
                     "layout(xfb_offset = 0) out vec3 kept; void main() { gl_Position = gl_ClipVertex = gl_Vertex;"
                     "gl_PointSize = gl_Vertex.z; gl_Layer = int(gl_Vertex.y * 7); gl_ViewportIndex = int(gl_Vertex.x);"
                     "kept = vec3(1); }",
                     "void main() { gl_FragColor = vec4(1); }");
    glBindBufferRange(GL_TRANSFORM_FEEDBACK_BUFFER, 0, captured, RANGE, RANGE);
    glVertexPointer(4, GL_FLOAT, 0, vertices);
    glEnableClientState(GL_VERTEX_ARRAY);
    glClipPlane(GL_CLIP_PLANE0, (double[]){1, 1, 1, 1});
    unsigned seed = 1;
    for (int round = 0; round < 4 * COUNT(features); round++) {
        for (int i = 0; i < 4 * COUNT(vertices); i++)
            vertices[i / 4][i % 4] = wild[rand_r(&seed) % (rand_r(&seed) % 2 ? COUNT(wild) : 3)];
        glViewport(round % 2 ? -30000 : -3, -3, round % 2 ? 32000 : 40, round & 2 ? 16384 : 40);
        glPolygonMode(GL_FRONT, GL_POINT + round % 3);
        glLineWidth(round & 2 ? 1e9f : 1);
        glEnable(features[round / 4]);
        for (int i = 0; i < COUNT(modes); i++)
            glDrawArrays(modes[i], 0, COUNT(vertices));
        glDisable(features[round / 4]);
    }
    glBeginTransformFeedback(GL_TRIANGLES);
    glDrawArrays(GL_TRIANGLE_FAN, 0, COUNT(vertices));
    glEndTransformFeedback();
    assert_rect(0, 0, SIDE, SIDE, 255, 255, 255, 255);
    assert_texture_fence(texture);
    assert_buffer_fence(captured);
}

static void stray_rectangles(void **state)
{
    (void)state;
    static const GLint wild[] = {INT32_MIN, -70000, -3, 0, SIDE - 1, SIDE + 3, 70000, INT32_MAX - 9, INT32_MAX};
    static uint8_t pixels[16][16][4];
    GLuint texture = fenced_texture(GL_RGBA8), framebuffers[2];
    glGenFramebuffers(2, framebuffers);
    for (int i = 0; i < 2; i++) {
        GLenum target = i ? GL_DRAW_FRAMEBUFFER : GL_READ_FRAMEBUFFER;
        glBindFramebuffer(target, framebuffers[i]);
        glFramebufferTextureLayer(target, GL_COLOR_ATTACHMENT0, texture, 1, i ? 11 : 6);
    }
    glBindTexture(GL_TEXTURE_2D_ARRAY, texture);
    for (int i = 0; i < COUNT(wild) * COUNT(wild) * COUNT(wild); i++) {
        GLint x = wild[i % COUNT(wild)], y = wild[i / COUNT(wild) % COUNT(wild)],
              z = wild[i / COUNT(wild) / COUNT(wild)];
        glBlitFramebuffer(x, y, z, x, y, z, x, y, GL_COLOR_BUFFER_BIT, i % 2 ? GL_LINEAR : GL_NEAREST);
        glBlitFramebuffer(x, y, z, 9, 0, 0, SIDE, SIDE, GL_COLOR_BUFFER_BIT, i % 2 ? GL_NEAREST : GL_LINEAR);
        glCopyTexSubImage3D(GL_TEXTURE_2D_ARRAY, 1, 2, 2, 7, x, y, 16, 16);
        glReadPixels(x, y, 16, 16, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
        glWindowPos2i(y, z);
        glPixelZoom(i % 3 ? 1 : (float)x, 1);
        glDrawPixels(16, 16, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
        glCopyPixels(x, y, 16, 16, GL_COLOR);
        glEnable(GL_SCISSOR_TEST);
        glScissor(x, y, z < 0 ? 5 : z, INT32_MAX);
        glClear(GL_COLOR_BUFFER_BIT);
        glDisable(GL_SCISSOR_TEST);
        assert_null(memchr(pixels, FENCE, sizeof(pixels)));
    }
    glGetTextureSubImage(texture, 1, 0, 0, 6, SIDE, SIDE, 6, GL_RGBA, GL_UNSIGNED_BYTE, sizeof(bytes), bytes);
    assert_bytes(0, 6 * SIDE * SIDE * 4, 0);
    assert_texture_fence(texture);
}

/* The argument is the executor. */
int main(int argc, char **argv)
{
    if (argc > 1)
        setenv("KILN_ISA", argv[1], 1);
#ifdef __SANITIZE_THREAD__ /* These shaders' stores overlap, as GL allows, and the interpreter would be blamed. */
    if (argc > 1 && !strcmp(argv[1], "portable"))
        setenv("KILN_THREADS", "1", 1);
#endif
    const struct CMUnitTest tests[] = {
        gl_test(new_buffers_are_zero),
        gl_test(a_draw_does_not_see_a_buffer_filled_after_it),
        gl_test(new_textures_are_zero),
        gl_test(new_renderbuffers_are_zero),
        cmocka_unit_test(new_windows_are_zero),
        gl_test(stray_indices_into_buffers),
        gl_test(stray_indices_into_variables),
        gl_test(stray_texture_coordinates),
        gl_test(stray_image_coordinates),
        gl_test(stray_vertex_indices_and_offsets),
        gl_test(wild_vertices),
        gl_test(stray_rectangles),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
