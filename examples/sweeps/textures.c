/* Every filter, wrap mode, kind of texture and lookup, and a format of each kind. Textures are noise, with sides that
 * are powers of two and sides that are not. Each is drawn in perspective, from magnified to smaller than a pixel, to a
 * target of floats and to one of bytes. */
#include "sweeps.h"

#define LARGEST_IMAGE (32 * 32 * 12)

struct filter {
    const char *name;
    GLint minify, magnify, anisotropy, reduction;
};

enum { NEAREST, LINEAR, TRILINEAR, ANISOTROPIC };

static const struct filter filters[] = {
    [NEAREST] = {"nearest", GL_NEAREST, GL_NEAREST, 1, GL_WEIGHTED_AVERAGE_ARB},
    [LINEAR] = {"linear", GL_LINEAR, GL_LINEAR, 1, GL_WEIGHTED_AVERAGE_ARB},
    [TRILINEAR] = {"linear-mipmap-linear", GL_LINEAR_MIPMAP_LINEAR, GL_LINEAR, 1, GL_WEIGHTED_AVERAGE_ARB},
    [ANISOTROPIC] = {"anisotropy-16", GL_LINEAR_MIPMAP_LINEAR, GL_LINEAR, 16, GL_WEIGHTED_AVERAGE_ARB},
    {"anisotropy-3", GL_LINEAR_MIPMAP_NEAREST, GL_LINEAR, 3, GL_WEIGHTED_AVERAGE_ARB},
    {"nearest-mipmap-nearest", GL_NEAREST_MIPMAP_NEAREST, GL_NEAREST, 1, GL_WEIGHTED_AVERAGE_ARB},
    {"nearest-mipmap-linear", GL_NEAREST_MIPMAP_LINEAR, GL_LINEAR, 1, GL_WEIGHTED_AVERAGE_ARB},
    {"linear-mipmap-nearest", GL_LINEAR_MIPMAP_NEAREST, GL_LINEAR, 1, GL_WEIGHTED_AVERAGE_ARB},
    {"linear-then-nearest", GL_LINEAR, GL_NEAREST, 1, GL_WEIGHTED_AVERAGE_ARB},
    {"min", GL_LINEAR_MIPMAP_LINEAR, GL_LINEAR, 1, GL_MIN},
    {"max", GL_LINEAR_MIPMAP_LINEAR, GL_LINEAR, 1, GL_MAX},
};

struct named {
    const char *name;
    GLenum value;
};

/* clang-format off */
#define NAMED(name) {#name, GL_##name}
static const struct named wraps[] = {
    NAMED(REPEAT), NAMED(MIRRORED_REPEAT), NAMED(CLAMP_TO_EDGE), NAMED(CLAMP_TO_BORDER), NAMED(CLAMP),
    NAMED(MIRROR_CLAMP_TO_EDGE), NAMED(MIRROR_CLAMP_EXT), NAMED(MIRROR_CLAMP_TO_BORDER_EXT),
};

/* Kiln itself encodes the compressed ones. */
static const struct named formats[] = {
    NAMED(R8), NAMED(RG8), NAMED(RGB8), NAMED(LUMINANCE8_ALPHA8), NAMED(SRGB8_ALPHA8), NAMED(RGBA8_SNORM),
    NAMED(RGB565), NAMED(RGBA4), NAMED(RGB10_A2), NAMED(RGBA16), NAMED(RG16_SNORM), NAMED(RGBA16F), NAMED(R32F),
    NAMED(R11F_G11F_B10F), NAMED(RGB9_E5), NAMED(DEPTH_COMPONENT16), NAMED(DEPTH_COMPONENT24),
    NAMED(COMPRESSED_RGB_S3TC_DXT1_EXT), NAMED(COMPRESSED_RGBA_S3TC_DXT5_EXT), NAMED(COMPRESSED_SIGNED_RG_RGTC2),
    NAMED(COMPRESSED_RGBA_BPTC_UNORM), NAMED(COMPRESSED_RGB_BPTC_SIGNED_FLOAT),
};
/* clang-format on */

