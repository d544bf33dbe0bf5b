/* Most programs give and take pixels in the type that the image stores, so those are copied or shuffled. The rest go
 * through unpacked values, a run at a time. */
#include "pixel/pixel_route.h"

#include <string.h>

#include "transfer/convert.h"

#define RUN 64

static uint32_t element_one(enum format_type type, unsigned size)
{
    switch (type) {
    case FORMAT_UNORM: return UINT32_MAX >> (32 - size * 8);
    case FORMAT_SNORM: return UINT32_MAX >> (33 - size * 8);
    case FORMAT_FLOAT: return size == 2 ? format_float_to_half(1) : float_to_bits(1);
    default: return 1;
    }
}

/* The two 8_8_8_8 types are plain bytes, in one order or the other. */
static struct pixel_code as_elements(const struct pixel_layout *layout)
{
    struct pixel_code code = layout->code;
    if (code.bits[0] != 8)
        return code;
    for (unsigned i = 0; i < 4; i++) {
        unsigned byte = layout->code.shift[i] / 8;
        code.channels[layout->swap_bytes ? 3 - byte : byte] = layout->code.channels[i];
    }
    code.bits[0] = 0;
    code.element_size = 1;
    return code;
}

static bool packing_matches(const struct pixel_code *code, const struct format_info *info)
{
    unsigned matched = 0;
    for (unsigned i = 0; i < code->components; i++) {
        unsigned channel = code->channels[i];
        matched += info->bits[channel] == code->bits[i] && info->shift[channel] == code->shift[i];
    }
    return matched == code->components && info->size == code->size && (code->components == 4 || !info->bits[3]);
}

static void plan_upload(struct shuffle *shuffle, const struct pixel_code *code, const struct format_info *info)
{
    shuffle->source_count = code->components;
    shuffle->target_count = info->size / code->element_size;
    memset(shuffle->sources, SHUFFLE_ZERO, sizeof(shuffle->sources));
    for (unsigned channel = 0; channel < 4; channel++) {
        if (!info->bits[channel])
            continue;
        uint8_t *source = &shuffle->sources[info->shift[channel] / info->bits[channel]];
        *source = channel == 3 ? SHUFFLE_ONE : SHUFFLE_ZERO;
        for (unsigned i = 0; i < code->components; i++)
            if (code->channels[i] == channel || (code->channels[i] == PIXEL_LUMINANCE && channel < 3))
                *source = i;
    }
}

static void plan_download(struct shuffle *shuffle, const struct pixel_code *code, const struct format_info *info)
{
    shuffle->source_count = info->size / code->element_size;
    shuffle->target_count = code->components;
    for (unsigned i = 0; i < code->components; i++) {
        unsigned channel = code->channels[i] % PIXEL_LUMINANCE;
        uint8_t absent = channel == 3 ? SHUFFLE_ONE : SHUFFLE_ZERO;
        shuffle->sources[i] = info->bits[channel] ? info->shift[channel] / info->bits[channel] : absent;
    }
}

static bool shuffle_is_identity(const struct shuffle *shuffle)
{
    static const uint8_t in_order[] = {0, 1, 2, 3};
    return shuffle->source_count == shuffle->target_count && !memcmp(shuffle->sources, in_order, shuffle->target_count);
}

static bool shuffle_is_fast(const struct shuffle *shuffle)
{
    const uint8_t *sources = shuffle->sources;
    bool colors = sources[1] == 1 && (sources[0] == 0 || sources[0] == 2) && sources[0] + sources[2] == 2;
    return shuffle->element_size == 1 && shuffle->source_count + shuffle->target_count >= 7 && colors &&
           (shuffle->target_count == 3 || sources[3] >= 3);
}

static enum route_kind choose_depth_stencil_route(const struct pixel_layout *layout, enum format format)
{
    const struct pixel_code *code = &layout->code;
    bool same = code->kind == PIXEL_STENCIL ? format == FORMAT_S8 && code->type == GL_UNSIGNED_BYTE
                                            : (format == FORMAT_D16 && code->type == GL_UNSIGNED_SHORT) ||
                                                  (format == FORMAT_D32 && code->type == GL_UNSIGNED_INT);
    return same && !layout->swap_bytes ? ROUTE_COPY : ROUTE_GENERAL;
}

