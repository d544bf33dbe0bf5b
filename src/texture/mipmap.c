/* Mipmap generation. Each new texel is a linear sample of the larger level at its centre, which for even sizes is the
 * mean of the texels that it covers. The sampler does that for any format and size; the commonest case, 8-bit RGBA or
 * sRGB of even size, has a kernel that needs no compiling and no gathers. */
#include "format/srgb_tables.h"
#include "texture/blocks.h"
#include "texture/image_routine.h"
#include "texture/sample.h"
#include "texture/tile_note.h"
#include "util/pool.h"

#define PARALLEL_TEXELS 32768
/* Rows of the target in one task. */
#define BAND_HEIGHT 16

struct mipmap_work {
    struct image *target, *source;
    int first_layer;
    const struct srgb_tables *curve; /* for the kernel, if the format is sRGB */
    unsigned bands;                  /* in each layer */
    struct image_routine routine;    /* it has no code if the kernel is used */
};

struct reduce_key {
    enum format format;
    enum texture_shape shape;
    unsigned far;
};

/* For one row of blocks. */
struct reduce_arguments {
    struct texture_descriptor source;
    uint8_t *target;
    float size[3];
    float y, z;
};

#define ARGUMENT(type, name) ir_load(b, type, ir_arguments(b), offsetof(struct reduce_arguments, name), IR_CONSTANT)

static void build_reduction(struct ir_builder *b, const void *data)
{
    static const float centers[2][IR_LANES] = {
        {0.5f, 1.5f, 0.5f, 1.5f, 2.5f, 3.5f, 2.5f, 3.5f, 0.5f, 1.5f, 0.5f, 1.5f, 2.5f, 3.5f, 2.5f, 3.5f},
        {0.5f, 0.5f, 1.5f, 1.5f, 0.5f, 0.5f, 1.5f, 1.5f, 2.5f, 2.5f, 3.5f, 3.5f, 2.5f, 2.5f, 3.5f, 3.5f},
    };
    const struct reduce_key *reduction = data;
    enum format format = reduction->format;
    enum filter filter = format_is_integer(format) ? FILTER_NEAREST : FILTER_LINEAR;
    struct texture_key key = {
        .format = format,
        .shape = reduction->shape,
        .swizzle = {SWIZZLE_RED, SWIZZLE_GREEN, SWIZZLE_BLUE, SWIZZLE_ALPHA},
        .wrap = {WRAP_CLAMP_TO_EDGE, WRAP_CLAMP_TO_EDGE, WRAP_CLAMP_TO_EDGE},
        .min_filter = filter,
        .mag_filter = filter,
        .mip_filter = FILTER_NONE,
        .stencil = format == FORMAT_S8,
        .skips_layers = reduction->shape != TEXTURE_3D,
        .far = reduction->far,
    };
    ir_value position[3] = {ir_int_to_float(b, ir_shl(b, ir_batch(b), ir_int(b, 2))), ARGUMENT(IR_F32, y),
                            ARGUMENT(IR_F32, z)};
    struct sample_request request = {.kind = SAMPLE_LOD};
    for (unsigned axis = 0; axis < 3; axis++) {
        ir_value center = axis < 2 ? ir_as_float(b, ir_load_lanes(b, 4, ir_pointer(b, centers[axis]), 0, IR_CONSTANT))
                                   : ir_float(b, 0.5f);
        request.coordinates[axis] = ir_fdiv(b, ir_fadd(b, position[axis], center), ARGUMENT(IR_F32, size[axis]));
    }

    ir_value color[4];
    sample_build(b, &key, ir_arguments(b), &request, color);
    if (format_info(format)->base == FORMAT_BASE_DEPTH_STENCIL)
        color[1] = key.stencil ? color[0] : IR_NONE;
    ir_value block = ir_imul(b, ir_batch(b), ir_int(b, 16 * format_info(format)->size));
    image_build_store_block(b, format, ir_offset(b, ARGUMENT(IR_I64, target), block), color);
}

/* As the `halve` of block_kernels, for sRGB. */
static void halve_srgb(const struct srgb_tables *curve, struct block_run run, size_t above, uint8_t *target)
{
    for (size_t i = 0; i < (size_t)run.count * 2; i++) {
        const uint8_t *quad = run.data + i / 2 * run.step + i % 2 * above;
        uint8_t *texel = target + (i / 4 * 4 + i / 2 % 2 + i % 2 * 2) * 16;
        for (unsigned n = 0; n < 4; n++, quad += 16, texel += 4) {
#pragma GCC unroll 3
            for (unsigned c = 0; c < 3; c++) {
                unsigned sum = curve->linear[quad[c]] + curve->linear[quad[4 + c]] + curve->linear[quad[8 + c]] +
                               curve->linear[quad[12 + c]];
                texel[c] = curve->codes[sum >> (2 + SRGB_COARSENESS)];
            }
            texel[3] = (uint8_t)((quad[3] + quad[7] + quad[11] + quad[15] + 2) / 4);
        }
    }
}

