/* Which pixels primitives cover, and what is interpolated there. Positions are in pixels. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "support/gl_fixture.h"

/* Several tiles each way. */
#define SIZE 160
#define window_test(function, ...) gl_test_with(function, .width = SIZE, .height = SIZE, __VA_ARGS__)

static uint8_t pixels[SIZE][SIZE][4];

static void begin(void)
{
    glOrtho(0, SIZE, 0, SIZE, -1, 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

/* Each fragment adds 16 to red. */
static void begin_counting(void)
{
    begin();
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    glColor4ub(16, 0, 0, 0);
}

static unsigned red_total(void)
{
    glReadPixels(0, 0, SIZE, SIZE, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    unsigned total = 0;
    for (int y = 0; y < SIZE; y++) {
        for (int x = 0; x < SIZE; x++)
            total += pixels[y][x][0];
    }
    return total;
}

/* A grid corner, moved by a whole number of quarter pixels so that many edges pass through sample points. */
static void jittered_vertex(int column, int row, float step)
{
    uint32_t hash = ((uint32_t)column * 73856093u ^ (uint32_t)row * 19349663u) * 2654435761u;
    float reach = floorf(step * 0.9f) / 4;
    glVertex2f((float)column * step + (float)((int)(hash >> 30) % 3 - 1) * reach,
               (float)row * step + (float)((int)(hash >> 20 & 3) % 3 - 1) * reach);
}

static void a_mesh_covers_each_sample_once(void **state)
{
    (void)state;
    static const float steps[] = {1.5f, 3, 7.5f, 23, 90, 30000};
    begin_counting();
    for (unsigned i = 0; i < sizeof(steps) / sizeof(steps[0]); i++) {
        glClear(GL_COLOR_BUFFER_BIT);
        int cells = (int)(SIZE / steps[i]) + 2;
        for (int row = -1; row < cells; row++) {
            glBegin(GL_TRIANGLE_STRIP);
            for (int column = -1; column <= cells; column++) {
                jittered_vertex(column, row, steps[i]);
                jittered_vertex(column, row + 1, steps[i]);
            }
            glEnd();
        }
        assert_rect(0, 0, SIZE, SIZE, 16, 0, 0, 0);
    }
}

static void small_triangles_blend_in_order(void **state)
{
    (void)state;
    begin();
    glBegin(GL_TRIANGLES);
    for (int i = 1; i <= 200; i++) {
        glColor3ub((GLubyte)i, 0, 0);
        glVertex2f(63.2f, 10.2f);
        glVertex2f(64.4f, 10.2f);
        glVertex2f(63.2f, 11.4f);
    }
    glEnd();
    assert_int_equal(red_total(), 200);
    assert_int_equal(pixels[10][63][0], 200);
}

/* Triangles of all sizes at a few depths, so that many tie. A blended draw now and then ends a run of opaque ones. */
static GLuint draw_pile(GLenum depth_function, bool one_at_a_time)
{
    GLuint query, samples = 0;
    glGenQueries(1, &query);
    glClearDepth(depth_function == GL_GREATER ? 0 : 1);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
    glDepthFunc(depth_function);
    glBeginQuery(GL_SAMPLES_PASSED, query);
    srand(7);
    for (int draw = 0; draw < 700; draw++) {
        (draw % 600 == 50 ? glEnable : glDisable)(GL_BLEND);
        int size = draw % 3 ? 200 : 9, level = rand() % 8;
        glBegin(GL_TRIANGLES);
        for (int corner = 0, x = 0, y = 0; corner < (size < 10 ? 60 : 3); corner++) {
            if (corner % 3 == 0 && size < 10)
                x = rand() % SIZE, y = rand() % SIZE;
            glColor3ub((GLubyte)rand(), (GLubyte)rand(), (GLubyte)draw);
            glTexCoord2f((float)(rand() % 9), (float)(rand() % 9));
            float z = (float)(draw % 2 ? level : rand() % 8) / 10;
            glVertex3f((float)(x + rand() % size), (float)(y + rand() % size), z);
        }
        glEnd();
        if (one_at_a_time)
            glFlush();
    }
    glEndQuery(GL_SAMPLES_PASSED);
    glGetQueryObjectuiv(query, GL_QUERY_RESULT, &samples);
    assert_true(red_total() > 100000);
    return samples;
}

/* Hidden pixels go unshaded only where the draws of one flush pile up. */
static void deferred_shading_gives_the_bits_of_single_draws(void **state)
{
    (void)state;
    static uint8_t deferred[SIZE][SIZE][4];
    static const GLenum functions[] = {GL_LESS, GL_LEQUAL, GL_GREATER, GL_NOTEQUAL, GL_ALWAYS};
    begin();
    glTexImage2D(GL_TEXTURE_2D, 0, GL_LUMINANCE, 4, 1, 0, GL_LUMINANCE, GL_UNSIGNED_BYTE, "\xff\x80\xc0\xe0");
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    glEnable(GL_TEXTURE_2D);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_STENCIL_TEST);
    glStencilFunc(GL_GREATER, 100, ~0u);
    glStencilOp(GL_KEEP, GL_KEEP, GL_INCR);
    glBlendFunc(GL_ONE_MINUS_DST_COLOR, GL_SRC_COLOR);
    for (unsigned i = 0; i < sizeof(functions) / sizeof(functions[0]); i++) {
        GLuint samples = draw_pile(functions[i], false);
        memcpy(deferred, pixels, sizeof(pixels));
        assert_int_equal(draw_pile(functions[i], true), samples);
        assert_memory_equal(deferred, pixels, sizeof(pixels));
    }
}

enum { WIDE = 640 };

/* Small primitives all over the window, and across its sides. Gives a hash of the picture. */
static uint64_t draw_strewn(GLenum mode, int corners, int per_draw)
{
    static uint32_t picture[WIDE * WIDE];
    glClear(GL_COLOR_BUFFER_BIT);
    srand(3);
    for (int done = 0; done < 6000; done += per_draw) {
        glBegin(mode);
        for (int i = 0, x = 0, y = 0; i < per_draw * corners; i++) {
            if (i % corners == 0)
                x = rand() % (WIDE + 20) - 20, y = rand() % (WIDE + 20) - 20;
            glColor3ub((GLubyte)rand(), (GLubyte)rand(), 255);
            glVertex2i(x + rand() % 30, y + rand() % 30);
        }
        glEnd();
        glFlush();
    }
    glReadPixels(0, 0, WIDE, WIDE, GL_RGBA, GL_UNSIGNED_BYTE, picture);
    uint64_t hash = 0;
    for (int i = 0; i < WIDE * WIDE; i++)
        hash = hash * 31 + picture[i];
    return hash;
}

/* Only a long draw is sorted by tile. */
static void strewn_primitives_keep_their_order(void **state)
{
    (void)state;
    static const GLenum modes[] = {GL_POINTS, GL_LINES, GL_TRIANGLES};
    glOrtho(0, WIDE, 0, WIDE, -1, 1);
    glPointSize(11);
    glLineWidth(3);
    for (int i = 0; i < 3; i++) {
        uint64_t sorted = draw_strewn(modes[i], i + 1, 6000);
        assert_int_not_equal(sorted, draw_strewn(modes[i], 0, 6000));
        assert_int_equal(sorted, draw_strewn(modes[i], i + 1, 10));
    }
}

/* Small triangles have their quads packed only when a draw has many of them. */
static void packed_quads_give_the_bits_of_blocks(void **state)
{
    (void)state;
    static uint8_t packed[SIZE][SIZE][4];
    enum { TRIANGLES = 600 };
    float vertices[TRIANGLES * 3][8];
    srand(5);
    for (int i = 0; i < TRIANGLES * 3; i++) {
        for (int word = 0; word < 8; word++)
            vertices[i][word] = (float)(rand() % 1000) / 1000;
        float w = vertices[i][3] += 1;
        vertices[i][0] = (vertices[i][0] * 9 + (float)(i / 3 * 37 % 150)) * w;
        vertices[i][1] = (vertices[i][1] * 9 + (float)(i / 3 % 150)) * w;
    }
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_COLOR_ARRAY);
    glVertexPointer(4, GL_FLOAT, sizeof(vertices[0]), vertices);
    glColorPointer(4, GL_FLOAT, sizeof(vertices[0]), &vertices[0][4]);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    begin();
    glDrawArrays(GL_TRIANGLES, 0, TRIANGLES * 3);
    assert_true(red_total() > 10000);
    memcpy(packed, pixels, sizeof(pixels));

    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    for (int i = 0; i < TRIANGLES; i++) {
        glDrawArrays(GL_TRIANGLES, i * 3, 3);
        glFlush();
    }
    red_total();
    assert_memory_equal(packed, pixels, sizeof(pixels));
}

/* A floor that starts behind the eye. Its colour is the distance, which each row of pixels can be solved for. */
static void interpolation_is_perspective_correct_after_clipping(void **state)
{
    (void)state;
    gl_build_program("varying float depth; void main() { depth = -gl_Vertex.z; gl_Position = ftransform(); }",
                     "varying float depth; void main() { gl_FragColor = vec4(depth / 10.0, 0.0, 0.0, 1.0); }");
    glFrustum(-1, 1, -1, 1, 1, 20);
    glBegin(GL_TRIANGLES);
    glVertex3f(-500, -1, -10);
    glVertex3f(500, -1, -10);
    glVertex3f(0, -1, 5);
    glEnd();
    for (int y = 0; y < SIZE * 0.44; y++)
        assert_rect_near(0, y, SIZE, 1, (int)lrint(25.5 / (1 - (y + 0.5) * 2 / SIZE)), 0, 0, 255, 1);
}

static void a_line_loop_draws_each_pixel_once(void **state)
{
    (void)state;
    begin_counting();
    glBegin(GL_LINE_LOOP);
    glVertex2f(10.5f, 10.5f);
    glVertex2f(110.5f, 10.5f);
    glVertex2f(130.5f, 90.5f);
    glVertex2f(10.5f, 90.5f);
    glEnd();
    assert_int_equal(red_total(), 16 * (100 + 80 + 120 + 80));
    assert_rect(10, 10, 101, 1, 16, 0, 0, 0);
    assert_rect(10, 10, 1, 81, 16, 0, 0, 0);
}

static void the_stipple_runs_on_along_a_strip(void **state)
{
    (void)state;
    begin_counting();
    glEnable(GL_LINE_STIPPLE);
    glLineStipple(3, 0x0b17);
    glBegin(GL_LINE_STRIP);
    for (int x = 150; x >= 10; x -= 7)
        glVertex2f((float)x + 0.5f, 5.5f);
    glEnd();
    red_total();
    for (int step = 0; step < 140; step++)
        assert_int_equal(pixels[5][150 - step][0], 0x0b17 >> step / 3 % 16 & 1 ? 16 : 0);
}

static void smooth_primitives_cover_their_area(void **state)
{
    (void)state;
    begin();
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE);
    glEnable(GL_POINT_SMOOTH);
    glEnable(GL_LINE_SMOOTH);
    glEnable(GL_POLYGON_SMOOTH);
    glPointSize(21.5f);
    glLineWidth(2.5f);
    static const struct {
        GLenum mode;
        double area;
    } cases[] = {{GL_POINTS, 3 * M_PI * 10.75 * 10.75}, {GL_LINES, 2.5 * 100}, {GL_TRIANGLES, 3100}};
    for (int i = 0; i < 3; i++) {
        glClear(GL_COLOR_BUFFER_BIT);
        glBegin(cases[i].mode);
        glVertex2f(20.3f, 30.1f);
        glVertex2f(100.3f, 90.1f);
        glVertex2f(30.3f, 115.1f);
        glEnd();
        assert_true(fabs(red_total() / 255.0 / cases[i].area - 1) < 0.005);
    }
}

