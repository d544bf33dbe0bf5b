#include "texture/sample_fixture.h"

#include <math.h>
#include <string.h>

#include "texture/shape.h"
#include "texture/sheet.h"

struct jit_routine *compile_request(struct fixture *f, enum sample_kind kind)
{
    struct texture_key key;
    texture_describe(&f->view, kind >= SAMPLE_IMAGE_LOAD ? NULL : &f->sampler, &key, &f->descriptor);
    if (f->from_sheets) {
        f->view.levels[0]->sheet.verdict = SHEET_PAYS;
        for (unsigned level = sheet_choose(&key, &f->descriptor, 1); level--;)
            sheet_refresh(f->view.levels[level]);
        f->from_sheets = key.sheet;
    }
    struct ir_builder *b = ir_begin("sample");
    ir_value rows[ROW_RESULT], result[4];
    for (unsigned row = 0; row < ROW_RESULT; row++)
        rows[row] = load_row(b, offsetof(struct fixture, f), row);
    struct sample_request request = {
        .kind = kind, .component = f->component, .lod = rows[ROW_LOD], .reference = rows[ROW_REFERENCE]};
    memcpy(request.coordinates, &rows[ROW_COORDINATES], sizeof(request.coordinates));
    memcpy(request.data, &rows[ROW_DATA], sizeof(request.data));
    if (f->offsets)
        memcpy(request.offset, &rows[ROW_OFFSET], sizeof(request.offset));
    sample_build(b, &key, ir_arguments(b), &request, result);
    for (unsigned i = 0; i < 4; i++)
        store_row(b, offsetof(struct fixture, f), ROW_RESULT + i, result[i]);
    return compile_routine(b);
}

void run_request(struct fixture *f, enum sample_kind kind)
{
    struct jit_routine *routine = compile_request(f, kind);
    run_batch(routine, f);
    jit_free(routine);
}

static float random_byte_value(uint64_t *seed)
{
    return (float)next_below(seed, 256) / 255;
}

void make_texture(struct fixture *f, uint64_t *seed, enum texture_shape shape, enum format format, const int size[3],
                  unsigned levels)
{
    *f = (struct fixture){
        .view =
            {.shape = shape, .format = format, .swizzle = {0, 1, 2, 3}, .level_count = levels, .layer_count = size[2]},
        .sampler = {.min_filter = FILTER_LINEAR,
                    .mag_filter = FILTER_LINEAR,
                    .mip_filter = FILTER_LINEAR,
                    .min_lod = -1000,
                    .max_lod = 1000},
    };
    for (unsigned level = 0; level < levels; level++) {
        int layers = shape == TEXTURE_3D ? MAX(size[2] >> level, 1) : size[2];
        struct image *image = f->view.levels[level] =
            image_create(format, MAX(size[0] >> level, 1), MAX(size[1] >> level, 1), layers, 1);
        for (int row = 0; row < image->height * layers; row++) {
            union color colors[64], texels[64];
            for (int i = 0; i < image->width * 4; i++)
                colors[i / 4].f[i % 4] = random_byte_value(seed);
            format_pack_row(format, colors, texels, image->width);
            image_write(image, row / image->height, 0, (struct rect){0, row % image->height, image->width, 1}, texels,
                        0);
        }
    }
}

void free_texture(struct fixture *f)
{
    for (unsigned level = 0; level < f->view.level_count; level++)
        resource_release(&f->view.levels[level]->resource);
}

