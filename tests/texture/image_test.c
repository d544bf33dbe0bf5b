/* Images against a model that keeps plain rows and clears at once. */
#include <math.h>
#include <string.h>

#include "format/harness.h"
#include "texture/image.h"

#define WIDTH 150
#define HEIGHT 71
#define LAYERS 2
#define SAMPLES 2

struct pair {
    struct image *image;
    size_t size;
    uint8_t model[LAYERS][SAMPLES][HEIGHT][WIDTH * 16];
};

static uint8_t rows[HEIGHT][WIDTH * 16];

/* Often whole tiles or blocks, which have paths of their own. */
static struct rect random_rect(uint64_t *seed)
{
    int grid = (int[]){1, 4, 64}[next_below(seed, 3)];
    int x = next_below(seed, WIDTH) / grid * grid, y = next_below(seed, HEIGHT) / grid * grid;
    int width = ALIGN_UP(1 + next_below(seed, WIDTH), grid), height = ALIGN_UP(1 + next_below(seed, HEIGHT), grid);
    return (struct rect){x, y, MIN(width, WIDTH - x), MIN(height, HEIGHT - y)};
}

static void check_read(struct pair *pair, int layer, unsigned sample, struct rect rect)
{
    image_read(pair->image, layer, sample, rect, rows[rect.height - 1], -(ptrdiff_t)sizeof(rows[0]));
    for (int y = 0; y < rect.height; y++)
        assert_memory_equal(rows[rect.height - 1 - y], &pair->model[layer][sample][rect.y + y][rect.x * pair->size],
                            rect.width * pair->size);
}

static void random_write(uint64_t *seed, struct pair *pair, int layer, unsigned sample, struct rect rect)
{
    for (int y = 0; y < rect.height; y++) {
        fill_randomly(seed, rows[y], rect.width * pair->size);
        memcpy(&pair->model[layer][sample][rect.y + y][rect.x * pair->size], rows[y], rect.width * pair->size);
    }
    image_write(pair->image, layer, sample, rect, rows, sizeof(rows[0]));
}

static void random_clear(uint64_t *seed, struct pair *pair, int layer, struct rect rect)
{
    uint32_t words[4], mask[4];
    /* Few values, so that a tile often gets the clear that it had last. */
    fill_randomly(&(uint64_t){next_below(seed, 3)}, words, sizeof(words));
    format_channel_mask(pair->image->format, next_below(seed, 2) ? 0xf : next_word(seed), mask);
    image_clear(pair->image, layer, rect, words, mask);
    for (unsigned row = 0; row < pair->image->samples * rect.height; row++) {
        uint8_t *bytes = &pair->model[layer][row / rect.height][rect.y + row % rect.height][rect.x * pair->size];
        for (size_t i = 0; i < rect.width * pair->size; i++)
            bytes[i] ^= (bytes[i] ^ ((uint8_t *)words)[i % pair->size]) & ((uint8_t *)mask)[i % pair->size];
    }
}

static void random_copy(uint64_t *seed, struct pair *pair, int layer, struct rect rect)
{
    int target = next_below(seed, LAYERS), grid = next_below(seed, 2) ? 4 : 1;
    int x = next_below(seed, WIDTH - rect.width + 1) / grid * grid,
        y = next_below(seed, HEIGHT - rect.height + 1) / grid * grid;
    image_copy(pair->image, target, x, y, pair->image, layer, rect);
    for (unsigned sample = 0; sample < pair->image->samples; sample++) {
        memcpy(rows, pair->model[layer][sample], sizeof(rows));
        for (int row = 0; row < rect.height; row++)
            memcpy(&pair->model[target][sample][y + row][x * pair->size], &rows[rect.y + row][rect.x * pair->size],
                   rect.width * pair->size);
    }
}

static void random_operations_match_the_model(UNUSED void **state)
{
    static const enum format formats[] = {FORMAT_R8_UNORM,     FORMAT_RGB565_UNORM, FORMAT_RGBA8_UNORM, FORMAT_D24_S8,
                                          FORMAT_RGBA16_FLOAT, FORMAT_RGB32_UINT,   FORMAT_RGBA32_FLOAT};
    static struct pair pair;
    for (unsigned round = 0; round < 2 * ARRAY_LENGTH(formats); round++) {
        uint64_t seed = round;
        memset(&pair, 0, sizeof(pair));
        pair.image = image_create(formats[round / 2], WIDTH, HEIGHT, LAYERS, 1 + round % 2);
        pair.size = format_info(pair.image->format)->size;
        for (unsigned step = 0; step < 150; step++) {
            int layer = next_below(&seed, LAYERS), sample = next_below(&seed, (int)pair.image->samples);
            struct rect rect = random_rect(&seed);
            switch (next_below(&seed, 7)) {
            case 0: random_write(&seed, &pair, layer, sample, rect); break;
            case 1: random_copy(&seed, &pair, layer, rect); break;
            case 2: image_settle_rect(pair.image, layer, rect); break;
            case 3: check_read(&pair, layer, sample, rect); break;
            case 4: check_read(&pair, layer, sample, (struct rect){0, 0, WIDTH, HEIGHT}); break;
            default: random_clear(&seed, &pair, layer, rect); break;
            }
        }
        image_settle(pair.image);
        check_read(&pair, 0, 0, (struct rect){0, 0, WIDTH, HEIGHT});
        resource_release(&pair.image->resource);
    }
}

static void clear_to(struct image *image, struct rect rect, union color color)
{
    uint32_t words[4], mask[4];
    format_pack(image->format, &color, words);
    format_channel_mask(image->format, 0xf, mask);
    image_clear(image, 0, rect, words, mask);
}

