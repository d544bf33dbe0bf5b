/* The general conversion between the program's pixels and unpacked values (GL 4.6 §8.4.4 and §18.2.8).
 *
 * A run of pixels is handled one component at a time: its bits are loaded into an array of words, sign-extended if
 * the type is signed, and then converted. Packing is the reverse. Choices are thus made once per run. */
#include <string.h>

#include "pixel/pixel_route.h"
#include "transfer/depth_stencil.h"

#define RUN 64

static ALWAYS_INLINE uint32_t load_element(const uint8_t *element, unsigned size, bool swap)
{
    uint32_t value = 0;
    memcpy(&value, element, size);
    return swap ? __builtin_bswap32(value) >> (32 - size * 8) : value;
}

static ALWAYS_INLINE void store_element(uint8_t *element, unsigned size, bool swap, uint32_t value)
{
    value = swap ? __builtin_bswap32(value) >> (32 - size * 8) : value;
    memcpy(element, &value, size);
}

static unsigned component_bits(const struct pixel_code *code, unsigned component)
{
    return code->bits[0] ? code->bits[component] : code->element_size * 8u;
}

static uint32_t component_maximum(const struct pixel_code *code, unsigned component)
{
    return (uint32_t)(BIT64(component_bits(code, component) - code->is_signed) - 1);
}

/* Of the element that holds the component. */
static size_t element_offset(const struct pixel_code *code, int x, unsigned component)
{
    return (size_t)x * code->size + (code->bits[0] ? code->shift[component] / 32 * 4 : component * code->element_size);
}

static unsigned bitmap_shift(const struct pixel_layout *layout, size_t bit)
{
    return layout->lsb_first ? bit % 8 : 7 - bit % 8;
}

static void load_elements(const struct pixel_layout *layout, const uint8_t *first, int count, uint32_t *words)
{
    size_t step = layout->code.size;
    bool swap = layout->swap_bytes;
    if (layout->code.element_size == 1)
        for (int i = 0; i < count; i++)
            words[i] = first[i * step];
    else if (layout->code.element_size == 2)
        for (int i = 0; i < count; i++)
            words[i] = load_element(first + i * step, 2, swap);
    else
        for (int i = 0; i < count; i++)
            words[i] = load_element(first + i * step, 4, swap);
}

static void store_elements(const struct pixel_layout *layout, uint8_t *first, int count, const uint32_t *words)
{
    size_t step = layout->code.size;
    bool swap = layout->swap_bytes;
    if (layout->code.element_size == 1)
        for (int i = 0; i < count; i++)
            first[i * step] = (uint8_t)words[i];
    else if (layout->code.element_size == 2)
        for (int i = 0; i < count; i++)
            store_element(first + i * step, 2, swap, words[i] & UINT16_MAX);
    else
        for (int i = 0; i < count; i++)
            store_element(first + i * step, 4, swap, words[i]);
}

/* Half floats come out as floats. */
static void load_component(const struct pixel_layout *layout, const uint8_t *row, int x, int count, unsigned component,
                           uint32_t *words)
{
    const struct pixel_code *code = &layout->code;
    if (!code->size) {
        for (size_t i = 0, bit = layout->first_bit + (size_t)x; i < (size_t)count; i++, bit++)
            words[i] = row[bit / 8] >> bitmap_shift(layout, bit) & 1;
        return;
    }
    load_elements(layout, row + element_offset(code, x, component), count, words);
    unsigned spare = 32 - component_bits(code, component), shift = code->shift[component] % 32;
    if (code->bits[0])
        for (int i = 0; i < count; i++)
            words[i] = words[i] >> shift & UINT32_MAX >> spare;
    else if (code->is_float && spare)
        for (int i = 0; i < count; i++)
            words[i] = float_to_bits(format_half_to_float((uint16_t)words[i]));
    else if (code->is_signed)
        for (int i = 0; i < count; i++)
            words[i] = (uint32_t)((int32_t)(words[i] << spare) >> spare);
}

