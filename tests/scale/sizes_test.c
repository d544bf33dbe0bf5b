/* The last element of the largest objects. They are touched in a few places only, and so take little memory. A test is
 * skipped on a machine that has too little even to promise. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/sysinfo.h>

#include "api/scene.h"

#define GB ((GLsizeiptr)1 << 30)
#define RED 0xff0000ffu
#define GREEN 0xff00ff00u
#define BLUE 0xffff0000u

static void require_memory(GLsizeiptr size)
{
    struct sysinfo machine;
    GLuint buffer;
    sysinfo(&machine);
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, size, NULL, GL_STATIC_DRAW);
    glDeleteBuffers(1, &buffer);
    if (glGetError() == GL_OUT_OF_MEMORY || (GLsizeiptr)(machine.totalram * machine.mem_unit) < size)
        skip();
}

static uint32_t pixel_at(int x, int y)
{
    uint32_t pixel = 1;
    glReadPixels(x, y, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, &pixel);
    return pixel;
}

/* Buffers */

struct point {
    float position[2];
    uint32_t color;
};

/* At the pixel (x, 0). */
static struct point point_at(int x, uint32_t color)
{
    return (struct point){{((float)x + 0.5f) * 2 / GL_TEST_SIZE - 1, 1.0f / GL_TEST_SIZE - 1}, color};
}

static void use_points(const uint8_t *start, GLsizei stride)
{
    gl_build_program(SCENE_VERTEX_SHADER, SCENE_FRAGMENT_SHADER);
    glVertexAttribPointer(0, 2, GL_FLOAT, GL_FALSE, stride, start);
    glVertexAttribPointer(1, 4, GL_UNSIGNED_BYTE, GL_TRUE, stride, (void *)((uintptr_t)start + 8));
    glEnableVertexAttribArray(0);
    glEnableVertexAttribArray(1);
}

static void assert_points_then_clear(uint32_t first, uint32_t second, uint32_t third)
{
    assert_int_equal(pixel_at(0, 0), first);
    assert_int_equal(pixel_at(1, 0), second);
    assert_int_equal(pixel_at(2, 0), third);
    glClear(GL_COLOR_BUFFER_BIT);
}

static void vertices_are_fetched_from_all_of_8_gb(UNUSED void **state)
{
    enum { STRIDE = 16 };
    require_memory(8 * GB);
    const GLuint last = 8 * GB / STRIDE - 1, indices[] = {last, 0, last / 2 + 7, last + 1, last};
    make_buffer(GL_ARRAY_BUFFER, 8 * GB, NULL);
    for (int i = 0; i < 3; i++) {
        struct point point = point_at(i, (uint32_t[]){RED, GREEN, BLUE}[i]);
        glBufferSubData(GL_ARRAY_BUFFER, (GLintptr)indices[i] * STRIDE, sizeof(point), &point);
    }
    use_points(NULL, STRIDE);
    glDrawArrays(GL_POINTS, (GLint)last - 3000, 3010);
    assert_points_then_clear(RED, 0, 0);
    glDrawElementsInstanced(GL_POINTS, 5, GL_UNSIGNED_INT, indices, 3);
    assert_points_then_clear(RED, GREEN, BLUE);
    glDrawElementsBaseVertex(GL_POINTS, 1, GL_UNSIGNED_BYTE, "\7", (GLint)last / 2);
    assert_points_then_clear(0, 0, BLUE);
    glVertexAttribDivisor(1, 2);
    glDrawArraysInstancedBaseInstance(GL_POINTS, 0, 1, 6000, last - 2999);
    assert_points_then_clear(0, RED, 0);
}

static void the_largest_index_has_a_vertex(UNUSED void **state)
{
    require_memory(4 * GB + 16);
    make_buffer(GL_ARRAY_BUFFER, 4 * GB, NULL);
    glBufferSubData(GL_ARRAY_BUFFER, UINT32_MAX, 1, "\xff");
    gl_build_program(SCENE_VERTEX_SHADER, SCENE_FRAGMENT_SHADER);
    glVertexAttribPointer(1, 1, GL_UNSIGNED_BYTE, GL_TRUE, 1, NULL);
    glEnableVertexAttribArray(1);
    glVertexAttrib2fv(0, point_at(0, 0).position);
    glDrawElements(GL_POINTS, 1, GL_UNSIGNED_INT, &(GLuint){UINT32_MAX});
    assert_points_then_clear(RED, 0, 0);
}

