#include "inspect/plates.h"

#include "format/codec.h"

#define MAX_PLATES 1024
#define MAX_MAPS 16
#define LARGEST_PICTURE 4096
#define LARGEST_THUMBNAIL 256
#define STRIP_ROWS 16
/* After this many patches comes a whole one, so that the page has few to lay for any event. */
#define MOST_LAYERED 256

/* In bytes of JSON. A patch is also charged for its pixels, which take time however well they compress. */
#define FRAME_BUDGET ((int64_t)16 << 20)
#define EVENT_BUDGET 1024
#define URGENT_BUDGET ((int64_t)8 << 20)
#define PIXELS_FOR_A_BYTE 8
/* A patch may take this share of what is left, for each event that it has waited. */
#define BUDGET_SHARES 64

static struct rect whole_of(const struct image *image)
{
    return (struct rect){0, 0, image->width, image->height};
}

int plates_find(struct plates *plates, const struct surface *surface, const char *name, bool is_thumbnail)
{
    for (int i = (int)plates->all.count; i-- > 0;) {
        const struct plate *plate = &plates->all.items[i];
        if (plate->surface.image == surface->image && plate->surface.layer == surface->layer &&
            (is_thumbnail || !plate->is_thumbnail))
            return i;
    }
    struct image *image = surface->image;
    int size = MAX(image->width, image->height), largest = is_thumbnail ? LARGEST_THUMBNAIL : LARGEST_PICTURE;
    struct plate plate = {
        *surface,    describe("%s", name), DIVIDE_UP(size, largest), is_thumbnail, .map = -1, .change = whole_of(image),
        .cost = 0.5f};
    if (plates->all.count >= (is_thumbnail ? MAX_PLATES / 2 : MAX_PLATES) || !array_push(&plates->all, plate))
        return -1;
    resource_retain(&image->resource);
    return (int)plates->all.count - 1;
}

struct image *plates_map(struct plates *plates, int plate)
{
    if (plate < 0 || !plates->encode_png)
        return NULL;
    int map = plates->all.items[plate].map;
    if (map < 0 && plates->map_count < MAX_MAPS && plates->all.items[plate].step == 1) {
        const struct image *target = plates->all.items[plate].surface.image;
        struct image *image = image_create(FORMAT_RGBA8_UNORM, target->width, target->height, 1, 1);
        map = image ? plates_find(plates, &(struct surface){image, FORMAT_RGBX8_UNORM, 0}, "", false) : -1;
        resource_release(image ? &image->resource : NULL);
        plates->all.items[plate].map = map;
        plates->map_count++;
    }
    if (map < 0)
        return NULL;
    plates->all.items[map].is_map = true;
    return plates->all.items[map].surface.image;
}

const struct plate *plates_target_of(const struct plates *plates, const struct resource *resource)
{
    array_for_each (plate, &plates->all) {
        if (&plate->surface.image->resource == resource && !plate->is_thumbnail)
            return plate;
    }
    return NULL;
}

static struct rect enclose(struct rect a, struct rect b)
{
    if (rect_is_empty(a) || rect_is_empty(b))
        return rect_is_empty(a) ? b : a;
    int x = MIN(a.x, b.x), y = MIN(a.y, b.y);
    return (struct rect){x, y, MAX(a.x + a.width, b.x + b.width) - x, MAX(a.y + a.height, b.y + b.height) - y};
}

void plates_note_change(struct plates *plates, const struct resource *resource, int layer, int layers, struct rect rect)
{
    array_for_each (plate, &plates->all) {
        const struct surface *surface = &plate->surface;
        if (&surface->image->resource == resource && surface->layer >= layer && surface->layer - layer < layers)
            plate->change = enclose(plate->change, rect_intersect(rect, whole_of(surface->image)));
    }
}

/* Patches */

static bool is_depth_stencil(enum format format)
{
    return format_info(format)->base == FORMAT_BASE_DEPTH_STENCIL;
}

/* Colours are as they are stored, within 0 to 1, or for integers to 255. A depth takes red and green, and stencil blue.
 */
