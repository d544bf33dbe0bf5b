/* Jobs that bring images in, or rescale them. */
#include "job.h"

static uint8_t *pixels;
static GLuint planes[3];

static void set_up_video(void)
{
    pixels = job_pattern(job_size.width, job_size.height, 0);
    for (int i = 0; i < COUNT(planes); i++) {
        glActiveTexture(GL_TEXTURE0 + i);
        planes[i] = canvas_texture(GL_R8, job_size.width >> !!i, job_size.height >> !!i, 1);
    }
    canvas_filter(
        FILTER_SHADER("layout(binding = 0) uniform sampler2D planes[3];\n"
                      "void main() {\n"
                      "    vec3 yuv = vec3(texture(planes[0], uv).r, texture(planes[1], uv).r,\n"
                      "                    texture(planes[2], uv).r) - vec3(0.0625, 0.5, 0.5);\n"
                      "    color = vec4(mat3(vec3(1.164), 0.0, -0.213, 2.112, 1.793, -0.533, 0.0) * yuv, 1.0);\n"
                      "}\n"));
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
}

static void draw_video(int frame)
{
    for (int i = 0; i < COUNT(planes); i++) {
        const uint8_t *plane = pixels + (size_t)i * (size_t)job_size.width * (size_t)job_size.height + frame % 4;
        glTextureSubImage2D(planes[i], 0, 0, 0, job_size.width >> !!i, job_size.height >> !!i, GL_RED, GL_UNSIGNED_BYTE,
                            plane);
    }
    canvas_fill();
}

const struct job job_video = {"video", "three planes uploaded and converted", set_up_video, draw_video};

#define LOADED_SIZE 1024

static void set_up_loading(void)
{
    pixels = job_pattern(LOADED_SIZE, LOADED_SIZE, 0);
    canvas_filter(FILTER_SHADER("uniform sampler2D loaded;\nvoid main() { color = texture(loaded, uv); }\n"));
}

static void draw_loading(int frame)
{
    static const GLenum formats[][2] = {{GL_RGBA8, GL_RGBA}, {GL_RGB8, GL_RGB}, {GL_SRGB8_ALPHA8, GL_RGBA}};
    int side = job_size.height / 4;
    pixels[0] = (uint8_t)frame;
    for (int i = 0; i < job_count(6); i++) {
        const GLenum *format = formats[i % COUNT(formats)];
        GLuint texture;
        glGenTextures(1, &texture);
        glBindTexture(GL_TEXTURE_2D, texture);
        glTexImage2D(GL_TEXTURE_2D, 0, (GLint)format[0], LOADED_SIZE, LOADED_SIZE, 0, format[1], GL_UNSIGNED_BYTE,
                     pixels);
        glGenerateMipmap(GL_TEXTURE_2D);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
        glViewport(i % 7 * side, 0, side, side);
        canvas_fill();
        glDeleteTextures(1, &texture);
    }
}

const struct job job_loading = {"loading", "six textures of 1024x1024 loaded, with mipmaps", set_up_loading,
                                draw_loading};

static struct job_target scales[3];

static void set_up_blits(void)
{
    scales[1] = job_target(GL_RGBA32F, job_size.width * 2 / 3, job_size.height * 2 / 3);
    scales[2] = job_target(GL_R11F_G11F_B10F, job_size.width / 2, job_size.height / 2);
    scales[0] = job_target(GL_RGBA16F, job_size.width, job_size.height);
    pixels = job_pattern(job_size.width, job_size.height, 0);
    glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, job_size.width, job_size.height, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
}

static void draw_blits(int frame)
{
    (void)frame;
    for (int i = 1; i < COUNT(scales); i++) {
        const struct job_target *from = &scales[i - 1], *to = &scales[i];
        glBlitNamedFramebuffer(from->framebuffer, to->framebuffer, 0, 0, from->width, from->height, 0, 0, to->width,
                               to->height, GL_COLOR_BUFFER_BIT, GL_LINEAR);
    }
    job_show(&scales[COUNT(scales) - 1], GL_LINEAR);
}

const struct job job_blits = {"blits", "filtered blits between float formats", set_up_blits, draw_blits};
