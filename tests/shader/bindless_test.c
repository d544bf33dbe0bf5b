/* ARB_bindless_texture. A lookup through a handle is held against the same lookup through a unit. */
#include "scene.h"

#define BINDLESS VERSION "#extension GL_ARB_bindless_texture : require\n"
#define HEAD BINDLESS "layout(location = 0) in vec2 place; out vec4 color;"
#define ONE_HANDLE HEAD "layout(bindless_sampler, location = 0) uniform sampler2D t;"
#define SAMPLE_ONE ONE_HANDLE "void main() { color = texture(t, place); }"

static GLuint64 resident(GLuint texture)
{
    GLuint64 handle = glGetTextureHandleARB(texture);
    glMakeTextureHandleResidentARB(handle);
    return handle;
}

static GLuint plain_texture(uint32_t texel)
{
    GLuint texture;
    glCreateTextures(GL_TEXTURE_2D, 1, &texture);
    glTextureStorage2D(texture, 1, GL_RGBA8, SIDE, SIDE);
    glClearTexImage(texture, 0, GL_RGBA, GL_UNSIGNED_BYTE, &texel);
    return texture;
}

static uint32_t first_texel(GLuint texture)
{
    uint32_t texel = 1;
    glGetTextureSubImage(texture, 0, 0, 0, 0, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, sizeof(texel), &texel);
    return texel;
}

static uint32_t drawn_through(GLuint64 handle)
{
    glUniformHandleui64ARB(0, handle);
    return draw_picture().pixels[17];
}

static void give_block(const void *data, size_t size)
{
    GLuint buffer;
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, (GLsizeiptr)size, data, GL_STATIC_DRAW);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer);
}

static struct picture draw_with(const char *head, const char *lookup)
{
    struct text text = {0};
    text_printf(&text, "%s void main() { int i = int(gl_FragCoord.x / 3 + gl_FragCoord.y / 2) %% 4; color = %s; }",
                head, lookup);
    gl_build_program(VERTEX_SHADER, text_string(&text));
    text_free(&text);
    return draw_picture();
}

/* The handle differs within quads, and the textures are of four kinds. */
static void handles_give_the_bits_of_units(UNUSED void **state)
{
    static const GLenum formats[] = {GL_RGBA8, GL_SRGB8_ALPHA8, GL_RGBA16F, GL_RG8};
    static const char *const lookups[] = {
        "texture(t[i], place * place.yx * 9)",
        "textureLod(t[i], place, 1.5)",
        "textureGradOffset(t[i], place, vec2(0.3, 0), place, ivec2(1, -2))",
        "texelFetch(t[i], ivec2(gl_FragCoord.xy), 0)",
        "textureGather(t[i], place, 1)",
        "vec4(textureSize(t[i], i), textureQueryLod(t[i], place * 4)) / 16",
    };
    GLuint64 handles[4];
    for (GLuint i = 0; i < 4; i++) {
        GLuint texture = make_texture(formats[i], 16 - i % 2, i);
        glTextureParameterf(texture, GL_TEXTURE_MAX_ANISOTROPY, i == 2 ? 8 : 1);
        glTextureParameteri(texture, GL_TEXTURE_MIN_FILTER, GL_NEAREST_MIPMAP_NEAREST + 3 - (GLint)i % 2);
        glBindTextureUnit(i, texture);
        handles[i] = resident(texture);
    }
    give_block(handles, sizeof(handles));
    for (size_t i = 0; i < ARRAY_LENGTH(lookups); i++) {
        struct picture bound = draw_with(FRAGMENT_HEAD "layout(binding = 0) uniform sampler2D t[4];", lookups[i]);
        struct picture stored = draw_with(HEAD "layout(std430) buffer B { sampler2D t[]; };", lookups[i]);
        assert_same_picture(&stored, &bound);
    }
}

