/* Pixel transfer modes, maps and zoom (GL 4.6 §8.4.3, §18.1), and the polygon stipple, which is unpacked as pixels. */
#include "api/legacy/pixel_modes.h"

#include <math.h>

#include "api/legacy/variants.h"
#include "api/texture/pixels.h"

#define STIPPLE_SIZE 32

float *pixel_modes_factor(struct pixel_modes *modes, GLenum pname)
{
    switch (pname) {
    case GL_RED_SCALE: return &modes->scale[0];
    case GL_GREEN_SCALE: return &modes->scale[1];
    case GL_BLUE_SCALE: return &modes->scale[2];
    case GL_ALPHA_SCALE: return &modes->scale[3];
    case GL_DEPTH_SCALE: return &modes->depth_scale;
    case GL_RED_BIAS: return &modes->bias[0];
    case GL_GREEN_BIAS: return &modes->bias[1];
    case GL_BLUE_BIAS: return &modes->bias[2];
    case GL_ALPHA_BIAS: return &modes->bias[3];
    case GL_DEPTH_BIAS: return &modes->depth_bias;
    default: return NULL;
    }
}

void family_PixelTransfer(struct context *ctx, GLenum pname, struct numbers numbers)
{
    struct pixel_modes *modes = &ctx->texture.transfer.modes;
    float *factor = pixel_modes_factor(modes, pname);
    if (factor)
        numbers_read(numbers, factor, 1);
    else if (pname == GL_MAP_COLOR || pname == GL_MAP_STENCIL)
        *(pname == GL_MAP_COLOR ? &modes->map_color : &modes->map_stencil) = number_at(numbers, 0) != 0;
    else if (pname == GL_INDEX_SHIFT || pname == GL_INDEX_OFFSET)
        *(pname == GL_INDEX_SHIFT ? &modes->index_shift : &modes->index_offset) = round_to_int(number_at(numbers, 0));
    else
        api_bad_enum(ctx, "pname", pname);
}

void api_PixelZoom(struct context *ctx, GLfloat xfactor, GLfloat yfactor)
{
    ctx->legacy.zoom[0] = xfactor;
    ctx->legacy.zoom[1] = yfactor;
}

static bool check_map(struct context *ctx, GLenum map)
{
    return map - GL_PIXEL_MAP_I_TO_I < PIXEL_MAP_COUNT || api_bad_enum(ctx, "map", map);
}

/* Points `numbers` into the bound pixel buffer, if there is one. False if there is nothing to read or write. */
static bool locate_entries(struct context *ctx, enum pixel_direction direction, struct numbers *numbers, int count,
                           int64_t room)
{
    unsigned size = numbers->type == NUMBER_UNSIGNED_SHORT ? 2 : 4;
    uint8_t *address;
    if (!check_pixel_bytes(ctx, direction, (struct client_memory){numbers->data, room}, (size_t)count * size, size,
                           &address))
        return false;
    numbers->data = address;
    return address != NULL;
}

/* The value that stands for 1 in a map of colours. */
static double unit_of(enum number_type type)
{
    return type == NUMBER_FLOAT ? 1 : type == NUMBER_UNSIGNED_SHORT ? UINT16_MAX : UINT32_MAX;
}

void family_PixelMap(struct context *ctx, GLenum map, GLsizei size, struct numbers numbers)
{
    unsigned name = map - GL_PIXEL_MAP_I_TO_I;
    if (!check_map(ctx, map))
        return;
    if (size < 1 || size > MAX_PIXEL_MAP_SIZE || (name < PIXEL_MAP_RED && size & (size - 1))) {
        api_error(ctx, GL_INVALID_VALUE, "mapsize is %d, not from 1 to %d, and a power of two for indices", size,
                  MAX_PIXEL_MAP_SIZE);
        return;
    }
    if (!locate_entries(ctx, PIXELS_UNPACK, &numbers, size, UNBOUNDED))
        return;
    struct pixel_map *table = &ctx->texture.transfer.maps[name];
    table->size = size;
    for (int i = 0; i < size; i++) {
        double value = number_at(numbers, (size_t)i);
        if (name >= PIXEL_MAP_INDEX_TO_RED)
            value = CLAMP(value / unit_of(numbers.type), 0.0, 1.0);
        table->values[i] = (float)(name == PIXEL_MAP_STENCIL ? round(value) : value);
    }
}

