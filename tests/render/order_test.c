/* Random commands on shared textures and buffers, from two contexts, give what they give when each is finished before
 * the next. KILN_TEST_SEEDS sets how many series are tried. */
#include <stdlib.h>
#include <string.h>

#include "support/gl_fixture.h"

#define SIZE 256
#define LEVELS 3
#define BYTES (SIZE * SIZE * 4)
#define TEXTURES 5
#define BUFFERS 4
#define COMMANDS 300

#define HEADER "#version 450\n"

/* The vertex stage reads an array, a texture and a block, and the fragment stage another texture. */
static const char vertex_source[] =
    HEADER "layout(location = 0) in vec4 data;"
           "layout(binding = 0) uniform sampler2D early;"
           "layout(binding = 0) uniform block { uvec4 words; };"
           "layout(xfb_offset = 0) out vec4 tint;"
           "void main() {"
           "    tint = fract(texture(early, data.zw) + unpackUnorm4x8(words.x));"
           "    gl_Position = vec4(fract(data.xy + vec2(.37, .61) * gl_VertexID) * 2.4 - 1.2, 0, 1);"
           "}";
static const char fragment_source[] =
    HEADER "layout(binding = 1) uniform sampler2D late;"
           "in vec4 tint; out vec4 color;"
           "void main() {"
           "    color = fract(tint + textureLod(late, gl_FragCoord.yx / 200, tint.x * 2));"
           "    if (color.g > .9) discard;"
           "}";
static const char storing_source[] = HEADER "layout(binding = 0) buffer block { uint words[]; };"
                                            "in vec4 tint; out vec4 color;"
                                            "void main() { atomicAdd(words[int(gl_FragCoord.x)], 77u); color = tint; }";
static const char compute_source[] =
    HEADER "layout(local_size_x = 8, local_size_y = 8) in;"
           "layout(binding = 0) uniform sampler2D source;"
           "layout(binding = 0, rgba8) uniform image2D target;"
           "layout(binding = 0) buffer block { uint words[]; };"
           "void main() {"
           "    ivec2 at = ivec2(gl_GlobalInvocationID.xy);"
           "    vec4 sum = texelFetch(source, at.yx, 0) + imageLoad(target, at);"
           "    imageStore(target, at, fract(sum + unpackUnorm4x8(words[at.y * 256 + at.x])));"
           "    words[at.y * 256 + at.x] += packUnorm4x8(sum / 2) + at.x;"
           "}";

struct world {
    struct gl_fixture contexts[2];
    GLuint framebuffers[2][TEXTURES], queries[2];
    unsigned current;
    GLuint textures[TEXTURES], buffers[BUFFERS], drawing, storing, computing;
    uint64_t random, digest;
    unsigned picked_textures, picked_buffers; /* by this command, which takes each once */
    uint8_t bytes[BYTES];
};

static unsigned below(struct world *w, unsigned limit)
{
    w->random = w->random * 6364136223846793005u + 1442695040888963407u;
    return (unsigned)(w->random >> 33) % limit;
}

static unsigned pick(struct world *w, unsigned *picked, unsigned count)
{
    unsigned index = below(w, count);
    while (*picked >> index & 1)
        index = (index + 1) % count;
    *picked |= 1u << index;
    return index;
}

static GLuint texture(struct world *w)
{
    return w->textures[pick(w, &w->picked_textures, TEXTURES)];
}

static GLuint framebuffer(struct world *w)
{
    return w->framebuffers[w->current][pick(w, &w->picked_textures, TEXTURES)];
}

static GLuint buffer(struct world *w)
{
    return w->buffers[pick(w, &w->picked_buffers, BUFFERS)];
}

/* Whole ones are large enough to be left to other threads. */
static int side(struct world *w)
{
    return below(w, 2) ? SIZE : 1 + (int)below(w, SIZE);
}

static void digest(struct world *w, const void *data, size_t size)
{
    for (size_t i = 0; i < size; i += 4) {
        uint32_t word;
        memcpy(&word, (const uint8_t *)data + i, sizeof(word));
        w->digest = (w->digest ^ word) * 0x100000001b3u;
    }
}

static const uint8_t *noise(struct world *w, size_t size)
{
    for (size_t i = 0, step = below(w, 1000); i < size; i++)
        w->bytes[i] = (uint8_t)(i * i / 7 + step * i / 5);
    return w->bytes;
}

static void set_up_draw(struct world *w, GLuint program)
{
    glUseProgram(program);
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer(w));
    glBindTextureUnit(0, texture(w));
    glBindTextureUnit(1, texture(w));
    glBindBufferRange(GL_UNIFORM_BUFFER, 0, buffer(w), 0, 16);
    glBindBuffer(GL_ARRAY_BUFFER, buffer(w));
    glVertexAttribPointer(0, 4, GL_UNSIGNED_BYTE, GL_TRUE, 0, NULL);
}

static void draw(struct world *w)
{
    set_up_draw(w, w->drawing);
    for (unsigned count = 1 + below(w, 3); count--;)
        glDrawArrays(GL_TRIANGLES, (GLint)below(w, 100), 6);
}