/* Positions come from the program's memory and colours from a buffer, with gl_VertexID in blue. */
static void sparse_indices_read_only_their_own_vertices(UNUSED void **state)
{
    enum { STRIDE = 2048, FAR = 1500000, BASE = 3, RESTART = 77 };
    const size_t size = (size_t)(FAR + BASE + 1) * STRIDE, page = 1 << 16;
    uint8_t *memory = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    assert_ptr_not_equal(memory, MAP_FAILED);
    const GLuint indices[] = {FAR, 0, 1000, RESTART, 0};
    GLuint colors = make_buffer(GL_ARRAY_BUFFER, (GLsizeiptr)(FAR + BASE + 1) * 4, NULL);
    for (int i = 0; i < 3; i++) {
        size_t vertex = indices[i] + BASE;
        mprotect(memory + vertex * STRIDE / page * page, vertex * STRIDE % page + 1, PROT_READ | PROT_WRITE);
        *(struct point *)(memory + vertex * STRIDE) = point_at(i, 0);
        glNamedBufferSubData(colors, (GLintptr)vertex * 4, 4, &(GLint){i + 1});
    }
    glBindBuffer(GL_ARRAY_BUFFER, 0);
    use_points(memory, STRIDE);
    glBindBuffer(GL_ARRAY_BUFFER, colors);
    glVertexAttribPointer(1, 4, GL_UNSIGNED_BYTE, GL_TRUE, 0, NULL);
    gl_build_program("#version 330\nlayout(location = 0) in vec4 position; layout(location = 1) in vec4 color;"
                     "out vec4 tint; void main() { gl_Position = position;"
                     "tint = color + vec4(0, gl_InstanceID, gl_VertexID % 256, 0) / 255; }",
                     SCENE_FRAGMENT_SHADER);
    glEnable(GL_PRIMITIVE_RESTART);
    glPrimitiveRestartIndex(RESTART);
    glDrawElementsInstancedBaseVertex(GL_POINTS, 5, GL_UNSIGNED_INT, indices, 2, BASE);
    munmap(memory, size);
    assert_points_then_clear(0x101 | (FAR + BASE) % 256 << 16, 0x102 | BASE << 16, 0x103 | (1000 + BASE) % 256 << 16);
}

/* Only the last point is in view. Even so this takes a few seconds, and far longer on the interpreter. */
static void primitive_ids_count_past_28_bits(UNUSED void **state)
{
    if (getenv("KILN_ISA"))
        skip();
    gl_build_program("#version 330\nvoid main() { gl_Position = vec4(gl_VertexID - 0x10000105, 0, 0, 0.5); }",
                     "#version 420\nout vec4 c; void main() { c = unpackUnorm4x8(uint(gl_PrimitiveID)); }");
    glViewport(0, 0, 1, 1);
    glDrawArrays(GL_POINTS, 0, 0x10000106);
    assert_int_equal(pixel_at(0, 0), 0x10000105);
}

static uint32_t word_at(GLuint buffer, GLintptr offset)
{
    uint32_t word = 1;
    glGetNamedBufferSubData(buffer, offset, sizeof(word), &word);
    return word;
}

static void run_compute(const char *declarations, const char *body)
{
    char source[1024];
    snprintf(source, sizeof(source), "#version 450\nlayout(local_size_x = 16) in;\n%s\nvoid main() { %s }",
             declarations, body);
    gl_link_program((GLuint[]){gl_build_shader(GL_COMPUTE_SHADER, source), 0});
    glDispatchCompute(1, 1, 1);
    glMemoryBarrier(GL_ALL_BARRIER_BITS);
}

