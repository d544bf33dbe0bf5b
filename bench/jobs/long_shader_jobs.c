/* Jobs whose work is the length of a shader. */
#include <stdio.h>
#include <stdlib.h>

#include "job.h"

#define LIGHT_SOURCE_SIZE 256

/* Every light is written out. Shaders of different `variant`s share no code that a cache could keep. */
static GLuint long_program(int variant)
{
    int lights = job_count(12);
    char *source = canvas_allocate((size_t)lights + 4, LIGHT_SOURCE_SIZE), *end = source;
    end += sprintf(end,
                   "#version 330\n"
                   "in vec2 uv;\n"
                   "out vec4 color;\n"
                   "void main() {\n"
                   "    vec3 p = vec3(uv * 8.0, %d.0 / 65536.0), n = normalize(vec3(sin(p.xy * 3.0), 2.0));\n"
                   "    vec3 sum = vec3(0.0), l;\n",
                   variant);
    for (int i = 0; i < lights; i++) {
        end += sprintf(end,
                       "    l = vec3(%d.%03d, %d.5, 1.0) - p;\n"
                       "    sum += vec3(0.%d, 0.%d, 0.%d) * pow(max(dot(n, normalize(l)), 0.0), 2.5) / dot(l, l);\n",
                       i * 3 % 8, i % 1000, i * 5 % 8, i % 9 + 1, i % 7 + 1, i % 5 + 1);
    }
    sprintf(end, "    color = vec4(sum * 12.0 / %d.0, 1.0);\n}\n", lights);
    GLuint program = canvas_filter(source);
    free(source);
    return program;
}

static void set_up_long(void)
{
    long_program(0);
}

static void draw_long(int frame)
{
    (void)frame;
    canvas_fill();
}

const struct job job_long = {"long", "a shader with twelve lights written out", set_up_long, draw_long};

static void set_up_nothing(void)
{
}

static void draw_compile_long(int frame)
{
    GLuint program = long_program(frame);
    canvas_fill();
    glDeleteProgram(program);
}

const struct job job_compile_long = {"compile-long", "compile, link and first draw of such a shader", set_up_nothing,
                                     draw_compile_long};