static void draw_client_array_by_buffer_indices(struct world *w)
{
    set_up_draw(w, w->drawing);
    glBindBuffer(GL_ARRAY_BUFFER, 0);
    glVertexAttribPointer(0, 4, GL_UNSIGNED_BYTE, GL_TRUE, 0, noise(w, 1024));
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffer(w));
    glDrawElements(GL_TRIANGLES, 6, GL_UNSIGNED_BYTE, NULL);
}

static void draw_with_restarts(struct world *w)
{
    set_up_draw(w, w->drawing);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, buffer(w));
    glDrawElements(GL_LINE_STRIP, 200, GL_UNSIGNED_BYTE, NULL);
}

static void draw_and_store(struct world *w)
{
    set_up_draw(w, w->storing);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer(w));
    glDrawArrays(GL_TRIANGLES, 0, 6);
}

static void draw_and_capture(struct world *w)
{
    set_up_draw(w, w->drawing);
    glBindBufferBase(GL_TRANSFORM_FEEDBACK_BUFFER, 0, buffer(w));
    glBeginTransformFeedback(GL_TRIANGLES);
    glDrawArrays(GL_TRIANGLES, 0, 6);
    glEndTransformFeedback();
}

static void draw_and_count(struct world *w)
{
    GLuint query = w->queries[w->current], samples;
    glBeginQuery(GL_SAMPLES_PASSED, query);
    draw(w);
    glEndQuery(GL_SAMPLES_PASSED);
    if (below(w, 2)) {
        glGetQueryBufferObjectuiv(query, buffer(w), GL_QUERY_RESULT, 0);
    } else {
        glGetQueryObjectuiv(query, GL_QUERY_RESULT, &samples);
        digest(w, &samples, sizeof(samples));
    }
}

static void dispatch(struct world *w)
{
    glUseProgram(w->computing);
    glBindTextureUnit(0, texture(w));
    glBindImageTexture(0, texture(w), 0, GL_FALSE, 0, GL_READ_WRITE, GL_RGBA8);
    glBindBufferBase(GL_SHADER_STORAGE_BUFFER, 0, buffer(w));
    GLuint groups = 1 + below(w, 16);
    glDispatchCompute(groups, groups, 1);
}

static void clear(struct world *w)
{
    int width = side(w);
    if (below(w, 2))
        glClearNamedFramebufferfv(framebuffer(w), GL_COLOR, 0, (const float[]){(float)width / SIZE, .2f, .7f, .5f});
    else
        glClearTexSubImage(texture(w), 0, 0, 0, 0, width, SIZE, 1, GL_RGBA, GL_UNSIGNED_BYTE, noise(w, 4));
}

static void blit(struct world *w)
{
    GLuint source = framebuffer(w), target = framebuffer(w);
    int from = side(w), to = side(w);
    glBlitNamedFramebuffer(source, target, 0, 0, from, SIZE, 0, 0, SIZE, to, GL_COLOR_BUFFER_BIT, GL_LINEAR);
}

static void copy_image(struct world *w)
{
    GLuint source = texture(w), target = texture(w);
    glCopyImageSubData(source, GL_TEXTURE_2D, 0, 0, 0, 0, target, GL_TEXTURE_2D, 0, 0, 0, 0, side(w), SIZE, 1);
}

static void generate_mipmaps(struct world *w)
{
    glGenerateTextureMipmap(texture(w));
}

static void upload(struct world *w)
{
    GLuint target = texture(w), source = below(w, 2) ? buffer(w) : 0;
    int width = side(w);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, source);
    glTextureSubImage2D(target, 0, 0, 0, width, SIZE, GL_BGRA, GL_UNSIGNED_BYTE, source ? NULL : noise(w, BYTES));
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
}

static void read_back(struct world *w)
{
    GLuint target = below(w, 4) ? buffer(w) : 0;
    int width = side(w);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer(w));
    glBindBuffer(GL_PIXEL_PACK_BUFFER, target);
    glReadPixels(0, 0, width, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, target ? NULL : w->bytes);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    if (!target)
        digest(w, w->bytes, (size_t)width * SIZE * 4);
}

static void change_buffer(struct world *w)
{
    GLuint target = buffer(w);
    GLsizeiptr size = (GLsizeiptr)side(w) * SIZE * 4;
    switch (below(w, 5)) {
    case 0: glCopyNamedBufferSubData(buffer(w), target, BYTES - size, 0, size); break;
    case 1: glClearNamedBufferSubData(target, GL_R32UI, 0, size, GL_RED_INTEGER, GL_UNSIGNED_INT, noise(w, 4)); break;
    case 2: glNamedBufferSubData(target, 0, size, noise(w, (size_t)size)); break;
    case 3: glNamedBufferData(target, BYTES, noise(w, BYTES), GL_STREAM_DRAW); break;
    default:
        memcpy(glMapNamedBufferRange(target, 0, size, GL_MAP_WRITE_BIT | GL_MAP_INVALIDATE_RANGE_BIT),
               noise(w, (size_t)size), (size_t)size);
        glUnmapNamedBuffer(target);
    }
}