void family_GetnPixelMap(struct context *ctx, GLenum map, GLsizei size, struct numbers numbers)
{
    unsigned name = map - GL_PIXEL_MAP_I_TO_I;
    if (!check_map(ctx, map))
        return;
    const struct pixel_map *table = &ctx->texture.transfer.maps[name];
    if (!locate_entries(ctx, PIXELS_PACK, &numbers, table->size, size))
        return;
    double unit = unit_of(numbers.type), scale = name >= PIXEL_MAP_INDEX_TO_RED ? unit : 1;
    for (int i = 0; i < table->size; i++) {
        double whole = round(CLAMP(table->values[i] * scale, 0.0, unit));
        if (numbers.type == NUMBER_FLOAT)
            ((GLfloat *)numbers.data)[i] = table->values[i];
        else if (numbers.type == NUMBER_UNSIGNED_SHORT)
            ((GLushort *)numbers.data)[i] = (GLushort)whole;
        else
            ((GLuint *)numbers.data)[i] = (GLuint)whole;
    }
}

void family_GetPixelMap(struct context *ctx, GLenum map, struct numbers numbers)
{
    family_GetnPixelMap(ctx, map, INT32_MAX, numbers);
}

static bool locate_stipple(struct context *ctx, enum pixel_direction direction, struct client_memory memory,
                           struct client_pixels *pixels)
{
    struct pixel_code code;
    pixel_code_init(&code, GL_COLOR_INDEX, GL_BITMAP);
    return check_pixels(ctx, direction, &code, 2, (struct box){0, 0, 0, STIPPLE_SIZE, STIPPLE_SIZE, 1}, memory,
                        pixels) &&
           pixels->address;
}

void api_PolygonStipple(struct context *ctx, const GLubyte *mask)
{
    struct client_pixels pixels;
    if (!locate_stipple(ctx, PIXELS_UNPACK, (struct client_memory){mask, UNBOUNDED}, &pixels))
        return;
    for (int y = 0; y < STIPPLE_SIZE; y++) {
        union color bits[STIPPLE_SIZE];
        pixel_unpack(&pixels.layout, pixel_row(&pixels.layout, pixels.address, y, 0), 0, STIPPLE_SIZE, bits);
        ctx->legacy.polygon_pattern[y] = 0;
        for (int x = 0; x < STIPPLE_SIZE; x++)
            ctx->legacy.polygon_pattern[y] |= bits[x].u[0] << x;
    }
    ctx->dirty |= DIRTY_FIXED_RASTER;
}

void api_GetnPolygonStipple(struct context *ctx, GLsizei bufSize, GLubyte *pattern)
{
    struct client_pixels pixels;
    if (!locate_stipple(ctx, PIXELS_PACK, (struct client_memory){pattern, bufSize}, &pixels))
        return;
    for (int y = 0; y < STIPPLE_SIZE; y++) {
        union color bits[STIPPLE_SIZE];
        for (int x = 0; x < STIPPLE_SIZE; x++)
            bits[x] = (union color){.u = {ctx->legacy.polygon_pattern[y] >> x & 1}};
        pixel_pack(&pixels.layout, pixel_row(&pixels.layout, pixels.address, y, 0), 0, STIPPLE_SIZE, bits);
    }
}

void api_GetPolygonStipple(struct context *ctx, GLubyte *mask)
{
    api_GetnPolygonStipple(ctx, INT32_MAX, mask);
}
