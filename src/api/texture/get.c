/* The texture and pixel store state that glGet and glEnable reach. */
#include "api/context/get.h"

#include "api/texture/commands.h"

/* Formats for general use only: those with one or two channels, sRGB or floats are left out, as their extensions ask.
 */
static bool get_compressed_formats(const struct context *ctx, bool count_only, struct get_value *value)
{
    static const struct {
        uint16_t first, last, apis;
    } ranges[] = {
        {GL_COMPRESSED_RGB_S3TC_DXT1_EXT, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, IN_ALL},
        {GL_COMPRESSED_RGBA_S3TC_DXT1_EXT, GL_COMPRESSED_RGBA_S3TC_DXT1_EXT, IN_ES},
        {GL_COMPRESSED_RGBA_S3TC_DXT3_EXT, GL_COMPRESSED_RGBA_S3TC_DXT5_EXT, IN_ALL},
        {GL_COMPRESSED_RGB_FXT1_3DFX, GL_COMPRESSED_RGBA_FXT1_3DFX, IN_DESKTOP},
        {GL_COMPRESSED_R11_EAC, GL_COMPRESSED_RGB8_ETC2, IN_DESKTOP | IN_ES3},
        {GL_COMPRESSED_RGB8_PUNCHTHROUGH_ALPHA1_ETC2, GL_COMPRESSED_RGB8_PUNCHTHROUGH_ALPHA1_ETC2, IN_DESKTOP | IN_ES3},
        {GL_COMPRESSED_RGBA8_ETC2_EAC, GL_COMPRESSED_RGBA8_ETC2_EAC, IN_DESKTOP | IN_ES3},
        /* ES lists every format that it has. */
        {GL_COMPRESSED_SRGB8_ETC2, GL_COMPRESSED_SRGB8_ETC2, IN_ES3},
        {GL_COMPRESSED_SRGB8_PUNCHTHROUGH_ALPHA1_ETC2, GL_COMPRESSED_SRGB8_PUNCHTHROUGH_ALPHA1_ETC2, IN_ES3},
        {GL_COMPRESSED_SRGB8_ALPHA8_ETC2_EAC, GL_COMPRESSED_SRGB8_ALPHA8_ETC2_EAC, IN_ES3},
        {GL_COMPRESSED_SRGB_S3TC_DXT1_EXT, GL_COMPRESSED_SRGB_ALPHA_S3TC_DXT5_EXT, IN_ES2},
        {GL_COMPRESSED_RED_RGTC1, GL_COMPRESSED_SIGNED_RG_RGTC2, IN_ES3},
        {GL_COMPRESSED_RGBA_BPTC_UNORM, GL_COMPRESSED_RGB_BPTC_UNSIGNED_FLOAT, IN_ES3},
        {GL_COMPRESSED_RGBA_ASTC_4x4, GL_COMPRESSED_RGBA_ASTC_12x12, IN_ES2},
        {GL_COMPRESSED_SRGB8_ALPHA8_ASTC_4x4, GL_COMPRESSED_SRGB8_ALPHA8_ASTC_12x12, IN_ES2},
        {GL_ETC1_RGB8_OES, GL_ETC1_RGB8_OES, IN_ES},
        {GL_PALETTE4_RGB8_OES, GL_PALETTE8_RGB5_A1_OES, IN_ES1},
    };
    int64_t names[GET_MAX_VALUES], count = 0;
    for (size_t i = 0; i < ARRAY_LENGTH(ranges); i++)
        for (GLenum name = ranges[i].first; name <= ranges[i].last && context_is(ctx, ranges[i].apis); name++)
            names[count++] = name;
    return count_only ? get_set_ints(value, GET_AS_INT, &count, 1) : get_set_ints(value, GET_AS_ENUM, names, count);
}

#define BINDING(pname, apis, shape) GET_INT(pname, apis, object_name(unit->bound[shape]))

static bool get_unit_value(struct context *ctx, const struct texture_unit *unit, GLenum pname, struct get_value *value)
{
    switch (pname) {
        BINDING(GL_TEXTURE_BINDING_1D, IN_DESKTOP, TEXTURE_1D);
        BINDING(GL_TEXTURE_BINDING_2D, IN_ALL, TEXTURE_2D);
        BINDING(GL_TEXTURE_BINDING_3D, IN_SHADERS, TEXTURE_3D);
        BINDING(GL_TEXTURE_BINDING_CUBE_MAP, IN_ALL, TEXTURE_CUBE);
        BINDING(GL_TEXTURE_BINDING_RECTANGLE, IN_DESKTOP, TEXTURE_RECTANGLE);
        BINDING(GL_TEXTURE_BINDING_1D_ARRAY, IN_DESKTOP, TEXTURE_1D_ARRAY);
        BINDING(GL_TEXTURE_BINDING_2D_ARRAY, IN_DESKTOP | IN_ES3, TEXTURE_2D_ARRAY);
        BINDING(GL_TEXTURE_BINDING_CUBE_MAP_ARRAY, IN_DESKTOP | IN_ES31, TEXTURE_CUBE_ARRAY);
        BINDING(GL_TEXTURE_BINDING_BUFFER, IN_DESKTOP | IN_ES31, TEXTURE_BUFFER);
        BINDING(GL_TEXTURE_BINDING_2D_MULTISAMPLE, IN_DESKTOP | IN_ES31, TEXTURE_2D_MULTISAMPLE);
        BINDING(GL_TEXTURE_BINDING_2D_MULTISAMPLE_ARRAY, IN_DESKTOP | IN_ES31, TEXTURE_2D_MULTISAMPLE_ARRAY);
        BINDING(GL_TEXTURE_BINDING_EXTERNAL_OES, IN_ES, TEXTURE_EXTERNAL);
        GET_INT(GL_SAMPLER_BINDING, IN_DESKTOP | IN_ES3, object_name(unit->sampler));
    }
    return false;
}

