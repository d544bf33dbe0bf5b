/* A blit that neither scales, flips nor converts is a copy or a resolve. One that filters, or is large, is a routine.
 * The rest work in C on strips of the target: they read the source's rows, or if they scale or mirror gather texels;
 * convert them; and write the strip.
 *
 * In the blocked layout a texel's address is the sum of a part for its column and a part for its row, so each is worked
 * out once. A source that cannot be gathered from, being multisampled or the target itself, is first copied to a plain
 * image. */
#include "transfer/blit.h"

#include <string.h>

#include "texture/tile_note.h"
#include "transfer/blit_routine.h"
#include "transfer/convert.h"
#include "transfer/depth_stencil.h"
#include "transfer/strips.h"
#include "util/memory.h"
#include "util/pool.h"

#define RUN IMAGE_TILE_SIZE
#define MAX_TEXEL_SIZE 16
/* A routine does this many pixels in the time that it takes to wake a thread. */
#define PARALLEL_PIXELS 65536

struct blit_work {
    const struct blit *blit;
    struct rect area;          /* of the target */
    struct rect used;          /* of the source */
    struct blit_taps *taps[2]; /* for the columns and the rows of the blocks that the area touches */
    const uint8_t *source;     /* the layer to gather from */
    uint32_t source_stride;
    struct image_routine routine;
    unsigned first_sample, sample_count;
    bool linear, converts, only_alpha_differs, merges, uses_routine;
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

struct rect blit_area(const struct blit *blit)
{
    struct rect area = blit->clip, bounds = blit->source_bounds;
    clip_axis(blit->source_x, blit->target_x, bounds.x, bounds.width, &area.x, &area.width);
    clip_axis(blit->source_y, blit->target_y, bounds.y, bounds.height, &area.y, &area.height);
    return area;
}

/* The source pixels that `count` target pixels use, with a margin for the filter. */
static void find_used(struct blit_span source, struct blit_span target, int first, int count, int margin, int *low,
                      int *size)
{
    int one = (int)map_center(source, target, first), other = (int)map_center(source, target, first + count - 1);
    *low = MIN(one, other) - margin;
    *size = MAX(one, other) + margin + 1 - *low;
}

static uint32_t axis_offset(const struct image *image, bool vertical, uint32_t position)
{
    uint32_t unit = MIN(format_info(image->format)->size, 4);
    if (vertical)
        return position / 4 * image->row_stride + image_lane(0, position & 3) * unit;
    return position / 4 * image->block_size + image_lane(position & 3, 0) * unit;
}

static int count_blocks(int first, int count)
{
    return DIVIDE_UP(first % 4 + count, 4);
}

static int count_taps(const struct blit_work *work, bool vertical)
{
    return vertical ? count_blocks(work->area.y, work->area.height) : count_blocks(work->area.x, work->area.width);
}

/* Sets the places to plain positions, counted from `origin`, and each window to its first position. Gives the most
 * blocks that a window needs. Pixels outside the area repeat those at its edge. */
static unsigned find_taps(const struct blit_work *work, bool vertical, int origin)
{
    const struct blit *blit = work->blit;
    struct blit_span source = vertical ? blit->source_y : blit->source_x;
    struct blit_span target = vertical ? blit->target_y : blit->target_x;
    int low = vertical ? work->used.y : work->used.x,
        high = low + (vertical ? work->used.height : work->used.width) - 1;
    int start = vertical ? work->area.y : work->area.x,
        last = start + (vertical ? work->area.height : work->area.width) - 1;
    unsigned widest = 0;
    for (int block = 0; block < count_taps(work, vertical); block++) {
        struct blit_taps *taps = &work->taps[vertical][block];
        for (int i = 0; i < 4; i++) {
            double position = map_center(source, target, CLAMP((start / 4 + block) * 4 + i, start, last));
            int first = work->linear ? (int)(position + 0.5) - 1 : (int)position;
            taps->places[0][i] = CLAMP(first, low, high) - origin;
            taps->places[1][i] = CLAMP(first + work->linear, low, high) - origin;
            taps->weights[i] = (float)CLAMP(position - 0.5 - first, 0.0, 1.0);
        }
        taps->window = MIN(taps->places[0][0], taps->places[0][3]) & ~3u;
        widest = MAX(widest, (MAX(taps->places[1][0], taps->places[1][3]) - taps->window) / 4 + 1);
    }
    return widest;
}

static uint32_t window_place(bool vertical, uint32_t position)
{
    return vertical ? position / 4 * BLIT_WINDOW_ROW + image_lane(0, position & 3)
                    : position / 4 * 16 + image_lane(position & 3, 0);
}

/* Turns the positions from find_taps into what struct blit_taps describes. */
static void place_taps(const struct blit_work *work, const struct image *image, bool vertical, bool in_window)
{
    for (int block = 0; block < count_taps(work, vertical); block++) {
        struct blit_taps *taps = &work->taps[vertical][block];
        for (unsigned i = 0; i < 8; i++) {
            uint32_t *place = &taps->places[i / 4][i % 4];
            *place = in_window ? window_place(vertical, *place - taps->window) : axis_offset(image, vertical, *place);
        }
        taps->window = axis_offset(image, vertical, taps->window);
    }
}

/* Strips in C */

/* The byte offset in the source for a column or row of the target. */
static uint32_t offset_for(const struct blit_work *work, bool vertical, int pixel)
{
    return work->taps[vertical][pixel / 4 - (vertical ? work->area.y : work->area.x) / 4].places[0][pixel % 4];
}

static ALWAYS_INLINE void gather_sized(const uint8_t *row, const uint32_t *columns, int count, uint8_t *texels,
                                       size_t size)
{
    size_t unit = MIN(size, 4);
    for (int i = 0; i < count; i++)
        for (size_t word = 0; word < size / unit; word++)
            memcpy(texels + i * size + word * unit, row + columns[i] + word * 16 * unit, unit);
}

static void gather(const struct blit_work *work, int y, const uint32_t *columns, int count, void *texels)
{
    const uint8_t *row = work->source + offset_for(work, true, y);
    switch (format_info(work->blit->source.format)->size) {
    case 1: gather_sized(row, columns, count, texels, 1); break;
    case 2: gather_sized(row, columns, count, texels, 2); break;
    case 4: gather_sized(row, columns, count, texels, 4); break;
    case 8: gather_sized(row, columns, count, texels, 8); break;
    case 12: gather_sized(row, columns, count, texels, 12); break;
    default: gather_sized(row, columns, count, texels, 16); break;
    }
}

static void pack_colors(const struct blit *blit, union color *colors, int count, void *texels)
{
    const struct format_info *source = format_info(blit->source.format), *target = format_info(blit->target.format);
    if (source->type < FORMAT_UINT)
        pixel_transfer_apply(blit->transfer, PIXEL_COLOR, colors, count);
    else if (target->type < FORMAT_UINT)
        pixel_transfer_index_to_color(blit->transfer, colors, count);
    else if (source->type != target->type)
        convert_color_signs(colors, count, target->type == FORMAT_SINT);
    format_pack_row(blit->target.format, colors, texels, count);
}

/* At most RUN texels, from the source's format to the target's. */
static void convert(const struct blit_work *work, const uint32_t *source, int count, uint32_t *texels)
{
    const struct blit *blit = work->blit;
    const struct format_info *info = format_info(blit->source.format);
    if (work->only_alpha_differs) {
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

static void gather_strip(const void *data, struct rect strip, UNUSED int z)
{
    const struct blit_work *work = data;
    const struct surface *target = &work->blit->target;
    _Alignas(64) uint32_t texels[STRIP_HEIGHT][RUN * MAX_TEXEL_SIZE / 4];
    uint32_t columns[RUN], unconverted[RUN * MAX_TEXEL_SIZE / 4];
    for (int x = 0; x < strip.width; x++)
        columns[x] = offset_for(work, false, strip.x + x);
    for (unsigned sample = work->first_sample; sample < work->first_sample + work->sample_count; sample++) {
        if (work->merges)
            image_read(target->image, target->layer, sample, strip, texels, sizeof(texels[0]));
        for (int y = 0; y < strip.height && (work->merges || sample == work->first_sample); y++) {
            gather(work, strip.y + y, columns, strip.width, work->converts ? unconverted : texels[y]);
            if (work->converts)
                convert(work, unconverted, strip.width, texels[y]);
        }
        image_write(target->image, target->layer, sample, strip, texels, sizeof(texels[0]));
    }
}

/* For a blit whose rows are the source's, in either order. */
static void move_strip(const void *data, struct rect strip, UNUSED int z)
{
    const struct blit_work *work = data;
    const struct blit *blit = work->blit;
    _Alignas(64) uint32_t read[STRIP_HEIGHT][STRIP_ROW_BYTES / 4], converted[STRIP_HEIGHT][STRIP_ROW_BYTES / 4];
    bool flips = span_length(blit->source_y) != span_length(blit->target_y);
    int skipped = flips ? work->area.y + work->area.height - strip.y - strip.height : strip.y - work->area.y;
    struct rect from = {work->used.x + strip.x - work->area.x, work->used.y + skipped, strip.width, strip.height};
    void *first_row = read[flips ? strip.height - 1 : 0];
    ptrdiff_t stride = flips ? -STRIP_ROW_BYTES : STRIP_ROW_BYTES;
    if (blit->source.image->samples == 1)
        image_read(blit->source.image, blit->source.layer, 0, from, first_row, stride);
    else if (!image_read_resolved(blit->source.image, blit->source.format, blit->source.layer, from, first_row, stride))
        atomic_store(work->failed, true);

    size_t source_size = format_info(blit->source.format)->size, target_size = format_info(blit->target.format)->size;
    for (int y = 0; work->converts && y < strip.height; y++)
        for (int x = 0; x < strip.width; x += RUN)
            convert(work, &read[y][x * source_size / 4], MIN(RUN, strip.width - x), &converted[y][x * target_size / 4]);
    image_write(blit->target.image, blit->target.layer, 0, strip, work->converts ? converted : read, STRIP_ROW_BYTES);
}

/* Bands of tiles, by a routine */

static void run_band(void *data, unsigned index, unsigned thread)
{
    const struct blit_work *work = data;
    const struct surface *target = &work->blit->target;
    int bottom = MAX(work->area.y, (work->area.y & -IMAGE_TILE_SIZE) + (int)index * IMAGE_TILE_SIZE);
    struct rect band = rect_piece(work->area, work->area.x, bottom, MAX_TEXTURE_SIZE, IMAGE_TILE_SIZE);
    if (work->merges || work->sample_count < target->image->samples)
        image_prepare_write_rect(target->image, target->layer, band);
    else
        image_prepare_overwrite(target->image, target->layer, band);

    size_t sample_size = target->image->block_size / target->image->samples;
    for_each_piece (strip, band, MAX_TEXTURE_SIZE, 4) {
        for (unsigned sample = work->first_sample; sample < work->first_sample + work->sample_count; sample++) {
            struct blit_arguments arguments = {
                .strip.source = work->source,
                .strip.target = image_block(target->image, target->layer, strip.x, strip.y) + sample * sample_size,
                .strip.target_step = target->image->block_size,
                .strip.area = {strip.x % 4, strip.y % 4, strip.width, strip.height},
                .columns = work->taps[0],
                .rows = &work->taps[1][strip.y / 4 - work->area.y / 4],
                .row_stride = work->source_stride,
            };
            image_routine_run(&work->routine, &arguments, count_taps(work, false), thread);
        }
    }
}

static bool run_routine(struct blit_work *work, unsigned window_width, unsigned window_height)
{
    const struct blit *blit = work->blit;
    struct blit_key key = {
        .source = blit->source.format,
        .target = blit->target.format,
        .window = {window_width, window_height},
        .linear = work->linear,
        .converts = work->converts,
        .depth = blit->depth,
        .stencil = blit->stencil,
    };
    bool parallel = (int64_t)work->area.width * work->area.height * work->sample_count >= PARALLEL_PIXELS;
    if (!image_routine_begin(&work->routine, &blit_routine, &key, parallel))
        return false;
    pool_run_if(parallel, run_band, work,
                DIVIDE_UP(work->area.y % IMAGE_TILE_SIZE + work->area.height, IMAGE_TILE_SIZE));
    image_routine_end(&work->routine);
    return true;
}

/* Whole blits */

/* The part of a blit that makes `count` rows of its area, from `first` on. */
static struct blit_work some_rows(struct blit_work work, int first, int count)
{
    struct rect used = work.used;
    work.area.y += first;
    work.area.height = count;
    find_used(work.blit->source_y, work.blit->target_y, work.area.y, count, work.linear, &used.y, &used.height);
    work.used = rect_intersect(work.used, used);
    return work;
}

/* (x, y) is the source position of the first pixel of `image`, which has one sample. Taps are 32-bit offsets from the
 * first row that is used, so a blit that uses too many is halved. */
static bool gather_from(struct blit_work *work, struct image *image, int layer, int x, int y)
{
    struct rect used = work->used, area = work->area;
    if ((size_t)count_blocks(used.y - y, used.height) * image->row_stride > IMAGE_REACH) {
        struct blit_work lower = some_rows(*work, 0, area.height / 2);
        struct blit_work upper = some_rows(*work, area.height / 2, area.height - area.height / 2);
        return gather_from(&lower, image, layer, x, y) && gather_from(&upper, image, layer, x, y);
    }
    image_settle_rect(image, layer, (struct rect){used.x - x, used.y - y, used.width, used.height});
    int first_row = (used.y - y) & -4;
    work->source = image_block(image, layer, 0, first_row);
    work->source_stride = image->row_stride;
    unsigned width = find_taps(work, false, x), height = find_taps(work, true, y + first_row);
    bool in_window = work->uses_routine && blit_window_pays(width, height);
    place_taps(work, image, false, in_window);
    place_taps(work, image, true, in_window);
    if (work->uses_routine)
        return run_routine(work, in_window ? width : 0, in_window ? height : 0);
    strips_run(gather_strip, work, (struct box){area.x, area.y, 0, area.width, area.height, 1}, RUN, 8);
    return true;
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

static bool gather_through_staging(struct blit_work *work)
{
    const struct surface *source = &work->blit->source;
    unsigned samples = source->image->samples;
    struct rect used = work->used;
    struct image *staging = image_create(source->image->format, used.width, used.height, 1, 1);
    if (!staging)
        return false;
    bool done = true;
    if (samples > 1 && samples == work->sample_count) {
        work->sample_count = 1;
        for (work->first_sample = 0; work->first_sample < samples && done; work->first_sample++) {
            extract_sample(staging, source, used, work->first_sample);
            done = gather_from(work, staging, 0, used.x, used.y);
        }
    } else {
        if (samples > 1)
            done = image_resolve(staging, 0, 0, 0, source->image, source->layer, used, source->format);
        else
            image_copy(staging, 0, 0, 0, source->image, source->layer, used);
        done = done && gather_from(work, staging, 0, used.x, used.y);
    }
    resource_release(&staging->resource);
    return done;
}

static bool is_in_place(const struct blit *blit)
{
    return blit->source.image == blit->target.image && blit->source.layer == blit->target.layer;
}

static bool run_moving(struct blit_work work)
{
    atomic_bool failed = false;
    work.failed = &failed;
    unsigned size = MAX(format_info(work.blit->source.format)->size, format_info(work.blit->target.format)->size);
    strips_run(move_strip, &work, (struct box){work.area.x, work.area.y, 0, work.area.width, work.area.height, 1},
               strips_widest(size), work.converts && !work.only_alpha_differs ? 8 : 2);
    return !atomic_load(&failed);
}

static bool run_gathering(struct blit_work *work)
{
    const struct surface *source = &work->blit->source;
    work->taps[0] = memory_alloc_array(count_taps(work, false) + count_taps(work, true), sizeof(struct blit_taps));
    if (!work->taps[0])
        return false;
    work->taps[1] = work->taps[0] + count_taps(work, false);
    bool done = source->image->samples > 1 || is_in_place(work->blit)
                    ? gather_through_staging(work)
                    : gather_from(work, source->image, source->layer, 0, 0);
    memory_free(work->taps[0]);
    return done;
}

static enum pixel_kind source_kind(const struct blit *blit)
{
    const struct format_info *source = format_info(blit->source.format);
    return source->base == FORMAT_BASE_DEPTH_STENCIL ? PIXEL_DEPTH_STENCIL
           : source->type >= FORMAT_UINT             ? PIXEL_INTEGER
                                                     : PIXEL_COLOR;
}

bool blit_uses_transfer(const struct blit *blit)
{
    enum pixel_kind kind = source_kind(blit);
    bool looks_up_indices = kind == PIXEL_INTEGER && format_info(blit->target.format)->type < FORMAT_UINT;
    return looks_up_indices || pixel_transfer_is_active(blit->transfer, kind);
}

static void plan_conversion(struct blit_work *work)
{
    const struct blit *blit = work->blit;
    const struct format_info *source = format_info(blit->source.format), *target = format_info(blit->target.format);
    work->merges = (target->depth_bits && !(blit->depth && source->depth_bits)) ||
                   (target->stencil_bits && !(blit->stencil && source->stencil_bits));
    bool transfers = pixel_transfer_is_active(blit->transfer, source_kind(blit));
    work->converts = source != target || work->merges || transfers;
    work->only_alpha_differs =
        blit_is_plain_bytes(blit->source.format) && blit_is_plain_bytes(blit->target.format) && !transfers;
    work->linear &= !blit_uses_transfer(blit);
    work->uses_routine = work->linear || (!blit_uses_transfer(blit) &&
                                          (int64_t)work->area.width * work->area.height >= CONVERSION_MIN_PIXELS);
}

bool blit_run(const struct blit *blit)
{
    struct blit_work work = {.blit = blit, .area = blit_area(blit), .sample_count = blit->target.image->samples};
    struct rect bounds = blit->source_bounds, *area = &work.area, *used = &work.used;
    if (rect_is_empty(*area))
        return true;

    int64_t width = span_length(blit->source_x), height = span_length(blit->source_y);
    int64_t target_width = span_length(blit->target_x), target_height = span_length(blit->target_y);
    work.linear = blit->linear && ((width != target_width && width != -target_width) ||
                                   (height != target_height && height != -target_height));
    find_used(blit->source_x, blit->target_x, area->x, area->width, work.linear, &used->x, &used->width);
    find_used(blit->source_y, blit->target_y, area->y, area->height, work.linear, &used->y, &used->height);
    *used = rect_intersect(*used, bounds);
    plan_conversion(&work);

    const struct surface *source = &blit->source, *target = &blit->target;
    bool plain = !work.converts && width == target_width && height == target_height;
    if (plain && source->image->samples == target->image->samples) {
        image_copy(target->image, target->layer, area->x, area->y, source->image, source->layer, *used);
        return true;
    }
    if (plain && target->image->samples == 1)
        return image_resolve(target->image, target->layer, area->x, area->y, source->image, source->layer, *used,
                             source->format);
    bool keeps_rows = width == target_width && (height == target_height || height == -target_height);
    /* A routine needs resolved samples staged, which is worth it only to save a full conversion. */
    bool moves = !work.uses_routine || (source->image->samples > 1 && (!work.converts || work.only_alpha_differs));
    if (moves && keeps_rows && target->image->samples == 1 && !work.merges && !is_in_place(blit))
        return run_moving(work);
    return run_gathering(&work);
}