static void commands_and_pixels_lie_past_4_gb(UNUSED void **state)
{
    const GLintptr far = 4 * GB + 4096;
    require_memory(5 * GB);
    const struct point points[] = {point_at(0, RED), point_at(1, GREEN)};
    make_buffer(GL_ARRAY_BUFFER, sizeof(points), points);
    use_points(NULL, sizeof(*points));
    GLuint buffer = make_buffer(GL_ELEMENT_ARRAY_BUFFER, 5 * GB, NULL);
    glNamedBufferSubData(buffer, far, 24, (GLuint[]){1, 1, 1, far / 4, 0, 0});
    glBindBuffer(GL_DRAW_INDIRECT_BUFFER, buffer);
    glBindBuffer(GL_PARAMETER_BUFFER, buffer);
    glMultiDrawElementsIndirectCount(GL_POINTS, GL_UNSIGNED_INT, (void *)(far + 4), far, 1, 0);
    assert_points_then_clear(0, GREEN, 0);
    glDrawElements(GL_POINTS, 2, GL_UNSIGNED_INT, (void *)(far + 20 - 16));
    assert_int_equal(pixel_at(1, 0), GREEN);

    glBindBuffer(GL_PIXEL_PACK_BUFFER, buffer);
    glPixelStorei(GL_PACK_ROW_LENGTH, GB / 4);
    glPixelStorei(GL_PACK_SKIP_ROWS, 3);
    glReadPixels(1, 0, 1, 2, GL_RGBA, GL_UNSIGNED_BYTE, (void *)64);
    glCopyNamedBufferSubData(buffer, buffer, 3 * GB + 64, 5 * GB - 4, 4);
    glClearNamedBufferSubData(buffer, GL_R32UI, 4 * GB + 64, 4, GL_RED_INTEGER, GL_UNSIGNED_INT, &(GLuint){BLUE});
    assert_int_equal(*(uint32_t *)glMapNamedBufferRange(buffer, 5 * GB - 4, 4, GL_MAP_READ_BIT), GREEN);
    glUnmapNamedBuffer(buffer);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    glPixelStorei(GL_PACK_SKIP_ROWS, 0);

    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, buffer);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, GB / 4);
    glWindowPos2i(5, 0);
    glUseProgram(0);
    glDrawPixels(1, 5, GL_RGBA, GL_UNSIGNED_BYTE, (void *)64);
    assert_int_equal(pixel_at(5, 3), GREEN);
    assert_int_equal(pixel_at(5, 4), BLUE);
}

static void shaders_reach_the_ends_of_their_ranges(UNUSED void **state)
{
    const GLintptr end = 5 * GB, storage = get_integer(GL_MAX_SHADER_STORAGE_BLOCK_SIZE);
    const GLintptr uniforms = get_integer(GL_MAX_UNIFORM_BLOCK_SIZE);
    const GLintptr texels = (GLintptr)get_integer(GL_MAX_TEXTURE_BUFFER_SIZE) * 16;
    require_memory(end);
    GLuint buffer = make_buffer(GL_ARRAY_BUFFER, end, NULL), texture;
    glNamedBufferSubData(buffer, end - 16, 16, (GLuint[]){1, 2, 3, 4});
    glBindBufferRange(GL_SHADER_STORAGE_BUFFER, 0, buffer, 4 * GB - storage / 2, storage);
    glBindBufferRange(GL_UNIFORM_BUFFER, 0, buffer, end - uniforms, uniforms);
    glCreateTextures(GL_TEXTURE_BUFFER, 1, &texture);
    glTextureBufferRange(texture, GL_RGBA32UI, buffer, end - texels, texels);
    glBindTextureUnit(0, texture);
    glBindImageTexture(0, texture, 0, GL_FALSE, 0, GL_READ_WRITE, GL_RGBA32UI);
    run_compute("layout(std430) buffer Out { uint words[]; }; layout(std140) uniform In { uvec4 values[4096]; };"
                "uniform usamplerBuffer table; layout(rgba32ui) uniform uimageBuffer image;",
                "int last = textureSize(table) - 1, lane = int(gl_LocalInvocationIndex);"
                "words[words.length() - 1 - lane] = values[4095 - lane].w * 10 + texelFetch(table, last - lane).z;"
                "if (lane == 0) imageStore(image, last - 100, imageLoad(image, last));");
    assert_int_equal(word_at(buffer, 4 * GB + storage / 2 - 4), 43);
    assert_int_equal(word_at(buffer, end - 1604), 4);

    GLuint program = glCreateProgram();
    glAttachShader(program, gl_build_shader(GL_VERTEX_SHADER, "#version 440\nlayout(xfb_offset = 0) out int number;"
                                                              "void main() { number = gl_VertexID + 5; }"));
    glLinkProgram(program);
    glUseProgram(program);
    glBindBufferRange(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer, 4 * GB - 4, GB);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 0, 2);
    glEndTransformFeedback();
    assert_int_equal(word_at(buffer, 4 * GB), 6);
}

/* Images */