static void to_bytes(enum format format, const union color *texel, uint8_t bytes[4])
{
    if (is_depth_stencil(format)) {
        uint32_t depth = format_info(format)->depth_bits ? round_small(CLAMP(texel->f[0], 0, 1) * UINT16_MAX) : 0;
        bytes[0] = (uint8_t)(depth >> 8);
        bytes[1] = (uint8_t)depth;
        bytes[2] = format_info(format)->stencil_bits ? (uint8_t)texel->u[1] : 0;
        bytes[3] = UINT8_MAX;
        return;
    }
    bool is_integer = format_is_integer(format);
    for (unsigned channel = 0; channel < 4; channel++)
        bytes[channel] = is_integer ? (uint8_t)MIN(texel->u[channel], UINT8_MAX)
                                    : (uint8_t)round_small(CLAMP(texel->f[channel], 0, 1) * UINT8_MAX);
}

struct canvas {
    struct rect rect; /* in the picture's pixels, from the bottom */
    uint8_t *rgb, *alpha, *texels;
    union color *colors;
    bool is_opaque;
};

static void paint_row(struct canvas *canvas, const struct plate *plate, int row, const uint8_t *texels)
{
    enum format format = format_info(plate->surface.format)->linear;
    size_t width = (size_t)canvas->rect.width, start = (size_t)(canvas->rect.height - 1 - row) * width;
    if (plate->step == 1)
        format_unpack_row(format, texels, canvas->colors, width);
    for (size_t x = 0; x < width; x++) {
        if (plate->step > 1)
            format_unpack_row(format, texels + x * (size_t)plate->step * format_info(format)->size, &canvas->colors[x],
                              1);
        uint8_t bytes[4];
        to_bytes(format, &canvas->colors[x], bytes);
        __builtin_memcpy(&canvas->rgb[(start + x) * 3], bytes, 3);
        canvas->alpha[start + x] = bytes[3];
        canvas->is_opaque &= bytes[3] == UINT8_MAX;
    }
}

static bool paint(struct canvas *canvas, const struct plate *plate, size_t stride)
{
    const struct surface *surface = &plate->surface;
    int step = plate->step, strip = step == 1 ? STRIP_ROWS : 1;
    for (int row = 0; row < canvas->rect.height; row += strip) {
        struct rect read = {canvas->rect.x * step, (canvas->rect.y + row) * step, (canvas->rect.width - 1) * step + 1,
                            MIN(strip, canvas->rect.height - row)};
        if (!image_read_resolved(surface->image, surface->format, surface->layer, read, canvas->texels,
                                 (ptrdiff_t)stride))
            return false;
        for (int i = 0; i < read.height; i++)
            paint_row(canvas, plate, row + i, canvas->texels + (size_t)i * stride);
    }
    return true;
}

static void add_png(struct plates *plates, const char *key, struct inspect_picture picture)
{
    size_t size;
    uint8_t *png = plates->encode_png(picture, &size);
    if (png)
        json_png(&plates->patches, key, png, size);
    memory_free(png);
}

static void add_patch(struct plates *plates, int number, struct rect rect, unsigned events_done)
{
    const struct plate *plate = &plates->all.items[number];
    size_t pixels = (size_t)rect.width * (size_t)rect.height;
    size_t stride = (size_t)rect.width * (size_t)plate->step * format_info(plate->surface.format)->size;
    struct canvas canvas = {.rect = rect, .is_opaque = true};
    canvas.colors = memory_alloc((size_t)rect.width * sizeof(union color) + stride * STRIP_ROWS + pixels * 4);
    if (!canvas.colors)
        return;
    canvas.texels = (uint8_t *)(canvas.colors + rect.width);
    canvas.rgb = canvas.texels + stride * STRIP_ROWS;
    canvas.alpha = canvas.rgb + pixels * 3;
    if (paint(&canvas, plate, stride)) {
        int top = DIVIDE_UP(plate->surface.image->height, plate->step) - rect.y - rect.height;
        json_open(&plates->patches, NULL, '{');
        json_integer(&plates->patches, "surface", number);
        json_integer(&plates->patches, "after", (int64_t)events_done - 1);
        json_rect(&plates->patches, "area", rect.x, top, rect.width, rect.height);
        add_png(plates, "rgb", (struct inspect_picture){canvas.rgb, rect.width, rect.height, 3});
        if (!canvas.is_opaque)
            add_png(plates, "alpha", (struct inspect_picture){canvas.alpha, rect.width, rect.height, 1});
        json_close(&plates->patches, '}');
    }
    memory_free(canvas.colors);
}

