/* An image's memory, and its lazy clears. The image has a state like a note's, which says whether any tile may have
 * one, so that textures that were never cleared cost nothing to settle. Two sets of bits say the same of each group of
 * tiles, so that a large image costs little more than the part that was cleared. */
#include "texture/image.h"

#include <sched.h>
#include <string.h>

#include "texture/blocks.h"
#include "texture/sheet.h"
#include "texture/tile_note.h"
#include "util/memory.h"
#include "util/vector.h"

/* Rows of blocks that are a multiple of a page apart would all fall in the same few sets of the cache. */
#define CACHE_PERIOD 4096
#define ROW_PADDING 320
/* Consecutive notes that share a bit. */
#define GROUP_SIZE 64

typedef const struct block_kernels *kernel_getter(void);
VECTOR_DECLARE(kernel_getter, block_kernels);

const struct block_kernels *block_kernels(void)
{
    return VECTOR_SELECT(block_kernels)();
}

static size_t storage_size(const struct image *image)
{
    size_t overhang = (IMAGE_WINDOW_BLOCKS - 1) * ((size_t)image->row_stride + image->block_size);
    return image->layer_stride * (size_t)image->layers + overhang;
}

static void destroy(struct resource *resource)
{
    struct image *image = CONTAINER_OF(resource, struct image, resource);
    resource_release((struct resource *)image->frame);
    sheet_free(image);
    resource_release((struct resource *)image->resolves_to);
    memory_free_storage(image->data, storage_size(image));
    memory_free(image);
}

static size_t row_stride_for(enum format format, int width, int height, unsigned samples)
{
    size_t stride = DIVIDE_UP((size_t)width, 4) * 16 * format_info(format)->size * MAX(samples, 1u);
    return stride % CACHE_PERIOD == 0 && height > 4 ? stride + ROW_PADDING : stride;
}

size_t image_size_for(enum format format, int width, int height, int layers, unsigned samples)
{
    size_t size, rows = DIVIDE_UP((size_t)height, 4) * (size_t)layers;
    return __builtin_mul_overflow(row_stride_for(format, width, height, samples), rows, &size) ? SIZE_MAX : size;
}

static size_t count_tiles(int width, int height, int layers)
{
    return DIVIDE_UP((size_t)width, IMAGE_TILE_SIZE) * DIVIDE_UP((size_t)height, IMAGE_TILE_SIZE) * (size_t)layers;
}

struct image *image_create(enum format format, int width, int height, int layers, unsigned samples)
{
    if (!memory_could_store(image_size_for(format, width, height, layers, samples)))
        return NULL;
    samples = MAX(samples, 1u);
    size_t block_size = (size_t)16 * format_info(format)->size * samples;
    size_t row_stride = row_stride_for(format, width, height, samples);
    size_t layer_stride = row_stride * DIVIDE_UP((size_t)height, 4);
    size_t tiles = count_tiles(width, height, layers), words = DIVIDE_UP(tiles, GROUP_SIZE * 64);
    struct image *image =
        memory_alloc(sizeof(*image) + 2 * words * sizeof(uint64_t) + tiles * sizeof(struct tile_note));
    if (!image)
        return NULL;
    _Atomic uint64_t *groups = (_Atomic uint64_t *)(image + 1);
    *image = (struct image){
        .format = format,
        .width = width,
        .height = height,
        .layers = layers,
        .samples = samples,
        .block_size = block_size,
        .row_stride = row_stride,
        .layer_stride = layer_stride,
        .extent = {(float)width, (float)height, (float)layers},
        .notes = (struct tile_note *)(groups + 2 * words),
        .pending_groups = groups,
        .noted_groups = groups + words,
    };
    image->data = memory_alloc_storage(storage_size(image));
    if (!image->data) {
        memory_free(image);
        return NULL;
    }
    resource_init(&image->resource, destroy);
    image->resource.size = storage_size(image);
    return image;
}

/* `piece` lies in one block. */
static void fill_texels(struct image *image, int layer, struct rect piece, const struct tile_note *clear)
{
    unsigned size = format_info(image->format)->size, unit_size = block_unit_size(size);
    uint8_t *block = image_block(image, layer, piece.x, piece.y);
    for (unsigned plane = 0; plane < image->block_size / 16 / unit_size; plane++) {
        unsigned word = plane % format_word_count(image->format);
        for (int i = 0; i < piece.width * piece.height; i++) {
            unsigned lane = image_lane(piece.x + i % piece.width, piece.y + i / piece.width);
            uint8_t *unit = block + block_unit_offset(size, lane, plane);
            if (unit_size == 4)
                *(uint32_t *)unit = (*(uint32_t *)unit & ~clear->mask[word]) | clear->words[word];
            else if (unit_size == 2)
                *(uint16_t *)unit = (*(uint16_t *)unit & ~clear->mask[0]) | clear->words[0];
            else
                *unit = (*unit & ~clear->mask[0]) | clear->words[0];
        }
    }
}

