/* Which images get a sheet. The tiles count the filtered lookups that an image serves from one change to the next. Once
 * those would have paid for copying it, later draws use the sheet, until some version of the image falls short. */
#include "texture/sheet.h"

#include <sched.h>

#include "jit/jit.h"
#include "texture/shape.h"
#include "util/memory.h"
#include "util/options/options.h"

/* Copying two texels costs about as much as this many lookups save. It errs high, since sheets take memory. */
#define LOOKUPS_FOR_TWO_TEXELS 3
/* A texture of no more texels starts with a sheet. That costs less than compiling its routines a second time. */
#define SMALL_TEXTURE 32768
/* Sheets take at most one part in this many of the machine's memory. */
#define MEMORY_SHARE 8
#define CACHE_LINE 64

enum sheet_state { SHEET_ABSENT, SHEET_BUSY, SHEET_READY };

static atomic_size_t total_size;

static bool wraps_fit(const struct texture_key *key, bool with_border)
{
    for (unsigned axis = 0; axis < shape_axes(key->shape); axis++) {
        enum wrap wrap = key->wrap[axis];
        bool has_border = wrap == WRAP_CLAMP_TO_BORDER || wrap == WRAP_CLAMP;
        if (has_border ? !with_border : wrap != WRAP_REPEAT && wrap != WRAP_CLAMP_TO_EDGE)
            return false;
    }
    return true;
}

enum sheet_texels sheet_texels_for(const struct texture_key *key)
{
    const struct format_info *info = format_info(key->format);
    bool is_linear = key->min_filter == FILTER_LINEAR || key->mag_filter == FILTER_LINEAR;
    if (!is_linear || key->reduction != REDUCE_AVERAGE || shape_axes(key->shape) < 2 || key->far || key->framed ||
        (key->seamless && key->skips_layers) || !wraps_fit(key, true))
        return SHEET_NONE;
    if (info->srgb)
        return texture_filters_linearized(key) ? SHEET_LINEAR : SHEET_NONE;
    if (info->type == FORMAT_FLOAT && info->bits[2] && wraps_fit(key, false))
        return SHEET_FLOATS;
    /* A cube's corner is a mean, which only bytes are rounded to. Where there is a window, it is the faster way. */
    bool has_window = shape_axes(key->shape) == 2 && jit_lookup_is_fast();
    return info->size > 8 || (key->seamless && !texture_has_byte_channels(key->format)) || has_window ? SHEET_NONE
                                                                                                      : SHEET_STORED;
}

unsigned sheet_texel_size(enum sheet_texels texels, enum format format)
{
    return texels == SHEET_FLOATS ? sizeof(union color) : texels == SHEET_LINEAR ? 8 : format_info(format)->size;
}

/* Making */

/* Strides are odd numbers of cache lines, so that neighbouring rows and layers fall in different sets. */
static bool allocate(struct image *image, enum sheet_texels texels, enum format format, enum sheet_rim rim)
{
    size_t texel_size = sheet_texel_size(texels, format);
    size_t row_stride = (DIVIDE_UP(((size_t)image->width + 2) * texel_size, CACHE_LINE) | 1) * CACHE_LINE;
    size_t layer_stride = row_stride * (((size_t)image->height + 2) | 1);
    size_t size = layer_stride * ((size_t)image->layers + (rim == RIM_VOLUME ? 2 : 0));
    if (size > IMAGE_REACH || !memory_could_store((total_size + size) * MEMORY_SHARE))
        return false;
    struct sheet *sheet = &image->sheet;
    sheet->data = memory_alloc_storage(size);
    if (!sheet->data)
        return false;
    total_size += sheet->size = (uint32_t)size;
    sheet->row_stride = (uint32_t)row_stride;
    sheet->layer_stride = (uint32_t)layer_stride;
    sheet->origin = (uint32_t)((rim == RIM_VOLUME ? layer_stride : 0) + row_stride + texel_size);
    sheet->texels = texels;
    sheet->format = format;
    sheet->rim = rim;
    sheet->changes |= SHEET_STALE;
    return true;
}