/* The code sees the texture t, a place p that recedes, a direction d, and uv. */
static const struct lookup {
    const char *name, *sampler;
    GLenum target;
    bool shadow, seamless;
    const char *code;
} lookups[] = {
    {"2d", "2D", GL_TEXTURE_2D, .code = "texture(t, p.xy)"},
    {"1d", "1D", GL_TEXTURE_1D, .code = "texture(t, p.x)"},
    {"1d-array", "1DArray", GL_TEXTURE_1D_ARRAY, .code = "texture(t, vec2(p.x, uv.x * 40.0 - 3.0))"},
    {"2d-array", "2DArray", GL_TEXTURE_2D_ARRAY, .code = "texture(t, vec3(p.xy, uv.x * 14.0 - 1.0))"},
    {"3d", "3D", GL_TEXTURE_3D, .code = "texture(t, p)"},
    {"rectangle", "2DRect", GL_TEXTURE_RECTANGLE, .code = "texture(t, p.xy * 30.0)"},
    {"cube", "Cube", GL_TEXTURE_CUBE_MAP, .code = "texture(t, d)"},
    {"cube-seamless", "Cube", GL_TEXTURE_CUBE_MAP, .seamless = true, .code = "texture(t, d)"},
    {"cube-array", "CubeArray", GL_TEXTURE_CUBE_MAP_ARRAY, .seamless = true, .code = "texture(t, vec4(d, uv.x))"},
    {"cube-gradient", "Cube", GL_TEXTURE_CUBE_MAP, .code = "textureGrad(t, d, p * 0.1, d.yzx * 0.1)"},
    {"bias", "2D", GL_TEXTURE_2D, .code = "texture(t, p.xy, uv.x * 4.0 - 2.0)"},
    {"lod", "2D", GL_TEXTURE_2D, .code = "textureLod(t, p.xy, uv.x * 8.0 - 1.0)"},
    {"gradient", "2D", GL_TEXTURE_2D, .code = "textureGrad(t, p.xy, uv * 0.3, d.xy * 0.02)"},
    {"projected", "2D", GL_TEXTURE_2D, .code = "textureProj(t, d)"},
    {"offset", "2D", GL_TEXTURE_2D, .code = "textureOffset(t, p.xy, ivec2(-3, 7))"},
    {"fetch", "2D", GL_TEXTURE_2D, .code = "texelFetch(t, ivec2(uv * 40.0) - 3, int(uv.x * 3.0))"},
    {"query-lod", "2D", GL_TEXTURE_2D, .code = "textureQueryLod(t, p.xy).xyxy"},
    {"gather", "2D", GL_TEXTURE_2D, .code = "textureGather(t, p.xy, 1)"},
    {"gather-offset", "2D", GL_TEXTURE_2D, .code = "textureGatherOffset(t, p.xy, ivec2(d.xy * 9.0), 3)"},
    {"gather-cube", "Cube", GL_TEXTURE_CUBE_MAP, .seamless = true, .code = "textureGather(t, d)"},
    {"shadow", "2DShadow", GL_TEXTURE_2D, true, .code = "texture(t, vec3(p.xy, uv.x))"},
    {"shadow-array", "2DArrayShadow", GL_TEXTURE_2D_ARRAY, true, .code = "texture(t, vec4(p, uv.x))"},
    {"shadow-cube", "CubeShadow", GL_TEXTURE_CUBE_MAP, true, true, "texture(t, vec4(d, uv.x))"},
    {"shadow-gather", "2DShadow", GL_TEXTURE_2D, true, .code = "textureGather(t, p.xy, uv.x)"},
    {"stray", "2D", GL_TEXTURE_2D, .code = "texture(t, p.xy * exp2(uv.x * 150.0) * sqrt(0.9 - uv.y))"},
};

static const char shader[] = "#version 460\n"
                             "uniform sampler%s t;\n"
                             "in vec2 uv;\n"
                             "out vec4 color;\n"
                             "void main() {\n"
                             "    vec3 p = vec3(uv.x - 0.4, uv.y - 0.2 * uv.x, uv.x * uv.y) * 0.3 / (1.03 - uv.y);\n"
                             "    vec3 d = vec3(sin(uv.x * 6.3), 3.0 * uv.y * uv.y - 1.5, cos(uv.x * 6.3));\n"
                             "    color = vec4(%s);\n"
                             "}\n";

static GLuint targets[2];

static void use_lookup(const struct lookup *lookup)
{
    glDeleteProgram(canvas_filter(sweep_text(shader, lookup->sampler, lookup->code)));
    (lookup->seamless ? glEnable : glDisable)(GL_TEXTURE_CUBE_MAP_SEAMLESS);
}