static enum route_kind choose_route(struct pixel_route *route, bool upload)
{
    const struct format_info *info = format_info(route->format);
    struct pixel_code code = as_elements(route->layout);
    if (code.kind == PIXEL_INDEX || pixel_transfer_is_active(route->transfer, code.kind))
        return ROUTE_GENERAL;
    if (code.kind >= PIXEL_DEPTH)
        return choose_depth_stencil_route(route->layout, route->format);
    bool clamps = (route->flags & DOWNLOAD_CLAMP) && (info->type == FORMAT_FLOAT || info->type == FORMAT_SNORM);
    bool sums = (route->flags & DOWNLOAD_SUM_LUMINANCE) && code.channels[0] == PIXEL_LUMINANCE && info->bits[1];
    if (clamps || sums || (route->layout->swap_bytes && code.element_size > 1) || pixel_code_type(&code) != info->type)
        return ROUTE_GENERAL;
    if (code.bits[0])
        return packing_matches(&code, info) ? ROUTE_COPY : ROUTE_GENERAL;
    for (unsigned channel = 0; channel < 4; channel++)
        if (info->bits[channel] && info->bits[channel] != code.element_size * 8)
            return ROUTE_GENERAL;

    route->shuffle.element_size = code.element_size;
    route->shuffle.one = element_one(info->type, code.element_size);
    (upload ? plan_upload : plan_download)(&route->shuffle, &code, info);
    if (shuffle_is_fast(&route->shuffle))
        route->fast_shuffle = VECTOR_SELECT(shuffle_bytes);
    return shuffle_is_identity(&route->shuffle) ? ROUTE_COPY : ROUTE_SHUFFLE;
}

void pixel_route_init(struct pixel_route *route, bool upload, const struct pixel_layout *layout, enum format format,
                      const struct pixel_transfer *transfer, unsigned flags)
{
    *route = (struct pixel_route){
        .layout = layout, .format = format_info(format)->linear, .transfer = transfer, .flags = flags};
    route->kind = choose_route(route, upload);
}

bool pixel_route_merges(const struct pixel_route *route)
{
    const struct format_info *info = format_info(route->format);
    return info->depth_bits && info->stencil_bits && route->layout->code.kind != PIXEL_DEPTH_STENCIL;
}

static ALWAYS_INLINE void shuffle_elements(const struct shuffle *shuffle, const uint8_t *source, uint8_t *target,
                                           int count, size_t size)
{
    size_t source_step = shuffle->source_count * size, target_step = shuffle->target_count * size;
    for (unsigned element = 0; element < shuffle->target_count; element++) {
        unsigned from = shuffle->sources[element];
        uint32_t constant = from == SHUFFLE_ONE ? shuffle->one : 0;
        const uint8_t *first = from < SHUFFLE_ZERO ? source + from * size : (const uint8_t *)&constant;
        size_t step = from < SHUFFLE_ZERO ? source_step : 0;
        for (int i = 0; i < count; i++)
            memcpy(target + i * target_step + element * size, first + i * step, size);
    }
}

static void move_directly(const struct pixel_route *route, const uint8_t *source, uint8_t *target, int count)
{
    const struct shuffle *shuffle = &route->shuffle;
    if (route->kind == ROUTE_COPY) {
        memcpy(target, source, (size_t)count * route->layout->code.size);
        return;
    }
    size_t done = route->fast_shuffle ? route->fast_shuffle(shuffle, source, target, count) : 0;
    if (shuffle->element_size == 1)
        shuffle_elements(shuffle, source + done * shuffle->source_count, target + done * shuffle->target_count,
                         count - (int)done, 1);
    else if (shuffle->element_size == 2)
        shuffle_elements(shuffle, source, target, count, 2);
    else
        shuffle_elements(shuffle, source, target, count, 4);
}

static void upload_run(const struct pixel_route *route, const uint8_t *row, int x, int count, uint8_t *texels)
{
    const struct pixel_code *code = &route->layout->code;
    if (code->kind >= PIXEL_DEPTH) {
        struct depth_stencil values[RUN];
        depth_stencil_unpack_pixels(route->layout, row, x, count, values);
        depth_stencil_transfer(route->transfer, values, count);
        depth_stencil_pack_texels(route->format, values, texels, count, code->kind != PIXEL_STENCIL,
                                  code->kind != PIXEL_DEPTH);
        return;
    }
    union color colors[RUN];
    pixel_unpack(route->layout, row, x, count, colors);
    if (code->kind == PIXEL_INDEX && !format_is_integer(route->format))
        pixel_transfer_index_to_color(route->transfer, colors, count);
    else
        pixel_transfer_apply(route->transfer, code->kind, colors, count);
    if (code->kind == PIXEL_INTEGER && pixel_code_type(code) != format_info(route->format)->type)
        convert_color_signs(colors, count, !code->is_signed);
    format_pack_row(route->format, colors, texels, count);
}