static void a_small_multisampled_point_fades(void **state)
{
    (void)state;
    begin();
    glPointParameterf(GL_POINT_FADE_THRESHOLD_SIZE, 8);
    glPointSize(4);
    glBegin(GL_POINTS);
    glVertex2f(20, 20);
    glEnd();
    assert_rect(18, 17, 4, 6, 255, 255, 255, 64);
    assert_pixel(16, 16, 0, 0, 0, 0);
}

static void draw_long_primitives(int kind)
{
    (kind == 3 ? glEnable : glDisable)(GL_LINE_SMOOTH);
    srand((unsigned)kind);
    for (int i = 0; i < 40; i++) {
        glLineWidth((float)(i % 4 ? 1 : 1 + rand() % 150));
        glColor4ub(1, (GLubyte)(rand() % 4), 0, 255);
        glBegin(kind < 2 ? GL_TRIANGLES : GL_LINES);
        float x = (float)(rand() % 2400 - 1200) / 1024, y = (float)(rand() % 2400 - 1200) / 1024;
        glVertex3f(i % 8 ? (float)(rand() % 2400 - 1200) / 1024 : x, (float)(rand() % 2400 - 1200) / 1024,
                   kind == 1 ? 1.2f : 0);
        glVertex2f(x, y);
        glVertex2f(x + (float)(rand() % (i % 4 ? 8 : 900)) / 1024, y + 0.004f);
        glEnd();
    }
}

