/* Copies between an image and plain rows.
 *
 * A rectangle is cut into bands one tile high, which are the tasks, and a band into strips one block high. Whole blocks
 * of a strip go through the vector kernels; the rest go through them too, by way of a block-sized buffer. To resolve
 * or convert, a strip passes through blocks on the stack. */
#include <string.h>

#include "texture/blocks.h"
#include "texture/image_routine.h"
#include "texture/tile_note.h"
#include "util/pool.h"

/* Copying less than this takes no longer than waking a thread. */
#define PARALLEL_BYTES ((size_t)1 << 20)
/* Converting a byte costs about as much as copying this many. */
#define CONVERSION_COST 2
#define MAX_TEXEL_SIZE 16
#define STAGED_WIDTH 128
#define STAGED_BYTES (STAGED_WIDTH * 4 * MAX_TEXEL_SIZE)

struct transfer {
    struct image *image;
    int layer;
    unsigned sample, texel_size;
    unsigned pixel_size; /* in the rows */
    struct rect rect;
    uint8_t *rows;
    ptrdiff_t stride;
    bool writing, bgra;
    const struct block_kernels *kernels;
    /* Samples are averaged by the kernel or by the routine, if either is asked for. */
    bool average_bytes;
    struct image_routine average;
    const struct image_routine *convert; /* may be NULL */
};

static uint8_t *row_address(const struct transfer *transfer, int x, int y)
{
    return transfer->rows + (y - transfer->rect.y) * transfer->stride +
           (size_t)(x - transfer->rect.x) * transfer->pixel_size;
}

static void move_run(const struct transfer *transfer, struct block_run run, uint8_t *rows, ptrdiff_t stride,
                     bool writing)
{
    if (writing)
        transfer->kernels->write(run, rows, stride);
    else if (transfer->bgra)
        transfer->kernels->read_bgra(run, rows, stride);
    else
        transfer->kernels->read(run, rows, stride);
}

static void move_partial_block(const struct transfer *transfer, struct block_run block, struct rect piece)
{
    uint8_t buffer[4][4 * MAX_TEXEL_SIZE];
    size_t size = transfer->pixel_size;
    move_run(transfer, block, buffer[0], sizeof(buffer[0]), false);
    for (int y = piece.y; y < piece.y + piece.height; y++) {
        uint8_t *outside = row_address(transfer, piece.x, y), *inside = &buffer[y % 4][piece.x % 4 * size];
        memcpy(transfer->writing ? inside : outside, transfer->writing ? outside : inside, piece.width * size);
    }
    if (transfer->writing)
        move_run(transfer, block, buffer[0], sizeof(buffer[0]), true);
}

/* `run` starts at the block that holds the strip's first texel. */
static void move_strip(const struct transfer *transfer, struct block_run run, struct rect strip)
{
    for (int x = strip.x, right = strip.x + strip.width; x < right;) {
        struct rect piece = rect_piece(strip, x, strip.y, 4, 4);
        if (piece.width == 4 && piece.height == 4) {
            run.count = (right - x) / 4;
            move_run(transfer, run, row_address(transfer, x, strip.y), transfer->stride, transfer->writing);
            x += (int)run.count * 4;
        } else {
            run.count = 1;
            move_partial_block(transfer, run, piece);
            x += piece.width;
        }
        run.data += (size_t)run.count * run.step;
    }
}

static struct block_run strip_blocks(const struct transfer *transfer, struct rect strip)
{
    return (struct block_run){
        .data = image_block(transfer->image, transfer->layer, strip.x, strip.y) +
                (size_t)transfer->sample * 16 * transfer->texel_size,
        .count = DIVIDE_UP(strip.x % 4 + strip.width, 4),
        .step = transfer->image->block_size,
        .texel_size = transfer->texel_size,
    };
}

static void move_area(const struct transfer *transfer, struct rect area)
{
    for_each_piece (strip, area, MAX_TEXTURE_SIZE, 4)
        move_strip(transfer, strip_blocks(transfer, strip), strip);
}

/* Room for the blocks of a strip, of texels of that size. */
static struct block_run staged_blocks(uint8_t *buffer, unsigned count, unsigned size)
{
    return (struct block_run){buffer, count, 16 * block_padded_size(size), size};
}

static void run_routine(const struct image_routine *routine, const struct block_run *source,
                        const struct block_run *target, struct rect strip, unsigned thread)
{
    struct strip_arguments arguments = {
        source->data, target->data, source->step, target->step, {strip.x % 4, strip.y % 4, strip.width, strip.height}};
    image_routine_run(routine, &arguments, source->count, thread);
}