static GLuint make_texture(GLenum target, GLenum format, int levels, int width, int height, int depth)
{
    GLuint texture;
    glCreateTextures(target, 1, &texture);
    if (depth)
        glTextureStorage3D(texture, levels, format, width, height, depth);
    else
        glTextureStorage2D(texture, levels, format, width, height);
    glBindTextureUnit(0, texture);
    assert_gl_error(GL_NO_ERROR);
    return texture;
}

static uint32_t texel_at(GLuint texture, int level, int x, int y, int z)
{
    uint32_t texel = 1;
    glGetTextureSubImage(texture, level, x, y, z, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, sizeof(texel), &texel);
    return texel;
}

static void fill_box(GLuint texture, int x, int y, int z, int size, int depth, uint32_t color)
{
    glClearTexSubImage(texture, 0, x, y, z, size, size, depth, GL_RGBA, GL_UNSIGNED_BYTE, &color);
}

/* `odd` is 0 and 1 in alternate columns, so that the lanes of a vector can want different places. */
static void assert_shaded(const char *sampler, const char *expression, uint32_t even, uint32_t odd)
{
    char source[512];
    snprintf(source, sizeof(source),
             "#version 450\nuniform %s t; out vec4 c; void main() { int odd = int(gl_FragCoord.x) %% 2; c = %s; }",
             sampler, expression);
    gl_build_program(SCENE_VERTEX_SHADER, source);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    glViewport(0, 0, 8, 8);
    gl_draw_rect(-1, -1, 1, 1, 0);
    glUseProgram(0);
    assert_int_equal(pixel_at(2, 2), even);
    assert_int_equal(pixel_at(3, 2), odd);
}

