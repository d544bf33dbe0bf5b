/* Copies between an image and plain rows.
 *
 * A rectangle is cut into bands one tile high, which are the tasks, and a band into strips one block high. Whole blocks
 * of a strip go through the vector kernels; the rest go through them too, by way of a block-sized buffer. To resolve,
 * a strip's samples are first averaged into blocks on the stack. */
#include <string.h>

#include "texture/blocks.h"
#include "texture/image_routine.h"
#include "texture/tile_note.h"
#include "util/memory.h"
#include "util/pool.h"

/* Copying less than this takes no longer than waking a thread. */
#define PARALLEL_BYTES ((size_t)1 << 20)
#define MAX_TEXEL_SIZE 16

struct transfer {
    struct image *image;
    int layer;
    unsigned sample, texel_size;
    struct rect rect;
    uint8_t *rows;
    ptrdiff_t stride;
    bool writing, bgra;
    const struct block_kernels *kernels;
    /* Samples are averaged by the kernel or by the routine, if either is asked for. */
    bool average_bytes;
    const struct jit_routine *average;
    uint8_t *scratch;
    size_t scratch_size;
};

struct average_arguments {
    const uint8_t *source;
    uint8_t *target;
    uint32_t step, samples;
};

static uint8_t *row_address(const struct transfer *transfer, int x, int y)
{
    return transfer->rows + (y - transfer->rect.y) * transfer->stride +
           (size_t)(x - transfer->rect.x) * transfer->texel_size;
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
    size_t size = transfer->texel_size;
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

static void resolve_area(const struct transfer *transfer, struct rect area, unsigned thread)
{
    _Alignas(64) uint8_t averages[IMAGE_TILE_SIZE * 4 * MAX_TEXEL_SIZE];
    for_each_piece (strip, area, IMAGE_TILE_SIZE, 4) {
        struct block_run run = strip_blocks(transfer, strip);
        if (transfer->average_bytes) {
            transfer->kernels->average_samples(run, transfer->image->samples, averages);
        } else {
            struct average_arguments arguments = {run.data, averages, run.step, transfer->image->samples};
            jit_run(transfer->average, &arguments, transfer->scratch + thread * transfer->scratch_size, 0,
                    run.count * IR_LANES);
        }
        run.data = averages;
        run.step = 16 * run.texel_size;
        move_strip(transfer, run, strip);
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
        else if (transfer->average_bytes || transfer->average)
            resolve_area(transfer, area, thread);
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
    if (!transfer->writing) {
        read_band(transfer, band, thread);
        return;
    }
    if (transfer->image->samples == 1)
        image_prepare_overwrite(transfer->image, transfer->layer, band);
    else
        image_prepare_write_rect(transfer->image, transfer->layer, band);
    move_area(transfer, band);
}

static struct transfer transfer_of(struct image *image, int layer, struct rect rect, const void *rows, ptrdiff_t stride)
{
    return (struct transfer){
        .image = image,
        .layer = layer,
        .texel_size = format_info(image->format)->size,
        .rect = rect,
        .rows = (uint8_t *)rows,
        .stride = stride,
        .kernels = block_kernels(),
    };
}

static bool is_worth_threads(const struct transfer *transfer)
{
    return (size_t)transfer->rect.width * transfer->rect.height * transfer->image->block_size / 16 >= PARALLEL_BYTES;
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

#define ARGUMENT(type, name) ir_load(b, type, ir_arguments(b), offsetof(struct average_arguments, name), IR_CONSTANT)

/* A batch is a block. Each sample is scaled before it is added, so that large floats do not overflow. */
static void build_average(struct ir_builder *b, enum format format)
{
    unsigned size = format_info(format)->size;
    ir_value step = ARGUMENT(IR_I32, step);
    ir_value source = ir_offset(b, ARGUMENT(IR_I64, source), ir_imul(b, ir_batch(b), step));
    ir_value weight = ir_fdiv(b, ir_float(b, 1.0f), ir_int_to_float(b, ARGUMENT(IR_I32, samples)));
    ir_variable offset = ir_declare(b, IR_I32), sums[4];
    for (unsigned channel = 0; channel < 4; channel++)
        sums[channel] = ir_declare(b, IR_F32);

    ir_label loop = ir_loop(b);
    ir_value sample = ir_offset(b, source, ir_get(b, offset)), words[4], color[4];
    for (unsigned word = 0; word < format_word_count(format); word++)
        words[word] =
            ir_load_lanes(b, block_unit_size(size), sample, (int32_t)block_unit_offset(size, 0, word), IR_CONSTANT);
    format_build_unpack(b, format, words, color);
    for (unsigned channel = 0; channel < 4; channel++)
        ir_set(b, sums[channel], ir_fma(b, color[channel], weight, ir_get(b, sums[channel])));
    ir_set(b, offset, ir_iadd(b, ir_get(b, offset), ir_int(b, 16 * size)));
    ir_leave_if(b, loop, ir_uge(b, ir_get(b, offset), step));
    ir_end_loop(b);

    for (unsigned channel = 0; channel < 4; channel++)
        color[channel] = ir_get(b, sums[channel]);
    ir_value target = ir_offset(b, ARGUMENT(IR_I64, target), ir_imul(b, ir_batch(b), ir_int(b, 16 * size)));
    image_build_store_block(b, format, target, color);
}

bool image_read_resolved(struct image *image, enum format format, int layer, struct rect rect, void *rows,
                         ptrdiff_t stride)
{
    static struct image_routines routines;
    struct transfer transfer = transfer_of(image, layer, rect, rows, stride);
    bool averaged = image->samples > 1 && !format_is_integer(format) && !format_info(format)->depth_bits;
    transfer.average_bytes = averaged && (format == FORMAT_RGBA8_UNORM || format == FORMAT_RGBX8_UNORM);
    size_t scratch_total = 0;
    if (averaged && !transfer.average_bytes) {
        transfer.average = image_routine_get(&routines, "resolve", format, build_average);
        if (!transfer.average)
            return false;
        transfer.scratch_size = ALIGN_UP(jit_scratch_size(transfer.average), 64);
        scratch_total = transfer.scratch_size * (is_worth_threads(&transfer) ? pool_thread_count() : 1);
        transfer.scratch = memory_alloc_storage(scratch_total);
        if (!transfer.scratch)
            return false;
    }
    run_transfer(&transfer);
    memory_free_storage(transfer.scratch, scratch_total);
    return true;
}