bool get_texture_value(struct context *ctx, GLenum pname, struct get_value *value)
{
    const struct texture_state *state = &ctx->texture;
    const struct texture *buffer_texture = texture_state_bound(state, state->active_unit, TEXTURE_BUFFER);
    switch (pname) {
        GET_ENUM(GL_ACTIVE_TEXTURE, IN_ALL, GL_TEXTURE0 + state->active_unit);
        GET_INT(GL_TEXTURE_BUFFER_DATA_STORE_BINDING, IN_DESKTOP, object_name(buffer_texture->buffer.buffer));
        GET_ENUM(GL_TEXTURE_BUFFER_FORMAT_ARB, IN_DESKTOP, texture_base_format(buffer_texture)->name);
        GET_ROW(GL_NUM_COMPRESSED_TEXTURE_FORMATS, IN_ALL, get_compressed_formats(ctx, true, value));
        GET_ROW(GL_COMPRESSED_TEXTURE_FORMATS, IN_ALL, get_compressed_formats(ctx, false, value));
        GET_INT(GL_MAX_TEXTURE_SIZE, IN_ALL, MAX_TEXTURE_SIZE);
        GET_INT(GL_MAX_CUBE_MAP_TEXTURE_SIZE, IN_ALL, MAX_TEXTURE_SIZE);
        GET_INT(GL_MAX_RECTANGLE_TEXTURE_SIZE, IN_DESKTOP, MAX_TEXTURE_SIZE);
        GET_INT(GL_MAX_3D_TEXTURE_SIZE, IN_SHADERS, MAX_3D_TEXTURE_SIZE);
        GET_INT(GL_MAX_ARRAY_TEXTURE_LAYERS, IN_DESKTOP | IN_ES3, MAX_TEXTURE_LAYERS);
        GET_INT(GL_MAX_TEXTURE_BUFFER_SIZE, IN_DESKTOP | IN_ES31, MAX_TEXTURE_BUFFER_TEXELS);
        GET_INT(GL_TEXTURE_BUFFER_OFFSET_ALIGNMENT, IN_DESKTOP | IN_ES31, TEXTURE_BUFFER_ALIGNMENT);
        GET_INT(GL_MAX_COMBINED_TEXTURE_IMAGE_UNITS, IN_SHADERS, MAX_TEXTURE_UNITS);
        GET_INT(GL_MAX_PROGRAM_TEXTURE_GATHER_COMPONENTS_ARB, IN_DESKTOP, 4);
        GET_INT(GL_MAX_IMAGE_UNITS, IN_DESKTOP | IN_ES31, MAX_IMAGE_UNITS);
        GET_INT(GL_MAX_IMAGE_SAMPLES, IN_DESKTOP, MAX_SAMPLES);
        GET_INT(GL_MAX_COLOR_TEXTURE_SAMPLES, IN_DESKTOP | IN_ES31, MAX_SAMPLES);
        GET_INT(GL_MAX_DEPTH_TEXTURE_SAMPLES, IN_DESKTOP | IN_ES31, MAX_SAMPLES);
        GET_INT(GL_MAX_INTEGER_SAMPLES, IN_DESKTOP | IN_ES31, MAX_SAMPLES);
        GET_FLOAT(GL_MAX_TEXTURE_LOD_BIAS, IN_ALL, MAX_TEXTURE_LOD_BIAS);
        GET_FLOAT(GL_MAX_TEXTURE_MAX_ANISOTROPY, IN_ALL, MAX_TEXTURE_ANISOTROPY);
    }
    const int *number = pixel_store_number(ctx, pname);
    const bool *flag = pixel_store_flag(ctx, pname);
    if (number || flag)
        return GET_LIST(get_set_ints, GET_AS_INT, int64_t, number ? *number : *flag);
    return get_unit_value(ctx, &state->units[state->active_unit], pname, value);
}

static GLenum image_unit_format(const struct context *ctx, const struct image_unit *unit)
{
    return unit->format ? unit->format->name : context_is(ctx, IN_ES) ? GL_R32UI : GL_R8;
}

#define IMAGE_UNIT(pname, answer) GET_INT_AT(pname, IN_DESKTOP | IN_ES31, MAX_IMAGE_UNITS, answer)

bool get_texture_indexed(struct context *ctx, GLenum pname, GLuint index, struct get_value *value)
{
    const struct image_unit *image = &ctx->texture.images[MIN(index, MAX_IMAGE_UNITS - 1)];
    switch (pname) {
        IMAGE_UNIT(GL_IMAGE_BINDING_NAME, object_name(image->texture));
        IMAGE_UNIT(GL_IMAGE_BINDING_LEVEL, image->level);
        IMAGE_UNIT(GL_IMAGE_BINDING_LAYERED, image->layered);
        IMAGE_UNIT(GL_IMAGE_BINDING_LAYER, image->layer);
        IMAGE_UNIT(GL_IMAGE_BINDING_ACCESS, image->access ? image->access : GL_READ_ONLY);
        IMAGE_UNIT(GL_IMAGE_BINDING_FORMAT, image_unit_format(ctx, image));
    }
    value->limit = MAX_TEXTURE_UNITS;
    return context_is(ctx, IN_DESKTOP) &&
           get_unit_value(ctx, &ctx->texture.units[MIN(index, MAX_TEXTURE_UNITS - 1)], pname, value);
}

bool find_texture_capability(struct context *ctx, GLenum cap, struct capability *capability)
{
    switch (cap) {
        ENABLE(GL_TEXTURE_CUBE_MAP_SEAMLESS, IN_DESKTOP, ctx->texture.seamless, DIRTY_TEXTURES);
    }
    return false;
}