/* Components are stored in order: those of a packed type join the ones before. Changes `words`. */
static void store_component(const struct pixel_layout *layout, uint8_t *row, int x, int count, unsigned component,
                            uint32_t *words)
{
    const struct pixel_code *code = &layout->code;
    if (!code->size) {
        for (size_t i = 0, bit = layout->first_bit + (size_t)x; i < (size_t)count; i++, bit++) {
            unsigned shift = bitmap_shift(layout, bit);
            row[bit / 8] = (uint8_t)((row[bit / 8] & ~BIT(shift)) | (words[i] & 1) << shift);
        }
        return;
    }
    uint8_t *first = row + element_offset(code, x, component);
    if (code->bits[0]) {
        uint32_t earlier[RUN] = {0};
        if (component && code->size == code->element_size)
            load_elements(layout, first, count, earlier);
        for (int i = 0; i < count; i++)
            words[i] = earlier[i] | (words[i] & component_maximum(code, component)) << code->shift[component] % 32;
    } else if (code->is_float && code->element_size == 2) {
        for (int i = 0; i < count; i++)
            words[i] = format_float_to_half(float_from_bits(words[i]));
    }
    store_elements(layout, first, count, words);
}

static ALWAYS_INLINE double normalize(uint32_t word, double maximum, bool is_signed)
{
    double value = (is_signed ? (double)(int32_t)word : (double)word) / maximum;
    return MAX(value, -1.0);
}

static ALWAYS_INLINE uint32_t denormalize(double value, double maximum, bool is_signed)
{
    if (is_signed && value < 0)
        return (uint32_t)(int32_t)(MAX(value, -1.0) * maximum - 0.5);
    return (uint32_t)(int64_t)(CLAMP(value, 0.0, 1.0) * maximum + 0.5);
}

static uint32_t load_index(const struct pixel_code *code, uint32_t word)
{
    if (!code->is_float || code->bits[0])
        return word;
    double value = float_from_bits(word);
    return (uint32_t)(int64_t)CLAMP(value, (double)INT32_MIN, (double)UINT32_MAX);
}

static uint32_t store_index(const struct pixel_code *code, uint32_t index)
{
    if (code->bits[0])
        return index;
    return code->is_float ? float_to_bits((float)index) : index & component_maximum(code, 0);
}

void depth_stencil_unpack_pixels(const struct pixel_layout *layout, const uint8_t *row, int x, int count,
                                 struct depth_stencil *values)
{
    const struct pixel_code *code = &layout->code;
    memset(values, 0, (size_t)count * sizeof(*values));
    for (; count > 0; count -= RUN, x += RUN, values += RUN) {
        int run = MIN(count, RUN);
        for (unsigned component = 0; component < code->components; component++) {
            uint32_t words[RUN];
            load_component(layout, row, x, run, component, words);
            double maximum = component_maximum(code, component);
            for (int i = 0; i < run; i++) {
                if (code->channels[component])
                    values[i].stencil = load_index(code, words[i]);
                else
                    values[i].depth =
                        code->is_float ? float_from_bits(words[i]) : normalize(words[i], maximum, code->is_signed);
            }
        }
    }
}

void depth_stencil_pack_pixels(const struct pixel_layout *layout, uint8_t *row, int x, int count,
                               const struct depth_stencil *values)
{
    const struct pixel_code *code = &layout->code;
    for (; count > 0; count -= RUN, x += RUN, values += RUN) {
        int run = MIN(count, RUN);
        for (unsigned component = 0; component < code->components; component++) {
            uint32_t words[RUN];
            double maximum = component_maximum(code, component);
            for (int i = 0; i < run; i++) {
                if (code->channels[component])
                    words[i] = store_index(code, values[i].stencil);
                else
                    words[i] = code->is_float ? float_to_bits((float)values[i].depth)
                                              : denormalize(values[i].depth, maximum, code->is_signed);
            }
            store_component(layout, row, x, run, component, words);
        }
    }
}

static void convert_loaded(const struct pixel_code *code, unsigned component, uint32_t *words, int count)
{
    uint32_t maximum = component_maximum(code, component);
    if (code->kind == PIXEL_INDEX)
        for (int i = 0; i < count; i++)
            words[i] = load_index(code, words[i]);
    else if (code->kind == PIXEL_INTEGER || code->is_float)
        return;
    else if (maximum > UINT16_MAX)
        for (int i = 0; i < count; i++)
            words[i] = float_to_bits((float)normalize(words[i], maximum, code->is_signed));
    else
        for (int i = 0; i < count; i++)
            words[i] = float_to_bits(MAX((float)(int32_t)words[i] / (float)maximum, -1.0f));
}

