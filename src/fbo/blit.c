/* A blit that neither scales, flips nor converts is a copy or a resolve. Any other works on strips of the target: it
 * reads the source's rows, or if it scales or mirrors gathers and filters texels; converts them; and writes the strip.
 *
 * In the blocked layout a texel's address is the sum of a part for its column and a part for its row, so each strip
 * works its columns out once. A source that cannot be gathered from, being multisampled or the target itself, is first
 * copied to a plain image. */
#include "fbo/blit.h"

#include <string.h>

#include "fbo/depth_stencil.h"
#include "fbo/pixel_route.h"
#include "fbo/strips.h"
#include "util/float_state.h"
#include "util/memory.h"

#define RUN IMAGE_TILE_SIZE
#define MAX_TEXEL_SIZE 16
#define WEIGHT_ONE 256

/* The two source columns or rows around the centre of a target one. */
struct tap {
    uint32_t offsets[2];
    float weight;          /* of the second */
    uint32_t fixed_weight; /* the same, out of WEIGHT_ONE */
};

struct blit_job {
    const struct blit *blit;
    struct rect area; /* of the target */
    struct rect used; /* of the source */
    struct tap *columns, *rows;
    const uint8_t *source; /* the layer to gather from */
    unsigned first_sample, sample_count;
    bool linear, converts, only_alpha_differs, merges;
    atomic_bool *failed;
};

struct blit blit_describe_copy(struct surface target, int x, int y, struct surface source, struct rect rect)
{
    /* What is outside the source is dropped first, so that the sums below cannot overflow. */
    struct rect bounds = {0, 0, source.image->width, source.image->height}, inside = rect_intersect(rect, bounds);
    if (!rect_is_empty(inside)) {
        x += inside.x - rect.x;
        y += inside.y - rect.y;
    }
    return (struct blit){
        .source = source,
        .target = target,
        .source_x = {inside.x, inside.x + inside.width},
        .source_y = {inside.y, inside.y + inside.height},
        .target_x = {x, x + inside.width},
        .target_y = {y, y + inside.height},
        .source_bounds = bounds,
        .clip = {0, 0, target.image->width, target.image->height},
        .depth = true,
        .stencil = true,
    };
}

/* Geometry */

static int64_t span_length(struct blit_span span)
{
    return (int64_t)span.to - span.from;
}

/* Where the centre of a target pixel falls in the source. */
static double map_center(struct blit_span source, struct blit_span target, int pixel)
{
    return source.from + (pixel + 0.5 - target.from) * (double)span_length(source) / (double)span_length(target);
}

static bool maps_inside(struct blit_span source, struct blit_span target, int pixel, int low, int size)
{
    double position = map_center(source, target, pixel);
    return position >= low && position < low + size;
}

/* Narrows the pixels from `*first` to those in the target span whose centres fall in the source's bounds. */
static void clip_axis(struct blit_span source, struct blit_span target, int low, int size, int *first, int *count)
{
    int start = MAX(*first, MIN(target.from, target.to)), end = MIN(*first + *count, MAX(target.from, target.to));
    if (source.from == source.to)
        end = start;
    while (start < end && !maps_inside(source, target, start, low, size))
        start++;
    while (start < end && !maps_inside(source, target, end - 1, low, size))
        end--;
    *first = start;
    *count = start < end ? end - start : 0;
}

/* The source pixels that `count` target pixels use, with a margin for the filter. */
static void find_used(struct blit_span source, struct blit_span target, int first, int count, int margin, int *low,
                      int *size)
{
    int one = (int)map_center(source, target, first), other = (int)map_center(source, target, first + count - 1);
    *low = MIN(one, other) - margin;
    *size = MAX(one, other) + margin + 1 - *low;
}

static uint32_t axis_offset(const struct image *image, bool vertical, int position)
{
    uint32_t unit = MIN(format_info(image->format)->size, 4);
    if (vertical)
        return position / 4 * image->row_stride + image_lane(0, position & 3) * unit;
    return position / 4 * image->block_size + image_lane(position & 3, 0) * unit;
}

