/* Jobs whose cost is in their pixels. */
#include "job.h"

static GLuint textures[4];

static void set_up_layers(void)
{
    for (int i = 0; i < COUNT(textures); i++) {
        textures[i] = job_texture(1024, i);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    }
    canvas_program("#version 330\n"
                   "uniform vec3 turn;\n"
                   "out vec2 uv;\n"
                   "void main() {\n"
                   "    vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1);\n"
                   "    uv = mat2(turn.x, turn.y, -turn.y, turn.x) * (corner * vec2(1.1, 0.62)) + turn.z;\n"
                   "    gl_Position = vec4(corner * 2.0 - 1.0, 0.0, 1.0);\n"
                   "}\n",
                   NULL,
                   "#version 330\n"
                   "uniform sampler2D layer;\n"
                   "in vec2 uv;\n"
                   "out vec4 color;\n"
                   "void main() { color = texture(layer, uv); }\n");
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
}

static void draw_layers(int frame)
{
    glClear(GL_COLOR_BUFFER_BIT);
    for (int layer = 0; layer < job_count(8); layer++) {
        float angle = 0.07f * (float)layer;
        glBindTexture(GL_TEXTURE_2D, textures[layer % COUNT(textures)]);
        glUniform3f(canvas_uniform("turn"), cosine(angle), sine(angle), 0.003f * (float)(frame % 100));
        canvas_fill();
    }
}

const struct job job_layers = {"layers", "eight layers of blended bilinear texture", set_up_layers, draw_layers};

static void set_up_divergent(void)
{
    canvas_filter("#version 330\n"
                  "uniform int steps;\n"
                  "uniform float sway;\n"
                  "in vec2 uv;\n"
                  "out vec4 color;\n"
                  "float field(vec3 p) {\n"
                  "    vec3 cell = mod(p, 2.0) - 1.0;\n"
                  "    float ring = length(vec2(length(cell.xz) - 0.55, cell.y)) - 0.12;\n"
                  "    float box = length(max(abs(cell) - 0.2, 0.0)) - 0.06;\n"
                  "    return min(min(ring, box), p.y + 1.5 + 0.15 * sin(2.0 * p.x) * cos(2.0 * p.z));\n"
                  "}\n"
                  "void main() {\n"
                  "    vec3 ray = normalize(vec3((uv - 0.5) * vec2(1.78, 1.0) + vec2(0.2, -0.1), 1.0));\n"
                  "    vec3 origin = vec3(sway, 0.2, 0.0);\n"
                  "    float t = 0.0;\n"
                  "    for (int i = 0; i < steps && t < 12.0; i++) {\n"
                  "        float gap = field(origin + ray * t);\n"
                  "        if (gap < 0.002 * t) break;\n"
                  "        t += gap;\n"
                  "    }\n"
                  "    vec3 p = origin + ray * t;\n"
                  "    vec2 e = vec2(0.01, 0.0);\n"
                  "    vec3 n = normalize(vec3(field(p + e.xyy), field(p + e.yxy), field(p + e.yyx)) - field(p));\n"
                  "    vec3 lit = (0.5 + 0.4 * cos(p.z + vec3(0.0, 2.0, 4.0))) * (0.55 + 0.45 * n.y);\n"
                  "    lit += pow(max(dot(reflect(ray, n), vec3(0.0, 0.8, -0.6)), 0.0), 24.0);\n"
                  "    color = vec4(mix(vec3(0.7, 0.8, 0.9), lit, exp(-0.03 * t * t)), 1.0);\n"
                  "}\n");
    glUniform1i(canvas_uniform("steps"), 48);
}

static void draw_divergent(int frame)
{
    glUniform1f(canvas_uniform("sway"), 0.002f * (float)(frame % 50));
    canvas_fill();
}

const struct job job_divergent = {"divergent", "a long shader with a divergent loop", set_up_divergent, draw_divergent};

static struct mesh torus, ground;
static GLuint multisampled;

static void set_up_scene(void)
{
    job_texture(512, 0);
    job_lit_program(0);
    mat4_set_uniform("camera", job_camera((struct vec3){0, 3, 9}));
    torus = mesh_create(shape_torus, NULL, 32, 16);
    ground = mesh_create(shape_floor, NULL, 4, 4);
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_CULL_FACE);
}

/* The objects come in no order of depth. */
static void draw_scene(int frame)
{
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    mat4_set_uniform("model", mat4_place((struct vec3){0, -3, 0}, 25, 0, 0));
    mesh_draw(ground);
    for (int i = 0; i < job_count(120); i++) {
        float n = (float)i;
        struct vec3 place = {6 * sine(n * 1.7f), 2.6f * sine(n * 2.9f), 3.5f * sine(n * 0.83f) - 1};
        mat4_set_uniform("model", mat4_place(place, 1.3f, n, n * 0.6f + 0.01f * (float)frame));
        mesh_draw(torus);
    }
}

const struct job job_scene = {"scene", "a lit, mipmapped scene with overdraw", set_up_scene, draw_scene};

static void set_up_scene_msaa(void)
{
    set_up_scene();
    multisampled = canvas_renderbuffers(GL_RGBA8, job_size.width, job_size.height, 4);
}

static void draw_scene_msaa(int frame)
{
    int width = job_size.width, height = job_size.height;
    glBindFramebuffer(GL_FRAMEBUFFER, multisampled);
    draw_scene(frame);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, width, height, 0, 0, width, height, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

const struct job job_scene_msaa = {"scene-msaa", "the same scene with 4 samples", set_up_scene_msaa, draw_scene_msaa};

static void set_up_compile(void)
{
    job_texture(64, 0);
    torus = mesh_create(shape_torus, NULL, 12, 6);
    glEnable(GL_DEPTH_TEST);
}

static void draw_compile(int frame)
{
    GLuint program = job_lit_program(frame);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    mat4_set_uniform("camera", job_camera((struct vec3){0, 2, 2}));
    mat4_set_uniform("model", mat4_place((struct vec3){0, 0, 0}, 1, 0, 0));
    mesh_draw(torus);
    glDeleteProgram(program);
}

const struct job job_compile = {"compile", "compile, link and first draw of a new lit, textured program",
                                set_up_compile, draw_compile};