static void what_is_bound_travels_as_a_handle(UNUSED void **state)
{
    for (GLuint unit = 0; unit < 5; unit++)
        glBindTextureUnit(unit, make_texture(GL_RGBA8, 16, unit));
    struct picture expected =
        draw_with(FRAGMENT_HEAD "layout(binding = 1) uniform sampler2D t[4];", "texture(t[i], place)");
    static const char *const heads[] = {
        HEAD "layout(binding = 1, bindless_sampler) uniform sampler2D t[4]; sampler2D f(int i) { return t[i]; }",
        HEAD "layout(binding = 1) uniform sampler2D t[4]; sampler2D f(int i) { return sampler2D(uvec2(t[i])); }",
        HEAD "layout(binding = 1) uniform sampler2D t[4]; sampler2D f(int i) { sampler2D c[4] = t; return c[i]; }",
    };
    for (size_t i = 0; i < ARRAY_LENGTH(heads); i++) {
        struct picture picture = draw_with(heads[i], "texture(f(i), place)");
        assert_same_picture(&picture, &expected);
    }

    glBindTextureUnit(7, plain_texture(0x11223344));
    GLuint program = gl_build_program(BINDLESS "struct S { float x; sampler2D t; }; uniform S s; flat out S passed;"
                                               "in vec4 position; void main() { gl_Position = position; passed = s; }",
                                      BINDLESS "struct S { float x; sampler2D t; }; flat in S passed; out vec4 color;"
                                               "void main() { color = texture(passed.t, vec2(passed.x)); }");
    glUniform1i(glGetUniformLocation(program, "s.t"), 7);
    assert_int_equal(draw_picture().pixels[0], 0x11223344);
}

static GLuint reloaded_stage(GLenum stage, const char *source)
{
    static char binary[1 << 16];
    GLsizei size;
    GLenum format;
    glGetProgramBinary(glCreateShaderProgramv(stage, 1, &source), sizeof(binary), &size, &format, binary);
    GLuint program = glCreateProgram();
    glProgramBinary(program, format, binary, size);
    return program;
}

static void handles_pass_between_loaded_programs(UNUSED void **state)
{
    GLuint pipeline, vertex = reloaded_stage(
                         GL_VERTEX_SHADER, BINDLESS
                         "layout(bindless_sampler, location = 0) uniform sampler2D t;"
                         "layout(location = 0) in vec4 position; layout(location = 0) flat out sampler2D passed;"
                         "out gl_PerVertex { vec4 gl_Position; }; void main() { gl_Position = position; passed = t; }");
    GLuint fragment =
        reloaded_stage(GL_FRAGMENT_SHADER, BINDLESS "layout(location = 0) flat in sampler2D passed; out vec4 color;"
                                                    "void main() { color = texture(passed, vec2(0)); }");
    glCreateProgramPipelines(1, &pipeline);
    glUseProgramStages(pipeline, GL_VERTEX_SHADER_BIT, vertex);
    glUseProgramStages(pipeline, GL_FRAGMENT_SHADER_BIT, fragment);
    glBindProgramPipeline(pipeline);
    glProgramUniformHandleui64ARB(vertex, 0, resident(plain_texture(0x11223344)));
    assert_int_equal(draw_picture().pixels[0], 0x11223344);
}

static void feedback_records_handles(UNUSED void **state)
{
    GLuint64 handle = resident(plain_texture(1)), recorded[2] = {0};
    GLuint buffer;
    gl_build_program(BINDLESS "layout(bindless_sampler, location = 0) uniform sampler2D t;"
                              "layout(xfb_offset = 0) flat out sampler2D passed; void main() { passed = t; }",
                     VERSION "void main() {}");
    glUniformHandleui64ARB(0, handle);
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, sizeof(recorded), NULL, GL_STREAM_READ);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer);
    glBeginTransformFeedback(GL_POINTS);
    glDrawArrays(GL_POINTS, 0, 2);
    glEndTransformFeedback();
    glGetNamedBufferSubData(buffer, 0, sizeof(recorded), recorded);
    assert_int_equal(recorded[1], handle);
}