void sheet_free(struct image *image)
{
    total_size -= image->sheet.size;
    memory_free_storage(image->sheet.data, image->sheet.size);
}

/* An image has the first kind of sheet that is asked of it. */
static bool provide(struct image *image, enum sheet_texels texels, const struct texture_key *key)
{
    struct sheet *sheet = &image->sheet;
    enum sheet_rim rim = key->seamless ? RIM_CUBE : key->shape == TEXTURE_3D ? RIM_VOLUME : RIM_PLANE;
    unsigned state = sheet->state;
    if (state == SHEET_ABSENT && (rim != RIM_CUBE || image->layers % 6 == 0) &&
        atomic_compare_exchange_strong(&sheet->state, &state, SHEET_BUSY))
        sheet->state = state = allocate(image, texels, key->format, rim) ? SHEET_READY : SHEET_ABSENT;
    return state == SHEET_READY && sheet->texels == texels && sheet->format == key->format && sheet->rim == rim;
}

/* Choosing */

static uint64_t count_texels(const struct image *image)
{
    return (uint64_t)image->width * (uint64_t)image->height * (uint64_t)image->layers;
}

static bool has_paid(const struct image *image)
{
    return image->sheet.lookups >= count_texels(image) * LOOKUPS_FOR_TWO_TEXELS / 2;
}

/* After a change, the count starts again. The first version of an image has no count before it. */
static void close_count(struct image *image)
{
    struct sheet *sheet = &image->sheet;
    if (!(sheet->changes & SHEET_COUNT_IS_OLD) ||
        !(atomic_fetch_and(&sheet->changes, ~SHEET_COUNT_IS_OLD) & SHEET_COUNT_IS_OLD))
        return;
    if (sheet->lookups)
        sheet->verdict = has_paid(image) ? SHEET_PAYS : SHEET_WASTES;
    sheet->lookups = 1;
}

void sheet_count(const struct texture_descriptor *descriptors, unsigned count, uint32_t invocations)
{
    for (const struct texture_descriptor *descriptor = descriptors; descriptor < descriptors + count; descriptor++) {
        if (!descriptor->sheet_lookups)
            continue;
        struct image *image = (struct image *)descriptor->levels[0];
        close_count(image);
        if (has_paid(image))
            continue;
        image->sheet.lookups += (uint64_t)invocations * descriptor->sheet_lookups;
        if (has_paid(image))
            image->sheet.verdict = SHEET_PAYS;
    }
}

static bool is_wanted(const struct image *image)
{
    unsigned debug = options_get()->debug, verdict = image->sheet.verdict;
    if (debug & (DEBUG_EAGER | DEBUG_NO_SHEETS))
        return !(debug & DEBUG_NO_SHEETS);
    return verdict == SHEET_PAYS || (verdict == SHEET_UNTRIED && count_texels(image) <= SMALL_TEXTURE);
}

unsigned sheet_choose(struct texture_key *key, struct texture_descriptor *descriptor, unsigned lookups)
{
    enum sheet_texels texels = lookups ? sheet_texels_for(key) : SHEET_NONE;
    if (texels == SHEET_NONE)
        return 0;
    unsigned doublings = (key->mip_filter == FILTER_LINEAR) + key->anisotropic + (key->shape == TEXTURE_3D);
    descriptor->sheet_lookups = lookups << doublings;
    if (!is_wanted(descriptor->levels[0]))
        return 0;
    unsigned levels = key->mip_filter == FILTER_NONE ? 1 : descriptor->last_level + 1;
    for (unsigned level = 0; level < levels; level++) {
        if (!provide((struct image *)descriptor->levels[level], texels, key))
            return 0;
    }
    key->sheet = texels;
    return levels;
}

/* Passes that read one image may start together. */
void sheet_refresh(struct image *image)
{
    struct sheet *sheet = &image->sheet;
    while (atomic_exchange(&sheet->is_filling, true))
        sched_yield();
    if (atomic_fetch_and(&sheet->changes, ~SHEET_STALE) & SHEET_STALE) {
        close_count(image);
        sheet_fill(image);
    }
    sheet->is_filling = false;
}