/* `origin` is the source position of the first pixel of `image`. */
static void find_taps(const struct blit_job *job, const struct image *image, bool vertical, int origin)
{
    const struct blit *blit = job->blit;
    struct tap *taps = vertical ? job->rows : job->columns;
    int low = vertical ? job->used.y : job->used.x, high = low + (vertical ? job->used.height : job->used.width) - 1;
    for (int i = 0; i < (vertical ? job->area.height : job->area.width); i++) {
        double position = vertical ? map_center(blit->source_y, blit->target_y, job->area.y + i)
                                   : map_center(blit->source_x, blit->target_x, job->area.x + i);
        int first = job->linear ? (int)(position + 0.5) - 1 : (int)position;
        taps[i].offsets[0] = axis_offset(image, vertical, CLAMP(first, low, high) - origin);
        taps[i].offsets[1] = axis_offset(image, vertical, CLAMP(first + 1, low, high) - origin);
        taps[i].weight = job->linear ? (float)CLAMP(position - 0.5 - first, 0.0, 1.0) : 0;
        taps[i].fixed_weight = (uint32_t)(taps[i].weight * WEIGHT_ONE + 0.5f);
    }
}

/* Strips */

static ALWAYS_INLINE void gather_sized(const uint8_t *row, const struct tap *columns, unsigned side, int count,
                                       uint8_t *texels, size_t size)
{
    size_t unit = MIN(size, 4);
    for (int i = 0; i < count; i++)
        for (size_t word = 0; word < size / unit; word++)
            memcpy(texels + i * size + word * unit, row + columns[i].offsets[side] + word * 16 * unit, unit);
}

static void gather(const struct blit_job *job, uint32_t row_offset, const struct tap *columns, unsigned side, int count,
                   uint8_t *texels)
{
    const uint8_t *row = job->source + row_offset;
    switch (format_info(job->blit->source.format)->size) {
    case 1: gather_sized(row, columns, side, count, texels, 1); break;
    case 2: gather_sized(row, columns, side, count, texels, 2); break;
    case 4: gather_sized(row, columns, side, count, texels, 4); break;
    case 8: gather_sized(row, columns, side, count, texels, 8); break;
    case 12: gather_sized(row, columns, side, count, texels, 12); break;
    default: gather_sized(row, columns, side, count, texels, 16); break;
    }
}

/* Two channels at a time, each in a half of a word. */
static ALWAYS_INLINE uint32_t mix_bytes(uint32_t first, uint32_t second, uint32_t weight)
{
    const uint32_t even = 0x00ff00ff, round = 0x00800080;
    uint32_t low = (first & even) * (WEIGHT_ONE - weight) + (second & even) * weight + round;
    uint32_t high = (first >> 8 & even) * (WEIGHT_ONE - weight) + (second >> 8 & even) * weight + round;
    return (low >> 8 & even) | (high & ~even);
}

static void filter_bytes(const struct blit_job *job, const struct tap *row, const struct tap *columns, int count,
                         uint32_t *texels)
{
    uint32_t corners[4][RUN], weights[RUN];
    for (unsigned corner = 0; corner < 4; corner++)
        gather_sized(job->source + row->offsets[corner / 2], columns, corner % 2, count, (uint8_t *)corners[corner], 4);
    for (int i = 0; i < count; i++)
        weights[i] = columns[i].fixed_weight;
    for (int i = 0; i < count; i++)
        texels[i] = mix_bytes(mix_bytes(corners[0][i], corners[1][i], weights[i]),
                              mix_bytes(corners[2][i], corners[3][i], weights[i]), row->fixed_weight);
}