static void fill_rect(struct image *image, int layer, struct rect rect, const struct tile_note *clear)
{
    /* The texels that pad the last blocks may be filled too. */
    if (rect.x + rect.width == image->width)
        rect.width = ALIGN_UP(image->width, 4) - rect.x;
    if (rect.y + rect.height == image->height)
        rect.height = ALIGN_UP(image->height, 4) - rect.y;

    int left = ALIGN_UP(rect.x, 4), bottom = ALIGN_UP(rect.y, 4);
    struct rect whole = {left, bottom, ((rect.x + rect.width) & -4) - left, ((rect.y + rect.height) & -4) - bottom};
    if (!rect_is_empty(whole)) {
        unsigned size = format_info(image->format)->size;
        struct block_run run = {image_block(image, layer, left, bottom), whole.width / 4 * image->samples, 16 * size,
                                size};
        block_kernels()->fill(run, whole.height / 4, image->row_stride, clear->words, clear->mask);
    }
    if (whole.width == rect.width && whole.height == rect.height)
        return;
    for_each_piece (piece, rect, 4, 4) {
        if (piece.width < 4 || piece.height < 4)
            fill_texels(image, layer, piece, clear);
    }
}

static struct rect tile_at(const struct image *image, int x, int y)
{
    struct rect whole = {0, 0, image->width, image->height};
    return rect_piece(whole, x & -IMAGE_TILE_SIZE, y & -IMAGE_TILE_SIZE, IMAGE_TILE_SIZE, IMAGE_TILE_SIZE);
}

static bool covers_tile(const struct image *image, struct rect piece)
{
    struct rect tile = tile_at(image, piece.x, piece.y);
    return piece.width == tile.width && piece.height == tile.height;
}

static bool has_note(const atomic_uint *state)
{
    return atomic_load_explicit(state, memory_order_acquire) != NOTE_NONE;
}

static bool is_unsettled(const atomic_uint *state)
{
    enum note_state now = atomic_load_explicit(state, memory_order_acquire);
    return now == NOTE_PENDING || now == NOTE_SETTLING;
}

static void settle_tile(struct image *image, int layer, int x, int y, bool writing)
{
    struct tile_note *note = image_note(image, layer, x, y);
    while (is_unsettled(&note->state)) {
        unsigned expected = NOTE_PENDING;
        if (atomic_compare_exchange_strong(&note->state, &expected, NOTE_SETTLING)) {
            fill_rect(image, layer, tile_at(image, x, y), note);
            if (!writing && !image->may_hold_notes)
                image->may_hold_notes = true;
            atomic_store_explicit(&note->state, writing ? NOTE_NONE : NOTE_HELD, memory_order_release);
        } else {
            sched_yield();
        }
    }
    if (writing && has_note(&note->state))
        atomic_store_explicit(&note->state, NOTE_NONE, memory_order_release);
}

/* Every way to write an image starts with this. */
static void outdate_sheet(struct image *image)
{
    const unsigned all = SHEET_STALE | SHEET_COUNT_IS_OLD;
    if (atomic_load_explicit(&image->sheet.changes, memory_order_relaxed) != all)
        image->sheet.changes = all;
}

static bool has_any_note(const struct image *image)
{
    return has_note(&image->note_state) || image->may_hold_notes;
}

/* Puts `clear` on top of what `note` already does. Once every channel is set, so is the padding between them. */
static void merge_note(struct tile_note *note, enum format format, const uint32_t words[4], const uint32_t mask[4])
{
    uint32_t used[4], unset = 0, texel_mask = UINT32_MAX >> (32 - 8 * block_unit_size(format_info(format)->size));
    format_channel_mask(format, 0xf, used);
    for (unsigned word = 0; word < format_word_count(format); word++) {
        note->words[word] = ((note->words[word] & ~mask[word]) | (words[word] & mask[word])) & texel_mask;
        note->mask[word] = (note->mask[word] | mask[word]) & texel_mask;
        unset |= used[word] & ~note->mask[word];
    }
    note->complete = unset == 0;
    for (unsigned word = 0; note->complete && word < 4; word++)
        note->mask[word] = texel_mask;
}

static void add_group(_Atomic uint64_t *groups, size_t group)
{
    if (!(atomic_load(&groups[group / 64]) & BIT64(group % 64)))
        atomic_fetch_or(&groups[group / 64], BIT64(group % 64));
}