static GLuint create_texture(GLenum target, GLenum format, bool power_of_two)
{
    static float noise[LARGEST_IMAGE * 4];
    bool cube = target == GL_TEXTURE_CUBE_MAP || target == GL_TEXTURE_CUBE_MAP_ARRAY;
    bool layered = target == GL_TEXTURE_3D || target == GL_TEXTURE_2D_ARRAY || target == GL_TEXTURE_CUBE_MAP_ARRAY;
    int width = power_of_two ? 32 : 27, height = target == GL_TEXTURE_1D ? 1 : cube ? width : power_of_two ? 16 : 21;
    int depth = layered ? (cube ? 12 : 8 - !power_of_two) : cube ? 6 : 1;
    int levels = target == GL_TEXTURE_RECTANGLE ? 1 : 5;
    bool is_depth = format == GL_DEPTH_COMPONENT16 || format == GL_DEPTH_COMPONENT24 || format == GL_DEPTH_COMPONENT32F;
    GLenum channels = is_depth ? GL_DEPTH_COMPONENT : GL_RGBA;

    GLuint texture;
    glCreateTextures(target, 1, &texture);
    if (target == GL_TEXTURE_1D)
        glTextureStorage1D(texture, levels, format, width);
    else if (layered)
        glTextureStorage3D(texture, levels, format, width, height, depth);
    else
        glTextureStorage2D(texture, levels, format, width, height);
    for (int level = 0; level < levels; level++) {
        for (int i = 0; i < width * height * depth * 4; i++)
            noise[i] = sweep_between(-0.1f, 1.1f);
        if (target == GL_TEXTURE_1D)
            glTextureSubImage1D(texture, level, 0, width, channels, GL_FLOAT, noise);
        else if (layered || cube)
            glTextureSubImage3D(texture, level, 0, 0, 0, width, height, depth, channels, GL_FLOAT, noise);
        else
            glTextureSubImage2D(texture, level, 0, 0, width, height, channels, GL_FLOAT, noise);
        width /= 2;
        height = target == GL_TEXTURE_1D_ARRAY || height == 1 ? height : height / 2;
        depth = target != GL_TEXTURE_3D || depth == 1 ? depth : depth / 2;
    }
    glBindTextureUnit(0, texture);
    return texture;
}

static void set_sampler(GLenum target, const struct filter *filter, GLenum wrap, bool shadow)
{
    bool rectangle = target == GL_TEXTURE_RECTANGLE;
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, rectangle ? filter->magnify : filter->minify);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, filter->magnify);
    glTexParameteri(target, GL_TEXTURE_MAX_ANISOTROPY, filter->anisotropy);
    glTexParameteri(target, GL_TEXTURE_REDUCTION_MODE_ARB, filter->reduction);
    glTexParameteri(target, GL_TEXTURE_COMPARE_MODE, shadow ? GL_COMPARE_REF_TO_TEXTURE : GL_NONE);
    glTexParameterfv(target, GL_TEXTURE_BORDER_COLOR, (float[]){0.9f, 0.3f, 0.1f, 0.7f});
    const GLenum axes[] = {GL_TEXTURE_WRAP_S, GL_TEXTURE_WRAP_T, GL_TEXTURE_WRAP_R};
    for (int i = 0; i < COUNT(axes) && !rectangle; i++)
        glTexParameteri(target, axes[i], (GLint)wrap);
}

static void draw(const struct lookup *lookup, GLenum format, const struct filter *filter, GLenum wrap)
{
    for (int power_of_two = 0; power_of_two < 2; power_of_two++) {
        GLuint texture = create_texture(lookup->target, format, power_of_two);
        set_sampler(lookup->target, filter, wrap, lookup->shadow);
        for (int i = 0; i < (format == GL_RGBA32F ? 1 : COUNT(targets)); i++) {
            glBindFramebuffer(GL_FRAMEBUFFER, targets[i]);
            canvas_fill();
            sweep_add_pixels(GL_RGBA);
        }
        glDeleteTextures(1, &texture);
    }
}

/* Bytes are filtered as integers, and all else as floats. */
static void draw_both_ways(const struct lookup *lookup, const struct filter *filter, GLenum wrap)
{
    draw(lookup, lookup->shadow ? GL_DEPTH_COMPONENT24 : GL_RGBA8, filter, wrap);
    draw(lookup, lookup->shadow ? GL_DEPTH_COMPONENT32F : GL_RGBA32F, filter, wrap);
}

void sweep_textures(void)
{
    targets[0] = canvas_renderbuffers(GL_RGBA32F, SIDE, SIDE, 1);
    targets[1] = canvas_renderbuffers(GL_RGBA8, SIDE, SIDE, 1);
    use_lookup(&lookups[0]);
    for (int i = 0; i < COUNT(filters); i++) {
        draw_both_ways(&lookups[0], &filters[i], GL_REPEAT);
        draw_both_ways(&lookups[0], &filters[i], GL_CLAMP_TO_EDGE);
        sweep_report("filter", filters[i].name);
    }
    for (int i = 0; i < COUNT(wraps); i++) {
        for (int filter = NEAREST; filter <= TRILINEAR; filter++)
            draw_both_ways(&lookups[0], &filters[filter], wraps[i].value);
        sweep_report("wrap", wraps[i].name);
    }
    for (int i = 0; i < COUNT(formats); i++) {
        for (int filter = NEAREST; filter <= TRILINEAR; filter++)
            draw(&lookups[0], formats[i].value, &filters[filter], GL_REPEAT);
        sweep_report("format", formats[i].name);
    }
    for (int i = 1; i < COUNT(lookups); i++) {
        use_lookup(&lookups[i]);
        for (int filter = NEAREST; filter <= ANISOTROPIC; filter++)
            draw_both_ways(&lookups[i], &filters[filter], filter == LINEAR ? GL_CLAMP_TO_EDGE : GL_REPEAT);
        sweep_report("lookup", lookups[i].name);
    }
}