static void filter_colors(const struct blit_job *job, const struct tap *row, const struct tap *columns, int count,
                          union color *colors)
{
    memset(colors, 0, count * sizeof(*colors));
    for (unsigned corner = 0; corner < 4; corner++) {
        uint8_t texels[RUN * MAX_TEXEL_SIZE];
        union color values[RUN];
        gather(job, row->offsets[corner / 2], columns, corner % 2, count, texels);
        format_unpack_row(job->blit->source.format, texels, values, count);
        float row_weight = corner / 2 ? row->weight : 1 - row->weight;
        for (int i = 0; i < count; i++) {
            float weight = row_weight * (corner % 2 ? columns[i].weight : 1 - columns[i].weight);
            for (unsigned channel = 0; weight > 0 && channel < 4; channel++)
                colors[i].f[channel] = float_settle_nan(colors[i].f[channel] + weight * values[i].f[channel]);
        }
    }
}

static bool is_plain_bytes(enum format format)
{
    return format == FORMAT_RGBA8_UNORM || format == FORMAT_RGBX8_UNORM;
}

static void pack_colors(const struct blit *blit, union color *colors, int count, void *texels)
{
    const struct format_info *source = format_info(blit->source.format), *target = format_info(blit->target.format);
    if (source->type < FORMAT_UINT)
        pixel_transfer_apply(blit->transfer, PIXEL_COLOR, colors, count);
    else if (target->type < FORMAT_UINT)
        pixel_transfer_index_to_color(blit->transfer, colors, count);
    else if (source->type != target->type)
        pixel_change_sign(colors, count, target->type == FORMAT_SINT);
    format_pack_row(blit->target.format, colors, texels, count);
}

/* At most RUN texels, from the source's format to the target's. */
static void convert(const struct blit_job *job, const uint32_t *source, int count, uint32_t *texels)
{
    const struct blit *blit = job->blit;
    const struct format_info *info = format_info(blit->source.format);
    if (job->only_alpha_differs) {
        uint32_t alpha = blit->target.format == FORMAT_RGBA8_UNORM ? 0xff000000 : 0;
        for (int i = 0; i < count; i++)
            texels[i] = (source[i] & 0xffffff) | alpha;
    } else if (info->base == FORMAT_BASE_DEPTH_STENCIL) {
        struct depth_stencil values[RUN];
        depth_stencil_unpack_texels(blit->source.format, source, values, count);
        depth_stencil_transfer(blit->transfer, values, count);
        depth_stencil_pack_texels(blit->target.format, values, texels, count, blit->depth && info->depth_bits,
                                  blit->stencil && info->stencil_bits);
    } else {
        union color colors[RUN];
        format_unpack_row(blit->source.format, source, colors, count);
        pack_colors(blit, colors, count, texels);
    }
}

static void gather_row(const struct blit_job *job, const struct tap *row, const struct tap *columns, int count,
                       uint32_t *texels)
{
    if (job->linear && (!is_plain_bytes(job->blit->source.format) || (job->converts && !job->only_alpha_differs))) {
        union color colors[RUN];
        filter_colors(job, row, columns, count, colors);
        pack_colors(job->blit, colors, count, texels);
        return;
    }
    uint32_t unconverted[RUN * MAX_TEXEL_SIZE / 4], *gathered = job->converts ? unconverted : texels;
    if (job->linear)
        filter_bytes(job, row, columns, count, gathered);
    else
        gather(job, row->offsets[0], columns, 0, count, (uint8_t *)gathered);
    if (job->converts)
        convert(job, gathered, count, texels);
}

static void gather_strip(const void *data, struct rect strip, UNUSED int z)
{
    const struct blit_job *job = data;
    const struct surface *target = &job->blit->target;
    _Alignas(64) uint32_t texels[STRIP_HEIGHT][RUN * MAX_TEXEL_SIZE / 4];
    for (unsigned sample = job->first_sample; sample < job->first_sample + job->sample_count; sample++) {
        if (job->merges)
            image_read(target->image, target->layer, sample, strip, texels, sizeof(texels[0]));
        for (int y = 0; y < strip.height && (job->merges || sample == job->first_sample); y++)
            gather_row(job, &job->rows[strip.y + y - job->area.y], &job->columns[strip.x - job->area.x], strip.width,
                       texels[y]);
        image_write(target->image, target->layer, sample, strip, texels, sizeof(texels[0]));
    }
}