static void clears_touch_no_memory_until_settled(UNUSED void **state)
{
    struct image *image = image_create(FORMAT_RGBX8_UNORM, 70, 70, 1, 1);
    uint32_t texel;
    clear_to(image, (struct rect){0, 0, 70, 70}, (union color){.f = {1, 0, 0}});
    image_read_bgra(image, (struct rect){69, 69, 1, 1}, &texel, 0);
    assert_int_equal(texel, 0xff0000);
    assert_int_equal(image_block(image, 0, 69, 69)[0], 0);
    image_settle(image);
    assert_int_equal(image_block(image, 0, 69, 69)[0], 0xff);
    resource_release(&image->resource);
    assert_null(image_create(FORMAT_RGBA32_FLOAT, MAX_TEXTURE_SIZE, MAX_TEXTURE_SIZE, MAX_TEXTURE_LAYERS, 1));
}

static void a_clear_that_a_tile_still_holds_is_not_done_again(UNUSED void **state)
{
    struct image *image = image_create(FORMAT_RGBX8_UNORM, 8, 8, 1, 1);
    for (int announced = 0; announced < 2; announced++) {
        clear_to(image, (struct rect){0, 0, 8, 8}, (union color){.f = {1, 0, 0}});
        image_settle(image);
        if (announced)
            image_prepare_write(image);
        image->data[0] = 7;
        clear_to(image, (struct rect){0, 0, 8, 8}, (union color){.f = {1, 0, 0}});
        image_settle(image);
        assert_int_equal(image->data[0], announced ? 0xff : 7);
    }
    resource_release(&image->resource);
}

static union color color_at(struct image *image, int layer, int x, int y)
{
    uint32_t words[4] = {0};
    union color color;
    image_read(image, layer, 0, (struct rect){x, y, 1, 1}, words, 0);
    format_unpack(image->format, words, &color);
    return color;
}

static void resolving_averages_linear_values(UNUSED void **state)
{
    static const enum format formats[] = {FORMAT_RGBA8_UNORM, FORMAT_RGBA8_SRGB, FORMAT_RGBA16_FLOAT, FORMAT_R8_UNORM,
                                          FORMAT_D32_FLOAT};
    for (unsigned i = 0; i < ARRAY_LENGTH(formats); i++) {
        struct image *source = image_create(formats[i], 90, 9, 1, 4), *target = image_create(formats[i], 90, 9, 1, 1);
        uint32_t words[4];
        format_pack(formats[i], &(union color){.f = {1}}, words);
        image_write(source, 0, 0, (struct rect){70, 5, 1, 1}, words, 0);
        assert_true(image_resolve(target, 0, 0, 0, source, 0, (struct rect){1, 2, 80, 7}, formats[i]));
        assert_float_equal(color_at(target, 0, 69, 3).f[0], (formats[i] == FORMAT_D32_FLOAT ? 1 : 0.25), 0.004);
        assert_float_equal(color_at(target, 0, 68, 3).f[0], 0, 0);
        resource_release(&source->resource);
        resource_release(&target->resource);
    }
}

/* Filtering leaves a linear ramp as it is, whatever the sizes. */
static float ramp(const struct image *image, int x, int y, int z)
{
    return (((float)x + 0.5f) / image->extent[0] + ((float)y + 0.5f) / image->extent[1] * 2 +
            ((float)z + 0.5f) / image->extent[2]) /
           4;
}

static void check_mipmap(enum format format, int width, int height, int depth)
{
    struct image *source = image_create(format, width, height, depth, 1);
    struct image *target = image_create(format, MAX(width / 2, 1), MAX(height / 2, 1), MAX(depth / 2, 1), 1);
    for (int i = 0; i < width * height * depth; i++) {
        uint32_t words[4];
        int x = i % width, y = i / width % height, z = i / width / height;
        format_pack(format, &(union color){.f = {ramp(source, x, y, z)}}, words);
        image_write(source, z, 0, (struct rect){x, y, 1, 1}, words, 0);
    }
    clear_to(target, (struct rect){0, 0, target->width, target->height}, (union color){.f = {1}});
    assert_true(image_generate_mipmap(target, source, format, 0, 1, depth > 1));
    for (int i = 0; i < target->width * target->height * target->layers; i++) {
        int x = i % target->width, y = i / target->width % target->height, z = i / target->width / target->height;
        assert_float_equal(color_at(target, z, x, y).f[0], ramp(target, x, y, z), 0.008);
    }
    resource_release(&source->resource);
    resource_release(&target->resource);
}

static void mipmaps_keep_a_ramp(UNUSED void **state)
{
    check_mipmap(FORMAT_RGBA8_UNORM, 44, 36, 1);
    check_mipmap(FORMAT_RGBA8_UNORM, 2, 2, 1);
    check_mipmap(FORMAT_RGBA8_UNORM, 45, 1, 1);
    check_mipmap(FORMAT_RGBA8_SRGB, 16, 7, 1);
    check_mipmap(FORMAT_RGBA32_FLOAT, 9, 10, 6);
    check_mipmap(FORMAT_D24_S8, 8, 8, 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_operations_match_the_model),
        cmocka_unit_test(a_clear_that_a_tile_still_holds_is_not_done_again),
        cmocka_unit_test(clears_touch_no_memory_until_settled),
        cmocka_unit_test(resolving_averages_linear_values),
        cmocka_unit_test(mipmaps_keep_a_ramp),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