static void a_uniform_takes_a_unit_or_a_handle(UNUSED void **state)
{
    glBindTextureUnit(0, plain_texture(1));
    glBindTextureUnit(9, plain_texture(2));
    GLuint program = gl_build_program(VERTEX_SHADER, SAMPLE_ONE);
    GLuint64 handle = resident(plain_texture(3)), stored;
    GLint unit;
    assert_int_equal(draw_picture().pixels[0], 1);
    assert_int_equal(drawn_through(handle), 3);
    glGetUniformui64vARB(program, 0, &stored);
    assert_int_equal(stored, handle);
    glUniform1i(0, 9);
    assert_int_equal(draw_picture().pixels[0], 2);
    glGetUniformiv(program, 0, &unit);
    assert_int_equal(unit, 9);

    GLuint list = glGenLists(1);
    glNewList(list, GL_COMPILE);
    glUniformHandleui64vARB(0, 1, &handle);
    glEndList();
    assert_int_equal(draw_picture().pixels[0], 2);
    glCallList(list);
    assert_int_equal(draw_picture().pixels[0], 3);

    gl_build_program(VERTEX_SHADER, HEAD "layout(location = 0) uniform sampler2D t;"
                                         "void main() { color = texture(t, place); }");
    glUniformHandleui64ARB(0, handle);
    assert_gl_error(GL_INVALID_OPERATION);
}

static void stale_and_invented_handles_read_zero(UNUSED void **state)
{
    gl_build_program(VERTEX_SHADER, SAMPLE_ONE);
    GLuint texture = plain_texture(0xff0000ff), cube;
    GLuint64 handle = glGetTextureHandleARB(texture);
    assert_int_equal(drawn_through(handle), 0);
    glMakeTextureHandleResidentARB(handle);
    assert_int_equal(drawn_through(handle), 0xff0000ff);
    for (unsigned bit = 0; bit < 64; bit++)
        assert_int_equal(drawn_through(handle ^ BIT64(bit)), 0);
    assert_int_equal(drawn_through(0), 0);
    assert_int_equal(drawn_through(UINT64_MAX), 0);
    assert_int_equal(drawn_through((uintptr_t)&handle), 0);

    GLuint64 image = glGetImageHandleARB(texture, 0, GL_FALSE, 0, GL_RGBA8);
    glMakeImageHandleResidentARB(image, GL_READ_ONLY);
    assert_int_equal(drawn_through(image), 0);
    glMakeImageHandleNonResidentARB(image);
    glCreateTextures(GL_TEXTURE_CUBE_MAP, 1, &cube);
    glTextureStorage2D(cube, 1, GL_RGBA8, 4, 4);
    glClearTexImage(cube, 0, GL_RGBA, GL_UNSIGNED_BYTE, &(uint32_t){5});
    assert_int_equal(drawn_through(resident(cube)), 0);

    /* The next handle takes the deleted one's place in the table. */
    glDeleteTextures(1, &texture);
    assert_int_equal(drawn_through(handle), 0);
    GLuint64 next = resident(plain_texture(7));
    assert_int_equal((uint32_t)next, (uint32_t)handle);
    assert_int_equal(drawn_through(handle), 0);
    assert_int_equal(drawn_through(next), 7);
    glMakeTextureHandleResidentARB(handle);
    assert_gl_error(GL_INVALID_OPERATION);
}