static void read_staged_area(const struct transfer *transfer, struct rect area, unsigned thread)
{
    _Alignas(64) uint8_t buffers[2][STAGED_BYTES];
    for_each_piece (strip, area, STAGED_WIDTH, 4) {
        struct block_run stored = strip_blocks(transfer, strip), *latest = &stored;
        struct block_run averages = staged_blocks(buffers[0], stored.count, transfer->texel_size);
        struct block_run pixels = staged_blocks(buffers[1], stored.count, transfer->pixel_size);
        if (transfer->average_bytes)
            transfer->kernels->average_samples(stored, transfer->image->samples, averages.data);
        else if (transfer->average.code)
            run_routine(&transfer->average, &stored, &averages, strip, thread);
        if (transfer->average_bytes || transfer->average.code)
            latest = &averages;
        if (transfer->convert)
            run_routine(transfer->convert, latest, &pixels, strip, thread);
        move_strip(transfer, transfer->convert ? pixels : *latest, strip);
    }
}

static void write_staged_area(const struct transfer *transfer, struct rect area, unsigned thread)
{
    _Alignas(64) uint8_t buffer[STAGED_BYTES] = {0};
    for_each_piece (strip, area, STAGED_WIDTH, 4) {
        struct block_run stored = strip_blocks(transfer, strip);
        struct block_run pixels = staged_blocks(buffer, stored.count, transfer->pixel_size);
        move_strip(transfer, pixels, strip);
        run_routine(transfer->convert, &pixels, &stored, strip, thread);
    }
}

static void fill_area(const struct transfer *transfer, struct rect area, const uint32_t words[4])
{
    size_t size = transfer->texel_size;
    uint8_t *first = row_address(transfer, area.x, area.y);
    if (size == 4) {
        uint32_t bgra = (words[0] & 0xff00ff00) | (words[0] >> 16 & 0xff) | (words[0] & 0xff) << 16;
        for (int y = 0; y < area.height; y++)
            transfer->kernels->fill_words(first + y * transfer->stride, transfer->bgra ? bgra : words[0], area.width);
        return;
    }
    for (int x = 0; x < area.width; x++)
        memcpy(first + x * size, words, size);
    for (int y = 1; y < area.height; y++)
        memcpy(first + y * transfer->stride, first, area.width * size);
}

/* Neighbouring tiles that are in memory, or that have one value, are read together, which keeps accesses sequential. */
static void read_band(const struct transfer *transfer, struct rect band, unsigned thread)
{
    for (int x = band.x, right = band.x + band.width; x < right;) {
        struct rect area = rect_piece(band, x, band.y, IMAGE_TILE_SIZE, IMAGE_TILE_SIZE);
        const uint32_t *words = image_prepare_read(transfer->image, transfer->layer, x, band.y);
        for (x += area.width; x < right; x = MIN(x + IMAGE_TILE_SIZE, right)) {
            const uint32_t *next = image_prepare_read(transfer->image, transfer->layer, x, band.y);
            if (words && next ? memcmp(words, next, transfer->texel_size) != 0 : words != next)
                break;
        }
        area.width = x - area.x;
        if (words)
            fill_area(transfer, area, words);
        else if (transfer->average_bytes || transfer->average.code)
            read_staged_area(transfer, area, thread);
        else
            move_area(transfer, area);
    }
}

static void transfer_band(void *data, unsigned index, unsigned thread)
{
    const struct transfer *transfer = data;
    struct rect rect = transfer->rect;
    int y = MAX(rect.y, (rect.y & -IMAGE_TILE_SIZE) + (int)index * IMAGE_TILE_SIZE);
    struct rect band = rect_piece(rect, rect.x, y, MAX_TEXTURE_SIZE, IMAGE_TILE_SIZE);
    if (!transfer->writing && transfer->convert) {
        image_settle_rect(transfer->image, transfer->layer, band);
        read_staged_area(transfer, band, thread);
        return;
    }
    if (!transfer->writing) {
        read_band(transfer, band, thread);
        return;
    }
    /* A conversion may keep the depth or the stencil. */
    if (transfer->image->samples == 1 && !(transfer->convert && format_info(transfer->image->format)->stencil_bits))
        image_prepare_overwrite(transfer->image, transfer->layer, band);
    else
        image_prepare_write_rect(transfer->image, transfer->layer, band);
    if (transfer->convert)
        write_staged_area(transfer, band, thread);
    else
        move_area(transfer, band);
}