/* For a blit whose rows are the source's, in either order. */
static void move_strip(const void *data, struct rect strip, UNUSED int z)
{
    const struct blit_job *job = data;
    const struct blit *blit = job->blit;
    _Alignas(64) uint32_t read[STRIP_HEIGHT][STRIP_ROW_BYTES / 4], converted[STRIP_HEIGHT][STRIP_ROW_BYTES / 4];
    bool flips = span_length(blit->source_y) != span_length(blit->target_y);
    int skipped = flips ? job->area.y + job->area.height - strip.y - strip.height : strip.y - job->area.y;
    struct rect from = {job->used.x + strip.x - job->area.x, job->used.y + skipped, strip.width, strip.height};
    void *first_row = read[flips ? strip.height - 1 : 0];
    ptrdiff_t stride = flips ? -STRIP_ROW_BYTES : STRIP_ROW_BYTES;
    if (blit->source.image->samples == 1)
        image_read(blit->source.image, blit->source.layer, 0, from, first_row, stride);
    else if (!image_read_resolved(blit->source.image, blit->source.format, blit->source.layer, from, first_row, stride))
        atomic_store(job->failed, true);

    size_t source_size = format_info(blit->source.format)->size, target_size = format_info(blit->target.format)->size;
    for (int y = 0; job->converts && y < strip.height; y++)
        for (int x = 0; x < strip.width; x += RUN)
            convert(job, &read[y][x * source_size / 4], MIN(RUN, strip.width - x), &converted[y][x * target_size / 4]);
    image_write(blit->target.image, blit->target.layer, 0, strip, job->converts ? converted : read, STRIP_ROW_BYTES);
}

/* Whole blits */

/* (x, y) is the source position of the first pixel of `image`, which has one sample. */
static void gather_from(struct blit_job *job, struct image *image, int layer, int x, int y)
{
    struct rect used = job->used, area = job->area;
    image_settle_rect(image, layer, (struct rect){used.x - x, used.y - y, used.width, used.height});
    job->source = image_block(image, layer, 0, 0);
    find_taps(job, image, false, x);
    find_taps(job, image, true, y);
    strips_run(gather_strip, job, (struct box){area.x, area.y, 0, area.width, area.height, 1}, RUN, 8);
}

static void extract_sample(struct image *staging, const struct surface *source, struct rect rect, unsigned sample)
{
    uint8_t texels[STRIP_HEIGHT][RUN * MAX_TEXEL_SIZE];
    for (int y = 0; y < rect.height; y += STRIP_HEIGHT) {
        for (int x = 0; x < rect.width; x += RUN) {
            struct rect piece = {x, y, MIN(RUN, rect.width - x), MIN(STRIP_HEIGHT, rect.height - y)};
            image_read(source->image, source->layer, sample,
                       (struct rect){rect.x + x, rect.y + y, piece.width, piece.height}, texels, sizeof(texels[0]));
            image_write(staging, 0, 0, piece, texels, sizeof(texels[0]));
        }
    }
}

static bool gather_through_staging(struct blit_job *job)
{
    const struct surface *source = &job->blit->source;
    unsigned samples = source->image->samples;
    struct rect used = job->used;
    struct image *staging = image_create(source->image->format, used.width, used.height, 1, 1);
    if (!staging)
        return false;
    bool done = true;
    if (samples > 1 && samples == job->sample_count) {
        job->sample_count = 1;
        for (job->first_sample = 0; job->first_sample < samples; job->first_sample++) {
            extract_sample(staging, source, used, job->first_sample);
            gather_from(job, staging, 0, used.x, used.y);
        }
    } else {
        if (samples > 1)
            done = image_resolve(staging, 0, 0, 0, source->image, source->layer, used, source->format);
        else
            image_copy(staging, 0, 0, 0, source->image, source->layer, used);
        gather_from(job, staging, 0, used.x, used.y);
    }
    resource_release(&staging->resource);
    return done;
}