static struct rect in_picture(const struct plate *plate, struct rect rect)
{
    int x = rect.x / plate->step, y = rect.y / plate->step;
    return (struct rect){x, y, DIVIDE_UP(rect.x + rect.width, plate->step) - x,
                         DIVIDE_UP(rect.y + rect.height, plate->step) - y};
}

static int64_t guess_cost(const struct plate *plate, struct rect rect)
{
    return (int64_t)((float)rect.width * (float)rect.height * plate->cost);
}

bool plates_show(struct plates *plates, int number, unsigned events_done, enum urgency urgency)
{
    if (number < 0 || !plates->encode_png)
        return true;
    struct plate *plate = &plates->all.items[number];
    if (rect_is_empty(plate->change) && (urgency != URGENCY_SHOWN || !plate->layered))
        return true;
    struct rect rect = in_picture(plate, plate->change), whole = in_picture(plate, whole_of(plate->surface.image));
    int64_t left = FRAME_BUDGET + (int64_t)events_done * EVENT_BUDGET - plates->spent;
    plate->waited = MIN(plate->waited + 1, BUDGET_SHARES);
    if (urgency == URGENCY_SHOWN || (plate->layered >= MOST_LAYERED && guess_cost(plate, whole) <= left / 4))
        rect = whole;
    else if (guess_cost(plate, rect) >
             (urgency == URGENCY_HIGH ? left + URGENT_BUDGET : left / BUDGET_SHARES * plate->waited))
        return false;

    size_t before = plates->patches.length;
    add_patch(plates, number, rect, events_done);
    int64_t pixels = (int64_t)rect.width * rect.height,
            cost = (int64_t)(plates->patches.length - before) + pixels / PIXELS_FOR_A_BYTE;
    plates->spent += cost;
    if (pixels >= (int64_t)IMAGE_TILE_SIZE * IMAGE_TILE_SIZE)
        plate->cost = (float)cost / (float)pixels;
    plate->layered = rect.width == whole.width && rect.height == whole.height ? 0 : plate->layered + 1;
    plate->change = (struct rect){0};
    plate->waited = 0;
    return true;
}

void plates_write(const struct plates *plates, struct text *json)
{
    json_open(json, "surfaces", '[');
    array_for_each (plate, &plates->all) {
        const struct image *image = plate->surface.image;
        const struct format_info *format = format_info(plate->surface.format);
        json_open(json, NULL, '{');
        json_string(json, "name", plate->name.text);
        json_string(json, "format", format->name);
        json_open(json, "holds", '[');
        if (!is_depth_stencil(plate->surface.format))
            json_string(json, NULL, plate->is_map ? "map" : "color");
        if (format->depth_bits)
            json_string(json, NULL, "depth");
        if (format->stencil_bits)
            json_string(json, NULL, "stencil");
        json_close(json, ']');
        json_integer(json, "width", image->width);
        json_integer(json, "height", image->height);
        json_integer(json, "samples", image->samples);
        json_integer(json, "step", plate->step);
        if (image->layers > 1)
            json_integer(json, "layer", plate->surface.layer);
        if (plate->map >= 0)
            json_integer(json, "map", plate->map);
        json_close(json, '}');
    }
    json_close(json, ']');
    json_array(json, "patches", &plates->patches);
}

void plates_free(struct plates *plates)
{
    array_for_each (plate, &plates->all)
        resource_release(&plate->surface.image->resource);
    array_free(&plates->all);
    text_free(&plates->patches);
}
