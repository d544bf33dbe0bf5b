/* Jobs whose cost is in sampling the formats that engines and scientific programs use. */
#include <math.h>
#include <stdlib.h>

#include "job.h"

#define BLOOM_LEVELS 6

static struct job_target bloom[BLOOM_LEVELS];
static GLuint sparks, tent, tone;

static void set_up_bloom(void)
{
    for (int i = 0; i < BLOOM_LEVELS; i++)
        bloom[i] = job_target(GL_RGBA16F, job_size.width >> i, job_size.height >> i);
    sparks = canvas_filter(FILTER_SHADER("uniform float shift;\n"
                                         "void main() {\n"
                                         "    vec2 cell = fract(uv * vec2(16.0, 9.0) + shift) - 0.5;\n"
                                         "    color = vec4(vec3(uv, 0.6) * 0.004 / (dot(cell, cell) + 0.001), 1.0);\n"
                                         "}\n"));
    tent = canvas_filter(FILTER_SHADER("uniform sampler2D source;\n"
                                       "void main() {\n"
                                       "    vec2 texel = 1.0 / vec2(textureSize(source, 0));\n"
                                       "    color = vec4(0.0);\n"
                                       "    for (int y = -1; y <= 1; y++)\n"
                                       "        for (int x = -1; x <= 1; x++)\n"
                                       "            color += texture(source, uv + vec2(x, y) * texel) *\n"
                                       "                     float((2 - abs(x)) * (2 - abs(y))) / 16.0;\n"
                                       "}\n"));
    tone = canvas_filter(FILTER_SHADER("uniform sampler2D source;\n"
                                       "void main() {\n"
                                       "    vec3 light = texture(source, uv).rgb;\n"
                                       "    color = vec4(light / (1.0 + light), 1.0);\n"
                                       "}\n"));
    glBlendFunc(GL_ONE, GL_ONE);
}

static void filter_into(const struct job_target *target, const struct job_target *source)
{
    job_draw_to(target);
    glBindTexture(GL_TEXTURE_2D, source->texture);
    canvas_fill();
}

static void draw_bloom(int frame)
{
    job_draw_to(&bloom[0]);
    glUseProgram(sparks);
    glUniform1f(canvas_uniform("shift"), 0.01f * (float)(frame % 50));
    canvas_fill();
    glUseProgram(tent);
    for (int i = 1; i < BLOOM_LEVELS; i++)
        filter_into(&bloom[i], &bloom[i - 1]);
    glEnable(GL_BLEND);
    for (int i = BLOOM_LEVELS - 1; i > 0; i--)
        filter_into(&bloom[i - 1], &bloom[i]);
    glDisable(GL_BLEND);
    glUseProgram(tone);
    filter_into(NULL, &bloom[0]);
}

const struct job job_bloom = {"bloom", "3x3 bilinear taps of RGBA16F, down five levels and up", set_up_bloom,
                              draw_bloom};

#define GROUND_TEXTURE_SIZE 1024

static struct mesh ground;
static struct job_target lit;

/* Any bytes make a block. These give end points that drift across the image, and random choices between them. */
static void fill_compressed(GLenum format, int block_size)
{
    for (int level = 0, size = GROUND_TEXTURE_SIZE; size; level++, size /= 2) {
        int side = (size + 3) / 4, length = side * side * block_size;
        uint8_t *blocks = canvas_allocate((size_t)length, 1);
        for (int i = 0; i < length; i++)
            blocks[i] = (uint8_t)(canvas_random() * 256);
        for (int i = 0; i < length; i += 8) {
            int drift = abs((i / block_size % side + i / block_size / side) * 64 / side % 32 - 16);
            unsigned dark = (unsigned)((8 + drift) << 11 | (40 - drift) << 5 | 8), light = dark + 0x1062;
            uint8_t color[] = {light & 255, light >> 8, dark & 255, dark >> 8}, slope[] = {135 + drift, 105 + drift};
            for (int byte = 0; byte < (block_size == 8 ? 4 : 2); byte++)
                blocks[i + byte] = block_size == 8 ? color[byte] : slope[byte];
        }
        glCompressedTexImage2D(GL_TEXTURE_2D, level, format, size, size, 0, length, blocks);
        free(blocks);
    }
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glTexParameterf(GL_TEXTURE_2D, GL_TEXTURE_MAX_ANISOTROPY, 8);
}