static void only_writable_resident_images_are_written(UNUSED void **state)
{
    GLuint textures[4];
    GLuint64 handles[4];
    for (unsigned i = 0; i < 4; i++)
        handles[i] = glGetImageHandleARB(textures[i] = plain_texture(10), 0, GL_FALSE, 0, GL_R32UI);
    glMakeImageHandleResidentARB(handles[0], GL_READ_WRITE);
    glMakeImageHandleResidentARB(handles[1], GL_READ_ONLY);
    glMakeImageHandleResidentARB(handles[3], GL_READ_WRITE);
    handles[3] += BIT64(40);
    give_block(handles, sizeof(handles));
    gl_link_program((GLuint[]){
        gl_build_shader(GL_COMPUTE_SHADER, BINDLESS
                        "layout(local_size_x = 20) in; layout(std430) buffer B { layout(r32ui) uimage2D m[]; };"
                        "void main() { imageAtomicAdd(m[gl_LocalInvocationIndex % 4], ivec2(0), 1u); }"),
        0});
    glDispatchCompute(300, 1, 1);
    for (unsigned i = 0; i < 4; i++)
        assert_int_equal(first_texel(textures[i]), i ? 10 : 10 + 300 * 5);
}

static void draw_column(int column, GLuint64 handle)
{
    glUniformHandleui64ARB(0, handle);
    glViewport(column, 0, 1, SIDE);
    draw_window();
}

/* Nothing is read back until the end, so each draw is still pending when its texture changes. */
static void resident_textures_keep_their_place_in_the_order(UNUSED void **state)
{
    gl_build_program(VERTEX_SHADER, SAMPLE_ONE);
    GLuint texture = plain_texture(1), other = plain_texture(0), framebuffer;
    GLuint64 handle = resident(texture), other_handle = resident(other);
    draw_column(0, handle);
    glClearTexImage(texture, 0, GL_RGBA, GL_UNSIGNED_BYTE, &(uint32_t){2});
    draw_column(1, handle);
    uint32_t texels[SIDE * SIDE];
    for (unsigned i = 0; i < SIDE * SIDE; i++)
        texels[i] = 3;
    glTextureSubImage2D(texture, 0, 0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, texels);
    draw_column(2, handle);

    glGenFramebuffers(1, &framebuffer);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, other, 0);
    for (int column = 0; column < SIDE; column++)
        draw_column(column, handle);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
    draw_column(3, other_handle);
    glMakeTextureHandleNonResidentARB(handle);
    draw_column(4, handle);
    glDeleteTextures(1, &texture);

    uint32_t row[5];
    glReadPixels(0, 5, 5, 1, GL_RGBA, GL_UNSIGNED_BYTE, row);
    assert_memory_equal(row, ((uint32_t[]){1, 2, 3, 3, 0}), sizeof(row));
}

static void a_buffer_texture_follows_its_buffer(UNUSED void **state)
{
    GLuint buffer, texture;
    glCreateBuffers(1, &buffer);
    glNamedBufferData(buffer, 4, &(uint32_t){1}, GL_DYNAMIC_DRAW);
    glCreateTextures(GL_TEXTURE_BUFFER, 1, &texture);
    glTextureBuffer(texture, GL_RGBA8, buffer);
    GLuint64 handle = resident(texture);
    gl_build_program(VERTEX_SHADER, HEAD "layout(bindless_sampler, location = 0) uniform samplerBuffer t;"
                                         "void main() { color = texelFetch(t, 0); }");
    for (uint32_t column = 0, row[3]; column < 3; column++) {
        draw_column((int)column, handle);
        glNamedBufferSubData(buffer, 0, 4, &(uint32_t){column + 2});
        if (column < 2)
            continue;
        glReadPixels(0, 0, 3, 1, GL_RGBA, GL_UNSIGNED_BYTE, row);
        assert_memory_equal(row, ((uint32_t[]){1, 2, 3}), sizeof(row));
    }
    glNamedBufferData(buffer, 8, NULL, GL_DYNAMIC_DRAW);
    assert_gl_error(GL_INVALID_OPERATION);
    glDeleteTextures(1, &texture);
    glNamedBufferData(buffer, 8, NULL, GL_DYNAMIC_DRAW);
}