/* Inside a narrow scissor box, no primitive is long enough for the binner to leave out any tile of its box. */
static void long_primitives_miss_no_tile(void **state)
{
    (void)state;
    enum { WIDE = 768, NARROW = 128 };
    static uint32_t pictures[2][WIDE][WIDE];
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE);
    glEnable(GL_SCISSOR_TEST);
    for (int kind = 0; kind < 4; kind++) {
        for (int picture = 0, width = WIDE; picture < 2; picture++, width = NARROW) {
            for (int x = 0; x < WIDE; x += width) {
                glScissor(x, 0, width, WIDE);
                glClear(GL_COLOR_BUFFER_BIT);
                draw_long_primitives(kind);
            }
            glReadPixels(0, 0, WIDE, WIDE, GL_RGBA, GL_UNSIGNED_BYTE, pictures[picture]);
        }
        assert_memory_not_equal(pictures[0][WIDE / 3], pictures[0][WIDE / 2], sizeof(pictures[0][0]));
        assert_true(!memcmp(pictures[0], pictures[1], sizeof(pictures[0])));
    }
}

/* They are walked along only in a draw that has several. */
static void thin_primitives_cover_what_they_do_alone(void **state)
{
    (void)state;
    enum { COUNT = 900 };
    static uint8_t together[SIZE][SIZE][4];
    static float corners[COUNT][2];
    srand(11);
    for (int i = 0; i < 2 * COUNT; i++) {
        float *value = &corners[i / 2][i % 2];
        bool is_near = i / 2 % 3 == 2 || (i % 2 && i / 2 % 17 == 1);
        *value = is_near ? value[-2] + (float)(rand() % 25 - 12) / 4 : (float)(rand() % (8 * SIZE + 80) - 40) / 8;
    }
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(2, GL_FLOAT, 0, corners);
    begin_counting();
    glColor4ub(1, 0, 0, 0);
    for (int width = 0; width <= 5; width++) {
        GLenum mode = width ? GL_LINES : GL_TRIANGLES;
        glLineWidth(width ? (float)width : 1);
        glClear(GL_COLOR_BUFFER_BIT);
        glDrawArrays(mode, 0, COUNT);
        assert_true(red_total() > 5000);
        memcpy(together, pixels, sizeof(pixels));
        glClear(GL_COLOR_BUFFER_BIT);
        for (int first = 0, count = width ? 2 : 3; first < COUNT; first += count)
            glDrawArrays(mode, first, count);
        red_total();
        assert_true(!memcmp(together, pixels, sizeof(pixels)));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        gl_test_with(long_primitives_miss_no_tile, .width = 768, .height = 768),
        gl_test_with(long_primitives_miss_no_tile, .width = 768, .height = 768, .samples = 4),
        window_test(a_mesh_covers_each_sample_once),
        window_test(a_mesh_covers_each_sample_once, .samples = 4),
        window_test(a_mesh_covers_each_sample_once, .samples = 16),
        window_test(small_triangles_blend_in_order),
        window_test(thin_primitives_cover_what_they_do_alone),
        window_test(thin_primitives_cover_what_they_do_alone, .samples = 4),
        window_test(packed_quads_give_the_bits_of_blocks),
        window_test(packed_quads_give_the_bits_of_blocks, .samples = 4),
        window_test(deferred_shading_gives_the_bits_of_single_draws),
        window_test(deferred_shading_gives_the_bits_of_single_draws, .samples = 4),
        window_test(deferred_shading_gives_the_bits_of_single_draws, .samples = 16),
        gl_test_with(strewn_primitives_keep_their_order, .width = WIDE, .height = WIDE),
        window_test(interpolation_is_perspective_correct_after_clipping),
        window_test(a_line_loop_draws_each_pixel_once),
        window_test(the_stipple_runs_on_along_a_strip),
        window_test(smooth_primitives_cover_their_area),
        window_test(a_small_multisampled_point_fades, .samples = 4),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