static struct transfer transfer_of(struct image *image, int layer, struct rect rect, const void *rows, ptrdiff_t stride)
{
    return (struct transfer){
        .image = image,
        .layer = layer,
        .texel_size = format_info(image->format)->size,
        .pixel_size = format_info(image->format)->size,
        .rect = rect,
        .rows = (uint8_t *)rows,
        .stride = stride,
        .kernels = block_kernels(),
    };
}

static bool is_worth_threads(const struct transfer *transfer)
{
    size_t cost = transfer->image->block_size / 16 + (transfer->convert ? CONVERSION_COST * transfer->pixel_size : 0);
    return cost * transfer->rect.width * transfer->rect.height >= PARALLEL_BYTES;
}

static void run_transfer(struct transfer *transfer)
{
    struct rect rect = transfer->rect;
    if (rect_is_empty(rect))
        return;
    unsigned bands = DIVIDE_UP(rect.y % IMAGE_TILE_SIZE + rect.height, IMAGE_TILE_SIZE);
    pool_run_if(is_worth_threads(transfer), transfer_band, transfer, bands);
}

void image_read(struct image *image, int layer, unsigned sample, struct rect rect, void *rows, ptrdiff_t stride)
{
    struct transfer transfer = transfer_of(image, layer, rect, rows, stride);
    transfer.sample = sample;
    run_transfer(&transfer);
}

void image_write(struct image *image, int layer, unsigned sample, struct rect rect, const void *rows, ptrdiff_t stride)
{
    struct transfer transfer = transfer_of(image, layer, rect, rows, stride);
    transfer.sample = sample;
    transfer.writing = true;
    run_transfer(&transfer);
}

void image_read_bgra(struct image *image, struct rect rect, void *rows, ptrdiff_t stride)
{
    struct transfer transfer = transfer_of(image, 0, rect, rows, stride);
    transfer.bgra = true;
    transfer.average_bytes = image->samples > 1;
    run_transfer(&transfer);
}

void image_write_converted(struct image *image, int layer, struct rect rect, const void *rows, ptrdiff_t stride,
                           const struct row_conversion *conversion)
{
    struct transfer transfer = transfer_of(image, layer, rect, rows, stride);
    transfer.writing = true;
    transfer.convert = conversion->routine;
    transfer.pixel_size = conversion->pixel_size;
    run_transfer(&transfer);
}

struct average_key {
    enum format format;
    unsigned samples;
};

/* Each sample is scaled before it is added, so that large floats do not overflow. */
static void build_average(struct ir_builder *b, const void *data)
{
    const struct average_key *key = data;
    unsigned size = format_info(key->format)->size;
    ir_value source = image_build_source(b), weight = ir_float(b, 1.0f / (float)key->samples);
    ir_value sums[4];
    sums[0] = sums[1] = sums[2] = sums[3] = ir_float(b, 0.0f);
    for (unsigned sample = 0; sample < key->samples; sample++) {
        ir_value words[4], color[4];
        image_build_load_words(b, size, ir_offset(b, source, ir_int(b, sample * 16 * size)), IR_CONSTANT, words);
        format_build_unpack(b, key->format, words, color);
        for (unsigned channel = 0; channel < 4; channel++)
            sums[channel] = ir_fma(b, color[channel], weight, sums[channel]);
    }
    image_build_store_block(b, key->format, image_build_target(b), sums);
}

static bool run_resolving(struct transfer *transfer, enum format format)
{
    static const struct image_routine_kind kind = {"resolve", build_average, sizeof(struct average_key)};
    struct average_key key = {format, transfer->image->samples};
    bool averaged = key.samples > 1 && !format_is_integer(format) && !format_info(format)->depth_bits;
    transfer->average_bytes = averaged && (format == FORMAT_RGBA8_UNORM || format == FORMAT_RGBX8_UNORM);
    if (averaged && !transfer->average_bytes &&
        !image_routine_begin(&transfer->average, &kind, &key, is_worth_threads(transfer)))
        return false;
    run_transfer(transfer);
    image_routine_end(&transfer->average);
    return true;
}

bool image_read_resolved(struct image *image, enum format format, int layer, struct rect rect, void *rows,
                         ptrdiff_t stride)
{
    struct transfer transfer = transfer_of(image, layer, rect, rows, stride);
    return run_resolving(&transfer, format);
}

bool image_read_converted(struct image *image, enum format format, int layer, struct rect rect, void *rows,
                          ptrdiff_t stride, const struct row_conversion *conversion)
{
    struct transfer transfer = transfer_of(image, layer, rect, rows, stride);
    transfer.convert = conversion->routine;
    transfer.pixel_size = conversion->pixel_size;
    return run_resolving(&transfer, format);
}