void random_texture(struct fixture *f, uint64_t *seed)
{
    static const enum format formats[] = {
        FORMAT_RGBA8_UNORM,  FORMAT_RGBA8_UNORM, FORMAT_RGBX8_UNORM,     FORMAT_A8_UNORM,     FORMAT_LA8_UNORM,
        FORMAT_RGBA8_SRGB,   FORMAT_R16_UNORM,   FORMAT_RGBA16_FLOAT,    FORMAT_RGB32_FLOAT,  FORMAT_RG8_SNORM,
        FORMAT_RGBA16_UNORM, FORMAT_RG16_FLOAT,  FORMAT_R11G11B10_FLOAT, FORMAT_RGBA32_FLOAT, FORMAT_D16,
        FORMAT_D24_S8,       FORMAT_D32_FLOAT};
    static const int sizes[] = {1, 2, 3, 8, 13, 16, 32, 37};
    enum texture_shape shape = next_below(seed, 3) ? next_below(seed, TEXTURE_BUFFER) : TEXTURE_2D;
    int size[3] = {sizes[next_below(seed, 8)], sizes[next_below(seed, 8)], sizes[next_below(seed, 4)]};
    int skipped = shape == TEXTURE_3D ? 0 : next_below(seed, 2);
    size[1] = shape_is_cube(shape) ? size[0] : shape_axes(shape) == 1 ? 1 : size[1];
    size[2] = skipped + (shape_is_cube(shape) ? 12 : size[2]);
    make_texture(f, seed, shape, formats[next_below(seed, ARRAY_LENGTH(formats))], size,
                 shape == TEXTURE_RECTANGLE ? 1 : 1 + next_below(seed, 4));
    f->view.first_layer = skipped;
    f->view.layer_count -= skipped;

    struct sampler_state *sampler = &f->sampler;
    for (unsigned i = 0; i < 4; i++) {
        sampler->wrap[i % 3] =
            shape == TEXTURE_RECTANGLE ? WRAP_CLAMP_TO_EDGE + next_below(seed, 3) : next_below(seed, 8);
        sampler->border.f[i] = random_byte_value(seed);
        f->view.swizzle[i] = next_below(seed, 4) ? i : (unsigned)next_below(seed, 6);
    }
    if (f->view.format == FORMAT_R11G11B10_FLOAT)
        sampler->border = (union color){.f = {0.5f, 0.25f, 0.75f}};
    sampler->min_filter = next_below(seed, 3) != 0;
    sampler->mag_filter = next_below(seed, 3) != 0;
    sampler->mip_filter = next_below(seed, 3);
    sampler->seamless = next_below(seed, 3);
    sampler->compare_enabled = format_info(f->view.format)->depth_bits && next_below(seed, 3);
    sampler->compare = next_below(seed, 8);
    sampler->lod_bias = (float)next_below(seed, 3) - 1;
    sampler->min_lod = next_below(seed, 4) ? -1000 : 0.75f;
    sampler->max_lod = next_below(seed, 4) ? 1000 : 1.25f;
    f->offsets = !shape_is_cube(shape) && next_below(seed, 3) == 0;
}

/* Lanes are a block of pixels, from far less than a texel apart to many. The numbers have few bits, so that no rounding
 * can tip a choice between texels. */
void random_coordinates(struct fixture *f, uint64_t *seed)
{
    int spread = 4 << next_below(seed, 7), major = next_below(seed, 3), lods = 1 + next_below(seed, 2) * 20;
    for (int axis = 0; axis < 4; axis++) {
        int origin = next_below(seed, 2) ? next_below(seed, 1024) : next_below(seed, 5120) - 2048;
        int across = next_below(seed, 2 * spread) - spread, up = next_below(seed, 2 * spread) - spread;
        for (int lane = 0; lane < IR_LANES; lane++) {
            int x = (lane & 1) | (lane >> 1 & 2), y = (lane >> 1 & 1) | (lane >> 2 & 2);
            float value = ((float)(origin + x * across + y * up) + 0.25f) / 1024;
            if (shape_is_cube(f->view.shape) && axis < 3)
                value = axis == major ? (origin & 1 ? -1.0f : 1.0f) : fmodf(value, 1);
            f->f[ROW_COORDINATES + axis][lane] = f->view.shape == TEXTURE_RECTANGLE ? value * 16 : value;
            f->i[ROW_OFFSET + axis % 3][lane] = f->offsets ? origin % 8 : 0;
        }
    }
    int lod = next_below(seed, 24) - 8;
    for (int lane = 0; lane < IR_LANES; lane++) {
        f->f[ROW_LOD][lane] = (float)(lod + next_below(seed, lods)) / 8;
        f->f[ROW_REFERENCE][lane] = ((float)next_below(seed, 255) + 0.5f) / 255;
    }
}