void pixel_route_upload(const struct pixel_route *route, const uint8_t *row, int x, int count, uint8_t *texels)
{
    if (route->kind != ROUTE_GENERAL) {
        move_directly(route, row + (size_t)x * route->layout->code.size, texels, count);
        return;
    }
    for (int done = 0; done < count; done += RUN)
        upload_run(route, row, x + done, MIN(count - done, RUN), texels + done * format_info(route->format)->size);
}

static void keep_red_of_grays(enum format format, union color *colors, int count)
{
    enum format_base base = format_info(format)->base;
    if (base != FORMAT_BASE_LUMINANCE && base != FORMAT_BASE_LUMINANCE_ALPHA && base != FORMAT_BASE_INTENSITY)
        return;
    for (int i = 0; i < count; i++) {
        colors[i].u[1] = colors[i].u[2] = 0;
        if (base == FORMAT_BASE_INTENSITY)
            colors[i].u[3] = format_is_integer(format) ? 1 : float_to_bits(1);
    }
}

static void sum_luminance(enum format_type type, union color *colors, int count)
{
    for (union color *color = colors; color < colors + count; color++) {
        if (type == FORMAT_UINT) {
            uint64_t sum = (uint64_t)color->u[0] + color->u[1] + color->u[2];
            color->u[0] = (uint32_t)MIN(sum, UINT32_MAX);
        } else if (type == FORMAT_SINT) {
            int64_t sum = (int64_t)color->i[0] + color->i[1] + color->i[2];
            color->i[0] = (int32_t)CLAMP(sum, INT32_MIN, INT32_MAX);
        } else {
            color->f[0] += color->f[1] + color->f[2];
        }
    }
}

static void clamp_colors(union color *colors, int count)
{
    for (int i = 0; i < count; i++)
        for (unsigned channel = 0; channel < 4; channel++)
            colors[i].f[channel] = CLAMP(colors[i].f[channel], 0.0f, 1.0f);
}

static void download_run(const struct pixel_route *route, const uint8_t *texels, uint8_t *row, int x, int count)
{
    const struct pixel_code *code = &route->layout->code;
    if (code->kind >= PIXEL_DEPTH) {
        struct depth_stencil values[RUN];
        depth_stencil_unpack_texels(route->format, texels, values, count);
        depth_stencil_transfer(route->transfer, values, count);
        depth_stencil_pack_pixels(route->layout, row, x, count, values);
        return;
    }
    enum format_type type = format_info(route->format)->type;
    union color colors[RUN];
    format_unpack_row(route->format, texels, colors, count);
    keep_red_of_grays(route->format, colors, count);
    if (code->kind == PIXEL_COLOR && type == FORMAT_UINT) {
        pixel_transfer_index_to_color(route->transfer, colors, count);
        type = FORMAT_FLOAT;
    } else {
        pixel_transfer_apply(route->transfer, code->kind, colors, count);
    }
    if ((route->flags & DOWNLOAD_SUM_LUMINANCE) && code->channels[0] == PIXEL_LUMINANCE)
        sum_luminance(type, colors, count);
    if ((route->flags & DOWNLOAD_CLAMP) && code->kind == PIXEL_COLOR)
        clamp_colors(colors, count);
    if (code->kind == PIXEL_INTEGER && pixel_code_type(code) != type)
        convert_color_signs(colors, count, code->is_signed);
    pixel_pack(route->layout, row, x, count, colors);
}

void pixel_route_download(const struct pixel_route *route, const uint8_t *texels, uint8_t *row, int x, int count)
{
    if (route->kind != ROUTE_GENERAL) {
        move_directly(route, texels, row + (size_t)x * route->layout->code.size, count);
        return;
    }
    for (int done = 0; done < count; done += RUN)
        download_run(route, texels + done * format_info(route->format)->size, row, x + done, MIN(count - done, RUN));
}

void pixel_row_to_texels(const struct pixel_layout *layout, const uint8_t *row, int count, enum format format,
                         void *texels, const struct pixel_transfer *transfer)
{
    struct pixel_route route;
    pixel_route_init(&route, true, layout, format, transfer, 0);
    pixel_route_upload(&route, row, 0, count, texels);
}
