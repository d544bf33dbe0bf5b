/* Jobs with the primitives of plots and scans, which cover few pixels for their extent. */
#include <stdlib.h>

#include "job.h"

static int vertex_count;

/* `place` gives vertex n a position and a colour. */
static void create_vertices(int count, void (*place)(int n, struct vec3 vertex[2]))
{
    struct vec3(*vertices)[2] = canvas_allocate((size_t)count, sizeof(*vertices));
    for (int n = 0; n < count; n++)
        place(n, vertices[n]);
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(GL_ARRAY_BUFFER, buffer);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)sizeof(*vertices) * count, vertices, GL_STATIC_DRAW);
    free(vertices);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, sizeof(*vertices), NULL);
    glVertexAttribPointer(1, 3, GL_FLOAT, GL_FALSE, sizeof(*vertices), (void *)sizeof(struct vec3));
    glEnableVertexAttribArray(0);
    glEnableVertexAttribArray(1);
    vertex_count = count;
    canvas_program("#version 330\n"
                   "layout(location = 0) in vec3 position;\n"
                   "layout(location = 1) in vec3 tint;\n"
                   "uniform mat4 camera;\n"
                   "out vec3 shade;\n"
                   "void main() {\n"
                   "    shade = tint;\n"
                   "    gl_Position = camera * vec4(position, 1.0);\n"
                   "}\n",
                   NULL, "#version 330\nin vec3 shade;\nout vec4 color;\nvoid main() { color = vec4(shade, 1.0); }\n");
    glEnable(GL_DEPTH_TEST);
}

static void draw_vertices(GLenum mode, int frame)
{
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    mat4_set_uniform("camera", job_camera((struct vec3){0.01f * (float)(frame % 20), 0, 9}));
    glDrawArrays(mode, 0, vertex_count);
}

static void place_anywhere(int n, struct vec3 vertex[2])
{
    (void)n;
    float u = canvas_random(), v = canvas_random(), w = canvas_random();
    vertex[0] = (struct vec3){12 * u - 6, 6.6f * v - 3.3f, w - 0.5f};
    vertex[1] = (struct vec3){u, v, 0.5f + 0.1f * w};
}

static void set_up_points(void)
{
    create_vertices(job_count(1000000), place_anywhere);
    glPointSize(2);
}

static void draw_points(int frame)
{
    draw_vertices(GL_POINTS, frame);
}

const struct job job_points = {"points", "a cloud of a million points, in no order", set_up_points, draw_points};

static void set_up_lines(void)
{
    create_vertices(2 * job_count(5000), place_anywhere);
}

static void draw_lines(int frame)
{
    draw_vertices(GL_LINES, frame);
}

const struct job job_lines = {"lines", "5,000 long lines", set_up_lines, draw_lines};

static void place_needle(int n, struct vec3 vertex[2])
{
    if (n % 3 < 2) {
        place_anywhere(n, vertex);
    } else {
        vertex[0] = vec3_add_scaled(vertex[-2], (struct vec3){1, 1, 0}, 0.012f);
        vertex[1] = vertex[-1];
    }
}

static void set_up_needles(void)
{
    create_vertices(3 * job_count(5000), place_needle);
}

static void draw_needles(int frame)
{
    draw_vertices(GL_TRIANGLES, frame);
}

const struct job job_needles = {"needles", "5,000 long triangles, about a pixel wide", set_up_needles, draw_needles};

#define GLYPH_COUNT 64
#define GLYPH_HEIGHT 13

static GLuint glyphs;

static void set_up_bitmaps(void)
{
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glyphs = glGenLists(GLYPH_COUNT);
    for (GLuint glyph = 0; glyph < GLYPH_COUNT; glyph++) {
        uint8_t rows[GLYPH_HEIGHT];
        for (int y = 0; y < GLYPH_HEIGHT; y++)
            rows[y] = (uint8_t)(canvas_random() * 256) & 0x7e;
        glNewList(glyphs + glyph, GL_COMPILE);
        glBitmap(8, GLYPH_HEIGHT, 0, 0, 8, 0, rows);
        glEndList();
    }
    glListBase(glyphs);
}

static void draw_bitmaps(int frame)
{
    glClear(GL_COLOR_BUFFER_BIT);
    for (int i = 0, count = job_count(500); i < count; i++) {
        uint8_t label[12];
        for (int n = 0; n < COUNT(label); n++)
            label[n] = (uint8_t)((i * 7 + n * 3 + frame) % GLYPH_COUNT);
        glColor3f((float)(i % 3) / 2, 1, (float)(i % 5) / 4);
        glWindowPos2i(i % 12 * 104, i / 12 * 16 % job_size.height);
        glCallLists(COUNT(label), GL_UNSIGNED_BYTE, label);
    }
}

const struct job job_bitmaps = {"bitmaps", "500 labels of twelve glBitmap glyphs", set_up_bitmaps, draw_bitmaps};