static void halve_strip(const struct mipmap_work *work, int layer, int y)
{
    const struct image *source = work->source;
    struct block_run run = {image_block(source, layer, 0, 2 * y), DIVIDE_UP(source->width, 4), source->block_size, 4};
    size_t above = 2 * y + 4 < source->height ? source->row_stride : 0;
    uint8_t *target = image_block(work->target, layer, 0, y);
    if (work->curve)
        halve_srgb(work->curve, run, above, target);
    else
        block_kernels()->halve(run, above, target);
}

static void sample_strip(const struct mipmap_work *work, int layer, int y, unsigned thread)
{
    const struct image *target = work->target;
    struct reduce_arguments arguments = {
        .source = {.levels = {work->source}, .first_layer = layer},
        .target = image_block(target, layer, 0, y),
        .size = {target->extent[0], target->extent[1], target->extent[2]},
        .y = (float)y,
        .z = (float)layer,
    };
    image_routine_run(&work->routine, &arguments, DIVIDE_UP(target->width, 4), thread);
}

static void reduce_band(void *data, unsigned index, unsigned thread)
{
    const struct mipmap_work *work = data;
    int layer = work->first_layer + (int)(index / work->bands);
    int bottom = (int)(index % work->bands) * BAND_HEIGHT;
    for (int y = bottom; y < MIN(bottom + BAND_HEIGHT, work->target->height); y += 4) {
        if (work->routine.code)
            sample_strip(work, layer, y, thread);
        else
            halve_strip(work, layer, y);
    }
}

/* Along one axis of a frame: the texel of the larger one that is nearest to `index`. */
static int nearest_in_frame(int index, int size, int larger_size)
{
    return index == size - 1 ? larger_size - 1 : MIN(MAX(2 * index - 1, 0), larger_size - 2);
}

/* Border texels are few and rare, so they are picked one at a time and not filtered. */
static void reduce_frame(const struct image *target, const struct image *source, int layer, bool volume)
{
    struct image *frame = target->frame, *larger = source->frame;
    bool has_rows = frame->height > target->height;
    bool is_cap = volume && (layer == 0 || layer == frame->layers - 1);
    int from_layer = volume ? nearest_in_frame(layer, frame->layers, larger->layers) : layer;
    for (int y = 0; y < frame->height; y++) {
        bool whole_row = is_cap || (has_rows && (y == 0 || y == frame->height - 1));
        int from_y = nearest_in_frame(y, frame->height, larger->height);
        for (int x = 0; x < frame->width; x += whole_row ? 1 : frame->width - 1)
            image_copy(frame, layer, x, y, larger, from_layer,
                       (struct rect){nearest_in_frame(x, frame->width, larger->width), from_y, 1, 1});
    }
}

bool image_generate_mipmap(struct image *target, struct image *source, enum format format, int first_layer,
                           int layer_count, bool volume)
{
    static const struct image_routine_kind kind = {"mipmap", build_reduction, sizeof(struct reduce_key)};
    struct mipmap_work work = {
        .target = target,
        .source = source,
        .first_layer = volume ? 0 : first_layer,
        .bands = DIVIDE_UP(target->height, BAND_HEIGHT),
    };
    layer_count = volume ? target->layers : layer_count;
    bool halves = source->width == 2 * target->width && source->height == 2 * target->height && !volume;
    enum format plain = format_info(format)->linear;
    bool has_kernel = halves && (plain == FORMAT_RGBA8_UNORM || plain == FORMAT_RGBX8_UNORM);
    work.curve = has_kernel && format != plain ? srgb_tables() : NULL;
    struct reduce_key key = {format, volume ? TEXTURE_3D : TEXTURE_2D, image_is_far(source)};
    if (!has_kernel && !image_routine_begin(&work.routine, &kind, &key, true))
        return false;

    image_settle(source);
    for (int layer = 0; layer < layer_count; layer++)
        image_prepare_overwrite(target, work.first_layer + layer, (struct rect){0, 0, target->width, target->height});
    size_t texels = (size_t)target->width * target->height * layer_count;
    pool_run_if(texels >= PARALLEL_TEXELS, reduce_band, &work, work.bands * layer_count);
    image_routine_end(&work.routine);
    for (int layer = 0; target->frame && layer < layer_count + (volume ? 2 : 0); layer++)
        reduce_frame(target, source, work.first_layer + layer, volume);
    return true;
}