static void unpack_colors(const struct pixel_layout *layout, const uint8_t *row, int x, int count, union color *colors)
{
    const struct pixel_code *code = &layout->code;
    uint32_t words[RUN];
    if (pixel_code_packed_floats(code)) {
        load_elements(layout, row + element_offset(code, x, 0), count, words);
        format_unpack_row(pixel_code_packed_floats(code), words, colors, count);
        return;
    }
    for (int i = 0; i < count; i++)
        colors[i] = (union color){.u = {0, 0, 0, code->kind == PIXEL_COLOR ? float_to_bits(1) : 1}};
    for (unsigned component = 0; component < code->components; component++) {
        load_component(layout, row, x, count, component, words);
        convert_loaded(code, component, words, count);
        unsigned channel = code->channels[component];
        if (channel == PIXEL_LUMINANCE)
            for (int i = 0; i < count; i++)
                colors[i].u[0] = colors[i].u[1] = colors[i].u[2] = words[i];
        else
            for (int i = 0; i < count; i++)
                colors[i].u[channel] = words[i];
    }
}

static void convert_for_storing(const struct pixel_code *code, unsigned component, uint32_t *words, int count)
{
    uint32_t maximum = component_maximum(code, component);
    if (code->kind == PIXEL_INDEX)
        for (int i = 0; i < count; i++)
            words[i] = store_index(code, words[i]);
    else if (code->kind == PIXEL_INTEGER && code->is_signed)
        for (int i = 0; i < count; i++)
            words[i] = (uint32_t)CLAMP((int32_t)words[i], (int32_t)~maximum, (int32_t)maximum);
    else if (code->kind == PIXEL_INTEGER)
        for (int i = 0; i < count; i++)
            words[i] = MIN(words[i], maximum);
    else if (!code->is_float)
        for (int i = 0; i < count; i++)
            words[i] = denormalize(float_from_bits(words[i]), maximum, code->is_signed);
}

static void pack_colors(const struct pixel_layout *layout, uint8_t *row, int x, int count, const union color *colors)
{
    const struct pixel_code *code = &layout->code;
    uint32_t words[RUN];
    if (pixel_code_packed_floats(code)) {
        format_pack_row(pixel_code_packed_floats(code), colors, words, count);
        store_elements(layout, row + element_offset(code, x, 0), count, words);
        return;
    }
    for (unsigned component = 0; component < code->components; component++) {
        unsigned channel = code->channels[component] % PIXEL_LUMINANCE;
        for (int i = 0; i < count; i++)
            words[i] = colors[i].u[channel];
        convert_for_storing(code, component, words, count);
        store_component(layout, row, x, count, component, words);
    }
}

void pixel_unpack(const struct pixel_layout *layout, const uint8_t *row, int x, int count, union color *colors)
{
    for (; count > 0; count -= RUN, x += RUN, colors += RUN) {
        int run = MIN(count, RUN);
        if (layout->code.kind < PIXEL_DEPTH) {
            unpack_colors(layout, row, x, run, colors);
            continue;
        }
        struct depth_stencil values[RUN];
        depth_stencil_unpack_pixels(layout, row, x, run, values);
        for (int i = 0; i < run; i++)
            colors[i] = (union color){.u = {float_to_bits((float)values[i].depth), values[i].stencil}};
    }
}

void pixel_pack(const struct pixel_layout *layout, uint8_t *row, int x, int count, const union color *colors)
{
    for (; count > 0; count -= RUN, x += RUN, colors += RUN) {
        int run = MIN(count, RUN);
        if (layout->code.kind < PIXEL_DEPTH) {
            pack_colors(layout, row, x, run, colors);
            continue;
        }
        struct depth_stencil values[RUN];
        for (int i = 0; i < run; i++)
            values[i] = (struct depth_stencil){colors[i].f[0], colors[i].u[1]};
        depth_stencil_pack_pixels(layout, row, x, run, values);
    }
}
