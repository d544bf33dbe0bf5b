/* Jobs that compute with memory, or move it. */
#include "job.h"

static GLuint source, result, result_framebuffer;

static void show_result(void)
{
    int width = job_size.width, height = job_size.height;
    glBindFramebuffer(GL_READ_FRAMEBUFFER, result_framebuffer);
    glBindFramebuffer(GL_DRAW_FRAMEBUFFER, 0);
    glBlitFramebuffer(0, 0, width, height, 0, 0, width, height, GL_COLOR_BUFFER_BIT, GL_NEAREST);
    glBindFramebuffer(GL_FRAMEBUFFER, 0);
}

static void create_result(void)
{
    result = canvas_texture(GL_RGBA8, job_size.width, job_size.height, 1);
    result_framebuffer = canvas_framebuffer(GL_COLOR_ATTACHMENT0, result);
}

static void set_up_compute(void)
{
    create_result();
    glBindImageTexture(0, result, 0, GL_FALSE, 0, GL_WRITE_ONLY, GL_RGBA8);
    source = job_texture(1024, 0);
    canvas_compute_program(
        "#version 430\n"
        "layout(local_size_x = 16, local_size_y = 16) in;\n"
        "layout(binding = 0) uniform sampler2D source;\n"
        "layout(binding = 0, rgba8) writeonly uniform image2D result;\n"
        "uniform int shift;\n"
        "shared vec4 tile[24][24], across[24][16];\n"
        "const float weights[5] = float[](0.2270, 0.1946, 0.1216, 0.0541, 0.0162);\n"
        "void main() {\n"
        "    ivec2 corner = ivec2(gl_WorkGroupID.xy) * 16 - 4 + shift;\n"
        "    ivec2 at = ivec2(gl_LocalInvocationID.xy);\n"
        "    for (int i = int(gl_LocalInvocationIndex); i < 24 * 24; i += 256)\n"
        "        tile[i / 24][i % 24] = texelFetch(source, (corner + ivec2(i % 24, i / 24)) & 1023, 0);\n"
        "    barrier();\n"
        "    for (int y = at.y; y < 24; y += 16) {\n"
        "        vec4 sum = vec4(0.0);\n"
        "        for (int k = -4; k <= 4; k++)\n"
        "            sum += weights[abs(k)] * tile[y][at.x + 4 + k];\n"
        "        across[y][at.x] = sum;\n"
        "    }\n"
        "    barrier();\n"
        "    vec4 sum = vec4(0.0);\n"
        "    for (int k = -4; k <= 4; k++)\n"
        "        sum += weights[abs(k)] * across[at.y + 4 + k][at.x];\n"
        "    imageStore(result, ivec2(gl_GlobalInvocationID.xy), sum);\n"
        "}\n");
}

static void draw_compute(int frame)
{
    glUniform1i(canvas_uniform("shift"), frame);
    for (int pass = 0; pass < job_count(1); pass++) {
        glDispatchCompute((GLuint)(job_size.width + 15) / 16, (GLuint)(job_size.height + 15) / 16, 1);
        glMemoryBarrier(GL_SHADER_IMAGE_ACCESS_BARRIER_BIT | GL_FRAMEBUFFER_BARRIER_BIT);
    }
    show_result();
}

const struct job job_compute = {"compute", "a blur in a compute shader, through shared memory", set_up_compute,
                                draw_compute};

static uint8_t *pixels, *copy;

static void set_up_transfers(void)
{
    create_result();
    pixels = job_pattern(job_size.width, job_size.height, 0);
    copy = job_pattern(job_size.width, job_size.height, 1);
    source = canvas_texture(GL_RGBA8, job_size.width, job_size.height, 1);
    canvas_filter("#version 330\n"
                  "uniform sampler2D source;\n"
                  "in vec2 uv;\n"
                  "out vec4 color;\n"
                  "void main() { color = texture(source, uv).gbra; }\n");
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
}

/* As a video filter does: upload, one pass, read back, in the three layouts that programs use most. */
static void draw_transfers(int frame)
{
    static const GLenum formats[] = {GL_RGBA, GL_BGRA, GL_RGB};
    int width = job_size.width, height = job_size.height;
    pixels[0] = (uint8_t)frame;
    glBindFramebuffer(GL_FRAMEBUFFER, result_framebuffer);
    for (int i = 0; i < job_count(COUNT(formats)); i++) {
        GLenum format = formats[i % COUNT(formats)];
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, width, height, format, GL_UNSIGNED_BYTE, i ? copy : pixels);
        canvas_fill();
        glReadPixels(0, 0, width, height, formats[(i + 1) % COUNT(formats)], GL_UNSIGNED_BYTE, copy);
    }
    show_result();
}

const struct job job_transfers = {"transfers", "uploads and read-backs in RGBA, BGRA and RGB", set_up_transfers,
                                  draw_transfers};