static void note_clear(struct image *image, struct tile_note *note, const struct tile_note *clear)
{
    if (has_note(&note->state) && !memcmp(note->words, clear->words, sizeof(note->words)) &&
        !memcmp(note->mask, clear->mask, sizeof(note->mask)))
        return;
    if (is_unsettled(&note->state) && !clear->complete) {
        merge_note(note, image->format, clear->words, clear->mask);
        return;
    }
    note->complete = clear->complete;
    memcpy(note->words, clear->words, sizeof(note->words));
    memcpy(note->mask, clear->mask, sizeof(note->mask));
    atomic_store(&note->state, NOTE_PENDING);
    add_group(image->pending_groups, (size_t)(note - image->notes) / GROUP_SIZE);
    add_group(image->noted_groups, (size_t)(note - image->notes) / GROUP_SIZE);
    if (atomic_load(&image->note_state) != NOTE_PENDING)
        atomic_store(&image->note_state, NOTE_PENDING);
}

void image_clear(struct image *image, int layer, struct rect rect, const uint32_t words[4], const uint32_t mask[4])
{
    outdate_sheet(image);
    struct tile_note clear = {0};
    merge_note(&clear, image->format, words, mask);
    for_each_piece (piece, rect, IMAGE_TILE_SIZE, IMAGE_TILE_SIZE) {
        if (covers_tile(image, piece)) {
            note_clear(image, image_note(image, layer, piece.x, piece.y), &clear);
        } else {
            settle_tile(image, layer, piece.x, piece.y, true);
            fill_rect(image, layer, piece, &clear);
        }
    }
}

void image_settle_rect(struct image *image, int layer, struct rect rect)
{
    if (!has_note(&image->note_state))
        return;
    for_each_piece (piece, rect, IMAGE_TILE_SIZE, IMAGE_TILE_SIZE)
        settle_tile(image, layer, piece.x, piece.y, false);
}

static void settle_notes(struct image *image, size_t first, size_t end, bool writing)
{
    size_t columns = count_tiles(image->width, 1, 1), rows = count_tiles(1, image->height, 1);
    for (size_t tile = first; tile < end; tile++) {
        if ((writing ? has_note : is_unsettled)(&image->notes[tile].state))
            settle_tile(image, (int)(tile / columns / rows), (int)(tile % columns) * IMAGE_TILE_SIZE,
                        (int)(tile / columns % rows) * IMAGE_TILE_SIZE, writing);
    }
}

/* A group leaves the set only once it is settled, so that a second reader waits for that too. It comes back if a clear
 * was noted meanwhile. */
static void settle_groups(struct image *image, _Atomic uint64_t *groups, bool writing)
{
    size_t tiles = count_tiles(image->width, image->height, image->layers);
    for (size_t word = 0; word < DIVIDE_UP(tiles, GROUP_SIZE * 64); word++) {
        for_each_bit (bit, atomic_load(&groups[word])) {
            size_t group = word * 64 + (size_t)bit, first = group * GROUP_SIZE, end = MIN(first + GROUP_SIZE, tiles);
            settle_notes(image, first, end, writing);
            atomic_fetch_and(&groups[word], ~BIT64(bit));
            for (size_t tile = first; tile < end; tile++) {
                if (atomic_load(&image->notes[tile].state) == NOTE_PENDING)
                    add_group(groups, group);
            }
        }
    }
}

void image_settle(struct image *image)
{
    if (LIKELY(!has_note(&image->note_state)))
        return;
    /* A clear noted meanwhile makes the image pending again, and it then stays so. */
    unsigned expected = NOTE_PENDING;
    bool first = atomic_compare_exchange_strong(&image->note_state, &expected, NOTE_SETTLING);
    settle_groups(image, image->pending_groups, false);
    expected = NOTE_SETTLING;
    if (first)
        atomic_compare_exchange_strong(&image->note_state, &expected, NOTE_NONE);
}

void image_prepare_write_rect(struct image *image, int layer, struct rect rect)
{
    outdate_sheet(image);
    if (!has_any_note(image))
        return;
    for_each_piece (piece, rect, IMAGE_TILE_SIZE, IMAGE_TILE_SIZE)
        settle_tile(image, layer, piece.x, piece.y, true);
}

void image_prepare_write(struct image *image)
{
    outdate_sheet(image);
    image_settle(image);
    if (!image->may_hold_notes)
        return;
    settle_groups(image, image->noted_groups, true);
    image->may_hold_notes = false;
}

const uint32_t *image_prepare_read(struct image *image, int layer, int x, int y)
{
    const struct tile_note *note = image_note(image, layer, x, y);
    if (!has_note(&note->state))
        return NULL;
    if (note->complete)
        return note->words;
    settle_tile(image, layer, x, y, false);
    return NULL;
}

void image_prepare_overwrite(struct image *image, int layer, struct rect rect)
{
    outdate_sheet(image);
    if (!has_any_note(image))
        return;
    for_each_piece (piece, rect, IMAGE_TILE_SIZE, IMAGE_TILE_SIZE) {
        if (covers_tile(image, piece))
            atomic_store_explicit(&image_note(image, layer, piece.x, piece.y)->state, NOTE_NONE, memory_order_release);
        else
            settle_tile(image, layer, piece.x, piece.y, true);
    }
}