static void read_buffer(struct world *w)
{
    glGetNamedBufferSubData(buffer(w), 0, 4096, w->bytes);
    digest(w, w->bytes, 4096);
}

static void flush(struct world *w)
{
    if (below(w, 2))
        glFlush();
    else
        glQueryCounter(w->queries[w->current] + 1000, GL_TIMESTAMP);
}

static void change_context(struct world *w)
{
    gl_fixture_make_current(&w->contexts[w->current ^= 1]);
}

static void (*const commands[])(struct world *w) = {
    draw,
    draw,
    draw,
    draw,
    draw_client_array_by_buffer_indices,
    draw_with_restarts,
    draw_and_store,
    draw_and_capture,
    draw_and_count,
    dispatch,
    dispatch,
    clear,
    clear,
    blit,
    copy_image,
    generate_mipmaps,
    upload,
    read_back,
    read_back,
    change_buffer,
    change_buffer,
    read_buffer,
    flush,
    flush,
    change_context,
};

static void set_up_context(struct world *w)
{
    GLuint *framebuffers = w->framebuffers[w->current];
    glCreateFramebuffers(TEXTURES, framebuffers);
    for (size_t i = 0; i < TEXTURES; i++)
        glNamedFramebufferTexture(framebuffers[i], GL_COLOR_ATTACHMENT0, w->textures[i], 0);
    glGenQueries(1, &w->queries[w->current]);
    glViewport(0, 0, SIZE, SIZE);
    glEnableVertexAttribArray(0);
    glEnable(GL_PRIMITIVE_RESTART_FIXED_INDEX);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
}

static void create_world(struct world *w)
{
    w->contexts[0] = gl_fixture_create((struct gl_fixture_options){0});
    glCreateTextures(GL_TEXTURE_2D, TEXTURES, w->textures);
    for (size_t i = 0; i < TEXTURES; i++)
        glTextureStorage2D(w->textures[i], LEVELS, GL_RGBA8, SIZE, SIZE);
    glCreateBuffers(BUFFERS, w->buffers);
    w->drawing = gl_build_program(vertex_source, fragment_source);
    w->storing = gl_build_program(vertex_source, storing_source);
    w->computing = gl_link_program((GLuint[]){gl_build_shader(GL_COMPUTE_SHADER, compute_source), 0});
    set_up_context(w);
    w->contexts[w->current = 1] = gl_fixture_create((struct gl_fixture_options){.share = w->contexts[0].context});
    set_up_context(w);
}

static uint64_t run_series(struct world *w, unsigned seed, bool finishes)
{
    w->random = seed;
    w->digest = 0;
    gl_fixture_make_current(&w->contexts[w->current = 0]);
    for (size_t i = 0; i < TEXTURES; i++) {
        glTextureSubImage2D(w->textures[i], 0, 0, 0, SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, noise(w, BYTES));
        glGenerateTextureMipmap(w->textures[i]);
    }
    for (size_t i = 0; i < BUFFERS; i++)
        glNamedBufferData(w->buffers[i], BYTES, noise(w, BYTES), GL_STREAM_DRAW);

    for (unsigned i = 0; i < COMMANDS; i++) {
        w->picked_textures = w->picked_buffers = 0;
        commands[below(w, sizeof(commands) / sizeof(*commands))](w);
        assert_gl_error(GL_NO_ERROR);
        if (finishes)
            glFinish();
    }
    for (GLint i = 0; i < TEXTURES * LEVELS; i++) {
        glGetTextureImage(w->textures[i / LEVELS], i % LEVELS, GL_RGBA, GL_UNSIGNED_BYTE, BYTES, w->bytes);
        digest(w, w->bytes, BYTES >> 2 * (i % LEVELS));
    }
    for (size_t i = 0; i < BUFFERS; i++) {
        glGetNamedBufferSubData(w->buffers[i], 0, BYTES, w->bytes);
        digest(w, w->bytes, BYTES);
    }
    return w->digest;
}

static void commands_give_what_they_give_one_by_one(void **state)
{
    (void)state;
    static struct world world;
    const char *wanted = getenv("KILN_TEST_SEEDS");
    uint64_t last = 0;
    create_world(&world);
    for (unsigned seed = 0; seed < (wanted ? strtoul(wanted, NULL, 10) : 12); seed++) {
        uint64_t expected = run_series(&world, seed, true);
        if (run_series(&world, seed, false) != expected || expected == last)
            fail_msg("with seed %u", seed);
        last = expected;
    }
    gl_fixture_destroy(&world.contexts[0]);
    gl_fixture_destroy(&world.contexts[1]);
}

int main(void)
{
    setenv("KILN_THREADS", "4", 0);
    const struct CMUnitTest tests[] = {cmocka_unit_test(commands_give_what_they_give_one_by_one)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
