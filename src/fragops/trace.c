/* Gathers what traced routines say. A pixel belongs to one thread, so its story needs no lock. */
#include "fragops/trace.h"

#include <string.h>

#define NOWHERE UINT32_MAX

static void raise32(_Atomic uint32_t *word, uint32_t value)
{
    for (uint32_t seen = *word; seen < value && !atomic_compare_exchange_weak(word, &seen, value);)
        continue;
}

void trace_aim(struct trace_arguments *arguments, struct fragment_trace *trace, int tile_x, int tile_y, unsigned layer,
               unsigned viewport)
{
    arguments->trace = trace;
    arguments->tile_x = tile_x;
    arguments->tile_y = tile_y;
    arguments->layer = layer;
    arguments->culled_faces = trace->culled_faces;
    arguments->scissor = trace->scissors[viewport];
    arguments->scissor.x -= tile_x;
    arguments->scissor.y -= tile_y;
    if (trace->map)
        arguments->map = (struct surface_pointer){image_block(trace->map, 0, tile_x, tile_y), trace->map->row_stride};
    memset(arguments->places, 0xff, sizeof(arguments->places));
    for (unsigned i = 0; i < trace->pixel_count; i++) {
        uint32_t x = (uint32_t)(trace->pixels[i].x - tile_x), y = (uint32_t)(trace->pixels[i].y - tile_y);
        arguments->places[i] = x < IMAGE_TILE_SIZE && y < IMAGE_TILE_SIZE ? x | y << 16 : NOWHERE;
    }
}

/* Left and bottom are inverted. */
static void widen_area(const struct trace_arguments *arguments)
{
    uint32_t reach[4] = {0}, x = (uint32_t)arguments->tile_x, y = (uint32_t)arguments->tile_y;
    for (unsigned lane = 0; lane < IR_LANES; lane++) {
        uint32_t low = ~arguments->lowest[lane], high = arguments->highest[lane];
        uint32_t sides[4] = {~(x + (low & 0xffff)), ~(y + (low >> 16)), x + (high & 0xffff) + 1, y + (high >> 16) + 1};
        for (unsigned side = 0; arguments->lowest[lane] && side < 4; side++)
            reach[side] = MAX(reach[side], sides[side]);
    }
    for (unsigned side = 0; side < 4; side++)
        raise32(&arguments->trace->reach[side], reach[side]);
}

void trace_collect(struct trace_arguments *arguments)
{
    for (unsigned fate = 0; fate < FATE_COUNT; fate++) {
        uint64_t sum = 0;
        for (unsigned lane = 0; lane < IR_LANES; lane++)
            sum += arguments->counts[fate][lane];
        if (sum)
            arguments->trace->counts[fate] += sum;
    }
    widen_area(arguments);
    memset(arguments->counts, 0, sizeof(arguments->counts));
    memset(arguments->lowest, 0, sizeof(arguments->lowest));
    memset(arguments->highest, 0, sizeof(arguments->highest));
}

struct rect fragment_trace_area(const struct fragment_trace *trace)
{
    uint32_t left = ~trace->reach[0], bottom = ~trace->reach[1], right = trace->reach[2], top = trace->reach[3];
    return right ? (struct rect){(int)left, (int)bottom, (int)(right - left), (int)(top - bottom)} : (struct rect){0};
}

/* Notes */

static void begin_fragment(struct watched_pixel *pixel, unsigned lane, uint32_t samples, uint32_t layer)
{
    uint32_t needed = pixel->samples.count + (uint32_t)__builtin_popcount(samples);
    if (pixel->untold || needed > MAX_TRACED_SAMPLES || !array_reserve(&pixel->samples, needed)) {
        pixel->untold++;
        samples = 0;
    }
    pixel->lanes[lane].first = pixel->samples.count;
    pixel->lanes[lane].samples = samples;
    for_each_bit (sample, samples)
        pixel->samples.items[pixel->samples.count++] = (struct traced_sample){.samples = BIT(sample), .layer = layer};
}

static void apply_note(struct traced_sample *sample, unsigned note, unsigned buffer, const uint32_t *words)
{
    sample->notes |= note >= NOTE_BEGIN ? BIT(note) : 0;
    sample->outputs |= note == NOTE_OUTPUT ? BIT(buffer) : 0;
    sample->written |= note == NOTE_WRITE ? BIT(buffer) : 0;
    switch (note) {
    case NOTE_BEGIN: memcpy(&sample->begin, words, sizeof(sample->begin)); break;
    case NOTE_OUTPUT: memcpy(&sample->output[buffer], words, sizeof(*sample->output)); break;
    case NOTE_ALPHA: memcpy(&sample->alpha, words, sizeof(sample->alpha)); break;
    case NOTE_DEPTH: memcpy(&sample->depth, words, sizeof(sample->depth)); break;
    case NOTE_STENCIL: memcpy(&sample->stencil, words, sizeof(sample->stencil)); break;
    case NOTE_WRITE: memcpy(&sample->write[buffer], words, sizeof(*sample->write)); break;
    default: sample->fate = note; break;
    }
}

void trace_take_note(void *data, uint32_t words[][IR_LANES], uint32_t lanes)
{
    const struct trace_arguments *arguments = data;
    for_each_bit (lane, lanes) {
        uint32_t note = words[1][lane], samples = words[2][lane], own[8];
        for (unsigned i = 0; i < ARRAY_LENGTH(own); i++)
            own[i] = words[NOTE_HEAD_WORDS + i][lane];
        for (unsigned i = 0; i < arguments->trace->pixel_count; i++) {
            struct watched_pixel *pixel = &arguments->trace->pixels[i];
            if (arguments->places[i] != words[0][lane])
                continue;
            if (note == NOTE_BEGIN)
                begin_fragment(pixel, (unsigned)lane, samples, arguments->layer);
            uint32_t index = pixel->lanes[lane].first;
            for_each_bit (sample, pixel->lanes[lane].samples) {
                if (samples & BIT(sample))
                    apply_note(&pixel->samples.items[index], note, words[3][lane], own);
                index++;
            }
        }
    }
}

/* NaNs. The first is kept inverted, so that zero is none. */

void trace_take_nan(void *data, uint32_t words[][IR_LANES], uint32_t lanes)
{
    const struct trace_arguments *arguments = data;
    struct fragment_trace *trace = arguments->trace;
    uint64_t first = 0;
    for_each_bit (lane, lanes) {
        int x = arguments->tile_x + (int)(words[0][lane] & 0xffff), y = arguments->tile_y + (int)(words[0][lane] >> 16);
        first = MAX(first, ~((uint64_t)y << 40 | (uint64_t)x << 8 | words[1][lane]));
        if (trace->map)
            image_block(trace->map, 0, x, y)[image_lane((unsigned)x, (unsigned)y) * 4 + MAP_NAN] = UINT8_MAX;
    }
    trace->nans += (unsigned)__builtin_popcount(lanes);
    for (uint64_t seen = trace->first_nan;
         seen < first && !atomic_compare_exchange_weak(&trace->first_nan, &seen, first);)
        continue;
}

struct nan_place fragment_trace_first_nan(const struct fragment_trace *trace)
{
    uint64_t first = ~trace->first_nan;
    return (struct nan_place){(int)(uint32_t)(first >> 8), (int)(first >> 40), first & 0xff};
}