static void set_up_ground(void)
{
    lit = job_target(GL_SRGB8_ALPHA8, job_size.width, job_size.height);
    GLuint textures[2];
    glGenTextures(2, textures);
    for (int unit = 0; unit < 2; unit++) {
        glActiveTexture(GL_TEXTURE0 + unit);
        glBindTexture(GL_TEXTURE_2D, textures[unit]);
        fill_compressed(unit ? GL_COMPRESSED_RG_RGTC2 : GL_COMPRESSED_SRGB_S3TC_DXT1_EXT, unit ? 16 : 8);
    }
    canvas_program("#version 330\n"
                   "layout(location = 0) in vec3 position;\n"
                   "uniform mat4 camera;\n"
                   "out vec3 world;\n"
                   "void main() { gl_Position = camera * vec4(world = position * 40.0, 1.0); }\n",
                   NULL,
                   "#version 420\n"
                   "layout(binding = 0) uniform sampler2D albedo;\n"
                   "layout(binding = 1) uniform sampler2D slopes;\n"
                   "in vec3 world;\n"
                   "out vec4 color;\n"
                   "void main() {\n"
                   "    vec2 uv = world.xz * 0.3, slope = texture(slopes, uv).rg * 2.0 - 1.0;\n"
                   "    vec3 n = vec3(slope.x, sqrt(1.0 - dot(slope, slope)), slope.y);\n"
                   "    color = vec4(texture(albedo, uv).rgb * (0.2 + max(dot(n, vec3(0.48, 0.64, 0.6)), 0.0)), 1.0);\n"
                   "}\n");
    ground = mesh_create(shape_floor, NULL, 8, 8);
}

static void draw_ground(int frame)
{
    job_draw_to(&lit);
    glEnable(GL_FRAMEBUFFER_SRGB);
    glClear(GL_COLOR_BUFFER_BIT);
    mat4_set_uniform("camera", job_camera((struct vec3){1 + 0.01f * (float)(frame % 20), 1.6f, 3.6f}));
    mesh_draw(ground);
    glDisable(GL_FRAMEBUFFER_SRGB);
    job_show(&lit, GL_NEAREST);
}

const struct job job_ground = {"ground", "compressed sRGB and a normal map with 8x anisotropy, to an sRGB target",
                               set_up_ground, draw_ground};

#define VOLUME_SIZE 192

static void create_volume(void)
{
    uint16_t *voxels = canvas_allocate((size_t)VOLUME_SIZE * VOLUME_SIZE * VOLUME_SIZE, 2), *voxel = voxels;
    float waves[VOLUME_SIZE];
    for (int i = 0; i < VOLUME_SIZE; i++)
        waves[i] = sine((float)i * 0.07f) * sine((float)i * PI / VOLUME_SIZE);
    for (int z = 0; z < VOLUME_SIZE; z++) {
        for (int y = 0; y < VOLUME_SIZE; y++) {
            for (int x = 0; x < VOLUME_SIZE; x++)
                *voxel++ = (uint16_t)(65535 * fabsf(waves[x] * waves[y] + waves[y] * waves[z]) / 2);
        }
    }
    GLuint volume;
    glGenTextures(1, &volume);
    glBindTexture(GL_TEXTURE_3D, volume);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_R16, VOLUME_SIZE, VOLUME_SIZE, VOLUME_SIZE, 0, GL_RED, GL_UNSIGNED_SHORT, voxels);
    glTexParameteri(GL_TEXTURE_3D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    for (int axis = 0; axis < 3; axis++)
        glTexParameteri(GL_TEXTURE_3D, axis == 2 ? GL_TEXTURE_WRAP_R : GL_TEXTURE_WRAP_S + axis, GL_CLAMP_TO_EDGE);
    free(voxels);
}