static void each_context_has_its_own_residents(void **state)
{
    const struct gl_fixture *first = *state;
    GLuint program = gl_build_program(VERTEX_SHADER, SAMPLE_ONE), texture = plain_texture(9);
    GLuint64 handle = resident(texture);
    glFinish();
    struct gl_fixture second =
        gl_fixture_create((struct gl_fixture_options){.width = SIDE, .height = SIDE, .share = first->context});
    glUseProgram(program);
    assert_int_equal(glGetTextureHandleARB(texture), handle);
    assert_false(glIsTextureHandleResidentARB(handle));
    assert_int_equal(drawn_through(handle), 0);
    glMakeTextureHandleResidentARB(handle);
    assert_int_equal(drawn_through(handle), 9);
    glDeleteTextures(1, &texture);
    assert_int_equal(drawn_through(handle), 0);
    gl_fixture_destroy(&second);
    gl_fixture_make_current(first);
    assert_int_equal(drawn_through(handle), 9);
}

/* More than a page of them, each chosen by a vertex attribute and read in the vertex shader. */
static void attributes_choose_among_many_textures(UNUSED void **state)
{
    GLuint64 handles[SIDE * SIDE];
    for (uint32_t i = 0; i < SIDE * SIDE; i++)
        handles[i] = resident(plain_texture(i * 0x01010101));
    gl_build_program(BINDLESS
                     "layout(location = 0) in sampler2D t; flat out vec4 texel; void main() {"
                     "    texel = texture(t, vec2(0));"
                     "    gl_Position = vec4((vec2(gl_VertexID % 16, gl_VertexID / 16) + 0.5) / 8 - 1, 0, 1); }",
                     VERSION "flat in vec4 texel; out vec4 color; void main() { color = texel; }");
    glVertexAttribLPointer(0, 1, GL_UNSIGNED_INT64_ARB, 0, handles);
    glEnableVertexAttribArray(0);
    glDrawArrays(GL_POINTS, 0, SIDE * SIDE);
    struct picture picture;
    glReadPixels(0, 0, SIDE, SIDE, GL_RGBA, GL_UNSIGNED_BYTE, picture.pixels);
    for (uint32_t i = 0; i < SIDE * SIDE; i++)
        assert_int_equal(picture.pixels[i], i * 0x01010101);
}

static void a_handle_fixes_its_objects(UNUSED void **state)
{
    GLuint texture = plain_texture(0), sampler;
    glCreateSamplers(1, &sampler);
    glSamplerParameterfv(sampler, GL_TEXTURE_BORDER_COLOR, (float[]){1, 0, 0, 1});
    assert_int_equal(glGetTextureSamplerHandleARB(texture, sampler), 0);
    assert_gl_error(GL_INVALID_OPERATION);
    glSamplerParameterfv(sampler, GL_TEXTURE_BORDER_COLOR, (float[]){1, 1, 1, 0});
    GLuint64 handle = glGetTextureSamplerHandleARB(texture, sampler);
    assert_int_not_equal(handle, 0);
    glSamplerParameteri(sampler, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    assert_gl_error(GL_INVALID_OPERATION);
    glTextureParameteri(texture, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
    assert_gl_error(GL_INVALID_OPERATION);
    glDeleteSamplers(1, &sampler);
    assert_false(glIsTextureHandleResidentARB(handle));
    assert_gl_error(GL_INVALID_OPERATION);
    glTextureParameteri(texture, GL_TEXTURE_WRAP_S, GL_CLAMP_TO_EDGE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        small_test(handles_give_the_bits_of_units),
        small_test(what_is_bound_travels_as_a_handle),
        small_test(handles_pass_between_loaded_programs),
        small_test(feedback_records_handles),
        small_test(a_uniform_takes_a_unit_or_a_handle),
        small_test(stale_and_invented_handles_read_zero),
        small_test(only_writable_resident_images_are_written),
        small_test(resident_textures_keep_their_place_in_the_order),
        small_test(a_buffer_texture_follows_its_buffer),
        small_test(each_context_has_its_own_residents),
        small_test(attributes_choose_among_many_textures),
        small_test(a_handle_fixes_its_objects),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