static GLuint draw_to(GLuint texture, int layer)
{
    GLuint framebuffer;
    glCreateFramebuffers(1, &framebuffer);
    if (layer < 0)
        glNamedFramebufferTexture(framebuffer, GL_COLOR_ATTACHMENT0, texture, 0);
    else
        glNamedFramebufferTextureLayer(framebuffer, GL_COLOR_ATTACHMENT0, texture, 0, layer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    assert_int_equal(glCheckFramebufferStatus(GL_FRAMEBUFFER), GL_FRAMEBUFFER_COMPLETE);
    return framebuffer;
}

static void a_volume_of_8_gb_works_to_its_last_texel(UNUSED void **state)
{
    require_memory(9 * GB);
    assert_int_equal(get_integer(GL_MAX_3D_TEXTURE_SIZE), 8192);
    GLuint texture = make_texture(GL_TEXTURE_3D, GL_RGBA8, 1, 512, 512, 8192);
    fill_box(texture, 0, 0, 0, 2, 2, RED);
    fill_box(texture, 510, 510, 8190, 2, 2, GREEN);
    fill_box(texture, 0, 0, 4095, 2, 1, RED);
    fill_box(texture, 0, 0, 4096, 2, 1, GREEN);
    assert_shaded("sampler3D", "texture(t, mix(vec3(1), vec3(511, 511, 8191), odd) / textureSize(t, 0))", RED, GREEN);
    assert_shaded("sampler3D", "texture(t, vec3(1, 1, 4096 + odd * 0.5) / textureSize(t, 0)) * 254 / 255", 0xfe007f7f,
                  0xfe00fe00);
    assert_shaded("sampler3D", "texelFetch(t, ivec3(511, 511, 8191 + odd), 0)", GREEN, 0);

    glBindImageTexture(0, texture, 0, GL_TRUE, 0, GL_READ_WRITE, GL_R32UI);
    run_compute("layout(r32ui) uniform uimage3D image;",
                "ivec3 place = ivec3(9, 511, 511 + 512 * gl_LocalInvocationIndex);"
                "imageStore(image, place, uvec4(place.z));"
                "imageStore(image, place + ivec3(1, 0, 0), uvec4(imageAtomicAdd(image, place, 1u)));");
    for (int z = 511; z < 8192; z += 512 * 3) {
        assert_int_equal(texel_at(texture, 0, 9, 511, z), z + 1);
        assert_int_equal(texel_at(texture, 0, 10, 511, z), z);
    }
    draw_to(texture, 8191);
    glViewport(500, 500, 4, 4);
    glColor3f(0, 0, 1);
    glRectf(-1, -1, 1, 1);
    glCopyImageSubData(texture, GL_TEXTURE_3D, 0, 503, 503, 8191, texture, GL_TEXTURE_3D, 0, 7, 7, 5000, 1, 1, 1);
    assert_int_equal(texel_at(texture, 0, 7, 7, 5000), BLUE);
}

static void arrays_and_cubes_work_past_4_gb(UNUSED void **state)
{
    require_memory(7 * GB);
    GLuint texture = make_texture(GL_TEXTURE_CUBE_MAP_ARRAY, GL_RGBA8, 1, 768, 768, 2046), view;
    for (int i = 0; i < 4; i++)
        fill_box(texture, i % 2 * 766, i / 2 * 766, 2040, 2, 6, GREEN);
    fill_box(texture, 383, 383, 2045, 2, 1, BLUE);
    glEnable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    assert_shaded("samplerCubeArray", "texture(t, vec4(odd, odd, -1, 340))", BLUE, GREEN);
    glGenTextures(1, &view);
    glTextureView(view, GL_TEXTURE_2D_ARRAY, texture, GL_RGBA8, 0, 1, 2000, 46);
    glBindTextureUnit(0, view);
    assert_shaded("sampler2DArray", "texture(t, vec3(0.5, 0.5, 45))", BLUE, BLUE);
    assert_shaded("sampler2DArray", "textureGather(t, vec3(0.5, 0.5, 45 * odd), 2)", 0, 0xffffffff);
    glDeleteTextures(2, (GLuint[]){texture, view});

    texture = make_texture(GL_TEXTURE_2D_ARRAY, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 1, 2048, 2048, 300);
    glCompressedTextureSubImage3D(texture, 0, 2044, 2044, 299, 4, 4, 1, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 8,
                                  (uint16_t[]){0x07e0, 0, 0, 0});
    assert_shaded("sampler2DArray", "texture(t, vec3(0.999, 0.999, 299))", GREEN, GREEN);
}

static void a_multisampled_image_works_past_4_gb(UNUSED void **state)
{
    enum { SIZE = 9000 };
    require_memory(6 * GB);
    GLuint texture;
    glCreateTextures(GL_TEXTURE_2D_MULTISAMPLE, 1, &texture);
    glTextureStorage2DMultisample(texture, 16, GL_RGBA8, SIZE, SIZE, GL_TRUE);
    GLuint framebuffer = draw_to(texture, -1);
    glViewport(SIZE - 4, SIZE - 4, 4, 4);
    glColor3f(0, 1, 0);
    glRectf(-1, -1, 1, 1);
    glBlitNamedFramebuffer(framebuffer, 0, SIZE - 4, SIZE - 4, SIZE, SIZE, 20, 20, 24, 24, GL_COLOR_BUFFER_BIT,
                           GL_NEAREST);
    glBindTextureUnit(0, texture);
    assert_shaded("sampler2DMS", "texelFetch(t, ivec2(8999 * odd), 15)", 0, GREEN);
    assert_int_equal(pixel_at(23, 23), GREEN);
}

static void a_layer_of_4_gb_is_drawn_sampled_and_blitted(UNUSED void **state)
{
    enum { SIZE = 32768 };
    require_memory(5 * GB);
    assert_int_equal(get_integer(GL_MAX_TEXTURE_SIZE), SIZE);
    GLuint texture = make_texture(GL_TEXTURE_2D, GL_RGBA8, 1, SIZE, SIZE, 0), framebuffer = draw_to(texture, -1);
    glViewport(0, 0, SIZE, SIZE);
    glOrtho(0, SIZE, 0, SIZE, -1, 1);
    glColor3f(0, 1, 0);
    glRecti(SIZE - 300, SIZE - 300, SIZE, SIZE);
    glColor3f(1, 0, 0);
    glRecti(SIZE - 300, 200, SIZE, 300);
    glTextureSubImage2D(texture, 0, SIZE - 1, SIZE - 1, 1, 1, GL_BGRA, GL_UNSIGNED_BYTE, &(GLuint){RED});
    assert_int_equal(pixel_at(SIZE - 1, SIZE - 1), BLUE);
    assert_int_equal(pixel_at(SIZE - 300, SIZE - 300), GREEN);
    assert_int_equal(pixel_at(SIZE - 301, SIZE - 300), 0);
    assert_shaded("sampler2D", "texture(t, vec2(32767.5 - odd, 32767.5) / 32768)", BLUE, GREEN);

    for (GLenum filter = GL_NEAREST; filter <= GL_LINEAR; filter++) {
        glClear(GL_COLOR_BUFFER_BIT);
        glBlitNamedFramebuffer(framebuffer, 0, 0, 0, SIZE, SIZE, 0, 64, 64, 0, GL_COLOR_BUFFER_BIT, filter);
        assert_int_equal(pixel_at(63, 0), GREEN);
        assert_int_equal(pixel_at(63, 63), RED);
        glBlitNamedFramebuffer(framebuffer, 0, SIZE - 2, SIZE - 2, SIZE, SIZE, 0, 0, 64, 64, GL_COLOR_BUFFER_BIT,
                               filter);
        assert_int_equal(pixel_at(63, 63), BLUE);
    }
}

/* A view keeps the work to the last layer. */
static void mipmaps_are_made_past_4_gb(UNUSED void **state)
{
    require_memory(7 * GB);
    GLuint texture = make_texture(GL_TEXTURE_2D_ARRAY, GL_RGBA16, 2, 512, 512, 2048), view;
    fill_box(texture, 510, 510, 2047, 2, 1, GREEN);
    glGenTextures(1, &view);
    glTextureView(view, GL_TEXTURE_2D, texture, GL_RGBA16, 0, 2, 2047, 1);
    glGenerateTextureMipmap(view);
    assert_shaded("sampler2DArray", "textureLod(t, vec3(0.998, 0.998, 2047), odd)", GREEN, GREEN);
    glDeleteTextures(2, (GLuint[]){texture, view});

    texture = make_texture(GL_TEXTURE_2D, GL_RGBA8, 16, 32768, 1, 0);
    glClearTexImage(texture, 0, GL_RGBA, GL_UNSIGNED_BYTE, &(GLuint){BLUE});
    glGenerateTextureMipmap(texture);
    assert_shaded("sampler2D", "textureLod(t, vec2(0.5), 15) * float(textureQueryLevels(t) == 16)", BLUE, BLUE);
}

/* Two triangles that share the diagonal of the whole guard band have the steepest edge functions that there are. */
static void the_longest_edges_cover_each_pixel_once(UNUSED void **state)
{
    enum { SIZE = 32768, REACH = 4000, WINDOW = 256 };
    require_memory(2 * GB);
    draw_to(make_texture(GL_TEXTURE_2D, GL_R8, 1, SIZE, SIZE, 0), -1);
    glViewport(0, 0, SIZE, SIZE);
    glOrtho(0, SIZE, 0, SIZE, -1, 1);
    glEnable(GL_SCISSOR_TEST);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    glColor3ub(16, 0, 0);
    for (int i = 0; i < 9; i++) {
        int x = i % 3 * (SIZE - WINDOW) / 2, y = i / 3 * (SIZE - WINDOW) / 2;
        glScissor(x, y, WINDOW, WINDOW);
        glRecti(-REACH, -REACH, SIZE + REACH, SIZE + REACH);
        glRecti(-3 * SIZE, 2 * SIZE, 2 * SIZE, -3 * SIZE);
        assert_rect(x, y, WINDOW, WINDOW, 32, 0, 0, 255);
    }
}

static void a_pbuffer_may_be_as_wide_as_a_texture(UNUSED void **state)
{
    glBegin(GL_LINES);
    glVertex2f(-1, 0.25f);
    glVertex2f(1, 0.25f);
    glEnd();
    assert_rect(0, 2, 32767, 1, 255, 255, 255, 255);
    glRectf(-1, -1, 1, 1);
    assert_pixel(32767, 3, 255, 255, 255, 255);
}

int main(int argc, char **argv)
{
    if (argc > 1)
        setenv("KILN_ISA", argv[1], 1);
    const struct CMUnitTest tests[] = {
        gl_test(vertices_are_fetched_from_all_of_8_gb),
        gl_test(the_largest_index_has_a_vertex),
        gl_test(sparse_indices_read_only_their_own_vertices),
        gl_test(primitive_ids_count_past_28_bits),
        gl_test(commands_and_pixels_lie_past_4_gb),
        gl_test(shaders_reach_the_ends_of_their_ranges),
        gl_test(a_volume_of_8_gb_works_to_its_last_texel),
        gl_test(arrays_and_cubes_work_past_4_gb),
        gl_test(a_multisampled_image_works_past_4_gb),
        gl_test(a_layer_of_4_gb_is_drawn_sampled_and_blitted),
        gl_test(mipmaps_are_made_past_4_gb),
        gl_test(the_longest_edges_cover_each_pixel_once),
        gl_test_with(a_pbuffer_may_be_as_wide_as_a_texture, .width = 32768, .height = 4),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