static void set_up_volume(void)
{
    float ramp[256][4];
    for (int i = 0; i < COUNT(ramp); i++) {
        float density = (float)i / COUNT(ramp);
        ramp[i][0] = density + 0.3f, ramp[i][1] = 0.8f - density / 2, ramp[i][2] = 1 - density;
        ramp[i][3] = density * density / 2;
    }
    glActiveTexture(GL_TEXTURE1);
    canvas_texture(GL_RGBA8, COUNT(ramp), 1, 1);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, COUNT(ramp), 1, GL_RGBA, GL_FLOAT, ramp);
    glActiveTexture(GL_TEXTURE0);
    create_volume();
    canvas_filter(
        FILTER_SHADER("layout(binding = 0) uniform sampler3D volume;\n"
                      "layout(binding = 1) uniform sampler2D transfer;\n"
                      "uniform vec3 eye;\n"
                      "uniform float stride;\n"
                      "void main() {\n"
                      "    vec3 ahead = normalize(0.5 - eye), right = normalize(cross(ahead, vec3(0, 1, 0)));\n"
                      "    vec2 at = (uv - 0.5) * vec2(1.5, 0.84);\n"
                      "    vec3 ray = normalize(ahead + at.x * right + at.y * cross(right, ahead));\n"
                      "    vec3 near = min(-eye / ray, (1.0 - eye) / ray), far = max(-eye / ray, (1.0 - eye) / ray);\n"
                      "    float end = min(min(far.x, far.y), far.z);\n"
                      "    color = vec4(0.0);\n"
                      "    for (float t = max(max(near.x, near.y), near.z); t < end && color.a < 0.98; t += stride) {\n"
                      "        vec4 here = texture(transfer, vec2(texture(volume, eye + ray * t).r, 0.5));\n"
                      "        color += (1.0 - color.a) * here.a * vec4(here.rgb, 1.0);\n"
                      "    }\n"
                      "}\n"));
    glUniform1f(canvas_uniform("stride"), 1.0f / (float)job_count(64));
}

static void draw_volume(int frame)
{
    glUniform3f(canvas_uniform("eye"), 1.5f + 0.002f * (float)(frame % 20), 1.1f, 2.1f);
    canvas_fill();
}

const struct job job_volume = {"volume", "rays through an R16 volume and a transfer function", set_up_volume,
                               draw_volume};

static struct job_target fields[2], rates;
static GLuint seed, step, show;

static void set_up_arrays(void)
{
    for (int i = 0; i < 3; i++) {
        *(i < 2 ? &fields[i] : &rates) = job_target(GL_RGBA32F, job_size.width, job_size.height);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    }
    seed = canvas_filter(FILTER_SHADER("void main() { color = fract(uv.xyxy * vec4(7.0, 5.0, 3.0, 11.0)); }\n"));
    canvas_fill();
    glBindTextureUnit(1, rates.texture);
    step = canvas_filter(
        FILTER_SHADER("layout(binding = 0) uniform sampler2D field;\n"
                      "layout(binding = 1) uniform sampler2D rates;\n"
                      "void main() {\n"
                      "    vec2 texel = 1.0 / vec2(textureSize(field, 0));\n"
                      "    vec4 here = texelFetch(field, ivec2(gl_FragCoord.xy), 0), flow = -4.0 * here;\n"
                      "    flow += texture(field, uv + vec2(texel.x, 0.0));\n"
                      "    flow += texture(field, uv - vec2(texel.x, 0.0));\n"
                      "    flow += texture(field, uv + vec2(0.0, texel.y));\n"
                      "    flow += texture(field, uv - vec2(0.0, texel.y));\n"
                      "    color = here + 0.24 * texelFetch(rates, ivec2(gl_FragCoord.xy), 0) * flow;\n"
                      "}\n"));
    show = canvas_filter(FILTER_SHADER("uniform sampler2D field;\nvoid main() { color = texture(field, uv); }\n"));
}

static void draw_arrays(int frame)
{
    (void)frame;
    job_draw_to(&fields[0]);
    glUseProgram(seed);
    canvas_fill();
    glUseProgram(step);
    int steps = job_count(4);
    for (int i = 0; i < steps; i++)
        filter_into(&fields[(i + 1) % 2], &fields[i % 2]);
    glUseProgram(show);
    filter_into(NULL, &fields[steps % 2]);
}

const struct job job_arrays = {"arrays", "four steps of diffusion in RGBA32F textures", set_up_arrays, draw_arrays};