static bool is_in_place(const struct blit *blit)
{
    return blit->source.image == blit->target.image && blit->source.layer == blit->target.layer;
}

static bool run_moving(struct blit_job job)
{
    atomic_bool failed = false;
    job.failed = &failed;
    unsigned size = MAX(format_info(job.blit->source.format)->size, format_info(job.blit->target.format)->size);
    strips_run(move_strip, &job, (struct box){job.area.x, job.area.y, 0, job.area.width, job.area.height, 1},
               strips_widest(size), job.converts && !job.only_alpha_differs ? 8 : 2);
    return !atomic_load(&failed);
}

static bool run_gathering(struct blit_job *job)
{
    const struct surface *source = &job->blit->source;
    job->columns = memory_alloc_array((size_t)job->area.width + job->area.height, sizeof(struct tap));
    if (!job->columns)
        return false;
    job->rows = job->columns + job->area.width;
    bool done = true;
    if (source->image->samples > 1 || is_in_place(job->blit))
        done = gather_through_staging(job);
    else
        gather_from(job, source->image, source->layer, 0, 0);
    memory_free(job->columns);
    return done;
}

static void plan_conversion(struct blit_job *job)
{
    const struct blit *blit = job->blit;
    const struct format_info *source = format_info(blit->source.format), *target = format_info(blit->target.format);
    enum pixel_kind kind = source->base == FORMAT_BASE_DEPTH_STENCIL ? PIXEL_DEPTH_STENCIL
                           : source->type >= FORMAT_UINT             ? PIXEL_INTEGER
                                                                     : PIXEL_COLOR;
    job->merges = (target->depth_bits && !(blit->depth && source->depth_bits)) ||
                  (target->stencil_bits && !(blit->stencil && source->stencil_bits));
    bool transfers = pixel_transfer_is_active(blit->transfer, kind);
    job->converts = source != target || job->merges || transfers;
    job->only_alpha_differs = is_plain_bytes(blit->source.format) && is_plain_bytes(blit->target.format) && !transfers;
}

bool blit_run(const struct blit *blit)
{
    struct blit_job job = {.blit = blit, .area = blit->clip, .sample_count = blit->target.image->samples};
    struct rect bounds = blit->source_bounds, *area = &job.area, *used = &job.used;
    clip_axis(blit->source_x, blit->target_x, bounds.x, bounds.width, &area->x, &area->width);
    clip_axis(blit->source_y, blit->target_y, bounds.y, bounds.height, &area->y, &area->height);
    if (rect_is_empty(*area))
        return true;

    int64_t width = span_length(blit->source_x), height = span_length(blit->source_y);
    int64_t target_width = span_length(blit->target_x), target_height = span_length(blit->target_y);
    job.linear = blit->linear && ((width != target_width && width != -target_width) ||
                                  (height != target_height && height != -target_height));
    find_used(blit->source_x, blit->target_x, area->x, area->width, job.linear, &used->x, &used->width);
    find_used(blit->source_y, blit->target_y, area->y, area->height, job.linear, &used->y, &used->height);
    *used = rect_intersect(*used, bounds);
    plan_conversion(&job);

    const struct surface *source = &blit->source, *target = &blit->target;
    bool plain = !job.converts && width == target_width && height == target_height;
    if (plain && source->image->samples == target->image->samples) {
        image_copy(target->image, target->layer, area->x, area->y, source->image, source->layer, *used);
        return true;
    }
    if (plain && target->image->samples == 1)
        return image_resolve(target->image, target->layer, area->x, area->y, source->image, source->layer, *used,
                             source->format);
    bool keeps_rows = width == target_width && (height == target_height || height == -target_height);
    if (keeps_rows && target->image->samples == 1 && !job.merges && !is_in_place(blit))
        return run_moving(job);
    return run_gathering(&job);
}
